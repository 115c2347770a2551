"""What a calculation adopts, each thing with the figure that governs it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from calcbook.core.figures import printed
from calcbook.core.results import Calculation
from calcbook.core.variables import Variable
from calcbook.core.verdicts import Check
from calcbook.messages import Language
from calcbook.report.blocks import AdoptedLine
from calcbook.report.checks import comparison_of
from calcbook.report.steps import is_shown

_LONGEST_IN_SHORT = 200


def adopted_lines(calculation: Calculation, language: Language, *, in_short: bool = False) -> list[AdoptedLine]:
    lines: list[AdoptedLine] = []
    for each in calculation.adopted:
        if each.statement.can_be_said(0):
            text = language(each.in_short if in_short and each.in_short else each.statement.message())
            text = _cut(text, language) if in_short else text
            figure, fails = _governing(each.governing, language)
            is_said = any(line.governing == figure for line in lines)
            lines.append(AdoptedLine(language(each.item), text, "" if is_said else figure, fails and not is_said))
    if lines and not any(line.fails for line in lines):
        # A figure that passes must not speak for a sheet that fails.
        figure, fails = _governing([check for check in calculation.checks if not check.passed], language)
        lines[0] = replace(lines[0], governing=figure, fails=True) if fails else lines[0]
    return lines


def _cut(text: str, language: Language) -> str:
    """After the last whole item of a list that fits."""
    end = max(text.rfind(mark, 0, _LONGEST_IN_SHORT - 30) for mark in (", ", "; "))
    if len(text) <= _LONGEST_IN_SHORT or end < 0:
        return text
    return language("{start} … See the chapter for the rest", start=text[:end])


def _governing(candidates: Sequence[Check | Variable], language: Language) -> tuple[str, bool]:
    """The figure, and whether it fails."""
    checks = [each for each in candidates if isinstance(each, Check) and each.applies]
    failed = [check for check in checks if not check.passed]
    valued = [each for each in candidates if each in checks or (isinstance(each, Variable) and is_shown(each))]
    first = next(iter([*failed, *valued]), None)
    if first is None:
        return "", False
    figures = printed(first, language) if isinstance(first, Variable) else "\xa0".join(comparison_of(first, language))
    return f"{language(first.description)}: {figures}".rstrip(": \xa0"), bool(failed)
