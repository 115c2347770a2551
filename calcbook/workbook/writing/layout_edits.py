"""Live tests for edits to the layout of a sheet. Each is nonzero after such an edit.

A formula follows a cell wherever the cell is moved. A run reads what stands beside a key or under a header.
"""

from __future__ import annotations

from collections.abc import Iterator

from calcbook.core.results import Calculation
from calcbook.core.spreadsheet.cells import Area
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.frame import HEADER_ROW, KEY, UNIT, VALUE
from calcbook.workbook.writing.page import Page
from calcbook.workbook.writing.syntax import literal
from calcbook.workbook.writing.tables import TableBlock

_MOST_ROWS_LISTED = 100
_ROWS_BELOW = 500


def moved_inputs(book: Book, page: Page, calculation: Calculation) -> Iterator[str]:
    """A value or a unit that was cut and pasted, and a key that was changed."""
    inputs = [value for value in calculation.values.values() if value.role == "input" and not value.hidden]
    header = page.spot(HEADER_ROW, KEY)
    keys = header.span("", max((book.shown[each].spot.row for each in inputs), default=0) - HEADER_ROW + 1)
    for each in inputs:
        row = book.shown[each].spot.row
        key_row = f"ROW({header.cell()})-1+MATCH({literal(each.key).text},{keys},0)"
        for column in (VALUE, UNIT) if each.sort == "number" else (VALUE,):
            cell, above = page.spot(row, column).cell(), page.spot(HEADER_ROW, column).cell()
            yield f"SUMPRODUCT((ROW({cell})<>{key_row})+(COLUMN({cell})<>COLUMN({above})))"


def moved_in_table(book: Book, block: TableBlock) -> Iterator[str]:
    """A reference to one cell follows it out of its column, and a range does not."""
    size = block.table.size
    for column in block.table.columns.values() if 1 < size <= _MOST_ROWS_LISTED else ():
        if column.role == "input" and column.sort == "number" and not column.hidden:
            spot = book.shown[column].spot
            whole, each = f"SUM({spot.span('', size)})", ",".join(spot.cell("", row) for row in range(size))
            yield f"IFERROR(1*(ABS({whole}-SUM({each}))>1E-9*ABS({whole})+1E-9),0)"


def rows_added_below(block: TableBlock) -> str:
    """A run reads on past empty rows, up to the next block. To be called once the sheet has all its cells."""
    grid, page, end = block.grid, block.grid.page, block.grid.end
    following = next((row for row in range(end, end + _ROWS_BELOW) if page.holds(row, KEY)), None)
    rows = max(_ROWS_BELOW, grid.typing_rows - grid.size - 1) if following is None else following - end + 1
    below = (
        (row, column) for row, cells in page.worksheet.table.items() if end <= row < end + rows for column in cells
    )
    written = sum(page.holds(row, column) for row, column in below if column < len(grid.headers))
    return f"(COUNTA({page.spot(end, KEY).span('', rows, len(grid.headers))})>{written})"


def formulas_typed_over(page: Page, area: Area) -> str:
    """`area` counts from 0. To be called once the sheet has all its cells."""
    rows = (cells for row, cells in page.worksheet.table.items() if area.top <= row <= area.bottom)
    count = sum(
        hasattr(cell, "formula") for cells in rows for at, cell in cells.items() if area.left <= at <= area.right
    )
    cells = page.spot(area.top, area.left).span("", area.bottom - area.top + 1, area.right - area.left + 1)
    return f"IFERROR(SUMPRODUCT(1*_xlfn.ISFORMULA({cells}))<{count},0)"
