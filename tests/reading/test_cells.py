"""What a single cell may hold: texts, formats, dates, errors, formulas and links."""

import datetime

import pytest

from calcbook.core.entries import last_digit_in
from calcbook.core.project import Link
from calcbook.workbook.reading.formulas import shifted
from tests import spreadsheet
from tests.reading.books import (
    FITTINGS,
    Typed,
    notices,
    outcome,
    pipe,
    pipe_values,
    project_sheet,
    read,
    refusal,
    repacked,
    run,
    workbook,
)  # fmt: skip

SHEET = "xl/worksheets/sheet1.xml"


@pytest.mark.parametrize(
    "length",
    [
        ["1,4 km", "m"], ["1\xa0400", " M "], ["1.400,0"], ["1+400", "km"], [1.4, "[km]"], [1400],
        [Typed(1.4, '0.0 "km"')], [Typed(1.4, "General\\ \\k\\m"), "KM"], [Typed(1400, '0"+"000'), "m"],
        [Typed(1400, '0.0, "km"'), "m"], [Typed(1400, "#,##0.00_);[Red](#,##0.00)"), "m"],
        [Typed(1400, formula="=2*700"), "m"], [Typed("1,4 km", formula='="1,4"&" km"')],
    ],
)  # fmt: skip
def test_ways_to_type_a_length(length):
    assert pipe_values(pipe(length=length))["length"] == pytest.approx(1400, rel=1e-15)


@pytest.mark.parametrize(
    ("length", "said"),
    [
        ([Typed(datetime.date(2026, 4, 1), "d-mmm")], "a date or a time (2026-04-01)"),
        ([Typed(0.25, "[h]:mm")], "a date or a time (6:00:00)"),
        ([Typed("#DIV/0!", formula="=1/0")], "the error #DIV/0!"),
        ([Typed(0, formula="=[1]Far!A1")], "cannot be calculated again"),
        ([Typed(1, formula="=Pipe!C3"), Typed(1, formula="=C3")], "refers to itself"),
        ([True], "“TRUE” is not a number"),
        (["–"], "leave the cell empty"),
        (["1.400"], "“1.400” could mean 1.4 or 1400"),
        ([Typed(1.4, '0.0 "km"'), "m"], "shows the unit “km”, but “m” is given"),
    ],
)
def test_a_cell_that_cannot_be_trusted_is_named(length, said):
    text = refusal(pipe(length=length))
    assert "Sheet “Pipe”, cell B3" in text and said in text


def test_an_error_or_uncalculated_formula_never_gives_way_to_the_default():
    assert "cell B7: The cell contains the error #N/A" in refusal(pipe(temperature=[Typed("#N/A", formula="=NA()")]))
    uncalculated = spreadsheet.edited(workbook(pipe(temperature=[Typed(60, formula="=2*30")])))
    assert pipe_values(uncalculated)["temperature"] == 60


def test_an_error_in_a_result_does_no_harm():
    assert outcome(pipe(velocity=[Typed("#N/A", formula="=NA()")])) == outcome(pipe())


def test_dates_count_from_1904_where_the_workbook_says_so():
    sheets = {"Project": project_sheet(date=Typed(datetime.date(2026, 3, 5), "dd.mm.yyyy")), "Pipe": pipe()}
    assert read(workbook(sheets, options={"date_1904": True})).details.date == read(sheets).details.date == "2026-03-05"


@pytest.mark.parametrize(
    "cells",
    [
        [Typed(0.29, "0%")],
        [Typed(0.29, "0.0%"), "%"],
        [Typed(0.29, "0%"), "-"],
        ["29 %"],
        [29, "%"],
        [Typed(29, '0"%"')],
    ],
)
def test_a_percentage_is_scaled_once(cells):
    rows = [
        *pipe(),
        *FITTINGS[:1],
        ["name", "count", f"loss_coefficient [{''.join(cells[1:])}]"],
        ["Bend", 1, cells[0]],
    ]
    assert outcome(rows)["Pipe"]["tables"]["fittings"][0]["loss_coefficient"] == pytest.approx(0.29)


@pytest.mark.parametrize(
    ("claim", "last_digit"), [(2.15, 0.01), (Typed(2.1, "0.000"), 0.001), ("2,10", 0.01), (Typed(0.021, "0.00%"), 0.01)]
)
def test_a_claim_keeps_its_digits(claim, last_digit):
    claimed = run(pipe(friction_factor=[None, None, claim])).calculations["Pipe"]["friction_factor"].claims[0]
    assert last_digit_in(claimed.entry, None) == last_digit


@pytest.mark.parametrize(
    ("roughness", "mark", "length"),
    [("0,05", None, 1400), ("0.05", None, 1.4), (0.05, "comma", 1400), (0.05, "Point", 1.4)],
)
def test_the_workbook_settles_a_text_with_two_readings(roughness, mark, length):
    sheets = {"Project": project_sheet(decimal_mark=mark), "Pipe": pipe(length=["1.400"], roughness=[roughness])}
    assert pipe_values(sheets)["length"] == length
    others = "and other texts of this form were read in the same way (1 in all)"
    said = f"cell B3: the text “1.400” was read as {length}, {others}. This reading follows"
    assert (said in notices(sheets)) == (mark is None)


def test_the_project_sheet_overrules_other_texts_with_a_notice():
    sheets = {"Project": project_sheet(decimal_mark="comma"), "Pipe": pipe(length=["1.400"], roughness=["0.05"])}
    assert (pipe_values(sheets)["length"], pipe_values(sheets)["roughness"]) == (1400, pytest.approx(5e-5))
    assert "though “0.05” does not" in notices(sheets)


def test_mixed_marks_names_and_notes_settle_nothing():
    assert "could mean" in refusal(pipe(length=["1.400"], roughness=["0,05"], diameter=["219.1"]))
    assert "could mean" in refusal([*pipe(length=["1.400"]), *FITTINGS, ["1.2", 1, 0.5]])
    noted = pipe(length=["1.400", "m", None, "0,5 m"])
    noted[1] = [*noted[1], "note"]
    assert "could mean" in refusal({"Project": project_sheet(language="sq"), "Pipe": noted})


def linked(cell, unit="m", **others):
    return {"Pipe": pipe(length=[cell, unit]), "Main": pipe(length=[2, "km"], head_loss=[]), **others}


@pytest.mark.parametrize(
    "cell",
    [
        "Main.length", " main.LENGTH ", Typed(7, formula="=Main!B3"), Typed(7, formula="=+'Main'!$B$3"),
        Typed(7, formula="=Mine!A1"), Typed(7, formula='=(Main!$B$3)/P3+N("link")'),
    ],
)  # fmt: skip
def test_a_link_gives_the_new_value_in_any_unit(cell):
    assert pipe_values(linked(cell, Mine=[[Typed(7, formula="=Main!B3")]]))["length"] == 2000


def test_a_defined_name_is_followed():
    data = workbook(linked(Typed(7, formula="=route")), lambda book, _: book.define_name("route", "=Main!$B$3"))
    assert read(data).sheet("Pipe").rows["length"].entry.value == Link("Main", "length")


@pytest.mark.parametrize(
    "formula",
    [
        '=(Main!B3*2)/P3+N("link")',
    ],
)
def test_a_link_that_was_edited_is_refused(formula):
    assert "cell B3: This link no longer fits" in refusal(linked(Typed(7, formula=formula)))


@pytest.mark.parametrize("formula", ["Main!B7*10", '1.1*Main!B3+N("link")', "[1]Main!B3"])
def test_any_other_formula_is_the_users(formula):
    entry = read(linked(Typed(55, formula=f"={formula}"))).sheet("Pipe").rows["length"].entry
    assert (entry.formula.text, str(entry.formula.at)) == (formula, "Pipe!B3")


def test_a_reference_to_an_empty_cell_is_the_0_that_it_shows():
    sheets = {"Pipe": pipe(temperature=[Typed(0, formula="=Mine!B9")], length=[Typed(4, formula="=2*2")]), "Mine": []}
    assert read(sheets).sheet("Pipe").rows["temperature"].entry.value == 0


def test_a_cell_that_shows_its_default_is_empty():
    rows = [*pipe(), *FITTINGS, ["Tee", Typed(9, formula='=1*9+N("default")'), 0.5]]
    assert read(rows).sheet("Pipe").tables["fittings"].columns["count"].entries[2].is_empty
    header = ["key", "value", "SI", "factor", "default"]
    for formula, is_default in (("=E3/D3", True), ("=1.1*E3", False), ("=E3/D3*H3", False), ("=E3", False)):
        row = ["temperature", Typed(11, formula=formula), None, Typed(1, formula="=1*1"), 10]
        assert (
            read([["calculation", "pipe-flow"], header, row]).sheet("Pipe").rows["temperature"].entry.is_empty
            == is_default
        )


def test_a_filled_range_that_excel_stores_once_links_each_row():
    rows = [*pipe(), *FITTINGS[:2], *(["Bend", 1, Typed(9, formula=f"=Main!C{row}")] for row in (9, 10))]
    data = workbook({"Pipe": rows, "Main": pipe() + FITTINGS})

    def share(xml):
        xml = xml.replace(b"<f>Main!C9</f>", b'<f t="shared" ref="C9:C10" si="0">Main!C9</f>')
        return xml.replace(b"<f>Main!C10</f>", b'<f t="shared" si="0"/>')

    table = outcome(repacked(data, {SHEET: share}))["Pipe"]["tables"]["fittings"]
    assert [row["loss_coefficient"] for row in table] == [0.2, 0.3]
    assert shifted("""LOG10(A1)+$B2*'Q1 x'!C$3&"A1\"""", 2, 1) == """LOG10(B3)+$B4*'Q1 x'!D$3&"A1\""""
    assert shifted("SUM(F:G,$F:G,2:3)+Sizes[DN1]", 1, 1) == "SUM(G:H,$F:H,3:4)+Sizes[DN1]"


def test_calculation_by_hand_is_told_of():
    assert "out of date" in notices(workbook(pipe(), lambda book, _: book.set_calc_mode("manual")))


@pytest.mark.parametrize("text", ["=cmd|' /C calc'!A0", "<script>alert(1)</script>", "{{ x }}", "_x0041_", "Ç ë Ж 水"])
def test_text_stays_text(text):
    assert outcome([*pipe(), *FITTINGS, [text, 1, 0.5]])["Pipe"]["tables"]["fittings"][2]["name"] == text
