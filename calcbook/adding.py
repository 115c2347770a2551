"""The work behind `calcbook new --into`: a copy of someone's workbook, with our blank sheets added."""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, islice
from pathlib import Path
from zipfile import BadZipFile

from calcbook import jobs
from calcbook.core.errors import InputError, Place, Problem
from calcbook.core.project import Entry, Project, TypedSheet, TypedTable
from calcbook.core.spreadsheet.cells import Address
from calcbook.core.spreadsheet.submitted import Submitted
from calcbook.examples.translating import translated
from calcbook.messages import Language, Message, languages, listed
from calcbook.workbook.reading import file_content
from calcbook.workbook.reading.foreign import Foreign, foreign_workbook
from calcbook.workbook.reading.words import NAMING_COLUMNS, OWN_SHEET
from calcbook.workbook.writing import form_workbook
from calcbook.workbook.writing.converting import plain_copy
from calcbook.workbook.writing.grafting.appending import Host
from calcbook.workbook.writing.grafting.package import Package

_MOST_RECALCULATED = 5000
_LONGEST_STEM = 27
_DAMAGE = (SyntaxError, LookupError, ValueError, TypeError, AttributeError, BadZipFile, zlib.error)


@dataclass(frozen=True)
class Added:
    tabs: list[str]
    """Ours, as the copy names them."""
    notices: list[str]


def write_into(
    theirs: Path,
    path: Path,
    kinds: Sequence[str],
    language: str | None = None,
    *,
    force: bool = False,
    spoken: Language | None = None,
) -> Added:
    """`kinds` are kinds or project templates. `theirs` is only read. A `path` in .xlsm keeps their macros.

    The notices are in the language `spoken`, or else in that of the new sheets.
    """
    project = jobs.new_project(kinds, None)
    foreign = foreign_workbook(file_content(theirs), theirs.name)
    if path.exists() and path.samefile(theirs):
        fault = Message("{file} is the workbook that is to be copied, and is never changed.", file=str(path))
        raise InputError([Problem(Place(), fault, Message("Choose another name for the copy."))])
    if not any(sheet.can_be_carried for sheet in foreign.source.sheets.values()):
        fault = Message("“{name}” has no sheet that can be copied.", name=theirs.name)
        raise InputError([Problem(Place(), fault, Message("Name a workbook."))])
    written = jobs.language_named(language or (foreign.language if foreign.language in languages() else None))
    project = translated(project, written)
    project.details = replace(project.details, language=language or project.details.language)
    keeps_macros = path.suffix.lower() == ".xlsm"
    is_plain = foreign.source.format != "xlsx" or not all(
        each.can_be_carried for each in foreign.source.sheets.values()
    )
    try:
        data, tabs, notices = _joined(foreign, project, written, is_plain=is_plain, keeps_macros=keeps_macros)
    except _DAMAGE:
        if is_plain:
            raise
        data, tabs, notices = _joined(foreign, project, written, is_plain=True, keeps_macros=keeps_macros)
    jobs.write_workbook(path, data, force=force, may_have_macros=True)
    return Added(tabs, [(spoken or written)(notice) for notice in (*notices, *_stale_cells(foreign))])


def _joined(
    foreign: Foreign, project: Project, language: Language, *, is_plain: bool, keeps_macros: bool
) -> tuple[bytes, list[str], list[Message]]:
    notices: list[Message] = []
    data, names = foreign.source.data, {tab: tab for tab in foreign.source.sheets}
    if is_plain:
        notices.append(
            Message(
                "The copy has the values, formulas, names and comments of the workbook. It does not have the fonts, "
                "colours, column widths, pictures, charts and macros. To keep these, first save the workbook as .xlsx "
                "or .xlsm in a spreadsheet program."
            )
        )
        data, names = plain_copy(foreign.source, language, notices)
    host = Host(data, keeps_macros=keeps_macros)
    if host.loses_macros:
        notices.append(Message("The copy has no macros. To keep the macros, give the copy a name that ends in .xlsm."))
    if host.loses_signature:
        notices.append(Message("The copy does not have the digital signature of the workbook."))
    for tab in foreign.look_alikes:
        host.mark_as_own(list(names).index(tab))
        text = (
            "Sheet “{tab}” has words that calcbook's sheets use. The copy gives that sheet the defined name {name}, "
            "so that calcbook does not read the sheet as its own."
        )
        notices.append(Message(text, tab=tab, name=OWN_SHEET))
    new_tabs = _free_tabs(project, list(names.values()))
    for old, new in new_tabs.items():
        notices.append(Message("The workbook has a tab “{tab}”, so the new sheet is “{name}”.", tab=old, name=new))
    project = _renamed(project, new_tabs)
    form = form_workbook(project, language, taken=names.values())
    tabs = [entry.get("name") for entry, _ in Package(form).sheets()][foreign.has_project_sheet :]
    host.append(form, tabs, shown=project.sheets[0].tab)
    return host.saved(), tabs, notices


def _free_tabs(project: Project, theirs: list[str]) -> dict[str, str]:
    """A new name for each of our tabs that they have used."""
    used = {tab.strip().casefold() for tab in theirs}
    taken, found = used | {sheet.tab.casefold() for sheet in project.sheets}, {}
    for tab in (sheet.tab for sheet in project.sheets if sheet.tab.casefold() in used):
        stem = re.sub(r" \d+$", "", tab)[:_LONGEST_STEM]
        found[tab] = next(name for number in count(2) if (name := f"{stem} {number}").casefold() not in taken)
        taken.add(found[tab].casefold())
    return found


def _renamed(project: Project, tabs: dict[str, str]) -> Project:
    """The links, sources and citations of a template follow its tabs."""

    def address(text: str) -> str:
        tab, dot, rest = text.partition(".")
        return tabs.get(tab, tab) + dot + rest

    def entry(old: Entry, key: str) -> Entry:
        is_address = old.value in tabs and key not in NAMING_COLUMNS
        if isinstance(old.value, str) and (is_address or project.link_in(old.value)):
            return replace(old, value=address(old.value))
        return old

    def table(old: TypedTable) -> TypedTable:
        columns = {
            key: replace(column, entries=[entry(each, key) for each in column.entries])
            for key, column in old.columns.items()
        }
        return replace(old, columns=columns)

    def sheet(old: TypedSheet) -> TypedSheet:
        rows = {key: replace(row, entry=entry(row.entry, key)) for key, row in old.rows.items()}
        tables = {name: table(each) for name, each in old.tables.items()}
        return replace(old, tab=tabs.get(old.tab, old.tab), rows=rows, tables=tables)

    def cited(text: str) -> str:
        return re.sub(r"(?<=\{)[^{}\n]+(?=\})", lambda found: address(found[0]), text)

    chapters = [replace(each, text=cited(each.text), within=address(each.within)) for each in project.details.chapters]
    details = replace(project.details, chapters=tuple(chapters))
    return replace(project, sheets=[sheet(each) for each in project.sheets], details=details)


def _stale_cells(foreign: Foreign) -> Iterator[Message]:
    """Told now, because a spreadsheet program may replace such values as soon as it opens the copy."""
    submitted = Submitted(foreign.source)
    formulas = (
        Address(tab, row, column)
        for tab, sheet in foreign.source.sheets.items()
        if not foreign.ours
        for row, cells in sheet.rows.items()
        for column, cell in cells.items()
        if cell.formula
    )
    stale = [str(at) for at in islice(formulas, _MOST_RECALCULATED) if submitted.other_result(at) is not None]
    if stale:
        yield Message(
            "{cells}: the stored value is not what the formula gives. A spreadsheet program may replace the stored "
            "value when it opens the copy. Run “calcbook inspect” on the original to see both values.",
            cells=listed(stale),
        )
