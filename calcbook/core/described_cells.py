"""Cells for a described sheet of the user's own formulas, which has no workbook to stand in.

The single values stand in column D from row 3 on, and each table below them. A formula names a value by its key, a
cell of its own row by the column's key, and a whole column as `table.key`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from calcbook.core.entries import unit_typed
from calcbook.core.project import Entry, TypedSheet
from calcbook.core.spreadsheet.cells import Address, Area, Cell, UserFormula
from calcbook.core.spreadsheet.formula_text import Corner, Malformed, Name, Range, Reference, rewritten
from calcbook.core.spreadsheet.source import Held, SourceSheet, TableCells

FIRST_ROW, VALUE_COLUMN = 3, 4


def give_cells(typed: TypedSheet) -> SourceSheet:
    """The entries of `typed` get their places, and those that start with = become formulas."""
    sheet = SourceSheet(typed.tab, "calculation", {})
    names: dict[str, Range] = {}
    for row, (key, each) in enumerate(typed.rows.items(), FIRST_ROW):
        each.unit = each.unit or unit_typed(each.entry)
        sheet.singles[row, VALUE_COLUMN] = Held(typed.tab, key, unit=each.unit)
        names[key] = Range.of("", Area(row, VALUE_COLUMN, row, VALUE_COLUMN))
    top = FIRST_ROW + len(typed.rows) + 2
    for name, table in typed.tables.items():
        rows = list(range(top + 1, top + 1 + len(table)))
        held = (Held(typed.tab, key, name, unit=column.unit) for key, column in table.columns.items())
        sheet.tables[name] = TableCells(top, 0, rows, dict(enumerate(held, 1)))
        for column, key in enumerate(table.columns, 1):
            names[f"{name}.{key}"] = Range.of("", Area(top + 1, column, top + len(table), column))
        top += len(table) + 3
    for row, each in enumerate(typed.rows.values(), FIRST_ROW):
        each.entry = _placed(each.entry, Address(typed.tab, row, VALUE_COLUMN), names, sheet)
    for name, table in typed.tables.items():
        for position, row in enumerate(sheet.tables[name].rows):
            beside = {key: Range("", Corner(row, column)) for column, key in enumerate(table.columns, 1)}
            for column, cells in enumerate(table.columns.values(), 1):
                at = Address(typed.tab, row, column)
                cells.entries[position] = _placed(cells.entries[position], at, names | beside, sheet)
    return sheet


def give_formulas(typed: TypedSheet) -> SourceSheet | None:
    """For a sheet of any other kind, whose entries that start with = read own sheets. `None` if it has none.

    Such an entry keeps the formula's text as its value, by which the writer of a form finds its cell.
    """
    sheet = SourceSheet(typed.tab, "calculation", {})

    def placed(entry: Entry) -> Entry:
        if not (isinstance(entry.value, str) and entry.value.startswith("=")):
            return entry
        at = Address(typed.tab, len(sheet.rows) + 1, 1)
        sheet.rows[at.row] = {at.column: Cell(None, entry.value[1:])}
        return replace(entry, calculated=True, formula=UserFormula(entry.value[1:], at))

    for row in typed.rows.values():
        row.entry, row.claim = placed(row.entry), row.claim and placed(row.claim)
    for table in typed.tables.values():
        for column in (*table.columns.values(), *table.claims.values()):
            column.entries = [placed(entry) for entry in column.entries]
    return sheet if sheet.rows else None


def own_sheet(tab: str, rows: Sequence[Sequence[Any]]) -> SourceSheet:
    """Each cell is a number, a text, a formula, or a mapping with a `value` and its `decimals`."""
    sheet = SourceSheet(tab, "own", {})
    for row, line in enumerate(rows, 1):
        for column, given in enumerate(line, 1):
            value, decimals = (given["value"], given["decimals"]) if isinstance(given, Mapping) else (given, None)
            if isinstance(value, str) and value.startswith("="):
                sheet.rows.setdefault(row, {})[column] = Cell(None, value[1:], decimals=decimals)
            elif value != "":
                content = value if isinstance(value, str) else float(value)
                sheet.rows.setdefault(row, {})[column] = Cell(content, decimals=decimals)
    return sheet


def _placed(entry: Entry, at: Address, names: dict[str, Range], sheet: SourceSheet) -> Entry:
    def cells(reference: Reference) -> Range | None:
        return names.get(reference.name.lower()) if isinstance(reference, Name) and not reference.tab else None

    line = sheet.rows.setdefault(at.row, {})
    if not (isinstance(entry.value, str) and entry.value.startswith("=")):
        line[at.column] = Cell(entry.value)  # type: ignore[arg-type]
        return replace(entry, place=at.place)
    try:
        text = rewritten(entry.value[1:], cells)
    except Malformed:
        text = entry.value[1:]
    line[at.column] = Cell(None, text)
    return replace(entry, value=None, place=at.place, calculated=True, formula=UserFormula(text, at))
