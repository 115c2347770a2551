"""Named values: the inputs, steps and solver values of a calculation, single or as the columns of a table."""

from __future__ import annotations

import math
from collections.abc import Container
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from calcbook.core.dimensions import DefinitionError
from calcbook.core.errors import Place
from calcbook.core.expressions import Expr, Sort
from calcbook.core.project import Entry, TypedColumn
from calcbook.core.spreadsheet.cells import UserFormula
from calcbook.core.units import Unit
from calcbook.messages import Message

if TYPE_CHECKING:
    from calcbook.core.conditions import Condition
    from calcbook.core.spreadsheet.fresh import WhatIf

Role = Literal["input", "step", "solved", "data"]
PrintedAs = Literal["", "chainage", "count", "money", "rough"]
Value: TypeAlias = Any
"""A float or a text, or an array of either for a column. A flag is 1.0 or 0.0; NaN or "" is no value."""


@dataclass(frozen=True)
class Rules:
    """What an input accepts. Bounds are in SI."""

    optional: bool = False
    above: float | None = None
    at_least: float | None = None
    at_most: float | None = None
    below: float | None = None
    usual: tuple[float, float] | None = None
    whole: bool = False
    options: tuple[str, ...] = ()
    variants: bool = False
    """The options are published variants of one method, any of which a consultant may have used."""
    source_kinds: tuple[str, ...] | None = None
    """Set where the input names the tab of another calculation; empty for one of any kind."""
    limit: Expr | None = None
    """Set for a limit. While this holds, even its default must take part in a check."""
    is_extra: bool = False
    """Of a source: the sheet can do without it, if it is not filled in."""
    likely: tuple[tuple[str, Condition], ...] = ()
    """Of a choice that is inferred: when each option is taken, if the choice is left empty."""


@dataclass(frozen=True)
class Origin:
    """The cell of someone else's sheet that an input or a claim is taken from."""

    cell: str
    """As `Sheet!C7`; several cells are joined by commas."""
    formula: str = ""
    """With its equals sign."""
    formula_cell: str = ""
    """Where the formula is. It differs from `cell` if that only repeats another cell."""
    is_typed: bool = False
    unit_doubt: Message | None = None
    staleness: Message | None = None
    """Set where the stored value is not what the formula gives."""
    shown: float | None = None
    """The figure as the cell's format rounds it, in SI."""
    rounding: float = 0.0
    """How far from `shown` a value may be and still be shown so, in SI."""
    reads: frozenset[str] = frozenset()
    """The cells that it is calculated from, through any number of formulas; the nearest ones if they are very many."""


@dataclass(frozen=True)
class Claim:
    """Someone else's figure for a result."""

    value: float | str
    """In SI."""
    typed: float | str
    unit: Unit
    entry: Entry
    last_digit: float = 0.0
    """The place value of the last digit typed, in `unit`: 0.01 for 2.50."""
    origin: Origin | None = None


@dataclass(frozen=True)
class Root:
    """The equation that a step was found from by bisection."""

    left: Expr
    right: Expr
    shown: bool


@dataclass(eq=False, repr=False)
class Variable(Expr):
    key: str
    symbol: str
    """As printed, with `_` before a subscript: `ΔH_max`."""
    description: str
    unit: Unit
    """The unit it is shown in: the user's choice, or else the method's."""
    role: Role
    sort: Sort = "number"
    tab: str = ""
    table: Table | None = None
    formula: Expr | None = None
    """A step's formula, or an input's default."""
    when: Expr | None = None
    rules: Rules | None = None
    hidden: bool = False
    """A working: kept in grouped rows or columns of the workbook, and left out of the report and the JSON."""
    headline: bool = False
    """A main result, for the summaries."""
    compared: bool = False
    """Studies tabulate it like a headline, but no summary shows it, since another figure may govern."""
    to_buy: bool = False
    """A size that must be bought. A study gives the greatest over its cases."""
    method: str = ""
    """Whose formula this is, or a remark on it."""
    help: str = ""
    decimals: int | None = None
    printed_as: PrintedAs = ""
    """A key `chainage` or `…_chainage` is a chainage without saying so, a `whole` input is a count, and a Reynolds
    number is rough: it has four digits, however large it is."""
    shown_as: Expr | Root | None = None
    """What the report prints in place of the last pass of an iteration."""
    recursion: tuple[Variable, ...] = ()
    """The columns that are calculated together with this one, row by row."""

    stored: Value = None
    """The value of this run. Methods ask the sheet instead, so that the workbook knows what a solver rests on."""
    entries: list[Entry] = field(default_factory=list)
    """What was typed, for each row. A single value has the one row 0, here and below."""
    defaulted: list[int] = field(default_factory=list)
    links: dict[int, tuple[Variable, int]] = field(default_factory=dict)
    authored: dict[int, UserFormula] = field(default_factory=dict)
    """The rows that come from a formula of the user's. Their entries hold its fresh value."""
    formula_text: str = ""
    """The first of them, with keys in place of the cells of calculations."""
    origins: dict[int, Origin] = field(default_factory=dict)
    """The rows that are taken from the cells of an own sheet."""
    what_if: WhatIf | None = None
    """What those formulas rest on, and what they give if that is replaced."""
    weights: dict[int, Expr] = field(default_factory=dict)
    """ρ·g, in the rows where a link turns a head into a pressure or the reverse."""
    claims: dict[int, Claim] = field(default_factory=dict)
    neighbours: dict[str, Variable] = field(default_factory=dict)
    """The single values of its sheet, or the columns of its table."""
    note: str = ""
    unit_assumed: bool = False
    """A number was typed with no unit, so the method's own was taken."""
    in_effect: Variable | None = None
    """The step that takes the place of an optional input. Links and the JSON file give it while the input is empty."""
    in_basis: bool = False
    """A property of the water or the air, which the report prints once for all sheets."""
    idle: bool = False
    """Left out of the report: a default limit whose checks do not apply, or keys that are printed in words."""
    refused: bool = False
    """It is, or rests on, an input that was refused."""

    def __post_init__(self) -> None:
        self.dimension = self.unit.dimension
        self.usual_unit = self.unit

    def __repr__(self) -> str:
        return f"<{self.role} {self.key}>"

    @property
    def named(self) -> Message:
        """As a refusal names it."""
        return with_key(self.description, self.key)

    @property
    def may_be_blank(self) -> bool:
        return self.when is not None or bool(self.rules and self.rules.optional) or self.role == "solved"

    @property
    def has_calculated_default(self) -> bool:
        """Whether an input, where it is left empty, follows from other values."""
        return self.role == "input" and bool(variables_in(self.formula))

    @property
    def or_in_effect(self) -> Variable:
        return self if self.in_effect is None or not math.isnan(self.stored) else self.in_effect

    def at_row(self, row: int) -> Value:
        return self.stored if self.table is None else self.stored[row]

    def place(self, row: int = 0) -> Place:
        """Where the user would look for it: its own cell, or else its row of the table."""
        if row < len(self.entries) and self.entries[row].place.cell:
            return self.entries[row].place
        return self.table.place(row) if self.table is not None else Place(self.tab)

    def sources(self) -> list[Variable]:
        """The variables that this one is calculated from directly."""
        sources = self._in_formula.copy()
        if self.links:
            sources += [source for source, _ in self.links.values()]
        if self.weights:
            sources += variables_in(*self.weights.values())
        return sources if self.what_if is None else sources + self.what_if.sources

    def from_link(self, row: int, linked: Value, weight: Value) -> Value:
        """What a link gives, from the value that it leads to and the value of that row's ρ·g."""
        if row not in self.weights:
            return linked
        return linked / weight if self.unit.quantity == "length" else linked * weight

    @cached_property
    def _in_formula(self) -> list[Variable]:
        in_use = self.role == "step" or self.defaulted
        return variables_in(self.formula, self.when) if in_use else []


@dataclass(eq=False, repr=False)
class Table:
    name: str
    title: str
    size: int
    tab: str = ""
    """Empty for a catalogue, which belongs to no calculation."""
    is_input: bool = False
    optional: bool = False
    least_rows: int = 0
    columns: dict[str, Variable] = field(default_factory=dict)
    label: Variable | None = None
    """The column that names the rows."""
    hidden: bool = False
    """It only feeds charts or other steps: in the workbook, but not in the report or the JSON."""
    own_tab: str = ""
    """Set if users paste long lists into it: the word that names its own tab in a workbook."""
    printed_rows: list[int] | None = None
    """The rows that the report tabulates, where not all."""
    printed_whole: bool = False
    """The body of the report has all of those rows, however many they are."""
    grouped_by: Variable | None = None
    """A text column that is printed as a heading wherever it changes."""
    totals: tuple[Variable, ...] = ()
    """Single values that are printed under the last column."""
    worked_row: int = 0
    """The row that the report works in full."""
    origin: str = ""
    """Where a catalogue's figures come from."""
    series_origins: dict[str, Message] = field(default_factory=dict)
    """The same for each value of its column `series`."""
    row_places: list[Place] = field(default_factory=list)
    extra_columns: list[TypedColumn] = field(default_factory=list)
    """The user's own columns, carried along."""

    def __getitem__(self, key: str) -> Variable:
        if key not in self.columns:
            raise DefinitionError(f"Table {self.name!r} has no column {key!r}")
        return self.columns[key]

    def place(self, row: int) -> Place:
        return self.row_places[row] if row < len(self.row_places) else Place(self.tab)

    def row_name(self, row: int) -> str:
        """A row's id, or else its number."""
        name = self.label.stored[row] if self.label is not None and self.label.stored is not None else ""
        return name or str(row + 1)


def with_key(description: str, key: str) -> Message:
    return Message("{about} ({key})", about=Message(description), key=key) if description else Message("{key}", key=key)


def variables_in(*expressions: Expr | None) -> list[Variable]:
    wholes = (whole for whole in expressions if whole is not None)
    return list({part: None for whole in wholes for part in whole.walk() if isinstance(part, Variable)})


def ancestry(*variables: Variable, short_of: Container[Variable] = ()) -> list[Variable]:
    """`variables` and all that they rest on, each after its sources (but for the columns of a recursion)."""
    order: list[Variable] = []
    seen: set[Variable] = set()
    pending = [(variable, False) for variable in reversed(variables)]
    while pending:
        variable, sources_done = pending.pop()
        if sources_done:
            order.append(variable)
        elif variable not in seen and variable not in short_of:
            seen.add(variable)
            pending.append((variable, True))
            pending += [(source, False) for source in reversed(variable.sources()) if source not in seen]
    return order
