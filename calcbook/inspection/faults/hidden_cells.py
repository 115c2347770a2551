"""Hidden rows, columns and sheets that feed a result which can be seen."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from calcbook.core.spreadsheet.cells import LAST_COLUMN, LAST_ROW, Address, Area, letters
from calcbook.core.spreadsheet.source import SourceSheet
from calcbook.inspection.formulas import TOTALLING, Formula
from calcbook.inspection.subject import Fault, Subject
from calcbook.messages import Message

SORT, TITLE = "hidden-cells", Message("Hidden cells that feed a result")


class _Part(NamedTuple):
    """Hidden rows or columns that follow each other, or with neither a hidden sheet."""

    tab: str
    rows: tuple[int, int] | None = None
    columns: tuple[int, int] | None = None

    def told(self) -> Message:
        if self.rows and self.rows[0] == self.rows[1]:
            return Message("Row {row} is hidden.", row=self.rows[0])
        if self.rows:
            return Message("Rows {first} to {last} are hidden.", first=self.rows[0], last=self.rows[1])
        if self.columns:
            first, last = map(letters, self.columns)
            if first == last:
                return Message("Column {column} is hidden.", column=first)
            return Message("Columns {first} to {last} are hidden.", first=first, last=last)
        return Message("The sheet “{tab}” is hidden.", tab=self.tab)


def find(subject: Subject) -> Iterator[Fault]:
    model = subject.model
    hidden = {at: part for sheet in model.source.sheets.values() for at, part in _hidden_in(sheet)}
    feeding: dict[_Part, dict[Address, Formula]] = defaultdict(dict)
    for at, part in hidden.items():
        if not model.is_number(at) or _is_our_working(model.source.sheets[at.tab], at, at in model.formulas):
            continue
        if reader := next((each for each in model.graph.formulas_reading(at) if each not in hidden), None):
            feeding[part][at] = model.formulas[reader]
    for part, readers in feeding.items():
        at, *others = readers
        text = Message(
            "{hidden} This cell is used by {result}.", hidden=part.told(), result=subject.named(readers[at].at)
        )
        # The effect is that of leaving the cells out of their sums.
        summed = [
            cell for cell, reader in readers.items() if cell not in reader.reads and any(reader.ranges_in(TOTALLING))
        ]
        yield Fault(SORT, at, text, dict.fromkeys(summed if part.rows or part.columns else ()), others)


def _hidden_in(sheet: SourceSheet) -> Iterator[tuple[Address, _Part]]:
    rows, columns = _stretches(sheet.hidden_rows), _stretches(sheet.hidden_columns)
    for row, column in sheet.used(Area(1, 1, LAST_ROW, LAST_COLUMN)):
        if sheet.is_hidden:
            yield Address(sheet.tab, row, column), _Part(sheet.tab)
        elif row in rows:
            yield Address(sheet.tab, row, column), _Part(sheet.tab, rows=rows[row])
        elif column in columns:
            yield Address(sheet.tab, row, column), _Part(sheet.tab, columns=columns[column])


def _stretches(numbers: set[int]) -> dict[int, tuple[int, int]]:
    """For each number, the first and the last of those that follow each other with it."""
    found: dict[int, tuple[int, int]] = {}
    for first in (number for number in numbers if number - 1 not in numbers):
        last = first
        while last + 1 in numbers:
            last += 1
        found |= dict.fromkeys(range(first, last + 1), (first, last))
    return found


def _is_our_working(sheet: SourceSheet, at: Address, is_formula: bool) -> bool:
    """calcbook folds its workings and the inputs that are not in use. It never hides a row of a table."""
    if not sheet.is_laid_out:
        return False
    is_in_table = at.row in sheet.hidden_rows and any(at.row in table.rows for table in sheet.tables.values())
    return is_formula or not is_in_table
