"""The quick reader gives what reading each formula by itself gives."""

from dataclasses import astuple
from random import Random

import pytest

from calcbook.core.spreadsheet.cells import Address
from calcbook.core.spreadsheet.source import Source, SourceSheet
from calcbook.inspection.formulas import read_formula
from calcbook.inspection.reader import FormulaReader

ADDRESSES = ["A1", "B2", "$B$2", "C$3", "A1:A3", "B2:B2", "'Its B2'!A1", "Main!B2", "Gone!A1"]


@pytest.mark.parametrize(
    "form",
    [
        "{}*LOG10({})+1E5", "SUM({},{})", "fixed*{}+{}", "moving+{}*{}", 'IF({}="B2",{},0)', "ROW({})+{}",
        'SUMIF({},">0",{})', "{}:INDEX({},2)", "SUM(A:A)+{}-{}", "[1]Other!{}+{}", '"{}"&{}',
    ],
)  # fmt: skip
def test_like_formulas(form):
    sheets = {tab: SourceSheet(tab, "own", {}) for tab in ("Main", "Its B2")}
    source = Source(sheets, {("", "fixed"): "Main!$B$2", ("", "moving"): "Main!A1"})
    reader, random = FormulaReader(source), Random(1)
    for row in range(1, 60):
        text, at = form.format(*random.choices(ADDRESSES, k=2)), Address("Main", row, 5)
        quick, slow = reader.read(text, at), read_formula(text, at, source)
        quick.plain.obstacle, slow.plain.obstacle = str(quick.plain.obstacle), str(slow.plain.obstacle)
        assert astuple(quick) == astuple(slow), text
