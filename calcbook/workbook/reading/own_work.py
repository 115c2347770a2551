"""Telling the user's own work from calcbook's: which sheets are theirs, and which cells on the others."""

from __future__ import annotations

import re
from collections.abc import Iterator

from calcbook.core.spreadsheet.cells import EMPTY, Cell, Position, tab_prefixes
from calcbook.core.spreadsheet.source import Held, Source, SourceSheet
from calcbook.core.variables import Table
from calcbook.messages import english_of
from calcbook.workbook.reading import words
from calcbook.workbook.reading.blocks import Layout, TableBlock, ValueBlock
from calcbook.workbook.reading.grid import Grid
from calcbook.workbook.reading.our_wording import OurWording

_LAST_COLUMN = {"Summary": 9, "Review": 6}
_HEADINGS = ("Checks", "Warnings and notes", "Your notes", "Inputs")
_PROJECT_TABLES = ("revisions", "chapters")
_SAMPLE_OF_COLOURS = 12.3
_GROUPED_IN_EARLIER_RELEASES = {("reaches", "point")}


def generated_sheets(layouts: list[Layout]) -> dict[str, Layout]:
    """By their English titles. Any other sheet that starts with § is the user's, and so is a copy of one of these."""
    found: dict[str, Layout] = {}
    for layout in sorted((each for each in layouts if each.is_generated), key=lambda each: "(" in each.grid.tab):
        if title := words.title_of_generated(layout.grid):
            found.setdefault(title, layout)
    return found


def find_own_work(source: Source, layouts: list[Layout]) -> None:
    workings = next((tab for tab, sheet in source.sheets.items() if sheet.title == "Workings"), "")
    calculations = {tab for tab, sheet in source.sheets.items() if sheet.role == "calculation"}
    for layout in layouts:
        sheet = source.sheets[layout.grid.tab]
        for (row, column), cell in layout.grid.covered.items():
            if (row, column) not in sheet.singles and not any(row in table.rows for table in layout.tables):
                sheet.rows.setdefault(row, {})[column] = cell
        if sheet.role == "own":
            continue
        sheet.shapes = _shapes(layout.grid, workings)
        if sheet.role == "generated":
            sheet.remarks = _remarks_on_generated(sheet, calculations, workings, OurWording(layouts))
        else:
            sheet.frame = _frame_of(layout)
            sheet.remarks = _Remarks(layout, sheet, workings).cells()


def _shapes(grid: Grid, workings: str) -> dict[int, Position]:
    """Our charts take their titles from the workings, and the Project sheet is written with its pictures."""
    return {
        number: drawn[:2]
        for number, drawn in enumerate(grid.drawn)
        if drawn.sort != "control"
        and not (drawn.sort == "picture" and drawn[:2] in grid.used_pictures)
        and not (workings and drawn.reference.endswith(tab_prefixes(workings), 0, drawn.reference.find("!") + 1))
    }


def _frame_of(layout: Layout) -> set[Position]:
    """The cells that hold the words of the layout."""
    rows, frame = layout.grid.rows, set()
    tables = (table for table in layout.tables if not layout.is_project_sheet or table.name in _PROJECT_TABLES)
    for top in (layout.kind_row or layout.owner_row, *(table.top for table in tables)):
        frame |= {(top, column) for column in sorted(rows.get(top, ()))[:2]}
    return frame | {(block.header_row, column) for block in layout.values for column in block.columns.values()}


class _Remarks:
    """Finds the cells of a calculation, or of the Project sheet, that are neither input nor written by calcbook."""

    def __init__(self, layout: Layout, sheet: SourceSheet, workings: str) -> None:
        self._layout, self._sheet = layout, sheet
        self._wording = OurWording([layout])
        self._workings = tab_prefixes(workings) if workings else ()
        self._titled_rows = {1, 2, 3}.union(*(block.rows for block in layout.values))
        self._keyed = sheet.singles or sheet.details
        # The user may have inserted columns.
        self._at = {"key": 1, "description": 2, "note": 11} | (layout.values[0].columns if layout.values else {})
        self._merged = {(area.top, area.left) for area in sheet.merged}

    def cells(self) -> set[Position]:
        sheet, ours = self._sheet, set(self._sheet.frame)
        ours.update(position for position, held in sheet.details.items() if held.table)
        left = dict(sheet.rows)
        for block in self._layout.values:
            ours.update(self._in_values(block))
        for table in self._layout.tables:
            if (table.top, min(sheet.rows[table.top])) not in sheet.frame:
                continue
            columns = self._columns_of(table)
            for row in (table.header_row, table.unit_row, *table.rows, *self._our_spare_rows(table)):
                cells = left.pop(row, {})
                if not cells.keys() <= columns:
                    left[row] = {column: cell for column, cell in cells.items() if column not in columns}
            ours.update(self._above(table))
        if sheet.is_laid_out:
            ours.update(position for row, cells in left.items() for position in self._written(row, cells))
        typed = {
            (row, column) for row, cells in left.items() for column, cell in cells.items() if not words.marked(cell)
        }
        return typed - ours

    def _is_wording(self, cell: Cell) -> bool:
        return self._wording.holds(cell)

    def _is_title(self, cell: Cell) -> bool:
        """That of a table, which may end with "(may be left empty)"."""
        return self._is_wording(cell) or self._is_wording(Cell(re.sub(r" \([^()]*\)$", "", str(cell.value))))

    def _in_values(self, block: ValueBlock) -> Iterator[Position]:
        sheet = self._sheet
        headers = {cell.value: column for column, cell in sheet.rows[block.header_row].items()}
        extra = [headers[name] for name in ("help", "deviation") if name in headers and sheet.is_laid_out]
        yield from ((block.header_row, column) for column in extra)
        if headers.get("help") in extra:
            help = headers["help"]
            yield from (
                (row, help) for row, cells in sheet.rows.items() if help in cells and self._is_wording(cells[help])
            )
        for row in block.rows:
            if (row, block.columns["key"]) not in self._keyed:
                continue
            for word, column in block.columns.items():
                if word != "description" or column not in sheet.rows[row] or self._is_wording(sheet.cell(row, column)):
                    yield row, column
            yield from ((row, column) for column in self._aside(row, extra, block))

    def _aside(self, row: int, columns: list[int], block: ValueBlock) -> Iterator[int]:
        """The help, the deviation and the formula in symbols. Earlier releases had the help behind the notes."""
        for column in columns:
            cell, after = self._sheet.cell(row, column), self._sheet.cell(row, column + 1)
            is_earlier_help = column > block.columns.get("note", column)
            if is_earlier_help or "ISNUMBER(" in (cell.formula or "") or words.is_our_aside(cell):
                yield column
            if words.is_our_aside(after):
                yield column + 1

    def _columns_of(self, table: TableBlock) -> set[int]:
        """Those that are read, the deviations of claims, and the unbroken run of grouped columns."""
        sheet, found = self._sheet, self._sheet.tables.get(table.name)
        if found is None or found.header_row != table.header_row:
            return set()
        if table.gives_way:
            return set(table.columns)
        columns = {column for column, held in found.columns.items() if held.part != "si"}
        for column, held in found.columns.items():
            if held.part == "claimed" and words.heading_in(sheet.cell(table.header_row, column + 1)) == "deviation":
                columns.add(column + 1)
        column = self._layout.workings_column(table) + 1
        while sheet.is_output and (own := found.columns.get(column)):
            columns |= {column} if self._is_grouped(own, table) else set()
            column += 1
        return columns

    def _known(self, table: TableBlock) -> Table | None:
        return self._layout.known_tables.get(table.name)

    def _our_spare_rows(self, table: TableBlock) -> list[int]:
        """A table of results may keep room for more rows. In a table of inputs, such formulas are the user's."""
        known = self._known(table) if table.spare_rows and self._sheet.is_output else None
        return table.spare_rows if known is not None and not known.is_input else []

    def _is_grouped(self, held: Held, table: TableBlock) -> bool:
        """The user's own column may be headed § too. One plain word is ours only if the kind has such a column."""
        if held.part != "si" or " " in held.key:
            return False
        if "_" in held.key or "." in held.key or (table.name, held.key) in _GROUPED_IN_EARLIER_RELEASES:
            return True
        known = self._known(table)
        read = (each.key for each in self._sheet.tables[table.name].columns.values() if each.part == "value")
        return held.key in read or (known is not None and held.key in known.columns)

    def _above(self, table: TableBlock) -> Iterator[Position]:
        """The table's title, and the row that says what each of its columns is about."""
        sheet = self._sheet
        if not sheet.is_laid_out:
            return
        for column, title in sorted(sheet.rows[table.top].items())[2:3]:
            if self._is_title(title):
                yield table.top, column
        first = self._at["key"]
        if self._layout.is_table_tab:
            yield table.header_row, self._layout.workings_column(table)
        if words.heading_in(sheet.cell(table.top - 2, first)) == "Formula":
            yield from ((table.top - 2, column) for column in (first, *self._columns_of(table)))
        mark, _, heading = str(sheet.cell(table.top - 1, first).value).partition(" ")
        if mark == words.GENERATED and (not heading or self._is_wording(Cell(heading))):
            cells = sheet.rows[table.top - 1].items()
            yield from ((table.top - 1, column) for column, cell in cells if column == first or self._is_wording(cell))

    def _written(self, row: int, cells: dict[int, Cell]) -> Iterator[Position]:
        """Titles, headings, the headline, checks, warnings and workings."""
        key, description = self._at["key"], self._at["description"]
        first, wording = cells.get(key, EMPTY), (column for column, cell in cells.items() if self._is_wording(cell))
        if (row, key) in self._keyed:
            return
        if row == self._layout.owner_row:
            status = (at for at, cell in cells.items() if any(tab in (cell.formula or "") for tab in self._workings))
            yield from ((row, column) for column in (*wording, *status))
        elif words.heading_in(first) == "Table":
            yield from ((row, column) for column, cell in cells.items() if column == key or self._is_title(cell))
        elif row == self._layout.kind_row:
            yield from ((row, column) for column in sorted(cells)[2:3] if self._is_wording(cells[column]))
        elif first.value == words.GENERATED and (row, self._at.get("value")) in self._sheet.singles:
            yield from ((row, self._at.get(word, key)) for word in ("key", "description", "value", "unit"))
        elif words.heading_in(first) in _HEADINGS:
            yield from ((row, column) for column in (key, *wording))
        elif live := self._live_columns(row, cells):
            yield from ((row, column) for column in range(description, max(live) + 1))
        elif row in self._titled_rows:
            title = description if self._layout.is_calculation else self._at.get("value")
            yield from ((row, column) for column in wording if column == title)

    def _live_columns(self, row: int, cells: dict[int, Cell]) -> list[int]:
        formulas = {at: cell.formula for at, cell in cells.items() if cell.formula and at <= self._at["note"] + 1}
        formulas = {at: formula for at, formula in formulas.items() if not words.marked(cells[at])}
        reads_workings = any(prefix in formula for formula in formulas.values() for prefix in self._workings)
        is_note = 0 < self._layout.notes_row < row
        is_ours = (
            self._sheet.is_output and not is_note and (reads_workings or (row, self._at["description"]) in self._merged)
        )
        return list(formulas) if is_ours else []


def _remarks_on_generated(
    sheet: SourceSheet, calculations: set[str], workings: str, our_wording: OurWording
) -> set[Position]:
    """What the user has added to the Summary or the Review."""
    if sheet.takes_no_remarks:
        return set()
    title, last, found = sheet.title, _LAST_COLUMN[sheet.title], set()
    wide = {area.top for area in sheet.merged if area.left == 2 and area.right == last}
    notes = min((row for row, cells in sheet.rows.items() if words.starts_notes(cells.get(1))), default=float("inf"))
    for row, cells in sheet.rows.items():
        if row < notes:
            ours = {1, 2} if row in wide else _written_columns(title, row, cells, calculations, workings, our_wording)
        else:
            ours = {1} if row == notes else set()
        found |= {(row, column) for column in cells if column > last or column not in ours}
    return found


def _written_columns(
    title: str, row: int, cells: dict[int, Cell], calculations: set[str], workings: str, our_wording: OurWording
) -> set[int]:
    first = cells.get(1, Cell())
    wording = {column for column, cell in cells.items() if our_wording.holds(cell)}
    formulas = {column: cell.formula for column, cell in cells.items() if cell.formula}
    if row <= 2 or first.value == _SAMPLE_OF_COLOURS:
        return {1, 2} if row != 2 else {2}
    if title == "Review":
        return set(range(2, 7)) if {2, 3, 4, 6} <= cells.keys() else set()
    tabs = [prefix for tab in (*calculations, workings) if tab for prefix in tab_prefixes(tab)]
    live = [column for column, formula in formulas.items() if column <= 9 and any(tab in formula for tab in tabs)]
    is_listed = first.value in calculations or (1 in cells and 2 in wording and 3 in live)
    if live and (is_listed or (row == 3 and 2 in live)):
        # The value, sign, limit and unit of a check. Of its two figures and its verdict, one may be typed over.
        figures = range(3, 7) if len({3, 5, 8} & set(live)) > 1 else ()
        return {1, 2, *live, *figures} - ({1} if row == 3 else set())
    is_heading = english_of(str(first.value)) in ("Sheet", "Colours")
    return wording if is_heading else set()
