"""A comparison of the author's as a design check, with its value and limit in their unit."""

from __future__ import annotations

import operator
from dataclasses import replace
from functools import reduce

from calcbook.core import checks
from calcbook.core.expressions import Constant, Conversion, Expr, Operation, alike
from calcbook.core.functions import all_of, given
from calcbook.core.ledger import Ledger
from calcbook.core.units import Unit, unit_named
from calcbook.core.variables import Variable, variables_in
from calcbook.core.verdicts import Gap
from calcbook.messages import Message, Verbatim
from calcbook.methods.own.own_formulas._verdicts import Outcomes

_TURNED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}


def add_check(ledger: Ledger, key: str, step: Variable, needs: list[Variable], outcomes: Outcomes) -> None:
    """`step` is the author's own cell, which decides the check in the live sheet too."""
    assert step.formula is not None
    verdict, condition = (step, step.formula) if step.sort == "flag" else _of_words(ledger, step, outcomes)
    condition, unit = _with_units(ledger, key, condition)
    description = step.description if key == step.key else Verbatim(key.replace("_", " ").capitalize())
    check = checks.build(
        ledger, key, description, condition,
        when=None if needs else verdict.when, needs=needs, on_request=False, finished=None, unit=unit,
        ratio=unit is None or not (unit.offset or unit.quantity == "temperature"), verdict=verdict,
    )  # fmt: skip
    check.gaps[:] = map(_without_parts, check.gaps)


def _without_parts(gap: Gap) -> Gap:
    """A part of a formula is nothing that the author could fill in."""
    needs = tuple(each for each in gap.needs if isinstance(each, str) or not each.hidden)
    return replace(gap, needs=needs, reason=gap.reason if needs else Message("Its formula gives no verdict."))


def _of_words(ledger: Ledger, step: Variable, outcomes: Outcomes) -> tuple[Variable, Expr]:
    """The truth of a word such as OK, and the condition behind it."""

    def is_among(words: list[str]) -> Expr:
        return reduce(operator.or_, (step.equals(word) for word in words))

    holds = is_among(outcomes.passing) if outcomes.passing else ~is_among(outcomes.failing)
    excused = [word for word in outcomes.neutral if word]
    when = all_of(given(step), ~is_among(excused) if excused else None)
    verdict = ledger.working(f"{step.key}.holds", holds, unit_named(""), when)
    choice = step.formula
    if isinstance(choice, Operation) and choice.name == "where":
        condition, *sides = choice.operands
        words = [side.value for side in sides if isinstance(side, Constant) and side.value not in outcomes.neutral]
        passes = [outcomes.passes(str(word)) for word in words]
        if passes == [True, False]:
            return verdict, condition
        if passes == [False, True] and isinstance(condition, Operation) and condition.name in _OPPOSITE:
            return verdict, alike(_OPPOSITE[condition.name], *condition.operands)
    return verdict, holds


def _with_units(ledger: Ledger, key: str, condition: Expr) -> tuple[Expr, Unit | None]:
    """The calculated value goes to the left, and the other side is taken in its unit, as Excel takes it."""
    if not (isinstance(condition, Operation) and condition.name in _TURNED):
        return condition, None
    sign, (value, limit) = condition.name, condition.operands
    if _weight(limit) > _weight(value):
        sign, value, limit = _TURNED[sign], limit, value
    units = [side.unit for side in (value, limit) if isinstance(side, Conversion) and not side.to_si]
    if not units:
        return alike(sign, value, limit), None
    if units[0] != units[-1] and all(unit.name for unit in units):
        text = Message(
            "The check {key} compares a number in {first} with one in {second}, without converting units."
        ).text
        ledger.single.remark("warning", text, {"key": key, "first": units[0], "second": units[1]}, None)
    return alike(sign, _in(value, units[0]), _in(limit, units[0])), units[0]


def _weight(side: Expr) -> int:
    """How likely it is the value rather than the limit."""
    return max((2 if each.role == "step" else 1 for each in variables_in(side)), default=0)


def _in(side: Expr, unit: Unit) -> Expr:
    if isinstance(side, Conversion) and not side.to_si and side.unit == unit:
        return side.operands[0]
    if isinstance(side, Constant) and not side.symbol:
        return Constant(unit.to_si(side.value), unit)
    return Conversion(side, unit, to_si=True)
