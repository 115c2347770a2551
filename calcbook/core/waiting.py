"""Inputs that rest on a value which comes later in a calculation that is already under way.

Two sheets may each take something from the other, and an input may rest on a result of its own sheet. Such an input
starts from a guess. Once the value that it waits for is there, the project is calculated again. Unless the cells truly
run in a circle, each pass settles at least one more input, and the last guess is exact.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from calcbook.core.authored import key_of
from calcbook.core.circles import circle_through
from calcbook.core.entries import check_bounds
from calcbook.core.errors import Abandoned, Problem, Unreadable
from calcbook.core.inputs import typed_value
from calcbook.core.project import Link
from calcbook.core.spreadsheet.recalculation import Key
from calcbook.core.variables import Rules, Value, Variable
from calcbook.messages import Message

if TYPE_CHECKING:
    from calcbook.core.run import Run

MOST_PASSES = 100
_FIRST_GUESSES = 3


@dataclass
class _Wait:
    variable: Variable
    row: int
    used: Value
    read: Callable[[], Value]
    circle: Unreadable
    """What to say if the value never comes."""

    @property
    def slot(self) -> tuple[Key, int]:
        return key_of(self.variable), self.row

    def problem(self, error: Unreadable) -> Problem:
        return error.at(self.variable.place(self.row))


class Waiting:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._waits: list[_Wait] = []
        self._found: dict[tuple[Key, int], Value] = {}
        self._passes = self._attempts = 0
        self._lasting: dict[str, Problem] | None = None
        self.tabs: set[str] = set()
        """Those that were calculated from a guess in the last pass."""

    def guess(self, variable: Variable, row: int, read: Callable[[], Value], circle: Unreadable) -> Value:
        """`read` gives the true value, once every calculation is over."""
        slot = key_of(variable), row
        used = self._found[slot] if slot in self._found else self._first_guess(variable, row)
        self._waits.append(_Wait(variable, row, used, read, circle))
        return used

    def needs_another_pass(self) -> bool:
        """If not, either every guess was right, or the run has a problem that says why."""
        changed, refused, missing = self._read_all()
        waits, self._waits = self._waits, []
        self.tabs = {wait.variable.tab for wait in waits}
        if not waits:
            return False
        self._passes += 1
        if circle := circle_through([(wait.variable, wait.row) for wait in waits], self._run):
            return self._give_up([circle])
        if changed and self._passes >= MOST_PASSES:
            fault = Message("The inputs that depend on results have not settled in {limit} passes.", limit=MOST_PASSES)
            remedy = Message("Type a number in place of one of these formulas.")
            return self._give_up([changed[0].problem(Unreadable(fault, remedy))])
        if changed:
            return True
        if missing:
            return self._guess_otherwise(missing[0])
        return self._give_up(refused) if refused else False

    def _read_all(self) -> tuple[list[_Wait], list[Problem], list[_Wait]]:
        changed, refused, missing = [], [], []
        for wait in self._waits:  # Reading one may start a calculation that adds others.
            try:
                value = self._found[wait.slot] = wait.read()
                if not _is_same(value, wait.used):
                    changed.append(wait)
            except Unreadable as error:
                refused.append(wait.problem(error))
            except Abandoned:
                missing.append(wait)
            self._run.bind()
        return changed, refused, missing

    def _guess_otherwise(self, wait: _Wait) -> bool:
        """A calculation was refused, perhaps only for the guess. A fault that comes with every guess is a true one."""
        now = {str(problem): problem for problem in self._run.problems}
        self._lasting = now if self._lasting is None else {text: now[text] for text in now if text in self._lasting}
        self._attempts += 1
        if self._attempts < _FIRST_GUESSES:
            return True
        self._run.problems[:] = self._lasting.values() or [wait.problem(wait.circle)]
        return False

    def _give_up(self, problems: list[Problem]) -> bool:
        """Faults of the sheets that were calculated from a guess may be the guess's own."""
        tab_of = self._run.project.calculation_tab
        kept = [problem for problem in self._run.problems if tab_of(problem.place.tab) not in self.tabs]
        self._run.problems[:] = [*kept, *problems]
        self._run.failed |= self.tabs
        return False

    def _first_guess(self, variable: Variable, row: int) -> Value:
        """The cell's stored value, then that of a specimen, then any that the input accepts."""
        rules, entry = variable.rules or Rules(), variable.entries[row]
        specimen = self._specimen_of(variable)
        guesses = [] if specimen is None or not len(specimen.entries) else [specimen.at_row(0)]
        if not isinstance(entry.value, Link | None):
            with suppress(Unreadable):
                guesses.insert(0, typed_value(variable, replace(entry, formula=None), self._run.project.decimal_mark))
        if variable.sort == "text":
            guesses = [guess for guess in (*guesses, *rules.options) if not rules.options or guess in rules.options]
        else:
            one = variable.unit.to_si(1.0)
            others = (*(rules.usual or ()), one, 100 * one, rules.at_least, rules.at_most, one / 100)
            guesses = [guess for guess in (*guesses, *others) if _is_allowed(guess, variable, rules)]
        return guesses[min(self._attempts, len(guesses) - 1)] if guesses else "?" if variable.sort == "text" else 1.0

    def _specimen_of(self, variable: Variable) -> Variable | None:
        outline = self._run.outline_of(self._run.started(variable.tab).kind)
        if variable.table is None:
            return outline.values.get(variable.key)
        table = outline.tables.get(variable.table.name)
        return table.columns.get(variable.key) if table else None


def _is_allowed(value: Value, variable: Variable, rules: Rules) -> bool:
    if not isinstance(value, float) or math.isnan(value):
        return False
    try:
        check_bounds(value, variable, rules)
    except Unreadable:
        return False
    return True


def _is_same(first: Value, second: Value) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-12)
    return bool(first == second)
