"""Pieces of an Excel formula, and the brackets between them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from calcbook.core.units import Unit

RELATION, TEXT, SUM, PRODUCT, POWER, ATOM = range(6)
_LONGEST_LITERAL = 250
_MOST_ARGUMENTS = 200
_LONGEST_BATCH = 4000
_UNWRITABLE = re.compile(r"[\x00-\x1f\ufffe\uffff]")


class Piece(NamedTuple):
    text: str
    rank: int
    """How tightly it binds."""


def within(piece: Piece, rank: int) -> str:
    return f"({piece.text})" if piece.rank < rank else piece.text


def number(value: float) -> Piece:
    # In a sheet -2^2 is 4, so a negative number always gets brackets as an operand.
    return Piece(repr(float(value)).removesuffix(".0").upper(), SUM if value < 0 else ATOM)


def literal(text: str) -> Piece:
    """Any text, as text: quotes doubled, control characters dropped, and cut to the length that Excel allows."""
    clean = _UNWRITABLE.sub(" ", text)
    chunks = [clean[start : start + _LONGEST_LITERAL] for start in range(0, len(clean), _LONGEST_LITERAL)] or [""]
    quoted = ['"' + chunk.replace('"', '""') + '"' for chunk in chunks]
    return Piece("&".join(quoted), ATOM if len(quoted) == 1 else TEXT)


def reduced(function: str, cells: list[str]) -> str:
    """SUM, MAX or MIN of any number of cells, though a function takes only 255."""
    while len(cells) > _MOST_ARGUMENTS:
        cells = [f"{function}({','.join(cells[:_MOST_ARGUMENTS])})", *cells[_MOST_ARGUMENTS:]]
    return f"{function}({','.join(cells)})" if cells else "0"


def to_si(piece: Piece, unit: Unit | None) -> Piece:
    if unit is not None and unit.factor != 1:
        piece = Piece(f"{within(piece, PRODUCT)}*{number(unit.factor).text}", PRODUCT)
    return _shifted(piece, unit.offset) if unit is not None else piece


def from_si(piece: Piece, unit: Unit | None) -> Piece:
    if unit is None:
        return piece
    piece = _shifted(piece, -unit.offset)
    return piece if unit.factor == 1 else Piece(f"{within(piece, PRODUCT)}/{number(unit.factor).text}", PRODUCT)


def _shifted(piece: Piece, by: float) -> Piece:
    return Piece(f"{within(piece, SUM)}{'+' if by > 0 else '-'}{number(abs(by)).text}", SUM) if by else piece


def in_batches(tests: list[str]) -> Iterator[str]:
    """Sums of tests, each short enough for one formula."""
    batch: list[str] = []
    for test in tests:
        if batch and sum(map(len, batch)) + len(test) > _LONGEST_BATCH:
            yield "+".join(batch)
            batch = []
        batch.append(test)
    if batch:
        yield "+".join(batch)
