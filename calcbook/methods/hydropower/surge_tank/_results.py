"""The integration of the manoeuvre: its extremes and charts."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from calcbook.core import Chart, Limit, Series, Sheet, Variable, given
from calcbook.messages import Message
from calcbook.methods._extreme_marks import peak, trough
from calcbook.methods.hydropower._histories import thinned, time_of_highest
from calcbook.methods.hydropower.surge_tank import _adopted, _checks, _governor, _section
from calcbook.methods.hydropower.surge_tank._inputs import Limits, Manoeuvre, Tank, Waterway
from calcbook.methods.hydropower.surge_tank._system import TANK, TUNNEL, Layout
from calcbook.solvers import oscillation
from calcbook.solvers.oscillation import Swing, System


def integration(
    sheet: Sheet,
    waterway: Waterway,
    tank: Tank,
    manoeuvre: Manoeuvre,
    limits: Limits,
    layout: Layout,
    exact: Variable | None,
) -> None:
    sheet.section("Integration of the manoeuvre")
    try:
        system = _with_second_manoeuvre(sheet, layout.system, manoeuvre)
        limited = sheet.holds(given(manoeuvre.duration))
        duration = sheet.read(manoeuvre.duration) if limited else None
        swing = oscillation.unstepped(system) if sheet.outlining else oscillation.integrate(system, duration)
    except oscillation.OscillationError:
        fault = Message("The swing cannot be integrated in a reasonable number of steps.")
        sheet.refuse(manoeuvre.duration, fault, Message("Shorten the time to simulate, and check the areas and units."))
        sheet.stop_if_refused()
        raise
    if len({flow for _, flow in system.plant.flows}) == 1:
        reason = Message(
            "The flow does not change, so nothing swings. For an acceptance of load, give the flow before."
        )
        sheet.warn(None, reason.text)
        sheet.not_checked("manoeuvre", "Surge after an event", reason=reason)
    _levels(sheet, waterway, swing)
    if tank.throttle:
        _heads(sheet, waterway, swing)
    _spill(sheet, tank, swing)
    if not layout.is_single:
        _further(sheet, layout, swing)
    _charts(sheet, waterway, tank, limits, swing, exact)

    envelope = oscillation.envelope(system, swing) if sheet.outlining else oscillation.run_on(system, swing)
    _warn_if_cut_short(sheet, swing, envelope.swing)
    found = _checks.governing(sheet, waterway, tank, envelope)
    if len(layout.tanks):
        _checks.further_tanks(layout.tanks, waterway.datum, limits, envelope, found.finished)
    _checks.shape(sheet, tank, limits, found)
    _checks.levels(sheet, waterway.datum, limits, found)
    _checks.tunnel(sheet, tank, limits, found)
    _checks.crest(sheet, waterway, tank, envelope)
    _checks.full_rejection(sheet, waterway, limits, system)
    if layout.is_single:
        _checks.acceptance(sheet, waterway, tank, limits, found)
    _governor.turbines(sheet, waterway, tank, manoeuvre, system, envelope.swing)
    _section.draw_section(sheet, waterway, tank, limits, found, system)
    _adopted.adopt(sheet, tank, limits, found)


def _with_second_manoeuvre(sheet: Sheet, system: System, manoeuvre: Manoeuvre) -> System:
    if not manoeuvre.second:
        return system
    (ended, before), (lasting, typed) = system.plant.flows[-1], manoeuvre.second
    flow, time = sheet.read(manoeuvre.second_flow), sheet.read(lasting)
    if sheet.holds(given(typed)):
        start, method = sheet.read(typed), ""
    else:
        start, method = oscillation.worst_second_manoeuvre(system, TANK, flow, time), "The worst moment, by search"
    if start < ended:
        fault = Message("The second manoeuvre starts before the first has ended.")
        sheet.refuse(
            typed, fault, Message("Start the second manoeuvre later, or leave this cell empty for the worst moment.")
        )
        sheet.stop_if_refused()
    sheet.solved("second_moment", "t_s", "Moment of the second manoeuvre", start, "s", method=method)
    flows = (*system.plant.flows, (start, before), (start + time, flow))
    return replace(system, plant=replace(system.plant, flows=flows))


def _levels(sheet: Sheet, waterway: Waterway, swing: Swing) -> None:
    level, times = swing.tanks[TANK].level, swing.times
    sheet.solved("level_start", "z_0", "Level at the start, above the reservoir", level[0], "m", decimals=2)
    top = sheet.solved(
        "level_max", "z_max", "Highest level above the reservoir", level.max(), "m", decimals=2,
        method="Rigid column, adaptive steps", compared=True,
    )  # fmt: skip
    sheet.solved("time_of_max", "t_max", "Time of the highest level", time_of_highest(times, level), "s", decimals=1)
    bottom = sheet.solved(
        "level_min", "z_min", "Lowest level above the reservoir", level.min(), "m", decimals=2, compared=True
    )
    sheet.solved("time_of_min", "t_min", "Time of the lowest level", time_of_highest(times, -level), "s", decimals=1)
    sheet.step("elevation_max", "Z_max", "Highest water level", waterway.datum + top, "m", decimals=2)
    sheet.step("elevation_min", "Z_min", "Lowest water level", waterway.datum + bottom, "m", decimals=2)


def _heads(sheet: Sheet, waterway: Waterway, swing: Swing) -> None:
    head, datum = swing.tanks[TANK].head, waterway.datum
    top = sheet.solved("junction_max", "y_max", "Highest head under the throttle", head.max(), "m", decimals=2)
    bottom = sheet.solved("junction_min", "y_min", "Lowest head under the throttle", head.min(), "m", decimals=2)
    sheet.step("tunnel_head_max", "Y_max", "Highest piezometric level in the tunnel", datum + top, "m", decimals=2)
    sheet.step("tunnel_head_min", "Y_min", "Lowest piezometric level in the tunnel", datum + bottom, "m", decimals=2)


def _spill(sheet: Sheet, tank: Tank, swing: Swing) -> None:
    history = swing.tanks[TANK]
    if tank.outer:
        outer = history.outer_level
        sheet.solved("outer_level_max", "z_omax", "Highest level in the outer chamber", outer.max(), "m", decimals=2)
        sheet.solved("outer_time_of_max", "t_omax", "Time of that level", time_of_highest(swing.times, outer), "s")
        sheet.solved("outer_level_min", "z_omin", "Lowest level in the outer chamber", outer.min(), "m", decimals=2)
    if tank.crest:
        peak = sheet.solved("spill_max", "Q_w", "Maximum flow over the crest", history.spill.max(), "m3/s")
        volume = sheet.solved("spilled_volume", "V_w", "Volume over the crest", history.spilled, "m3")
        if not tank.outer:
            text = (
                "The tank overflows: {volume} spill over the crest, at up to {flow}. Provide a safe way for this water."
            )
            sheet.warn(peak > 0, text, volume=volume, flow=peak)


def _further(sheet: Sheet, layout: Layout, swing: Swing) -> None:
    periods = oscillation.natural_periods(layout.system)
    sheet.solved("period", "T", "Period without friction", periods[0], "s", compared=True)
    if len(periods) > 1:
        sheet.solved("shortest_period", "T_min", "Shortest period of the tanks", periods[-1], "s")
    sheet.note("The closed formulas are valid only for one tank on one tunnel, so only the integration is given.")
    flows = [swing.flows[tunnel.id] for tunnel in layout.system.tunnels[1:]]
    layout.tunnels.solved("flow_max", "Q_max", "Maximum flow", [flow.max() for flow in flows], "m3/s")
    layout.tunnels.solved("flow_min", "Q_min", "Minimum flow", [flow.min() for flow in flows], "m3/s")
    rows, levels = layout.tanks, [swing.tanks[tank.id].level for tank in layout.system.tanks[1:]]
    if not len(rows):
        return
    rows.solved("level_max", "z_max", "Highest above the reservoir", [z.max() for z in levels], "m", decimals=2)
    rows.solved("time_of_max", "t_max", "At", [time_of_highest(swing.times, z) for z in levels], "s", decimals=1)
    rows.solved("level_min", "z_min", "Lowest above the reservoir", [z.min() for z in levels], "m", decimals=2)


def _warn_if_cut_short(sheet: Sheet, shown: Swing, whole: Swing) -> None:
    if any(np.ptp(whole.tanks[name].level) > np.ptp(tank.level) + 0.01 for name, tank in shown.tanks.items()):
        sheet.warn(
            None, "The time simulated ends before the swing has reached its extremes. The run was continued to find "
            "the design levels and to make the checks.",
        )  # fmt: skip


def _charts(sheet: Sheet, waterway: Waterway, tank: Tank, limits: Limits, swing: Swing, exact: Variable | None) -> None:
    times, main, datum = swing.times, swing.tanks[TANK], waterway.datum
    ends, base = [0.0, float(times[-1])], sheet.read(datum)
    level = base + main.level
    lines = [Series("Level in the tank", *thinned(times, level), "thick", "blue")]
    if tank.throttle:
        lines.append(Series("Head under the throttle", *thinned(times, base + main.head), "line", "teal"))
    if tank.outer:
        lines.append(Series("Outer chamber", *thinned(times, base + main.outer_level), "line", "green"))
    for name, other in list(swing.tanks.items())[1:]:
        # A tank beyond the turbines swings about the other water level, a whole gross head away.
        beyond = abs(other.steady_level - main.steady_level) > np.ptp(main.level) + np.ptp(other.level)
        label = Message("{name} (right axis)", name=name) if beyond else Message("{name}", name=name)
        lines.append(Series(label, *thinned(times, base + other.level), right_axis=bool(beyond)))
    if exact is not None and sheet.holds(given(exact)):
        lines.append(Series("Sudden full rejection, exact", ends, [datum + exact] * 2, "dotted", "grey"))
    bounds = [Limit("Top of the tank", limits.top), Limit("Floor of the tank", limits.floor, colour="brown")]
    if tank.crest:
        bounds.append(Limit("Crest", tank.crest.level, colour="orange"))
    marks = [
        peak(times, level, fails=limits.top - limits.freeboard < datum + sheet["level_max"]),
        trough(times, level, fails=limits.floor + limits.cover > datum + sheet["level_min"]),
    ]
    axis = ("Level", "m")
    right = axis if any(line.right_axis for line in lines) else None
    sheet.draw(
        Chart("Water level", ("Time", "s"), axis, lines, right_axis=right, marks=marks, limits=bounds), main=True
    )
    flows = [
        Series("Tunnel", *thinned(times, swing.flows[TUNNEL]), "thick", "blue"),
        Series("Turbines", *thinned(times, swing.turbine_flow), "line", "orange"),
    ]
    sheet.draw(Chart("Flow", ("Time", "s"), ("Flow", "m3/s"), flows))
