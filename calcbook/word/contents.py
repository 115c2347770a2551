"""The table of contents: a field that Word can update, filled in with links but as yet without page numbers."""

from __future__ import annotations

from collections.abc import Iterator

from calcbook._version import VERSION
from calcbook.messages import Language
from calcbook.report.content import BRIEF_NOTE, Content
from calcbook.word.markup import FIELD_END, TAB, Xml, field_start, link, paragraph, parted


def contents(content: Content, language: Language, *, is_review: bool) -> Iterator[Xml]:
    yield paragraph("TOCHeading", language("Contents"))
    entries = list(_entries(content, language, is_review=is_review))
    for position, (anchor, number, words) in enumerate(entries):
        start = field_start(r'TOC \o "1-1" \h \z') if position == 0 else ""
        is_last = position == len(entries) - 1
        entry = link(anchor, parted(TAB, (number, words)))
        yield paragraph("TOC1", start, entry, FIELD_END if is_last else "")
    yield paragraph("Gap")
    yield paragraph("Legend", parted(" ", _colophon(content, language)))


def _entries(content: Content, language: Language, *, is_review: bool) -> Iterator[tuple[str, str, str]]:
    yield "summary", "", language("Summary")
    if is_review:
        yield "review", "", language("Review of the claimed figures")
    for chapters in (content.opening, [content.basis] if content.basis else [], content.calculations, content.closing):
        yield from ((chapter.anchor, str(chapter.number), chapter.title) for chapter in chapters)
    if content.sources:
        yield "sources", "", language("Bibliography")
    if content.appendix:
        yield "appendix", "A", language("Appendix: the other steps and tables")
    if content.drawings:
        yield "drawings", "B", language("Appendix: drawings")


def _colophon(content: Content, language: Language) -> Iterator[str]:
    yield language("Each step shows: formula = formula with the numbers = result.")
    if content.brief:
        yield language(BRIEF_NOTE)
    elif content.appendix:
        yield language(
            "The appendix contains the defaults, the other steps, the long tables and the limits of the methods. Its "
            "sections have the numbers of the chapters."
        )
    yield language("Calculated with calcbook {version}.", version=VERSION)
