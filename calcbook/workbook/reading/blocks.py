"""Where the blocks of a sheet stand."""

from __future__ import annotations

from dataclasses import dataclass, field

from calcbook.core.errors import Place, Problem
from calcbook.core.registry import find_kind
from calcbook.core.run import outline_of
from calcbook.core.variables import Table
from calcbook.messages import Message
from calcbook.workbook.reading import words
from calcbook.workbook.reading.grid import Grid


@dataclass(eq=False)
class ValueBlock:
    columns: dict[str, int]
    """By the English word of the header."""
    header_row: int
    left: int
    rows: list[int] = field(default_factory=list)


@dataclass(eq=False)
class TableBlock:
    name: str
    place: Place
    top: int
    left: int
    header_row: int = 0
    unit_row: int = 0
    """One that holds the units, below the header; 0 for none."""
    columns: list[int] = field(default_factory=list)
    """Those with a header that holds input."""
    spare_rows: list[int] = field(default_factory=list)
    """Those at its end whose formulas show nothing."""
    rows: list[int] = field(default_factory=list)
    gives_way: bool = False
    """Whether the table is read from its other place. This one is empty, or has the same rows."""


@dataclass(eq=False)
class Layout:
    grid: Grid
    kind: str | None = None
    """`None` if there is no `calculation` row, "" if that row names no kind."""
    kind_place: Place = field(default_factory=Place)
    kind_row: int = 0
    owner: Layout | None = None
    """Of a table's own tab, the calculation that it belongs to."""
    owner_row: int = 0
    """That of the words `belongs to`; 0 for none."""
    notes_row: int = 0
    """That of the heading over the user's notes; 0 for none."""
    values: list[ValueBlock] = field(default_factory=list)
    tables: list[TableBlock] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notices: list[Message] = field(default_factory=list)
    misspelt: Problem | None = None
    """A row that names a kind, after another word than "calculation"."""

    @property
    def is_generated(self) -> bool:
        """Our own summary and the like. A calculation whose title happens to start with § is not."""
        rows = self.grid.rows
        first = rows[min(rows)] if rows and not (self.grid.is_own or self.is_table_tab) else {}
        return bool(first) and words.is_generated(first[min(first)].value) and not (self.kind and self.values)

    @property
    def is_calculation(self) -> bool:
        """A sheet of notes that is titled "Calculation | of the losses" is not."""
        if self.kind is None or self.is_generated:
            return False
        return bool(self.values or self.tables or self.problems or (self.kind and find_kind(self.kind)))

    @property
    def is_table_tab(self) -> bool:
        return self.kind is None and (self.owner is not None or bool(self.owner_row and self.tables))

    @property
    def is_project_sheet(self) -> bool:
        is_taken = self.is_calculation or self.is_table_tab
        return words.is_project_tab(self.grid.tab) and bool(self.values or self.tables) and not is_taken

    @property
    def known_tables(self) -> dict[str, Table]:
        """Those that its kind of calculation can have."""
        kind = find_kind((self.owner or self).kind or "")
        return outline_of(kind).tables if kind else {}

    def workings_column(self, table: TableBlock) -> int:
        """The column after which the grouped columns of a table of an output start; 0 for none."""
        if not self.is_table_tab:
            return max((block.columns.get("default", block.columns.get("si", 0)) for block in self.values), default=0)
        headers = self.grid.rows.get(table.header_row, {}).items()
        return next((column for column, cell in headers if words.heading_in(cell) == "Workings"), 0)

    @property
    def is_output(self) -> bool:
        """Whether the sheet was filled by an earlier run."""
        if self.owner is not None:
            return self.owner.is_output and any(map(self.workings_column, self.tables))
        return any("si" in block.columns for block in self.values)
