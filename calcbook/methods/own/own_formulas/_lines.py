"""What the author typed: each keyed row and each column of a table, with its unit and whether it is a formula."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from calcbook.core.dimensions import NUMBER, DefinitionError
from calcbook.core.entries import unit_typed
from calcbook.core.errors import Place
from calcbook.core.expressions import Sort
from calcbook.core.project import SI, Entry, Link, Project, TypedSheet
from calcbook.core.spreadsheet.cells import UserFormula
from calcbook.core.spreadsheet.formula_text import Malformed, tokens
from calcbook.core.typed_numbers import number_or_none
from calcbook.core.units import Unit, quantity_typed_as, unit_named, units_typed_as
from calcbook.messages import Verbatim
from calcbook.methods.own.own_formulas._verdicts import Outcomes, outcomes_of

NAMING_COLUMNS = ("id", "name")


@dataclass(frozen=True, eq=False)
class Line:
    table: str | None
    key: str
    symbol: str
    description: str
    unit: Unit
    entries: list[Entry]
    place: Place
    is_step: bool
    sort: Sort
    """Of an input. That of a step follows from its formula."""
    formulas: list[UserFormula]
    outcomes: Outcomes


def lines_of(typed: TypedSheet, project: Project) -> list[Line]:
    found = []
    for key, row in typed.rows.items():
        found.append(_line(None, key, row.symbol, row.description, row.unit, [row.entry], row.key_place, project))
    for name, table in typed.tables.items():
        for key, column in table.columns.items():
            if key:
                found.append(_line(name, key, "", "", column.unit, column.entries, column.place, project))
    return found


def unit_of(typed: str) -> Unit:
    """One that calcbook does not know, such as EUR, is only a label."""
    if typed.strip() in ("", "-", "–", SI):
        return unit_named("")
    if quantity := quantity_typed_as(typed):
        # "bar(a)" is an absolute pressure first, and a way to type a gauge pressure second.
        return min(
            units_typed_as(typed),
            key=lambda unit: (unit != unit_named(unit.name), unit.quantity != quantity, unit.quantity),
        )
    with suppress(DefinitionError):
        return unit_named(typed)
    return Unit(typed, typed, NUMBER)


def is_label(unit: Unit) -> bool:
    return bool(unit.name) and unit.quantity == unit.name and unit.dimension == NUMBER


def _line(
    table: str | None,
    key: str,
    symbol: str,
    description: str,
    unit: str,
    entries: list[Entry],
    place: Place,
    project: Project,
) -> Line:
    formulas = [entry.formula for entry in entries if entry.formula is not None and not isinstance(entry.value, Link)]
    outcomes = outcomes_of(formulas, project.source)
    is_step = bool(entries) and len(formulas) == len(entries)
    is_step &= outcomes.is_verdict or not all(map(_is_reference, entries))
    if table is not None:
        is_step &= key not in NAMING_COLUMNS
        unit = unit or next(filter(None, map(unit_typed, entries)), "")
    has_words = outcomes.is_verdict or any(_is_words(entry, project) for entry in entries)
    is_text = not is_step and ((table is not None and key in NAMING_COLUMNS) or (not unit and has_words))
    return Line(
        table,
        key,
        symbol or _symbol(key),
        Verbatim(description or key.replace("_", " ").capitalize()),
        unit_of("" if is_text else unit),
        entries,
        place,
        is_step,
        "text" if is_text else "number",
        formulas,
        outcomes,
    )


def _symbol(key: str) -> str:
    """Without a symbol of its own, a value is printed as its key."""
    return key.replace("_", "\xa0")


def _is_reference(entry: Entry) -> bool:
    """A formula that only fetches a cell is an input, like a link."""
    try:
        words = tokens(entry.formula.text) if entry.formula else ()
    except Malformed:
        return False
    return len(words) == 1 and words[0].sort == "reference"


def _is_words(entry: Entry, project: Project) -> bool:
    if not isinstance(entry.value, str) or entry.problem is not None or project.link_in(entry.value):
        return False
    number = number_or_none(entry.value, ".")
    return number is None or bool(number.unit and not quantity_typed_as(number.unit))
