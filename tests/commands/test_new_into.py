"""calcbook new --into"""

import os
import re

import pytest

from calcbook import jobs
from calcbook.core.project import Link
from calcbook.messages import ENGLISH
from calcbook.workbook.writing import filled_workbook
from tests.carrying.firm import firm_workbook
from tests.carrying.outputs import errors_added, opened, parts, saved, with_parts
from tests.reading.books import Typed, pipe, read, workbook
from tests.spreadsheet import resaved

THEIRS = [["Length", 1400, "m"], ["Bore", 219.1, "mm"], ["Flow", 81, "l/s"], ["Roughness", 0.05, "mm"]]
THEIRS += [["Velocity", Typed(3.0, "0.00", "=6/2"), "m/s"]]


@pytest.fixture
def add(command, tmp_path):
    def added(data, *kinds, name="theirs.xlsx", output="copy.xlsx"):
        (tmp_path / name).write_bytes(data)
        result = command("new", *kinds, "--into", name, "-o", output, "--force")
        assert result.exit_code == 0, result.output
        assert (tmp_path / name).read_bytes() == data
        return (tmp_path / output).read_bytes(), " ".join(result.output.split())

    return added


def clicked(data, tab):
    """The checker points four inputs and one claim at the sheet Calc."""
    book = opened(data)
    rows = {cell.value: cell.row for cell in book[tab]["A"]}
    columns = {cell.value: cell.column for cell in book[tab][rows["key"]]}
    for number, key in enumerate(("length", "diameter", "flow", "roughness", "velocity"), 1):
        book[tab].cell(rows[key], columns["claimed" if key == "velocity" else "value"], f"=Calc!B{number}")
    return saved(book)


def claims_in(work):
    return [
        (c["cell"], c["formula"], c["verdict"])
        for each in work.document["calculations"].values()
        for c in each["claims"]
    ]


@pytest.mark.filterwarnings("ignore:Sparkline")
def test_copy_keeps_every_part_of_their_sheets(add):
    theirs = firm_workbook()
    copy, _ = add(theirs, "wave-speed", "pipe-flow")
    old, new = parts(theirs), parts(copy)
    changed = {name for name in old if old[name] != new[name] and re.search(r"(sheet|chart|drawing)\d+\.xml$", name)}
    assert changed == {"xl/worksheets/sheet1.xml"}  # It is no longer the selected tab.
    before, after = opened(theirs), opened(copy)
    assert after.sheetnames == [*before.sheetnames, "Project", "Wave speed", "Pipe flow"]
    assert after.active.title == "Wave speed"
    assert sum(each.count(b'tabSelected="1"') for each in new.values()) == 1
    assert after.defined_names["speed"].attr_text == "Pipe!$B$7"
    for cell in (cell for row in before["Form"].iter_rows() for cell in row):
        twin = after["Form"][cell.coordinate]
        assert (twin.number_format, twin.font.name, twin.font.b) == (cell.number_format, cell.font.name, cell.font.b)
    assert not errors_added(copy, theirs)


def test_their_sheets_stay_theirs_whatever_their_names_and_words(add):
    sheets = {
        "Project": [["Key", "Value"], ["title", "Their title"], ["language", "French"]],
        "Summary": [["§ Summary"], ["Total", 3]],
        "Data": [["Calculation", "of the losses"], ["Key", "Value", "Unit"], ["Q", 81, "l/s"]],
        "Review": [["Llogaritja", "pipe flow"]],
        "Workings": [["Table", "one"]],
        "pipe flow": [["Calculation", "Pipe flow"], ["Flow", 81]],
        "Calc": THEIRS,
    }
    copy, said = add(workbook(sheets), "pipe-flow")
    assert opened(copy).sheetnames == [*sheets, "Project 2", "Pipe flow 2"]
    assert "so the new sheet is “Pipe flow 2”" in said
    first = jobs.calculated(read(clicked(copy, "Pipe flow 2")))
    output = filled_workbook(first.results, ENGLISH, first.review)
    for data in (output, resaved([output])[0]):
        work = jobs.calculated(read(data))
        assert list(work.results.calculations) == ["Pipe flow 2"]
        assert work.results.project.details.title == ""
        assert claims_in(work) == [("Calc!B5", "=6/2", "differs")]
        book = opened(data)
        assert [book[tab]["A1"].value for tab in sheets] == [rows[0][0] for rows in sheets.values()]


def test_links_of_a_template_follow_its_renamed_tabs(add):
    copy, _ = add(workbook({"Network": THEIRS, "Diagram": THEIRS}), "district-heating")
    project = read(copy)
    assert project.sheet("Diagram 2").rows["network"].entry.value == "Network 2"
    entries = [row.entry for sheet in project.sheets for row in sheet.rows.values()]
    entries += [
        e for sheet in project.sheets for t in sheet.tables.values() for c in t.columns.values() for e in c.entries
    ]
    texts = [str(entry.value) for entry in entries if isinstance(entry.value, str | Link)]
    assert "Network 2.heat_load" in texts
    assert [text for text in texts if text.partition(".")[0] in ("Network", "Diagram")] == []


def test_table_with_a_tab_of_its_own_avoids_their_tab(add):
    theirs = {"Pipeline - Profile": [["Belongs to", "Lot 2"], ["Table", "levels"], ["Point", "Level"], ["P1", 512]]}
    copy, _ = add(workbook(theirs), "pipeline")
    project = read(copy)
    roles = {tab: sheet.role for tab, sheet in project.source.sheets.items()}
    assert (roles["Pipeline - Profile"], roles["Pipeline - Profile 2"]) == ("own", "table")
    assert not project.problems and "profile" in project.sheet("Pipeline").tables


def test_sheets_join_an_output_of_calcbook(add):
    work = jobs.calculated(read(workbook({"Pipe flow": pipe(), "Calc": THEIRS})))
    output = filled_workbook(work.results, ENGLISH)
    copy, said = add(output, "pipe-flow")
    assert opened(copy).sheetnames == [*opened(output).sheetnames, "Pipe flow 2"]
    assert "defined name" not in said
    assert list(jobs.calculated(read(clicked(copy, "Pipe flow 2"))).results.calculations) == [
        "Pipe flow",
        "Pipe flow 2",
    ]


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_older_formats_keep_their_cells_and_say_what_is_lost(add, suffix):
    def touch(book, sheets):
        sheets["Calc"].set_row(3, None, None, {"hidden": True})
        book.define_name("bore", "=Calc!$B$2")

    (theirs,) = resaved([workbook({"Calc": THEIRS, "Data": [["Calculation", "Pipe flow"]]}, touch)], suffix)
    copy, said = add(theirs, "pipe-flow", name=f"theirs.{suffix}")
    book = opened(copy)
    assert "It does not have the fonts" in said
    assert (book["Calc"]["B5"].number_format, book["Calc"].row_dimensions[4].hidden) == ("0.00", True)
    assert book.defined_names["bore"].attr_text == "Calc!$B$2"
    assert claims_in(jobs.calculated(read(clicked(copy, "Pipe flow")))) == [("Calc!B5", "=6/2", "differs")]


def test_macros_are_kept_only_in_a_file_that_may_have_them(add):
    content = parts(workbook({"Calc": THEIRS}))
    relation = b'<Relationship Id="rId99" Type="http://schemas.microsoft.com/office/2006/relationships/vbaProject" '
    listing = "xl/_rels/workbook.xml.rels"
    content[listing] = content[listing].replace(b"</Rel", relation + b'Target="vbaProject.bin"/></Rel')
    theirs = with_parts(content | {"xl/vbaProject.bin": b"macros"})
    copy, said = add(theirs, "pipe-flow", name="theirs.xlsm")
    assert "The copy has no macros" in said and not any(b"vbaProject" in each for each in parts(copy).values())
    copy, said = add(theirs, "pipe-flow", name="theirs.xlsm", output="copy.xlsm")
    assert parts(copy)["xl/vbaProject.bin"] == b"macros" and b"macroEnabled" in parts(copy)["[Content_Types].xml"]


def test_stale_values_are_told_before_a_spreadsheet_program_replaces_them(add):
    _, said = add(workbook({"Calc": [[2, Typed(5, formula="=A1*2"), Typed(6, formula="=A1*3")]]}), "pipe-flow")
    assert "Calc!B1: the stored value is not what the formula gives" in said


def test_their_file_is_never_written(command, tmp_path):
    data = workbook({"Calc": THEIRS})
    (tmp_path / "theirs.xlsx").write_bytes(data)
    os.link(tmp_path / "theirs.xlsx", tmp_path / "same.xlsx")
    for name in ("theirs.xlsx", "same.xlsx"):
        result = command("new", "pipe-flow", "--into", "theirs.xlsx", "-o", name, "--force")
        assert result.exit_code == 2 and "is never changed" in result.output
    assert command("new", "pipe-flow", "--into", "theirs.xlsx").exit_code == 0
    assert (tmp_path / "theirs-review.xlsx").exists()
    assert command("new", "pipe-flow", "--into", "theirs.xlsx").exit_code == 2
    assert (tmp_path / "theirs.xlsx").read_bytes() == data
