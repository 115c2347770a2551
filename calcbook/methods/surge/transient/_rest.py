"""The heads at rest: with the pumps stopped, the taps and the outlet valves shut, and the levels at their highest."""

from __future__ import annotations

import math

from calcbook.methods.pipes.network.handover import SolvedNetwork
from calcbook.solvers.network.model import Link, Network, Pipe, Pump, Valve
from calcbook.solvers.transient import Transient


def heads_at_rest(solved: SolvedNetwork, case: Transient) -> dict[str, float]:
    """Of each node that water can reach. A link that an event moves counts as open.

    Open pipes join junctions into zones. A zone that is piped to reservoirs or tanks stands at least at the lowest of
    them. Any other fills from its highest neighbour, through a valve or a stopped pump, but no higher than the setting
    of a reducing valve.
    """
    network = solved.at_highest or solved.network
    levels = {node.id: node.head for node in network.reservoirs} | {node.id: node.head for node in network.tanks}
    levels |= {name: high for name, (_, high) in solved.level_ranges.items()}
    opened = {*case.valves, *case.pump_speeds}
    links = [link for link in network.links.values() if link.id in opened or link.id not in solved.steady.switched_off]
    pipes = [link for link in links if _is_plain(link)]
    zone_of = _zones(network, [pipe for pipe in pipes if pipe.start not in levels and pipe.end not in levels])
    held = dict(levels)
    for pipe in pipes:
        for source, node in ((pipe.start, pipe.end), (pipe.end, pipe.start)):
            if source in levels and node not in levels:
                held[zone_of[node]] = min(levels[source], held.get(zone_of[node], math.inf))
    heads, gates = dict(held), [link for link in links if not _is_plain(link)]
    ways = [(gate, gate.start, gate.end) for gate in gates]
    ways += [(gate, gate.end, gate.start) for gate in gates if not _is_one_way(gate)]
    has_risen = True
    while has_risen:
        has_risen = False
        for gate, before, after in ways:
            if zone_of[before] in heads and zone_of[after] not in held:
                head = min(heads[zone_of[before]], _ceiling(solved, gate))
                if head > heads.get(zone_of[after], -math.inf):
                    heads[zone_of[after]], has_risen = head, True
    return {name: heads[zone] for name, zone in zone_of.items() if zone in heads}


def _is_plain(link: Link) -> bool:
    return isinstance(link, Pipe) and not link.check_valve


def _is_one_way(link: Link) -> bool:
    return isinstance(link, Pipe | Pump) or link.type in ("reducing", "sustaining")


def _ceiling(solved: SolvedNetwork, gate: Link) -> float:
    if isinstance(gate, Valve) and gate.type == "reducing" and gate.status != "open":
        return solved.network.nodes[gate.end].elevation + solved.steady.settings[gate.id]
    return math.inf


def _zones(network: Network, pipes: list[Link]) -> dict[str, str]:
    """For each node, the node that names its zone."""
    beside: dict[str, list[str]] = {name: [] for name in network.nodes}
    for pipe in pipes:
        beside[pipe.start].append(pipe.end)
        beside[pipe.end].append(pipe.start)
    zone_of: dict[str, str] = {}
    for first in beside:
        front = [first]
        while front:
            if (node := front.pop()) not in zone_of:
                zone_of[node] = first
                front += beside[node]
    return zone_of
