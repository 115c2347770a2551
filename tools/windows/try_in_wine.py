"""Uses the ZIP for Windows under Wine, as a user would: python -m tools.windows.try_in_wine dist/calcbook-….zip

It needs Debian's wine, wine64, binutils-mingw-w64-x86-64, chromium and poppler-utils. It prints a line for each trial.
"""

from __future__ import annotations

import html
import json
import re
import shutil
import subprocess
import sys
import time
import zipfile
from collections.abc import Callable
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from urllib.parse import parse_qs, urlencode, urlsplit
from urllib.request import ProxyHandler, build_opener

import click
import ezdxf
import openpyxl

from calcbook import examples, jobs
from calcbook.core.project import Project
from calcbook.messages import ENGLISH
from calcbook.verifying import verify_report
from tools.driving import save_as_excel_does
from tools.windows.build import LAUNCHER
from tools.windows.wine import Wine

PATIENCE = 900
PASSWORD = "fjalëkalim & një"
NETWORK = (
    b"[JUNCTIONS]\nJ 10 5\n[RESERVOIRS]\nR 50\n[PIPES]\nP R J 500 100 130\n"
    b"[COORDINATES]\nJ 500 0\nR 0 100\n[OPTIONS]\nUnits LPS\n[END]\n"
)


def words_of(markup: str) -> str:
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def expect(wanted: str, said: str) -> None:
    assert wanted in " ".join(said.split()), f"“{wanted}” is not in: {said[:1500]}"


def wait_for(look: Callable[[], str], pattern: str, seconds: float = PATIENCE) -> str:
    end = time.monotonic() + seconds
    while not re.search(pattern, seen := look()):
        assert time.monotonic() < end, f"No {pattern} in: {words_of(seen)[:1500]}"
        time.sleep(1)
    return seen


class Page:
    """The requests that the page's script sends."""

    def __init__(self, address: str) -> None:
        parts = urlsplit(address)
        self._server, self._token = f"http://{parts.netloc}", parse_qs(parts.query)["token"][0]

    def ask(self, path: str, body: bytes | None = None, **query: str) -> bytes:
        address = f"{self._server}/{path}?{urlencode(query | {'token': self._token})}"
        with build_opener(ProxyHandler({})).open(address, body, PATIENCE) as response:
            return response.read()

    def submit(self, action: str, **fields: str) -> str:
        follow = json.loads(self.ask(f"do/{action}", urlencode(fields).encode()))["follow"]
        number = parse_qs(urlsplit(follow).query)["number"][0]
        answer = wait_for(lambda: self.ask("job", number=number).decode(), "data-last")
        assert 'data-part="failed"' not in answer, words_of(answer)
        return words_of(answer)

    def state(self, name: str, until: str = r"(?s)\A(?!.*<progress)") -> str:
        """By default, once all files are written."""
        return wait_for(lambda: self.ask("state", file=name).decode(), until)

    def output(self, stem: str, suffix: str) -> bytes:
        return self.ask("file", file=f"reports/{stem}/{stem}{suffix}")


class Trials:
    """They run in this order, and later ones use the files of earlier ones."""

    def __init__(self, wine: Wine, archive: Path, program: Path, work: Path) -> None:
        self._wine, self._archive, self._program, self._work = wine, archive, program, work
        self._unpacked = self._program_files()

    def launcher_inside_the_zip_asks_to_unpack(self) -> None:
        # Explorer copies only the file that is double-clicked to a temporary folder.
        alone = self._wine.drive / "tëmp" / "Temp1_calcbook.zip"
        with zipfile.ZipFile(self._archive) as archive:
            archive.extract(LAUNCHER, alone)
        expect("calcbook is not unpacked yet.", self._said(alone, LAUNCHER, status=1))

    def half_unpacked_folder_is_told(self) -> None:
        last = self._program / "python" / "landmarks.txt"
        aside = last.rename(self._work / last.name)
        try:
            expect("Unpack the ZIP file again", self._said(self._program, LAUNCHER, status=1))
        finally:
            aside.rename(last)

    def launcher_opens_the_page_on_the_documents(self) -> None:
        log, opened = self._work / "page.log", self._wine.drive / "opened.txt"
        opened.write_text("")
        self._wine.note_opened_addresses(opened)
        self._server = self._wine.start("cmd", "/c", LAUNCHER, log=log, folder=self._program)
        said = wait_for(lambda: log.read_text(errors="replace"), "Keep this window open|has stopped")
        expect("\\Documents\\calcbook.", said)
        self._page = Page(said.split()[0])
        (self._folder,) = self._wine.drive.glob("users/*/Documents/calcbook")
        expect("Project template", words_of(self._page.ask("").decode()))
        expect('lang="sq"', self._page.ask("", language="sq").decode())
        assert wait_for(opened.read_text, "token=", seconds=60).strip() == said.split()[0]

    def example_with_own_formulas_and_steady_flow(self) -> None:
        self._page.submit("new", example="own-work", name="ujë i çezmës")
        self._calculates_as_on_linux("ujë i çezmës")

    def word_file_and_filled_workbook(self) -> None:
        with zipfile.ZipFile(BytesIO(self._page.output("ujë i çezmës", ".docx"))) as word:
            expect("Intake weir and main", word.read("word/document.xml").decode())
            assert any(name.endswith(".png") for name in word.namelist()), "The Word file has no picture."
        assert "Weir" in openpyxl.load_workbook(BytesIO(self._page.output("ujë i çezmës", ".xlsx"))).sheetnames

    def pdf_has_page_numbers_in_its_contents(self) -> None:
        pdf = self._page.output("ujë i çezmës", ".pdf")
        text = subprocess.run(["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True).stdout.decode()
        assert re.search(r"Summary +2\b", text), text[:3000]

    def key_signature_and_verification(self) -> None:
        report = "reports/ujë i çezmës/ujë i çezmës.pdf"
        expect("Your key is ready.", self._page.submit("key", name="Çelës", password=PASSWORD, repeated=PASSWORD))
        signed = self._page.submit("sign", file=report, role="prepared", key="Çelës-key.p12", password=PASSWORD)
        expect("signed as prepared by Çelës", signed)
        said = self._page.submit("verify", file=report, recalculate="on")
        expect("as in a fresh printing", said)
        assert "NOT VALID" not in said and "FAILED" not in said, said
        assert verify_report(self._folder / report, ENGLISH).passed, "Linux does not accept the signature."

    def epanet_file_with_dxf_and_a_temp_folder_that_is_not_ascii(self) -> None:
        self._page.ask("upload", NETWORK, file="rrjetë.inp")
        self._page.submit("import", file="rrjetë.inp")
        self._calculates_as_on_linux("rrjetë")
        assert any((self._wine.drive / "tëmp").glob("calcbook-*")), "The workers use another temporary folder."
        (drawing,) = (self._folder / "reports" / "rrjetë").glob("*.dxf")
        assert len(ezdxf.readfile(drawing).modelspace()) > 0

    def transient(self) -> None:
        self._page.submit("new", example="surge-tank")
        self._calculates_as_on_linux("surge-tank")

    def saving_calculates_again(self) -> None:
        jobs.write_form(self._folder / "first.xlsx", _first_sheets("first", 1), None)
        self._page.state("first.xlsx", "banner passes")
        save_as_excel_does(self._folder / "first.xlsx", "Main", flow=160)
        expect("90 l/s → 160 l/s", words_of(self._page.state("first.xlsx", "banner (fails|refused)")))
        self._page.state("first.xlsx")

    def inspection(self) -> None:
        book = openpyxl.Workbook()
        for row in range(1, 9):
            book.active.append([row, 11 if row == 5 else f"=A{row}*2"])
        book.save(self._folder / "theirs.xlsx")
        said = self._page.submit("inspect", file="theirs.xlsx")
        expect("Sheet!B5", said)
        expect("↓ PDF", said)

    def stop_ends_the_worker(self) -> None:
        jobs.write_form(self._folder / "slow.xlsx", _first_sheets("francis", 2), None)
        save_as_excel_does(self._folder / "slow.xlsx", "Rejection", sweep_count=200, duration=600)
        self._page.state("slow.xlsx", "Calculating “Rejection”|banner refused")
        before = self._pythons()
        self._page.ask("stop", b"", file="slow.xlsx")
        expect("There is no verdict.", words_of(self._page.state("slow.xlsx")))
        assert before - self._pythons(), "No process has ended."
        assert not (self._folder / "reports" / "slow").exists()

    def quit_leaves_no_process_and_no_error(self) -> None:
        self._page.ask("quit", b"")
        assert self._server.wait(PATIENCE) == 0
        assert not self._pythons()
        said = (self._work / "page.log").read_text(errors="replace")
        assert "Traceback" not in said, said

    def command_runs_a_folder_and_gives_its_exit_status(self) -> None:
        folder = self._wine.drive / "tëmp" / "dy"
        folder.mkdir()
        for name in ("first.xlsx", "rrjetë.xlsx"):
            shutil.copy(self._folder / name, folder)
        arguments = ("run", "C:\\tëmp\\dy", "--no-pdf", "-o", "C:\\tëmp\\out")
        self._said(self._program / "command", "calcbook.cmd", *arguments, status=1)
        assert {path.stem for path in (folder.parent / "out").rglob("*.json")} == {"first", "rrjetë"}

    def terminal_knows_the_command(self) -> None:
        said = self._said(self._program / "command", "Terminal.cmd", typed=b"calcbook --version\r\nexit\r\n", status=0)
        expect("calcbook, version", said)

    def nothing_is_written_into_the_folder_of_the_program(self) -> None:
        changed = self._program_files() ^ self._unpacked
        assert not changed, sorted(changed)[:10]

    def _calculates_as_on_linux(self, stem: str) -> None:
        state = self._page.state(f"{stem}.xlsx")
        assert "get-pdf-1" in state and "get-docx-1" in state, words_of(state)[:1500]
        found = verify_report(self._folder / "reports" / stem / f"{stem}.pdf", ENGLISH, recalculate=True)
        assert found.passed, "\n".join([found.verdict, *(line.text for line in found.lines)])

    def _said(self, folder: Path, *command: str, status: int, typed: bytes = b"") -> str:
        log = self._work / "command.log"
        ended = self._wine.start("cmd", "/c", *command, log=log, folder=folder, typed=typed).wait(PATIENCE)
        time.sleep(0.5)  # The last output may still be in the pipe.
        said = log.read_text(errors="replace")
        assert ended == status, f"The exit status is {ended}: {said}"
        return said

    def _pythons(self) -> set[str]:
        listed = self._said(self._work, "wmic", "process", "get", "name,processid", status=0).replace("\0", "")
        return set(re.findall(r"python\.exe\s+(\d+)", listed))

    def _program_files(self) -> set[tuple[str, int]]:
        return {(str(path), path.stat().st_mtime_ns) for path in self._program.rglob("*") if path.is_file()}


def _first_sheets(example: str, count: int) -> Project:
    project = examples.example(example)
    return replace(project, sheets=project.sheets[:count])


def _unpack(archive: Path, wine: Wine) -> Path:
    """Into a folder with an awkward name. The files of an earlier trial are deleted, but its caches are kept."""
    program = wine.drive / "Programe të mia & tjera" / "calcbook (1)"
    for folder in (program, wine.drive / "tëmp"):
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
    for documents in wine.drive.glob("users/*/Documents"):
        # Wine may link it to the real Documents.
        documents.unlink() if documents.is_symlink() else shutil.rmtree(documents)
        documents.mkdir()
    with zipfile.ZipFile(archive) as source:
        source.extractall(program)
    return program


@click.command()
@click.argument("archive", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--work", type=click.Path(file_okay=False, path_type=Path), default="build/wine")
def main(archive: Path, work: Path) -> None:
    work.mkdir(parents=True, exist_ok=True)
    wine, failed = Wine(work.resolve() / "prefix"), 0
    program = _unpack(archive, wine)
    try:
        with wine.browser(program / "python" / "python.exe") as browser:
            wine.environment["CALCBOOK_BROWSER"] = browser
            for name in ("TEMP", "TMP"):
                wine.run("reg", "add", "HKCU\\Environment", "/v", name, "/d", "C:\\tëmp", "/f")
            trials = Trials(wine, archive, program, work.resolve())
            for name in (name for name in vars(Trials) if not name.startswith("_")):
                start, fault = time.monotonic(), ""
                try:
                    getattr(trials, name)()
                except Exception as error:
                    fault, failed = f"\n    {type(error).__name__}: {error}", failed + 1
                seconds = time.monotonic() - start
                click.echo(f"{'FAILS ' if fault else 'passes'} {name.replace('_', ' ')} ({seconds:.0f} s){fault}")
    finally:
        wine.end()
    sys.exit(1 if failed else 0)


if __name__ == "__main__":
    main()
