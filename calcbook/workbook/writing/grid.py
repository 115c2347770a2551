"""The frame of a table on a sheet: what its columns are about, its name, and its headers."""

from __future__ import annotations

import re
import textwrap

from calcbook.core.project import Entry, Link, TypedColumn
from calcbook.core.variables import Variable
from calcbook.workbook.writing.frame import LAST, WIDTH, Frame, retyped
from calcbook.workbook.writing.hints import tip
from calcbook.workbook.writing.page import Spot
from calcbook.workbook.writing.printing import print_table
from calcbook.workbook.writing.reference import GENERATED, header_of
from calcbook.workbook.writing.table_tabs import mark

HEAD_ROWS = 3
LONG = 25
"""From so many rows on, a table has a tab of its own."""
_LAST_ROW = 65536
"""Of an .xls file, which is the shortest sheet."""
_NARROWEST, _NARROWEST_FIRST, _WIDEST = 9, 12, 36
_LETTER = 0.85
"""The width of a letter of a key, in digits."""
_TITLE_END = 7
_FORMULA_LINES = 4
_CRAMPED = {"bold": False, "font_size": 8}
_SMALL_LETTER = 0.76


class Grid:
    def __init__(self, frame: Frame, top: int, name: str, title: str, size: int, *, has_own_tab: bool = False) -> None:
        self.frame, self.page, self.book = frame, frame.page, frame.book
        self.top, self.name, self.title, self.size = top, name, title, size
        self.has_own_tab = has_own_tab
        self.headers: list[str] = []
        self.columns: dict[str, int] = {}
        """Those of the inputs, by key."""
        self.workings = range(0)
        """The columns of intermediate results at its right. They are not printed."""
        self.is_wanted_on_paper = True
        self._has_formulas = False
        self._abouts: list[str] = []

    @property
    def first_row(self) -> int:
        return self.top + HEAD_ROWS

    @property
    def end(self) -> int:
        """The row after the last. An empty table keeps one row to type in."""
        return self.first_row + max(self.size, 1)

    @property
    def start(self) -> int:
        """The first row of its head, which has the formulas if there are any."""
        return self.top - self._has_formulas

    @property
    def last_column(self) -> int:
        """With the band of its title."""
        return max(len(self.headers) - 1, _TITLE_END if self.has_own_tab else LAST)

    @property
    def last_printed(self) -> int:
        return (
            max(self.workings.start - 1, _TITLE_END if self.has_own_tab else LAST)
            if self.workings
            else self.last_column
        )

    @property
    def typing_rows(self) -> int:
        """The rows that can be typed in without inserting any."""
        return max(self.end, _LAST_ROW if self.has_own_tab else 0) - self.first_row

    def add(self, header: str, about: str = "", *, content_width: int = 0) -> Spot:
        while header.casefold() in map(str.casefold, self.headers):
            header += " "
        self.headers.append(header)
        self._abouts.append(about)
        column, width = len(self.headers) - 1, min(max(_width_of(header), content_width + 1), _WIDEST)
        if self.has_own_tab:
            self.frame.widths[column] = max(width, _NARROWEST if column else _NARROWEST_FIRST)
        else:  # A long header is broken here, so the little room that there is goes to the texts in the rows.
            self.frame.widen(column, max(min(content_width, _WIDEST), WIDTH * (column > LAST)))
        return self.page.spot(self.first_row, column)

    def add_typed(self, variable: Variable, column: TypedColumn | None, *, claimed: bool = False) -> Spot:
        """A column that holds only what was typed."""
        entries = column.entries if column else []
        unit = retyped(self.book, variable, Entry(unit=column.unit if column else "")).unit
        typed = [retyped(self.book, variable, entry, unit) for entry in entries]
        header = header_of(f"claimed {variable.key}" if claimed else variable.key, variable, self.book.language, unit)
        about = self.book.language("Claimed" if claimed else variable.description)
        spot = self.add(header, about, content_width=_widest_text([each.value for each in typed]))
        look = "claim" if claimed else "optional" if variable.role == "input" else "awaited"
        for row in range(self.end - self.first_row):
            cell = typed[row] if row < len(typed) else None
            style = self.page.style(look, num_format=cell.number_format if cell and claimed else "General")
            self.page.put(spot.row + row, spot.column, cell.value if cell else None, style)
        if variable.role == "input" and not claimed:
            self.columns[variable.key] = spot.column
            self.offer(variable, spot)
        return spot

    def add_foreign(self, column: TypedColumn, about: str = "") -> Spot:
        """A column that takes no part, as it was."""
        values = [str(entry.value) if isinstance(entry.value, Link) else entry.value for entry in column.entries]
        spot = self.add(column.header, about, content_width=_widest_text(values))
        for row, value in enumerate(values, spot.row):
            self.page.put(row, spot.column, value, self.page.style("optional"))
        return spot

    def offer(self, variable: Variable, spot: Spot) -> None:
        options = list(variable.rules.options) if variable.rules else None
        self.page.offer(spot, self.typing_rows, options, tip(self.book.language, variable))

    def write_formulas(self, formulas: dict[int, str]) -> None:
        """Above the descriptions, as much of each as a few lines hold. All of it shows when a cell is selected."""
        page, row, self._has_formulas = self.page, self.top - 1, True
        page.put(row, 0, f"{GENERATED} {self.book.language('Formula')}", page.style("about"))
        self.guard(row)
        for column, text in formulas.items():
            page.offer(page.spot(self.first_row, column), self.size, None, text)
            if column:
                room = int(_FORMULA_LINES * (self.frame.widths[column] - 1))
                short = text if len(text) <= room else text.partition("   [")[0]
                short = short if len(short) <= room else short[: room - 1] + "…"
                page.put_formula_text(row, column, short, "about")
                page.fit(row, (short.replace("_", ""), self.frame.widths[column]), is_small=True)

    def guard(self, row: int) -> None:
        """Marks a row of the head, out of the reach of a paste. A run then sees if rows from above have covered it."""
        if not (self.has_own_tab or self.frame.kind.is_open):
            self.page.formula(row, max(self.frame.widths) + 1, mark("table", self.name), "")

    def start_workings(self) -> int:
        """On a tab of its own: heads the grouped columns, and returns the first. A free column is left before them."""
        column = self.last_column + 2
        heading = f"{GENERATED} {self.book.language('Workings')}"
        self.page.put(self.first_row - 1, column, heading, self.page.style("marker", shrink=True))
        return column + 1

    def finish_tab(self, end_of_workings: int, *, is_series: bool) -> None:
        """The columns carry the look of their inputs, so that a row has it however far down it is pasted."""
        sheet, count = self.page.worksheet, self.last_column + 1
        for column in range(self.last_column + 1):
            look = self.page.style("optional") if column in self.columns.values() else None
            sheet.set_column(column, column, self.frame.width(column, column), look)
            for row in range(self.first_row):
                if column not in sheet.table[row]:
                    self.page.put(row, column, None, self.page.style())
        if end_of_workings:
            sheet.set_column(count, count, _NARROWEST, None, {"collapsed": True})
            sheet.set_column(count + 1, end_of_workings - 1, 14, None, {"level": 1, "hidden": True})
            sheet.outline_settings(True, False, False, False)
        sheet.freeze_panes(self.first_row, 1)
        print_table(self, is_series=is_series)

    def write_head(self) -> None:
        page, frame = self.page, self.frame
        first = "" if frame.kind.is_open or not self._abouts else self._abouts[0]
        page.put(self.top, 0, f"{GENERATED} {first}".strip(), page.style("about"))
        for column, about in enumerate(self._abouts[1:], 1):
            page.put(self.top, column, about, page.style("about"))
        page.fit(
            self.top, *((about, frame.widths[column] - 1) for column, about in enumerate(self._abouts)), is_small=True
        )
        page.band(self.top + 1, 0, self.last_column, page.style("section"))
        page.put(self.top + 1, 0, "table", self.book.headed("table", "section", bold=False, font_size=9, shrink=True))
        page.put(self.top + 1, 1, self.name, page.style("section", bold=False, font_size=9, shrink=True))
        page.put(self.top + 1, 2, self.title, page.style("section"))
        self.guard(self.top)
        self.guard(self.top + 1)
        # The columns of a calculation's sheet cannot grow much, so a long key is broken there, in smaller type.
        is_cramped = any(_width_of(each) > frame.widths[column] + 0.5 for column, each in enumerate(self.headers))
        style = page.style("header", align="center", **(_CRAMPED if is_cramped else {"font_size": 9}))
        if self.size >= LONG and not self.has_own_tab and all(map(_can_head_a_table, self.headers)):
            # As an Excel table, its headers stand in for the column letters once they have scrolled away.
            columns = [{"header": header, "header_format": style} for header in self.headers]
            options = {"columns": columns, "autofilter": False, "style": None, "banded_rows": False}
            options["name"] = self.book.name_for_table()
            page.worksheet.add_table(self.top + 2, 0, self.end - 1, len(self.headers) - 1, options)
        for column, header in enumerate(self.headers):
            page.put(self.top + 2, column, header, style)
            letters = int(frame.widths[column] / (_SMALL_LETTER if is_cramped else _LETTER))
            lines = len(textwrap.wrap(header, letters))
            page.fit(self.top + 2, ("", 1), spare_lines=lines - 1, is_small=True)


def _width_of(header: str) -> int:
    return round(_LETTER * _longest_word(header) + 1)


def _longest_word(header: str) -> int:
    return max(map(len, re.split(r"\s(?![^\[]*\])", header)))


def _can_head_a_table(header: str) -> bool:
    """Excel offers a repair unless the name of a table's column is short, and just what its cell holds."""
    return 0 < len(header) < 250 and header.isprintable() and not header.startswith("<r>")


def _widest_text(values: list[float | str | None]) -> int:
    return max((len(value) for value in values if isinstance(value, str)), default=0)
