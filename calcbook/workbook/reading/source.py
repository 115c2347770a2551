"""The workbook as the users' formulas see it."""

from __future__ import annotations

from calcbook.core.spreadsheet.source import Held, Rows, SheetRole, Source, SourceSheet, TableCells
from calcbook.workbook.reading import words
from calcbook.workbook.reading.blocks import Layout, TableBlock
from calcbook.workbook.reading.cells import Cells
from calcbook.workbook.reading.details import is_known
from calcbook.workbook.reading.files import book_from
from calcbook.workbook.reading.grid import Book
from calcbook.workbook.reading.own_work import generated_sheets
from calcbook.workbook.reading.sheets import Header, SheetReader
from calcbook.workbook.reading.table_copies import take_out_copies
from calcbook.workbook.reading.table_tabs import layouts_of


def source_of(
    book: Book, data: bytes, layouts: list[Layout], readers: list[SheetReader], front: SheetReader | None
) -> Source:
    source = Source(
        {}, book.names, book.tables, data, book.format, book.is_calculated_by_hand, book.iterates, _whole_sheets
    )
    source.counts_from_1904, source.spellings = book.counts_from_1904, book.spellings
    source.has_macros = book.has_macros
    titles = {layout: title for title, layout in generated_sheets(layouts).items()}
    for layout in layouts:
        grid = layout.grid
        source.sheets[grid.tab] = SourceSheet(
            grid.tab,
            _role(layout, front, titles),
            grid.rows,
            owner=layout.owner.grid.tab if layout.owner else "",
            is_output=layout.is_output,
            is_partial=grid.is_partial,
            is_hidden=grid.is_hidden,
            hidden_rows=grid.hidden,
            hidden_columns=grid.hidden_columns,
            merged=grid.merged,
            arrays=grid.arrays,
            title=titles.get(layout, ""),
            is_laid_out=layout in titles or is_laid_out(layout),
            can_be_carried=grid.can_be_carried,
            notes_row=layout.notes_row,
            comments=grid.comments,
            hyperlinks=grid.hyperlinks,
        )
    for reader in readers:
        sheet = source.sheets[reader.grid.tab]
        sheet.singles = _singles(reader)
        sheet.tables = {name: _table_cells(reader, table, headers) for name, (table, headers) in reader.tables.items()}
    if front is not None:
        _hold_details(source.sheets[front.grid.tab], front)
    return source


def source_in(book: Book) -> Source:
    """The cells and what they hold, without reading any value as an input. The copies of tables are left out."""
    take_out_copies(book.grids)
    cells, layouts = Cells(book), layouts_of(book.grids)
    readers = [SheetReader(layout, cells) for layout in layouts if layout.is_calculation or layout.owner]
    front = next((SheetReader(layout, cells) for layout in layouts if layout.is_project_sheet), None)
    return source_of(book, b"", layouts, readers, front)


def _hold_details(sheet: SourceSheet, front: SheetReader) -> None:
    """Keys, tables and columns that the Project sheet does not know are remarks."""
    sheet.details = {position: held for position, held in _singles(front).items() if is_known(held.key)}
    for name, (table, headers) in front.tables.items():
        for header in (each for each in headers if is_known(each.key, name)):
            rows = enumerate((table.header_row, *table.rows), -1)
            sheet.details |= {(row, header.column): Held(sheet.tab, header.key, name, at) for at, row in rows}


def is_laid_out(layout: Layout) -> bool:
    if layout.is_table_tab:
        return any(words.is_generated(layout.grid.cell(table.top - 1, 1).value) for table in layout.tables)
    ours = ({"key": 1, "description": 2, "symbol": 6, "value": 7}, {"key": 1, "value": 2, "description": 3, "unit": 4})
    wanted = ours[0] if layout.is_calculation else ours[1]
    return layout.is_output or any(wanted.items() <= block.columns.items() for block in layout.values)


def _role(layout: Layout, front: SheetReader | None, titles: dict[Layout, str]) -> SheetRole:
    if layout.is_calculation:
        return "calculation"
    if layout.is_table_tab:
        return "table"
    return "project" if front and layout is front.layout else "generated" if layout in titles else "own"


def _whole_sheets(data: bytes) -> dict[str, Rows]:
    return {grid.tab: grid.rows for grid in book_from(data, "", whole=True).grids}


def _singles(reader: SheetReader) -> dict[tuple[int, int], Held]:
    grid, singles = reader.grid, {}
    for key, keyed in reader.rows.items():
        unit = reader.unit_of(keyed)
        for word, column in keyed.block.columns.items():
            singles[keyed.row, column] = Held(grid.tab, key, None, 0, word, unit)
    for columns in (block.columns for block in reader.layout.values if {"si", "description"} <= block.columns.keys()):
        for row in grid.rows.keys() - {table.top - 1 for table in reader.layout.tables}:
            working = grid.cell(row, columns["description"]).value
            if grid.cell(row, columns["key"]).value == words.GENERATED and isinstance(working, str):
                singles[row, columns["value"]] = Held(grid.tab, working, None, 0, "si")
    return singles


def _table_cells(reader: SheetReader, table: TableBlock, headers: list[Header]) -> TableCells:
    tab = reader.tab
    columns = {column: Held(tab, key, table.name, 0, "si") for key, column in reader.helpers(table).items()}
    for header in headers:
        part = "claimed" if header.is_claim else "value"
        columns[header.column] = Held(tab, header.key, table.name, 0, part, header.unit)
    return TableCells(table.header_row, table.unit_row, table.rows, columns, table.spare_rows)
