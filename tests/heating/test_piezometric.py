"""Each check and each reason of the diagram, on one building whose heads can be worked out by hand.

The pipe is so wide that it loses nothing. The ground is at 100 m, and water of 130 °C boils below 18.0 m.
"""

import pytest

from calcbook.core.charts import Chart, numbers_in
from calcbook.core.described import SPECIMEN_TAB, specimen_project
from calcbook.core.run import Run
from tests.heating.networks import WATER, by_id, random_network
from tests.helpers import calculated, refusal, unmade, verdicts

NETWORK = {
    "calculation": "heating-network", **WATER, "consumers": [{"id": name, "mass_flow": 0.1} for name in "AB"],
    "segments": [{"from": "N0", "to": name, "length": 10, "diameter": 0.5} for name in "AB"],
}  # fmt: skip


def inputs(building=None, other=None, **changes):
    levels = [{"id": "N0", "elevation": 100}, {"id": "A", "elevation": 100, "building_height": 10} | (building or {})]
    levels += [{"id": "B", "building_height": 10} | other] if other else []
    return {"network": NETWORK, "levels": levels, "supply_head": 170, "return_head": 130, "static_head": 135} | changes


@pytest.mark.parametrize(
    ("given", "connection", "reason"),
    [
        (inputs(), "ejector", "needs mixing"),
        (inputs(building_temperature=130, return_head=134), "direct", "no mixing"),
        (inputs(supply_head=144), "direct", "too little head for an ejector"),
        (inputs({"building_loss": 6e4}), "direct", "too little head for an ejector"),
        (inputs(building_temperature=75), "direct", "too much mixing"),
        (inputs(building_temperature=115), "direct", "too little mixing"),
        (inputs(return_head=117), "direct", "would flash"),
        (inputs(static_head=156), "exchanger", "static head would overload"),
        (inputs(return_head=156), "exchanger", "return head would overload"),
        (inputs({"building_height": 31}), "exchanger", "static head would not keep"),
        (inputs({"building_height": 26}), "exchanger", "return head would not keep"),
        (inputs({"building_loss": 1e5}, supply_head=140), "exchanger", "building's circuit"),
    ],
)
def test_the_connection_and_its_reason(given, connection, reason):
    building = by_id(calculated("piezometric-diagram", **given), "consumers")["A"]
    assert building["connection"] == connection
    assert reason in building["reason"]


DIRECT = {"connection": "direct"}


@pytest.mark.parametrize(
    ("given", "failing"),
    [
        (inputs(DIRECT), set()),
        (inputs(static_head=122.9), {"boiling_stopped"}),
        (inputs(static_head=122.9, stopped_temperature=100), set()),
        (inputs(return_head=110, supply_head=122), {"boiling_running"}),
        (inputs(DIRECT | {"building_height": 26}), {"full_running"}),
        (inputs(DIRECT | {"building_height": 21}, static_head=125), {"full_stopped"}),
        (inputs(DIRECT, building_temperature=130), {"full_running"}),
        (inputs(pipe_rating="6 bar"), {"rating_running", "rating_no_flow"}),
        (inputs(static_head=270), {"rating_stopped"}),
        (inputs(DIRECT, return_head=156), {"radiators_running"}),
        (inputs(DIRECT, static_head=156), {"radiators_stopped"}),
        (inputs(DIRECT, supply_head=133), {"head_available", "differential_sufficient"}),
        (inputs({"connection": "ejector"}, supply_head=144), {"head_available"}),
        (inputs({"connection": "ejector"}, return_head=117), {"no_flashing"}),
        (inputs(supply_head=220), {"head_not_excessive"}),
        (inputs(return_head=104), {"no_air_running"}),
        (inputs(static_head=104, stopped_temperature=60), {"no_air_stopped"}),
        (inputs(DIRECT, DIRECT | {"elevation": 59}), {"common_static_head", "radiators_running", "radiators_stopped"}),
    ],
)
def test_each_fault_fails_its_own_check(given, failing):
    outcome = verdicts(calculated("piezometric-diagram", **given))
    assert {key for key, passed in outcome.items() if not passed} == failing


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"levels": [{"id": "A", "elevation": 100, "building_height": 9}]}, "has no level"),
        ({"levels": [{"id": "N0", "elevation": 100}, {"id": "A", "elevation": 100}]}, "has no height"),
        ({"route_end": "Z"}, "no node “Z”"),
        ({"return_pressure": "5 bar"}, "contradicts"),
        ({"static_head": 35}, "below saturation"),
        ({"supply_head": 129}, "no higher"),
    ],
)
def test_nonsense_is_refused(changes, said):
    assert said in refusal("piezometric-diagram", **inputs(**changes))


def test_any_route_is_drawn_from_the_networks_losses():
    network, parents = random_network(3, 25)
    given = {
        "network": {"calculation": "heating-network", **network}, "return_pressure": "3 bar", "density": 1000,
        "static_pressure": "4 bar", "building_height": 10, "route_end": "N25", "more_routes": [{"id": "N0"}],
        "levels": [{"id": node, "elevation": 50} for node in ("N0", *parents)],
    }  # fmt: skip
    diagram = Run(specimen_project("piezometric-diagram", given)).results().calculations[SPECIMEN_TAB]
    segments, route = by_id(calculated("heating-network", **network), "segments"), ["N25"]
    while parents[route[-1]] != "N0":
        route.append(parents[route[-1]])
    chart, _ = diagram.all_of(Chart)
    back = next(series for series in chart.series if series.label == "Return")
    assert len(numbers_in(back.x)) == len(route) + 1
    assert numbers_in(back.x)[-1] == pytest.approx(sum(segments[node]["length"] for node in route))
    assert numbers_in(back.y)[-1] == pytest.approx(
        50 + (3e5 + sum(segments[node]["return_loss"] for node in route)) / 9810
    )


def test_the_end_of_a_branch_with_a_given_flow_is_a_consumer():
    segments = [row | {"mass_flow": flow} for row, flow in zip(NETWORK["segments"], (0.1, 0), strict=True)]
    network = {"calculation": "heating-network", **WATER, "segments": segments}
    diagram = calculated("piezometric-diagram", **inputs(other={"elevation": 100}, network=network))
    assert {name: row["connection"] for name, row in by_id(diagram, "consumers").items()} == {"A": "ejector"}
    diagram = calculated("piezometric-diagram", **inputs({"building_height": None}, network=network))
    assert unmade(diagram) == {"every_node": ["levels"], "every_building": ["building_height"]}


@pytest.mark.parametrize(("supply_head", "warned"), [(170, True), (140.9, False), (None, False)])
def test_typed_heads_that_give_more_than_the_pumps_are_sized_for_are_warned_of(supply_head, warned):
    warnings = calculated("piezometric-diagram", **inputs(supply_head=supply_head))["warnings"]
    assert any("sizes the pumps for" in warning for warning in warnings) == warned
