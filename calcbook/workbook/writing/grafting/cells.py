"""The cells of a user's sheet, made to fit the output: its formats, its shared texts, and its new results."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from copy import deepcopy

from lxml import etree

from calcbook.core.spreadsheet.cells import Content, Failure, Moment, Position, Truth, column_number, days_of
from calcbook.workbook.writing.grafting.package import MAIN, RELATED, Element, Package, child, remove
from calcbook.workbook.writing.grafting.styles import Styles
from calcbook.workbook.writing.page import NOT_IN_XML

_STRINGS_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"


class Strings:
    """A text keeps its runs of bold, colour and so on."""

    def __init__(self, source: Package, output: Package) -> None:
        parts = source.related(source.main, "sharedStrings")
        self._theirs = [item for part in parts for item in source.tree(part).iterfind(f"{MAIN}si")]
        part = next(output.related(output.main, "sharedStrings"), "xl/sharedStrings.xml")
        if part not in output:
            output.put(part, etree.Element(f"{MAIN}sst", nsmap={None: MAIN[1:-1]}), _STRINGS_TYPE)
            output.relate(output.main, f"{RELATED}/sharedStrings", part)
        self._ours = output.tree(part)
        self._ours.attrib.clear()
        remove(self._ours.iterfind(f"{MAIN}extLst"))
        self._first, self._taken = len(self._ours), dict[int, int]()

    def number(self, theirs: int) -> int:
        if theirs not in self._taken:
            self._taken[theirs] = self._first + len(self._taken)
            item = deepcopy(self._theirs[theirs])
            remove(item.iterfind(f"{MAIN}phoneticPr"))
            self._ours.append(item)
        return self._taken[theirs]


def cells_of(sheet: Element) -> Iterator[tuple[Position, Element]]:
    row = 0
    for line in sheet.iterfind(f"{MAIN}sheetData/{MAIN}row"):
        row, column = int(line.get("r") or row + 1), 0
        for cell in line.iterfind(f"{MAIN}c"):
            column = column_number(cell.get("r").rstrip("0123456789")) if cell.get("r") else column + 1
            yield (row, column), cell


def restyle(sheet: Element, styles: Styles, strings: Strings, counts_from_1904: bool) -> None:
    standard = styles.cell("0")
    for _, cell in cells_of(sheet):
        if cell.get("s") or standard != "0":
            cell.set("s", styles.cell(cell.get("s", "0")))
        stored = cell.find(f"{MAIN}v")
        if cell.get("t") == "s" and stored is not None and stored.text:
            stored.text = str(strings.number(int(stored.text)))
        elif cell.get("t") == "d" and stored is not None and stored.text:
            _store(cell, days_of(Moment(stored.text), counts_from_1904))
    for row in sheet.iterfind(f"{MAIN}sheetData/{MAIN}row[@s]"):
        row.set("s", styles.cell(row.get("s")))
    columns = sheet.findall(f"{MAIN}cols/{MAIN}col")
    for column in columns:
        if column.get("style") or standard != "0":
            column.set("style", styles.cell(column.get("style", "0")))
    remove(sheet.iterfind(f"{MAIN}phoneticPr"))


def restyle_differences(root: Element, styles: Styles) -> None:
    """Those of conditional formats, filters and tables."""
    for element in root.iter(etree.Element):
        for key, index in element.attrib.items():
            if key.casefold().endswith("dxfid"):
                element.set(key, styles.difference(index))


def renew(sheet: Element, formulas: Mapping[Position, str | None], values: Mapping[Position, Content]) -> None:
    """`formulas` has every formula, `None` for one that is lost; `values` has only those that have changed."""
    for position, cell in cells_of(sheet):
        formula = cell.find(f"{MAIN}f")
        if formula is not None and position in formulas and formulas[position] is None:
            cell.remove(formula)
        elif formula is not None and position in formulas and (formula.text or formula.get("t") == "shared"):
            # The rows that a filled formula points at may no longer follow one another, so each cell gets its own.
            if formula.get("t") == "shared":
                etree.strip_attributes(formula, "t", "si", "ref")
            formula.text = formulas[position]
        if position in values and not cell.get("vm"):
            _store(cell, values[position])


def _store(cell: Element, value: Content) -> None:
    remove([*cell.iterfind(f"{MAIN}v"), *cell.iterfind(f"{MAIN}is")])
    cell.attrib.pop("t", None)
    if isinstance(value, Truth):
        sort, text = "b", str(int(value == "TRUE"))
    elif isinstance(value, Failure):
        sort, text = "e", value.text
    elif isinstance(value, str):
        sort, text = "str", NOT_IN_XML.sub(" ", value)
    elif isinstance(value, float):
        sort, text = "n", repr(value).removesuffix(".0")
    else:
        return
    cell.set("t", sort)
    child(cell, "v", before=("extLst",)).text = text
