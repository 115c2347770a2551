"""Choosing among values that are equal but for rounding. The first is taken, so every computer chooses alike."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

_SHARE, _NIL = 1e-9, 1e-12


def highest_along(values: NDArray[Any], axis: int, size: Any = 0.0) -> NDArray[np.intp]:
    """Like `argmax`. `size` is that of the numbers whose rounding is in the values, if these are far smaller."""
    top = values.max(axis=axis, keepdims=True)
    margin = _SHARE * np.maximum(np.where(np.isfinite(top), np.abs(top), 0.0), size) + _NIL
    return np.asarray(np.argmax(values >= top - margin, axis=axis))


def first_highest(values: ArrayLike) -> int:
    """An empty cell is passed over."""
    numbers = np.asarray(values, dtype=float).ravel()
    size = np.abs(numbers[np.isfinite(numbers)]).max(initial=0.0)
    return int(highest_along(np.where(np.isnan(numbers), -np.inf, numbers), 0, size))


def first_lowest(values: ArrayLike) -> int:
    return first_highest(-np.asarray(values, dtype=float))


def lowest_first(values: ArrayLike) -> NDArray[np.intp]:
    """Like `argsort`. Values that tie keep their order."""
    numbers = np.asarray(values, dtype=float)
    order = np.argsort(numbers, kind="stable")
    margin = _SHARE * np.abs(numbers[np.isfinite(numbers)]).max(initial=0.0) + _NIL
    with np.errstate(invalid="ignore"):
        groups = np.cumsum(~(np.diff(numbers[order], prepend=numbers[order[:1]]) <= margin))
    return order[np.lexsort((order, groups))]
