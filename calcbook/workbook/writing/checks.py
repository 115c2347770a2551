"""Checks as live rows, on a calculation's sheet and in the summary."""

from __future__ import annotations

import math
import operator
from typing import Any, NamedTuple

from calcbook.core.figures import text_in
from calcbook.core.notation import SIGNS
from calcbook.core.variables import Variable
from calcbook.core.verdicts import Check
from calcbook.messages import Language
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.frame import VALUE
from calcbook.workbook.writing.page import Page, Spot, relative
from calcbook.workbook.writing.styles import BAD, GOOD, GREY, STALE, number_format
from calcbook.workbook.writing.syntax import ATOM, Piece, from_si, literal


def check_headers(language: Language) -> list[str]:
    """Of the columns that `write_check` fills."""
    return [
        language("Value"),
        "",
        language("Limit"),
        language("Unit"),
        language("Utilisation"),
        language("Verdict"),
        language("Worst row"),
    ]


CHECK_COLUMN, VERDICT = VALUE, 5
"""Where a check's figures start on a calculation's sheet, and how far on its verdict is."""
_HOLDS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}


class VerdictWords(NamedTuple):
    passed: str
    failed: str
    again: str
    idle: str
    unmade: str


def verdict_words(language: Language) -> VerdictWords:
    return VerdictWords(
        language("PASS"), language("FAIL"), language("RUN AGAIN"), language("not applied"), language("NOT CHECKED")
    )


def write_check(book: Book, page: Page, row: int, column: int, check: Check, stale: Spot) -> None:
    page.band(row, column, column + VERDICT + 1, page.style("text"))
    if check.value is not None and check.limit is not None:
        _figure(book, page, row, column, check.value, number_format(check.value))
        page.formula(row, column + 1, *sign_between(book, check), page.style("text", align="center"))
        _figure(book, page, row, column + 2, check.limit, number_format(check.value))
        page.put(row, column + 3, book.language.unit(check.value.unit), page.style("unit", shrink=True))
    if check.utilisation is not None:
        _figure(book, page, row, column + 4, check.utilisation, '0" %"')
    _write_verdict(book, page, page.spot(row, column + VERDICT), check, stale)
    if check.worst_row is not None or check.gaps:
        _write_aside(book, page, page.spot(row, column + VERDICT + 1), check)


def sign_between(book: Book, check: Check) -> tuple[str, str]:
    """The sign that is true of the value and the limit, so the opposite one for a failure: live, and as it is now."""
    assert check.value is not None and check.limit is not None
    wanted, opposite = SIGNS[check.comparison], SIGNS[_OPPOSITE[check.comparison]]
    value, limit, outcome = (book.home(each).spot.cell() for each in (check.value, check.limit, check.outcome))
    # An unfinished calculation fails with figures that hold, and a pass may lie a rounding error beyond its limit.
    live = f'IF(OR({outcome}&""="1",{value}{check.comparison}{limit}),"{wanted}","{opposite}")'
    figures = float(check.value.stored), float(check.limit.stored)
    holds = (check.applies and check.passed) or _HOLDS[check.comparison](*figures)
    now = "" if any(map(math.isnan, figures)) else wanted if holds else opposite
    return f'IF(COUNT({value},{limit})=2,{live},"")', now


def unmade_test(book: Book, check: Check) -> str:
    """The live condition that a check is "not checked"."""
    return f"{'+'.join(book.home(gap.flag).spot.cell() for gap in check.gaps)}>0" if check.gaps else "FALSE"


def _write_verdict(book: Book, page: Page, spot: Spot, check: Check, stale: Spot) -> None:
    passed, failed, again, idle, unmade = verdict_words(book.language)
    outcome = book.home(check.outcome).spot.cell(page.name)
    verdict = f'IF({outcome}="",{literal(idle).text},{literal(passed).text})'
    if check.gaps:
        verdict = f"IF({unmade_test(book, check)},{literal(unmade).text},{verdict})"
    verdict = f'IF({outcome}&""="0",{literal(failed).text},{verdict})'
    now = failed if not check.passed else unmade if check.is_unmade else passed if check.applies else idle
    live = f"IF(IFERROR({stale.cell()}=1,TRUE),{literal(again).text},{verdict})"
    page.formula(spot.row, spot.column, live, now, page.style("verdict", shrink=True))
    tint_verdicts(book, page, spot, 1)


def tint_verdicts(book: Book, page: Page, spot: Spot, rows: int) -> None:
    passed, failed, again, idle, unmade = verdict_words(book.language)
    looks: dict[str, dict[str, Any]] = {
        passed: GOOD,
        failed: BAD,
        again: STALE,
        unmade: STALE,
        idle: {"font_color": GREY, "bold": False},
    }
    for word, look in looks.items():
        page.tint(spot, rows, f"{relative(spot.row, spot.column)}={literal(word).text}", book.style(**look))


def _write_aside(book: Book, page: Page, spot: Spot, check: Check) -> None:
    """The worst row or, of a check that is not made, the inputs to fill in."""
    live, now = '""', ""
    if check.worst_row is not None:
        live, now = book.home(check.worst_row).spot.cell(page.name), text_in(book.language, check.worst_row.stored)
    if check.gaps:
        keys = check.needs or [need if isinstance(need, str) else need.key for gap in check.gaps for need in gap.needs]
        wanted = book.language("Give {names}.", names=", ".join(dict.fromkeys(keys))) if keys else ""
        fails = f'{book.home(check.outcome).spot.cell(page.name)}&""="0"'
        live = f"IF(AND({unmade_test(book, check)},NOT({fails})),{literal(wanted).text},{live})"
        now = wanted if check.is_unmade and check.passed else now
    page.formula(spot.row, spot.column, live, now, page.style("unit", shrink=True))


def advice_lines(book: Book, checks: list[Check], stale: Spot) -> list[tuple[str, str]]:
    """Advice and reasons as they stood at the run: for each, its live formula and its text.

    A figure that was solved for does not follow the inputs, so it is shown only while the check's own figures stand.
    """
    lines = []
    for check in checks:
        said, outcome = check.advice().in_language(book.language), book.home(check.outcome).spot.cell()
        holds = [f"{stale.cell()}=0", f'{outcome}&""="0"']
        for side in (check.value, check.limit):
            if side is not None and not check.passed:
                then = float(side.stored)
                holds.append(f"ABS({book.home(side).spot.cell()}-({then!r}))<={abs(then) * 1e-9 + 1e-12:.3E}")
        if check.passed and check.is_unmade:
            said, holds = check.why_unmade().in_language(book.language), [unmade_test(book, check)]
        if said:
            text = f"• {book.language(check.description)}: {said}"
            lines.append((f'IFERROR(IF(AND({",".join(holds)}),{literal(text).text}&CHAR(10),""),"")', f"{text}\n"))
    return lines


def _figure(book: Book, page: Page, row: int, column: int, variable: Variable, digits: str) -> None:
    cell = book.home(variable).spot.cell(page.name)
    shown = from_si(Piece(cell, ATOM), variable.unit).text
    value = variable.unit.from_si(variable.stored)
    page.formula(
        row,
        column,
        f'IF({cell}="","",{shown})',
        value,
        page.style("text", num_format=digits, text_wrap=False, shrink=True),
    )
