"""A labelled input that is also typed into a formula, with another value.

That two numbers are near each other proves nothing. There must also be a sign that they are the same quantity.
"""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterator

from calcbook.core.spreadsheet.cells import Address
from calcbook.inspection.faults.constants.factors import Factor
from calcbook.inspection.faults.constants.numbers import DENSITY, PROPERTY, SAME, SORT, Numbers, replaced
from calcbook.inspection.faults.constants.well_known import SPELLINGS, is_beside_gravity
from calcbook.inspection.formulas import DOWN, Formula, branches, moved, reference_to
from calcbook.inspection.subject import Fault, Mend, Shown, Subject
from calcbook.messages import Message

_NEAR, _NEARER, _NEAREST = 1.35, 1.2, 1.03
"""Ratios of the two values. The weaker the sign, the nearer they must be."""
_COMMON = SPELLINGS | {
    0, 0.25, 0.5, 1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 60, 64, 100, 180, 360, 365, 3600, 8760, 86400, 1e4, 1e5, 1e6,
    0.1, 0.01, 0.001, 3.6, 86.4, 10.2, 3.7, 3.71, 2.51, 5.74, 10.67, 10.29, 2300, 2320, 4000, 273.15, 273,
    4.43, 1.705, 1.852, 4.87, 0.278, 2.78, 0.5772, 1.163, 367, 102, 8.64, 3.65,
}  # fmt: skip
"""Conversions, and the coefficients of well-known formulas."""
_USUAL_FACTORS = {0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 1.05, 1.1, 1.15, 1.2, 1.25, 1.3, 1.35, 1.4, 1.5, 2.5}
"""Most workbooks have some of them, so that one is near to an unused input by chance."""
_FACTOR = re.compile(r"fa[ck]tor|[ck]oef|safety|siguri|efficien|rendiment|margin|rezerv|^(η|eta)", re.IGNORECASE)
_SMALL, _SHORT_FORMULA = 1e-4, 5
_DISCOUNTING = {"NPV", "PV", "PMT", "FV"}


def find(subject: Subject, numbers: Numbers) -> Iterator[Fault]:
    signs, inputs = _Signs(subject, numbers), numbers.inputs
    near: dict[float, list[Address]] = {}
    found: dict[tuple[Address, float], list[Formula]] = defaultdict(list)
    for formula, factor in numbers.factors:
        number = factor.number
        if number is None or abs(number) in _COMMON:
            continue
        if number not in near:
            gaps = {at: _ratio(number, value) for at, value in inputs.items()}
            is_an_input = any(gap < 1 + SAME for gap in gaps.values())
            near[number] = [] if is_an_input else sorted((at for at in gaps if gaps[at] < _NEAR), key=gaps.__getitem__)
        if at := next((at for at in near[number] if signs.is_typed_for(at, formula, factor)), None):
            found[at, number] += numbers.like[formula]
    for (at, number), formulas in found.items():
        text = Message(
            "This formula has the number {value}, but the input {input} is {other}.",
            value=Shown(number, digits=7),
            input=subject.named(at),
            other=Shown(inputs[at], digits=7),
        )
        mend: Mend = {each.at: replaced(each, number, reference_to(at, each.at.tab)) for each in formulas}
        yield Fault(SORT, formulas[0].at, text, mend, list(mend)[1:])


def _ratio(one: float, other: float) -> float:
    return max(one / other, other / one) if one * other > 0 else math.inf


class _Signs:
    def __init__(self, subject: Subject, numbers: Numbers) -> None:
        self._subject, self._numbers = subject, numbers
        self._partners: dict[Address, set[object]] = defaultdict(set)
        self._outlines: dict[Address, set[tuple[str, ...]]] = defaultdict(set)
        self._words_beside: dict[Address, set[str]] = defaultdict(set)
        """A number that one formula has together with the input is another quantity."""
        for formula, factor in numbers.factors:
            if factor.cell is not None and factor.cell in numbers.inputs:
                self._partners[factor.cell] |= self._partners_of(factor)
                self._outlines[factor.cell].add(_outline(formula))
                self._words_beside[factor.cell].update(formula.words)

    def is_typed_for(self, at: Address, formula: Formula, factor: Factor) -> bool:
        numbers = self._numbers
        assert factor.number is not None
        ratio = _ratio(factor.number, numbers.inputs[at])
        if at in formula.reads or repr(factor.number) in self._words_beside[at]:
            return False
        if factor.number == 1000:
            has_density = any(numbers.is_labelled(each, DENSITY) for each in factor.beside)
            return numbers.is_labelled(at, DENSITY) and is_beside_gravity(numbers, factor) and not has_density
        if numbers.is_labelled(at, PROPERTY) and (ratio < _NEAREST or factor.number < _SMALL):
            return True
        if self._is_unused(at):
            is_usual = factor.number in _USUAL_FACTORS and not numbers.is_labelled(at, _FACTOR)
            return ratio < _NEARER and not is_usual and (numbers.inputs[at] != 1 or numbers.is_labelled(at, _FACTOR))
        if ratio < _NEARER and (self._is_same_rate(at, formula, factor) or self._is_same_limit(at, formula, factor)):
            return True
        is_same_formula = len(formula.words) > _SHORT_FORMULA and _outline(formula) in self._outlines[at]
        partners = self._partners_of(factor)
        return is_same_formula or 2 * len(self._partners[at] & partners) >= len(partners) > 0

    def _is_same_rate(self, at: Address, formula: Formula, factor: Factor) -> bool:
        """(1+0.072)^n here, and (1+rate)^n elsewhere."""
        model = self._subject.model
        if f"(1.0+{factor.number!r})^" not in "".join(formula.words):
            return False
        readers = (model.formulas[each] for each in model.graph.readers[at] if isinstance(each, Address))
        return any(
            f"(1+_c{each.reads.index(at)})^" in each.general or each.takers_of(at) & _DISCOUNTING for each in readers
        )

    def _is_same_limit(self, at: Address, formula: Formula, factor: Factor) -> bool:
        """MIN(Q, 2.54) in the unit of the input. Lengths are too many to tell apart."""
        unit, tree = self._subject.labels.of(at).unit, formula.tree
        limits = (part for each in branches(tree) if each.token.function in ("MIN", "MAX") for part in each.parts)
        is_limit = any(part.token.sort == "number" and float(part.text) == factor.number for part in limits)
        return is_limit and unit not in ("", "m", "mm") and unit == self._subject.labels.of(formula.at).unit

    def _is_unused(self, at: Address) -> bool:
        """An item that the sum of its list leaves out is another fault."""
        readers = self._subject.model.graph.readers
        around = (reader for side in (-2, -1, 1, 2) for reader in readers.get(moved(at, DOWN, side), ()))
        return at not in readers and all(isinstance(reader, Address) for reader in around)

    def _partners_of(self, factor: Factor) -> set[object]:
        """The quantities that it multiplies or divides, by their labels, so that a column is one quantity."""
        labels = self._subject.labels
        return {
            (labels.of(cell)[:2] if labels.of(cell).name else cell, side is factor.beside)
            for side in (factor.beside, factor.against)
            for cell in side
            if isinstance(cell, Address)
        }


def _outline(formula: Formula) -> tuple[str, ...]:
    """Its operators and functions, without the sign of a negative number."""
    words = [word if word.endswith("(") or word in "+-*/^)," else "" for word in formula.words]
    return tuple(word for word, before in zip(words, ["(", *words], strict=False) if word != "-" or before in ("", ")"))
