"""Where each cell of one of our sheets stands in the output. Rows and columns count from 1."""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import count
from typing import NamedTuple

from calcbook.core.entries import unit_for
from calcbook.core.errors import Unreadable
from calcbook.core.results import Calculation
from calcbook.core.spreadsheet.cells import EMPTY, Area, Position
from calcbook.core.spreadsheet.source import Held, SourceSheet
from calcbook.core.variables import Variable
from calcbook.workbook.reading.words import heading_in
from calcbook.workbook.writing import missing
from calcbook.workbook.writing.carrying.entries import is_verbatim, kept_cells, variable_of
from calcbook.workbook.writing.carrying.rows import row_map
from calcbook.workbook.writing.frame import LAST
from calcbook.workbook.writing.page import Page

_LAST_COLUMN = {"calculation": LAST + 1, "project": 6, "Summary": 9, "Review": 6}
_ROWS_OF_A_CHART = 28


class Target(NamedTuple):
    """The new cell holds the old cell's number times `scale`, plus `shift`: they differ where the unit does."""

    row: int
    column: int
    scale: float = 1
    shift: float = 0

    @property
    def is_rescaled(self) -> bool:
        return (self.scale, self.shift) != (1, 0)


class Places:
    def __init__(self, old: SourceSheet, new: SourceSheet, page: Page, calculation: Calculation | None) -> None:
        self.old, self.new, self.page, self.calculation = old, new, page, calculation
        self.rows = {} if old.takes_no_remarks else row_map(old, new, calculation)
        self.margin = _LAST_COLUMN.get(old.title or old.role, 0) + 1
        if new.role == "table":
            self.margin = max((column for column, held in _all_held(new) if held.part != "si"), default=0) + 1
        self.notes_row = 0
        """That of the heading over the rows that belong to no row of ours; 0 if there are none."""
        self._columns = {(held.table, held.key, held.part): column for column, held in _all_held(new)}
        self._shifts = {
            column: self._columns[None, held.key, held.part] - column
            for (_, column), held in old.singles.items()
            if held.part in ("key", "description", "symbol", "value", "unit", "claimed", "note")
            and (None, held.key, held.part) in self._columns
        }
        helpers = [column for column, held in _all_held(new) if held.part in ("si", "default") and column > self.margin]
        before = missing.COLUMNS if helpers and new.role == "calculation" else 0
        self._hidden = range(min(helpers, default=1) - before, max(helpers, default=0) + 1)
        if new.role == "table":
            # Their heading has a column of its own, and a table may have that one alone.
            headers = (cell for table in new.tables.values() for cell in new.rows[table.header_row].items())
            start = next((column for column, cell in headers if heading_in(cell) == "Workings"), 1)
            self._hidden = range(start, max(self._hidden.stop, start + 1))
        self.last_of_tables = self._hidden.start - 2
        """Columns up to this one have their widths."""
        self.kept = list(kept_cells(old, calculation))
        self._percentages = {at for at, _, entry in self.kept if entry and entry.formula and entry.formula.percent}
        self._covered = {(area.top, column) for area in new.merged for column in range(area.left, area.right + 1)}
        self._covered |= {(row + 1, column + 1) for row in page.reserved[0] for column in page.reserved[1]}
        self.remarks: dict[Position, Target] = {}
        self.reworded: set[Position] = set()
        """The remarks that take the place of our wording."""
        self.last_moved: dict[tuple[int, int, int], tuple[Area, Area]] = {}
        """By its top and sides, the last range that was moved as it is, and where to."""
        self._taken: set[Position] = set()
        self._place_remarks()

    def held(self, row: int, column: int) -> Held | None:
        return self.old.held(row, column) or self.old.details.get((row, column))

    def variable(self, held: Held) -> Variable | None:
        return variable_of(self.calculation, held) if self.calculation else None

    def is_awaited(self, row: int, column: int) -> bool:
        """Whether the cell is a single result that these choices do not calculate."""
        held = self.old.singles.get((row, column))
        variable = self.variable(held) if held and held.part == "value" else None
        is_calculated = self.calculation is not None and held is not None and held.key in self.calculation.values
        return variable is not None and variable.role != "input" and not is_calculated

    def place_of_shape(self, row: int, column: int) -> Position:
        """Where the layout was the user's, a picture that kept its column would cover our cells."""
        if self.old.is_laid_out:
            return self.rows.get(row) or self._row_below_last_known(row), column
        first = min(column for _, column in self.old.shapes.values())
        beside = (target.column for target in self.remarks.values())
        return row, max(self.margin, *self._hidden, *beside) + 1 + column - first

    def target(self, row: int, column: int) -> Target | None:
        """`None` for an empty cell that has no meaning, and for one that the output no longer has."""
        if (row, column) in self.remarks:
            return self.remarks[row, column]
        held, new_row = self.held(row, column), self.rows.get(row)
        if self.old.takes_no_remarks:
            cell = self.old.cell(row, column)
            return Target(row, column) if cell is not EMPTY and cell.value == self.new.cell(row, column).value else None
        if new_row is None:
            return self._in_empty_table(row, column)
        if held is None:
            return self._of_frame(row, column, new_row)
        part = {"header": "value", "claimed header": "claimed"}.get(held.part, held.part) if held.table else held.part
        new_column = self._columns.get((held.table, held.key, part))
        if new_column is None or (part in ("si", "factor") and self.new.cell(new_row, new_column) is EMPTY):
            return None
        is_figure = held.part in ("value", "claimed") and not (self.calculation and is_verbatim(self.calculation, held))
        return Target(new_row, new_column, *(self._scale(held, row, column, new_row, new_column) if is_figure else ()))

    def beside(self, row: int, column: int) -> Target:
        """An empty cell, as near as may be to where a cell would be."""
        new_row = self.rows.get(row) or self._row_below_last_known(row)
        return Target(new_row, self._free_column(new_row, column if self.old.is_laid_out else self.margin))

    def _in_empty_table(self, row: int, column: int) -> Target | None:
        for table in self.old.tables.values():
            if not table.rows and row == table.header_row + 1 and self.old.cell(row, column) is EMPTY:
                header = self.target(row - 1, column)
                return header and Target(header.row + 1, header.column)
        return None

    def _of_frame(self, row: int, column: int, new_row: int) -> Target | None:
        before = self.held(row, column - 1)
        if before is not None and before.table and before.part == "claimed" and self.old.is_output:
            claimed = self.target(row, column - 1)
            return claimed and Target(new_row, claimed.column + 1)
        is_in_table = any(row in (table.header_row, *table.rows[:1]) for table in self.old.tables.values())
        if self.old.is_laid_out and not is_in_table and self.old.cell(row, column) is not EMPTY:
            column = self.without_inserted(column)
            return Target(new_row, column) if self.new.cell(new_row, column) is not EMPTY else None
        return None

    def without_inserted(self, column: int) -> int:
        """Where a column of a sheet in our layout was before the user inserted others to its left."""
        left = max((each for each in self._shifts if each <= column), default=0)
        return column + self._shifts.get(left, 0)

    def _scale(self, held: Held, row: int, column: int, new_row: int, new_column: int) -> tuple[float, float]:
        cell, variable, now = self.old.cell(row, column), self.variable(held), self.new.held(new_row, new_column)
        cell = cell._replace(percent=True) if (row, column) in self._percentages else cell
        if variable is None or now is None or variable.sort != "number":
            return (100 if cell.percent and cell.formula is None and held.key == "tolerance" else 1), 0
        if (isinstance(cell.value, str) and cell.formula is None) or (held.unit, cell.percent) == (now.unit, False):
            return 1, 0
        try:
            before = unit_for(variable, "%" if cell.percent else held.unit or cell.unit)
            after = unit_for(variable, now.unit)
        except Unreadable:
            return 1, 0
        scale = before.factor * (100 if cell.percent else 1) / after.factor
        shift = (before.offset - after.offset) / after.factor
        return (1 if math.isclose(scale, 1) else float(f"{scale:.15g}")), float(f"{shift:.15g}")

    def _place_remarks(self) -> None:
        by_row, loose = defaultdict(list), []
        for row, column in sorted({*self.old.remarks, *self._homeless()}):
            if target := self._reworded(row, column):
                self.remarks[row, column] = target
                self.reworded.add((row, column))
            else:
                by_row[row].append(column)
        wanted = self._columns_wanted(by_row)
        headers = {table.header_row for table in self.new.tables.values()}
        for row, columns in by_row.items():
            is_in_margin = self.old.is_laid_out and columns[0] >= self.margin and not self._is_among_notes(row)
            if row not in self.rows and not (is_in_margin and self._row_below_last_known(row) not in headers):
                loose.append(row)
                continue
            new_row, last = self.rows.get(row) or self._row_below_last_known(row), 0
            for column in columns:
                last = self._free_column(new_row, max(wanted.get((row, column), column), last + 1))
                self._take((row, column), Target(new_row, last))
        self._place_notes({row: by_row[row] for row in loose})

    def _columns_wanted(self, remarks: dict[int, list[int]]) -> dict[Position, int]:
        """From a layout of the user's, remarks go next to their table, or else to the margin, in their order."""
        wanted: dict[Position, int] = {}
        blocks = [(self.margin, list(self.rows))]
        for name, table in self.old.tables.items():
            shown = (column for column, held in self.new.tables.get(name, table).columns.items() if held.part != "si")
            blocks.append((max(shown, default=0) + 1, [table.header_row, *table.rows]))
        for first, rows in () if self.old.is_laid_out else blocks:
            positions = [(row, column) for row in rows for column in remarks.get(row, ())]
            free = (each for each in count(first) if each not in self._hidden)
            columns = dict(zip(sorted({column for _, column in positions}), free, strict=False))
            wanted |= {position: columns[position[1]] for position in positions}
        return wanted

    def _reworded(self, row: int, column: int) -> Target | None:
        """The description of a value or a column, or the title of the sheet or a table."""
        held = self.old.singles.get((row, column)) or self.old.details.get((row, column))
        if held is not None or not self.old.is_laid_out:
            return self.target(row, column) if held and held.part == "description" else None
        if any(row == table.header_row - 2 for table in self.old.tables.values()) and column > 1:
            header = self.target(row + 2, column) if self.held(row + 2, column) else None
            return Target(header.row - 2, header.column) if header and header.column > 1 else None
        is_title = column == 3 and (row, 2) in self.old.frame and (row, 3) not in self.old.frame
        return Target(self.rows[row], column) if is_title and row in self.rows else None

    def _place_notes(self, rows: dict[int, list[int]]) -> None:
        """Below all else, each in its own column, and with an empty row wherever there was a gap."""
        if not rows:
            return
        sheet = self.page.worksheet
        ends = [
            *sheet.table,
            *(chart[0] + _ROWS_OF_A_CHART for chart in sheet.charts),
            *(row for row, _ in self._taken),
        ]
        new_row = self.notes_row = max(ends) + 3
        for row, columns in rows.items():
            new_row += 1 if row - 1 in rows or new_row == self.notes_row else 2
            last = 0
            for column in columns:
                last = self._free_column(new_row, max(column, last + 1))
                self._take((row, column), Target(new_row, last))

    def _homeless(self) -> list[Position]:
        """The user's own columns of a table of results, which the table is written without."""
        return [
            (row, column)
            for table in self.old.tables.values()
            for column, held in table.columns.items()
            if held.part == "value" and self.variable(held) is None
            for row in (table.header_row, table.unit_row, *table.rows)
            if self.old.cell(row, column) is not EMPTY and self.target(row, column) is None
        ]

    def _is_among_notes(self, row: int) -> bool:
        return 0 < self.old.notes_row < row

    def _row_below_last_known(self, row: int) -> int:
        above = max((each for each in self.rows if each < row), default=None)
        return row if above is None else self.rows[above] + row - above

    def _free_column(self, row: int, column: int) -> int:
        while (
            column in self._hidden
            or (row, column) in self._covered
            or (row, column) in self._taken
            or self.new.cell(row, column) is not EMPTY
            or self.new.held(row, column) is not None
            or (row, column) in self.new.details
        ):
            column += 1
        return column

    def _take(self, old: Position, target: Target) -> None:
        self.remarks[old] = target
        self._taken.add(target[:2])


def _all_held(sheet: SourceSheet) -> list[tuple[int, Held]]:
    singles = [(column, held) for (_, column), held in (*sheet.singles.items(), *sheet.details.items())]
    return singles + [pair for table in sheet.tables.values() for pair in table.columns.items()]
