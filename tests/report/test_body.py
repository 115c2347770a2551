"""What stands in the body of the report, and what in its appendix."""

import re

import pytest

from calcbook.core import Body, Sheet, calculation, quantity, run, select
from calcbook.messages import ENGLISH
from calcbook.methods._surroundings import gravity
from calcbook.report import Typesetter
from calcbook.report.page import write_page
from calcbook.report.steps import is_shown
from tests.report.documents import results_of, visible
from tests.specimens import every_specimen, specimens


@calculation(
    "drop", "Drop", limits=("The water is cold.",), specimens=(),
    body=Body(steps=("speed",), tables={"points": ("load",)}),
)  # fmt: skip
def drop(sheet: Sheet) -> None:
    """How fast the water falls."""
    height = sheet.input("height", "h", "Height of the drop", "m")
    shape = sheet.choice("shape", "Shape of the lip", ("sharp", "round"), default="sharp")
    sharp = sheet.input("sharp", "k_s", "Factor of a sharp lip", default=0.6)
    rounded = sheet.input("rounded", "k_r", "Factor of a round lip", default=0.9)
    fastest = sheet.input("fastest", "v_max", "Fastest allowed", "m/s", default=20)
    rating = sheet.input("rating", "F", "Rating of the apron", "m/s", optional=True)
    ideal = sheet.step("ideal", "v_0", "Ideal speed", (2 * gravity(sheet) * height) ** 0.5, "m/s")
    speed = sheet.step("speed", "v", "Real speed", select(shape, {"sharp": sharp, "round": rounded}) * ideal, "m/s")
    points = sheet.result_table("points", "Points", 50)
    load = points.step("load", "q", "Load", speed * points.number / 50, "m/s")
    points.check("light", "Load light", load <= fastest)
    slow = sheet.check("slow", "Slow enough", speed <= fastest, cures=(height,))
    sheet.check("apron", "Apron strong enough", speed <= rating, needs=(rating,))
    public = sheet.choice("public", "Open to the public", ("yes", "no"), default="yes")
    sheet.check("fenced", "Low enough to need no fence", height <= quantity(100, "m"), when=public.equals("yes"))
    sheet.warn(None, "The lip may ice over.")
    sheet.adopt("Weir", "{height} high", height=height, governing=(slow,))


@pytest.fixture
def said(monkeypatch):
    monkeypatch.setattr(run, "find_kind", lambda name: drop)

    def said(*heights, brief=False, **inputs):
        sheets = {f"D{at}": {"calculation": "drop", "height": each, **inputs} for at, each in enumerate(heights)}
        return visible(write_page(Typesetter(results_of(sheets), ENGLISH), "screen", brief=brief))

    return said


def test_the_first_page_says_what_to_build_what_fails_and_what_is_not_checked(said):
    first = said(60).partition("Contents")[0]
    # 0.6·√(2·9.81·60) = 20.59 m/s, and 20 m/s is reached at 56.6 m.
    wanted = ["does not pass", "Weir: 60 m high", "20.59 m/s > 20 m/s", "to 56.6 m", "Give “Rating of the apron”."]
    assert [first.index(each) for each in wanted] == sorted(first.index(each) for each in wanted)


def test_a_failing_design_is_not_adopted_without_a_word(said):
    assert "Adopted: Weir – 60 m high. The design fails 2 of 4 checks" in said(60)
    assert re.search(r"Adopted: Weir – 5 m high\.\n", said(5, rating=30))


def test_the_brief_report_keeps_all_that_needs_attention(said):
    whole, brief = said(60), said(60, brief=True)
    assert all(each in brief for each in ("Real speed", "Load light", "The lip may ice over.", "Apron strong enough"))
    assert all(each in whole and each not in brief for each in ("The water is cold.", "Points: all steps for row 1"))
    assert "Ideal speed v0 = 34.31 m/s" in brief and "leaves out the appendix" in brief


def test_a_long_table_is_cut_to_its_failing_rows_in_the_body(said):
    # Only rows 49 and 50 are above 20 m/s.
    assert "Of 50 rows, only the 2 governing rows are printed here." in said(60, brief=True)


def test_an_input_that_takes_no_part_is_not_listed(said):
    assert ("Factor of a sharp lip" in said(5), "Factor of a round lip" in said(5)) == (True, False)
    assert "Factor of a sharp lip" not in said(5, shape="round")


def test_an_option_that_switches_a_check_off_is_listed(said):
    assert "Open to the public" in said(5, public="no", brief=True)


def test_sheets_of_one_kind_share_their_basis_and_method(said):
    both = said(5, 20)
    assert [both.count(each) for each in ("Acceleration of gravity", "How fast the water falls", "water is cold")] == [
        1
    ] * 3
    assert "By the formulas of section 2: Real speed v = 11.89 m/s." in both


@every_specimen
def test_between_them_body_and_appendix_hold_every_step_and_every_input_in_force(name):
    typesetter = Typesetter(specimens(name)[-1], ENGLISH)
    typesetter.picture, typesetter.sheets = lambda figure: None, []  # A label in a drawing would not be enough.
    said = visible(write_page(typesetter, "screen"))
    for each in typesetter.results.calculations.values():
        for value in filter(is_shown, each.values.values()):
            is_due = typesetter.is_listed(value) if value.role == "input" else not typesetter.step_line(value).is_idle
            assert not is_due or value.description in said, value.key


@calculation("stock", "Stock", limits=("None.",), specimens=(), body=Body(steps=(), tables={"parts": ()}))
def stock(sheet: Sheet) -> None:
    """What lies in the yard."""
    parts = sheet.table("parts", "Parts")
    parts.text("id", "Part")
    parts.input("mass", "m", "Mass", "kg")


@pytest.mark.parametrize(
    ("parts", "times"), [("id,mass\nFlange,4711", 1), ("id,mass,owner\nFlange,4711,Commune", 2)], ids=["plain", "own"]
)
def test_a_table_that_is_whole_in_the_body_is_repeated_only_for_the_user_s_columns(monkeypatch, parts, times):
    monkeypatch.setattr(run, "find_kind", lambda name: stock)
    results = results_of({"Yard": {"calculation": "stock", "parts": parts}})
    text = visible(write_page(Typesetter(results, ENGLISH), "screen"))
    assert (text.count("4711"), text.count("Commune")) == (times, times - 1)
