"""What has changed since the last save, with the inputs and the checks before the results."""

from __future__ import annotations

import json
from dataclasses import dataclass

from calcbook.app.failures import in_each_language
from calcbook.comparison import Change, changes
from calcbook.comparison.descriptions import described
from calcbook.core.results import Results
from calcbook.lines import Line
from calcbook.messages import Language
from calcbook.revisions import change_lines

_MOST_LISTED = 60


@dataclass(frozen=True)
class Changes:
    main: list[Line]
    results: list[Line]
    """Single values. The results in tables are only counted."""
    unlisted: int


def changes_between(old: bytes, new: bytes, results: Results) -> dict[str, Changes]:
    """After a save, short enough to read at a glance. `old` and `new` are JSON documents, and `results` are `new`."""
    found = changes(json.loads(old), json.loads(new))
    moved = [each for each in found if each.sort == "result" and not each.table][:_MOST_LISTED]
    main = [each for each in found if each.sort != "result" and not (each.sort == "row" and each.is_numbered)]
    # However long the list, every check that has flipped is in it.
    main = [each for place, each in enumerate(main) if place < _MOST_LISTED or each.sort == "check"]

    def lines(listed: list[Change], language: Language) -> list[Line]:
        named = [described(each, language, results.calculations.get(each.tab)) for each in listed]
        return change_lines(named, language, every_row=True)

    unlisted = len(found) - len(main) - len(moved)
    return in_each_language(lambda language: Changes(lines(main, language), lines(moved, language), unlisted))
