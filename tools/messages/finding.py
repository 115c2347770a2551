"""Where the messages are: in the source, in the outlines of the kinds, and in what the outputs come to show."""

from __future__ import annotations

import ast
import inspect
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from calcbook import examples
from calcbook.audit import review
from calcbook.core.described import specimen_project
from calcbook.core.registry import all_kinds
from calcbook.core.results import Results
from calcbook.core.run import Run, outline_of
from calcbook.examples.translating import translated
from calcbook.explanation import explain, subject_title
from calcbook.jobs import tab_for
from calcbook.languages import AFTER_CONTEXT, key_of
from calcbook.messages import PIPE_WORDS, UNIT_WORDS, Language, Plural, has_words, placeholders
from calcbook.report import render_html
from calcbook.signing import ROLES, SEAL
from calcbook.workbook.writing import filled_workbook, form_workbook
from calcbook.workbook.writing.book import HEADER_WORDS

PACKAGE = Path(__file__).parent.parent.parent / "calcbook"
_TRANSLATING_CALLS = {"Message", "Wording", "wording", "language", "_language", "spoken"}
_WORDED_KEYWORDS = {"help", "remedy", "description", "limits", "guide", "method"}
# Wording also reaches these folders through parameters and tables, so any literal that reads like prose counts.
_DECLARING = ("methods", "catalogues")
_SENTENCE = re.compile(r"[A-Z“{].* [a-z]{2,} .*\.")
_PROSE = re.compile(
    r"""[“({]?(?: (?![A-Za-z]+[a-z][A-Z])[A-Z][a-z’'.] | [A-Z]+,?\ [a-z] | [A-Z]\w+'s\ | \{\w+\}.*\ [a-z]{2}
                | [a-z]+\ [a-z]+\ [a-z]+(?!.*_) | .*\ [a-z]{2,}\ .*\.$ ).*""",
    re.VERBOSE,
)
_QUOTED = r'"((?:[^"\\]|\\.)*)"'
_IN_TEMPLATE = re.compile(rf"language(?:\(|\.in_context\(\s*{_QUOTED},)\s*{_QUOTED}\s*[,)]")
_IN_ATTRIBUTE = re.compile(r"language\('([^']*)'")


@dataclass
class Found:
    """Messages by the key that the catalogue knows them by."""

    files: dict[str, set[str]] = field(default_factory=dict)
    singulars: dict[str, str] = field(default_factory=dict)

    def add(self, key: str, file: str) -> None:
        if has_words(key.rpartition(AFTER_CONTEXT)[2]):
            self.files.setdefault(str(key), set()).add(file)
            if isinstance(key, Plural):
                self.singulars[str(key)] = key.one


def in_source() -> Found:
    found = Found()
    for path, tree in modules().items():
        folder = path.relative_to(PACKAGE).parts[0]
        for key in _messages(tree, _PROSE if folder in _DECLARING else _SENTENCE, folder):
            found.add(key, _name(path))
    for path in sorted(PACKAGE.rglob("*.html")):
        for context, text in _IN_TEMPLATE.findall(path.read_text(encoding="utf-8")):
            found.add(key_of(text, context), _name(path))
        for text in _IN_ATTRIBUTE.findall(path.read_text(encoding="utf-8")):
            found.add(text, _name(path))
    projects = {f"templates/{name}": examples.template(name) for name in examples.template_names()}
    originals = filter(None, map(examples.original_of, examples.example_names()))
    for name, project in (projects | {f"projects/{name}": examples.example(name) for name in originals}).items():
        translated(project, silent := Language("none"))
        for key in silent.missing:
            found.add(key, f"calcbook/examples/{name}.toml")
    for kind in all_kinds():
        found.add(subject_title(kind), f"calcbook/methods/{kind.subject}/__init__.py")
        found.add(key_of(tab_for(kind.name), "template"), _name(Path(inspect.getfile(kind.define))))
    for word in HEADER_WORDS:
        found.add(key_of(word, "header"), "calcbook/workbook/writing/book.py")
    for box in (SEAL, *ROLES):
        found.add(key_of(box, "option"), "calcbook/signing/__init__.py")
    for word in PIPE_WORDS.values():
        found.add(key_of(word, "option"), "calcbook/catalogues/pipes.csv")
    for word in UNIT_WORDS:
        found.add(key_of(word, "unit"), "calcbook/core/units.toml")
    return found


def add_outlines(found: Found) -> None:
    """What each kind declares, however its source builds the words."""
    for kind in all_kinds():
        outline, silent = outline_of(kind), Language("none")
        columns = (column for table in outline.tables.values() for column in table.columns.values())
        for variable in (*outline.values.values(), *columns):
            if not variable.hidden:
                silent(variable.description), silent(variable.help)
            for option in variable.rules.options if variable.rules else ():
                silent.option(option)
        _add_missing(found, silent, _name(Path(inspect.getfile(kind.define))))


def add_outputs(found: Found) -> None:
    """Each message that the specimens and examples come to show. It takes minutes."""
    for kind in all_kinds():
        silent = Language("none")
        explain(kind, silent)
        for inputs in kind.specimens:
            say_everything(Run(specimen_project(kind.name, inputs)).results(), silent)
        _add_missing(found, silent, _name(Path(inspect.getfile(kind.define))))
    for name in examples.example_names():
        silent = Language("none")
        say_everything(Run(examples.example(name)).results(), silent)
        _add_missing(found, silent, f"calcbook/examples/projects/{name}.toml")


def say_everything(results: Results, language: Language) -> tuple[bytes, bytes]:
    """Write every output of a project, so that `language` notes what it lacks. Gives the form and the workbook."""
    form = form_workbook(results.project, language)
    for variable in (each for calculation in results.calculations.values() for each in calculation.variables()):
        for option in variable.rules.options if variable.rules else ():
            language.option(option)
    reviewed = review(results)
    render_html(results, language, review=reviewed)
    return form, filled_workbook(results, language, reviewed)


def unfilled_placeholders(tree: ast.AST) -> list[tuple[int, str]]:
    """Each by its line, where a call gives a message some values but none of that name."""
    calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call)]
    # `Record.one_of` adds the name that was typed.
    completed_later = {argument for call in calls if _called(call) == "one_of" for argument in call.args}
    for function in (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)):
        inside = list(ast.walk(function))
        handed = {node.id for node in inside if isinstance(node, ast.Name) and node in completed_later}
        assigned = (node for node in inside if isinstance(node, ast.Assign))
        completed_later |= {each.value for each in assigned if getattr(each.targets[0], "id", "") in handed}
    calls = [call for call in calls if _called(call) in _TRANSLATING_CALLS and call not in completed_later]
    return [
        (call.lineno, name)
        for call in calls
        if call.args and call.keywords and all(keyword.arg for keyword in call.keywords)
        for text in _alternatives(call.args[0])
        for name in placeholders(text)
        if name not in (keyword.arg for keyword in call.keywords)
    ]


@cache
def literals() -> dict[str, str]:
    """Every text of the source, with its file. A message that only the outputs reveal is in use while it is here."""
    texts = {
        " ".join(node.value.split()): _name(path)
        for path, tree in modules().items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    }
    for path in sorted(PACKAGE.rglob("*.html")):
        texts |= dict.fromkeys(re.findall(_QUOTED, path.read_text(encoding="utf-8")), _name(path))
    return texts


def _add_missing(found: Found, silent: Language, file: str) -> None:
    for key in sorted(silent.missing - found.files.keys()):
        found.add(key, file)


@cache
def modules() -> dict[Path, ast.Module]:
    return {path: ast.parse(path.read_text(encoding="utf-8")) for path in sorted(PACKAGE.rglob("*.py"))}


def _name(path: Path) -> str:
    return path.relative_to(PACKAGE.parent).as_posix()


def _messages(node: ast.AST, pattern: re.Pattern[str] | None, folder: str) -> Iterator[str]:
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    is_specimen = isinstance(node, ast.keyword) and node.arg == "specimens"
    is_type = isinstance(node, ast.AnnAssign) and getattr(node.annotation, "id", "") == "TypeAlias"
    if is_docstring or is_specimen or isinstance(node, ast.JoinedStr) or is_type or folder in ("commands", "cli.py"):
        pattern = None
    if isinstance(node, ast.FunctionDef) and "calculation" in map(_called, node.decorator_list):
        yield " ".join((ast.get_docstring(node) or "").split())
    if isinstance(node, ast.FunctionDef) and {"command", "group"} & set(map(_called, node.decorator_list)):
        yield from (" ".join(paragraph.split()) for paragraph in (ast.get_docstring(node) or "").split("\n\n"))
    if isinstance(node, ast.keyword) and node.arg == "help" and folder == "commands":
        yield from _alternatives(node.value)
    if isinstance(node, ast.keyword) and node.arg in _WORDED_KEYWORDS and folder in _DECLARING and pattern:
        yield from _alternatives(node.value)
    if isinstance(node, ast.Call) and node.args:
        name, texts = _called(node), [text for argument in node.args[:2] for text in _alternatives(argument)]
        if name in ("Plural", "in_context") and len(texts) == 2:
            yield Plural(*texts) if name == "Plural" else key_of(texts[1], texts[0])
            return
        if name in _TRANSLATING_CALLS or any(keyword.arg == "ours" for keyword in node.keywords):
            yield from _alternatives(node.args[0])
        pattern = None if name.endswith("Error") and name != "SigningError" else pattern
    if pattern and isinstance(node, ast.Constant) and isinstance(node.value, str) and pattern.fullmatch(node.value):
        yield node.value
    for child in ast.iter_child_nodes(node):
        yield from _messages(child, pattern, folder)


def _called(node: ast.expr) -> str:
    function = node.func if isinstance(node, ast.Call) else node
    return getattr(function, "id", None) or getattr(function, "attr", "")


def _alternatives(node: ast.expr) -> Iterator[str]:
    if isinstance(node, ast.IfExp):
        yield from (*_alternatives(node.body), *_alternatives(node.orelse))
    elif isinstance(node, ast.Tuple | ast.List):
        yield from (text for element in node.elts for text in _alternatives(element))
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
