"""What the page says."""

import re

import numpy as np
import pytest

from calcbook.core.errors import InputError
from calcbook.core.project import Details
from calcbook.messages import ENGLISH, Language
from calcbook.report import render_html
from calcbook.report.drawing.axes import linear_axis, log_axis
from calcbook.report.drawing.chart import thinned
from tests.report.documents import MAIN, WAVE, results_of, unwieldy_results, visible
from tests.specimens import every_kind, specimen


@every_kind
def test_every_kind_shows_each_of_its_checks_and_no_stray_value(name):
    results = specimen(name, 0)
    page = render_html(results, ENGLISH)
    said = visible(page)
    assert all(check.description in said for each in results.calculations.values() for check in each.checks)
    assert not re.search(r"\b(nan|inf)\b|\{\w+\}", said + " ".join(re.findall(r"<svg.*?</svg>", page)))
    assert all(f'id="{anchor}"' in page for anchor in re.findall(r'href="#([^"]*)"', page))


def test_a_step_reads_formula_substitution_result():
    page = render_html(results_of({"Main": MAIN}), ENGLISH)
    assert "v = QA = 90 l/s0.07069 m²\u202f·\u202f10⁻³ m³/l = 1.27 m/s" in visible(page)
    assert re.search(r"Acceleration of gravity.*?9\.81.*?default", visible(page))


def test_decimal_commas_reach_every_figure():
    said = visible(render_html(results_of({"Main": MAIN}), Language("sq")))
    assert "0,07069 m²\u202f·\u202f10⁻³ m³/l = 1,27 m/s" in said
    assert not re.search(r"[=≤≥] ?\d+\.\d", said)


def test_failures_come_first_with_the_digits_that_tell_them():
    page = render_html(results_of({"Main": MAIN | {"max_velocity": "1.2732 m/s", "min_velocity": "0.5 m/s"}}), ENGLISH)
    summary = visible(page[page.index('<section class="summary">') :])
    assert "1.27324 m/s > 1.27320 m/s" in summary[summary.index("Checks that fail") : summary.index("Contents")]


def test_a_formula_that_skips_the_worked_row_is_worked_where_it_applies(monkeypatch):
    said = visible(render_html(unwieldy_results(monkeypatch, list("abcdefghijkl")), ENGLISH))
    assert re.search(r"In row kz = v.·.777 = 11.·.777 = 8547", said)
    assert "Fails at l." in said


def test_a_narrow_table_is_folded_without_losing_a_row():
    fittings = [{"name": f"F{number}", "count": 1, "loss_coefficient": number} for number in range(1, 26)]
    page = render_html(results_of({"Main": MAIN | {"fittings": fittings}}), ENGLISH)
    cells = re.findall(r'<td class="left">F(\d+)<td>1<td>(\d+)<', page)
    assert sorted(int(name) for name, value in cells if name == value) == list(range(1, 26))
    assert cells[1][0] == "14"


def test_thinning_keeps_every_peak():
    points = np.column_stack([np.linspace(0, 400, 100_000), np.random.default_rng(1).normal(size=100_000)])
    points[54_321, 1], points[7, 1] = 50, -50
    kept = thinned(points)
    assert len(kept) < 3300 and (kept[:, 1].min(), kept[:, 1].max()) == (-50, 50)


def test_axes_hold_their_values_and_have_distinct_labels():
    chance = np.random.default_rng(2)
    for _ in range(300):
        values = chance.normal(size=3) * 10.0 ** chance.integers(-9, 9) + chance.choice([0, 400, -1e6])
        for axis, shown in ((linear_axis(values, 8), values), (log_axis(abs(values), 8), abs(values))):
            assert np.all(abs(axis.share(shown) - 0.5) <= 0.5 + 1e-6)
            assert len(set(axis.labels(ENGLISH))) == len(axis.ticks) >= 2


class TestStyle:
    @staticmethod
    def page(style):
        return render_html(results_of({"Wave": WAVE}, Details(title="<b>")), ENGLISH, style=style)

    def test_a_style_sheet_comes_last_with_its_pictures_written_in(self, tmp_path):
        (tmp_path / "mark.png").write_bytes(b"picture")
        (tmp_path / "firm.css").write_text(":root { --accent: teal } .cover { background: url(mark.png) }")
        page = self.page(tmp_path / "firm.css")
        assert page.index("--accent: teal") > page.index("--accent: #123A63")
        assert 'url("data:image/png;base64,cGljdHVyZQ==")' in page

    def test_a_folder_replaces_or_extends_templates(self, tmp_path):
        (tmp_path / "cover.html").write_text("<p>Firm: {{ title }}</p>")
        extending = '{% extends "calcbook/report.html" %}{% block contents %}No contents{% endblock %}'
        (tmp_path / "report.html").write_text(extending)
        page = self.page(tmp_path)
        assert "<p>Firm: &lt;b&gt;</p>" in page and "No contents" in page and "Wave speed" in page

    @pytest.mark.parametrize(
        ("name", "text", "message"),
        [
            ("firm.css", "p { background: url(../outside.png) }", "loads nothing from elsewhere"),
            ("firm.css", "@import 'other.css';", "@import"),
            ("cover.html", "\n{% if %}", "cover.html:2"),
            ("cover.html", "{{ tittle }}", "tittle"),
            ("cover.html", "{{ title + 1 }}", "has a fault"),
        ],
    )
    def test_a_faulty_style_is_refused(self, tmp_path, name, text, message):
        (tmp_path / "outside.png").write_bytes(b"")
        (tmp_path / "style").mkdir()
        (tmp_path / "style" / name).write_text(text)
        with pytest.raises(InputError, match=message):
            self.page(tmp_path / "style")
