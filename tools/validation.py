"""The validation page, from the worked cases that the tests run."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import groupby

from tests.worked_cases import Case, all_cases
from tools.markdown import escaped, table

_OURS = "computed here"
_INTRODUCTION = """# Validation

Generated from the worked cases in `tests/cases`, which the tests run. {published} figures are printed in publications,
and {wrong} of those are wrong there: recalculating from the publication's own inputs gives another figure. A further
{own} were calculated by us, apart from calcbook: they show that the code follows the method, not that it is right.

The tests also compare whole data sets:

| with | what | within |
|---|---|---|
| EPANET | every head of ten public networks, through `import` and the workbook | 0.01 m |
| Bentley HAMMER | a pump's run-down in TNET3, at four junctions over 20 s | 1 m RMS |
| WANDA 4.6 | a pump trip and a valve closure on a sewage main, at four nodes over 20 s | 2 m RMS |
| the Adelaide laboratory rig | [the first peak, and the highest after collapse](transients.md) | 3 % and 8 % |
| Chaudhry | an oscillating valve, by transfer matrices and by characteristics | 1 % and 3 % |
| the libraries fluids and ht | friction and exchangers, over seeded random inputs | 0.01 % |
| IAPWS-IF97 | the table of water, on its rows and between them | 0.1 % |
"""


def validation_page() -> str:
    rows = [(case, *row) for case in all_cases() for row in _rows(case)]
    published = [(case, cells) for case, verdict, cells in rows if verdict and not case.is_program]
    programs = [(case, cells) for case, verdict, cells in rows if verdict and case.is_program]
    own = [(case, cells) for case, verdict, cells in rows if not verdict]
    wrong = sum(verdict == "source wrong" for _, verdict, _ in rows)
    lines = [_INTRODUCTION.format(published=len(published), wrong=wrong, own=len(own))]
    lines += _part(
        "Published figures",
        "The deviation is that of calcbook from the printed figure.",
        ("case", "source", "value", "unit", "printed", "calcbook", "deviation", "remark"),
        published,
    )
    lines += _part(
        "Comparisons with other programs",
        "These figures were calculated by other programs. None is a measurement.",
        ("case", "program", "value", "unit", "theirs", "calcbook", "deviation", "tolerance"),
        programs,
    )
    lines += _part(
        "Our own calculations",
        "Where a source is named, the inputs are its own, but it prints no such figure.",
        ("case", "source", "value", "unit", "expected", "calcbook", "deviation", "tolerance"),
        own,
    )
    return "\n".join(lines)


def _part(title: str, remark: str, headers: tuple[str, ...], rows: list[tuple[Case, tuple[str, ...]]]) -> list[str]:
    lines = [f"## {title}", "", remark, ""]
    for subject, group in groupby(rows, lambda row: row[0].subject):
        lines += [f"### {subject.replace('-', ' ').capitalize()}", "", *table(headers, (row[1] for row in group)), ""]
    return lines


def _rows(case: Case) -> Iterator[tuple[str, tuple[str, ...]]]:
    for outcome in case.outcomes():
        expected = case.expect.get(outcome.name)
        if expected is None or isinstance(outcome.expected, str | bool):
            continue
        verdict = expected.get("verdict", "") if "printed" in expected else ""
        reference = expected["printed"] if verdict else outcome.expected
        remarks = {"agrees": "", "source wrong": f"**source wrong**: recalculated {outcome.expected:g}"}
        yield verdict, (
            escaped(case.id),
            "" if case.origin == _OURS else escaped(case.origin),
            f"`{outcome.name}`",
            expected.get("unit", ""),
            f"{reference:.8g}",
            _rounded(outcome.ours, outcome.tolerance),
            f"{round(100 * (outcome.ours / reference - 1), 2) + 0.0:+.2f} %" if reference else "",
            remarks.get("" if case.is_program else verdict, f"{outcome.tolerance:.2g}"),
        )  # fmt: skip


def _rounded(value: float, tolerance: float) -> str:
    """To a tenth of the tolerance and at most six digits, so that the page is the same on every machine."""
    decimals = 1 - math.floor(math.log10(tolerance)) if tolerance else 6
    return f"{round(value, min(max(decimals, 0), 12)) + 0.0:.6g}"
