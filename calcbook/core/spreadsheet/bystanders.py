"""Formulas in cells that are no inputs, but that the report prints: the user's own columns, notes and free text."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from calcbook.core.entries import text_of
from calcbook.core.errors import Unreadable
from calcbook.core.outline import Outlines
from calcbook.core.project import Entry, Link
from calcbook.core.results import Results
from calcbook.core.spreadsheet.cells import Address, Failure, Moment
from calcbook.core.spreadsheet.fresh import FreshCells
from calcbook.core.spreadsheet.source import Source
from calcbook.messages import Message

_PLAIN_REFERENCE = re.compile(r"(?:'.+'!|[\w.]+!)?\$?[A-Z]+\$?[0-9]+")
_OUR_MARK = re.compile(r'N\("\w+:\w+"\)')


def refresh_bystanders(results: Results, outline_of: Outlines) -> None:
    cells, source = FreshCells(results, outline_of), results.project.source
    for calculation in results.calculations.values():
        for table in calculation.tables.values():
            table.extra_columns = [
                replace(column, entries=[_fresh(entry, cells, source) for entry in column.entries])
                for column in table.extra_columns
            ]
    for at in _texts(source):
        if _has_changed(at, cells, source):
            notice = Message(
                "{place}: this text is printed as the workbook had stored it, but its formula depends on a value that "
                "is calculated again.",
                place=at.place,
            )
            results.run_notices.append(notice)


def _fresh(entry: Entry, cells: FreshCells, source: Source) -> Entry:
    """What cannot be calculated is printed as an error, never as its old value."""
    if entry.formula is None or isinstance(entry.value, Link):
        return entry
    try:
        value = cells.value(entry.formula.at)
    except Unreadable:
        value = Failure("#N/A")
    if value == source.cell(entry.formula.at).value:
        return entry
    if isinstance(value, float) and entry.formula.percent:
        value *= 100
    return replace(entry, value=value.text if isinstance(value, Failure | Moment) else value, problem=None)


def _texts(source: Source) -> Iterator[Address]:
    for sheet in source.sheets.values():
        if sheet.role == "project":
            cells = [(row, column) for row, line in sheet.rows.items() for column in line]
        else:
            cells = [cell for cell, held in sheet.singles.items() if held.part in ("note", "unit", "description")]
        for cell in cells:
            formula = sheet.cell(*cell).formula
            if formula and _OUR_MARK.search(formula):
                continue
            if formula and not (sheet.role != "project" and _PLAIN_REFERENCE.fullmatch(formula)):
                yield Address(sheet.tab, *cell)


def _has_changed(at: Address, cells: FreshCells, source: Source) -> bool:
    try:
        value, fresh = cells.fresh(at)
    except Unreadable:
        return True
    return fresh.has_moved and text_of(value) != text_of(source.cell(at).value)
