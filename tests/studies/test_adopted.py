"""What a study tells the reader of the report."""

import pytest

from calcbook.core import Chart
from calcbook.core.described import described_project
from calcbook.core.figures import text_in
from calcbook.core.run import Run
from calcbook.messages import ENGLISH
from calcbook.workbook.writing import filled_workbook
from tests import spreadsheet
from tests.studies.test_sizing import BORE, PIPE

# 45 l/s keeps under 2 m/s from a bore of 169.3 mm.
FAST = {key: value for key, value in PIPE.items() if key != "available_head"} | {"diameter": "150 mm"}


def results(pipe, **studies):
    return Run(described_project({"Pipe": pipe, **studies})).results()


def cases(overrides, names="id\nAs built\nOther"):
    return {
        "calculation": "scenarios",
        "subject": "Pipe",
        "cases": names,
        "overrides": f"case,input,value\n{overrides}",
    }


@pytest.mark.parametrize(
    ("pipe", "said"),
    [
        (FAST, "170 mm is adopted, in place of 150 mm"),
        (FAST | {"diameter": "200 mm"}, "200 mm is kept. The limit is 170 mm"),
        (PIPE, "170 mm passes the checks chosen but fails another, so it is not adopted"),
        (FAST | {"flow": "900 l/s"}, "no value that was tried passes"),
    ],
)
def test_a_sizing_says_which_value_holds(pipe, said):
    size = {"calculation": "sizing", "subject": "Pipe", "checks": "velocity_limit", **BORE}
    (adopted,) = results(pipe, Size=size).calculations["Size"].adopted
    assert said in str(adopted.statement.message()).replace("\xa0", " ")


@pytest.mark.parametrize(("flow", "failures"), [("40", 1), ("50", 2)])
def test_a_failure_counts_again_only_if_a_case_makes_it_worse(flow, failures):
    found = results(FAST, Cases=cases(f"Other,Pipe.flow,{flow}"))
    assert found.tally.failed == failures
    assert found.calculations["Cases"].tally.failed == 1
    assert not found.calculations["Cases"].passed


def test_the_workbook_counts_a_repeated_failure_once_when_it_is_recalculated():
    written = filled_workbook(results(FAST, Cases=cases("Other,Pipe.flow,40")), ENGLISH)
    (recalculated,) = spreadsheet.recalculated([spreadsheet.edited(written)])
    total = recalculated["Summary", "C3"]
    assert "Fail: 1." in total


def test_overrides_and_failed_checks_are_printed_in_words():
    found = results(FAST, Cases=cases("Other,Pipe.fittings.Valve.loss_coefficient,9")).calculations
    tables = found["Cases"].tables
    assert "loss_coefficient" not in (what := text_in(ENGLISH, tables["overrides"]["what"].stored[0]))
    assert found["Pipe"].tables["fittings"]["loss_coefficient"].description in what
    assert "Valve" in what
    failed = tables["cases"]["failed_checks"].stored[0]
    assert failed == "velocity_limit"
    assert text_in(ENGLISH, failed) == next(each for each in found["Pipe"].checks if not each.passed).description


def test_no_chart_overlays_more_than_three_cases():
    valve = {
        "calculation": "water-hammer", "static_head": "120 m", "wave_speed": "1000 m/s", "length": "500 m",
        "velocity": "2 m/s", "closure_time": "4 s", "allowable_head": "175 m",
    }  # fmt: skip
    times = (8, 7, 6, 5, 3)
    study = cases(
        "\n".join(f"T{time},Pipe.closure_time,{time}" for time in times), "\n".join(["id", *(f"T{t}" for t in times)])
    )
    calculation = results(valve, Cases=study).calculations["Cases"]
    drawn = [{str(line.label) for line in chart.series} - {"Static head"} for chart in calculation.all_of(Chart)]
    assert [len(names) for names in drawn] == [3, 2]
    (main,) = calculation.main_parts
    assert "T3" in str(main.marks[0].name)
