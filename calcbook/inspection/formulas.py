"""One formula of the inspected workbook: what it reads, and its form apart from the cells that it names."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import TypeAlias

from calcbook.core.spreadsheet.cells import LAST_COLUMN, LAST_ROW, Address, Area
from calcbook.core.spreadsheet.formula_text import Corner, Malformed, Range, Reference, references, rewritten, tokens
from calcbook.core.spreadsheet.operands import Operand, Plain, plain
from calcbook.core.spreadsheet.source import Source
from calcbook.core.spreadsheet.tree import Branch, tree_or_none

Node: TypeAlias = Address | Operand
"""A cell, or a range of several."""

DOWN, ACROSS = 0, 1
TOTALLING = frozenset({"SUM", "SUBTOTAL", "SUMPRODUCT", "SUMSQ", "SUMIF", "SUMIFS", "AVERAGE", "MIN", "MAX", "MEDIAN",
                       "PRODUCT", "STDEV", "STDEV.S", "STDEV.P", "NPV", "IRR", "COUNT", "LARGE", "SMALL"})  # fmt: skip
"""These pass over texts and empty cells."""
REFERENCE = "\0"
_SUBTOTAL = re.compile(r"SUBTOTAL\(\s*(\d+)\s*,((?:'[^']*'|[^()])+)\)", re.IGNORECASE)
_SUBTOTALLED = ("AVERAGE", "COUNT", "COUNTA", "MAX", "MIN", "PRODUCT", "STDEV", "STDEVP", "SUM", "VAR", "VARP")
_SKIPPING_HIDDEN_ROWS = 100


@dataclass(eq=False, slots=True)
class Formula:
    at: Address
    text: str
    plain: Plain
    reads: list[Node]
    general: str
    """With `_c0` for its first read if that is a cell, and `_r0` if a range. Like formulas share it, and its tree."""
    words: tuple[str, ...]
    """Its tokens, with `REFERENCE` in place of each address."""
    corners: tuple[int, ...]
    """The row and the column of each address in turn; 0 where it has none, as in `A:A`."""
    fixed: tuple[bool, ...]
    """Which of `corners` stay when it is copied."""
    origin: Address | None = None
    """The first cell of its array, if it is an array formula."""

    @property
    def tree(self) -> Branch | None:
        return general_tree(self.general)

    def cells_read(self) -> Iterator[Address]:
        """Those that it names one by one."""
        return (node for node in self.reads if isinstance(node, Address))

    def ranges_in(self, functions: frozenset[str]) -> Iterator[tuple[Operand, str]]:
        """The ranges that it gives to these functions, each with its function."""
        for index, function in _takers(self.general):
            if function in functions and isinstance(node := self.reads[index], Operand):
                yield node, function

    def takers_of(self, node: Node) -> set[str]:
        """The functions and operators that take this cell or range directly."""
        return {taker for index, taker in _takers(self.general) if self.reads[index] == node}


def read_formula(text: str, at: Address, source: Source, origin: Address | None = None) -> Formula:
    found = plain(text, origin or at, source)
    if "SUBTOTAL" in found.functions and found.obstacle is not None:
        found = plain(_SUBTOTAL.sub(lambda call: _spelt_out(call, at, source), text), origin or at, source)
    names = {each: f"_{'c' if _is_cell(each.area) else 'r'}{index}" for index, each in enumerate(found.reads)}
    general = "".join([part if isinstance(part, str) else names.get(part, "_") for part in found.parts])
    reads: list[Node] = [Address(each.tab, *each.area[:2]) if _is_cell(each.area) else each for each in found.reads]
    return Formula(at, text, found, reads, general, *_form(text, at), origin)


def _is_cell(area: Area) -> bool:
    return area.top == area.bottom and area.left == area.right


def _form(text: str, at: Address) -> tuple[tuple[str, ...], tuple[int, ...], tuple[bool, ...]]:
    words: list[str] = []
    corners: list[int] = []
    fixed: list[bool] = []
    try:
        for token in tokens(text):
            cells = token.reference
            if isinstance(cells, Range):
                tab = "" if cells.tab == at.tab else cells.tab
                words.append(f"{REFERENCE}{tab}{cells.last_tab}{':' if cells.last else ''}")
                for corner in (cells.first, cells.last) if cells.last else (cells.first,):
                    corners += corner.row or 0, corner.column or 0
                    fixed += corner.fixes_row or not corner.row, corner.fixes_column or not corner.column
            elif token.sort != "space" and (words or token.text != "+"):
                words.append(repr(float(token.text)) if token.sort == "number" else token.text.upper())
    except (Malformed, ValueError):
        return (text,), (), ()
    return tuple(words), tuple(corners), tuple(fixed)


def with_corners(text: str, corners: Sequence[int], fixed: Sequence[bool]) -> str:
    """The formula with other addresses, which are given as `Formula` has them."""
    places = iter(range(0, len(corners), 2))

    def corner(old: Corner) -> Corner:
        at = next(places)
        return Corner(old.row and corners[at], old.column and corners[at + 1], fixed[at], fixed[at + 1])

    def changed(cells: Reference) -> Range | None:
        if not isinstance(cells, Range):
            return None
        return Range(cells.tab, corner(cells.first), cells.last and corner(cells.last), cells.last_tab)

    return rewritten(text, changed)


def with_area(formula: Formula, old: Node, new: Area, source: Source) -> str:
    """Its text with one cell or range in place of another. A name for the old one is replaced too."""
    old = Operand(old.tab, Area(*old[1:], *old[1:])) if isinstance(old, Address) else old

    def changed(reference: Reference) -> Range | None:
        if plain(str(reference), formula.at, source).reads != [old]:
            return None
        cells = reference if isinstance(reference, Range) else Range.of(old.tab * (old.tab != formula.at.tab), old.area)
        last = (cells.last or cells.first)._replace(row=new.bottom, column=new.right)
        return Range(cells.tab, cells.first._replace(row=new.top, column=new.left), None if _is_cell(new) else last)

    return rewritten(formula.text, changed)


def reference_to(cell: Address, from_tab: str, *, is_fixed: bool = True) -> str:
    return str(Range("" if cell.tab == from_tab else cell.tab, Corner(cell.row, cell.column, is_fixed, is_fixed)))


def moved(at: Address, axis: int, steps: int) -> Address:
    return Address(at.tab, at.row + steps, at.column) if axis == DOWN else Address(at.tab, at.row, at.column + steps)


def place(at: Address, axis: int) -> int:
    return at.row if axis == DOWN else at.column


def is_on_sheet(at: Address) -> bool:
    return 0 < at.row <= LAST_ROW and 0 < at.column <= LAST_COLUMN


@lru_cache(maxsize=8192)
def general_tree(general: str) -> Branch | None:
    return tree_or_none(general)


def read_index(branch: Branch) -> int | None:
    """Which of the formula's reads a leaf of its tree is."""
    return int(branch.text[2:]) if branch.token.reference and re.fullmatch(r"_[cr]\d+", branch.text) else None


def branches(tree: Branch | None) -> Iterator[Branch]:
    pending = [tree] if tree else []
    while pending:
        yield (branch := pending.pop())
        pending += branch.parts[::-1]


@lru_cache(maxsize=8192)
def _takers(general: str) -> tuple[tuple[int, str], ...]:
    return tuple(
        (index, branch.token.function or branch.token.text)
        for branch in branches(general_tree(general))
        for part in branch.parts
        if (index := read_index(part)) is not None
    )


def _spelt_out(call: re.Match[str], at: Address, source: Source) -> str:
    """A subtotal as a plain function of the cells that it counts, which are no other subtotals."""
    code = int(call[1])
    try:
        (cells,) = references(call[2])
        ((tab, area),) = plain(str(cells), at, source).reads
        function = _SUBTOTALLED[code % _SKIPPING_HIDDEN_ROWS - 1]
    except (Malformed, ValueError, IndexError):
        return call[0]
    sheet = source.sheets[tab]

    def counts(cell: tuple[int, int]) -> bool:
        is_unseen = code > _SKIPPING_HIDDEN_ROWS and cell[0] in sheet.hidden_rows
        return not is_unseen and "SUBTOTAL(" not in (sheet.cell(*cell).formula or "").upper()

    stretches = [list(group) for is_counted, group in groupby(sheet.used(area), counts) if is_counted]
    if not stretches or (area.left != area.right and area.top != area.bottom):
        return call[0]
    return f"{function}({','.join(str(Range.of(tab, Area(*each[0], *each[-1]))) for each in stretches)})"
