"""What is "not checked" at a pump station and its protection, and the comparison with a heating network."""

import pytest

from tests.checks.heat_transfer import BUILDING
from tests.checks.heating import METRE, diagram, network
from tests.checks.pumps import AIR, LEVELS, LOOP, ONE_WAY, PUMP, RAMP, RELIEF, TANK, VESSEL
from tests.helpers import advice, calculated, project_calculated, unmade, verdicts

COMPLETE = PUMP | LEVELS | {"pump_level": 0, "npsh_required": 3, "motor_power": 75e3, "allowable_pressure": 10e5}
HIGH = {"suction_level": 1800, "delivery_level": 1830}
"""The air gives 2.0 m less than at sea level, where the pumps could stand 6.6 m above the sump."""
NETWORK = {"calculation": "heating-network"} | network(available_differential=30 * METRE)
STATION = {"calculation": "pump-station"} | LOOP


@pytest.mark.parametrize(
    ("change", "lacking"),
    [
        ({}, {}),
        ({"npsh_required": None}, {"npsh": ["npsh_required"]}),
        ({"motor_power": None}, {"motor_rating": ["motor_power"]}),
        ({"delivery_level": 15}, {"motor_rating": ["curve"]}),
        ({"delivery_level": 15, "motor_power": 3e4}, {}),
        ({"pump_level": None, "suction_pressure": 0}, {"npsh": ["pump_level"], "pressure_rating": ["pump_level"]}),
        (HIGH | {"pump_level": 1805}, {"npsh": ["atmospheric_pressure"]}),
        (HIGH | {"pump_level": 1804}, {}),
        (HIGH | {"pump_level": 1805, "atmospheric_pressure": 101e3}, {}),
        (HIGH | {"pump_level": 1807}, {}),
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
        (RELIEF | {"valve_area": 0.003}, {"opens_in_time", "closes_slowly", "power_failure"}),
        (RELIEF | {"valve_area": 0.003, "flow": 0.08}, {"opens_in_time", "closes_slowly"}),
        (AIR | {"pipe_level": 10}, set()),
        (AIR | {"allowable_head": 100}, {"allowable_head"}),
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
    assert verdicts(done["Pumps"])["network_duty"] is False


@pytest.mark.parametrize("order", [("Pumps", "Net"), ("Net", "Pumps")])
def test_pumps_and_network_that_link_to_each_other_are_compared(order):
    pumps = STATION | {"required_flow": "Net.pump_flow"}
    sheets = {"Pumps": pumps, "Net": NETWORK | {"available_differential": "Pumps.pressure_rise"}}
    assert verdicts(project_calculated({tab: sheets[tab] for tab in order})["Pumps"])["network_duty"] is False


def test_a_diagram_that_links_to_the_pumps_is_compared():
    heads = diagram(pipe_rating=6e5, building_loss="Pumps.pressure_rise")
    sheets = {"Diagram": heads | {"calculation": "piezometric-diagram", "network": "Net"}, "Net": heads["network"]}
    assert verdicts(project_calculated(sheets | {"Pumps": STATION})["Pumps"])["network_rating"] is False


def test_a_network_that_links_to_two_stations_leaves_neither_in_silence():
    net = NETWORK | {"available_differential": "A.pressure_rise", "plant_loss": "B.pressure_rise"}
    done = project_calculated({"Net": net, "A": STATION, "B": STATION})
    assert verdicts(done["A"])["network_duty"] is False and "network_duty" in unmade(done["B"])


def test_a_closed_loop_must_name_one_of_several_networks():
    def lacking(**changes):
        done = project_calculated({"Pumps": STATION | changes, "East": NETWORK, "West": NETWORK})
        return unmade(done["Pumps"]).get("network_duty")

    assert [lacking(), lacking(network="West"), lacking(circuit="other")] == [["network"], None, None]


@pytest.mark.parametrize("subjects", [{"subject": "Pumps"}, {"subject": "Net", "other_subjects": [{"tab": "Pumps"}]}])
def test_a_load_case_of_the_network_reaches_its_pumps(subjects):
    cases = {
        "calculation": "scenarios", "cases": [{"id": "Clean"}, {"id": "Fouled"}],
        "overrides": [{"case": "Fouled", "input": "Net.plant_loss", "value": "400 kPa"}],
    }  # fmt: skip
    done = project_calculated({"Net": NETWORK, "Pumps": STATION | {"speed_ratio": 1.2}, "Cases": cases | subjects})
    assert verdicts(done["Pumps"])["network_duty"]
    assert [ok for key, ok in verdicts(done["Cases"]).items() if key.startswith("network_duty")] == [False]


def test_the_greater_of_the_typed_and_the_tabulated_npsh_counts():
    curve = {"curve": "flow [l/s],head [m],npsh_required [m]\n0,50,2\n100,40,3\n150,27,5", "shut_off_head": None}
    designs = [COMPLETE | curve | {"pump_level": 4, "npsh_required": typed} for typed in (None, 1, 8)]
    assert [verdicts(calculated("pump-station", **each))["npsh"] for each in designs] == [True, True, False]


@pytest.mark.parametrize(
    ("kind", "doubtful", "mended", "words"),
    [
        ("pump-station", COMPLETE | {"pump_level": 6}, {"suction_resistance": 20}, "suction pipe"),
        ("pump-station", COMPLETE | {"temperature": 90, "vapour_pressure": 2300}, {"vapour_pressure": 7e4}, "vapour"),
        ("surge-protection", VESSEL | {"water_level": 0.5}, {"water_level": 1}, "air may enter"),
        ("ejector", BUILDING | {"static_pressure": 0.9e5}, {"static_pressure": 1.1e5}, "supply boils"),
    ],
)
def test_a_doubt_is_a_warning(kind, doubtful, mended, words):
    said = [words in " ".join(calculated(kind, **each)["warnings"]) for each in (doubtful, doubtful | mended)]
    assert said == [True, False]


def test_no_cure_leaves_a_check_failing_that_did_not_apply_before():
    """At the speed that just overcomes the lift, the pump runs far below its least flow."""
    assert "Running speed" not in advice(calculated("pump-station", **PUMP | {"static_lift": 55}), "overcomes_lift")


def test_more_speed_is_advised_only_where_the_motor_bears_it():
    short = COMPLETE | {"required_flow": 0.11}
    assert "Running speed" in advice(calculated("pump-station", **short), "flow_reached")
    assert "speed" not in advice(calculated("pump-station", **short | {"motor_power": 55e3}), "flow_reached")


def test_a_claimed_head_is_not_sent_to_a_diameter():
    (warning,) = calculated("surge-protection", **AIR, head_max={"claimed": "100 m"})["warnings"]
    assert "not checked" in warning and "orifice_needed" not in warning
