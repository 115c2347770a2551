"""The kinds of calculation. The kind `pipe-flow` is the module `pipe_flow` in any folder of `methods`."""

from __future__ import annotations

import importlib
import inspect
import pkgutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from calcbook.core.body import Body
    from calcbook.core.names import NameTest
    from calcbook.core.sheet import Sheet

_METHODS = Path(__file__).parent.parent / "methods"
Definer: TypeAlias = "Callable[[Sheet], Iterator[str] | None]"
"""It may yield the names of its stages: see `Sheet.neighbour`."""


@dataclass(frozen=True, eq=False)
class Kind:
    name: str
    title: str
    purpose: str
    define: Definer
    limits: tuple[str, ...]
    specimens: tuple[Mapping[str, Any], ...]
    guide: tuple[str, ...] = ()
    """How to fill in a kind whose keys and formulas are the user's."""
    levels: tuple[str, ...] = ()
    """Heads that are measured from a datum, and so are no pressure: patterns for `key` or `table.key`."""
    body: Body | None = None
    """Without one, all its steps and tables are in the body of the report."""
    sources: tuple[str, ...] = ()
    """The works that its method rests on, by their keys in `bibliography.toml`."""
    revises: bool = False
    """It may fill in other sheets, and so is rehearsed before the run: see `Sheet.revise`."""
    names: Mapping[str, NameTest] = field(default_factory=dict)
    """The cells that name a sheet or a row, other than those of `Sheet.source`."""

    @property
    def is_open(self) -> bool:
        """It has no keys of its own, so its outline is empty."""
        return bool(self.guide)

    @property
    def subject(self) -> str:
        return self.define.__module__.split(".")[2]


def calculation(
    name: str,
    title: str,
    *,
    limits: Sequence[str],
    specimens: Sequence[Mapping[str, Any]],
    guide: Sequence[str] = (),
    levels: Sequence[str] = (),
    body: Body | None = None,
    sources: Sequence[str] = (),
    revises: bool = False,
    names: Mapping[str, NameTest] | None = None,
) -> Callable[[Definer], Kind]:
    """Make a kind of a function, whose docstring is the purpose that users read.

    `specimens` are small valid inputs which between them reach every input, result and table. The template and the
    help are drawn from them, and the tests that every kind must pass run on them.
    """

    def make(define: Definer) -> Kind:
        purpose = " ".join((inspect.getdoc(define) or "").split())
        return Kind(
            name, title, purpose, define, tuple(limits), tuple(specimens), tuple(guide), tuple(levels), body,
            tuple(sources), revises, names or {},
        )  # fmt: skip

    return make


def find_kind(name: str) -> Kind | None:
    module = _modules().get(name.replace("-", "_"))
    if module is None:
        return None
    members = vars(importlib.import_module(module)).values()
    return next((member for member in members if isinstance(member, Kind) and member.name == name), None)


def all_kinds() -> list[Kind]:
    return [kind for module in _modules() if (kind := find_kind(module.replace("_", "-")))]


@cache
def _modules() -> dict[str, str]:
    return {
        module.name: f"calcbook.methods.{subject.name}.{module.name}"
        for subject in pkgutil.iter_modules([str(_METHODS)])
        for module in pkgutil.iter_modules([str(_METHODS / subject.name)])
        if not module.name.startswith("_")
    }
