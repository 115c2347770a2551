"""A branched two-pipe district heating network."""

from __future__ import annotations

from calcbook.core import (
    Body,
    Rows,
    Sheet,
    Variable,
    calculation,
    count_where,
    given,
    has_rows,
    largest,
    lookup,
    total,
    where,
)
from calcbook.methods import _surroundings as surroundings
from calcbook.methods._governing import checks_named
from calcbook.methods._heating_specimens import NETWORK
from calcbook.methods.heating import _hot_water as hot_water
from calcbook.methods.heating._tree import NODE, Layout
from calcbook.methods.heating.heating_network import _scheme
from calcbook.methods.heating.heating_network import _segments as segment_table
from calcbook.methods.heating.heating_network._segments import Water


@calculation(
    "heating-network",
    "District heating network",
    sources=("meha", "colebrook", "swamee-jain", "iapws"),
    body=Body(
        steps=("segments.velocity", "segments.friction_factor", "segments.gradient", "segments.supply_loss",
               "required_differential", "pump_flow", "pump_pressure", "pump_head"),
        tables={"segments": ("length", "diameter", "flow", "velocity", "gradient", "gradient_allowed", "supply_loss",
                             "proposed_size")},
    ),
    limits=(
        "A branched network with one plant, at its design load. The return pipes are the same as the supply pipes.",
        "The water does not cool along the pipes, and all consumers return it at one temperature.",
        "Each consumer throttles its surplus of pressure, and so draws just its design flow.",
        "The diameter is the true bore: a change of 1 % in the bore changes the loss by 5 %.",
        "Velocity and gradient are checked in the supply pipes. The default limits are usual practice, not a standard.",
        "The buoyancy of the hot supply is neglected: about 4 kPa for every 10 m of height at 130 and 75 °C.",
    ),
    names={"plant": NODE, "consumers.id": NODE},
    specimens=(
        {**NETWORK, "available_differential": "4 bar"},
        {"plant": "T", "supply_temperature": "90 °C", "return_temperature": "60 °C", "roughness": "0.1 mm",
         "plant_loss": "80 kPa", "friction_law": "altshul",
         "segments": "id,from,to,length [m],diameter [mm],mass_flow [kg/s]\n"
                     "1,T,A,200,107.1,7\n2,A,B,80,70.3,4\n3,A,C,60,43.1,3"},
    ),
)  # fmt: skip
def heating_network(sheet: Sheet) -> None:
    """Flows and pressure losses in a branched two-pipe network, from the consumers' heat loads or from given flows:
    the overloaded pipes and the sizes that they need, the critical consumer, and the head of the circulation pumps."""
    sheet.depict(_scheme.in_short, chapter=_scheme.tree)
    water, capacity = _water(sheet)
    sheet.section("Plant")
    plant = sheet.text("plant", "Node of the plant", help="Use the same name as in the table of segments.")
    plant_loss = sheet.input(
        "plant_loss", "Δp_pl", "Pressure loss in the plant", "kPa", at_least=0, usual=(0, 500),
        help="The loss in the boilers or exchangers, with their pipes and valves.",
    )  # fmt: skip
    available = sheet.input(
        "available_differential", "Δp_av", "Pressure difference available at the plant", "kPa", optional=True, above=0,
        usual=(20, 2500), help="The difference between supply and return where they leave the plant. If empty: the "
        "difference that is needed.",
    )  # fmt: skip
    rules = segment_table.ask_rules(sheet)
    usual_need, consumers = _consumers(sheet, water, capacity)
    sheet.section("Segments")
    segments, layout = segment_table.calculate(sheet, plant, consumers, water, rules)
    sheet.hand_over(layout)

    sheet.section("Nodes")
    nodes = sheet.result_table("nodes", "Nodes, outward from the plant", len(layout.tree.names))
    nodes.table.worked_row = 1
    nodes.named_by(nodes.solved("id", "", "Node", layout.tree.names))
    _balances(sheet, nodes, segments, consumers, layout)
    _routes(nodes, segments, consumers, usual_need, layout)
    draws = count_where(nodes["drawn"] > 0) > 0
    sheet.require(draws, plant, "No water flows.", "Fill in the consumers, or the flows of the segments.")
    sheet.stop_if_refused()

    sheet.section("Critical consumer and pumps")
    held = _critical_consumer(sheet, nodes, available)
    _pumps(sheet, nodes, segments, water, capacity, held, plant_loss)
    sheet.adopt(
        "Heating network", "{length} of two-pipe route, which carries {heat} at {supply} and {back}",
        length=sheet["route_length"], heat=sheet["heat_load"], supply=water.supply, back=water.back,
        governing=checks_named(sheet, "gradient_limit", "velocity_limit", "node_balance"),
    )  # fmt: skip
    sheet.adopt(
        "Duty of the circulation pumps", "{flow} at a head of {head}", flow=sheet["pump_flow"], head=sheet["pump_head"],
        governing=(*checks_named(sheet, "differential_available"), sheet["required_differential"]),
    )  # fmt: skip


def _water(sheet: Sheet) -> tuple[Water, Variable]:
    sheet.section("Water")
    supply = hot_water.temperature(sheet, "supply_temperature", "t_s", "Supply temperature")
    back = hot_water.temperature(sheet, "return_temperature", "t_r", "Return temperature")
    sheet.require(
        back < supply, back, "The temperatures cross: the return, {back}, is no cooler than the supply, {supply}.",
        "Correct the two temperatures.", back=back, supply=supply,
    )  # fmt: skip
    water = Water(
        supply,
        back,
        hot_water.density(sheet, "supply_density", "ρ_s", "Density of the supply", supply),
        hot_water.viscosity(sheet, "supply_viscosity", "μ_s", "Dynamic viscosity of the supply", supply),
        hot_water.density(sheet, "return_density", "ρ_r", "Density of the return", back),
        hot_water.viscosity(sheet, "return_viscosity", "μ_r", "Dynamic viscosity of the return", back),
    )
    return water, hot_water.heat_capacity(sheet, "heat_capacity", "c", "Specific heat capacity", back, supply)


def _consumers(sheet: Sheet, water: Water, capacity: Variable) -> tuple[Variable, Rows]:
    sheet.section("Consumers")
    usual_need = sheet.input(
        "consumer_differential", "Δp_c0", "Pressure difference that a consumer needs", "kPa", default=100, at_least=0,
        usual=(20, 400), help="A substation with an exchanger needs 50 to 100 kPa, and an ejector at least 150 kPa.",
    )  # fmt: skip
    rows = sheet.table("consumers", "Consumers", least_rows=0, own_tab="Consumers")
    sheet.mark_needed("consumers", when=~has_rows("segments", "mass_flow"))
    rows.ids("id", "Node")
    load = rows.input("heat_load", "Q", "Heat load", "kW", optional=True, at_least=0, usual=(0, 200000))
    from_load = load / (capacity * (water.supply - water.back))
    flow = rows.input(
        "mass_flow", "ṁ_0", "Given flow", "kg/s", optional=True, at_least=0, help="Give this instead of the heat load."
    )
    rows.input(
        "differential", "Δp_c", "Pressure difference needed", "kPa", default=usual_need, at_least=0, usual=(10, 600)
    )
    rows.require(
        given(load) | given(flow), load, "Each consumer needs a heat load or a flow.", "Fill in one of the two cells."
    )
    rows.step("flow", "ṁ_c", "Flow drawn", where(given(flow), flow, from_load), "kg/s", decimals=2)
    both = given(load) & given(flow)
    carrying = rows.step(
        "load_flow", "ṁ_Q", "Flow that carries the heat load", from_load, "kg/s", when=both, decimals=2
    )
    enough = rows.check(
        "flow_carries_load", "Given flow carries the heat load", 1.02 * flow >= carrying, when=both, on_request=True
    )
    rows.advise(enough, "The heat load needs {flow}. Type that flow, or leave the given flow empty.", flow=carrying)
    rows.warn(
        both & (0.98 * flow > from_load),
        "At {rows} the given flow does not fit the heat load and the temperatures. The given flow is used.",
    )
    return usual_need, rows


def _balances(sheet: Sheet, nodes: Rows, segments: Rows, consumers: Rows, layout: Layout) -> None:
    tree, flow = layout.tree, segments["flow"]
    tolerance = sheet.input(
        "balance_tolerance", "δṁ_max", "Mismatch of flows allowed at a node", "kg/s", default=0.015, above=0,
        help="Used only if flows of segments are given.",
    )  # fmt: skip
    into_ends = [-1 if onward else feed for feed, onward in zip(tree.feeds, tree.children, strict=True)]
    at_node = nodes.at(consumers["flow"], layout.consumer_rows, "node", nodes.at(flow, into_ends, "in", 0))
    drawn = nodes.step("drawn", "ṁ_d", "Flow drawn", at_node, "kg/s", decimals=2)
    onward = nodes.over(flow, [tree.onward(node) for node in range(len(nodes))], "next")
    leaving = nodes.step("outflow", "ṁ_out", "Flow drawn and passed on", drawn + onward, "kg/s", decimals=2)
    is_given = segments.step("is_given", "", "Flow is given", given(segments["mass_flow"]), hidden=True)
    residual = nodes.step(
        "residual", "δṁ", "Given inflow less outflow", nodes.at(flow, tree.feeds, "in", 0) - leaving, "kg/s",
        when=nodes.at(is_given, tree.feeds, "in", False), decimals=2,
    )  # fmt: skip
    balance = nodes.check(
        "node_balance", "Flows balance at the node", abs(residual) <= tolerance, when=given(residual), ratio=False
    )
    nodes.advise(
        balance, "The flow drawn and passed on at {node} is {flow}. Correct the given flows, or list the consumers "
        "that are missing.", node=nodes["id"], flow=leaving,
    )  # fmt: skip


def _routes(nodes: Rows, segments: Rows, consumers: Rows, usual_need: Variable, layout: Layout) -> None:
    tree = layout.tree

    def from_plant(key: str, symbol: str, description: str, of: str, unit: str) -> Variable:
        before = nodes.at(nodes.ahead(key, symbol, unit), tree.parents, "before", 0)
        return nodes.step(key, symbol, description, before + nodes.at(segments[of], tree.feeds, "in", 0), unit)

    from_plant("distance", "x", "Distance from the plant", "length", "m")
    supply = from_plant("supply_loss", "S_s", "Supply loss from the plant", "supply_loss", "kPa")
    back = from_plant("return_loss", "S_r", "Return loss to the plant", "return_loss", "kPa")
    need = nodes.at(consumers["differential"], layout.consumer_rows, "node", usual_need)
    nodes.step(
        "plant_differential", "Δp_n", "Difference needed at the plant", supply + back + need, "kPa",
        when=nodes["drawn"] > 0,
    )  # fmt: skip


def _critical_consumer(sheet: Sheet, nodes: Rows, available: Variable) -> Variable:
    needs = nodes["plant_differential"]
    critical = sheet.step("critical_consumer", "", "Critical consumer", lookup(nodes["id"], most=needs), headline=True)
    sheet.step(
        "critical_distance",
        "x_cr",
        "Distance of the critical consumer from the plant",
        lookup(nodes["distance"], most=needs),
        "m",
    )
    needed = sheet.step(
        "required_differential", "Δp_req", "Pressure difference needed at the plant", largest(needs), "kPa"
    )
    held = sheet.step(
        "differential", "Δp_0", "Pressure difference at the plant", where(given(available), available, needed), "kPa"
    )
    left = held - nodes["supply_loss"] - nodes["return_loss"]
    nodes.step("differential", "Δp", "Difference available", left, "kPa")
    nodes.step("surplus", "Δp_th", "Surplus to throttle", held - needs, "kPa", when=given(needs), decimals=1)
    enough = sheet.check(
        "differential_available", "Enough pressure difference at the plant", available >= needed,
        when=given(available), on_request=True,
    )  # fmt: skip
    sheet.advise(
        enough, "Provide {needed} at the plant, or enlarge the pipes to {consumer}.", needed=needed, consumer=critical
    )
    return held


def _pumps(
    sheet: Sheet, nodes: Rows, segments: Rows, water: Water, capacity: Variable, held: Variable, plant_loss: Variable
) -> None:
    g = surroundings.gravity(sheet)
    side = sheet.choice("pump_position", "Position of the pumps", ("return", "supply"), default="return")
    sheet.step("route_length", "L_tot", "Length of all segments", total(segments["length"]), "m")
    flow = sheet.step("mass_flow", "ṁ_pl", "Flow of the plant", nodes.item(nodes["outflow"], 0), "kg/s")
    heat = flow * capacity * (water.supply - water.back)
    sheet.step("heat_load", "Q_pl", "Heat carried", heat, "kW")
    in_return = side.equals("return")
    sheet.step("pump_temperature", "t_p", "Temperature at the pumps", where(in_return, water.back, water.supply), "°C")
    density = sheet.step(
        "pump_density", "ρ_p", "Density at the pumps", where(in_return, water.return_density, water.supply_density),
        "kg/m3",
    )  # fmt: skip
    sheet.step("pump_flow", "V_p", "Flow of the pumps", flow / density, "m3/h", headline=True)
    rise = sheet.step("pump_pressure", "Δp_p", "Pressure rise needed of the pumps", held + plant_loss, "kPa")
    sheet.step("pump_head", "H_p", "Head needed of the pumps", rise / (density * g), "m", headline=True)
