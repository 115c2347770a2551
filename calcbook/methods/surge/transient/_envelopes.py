"""The envelopes of head and pressure along each route, and on the plan."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from calcbook.core import Chart, Limit, Plan, Series, Sheet, Zone
from calcbook.core.charts import FittingSort
from calcbook.core.profiles import Fitting, Profile
from calcbook.messages import Message
from calcbook.methods._extreme_marks import peak, trough
from calcbook.methods.pipes.network.handover import Route, SolvedNetwork
from calcbook.methods.surge.transient._equipment import fittings_of
from calcbook.methods.surge.transient._figures import thinned
from calcbook.solvers import transient
from calcbook.solvers.network.model import Pipe
from calcbook.solvers.transient.records import CAVITY_MARGIN
from calcbook.solvers.transient.schedules import Floats

_NAMED_ON_PROFILE = 12
_VISIBLE = 0.02  # of the height of a profile
_LEAST_VACUUM = 0.005  # m
_SLIGHT = 0.1  # of the peak


@dataclass(frozen=True)
class Pressures:
    """What the pipes are checked for and against, as pressure heads."""

    checked: Mapping[str, transient.Envelope]
    """The worst of all runs."""
    at_rest: Mapping[str, Floats]
    ratings: Mapping[str, float]
    """NaN where a pipe has none."""
    least: float
    vapour: float
    governing: Sequence[str]
    """The pipes of the highest and of the lowest pressure."""


def draw_envelopes(
    sheet: Sheet,
    solved: SolvedNetwork,
    routes: list[Route],
    case: transient.Transient,
    result: transient.TransientResult,
    pressures: Pressures,
) -> None:
    """The body shows one route through the pipes that govern, or else one for each."""
    main: Sequence[Route | None] = [route for route in routes if set(pressures.governing) <= set(route.links)][:1] or [
        next((route for route in routes if name in route.links), None) for name in pressures.governing
    ]
    for route in sorted(routes, key=lambda route: all(route is not each for each in main)):
        if any(name in result.envelopes for name in route.links):
            along = _along(solved, route, result.envelopes, pressures)
            is_main = any(route is each for each in main)
            strip = _pressure_chart(route, along, pressures)
            sheet.draw(_profile(route, along, strip, fittings_of(case)), main=is_main)
            sheet.draw(strip)
            if close_up := _vacuum_chart(route, along, pressures.least):
                # The profile already marks a vacuum that is as deep as the vapour pressure.
                boils = (along.lowest_checked - along.pipe).min() < pressures.vapour + CAVITY_MARGIN
                sheet.draw(close_up, main=is_main and not boils)
    network = solved.network
    if len(network.coordinates) > 2 and len(network.pipes) >= len(network.junctions):
        places = {name: place for place, name in enumerate(network.coordinates)}
        x, y = np.array(list(network.coordinates.values())).T
        links = [link for link in network.links.values() if link.start in places and link.end in places]
        edges = [(places[link.start], places[link.end]) for link in links]
        ground = np.array([network.nodes[name].elevation for name in places])
        lowest, highest = np.array([(result.nodes[name].lowest, result.nodes[name].highest) for name in places]).T
        sheet.draw(Plan("Plan of the maximum pressures", x, y, highest - ground, ("Pressure head", "m"), edges))
        sheet.draw(Plan("Plan of the minimum pressures", x, y, lowest - ground, ("Pressure head", "m"), edges))


@dataclass(frozen=True)
class _Along:
    """Levels at the grid points of a route."""

    x: Floats
    pipe: Floats
    initial: Floats
    highest: Floats
    lowest: Floats
    allowed: Floats
    highest_checked: Floats
    lowest_checked: Floats
    at_rest: Floats

    @property
    def corners(self) -> np.ndarray:
        """The ends of the pipes, where a chainage comes twice."""
        joints = np.flatnonzero(np.isclose(np.diff(self.x), 0, atol=1e-6))
        return np.unique([0, *joints, *(joints + 1), len(self.x) - 1]).astype(int)


def _along(
    solved: SolvedNetwork, route: Route, nominal: Mapping[str, transient.Envelope], pressures: Pressures
) -> _Along:
    pieces = []
    for name, node, chainage in zip(route.links, route.nodes, route.chainages, strict=False):
        pipe, found = solved.network.links[name], nominal.get(name)
        if found is not None and isinstance(pipe, Pipe):
            axis, checked = found.elevations, pressures.checked[name]
            piece = np.array(
                [axis, found.initial, found.highest, found.lowest, axis + pressures.ratings[name], checked.highest,
                 checked.lowest, axis + pressures.at_rest[name]]
            )  # fmt: skip
            pieces.append(np.vstack([chainage + found.distances, piece if pipe.start == node else piece[:, ::-1]]))
    x, *levels = np.hstack(pieces)
    return _Along(np.maximum.accumulate(x), *levels)


def _pressure_chart(route: Route, along: _Along, pressures: Pressures) -> Chart:
    x, allowed = along.x, along.allowed - along.pipe
    most = np.maximum(along.highest_checked, along.at_rest) - along.pipe
    least = (along.lowest_checked - along.pipe).round(6)
    series = [
        Series("Maximum pressure head", *thinned(x, most), "thick", "red"),
        Series("Steady pressure head", x[along.corners], (along.initial - along.pipe)[along.corners], "line", "green"),
        Series("Minimum pressure head", *thinned(x, least), "thick", "blue"),
    ]
    limits = [Limit("Minimum allowed", pressures.least, colour="black")]
    if least.min() < pressures.vapour / 2:
        limits.append(Limit("Vapour pressure", pressures.vapour, colour="purple"))
    if np.ptp(allowed) < 1e-6:
        limits.append(Limit("Pressure allowed", round(float(allowed[0]), 6)))
    elif not np.isnan(allowed).all():
        series.append(Series("Pressure allowed", x[along.corners], allowed[along.corners], "dashed", "black"))
    marks = [
        peak(x, most, fails=bool(most.max() > allowed[most.argmax()])),
        trough(x, least, fails=bool(least.min() < pressures.least)),
    ]
    zones = [Zone("Vacuum", x, low=least, high=0.0), Zone("Above the rating", x, low=allowed, high=most)]
    title = Message("Pressure heads along {route}", route=route.title)
    return Chart(
        title, ("Chainage", "m"), ("Pressure head", "m"), series, tall=True, marks=marks, zones=zones, limits=limits
    )


def _vacuum_chart(route: Route, along: _Along, allowed: float) -> Chart | None:
    """A close view of a vacuum that is too slight to be seen beside the peak."""
    x, least = along.x, (along.lowest_checked - along.pipe).round(6)
    depth = -least.min()
    if not _LEAST_VACUUM < depth < _SLIGHT * (along.highest_checked - along.pipe).max():
        return None
    near = np.flatnonzero(least < 2 * depth)
    shown = slice(max(near[0] - 1, 0), near[-1] + 2)
    x, least = x[shown], least[shown]
    return Chart(
        Message("The vacuum along {route}, enlarged", route=route.title), ("Chainage", "m"), ("Pressure head", "m"),
        [Series("Minimum pressure head", *thinned(x, least), "thick", "blue")],
        marks=[trough(x, least, fails=bool(-depth < allowed))], zones=[Zone("Vacuum", x, low=least, high=0.0)],
        limits=[Limit("Minimum allowed", allowed, colour="black")],
    )  # fmt: skip


def _profile(route: Route, along: _Along, strip: Chart, devices: Mapping[str, FittingSort]) -> Profile:
    x, corners = along.x, along.corners
    heads = [
        Series("Highest head", *thinned(x, along.highest), "thick", "red"),
        Series("Steady head", x[corners], along.initial[corners], "line", "green"),
        Series("Lowest head", *thinned(x, along.lowest), "thick", "blue"),
    ]
    visible = _VISIBLE * (along.highest.max() - min(along.lowest.min(), along.pipe.min()))
    if (along.highest_checked - along.highest).max() > visible:
        heads.append(Series("Highest head in any run", *thinned(x, along.highest_checked), "dashed", "red"))
    if (along.lowest - along.lowest_checked).max() > visible:
        heads.append(Series("Lowest head in any run", *thinned(x, along.lowest_checked), "dashed", "blue"))
    fittings, last = [], -np.inf
    for name, chainage in zip(route.nodes, route.chainages, strict=True):
        if name in devices or chainage - last >= route.chainages[-1] / _NAMED_ON_PROFILE:
            fittings.append(Fitting(chainage, devices.get(name, "point"), Message("{name}", name=name)))
            last = chainage
    allowed = Series("Pressure allowed", x[corners], (along.allowed - along.pipe)[corners], "dashed", "black")
    # The strip shows what is checked, under the names of the lines above it.
    pressures = [replace(line, label=head.label) for line, head in zip(strip.series[:3], heads[:3], strict=True)]
    return Profile(
        Message("Envelopes along {route}", route=route.title), x[corners], along.pipe[corners], heads,
        pressures=pressures, allowed=None if np.isnan(along.allowed).all() else allowed, marks=strip.marks,
        limits=[limit for limit in strip.limits if limit.colour == "purple"], fittings=fittings, on_sheets=False,
    )  # fmt: skip
