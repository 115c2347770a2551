"""A workbook in the making, which remembers where a formula was filled."""

from __future__ import annotations

import io
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import openpyxl
from openpyxl.formula.translate import Translator
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.workbook.defined_name import DefinedName


def cells_of(area: str) -> list[str]:
    left, top, right, bottom = range_boundaries(area)
    return [f"{get_column_letter(column)}{row}" for row in range(top, bottom + 1) for column in range(left, right + 1)]


@dataclass
class Draft:
    sheets: dict[str, dict[str, Any]] = field(default_factory=dict)
    fills: list[tuple[str, list[str]]] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)
    hidden: list[tuple[str, int | str | None]] = field(default_factory=list)
    """A sheet with a row, a column, or `None` for all of it."""
    tab: str = ""

    def sheet(self, tab: str) -> None:
        self.tab = tab
        self.sheets[tab] = {}

    def rows(self, corner: str, *rows: Iterable[Any]) -> None:
        left, top, _, _ = range_boundaries(corner)
        for row, values in enumerate(rows, top):
            for column, value in enumerate(values, left):
                if value is not None:
                    self.sheets[self.tab][f"{get_column_letter(column)}{row}"] = value

    def column(self, corner: str, values: Iterable[Any]) -> None:
        self.rows(corner, *([value] for value in values))

    def fill(self, **formulas: str) -> None:
        """`fill(C5_C20="=A5*B5")` fills C5:C20."""
        for area, formula in formulas.items():
            cells = cells_of(area.replace("_", ":"))
            for cell in cells:
                self.sheets[self.tab][cell] = Translator(formula, cells[0]).translate_formula(cell)
            self.fills.append((self.tab, cells))

    def saved(self) -> bytes:
        """As openpyxl writes it, with no stored values."""
        book = openpyxl.Workbook()
        book.remove(book.active)
        for tab, cells in self.sheets.items():
            sheet = book.create_sheet(tab)
            for cell, value in cells.items():
                sheet[cell] = value
        for name, meaning in self.names.items():
            book.defined_names[name] = DefinedName(name, attr_text=meaning)
        for tab, part in self.hidden:
            if part is None:
                book[tab].sheet_state = "hidden"
            else:
                (book[tab].row_dimensions if isinstance(part, int) else book[tab].column_dimensions)[part].hidden = True
        file = io.BytesIO()
        book.save(file)
        return file.getvalue()
