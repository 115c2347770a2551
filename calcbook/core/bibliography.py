"""The works that the methods and the worked cases rest on. `bibliography.toml` holds them."""

from __future__ import annotations

import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from calcbook.core.dimensions import DefinitionError
from calcbook.messages import Language, Message

if TYPE_CHECKING:
    from calcbook.core.registry import Kind

_FORMS = {
    "doctoral-thesis": Message("Doctoral thesis"),
    "masters-thesis": Message("Master's thesis"),
    "diploma-thesis": Message("Diploma thesis"),
    "design-report": Message("A consultant's technical report on a design"),
    "library": Message("Python library, with its documentation"),
    "program-run": Message("Results of a program"),
    "digitised": Message("A digitised measurement"),
    "reproduction": Message("Public reproduction of a worked example"),
    "read-in-part": Message("Only its opening part was read"),
}


@dataclass(frozen=True)
class Work:
    """What was not seen of a work, such as its title or its year, is left empty."""

    key: str
    author: str
    title: str = ""
    title_is_translated: bool = False
    form: str = ""
    published: str = ""
    year: int | None = None
    opened: bool = False
    through: str = ""
    """The key of the opened work through which this one is known."""

    @property
    def may_be_cited(self) -> bool:
        """A work that is known from no opened page only gives its author's name to a method."""
        return self.opened or bool(self.through)

    @property
    def short(self) -> str:
        return f"{self.author} ({self.year})" if self.year else self.author

    def in_language(self, language: Language) -> str:
        """The whole entry. It always says so if the work was not opened."""
        title = language("{title} (title translated)", title=self.title) if self.title_is_translated else self.title
        parts = (self.short, title, language(_FORMS[self.form]) if self.form else "", self.published)
        entry = " ".join(f"{part.rstrip('.')}." for part in parts if part)
        if self.opened:
            return entry
        if self.through:
            return language(
                "{work} Secondary source: known through {other}.", work=entry, other=work(self.through).short
            )
        return language("{work} Not opened.", work=entry)


@cache
def bibliography() -> dict[str, Work]:
    entries = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {key: Work(key, **entry) for key, entry in entries.items()}


def work(key: str) -> Work:
    if key not in bibliography():
        raise DefinitionError(f"The bibliography has no work {key!r}")
    return bibliography()[key]


def works_of(kind: Kind) -> list[Work]:
    """Those that it cites, and then those through which they are known."""
    cited = [work(key) for key in kind.sources]
    return list(dict.fromkeys([*cited, *(work(each.through) for each in cited if each.through)]))


def numbered_works(kinds: Iterable[Kind]) -> dict[Work, int]:
    """The sources of a document, numbered from 1 in the order in which they are first cited."""
    works = dict.fromkeys(each for kind in kinds for each in works_of(kind) if each.may_be_cited)
    return {each: number for number, each in enumerate(works, 1)}


def citation(kind: Kind, numbers: Mapping[Work, int]) -> str:
    """Such as "[1, 4]"; empty if the kind cites nothing."""
    cited = sorted(numbers[each] for each in works_of(kind) if each.may_be_cited)
    return f"[{', '.join(map(str, cited))}]" if cited else ""


def entries(kinds: Sequence[Kind], language: Language) -> list[tuple[str, str]]:
    """A document's bibliography, each entry with its number. A last entry with none names what was not opened."""
    listed = [(f"[{number}]", each.in_language(language)) for each, number in numbered_works(kinds).items()]
    if unseen := dict.fromkeys(each.author for kind in kinds for each in works_of(kind) if not each.may_be_cited):
        text = "Some methods and data are named after works that were not opened, and are not cited: {names}."
        listed.append(("", language(text, names="; ".join(unseen))))
    return listed
