"""The cover: letterhead, title, revisions and signature boxes."""

from __future__ import annotations

from collections.abc import Iterator

from calcbook.messages import Language
from calcbook.report.content import Content
from calcbook.report.free_text import picture_address
from calcbook.word.grid import REST, Cell, Row, head, right, table
from calcbook.word.markup import Xml, paragraph, run, setting, tag, twips
from calcbook.word.package import WordFile
from calcbook.word.pictures import photograph

_LOGO_ROOM = (65.0, 20.0)
_LONG_TITLE, _FEW_REVISIONS = 70, 3


def cover(file: WordFile, content: Content, *, is_review: bool) -> Iterator[Xml]:
    language, details = file.language, content.details
    address = picture_address(details.logo) if details.logo else None
    logo = photograph(file, address, details.company, _LOGO_ROOM) if address else ""
    letterhead = Row((Cell(details.company, style="Company"), right(logo)), height=22)
    yield table((REST, 68), [letterhead], "ReportLetterhead")
    yield paragraph("Subtitle", language("Design review") if is_review else language("Design report"))
    is_long = len(content.title) > _LONG_TITLE
    yield paragraph("Title", run(content.title, "", setting("sz", 40)) if is_long else content.title)
    if facts := [Row(fact) for fact in _facts(content, language) if fact[1]]:
        yield table((30, REST), facts, "ReportFacts", ("CoverText", "CoverText"))
    space = 5 if len(details.revisions) > _FEW_REVISIONS else 35
    yield paragraph("Gap", look=tag("w:spacing", w_after=twips(space)))
    roles = [role for _, role, _ in content.signers]
    if details.revisions:
        rows = (
            Row((each.revision, each.date, each.description, each.prepared, each.checked, each.approved))
            for each in details.revisions
        )
        names = head(language("Revision"), language("Date"), language("Description"), *roles)
        yield table((17, 22, REST, 26, 26, 26), (names, *rows))
    signers = head(*(Cell(role, paragraphs=paragraph("Normal", name)) for _, role, name in content.signers))
    yield table([REST] * len(roles), (signers, Row([""] * len(roles), height=20)), "ReportBoxes")
    said = language(
        "Anyone can change this file, and its figures are not linked to the workbook. The seal and the signatures are "
        "in the PDF."
    )
    yield paragraph("Warning", run(language("Unsealed, editable copy") + ". ", "Open"), said)


def _facts(content: Content, language: Language) -> list[tuple[str, str]]:
    details, revision = content.details, content.revision
    return [
        (language("Client"), details.client),
        (language("Location"), details.location),
        (language("Document"), details.document_number),
        (language("Revision"), revision.revision if revision else ""),
        (language("Date"), details.date or (revision.date if revision else "")),
    ]
