"""Putting a survey into the profile of a project's pipeline."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from calcbook.core.entries import text_of
from calcbook.core.errors import InputError, Problem
from calcbook.core.project import Entry, Link, Project, TypedColumn, TypedSheet, TypedTable
from calcbook.core.registry import find_kind
from calcbook.core.run import outline_of
from calcbook.core.typed_numbers import number_or_none
from calcbook.messages import Message
from calcbook.survey.lines import METRES_IN
from calcbook.survey.options import refusal
from calcbook.survey.reading import Point, Survey

KIND = "pipeline"
_UNITS = {"id": "", "chainage": "m", "ground_level": "m", "level": "m", "code": ""}
_SAME_PLACE = 0.005  # m

Row = dict[str, Entry]


def with_survey(project: Project, survey: Survey, tab: str | None) -> tuple[Project, list[Message]]:
    """What was typed at the old points moves to the new ones. The messages say what did, and what could not."""
    sheet = _pipeline(project, tab)
    old = sheet.tables.get("profile") or TypedTable()
    kind = find_kind(KIND)
    assert kind is not None
    known = outline_of(kind).tables["profile"].columns
    kept = {key: column for key, column in old.columns.items() if key not in known or known[key].role == "input"}
    rows = [_row(point) for point in survey.points]
    before = [
        {key: each.entries[row] for key, each in kept.items() if not each.entries[row].is_empty}
        for row in range(len(old))
    ]
    said = [Message("The survey is the profile of the sheet “{tab}”.", tab=sheet.tab)]
    said += _carry(before, rows, survey.points, project.decimal_mark or ".")
    columns = {}
    for key in dict.fromkeys([*_UNITS, *kept]):
        if any(key in row for row in rows):
            column = TypedColumn(key, unit=_UNITS[key]) if key in _UNITS else kept[key]
            columns[key] = replace(column, entries=[row.get(key, Entry()) for row in rows])
    new = replace(sheet, tables=sheet.tables | {"profile": TypedTable(old.place, columns)})
    _refuse_links_by_position(project, sheet)
    return replace(project, sheets=[new if each is sheet else each for each in project.sheets]), said


def _pipeline(project: Project, tab: str | None) -> TypedSheet:
    lines = [sheet for sheet in project.sheets if sheet.kind == KIND]
    if not lines:
        raise refusal(
            Message("The project has no pipeline."), Message("Choose a template or a workbook that has a pipeline.")
        )
    named = lines if tab is None else [sheet for sheet in lines if sheet is project.sheet(tab)]
    if len(named) != 1:
        remedy = Message("Choose one of these tabs with --tab: {tabs}.", tabs=", ".join(sheet.tab for sheet in lines))
        raise refusal(Message("It is not clear which pipeline takes the survey."), remedy)
    return named[0]


def _inputs(sheet: TypedSheet) -> Iterator[Entry]:
    """A filled workbook has links in its results too, but those are written anew."""
    kind = find_kind(sheet.kind)
    if kind is None or kind.is_open:
        yield from (row.entry for row in sheet.rows.values())
        return
    outline = outline_of(kind)
    for key in sheet.rows.keys() & {key for key, value in outline.values.items() if value.role == "input"}:
        yield sheet.rows[key].entry
    for name in sheet.tables.keys() & {name for name, table in outline.tables.items() if table.is_input}:
        known = outline.tables[name].columns
        for key, column in sheet.tables[name].columns.items():
            yield from column.entries if key in known and known[key].role == "input" else ()


def _refuse_links_by_position(project: Project, line: TypedSheet) -> None:
    """A link to the twelfth point would lead to another place on the route."""
    fault = Message("This cell links to a point by its row, which the survey replaces.")
    remedy = Message("Link to the point by its name, as in Main.profile.Tank.level, and import again.")
    for entry in (entry for sheet in project.sheets for entry in _inputs(sheet)):
        link = entry.value
        is_to_profile = isinstance(link, Link) and (link.tab, link.table) == (line.tab, "profile")
        if is_to_profile and isinstance(link, Link) and isinstance(link.row, int) and link.row > 0:
            raise InputError([Problem(entry.place, fault, remedy)])


def _row(point: Point) -> Row:
    values = (point.name or None, point.chainage, point.ground_level, point.level, point.code or None)
    return {key: Entry(value, unit=_UNITS[key]) for key, value in zip(_UNITS, values, strict=True) if value is not None}


def _chainage(row: Row, mark: str) -> float | None:
    entry = row.get("chainage", Entry())
    if isinstance(entry.value, float):
        return entry.value * METRES_IN.get(entry.unit, 1)
    typed = number_or_none(entry.value, mark) if isinstance(entry.value, str) else None
    return typed.value * METRES_IN.get(typed.unit or entry.unit, 1) if typed else None


def _carry(before: list[Row], rows: list[Row], points: list[Point], mark: str) -> list[Message]:
    """The ends go to the ends, and any other point to the one with its name or its chainage."""
    said, taken, names = [], set[int](), {point.name: at for at, point in enumerate(points) if point.name}
    for number, old in enumerate(before):
        name, chainage = text_of(old["id"].value) if "id" in old else "", _chainage(old, mark)
        near = [
            at
            for at, point in enumerate(points)
            if chainage is not None and abs(point.chainage - chainage) <= _SAME_PLACE
        ]
        is_last = number == len(before) - 1 and (chainage is not None or bool(name))
        places = [0] if number == 0 else [len(points) - 1] if is_last else [names[name]] if name in names else near
        at = next((each for each in places if each not in taken), None)
        carried = {key: entry for key, entry in old.items() if key not in (*_UNITS, "length")}
        if at is None:
            if carried:
                said.append(Message(
                    "Warning: the survey has no point for row {number} of the old profile. Type these again: {keys}.",
                    number=number + 1, keys=", ".join(carried),
                ))  # fmt: skip
            continue
        taken.add(at)
        rows[at] |= carried
        # Other sheets know the point by its old name.
        if name and name not in names:
            rows[at]["id"] = Entry(name)
            if points[at].name:
                said.append(
                    Message("The point “{new}” keeps its name in the project, “{old}”.", new=points[at].name, old=name)
                )
    if any("level" in old for old in before) and not any("level" in row for row in rows):
        said.append(
            Message("Warning: the old levels of the pipe are not kept. The pipe now lies at the sheet's depth.")
        )
    return said
