"""The cells of an OpenDocument spreadsheet."""

from __future__ import annotations

import re
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from calcbook.core.spreadsheet.cells import EMPTY, LAST_COLUMN, Area, Cell, Comment, Failure, Moment, Truth, position_of
from calcbook.core.typed_numbers import number_or_none
from calcbook.workbook.reading import limits, words
from calcbook.workbook.reading.archive import Archive
from calcbook.workbook.reading.formulas import shifted
from calcbook.workbook.reading.grid import Anchored, Book, Grid, Locked
from calcbook.workbook.reading.layout import holds_no_input
from calcbook.workbook.reading.number_formats import shown_unit
from calcbook.workbook.reading.ods_formulas import address, translated
from calcbook.workbook.reading.uncarried import macros_left_out

_OFFICE, _TABLE, _TEXT, _DRAW, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "drawing", "style")
)
_SHEET, _ROW, _CELL, _COVERED = (_TABLE + name for name in ("table", "table-row", "table-cell", "covered-table-cell"))
_REPEATED, _FORMULA, _SORT = _TABLE + "number-columns-repeated", _TABLE + "formula", _OFFICE + "value-type"
_SPANS = (_TABLE + "number-rows-spanned", _TABLE + "number-columns-spanned")
_ARRAY_SPANS = (_TABLE + "number-matrix-rows-spanned", _TABLE + "number-matrix-columns-spanned")
_NAMING = (_TABLE + "named-range", _TABLE + "named-expression", _TABLE + "database-range")
_OWN_SORT = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SPACES = {_TEXT + "s": " ", _TEXT + "tab": "\t", _TEXT + "line-break": "\n"}
_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?])|Err:\d+")
_DIGITS = re.compile(r"-?[0-9]+(?:[.,]([0-9]+))?")
_LONGEST_GAP = 1000


def read_ods(archive: Archive, whole: bool) -> Book:
    if b"encryption-data" in archive.start_of("META-INF/manifest.xml"):
        raise Locked
    book, tally = Book(format="ods"), limits.Tally()
    if b"Basic/Standard/" in archive.start_of("META-INF/manifest.xml").replace(b'Basic/Standard/"', b""):
        book.has_macros = True
        book.notices.append(macros_left_out())
    sheet: _Sheet | None = None
    hiding_styles = set()
    for event, element in archive.elements("content.xml", ("start", "end")):
        tag = element.tag
        if event == "start":
            if tag == _SHEET:
                sheet = _Sheet(archive, element.get(_TABLE + "name", ""), tally, whole)
                sheet.grid.is_hidden = element.get(_TABLE + "style-name", "") in hiding_styles
        elif tag == _ROW and sheet is not None:
            sheet.add_row(element)
            element.clear()
        elif tag == _TABLE + "table-column" and sheet is not None:
            sheet.add_columns(element)
        elif tag == _TABLE + "shapes" and sheet is not None:
            sheet.add_pictures(element, 1, 1)
        elif tag in _NAMING:
            scope, name = sheet.grid.tab if sheet else "", element.get(_TABLE + "name", "")
            book.names[scope.casefold(), name.casefold()] = _meaning(element)
            book.spellings[name.casefold()] = name
        elif tag == _TABLE + "iteration":
            book.iterates = element.get(_TABLE + "status") == "enable"
        elif tag == _STYLE + "style" and element.find(f"*[@{_TABLE}display='false']") is not None:
            hiding_styles.add(element.get(_STYLE + "name"))
        elif tag == _SHEET and sheet is not None:
            # What is kept of other files, for formulas that name them, is no sheet of this one.
            if sheet.grid.tab and not sheet.grid.tab.startswith("'"):
                book.grids.append(sheet.grid)
                limits.check_sheets(len(book.grids))
            sheet = None
    return book


def _meaning(name: Element) -> str:
    """A name without dollars counts from its base cell. In Excel's notation it counts from A1."""
    if cells := name.get(_TABLE + "target-range-address"):
        return re.sub(r"\$?([A-Z]+)\$?([0-9]+)(?=:|$)(?!.*!)", r"$\1$\2", address(cells))
    meaning = address(cells) if (cells := name.get(_TABLE + "cell-range-address")) else ""
    meaning = meaning or translated("=" + re.sub(r"^of:=", "", name.get(_TABLE + "expression", "")))
    base = name.get(_TABLE + "base-cell-address", "").rpartition(".")[2] or "A1"
    row, column = position_of(base)
    return meaning if (row, column) == (1, 1) else shifted(meaning, 1 - row, 1 - column, wraps=True)


class _Sheet:
    def __init__(self, archive: Archive, tab: str, tally: limits.Tally, whole: bool) -> None:
        self._whole = whole
        self.grid, self._archive, self._tally = Grid(tab), archive, tally
        self._is_project = words.is_project_tab(tab)
        self._row = self._column = 1

    def add_columns(self, element: Element) -> None:
        after = min(self._column + _count(element, _REPEATED), LAST_COLUMN + 1)
        if element.get(_TABLE + "visibility", "visible") != "visible":
            self.grid.hidden_columns.update(range(self._column, after))
        self._column = after

    def add_row(self, element: Element) -> None:
        grid, count = self.grid, _count(element, _TABLE + "number-rows-repeated")
        self._tally.add(len(element) or 1)
        if not grid.is_partial and (cells := self._cells(element)):
            limits.check_rows(len(grid.rows) + count, grid.tab)
            self._tally.add((count - 1) * len(cells))
            for row in range(self._row, self._row + count):
                for column, cell in cells:
                    grid.put(row, column, cell)
                if element.get(_TABLE + "visibility", "visible") != "visible":
                    grid.hidden.add(row)
            grid.is_partial = not self._whole and holds_no_input(grid)
        self._row += count

    def add_pictures(self, element: Element, row: int, column: int) -> None:
        drawn = (each for each in element if each.tag.startswith(_DRAW))
        if not self._is_project and any(each.find(_DRAW + "object") is None for each in drawn):
            self.grid.parts.add("drawing")
        for frame in element.iter(_DRAW + "frame") if self._is_project else ():
            # A drawing comes with a bitmap of itself, which is the last. That of a chart is no picture.
            if (images := frame.findall(_DRAW + "image")) and frame.find(_DRAW + "object") is None:
                part = unquote(images[-1].get("{http://www.w3.org/1999/xlink}href", "")).removeprefix("./")
                self.grid.pictures.append(Anchored(row, column, self._archive.picture(part)))

    def _add_comment(self, cell: Element, column: int) -> None:
        for note in cell.iterfind(_OFFICE + "annotation"):
            text = "\n".join(map(_text_in, note.iter(_TEXT + "p")))
            self.grid.comments[self._row, column] = Comment(text, note.findtext("{*}creator", ""))

    def _cells(self, row: Element) -> list[tuple[int, Cell]]:
        cells: list[tuple[int, Cell]] = []
        column = 1
        for element in row:
            if element.tag not in (_CELL, _COVERED):
                continue
            count = _count(element, _REPEATED)
            if element.get(_SPANS[0]) or element.get(_SPANS[1]):
                down, across = (_count(element, span) for span in _SPANS)
                self.grid.merged.append(Area(self._row, column, self._row + down - 1, column + across - 1))
            if element.get(_ARRAY_SPANS[0]):
                down, across = (_count(element, span) for span in _ARRAY_SPANS)
                self.grid.arrays.append(Area(self._row, column, self._row + down - 1, column + across - 1))
            if len(element) > 1 or (len(element) and element[0].tag != _TEXT + "p"):
                self.add_pictures(element, self._row, column)
                self._add_comment(element, column)
            if (cell := _cell(element)) is not EMPTY:
                self._tally.add(count - 1)
                cells += [(each, cell) for each in range(column, column + count)]
            column += count
        return cells


def _count(element: Element, name: str) -> int:
    return max(int(element.get(name, 1)), 1)


def _cell(element: Element) -> Cell:
    sort, formula = element.get(_SORT), element.get(_FORMULA)
    paragraphs = element.findall(_TEXT + "p")
    if sort is None and formula is None and not paragraphs:
        return EMPTY
    shown = "\n".join(map(_text_in, paragraphs))
    if formula is not None:
        formula = translated(formula)
    if element.get(_OWN_SORT) == "error" or (formula is not None and _ERROR.fullmatch(shown)):
        return Cell(Failure(shown), formula)
    if formula in ("TRUE()", "FALSE()"):
        return Cell(Truth(formula.removesuffix("()")))
    if sort in ("float", "percentage", "currency"):
        return _number(element.attrib[_OFFICE + "value"], shown, formula, percent=sort == "percentage")
    if sort == "date":
        return Cell(Moment.from_iso(element.attrib[_OFFICE + "date-value"]), formula)
    if sort == "time":
        return Cell(Moment(shown, _days(element.get(_OFFICE + "time-value", ""))), formula)
    if sort == "boolean":
        return Cell(Truth(element.attrib[_OFFICE + "boolean-value"].upper()), formula)
    return Cell((element.get(_OFFICE + "string-value") or shown) if sort or paragraphs else None, formula)


def _days(duration: str) -> float | None:
    found = re.fullmatch(r"PT([0-9]+)H([0-9]+)M([0-9.]+)S", duration)
    return int(found[1]) / 24 + int(found[2]) / 1440 + float(found[3]) / 86400 if found else None


def _number(stored: str, shown: str, formula: str | None, *, percent: bool) -> Cell:
    """The file holds each number as it is shown too, which tells its decimals and unit without the styles."""
    number = float(stored)
    if shown == stored:
        return Cell(number, formula, percent)
    # A short cut for the many formulas of an output.
    if formula is not None and (digits := _DIGITS.fullmatch(shown)):
        decimals = len(digits[1] or "")
        if abs(float(shown.replace(",", ".")) - number) <= 10.0**-decimals:
            return Cell(number, formula, percent, decimals)
    meant = number * 100 if percent else number
    for mark in ".,":
        seen = number_or_none(shown, mark)
        if seen and abs(seen.value - meant) <= seen.last_digit:
            decimals = max(0, -int(f"{seen.last_digit:e}".partition("e")[2] or 0))
            unit = "" if percent or "+" in shown[1:] else shown_unit(seen.unit)
            return Cell(number, formula, percent, decimals, unit)
    return Cell(number, formula, percent)


def _text_in(element: Element) -> str:
    text = element.text or ""
    for child in element:
        gap = _SPACES.get(child.tag)
        text += (gap * min(_count(child, _TEXT + "c"), _LONGEST_GAP) if gap else _text_in(child)) + (child.tail or "")
    return text
