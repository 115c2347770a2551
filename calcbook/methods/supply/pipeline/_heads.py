"""The grade line at the design flow, the checks on pressure, and where fittings belong."""

from __future__ import annotations

from calcbook.core import Rows, Sheet, ceil, given, maximum, minimum, where, wording
from calcbook.methods.supply.pipeline._inputs import Line
from calcbook.methods.supply.pipeline._schedule import of_segment

_STEEP = 0.2


def grade_line(line: Line, laid: Rows) -> None:
    rows, level = line.profile, line.profile["level"]
    velocity = rows.step("velocity", "v", "Velocity", of_segment(line, laid, "velocity"), "m/s")
    gradient = rows.step("gradient", "J", "Friction gradient", of_segment(line, laid, "gradient"), "m/km")
    friction = gradient * rows["length"] * (1 + line.walls.allowance)
    loss = rows.step(
        "head_loss", "h_L", "Head loss", friction + rows["fittings"] * velocity**2 / (2 * line.water.g), "m"
    )
    arriving = rows.above(rows.ahead("head_out", "H_2", "m"), line.lowest_source_level) - rows.above(loss, 0)
    head = rows.step("head", "H", "Head arriving", arriving, "m", decimals=2)
    reduced = where(line.is_valve, minimum(head, rows["static_head"]), head)
    rows.step("head_out", "H_2", "Head leaving", where(line.is_tank, rows["tank_level"], reduced), "m", decimals=2)
    rows.step("pressure_head", "h_p", "Pressure head arriving", head - level, "m", decimals=2)
    rows.step("rating", "p_al", "Pressure allowed", of_segment(line, laid, "allowed_pressure"), "bar", decimals=1)


def pressure_checks(line: Line) -> None:
    rows, head, rating = line.profile, line.profile["head"], line.profile["rating"]
    least = minimum(head, rows["head_out"]) - rows["level"]
    least = rows.step("least_pressure_head", "h_p,i", "Least pressure head", least, "m", hidden=True)
    rows.check(
        "grade_line", "Pipe below its grade line", least >= 0, ratio=False,
        remedy="Lay the pipe deeper, or enlarge it upstream. Until then the heads below this point do not hold.",
    )  # fmt: skip
    rows.check(
        "least_pressure", "Pressure head at least the minimum", least >= rows["least_head"],
        when=rows["least_head"] > 0, remedy="Lay the pipe deeper, or enlarge it upstream.",
    )  # fmt: skip
    rows.check(
        "tank_filled", "Head reaches the break-pressure tank", head >= rows["tank_level"], when=line.is_tank,
        ratio=False, remedy="Lower the tank, or enlarge the pipe above it.",
    )  # fmt: skip
    greatest = rows["static_pressure"] + line.limits.surge
    rows.check(
        "pressure_rating", "Static pressure within the rating", greatest <= rating, when=~line.is_last,
        remedy="Choose a stronger pipe, or add a valve or a tank above this point.",
    )  # fmt: skip
    rows.warn(
        (rows["failure_pressure"] > rating) & (greatest <= rating) & ~line.is_last,
        "If the reducing valves leak, the static pressure passes the rating at {rows}. Fit relief valves after them.",
    )
    rows.warn(
        line.is_valve & (line.water.pressure(rows["pressure_head"]) < rows["outlet_pressure"]),
        "At the design flow the valve at {rows} stands wide open, for less pressure arrives than it is set to.",
    )
    rows.note(
        "The pipe is steeper than 20 % at {rows}, and needs anchor blocks there.", when=abs(rows["slope"]) > _STEEP
    )


def air_valves_and_washouts(line: Line) -> None:
    rows, level, length, spacing = line.profile, line.profile["level"], line.profile["length"], line.limits.vent_spacing
    # A level stretch keeps the direction of the slope before it.
    climb = level - rows.above(level, level)
    before = rows.above(rows.ahead("climb", "", "m"), 0)
    climb = rows.step("climb", "", "Last change of level", where(climb.equals(0), before, climb), "m", hidden=True)
    onward, is_open = rows.below(level, level), line.is_first | line.is_last | line.is_tank
    summit = rows.step("summit", "", "Summit", ~is_open & (climb > 0) & (onward < level), hidden=True)
    washout = rows.step("washout", "", "Washout", ~is_open & (climb < 0) & (onward > level), hidden=True)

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


def stations(sheet: Sheet, line: Line) -> None:
    """As far down as they can stand: each at the last point before the pressure would pass the limit."""
    rows, level, limits = line.profile, line.profile["level"], line.limits
    if not sheet.holds(given(limits.station_inlet)):
        return
    lowest, most = minimum(level, rows.below(level, level)), line.water.head(limits.station_inlet)
    before = minimum(rows.above(rows.ahead("station_head", "", "m"), line.source_level), rows["static_head"])
    after = level + where(given(limits.station_outlet), line.water.head(limits.station_outlet), 0)
    needed = rows.step("new_station", "", "New station needed", (before - lowest > most) & (after < before))
    held = rows.step("station_head", "", "Static level", where(needed, after, before), "m", hidden=True)
    rows.warn(
        (held - lowest > most) & ~line.is_last,
        "The segment at {rows} falls too far for one station. Add points along it.",
    )
