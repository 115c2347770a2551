"""Tests of the inputs and checks that a study names, for a run in which its subject is refused."""

from __future__ import annotations

import re
from collections.abc import Sequence

from calcbook.core.errors import Unreadable, suggest
from calcbook.core.names import Faults, parts_of, typed_names
from calcbook.core.outline import Outline
from calcbook.core.project import Link, Project, TypedSheet
from calcbook.core.registry import find_kind
from calcbook.core.run import outline_of
from calcbook.messages import Message
from calcbook.methods.studies._addresses import EVERY_ROW, NEW_ROW, no_such_input, no_such_row

_NO_ID = re.compile(rf"\d+|{re.escape(EVERY_ROW)}|{re.escape(NEW_ROW)}.*")


def unknown_inputs(texts: Sequence[str], typed: TypedSheet, project: Project) -> Faults:
    """Of the addresses that start with a tab."""
    for text in texts:
        link = project.link_in(text)
        sheet = project.sheet(link.tab) if link else None
        if link and sheet and (outline := _outline(sheet)) and (error := _fault(link, sheet, outline, project)):
            yield text, error


def unknown_checks(texts: Sequence[str], typed: TypedSheet, project: Project) -> Faults:
    outlines = [_outline(sheet) for sheet in project.sheets]
    checks = [key for each in outlines if each for key in each.check_keys]
    limits = {key for each in outlines if each for key in each.limit_keys}
    for text in texts if all(outlines) else ():
        for name in parts_of(text, ";,"):
            if name.rpartition(".")[2].casefold() not in {*checks, *limits}:
                yield text, Unreadable(Message("The subject has no check “{name}”.", name=name), suggest(name, checks))


def _outline(sheet: TypedSheet) -> Outline | None:
    """Nothing, if the keys are the user's."""
    kind = find_kind(sheet.skipped.kind if sheet.skipped else sheet.kind)
    return None if kind is None or kind.is_open else outline_of(kind)


def _fault(link: Link, sheet: TypedSheet, outline: Outline, project: Project) -> Unreadable | None:
    if link.table is None:
        is_known = link.key in outline.values or link.key in outline.tables
        return None if is_known else no_such_input(link, outline.values)
    if (table := outline.tables.get(link.table)) is None:
        return None
    label = [f"{table.name}.{table.label.key}"] if table.label is not None else []
    ids = typed_names(sheet, label, project, has_gaps=False) or []
    rows, row = {name.casefold() for name in ids}, str(link.row).casefold()
    if f"{row}.{link.key}" in rows:  # a row to leave out, with a dot in its id
        return None
    if ids and row not in rows and not _NO_ID.fullmatch(row):
        return no_such_row(str(link.row), table.name, ids)
    return None if link.key in table.columns else no_such_input(link, table.columns)
