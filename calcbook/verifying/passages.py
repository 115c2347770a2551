"""A fresh printing of a report, cut into the passages that its pages must show: rows of tables, and paragraphs."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import lxml.html

from calcbook.jobs import Calculated
from calcbook.messages import Language
from calcbook.report import Typesetter
from calcbook.report.page import write_page
from calcbook.verifying.visible_text import squeezed

_BLOCKS = {"p", "li", "figcaption", "h1", "h2", "h3", "tr", "text"}
_OWN_TO_EACH_FIRM = {"cover", "contents", "sources"}
_OF_VERDICTS = {"verdict", "fails", "warning", "unmade-checks"}
_STEP_NUMBER = re.compile(r"^\(\d+\.\d+\) ")
_FIGURE = re.compile(r"[\d✓✗]")


@dataclass(frozen=True)
class Passage:
    text: str
    is_required: bool
    """Any other may be left out, as a heading or the label of a chart. Its figures may not be changed."""
    is_verdict: bool = False
    """It says what fails, is not checked, or is in doubt; or that nothing does."""
    is_in_appendix: bool = False
    is_drawn: bool = False
    is_of_our_summary: bool = False
    """Required where the built-in summary is printed. A firm's own summary need not have it."""
    place: float = 0.0
    """The share of the report that comes before it."""

    @cached_property
    def letters(self) -> str:
        return squeezed(self.text)


def passages_of(work: Calculated, language: Language) -> list[Passage]:
    """With the built-in style. No PDF engine is needed, and both engines print the same text."""
    page = write_page(Typesetter(work.results, language), "weasyprint", review=work.review)
    parser = lxml.html.HTMLParser(huge_tree=True, encoding="utf-8")
    body = lxml.html.document_fromstring(page.encode(), parser).body
    return [each for each in _within(body, frozenset()) if each.letters]


def _within(element: Any, around: frozenset[str]) -> Iterator[Passage]:
    """`around` holds the tags and classes of what encloses it."""
    if not isinstance(element.tag, str):
        return
    around = around | {element.tag, *element.get("class", "").split()}
    if around & _OWN_TO_EACH_FIRM:
        return
    if element.tag not in _BLOCKS or element.find_class("captioned"):
        for child in element:
            yield from _within(child, around)
    elif "verdict" in around and "summary" in around:
        # A firm's summary may word the verdict in its own way, but must count as ours does.
        for text in map(_text, element.iter("b")):
            yield Passage(text, bool(_FIGURE.search(text)), is_verdict=True, is_of_our_summary=True)
    else:
        yield from (_passage(text, around) for text in _texts(element, around))


def _passage(text: str, around: frozenset[str]) -> Passage:
    is_verdict = bool(around & _OF_VERDICTS) and "thead" not in around
    is_aside = bool(
        around & {"svg", "thead", "h1", "h2", "h3", "purpose", "limits", "adopted", "figcaption", "caption"}
    )
    is_required = is_verdict or (bool(_FIGURE.search(text)) and not is_aside)
    is_adopted = "adopted" in around and "thead" not in around
    return Passage(text, is_required, is_verdict, bool(around & {"appendix", "drawings"}), "svg" in around, is_adopted)


def _texts(block: Any, around: frozenset[str]) -> list[str]:
    if lines := block.find_class("lines"):
        for failing in lines[0].iter("div"):
            failing.tail = "\n" + (failing.tail or "")
        return str(lines[0].text_content()).split("\n")
    if block.tag != "tr":
        return [_text(block)]
    if "failures" in around:
        return list(map(_text, block))
    texts = [""]
    for cell in block:
        classes = cell.get("class", "").split()
        # Two inputs stand side by side, and a cell over several rows may be printed apart from them.
        if "gap" in classes or "ruled" in classes:
            texts.append("")
        texts[-1] += " " + _STEP_NUMBER.sub("", _text(cell))
        if "ruled" in classes:
            texts.append("")
    return texts


def _text(element: Any) -> str:
    for each in element.iter("br", "p", "div"):
        each.text = " " + (each.text or "")
    return str(element.text_content())
