"""The first page is short, and the brief report still loses nothing that bears on the design."""

import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from calcbook import examples
from calcbook.commands._batch import plan
from calcbook.core.run import Run
from calcbook.dxf import drawings_in, dxf_files
from calcbook.jobs import Job
from calcbook.messages import ENGLISH, Message, for_author
from calcbook.report import Typesetter, render_html
from calcbook.report.content import content_of
from calcbook.report.page import write_page
from tests.helpers import without_transients
from tests.report.documents import MAIN, results_of, unwieldy_results, visible

LINE = {
    "calculation": "pipeline", "flow": "10 l/s", "source_level": "200 m", "end_level": "150 m", "roughness": 1e-4,
    "profile": "id,chainage [m],level [m],pipe\nA,0,190,PE100 160 PN16\nB,900,140",
}  # fmt: skip


def brief(results):
    return content_of(Typesetter(results, ENGLISH), on_paper=False, brief=True)


@cache
def grama():
    return brief(Run(without_transients(examples.example("grama"))).results())


def inputs_of(chapter):
    groups = (block.content for section in chapter.sections for block in section.blocks if block.sort == "inputs")
    return {line.description: line.value for each in groups for _, lines in each for line in lines}


def test_inputs_that_reach_a_result_only_through_a_look_up_are_listed():
    chapters = {each.tab: each for each in grama().calculations}
    assert [inputs_of(chapters[tab])["Hazen–Williams coefficient"] for tab in ("Feeder 1", "Main")] == ["103", "100"]
    assert "Surge along the line" in inputs_of(chapters["Walls"])


def test_the_first_page_sums_up_long_lists_and_the_chapter_has_them_whole():
    chapter, lines = next(each for each in grama().summary.adopted if each[0].tab == "Main")
    assert [visible(line.text).replace("\u202f", " ") for line in lines] == [
        "13 625 m in 8 sorts of pipe, Ø 273 mm to 406.4 mm, for 52.90 l/s",
        "15 reducing valves, from 8+720 to 13+280",
    ]
    assert chapter.closing_words.count(" set to ") == 15 and chapter.closing_words.count(" of steel ") == 8


def test_the_first_page_names_few_failing_rows(monkeypatch):
    content = brief(unwieldy_results(monkeypatch, [f"r{number}" for number in range(20)]))
    assert content.summary.failures[0][1].rows == "Fails at r19 and 8 more."
    assert "r15, r16, r17, r18, r19" in content.calculations[0].failures[0].rows


def test_a_figure_that_passes_does_not_speak_for_a_sheet_that_fails():
    ((_, (line,)),) = brief(results_of({"Line": LINE | {"required_capacity": "500 l/s"}})).summary.adopted
    assert line.fails and line.governing.startswith("Capacity at least the required flow")


def test_only_the_series_in_use_have_their_origin_printed():
    origin = dict(brief(results_of({"Line": LINE | {"catalogue": "pe100"}})).basis.catalogues)["Pipe catalogue"]
    assert "ISO 4427" in origin and "confirm sizes" in origin and not re.search("EN 10220|EN 545|PVC|BS 1387", origin)


def test_notices_on_the_files_stay_out_of_the_report():
    results = results_of({"Main": MAIN})
    results.run_notices += [for_author(Message("A sheet is your own.")), Message("A row is hidden.")]
    assert brief(results).summary.notices == ["A row is hidden."]


def test_units_are_kept_whole_on_paper_and_reynolds_numbers_are_rough():
    results = results_of({"Main": MAIN})
    assert '<span class="whole">90\xa0l/s</span>' in write_page(Typesetter(results, ENGLISH), "browser")
    assert re.search(r"= \d\.\d{3}×10⁵", visible(render_html(results, ENGLISH)))


def test_two_workbooks_of_a_batch_never_share_the_name_of_a_drawing(tmp_path):
    for name in ("job", "job-north"):
        (tmp_path / f"{name}.xlsx").touch()
    jobs = plan([tmp_path / "job.xlsx", tmp_path / "job-north.xlsx"], Job(tmp_path, tmp_path))
    tabs = {"job": "north-Main", "job-north": "Main"}
    names = [job.stem + end for job in jobs for end in drawings_in(results_of({tabs[job.stem]: LINE}), job.hyphen)]
    assert names == ["job-north_Main.dxf", "job-north-Main.dxf"]


@pytest.mark.parametrize(("height", "summits", "washouts"), [(None, 18, 18), (0, 18, 18), (0.5, 1, 1)])
def test_bumps_of_a_rough_survey_can_be_passed_over(height, summits, washouts):
    chainages = np.arange(41) * 20.0
    levels = np.interp(chainages, [0, 200, 400, 800], [100, 99, 100.2, 98]) + 0.15 * (-1) ** np.arange(41)
    levels[[0, 1, -2, -1]] = 100.1, 100.1, 98, 98
    profile = [{"chainage": x, "level": z, "pipe": "PE100 160 PN16"} for x, z in zip(chainages, levels, strict=True)]
    typed = {} if height is None else {"min_summit_height": height}
    rows = results_of({"Line": LINE | typed | {"profile": profile}}).calculations["Line"].tables["profile"]
    found = [np.flatnonzero(rows[key].stored == 1) for key in ("summit", "washout")]
    assert [len(each) for each in found] == [summits, washouts]
    assert np.argmax(levels[10:]) + 10 in found[0] and np.argmin(levels[:20]) in found[1]


@pytest.mark.parametrize(("flow", "fails"), [("10 l/s", False), ("90 l/s", True)])
def test_drawings_say_that_the_design_fails(flow, fails):
    results, verdict = results_of({"Line": LINE | {"flow": flow}}), "The design does not pass"
    assert {verdict in sheet for sheet in Typesetter(results, ENGLISH).sheets} == {fails}
    (drawing,) = dxf_files(results, ENGLISH, []).values()
    assert drawing.count(verdict.encode()) == 2 * fails  # In model space, and on the one sheet.


def test_templates_of_the_first_release_do_not_say_that_steps_are_in_si_units():
    style = Path(__file__).parents[1] / "released" / "style-0.1.0"
    said = visible(render_html(results_of({"Main": MAIN}), ENGLISH, style=style))
    assert "Each step shows" in said and "SI units" not in said
