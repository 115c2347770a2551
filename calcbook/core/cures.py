"""The value of an input that cures a failed check, and that makes no other check fail."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from calcbook.core.arithmetic import has_value
from calcbook.core.entries import check_bounds
from calcbook.core.errors import InputError, Unreadable
from calcbook.core.evaluation import Evaluation, value_of
from calcbook.core.lookups import Item
from calcbook.core.project import SI, Entry, Link, Project
from calcbook.core.remarks import Remark
from calcbook.core.results import Calculation, Results
from calcbook.core.variables import Rules, Variable, ancestry, variables_in
from calcbook.core.verdicts import Check, Cure

Rerun: TypeAlias = Callable[[Project, str], Calculation]

_FIRST_STEP, _GROWTH, _STEPS = 1 / 512, 2.0, 17
_HALVINGS = 14


def add_cures(results: Results, rerun: Rerun) -> None:
    for calculation in results.calculations.values():
        for check in calculation.checks:
            if not check.passed and check.is_finished:
                found = (_Search(results, calculation, check, each, rerun).cure() for each in check.curable_by)
                check.cures += [cure for cure in found if cure is not None]


class _Search:
    """A column is changed in the check's worst row, and a single value for all rows."""

    def __init__(
        self, results: Results, calculation: Calculation, check: Check, varied: Variable | Item, rerun: Rerun
    ) -> None:
        self._results, self._calculation, self._check = results, calculation, check
        variable = varied.column if isinstance(varied, Item) else varied
        self._variable, self._rerun = variable, rerun
        self._row = None if variable.table is None else check.worst_position
        if isinstance(varied, Item):
            self._row = varied.row
        self._now = float(variable.at_row(self._row or 0))

    def cure(self) -> Cure | None:
        if not has_value(self._now):
            return None
        for failing, passing in self._brackets():
            for _ in range(_HALVINGS):
                middle = (failing + passing) / 2
                failing, passing = (failing, middle) if self._passes(middle) else (middle, passing)
            value = self._rounded(passing)
            if self._passes(value) and self._is_harmless(value):
                return Cure(self._variable, value, self._row)
        return None

    def _brackets(self) -> Iterator[tuple[float, float]]:
        """On each side of the present value, the nearest pair of values between which the check comes to pass."""
        scale = abs(self._now) or float(self._variable.unit.factor)
        last = {1: self._now, -1: self._now}
        for count in range(_STEPS):
            for side in list(last):
                trial = self._now + side * scale * _FIRST_STEP * _GROWTH**count
                if not self._is_allowed(trial):
                    trial = last[side] / 2 if side < 0 else self._highest_allowed(last[side])
                if self._passes(trial):
                    yield last.pop(side), trial
                else:
                    last[side] = trial

    def _highest_allowed(self, reached: float) -> float:
        rules = self._variable.rules or Rules()
        return rules.at_most if rules.at_most is not None else (reached + (rules.below or reached)) / 2

    def _is_allowed(self, value: float) -> bool:
        try:
            rules = self._variable.rules or Rules()
            check_bounds(round(value) if rules.whole else value, self._variable, rules)
        except Unreadable:
            return False
        return True

    def _with(self, value: float) -> Evaluation:
        if self._row is None:
            return Evaluation({self._variable: np.float64(value)})
        column = np.array(self._variable.stored)
        column[self._row] = value
        return Evaluation({self._variable: column})

    def _passes(self, value: float) -> bool:
        if not self._is_allowed(value):
            return False
        if self._row is None or self._check.rows is None:
            return bool(self._with(value).of(self._check.outcome) == 1)
        return bool(self._with(value).of(self._check.rows, self._row) == 1)

    def _rounded(self, value: float) -> float:
        """Away from the present value, to three digits, or to more where the change itself would be lost."""
        unit, rules = self._variable.unit, self._variable.rules or Rules()
        shown, now = float(unit.from_si(value)), float(unit.from_si(self._now))
        digit = min(_place(shown) / 100, _place(shown - now) / 10)
        digit = 1.0 if rules.whole else max(digit, _place(shown) / 1e5)
        away = math.ceil if shown > now else math.floor
        return float(unit.to_si(round(away(round(shown / digit, 6)) * digit, 12)))

    def _is_harmless(self, value: float) -> bool:
        changed = self._with(value)
        for calculation in self._results.calculations.values():
            refusals = (each.condition for each in calculation.all_of(Remark) if each.level == "refusal")
            if any(condition is not None and changed.of(condition) == 1 for condition in refusals):
                return False
            if any(check.passed and changed.of(check.outcome) == 0 for check in calculation.all_of(Check)):
                return False
        others = [each for each in self._results.calculations.values() if _is_reached_by_formulas(each, changed)]
        is_live = all(_same(changed.of(read), value_of(read)) for read in dict.fromkeys(self._calculation.watched))
        return (is_live and not others) or self._holds_when_run_again(value, others)

    def _holds_when_run_again(self, value: float, others: list[Calculation]) -> bool:
        """A solver has read something that changes, so the live formulas alone prove nothing."""
        variable, row = self._variable, self._row
        target = Link(variable.tab, variable.key, variable.table.name if variable.table else None, row or 0)
        for calculation in [*(each for each in others if each is not self._calculation), self._calculation]:
            try:
                again = self._rerun(self._results.project.replacing(target, Entry(value, unit=SI)), calculation.tab)
            except (InputError, KeyError):
                return False
            after = {check.key: check for check in again.checks}
            if any(check.passed and not after.get(check.key, check).passed for check in calculation.checks):
                return False
        cured = after.get(self._check.key)
        return cured is not None and (
            cured.passed if row is None or cured.rows is None else cured.rows.stored[row] == 1
        )


def _is_reached_by_formulas(calculation: Calculation, changed: Evaluation) -> bool:
    """Whether its solver has read a value that changes by way of a formula of the user's."""
    authored = (each for each in ancestry(*variables_in(*calculation.watched)) if each.authored)
    return any(not _same(changed.of(each), each.stored) for each in authored)


def _place(number: float) -> float:
    return 10.0 ** math.floor(math.log10(abs(number))) if number else 1.0


def _same(first: object, second: object) -> bool:
    a, b = np.asarray(first), np.asarray(second)
    return bool(np.array_equal(a, b, equal_nan=a.dtype.kind == "f" and b.dtype.kind == "f"))
