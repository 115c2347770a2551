"""Calculations and tables on paper: never in small type, so what is too wide goes on to a further page."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from calcbook.workbook.writing.frame import LAST, Frame
from calcbook.workbook.writing.page import Page

if TYPE_CHECKING:
    from calcbook.workbook.writing.grid import Grid
    from calcbook.workbook.writing.sheet_tables import SheetTables

SMALLEST_SCALE = 0.88
"""The smallest type, of 9 pt, is then printed at about 8 pt."""
# In points: the printed area of an A4 page on its side, less what programs and printers differ by, and one character.
_WIDTH, _HEIGHT, _CHARACTER = 775, 495, 5.4
_NEARLY_EMPTY = 0.3


def print_sheet(frame: Frame, tables: SheetTables | None, end: int, together: Sequence[range] = ()) -> None:
    """The rows above `end`, and the tables that are in view. No page ends within a range of `together`."""
    page, width = frame.page, frame.width(0, LAST)
    grids = [grid for grid in (tables.on_the_sheet if tables else ()) if page.height(grid.first_row)]
    wide = [grid for grid in grids if len(grid.headers) - 1 > LAST]
    widest = max([LAST, *(len(grid.headers) - 1 for grid in wide)])
    # On a form, and among own formulas, a narrow table may follow a wide one.
    split = min((grid.start for grid in wide), default=0)
    end = max([end, *(grid.end for grid in grids)])
    if _scale(frame.width(0, widest)) > SMALLEST_SCALE:
        split, width = 0, frame.width(0, widest)
    areas = [(range(split), LAST), (range(split, end), widest)] if split else [(range(end), widest)]
    scale = min(_scale(width), SMALLEST_SCALE if split else 1, _WIDTH / (width * _CHARACTER))
    _set_up(frame, scale)
    spans = (page.spot(rows.start, 0).span("", len(rows), last + 1) for rows, last in areas)
    name = ["_xlnm.Print_Area", page.worksheet.index, ",".join(spans), False]
    frame.book.workbook.defined_names.append(name)
    page.worksheet.repeat_rows(0)
    blocks = [*together, *(range(grid.start, grid.end) for grid in grids)]
    room = _HEIGHT / scale - page.height(0)
    page.worksheet.set_h_pagebreaks([row for rows, _ in areas for row in _row_breaks(page, rows, room, blocks)])
    if split:
        _continue_across(frame, widest, scale, first_break=LAST + 1)


def print_table(grid: Grid) -> None:
    """A table on its own tab, however many rows are pasted into it. Each page has the headings and the first column."""
    frame, sheet, last = grid.frame, grid.page.worksheet, grid.last_column
    scale = _scale(frame.width(0, last))
    _set_up(frame, scale)
    sheet.repeat_rows(grid.top, grid.first_row - 1)
    room = _HEIGHT / scale - sum(map(grid.page.height, range(grid.top, grid.first_row)))
    rows = [*range(grid.top), *range(grid.first_row, grid.end)]
    sheet.set_h_pagebreaks(_breaks({row: grid.page.height(row) for row in rows}, room, {}))
    _continue_across(frame, last, scale)


def _scale(width: float) -> float:
    return min(1, max(SMALLEST_SCALE, _WIDTH / (width * _CHARACTER)))


def _set_up(frame: Frame, scale: float) -> None:
    frame.page.print_on_a4(None, frame.book.footer)
    frame.page.worksheet.set_print_scale(int(100 * scale))


def _continue_across(frame: Frame, last: int, scale: float, first_break: int = 0) -> None:
    room = _WIDTH / (scale * _CHARACTER) - frame.width(0, 0)
    widths = {column: frame.width(column, column) for column in range(first_break or 1, last + 1)}
    breaks = [first_break] * bool(first_break) + _breaks(widths, room, {})
    if breaks:
        frame.page.worksheet.set_v_pagebreaks(breaks)
        frame.page.worksheet.repeat_columns(0)
        frame.page.worksheet.print_across()


def _row_breaks(page: Page, rows: range, room: float, blocks: Sequence[range]) -> list[int]:
    heights = {row: page.height(row) for row in rows if row}
    needs = {block.start: sum(map(page.height, block)) for block in blocks}
    return _breaks(heights, room, {row: height for row, height in needs.items() if height <= room})


def _breaks(sizes: Mapping[int, float], room: float, needs: Mapping[int, float]) -> list[int]:
    """The rows or columns that start a page. Where the last page would be nearly empty, the others give it some."""
    breaks, rest = _filled(sizes, room, needs)
    least = _NEARLY_EMPTY * room
    while breaks and rest < least:
        room *= 0.95
        earlier, rest = _filled(sizes, room, needs)
        if len(earlier) > len(breaks):
            break
        breaks = earlier
    return breaks


def _filled(sizes: Mapping[int, float], room: float, needs: Mapping[int, float]) -> tuple[list[int], float]:
    """With what the last page has on it. `needs` is the room for each block, by its start."""
    breaks, used = [], 0.0
    for at, size in sizes.items():
        if used and size and used + needs.get(at, size) > room:
            breaks.append(at)
            used = 0
        used += size
    return breaks, used
