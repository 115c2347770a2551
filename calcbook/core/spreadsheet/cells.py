"""Cells and their addresses, whatever the file format. Rows and columns count from 1."""

from __future__ import annotations

import datetime
import re
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple, TypeAlias

from calcbook.core.errors import Place

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
UNREADABLE = "UNREADABLE()"
"""Stands for a formula whose text could not be read. Nothing is known of what it rests on."""


@dataclass(frozen=True)
class Moment:
    """A date or a time, in ISO form."""

    text: str
    days: float | None = field(default=None, compare=False)
    """The number that a formula sees, where the file holds it."""

    @classmethod
    def of(cls, value: datetime.date | datetime.time | datetime.timedelta, days: float | None = None) -> Moment:
        return cls(str(value).removesuffix(" 00:00:00"), days)

    @classmethod
    def from_iso(cls, text: str) -> Moment:
        try:
            days = (datetime.datetime.fromisoformat(text) - datetime.datetime(1899, 12, 30)) / datetime.timedelta(1)
        except (TypeError, ValueError):
            days = None
        return cls(text.removesuffix("T00:00:00"), days)


@dataclass(frozen=True)
class Failure:
    """An error such as #DIV/0!."""

    text: str


class Truth(str):
    """TRUE or FALSE: a text to an input, and a logical value to a formula."""

    __slots__ = ()


TRUE, FALSE = Truth("TRUE"), Truth("FALSE")
Content: TypeAlias = "float | str | Moment | Failure | None"


class Cell(NamedTuple):
    value: Content = None
    """Of a formula, "" is an empty result and `None` means that it was never calculated."""
    formula: str | None = None
    """In Excel's notation, without the equals sign."""
    percent: bool = False
    decimals: int | None = None
    unit: str = ""
    """One that the cell's format shows after the number."""


EMPTY = Cell()


class CellsByRow:
    rows: dict[int, dict[int, Cell]]

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows.get(row)
        return cells.get(column, EMPTY) if cells else EMPTY


class Area(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def of(cls, address: str) -> Area:
        """From `B7` or `B7:C9`."""
        first, _, last = address.partition(":")
        return cls(*position_of(first), *position_of(last or first))

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right


Position: TypeAlias = tuple[int, int]


class Comment(NamedTuple):
    text: str
    author: str = ""


class Address(NamedTuple):
    tab: str
    row: int
    column: int

    @property
    def place(self) -> Place:
        return Place(self.tab, f"{letters(self.column)}{self.row}")

    def __str__(self) -> str:
        return f"{self.tab}!{letters(self.column)}{self.row}"


class UserFormula(NamedTuple):
    """A formula that is neither a link nor a default of calcbook's."""

    text: str
    """Without the equals sign. Its references are to the workbook that was read."""
    at: Address
    percent: bool = False
    """Its cell is formatted as a percentage, so the entry is 100 times what the formula gives."""


@cache
def letters(column: int) -> str:
    before, last = divmod(column - 1, 26)
    return (letters(before) if before > 0 else "") + chr(ord("A") + last)


@cache
def column_number(name: str) -> int:
    if not (name.isascii() and name.isalpha() and len(name) <= 3):
        raise ValueError(f"{name!r} is not a column")
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(name.upper())))


def days_of(moment: Moment, counts_from_1904: bool) -> float | str:
    """A date or a time as the number that a cell holds, or its text if that makes no sense."""
    if moment.days is not None:
        return moment.days
    epoch = datetime.datetime(1904, 1, 1) if counts_from_1904 else datetime.datetime(1899, 12, 30)
    is_time = re.fullmatch(r"T?(\d+):(\d\d)(?::(\d\d(?:\.\d+)?))?Z?", moment.text)
    if is_time:
        return (int(is_time[1]) * 3600 + int(is_time[2]) * 60 + float(is_time[3] or 0)) / 86400
    try:
        return (datetime.datetime.fromisoformat(moment.text).replace(tzinfo=None) - epoch).total_seconds() / 86400
    except ValueError:
        return moment.text


def tab_prefixes(tab: str) -> tuple[str, str]:
    """The two ways in which a formula may name a sheet."""
    return f"{tab}!", tab.replace("'", "''") + "'!"


def position_of(address: str) -> tuple[int, int]:
    """The row and column of `B7` or `$B$7`."""
    address = address.replace("$", "")
    name = address.rstrip("0123456789")
    return int(address[len(name) :]), column_number(name)
