"""What has changed since the last save, with the inputs and the checks before the results."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace

from calcbook.app.failures import in_each_language
from calcbook.comparison import Change, changes
from calcbook.comparison.descriptions import described
from calcbook.core.expressions import Wording
from calcbook.core.results import Results
from calcbook.lines import Line
from calcbook.messages import Language, Message
from calcbook.revisions import change_lines

_MOST_LISTED = 60


@dataclass(frozen=True)
class Changes:
    main: list[Line]
    results: list[Line]
    """Single values. The results in tables are only counted."""
    unlisted: int


@dataclass(frozen=True)
class Revision:
    document: bytes
    translations: dict[str, dict[str, str]]
    """By language. The document has the warnings, and the results that are words, only in English."""


def revision_of(document: bytes, results: Results) -> Revision:
    sheets = results.calculations.values()
    texts = [warning for each in sheets for warning in each.warnings]
    values = (value.stored for each in sheets for value in each.values.values())
    texts += [Message(str(each)) for each in values if isinstance(each, Wording)]
    return Revision(document, in_each_language(lambda language: {str(each): language(each) for each in texts}))


def changes_between(old: Revision, new: Revision, results: Results) -> dict[str, Changes]:
    """After a save, short enough to read at a glance. `results` are those of `new`."""
    found = changes(json.loads(old.document), json.loads(new.document))
    moved = [each for each in found if each.sort == "result" and not each.table][:_MOST_LISTED]
    main = [each for each in found if each.sort != "result" and not (each.sort == "row" and each.is_numbered)]
    # However long the list, every check that has flipped is in it.
    main = [each for place, each in enumerate(main) if place < _MOST_LISTED or each.sort == "check"]

    def lines(listed: list[Change], language: Language) -> list[Line]:
        words = old.translations[language.code] | new.translations[language.code]
        named = [described(_translated(each, words), language, results.calculations.get(each.tab)) for each in listed]
        return change_lines(named, language, every_row=True)

    unlisted = len(found) - len(main) - len(moved)
    return in_each_language(lambda language: Changes(lines(main, language), lines(moved, language), unlisted))


def _translated(change: Change, words: dict[str, str]) -> Change:
    if change.sort == "warning":
        return replace(change, key=words.get(change.key, change.key))
    if change.sort == "result":
        return replace(change, old=words.get(change.old, change.old), new=words.get(change.new, change.new))
    return change
