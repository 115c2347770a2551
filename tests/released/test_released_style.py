"""A firm's style may hold a copy of any template of release 0.1.0, and the report must still be whole."""

import re
import shutil
from pathlib import Path

import pytest

from calcbook.core.run import Run
from calcbook.examples import example
from calcbook.messages import ENGLISH
from calcbook.report import Typesetter, render_html
from calcbook.report.own_wording import OwnTemplatesLanguage
from calcbook.report.steps import is_shown
from tests.helpers import without_transients
from tests.report.documents import visible

RELEASED = Path(__file__).parent / "style-0.1.0"
NAMES = sorted(path.name for path in RELEASED.iterdir())


@pytest.fixture(scope="module")
def typesetter():
    return Typesetter(Run(without_transients(example("grama"))).results(), ENGLISH)


@pytest.mark.xdist_group("released-style")
@pytest.mark.parametrize("names", [NAMES, *([name] for name in NAMES)], ids=["all", *NAMES])
def test_a_released_template_still_prints_the_whole_report(typesetter, names, tmp_path):
    for name in names:
        shutil.copy(RELEASED / name, tmp_path)
    results = typesetter.results
    page = render_html(results, ENGLISH, style=tmp_path, typesetter=typesetter)
    said = visible(page)
    for calculation in results.calculations.values():
        assert all(check.description in said for check in (*calculation.checks, *calculation.unmade))
        assert all(each.description in said for each in calculation.values.values() if each.headline and is_shown(each))
    assert said.count("Adopted:") == len(results.calculations)
    assert all(page.count(f' id="{part}"') == 1 for part in ("basis", "appendix", "drawings", "not-checked"))
    assert all(f'id="{anchor}"' in page for anchor in re.findall(r'<a [^>]*href="#([^"]*)"', page))


def test_every_sentence_of_the_released_templates_is_still_translated():
    source = "".join((RELEASED / name).read_text(encoding="utf-8") for name in NAMES)
    sentences = re.findall(r'language\("([^"]*)"', source)
    albanian = OwnTemplatesLanguage("sq", has_unmade=False)
    said = {each: albanian(each, count=3) for each in sentences}
    assert albanian.missing == set()
    assert said["Checks that pass with least to spare"].startswith("Kontroll")


def test_a_firms_own_macro_takes_the_place_of_the_built_in_one(typesetter, tmp_path):
    (tmp_path / "blocks.html").write_text(
        "{% macro inputs(groups) %}FIRM {{ groups[0][1][0].description }}{% endmacro %}"
    )
    assert "FIRM Present population" in render_html(typesetter.results, ENGLISH, style=tmp_path, typesetter=typesetter)
