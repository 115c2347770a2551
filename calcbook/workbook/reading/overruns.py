"""Rows that were pasted or typed past the end of their table, over the block that follows it."""

from __future__ import annotations

from collections.abc import Iterator

from calcbook.core.errors import Problem
from calcbook.core.spreadsheet.cells import Cell
from calcbook.messages import Message
from calcbook.workbook.reading import words
from calcbook.workbook.reading.blocks import Layout, TableBlock

_ROWS_OF_A_HEAD = 3
_HEADERS_TO_TELL = 2


def overruns(layout: Layout) -> Iterator[Problem]:
    """To be called while each table still has all the rows that stand under its header."""
    for table in layout.tables if layout.known_tables else ():
        row = min((*_heads_within(table, layout), *_figures_in_next_head(table, layout)), default=None)
        if row is not None:
            fault = Message("The rows of the table {table} run over the block below it.", table=table.name)
            remedy = Message(
                "Undo the paste. Insert enough rows in the table (select whole rows, right-click, Insert), and paste "
                "again."
            )
            yield Problem(layout.grid.place(row, table.left), fault, remedy)


def _heads_within(table: TableBlock, layout: Layout) -> Iterator[int]:
    """What is left of another table's head would be read as rows of this one, and so would that table's own rows."""
    if layout.owner is not None:
        return
    others = [known.columns.keys() for name, known in layout.known_tables.items() if name != table.name]
    for row in table.rows:
        cells = layout.grid.rows[row]
        if len(cells) > 1 and any(not cell.value and words.marked(cell, "table") for cell in cells.values()):
            yield row
        elif all(_is_text(cell) for cell in cells.values()):
            keys = {words.key_and_unit(str(cell.value))[0] for cell in cells.values()}
            if any(len(keys & columns) >= max(_HEADERS_TO_TELL, len(keys) - 1) for columns in others):
                yield row


def _figures_in_next_head(table: TableBlock, layout: Layout) -> Iterator[int]:
    """A paste that spares the first column leaves the § that ends the table, and its last rows would be dropped."""
    rows, first = layout.grid.rows, max(table.rows, default=table.header_row) + 1
    if not table.rows or not words.is_generated(layout.grid.cell(table.top - 1, table.left).value):
        return
    for row in range(first, first + _ROWS_OF_A_HEAD):
        cells = rows.get(row, {})
        if not cells or (row == first and not _starts_our_block(cells[min(cells)], layout, row)):
            return
        if any(column in table.columns and _is_typed_number(cell) for column, cell in cells.items()):
            yield row
        if words.word_in(cells[min(cells)].value) == "table":
            return


def _starts_our_block(first: Cell, layout: Layout, row: int) -> bool:
    is_above_table = any(table.top - 1 == row for table in layout.tables)
    return words.is_generated(first.value) and (is_above_table or bool(words.heading_in(first)))


def _is_text(cell: Cell) -> bool:
    return isinstance(cell.value, str) and cell.formula is None


def _is_typed_number(cell: Cell) -> bool:
    return isinstance(cell.value, float) and cell.formula is None
