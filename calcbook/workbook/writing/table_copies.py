"""In an output, a folded copy of each table that has its own tab, far down on the calculation's sheet.

A program that was written for release 0.1.0 looks for `table | name` on that sheet, and reads the rows below it.
"""

from __future__ import annotations

from xlsxwriter.worksheet import CellFormulaTuple, CellNumberTuple

from calcbook.workbook.writing.grid import HEAD_ROWS, Grid
from calcbook.workbook.writing.page import Page, relative
from calcbook.workbook.writing.reference import GENERATED
from calcbook.workbook.writing.spare_heads import ROWS_ABOVE
from calcbook.workbook.writing.table_tabs import mark

_ROWS_BETWEEN = 20


def write_copies(page: Page, grids: list[Grid]) -> None:
    """To be called when all other cells are written, the user's too."""
    top = page.worksheet.dim_rowmax + ROWS_ABOVE
    for grid in grids:
        rows = range(grid.first_row, grid.end)
        _write_head(page, top, grid, len(rows))
        for row, original in enumerate(rows, top + HEAD_ROWS):
            _write_row(page, row, grid, original)
        page.group(range(top + 1, top + HEAD_ROWS + len(rows)), hidden=True)
        top += HEAD_ROWS + len(rows) + _ROWS_BETWEEN


def _write_head(page: Page, top: int, grid: Grid, size: int) -> None:
    language, style = grid.book.language, page.style("marker")
    page.put(top, 0, GENERATED, style)
    page.put(top, 1, language("For programs: a copy of a table that has its own tab. You may delete it."), style)
    page.put(top + 1, 0, "table", style)
    page.put(top + 1, 1, grid.name, style)
    # It tells the reader where the headers of the original are, and how many rows were copied.
    page.formula(top + 1, 2, f"LEFT({grid.page.spot(grid.first_row - 1, 0).cell()},0)&{mark('copy', str(size))}", "")
    for column, header in enumerate(grid.headers):
        page.put(top + 2, column, header, style)


def _write_row(page: Page, row: int, grid: Grid, original: int) -> None:
    cells, tab = grid.page.worksheet.table[original], grid.page.spot(0, 0).prefix(page.name)
    for column in range(len(grid.headers)):
        cell, address = cells.get(column), tab + relative(original, column)
        if isinstance(cell, CellFormulaTuple):
            page.formula(row, column, address, cell.value)
        else:
            value = float(cell.number) if isinstance(cell, CellNumberTuple) else grid.page.stored(original, column)
            page.formula(row, column, f'IF({address}="","",{address})', value)
