"""The short way for the commonest look-ups in one column: INDEX, an exact MATCH of a number, and SUMPRODUCT."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from calcbook.core.spreadsheet.cells import Failure
from calcbook.core.spreadsheet.tree import Branch
from calcbook.inspection.formulas import read_index
from calcbook.inspection.plain_values import Failed, NotPlain, Part, are_equal, as_factor, as_number

_Compile = Callable[[Branch], Part]


def looking_up(branch: Branch, parts: list[Part], compiled: _Compile) -> Part | None:
    """`parts` are its arguments as single values. `None` if it is no look-up that is known here."""
    name, arguments = branch.token.function, branch.parts
    if name == "INDEX" and len(arguments) == 2 and _is_range(arguments[0]):
        return lambda operands: _item(parts[0](operands).column, as_number(parts[1](operands)))
    if name == "MATCH" and len(arguments) == 3 and _is_range(arguments[1]):
        return _matching(branch, compiled)
    if name != "SUMPRODUCT" or not arguments:
        return None
    if len(arguments) == 1 and arguments[0].token.function == "MATCH":
        # SUMPRODUCT only makes MATCH take its ranges as arrays.
        return _matching(arguments[0], compiled)
    arrays = [array for each in arguments if (array := _array(each, compiled))]
    if len(arrays) < len(arguments):
        return None
    return lambda operands: _sum_of_products([array(operands) for array in arrays])


def _is_range(branch: Branch) -> bool:
    return read_index(branch) is not None and branch.text.startswith("_r")


def _array(branch: Branch, compiled: _Compile) -> Part | None:
    """A range, or such an array that is compared with something or multiplied."""
    if _is_range(branch):
        span = compiled(branch)
        return lambda operands: span(operands).column
    if branch.token.sort != "infix" or branch.token.text not in ("=", "*"):
        return None
    left, right = (_array(part, compiled) for part in branch.parts)
    join = are_equal if branch.token.text == "=" else lambda one, other: as_factor(one) * as_factor(other)
    if left and right:
        return lambda operands: [join(*pair) for pair in zip(left(operands), right(operands), strict=True)]
    if left is None or "_r" in branch.parts[1].text:
        return None
    single = compiled(branch.parts[1])
    return lambda operands: [join(each, value) for value in [single(operands)] for each in left(operands)]


def _matching(branch: Branch, compiled: _Compile) -> Part | None:
    if len(branch.parts) != 3 or branch.parts[2].text != "0" or "_r" in branch.parts[0].text:
        return None
    wanted, array = compiled(branch.parts[0]), _array(branch.parts[1], compiled)
    return array and (lambda operands: _place_of(wanted(operands), array(operands)))


def _place_of(number: Any, values: list[Any]) -> float:
    if type(number) is not float:
        raise NotPlain
    for place, value in enumerate(values, 1):
        if type(value) is float and are_equal(value, number):
            return float(place)
    raise Failed(Failure("#N/A"))


def _item(values: list[Any], number: float) -> Any:
    if not (number.is_integer() and 1 <= number <= len(values)):
        raise NotPlain
    return values[int(number) - 1]


def _sum_of_products(arrays: list[list[Any]]) -> float:
    """What is no number counts as 0."""
    rows = zip(*arrays, strict=True)
    return sum((math.prod(row) for row in rows if all(type(each) is float for each in row)), 0.0)
