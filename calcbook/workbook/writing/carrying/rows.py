"""Which row of the output each row of one of our sheets has become. Rows count from 1."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from calcbook.core.claims import rows_as_calculated
from calcbook.core.entries import text_of
from calcbook.core.results import Calculation
from calcbook.core.spreadsheet.source import SourceSheet
from calcbook.messages import english_of
from calcbook.workbook.reading import words

_Label = tuple[str, ...]
_FIRST_COLUMNS = {"key": 1, "description": 2}


def row_map(old: SourceSheet, new: SourceSheet, calculation: Calculation | None) -> dict[int, int]:
    """Keyed rows go by their keys, tables by position or id, and what calcbook wrote besides by its wording."""
    rows = dict(_keyed(old, new))
    rows.update(_in_tables(old, new, calculation) if calculation else _in_details(old, new))
    framing = dict(_framing(new))
    rows.update((row, framing[label]) for label, row in _framing(old) if label in framing)
    if old.is_laid_out:
        # The second column alone still tells a row of the Summary when the tab in its first was renamed.
        for columns in ((1, 2), (2,)):
            labelled = _labelled(new, columns, set(rows.values()))
            rows |= {
                row: labelled[label] for label, row in _labelled(old, columns, set(rows)).items() if label in labelled
            }
    return rows


def _keyed(old: SourceSheet, new: SourceSheet) -> Iterator[tuple[int, int]]:
    rows = {held.key: row for (row, _), held in (new.singles or new.details).items() if held.table is None}
    for (row, _), held in (old.singles or old.details).items():
        if held.table is None and held.key in rows:
            yield row, rows[held.key]


def _in_tables(old: SourceSheet, new: SourceSheet, calculation: Calculation) -> Iterator[tuple[int, int]]:
    for name in old.tables.keys() & new.tables.keys():
        before, after, table = old.tables[name], new.tables[name], calculation.tables.get(name)
        yield before.header_row, after.header_row
        if old.is_laid_out and words.is_generated(old.cell(before.header_row - 2, 1).value):
            yield before.header_row - 2, after.header_row - 2
        positions = rows_as_calculated(table, calculation.typed.tables[name]) if table else range(len(before.rows))
        if table and (moved := calculation.typed.tables[name].positions) is not None:
            now = {was: row for row, was in enumerate(moved)}
            positions = [now.get(was) for was in range(len(before.rows))]
        for row, position in zip(before.rows, positions, strict=False):
            if position is not None and position < len(after.rows):
                yield row, after.rows[position]


def _in_details(old: SourceSheet, new: SourceSheet) -> Iterator[tuple[int, int]]:
    """The rows of the revisions and chapters are written in their order, but not one for one."""
    for name in ("revisions", "chapters"):
        before, after, last = _texts(old, name), _texts(new, name), 0
        for row, texts in before.items():
            found = next((each for each in after if each > last and texts & after[each]), None)
            if found is not None:
                yield row, found
                last = found


def _texts(sheet: SourceSheet, table: str) -> dict[int, set[tuple[str, str]]]:
    rows: dict[int, set[tuple[str, str]]] = {}
    for (row, column), held in sorted(sheet.details.items()):
        if held.table == table and (value := sheet.cell(row, column).value) is not None:
            rows.setdefault(row, set()).add(
                (held.key, "" if held.row < 0 else text_of(getattr(value, "text", value)).partition("\n")[0])
            )
    return rows


def _framing(sheet: SourceSheet) -> Iterator[tuple[_Label, int]]:
    """The rows that start the calculation, its keys and each table."""
    for row in sorted({row for row, _ in sheet.frame}):
        texts = [str(cell.value) for column, cell in sorted(sheet.rows[row].items()) if (row, column) in sheet.frame]
        word = words.word_in(texts[0]) or ""
        yield (word, words.key_of(texts[-1])) if word == "table" else (word if word == "calculation" else "key",), row


def _labelled(sheet: SourceSheet, columns: tuple[int, ...], taken: set[int]) -> dict[_Label, int]:
    """Rows that read alike are told apart by their order."""
    found, seen = {}, Counter[_Label]()
    at = {
        _FIRST_COLUMNS[held.part]: column for (_, column), held in sheet.singles.items() if held.part in _FIRST_COLUMNS
    }
    for row in sorted(sheet.rows.keys() - taken):
        if any((row, column) not in sheet.remarks for column in sheet.rows[row]):
            label = tuple(_word(sheet, row, at.get(column, column)) for column in columns)
            label = label[:1] if row == 1 else label
            seen[label] += 1
            found[(*label, str(seen[label]))] = row
    return found


def _word(sheet: SourceSheet, row: int, column: int) -> str:
    cell = sheet.cell(row, column)
    if (row, column) in sheet.remarks or cell.value is None or cell.formula:
        return "=" if cell.formula and (row, column) not in sheet.remarks else ""
    if words.is_generated(cell.value) and words.word_in(sheet.cell(row + 1, column).value) == "table":
        return words.GENERATED  # With or without the heading of the table's first column.
    return words.heading_in(cell) or english_of(str(cell.value)) or str(cell.value)
