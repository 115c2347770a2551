"""Ordinary habits and slips in formulas, by which an unsafe design could pass. The velocity is 3 m/s, its limit 2."""

import pytest

from calcbook.messages import ENGLISH
from calcbook.workbook.writing import filled_workbook
from tests import spreadsheet
from tests.formulas.books import SPEED, formula, main, own, surge
from tests.reading.books import outcome, pipe, refusal, run

LIMIT = ["limit", "Limit", "w", 2, "m/s"]
FORM = [["2"], [None], [formula("=Own!D3<=Own!D4")], [formula('=IF(A3,"OK","NO")')]]
WORDED = [
    '=IF(D3<=D4,"OK","NOT OK")', '=IF(D3>D4,"Enlarge the pipe","ok")', '=IF(D3>D4,"FAIL","fine")',
    '=IF(ROUND(D3,0)>D4,"over by "&(D3-D4),"✓")', '=IF(D3<=D4,"Plotësohet","Nuk plotësohet")', "=Form!A3", "=Form!A4",
]  # fmt: skip


def sheets(*texts, velocity=3, limit=LIMIT):
    rows = [[f"slow_{number}", "Slow", None, formula(text)] for number, text in enumerate(texts)]
    return {"Own": own(["velocity", "Velocity", "v", velocity, "m/s"], limit, *rows), "Form": FORM}


def table(*rows):
    return {"Own": own(LIMIT, ["table", "pipes"], ["id", "flow [l/s]", "velocity [m/s]", "slow"], *rows)}


def pipe_row(row, flow, check="=C{0}<=$D$3"):
    return [f"P{row}", flow, formula(f"=B{row}/10"), formula(check.format(row))]


@pytest.mark.parametrize("velocity", [1, 3])
def test_a_verdict_in_words_or_from_another_sheet_is_a_check(velocity):
    checks = outcome(sheets(*WORDED, velocity=velocity))["Own"]["checks"]
    assert [check["passed"] for check in checks] == [velocity == 1] * len(WORDED)
    assert [(check["value"], check["limit"]) for check in checks[:3]] == [(velocity, 2)] * 3


def test_verdicts_in_words_are_live():
    both = sheets(WORDED[0], velocity=1) | {
        "Rows": table(*(pipe_row(row, 10, '=IF(C{0}<=$D$3,"OK","NO")') for row in (6, 7)))["Own"]
    }
    data = filled_workbook(run(both), ENGLISH)
    held = spreadsheet.cells(data)
    changes = {spreadsheet.value_cells(held, tab)["limit"]: 0.5 for tab in ("Own", "Rows")}
    (saved,) = spreadsheet.resaved([spreadsheet.edited(data, changes)])
    live, again = spreadsheet.cells(saved), outcome(saved)
    for tab in ("Own", "Rows"):
        assert (held[tab, "B3"], live[tab, "B3"]) == ("All design checks pass", "A design check fails")
        assert [check["passed"] for check in again[tab]["checks"]] == [False]


def test_other_words_are_no_check():
    results = run(sheets('=IF(D3>D4,"turbulent","laminar")', '=IF(D3>D4,"yes","no")'))
    assert results.calculations["Own"].checks == []
    assert ["slow_1" in str(notice) for notice in results.notices if "not a check" in str(notice)] == [True]


@pytest.mark.parametrize("text", ['=IF(D4="","",D3<=D4)', '=IF(D4="","",IF(D3<=D4,"OK","NO"))', WORDED[0]])
def test_a_check_that_waits_for_its_limit_is_not_checked(text):
    found = outcome(sheets(text, limit=["limit", "Limit", "w", None, "m/s"]))["Own"]
    assert found["checks"] == []
    assert [(each["key"], set(each["needs"]) - {"limit"}) for each in found["not_checked"]] == [("slow_0", set())]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("=2>D3>0.5", "compares TRUE or FALSE with a number"),
        ("=D3<=Form!A1", "compares the text “2” with a number"),
        ('=IF(AND(D3>0,D3<=INDEX(Form!A1:A2,1)),"OK","NO")', "compares the text “2” with a number"),
        ("=D3>=Form!A2", "reads the empty cell Form!A2"),
    ],
)
def test_a_comparison_that_cannot_fail_is_refused(text, said):
    refused = refusal(sheets(text))
    assert "cell D5" in refused and said in refused


def test_a_comparison_on_the_side_not_taken_is_left_alone():
    (check,) = outcome(sheets("=IF(ISNUMBER(Form!A1),D3<=Form!A1,D3<=D4)"))["Own"]["checks"]
    assert not check["passed"]


def test_an_empty_cell_that_counts_as_zero_is_named():
    results = run(sheets("=D3+Form!A2") | {"Surge": surge(static_head=[formula("=85+Form!A2", 85)])})
    assert "empty cells as 0: Form!A2" in outcome(sheets("=D3+Form!A2"))["Own"]["warnings"][0]
    assert any("B3: the formula treats the empty cell Form!A2 as 0" in str(notice) for notice in results.notices)


@pytest.mark.parametrize("typed", [True, "OK", None])
def test_a_hole_in_a_column_of_checks_is_refused(typed):
    refused = refusal(table(pipe_row(6, 30), [*pipe_row(7, 10)[:3], typed]))
    assert "cell D7: The check slow has no formula in this row" in refused and refused.count("cell ") == 1


def test_a_number_typed_over_a_formula_is_warned_of():
    found = outcome(table(pipe_row(6, 10), ["P7", 30, 1, formula("=C7<=$D$3")], pipe_row(8, 10)))["Own"]
    assert "a typed value among formulas: C7" in found["warnings"][0]


@pytest.mark.parametrize(("flow", "count"), [(5, 0), (15, 1)])
def test_a_comparison_in_a_row_of_totals_does_not_fail_unseen(flow, count):
    found = outcome(
        table(pipe_row(6, flow), pipe_row(7, flow), ["Total", *pipe_row(8, formula("=SUM(B6:B7)", 2 * flow))[1:]])
    )
    assert len(found["Own"]["not_checked"]) == len(found["Own"]["warnings"]) == count


def test_a_link_in_a_row_with_no_unit_asks_for_one():
    assert "a unit, such as l/s" in refusal({"Main": main(), "Own": own(["flow", "Flow", "Q", "Main.flow"])})


def test_a_stored_zero_is_not_trusted():
    found = outcome({"Surge": surge(static_head=[formula("=Form!A1+5", 0)]), "Form": [[80]]})
    assert found["Surge"]["values"]["static_head"] == 85


@pytest.mark.parametrize("text", ['=Fetch("Main","B7")', '=Fetch("Main!B7")', "=LOOKUP(2,Form!A1:A2,Form!B1)"])
def test_a_result_that_is_read_without_a_reference_is_refused(text):
    form = [[1, 1], [2, formula("=Main!B7", SPEED)]]
    assert "cannot be calculated again" in refusal(
        {"Main": main(), "Surge": surge(static_head=[formula(text)]), "Form": form}
    )


@pytest.mark.parametrize(
    ("unit", "text", "is_named"),
    [("ft/s", "=1.1*Main!B7", True), ("ft/s", "=1.1*Main!B7*0.3048", False), ("m/s", "=1.1*Main!B7", False)],
)
def test_a_formula_that_forgets_a_unit_is_named(unit, text, is_named):
    results = run({"Main": pipe(velocity=[None, unit]), "Surge": surge(velocity=[formula(text), "m/s"])})
    assert any("reads Main!B7 in ft/s" in str(notice) for notice in results.notices) == is_named


def test_checks_may_share_a_key():
    rows = table(pipe_row(6, 10))["Own"]
    rows += [["table", "spurs"], ["id", "flow [l/s]", "velocity [m/s]", "slow"], pipe_row(9, 30)]
    results = run({"Own": rows})
    for found in (results, run(filled_workbook(results, ENGLISH))):
        checks = {check.key: check.passed for check in found.calculations["Own"].checks}
        assert checks == {"pipes_slow": True, "spurs_slow": False}
