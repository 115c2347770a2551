"""An Excel formula as one of calcbook's expressions, which can be typeset. It acts on bare numbers, as in Excel."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import reduce
from typing import Protocol

from calcbook.core import functions
from calcbook.core.expressions import PI, Constant, Expr, Operation
from calcbook.core.spreadsheet.formula_text import Reference
from calcbook.core.spreadsheet.tree import Branch


def _divided(above: Expr, below: Expr) -> Expr:
    """a/b/c is typeset with one line, as a/(b·c)."""
    if _is_fraction(above) and not any(map(_is_fraction, below.walk())):
        return above.operands[0] / (above.operands[1] * below)
    return above / below


def _is_fraction(part: Expr) -> bool:
    return isinstance(part, Operation) and part.name == "/"


_ARITHMETIC: dict[str, Callable[[Expr, Expr], Expr]] = {
    "/": _divided,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "^": operator.pow,
}
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_OF_ONE: dict[str, Callable[[Expr], Expr]] = {
    "SQRT": functions.sqrt, "EXP": functions.exp, "LN": functions.ln, "LOG10": functions.log10, "LOG": functions.log10,
    "SIN": functions.sin, "COS": functions.cos, "TAN": functions.tan, "ASIN": functions.asin, "ACOS": functions.acos,
    "ATAN": functions.atan, "TANH": functions.tanh, "ABS": abs,
    "RADIANS": lambda angle: angle * PI / 180, "DEGREES": lambda angle: angle * 180 / PI,
}  # fmt: skip
_OF_MANY: dict[str, Callable[[list[Expr]], Expr]] = {
    "SUM": lambda terms: reduce(operator.add, terms),
    "MIN": lambda terms: functions.minimum(*terms) if len(terms) > 1 else terms[0],
    "MAX": lambda terms: functions.maximum(*terms) if len(terms) > 1 else terms[0],
}


class Untypeset(Exception):
    """calcbook has no expression for this."""


class Cells(Protocol):
    def single(self, reference: Reference) -> Expr:
        """The bare number, the text or the condition in a cell of the sheet. Raises `Untypeset` for any other."""

    def several(self, reference: Reference, function: str) -> list[Expr]:
        """The terms that a range gives to SUM, MIN or MAX."""

    def as_text(self, branch: Branch) -> Expr:
        """A part that is calculated as Excel does, and printed as it is typed."""


class Translation:
    def __init__(self, cells: Cells) -> None:
        self._cells = cells

    def of(self, branch: Branch, *, wholly: bool = False) -> Expr:
        """Raises `Untypeset` if the branch itself cannot be typeset, or, with `wholly`, any part of it."""
        word, parts = branch.token, branch.parts
        if word.reference is not None:
            return self._cells.single(word.reference)
        if word.sort == "number":
            return Constant(float(word.text))
        if word.sort == "text":
            return Constant(word.text[1:-1].replace('""', '"'))
        if word.sort == "logical":
            return Constant(word.text.upper() == "TRUE")
        if word.sort == "function":
            return self._call(word.function, parts, wholly)
        if word.sort == "infix" and word.text in ("=", "<>"):
            left, right = _alike(*(self._part(part, wholly) for part in parts))
            return left.equals(right) if word.text == "=" else ~left.equals(right)
        if word.sort == "infix" and (operation := _ARITHMETIC.get(word.text) or _COMPARISONS.get(word.text)):
            return operation(*self._numbers(parts, wholly))
        if word.sort in ("prefix", "postfix") and word.text != "@":
            (number,) = self._numbers(parts, wholly)
            return {"+": number, "-": -number, "%": number / 100}[word.text]
        raise Untypeset

    def _part(self, branch: Branch, wholly: bool) -> Expr:
        try:
            return self.of(branch, wholly=wholly)
        except Untypeset:
            if wholly:
                raise
            return self._cells.as_text(branch)

    def _numbers(self, branches: tuple[Branch, ...], wholly: bool) -> list[Expr]:
        return _of_sort("number", [self._part(branch, wholly) for branch in branches])

    def _call(self, name: str, arguments: tuple[Branch, ...], wholly: bool) -> Expr:
        count = len(arguments)
        if name in ("PI", "TRUE", "FALSE") and not count:
            return PI if name == "PI" else Constant(name == "TRUE")
        if name in _OF_ONE and count == 1:
            return _OF_ONE[name](*self._numbers(arguments, wholly))
        if name == "POWER" and count == 2:
            return operator.pow(*self._numbers(arguments, wholly))
        if name in _OF_MANY and count:
            return _OF_MANY[name]([term for each in arguments for term in self._terms(each, name, wholly)])
        if name == "IF" and count == 3:
            # A part of the side that is not taken may be an error, so it must not be calculated by itself.
            sides = _alike(*(self.of(each, wholly=True) for each in arguments[1:]))
            return functions.where(*_of_sort("flag", [self._part(arguments[0], wholly)]), *sides)
        if name in ("AND", "OR", "NOT") and (count == 1 or (count and name != "NOT")):
            conditions = _of_sort("flag", [self._part(each, wholly) for each in arguments])
            return (
                ~conditions[0]
                if name == "NOT"
                else reduce(operator.and_ if name == "AND" else operator.or_, conditions)
            )
        raise Untypeset

    def _terms(self, argument: Branch, function: str, wholly: bool) -> list[Expr]:
        if argument.token.reference is not None:
            return _of_sort("number", self._cells.several(argument.token.reference, function))
        return _of_sort("number", [self.of(argument, wholly=True)])


def _of_sort(sort: str, expressions: list[Expr]) -> list[Expr]:
    """Excel turns texts and truths into numbers and back, by rules that are left to the engine."""
    if any(each.sort != sort for each in expressions):
        raise Untypeset
    return expressions


def _alike(first: Expr, second: Expr) -> list[Expr]:
    return _of_sort(first.sort, [first, second])
