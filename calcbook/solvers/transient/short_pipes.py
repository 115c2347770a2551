"""Short pipes beside pumps, valves and check valves, and the finer step that resolves the waves in them.

A slam is as high in ten metres of pipe as in ten kilometres, but a rigid column cannot show it.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from calcbook.solvers.network.model import Link, Network, Pipe
from calcbook.solvers.transient.model import Transient
from calcbook.solvers.transient.results import PipeGrid
from calcbook.solvers.transient.schedules import Floats
from calcbook.solvers.transient.waterways import distances, neighbours, pumps_and_valves

_BESIDE = 4  # time steps of travel time
_SHORTEST = 0.5  # m; anything shorter is a fitting
_FEWEST_REACHES, _MOST_MISFIT, _TOLERABLE_MISFIT = 2, 0.05, 0.15
_QUICK = 20  # time steps
_FEW_NODES = 10  # dead ends or demands; a town has too many to resolve them all
_MOST_FRICTION = 0.05  # loss in a reach over the Joukowsky head


def beside_equipment(case: Transient, travel: Mapping[str, float], step: float) -> list[str]:
    """The pipes near anything that could make a steep front, whether or not an event moves it."""
    network = case.network
    places = _check_valves_and_vents(case) | set(case.demands)
    places |= {node for valve in network.valves for node in (valve.start, valve.end)}
    places |= {node for unit in case.turbines for node in (unit.start, unit.end)}
    meeting = Counter(node for link in network.links.values() for node in (link.start, link.end))
    dead_ends = [junction.id for junction in network.junctions if meeting[junction.id] == 1]
    taps = [junction.id for junction in network.junctions if any(demand.flow for demand in junction.demands)]
    places = places.union(*(nodes for nodes in (dead_ends, taps) if len(nodes) <= _FEW_NODES))
    return _near(case, places, travel, step)


def unresolved(
    case: Transient, fitted: Mapping[str, PipeGrid], travel: Mapping[str, float], step: float
) -> tuple[str, ...]:
    """The pipes that are rigid or badly fitted, near what does make a steep front in this case."""
    coarse = {name for name, each in fitted.items() if not each.reaches or abs(each.adjustment) > _TOLERABLE_MISFIT}
    if not coarse:
        return ()
    moving = [(case.network.links[name], law) for name, law in case.valves.items()]
    places = _check_valves_and_vents(case)
    for link, law in (*moving, *((unit, unit.gate) for unit in case.turbines)):
        places |= {link.start, link.end} if law.quickest < _QUICK * step else set()
    places |= {node for node, law in case.demands.items() if law.quickest < _QUICK * step}
    return tuple(name for name in _near(case, places, travel, step) if name in coarse)


def _check_valves_and_vents(case: Transient) -> set[str]:
    network = case.network
    links: list[Link] = [*network.pumps, *(pipe for pipe in network.pipes if pipe.check_valve)]
    ends = {node for link in links for node in ((link.start,) if isinstance(link, Pipe) else (link.start, link.end))}
    return ends.union(*(device.steep_fronts(network) for device in case.devices))


def _near(case: Transient, places: set[str], travel: Mapping[str, float], step: float) -> list[str]:
    network = case.network
    with_check_valve = {pipe.id for pipe in network.pipes if pipe.check_valve} | {v.link for v in case.check_valves}
    fixed = set(network.fixed_heads)
    ways = neighbours(network, {**dict.fromkeys((valve.id for valve in network.valves), 0.0), **travel})
    reached = distances(ways, places - fixed, fixed, _BESIDE * step).keys() - fixed
    return [
        pipe.id
        for pipe in network.pipes
        if pipe.id in travel
        and pipe.length >= _SHORTEST
        and (pipe.start in reached or pipe.end in reached or pipe.id in with_check_valve)
    ]


def needs_finer_step(travel: Floats, step: float, refinement: int) -> NDArray[np.bool_]:
    reaches = np.rint(np.round(travel / step, 9))
    misfit = np.abs(travel / (np.maximum(reaches, 1) * step) - 1)
    return (reaches < _FEWEST_REACHES * refinement) | (misfit > _MOST_MISFIT / refinement)


def substeps(travel: Floats, damping: Floats, step: float, refinement: int, affordable: float) -> int:
    """Into how many the step is divided: enough for the shortest pipe, and then as fits all of them best."""
    wanted = max(_FEWEST_REACHES * refinement / travel.min(), damping.max() / _MOST_FRICTION) * step
    most = max(2, math.floor(affordable))
    fewest = min(max(2, math.ceil(wanted - 0.05)), most)
    counts = np.unique(np.rint(np.linspace(fewest, min(2 * fewest + 4, most), 60)))
    crossings = np.outer(counts, travel / step)
    misfits = np.abs(crossings / np.maximum(np.rint(crossings), 1) - 1).max(axis=1)
    return int(counts[np.argmin(misfits + 0.04 * counts / fewest)])


def fine_nodes(network: Network, fitted: Mapping[str, PipeGrid]) -> frozenset[str]:
    """The ends of the fine pipes, and every node that is solved together with one of them."""
    fine = [network.links[name] for name, each in fitted.items() if each.fine]
    if not fine:
        return frozenset()
    ends, fixed = {node for pipe in fine for node in (pipe.start, pipe.end)}, set(network.fixed_heads)
    branches = pumps_and_valves(network) + [name for name, each in fitted.items() if not each.reaches]
    joined = distances(neighbours(network, dict.fromkeys(branches, 0.0)), ends - fixed, fixed)
    return frozenset(ends | (joined.keys() - fixed))
