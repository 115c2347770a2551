"""What the valves that close by themselves share: their loss when open, and the hand estimate of their surge."""

from __future__ import annotations

import math
from collections.abc import Sequence

from calcbook.core import Rows, Sheet, Variable, given, where
from calcbook.messages import Message, listed
from calcbook.methods import _estimates
from calcbook.methods._records import Record
from calcbook.methods.surge.transient._layout import Layout
from calcbook.methods.surge.transient._rest import heads_at_rest
from calcbook.methods.surge.transient._runs import Runs
from calcbook.methods.surge.transient._settings import Settings
from calcbook.solvers.network.model import Network, Valve
from calcbook.solvers.transient.start import open_loss

DRAWN = 8
"""The most charts for one sort of valve."""
_USUAL_OPEN_LOSS = 5.0


def valve_of(row: Record, network: Network, key: str = "id") -> Valve | None:
    valves = {valve.id: valve for valve in network.valves}
    return valves.get(row.one_of(key, valves, Message("The network has no valve “{name}”.")))


def loss_when_open(settings: Settings, valve: Valve) -> float | None:
    """The throttles of a pipeline only use up the spare head, and so say nothing of the real valve."""
    return None if settings.solved.segments else open_loss(valve) or None


def note_assumed_loss(sheet: Sheet, valves: Sequence[str]) -> float:
    if valves:
        sheet.note(
            "The loss coefficient of {valves} when wide open is assumed to be {loss}. A smaller coefficient leaves "
            "less of the stroke, so that the valve shuts sooner.", valves=listed(list(valves)), loss=_USUAL_OPEN_LOSS,
            main=True,
        )  # fmt: skip
    return _USUAL_OPEN_LOSS


def estimate_closure(
    rows: Rows, settings: Settings, runs: Runs, valves: Sequence[Valve], time: Variable, others: Sequence[str]
) -> None:
    """The rise before each valve, if it stops its flow in `time`. The `others` end a line, since they move too."""
    steady = runs.result.steady
    layout = Layout(settings.case.network, steady, {*others, *(valve.id for valve in valves)})
    nodes = [layout.on_pipe(layout.upstream_of(valve), valve.id) for valve in valves]
    lines, waves = [layout.line_from(node) for node in nodes], [layout.wave_at(node) for node in nodes]
    velocities = [abs(steady.flows[valve.id]) / area for valve, (_, area) in zip(valves, waves, strict=True)]
    speed = rows.solved("wave_speed", "a", "Wave speed before the valve", [wave[0] for wave in waves], "m/s")
    velocity = rows.solved("velocity", "v_0", "Velocity", velocities, "m/s")
    length = rows.solved("line_length", "L", "Line to a free surface", [line and line.length for line in lines], "m")
    g = settings.gravity
    phase = rows.step("phase", "μ", "Return time of the wave", 2 * length / speed, "s", when=given(length))
    is_slow = where(given(phase) & given(time), time > phase, False)
    rise = where(is_slow, _estimates.michaud(length, velocity, time, g), _estimates.joukowsky(speed, velocity, g))
    estimate = rows.step(
        "rise_estimate", "ΔH_e", "Estimate: rise before the valve", rise, "m", when=given(speed),
        method="Michaud, or Joukowsky if the closure is quick",
    )  # fmt: skip
    at_rest = heads_at_rest(settings.solved, runs.nominal.variant.case)
    rises = [
        max(each.result.nodes[node].highest for each in runs.checked) - at_rest.get(node, math.nan) for node in nodes
    ]
    simulated = rows.solved("simulated_rise", "ΔH", "Rise over the head at rest, in any run", rises, "m")
    rows.note(
        "At {rows} the hand estimate is unsafe: it gives {estimate}, and the simulation {simulated}.",
        when=where(given(estimate) & given(simulated), simulated > 1.01 * estimate, False),
        estimate=estimate, simulated=simulated,
    )  # fmt: skip
