"""What the user writes on our sheets, beside the inputs, is there in the output too."""

import pytest
from openpyxl.comments import Comment

from calcbook.messages import Language
from tests.carrying.edits import insert_column
from tests.carrying.firm import firm_workbook
from tests.carrying.outputs import Output, formula, parts
from tests.reading.books import FITTINGS, Typed, pipe, read, workbook
from tests.shared_data import ROOT
from tests.spreadsheet import cells, resaved


def test_remarks_on_a_plain_sheet_stay_with_their_rows_or_go_under_the_notes():
    rows = [["Rising main, first draft"], *pipe(), *FITTINGS, ["total", formula("SUM(B10:B11)", 8)]]
    rows[5] = [*rows[5], None, "peak hour", formula("B6*3.6", 291.6), Typed(0.15, "0%")]
    rows[10] = [*rows[10], None, "two spare"]
    rows += [["§ to ask"], ["Is the valve", "gated?"]]
    output = Output(workbook(rows))
    flow, remark = output.cell("Pipe", "flow"), output.find("Pipe", "peak hour")
    beside = [cell for cell in output.formulas["Pipe"][remark.row] if cell.value in (f"={flow}*3.6", 0.15)]
    assert f"G{remark.row}" == flow and [cell.number_format for cell in beside] == ["General", "0%"]
    assert output.find("Pipe", "two spare").row == output.find("Pipe", "Valve").row
    notes = output.values["Pipe"].iter_rows(output.find("Pipe", "§ Your notes").row + 1, max_col=2, values_only=True)
    assert [row for row in notes if any(row)] == [
        ("Rising main, first draft", None),
        ("total", 8),
        ("§ to ask", None),
        ("Is the valve", "gated?"),
    ]
    second = Output(output.data)
    assert {place: value for place, value in cells(second.data).items() if place[0] == "Pipe"} == {
        place: value for place, value in cells(output.data).items() if place[0] == "Pipe"
    }


def test_a_column_headed_with_our_sign_is_not_taken_for_a_working():
    first = Output(workbook(pipe() + FITTINGS))

    def add_column(book):
        header, column = first.find("Pipe", "count").row, first.find("Pipe", "default").column + 1
        for row, value in enumerate(("§ price", 40, f"=B{header + 2}*150"), header):
            book["Pipe"].cell(row, column, value)

    price = Output(Output(first.edited(add_column)).data).find("Pipe", "§ price")
    assert (price.offset(1).value, price.offset(2).value) == (40, 300)


def test_an_inserted_column_turns_none_of_our_cells_into_remarks():
    first = Output(workbook({"Pipe": pipe() + FITTINGS, "Own": []}))

    def edit(book):
        book["Own"]["A1"] = f"=Pipe!{first.find('Pipe', 'FAIL').coordinate}"
        insert_column(book, None, "price")

    second = Output(first.edited(edit))
    assert (second.values["Own"]["A1"].value, second.find("Pipe", "price").offset(1).value) == ("FAIL", 72)
    assert read(second.data).source.sheets["Pipe"].remarks == set() and "could not be kept" not in second.notices


def annotated():
    first = Output(workbook(pipe(velocity=[None, "m/s", 2.1]) + FITTINGS))

    def annotate(book):
        sheet, row = book["Pipe"], int(first.cell("Pipe", "flow")[1:])
        sheet.cell(row, 2, "Flow at the peak hour of 2046")
        sheet.cell(row, 6, "Qp")
        sheet.unmerge_cells(f"J{row}:M{row}")
        sheet.cell(row, 10, "agreed")
        sheet.cell(row, 12, "see letter").hyperlink = "https://example.org/letter"
        sheet.cell(row, 7).comment = Comment("Measured", "Office")
        check = first.find("Pipe", "§ Checks").row + 1
        sheet.cell(check, 15, "too fast, but short")
        sheet.cell(check, 11).comment = Comment("Accepted", "Office")
        sheet["C1"] = "Rising main"
        sheet.cell(first.find("Pipe", "fittings").row - 1, 2, "Pieces on site")
        book["Summary"]["K6"] = "Seen by the client"
        book["Summary"]["B60"] = "=2*Pipe!G" + str(row)
        book["Review"]["H2"] = "Ask the designer"
        book["Project"]["H3"] = "as in the contract"
        book["Workings"]["A1"].comment = Comment("Lost", "Office")

    return first.edited(annotate)


@pytest.mark.parametrize("language", ["en", "sq"])
def test_remarks_on_an_output_survive_two_more_runs(language):
    second = Output(annotated(), Language(language))
    assert "Sheet “Workings” is written again, without its comments (A1)." in second.notices
    third = Output(second.data)
    sheet, row = third.values["Pipe"], int(third.cell("Pipe", "flow")[1:])
    assert [sheet.cell(row, column).value for column in (2, 6)] == ["Flow at the peak hour of 2046", "Qp"]
    assert {"agreed", "see letter"} <= {cell.value for cell in sheet[row]}
    assert third.find("Pipe", "see letter").hyperlink.target == "https://example.org/letter"
    assert (sheet["C1"].value, third.find("Pipe", "Pieces on site").offset(2).value) == ("Rising main", "count")
    assert sheet.cell(row, 7).comment.text == "Measured"
    assert sheet.cell(third.find("Pipe", "too fast, but short").row, 11).comment.text == "Accepted"
    assert third.find("Summary", "Seen by the client").coordinate == "K6"
    assert third.find("Summary", 162).row == third.find("Summary", "§ Your notes").row + 1
    assert third.find("Review", "Ask the designer").coordinate == "H2"
    assert third.find("Project", "as in the contract").coordinate == "H3"
    assert sum(len(each.remarks) for each in read(third.data).source.sheets.values()) == 10


@pytest.mark.filterwarnings("ignore:.*extension is not supported")
def test_pictures_and_text_boxes_on_a_calculation_stand_clear_of_its_cells():
    output = Output(firm_workbook())
    [picture] = output.formulas["Pipe"]._images
    assert picture.anchor._from.col > 13 and (picture.anchor.ext.width, picture.anchor.ext.height) == (1143000, 381000)
    assert any(b"Check on site" in data for name, data in parts(output.data).items() if "drawing" in name)


def test_nothing_that_calcbook_wrote_passes_for_the_users():
    output = Output(workbook(pipe(velocity=[None, "m/s", 9]) + FITTINGS), Language("sq")).data
    for data in (output, resaved([output])[0], (ROOT / "inputs" / "first.xlsx").read_bytes()):
        source = read(data).source
        assert [
            (tab, sheet.remarks, sheet.shapes) for tab, sheet in source.sheets.items() if sheet.remarks or sheet.shapes
        ] == []
        assert source.own_names == {} and read(data).notices == []
