"""The findings on claimed figures, as they stood at the last run. The deviations beside each claim are live."""

from __future__ import annotations

from calcbook.audit import Review
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.page import Page
from calcbook.workbook.writing.reference import GENERATED
from calcbook.workbook.writing.styles import BAD, GOOD, NAVY, STALE

_WIDTHS = (9, 44, 16, 16, 11, 28)
_LAST = len(_WIDTHS) - 1
_LOOKS = {"agrees": GOOD, "follows": STALE, "differs": BAD}


def write_review(book: Book, page: Page, review: Review) -> None:
    language = book.language
    for column, width in enumerate(_WIDTHS):
        page.worksheet.set_column(column, column, width)
    page.put(0, 0, f"{GENERATED} {language('Review')}", page.style("marker", shrink=True))
    page.put(0, 1, language("Review of the claimed figures"), page.style("title"))
    page.worksheet.set_row(0, 24)
    _paragraph(page, 1, review.outcome(language), "remarks")
    _paragraph(page, 2, f"{review.basis(language)} {language('This sheet shows the last run.')}", "purpose")
    row = 4
    for number, finding in enumerate(review.findings, 1):
        page.band(row, 0, _LAST, page.style("section"))
        page.put(row, 0, number, page.style("section", align="left"))
        page.put(row, 1, finding.title(language), page.style("section"), across=_LAST)
        texts = (finding.statement(language), *finding.explanations(language), *finding.consequences(language))
        for line, text in enumerate(texts, row + 1):
            _paragraph(page, line, text, "alarms" if line == row + 1 else "remarks")
        row += len(texts) + 2
    page.print_on_a4((_claims(book, page, row, review), _LAST), book.footer)
    page.worksheet.freeze_panes(1, 0)
    page.worksheet.set_tab_color(NAVY)


def _paragraph(page: Page, row: int, text: str, look: str) -> None:
    page.put(row, 1, text, page.style(look), across=_LAST)
    page.fit(row, (text, sum(_WIDTHS[1:])))


def _claims(book: Book, page: Page, top: int, review: Review) -> int:
    language = book.language
    titles = (language("Figure"), language("Claimed"), language("Calculated"), language("Deviation"))
    for column, title in enumerate(("", *titles, language("Verdict"))):
        page.put(top, column, title, page.style("header", align="right" if 1 < column < _LAST else "left"))
    page.worksheet.repeat_rows(top)
    for row, claim in enumerate(review.claims, top + 1):
        first = book.shown[claim.variable].spot
        page.link(row, 1, first._replace(row=first.row + claim.row), language(claim.name), wraps=True)
        page.fit(row, (language(claim.name), _WIDTHS[1]))
        for column, text in enumerate((claim.claimed_in, claim.ours_in, claim.deviation_in), 2):
            page.put(row, column, text(language), page.style("text", align="right"))
        page.put(row, _LAST, review.verdict_on(claim, language), page.style("text", indent=1, **_LOOKS[claim.verdict]))
    return top + len(review.claims)
