"""The heads that govern, their checks at the valve, and the stroke that holds every limit."""

from __future__ import annotations

from calcbook.core import (
    Check,
    Expr,
    Rows,
    Sheet,
    Variable,
    ceil,
    given,
    largest,
    lookup,
    maximum,
    minimum,
    quantity,
    smallest,
    sqrt,
    where,
)
from calcbook.messages import Message
from calcbook.methods._separation import peak_check
from calcbook.methods.surge.water_hammer._system import Heads, Limits, Line, Manoeuvre

_TENTH = quantity(0.1, "s")
_MILLIMETRE = quantity(1, "mm")


def governing(
    sheet: Sheet, line: Line, valve: Manoeuvre, limits: Limits, heads: Heads, part_load_rise: Variable
) -> Heads:
    """A closure from part load ends within one phase, so the head then swings as far below static as it rose above."""
    (highest, lowest), static, applies = heads, valve.static_head, limits.from_part_load(valve)
    top = where(applies, maximum(highest, static + part_load_rise), highest)
    bottom = where(applies, minimum(lowest, static - part_load_rise), lowest)
    bottom = where(given(line.friction), minimum(bottom, static - line.friction), bottom)
    return (
        sheet.step("design_head_max", "H_dmax", "Highest head to design for", top, "m", headline=True),
        sheet.step("design_head_min", "H_dmin", "Lowest head to design for", bottom, "m", headline=True),
    )


def at_the_valve(
    sheet: Sheet, line: Line, valve: Manoeuvre, limits: Limits, heads: Heads, separates: Expr
) -> list[Check]:
    (highest, lowest), static = heads, valve.static_head
    sheet.warn(
        lowest < line.vapour_head,
        "The head falls to vapour pressure. The column separates, all later heads are invalid, and its collapse can "
        "exceed Joukowsky's rise. Use a transient calculation.",
    )
    flowing = where(given(line.friction), minimum(lowest, static - line.friction), lowest)
    return [
        sheet.check("vapour", "Lowest head above vapour pressure", flowing >= line.vapour_head, ratio=False),
        sheet.check(
            "least_pressure", "Lowest head at least the minimum", flowing >= limits.lowest,
            when=given(limits.lowest), on_request=True, ratio=False,
        ),
        peak_check(
            sheet, "pressure_rating", "Highest head within the rating", highest, limits.highest, separates=separates
        ),
        peak_check(
            sheet, "rise_limit", "Rise within the guarantee", (highest - static) / static, limits.rise,
            separates=separates, on_request=True, unit="%",
        ),
    ]  # fmt: skip


def from_part_load(
    sheet: Sheet, line: Line, valve: Manoeuvre, limits: Limits, rise: Variable, separates: Expr
) -> list[Check]:
    static, applies = valve.static_head, limits.from_part_load(valve)
    return [
        sheet.check(
            "part_load_vapour", "Closure from part load: head above vapour pressure", static - rise >= line.vapour_head,
            when=applies, ratio=False,
        ),
        peak_check(
            sheet, "part_load_rating", "Closure from part load: head within the rating", static + rise, limits.highest,
            separates=separates, when=applies, on_request=True,
        ),
        sheet.check(
            "part_load_least_pressure", "Closure from part load: head at least the minimum",
            static - rise >= limits.lowest, when=given(limits.lowest) & applies, on_request=True, ratio=False,
        ),
        peak_check(
            sheet, "part_load_rise_limit", "Closure from part load: rise within the guarantee", rise / static,
            limits.rise, separates=separates, when=applies, on_request=True, unit="%",
        ),
    ]  # fmt: skip


def along_the_pipe(line: Line, limits: Limits, points: Rows, separates: Expr) -> list[Check]:
    top, bottom = points["design_pressure_max"], points["design_pressure_min"]
    return [
        points.check(
            "profile_vapour", "Head along the profile above vapour pressure", bottom >= line.vapour_head, ratio=False
        ),
        points.check(
            "profile_least_pressure", "Head along the profile at least the minimum", bottom >= limits.lowest,
            when=given(limits.lowest), on_request=True, ratio=False,
        ),
        peak_check(
            points, "profile_rating", "Head along the profile within the rating", top, limits.highest,
            separates=separates, on_request=True,
        ),
    ]  # fmt: skip


def what_is_missing(
    sheet: Sheet, line: Line, valve: Manoeuvre, limits: Limits, points: Rows, at_valve: Expr, lowest: Expr
) -> None:
    """`at_valve` and `lowest` are the least pressure heads at the valve and anywhere."""
    static = valve.static_head
    # The whole drop of a quick manoeuvre reaches up to the point from which the wave returns as it ends.
    beyond = line.length * minimum(valve.phases, 1)
    if len(points):
        last = sheet.step("profile_end", "", "Distance from the valve", largest(points["distance"]), "m", hidden=True)
        rest, depth = line.length - last, static - lookup(points["level"], points["distance"] >= last)
        reason = Message("The profile ends early, and the rest of the pipe may fall to vapour pressure. Extend it.")
        on_a_straight_pipe = depth * beyond / maximum(rest, _MILLIMETRE) - (static - at_valve)
        sheet.not_checked(
            "rest_of_profile", "Pipe beyond the profile above vapour pressure", reason=reason,
            when=(lowest >= line.vapour_head) & (beyond < rest) & (on_a_straight_pipe < line.vapour_head),
        )  # fmt: skip
    else:
        on_a_straight_pipe = static * beyond / line.length - (static - at_valve)
        sheet.not_checked(
            "profile_vapour", "Head along the profile above vapour pressure", needs=("profile",),
            when=(lowest >= line.vapour_head) & (on_a_straight_pipe < line.vapour_head),
            reason=Message("A pipe that rises evenly to the reservoir may fall to vapour pressure."),
        )  # fmt: skip
    closed = static + 2 * line.length * line.velocity / (line.g * maximum(valve.stroke_time, valve.phase))
    sheet.warn(
        where(given(limits.highest), ~valve.closing & (closed > limits.highest), False),
        "Only the opening is checked. A closure at the same rate can exceed the rating: check it on another sheet.",
    )
    sheet.not_checked(
        "least_pressure", "", needs=(limits.lowest,),
        when=~given(limits.lowest) & (lowest < quantity(-0.01, "m")) & (lowest >= line.vapour_head),
        reason=Message("The pressure falls below atmospheric pressure."),
    )  # fmt: skip


def advise(sheet: Sheet, line: Line, valve: Manoeuvre, limits: Limits, points: Rows, checks: list[Check]) -> None:
    """No linear stroke changes the head by more than Michaud's rise, while that is less than the static head."""
    static = valve.static_head
    room = minimum(static, _room(line, limits, static, 1))
    room = where(given(limits.rise), minimum(room, limits.rise * static), room)
    if len(points):
        room = minimum(room, smallest(_room_at_points(line, valve, limits, points)))
    room = sheet.step("surge_room", "", "Change of head that every limit allows", room, "m", hidden=True)
    stroke = ceil(2 * line.length * line.velocity / (line.g * room) / _TENTH + 0.001) * _TENTH
    safe = sheet.step(
        "safe_stroke", "", "Stroke that meets every limit", stroke, "s", when=room > 0, hidden=True, decimals=1
    )
    for check in checks:
        sheet.advise(check, "Lengthen the effective stroke to {time}. Every limit is then met.", time=safe)
        sheet.advise(check, "The pipe is beyond a limit even without surge. Change its levels or its rating first.")


def _room(line: Line, limits: Limits, pressure: Expr, share: Expr | float) -> Expr:
    """The change of head that a point allows, under this static `pressure` and with this `share` of the friction."""
    least = where(given(limits.lowest), maximum(limits.lowest, line.vapour_head), line.vapour_head)
    down = where(given(line.friction) & (pressure - share * line.friction < least), 0, pressure - least)
    return where(given(limits.highest), minimum(down, limits.highest - pressure), down)


def _room_at_points(line: Line, valve: Manoeuvre, limits: Limits, points: Rows) -> Variable:
    """The surge fades towards the reservoir, but less than evenly: a rising head drives more through the valve."""
    static, share = valve.static_head, maximum(1 - points["distance"] / line.length, 1e-6)
    even = minimum(_room(line, limits, static - points["level"], share) / share, static)
    return points.step(
        "surge_room",
        "",
        "Change of head that every limit allows",
        even / sqrt(1 + maximum(even, 0) / static),
        "m",
        hidden=True,
    )
