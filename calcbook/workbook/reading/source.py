"""The workbook as the users' formulas see it."""

from __future__ import annotations

from functools import cache

from calcbook.core.spreadsheet.source import Held, Rows, SheetRole, Source, SourceSheet, TableCells
from calcbook.messages import Language, languages
from calcbook.workbook.reading import words
from calcbook.workbook.reading.blocks import Layout, TableBlock
from calcbook.workbook.reading.files import book_from
from calcbook.workbook.reading.grid import Book
from calcbook.workbook.reading.sheets import Header, SheetReader


def source_of(
    book: Book, data: bytes, layouts: list[Layout], readers: list[SheetReader], front: Layout | None
) -> Source:
    source = Source(
        {}, book.names, book.tables, data, book.format, book.is_calculated_by_hand, book.iterates, _whole_sheets
    )
    for layout in layouts:
        grid = layout.grid
        source.sheets[grid.tab] = SourceSheet(
            grid.tab,
            _role(layout, front),
            grid.rows,
            is_output=layout.is_output,
            is_data=layout.is_generated and grid.cell(1, 1).value in _data_titles(),
            is_partial=grid.is_partial,
            is_hidden=grid.is_hidden,
            hidden_rows=grid.hidden,
            merged=grid.merged,
            arrays=grid.arrays,
        )
    for reader in readers:
        sheet = source.sheets[reader.grid.tab]
        sheet.singles = _singles(reader)
        sheet.tables = {name: _table_cells(reader, table, headers) for name, (table, headers) in reader.tables.items()}
    return source


def _role(layout: Layout, front: Layout | None) -> SheetRole:
    if layout.is_calculation:
        return "calculation"
    return "project" if layout is front else "generated" if layout.is_generated else "own"


@cache
def _data_titles() -> set[str]:
    return {f"{words.GENERATED} {Language(code)('Units and catalogues')}" for code in languages()}


def _whole_sheets(data: bytes) -> dict[str, Rows]:
    return {grid.tab: grid.rows for grid in book_from(data, "", whole=True).grids}


def _singles(reader: SheetReader) -> dict[tuple[int, int], Held]:
    grid, singles = reader.grid, {}
    for key, keyed in reader.rows.items():
        unit = reader.unit_of(keyed)
        for word, column in keyed.block.columns.items():
            singles[keyed.row, column] = Held(grid.tab, key, None, 0, word, unit)
    for columns in (block.columns for block in reader.layout.values if {"si", "description"} <= block.columns.keys()):
        for row in grid.rows:
            working = grid.cell(row, columns["description"]).value
            if grid.cell(row, columns["key"]).value == words.GENERATED and isinstance(working, str):
                singles[row, columns["value"]] = Held(grid.tab, working, None, 0, "si")
    return singles


def _table_cells(reader: SheetReader, table: TableBlock, headers: list[Header]) -> TableCells:
    tab = reader.grid.tab
    columns = {column: Held(tab, key, table.name, 0, "si") for key, column in reader.helpers(table).items()}
    for header in headers:
        part = "claimed" if header.is_claim else "value"
        columns[header.column] = Held(tab, header.key, table.name, 0, part, header.unit)
    return TableCells(table.header_row, table.unit_row, table.rows, columns)
