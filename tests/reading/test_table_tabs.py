"""A long table has a tab of its own, which stays tied to its calculation. A short one overruns nothing unnoticed."""

from functools import cache

import pytest
from openpyxl.utils import column_index_from_string

from calcbook.core.described import described_project
from calcbook.messages import ENGLISH, Language
from calcbook.workbook.writing import form_workbook
from calcbook.workbook.writing.styles import FILLS
from tests import excel_rules, spreadsheet
from tests.carrying.outputs import Output, audit, opened, saved
from tests.reading.books import FITTINGS, notices, outcome, pipe, read, refusal, run, workbook

NODES = "id,type,elevation [m],head [m],demand [l/s]\nTank,reservoir,90,100,\nC,junction,50,,4\nB,junction,20,,6"
PIPES = "id,from,to,length [m],diameter [mm],roughness [mm]\nP1,Tank,C,500,150,0.1\nP2,C,B,300,100,0.1"
LINE = {"calculation": "network", "nodes": NODES, "pipes": PIPES}
MAIN = {"calculation": "pipeline", "flow": "20 l/s", "source_level": "300 m", "roughness": "0.1 mm"}
FIRST_ROW = 6


@cache
def form():
    return form_workbook(described_project({"Line": LINE}), ENGLISH)


@cache
def filled():
    return Output(form())


def edited(edit, data=None):
    book = opened(data or form())
    edit(book)
    return saved(book)


def renaming(book, old, new):
    """As a spreadsheet program does it: the references follow."""
    book[old].title = new
    for cell in (cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
        cell.value = cell.value.replace(f"'{old}'!", "'{}'!".format(new.replace("'", "''")))


def flows(book, tab="Line"):
    return run(book).calculations[tab].tables["pipes"]["flow"].stored.tolist()


def paste(sheet, row, column, lines):
    for down, line in enumerate(lines):
        for across, value in enumerate(line):
            sheet.cell(row + down, column + across).value = value


def header_row(sheet, table):
    return next(cell.row + 1 for cell in sheet["B"] if cell.value == table and cell.offset(0, -1).value == "table")


FLOWS = pytest.approx([0.010, 0.006])


def test_form_and_output_have_the_same_tabs_with_the_typed_columns_first():
    for book in (opened(form()), filled().formulas):
        assert [tab for tab in book.sheetnames if "Line" in tab] == ["Line", "Line - Nodes", "Line - Pipes"]
        sheet = book["Line - Pipes"]
        assert header_row(sheet, "pipes") == FIRST_ROW - 1
        assert [cell.value for cell in sheet[5][:4]] == ["id", "from", "to", "length [m]"]
        assert (sheet.freeze_panes, sheet.print_title_rows, sheet.max_row) == ("B6", "$3:$5", 7)
    assert flows(filled().data) == FLOWS
    assert excel_rules.faults(form()) == excel_rules.faults(filled().data) == []
    assert not audit(filled().data)


def test_whole_workbook_prints_in_readable_type_without_its_workings():
    sheets = filled().formulas
    assert [(sheet.title, sheet.print_area) for sheet in sheets if sheet.sheet_state == "hidden"] == [
        ("Data", ""),
        ("Workings", ""),
    ]
    assert [sheet.page_setup.scale for sheet in sheets if "Line" in sheet.title] == [88] * 3
    assert sheets["Line - Pipes"].col_breaks.count and sheets["Line - Pipes"].print_title_cols == "$A:$A"


def test_intermediate_columns_of_a_wide_table_come_last_and_are_not_printed():
    sheet = filled().formulas["Line - Pipes"]
    last = column_index_from_string(sheet.print_area.split("$")[-2])
    printed, others = ([str(cell.value).split()[0] for cell in cells] for cells in (sheet[5][:last], sheet[5][last:]))
    assert {"length", "flow", "velocity", "head_loss"} <= {*printed} and "reynolds" in others
    assert "not printed" in sheet.oddHeader.right.text


def test_second_run_adds_no_remark_and_no_notice():
    sheets = read(filled().data).source.sheets.values()
    assert [sheet.tab for sheet in sheets if sheet.remarks or sheet.role == "own"] == []
    assert notices(filled().data) == ""


def test_survey_of_any_length_is_read_whole_and_a_refusal_names_its_tab():
    survey = [(f"S{number}", 10.0 * number, 290 - 0.1 * number) for number in range(400)]
    book = opened(form_workbook(described_project({"Main": MAIN}), ENGLISH))
    sheet = book["Main - Profile"]
    assert "Sheet “Main - Profile”, cell B4: " in refusal(saved(book))
    paste(sheet, FIRST_ROW, 1, survey)
    profile = read(saved(book)).sheets[0].tables["profile"]
    assert [entry.value for entry in profile.columns["chainage"].entries] == [point[1] for point in survey]
    assert any("B6:B65536" in str(rule.sqref) for rule in sheet.conditional_formatting)
    sheet["B300"] = "far"
    assert "Main - Profile" in (said := refusal(saved(book))) and "B300" in said


@pytest.mark.parametrize(
    ("headings", "is_read"),
    [
        (("Point", "Chainage (m)", "Ground level"), True),
        (("Point", "Chainage (km)", "Ground level"), False),
        (("Point", "Ground level", "Chainage"), False),
    ],
)
def test_headings_that_are_pasted_with_a_survey_are_skipped_if_they_agree(headings, is_read):
    survey = [["table", "profile"], ["id", "chainage [m]", "ground_level [m]"], headings, ["A", 0, 9], ["B", 50, 8]]
    project = read({"Main": [["calculation", "pipeline"], *survey]})
    assert len(project.sheets[0].tables["profile"]) == (2 if is_read else 3)
    assert ["a heading" in str(notice) for notice in project.notices] == [True] * is_read


def test_drop_downs_reach_any_pasted_row():
    rules = opened(form())["Line - Nodes"].data_validations.dataValidation
    assert ["junction" in rule.formula1 for rule in rules if "B60000" in rule.sqref] == [True]


def test_a_row_needs_its_inputs_once_it_is_begun():
    def fills(sheet, header):
        column = next(cell for cell in sheet[5] if cell.value == header)
        return ["#" + column.offset(down).fill.fgColor.rgb[2:] for down in (1, 2, 3)]

    blank = opened(form_workbook(described_project({"Main": MAIN}), ENGLISH))["Main - Profile"]
    assert fills(blank, "chainage [m]") == [FILLS["required"], FILLS["required"], FILLS["optional"]]
    assert fills(blank, "offtake [l/s]") == [FILLS["optional"]] * 3


def test_result_column_shows_its_formula():
    sheet = filled().values["Line - Nodes"]
    column = next(cell.column for cell in sheet[5] if cell.value == "pressure_head [m]")
    assert "=" in sheet.cell(2, column).value and "−" in sheet.cell(2, column).value


def test_names_are_translated_and_fit_excel():
    tabs = ["A very long name of a network 1", "A very long name of a network 2"]
    data = form_workbook(described_project(dict.fromkeys(tabs, LINE)), Language("sq"))
    assert "A very long name of a n - Nyjet" in opened(data).sheetnames
    assert excel_rules.faults(data) == []
    assert [flows(data, tab) for tab in tabs] == [FLOWS, FLOWS]


def test_tabs_that_are_renamed_and_moved_stay_tied_and_keep_their_names():
    def edit(book):
        renaming(book, "Line", "Rrjeti i ri")
        renaming(book, "Line - Pipes", "Ben's list")
        book.move_sheet("Ben's list", -book.sheetnames.index("Ben's list"))

    output = Output(edited(edit))
    assert output.formulas.sheetnames[2:5] == ["Rrjeti i ri", "Line - Nodes", "Ben's list"]
    assert flows(output.data, "Rrjeti i ri") == FLOWS


@pytest.mark.parametrize("tab", ["Line", "Line - Pipes"])
def test_a_script_may_rename_either_tab_without_its_references(tab):
    data = edited(lambda book: setattr(book[tab], "title", "New"))
    assert flows(data, "New" if tab == "Line" else "Line") == FLOWS


@pytest.mark.parametrize("suffix", ["ods", "xls"])
def test_tie_survives_other_formats(suffix):
    (data,) = spreadsheet.resaved([edited(lambda book: renaming(book, "Line", "Rrjeti i ri"), filled().data)], suffix)
    sheets = read(data).source.sheets
    assert sheets["Line - Pipes"].cell(1, 2).value == "Rrjeti i ri"
    assert not sheets["Line - Pipes"].remarks
    assert flows(data, "Rrjeti i ri") == FLOWS


def copying(*tabs):
    def edit(book):
        for tab in tabs:
            book.copy_worksheet(book[tab]).title = f"{tab} 2"

    return edit


@pytest.mark.parametrize(
    "edit, said",
    [
        (copying("Line"), ["Line 2", "copied without its table “Pipes”"]),
        (copying("Line - Pipes"), ["Line - Pipes 2", "this table twice: here, and on the sheet “Line - Pipes”"]),
        (
            lambda book: paste(book["Line"], 400, 1, [("table", "pipes"), ("id",), ("P9",)]),
            ["twice", "on the sheet “Line”"],
        ),
        (lambda book: paste(book["Line - Pipes"], 3, 1, [("P", 1, 2)] * 9), ["has lost its row “table | pipes”"]),
        (lambda book: paste(book["Line - Pipes"], 20, 1, [("key", "value")]), ["A20", "would not be read"]),
    ],
)
def test_tabs_that_do_not_fit_together_are_refused(edit, said):
    problems = refusal(edited(edit))
    assert [each for each in said if each not in problems] == []


def test_copies_are_tied_by_typing_the_name():
    def edit(book):
        copying("Line", "Line - Nodes", "Line - Pipes")(book)
        book["Line - Nodes 2"]["B1"] = book["Line - Pipes 2"]["B1"] = "line 2"
        demand = next(cell for cell in book["Line - Nodes 2"][5] if cell.value == "demand [l/s]")
        demand.offset(3).value = 1

    assert flows(edited(edit)) == FLOWS
    assert flows(edited(edit), "Line 2") == pytest.approx([0.005, 0.001])


def test_table_of_a_deleted_calculation_is_refused_unless_it_is_empty():
    pipe_sheet = {"calculation": "pipe-flow", "length": 800, "diameter": 0.2, "flow": 0.04, "roughness": 1e-4}

    def without_line(line):
        data = form_workbook(described_project({"Pipe": pipe_sheet, "Line": line}), ENGLISH)
        return edited(lambda book: book.remove(book["Line"]), data)

    assert "The calculation that this table belongs to is not in the workbook" in refusal(without_line(LINE))
    output = Output(without_line({"calculation": "network"}))
    assert "Sheet “Line - Nodes” is left out" in output.notices
    assert "Line - Nodes" not in output.formulas.sheetnames


def test_deleted_tab_of_a_table_is_named():
    project = read(edited(lambda book: book.remove(book["Line - Pipes"])))
    assert ["“Pipes” was deleted" in str(notice) for notice in project.notices] == [True]


def test_table_that_has_grown_long_moves_to_a_tab():
    rows = pipe() + FITTINGS[:2] + [[f"Bend {number}", 1, 0.1] for number in range(30)]
    output = Output(workbook(rows))
    assert output.values["Pipe - Fittings"]["A35"].value == "Bend 29"
    assert outcome(output.data)["Pipe"]["values"] == outcome(rows)["Pipe"]["values"]


@cache
def short_tables():
    return form_workbook(described_project({"Tank": {"calculation": "surge-tank"}}), ENGLISH)


def overruns(book, top, column, rows):
    paste(book["Tank"], top, column, [(100.0 + row, 50.0) for row in range(rows)])
    project = read(saved(book))
    return ["Insert enough rows" in str(each.remedy) for each in project.problems], project.sheets[0].tables["areas"]


@pytest.mark.parametrize("column", [1, 2])
def test_paste_into_a_short_table_is_read_whole_or_refused(column):
    book = opened(short_tables())
    top = header_row(book["Tank"], "areas") + 1
    refused, table = overruns(book, top, column, 9)
    assert (refused, len(table)) == ([], 9)
    assert [any(overruns(book, top, column, rows)[0]) for rows in (10, 12, 16)] == [True] * 3


def test_header_of_another_table_among_the_rows_is_refused_on_an_older_sheet():
    rows = [["calculation", "network"], ["table", "nodes"], ["id", "elevation"], ["A", 1], ["id", "from", "to"]]
    assert "cell A5: The rows of the table nodes run over the block below it" in refusal({"Line": rows})


def test_an_input_that_the_run_did_not_ask_for_says_run_again_once_it_is_typed():
    def under(book, header):
        return next(cell for cell in book["Line - Pipes"][5] if cell.value == header).offset(1)

    plain = Output(filled().edited(lambda book: setattr(under(book, "status").offset(-1), "value", None)))
    free = next(cell.column for cell in plain.values["Line - Pipes"][5] if cell.value is None)
    edits = [
        filled().edited(lambda book: setattr(under(book, "status"), "value", "closed")),
        filled().edited(lambda book: setattr(under(book, "to").offset(-1), "value", "towards")),
        plain.edited(lambda book: paste(book["Line - Pipes"], 5, free, [["status"], ["closed"]])),
    ]
    headlines = [held["Summary", "B3"] for held in spreadsheet.recalculated(edits)]
    assert headlines == ["Inputs changed: run again"] * 3


def test_an_output_keeps_the_typed_columns_of_the_form_in_their_order():
    typed = [cell.value for cell in opened(form())["Line - Pipes"][5] if cell.value]
    assert [cell.value for cell in filled().values["Line - Pipes"][5][: len(typed)]] == typed


def test_rows_pasted_below_a_filled_table_say_run_again():
    far_below = edited(lambda book: paste(book["Line - Nodes"], 900, 2, [("junction",)]), filled().data)
    before, after = spreadsheet.recalculated([spreadsheet.edited(filled().data), far_below])
    assert spreadsheet.disagreements(spreadsheet.cells(filled().data), before) == {}
    assert after["Line - Nodes", "F1"] == after["Summary", "B3"] == "Inputs changed: run again"
