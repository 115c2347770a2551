"""Making inputs, steps and checks of the author's rows, each after those that it uses."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from calcbook.core import Rows, Sheet, Variable
from calcbook.core.arithmetic import has_value
from calcbook.core.errors import Problem
from calcbook.core.expressions import Conversion, Expr
from calcbook.core.functions import all_of, given
from calcbook.core.ledger import Ledger
from calcbook.core.lookups import Aggregate
from calcbook.core.project import Link
from calcbook.core.results import Part, Section
from calcbook.core.spreadsheet.source import Held
from calcbook.core.units import unit_named
from calcbook.core.variables import Rules, Table
from calcbook.messages import Message, Verbatim, listed
from calcbook.methods.own.own_formulas._checks import add_check
from calcbook.methods.own.own_formulas._formula import Formula
from calcbook.methods.own.own_formulas._lines import NAMING_COLUMNS, Line, is_label, lines_of
from calcbook.methods.own.own_formulas._slips import Slips

_DEEPEST = 20
"""Steps that wait for later ones. Beyond that, a reference is calculated and printed as text."""
_MOST_HEADLINES, _MOST_COMPARED = 6, 20


class Builder:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self._calculation, self._run = sheet, sheet.ledger.calculation, sheet.ledger.run
        typed = self._calculation.typed
        self._lines = {(line.table, line.key): line for line in lines_of(typed, sheet.project)}
        self._tables: dict[str, Rows] = {
            name: sheet.table(name, Verbatim(name.replace("_", " ").capitalize()), least_rows=0)
            for name in typed.tables
        }
        self._made: dict[Line, Variable] = {}
        self._under_way: list[Line] = []
        self._verdicts: dict[Line, list[Variable]] = {}
        self._slips = Slips(sheet)

    def build(self) -> None:
        lines = list(self._lines.values())
        for line in lines:
            self._mind_names(line)
            self._slips.mind_column(line)
        for line in sorted(lines, key=lambda line: (line.is_step, any(each.calculated for each in line.entries))):
            self._define(line)
        for line in lines:
            if line in self._verdicts and self._calculation.tab not in self._run.failed:
                add_check(
                    self._ledger(line), self._key_of_check(line), self._made[line], self._verdicts[line], line.outcomes
                )
        self._slips.mind_stray_checks()
        self._choose_headlines()
        self._restore_order()

    def _ledger(self, line: Line) -> Ledger:
        return (self._sheet if line.table is None else self._tables[line.table]).ledger

    def _key_of_check(self, line: Line) -> str:
        """Two tables may each have a column `ok`."""
        others, key = {each.key for each in self._verdicts if each is not line}, line.key
        while line.table is not None and key in others:
            key = f"{line.table}_{key}"
        return key

    def _mind_names(self, line: Line) -> None:
        if "." in line.key:
            fault = Message("The key “{key}” contains a full stop, so a link cannot refer to it.", key=line.key)
            self._run.record(self._calculation.tab, Problem(line.place, fault, Message("Use _ in its place.")))
        if is_label(line.unit):
            notice = Message(
                "Sheet “{tab}”: the unit “{unit}” is not known, so it is only printed, and never converted.",
                tab=self._calculation.tab,
                unit=line.unit.name,
            )
            self._calculation.notice_once(notice)
        if line.outcomes.is_yes_or_no:
            notice = Message(
                "Sheet “{tab}”: {key} gives yes or no, so it is not a check. A check gives TRUE or FALSE.",
                tab=self._calculation.tab,
                key=line.key,
            )
            self._calculation.notice_once(notice)

    def _define(self, line: Line | None) -> Variable | None:
        if line is None or line in self._made:
            return self._made.get(line) if line else None
        if line in self._under_way or len(self._under_way) > _DEEPEST:
            return None
        self._under_way.append(line)
        self._made[line] = self._step(line) if line.is_step else self._input(line)
        self._under_way.pop()
        return self._made[line]

    def _input(self, line: Line) -> Variable:
        for entry in line.entries:
            link = self._sheet.project.link_in(entry.value) if isinstance(entry.value, str) else entry.value
            if isinstance(link, Link) and self._sheet.project.sheet(link.tab) is self._calculation.typed:
                self._define(self._lines.get((link.table, link.key)))
        if line.table is not None and line.key in NAMING_COLUMNS and self._tables[line.table].table.label is None:
            return self._tables[line.table].ids(line.key, line.description, optional=True)
        symbol = line.symbol if line.sort == "number" else ""
        variable = Variable(
            line.key, symbol, line.description, line.unit, "input", line.sort, rules=Rules(optional=True)
        )
        self._ledger(line).ask(variable)
        if variable.unit.name != "%":
            # Its formulas take the number in the unit of its row, however it was typed.
            variable.unit = line.unit
        variable.unit_assumed = False
        return variable

    def _step(self, line: Line) -> Variable:
        ledger = self._ledger(line)
        formula = Formula(line, ledger, self._variable_of, self._symbol_of)
        expression = formula.expression()
        for part in formula.parts:
            ledger.ask(part.variable, part.entries)
        self._mind_odd_rows(line, formula)
        cells = dict.fromkeys([*_cells_in(expression), *formula.cells_in_parts()])
        blanks = [each for each in cells if not np.all(has_value(each.stored)) and not each.refused]
        inputs = [each for each in blanks if each.role == "input" and not each.hidden]
        is_check = expression.sort == "flag" or (expression.sort == "text" and line.outcomes.is_worded)
        if is_check:
            self._verdicts[line] = [each for each in inputs if each.table in (None, ledger.table)]
        else:
            self._require(inputs)
        step = Variable(line.key, line.symbol, line.description, line.unit, "step", expression.sort)
        step.formula = self._in_unit(expression, line) if expression.sort == "number" else expression
        if expression.sort != "number":
            step.symbol, step.unit = "", unit_named("")
            step.dimension, step.usual_unit = step.unit.dimension, step.unit
        step.when = all_of(*(given(each) for each in blanks if each.table in (None, ledger.table)))
        step.entries, step.method = line.entries, Message("Author's formula").text
        step.authored = {row: entry.formula for row, entry in enumerate(line.entries) if entry.formula is not None}
        ledger.calculate(step)
        if formula.parts:
            self._slips.mind_operands(line, is_check=is_check)
        step.entries = [
            replace(entry, value=formula.shown(step, row), problem=None) for row, entry in enumerate(line.entries)
        ]
        return step

    def _variable_of(self, held: Held) -> Variable | None:
        return self._define(self._lines.get((held.table, held.key)))

    def _symbol_of(self, held: Held) -> str:
        line = self._lines.get((held.table, held.key))
        return line.symbol if line else ""

    @staticmethod
    def _in_unit(number: Expr, line: Line) -> Expr:
        is_percent = all(entry.formula is not None and entry.formula.percent for entry in line.entries)
        if line.unit == unit_named("") or (is_percent and line.unit.dimension == number.dimension):
            return number
        return Conversion(number, line.unit, to_si=True)

    def _require(self, inputs: list[Variable]) -> None:
        """Excel would take an empty cell for 0 without a word."""
        for variable in inputs:
            fault = Message("{name} is empty.", name=variable.named)
            for row in np.flatnonzero(~np.atleast_1d(has_value(variable.stored)))[:20]:
                self._sheet.refuse(variable, fault, Message("Fill it in."), row=int(row))

    def _mind_odd_rows(self, line: Line, formula: Formula) -> None:
        """The first row may differ, as that of a running total does."""
        if line.table is None or not formula.odd_rows:
            return
        self._tables[line.table].table.worked_row = 1
        if cells := [line.entries[row].place.cell for row in formula.odd_rows if row]:
            text = Message("In the column {key}, these cells have another formula than the last row: {cells}.").text
            self._sheet.warn(None, text, key=line.key, cells=listed(cells))

    def _choose_headlines(self) -> None:
        """The main results are those that a check compares, and those that no other step uses."""
        steps = [each for each in self._made.values() if each.role == "step"]
        numbers = [each for each in steps if each.table is None and each.sort == "number"]
        verdicts = {self._made[line] for line in self._verdicts}
        used = {each for step in steps if step not in verdicts for each in step.sources()}
        checked = {each for step in verdicts for each in step.sources()}
        for step in [each for each in numbers if each in checked or each not in used][-_MOST_HEADLINES:]:
            step.headline = True
        for step in numbers[-_MOST_COMPARED:]:
            step.compared = True

    def _restore_order(self) -> None:
        """As typed. A table stands before the first single step that rests on it."""
        calculation, parts = self._calculation, list[Part]()
        waiting = [rows.table for rows in self._tables.values()]
        for key, row in calculation.typed.rows.items():
            variable = calculation.values[key]
            parts += [Section(Verbatim(row.heading))] if row.heading else []
            used = _tables_under(variable) if waiting else set()
            parts += [*(table for table in waiting if table in used), variable]
            waiting = [table for table in waiting if table not in used]
        ordered: list[Part] = [*parts, *waiting]
        placed = {id(part) for part in ordered}
        calculation.parts[:] = [*ordered, *(part for part in calculation.parts if id(part) not in placed)]
        _sort(calculation.values, list(calculation.typed.rows))
        for name, rows in self._tables.items():
            _sort(rows.table.columns, list(calculation.typed.tables[name].columns))


def _cells_in(expression: Expr) -> list[Variable]:
    """Those that must have a value. A total passes over empty cells, as in Excel."""
    direct = (part for part in expression.walk() if not isinstance(part, Aggregate))
    found = [each for part in direct for each in (*part.operands, *part.columns) if isinstance(each, Variable)]
    return list(dict.fromkeys([expression] if isinstance(expression, Variable) else found))


def _tables_under(variable: Variable) -> set[Table | None]:
    return {each.table for each in variable.sources()}


def _sort(variables: dict[str, Variable], keys: list[str]) -> None:
    ordered = {key: variables[key] for key in keys if key in variables} | variables
    variables.clear()
    variables.update(ordered)
