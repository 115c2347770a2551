"""The plan of a network, at its own coordinates."""

from __future__ import annotations

import math

import numpy as np

from calcbook.core.charts import COLOURS, Plan, holds, number_in, numbers_in
from calcbook.dxf.document import Document, Space
from calcbook.messages import Language
from calcbook.report.drawing.axes import round_step
from calcbook.report.drawing.canvas import GREY, valued
from calcbook.report.drawing.linework import Layer
from calcbook.report.drawing.long_section import FAILS, TEXT

_PIPES, _NODES = Layer("PIPE", COLOURS["blue"], 1.0), Layer("NODE")
_SIZES, _NAMES, _VALUES = Layer("PIPE-TEXT", COLOURS["blue"]), Layer("NODE-TEXT"), Layer("NODE-VALUE", GREY)
_SIZE = 9.7
"""In points: capitals of 2.5 mm."""
_SHORT_PIPE, _PAPER = 120.0, (360.0, 240.0)
"""In millimetres on the plot."""


def plan_file(plan: Plan, tab: str, language: Language, objection: str) -> bytes:
    points = np.column_stack([numbers_in(plan.x), numbers_in(plan.y)])
    scale = _scale(plan, points)
    document = Document(scale)
    _draw_pipes(document.model, plan, points, language)
    _draw_nodes(document.model, plan, points, language)
    lines = [
        f"{tab}: {language(plan.title)}",
        language("The coordinates come from the workbook, in metres. Pipes run straight from node to node."),
        language("Under the name of each node: {quantity}.", quantity=language(plan.scale[0])),
        language("The texts are sized for a plot at 1:{scale}.", scale=scale),
    ]
    document.model.caption(TEXT, lines)
    document.model.caption(FAILS, [objection])
    return document.content()


def _scale(plan: Plan, points: np.ndarray) -> int:
    """That which fills an A3 sheet, or a finer one if the shorter pipes would have no room for their texts."""
    fitting = float(((np.nanmax(points, axis=0) - np.nanmin(points, axis=0)) / _PAPER).max())
    lengths = [length for start, end in plan.edges if (length := math.dist(points[start], points[end])) > 0]
    legible = float(np.percentile(lengths, 25)) / _SHORT_PIPE if lengths else math.inf
    return max(round(round_step(1000 * min(fitting, legible))), 1)


def _draw_pipes(space: Space, plan: Plan, points: np.ndarray, language: Language) -> None:
    for index, edge in enumerate(plan.edges):
        ends = points[list(edge)]
        if not np.isfinite(ends).all():
            continue
        space.line(_PIPES, ends)
        (east, north), middle = ends[1] - ends[0], ends.mean(axis=0)
        heading = math.degrees(math.atan2(north, east))
        if index in plan.edge_sorts:
            space.symbol(plan.edge_sorts[index], middle.tolist(), angle=heading)
        angle = 90 - (90 - heading) % 180
        above = 3 * space.millimetre * np.array([-math.sin(math.radians(angle)), math.cos(math.radians(angle))])
        if plan.sizes:
            space.text(_SIZES, (middle + above).tolist(), language(plan.sizes[index]), _SIZE, "middle", angle)
        if plan.edge_names:
            space.text(_SIZES, (middle - above).tolist(), plan.edge_names[index], _SIZE, "middle", angle)


def _draw_nodes(space: Space, plan: Plan, points: np.ndarray, language: Language) -> None:
    step, values = space.millimetre, numbers_in(plan.values).tolist()
    for index, (x, y) in enumerate(points.tolist()):
        if math.isfinite(x + y):
            sort = plan.node_sorts.get(index, "point")
            space.symbol(sort, (x, y), _NODES if sort == "point" else None)
            space.text(_NAMES, (x + 2.5 * step, y + 2.5 * step), plan.names[index], _SIZE)
            value = valued("", [(values[index], plan.scale[1])], language)
            space.text(_VALUES, (x + 2.5 * step, y - 2.5 * step), value, _SIZE)
    for mark in plan.marks:
        x, y = number_in(mark.x), number_in(mark.y)
        if math.isfinite(x + y):
            words = valued(language(mark.name), mark.values or (), language)
            space.text(FAILS if holds(mark.fails) else TEXT, (x + 2.5 * step, y - 6.5 * step), words, _SIZE)
