"""Written workbooks against the rules of Excel, which is stricter than the LibreOffice that recalculates them."""

import io

import openpyxl
import pytest

from calcbook.audit import review
from calcbook.core.described import described_project
from calcbook.core.run import Run
from calcbook.examples import example
from calcbook.messages import ENGLISH
from calcbook.workbook.reading import project_from_bytes
from calcbook.workbook.writing import filled_workbook, form_workbook
from calcbook.workbook.writing.syntax import reduced
from tests.excel_rules import circles, faults


def filled(project):
    results = Run(project).results()
    return filled_workbook(results, ENGLISH, review(results))


def saved(rows, tab="Pipe"):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.title = tab
    for row in rows:
        book.active.append(row)
    book.save(data)
    return data.getvalue()


def test_first_example():
    assert faults(form_workbook(example("first"), ENGLISH)) == faults(filled(example("first"))) == []


@pytest.mark.parametrize(
    ("tab", "own_header"), [("History", "x" * 300), ("FILTER(1)", "<r>a</r>"), ("Ujë's $ main!", "Drawing")]
)
def test_awkward_tabs_and_headers(tab, own_header):
    rows = [["calculation", "pipe-flow"], ["key", "value", "claimed"], ["length", 100], ["diameter", 200]]
    rows += [["flow", 30], ["roughness", 0.1], ["velocity", None, 3], ["table", "fittings"]]
    rows += [["loss_coefficient", own_header], *[[0.1, "mine"]] * 25]
    assert faults(filled(project_from_bytes(saved(rows, tab), "awkward.xlsx"))) == []


def test_control_characters_in_an_id_leave_the_xml_whole():
    line = {"static_head": 50, "length": 500, "wave_speed": 1000, "velocity": 1, "closure_time": 1}
    sheet = {"calculation": "water-hammer", "profile": "id,distance,level\nKnee\x01\uffff,1,1", **line}
    assert faults(filled(described_project({"Surge": sheet}))) == []


def test_no_formula_goes_round_in_a_circle():
    line = {"calculation": "pipeline", "flow": 20, "source_level": 300, "roughness": 0.1}
    project = described_project(
        {"Main": line | {"profile": "id,chainage,ground_level,pipe\nA,0,295,steel 273x7.1\nB,900,260,"}}
    )
    assert circles(form_workbook(project, ENGLISH)) == circles(filled(project)) == []
    assert circles(saved([["=IF(TRUE,1,SUM(B1:B2))", "=A1"]]))
    assert circles(saved([["=ROW(A1)"]])) == []


@pytest.mark.parametrize(
    ("formula", "is_whole"),
    [("SUMPRODUCT(1*(B1:B3>0))", True), ("MAX(B1:B3*2)", False), ("SUMPRODUCT(IF(B1:B3>0,1,0))", False)],
)
def test_a_range_that_excel_would_cut_to_one_cell_is_found(formula, is_whole):
    assert (faults(saved([["A", f"={formula}"]])) == []) == is_whole


def test_no_function_gets_more_arguments_than_excel_takes():
    cells = ["A1"] * 600
    nested, flat = (faults(saved([["A", f"={text}"]])) for text in (reduced("MAX", cells), f"MAX({','.join(cells)})"))
    assert nested == [] and "too many arguments" in flat[0]
