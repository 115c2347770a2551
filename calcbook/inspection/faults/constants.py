"""One constant with two values: 9.81 and 9.8, 3.14 and PI(), or an input that is typed again with another value."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from calcbook.core.spreadsheet.cells import Address
from calcbook.core.spreadsheet.formula_text import tokens
from calcbook.core.units import units_typed_as
from calcbook.inspection.factors import Factor, factors_in
from calcbook.inspection.formulas import Formula, reference_to
from calcbook.inspection.subject import Fault, Shown, Subject
from calcbook.messages import Message

SORT, TITLE = "two-values", Message("One constant with two values")
_SAME = 1e-6
_NEAR = 1.35
"""The ratio within which a number in a formula may be another value of an input."""
_GRAVITY = re.compile(r"gravit|r[eë]ndes|r[eë]nies s[eë] lir|^g$", re.IGNORECASE)
_DENSITY = re.compile(r"densit|dend[eë]si|^(ρ|rho)", re.IGNORECASE)
_PROPERTY = re.compile(
    r"vis[ck]o[sz]|specific heat|heat capacity|nxeht[eë]sia specifike|densit|dend[eë]si", re.IGNORECASE
)
_COMMON = {
    0.25, 0.5, 1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 60, 64, 100, 180, 360, 365, 1000, 3600, 8760, 86400, 1e6, 1e5, 1e4,
    0.1, 0.01, 0.001, 1e-6, 3.6, 86.4, 10.2, 3.7, 3.71, 2.51, 5.74, 10.67, 10.29, 2300, 2320, 4000, 273.15, 273,
}  # fmt: skip
"""Conversions, and the coefficients of well-known formulas."""


class _Family(NamedTuple):
    name: Message
    multiples: dict[float, tuple[float, ...]]
    """The usual spellings of each multiple of the constant."""
    label: re.Pattern[str]


_G = _Family(
    Message("The acceleration of gravity"),
    {1: (9.8, 9.81, 9.806, 9.807, 9.8066, 9.8067, 9.80665, 9.82), 2: (19.6, 19.62, 19.61), 1000: (9800, 9810)},
    _GRAVITY,
)
_PI = _Family(
    Message("The number π"),
    {1: (3.14, 3.141, 3.142, 3.1415, 3.1416, 3.14159), 0.25: (0.785, 0.7854), 2: (6.28, 6.283)},
    re.compile(r"^(pi|π)$", re.IGNORECASE),
)
_HEAT = _Family(
    Message("The specific heat of water"),
    {1: (4.18, 4.19, 4.186, 4.187, 4.182, 4.184), 1000: (4180, 4190, 4186, 4187, 4182, 4184)},
    re.compile(r"(?!)"),
)


class _Use(NamedTuple):
    at: Address
    value: float
    """Of the constant itself."""
    typed: float | None = None
    """The number in the formula; `None` for an input, and for PI()."""


def find(subject: Subject) -> Iterator[Fault]:
    model, labels = subject.model, subject.labels
    typed = (at for at in model.graph.readers if isinstance(at, Address) and model.is_typed_number(at))
    lone = (
        at
        for at in model.stored
        if isinstance(at, Address) and model.is_typed_number(at) and len(model.source.sheets[at.tab].rows[at.row]) < 8
    )
    inputs = {
        at: value
        for at in sorted({*typed, *lone})
        if _is_input(subject, at) and type(value := model.values[at]) is float and labels.of(at).name
    }
    # calcbook's own formulas have exact conversions of units, such as 9.80665 for a kilopond.
    factors = [
        (each, factor)
        for each in model.formulas.values()
        if model.source.sheets[each.at.tab].role == "own" or not model.source.sheets[each.at.tab].is_laid_out
        for factor in factors_in(each)
    ]
    for family in (_G, _PI, _HEAT):
        yield from _in_family(subject, family, inputs, factors)
    yield from _typed_in_formulas(subject, inputs, factors)
    yield from _typed_twice(subject, inputs)


def _is_input(subject: Subject, at: Address) -> bool:
    beside = (at._replace(column=at.column + side) for side in (-1, 1))
    return not any(map(subject.model.is_number, beside)) and subject.labels.is_single(at)


def _is_labelled(subject: Subject, at: Address, pattern: re.Pattern[str]) -> bool:
    label = subject.labels.of(at)
    return any(pattern.search(text) for text in (label.description, label.symbol, subject.labels.names.get(at, "")))


def _in_family(
    subject: Subject, family: _Family, inputs: dict[Address, float], factors: list[tuple[Formula, Factor]]
) -> Iterator[Fault]:
    usual = family.multiples[1][0]
    uses = [
        _Use(at, value)
        for at, value in inputs.items()
        if abs(value / usual - 1) < 0.05 and _is_labelled(subject, at, family.label)
    ]
    multiples = {number: multiple for multiple, numbers in family.multiples.items() for number in numbers}
    for formula, factor in factors:
        if factor.number in multiples:
            uses.append(_Use(formula.at, factor.number / multiples[factor.number], factor.number))
        elif family is _PI and factor.number == math.pi:
            uses.append(_Use(formula.at, math.pi))
        elif family is _PI and factor.number == 22 and 7 in factor.against:
            uses.append(_Use(formula.at, 22 / 7, 22))
        elif family is _G and factor.number == 10 and _is_gravity(subject, factor):
            uses.append(_Use(formula.at, 10, 10))
    if not uses:
        return
    counts = Counter(use.value for use in uses)
    exact = {id(_G): 9.81, id(_PI): math.pi}.get(id(family), 4.186)
    right = max(
        uses,
        key=lambda use: (
            use.value == math.pi,
            use.value != 10,
            use.at in inputs,
            counts[use.value],
            -abs(use.value - exact),
        ),
    )
    wrong: dict[tuple[str, float], list[_Use]] = defaultdict(list)
    for use in uses:
        if not math.isclose(use.value, right.value, rel_tol=_SAME):
            wrong[use.at.tab, use.value].append(use)
    for group in wrong.values():
        text = Message(
            "{constant} is {value} here, but {other} in {cell}.",
            constant=family.name,
            value=Shown(float(group[0].value), digits=7),
            other=Shown(right.value, digits=7),
            cell=str(right.at),
        )
        mend: dict[Address, str | float | None] = {}
        for use in group:
            name = (
                "PI()"
                if right.value == math.pi
                else reference_to(right.at, use.at.tab)
                if right.at in inputs
                else f"{right.value:.10g}"
            )
            multiple = (use.typed or use.value) / use.value
            name = name if math.isclose(multiple, 1) else f"({multiple:.6g}*{name})"
            mend[use.at] = name if use.typed is None else _replaced(subject.model.formulas[use.at], use.typed, name)
        yield Fault(SORT, group[0].at, text, mend, list(mend)[1:])


def _is_gravity(subject: Subject, ten: Factor) -> bool:
    """10 is many things. It is gravity in v²/(2·10), in √(2·10·h) and in ρ·10·Q·H."""
    if ten.is_divisor:
        return ten.is_under_square and 2 in ten.beside
    cells = [each for each in ten.beside if isinstance(each, Address)]
    if any(_is_labelled(subject, cell, _GRAVITY) for cell in cells) or not ten.beside.isdisjoint(_G.multiples[1]):
        return False
    units = {subject.labels.of(cell).unit.replace("³", "3") for cell in cells}
    is_weight = any(_is_labelled(subject, cell, _DENSITY) for cell in cells) or (1000 in ten.beside and "m" in units)
    return is_weight or {"m", "m3/s"} <= units or (ten.is_in_root and (2 in ten.beside or "m" in units))


def _replaced(formula: Formula, number: float, name: str) -> str:
    words = [token for token in tokens(formula.text)]
    spelt = [
        name
        if word.sort == "number"
        and float(word.text) == number
        and "^" not in [each.text for each in words[max(index - 1, 0) : index]]
        and (number != 10 or "^" not in [each.text for each in words[index + 1 : index + 2]])
        else word.text
        for index, word in enumerate(words)
    ]
    return "".join(spelt)


def _typed_in_formulas(
    subject: Subject, inputs: dict[Address, float], factors: list[tuple[Formula, Factor]]
) -> Iterator[Fault]:
    """A number that is near an input, and is used as the input is used elsewhere, or while nothing uses the input."""
    model = subject.model
    partners: dict[Address, set[tuple[object, bool]]] = defaultdict(set)
    forms: dict[Address, set[tuple[str, ...]]] = defaultdict(set)
    for formula, factor in factors:
        if factor.cell in inputs:
            assert factor.cell is not None
            partners[factor.cell] |= _partners(subject, factor)
            forms[factor.cell].add(_outline(formula))
    known = _COMMON | {number for family in (_G, _PI) for numbers in family.multiples.values() for number in numbers}
    values = set(inputs.values())
    near: dict[float, list[Address]] = {}
    found: dict[tuple[Address, float], list[Formula]] = defaultdict(list)
    for formula, factor in factors:
        number = factor.number
        if number is None or number in values or number == math.pi or (number in known and number != 1000):
            continue
        if number not in near:
            near[number] = sorted(
                (at for at, value in inputs.items() if value and 1 / _NEAR < number / value < _NEAR),
                key=lambda at: abs(inputs[at] - number),
            )
        for at in near[number]:
            if at in formula.reads or math.isclose(number, inputs[at], rel_tol=_SAME):
                continue
            if number == 1000:
                is_meant = _is_labelled(subject, at, _DENSITY) and _is_beside_gravity(subject, factor)
            else:
                is_meant = (
                    (at not in model.graph.readers and factor.beside)
                    or (_outline(formula) in forms[at] and len(formula.words) > 3)
                    or not partners[at].isdisjoint(_partners(subject, factor))
                    or (_is_labelled(subject, at, _PROPERTY) and (abs(number / inputs[at] - 1) < 0.03 or number < 1e-4))
                )
            if is_meant:
                found[at, number].append(formula)
                break
    for (at, number), formulas in found.items():
        text = Message(
            "This formula has the number {value}, but the input {input} is {other}.",
            value=Shown(number, digits=7),
            input=subject.named(at),
            other=Shown(inputs[at], digits=7),
        )
        mend = {each.at: _replaced(each, number, reference_to(at, each.at.tab)) for each in formulas}
        yield Fault(SORT, formulas[0].at, text, dict(mend), list(mend)[1:])


def _is_beside_gravity(subject: Subject, factor: Factor) -> bool:
    cells = [each for each in factor.beside if isinstance(each, Address)]
    has_gravity = any(_is_labelled(subject, cell, _GRAVITY) for cell in cells) or not factor.beside.isdisjoint(
        _G.multiples[1]
    )
    return has_gravity and not any(_is_labelled(subject, cell, _DENSITY) for cell in cells)


def _partners(subject: Subject, factor: Factor) -> set[tuple[object, bool]]:
    """The quantities that it multiplies or divides: each by its label, so that a column is one quantity."""
    cells = [(each, is_beside) for is_beside, side in ((True, factor.beside), (False, factor.against)) for each in side]
    return {
        (subject.labels.of(cell)[:2] if subject.labels.of(cell).name else cell, side)
        for cell, side in cells
        if isinstance(cell, Address)
    }


def _outline(formula: Formula) -> tuple[str, ...]:
    """Its operators and functions."""
    return tuple(word if word.endswith("(") or word in "+-*/^)," else "" for word in formula.words)


def _typed_twice(subject: Subject, inputs: dict[Address, float]) -> Iterator[Fault]:
    """Sheets or blocks that repeat one calculation for several pumps or pipes differ in their inputs, as they should."""
    model, labels = subject.model, subject.labels
    by_name: dict[str, list[Address]] = defaultdict(list)
    for at in inputs:
        label = labels.of(at)
        by_name[" ".join(re.findall(r"\w+", label.description.casefold())) or label.symbol].append(at)
    pairs = [
        (first, other)
        for cells in by_name.values()
        if 1 < len(cells) <= 12
        for first in [
            max(
                cells,
                key=lambda at: (
                    sum(inputs[each] == inputs[at] for each in cells),
                    -model.source.numbers[at.tab],
                    -at.row,
                ),
            )
        ]
        for other in cells
        if other != first
        and (value := _in_unit_of(subject, first, other)) is not None
        and not math.isclose(value, inputs[other], rel_tol=_SAME)
    ]
    differing = Counter((first.tab, other.tab) for first, other in pairs)
    for first, other in pairs:
        if all(model.source.sheets[at.tab].role != "own" for at in (first, other)):
            continue
        if first not in model.graph.readers and other not in model.graph.readers:
            continue
        if differing[first.tab, other.tab] + differing[other.tab, first.tab] * (
            first.tab != other.tab
        ) > 1 and not _is_labelled(subject, other, _PROPERTY):
            continue
        if _are_twins(subject, first, other) and not _is_labelled(subject, other, _PROPERTY):
            continue
        text = Message(
            "{name} is {value} here, but {other} in {cell}.",
            name=labels.of(other).name,
            value=subject.shown(other, inputs[other], 7),
            other=subject.shown(first, inputs[first], 7),
            cell=str(first),
        )
        is_same_unit = _in_unit_of(subject, first, other) == inputs[first]
        yield Fault(
            SORT,
            other,
            text,
            {other: reference_to(first, other.tab) if is_same_unit else _in_unit_of(subject, first, other)},
        )


def _in_unit_of(subject: Subject, at: Address, other: Address) -> float | None:
    """The value of one cell in the unit of another. `None` if they are not the same quantity."""
    value, one, two = subject.model.values[at], subject.labels.of(at), subject.labels.of(other)
    assert isinstance(value, float)
    if one.symbol and two.symbol and one.symbol != two.symbol:
        return None
    if one.unit == two.unit:
        return value
    units = ((a, b) for a in units_typed_as(one.unit) for b in units_typed_as(two.unit) if a.quantity == b.quantity)
    return next((float(b.from_si(a.to_si(value))) for a, b in units), None)


def _are_twins(subject: Subject, first: Address, other: Address) -> bool:
    """Whether the two cells have the same place in two copies of one calculation."""

    def uses(at: Address) -> set[tuple[object, ...]]:
        readers = (each for each in subject.model.graph.readers.get(at, ())[:20] if isinstance(each, Address))
        return {(subject.model.formulas[each].words, each.row - at.row, each.column - at.column) for each in readers}

    return bool(uses(first)) and uses(first) == uses(other)
