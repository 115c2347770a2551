"""The user's own sheets come back whole, and point at the new places of our cells."""

import datetime
import json
import re
from functools import cache

import pytest
from openpyxl.workbook.defined_name import DefinedName

import calcbook
from calcbook.core.described import described_project
from calcbook.core.run import Run
from calcbook.messages import ENGLISH
from calcbook.workbook.writing import form_workbook
from tests.carrying.edits import SHEETS
from tests.carrying.firm import firm_workbook, picture
from tests.carrying.outputs import Output, audit, errors_added, formula, opened, parts, saved, with_parts
from tests.reading.books import FITTINGS, pipe, read, repacked, workbook
from tests.spreadsheet import disagreements, edited, resaved

pytestmark = pytest.mark.filterwarnings("ignore:.*extension is not supported")
VELOCITY = 0.081 / (3.141592653589793 * 0.2191**2 / 4)
LONG_TABLE = [
    ["calculation", "own-formulas"], ["key", "value"], ["bore", 1], ["table", "points"], ["level [m]"],
    *([level] for level in range(30)),
]  # fmt: skip
RELATED = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


@cache
def firm():
    return Output(firm_workbook())


@cache
def saved_by_libreoffice(suffix):
    return resaved([firm_workbook()], suffix)[0]


def text_of(output, pattern):
    return b"".join(data for name, data in parts(output.data).items() if re.search(pattern, name)).decode()


def assert_form_is_filled(output):
    form, loss = output.values["Form"], output.calculations["Pipe"]["values"]["head_loss"]
    assert output.formulas["Form"]["B3"].value == f"=Pipe!{output.cell('Pipe', 'velocity')}"
    assert [form[cell].value for cell in ("B3", "B4", "B5", "B7")] == pytest.approx(
        [VELOCITY, 2 * VELOCITY, 1.1 * loss + 42, 6 * 0.2 + 2 * 0.3]
    )
    assert (form["B6"].value, form["B8"].value) == ("too fast", datetime.datetime(2026, 3, 9))
    assert (form["B3"].comment.text, str(*form.merged_cells.ranges)) == ("Limit: 2 m/s", "A1:D1")
    assert output.values["Pipe"][output.cell("Pipe", "flow")].comment.text == "From the client's letter"


def test_a_form_that_points_at_results_is_filled_in():
    assert_form_is_filled(firm())
    loss = firm().calculations["Pipe"]["values"]["head_loss"]
    assert firm().values["Survey"]["E1"].value == pytest.approx(498 - loss)


def test_sheets_keep_their_order_their_visibility_and_their_names():
    assert [(sheet.title, sheet.sheet_state) for sheet in firm().values._sheets] == [
        ("Summary 2", "visible"),
        ("Project", "visible"),
        ("Form", "visible"),
        ("Pipe", "visible"),
        ("Survey", "visible"),
        ("Summary", "hidden"),
        ("Data", "veryHidden"),
        ("Plot", "visible"),
        ("Data 2", "hidden"),
        ("Workings", "hidden"),
    ]
    assert firm().values.active.title == "Summary 2"
    assert "Sheet “Form” has no “calculation” row, so it is your own. It is kept in the output." in firm().notices


@pytest.mark.parametrize("tab", ["Form", "Survey"])
def test_formats_widths_and_print_settings_are_those_of_the_input(tab):
    def looks(book):
        sheet, sides = book[tab], ("font", "fill", "border", "alignment", "number_format", "protection")
        widths = {key: (column.width, repr(column.font)) for key, column in sheet.column_dimensions.items()}
        styles = [repr(getattr(cell, side)) for row in sheet.iter_rows() for cell in row for side in sides]
        rules = [repr(rule.dxf) for each in sheet.conditional_formatting for rule in each.rules]
        page = sheet.page_setup.orientation, sheet.print_area, sheet.oddHeader.center.text, sheet.freeze_panes
        return styles, widths, sheet.row_dimensions[1].height, rules, page, list(sheet.tables.items())

    assert looks(firm().formulas) == looks(opened(firm_workbook()))


def test_references_outside_cells_are_moved():
    output, form = firm(), firm().formulas["Form"]
    velocity = "Pipe!" + output.cell("Pipe", "velocity").replace("G", "$G$")
    top = output.find("Pipe", "Bend").row
    assert output.formulas.defined_names["speed"].attr_text == velocity
    assert output.formulas["Survey"].defined_names["datum"].attr_text == "Survey!$B$2"
    assert [rule.formula for each in form.conditional_formatting for rule in each.rules] == [[f"{velocity}>2"]]
    assert form.data_validations.dataValidation[0].formula1 == f"Pipe!$A${top}:$A${top + 1}"
    assert form["C4"].hyperlink.location.replace("$", "") == "Pipe!" + output.cell("Pipe", "flow")
    assert form["C5"].hyperlink.target == "https://example.org/standard"
    assert f'textlink="{velocity}"' in text_of(output, "drawings/")
    assert f"<xm:f>Pipe!B{top}:B{top + 1}</xm:f>" in text_of(output, "worksheets/sheet5")
    assert output.cell("Pipe", "head_loss").replace("G", "$G$") in text_of(output, "tables/")


def test_charts_keep_fresh_copies_of_their_figures():
    fittings, results = firm().formulas["Form"]._charts[0].series
    assert [point.v for point in fittings.cat.strRef.strCache.pt] == ["Bend", "Valve"]
    assert [float(point.v) for point in results.val.numRef.numCache.pt] == pytest.approx([VELOCITY, 2 * VELOCITY])


def test_pictures_and_the_theme_are_the_users():
    teal = repacked(firm_workbook(), {"xl/theme/theme1.xml": lambda xml: xml.replace(b"4F81BD", b"008080")})
    output = Output(teal)
    pictures = [{data for name, data in parts(each).items() if "media" in name} for each in (teal, output.data)]
    assert pictures[0] == pictures[1] and len(pictures[0]) == 2
    assert "008080" in text_of(output, "theme/")


def test_three_rounds_lose_nothing_and_do_not_grow_the_file():
    third = Output(Output(firm().data).data)
    assert parts(third.data) == parts(firm().data)
    assert not errors_added(third.data, firm_workbook())


def test_libreoffice_calculates_the_values_that_are_stored():
    [recalculated] = resaved([edited(firm().data)])
    assert disagreements(cells_on_worksheets(firm().data), cells_on_worksheets(recalculated)) == {}


def cells_on_worksheets(data):
    rows = (row for sheet in opened(data, data_only=True).worksheets for row in sheet.iter_rows())
    return {(cell.parent.title, cell.coordinate): cell.value for row in rows for cell in row if cell.value}


def test_a_workbook_saved_by_libreoffice_gains_no_fault():
    output = Output(saved_by_libreoffice("xlsx"))
    assert_form_is_filled(output)
    assert not errors_added(output.data, saved_by_libreoffice("xlsx"))


@pytest.mark.parametrize("suffix", ["ods", "xls"])
def test_older_formats_keep_values_formulas_and_comments_and_say_what_they_lose(suffix):
    output = Output(saved_by_libreoffice(suffix))
    assert_form_is_filled(output)
    assert output.values["Summary"].sheet_state == "hidden"
    assert "Its formats, pictures and charts are not" in output.notices
    assert not audit(output.data)


def test_dates_that_count_from_1904_stay_the_same_dates():
    assert_form_is_filled(Output(firm_workbook({"date_1904": True})))


def test_the_strict_form_of_the_standard_is_carried_in_the_usual_form():
    def strict(xml):
        names = rb"http://schemas.openxmlformats.org/(spreadsheetml|drawingml|officeDocument)/2006/"
        xml = re.sub(names, rb"http://purl.oclc.org/ooxml/\1/", xml)
        return xml.replace(b"><v>46090</v>", b' t="d"><v>2026-03-09</v>')

    book = firm_workbook()
    output = Output(repacked(book, {name: strict for name in parts(book) if name.endswith((".xml", ".rels"))}))
    assert_form_is_filled(output)
    assert "purl.oclc.org" not in text_of(output, r"\.xml|\.rels")


def test_a_filled_down_formula_is_moved_cell_by_cell():
    def shared(xml):
        xml = xml.replace(b"<f>Pipe!B3*2</f>", b'<f t="shared" ref="A1:A3" si="0">Pipe!B3*2</f>')
        return re.sub(rb"<f>Pipe!B[45]\*2</f>", b'<f t="shared" si="0"/>', xml)

    book = workbook({"Own": [[formula(f"Pipe!B{row}*2")] for row in (3, 4, 5)], "Pipe": pipe()})
    output = Output(repacked(book, {"xl/worksheets/sheet1.xml": shared}))
    assert [cell.value for cell in output.values["Own"]["A"]] == pytest.approx([2800, 438.2, 162])
    assert output.formulas["Own"]["A3"].value == f"=Pipe!{output.cell('Pipe', 'flow')}*2"


def test_a_sheet_of_the_users_may_start_with_the_sign_of_ours():
    rows = [["§ 4 Specification"], *([f"clause {number}"] for number in range(60))]
    assert Output(workbook({"Pipe": pipe(), "Terms": rows})).values["Terms"]["A61"].value == "clause 59"


def test_ids_of_tables_and_comments_are_unique_in_the_output():
    def fill(_, sheets):
        sheets["Own"].add_table("A1:A2", {"name": "Table1"})
        sheets["Own"].write_comment("C1", "theirs")
        sheets["Pipe"].write_comment("B3", "on ours")

    output = Output(workbook({"Own": [], "Pipe": pipe(), "Long": LONG_TABLE}, fill))
    tables = re.findall(r'<table [^>]*? id="(\d+)" name="(\w+)"', text_of(output, "tables/"))
    shapes = re.findall(r'id="_x0000_s(\d+)"', text_of(output, r"\.vml"))
    assert (sorted(tables), sorted(shapes)) == ([("1", "Table1"), ("2", "Table2")], ["1025", "2049"])


def test_cells_that_need_parts_of_the_whole_workbook_bring_them_along():
    def fill(_, sheets):
        sheets["Own"].write_dynamic_array_formula("A1:A2", "=_xlfn._xlws.SORT(Pipe!B9:B10)")
        sheets["Own"].embed_image("C1", "sketch.png", picture())
        sheets["Own"].insert_checkbox("D1", True)

    book = workbook({"Pipe": pipe() + FITTINGS, "Own": []}, fill)
    output = Output(book)
    assert [cell.value for cell in output.values["Own"]["A"]] == [2, 6]
    assert {name.lstrip("/") for name in parts(book)} <= parts(output.data).keys()
    assert not errors_added(output.data, book)


def test_a_damaged_chart_costs_the_formats_but_no_figure():
    output = Output(repacked(firm_workbook(), {"xl/charts/chart1.xml": lambda xml: xml[:300]}))
    assert_form_is_filled(output)
    assert "A part of the workbook is damaged" in output.notices


def with_related_part(book, listing, sort, part):
    content = parts(book)
    relation = f'<Relationship Id="rId99" Type="{RELATED}/{sort}" Target="/{part}"/></Relationships>'
    content[listing] = content[listing].replace(b"</Relationships>", relation.encode())
    return with_parts(content | {part: b"<left/>"})


def test_what_is_not_carried_is_named_in_every_output(tmp_path):
    book = with_related_part(firm_workbook(), "xl/_rels/workbook.xml.rels", "vbaProject", "xl/vbaProject.bin")
    book = with_related_part(book, "xl/worksheets/_rels/sheet3.xml.rels", "pivotTable", "xl/pivotTables/one.xml")
    book = repacked(
        book, {"xl/worksheets/sheet2.xml": lambda xml: xml.replace(b"<v>1400</v>", b"<f>1400&amp;&quot; m&quot;</f>")}
    )
    (tmp_path / "firm.xlsm").write_bytes(book)
    outcome = calcbook.run(tmp_path / "firm.xlsm", tmp_path / "out", pdf=False)
    written = {path.suffix: path.read_bytes() for path in outcome.files}
    places = (
        "\n".join(outcome.notices),
        "\n".join(json.loads(written[".json"])["notices"]),
        written[".html"].decode(),
        parts(written[".xlsx"])["xl/sharedStrings.xml"].decode(),
    )
    for notice in (
        "without its macros",
        "“Survey” comes back without its pivot tables",
        "B3: the formula could not be kept",
    ):
        assert [notice in text for text in places] == [True] * 4
    assert [name for name in parts(written[".xlsx"]) if "vba" in name or "pivot" in name] == []


def test_a_link_to_another_workbook_keeps_its_formula_and_its_stored_value():
    book = workbook({"Pipe": pipe(), "Own": [[formula("[1]Prices!$B$2", 17.5)]]})
    content = parts(with_related_part(book, "xl/_rels/workbook.xml.rels", "externalLink", "xl/externalLinks/a1.xml"))
    mention = b'</sheets><externalReferences><externalReference r:id="rId99"/></externalReferences>'
    output = Output(
        with_parts(content | {"xl/workbook.xml": content["xl/workbook.xml"].replace(b"</sheets>", mention)})
    )
    assert (output.formulas["Own"]["A1"].value, output.values["Own"]["A1"].value) == ("=[1]Prices!$B$2", 17.5)
    assert "<externalReference " in text_of(output, "xl/workbook.xml") and text_of(output, "externalLinks/")
    assert "Links to other workbooks (external links) are not updated" in output.notices


@cache
def with_defaults_and_a_long_table():
    return Output(form_workbook(described_project(SHEETS), ENGLISH))


@pytest.mark.parametrize("suffix", ["ods", "xls"])
def test_an_output_saved_in_an_older_format_holds_nothing_of_the_users(suffix):
    project = read(resaved([with_defaults_and_a_long_table().data], suffix)[0])
    assert project.source.own_names == {} and project.notices == []
    assert not any(sheet.remarks for sheet in project.source.sheets.values())
    assert not any(
        each.authored
        for calculation in Run(project).results().calculations.values()
        for each in calculation.variables()
    )


def test_no_table_of_ours_takes_a_name_of_the_users():
    book = opened(workbook({"Pipe": pipe(), "Long": LONG_TABLE}))
    book.defined_names.add(DefinedName("Table1", attr_text="Pipe!$G$7"))
    book = Output(saved(book)).formulas
    assert "Table1" in book.defined_names and list(book["Long"].tables) == ["Table2"]
