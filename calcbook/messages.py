"""The message catalogue. The English wording is the key; `languages/<code>/*.json` hold the other languages."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

_LANGUAGES = Path(__file__).parent / "languages"
_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_DECIMAL_COMMA = {"sq"}
_OPTION = "option: "
MOST_LISTED = 12


class Verbatim(str):
    """The user's own words, in a place where ours usually stand. They are never translated."""

    __slots__ = ()


class Message:
    """Wording with `{name}` placeholders, put into a language only when it is shown.

    A value may be another message, which is translated too. Any other text is the user's and is left alone.
    """

    def __init__(self, text: str, /, **values: object) -> None:
        self.text = text
        self.values = values

    def __str__(self) -> str:
        return ENGLISH(self)

    def __repr__(self) -> str:
        return f"Message({str(self)!r})"


class Language:
    """Call it with English wording or a message to get that wording in this language."""

    def __init__(self, code: str) -> None:
        self.code = code
        self.decimal_mark = "," if code in _DECIMAL_COMMA else "."
        self.missing: set[str] = set()

    def __call__(self, wording: str | Message, /, **values: object) -> str:
        if isinstance(wording, Message):
            return self(wording.text, **wording.values)
        text = self._translated(wording)
        if not values:
            return text
        return _PLACEHOLDER.sub(lambda found: self._shown(values.get(found[1], found[0])), text)

    def number(self, printed: str) -> str:
        """A number that was printed with a decimal point, as this language writes it."""
        return printed.replace(".", self.decimal_mark)

    def option(self, key: str) -> str:
        """What an option means, for readers of the report. In a workbook it is always typed as its key."""
        if self.code == "en" or not re.fullmatch(r"[a-z-]+", key):
            return key
        return self._translated(_OPTION + key).removeprefix(_OPTION)

    def _translated(self, wording: str) -> str:
        if self.code == "en" or not wording or isinstance(wording, Verbatim):
            return wording
        catalogue = _catalogue(self.code)
        if wording not in catalogue and has_words(wording):
            self.missing.add(wording)
        return catalogue.get(wording, wording)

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
    return Message(text.text, names=", ".join(shown), count=more)


def placeholders(wording: str) -> list[str]:
    return _PLACEHOLDER.findall(wording)


def has_words(wording: str) -> bool:
    """A symbol or a bare placeholder needs no translation."""
    return bool(re.search(r"[A-Za-z]{2}", _PLACEHOLDER.sub("", wording)))


def languages() -> list[str]:
    """Codes of the languages that outputs can be written in."""
    return ["en", *sorted({path.parent.name for path in _LANGUAGES.glob("*/*.json")})]


def english_of(text: str) -> str:
    """The English of a text that is calcbook's own wording, in whatever language; else ""."""
    return _in_english().get(text, "")


@cache
def _in_english() -> dict[str, str]:
    pairs = [pair for code in languages() for pair in _catalogue(code).items()]
    return {translated: wording for wording, translated in pairs} | {wording: wording for wording, _ in pairs}


@cache
def _catalogue(code: str) -> dict[str, str]:
    merged: dict[str, str] = {}
    for path in sorted((_LANGUAGES / code).glob("*.json")):
        merged |= json.loads(path.read_text(encoding="utf-8"))
    return {wording: translated for wording, translated in merged.items() if translated}


ENGLISH = Language("en")
