"""The swings that each disturbance keeps up, and the response over a range of frequencies."""

from __future__ import annotations

import math

import numpy as np

from calcbook.core import Chart, Mark, Rows, Series, Sheet, largest, quantity
from calcbook.messages import Message, listed
from calcbook.methods.surge.resonance import _checks
from calcbook.methods.surge.resonance._inputs import Disturbance, Study
from calcbook.methods.surge.resonance._natural import PRINTED_ROWS, heads_along
from calcbook.solvers.impedance.modes import Modes
from calcbook.solvers.impedance.response import Forcing, Response, respond
from calcbook.solvers.ties import first_highest, lowest_first

_BOUNDLESS = quantity(10, "km")
_CHARTS = 6
_PROBE = 0.001  # m³/s
_POINTS_PER_MODE = 12
_MOST_POINTS = 400


def respond_to_forcing(sheet: Sheet, study: Study, modes: Modes) -> None:
    sheet.section("Response")
    acting = [(each, each.forcing) for each in study.disturbances if each.forcing is not None]
    if not acting:
        _probe(sheet, study, modes)
        return
    sheet.note(
        "The tables show each disturbance alone. An amplitude is half the swing, and a phase is the lead over the "
        "disturbance."
    )
    responses = {each.name: respond(study.system, each.frequency, forcing) for each, forcing in acting}
    _at_nodes(sheet, study, responses)
    _in_links(sheet, study, responses)
    for route in study.solved.routes.values():
        series = [
            Series(Message("{name}", name=name), x, np.abs(heads))
            for name, response in list(responses.items())[:_CHARTS]
            for x, heads in [heads_along(study, route, response)]
        ]
        title = Message("Amplitude of head along {route}", route=route.title)
        sheet.draw(Chart(title, ("Chainage", "m"), ("Amplitude of head", "m"), series))
    strongest = max(responses, key=lambda name: np.abs(responses[name].along()[0]).max())
    for each, forcing in sorted(acting, key=lambda pair: pair[0].name != strongest)[:_CHARTS]:
        title = Message("Response to {name} at other frequencies", name=each.name)
        sheet.draw(_sweep(study, modes, forcing, title, each), main=each.name == strongest)


def _table(sheet: Sheet, name: str, title: Message, heading: Message, ids: tuple[str, ...], causes: list[str]) -> Rows:
    rows = sheet.result_table(name, title.text, len(causes) * len(ids))
    names = [f"{name} ({cause})" for cause in causes for name in ids] if len(causes) > 1 else ids
    rows.named_by(rows.solved("id", "", heading.text, names))
    return rows


def _phases(amplitudes: np.ndarray) -> np.ndarray:
    """None where nothing moves."""
    return np.where(np.abs(amplitudes) > 1e-9 * np.abs(amplitudes).max(), np.angle(amplitudes), np.nan)


def _print_greatest(rows: Rows, sizes: np.ndarray) -> None:
    rows.table.worked_row = first_highest(sizes)
    if len(rows) > PRINTED_ROWS:
        rows.table.printed_rows = sorted(lowest_first(-sizes)[:PRINTED_ROWS].tolist())


def _at_nodes(sheet: Sheet, study: Study, responses: dict[str, Response]) -> None:
    rows = _table(sheet, "nodes", Message("Swings at the nodes"), Message("Node"), study.system.nodes, list(responses))
    heads = np.concatenate([response.heads for response in responses.values()])
    rows.solved("head_amplitude", "h", "Amplitude of head", np.abs(heads), "m", decimals=3)
    rows.solved("head_phase", "θ_h", "Phase of the head", _phases(heads), "°", decimals=1)
    _print_greatest(rows, np.abs(heads))


def _in_links(sheet: Sheet, study: Study, responses: dict[str, Response]) -> None:
    system, network, steady = study.system, study.solved.network, study.solved.steady
    allowed = sheet.input("min_pressure", "p_req", "Minimum pressure head allowed", "m", default=0, at_least=-10)
    rows = _table(sheet, "links", Message("Swings in the links"), Message("Link"), system.links, list(responses))
    pressures = np.round([steady.heads[name] - node.elevation for name, node in network.nodes.items()], 9)
    mean_flows = np.abs([steady.flows[name] for name in system.links])
    amplitudes, lows, highs, reversing = [], [], [], np.zeros(len(system.links), dtype=bool)
    for response in responses.values():
        heads, flows = map(np.abs, response.along())
        means = np.linspace(pressures[system.starts], pressures[system.ends], heads.shape[1], axis=1)
        amplitudes.append(heads)
        lows.append((means - heads).min(axis=1))
        highs.append((means + heads).max(axis=1))
        reversing |= (flows.max(axis=1) > mean_flows + 1e-9) & (system.resistances > 0)
    swings = [each.max(axis=1) for each in amplitudes]
    starts = np.concatenate([response.start_flows for response in responses.values()])
    ends = np.concatenate([response.end_flows for response in responses.values()])
    rows.solved("flow_amplitude", "q_1", "Amplitude of flow at its start", np.abs(starts), "l/s")
    rows.solved("flow_phase", "θ_q", "Phase of that flow", _phases(starts), "°", decimals=1)
    rows.solved("end_flow_amplitude", "q_2", "Amplitude of flow at its end", np.abs(ends), "l/s")
    heads = np.concatenate([response.heads[system.starts] for response in responses.values()])
    impedances = np.abs(heads) / np.where(np.isnan(_phases(starts)), np.nan, np.abs(starts))
    rows.solved("impedance", "Z", "Impedance at its start", impedances, "s/m2")
    swing = rows.solved("head_amplitude", "h", "Maximum amplitude of head", np.concatenate(swings), "m", decimals=3)
    in_pipes = np.tile(np.where(system.is_pipe, 1.0, np.nan), len(responses))
    low = rows.solved(
        "pressure_min", "p_min", "Minimum pressure head", np.concatenate(lows).round(9) * in_pipes, "m", decimals=2
    )
    high = rows.solved(
        "pressure_max", "p_max", "Maximum pressure head", np.concatenate(highs) * in_pipes, "m", decimals=2
    )
    ratings = {pipe.id: pipe.rating for pipe in network.pipes}
    rating = rows.solved(
        "rating", "p_adm", "Rating, as a head", [ratings.get(name) for name in system.links] * len(responses), "m"
    )
    _print_greatest(rows, np.concatenate(swings))
    sheet.step("head_amplitude_max", "h_max", "Maximum amplitude of head", largest(swing), "m", headline=True)
    _checks.pressures(sheet, study, rows, allowed, (low, high, rating), pressures, amplitudes)
    sheet.warn(
        largest(swing) > _BOUNDLESS,
        "The swing has practically no limit, since almost nothing damps it. Its figures only say that it is too large.",
    )
    if reversing.any():
        sheet.warn(
            None, "The flow swings by more than its mean in {links}, so the linear theory understates the losses "
            "there. Verify with a transient calculation.",
            links=listed([system.links[i] for i in np.flatnonzero(reversing)]),
        )  # fmt: skip


def _probe(sheet: Sheet, study: Study, modes: Modes) -> None:
    """With no amplitude given, the response is that to a small pulsing draw-off where it tells most."""
    system = study.system
    if system.fixed.all():
        return
    swings = np.where(system.fixed, -1, sum(np.abs(modes.shape(k + 1).heads) for k in range(min(study.mode_count, 3))))
    node = system.nodes[int(swings.round(6).argmax())]
    if study.response_node and not system.fixed[system.nodes.index(study.response_node)]:
        node = study.response_node
    title = Message("Response to a draw-off that swings by 1 l/s at {node}", node=node)
    sheet.draw(_sweep(study, modes, Forcing(outflows={node: _PROBE}), title, None), main=True)


def _sweep(study: Study, modes: Modes, forcing: Forcing, title: Message, actual: Disturbance | None) -> Chart:
    natural = np.array([modes.frequency(number + 1) for number in range(study.mode_count)])
    lowest, highest = natural[-1] / 200, 1.15 * natural[-1]
    if actual is not None and actual.frequency > highest:
        # Far up, a chart from zero would be a blur of peaks.
        count = modes.count_below(actual.frequency)
        natural = np.array([modes.frequency(number) for number in range(max(count - 2, 1), count + 4)])
        lowest, highest = natural[0], natural[-1]
    points = min(_POINTS_PER_MODE * (len(natural) + 4), _MOST_POINTS)
    # Beside each natural frequency rather than on it, where a system without losses has no answer.
    flanks = np.outer(natural, [0.99, 0.997, 1.001, 1.01]).ravel()
    frequencies = np.unique(
        [*np.linspace(lowest, highest, points) * 1.0003, *flanks, *([actual.frequency] if actual else [])]
    )
    responses = (respond(study.system, frequency, forcing) for frequency in frequencies)
    place = study.system.nodes.index(study.response_node) if study.response_node else 0
    greatest, at_node = np.array([(np.abs(r.along()[0]).max(), abs(r.heads[place])) for r in responses]).T
    hertz = frequencies / (2 * math.pi)
    series = [Series("Maximum anywhere", hertz, greatest, "thick")]
    if study.response_node:
        series.append(Series(Message("At {node}", node=study.response_node), hertz, at_node, "dashed"))
    series.append(Series("Natural frequencies", natural / (2 * math.pi), np.zeros(len(natural)), "points", "black"))
    marks = []
    if actual is not None:
        own = int(np.argmax(frequencies == actual.frequency))
        x, y = float(hertz[own]), float(greatest[own])
        marks.append(Mark(x, y, Message("{name}", name=actual.name), [(x, "Hz"), (y, "m")]))
    return Chart(title, ("Frequency", "Hz"), ("Amplitude of head", "m"), series, marks=marks)
