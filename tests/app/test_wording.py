"""What the page says in place of the commands' keys and options, with no browser."""

import ast
import json
import re
from pathlib import Path

import pytest

import calcbook
from calcbook import jobs
from calcbook.app import tasks
from calcbook.app.changes import changes_between, revision_of
from calcbook.app.wording import IN_PLACE_OF, PageLanguage
from calcbook.core.described import described_project
from calcbook.core.document import as_json
from calcbook.messages import ENGLISH, Message, Verbatim, placeholders

OF_A_COMMAND = re.compile(r"\s(--[a-z]|-o\b)|^--[a-z]+ |calcbook (run|new|check|list|verify|key|import|inspect)\b")
NEVER_ON_THE_PAGE = ("Leave out --port", "Wrote {file}. Give")
PIPE = {"calculation": "pipe-flow", "length": "1000 m", "diameter": "200 mm", "flow": "30 l/s", "roughness": "0.1 mm"}
HAMMER = {
    "calculation": "water-hammer", "static_head": "50 m", "length": "500 m", "wave_speed": "1000 m/s",
    "velocity": "1 m/s", "closure_time": "10 s",
}  # fmt: skip


def texts_that_name_a_command():
    root = Path(calcbook.__file__).parent
    for path in root.rglob("*.py"):
        source = path.read_text(encoding="utf-8")
        if path.parent.name != "commands" and path.name not in ("cli.py", "wording.py") and OF_A_COMMAND.search(source):
            calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
            texts = (each.value for call in calls for each in call.args if isinstance(each, ast.Constant))
            yield from (text for text in texts if isinstance(text, str) and OF_A_COMMAND.search(text))


def test_page_names_no_command_and_no_option():
    texts = [text for text in texts_that_name_a_command() if not text.startswith(NEVER_ON_THE_PAGE)]
    for text in texts:
        said = PageLanguage("en")(Message(text))
        assert not OF_A_COMMAND.search(said), text
        assert set(placeholders(said)) <= set(placeholders(text))
    assert PageLanguage("en")(Verbatim("with --tab")) == "with --tab"
    assert PageLanguage("en")("{name}", name="with --tab") == "with --tab"


def test_each_text_of_the_page_takes_the_place_of_one_that_exists():
    sources = "".join(
        path.read_text(encoding="utf-8")
        for path in Path(calcbook.__file__).parent.rglob("*.py")
        if path.parent.name != "app"
    )
    assert [part for part in IN_PLACE_OF if part not in sources] == []


def document(**sheets):
    return json.dumps(jobs.calculated(described_project(sheets)).document)


def test_compare_names_things_in_words_and_puts_flipped_checks_before_results(tmp_path):
    fittings = {"fittings": "name,count,loss_coefficient\nBend,1,0.2"}
    (old := tmp_path / "old.json").write_text(document(Main=PIPE, Surge=HAMMER))
    (new := tmp_path / "new.json").write_text(document(Main=PIPE | fittings | {"flow": "90 l/s"}))
    answer = tasks.compare(old, new, False, "en", None)
    said = " | ".join(line.text for line in answer.lines).replace("\xa0", " ")
    assert answer.level == "failed" and "Checks that now fail: 1." in answer.headline
    assert "Flow: 30 l/s → 90 l/s" in said
    assert "added: Fittings: Bend" in said
    assert said.index("passes → fails") < said.index("Mean velocity: ")
    assert "_" not in said
    assert "water-hammer" not in said


@pytest.mark.parametrize(
    ("sheet", "level", "words"),
    [
        (PIPE | {"flow": "90 l/s"}, "failed", "does not pass"),
        (HAMMER, "warning", "not checked in full"),
        (PIPE | {"velocity": {"claimed": "1.5 m/s"}}, "failed", "claimed figures"),
    ],
)
def test_signing_repeats_what_is_wrong_with_the_design(sheet, level, words):
    found, said = tasks._objection(document(Main=sheet), ENGLISH)
    assert (found, words in said) == (level, True)


def test_signing_says_nothing_of_a_sound_design_or_of_foreign_results():
    assert [tasks._objection(each, ENGLISH) for each in (document(Main=PIPE), "[]", "no JSON")] == [None] * 3


def test_warnings_and_words_that_change_after_a_save_are_in_the_language_of_the_page():
    def revision(flow):
        work = jobs.calculated(described_project({"Main": PIPE | {"flow": flow}}))
        return revision_of(as_json(work.document), work.results), work.results

    # Re is about 2900 and 150 000, so the first flow has a warning and another regime.
    (slow, slow_results), (fast, results) = revision("0.6 l/s"), revision("30 l/s")
    albanian, found = jobs.language_named("sq"), changes_between(slow, fast, results)["sq"]
    said = " | ".join(line.text for line in (*found.main, *found.results))
    (warning,) = slow_results.calculations["Main"].warnings
    assert albanian(warning) in said and f"{albanian('transitional')} → {albanian('turbulent')}" in said
