"""The web page in a browser: the player, its content policy, the side contents and the narrow layout."""

import json
import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from calcbook.core.animations import Animation, Moment
from calcbook.messages import ENGLISH, Language, Message
from calcbook.report import Typesetter, render_html
from calcbook.report.page import write_page
from calcbook.report.player import players_of
from tests.english import english_in
from tests.report.documents import WAVE, results_of
from tests.transient.designs import JOUKOWSKY, slam, smooth_line
from tools.driving import chromium, chromium_program

HOSTILE = "</script><!--<script>window.hit=1</script><img src=x>"
RELEASED = Path(__file__).parents[1] / "released" / "style-0.1.0"
PEAK, TROUGH = f"{120 + JOUKOWSKY:.2f} m", f"{120 - JOUKOWSKY:.2f} m"

pytestmark = pytest.mark.xdist_group("player")


@cache
def results():
    surge = slam(network="Rrjeti", duration=8, time_step=0.02, grid_check="no", gas_fraction=0)
    return results_of({"Rrjeti": smooth_line(), "Goditja": {"calculation": "transient", **surge}})


@cache
def page_in(code="en", style=None):
    return render_html(results(), Language(code), style=style)


@pytest.fixture(scope="module")
def browser():
    pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    if not chromium_program():
        pytest.skip("Chromium is not on the PATH")
    with chromium() as launched:
        yield launched


@pytest.fixture
def opened(browser, tmp_path):
    pages = []

    def open_page(html, width=1366, **options):
        (tmp_path / "page.html").write_text(html, encoding="utf-8")
        page = browser.new_page(viewport={"width": width, "height": 800}, **options)
        page.faults, page.requests_made = [], []
        page.on("pageerror", lambda error: page.faults.append(str(error)))
        page.on("console", lambda message: page.faults.append(message.text))
        page.on("request", lambda request: page.requests_made.append(request.url))
        page.goto((tmp_path / "page.html").as_uri())
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        page.close()


def reading(page, name):
    return page.text_content(f".player dd.{name}")


def drawn(page, name):
    points = page.locator(f".player polyline.{name}").first.get_attribute("points")
    return np.array([point.split(",") for point in points.split()], float)


def test_plays_pauses_and_shows_the_extremes_by_mouse_and_by_keys(opened):
    page = opened(page_in())
    assert (reading(page, "time"), reading(page, "most")[:8]) == ("0.000 s", "120.00 m")
    assert drawn(page, "now") == pytest.approx(drawn(page, "steady"))
    for button, name, envelope, figure in (
        ("maximum", "most", "highest", PEAK),
        ("minimum", "least", "lowest", TROUGH),
    ):
        page.get_by_role("button", name=f"Go to the {button}").click()
        assert reading(page, name).startswith(figure)
        assert np.abs(drawn(page, "now") - drawn(page, envelope))[1:, 1].min() < 0.11
    slider = page.get_by_role("slider", name="Time")
    slider.press("End")
    assert reading(page, "time") == slider.get_attribute("aria-valuetext") == "8.000 s"
    slider.press("Home")
    slider.press("ArrowRight")
    assert 0 < float(reading(page, "time")[:-2]) < 0.1
    slider.press("Space")
    assert page.text_content(".player .play") == "Pause"
    page.locator(".player dd.time", has_text=re.compile(r"^(0\.[3-9]|[1-8])")).wait_for()
    page.get_by_role("button", name="Pause").press("Enter")
    stopped = reading(page, "time")
    page.wait_for_timeout(250)
    assert (reading(page, "time"), page.text_content(".player .play")) == (stopped, "Play")
    assert page.faults == [] and [url for url in page.requests_made if not url.startswith("data:")] == [page.url]


def test_the_player_speaks_albanian(opened):
    page = opened(page_in("sq"))
    page.locator(".player button").nth(1).click()
    assert reading(page, "most").startswith(PEAK.replace(".", ","))
    assert english_in(page.locator(".player").inner_text().splitlines(), "sq") == {}


def test_without_scripts_the_envelopes_remain_and_no_control_does(opened):
    page = opened(page_in(), java_script_enabled=False)
    assert page.locator("button, input, .player").count() == 0
    assert page.locator("svg[aria-label^='Envelopes along']").first.is_visible()


def test_a_users_text_stays_text_and_no_other_script_runs(opened):
    surge = results().calculations["Goditja"]
    plays = [replace(each, title=Message("{name}", name=HOSTILE)) for each in surge.animations()]
    changed = replace(
        results(), calculations=results().calculations | {"Goditja": replace(surge, animations=lambda: plays)}
    )
    page = opened(render_html(changed, ENGLISH).replace("</body>", "<script>window.hit=2</script></body>"))
    assert page.text_content(".player figcaption b") == f"Goditja: {HOSTILE}"
    assert page.evaluate("window.hit") is None and page.locator(".player img").count() == 0
    assert len(page.faults) == 1 and "Content Security Policy" in page.faults[0]


def test_a_firms_released_templates_get_the_player(opened):
    page = opened(page_in(style=RELEASED))
    page.get_by_role("button", name="Go to the maximum").click()
    assert reading(page, "most").startswith(PEAK) and page.faults == []


def test_contents_stay_at_the_side_and_a_phone_needs_no_sideways_scrolling(opened):
    page = opened(page_in())
    page.locator(".contents a", has_text="Goditja").click()
    contents, chapter = page.locator(".contents").bounding_box(), page.locator(".calculation").last.bounding_box()
    assert contents["y"] == 0 and contents["x"] + contents["width"] <= chapter["x"] and -1 < chapter["y"] + 100 < 200
    for width in (1250, 1000, 900, 700, 360):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator(".player svg").bounding_box()["width"] < 360


def test_only_a_web_page_with_a_transient_has_a_script():
    pages = [render_html(results_of({"Wave": WAVE}), ENGLISH)]
    pages += [write_page(Typesetter(results(), ENGLISH), medium) for medium in ("weasyprint", "browser")]
    assert not any("<script" in page or "script-src" in page or ".player" in page for page in pages[1:])
    assert "<script" not in pages[0] and "script-src" not in pages[0]


@pytest.mark.parametrize("count", [1, 25])
def test_many_long_runs_add_under_three_megabytes_and_keep_their_peaks(count):
    heads = np.random.default_rng(1).uniform(50, 60, (203, 2000))
    heads[77, 1234] = 99
    x, moments = np.arange(2000.0), [Moment(Message("Go to the maximum"), 77, 1234)]
    play = Animation(Message("Main"), x, 0 * x, heads.max(0), heads.min(0), np.arange(203.0), heads, moments)
    chapter = SimpleNamespace(tab="Surge", anchor="chapter-1", calculation=SimpleNamespace(animations=lambda: [play]))
    markup = players_of([chapter] * count, ENGLISH, str).markup
    plays = json.loads(re.search(">(.*?)</script>", markup)[1])["plays"]
    assert len(markup.encode()) < 2_900_000 and len(plays) == count
    assert {each["frames"][each["moments"][0][1]][1] for each in plays} == {"99.00 m at 1+234"}
