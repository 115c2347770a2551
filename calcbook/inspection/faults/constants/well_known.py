"""Gravity, π or the specific heat of water with two values in one workbook."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from calcbook.core.spreadsheet.cells import Address
from calcbook.inspection.faults.constants.factors import Factor
from calcbook.inspection.faults.constants.numbers import DENSITY, GRAVITY, SAME, SORT, Numbers, replaced
from calcbook.inspection.formulas import Formula, reference_to
from calcbook.inspection.subject import Fault, Mend, Shown, Subject
from calcbook.messages import Message


class _Constant(NamedTuple):
    name: Message
    usual: float
    spellings: dict[float, tuple[float, ...]]
    """For each multiple of the constant, the numbers that people type for it."""
    label: re.Pattern[str] | None = None


_G = _Constant(
    Message("The acceleration of gravity"),
    9.81,
    {1: (9.8, 9.81, 9.806, 9.807, 9.8066, 9.8067, 9.80665, 9.82), 2: (19.6, 19.62), 1000: (9800, 9810)},
    GRAVITY,
)
_PI = _Constant(
    Message("The number π"),
    math.pi,
    {1: (math.pi, 3.14, 3.141, 3.142, 3.1415, 3.1416, 3.14159), 0.25: (0.785, 0.7854), 2: (6.28, 6.283)},
    re.compile(r"^(pi|π)$", re.IGNORECASE),
)
_HEAT = _Constant(
    Message("The specific heat of water"),
    4.186,
    {1: (4.18, 4.19, 4.186, 4.187, 4.182, 4.184), 1000: (4180, 4190, 4186, 4187, 4182, 4184)},
)
SPELLINGS = {number for each in (_G, _PI) for numbers in each.spellings.values() for number in numbers}
_WIDEST = 0.05
_WEIGHT_OF_WATER = re.compile(r"weight of water|water unit weight|pesha \w+ e ujit|^(γ|gamma)_?w$", re.IGNORECASE)
"""In kN/m³ it has the number of gravity."""


class _Use(NamedTuple):
    at: Address
    value: float
    """Of the constant itself."""
    formula: Formula | None = None
    typed: float = 0
    """The number in the formula."""


def find(subject: Subject, numbers: Numbers) -> Iterator[Fault]:
    for constant in (_G, _PI, _HEAT):
        uses = list(_uses(subject, numbers, constant))
        right = _most_trusted(uses, constant) if uses else None
        wrong: dict[tuple[str, float], list[_Use]] = defaultdict(list)
        for use in uses:
            if right and not math.isclose(use.value, right.value, rel_tol=SAME):
                wrong[use.at.tab, use.value].append(use)
        yield from (_fault(numbers, constant, group, right) for group in wrong.values() if right)


def is_beside_gravity(numbers: Numbers, factor: Factor) -> bool:
    return any(each in _G.spellings[1] or numbers.is_labelled(each, GRAVITY) for each in factor.beside)


def _uses(subject: Subject, numbers: Numbers, constant: _Constant) -> Iterator[_Use]:
    for at, value in numbers.inputs.items():
        is_near = abs(value / constant.usual - 1) < _WIDEST
        is_weight = constant is _G and value in (*_G.spellings[1], 10) and numbers.is_labelled(at, _WEIGHT_OF_WATER)
        if is_weight or (constant.label and is_near and numbers.is_labelled(at, constant.label)):
            yield _Use(at, value)
    multiples = {number: multiple for multiple, spelt in constant.spellings.items() for number in spelt}
    for formula, factor in numbers.factors:
        if factor.number is None or not (factor.beside or factor.against):
            continue
        if factor.number in multiples:
            yield _Use(formula.at, factor.number / multiples[factor.number], formula, factor.number)
        elif constant is _G and factor.number == 10 and _is_gravity(subject, numbers, formula, factor):
            yield _Use(formula.at, 10.0, formula, 10)


def _is_gravity(subject: Subject, numbers: Numbers, formula: Formula, ten: Factor) -> bool:
    """10 is many things. It is gravity in v²/(2·10), in a·v/10, in √(2·10·h), in ρ·10·Q·H and in 10·h kPa."""
    if is_beside_gravity(numbers, ten):
        return False
    if ten.is_divisor:
        above = [subject.labels.of(each).unit for each in ten.against if isinstance(each, Address)]
        is_surge = "m/s" in above and len(above) > 1
        return is_surge or (ten.is_under_square and (2 in ten.beside or "m/s" in above))
    units = {subject.labels.of(each).unit for each in ten.beside if isinstance(each, Address)}
    is_weight = any(numbers.is_labelled(each, DENSITY) for each in ten.beside) or (
        1000 in ten.beside and ("m" in units or subject.labels.of(formula.at).unit in ("W", "kW", "MW"))
    )
    is_power = "m" in units and not units.isdisjoint({"m³/s", "l/s"})
    is_pressure = units == {"m"} and subject.labels.of(formula.at).unit in ("kPa", "kN/m²")
    return is_weight or is_power or is_pressure or (ten.is_in_root and (2 in ten.beside or "m" in units))


def _most_trusted(uses: list[_Use], constant: _Constant) -> _Use:
    """PI() itself, or else a labelled input, or else the usual value, or else the most frequent one. Never 10."""
    counts = Counter(use.value for use in uses)

    def trust(use: _Use) -> tuple[object, ...]:
        is_usual = math.isclose(use.value, constant.usual)
        return use.value == math.pi, use.value != 10, use.formula is None, is_usual, counts[use.value]

    return max(uses, key=trust)


def _fault(numbers: Numbers, constant: _Constant, wrong: list[_Use], right: _Use) -> Fault:
    text = Message(
        "{constant} is {value} here, but {other} in {cell}.",
        constant=constant.name,
        value=Shown(wrong[0].value, digits=7),
        other=Shown(right.value, digits=7),
        cell=str(right.at),
    )
    if right.formula is None:
        name = reference_to(right.at, wrong[0].at.tab)
    else:
        name = "PI()" if right.value == math.pi else f"{right.value:.10g}"
    mend: Mend = {}
    for use in wrong:
        if use.formula is None:
            mend[use.at] = name
        else:
            multiple = use.typed / use.value
            new = name if math.isclose(multiple, 1) else f"({multiple:.6g}*{name})"
            mend |= {each.at: replaced(each, use.typed, new) for each in numbers.like[use.formula]}
    return Fault(SORT, wrong[0].at, text, mend, list(mend)[1:])
