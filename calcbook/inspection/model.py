"""The inspected workbook with every formula calculated anew."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

from calcbook.core.errors import Unreadable
from calcbook.core.spreadsheet import evaluator
from calcbook.core.spreadsheet.cells import Address, Cell, Content, Failure, Moment, Truth, days_of
from calcbook.core.spreadsheet.evaluator import Block, Obstacle
from calcbook.core.spreadsheet.formula_text import tokens
from calcbook.core.spreadsheet.operands import Operand
from calcbook.core.spreadsheet.source import Source
from calcbook.core.typed_numbers import number_or_none
from calcbook.core.units import units_typed_as
from calcbook.inspection.arithmetic import quick_value
from calcbook.inspection.formulas import Formula, Node, read_formula
from calcbook.inspection.graph import Graph
from calcbook.inspection.plain_values import Span
from calcbook.inspection.reader import FormulaReader
from calcbook.messages import Message

Value: TypeAlias = "Content | Span"
UNKNOWN = Failure("?")
"""The value of a formula that cannot be calculated and has no stored value."""
_NO_NAME = Failure("#NAME?")
_AGREEMENT = 1e-6
_NOISE = 1e-10
"""As a share of the largest number that a formula reads."""
_IN_TEXT, _ROUNDING = re.compile(r"([0-9]+(?:\.[0-9]+)?)"), 0.005
_OF_PLACES = ("ROW", "ROWS", "COLUMN", "COLUMNS", "SUBTOTAL", "AGGREGATE", "SINGLE")
_TAKING_WHOLE_RANGES = {"VLOOKUP", "HLOOKUP", "MATCH", "SUM", "MIN", "MAX"}
_BETWEEN_REPORTS = 2000


class Model:
    def __init__(self, source: Source, progress: Callable[[float], None] = lambda share: None) -> None:
        self.source = source
        self.stored: dict[Node, Content] = {}
        """What the file has in each cell, with dates as numbers."""
        self.formulas: dict[Address, Formula] = {}
        self._read(progress)
        self.graph = Graph(source, self.formulas)
        self.values: dict[Node, Value] = dict(self.stored)
        self.obstacles: dict[Address, Message] = {}
        """The formulas that could not be calculated, each with what it uses. They keep their stored values."""
        self.circular = {node for circle in self.graph.circles for node in circle}
        self.uncalculated: set[Node] = set()
        """The formulas that read a value which is not known."""
        self.stale: set[Node] = set()
        """The formulas whose stored value is not the calculated one."""
        self.slow_calculations = 0
        self._known_functions: set[frozenset[str]] = set()
        self._answers: dict[tuple[object, ...], Content] = {}
        self._recalculate(progress)

    def cell(self, at: Address) -> Cell:
        return self.source.sheets[at.tab].cell(at.row, at.column)

    def formula(self, text: str, at: Address) -> Formula:
        """One that the cell might have."""
        return read_formula(text, at, self.source)

    def is_typed_number(self, at: Address) -> bool:
        return at not in self.formulas and type(self.values.get(at)) is float

    def is_column_number(self, at: Address) -> bool:
        """Whether it is in a row 1, 2, 3 … that numbers the columns, or in a header of years."""
        own = self.values.get(at)
        if type(own) is not float or not own.is_integer() or at in self.formulas:
            return False
        counts = [self.values.get(at._replace(column=at.column + step)) == own + step for step in (-2, -1, 1, 2)]
        is_below_text = not self.is_number(at._replace(row=at.row - 1))
        return is_below_text and any(all(counts[start : start + 2]) for start in range(3))

    def number_in_text(self, at: Address) -> float | None:
        """The number that a text such as "12,5" or "40 m" is meant for."""
        text = self.values.get(at)
        return _number_in(text) if type(text) is str else None

    def is_number(self, at: Address) -> bool:
        """Whether it is one or is meant for one."""
        value = self.values.get(at)
        if type(value) is not str:
            return type(value) is float or type(value) is Failure
        # "50 Hz" is a heading unless a formula reads it.
        return _number_in(value) is not None and (at in self.graph.readers or not any(map(str.isalpha, value)))

    def span(self, cells: Operand, value_of: Callable[[Node], Value]) -> Span:
        parts = self.graph.parts[cells] if cells in self.graph.parts else self.graph.cells_in(cells)
        start = None
        if parts and isinstance(parts[0], Operand):
            shorter = value_of(parts[0])
            start, parts = (shorter, parts[1:]) if isinstance(shorter, Span) else (None, self.graph.cells_in(cells))
        values: list[Any] = [value_of(part) for part in parts]
        positions: list[Any] = [part[1:] for part in parts]
        span = Span.of(Block(cells.area, positions, values, False, start.block if start else None), start)
        if span.failure and UNKNOWN in values:
            span.failure = UNKNOWN
        return span

    def operands(self, formula: Formula, value_of: Callable[[Node], Value]) -> list[Value]:
        operands = [value_of(node) for node in formula.reads]
        if None in operands:
            for index, node in enumerate(formula.reads):
                if operands[index] is None and isinstance(node, Operand):
                    operands[index] = self.span(node, value_of)
        return operands

    def calculated(self, formula: Formula, operands: Sequence[Value]) -> Content:
        """Raises `Obstacle`."""
        if formula.plain.obstacle is not None:
            raise Obstacle(formula.plain.obstacle)
        for each in operands:
            if each is UNKNOWN or (type(each) is Span and each.failure is UNKNOWN):
                return UNKNOWN
        if (functions := frozenset(formula.plain.functions)) not in self._known_functions:
            evaluator.insist_on_known(formula.plain)
            self._known_functions.add(functions)
        if (value := quick_value(formula.general, operands)) is not None:
            return value
        if not _is_same_anywhere(formula):
            return self._by_formulon(formula, operands)
        # In a long table the same size is looked up, or the same number rounded, again and again.
        key = (formula.general, *operands, *map(type, operands))
        if key not in self._answers:
            self._answers[key] = self._by_formulon(formula, operands)
        return self._answers[key]

    def _by_formulon(self, formula: Formula, operands: Sequence[Value]) -> Content:
        self.slow_calculations += 1
        blocks = [each.block if isinstance(each, Span) else each for each in operands]
        given, origin = dict(zip(formula.plain.reads, blocks, strict=True)), formula.origin
        try:
            value = evaluator.calculated(
                self.source, formula.plain, given, formula.at, origin or formula.at, bool(origin)
            )
        except Unreadable:
            raise Obstacle(Message("more time or memory than one formula may take")) from None
        if value == _NO_NAME and not _may_lack_a_name(formula, operands):
            # This is also how formulon answers a formula that is too long for it.
            raise Obstacle(Message("a part that could not be read"))
        return value

    def tried(self, formula: Formula, value_of: Callable[[Node], Value] | None = None) -> Content:
        """What a formula gives, from the workbook's values unless others are given."""
        try:
            return self.calculated(formula, self.operands(formula, value_of or self.values.get))
        except Obstacle:
            return UNKNOWN

    def agrees(self, at: Address, stored: Content, value: Content, operands: Sequence[Value] = ()) -> bool:
        if type(stored) is float and type(value) is float:
            gap = abs(stored - value)
            if gap <= _AGREEMENT * abs(value):
                return True
            sizes = [max(-each.lowest, each.highest) if isinstance(each, Span) else each for each in operands]
            if gap <= _NOISE * max((abs(size) for size in sizes if type(size) is float and size > -1e308), default=1):
                return True
            # A workbook may be set to keep only the digits that it shows.
            cell = self.cell(at)
            digits = None if cell.decimals is None else cell.decimals + 2 * cell.percent
            return digits is not None and stored == round(stored, digits) and gap <= 0.500001 * 10**-digits
        if isinstance(stored, Failure) and isinstance(value, Failure):
            return True
        if isinstance(stored, Truth) != isinstance(value, Truth) and float in (type(stored), type(value)):
            return {stored, value} in ({"TRUE", 1.0}, {"FALSE", 0.0})
        if isinstance(stored, str) and isinstance(value, str):
            return stored == value or _say_the_same(stored, value)
        return stored == "" and value == 0

    def _read(self, progress: Callable[[float], None]) -> None:
        texts: dict[Address, str] = {}
        origins: dict[Address, Address] = {}
        for tab, sheet in self.source.sheets.items():
            for row in sorted(sheet.rows):
                for column, cell in sorted(sheet.rows[row].items()):
                    at, value = Address(tab, row, column), cell.value
                    self.stored[at] = days_of(value, self.source.counts_from_1904) if type(value) is Moment else value
                    if cell.formula:
                        texts[at] = cell.formula
            for area in sheet.arrays:
                origins |= {Address(tab, *cell): Address(tab, area.top, area.left) for cell in sheet.used(area)}
        reader = FormulaReader(self.source)
        for count, (at, text) in enumerate(texts.items()):
            origin = origins.get(at)
            self.formulas[at] = read_formula(text, at, self.source, origin) if origin else reader.read(text, at)
            if not count % _BETWEEN_REPORTS:
                progress(count / len(texts) / 2)

    def _recalculate(self, progress: Callable[[float], None]) -> None:
        values = self.values
        for node in self.circular:
            if isinstance(node, Address):
                # In a circle that does not iterate, the stored value means nothing.
                values[node] = self._kept(node) if self.source.iterates else UNKNOWN
        for count, node in enumerate(self.graph.order):
            if isinstance(node, Operand):
                values[node] = self.span(node, values.get)
            elif node not in self.circular:
                values[node] = self._fresh(self.formulas[node])
            if not count % _BETWEEN_REPORTS:
                progress((1 + count / len(self.graph.order)) / 2)

    def _kept(self, at: Address) -> Content:
        return UNKNOWN if self.stored[at] is None else self.stored[at]

    def _fresh(self, formula: Formula) -> Content:
        at, stored = formula.at, self.stored[formula.at]
        operands = self.operands(formula, self.values.get)
        try:
            value = self.calculated(formula, operands)
        except Obstacle as obstacle:
            self.obstacles[at] = obstacle.what
            return self._kept(at)
        if value is UNKNOWN:
            self.uncalculated.add(at)
            return UNKNOWN if self.graph.circles and not self.source.iterates else self._kept(at)
        if stored is None:
            return value
        if self.agrees(at, stored, value, operands):
            # Programs name some errors differently, and the name tells the cause.
            return value if isinstance(stored, Truth) or isinstance(value, Truth | Failure) else stored
        if self._depends_on_settings(formula, stored, value):
            self.obstacles[at] = Message("a text that depends on the computer's regional settings")
            return stored
        if "LOOKUP" in formula.plain.functions and (formula.origin or "SUMPRODUCT" in formula.plain.functions):
            # formulon cannot look up several values at once with it, as a spreadsheet program can.
            self.obstacles[at] = Message("the function {name}", name="LOOKUP")
            return stored
        self.stale.add(at)
        return value

    def _depends_on_settings(self, formula: Formula, stored: Content, value: Content) -> bool:
        """Excel reads "12,5" as a number where the comma is the decimal mark, and spells dates as the country does."""
        if isinstance(stored, str) and not formula.plain.functions.isdisjoint({"TEXT", "FIXED", "DOLLAR"}):
            return True
        texts = [str(self.values[cell]) for cell in formula.cells_read() if self.number_in_text(cell) is not None]
        return type(stored) is float and any("," in text or isinstance(value, Failure) for text in texts)


def _may_lack_a_name(formula: Formula, operands: Sequence[Value]) -> bool:
    failures = [each.failure if isinstance(each, Span) else each for each in operands]
    words = (each.text for each in tokens(formula.general) if each.sort in ("reference", "error"))
    return _NO_NAME in failures or not all(re.fullmatch(r"_([cr]\d+)?", word) for word in words)


def _is_same_anywhere(formula: Formula) -> bool:
    """Whether its value depends only on the values that it reads, and not on where it is."""
    if formula.origin or formula.tree is None or not formula.plain.functions.isdisjoint(_OF_PLACES):
        return False
    ranges = (node for node in formula.reads if isinstance(node, Operand))
    return ":" not in formula.general and all(
        set() < formula.takers_of(each) <= _TAKING_WHOLE_RANGES for each in ranges
    )


@lru_cache(maxsize=4096)
def _number_in(text: str) -> float | None:
    number = number_or_none(text, "," if "," in text else ".")
    return number.value if number and (not number.unit or units_typed_as(number.unit)) else None


def _say_the_same(text: str, other: str) -> bool:
    """A number in a sentence is rounded, and has the decimal mark of the computer that saved it."""
    ours, theirs = (
        _IN_TEXT.split(" ".join(each.replace(",", ".").replace("−", "-").split())) for each in (text, other)
    )
    numbers = zip(map(float, ours[1::2]), map(float, theirs[1::2]), strict=False)
    return ours[::2] == theirs[::2] and all(math.isclose(*pair, rel_tol=_ROUNDING) for pair in numbers)
