"""The short way for plain arithmetic gives what formulon gives."""

from random import Random

import pytest

from calcbook.core.spreadsheet.cells import TRUE, Address, Cell
from calcbook.core.spreadsheet.source import Source, SourceSheet
from calcbook.inspection import model
from calcbook.inspection.arithmetic import quick_value

FORMS = [
    "{}+{}", "{}-{}", "{}*{}", "{}/{}", "({})^({})", "-{}", "-({})^2", "({})%", "SQRT({})", "LN({})", "LOG({})",
    "ABS({})", "ROUND({},1)", "ROUND({},-1)", "SUM(A1:A6,{})", "MAX({},{})", "MIN(A1:A6)", "MAX(A5:A6)",
    "AVERAGE(A1:A6)", "IF({}<={},{},{})", 'IF(A5="",{},{})', "IF(AND({}>0,ISNUMBER(A6)),{},{})",
    "IFERROR({},{})", "SIN(RADIANS({}))", "INT({})", "TANH({})", "COUNT(A1:A6)+{}", "N({})", "T({})", "{}={}", "{}<>{}",
    "IF(NOT({}>1),{},{})", "IF(TRUE,{},{})", "IF(A7,{},{})", "TRIM({})", "({})&({})", "COUNT(A5,A6,A7,A1)",
    "INDEX(A1:A7,{})", "INDEX(A1:A7,4)", "COUNTA(A1:A7)", "NA()", "({}>1)*({})", "ACOS({})", "ASIN({})", "TAN({})",
    "MATCH({},A1:A6,0)", "SUMPRODUCT(MATCH(1,(A1:A6={})*1,0))", "SUMPRODUCT((A1:A6={})*2,A1:A6)",
    "SUMPRODUCT(A1:A3,A4:A6)", "SUMPRODUCT(A1:A3*A2:A4)", "SUMPRODUCT(A1:A3,A1:A4)", "INDEX(A1:A6,5)&{}",
    "SIGN({})", "SUMPRODUCT(A2:A6={})", "IFERROR(NA()+{},{})",
]  # fmt: skip
LEAVES = ["A1", "A2", "A3", "A4", "A5", "A6", "0", "2", "0.25", "PI()", "A7", '""', '"TEXT"', '" 2  b"', '"2"']


def test_random_formulas(monkeypatch):
    random = Random(1)

    def formula(depth):
        return random.choice(FORMS).format(*(formula(depth - 1) for _ in range(4))) if depth else random.choice(LEAVES)

    rows = {1: {1: Cell(2.35)}, 2: {1: Cell(-7.0)}, 3: {1: Cell(0.0)}, 4: {1: Cell(145.0)}, 6: {1: Cell("text")}}
    rows[7] = {1: Cell(TRUE)}
    book = model.Model(Source({"Main": SourceSheet("Main", "own", rows)}))
    monkeypatch.setattr(model, "quick_value", lambda general, operands: None)
    answered = 0
    for _ in range(500):
        tried = book.formula(formula(random.choice([1, 2])), Address("Main", 9, 9))
        if (quick := quick_value(tried.general, book.operands(tried, book.values.get))) is not None:
            slow = book.tried(tried)
            assert quick == (pytest.approx(slow, rel=1e-12) if type(slow) is float else slow), tried.text
            answered += 1
    assert answered > 150
