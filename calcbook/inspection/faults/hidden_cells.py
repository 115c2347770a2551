"""Hidden rows, columns and sheets that feed a result which can be seen."""

from __future__ import annotations

from collections.abc import Iterator

from calcbook.core.spreadsheet.cells import Address, letters
from calcbook.core.spreadsheet.source import SourceSheet
from calcbook.inspection.formulas import TOTALLING, Node
from calcbook.inspection.subject import Fault, Subject
from calcbook.messages import Message

SORT, TITLE = "hidden-cells", Message("Hidden cells that feed a result")


def find(subject: Subject) -> Iterator[Fault]:
    model = subject.model
    blocks: dict[tuple[str, str, int, int], list[Address]] = {}
    hidden: set[Address] = set()
    for sheet in model.source.sheets.values():
        rows, columns = _stretches(sheet.hidden_rows), _stretches(sheet.hidden_columns)
        for row, cells in sorted(sheet.rows.items()) if sheet.is_hidden or rows or columns else ():
            for column in sorted(cells):
                at = Address(sheet.tab, row, column)
                if sheet.is_hidden or row in rows or column in columns:
                    hidden.add(at)
                    where = (
                        ("sheet", 0, 0)
                        if sheet.is_hidden
                        else ("row", *rows[row])
                        if row in rows
                        else ("column", *columns[column])
                    )
                    if model.is_number(at) and not _is_our_working(sheet, at, at in model.formulas):
                        blocks.setdefault((sheet.tab, *where), []).append(at)
    for (tab, sort, first, last), cells in blocks.items():
        feeding = {at: reader for at in cells if (reader := _seen_reader(subject, at, hidden))}
        if not feeding:
            continue
        at, *others = feeding
        if sort == "sheet":
            what = Message("The sheet “{tab}” is hidden", tab=tab)
        elif sort == "row":
            what = (
                Message("Row {row} is hidden", row=first)
                if first == last
                else Message("Rows {first} to {last} are hidden", first=first, last=last)
            )
        elif first == last:
            what = Message("Column {column} is hidden", column=letters(first))
        else:
            what = Message("Columns {first} to {last} are hidden", first=letters(first), last=letters(last))
        text = Message("{hidden}, but {result} depends on this cell.", hidden=what, result=subject.named(feeding[at]))
        summed = [
            cell
            for cell, reader in feeding.items()
            if cell not in model.formulas[reader].reads and any(model.formulas[reader].ranges_in(TOTALLING))
        ]
        yield Fault(SORT, at, text, dict.fromkeys(summed) if sort != "sheet" else {}, others)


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


def _seen_reader(subject: Subject, at: Address, hidden: set[Address]) -> Address | None:
    model = subject.model
    pending: list[Node] = [at]
    while pending:
        for reader in model.graph.readers.get(pending.pop(), ()):
            if not isinstance(reader, Address):
                pending.append(reader)
            elif reader not in hidden:
                return reader
    return None
