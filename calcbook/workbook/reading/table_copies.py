"""The copies that an output keeps of the tables on their own tabs, for programs that were written for release 0.1.0.

A copy is no input. But what such a program types into it is meant for the table, and is put there.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import count, takewhile

from calcbook.core.errors import Problem
from calcbook.core.spreadsheet.cells import UNREADABLE, Cell, letters
from calcbook.core.spreadsheet.formula_text import Malformed, Range, references
from calcbook.core.spreadsheet.source import Rows
from calcbook.messages import Message
from calcbook.workbook.reading import words
from calcbook.workbook.reading.grid import Grid

_LAST_ADDRESS = re.compile(r"!([A-Z]+\d+)\)?$")


@dataclass
class TableCopy:
    grid: Grid
    header_row: int
    headers: dict[int, Cell]
    rows: Rows
    size: int
    """How many rows were written."""
    tab: str
    """That of the original; "" once it is deleted."""
    offset: int
    """From a row of the original to its copy."""

    @property
    def is_edited(self) -> bool:
        """A column that is inserted into the sheet or deleted from it is no edit. Nor is deleting all the rows."""
        if not self.rows:
            return False
        cells = (cell for each in self.rows.values() for cell in each.values())
        is_whole = len(self.rows) == self.size and all(row.keys() == self.headers.keys() for row in self.rows.values())
        if not is_whole or not all(map(self._is_ours, cells)):
            return True
        return len(self.headers) < max(self.headers) and self._is_in_place()

    def put_edits_into(self, grids: list[Grid]) -> Message | Problem:
        """Only while each cell of the copy still answers to one cell of the original."""
        original = next((grid for grid in grids if grid.tab == self.tab), None)
        place = self.grid.place(self.header_row, 1)
        if original is None or not (self._is_in_place() and self._has_shape_of(original)):
            fault = Message("This copy of a table was changed, and no longer fits the table on its own tab.")
            return Problem(place, fault, Message("Make the change on the table's tab, and delete the copy."))
        columns = range(1, max(self.headers) + 1)
        for row in range(self.header_row, max(*self.rows, self.header_row + self.size) + 1):
            typed = self.headers if row == self.header_row else self.rows.get(row, {})
            kept = original.rows.pop(row - self.offset, {})
            gone = {column for column in columns if column not in typed}
            new = {column: cell for column, cell in typed.items() if cell.formula is None}
            cells = {column: cell for column, cell in sorted((kept | new).items()) if column not in gone}
            if cells and (typed or row == self.header_row):
                original.rows[row - self.offset] = cells
        original.rows = dict(sorted(original.rows.items()))
        text = "{place}: this copy of a table was changed. The changes are now in the table on the sheet “{tab}”."
        return Message(text, place=place, tab=self.tab)

    def _is_ours(self, cell: Cell) -> bool:
        text = (cell.formula or "").replace("''", "'")
        return text == UNREADABLE or "#REF!" in text or bool(self.tab and self.tab in text and "!" in text)

    def _is_in_place(self) -> bool:
        formulas = ((row, *each) for row, cells in self.rows.items() for each in cells.items() if each[1].formula)
        return all(
            self._is_ours(cell) and _LAST_ADDRESS.findall(cell.formula or "") == [f"{letters(at)}{row - self.offset}"]
            for row, at, cell in formulas
        )

    def _has_shape_of(self, original: Grid) -> bool:
        """One more column fits between the table and its workings."""
        header_row = self.header_row - self.offset
        first_free = next(column for column in count(1) if column not in original.rows.get(header_row, ()))
        widest = max(max(cells, default=0) for cells in (self.headers, *self.rows.values()))
        size = max(max(original.rows, default=0) - header_row, 1)
        return bool(self.headers) and widest <= first_free and size == self.size


def take_out_copies(grids: list[Grid]) -> list[TableCopy]:
    """Each leaves one cell behind, which ends the block above it."""
    return [_taken_out(grid, row, tie) for grid in grids for row, tie in _ties(grid)]


def _ties(grid: Grid) -> list[tuple[int, Cell]]:
    """The row `table | name` of each copy, and the cell in that row that refers to the original."""
    heads = ((row, cells) for row, cells in grid.rows.items() if cells and cells[min(cells)].value == "table")
    return [(row, cell) for row, cells in heads for cell in cells.values() if words.marked(cell, "copy").isdigit()]


def _taken_out(grid: Grid, top: int, tie: Cell) -> TableCopy:
    size = int(words.marked(tie, "copy"))

    def is_of_copy(row: int) -> bool:
        """Not the next block, and not a note that is typed further down."""
        cells = grid.rows[row]
        first = cells[min(cells)]
        if first.formula is None and row > top + 1 + size and row - 1 not in grid.rows:
            return False
        return first.formula is not None or not (
            words.is_generated(first.value) or words.word_in(first.value) == "table"
        )

    below = list(takewhile(is_of_copy, sorted(row for row in grid.rows if row > top + 1)))
    if any(words.is_generated(cell.value) for cell in grid.rows.get(top - 1, {}).values()):
        del grid.rows[top - 1]
    grid.rows[top] = {1: tie._replace(value=words.GENERATED, formula=f'"{words.GENERATED}"&{tie.formula}')}
    headers, rows = grid.rows.pop(top + 1, {}), {row: grid.rows.pop(row) for row in below}
    tab, header_row = _original_of(tie)
    return TableCopy(grid, top + 1, headers, rows, size, tab, top + 1 - header_row)


def _original_of(tie: Cell) -> tuple[str, int]:
    try:
        found = [each for each in references(tie.formula or "") if isinstance(each, Range)]
    except Malformed:
        found = []
    return (found[0].tab, found[0].first.row or 0) if found else ("", 0)
