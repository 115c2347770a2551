"""The rows of a table as Python sees them, for the kinds that build a solver's model from many tables."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from calcbook.core import Rows, Sheet, has_rows
from calcbook.core.errors import suggest
from calcbook.messages import Message


@dataclass(frozen=True)
class Record:
    """One row. An empty cell, like a column that was not asked for, is None."""

    rows: Rows
    row: int
    cells: dict[str, Any]

    def __getitem__(self, key: str) -> Any:
        return self.cells.get(key)

    def refuse(self, key: str, fault: Message, remedy: Message) -> None:
        self.rows.refuse_cell(key, self.row, fault, remedy)

    def needs(self, key: str, fault: Message) -> Any:
        """A cell that this row cannot do without."""
        if self[key] is None:
            self.refuse(key, fault, Message("Fill in its {key}.", key=key))
        return self[key]

    def one_of(self, key: str, known: Collection[str], fault: Message) -> Any:
        """A cell that is empty or holds a known id; None otherwise. `fault` says that `{name}` is unknown."""
        name = self[key]
        if name is None or name in known:
            return name
        remedy = suggest(name, known) if known else Message("Add it, or empty this cell.")
        self.refuse(key, Message(fault.text, name=name, **fault.values), remedy)
        return None


def records(sheet: Sheet, rows: Rows) -> list[Record]:
    """The inputs that the table has asked for so far. Reading stops at any refusal, so read every table first."""
    columns: dict[str, list[Any]] = {}
    for key, column in rows.table.columns.items():
        if column.role != "input":
            continue
        if column.sort == "text":
            columns[key] = [text if isinstance(text, str) and text else None for text in sheet.read_texts(column)]
        else:
            columns[key] = [None if math.isnan(number) else number for number in sheet.read_column(column).tolist()]
    return [Record(rows, row, {key: cells[row] for key, cells in columns.items()}) for row in range(len(rows))]


def is_filled(sheet: Sheet, rows: Rows, *keys: str) -> bool:
    """Whether anything is typed in these columns. Rare columns are asked for only then, which keeps tables narrow."""
    return sheet.is_typed(has_rows(rows.table.name, *keys))
