"""The first sheet: how each calculation stands, every check, the main results and the warnings, all live."""

from __future__ import annotations

from calcbook.core.figures import text_in
from calcbook.core.results import Results
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.checks import check_headers, write_check
from calcbook.workbook.writing.edits import has_new_sheets
from calcbook.workbook.writing.filled import FilledSheet
from calcbook.workbook.writing.frame import UNIT
from calcbook.workbook.writing.page import Page
from calcbook.workbook.writing.panel import main_results
from calcbook.workbook.writing.printing import SCALE
from calcbook.workbook.writing.reference import GENERATED
from calcbook.workbook.writing.remarks import joined, written_lines
from calcbook.workbook.writing.status import worst_of
from calcbook.workbook.writing.styles import LOOK_OF_STATE, MEANING_OF_STATE, NAVY, number_format
from calcbook.workbook.writing.syntax import literal

_WIDTHS = (18, 44, 15, 3, 11, 10, 11, 12, 20)
_LAST = len(_WIDTHS) - 1
_JOINED_AT_ONCE = 40


def write_summary(book: Book, page: Page, results: Results, sheets: list[FilledSheet]) -> None:
    language, details = book.language, results.project.details
    for column, width in enumerate(_WIDTHS):
        page.worksheet.set_column(column, column, width)
    page.put(0, 0, f"{GENERATED} {language('Summary')}", page.style("marker"))
    page.put(0, 1, details.title or results.project.name, page.style("title"))
    page.worksheet.set_row(0, 24)
    page.put(
        1, 1, " · ".join(filter(None, (details.client, details.document_number, details.date))), page.style("marker")
    )
    worst = worst_of(book, [sheet.status for sheet in sheets], results).unless(has_new_sheets(book))
    worst.show(book, page, 2, 1, across=1)
    worst.show_counts(book, page, 2, 2, across=5)
    _write_missing(book, page, 3, sheets)
    row = 4
    for block in (_calculations, _checks, _advice, _main_results):
        row = block(book, page, row, sheets) + 1
    row = _warnings(book, page, row, sheets, results) + 1
    _legend(book, page, row)
    page.worksheet.freeze_panes(3, 0)
    page.worksheet.set_tab_color(NAVY)
    page.print_on_a4((row - 1, _LAST), book.footer)
    page.worksheet.set_print_scale(int(100 * SCALE))
    page.worksheet.repeat_rows(0, 2)


def _write_missing(book: Book, page: Page, row: int, sheets: list[FilledSheet]) -> None:
    lines = []
    for sheet in sheets:
        sentence, lead = sheet.missing.sentence(""), f"{sheet.page.name}. "
        live = f'IF({sheet.missing.count.cell()}>0,{literal(lead).text}&{sentence.formula}&CHAR(10),"")'
        lines.append((f'IFERROR({live},"")', f"{lead}{sentence.now}\n" if sheet.missing.count_now else ""))
    cell, text = written_lines(book, "", lines)
    page.formula(row, 1, cell.cell(), text, page.style("alarms"), across=_LAST)
    page.fit(row, (text.rstrip(), sum(_WIDTHS[1:])))


def _heading(page: Page, row: int, *titles: str) -> None:
    page.band(row, 0, _LAST, page.style("header"))
    for column, title in enumerate(titles):
        page.put(row, column, title, page.style("header", align="left" if column < 2 else "center"))


def _link(page: Page, row: int, sheet: FilledSheet, to_row: int) -> None:
    page.band(row, 0, _LAST, page.style("text"))
    page.link(row, 0, sheet.page.spot(to_row, 0), sheet.page.name)


def _calculations(book: Book, page: Page, top: int, sheets: list[FilledSheet]) -> int:
    _heading(page, top, book.language("Sheet"), book.language("Calculation"))
    for row, sheet in enumerate(sheets, top + 1):
        _link(page, row, sheet, 0)
        page.put(row, 1, book.language(sheet.calculation.kind.title), page.style("text"))
        sheet.status.show(book, page, row, 2, across=4)
        sheet.status.show_counts(book, page, row, 6, across=3)
    return top + 1 + len(sheets)


def _checks(book: Book, page: Page, top: int, sheets: list[FilledSheet]) -> int:
    listed = [(sheet, row, check) for sheet in sheets for row, check in enumerate(sheet.checks, sheet.checks_top + 1)]
    if not listed:
        return top - 1
    _heading(page, top, book.language("Sheet"), book.language("Check"), *check_headers(book.language))
    listed.sort(key=lambda item: (item[2].passed, not item[2].is_unmade, not item[2].applies, item[2].numerical))
    for row, (sheet, to_row, check) in enumerate(listed, top + 1):
        assert sheet.status.stale is not None
        _link(page, row, sheet, to_row)
        page.put(row, 1, book.language(check.description), page.style("text"))
        write_check(book, page, row, 2, check, sheet.status.stale)
    return top + 1 + len(listed)


def _advice(book: Book, page: Page, top: int, sheets: list[FilledSheet]) -> int:
    advised = [sheet for sheet in sheets if sheet.advice[1]]
    if not advised:
        return top - 1
    _heading(page, top, book.language("Sheet"), book.language("What to do"))
    for row, sheet in enumerate(advised, top + 1):
        cell, text = sheet.advice
        _link(page, row, sheet, sheet.checks_top)
        page.formula(row, 1, cell.cell(), text, page.style("alarms"), across=_LAST)
        page.fit(row, (text.rstrip(), sum(_WIDTHS[1:])))
    return top + 1 + len(advised)


def _main_results(book: Book, page: Page, top: int, sheets: list[FilledSheet]) -> int:
    language = book.language
    listed = [(sheet, value) for sheet in sheets for value in main_results(sheet.calculation)]
    _heading(page, top, language("Sheet"), language("Main result"), language("Value"))
    for row, (sheet, value) in enumerate(listed, top + 1):
        spot, is_text = book.shown[value].spot, value.sort == "text"
        _link(page, row, sheet, spot.row)
        page.put(row, 1, language(value.description), page.style("text"))
        stored = text_in(language, value.stored) if is_text else value.unit.from_si(value.stored)
        style = page.style("text", num_format=number_format(value), align="right", text_wrap=False, shrink=is_text)
        page.formula(row, 2, spot.cell(), stored, style)
        if not is_text:
            unit = spot._replace(column=UNIT).cell()
            page.formula(row, 3, f'{unit}&""', language.unit(value.unit), page.style("unit"), across=2)
    return top + 1 + len(listed)


def _warnings(book: Book, page: Page, top: int, sheets: list[FilledSheet], results: Results) -> int:
    """Sheets with no warning now share one row, so that a warning that arises later still shows here."""
    width, row = sum(_WIDTHS[1:]), top + 1
    _heading(page, top, book.language("Sheet"), book.language("Warnings"))
    style = page.style("alarms")
    for sheet in sheets:
        cell, text = sheet.warnings
        if text:
            _link(page, row, sheet, sheet.checks_top)
            page.formula(row, 1, cell.cell(), text, style, across=_LAST)
            page.fit(row, (text.rstrip(), width))
            row += 1
    quiet = [
        f'IF({sheet.warnings[0].cell()}="","",{literal(sheet.page.name + " ").text}&{sheet.warnings[0].cell()})'
        for sheet in sheets
        if not sheet.warnings[1]
    ]
    while len(quiet) > _JOINED_AT_ONCE:
        quiet = [joined(book, "", quiet[:_JOINED_AT_ONCE], "").cell(), *quiet[_JOINED_AT_ONCE:]]
    if quiet:
        page.formula(row, 1, "&".join(quiet), "", style, across=_LAST)
        page.put(
            row,
            0,
            book.language("None at the last run") if row == top + 1 else None,
            page.style("marker", valign="top"),
        )
        page.fit(row, ("", width), spare_lines=1)
        row += 1
    for notice in results.notices:
        page.put(row, 1, book.language(notice), page.style("hint"), across=_LAST)
        page.fit(row, (book.language(notice), width))
        row += 1
    return row


def _legend(book: Book, page: Page, top: int) -> None:
    language = book.language
    _heading(page, top, language("Colours"))
    looks = {LOOK_OF_STATE[state]: language(MEANING_OF_STATE[state]) for state in ("needed", "wanted", "unused")}
    looks |= {
        "default": language("Default; type over it to change it"),
        "link": language("Link to another sheet"),
        "formula": language("Live formula"),
        "solved": language("Solver value; run again to update it"),
    }
    for row, (look, meaning) in enumerate(looks.items(), top + 1):
        page.put(row, 0, 12.3, page.style(look))
        page.put(row, 1, meaning, page.style("marker", indent=1))
