"""The longitudinal profile, and which rows of a long one are printed."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from calcbook.core import UNDEFINED, Expr, Laid, Limit, Mark, Profile, Rows, Series, Sheet, Variable, given, where
from calcbook.core.charts import holds, pipe_name
from calcbook.methods._layout import glance, rows_where, shorten
from calcbook.methods.supply.pipeline._drawn_fittings import fittings_of
from calcbook.methods.supply.pipeline.line import Line
from calcbook.solvers.ties import first_highest, first_lowest


def draw(sheet: Sheet, line: Line) -> None:
    rows, lines = line.profile, _lines(sheet, line)
    x, greatest = lines["chainage"], rows["design_pressure"]
    heads = [Series("Hydraulic grade line", x, lines["head"], "thick", "blue")]
    pressures = [Series("Working pressure", x, lines["pressure_head"], "thick", "blue")]
    if line.is_pumped:
        heads += [
            Series("Minimum head", x, lines["low_head"], "line", "green"),
            Series("Level with the pumps stopped", x, lines["rest_head"], "dashed", "teal"),
            Series("Level at shut-off", x, lines["static_head"], "dotted", "grey"),
        ]
        pressures += [
            Series("Minimum pressure", x, lines["low_pressure_head"], "line", "green"),
            Series("Maximum pressure", x, lines["design_head"], "line", "purple"),
        ]
    else:
        heads.append(Series("Static line", x, lines["static_head"], "dashed", "teal"))
        pressures.append(Series("Static pressure and surge", x, lines["design_head"], "line", "purple"))
    if rows_where(line.is_valve | (rows["failure_head"] > rows["static_head"])):
        heads.append(Series("Static line if the valves leak", x, lines["failure_head"], "dotted", "grey"))
        if holds(line.limits.static_case.equals("valves-leak")):
            pressures.append(Series("With surge, if the valves leak", x, lines["leak_head"], "line", "grey"))
            greatest = rows["leak_pressure"]
    ground = None
    if rows_where(given(rows["ground_level"])):
        ground = rows.step("ground", "", "Ground level", rows["level"] + rows["axis_depth"], "m", hidden=True)
    lowest = _lowest(line)
    is_low = holds(lowest[0].fails) and bool(rows_where(rows["needs_pressure"]))
    profile = Profile(
        "Longitudinal profile", rows["chainage"], rows["level"], heads, ground, pressures,
        allowed=Series("Pressure allowed", x, lines["allowed_head"], "dashed", "red"),
        limits=[Limit("Minimum allowed", line.limits.least_pressure, colour="grey")] if is_low else [],
        marks=[*lowest, *_weakest_offtake(rows), _highest(line, greatest)],
        fittings=fittings_of(line),
        pipes=_pipes(rows),
    )  # fmt: skip
    sheet.draw(profile, main=True)


def choose_rows(line: Line) -> None:
    rows = line.profile
    failing = (rows["least_pressure_head"] < 0) | (rows["design_pressure"] > rows["rating"])
    failing |= rows["needs_pressure"] & (rows["held_pressure_head"] < line.limits.least_pressure)
    shorten(rows, rows_where(failing), rows_where(_steps(line)), rows_where(rows["summit"] | rows["washout"]))
    rows.table.worked_row = 1 if len(rows) > 2 and not line.has_legs else 0


def _steps(line: Line) -> Expr:
    entry = line.profile["entry"]
    return line.is_valve | line.is_tank | ~entry.equals(line.profile.above(entry, entry))


def _lines(sheet: Sheet, line: Line) -> Rows:
    """A point where a line steps comes twice: as the water arrives, and as it leaves."""
    profile, stepping, water = line.profile, rows_where(_steps(line)), line.water
    points = np.sort(np.array([*range(len(profile)), *stepping]))
    arrives = np.append(points[1:] == points[:-1], False)
    rows = sheet.result_table("lines", "Lines of the profile", len(points), hidden=True)

    def here(column: Variable) -> Expr:
        return rows.at(column, points.tolist(), "j")

    def of_segment(key: str) -> Expr:
        return rows.at(profile[key], (points - arrives).tolist(), "j")

    rows.step("chainage", "x", "Chainage", here(profile["chainage"]), "m")
    head = rows.at(profile["head"], np.where(arrives, points, -1).tolist(), "j", here(profile["head_out"]))
    head = rows.step("head", "H", "Head", head, "m")
    static = rows.step("static_head", "H_st", "Static level", of_segment("static_head"), "m")
    leaking = rows.step("failure_head", "H_f", "Static level if the valves leak", of_segment("failure_head"), "m")
    level, surge, rating = here(profile["level"]), water.head(of_segment("surge")), of_segment("rating")
    rows.step("pressure_head", "h_p", "Pressure head", head - level, "m")
    rows.step("design_head", "h_d", "Static pressure and surge", static + surge - level, "m")
    rows.step("leak_head", "h_f", "With surge, if the valves leak", leaking + surge - level, "m")
    rows.step("allowed_head", "h_al", "Pressure allowed", where(rating > 0, water.head(rating), UNDEFINED), "m")
    if line.is_pumped:
        rows.step("rest_head", "H_r", "Level with the pumps stopped", here(profile["rest_head"]), "m")
        low = rows.step("low_head", "H_low", "Minimum head", here(profile["low_head"]), "m")
        rows.step("low_pressure_head", "h_low", "Minimum pressure", low - level, "m")
    return rows


def _lowest(line: Line) -> list[Mark]:
    """The pressure that governs; and any vacuum that is lower still, within an exempt length."""
    rows, marks = line.profile, []
    held, least = glance(rows["held_pressure_head"]), glance(rows["least_pressure_head"])
    checked = rows_where(rows["needs_pressure"])
    if checked:
        row = min(checked, key=lambda row: held[row])
        head = rows.item(rows["held_pressure_head"], row)
        chainage = rows.item(rows["weakest_chainage"], row)
        marks.append(Mark(chainage, head, "Minimum", fails=head < line.limits.least_pressure))
    row = first_lowest(least)
    if not checked or least[row] < min(0, held[checked].min()):
        head = rows.item(rows["least_pressure_head"], row)
        marks.append(Mark(rows.item(rows["chainage"], row), head, "Vacuum" if checked else "Minimum", fails=head < 0))
    return marks


def _weakest_offtake(rows: Rows) -> list[Mark]:
    if "offtake_lacks" not in rows.table.columns:
        return []
    lacks = glance(rows["offtake_lacks"])
    row = max(rows_where(rows["is_served"]), key=lambda row: lacks[row])
    chainage, head = (rows.item(rows[key], row) for key in ("chainage", "least_pressure_head"))
    return [Mark(chainage, head, "Off-take", fails=bool(lacks[row] > 0))]


def _highest(line: Line, greatest: Variable) -> Mark:
    """At the lower end of the segment that uses most of its rating."""
    rows = line.profile
    pressures, ratings, levels = glance(greatest)[:-1], glance(rows["rating"])[:-1], glance(rows["level"])
    used = pressures / np.where(ratings > 0, ratings, np.inf)
    row = first_highest(used if used.max() > 0 else pressures)
    pressure = rows.item(greatest, row)
    chainage = rows.item(rows["chainage"], row + int(levels[row + 1] < levels[row]))
    name = "Maximum" if pressures[row] >= pressures.max() else "Governing maximum"
    head = line.water.head(pressure)
    return Mark(chainage, head, name, [(head, "m"), (pressure, "bar")], fails=bool(used[row] > 1))


def _pipes(rows: Rows) -> list[Laid]:
    names, x = glance(rows["pipe_name"]), glance(rows["chainage"])
    changes = [0, *(row for row in range(1, len(x) - 1) if names[row] != names[row - 1]), len(x) - 1]
    return [Laid(x[start], x[end], pipe_name(names[start])) for start, end in pairwise(changes)]
