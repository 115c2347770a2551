"""What is "not checked" at a pump station and its protection, and the comparison with a heating network."""

import pytest

from tests.checks.heating import METRE, network
from tests.checks.pumps import LEVELS, LOOP, ONE_WAY, PUMP, RAMP, RELIEF, TANK, VESSEL
from tests.helpers import advice, calculated, project_calculated, unmade, verdicts

COMPLETE = PUMP | LEVELS | {"pump_level": 0, "npsh_required": 3, "motor_power": 75e3, "allowable_pressure": 10e5}
NETWORK = {"calculation": "heating-network"} | network(available_differential=30 * METRE)
STATION = {"calculation": "pump-station"} | LOOP


@pytest.mark.parametrize(
    ("change", "lacking"),
    [
        ({}, {}),
        ({"npsh_required": None}, {"npsh": ["npsh_required"]}),
        ({"motor_power": None}, {"motor_rating": ["motor_power"]}),
        ({"delivery_level": 15}, {"motor_rating": ["curve"]}),
        ({"allowable_pressure": None, "pump_level": None},
         {"npsh": ["pump_level"], "pressure_rating": ["allowable_pressure", "pump_level"]}),
    ],
)  # fmt: skip
def test_a_station_says_what_it_lacks(change, lacking):
    assert unmade(calculated("pump-station", **COMPLETE | change)) == lacking


@pytest.mark.parametrize(
    ("given", "lacking"),
    [
        (VESSEL, {"volume", "pressure_max"}),
        (VESSEL | {"device_volume": 5, "allowable_head": 120}, set()),
        (VESSEL | {"device_volume": 5, "allowable_head": 120, "summit_level": 40}, {"summit_no_vacuum"}),
        (ONE_WAY | {"device_volume": 1}, {"pressure_max"}),
        (TANK, {"does_not_overflow"}),
        (RAMP | {"ramp_time": 60}, {"power_failure"}),
        (RELIEF, set()),
        (RELIEF | {"valve_area": 0.003}, {"opens_in_time", "closes_slowly"}),
    ],
)
def test_a_device_says_what_it_lacks(given, lacking):
    assert set(unmade(calculated("surge-protection", **given))) == lacking


def test_a_closed_loop_is_compared_with_the_projects_network_unasked():
    def duty(**changes):
        return verdicts(project_calculated({"Pumps": STATION | changes, "Net": NETWORK})["Pumps"]).get("network_duty")

    assert [duty(), duty(speed_ratio=1.2), duty(circuit="other"), duty(static_lift=5)] == [False, True, None, None]


@pytest.mark.parametrize("order", [("Pumps", "Net"), ("Net", "Pumps")])
def test_a_network_may_take_its_pressure_from_the_pumps(order):
    sheets = {"Pumps": STATION, "Net": NETWORK | {"available_differential": "Pumps.pressure_rise"}}
    done = project_calculated({tab: sheets[tab] for tab in order})
    assert done["Net"]["values"]["differential"] == pytest.approx(30 * METRE)


def test_more_speed_is_advised_only_where_the_motor_bears_it():
    short = COMPLETE | {"required_flow": 0.11}
    assert "Running speed" in advice(calculated("pump-station", **short), "flow_reached")
    assert "speed" not in advice(calculated("pump-station", **short | {"motor_power": 55e3}), "flow_reached")
