"""An expression laid out as boxes, with the brackets that it needs and no more."""

from __future__ import annotations

import fractions
import math
import re

from calcbook.core.boxes import Box, Call, Fenced, Fraction, Number, Power, Radical, Row, Sign, Symbol, Word, symbol_box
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
_LOGIC, _RELATION, _SUM, _PRODUCT, _FRACTION, _POWER, _ATOM = range(7)
_FENCES = {"abs": ("|", "|"), "ceil": ("⌈", "⌉"), "floor": ("⌊", "⌋")}
_NAMES = {"log10": "log", "asin": "arcsin", "acos": "arccos", "atan": "arctan"}
_SPACE = Word(" ")
_LONGEST_UNBROKEN = 40


class Printed(Expr):
    """A number exactly as it is printed in a substitution."""

    def __init__(self, digits: str) -> None:
        self.digits = digits


def laid_out(expression: Expr) -> Box:
    return _ranked(expression)[0]


def _within(expression: Expr, rank: int) -> Box:
    box, own = _ranked(expression)
    return Fenced(box) if own < rank else box


def _ranked(node: Expr) -> tuple[Box, int]:
    """The box, and how tightly it binds."""
    match node:
        case Variable() if isinstance(node.symbol, Verbatim):
            return _as_typed(node.symbol), _ATOM
        case Variable():
            box = _symbol(node)
            return box, _PRODUCT if any(sign in box.base for sign in "/·") else _ATOM
        case Printed():
            return _number(node.digits)
        case Constant():
            return _constant(node)
        case Operation():
            return _operation(node)
        case Conversion():
            return _conversion(node)
        case RowNumber():
            return Symbol("i"), _ATOM
        case Item():
            return _indexed(node.column, table_of(node.column).row_name(node.row)), _ATOM
        case OtherRow():
            return _indexed(node.column, node.label), _ATOM
        case OtherRows():
            return _reduction(node.how, _indexed(node.column, node.label))
        case Aggregate():
            return _reduction(node.how, _symbol(node.column))
        case Interpolation():
            return Row((_symbol(node.ys), Fenced(laid_out(node.operands[0])))), _ATOM
        case Search():
            return _search(node), _ATOM
    # A formula for each row has no general form.
    return Word("…"), _ATOM


def _as_typed(formula: str) -> Box:
    """A part of a user's formula. A long one gets spaces, at which its line may break."""
    if len(formula) <= _LONGEST_UNBROKEN:
        return Word(formula)
    pieces = re.findall(r".{1,30}?(?:[,;+*/& ]|$)|.{30}", formula)
    return Row(tuple(box for piece in pieces for box in (_SPACE, Word(piece.strip())))[1:])


def _symbol(variable: Variable) -> Symbol:
    return symbol_box(variable.symbol) if variable.symbol else Symbol(variable.key.replace("_", " "))


def _indexed(column: Variable, index: str) -> Symbol:
    symbol = _symbol(column)
    return Symbol(symbol.base, ",".join(filter(None, (symbol.subscript, index))))


def _number(digits: str) -> tuple[Box, int]:
    return Number(digits), _SUM if digits.startswith("-") else _PRODUCT if "e" in digits else _ATOM


def _constant(node: Constant) -> tuple[Box, int]:
    if isinstance(node.value, str):
        return Word(str(node.value), ours=isinstance(node.value, Wording)), _ATOM
    if node.symbol:
        return symbol_box(node.symbol), _ATOM
    if node.sort == "flag":
        return Word("yes" if node.value else "no", ours=True), _ATOM
    if math.isnan(node.value):
        return Word("–"), _ATOM
    if node.unit is not None and node.unit.name:
        number, rank = _number(significant(node.unit.from_si(node.value), 10))
        return Row((number, Word(f"\xa0{node.unit.label}"))), min(rank, _PRODUCT)
    ratio = fractions.Fraction(node.value).limit_denominator(12)
    if ratio > 0 and float(ratio) == node.value and len(repr(node.value)) > 12 and ratio.denominator > 1:
        return Fraction(Number(str(ratio.numerator)), Number(str(ratio.denominator))), _FRACTION
    return _number(significant(node.value, 10))


def _conversion(node: Conversion) -> tuple[Box, int]:
    (operand,) = node.operands
    if not node.unit.name:
        return _ranked(operand)
    unit = Fenced(Word(node.unit.label), "[", "]")
    return Row((_within(operand, _PRODUCT if node.to_si else _ATOM), Word("\u202f"), unit)), _PRODUCT


def _operation(node: Operation) -> tuple[Box, int]:
    name, first, last = node.name, node.operands[0], node.operands[-1]
    if name in ("+", "-"):
        return _joined(_within(first, _SUM), Sign(SIGNS[name]), _after_sign(last, name)), _SUM
    if name == "*" and _is_negated(first):
        return _joined(laid_out(first), Sign("·"), _within(last, _PRODUCT)), _SUM
    if name == "*":
        return _joined(_within(first, _PRODUCT), Sign("·"), _within(last, _PRODUCT)), _PRODUCT
    if name in SIGNS:
        return _joined(_within(first, _SUM), Sign(SIGNS[name]), _within(last, _SUM)), _RELATION
    if name == "/":
        return Fraction(laid_out(first), laid_out(last)), _FRACTION
    if name == "^":
        return Power(_within(first, _ATOM), laid_out(last)), _POWER
    if name == "negative":
        return _joined(Word("−"), _within(first, _PRODUCT)), _SUM
    if name == "sqrt":
        return Radical(laid_out(first)), _POWER
    if name in _FENCES:
        return Fenced(laid_out(first), *_FENCES[name]), _ATOM
    if name in ("and", "or", "not", "given", "where"):
        return _logic(node)
    return Call(_NAMES.get(name, name), tuple(map(laid_out, node.operands))), _ATOM


def _is_negated(node: Expr) -> bool:
    """A product may start with a minus, and needs no brackets for it."""
    if isinstance(node, Operation):
        return node.name == "negative" or (node.name == "*" and _is_negated(node.operands[0]))
    return isinstance(node, Constant | Printed) and _ranked(node)[1] == _SUM


def _after_sign(operand: Expr, sign: str) -> Box:
    """A sum may follow a plus without brackets, unless it starts with a minus of its own."""
    box, rank = _ranked(operand)
    lead = box.items[0] if isinstance(box, Row) else box
    starts_negative = lead == Word("−") or (isinstance(lead, Number) and lead.digits.startswith("-"))
    return Fenced(box) if rank < _SUM or (rank == _SUM and (sign == "-" or starts_negative)) else box


def _logic(node: Operation) -> tuple[Box, int]:
    first = node.operands[0]
    if node.name == "not" and isinstance(first, Operation) and first.name == "=":
        return _joined(_within(first.operands[0], _SUM), Sign("≠"), _within(first.operands[1], _SUM)), _RELATION
    is_chain = node.name in ("and", "or")
    parts = [
        laid_out(part)
        if is_chain and isinstance(part, Operation) and part.name == node.name
        else _within(part, _RELATION)
        for part in node.operands
    ]
    match node.name:
        case "and":
            return _joined(parts[0], _SPACE, Word("and", ours=True), _SPACE, parts[1]), _LOGIC
        case "or":
            return _joined(parts[0], _SPACE, Word("or", ours=True), _SPACE, parts[1]), _LOGIC
        case "not":
            return _joined(Word("not", ours=True), _SPACE, _within(node.operands[0], _ATOM)), _RELATION
        case "given":
            return _joined(parts[0], _SPACE, Word("is given", ours=True)), _RELATION
    case = _joined(parts[1], _SPACE, Word("if", ours=True), _SPACE, laid_out(node.operands[0]))
    if node.operands[2] is UNDEFINED:
        return case, _LOGIC
    return _joined(case, Word("; "), Word("else", ours=True), _SPACE, laid_out(node.operands[2])), _LOGIC


def _reduction(how: str, column: Box) -> tuple[Box, int]:
    return (Row((Word("Σ"), column)), _PRODUCT) if how == "sum" else (Call(how, (column,)), _ATOM)


def _search(node: Search) -> Box:
    tests = [_criterion(criterion) for criterion in node.criteria]
    if node.rank is not None:
        best = Word("at the largest", ours=True) if node.highest else Word("at the least", ours=True)
        tests.append(_joined(best, _SPACE, _symbol(node.rank)))
    elif node.how == "lookup" and any(criterion.comparison != "=" for criterion in node.criteria):
        tests[0] = _joined(Word("first with", ours=True), _SPACE, tests[0])
    if not tests:
        raise DefinitionError("A look-up needs a condition or a ranking")
    parted = [item for test in tests for item in (Word(";"), _SPACE, test)][2:]
    found = Word("number of rows", ours=True) if node.column is None else _symbol(node.column)
    lead = [Word("Σ")] if node.how == "sum" else []
    return Row((*lead, found, Word("\u202f"), Fenced(_joined(*parted), "[", "]")))


def _criterion(criterion: Criterion) -> Box:
    column, comparison, value = criterion
    if column.sort == "flag":
        is_denied = isinstance(value, Constant) and not value.value
        return _joined(Word("not", ours=True), _SPACE, _symbol(column)) if is_denied else _symbol(column)
    if is_by_namesake(criterion):
        return _joined(Word("same", ours=True), _SPACE, _symbol(column))
    return _joined(_symbol(column), Sign(SIGNS[comparison]), laid_out(value))


def is_by_namesake(criterion: Criterion) -> bool:
    """Whether it pairs rows by a value that has one name on both sides."""
    return criterion.comparison == "=" and laid_out(criterion.value) == _symbol(criterion.column)


def _joined(*boxes: Box) -> Row:
    return Row(tuple(item for box in boxes for item in (box.items if isinstance(box, Row) else (box,))))
