"""Where air valves, washouts and new stations belong."""

from __future__ import annotations

from calcbook.core import (
    Expr,
    Rows,
    Sheet,
    Variable,
    ceil,
    count_where,
    given,
    maximum,
    minimum,
    quantity,
    total,
    where,
    wording,
)
from calcbook.methods._layout import quote
from calcbook.methods.supply.pipeline.line import Line

_STEEP = 0.2
_NONE = quantity(1e-7, "m")


def air_valves_and_washouts(sheet: Sheet, line: Line) -> None:
    rows, level, length, spacing = line.profile, line.profile["level"], line.profile["length"], line.limits.vent_spacing
    # A level stretch keeps the direction of the slope before it.
    climb = level - rows.above(level, level)
    before = rows.above(rows.ahead("climb", "", "m"), 0)
    climb = rows.step("climb", "", "Last change of level", where(climb.equals(0), before, climb), "m", hidden=True)
    onward, is_open = rows.below(level, level), line.is_first | line.is_last | line.is_tank
    is_high, is_low = ~is_open & (climb > 0) & (onward < level), ~is_open & (climb < 0) & (onward > level)
    if sheet.holds(given(line.limits.least_summit)):
        stands_out, dips = _beyond_the_bumps(rows, line.limits.least_summit)
        is_high, is_low = is_high & stands_out, is_low & dips
        sheet.note(
            "Summits and low points of less than {height} get no air valve or washout. Lay the pipe to an even grade "
            "through them.",
            main=True, height=line.limits.least_summit,
        )  # fmt: skip
    summit = rows.step("summit", "", "Summit", is_high, hidden=True)
    washout = rows.step("washout", "", "Washout", is_low, hidden=True)

    unvented = rows.above(rows.ahead("unvented", "", "m"), 0)
    # No air gathers at a low point, so a valve that falls due there goes on the rise after it.
    vent = ~is_open & (length > 0) & (line.is_valve | (~washout & (unvented + length > spacing)))
    vent = rows.step("vent", "", "Air valve", summit | vent, hidden=True)
    run = where(vent | is_open, 0, unvented) + length
    between = rows.step("vents_between", "", "Air valves", maximum(ceil(run / spacing) - 1, 0), hidden=True)
    rows.step("unvented", "", "Length since a vent", run - between * spacing, "m", hidden=True)
    rows.step("air_valves", "n_a", "Air valves here and before the next point", where(vent, 1, 0) + between, decimals=0)
    place = where(washout, wording("low point: washout"), where(summit, wording("summit: air valve"), ""))
    rows.step("fitting", "", "Feature", place)
    rows.note(
        "The pipe is steeper than 20 % at {rows}, and needs anchor blocks there.", when=abs(rows["slope"]) > _STEEP,
        main=True,
    )  # fmt: skip


def _beyond_the_bumps(rows: Rows, height: Variable) -> tuple[Expr, Expr]:
    """The points after which the pipe falls, or rises, by more than `height` before it passes their level again.

    A band of that height is dragged along by the pipe, and turns only where the pipe turns by more.
    """
    level = rows["level"]
    before = rows.above(rows.ahead("band_top", "", "m"), level)
    top = minimum(maximum(before, level), level + height)
    top = rows.step("band_top", "", "Level", top, "m", hidden=True)
    move = rows.below(top, top) - top
    later = rows.below(rows.ahead("band_move", "", "m"), 0)
    move = rows.step("band_move", "", "Last change of level", where(abs(move) > _NONE, move, later), "m", hidden=True)
    return (top - level < _NONE) & (move < 0), (level + height - top < _NONE) & (move > 0)


def stations(sheet: Sheet, line: Line) -> None:
    """As far down as they can stand: each at the last point before the pressure would pass the limit."""
    rows, level, limits = line.profile, line.profile["level"], line.limits
    if not sheet.holds(given(limits.station_inlet)):
        return
    lowest, most = minimum(level, rows.below(level, level)), line.water.head(limits.station_inlet)
    before = minimum(rows.above(rows.ahead("station_head", "", "m"), line.start.static), rows["static_head"])
    after = level + where(given(limits.station_outlet), line.water.head(limits.station_outlet), 0)
    needed = rows.step("new_station", "", "New station needed", (before - lowest > most) & (after < before))
    held = rows.step("station_head", "", "Static level", where(needed, after, before), "m", hidden=True)
    rows.warn(
        (held - lowest > most) & ~line.is_last,
        "The segment at {rows} falls more than one station can handle. Add points along it.",
    )


def count_fittings(sheet: Sheet, rows: Rows) -> None:
    sheet.section("Fittings")
    valves, tanks = count_where(rows["outlet_pressure"] > 0), count_where(rows["is_tank"])
    sheet.step("air_valves", "N_a", "Air valves", total(rows["air_valves"]), decimals=0)
    quote(
        sheet.step("washouts", "N_w", "Washouts", count_where(rows["washout"]), decimals=0),
        sheet.step("reducing_valves", "N_v", "Pressure-reducing valves", valves, decimals=0),
        sheet.step("break_pressure_tanks", "N_t", "Break-pressure tanks", tanks, decimals=0),
    )
