"""The cells of an .xls file of Excel 97 to 2003. xlrd gives values and formats; the formulas are read beside it."""

from __future__ import annotations

import io

import xlrd
from xlrd.compdoc import CompDoc

from calcbook.core.errors import InputError
from calcbook.core.spreadsheet.cells import FALSE, TRUE, Area, Cell, Comment, Failure
from calcbook.messages import Message
from calcbook.workbook.reading import limits
from calcbook.workbook.reading.grid import Book, Damaged, Foreign, Grid, Locked
from calcbook.workbook.reading.number_formats import BUILT_IN, GENERAL, NumberFormat, number_format
from calcbook.workbook.reading.uncarried import macros_left_out, sheet_left_out
from calcbook.workbook.reading.xls_formulas import Records

_SHORT_SECTOR = 64


def read_xls(data: bytes) -> Book:
    try:
        stream = _workbook_stream(data)
        records = Records(stream)
        limits.check_sheets(len(records.tabs))
        source = xlrd.open_workbook(file_contents=stream, logfile=io.StringIO(), formatting_info=True, ragged_rows=True)
        book = _book(source, records)
        book.has_macros = "_VBA_PROJECT_CUR".encode("utf-16-le") in data
        book.notices += [macros_left_out()] if book.has_macros else []
        return book
    except (InputError, Locked, Foreign):
        raise
    except Exception as error:  # xlrd meets damage with failed assertions and errors of every type.
        raise Damaged from error


def _workbook_stream(data: bytes) -> bytes:
    container = CompDoc(data, logfile=io.StringIO())
    streams = {entry.name.casefold(): entry for entry in container.dirlist}
    if "encryptedpackage" in streams:
        raise Locked
    if "workbook" not in streams:
        raise Foreign
    entry = streams["workbook"]
    if entry.tot_size < container.min_size_std_stream:
        # xlrd would follow a circular chain of short sectors for ever.
        sector = entry.first_SID
        for _ in range(min(entry.tot_size, len(data)) // _SHORT_SECTOR + 2):
            sector = container.SSAT[sector] if sector >= 0 else sector
        if sector >= 0:
            raise Damaged
    memory, start, length = container.locate_named_stream("Workbook")
    if memory is None:
        raise Foreign
    if start + length > len(memory):
        raise Damaged
    return bytes(memory[start : start + length])


def _book(source: xlrd.Book, records: Records) -> Book:
    codes = {key: each.format_str or "" for key, each in source.format_map.items()}
    by_key = {key: number_format(code or BUILT_IN.get(key, "")) for key, code in codes.items()}
    formats = [by_key.get(style.format_key, GENERAL) for style in source.xf_list]
    book, tally = Book(names=records.names(), format="xls"), limits.Tally()
    for sheet in source.sheets():
        grid, formulas = Grid(sheet.name), records.formulas(sheet.name)
        for row in range(sheet.nrows):
            tally.add(sheet.row_len(row))
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    made = _cell(cell, formulas.get((row, column)), formats[cell.xf_index], bool(source.datemode))
                    grid.put(row + 1, column + 1, made)
        grid.merged = [Area(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells]
        grid.hidden = {row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden}
        grid.hidden_columns = {column + 1 for column, about in sheet.colinfo_map.items() if about.hidden}
        grid.arrays, book.iterates = records.arrays[sheet.name], records.iterates
        grid.is_hidden = bool(sheet.visibility)
        for (row, column), note in sheet.cell_note_map.items():
            grid.comments[row + 1, column + 1] = Comment(note.text, note.author)
        book.grids.append(grid)
    book.counts_from_1904 = bool(source.datemode)
    book.spellings = {name.name.casefold(): name.name for name in source.name_obj_list}
    book.notices += [sheet_left_out(tab) for tab in records.tabs if tab not in source.sheet_names()]
    if records.has_pictures:
        book.notices.append(
            Message("Pictures in an .xls file are left out. Save the file as .xlsx, so that the pictures are read.")
        )
    return book


def _cell(cell: xlrd.sheet.Cell, formula: str | None, shown: NumberFormat, counts_from_1904: bool) -> Cell:
    if cell.ctype == xlrd.XL_CELL_TEXT:
        return Cell(cell.value, formula)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return Cell(TRUE if cell.value else FALSE, formula)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Cell(Failure(xlrd.error_text_from_code.get(cell.value, "#N/A")), formula)
    return shown.cell(float(cell.value), formula, counts_from_1904)
