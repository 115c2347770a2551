import html
import io
import json
import re
from pathlib import Path

import pytest
import xlsxwriter
from click.testing import CliRunner

from calcbook import examples, jobs
from calcbook.cli import calcbook
from calcbook.core.spreadsheet.cells import Cell
from calcbook.core.spreadsheet.source import Held, Source, SourceSheet, TableCells
from calcbook.inspection import examine, inspect_file
from calcbook.inspection.faults import faults_in
from calcbook.inspection.model import Model
from calcbook.inspection.subject import Subject
from calcbook.messages import ENGLISH
from calcbook.workbook.writing import filled_workbook
from tests.spreadsheet import resaved


@pytest.fixture
def inspect(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(data, *options):
        Path("main.xlsx").write_bytes(data)
        return CliRunner().invoke(calcbook, ["inspect", "main.xlsx", *options], catch_exceptions=False)

    return run


def test_exit_status_and_one_line_for_each_fault(inspect, pipes):
    sound = inspect(pipes({"E8": 9, "G8": "measured"}), "--no-pdf")
    assert (sound.exit_code, "PROBABLY INTENDED  Main!E8" in sound.output) == (0, True)
    assert "wrote “measured”" in Path("reports/main-inspection.html").read_text("utf-8")
    faulty = inspect(pipes({"E8": 9, "B13": "=SUM(B5:B11)"}), "--no-pdf")
    assert faulty.exit_code == 1
    assert re.findall(r"^(Main!\w+):", faulty.output, re.MULTILINE) == ["Main!E8", "Main!B13"]
    document = json.loads(Path("reports/main-inspection.json").read_bytes())
    assert [each["cell"] for each in document["findings"]] == ["Main!E8", "Main!B13"]
    refused = inspect(b"a,b\n1,2\n")
    assert (refused.exit_code, "is not a workbook" in refused.output) == (2, True)


def test_report_prints_a_run_once_in_their_symbols_with_values(inspect, pipes):
    inspect(pipes(), "--no-pdf")
    page = Path("reports/main-inspection.html").read_text("utf-8").partition("<body")[2]
    text = html.unescape(re.sub(r"<[^>]+>|\u202f", "", page))
    assert text.count("*9.81)") == 1
    assert "8 like formulas" in text
    assert "Loss = f·LD·v22·9.81 = 0.02·1000.2·122·9.81 = 0.50968 m" in text


def test_short_sum_of_different_quantities_is_written_out(inspect, pipes):
    tank = {"A1": "Balancing", "B1": 800, "A2": "Fire", "B2": 108, "A3": "Volume", "B3": "=2*SUM(B1:B2)"}
    inspect(pipes(others={"Tank": tank}), "--no-pdf")
    text = re.sub(r"<[^>]+>|\s", "", html.unescape(Path("reports/main-inspection.html").read_text("utf-8")))
    assert "Volume=2·(Balancing+Fire)=2·(800+108)=1816" in text


def test_their_text_stays_text(inspect, pipes):
    attack = "<script>x</script> {cell} {{ 7*7 }}"
    done = inspect(
        pipes({"A15": attack + "\x1b[2J", "E4": "<b>", "E8": 9, "B16": f'=IF(B15>1,"{attack}","")'}), "--no-pdf"
    )
    page = Path("reports/main-inspection.html").read_text("utf-8")
    assert "<script" not in page
    assert html.escape(attack) in page
    assert attack in done.output
    assert "\x1b" not in done.output


def test_only_untouched_reports_are_replaced(tmp_path, pipes):
    (source := tmp_path / "main.xlsx").write_bytes(pipes({"E8": 9}))
    first = inspect_file(source, tmp_path)
    assert [path.suffix for path in first.files] == [".html", ".pdf", ".json"]
    first.files[0].write_text("My remarks")
    second = inspect_file(source, tmp_path)
    assert first.files[0].read_text() == "My remarks"
    assert [path.name for path in second.files[:2]] == ["main-inspection (2).html", "main-inspection.pdf"]


@pytest.mark.parametrize("suffix", ["ods", "xls"])
def test_other_formats(pipes, suffix):
    (data,) = resaved([pipes({"E8": 9}, hidden=["D"])], suffix)
    result = examine(data, f"main.{suffix}")
    assert {(each.cell, each.sort) for each in result.findings} == {
        ("Main!E8", "typed-number"),
        ("Main!D5", "hidden-cells"),
    }
    assert result.not_examined == []


def test_our_own_filled_workbook_has_no_finding():
    work = jobs.calculated(examples.example("first"))
    filled = filled_workbook(work.results, ENGLISH, None)
    result = examine(filled, "first.xlsx")
    assert len(result.subject.model.formulas) > 300
    assert result.findings == []


def test_number_typed_in_a_column_of_ours_whose_formulas_all_differ():
    rows = {row: {1: Cell(float(row)), 2: Cell(None, formula=text)} for row, text in enumerate(["A1", "B1+A2", "0"], 1)}
    rows[4] = {1: Cell(4.0), 2: Cell(7.5)}
    table = TableCells(0, 0, [*rows], {1: Held("Net", "demand"), 2: Held("Net", "flow")})
    sheet = SourceSheet("Net", "table", rows, is_output=True, is_laid_out=True, tables={"pipes": table})
    found = faults_in(Subject(Model(Source({"Net": sheet}))))
    assert [(str(each.at), each.sort) for each in found] == [("Net!B4", "typed-number")]


def test_our_own_blank_form_has_no_finding(tmp_path):
    jobs.write_new(tmp_path / "blank.xlsx", ["pipeline"], None, None)
    result = examine((tmp_path / "blank.xlsx").read_bytes(), "blank.xlsx")
    assert result.findings == []
    assert "no stored value" not in " ".join(result.not_examined)


def test_a_lookup_of_several_values_at_once_is_not_called_stale():
    book = xlsxwriter.Workbook(data := io.BytesIO())
    sheet = book.add_worksheet("Costs")
    for row, cells in enumerate([(100, 12, 150), (150, 20, 100), (200, 31, 200)]):
        sheet.write_row(row, 0, cells)
    sheet.write_formula("E1", "=SUMPRODUCT(LOOKUP(C1:C3,A1:A3,B1:B3))", None, 20 + 12 + 31)
    sheet.write_array_formula("E3", "{=SUM(LOOKUP(C1:C3,A1:A3,B1:B3))}", None, 20 + 12 + 31)
    sheet.write_formula("E5", "=LOOKUP(C1,A1:A3,B1:B3)", None, 99)
    book.close()
    assert [finding.cell for finding in examine(data.getvalue(), "costs.xlsx").findings] == ["Costs!E5"]
