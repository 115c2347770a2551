"""Bring a language's catalogue up to date: add each new message with an empty translation, and retire those not in use.

Retired wording is kept, since the reader tells an old output's own texts from the user's by the catalogue.

python -m tools.messages CODE
"""

from __future__ import annotations

import ast
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from calcbook import examples
from calcbook.audit import review
from calcbook.core.described import specimen_project
from calcbook.core.registry import all_kinds
from calcbook.core.results import Results
from calcbook.core.run import Run
from calcbook.explanation import explain
from calcbook.messages import Language, has_words
from calcbook.report import render_html
from calcbook.workbook.writing import filled_workbook, form_workbook

PACKAGE = Path(__file__).parent.parent / "calcbook"
_TRANSLATING_CALLS = {"Message", "Wording", "wording", "language", "spoken"}
# Wording reaches these through parameters and tables, so any literal that reads like prose counts.
_DECLARING = ("methods", "catalogues")
_IN_ENGLISH = ("cli", "commands")
_SENTENCE = re.compile(r"[A-Z“{].* [a-z]{2,} .*\.")
_PROSE = re.compile(
    r"""[“({]?(?: (?![A-Za-z]+[a-z][A-Z])[A-Z][a-z’'.] | [A-Z]+\ [a-z] | \{\w+\}.*\ [a-z]{2}
                | [a-z]+\ [a-z]+\ [a-z]+(?!.*_) ).*""",
    re.VERBOSE,
)
_IN_TEMPLATE = re.compile(r"""language\(\s*"((?:[^"\\]|\\.)*)"\s*[,)]""")


def in_source() -> dict[str, str]:
    """Each message that is written out in the source, and the part of the catalogue that it belongs to."""
    found: dict[str, str] = {}
    for path in sorted(PACKAGE.rglob("*.py")):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        part = parts[1] if parts[0] == "methods" and len(parts) > 2 else parts[0] if len(parts) > 1 else "core"
        pattern = _PROSE if parts[0] in _DECLARING else None if parts[0] in _IN_ENGLISH else _SENTENCE
        for text in _literals(ast.parse(path.read_text(encoding="utf-8")), pattern):
            found.setdefault(text, part)
    for path in sorted(PACKAGE.rglob("*.html")):
        for text in _IN_TEMPLATE.findall(path.read_text(encoding="utf-8")):
            found.setdefault(text, "report")
    return {text: part for text, part in found.items() if has_words(text)}


def _literals(node: ast.AST, pattern: re.Pattern[str] | None) -> Iterator[str]:
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    is_specimen = isinstance(node, ast.keyword) and node.arg == "specimens"
    is_type = isinstance(node, ast.AnnAssign) and getattr(node.annotation, "id", "") == "TypeAlias"
    if is_docstring or is_specimen or isinstance(node, ast.JoinedStr) or is_type:
        pattern = None
    if isinstance(node, ast.Call) and node.args:
        name = getattr(node.func, "id", None) or getattr(node.func, "attr", "")
        if name in _TRANSLATING_CALLS or any(keyword.arg == "ours" for keyword in node.keywords):
            yield from _alternatives(node.args[0])
        pattern = None if name.endswith("Error") and name != "SigningError" else pattern
    if pattern and isinstance(node, ast.Constant) and isinstance(node.value, str) and pattern.fullmatch(node.value):
        yield node.value
    for child in ast.iter_child_nodes(node):
        yield from _literals(child, pattern)


def _alternatives(node: ast.expr) -> Iterator[str]:
    if isinstance(node, ast.IfExp):
        yield from (*_alternatives(node.body), *_alternatives(node.orelse))
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value


def say_everything(results: Results, language: Language) -> None:
    """Write every output of a project, so that `language` notes what it lacks."""
    form_workbook(results.project, language)
    for variable in (each for calculation in results.calculations.values() for each in calculation.variables()):
        for option in variable.rules.options if variable.rules else ():
            language.option(option)
    reviewed = review(results)
    filled_workbook(results, language, reviewed)
    render_html(results, language, review=reviewed)


def in_outputs() -> dict[str, str]:
    """Each message that the specimens and examples come to show, wherever it stems from."""
    found: dict[str, str] = {}
    for kind in all_kinds():
        silent = Language("none")
        explain(kind, silent)
        for inputs in kind.specimens:
            say_everything(Run(specimen_project(kind.name, inputs)).results(), silent)
        found = dict.fromkeys(sorted(silent.missing), kind.subject) | found
    silent = Language("none")
    for name in examples.example_names():
        say_everything(Run(examples.example(name)).results(), silent)
    return dict.fromkeys(sorted(silent.missing), "core") | found


def update(code: str) -> None:
    folder = PACKAGE / "languages" / code
    folder.mkdir(parents=True, exist_ok=True)
    known: dict[str, str] = {}
    for path in folder.glob("*.json"):
        known |= json.loads(path.read_text(encoding="utf-8"))
    messages = in_source()
    messages |= {text: part for text, part in in_outputs().items() if text not in messages}
    messages |= {text: "retired" for text, translated in known.items() if translated and text not in messages}
    for path in folder.glob("*.json"):
        path.unlink()
    for part in sorted(set(messages.values())):
        entries = {text: known.get(text, "") for text in messages if messages[text] == part}
        text = json.dumps(entries, indent=0, ensure_ascii=False) + "\n"
        (folder / f"{part}.json").write_text(text, encoding="utf-8", newline="\n")
        print(f"{part}.json: {len(entries)} messages, {list(entries.values()).count('')} to translate")


if __name__ == "__main__":
    update(sys.argv[1])
