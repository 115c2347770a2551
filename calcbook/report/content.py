"""The whole report as data, in its order. The web page, the PDF and the Word file all print this."""

from __future__ import annotations

import itertools
from dataclasses import dataclass

from markupsafe import Markup

from calcbook.core.bibliography import entries, numbered_works
from calcbook.core.project import Details, Revision
from calcbook.messages import Message
from calcbook.report.appendix import Entry, appendix_entries
from calcbook.report.basis import Basis, basis_of, has_basis
from calcbook.report.calculation import CalculationChapter, Shared
from calcbook.report.chapter_writer import Methods
from calcbook.report.free_text import TextChapter, text_chapter
from calcbook.report.summary import Summary, summary_of
from calcbook.report.typesetter import Typesetter
from calcbook.signing import ROLES, field_title

BRIEF_NOTE = Message(
    "This is the brief report. It leaves out the appendix, which contains the defaults, the other steps, the long "
    "tables and the limits of the methods."
)


@dataclass(frozen=True)
class Content:
    """Each field is a name in the templates."""

    details: Details
    title: str
    revision: Revision | None
    signers: list[tuple[str, str, str]]
    """Role, heading and name."""
    summary: Summary
    opening: list[TextChapter]
    basis: Basis | None
    calculations: list[CalculationChapter]
    closing: list[TextChapter]
    sources: list[tuple[str, str]]
    appendix: list[Entry]
    drawings: list[Markup]
    """Whole A3 sheets."""
    brief: bool
    """The appendix is left out."""


def content_of(typesetter: Typesetter, *, on_paper: bool, brief: bool = False) -> Content:
    results, language = typesetter.results, typesetter.language
    details, numbers = results.project.details, itertools.count(1)
    texts = [each for each in details.chapters if each.within not in results.calculations]
    opening = [text_chapter(each, next(numbers), results, language) for each in texts if not each.closing]
    basis_number = next(numbers) if has_basis(typesetter) else None
    numbered = {next(numbers): each for each in results.calculations.values()}
    basis = None if basis_number is None else basis_of(basis_number, numbered, typesetter)
    works = numbered_works(each.kind for each in numbered.values())
    shared = Shared(typesetter, Methods(), basis.variables if basis else (), works, on_paper)
    firsts: dict[str, int] = {}
    chapters = [
        CalculationChapter(each, number, shared, firsts.setdefault(each.kind.name, number))
        for number, each in numbered.items()
    ]
    revision = details.revisions[-1] if details.revisions else None
    return Content(
        details=details,
        title=details.title or results.project.name or language("Design report"),
        revision=revision,
        signers=[
            (role, field_title(role, language), getattr(details, role) or getattr(revision, role, "")) for role in ROLES
        ],
        summary=summary_of(chapters, typesetter),
        opening=opening,
        basis=basis,
        calculations=chapters,
        closing=[text_chapter(each, next(numbers), results, language) for each in texts if each.closing],
        sources=entries([each.kind for each in numbered.values()], language),
        appendix=[] if brief else appendix_entries(chapters, shared),
        drawings=[] if brief else typesetter.sheets,
        brief=brief,
    )
