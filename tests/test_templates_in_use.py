"""From a project template to its report."""

import pytest

from calcbook import jobs
from calcbook.core.described import described_project
from calcbook.core.project import SI, Entry
from calcbook.core.run import Run
from calcbook.examples import template, template_names
from calcbook.messages import ENGLISH
from calcbook.report import render_html
from calcbook.report.checks import _description
from calcbook.workbook.reading import project_from_bytes
from calcbook.workbook.writing import filled_workbook
from tests.needed_cells import put, template_filled_in
from tests.spreadsheet import cells


def test_hint_is_in_view_on_the_form_and_does_not_come_back_as_a_note(tmp_path):
    jobs.write_new(path := tmp_path / "a.xlsx", ["water-supply"], None, None)
    held = {cell: value for (tab, cell), value in cells(path.read_bytes()).items() if tab == "Demand"}
    row = next(cell[1:] for cell, value in held.items() if value == "least_yield" and cell[0] == "A")
    assert int(row) < 16
    assert held[f"J{row}"].startswith(template("water-supply").sheet("Demand").rows["least_yield"].hint + ". ")
    assert [row.note for sheet in jobs.read(path).sheets for row in sheet.rows.values() if row.note] == []


def test_no_template_prints_an_empty_chapter():
    assert all(chapter.text for name in template_names() for chapter in template(name).details.chapters)


def test_report_names_what_a_check_lacks_where_two_sheets_are_each_other_s_source(without_cures):
    project = template_filled_in("pumping-main")
    project.sheets = [each for each in project.sheets if each.tab in ("Pumps", "Diameter", "Main")]
    results = jobs.calculated(project).results
    main, pumps = results.calculations["Main"], results.calculations["Pumps"]
    assert main in pumps.sources and pumps in main.sources
    assert _description("motor_power", main) == pumps.values["motor_power"].description
    assert _description("no_such_key", main) == "no_such_key"
    assert "is not checked in full" in render_html(results, ENGLISH)


@pytest.mark.parametrize(
    ("typed", "left"),
    [
        ({}, {"spring_yield", "peak_day", "peak_hour"}),
        ({"least_yield": 0.01, "peak_day_factor": 1.3}, {"peak_hour"}),
        ({"least_yield": 0.01, "peak_day_factor": 1.0, "peak_hour_factor": 2.0}, set()),
        ({"least_yield": 0.001}, set()),
    ],
    ids=["only the needed cells", "no peak hour", "a factor of 1 is meant", "the spring fails even on a mean day"],
)
def test_village_is_not_checked_without_its_yield_and_its_peaks(typed, left, without_cures):
    project = template_filled_in("water-supply")
    project.sheets = [each for each in project.sheets if each.tab in ("Demand", "Box", "Tank", "Dosing")]
    for key, value in typed.items():
        put(project.sheet("Demand"), "", key, 0, Entry(value, unit=SI))
    assert {check.key for check in Run(project).results().calculations["Demand"].unmade} == left


def test_surge_tank_template_takes_up_load_and_a_still_tank_is_not_checked(without_cures):
    project = template_filled_in("hydropower-surge-tank")

    def is_unchecked():
        tank = Run(project).results(only="Downsurge").calculations["Downsurge"]
        return "manoeuvre" in {check.key for check in tank.unmade}

    assert not is_unchecked()
    del project.sheet("Downsurge").rows["initial_flow"]
    assert is_unchecked()


def test_peak_hour_stays_unchecked_when_the_output_is_run_again():
    """An output has a formula where the link was typed as a text."""
    town = {"population": 1000, "unit_demand": "150 l/day", "growth_rate": 0, "design_period": "20 year"}
    pipe = {"length": 100, "diameter": 0.1, "roughness": 1e-4, "flow": "Town.peak_hour_flow"}
    sheets = {
        "Town": {"calculation": "demand", **town, "peak_day_factor": 1.3, "least_yield": "9 l/s"},
        "Tank": {"calculation": "storage-tank", "daily_demand": "Town.daily_demand"},
        "Pipe": {"calculation": "pipe-flow", **pipe},
    }
    first = Run(described_project(sheets)).results()
    again = Run(project_from_bytes(filled_workbook(first, ENGLISH), "output.xlsx")).results()
    assert [[check.key for check in each.calculations["Town"].unmade] for each in (first, again)] == [["peak_hour"]] * 2
