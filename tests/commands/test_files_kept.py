"""One rule for files: only calcbook's own untouched outputs are replaced, and a set is written all or none."""

import json
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import calcbook
from calcbook import files
from calcbook.commands import _keys
from calcbook.core.spreadsheet.engine import engine
from calcbook.signing.attachments import workbook_and_results
from calcbook.signing.verification import verify

OUT = Path("reports")


def contents():
    return {path.name: path.read_bytes() for path in OUT.iterdir()}


def add_sheet(path):
    book = openpyxl.load_workbook(path)
    book.create_sheet("Mine")["A1"] = "a day's work"
    book.save(path)


def reword(path):
    path.write_bytes(path.read_bytes().replace(b"Main", b"Mine"))


def test_untouched_outputs_are_replaced(command, pipe):
    command("run", pipe(), "--no-pdf")
    before = contents()
    assert "notice" not in command("run", pipe(flow=(30, "l/s")), "--no-pdf").output
    assert contents().keys() == before.keys() and all(data != before[name] for name, data in contents().items())


@pytest.mark.parametrize(
    "name, touch",
    [
        ("pipe.xlsx", add_sheet),
        ("pipe.html", reword),
        ("pipe.json", reword),
        ("pipe.json", lambda path: path.write_text('{"mine": 1}')),
        ("pipe.xlsx", lambda path: path.chmod(0o444)),
    ],
)
def test_a_file_that_was_touched_stays(command, pipe, name, touch):
    command("run", pipe(), "--no-pdf")
    touch(OUT / name)
    kept, other = (OUT / name).read_bytes(), name.replace(".", " (2).")
    for flow in (30, 35):
        said = command("run", pipe(flow=(flow, "l/s")), "--no-pdf").output
        assert f"is kept, so the output is {other}" in said
    assert (OUT / name).read_bytes() == kept
    assert sorted(contents()) == sorted(["pipe.html", "pipe.json", "pipe.xlsx", other])


@pytest.mark.parametrize("stage", ["fsync", "replace"])
def test_a_set_is_written_all_or_none(command, pipe, monkeypatch, stage):
    command("run", pipe(), "--no-pdf")
    before, calls, changed = contents(), [], pipe(flow=(30, "l/s"))
    owner = files.os if stage == "fsync" else Path
    real = getattr(owner, stage)

    def full_once(*arguments):
        calls.append(arguments)
        if len(calls) == failing:
            raise OSError(28, "No space left on device")
        return real(*arguments)

    monkeypatch.setattr(owner, stage, full_once)
    for failing in (1, 2, 3):
        calls.clear()
        result = command("run", changed, "--no-pdf")
        assert result.exit_code == 2 and "the disk is full" in result.output and "No space left" in result.output
        assert "refused" not in result.output and contents() == before, failing


def test_reports_seal_what_was_read_and_spare_other_people_s_files(command, pipe, monkeypatch, tmp_path):
    source = pipe()
    as_read, calculated = source.read_bytes(), calcbook.jobs.calculated

    def saved_meanwhile(*arguments, **options):
        pipe(flow=(90, "l/s"))
        return calculated(*arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(calcbook.jobs, "calculated", saved_meanwhile)
        assert command("run", source).exit_code == 0
    sealed = (OUT / "pipe.pdf").read_bytes()
    _, attached, results = workbook_and_results(sealed)
    assert (attached, json.loads(results)["passed"]) == (as_read, True)

    assert [each.path.name for each in files.write_outputs({OUT / "pipe.pdf": sealed}, [])] == ["pipe.pdf"]
    with monkeypatch.context() as patch:
        patch.setitem(os.environ, "CALCBOOK_CONFIG_DIR", str(tmp_path / "another firm"))
        assert [each.path.name for each in files.write_outputs({OUT / "pipe.pdf": b"new"}, [])] == ["pipe (2).pdf"]
    assert [each.path.name for each in files.write_outputs({OUT / "pipe (2).pdf": sealed}, [])] == ["pipe (2) (2).pdf"]

    monkeypatch.setenv("CALCBOOK_KEY_PASSWORD", "only for this test")
    command("key", "new", "--name", "Designer", "-o", "me.p12")
    signing = ("sign", OUT / "pipe.pdf", "--key", "me.p12", "--role")
    command(*signing, "prepared", "-o", "issued.pdf")
    issued = Path("issued.pdf").read_bytes()
    assert "issued (2).pdf: signed as checked" in command(*signing, "checked", "-o", "issued.pdf").output
    assert Path("issued.pdf").read_bytes() == issued

    def someone_signs_first():
        (OUT / "pipe.pdf").write_bytes(issued)
        return "only for this test"

    monkeypatch.setattr(_keys, "password", someone_signs_first)
    late = command(*signing, "checked")
    assert (late.exit_code, "was changed by someone else" in late.output) == (2, True)
    assert [each.field for each in verify((OUT / "pipe.pdf").read_bytes()).signatures] == ["seal", "prepared"]


def test_formulas_are_calculated_where_no_file_can_be_written():
    """So the run gets as far as its outputs, and can say that there is no room for them."""
    pytest.importorskip("resource")
    engine()
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))"
    code = f"from calcbook.core.spreadsheet.engine import engine; {limit}; engine()"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, cwd=Path(calcbook.__file__).parents[1])
    assert (done.returncode, done.stderr) == (0, b"")
