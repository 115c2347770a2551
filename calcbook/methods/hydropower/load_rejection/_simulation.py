"""The rejection by the method of characteristics: extremes, charts and checks, and the estimates beside them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from calcbook.core import Chart, Expr, Limit, Rows, Series, Sheet, Variable, Zone, given, quantity, where, wording
from calcbook.messages import Message
from calcbook.methods._extreme_marks import peak, trough
from calcbook.methods._separation import peak_check
from calcbook.methods._turbines import Units
from calcbook.methods.hydropower._histories import thinned, time_of_highest
from calcbook.methods.hydropower.load_rejection._cures import LOWER_THE_PIPE, Verdicts
from calcbook.methods.hydropower.load_rejection._estimates import Constants, Estimates, Named
from calcbook.methods.hydropower.load_rejection._plant import Limits, Outcome, Plant
from calcbook.methods.hydropower.load_rejection._waterway import Waterway
from calcbook.solvers.ties import first_lowest

_CURVE_POINTS = 11
_FEW_REACHES = 40


@dataclass(frozen=True)
class Extremes:
    highest: Variable
    lowest: Variable
    speed: Variable
    speed_rise: Variable
    pressure_max: Variable
    pressure_min: Variable


def characteristic(sheet: Sheet, units: Units, plant: Plant) -> None:
    sheet.section("Characteristic of the turbine")
    chart = plant.turbine.chart
    if chart.spans:
        sheet.note("The characteristic is the hill chart, interpolated linearly in gate and unit speed.")
    else:
        sheet.note(
            "The characteristic is synthetic: it is based only on the rated point and the runaway point.", main=True
        )
        sheet.note(
            "Nielsen's form has not been checked against the original source. It assumes a guide-vane angle of 20°.",
            when=units.model.equals("nielsen"),
        )
    sheet.warn(
        ~units.is_pelton & ~units.type.equals("francis"),
        "The blades of this type move during a closure, which the calculation leaves out.",
    )
    rows = sheet.result_table("characteristic", "Characteristic at the rated gate", _CURVE_POINTS)
    step = np.ceil(sheet.read(units.runaway_speed - 1)) / 10
    speeds = 1 + step * np.arange(_CURVE_POINTS)
    flows, torques = zip(*(chart.at(1, speed) for speed in speeds), strict=True)
    rows.solved("unit_speed", "x", "Unit speed, n/√h", speeds, decimals=1)
    rows.solved("unit_flow", "F_q", "Unit flow, q/√h", flows, decimals=3)
    rows.solved("unit_torque", "F_b", "Unit torque, b/h", torques, decimals=3)


def extremes(sheet: Sheet, units: Units, way: Waterway, run: Outcome, *, governs: bool) -> Extremes:
    """The run `governs` unless part loads are rejected too."""
    head, speed, flow = run.history("head"), run.history("speed"), run.history("flow")
    count = sheet.read(way.count)
    sheet.solved("reaches_used", "n_x", "Reaches of the penstock", run.reaches, decimals=0)
    sheet.solved("initial_flow", "Q_1", "Flow of a unit at the start", flow.initial / count, "m3/s")
    start = sheet.solved("initial_head", "H_1", "Net head at the start", head.initial, "m", decimals=2)
    sheet.warn(
        abs(start - units.head) > 0.15 * units.head,
        "The net head at the start is {head}, far from the rated head. Check the levels and the losses.",
        head=start,
    )
    highest = sheet.solved(
        "head_max", "H_max", "Highest net head", head.highest, "m", decimals=2, method="Method of characteristics"
    )
    sheet.solved("time_of_max", "t_max", "Time of that head", time_of_highest(head.times, head.values), "s", decimals=2)
    lowest = sheet.solved("head_min", "H_min", "Lowest net head", head.lowest, "m", decimals=2)
    sheet.step("head_ratio_max", "h_max", "Highest head over rated head", highest / units.head, compared=True)
    sheet.step("head_ratio_min", "h_min", "Lowest head over rated head", lowest / units.head)
    inlet_level = Message("Highest piezometric level at the turbine").text
    if run.plant.draft_tube:
        sheet.solved("level_max", "Y_max", inlet_level, run.heads("highest")[-1], "m", decimals=2)
    else:
        sheet.step("level_max", "Y_max", inlet_level, way.tailwater + highest, "m", decimals=2)
    ratio = sheet.solved("speed_ratio_max", "n_max", "Highest speed over rated speed", speed.highest, compared=True)
    fastest = sheet.step("speed_max", "N_max", "Highest speed", ratio * units.speed, "rpm")
    rise = sheet.step("speed_rise", "Δn", "Speed rise", ratio - 1, "%", headline=True)
    top = sheet.solved(
        "pressure_head_max", "p_max", "Highest pressure head in the pipe", run.highest_pressure, "m", decimals=2,
        headline=governs,
    )  # fmt: skip
    bottom = sheet.solved(
        "pressure_head_min", "p_min", "Lowest pressure head in the pipe", run.lowest_pressure, "m", decimals=2
    )
    sheet.note(
        "The minimum pressures of a rejection are lowered by the fall from the upper level to its minimum.",
        when=way.lowest_upper < way.upper,
    )
    place = run.distances[first_lowest(run.heads("lowest") - run.elevations)]
    sheet.solved("distance_of_min", "x_min", "Its distance from the intake", place, "m", decimals=0)
    return Extremes(highest, lowest, fastest, rise, top, bottom)


def runaway(sheet: Sheet, units: Units, way: Waterway, run: Outcome, end: float) -> None:
    def at_end(name: str) -> float:
        history = run.history(name)
        return float(np.interp(end, history.times, history.values))

    rated_head, rated_flow = sheet.read(units.head), sheet.read(way.count * units.flow)
    sheet.solved("final_head_ratio", "h_end", "Head at the end over rated head", at_end("head") / rated_head)
    sheet.solved("final_flow_ratio", "q_end", "Flow at the end over rated flow", at_end("flow") / rated_flow)
    sheet.solved("final_speed_ratio", "n_end", "Speed at the end over rated speed", at_end("speed"))


def check_grid(sheet: Sheet, plant: Plant, run: Outcome) -> None:
    """A few reaches that the user chose are held against the automatic grid."""
    if plant.reaches is None or plant.reaches >= _FEW_REACHES:
        return
    fine = replace(plant, reaches=None).reject()
    scale = fine.history("head").highest
    misses = (
        abs(fine.highest_pressure - run.highest_pressure) / scale,
        abs(fine.lowest_pressure - run.lowest_pressure) / scale,
        abs(fine.speed_rise - run.speed_rise) / (1 + fine.speed_rise),
    )
    change = sheet.solved("grid_change", "ε_x", "Change of the extremes on the automatic grid", max(misses), "%")
    sheet.check(
        "grid", "The reaches are enough", change <= quantity(2, "%"), numerical=True,
        remedy="Give more reaches, or leave the number of reaches empty.",
    )  # fmt: skip


def judge(sheet: Sheet, limits: Limits, found: Extremes, run: Outcome) -> Verdicts:
    bottom = found.pressure_min
    separates = bottom <= limits.vapour_head
    head = peak_check(
        sheet,
        "head_limit",
        "Highest pressure head",
        found.pressure_max,
        limits.head,
        separates=separates,
        on_request=run.plant.has_ratings,
    )
    speed = sheet.check("overspeed", "Speed rise", found.speed_rise <= limits.speed_rise)
    least = sheet.check(
        "least_pressure", "Lowest pressure head", bottom >= limits.least_head, ratio=False, remedy=LOWER_THE_PIPE
    )
    vapour = sheet.check(
        "no_vapour", "No vapour in the penstock", bottom > limits.vapour_head, ratio=False, remedy=LOWER_THE_PIPE
    )
    _warn_of_void_results(sheet, limits, bottom, run)
    return Verdicts(speed, [head], [least, vapour])


def _warn_of_void_results(sheet: Sheet, limits: Limits, bottom: Variable, run: Outcome) -> None:
    sheet.warn(
        bottom <= limits.vapour_head,
        "The pressure falls to vapour pressure and the water column separates. The results after that moment are not "
        "valid, and the collapse may give a higher head than is shown.",
    )
    if run.off_chart is not None:
        sheet.warn(
            None, "The unit leaves its hill chart after {time} s, and the results are extrapolated from then on.",
            time=round(run.off_chart, 2),
        )  # fmt: skip
    if run.stalled is not None:
        sheet.warn(
            None, "After {time} s the flow stops though the gate is open. The characteristic does not cover that.",
            time=round(run.stalled, 2),
        )  # fmt: skip


def charts(sheet: Sheet, units: Units, way: Waterway, limits: Limits, run: Outcome, *, main: bool) -> None:
    def line(name: str, scale: float = 1) -> tuple[np.ndarray, np.ndarray]:
        history = run.history(name)
        return thinned(history.times, history.values / scale)

    time, ends = ("Time", "s"), [0.0, float(run.history("head").times[-1])]
    heads = [
        Series("Net head", *line("head"), "thick", "blue"),
        Series("Static head", ends, [way.upper - way.tailwater] * 2, "dotted", "grey"),
    ]
    allowed = [Limit("Allowed", limits.head + way.inlet - way.tailwater)]
    marks = [peak(*line("head")), trough(*line("head"))]
    sheet.draw(Chart("Head at the turbine", time, ("Head", "m"), heads, marks=marks, limits=allowed))
    shares = [
        Series("Speed", *line("speed"), "thick", "orange"),
        Series("Flow", *line("flow", sheet.read(way.count * units.flow)), "line", "blue"),
        Series("Gate", *line("gate"), "dotted", "black"),
    ]
    fastest = peak(*line("speed"), Message("Maximum speed"), fails=sheet["speed_rise"] > limits.speed_rise)
    chart = Chart(
        "Speed, flow and gate", time, ("Share of the rated value", "%"), shares, marks=[fastest],
        limits=[Limit("Speed allowed", 1 + limits.speed_rise)],
    )  # fmt: skip
    sheet.draw(chart, main=main)
    _along_the_penstock(sheet, limits, run)
    if tube := run.plant.draft_tube:
        times, vacuum = thinned(*tube.vacuum(run.history("flow")))
        chart = Chart(
            "Vacuum under the runner", time, ("Vacuum", "m"), [Series("Vacuum", times, vacuum, "thick", "blue")],
            marks=[peak(times, vacuum, fails=bool(vacuum.max() > tube.limit))], limits=[Limit("Allowed", tube.limit)],
        )  # fmt: skip
        sheet.draw(chart)


def _along_the_penstock(sheet: Sheet, limits: Limits, run: Outcome) -> None:
    x, most, least = run.distances, run.heads("highest") - run.elevations, run.heads("lowest") - run.elevations
    lines = [
        Series("Maximum pressure head", x, most, "thick", "red"),
        Series("At the start", x, run.heads("initial") - run.elevations, "dashed", "grey"),
        Series("Minimum pressure head", x, least, "thick", "blue"),
    ]
    marks = [
        peak(x, most, fails=sheet["pressure_head_max"] > limits.head),
        trough(x, least, fails=sheet["pressure_head_min"] < limits.least_head),
    ]
    chart = Chart(
        "Pressure heads along the penstock", ("Distance from the intake", "m"), ("Pressure head", "m"), lines,
        marks=marks, zones=[Zone("Vacuum", x, low=least, high=0.0)],
        limits=[Limit("Pressure allowed", limits.head), Limit("Minimum allowed", limits.least_head, colour="black")],
    )  # fmt: skip
    sheet.draw(chart)


def compare(
    sheet: Sheet, units: Units, plant: Constants, estimates: Estimates, found: Extremes, needed: Variable | None
) -> None:
    sheet.section("The estimates beside the simulation")
    sheet.note(
        "An estimate is unsafe here if the simulation is worse. The head of an estimate is the static head plus its "
        "rise or minus its drop."
    )

    rows = sheet.result_table("rise_estimates", "Highest head", len(estimates.rises))
    rise = _listed(rows, estimates.rises)
    head = rows.step("head", "H", "Estimated head", plant.static + rise * units.head, "m", decimals=2)
    _verdict(rows, head, found.highest, head < found.highest)
    rows = sheet.result_table("drop_estimates", "Lowest head", len(estimates.drops))
    drop = _listed(rows, estimates.drops)
    head = rows.step("head", "H", "Estimated head", plant.static - drop * units.head, "m", decimals=2)
    _verdict(rows, head, found.lowest, head > found.lowest)
    rows = sheet.result_table("speed_estimates", "Speed rise", len(estimates.speeds))
    rise = _listed(rows, estimates.speeds)
    _verdict(rows, rise, found.speed_rise, rise < found.speed_rise)
    if needed is not None:
        rows = sheet.result_table("inertia_estimates", "Inertia needed", len(estimates.inertias))
        inertia = _listed(rows, estimates.inertias)
        _verdict(rows, inertia, needed, inertia < needed)


def _listed(rows: Rows, named: Named) -> Variable:
    rows.named_by(rows.step("method", "", "Method", rows.each([method for method, _ in named])))
    values = [value for _, value in named]
    present = rows.each([given(value) for value in values])
    return rows.step("estimate", "E", "Estimate", rows.each(values), values[0].usual_unit.name, when=present)


def _verdict(rows: Rows, estimate: Variable, simulated: Variable, unsafe: Expr) -> None:
    when, unit = given(estimate) & given(simulated), simulated.usual_unit.name
    rows.step("simulated", "S", "Simulation", simulated, unit, when=when, decimals=simulated.decimals)
    rows.step("verdict", "", "Verdict for this plant", where(unsafe, wording("unsafe"), wording("safe")), when=when)
