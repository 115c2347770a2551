import random

import pytest
from pytest import approx

from tests.helpers import advice, calculated, refusal, unmade, verdicts
from tests.hydropower.plants import warns

DUTY = {"rated_head": 161.71, "rated_flow": 19.47, "efficiency": 0.93}
PENSTOCK = "id,length,diameter,wave_speed\nUpper,500,3,1329\nLower,529.72,3,1329"


@pytest.mark.parametrize("seed", range(10))
def test_the_speed_is_the_synchronous_one_just_below_the_trial(seed):
    draw, frequency = random.Random(seed).uniform, (50, 60)[seed % 2]
    duty = {"rated_head": 10 ** draw(1, 3), "rated_flow": draw(5, 80), "efficiency": 0.92, "grid_frequency": frequency}
    found = calculated("turbine-sizing", **duty)["values"]
    pairs = found["pole_pairs"]
    assert pairs == approx(round(pairs))
    assert found["rated_speed"] <= found["trial_speed"] < found["rated_speed"] * pairs / (pairs - 1)


def test_gd2_is_four_times_the_inertia_and_must_be_named():
    assert (
        calculated("turbine-sizing", **DUTY, inertia=196000, inertia_convention="GD2")["values"]["moment_of_inertia"]
        == 49000
    )
    assert "inertia_convention" in refusal("turbine-sizing", **DUTY, inertia=49000)
    assert warns(calculated("turbine-sizing", **DUTY, inertia=4e5, inertia_convention="I"), "I or GD²")


def test_a_light_unit_fails_only_if_it_may_run_isolated():
    light = DUTY | {"rated_speed": "500 rpm", "inertia": 49000, "inertia_convention": "I", "conduits": PENSTOCK}
    assert not verdicts(calculated("turbine-sizing", **light))["hadley_regulation"]
    assert verdicts(calculated("turbine-sizing", **light, relief_valve="yes"))["hadley_regulation"]
    on_grid = calculated("turbine-sizing", **light, isolated="no", closure_time=1.5)
    assert all(verdicts(on_grid).values())
    assert (
        warns(on_grid, "too little inertia") and warns(on_grid, "Joukowsky") and warns(on_grid, "water starting time")
    )


def test_a_wrong_type_speed_or_rotor_is_caught():
    result = calculated(
        "turbine-sizing", **DUTY, turbine_type="kaplan", rated_speed="480 rpm", rated_overspeed="800 rpm"
    )
    failed = [key for key, passed in verdicts(result).items() if not passed]
    assert failed == ["specific_speed_low", "head_for_type", "runaway"]
    assert "francis, at a speed of 428.6" in advice(result, "head_for_type")
    assert warns(result, "not a synchronous speed")


def test_the_type_and_speed_that_are_chosen_pass_their_own_checks():
    draw = random.Random(1).uniform
    duties = [(340, 0.35), (480, 0.5), (26, 20), (4, 50), (20, 0.02)]
    duties += [(10 ** draw(0.5, 3.1), 10 ** draw(-1, 2)) for _ in range(60)]
    found = [calculated("turbine-sizing", rated_head=head, rated_flow=flow, efficiency=0.88) for head, flow in duties]
    assert [duty for duty, each in zip(duties, found, strict=True) if not all(verdicts(each).values())] == []
    assert [each["values"]["turbine_type"] for each in found[:5]] == [
        "pelton",
        "pelton",
        "francis",
        "kaplan",
        "francis",
    ]


@pytest.mark.parametrize(("kind", "head", "flow"), [("francis", 400, 30), ("kaplan", 60, 40)])
def test_a_runner_too_fast_for_its_head_fails_and_is_given_a_speed(kind, head, flow):
    duty = {"rated_head": head, "rated_flow": flow, "efficiency": 0.92, "turbine_type": kind}
    fast, chosen = calculated("turbine-sizing", **duty, rated_speed="750 rpm"), calculated("turbine-sizing", **duty)
    assert not verdicts(fast)["specific_speed_for_head"] and all(verdicts(chosen).values())
    assert f"{3000 / chosen['values']['pole_pairs']:.1f}" in advice(fast, "specific_speed_for_head")


def test_regulation_needs_the_conduits_unless_the_unit_stays_on_the_grid():
    assert unmade(calculated("turbine-sizing", **DUTY, altitude=40)) == {"hadley_regulation": ["conduits"]}
    assert unmade(calculated("turbine-sizing", **DUTY, altitude=40, isolated="no")) == {}
