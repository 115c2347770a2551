"""The values of plain formulas. Each function raises `NotPlain` where one of Excel's special rules may apply."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from calcbook.core.spreadsheet.cells import Content, Failure
from calcbook.core.spreadsheet.evaluator import Block

_LONGEST_COLUMN = 1000
Part: TypeAlias = Callable[[Sequence[Any]], Any]
CLOSE = 1e-13
"""Excel takes numbers that agree to about 15 digits for equal."""


@dataclass(eq=False)
class Span:
    """The value of a range."""

    block: Block
    total: float = 0.0
    count: int = 0
    lowest: float = math.inf
    highest: float = -math.inf
    failure: Failure | None = None
    filled: int = 0

    @classmethod
    def of(cls, block: Block, start: Span | None) -> Span:
        """`start` is that of the shorter range which `block` lengthens."""
        start = start or cls(block)
        numbers = [value for value in block.values if type(value) is float]
        failures = (value for value in block.values if isinstance(value, Failure))
        return cls(
            block,
            start.total + sum(numbers),
            start.count + len(numbers),
            min([start.lowest, *numbers]),
            max([start.highest, *numbers]),
            start.failure or next(failures, None),
            start.filled + len(block.values) - block.values.count(None),
        )

    @cached_property
    def column(self) -> list[Content]:
        """Of one short column with no error, the value in each row."""
        top, left, bottom, right = self.block.area
        if left != right or bottom - top > _LONGEST_COLUMN or self.failure:
            raise NotPlain
        values: list[Content] = [None] * (bottom - top + 1)
        block: Block | None = self.block
        while block is not None:
            for (row, _), value in zip(block.positions, block.values, strict=True):
                values[row - top] = value
            block = block.start
        return values


class NotPlain(Exception):
    pass


class Failed(Exception):
    """A cell that is read holds an error, which is then the result."""


def as_number(value: Any) -> float:
    if type(value) is float:
        return value
    if value is None:
        return 0.0
    raise Failed(value) if isinstance(value, Failure) else NotPlain


def as_factor(value: Any) -> float:
    """A condition counts as 1 or 0."""
    return value if type(value) is float else float(value) if type(value) is bool else as_number(value)


def as_text(value: Any) -> str:
    if value is not None and type(value) is not str:
        raise NotPlain
    return value or ""


def are_equal(first: Any, second: Any) -> bool:
    """Which texts are equal apart from their case is left to formulon, unless both are ASCII."""
    if type(first) is not str and type(second) is not str:
        return not added(as_number(first), -as_number(second))
    if float in (type(first), type(second)):
        return False
    first, second = as_text(first), as_text(second)
    if first and second and first != second and not (first + second).isascii():
        raise NotPlain
    return bool(first.lower() == second.lower())


def added(first: float, second: float) -> float:
    total = first + second
    if total and abs(total) < CLOSE * abs(first):
        raise NotPlain
    return total
