"""calcbook's own reassuring sentences, in any of its languages, where they are not true of the design."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from calcbook.messages import Language, Message, languages
from calcbook.verifying.flaws import Flaw
from calcbook.verifying.visible_text import VisibleText, squeezed

_ALL_CLEAR = Message("All design checks pass: {count} of {count}.")
_NO_CHECK = Message("No design check applies.")
_COUNTS = (Message("Design checks that fail: {failed} of {count}."), Message("Not checked: {unmade} of {count}."))
_OPENING = 900  # letters, from the heading of a chapter to its verdict


def false_all_clears(letters: str, text: VisibleText, clear_sheets: Mapping[str, int], *, fails: bool) -> list[Flaw]:
    """For a design with no all-clear. `letters` is the part of `text` to look in.

    Templates of release 0.1.0 give an all-clear, with its count, under the heading of each sheet that passes.
    `clear_sheets` has those counts by tab.
    """
    unused, untrue = dict(clear_sheets), []
    for language in map(Language, languages()):
        for found in re.finditer(rf"{re.escape(_words(_ALL_CLEAR, language))}(?::(\d+))?", letters):
            before = text.letters[max(found.start() - _OPENING, 0) : found.start()]
            tabs = (tab for tab, count in unused.items() if str(count) == found[1] and squeezed(tab) in before)
            if text.pages[found.start()] > 1 and (tab := next(tabs, None)) is not None:
                del unused[tab]
            else:
                untrue.append(found.start())
        untrue += [found.start() for each in _denials(language, fails) for found in re.finditer(each, letters)]
    return [Flaw("all-clear", "", page) for page in sorted({int(text.pages[start]) for start in untrue})]


def gives_all_clear(letters: str) -> bool:
    return any(_words(_ALL_CLEAR, Language(code)) in letters for code in languages())


def _denials(language: Language, fails: bool) -> Iterator[str]:
    yield from (re.escape(_words(each, language)) + r":0(?!\d)" for each in _COUNTS)
    if fails:
        yield re.escape(_words(_NO_CHECK, language))


def _words(sentence: Message, language: Language) -> str:
    return squeezed(language(sentence.text, count=2, failed=2, unmade=2).partition(":")[0].rstrip("."))
