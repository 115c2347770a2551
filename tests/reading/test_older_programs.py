"""A program that was written for the templates of 0.1.0 looks for every table on the calculation's own sheet."""

from functools import cache
from itertools import takewhile

import pytest

from calcbook.core.described import described_project
from calcbook.messages import ENGLISH
from calcbook.workbook.reading.files import book_from
from calcbook.workbook.reading.source import source_in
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


def pipeline(**surveys):
    """`here` goes on the calculation's sheet, and `there` on the table's tab."""
    book = opened(template("pipeline"))
    for cell in book["Line"]["A"]:
        if cell.value in VALUES:
            cell.offset(0, 6).value = VALUES[cell.value]
    for place, rows in surveys.items():
        write_table(book["Line" if place == "here" else "Line - Profile"], "profile", rows)
    return book


@pytest.mark.parametrize("places", [["here"], ["there"], ["here", "there"]], ids=" and ".join)
def test_survey_is_read_from_either_place_and_comes_back_on_its_tab(places):
    book = pipeline(**dict.fromkeys(places, SURVEY))
    book["Line"]["P2"] = "Ask the surveyor"
    output = Output(saved(book))
    assert output.notices == ""
    assert [tab for tab in output.values.sheetnames if "Profile" in tab] == ["Line - Profile"]
    assert [cell.value for cell in output.values["Line - Profile"]["A"][5:]] == [row["id"] for row in SURVEY]
    sheets = read(output.data).source.sheets.values()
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


def table_in(sheet, name):
    """Its cells, by row and by the key in their header."""
    top = next(cell.row for cell in sheet["A"] if cell.value == "table" and cell.offset(0, 1).value == name)
    keys = [cell.value.split(" [")[0] for cell in takewhile(lambda cell: cell.value, sheet[top + 1])]
    rows = takewhile(lambda row: row[0].value, sheet.iter_rows(min_row=top + 2))
    return [dict(zip(keys, row, strict=False)) for row in rows]


def figures(sheet, name="profile"):
    return [{key: cell.value for key, cell in row.items()} for row in table_in(sheet, name)]


@cache
def output():
    return Output(saved(pipeline(here=SURVEY)))


def levels(output):
    return [row["ground_level"] for row in output.calculations["Line"]["tables"]["profile"]]


def test_an_output_has_each_table_on_the_calculation_s_sheet_too_and_keeps_it_there():
    again = Output(output().data)
    for each in (output(), again):
        rows = figures(each.values["Line"])
        assert rows == figures(each.values["Line - Profile"]) and len(rows) == 30 and rows[-1]["ground_level"] == 266
    assert again.notices == "" and again.values["Line"].max_row == output().values["Line"].max_row
    assert excel_rules.faults(output().data) == []
    inspected = source_in(book_from(output().data, "line.xlsx", whole=True)).sheets["Line"]
    assert table_in(output().values["Line"], "profile")[0]["id"].row not in inspected.rows


def test_a_workbook_that_uses_the_tabs_gets_no_copy():
    assert "profile" not in [cell.value for cell in Output(saved(pipeline(there=SURVEY))).values["Line"]["B"]]


def typing_into_the_copy(book):
    table_in(book["Line"], "profile")[3]["ground_level"].value = 280


def adding_a_row(book):
    for key, cell in list(table_in(book["Line"], "profile")[-1].items())[:3]:
        cell.offset(1).value = {"id": "End", "chainage": 1500, "ground_level": 260}[key]


def deleting_rows(position, count):
    return lambda book: book["Line"].delete_rows(table_in(book["Line"], "profile")[position]["id"].row, count)


LEVELS = [row["ground_level"] for row in SURVEY]


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (typing_into_the_copy, [*LEVELS[:3], 280, *LEVELS[4:]]),
        (adding_a_row, [*LEVELS, 260]),
        (deleting_rows(28, 2), LEVELS[:28]),
        (deleting_rows(0, 30), LEVELS),
        (lambda book: book["Line - Profile"].delete_rows(34, 2), LEVELS[:28]),
        (lambda book: book["Line"].insert_cols(3), LEVELS),
    ],
)
def test_a_program_may_change_the_table_of_an_output_in_either_place(edit, expected):
    profile = read(output().edited(edit)).sheets[0].tables["profile"]
    assert [entry.value for entry in profile.columns["ground_level"].entries] == expected


def test_a_change_of_the_copy_is_told_or_refused():
    changed = Output(output().edited(typing_into_the_copy))
    assert levels(changed)[3] == 280 and "are now in the table on the sheet “Line - Profile”" in changed.notices
    assert "no longer fits the table on its own tab" in refusal(output().edited(deleting_rows(5, 1)))


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_the_copy_follows_its_table_in_a_spreadsheet_program(suffix):
    def edit(book):
        table_in(book["Line - Profile"], "profile")[3]["ground_level"].value = 280

    (data,) = spreadsheet.resaved([output().edited(edit)], suffix)
    project = read(data)
    assert (project.problems, project.notices) == ([], [])
    if suffix == "xlsx":
        book = opened(data, data_only=True)
        assert figures(book["Line"]) == figures(book["Line - Profile"]) != figures(output().values["Line"])


def test_an_input_that_reads_the_copy_gets_the_figure_of_the_table():
    def edit(book):
        level = table_in(book["Line"], "profile")[0]["ground_level"].coordinate
        book["Line"][output().cell("Line", "source_level")] = f"={level}+7"

    changed = Output(output().edited(edit))
    assert changed.calculations["Line"]["values"]["source_level"] == 302 and "formula" in changed.notices


def test_the_count_of_missing_cells_agrees_with_the_run():
    late_column, far_down, own_headings = (pipeline(there=SURVEY) for _ in range(3))
    late_column["Line - Profile"]["H36"] = 0.5
    far_down["Line - Profile"]["C2500"] = 200
    own_headings["Line - Profile"]["B5"] = "Station"
    books = [saved(book) for book in (pipeline(here=SURVEY), late_column, far_down, own_headings)]
    whole, *lacking = (held["Line", "B3"] for held in spreadsheet.recalculated(books))
    assert whole.startswith("Nothing that is needed is missing")
    assert [said.endswith(": Chainage") for said in lacking] == [True] * 3
    assert ["hainage" in refusal(data) for data in books[1:]] == [True] * 3
