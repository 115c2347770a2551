"""The design report: one page of HTML, and the same page printed and sealed as a PDF."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from calcbook.core.results import Results
from calcbook.garbage import WHILE_WRITING, collecting_after
from calcbook.messages import Language, Message
from calcbook.report.page import write_page
from calcbook.report.printing import NoPdfEngine, print_pdf
from calcbook.report.typesetter import Typesetter

__all__ = ["NoPdfEngine", "SignedPdf", "Typesetter", "render_html", "render_pdf"]


@dataclass(frozen=True)
class SignedPdf:
    data: bytes
    notices: tuple[Message, ...] = ()


def render_html(
    results: Results,
    language: Language,
    *,
    style: Path | None = None,
    review: object = None,
    typesetter: Typesetter | None = None,
) -> str:
    """A page that needs no other file. `style` is a CSS file or a folder of templates; a bad one is an `InputError`."""
    return write_page(typesetter or Typesetter(results, language), "screen", style=style, review=review)


@collecting_after(WHILE_WRITING)
def render_pdf(
    results: Results,
    language: Language,
    attachments: Mapping[str, bytes],
    *,
    style: Path | None = None,
    review: object = None,
    brief: bool = False,
    typesetter: Typesetter | None = None,
) -> SignedPdf:
    """Raises `NoPdfEngine` where nothing on this computer can print it."""
    names, typesetter = sorted(attachments), typesetter or Typesetter(results, language)
    pdf, notices = print_pdf(
        lambda medium: write_page(typesetter, medium, style=style, review=review, attachments=names, brief=brief)
    )
    return sealed(pdf, attachments, language, notices, style_name="" if style is None else style.resolve().name)


def sealed(
    pdf: bytes, attachments: Mapping[str, bytes], language: Language, notices: list[Message], *, style_name: str = ""
) -> SignedPdf:
    from calcbook.signing import SigningError, keys, signatures

    try:
        key = keys.sealing_key()
    except SigningError as error:
        key = keys.throwaway_sealing_key()
        text = "{fault} This report is sealed with a key that was used once and not kept. {remedy}"
        notices.append(Message(text, fault=error.fault, remedy=error.remedy))
    return SignedPdf(signatures.seal(pdf, attachments, key, language, style=style_name), tuple(notices))
