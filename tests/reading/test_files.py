"""File formats, as LibreOffice saves them; broken files; and the limits."""

import contextlib
import datetime
import io
import random
import re
import struct

import pytest

from calcbook.core.described import described_project
from calcbook.core.document import results_document
from calcbook.core.entries import last_digit_in
from calcbook.core.errors import InputError
from calcbook.core.project import Details, Link, Picture
from calcbook.core.run import Run
from calcbook.messages import ENGLISH, Language
from calcbook.workbook.reading import limits, read_project
from calcbook.workbook.writing import filled_workbook
from tests import spreadsheet
from tests.carrying.outputs import with_parts
from tests.comparing import differences
from tests.helpers import no_advice
from tests.reading.books import FITTINGS, Typed, merge, notices, outcome, pipe, read, refusal, repacked, run, workbook
from tests.reading.test_project_sheet import picture
from tests.shared_data import ROOT

FORMATS = ("xlsx", "xls", "ods")
SHEET, MAIN = "xl/worksheets/sheet1.xml", "Tub'i ë 1"
every_format = pytest.mark.parametrize("suffix", FORMATS)
pytestmark = pytest.mark.xdist_group("reading")

PIPE = {"calculation": "pipe-flow", "diameter": "219.1 mm", "flow": "81 l/s", "roughness": "0.05 mm"}
MAIN_FITTINGS = "name,count,loss_coefficient [%]\nA,2,20\n7,,50"
LINKED_FITTINGS = f"name,loss_coefficient [‰]\nB,{MAIN}.fittings.A.loss_coefficient\nC,{MAIN}.friction_factor"
LINKED = {
    MAIN: PIPE | {"length": "1.4 km", "temperature": "140 °F", "fittings": MAIN_FITTINGS},
    "Branch": PIPE | {
        "length": f"{MAIN}.length",
        "flow": {"value": f"{MAIN}.flow", "unit": "l/s"},
        "temperature": {"value": f"{MAIN}.temperature", "unit": "K"},
        "available_head": f"{MAIN}.head_loss",
        "friction_law": f"{MAIN}.friction_law",
        "fittings": LINKED_FITTINGS,
    },
}  # fmt: skip
LOCKED_ODS = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "META-INF/manifest.xml": "encryption-data"}


def odd_cells():
    rows = pipe(
        length=[Typed(1.4, '0.0 "km"')],
        diameter=["219,1", "mm"],
        flow=[Typed(81, formula="=3*27"), "l/s"],
        roughness=[Typed(0.05, formula="=rough"), "mm"],
        velocity=[None, "m/s", Typed(2.1, "0.000")],
    )
    rows += [
        *FITTINGS,
        ["Two  spaces\nand a line", 1, Typed(0.295, "0.0%")],
        [12, None, 1],
        [12, None, 1],
        [12, None, 1],
    ]
    rows += [[f"Row {row}", 1, Typed(0.2, formula=f"=Main!C{row}")] for row in (9, 10, 11, 12)]
    rows += [["Total", Typed(13, formula="=SUM(B10:B19)")]]

    def touch(book, sheets):
        book.define_name("rough", "=Main!$B$6")
        merge(sheets["Pipe"], 11, 1, 12, 1)
        sheets["Pipe"].set_row(9, options={"hidden": True})

    return workbook({"Pipe": rows, "Main": [*pipe(), *FITTINGS, ["C", 1, 0.4], ["D", 1, 0.5]]}, touch)


def faulty_cells():
    date, error = Typed(datetime.date(2026, 4, 1), "d-mmm"), Typed("#DIV/0!", formula="=1/0")
    return workbook(pipe(length=[date], diameter=[True], temperature=[error], flow=[Typed(0.25, "h:mm")]))


@pytest.fixture(scope="module")
def linked():
    with no_advice():
        return Run(described_project(LINKED, Details(title="Ujësjellësi", logo=Picture(picture())))).results()


@pytest.fixture(scope="module")
def saved(linked):
    """Each workbook by name and suffix, as LibreOffice saves it. Without stored values, it has to calculate them."""
    output = filled_workbook(linked, ENGLISH)
    flow = spreadsheet.value_cells(spreadsheet.cells(output), MAIN)["flow"]
    books = {
        "odd": odd_cells(),
        "faulty": faulty_cells(),
        "output": output,
        "edited": spreadsheet.edited(output, {flow: 40}),
    }
    copies = {suffix: spreadsheet.resaved(list(books.values()), suffix) for suffix in FORMATS}
    return {(name, suffix): data for suffix in FORMATS for name, data in zip(books, copies[suffix], strict=True)}


def links_in(project):
    entries = [row.entry for sheet in project.sheets for row in sheet.rows.values()]
    entries += project.sheet("Branch").tables["fittings"].columns["loss_coefficient"].entries
    return {entry.place: entry.value for entry in entries if isinstance(entry.value, Link)}


@every_format
def test_every_format_reads_alike(saved, suffix):
    data = saved["odd", suffix]
    table = outcome(data)["Pipe"]["tables"]["fittings"]
    assert [row["loss_coefficient"] for row in table] == [0.2, 0.3, 0.295, 1, 1, 1, 0.2, 0.3, 0.4, 0.5]
    assert outcome(data) == outcome(odd_cells())
    assert notices(data) == notices(odd_cells())
    rows = read(data).sheet("Pipe").rows
    assert rows["roughness"].entry.value == Link("Main", "roughness")
    assert last_digit_in(rows["velocity"].claim, None) == 0.001


@every_format
def test_every_format_names_dates_and_errors(saved, suffix):
    said = refusal(saved["faulty", suffix])
    assert "B3: The cell contains a date or a time (2026-04-01)" in said
    assert "B4: “TRUE” is not a number" in said
    assert "B5: The cell contains a date or a time" in said
    assert "B7: The cell contains the error #DIV/0!" in said


@every_format
def test_an_output_keeps_its_links_and_defaults(saved, linked, suffix):
    again, links = run(saved["output", suffix]), links_in(read(filled_workbook(linked, ENGLISH)))
    assert differences(results_document(linked), results_document(again) | {"notices": []}) == []
    assert len(links) >= 7 and links.items() <= links_in(again.project).items()
    assert again.project.details.title == "Ujësjellësi"
    if suffix == "xls":
        assert ["Pictures in an .xls file are left out" in str(notice) for notice in again.notices] == [True]
    else:
        assert again.notices == [] and again.project.details.logo is not None


@every_format
def test_an_output_that_was_edited_gives_new_results(saved, suffix):
    changed = Run(described_project(LINKED | {MAIN: LINKED[MAIN] | {"flow": "40 l/s"}})).results()
    assert differences(results_document(changed)["calculations"], outcome(saved["edited", suffix])) == []


def test_an_output_in_another_language_reads_the_same(linked):
    assert differences(results_document(linked), results_document(run(filled_workbook(linked, Language("sq"))))) == []


def test_macros_are_ignored_and_the_path_may_be_any(tmp_path):
    path = tmp_path / "Ujësjellësi Ж 水" / "llogaritje ç.XLSM"
    path.parent.mkdir()
    path.write_bytes(workbook(pipe(), lambda book, _: book.add_vba_project(io.BytesIO(b"macros"), is_stream=True)))
    project = read_project(path)
    assert (project.name, project.sheet("Pipe").rows["length"].entry.value) == ("llogaritje ç", 1400)


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("a.xlsx", b"", "is empty"),
        ("a.xlsx", b"key;value\nlength;5\n", "is not a workbook"),
        ("a.xls", b"<html><table></table></html>", "is not a workbook"),
        ("a.xlsx", with_parts({"a.txt": "text"}), "is not a workbook"),
        ("a.inp", b"[TITLE]", "calcbook import"),
        ("~$a.xlsx", b"\x05Owner", "only marks a workbook as open"),
        ("a.xlsx", workbook(pipe())[:-200], "is damaged or incomplete"),
        ("a.xlsx", repacked(workbook(pipe()), {SHEET: lambda xml: xml[: xml.index(b'<row r="6"')]}), "is damaged"),
        ("a.xlsx", repacked(workbook(pipe()), {SHEET: lambda xml: xml.replace(b"?>", b"?><!DOCTYPE a>")}), "damaged"),
        ("a.ods", with_parts(LOCKED_ODS), "is protected by a password"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)  # fmt: skip
def test_a_file_that_is_no_sound_workbook_gets_a_plain_message(tmp_path, name, content, said):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=said):
        read_project(tmp_path / name)


def test_a_missing_file_and_a_folder(tmp_path):
    for path, said in ((tmp_path / "none.xlsx", "There is no file"), (tmp_path, "is a folder")):
        with pytest.raises(InputError, match=said):
            read_project(path)


def test_passwords_and_other_documents_in_a_compound_file(saved):
    data = saved["odd", "xls"]
    at = data.index("Workbook".encode("utf-16-le"))
    for stream, said in (("EncryptedPackage", "protected by a password"), ("WordDocument", "is not a workbook")):
        entry = stream.encode("utf-16-le").ljust(64, b"\0") + struct.pack("<H", 2 * len(stream) + 2)
        assert said in refusal(data[:at] + entry + data[at + 66 :])
    second_record = data.index(b"\x09\x08\x10\x00\x00\x06\x05\x00") + 20
    assert "protected by a password" in refusal(data[:second_record] + b"\x2f\x00" + data[second_record + 2 :])


@every_format
def test_a_truncated_file_is_refused_and_a_garbled_one_never_crashes(saved, suffix):
    generator, data = random.Random(7), saved["odd", suffix]

    def garbled(content):
        content = bytearray(content)
        for _ in range(generator.randint(1, 3)):
            content[generator.randrange(len(content))] = generator.choice(b'\0\x01\xff09A"<')
        return bytes(content)

    seen = set()

    def run_if_new(content):
        """Most damage changes nothing that is typed."""
        with contextlib.suppress(InputError):
            project = read(content)
            if (typed := repr((project.sheets, project.details, project.problems))) not in seen:
                seen.add(typed)
                Run(project).results()

    for _ in range(20):
        assert "damaged" in refusal(data[: generator.randrange(10, len(data) - 512)])
    for _ in range(100):
        run_if_new(garbled(data))
        if suffix != "xls":
            part = generator.choice([SHEET, "xl/workbook.xml", "xl/styles.xml"]) if suffix == "xlsx" else "content.xml"
            run_if_new(repacked(data, {part: garbled}))
    assert seen


@every_format
@pytest.mark.parametrize(
    ("limit", "size", "said"),
    [("FILE_BYTES", 999, "file is larger"), ("SHEETS", 1, "more than 1 sheets"), ("CELLS", 30, "more than 30 cells")],
)
def test_limits(saved, monkeypatch, suffix, limit, size, said):
    monkeypatch.setattr(limits, limit, size)
    assert said in refusal(saved["odd", suffix])


def test_too_many_rows_or_bytes_are_refused_before_they_are_read(saved, monkeypatch):
    # What follows the rows is no XML, so reading them would end in another message.
    rows = b"<!" + b"<row><c><v>1234567</v></c></row>" * (limits.ROWS + 1000)
    assert "more than 200000 filled rows" in refusal(repacked(workbook(pipe()), {SHEET: lambda _: rows}))
    repeated = b'<table:table-row table:number-rows-repeated="999999999" '
    endless = repacked(saved["odd", "ods"], {"content.xml": lambda xml: xml.replace(b"<table:table-row ", repeated, 1)})
    assert "more than 200000 filled rows" in refusal(endless)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 5000)
    assert "Unpacked, the workbook is larger" in refusal(workbook(pipe()))


def test_the_manual_states_the_limits():
    stated = re.sub(r"(?<=\d),(?=\d)", "", (ROOT / "docs" / "workbook.md").read_text(encoding="utf-8"))
    sizes = [
        f"{size // limits.MEGABYTE} MB" for size in (limits.FILE_BYTES, limits.UNPACKED_BYTES, limits.PICTURE_BYTES)
    ]
    counts = [limits.SHEETS, limits.ROWS, limits.CELLS, limits.PICTURES, limits.PICTURE_PIXELS]
    assert [each for each in (*sizes, *counts) if not re.search(rf"\b{each}\b", stated)] == []
