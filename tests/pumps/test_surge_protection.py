import math
import random

import pytest
from scipy.integrate import solve_ivp

from calcbook.catalogues.suter_curves import SPECIFIC_SPEEDS, nearest_set, suter_curves
from tests.helpers import calculated, refusal, values, verdicts

G, AREA = 9.81, math.pi * 0.4**2 / 4
MAIN = {"flow": 0.2, "length": 2000, "diameter": 0.4, "wave_speed": 1000}
LINE = MAIN | {"pipe_level": 0, "delivery_level": 62}


def turning_volumes(head, loss, outflow, inflow):
    """The volume that has left the device at the first two stops of a rigid column, by stepping in time."""

    def rates(_, state):
        flow, drawn = state
        resistance = loss / 0.2**2 + (outflow if flow > 0 else inflow)
        return G * AREA / 2000 * (head(drawn) - 62 - resistance * flow * abs(flow)), flow

    def stops(_, state):
        return state[0]

    stops.terminal = 2
    return solve_ivp(rates, (0, 1e5), (0.2, 0), events=stops, rtol=1e-8, atol=1e-10).y_events[0][:, 1]


@pytest.mark.parametrize("seed", range(5))
def test_air_vessel_matches_time_stepping(seed):
    draw = random.Random(seed).uniform
    air, exponent, loss, out, back = 10 ** draw(-0.7, 1.5), draw(1, 1.4), draw(0, 40), draw(0, 200), 10 ** draw(1, 4.5)
    found = values(
        "surge-protection", **LINE, device="air-vessel", air_volume=air, exponent=exponent, friction_loss=loss,
        outflow_resistance=out, inflow_resistance=back, density=1000,
    )  # fmt: skip
    atmosphere = 101_325 / (1000 * G)
    first, second = turning_volumes(
        lambda drawn: (62 + loss + atmosphere) * (air / (air + drawn)) ** exponent - atmosphere, loss, out, back
    )
    assert found["air_volume_max"] == pytest.approx(air + first, rel=1e-3)
    assert found["air_volume_after_return"] == pytest.approx(air + second, rel=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_open_tank_matches_time_stepping(seed):
    draw = random.Random(seed).uniform
    plan, loss, back = 10 ** draw(-1, 1), draw(0, 15), draw(0, 2000)
    found = values(
        "surge-protection", **LINE, device="open-tank", tank_area=plan, friction_loss=loss, inflow_resistance=back
    )
    first, second = turning_volumes(lambda drawn: 62 + loss - drawn / plan, loss, 0, back)
    assert found["level_min"] == pytest.approx(62 + loss - first / plan, abs=0.01)
    assert found["level_max"] == pytest.approx(62 + loss - min(second, 0) / plan, abs=0.01)


@pytest.mark.parametrize("loss", [0, 3, 8, 12, 14, 25])
def test_level_at_a_start_is_a_little_above_that_of_time_stepping(loss):
    def rates(_, state):
        rise, flow = state
        return (0.2 - flow) / 0.5, G * AREA / 2000 * (rise - loss * flow * abs(flow) / 0.2**2)

    stepped = solve_ivp(rates, (0, 600), (0, 0), max_step=1).y[0].max()
    found = values("surge-protection", **LINE, device="open-tank", tank_area=0.5, friction_loss=loss)
    assert 0.999 * stepped < found["level_at_start"] - 62 < 1.03 * stepped


def test_frictionless_tank_swings_evenly():
    found = values("surge-protection", **LINE, device="open-tank", tank_area=0.5, friction_loss=0)
    amplitude = 0.2 * math.sqrt(2000 / (G * AREA * 0.5))
    assert (found["level_min"], found["level_max"]) == pytest.approx((62 - amplitude, 62 + amplitude))


def test_relief_valve_of_the_needed_area_holds_the_allowed_head():
    area = values("surge-protection", **MAIN, device="relief-valve", working_head=67, allowable_head=130)["area_needed"]
    assert 67 + 1000 / (G * AREA) * (0.2 - area * math.sqrt(2 * G * 130)) == pytest.approx(130)


def test_slow_main_does_not_separate():
    found = calculated("surge-protection", **LINE | {"flow": 0.05}, device="none", friction_loss=0)
    assert verdicts(found) == {"no_separation": True, "no_vacuum": True}
    assert found["values"]["head_max"] == pytest.approx(62 + 1000 * 0.05 / AREA / G)


def test_the_peak_does_not_drop_where_the_column_begins_to_part():
    holds, parts = (
        calculated("surge-protection", **LINE | {"flow": flow}, device="none", friction_loss=0)
        for flow in (0.088, 0.09)
    )
    assert [verdicts(each)["no_separation"] for each in (holds, parts)] == [True, False]
    assert parts["values"]["head_max"] > holds["values"]["head_max"]


def test_bypass_stays_shut_under_a_high_lift():
    inputs = {"pump_head": 200, "bypass_diameter": 0.2, "bypass_loss_coefficient": 3}
    found = calculated("surge-protection", **MAIN, device="bypass", **inputs)
    assert found["values"]["bypass_flow"] == 0
    assert verdicts(found) == {"bypass_opens": False}


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        (LINE | {"device": "one-way-tank", "tank_level": 70, "friction_loss": 5}, "must lie between"),
        (LINE | {"device": "none", "friction_loss": 5, "friction_factor": 0.02}, "contradicts"),
        (LINE | {"device": "air-vessel", "air_volume": 1, "water_level": 90, "friction_loss": 5}, "too high"),
        (MAIN | {"device": "soft-start", "ramp_time": 9, "static_lift": 60, "shut_off_head": 50}, "cannot overcome"),
        ({"device": "air-valve", "flow": 0.2, "pressure_drop": "2 bar"}, "atmospheric"),
    ],
)
def test_nonsense_is_refused(inputs, words):
    assert words in refusal("surge-protection", **inputs)


@pytest.mark.parametrize(
    ("name", "shut_off"), [("radial", (1.288, 0.45)), ("mixed", (1.97, 1.49)), ("axial", (2.75, 1.95))]
)
def test_suter_curves_have_their_landmarks(name, shut_off):
    angles, heads, torques = suter_curves(name)
    assert (angles[55], heads[55], torques[55]) == pytest.approx((5 * math.pi / 4, 0.5, 0.5))
    assert (heads[44], torques[44]) == pytest.approx(shut_off)
    assert (angles[-1], heads[-1], torques[-1]) == pytest.approx((2 * math.pi, heads[0], torques[0]))
    assert nearest_set(SPECIFIC_SPEEDS[name]) == name


def test_suter_sets_part_at_their_geometric_means():
    assert [nearest_set(each) for each in (60, 61, 195, 197)] == ["radial", "mixed", "mixed", "axial"]
