"""From the blocks of a sheet to its typed rows and tables."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from calcbook.core.entries import unit_typed
from calcbook.core.errors import Place, Problem
from calcbook.core.project import Entry, Link, TypedColumn, TypedRow, TypedSheet, TypedTable
from calcbook.core.registry import find_kind
from calcbook.core.spreadsheet.cells import EMPTY, Cell, Moment, letters
from calcbook.core.units import quantity_typed_as, units_typed_as
from calcbook.messages import Message, listed
from calcbook.workbook.reading import words
from calcbook.workbook.reading.blocks import Layout, TableBlock, ValueBlock
from calcbook.workbook.reading.cells import Cells, Spot, Targets
from calcbook.workbook.reading.defaults import is_column_default, is_single_default
from calcbook.workbook.reading.grid import Grid


class KeyedRow(NamedTuple):
    block: ValueBlock
    row: int
    unit: str
    """One that follows the key, as in `length [m]`."""


class Header(NamedTuple):
    key: str
    text: str
    unit: str
    column: int
    is_claim: bool


class SheetReader:
    """Keys and headers are read at once. Values wait until every sheet has told which of its cells can be linked to."""

    def __init__(self, layout: Layout, cells: Cells) -> None:
        self.layout, self.grid, self.cells = layout, layout.grid, cells
        self.tab = (layout.owner or layout).grid.tab
        """The calculation's, also where the sheet holds only a table of it."""
        self.rows: dict[str, KeyedRow] = {}
        kind = find_kind(layout.kind or "")
        self._is_open = kind is not None and kind.is_open
        self.tables: dict[str, tuple[TableBlock, list[Header]]] = {}
        for block in layout.values:
            for row in block.rows:
                self._find_key(block, row)
        for table in layout.tables:
            if table.name in self.tables:
                fault = Message("The table {table} appears twice.", table=table.name)
                self.refuse(table.place, fault, Message("Put all its rows under one header."))
            elif table.gives_way:
                self.tables[table.name] = replace(table, rows=[]), []
            else:
                self.tables[table.name] = table, self._headers(table)

    def targets(self) -> Targets:
        targets = Targets(self.tab)
        for key, (block, row, _) in self.rows.items():
            for word in {"value", "si"} & block.columns.keys():
                targets.keys[row, block.columns[word]] = key
        targets.si_columns = {block.columns["si"] for block in self.layout.values if "si" in block.columns}
        for name, (table, headers) in self.tables.items():
            columns = {header.column: (header.key, header.unit) for header in headers if not header.is_claim}
            targets.rows |= {row: (name, position, columns) for position, row in enumerate(table.rows)}
        return targets

    def typed(self) -> TypedSheet:
        layout = self.layout
        rows = {key: self.typed_row(keyed) for key, keyed in self.rows.items()}
        if self._is_open:
            rows = {key: self._described(row, self.rows[key]) for key, row in rows.items()}
        tables = {name: self._typed_table(table, headers) for name, (table, headers) in self.tables.items()}
        self._mind_hidden_rows()
        return TypedSheet(self.tab, layout.kind or "", layout.kind_place, rows, tables)

    def text(self, row: int, column: int) -> str:
        """Of a cell that is needed whatever the kind."""
        text, problem = self.cells.text(Spot(self.grid, row, column))
        if problem is not None:
            self.layout.problems.append(problem)
        return text

    def unit_of(self, keyed: KeyedRow) -> str:
        column = keyed.block.columns.get("unit")
        return (column and words.unbracketed(self.cells.text(Spot(self.grid, keyed.row, column))[0])) or keyed.unit

    def helpers(self, table: TableBlock) -> dict[str, int]:
        """The grouped columns beside a table of an output, by their keys."""
        first = self.layout.workings_column(table)
        return {
            str(cell.value).lstrip(f"{words.GENERATED} "): column
            for column, cell in self.grid.rows.get(table.header_row, {}).items()
            if 0 < first < column and words.is_generated(cell.value)
        }

    def refuse(self, place: Place, fault: Message, remedy: Message) -> None:
        self.layout.problems.append(Problem(place, fault, remedy))

    def typed_row(self, keyed: KeyedRow) -> TypedRow:
        spots = {word: Spot(self.grid, keyed.row, column) for word, column in keyed.block.columns.items()}
        unit, unit_place, unit_problem = self._unit(keyed, spots)
        if is_single_default(self.grid, keyed.row, keyed.block.columns):
            entry = Entry(None, spots["value"].place, unit, unit_place)
        else:
            entry = self.cells.entry(spots["value"], unit, unit_place)
        if entry.formula is not None and self._was_result(keyed):
            notice = Message(
                "{place}: this was a result of the last run, and its stored value was used.", place=entry.place
            )
            entry = replace(entry, formula=None, notice=notice)
        if spots["value"].shown.cell is EMPTY:
            entry = replace(entry, problem=self._misplaced_value(keyed))
        claim = self.cells.entry(spots["claimed"], unit, unit_place) if "claimed" in spots else None
        note = self.cells.text(spots["note"])[0] if "note" in spots else ""
        claim = claim and _spoilt(claim, unit_problem)
        return TypedRow(_spoilt(entry, unit_problem), spots["key"].place, claim, note)

    def _described(self, row: TypedRow, keyed: KeyedRow) -> TypedRow:
        """On a sheet of own formulas, the words are the user's too."""
        columns = keyed.block.columns
        description, symbol = (
            self.cells.text(Spot(self.grid, keyed.row, columns[word]))[0] if word in columns else ""
            for word in ("description", "symbol")
        )
        return replace(
            row,
            description=description,
            symbol=symbol,
            unit=self.unit_of(keyed) or unit_typed(row.entry),
            heading=self._heading(keyed),
        )

    def _heading(self, keyed: KeyedRow) -> str:
        """Words alone in the row above."""
        columns, above = keyed.block.columns, keyed.row - 1
        cells = self.grid.rows.get(above, {}).keys() & columns.values()
        if len(cells) != 1 or above not in keyed.block.rows or any(each.row == above for each in self.rows.values()):
            return ""
        (column,) = cells
        return (
            self.cells.text(Spot(self.grid, above, column))[0]
            if column in (columns["key"], columns.get("description"))
            else ""
        )

    def _find_key(self, block: ValueBlock, row: int) -> None:
        grid, columns = self.grid, block.columns
        text, place = self.text(row, columns["key"]), grid.place(row, columns["key"])
        key, unit = words.key_and_unit(text)
        if not key:
            for column in (columns[word] for word in ("value", "claimed") if word in columns):
                if (cell := grid.cell(row, column)) is not EMPTY and (cell.formula is None or self._is_open):
                    remedy = Message("Type its key in cell {cell}, or clear it.", cell=place.cell)
                    self.refuse(grid.place(row, column), Message("This value has no key."), remedy)
        elif self._is_heading(block, row, text):
            return
        elif key in self.rows:
            fault = Message("The key {key} is already in row {row}.", key=key, row=self.rows[key].row)
            self.refuse(place, fault, Message("Remove one of the two rows."))
        else:
            self.rows[key] = KeyedRow(block, row, unit)

    def _is_heading(self, block: ValueBlock, row: int, text: str) -> bool:
        """Words alone in their row, or the lower part of a merged row. Neither holds a value that could be lost."""
        filled, column = self.grid.rows[row].keys(), block.columns["key"]
        if column not in filled:
            return filled.isdisjoint(block.columns.get(word) for word in ("value", "claimed", "unit"))
        area = self.grid.merge_at(row, column)
        is_merged_across = area is not None and area.left <= block.columns["value"] <= area.right
        is_alone = len(filled) == 1 and self.grid.merge_at(row, block.columns["value"]) is None
        return is_merged_across or (is_alone and not text.isidentifier())

    def _unit(self, keyed: KeyedRow, spots: dict[str, Spot]) -> tuple[str, Place | None, Problem | None]:
        if "unit" not in spots:
            self._mind_unheaded_unit(keyed)
            return keyed.unit, spots["key"].place if keyed.unit else None, None
        unit, problem = self.cells.text(spots["unit"])
        unit = words.unbracketed(unit)
        if unit and keyed.unit and unit != keyed.unit and not units_typed_as(unit) & units_typed_as(keyed.unit):
            fault = Message("This row has two units, “{first}” and “{second}”.", first=keyed.unit, second=unit)
            self.refuse(spots["key"].place, fault, Message("Remove one of the two."))
        return unit or keyed.unit, spots["unit"].place, problem

    def _mind_unheaded_unit(self, keyed: KeyedRow) -> None:
        column = keyed.block.columns["value"] + 1
        beside = self.grid.cell(keyed.row, column).value
        if column not in keyed.block.columns.values() and isinstance(beside, str) and quantity_typed_as(beside):
            fault = Message("“{unit}” looks like a unit, but its column does not have the header “unit”.", unit=beside)
            self.refuse(self.grid.place(keyed.row, column), fault, Message("Type “unit” in the header of this column."))

    def _misplaced_value(self, keyed: KeyedRow) -> Problem | None:
        """A number beside an empty value cell, under no header: the default would be used in its stead."""
        block, cells = keyed.block, self.grid.rows[keyed.row]
        value, headed = block.columns["value"], self.grid.rows[block.header_row]
        for column in (value + 1, value - 1):
            if (
                column > block.columns["key"]
                and column not in headed
                and isinstance(cells.get(column, EMPTY).value, float)
            ):
                remedy = Message("Move it to cell {cell}, or clear it.", cell=self.grid.place(keyed.row, value).cell)
                return Problem(
                    self.grid.place(keyed.row, column), Message("This number is not under a header."), remedy
                )
        return None

    def _mind_hidden_rows(self) -> None:
        """Whoever hides a row may think that it no longer counts."""
        typed = [row for block, row, _ in self.rows.values() if _is_typed(self.grid.cell(row, block.columns["value"]))]
        typed += [row for table in self.layout.tables for row in table.rows]
        if hidden := sorted(self.grid.hidden.intersection(typed) - _folded(self.grid)):
            notice = Message(
                "Sheet “{tab}”: hidden rows are read like all other rows ({rows}).",
                tab=self.grid.tab,
                rows=listed([str(row) for row in hidden]),
            )
            self.layout.notices.append(notice)

    def _was_result(self, keyed: KeyedRow) -> bool:
        """Whether the value is a formula of calcbook's own, in a row that another choice may make an input."""
        columns = keyed.block.columns
        if not {"factor", "claimed"} <= columns.keys():
            return False
        formula = self.grid.cell(keyed.row, columns["value"]).formula or ""
        has_deviation = self.grid.cell(keyed.row, columns["claimed"] + 1).formula is not None
        return has_deviation and formula.removesuffix(',"")').endswith(f"/{letters(columns['factor'])}{keyed.row}")

    def _headers(self, table: TableBlock) -> list[Header]:
        headers: dict[tuple[str, bool], Header] = {}
        for column in table.columns:
            text = self.text(table.header_row, column)
            key, unit = words.key_and_unit(text)
            if table.unit_row:
                unit = self._unit_below(table, column, unit)
            claimed = words.claimed_key(text)
            header = Header(claimed or key or text, text, unit, column, claimed is not None)
            if (header.key, header.is_claim) in headers:
                fault = Message("The column “{key}” appears twice.", key=key)
                remedy = Message("Remove or rename one of the two.")
                self.refuse(self.grid.place(table.header_row, column), fault, remedy)
            elif text:
                headers[header.key, header.is_claim] = header
        return list(headers.values())

    def _unit_below(self, table: TableBlock, column: int, own: str) -> str:
        below = words.unbracketed(self.text(table.unit_row, column))
        if own and below.strip("-–") and not units_typed_as(own) & units_typed_as(below):
            fault = Message("This column has two units, “{first}” and “{second}”.", first=own, second=below)
            self.refuse(self.grid.place(table.unit_row, column), fault, Message("Remove one of the two."))
        return own or below

    def _typed_table(self, table: TableBlock, headers: list[Header]) -> TypedTable:
        typed = TypedTable(table.place)
        helpers = self.helpers(table)
        for header in headers:
            place = self.grid.place(table.header_row, header.column)
            entries = [
                self.cells.simple_entry(self.grid, row, header.column, header.unit, place)
                or self._table_entry(Spot(self.grid, row, header.column), table, header, helpers.get(header.key))
                for row in table.rows
            ]
            column = TypedColumn(header.text, place, header.unit, entries)
            (typed.claims if header.is_claim else typed.columns)[header.key] = column
        return typed

    def _table_entry(self, spot: Spot, table: TableBlock, header: Header, helper: int | None) -> Entry:
        unit_place = self.grid.place(table.header_row, header.column)
        if is_column_default(self.grid, spot.row, spot.column, header.unit, helper, table.rows):
            return Entry(None, spot.place, header.unit, unit_place, calculated=True)
        entry = self.cells.entry(spot, header.unit, unit_place, Link(self.tab, "", table.name))
        area = self.grid.merge_at(spot.row, spot.column) if self.grid.merged else None
        if area and area.left < spot.column and self.grid.cell(area.top, area.left) is not EMPTY:
            fault = Message("This cell is merged with a cell in another column.")
            problem = Problem(entry.place, fault, Message("Unmerge the cells, and fill in each cell."))
            return replace(entry, problem=problem, formula=None)
        if header.key == words.DATE_COLUMN and isinstance(spot.cell.value, Moment):
            return Entry(spot.cell.value.text, entry.place)
        if entry.problem and header.key in words.NAMING_COLUMNS and isinstance(spot.cell.value, Moment):
            notice = Message(
                "{place}: this name is a date, and was read as {text}. To keep a name such as 1-2, type it after an "
                "apostrophe.",
                place=entry.place,
                text=entry.value,
            )
            self.layout.notices.append(notice)
            return replace(entry, problem=None)
        return entry


def _folded(grid: Grid) -> set[int]:
    """The hidden rows under the heading of one of calcbook's own folds."""
    folded, is_in_fold = set(), False
    for row in sorted(grid.rows) if grid.hidden else ():
        if row not in grid.hidden:
            cells = grid.rows[row].values()
            is_in_fold = any(words.marked(cell, "fold") or words.heading_in(cell) == "Table" for cell in cells)
        elif is_in_fold:
            folded.add(row)
    return folded


def _is_typed(cell: Cell) -> bool:
    return cell is not EMPTY and cell.formula is None


def _spoilt(entry: Entry, unit_problem: Problem | None) -> Entry:
    """A number is of no use if its unit cannot be read."""
    is_affected = unit_problem and (entry.formula or (entry.problem is None and isinstance(entry.value, float | str)))
    return replace(entry, problem=unit_problem, formula=None) if is_affected else entry
