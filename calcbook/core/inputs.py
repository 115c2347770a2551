"""Filling an input with what was typed for it: numbers, texts, links and defaults."""

from __future__ import annotations

import re
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from calcbook.core.arithmetic import has_value
from calcbook.core.entries import check_bounds, number_in, option_in, text_of, unit_for
from calcbook.core.errors import Abandoned, NotYet, Place, Problem, Unreadable, suggest
from calcbook.core.evaluation import Evaluation, blank_column
from calcbook.core.project import SI, Entry, Link, TypedSheet
from calcbook.core.variables import Rules, Table, Value, Variable, with_key
from calcbook.messages import Message, Plural

if TYPE_CHECKING:
    from calcbook.core.run import Run

_LOOKS_LIKE_LINK = re.compile(r"([^\W\d].*)\.[A-Za-z_]\w+")


def adopt_unit(variable: Variable, typed: str, place: Place, run: Run) -> bool:
    """Show the variable in the user's unit. False if that unit is refused."""
    if variable.sort != "number" or typed == SI:
        return True
    try:
        variable.unit = unit_for(variable, typed)
    except Unreadable as error:
        run.refuse(variable, error.at(place))
        return False
    return True


def fill(variable: Variable, entries: list[Entry], run: Run) -> None:
    """Read every entry. Faults go to the run, so that all of them are reported together."""
    variable.entries = list(entries)
    values = blank_column(variable, len(entries))
    for row, entry in enumerate(entries):
        try:
            value = _read_or_guess(variable, row, entry, run)
            if value is not None:
                values[row] = value
            elif variable.entries[row].problem is not None:
                run.refuse(variable, variable.entries[row].problem)
            elif variable.formula is not None:
                variable.defaulted.append(row)
            elif not (variable.rules and variable.rules.optional):
                run.refuse(variable, _missing(variable, row))
        except Unreadable as error:
            run.refuse(variable, error.at(entry.place))
        except Abandoned:
            run.refuse(variable)
    variable.stored = values[0] if variable.table is None else values
    if variable.defaulted:
        _apply_default(variable, run)


def _read_or_guess(variable: Variable, row: int, entry: Entry, run: Run) -> Value | None:
    if entry.value is None and entry.formula is None:
        return None
    try:
        return _read_anew(variable, row, entry, run)
    except NotYet as waiting:
        return run.waiting.guess(variable, row, partial(_read_anew, variable, row, entry, run), waiting.circle)


def _read_anew(variable: Variable, row: int, entry: Entry, run: Run) -> Value | None:
    """`None` for a cell that is empty or has a problem."""
    if entry.formula is not None and not isinstance(entry.value, Link):
        variable.authored[row] = entry.formula
        entry = variable.entries[row] = run.authored.fresh(entry, variable)
    if entry.value is None or entry.problem is not None:
        return None
    if entry.notice is not None:
        run.started(variable.tab).notice_once(entry.notice)
    return _read(variable, row, entry, run)


def _apply_default(variable: Variable, run: Run) -> None:
    """A default may come to nothing, such as a catalogue's value where no material is chosen."""
    variable.stored = Evaluation().from_formula(variable)
    if variable.may_be_blank or any(source.refused for source in variable.sources()):
        return
    present = np.atleast_1d(has_value(variable.stored))
    for row in variable.defaulted:
        if not present[row]:
            run.refuse(variable, _missing(variable, row))


def typed_value(variable: Variable, entry: Entry, decimal_mark: str | None) -> Value:
    """The value of an entry that is no link."""
    if variable.sort == "text":
        return text_of(entry.value)
    number, unit, _ = number_in(entry, variable, decimal_mark)
    return unit.to_si(number)


def _read(variable: Variable, row: int, entry: Entry, run: Run) -> Value:
    rules = variable.rules or Rules()
    link = entry.value if isinstance(entry.value, Link) else None
    if isinstance(entry.value, str) and (variable.sort == "number" or rules.options):
        link = run.project.link_in(entry.value)
    elif isinstance(entry.value, str):
        link = run.links.to_text_result(entry.value)
    if link is not None:
        value = run.links.follow(link, variable, row)
    elif variable.sort == "text":
        value = text_of(entry.value)
    else:
        value = _number(variable, entry, run)
    if variable.sort == "text":
        return option_in(text_of(value), variable, rules) if rules.options or link is None else value
    check_bounds(value, variable, rules)
    return np.float64(value)


def _number(variable: Variable, entry: Entry, run: Run) -> float:
    try:
        number, unit, assumed = number_in(entry, variable, run.project.decimal_mark)
    except Unreadable:
        if found := _LOOKS_LIKE_LINK.fullmatch(str(entry.value).strip()):
            fault = Message("“{text}” looks like a link, but no calculation has that tab.", text=str(entry.value))
            raise Unreadable(fault, suggest(found[1], [sheet.tab for sheet in run.project.sheets])) from None
        raise
    variable.unit_assumed |= assumed
    if variable.table is None and isinstance(entry.value, str) and unit is not unit_for(variable, entry.unit):
        variable.unit = unit
    return float(unit.to_si(number))


def _missing(variable: Variable, row: int) -> Problem:
    return missing(variable, variable.entries[row], variable.place(row))


def missing(variable: Variable, entry: Entry, place: Place) -> Problem:
    name = variable.named
    if entry.place.cell or variable.table is not None:
        return Problem(place, Message("{name} is empty.", name=name), Message("Fill it in."), name, variable.key)
    remedy = Message("Add a row with the key {key} and its value.", key=variable.key)
    fault = Message("The input {name} is missing.", name=name)
    return Problem(entry.unit_place or place, fault, remedy, name, absent=variable.key)


def lacking_column(column: Variable, table: Table, place: Place) -> Problem:
    fault = Message("The table {table} lacks {name}.", table=table.name, name=column.named)
    header = f"{column.key} [{column.unit.name}]" if column.unit.name else column.key
    remedy = Message("Add a column with the header “{header}”.", header=header)
    return Problem(place, fault, remedy, column.named, absent=column.key)


def lacking_rows(table: Table, sheet: TypedSheet, least: int) -> Problem:
    text = Plural("The table {table} needs at least {count} row.", "The table {table} needs at least {count} rows.")
    place = sheet.tables[table.name].place if table.name in sheet.tables else sheet.kind_place
    remedy = Message("Fill in the table that starts with the row “table | {table}”, or add it.", table=table.name)
    return Problem(place, Message(text, table=with_key(table.title, table.name), count=least), remedy)
