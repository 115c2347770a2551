"""The author's text cites results, and may stand in a calculation's chapter."""

import openpyxl
import pytest

from calcbook import InputError, jobs
from calcbook.core.described import described_project
from calcbook.core.project import Chapter, Details
from calcbook.messages import ENGLISH, Language
from calcbook.report import render_html
from tests.report.documents import MAIN, results_of, visible

FITTINGS = [{"name": "Bend 1.5", "count": 3, "loss_coefficient": 0.2}]


def report(text, language=ENGLISH, **inputs):
    results = results_of({"Main 1": MAIN | inputs}, Details(chapters=(Chapter("Words", text),)))
    return visible(render_html(results, language)), [str(each) for each in results.notices]


def test_a_citation_follows_the_calculation():
    text = "<{Main 1.velocity} at { main 1.flow }: it {Main 1.velocity_limit}>"
    # Q / (π·0.15²) for 90 and 180 l/s.
    assert "<1.27 m/s at 90 l/s: it passes>" in report(text, max_velocity=2)[0]
    assert "<2.55 m/s at 180 l/s: it fails>" in report(text, max_velocity=2, flow="180 l/s")[0]
    assert "<1,27 m/s" in report(text, Language("sq"))[0]
    assert "<3>" in report("<{Main 1.fittings.Bend 1.5.count}>", fittings=FITTINGS)[0]


@pytest.mark.parametrize("text", ["{a, b}", "{{ 7*7 }}", "{0.5}", "{}", "{Main 1}", "{count}", "{ open", "{x.1}"])
def test_other_braces_stay_text(text):
    said, notices = report(f"<{text}>")
    assert (f"<{text}>" in said, notices) == (True, [])


@pytest.fixture
def typed(tmp_path):
    def typed(*rows):
        path = tmp_path / "job.xlsx"
        jobs.write_form(path, described_project({"Main": MAIN}), None, force=True)
        book = openpyxl.load_workbook(path)
        top = next(cell.row for cell in book["Project"]["B"] if cell.value == "chapters") + 2
        for row, cells in enumerate(rows, top):
            for column, value in enumerate(cells, 1):
                book["Project"].cell(row, column, value)
        book.save(path)
        return jobs.perform(jobs.Job(path, tmp_path / "out", pdf=False)), top

    return typed


def test_a_citation_that_leads_nowhere_is_named_by_its_cell(typed):
    done, top = typed(("Words", "Fine: {Main.flow}"), (None, "{Main.velocty} and {Mian.velocity}"))
    first, second = done.notices
    assert f"B{top + 1}" in first and "“velocity”" in first and "does not refer to any calculation" in second


def test_text_stands_in_the_chapter_that_it_names_also_in_the_next_run(typed, tmp_path):
    typed(("Object", "FIRST"), (None, "INSIDE {Main.flow}", None, "main"), ("End", "LAST", None, "closing"))
    jobs.perform(jobs.Job(tmp_path / "out" / "job.xlsx", tmp_path / "again", pdf=False))
    for folder in ("out", "again"):
        said = visible((tmp_path / folder / "job.html").read_text(encoding="utf-8")).partition("FIRST")[2]
        assert said.index("Main: ") < said.index("INSIDE 90 l/s") < said.index("Adopted:") < said.index("LAST")


def test_a_position_that_is_no_tab_is_refused(typed):
    with pytest.raises(InputError, match=r"D\d+.*Mian.*Main"):
        typed(("Words", "Text", None, "Mian"))
