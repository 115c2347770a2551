"""A comparison of the author's as a design check, with its value and limit in their unit."""

from __future__ import annotations

from calcbook.core import checks
from calcbook.core.expressions import Constant, Conversion, Expr, Operation, alike
from calcbook.core.ledger import Ledger
from calcbook.core.units import Unit
from calcbook.core.variables import Variable, variables_in
from calcbook.messages import Message

_TURNED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


def add_check(ledger: Ledger, verdict: Variable, needs: list[Variable]) -> None:
    """`verdict` is the author's own cell, which decides the check in the live sheet too."""
    assert verdict.formula is not None
    condition, unit = _with_units(ledger, verdict.key, verdict.formula)
    checks.build(
        ledger, verdict.key, verdict.description, condition,
        when=None if needs else verdict.when, needs=needs, on_request=False, finished=None, unit=unit,
        ratio=unit is None or not (unit.offset or unit.quantity == "temperature"), verdict=verdict,
    )  # fmt: skip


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
        text = Message("The check {key} compares a number in {first} with one in {second}, as they stand.").text
        ledger.single.remark("warning", text, {"key": key, "first": units[0].label, "second": units[1].label}, None)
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
