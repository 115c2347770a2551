"""Which calculation a table on a tab of its own belongs to.

The table's tab starts with the row `belongs to | <calculation>`, and the calculation has a cell that points back. Both
are formulas, so that a spreadsheet program keeps them right when a tab is renamed, moved or copied. The table may
have a head on the calculation's sheet too, as long as the two do not have different rows.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple
from unicodedata import normalize

from calcbook.core.entries import text_of
from calcbook.core.errors import Place, Problem
from calcbook.core.registry import find_kind
from calcbook.core.spreadsheet.cells import UNREADABLE, Cell
from calcbook.core.spreadsheet.formula_text import Elsewhere, Malformed, Range, references
from calcbook.messages import Message
from calcbook.workbook.reading import words
from calcbook.workbook.reading.blocks import Layout, TableBlock
from calcbook.workbook.reading.grid import Grid, trimmed
from calcbook.workbook.reading.layout import layout_of

_FIRST_ROWS = 10
_IN_ANOTHER_FILE = "["


class _Pointer(NamedTuple):
    """The cell of a calculation that names the tab of one of its tables."""

    calculation: Layout
    table: str
    place: Place
    tab: str


def layouts_of(grids: list[Grid]) -> list[Layout]:
    """In their order. Whatever is wrong between a calculation and the tabs of its tables is among their problems."""
    named = {grid: tab for grid in grids if (tab := _owner_named(grid)) is not None}
    layouts = {grid: layout_of(grid) for grid in grids if grid not in named}
    calculations = {_folded(grid.tab): layout for grid, layout in layouts.items() if layout.is_calculation}
    pointers = [pointer for layout in calculations.values() for pointer in _pointers(layout)]
    for grid in grids:
        owner = calculations.get(_folded(named.get(grid, "")))
        if owner is None and _folded(grid.tab) not in calculations:
            # A script renames a tab without its references, and the first row may have been deleted.
            pointing = {each.calculation for each in pointers if _folded(each.tab) == _folded(grid.tab)}
            owner = pointing.pop() if len(pointing) == 1 else None
        if grid in named or owner is not None:
            layouts[grid] = layout_of(grid, None if grid.is_own else owner)
    in_order = [layouts[grid] for grid in grids]
    for layout in in_order:
        if layout.is_table_tab:
            _mind_table_tab(layout, in_order)
    for pointer in pointers:
        _mind_pointer(pointer, in_order)
    return in_order


def _folded(tab: str) -> str:
    return normalize("NFC", tab).strip().casefold()


def _owner_named(grid: Grid) -> str | None:
    """`None` if the sheet has no row `belongs to`; "" if that row names no tab."""
    for row in sorted(grid.rows)[:_FIRST_ROWS]:
        (column, first), *_ = sorted(grid.rows[row].items())
        if words.word_in(first.value) == "calculation":
            break
        if words.word_in(first.value) == words.BELONGS_TO:
            return _tab_in(grid.cell(row, column + 1))
    return None


def _tab_in(cell: Cell) -> str:
    """The tab that a formula refers to, or that a text names."""
    if cell.formula is None or cell.formula == UNREADABLE:
        return trimmed(text_of(cell.value)) if isinstance(cell.value, str | float) else ""
    try:
        found = references(cell.formula)
    except Malformed:
        return ""
    if any(isinstance(each, Elsewhere) for each in found):
        return _IN_ANOTHER_FILE
    return next((each.tab for each in found if isinstance(each, Range) and each.tab), "")


def _pointers(layout: Layout) -> Iterator[_Pointer]:
    grid, in_tables = layout.grid, {row for table in layout.tables for row in table.rows}
    for row in sorted(grid.rows.keys() - in_tables):
        for column, cell in grid.rows[row].items():
            if table := words.marked(cell, "tab"):
                yield _Pointer(layout, table, grid.place(row, column), _tab_in(cell))


def _mind_table_tab(layout: Layout, layouts: list[Layout]) -> None:
    grid, owner = layout.grid, layout.owner
    tie = grid.place(layout.owner_row or 1, min(grid.rows.get(layout.owner_row, [1])) + 1)
    if owner is None:
        _mind_orphan(layout, tie)
        return
    for block in layout.values:
        fault = Message("This sheet is for a table, so its keys and values would not be read.")
        remedy = Message("Move them to the sheet “{tab}”.", tab=owner.grid.tab)
        layout.problems.append(Problem(grid.place(block.header_row, block.left), fault, remedy))
    if (kind := find_kind(owner.kind or "")) and kind.is_open:
        fault = Message("A table of own formulas cannot have a sheet of its own.")
        layout.problems.append(Problem(tie, fault, Message("Move it to the sheet “{tab}”.", tab=owner.grid.tab)))
    earlier = [owner, *(each for each in layouts[: layouts.index(layout)] if each.owner is owner)]
    for table in layout.tables:
        twins = [(sheet, each) for sheet in earlier for each in sheet.tables if each.name == table.name]
        for other, first in twins:
            if other is owner and (not first.rows or _content(owner, first) == _content(layout, table)):
                first.gives_way = True
                continue
            if other is owner and not table.rows:
                table.gives_way = True
                continue
            fault = Message(
                "The calculation “{tab}” has this table twice: here, and on the sheet “{other}”.",
                tab=owner.grid.tab, other=first.place.tab,
            )  # fmt: skip
            remedy = Message(
                "Delete one of the two tables. If this table is for another calculation, type the name of that sheet "
                "in cell {cell}. To keep this sheet only as a copy, delete its row “belongs to”.",
                cell=tie.cell,
            )
            layout.problems.append(Problem(table.place, fault, remedy))
            break


def _content(layout: Layout, table: TableBlock) -> list[list[object]]:
    rows = (table.header_row, table.unit_row, *table.rows)
    return [[layout.grid.cell(row, column)[:2] for column in table.columns] for row in rows]


def _mind_orphan(layout: Layout, tie: Place) -> None:
    rows = (layout.grid.rows[row] for table in layout.tables for row in table.rows)
    if any(isinstance(cell.value, float) for cells in rows for cell in cells.values()):
        fault = Message("The calculation that this table belongs to is not in the workbook.")
        remedy = Message("Type the name of the calculation's sheet in this cell, or delete this sheet too.")
        layout.problems.append(Problem(tie, fault, remedy))
    else:
        text = "Sheet “{tab}” is left out: its table has no figures, and its calculation is not in the workbook."
        layout.notices.append(Message(text, tab=layout.grid.tab))


def _mind_pointer(pointer: _Pointer, layouts: list[Layout]) -> None:
    """Without its tab a table is empty, and a table that may be empty would be missed by nobody."""
    calculation = pointer.calculation
    tables = [table for table in calculation.tables if table.rows]
    tables += (table for layout in layouts if layout.owner is calculation for table in layout.tables)
    known = calculation.known_tables.get(pointer.table)
    if any(table.name == pointer.table for table in tables) or not (known and known.is_input):
        return
    target = next((layout for layout in layouts if _folded(layout.grid.tab) == _folded(pointer.tab)), None)
    if known.optional and target is not None and [table.rows for table in target.tables] == [[]]:
        return
    if target is not None and target.owner is calculation:
        fault = Message(
            "This sheet has lost its row “table | {table}”, so its rows would not be read.", table=known.name
        )
        remedy = Message("Undo the change, or put that row back above the headers. Paste rows below the headers.")
        target.problems.append(Problem(Place(target.grid.tab, "A1"), fault, remedy))
    elif target is not None or pointer.tab == _IN_ANOTHER_FILE:
        fault = Message("This calculation was copied without its table “{table}”.", table=Message(known.title))
        remedy = Message(
            "Copy the table's sheet too, and type “{tab}” in cell B1 of the copy. If the calculation needs no such "
            "table, delete this row.",
            tab=calculation.grid.tab,
        )
        calculation.problems.append(Problem(pointer.place, fault, remedy))
    else:
        text = "{place}: the sheet of the table “{table}” was deleted, so the table is empty."
        calculation.notices.append(Message(text, place=pointer.place, table=Message(known.title)))
