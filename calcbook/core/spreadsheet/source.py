"""The workbook that a project was read from: its cells, and what each cell of a calculation holds."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias
from unicodedata import normalize

from calcbook.core.spreadsheet.cells import (
    Address,
    Area,
    Cell,
    CellsByRow,
    Comment,
    Content,
    Position,
    position_of,
    tab_prefixes,
)

Rows: TypeAlias = dict[int, dict[int, Cell]]
SheetRole = Literal["calculation", "table", "project", "generated", "own"]


class Held(NamedTuple):
    """What a cell of a calculation's sheet holds."""

    tab: str
    """The calculation's, also where its table has a tab of its own."""
    key: str
    table: str | None = None
    row: int = 0
    """A position in the table as typed."""
    part: str = "value"
    """The word over its column: value, si, key, unit, claimed, note, default and so on. In a table it is value, si
    (a grouped column), claimed, header, claimed header or unit."""
    unit: str = ""
    """As typed in the row's unit cell or the column's header."""


@dataclass
class TableCells:
    """Where a table of a calculation stands."""

    header_row: int
    unit_row: int
    """0 for none."""
    rows: list[int]
    columns: dict[int, Held]
    spare_rows: list[int] = field(default_factory=list)
    """Those at its end whose formulas show nothing."""


@dataclass(frozen=True)
class ExcelTable:
    """A range that Excel knows by a name, as in `Sizes[cost]`."""

    tab: str
    area: Area
    columns: tuple[str, ...]
    header_rows: int = 1
    total_rows: int = 0


@dataclass(eq=False)
class SourceSheet(CellsByRow):
    tab: str
    role: SheetRole
    rows: Rows
    """Only the cells that hold something."""
    owner: str = ""
    """Of a table's own tab, the calculation that it belongs to."""
    is_output: bool = False
    """It is a calculation, or a table of one, that an earlier run has filled."""
    is_partial: bool = False
    """Only its first rows were read. `Source.whole` reads the others."""
    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[Area] = field(default_factory=list)
    arrays: list[Area] = field(default_factory=list)
    """The areas that an array formula fills. Each of their cells has that formula's text."""
    singles: dict[tuple[int, int], Held] = field(default_factory=dict)
    tables: dict[str, TableCells] = field(default_factory=dict)
    details: dict[Position, Held] = field(default_factory=dict)
    """What the cells of the Project sheet hold. The header of a table is its row -1."""
    title: str = ""
    """Which of the generated sheets it is, in English."""
    is_laid_out: bool = False
    """Its layout is calcbook's: it comes from a template or an output."""
    can_be_carried: bool = True
    notes_row: int = 0
    """That of the heading over the user's notes; 0 for none."""
    frame: set[Position] = field(default_factory=set)
    """The cells that hold the words of the layout, such as "table"."""
    remarks: set[Position] = field(default_factory=set)
    """On a sheet that is not the user's own, the cells that are."""
    overwritten: set[Position] = field(default_factory=set)
    """The cells of a check, or of a row of the Summary, that the user has typed over."""
    comments: dict[Position, Comment] = field(default_factory=dict)
    hyperlinks: dict[Position, str] = field(default_factory=dict)
    """Those that lead out of the workbook."""
    shapes: dict[int, Position] = field(default_factory=dict)
    """Where the user's pictures, text boxes and charts stand, by their number in the sheet's drawing."""

    @property
    def calculation_tab(self) -> str:
        return self.owner or self.tab

    @property
    def takes_no_remarks(self) -> bool:
        return self.role == "generated" and self.title not in ("Summary", "Review")

    def held(self, row: int, column: int) -> Held | None:
        if row not in self._table_rows:
            return self.singles.get((row, column))
        table, position = self._table_rows[row]
        held = table.columns.get(column)
        if held is None or position >= 0:
            return held and Held(held.tab, held.key, held.table, position, held.part, held.unit)
        if row == table.unit_row:
            return held._replace(part="unit")
        return held._replace(part="claimed header" if held.part == "claimed" else "header")

    def used(self, area: Area) -> Iterator[tuple[int, int]]:
        """The cells of an area that hold something, or that a run may fill."""
        rows = self._used_rows
        for row in rows[bisect_left(rows, area.top) : bisect_right(rows, area.bottom)]:
            for column in self._used_columns[row]:
                if area.left <= column <= area.right:
                    yield row, column

    @cached_property
    def _table_rows(self) -> dict[int, tuple[TableCells, int]]:
        found: dict[int, tuple[TableCells, int]] = {}
        for table in self.tables.values():
            found |= dict.fromkeys((table.header_row, table.unit_row), (table, -1))
            found |= {row: (table, position) for position, row in enumerate(table.rows)}
        return found

    @cached_property
    def _used_columns(self) -> dict[int, list[int]]:
        used = {row: set(cells) for row, cells in self.rows.items()}
        for row, column in self.singles:
            used.setdefault(row, set()).add(column)
        for table in self.tables.values():
            for row in table.rows:
                used[row].update(table.columns)
        return {row: sorted(columns) for row, columns in used.items()}

    @cached_property
    def _used_rows(self) -> list[int]:
        return sorted(self._used_columns)


@dataclass(eq=False)
class Source:
    sheets: dict[str, SourceSheet] = field(default_factory=dict)
    """By tab, in the order of the workbook."""
    names: dict[tuple[str, str], str] = field(default_factory=dict)
    """What each defined name stands for, by its tab ("" for the whole workbook) and name, both case-folded."""
    tables: dict[str, ExcelTable] = field(default_factory=dict)
    """By their case-folded names."""
    data: bytes = field(default=b"", repr=False)
    """The file."""
    format: Literal["xlsx", "ods", "xls", ""] = ""
    """An .xlsm file is "xlsx"; "" is a project that came from no file."""
    is_calculated_by_hand: bool = False
    iterates: bool = False
    """The workbook is set to allow circular references."""
    read_whole: Callable[[bytes], dict[str, Rows]] | None = None
    counts_from_1904: bool = False
    spellings: dict[str, str] = field(default_factory=dict)
    """The defined names as they were typed, by their case-folded form."""
    has_macros: bool = False
    wants_table_copies: bool = False
    """It may come from a program that knows no tabs of tables, and that will look for them on the calculations."""
    claimed: set[Address] = field(default_factory=set)
    """The formulas of own sheets whose stored values the run has taken as claims. The output keeps those values."""
    claiming: dict[Address, Content] = field(default_factory=dict)
    """The claims that read such sheets, each with what its formula gives."""

    def sheet(self, tab: str) -> SourceSheet | None:
        """As a formula names it, in any case."""
        return self.sheets.get(tab) or self._folded.get(normalize("NFC", tab).casefold())

    def table_sheet(self, tab: str, table: str) -> SourceSheet | None:
        """The tab of its own that a table of a calculation has."""
        return next((sheet for sheet in self.sheets.values() if sheet.owner == tab and table in sheet.tables), None)

    def whole(self, tab: str) -> SourceSheet:
        """The sheet with all its rows. For a long sheet of calcbook's making, the file is parsed once more."""
        if self.sheets[tab].is_partial and self.read_whole is not None:
            for name, rows in self.read_whole(self.data).items():
                if self.sheets[name].is_partial:
                    self.sheets[name].rows, self.sheets[name].is_partial = rows, False
        return self.sheets[tab]

    def cell(self, at: Address) -> Cell:
        return self.whole(at.tab).cell(at.row, at.column)

    def held(self, at: Address) -> Held | None:
        return self.sheets[at.tab].held(at.row, at.column)

    def meaning(self, name: str, tab: str) -> str | None:
        """What a defined name stands for on a sheet."""
        return self.names.get((tab.casefold(), name.casefold())) or self.names.get(("", name.casefold()))

    def is_our_name(self, name: str, tab: str) -> bool:
        """Whether it is the name by which the formulas of an output read a value in SI."""
        sheet = self.sheet(tab)
        cell = re.search(r"!(\$[A-Z]+\$\d+)$", self.names.get((tab.casefold(), name.casefold()), ""))
        held = self.sheets[sheet.calculation_tab].singles.get(position_of(cell[1])) if sheet and cell else None
        return held is not None and (held.part, held.key) == ("si", name.casefold())

    def has_own_name(self, name: str, tab: str) -> bool:
        """Whether on that sheet it means something of the user's, which a name of ours would hide."""
        return (self.meaning(name, tab) is not None or name in self.tables) and not self.is_our_name(name, tab)

    @cached_property
    def own_names(self) -> dict[tuple[str, str], str]:
        """Those of `names` that are the user's. The print area of a sheet of ours is not."""
        found = {}
        for (tab, name), meaning in self.names.items():
            sheet = self.sheet(tab)
            is_own_sheet = sheet is not None and sheet.role == "own" and sheet.can_be_carried
            is_built_in = not re.match(r"(?!_xl(nm|fn)\.|__anonymous|print_area$|excel_builtin|_calcbook_)[\w\\]", name)
            if is_built_in and not (is_own_sheet and name.startswith("_xlnm.")):
                continue
            is_ours = self.is_our_name(name, tab) or self._names_our_table(name, meaning)
            if (not tab or (sheet and sheet.can_be_carried)) and not is_ours:
                found[tab, name] = meaning
        return found

    def _names_our_table(self, name: str, meaning: str) -> bool:
        """A long table of an output is an Excel table, of which an .ods file makes a name."""
        outputs = tuple(prefix for tab, sheet in self.sheets.items() if sheet.is_output for prefix in tab_prefixes(tab))
        return self.format == "ods" and bool(re.fullmatch(r"table\d+", name)) and meaning.startswith(outputs)

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {tab: number for number, tab in enumerate(self.sheets)}

    @cached_property
    def _folded(self) -> dict[str, SourceSheet]:
        return {tab.casefold(): sheet for tab, sheet in self.sheets.items()}
