"""The net head, the runner and its setting."""

import random
from math import pi

import pytest
from pytest import approx

from calcbook.core.described import specimen_project
from calcbook.core.run import Run
from calcbook.messages import ENGLISH
from calcbook.workbook.reading import project_from_bytes
from calcbook.workbook.writing import form_workbook
from tests.helpers import advice, calculated, refusal, unmade, values, verdicts
from tests.hydropower.plants import ROUTE, warns

FRANCIS = {"rated_head": 100, "rated_flow": 5, "efficiency": 0.92, "rated_speed": "750 rpm", "isolated": "no"}
PELTON = {"rated_head": 400, "rated_flow": 0.5, "efficiency": 0.89, "isolated": "no"}


def sized(design, **changes):
    return calculated("turbine-sizing", **design | changes)


def test_the_net_head_is_the_gross_head_less_the_losses_of_all_units():
    conduits = "id,length,diameter,friction_factor,loss_coefficient\nPenstock,800,1.5,0.012,1.2"
    site = {"upper_level": 710, "tailwater_level": 600, "intake_loss": 0.4, "unit_count": 2, "conduits": conduits}
    found = values("turbine-sizing", rated_flow=2.5, efficiency=0.9, **site)
    loss = (0.012 * 800 / 1.5 + 1.2) * (5 / (pi * 0.75**2)) ** 2 / (2 * 9.81)
    assert found["rated_head"] == approx(110 - 0.4 - loss)
    assert (found["max_head"], found["altitude"]) == (110, 600)


def test_a_gross_head_is_never_taken_for_the_net_head():
    duty = {"rated_flow": 5, "efficiency": 0.9, "gross_head": 100}
    assert "needs the losses" in refusal("turbine-sizing", **duty)
    partly = "id,length,diameter,friction_factor\nUpper,300,1.5,0.012\nLower,500,1.2,"
    assert "needs the losses" in refusal("turbine-sizing", **duty, conduits=partly)
    assert warns(sized(duty, pipe_loss=12), "over 10 %")
    assert warns(sized(duty, pipe_loss=5, rated_head=100), "from the net head")


def test_a_surveyed_penstock_gives_flow_levels_loss_and_inertia():
    found = values("turbine-sizing", penstock=ROUTE, efficiency=0.9, unit_count=2)
    line = values("pipeline", **{key: value for key, value in ROUTE.items() if key != "calculation"})
    assert found["rated_flow"] == approx(0.6) and found["rated_head"] == approx(120 - line["head_loss"])
    assert found["water_time"] == approx(400 * 1.2 / (pi * 0.695**2 / 4) / (9.81 * found["rated_head"]))


def test_every_choice_for_a_random_site_passes_the_checks_and_is_listed_as_feasible():
    chance, types = random.Random(19), set()
    for _ in range(60):
        head = 10 ** chance.uniform(0.5, 3.1)
        site = {
            "rated_head": head, "rated_flow": 10 ** chance.uniform(-0.7, 1.8), "efficiency": 0.9, "isolated": "no",
            "max_head": head * chance.uniform(1, 1.15), "altitude": chance.uniform(0, 3000),
            "max_submergence": chance.choice([1, 4, 20]), "jets": chance.choice([1, 1, 2, 4]),
            "grid_frequency": chance.choice([50, 60]),
        }  # fmt: skip
        found = sized(site)
        feasible = [row["type"] for row in found["tables"]["types"] if row["suits"]]
        types.add(found["values"]["turbine_type"])
        assert all(verdicts(found).values()) and not unmade(found), site
        assert found["values"]["turbine_type"] in feasible, site
    assert types >= {"pelton", "francis", "kaplan"}


def test_a_pelton_unit_is_not_listed_for_a_low_head():
    types = sized({"rated_head": 15, "rated_flow": 30, "efficiency": 0.9})["tables"]["types"]
    assert [row["type"] for row in types if not row["suits"]] == ["pelton"]


def test_the_setting_falls_with_the_altitude_the_maximum_head_and_the_makers_sigma():
    at_sea = values("turbine-sizing", **FRANCIS, altitude=0)["suction_head_max"]
    assert at_sea - values("turbine-sizing", **FRANCIS, altitude=2000)["suction_head_max"] == approx(2.227, abs=0.005)
    assert at_sea - values("turbine-sizing", **FRANCIS, max_head=110)["suction_head_max"] == approx(0.955, abs=0.005)
    assert values("turbine-sizing", **FRANCIS, maker_thoma_number=0.08)["suction_head_max"] == approx(2.16, abs=0.01)


def test_the_setting_is_counted_from_the_minimum_tailwater():
    site = FRANCIS | {"tailwater_level": 600, "runner_level": 599}
    assert verdicts(sized(site))["cavitation"]
    low = sized(site, lowest_tailwater_level=598.5)
    assert low["values"]["suction_head"] == approx(0.5) and not verdicts(low)["cavitation"]
    assert "runner 1.10" in advice(low, "cavitation")


def test_a_setting_that_mountains_could_spoil_needs_the_altitude():
    assert unmade(sized(FRANCIS, suction_head=0)) == {"site_altitude": ["altitude"]}
    assert unmade(sized(FRANCIS, suction_head=-4)) == {}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"suction_head": 11}, "A runner cannot be"),
        ({"runner_level": 2, "tailwater_level": 600}, "A runner cannot be"),
        ({"runner_level": 599}, "level of the tailwater"),
        ({"runner_level": 599, "tailwater_level": 600, "suction_head": 1}, "does not agree"),
        ({"tailwater_level": 600, "lowest_tailwater_level": 601}, "out of order"),
        ({"upper_level": 500, "tailwater_level": 600}, "not above the tailwater"),
        ({"penstock": ROUTE | {"profile": "chainage,level,offtake\n0,716\n150,690,0.1\n400,599"}}, "plain penstock"),
    ],
)
def test_nonsense_is_refused(changes, words):
    assert words in refusal("turbine-sizing", **FRANCIS | changes)


def test_a_runner_that_is_set_too_high_is_named_by_its_cell():
    project = project_from_bytes(
        form_workbook(specimen_project("turbine-sizing", FRANCIS | {"suction_head": 3}), ENGLISH), "a.xlsx"
    )
    cell = project.sheets[0].rows["suction_head"].entry.place.cell
    assert [f"cell {cell}:" in str(notice) for notice in Run(project).results().notices] == [True]


def test_a_pelton_wheel_stays_above_the_flood_and_its_head_ends_at_the_jets():
    site = {"upper_level": 1000, "tailwater_level": 600, "jet_level": 602, "pipe_loss": 8, "rated_head": None}
    assert unmade(sized(PELTON | site)) == {"flood_clearance": ["highest_tailwater_level"]}
    flooded = sized(PELTON | site, highest_tailwater_level=601.8)
    assert flooded["values"]["rated_head"] == approx(390) and not verdicts(flooded)["wheel_clear"]
    assert not verdicts(sized(PELTON, suction_head=-1))["wheel_clear"]


def test_a_typed_gross_head_does_not_hide_the_head_between_the_levels():
    site = {"upper_level": 800, "tailwater_level": 600, "pipe_loss": 3, "rated_flow": 5, "efficiency": 0.92}
    found = sized(site, gross_head=100, rated_speed="750 rpm", suction_head=-1)
    assert found["values"]["max_head"] == 200 and not verdicts(found)["cavitation"]
    assert warns(found, "The levels give") and not warns(sized(site), "The levels give")


def test_a_local_datum_or_an_altitude_of_zero_is_not_taken_for_the_site_in_silence():
    assert "site_altitude" in unmade(sized(FRANCIS, tailwater_level=0))
    assert not unmade(sized(FRANCIS, tailwater_level=0, altitude=0))
    assert warns(sized(FRANCIS, tailwater_level=2000, altitude=0), "far below")
    assert not warns(sized(FRANCIS, tailwater_level=100, altitude=2000), "far below")


@pytest.mark.parametrize(("head", "flow", "kind"), [(300, 0.3, "pelton"), (220, 0.35, "pelton"), (220, 2, "francis")])
def test_a_small_flow_under_a_high_head_gets_no_francis_unit_of_two_poles(head, flow, kind):
    found = sized(PELTON, rated_head=head, rated_flow=flow)
    assert found["values"]["turbine_type"] == kind and found["values"]["pole_pairs"] > 1.5
    assert all(verdicts(found).values())
