"""The cells of an .xlsx or .xlsm file.

openpyxl gives either a formula or its stored value, so it would have to load a large output twice. One pass over the
XML gives both, and passes over the styles, charts and macros that have no bearing on the input.
"""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element

from calcbook.core.spreadsheet.cells import (
    FALSE,
    LAST_COLUMN,
    TRUE,
    UNREADABLE,
    Area,
    Cell,
    Failure,
    Moment,
    column_number,
)
from calcbook.core.spreadsheet.source import ExcelTable
from calcbook.messages import Message
from calcbook.workbook.reading import limits, words
from calcbook.workbook.reading.archive import Archive, attribute, local
from calcbook.workbook.reading.formulas import shifted
from calcbook.workbook.reading.grid import Anchored, Book, Foreign, Grid
from calcbook.workbook.reading.layout import holds_no_input
from calcbook.workbook.reading.number_formats import BUILT_IN, GENERAL, NumberFormat, number_format
from calcbook.workbook.reading.uncarried import notices_on_parts
from calcbook.workbook.reading.xlsx_attachments import read_attachments, read_rules_and_hyperlinks
from calcbook.workbook.reading.xlsx_pictures import floating_pictures, pictures_in_cells

_ESCAPED = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_LARGE_SHEET = 5 * limits.MEGABYTE


def read_xlsx(archive: Archive, main: str, whole: bool) -> Book:
    root = archive.tree(main)
    if local(root.tag) != "workbook":
        raise Foreign
    listed = root.findall("{*}sheets/{*}sheet")
    limits.check_sheets(len(listed))
    # An old macro module is in the list, but has no part.
    sheets = [sheet for sheet in listed if attribute(sheet, "id")]
    relations = archive.relations(main)
    _refuse_too_many_cells(
        archive, {attribute(sheet, "name"): relations[attribute(sheet, "id")].part for sheet in sheets}
    )
    book = Book(notices=list(notices_on_parts(archive, main)), counts_from_1904=_is_set(root, "workbookPr", "date1904"))
    reader = _SheetReader(archive, main, book.counts_from_1904, whole)
    for sheet in sheets:
        sort, part, _ = relations[attribute(sheet, "id")]
        tab = _unescaped(sheet.attrib["name"])
        book.grids.append(reader.read(tab, part) if sort == "worksheet" and part else Grid(tab))
        book.grids[-1].is_hidden = sheet.get("state", "visible") != "visible"
        book.grids[-1].can_be_carried = sort in ("worksheet", "chartsheet") and part is not None and part in archive
        book.tables |= _tables(archive, part, book.grids[-1].tab) if part else {}
    for name in root.iterfind("{*}definedNames/{*}definedName"):
        scope = name.get("localSheetId")
        if scope is None or int(scope) < len(listed):
            tab = "" if scope is None else Grid(_unescaped(listed[int(scope)].attrib["name"])).tab
            book.names[tab.casefold(), name.get("name", "").casefold()] = name.text or ""
            book.spellings[name.get("name", "").casefold()] = name.get("name", "")
    if _is_set(root, "calcPr", "fullCalcOnLoad"):
        _forget_placeholders(book)
    book.has_macros = bool(archive.related(main, "vbaProject"))
    book.iterates = _is_set(root, "calcPr", "iterate")
    book.is_calculated_by_hand = root.find("{*}calcPr[@calcMode='manual']") is not None
    if book.is_calculated_by_hand:
        notice = Message("The workbook is set to manual calculation, so the values of its formulas may be out of date.")
        book.notices.append(notice)
    return book


def _tables(archive: Archive, part: str, tab: str) -> dict[str, ExcelTable]:
    tables = {}
    for root in map(archive.tree, archive.related(part, "table")):
        columns = tuple(_unescaped(each.get("name", "")) for each in root.iterfind("{*}tableColumns/{*}tableColumn"))
        heads, totals = int(root.get("headerRowCount", 1)), int(root.get("totalsRowCount", 0))
        name = root.get("displayName") or root.get("name", "")
        tables[name.casefold()] = ExcelTable(tab, Area.of(root.attrib["ref"]), columns, heads, totals)
    return tables


def _refuse_too_many_cells(archive: Archive, parts: dict[str, str | None]) -> None:
    """Counting closing tags gives too few if anything, in a small share of the time that reading would take."""
    tally = limits.Tally()
    for tab, part in parts.items():
        rows = 0
        for chunk in archive.chunks(part) if part and archive.size_of(part) > _LARGE_SHEET else ():
            rows += chunk.count(b"</c></row>")
            limits.check_rows(rows, tab)
            tally.add(chunk.count(b"</c>"))


class _SheetReader:
    def __init__(self, archive: Archive, main: str, counts_from_1904: bool, whole: bool) -> None:
        self._archive, self._main, self._whole = archive, main, whole
        self._counts_from_1904 = counts_from_1904
        self._tally = limits.Tally()
        self._strings = [text for part in archive.related(main, "sharedStrings") for text in self._read_strings(part)]
        self._formats = {key: each for part in archive.related(main, "styles") for key, each in _formats(archive, part)}
        self._shared: dict[str | None, tuple[str, int, int]] = {}
        self._rich_cells: list[tuple[int, int, int]] = []
        self._arrays: list[Area] = []

    def read(self, tab: str, part: str) -> Grid:
        grid, row = Grid(tab), 0
        self._shared, self._rich_cells, self._arrays = {}, [], grid.arrays
        for element in self._archive.items(part, "*/{*}sheetData"):
            if local(element.tag) == "row":
                row = int(element.get("r") or row + 1)
                self._read_row(grid, row, element)
                if not self._whole and holds_no_input(grid):
                    grid.is_partial = True
                    break
                continue
            for merge in element.iterfind("{*}mergeCells/{*}mergeCell"):
                grid.merged.append(Area.of(merge.attrib["ref"]))
            for columns in element.iterfind("{*}cols/{*}col"):
                if _is_hidden(columns, "width"):
                    last = min(int(columns.get("max", 0)), LAST_COLUMN)
                    grid.hidden_columns.update(range(max(int(columns.get("min", 1)), 1), last + 1))
            read_rules_and_hyperlinks(grid, element, self._archive.relations(part))
        read_attachments(grid, self._archive, part)
        if words.is_project_tab(tab):
            grid.pictures = floating_pictures(self._archive, part) + self._take_pictures_from_cells(grid)
        return grid

    def _read_strings(self, part: str) -> list[str]:
        strings = []
        for element in self._archive.items(part, "*"):
            self._tally.add(1)
            if local(element.tag) == "si":
                strings.append(_text_in(element))
        return strings

    def _read_row(self, grid: Grid, row: int, element: Element) -> None:
        self._tally.add(len(element) or 1)
        column = 0
        for cell in element:
            address = cell.get("r")
            column = column_number(address.rstrip("0123456789")) if address else column + 1
            if len(cell):
                grid.put(row, column, self._cell(cell, row, column))
        if _is_hidden(element, "ht"):
            grid.hidden.add(row)
        limits.check_rows(len(grid.rows), grid.tab)

    def _cell(self, element: Element, row: int, column: int) -> Cell:
        stored = formula = None
        for child in element:
            tag = local(child.tag)
            if tag == "v":
                stored = child.text or ""
            elif tag == "f":
                formula = self._formula(child, row, column)
            elif tag == "is":
                stored = _text_in(child)
        sort = element.get("t", "n")
        if sort == "n" and stored:
            return self._formats.get(element.get("s", "0"), GENERAL).cell(
                float(stored), formula, self._counts_from_1904
            )
        if rich := element.get("vm"):
            self._rich_cells.append((row, column, int(rich)))
        if formula is None:
            return Cell(self._value(sort, stored))
        shown = self._formats.get(element.get("s", "0"), GENERAL)
        return Cell(self._value(sort, stored), formula, shown.percent, shown.decimals, shown.unit)

    def _formula(self, element: Element, row: int, column: int) -> str:
        sort = element.get("t")
        if sort in ("array", "dataTable") and (filled := element.get("ref")):
            self._arrays.append(Area.of(filled))
        if sort == "dataTable":
            return UNREADABLE
        if sort == "shared":
            if element.text:
                self._shared[element.get("si")] = (element.text, row, column)
            else:
                text, first_row, first_column = self._shared[element.get("si")]
                return shifted(text, row - first_row, column - first_column)
        return element.text or ""

    def _value(self, sort: str, stored: str | None) -> str | Moment | Failure | None:
        if sort in ("str", "inlineStr") and stored is not None:
            return _unescaped(stored) if sort == "str" else stored
        if not stored:
            return None
        if sort == "s":
            return self._strings[int(stored)]
        if sort == "b":
            return TRUE if stored in ("1", "true") else FALSE
        return Moment.from_iso(stored.removesuffix("Z")) if sort == "d" else Failure(stored)

    def _take_pictures_from_cells(self, grid: Grid) -> list[Anchored]:
        """A cell that holds a picture also holds #VALUE!, for programs that cannot show it."""
        if not self._rich_cells:
            return []
        by_index = pictures_in_cells(self._archive, self._main)
        for row, column, _ in self._rich_cells:
            grid.rows.get(row, {}).pop(column, None)
        grid.rows = {row: cells for row, cells in grid.rows.items() if cells}
        return [Anchored(row, column, by_index.get(index)) for row, column, index in self._rich_cells]


def _formats(archive: Archive, part: str) -> list[tuple[str, NumberFormat]]:
    root = archive.tree(part)
    own = {int(each.attrib["numFmtId"]): each.get("formatCode", "") for each in root.iterfind("{*}numFmts/{*}numFmt")}
    by_id = {key: number_format(code) for key, code in (BUILT_IN | own).items()}
    styles = enumerate(root.iterfind("{*}cellXfs/{*}xf"))
    return [(str(index), by_id.get(int(style.get("numFmtId", 0)), GENERAL)) for index, style in styles]


def _text_in(element: Element) -> str:
    """Plain or rich text, without its phonetic hints."""
    runs = [run for child in element for run in (child if local(child.tag) == "r" else [child])]
    return _unescaped("".join(run.text or "" for run in runs if local(run.tag) == "t"))


def _unescaped(text: str) -> str:
    return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in ("1", "true") or element.get(size) in ("0", "0.0")


def _is_set(root: Element, tag: str, name: str) -> bool:
    return any(each.get(name) in ("1", "true") for each in root.iterfind(f"{{*}}{tag}"))


def _forget_placeholders(book: Book) -> None:
    """Programs that cannot calculate store 0 for every formula, and ask Excel to calculate on opening."""
    rows = [cells for grid in book.grids for cells in grid.rows.values()]
    if any(cell.formula is not None and cell.value not in (0, None) for cells in rows for cell in cells.values()):
        return
    for cells in rows:
        cells.update({column: cell._replace(value=None) for column, cell in cells.items() if cell.formula is not None})
