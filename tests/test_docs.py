"""The manual's commands and code run, in the order of their page and in an empty folder; its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from calcbook.cli import calcbook
from tests.shared_data import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
WRITTEN = {}


def text_of(page):
    return page.read_text(encoding="utf-8")


def files_here():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def perform(line):
    """Several pages start alike. A command that has already run on the same files only leaves its files again."""
    before, words = files_here(), tuple(shlex.split(line, comments=True))
    needs_no_file = words[0] == "new" and "--into" not in words and not Path(words[-1]).exists()
    key = (words, () if needs_no_file else tuple(sorted(before.items())))
    if key not in WRITTEN:
        result = CliRunner().invoke(calcbook, words, catch_exceptions=False)
        assert result.exit_code in (0, int(words[0] in ("run", "inspect", "check"))), (line, result.output)
        WRITTEN[key] = files_here().items() - before.items()
    for path, data in WRITTEN[key]:
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(data)


@pytest.mark.parametrize(
    "page", [page for page in PAGES[1:] if BLOCK.search(text_of(page))], ids=lambda page: page.stem
)
@pytest.mark.thorough
def test_commands_and_code(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CALCBOOK_KEY_PASSWORD", "only for this test")
    for sort, block in BLOCK.findall(text_of(page)):
        if sort == "python":
            exec(block, {})
        for line in re.findall(r"^calcbook (.*)", block, re.MULTILINE) if sort == "sh" else ():
            perform(line)


def test_links_lead_somewhere():
    links = [(page, target) for page in PAGES for target in re.findall(r"\]\(([^)#:]+)[^):]*\)", text_of(page))]
    assert [(page.name, target) for page, target in links if not (page.parent / target).exists()] == []


def test_no_page_has_the_marks_of_an_unfinished_merge():
    assert [page.name for page in PAGES if re.search(r"^(<{7}|>{7}) ", text_of(page), re.MULTILINE)] == []


def test_continuous_integration_runs_the_readme_s_test_command():
    first, second, *_ = (block.strip() for _, block in BLOCK.findall(text_of(PAGES[0])))
    assert first.endswith("calcbook run inputs/first.xlsx")
    assert second in text_of(ROOT / ".ci" / "run").splitlines()
