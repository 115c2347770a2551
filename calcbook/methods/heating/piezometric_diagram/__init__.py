"""The piezometric diagram of a district heating network, and the connection of each consumer."""

from __future__ import annotations

from dataclasses import replace

from calcbook.core import Body, Rows, Sheet, calculation
from calcbook.messages import Message, listed
from calcbook.methods._governing import checks_named
from calcbook.methods._heating_specimens import NETWORK
from calcbook.methods.heating._tree import NODE, Layout
from calcbook.methods.heating.piezometric_diagram import _connections, _heads, _pipe_checks, _plant_circuit, _routes

_NETWORK = {"calculation": "heating-network", **NETWORK}


@calculation(
    "piezometric-diagram",
    "Piezometric diagram",
    sources=("meha", "sokolov", "iapws"),
    levels=("static_head*", "*supply_head", "*return_head", "pump_*let_head", "*.filling_head", "*.boiling"),
    body=Body(
        steps=("boiling_head", "nodes.supply_head", "nodes.return_head", "nodes.static_pressure_head",
               "static_head_needed", "pump_outlet_pressure"),
        tables={
            "nodes": ("elevation", "distance", "supply_pressure_head", "return_pressure_head", "static_pressure_head",
                      "available_head"),
            "consumers": ("building_height", "available_head", "required_head", "connection", "reason"),
        },
    ),
    limits=(
        "Heads are gauge, in metres above the datum of the levels, and all at one density. Velocity heads are "
        "neglected.",
        "The pressure is held at the plant, and one static head serves the whole network.",
        "Only nodes with a level are checked: make each summit and each low point a node.",
        "A building with no exchanger throttles its surplus of head ahead of its radiators. Where the supply is above "
        "their rating, it needs a pressure-reducing valve and a safety valve, which are not checked.",
        "The head of the pumps at no flow is checked with the pump station.",
        "Steady states only. The surge when pumps stop or valves close is additional, and it easily makes hot water "
        "boil.",
        "The default margin, ratings and pressure differences are usual practice, not a standard. The head that an "
        "ejector needs is based on Sokolov's usual coefficients, which are assumed.",
    ),
    names=dict.fromkeys(["route_end", "levels.id", "more_routes.id"], replace(NODE, on="network")),
    specimens=(
        {"network": {**_NETWORK, "available_differential": "6.5 bar"}, "return_pressure": "3 bar",
         "static_pressure": "4 bar", "building_height": "12 m", "more_routes": "id\nMill",
         "levels": "id,elevation [m],building_height [m],building_loss [kPa],connection\n"
                   "T,100,,,\nA,104,,,\nB,110,,,\nSchool,103,,10,\nTower,112,45,,\nMill,108,,,direct"},
        {"network": {**_NETWORK, "supply_temperature": "90 °C"}, "return_head": "130 m", "static_head": "128 m",
         "route_end": "School", "levels": "id,elevation [m],building_height [m]\nT,100,\nSchool,103,9"},
    ),
)  # fmt: skip
def piezometric_diagram(sheet: Sheet) -> None:
    """The heads of a heating network over its ground and buildings, with the pumps running and stopped: whether the
    water stays liquid, the buildings full and the pipes within their rating, and how each consumer can be connected."""
    sheet.section("Network")
    network = sheet.source("network", "Heating network", ("heating-network",), help="The tab name of the calculation.")
    # Not through model_of, which would stop the diagram following the network's numbers. The network watches its shape.
    layout: Layout = network.model
    levels = _levels(sheet)
    rows_of = layout.tree.rows_in(sheet, levels["id"])
    _mind_missing_levels(sheet, levels, layout, rows_of)

    plant = _heads.at_plant(sheet, network, levels.item(levels["elevation"], rows_of[0]))
    pumps = _plant_circuit.at_pumps(sheet, network, plant)
    nodes = _heads.at_nodes(sheet, network, plant, levels, rows_of)
    _pipe_checks.check(sheet, nodes.rows, plant, pumps)
    buildings = _connections.choose(sheet, network, plant, nodes, levels, rows_of)
    _routes.draw(sheet, network, plant, pumps, nodes, buildings)
    _adopt(sheet, plant, buildings)


def _adopt(sheet: Sheet, plant: _heads.Plant, buildings: _heads.Nodes) -> None:
    running = ("boiling_running", "rating_running", "rating_no_flow", "no_air_running", "no_air_no_flow")
    sheet.adopt(
        "Heads at the plant", "Supply {supply}, return {back}", supply=plant.supply, back=plant.back,
        governing=checks_named(sheet, *running, "differential_sufficient"),
    )  # fmt: skip
    sheet.adopt(
        "Static head", "{head} with the pumps stopped", head=plant.static,
        governing=checks_named(sheet, "boiling_stopped", "rating_stopped", "no_air_stopped", "common_static_head"),
    )  # fmt: skip
    sheet.adopt(
        "Pressure rating", "At least {pipes} for the pipes, and {plant} for the plant", pipes=sheet["pipe_rating"],
        plant=sheet["plant_rating"],
        governing=checks_named(sheet, "rating_running", "rating_stopped", "rating_no_flow"),
    )  # fmt: skip
    if len(buildings.rows):
        sheet.adopt(
            "Connection of the consumers",
            "Direct: {direct}; with an ejector: {ejector}; with an exchanger: {exchanger}",
            direct=sheet["direct_count"], ejector=sheet["ejector_count"], exchanger=sheet["exchanger_count"],
            governing=checks_named(sheet, *_connections.BUILDING_CHECKS),
        )  # fmt: skip


def _levels(sheet: Sheet) -> Rows:
    sheet.section("Ground and buildings")
    rows = sheet.table("levels", "Levels of the nodes, and the consumers' buildings", own_tab="Levels")
    rows.ids("id", "Node")
    rows.input("elevation", "z", "Ground level", "m", usual=(-450, 5000))
    rows.input(
        "building_height", "h_b", "Height of the building", "m", optional=True, at_least=0, usual=(0, 200),
        help="The height of the top of the building's heating system above the ground.",
    )  # fmt: skip
    rows.input("building_loss", "Δp_b", "Loss in the building", "kPa", optional=True, above=0, usual=(2, 150))
    rows.choice(
        "connection", "Connection", _connections.CONNECTIONS, optional=True,
        help="Choose an existing or planned connection to have it checked. If empty, calcbook chooses the connection.",
    )  # fmt: skip
    return rows


def _mind_missing_levels(sheet: Sheet, levels: Rows, layout: Layout, rows_of: list[int]) -> None:
    names = layout.tree.names
    if rows_of[0] < 0:
        fault = Message("The plant, “{name}”, has no level.", name=names[0])
        sheet.refuse(levels["id"], fault, Message("Add a row for it to this table."))
        sheet.stop_if_refused()
    if missing := [name for name, row in zip(names, rows_of, strict=True) if row < 0]:
        reason = Message("These nodes have no level: {nodes}.", nodes=listed(missing))
        sheet.not_checked("every_node", "Pressures at every node", needs=("levels",), reason=reason)
