"""The functions that a formula may use. All exist in Excel 2007. Angles are in radians."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from functools import reduce

from calcbook.core.dimensions import NUMBER, DefinitionError
from calcbook.core.expressions import UNDEFINED, Conversion, Expr, Operation, Term, alike, as_expr, common, of_numbers
from calcbook.core.units import unit_named
from calcbook.core.variables import Variable


def sqrt(x: Term) -> Expr:
    operand = as_expr(x)
    return Operation("sqrt", (operand,), operand.dimension**0.5)


def exp(x: Term) -> Expr:
    return of_numbers("exp", x)


def ln(x: Term) -> Expr:
    return of_numbers("ln", x)


def log10(x: Term) -> Expr:
    return of_numbers("log10", x)


def sin(x: Term) -> Expr:
    return of_numbers("sin", x)


def cos(x: Term) -> Expr:
    return of_numbers("cos", x)


def tan(x: Term) -> Expr:
    return of_numbers("tan", x)


def asin(x: Term) -> Expr:
    return of_numbers("asin", x)


def acos(x: Term) -> Expr:
    return of_numbers("acos", x)


def atan(x: Term) -> Expr:
    return of_numbers("atan", x)


def tanh(x: Term) -> Expr:
    return of_numbers("tanh", x)


def ceil(x: Term) -> Expr:
    """The next whole number. Noise in the tenth decimal does not count: 3.0000000001 gives 3."""
    return of_numbers("ceil", x)


def floor(x: Term) -> Expr:
    return of_numbers("floor", x)


def minimum(*terms: Term) -> Expr:
    return alike("min", *terms)


def maximum(*terms: Term) -> Expr:
    return alike("max", *terms)


def clamp(x: Term, low: Term, high: Term) -> Expr:
    return minimum(maximum(x, low), high)


def where(condition: Expr, then: Term, otherwise: Term) -> Expr:
    """A live branch. The report shows the side that was taken, and why."""
    if condition.sort != "flag":
        raise DefinitionError("where() needs a condition")
    sides = (as_expr(then), as_expr(otherwise))
    return Operation("where", (condition, *sides), *common("where", sides))


def select(choice: Variable, formulas: Mapping[str, Term], otherwise: Term | None = None) -> Expr:
    """A live branch on a choice. Without `otherwise`, every option needs its formula."""
    options = set(choice.rules.options) if choice.rules and choice.rules.options else set(formulas)
    if set(formulas) - options or (otherwise is None and options - set(formulas)):
        raise DefinitionError(f"select() on {choice.key!r} does not match its options {sorted(options)}")
    result = UNDEFINED if otherwise is None else as_expr(otherwise)
    for option, formula in reversed(list(formulas.items())):
        result = where(choice.equals(option), formula, result)
    return result


def given(value: Variable) -> Expr:
    """Whether an optional input is filled in, or a step with `when` applies."""
    return Operation("given", (value,), NUMBER, "flag")


def one_given(first: Variable, *others: Variable) -> Expr:
    """Whether exactly one of these optional inputs is filled in."""
    if not others:
        return given(first)
    return where(given(first), ~reduce(operator.or_, map(given, others)), one_given(*others))


def all_of(*conditions: Expr | None) -> Expr | None:
    """Those conditions that are there, joined by "and"."""
    present = [condition for condition in conditions if condition is not None]
    return reduce(operator.and_, present) if present else None


def any_of(*conditions: Expr | None) -> Expr | None:
    present = [condition for condition in conditions if condition is not None]
    return reduce(operator.or_, present) if present else None


def with_unit(number: Term, unit: str) -> Expr:
    """The result of an empirical formula, which comes out as a bare number in `unit`."""
    operand = as_expr(number)
    if operand.dimension != NUMBER:
        raise DefinitionError(f"with_unit() needs a bare number, not {operand.dimension}")
    return Conversion(operand, unit_named(unit), to_si=True)
