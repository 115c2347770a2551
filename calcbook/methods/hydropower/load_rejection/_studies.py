"""Further runs of a rejection: from part load, with other inertias, and over a range of closing times."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from calcbook.core import Chart, Limit, Mark, Series, Sheet, Variable, Zone, given, largest, maximum, smallest, where
from calcbook.messages import Message
from calcbook.methods._separation import peak_check
from calcbook.methods._turbines import Units
from calcbook.methods.hydropower.load_rejection._cures import LOWER_THE_PIPE, Verdicts
from calcbook.methods.hydropower.load_rejection._plant import Limits, Outcome, Plant
from calcbook.methods.hydropower.load_rejection._waterway import Waterway

_HEAVIER, _LIGHTER = (1.0, 2.0, 6.0, 30.0), (1.0, 0.5, 0.25, 0.1)  # shares of the inertia


@dataclass(frozen=True)
class Studies:
    part_load: bool
    inertia: bool
    count: Variable
    span: tuple[Variable, Variable] | None


class _Trial(NamedTuple):
    """The heads and pressures are the worst of the loads that were tried."""

    own_head: float
    head: float
    highest_pressure: float
    lowest_pressure: float
    speed_rise: float
    extrapolated: bool
    spare: float


def ask(sheet: Sheet, units: Units) -> Studies:
    sheet.section("Further runs")
    part_load = sheet.choice("part_load", "Reject part loads too?", ("yes", "no"), default="yes")
    inertia = sheet.choice("find_inertia", "Find the inertia needed?", ("yes", "no"), default="yes")
    count = sheet.input(
        "sweep_count", "n_s", "Closing times to try", default=12, at_least=0, at_most=200, whole=True,
        help="For the chart against closing time. Type 0 to leave the chart out. A law of several slopes keeps its "
        "shape.",
    )  # fmt: skip
    sheet.require(~count.equals(1), count, "A chart needs more than one closing time.", "Try 2 or more, or 0.")
    span = None
    if sheet.holds(count > 0):
        start = sheet.input(
            "sweep_from", "T_1", "Shortest closing time tried", "s", default=0.4 * units.law.time, above=0
        )
        end = sheet.input(
            "sweep_to", "T_2", "Longest closing time tried", "s", default=2 * units.law.time, above=0, at_most=7200
        )
        sheet.require(end > start, end, "The longest closing time is not above the shortest.", "Check both.")
        span = start, end
    return Studies(sheet.read_text(part_load) == "yes", sheet.read_text(inertia) == "yes", count, span)


def _extrapolated(runs: Sequence[Outcome]) -> bool:
    return any(run.off_chart is not None or run.stalled is not None for run in runs)


def full_load(sheet: Sheet, limits: Limits, plant: Plant) -> list[Outcome]:
    """A part load may be all that the generator takes at this head, so the rated opening fails no check."""
    if plant.turbine.gate.initial >= 0.99:
        return []
    sheet.section("Rejection from the rated opening")
    run = plant.reject(1.0)
    rise = sheet.solved("full_load_speed_rise", "Δn_f", "Speed rise", run.speed_rise, "%")
    top = sheet.solved("full_load_pressure_max", "p_fmax", "Highest pressure head", run.highest_pressure, "m")
    low = sheet.solved("full_load_pressure_min", "p_fmin", "Lowest pressure head", run.lowest_pressure, "m")
    too_high = where(given(limits.head), top > limits.head, False)
    if run.spare < 0:
        too_high = given(top)
    sheet.not_checked(
        "full_load", "Rejection from the rated opening",
        when=(rise > limits.speed_rise) | too_high | (low < maximum(limits.least_head, limits.vapour_head)),
        reason=Message("The gates start from part load. From the rated opening, the unit would go beyond a limit."),
    )  # fmt: skip
    return [run]


def part_load(
    sheet: Sheet, units: Units, limits: Limits, plant: Plant, verdicts: Verdicts
) -> tuple[Variable, Variable, list[Outcome]]:
    """Adds its checks to the `verdicts`, and gives the extreme pressure heads from any load, with the runs."""
    sheet.section("Rejection of part load")
    sheet.note(
        "From part load the gates shut sooner. The openings tried include the opening from which the gates shut just "
        "as the wave returns."
    )
    gates = plant.part_load_gates()
    runs = [plant.reject(gate) for gate in gates]
    rows = sheet.result_table("part_loads", "Rejection of part load", len(runs))
    rows.solved("gate", "y_0", "Gate at the start", gates, decimals=3)
    rated = sheet.read(units.head)
    heads = [run.history("head").highest / rated for run in runs]
    ratio = rows.solved("head_ratio_max", "h_max", "Highest head over rated head", heads, decimals=3)
    top = rows.solved(
        "pressure_head_max", "p_max", "Highest pressure head", [r.highest_pressure for r in runs], "m", decimals=2
    )
    low = rows.solved(
        "pressure_head_min", "p_min", "Lowest pressure head", [r.lowest_pressure for r in runs], "m", decimals=2
    )
    rows.solved("speed_rise", "Δn", "Speed rise", [run.speed_rise for run in runs], "%", decimals=1)
    sheet.step("worst_head_ratio", "h_w", "Highest head over rated head, from any load", largest(ratio), compared=True)
    highest = sheet.step(
        "worst_pressure_max",
        "p_wmax",
        "Highest pressure head, from any load",
        largest(top),
        "m",
        headline=True,
        decimals=2,
    )
    lowest = sheet.step(
        "worst_pressure_min", "p_wmin", "Lowest pressure head, from any load", smallest(low), "m", decimals=2
    )
    # Without a limit, the check from full load already says that the pressure is not checked.
    above = peak_check(
        sheet, "part_load_head", "Highest pressure head, from any load", highest, limits.head,
        separates=lowest <= limits.vapour_head, on_request=True,
    )  # fmt: skip
    below = sheet.check(
        "part_load_pressure", "Lowest pressure head, from any load",
        lowest >= maximum(limits.least_head, limits.vapour_head), ratio=False, remedy=LOWER_THE_PIPE,
    )  # fmt: skip
    verdicts.highest.append(above)
    verdicts.lowest.append(below)
    if _extrapolated(runs[1:]):
        sheet.warn(None, "From part load the unit leaves its characteristic, so those results are extrapolated.")
    return highest, lowest, runs


def inertia_needed(sheet: Sheet, inertia: Variable, limits: Limits, plant: Plant) -> Variable:
    sheet.section("Inertia for the speed rise allowed")
    target = sheet.read(limits.speed_rise)
    margin = cache(lambda share: target - plant.with_inertia(share).reject().speed_rise)
    share, fails = None, margin(1.0) < 0
    for one, other in pairwise(_HEAVIER if fails else _LIGHTER):
        if (margin(other) < 0) != fails:
            share = _limit(margin, one, other)
            break
    if share is None and fails:
        sheet.warn(None, "Even thirty times the inertia would not keep the speed rise within its limit.")
    elif share is None:
        sheet.note("The speed rise stays within its limit even with a tenth of the inertia.")
    found = share and share * sheet.read(inertia)
    needed = sheet.solved(
        "inertia_needed", "I_req", "Moment of inertia needed", found, "kg·m2", method="Method of characteristics"
    )
    sheet.step(
        "flywheel", "I_f", "Inertia to add to each unit", maximum(needed - inertia, 0), "kg·m2", when=given(needed)
    )
    return needed


def _limit(margin: Callable[[float], float], one: float, other: float) -> float:
    """Between two values on either side of the limit."""
    from scipy.optimize import brentq

    return float(brentq(margin, one, other, xtol=1e-4 * abs(other - one)))


def sweep(sheet: Sheet, units: Units, way: Waterway, limits: Limits, plant: Plant, studies: Studies) -> None:
    if studies.span is None:
        return
    sheet.section("Head and speed against closing time")

    @cache
    def trial(time: float) -> _Trial:
        changed = plant.closing_in(time)
        runs = [changed.reject(gate) for gate in (None, *(changed.critical_gates() if studies.part_load else ()))]
        heads = [run.history("head").highest for run in runs]
        pressures = max(run.highest_pressure for run in runs), min(run.lowest_pressure for run in runs)
        spare = min(run.spare for run in runs)
        return _Trial(heads[0], max(heads), *pressures, runs[0].speed_rise, _extrapolated(runs), spare)

    first, last = map(sheet.read, studies.span)
    times = np.linspace(first, last, int(sheet.read(studies.count))).tolist()
    trials = []
    for time in times:
        trials.append(trial(first if sheet.outlining else time))
        sheet.progress(len(trials) / len(times))
    own, worst, highest, lowest, speeds, extrapolated, _ = np.array(trials, dtype=float).T
    rated = sheet.read(units.head)
    rows = sheet.result_table("sweep", "Other closing times", len(times))
    closure = rows.solved("closure_time", "T_c", "Closing time", times, "s", decimals=2)
    rise = rows.solved("head_rise", "Δh", "Head rise over the rated head", own / rated - 1, "%", decimals=1)
    lines = [Series("Head rise", closure, rise, "thick", "blue")]
    if studies.part_load:
        rise = rows.solved("worst_head_rise", "Δh_w", "Head rise from any load", worst / rated - 1, "%", decimals=1)
        lines.append(Series("Head rise from any load", closure, rise, "line", "teal"))
    rows.solved("pressure_head_max", "p_max", "Highest pressure head", highest, "m")
    bottom = rows.solved("pressure_head_min", "p_min", "Lowest pressure head", lowest, "m")
    speed = rows.solved("speed_rise", "Δn", "Speed rise", speeds, "%", decimals=1)
    lines.append(Series("Speed rise", closure, speed, "thick", "orange"))
    sheet.note(
        "Where the lowest pressure head is below the vapour pressure head, the water column separates and the true "
        "head may be higher.",
        when=smallest(bottom) <= limits.vapour_head,
    )
    if extrapolated.any():
        sheet.warn(None, "At some closing times the unit leaves its characteristic, so those results are extrapolated.")

    window = _window(sheet, limits, times, trial)
    allowed = (limits.head + way.inlet - way.tailwater) / units.head - 1
    bounds = [
        Limit("Head rise allowed", allowed, colour="blue"),
        Limit("Speed rise allowed", limits.speed_rise, colour="orange"),
        Limit("Closing time", units.law.time, "x", "black"),
    ]
    head = sheet["worst_head_ratio" if studies.part_load else "head_ratio_max"] - 1
    marks = [
        Mark(units.law.time, sheet["speed_rise"], "Speed rise", fails=sheet["speed_rise"] > limits.speed_rise),
        Mark(units.law.time, head, "Head rise", fails=head > allowed),
    ]
    chart = Chart(
        "Head rise and overspeed against closing time", ("Closing time", "s"), ("Rise", "%"), lines, tall=True,
        marks=marks, limits=bounds, zones=[Zone("Both limits are met", window, colour="green")] if window else [],
    )  # fmt: skip
    sheet.draw(chart, main=True)


def _window(
    sheet: Sheet, limits: Limits, times: list[float], trial: Callable[[float], _Trial]
) -> tuple[float, float] | None:
    most = sheet.read(limits.head) if sheet.holds(given(limits.head)) else math.inf
    least, fastest = sheet.read(maximum(limits.least_head, limits.vapour_head)), sheet.read(limits.speed_rise)
    shortest = _holds_until(
        lambda time: min(most - trial(time).highest_pressure, trial(time).lowest_pressure - least, trial(time).spare),
        times[::-1],
    )
    longest = _holds_until(lambda time: fastest - trial(time).speed_rise, times)
    sheet.solved("shortest_closure", "T_min", "Shortest closing time for the pressures", shortest, "s", decimals=2)
    sheet.solved("longest_closure", "T_max", "Longest closing time for the speed", longest, "s", decimals=2)
    if shortest == times[0] or longest == times[-1]:
        sheet.note(
            "A limit is still met at the end of the times tried, so the true range of allowed closing times may be "
            "wider."
        )
    if shortest is None or longest is None or shortest > longest:
        sheet.warn(
            None,
            "None of the closing times tried keeps both the pressures and the speed within their limits. Try a wider "
            "range; or else the plant needs more inertia, another closing law, a wider pipe, a relief valve or a "
            "surge tank.",
        )
        return None
    return shortest, longest


def _holds_until(margin: Callable[[float], float], times: list[float]) -> float | None:
    """How far along `times` the margin lasts; nothing if it fails at the first."""
    failing = next((i for i, time in enumerate(times) if margin(time) < 0), None)
    if failing is None:
        return times[-1]
    return _limit(margin, times[failing - 1], times[failing]) if failing else None
