"""Settling whether a text such as "1,270" is 1.27 or 1270, from the other numbers that were typed as text."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from calcbook.core.project import Entry, Project, TypedSheet
from calcbook.core.registry import find_kind
from calcbook.core.run import outline_of
from calcbook.core.typed_numbers import TypedNumber, number_or_none, read_number
from calcbook.messages import Message

_HAS_MARK = re.compile(r"[.,][0-9]")


class _Text(NamedTuple):
    sheet: TypedSheet
    table: str | None
    key: str
    entry: Entry
    number: TypedNumber

    @property
    def is_quantity(self) -> bool:
        """An id such as 1.2, or a column of the user's own, says nothing of how numbers are written."""
        kind = find_kind(self.sheet.kind)
        if kind is None:
            return False
        outline = outline_of(kind)
        table = outline.tables.get(self.table or "")
        variable = (outline.values if self.table is None else table.columns if table else {}).get(self.key)
        return variable is not None and variable.sort == "number"


def settle_decimal_mark(project: Project) -> None:
    """The Project sheet decides. Failing that, the other texts do if they all agree, and a notice says so."""
    stated = project.decimal_mark = project.details.decimal_mark or None
    texts = [text for sheet in project.sheets for text in _texts(sheet)]
    if not any(text.number.doubtful_mark for text in texts):
        return
    texts = [text for text in texts if text.is_quantity]
    witnesses = {text.number.mark: text.entry for text in reversed(texts) if text.number.mark}
    if not stated and len(witnesses) == 1:
        (project.decimal_mark,) = witnesses
    witness = next((entry for mark, entry in witnesses.items() if mark != stated), None)
    if project.decimal_mark is None or witness is None:
        return
    for mark in ".,":
        if doubtful := [text.entry for text in texts if text.number.doubtful_mark == mark]:
            project.notices.append(_notice(doubtful, witness, project))


def _notice(doubtful: list[Entry], witness: Entry, project: Project) -> Message:
    first = doubtful[0]
    reading = Message(
        "{place}: the text “{text}” was read as {number}, and other texts of this form were read in the same way "
        "({count} in all).",
        place=first.place,
        text=first.value,
        number=read_number(str(first.value), project.decimal_mark)[0],
        count=len(doubtful),
    )
    if project.details.decimal_mark:
        why = Message(
            "This reading follows decimal_mark on the Project sheet, although “{text}” does not ({place}).",
            text=witness.value,
            place=witness.place,
        )
    else:
        why = Message(
            "This reading follows “{text}” ({place}). If the reading is wrong, set decimal_mark on the Project sheet.",
            text=witness.value,
            place=witness.place,
        )
    return Message("{reading} {why}", reading=reading, why=why)


def _texts(sheet: TypedSheet) -> Iterator[_Text]:
    groups: list[tuple[str | None, str, list[Entry]]] = [
        (None, key, [row.entry, row.claim or Entry()]) for key, row in sheet.rows.items()
    ]
    for name, table in sheet.tables.items():
        groups += [(name, key, column.entries) for key, column in (*table.columns.items(), *table.claims.items())]
    for table_name, key, entries in groups:
        for entry in entries:
            is_candidate = isinstance(entry.value, str) and _HAS_MARK.search(entry.value)
            if is_candidate and (number := number_or_none(str(entry.value), ".")):
                yield _Text(sheet, table_name, key, entry, number)
