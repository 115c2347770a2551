"""Expected values are analytical, or from the independent runs in tests/cases/turbines.toml."""

import math
import random
import re

import pytest
from pytest import approx

from tests.helpers import advice, calculated, refusal, unmade, values, verdicts
from tests.hydropower.plants import DRAFT_TUBE, PLANT_A, warns

RETURN_TIME = 2 * 1029.72 / 1329
JOUKOWSKY = 1329 * 19.47 / (math.pi * 2.25) / 9.81
VALVE = {"friction_factor": 0, "upper_level": 199.71, "runaway_flow_ratio": 1}
UNIT_SPEEDS = (0.6, 1, 1.3, 1.6, 2)


def reject(**changes):
    return calculated("load-rejection", **PLANT_A | changes)


def extremes(**changes):
    found = reject(**changes)["values"]
    return found["head_ratio_max"], found["head_ratio_min"], found["speed_ratio_max"]


def orifice(speeds=UNIT_SPEEDS):
    """Points of plant A's dynamic orifice: gate, unit speed, unit flow and unit torque."""
    return [(y, x, y * (1 - 0.125 * (x - 1) / 0.903), y * (1.903 - x) / 0.903) for y in (0.5, 1) for x in speeds]


def in_unit_quantities(points, torque="m11"):
    rows = []
    for y, x, flow, moment in points:
        row = {"gate": 24 * y, "n11 [rpm]": x * 1000 / 161.71**0.5, "q11": flow * 19.47 / 4 / 161.71**0.5}
        efficiency = 28628 / (9.8 * 19.47 * 161.71) * moment * x / flow
        rows.append(
            row | {torque: moment * 28628e3 / (500 * math.pi / 30) / 8 / 161.71 if torque == "m11" else efficiency}
        )
    return {"hill_chart": rows, "runner_diameter": 2, "rated_gate": 24}


def in_suter_form(points, convention):
    turn = 1 if convention == "speed-over-flow" else -1
    rows = [
        {"gate": y, "angle": math.atan2(*(x, q)[::turn]), "wh": 1 / (x**2 + q**2), "wb": b / (x**2 + q**2)}
        for y, x, q, b in points
    ]
    return {"hill_chart": rows, "suter_angle": convention}


def allievi_chain(gate, phases):
    """The head ratio at the end of each return of the wave."""
    r, root, flow, heads = JOUKOWSKY / (2 * 161.71), 1.0, gate(0), []
    for phase in range(1, phases + 1):
        opening = gate(phase * RETURN_TIME)
        root = -r * opening + math.sqrt((r * opening) ** 2 + 2 - root**2 + 2 * r * flow)
        flow = opening * root
        heads.append(root**2)
    return heads


@pytest.mark.parametrize(
    "chart",
    [
        in_unit_quantities(orifice()),
        in_unit_quantities(orifice(), "efficiency"),
        in_suter_form(orifice(), "speed-over-flow"),
        in_suter_form(orifice()[::-1], "flow-over-speed"),
    ],
    ids=["m11", "efficiency", "suter", "mirrored suter"],
)
def test_every_form_of_hill_chart_gives_turb_11(chart):
    result = reject(**chart, runaway_flow_ratio=0.5, runaway_speed_ratio=2.5)
    assert (result["values"]["head_ratio_max"], result["values"]["speed_ratio_max"]) == approx(
        (1.3617, 1.6633), abs=2e-4
    )
    assert result["warnings"] == []


def test_leaving_the_hill_chart_is_a_warning():
    assert warns(reject(**in_unit_quantities(orifice((0.8, 1, 1.2)))), "leaves its hill chart")


def test_vapour_fails_a_check_and_warns():
    result = reject(closure_time=2.1)
    assert not verdicts(result)["no_vapour"] and warns(result, "vapour pressure")


def test_a_knee_of_the_profile_is_found():
    result = reject(profile="distance [m],elevation [m]\n777.7,190")
    assert result["values"]["distance_of_min"] == 777.7
    assert not verdicts(result)["no_vapour"] and verdicts(reject())["no_vapour"]


def test_three_slopes_follow_allievis_chain():
    def gate(time):
        return {0: 1, 1: 0.6, 2: 0.4, 3: 0.2}[round(time / RETURN_TIME)]

    law = {"break_time": RETURN_TIME, "break_gate": 0.6, "second_break_time": 3 * RETURN_TIME, "second_break_gate": 0.2}
    found = reject(**VALVE, **law, closure_time=20)["values"]
    assert found["head_ratio_max"] == approx(max(allievi_chain(gate, 3)), abs=1e-5)
    assert found["effective_time"] == approx(RETURN_TIME / 0.4)


def test_in_the_dead_time_a_pelton_runner_speeds_up_and_its_head_waits():
    pelton = {**VALVE, "turbine_type": "pelton", "closure_time": 30, "deflector_time": 0.01}
    prompt, late = reject(**pelton)["values"], reject(**pelton, dead_time=1)["values"]
    assert late["head_max"] == approx(prompt["head_max"], abs=0.05)
    assert late["time_of_max"] == approx(prompt["time_of_max"] + 1, abs=0.01)
    assert late["speed_rise"] == approx(0.903 * (1 - math.exp(-1.005 / (0.903 * 4.6925))), abs=3e-4)


@pytest.mark.usefixtures("without_cures")
def test_the_worst_part_load_of_a_valve_is_michauds():
    result = reject(**VALVE, part_load="yes", allowable_head=230)
    assert result["values"]["worst_head_ratio"] == approx(1 + JOUKOWSKY * RETURN_TIME / 6.4 / 161.71, abs=1e-4)
    assert verdicts(result)["head_limit"] and not verdicts(result)["part_load_head"]


def test_an_overload_shuts_at_the_same_rate():
    overload = extremes(**VALVE, initial_gate=1.25)
    wider = extremes(**VALVE, rated_flow=19.47 * 1.25, rated_power=28628e3 * 1.25, closure_time=8)
    assert overload == approx(wider, abs=1e-4)


def test_gate_factors_act_as_a_bent_closing_law():
    bent = extremes(gate_factors="gate,flow_factor\n0,0\n0.5,0.3\n1,1")
    assert bent == approx(extremes(break_time=3.2, break_gate=0.3), abs=1e-5)


def test_two_half_units_and_gd2_change_nothing():
    halves = {"unit_count": 2, "rated_flow": 19.47 / 2, "rated_power": 28628e3 / 2, "inertia": 98000}
    assert extremes(**halves, inertia_convention="GD2") == approx(extremes(), abs=1e-6)


@pytest.mark.usefixtures("without_cures")
def test_the_window_ends_where_each_limit_is_just_met():
    limits = {"allowable_head": 270, "allowable_speed_rise": 0.7, "part_load": "yes"}
    result = reject(**limits, sweep_count=4)
    shortest, longest = result["values"]["shortest_closure"], result["values"]["longest_closure"]
    assert shortest < longest and result["warnings"] == []
    assert reject(**limits, closure_time=shortest)["values"]["worst_pressure_max"] == approx(270, abs=0.02)
    assert reject(closure_time=longest)["values"]["speed_rise"] == approx(0.7, abs=1e-4)
    assert warns(reject(allowable_head=220, sweep_count=4), "None of the closing times")


def test_unsafe_estimates_are_marked():
    tables = reject()["tables"]
    marked = {
        name: [row["method"] for row in tables[name] if row["verdict"] == "unsafe"]
        for name in tables
        if "estim" in name
    }
    assert marked == {
        "rise_estimates": ["Allievi"],
        "drop_estimates": ["Allievi"],
        "speed_estimates": ["Lein", "Bureau of Reclamation"],
    }


def test_values_read_from_the_charts_replace_the_formulas():
    result = reject(hadley_chart_rise=0.44, hadley_chart_drop=0.35, ramos_chart_rise=0.2, bureau_chart_rise=0.55)
    found = result["values"]
    assert found["bureau_speed_rise"] == approx(0.55 * 1.2794, abs=1e-4)
    assert found["hadley_speed_rise"] == approx(math.sqrt(1 + 0.9508 * 6.4 * 1.44**1.5 / 4.6925) - 1, abs=1e-4)
    assert [row["verdict"] for row in result["tables"]["rise_estimates"][3:]] == ["safe", "unsafe"]
    assert result["tables"]["drop_estimates"][1]["verdict"] == "safe"


def test_a_closure_in_no_time_gives_joukowskys_head():
    found = calculated("load-rejection", **PLANT_A | {"closure_time": 0, "friction_factor": 0, "upper_level": 199.71})
    rise = 1329 * 19.47 / (math.pi * 2.25 * 9.81 * 161.71)
    assert (found["values"]["head_ratio_max"] - 1, found["values"]["joukowsky_rise"]) == approx((rise, rise))
    assert found["values"]["speed_ratio_max"] == approx(1, abs=0.002) and not verdicts(found)["no_vapour"]


def test_a_run_cut_short_goes_on():
    assert extremes(duration=3) == extremes()


def test_without_a_rating_the_pressure_is_not_checked():
    assert unmade(reject(part_load="yes", **DRAFT_TUBE)) == {"head_limit": ["allowable_head"]}
    assert unmade(reject(allowable_head=270, **DRAFT_TUBE)) == {}


def test_an_unlikely_efficiency_is_a_warning():
    assert warns(reject(rated_power="20000 kW"), "efficiency of 64.8")


def advised(text):
    """The closing time and the added inertia that a piece of advice names."""
    found = (re.search(pattern, text) for pattern in (r"[Cc]lose in ([\d.]+)", r"each unit ([\d\s]+)"))
    return [match and float(re.sub(r"\s", "", match[1])) for match in found]


@pytest.mark.parametrize(
    ("changes", "check", "names"),
    [
        ({"allowable_head": 270}, "overspeed", (False, True)),
        ({}, "overspeed", (False, True)),
        ({"allowable_head": 320, "intake_elevation": 100}, "overspeed", (True, True)),
        ({"allowable_head": 230}, "part_load_head", (True, True)),
        ({"allowable_head": 270, "closure_time": 0, "inertia": 90000}, "no_vapour", (True, False)),
    ],
)
def test_the_advice_holds_every_limit(changes, check, names):
    plant = {"part_load": "yes", "turbine_elevation": 32.5, "intake_elevation": 184.9} | changes
    text = advice(reject(**plant), check)
    time, added = advised(text)
    assert (time is not None, added is not None) == names, text
    cures = [{"closure_time": time}] * bool(time) + [{"inertia": 49000 + (added or 0)}] * bool(added)
    for cure in cures if "Each of the two" in text else [cures[0] | cures[-1]]:
        assert all(verdicts(reject(**plant | cure)).values()), text


def test_no_closing_time_is_advised_where_none_helps():
    assert advice(reject(allowable_head=160), "head_limit").startswith("Order the pipe")
    assert advice(reject(manoeuvre="runaway", closure_time=None), "overspeed").startswith("Order the unit")


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.usefixtures("without_cures")
def test_without_a_penstock_the_speed_is_that_of_the_exact_solution(seed):
    draw = random.Random(seed).uniform
    inertia, time, runaway = draw(2e4, 2e5), draw(2, 15), draw(1.5, 2.6)
    changes = {"length": 0.3, "reaches": None, "inertia": inertia, "closure_time": time, "runaway_speed_ratio": runaway}
    starting_time = inertia * (500 * math.pi / 30) ** 2 / 28628e3
    exact = (runaway - 1) * (1 - math.exp(-time / (2 * starting_time * (runaway - 1))))
    assert values("load-rejection", **PLANT_A | VALVE | changes)["speed_rise"] == approx(exact, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"rated_power": "28628 MW"}, "efficiency over 100 %"),
        ({"upper_level": 30}, "not above the tailwater"),
        ({"closure_time": None}, "needs its closing time"),
        ({"break_time": 3}, "lacks break_gate"),
        ({"break_time": 7, "break_gate": 0.2}, "break_time is not below closure_time"),
        ({"deflector_time": 2}, "Only a Pelton unit"),
        ({"turbine_type": "pelton"}, "does not depend on its speed"),
        ({"initial_gate": 0}, "has no load"),
        ({"profile": "distance,elevation\n2000,50"}, "beyond the end"),
        ({"gate_factors": "gate,flow_factor\n0.5,0.6"}, "must rise with the gate"),
        ({**in_unit_quantities(orifice()), "runner_diameter": None}, "needs the diameter"),
        ({**in_unit_quantities(orifice()), "rated_gate": 1}, "At the rated point the hill chart gives"),
        (in_unit_quantities(orifice()[4:]), "two points or more"),
        (in_unit_quantities([*orifice(), (1, 1.9, 0.2, -0.3)]), "turns back on itself"),
        ({**in_suter_form(orifice(), "flow-over-speed"), "suter_angle": None}, "convention of a Suter angle"),
        ({"hill_chart": "gate,n11\n1,60"}, "not complete"),
    ],
)
def test_nonsense_is_refused(changes, words):
    assert words in refusal("load-rejection", **PLANT_A | changes)
