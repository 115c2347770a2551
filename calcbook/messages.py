"""Wording, and how a language says it. The English wording is the key of the catalogues in `languages`."""

from __future__ import annotations

import copy
import re
from collections.abc import Callable, Sequence
from functools import cache
from typing import TYPE_CHECKING

from calcbook.languages import PLACEHOLDER, codes, compiled, key_of, known_texts, option_meanings, retired_texts

if TYPE_CHECKING:
    from calcbook.core.units import Unit

_DECIMAL_COMMA = {"sq"}
_OPTION = re.compile(r"[a-z][a-z-]*")
_PIPE_NAME = re.compile(r"(steel|DI|GS)( [\d.]+x[\d.]+| \d+ [CK]\d+| \d+ (?=medium|heavy))(medium|heavy)?")
PIPE_WORDS = {"steel": "steel", "DI": "ductile-iron", "GS": "galvanised-steel", "medium": "medium", "heavy": "heavy"}
"""The English in the names of the catalogue's pipes, as options."""
MOST_LISTED = 12
UNIT_WORDS = ("day", "week", "year", "head", "rpm", "rev", "mwc", "mmwc")
"""The parts of units that are English words. The others are symbols, and the same in every language."""
_UNIT_WORD = re.compile(rf"\b(?:{'|'.join(UNIT_WORDS)})\b")


class Verbatim(str):
    """The user's own words, in a place where ours usually stand. They are never translated."""

    __slots__ = ()


class Plural(str):
    """Wording with a `{count}`, and what it becomes for a count of one: `Plural("{count} row", "{count} rows")`."""

    one: str

    def __new__(cls, one: str, many: str) -> Plural:
        wording = super().__new__(cls, many)
        wording.one = one
        return wording

    def __reduce__(self) -> tuple[type, tuple[str, str]]:
        return Plural, (self.one, str(self))


class Message:
    """Wording with `{name}` placeholders, put into a language only when it is shown.

    A value may be another message, which is translated too. Any other text is the user's and is left alone.
    """

    is_for_author = False
    """A notice on the files or their cells, which tells a reader of the report nothing about the design."""

    def __init__(self, text: str, /, **values: object) -> None:
        self.text = text
        self.values = values

    def __str__(self) -> str:
        return ENGLISH(self)

    def __repr__(self) -> str:
        return f"Message({str(self)!r})"


class _Names(Message):
    """A list that a language may cut shorter."""

    names: Sequence[str]
    count: int


def for_author(notice: Message) -> Message:
    """The command, the workbook and the JSON file have this notice, and the report does not."""
    marked = copy.copy(notice)
    marked.is_for_author = True
    return marked


class Language:
    """Call it with English wording or a message to get that wording in this language."""

    most_listed = MOST_LISTED
    """How many names of a list are printed."""

    def __init__(self, code: str) -> None:
        self.code = code
        self.decimal_mark = "," if code in _DECIMAL_COMMA else "."
        self.missing: set[str] = set()

    def __call__(self, wording: str | Message, /, **values: object) -> str:
        if isinstance(wording, _Names) and len(wording.names) > self.most_listed:
            wording = listed(wording.names[: self.most_listed], wording.count)
        if isinstance(wording, Message):
            return self(wording.text, **wording.values)
        count = values.get("count")
        text = self._counted(wording, count) if isinstance(count, int) else self._translated(wording)
        if not values:
            return text
        return PLACEHOLDER.sub(lambda found: self._shown(values.get(found[1], found[0])), text)

    def in_context(self, context: str, wording: str) -> str:
        """Wording that has another meaning elsewhere: the "Source" of a value is no spring."""
        return self._translated(wording, context)

    def number(self, printed: str) -> str:
        """A number that was printed with a decimal point, as this language writes it."""
        return printed.replace(".", self.decimal_mark)

    def unit(self, unit: Unit | str) -> str:
        """A unit, or its label, as it is printed: m³/ditë. The reader of workbooks knows these spellings too."""
        label = unit if isinstance(unit, str) else unit.label
        return label if self.code == "en" else _UNIT_WORD.sub(lambda word: self._translated(word[0], "unit"), label)

    def option(self, key: str) -> str:
        """What an option, a material or a pipe means. Formulas compare the key."""
        if not _OPTION.fullmatch(key):
            return self.pipe(key)
        return self._translated(key, "option")

    def pipe(self, name: str) -> str:
        """A name in the catalogue's form, such as "steel 273x7.1". Any other text is the user's."""
        if self.code == "en" or not (found := _PIPE_NAME.fullmatch(name)):
            return name
        material, size, series = found.groups()
        return self.option(PIPE_WORDS[material]) + self.number(size) + (self.option(series) if series else "")

    def _translated(self, wording: str, context: str | None = None) -> str:
        if self.code == "en" or not wording or isinstance(wording, Verbatim):
            return wording
        key = key_of(wording, context)
        translated = (
            option_meanings(self.code).get(wording) if context == "option" else compiled(self.code).texts.get(key)
        )
        if translated is None and has_words(wording):
            self.missing.add(key)
        return translated or wording

    def _counted(self, wording: str, count: int) -> str:
        if self.code != "en" and not isinstance(wording, Verbatim) and wording in compiled(self.code).plurals:
            return compiled(self.code).plurals[wording][_plural_form(self.code)(count)]
        translated = self._translated(wording)
        return wording.one if count == 1 and isinstance(wording, Plural) and translated is wording else translated

    def _shown(self, value: object) -> str:
        if isinstance(value, Message):
            return self(value)
        if isinstance(value, float):
            return self.number(f"{value:.6g}")
        in_language: Callable[[Language], str] | None = getattr(value, "in_language", None)
        return in_language(self) if in_language else str(value)


def listed(names: Sequence[str], count: int | None = None) -> Message:
    """The first dozen of some names, and how many more there are of all `count`."""
    shown = names[:MOST_LISTED]
    more = (len(names) if count is None else count) - len(shown)
    text = Message("{names} and {count} more") if more else Message("{names}")
    said = _Names(text.text, names=", ".join(shown), count=more)
    said.names, said.count = shown, len(shown) + more
    return said


def placeholders(wording: str) -> list[str]:
    return PLACEHOLDER.findall(wording)


def has_words(wording: str) -> bool:
    """A symbol or a bare placeholder needs no translation."""
    return bool(re.search(r"[A-Za-z]{2}", PLACEHOLDER.sub("", wording)))


def languages() -> list[str]:
    """Codes of the languages that outputs can be written in."""
    return ["en", *codes()]


def english_of(text: str) -> str:
    """The English of a text that is or was calcbook's own wording, in whatever language; else ""."""
    return next((english for code in codes() if (english := known_texts(code).get(text))), "")


def retired_translation(wording: str, code: str) -> str:
    """Of an English wording that calcbook no longer prints; else ""."""
    return retired_texts(code).get(wording, "") if code in codes() else ""


@cache
def _plural_form(code: str) -> Callable[[int], int]:
    from gettext import c2py

    return c2py(compiled(code).plural_rule)


ENGLISH = Language("en")
