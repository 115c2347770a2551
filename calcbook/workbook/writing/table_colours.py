"""The colours of a table's inputs: what each row needs, live, however far down the row is pasted."""

from __future__ import annotations

from calcbook.core.conditions import ALWAYS, EMPTY, FILLED, NEVER, Cell, Condition, has
from calcbook.core.needs import Need, Needs
from calcbook.core.project import TypedSheet
from calcbook.workbook.writing.frame import Frame
from calcbook.workbook.writing.grid import Grid
from calcbook.workbook.writing.page import Spot, column_letters
from calcbook.workbook.writing.styles import FILLS, LOOK_OF_STATE

_ROWS_PAINTED = 50


class TableColours:
    """A row needs its inputs once something is typed in it. The first rows of a table that is needed do so at once."""

    def __init__(self, frame: Frame, typed: TypedSheet, needs: Needs, grid: Grid) -> None:
        """`frame` is that of the calculation's sheet."""
        self._frame, self._typed, self._grid = frame, typed, grid
        self._needs = needs
        self._table = self._needs.table(grid.name)
        self._named: set[str] = set()

    def paint(self) -> None:
        """The fills as they are now, for a program that knows no conditional formats. Only for a form."""
        grid, typed = self._grid, self._typed
        size = len(typed.tables.get(grid.name, ()))
        in_use = max(size, self._table.least_rows * self._table.needed.holds(typed))
        for key, column in grid.columns.items():
            need = self._needs.column(grid.name, key)
            for row in range(min(in_use, grid.end - grid.first_row, _ROWS_PAINTED)):
                look = grid.page.style(LOOK_OF_STATE[need.state(typed, row)])
                cells = grid.page.worksheet.table[grid.first_row + row]
                cells[column] = cells[column]._replace(format=look)

    def follow(self, *, only_empty: bool) -> None:
        """With `only_empty`, a cell that is filled keeps the look of a link or a default."""
        grid = self._grid
        for key, column in grid.columns.items():
            first = grid.page.spot(grid.first_row, column)
            guard = [f'{self._in_row(column)}=""'] * only_empty
            for look, tests in self._rules(self._needs.column(grid.name, key), is_painted=not only_empty):
                parts = [*guard, *(test for test in tests if test != "TRUE")] or ["TRUE"]
                style = grid.book.style(bg_color=FILLS[look])
                grid.page.tint(first, grid.typing_rows, f"AND({','.join(parts)})", style)

    def _rules(self, need: Need, *, is_painted: bool) -> list[tuple[str, list[str]]]:
        """Each fill with its conditions. The first that holds is shown."""
        found = [("required", need.needed), ("wanted", need.wanted), ("unused", ~need.used)]
        rules = [(look, [self._is_in_use(), self._formula(when)]) for look, when in found if when != NEVER]
        return [*rules, ("optional", [])] if rules and is_painted else rules

    def _is_in_use(self) -> str:
        grid, columns = self._grid, self._grid.columns.values()
        has_input = f"COUNTA({self._in_row(min(columns))}:{self._in_row(max(columns))})>0"
        if self._table.needed == NEVER:
            return has_input
        is_first = f"ROW()-ROW($A${grid.first_row})<={max(self._table.least_rows, 1)}"
        if self._table.needed != ALWAYS:
            is_first = f"AND({is_first},{self._formula(self._table.needed)})"
        return f"OR({has_input},{is_first})"

    def _formula(self, condition: Condition) -> str:
        """What other tables hold is taken as it is now."""
        for cell in sorted(cell for cell in condition.cells if cell.whole):
            condition = condition.supposing(cell, FILLED if has(cell, FILLED).holds(self._typed) else EMPTY)
        return condition.formula(self._reference)

    def _reference(self, cell: Cell) -> str:
        grid = self._grid
        if cell.table:
            return self._in_row(grid.columns[cell.key]) if cell.table == grid.name and cell.key in grid.columns else ""
        spot = self._frame.value_cells.get(cell.key)
        return "" if spot is None else self._name(cell.key, spot) if grid.has_own_tab else spot.cell(spot.sheet)

    def _name(self, key: str, spot: Spot) -> str:
        """A conditional format of Excel 2007 reads another sheet only by a name."""
        name = f"_calcbook_input_{key}"
        if name not in self._named:
            self._named.add(name)
            self._grid.book.workbook.defined_names.append([name, self._grid.page.worksheet.index, spot.cell(), True])
        return name

    def _in_row(self, column: int) -> str:
        return f"${column_letters(column)}{self._grid.first_row + 1}"
