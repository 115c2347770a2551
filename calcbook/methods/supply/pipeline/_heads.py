"""The grade line at the design flow, and the checks on the minimum pressure."""

from __future__ import annotations

from calcbook.core import (
    Check,
    Expr,
    Rows,
    Sheet,
    Variable,
    ceil,
    count_where,
    given,
    lookup,
    minimum,
    quantity,
    where,
)
from calcbook.messages import Message
from calcbook.methods._layout import quote
from calcbook.methods.supply.pipeline._places import Places, low_length
from calcbook.methods.supply.pipeline.line import USUAL_APPROACH, USUAL_PRESSURE, Line

_MILLIMETRE = quantity(1, "mm")
_MOST_THROTTLED = quantity(100, "m")


def grade_line(line: Line) -> None:
    rows, level, loss = line.profile, line.profile["level"], line.profile["head_loss"]
    arriving = rows.above(rows.ahead("head_out", "H_2", "m"), line.start.flowing) - rows.above(loss, 0)
    head = rows.step("head", "H", "Head arriving", arriving, "m", decimals=2)
    reduced = where(line.is_valve, minimum(head, rows["static_head"]), head)
    rows.step("head_out", "H_2", "Head leaving", where(line.is_tank, rows["tank_level"], reduced), "m", decimals=2)
    rows.step("pressure_head", "h_p", "Pressure head arriving", head - level, "m", decimals=2)


def head_checks(sheet: Sheet, line: Line, reaches: Rows, between: Places) -> None:
    rows, head = line.profile, line.profile["head"]
    least = minimum(head, rows["head_out"] - rows["passed_loss"]) - rows["level"]
    least = rows.step("least_pressure_head", "h_p,i", "Minimum pressure head", least, "m", hidden=True)
    bore = _curing_bore(line, reaches)
    below = rows.check("grade_line", "Pipe below its grade line", least >= 0, ratio=False)
    depth = rows.step("above_grade_line", "", "Depth", -least, "m", hidden=True)
    rows.advise(
        below, "Lay the pipe {depth} deeper, or lay a bore of {bore} over the whole reach.", depth=depth, bore=bore
    )
    rows.advise(below, "Lay the pipe {depth} deeper.", depth=depth)

    enough, at_point, cure = check_least_pressure(sheet, line, between)
    rows.advise(
        enough, "Lay the pipe {depth} deeper at chainage {chainage}. The pressure is low only within {length} of a "
        "free surface: if that does no harm, exempt that length.", when=~line.is_valve,
        length=low_length(sheet, line), **cure,
    )  # fmt: skip
    rows.advise(enough, "Lay the pipe {depth} deeper at chainage {chainage}.", when=~(line.is_valve & at_point), **cure)
    if served := check_offtakes(sheet, line):
        rows.advise(
            served, "Lay a bore of {bore} over the whole reach.", bore=bore, when=~line.is_valve & ~line.is_tank
        )
        rows.advise(served, "The off-take needs {head} more head.", head=rows["offtake_lacks"])

    filled = rows.check(
        "tank_filled", "Head reaches the break-pressure tank", head >= rows["tank_level"], when=line.is_tank,
        on_request=True, ratio=False,
    )  # fmt: skip
    rows.advise(filled, "Lay a bore of {bore} over the whole reach.", bore=bore)
    rows.advise(filled, "The water in the tank can be no higher than {level}.", level=head)
    rows.warn(
        line.is_valve & (line.water.pressure(rows["pressure_head"]) < rows["outlet_pressure"]),
        "At the design flow the valve at {rows} is fully open, because the pressure before it is lower than its "
        "setting.",
    )
    surface = where(line.is_tank, rows["tank_level"], line.end_level)
    is_throttled = line.is_tank if line.feeds_turbine else line.is_tank | (line.is_last & given(line.end_level))
    rows.warn(
        is_throttled & (head - surface > _MOST_THROTTLED),
        "The inlet valve of the tank at {rows} must remove more than 100 m of head, and may cavitate. Ask its maker, "
        "or add a tank or a reducing valve above it.",
    )


def check_least_pressure(sheet: Sheet, line: Line, between: Places) -> tuple[Check, Expr, dict[str, Variable]]:
    """Also gives whether the pressure is lowest at the point itself, and the figures for the advice."""
    rows, least, ends = line.profile, line.profile["least_pressure_head"], between.rows
    # The point itself, unless it is exempt, and any end of an exempt length in the segment after it.
    in_segment, is_held = ends["point"].equals(rows["point"]), ~rows["is_exempt"]
    applies = rows.step("needs_pressure", "", "Checked here", is_held | (count_where(in_segment) > 0), hidden=True)
    inner = lookup(ends["pressure_head"], in_segment, least=ends["pressure_head"], otherwise=least)
    held = rows.step(
        "held_pressure_head", "h_p,s", "Minimum pressure head outside the exempt lengths",
        where(is_held, minimum(least, inner), inner), "m", when=applies, decimals=2,
    )  # fmt: skip
    quote(held)
    limit = line.limits.least_pressure
    enough = rows.check(
        "least_pressure", "Pressure head at least the minimum", held >= limit, when=applies,
        remedy="Raise the setting of the valve, or the head that arrives at it.",
    )  # fmt: skip
    _mind_exempt_line(sheet, line, count_where(applies).equals(0) & (line.limits.least_pressure > 0))
    at_point = is_held & held.equals(least)
    place = where(at_point, rows["chainage"], lookup(ends["chainage"], in_segment, least=ends["pressure_head"]))
    cure = {
        "depth": rows.step("head_lacking", "", "Depth", limit - held, "m", when=applies, hidden=True),
        "chainage": rows.step("weakest_chainage", "", "Chainage", place, "m", when=applies, hidden=True, decimals=0),
    }
    return enough, at_point, cure


def check_offtakes(sheet: Sheet, line: Line) -> Check | None:
    rows, is_served = line.profile, line.profile["is_served"]
    if not sheet.holds(count_where(is_served) > 0):
        return None
    least, needed = rows["least_pressure_head"], rows["served_head"]
    rows.step("surplus_head", "h_sur", "Surplus head at the off-take", least - needed, "m", when=is_served)
    rows.step("offtake_lacks", "", "Head", needed - least, "m", hidden=True)
    return rows.check(
        "offtake_pressure", "Pressure head at each off-take", least >= needed, when=is_served, on_request=True
    )


def _mind_exempt_line(sheet: Sheet, line: Line, is_exempt: Expr) -> None:
    """A short line lies wholly beside free surfaces. That is no gap, unless the user has asked for more."""
    least, approach = line.limits.least_pressure, line.limits.approach
    is_usual = (approach <= quantity(USUAL_APPROACH, "m")) & least.equals(quantity(USUAL_PRESSURE, "m"))
    is_asked = least > 0 if sheet.is_filled("min_pressure") else ~is_usual
    reason = Message("The whole line lies within the length that is exempt beside a free surface.")
    sheet.not_checked("least_pressure", "Pressure head at least the minimum", when=is_exempt & is_asked, reason=reason)
    sheet.note("The line is so short that the minimum pressure head applies nowhere.", when=is_exempt & ~is_asked)


def _curing_bore(line: Line, reaches: Rows) -> Variable:
    """The bore that the arriving reach needs. It is no cure behind a valve that gets less than its setting."""
    rows, number = line.profile, reaches["reach"]
    start = rows["reach"].equals(number)
    is_fed = number.equals(1) | (lookup(rows["head_out"], start) >= lookup(rows["static_head"], start))
    bore = where(is_fed & given(reaches["required_bore"]), reaches["required_bore"], 0)
    bore = reaches.step("curing_bore", "", "Bore needed", ceil(bore / _MILLIMETRE) * _MILLIMETRE, "mm", hidden=True)
    arriving = lookup(bore, number.equals(rows["arrives_in"]))
    has_cure = rows.step("has_cure", "", "Bore needed", ~line.is_first & (arriving > 0), hidden=True)
    return rows.step("curing_bore", "", "Bore needed", arriving, "mm", when=has_cure, hidden=True, decimals=0)
