"""Links as formulas that stay live in Excel and are read back as links."""

from __future__ import annotations

import re
from collections import Counter
from functools import lru_cache

from calcbook.core.expressions import Wording
from calcbook.core.units import Unit
from calcbook.core.variables import Variable
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.formulas import Formula
from calcbook.workbook.writing.syntax import ATOM, PRODUCT, Piece, literal, number, to_si, within

MARK = '+N("link")'
"""Adds nothing. It tells a link that converts its unit from a formula of the user's."""
_TEXT_MARK = '&T(N("link"))'
_LONGEST_ID = 120


def linked_cell(book: Book, source: Variable, row: int) -> str:
    """The cell that people see."""
    by_id = _by_id(book, source, row)
    if by_id is None:
        return book.shown[source].spot.cell("", row)
    return by_id + (_TEXT_MARK if source.sort == "text" else MARK)


def linked_si(book: Book, source: Variable, row: int) -> Piece:
    """The source in SI, from a cell that the reader can put a key to."""
    home = book.home(source) if source.table is None else book.shown[source]
    cell = Piece(_by_id(book, source, row) or home.spot.cell("", row), ATOM)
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
        return si.text if si.rank == ATOM and not si.text.startswith("INDEX(") else si.text + MARK
    shift = f"{-unit.offset:+}" if unit.offset else ""
    return f"({si.text}{shift})/{number(unit.factor).text}{MARK}"


def _by_id(book: Book, source: Variable, row: int) -> str | None:
    """Sorting a table moves no reference, so a cell of one is found by its row's id wherever that is unique."""
    table = source.table
    if table is None or table.label is None or table.label.sort != "text" or table.label.hidden:
        return None
    label, name = table.label, table.label.stored[row]
    is_unique = _counted(label)[name.casefold()] == 1
    if isinstance(name, Wording) or not (is_unique and name.isprintable() and 0 < len(name) <= _LONGEST_ID):
        return None
    typed = label.entries[row].value if label.role == "input" else None
    wanted = number(typed) if isinstance(typed, float) else literal(re.sub(r"[~*?]", r"~\g<0>", name))
    cells, ids = (book.shown[column].spot.span("", table.size) for column in (source, label))
    return f"INDEX({cells},MATCH({wanted.text},{ids},0))"


@lru_cache(maxsize=4)
def _counted(ids: Variable) -> Counter[str]:
    return Counter(name.casefold() for name in ids.stored)
