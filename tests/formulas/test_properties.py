"""Seeded formulas: calcbook's expressions agree with formulon, and no text at all gives a traceback."""

from random import Random

import pytest

import calcbook
from calcbook.core.document import results_document
from calcbook.messages import ENGLISH
from calcbook.report import render_html
from calcbook.workbook.writing import filled_workbook
from tests.formulas.books import formula, main, own
from tests.reading.books import run

_PIECES = (
    *"+-*/^&<>=(),:%{};!$#@\"' []", "D3", "D4", "D5", "Main!B7", "Main!A:B", "3:4", "1E400", "2", "SUM(", "IF(",
    "INDEX(",
    "OFFSET(", "SUMIF(", "INDIRECT(", "ROW(", "TRUE", "#REF!", "#N/A", "name", '"a"', "T[x]", "[1]", "MAX(", ")", ")",
)  # fmt: skip


def arithmetic(random, depth):
    if not depth:
        return random.choice(["a", "b", "c", "2", "0.5", "PI()"])
    x, y, z = (arithmetic(random, random.randrange(depth)) for _ in range(3))
    shapes = ("{x}+{y}", "{x}-{y}", "{x}*{y}", "{x}/{y}/{z}", "-{x}^2", "({x})", "{x}*-{y}", "({x})%", "ABS({x})^0.5^3")
    calls = ("MIN({x},{y})", "IF({x}>{y}+0.123,{z},{x})", "ATAN({x})", "ROUND({x},1)*{y}", "SUM({x},{y})")
    return random.choice((*shapes, *calls)).format(x=x, y=y, z=z)


@pytest.mark.parametrize("seed", range(2))
def test_a_typeset_formula_gives_what_the_engine_gives(seed):
    random = Random(seed)
    for _ in range(25):
        text = arithmetic(random, 4)
        try:
            found = calcbook.calculate("own-formulas", a="3 mm", b="7 bar", c="11 °C", engine=f"=N({text})")
        except calcbook.InputError:
            continue
        ours = calcbook.calculate("own-formulas", a="3 mm", b="7 bar", c="11 °C", x=f"={text}")
        assert ours["x"] == pytest.approx(found["engine"], rel=1e-9, abs=1e-9), text


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.thorough
def test_any_text_is_calculated_or_refused_by_cell(seed):
    random = Random(seed)
    for _ in range(25):
        text = formula("=" + "".join(random.choices(_PIECES, k=random.randint(1, 5))))
        rows = [["a", "A", "a", 2, "m"], ["b", "B", "b", "word"], ["c", "C", "c", text, "m"]]
        for sheets in ({"Own": own(*rows), "Main": main()}, {"Main": main(length=[text, "m"])}):
            try:
                results = run(sheets)
            except calcbook.InputError as error:
                assert all(problem.place.cell for problem in error.problems), text
            else:
                assert results_document(results) and render_html(results, ENGLISH) and filled_workbook(results, ENGLISH)
