"""Reading many formulas quickly. One that differs from an earlier one only in its addresses is not parsed again."""

from __future__ import annotations

import re
from itertools import chain
from typing import NamedTuple

from calcbook.core.spreadsheet.cells import Address, Area, column_number
from calcbook.core.spreadsheet.formula_text import Name, Range, references
from calcbook.core.spreadsheet.operands import Operand, Plain, plain
from calcbook.core.spreadsheet.source import Source
from calcbook.inspection.formulas import Formula, Node, read_formula

_CELL = r"\$?[A-Z]{1,3}\$?[0-9]+"
_ADDRESS = re.compile(rf"(?<![\w.$!:])((?:'(?:[^'\"]|'')+'!|\w+!)?{_CELL}(?::{_CELL})?)(?![\w.(!:'])")
_NEAR_CELL = re.compile(r"(\$?)([A-Z]{1,2})(\$?)([1-9][0-9]{0,5})")
"""One of the own sheet, and sure to be within its edges."""
_READING_MORE = frozenset({"SUMIF", "AVERAGEIF", "LOOKUP", "SUBTOTAL", "AGGREGATE", "OFFSET", "INDIRECT"})
"""What these read depends on the size or the content of their ranges."""


class _Typed(NamedTuple):
    """One address of a formula."""

    operand: Operand
    node: Node
    corners: tuple[int, ...]
    fixed: tuple[bool, ...]
    shape: str
    """Its sheet, and whether it is one cell."""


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
        self._addresses: dict[str, dict[str, _Typed]] = {tab: {} for tab in source.sheets}
        self._first: dict[object, tuple[Formula, list[_Typed], list[int]]] = {}
        self._patterns: dict[object, _Pattern | None] = {}

    def read(self, text: str, at: Address) -> Formula:
        """The same as `read_formula`."""
        pieces, known = _ADDRESS.split(text), self._addresses[at.tab]
        numbers = {each: number for number, each in enumerate(dict.fromkeys(pieces[1::2]))}
        typed = [address for each in numbers if (address := known.get(each) or self._address(each, at))]
        operands = [each.operand for each in typed]
        if len(set(operands)) < len(numbers):
            return read_formula(text, at, self._source)
        order = [numbers[each] for each in pieces[1::2]]
        key = (at.tab, *pieces[::2], *order, *[each.shape for each in typed])
        if (pattern := self._patterns.get(key)) is None:
            if key not in self._first:
                self._first[key] = read_formula(text, at, self._source), typed, order
                return self._first[key][0]
            if key not in self._patterns:
                pattern = self._patterns[key] = self._pattern(*self._first[key])
        if pattern is None or not pattern.named.isdisjoint(operands):
            return read_formula(text, at, self._source)
        like, old = pattern.formula, pattern.formula.plain
        parts = old.parts.copy()
        for place, number in pattern.slots:
            parts[place] = operands[number]
        ranges = [same if n is None else operands[n] for same, n in zip(old.reads, pattern.reads, strict=True)]
        reads = [same if n is None else typed[n].node for same, n in zip(like.reads, pattern.reads, strict=True)]
        corners = tuple(chain.from_iterable([typed[number].corners for number in order]))
        fixed = tuple(chain.from_iterable([typed[number].fixed for number in order]))
        found = Plain(parts, ranges, old.functions, old.obstacle, names_cells=old.names_cells)
        return Formula(at, text, found, reads, like.general, like.words, corners, fixed)

    def _address(self, text: str, at: Address) -> _Typed | None:
        """`None` if it is no plain range."""
        known = self._addresses[at.tab]
        if cell := _NEAR_CELL.fullmatch(text):
            row, column = int(cell[4]), column_number(cell[2])
            operand, fixed = Operand(at.tab, Area(row, column, row, column)), (bool(cell[3]), bool(cell[1]))
            known[text] = _Typed(operand, Address(at.tab, row, column), (row, column), fixed, "")
        elif (alone := read_formula(text, at, self._source)).general in ("_c0", "_r0") and alone.corners:
            shape = alone.general + alone.words[0]
            known[text] = _Typed(alone.plain.reads[0], alone.reads[0], alone.corners, alone.fixed, shape)
        return known.get(text)

    def _pattern(self, formula: Formula, typed: list[_Typed], order: list[int]) -> _Pattern | None:
        """`None` if more than its addresses decides what it reads."""
        found = formula.plain
        if found.reads_anywhere or found.functions & _READING_MORE or ":" in found.parts:
            return None
        # What looks like an address may be part of a text.
        if formula.corners != tuple(chain.from_iterable(typed[number].corners for number in order)):
            return None
        others = (each for each in references(formula.text) if not isinstance(each, Range))
        if not all(isinstance(each, Name) and self._is_fixed(each, formula.at) for each in set(others)):
            return None
        numbers = {each.operand: number for number, each in enumerate(typed)}
        operands = {place: part for place, part in enumerate(found.parts) if isinstance(part, Operand)}
        slots = [(place, numbers[part]) for place, part in operands.items() if part in numbers]
        if len(slots) != len(order):
            return None
        return _Pattern(formula, slots, [*map(numbers.get, found.reads)], {*operands.values()} - numbers.keys())

    def _is_fixed(self, name: Name, at: Address) -> bool:
        """A name without dollars reads other cells from each place."""
        here, there = (plain(str(name), Address(at.tab, step, step), self._source) for step in (1, 2))
        is_table = "[" in (self._source.meaning(name.name, name.tab or at.tab) or "")
        return here.parts == there.parts and not is_table
