"""Design checks, as the report lists them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from markupsafe import Markup

from calcbook.core.boxes import Box
from calcbook.core.figures import Figure, figure, printed, told_apart
from calcbook.core.notation import SIGNS
from calcbook.core.results import Calculation
from calcbook.core.run import outline_of
from calcbook.core.variables import Variable
from calcbook.core.verdicts import Check
from calcbook.messages import Language, Verbatim, listed
from calcbook.report.steps import SymbolLine, requirement

_BROKEN = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}


@dataclass(frozen=True)
class CheckLine:
    description: str
    passed: bool
    requirement: Markup
    value: str
    relation: str
    """The one that is true of the two figures: for a failed check, the opposite of what is required."""
    limit: str
    utilisation: str
    share: float | None
    rows: str
    remedy: str
    is_whole: bool = True
    """It is made in every row to which it applies."""
    requirement_box: Box | None = None
    symbols: Sequence[SymbolLine] = ()
    is_repeat: bool = False


@dataclass(frozen=True)
class UnmadeLine:
    description: str
    reason: str
    is_repeat: bool = False


def unmade_line(check: Check, calculation: Calculation, language: Language) -> UnmadeLine:
    """What is missing is named in words: its key is for the workbook."""
    said = [check.why_unmade(with_needs=False).in_language(language)]
    if check.needs:
        missing = (need for gap in check.gaps if gap.is_open for need in gap.missing())
        names = dict.fromkeys(f"“{language(_description(need, calculation))}”" for need in missing)
        said.append(language("Give {names}.", names=", ".join(names)))
    return UnmadeLine(language(check.description), " ".join(filter(None, said)), check.is_repeat)


def _description(need: Variable | str, calculation: Calculation) -> str:
    if isinstance(need, Variable):
        return need.description
    # A study lacks what its subject lacks. A pump station and its main are each other's source.
    behind = [calculation]
    for each in behind:
        outline = outline_of(each.kind)
        if need in outline.tables:
            return outline.tables[need].title
        for holder in (each.values, outline.values, *(table.columns for table in outline.tables.values())):
            if need in holder and not isinstance(holder[need].description, Verbatim):
                return holder[need].description
        behind += [source for source in each.sources if source not in behind]
    return Verbatim(need)


def comparison_of(check: Check, language: Language) -> tuple[str, str, str]:
    """Value, relation and limit. All are empty for a check that compares no two figures."""
    if check.value is None or check.limit is None:
        return "", "", ""
    value, limit = (each.in_language(language) for each in told_apart(figure(check.value), figure(check.limit)))
    return value, SIGNS[check.comparison if _is_within(check) else _BROKEN[check.comparison]], limit


def _is_within(check: Check) -> bool:
    return check.passed or (not check.is_finished and (check.margin or 0) > 0)


def check_line(check: Check, language: Language, *, in_short: bool = False) -> CheckLine:
    value, relation, limit = comparison_of(check, language)
    required, utilisation = requirement(check, language), ""
    share = None if check.utilisation is None or math.isnan(check.utilisation.stored) else check.utilisation.stored
    if share is not None and check.utilisation is not None:
        shown = figure(check.utilisation)
        utilisation = (shown if _is_within(check) else _more_than_all(shown)).in_language(language)
    return CheckLine(
        language(check.description),
        check.passed,
        required.html,
        value,
        relation,
        limit,
        utilisation,
        share,
        _rows(check, language, in_short),
        check.advice(is_cure_named=not in_short).in_language(language),
        not check.is_unmade,
        required.box,
        required.symbols,
        check.is_repeat,
    )


def _more_than_all(utilisation: Figure) -> Figure:
    """100.2 % where a check fails, not 100 %."""
    finer = (replace(utilisation, decimals=decimals) for decimals in range(4))
    return next((each for each in finer if float(each.digits) != 100), utilisation)


def _rows(check: Check, language: Language, in_short: bool) -> str:
    worst = printed(check.worst_row, language) if check.worst_row is not None else ""
    failing = check.failing_rows
    if failing is None or not failing.rows:
        return language("Governing row: {row}.", row=worst) if worst else ""
    if worst and in_short and len(failing.rows) > language.most_listed:
        return language("Fails at {rows}.", rows=listed([worst], len(failing.rows)))
    if worst and in_short:
        worst_first = sorted(failing.rows, key=lambda row: row != check.worst_position)
        return language("Fails at {rows}.", rows=replace(failing, rows=worst_first))
    if worst and len(failing.rows) > 1:
        return language("Fails at {rows}; the figures are for {row}.", rows=failing, row=worst)
    return language("Fails at {rows}.", rows=failing)
