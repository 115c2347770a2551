"""Telling the data of a table from what else people put in it: units, headings, totals and remarks."""

from __future__ import annotations

import math

from calcbook.core.units import quantity_typed_as
from calcbook.messages import Message
from calcbook.workbook.reading import words
from calcbook.workbook.reading.blocks import Layout, TableBlock
from calcbook.workbook.reading.formulas import summed
from calcbook.workbook.reading.grid import Grid

_TOTALS = ("total", "totals", "totali", "sum", "shuma", "gjithsej", "gjithsejt", "σ")


def keep_data_rows(table: TableBlock, layout: Layout) -> None:
    grid = layout.grid
    _mind_unheaded_cells(table, layout)
    headed = set(table.columns)
    rows = [row for row in table.rows if not headed.isdisjoint(grid.rows[row])]
    # Formulas that were filled down further than the data, and show nothing.
    while rows and all(not str(cell.value).strip() for column, cell in grid.rows[rows[-1]].items() if column in headed):
        table.spare_rows.append(rows.pop())
    if words.is_project_tab(grid.tab) and layout.kind is None:
        table.rows = rows
        return
    if rows and _holds_units(table, grid, rows[0]):
        table.unit_row = rows.pop(0)
    table.rows = []
    for row in rows:
        if _is_heading(table, grid, row, is_last=row == rows[-1]) or _repeats_headers(table, grid, row):
            notice = Message("Sheet “{tab}”: row {row} was read as a heading, not as a row of the table {table}.")
        elif _is_total(table, layout, row):
            notice = Message("Sheet “{tab}”: row {row} was read as a total, not as a row of the table {table}.")
        else:
            table.rows.append(row)
            if layout.is_output or not _is_called_total(table, grid, row):
                continue
            notice = Message(
                "Sheet “{tab}”: row {row} is called a total but does not sum the rows above, so it counts as a row of "
                "the table {table}."
            )
        layout.notices.append(Message(notice.text, tab=grid.tab, row=row, table=table.name))


def _holds_units(table: TableBlock, grid: Grid, row: int) -> bool:
    texts = {column: cell for column, cell in grid.rows[row].items() if column in table.columns}
    for column, cell in texts.items():
        if not isinstance(cell.value, str) or cell.formula is not None or cell.value.strip().isdigit():
            return False
        is_name = words.key_of(str(grid.cell(table.header_row, column).value)) in words.NAMING_COLUMNS
        text = cell.value.strip()
        is_bracketed = text != words.unbracketed(text)
        if not is_bracketed and (text not in ("-", "–") if is_name else quantity_typed_as(text) is None):
            return False
    return len(table.columns) > 1


def _is_heading(table: TableBlock, grid: Grid, row: int, is_last: bool) -> bool:
    """A lone text that is merged across the table, or a few words set apart below it."""
    if len(grid.rows[row]) > 1 or len(table.columns) < 2:
        return False
    ((column, cell),) = grid.rows[row].items()
    if not isinstance(cell.value, str) or cell.formula is not None:
        return False
    area = grid.merge_at(row, column)
    if area and sum(area.left <= each <= area.right for each in table.columns) > 1:
        return True
    return is_last and row - 1 not in grid.rows and len(cell.value.split()) > 1 and cell.value.strip()[0].isalpha()


def _repeats_headers(table: TableBlock, grid: Grid, row: int) -> bool:
    """The headings of a pasted survey. With another order or another unit they stay a row, which is then refused."""
    repeated = 0
    for column, cell in grid.rows[row].items():
        if not isinstance(cell.value, str) or cell.formula is not None:
            return False
        key, unit = words.key_and_unit(cell.value)
        our_key, our_unit = words.key_and_unit(str(grid.cell(table.header_row, column).value))
        # A unit that is not known stays in the key, and makes it another.
        if key == our_key and unit in ("", our_unit):
            repeated += 1
        elif our_key not in ("id", "name"):
            return False
    return repeated > 1


def _is_called_total(table: TableBlock, grid: Grid, row: int) -> bool:
    label = grid.cell(row, table.columns[0]).value
    return isinstance(label, str) and label.strip(" :").casefold() in _TOTALS


def _is_total(table: TableBlock, layout: Layout, row: int) -> bool:
    """A row that sums those above it, and is called a total or nothing at all. As data it would count them twice."""
    grid = layout.grid
    cells = {column: grid.rows[row][column] for column in table.columns if column in grid.rows[row]}
    labels = [cell for cell in cells.values() if cell.formula is None and isinstance(cell.value, str)]
    if not table.rows or len(labels) > 1:
        return False
    is_named = bool(labels) and words.folded(str(labels[0].value)[:40]).replace(":", " ").partition(" ")[0] in _TOTALS
    if labels and not is_named:
        return False
    if not is_named and any(cell.formula is None for cell in cells.values()):
        return False
    for column, cell in cells.items():
        area = summed(cell.formula or "")
        if (
            area
            and area.left == area.right == column
            and area.top < area.bottom < row
            and (is_named or not layout.is_output)
        ):
            return True
        if is_named and not layout.is_output and isinstance(cell.value, float) and cell.value:
            above = (grid.cell(each, column).value for each in table.rows)
            if math.isclose(cell.value, sum(value for value in above if isinstance(value, float)), rel_tol=0.005):
                return True
    return False


def _mind_unheaded_cells(table: TableBlock, layout: Layout) -> None:
    grid = layout.grid
    minded = set(grid.rows.get(table.header_row, ()))
    for row in table.rows:
        for column in sorted(grid.rows[row].keys() - minded):
            if grid.rows[row][column].formula is None:
                minded.add(column)
                notice = Message(
                    "{place}: this column of the table {table} has no header, and is not used.",
                    place=grid.place(row, column),
                    table=table.name,
                )
                layout.notices.append(notice)
