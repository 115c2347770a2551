import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from calcbook import jobs
from tests.shared_data import ROOT


def written(folder="reports"):
    return sorted(path.name for path in Path(folder).iterdir())


def test_first_example_gives_four_files_that_verify(command):
    assert command("run", ROOT / "inputs" / "first.xlsx").exit_code == 0
    assert written() == ["first.html", "first.json", "first.pdf", "first.xlsx"]
    assert command("verify", "reports/first.pdf", "--recalculate").exit_code == 0
    assert "No differences" in command("diff", "reports/first.pdf", "reports/first.xlsx").output


def test_same_input_gives_the_same_bytes(command, pipe):
    for folder in ("a", "b"):
        command("run", pipe(), "--no-pdf", "-o", folder)
    assert written("a") == ["pipe.html", "pipe.json", "pipe.xlsx"]
    assert all((Path("a") / name).read_bytes() == (Path("b") / name).read_bytes() for name in written("a"))


def test_failed_check_exits_1_and_still_writes(command, pipe):
    result = command("run", pipe(flow=(90, "l/s")), "--no-pdf")
    assert (result.exit_code, "FAILED" in result.output) == (1, True)
    assert json.loads(Path("reports/pipe.json").read_text())["passed"] is False


def test_all_bad_cells_are_reported_together(command, pipe):
    result = command("run", pipe(length=("long", "m"), diameter=(-1, "mm"), flow=(45, "bar"), lenght=(1, "m")))
    assert result.exit_code == 2
    for said in ("“Main”, cell B3", "“Main”, cell B4", "“Main”, cell C5", "“Main”, cell A7", "Did you mean “length”"):
        assert said in result.output
    assert not Path("reports").exists()


def test_input_is_never_overwritten(command, pipe):
    source = pipe()
    before = source.read_bytes()
    Path("alias").symlink_to(source.parent)
    for folder in (".", "alias"):
        assert "is an input" in command("run", source, "--no-pdf", "-o", folder).output
    assert source.read_bytes() == before
    assert Path("pipe (2).xlsx").exists()


def test_output_that_is_open_in_excel_is_written_beside(command, pipe, monkeypatch):
    command("run", pipe(), "--no-pdf")
    replace = Path.replace

    def as_on_windows(draft, target):
        if Path(target).name == "pipe.xlsx":
            raise PermissionError(13, "Access is denied")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    assert "open in another program" in command("run", pipe(), "--no-pdf").output
    assert written() == ["pipe (2).xlsx", "pipe.html", "pipe.json", "pipe.xlsx"]


def test_own_fault_exits_3_without_a_traceback(command, pipe, monkeypatch):
    monkeypatch.setattr(jobs, "results_document", lambda results: 1 / 0)
    result = command("run", pipe())
    assert (result.exit_code, "error in the program" in result.output, "Traceback" in result.output) == (3, True, False)


def test_folder_runs_to_the_end_past_a_bad_file(command, pipe):
    pipe("jobs/mirë.xlsx")
    pipe("jobs/fast.xlsx", flow=(90, "l/s"))
    Path("jobs/broken.xlsx").write_bytes(b"PK no workbook")
    Path("jobs/~$fast.xlsx").write_bytes(b"lock")
    result = command("run", "jobs", pipe("other/fast.xlsx"), "--no-pdf")
    assert result.exit_code == 2
    assert "4 workbooks: 2 passed, 1 with a failed check or claim, 1 refused." in result.output
    assert [name for name in written() if name.endswith(".json")] == ["fast-2.json", "fast.json", "mirë.json"]


@pytest.mark.parametrize("code_page", ["cp437", "cp1250"])
def test_legacy_console_gets_plain_spellings(code_page):
    environment = os.environ | {"PYTHONIOENCODING": code_page}
    ran = subprocess.run(
        [sys.executable, "-m", "calcbook", "explain", "pipe-flow"], capture_output=True, env=environment
    )
    assert (ran.returncode, ran.stderr) == (0, b"")
    assert "lambda" in ran.stdout.decode(code_page)


def test_new_keeps_what_is_there(command):
    assert command("new", "pipe-flow", "exchanger", "-o", "x.xlsx").exit_code == 0
    before = Path("x.xlsx").read_bytes()
    assert command("new", "--example", "first", "-o", "x.xlsx").exit_code == 2
    assert Path("x.xlsx").read_bytes() == before


@pytest.mark.parametrize("arguments", [("explain", "pipeflow"), ("new", "pipe-flw")])
def test_unknown_kind_gets_the_nearest(command, arguments):
    result = command(*arguments)
    assert (result.exit_code, "pipe-flow" in result.output) == (2, True)


def test_list_names_kinds_templates_and_examples(command):
    listed = command("list").output
    assert all(f"  {name} " in listed for name in ("pipe-flow", "transient", "water-supply", "first"))
