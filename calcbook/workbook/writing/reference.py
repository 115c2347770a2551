"""The two sheets behind the calculations: units and catalogues, and the workings that no one needs to read."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from calcbook.core.bibliography import citation, entries, numbered_works
from calcbook.core.catalogue import origin_of
from calcbook.core.figures import text_in
from calcbook.core.lookups import table_of
from calcbook.core.registry import Kind
from calcbook.core.units import Unit
from calcbook.core.variables import Table, Variable
from calcbook.messages import Language
from calcbook.workbook.writing.page import Page, Spot
from calcbook.workbook.writing.styles import BAD, GREY
from calcbook.workbook.writing.syntax import literal, reduced

GENERATED = "§"
"""At the start of a sheet, row or column, it tells the reader that nothing there is input."""
CONSTANTS_MARK = '+N("constants")'
"""Adds nothing. It shows the reader the cell that tells of an edited constant."""
_ADDITIONS_MARK = '+N("additions")'
_LAST_ROW_OF_XLS = 65536


def unit_text(unit: Unit, language: Language) -> str:
    return language.unit(unit) or "-"


def header_of(key: str, variable: Variable, language: Language, unit: Unit | None = None) -> str:
    unit = unit or variable.unit
    has_unit = variable.sort == "number" and (unit.name or variable.usual_unit.name)
    return f"{key} [{unit_text(unit, language)}]" if has_unit else key


def in_unit(unit: Unit, si: float) -> float:
    """Without the noise of converting there and back, so that a typed 219.1 stays 219.1."""
    return float(f"{unit.from_si(si):.{13 if unit.offset else 15}g}")


def sum_differs(cells: str, numbers: Iterable[float], *, share: float = 1e-11, floor: float = 1e-300) -> str:
    """A live test that some constants are no longer those that were written."""
    present = [float(number) for number in numbers if number == number]
    return f"(ABS(SUM({cells})-({math.fsum(present)!r}))>{sum(map(abs, present)) * share + floor:.3E})"


def watch_for_additions(page: Page, language: Language) -> None:
    """A run reads only the first rows of these long sheets, so a cell in the first tells of what is typed below."""
    rows = page.worksheet.table.items()
    count = sum(page.holds(row, column) for row, cells in rows if 0 < row < _LAST_ROW_OF_XLS for column in cells)
    said = literal(language("A run does not keep what you type on this sheet. Use a sheet of your own."))
    test = f"COUNTA($2:${_LAST_ROW_OF_XLS}){_ADDITIONS_MARK}>{count}"
    page.formula(0, 4, f'IF({test},{said.text},"")', "", page.style(font_color=BAD["font_color"]))


class DataSheet:
    """Units down the left, and beside them each catalogue that a formula uses, and the sources."""

    _FIRST_ROW, _FIRST_COLUMN = 2, 4

    def __init__(self, page: Page, language: Language) -> None:
        self.page, self._language = page, language
        self._units: dict[str, str] = {}
        self._columns: dict[Variable, Spot] = {}
        self._edits: list[str] = []
        self._unit_row, self._catalogue_row = self._FIRST_ROW + 1, self._FIRST_ROW
        page.put(0, 0, f"{GENERATED} {language('Units and catalogues')}", page.style("title"))
        for column, title in enumerate((language("Unit"), language("Factor to SI"), language("Offset"))):
            page.put(self._FIRST_ROW, column, title, page.style("header"))
        page.worksheet.set_column(0, 30, 17)
        page.worksheet.set_column(3, 3, 3)
        page.worksheet.set_tab_color(GREY)

    def units(self, unit: Unit) -> str:
        """The range of name, factor and offset for every unit of a quantity."""
        if unit.quantity not in self._units:
            first = self.page.spot(self._unit_row, 0)
            spelt = {unit_text(each, self._language): each for each in unit.alternatives}
            # A keyboard has no raised digits, so m3 is listed as well as m³.
            spelt |= {self._language.unit(each.name): each for each in unit.alternatives if each.name}
            self._units[unit.quantity] = first.span("", len(spelt), 3)
            self._watch(first._replace(column=1), [each.factor for each in spelt.values()])
            self._watch(first._replace(column=2), [each.offset for each in spelt.values()])
            for text, each in spelt.items():
                for column, value in enumerate((text, each.factor, each.offset)):
                    self.page.put(self._unit_row, column, value, self.page.style("text"))
                self._unit_row += 1
            self._unit_row += 1
        return self._units[unit.quantity]

    def column(self, variable: Variable) -> Spot:
        if variable not in self._columns:
            self._copy(table_of(variable))
        return self._columns[variable]

    @property
    def is_edited(self) -> str:
        """The live condition that a constant has been changed, which a run would not take over."""
        return f'{self.page.spot(1, 0).cell()}<>""'

    def list_sources(self, kinds: Iterable[Kind]) -> None:
        """Each kind with the works that its method rests on, numbered as in the report."""
        page, first, width = self.page, self._FIRST_COLUMN, 7
        kinds = list(dict.fromkeys(kinds))
        works = numbered_works(kinds)
        lines = [" ".join(entry).strip() for entry in entries(kinds, self._language)]
        if not lines:
            return
        page.put(self._catalogue_row, first, self._language("Sources"), page.style("section"), across=width)
        lines += [f"{self._language(kind.title)}: {cited}" for kind in kinds if (cited := citation(kind, works))]
        for row, line in enumerate(lines, self._catalogue_row + 1):
            page.put(row, first, line, page.style("purpose"), across=width)
            page.fit(row, (line, 17 * width))
        self._catalogue_row += len(lines) + 2

    def finish(self) -> None:
        said = literal(
            self._language("A constant here was changed. A run restores it: type your own value as an input.")
        )
        edited = f"IFERROR({reduced('SUM', self._edits)},1){CONSTANTS_MARK}>0"
        self.page.formula(1, 0, f'IF({edited},{said.text},"")', "", self.page.style(font_color=BAD["font_color"]))

    def _watch(self, top: Spot, numbers: Sequence[float]) -> None:
        self._edits.append("1*" + sum_differs(top.span(self.page.name, len(numbers)), numbers))

    def _copy(self, table: Table) -> None:
        page, top = self.page, self._catalogue_row
        width = max(len(table.columns), 6)
        page.put(top, self._FIRST_COLUMN, self._language(table.title), page.style("section"), across=width)
        origin = origin_of(table, self._language)
        page.put(top + 1, self._FIRST_COLUMN, origin, page.style("purpose"), across=width)
        page.fit(top + 1, (origin, 17 * width))
        page.fit(top + 2, ("", 1), spare_lines=1)
        for column, variable in enumerate(table.columns.values(), self._FIRST_COLUMN):
            name = variable.key if self._language.code == "en" else self._language(variable.description)
            header = header_of(name, variable, self._language)
            page.put(top + 2, column, header, page.style("header", align="center"))
            self._columns[variable] = page.spot(top + 3, column)
            if variable.sort != "text":
                self._watch(self._columns[variable], variable.unit.from_si(variable.stored))
            for row, value in enumerate(variable.stored, top + 3):
                if variable.sort == "text":
                    page.put(row, column, text_in(self._language, value), page.style("formula"))
                else:
                    # An empty cell would be looked up as 0.
                    shown = in_unit(variable.unit, value) if value == value else "-"
                    page.put(row, column, shown, page.style("formula", align="right"))
        self._catalogue_row = top + table.size + 5


class Workings:
    """Single cells go down the first columns; whole columns stand to their right."""

    _FIRST_ROW, _FIRST_COLUMN = 3, 7

    def __init__(self, page: Page, language: Language) -> None:
        self.page = page
        self._row, self._column = self._FIRST_ROW, self._FIRST_COLUMN
        page.put(0, 0, f"{GENERATED} {language('Workings')}", page.style("title"))
        about = language("Chart data, the texts of warnings, and the values that the last run used. Do not edit.")
        page.put(1, 0, about, page.style("marker"))
        page.worksheet.set_column(0, 0, 30)
        page.worksheet.set_tab_color(GREY)

    @property
    def next_row(self) -> int:
        return self._row

    def line(self, label: str) -> int:
        """A free row, whose columns 1 to 6 may be used."""
        self.page.put(self._row, 0, label, self.page.style("marker"))
        self._row += 1
        return self._row - 1

    def column(self, label: str) -> Spot:
        """The top of a free column. Its label stands in the cell above."""
        self.page.put(self._FIRST_ROW - 1, self._column, label, self.page.style("marker"))
        self._column += 1
        return self.page.spot(self._FIRST_ROW, self._column - 1)
