"""Cells that name an input or a row of another sheet: `Tab.key`, `Tab.table.row.key` or `Tab.table.row`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from calcbook.core import Calculation, Table, Variable
from calcbook.core.errors import Place, Unreadable, suggest
from calcbook.core.names import no_such_tab
from calcbook.core.project import Link, Project
from calcbook.core.run import outline_of
from calcbook.core.units import Unit
from calcbook.messages import Message
from calcbook.methods.studies._changes import Omission

EVERY_ROW = "*"
NEW_ROW = "+"


@dataclass(frozen=True)
class Target:
    """One input, in one or more of its rows. A row is a position, or the label of one that is to be added."""

    variable: Variable
    links: list[Link]
    is_asked: bool = True
    """False where only other choices than the present ones use it. The variable is then a specimen's."""

    @property
    def unit(self) -> Unit:
        """The one in which the input stands on its own sheet."""
        return self.variable.unit if self.is_asked else self.variable.usual_unit

    @property
    def typed_rows(self) -> list[int]:
        """The rows in which the input has a cell now."""
        return [link.row for link in self.links if isinstance(link.row, int)] if self.is_asked else []


def address_in(text: str, project: Project, home: str) -> Link:
    """The input that `text` points at. Without a tab of its own it is on the tab `home`."""
    if link := project.link_in(_with_tab(text, project, home)):
        return link
    fault = Message("“{text}” does not name an input.", text=text)
    raise Unreadable(fault, Message("Type Tab.key, or Tab.table.row.key with the id or the number of the row."))


def rows_in(text: str, project: Project, home: str) -> Link:
    """The row that `text` points at, or with only a table's name all its rows."""
    whole = _with_tab(text, project, home)
    link = project.link_in(f"{whole}.key") or project.link_in(f"{whole}.{EVERY_ROW}.key")
    if link and link.table:
        return link
    raise Unreadable(Message("“{text}” does not name a row.", text=text), Message("Type Tab.table.row, or Tab.table."))


def _with_tab(text: str, project: Project, home: str) -> str:
    tabs = (spelled for sheet in project.sheets for spelled in (sheet.tab.strip(), f"'{sheet.tab}'"))
    if any(text.casefold().startswith(f"{tab}.".casefold()) for tab in tabs):
        return text
    first, dot, _ = text.partition(".")
    typed = project.sheet(home)
    if dot and typed is not None and first.lower() not in typed.tables:
        raise no_such_tab(first, project)
    return f"{home}.{text}"


def find_target(link: Link, calculation: Calculation) -> Target:
    outline = outline_of(calculation.kind)
    if link.table is None:
        asked, known, links = calculation.values, outline.values, [link]
    else:
        asked = calculation.tables[link.table].columns if link.table in calculation.tables else {}
        known = outline.tables[link.table].columns if link.table in outline.tables else {}
        is_new = str(link.row).startswith(NEW_ROW) and bool(known) and outline.tables[link.table].is_input
        links = [link] if is_new else [replace(link, row=row) for row in _rows(link, calculation)]
    for variables in (asked, known):
        if link.key in variables and variables[link.key].role == "input":
            return Target(variables[link.key], links, variables is asked)
    if link.key in asked:
        fault = Message("{link} is a result, not an input.", link=str(link))
        raise Unreadable(fault, Message("Choose an input from which this result is calculated."))
    raise no_such_input(link, known | asked)


def no_such_input(link: Link, variables: Mapping[str, Variable]) -> Unreadable:
    inputs = [key for key, variable in variables.items() if variable.role == "input"]
    return Unreadable(Message("“{tab}” has no input {key}.", tab=link.tab, key=link.key), suggest(link.key, inputs))


def no_such_row(row: str, table: str, names: list[str]) -> Unreadable:
    return Unreadable(Message("The table {table} has no row “{row}”.", table=table, row=row), suggest(row, names))


def omissions(link: Link, calculation: Calculation, place: Place) -> list[Omission]:
    rows = _rows(link, calculation)
    table = calculation.tables[link.table or ""]
    return [Omission(calculation.tab, table.name, row, place, _is_numbered(table)) for row in rows]


def _is_numbered(table: Table) -> bool:
    return table.label is None or not any(table.label.stored)


def _rows(link: Link, calculation: Calculation) -> list[int]:
    typed = [
        name
        for name, table in calculation.tables.items()
        if table.is_input and len(calculation.typed.tables.get(name, ()))
    ]
    if link.table not in typed:
        fault = Message("“{tab}” has no filled-in table {table}.", tab=link.tab, table=link.table)
        remedy = suggest(link.table or "", typed) if typed else Message("Fill in the table there first.")
        raise Unreadable(fault, remedy)
    table = calculation.tables[link.table]
    return list(range(table.size)) if link.row == EVERY_ROW else [_row_named(str(link.row), table)]


def _row_named(wanted: str, table: Table) -> int:
    """An id goes before a number. A number counts rows only where it cannot be taken for a mistyped id."""
    names = [table.row_name(row) for row in range(table.size)]
    found = [row for row, name in enumerate(names) if name == wanted]
    found = found or [row for row, name in enumerate(names) if name.casefold() == wanted.casefold()]
    if len(found) > 1:
        fault = Message("Several rows of the table {table} are called “{row}”.", table=table.name, row=wanted)
        raise Unreadable(fault, Message("Give the number of the row, counted from 1."))
    if found:
        return found[0]
    has_numeric_ids = table.label is not None and any(str(name).isdecimal() for name in table.label.stored)
    if wanted.isdecimal() and 0 < int(wanted) <= table.size and not has_numeric_ids:
        return int(wanted) - 1
    raise no_such_row(wanted, table.name, names)


def names_in(text: str) -> Iterator[str]:
    """The items of a list that is typed in one cell."""
    return (name.strip() for name in text.split(";") if name.strip())
