"""An expression laid out as boxes, with the brackets that it needs and no more."""

from __future__ import annotations

import fractions
import math
import re

from calcbook.core.boxes import (
    Box,
    Call,
    Fenced,
    Fraction,
    Number,
    Power,
    Quantity,
    Radical,
    Row,
    Sign,
    Symbol,
    Word,
    symbol_box,
)
from calcbook.core.dimensions import DefinitionError
from calcbook.core.expressions import UNDEFINED, Constant, Conversion, Expr, Operation, Wording
from calcbook.core.figures import significant
from calcbook.core.lookups import (
    Aggregate,
    Criterion,
    Interpolation,
    Item,
    OtherRow,
    OtherRows,
    RowNumber,
    Search,
    table_of,
)
from calcbook.core.variables import Variable
from calcbook.messages import Verbatim

SIGNS = {"+": "+", "-": "−", "*": "·", "<": "<", "<=": "≤", ">": ">", ">=": "≥", "=": "="}
SPACE = Word(" ")
_LOGIC, _RELATION, _SUM, _PRODUCT, _FRACTION, _POWER, _ATOM = range(7)
_FENCES = {"abs": ("|", "|"), "ceil": ("⌈", "⌉"), "floor": ("⌊", "⌋")}
_NAMES = {"log10": "log", "asin": "arcsin", "acos": "arccos", "atan": "arctan"}
_LONGEST_UNBROKEN = 40


class Printed(Expr):
    """A figure of a substitution. `number` is the true one, in the unit that `label` names."""

    def __init__(self, number: float, digits: str, label: str = "") -> None:
        self.number = number
        self.digits = digits
        self.label = label


class Notation:
    """As in the reference of a kind, where what has no symbol goes by its key."""

    def laid_out(self, expression: Expr) -> Box:
        return self._ranked(expression)[0]

    def name(self, variable: Variable, index: str = "", fetched_by: Expr | None = None) -> Box:
        """`fetched_by` is the expression that takes one value out of a column, or the variable itself."""
        return indexed(
            symbol_box(variable.symbol) if variable.symbol else Symbol(variable.key.replace("_", " ")), index
        )

    def named_constant(self, constant: Constant) -> Box:
        return symbol_box(constant.symbol)

    def criterion(self, criterion: Criterion) -> Box:
        column, comparison, value = criterion
        if column.sort == "flag":
            is_denied = isinstance(value, Constant) and not value.value
            return joined(Word("not", ours=True), SPACE, self.name(column)) if is_denied else self.name(column)
        if is_by_namesake(criterion):
            return joined(Word("same", ours=True), SPACE, self.name(column))
        return joined(self.name(column), Sign(SIGNS[comparison]), self.laid_out(value))

    def row_number(self, node: RowNumber) -> Box:
        return Symbol("i")

    def interpolation(self, node: Interpolation) -> Box:
        return Row((self.name(node.ys, "", node), Fenced(self.laid_out(node.operands[0]))))

    def _within(self, expression: Expr, rank: int) -> Box:
        box, own = self._ranked(expression)
        return Fenced(box) if own < rank else box

    def _ranked(self, node: Expr) -> tuple[Box, int]:
        """The box, and how tightly it binds."""
        match node:
            case Variable() if isinstance(node.symbol, Verbatim):
                return as_typed(node.symbol), _ATOM
            case Variable():
                box = self.name(node, "", node)
                return box, _PRODUCT if isinstance(box, Symbol) and any(sign in box.base for sign in "/·") else _ATOM
            case Printed():
                return _number(node.digits, node.label)
            case Constant():
                return (self.named_constant(node), _ATOM) if node.symbol else _constant(node)
            case Operation():
                return self._operation(node)
            case Conversion():
                return self._conversion(node)
            case RowNumber():
                return self.row_number(node), _ATOM
            case Item():
                return self.name(node.column, table_of(node.column).row_name(node.row), node), _ATOM
            case OtherRow():
                return self.name(node.column, node.label, node), _ATOM
            case OtherRows():
                return _reduction(node.how, self.name(node.column, node.label))
            case Aggregate():
                return _reduction(node.how, self.name(node.column))
            case Interpolation():
                return self.interpolation(node), _ATOM
            case Search():
                return self.search(node), _ATOM
        # A formula for each row has no general form.
        return Word("…"), _ATOM

    def _conversion(self, node: Conversion) -> tuple[Box, int]:
        (operand,) = node.operands
        if not node.unit.name:
            return self._ranked(operand)
        unit = Fenced(Quantity("", node.unit.label), "[", "]")
        return Row((self._within(operand, _PRODUCT if node.to_si else _ATOM), Word("\u202f"), unit)), _PRODUCT

    def _operation(self, node: Operation) -> tuple[Box, int]:
        name, first, last = node.name, node.operands[0], node.operands[-1]
        if name in ("+", "-"):
            return joined(self._within(first, _SUM), Sign(SIGNS[name]), self._after_sign(last, name)), _SUM
        if name == "*" and _is_negated(first):
            return joined(self.laid_out(first), Sign("·"), self._within(last, _PRODUCT)), _SUM
        if name == "*":
            return joined(self._within(first, _PRODUCT), Sign("·"), self._within(last, _PRODUCT)), _PRODUCT
        if name in SIGNS:
            return joined(self._within(first, _SUM), Sign(SIGNS[name]), self._within(last, _SUM)), _RELATION
        if name == "/" and isinstance(first, Printed) and first.label in ("%", "‰") and _is_hundred(last):
            return joined(self._within(first, _PRODUCT), Word("/"), self.laid_out(last)), _PRODUCT
        if name == "/":
            return Fraction(self.laid_out(first), self.laid_out(last)), _FRACTION
        if name == "^":
            return Power(self._within(first, _ATOM), self.laid_out(last)), _POWER
        if name == "negative":
            return joined(Word("−"), self._within(first, _PRODUCT)), _SUM
        if name == "sqrt":
            return Radical(self.laid_out(first)), _POWER
        if name in _FENCES:
            return Fenced(self.laid_out(first), *_FENCES[name]), _ATOM
        if name in ("and", "or", "not", "given", "where"):
            return self._logic(node)
        return Call(_NAMES.get(name, name), tuple(map(self.laid_out, node.operands))), _ATOM

    def _after_sign(self, operand: Expr, sign: str) -> Box:
        """A sum may follow a plus without brackets, unless it starts with a minus of its own."""
        box, rank = self._ranked(operand)
        lead = box.items[0] if isinstance(box, Row) else box
        starts_negative = lead == Word("−") or (isinstance(lead, Number | Quantity) and lead.digits.startswith("-"))
        return Fenced(box) if rank < _SUM or (rank == _SUM and (sign == "-" or starts_negative)) else box

    def _logic(self, node: Operation) -> tuple[Box, int]:
        first = node.operands[0]
        if node.name == "not" and isinstance(first, Operation) and first.name == "=":
            left, right = (self._within(side, _SUM) for side in first.operands)
            return joined(left, Sign("≠"), right), _RELATION
        is_chain = node.name in ("and", "or")
        parts = [
            self.laid_out(part)
            if is_chain and isinstance(part, Operation) and part.name == node.name
            else self._within(part, _RELATION)
            for part in node.operands
        ]
        match node.name:
            case "and":
                return joined(parts[0], SPACE, Word("and", ours=True), SPACE, parts[1]), _LOGIC
            case "or":
                return joined(parts[0], SPACE, Word("or", ours=True), SPACE, parts[1]), _LOGIC
            case "not":
                return joined(Word("not", ours=True), SPACE, self._within(first, _ATOM)), _RELATION
            case "given":
                return joined(parts[0], SPACE, Word("is given", ours=True)), _RELATION
        case = joined(parts[1], SPACE, Word("if", ours=True), SPACE, self.laid_out(first))
        if node.operands[2] is UNDEFINED:
            return case, _LOGIC
        return joined(case, Word("; "), Word("else", ours=True), SPACE, self.laid_out(node.operands[2])), _LOGIC

    def search(self, node: Search) -> Box:
        fetched_by = node if node.how == "lookup" else None
        found = Word("number of rows", ours=True) if node.column is None else self.name(node.column, "", fetched_by)
        tests = [self.criterion(criterion) for criterion in node.criteria]
        if node.rank is not None:
            best = Word("at the largest", ours=True) if node.highest else Word("at the least", ours=True)
            tests.append(joined(best, SPACE, self.name(node.rank)))
        elif node.how == "lookup" and any(criterion.comparison != "=" for criterion in node.criteria):
            tests[0] = joined(Word("first with", ours=True), SPACE, tests[0])
        if not tests:
            raise DefinitionError("A look-up needs a condition or a ranking")
        parted = [item for test in tests for item in (Word(";"), SPACE, test)][2:]
        lead = [Word("Σ")] if node.how == "sum" else []
        return Row((*lead, found, Word("\u202f"), Fenced(joined(*parted), "[", "]")))


laid_out = Notation().laid_out


def indexed(symbol: Symbol, index: str) -> Symbol:
    return Symbol(symbol.base, ",".join(filter(None, (symbol.subscript, index))))


def joined(*boxes: Box) -> Row:
    return Row(tuple(item for box in boxes for item in (box.items if isinstance(box, Row) else (box,))))


def is_by_namesake(criterion: Criterion) -> bool:
    """Whether it pairs rows by a value that has one name on both sides."""
    return criterion.comparison == "=" and laid_out(criterion.value) == laid_out(criterion.column)


def as_typed(formula: str) -> Box:
    """A part of a user's formula. A long one gets spaces, at which its line may break."""
    if len(formula) <= _LONGEST_UNBROKEN:
        return Word(formula)
    pieces = re.findall(r".{1,30}?(?:[,;+*/& ]|$)|.{30}", formula)
    return Row(tuple(box for piece in pieces for box in (SPACE, Word(piece.strip())))[1:])


def _number(digits: str, label: str = "") -> tuple[Box, int]:
    box = Quantity(digits, label) if label else Number(digits)
    return box, _SUM if digits.startswith("-") else _PRODUCT if label or "e" in digits else _ATOM


def _constant(node: Constant) -> tuple[Box, int]:
    if isinstance(node.value, str):
        return Word(str(node.value), ours=isinstance(node.value, Wording)), _ATOM
    if node.sort == "flag":
        return Word("yes" if node.value else "no", ours=True), _ATOM
    if math.isnan(node.value):
        return Word("–"), _ATOM
    if node.unit is not None and node.unit.name:
        return _number(significant(node.unit.from_si(node.value), 10), node.unit.label)
    ratio = fractions.Fraction(node.value).limit_denominator(12)
    if ratio > 0 and float(ratio) == node.value and len(repr(node.value)) > 12 and ratio.denominator > 1:
        return Fraction(Number(str(ratio.numerator)), Number(str(ratio.denominator))), _FRACTION
    return _number(significant(node.value, 10))


def _is_hundred(node: Expr) -> bool:
    """The divisor of a per cent or per mille, which is not worth a stacked fraction."""
    return isinstance(node, Printed) and not node.label and node.digits in ("100", "1000")


def _is_negated(node: Expr) -> bool:
    """A product may start with a minus, and needs no brackets for it."""
    if isinstance(node, Operation):
        return node.name == "negative" or (node.name == "*" and _is_negated(node.operands[0]))
    if isinstance(node, Printed):
        return node.digits.startswith("-")
    return isinstance(node, Constant) and not node.symbol and _constant(node)[1] == _SUM


def _reduction(how: str, column: Box) -> tuple[Box, int]:
    return (Row((Word("Σ"), column)), _PRODUCT) if how == "sum" else (Call(how, (column,)), _ATOM)
