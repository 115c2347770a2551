"""A fresh printing of a report, cut into the passages that its pages must show: rows of tables, and paragraphs."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import lxml.html

from calcbook.jobs import Calculated
from calcbook.messages import Language, Message
from calcbook.report import Typesetter
from calcbook.report.content import BRIEF_NOTE
from calcbook.report.page import write_page
from calcbook.verifying.visible_text import squeezed

_BLOCKS = {"p", "li", "figcaption", "h1", "h2", "h3", "tr", "text"}
_OWN_TO_EACH_FIRM = {"cover", "contents", "sources"}
_OF_VERDICTS = {"verdict", "fails", "warning", "unmade-checks"}
_STEP_NUMBER = re.compile(r"^\(\d+\.\d+\) ")
_FIGURE = re.compile(r"[\d✓✗]")
_SECTIONS = (
    Message("Inputs"),
    Message("Drawing"),
    Message("Calculation"),
    Message("Results"),
    Message("Checks"),
    Message("Adopted design"),
)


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
    is_failure: bool = False
    units: tuple[str, ...] = ()
    """Of the head of a table: the symbol and the unit of each column. Its other words may differ."""
    other_form: str = ""
    """Of an input, as the templates of release 0.1.0 print it."""
    place: float = 0.0
    """The share of the report that comes before it."""

    @cached_property
    def letters(self) -> str:
        return squeezed(self.text)


@dataclass(frozen=True)
class FreshPrinting:
    passages: list[Passage]
    letters: str
    """All its text, with the cover and the contents, but without the verdicts."""
    labels: frozenset[str]
    """Each whole cell, heading and label of that text."""
    numbering: re.Pattern[str]
    """The number of a page, or a numbered heading of the templates of release 0.1.0."""


def fresh_printing(work: Calculated, language: Language, attachments: Sequence[str]) -> FreshPrinting:
    """With the built-in style. No PDF engine is needed, and both engines print the same text."""
    page = write_page(Typesetter(work.results, language), "weasyprint", review=work.review, attachments=attachments)
    parser = lxml.html.HTMLParser(huge_tree=True, encoding="utf-8")
    body = lxml.html.document_fromstring(page.encode(), parser).body
    passages = [each for each in _within(body, frozenset()) if each.letters]
    # Templates of release 0.1.0 list what is not checked only once, and not again in each chapter.
    repeats = language("Not checked"), language("Not checked: {unmade} of {count}.", unmade=0, count=0).split("0")[0]
    passages = [
        replace(each, is_required=False)
        if each.text.strip().startswith(repeats) and each.is_verdict and not each.is_of_our_summary
        else each
        for each in passages
    ]
    for verdict in body.find_class("verdict"):
        verdict.drop_tree()
    texts = [*body.itertext(), language(BRIEF_NOTE), language("Revision")]
    steps = (found[0] for found in map(_STEP_NUMBER.match, texts) if found)
    labels = {*map(squeezed, steps), *map(squeezed, texts), *(each.letters for each in passages)}
    return FreshPrinting(passages, squeezed("".join(texts)), frozenset(labels), _numbering(language))


def _numbering(language: Language) -> re.Pattern[str]:
    page = r"\s*".join(map(re.escape, language("Page {page} of {pages}", page=0, pages=0).split()))
    headings = "|".join(re.escape(language(each)) for each in _SECTIONS)
    return re.compile(page.replace("0", r"\d+") + rf"|^ *\d+\.\d+ +(?:{headings}) *$", re.IGNORECASE | re.MULTILINE)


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
            yield Passage(
                text, bool(_FIGURE.search(text)), is_verdict=True, is_of_our_summary=True, is_failure="failed" in around
            )
        for text in filter(None, (each.tail for each in element.iter("b"))):
            yield from (Passage(each, False, is_of_our_summary=True) for each in re.findall(r"\S[^.]*\.", text))
    elif element.tag == "tr" and {"data", "thead"} <= around and (units := _units(element)):
        yield replace(_passage(_texts(element, around)[0], around), is_required=True, units=units)
    elif element.tag == "tr" and "paired" in around:
        forms = [*_plain_inputs(element), ""]
        yield from (
            replace(_passage(text, around), other_form=form)
            for text, form in zip(_texts(element, around), forms, strict=False)
        )
    else:
        yield from (_passage(text, around) for text in _texts(element, around))


def _passage(text: str, around: frozenset[str]) -> Passage:
    is_verdict = bool(around & _OF_VERDICTS) and "thead" not in around
    is_aside = bool(
        around & {"svg", "thead", "h1", "h2", "h3", "purpose", "limits", "adopted", "figcaption", "caption"}
    )
    is_required = is_verdict or (bool(_FIGURE.search(text)) and not is_aside)
    is_adopted = "adopted" in around and "thead" not in around
    is_in_appendix, is_failure = bool(around & {"appendix", "drawings"}), bool(around & {"fails", "failed"})
    return Passage(text, is_required, is_verdict, is_in_appendix, "svg" in around, is_adopted, is_failure)


def _plain_inputs(row: Any) -> list[str]:
    """Without their remarks and equals signs."""
    texts = [""]
    for cell in row:
        if cell.get("class") == "gap":
            texts.append("")
        text = _text(cell)
        for remark in cell.find_class("remark"):
            text = text.replace(remark.text_content(), "")
        texts[-1] += " " + text.replace("\xa0=\xa0", " ", 1)
    return texts


def _units(head: Any) -> tuple[str, ...]:
    names = ["".join(each.text_content() for each in cell.findall("b")) for cell in head]
    found = (squeezed(cell.text_content().removeprefix(name)) for cell, name in zip(head, names, strict=True))
    return tuple(filter(None, found))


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
