"""The report as a Word file."""

import ast
import io
import re
import sys
from dataclasses import replace
from functools import cache

import docx
import pytest
from click.testing import CliRunner
from PIL import Image

import calcbook
from calcbook import examples, jobs
from calcbook.cli import calcbook as command
from calcbook.core.boxes import Call, Fraction, Line, Number, Power, Radical, Row, Sign, Symbol
from calcbook.core.described import described_project
from calcbook.core.project import Chapter, Details, Picture, Revision
from calcbook.fonts import text_width
from calcbook.messages import ENGLISH, Language
from calcbook.report import Typesetter, render_html
from calcbook.report.blocks import Block
from calcbook.word import word_file
from calcbook.word.blocks import PRINTERS, printed
from calcbook.word.equations import equation
from calcbook.word.package import WordFile
from tests.report.documents import MAIN, WAVE, results_of, unwieldy_results
from tests.report.drawings import STEPPED
from tests.report.word_files import (
    audit_errors,
    document_of,
    found,
    parts_of,
    styled,
    text_in,
    words_of_document,
    words_of_page,
)
from tests.shared_data import ROOT

LINE = {"calculation": "pipeline", **STEPPED}
MARK = "Unsealed, editable copy"
EMU_PER_MM = 36_000
ODD_TEXT = '</w:t><w:fldSimple w:instr="DATE"/> { PAGE } &amp; ]]> \x13DATE\x14\x15\x00\x1b\ufffe\u202e end'
ODD_TEXT_PRINTED = '</w:t><w:fldSimple w:instr="DATE"/> { PAGE } &amp; ]]> DATE end'


@pytest.fixture(autouse=True)
def coarse_pictures(monkeypatch):
    """Their pixels take most of the time, and no test looks at them."""
    monkeypatch.setattr("calcbook.word.pictures._PRINT_DPI", 24)


def png(width, height):
    saved = io.BytesIO()
    Image.new("RGB", (width, height), "teal").save(saved, "PNG")
    return saved.getvalue()


@cache
def example(name, code="en"):
    """The web page and the Word file."""
    work, language = jobs.calculated(examples.example(name)), Language(code)
    typesetter = Typesetter(work.results, language)
    typesetter.sheets = typesetter.sheets[:1]  # They are slow to draw.
    page = render_html(work.results, language, review=work.review, typesetter=typesetter)
    return page, word_file(typesetter, work.review)


@cache
def with_drawings():
    return Typesetter(results_of({"Line": LINE}), ENGLISH)


@pytest.mark.parametrize(("name", "code"), [("first", "en"), ("own-work", "sq"), ("grama-review", "sq")])
def test_every_word_and_figure_of_the_page_is_there_in_the_same_order(name, code):
    page, data = example(name, code)
    document = document_of(data)
    assert words_of_document(document) == words_of_page(page)
    assert len(found(document, "//w:drawing")) == page.count("<svg") + page.count("<img")
    assert len(found(document, "//w:tbl")) == page.count("<table") + 1  # The letterhead is a table.
    assert len(styled(document, "Heading1")) == page.count("<h1") - 1 + ('id="drawings"' in page)
    assert len(styled(document, "VerdictFailed")) == page.count('class="verdict failed"')
    red_rows = found(document, '//w:tr[w:tc/w:tcPr/w:shd/@w:fill="FCEEEC"]')
    assert len(red_rows) == len(re.findall(r'<tr class="[^"]*fails', page))
    red_words = found(document, '//w:r[w:rPr/w:rStyle/@w:val="Fails"]')
    assert len(red_words) == len(re.findall(r'class="(?:remark )?fail"', page))


@pytest.mark.parametrize(("code", "tag", "gravity"), [("en", "en-GB", "9.81"), ("sq", "sq-AL", "9,81")])
def test_file_passes_the_audit_in_its_language(code, tag, gravity, tmp_path):
    results = results_of({"Line": LINE} if code == "sq" else {"Main": MAIN, "Wave": WAVE})
    data = word_file(Typesetter(results, Language(code)))
    assert audit_errors(data, tmp_path) == []
    assert found(parts_of(data, "styles")[0], "//w:lang/@w:val") == [tag]
    assert any(gravity in each for each in found(document_of(data), "//m:t/text()"))


def test_a_wrong_formula_is_typeset_beside_the_right_one():
    pipe = {"calculation": "pipe-flow", "length": 900, "diameter": "200 mm", "flow": "50 l/s", "roughness": "0.1 mm"}
    # v = 1.5915 m/s, and v²/g = 0.2582 m.
    work = jobs.calculated(described_project({"Pipe": pipe | {"velocity_head": {"claimed": "0.2582 m"}}}))
    typesetter = Typesetter(work.results, ENGLISH)
    page = render_html(work.results, ENGLISH, review=work.review, typesetter=typesetter)
    document = document_of(word_file(typesetter, work.review))
    assert words_of_document(document) == words_of_page(page)
    assert '<th>Right formula<td class="maths">' in page
    assert found(document, '//w:tr[w:tc//w:t="Formula that gives the figure"]//m:f')


def test_styles_are_defined_links_lead_somewhere_and_the_contents_are_a_field():
    data = example("grama-review", "sq")[1]
    document = document_of(data)
    used = found(document, "//w:pStyle/@w:val | //w:rStyle/@w:val | //w:tblStyle/@w:val")
    assert set(used) <= set(found(parts_of(data, "styles")[0], "//w:style/@w:styleId"))
    assert set(found(document, "//w:hyperlink/@w:anchor")) == set(found(document, "//w:bookmarkStart/@w:name"))
    assert found(document, "//w:instrText/text()") == [r' TOC \o "1-1" \h \z ']
    assert [*map(text_in, styled(document, "TOC1"))] == [*map(text_in, styled(document, "Heading1"))]
    data_tables = found(document, '//w:tbl[.//w:pStyle[contains(@w:val, "TableData")]]')
    assert data_tables and all(found(each, "w:tr[1]/w:trPr/w:tblHeader") for each in data_tables)


def test_drawings_fill_a3_pages_and_every_page_is_marked():
    data = word_file(with_drawings())
    text, drawings = docx.Document(io.BytesIO(data)).sections
    sizes = [(round(each.page_width.mm), round(each.page_height.mm)) for each in (text, drawings)]
    assert sizes == [(210, 297), (420, 297)]
    extents = found(document_of(data), "//wp:anchor/wp:extent/@*")
    assert [int(each) / EMU_PER_MM for each in extents] == [420, 297] * len(with_drawings().sheets)
    assert all(MARK in each.paragraphs[0].text for each in (text.first_page_header, text.header, drawings.footer))
    assert text_in(styled(document_of(data), "Warning")[0]).startswith(MARK)
    fields = [found(each, "//w:instrText/text()") for each in parts_of(data, "footer")]
    assert fields.count([" PAGE ", " NUMPAGES "]) == 2


def test_brief_file_has_no_appendix():
    document = document_of(word_file(with_drawings(), brief=True))
    assert text_in(styled(document, "Heading1")[-1]) == "Bibliography"
    assert len(found(document, "//w:sectPr")) == 1 and "This is the brief report." in text_in(document)


def test_every_sort_of_block_has_a_printer_and_an_unknown_one_is_an_error():
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in (ROOT / "calcbook/report").glob("*.py"))
    calls = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call))
    assert {call.args[0].value for call in calls if getattr(call.func, "id", "") == "Block"} == set(PRINTERS)
    with pytest.raises(NotImplementedError, match="hologram"):
        printed(WordFile(ENGLISH), Block("hologram", None))


def test_equation_keeps_its_structure_and_a_leading_sign_is_text():
    root = Radical(Fraction(Power(Symbol("v", "0"), Number("2")), Call("max", (Symbol("a"), Number("1.5")))))
    markup = equation(Line(1, Row((Sign("="), root, Sign("+"), Symbol("Re")))), Language("sq"))
    structure = re.findall(r"<m:(rad|f|num|den|sSup|sSub|d)>", markup)
    assert structure == ["rad", "f", "num", "sSup", "sSub", "den", "d"]
    as_text = re.findall(r"<m:nor/>.*?<m:t[^>]*>(.*?)<", markup)
    assert as_text == [" = ", "0", "max", "; ", "1,5", "Re"]


def test_long_formulas_and_wide_tables_stay_on_the_page(monkeypatch):
    results = unwieldy_results(monkeypatch, [f"R{number}" for number in range(12)])
    document = document_of(word_file(Typesetter(results, ENGLISH)))

    def width(element):
        parts = [text_width(element.text or ""), *map(width, element)]
        return max(parts) if element.tag.endswith("}f") else sum(parts)

    widths = [12 * width(each) for each in found(document, "//m:oMath")]
    assert len(widths) > 10 and max(widths) < 125 / 25.4 * 72
    assert max(map(int, found(document, "//w:tblW/@w:w"))) / 1440 * 25.4 < 174.2


def test_users_text_stays_text_and_pictures_fit(tmp_path):
    pictures = (Picture(png(3000, 500), caption=ODD_TEXT), Picture(b"no picture"))
    details = Details(
        title=ODD_TEXT * 4,
        company=ODD_TEXT,
        client=ODD_TEXT,
        logo=Picture(png(400, 400)),
        revisions=(Revision(ODD_TEXT, description=ODD_TEXT, prepared=ODD_TEXT),),
        chapters=(Chapter(ODD_TEXT, f"{ODD_TEXT}\n• {ODD_TEXT}", pictures=pictures),),
    )
    project = replace(described_project({"<&\x01水>": MAIN}), details=details)
    data = word_file(Typesetter(jobs.calculated(project).results, ENGLISH), brief=True)
    document = document_of(data)
    assert audit_errors(data, tmp_path) == []
    assert [text_in(styled(document, each)[0]) for each in ("Company", "BodyText", "ListBullet")] == [
        ODD_TEXT_PRINTED
    ] * 3
    assert len(found(document, "//w:instrText | //w:fldSimple")) == 1
    assert "This picture cannot be read." in text_in(document)
    sizes = [[round(int(each) / EMU_PER_MM) for each in extent.values()] for extent in found(document, "//wp:extent")]
    assert sizes[0] == [20, 20] and [174, 29] in sizes


def test_only_an_untouched_file_is_replaced_and_an_old_one_gets_a_notice(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "weasyprint", None)  # As where Pango is missing.
    source, folder = tmp_path / "job.xlsx", tmp_path / "out"
    jobs.write_form(source, described_project({"Wave": WAVE}), None)
    ran = CliRunner().invoke(command, ["run", str(source), "-o", str(folder), "--no-pdf", "--word"])
    path = folder / "job.docx"
    assert ran.exit_code == 0 and path.exists()
    again = calcbook.run(source, folder, pdf=False, word=True)
    assert path in again.files and again.notices == []
    assert calcbook.run(source, folder, pdf=False).notices == [
        "job.docx is from an earlier run, and was left as it is."
    ]
    edited = docx.Document(path)
    edited.add_paragraph("The engineer's own words")
    edited.save(path)
    kept = path.read_bytes()
    notices = calcbook.run(source, folder, pdf=False, word=True).notices
    assert notices == ["job.docx may contain someone's work and is kept, so the output is job (2).docx."]
    assert path.read_bytes() == kept


def test_drawing_of_a_tab_that_is_gone_gets_a_notice_but_not_that_of_another_workbook(tmp_path):
    source, folder = tmp_path / "job.xlsx", tmp_path / "out"
    jobs.write_form(source, described_project({"Line": LINE}), None)
    calcbook.run(source, folder, pdf=False, dxf=True)
    (folder / "job-2-Line.dxf").write_bytes((folder / "job-Line.dxf").read_bytes())
    (folder / "job-2.json").write_bytes((folder / "job.json").read_bytes())
    (folder / "job-survey.dxf").write_text("The surveyor's own")
    jobs.write_form(source, described_project({"Wave": WAVE}), None, force=True)
    notices = calcbook.run(source, folder, pdf=False).notices
    assert notices == ["job-Line.dxf is from an earlier run, and was left as it is."]
