"""The attached results against a recalculation, for this release and for others."""

import json
from html import escape
from pathlib import Path

import pytest

from calcbook import jobs
from calcbook.comparison import recalculation_differences
from calcbook.messages import ENGLISH
from calcbook.verifying.passages import fresh_printing
from calcbook.workbook.reading import project_from_bytes
from tests.verifying.workbooks import FAILING_PIPE, PIPE, sealed_with_other_pages, workbook

RELEASED = Path(__file__).parent.parent / "released"


def named(document, release):
    """As a careful forger would do it: release 0.1.0 wrote no notices."""
    return {key: each for key, each in document.items() if (key, release) != ("notices", "0.1.0")} | {
        "calcbook": release
    }


def differences(document, book=FAILING_PIPE):
    return " ".join(map(str, recalculation_differences(book, "pipe.xlsx", json.dumps(document).encode())))


@pytest.mark.parametrize("part", ["value", "limit", "utilisation"])
def test_each_figure_of_a_check_is_compared(document, part):
    assert differences(document) == ""
    document["calculations"]["Main"]["checks"][0][part] /= 10
    assert f"Main.velocity_limit.{part} is" in differences(document)


def test_the_verdict_on_the_whole_design_is_compared(document):
    assert "The whole design passes in the report, but fails" in differences(document | {"passed": True})


def test_a_report_does_not_set_its_own_tolerances(document):
    sheet = document["calculations"]["Main"]
    sheet["values"]["head_loss"] /= 2
    sheet["tolerances"] = {"head_loss": 100}
    assert "Main.head_loss" in differences(document)


@pytest.mark.parametrize(
    ("release", "part"),
    [
        *((release, part) for release in ("0.2.0", "0.1.0", "0.0.9") for part in ("checks", "claims")),
        ("0.2.0", "warnings"),
        ("0.0.9", "warnings"),
    ],
)
def test_no_release_excuses_what_is_missing(release, part):
    book = workbook("pipe-flow", *PIPE[:3], ["roughness", 40, "mm"], ["velocity", None, "m/s", 1.2])
    document = named(jobs.calculated(project_from_bytes(book, "pipe.xlsx")).document, release)
    assert differences(document, book) == "" and document["calculations"]["Main"][part]
    document["calculations"]["Main"][part] = []
    assert differences(document, book)


def test_a_forger_who_names_an_old_release_gets_no_clean_bill(document, verified):
    document["calculations"]["Main"]["checks"] = []
    results = json.dumps(document | {"calcbook": "0.0.9", "passed": True}).encode()
    passed, said = verified(sealed_with_other_pages({"pipe.xlsx": FAILING_PIPE, "pipe.json": results}))
    assert (
        not passed and "NOT ACCEPTED" in said and "names calcbook 0.0.9" in said and "no release of that name" in said
    )
    assert "Main.velocity_limit is – in the report, but fails" in said


def test_a_released_report_whose_results_hold_is_confirmed_as_far_as_it_can_be(verified):
    passed, said = verified(RELEASED / "format-1" / "first.pdf")
    assert passed and "names calcbook 0.1.0" in said and "its pages in part" in said


def test_a_released_report_whose_result_was_corrected_is_told_as_that(verified):
    """Release 0.1.0 took the long-term modulus of PE100 for a wave."""
    passed, said = verified(Path(__file__).parent / "corrected-since-0.1.0.pdf")
    assert not passed and "OUT OF DATE" in said and "some results were corrected" in said and "wave_speed" in said
    assert "Wave speed (wave_speed). In the report: 335.2 m/s. Now: 387.9 m/s." in said
    assert "design, calculated again" in said and "NOT ACCEPTED" not in said and "NOT VALID" not in said


def test_a_later_release_is_not_judged_by_this_one(document, verified):
    document["calculations"]["Main"]["values"]["head_loss"] *= 1.1
    results = json.dumps(document | {"calcbook": "9.0.0"}).encode()
    passed, said = verified(sealed_with_other_pages({"pipe.xlsx": FAILING_PIPE, "pipe.json": results}))
    assert not passed and "NOT CONFIRMED" in said and "Install release 9.0.0" in said


def surge_without_its_open_points(release):
    line = [["static_head", 120, "m"], ["wave_speed", 1000, "m/s"], ["length", 500, "m"], ["velocity", 0.5, "m/s"]]
    book = workbook("water-hammer", *line, ["closure_time", 9, "s"])
    work = jobs.calculated(project_from_bytes(book, "surge.xlsx"))
    document = named(work.document, release)
    document["calculations"]["Main"] |= {"not_checked": [], "warnings": []}
    figures = " ".join(each.text for each in fresh_printing(work, ENGLISH, ()).passages if not each.is_verdict)
    return sealed_with_other_pages({"surge.xlsx": book, "surge.json": json.dumps(document).encode()}, escape(figures))


def test_what_is_not_checked_is_compared_and_told(verified):
    passed, said = verified(surge_without_its_open_points("0.2.0"))
    assert not passed and "NOT CHECKED Main:" in said and "but not checked when calculated again" in said


def test_a_report_of_the_first_release_is_confirmed_if_only_open_points_are_new(verified):
    passed, said = verified(surge_without_its_open_points("0.1.0"))
    assert passed and said.startswith("The design is not checked in full."), said
    assert "No figure or verdict has changed" in said and "Main: a check that is not made" in said


def test_a_report_of_the_first_release_cannot_lack_a_result_that_it_gave(document):
    document = named(document, "0.1.0")
    assert differences(document) == ""
    del document["calculations"]["Main"]["values"]["head_loss"]
    assert "Main.head_loss is – in the report" in differences(document)
