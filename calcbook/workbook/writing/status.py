"""The one live line that says how a calculation, or the whole workbook, stands."""

from __future__ import annotations

from dataclasses import astuple, dataclass, replace

import numpy as np

from calcbook.core.arithmetic import has_value
from calcbook.core.results import Calculation, Results
from calcbook.core.verdicts import Check, Tally
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.checks import unmade_test
from calcbook.workbook.writing.page import Page, Spot, relative
from calcbook.workbook.writing.shown import Live, worded
from calcbook.workbook.writing.styles import BAD, GOOD, GREY, STALE
from calcbook.workbook.writing.syntax import in_batches, literal, reduced

_NO_CHECKS, _PASSED, _UNMADE, _FAILED, _INVALID, _STALE = range(1, 7)
_COUNTED = ("passed", "failed", "unmade", "solver_failed")


@dataclass(frozen=True)
class Status:
    """A cell that holds one of the ranks above, the worst being the highest. The counts of a `Tally` follow it."""

    spot: Spot
    tally: Tally
    stale: Spot | None = None
    out_of_date: str = ""
    """A further live condition for "run again", which only the sheet that shows the status can test."""

    def unless(self, out_of_date: str) -> Status:
        return replace(self, out_of_date=out_of_date)

    @property
    def _live_rank(self) -> str:
        """A sheet that is deleted leaves an error in every cell that reads it."""
        rank = f"IFERROR({self.spot.cell()}+0,{_STALE})"
        return f"IF({self.out_of_date},{_STALE},{rank})" if self.out_of_date else rank

    def show(self, book: Book, page: Page, row: int, column: int, *, across: int) -> None:
        language = book.language
        texts = (
            (language("No design checks apply"), {"font_color": GREY}),
            (language("All design checks pass"), GOOD),
            (language("Not checked in full: data are missing"), STALE),
            (language("A design check fails"), BAD),
            (language("An input is missing or not valid"), BAD),
            (language("Inputs changed: run again"), STALE),
        )
        choices = ",".join(literal(text).text for text, _ in texts)
        now = texts[_rank(self.tally) - 1][0]
        page.formula(
            row, column, f"CHOOSE({self._live_rank},{choices})", now, page.style("status", shrink=True), across=across
        )
        for text, look in texts:
            page.tint(page.spot(row, column), 1, f"{relative(row, column)}={literal(text).text}", book.style(**look))

    def show_counts(self, book: Book, page: Page, row: int, column: int, *, across: int) -> None:
        page.formula(row, column, *self.counts(book), page.style("marker", indent=1), across=across)

    def counts(self, book: Book) -> Live:
        tally, text = self.tally, book.language("Pass: {passed}. Fail: {failed}. Not checked: {unmade}.")
        cells = {name: self.count(name).cell() for name in _COUNTED}
        cells["failed"] = f"({cells['failed']}+{cells['solver_failed']})"
        now = {"passed": tally.passed, "failed": tally.failed + tally.solver_failed, "unmade": tally.unmade}
        live, rank = worded(text, {name: Live(cells[name], count) for name, count in now.items()}), self._live_rank
        formula = f'IF(OR({rank}={_NO_CHECKS},{rank}>{_FAILED}),"",{live.formula})'
        return Live(formula, live.now if _rank(tally) != _NO_CHECKS else "")

    def count(self, name: str) -> Spot:
        return self.spot._replace(column=self.spot.column + 1 + _COUNTED.index(name))


def write_invalid(book: Book, calculation: Calculation, spot: Spot, refusals: Spot) -> None:
    """A run refuses what breaks a requirement, and what brings any step to an error, such as a division by zero."""
    page, errors = book.workings.page, []
    for step in (each for each in calculation.variables() if each.role == "step" and each.key.isidentifier()):
        # The user's own formula may show an error where the run has left the step out.
        if calculation.kind.is_open and not np.all(has_value(step.stored)):
            continue
        if step.table is None:
            errors.append(f"1*ISERROR({book.shown[step].spot.cell()})")
        elif step.table.size:
            errors.append(f"SUMPRODUCT(1*ISERROR({book.shown[step].spot.span('', step.table.size)}))")
    counts = []
    for batch in in_batches(errors):
        counts.append(relative(row := book.workings.line(calculation.tab), 1))
        page.formula(row, 1, batch, 0)
    is_sound = f'AND({refusals.cell()}="",{reduced("SUM", counts)}=0)'
    page.formula(spot.row, spot.column, f"IFERROR(IF({is_sound},0,1),1)", 0)


def write_status(book: Book, calculation: Calculation, stale: Spot, invalid: Spot, missing: str) -> Status:
    """`missing` is the live condition that a needed input is empty."""
    page, row = book.workings.page, book.workings.line(calculation.tab)
    status = Status(page.spot(row, 1), calculation.tally, stale)
    counts: dict[str, list[str]] = {name: [] for name in _COUNTED}
    for check in calculation.all_of(Check):
        outcome, unmade = book.home(check.outcome).spot.cell(), unmade_test(book, check)
        fails = f'{outcome}&""="0"'
        counts["solver_failed" if check.numerical else "failed"].append(f"1*({fails})")
        if check.gaps:
            counts["unmade"].append(f"IF({fails},0,1*({unmade}))")
        if not check.numerical:
            counts["passed"].append(f'IF({unmade},0,1*({outcome}&""="1"))')
    for name, count in zip(_COUNTED, astuple(status.tally), strict=True):
        page.formula(row, status.count(name).column, reduced("SUM", counts[name]), count)
    passed, failed, unmade, solver_failed = (status.count(name).cell(page.name) for name in _COUNTED)
    checked = f"IF({passed}>0,{_PASSED},{_NO_CHECKS})"
    checked = f"IF({failed}+{solver_failed}>0,{_FAILED},IF({unmade}>0,{_UNMADE},{checked}))"
    current = f"IF({invalid.cell()}=0,IFERROR({checked},{_INVALID}),{_INVALID})"
    current = f"IF({stale.cell()}=1,{_STALE},IFERROR({current},{_INVALID}))"
    page.formula(row, 1, f"IF({missing},{_INVALID},{current})", _rank(status.tally))
    return status


def worst_of(book: Book, statuses: list[Status], results: Results) -> Status:
    page, row = book.workings.page, book.workings.line("")
    worst = Status(page.spot(row, 1), results.tally)
    twice = _counted_twice(book, results)
    page.formula(row, 1, reduced("MAX", [each.spot.cell(page.name) for each in statuses]), _rank(worst.tally))
    for name, count in zip(_COUNTED, astuple(worst.tally), strict=True):
        cells = [each.count(name).cell(page.name) for each in statuses]
        page.formula(row, worst.count(name).column, reduced("SUM", [*cells, *twice.get(name, ())]), count)
    return worst


def _counted_twice(book: Book, results: Results) -> dict[str, list[str]]:
    """Terms that take off what a study repeats of its subject, for as long as both say the same."""

    def fails(check: Check) -> str:
        return f'{book.home(check.outcome).spot.cell()}&""="0"'

    twice: dict[str, list[str]] = {}
    for check in (check for each in results.calculations.values() for check in each.all_of(Check)):
        if check.repeats is None:
            continue
        both = (check, check.repeats)
        if check.passed:
            name, tests = "unmade", [f"IF({fails(each)},FALSE,{unmade_test(book, each)})" for each in both]
        else:
            name, tests = "solver_failed" if check.numerical else "failed", [*map(fails, both)]
        twice.setdefault(name, []).append(f"-1*AND({','.join(tests)})")
    return twice


def _rank(tally: Tally) -> int:
    if tally.failed or tally.solver_failed:
        return _FAILED
    return _UNMADE if tally.unmade else _PASSED if tally.passed else _NO_CHECKS
