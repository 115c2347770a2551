"""The numbers of expression trees: those of the run, or what they would be if some values were replaced."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from graphlib import TopologicalSorter

import numpy as np

from calcbook.core.arithmetic import OPERATIONS, boxed, choose, compare, has_value
from calcbook.core.dimensions import DefinitionError
from calcbook.core.expressions import COMPARISONS, Constant, Conversion, Expr, Operation
from calcbook.core.lookups import (
    Aggregate,
    Interpolation,
    Item,
    OtherRow,
    OtherRows,
    PerRow,
    RowNumber,
    Search,
    row_tables,
    table_of,
)
from calcbook.core.variables import Value, Variable, ancestry

_REDUCTIONS = {"sum": np.sum, "max": np.max, "min": np.min}
_NO_ROWS = np.zeros(0, dtype=int)


class Evaluation:
    """Evaluates as a spreadsheet would: solver values stay, formulas and links follow.

    A column is replaced by an array, in which the rows with no value keep their own. A single value that no column
    rests on may be replaced by an array too, which tries many values at once.
    """

    def __init__(self, replaced: Mapping[Variable, Value] | None = None) -> None:
        self._replaced = dict(replaced or {})
        self._known: dict[Variable, Value] = {}
        self._moved: set[Variable] = set()
        self._unsettled: set[Variable] = set()
        self._parts: dict[Operation, Value] = {}

    def changing(self, variable: Variable, value: Value, unaffected: Iterable[Variable] = ()) -> Evaluation:
        """With one more replacement. The `unaffected` do not rest on it, and are not calculated again."""
        changed = Evaluation(self._replaced | {variable: value})
        changed._known = {other: self._value(other) for other in unaffected}
        changed._moved = self._moved.intersection(changed._known)
        return changed

    def of(self, expression: Expr, row: int | None = None) -> Value:
        """The value of `expression`: in one row, or else in every row of its table."""
        with np.errstate(all="ignore"):
            if row is not None:
                value = self._whole(expression, np.array([row]))
                return value[0] if np.ndim(value) else value
            tables = row_tables(expression)
            return self._whole(expression, np.arange(tables.pop().size) if tables else _NO_ROWS)

    def from_formula(self, variable: Variable) -> Value:
        """What a variable's own formula gives from the values before it, whatever replaces the variable itself."""
        with np.errstate(all="ignore"):
            return self._calculate(variable)

    def replaces(self, variable: Variable, row: int) -> bool:
        return variable in self._replaced and (variable.table is None or has_value(self._replaced[variable][row]))

    def as_replaced(self, variable: Variable) -> Value:
        """Its value in the run, or what replaces it; nothing is calculated."""
        if variable.table is None:
            return self._replaced.get(variable, variable.stored)
        return self._overlaid(variable, variable.stored, slice(None))

    def together(self, group: tuple[Variable, ...]) -> dict[Variable, Value]:
        """Columns that refer to their own other rows, calculated in waves of rows that wait on no one."""
        size = table_of(group[0]).size
        for column in group:
            self._known[column] = blank_column(column, size)
        with np.errstate(all="ignore"):
            for rows in _waves(group, size):
                for column in group:
                    self._known[column][rows] = self._overlaid(column, self._step(column, rows), rows)
        return {column: self._known[column] for column in group}

    def _value(self, variable: Variable) -> Value:
        if variable in self._known:
            return self._known[variable]
        if not self._replaced:
            if variable.stored is None:
                raise DefinitionError(f"{variable.key!r} is used before its recursion is complete")
            return variable.stored
        # Sources first and without recursion in Python, since a bisection is a chain of fifty steps.
        if variable in self._unsettled:
            # The user's formulas can make two columns rest on each other, though no cell rests on itself.
            return self.as_replaced(variable)
        for source in ancestry(variable, short_of=self._known):
            if source not in self._known and source not in self._unsettled:
                self._unsettled.add(source)
                self._settle(source)
                self._unsettled.remove(source)
        return self._known[variable]

    def _settle(self, variable: Variable) -> None:
        if variable.table is None and variable in self._replaced:
            self._known[variable] = self._replaced[variable]
            self._moved.add(variable)
            return
        group = variable.recursion or (variable,)
        sources = [source for member in group for source in member.sources() if source not in group]
        for source in sources:
            self._value(source)
        is_reached = not self._moved.isdisjoint(sources) or not self._unsettled.isdisjoint(sources)
        if not is_reached and not any(member in self._replaced for member in group):
            self._known.update((member, member.stored) for member in group)
            return
        self._moved.update(group)
        if variable.recursion:
            self.together(group)
        else:
            self._known[variable] = self._overlaid(variable, self._calculate(variable), slice(None))

    def _overlaid(self, variable: Variable, value: Value, rows: np.ndarray | slice) -> Value:
        if variable not in self._replaced:
            return value
        new = self._replaced[variable][rows]
        return choose(has_value(new) * 1.0, new, value)

    def _calculate(self, variable: Variable) -> Value:
        if variable.role == "step":
            return self._everywhere(variable)
        if not variable.links and not variable.defaulted and variable.what_if is None:
            return variable.stored
        if variable.table is None and (variable.links or variable.defaulted):
            return self._linked(variable, 0) if variable.links else self._everywhere(variable)
        values = np.array(variable.stored) if variable.what_if is None else variable.what_if.values(self)
        if variable.defaulted:
            values[variable.defaulted] = self._everywhere(variable)[variable.defaulted]
        for row in variable.links:
            values[row] = self._linked(variable, row)
        return values

    def _linked(self, variable: Variable, row: int) -> Value:
        source, source_row = variable.links[row]
        value = self._value(source) if source.table is None else self._value(source)[source_row]
        return variable.from_link(row, value, self.of(variable.weights[row])) if row in variable.weights else value

    def _everywhere(self, variable: Variable) -> Value:
        if variable.table is None:
            return self._step(variable, _NO_ROWS)
        return self._step(variable, np.arange(variable.table.size))

    def _step(self, variable: Variable, rows: np.ndarray) -> Value:
        assert variable.formula is not None
        value = self._whole(variable.formula, rows)
        if variable.when is not None:
            value = choose(self._whole(variable.when, rows), value, "" if variable.sort == "text" else np.nan)
        if variable.table is None:
            # As numpy's own number, so that dividing by it never raises.
            return np.float64(value) if isinstance(value, float) else value
        column = blank_column(variable, len(rows))
        column[:] = boxed(value) if variable.sort == "text" else value
        return column

    def _whole(self, formula: Expr, rows: np.ndarray) -> Value:
        """A part that the formula uses more than once is calculated once."""
        outer, self._parts = self._parts, {}
        value = self._evaluate(formula, rows)
        self._parts = outer
        return value

    def _evaluate(self, node: Expr, rows: np.ndarray) -> Value:
        # Nearly all nodes are of these three classes, and `match` is slow.
        if type(node) is Operation:
            if node not in self._parts:
                self._parts[node] = self._operation(node, rows)
            return self._parts[node]
        if type(node) is Variable:
            return self._value(node) if node.table is None else self._value(node)[rows]
        if type(node) is Constant:
            return node.value
        match node:
            case Conversion():
                operand = self._evaluate(node.operands[0], rows)
                return node.unit.to_si(operand) if node.to_si else node.unit.from_si(operand)
            case Aggregate():
                return _reduced(node.how, self._value(node.column))
            case Item():
                return self._value(node.column)[node.row] if table_of(node.column).size else np.nan
            case RowNumber():
                return rows + 1.0
            case PerRow():
                values = [self.of(node.operands[row], row) for row in rows]
                return np.array(values, dtype=object if node.sort == "text" else float)
            case OtherRow():
                others, otherwise = node.rows[rows], self._evaluate(node.operands[0], rows)
                column = self._value(node.column)
                return choose((others >= 0) * 1.0, column[others], otherwise) if len(column) else otherwise
            case OtherRows():
                column = self._value(node.column)
                return np.array([_reduced(node.how, column[node.rows[row]]) for row in rows], dtype=float)
            case Interpolation():
                xs, ys = self._value(node.xs), self._value(node.ys)
                return np.interp(self._evaluate(node.operands[0], rows), xs, ys) if len(xs) else np.nan
            case Search():
                return self._search(node, rows)
        raise DefinitionError(f"Cannot evaluate {node!r}")

    def _operation(self, node: Operation, rows: np.ndarray) -> Value:
        first = self._evaluate(node.operands[0], rows)
        if node.name == "where" and (isinstance(first, float) or np.ndim(first) == 0):
            return np.nan if math.isnan(first) else self._evaluate(node.operands[1 if first else 2], rows)
        if len(node.operands) != 2:
            return OPERATIONS[node.name](first, *[self._evaluate(operand, rows) for operand in node.operands[1:]])
        second = self._evaluate(node.operands[1], rows)
        return compare(node.name, first, second) if node.name in COMPARISONS else OPERATIONS[node.name](first, second)

    def _search(self, node: Search, rows: np.ndarray) -> Value:
        """The last axis runs over the searched table; the one before it, if any, over the rows that ask."""
        meets = np.ones(node.searched.size, dtype=bool)
        answerable: Value = np.True_
        for column, comparison, value in node.criteria:
            wanted = self._evaluate(value, rows)
            meets = meets & (compare(comparison, self._value(column), _across(wanted)) == 1)
            if column.sort != "text":
                answerable = answerable & has_value(wanted)
        if node.column is None:
            found = meets.sum(axis=-1) * 1.0
        elif node.how == "sum":
            found = meets @ np.nan_to_num(self._value(node.column))
        else:
            found = self._looked_up(node, meets, self._value(node.column), self._evaluate(node.otherwise, rows))
        return choose(answerable * 1.0, found, np.nan)

    def _looked_up(self, node: Search, meets: np.ndarray, values: np.ndarray, otherwise: Value) -> Value:
        if not len(values):
            return otherwise
        rank = np.arange(len(values)) if node.rank is None else self._value(node.rank) * (-1 if node.highest else 1)
        meets = meets & ~np.isnan(rank)
        return choose(meets.any(axis=-1) * 1.0, values[np.where(meets, rank, np.inf).argmin(axis=-1)], otherwise)


def value_of(expression: Expr, row: int | None = None) -> Value:
    """The value in this run."""
    return Evaluation().of(expression, row)


def blank_column(variable: Variable, size: int) -> np.ndarray:
    return np.full(size, "", dtype=object) if variable.sort == "text" else np.full(size, np.nan)


def _across(value: Value) -> Value:
    return value[:, None] if np.ndim(value) else value


def _reduced(how: str, values: np.ndarray) -> float:
    present = values[~np.isnan(values)]
    return float(_REDUCTIONS[how](present)) if len(present) else 0.0  # type: ignore[operator]


def _waves(group: tuple[Variable, ...], size: int) -> list[np.ndarray]:
    waits_on: dict[int, set[int]] = {row: set() for row in range(size)}
    for part in (part for column in group if column.formula is not None for part in column.formula.walk()):
        if isinstance(part, OtherRow | OtherRows) and part.column in group:
            others = part.rows if isinstance(part, OtherRows) else part.rows[:, None].tolist()
            for row in range(size):
                waits_on[row].update(other for other in others[row] if other >= 0)
    sorter = TopologicalSorter(waits_on)
    sorter.prepare()
    waves = []
    while sorter.is_active():
        ready = sorter.get_ready()
        waves.append(np.array(ready))
        sorter.done(*ready)
    return waves
