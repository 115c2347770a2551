"""What can be said of a formula before any figure is known: only from the options, and from which cells are filled."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from calcbook.core.arithmetic import has_value
from calcbook.core.conditions import ALWAYS, EMPTY, FILLED, NEVER, Cell, Condition, either, every, has, has_rows
from calcbook.core.evaluation import Evaluation
from calcbook.core.expressions import COMPARISONS, Constant, Conversion, Expr, Operation
from calcbook.core.lookups import Item, Search, row_tables
from calcbook.core.results import Calculation
from calcbook.core.variables import Variable


class Known(NamedTuple):
    """Where the answer is surely yes, and where it is surely no. Elsewhere the figures decide."""

    yes: Condition = NEVER
    no: Condition = NEVER

    @property
    def opposite(self) -> Known:
        return Known(self.no, self.yes)


_YES, _NO, _UNKNOWN = Known(yes=ALWAYS), Known(no=ALWAYS), Known()


def cell_of(variable: Variable) -> Cell:
    return Cell(variable.table.name if variable.table else "", variable.key)


def _exactly(condition: Condition) -> Known:
    return Known(condition, ~condition)


def _all(*parts: Known) -> Known:
    return Known(every(*(part.yes for part in parts)), either(*(part.no for part in parts)))


def _any(*parts: Known) -> Known:
    return _all(*(part.opposite for part in parts)).opposite


def _branch(test: Known, then: Known, otherwise: Known) -> Known:
    return Known(*((test.yes & a) | (test.no & b) | (a & b) for a, b in zip(then, otherwise, strict=True)))


class Foresight:
    def __init__(self, calculation: Calculation) -> None:
        self._calculation = calculation
        self._truths: dict[Expr, Known] = {}
        self._values: dict[Expr, Known] = {}

    def is_typed_here(self, part: Expr) -> bool:
        return isinstance(part, Variable) and part.role == "input" and self._is_here(part)

    def is_true(self, flag: Expr) -> Known:
        if flag not in self._truths:
            self._truths[flag] = _UNKNOWN  # a column may rest on its own other rows
            self._truths[flag] = self._truth(flag)
        return self._truths[flag]

    def has_value(self, part: Expr) -> Known:
        """An input that the sheet cannot do without counts as filled in."""
        if part not in self._values:
            self._values[part] = _UNKNOWN
            self._values[part] = self._presence(part)
        return self._values[part]

    def has_default(self, variable: Variable) -> Known:
        if variable.rules and variable.rules.likely:
            return _YES
        return _NO if variable.formula is None else self.has_value(variable.formula)

    def is_option(self, text: Expr, option: str) -> Known:
        if isinstance(text, Constant):
            return _YES if str(text.value).casefold() == option.casefold() else _NO
        if isinstance(text, Operation) and text.name == "where":
            test, *sides = text.operands
            return _branch(self.is_true(test), *(self.is_option(side, option) for side in sides))
        if not isinstance(text, Variable) or not self._is_here(text):
            return _UNKNOWN
        default = _NO if text.formula is None else self.is_option(text.formula, option)
        if text.rules is None:
            return _UNKNOWN if text.formula is None else default
        if text.rules.likely:
            default = _exactly(dict(text.rules.likely).get(option, NEVER))
        cell = cell_of(text)
        return _branch(_exactly(has(cell, EMPTY)), default, _exactly(has(cell, option)))

    def uses(self, formula: Expr, where: Condition = ALWAYS) -> Iterator[tuple[Variable, Condition]]:
        """The inputs in a formula, each with the options under which its branch can be taken."""
        pending, seen = [(formula, where)], set()
        while pending:
            part, where = entry = pending.pop()
            if entry in seen:
                continue
            seen.add(entry)
            if isinstance(part, Variable):
                if self.is_typed_here(part):
                    yield part, where
            elif isinstance(part, Operation) and part.name == "where":
                test, then, otherwise = part.operands
                known = self.by_options(test)
                pending += [(test, where), (then, where & ~known.no), (otherwise, where & ~known.yes)]
            else:
                pending += [(each, where) for each in part.operands]
                pending += [(each, where.in_some_row() | _for_rows(where)) for each in part.columns]

    def by_options(self, flag: Expr) -> Known:
        """As `is_true`, but only as far as the choices settle it."""
        return Known(*map(self._whatever_is_filled, self.is_true(flag)))

    def _whatever_is_filled(self, condition: Condition) -> Condition:
        for cell in condition.cells:
            variable = self.variable_at(cell)
            if variable is None or not variable.rules or not variable.rules.options:
                condition = condition.supposing(cell, EMPTY) & condition.supposing(cell, FILLED)
        return condition

    def variable_at(self, cell: Cell) -> Variable | None:
        table = self._calculation.tables.get(cell.table)
        return (table.columns if table else {} if cell.table else self._calculation.values).get(cell.key)

    def _is_here(self, variable: Variable) -> bool:
        return variable.tab == self._calculation.tab

    def _truth(self, flag: Expr) -> Known:
        if isinstance(flag, Constant):
            return _YES if flag.value == 1 else _NO if flag.value == 0 else _UNKNOWN
        if isinstance(flag, Variable) and flag.formula is not None and self._is_here(flag):
            applies = self.has_value(flag).yes
            return Known(*(side & applies for side in self.is_true(flag.formula)))
        if not isinstance(flag, Operation):
            return _UNKNOWN
        if flag.name == "given":
            return self.has_value(flag.operands[0])
        if flag.name in COMPARISONS:
            return self._comparison(flag)
        parts = [self.is_true(operand) for operand in flag.operands]
        if flag.name == "not":
            return parts[0].opposite
        if flag.name == "where":
            return _branch(*parts)
        return _all(*parts) if flag.name == "and" else _any(*parts) if flag.name == "or" else _UNKNOWN

    def _comparison(self, comparison: Operation) -> Known:
        left, right = comparison.operands
        if not isinstance(right, Constant):
            return _UNKNOWN
        if isinstance(right.value, str):
            return self.is_option(left, right.value)
        if right.value == 0 and comparison.name in ("=", ">"):
            is_zero = self._is_zero(left)
            if is_zero != _UNKNOWN:
                return is_zero if comparison.name == "=" else is_zero.opposite
        return _UNKNOWN

    def _is_zero(self, part: Expr) -> Known:
        """Nobody types a 0 where that is the default."""
        if isinstance(part, Search) and part.how == "count" and len(part.criteria) == 1:
            column, comparison, value = part.criteria[0]
            if column.sort == "flag" and isinstance(value, Constant) and value.value == 1:
                known = self.is_true(column)
                return Known(~(~known.no).in_some_row(), known.yes.in_some_row() & self._has_rows(column))
            if self.is_typed_here(column) and column.formula is None and comparison != "=":
                return Known(yes=~has_rows(cell_of(column).table, column.key))
        if isinstance(part, Variable) and self.is_typed_here(part) and isinstance(part.formula, Constant):
            return _exactly(has(cell_of(part), EMPTY)) if part.formula.value == 0 else _UNKNOWN
        return _UNKNOWN

    @staticmethod
    def _has_rows(column: Variable) -> Condition:
        return has_rows(column.table.name) if column.table and column.table.is_input else NEVER

    def _presence(self, part: Expr) -> Known:
        if isinstance(part, Constant):
            return _YES if has_value(part.value) else _NO
        if isinstance(part, Variable):
            return self._presence_of_variable(part)
        if isinstance(part, Operation) and part.name == "where":
            test, *sides = part.operands
            return _branch(self.is_true(test), *map(self.has_value, sides))
        if isinstance(part, Operation | Conversion):
            return _YES if part.sort == "flag" else _all(*map(self.has_value, part.operands))
        if isinstance(part, Search) and part.how == "lookup":
            return self._by_trial(part) or self._presence_of_lookup(part)
        if isinstance(part, Item) and not part.column.may_be_blank:
            return _YES
        return _UNKNOWN

    def _presence_of_variable(self, variable: Variable) -> Known:
        if not variable.may_be_blank:
            return _YES
        if self.is_typed_here(variable):
            return _any(_exactly(has(cell_of(variable), FILLED)), self.has_default(variable))
        return self.is_true(variable.when) if variable.when is not None and self._is_here(variable) else _UNKNOWN

    def _presence_of_lookup(self, lookup: Search) -> Known:
        """What is typed is taken to be in the catalogue."""
        found = _all(*(self.has_value(test.value) for test in lookup.criteria))
        return _any(found if lookup.criteria else _UNKNOWN, self.has_value(lookup.otherwise))

    def _by_trial(self, lookup: Search) -> Known | None:
        """A catalogue may have a figure for some options of a choice, and none for others."""
        choice = lookup.criteria[0].value if len(lookup.criteria) == 1 else None
        if not isinstance(choice, Variable) or not choice.rules or not choice.rules.options or lookup.searched.tab:
            return None
        if not self._is_here(choice) or lookup.column is None or row_tables(lookup.otherwise):
            return None
        names = Evaluation().of(lookup.criteria[0].column)
        listed = set(names[np.flatnonzero(has_value(lookup.column.stored))])
        options = (self.is_option(choice, option) for option in choice.rules.options if option in listed)
        return _any(*options, self.has_value(lookup.otherwise))


def _for_rows(condition: Condition) -> Condition:
    """A column that is read at other rows is used there, whatever this row has."""
    return ALWAYS if any(cell.table and not cell.whole for cell in condition.cells) else NEVER
