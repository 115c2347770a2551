"""The longitudinal profile, and which rows of a long one are printed."""

from __future__ import annotations

import numpy as np

from calcbook.core import Chart, Expr, Label, Rows, Series, Sheet, Variable, given
from calcbook.messages import Message
from calcbook.methods.supply._layout import glance, rows_where, shorten
from calcbook.methods.supply.pipeline._inputs import Line

_MOST_LABELS = 24
# How many times as tall the rating may make the chart: with the other lines, and in a second chart.
_TOGETHER, _APART = 2.5, 20


def draw(sheet: Sheet, line: Line) -> None:
    profile = line.profile
    lines, chainage, level = _lines(sheet, line), profile["chainage"], profile["level"]
    x = lines["chainage"]
    series = [
        Series("Pipe", chainage, level, "thick", "black"),
        Series("Hydraulic grade line", x, lines["head"], "thick", "blue"),
        Series("Static line", x, lines["static_head"], "dashed", "teal"),
    ]
    if rows_where(given(profile["ground_level"])):
        ground = profile.step("ground", "", "Ground level", level + profile["axis_depth"], "m", hidden=True)
        series.insert(0, Series("Ground", chainage, ground, "ground", "brown"))
    if rows_where(line.is_valve):
        series.append(Series("Static line if the valves leak", x, lines["failure_head"], "dotted", "grey"))
    series += _markers(line)
    rating = Series("Pressure rating", x, lines["rating_head"], "dashed", "red")
    axes, labels = (("Chainage", "m"), ("Level", "m")), _labels(line)
    lowest = min(glance(level).min(), glance(profile["head"]).min())
    to_rating, to_static = (glance(top).max() - lowest for top in (lines["rating_head"], profile["static_head"]))
    if to_rating <= _TOGETHER * to_static:
        sheet.draw(Chart("Longitudinal profile", *axes, [*series, rating], labels, tall=True))
        return
    sheet.draw(Chart("Longitudinal profile", *axes, series, labels))
    if to_rating <= _APART * to_static:
        sheet.draw(Chart("Longitudinal profile up to the rating", *axes, [*series, rating]))
    else:
        sheet.note("The line of the pressure rating lies far above this chart.")


def choose_rows(line: Line) -> None:
    rows = line.profile
    failing = ~rows["grade_line_ok"] | (rows["design_pressure"] > rows["rating"])
    failing |= rows["needs_pressure"] & (rows["held_pressure_head"] < line.limits.least_pressure)
    shorten(rows, rows_where(failing), rows_where(_steps(line)), rows_where(rows["summit"] | rows["washout"]))
    rows.table.worked_row = 1 if len(rows) > 2 else 0


def _steps(line: Line) -> Expr:
    entry = line.profile["entry"]
    return line.is_valve | line.is_tank | ~entry.equals(line.profile.above(entry, entry))


def _lines(sheet: Sheet, line: Line) -> Rows:
    """A point where a line steps comes twice: as the water arrives, and as it leaves."""
    profile, stepping = line.profile, rows_where(_steps(line))
    points = np.sort(np.array([*range(len(profile)), *stepping]))
    arrives = np.append(points[1:] == points[:-1], False)
    rows = sheet.result_table("lines", "Lines of the profile", len(points), hidden=True)

    def here(column: Variable) -> Expr:
        return rows.at(column, points.tolist(), "j")

    def of_segment(key: str) -> Expr:
        return rows.at(profile[key], (points - arrives).tolist(), "j")

    rows.step("chainage", "x", "Chainage", here(profile["chainage"]), "m")
    head = rows.at(profile["head"], np.where(arrives, points, -1).tolist(), "j", here(profile["head_out"]))
    rows.step("head", "H", "Head", head, "m")
    rows.step("static_head", "H_st", "Static level", of_segment("static_head"), "m")
    rows.step("failure_head", "H_f", "Static level if the valves leak", of_segment("failure_head"), "m")
    rows.step("rating_head", "H_PN", "Rating", here(profile["level"]) + line.water.head(of_segment("rating")), "m")
    return rows


def _markers(line: Line) -> list[Series]:
    rows = line.profile

    def at(condition: Expr) -> tuple[list[Expr], list[Expr]]:
        found = rows_where(condition)
        return [rows.item(rows["chainage"], row) for row in found], [rows.item(rows["level"], row) for row in found]

    markers = (
        Series("Air valve", *at(rows["vent"]), "points", "green"),
        Series("Washout", *at(rows["washout"]), "points", "orange"),
        Series("Reducing valve", *at(line.is_valve), "points", "purple"),
        Series("Break-pressure tank", *at(line.is_tank), "points", "blue"),
    )
    return [series for series in markers if isinstance(series.x, list) and series.x]


def _labels(line: Line) -> list[Label]:
    rows, names = line.profile, dict[tuple[float, float], list[str]]()
    chainages, levels = glance(rows["chainage"]), glance(rows["level"])
    for row in rows_where(given(rows["id"]) & (rows["starts"] | line.is_last))[:_MOST_LABELS]:
        names.setdefault((chainages[row], levels[row]), []).append(rows.table.row_name(row))
    return [Label(x, z, Message("{name}", name=", ".join(group))) for (x, z), group in names.items()]
