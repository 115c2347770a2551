"""The envelopes on the profile, the plan, and histories."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from calcbook.core import Chart, Label, Plan, Series, Sheet
from calcbook.messages import Message
from calcbook.methods.pipes.network.handover import Route, SolvedNetwork
from calcbook.solvers import transient
from calcbook.solvers.network.model import Pipe
from calcbook.solvers.transient.recording import peak_rows
from calcbook.solvers.transient.schedules import Floats

Trace = tuple[str, str, transient.Series]
"""The name of a quantity, its unit and its history."""

CHART_POINTS = 600
_NAMED_ON_PROFILE = 12
_VISIBLE = 0.02  # of the height of a profile


def rounded(time: float) -> float:
    """For a sentence."""
    return float(f"{time:.3g}")


def thinned(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    kept = peak_rows(y, CHART_POINTS)
    return x[kept], y[kept]


def draw_history(sheet: Sheet, title: Message, left: Trace, right: Trace | None = None) -> None:
    series = [Series(left[0], *thinned(left[2].times, left[2].values), "line", "blue")]
    if right:
        series.append(Series(right[0], *thinned(right[2].times, right[2].values), "dashed", "orange", right_axis=True))
    sheet.draw(Chart(title, ("Time", "s"), left[:2], series, right_axis=right and right[:2]))


def draw_envelopes(
    sheet: Sheet,
    solved: SolvedNetwork,
    routes: list[Route],
    result: transient.TransientResult,
    checked: Mapping[str, transient.Envelope],
    vapour: float,
    ratings: dict[str, float],
) -> None:
    """`checked` is the worst of all runs. `ratings` are the pressure heads allowed, NaN where a pipe has none."""
    for route in routes:
        if any(name in result.envelopes for name in route.links):
            sheet.draw(_profile(solved, route, result.envelopes, checked, vapour, ratings))
    network = solved.network
    if len(network.coordinates) > 2 and len(network.pipes) >= len(network.junctions):
        places = {name: place for place, name in enumerate(network.coordinates)}
        x, y = np.array(list(network.coordinates.values())).T
        links = [link for link in network.links.values() if link.start in places and link.end in places]
        edges = [(places[link.start], places[link.end]) for link in links]
        ground = np.array([network.nodes[name].elevation for name in places])
        lowest, highest = np.array([(result.nodes[name].lowest, result.nodes[name].highest) for name in places]).T
        sheet.draw(Plan("Plan of the greatest pressures", x, y, highest - ground, ("Pressure head", "m"), edges))
        sheet.draw(Plan("Plan of the least pressures", x, y, lowest - ground, ("Pressure head", "m"), edges))


def _profile(
    solved: SolvedNetwork,
    route: Route,
    nominal: Mapping[str, transient.Envelope],
    checked: Mapping[str, transient.Envelope],
    vapour: float,
    ratings: dict[str, float],
) -> Chart:
    pieces = []
    for name, node, chainage in zip(route.links, route.nodes, route.chainages, strict=False):
        pipe, found = solved.network.links[name], nominal.get(name)
        if found is not None and isinstance(pipe, Pipe):
            rating = found.elevations + ratings[name]
            piece = np.array(
                [
                    found.elevations,
                    found.initial,
                    found.highest,
                    found.lowest,
                    rating,
                    checked[name].highest,
                    checked[name].lowest,
                ]
            )
            pieces.append(np.vstack([chainage + found.distances, piece if pipe.start == node else piece[:, ::-1]]))
    x, ground, initial, highest, lowest, rating, most, least = np.hstack(pieces)
    corners = np.unique(
        [end for stop in np.cumsum([piece.shape[1] for piece in pieces]) for end in (stop - 1, stop % len(x))]
    )
    series = [
        Series("Pipe axis", x[corners], ground[corners], "ground"),
        Series("Steady head", x[corners], initial[corners], "line", "green"),
        Series("Highest head", *thinned(x, highest), "thick", "red"),
        Series("Lowest head", *thinned(x, lowest), "thick", "blue"),
        Series("Vapour pressure", x[corners], ground[corners] + vapour, "dotted", "purple"),
    ]
    visible = _VISIBLE * (highest.max() - min(lowest.min(), ground.min()))
    if (most - highest).max() > visible:
        series.append(Series("Highest head in any run", *thinned(x, most), "dashed", "red"))
    if (lowest - least).max() > visible:
        series.append(Series("Lowest head in any run", *thinned(x, least), "dashed", "blue"))
    if not np.isnan(rating).all():
        series.append(Series("Pressure allowed", x[corners], rating[corners], "dashed", "black"))
    labels, last = [], -np.inf
    for name, chainage in zip(route.nodes, route.chainages, strict=True):
        if chainage - last >= route.chainages[-1] / _NAMED_ON_PROFILE:
            labels.append(Label(chainage, float(np.interp(chainage, x, ground)), Message("{name}", name=name)))
            last = chainage
    title = Message("Envelopes along {route}", route=route.title)
    return Chart(title, ("Chainage", "m"), ("Level", "m"), series, labels, tall=True)
