"""Facts that stand on two sheets, and load cases that a sheet leaves out."""

import pytest
from pytest import approx

from tests.helpers import calculated, project_calculated, unmade, verdicts
from tests.hydropower.plants import DRAFT_TUBE, PLANT_A, REJECTION_B, RIVER, ROUTE, TUNNEL_B, UNIT_A, warns

pytestmark = pytest.mark.usefixtures("without_cures")

MACHINE = {key: UNIT_A[key] for key in ("rated_head", "rated_flow", "rated_speed", "rated_power", "inertia")}
SIZING = {"calculation": "turbine-sizing", **MACHINE, "efficiency": 0.93, "inertia_convention": "I"}
UNIT = {"calculation": "load-rejection", **PLANT_A, "allowable_speed_rise": 0.9}
WAVE = {"calculation": "wave-speed", "length": 1029.72, "diameter": 3, "wall_thickness": 0.03, "material": "steel"}
UP = {"calculation": "surge-tank", **REJECTION_B, "reservoir_level": 400, "top_level": 425, "floor_level": 370}
DOWN = UP | {"reservoir_level": 395, "head_loss": 12, "initial_flow": 15, "final_flow": 30}
STABILITY = {"calculation": "surge-tank-stability", **TUNNEL_B, "gross_head": 150, "tank_area": 50}
THROTTLE = {"orifice_area": 2}


def disagree(*sheets):
    found = project_calculated({f"Sheet{number}": sheet for number, sheet in enumerate(sheets)})
    return any("same_plant" in unmade(each) for each in found.values())


@pytest.mark.parametrize(
    ("one", "other", "unsafe", "safe"),
    [
        (SIZING, UNIT, {"inertia": 60000}, {"inertia": 45000}),
        (SIZING, UNIT, {"rated_speed": "600 rpm"}, {}),
        (SIZING, UNIT, {"rated_power": "25000 kW"}, {"rated_power": "29500 kW"}),
        (UP, DOWN, {"tank_area": 80}, {}),
        (UP | THROTTLE, DOWN, {}, THROTTLE),
        (UP | THROTTLE, DOWN, {"orifice_area": 3}, THROTTLE),
        (UP | THROTTLE, DOWN | THROTTLE, {"outflow_coefficient": 0.9}, {}),
        (UP, STABILITY, {"tank_area": 80}, {"tank_area": 40}),
        (UP, STABILITY, {"head_loss": 12}, {"head_loss": 8}),
        (UP | {"gross_head": 150}, STABILITY, {"gross_head": 170}, {"gross_head": 140}),
        (UP, STABILITY, {"tank_type": "throttled"}, {}),
    ],
)
def test_a_difference_on_the_unsafe_side_is_not_checked_in_either_order(one, other, unsafe, safe):
    assert disagree(one, other | unsafe) and disagree(other | unsafe, one)
    assert not disagree(one, other | safe) and not disagree(other | safe, one)


def test_a_rejection_is_held_to_the_altitude_the_runaway_and_the_type_of_its_turbine():
    unit = UNIT | DRAFT_TUBE
    sizing = SIZING | {"suction_head": -5}
    assert disagree(sizing | {"altitude": 1800}, unit) and not disagree(sizing | {"altitude": 60}, unit)
    assert disagree(SIZING | {"runaway_speed_ratio": 2.1}, UNIT) and not disagree(SIZING, UNIT)
    assert disagree(SIZING, UNIT | {"turbine_type": "pelton", "runaway_flow_ratio": 1})


@pytest.mark.parametrize(
    ("turbine", "energy", "differ"),
    [
        ({}, {}, False),
        ({}, {"design_flow": 2}, True),
        ({}, {"turbine_type": "pelton"}, True),
        ({}, {"turbine_type": "turgo"}, False),
        ({}, {"unit_count": 2}, True),
        ({"unit_count": 2}, {}, True),
        ({"efficiency": 0.84}, {}, True),
        ({"efficiency": 0.92}, {}, False),
        ({"turbine_type": "pelton"}, {"turbine_type": "pelton", "jets": 2}, True),
        ({"rated_head": 50, "rated_flow": 9}, {}, False),
    ],
)
def test_the_energy_is_that_of_the_turbine_that_is_sized(turbine, energy, differ):
    sizing = {"calculation": "turbine-sizing", "rated_head": 288, "rated_flow": 1.2, "efficiency": 0.88}
    assert disagree(sizing | turbine, {"calculation": "annual-energy", **RIVER, **energy}) == differ


def test_a_turbine_is_held_to_the_levels_and_the_loss_of_its_penstock():
    sizing = {"calculation": "turbine-sizing", "penstock": "Line", "efficiency": 0.9}

    def turbine(line=None, **changes):
        return project_calculated({"Line": ROUTE | (line or {}), "Turbine": sizing | changes})["Turbine"]

    assert "same_plant" in unmade(turbine(upper_level=700)) and not unmade(turbine(lowest_tailwater_level=599))
    assert warns(turbine(pipe_loss=1), "less than the") and not warns(turbine(pipe_loss=6), "less than the")


def test_a_deeper_floor_or_a_slower_wave_on_the_later_sheet_is_not_checked():
    assert disagree(UP, DOWN | {"floor_level": 368}) and not disagree(UP, DOWN | {"floor_level": 372})
    assert disagree(WAVE, UNIT | {"wave_speed": 800}) and not disagree(WAVE, UNIT | {"wave_speed": 1050})


def test_the_rough_tunnel_of_an_acceptance_is_no_loss_for_stability():
    assert disagree(UP, DOWN, STABILITY | {"head_loss": 12}) and not disagree(UP, DOWN, STABILITY)


def test_variants_only_warn():
    larger = {"tank_area": 80}
    found = project_calculated({"A": UP, "B": UP | larger, "Down": DOWN | larger, "Stability": STABILITY | larger})
    assert not any(map(unmade, found.values()))
    assert warns(found["B"], "link the two") and not warns(found["Stability"], "link the two")


def tank(**changes):
    return calculated("surge-tank", **REJECTION_B | {"top_level": 12, "floor_level": -30} | changes)


def test_a_part_load_or_a_slow_unloading_does_not_hide_the_full_rejection():
    """The full rejection rises 21.4 m, by the series with a free swing of 27.1 m."""
    assert unmade(tank(initial_flow=15)) == {"full_rejection": ["rejection_time"]}
    assert unmade(tank(initial_flow=15, top_level=24)) == {}
    assert not verdicts(tank(manoeuvre_time=300, rejection_time=5))["full_rejection"]
    assert verdicts(tank(manoeuvre_time=300, rejection_time=5, top_level=24))["full_rejection"]


def test_a_narrow_tank_needs_the_gross_head():
    narrow = tank(tank_area=10, top_level=60, floor_level=-65)
    assert narrow["values"]["least_stable_head"] == approx(9 + 3**2 / (2 * 9.81) * 4000 * 10 / (9 * 10))
    assert unmade(narrow) == {"thoma": ["gross_head"]} and unmade(tank()) == {}
    assert unmade(tank(tank_area=10, floor_level=-65, governed="no")) == {}


def test_levels_on_two_datums_are_not_checked():
    assert "one_datum" in unmade(tank(top_level=405))
    assert "one_datum" in unmade(tank(reservoir_level=400, top_level=425, floor_level=-5))
    assert unmade(tank(reservoir_level=400, top_level=425, floor_level=280)) == {}


def test_a_floor_that_holds_only_the_rebound_is_not_checked():
    shallow = tank(floor_level=-20)
    assert warns(shallow, "acceptance of load") and list(unmade(shallow)) == ["acceptance"]
    assert not warns(tank(), "acceptance of load")


def test_a_part_load_does_not_hide_the_overspeed_from_the_rated_opening():
    part = PLANT_A | DRAFT_TUBE | {"initial_gate": 0.5, "allowable_head": 300}
    assert "full_load" in unmade(calculated("load-rejection", **part))
    assert unmade(calculated("load-rejection", **part, allowable_speed_rise=0.7)) == {}


@pytest.mark.parametrize(("highest", "holds"), [(79, True), (95, False)])
def test_the_type_is_held_to_the_highest_head(highest, holds):
    duty = {"rated_head": 75, "rated_flow": 60, "efficiency": 0.92, "turbine_type": "kaplan", "max_head": highest}
    assert verdicts(calculated("turbine-sizing", **duty))["head_for_type"] == holds
