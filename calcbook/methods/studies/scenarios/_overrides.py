"""The table that says how each case differs from what is typed."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from calcbook.core import Calculation, Rows, Sheet, Variable
from calcbook.core.errors import Unreadable, suggest
from calcbook.core.figures import figure
from calcbook.core.phrases import Phrase
from calcbook.core.project import SI, Entry, TypedSheet
from calcbook.core.typed_numbers import read_number
from calcbook.messages import Message
from calcbook.methods.studies import _addresses as addresses
from calcbook.methods.studies._addresses import Target
from calcbook.methods.studies._changes import Change, Omission, Override
from calcbook.methods.studies._describing import input_named, rows_named, text_named
from calcbook.methods.studies._watching import Sources, typed_sheet_of

_OMIT, _EMPTY = "omit", "empty"


@dataclass(frozen=True)
class _Row:
    """A row of the overrides, once it is understood."""

    value: Entry
    target: Target | None = None
    omitted: tuple[Omission, ...] = ()
    about: Message = field(default=Message(""))


def ask_overrides(
    sheet: Sheet, sources: Sources, subject: Calculation, names: Variable
) -> dict[str, tuple[Change, ...]]:
    """The changes of each case, by its name."""
    _spell_references(typed_sheet_of(sheet, names), sources)
    rows = sheet.table("overrides", "Overrides", least_rows=0)
    used_in = rows.text("case", "Case", help="The id of a case, or several with ; between them.")
    address = rows.text(
        "input", "Input",
        help="A reference to the cell, or Tab.key, or Tab.table.row.key. The row is an id, a number, * for every row, "
        "or +1, +2 for rows that the case adds. To omit a row: Tab.table.row.",
    )  # fmt: skip
    value = rows.text(
        "value",
        "Value",
        help="Type a number, an option or a link. Type omit to leave out a row, or empty to clear the cell.",
    )
    unit = rows.text("unit", "Unit", optional=True, help="If empty, the unit that the input has on its sheet.")
    sheet.read_texts(value)
    understood = [_understand(sheet, rows, sources, subject, row) for row in range(len(sheet.read_texts(address)))]
    sheet.stop_if_refused()
    _fill_in_units(sheet, rows, understood)
    rows.solved("what", "", "What is changed", [Phrase.of(each.about) for each in understood])
    typed = zip(understood, sheet.read_texts(value), sheet.read_texts(unit), strict=True)
    rows.solved("becomes", "", "New value", [Phrase.of(_new_value(sheet, *each)) for each in typed])
    rows.solved("replaces", "", "In place of", [_present(each) for each in understood])
    address.idle = value.idle = unit.idle = True

    by_case: dict[str, dict[object, Change]] = {name: {} for name in sheet.read_texts(names)}
    for row, (listed, typed_unit) in enumerate(zip(sheet.read_texts(used_in), sheet.read_texts(unit), strict=True)):
        for name in [listed] if listed in by_case else addresses.names_in(listed):
            if name in by_case:
                _add(rows, row, by_case[name], _changes_of(understood[row], typed_unit), name)
            else:
                rows.refuse(used_in, Message("There is no case “{name}”.", name=name), suggest(name, by_case), row=row)
    return {name: tuple(found.values()) for name, found in by_case.items()}


def _spell_references(own: TypedSheet, sources: Sources) -> None:
    table = own.tables.get("overrides")
    columns = {} if table is None else table.columns
    for key in ("input", "value"):
        if key in columns:
            columns[key].entries = [sources.spelled(each, numbers_only=key == "value") for each in columns[key].entries]


def _understand(sheet: Sheet, rows: Rows, sources: Sources, home: Calculation, row: int) -> _Row:
    value, cell = rows["value"].entries[row], rows["input"].entries[row]
    text, word = sheet.read_texts(rows["input"])[row], str(value.value).strip().casefold()
    try:
        link = (addresses.rows_in if word == _OMIT else addresses.address_in)(text, sheet.project, home.tab)
        calculation = sources.at(link.tab, cell)
        if word == _OMIT:
            omitted = tuple(addresses.omissions(link, calculation, cell.place))
            about = rows_named(calculation.tables[omitted[0].table], [each.row for each in omitted], link.tab)
            return _Row(value, omitted=omitted, about=about)
        target = addresses.find_target(link, calculation)
    except Unreadable as error:
        rows.refuse(rows["input"], error.fault, error.remedy, row=row)
        return _Row(value)
    if isinstance(value.value, str):
        names_tab = target.variable.rules is not None and target.variable.rules.source_kinds is not None
        if other := sheet.project.sheet(value.value) if names_tab else sheet.project.link_in(value.value):
            sources.at(other.tab, value)
    return _Row(Entry(place=value.place) if word == _EMPTY else value, target, about=input_named(target))


def _fill_in_units(sheet: Sheet, rows: Rows, understood: list[_Row]) -> None:
    """A unit that was taken for granted is written out as if typed, so that the outputs say what was meant."""
    column = rows["unit"]
    column.entries = list(column.entries)
    for row, (each, typed) in enumerate(zip(understood, sheet.read_texts(column), strict=True)):
        if not typed and (name := _unit_of(each, sheet.project.decimal_mark)):
            column.stored[row], column.entries[row] = name, Entry(name, column.entries[row].place)
        elif typed and typed != "%" and each.value.unit == "%":
            fault = Message("The value is formatted as a percentage, but its unit is {unit}.", unit=typed)
            rows.refuse(rows["value"], fault, Message("Give the cell the General format."), row=row)


def _unit_of(row: _Row, decimal_mark: str | None) -> str:
    """The unit of a bare number."""
    typed = row.value.value
    if row.target is None or row.target.variable.sort != "number" or row.value.is_empty:
        return ""
    if row.value.unit:
        return row.target.unit.si.name or "-" if row.value.unit == SI else row.value.unit
    try:
        is_bare = isinstance(typed, float) or not read_number(str(typed), decimal_mark)[1]
    except Unreadable:
        return ""
    return row.target.unit.name if is_bare else ""


def _new_value(sheet: Sheet, row: _Row, typed: str, unit: str) -> Message:
    if row.target is None:
        return Message("left out")
    if row.value.is_empty:
        return Message("left empty")
    link = sheet.project.link_in(typed)
    if link is not None:
        return Message("as on “{tab}”", tab=link.tab)
    if row.target.variable.sort == "text":
        return text_named(row.target.variable, typed)
    number = row.value.value if isinstance(row.value.value, float) else typed
    return Message("{number} {unit}", number=number, unit=unit) if unit.strip("-") else Message("{name}", name=number)


def _present(row: _Row) -> str:
    """What is typed now, where that is the same in every row concerned."""
    if row.target is None:
        return ""
    variable, typed_rows = row.target.variable, row.target.typed_rows
    if variable.sort == "text":
        texts = {str(variable.at_row(each) or "") for each in typed_rows}
        values = {text: text_named(variable, text) for text in texts}
    else:
        figures = [figure(variable, each) for each in typed_rows]
        values = {str(each): Message("{name}", name=each) for each in figures}
    return next(Phrase.of(message, text) for text, message in values.items()) if len(values) == 1 else ""


def _changes_of(row: _Row, unit: str) -> list[Change]:
    if row.target is None:
        return list(row.omitted)
    entry = replace(row.value, unit=unit, unit_place=row.value.place)
    return [Override(link, entry) for link in row.target.links]


def _add(rows: Rows, row: int, known: dict[object, Change], new: list[Change], case: str) -> None:
    for change in new:
        cell = change.target if isinstance(change, Override) else (change.tab, change.table, change.row)
        if cell in known:
            fault = Message("The case “{name}” overrides this twice.", name=case)
            rows.refuse(rows["input"], fault, Message("Keep one of the two rows."), row=row)
            return
        known[cell] = change
