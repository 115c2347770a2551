"""From a project template to its report."""

from calcbook import jobs
from calcbook.examples import template, template_names
from calcbook.messages import ENGLISH
from calcbook.report import render_html
from calcbook.report.checks import _description
from tests.needed_cells import template_filled_in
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
