"""Studies, cures and the review see what a user's formula rests on."""

import math
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest

from calcbook.audit import review
from calcbook.core.document import results_document
from calcbook.core.run import Run
from tests.formulas.books import AREA, SPEED, formula, main, surge
from tests.reading.books import FITTINGS, outcome, pipe, read, refusal, run

JOUKOWSKY = 1000 / 9.81
"""Metres of rise for each m/s."""


def cases(*overrides, subject="Surge"):
    head = [["calculation", "scenarios"], ["key", "value"], ["subject", subject], ["table", "cases"], ["id"], ["B"]]
    return [*head, ["table", "overrides"], ["case", "input", "value", "unit"], *(["B", *row] for row in overrides)]


def in_case(found, key):
    return next(row[key] for table in found["Cases"]["tables"].values() for row in table if key in row)


def closing(text, **more):
    return {"Surge": surge(velocity=[formula(text, 1), "m/s"], closure_time=[0.5, "s"]), **more}


@pytest.mark.parametrize(
    ("text", "override", "velocity"),
    [
        ("=1.1*Main!B7", ["Main.flow", 100, "l/s"], 1.1 * 0.1 / AREA),
        ("=Own!A1", ["Main.flow", 0.1, "m3/s"], 2),
        ("=SUM(Main!B10:B11)/4", ["Main.fittings.Bend", "omit"], 0.5),
        ("=Main!B11/4", ["Main.fittings.Bend", "omit"], 0.5),
        ("=1.1*Main!B7", ["Surge.velocity", formula("=Main!B7/2")], SPEED / 2),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_a_case_reaches_its_subject_through_formulas(text, override, velocity, order):
    sheets = closing(text, Cases=cases(override), Main=main() + FITTINGS, Own=[[formula("=Main!B5/50", 1.62)]])
    found = outcome(dict(list(sheets.items())[::order]))
    assert in_case(found, "head_max") == pytest.approx(90 + JOUKOWSKY * velocity)


def test_a_range_over_a_table_takes_the_rows_that_a_case_adds():
    added = [["Main.fittings.+1.count", 4], ["Main.fittings.+1.loss_coefficient", 1], ["Main.fittings.+1.name", "Tee"]]
    found = outcome(closing("=SUM(Main!B10:B11)/4", Main=main() + FITTINGS, Cases=cases(*added)))
    assert in_case(found, "head_max") == pytest.approx(90 + JOUKOWSKY * 3)


def test_a_stored_value_does_not_serve_a_case_that_changes_what_is_under_it():
    said = refusal(closing("=Margin(Main!B5)", Main=main(), Cases=cases(["Main.flow", 100, "l/s"])))
    assert "cannot be calculated again" in said


def test_a_formula_on_a_row_that_is_left_out_is_refused():
    assert "#REF!" in refusal(
        closing("=Main!B10/4", Main=main() + FITTINGS, Cases=cases(["Main.fittings.Bend", "omit"]))
    )


def test_formulas_are_calculated_in_other_processes():
    project = read(closing("=1.1*Main!B7", Main=main(), Cases=cases(["Main.flow", 100, "l/s"])))
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        found = results_document(Run(project, executor=executor).results())["calculations"]
    assert in_case(found, "head_max") == pytest.approx(90 + JOUKOWSKY * 0.11 / AREA)


def test_sizing_varies_an_input_under_a_formula():
    size = [["calculation", "sizing"], ["key", "value"], ["subject", "Pipe"], ["input", "Main.diameter"]]
    size += [["lowest", 100], ["highest", 400], ["resolution", 1], ["checks", "velocity_limit"]]
    sheets = {"Pipe": pipe(diameter=[formula("=Main!B4-20", 199.1), "mm"]), "Main": main(), "Size": size}
    least_bore = math.sqrt(0.081 / 2 * 4 / math.pi)
    assert outcome(sheets)["Size"]["values"]["value"] == pytest.approx(math.ceil(1000 * least_bore + 20) / 1000)


@pytest.mark.parametrize(("rating", "is_offered"), [(200, True), (100, False)])
def test_a_cure_that_fails_another_sheet_through_a_formula_is_not_offered(rating, is_offered):
    """The cure is a bore of 415 mm. With that bore, the closure adds its 18 m to 50 + 41.5 m."""
    sheets = {
        "Surge": surge(static_head=[formula("=50+Main!B4/10"), "m"], allowable_head=[rating, "m"]),
        "Main": main(available_head=[1, "m"]),
    }
    (check,) = (check for check in run(sheets).calculations["Main"].checks if check.key == "head_available")
    assert bool(check.cures) == is_offered


def test_the_review_follows_a_formula_to_the_claim_that_it_rests_on():
    sheets = {
        "Main": pipe(velocity=[None, "m/s", 3.0]),
        "Pipe": pipe(flow=[formula("=Main!B7*10"), "l/s"], velocity=[None, "m/s", round(0.03 / AREA, 3)]),
    }
    (finding,) = review(run(sheets)).findings
    assert (finding.first.variable.tab, [each.variable.tab for each in finding.followers]) == ("Main", ["Pipe"])
