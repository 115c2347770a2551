"""Two inputs with the same label and different values."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from calcbook.core.spreadsheet.cells import Address
from calcbook.core.units import units_typed_as
from calcbook.inspection.faults.constants.numbers import PROPERTY, SAME, SORT, Numbers
from calcbook.inspection.formulas import reference_to
from calcbook.inspection.subject import Fault, Subject
from calcbook.messages import Message

_MOST_COPIES, _READERS_COMPARED = 12, 20
_NEAR = 0.25
_OF_ANY_PART = re.compile(r"length|diameter|width|depth|height|level|gjat[eë]sia|diametri|gjer[eë]sia|thell[eë]sia|.")
"""Each pipe or tank has its own."""


def find(subject: Subject, numbers: Numbers) -> Iterator[Fault]:
    by_name: dict[str, list[Address]] = defaultdict(list)
    for at in numbers.inputs:
        label = subject.labels.of(at)
        by_name[" ".join(re.findall(r"\w+", label.description.casefold())) or label.symbol].append(at)
    pairs = [(name, *pair) for name, cells in by_name.items() for pair in _disagreeing(subject, numbers, cells)]
    differing = Counter(frozenset((first.tab, other.tab)) for _, first, other, _ in pairs)
    sheets, readers = subject.model.source.sheets, subject.model.graph.readers
    for name, first, other, value in pairs:
        typed = numbers.inputs[other]
        if sheets[first.tab].is_laid_out or sheets[other.tab].is_laid_out or not readers.keys() & {first, other}:
            continue
        is_near = math.isclose(value, typed, rel_tol=_NEAR)
        # Sheets or blocks that repeat one calculation for several pumps or pipes differ in their inputs.
        are_cases = differing[frozenset((first.tab, other.tab))] > 1 or _are_twins(subject, first, other)
        if numbers.is_labelled(other, PROPERTY):
            is_one_thing = is_near
        elif _OF_ANY_PART.fullmatch(name):
            is_one_thing = (
                is_near and not are_cases and (first not in readers or sorted(f"{value:g}") == sorted(f"{typed:g}"))
            )
        else:
            is_one_thing = not are_cases and (is_near or " " in name)
        if is_one_thing:
            text = Message(
                "{constant} is {value} here, but {other} in {cell}.",
                constant=subject.labels.of(other).name,
                value=subject.shown(other, typed, 7),
                other=subject.shown(first, numbers.inputs[first], 7),
                cell=str(first),
            )
            yield Fault(
                SORT, other, text, {other: reference_to(first, other.tab) if value == numbers.inputs[first] else value}
            )


def _disagreeing(subject: Subject, numbers: Numbers, cells: list[Address]) -> Iterator[tuple[Address, Address, float]]:
    """The cell with the most frequent value (or else the first), each cell that differs, and the value in its unit."""
    if not 1 < len(cells) <= _MOST_COPIES:
        return
    counts = Counter(numbers.inputs[at] for at in cells)
    first = max(cells, key=lambda at: counts[numbers.inputs[at]])
    for other in cells:
        value = _in_unit_of(subject, numbers.inputs[first], first, other)
        if value is not None and not math.isclose(value, numbers.inputs[other], rel_tol=SAME):
            yield first, other, value


def _in_unit_of(subject: Subject, value: float, at: Address, other: Address) -> float | None:
    """`None` if the two cells are not the same quantity."""
    given, wanted = subject.labels.of(at), subject.labels.of(other)
    if given.symbol and wanted.symbol and given.symbol != wanted.symbol:
        return None
    if given.unit == wanted.unit:
        return value
    for unit in units_typed_as(given.unit):
        for other_unit in units_typed_as(wanted.unit):
            if unit.quantity == other_unit.quantity:
                return float(other_unit.from_si(unit.to_si(value)))
    return None


def _are_twins(subject: Subject, first: Address, other: Address) -> bool:
    """Whether the two cells have the same place in two copies of one calculation."""
    model = subject.model

    def uses(at: Address) -> set[tuple[object, ...]]:
        readers = (each for each in model.graph.readers.get(at, [])[:_READERS_COMPARED] if isinstance(each, Address))
        return {(model.formulas[each].words, each.row - at.row, each.column - at.column) for each in readers}

    return not uses(first).isdisjoint(uses(other))
