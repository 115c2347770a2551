"""Finding, cell by cell, whether an input rests on itself by way of links, formulas and results."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from calcbook.core.errors import Problem, Unreadable
from calcbook.core.expressions import Expr
from calcbook.core.lookups import Item, OtherRow, OtherRows, PerRow
from calcbook.core.spreadsheet.cells import Address
from calcbook.core.spreadsheet.fresh import variable_in
from calcbook.core.spreadsheet.recalculation import Node, PresentRow, circle_of
from calcbook.core.variables import Variable, variables_in
from calcbook.messages import Message

if TYPE_CHECKING:
    from calcbook.core.run import Run


class _Value(NamedTuple):
    variable: Variable
    row: int | None
    """`None` for all rows."""


_Stop: TypeAlias = "_Value | Node | str"
"""A tab stands for all that its solver has read."""


def circle_through(inputs: list[tuple[Variable, int]], run: Run) -> Problem | None:
    cleared: set[_Stop] = set()
    for start in (_Value(*each) for each in inputs):
        path: dict[_Stop, Iterator[_Stop]] = {start: _under(start, run)}
        while path:
            last = next(reversed(path))
            stop = next((stop for stop in path[last] if stop not in cleared), None)
            if stop is None:
                cleared.add(last)
                del path[last]
            elif stop not in path:
                path[stop] = _under(stop, run)
            elif problem := _described(list(path)[list(path).index(stop) :], inputs):
                return problem
    return None


def _described(circle: list[_Stop], inputs: list[tuple[Variable, int]]) -> Problem | None:
    """From the input that had to wait. Any other circle is only seen because columns are taken whole."""
    first = next((index for index, stop in enumerate(circle) if isinstance(stop, _Value) and stop in inputs), None)
    if first is None:
        return None
    circle = circle[first:] + circle[:first]
    values = [stop for stop in circle if isinstance(stop, _Value) and stop.row is not None]
    place = values[0].variable.place(values[0].row or 0)
    if any(row in variable.authored for variable, row in values):
        names = (str(stop) if isinstance(stop, Address) else _cell_of(stop) for stop in circle)
        return circle_of(list(dict.fromkeys(filter(None, names)))).at(place)
    linked = [stop for stop in values if stop.row in stop.variable.links]
    tabs = list(dict.fromkeys(stop.variable.tab for stop in values))
    tabs = [*tabs[1:], tabs[0], tabs[1 % len(tabs)]]
    cells = ", ".join(_cell_of(stop) or f"{stop.variable.tab}.{stop.variable.key}" for stop in linked)
    fault = Message("The links form a circular reference: {circle}.", circle=f"{' → '.join(tabs)} ({cells})")
    return Unreadable(fault, Message("Type a number in place of one of these links.")).at(place)


def _cell_of(stop: _Stop) -> str:
    if not isinstance(stop, _Value) or stop.row is None or stop.variable.role != "input":
        return ""
    place = stop.variable.place(stop.row)
    return f"{place.tab}!{place.cell}" if place.cell else ""


def _under(stop: _Stop, run: Run) -> Iterator[_Stop]:
    if isinstance(stop, str):
        yield from (_Value(each, None) for each in variables_in(*run.started(stop).watched))
    elif isinstance(stop, _Value):
        yield from _under_value(*stop, run)
    elif parts := run.authored.cells.parts_of(stop):
        yield from parts
    elif isinstance(stop, Address | PresentRow):
        held = run.project.source.held(stop) if isinstance(stop, Address) else stop.held
        if held is not None and held.part in ("value", "si"):
            variable = variable_in(run.calculated(held.tab), (held.tab, held.table, held.key))
            row = run.authored.values.row_now(held) if isinstance(stop, Address) else held.row
            if variable is not None and row is not None:
                yield _Value(variable, row)


def _under_value(variable: Variable, row: int | None, run: Run) -> Iterator[_Stop]:
    if row is None:
        yield from (_Value(variable, each) for each in range(variable.table.size if variable.table else 1))
    elif row in variable.links:
        yield _Value(*variable.links[row])
    elif variable.role == "solved":
        yield variable.tab
    elif variable.role == "step" or row in variable.defaulted:
        for formula in (variable.formula, variable.when):
            yield from _read_by(formula, row) if formula is not None else ()
    elif row in variable.authored:
        yield variable.authored[row]


def _read_by(formula: Expr, row: int) -> Iterator[_Value]:
    pending, seen = [formula], set()
    while pending:
        part = pending.pop()
        if id(part) in seen:
            continue
        seen.add(id(part))
        pending += [part.operands[row]] if isinstance(part, PerRow) else part.operands
        if isinstance(part, Variable):
            yield _Value(part, 0 if part.table is None else row)
        elif isinstance(part, Item):
            yield _Value(part.column, part.row)
        elif isinstance(part, OtherRow | OtherRows):
            others = part.rows[row] if isinstance(part, OtherRows) else [part.rows[row]]
            yield from (_Value(part.column, int(other)) for other in others if other >= 0)
        else:
            yield from (_Value(column, None) for column in variables_in(*part.columns))
