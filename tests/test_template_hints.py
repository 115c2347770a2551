"""A template's advice is for whoever fills it in, and is no part of the signed report."""

from calcbook import jobs
from calcbook.examples import template, template_names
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
