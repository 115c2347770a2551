"""The workbook being written, seen as the next run will read it; and the user's cells, put into it."""

from __future__ import annotations

import re
from typing import Any

from xlsxwriter.worksheet import CellArrayFormulaTuple, CellFormulaTuple

from calcbook.core.spreadsheet.cells import FALSE, TRUE, Area, Cell, Failure, Moment, Truth, days_of, letters
from calcbook.core.spreadsheet.source import Source
from calcbook.workbook.reading import grid as reading
from calcbook.workbook.reading.source import source_in
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.page import NOT_IN_XML, Page
from calcbook.workbook.writing.styles import fixed


def as_read(book: Book) -> Source:
    """Our sheets, but for the workings, to which no reference of the user's is led."""
    strings = {index: text for text, index in book.workbook.str_table.string_table.items()}
    own = [page for tab, page in book.successors.items() if book.project.source.sheets[tab].role == "own"]
    pages = (page for page in book.pages.values() if page not in {book.workings.page, *own})
    source = source_in(reading.Book([_grid(page, strings) for page in pages]))
    for name, scope, meaning, _ in book.workbook.defined_names:
        tab = book.workbook.worksheets()[scope].name if scope >= 0 else ""
        source.names[tab.casefold(), name.casefold()] = meaning
    return source


def _grid(page: Page, strings: dict[int, str]) -> reading.Grid:
    grid = reading.Grid(page.name)
    for row, cells in page.worksheet.table.items():
        for column, cell in cells.items():
            if hasattr(cell, "formula"):
                value = (FALSE, TRUE)[cell.value] if isinstance(cell.value, bool) else cell.value
                grid.put(row + 1, column + 1, Cell(value, cell.formula))
            elif hasattr(cell, "number"):
                grid.put(row + 1, column + 1, Cell(float(cell.number)))
            elif hasattr(cell, "string"):
                grid.put(row + 1, column + 1, Cell(getattr(cell, "raw_string", None) or strings[cell.string]))
    grid.merged = [Area(*(edge + 1 for edge in area)) for area in page.worksheet.merge]
    return grid


def style_at(page: Page, row: int, column: int) -> Any:
    cell = page.worksheet.table.get(row - 1, {}).get(column - 1)
    return None if cell is None else cell.format


def number_format(cell: Cell) -> str:
    """As much of a cell's format as every sort of file tells."""
    if isinstance(cell.value, Moment):
        text = cell.value.text
        return "[h]:mm:ss" if not re.match(r"\d{4}-", text) else "yyyy-mm-dd hh:mm" if ":" in text else "yyyy-mm-dd"
    if cell.percent:
        return fixed(2 if cell.decimals is None else cell.decimals) + "%"
    digits = "General" if cell.decimals is None else fixed(cell.decimals)
    return f'{digits} "{cell.unit}"' if cell.unit else digits


def put_cell(book: Book, page: Page, row: int, column: int, cell: Cell, style: Any, array: Area | None = None) -> None:
    """`array` is the area that the cell's formula fills. Only its first cell holds the formula."""
    value, formula = cell.value, cell.formula
    if isinstance(value, Moment):
        value = days_of(value, book.project.source.counts_from_1904)
    if array is not None and (row, column) != array[:2]:
        formula = None
    if formula is None and isinstance(value, Failure) and value.text.startswith("#"):
        formula = value.text
    stored = value.text if isinstance(value, Failure) else value == TRUE if isinstance(value, Truth) else value
    if formula is None and isinstance(stored, bool):
        page.worksheet.write_boolean(row - 1, column - 1, stored, style)
    elif formula is None:
        page.put(row - 1, column - 1, stored, style)
    else:
        stored = NOT_IN_XML.sub(" ", stored) if isinstance(stored, str) else "" if stored is None else stored
        written = CellFormulaTuple(formula, style, stored)
        if array is not None:
            filled = f"{letters(array.left)}{array.top}:{letters(array.right)}{array.bottom}"
            written = CellArrayFormulaTuple(formula, style, stored, filled, "static")
        page.worksheet.write_number(row - 1, column - 1, 0)
        page.worksheet.table[row - 1][column - 1] = written
