"""From a cell to an `Entry`: links are recognised, other plain references are followed, and faults are named."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple
from unicodedata import normalize

from calcbook.core.entries import text_of
from calcbook.core.errors import Place, Problem, Unreadable
from calcbook.core.project import Entry, Link
from calcbook.core.spreadsheet.cells import EMPTY, Address, Area, Cell, Failure, Moment, UserFormula
from calcbook.core.units import units_typed_as
from calcbook.messages import Message
from calcbook.workbook.reading import formulas
from calcbook.workbook.reading.formulas import Reference
from calcbook.workbook.reading.grid import Book, Grid, trimmed

_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


class Spot(NamedTuple):
    grid: Grid
    row: int
    column: int

    @property
    def cell(self) -> Cell:
        return self.grid.cell(self.row, self.column)

    @property
    def place(self) -> Place:
        return self.grid.place(self.row, self.column)

    @property
    def address(self) -> Address:
        return Address(self.grid.tab, self.row, self.column)

    @property
    def shown(self) -> Spot:
        """The cell whose content is seen here: one that is merged down a column holds for each of its rows."""
        area = self.grid.merge_at(self.row, self.column) if self.grid.merged else None
        return self._replace(row=area.top) if area and area.left == self.column else self


@dataclass
class Targets:
    """The cells of a calculation that a link can lead to."""

    tab: str
    si_columns: set[int] = field(default_factory=set)
    keys: dict[tuple[int, int], str] = field(default_factory=dict)
    rows: dict[int, tuple[str, int, dict[int, tuple[str, str]]]] = field(default_factory=dict)
    """For each row of a table: its name, the row's position in it, and the key and unit of each column."""

    def link_at(self, row: int, column: int) -> Link | None:
        if (row, column) in self.keys:
            return Link(self.tab, self.keys[row, column])
        table, position, columns = self.rows.get(row, ("", 0, {}))
        return Link(self.tab, columns[column][0], table, position) if column in columns else None

    def unit_at(self, row: int, column: int) -> str:
        return self.rows[row][2][column][1] if row in self.rows else ""


class Cells:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._grids = {grid.tab.casefold(): grid for grid in book.grids if not grid.is_partial}
        self._ends: dict[tuple[Spot, Link | None], Spot] = {}
        self.targets: dict[Grid, Targets] = {}

    def simple_entry(self, grid: Grid, row: int, column: int, unit: str, unit_place: Place) -> Entry | None:
        """A short cut to `entry` for most cells of a long table; `None` for the others."""
        value, formula, percent, decimals, shown_unit = grid.rows[row].get(column, EMPTY)
        if percent or shown_unit or grid.has_merges_in(row):
            return None
        if formula is not None and (value is None or 'N("' in formula or formulas.plain_reference(formula)):
            return None
        if isinstance(value, str):
            value = _tidy(value) or None
        elif value is not None and not isinstance(value, float):
            return None
        own = None if formula is None else UserFormula(formula, Address(grid.tab, row, column))
        return Entry(value, grid.place(row, column), unit, unit_place, None, None, own is not None, decimals, own)

    def entry(self, spot: Spot, unit: str = "", unit_place: Place | None = None, table: Link | None = None) -> Entry:
        """`table` is the one that the cell is in, as a link with no key. References within it are no links."""
        place, spot = spot.place, spot.shown
        own = spot.cell
        calculated = own.formula is not None
        formula = None if own.formula is None else UserFormula(own.formula, spot.address)
        try:
            if own.formula and (link := self._marked_link(spot, unit)):
                return Entry(link, place, unit, unit_place, calculated=True)
            end = self._end(spot, table, linking=True) if calculated else spot
            if link := self._link_from(spot, end, table):
                kept = formula if self._is_detour(spot, end) else None
                return Entry(link, place, unit, unit_place, calculated=True, formula=kept)
            # A reference to an empty cell shows 0, and what is seen is what counts.
            cell = own if end.cell is EMPTY and own.value == 0 else end.cell
            value, unit = _as_shown(cell, own, unit)
        except Unreadable as error:
            return Entry(None, place, unit, unit_place, error.at(place), calculated=calculated)
        fault = _fault(cell)
        problem = fault.at(end.place) if fault else None
        if formula is not None and (own.percent or cell.percent) and unit == "%":
            formula = formula._replace(percent=True)
        decimals = cell.decimals if own.decimals is None else own.decimals
        return Entry(value, place, unit, unit_place, problem, None, calculated, decimals, formula)

    def text(self, spot: Spot) -> tuple[str, Problem | None]:
        """For a key, a unit or free text, which cannot be a link. A date is given in ISO form."""
        try:
            end = self.followed(spot)
        except Unreadable as error:
            return "", error.at(spot.place)
        fault = None if isinstance(end.cell.value, Moment) else _fault(end.cell)
        return ("", fault.at(end.place)) if fault else (_text(end.cell), None)

    def followed(self, spot: Spot) -> Spot:
        return self._end(spot.shown, None, linking=False)

    def _link_at(self, spot: Spot | None) -> Link | None:
        targets = self.targets.get(spot.grid) if spot else None
        return targets.link_at(spot.row, spot.column) if spot and targets else None

    def _link_from(self, start: Spot, end: Spot, table: Link | None) -> Link | None:
        link = self._link_at(end) if end != start else None
        return None if link and table and (link.tab, link.table) == (table.tab, table.table) else link

    def _is_detour(self, start: Spot, end: Spot) -> bool:
        """Whether a link goes by a name or a cell of the user's, which the output should keep."""
        first = formulas.plain_reference(start.cell.formula or "")
        is_direct = first is not None and isinstance(first.target, Area) and self._single(first, start.grid) == end
        return not is_direct and end.column not in self.targets[end.grid].si_columns

    def _marked_link(self, spot: Spot, unit: str) -> Link | None:
        """Any number in it that converts no unit was added by hand, and would be lost in following the link."""
        written = formulas.written_link(spot.cell.formula or "")
        if written is None:
            return None
        target = self._single(written.cell, spot.grid)
        if target and (link := self._link_at(target)):
            units = units_typed_as(unit) | units_typed_as(self.targets[target.grid].unit_at(target.row, target.column))
            if formulas.only_convert(written.factors, written.offsets, units):
                return link if written.row is None else replace(link, row=written.row)
        remedy = Message('Type = and click the cell that it should follow, or delete +N("link") to keep its value.')
        raise Unreadable(Message("This link no longer fits: its formula, its unit or its source was changed."), remedy)

    def _end(self, spot: Spot, table: Link | None, linking: bool) -> Spot:
        """Where a chain of plain references ends. Chains are remembered, as each row may refer to the one above."""
        passed: dict[tuple[Spot, Link | None], None] = {}
        end = spot
        while formula := end.cell.formula:
            if linking and (end, table) in self._ends:
                end = self._ends[end, table]
                break
            if (end, table) in passed:
                raise Unreadable(Message("The formula refers to itself."), Message("Type a value in its place."))
            target = self._single(formulas.plain_reference(formula), end.grid)
            if target is None:
                break
            passed[end, table] = None
            end = target
            if linking and self._link_from(spot, end, table):
                break
        if linking:
            self._ends.update(dict.fromkeys(passed, end))
        return end

    def _single(self, reference: Reference | None, grid: Grid) -> Spot | None:
        found = self._located(reference, grid) if reference else None
        if found is None or found[1][:2] != found[1][2:]:
            return None
        return Spot(found[0], found[1].top, found[1].left)

    def _located(self, reference: Reference, own: Grid) -> tuple[Grid, Area] | None:
        grid = self._grids.get(normalize("NFC", reference.tab).casefold()) if reference.tab else own
        if grid is None:
            return None
        if isinstance(reference.target, Area):
            return grid, reference.target
        name, names = reference.target.casefold(), self._book.names
        meaning = names.get((grid.tab.casefold(), name)) or names.get(("", name), "")
        # A name without dollars moves with the cell that uses it, and one with arithmetic is no plain reference.
        if not re.fullmatch(r"(?:'.+'|[\w.]+)!\$[A-Z]+\$\d+", meaning):
            return None
        named = formulas.plain_reference(meaning)
        return self._located(named, grid) if named and isinstance(named.target, Area) else None


def _as_shown(cell: Cell, own: Cell, unit: str) -> tuple[float | str | None, str]:
    """The value of `cell` and its unit, as they are seen in `own`, which may refer to it."""
    value = cell.value if isinstance(cell.value, float) else _text(cell) or None
    may_become_number = cell.formula is not None and (value is None or isinstance(cell.value, Failure))
    if not isinstance(value, float) and not may_become_number:
        return value, unit
    if own.percent or cell.percent:
        return float(f"{value * 100:.15g}") if isinstance(value, float) else value, "%"
    shown = own.unit or cell.unit
    if shown and unit and not units_typed_as(shown) & units_typed_as(unit):
        fault = Message(
            "The cell's format shows the unit “{shown}”, but “{unit}” is given for it.", shown=shown, unit=unit
        )
        raise Unreadable(fault, Message("Change one of the two values."))
    return value, unit or shown


def _tidy(text: str) -> str:
    return trimmed(text if text.isprintable() else _CONTROL.sub(" ", text.replace("\r\n", "\n").replace("\r", "\n")))


def _text(cell: Cell) -> str:
    if isinstance(cell.value, str):
        return _tidy(cell.value)
    if isinstance(cell.value, Moment | Failure):
        return cell.value.text
    return "" if cell.value is None else text_of(cell.value)


def _fault(cell: Cell) -> Unreadable | None:
    if isinstance(cell.value, Moment):
        fault = Message("The cell contains a date or a time ({text}). Excel may have converted what "
        "you typed.", text=cell.value.text)  # fmt: skip
        return Unreadable(fault, Message("Set the cell's format to General or Text, and type the value again."))
    if isinstance(cell.value, Failure):
        fault = Message("The cell contains the error {text}.", text=cell.value.text)
        return Unreadable(fault, Message("Correct its formula, or type a value."))
    if cell.value is None and cell.formula is not None:
        remedy = Message("Open the workbook in Excel or LibreOffice, let it calculate and save it, or type a value.")
        return Unreadable(Message("The formula in this cell has never been calculated."), remedy)
    return None
