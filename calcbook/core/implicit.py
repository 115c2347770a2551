"""Implicit equations as a fixed number of live steps: no macros, and no circular references."""

from __future__ import annotations

from collections.abc import Callable

from calcbook.core.dimensions import NUMBER
from calcbook.core.expressions import UNDEFINED, Expr, Operation, Term, as_expr
from calcbook.core.functions import where
from calcbook.core.ledger import Ledger
from calcbook.core.units import unit_named
from calcbook.core.variables import Root, Variable

_SETTLED = 1e-7
_HALVINGS = 50
_OUTLINE_HALVINGS = 14
"""An outline wants only keys and formulas, and a rough root serves for those."""

Equation = Callable[[Expr], tuple[Expr, Term]]


def fixed_point(
    ledger: Ledger, key: str, unit: str, improve: Callable[[Expr], Expr], start: Term, passes: int, when: Expr | None
) -> Expr:
    si = unit_named(unit).si
    previous = latest = ledger.working(f"{key}.0", start, si, when)
    for number in range(1, passes + 1):
        previous, latest = latest, ledger.working(f"{key}.{number}", improve(latest), si, when)
    return where(abs(latest - previous) <= _SETTLED * abs(latest), latest, UNDEFINED)


def bisection(
    ledger: Ledger, key: str, unit: str, equation: Equation, between: tuple[Term, Term], when: Expr | None
) -> Expr:
    def side(x: Expr) -> Expr:
        left, right = equation(x)
        return Operation("sign", (left - right,), NUMBER)

    si = unit_named(unit).si
    low = ledger.working(f"{key}.low", between[0], si, when)
    high = ledger.working(f"{key}.high", between[1], si, when)
    below = ledger.working(f"{key}.below", side(low) <= 0, unit_named(""), when)
    above = ledger.working(f"{key}.above", side(high) >= 0, unit_named(""), when)
    guess = ledger.working(f"{key}.0", (low + high) / 2, si, when)
    for number in range(1, _OUTLINE_HALVINGS if ledger.run.outlining else _HALVINGS):
        guess = ledger.working(f"{key}.{number}", guess - side(guess) * (high - low) / 2 ** (number + 1), si, when)
    return where(below & above, guess, UNDEFINED)


def equation_at(root: Variable, equation: Equation, shown: bool) -> Root:
    left, right = equation(root)
    return Root(left, as_expr(right), shown)
