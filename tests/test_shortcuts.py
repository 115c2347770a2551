"""What saves time inside other packages, or by a cache, changes no output."""

import io
import zipfile

import pytest

from calcbook import examples, jobs
from calcbook.messages import ENGLISH
from calcbook.report import Typesetter, printing, render_html, weasyprint_caches
from calcbook.report.page import write_page
from calcbook.workbook.writing import filled_workbook, quick_cells
from tests.helpers import example_results

AWKWARD_STYLE = """
.purpose::first-line { font-weight: bold; letter-spacing: .1em }
.purpose { text-align: justify; width: 60mm; word-spacing: .2em }
.list td { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; padding: 1% }
.list { width: 70%; border-collapse: collapse }
.steps th { text-decoration: underline; font-variant-caps: small-caps; padding-left: 3% }
h1 { display: flex; text-transform: uppercase; padding-inline-start: 5mm; line-height: calc(1em + 20%) }
"""


@pytest.fixture(scope="module")
def results():
    return jobs.calculated(examples.example("first")).results


@pytest.mark.thorough
@pytest.mark.parametrize("style", ["", AWKWARD_STYLE], ids=["plain", "awkward"])
def test_pdf_is_the_same_without_the_caches(results, style, tmp_path, monkeypatch):
    weasyprint = printing.load_weasyprint()
    if weasyprint is None or weasyprint.__version__ != weasyprint_caches.TESTED_VERSION:
        pytest.skip("the caches do not apply to this WeasyPrint")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    (tmp_path / "firm.css").write_text(style)
    page = write_page(Typesetter(results, ENGLISH), "weasyprint", style=tmp_path / "firm.css", brief=True)
    quick = printing._by_weasyprint(weasyprint, page)
    monkeypatch.setattr(weasyprint_caches, "TESTED_VERSION", "another")
    assert quick == printing._by_weasyprint(weasyprint, page)


def test_weasyprint_is_restored_after_a_fault_and_another_version_is_left_alone(monkeypatch):
    weasyprint = printing.load_weasyprint() or pytest.skip("WeasyPrint cannot load")
    original = weasyprint.layout.inline.strut
    with pytest.raises(ZeroDivisionError), weasyprint_caches.with_caches(weasyprint):
        raise ZeroDivisionError
    monkeypatch.setattr(weasyprint, "__version__", "another")
    with weasyprint_caches.with_caches(weasyprint):
        assert weasyprint.layout.inline.strut is original


def parts_of(data):
    """Without the mark that keeps the line end of a stored text."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name).replace(b'<v xml:space="preserve">', b"<v>") for name in archive.namelist()}


@pytest.mark.thorough
def test_workbook_is_the_same_when_xlsxwriter_writes_each_cell(monkeypatch):
    results = example_results("prishtina")
    quick = filled_workbook(results, ENGLISH)
    monkeypatch.setattr(quick_cells, "TESTED_VERSION", "another")
    assert parts_of(quick) == parts_of(filled_workbook(results, ENGLISH))


def test_page_is_the_same_from_kept_and_from_damaged_templates(results, tmp_path, monkeypatch):
    monkeypatch.setenv("CALCBOOK_CACHE_DIR", str(tmp_path))
    page = render_html(results, ENGLISH)
    kept = list(tmp_path.rglob("template-*"))
    assert kept
    with monkeypatch.context() as patched:
        patched.setattr("jinja2.Environment.compile", None)
        assert render_html(results, ENGLISH) == page
    for path in kept:
        path.write_bytes(path.read_bytes()[:-20])
    assert render_html(results, ENGLISH) == page
