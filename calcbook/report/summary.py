"""The summary. What needs attention is always listed; the rest gives way, to keep it to one page."""

from __future__ import annotations

from bisect import bisect
from dataclasses import dataclass
from itertools import accumulate

from calcbook import fonts
from calcbook.core.verdicts import Tally
from calcbook.report.calculation import CalculationChapter
from calcbook.report.checks import CheckLine, UnmadeLine

# In lines and em of the type of the lists in report.css.
_PAGE_LINES, _HEADING_LINES, _PADDING_LINES = 59, 4.3, 0.55
_CHAPTER_EM, _CHECK_EM, _RESULT_EM, _VALUE_EM, _WARNING_EM, _REMARK_EM = 9, 17.5, 23.5, 12.5, 47, 53


@dataclass(frozen=True)
class Summary:
    check_count: int
    failures: list[tuple[CalculationChapter, CheckLine]]
    warnings: list[tuple[CalculationChapter, str]]
    passes: list[tuple[CalculationChapter, CheckLine]]
    are_all_listed: bool
    """If there is no room for all that pass, these are the ones that use most of their limit."""
    headlines: int
    """How many main results of each calculation there is room for."""
    tally: Tally
    unmade: list[tuple[CalculationChapter, UnmadeLine]]
    notices: list[str]


def summary_of(chapters: list[CalculationChapter], tally: Tally, notices: list[str]) -> Summary:
    checks = [(chapter, check) for chapter in chapters for check in chapter.checks]
    failures = [entry for entry in checks if not entry[1].passed]
    passes = [entry for entry in checks if entry[1].passed and entry[1].is_whole]
    warnings = [(chapter, warning) for chapter in chapters for warning in chapter.warnings]
    unmade = [(chapter, check) for chapter in chapters for check in chapter.unmade]
    room = _PAGE_LINES - _HEADING_LINES * sum(map(bool, (failures, warnings, unmade, notices)))
    room -= sum(_wrapped(notice, _REMARK_EM) for notice in notices)
    room -= sum(
        max(_wrapped(c.description, _RESULT_EM), _wrapped(c.reason, _RESULT_EM)) + _PADDING_LINES for _, c in unmade
    )
    room -= sum(map(_lines_of, failures))
    room -= sum(_wrapped(warning, _WARNING_EM) + _PADDING_LINES for _, warning in warnings)

    def lines_for(headlines: int) -> float:
        return _HEADING_LINES + sum(_result_lines(chapter, headlines) for chapter in chapters)

    if room < lines_for(1):
        room += _PAGE_LINES  # It takes another page whatever is left out, so that page may as well be used.
    headlines = next((count for count in range(6, 1, -1) if lines_for(count) <= room), 1)
    room -= lines_for(headlines) + _HEADING_LINES
    are_all_listed = sum(map(_lines_of, passes)) <= room
    if not are_all_listed:
        passes = sorted((entry for entry in passes if entry[1].share), key=lambda entry: -(entry[1].share or 0))
        passes = passes[: bisect(list(accumulate(map(_lines_of, passes))), room)]
    return Summary(len(checks), failures, warnings, passes, are_all_listed, headlines, tally, unmade, notices)


def _lines_of(entry: tuple[CalculationChapter, CheckLine]) -> float:
    chapter, check = entry
    lines = max(_wrapped(check.description, _CHECK_EM), _wrapped(f"{chapter.number} {chapter.tab}", _CHAPTER_EM))
    remark_lines = _wrapped(f"{check.rows} {check.remedy}".strip(), _CHECK_EM if check.passed else _REMARK_EM)
    return max(lines + remark_lines, 1.3) + _PADDING_LINES


def _result_lines(chapter: CalculationChapter, count: int) -> float:
    shown = chapter.headlines[:count]
    lines = sum(max(_wrapped(each.description, _RESULT_EM), _wrapped(each.value, _VALUE_EM)) + 0.1 for each in shown)
    return max(lines, _wrapped(f"{chapter.number} {chapter.tab}", _CHAPTER_EM)) + _PADDING_LINES


def _wrapped(text: str, width: float) -> int:
    return len(fonts.wrapped(text, width)) if text else 0
