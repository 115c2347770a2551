"""Expected values are exact solutions, or the figures of Maho (2021) and Ivetić (1996) as recomputed independently."""

import math
import random

import numpy as np
import pytest
from pytest import approx

from calcbook.solvers.oscillation import Plant, System, Tank, Tunnel, growth_rate, integrate
from tests.helpers import advice, calculated, refusal, unmade, values, verdicts
from tests.hydropower.plants import REJECTION_B, TUNNEL_B, warns


def swing(**changes):
    return calculated("surge-tank", **REJECTION_B | changes)


def system(length, area, resistance, tank, flows, gross=100, law="prescribed-flow", penstock=0.0):
    tunnel = Tunnel("T", "lake", "S", length, area, resistance)
    plant = Plant("S", "river", flows, law, penstock)
    return System({"lake": 0, "river": -gross}, (tunnel,), (Tank("S", ((0, tank),)),), plant)


def troughs(history):
    level = history.tanks["S"].level
    return level[1:-1][(level[1:-1] < level[:-2]) & (level[1:-1] <= level[2:])]


@pytest.mark.parametrize("seed", range(6))
def test_the_integration_meets_the_exact_solution_on_either_side(seed):
    draw = random.Random(seed).uniform
    tank = {"tunnel_length": draw(500, 9000), "tank_area": draw(15, 300), "head_loss": 10 ** draw(-2, 1.3)}
    inward, outward = draw(0.5, 0.9), draw(0.5, 0.9)
    throttle = {"orifice_area": draw(1, 8)} if seed % 2 else None
    upper = swing(
        **tank, **throttle | {"inflow_coefficient": inward, "outflow_coefficient": outward} if throttle else {}
    )
    mirror = throttle | {"inflow_coefficient": outward, "outflow_coefficient": inward} if throttle else {}
    upper, lower = upper["values"], swing(**tank, **mirror, position="tailrace")["values"]
    assert upper["level_max"] == approx(upper["rejection_level"], rel=1e-5)
    assert upper["level_min"] == approx(min(upper["rebound_level"], upper["level_start"]), rel=1e-4)
    for key, mirrored in (("level_max", "level_min"), *((key, key) for key in ("rejection_level", "rebound_level"))):
        assert lower[mirrored] == approx(-upper[key], rel=1e-5)


@pytest.mark.parametrize(("gross", "expected"), [(200, (-68.7, -93.8)), (245, (-62.8, -65.8)), (490, (-55.1, -40.0))])
def test_surge_14_troughs(gross, expected):
    accepting = system(5900, 17.25, 6 / 1600, 18.9, ((0, 3.45), (0, 40)), gross, "constant-power")
    assert troughs(integrate(accepting, 280))[:2] == approx(expected, abs=0.2)


def test_surge_14_collapse_fails_a_check_and_warns():
    tank = {"tunnel_length": 5900, "tunnel_area": 17.25, "tank_area": 18.9, "flow": 40, "head_loss": 6}
    result = swing(**tank, initial_flow=3.45, final_flow=40, turbine_law="constant-power", gross_head=74)
    assert result["values"]["collapse_time"] < 41.5
    assert not verdicts(result)["head_remains"] and warns(result, "drains the tank")


@pytest.mark.parametrize(("vogt", "share"), [(30, 0.03), (10, 0.03), (6, 0.05)])
def test_a_penstock_loss_lowers_franks_limit_as_it_does_in_the_integration(vogt, share):
    loss = 10 / math.sqrt(vogt)

    def recovers(gross):
        accepting = system(981, 10, loss / 400, 40, ((0, 0), (0, 20)), gross, "constant-power", share * gross / 400)
        history = integrate(accepting, 400)
        return history.collapse_time is None and troughs(history)[1] > troughs(history)[0]

    tank = {"tunnel_length": 981, "tunnel_area": 10, "tank_area": 40, "flow": 20, "head_loss": loss}
    limit = values("surge-tank-stability", **tank, gross_head=100, penstock_loss=100 * share)["loss_ratio_limit"]
    assert recovers(loss / limit / 0.98) and not recovers(loss / limit / 1.08)


def test_tank_01_and_03_later_swings():
    area = math.pi * 2.25
    resistance = 0.01 * 2000 / (2 * 9.81 * area**2)
    assert troughs(integrate(system(6000, area, resistance, 16 * math.pi, ((0, 30), (0, 15))), 500))[0] == approx(
        -10.11, abs=0.05
    )
    governed = system(6000, area, resistance, 14.5, ((0, 26), (0, 15)), 200, "constant-power")
    assert -troughs(integrate(governed, 400))[0] > 0 > growth_rate(governed)
    level = integrate(governed, 700).tanks["S"].level
    peaks = level[1:-1][(level[1:-1] > level[:-2]) & (level[1:-1] >= level[2:])]
    assert peaks[:3] == approx((18.64, 14.64, 11.28), abs=0.05)


def test_surge_15_law():
    law = swing(orifice_area=1, burst_flow=60, emergency_head=15)["tables"]["emergency_law"]
    times, flows, levels = ([row[key] for row in law] for key in ("time", "flow", "level"))
    assert np.interp((20, 40, 60), times, flows) == approx((20.271, 9.215, 1.279), rel=0.005)
    assert np.interp((20, 40, 60), times, levels) == approx((-27.527, -19.824, -12.890), abs=0.05)


def test_the_worst_restart_without_friction_doubles_the_swing():
    found = swing(head_loss=0, second_flow=30)["values"]
    assert found["second_moment"] == approx(283.70 / 2, abs=0.5)
    assert found["level_min"] == approx(-2 * 27.091, abs=0.005)


def test_a_schedule_is_a_second_manoeuvre():
    scheduled = swing(schedule="time,flow\n100,0\n120,30")["values"]
    assert scheduled["level_min"] == approx(
        swing(second_flow=30, second_start=100, second_time=20)["values"]["level_min"]
    )


def test_a_fork_acts_as_its_equivalent_tunnel():
    legs = "id,from,to,length,area,head_loss\nA,reservoir,Fork,2000,4,0\nB,reservoir,Fork,1500,6,0"
    found = swing(head_loss=0, tunnel_end="Fork", tunnels=legs)["values"]
    assert found["level_max"] == approx(30 * math.sqrt((400 + 1 / 0.006) / (9.81 * 50)), rel=1e-6)


def test_a_sloping_tank_stores_the_energy_of_the_tunnel():
    top = swing(head_loss=0, areas="level,area\n0,50\n40,250")["values"]["level_max"]
    assert 25 * top**2 + 5 * top**3 / 3 == approx(4000 * 10 * 9 / (2 * 9.81), rel=1e-6)


@pytest.mark.parametrize(
    ("rows", "beyond"),
    [("0,50\n5,80", True), ("-30,50\n15,30", True), ("380,80\n420,90", True), ("-30,50\n30,60", False)],
)
def test_water_beyond_the_table_of_areas_is_a_warning(rows, beyond):
    assert warns(swing(areas=f"level,area\n{rows}", duration=250), "beyond the table of areas") == beyond


def test_a_flow_of_zero_keeps_the_roughness():
    acceptance = {"head_loss": None, "strickler": 75, "velocity_head": "counted", "final_flow": 30, "duration": 100}
    at_rest, stated = swing(**acceptance, flow=0), swing(**acceptance, initial_flow=0)
    assert at_rest["values"]["level_min"] == approx(stated["values"]["level_min"])
    assert not warns(at_rest, "no loss")


def test_a_creeping_level_is_followed_to_its_end():
    result = swing(tank_area=1500, initial_flow=20, final_flow=40)
    assert result["values"]["level_min"] == approx(-16, abs=0.005) and not warns(result, "The run was continued")


def test_a_side_intake_and_the_velocity_head_shift_the_start():
    assert swing(side_inflow=10)["values"]["level_start"] == approx(-4)
    counted = swing(velocity_head="counted")["values"]
    assert counted["level_max"] == approx(swing(head_loss=9 + 9 / 19.62)["values"]["level_max"])


def test_a_fixed_gate_damps_and_a_governor_excites():
    acceptance = {"initial_flow": 15, "final_flow": 30, "gross_head": 150}
    fixed, prescribed, governed = (
        swing(**acceptance, turbine_law=law)["values"]["level_min"]
        for law in ("fixed-gate", "prescribed-flow", "constant-power")
    )
    limited = swing(**acceptance, turbine_law="constant-power", full_gate_flow=30)["values"]["level_min"]
    assert governed < prescribed < fixed and limited == approx(fixed, abs=0.2)


def test_a_tank_that_overflows_or_empties_is_never_silent():
    result = swing(reservoir_level=400, top_level=420, floor_level=386)
    assert verdicts(result) == {"freeboard": False, "submergence": False}
    assert warns(result, "overflows its top") and warns(result, "The tank empties")
    assert all(verdicts(swing(reservoir_level=400, top_level=422.5, floor_level=382)).values())
    assert warns(swing(crest_level=10, crest_length=10), "The tank overflows")
    assert not verdicts(swing(gross_head=12))["head_remains"]
    assert unmade(swing()) == {"freeboard": ["top_level"], "submergence": ["floor_level"]}
    assert warns(swing(top_level=425, duration=30), "“Top of the tank” is over 100 m from the water")
    assert warns(swing(final_flow=30, duration=30), "The flow does not change")


def test_a_short_run_keeps_its_own_levels_beside_those_to_design_for():
    result = swing(duration=40, top_level=20, crown_level=-30)
    assert (result["values"]["level_max"], result["values"]["design_level_max"]) == approx((12.34, 21.454), abs=0.05)
    assert warns(result, "The run was continued") and unmade(result) == {}
    assert "22.5" in advice(result, "freeboard")


def test_the_trough_after_a_long_spill_is_waited_for():
    """Without friction the level swings as far below the reservoir as the crest stands above it."""
    result = swing(head_loss=0, crest_level=0.5, crest_length=30, top_level=5, floor_level=-5)
    assert result["values"]["design_level_min"] == approx(-0.5, abs=0.03) and all(verdicts(result).values())


def test_a_growing_swing_passes_no_check_of_its_levels():
    governed = {"initial_flow": 28, "final_flow": 30, "gross_head": 150, "turbine_law": "constant-power"}
    roomy = governed | {"top_level": 90, "floor_level": -90}
    assert not any(verdicts(swing(**roomy, tank_area=12))[key] for key in ("freeboard", "submergence"))
    assert all(verdicts(swing(**roomy, tank_area=30)).values())


def test_an_acceptance_gets_no_all_clear_for_a_tank_that_a_trip_would_flood():
    acceptance = {"initial_flow": 25, "final_flow": 30, "floor_level": -30}
    assert unmade(swing(**acceptance, top_level=5)) == {"full_rejection": ["rejection_time"]}
    high = swing(**acceptance, top_level=23)
    assert unmade(high) == {} and verdicts(high)["full_rejection"]


def test_only_a_tight_throttle_needs_the_head_that_the_tunnel_allows():
    tank = {"top_level": 30, "floor_level": -30}
    assert unmade(swing(**tank, orifice_area=1.5)) == {"tunnel_pressure": ["allowable_head"]}
    assert unmade(swing(**tank, orifice_area=2.5)) == {}


def test_a_plant_without_a_governor_needs_no_thoma_area():
    assert "14.5" in advice(swing(tank_area=12, gross_head=150), "thoma")
    assert "thoma" not in verdicts(swing(tank_area=12, gross_head=150, governed="no"))


def test_a_burst_that_the_law_does_not_cover_is_not_checked():
    assert "emergency_head_held" in unmade(swing(burst_flow=60, emergency_head=15))


@pytest.mark.parametrize("seed", range(10))
def test_thomas_area_with_the_penstock_is_where_small_swings_stop_growing(seed):
    draw = random.Random(seed).uniform
    loss, penstock, gross = draw(1, 12), draw(0, 6), draw(80, 600)
    sheet = TUNNEL_B | {"head_loss": loss, "penstock_loss": penstock, "gross_head": gross, "tank_area": 50}
    area = values("surge-tank-stability", **sheet)["critical_area"]
    small, large = (
        growth_rate(system(4000, 10, loss / 900, share * area, ((0, 30),), gross, "constant-power", penstock / 900))
        for share in (0.999, 1.001)
    )
    assert large < 0 < small


@pytest.mark.parametrize(("area", "stable"), [(30.7, False), (31.1, True)])
def test_surge_12_tanks_on_both_sides(area, stable):
    result = swing(
        tank_area=area, final_flow=30, initial_flow=29.9, gross_head=150, turbine_law="constant-power", duration=50,
        opposite_tank="Tail", tanks=f"id,area\nTail,{area}",
        tunnels="id,from,to,length,area,head_loss\nTailrace,Tail,tailwater,4000,10,9",
    )  # fmt: skip
    assert verdicts(result)["stable"] == stable
    assert unmade(result)["further_freeboard"] == ["top_level"]


def test_the_least_of_two_tanks_meets_its_own_requirement():
    plant = TUNNEL_B | {"gross_head": 150, "tank_area": 25, "opposite_area": 60, "opposite_loss": 4}
    least = values("surge-tank-stability", **plant)["least_area"]
    assert values("surge-tank-stability", **plant | {"tank_area": least})["required_area"] == approx(least)
    assert "No area of this tank" in advice(
        calculated("surge-tank-stability", **plant | {"opposite_area": 20}), "stable"
    )
    assert "add the loss to penstock_loss" in refusal("surge-tank-stability", **plant | {"opposite_area": None})


def test_large_swings_that_frank_does_not_cover_are_not_checked():
    plant = TUNNEL_B | {"gross_head": 150, "tank_area": 60}
    assert list(unmade(calculated("surge-tank-stability", **plant, opposite_area=200))) == ["large_swings"]
    assert unmade(calculated("surge-tank-stability", **plant)) == {}


def test_the_grid_earns_a_credit_only_without_isolated_running():
    small = TUNNEL_B | {"gross_head": 150, "tank_area": 12, "grid_share": 0.6}
    assert not verdicts(calculated("surge-tank-stability", **small))["stable"]
    assert verdicts(calculated("surge-tank-stability", **small, isolated="no"))["stable"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"turbine_law": "constant-power"}, "needs the gross head"),
        ({"orifice_area": 1, "burst_flow": 90, "emergency_head": 15, "gross_head": 60}, "nearly all of the gross head"),
        ({"gross_head": 9}, "nearly all of the gross head"),
        ({"crest_level": 10, "crest_length": 5, "reservoir_level": 400}, "crest is under water"),
        ({"upper_chamber_level": 5, "upper_chamber_area": 20}, "smaller than the shaft"),
        ({"tunnel_end": "Nowhere"}, "leads nowhere"),
        ({"tanks": "id,area\nLoose,20"}, "do not form a headrace"),
        ({"manoeuvre_time": 20, "second_flow": 30, "second_start": 10}, "starts before the first"),
        ({"areas": "level,area\n5,80"}, "two rows or more"),
        ({"orifice_area": 0.1, "turbine_law": "constant-power", "gross_head": 150}, "no governor can keep"),
    ],
)
def test_nonsense_is_refused(changes, words):
    assert words in refusal("surge-tank", **REJECTION_B | changes)
