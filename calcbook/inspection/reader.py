"""Reading many formulas quickly. One that differs from an earlier one only in its addresses is not parsed again."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from calcbook.core.spreadsheet.cells import Address
from calcbook.core.spreadsheet.formula_text import Name, Range, references
from calcbook.core.spreadsheet.operands import Operand, plain
from calcbook.core.spreadsheet.source import Source
from calcbook.inspection.formulas import Formula, read_formula

_CELL = r"\$?[A-Z]{1,3}\$?[0-9]+"
_ADDRESS = re.compile(rf"(?<![\w.$!:])((?:'(?:[^'\"]|'')+'!|\w+!)?{_CELL}(?::{_CELL})?)(?![\w.(!:'])")
_READING_MORE = frozenset({"SUMIF", "AVERAGEIF", "LOOKUP", "SUBTOTAL", "AGGREGATE", "OFFSET", "INDIRECT"})
"""What these read depends on the size or the content of their ranges."""


class _Pattern(NamedTuple):
    formula: Formula
    slots: list[tuple[int, int]]
    """The place in the formula's parts of each address that it types, with the number of that address."""
    reads: list[int | None]
    """For each of its reads, the number of the address; `None` for what a name reads."""
    named: set[Operand]


class FormulaReader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._addresses: dict[tuple[str, str], Formula | None] = {}
        self._first: dict[object, tuple[Formula, list[Formula]]] = {}
        self._patterns: dict[object, _Pattern | None] = {}

    def read(self, text: str, at: Address) -> Formula:
        """The same as `read_formula`."""
        pieces = _ADDRESS.split(text)
        addresses = [address for each in pieces[1::2] if (address := self._address(each, at))]
        if len(addresses) < len(pieces) // 2:
            return read_formula(text, at, self._source)
        operands, numbers = [each.plain.reads[0] for each in addresses], dict[Operand, int]()
        repeats = [numbers.setdefault(each, len(numbers)) for each in operands]
        key = (at.tab, *pieces[::2], *repeats, *[(each.words, each.general) for each in addresses])
        if key not in self._first:
            self._first[key] = read_formula(text, at, self._source), addresses
            return self._first[key][0]
        if key not in self._patterns:
            self._patterns[key] = self._pattern(*self._first[key])
        pattern = self._patterns[key]
        if pattern is None or not pattern.named.isdisjoint(operands):
            return read_formula(text, at, self._source)
        like, parts = pattern.formula, pattern.formula.plain.parts.copy()
        for place, number in pattern.slots:
            parts[place] = operands[number]
        ranges = [old if n is None else operands[n] for old, n in zip(like.plain.reads, pattern.reads, strict=True)]
        reads = [old if n is None else addresses[n].reads[0] for old, n in zip(like.reads, pattern.reads, strict=True)]
        corners = tuple(chain.from_iterable([each.corners for each in addresses]))
        fixed = tuple(chain.from_iterable([each.fixed for each in addresses]))
        found = replace(like.plain, parts=parts, reads=ranges)
        return Formula(at, text, found, reads, like.general, like.words, corners, fixed)

    def _address(self, text: str, at: Address) -> Formula | None:
        """As a formula of its own; `None` if it is no plain range."""
        key = (at.tab, text)
        if key not in self._addresses:
            alone = read_formula(text, at, self._source)
            self._addresses[key] = alone if alone.general in ("_c0", "_r0") and alone.corners else None
        return self._addresses[key]

    def _pattern(self, formula: Formula, addresses: list[Formula]) -> _Pattern | None:
        """`None` if more than its addresses decides what it reads."""
        found = formula.plain
        if found.reads_anywhere or found.functions & _READING_MORE or ":" in found.parts:
            return None
        # What looks like an address may be part of a text.
        if formula.corners != tuple(chain.from_iterable(each.corners for each in addresses)):
            return None
        others = (each for each in references(formula.text) if not isinstance(each, Range))
        if not all(isinstance(each, Name) and self._is_fixed(each, formula.at) for each in others):
            return None
        numbers = {each.plain.reads[0]: number for number, each in enumerate(addresses)}
        operands = {place: part for place, part in enumerate(found.parts) if isinstance(part, Operand)}
        slots = [(place, numbers[part]) for place, part in operands.items() if part in numbers]
        if len(slots) != len(addresses):
            return None
        return _Pattern(formula, slots, [*map(numbers.get, found.reads)], {*operands.values()} - numbers.keys())

    def _is_fixed(self, name: Name, at: Address) -> bool:
        """A name without dollars reads other cells from each place."""
        here, there = (plain(str(name), Address(at.tab, step, step), self._source) for step in (1, 2))
        is_table = "[" in (self._source.meaning(name.name, name.tab or at.tab) or "")
        return here.parts == there.parts and not is_table
