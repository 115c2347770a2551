"""The formula of a column for all its rows at once, so that one cell can test every cell of a long table."""

from __future__ import annotations

import re
from itertools import accumulate

import numpy as np

from calcbook.core.expressions import UNDEFINED, Conversion, Expr, Operation
from calcbook.core.lookups import OtherRow, RowNumber, Search, row_tables, table_of
from calcbook.core.variables import Variable
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.formulas import Formula
from calcbook.workbook.writing.page import Spot
from calcbook.workbook.writing.syntax import ATOM, SUM, TEXT, Piece, from_si, to_si, within

_LONGEST_PART, _DEEPEST = 3000, 55
"""Excel allows 8192 characters and 64 levels. The test has the formula twice, within a few levels of its own."""
_WILDCARD = re.compile(r"[*?~]")


class _RowByRow(Exception):
    """The formula has no form for a whole column, as a search with several conditions has none."""


def cells_that_differ(book: Book, column: Variable) -> str | None:
    """An array formula: the number of cells that do not show what the column's formula gives."""
    home, size = book.shown[column], table_of(column).size
    try:
        again = _WholeColumn(book, home.spot, size).of_step(column, lambda si: from_si(si, home.unit))
    except _RowByRow:
        return None
    cells = home.spot.span("", size)
    if len(again) > _LONGEST_PART or max(accumulate((each == "(") - (each == ")") for each in again)) > _DEEPEST:
        return None
    if column.sort != "number":
        return f'SUM(IFERROR(1*({cells}&""<>{again}&""),0))'
    differs = f"IF(ISNUMBER({cells}),IFERROR(ABS({cells}-({again}))>1E-9*ABS({cells})+1E-9,TRUE),{cells}<>{again})"
    return f"SUM(IFERROR(1*{differs},0))"


def _row_numbers(top: Spot, size: int) -> str:
    return f"(ROW({top.span('', size)})-ROW({top.cell()})+1)"


class _WholeColumn(Formula):
    """AND, OR, MIN and MAX would give one answer for all rows, so they are written with IF."""

    def __init__(self, book: Book, top: Spot, size: int) -> None:
        super().__init__(book, book.workings.page.name)
        self._single, self._pieces = Formula(book, self._sheet), {}
        self._size, self._numbers = size, _row_numbers(top, size)

    def _compiled(self, node: Expr) -> Piece:
        if not row_tables(node):
            return self._single.piece(node)
        if isinstance(node, RowNumber):
            return Piece(self._numbers, ATOM)
        if not isinstance(node, Operation | Variable | Conversion | OtherRow | Search):
            raise _RowByRow
        piece = super()._compiled(node)
        if len(piece.text) > _LONGEST_PART:
            raise _RowByRow
        return piece

    def _cell(self, variable: Variable) -> str:
        return super()._cell(variable) if variable.table is None else self._range(variable)

    def _operation(self, node: Operation) -> Piece:
        if node.name not in ("and", "or", "not", "min", "max"):
            return super()._operation(node)
        first, *others = map(self.piece, node.operands)
        if node.name == "not":
            return Piece(f"IF({first.text},FALSE,TRUE)", ATOM)
        for other in others:
            test = f"{within(first, SUM)}{'<' if node.name == 'min' else '>'}{within(other, SUM)}"
            parts = {"and": (first.text, other.text, "FALSE"), "or": (first.text, "TRUE", other.text)}
            first = Piece(f"IF({','.join(parts.get(node.name, (test, first.text, other.text)))})", ATOM)
        return first

    def _other_row(self, node: OtherRow) -> Piece:
        """The row before or after is the same range, moved by one row."""
        rows, top = np.arange(self._size), self._book.home(node.column).spot
        for step, edge in ((-1, 0), (1, self._size - 1)):
            if node.column.table is node.table and np.array_equal(node.rows, np.where(rows == edge, -1, rows + step)):
                moved = self._read(node.column, top._replace(row=top.row + step).span(self._sheet, self._size))
                return Piece(f"IF({self._numbers}={edge + 1},{self.piece(node.operands[0]).text},{moved.text})", ATOM)
        raise _RowByRow

    def _search(self, node: Search) -> Piece:
        """Of the rows in which one column has a given value. INDEX takes only one position, and LOOKUP many."""
        if len(node.criteria) != 1 or node.rank is not None or not node.searched.size:
            raise _RowByRow
        key, comparison, value = node.criteria[0]
        home, keys, wanted = self._book.home(key), self._range(key), within(self.piece(value), TEXT)
        is_text = key.sort == "text" and node.how == "lookup" and not any(map(_WILDCARD.search, map(str, key.stored)))
        is_plain = key.sort == "number" and (home.unit is None or (home.unit.factor == 1 and not home.unit.offset))
        if comparison != "=" or not (is_text or is_plain):
            raise _RowByRow
        if node.column is None:
            return Piece(f"COUNTIF({keys},{wanted})", ATOM)
        values = self._range(node.column)
        if node.how == "sum":
            return to_si(Piece(f"SUMIF({keys},{wanted},{values})", ATOM), self._book.home(node.column).unit)
        position = f'MATCH({wanted},{keys}&"",0)' if is_text else f"MATCH({wanted},{keys},0)"
        values += '&""' * (node.column.sort == "text")
        found = self._read(node.column, f"LOOKUP({position},{_row_numbers(home.spot, node.searched.size)},{values})")
        if node.otherwise is UNDEFINED:
            return found
        return Piece(f"IF(ISNUMBER({position}),{found.text},{self.piece(node.otherwise).text})", ATOM)
