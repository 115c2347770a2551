"""The keys that a kind's own modules spell out, whether or not a specimen comes to them."""

import ast
import sys
from pathlib import Path

from calcbook.core.registry import _modules, find_kind

KINDS = [module.replace("_", "-") for module in _modules()]


def own_files(kind):
    path = Path(sys.modules[find_kind(kind).define.__module__].__file__)
    return sorted(path.parent.rglob("*.py")) if path.name == "__init__.py" else [path]


def keys_in(files, calls):
    return {
        call.args[0].value
        for path in files
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(call, ast.Call) and getattr(call.func, "attr", "") in calls and len(call.args) > 1
        and isinstance(call.args[0], ast.Constant) and (call.func.attr != "check" or len(call.args) <= 3)
    }  # fmt: skip


def keys_declared(kind, calls):
    return keys_in(own_files(kind), calls)
