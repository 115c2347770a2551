"""The catalogues of translations: one gettext file `<code>.po` for each language but English."""

from __future__ import annotations

import io
import json
import marshal
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, cast

if TYPE_CHECKING:
    from babel.messages.catalog import Catalog
    from babel.messages.catalog import Message as Entry

_T = TypeVar("_T")
FOLDER = Path(__file__).parent
RETIRED = FOLDER / "retired.json"
PLACEHOLDER = re.compile(r"\{(\w+)\}")
IN_BRACES = re.compile(r"\{[^{}]+\}")
"""A placeholder, or a result that an example cites."""
SAME_WORDS = "same-words"
"""Flag of a fuzzy entry whose English has changed only in punctuation. No other fuzzy entry is printed."""
TYPED_CONTEXTS = ("option", "unit", "template", "header")
"""Users type these words too, so in a workbook they are no sign of calcbook's own writing."""
AFTER_CONTEXT = "\x04"


class Compiled(NamedTuple):
    texts: dict[str, str]
    """By `key_of` the English wording, which for a count is the plural."""
    plurals: dict[str, tuple[str, ...]]
    plural_rule: str


def key_of(wording: str, context: str | None = None) -> str:
    return f"{context}{AFTER_CONTEXT}{wording}" if context else wording


def forms(text: object) -> tuple[str, ...]:
    """Babel gives one text, or several where the wording depends on a count."""
    return tuple(text) if isinstance(text, tuple | list) else (str(text or ""),)


@cache
def codes() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in FOLDER.glob("*.po")))


def parsed(content: bytes) -> Catalog:
    from babel.messages.pofile import read_po

    return read_po(io.BytesIO(content), abort_invalid=True)


def is_printed(entry: Entry) -> bool:
    """English is better than a sentence that may say something else, or that lacks a figure."""
    if not entry.id or (entry.fuzzy and SAME_WORDS not in entry.flags):
        return False
    wanted = set(IN_BRACES.findall(forms(entry.id)[-1]))
    return all(text and set(IN_BRACES.findall(text)) == wanted for text in forms(entry.string))


@cache
def compiled(code: str) -> Compiled:
    """Only a run in that language needs it."""
    if code not in codes():
        return Compiled({}, {}, "0")
    return Compiled._make(_kept(code, "texts", lambda: tuple(compile_catalogue(_catalogue(code)))))


@cache
def known_texts(code: str) -> dict[str, str]:
    """The English of every text that calcbook prints or has printed, in this language or in English."""
    return _kept(code, "known", lambda: index_of(_catalogue(code), json.loads(RETIRED.read_bytes()).get(code, {})))


@cache
def retired_texts(code: str) -> dict[str, str]:
    """A translation of each wording that calcbook no longer prints."""
    retired = json.loads(RETIRED.read_bytes()).get(code, {})
    return {wording: texts[-1] for wording, texts in retired.items() if wording not in compiled(code).texts}


@cache
def option_meanings(code: str) -> dict[str, str]:
    """By option. It is kept apart, so that an English run can test a typed option without loading all the texts."""
    if code not in codes():
        return {}
    start = key_of("", "option")

    def found() -> dict[str, str]:
        texts = compile_catalogue(_catalogue(code)).texts
        return {key.removeprefix(start): text for key, text in texts.items() if key.startswith(start)}

    return _kept(code, "options", found)


def _kept(code: str, part: str, make: Callable[[], _T]) -> _T:
    """Parsing is slow, so the result is kept in the user's cache until a file changes."""
    from calcbook.core.cache import installation_folder, keep, kept

    stats = [file.stat() for file in (FOLDER / f"{code}.po", RETIRED, Path(__file__))]
    made_from = repr([sys.version, *((stat.st_size, stat.st_mtime_ns) for stat in stats)]).encode()
    path = installation_folder() / f"language-{code}-{part}.marshal"
    if (stored := kept(path, made_from)) is not None:
        return cast(_T, marshal.loads(stored))
    made: Any = make()
    keep(path, marshal.dumps(made), made_from)
    return cast(_T, made)


@cache
def _catalogue(code: str) -> Catalog:
    return parsed((FOLDER / f"{code}.po").read_bytes())


def compile_catalogue(catalogue: Catalog) -> Compiled:
    made = Compiled({}, {}, catalogue.plural_expr)
    for entry in filter(is_printed, catalogue):
        key = key_of(forms(entry.id)[-1], entry.context)
        made.texts[key] = forms(entry.string)[-1]
        if entry.pluralizable:
            made.plurals[key] = forms(entry.string)
    return made


def _is_only_on_the_page(entry: Entry) -> bool:
    return bool(entry.locations) and all(file.startswith("calcbook/app/") for file, _ in entry.locations)


def index_of(catalogue: Catalog, retired: dict[str, list[str]]) -> dict[str, str]:
    english = {text: wording for wording, texts in retired.items() for text in texts}
    sentences = [entry for entry in catalogue if entry.id and entry.context not in TYPED_CONTEXTS]
    # The local page's words, such as "Verify", are in no output, and so in a workbook they are the user's.
    sentences = [each for each in sentences if not _is_only_on_the_page(each)]
    # Where two English words share a translation, the reader of workbooks needs the one that the writer uses.
    sentences.sort(key=lambda entry: any("/workbook/" in file for file, _ in entry.locations))
    for entry in filter(is_printed, sentences):
        english |= dict.fromkeys(forms(entry.string), forms(entry.id)[-1])
    return english | {wording: wording for wording in (*retired, *(forms(entry.id)[-1] for entry in sentences))}
