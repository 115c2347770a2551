"""A calculation's sheet on one screen: what comes first, what is folded, and what is live."""

import io
from functools import cache

import openpyxl
import pytest

from calcbook.core.described import described_project
from calcbook.core.run import Run
from calcbook.messages import ENGLISH, Language
from calcbook.workbook.reading import project_from_bytes
from calcbook.workbook.writing import filled_workbook, form_workbook
from calcbook.workbook.writing.printing import _breaks
from calcbook.workbook.writing.styles import FILLS
from tests import spreadsheet

pytestmark = pytest.mark.xdist_group("screen")
PIPE = {"calculation": "pipe-flow", "length": "800 m", "diameter": "200 mm", "flow": "45 l/s", "roughness": "0.1 mm"}
TURBINE = {"calculation": "turbine-sizing", "rated_flow": "10 m3/s", "rated_head": "100 m", "efficiency": "92 %"}
BLANK = {"Pipe": "pipe-flow", "Main": "pipeline", "Unit": "turbine-sizing"}


@cache
def form():
    return form_workbook(described_project({tab: {"calculation": kind} for tab, kind in BLANK.items()}), ENGLISH)


def run(project):
    return filled_workbook(Run(project).results(), ENGLISH)


@cache
def output():
    return run(described_project({"Pipe": PIPE, "Unit": TURBINE}))


@cache
def opened(data):
    return openpyxl.load_workbook(io.BytesIO(data), data_only=True)


def row_of(sheet, key):
    return next(cell.row for cell in sheet["A"] if cell.value == key)


def is_folded(sheet, key):
    return sheet.row_dimensions[row_of(sheet, key)].hidden


def typed_in(data, tab, column="G", **values):
    return {(tab, f"{column}{row_of(opened(data)[tab], key)}"): value for key, value in values.items()}


def panel(sheet):
    """Its rows that show something."""
    rows = sheet.iter_rows(min_row=4, max_row=30, min_col=15, max_col=25, values_only=True)
    return [shown for row in rows if (shown := [value for value in row if value not in (None, "")])]


@cache
def recalculated():
    blank, filled = form(), output()
    pipe = typed_in(blank, "Pipe", length=800, diameter=200, flow=45, roughness=0.1)
    profile = opened(blank)["Main - Profile"]
    header = row_of(profile, "table") + 1
    columns = {str(cell.value).split()[0]: cell.column_letter for cell in profile[header]}
    points = {("Main - Profile", f"{columns['ground_level']}{header + row}"): 100 - row for row in (1, 2, 3)}
    points |= {("Main - Profile", f"{columns['chainage']}{header + row}"): 100 * row for row in (1, 2)}
    edits = {
        "form": (blank, {}),
        "filled in": (blank, pipe | points),
        "another law": (blank, pipe | typed_in(blank, "Pipe", friction_law="hazen-williams")),
        "too fast": (filled, typed_in(filled, "Pipe", flow=90)),
        "emptied": (filled, typed_in(filled, "Pipe", roughness=None) | typed_in(filled, "Unit", efficiency=None)),
    }
    saved = spreadsheet.resaved([spreadsheet.edited(*each) for each in edits.values()])
    return dict(zip(edits, saved, strict=True))


def test_needed_inputs_come_first_in_yellow_with_their_help():
    sheet = opened(form())["Pipe"]
    yellow = {cell.offset(0, -6).value for cell in sheet["G"] if cell.fill.fgColor.rgb[2:] == FILLS["required"][1:]}
    assert yellow == {"length", "diameter", "flow", "roughness"}
    assert max(row_of(sheet, key) for key in yellow) < 18
    assert sheet.cell(row_of(sheet, "gravity"), 10).value.startswith("If empty: 9.81\xa0m/s². From 9.7")


@pytest.mark.parametrize("tab", BLANK)
def test_a_form_shows_no_empty_results(tab):
    sheet = opened(form())[tab]
    results = [cell.row for cell in sheet["I"] if cell.fill.fgColor.rgb == "FFF2F8FD"]
    assert results and all(sheet.row_dimensions[row].hidden for row in results)


def test_the_stored_texts_of_a_form_are_the_live_ones():
    assert opened(form())["Pipe"]["B3"].value.startswith("Still missing (4): Length; ")
    assert spreadsheet.disagreements(spreadsheet.cells(form()), spreadsheet.cells(recalculated()["form"])) == {}


def test_what_is_missing_follows_the_options_and_the_rows_of_a_table():
    filled_in, other = (opened(recalculated()[name]) for name in ("filled in", "another law"))
    assert filled_in["Pipe"]["B3"].value.startswith("Nothing that is needed is missing")
    assert filled_in["Main"]["B3"].value.endswith(": Chainage")
    assert other["Pipe"]["B3"].value == "Still missing (1): Hazen–Williams coefficient"
    assert other["Pipe"]["B3"].value in [cell.value for cell in other["Project"]["B"]]
    # The grouped column that the colours follow.
    row = row_of(other["Pipe"], "hazen_williams_coefficient")
    assert [book["Pipe"].cell(row, 27).value for book in (filled_in, other)] == ["unused", "needed"]


def test_an_emptied_input_is_named_and_leaves_no_pass():
    book = opened(recalculated()["emptied"])
    assert book["Pipe"]["G3"].value == "Still missing (1): Equivalent sand roughness"
    assert "Unit. Still missing (1): Efficiency of the turbine" in book["Summary"]["B4"].value
    said = {cell.value for tab in ("Summary", "Pipe", "Unit") for row in book[tab].iter_rows() for cell in row}
    assert not said & {"PASS", "All design checks pass"}


def test_the_panel_follows_an_edit_and_prints_a_true_sign():
    book = opened(recalculated()["too fast"])
    velocity = pytest.approx(0.09 / (3.14159265 * 0.2**2 / 4))
    shown = panel(book["Pipe"])
    assert [velocity, "m/s", "Mean velocity"] in shown
    assert shown[shown.index(["Checks"]) + 1] == ["FAIL", "Velocity within the limit", velocity, ">", 2, "m/s"]
    summary = next(row for row in book["Summary"].iter_rows(values_only=True) if row[1] == "Velocity within the limit")
    assert summary[2:5] == (velocity, ">", 2)


def pixels(sheet, column, row):
    """From the corner of the sheet, as Excel shows it."""
    widths = {at: each.width for each in sheet.column_dimensions.values() for at in range(each.min, each.max + 1)}
    heights = (sheet.row_dimensions[at].height or sheet.sheet_format.defaultRowHeight for at in range(1, row + 1))
    return sum(7 * widths[at] for at in range(1, column + 1)), sum(heights) * 4 / 3


@pytest.mark.parametrize("language", ["en", "sq"])
def test_the_panel_of_a_sheet_with_long_notes_and_wide_tables_is_on_the_screen(language):
    profile = "id,chainage,ground_level,pipe\nA,0,295,steel 273x7.1\nB,900,260,"
    main = {"calculation": "pipeline", "flow": 20, "source_level": 300, "lowest_source_level": 299, "end_level": 262}
    main |= {"roughness": {"value": 0.1, "note": "Aged pipe. " * 6}, "approach_length": 50, "profile": profile}
    data = filled_workbook(Run(described_project({"Main": main})).results(), Language(language))
    sheet = openpyxl.load_workbook(io.BytesIO(data))["Main"]
    corner = sheet._charts[0].anchor.to
    across, down = pixels(sheet, corner.col + 1, corner.row)
    assert across <= 1830 and down <= 740


def test_no_number_format_has_a_condition_since_it_would_drop_the_minus_sign():
    assert not [code for code in opened(output())._number_formats if "[>" in code or "[<" in code]


def test_a_result_shows_its_formula_and_its_unit_as_printed():
    sheet = opened(output())["Pipe"]
    assert sheet.cell(row_of(sheet, "velocity"), 11).value.strip() == "v = Q/A"
    assert sheet.cell(row_of(sheet, "area"), 8).value == "m²"


def test_an_output_folds_the_optional_and_the_unused_inputs_below_its_results():
    sheet = opened(output())["Pipe"]
    for key in ("gravity", "hazen_williams_coefficient"):
        assert is_folded(sheet, key) and row_of(sheet, key) > row_of(sheet, "velocity")


def test_no_fold_reaches_into_the_panel():
    sheet = openpyxl.load_workbook(io.BytesIO(output()))["Pipe"]
    grouped = [row for row, about in sheet.row_dimensions.items() if about.outlineLevel]
    assert min(grouped) > sheet._charts[0].anchor.to.row + 1


def test_what_is_typed_in_a_fold_gives_no_notice_and_comes_back_in_view():
    sheet = opened(output())["Unit"]
    folded = [cell.value for cell in sheet["A"] if sheet.row_dimensions[cell.row].hidden and cell.value]
    claimed, remarked = [key for key in folded if sheet.cell(row_of(sheet, key), 9).fill.fgColor.rgb == "FFF2F8FD"][
        ::9
    ][:2]
    assert "power_factor" in folded
    edits = typed_in(output(), "Unit", power_factor=0.8) | typed_in(output(), "Unit", "I", **{claimed: 1})
    edits |= typed_in(output(), "Unit", "O", **{remarked: "Ask the maker"})
    project = project_from_bytes(spreadsheet.edited(output(), edits), "edited.xlsx")
    assert project.notices == []
    after = opened(run(project))["Unit"]
    assert not any(is_folded(after, key) for key in ("power_factor", claimed, remarked))


@pytest.mark.parametrize("sizes", [(750, 60), (750, 60, 0), (880, 880, 10), (2000, 5)])
def test_a_nearly_empty_page_stays_if_the_page_before_it_has_nothing_to_give(sizes):
    assert _breaks(dict(enumerate(sizes)), 800, {}) == [at for at, size in enumerate(sizes) if at and size]
