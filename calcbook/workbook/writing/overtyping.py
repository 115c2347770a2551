"""Live tests for a formula that is typed over one of ours, among those that a verdict follows from."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from calcbook.core.results import Calculation
from calcbook.core.variables import Variable, ancestry
from calcbook.core.verdicts import Check
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.edits import on_the_sheet, typed_over
from calcbook.workbook.writing.reference import sum_differs
from calcbook.workbook.writing.syntax import reduced
from calcbook.workbook.writing.tables import write_calculated
from calcbook.workbook.writing.whole_columns import cells_that_differ

_MOST_TWINS = 300
"""Formulas of one table. A second copy of a longer table would slow the writing and the spreadsheet."""


def formulas_over_workings(
    book: Book, calculation: Calculation, text_changed: Callable[[Variable], str]
) -> Iterator[str]:
    """Each grouped cell and each column is worked a second time, where nobody types.

    `text_changed` gives the live condition that an input of texts is not as it was in the run.
    """
    outcomes = (check.outcome for check in calculation.all_of(Check))
    steps = [each for each in ancestry(*outcomes) if each.tab == calculation.tab and each.role == "step"]
    steps = [each for each in steps if not (each.authored or calculation.kind.is_open)]
    yield from (typed_over(book, each) for each in steps if each.table is None and each.hidden and each.sort != "text")
    workings = book.workings.page
    for table in on_the_sheet(calculation):
        columns = [each for each in steps if each.table is table]
        if len(columns) * table.size > _MOST_TWINS:
            tests = {column: cells_that_differ(book, column) for column in columns}
            columns = [column for column, test in tests.items() if test is None]
            for column, test in tests.items():
                if test is not None:
                    workings.array_formula(row := book.workings.line(f"{column.tab}.{column.key}"), 1, test, 0)
                    yield workings.spot(row, 1).cell(workings.name)
        if len(columns) * table.size <= _MOST_TWINS:
            yield from (_twin_differs(book, column, table.size) for column in columns)
        else:
            yield from (_changed_alone(book, column, text_changed) for column in columns if column.sort != "text")


def _twin_differs(book: Book, column: Variable, size: int) -> str:
    workings, home, twin = book.workings.page, book.shown[column], book.workings.column(f"{column.tab}.{column.key}")
    write_calculated(book, workings, twin, column, home.unit, None, lenient=True)
    cells, again = home.spot.span("", size), twin.span(workings.name, size)
    return f'IFERROR(SUMPRODUCT(1*({cells}&""<>{again}&"")),0)'


def _changed_alone(book: Book, column: Variable, text_changed: Callable[[Variable], str]) -> str:
    """The sum of a column has changed, and nothing that the column is calculated from has."""
    causes, sources = [], [column]
    for each in sources:
        if each is column or each in column.recursion or (each.sort == "text" and each.role == "step"):
            sources += [source for source in each.sources() if source not in sources and source.role != "data"]
        elif each.table is None or each.table.size:
            causes.append(f"1*({text_changed(each)})" if each.sort == "text" else _sum_changed(book, each, 1e-10))
    row, page = book.workings.line(f"{column.tab}.{column.key}"), book.workings.page
    page.formula(row, 1, f"IFERROR(IF({_sum_changed(book, column, 1e-6)}>0,1*({reduced('SUM', causes)}=0),0),0)", 0)
    return page.spot(row, 1).cell(page.name)


def _sum_changed(book: Book, variable: Variable, share: float) -> str:
    home, values = book.home(variable), np.atleast_1d(variable.stored)
    values = values if home.unit is None else home.unit.from_si(values)
    return "1*" + sum_differs(home.spot.span("", len(values)), values, share=share, floor=share)
