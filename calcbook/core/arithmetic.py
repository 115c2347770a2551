"""What each operation does to numbers, the way a spreadsheet does it. NaN stands for an error cell."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from functools import reduce

import numpy as np

from calcbook.core.variables import Value

CLOSE = 1e-12
"""Numbers that differ by less than this share are equal, so that a limit met exactly is met in any unit."""


def is_text(value: Value) -> bool:
    return isinstance(value, str) or (isinstance(value, np.ndarray) and value.dtype == object)


def has_value(value: Value) -> Value:
    """False where a number is NaN or a text is empty."""
    if isinstance(value, np.ndarray) and value.dtype == object:
        return np.array([isinstance(item, str) and item != "" for item in value], dtype=bool)
    return np.bool_(value != "") if isinstance(value, str) else ~np.isnan(value)


def has_any_value(value: Value) -> bool:
    if isinstance(value, float):
        return not math.isnan(value)
    if isinstance(value, np.ndarray) and value.dtype == object:
        return any(isinstance(item, str) and item != "" for item in value)
    return bool(has_value(value).any())


def compare(name: str, left: Value, right: Value) -> Value:
    if isinstance(left, float) and isinstance(right, float):
        return _compare_numbers(name, float(left), float(right))
    if is_text(left) or is_text(right):
        return np.equal(_folded(left), _folded(right)) * 1.0
    difference = left - right
    equal = np.abs(difference) <= CLOSE * np.maximum(np.abs(left), np.abs(right))
    if name == "=":
        outcome = equal
    else:
        ordered = np.less(left, right) if name[0] == "<" else np.greater(left, right)
        outcome = ordered | equal if name[-1] == "=" else ordered & ~equal
    return np.where(np.isnan(difference), np.nan, outcome)[()]


def _compare_numbers(name: str, left: float, right: float) -> np.float64:
    """The same for two single numbers, on which numpy is ten times slower."""
    if math.isnan(left - right):
        return np.float64(np.nan)
    if abs(left - right) <= CLOSE * max(abs(left), abs(right)):
        return np.float64(name[-1] == "=")
    return np.float64(name != "=" and (left < right) == (name[0] == "<"))


def choose(condition: Value, then: Value, otherwise: Value) -> Value:
    if isinstance(condition, float) or np.ndim(condition) == 0:
        return np.nan if math.isnan(condition) else then if condition else otherwise
    if is_text(then) or is_text(otherwise):
        then, otherwise = boxed(then), boxed(otherwise)
    return np.where(np.isnan(condition), np.nan, np.where(condition, then, otherwise))


def boxed(value: Value) -> np.ndarray:
    """As an array of objects, in which a text keeps its class."""
    if isinstance(value, np.ndarray):
        return value.astype(object)
    box = np.empty((), dtype=object)
    box[()] = value
    return box


def _folded(text: Value) -> Value:
    """Whole numbers that are equal where the texts are, which makes long searches quick."""
    if isinstance(text, np.ndarray):
        return np.fromiter(map(hash, map(str.lower, map(str, text.flat))), np.int64, text.size).reshape(text.shape)
    return np.int64(hash(str(text).lower()))


def _finite(function: Callable[..., Value]) -> Callable[..., Value]:
    def checked(*operands: Value) -> Value:
        result = function(*operands)
        if isinstance(result, np.ndarray):
            result[np.isinf(result)] = np.nan
            return result
        return np.nan if math.isinf(result) else result

    return checked


def _as_numpy(operation: Callable[[Value, Value], Value]) -> Callable[[Value, Value], Value]:
    """On single numbers an operator is four times quicker than numpy's function. Those of numpy never raise."""
    return lambda left, right: operation(np.float64(left) if type(left) in (float, int) else left, right)


OPERATIONS: dict[str, Callable[..., Value]] = {
    "+": _as_numpy(operator.add),
    "-": _as_numpy(operator.sub),
    "*": _finite(_as_numpy(operator.mul)),
    "/": _finite(_as_numpy(operator.truediv)),
    "^": _finite(np.power),
    "negative": np.negative,
    "abs": np.abs,
    "sqrt": np.sqrt,
    "exp": _finite(np.exp),
    "ln": _finite(np.log),
    "log10": _finite(np.log10),
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "tanh": np.tanh,
    "sign": np.sign,
    "denoised": lambda x: np.round(x, 9),
    "ceil": lambda x: np.ceil(np.round(x, 9)),
    "floor": lambda x: np.floor(np.round(x, 9)),
    "min": lambda *operands: reduce(np.minimum, operands),
    "max": lambda *operands: reduce(np.maximum, operands),
    "and": lambda first, second: choose(first, second, 0.0),
    "or": lambda first, second: choose(first, 1.0, second),
    "not": lambda flag: 1.0 - flag,
    "where": choose,
    "given": lambda value: has_value(value) * 1.0,
}
