"""Links as formulas that stay live in Excel and are read back as links."""

from __future__ import annotations

from calcbook.core.units import Unit
from calcbook.core.variables import Variable
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.formulas import Formula
from calcbook.workbook.writing.syntax import ATOM, PRODUCT, Piece, number, to_si, within

MARK = '+N("link")'
"""Adds nothing. It tells a link that converts its unit from a formula of the user's."""


def linked_cell(book: Book, source: Variable, row: int) -> str:
    """The cell that people see."""
    return book.shown[source].spot.cell("", row)


def linked_si(book: Book, source: Variable, row: int) -> Piece:
    """The source in SI, from a cell that the reader can put a key to."""
    home = book.home(source) if source.table is None else book.shown[source]
    cell = Piece(home.spot.cell("", row), ATOM)
    return to_si(cell, home.unit)


def link_in_si(book: Book, variable: Variable, row: int) -> Piece:
    """What the link of an input gives, in SI. Between a head and a pressure it takes ρ·g too."""
    si = linked_si(book, *variable.links[row])
    if row not in variable.weights:
        return si
    weight = Formula(book, "").single(variable.weights[row])
    return Piece(f"{within(si, PRODUCT)}{'/' if variable.unit.quantity == 'length' else '*'}({weight})", PRODUCT)


def converted(si: Piece, unit: Unit) -> str:
    if (unit.factor, unit.offset) == (1, 0):
        return si.text if si.rank == ATOM else si.text + MARK
    shift = f"{-unit.offset:+}" if unit.offset else ""
    return f"({si.text}{shift})/{number(unit.factor).text}{MARK}"
