"""The heating network against fluids and IAPWS-IF97."""

import math

import fluids
import pytest
import seuif97

from calcbook.catalogues.pipes import steel_sizes
from tests.heating.networks import WATER, by_id, random_network
from tests.helpers import calculated, refusal, verdicts

HEADER = "from,to,length [m],diameter [mm],mass_flow [kg/s]\n"


def water(temperature):
    return 1 / seuif97.tx2v(temperature, 0), seuif97.tx(temperature, 0, 24)


def loss(flow, bore, length, fittings, temperature):
    density, viscosity = water(temperature)
    friction = fluids.one_phase_dP(flow, density, viscosity, bore, 2e-4, length)
    return friction + fluids.dP_from_K(fittings, density, flow / (density * math.pi * bore**2 / 4))


def route(node, parents):
    return [node, *route(parents[node], parents)] if node in parents else []


@pytest.mark.parametrize("seed", range(5))
def test_a_shuffled_network_agrees_with_fluids(seed):
    inputs, parents = random_network(seed, 30)
    ours = calculated("heating-network", **inputs)
    capacity, flows = 1000 * seuif97.tx(100, 0, 8), dict.fromkeys(parents, 0.0)
    for consumer in inputs["consumers"]:
        for node in route(consumer["id"], parents):
            flows[node] += consumer["heat_load"] / (capacity * 60)
    losses = {}
    for row in ours["tables"]["segments"]:
        pipe = (flows[row["id"]], row["diameter"], row["length"], 0.5 * row["bend_count"] + row["loss_coefficient"])
        expected = (pipe[0], loss(*pipe, 130), loss(*pipe, 70))
        assert (row["flow"], row["supply_loss"], row["return_loss"]) == pytest.approx(expected, rel=1e-4)
        losses[row["id"]] = sum(expected[1:])
    needs = {
        consumer["id"]: consumer["differential"] + sum(losses[node] for node in route(consumer["id"], parents))
        for consumer in inputs["consumers"]
    }
    assert ours["values"]["critical_consumer"] == max(needs, key=needs.get)
    assert ours["values"]["pump_head"] == pytest.approx((max(needs.values()) + 1e5) / (water(70)[0] * 9.81), rel=1e-4)
    assert ours["values"]["heat_load"] == pytest.approx(sum(each["heat_load"] for each in inputs["consumers"]))


@pytest.mark.parametrize("seed", range(3))
def test_the_proposed_size_is_the_least_that_will_do(seed):
    ours = calculated("heating-network", **random_network(seed, 40)[0])
    assert ours["values"]["overloaded_count"] > 3
    for row in ours["tables"]["segments"]:

        def usage(bore, row=row):
            velocity = row["flow"] / (water(130)[0] * math.pi * bore**2 / 4)
            return max(velocity / 2, loss(row["flow"], bore, 1, 0, 130) / (100 if row["consumer_count"] > 1 else 300))

        assert ("proposed_size" in row) == (usage(row["diameter"]) > 1)
        if "proposed_size" in row:
            assert usage(row["required_diameter"]) == pytest.approx(1, abs=5e-4)
            assert row["proposed_diameter"] == min(bore for bore in steel_sizes()["bore"].stored if usage(bore) <= 1)


def test_odd_but_valid_segments():
    segments = (
        "id,from,to,length [m],diameter [mm],mass_flow [kg/s]\n"
        "valve,n0,1,0,100,\ndead,1,2,50,50,\nlaminar,1,3,100,50,0.005\nhuge,N0,4,10,300,9000"
    )
    ours = calculated("heating-network", **WATER, segments=segments)
    rows = by_id(ours, "segments")
    assert (rows["valve"]["flow"], rows["valve"]["supply_loss"], rows["dead"]["return_loss"]) == (0.005, 0, 0)
    density, viscosity = water(130)
    poiseuille = 128 * viscosity * 100 * 0.005 / (density * math.pi * 0.05**4)
    assert rows["laminar"]["supply_loss"] == pytest.approx(poiseuille, rel=1e-4)
    assert rows["huge"]["proposed_size"] == "beyond the catalogue"
    assert ours["warnings"] == ["No water flows in dead. Is a consumer missing?"]


def test_a_given_flow_is_used_and_balanced_against_the_consumers():
    ours = calculated(
        "heating-network", **WATER, segments=HEADER + "N0,A,100,100,\nA,B,100,100,5",
        consumers=[{"id": "A", "mass_flow": 1}, {"id": "B", "mass_flow": 4}],
    )  # fmt: skip
    assert (ours["values"]["mass_flow"], by_id(ours, "nodes")["B"]["residual"]) == (6, 1)
    assert not verdicts(ours)["node_balance"]


@pytest.mark.parametrize("law", ["colebrook", "altshul"])
def test_a_roughness_in_metres_is_warned_of(law):
    given = WATER | {"roughness": 0.05, "friction_law": law}
    warnings = calculated("heating-network", **given, segments=HEADER + "N0,A,50,500,310\nA,B,65,32,1.8")["warnings"]
    assert any("roughness is implausible" in warning for warning in warnings)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"segments": HEADER + "N0,A,1,50,1\nA,a,1,50,1"}, "closes a loop"),
        ({"segments": HEADER + "N0,A,1,50,1\nA,N0,1,50,1"}, "closes a loop"),
        ({"segments": HEADER + "N0,A,1,50,0"}, "No water flows"),
        ({"plant": "N00"}, "Did you mean “N0”"),
        ({"consumers": [{"id": "B", "heat_load": 1}]}, "no node “B”"),
        ({"consumers": [{"id": "A", "heat_load": 1}, {"id": "a", "heat_load": 1}]}, "twice"),
        ({"consumers": [{"id": "A"}]}, "heat load or a flow"),
        ({"return_temperature": 130}, "temperatures cross"),
    ],
)
def test_nonsense_is_refused(change, said):
    assert said in refusal("heating-network", **WATER | {"segments": HEADER + "N0,A,1,50,1"} | change)


def test_a_chain_of_1500_segments_loses_what_one_long_pipe_does():
    chain = [{"from": f"N{node}", "to": f"N{node + 1}", "length": 2, "diameter": 0.1} for node in range(1500)]
    ours = calculated("heating-network", **WATER, segments=chain, consumers=[{"id": "N1500", "mass_flow": 5}])
    assert by_id(ours, "nodes")["N1500"]["supply_loss"] == pytest.approx(loss(5, 0.1, 3000, 0, 130), rel=1e-4)
