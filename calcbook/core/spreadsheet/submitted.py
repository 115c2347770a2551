"""Someone else's sheets as they were handed in: the figures that the cells show, and the units beside them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal
from itertools import islice
from typing import NamedTuple

from calcbook.core.errors import Unreadable
from calcbook.core.spreadsheet.cells import UNREADABLE, Address, Cell, Content, UserFormula
from calcbook.core.spreadsheet.evaluator import Block
from calcbook.core.spreadsheet.operands import Operand, plain
from calcbook.core.spreadsheet.recalculation import Fresh, PresentRow, Recalculation
from calcbook.core.spreadsheet.source import Source, SourceSheet
from calcbook.core.typed_numbers import last_digit_of
from calcbook.core.units import quantity_typed_as

_GENERAL_DIGITS = 6
_ROUNDS = re.compile(r"\b(M?ROUND|ROUNDUP|ROUNDDOWN|INT|TRUNC|CEILING|FLOOR)[.A-Z]*\(", re.IGNORECASE)
_UNIT_IN_LABEL = re.compile(r".*(?:\[([^\[\]]+)\]|\(((?:[^()]|\([ag]\))+)\)|, *([^\s,]+))[\s:=]*", re.DOTALL)
_LONGEST_LABEL, _LONGEST_CHAIN, _COLUMNS_OF_LABEL = 200, 20, 3
_MOST_BEHIND = 200


class Shown(NamedTuple):
    """A number as its cell shows it."""

    figure: float
    last_digit: float
    is_exact: bool
    """Nothing has rounded it, so that 2 does not stand for 1.5 to 2.5."""


class _Fixed:
    """For a `Recalculation` in which some cells have given values, and none belongs to a calculation."""

    def __init__(self, values: Mapping[Address, Content]) -> None:
        self._values = values

    def value(self, at: Address) -> Fresh | None:
        return Fresh(self._values[at], has_moved=True) if at in self._values else None

    def present_value(self, cell: PresentRow) -> Fresh | None:
        return None

    def present_rows(self, tab: str, table: str) -> list[int | None] | None:
        return None


class Submitted:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._anew = Recalculation(replace(source, is_calculated_by_hand=True), _Fixed({}))
        self._heads: dict[Address, str] = {}
        self._reads: dict[Address, list[Address]] = {}

    def cells_in(self, formula: UserFormula) -> list[Address]:
        """The cells that a formula reads, if all are single cells of sheets that are not calcbook's."""
        reads = plain(formula.text, formula.at, self._source).reads
        if any(self._source.sheets[tab].role != "own" or area[:2] != area[2:] for tab, area in reads):
            return []
        return [Address(tab, area.top, area.left) for tab, area in reads]

    def is_reference(self, formula: UserFormula) -> bool:
        """Whether the formula only repeats one cell."""
        parts = plain(formula.text, formula.at, self._source).parts
        signs = [part for part in parts if not isinstance(part, Operand)]
        return len(parts) - len(signs) == 1 and not "".join(signs).strip("()+ ")

    def first_of(self, at: Address) -> Address:
        """The cell that this one repeats, or else the cell itself."""
        for _ in range(_LONGEST_CHAIN):
            formula = UserFormula(self._source.cell(at).formula or "", at)
            cells = self.cells_in(formula) if formula.text else []
            if not cells or not self.is_reference(formula):
                break
            at = cells[0]
        return at

    def behind(self, cells: list[Address]) -> list[Address]:
        """The cells that these are calculated from, the nearest first."""
        found: dict[Address, None] = {}
        waiting = list(cells)
        for at in waiting:
            new = [each for each in self._read_by(at) if each not in found]
            found.update(dict.fromkeys(new))
            waiting += new
            if len(found) >= _MOST_BEHIND:
                break
        return list(found)

    def _read_by(self, at: Address) -> list[Address]:
        if at not in self._reads:
            text = self._source.cell(at).formula
            areas = plain(text, at, self._source).reads if text and text != UNREADABLE else ()
            cells = (
                Address(tab, row, column)
                for tab, area in areas
                if self._source.sheets[tab].role == "own"
                for row in range(area.top, area.bottom + 1)
                for column in range(area.left, area.right + 1)
            )
            self._reads[at] = list(islice(cells, _MOST_BEHIND))
        return self._reads[at]

    def result(self, formula: UserFormula, values: Mapping[Address, Content]) -> Content:
        """Of a formula whose cells have these values. Raises `Unreadable`."""
        value = Recalculation(self._source, _Fixed(values)).of(formula).value
        assert not isinstance(value, Block)
        return value

    def other_result(self, at: Address) -> float | None:
        """What the cell's formula gives, if that is not the number that is stored with it."""
        cell = self._source.cell(at)
        # Programs that write formulas without calculating them store 0.
        if cell.formula is None or not isinstance(cell.value, float) or not cell.value:
            return None
        try:
            value = self._anew.of(at).value
        except Unreadable:
            return None
        is_other = isinstance(value, float) and not math.isclose(value, cell.value, rel_tol=1e-6, abs_tol=1e-9)
        return value if is_other and isinstance(value, float) else None

    def shown(self, at: Address, number: float) -> Shown:
        cell, formula = self._source.cell(at), self._source.cell(self.first_of(at)).formula
        if cell.decimals is not None:
            places = cell.decimals + 2 * cell.percent
            figure = Decimal(f"{number:.15g}").scaleb(places).to_integral_value(ROUND_HALF_UP).scaleb(-places)
            return Shown(float(figure), 10.0**-places, is_exact=False)
        figure_in_general = float(f"{number:.{max(_GENERAL_DIGITS, len(str(int(abs(number)))))}g}")
        is_exact = formula is not None and not _ROUNDS.search(formula)
        return Shown(figure_in_general, last_digit_of(figure_in_general), is_exact)

    def unit_beside(self, at: Address) -> str:
        """In the cell's format, in the next cell, in the label of its row, or in the head of its column."""
        sheet = self._source.sheets[at.tab]
        cell = sheet.cell(at.row, at.column)
        if cell.percent:
            return ""
        return cell.unit or next(filter(None, _units_in_row(sheet, at.row, at.column)), "") or self._unit_above(at)

    def _unit_above(self, at: Address) -> str:
        """It is remembered, or each row of a long table would go up to the head."""
        above = at._replace(row=at.row - 1)
        while above not in self._heads:
            cell = self._source.cell(above)
            if isinstance(cell.value, float) or cell.formula is not None:
                above = above._replace(row=above.row - 1)
            else:
                self._heads[above] = _unit_in_label(cell) or _unit_alone(cell)
        self._heads[at] = self._heads[above]
        return self._heads[at]


def _units_in_row(sheet: SourceSheet, row: int, column: int) -> Iterator[str]:
    yield _unit_alone(sheet.cell(row, column + 1))
    for left in range(column - 1, max(column - 1 - _COLUMNS_OF_LABEL, 0), -1):
        cell = sheet.cell(row, left)
        if isinstance(cell.value, float):
            break
        yield _unit_in_label(cell) or _unit_alone(cell)


def _unit_alone(cell: Cell) -> str:
    """One letter is more likely a symbol or the name of a point, unless it is m or s."""
    text = cell.value.strip() if isinstance(cell.value, str) else ""
    text = text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()") else text
    return _if_unit(text) if len(text) > 1 or text in ("m", "s", "%") else ""


def _unit_in_label(cell: Cell) -> str:
    found = _UNIT_IN_LABEL.fullmatch(cell.value[:_LONGEST_LABEL]) if isinstance(cell.value, str) else None
    if found is None:
        return ""
    return _if_unit(found[1].strip()) if found[1] else _unit_alone(Cell(found[2] or found[3]))


def _if_unit(text: str) -> str:
    return text if len(text) < _LONGEST_LABEL and text.strip("-–—/0123456789") and quantity_typed_as(text) else ""
