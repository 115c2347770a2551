"""Formulas that are typed into an output, and formulas in the other formats."""

import pytest

from calcbook.core.described import described_project, specimen_project
from calcbook.core.project import Entry, Link
from calcbook.core.registry import find_kind
from calcbook.core.run import Run
from calcbook.messages import ENGLISH
from calcbook.workbook.writing import filled_workbook
from tests import spreadsheet
from tests.formulas.books import AREA, SPEED, formula, main, surge
from tests.reading.books import outcome, pipe, read, run, workbook

MAIN = {
    "calculation": "pipe-flow",
    "length": "1400 m",
    "diameter": "219.1 mm",
    "flow": "81 l/s",
    "roughness": "0.05 mm",
    "fittings": "name,loss_coefficient\nBend,0.2",
}
SURGE = {
    "calculation": "water-hammer",
    "static_head": 90,
    "length": 800,
    "wave_speed": 1000,
    "velocity": 1,
    "closure_time": 9,
}


@pytest.fixture(scope="module")
def output():
    data = filled_workbook(Run(described_project({"Main": MAIN, "Surge": SURGE})).results(), ENGLISH)
    held = spreadsheet.cells(data)
    return data, held, {tab: spreadsheet.value_cells(held, tab) for tab in ("Main", "Surge")}


def head_after(output, text):
    """The static head by a formula, in an output whose flow is now 100 l/s."""
    data, _, cells = output
    edited = spreadsheet.edited(data, {cells["Main"]["flow"]: 100, cells["Surge"]["static_head"]: text})
    return outcome(edited)["Surge"]["values"]["static_head"]


def test_a_formula_on_a_grouped_cell_or_a_name(output):
    assert head_after(output, "=Main!flow*1000") == pytest.approx(100)
    assert head_after(output, "=10*Main!velocity") == pytest.approx(1 / AREA)


@pytest.mark.parametrize("tab", ["Summary", "Main"])
def test_a_formula_on_the_summary_or_on_a_check(output, tab):
    _, held, cells = output
    shows_speed = (at for at, value in held.items() if at[0] == tab and value == pytest.approx(SPEED))
    cell = [at for at in shows_speed if at != cells["Main"]["velocity"]][-1][1]
    assert head_after(output, f"=10*{tab}!{cell}") == pytest.approx(1 / AREA)


def test_a_formula_on_a_verdict(output):
    _, held, _ = output
    in_panel, in_list = (cell for (tab, cell), value in held.items() if tab == "Main" and value == "FAIL")
    for cell in (in_panel, in_list):
        assert head_after(output, f'=IF(Main!{cell}="FAIL",70,80)') == 70


def test_a_result_that_another_choice_makes_an_input_keeps_its_figure():
    solved = run(pipe(solve_for=["flow"], flow=[None, "l/s"], head_loss=[20, "m"]))
    data = filled_workbook(solved, ENGLISH)
    project = read(data).replacing(Link("Pipe", "solve_for"), Entry("loss"))
    switched = Run(project).results()
    assert switched.calculations["Pipe"]["head_loss"].stored == pytest.approx(20)
    assert "was a result of the last run" in str(switched.notices[0])


def test_an_edited_default_is_the_users_formula(output):
    data, _, cells = output
    at = cells["Main"]["max_velocity"]
    default = spreadsheet.cells(data, formulas=True)[at]
    for text, limit in ((default, 2), (f"{default}*Main!AZ1", 1)):
        edited = spreadsheet.edited(data, {at: text, ("Main", "AZ1"): 0.5})
        assert outcome(edited)["Main"]["values"]["max_velocity"] == limit


def test_an_edited_default_in_a_table_is_the_users_formula():
    results = Run(specimen_project("pipeline", find_kind("pipeline").specimens[0])).results()
    data = filled_workbook(results, ENGLISH)
    at, text = next(each for each in spreadsheet.cells(data, formulas=True).items() if 'N("default")' in str(each[1]))
    for typed, is_default in ((text, True), (f"=0.999*{text[1:]}", False), (text.replace("+N(", "+1+N("), False)):
        tables = read(spreadsheet.edited(data, {at: typed})).sheet(at[0]).tables.values()
        (entry,) = (e for table in tables for c in table.columns.values() for e in c.entries if e.place.cell == at[1])
        assert entry.is_empty == is_default


@pytest.mark.parametrize("suffix", ["ods", "xls"])
def test_formulas_are_calculated_from_the_other_formats(suffix):
    def extras(book, sheets):
        book.define_name("reserve", "=10*Main!$B$7")
        sheets["My data"].write_array_formula("B1:B2", "{=A1:A2*Main!B7}")

    text = "=IF(Main!B7>1,ROUND('My data'!B2,3),0)+reserve+INDEX({1,2;3,4},2,1)+IFERROR(1/0,SUM('My data'!A:A))+TRUE"
    sheets = {"Surge": surge(static_head=[formula(text), "m"]), "Main": main(), "My data": [[1], [3]]}
    (saved,) = spreadsheet.resaved([workbook(sheets, extras)], suffix)
    assert outcome(saved)["Surge"]["values"]["static_head"] == pytest.approx(round(3 * SPEED, 3) + 10 * SPEED + 8)
