"""What a save has changed, short enough to read at a glance, and with descriptions in place of keys."""

from __future__ import annotations

import json
from dataclasses import dataclass

from calcbook.app.failures import in_each_language
from calcbook.comparison import Change, changes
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


@dataclass(frozen=True)
class _Described(Change):
    description: str = ""

    @property
    def name(self) -> str:
        if not self.description:
            return super().name
        return f"{self.description} ({self.row})" if self.row else self.description


def changes_between(old: bytes, new: bytes, results: Results) -> dict[str, Changes]:
    """By language. `old` and `new` are JSON documents, and `results` are those of `new`."""
    found = changes(json.loads(old), json.loads(new))
    moved = [each for each in found if each.sort == "result" and not each.table][:_MOST_LISTED]
    main = [each for each in found if each.sort != "result" and not (each.sort == "row" and each.is_numbered)]
    # However long the list, every check that has flipped is in it.
    main = [each for place, each in enumerate(main) if place < _MOST_LISTED or each.sort == "check"]

    def lines(listed: list[Change], language: Language) -> list[Line]:
        described = [_Described(**vars(each), description=language(_description(each, results))) for each in listed]
        return change_lines([*described], language, every_row=True)

    unlisted = len(found) - len(main) - len(moved)
    return in_each_language(lambda language: Changes(lines(main, language), lines(moved, language), unlisted))


def _description(change: Change, results: Results) -> str:
    calculation = results.calculations.get(change.tab)
    if calculation is None or change.sort not in ("input", "result", "check"):
        return ""
    if change.sort == "check":
        checks = (*calculation.checks, *calculation.unmade)
        return next((check.description for check in checks if check.key == change.key), "")
    table = calculation.tables.get(change.table)
    known = calculation.values if table is None else table.columns
    return known[change.key].description if change.key in known else ""
