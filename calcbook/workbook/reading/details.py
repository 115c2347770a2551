"""The Project sheet: what stands on the report's cover, its revisions, its chapters and their pictures."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import fields, replace
from typing import Any

from calcbook.core.errors import Place, Unreadable, nearest, suggest
from calcbook.core.project import FORMAT, Chapter, Details, Entry, Picture, Revision
from calcbook.core.typed_numbers import read_number
from calcbook.core.units import unit_named
from calcbook.messages import Message, languages
from calcbook.workbook.reading import limits, words
from calcbook.workbook.reading.grid import Anchored
from calcbook.workbook.reading.pictures import checked_picture
from calcbook.workbook.reading.sheets import SheetReader

_TEXTS = ("title", "client", "company", "location", "document_number", "date", "prepared", "checked", "approved")
_KEYS = ("format", *_TEXTS, "language", "decimal_mark", "tolerance", "logo")
_COLUMNS = {
    "revisions": tuple(field.name for field in fields(Revision)),
    "chapters": ("title", "text", "position", "caption", "picture"),
}
_LANGUAGES = {"english": "en", "anglisht": "en", "albanian": "sq", "shqip": "sq", "sq": "sq"}
_MARKS = {",": ",", "comma": ",", "presje": ",", ".": ".", "point": ".", "dot": ".", "pike": "."}
_POSITIONS = {"opening": "opening", "closing": "closing", "hyrje": "opening", "mbyllje": "closing"}
_CHAPTER_TEXTS = ("title", "text", "caption")
_LIKELY_TYPO = 0.75


def read_details(sheet: SheetReader, tabs: Collection[str]) -> Details:
    """`tabs` are those of the calculations."""
    _check_format(sheet)
    _mind_unknown_names(sheet)
    limits.check_pictures(len(sheet.grid.pictures), sheet.grid.tab)
    texts: dict[str, Any] = {key: sheet.text(*_position(sheet, key)) for key in _TEXTS if key in sheet.rows}
    mark = _choice(sheet, "decimal_mark", _MARKS)
    logo, illustrations = _sorted_pictures(sheet)
    sheet.grid.used_pictures = {(each.row, each.column) for each in (logo, *illustrations) if each}
    return Details(
        **texts,
        language=_choice(sheet, "language", {code: code for code in languages()} | _LANGUAGES),
        decimal_mark=mark,
        tolerance=_tolerance(sheet, mark),
        revisions=tuple(Revision(**row) for row in _table(sheet, "revisions").values() if any(row.values())),
        chapters=_chapters(sheet, illustrations, tabs),
        logo=logo and _picture(sheet, logo, ""),
    )


def is_known(key: str, table: str | None = None) -> bool:
    return key in (_KEYS if table is None else _COLUMNS.get(table, ()))


def _position(sheet: SheetReader, key: str) -> tuple[int, int]:
    return sheet.rows[key].row, sheet.rows[key].block.columns["value"]


def _number(entry: Entry, mark: str) -> tuple[float, str]:
    if entry.problem is not None:
        raise Unreadable(entry.problem.fault, entry.problem.remedy)
    number, unit = (entry.value, "") if isinstance(entry.value, float) else read_number(str(entry.value), mark or None)
    return number, unit or entry.unit


def _entry(sheet: SheetReader, key: str) -> Entry:
    return sheet.typed_row(sheet.rows[key]).entry if key in sheet.rows else Entry()


def _check_format(sheet: SheetReader) -> None:
    entry = _entry(sheet, "format")
    try:
        number = FORMAT if entry.is_empty else _number(entry, "")[0]
    except Unreadable:
        number = 0
    if number > FORMAT:
        fault = Message(
            "The workbook is in format {number}, and this calcbook reads only up to format {known}.",
            number=number,
            known=FORMAT,
        )
        raise limits.refusal(fault, Message("Install a newer calcbook."), sheet.grid.tab)
    if not number >= 1:
        fault = Message("“{text}” is not a format of workbook.", text=entry.value or "0")
        sheet.refuse(entry.place, fault, Message("Type {known}, or leave the cell empty.", known=FORMAT))


def _tolerance(sheet: SheetReader, mark: str) -> float | None:
    entry = _entry(sheet, "tolerance")
    if entry.is_empty:
        return None
    try:
        number, typed = _number(entry, mark)
        unit = unit_named("%").typed_as(typed or "%")
        if unit is None or not 0 <= unit.to_si(number) < 1:
            fault = Message("The tolerance must be a share of at least 0 % and below 100 %.")
            raise Unreadable(fault, Message("Type the tolerance with the unit %."))
        if not typed and 0 < number < 1:
            fault = Message("The tolerance could mean {low} % or {high} %.", low=number, high=number * 100)
            raise Unreadable(fault, Message("Type the tolerance with the unit %."))
    except Unreadable as error:
        sheet.layout.problems.append(error.at(entry.place))
        return None
    return float(unit.to_si(number))


def _choice(sheet: SheetReader, key: str, options: dict[str, str]) -> str:
    if key not in sheet.rows:
        return ""
    position = _position(sheet, key)
    return _option(sheet, sheet.text(*position), key, options, sheet.grid.place(*position))


def _option(sheet: SheetReader, text: str, key: str, options: dict[str, str], place: Place) -> str:
    if text and words.folded(text) not in options:
        sheet.refuse(place, Message("“{text}” is not an option of {key}.", text=text, key=key), suggest(text, options))
    return options.get(words.folded(text), "")


def _mind_unknown_names(sheet: SheetReader) -> None:
    for key, (block, row, _) in sheet.rows.items():
        _mind_name(sheet, key, _KEYS, sheet.rows, sheet.grid.place(row, block.columns["key"]))
    for name, (table, headers) in sheet.tables.items():
        _mind_name(sheet, name, _COLUMNS, sheet.tables, table.place)
        for header in headers if name in _COLUMNS else ():
            place = sheet.grid.place(table.header_row, header.column)
            _mind_name(sheet, header.key, _COLUMNS[name], [each.key for each in headers], place)


def _mind_name(sheet: SheetReader, name: str, known: Collection[str], typed: Collection[str], place: Place) -> None:
    """A likely slip is refused. Anything else is the user's own, and changes no number."""
    if name in known:
        return
    if meant := nearest(name, (each for each in known if each not in typed), _LIKELY_TYPO):
        fault = Message("“{name}” is not known on the Project sheet.", name=name)
        sheet.refuse(place, fault, Message("Did you mean “{name}”?", name=meant))
    else:
        notice = Message(
            "{place}: “{name}” is not known on the Project sheet, and is not used.", place=place, name=name
        )
        sheet.layout.notices.append(notice)


def _table(sheet: SheetReader, name: str) -> dict[int, dict[str, str]]:
    """The texts of each row. A cell that is merged over several rows counts once."""
    if name not in sheet.tables:
        return {}
    table, headers = sheet.tables[name]
    columns = {header.key: header.column for header in headers if header.key in _COLUMNS[name]}
    return {
        row: {key: sheet.text(row, column) for key, column in columns.items() if column in sheet.grid.rows[row]}
        for row in table.rows
    }


def _sorted_pictures(sheet: SheetReader) -> tuple[Anchored | None, list[Anchored]]:
    """The logo, and the pictures of the chapters."""
    tops = [table.top for table in sheet.layout.tables]
    chapters = sheet.tables["chapters"][0].top if "chapters" in sheet.tables else None
    logo_row = sheet.rows["logo"].row if "logo" in sheet.rows else None
    pictures = sorted(sheet.grid.pictures, key=lambda each: (each.row != logo_row, each.row, each.column))
    logo, illustrations = None, []
    for picture in pictures:
        above = max((top for top in tops if top <= picture.row), default=None)
        if logo is None and (picture.row == logo_row or above is None):
            logo = picture
        elif above is not None and above == chapters:
            illustrations.append(picture)
        else:
            place = sheet.grid.place(picture.row, picture.column)
            notice = Message(
                "{place}: this picture is neither the logo nor in a chapter, and is left out of the report.",
                place=place,
            )
            sheet.layout.notices.append(notice)
    if logo is None and logo_row and sheet.text(*_position(sheet, "logo")):
        place = sheet.grid.place(*_position(sheet, "logo"))
        notice = Message("{place}: a logo is never loaded from a file. Insert the picture in this row.", place=place)
        sheet.layout.notices.append(notice)
    return logo, illustrations


def _picture(sheet: SheetReader, anchored: Anchored, caption: str) -> Picture | None:
    try:
        return Picture(checked_picture(anchored.data), caption)
    except Unreadable as error:
        sheet.layout.problems.append(error.at(sheet.grid.place(anchored.row, anchored.column)))
        return None


def _chapters(sheet: SheetReader, illustrations: list[Anchored], tabs: Collection[str]) -> tuple[Chapter, ...]:
    rows = _table(sheet, "chapters")
    chapters: list[Chapter] = []
    for row in sorted(rows.keys() | {picture.row for picture in illustrations}):
        typed = rows.get(row, {})
        found = (_picture(sheet, each, typed.get("caption", "")) for each in illustrations if each.row == row)
        pictures = tuple(picture for picture in found if picture)
        # Words for a calculation's chapter need no title of their own.
        moves = bool(chapters) and _names_another_tab(typed.get("position", ""), chapters[-1])
        if typed.get("title") or moves or (not chapters and (typed.get("text") or pictures)):
            chapters.append(Chapter(typed.get("title", "")))
        if chapters:
            last = chapters[-1]
            text = "\n".join(filter(None, (last.text, typed.get("text"))))
            cells = tuple((_chapter_cell(sheet, row, key), typed[key]) for key in _CHAPTER_TEXTS if typed.get(key))
            last = replace(last, text=text, pictures=last.pictures + pictures, cells=last.cells + cells)
            if typed.get("position"):
                last = _placed(last, sheet, typed["position"], _chapter_cell(sheet, row, "position"), tabs)
            chapters[-1] = last
    return tuple(chapters)


def _names_another_tab(position: str, last: Chapter) -> bool:
    is_tab = bool(position) and words.folded(position) not in _POSITIONS
    return position.strip().casefold() != last.within.strip().casefold() if is_tab else bool(position and last.within)


def _chapter_cell(sheet: SheetReader, row: int, key: str) -> Place:
    return sheet.grid.place(row, next(header.column for header in sheet.tables["chapters"][1] if header.key == key))


def _placed(chapter: Chapter, sheet: SheetReader, position: str, place: Place, tabs: Collection[str]) -> Chapter:
    if words.folded(position) in _POSITIONS:
        return replace(chapter, closing=chapter.closing or _POSITIONS[words.folded(position)] == "closing")
    tab = next((tab for tab in tabs if tab.strip().casefold() == position.strip().casefold()), "")
    if not tab:
        fault = Message("“{text}” is not an option of {key}.", text=position, key="position")
        sheet.refuse(place, fault, suggest(position, ["opening", "closing", *tabs]))
    return replace(chapter, within=tab)
