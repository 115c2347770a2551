import math
import random

import numpy as np
import pytest
from fluids.friction import Colebrook
from scipy.optimize import brentq

from tests.helpers import calculated, refusal, values, verdicts

pytestmark = pytest.mark.usefixtures("without_cures")

G = 9.81
CURVE = "flow [l/s],head [m],efficiency [%],npsh_required [m]\n0,52,0,2\n30,49,62,2.2\n60,42,79,3\n90,29,70,5.5"
TABLE = {"curve": CURVE, "static_lift": 30, "resistance": 3000}
LOOP = {
    "rated_flow": 0.2, "rated_head": 80, "shut_off_head": 100, "rated_efficiency": 0.8, "static_lift": 0,
    "resistance": 900, "temperature": 130,
}  # fmt: skip


def duties(result):
    return {row["id"]: row for row in result["tables"]["duties"]}


@pytest.mark.parametrize("seed", range(4))
def test_duties_on_rough_pipes_match_an_independent_solution(seed):
    draw = random.Random(seed).uniform
    lift, length, bore, count, ratio = draw(0, 25), draw(200, 4000), draw(0.2, 0.45), 1 + seed % 3, draw(0.85, 1.1)
    pipes = [
        {"part": "branch", "length": 10, "diameter": 0.15, "roughness": 1e-4, "loss_coefficient": 3},
        {"part": "main", "length": length, "diameter": bore, "roughness": 1e-5, "roughness_rough": 1e-3},
    ]
    curve = "flow [l/s],head [m]\n0,52\n30,49\n60,42\n90,29\n130,0"
    found = calculated(
        "pump-station", curve=curve, rated_flow=0.06, pipes=pipes, static_lift=lift, pump_count=count,
        speed_ratio=ratio, density=1000, dynamic_viscosity=1e-3,
    )  # fmt: skip

    def loss(flow, length, bore, roughness, local):
        velocity = 4 * flow / (math.pi * bore**2)
        return (Colebrook(velocity * bore / 1e-6, roughness / bore) * length / bore + local) * velocity**2 / (2 * G)

    def surplus(flow, running, roughness):
        head = ratio**2 * np.interp(flow / ratio, [0, 0.03, 0.06, 0.09, 0.13], [52, 49, 42, 29, 0])
        return head - lift - loss(flow, 10, 0.15, 1e-4, 3) - loss(running * flow, length, bore, roughness, 0)

    for running in range(1, count + 1):
        for state, roughness in (("smooth", 1e-5), ("rough", 1e-3)):
            expected = running * brentq(surplus, 0.002, 0.14, args=(running, roughness))
            assert duties(found)[f"{running}-{state}"]["flow"] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize("ratio", [0.6, 1])
def test_closed_loop_follows_the_closed_forms(count, ratio):
    b, system = (100 - 80) / 0.2**2, LOOP["resistance"]
    side_by_side = values("pump-station", **LOOP, pump_count=count, speed_ratio=ratio)
    in_line = values("pump-station", **LOOP, pump_count=count, speed_ratio=ratio, arrangement="series")
    assert side_by_side["flow"] == pytest.approx(ratio * math.sqrt(100 / (b / count**2 + system)))
    assert in_line["flow"] == pytest.approx(ratio * math.sqrt(count * 100 / (count * b + system)))
    assert in_line["head"] == pytest.approx(system * in_line["flow"] ** 2)
    assert in_line["head_max"] == pytest.approx(count * 100 * ratio**2)


def test_power_in_a_closed_loop_goes_with_the_cube_of_the_speed():
    full, half = (values("pump-station", **LOOP, speed_ratio=ratio)["input_power"] for ratio in (1, 0.5))
    assert half == pytest.approx(full / 8)


def test_hot_water_needs_pressure_at_the_inlet():
    """Steam tables at 130 °C: 270.3 kPa and 934.8 kg/m³."""
    for gauge, passes in ((2e5, False), (3e5, True)):
        found = calculated("pump-station", **LOOP, suction_pressure=gauge, npsh_required=6)
        expected = (gauge + 101_325 - 270_300) / (934.8 * G)
        assert found["values"]["npsh_available"] == pytest.approx(expected, abs=0.03)
        assert verdicts(found)["npsh"] is passes
    assert not verdicts(calculated("pump-station", **LOOP, suction_pressure=1e5))["no_boiling"]


def test_pumps_in_series_can_exceed_the_rating():
    inputs = LOOP | {"suction_pressure": 4e5, "allowable_pressure": 16e5, "pump_count": 2, "density": 935}
    in_line = calculated("pump-station", **inputs, arrangement="series")
    assert in_line["values"]["pressure_max"] == pytest.approx(4e5 + 935 * G * 200)
    assert not verdicts(in_line)["pressure_rating"]
    assert verdicts(calculated("pump-station", **inputs))["pressure_rating"]


def test_required_speed_gives_the_required_flow():
    ratio = values("pump-station", **TABLE, pump_count=2, required_flow=0.05)["required_speed_ratio"]
    assert values("pump-station", **TABLE, pump_count=2, speed_ratio=ratio)["flow"] == pytest.approx(0.05)


def test_lift_above_the_curve_fails_with_no_flow():
    found = calculated("pump-station", **TABLE | {"static_lift": 60})
    assert found["values"]["flow"] == 0
    assert not verdicts(found)["overcomes_lift"]


def test_series_pumps_overcome_a_lift_that_one_cannot():
    found = calculated("pump-station", **TABLE | {"static_lift": 73.2}, pump_count=2, arrangement="series")
    assert [row["flow"] for row in found["tables"]["duties"]] == pytest.approx([0, 0.06])
    assert all(verdicts(found).values())


def test_of_two_crossings_the_stable_one_is_taken():
    hump = "flow [l/s],head [m]\n0,40\n20,44\n40,42\n60,30"
    found = calculated("pump-station", curve=hump, rated_flow=0.04, static_lift=42, resistance=0)
    assert found["values"]["flow"] == pytest.approx(0.04)
    assert not verdicts(found)["overcomes_lift"]


def test_duty_beyond_the_curve_fails():
    assert not verdicts(calculated("pump-station", **TABLE | {"static_lift": 5, "resistance": 100}))["on_curve"]


def test_lone_pump_governs_the_suction():
    inputs = {"suction_level": 0, "delivery_level": 30, "pump_level": 5.6, "suction_resistance": 200}
    found = calculated("pump-station", curve=CURVE, resistance=2000, pump_count=3, **inputs)
    assert next(check for check in found["checks"] if check["key"] == "npsh")["failing_rows"] == ["1"]


def test_pressure_over_the_sump_is_not_left_out_of_the_lift_in_silence():
    inputs = {"suction_level": 0, "delivery_level": 30, "suction_pressure": 1e5}
    assert "levels alone" in " ".join(calculated("pump-station", curve=CURVE, resistance=2000, **inputs)["warnings"])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"curve": "flow [l/s],head [m]\n30,49\n10,52", "rated_flow": 0.02}, "must rise"),
        ({"curve": "flow [l/s],head [m]\n10,49\n30,52", "rated_flow": 0.02}, "does not fall"),
        ({"curve": "flow [l/s],head [m]\n10,52\n30,49"}, "rated_flow"),
        ({"curve": "flow [l/s],head [m],efficiency [%]\n10,52,60\n30,49,"}, "only some"),
        ({"static_lift_max": 20}, "below the lowest"),
        ({"resistance_rough": 100}, "has less resistance"),
        ({"pump_level": 3}, "suction_level"),
        ({"allowable_pressure": 16e5}, "pressure at the pump inlet"),
        ({"pump_count": 1.5}, "whole"),
    ],
)
def test_nonsense_is_refused(change, words):
    assert words in refusal("pump-station", **TABLE | change)


def test_suction_losses_that_boil_the_water_fail_with_no_required_npsh():
    levels = {"suction_level": 0, "delivery_level": 40, "pump_level": 8}
    found = calculated("pump-station", **levels, rated_flow=0.1, rated_head=50, resistance=500, suction_resistance=500)
    assert found["values"]["npsh_available"] < 0
    assert not verdicts(found)["no_boiling"]
