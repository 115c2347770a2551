"""The review of the claimed figures."""

from __future__ import annotations

from collections.abc import Iterator

from calcbook.audit import Review
from calcbook.audit.findings import Finding
from calcbook.audit.verdicts import Judged
from calcbook.messages import Language
from calcbook.word.blocks import heading, limits
from calcbook.word.grid import REST, Cell, Row, head, right, table
from calcbook.word.markup import TAB, Xml, paragraph, run
from calcbook.word.package import WordFile
from calcbook.word.steps import labelled_formulas
from calcbook.word.styles import PALE_RED

_WIDTHS = (REST, 27, 27, 19)
_MOST_IN_A_FINDING, _MOST_IN_A_COLUMN = 8, 12
_VERDICT_STYLES = {"agrees": "Passes", "differs": "Fails"}


def outcome(review: Review, language: Language) -> Xml:
    style = "VerdictFailed" if review.findings or review.unchecked else "VerdictPassed"
    return paragraph(style, run(review.outcome(language), "Strong"))


def review_chapter(file: WordFile, review: Review) -> Iterator[Xml]:
    language = file.language
    yield heading(file, "review", "", language("Review of the claimed figures"))
    yield outcome(review, language)
    yield paragraph("Note", review.basis(language))
    for number, finding in enumerate(review.findings, 1):
        yield paragraph("Heading2", f"{number}.", TAB, finding.title(language))
        yield from _finding(finding, language)
    yield paragraph("Heading2", language("All claimed figures"))
    yield table((*_WIDTHS, 35), (head(*_names(language), language("Verdict")), *_all_claims(review, language)))


def _finding(finding: Finding, language: Language) -> Iterator[Xml]:
    yield paragraph("Note", run(finding.statement(language), "Strong"))
    for text, formulas in finding.explanations_to_typeset(language):
        yield limits([text])
        if formulas:
            yield labelled_formulas([(label, each.symbol, each.box) for label, each in formulas], language)
    for position, text in enumerate(finding.consequences(language)):
        is_grave = position < len(finding.flips) and finding.flips[position].is_hidden_failure
        yield paragraph("VerdictFailed" if is_grave else "Note", text)
    if len(finding.claims) > 1:
        rows = (
            Row((each.described(language), *_figures(each, language))) for each in finding.claims[:_MOST_IN_A_FINDING]
        )
        yield table(_WIDTHS, (head(*_names(language)), *rows))
    if len(finding.claims) > _MOST_IN_A_FINDING:
        count = len(finding.claims)
        yield paragraph("Legend", language("The sheet “Review” of the workbook lists all {count}.", count=count))


def _all_claims(review: Review, language: Language) -> Iterator[Row]:
    for claims in review.by_value():
        variable = claims[0].variable
        if len(claims) > _MOST_IN_A_COLUMN:
            name, tally = f"{variable.tab}: {language(variable.description)}", review.tally(claims, language)
            yield Row((name, Cell(tally, span=4)), PALE_RED if any(it.verdict == "differs" for it in claims) else "")
            continue
        for claim in claims:
            verdict = run(review.verdict_on(claim, language), _VERDICT_STYLES.get(claim.verdict, ""))
            cells = (Cell(f"{variable.tab}: {claim.described(language)}"), *_figures(claim, language), Cell(verdict))
            yield Row(cells, PALE_RED if claim.verdict == "differs" else "")


def _names(language: Language) -> list[Cell]:
    figures = (language("Claimed"), language("Calculated"), language("Deviation"))
    return [Cell(language("Figure")), *map(right, figures)]


def _figures(claim: Judged, language: Language) -> list[Cell]:
    return [right(each) for each in (claim.claimed_in(language), claim.ours_in(language), claim.deviation_in(language))]
