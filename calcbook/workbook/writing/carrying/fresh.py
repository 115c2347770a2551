"""The values of the user's formulas in the output, calculated from the cells as they are written."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from calcbook.core.entries import text_of
from calcbook.core.errors import Unreadable
from calcbook.core.spreadsheet.cells import Address, Cell, Content, Moment, UserFormula, days_of
from calcbook.core.spreadsheet.formula_text import Malformed, Range, tokens
from calcbook.core.spreadsheet.recalculation import Fresh, PresentRow, Recalculation
from calcbook.core.spreadsheet.source import Source

_MOST_POINTS = 100_000


class Output:
    """`source` has every sheet. `authored` are the cells on our sheets that are calculated like the user's own."""

    def __init__(self, source: Source, authored: set[Address]) -> None:
        self._source, self._authored = source, authored
        self._recalculation = Recalculation(source, self)
        self.renewed: dict[Address, Content] = {}
        """`None` for a value that is out of date, and that only a spreadsheet program can renew."""

    def renew(self, at: Address) -> None:
        try:
            fresh = self._recalculation.of(at)
        except Unreadable:
            self.renewed[at] = None
            return
        if fresh.value != self._source.cell(at).value:
            self.renewed[at] = self._number(fresh.value) if fresh.value is not None else 0.0  # type: ignore[arg-type]

    def cell(self, at: Address) -> Cell:
        cell = self._source.cell(at)
        return cell._replace(value=self.renewed[at]) if at in self.renewed else cell

    def gives(self, formula: str, at: Address, wanted: Content) -> bool:
        """Whether a moved formula still gives what the run has used. One that cannot be calculated is believed."""
        try:
            value = self._number(self._recalculation.of(UserFormula(formula, at)).value)  # type: ignore[arg-type]
        except Unreadable:
            return True
        if isinstance(wanted, float):
            return isinstance(value, float | None) and math.isclose(value or 0, wanted, rel_tol=1e-9, abs_tol=1e-11)
        return _plainly(value) == _plainly(wanted)

    def values_of(self, reference: str) -> Sequence[object] | None:
        """For a chart."""
        try:
            (token,) = tokens(reference)
        except (Malformed, ValueError):
            return None
        sheet = self._source.sheet(token.reference.tab) if isinstance(token.reference, Range) else None
        if sheet is None or not isinstance(token.reference, Range):
            return None
        top, left, bottom, right = token.reference.area
        if (top < bottom and left < right) or bottom - top > _MOST_POINTS:
            return None
        cells = (Address(sheet.tab, row, column) for row in range(top, bottom + 1) for column in range(left, right + 1))
        return [self._number(self.cell(at).value) if sheet.role != "own" or at in self.renewed else ... for at in cells]

    def _number(self, value: Content) -> Content:
        return days_of(value, self._source.counts_from_1904) if isinstance(value, Moment) else value

    # What `Recalculation` asks of the calculations.

    def value(self, at: Address) -> Fresh | None:
        if at in self._source.claimed:
            return Fresh(self._source.cell(at).value)
        if self._source.sheets[at.tab].role == "own" or at in self._authored:
            return None
        return Fresh(self._source.cell(at).value, has_moved=True)

    def present_value(self, cell: PresentRow) -> Fresh | None:
        return None

    def present_rows(self, tab: str, table: str) -> list[int | None] | None:
        return None


def _plainly(value: Content) -> str:
    """As a text input reads it."""
    return "" if value is None else re.sub(r"[\s_-]+", "", text_of(value).casefold())
