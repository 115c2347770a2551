"""Cells that name a sheet or a row, tested on what is typed. So a refused sheet tells of a wrong name at once.

A kind lists these cells under `names`, as `"table.key"` or `"key"`. A test refuses only a name that is surely wrong.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from calcbook.core.entries import text_of
from calcbook.core.errors import Unreadable, suggest
from calcbook.core.project import Entry, Project, TypedSheet
from calcbook.messages import Message

Faults: TypeAlias = Iterator[tuple[str, Unreadable]]
NameTest: TypeAlias = Callable[[Sequence[str], TypedSheet, Project], Faults]
"""Gets the texts of a column and the sheet on which they are typed, and yields each wrong text with its fault."""


@dataclass(frozen=True)
class Among:
    """The name must be in one of some columns, each given as `table.key`."""

    columns: Sequence[str]
    fault: Message
    """It says that `{name}` is unknown. `{tab}` and `{table}` are those of the first column."""
    on: str = ""
    """The input that names the sheet of the columns, unless they are on the same sheet."""
    also: Callable[[], Iterable[str]] = tuple
    any_case: bool = False
    has_gaps: bool = False
    """A row of the columns need not have a name."""
    separators: str = ""
    """Of a cell that may list several names."""

    def __call__(self, texts: Sequence[str], typed: TypedSheet, project: Project) -> Faults:
        sheet = sheet_named(typed, self.on, project) if self.on else typed
        if sheet is None or (listed := typed_names(sheet, self.columns, project, self.has_gaps)) is None:
            return
        known, spelt = dict.fromkeys([*listed, *self.also()]), str.casefold if self.any_case else str
        accepted, table = set(map(spelt, known)), self.columns[0].partition(".")[0]
        for text in (text for text in texts if known and spelt(text) not in accepted):
            for name in parts_of(text, self.separators):
                if spelt(name) not in accepted:
                    yield text, Unreadable(naming(self.fault, name, sheet.tab, table), suggest(name, known))


@dataclass(frozen=True)
class TabOf:
    """The name must be the tab of a calculation, of one of `kinds` if there are any."""

    kinds: Sequence[str] = ()
    is_extra: bool = False

    def __call__(self, texts: Sequence[str], typed: TypedSheet, project: Project) -> Faults:
        for text in texts:
            if (sheet := project.sheet(text)) is None:
                yield text, no_such_tab(text, project, is_extra=self.is_extra)
            elif self.kinds and sheet.kind and sheet.kind not in self.kinds:
                yield text, wrong_kind(sheet.tab, sheet.kind, self.kinds)


def parts_of(text: str, separators: str) -> list[str]:
    return [name for part in (re.split(f"[{separators}]", text) if separators else [text]) if (name := part.strip())]


def naming(fault: Message, name: str, tab: str = "", table: str = "") -> Message:
    values = {"name": name, "tab": tab, "table": table}
    return Message(fault.text, **{key: value for key, value in values.items() if f"{{{key}}}" in fault.text})


def no_such_tab(tab: str, project: Project, *, is_extra: bool = False) -> Unreadable:
    fault = Message("No calculation has the tab “{tab}”.", tab=tab)
    if is_extra:
        return Unreadable(
            fault, Message("If you have deleted that sheet, empty this cell. Otherwise correct the name.")
        )
    return Unreadable(fault, suggest(tab, [sheet.tab for sheet in project.sheets]))


def wrong_kind(tab: str, kind: str, kinds: Sequence[str]) -> Unreadable:
    return Unreadable(
        Message("“{tab}” is a calculation of the kind {kind}.", tab=tab, kind=kind),
        Message("Type the tab name of a sheet of one of these kinds: {kinds}.", kinds=", ".join(kinds)),
    )


def plain_name(entry: Entry) -> str:
    """Empty unless the cell has a text or a number of its own, which no calculation can change."""
    if not isinstance(entry.value, str | float) or entry.formula is not None or entry.problem is not None:
        return ""
    return text_of(entry.value)


def sheet_named(typed: TypedSheet, key: str, project: Project) -> TypedSheet | None:
    name = plain_name(typed.entry("", key))
    sheet = project.sheet(name) if name else None
    return None if sheet is None or sheet.skipped else sheet


def typed_names(sheet: TypedSheet, columns: Sequence[str], project: Project, has_gaps: bool) -> list[str] | None:
    """Nothing, if a cell may yet come to hold any name: a formula, a link, or an empty cell that is to be filled in."""
    entries = [
        sheet.entry(table, key, row)
        for table, _, key in (column.partition(".") for column in columns)
        for row in range(len(sheet.tables.get(table, ())))
    ]
    names = [plain_name(entry) for entry in entries if not (has_gaps and entry.is_empty)]
    return names if all(name and not ("." in name and project.link_in(name)) for name in names) else None
