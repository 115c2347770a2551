"""The user's own sheets of an .xls or .ods file, whose parts cannot be grafted."""

from __future__ import annotations

from collections.abc import Mapping

from calcbook.core.spreadsheet.cells import Area, Cell, Moment, Position
from calcbook.core.spreadsheet.source import SourceSheet
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.carrying.written import number_format, put_cell
from calcbook.workbook.writing.page import Page

_NARROWEST, _WIDEST = 10, 50


def write_plainly(book: Book, page: Page, sheet: SourceSheet, cells: Mapping[Position, Cell]) -> None:
    page.worksheet.hide_gridlines(0)
    widths: dict[int, int] = {}
    arrays = {position: area for area in sheet.arrays for position in _positions(area)}
    merged = {area[:2] for area in sheet.merged}
    for (row, column), cell in cells.items():
        style = book.style(num_format=number_format(sheet.cell(row, column)), valign="bottom")
        put_cell(book, page, row, column, cell, style, arrays.get((row, column)))
        if (row, column) not in merged:
            text = cell.value.text if isinstance(cell.value, Moment) else cell.value
            widths[column] = max(widths.get(column, _NARROWEST), len(text) + 1 if isinstance(text, str) else 0)
    for column, width in widths.items():
        page.worksheet.set_column(column - 1, column - 1, min(width, _WIDEST))
    for column in sheet.hidden_columns:
        page.worksheet.set_column(column - 1, column - 1, None, None, {"hidden": True})
    for row in sheet.hidden_rows:
        page.worksheet.set_row(row - 1, None, None, {"hidden": True})
    page.worksheet.merge += [[edge - 1 for edge in area] for area in sheet.merged if area[:2] != area[2:]]


def _positions(area: Area) -> list[Position]:
    return [(row, column) for row in range(area.top, area.bottom + 1) for column in range(area.left, area.right + 1)]
