"""The printed report, by either engine."""

import json
import re
import shutil
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from io import BytesIO
from itertools import pairwise

import pypdf
import pytest
from click.testing import CliRunner
from PIL import Image

from calcbook import jobs
from calcbook.cli import calcbook
from calcbook.core.described import described_project
from calcbook.core.project import Chapter, Details, Picture, Revision
from calcbook.messages import ENGLISH, Language
from calcbook.report import render_html, render_pdf
from calcbook.report.printing import print_pdf
from calcbook.signing import keys, signatures
from calcbook.signing.attachments import read_attachments
from calcbook.signing.verification import verify
from tests.report.archival import assert_archival
from tests.report.documents import MAIN, WAVE, results_of, text_of, unwieldy_results, words_of

LEFT, RIGHT = 20 / 25.4 * 72, 194 / 25.4 * 72


def picture(mode, form):
    saved = BytesIO()
    Image.new(mode, (60, 40)).save(saved, form)
    return Picture(saved.getvalue(), "Site")


@pytest.fixture
def workbook(tmp_path):
    path = tmp_path / "valë.xlsx"
    jobs.write_form(path, described_project({"Wave": WAVE}), None, force=False)
    return path


@pytest.fixture
def without_pango(monkeypatch):
    monkeypatch.setitem(sys.modules, "weasyprint", None)


@pytest.fixture
def listener():
    """An address on the loopback interface, and the requests that it gets."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/x", requests
        server.shutdown()


def test_a_run_gives_a_sealed_report_that_proves_its_numbers(workbook, tmp_path):
    folder = tmp_path / "out"
    assert CliRunner().invoke(calcbook, ["run", str(workbook), "-o", str(folder)]).exit_code == 0
    pdf = (folder / "valë.pdf").read_bytes()
    files = {"valë.xlsx": workbook.read_bytes(), "valë.json": (folder / "valë.json").read_bytes()}
    assert read_attachments(pdf) == files
    assert verify(pdf).empty_fields == ("prepared", "checked", "approved")
    pages = text_of(pdf, "-layout").split("\f")[:-1]
    assert "certifies no person" in pages[0] and f"Page 2 of {len(pages)}" in pages[1]
    assert "Adopted design" in pages[1]
    assert "Limits of the method" in "".join(pages[int(re.search(r"and tables[ .]+(\d+)", pages[1])[1]) - 1 :])
    assert [each.title for each in pypdf.PdfReader(BytesIO(pdf)).outline[:2]] == ["Summary", "Contents"]
    assert CliRunner().invoke(calcbook, ["verify", "--recalculate", str(folder / "valë.pdf")]).exit_code == 0

    # Anyone can seal other figures with a key of their own: only calculating again shows that.
    document = json.loads(files["valë.json"])
    document["calculations"]["Wave"]["values"]["wave_speed"] = 900.0
    files["valë.json"] = json.dumps(document).encode()
    unsealed = pdf[: pdf.index(b"%%EOF") + 6]
    (folder / "other.pdf").write_bytes(signatures.seal(unsealed, files, keys.throwaway_sealing_key(), ENGLISH))
    result = CliRunner().invoke(calcbook, ["verify", "--recalculate", str(folder / "other.pdf")])
    assert result.exit_code == 1 and "900" in result.output


def test_an_unwieldy_report_stays_on_its_pages_and_is_archival(monkeypatch):
    long = "Përmirësimi" * 14
    details = Details(
        title=f"{long} {long}",
        client=long,
        company=long,
        document_number=long,
        prepared=long,
        logo=picture("RGBA", "PNG"),
        revisions=(Revision("A", "2026-01-01", long, long),),
        chapters=(Chapter(long, f"{long} Ђердап", (picture("CMYK", "JPEG"),)),),
    )
    results = unwieldy_results(monkeypatch, [long, *(f"N{number}" for number in range(11))], details)
    printed = render_pdf(results, Language("sq"), {"a.xlsx": b"a", "a.json": b"{}"})
    assert [word for word, left, right in words_of(printed.data) if left < LEFT - 1 or right > RIGHT + 1] == []
    assert all(
        f"{12 * (1000 + number):,}".replace(",", "") in re.sub(r"\s", "", text_of(printed.data)) for number in (0, 23)
    )
    assert printed.notices == ()
    assert_archival(signatures.sign(printed.data, "checked", keys.self_signed_key("Ђ 检")))


def test_a_long_number_in_the_design_basis_is_not_printed_over_its_unit():
    results = results_of({"Main": MAIN | {"dynamic_viscosity": "1.02193344 mPa*s"}})
    words = words_of(render_pdf(results, ENGLISH, {}, brief=True).data)
    (_, _, end), (unit, start, _) = next(pair for pair in pairwise(words) if pair[0][0] == "1.02193344")
    assert unit.startswith("mPa") and start - end > 5


@pytest.mark.parametrize("engine", ["weasyprint", "browser"])
def test_text_stays_text_and_nothing_is_loaded(engine, listener, tmp_path, request):
    if engine == "browser":
        if not shutil.which("chromium"):
            pytest.skip("Chromium is not installed")
        request.getfixturevalue("without_pango")
    address, requests = listener
    (tmp_path / "private.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg"><text y="20">PRIVATE</text></svg>')
    tags = f'<img src="{address}"> <img src="{(tmp_path / "private.svg").as_uri()}">'
    text = f'"}}</style><script>1</script> {{{{ 7*7 }}}} {tags}'
    details = Details(title=text, company=text, checked=text, chapters=(Chapter(text, text),))
    results = results_of({"<i>{{ 7*7 }}": WAVE | {"length": {"value": 10, "unit": "m", "note": text}}}, details)
    assert not re.search("<script|<img", render_html(results, ENGLISH))
    # Nor does a tag load anything where a firm's template lets it through.
    (tmp_path / "contents.html").write_text(tags)
    printed = render_pdf(results, ENGLISH, {"a.json": b"{}"}, style=tmp_path)
    said = " ".join(text_of(printed.data).split())
    assert "<script>1</script> {{ 7*7 }}" in said and "PRIVATE" not in said and requests == []
    assert "certifies no person" in said and read_attachments(printed.data) == {"a.json": b"{}"}
    assert verify(signatures.sign(printed.data, "approved", keys.self_signed_key("Approver"))).passed
    assert ["not PDF/A" in str(notice) for notice in printed.notices] == ([True] if engine == "browser" else [])


def test_with_no_engine_the_rest_is_still_written(workbook, tmp_path, monkeypatch, without_pango):
    monkeypatch.setattr("calcbook.report.printing._browsers", list)
    done = jobs.perform(jobs.Job(workbook, tmp_path / "out"))
    assert sorted(file.suffix for file in (tmp_path / "out").iterdir()) == [".html", ".json", ".xlsx"]
    assert "Install Microsoft Edge" in " ".join(done.notices)


def test_a_character_that_no_font_has_is_replaced_and_named():
    pdf, notices = print_pdf(lambda medium: "<p>Pipe \U0010fffd")
    assert "Pipe □" in text_of(pdf) and "\U0010fffd" in str(*notices)


def test_a_sealing_key_that_cannot_be_kept_does_not_stop_the_report(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    (tmp_path / "report.html").write_text("<p>{{ title }}")
    monkeypatch.setenv("CALCBOOK_CONFIG_DIR", str(tmp_path / "file" / "folder"))
    printed = render_pdf(results_of({}), ENGLISH, {}, style=tmp_path)
    assert verify(printed.data).passed and "used once and not kept" in str(*printed.notices)
