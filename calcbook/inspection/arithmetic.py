"""A short way for formulas of plain arithmetic, which are most formulas. It is some fifty times as quick as formulon.

It answers only where every value is an ordinary number or text. All else, and so each of Excel's special rules, is left
to formulon.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache, partial
from typing import Any, NoReturn

from calcbook.core.spreadsheet.cells import FALSE, TRUE, Content, Failure, Truth
from calcbook.core.spreadsheet.formula_text import Malformed
from calcbook.core.spreadsheet.tree import Branch, tree_of
from calcbook.inspection.formulas import general_tree, read_index
from calcbook.inspection.lookups import looking_up
from calcbook.inspection.plain_values import (
    CLOSE,
    Failed,
    NotPlain,
    Part,
    Span,
    added,
    are_equal,
    as_factor,
    as_number,
    as_text,
)

_MOST_TOKENS = 3000


def quick_value(general: str, operands: Sequence[Any]) -> Content:
    """`None` if the formula is one for formulon."""
    if (calculate := _compiled(general)) is None:
        return None
    try:
        value = calculate(operands)
    except Failed as failed:
        return failed.args[0]
    except (NotPlain, ArithmeticError, ValueError, RecursionError):
        return None
    if type(value) is float:
        return value if math.isfinite(value) else None
    if type(value) is bool:
        return TRUE if value else FALSE
    return 0.0 if value is None else None if isinstance(value, Span) else value


@lru_cache(maxsize=8192)
def _compiled(general: str) -> Part | None:
    try:
        return _part(general_tree(general) or tree_of(general, _MOST_TOKENS))
    except (Malformed, ValueError, RecursionError):
        return None


def _leave(operands: Sequence[Any]) -> NoReturn:
    raise NotPlain


def _single(value: Any) -> Any:
    if isinstance(value, Span | Failure):
        raise NotPlain
    return value


def _not_available(operands: Sequence[Any]) -> NoReturn:
    raise Failed(Failure("#N/A"))


def _unless_failed(part: Part, otherwise: Part, operands: Sequence[Any]) -> Any:
    try:
        value = _single(part(operands))
    except Failed:
        value = _single(otherwise(operands))
    return 0.0 if value is None else value


def _truth(value: Any) -> bool:
    if type(value) is Truth:
        return value == TRUE
    if type(value) is not bool:
        raise NotPlain
    return value


def _number_or_zero(value: Any) -> float:
    return 0.0 if type(value) is str else as_number(value)


def _whole_part(number: float) -> float:
    if 0 < math.ceil(number) - number < CLOSE * max(abs(number), 1):
        raise NotPlain
    return float(math.floor(number))


def _raised(base: float, exponent: float) -> float:
    if not base and not exponent:
        raise NotPlain
    return math.pow(base, exponent)


def _rounded(number: float, digits: float) -> float:
    return float(Decimal(f"{number:.15g}").quantize(Decimal(1).scaleb(-int(digits)), ROUND_HALF_UP))


def _comparing(compare: Callable[[float, float], bool]) -> Callable[[float, float], bool]:
    return lambda first, second: compare(added(first, -second), 0.0)


_OF_TWO: dict[str, Callable[[float, float], float | bool]] = {
    "+": added, "-": lambda first, second: added(first, -second), "/": operator.truediv,
    "^": _raised, "POWER": _raised, "ROUND": _rounded,
    "<": _comparing(operator.lt), "<=": _comparing(operator.le), ">": _comparing(operator.gt),
    ">=": _comparing(operator.ge),
}  # fmt: skip
_OF_ONE: dict[str, Callable[[float], float]] = {
    "-": operator.neg, "+": operator.pos, "%": lambda number: number / 100, "ABS": abs, "SQRT": math.sqrt,
    "EXP": math.exp, "LN": math.log, "LOG": math.log10, "LOG10": math.log10, "SIN": math.sin, "COS": math.cos,
    "ATAN": math.atan, "RADIANS": math.radians, "DEGREES": math.degrees, "TANH": math.tanh, "INT": _whole_part,
    "ACOS": math.acos, "ASIN": math.asin, "TAN": math.tan, "SIGN": lambda number: float((number > 0) - (number < 0)),
}  # fmt: skip
_OF_ANY_VALUE: dict[str, Callable[[Any], Any]] = {
    "NOT": lambda value: not _truth(value),
    "ISNUMBER": lambda value: type(_single(value)) is float,
    "N": _number_or_zero,
    "T": lambda value: "" if type(value) is float else as_text(value),
    "TRIM": lambda value: " ".join(filter(None, as_text(value).split(" "))),
}
_OF_MANY: dict[str, Callable[[list[Span]], float]] = {
    "SUM": lambda spans: sum(each.total for each in spans),
    "AVERAGE": lambda spans: sum(each.total for each in spans) / sum(each.count for each in spans),
    "MIN": lambda spans: min(each.lowest for each in spans if each.count),
    "MAX": lambda spans: max(each.highest for each in spans if each.count),
}


def _span(value: Any) -> Span:
    if type(value) is float:
        return Span(None, value, 1, value, value)  # type: ignore[arg-type]
    if not isinstance(value, Span) or value.failure:
        raise NotPlain
    return value


def _count(value: Any) -> int:
    return value.count if isinstance(value, Span) else type(value) is float


def _part(branch: Branch) -> Part:
    """A part that is not plain does no harm where its side of an IF is not taken."""
    word, name = branch.token, branch.token.function or branch.token.text
    if (index := read_index(branch)) is not None:
        return operator.itemgetter(index)
    if word.sort in ("number", "text") or (word.function == "PI" and not branch.parts):
        constant = math.pi if word.function else name[1:-1].replace('""', '"') if word.sort == "text" else float(name)
        return lambda operands: constant
    if word.sort == "logical":
        return lambda operands: name.upper() == "TRUE"
    parts = [_part(part) for part in branch.parts]
    if len(parts) == 1 and name in _OF_ONE:
        of_one, (only,) = _OF_ONE[name], parts
        return lambda operands: of_one(as_number(only(operands)))
    if len(parts) == 1 and name in _OF_ANY_VALUE and not (name == "ISNUMBER" and branch.parts[0].parts):
        return lambda operands: _OF_ANY_VALUE[name](parts[0](operands))
    if len(parts) == 2 and name in ("=", "<>"):
        return lambda operands: are_equal(parts[0](operands), parts[1](operands)) == (name == "=")
    if len(parts) == 2 and name == "&":
        return lambda operands: as_text(parts[0](operands)) + as_text(parts[1](operands))
    if len(parts) == 2 and name == "*":
        left, right = parts
        return lambda operands: as_factor(left(operands)) * as_factor(right(operands))
    if len(parts) == 2 and name in _OF_TWO:
        of_two, (first, second) = _OF_TWO[name], parts
        return lambda operands: of_two(as_number(first(operands)), as_number(second(operands)))
    if len(parts) == 3 and name == "IF":
        condition, then, otherwise = parts
        return lambda operands: (then if _truth(condition(operands)) else otherwise)(operands)
    if len(parts) == 2 and name == "IFERROR":
        return partial(_unless_failed, parts[0], parts[1])
    if name == "NA" and not parts:
        return _not_available
    if lookup := looking_up(branch, parts, _part):
        return lookup
    if name == "COUNT" and parts and all(read_index(part) is not None for part in branch.parts):
        return lambda operands: float(sum(_count(part(operands)) for part in parts))
    if name == "COUNTA" and parts and all(part.text.startswith("_r") and not part.parts for part in branch.parts):
        return lambda operands: float(sum(part(operands).filled for part in parts))
    if parts and name in ("AND", "OR"):
        together = all if name == "AND" else any
        return lambda operands: together([_truth(part(operands)) for part in parts])
    if parts and name in _OF_MANY:
        of_many = _OF_MANY[name]
        return lambda operands: of_many([_span(part(operands)) for part in parts])
    return _leave
