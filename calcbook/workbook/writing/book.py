"""The workbook being written: its pages, its styles, and the cell in which each variable lives."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Iterable, Set
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from typing import Any

import xlsxwriter

from calcbook.core.expressions import Expr
from calcbook.core.project import Project
from calcbook.core.spreadsheet.source import SourceSheet
from calcbook.core.units import Unit
from calcbook.core.variables import Variable
from calcbook.messages import Language
from calcbook.workbook.writing.page import Page, Spot
from calcbook.workbook.writing.quick_cells import worksheet_class
from calcbook.workbook.writing.reference import DataSheet, Workings, watch_for_additions
from calcbook.workbook.writing.styles import LOOKS
from calcbook.workbook.writing.syntax import Piece

LONGEST_TAB = 31
_RESERVED_TAB = "history"
HEADER_WORDS = (
    "calculation", "table", "key", "description", "symbol", "value", "unit", "claimed", "deviation", "note", "help",
    "factor", "offset", "default", "revision", "date", "prepared", "checked", "approved", "title", "text", "caption",
    "position", "belongs to",
)  # fmt: skip
_THE_END = SourceSheet("", "own", {})


@dataclass(frozen=True)
class Home:
    """Where formulas find a variable."""

    spot: Spot
    unit: Unit | None = None
    """What the cells are in; `None` for SI."""
    name: str = ""
    """A defined name of that sheet."""


class Book:
    def __init__(self, language: Language, project: Project, kept_rows: Set[tuple[str, str]] = frozenset()) -> None:
        """`kept_rows` are results, by tab and key, that get a row though they are not calculated."""
        self.kept_rows = kept_rows
        self.language = language
        self.project = project
        self._buffer = io.BytesIO()
        defaults = {"font_name": "Calibri", "font_size": 10}
        options = {"in_memory": True, "default_format_properties": defaults}
        self.workbook = xlsxwriter.Workbook(self._buffer, options | {"date_1904": project.source.counts_from_1904})
        # A fixed date, so that the same input gives the same bytes.
        self.workbook.set_properties({"title": project.details.title, "created": datetime(2026, 1, 1)})
        self._styles: dict[tuple[Any, ...], Any] = {}
        self._taken = {sheet.tab.casefold() for sheet in project.sheets} | {_RESERVED_TAB}
        self.pages: dict[str, Page] = {}
        self.successors: dict[str, Page] = {}
        """The page that each sheet of the input has become."""
        self.table_pages: dict[tuple[str, str], Page] = {}
        """The tabs that tables have to themselves, by calculation and table."""
        self._awaited = [sheet for sheet in project.source.sheets.values() if sheet.can_be_carried]
        self._taken |= {sheet.tab.casefold() for sheet in self._awaited if sheet.role in ("own", "table")}
        self._homes: dict[Variable, Home | Callable[[], Home]] = {}
        self.shown: dict[Variable, Home] = {}
        """The cells that people see, where formulas read others."""
        self.named: dict[str, set[Variable]] = {}
        """By the tab of a table, the single values that have their names there too."""
        self.compiled: dict[tuple[str, bool], tuple[list[Callable[[int], str]], dict[Expr, Piece]]] = {}
        """What the formulas of one sheet share: see `Formula`."""
        self.last_touches: list[Callable[[], None]] = []
        self.final_counts: list[Callable[[], None]] = []
        """They count the cells of a sheet, and so come after all that writes there."""
        self._table_numbers = count(1)
        self._without_remarks: list[Page] = []
        self.data: DataSheet
        self.workings: Workings

    @property
    def footer(self) -> str:
        details = self.project.details
        return " · ".join(filter(None, (details.document_number, details.title)))

    def style(self, look: str = "plain", **changes: Any) -> Any:
        key = (look, *sorted(changes.items())) if changes else (look,)
        if key not in self._styles:
            self._styles[key] = self.workbook.add_format({"valign": "vcenter", **LOOKS[look], **changes})
        return self._styles[key]

    def headed(self, word: str, look: str = "header", **changes: Any) -> Any:
        """The style of a header word. The cell holds the English for the reader, and its format adds the meaning."""
        if self.language.code == "en" or word not in HEADER_WORDS:
            return self.style(look, **changes)
        meaning = self.language.in_context("header", word)
        return self.style(look, num_format=f'General;-General;General;"{meaning} ("@")"', **changes)

    def restyled(self, style: Any, **changes: Any) -> Any:
        key = next((key for key, each in self._styles.items() if each is style), ("plain",))
        return self.style(key[0], **(dict(key[1:]) | changes))

    def calculation_page(self, tab: str) -> Page:
        self._add_own_sheets(before=self.project.source.sheets.get(tab))
        page = self._page_called(tab)
        return self._succeed(tab, page) if tab in self.project.source.sheets else page

    def table_page(self, tab: str, table: str, wanted: str) -> Page:
        """A tab that the input has keeps its name."""
        old = self.project.source.table_sheet(tab, table)
        if old is None or old.tab in self.successors:
            page = self.own_page(allowed_tab(wanted))
        else:
            page = self._succeed(old.tab, self._page_called(old.tab))
        self.table_pages[tab, table] = page
        return page

    def generated_page(self, title: str, wanted: str) -> Page:
        """`title` is that of `SourceSheet`, or "Project"."""
        sheets = self.project.source.sheets.values()
        old = next((sheet for sheet in sheets if title in (sheet.title, sheet.role.capitalize())), None)
        self._add_own_sheets(before=old)
        page = self.own_page(old.tab if old and old.tab == self.language(title) else wanted)
        return self._succeed(old.tab, page) if old else page

    def reserve(self, tabs: Iterable[str]) -> None:
        """No page that is named by us gets one of these names."""
        self._taken |= {tab.casefold() for tab in tabs}

    def own_page(self, wanted: str) -> Page:
        name, number = wanted, 1
        while name.casefold() in self._taken:
            number += 1
            name = f"{wanted[: LONGEST_TAB - 4]} {number}"
        self._taken.add(name.casefold())
        return self._page(name)

    def open_workings(self) -> None:
        self._add_own_sheets(before=next((sheet for sheet in self._awaited if sheet.takes_no_remarks), _THE_END))
        self.data = DataSheet(self.generated_page("Units and catalogues", self.language("Data")), self.language)
        self.workings = Workings(self.generated_page("Workings", self.language("Workings")), self.language)
        self._without_remarks = [self.data.page, self.workings.page]
        self._add_own_sheets(before=_THE_END)
        self.last_touches.append(self.data.finish)

    def name_for_table(self) -> str:
        """Excel allows no table with the name of a range."""
        taken = {name for _, name in self.project.source.own_names}
        return next(f"Table{number}" for number in self._table_numbers if f"table{number}" not in taken)

    def house(self, variable: Variable, home: Home | Callable[[], Home]) -> None:
        """A home that is a function is made only if some formula comes to need it."""
        self._homes[variable] = home

    def home(self, variable: Variable) -> Home:
        if variable.role == "data":
            return Home(self.data.column(variable), variable.unit)
        home = self._homes[variable]
        if not isinstance(home, Home):
            home = self._homes[variable] = home()
        return home

    def finish(self) -> bytes:
        for touch in (*self.last_touches, *self.final_counts):
            touch()
        for page in self._without_remarks:
            watch_for_additions(page, self.language)
            # Only a hidden sheet with no print area is left out when the whole workbook is printed.
            page.worksheet.hide()
        self.workbook.close()
        return self._buffer.getvalue()

    def _page(self, name: str) -> Page:
        self.pages[name] = Page(self.workbook.add_worksheet(name, worksheet_class()), self.style)
        return self.pages[name]

    def _page_called(self, tab: str) -> Page:
        allowed = allowed_tab(tab)
        return self._page(tab) if allowed == tab and tab.casefold() != _RESERVED_TAB else self.own_page(allowed)

    def _succeed(self, tab: str, page: Page) -> Page:
        self._awaited = [sheet for sheet in self._awaited if sheet.tab != tab]
        self.successors[tab] = page
        return page

    def _add_own_sheets(self, before: SourceSheet | None) -> None:
        """Empty for now. They keep their order among themselves and among the calculations."""
        for sheet in list(self._awaited) if before else ():
            if sheet is before or sheet.role == "calculation":
                break
            if sheet.role == "own":
                page = self._succeed(sheet.tab, self._page_called(sheet.tab))
                if sheet.is_hidden:
                    page.worksheet.hide()


def allowed_tab(tab: str) -> str:
    return re.sub(r"[\[\]:*?/\\]", "_", tab)[:LONGEST_TAB].strip("'")
