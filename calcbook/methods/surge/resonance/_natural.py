"""The natural frequencies, their shapes, and the distance of each disturbance from them."""

from __future__ import annotations

import math

import numpy as np

from calcbook.core import PI, Chart, Series, Sheet, given, largest, where
from calcbook.messages import Message, listed
from calcbook.methods.pipes.network.handover import Route
from calcbook.methods.surge.resonance._inputs import Study
from calcbook.solvers.impedance.modes import Modes
from calcbook.solvers.impedance.response import Response

_SHAPES_DRAWN = 4
_SHAPES_LISTED = 6
PRINTED_ROWS = 100


def natural_frequencies(sheet: Sheet, study: Study) -> Modes:
    sheet.section("Natural frequencies")
    modes, numbers = Modes(study.system), range(1, study.mode_count + 1)
    frequencies = []
    for number in numbers:
        frequencies.append(modes.frequency(number))
        sheet.progress(number / len(numbers))
    shapes = [modes.shape(number) for number in numbers]
    devices = [name for name, is_pipe in zip(study.system.links, study.system.is_pipe, strict=True) if not is_pipe]
    if modes.shut:
        sheet.note(
            "These links have more resistance than the pipes beside them, and reflect like a closed end: {links}.",
            links=listed(modes.shut),
        )
    if passing := [name for name in devices if name not in modes.shut]:
        sheet.note(
            "These links have less resistance than the pipes beside them, and are taken as open: {links}.",
            links=listed(passing),
        )

    rows = sheet.result_table("modes", "Natural frequencies", len(numbers))
    rows.named_by(rows.solved("mode", "", "Mode", [str(number) for number in numbers]))
    angular = rows.solved(
        "angular_frequency", "ω_k", "Angular frequency", frequencies, "rad/s", method="Transfer matrices"
    )
    hertz = rows.step("frequency", "f_k", "Frequency", angular / (2 * PI), "Hz")
    period = rows.step("period", "T_k", "Period", 1 / hertz, "s")
    peaks = [shape.system.links[int(np.abs(shape.along()[0]).max(axis=1).round(6).argmax())] for shape in shapes]
    rows.solved("peak_pipe", "", "Pipe with the maximum swing of head", peaks)
    if (study.system.storage > 0).any():
        shares = [_share_in_storage(study, shape) for shape in shapes]
        share = rows.solved("storage_share", "s_k", "Energy held by tanks and vessels", shares, "%", decimals=0)
        sheet.note(
            "A mode whose energy lies mostly in tanks and vessels is a slow mass oscillation, which friction may damp "
            "out altogether. The other modes are pressure waves.", when=largest(share) > 0.5,
        )  # fmt: skip
    sheet.step("fundamental_frequency", "f_1", "Lowest natural frequency", rows.item(hertz, 0), "Hz", headline=True)
    sheet.step("fundamental_period", "T_1", "Longest natural period", rows.item(period, 0), "s", headline=True)
    _shapes(sheet, study, shapes[:_SHAPES_LISTED])
    return modes


def _share_in_storage(study: Study, shape: Response) -> float:
    """Of a mode's potential energy; the rest is in the compression of the water and the stretch of the pipes."""
    pipes, squares = shape.system, np.abs(shape.along()[0]) ** 2
    elastic = (pipes.travel_times / pipes.impedances) @ np.trapezoid(squares, dx=1 / (squares.shape[1] - 1))
    stored = study.system.storage @ np.abs(shape.heads) ** 2
    return float(stored / (stored + elastic))


def _shapes(sheet: Sheet, study: Study, shapes: list[Response]) -> None:
    nodes = study.system.nodes
    for route in study.solved.routes.values():
        series = [
            Series(Message("Mode {number}", number=number), x, heads.real)
            for number, shape in enumerate(shapes[:_SHAPES_DRAWN], 1)
            for x, heads in [heads_along(study, route, shape)]
        ]
        title = Message("Mode shapes along {route}", route=route.title)
        sheet.draw(Chart(title, ("Chainage", "m"), ("Swing of head, over the maximum", ""), series))
    rows = sheet.result_table("shapes", "Mode shapes: swing of head, over the maximum", len(nodes))
    rows.named_by(rows.solved("id", "", "Node", nodes))
    for number, shape in enumerate(shapes, 1):
        rows.solved(f"mode_{number}", f"h_{number}", "Mode", shape.heads.real.round(6), decimals=3)
    if len(rows) > PRINTED_ROWS:
        rows.table.printed_rows = list(range(PRINTED_ROWS))


def heads_along(study: Study, route: Route, response: Response) -> tuple[np.ndarray, np.ndarray]:
    """Chainages and complex heads. A closed pipe leaves a gap."""
    inside = dict(zip(response.system.links, response.along()[0], strict=True))
    at_nodes = dict(zip(study.system.nodes, response.heads, strict=True))
    chainages, heads = [], []
    for place, name in enumerate(route.links):
        start, end = route.chainages[place : place + 2]
        values = np.array([at_nodes[route.nodes[place]], at_nodes[route.nodes[place + 1]]])
        if end > start:
            is_forward = study.solved.network.links[name].start == route.nodes[place]
            values = inside.get(name, np.full(2, np.nan))[:: 1 if is_forward else -1]
        chainages.append(np.linspace(start, end, len(values)))
        heads.append(values)
    return np.concatenate(chainages), np.concatenate(heads)


def screen(sheet: Sheet, study: Study, modes: Modes) -> None:
    """The neighbours of each forcing frequency are sought anew, since they may lie far beyond the listed modes."""
    if not study.disturbances:
        return
    sheet.section("Distance from resonance")
    margin = sheet.input(
        "margin", "m", "Minimum distance from a natural frequency", "%", default=10, at_least=0, below=100,
        usual=(5, 50), help="10 to 20 % is customary.",
    )  # fmt: skip
    counts = [modes.count_below(each.frequency) for each in study.disturbances]
    rows = sheet.result_table("screening", "Disturbances against natural frequencies", len(counts))
    rows.named_by(rows.solved("id", "", "Disturbance", [each.name for each in study.disturbances]))
    forced = rows.step("frequency", "f", "Forcing frequency", rows.at(study.frequency, range(len(counts)), "d"), "Hz")
    rows.solved("modes_below", "n_b", "Natural frequencies below it", counts)
    lower = [modes.frequency(count) / (2 * math.pi) if count else None for count in counts]
    below = rows.solved("frequency_below", "f_b", "Next natural frequency below", lower, "Hz")
    above = rows.solved(
        "frequency_above", "f_a", "Next above", [modes.frequency(count + 1) / (2 * math.pi) for count in counts], "Hz"
    )
    closer = where(given(below) & (forced / below - 1 < 1 - forced / above), below, above)
    nearest = rows.step("nearest_frequency", "f_n", "Nearest natural frequency", closer, "Hz")
    distance = rows.step("separation", "δ", "Distance from it", abs(forced / nearest - 1), "%")
    check = rows.check(
        "separation", "Disturbances keep clear of the natural frequencies", distance >= margin,
        remedy="No frequency near this frequency is far enough from the natural frequencies. Remove the disturbance, "
        "or judge by its response.",
    )  # fmt: skip
    # A little inside the band, so that the figures still hold when they are rounded.
    low = rows.step("clear_from", "", "Frequency", 1.001 * below * (1 + margin), "Hz", when=given(below), hidden=True)
    high = rows.step("clear_to", "", "Frequency", 0.999 * above * (1 - margin), "Hz", hidden=True)
    rows.advise(check, "Move the disturbance to between {low} and {high}.", when=low < high, low=low, high=high)
    rows.advise(check, "Move the disturbance to below {high}.", when=~given(below), high=high)
    rows.warn(
        given(below) & (above - below < margin * (above + below)),
        "Near {rows} the natural frequencies lie closer together than the margin allows, so that no frequency there "
        "can keep clear. Judge by the response instead.",
    )
