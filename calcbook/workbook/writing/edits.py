"""Live tests for edits that the formulas and a run would read differently. Each is nonzero after such an edit.

ISFORMULA, SHEET and SHEETS came with Excel 2013. They stand inside IFERROR, so an older Excel only lacks that guard.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from calcbook.core.arithmetic import has_value
from calcbook.core.figures import text_in
from calcbook.core.results import Calculation
from calcbook.core.variables import Table, Variable
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.formulas import Formula
from calcbook.workbook.writing.frame import UNIT
from calcbook.workbook.writing.page import Page
from calcbook.workbook.writing.reference import sum_differs, unit_text
from calcbook.workbook.writing.syntax import literal
from calcbook.workbook.writing.tables import shown_defaults


def misread_edits(book: Book, calculation: Calculation) -> Iterator[str]:
    for value in calculation.values.values():
        if value.hidden:
            continue
        if value.role == "input":
            yield from _in_input(book, value)
        elif value.role == "step" and value.sort != "text" and not (value.authored and value.sort == "number"):
            yield typed_over(book, value)
    for table in on_the_sheet(calculation):
        for column in table.columns.values():
            if not column.hidden:
                yield from _in_column(book, column, table.size)


def typing_changed(book: Book, calculation: Calculation) -> Iterator[str]:
    """A cell that was filled, emptied or linked, where more than its value counts.

    For example, a limit that no check uses is "not checked" if it is typed, and of no account if it is a default.
    """
    formula = Formula(book, book.workings.page.name, strict=True)
    for variable, matters in dict.fromkeys(calculation.watched_typing):
        size = variable.table.size if variable.table else 1
        if variable.hidden or not size:
            continue
        cells = book.shown[variable].spot.span("", size)
        defaults = shown_defaults(variable) if variable.table else set(variable.defaulted)
        filled = {*np.flatnonzero(has_value(variable.stored)).tolist()} - (set(variable.defaulted) - defaults)
        tests = [f'(SUMPRODUCT(1*({cells}<>""))<>{len(filled)})']
        if not variable.authored:
            tests.append(f"IFERROR(SUMPRODUCT(1*_xlfn.ISFORMULA({cells}))<>{len({*defaults, *variable.links})},0)")
        if variable.table is None and defaults and variable.formula is not None and variable.sort == "number":
            si, default = book.home(variable).spot.cell(), formula.single(variable.formula)
            tests.append(f"IFERROR(ABS({si}-({default}))>1E-9*ABS({si}),0)")
        yield "+".join(tests) if matters is None else f"IF({formula.single(matters)},{'+'.join(tests)},0)"


def sources_renamed(book: Book, calculation: Calculation, pages: Mapping[Calculation, Page]) -> Iterator[str]:
    """A formula follows a tab that is renamed. A cell that names the tab as a text does not."""

    def exists(page: Page) -> str:
        return f"ISREF(INDIRECT({literal(page.spot(0, 0).cell()).text}))"

    # LibreOffice can be set to read such a text in another notation. It then finds no sheet at all.
    for page in dict.fromkeys(pages[each] for each in calculation.sources if each in pages):
        yield f"IF({exists(page)},0,1*{exists(book.workings.page)})"


def changed_inputs(book: Book, calculation: Calculation) -> Iterator[str]:
    """Of all the inputs but the columns of texts. Two changes in one column of numbers may cancel out."""
    for each in (each for each in calculation.variables() if each.role == "input" and not each.hidden):
        spot, size = book.shown[each].spot, each.table.size if each.table else 1
        if each.sort == "text" and each.table is None:
            yield f"({book.home(each).spot.cell()}<>{literal(text_in(book.language, each.stored)).text})"
        elif each.sort == "number" and size:
            empty = set(each.defaulted) - shown_defaults(each) if each.table else set()
            values = np.atleast_1d(each.unit.from_si(each.stored))
            shown = [value for row, value in enumerate(values) if row not in empty and value == value]
            yield f"{sum_differs(spot.span('', size), shown)}+(COUNT({spot.span('', size)})<>{len(shown)})"
            if each.table is None and (each.unit.name or each.usual_unit.name):
                yield f"({spot._replace(column=UNIT).cell()}<>{literal(unit_text(each.unit, book.language)).text})"


def edits_of_own_formulas(book: Book, calculation: Calculation, keys: str, filled: int) -> Iterator[str]:
    """A row that is added may be a check, and the user's formulas take a cell that is emptied for 0."""
    yield f"(COUNTA({keys})<>{filled})"
    for each in calculation.variables():
        size = each.table.size if each.table else 1
        if each.role == "input" and not each.hidden and size:
            empty = size - np.count_nonzero(has_value(each.stored))
            yield f"(COUNTBLANK({book.shown[each].spot.span('', size)})<>{empty})"


def must_stay(calculation: Calculation) -> Iterator[Variable]:
    """Values of which any change needs a new run, though no solver has read them.

    A solver's own answers; the ids of rows, since formulas keep their places when rows are sorted; and columns in
    per cent, where 2% and 2 are different numbers to a formula and the same to a run.
    """
    yield from (value for value in calculation.values.values() if value.role == "solved" and not value.hidden)
    for table in on_the_sheet(calculation):
        inputs = (column for column in table.columns.values() if column.role == "input")
        yield from (column for column in inputs if column is table.label or _takes_percentages(column))


def is_copy(book: Book, page: Page) -> str:
    """Holds on a copy of `page`, whose formulas still read the workings of the original."""
    workings, row = book.workings.page, book.workings.line(page.name)
    position = book.workbook.worksheets().index(page.worksheet) + 1
    workings.formula(row, 1, f"IFERROR(_xlfn.SHEET({page.spot(0, 0).cell()}),0)", position)
    return f"IFERROR(_xlfn.SHEET()<>{workings.spot(row, 1).cell()},FALSE)"


def has_new_sheets(book: Book) -> str:
    """Holds once a sheet is added, which may be a calculation that the Summary knows nothing of."""
    workings, row = book.workings.page, book.workings.line("")
    book.last_touches.append(lambda: workings.put(row, 1, len(book.workbook.worksheets())))
    return f"IFERROR(_xlfn.SHEETS()>{workings.spot(row, 1).cell()},FALSE)"


def on_the_sheet(calculation: Calculation) -> list[Table]:
    return [table for table in calculation.tables.values() if table.size and (table.is_input or not table.hidden)]


def _takes_percentages(variable: Variable) -> bool:
    return variable.sort == "number" and variable.unit.factor != 1 and variable.usual_unit.typed_as("%") is not None


def _in_input(book: Book, variable: Variable) -> Iterator[str]:
    cell, si = book.shown[variable].spot.cell(), book.home(variable).spot.cell()
    if variable.sort == "text":
        yield from _no_option(variable, cell)
        return
    # A run reads "5 m" and any spelling of a unit. To the formulas both are errors, and an optional limit vanishes.
    yield f'IF(ISNUMBER({cell}),ISERROR({si}),IF(ISERROR({cell}),{int(variable.may_be_blank)},{cell}<>""))'
    # The grouped cell must still give the value in the unit that the row shows.
    unit, units = book.shown[variable].spot._replace(column=UNIT).cell(), book.data.units(variable.unit)
    in_si = f"{cell}*VLOOKUP({unit},{units},2,FALSE)+VLOOKUP({unit},{units},3,FALSE)"
    if not (variable.unit.name or variable.usual_unit.name):
        in_si = cell
    yield f"IF(ISNUMBER({cell}),IFERROR(ABS({si}-({in_si}))>1E-9*ABS({si})+1E-12,0),0)"
    if _takes_percentages(variable):
        changed = f'{si}&""<>{_as_text(float(variable.stored))}'
        yield f'IF(ISNUMBER({cell}),IFERROR(LEFT(CELL("format",{cell}),1)="P",{changed}),0)'


def _as_text(number: float) -> str:
    return '""' if np.isnan(number) else f'{number!r}&""'


def typed_over(book: Book, step: Variable) -> str:
    """The step's formula, worked a second time where nobody types."""
    workings, row = book.workings.page, book.workings.line(f"{step.tab}.{step.key}")
    again = Formula(book, workings.name).of_step(step, lambda si: si)
    workings.formula(row, 1, again, float(step.stored))
    twin, si = workings.spot(row, 1).cell(workings.name), book.home(step).spot.cell()
    differs = f"IF(COUNT({si},{twin})=2,ABS({si}-{twin})>1E-9*ABS({twin})+1E-9,ISNUMBER({twin})<>ISNUMBER({si}))"
    return f"IFERROR({differs},0)"


def _in_column(book: Book, column: Variable, size: int) -> Iterator[str]:
    cells = book.shown[column].spot.span("", size)
    if column.role == "step":
        yield f"IFERROR(SUMPRODUCT(1*_xlfn.ISFORMULA({cells}))<{size},0)"
    elif column.role == "solved" and column.sort == "number":
        yield sum_differs(cells, column.unit.from_si(column.stored))
    elif column.role == "input" and column.sort == "text":
        yield from _no_option(column, cells)
        if all(text == " ".join(text.split()) for text in column.stored):
            yield f'SUMPRODUCT(1*(TRIM({cells})<>{cells}&""))'


def _no_option(choice: Variable, cells: str) -> Iterator[str]:
    """A run takes "Hazen Williams" for "hazen-williams", where a formula falls through to another branch."""
    if choice.rules is not None and choice.rules.options:
        options = literal("||" + "|".join(choice.rules.options) + "|").text
        yield f'SUMPRODUCT(1*ISERROR(SEARCH("|"&TRIM({cells})&"|",{options})))'
