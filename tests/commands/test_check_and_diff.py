import json
import re
from pathlib import Path

import openpyxl
import pytest

from calcbook.comparison import recalculation_differences
from tests import spreadsheet

SQ = ("--language", "sq")


def test_check_prints_verdicts_and_writes_nothing(command, pipe):
    result = command("check", pipe(claims={"velocity": 1.432, "area": 0.3142}))
    assert result.exit_code == 1
    assert "agrees" in result.output and "differs: finding 1" in result.output
    assert [path.name for path in Path().iterdir()] == ["pipe.xlsx"]


@pytest.mark.parametrize(("options", "status"), [((), 1), (("--tolerance", 3), 0)])
def test_check_takes_a_tolerance(command, pipe, options, status):
    assert command("check", pipe(claims={"velocity": 1.461}), *options).exit_code == status


def test_run_adds_the_review_and_live_deviations_and_keeps_the_claims(command, pipe):
    command("run", pipe(claims={"velocity": 0.3979}), "--no-pdf")
    page = Path("reports/pipe.html").read_text(encoding="utf-8")
    assert page.index('id="summary"') < page.index('id="review"') < page.index('id="basis"')
    assert "45\xa0m³/h, not 45\xa0l/s" in page.replace("&nbsp;", "\xa0")
    assert "Review" in openpyxl.load_workbook("reports/pipe.xlsx").sheetnames
    assert "No differences" in command("diff", "pipe.xlsx", "reports/pipe.xlsx").output

    data = Path("reports/pipe.xlsx").read_bytes()
    places = spreadsheet.value_cells(spreadsheet.cells(data), "Main")
    (changed,) = spreadsheet.resaved([spreadsheet.edited(data, {places["flow"]: 25})])
    deviation = spreadsheet.cells(changed)["Main", "J" + places["velocity"][1][1:]]
    assert deviation == pytest.approx(-0.5, abs=1e-4)


def test_diff_tells_inputs_results_and_checks_apart(command, pipe):
    old, new = pipe("a.xlsx"), pipe("b.xlsx", flow=(324, "m3/h"))
    result = command("diff", old, new)
    inputs, results, checks = (
        result.output.replace("\xa0", " ").replace("Checks changed\n", "Results changed\n").split("Results changed\n")
    )
    assert "Flow: 45 l/s → 90 l/s (+100 %)" in inputs and "velocity" not in inputs
    assert "Mean velocity: 1.432 m/s → 2.865 m/s (+100 %)" in results and "Flow area" not in results
    assert "Velocity within the limit: passes → fails" in checks
    assert (result.exit_code, command("diff", new, old).exit_code) == (1, 0)


def test_diff_names_cells_claims_and_options_in_the_language_or_by_keys(command):
    for name, count, law, verdict in (("a", 1, "colebrook", "agrees"), ("b", 2, "swamee-jain", "differs")):
        claim = {"table": "fittings", "row": "B.1", "key": "count", "verdict": verdict, "claimed": 1, "value": 1}
        sheet = {
            "kind": "pipe-flow", "values": {"friction_law": law}, "inputs": ["friction_law", "fittings.count"],
            "tables": {"fittings": [{"id": "B.1", "count": count}]}, "row_names": {"fittings": "id"},
            "claims": [claim], "checks": [], "warnings": [],
        }  # fmt: skip
        Path(f"{name}.json").write_text(json.dumps({"calculations": {"Main": sheet}}))
    english, albanian, keys = (command("diff", "a.json", "b.json", *each).output for each in ((), SQ, ("--keys",)))
    assert "Number (Fittings: B.1): 1 → 2" in english and "Number (Fittings: B.1): agrees → differs" in english
    assert not re.search("Number|Fittings|agrees|colebrook|friction_law|count", albanian) and "B.1): 1 → 2" in albanian
    assert "fittings.B.1.count: 1 → 2" in keys and "friction_law: colebrook → swamee-jain" in keys


def test_diff_fails_on_a_new_sheet_that_fails(command, pipe):
    Path("none.json").write_text('{"calculations": {}}')
    assert command("diff", "none.json", pipe("a.xlsx")).exit_code == 0
    result = command("diff", "none.json", pipe("b.xlsx", flow=(90, "l/s")))
    assert (result.exit_code, "the limit: – → fails" in result.output) == (1, True)


def test_same_value_in_another_unit_is_no_difference(command, pipe):
    assert "No differences" in command("diff", pipe("a.xlsx"), pipe("b.xlsx", flow=(162, "m3/h"))).output


@pytest.mark.parametrize("name", ["x.json", "x.pdf", "missing.json"])
def test_diff_refuses_other_files(command, pipe, name):
    Path("x.json").write_text('{"calculations": {"A": 1}}')
    Path("x.pdf").write_text("no report")
    result = command("diff", pipe(), name)
    assert (result.exit_code, name in result.output) == (2, True)


def test_recalculation_finds_a_doctored_result_and_a_dropped_check(command, pipe):
    source = pipe(flow=(90, "l/s"))
    command("run", source, "--no-pdf")
    document = json.loads(Path("reports/pipe.json").read_bytes())

    def differences():
        found = recalculation_differences(source.read_bytes(), source.name, json.dumps(document).encode())
        return [str(each).split()[0] for each in found]

    assert differences() == []
    document["calculations"]["Main"]["values"]["head_loss"] *= 1.0001
    document["calculations"]["Main"]["checks"].clear()
    assert differences() == ["Main.head_loss", "Main.velocity_limit"]


def test_diff_says_when_a_seal_is_broken(command):
    report = Path(__file__).parent.parent / "released" / "format-1" / "first.pdf"
    Path("changed.pdf").write_bytes(report.read_bytes() + b"% remark\n")
    assert "No differences" in command("diff", report, report).output
    result = command("diff", report, "changed.pdf")
    assert result.exit_code == 1 and "The seal of changed.pdf is broken" in result.output
    assert "No differences" not in result.output
