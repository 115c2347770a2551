"""Expressions as Excel formulas, using nothing newer than Excel 2007."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import groupby

from calcbook.core.dimensions import DefinitionError
from calcbook.core.expressions import COMPARISONS, PI, UNDEFINED, Constant, Conversion, Expr, Operation
from calcbook.core.figures import text_in
from calcbook.core.lookups import (
    Aggregate,
    Criterion,
    Interpolation,
    Item,
    OtherRow,
    OtherRows,
    PerRow,
    RowNumber,
    Search,
    table_of,
)
from calcbook.core.units import Unit
from calcbook.core.variables import Variable
from calcbook.workbook.writing.book import Book, Home
from calcbook.workbook.writing.page import column_letters
from calcbook.workbook.writing.syntax import (
    ATOM,
    POWER,
    PRODUCT,
    RELATION,
    SUM,
    TEXT,
    Piece,
    from_si,
    literal,
    number,
    reduced,
    to_si,
    within,
)

_FUNCTIONS = {
    name: name.upper()
    for name in (
        "abs",
        "sqrt",
        "exp",
        "ln",
        "log10",
        "sin",
        "cos",
        "tan",
        "asin",
        "acos",
        "atan",
        "tanh",
        "sign",
        "min",
        "max",
    )
} | {"not": "NOT", "where": "IF"}
_PATTERNS = {"ceil": "(-INT(-ROUND({},9)))", "floor": "INT(ROUND({},9))", "denoised": "ROUND({},9)"}
_SLOT = "\0"


class Formula:
    """An expression seen from one sheet. It is compiled once, and then filled in for each row."""

    def __init__(self, book: Book, sheet: str, *, strict: bool = False) -> None:
        """If `strict`, a blank is an error rather than something that compares as larger than any number."""
        self._book, self._sheet, self._strict = book, sheet, strict
        self._slots, self._pieces = book.compiled.setdefault((sheet, strict), ([], {}))

    def single(self, expression: Expr, unit: Unit | None = None) -> str:
        return self.filler(from_si(self.piece(expression), unit).text)(0)

    def filler(self, compiled: str) -> Callable[[int], str]:
        """The text of a compiled formula for each row."""
        parts = compiled.split(_SLOT)
        if len(parts) == 1:
            return lambda row: compiled
        numbers = parts[1::2]
        slots = {each: self._slots[int(each)] for each in numbers}.items()

        def in_row(row: int) -> str:
            texts = {each: slot(row) for each, slot in slots}
            parts[1::2] = map(texts.__getitem__, numbers)
            return "".join(parts)

        return in_row

    def of_step(self, step: Variable, shown: Callable[[Piece], Piece]) -> str:
        """A step's whole cell. Flags are kept as 1 and 0, and where a step does not apply it is empty text."""
        assert step.formula is not None
        piece = self.piece(step.formula)
        text = {"flag": f"IF({piece.text},1,0)", "text": piece.text}.get(step.sort) or shown(piece).text
        return text if step.when is None else f'IF({self.piece(step.when).text},{text},"")'

    def piece(self, node: Expr) -> Piece:
        """A part that is used more than once is compiled once."""
        if node not in self._pieces:
            self._pieces[node] = self._compiled(node)
        return self._pieces[node]

    def _compiled(self, node: Expr) -> Piece:
        match node:
            case Operation():
                return self._operation(node)
            case Constant():
                return self._constant(node)
            case Variable():
                return self._variable(node)
            case Conversion():
                return (to_si if node.to_si else from_si)(self.piece(node.operands[0]), node.unit)
            case Aggregate():
                return self._aggregate(node)
            case Item():
                home = self._book.home(node.column)
                has_rows = table_of(node.column).size
                return self._read(node.column, home.spot.cell(self._sheet, node.row) if has_rows else "NA()")
            case RowNumber():
                return self._slot(lambda row: str(row + 1))
            case PerRow():
                cells = [self.filler(within(self.piece(each), ATOM)) for each in node.operands]
                return self._slot(lambda row: cells[row](row))
            case OtherRow():
                return self._other_row(node)
            case OtherRows():
                return self._other_rows(node)
            case Interpolation():
                return self._interpolation(node)
            case Search():
                return self._search(node)
        raise DefinitionError(f"Cannot write {node!r}")

    def _slot(self, text_in_row: Callable[[int], str]) -> Piece:
        self._slots.append(text_in_row)
        return Piece(f"{_SLOT}{len(self._slots) - 1}{_SLOT}", ATOM)

    def _constant(self, node: Constant) -> Piece:
        if isinstance(node.value, str):
            return literal(text_in(self._book.language, node.value))
        if node.sort == "flag":
            return Piece("TRUE" if node.value else "FALSE", ATOM)
        return (
            Piece("PI()", ATOM) if node is PI else Piece("NA()", ATOM) if math.isnan(node.value) else number(node.value)
        )

    def _cell(self, variable: Variable) -> str:
        home = self._book.home(variable)
        if variable.table is None:
            has_name = home.spot.sheet == self._sheet or variable in self._book.named.get(self._sheet, ())
            return home.name if home.name and has_name else home.spot.cell(self._sheet)
        return self._slot(self._in_row(home)).text

    def _in_row(self, home: Home) -> Callable[[int], str]:
        column, first = home.spot.prefix(self._sheet) + column_letters(home.spot.column), home.spot.row + 1
        return lambda row: f"{column}{first + row}"

    def _variable(self, variable: Variable) -> Piece:
        cell = self._cell(variable)
        if self._strict and variable.may_be_blank and variable.sort != "text":
            cell = f"IF(ISNUMBER({cell}),{cell},NA())"
        return self._read(variable, cell)

    def _read(self, variable: Variable, cell: str) -> Piece:
        if variable.sort == "flag":
            return Piece(f"{cell}=1", RELATION)
        if variable.sort == "text":
            # Joined to nothing, an empty cell or an id typed as a number becomes text.
            return Piece(cell, ATOM) if variable.table is None else Piece(f'{cell}&""', TEXT)
        return to_si(Piece(cell, ATOM), self._book.home(variable).unit)

    def _operation(self, node: Operation) -> Piece:
        name = node.name
        if name == "given":
            variable = node.operands[0]
            assert isinstance(variable, Variable)
            cell = self._cell(variable)
            return Piece(f'{cell}<>""', RELATION) if variable.sort == "text" else Piece(f"ISNUMBER({cell})", ATOM)
        parts = [self.piece(operand) for operand in node.operands]
        texts = [part.text for part in parts]
        if name in ("and", "or"):
            # IF stops early, where AND and OR would trip over a blank or a division that the first part guards.
            is_guard = not _is_plain(node.operands[1])
            lazy = f"IF({texts[0]},{texts[1]},FALSE)" if name == "and" else f"IF({texts[0]},TRUE,{texts[1]})"
            return Piece(lazy if is_guard else f"{name.upper()}({','.join(texts)})", ATOM)
        if name in _FUNCTIONS:
            return Piece(f"{_FUNCTIONS[name]}({','.join(texts)})", ATOM)
        if name in _PATTERNS:
            return Piece(_PATTERNS[name].format(within(parts[0], SUM)), ATOM)
        if name == "negative":
            return Piece(f"-{within(parts[0], ATOM)}", SUM)
        if name == "^":
            return Piece(f"{within(parts[0], ATOM)}^{within(parts[1], ATOM)}", POWER)
        rank = RELATION if name in COMPARISONS else SUM if name in "+-" else PRODUCT
        return Piece(f"{within(parts[0], max(rank, TEXT))}{name}{within(parts[1], rank + 1)}", rank)

    def _range(self, column: Variable) -> str:
        return self._book.home(column).spot.span(self._sheet, table_of(column).size)

    def _aggregate(self, node: Aggregate) -> Piece:
        if not table_of(node.column).size:
            return number(0)
        return to_si(Piece(f"{node.how.upper()}({self._range(node.column)})", ATOM), self._book.home(node.column).unit)

    def _other_row(self, node: OtherRow) -> Piece:
        cell, others = self._in_row(self._book.home(node.column)), node.rows.tolist()
        before, _, after = within(self._read(node.column, _SLOT), ATOM).partition(_SLOT)
        otherwise = self.filler(within(self.piece(node.operands[0]), ATOM))
        return self._slot(lambda row: before + cell(others[row]) + after if others[row] >= 0 else otherwise(row))

    def _other_rows(self, node: OtherRows) -> Piece:
        home = self._book.home(node.column)
        cell = self._in_row(home)

        def in_row(row: int) -> str:
            runs = [
                [row for _, row in run] for _, run in groupby(enumerate(sorted(node.rows[row])), lambda p: p[1] - p[0])
            ]
            cells = [
                cell(run[0])
                if len(run) == 1
                else home.spot._replace(row=home.spot.row + run[0]).span(self._sheet, len(run))
                for run in runs
            ]
            return reduced(node.how.upper(), cells)

        return to_si(self._slot(in_row), home.unit)

    def _interpolation(self, node: Interpolation) -> Piece:
        size = table_of(node.xs).size
        if size < 2:
            return self.piece(Item(node.ys, 0))
        xs, ys = self._range(node.xs), self._range(node.ys)
        x = from_si(self.piece(node.operands[0]), self._book.home(node.xs).unit).text
        held = f"MAX(MIN({x},MAX({xs})),MIN({xs}))"
        at = f"MIN(MATCH({held},{xs},1),{size - 1})"
        line = f"FORECAST({held},INDEX({ys},{at}):INDEX({ys},{at}+1),INDEX({xs},{at}):INDEX({xs},{at}+1))"
        return to_si(Piece(line, ATOM), self._book.home(node.ys).unit)

    def _criterion(self, criterion: Criterion) -> str:
        column, comparison, value = criterion
        cells = self._range(column)
        if column.sort == "text":
            return f'({cells}&""={within(self.piece(value), TEXT)})'
        if column.sort == "flag":
            wanted = f"{value.value:g}" if isinstance(value, Constant) else f"IF({self.piece(value).text},1,0)"
            return f"({cells}={wanted})"
        wanted = within(from_si(self.piece(value), self._book.home(column).unit), SUM)
        return f"({cells}{comparison}{wanted})" + (f"*ISNUMBER({cells})" if column.may_be_blank else "")

    def _search(self, node: Search) -> Piece:
        """SUMPRODUCT makes its argument an array formula, in every spreadsheet and with no special entry."""
        if not node.searched.size:
            return self.piece(node.otherwise) if node.how == "lookup" else number(0)
        meets = "*".join(map(self._criterion, node.criteria)) + ("*1" if len(node.criteria) == 1 else "")
        if node.column is None:
            return Piece(f"SUMPRODUCT({meets})", ATOM)
        values = self._range(node.column)
        if node.how == "sum":
            return to_si(Piece(f"SUMPRODUCT({meets},{values})", ATOM), self._book.home(node.column).unit)
        exists, position = f"SUMPRODUCT({meets})>0", f"SUMPRODUCT(MATCH(1,{meets},0))"
        if node.rank is not None:
            ranks, best = self._range(node.rank), "MAX" if node.highest else "MIN"
            if node.criteria:
                ranked = f"{ranks}{'-' if node.highest else '+'}(1-{meets}*ISNUMBER({ranks}))*1E+300"
                position = f"IF({exists},SUMPRODUCT(MATCH({best}({ranked}),{ranked},0)),NA())"
            else:
                exists, position = f"COUNT({ranks})>0", f"MATCH({best}({ranks}),{ranks},0)"
        found = self._read(node.column, f"INDEX({values},{position})")
        if node.otherwise is UNDEFINED:
            return found
        return Piece(f"IF({exists},{found.text},{self.piece(node.otherwise).text})", ATOM)


def _is_plain(condition: Expr) -> bool:
    """Whether it only compares values that are never blank, and so cannot fail."""
    safe = (*COMPARISONS, "and", "or", "not", "given", "+", "-", "*", "abs", "negative")
    return all(
        part.name in safe
        if isinstance(part, Operation)
        else isinstance(part, Constant) or (isinstance(part, Variable) and not part.may_be_blank)
        for part in condition.walk()
    )
