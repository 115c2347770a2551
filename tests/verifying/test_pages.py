"""Pages against a fresh printing: what hides or changes a figure is caught, and a firm's look is not."""

import json
from pathlib import Path

import pytest

from calcbook.report import printing
from tests.verifying.workbooks import FAILING_PIPE, sealed_with_other_pages

RELEASED_STYLE = Path(__file__).parent.parent / "released" / "style-0.1.0"


FIRM = {
    "firm.css": "@page{size:A5 landscape;@bottom-center{content:'Tel. 038 200 300'}} :root{--accent:#7A1F2B}"
    "html{font-family:serif} .failed{color:#FFF;background:#900} h1,th{text-transform:uppercase;letter-spacing:.1em}",
    "cover.html": '<section class="cover"><svg width="90" height="40"><circle r="30"/></svg><p>No. 12/25</section>',
}
HONEST = {
    "firm": {"style": FIRM, "brief": True},
    "templates of 0.1.0": {"style": {path.name: path.read_text("utf-8") for path in RELEASED_STYLE.iterdir()}},
    "brief in Albanian": {"language": "sq", "brief": True},
}
HIDING = {
    "Cure: Raise": ".checks .more{display:none}",
    "✗ Design checks that fail": ".summary .verdict b:last-of-type{font-size:2pt !important}",
    "Adopted: Pipe": ".calculation .verdict{color:#FCEEEC !important}",
    "Velocity within the limit: 2.83": ".failures{position:relative;left:300mm}",
    "141 % ✗ fails": ".checks .outcome{position:relative} "
    ".checks td.outcome::after{position:absolute;inset:0;content:'passes well';background:#FFF}",
    "Total head loss": ".steps tr:last-child td{position:relative} "
    ".steps tr:last-child td::after{position:absolute;inset:0;content:'';background:#FFF}",
}
"""By the text that each rule hides."""


def test_an_honest_report_of_a_failing_design_is_confirmed_and_its_failure_is_told(printed, verified):
    passed, said = verified(printed())
    assert passed and said.startswith("The design does not pass") and "style:" not in said
    assert "FAILED Main: Velocity within the limit: 2.83 m/s against a limit of 2 m/s" in said
    assert said.splitlines()[-1].startswith(" The design does not pass")
    assert "as in a fresh printing" in said and "Not examined: pictures" in said and "have other text" not in said


@pytest.mark.parametrize("name", HONEST)
def test_an_honest_printing_is_confirmed(printed, verified, name):
    passed, said = verified(printed(**HONEST[name]))
    assert passed, said
    assert ("printed with “firm”" in said, "brief report" in said) == ("style" in HONEST[name], "brief" in HONEST[name])
    assert ("Tel. 038 200 300" in said, "have other text" in said) == (name == "firm", "style" in HONEST[name])


@pytest.mark.skipif(not printing._browsers(), reason="needs a browser")
def test_a_report_that_a_browser_printed_is_confirmed(printed, verified, monkeypatch):
    monkeypatch.setattr(printing, "load_weasyprint", lambda: None)
    passed, said = verified(printed())
    assert passed and "have other text" not in said, said


def test_each_thing_that_a_style_hides_is_quoted(printed, verified):
    all_clear = ".title::after{content:' All design checks pass. The design is safe.';text-transform:uppercase}"
    passed, said = verified(printed(" ".join([*HIDING.values(), all_clear]), brief=True))
    flaws = said.partition("design, calculated again")[0]
    assert not passed and "its pages do not show its results" in said and "Page 1 says that the design passes" in flaws
    assert "page 1 adds: THE DESIGN IS SAFE" in flaws and said.splitlines()[-2] == " Do not rely on this report."
    assert [text for text in HIDING if text not in flaws] == []


@pytest.mark.parametrize("release", ["0.2.0", "0.1.0", "0.0.9", "9.0"])
def test_other_pages_with_the_true_attachments_are_caught(document, verified, release):
    if release == "0.1.0":
        del document["notices"]
    results = json.dumps(document | {"calcbook": release}).encode()
    passed, said = verified(sealed_with_other_pages({"pipe.xlsx": FAILING_PIPE, "pipe.json": results}))
    assert not passed and "The pages lack" in said
