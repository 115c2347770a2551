"""Inputs that come from the user's own formulas. They are calculated anew, like links."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from calcbook.core.dimensions import NUMBER
from calcbook.core.entries import with_value
from calcbook.core.errors import Abandoned
from calcbook.core.inputs import typed_value
from calcbook.core.project import Entry
from calcbook.core.spreadsheet.cells import Address, Content, Failure, UserFormula
from calcbook.core.spreadsheet.evaluator import Block
from calcbook.core.spreadsheet.formula_text import minds_blanks
from calcbook.core.spreadsheet.fresh import WhatIf, variable_in
from calcbook.core.spreadsheet.held_values import HeldValues
from calcbook.core.spreadsheet.recalculation import Key, Recalculation
from calcbook.core.spreadsheet.spelling import spelt
from calcbook.core.variables import Value, Variable
from calcbook.messages import Message

if TYPE_CHECKING:
    from calcbook.core.run import Run


class Authored:
    def __init__(self, run: Run) -> None:
        self._run = run
        self.values = HeldValues(run.project, self._variable_at, run.outline_of)
        self.cells = Recalculation(run.project.source, self.values)
        self._unbound: dict[Variable, set[Key]] = {}
        self._first_slips: dict[Key, UserFormula] = {}

    def fresh(self, entry: Entry, variable: Variable) -> Entry:
        """The entry with the value that its formula gives now. Raises `Unreadable`, `Abandoned` and `NotYet`."""
        assert entry.formula is not None
        fresh = self.cells.of(entry.formula)
        assert not isinstance(fresh.value, Block)
        calculation = self._run.started(variable.tab)
        calculation.linked_tabs.update(dict.fromkeys(sorted(tab for tab, _, _ in fresh.keys)))
        for doubt in fresh.doubts:
            calculation.notice_once(doubt)
        if isinstance(fresh.value, float) and not variable.hidden:
            self._mind_slips(entry.formula, fresh.value, variable)
        if variable.authored and not variable.formula_text:
            variable.formula_text = spelt(entry.formula, self._run.project.source)
        self._unbound.setdefault(variable, set()).update(fresh.keys)
        cell = self._run.project.source.cell(entry.formula.at)
        is_as_stored = not fresh.has_moved and (fresh.value, entry.formula.text) == (cell.value, cell.formula)
        if is_as_stored and (entry.problem is not None or not isinstance(fresh.value, Failure)):
            return entry
        return with_value(entry, fresh.value)

    def _mind_slips(self, formula: UserFormula, value: float, variable: Variable) -> None:
        """One notice serves a whole column."""
        cells = {part: self.cells.of(part).value for part in self.cells.parts_of(formula) if isinstance(part, Address)}
        notice = _on_empty_cell(formula, cells) or self._on_other_unit(formula, value, variable, cells)
        if notice is not None and self._first_slips.setdefault(key_of(variable), formula) == formula:
            self._run.started(variable.tab).notice_once(notice)

    def _on_other_unit(
        self, formula: UserFormula, value: float, variable: Variable, cells: Mapping[Address, object]
    ) -> Message | None:
        """A formula that gives about the number that it reads, in another unit, has most likely not converted it."""
        for cell, number in cells.items():
            held = self._run.project.source.held(cell)
            if held is None or held.part != "value" or not isinstance(number, float) or not number:
                continue
            source = variable_in(self._run.calculated(held.tab), (held.tab, held.table, held.key))
            if source is None or source.dimension != variable.dimension or variable.dimension == NUMBER:
                continue
            if _is_about_one(value / number) and not _is_about_one(source.unit.factor / variable.unit.factor):
                return Message(
                    "{place}: the formula reads {cell} in {given}, and gives about the same number in {taken}. "
                    "A formula converts no unit.",
                    place=formula.at.place, cell=str(cell), given=source.unit, taken=variable.unit,
                )  # fmt: skip
        return None

    def bind(self) -> None:
        """Tell each input the variables under its formulas, which need not have existed when it was filled."""
        while self._unbound:
            variable, keys = self._unbound.popitem()
            found = {
                key: source for key in sorted(keys, key=str) if (source := self._finished_variable(key)) is not None
            }
            if variable.what_if is not None:
                found |= {key_of(source): source for source in variable.what_if.sources}
            if variable.authored and variable.role == "input":
                to_si = partial(_in_si, variable, self._run.project.decimal_mark)
                variable.what_if = WhatIf(
                    self._run.project, variable, found | {key_of(variable): variable}, to_si, self._run.outline_of
                )

    def sources_so_far(self, variable: Variable) -> list[Variable]:
        """The variables under an input's formulas that exist by now, bound or not."""
        found = (variable_in(self._run.calculated(key[0]), key) for key in self._unbound.get(variable, ()))
        return [*(each for each in found if each is not None), *(variable.what_if.sources if variable.what_if else ())]

    @property
    def is_bound(self) -> bool:
        return not self._unbound

    def _finished_variable(self, key: Key) -> Variable | None:
        try:
            return variable_in(self._run.started(key[0]), key)
        except Abandoned:
            return None

    def _variable_at(self, key: Key) -> Variable | None:
        variable = variable_in(self._run.started(key[0]), key)
        if variable is not None and variable.refused:
            raise Abandoned
        if variable is None or variable.stored is None:
            if not self.values.may_be_calculated(key):
                return None
            self._run.wait_for(key[0])
        return variable


def _on_empty_cell(formula: UserFormula, cells: Mapping[Address, object]) -> Message | None:
    empty = next((cell for cell, value in cells.items() if value is None), None)
    if empty is None or minds_blanks(formula.text):
        return None
    return Message("{place}: the formula treats the empty cell {cell} as 0.", place=formula.at.place, cell=str(empty))


def _is_about_one(ratio: float) -> bool:
    return 0.6 < ratio < 1 / 0.6


def key_of(variable: Variable) -> Key:
    return variable.tab, variable.table.name if variable.table else None, variable.key


def _in_si(variable: Variable, decimal_mark: str | None, row: int, value: Content) -> Value:
    entry = with_value(variable.entries[row], value)
    if entry.value is None:
        return variable.at_row(row) if row in variable.defaulted else "" if variable.sort == "text" else np.nan
    number = typed_value(variable, entry, decimal_mark)
    return number if variable.sort == "text" else np.float64(number)
