"""The formulas that the reader knows at sight: plain references, links as the writer spells them, and totals."""

from __future__ import annotations

import math
import re
from functools import lru_cache
from typing import NamedTuple

from calcbook.core.entries import text_of
from calcbook.core.spreadsheet.cells import LAST_COLUMN, LAST_ROW, Area, column_number, letters, position_of
from calcbook.core.units import Unit

_LONGEST = 8192
_TAB = r"(?:'(?:[^']|'')+'|[\w.]+)"
_CELL = r"\$?[A-Za-z]{1,3}\$?[0-9]{1,7}"
_NAME = r"[^\W\d][\w.]*"
_TARGET = rf"(?:(?P<tab>{_TAB})!)?(?P<target>{_CELL}|{_NAME})"
_NUMBER = r"\(?[-+]?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?\)?"
_HELPER = rf"(?:{_TAB}!)?{_CELL}"

_IS_CELL = re.compile(_CELL)
_PLAIN = re.compile(rf"[\s+(]*{_TARGET}[\s)]*")
# A link between cells of different units, or between a head and a pressure, as the writer spells it.
_WEIGHT = rf"\((?:{_HELPER}|{_NAME}|1000)\*(?:{_HELPER}|{_NAME}|9\.81)\)"
_CONVERTED = re.compile(
    rf"\(*{_TARGET}(?:\*(?P<factor>{_NUMBER}))?(?:[-+](?P<offset>{_NUMBER}))?(?:\)?[*/]{_WEIGHT})?"
    rf"(?:[-+](?P<shift>{_NUMBER})|-{_HELPER})?\)*"
    rf'(?:/\(?(?:(?P<divisor>{_NUMBER})|{_HELPER})\)?)?(?:\+N\("link"\)|&T\(N\("link"\)\))'
)
# A cell of a table that is found by its row's id.
_BY_ID = re.compile(
    rf'INDEX\((?P<first>{_HELPER})(?::{_CELL})?,MATCH\((?P<id>"(?:[^"]|"")*"|{_NUMBER}),{_HELPER}(?::{_CELL})?,0\)\)'
)
_TOTAL = re.compile(rf"(?:SUM\(|SUBTOTAL\((?:10)?9[,;])({_CELL}):({_CELL})\)")
_MOVABLE = re.compile(
    r""""[^"]*"|'[^']*'|\[[^\]]*\]|(?<![\w.$])"""
    r"(\$?[A-Z]{1,3}\$?[0-9]{1,7}|\$?[A-Z]{1,3}:\$?[A-Z]{1,3}|\$?[0-9]{1,7}:\$?[0-9]{1,7})(?![\w.(!\[])"
)
_PART = re.compile(r"(:?\$?)([A-Z]+|[0-9]+)")


class Reference(NamedTuple):
    """To cells or to a defined name. `tab` is "" for the formula's own sheet."""

    tab: str
    target: Area | str


def plain_reference(formula: str) -> Reference | None:
    """The one cell or name that a formula consists of."""
    found = _PLAIN.fullmatch(formula) if len(formula) <= _LONGEST else None
    return _reference(found) if found else None


class WrittenLink(NamedTuple):
    cell: Reference
    """Where `row` is given, any cell of the column."""
    row: str | None
    factors: list[float]
    offsets: list[float]
    """The sizes of the numbers that convert its unit."""


def written_link(formula: str) -> WrittenLink | None:
    """The parts of a link that the writer has marked as one. Any other formula is the user's."""
    if 'N("link")' not in formula or len(formula) > _LONGEST:
        return None
    row = None
    if by_id := _BY_ID.search(formula):
        formula = formula.replace(by_id[0], by_id["first"], 1)
        row = by_id["id"]
        is_text = row.startswith('"')
        row = re.sub(r"~([~*?])", r"\1", row[1:-1].replace('""', '"')) if is_text else text_of(float(row.strip("()")))
    found = _CONVERTED.fullmatch(formula)
    if found is None:
        return None
    factors, offsets = (
        [abs(float(found[name].strip("()"))) for name in names if found[name]]
        for names in (("factor", "divisor"), ("offset", "shift"))
    )
    return WrittenLink(_reference(found), row, factors, offsets)


def only_convert(factors: list[float], offsets: list[float], units: set[Unit]) -> bool:
    """Whether each number belongs to one of the units, so that none was added by hand."""
    scale = all(any(math.isclose(factor, unit.factor) for unit in units) for factor in factors)
    return scale and all(any(math.isclose(offset, abs(unit.offset)) for unit in units) for offset in offsets)


def summed(formula: str) -> Area | None:
    """The cells of which the formula is the plain sum."""
    found = _TOTAL.fullmatch(formula)
    return Area(*position_of(found[1]), *position_of(found[2])) if found else None


def shifted(formula: str, rows: int, columns: int, *, wraps: bool = False) -> str:
    """The formula as it reads when copied that far. Excel stores a filled range as its first formula only."""
    pieces = []
    for text, parts in _movable_pieces(formula):
        moved = [(lead, is_row, at + (0 if "$" in lead else rows if is_row else columns)) for lead, is_row, at in parts]
        if wraps:
            moved = [(lead, is_row, (at - 1) % (LAST_ROW if is_row else LAST_COLUMN) + 1) for lead, is_row, at in moved]
        if all(at > 0 for _, _, at in moved):
            pieces += [text, *(f"{lead}{at if is_row else letters(at)}" for lead, is_row, at in moved)]
        else:
            pieces += [text, "#REF!"]
    return "".join(pieces)


@lru_cache(maxsize=512)
def _movable_pieces(formula: str) -> list[tuple[str, list[tuple[str, bool, int]]]]:
    """The text before each reference, and its rows and columns with the signs before them; last, what remains."""
    pieces, start = [], 0
    for found in _MOVABLE.finditer(formula):
        if found[1]:
            parts = [
                (lead, part.isdigit(), int(part) if part.isdigit() else column_number(part))
                for lead, part in _PART.findall(found[1])
            ]
            pieces.append((formula[start : found.start()], parts))
            start = found.end()
    return [*pieces, (formula[start:], [])]


def _reference(found: re.Match[str]) -> Reference:
    tab = found["tab"] or ""
    if tab.startswith("'"):
        tab = tab[1:-1].replace("''", "'")
    target = found["target"]
    is_cell = _IS_CELL.fullmatch(target) and position_of(target)[1] <= LAST_COLUMN
    return Reference(tab, Area.of(target) if is_cell else target)
