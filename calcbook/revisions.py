"""The work behind `diff`: what has changed from one revision to another, in words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

from calcbook.comparison import Change, changes, results_in
from calcbook.comparison.descriptions import described
from calcbook.files import read_input
from calcbook.lines import Line
from calcbook.messages import Language, Message

_LISTED_ROWS = 6
_HEADINGS = {
    "sheet": Message("Sheets added, removed or of another kind"),
    "input": Message("Inputs changed"),
    "row": Message("Rows added or removed"),
    "result": Message("Results changed"),
    "check": Message("Checks changed"),
    "claim": Message("Verdicts on claims"),
    "warning": Message("Warnings"),
}


@dataclass(frozen=True)
class Compared:
    passed: bool
    """No check newly fails, and no seal is broken."""
    summary: str
    lines: list[Line]


def compare_revisions(
    old: Path,
    new: Path,
    language: Language,
    *,
    every_row: bool = False,
    by_keys: bool = False,
    results_last: bool = False,
) -> Compared:
    """Each is a workbook, a PDF report or a JSON file. Any other is an `InputError`.

    `results_last` lists the results after all else, so that hundreds of them do not hide a check that now fails.
    """
    found = changes(results_in(old), results_in(new))
    broken = [line for path in dict.fromkeys((old, new)) for line in _broken_seal(path, language)]
    named = found if by_keys else [described(each, language) for each in found]
    parts = ([each for each in named if (results_last and each.sort == "result") == last] for last in (False, True))
    lines = [*broken, *(line for part in parts for line in change_lines(part, language, every_row=every_row))]
    counts = Counter[str](each.sort for each in found)
    totals = [f"{language(heading)}: {counts[sort]}." for sort, heading in _HEADINGS.items() if sort in counts]
    if newly_fails := sum(each.sort == "check" and each.new is False for each in found):
        totals.append(language("Checks that now fail: {count}.", count=newly_fails))
    if broken:
        totals.append(language("A seal is broken, so the pages of that report may not show the compared results."))
    return Compared(not newly_fails and not broken, " ".join(totals) or language("No differences."), lines)


def change_lines(found: list[Change], language: Language, *, every_row: bool) -> list[Line]:
    lines = []
    for tab, of_tab in groupby(found, lambda change: change.tab):
        lines.append(Line(tab, level="heading", depth=0))
        listed = list(of_tab)
        for sort, heading in _HEADINGS.items():
            if texts := list(_lines([each for each in listed if each.sort == sort], every_row, language)):
                lines += [Line(language(heading), level="heading"), *(Line(text, depth=2) for text in texts)]
    return lines


def _broken_seal(path: Path, language: Language) -> list[Line]:
    if path.suffix.lower() != ".pdf":
        return []
    from calcbook.signing.verification import verify

    faults = verify(read_input(path, Message("Check the name of the file."))).faults
    said = (language("The seal of {file} is broken. {fault}", file=path.name, fault=fault) for fault in faults)
    return [Line(text, language("FAILED"), "failed", depth=0) for text in said]


def _lines(changes: list[Change], every_row: bool, language: Language) -> Iterator[str]:
    columns: dict[tuple[str, str], list[Change]] = {}
    for change in changes:
        columns.setdefault((change.table, change.key), []).append(change)
    for column in columns.values():
        if len(column) <= _LISTED_ROWS or every_row:
            yield from (_line(change, language) for change in column)
        elif column[0].is_numbered and column[0].sort == "result":
            name = replace(column[0], row="").name
            yield language("{name}: {count} rows (--all lists them)", name=name, count=len(column))
        else:
            column.sort(key=lambda change: -abs(change.share or 0))
            yield from (_line(change, language) for change in column[:_LISTED_ROWS])
            yield language("… and {count} more rows (--all lists them)", count=len(column) - _LISTED_ROWS)


def _line(change: Change, language: Language) -> str:
    if change.sort in ("row", "warning"):
        return language("added: {name}" if change.new else "removed: {name}", name=change.name)
    moved = "" if change.share is None else f" ({100 * change.share:+.{3 if abs(change.share) < 10 else 6}g} %)"
    return change.in_language(language) + language.number(moved).replace("(-", "(−")
