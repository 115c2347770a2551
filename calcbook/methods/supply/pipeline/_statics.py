"""All of the profile that depends on neither the flow nor the pipes."""

from __future__ import annotations

from calcbook.core import Expr, Sheet, Variable, given, maximum, minimum, total, where
from calcbook.messages import Message
from calcbook.methods.supply.pipeline.line import Line


def geometry(sheet: Sheet, line: Line) -> None:
    rows = line.profile
    chainage, level, length, loss = rows["chainage"], rows["level"], rows["length"], rows["loss_coefficient"]
    sheet.require(total(length) > 0, chainage, "The line has no length.", "Check the chainages.")
    rows.step("point", "", "Number of the point", rows.number, hidden=True)
    run, fall = rows.below(chainage, chainage) - chainage, level - rows.below(level, level)
    rows.step("slope", "i_z", "Fall of the pipe", where(run > 0, fall / run, 0), "%", decimals=1)
    rows.not_checked(
        "length", "Losses over the true length", when=(length < 0.999 * run) | (length < 0.999 * abs(fall)),
        reason=Message("The pipe is shorter than the distance that it spans. Check the lengths and levels."),
    )  # fmt: skip
    ground = where(given(rows["ground_level"]), rows["ground_level"], level + line.depth)
    cover = rows.step("axis_depth", "", "Depth of the axis", ground - level, "m", hidden=True)
    mean = (cover + rows.below(cover, cover)) / 2
    rows.step("buried_length", "", "Length below ground", where(mean > 0, length, 0), "m", hidden=True)
    rows.step("depth_area", "", "Depth times length", maximum(mean, 0) * length, "m2", hidden=True)
    own = rows.step("own_fittings", "", "Loss coefficient", where(given(loss), loss, 0), hidden=True)
    # No segment follows the last point, so its loss joins that of the segment before.
    fittings = where(line.is_last, 0, where(rows.number.equals(len(rows) - 1), own + rows.below(own, 0), own))
    rows.step("fittings", "ζ_s", "Loss coefficient of the segment", fittings, hidden=True)


def static_lines(line: Line) -> None:
    rows, level, tank = line.profile, line.profile["level"], line.profile["tank_level"]
    before = rows.above(rows.ahead("static_head", "H_st", "m"), line.start.static)
    held = minimum(before, level + line.water.head(rows["outlet_pressure"]))
    static = rows.step(
        "static_head", "H_st", "Static level", where(line.is_tank, tank, where(line.is_valve, held, before)), "m",
        decimals=2,
    )  # fmt: skip
    lowest = minimum(level, rows.below(level, level))
    rows.step("static_pressure", "p_st", "Maximum static pressure", line.water.pressure(static - lowest), "bar")
    free = where(line.is_tank, tank, rows.above(rows.ahead("failure_head", "H_f", "m"), line.start.leaking))
    failure = rows.step("failure_head", "H_f", "Static level if the valves leak", free, "m", hidden=True)
    rows.step(
        "failure_pressure", "p_f", "Static pressure if the valves leak", line.water.pressure(failure - lowest), "bar"
    )
    design = where(line.limits.static_case.equals("valves-hold"), rows["static_pressure"], rows["failure_pressure"])
    rows.step("design_static", "", "Static pressure", design, "bar", hidden=True)


def reaches_and_stretches(line: Line) -> None:
    """Also the pressure head that each point needs."""
    rows, length = line.profile, line.profile["length"]
    starts = rows.step("starts", "", "A reach starts", line.is_first | line.is_valve | line.is_tank, hidden=True)
    reach = rows.step("reach", "", "Reach", rows.above(rows.ahead("reach", ""), 0) + where(starts, 1, 0), hidden=True)
    rows.step("arrives_in", "", "Reach that arrives", rows.above(reach, 1), hidden=True)

    # A stretch runs from one free surface to the next.
    stretch = rows.above(rows.ahead("stretch", ""), 1) + where(line.is_tank, 1, 0)
    rows.step("stretch", "", "Stretch", stretch, hidden=True)
    is_free = line.is_first | line.is_last | line.is_tank
    behind = rows.above(rows.ahead("behind", "", "m"), 0) + rows.above(length, 0)
    behind = rows.step("behind", "", "From a free surface", where(is_free, 0, behind), "m", hidden=True)
    ahead = rows.below(rows.ahead("ahead", "", "m"), 0) + length
    ends = is_free if line.start.is_open else line.is_last | line.is_tank
    ahead = rows.step("ahead", "", "To a free surface", where(ends, 0, ahead), "m", hidden=True)
    nearest = minimum(behind, ahead)
    if not line.start.is_open:
        nearest = where(rows["stretch"].equals(1), ahead, nearest)
    exempt = rows.step("is_exempt", "", "Exempt", nearest <= line.limits.approach, hidden=True)
    least = maximum(where(exempt, 0, line.limits.least_pressure), _at_offtakes(line))
    rows.step("least_head", "h_req", "Minimum pressure head", least, "m", hidden=True)


def _at_offtakes(line: Line) -> Variable:
    """An off-take from the source or from a tank has no pressure to ask for, unless one is typed."""
    rows, own = line.profile, line.profile["required_pressure"]
    is_open = line.is_tank | line.is_first if line.start.is_open else line.is_tank
    draws = where(given(rows["offtake"]), rows["offtake"] > 0, False) & ~is_open
    rows.step("is_served", "", "Off-take", draws | given(own), hidden=True)
    head = where(given(own), own, where(draws, line.limits.offtake_pressure, 0))
    return rows.step("served_head", "h_off,i", "Pressure head required here", head, "m", hidden=True)


def needed_head(line: Line, at_stations: Expr) -> Expr:
    """The head that must arrive at each point. `at_stations` is the level that a valve or a tank holds."""
    rows = line.profile
    own = rows["level"] + rows["least_head"]
    at_end = maximum(line.delivery_level + line.end_margin, own)
    return where(line.is_last, at_end, where(line.is_valve | line.is_tank, maximum(at_stations, own), own))


def spare_heads(line: Line) -> None:
    """How much may be lost on the way to each point from the start of its reach."""
    rows = line.profile
    needed = needed_head(line, rows["static_head"])
    start = where(rows["arrives_in"].equals(1), line.start.flowing, rows.above(rows["static_head"], 0))
    rows.step("spare_head", "", "Head that may be lost", start - needed, "m", hidden=True)


def within_reach(line: Line, key: str, of: str, unit: str = "") -> Variable:
    """The sum of a column over the segments from the start of the reach to each point."""
    rows = line.profile
    earlier = where(rows.above(rows["starts"], True), 0, rows.above(rows.ahead(key, "", unit), 0))
    return rows.step(key, "", "Sum within the reach", earlier + rows.above(rows[of], 0), unit, hidden=True)
