"""What has changed, with descriptions in place of keys, and with the inputs and the checks before the results."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace

from calcbook.app.failures import in_each_language
from calcbook.comparison import Change, changes
from calcbook.core.outline import Outline
from calcbook.core.registry import find_kind
from calcbook.core.results import Calculation, Results
from calcbook.core.run import outline_of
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
    """After a save, short enough to read at a glance. `old` and `new` are JSON documents, and `results` are `new`."""
    found = changes(json.loads(old), json.loads(new))
    moved = [each for each in found if each.sort == "result" and not each.table][:_MOST_LISTED]
    main = [each for each in found if each.sort != "result" and not (each.sort == "row" and each.is_numbered)]
    # However long the list, every check that has flipped is in it.
    main = [each for place, each in enumerate(main) if place < _MOST_LISTED or each.sort == "check"]

    def lines(listed: list[Change], language: Language) -> list[Line]:
        described = [_described(each, language, results.calculations.get(each.tab)) for each in listed]
        return change_lines(described, language, every_row=True)

    unlisted = len(found) - len(main) - len(moved)
    return in_each_language(lambda language: Changes(lines(main, language), lines(moved, language), unlisted))


def results_last(found: list[Change], language: Language, *, every_row: bool) -> list[Line]:
    """Of two revisions. Hundreds of results may move, and must not hide a check that has flipped."""
    described = [_described(each, language) for each in found]
    parts = ([each for each in described if (each.sort == "result") == are_results] for are_results in (False, True))
    return [line for part in parts for line in change_lines(part, language, every_row=every_row)]


def _described(change: Change, language: Language, calculation: Calculation | None = None) -> Change:
    if change.sort == "sheet":
        old, new = (
            language(kind.title) if (kind := find_kind(each or "")) else each for each in (change.old, change.new)
        )
        return _Described(**vars(replace(change, old=old, new=new)), description=change.tab)
    return _Described(**vars(change), description=language(_description(change, calculation)))


def _description(change: Change, calculation: Calculation | None) -> str:
    """Only a calculation has the user's descriptions of own formulas. Any other is also in the outline of its kind."""
    outline = outline_of(kind) if (kind := find_kind(change.kind)) and not kind.is_open else Outline()
    if change.sort == "check":
        checks = (*calculation.checks, *calculation.unmade) if calculation else ()
        return (outline.check_descriptions | {each.key: each.description for each in checks}).get(change.key, "")
    tables = outline.tables | (calculation.tables if calculation else {})
    if change.sort == "warning" or (change.table and change.table not in tables):
        return ""
    if change.sort == "row":
        return tables[change.table].title
    values = outline.values | (calculation.values if calculation else {})
    known = tables[change.table].columns if change.table else values
    return known[change.key].description if change.key in known else ""
