"""The outputs of a sheet of own formulas, and the example that has one."""

import json

import fluids
import pytest

import calcbook
from calcbook.core.document import results_document
from calcbook.core.run import Run
from calcbook.examples import example
from calcbook.messages import ENGLISH
from calcbook.workbook.writing import filled_workbook, form_workbook
from tests import spreadsheet
from tests.comparing import differences
from tests.formulas.books import formula, own
from tests.reading.books import Typed, outcome, run, workbook

PASSES, FAILS, STALE = "All design checks pass", "A design check fails", "Inputs changed: run again"
ROWS = [
    ["bore", "Bore", "D_i", 200, "mm"],
    ["flow", "Flow", "Q", "0.05 m3/s", "l/s"],
    ["margin", "Margin", "k", Typed(0.1, "0%")],
    ["velocity", "Velocity", "v", formula("=(1+D5)*D4/1000/(PI()*(D3/1000)^2/4)"), "m/s"],
    ["slow", "Slow enough", None, formula("=D6<=VLOOKUP(D3,Limits!A1:B2,2)")],
    ["least", "Least", "w", None, "m/s"],
    ["fast", "Fast enough", None, formula("=D6>=D8")],
    ["size", "Size", None, formula('=IF(D3>250,"large","small")')],
    ["price", "Price {per} <b>metre</b>", "c", formula("=ROUND(D3*0.31,0)"), "EUR"],
    ["table", "points"],
    ["id", "length [m]", "chainage [m]", "short"],
    ["A", 10, formula("=B14*1"), formula("=ROUND(C14,0)<=$D$3")],
    ["B", 30, formula("=C14+B15"), formula("=ROUND(C15,0)<=$D$3")],
]
SHEETS = {"Own": own(*ROWS), "Limits": [[100, 2], [300, 3]]}


@pytest.fixture(scope="module")
def first():
    results = run(SHEETS)
    return results, filled_workbook(results, ENGLISH)


@pytest.fixture(scope="module")
def edits(first):
    """Each edit's headline in LibreOffice, and the workbook that it saved."""
    _, data = first
    held = spreadsheet.cells(data)
    cells = spreadsheet.value_cells(held, "Own")
    (length,) = (
        at for at, value in held.items() if (at[0], at[1][0], value) == ("Own", "B", 30) and at[1][1].isdigit()
    )
    changes = {
        "none": {},
        "narrower": {cells["bore"]: 150},
        "looked up": {("Limits", "B1"): 1},
        "longer": {length: 300},
        "emptied": {cells["margin"]: None},
        "limit given": {cells["least"]: 3},
    }
    saved = spreadsheet.resaved([spreadsheet.edited(data, each) for each in changes.values()])
    return {name: (spreadsheet.cells(book)["Own", "B3"], book) for name, book in zip(changes, saved, strict=True)}


def test_the_output_runs_again_and_again_to_the_same_results(first):
    results, data = first
    for _ in range(2):
        again = run(data)
        data = filled_workbook(again, ENGLISH)
        assert differences(results_document(results), results_document(again)) == []
    assert again.calculations["Own"]["bore"].symbol == "D_i"
    assert spreadsheet.cells(data, formulas=True) == spreadsheet.cells(first[1], formulas=True)


def test_libreoffice_finds_the_stored_values(first, edits):
    assert spreadsheet.disagreements(spreadsheet.cells(first[1]), spreadsheet.cells(edits["none"][1])) == {}


@pytest.mark.parametrize("name", ["narrower", "looked up", "longer"])
def test_the_formulas_are_live(edits, name):
    headline, saved = edits[name]
    assert (headline, run(saved).passed) == (FAILS, False)


@pytest.mark.parametrize("name", ["emptied", "limit given"])
def test_a_cell_that_is_emptied_or_filled_asks_for_a_run(edits, name):
    assert edits[name][0] == STALE


def test_the_authors_words_stay_as_they_are(tmp_path):
    (tmp_path / "own.xlsx").write_bytes(workbook(SHEETS))
    calcbook.run(tmp_path / "own.xlsx", tmp_path / "out", pdf=False, language="sq")
    page = (tmp_path / "out" / "own.html").read_text(encoding="utf-8")
    assert "Price {per} &lt;b&gt;metre" in page and ">Velocity<" in page
    assert "Formulë e autorit" in page
    assert (
        json.loads((tmp_path / "out" / "own.json").read_text("utf-8"))["calculations"]["Own"]["values"]["price"] == 62
    )


def test_the_example_fills_in_the_offices_form():
    results = run(form_workbook(example("own-work"), ENGLISH))
    flow = fluids.Q_weir_rectangular_full_Rehbock(0.118, 0.5, 0.6) * (9.81 / 9.80665) ** 0.5
    assert results.calculations["Weir"]["flow"].stored == pytest.approx(flow)
    assert results.calculations["Main"]["flow"].stored == pytest.approx(0.05)
    held = spreadsheet.cells(filled_workbook(results, ENGLISH))
    assert (held["Form", "B4"], held["Form", "B11"]) == (pytest.approx(1000 * flow), 99)
    assert (
        outcome(form_workbook(example("own-work"), ENGLISH))
        == results_document(Run(example("own-work")).results())["calculations"]
    )
