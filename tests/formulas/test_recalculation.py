"""Users' formulas in inputs. Each stored value is wrong on purpose; the right ones are worked by hand."""

import math
import pickle
import subprocess
import sys

import numpy as np
import pytest

from calcbook.core import cache
from calcbook.core.errors import Unreadable
from calcbook.core.evaluation import Evaluation
from calcbook.core.run import Run, outline_of
from calcbook.core.spreadsheet import engine
from calcbook.core.spreadsheet.cells import Address
from calcbook.core.spreadsheet.fresh import FreshCells
from tests.formulas.books import AREA, SPEED, formula, main, surge
from tests.reading.books import FITTINGS, Typed, notices, outcome, pipe, read, refusal, repacked, run, workbook


def head(text, touch=None, **sheets):
    book = workbook({"Surge": surge(static_head=[formula(text), "m"]), "Main": main(), **sheets}, touch)
    return outcome(book)["Surge"]["values"]["static_head"]


def test_a_formula_on_a_result_takes_the_new_result():
    assert head("=85+Main!B7") == pytest.approx(85 + SPEED)


def test_a_number_is_in_the_unit_that_its_cell_shows():
    assert head("=Main!B4+Main!B5") == pytest.approx(219.1 + 81)
    assert head("=Other!B7*1", Other=pipe(velocity=[None, "ft/s"])) == pytest.approx(SPEED / 0.3048)
    assert head("=Other!B3*10", Other=pipe(length=["1.4 km", "m"])) == pytest.approx(14)
    assert head("=Other!B3*10", Other=pipe(length=["Main.length", "km"])) == pytest.approx(14)


def test_an_empty_input_is_its_default():
    assert head("=Other!B7*10", Other=pipe(gravity=[None, "m/s2"])) == pytest.approx(98.1)


def test_through_own_sheets_ranges_and_names():
    own = [[formula("=Main!B7*2")], [formula("=A1+1")], [5], ["a note"]]

    def name(book, _):
        book.define_name("margins", "=Own!$A$1:$A$4")
        book.define_name("reserve", "=10*Main!$B$7")

    assert head("=SUM(margins)+reserve", name, Own=own) == pytest.approx(14 * SPEED + 6)
    assert head("=Own!A2", Own=own) == pytest.approx(2 * SPEED + 1)
    assert head("=SUM(Own!A:A)", Own=own) == pytest.approx(4 * SPEED + 6)
    assert head("=SUM(Own!A1:INDEX(Own!A3:A4,1))", Own=own) == pytest.approx(4 * SPEED + 6)
    assert head("=SUM(Own:More!A1)", Own=own, More=[[formula("=Main!B7*3")]]) == pytest.approx(5 * SPEED)


def test_through_an_excel_table():
    def table(_, sheets):
        columns = [{"header": "size"}, {"header": "unit cost", "formula": "=[@size]*Main!$B$7"}]
        sheets["Own"].add_table("A1:B4", {"name": "Sizes", "columns": columns, "data": [[1], [2], [3]]})

    assert head("=SUM(Sizes[unit cost])", table, Own=[]) == pytest.approx(6 * SPEED)
    assert head("=VLOOKUP(2.5,Sizes,2)+ROWS(Sizes[#All])", table, Own=[]) == pytest.approx(2 * SPEED + 4)


def test_through_an_array_formula():
    def array(_, sheets):
        sheets["Own"].write_array_formula("B1:B2", "{=A1:A2*Main!B7}", None, 7)

    assert head("=Own!B2*1", array, Own=[[1], [3]]) == pytest.approx(3 * SPEED)


def test_the_cells_that_sumif_adds_without_naming_them():
    own = [["a", 1], ["b", formula("=Main!B7")], ["b", 4]]
    assert head('=SUMIF(Own!A1:A3,"b",Own!B1)', Own=own) == pytest.approx(SPEED + 4)


def test_logical_values_dates_and_percentages():
    own = [[True], [Typed(45000, "yyyy-mm-dd")], [Typed(0.1, "0%")]]
    assert head("=IF(Own!A1=TRUE,Own!A2/1000,0)+Own!A3*Main!B7", Own=own) == pytest.approx(45 + SPEED / 10)


def test_a_formula_that_was_never_calculated_is_calculated():
    assert outcome(pipe(length=[formula("=700*2", ""), "m"]))["Pipe"]["values"]["length"] == 1400


def test_a_formula_for_a_key_that_another_choice_makes_a_result():
    rows = pipe(diameter=[formula("=233.3-2*7.1", 219.1), "mm"], length=[formula("=B4*10"), "m"])
    assert outcome(rows)["Pipe"]["values"]["length"] == pytest.approx(2191)


def test_a_column_filled_down_from_its_own_cells():
    rows = [*pipe(), *FITTINGS[:3], *([f"B{n}", formula(f"=B{n - 1}+1"), 0.5] for n in range(10, 1510))]
    assert outcome(rows)["Pipe"]["tables"]["fittings"][-1]["count"] == 1506


def test_a_running_total_over_ranges_that_grow():
    own = [[formula(f"={n}*Main!B7"), formula(f"=SUM(A$1:A{n})")] for n in range(1, 41)]
    assert head("=Own!B20+SUM(Own!B1:B40)/100", Own=own) == pytest.approx((210 + 40 * 41 * 42 / 600) * SPEED)


def test_an_input_may_rest_on_a_later_result_of_its_own_sheet():
    values = outcome(pipe(velocity=[None, "m/s"], max_velocity=[formula("=1.1*B7"), "m/s"]))["Pipe"]["values"]
    assert values["max_velocity"] == pytest.approx(1.1 * SPEED)


@pytest.mark.parametrize("order", [1, -1])
def test_two_sheets_may_each_take_a_result_from_the_other(order):
    sheets = {
        "A": pipe(length=[formula("=1000*B!B7"), "m"], velocity=[None, "m/s"]),
        "B": pipe(flow=[formula("=10*A!B7"), "l/s"], velocity=[None, "m/s"]),
    }
    values = outcome(dict(list(sheets.items())[::order]))["A"]["values"]
    assert values["length"] == pytest.approx(1000 * SPEED / 100 / AREA)


def test_a_row_may_rest_on_the_result_of_the_row_above():
    table = [["table", "fittings"], ["name", "count", "loss_coefficient", "total_coefficient"], ["A", 2, 0.5]]
    table += [[name, 2, formula(f"=D{row}*1")] for row, name in enumerate("BCD", 9)]
    rows = outcome([*pipe(), *table])["Pipe"]["tables"]["fittings"]
    assert [row["total_coefficient"] for row in rows] == [1, 2, 4, 8]


@pytest.mark.parametrize(
    ("sheets", "cells"),
    [
        ({"Pipe": pipe(length=[formula("=B3+1")])}, ["Pipe!B3"]),
        ({"Pipe": pipe(length=[formula("=Own!A1*2")]), "Own": [[formula("=Pipe!B3/2")]]}, ["Pipe!B3", "Own!A1"]),
        ({"Pipe": pipe(flow=[formula("=10*B7"), "l/s"], velocity=[None])}, ["Pipe!B5", "Pipe!B7"]),
        ({"Pipe": pipe(flow=[formula("=10*B7", ""), "l/s"], velocity=[None])}, ["Pipe!B5", "Pipe!B7"]),
    ],
)
def test_a_circle_is_told_by_its_cells(sheets, cells):
    (said,) = refusal(sheets).splitlines()
    assert f"circular reference: {' → '.join([*cells, cells[0]])}." in said


@pytest.mark.parametrize(
    "text", ['=INDIRECT("Main!B"&7)', "=OFFSET(Main!B6,1,0)", "=[1]Far!A1+Main!B7", "=IFERROR(Margin(Main!B7),1)"]
)
def test_what_cannot_be_calculated_is_refused_if_it_may_rest_on_a_result(text):
    for sheets in ({}, {"Own": [[formula(text)]]}):
        cell = formula("=Own!A1+1" if sheets else text)
        said = refusal({"Surge": surge(static_head=[cell, "m"]), "Main": main(), **sheets})
        assert "Sheet “Surge”, cell B3" in said
        assert "cannot be calculated again" in said


@pytest.mark.parametrize("text", ["=[1]Far!A1", "=Margin(Main!B3)", "=OFFSET(Own!A1,1,0)", '=INDIRECT("Own!A1")'])
def test_otherwise_it_keeps_its_stored_value_with_a_notice(text):
    book = {"Surge": surge(static_head=[formula(text, 66), "m"]), "Main": main(), "Own": [[1], [66]]}
    assert outcome(book)["Surge"]["values"]["static_head"] == 66
    assert "cell B3: this formula cannot be calculated again" in notices(book)


def test_an_error_is_refused_at_its_cell():
    assert "cell B3: The formula gives the error #DIV/0!" in refusal(pipe(length=[formula("=1/(B4-219.1)")]))


def test_a_fault_under_a_formula_is_reported_once():
    said = refusal({"Surge": surge(static_head=[formula("=85+Main!B7")]), "Main": main(diameter=[-1, "mm"])})
    assert len(said.splitlines()) == 1


def test_a_runaway_formula_is_stopped_and_the_next_is_calculated(monkeypatch):
    monkeypatch.setattr(engine, "MOST_OPERATIONS", 50_000_000)
    runaway = "=SUMPRODUCT(SQRT(ROW(A1:A3000)*TRANSPOSE(ROW(A1:A3000))))*B4"
    assert "Pipe!B3 was stopped" in refusal(pipe(length=[formula(runaway)]))
    assert head("=85+Main!B7") == pytest.approx(85 + SPEED)


def test_an_array_beyond_the_memory_is_never_taken_for_0():
    assert "Pipe!B3 was stopped" in refusal(pipe(length=[formula("=B4+SUM(_xlfn.SEQUENCE(1000000,1000))")]))
    assert outcome(main(loss_coefficient=[formula("=B4*0")]))["Pipe"]["values"]["loss_coefficient"] == 0


def test_a_formula_opens_no_address():
    assert "uses the function WEBSERVICE" in refusal(pipe(length=[formula('=_xlfn.WEBSERVICE("x")*B4', "")]))


def test_names_that_double_without_end_are_refused():
    def names(book, _):
        for level in range(25):
            book.define_name(f"step_{level}", f"=step_{level + 1}+step_{level + 1}")

    assert "cannot be calculated again" in refusal(workbook(pipe(length=[formula("=step_0")]), names))


def test_a_damaged_cache_is_not_loaded(tmp_path):
    path = tmp_path / "new folder" / "module.bin"
    assert cache.kept(path) is None
    cache.keep(path, b"machine code")
    assert cache.kept(path) == b"machine code"
    path.write_bytes(path.read_bytes().replace(b"code", b"cade"))
    assert cache.kept(path) is None


def test_a_workbook_without_formulas_loads_no_engine(tmp_path):
    (tmp_path / "plain.xlsx").write_bytes(workbook({"Surge": surge(velocity=[formula("=Main!B7")]), "Main": main()}))
    code = "import sys, calcbook; calcbook.calculate_workbook(sys.argv[1])\n"
    code += "print({'wasmtime', 'openpyxl'} & {*sys.modules})"
    done = subprocess.run([sys.executable, "-c", code, tmp_path / "plain.xlsx"], capture_output=True, text=True)
    assert done.stdout.strip() == "set()"


def test_a_project_keeps_its_formulas_when_it_is_sent_to_another_process():
    project = pickle.loads(pickle.dumps(read({"Surge": surge(static_head=[formula("=85+Main!B7")]), "Main": main()})))
    assert Run(project).results().calculations["Surge"]["static_head"].stored == pytest.approx(85 + SPEED)


def test_replaced_values_reach_through_formulas():
    book = {"Surge": surge(static_head=[formula("=Own!A1+Main!B5")]), "Main": main(), "Own": [[formula("=Main!B7*1")]]}
    calculations = run(book).calculations
    tried = Evaluation({calculations["Main"]["flow"]: np.array([0.01, 0.02])})
    assert tried.of(calculations["Surge"]["static_head"]) == pytest.approx([0.01 / AREA + 10, 0.02 / AREA + 20])


def test_any_cell_has_a_fresh_value_after_a_run():
    own = [[formula('="v = "&TEXT(Main!B7,"0.00")'), formula('=INDIRECT("Main!B"&7)')]]
    cells = FreshCells(run({"Main": main(), "Own": own}), outline_of)
    assert cells.value(Address("Own", 1, 1)) == "v = 2.15"
    with pytest.raises(Unreadable):
        cells.value(Address("Own", 1, 2))


def test_an_own_column_and_a_claim_are_calculated_anew():
    table = [["table", "fittings"], ["name", "count", "loss_coefficient", "mine"], ["A", 2, 0.5, formula("=B7*B10")]]
    calculation = run([*pipe(velocity=[None, "m/s", formula("=B5/1000/(PI()*B4^2/4E6)")]), *table]).calculations["Pipe"]
    assert calculation.tables["fittings"].extra_columns[0].entries[0].value == pytest.approx(2 * SPEED)
    assert calculation["velocity"].claims[0].value == pytest.approx(SPEED)


def test_free_text_that_rests_on_a_result_is_told_of():
    front = [["key", "value"], ["title", formula('="At "&Main!B7', "At 0")]]
    assert "cell B2: this text is printed as the workbook had stored it" in notices({"Project": front, "Main": main()})


def test_a_hidden_calculation_is_told_of():
    book = workbook({"Main": main(), "Pipe": pipe()}, lambda _, sheets: sheets["Pipe"].hide())
    assert "“Pipe” is hidden" in notices(book)


def test_an_old_macro_module_is_passed_over():
    def with_module(xml):
        return xml.replace(b"<sheets>", b'<sheets><sheet name="Module" sheetId="9" r:id=""/>')

    assert math.isclose(
        outcome(repacked(workbook(pipe()), {"xl/workbook.xml": with_module}))["Pipe"]["values"]["velocity"], SPEED
    )
