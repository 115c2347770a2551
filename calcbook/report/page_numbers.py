"""The page numbers of the contents and the chapter in the header, for a browser, whose CSS can give neither.

The browser prints once. Its PDF says where each heading is, and the next printing gets that as a style sheet.
"""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from urllib.parse import quote

from calcbook.report.style import css_string

_MAXIMUM_PRINTINGS = 4
"""Two are enough, unless a firm's style lets a page number move the text."""
_TOP_OF_PAGE = 20.0
"""In pt. It is more than the margin above a heading, and less than that margin and a line of text."""
_PDFIUM = threading.Lock()


@dataclass(frozen=True)
class _Place:
    page: int
    depth: float
    """In pt, below the top margin."""


def print_numbered(page: str, print_once: Callable[[str, str], bytes]) -> tuple[bytes, bool]:
    """The PDF, and whether it has the numbers. `print_once` takes a style sheet and a page.

    The numbers are read again from each printing, so a PDF that has numbers has the right ones.
    """
    import lxml.html

    tree = lxml.html.document_fromstring(page.encode(), lxml.html.HTMLParser(huge_tree=True, encoding="utf-8"))
    chapters = {each.get("id"): each.get("data-short", "") for each in tree.xpath("//h1[@id]")}
    listed = [link[1:] for link in tree.xpath("//nav//a/@href[starts-with(., '#')]")]
    # A browser notes the place of a heading only if a link leads to it.
    page += "".join(f'<a hidden href="#{escape(anchor)}"></a>' for anchor in chapters)

    rules = no_numbers = _rules([], {}, {}, 0)
    pdf = unnumbered = print_once(no_numbers, page)
    for printings in range(1, _MAXIMUM_PRINTINGS + 1):
        places, page_count = _places(pdf, [*chapters, *listed])
        if (right := _rules(listed, chapters, places, page_count)) == rules:
            return pdf, bool(places) or not listed
        if printings < _MAXIMUM_PRINTINGS:
            pdf = print_once(rules := right, page)
    return unnumbered, False


def _rules(listed: list[str], chapters: dict[str, str], places: dict[str, _Place], page_count: int) -> str:
    """report.css uses both. The header is the page's number, in a numbering whose symbols are the chapters."""
    numbers = [
        f'a[href={css_string("#" + anchor)}]{{--page:"{places[anchor].page}"}}' for anchor in listed if anchor in places
    ]
    starts = [(places[anchor], title) for anchor, title in chapters.items() if anchor in places]
    headers = [_chapter_at_top(page, starts) for page in range(1, page_count + 1)] if starts else [""]
    symbols = " ".join(map(css_string, headers))
    return "".join(numbers) + f"@counter-style chapter-of-page{{system:cyclic;symbols:{symbols}}}"


def _chapter_at_top(page: int, starts: list[tuple[_Place, str]]) -> str:
    begun = [title for place, title in starts if (place.page, place.depth) <= (page, _TOP_OF_PAGE)]
    return begun[-1] if begun else ""


def _places(pdf: bytes, anchors: list[str]) -> tuple[dict[str, _Place], int]:
    """The named destinations, and the number of pages."""
    import pypdfium2
    from pypdfium2 import raw

    places = {}
    with _PDFIUM, pypdfium2.PdfDocument(pdf) as document:
        for anchor in anchors:
            destination = raw.FPDF_GetNamedDestByName(document, quote(anchor, safe="%").encode())
            if destination and (index := raw.FPDFDest_GetDestPageIndex(document, destination)) >= 0:
                given, height, unused = ctypes.c_int(), ctypes.c_float(), ctypes.c_float()
                raw.FPDFDest_GetLocationInPage(destination, given, given, given, unused, height, unused)
                places[anchor] = _Place(index + 1, document.get_page_size(index)[1] - height.value)
        return places, len(document)
