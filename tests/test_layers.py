"""The rules of docs/architecture.md on who may import whom."""

import ast
import subprocess
import sys
from functools import cache
from graphlib import TopologicalSorter

import pytest

from calcbook.core.registry import _modules
from tests.shared_data import ROOT

EVERYONE = {"messages", "garbage", "_version"}
MAY_USE = {
    "core": set(),
    "solvers": set(),
    "fonts": set(),
    "catalogues": {"core"},
    "examples": {"core"},
    "methods": {"core", "catalogues", "solvers"},
    "audit": {"core"},
    "workbook": {"core", "audit"},
    "survey": {"core", "workbook"},
    "signing": {"fonts"},
    "dxf": {"core", "report"},
    "inspection": {"core", "workbook", "report", "files", "marks", "jobs"},
    "word": {"core", "audit", "fonts", "report"},
    "report": {"core", "audit", "fonts", "signing"},
}
FORMATS = {"openpyxl", "xlsxwriter", "jinja2", "weasyprint", "docx", "matplotlib", "click"}
FORMULA_SYNTAX = {"openpyxl.formula.tokenizer", "openpyxl.utils.formulas"}


@cache
def nodes_of(path):
    sorts = (ast.Import, ast.ImportFrom, ast.Constant)
    return [node for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(node, sorts)]


def nodes_in(package):
    """Its imports and constants, each with the name of its file."""
    return [(path.name, node) for path in (ROOT / "calcbook" / package).rglob("*.py") for node in nodes_of(path)]


def imports_in(package):
    for file, node in nodes_in(package):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{file} has a relative import"
            yield from ((file, f"{node.module}.{alias.name}".split(".")) for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from ((file, alias.name.split(".")) for alias in node.names)


@pytest.mark.parametrize("package", MAY_USE)
def test_package_uses_only_what_lies_below_it(package):
    allowed = MAY_USE[package] | EVERYONE | {package}
    assert [
        (file, name) for file, name in imports_in(package) if name[0] == "calcbook" and name[1] not in allowed
    ] == []


@pytest.mark.parametrize("package", ["core", "methods", "solvers", "catalogues", "audit"])
def test_calculations_know_no_file_format(package):
    formats = [(file, name) for file, name in imports_in(package) if name[0] in FORMATS]
    assert [(file, name) for file, name in formats if ".".join(name[:3]) not in FORMULA_SYNTAX] == []


@pytest.mark.parametrize("package", ["workbook", "report", "word", "dxf", "audit"])
def test_writers_and_review_name_no_kind(package):
    kinds = {module.replace("_", "-") for module in _modules() if "_" in module}
    kinds.remove("air-valve")  # It is also a sort of fitting that drawings show.
    texts = [(file, node.value) for file, node in nodes_in(package) if isinstance(node, ast.Constant)]
    assert [(file, text) for file, text in texts if text in kinds] == []


def test_no_subject_reaches_into_the_private_modules_of_another():
    subjects = {module.split(".")[2] for module in _modules().values()}
    reached = [
        (subject, file, ".".join(name))
        for subject in subjects
        for file, name in imports_in(f"methods/{subject}")
        if name[:2] == ["calcbook", "methods"] and name[2] in subjects - {subject}
        if any(part.startswith("_") for part in name[3:])
    ]
    assert reached == []


def test_core_has_no_circle_of_imports():
    """An import inside a function counts too. One for the type checker does not."""

    def imported(node):
        if isinstance(node, ast.ImportFrom):
            yield from (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))
        elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
            yield from (name for child in ast.iter_child_nodes(node) for name in imported(child))

    files = (path for path in (ROOT / "calcbook" / "core").rglob("*.py") if path.stem != "__init__")
    graph = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts): set(imported(ast.parse(path.read_text("utf-8"))))
        for path in files
    }
    assert "calcbook.core.run" in list(TopologicalSorter(graph).static_order())


def test_help_loads_nothing_heavy():
    code = (
        "import sys; from calcbook.cli import calcbook\n"
        "calcbook(['--help'], standalone_mode=False)\n"
        "print('loaded:', *sorted({'numpy', 'scipy', 'numba', 'openpyxl', 'pyhanko', 'rich'} & set(sys.modules)))"
    )
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert printed.splitlines()[-1] == "loaded:"
