"""The mistakes that people make in the shape of a formula. They are known by its operations, never by the kind.

A change is `LIKELY` if it only leaves out or confuses what the right formula shows, in a way that is often seen. One
that adds something, or leaves out a quantity with a unit, is `POSSIBLE`. The rest are `REMOTE`.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from calcbook.audit.slips import LIKELY, POSSIBLE, REMOTE, confused_units, other_units
from calcbook.audit.trees import (
    ONE,
    Change,
    built,
    divided,
    factors_of,
    leaves_of,
    name_of,
    parts_of,
    printed_formula,
    product,
    substituted,
    with_part,
    without,
)
from calcbook.core.dimensions import NUMBER
from calcbook.core.expressions import PI, Constant, Conversion, Expr, quantity
from calcbook.core.lookups import Aggregate, Item, table_of
from calcbook.core.variables import Variable
from calcbook.messages import Message

_GRAVITY = quantity(9.81, "m/s2", "g")
_SUMS, _PRODUCTS, _ANGLES = ("+", "-"), ("*", "/"), ("sin", "cos", "tan")
_CONFUSED = {
    "ln": ("log10",), "log10": ("ln",), "sin": ("cos", "tan"), "cos": ("sin", "tan"), "tan": ("sin", "cos", "atan"),
    "asin": ("acos", "sin"), "acos": ("asin", "cos"), "atan": ("tan",), "tanh": ("tan",), "min": ("max",),
    "max": ("min",), "ceil": ("floor",), "floor": ("ceil",),
}  # fmt: skip
_USUAL_POWERS = (0.25, 1 / 3, 0.5, 2 / 3, 0.75, 1.25, 1.5, 2, 2.5, 3, 4, 5)
_SHORT_COLUMN = 20
_BRACKET = Message("A bracket may be missing or misplaced.")
_POWER = Message("A power may be wrong.")
_LOST_POWER = Message("A power may have been left out.")
_SIGN = Message("A sign may be wrong.")
_TERM = Message("A term may have been left out.")
_EXTRA = Message("There may be a factor too many.")


def changes_of(tree: Expr) -> Iterator[Change]:
    yield from _within(tree, "")
    yield from _extra_factors(tree)
    yield Change(built("sqrt", tree), Message("There may be a square root too many."), REMOTE)
    yield Change(built("^", tree, 2), _POWER, POSSIBLE if "sqrt" in map(name_of, tree.walk()) else REMOTE)


def _within(node: Expr, parent: str) -> Iterator[Change]:
    name = name_of(node)
    if name in _PRODUCTS and parent not in _PRODUCTS:
        yield from _of_product(node)
    yield from _of_node(node, parent)
    for position, part in enumerate(parts_of(node)):
        # An exponent is changed as a power, and not as any other number.
        for change in () if name == "^" and position and isinstance(part, Constant) else _within(part, name):
            yield replace(change, tree=with_part(node, position, change.tree))


def _of_node(node: Expr, parent: str) -> Iterator[Change]:
    name = name_of(node)
    if isinstance(node, Constant):
        yield from _of_constant(node, parent)
    elif isinstance(node, Conversion):
        for unit in other_units(node.unit):
            why = Message(
                "An empirical formula may have been used with {taken} for {meant}.", taken=unit, meant=node.unit
            )
            yield Change(
                Conversion(node.operands[0], unit, to_si=node.to_si),
                why,
                POSSIBLE if unit in confused_units(node.unit) else REMOTE,
            )
    elif isinstance(node, Aggregate):
        yield from _of_aggregate(node)
    elif not parts_of(node):
        if parent != "^":
            yield Change(built("^", node, 2), _POWER, POSSIBLE if parent in _PRODUCTS else REMOTE)
    elif name in _SUMS:
        yield from _of_sum(node)
    elif name in _PRODUCTS:
        yield from _of_pair(node)
    elif name in ("^", "sqrt"):
        yield from _of_power(node)
    else:
        yield from _of_function(node)


def _extra_factors(tree: Expr) -> Iterator[Change]:
    for factor in (Constant(2), Constant(4), PI, _GRAVITY):
        for each in (product(factor, tree), divided(tree, factor)):
            yield Change(each, _EXTRA, POSSIBLE, is_added=True)
    for number in (60, 100, 1000, 3600):
        why = Message("A conversion of units may be missing, or made once too often.")
        yield from (Change(built(sign, tree, number), why, POSSIBLE, echoes_slip=True) for sign in _PRODUCTS)


def _of_constant(constant: Constant, parent: str) -> Iterator[Change]:
    if constant.symbol or constant.unit is not None or isinstance(constant.value, str):
        return
    for number in (constant.value * 2, constant.value / 2):
        if number != 1 or parent not in _PRODUCTS:
            rank = LIKELY if constant.value in (2, 4, 8) and number < constant.value else POSSIBLE
            yield Change(Constant(number), Message("A constant may have been doubled or halved."), rank)


def _of_aggregate(node: Aggregate) -> Iterator[Change]:
    why = Message("The wrong one of a column's sum, maximum and minimum may have been taken.")
    for how in ("max", "min"):
        yield Change(Aggregate(how, node.column), why, POSSIBLE if node.how == "sum" else LIKELY)
    table = table_of(node.column)
    ends = {0, table.size - 1}
    for row in range(table.size) if node.how == "sum" and table.size > 1 else ():
        if row in ends or table.size <= _SHORT_COLUMN:
            why = Message("The sum may leave out row {row}.", row=table.row_name(row))
            yield Change(built("-", node, Item(node.column, row)), why, LIKELY if row in ends else POSSIBLE)


def _of_product(node: Expr) -> Iterator[Change]:
    factors = [(factor, is_above) for factor, is_above in factors_of(node) if not _is_one(factor)]
    for factor, is_above in factors:
        is_gravity = isinstance(factor, Variable) and factor.key == "gravity"
        is_easily_lost = is_gravity or _is_constant(factor) or factor.dimension == NUMBER
        rest, why = without(node, {factor}), Message("A factor may have been left out.")
        yield Change(rest, why, LIKELY if is_easily_lost else POSSIBLE)
        moved = built("/", rest, factor) if is_above else product(rest, factor)
        yield Change(moved, Message("Multiplying and dividing may have been confused."), POSSIBLE)
    constants = [factor for factor, _ in factors if _is_constant(factor)]
    if len(constants) > 1:
        yield Change(without(node, constants), Message("The constant factors may have been left out."), POSSIBLE)
    for position, (factor, is_above) in enumerate(factors):
        if is_above and name_of(factor) in _SUMS:
            # Typed along one line, what stands before the bracket goes to its first term, and the rest to its last.
            before, after = ({each for each, _ in side} for side in (factors[:position], factors[position + 1 :]))
            first, last = factor.operands
            left = substituted(without(node, after), {factor: first})
            yield Change(
                built(name_of(factor), left, substituted(without(node, before), {factor: last})), _BRACKET, LIKELY
            )


def _of_pair(node: Expr) -> Iterator[Change]:
    """Two factors, or a fraction."""
    name, (left, right) = name_of(node), node.operands
    if name_of(right) in ("^", "sqrt") and not _is_one(left):
        yield Change(with_part(right, 0, built(name, left, right.operands[0])), _BRACKET, POSSIBLE)
    if name == "*":
        return
    inverted = right if _is_one(left) else built("/", right, left)
    yield Change(inverted, Message("A ratio may have been inverted."), LIKELY if node.dimension == NUMBER else POSSIBLE)
    if name_of(right) in _SUMS:
        yield Change(built(name_of(right), built("/", left, right.operands[0]), right.operands[1]), _BRACKET, LIKELY)
    if name_of(right) == "*":
        first = next(factors_of(right))[0]
        yield Change(product(built("/", left, first), without(right, {first})), _BRACKET, LIKELY)
    is_log_of_ratio = name_of(right) == "ln" and name_of(right.operands[0]) == "/"
    if name_of(left) == "-" and is_log_of_ratio and set(leaves_of(left)) == set(leaves_of(right)):
        yield from _of_log_mean(node, *left.operands)


def _of_log_mean(mean: Expr, one: Expr, other: Expr) -> Iterator[Change]:
    why = Message("The arithmetic mean may have been taken for the logarithmic mean.")
    yield Change(built("/", built("+", one, other), 2), why, LIKELY)
    why = Message("The geometric mean may have been taken for the logarithmic mean.")
    yield Change(built("sqrt", built("*", one, other)), why, POSSIBLE)
    for end in (one, other):
        yield Change(end, Message("One end may have been taken for the mean."), POSSIBLE)
    ends = [_written_out(one), _written_out(other)]
    if all(name_of(end) == "-" for end in ends):
        (hot, cold), (other_hot, other_cold) = (end.operands for end in ends)
        crossed = {one: built("-", hot, other_cold), other: built("-", other_hot, cold)}
        why = Message("The ends may have been paired for the wrong direction of flow, parallel or counter.")
        yield Change(substituted(mean, crossed), why, LIKELY)


def _of_sum(node: Expr) -> Iterator[Change]:
    name, (left, right) = name_of(node), node.operands
    yield Change(left, _TERM, LIKELY)
    yield Change(right if name == "+" else built("negative", right), _TERM, LIKELY if name == "+" else POSSIBLE)
    yield Change(built("-" if name == "+" else "+", left, right), _SIGN, LIKELY)
    if name == "-":
        yield Change(
            built("-", right, left), Message("A difference may have been taken the wrong way round."), POSSIBLE
        )
        yield Change(right, _TERM, POSSIBLE)
        if name_of(left) == "/" and _is_one(right):
            why = Message("The difference may have been divided by the wrong one of the two values.")
            yield Change(built("-", right, built("/", *reversed(left.operands))), why, POSSIBLE)
    for position, term in enumerate(node.operands):
        if not _is_constant(term) and name_of(term) not in _SUMS:
            yield Change(
                with_part(node, position, built("*", 2, term)), Message("A term may have been doubled."), POSSIBLE
            )
            yield Change(
                with_part(node, position, built("/", term, 2)), Message("A term may have been halved."), POSSIBLE
            )


def _of_power(node: Expr) -> Iterator[Change]:
    base, exponent = node.operands[0], node.operands[1] if name_of(node) == "^" else Constant(0.5)
    power = exponent.value if isinstance(exponent, Constant) and not isinstance(exponent.value, str) else math.nan
    if power == 0.5:
        yield Change(base, Message("A square root may have been left out."), LIKELY)
        for inner in (product(Constant(2), base), divided(base, Constant(2))):
            yield Change(with_part(node, 0, inner), _EXTRA, POSSIBLE)
    else:
        yield Change(base, Message("A square may have been left out.") if power == 2 else _LOST_POWER, LIKELY)
    if name_of(base) in (*_SUMS, *_PRODUCTS):
        for position in range(2):
            inner = with_part(node, 0, base.operands[position])
            yield Change(with_part(base, position, inner), _BRACKET, POSSIBLE)
    if name_of(node) == "^":
        why = Message("Multiplying may have been taken for raising to a power.")
        yield Change(built("*", exponent, base), why, POSSIBLE if power == 2 else REMOTE)
    if math.isnan(power) or power == 0:
        return
    above, below = next(((power * each, each) for each in (2, 3, 4, 5, 7) if (power * each).is_integer()), (0, 0))
    if name_of(node) == "^" and below and not power.is_integer():
        # A spreadsheet reads x^2/3 as a third of the square.
        yield Change(built("/", base if above == 1 else built("^", base, above), below), _BRACKET, LIKELY)
    nearest = {power - 1, power + 1, 1 / power, -power, power / 2} - {0, 1, power}
    usual = {math.copysign(each, power) for each in _USUAL_POWERS} - nearest - {power}
    yield from (Change(built("^", base, each), _POWER, POSSIBLE) for each in sorted(nearest))
    yield from (Change(built("^", base, each), _POWER, REMOTE) for each in sorted(usual) if abs(each - power) <= 1)


def _of_function(node: Expr) -> Iterator[Change]:
    name, first = name_of(node), node.operands[0]
    for other in _CONFUSED.get(name, ()):
        if name in ("ln", "log10"):
            why = Message("The natural logarithm ln and the logarithm to base 10 may have been confused.")
        elif name in ("min", "max"):
            why = Message("Minimum and maximum may have been confused.")
        elif name in ("ceil", "floor"):
            why = Message("The figure may have been rounded the wrong way.")
        else:
            why = Message("The wrong trigonometric function may have been used.")
        yield Change(built(other, *node.operands), why, LIKELY if other == _CONFUSED[name][0] else POSSIBLE)
    why = Message("Degrees may have been taken for radians.")
    if name in _ANGLES:
        yield Change(built(name, built("/", built("*", first, 180), PI)), why, LIKELY)
    if name in ("asin", "acos", "atan"):
        yield Change(built("/", built("*", node, 180), PI), why, LIKELY)
    if name == "exp":
        yield Change(built("^", 10, first), Message("A power of 10 may have been taken for a power of e."), POSSIBLE)
    if name in ("negative", "abs"):
        yield Change(first, _SIGN, LIKELY)
    elif name in ("min", "max"):
        yield from (Change(each, _TERM, POSSIBLE) for each in node.operands)
    else:
        yield Change(first, Message("A function may have been left out."), POSSIBLE)
    if name in (*_ANGLES, "ln", "log10", "exp"):
        for argument in (built("*", 2, first), built("/", first, 2)):
            yield Change(built(name, argument), _EXTRA, POSSIBLE)


def _written_out(node: Expr) -> Expr:
    found = printed_formula(node, 0) if isinstance(node, Variable) and node.table is None else None
    return node if found is None else found[0]


def _is_one(node: Expr) -> bool:
    return node is ONE or (isinstance(node, Constant) and node.value == 1 and node.unit is None)


def _is_constant(node: Expr) -> bool:
    return all(isinstance(leaf, Constant) for leaf in leaves_of(node))
