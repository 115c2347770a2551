"""Sheets of a template that the job does not fill in."""

import io

import openpyxl
import pytest

import calcbook
from calcbook import jobs
from calcbook.core.errors import InputError
from calcbook.workbook.reading import project_from_bytes
from calcbook.workbook.writing.frame import VALUE
from calcbook.workbook.writing.styles import FILLS

pytestmark = pytest.mark.usefixtures("without_cures")
TYPED = {
    "Demand": {"population": 2000, "unit_demand": 150, "growth_rate": 1, "design_period": 25},
    "Main": {"source_level": 200, "lowest_source_level": None, "roughness": 0.1, "min_bore": 40},
}


def fill(book, typed):
    for tab, values in typed.items():
        for row in book[tab].iter_rows():
            if row[0].value in values:
                row[VALUE].value = values[row[0].value]


def saved(book):
    book.save(data := io.BytesIO())
    return project_from_bytes(data.getvalue(), "job.xlsx")


@pytest.fixture(scope="module")
def form(tmp_path_factory):
    calcbook.new(path := tmp_path_factory.mktemp("untouched") / "job.xlsx", "water-supply")
    book = openpyxl.load_workbook(path)
    fill(book, TYPED)
    head = next(
        row
        for row in book["Main - Profile"].iter_rows()
        if any(str(each.value).startswith("chainage [") for each in row)
    )
    for key, values in (("chainage", (0, 900)), ("ground_level", (199, 150))):
        column = next(each for each in head if str(each.value).startswith(key))
        for number, value in enumerate(values, 1):
            column.offset(number).value = value
    book.create_sheet("Notes")["A1"] = "=Gallery!D6"
    book.save(path)
    return path


def test_untouched_sheets_are_skipped_in_every_output_and_can_be_filled_in_later(form):
    outcome = calcbook.run(form, form.parent / "out", pdf=False)
    skipped = [tab for tab, checks in outcome.not_checked.items() if checks[0]["key"] == "sheet_skipped"]
    assert {"Gallery", "Basin", "Anchors"} <= set(skipped) and "Walls" not in skipped
    assert all(any(f"“{tab}” is not filled in" in text for text in outcome.notices) for tab in skipped)
    assert outcome.calculations["Quantities"]["pipe_length"] == pytest.approx(901.3, abs=0.1)
    page = (form.parent / "out" / "job.html").read_text(encoding="utf-8")
    assert "All checks of this sheet" in page and "All design checks pass" not in page

    book = openpyxl.load_workbook(form.parent / "out" / "job.xlsx")
    assert book["Notes"]["A1"].value.startswith("=Gallery!")
    assert not book["Gallery"].row_dimensions[8].hidden
    fill(book, {"Dosing": {"dose": 0.5}})
    again = jobs.calculated(saved(book)).document["calculations"]
    assert again["Dosing"]["values"]["flow"] == pytest.approx(again["Demand"]["values"]["design_flow"])
    assert again["Gallery"]["not_checked"][0]["key"] == "sheet_skipped"


@pytest.mark.parametrize(
    ("typed", "refused"),
    [
        ({"Main": {"source_level": "Basin.lowest_level"}}, "Basin"),
        ({"Gallery": {"slope": 0.5}}, "Gallery"),
        ({"Walls": {"pipeline": "Mian"}}, "Walls"),
    ],
)
def test_sheet_that_is_needed_begun_or_mistyped_is_still_refused(form, typed, refused):
    fill(book := openpyxl.load_workbook(form), typed)
    with pytest.raises(InputError) as raised:
        jobs.calculated(saved(book))
    assert {problem.place.tab for problem in raised.value.problems} == {refused}


def test_source_level_and_flow_are_yellow_unless_the_line_is_pumped(tmp_path):
    def colours(name, tab):
        calcbook.new(tmp_path / f"{name}.xlsx", name)
        rows = openpyxl.load_workbook(tmp_path / f"{name}.xlsx")[tab].iter_rows()
        found = {row[0].value: row[VALUE].fill.fgColor.rgb for row in rows}
        return [found[key][2:] == FILLS["required"][1:] for key in ("flow", "source_level")]

    assert (colours("pipeline", "Pipeline"), colours("pumping-main", "Main")) == ([True, True], [False, False])
