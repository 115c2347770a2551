"""The heating network and its piezometric diagram, whose pipes are so wide that they lose nothing."""

import math

from fluids.friction import friction_factor

from tests.checks import Turn, Worsening

METRE = 9810
"""Pascals in a metre of head, at the density that these designs type."""
BOILING = (270_260 - 101_325) / METRE
"""Of water at 130 °C, by steam tables."""
WATER = {"plant": "T", "supply_temperature": 130, "return_temperature": 70, "roughness": 2e-4, "plant_loss": 10 * METRE}
FIXED = {"supply_density": 950, "return_density": 950, "supply_viscosity": 2.5e-4, "return_viscosity": 2.5e-4}
AREA = math.pi * 0.1**2 / 4
GRADIENT = friction_factor(5 * 0.1 / (AREA * 2.5e-4), 2e-3) / 0.1 * 5**2 / (2 * 950 * AREA**2)


def network(flow=5, consumer=None, segment=None, **changes):
    segments = [{"from": "T", "to": "A", "length": 200, "diameter": 0.1} | (segment or {})]
    consumers = [{"id": "A", "mass_flow": flow} | (consumer or {})]
    return WATER | FIXED | {"segments": segments, "consumers": consumers} | changes


def diagram(building=None, other=None, net=None, **changes):
    source = WATER | {
        "calculation": "heating-network", "consumers": [{"id": name, "mass_flow": 0.1} for name in "AB"],
        "segments": [{"from": "T", "to": name, "length": 10, "diameter": 0.5} for name in "AB"],
    }  # fmt: skip
    usual = {"elevation": 100, "building_height": 10, "connection": "direct"}
    levels = [{"id": "T", "elevation": 100}, {"id": "A"} | usual | (building or {})]
    levels.append({"id": "B"} | usual | {"connection": "exchanger"} | (other or {}))
    heads = {"supply_head": 170, "return_head": 130, "static_head": 135, "density": 1000}
    return {"network": source | (net or {}), "levels": levels} | heads | changes


def of_network(check, design, limit, safe, why):
    return Turn("heating-network", check, design, limit, safe, why)


def of_diagram(check, design, limit, safe, why, step=0.1):
    return Turn("piezometric-diagram", check, design, limit, safe, why, step)


IN_SUPPLY, EJECTOR = {"pump_position": "supply"}, {"connection": "ejector"}

TURNS = [
    of_network("velocity_limit", network, 2 * 950 * AREA, "below", "ṁ = ρ w A at 2 m/s"),
    of_network("gradient_limit", lambda x: network(max_branch_gradient=x), GRADIENT, "above", "fluids"),
    of_network("differential_available", lambda x: network(available_differential=x), 1e5 + 400 * GRADIENT, "above",
               "fluids: both pipes, and the consumer's 100 kPa"),
    of_network("node_balance", lambda x: network(1, segment={"mass_flow": x}), 1.015, "below", "the tolerance"),
    of_network("flow_carries_load", lambda x: network(x, {"heat_load": 1.26e6}, heat_capacity=4200), 5 / 1.02, "above",
               "Q / (c Δt), within 2 %"),
    of_diagram("boiling_running", lambda x: diagram(other={"elevation": x}), 165 - BOILING, "below", "steam tables"),
    of_diagram("boiling_running", lambda x: diagram(net=IN_SUPPLY, return_head=x), 115 + BOILING, "above",
               "the inlet of pumps in the supply is the plant's 10 m below the return"),
    of_diagram("boiling_stopped", lambda x: diagram(static_head=x), 105 + BOILING, "above", "steam tables"),
    of_diagram("rating_running", lambda x: diagram(pipe_rating=x * METRE), 85, "above",
               "the outlet of pumps in the return: 70 m, the plant's 10 m and the margin"),
    of_diagram("rating_running", lambda x: diagram(plant_rating=x * METRE, net=IN_SUPPLY), 75, "above",
               "the outlet of pumps in the supply: 70 m and the margin"),
    of_diagram("rating_running", lambda x: diagram(pipe_rating=x * METRE, plant_rating=25e5), 75, "above",
               "a strong plant does not strengthen the pipes"),
    of_diagram("rating_stopped", lambda x: diagram(static_head=x), 95 + 16e5 / METRE, "below", "PN 16 less 5 m"),
    of_diagram("rating_stopped", lambda x: diagram(plant_rating=x * METRE), 40, "above", "35 m and the margin"),
    of_diagram("rating_no_flow", lambda x: diagram(other={"elevation": x}), 170 - 16e5 / METRE, "above", "PN 16"),
    of_diagram("no_air_running", lambda x: diagram(return_head=x), 105, "above", "the margin"),
    of_diagram("no_air_stopped", lambda x: diagram(other={"elevation": x}), 130, "below", "the margin"),
    of_diagram("no_air_no_flow", lambda x: diagram(other={"elevation": x}), 130, "below", "the plant's return head"),
    of_diagram("full_running", lambda x: diagram({"building_height": x}), 25, "below", "30 m less the margin"),
    of_diagram("full_stopped", lambda x: diagram({"building_height": x}), 30, "below", "35 m less the margin"),
    of_diagram("full_no_flow", lambda x: diagram({"building_height": x}), 30, "below", "the plant's return head"),
    of_diagram("radiators_running", lambda x: diagram({"building_loss": 12 * METRE}, return_head=x), 143, "below",
               "60 m less the margin and the building's 12 m"),
    of_diagram("radiators_stopped", lambda x: diagram(static_head=x), 155, "below", "60 m less the margin"),
    of_diagram("head_available", lambda x: diagram({"building_loss": x * METRE}), 38, "below", "40 m less 2 m"),
    of_diagram("head_not_excessive", lambda x: diagram(supply_head=x), 130 + 8e5 / METRE, "below", "800 kPa"),
    of_diagram("no_flashing", lambda x: diagram(EJECTOR, return_head=x), 100 + BOILING, "above", "steam tables"),
    of_diagram("ejector_mixes", lambda x: diagram(EJECTOR, building_temperature=x), 82, "above", "48 K / 12 K = 4"),
    of_diagram("common_static_head", lambda x: diagram(other={"connection": "direct", "elevation": x}), 60, "above",
               "115 m fills A, and B bears 55 m"),
    of_diagram("differential_sufficient", lambda x: diagram(supply_head=x), 130 + 1e5 / METRE, "above", "100 kPa"),
    of_diagram("differential_agrees", lambda x: diagram(net={"available_differential": 40 * METRE}, supply_head=x), 172,
               "below", "5 % over 40 m"),
]  # fmt: skip

WORSENINGS = [
    Worsening("heating-network", "more flow",
              lambda draw, worse: network(draw.uniform(1, 3) + 25 * worse, available_differential=2e5),
              ("velocity_limit", "gradient_limit", "differential_available")),
    Worsening("piezometric-diagram", "higher ground",
              lambda draw, worse: diagram({"elevation": draw.uniform(95, 105) + 60 * worse}),
              ("boiling_running", "boiling_stopped", "no_air_running", "no_air_stopped", "no_air_no_flow",
               "full_running", "full_stopped", "full_no_flow"), designs=2),
    Worsening("piezometric-diagram", "lower ground",
              lambda draw, worse: diagram({"elevation": draw.uniform(95, 105) - 150 * worse}),
              ("rating_running", "rating_stopped", "rating_no_flow", "radiators_running", "radiators_stopped"),
              designs=2),
    Worsening("piezometric-diagram", "more loss in the plant",
              lambda draw, worse: diagram(net=IN_SUPPLY | {"plant_loss": draw.uniform(2e5, 4e5) * worse}),
              ("boiling_running",), designs=2),
    Worsening("piezometric-diagram", "less pressure difference",
              lambda draw, worse: diagram(supply_head=131 + draw.uniform(20, 40) * (1 - worse)),
              ("head_available", "differential_sufficient"), designs=2),
]  # fmt: skip
