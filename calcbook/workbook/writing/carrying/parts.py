"""A sheet of the input whose tables have gone to tabs of their own. Each part has its own `Places`."""

from __future__ import annotations

from dataclasses import replace

from calcbook.core.results import Calculation
from calcbook.core.spreadsheet.cells import EMPTY, Address, Area
from calcbook.core.spreadsheet.source import Source, SourceSheet, TableCells
from calcbook.workbook.reading import words
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.carrying.places import Places


class Parts:
    def __init__(self, book: Book, old: SourceSheet, new: Source, calculation: Calculation | None) -> None:
        self.old, page = old, book.successors[old.tab]
        self.all: list[Places] = []
        self._by_row: dict[int, Places] = {}
        left = dict(old.tables)
        for name, table in old.tables.items():
            its_page = book.table_pages.get((old.calculation_tab, name), page)
            if its_page is not page:
                rows = _rows_of(old, table)
                part = _part(old, rows, {name: left.pop(name)})
                self.all.append(Places(part, new.sheets[its_page.name], its_page, calculation))
                self._by_row |= dict.fromkeys(rows, self.all[-1])
        marked = (row for row, _ in (*old.comments, *old.hyperlinks, *old.shapes.values()))
        rest = _part(old, {*old.rows, *marked} - self._by_row.keys(), left) if self._by_row else old
        self.main = Places(rest, new.sheets[page.name], page, calculation)
        self.all.insert(0, self.main)

    def at(self, row: int) -> Places:
        return self._by_row.get(row, self.main)

    def over(self, area: Area) -> list[Places]:
        """The parts in which an area has cells; at least one."""
        if not self._by_row or area.top == area.bottom:
            return [self.at(area.top)]
        return [each for each in self.all if any(each.old.used(area))] or [self.at(area.top)]

    def place_of_shape(self, row: int, column: int) -> Address:
        places = self.at(row)
        return Address(places.page.name, *places.place_of_shape(row, column))


def _rows_of(sheet: SourceSheet, table: TableCells) -> set[int]:
    """With its head. A total or a heading of the user's stays among the notes of the calculation."""
    top = max(row for row, _ in sheet.frame if row < table.header_row) if table.header_row else 0
    rows = {top, table.header_row, table.unit_row, *table.rows, *table.spare_rows}
    if sheet.is_laid_out and words.is_generated(sheet.cell(top - 1, 1).value):
        rows.add(top - 1)
        if words.heading_in(sheet.cell(top - 2, 1)) == "Formula":
            rows.add(top - 2)
    if not table.rows and table.header_row and sheet.cell(table.header_row + 1, 1) is EMPTY:
        rows.add(table.header_row + 1)
    return rows - {0}


def _part(sheet: SourceSheet, rows: set[int], tables: dict[str, TableCells]) -> SourceSheet:
    return replace(
        sheet,
        rows={row: cells for row, cells in sheet.rows.items() if row in rows},
        tables=tables,
        singles={at: held for at, held in sheet.singles.items() if at[0] in rows},
        frame={at for at in sheet.frame if at[0] in rows},
        remarks={at for at in sheet.remarks if at[0] in rows},
        comments={at: comment for at, comment in sheet.comments.items() if at[0] in rows},
        hyperlinks={at: address for at, address in sheet.hyperlinks.items() if at[0] in rows},
    )
