"""The bookkeeping behind a sheet or a table: entering variables, calculating them, and recording faults."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Literal

import numpy as np

from calcbook.core.arithmetic import has_value
from calcbook.core.dimensions import DefinitionError
from calcbook.core.errors import Abandoned, Place, Problem
from calcbook.core.evaluation import Evaluation, blank_column, value_of
from calcbook.core.expressions import Expr, Term, as_expr, common
from calcbook.core.foresight import cell_of
from calcbook.core.inputs import adopt_unit, fill, lacking_column
from calcbook.core.lookups import count_where, row_tables
from calcbook.core.project import Entry, TypedColumn, TypedTable
from calcbook.core.remarks import Remark, insist_on_placeholders, shown_values
from calcbook.core.results import Calculation
from calcbook.core.trail import Demand
from calcbook.core.units import Unit, unit_named
from calcbook.core.variables import Table, Value, Variable, ancestry, variables_in
from calcbook.messages import Message

if TYPE_CHECKING:
    from calcbook.core.run import Run

_REPORTED_ROWS = 200


class Ledger:
    def __init__(
        self, calculation: Calculation, run: Run, table: Table | None = None, typed: TypedTable | None = None
    ) -> None:
        self.calculation = calculation
        self.run = run
        self.table = table
        self.typed = typed or TypedTable()
        self._variables = calculation.values if table is None else table.columns
        self._promised: dict[str, Variable] = {}
        self._recursion: list[Variable] = []

    @property
    def single(self) -> Ledger:
        """The ledger of the sheet's single values."""
        return self if self.table is None else Ledger(self.calculation, self.run)

    def ask(self, variable: Variable, entries: list[Entry] | None = None) -> Variable:
        """`entries` stand in for what is typed under its key."""
        self._enter(variable)
        self.calculation.trail.append(variable)
        typed = self._typed(variable.key) if entries is None else TypedColumn(variable.key, entries=entries)
        if typed is not None and not self._adopt_unit(variable, typed):
            variable.stored = np.nan if self.table is None else blank_column(variable, self.table.size)
        elif typed is not None:
            fill(variable, typed.entries, self.run)
        elif self.table is None:
            fill(variable, [Entry(place=Place(variable.tab), unit_place=self.calculation.typed.kind_place)], self.run)
        else:
            self._fill_absent_column(variable, self.table)
        variable.refused |= any(source.refused for source in variable.sources())
        return variable

    def promise(self, variable: Variable) -> Variable:
        """A column that is referred to before it is defined. Nothing is calculated until it is."""
        variable.tab, variable.table = self.calculation.tab, self.table
        self._promised[variable.key] = variable
        return variable

    def calculate(self, variable: Variable) -> Variable:
        if (promised := self._promised.pop(variable.key, None)) is not None:
            common(variable.key, (promised, variable))
            vars(promised).update(vars(variable))
            variable = promised
            self._recursion.append(variable)
        elif self._promised:
            self._recursion.append(variable)
        self._enter(variable)
        if not variable.authored and (typed := self._typed(variable.key)):
            self._adopt_unit(variable, typed)
        if not self._recursion:
            variable.refused |= any(source.refused for source in variable.sources())
            variable.stored = Evaluation().from_formula(variable)
            self._insist_on_value(variable)
        elif not self._promised:
            self._calculate_recursion()
        return variable

    def working(self, key: str, formula: Term, unit: Unit, when: Expr | None = None) -> Variable:
        """A hidden step that the core needs, and that may come to no value."""
        expression = as_expr(formula)
        variable = Variable(key, "", key, unit, "step", expression.sort, formula=expression, when=when, hidden=True)
        self._enter(variable, listed=False)
        if self._promised:
            self._recursion.append(variable)
        else:
            variable.refused = any(source.refused for source in variable.sources())
            variable.stored = Evaluation().from_formula(variable)
        return variable

    def hold(self, variable: Variable, value: Value) -> Variable:
        items = [value] if self.table is None else value
        if self.table is not None and len(items) != self.table.size:
            raise DefinitionError(f"{variable.key!r} has {len(items)} values for {self.table.size} rows")
        is_numeric = isinstance(items, np.ndarray) and items.dtype.kind in "fiub"
        if not is_numeric and any(isinstance(item, str) for item in items):
            variable.sort = "text"
            column = np.array([item or "" for item in items], dtype=object)
        else:
            column = np.array(items, dtype=float)
            if np.isinf(column).any():
                raise DefinitionError(f"The solver gave an infinite {variable.key!r}")
        self._enter(variable)
        if typed := self._typed(variable.key):
            self._adopt_unit(variable, typed)
        variable.stored = column[0] if self.table is None else column
        return variable

    def remark(
        self,
        level: Literal["note", "warning", "refusal"],
        text: str,
        values: Mapping[str, object],
        condition: Expr | None,
    ) -> Remark:
        remark = Remark(level, text, values, condition)
        if condition is not None and self.table is not None and row_tables(condition):
            remark.rows = self.working(f"{level}.{len(self._variables)}", condition, unit_named(""))
            remark.condition = count_where(remark.rows) > 0
        elif row_tables(condition):
            raise DefinitionError(f"A remark on rows belongs to their table: {text!r}")
        self.calculation.parts.append(remark)
        return remark

    def require(self, condition: Expr, at: Variable, fault: str, remedy: str, values: Mapping[str, object]) -> None:
        insist_on_placeholders(remedy, values)
        remark = self.remark("refusal", fault, values, ~condition)
        self.calculation.trail.append(demand := Demand(cell_of(at), ~condition, {}))
        if any(variable.refused for variable in variables_in(condition)) or not remark.is_active:
            return
        if self.table is None and any(variable.refused for variable in ancestry(*variables_in(condition))):
            return
        for row in remark.concerned_rows[:_REPORTED_ROWS] or [0]:
            shown = shown_values(values, row)
            if self.table is not None:
                shown["rows"] = self.table.row_name(row)
            at_row = row if at.table is not None else 0
            demand.problems[at_row] = self._record(at, Message(fault, **shown), Message(remedy, **shown), at_row)

    def refuse(self, at: Variable | None, fault: Message, remedy: Message, row: int, key: str = "") -> None:
        """With `key`, the fault is in that column of the row, which need not have been asked for."""
        for message in (fault, remedy):
            if isinstance(message, Message):
                insist_on_placeholders(message.text, message.values)
        if self.calculation.is_past_a_stop:
            raise Abandoned  # Python has worked with cells that have no value, so this fault may only follow from that
        self._record(at, fault, remedy, row, key)

    def stop_if_refused(self) -> None:
        """After faults in single cells the sheet goes on, so that the requirements on other cells are tested too."""
        if self.run.trusted or self.calculation.has_faulty_design:
            self.abandon_if_refused()
        self.calculation.is_past_a_stop = self.calculation.tab in self.run.failed

    def abandon_if_refused(self) -> None:
        if self.calculation.tab in self.run.failed:
            raise Abandoned

    def _record(self, at: Variable | None, fault: Message, remedy: Message, row: int, key: str = "") -> Problem:
        place = self.calculation.typed.kind_place if at is None else at.place(row)
        if at is not None:
            at.refused = True
        if key and self.table is not None and key not in self._variables:
            at = self.run.outline_of(self.calculation.kind).variable(self.table.name, key)
            typed = self.calculation.typed.entry(self.table.name, key, row).place
            place = typed if typed.cell else place
        about = at.named if at is not None and at.role == "input" else None
        problem = Problem(place, fault, remedy, about)
        self.run.record(self.calculation.tab, problem)
        self.calculation.has_faulty_design = True
        return problem

    def _enter(self, variable: Variable, *, listed: bool = True) -> None:
        if variable.key in self._variables:
            raise DefinitionError(f"The key {variable.key!r} is used twice")
        if row_tables(variable.formula, variable.when) - {self.table}:
            raise DefinitionError(f"{variable.key!r} uses a column of another table: use total(), lookup() or at()")
        if variable.formula is not None:
            common(variable.key, (variable, variable.formula))
        variable.tab, variable.table = self.calculation.tab, self.table
        self._variables[variable.key], variable.neighbours = variable, self._variables
        if self.table is None and listed:
            self.calculation.parts.append(variable)
            typed = self.calculation.typed.rows.get(variable.key)
            variable.note = typed.note if typed else ""

    def _typed(self, key: str) -> TypedColumn | None:
        if self.table is not None:
            return self.typed.columns.get(key)
        row = self.calculation.typed.rows.get(key)
        if row is None:
            return None
        return TypedColumn(key, row.entry.unit_place or row.entry.place, row.entry.unit, [row.entry])

    def _adopt_unit(self, variable: Variable, typed: TypedColumn) -> bool:
        return adopt_unit(variable, typed.unit, typed.place, self.run)

    def _fill_absent_column(self, variable: Variable, table: Table) -> None:
        if table.size and variable.formula is None and not variable.may_be_blank:
            self.run.refuse(variable, lacking_column(variable, table, self.typed.place))
            variable.stored = blank_column(variable, table.size)
        else:
            fill(variable, [Entry(place=Place(variable.tab))] * table.size, self.run)

    def _calculate_recursion(self) -> None:
        group, self._recursion = tuple(self._recursion), []
        refused = any(source.refused for column in group for source in column.sources())
        for column, values in Evaluation().together(group).items():
            column.recursion, column.stored, column.refused = group, values, refused
        for column in group:
            if column.key.isidentifier():
                self._insist_on_value(column)

    def _insist_on_value(self, step: Variable) -> None:
        """Division by zero and the like never become a number, or a blank that could pass for one."""
        if step.refused or self.calculation.tab in self.run.failed:
            return
        applies = True if step.when is None else value_of(step.when) != 0
        present = has_value(step.stored) if step.sort != "text" else np.vectorize(_is_text, otypes=[bool])(step.stored)
        lacking = np.flatnonzero(np.atleast_1d(applies & ~present))
        if not len(lacking):
            return
        row = int(lacking[0])
        inputs = [source for source in reversed(ancestry(step)) if source.role == "input" and source.tab == step.tab]
        inputs = [source for source in inputs if not source.hidden]
        cells = [(source.key, source.place(row if source.table is step.table else 0)) for source in inputs]
        fault = Message("{name} cannot be calculated from these inputs.", name=step.named)
        named = next((place for _, place in cells if place.cell), self.calculation.typed.kind_place)
        place = step.place(row) if (step.table is not None or step.authored) and step.place(row).cell else named
        names = ", ".join(f"{key} ({at.seen_from(place.tab)})" if at.cell else key for key, at in cells[:12])
        self.run.refuse(step, Problem(place, fault, Message("Check the values and units of {names}.", names=names)))


def _is_text(value: object) -> bool:
    return isinstance(value, str)
