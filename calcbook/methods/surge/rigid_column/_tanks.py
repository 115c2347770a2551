"""Draining and swinging between two free surfaces."""

from __future__ import annotations

from calcbook.core import (
    PI,
    Chart,
    Expr,
    Mark,
    Series,
    Sheet,
    Variable,
    clamp,
    cos,
    exp,
    given,
    ln,
    maximum,
    sin,
    sqrt,
    total,
    where,
)
from calcbook.methods.surge.rigid_column._column import Column, check_time, name_the_theory

_PIECES = 60  # of the first swing
_SLIGHT = 0.01  # below this friction number, series replace formulas that would lose their digits


def between_tanks(sheet: Sheet, column: Column, problem: str) -> None:
    sheet.section("Tanks")
    first = column.area
    joint = first / 2
    if problem == "u-tube":
        sheet.require(
            column.head <= column.length, column.head, "The levels are further apart than the column is long.",
            "Give the whole length of the water in both legs.",
        )  # fmt: skip
    else:
        diameter = sheet.input("tank_diameter", "D_1", "Diameter of the higher tank", "m", optional=True, above=0)
        joint = first = sheet.input(
            "tank_area", "A_1", "Surface of the higher tank", "m2", default=PI * diameter**2 / 4, above=0
        )
        _require_one_size(sheet, diameter, first)
    if problem == "two-tanks":
        diameter = sheet.input("second_tank_diameter", "D_2", "Diameter of the lower tank", "m", optional=True, above=0)
        second = sheet.input(
            "second_tank_area", "A_2", "Surface of the lower tank", "m2", default=PI * diameter**2 / 4, above=0
        )
        _require_one_size(sheet, diameter, second)
        joint = first * second / (first + second)
    surface = sheet.step("equivalent_area", "A_e", "Equivalent surface", joint, "m2")
    start = sheet.step(
        "start_level", "z_0", "Higher level at the start, above the final level", column.head * surface / first, "m"
    )

    sheet.section("Draining, without inertia")
    rest = sheet.input("final_difference", "ΔH_2", "Difference of levels to be reached", "m", default=0, at_least=0)
    sheet.require(
        rest < column.head, rest, "The final difference is not below the difference at the start.", "Lower it."
    )
    resists = column.loss > 0
    meeting = sheet.step(
        "levelling_time", "t_m", "Time until the levels meet", 2 * surface * column.head / column.steady_flow, "s",
        when=resists,
    )  # fmt: skip
    draining = sheet.step(
        "draining_time",
        "t_d",
        "Draining time",
        meeting * (1 - sqrt(rest / column.head)),
        "s",
        when=resists,
        compared=True,
    )

    sheet.section("Oscillation")
    period = sheet.step(
        "period", "T", "Period without friction",
        2 * PI * sqrt(column.length * surface / (column.gravity * column.area)), "s", headline=True,
    )  # fmt: skip
    number = sheet.step(
        "friction_number", "φ", "Friction number", column.loss * column.head * surface / (column.length * column.area)
    )
    sheet.note("Levels are given for the higher tank, above the final common level.", main=True)
    kept = _swing(sheet, "first_ratio", "r_1", "First overshoot over the start", number)
    overshoot = sheet.step("first_extreme", "z_1", "First overshoot", -kept * start, "m", headline=True)
    kept_again = _swing(sheet, "second_ratio", "r_2", "Second extreme over the first", number * kept)
    sheet.step("second_extreme", "z_2", "Second extreme", -kept_again * overshoot, "m")
    sheet.step("overshoot_bound", "z_lim", "Overshoot that no start can exceed", start / number, "m", when=resists)
    slowed = where(number < _SLIGHT, 1 - number / 3, sqrt(2 * (number - ln(1 + number))) / number)
    peak = sheet.step("flow_max", "Q_max", "Maximum flow", 2 * PI / period * start * first * slowed, "l/s")
    reached = _first_swing(sheet, start, period, number, kept, meeting, start * rest / column.head)
    longer = sheet.step(
        "design_time",
        "t_des",
        "Draining time with inertia",
        maximum(draining, reached),
        "s",
        when=resists,
        headline=True,
    )
    in_time = check_time(sheet, column, longer, "Choose a larger pipe.")
    greatest: Expr = -overshoot
    if problem == "two-tanks":
        other = sheet.step(
            "second_tank_overshoot", "z_1b", "First overshoot of the lower tank", -overshoot * first / second, "m",
            decimals=3,
        )  # fmt: skip
        greatest = maximum(greatest, other)
    limit = sheet.input(
        "max_overshoot", "z_adm", "Maximum overshoot allowed", "m", optional=True, at_least=0, help="In either tank."
    )
    within = sheet.check(
        "overshoot", "Overshoot within the limit", greatest <= limit, when=given(limit), on_request=True,
        remedy="Throttle the pipe.", cures=(column.local,),
    )  # fmt: skip
    swing = sheet.step("overshoot_max", "", "Maximum overshoot", greatest, "m", hidden=True)
    governing = (within, in_time, period)
    sheet.adopt(
        "Pipe", "A bore of {diameter}; the levels even out in {time}, and overshoot by {swing}", governing=governing,
        when=resists & (rest <= 0), diameter=column.diameter, time=longer, swing=swing,
    )  # fmt: skip
    sheet.adopt(
        "Pipe", "A bore of {diameter}; the difference of the levels falls to {rest} in {time}", governing=governing,
        when=resists & (rest > 0), diameter=column.diameter, time=longer, rest=rest,
    )  # fmt: skip
    sheet.adopt(
        "Pipe", "A bore of {diameter}; the level swings by {swing} either way", governing=governing, when=~resists,
        diameter=column.diameter, swing=swing,
    )  # fmt: skip
    slow = name_the_theory(sheet, column, peak, (number, meeting))
    if problem == "draining":
        sheet.warn(
            resists & ~slow, "Inertia matters here, so the draining time, which ignores inertia, is a rough guide."
        )
    else:
        sheet.note(
            "Inertia matters here, so the draining time, which ignores inertia, is a rough guide.", when=resists & ~slow
        )


def _require_one_size(sheet: Sheet, diameter: Variable, surface: Variable) -> None:
    sheet.require(
        ~given(diameter) | (abs(PI * diameter**2 / (4 * surface) - 1) <= 0.02), diameter,
        "The tank's diameter contradicts its surface.", "Fill in only one of the two cells.",
    )  # fmt: skip


def _swing(sheet: Sheet, key: str, symbol: str, description: str, number: Expr) -> Variable:
    """The ratio r of one extreme to the one before: (1 − rφ)·exp(rφ) = (1 + φ)·exp(−φ), by Newton on −ln(1 − rφ)."""
    damped = number >= _SLIGHT
    target = sheet.step(f"{key}_decay", "c", "Decay over the swing", number - ln(1 + number), when=damped, hidden=True)
    root = sheet.iterate(
        f"{key}_root", "y", "Root of the swing", lambda y: y - (y - 1 + exp(-y) - target) / (1 - exp(-y)),
        start=target + sqrt(2 * target), passes=6, when=damped, hidden=True,
    )  # fmt: skip
    slight = 1 / (1 + 2 * number / 3)
    ratio = sheet.step(key, symbol, description, where(damped, (1 - exp(-root)) / number, slight))
    ratio.shown_as = where(damped, (1 - (1 + number) * exp(-number * (1 + ratio))) / number, slight)
    return ratio


def _first_swing(
    sheet: Sheet, start: Variable, period: Variable, number: Variable, kept: Variable, meeting: Variable, target: Expr
) -> Expr:
    """Gives the time at which the level falls to `target`.

    The velocity is known at each level, so the time is an integral; a cosine spacing takes out its infinite ends.
    """
    rows = sheet.result_table("swing", "The first swing", _PIECES + 1, hidden=True)
    half = (1 + kept) / 2
    angle = rows.step("angle", "θ", "Middle of the piece", PI * (rows.number - 1.5) / _PIECES)
    u = rows.step("share", "u", "Level there, over the start", 1 - half * (1 - cos(angle)))
    exact = 2 * (1 + number * u - (1 + number) * exp(number * (u - 1))) / number**2
    speed = sqrt(where(number < _SLIGHT, (1 - u) * (u + kept), exact))
    lasts = rows.step(
        "lasts", "Δt", "Time in the piece",
        where(rows.number > 1, period / (2 * _PIECES) * half * sin(angle) / speed, 0), "s",
    )  # fmt: skip
    time = rows.running_total("time", "t", "Time", lasts, "s")
    level = rows.step("level", "z", "Level", start * (1 - half * (1 - cos(PI * (rows.number - 1) / _PIECES))), "m")
    slow = rows.step(
        "steady_level", "z_s", "Level without inertia", start * maximum(1 - time / meeting, 0) ** 2, "m",
        when=given(meeting),
    )  # fmt: skip
    turning = sheet.step("first_extreme_time", "t_1", "Time of the first overshoot", total(lasts), "s")
    series = [Series("Rigid column", time, level, "thick"), Series("Without inertia", time, slow, "dashed")]
    chart = Chart(
        "Level up to the first overshoot", ("Time", "s"), ("Level above the final level", "m"), series,
        marks=[Mark(turning, -kept * start, "First overshoot")],
    )  # fmt: skip
    sheet.draw(chart, main=True)
    before = rows.above(level, 2 * start)
    spent = rows.step(
        "spent", "Δt", "Time in the piece", lasts * clamp((before - target) / (before - level), 0, 1), "s"
    )
    return total(spent)
