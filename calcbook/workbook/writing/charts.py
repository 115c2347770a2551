"""Native charts. A series that comes from live columns moves with them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from calcbook.core.charts import Chart, Colour, Plan, Points, Series, Text, number_in, numbers_in
from calcbook.core.expressions import Expr
from calcbook.core.figures import Figure
from calcbook.core.lookups import Item
from calcbook.core.profiles import Profile, heights_at
from calcbook.core.results import Calculation
from calcbook.core.units import Unit, unit_named
from calcbook.core.variables import Variable
from calcbook.messages import Message
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.formulas import Formula
from calcbook.workbook.writing.page import ROW_HEIGHT, Page, Spot
from calcbook.workbook.writing.quick_cells import quicken

_ROWS, _TALL_ROWS = 17, 25
_ROW_PIXELS, _WIDTH_PIXELS = int(ROW_HEIGHT * 4 / 3), 990
_LINES: dict[str, dict[str, Any]] = {
    "line": {"width": 1.5},
    "thick": {"width": 2.25},
    "dashed": {"width": 1.25, "dash_type": "dash"},
    "dotted": {"width": 1.25, "dash_type": "round_dot"},
    "ground": {"width": 1.75},
    "points": {"none": True},
}
_FONT = {"size": 9, "color": "#39424D", "bold": False}
_MOST_SERIES, _MOST_NAMES_BELOW, _LOWEST_ABOVE_A_LEGEND = 255, 6, 280
_FITTINGS: dict[str, tuple[Message, Colour]] = {
    "air-valve": (Message("Air valve"), "green"),
    "washout": (Message("Washout"), "orange"),
    "reducing-valve": (Message("Reducing valve"), "purple"),
    "tank": (Message("Tank"), "blue"),
    "offtake": (Message("Off-take"), "teal"),
    "pump": (Message("Pump"), "black"),
}
_PLAN_COLOURS: tuple[Colour, ...] = ("red", "orange", "green", "teal", "blue")


def drawings_of(book: Book, calculation: Calculation) -> list[Drawing]:
    """The first is one that the body of the report has too, if there is such a one."""
    main = [part for part in calculation.parts if any(part is each for each in calculation.main_parts)]
    found = _charts_among([*main, *(part for part in calculation.parts if all(part is not each for each in main))])
    return [Drawing(book, figure) for figure in found]


def _charts_among(parts: Iterable[object]) -> list[Chart | Plan]:
    found: list[Chart | Plan] = []
    for part in parts:
        if isinstance(part, Profile):
            found += _profile_as_charts(part)
        elif isinstance(part, Chart | Plan):
            found.append(part)
    return found


class Drawing:
    """A chart that can be drawn more than once from the same cells."""

    def __init__(self, book: Book, figure: Chart | Plan) -> None:
        self._book, self.rows = book, _TALL_ROWS if isinstance(figure, Plan) or figure.tall else _ROWS
        chart = self._chart = _plan_as_chart(figure) if isinstance(figure, Plan) else _with_decisions(figure)
        self._drawn = [pair for pair in zip(chart.series, chart.colours(), strict=True) if len(numbers_in(pair[0].x))]

    @cached_property
    def _series(self) -> list[dict[str, Any]]:
        return [_series(self._book, self._chart, *pair) for pair in self._drawn[:_MOST_SERIES]]

    def draw(self, page: Page, row: int, column: int = 0, pixels: tuple[int, int] | None = None) -> None:
        book, chart, drawn = self._book, self._chart, self._drawn
        if not drawn:
            return
        native = book.workbook.add_chart({"type": "scatter", "subtype": "straight"})
        quicken(native)
        for options in self._series:
            native.add_series(options)
        left = [series.y for series, _ in drawn if not series.right_axis]
        native.set_x_axis(_axis(book, chart.x_axis, [series.x for series, _ in drawn], chart.log_x))
        native.set_y_axis(_axis(book, chart.y_axis, left, chart.log_y))
        if chart.right_axis is not None:
            right = _axis(book, chart.right_axis, [series.y for series, _ in drawn if series.right_axis], False)
            native.set_y2_axis(
                right | {"major_gridlines": {"visible": False}, "crossing": None, "label_position": "high"}
            )
        native.set_title(
            {"name": _label(book, book.language(chart.title)), "name_font": _FONT | {"size": 11, "bold": True}}
        )
        unnamed = [index for index, (series, _) in enumerate(drawn) if not book.language(series.label)]
        width, height = pixels or (_WIDTH_PIXELS, (self.rows - 1) * _ROW_PIXELS)
        # Below a low chart, a long legend would leave little of its height.
        names = len(drawn) - len(unnamed)
        is_crowded = names > _MOST_NAMES_BELOW or height < _LOWEST_ABOVE_A_LEGEND
        native.set_legend({"position": "right" if is_crowded else "bottom", "font": _FONT, "delete_series": unnamed})
        native.set_chartarea({"border": {"color": "#D0D5DB"}})
        native.set_size({"width": width, "height": height})
        native.show_hidden_data()
        page.worksheet.insert_chart(row, column, native, {"x_offset": 4, "y_offset": 8, "object_position": 2})


def _series(book: Book, chart: Chart, series: Series, colour: str) -> dict[str, Any]:
    y_axis = chart.right_axis if series.right_axis and chart.right_axis else chart.y_axis
    marker = {"type": "circle", "size": 5, "fill": {"color": colour}, "border": {"color": colour}}
    return {
        "name": _label(book, book.language(series.label) or " "),
        "categories": _cells(book, series.x, unit_named(chart.x_axis[1])),
        "values": _cells(book, series.y, unit_named(y_axis[1])),
        "line": {"color": colour, **_LINES[series.style]},
        "marker": marker if series.style == "points" else {"type": "none"},
        "y2_axis": series.right_axis,
    }


def _label(book: Book, text: str) -> list[object]:
    """Through a cell, since a chart would take some texts for formulas."""
    row = book.workings.line("")
    book.workings.page.put(row, 1, text)
    return [book.workings.page.name, row, 1]


def _cells(book: Book, points: Points, unit: Unit) -> list[object]:
    values = unit.from_si(numbers_in(points))
    spot = _ready_column(book, points, unit, values)
    if spot is None:
        # Blank rows stay truly empty here, for a chart draws empty text as zero.
        spot, page = book.workings.column(book.language.unit(unit)), book.workings.page
        for row, value in enumerate(values.tolist()):
            point = Item(points, row) if isinstance(points, Variable) else points[row]
            if isinstance(point, Expr) and math.isfinite(value):
                page.formula(spot.row + row, spot.column, Formula(book, page.name).single(point, unit), value)
            else:
                page.put(spot.row + row, spot.column, value)
    return [spot.sheet, spot.row, spot.column, spot.row + len(values) - 1, spot.column]


def _ready_column(book: Book, points: Points, unit: Unit, values: np.ndarray) -> Spot | None:
    if not isinstance(points, Variable) or (points.role != "solved" and np.isnan(values).any()):
        return None
    home = book.home(points)
    held_in = home.unit or unit.si
    return home.spot if (held_in.factor, held_in.offset) == (unit.factor, unit.offset) else None


def _axis(book: Book, axis: tuple[Text, str], shown: list[Points], logarithmic: bool) -> dict[str, Any]:
    unit = unit_named(axis[1])
    title = book.language(axis[0]) + (f" [{book.language.unit(unit)}]" if unit.name else "")
    options: dict[str, Any] = {
        "name": _label(book, title),
        "name_font": _FONT,
        "num_font": _FONT,
        "num_format": "General",
        "label_position": "low",
        "major_gridlines": {"visible": True, "line": {"color": "#E4E7EB", "width": 0.5}},
        "line": {"color": "#9AA2AB"},
    }
    if unit.name == "%" and shown and all(0 <= value <= 1 for points in shown for value in numbers_in(points)):
        top = max(float(numbers_in(points).max()) for points in shown)
        options |= {"max": 100} if top == 1 else {}
    return options | ({"log_base": 10} if logarithmic else {})


def _with_decisions(chart: Chart) -> Chart:
    """Limits and marks as further series. A mark's name has no figure in it, which an edit would outdate."""
    series = list(chart.series)
    for limit in chart.limits:
        lines = [each for each in chart.series if not each.right_axis]
        spans = [numbers_in(each.y if limit.axis == "x" else each.x) for each in lines]
        along = np.concatenate([np.empty(0), *spans])
        if math.isfinite(number_in(limit.value)) and np.isfinite(along).any():
            level, ends = [limit.value] * 2, [float(np.nanmin(along)), float(np.nanmax(along))]
            x, y = (level, ends) if limit.axis == "x" else (ends, level)
            series.append(Series(limit.name, x, y, "dotted", limit.colour))
    for mark in chart.marks:
        if math.isfinite(number_in(mark.x) + number_in(mark.y)):
            series.append(Series(mark.name, [mark.x], [mark.y], "points", None, mark.right_axis))
    return replace(chart, series=series)


def _profile_as_charts(profile: Profile) -> list[Chart]:
    section, series = profile.section(), []
    for sort, (name, colour) in _FITTINGS.items():
        x = numbers_in([each.chainage for each in profile.fittings if each.sort == sort])
        series.append(Series(name, x, heights_at(profile.pipe, x)[:, 0], "points", colour))
    return [replace(section, series=[*section.series, *series]), profile.strip()]


def _plan_as_chart(plan: Plan) -> Chart:
    """The pipes as one broken line, and the nodes in bands of their value."""
    x, y, values = numbers_in(plan.x), numbers_in(plan.y), numbers_in(plan.values)
    ends: list[int] = []
    for start, end in plan.edges:
        # LibreOffice drops a stroke that starts, after a break, just where the last one ended.
        ends += [end] if ends[-1:] == [start] else [-1, start, end]
    series = [Series("", np.append(x, np.nan)[ends], np.append(y, np.nan)[ends], "line", "grey")]
    series.append(Series("", x[np.isnan(values)], y[np.isnan(values)], "points", "grey"))
    unit, known = unit_named(plan.scale[1]), values[np.isfinite(values)]
    edges = np.linspace(known.min(), known.max(), len(_PLAN_COLOURS) + 1) if len(known) else np.zeros(0)
    bands = np.clip(np.searchsorted(edges, values, side="right") - 1, 0, len(_PLAN_COLOURS) - 1)
    for band, colour in enumerate(_PLAN_COLOURS if len(known) else ()):
        inside = (bands == band) & np.isfinite(values)
        label = Message("{low} to {high}", low=Figure(edges[band], unit), high=Figure(edges[band + 1], unit))
        series.append(Series(label, x[inside], y[inside], "points", colour))
    return Chart(plan.title, (Message("{name}", name="x"), ""), (Message("{name}", name="y"), ""), series)
