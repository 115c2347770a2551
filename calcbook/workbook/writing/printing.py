"""Calculations and tables on paper: never in small type, so what is too wide goes on to a further page."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from calcbook.workbook.writing.frame import LAST, Frame
from calcbook.workbook.writing.page import Page

if TYPE_CHECKING:
    from calcbook.workbook.writing.grid import Grid
    from calcbook.workbook.writing.sheet_tables import SheetTables

SCALE = 0.88
"""The smallest type, of 9 pt, is then printed at about 8 pt."""
# In points: the printed area of an A4 page, less what programs and printers differ by.
_ON_ITS_SIDE, _UPRIGHT = (780, 510), (535, 755)
_CHARACTER, _PADDING = 5.25, 3.75
_TITLE_HEIGHT = 24
_NEARLY_EMPTY = 0.3
_MOST_PAGES_OF_A_SERIES = 3


def print_sheet(
    frame: Frame, tables: SheetTables, end: int, together: Sequence[range] = (), charts: range = range(0)
) -> None:
    """The rows above `end`, and the tables that are in view. No page ends within one of `together`.

    The panel only repeats other cells. The further charts, in the rows `charts`, are left to the report.
    """
    page, (width, height) = frame.page, _ON_ITS_SIDE
    in_view = [grid for grid in tables.on_the_sheet if page.height(grid.first_row)]
    grids = [grid for grid in in_view if grid.is_wanted_on_paper]
    apart = [grid for grid in grids if grid.last_printed > LAST]
    end = max([end, *(grid.end for grid in grids)]) if grids or charts.stop != end else charts.start
    widest, split = (
        max([LAST, *(grid.last_printed for grid in grids)]),
        min((each.start for each in apart), default=end),
    )
    split = min(charts.stop, end) if charts else split
    first_end = charts.start if charts else split
    while first_end > 1 and not (
        page.worksheet.table.get(first_end - 1) or any(first_end - 1 in each for each in together)
    ):
        first_end -= 1
    areas = [(range(first_end), range(LAST + 1))]
    blocks = [*together, *(range(grid.start, grid.end) for grid in grids)]
    if split < end:
        areas.append((range(split, end), range(widest + 1)))
    scale = min(SCALE, width / _width(frame, range(LAST + 1)))
    is_cut = any(grid.end > end or (grid.workings and grid.last_column > widest) for grid in in_view)
    _set_up(frame, scale, _without_workings(frame) * is_cut)
    spans = (page.spot(rows.start, columns.start).span("", len(rows), len(columns)) for rows, columns in areas)
    frame.book.workbook.defined_names.append(["_xlnm.Print_Area", page.worksheet.index, ",".join(spans), False])
    if widest == LAST:  # Further right, the first row has the warnings of the panel.
        page.worksheet.repeat_rows(0)
    room = height / scale - _TITLE_HEIGHT
    parts = (range(1, first_end), range(split, end))
    page.worksheet.set_h_pagebreaks([row for rows in parts for row in _row_breaks(page, rows, room, blocks)])
    if split < end and _width(frame, range(widest + 1)) > width / scale:
        wholes = [range(1, LAST + 1), *(range(column, column + 1) for column in range(LAST + 1, widest + 1))]
        _continue_across(page, _column_breaks(frame, wholes, width / scale))


def print_table(grid: Grid, *, is_series: bool = False) -> None:
    """A table on its own tab, however many rows are pasted into it. Each page has the headings and the first column.

    Of intermediate results, and of a long series of results, only the first page is printed, and its header says so.
    """
    frame, page, head = grid.frame, grid.page, range(grid.top, grid.first_row)
    heights = {row: page.height(row) for row in range(grid.end) if row not in head}
    columns = [range(column, column + 1) for column in range(1, grid.last_printed + 1)]
    ways = {
        (width, height): (
            _breaks(heights, height / SCALE - sum(map(page.height, head)), {}),
            _column_breaks(frame, columns, width / SCALE),
        )
        for width, height in (_ON_ITS_SIDE, _UPRIGHT)
    }
    paper = min(ways, key=lambda paper: math.prod(len(breaks) + 1 for breaks in ways[paper]))
    down, across = ways[paper]
    left_out, end = _without_workings(frame) * (grid.last_printed < grid.last_column), grid.end
    if len(down) >= (1 if not grid.is_wanted_on_paper else _MOST_PAGES_OF_A_SERIES if is_series else math.inf):
        end, down = down[0], []
        left_out = frame.book.language(
            "Only {shown} of {all} rows are printed", shown=end - grid.first_row, all=grid.size
        )
    _set_up(frame, SCALE, left_out, upright=paper == _UPRIGHT)
    if end < grid.end or grid.workings:
        page.worksheet.print_area(0, 0, end - 1, grid.last_printed)
    page.worksheet.repeat_rows(head[0], head[-1])
    page.worksheet.set_h_pagebreaks(down)
    _continue_across(page, across)


def _without_workings(frame: Frame) -> str:
    return frame.book.language("Intermediate results of the tables are not printed")


def _width(frame: Frame, columns: range) -> float:
    return sum(frame.width(column, column) * _CHARACTER + _PADDING for column in columns)


def _set_up(frame: Frame, scale: float, left_out: str, *, upright: bool = False) -> None:
    frame.page.print_on_a4(None, frame.book.footer, upright=upright)
    frame.page.worksheet.set_header(left_out and f"&R&8 {left_out}")
    frame.page.worksheet.set_print_scale(int(100 * scale))


def _continue_across(page: Page, breaks: list[int]) -> None:
    if breaks:
        page.worksheet.set_v_pagebreaks(breaks)
        page.worksheet.repeat_columns(0)
        page.worksheet.print_across()


def _column_breaks(frame: Frame, wholes: Sequence[range], room: float) -> list[int]:
    """`wholes` are the columns after the first, in runs that stay on one page."""
    return _breaks({whole.start: _width(frame, whole) for whole in wholes}, room - _width(frame, range(1)), {})


def _row_breaks(page: Page, rows: range, room: float, blocks: Sequence[range]) -> list[int]:
    heights = {row: page.height(row) for row in rows}
    needs = {block.start: sum(map(page.height, block)) for block in blocks}
    return _breaks(heights, room, {row: height for row, height in needs.items() if height <= room})


def _breaks(sizes: Mapping[int, float], room: float, needs: Mapping[int, float]) -> list[int]:
    """The rows or columns that start a page. A last page that is nearly empty takes more from the one before it."""
    breaks, rest = _filled(sizes, room, needs)
    last_two = {at: size for at, size in sizes.items() if len(breaks) < 2 or at >= breaks[-2]}
    least = _NEARLY_EMPTY * room
    while breaks and rest < least < room:
        room *= 0.95
        earlier, rest = _filled(last_two, room, needs)
        if len(earlier) != 1:
            break
        breaks[-1:] = earlier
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
