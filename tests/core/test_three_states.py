"""Passed, failed and not checked, on a small kind that is written without any thought for the third state."""

import json
import math
from pathlib import Path

import pytest
from click.testing import CliRunner

from calcbook import jobs
from calcbook.cli import calcbook
from calcbook.core import PI, calculation, given, run
from calcbook.core.described import described_project
from calcbook.core.dimensions import DefinitionError
from calcbook.core.document import results_document
from calcbook.messages import ENGLISH
from calcbook.report import render_html
from calcbook.report.style import TEMPLATES
from tests.helpers import advice, calculated, unmade, verdicts

ALL_CLEAR = "All design checks pass"


@calculation("tube", "Tube", limits=("None.",), specimens=({"flow": 0.01, "bore": 0.1},))
def tube(sheet):
    """A tube."""
    flow, bore = sheet.input("flow", "Q", "Flow", "l/s", above=0), sheet.input("bore", "D", "Bore", "mm", above=0)
    fastest = sheet.input("fastest", "v_max", "Highest velocity", "m/s", default=2)
    slowest = sheet.input("slowest", "v_min", "Lowest velocity", "m/s", optional=True)
    pressure = sheet.input("pressure", "p", "Pressure", "bar", default=5)
    rating = sheet.input("rating", "PN", "Rating", "bar", optional=True)
    buried = sheet.choice("buried", "Buried", ("yes", "no"), default="no").equals("yes")
    cover = sheet.input("least_cover", "c", "Minimum cover", "m", default=0.8)
    sheet.input("noise", "L", "Maximum noise", optional=True, limit=True)
    ended = sheet.input("ended", "e", "The run ended", default=1)
    velocity = sheet.step("velocity", "v", "Velocity", flow / (PI * bore**2 / 4), "m/s")
    sheet.check("fast", "Not too fast", velocity <= fastest, finished=ended > 0, cures=(bore, flow), remedy="Think.")
    sheet.check("slow", "Not too slow", velocity >= slowest, when=given(slowest), on_request=True)
    sheet.check("strong", "Strong enough", pressure <= rating, when=given(rating))
    sheet.check("covered", "Covered", 10 * bore >= cover, when=buried)
    sheet.check("balanced", "Balanced", velocity > 0, numerical=True, unit="m/s")
    rows = sheet.table("joints", "Joints", least_rows=0)
    rows.ids()
    holds = rows.input("holds", "p_j", "Holds", "bar", optional=True)
    rows.check("tight", "Joints tight", pressure <= holds, needs=(holds,))


@pytest.fixture
def results(monkeypatch):
    monkeypatch.setattr(run, "find_kind", lambda name: tube)
    usual = {"calculation": "tube", "flow": 0.01, "bore": 0.1}
    return lambda **inputs: run.Run(described_project({"Tube": usual | inputs})).results()


def document(results):
    return results_document(results)["calculations"]["Tube"]


def test_check_without_its_data_is_not_checked_and_one_on_request_is_in_no_list(results):
    bare = document(results())
    assert (verdicts(bare), unmade(bare)) == ({"fast": True, "balanced": True}, {"strong": ["rating"]})
    assert unmade(document(results(rating="10 bar"))) == {}


def test_rows_without_their_data_are_named(results):
    joints = document(results(rating="10 bar", joints="id,holds [bar]\nA,6\nB,"))
    assert (verdicts(joints)["tight"], [each["rows"] for each in joints["not_checked"]]) == (True, [["B"]])
    assert unmade(joints) == {"tight": ["holds"]}
    assert results(rating="10 bar", joints="id,holds [bar]\nA,4\nB,").tally.failed == 1


def test_limit_that_takes_part_in_no_check_is_not_checked_if_typed_and_else_not_printed(results):
    assert list(unmade(document(results(rating="10 bar", noise=60, least_cover=1)))) == ["covered", "noise"]
    assert "Minimum cover" not in render_html(results(rating="10 bar"), ENGLISH)
    assert "Minimum cover" in render_html(results(rating="10 bar", buried="yes"), ENGLISH)


def test_unfinished_calculation_fails_whatever_its_figure(results):
    cut = document(results(ended=0))
    assert (verdicts(cut)["fast"], "ended before the extreme" in advice(cut, "fast")) == (False, True)


def test_solver_s_own_test_is_no_design_check(results):
    whole = results(rating="10 bar")
    assert [check["key"] for check in document(whole)["checks"] if check.get("numerical")] == ["balanced"]
    assert f"{ALL_CLEAR}: 2 of 2." in render_html(whole, ENGLISH)


def test_cure_is_the_nearest_round_value_that_passes(results):
    (check,) = (each for each in document(results(flow=0.03))["checks"] if not each["passed"])
    cures = {cure["input"]: cure["value"] for cure in check["cures"]}
    assert cures == {"bore": pytest.approx(0.139), "flow": pytest.approx(0.0157)}
    assert 0.138 < math.sqrt(4 * 0.03 / (2 * math.pi)) < 0.139 and 0.0157 < 2 * math.pi * 0.05**2 < 0.0158
    assert check["advice"].startswith("Cure: Raise “Bore” from 100")


def test_cure_that_fails_another_check_is_not_given(results):
    assert advice(document(results(flow=0.03, slowest=3)), "fast") == "Think."


def test_report_never_gives_the_all_clear_beside_an_unmade_check(results, tmp_path):
    page = render_html(results(), ENGLISH)
    assert (ALL_CLEAR in page, "Not checked: 1 of 2." in page, "Give “Rating”." in page) == (False, True, True)
    banner = "{{ blocks.verdict(summary.check_count, summary.failures | length, summary.warnings | length) }}"
    (tmp_path / "summary.html").write_text(banner)
    (tmp_path / "calculation.html").write_text("{{ blocks.verdict(chapter.checks | length, 0, 0) }}")
    (tmp_path / "blocks.html").write_bytes((TEMPLATES / "blocks.html").read_bytes())
    styled = render_html(results(), ENGLISH, style=tmp_path)
    assert (ALL_CLEAR in styled, "Give “Rating”." in styled) == (False, True)


def test_misspelt_placeholder_is_a_fault_of_the_definition(monkeypatch):
    @calculation("slip", "Slip", limits=(), specimens=())
    def slip(sheet):
        sheet.warn(None, "The share is {share}.", ratio=1)

    monkeypatch.setattr(run, "find_kind", lambda name: slip)
    with pytest.raises(DefinitionError, match="share"):
        run.Run(described_project({"Slip": {"calculation": "slip"}})).results()


DOSING = {"calculation": "disinfection", "flow": "10 l/s", "dose": "1 mg/l"}


def written(tmp_path, sheets, name="job.xlsx"):
    jobs.write_form(tmp_path / name, described_project(sheets), None)
    return tmp_path / name


def invoked(*arguments):
    return CliRunner().invoke(calcbook, [str(each) for each in arguments], catch_exceptions=False)


@pytest.mark.parametrize("command", ["run", "check"])
def test_unmade_check_exits_1_only_if_strict(tmp_path, command):
    line = [
        command,
        written(tmp_path, {"Dosing": DOSING}),
        *(["--no-pdf", "-o", tmp_path / "out"] * (command == "run")),
    ]
    lenient, strict = invoked(*line), invoked(*line, "--strict")
    assert (lenient.exit_code, strict.exit_code, "NOT CHECKED  Dosing: Contact" in lenient.output) == (0, 1, True)


def test_notices_are_in_the_report_and_the_json(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    for row in (["calculation", "disinfection"], ["key", "value", "unit"], ["flow", 10, "l/s"], ["dose", 1, "mg/l"]):
        book.active.append(row)
    book.active.append(["solution_flow", 99, "l/h"])
    book.save(tmp_path / "job.xlsx")
    invoked("run", tmp_path / "job.xlsx", "--no-pdf", "-o", tmp_path / "out")
    (notice,) = json.loads((tmp_path / "out" / "job.json").read_text(encoding="utf-8"))["notices"]
    assert "solution_flow is a result" in notice and notice in Path(tmp_path / "out" / "job.html").read_text("utf-8")


def test_claim_that_cannot_be_checked_names_the_key_and_exits_1(tmp_path):
    wave = {"calculation": "wave-speed", "diameter": 0.3, "wall_thickness": 0.007, "material": "steel"}
    source = written(tmp_path, {"Wave": wave | {"cracked_wave_speed": {"claimed": "1200 m/s"}}})
    said = invoked("check", source)
    assert (said.exit_code, "Claim it under wave_speed" in said.output, "has no claimed figure" in said.output) == (
        1,
        True,
        False,
    )


def test_studies_do_not_take_an_unmade_check_for_a_pass():
    cases = calculated("scenarios", subject=DOSING, cases="id\nUsual")
    assert "tank_volume" in unmade(cases)["contact_enough"]
    assert [row["verdict"] for row in cases["tables"]["cases"]] == ["not checked"]
    sized = calculated(
        "sizing", subject=DOSING | {"pump_capacity": "1 l/h"}, input="pump_capacity", lowest="0.01 l/h", highest="9 l/h"
    )
    assert "contact_enough" in unmade(sized) and "passes" not in [row["verdict"] for row in sized["tables"]["trials"]]
