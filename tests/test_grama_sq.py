"""The example that is wholly in Albanian."""

from dataclasses import replace

import pytest

from calcbook import examples, jobs, messages
from calcbook.languages import compiled
from calcbook.messages import Language
from calcbook.report import render_html
from calcbook.workbook.reading import project_from_bytes
from calcbook.workbook.writing import filled_workbook, form_workbook
from tests.english import english_in, texts_of_report, texts_of_workbook
from tests.helpers import example_calculated

pytestmark = pytest.mark.thorough

ALBANIAN = Language("sq")


@pytest.fixture(scope="module")
def form():
    return form_workbook(examples.example("grama-sq"), ALBANIAN)


@pytest.fixture(scope="module")
def work(form):
    return jobs.calculated(project_from_bytes(form, "grama-sq.xlsx"))


@pytest.fixture(scope="module")
def filled(work):
    return filled_workbook(work.results, ALBANIAN)


def test_report_has_no_english(work):
    assert english_in(texts_of_report(render_html(work.results, ALBANIAN)), "sq") == {}


def test_workbooks_have_no_english(form, filled, work):
    for workbook in (form, filled):
        assert english_in(texts_of_workbook(workbook, work.results.project), "sq") == {}


def test_figures_are_those_of_grama_and_every_citation_is_found(work):
    pairs = zip(example_calculated("grama").values(), work.document["calculations"].values(), strict=True)
    for original, translated in pairs:
        numbers = {key: value for key, value in original["values"].items() if isinstance(value, float)}
        assert {key: translated["values"][key] for key in numbers} == pytest.approx(numbers)
        assert [check["passed"] for check in translated["checks"]] == [check["passed"] for check in original["checks"]]
    assert work.document["notices"] == []


def test_reader_takes_nothing_of_the_output_for_the_users(filled):
    project = project_from_bytes(filled, "grama-sq.xlsx")
    assert (project.problems, project.notices) == ([], [])
    assert {tab: sheet.remarks for tab, sheet in project.source.sheets.items() if sheet.remarks} == {}


def test_search_finds_one_english_label_unit_or_tab(monkeypatch):
    """The catalogue holds the English as its own translation, so `Language.missing` would not tell."""
    project = examples.example("grama-sq")
    demand = replace(project.sheets[0], tab="Feeder")
    project = replace(project, sheets=[demand], details=replace(project.details, chapters=()))
    albanian = compiled("sq")
    spoilt = albanian._replace(texts=albanian.texts | {"Population": "Population", "unit\x04day": "day"})
    monkeypatch.setattr(messages, "compiled", lambda code: spoilt)
    results = jobs.calculated(project).results
    in_workbook = texts_of_workbook(filled_workbook(results, ALBANIAN), project)
    assert {"population", "day", "feeder"} <= english_in(in_workbook, "sq").keys()
    assert {"day", "feeder"} <= english_in(texts_of_report(render_html(results, ALBANIAN)), "sq").keys()
