"""On a form, a second head for each empty table that has its own tab, far down on the calculation's sheet.

A program that was written for release 0.1.0 looks for `table | name` on that sheet, and writes its rows below it.
"""

from __future__ import annotations

from collections.abc import Iterable

from calcbook.workbook.writing.grid import HEAD_ROWS, Grid
from calcbook.workbook.writing.page import Page
from calcbook.workbook.writing.reference import GENERATED
from calcbook.workbook.writing.shown import fixed_text, show
from calcbook.workbook.writing.table_tabs import mark

ROWS_ABOVE = 100
_ROWS_TO_FILL = 1000
"""Of all but the last, which has no end. A longer table inserts rows."""


def write_spare_heads(page: Page, grids: Iterable[Grid], end: int, guard_column: int) -> dict[str, str]:
    """`end` is the first free row. Returns, by table, the live condition that rows are written there."""
    below, top, style = {}, end + ROWS_ABOVE, page.style("marker")
    for grid in grids:
        advice = grid.book.language(
            "A program may write the rows of this table here, if the table's own tab stays empty."
        )
        page.put(top, 0, GENERATED, style)
        show(page, top, 1, fixed_text(advice), style)
        page.put(top + 1, 0, "table", style)
        page.put(top + 1, 1, grid.name, style)
        for row in (top, top + 1):
            page.formula(row, guard_column, mark("table", grid.name), "")
        for column, header in enumerate(grid.headers):
            page.put(top + 2, column, header, page.style("marker", shrink=True))
        # From the header on, so that the range grows with rows that are inserted below the header.
        cells = page.spot(top + 2, 0).span(page.name, _ROWS_TO_FILL + 1, len(grid.headers))
        below[grid.name] = f"COUNTA({cells})>{len(grid.headers)}"
        top += HEAD_ROWS + _ROWS_TO_FILL + 1
    return below
