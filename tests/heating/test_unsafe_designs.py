"""Ordinary unsafe designs, each beside a safe twin; what is "not checked"; and the advice on a failure."""

import pytest

from tests.checks.heat_transfer import BUNDLE, PIPE, UNIT, foam
from tests.checks.heating import diagram
from tests.heating.networks import by_id
from tests.helpers import advice, calculated, project_calculated, unmade, verdicts


def town(network, building, bores=(0.15, 0.1), **heads):
    segments = [
        {"from": start, "to": end, "length": length, "diameter": bore}
        for start, end, length, bore in zip("TA", "AB", (500, 200), bores, strict=True)
    ]
    shared = {
        "calculation": "heating-network", "plant": "T", "supply_temperature": 130, "return_temperature": 70,
        "plant_loss": 150e3, "roughness": 2e-4, "segments": segments, "consumers": "id,heat_load [kW]\nA,1500\nB,1500",
    }  # fmt: skip
    levels = [{"id": "T", "elevation": 100}, *({"id": name, "elevation": 100} | building for name in "AB")]
    drawn = {"calculation": "piezometric-diagram", "network": "Network", "levels": levels}
    return project_calculated({"Network": shared | network, "Diagram": drawn | heads})


def failed(calculation):
    return [key for key, passed in verdicts(calculation).items() if not passed]


def radiators(return_head, **stated):
    cool = {"supply_temperature": 85, "return_temperature": 60, "consumer_differential": 2e5}
    building = {"building_height": 20, "building_loss": 120e3} | stated
    return town(cool, building, (0.25, 0.15), return_head=return_head, static_head=140)["Diagram"]


def test_radiators_bear_the_head_at_the_buildings_inlet():
    building = by_id(radiators(152), "consumers")["B"]
    assert building["inlet_pressure_head"] == pytest.approx(66.3, abs=0.1)
    assert building["recommended"] == "exchanger"
    assert failed(radiators(152, connection="direct")) == ["radiators_running"]
    twin = radiators(140)
    assert (by_id(twin, "consumers")["B"]["recommended"], failed(twin), unmade(twin)) == ("direct", [], {})


def test_water_boils_between_the_boilers_and_pumps_in_the_supply():
    network = {"pump_position": "supply", "available_differential": 260e3}
    unsafe, twin = (
        town(network, {"building_height": 2}, return_head=head, static_head=130)["Diagram"] for head in (112, 139)
    )
    assert unsafe["values"]["pump_inlet_head"] == pytest.approx(96, abs=0.05)
    assert (failed(unsafe), failed(twin)) == (["boiling_running"], [])
    assert "from 112 m to 139 m" in advice(unsafe, "boiling_running").replace("\xa0", " ")


def test_pumps_in_the_return_overload_the_plant():
    network = {"plant_loss": 400e3, "available_differential": 700e3}
    unsafe, twin = (
        town(network, {"building_height": 15}, return_head=185, static_head=135, plant_rating=rating)
        for rating in (None, 25e5)
    )
    assert unsafe["Diagram"]["values"]["pump_outlet_pressure"] == pytest.approx(19e5, rel=0.002)
    assert [unsafe[tab]["values"]["pump_pressure"] for tab in unsafe] == pytest.approx([1100e3] * 2)
    assert (failed(unsafe["Diagram"]), failed(twin["Diagram"])) == (["rating_running"], [])


@pytest.mark.parametrize(("control", "failing"), [("variable", ["rating_no_flow"]), ("constant", [])])
def test_a_low_node_is_saved_by_friction_only_while_water_flows(control, failing):
    segments = [{"from": "T", "to": name, "length": 900, "diameter": 0.0165} for name in "AB"]
    given = diagram(other={"elevation": 5}, net={"segments": segments}, supply_head=190, return_head=120)
    outcome = calculated("piezometric-diagram", **given | {"pipe_rating": 18e5, "flow_control": control})
    assert [key for key in failed(outcome) if key.startswith("rating")] == failing


@pytest.mark.parametrize(
    ("kind", "given", "lacking"),
    [
        ("exchanger", UNIT, {"hot_boiling": ["hot_pressure"]}),
        ("exchanger", UNIT | {"hot_inlet": 95}, {}),
        ("exchanger", UNIT | {"hot_heat_capacity": 2000}, {}),
        ("exchanger", UNIT | {"hot_inlet": 200, "cold_pressure": 9e5}, {"hot_boiling": []}),
        ("shell-and-tube", BUNDLE, {"tube_boiling": ["tube_pressure"]}),
        ("shell-and-tube", BUNDLE | {"tube_pressure": 5e5, "baffle_count": 4, "required_duty": 1e6},
         {"duty_reached": []}),
        ("pipe-heat-loss", PIPE, {}),
        ("pipe-heat-loss", PIPE | {"supply_temperature": 8}, {"no_freezing": ["mass_flow"]}),
        ("pipe-heat-loss", PIPE | {"layers": [{"thickness": 0.004, "conductivity": 50}]},
         {"surface_limit": ["max_surface_temperature"]}),
        ("pipe-heat-loss", foam(None) | {"supply_temperature": 150}, {"layer_temperature": ["max_temperature"]}),
    ],
)  # fmt: skip
def test_only_what_matters_is_not_checked(kind, given, lacking):
    assert unmade(calculated(kind, **given)) == lacking


def test_more_area_is_not_advised_where_no_area_would_do():
    assert "No area reaches" in advice(calculated("exchanger", **UNIT, required_duty=3e5), "duty_reached")
    assert "Raise “Heat transfer area”" in advice(calculated("exchanger", **UNIT, required_duty=2e5), "duty_reached")


def test_the_layer_that_insulates_is_the_one_to_thicken():
    layers = "name,thickness [mm],conductivity\nSteel,4,50\nWool,20,0.04\nJacket,1,200"
    said = advice(calculated("pipe-heat-loss", **PIPE | {"layers": layers}, max_surface_temperature=0), "surface_limit")
    assert "Raise “Thickness” from 20" in said
    assert said.endswith("at Wool.")
