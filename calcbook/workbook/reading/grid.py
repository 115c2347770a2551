"""A workbook as cells, whatever its file format. Rows and columns count from 1."""

from __future__ import annotations

import unicodedata
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from calcbook.core.errors import Place
from calcbook.core.spreadsheet.cells import Area, Cell, CellsByRow, Comment, Position, letters
from calcbook.core.spreadsheet.source import ExcelTable
from calcbook.messages import Message
from calcbook.workbook.reading import limits


class Locked(Exception):
    """The file is encrypted."""


class Foreign(Exception):
    """The file is no workbook, or one in a format that is not read."""


class Damaged(Exception):
    pass


class Anchored(NamedTuple):
    """A picture as the file holds it. `data` is `None` if the workbook only points to it."""

    row: int
    column: int
    data: bytes | None


class Drawn(NamedTuple):
    """Something that floats over a sheet of an .xlsx file."""

    row: int
    column: int
    sort: str
    reference: str
    """The first in a chart."""


@dataclass(eq=False)
class Grid(CellsByRow):
    tab: str
    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)
    """Only the cells that hold something."""
    merged: list[Area] = field(default_factory=list)
    hidden: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    pictures: list[Anchored] = field(default_factory=list)
    is_protected: bool = False
    is_partial: bool = False
    """It holds no input, so only its first rows were read."""
    is_hidden: bool = False
    is_own: bool = False
    """It is marked as the user's, so its words give it no layout."""
    arrays: list[Area] = field(default_factory=list)
    covered: dict[Position, Cell] = field(default_factory=dict)
    """What the unseen cells of merged areas hold. It is no input, but a formula can read it."""
    comments: dict[Position, Comment] = field(default_factory=dict)
    hyperlinks: dict[Position, str] = field(default_factory=dict)
    drawn: list[Drawn] = field(default_factory=list)
    parts: set[str] = field(default_factory=set)
    """What else it holds, by the names that .xlsx gives to them: "drawing", "pivotTable" and so on."""
    rules: set[str] = field(default_factory=set)
    """The sorts of its conditional formats and validations."""
    can_be_carried: bool = True
    used_pictures: set[Position] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.tab = unicodedata.normalize("NFC", self.tab)

    def put(self, row: int, column: int, cell: Cell) -> None:
        is_blank = cell.value is None or (isinstance(cell.value, str) and not trimmed(cell.value))
        if cell.formula is not None or not is_blank:
            self.rows.setdefault(row, {})[column] = cell

    def spread_arrays(self) -> None:
        """A file gives an array formula to the first of its cells only, and the others look like typed values."""
        tally = limits.Tally()
        for area in self.arrays:
            tally.add((area.bottom - area.top + 1) * (area.right - area.left + 1))
            formula = self.cell(area.top, area.left).formula
            for row in range(area.top, area.bottom + 1):
                for column in range(area.left, area.right + 1):
                    self.put(row, column, self.cell(row, column)._replace(formula=formula))

    def drop_covered_cells(self) -> None:
        """LibreOffice may keep what the cells of a merged area held, though only the first is seen."""
        for row, areas in self._merged_by_row.items():
            cells = self.rows[row]
            for area in areas:
                for column in [each for each in cells if area.left <= each <= area.right]:
                    if (row, column) != area[:2]:
                        self.covered[row, column] = cells.pop(column)
            if not cells:
                del self.rows[row]

    def has_merges_in(self, row: int) -> bool:
        return row in self._merged_by_row

    def place(self, row: int, column: int) -> Place:
        return Place(self.tab, f"{letters(column)}{row}")

    def merge_at(self, row: int, column: int) -> Area | None:
        for area in self._merged_by_row.get(row, ()):
            if area.left <= column <= area.right:
                return area
        return None

    @cached_property
    def _merged_by_row(self) -> dict[int, list[Area]]:
        filled = sorted(self.rows)
        by_row: dict[int, list[Area]] = {}
        tally = limits.Tally()
        for area in self.merged:
            covered = filled[bisect_left(filled, area.top) : bisect_right(filled, area.bottom)]
            tally.add(sum(len(self.rows[row]) for row in covered))
            for row in covered:
                by_row.setdefault(row, []).append(area)
        return by_row


@dataclass
class Book:
    grids: list[Grid] = field(default_factory=list)
    names: dict[tuple[str, str], str] = field(default_factory=dict)
    """What each defined name stands for, by its tab ("" for the whole workbook) and name, both case-folded."""
    notices: list[Message] = field(default_factory=list)
    tables: dict[str, ExcelTable] = field(default_factory=dict)
    format: Literal["xlsx", "ods", "xls"] = "xlsx"
    is_calculated_by_hand: bool = False
    iterates: bool = False
    counts_from_1904: bool = False
    spellings: dict[str, str] = field(default_factory=dict)
    has_macros: bool = False


_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u202a\u202c\u2060\ufeff\u00ad"))


def trimmed(text: str) -> str:
    """Without the spaces around it or the invisible characters of pasted text. Each accent gets one spelling."""
    return (text if text.isascii() else unicodedata.normalize("NFC", text.translate(_INVISIBLE))).strip()
