"""The contents and the header of a report that a browser prints, against what pdftotext finds on the pages."""

import re
import sys

import pytest

from calcbook.core.project import Chapter, Details
from calcbook.messages import ENGLISH
from calcbook.report import page_numbers, printing, render_pdf
from tests.report.documents import WAVE, results_of, text_of

needs_browser = pytest.mark.skipif(not printing._browsers(), reason="needs a browser")


@pytest.fixture(autouse=True)
def without_pango(monkeypatch):
    monkeypatch.setitem(sys.modules, "weasyprint", None)


@needs_browser
def test_contents_and_headers_agree_with_the_pages():
    lengths = (1, 50, 3, 20, 33, 1, 110, 41, 2)
    titles = [f"Kreu ë {letter}" for letter in "abcdefghi"]
    titles[3] += " with a title that is too long for one line of the contents"
    chapters = tuple(Chapter(title, "\n\n".join(["Text."] * n)) for title, n in zip(titles, lengths, strict=True))
    printed = render_pdf(results_of({"Wave": WAVE}, Details(title="Title", chapters=chapters)), ENGLISH, {})
    assert len(printed.notices) == 1
    pages = [page.strip().splitlines() for page in text_of(printed.data, "-layout").split("\f")[:-1]]
    contents = " ".join(text_of(printed.data, "-raw").partition("Contents")[2].split())

    starts, current = {}, None
    for number, (header, *lines) in enumerate(pages[1:], 2):
        lines = [" ".join(line.split()) for line in lines if line.strip()]
        found = [(re.fullmatch(r"\d+ (Kreu ë \w)( with a title .* contents)?", line), line) for line in lines]
        headings = [(match[1], line) for match, line in found if match]
        at_top = headings[0][0] if headings and headings[0][1] == lines[0] else current
        if at_top and len(starts) < len(titles):
            assert at_top in header
        starts |= {name: number for name, _ in headings}
        current = headings[-1][0] if headings else current
    assert len(starts) == len(titles) and len(set(starts.values())) > 4
    assert {name: int(re.search(rf"{name}\D+(\d+)", contents)[1]) for name in starts} == starts
    appendix = int(re.search(r"other steps and tables (\d+)", contents)[1])
    assert "".join(pages[appendix - 1]).count("Appendix: the other steps") == 2  # The header and the heading.


@pytest.mark.parametrize(
    ("pages", "printed", "is_numbered"),
    [([2, 2], '--page:"2"', True), ([2, 3, 3], '--page:"3"', True), ([2, 3, 2, 3], "", False)],
)
def test_a_number_that_moves_its_own_heading_is_corrected_or_left_out(monkeypatch, pages, printed, is_numbered):
    places = iter(pages)
    monkeypatch.setattr(page_numbers, "_places", lambda *_: ({"a": page_numbers._Place(next(places), 0)}, 3))
    page = '<nav><a href="#a">A</a></nav><h1 id="a" data-short="A">A</h1>'
    pdf, has_numbers = page_numbers.print_numbered(page, lambda rules, page: rules.encode())
    assert "".join(re.findall(r'--page:"\d"', pdf.decode())) == printed and has_numbers == is_numbered


@pytest.mark.skipif(sys.platform == "win32", reason="uses a shell script")
def test_a_browser_that_leaves_half_a_file_is_named(tmp_path, monkeypatch):
    script = 'for each; do case "$each" in --print-to-pdf=*) echo "%PDF-1.4" > "${each#*=}";; esac; done'
    (browser := tmp_path / "edge").write_text(f"#!/bin/sh\n{script}\n")
    browser.chmod(0o755)
    monkeypatch.setenv("CALCBOOK_BROWSER", str(browser))
    with pytest.raises(printing.NoPdfEngine, match="edge failed to print"):
        printing.print_pdf(lambda medium: "<p>Text")
