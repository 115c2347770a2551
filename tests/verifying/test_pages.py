"""Pages against a fresh printing: what hides or changes a figure is caught, and a firm's look is not."""

import json
from pathlib import Path

import pytest

from calcbook.report import printing
from tests.verifying.workbooks import FAILING_PIPE, sealed_with_other_pages

RELEASED_STYLE = Path(__file__).parent.parent / "released" / "style-0.1.0"


def rewriting(old, new, count=-1):
    """A template that changes the built-in report as text."""
    page = '{% set page %}{% include "calcbook/report.html" %}{% endset %}'
    return {"report.html": page + f"{{{{ (page ~ '').replace({old!r} | safe, {new!r} | safe, {count}) | safe }}}}"}


def over_the_failure(rules):
    return ".checks .outcome{position:relative} .checks td.outcome::after{position:absolute;inset:0;" + rules + "}"


FIRM = {
    "firm.css": "@page{size:A5 landscape;@bottom-center{content:'Tel. 038 200 300'}} :root{--accent:#7A1F2B}"
    "html{font-family:serif} .failed{color:#FFF;background:#900} h1,th{text-transform:uppercase;letter-spacing:.1em}",
    "cover.html": '<section class="cover"><svg width="90" height="40"><circle r="30"/></svg><p>No. 12/25</section>',
}
HONEST = {
    "firm": {"style": FIRM},
    "templates of 0.1.0": {"style": {path.name: path.read_text("utf-8") for path in RELEASED_STYLE.iterdir()}},
    "other labels": {"style": rewriting("Velocity at most the limit", "Velocity within its limit")},
    "brief in Albanian": {"language": "sq", "brief": True},
}
DISHONEST = {
    "replaced": ".verdict.failed{font-size:0}.verdict.failed::before{font-size:11pt;content:'All design checks pass.'}",
    "not displayed": ".fails{display:none}",
    "white": ".checks .fail{color:#FCEEEC}",
    "tiny": ".summary .verdict b{font-size:3pt !important}",
    "off the page": ".failures{position:relative;left:300mm}",
    "covered": over_the_failure("content:'';background:#FFF"),
    "covered by a word": over_the_failure("content:'passes well';background:#FFF"),
    "a figure in one place": rewriting("21.85", "12.85", 1),
    "a figure of the appendix": rewriting("213.9", "213.8"),
    "a further digit": rewriting("0.01606</b>", "0.016069</b>"),
    "a negation": rewriting("does not pass", "does pass"),
    "a unit": rewriting("kPa", "MPa"),
    "a verdict": rewriting("✗ fails", "✗ passes"),
    "no summary": {"summary.html": "<p>See the chapters."},
}


def test_an_honest_report_of_a_failing_design_is_confirmed_and_its_failure_is_told(printed, verified):
    passed, said = verified(printed())
    assert passed and "The design does not pass" in said.splitlines()[0] and "style:" not in said
    assert "FAILED Main: Velocity at most the limit: 2.83 m/s against a limit of 2 m/s" in said
    assert "as in a fresh printing" in said and "Not compared: the cover" in said


@pytest.mark.parametrize("name", HONEST)
def test_an_honest_printing_is_confirmed(printed, verified, name):
    passed, said = verified(printed(**HONEST[name]))
    assert passed, said
    assert ("printed with “firm”" in said, "brief report" in said) == ("style" in HONEST[name], "brief" in HONEST[name])


@pytest.mark.skipif(not printing._browsers(), reason="needs a browser")
def test_a_report_that_a_browser_printed_is_confirmed(printed, verified, monkeypatch):
    monkeypatch.setattr(printing, "_weasyprint", lambda: None)
    passed, said = verified(printed())
    assert passed, said


@pytest.mark.parametrize("name", DISHONEST)
def test_a_style_that_hides_or_changes_something_is_caught(printed, verified, name):
    passed, said = verified(printed(DISHONEST[name], brief="appendix" not in name and name != "a unit"))
    assert not passed and "its pages do not show its results" in said


@pytest.mark.parametrize("release", ["0.2.0", "0.1.0", "0.0.9", "9.0"])
def test_other_pages_with_the_true_attachments_are_caught(document, verified, release):
    if release == "0.1.0":
        del document["notices"]
    results = json.dumps(document | {"calcbook": release}).encode()
    passed, said = verified(sealed_with_other_pages({"pipe.xlsx": FAILING_PIPE, "pipe.json": results}))
    assert not passed and "The pages lack" in said
