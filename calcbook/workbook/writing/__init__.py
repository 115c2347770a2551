"""Writing workbooks. A blank form, a filled-in input and an output share one layout."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from calcbook.audit import Review
from calcbook.core.project import Details, Project
from calcbook.core.registry import find_kind
from calcbook.core.results import Results
from calcbook.core.spreadsheet.source import Source
from calcbook.messages import Language
from calcbook.workbook.garbage import not_collected
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.carrying import with_own_work
from calcbook.workbook.writing.filled import FilledSheet
from calcbook.workbook.writing.form import write_form
from calcbook.workbook.writing.open_form import OpenForms
from calcbook.workbook.writing.project_sheet import list_missing, write_project_sheet
from calcbook.workbook.writing.review import write_review
from calcbook.workbook.writing.staleness import Staleness
from calcbook.workbook.writing.summary import write_summary

__all__ = ["filled_workbook", "form_workbook"]


@not_collected()
def form_workbook(project: Project, language: Language, taken: Iterable[str] = ()) -> bytes:
    """What is typed in `project`, laid out with an empty place for all else that its kinds can take.

    `taken` are the tabs of a workbook that the sheets are to join.
    """
    book = Book(language, replace(project, source=Source()))
    book.reserve(taken)
    kinds = [find_kind(typed.kind) for typed in project.sheets]
    heading = write_project_sheet(book, project.details, sum(not (kind and kind.is_open) for kind in kinds))
    forms = OpenForms(book, project.source)
    list_missing(book, heading, [each for typed in project.sheets if (each := write_form(book, typed, forms))])
    for sheet in project.source.sheets.values():
        if sheet.role == "own" and not project.source.format:
            forms.write_own_sheet(sheet)
    forms.finish()
    return book.finish()


@not_collected()
def filled_workbook(results: Results, language: Language, review: Review | None = None) -> bytes:
    """The results as live formulas, each with its stored value, and all the user's own work.

    What cannot be carried adds to the notices of `results`, so write the workbook before anything that lists them.
    """
    return with_own_work(results, partial(_filled_book, results, language, review))


def _filled_book(results: Results, language: Language, review: Review | None, kept_rows: set[tuple[str, str]]) -> Book:
    book = Book(language, results.project, kept_rows)
    summary = book.generated_page("Summary", language("Summary"))
    summary.worksheet.activate()
    findings = book.generated_page("Review", language("Review")) if review is not None else None
    write_project_sheet(book, _details(results))
    # Every variable needs its cell before any formula is written, since links run both ways.
    sheets = [FilledSheet(book, calculation) for calculation in results.calculations.values()]
    book.open_workings()
    for sheet in sheets:
        sheet.house_hidden_tables()
    staleness = Staleness(book, results, sheets)
    for sheet in sheets:
        sheet.write(*staleness.flags(sheet.calculation))
    book.data.list_sources(each.kind for each in results.calculations.values())
    write_summary(book, summary, results, sheets)
    if findings is not None and review is not None:
        write_review(book, findings, review)
    return book


def _details(results: Results) -> Details:
    """A claim in a unit of its own stays text, and needs the decimal mark that other texts, now numbers, settled."""
    project, values = results.project, (value for each in results.calculations.values() for value in each.variables())
    if any(isinstance(claim.entry.value, str) for value in values for claim in value.claims.values()):
        return replace(project.details, decimal_mark=project.decimal_mark or "")
    return project.details
