"""A block, cut in the direction of its thrust, with the forces on it."""

from __future__ import annotations

from calcbook.core import Expr, Force, Level, Measure, Pipe, Rows, Shape, Sketch
from calcbook.messages import Message
from calcbook.methods._drawing import box, dashed
from calcbook.methods._layout import glance
from calcbook.methods.supply.anchor_block._inputs import ACROSS
from calcbook.methods.supply.anchor_block._shapes import is_any


def section(rows: Rows, row: int) -> Sketch:
    def of(column: Expr) -> float:
        return float(glance(column)[row])

    is_across = of(is_any(rows, *ACROSS))
    span, height, axis = of(rows["width" if is_across else "length"]), of(rows["height"]), of(rows["axis_height"])
    ground, gap = height + of(rows["cover"]), 0.16 * max(span, height)
    left, right, middle = -7 * gap, span + 7 * gap, span / 2
    shapes = [Shape(box(left, -gap, right, max(ground, 0)), "soil"), Shape(box(0, 0, span, height), "concrete")]
    levels = [Level(left, ground, "Ground"), Level(left, 0, "Base")]
    if (table := ground - of(rows["water_table"])) > 0:
        shapes.append(dashed(left, right, table))
        levels.append(Level(right, table, "Water table"))
    pipe = [(middle, axis)] if is_across else [(-gap, axis), (span + gap, axis)]
    push, down = of(rows["horizontal_force"]), of(rows["vertical_force"])
    forces = [
        Force(middle, axis, (push, -down), "Thrust", of(rows["thrust"]), colour="red"),
        Force(middle, height, (0, -1), "Weight", of(rows["weight"])),
        Force(span, of(rows["passive_arm"]), (-1, 0), "Earth force", of(rows["earth_force"]), colour="brown"),
        Force(0, 0, (-1, 0), "Friction", of(rows["friction_force"]), pulls=True, colour="brown"),
        Force(middle + of(rows["eccentricity"]), 0, (0, 1), "Bearing", of(rows["bearing_pressure"]), "kPa"),
        Force(0.15 * span, 0, (0, 1), "Uplift", of(rows["buoyancy"]), colour="blue"),
    ]
    above = max(ground, height) + gap
    measures = [
        Measure((0, above), (span, above), "b" if is_across else "l"),
        Measure((right - gap, 0), (right - gap, height), "h"),
    ]
    title = Message("Forces on block {name}, which has the smallest margin", name=rows.table.row_name(row))
    pipes = [Pipe(pipe, of(rows["outside_diameter"]))]
    return Sketch(title, shapes, measures, levels=levels, forces=forces, pipes=pipes, datum=-ground)
