"""A program that was written for the templates of 0.1.0 looks for every table on the calculation's own sheet."""

from functools import cache

import pytest

from calcbook.core.described import described_project
from calcbook.messages import ENGLISH
from calcbook.workbook.writing import form_workbook
from tests import excel_rules, spreadsheet
from tests.carrying.outputs import Output, opened, saved
from tests.reading.books import read, refusal, run

VALUES = {"flow": 20, "source_level": 300, "roughness": 0.1}
SURVEY = [{"id": f"S{at}", "chainage": 50.0 * at, "ground_level": 295.0 - at} for at in range(30)]


@cache
def template(kind):
    return form_workbook(described_project({"Line": {"calculation": kind}}), ENGLISH)


def write_table(sheet, name, rows, *, inserts=False):
    top = next(cell.row for cell in sheet["A"] if cell.value == "table" and cell.offset(0, 1).value == name)
    columns = {cell.value.split(" [")[0]: cell.column for cell in sheet[top + 1] if cell.value}
    if inserts:
        sheet.insert_rows(top + 2, len(rows))
    for row, values in enumerate(rows, top + 2):
        for key, value in values.items():
            sheet.cell(row, columns[key], value)


def ids_in(project):
    return [entry.value for entry in project.sheets[0].tables["profile"].columns["id"].entries]


def pipeline(**surveys):
    """`here` goes on the calculation's sheet, and `there` on the table's tab."""
    book = opened(template("pipeline"))
    for cell in book["Line"]["A"]:
        if cell.value in VALUES:
            cell.offset(0, 6).value = VALUES[cell.value]
    for place, rows in surveys.items():
        write_table(book["Line" if place == "here" else "Line - Profile"], "profile", rows)
    return book


@pytest.mark.parametrize("places", [["there"], ["here", "there"]], ids=" and ".join)
def test_survey_is_read_from_its_tab_and_asks_for_no_copy(places):
    project = read(saved(pipeline(**dict.fromkeys(places, SURVEY))))
    assert ids_in(project) == [row["id"] for row in SURVEY]
    assert (project.problems, project.notices, project.source.wants_table_copies) == ([], [], False)
    assert not any(sheet.remarks for sheet in project.source.sheets.values())


def test_survey_is_read_from_the_calculation_s_sheet_and_comes_back_on_its_tab():
    book = pipeline(here=SURVEY)
    book["Line"]["P2"] = "Ask the surveyor"
    output = Output(saved(book))
    assert output.notices == ""
    again = read(output.data)
    sheets = again.source.sheets.values()
    assert [sheet.tab for sheet in sheets if "profile" in sheet.tables] == ["Line - Profile"]
    assert ids_in(again) == [row["id"] for row in SURVEY] and again.source.wants_table_copies
    assert [sheet.cell(*at).value for sheet in sheets for at in sheet.remarks] == ["Ask the surveyor"]


def test_two_different_surveys_are_refused():
    assert "has this table twice" in refusal(saved(pipeline(here=SURVEY, there=SURVEY[:-1])))


def test_the_empty_head_does_not_hide_a_copy_that_lacks_its_table():
    book = pipeline(there=SURVEY)
    book.copy_worksheet(book["Line"])
    assert "was copied without its table" in refusal(saved(book))


@pytest.mark.parametrize("inserts", [False, True])
def test_two_tables_of_a_network(inserts):
    book = opened(template("network"))
    nodes = [{"id": "N0", "type": "reservoir", "elevation": 90, "head": 100}]
    nodes += [{"id": f"N{at}", "elevation": 60, "demand": 1} for at in range(1, 20)]
    size = {"length": 50, "diameter": 200, "roughness": 0.1}
    pipes = [{"id": f"P{at}", "from": f"N{at}", "to": f"N{at + 1}", **size} for at in range(19)]
    write_table(book["Line"], "nodes", nodes, inserts=inserts)
    write_table(book["Line"], "pipes", pipes, inserts=inserts)
    results = run(saved(book))
    assert results.calculations["Line"].tables["pipes"]["flow"].stored[0] == pytest.approx(0.019)
    assert results.notices == [] and excel_rules.faults(template("network")) == []


def test_the_count_of_missing_cells_agrees_with_the_run():
    late_column, far_down, own_headings = (pipeline(there=SURVEY) for _ in range(3))
    late_column["Line - Profile"]["H36"] = 0.5
    far_down["Line - Profile"]["C2500"] = 200
    own_headings["Line - Profile"]["B5"] = "Station"
    books = [saved(book) for book in (pipeline(here=SURVEY), late_column, far_down, own_headings)]
    whole, *lacking = (held["Line", "B3"] for held in spreadsheet.recalculated(books))
    assert whole.startswith("Nothing that is needed is missing")
    assert [": Chainage" in said for said in lacking] == [True] * 3
    assert ["hainage" in refusal(data) for data in books[1:]] == [True] * 3
