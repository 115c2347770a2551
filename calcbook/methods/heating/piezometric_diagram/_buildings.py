"""The consumers' buildings: what is asked about them, and the heads at each."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.catalogues.water import COLDEST, HOTTEST
from calcbook.core import (
    Calculation,
    Expr,
    Rows,
    Sheet,
    Variable,
    given,
    has_rows,
    maximum,
    minimum,
    where,
)
from calcbook.messages import Message, listed
from calcbook.methods.heating._jet import HIGHEST_MIXING, USUAL_JET
from calcbook.methods.heating._tree import Layout
from calcbook.methods.heating.piezometric_diagram._heads import Nodes, Plant


@dataclass(frozen=True)
class Rules:
    height: Variable
    loss: Variable
    radiators: Variable
    reserve: Variable
    ejector_head: Variable
    exchanger_head: Variable
    highest_head: Variable
    must_mix: Expr
    mixing_ratio: Variable
    ejector_ratio: Variable
    """The building's loss over the difference that drives an ejector. No value where none can be built."""
    top_head: Variable


def tabulate(
    sheet: Sheet, network: Calculation, rules: Rules, plant: Plant, nodes: Nodes, levels: Rows, rows_of: list[int]
) -> Nodes:
    """The table of the consumers that have a level."""
    consumers = _with_buildings(sheet, network, rules, levels, {node: rows_of[node] for node in nodes.row_of})
    rows = sheet.result_table("consumers", "Consumers", len(consumers))
    _buildings(
        rows,
        rules,
        plant,
        nodes,
        [nodes.row_of[node] for node in consumers],
        levels,
        [rows_of[node] for node in consumers],
    )
    return Nodes(rows, {node: row for row, node in enumerate(consumers)})


def _with_buildings(
    sheet: Sheet, network: Calculation, rules: Rules, levels: Rows, rows_of: dict[int, int]
) -> list[int]:
    """The listed consumers, and those ends of branches that draw a given flow and have a height."""
    layout: Layout = network.model
    drawn, is_known = network.tables["nodes"]["drawn"], given(rules.height) | given(levels["building_height"])
    has_height = levels.step("has_height", "", "Height of the building", is_known, hidden=True)
    buildings: list[int] = []
    unchecked: list[int] = []
    for node, row in rows_of.items():
        if layout.consumer_rows[node] >= 0:
            buildings.append(node)
        elif layout.is_consumer(node) and sheet.holds(Rows.item(drawn, node) > 0):
            (buildings if sheet.holds(Rows.item(has_height, row)) else unchecked).append(node)
    if unchecked:
        names = listed([layout.tree.names[node] for node in unchecked])
        reason = Message(
            "No connection is chosen or checked at {nodes}, since no height of the building is given.", nodes=names
        )
        sheet.not_checked("every_building", "Connection of every building", needs=(rules.height,), reason=reason)
    elif not buildings:
        reason = Message("No consumer of the network has a level, so no connection is chosen or checked.")
        sheet.not_checked("every_building", "Connection of every building", needs=("levels",), reason=reason)
    return buildings


def ask_rules(sheet: Sheet, network: Calculation, plant: Plant) -> Rules:
    height = sheet.input(
        "building_height", "h_b0", "Height of a building", "m", optional=True, at_least=0, usual=(0, 200),
        help="For consumers that have no value of their own in the table.",
    )  # fmt: skip
    sheet.mark_needed("building_height", when=~has_rows("levels", "building_height"), surely=False)
    loss = sheet.input("building_loss", "Δp_b0", "Loss in a building", "kPa", default=15, above=0, usual=(2, 150))
    supply, back = network["supply_temperature"], network["return_temperature"]
    inside = sheet.input(
        "building_temperature", "t_b", "Highest supply temperature in a building", "°C", default=90, at_least=COLDEST,
        at_most=HOTTEST,
    )  # fmt: skip
    sheet.require(
        inside > back, inside, "The temperatures cross: the buildings' supply is no warmer than the network's return.",
        "Fill in the supply temperature of the buildings.",
    )  # fmt: skip
    radiators = sheet.input(
        "radiator_head", "h_rad", "Rating of the radiators", "m", default=60, above=0, usual=(25, 260),
        help="Give the rating as a head: 60 m for 6 bar.",
    )  # fmt: skip
    reserve = sheet.input("head_reserve", "ΔH_0", "Head to spare in a direct connection", "m", default=2, at_least=0)
    ejector = sheet.input("ejector_head", "ΔH_e0", "Minimum head for an ejector", "m", default=15, at_least=0)
    exchanger = sheet.input(
        "exchanger_differential", "Δp_x", "Pressure difference for an exchanger", "kPa", default=70, at_least=0,
        usual=(20, 300), help="Include its control valve: 50 to 100 kPa.",
    )  # fmt: skip
    highest = sheet.input(
        "max_differential", "Δp_max", "Highest pressure difference at a consumer", "kPa", default=800, above=0
    )
    must_mix = supply > inside
    u = sheet.step("mixing_ratio", "u", "Mixing ratio needed", (supply - inside) / (inside - back), when=must_mix)
    buildable = must_mix & (u <= HIGHEST_MIXING)
    x = sheet.step(
        "ejector_area_ratio", "x_e", "Area ratio of an ejector", USUAL_JET.rough_area_ratio(u), when=buildable
    )
    return Rules(
        height, loss, radiators, reserve, ejector,
        sheet.step("exchanger_head", "ΔH_x", "Head for an exchanger", exchanger / plant.weight, "m"),
        sheet.step("max_available_head", "ΔH_max", "Highest head at a consumer", highest / plant.weight, "m"),
        must_mix, u,
        sheet.step(
            "ejector_pressure_ratio", "Π", "Pressure ratio of an ejector", USUAL_JET.pressure_ratio(x, u),
            when=buildable, method="Sokolov",
        ),
        sheet.step(
            "top_head", "h_t", "Pressure head needed at the top of a building",
            maximum(plant.boiling_head(minimum(inside, supply)), 0) + plant.margin, "m",
        ),
    )  # fmt: skip


def _buildings(
    rows: Rows, rules: Rules, plant: Plant, nodes: Nodes, in_nodes: list[int], levels: Rows, in_levels: list[int]
) -> None:
    def of_node(key: str) -> Expr:
        return rows.at(nodes.rows[key], in_nodes, "node")

    def own_or(key: str, general: Variable) -> Expr:
        is_typed = levels.step(f"has_{key}", "", levels[key].description, given(levels[key]), hidden=True)
        return where(rows.at(is_typed, in_levels, "node"), rows.at(levels[key], in_levels, "node"), general)

    height, loss = own_or("building_height", rules.height), own_or("building_loss", rules.loss)
    served = set(in_levels)
    flags = [float(row in served) for row in range(len(levels))]
    is_consumer = levels.solved("is_consumer", "", "Consumer", flags, hidden=True) > 0
    levels.require(
        ~is_consumer | levels["has_height"], levels["building_height"],
        "The building at {rows} has no height.", "Fill it in here, or for all buildings in the single value "
        "building_height.",
    )  # fmt: skip
    levels.warn(
        ~is_consumer
        & (given(levels["building_height"]) | given(levels["building_loss"]) | given(levels["connection"])),
        "The network has no consumer at {rows}, so the building there is not checked.",
    )
    levels.stop_if_refused()
    rows.named_by(rows.step("id", "", "Consumer", of_node("id")))
    for key, symbol in (
        ("elevation", "z"),
        ("available_head", "ΔH"),
        ("return_pressure_head", "h_r"),
        ("static_pressure_head", "h_st"),
    ):
        rows.step(key, symbol, nodes.rows[key].description, of_node(key), "m", decimals=2)
    for key, symbol, description in (
        ("return_pressure", "p_r", "Return pressure"),
        ("static_pressure", "p_st,b", "Static pressure"),
    ):
        rows.step(key, symbol, description, plant.weight * rows[f"{key}_head"], "bar(g)", decimals=2)
    height = rows.step("building_height", "h_b", "Height of the building", height, "m")
    rows.step("filling_head", "h_f", "Head that fills the building", height + rules.top_head, "m", decimals=2)
    loss = rows.step("loss_head", "h_L", "Loss in the building", loss / plant.weight, "m", decimals=2)
    rows.step(
        "inlet_pressure_head",
        "h_in",
        "Building's inlet above ground",
        rows["return_pressure_head"] + loss,
        "m",
        decimals=2,
    )
    driving = where(
        given(rules.ejector_ratio), maximum(rules.ejector_head, loss / rules.ejector_ratio), rules.ejector_head
    )
    rows.step("ejector_head", "ΔH_e", "Head for an ejector", driving, "m", decimals=2)
    rows.step("stated", "", "Connection", rows.at(levels["connection"], in_levels, "node"), when=rows.at(
        levels.step("has_connection", "", "Connection", given(levels["connection"]), hidden=True), in_levels, "node"
    ), hidden=True)  # fmt: skip
