"""From what was typed in a cell to an SI value that meets the input's rules."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from calcbook.core.arithmetic import compare
from calcbook.core.errors import Unreadable, suggest
from calcbook.core.figures import Figure, significant
from calcbook.core.project import SI, Entry
from calcbook.core.spreadsheet.cells import Content, Failure, Moment, Truth
from calcbook.core.typed_numbers import last_digit_of, number_or_none, read_number, typed_number
from calcbook.core.units import Unit, quantity_typed_as
from calcbook.core.variables import Rules, Variable
from calcbook.messages import Language, Message, languages

_OFFERED_UNITS = 12


def unit_for(variable: Variable, typed: str) -> Unit:
    """The unit that `typed` names; with none, the method's own."""
    usual = variable.usual_unit
    if typed == SI:
        return usual.si
    if not typed.strip():
        return usual
    if unit := usual.typed_as(typed):
        return unit
    names = ", ".join(dict.fromkeys(unit.name or "-" for unit in (usual, *usual.alternatives[:_OFFERED_UNITS])))
    quantity, remedy = quantity_typed_as(typed), Message("Use one of: {names}.", names=names)
    if quantity is None:
        raise Unreadable(Message("The unit “{unit}” of {key} is not known.", unit=typed, key=variable.key), remedy)
    if usual.name == "m" and quantity.endswith("pressure"):
        remedy = Message("Use one of: {names}. As a head of cold water, 1 bar is 10.2 m.", names=names)
        if variable.table and (twin := f"{variable.key}_pressure") in variable.table.columns:
            remedy = Message("Type a pressure in the column {key}, and leave this cell empty.", key=twin)
    elif usual.quantity.endswith("pressure") and typed.strip().lower() == "m":
        remedy = Message("For metres of water column, type mwc.")
    raise Unreadable(Message("“{unit}” is the wrong sort of unit for {key}.", unit=typed, key=variable.key), remedy)


def number_in(entry: Entry, variable: Variable, decimal_mark: str | None) -> tuple[float, Unit, bool]:
    """The number as typed, its unit, and whether that unit was only assumed."""
    if isinstance(entry.value, str):
        number, own_unit = read_number(entry.value, decimal_mark)
    else:
        number, own_unit = float(entry.value), ""  # type: ignore[arg-type]
    if not math.isfinite(number) or abs(number) > 1e100:
        raise Unreadable(Message("“{text}” is not a number.", text=str(entry.value)), Message("Type a number."))
    typed_unit = own_unit or entry.unit
    unit = unit_for(variable, typed_unit)
    return number, unit, not typed_unit.strip() and bool(unit.name)


def unit_typed(entry: Entry) -> str:
    """The unit that an entry brings along: that of its cell's format, or the one in a text such as "200 mm"."""
    if entry.unit not in ("", SI):
        return entry.unit
    number = number_or_none(entry.value, ".") if isinstance(entry.value, str) else None
    return number.unit if number and quantity_typed_as(number.unit) else ""


def last_digit_in(entry: Entry, decimal_mark: str | None) -> float:
    """The place value of the last digit that was typed, in the unit that `number_in` gives: 0.01 for "2.50"."""
    if isinstance(entry.value, str):
        return typed_number(entry.value, decimal_mark).last_digit
    return last_digit_of(float(entry.value), entry.decimals)  # type: ignore[arg-type]


def with_value(entry: Entry, value: Content) -> Entry:
    if isinstance(value, Failure):
        fault = Message("The formula gives the error {text}.", text=value.text)
        raise Unreadable(fault, Message("Correct its formula, or type a value."))
    if isinstance(value, Moment):
        value = value.text
    if isinstance(value, float) and entry.formula is not None and entry.formula.percent:
        value = float(f"{value * 100:.15g}")
    if isinstance(value, str) and not isinstance(value, Truth):
        value = " ".join(value.split()) or None
    return replace(entry, value=value, problem=None)


def text_of(value: object) -> str:
    """A cell as text. The id 12 is "12", however the spreadsheet stored it."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return significant(value, 15) if isinstance(value, float) else str(value).strip()


def option_in(text: str, variable: Variable, rules: Rules) -> str:
    if not rules.options or text in rules.options:
        return text
    # The live sheet compares keys, and only a typed text is written back as its key.
    is_typed = not variable.links and not any(entry.formula for entry in variable.entries)
    if option := option_meant(text, rules.options, translated=is_typed):
        return option
    fault = Message("“{text}” is not an option of {key}.", text=text, key=variable.named)
    raise Unreadable(fault, suggest(text, rules.options))


def option_meant(text: str, options: Sequence[str], *, translated: bool = True) -> str | None:
    for option in options:
        if _plain(option) == _plain(text):
            return option
    meanings = ((option, Language(code).option(option)) for code in languages() for option in options if translated)
    meant = {option for option, meaning in meanings if _plain(meaning) == _plain(text)}
    return meant.pop() if len(meant) == 1 else None


def bounds(rules: Rules) -> Iterator[tuple[str, float, str]]:
    """Each bound: the comparison that a value must meet, its limit, and the remedy if it does not."""
    for comparison, limit, remedy in (
        (">", rules.above, Message("Type a value above {limit}.")),
        (">=", rules.at_least, Message("Type a value of at least {limit}.")),
        ("<=", rules.at_most, Message("Type a value of at most {limit}.")),
        ("<", rules.below, Message("Type a value below {limit}.")),
    ):
        if limit is not None:
            yield comparison, limit, remedy.text


def check_bounds(value: float, variable: Variable, rules: Rules) -> None:
    def refuse(remedy: Message) -> Unreadable:
        shown = Figure(value, variable.unit, exact=True)
        return Unreadable(Message("{key} cannot be {value}.", key=variable.named, value=shown), remedy)

    for comparison, limit, remedy in bounds(rules):
        if not _PLAINLY[comparison](value, limit) and not compare(comparison, value, limit):
            raise refuse(Message(remedy, limit=Figure(limit, variable.unit, exact=True)))
    if rules.whole and abs(value - round(value)) > 1e-9:
        raise refuse(Message("Type a whole number."))


_PLAINLY = {">": operator.gt, ">=": operator.ge, "<=": operator.le, "<": operator.lt}


def _plain(text: str) -> str:
    return re.sub(r"[\s_\-‐‑–—−]+", "", text.casefold())
