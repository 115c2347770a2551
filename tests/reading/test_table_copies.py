"""A program that was written for 0.1.0 reads, and may change, a long table on the calculation's sheet of an output."""

from functools import cache
from itertools import takewhile

import pytest

from calcbook.workbook.reading.files import book_from
from calcbook.workbook.reading.source import source_in
from tests import excel_rules, spreadsheet
from tests.carrying.outputs import Output, opened
from tests.reading.books import FITTINGS, pipe, read, refusal, workbook

COUNTS = list(range(1, 26))
TAB = "Pipe - Fittings"


@cache
def output():
    return Output(workbook(pipe() + FITTINGS[:2] + [[f"Bend {count}", count, 0.01] for count in COUNTS]))


def fittings(sheet):
    """The cells, by row and by the key in their header."""
    top = next(cell.row for cell in sheet["A"] if cell.value == "table" and cell.offset(0, 1).value == "fittings")
    keys = [cell.value.split(" [")[0] for cell in takewhile(lambda cell: cell.value, sheet[top + 1])]
    rows = takewhile(lambda row: row[0].value, sheet.iter_rows(min_row=top + 2))
    return [dict(zip(keys, row, strict=False)) for row in rows]


def figures(sheet):
    return [{key: cell.value for key, cell in row.items()} for row in fittings(sheet)]


def typing_into(tab):
    return lambda book: setattr(fittings(book[tab])[3]["count"], "value", 40)


def adding_a_row(book):
    for key, value in {"name": "Valve", "count": 2, "loss_coefficient": 0.3}.items():
        fittings(book["Pipe"])[24][key].offset(1).value = value


def deleting_rows(tab, position, count):
    return lambda book: book[tab].delete_rows(fittings(book[tab])[position]["name"].row, count)


def test_an_output_has_the_table_on_the_calculation_s_sheet_too_and_keeps_it_there():
    again = Output(output().data)
    for each in (output(), again):
        rows = figures(each.values["Pipe"])
        assert rows == figures(each.values[TAB]) and rows[-1]["total_coefficient"] == pytest.approx(0.25)
    assert again.notices == "" and again.values["Pipe"].max_row == output().values["Pipe"].max_row
    assert excel_rules.faults(output().data) == []


def test_the_copy_is_folded_and_is_neither_printed_nor_inspected():
    row = fittings(output().values["Pipe"])[0]["name"].row
    assert output().values["Pipe"].row_dimensions[row].hidden
    assert int(output().values["Pipe"].print_area.rpartition("$")[2]) < row - 50
    assert row not in source_in(book_from(output().data, "pipe.xlsx", whole=True)).sheets["Pipe"].rows


@pytest.mark.parametrize(
    ("edit", "expected", "is_told"),
    [
        (typing_into("Pipe"), [1, 2, 3, 40, *COUNTS[4:]], True),
        (adding_a_row, [*COUNTS, 2], True),
        (deleting_rows("Pipe", 23, 2), COUNTS[:23], True),
        (deleting_rows("Pipe", 0, 25), COUNTS, False),
        (deleting_rows(TAB, 23, 2), COUNTS[:23], False),
        (lambda book: book["Pipe"].insert_cols(3), COUNTS, False),
    ],
)
def test_a_program_may_change_the_table_in_either_place(edit, expected, is_told):
    project = read(output().edited(edit))
    assert [entry.value for entry in project.sheets[0].tables["fittings"].columns["count"].entries] == expected
    assert any(f"are now in the table on the sheet “{TAB}”" in str(each) for each in project.notices) == is_told


def test_a_note_below_the_copy_is_a_remark():
    project = read(output().edited(lambda book: book["Pipe"].cell(book["Pipe"].max_row + 3, 1, "Ask the surveyor")))
    sheet = project.source.sheets["Pipe"]
    assert [sheet.cell(*at).value for at in sheet.remarks] == ["Ask the surveyor"] and project.notices == []


def test_a_change_that_cannot_be_put_into_the_table_is_refused():
    assert "no longer fits the table on its own tab" in refusal(output().edited(deleting_rows("Pipe", 5, 1)))


@pytest.mark.parametrize("suffix", ["xlsx", "ods", "xls"])
def test_the_copy_follows_its_table_in_a_spreadsheet_program(suffix):
    (data,) = spreadsheet.resaved([output().edited(typing_into(TAB))], suffix)
    project = read(data)
    assert (project.problems, project.notices, project.source.wants_table_copies) == ([], [], True)
    if suffix == "xlsx":
        assert figures(opened(data, data_only=True)["Pipe"])[3]["total_coefficient"] == pytest.approx(0.4)


def test_an_input_that_reads_the_copy_gets_the_figure_of_the_table():
    def edit(book):
        book["Pipe"][output().cell("Pipe", "length")] = f"={fittings(book['Pipe'])[2]['count'].coordinate}*100"

    changed = Output(output().edited(edit))
    assert changed.calculations["Pipe"]["values"]["length"] == 300 and "formula" in changed.notices
