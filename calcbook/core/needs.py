"""What a kind needs when: for each input, table and column, conditions on what else is typed on its sheet."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from calcbook.core.conditions import ALWAYS, ELSEWHERE, NEVER, Cell, Condition
from calcbook.core.project import TypedSheet

State = Literal["needed", "wanted", "optional", "unused"]


@dataclass(frozen=True)
class Need:
    """No condition depends on whether the cell itself is filled in."""

    needed: Condition = NEVER
    """The sheet is refused if it is empty."""
    surely: Condition = NEVER
    """The same, without the cases in which the figures or another sheet may let it stay empty."""
    wanted: Condition = NEVER
    """A check that matters may stay "not checked" if it is empty."""
    used: Condition = ALWAYS
    instead: tuple[str, ...] = ()
    """The keys and tables that can take its place, or whose place it can take."""
    is_usual: bool = False
    """Of these, it is the one that is needed while all are empty."""
    least_rows: int = 0
    """Of a table, while it is needed."""

    @cached_property
    def looks_elsewhere(self) -> bool:
        """Whether it depends on other sheets."""
        conditions = (self.needed, self.surely, self.wanted, self.used)
        return any(cell.key.startswith(ELSEWHERE) for each in conditions for cell in each.cells)

    def state(self, typed: TypedSheet, row: int = 0) -> State:
        if self.needed.holds(typed, row):
            return "needed"
        if self.wanted.holds(typed, row):
            return "wanted"
        return "optional" if self.used.holds(typed, row) else "unused"


@dataclass
class Needs:
    by_cell: dict[Cell, Need] = field(default_factory=dict)

    def value(self, key: str) -> Need:
        return self.by_cell.get(Cell("", key), Need())

    def table(self, name: str) -> Need:
        return self.by_cell.get(Cell(name, "", whole=True), Need())

    def column(self, table: str, key: str) -> Need:
        """For each row that the table has."""
        return self.by_cell.get(Cell(table, key), Need())

    def missing(self, typed: TypedSheet, *, surely: bool = False) -> list[tuple[str, str, int]]:
        """The table, key and row of each needed cell that is empty. With no key, the table lacks rows."""
        found, sizes = [], {"": 1} | {name: len(table) for name, table in typed.tables.items()}
        for cell, need in self.by_cell.items():
            size = sizes.get(cell.table, 0)
            needed = need.surely if surely else need.needed
            if not (size or cell.whole) or needed == NEVER:
                continue
            if cell.whole:
                found += [(cell.table, "", size)] * (size < need.least_rows and needed.holds(typed))
            else:
                empty = (row for row in range(size) if typed.entry(cell.table, cell.key, row).is_empty)
                found += [(cell.table, cell.key, row) for row in empty if needed.holds(typed, row)]
        return found
