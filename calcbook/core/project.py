"""What the user typed, before any kind has made sense of it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from calcbook.core.errors import Place, Problem
from calcbook.core.spreadsheet.cells import UserFormula
from calcbook.core.spreadsheet.source import Source
from calcbook.messages import Message

FORMAT = 1
SI = "SI"
"""As an entry's unit: the number is in SI already, whatever its quantity."""


@dataclass(frozen=True)
class Link:
    """A value of a calculation. `row` is a position in the table as typed, or the id of a row."""

    tab: str
    key: str
    table: str | None = None
    row: int | str = 0

    def __str__(self) -> str:
        """As it is typed: `Tab.key`, or `Tab.table.row.key` with rows counted from 1 where they have no id."""
        row = self.row + 1 if isinstance(self.row, int) else self.row
        return f"{self.tab}.{self.table}.{row}.{self.key}" if self.table else f"{self.tab}.{self.key}"


@dataclass(frozen=True)
class Entry:
    """One cell. A number may still be text, such as "1,4 km"; `None` is an empty cell."""

    value: float | str | Link | None = None
    place: Place = field(default_factory=Place)
    unit: str = ""
    """From the unit cell or the column's header; "%" for a cell that is formatted as a percentage."""
    unit_place: Place | None = None
    problem: Problem | None = None
    """Why the cell could not be read. It counts only if the cell is needed: a result's value is ignored."""
    notice: Message | None = None
    """A doubt about the cell, which likewise counts only if the cell is needed."""
    calculated: bool = False
    """The cell holds a formula."""
    decimals: int | None = None
    """How many decimals the cell's format shows, where it fixes them."""
    formula: UserFormula | None = None
    """If the cell is needed, this is calculated anew. Until then `value` and `problem` are from its stored value."""

    @property
    def is_empty(self) -> bool:
        return self.value is None and self.problem is None and self.formula is None


@dataclass
class TypedRow:
    """A row of the key and value block."""

    entry: Entry
    key_place: Place = field(default_factory=Place)
    claim: Entry | None = None
    note: str = ""
    description: str = ""
    symbol: str = ""
    unit: str = ""
    heading: str = ""
    """These four are read for a sheet of own formulas. They stay when a case replaces the entry."""
    hint: str = ""
    """A template's advice, shown before the help. Unlike a note, it is not read back, so no report prints it."""


@dataclass
class TypedColumn:
    header: str
    place: Place = field(default_factory=Place)
    unit: str = ""
    entries: list[Entry] = field(default_factory=list)


@dataclass
class TypedTable:
    """Every column has one entry for each row."""

    place: Place = field(default_factory=Place)
    columns: dict[str, TypedColumn] = field(default_factory=dict)
    claims: dict[str, TypedColumn] = field(default_factory=dict)
    positions: list[int | None] | None = None
    """Where a case has added or left out rows: the position that each row had as typed."""

    def __len__(self) -> int:
        return max((len(column.entries) for column in (*self.columns.values(), *self.claims.values())), default=0)


@dataclass(frozen=True)
class Skipped:
    kind: str
    reason: Message


@dataclass
class TypedSheet:
    tab: str
    kind: str
    kind_place: Place = field(default_factory=Place)
    rows: dict[str, TypedRow] = field(default_factory=dict)
    tables: dict[str, TypedTable] = field(default_factory=dict)
    skipped: Skipped | None = None
    """Set where nobody has filled it in. Its `kind` is then empty, so that no other sheet counts on its checks."""

    def entry(self, table: str, key: str, row: int = 0) -> Entry:
        """A single value has no `table`. A cell that the sheet lacks is empty."""
        if not table:
            return self.rows[key].entry if key in self.rows else Entry()
        column = self.tables[table].columns.get(key) if table in self.tables else None
        return column.entries[row] if column and row < len(column.entries) else Entry()


@dataclass(frozen=True)
class Picture:
    """PNG or JPEG bytes that were embedded in the workbook."""

    data: bytes
    caption: str = ""


@dataclass(frozen=True)
class Chapter:
    """Free text. Each line of `text` is a paragraph."""

    title: str
    text: str = ""
    pictures: tuple[Picture, ...] = ()
    closing: bool = False
    """It stands after the calculations, as references and conclusions do."""
    within: str = ""
    """The tab of the calculation in whose chapter it stands."""
    cells: tuple[tuple[Place, str], ...] = field(default=(), compare=False)
    """Where its texts were typed."""


@dataclass(frozen=True)
class Revision:
    revision: str = ""
    date: str = ""
    description: str = ""
    prepared: str = ""
    checked: str = ""
    approved: str = ""


@dataclass(frozen=True)
class Details:
    """The Project sheet. Each text field is a key of that sheet."""

    title: str = ""
    client: str = ""
    company: str = ""
    location: str = ""
    document_number: str = ""
    date: str = ""
    prepared: str = ""
    checked: str = ""
    approved: str = ""
    language: str = ""
    decimal_mark: str = ""
    tolerance: float | None = None
    """The share by which a claim may differ and still agree."""
    revisions: tuple[Revision, ...] = ()
    chapters: tuple[Chapter, ...] = ()
    logo: Picture | None = None


@dataclass
class Project:
    sheets: list[TypedSheet] = field(default_factory=list)
    details: Details = field(default_factory=Details)
    name: str = ""
    """The stem of the file that it was read from."""
    decimal_mark: str | None = None
    """How numbers typed as text are written, where the Project sheet or the rest of the workbook settles it."""
    notices: list[Message] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    """Faults of layout, to be reported together with the faults of values."""
    source: Source = field(default_factory=Source, compare=False, repr=False)
    project_tab: str = "Project"
    """The name that a new Project sheet gets."""

    def sheet(self, tab: str) -> TypedSheet | None:
        wanted = tab.strip().casefold()
        return next((sheet for sheet in self.sheets if sheet.tab.strip().casefold() == wanted), None)

    def calculation_tab(self, tab: str) -> str:
        """The calculation that a cell of `tab` belongs to: a long table has a tab of its own."""
        for sheet in self.sheets:
            if any(table.place.cell and table.place.tab == tab for table in sheet.tables.values()):
                return tab if self.sheet(tab) else sheet.tab
        return tab

    def link_in(self, text: str) -> Link | None:
        """The link that `text` spells, if it starts with one of this project's tabs."""
        text = text.strip()
        for sheet in sorted(self.sheets, key=lambda sheet: -len(sheet.tab)):
            for prefix in (f"{sheet.tab.strip()}.", f"'{sheet.tab}'."):
                if text.casefold().startswith(prefix.casefold()):
                    return _link_to(sheet.tab, text[len(prefix) :].strip())
        return None

    def replacing(self, target: Link, entry: Entry) -> Project:
        """A copy in which one input is replaced. In a table, `target.row` is a position."""
        old = self.sheet(target.tab)
        if old is None:
            raise KeyError(target.tab)
        entry = replace(entry, formula=None)
        if target.table is None:
            row = replace(old.rows.get(target.key) or TypedRow(entry), claim=None, note="")
            new = replace(old, rows=old.rows | {target.key: replace(row, entry=entry, key_place=entry.place)})
        else:
            table = old.tables[target.table]
            column = table.columns.get(target.key) or TypedColumn(target.key, entries=[Entry()] * len(table))
            entries = [entry if at == target.row else kept for at, kept in enumerate(column.entries)]
            columns = table.columns | {target.key: replace(column, entries=entries)}
            new = replace(old, tables=old.tables | {target.table: replace(table, columns=columns)})
        return replace(self, sheets=[new if sheet is old else sheet for sheet in self.sheets])


def _link_to(tab: str, path: str) -> Link | None:
    parts = path.split(".")
    if not parts[-1].isidentifier():
        return None
    if len(parts) == 1:
        return Link(tab, path.lower())
    return Link(tab, parts[-1].lower(), parts[0].lower(), ".".join(parts[1:-1])) if len(parts) > 2 else None
