"""The hand estimates beside the simulated surge, wherever the layout is one that they were made for."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calcbook.core import Expr, Rows, Sheet, Variable, given, maximum, where, wording
from calcbook.messages import Message
from calcbook.methods import _estimates
from calcbook.methods.surge.transient._layout import Layout, Line, other_end
from calcbook.methods.surge.transient._settings import Settings
from calcbook.solvers.network.model import Junction
from calcbook.solvers.transient import Schedule, Transient, TransientResult

_TOLERANCE = 1.01  # an estimate this close is as good as the grid
_STILL = 1e-9


@dataclass(frozen=True)
class Stop:
    """A flow that ends at a node, in a `time`."""

    element: str
    node: str
    flow: float
    time: float = 0.0
    outlet: float = 0.0  # the head into which it ran


def note_if_unsafe(rows: Rows, estimate: Variable, simulated: Variable) -> None:
    rows.note(
        "At {rows} the hand estimate is unsafe: it gives {estimate}, and the simulation {simulated}.",
        when=given(estimate) & (simulated > _TOLERANCE * estimate), estimate=estimate, simulated=simulated,
    )  # fmt: skip


def line_columns(rows: Rows, lines: Sequence[Line | None]) -> tuple[Variable, Variable, Variable, Variable]:
    """Length, area, flow and far level of each row's line; empty where the network branches first."""
    return (
        rows.solved("line_length", "L", "Line to a free surface", [line and line.length for line in lines], "m"),
        rows.solved("line_area", "A_L", "Its equivalent area", [line and line.area for line in lines], "m2"),
        rows.solved("line_flow", "Q_L", "Its steady flow", [line and line.flow for line in lines], "l/s"),
        rows.solved("line_level", "H_s", "Level of that surface", [line and line.level for line in lines], "m"),
    )


def column_travel(rows: Rows, line: tuple[Variable, ...], level: Expr, g: Expr, when: Expr) -> Variable:
    """How far a rigid column runs on while `level` stands behind it. Friction, which shortens that, is left out."""
    length, area, flow, far = line
    travel = length * (flow / area) ** 2 / (2 * g * (far - level))
    return rows.step("travel", "X", "Travel of the column", travel, "m", when=when & given(length) & (far > level))


def verify(sheet: Sheet, settings: Settings, case: Transient, result: TransientResult, layout: Layout) -> None:
    closures, stops = (
        [stop for stop in found if layout.pipes_at(stop.node) and isinstance(case.network.nodes[stop.node], Junction)]
        for found in (_closures(case, layout), _supply_stops(case, layout))
    )
    if not closures and not stops:
        return
    sheet.section("Hand estimates against the simulation")
    sheet.note(
        "Rises are measured from the level of the reservoir or surge tank at the far end of the line. Where the "
        "network branches before such a reservoir or tank, the rises are measured from the steady head, and only "
        "Joukowsky's estimate can be made."
    )
    surfaces = [tank.node for tank in case.surge_tanks if tank.one_way_level is None]
    if closures:
        rows = sheet.result_table("closures", "Closures", len(closures))
        lines = [
            layout.line_from(stop.node, surfaces) if len(layout.pipes_at(stop.node)) == 1 else None for stop in closures
        ]
        _verify_closures(rows, settings, result, layout, closures, lines)
    if stops:
        rows = sheet.result_table("stops", "Loss of supply", len(stops))
        _verify_stops(rows, settings, result, layout, stops)


def _shutting_time(schedule: Schedule, duration: float | None) -> float | None:
    """From its first move until it is first shut; nothing if that never happens."""
    shut = [time for time, setting in schedule.points if setting <= 0 and time <= (duration or math.inf)]
    return shut[0] - schedule.moves[0][0] if shut and schedule.moves and schedule.points[0][1] > 0 else None


def _closures(case: Transient, layout: Layout) -> list[Stop]:
    steady, found = layout.steady, []
    for name, schedule in {**case.valves, **{unit.id: unit.gate for unit in case.turbines}}.items():
        time, link = _shutting_time(schedule, case.duration), case.network.links[name]
        if time is not None and abs(steady.flows[name]) > _STILL:
            before = layout.upstream_of(link)
            after = case.network.nodes[other_end(link, before)]
            is_free = isinstance(after, Junction) and not layout.pipes_at(layout.on_pipe(after.id, name))
            outlet = after.elevation if is_free and steady.outflows[after.id] > 0 else steady.heads[after.id]
            found.append(Stop(name, layout.on_pipe(before, name), abs(steady.flows[name]), time, outlet))
    for name, schedule in case.demands.items():
        time = _shutting_time(schedule, case.duration)
        if time is not None and steady.outflows[name] > _STILL:
            found.append(Stop(name, name, steady.outflows[name], time, case.network.nodes[name].elevation))
    return _joined(found)


def _joined(stops: list[Stop]) -> list[Stop]:
    """Those at one node act as one, whose flow starts to fall as fast as theirs together."""
    joined = []
    for node in dict.fromkeys(stop.node for stop in stops):
        here = [stop for stop in stops if stop.node == node]
        flow, timed = sum(stop.flow for stop in here), [stop.flow / stop.time for stop in here if stop.time]
        time = flow / sum(timed) if len(timed) == len(here) else 0.0
        joined.append(Stop(", ".join(stop.element for stop in here), node, flow, time, here[0].outlet))
    return joined


def _supply_stops(case: Transient, layout: Layout) -> list[Stop]:
    steady = layout.steady
    end = case.duration or math.inf
    tripped = [drive.pump for drive in case.drives if drive.trip_time is not None and drive.trip_time < end]
    stopped = [name for name, law in case.pump_speeds.items() if _shutting_time(law, case.duration) is not None]
    found = [
        Stop(name, layout.on_pipe(case.network.links[name].end, name), steady.flows[name])
        for name in dict.fromkeys([*tripped, *stopped])
    ]
    for name, schedule in case.demands.items():
        if _shutting_time(schedule, case.duration) is not None:
            found.append(Stop(name, name, -steady.outflows[name]))
    return _joined([stop for stop in found if stop.flow > _STILL])


def _joukowsky(rows: Rows, settings: Settings, layout: Layout, stops: list[Stop]) -> Variable:
    rows.named_by(rows.solved("id", "", "Element", [stop.element for stop in stops]))
    rows.solved("node", "", "Node", [stop.node for stop in stops])
    speeds, areas = np.array([layout.wave_at(stop.node) for stop in stops]).T
    speed = rows.solved("wave_speed", "a", "Wave speed", speeds, "m/s")
    velocity = rows.solved("velocity", "v_0", "Velocity", np.array([stop.flow for stop in stops]) / areas, "m/s")
    change = _estimates.joukowsky(speed, velocity, settings.gravity)
    return rows.step("joukowsky_rise", "ΔH_J", "Joukowsky's estimate", change, "m")


def _simulated_rise(rows: Rows, result: TransientResult, stops: list[Stop], lines: list[Line | None]) -> Variable:
    levels = [line.level if line else result.nodes[stop.node].initial for stop, line in zip(stops, lines, strict=True)]
    level = rows.solved("level", "H_r", "Level from which rises count", levels, "m")
    highest = rows.solved("head_max", "H_max", "Highest head", [result.nodes[stop.node].highest for stop in stops], "m")
    return rows.step("simulated_rise", "ΔH", "Simulated rise", highest - level, "m")


def _judge(rows: Rows, key: str, author: str, title: str, estimate: Variable, simulated: Variable) -> None:
    unsafe = simulated > _TOLERANCE * estimate
    rows.step(key, "", title, where(unsafe, wording("unsafe"), wording("safe")), when=given(estimate))
    rows.warn(
        given(estimate) & unsafe, "{method} is unsafe at {rows}: it gives {estimate}, and the simulation {simulated}.",
        method=Message(author), estimate=estimate, simulated=simulated,
    )  # fmt: skip


def _verify_closures(
    rows: Rows, settings: Settings, result: TransientResult, layout: Layout, stops: list[Stop], lines: list[Line | None]
) -> None:
    g, pairs = settings.gravity, list(zip(stops, lines, strict=True))
    joukowsky = _joukowsky(rows, settings, layout, stops)
    time = rows.solved("closure_time", "t_c", "Closure time", [stop.time for stop in stops], "s")
    length = rows.solved("length", "L", "Length of the line", [line and line.length for line in lines], "m")
    speed = rows.solved(
        "mean_wave_speed", "a_m", "Its mean wave speed", [line and line.wave_speed for line in lines], "m/s"
    )
    velocity = rows.solved(
        "mean_velocity", "v_m", "Its mean velocity", [line and s.flow / line.area for s, line in pairs], "m/s"
    )
    statics = [line and line.level - stop.outlet for stop, line in pairs]
    static = rows.solved("static_head", "H_0", "Static head on the valve", statics, "m")
    phase = rows.step("phase", "μ", "Return time of the wave", 2 * length / speed, "s", when=given(length))
    is_slow = given(length) & (time > phase)
    michaud = rows.step(
        "michaud_rise", "ΔH_M", "Michaud's estimate", _estimates.michaud(length, velocity, time, g), "m", when=is_slow
    )
    applies = is_slow & (static > 0)
    number = rows.step("characteristic", "ρ_A", "Allievi's number", speed * velocity / (2 * g * static), when=applies)
    sigma = rows.step("sigma", "σ", "Closure number", length * velocity / (g * static * time), when=applies)
    opening = rows.step("opening", "τ_1", "Opening when the wave returns", 1 - phase / time, when=applies)
    root = _estimates.allievi_first_phase(number, 1, opening)
    first = rows.step("allievi_first_rise", "ΔH_1", "Allievi: first phase", static * (root**2 - 1), "m", when=applies)
    limit = static * _estimates.allievi_limit_closing(sigma)
    last = rows.step("allievi_limit_rise", "ΔH_∞", "Allievi: limit", limit, "m", when=applies)
    allievi = rows.step(
        "allievi_rise", "ΔH_A", "Allievi's estimate", maximum(first, last), "m", when=applies,
        method="For a linear closure",
    )  # fmt: skip
    simulated = _simulated_rise(rows, result, stops, lines)
    _judge(rows, "joukowsky_verdict", "Joukowsky's estimate", "Joukowsky is", joukowsky, simulated)
    _judge(rows, "michaud_verdict", "Michaud's estimate", "Michaud is", michaud, simulated)
    _judge(rows, "allievi_verdict", "Allievi's estimate", "Allievi is", allievi, simulated)


def _verify_stops(rows: Rows, settings: Settings, result: TransientResult, layout: Layout, stops: list[Stop]) -> None:
    joukowsky = _joukowsky(rows, settings, layout, stops)
    extremes, lines = [result.nodes[stop.node] for stop in stops], [layout.line_from(stop.node) for stop in stops]
    drop = rows.solved("simulated_drop", "ΔH_d", "Simulated drop", [e.initial - e.lowest for e in extremes], "m")
    rise = _simulated_rise(rows, result, stops, lines)
    _judge(rows, "drop_verdict", "Joukowsky's estimate of the drop", "For the drop it is", joukowsky, drop)
    _judge(rows, "rise_verdict", "Joukowsky's estimate of the rise", "For the rise it is", joukowsky, rise)
    if not settings.case.cavities:
        return
    cavity = rows.solved("cavity_volume", "V_c", "Maximum cavity at the node", [e.cavity for e in extremes], "m3")
    elevations = [layout.network.nodes[stop.node].elevation for stop in stops]
    floor = rows.solved("elevation", "z", "Elevation", elevations, "m") + settings.vapour_head
    line = line_columns(rows, lines)
    travel = column_travel(rows, line, floor, settings.gravity, cavity > 0)
    estimate = rows.step("cavity_estimate", "V_e", "Estimate: rigid column", line[1] * travel, "m3", when=given(travel))
    note_if_unsafe(rows, estimate, cavity)
