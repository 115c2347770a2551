"""The head lines: at the plant, and at the nodes of the network."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.catalogues.water import COLDEST, HOTTEST, water_at
from calcbook.core import Calculation, Expr, Rows, Sheet, Variable, given, quantity
from calcbook.core.charts import numbers_in
from calcbook.messages import Message, for_author, listed
from calcbook.methods import _surroundings as surroundings


@dataclass(frozen=True)
class Plant:
    level: Variable
    weight: Variable
    """ρ g, which turns every pressure into a head."""
    atmosphere: Variable
    margin: Variable
    supply: Variable
    back: Variable
    static: Variable
    boiling: Variable
    stopped_boiling: Variable
    return_boiling: Variable
    flow_varies: Expr
    running_inputs: tuple[Variable, ...]
    """The two ways of typing the return head, either of which may cure a check."""
    stopped_inputs: tuple[Variable, ...]

    def boiling_head(self, temperature: Expr) -> Expr:
        return (water_at(temperature, "vapour_pressure") - self.atmosphere) / self.weight


@dataclass(frozen=True)
class Nodes:
    """The table of the nodes that have a level."""

    rows: Rows
    row_of: dict[int, int]
    """By the network's number of the node."""


def at_plant(sheet: Sheet, network: Calculation, level: Expr) -> Plant:
    sheet.section("Heads at the plant")
    hot = network["supply_temperature"]
    mean = (network["supply_density"] + network["return_density"]) / 2
    density = sheet.input(
        "density", "ρ", "Density for heads", "kg/m3", default=mean, above=0, usual=(850, 1100),
        help="If empty: the mean of the network's supply and return.",
    )  # fmt: skip
    g, air = surroundings.gravity(sheet), surroundings.atmospheric_pressure(sheet)
    margin = sheet.input("margin", "M", "Margin on every head", "m", default=5, at_least=0, usual=(0, 20))
    still = sheet.input(
        "stopped_temperature", "t_st", "Hottest water with the pumps stopped", "°C", default=hot, at_least=COLDEST,
        at_most=HOTTEST, help="If empty: the supply temperature, as after a power cut.",
    )  # fmt: skip
    z = sheet.step("plant_elevation", "z_0", "Level of the plant", level, "m")
    weight = sheet.step("unit_weight", "γ", "Unit weight", density * g, "N/m3")

    def head(key: str, symbol: str, description: str, pressure: Variable) -> Variable:
        typed = sheet.input(
            key,
            symbol,
            description,
            "m",
            default=z + pressure / weight,
            help="A level. Give it instead of the pressure.",
        )
        agree = ~given(pressure) | (abs(typed - z - pressure / weight) <= quantity(0.05, "m"))
        sheet.require(agree, pressure, "The pressure contradicts the head.", "Fill in only one of the two cells.")
        return typed

    def pressure(key: str, symbol: str, description: str) -> Variable:
        return sheet.input(key, symbol, description, "bar(g)", optional=True, above=-1, usual=(0, 25))

    running = pressure("return_pressure", "p_r0", "Return pressure at the plant")
    back = head("return_head", "H_r0", "Return head at the plant", running)
    stopped = pressure("static_pressure", "p_st", "Pressure at the plant, pumps stopped")
    static = head("static_head", "H_st", "Static head", stopped)
    supply = sheet.input(
        "supply_head", "H_s0", "Supply head at the plant", "m", default=back + network["differential"] / weight,
        help="If empty: the return head and the network's pressure difference at the plant.",
    )  # fmt: skip
    sheet.require(supply > back, supply, "The supply head is no higher than the return head.", "Correct the two heads.")
    control = sheet.choice(
        "flow_control", "Flow in the network", ("variable", "constant"), default="variable",
        help="variable: the consumers' valves can shut, so the heads are also checked with no flow.",
    )  # fmt: skip

    def boiling(key: str, symbol: str, description: str, temperature: Variable) -> Variable:
        return sheet.step(key, symbol, description, (water_at(temperature, "vapour_pressure") - air) / weight, "m")

    plant = Plant(
        z, weight, air, margin, supply, back, static,
        boiling("boiling_head", "h_v", "Boiling head of the supply", hot),
        boiling("stopped_boiling_head", "h_v,st", "Boiling head with the pumps stopped", still),
        boiling("return_boiling_head", "h_v,r", "Boiling head of the return", network["return_temperature"]),
        control.equals("variable"), (running, back), (stopped, static),
    )  # fmt: skip
    for line, typed, limit, water in (
        (back, running, plant.return_boiling, network["return_temperature"]),
        (supply, running, plant.boiling, hot),
        (static, stopped, plant.stopped_boiling, still),
    ):
        cell = next((each for each in (line, typed) if sheet.is_filled(each.key)), back)
        _require_liquid(sheet, line - z > limit, cell, limit, water)
    return plant


def _require_liquid(sheet: Sheet, is_liquid: Expr, at: Variable, boiling: Variable, temperature: Variable) -> None:
    sheet.require(
        is_liquid, at,
        "The pressure at the plant is below saturation: water at {temperature} needs a pressure head above {boiling}.",
        "Raise the pressure, or check its unit. A head is a level: it includes the level of the plant.",
        temperature=temperature, boiling=boiling,
    )  # fmt: skip


def line_heads(rows: Rows, network: Calculation, plant: Plant, nodes: list[int]) -> tuple[Variable, Variable]:
    """The distance, supply head and return head of some of the network's nodes, as columns."""
    there = network.tables["nodes"]
    rows.step("distance", "x", "Distance", rows.at(there["distance"], nodes, "node"), "m", decimals=0)
    supply = plant.supply - rows.at(there["supply_loss"], nodes, "node") / plant.weight
    back = plant.back + rows.at(there["return_loss"], nodes, "node") / plant.weight
    return (
        rows.step("supply_head", "H_s", "Supply head", supply, "m", decimals=2),
        rows.step("return_head", "H_r", "Return head", back, "m", decimals=2),
    )


def at_nodes(sheet: Sheet, network: Calculation, plant: Plant, levels: Rows, rows_of: list[int]) -> Nodes:
    sheet.section("Heads in the network")
    known = [node for node, row in enumerate(rows_of) if row >= 0]
    rows = sheet.result_table("nodes", "Heads at the nodes", len(known))
    rows.table.worked_row = len(known) - 1
    own = [rows_of[node] for node in known]
    rows.named_by(rows.step("id", "", "Node", rows.at(levels["id"], own, "node")))
    z = rows.step("elevation", "z", "Ground level", rows.at(levels["elevation"], own, "node"), "m", decimals=2)
    supply, back = line_heads(rows, network, plant, known)
    rows.step("available_head", "ΔH", "Head available", supply - back, "m", decimals=2)
    hot = rows.step("supply_pressure_head", "h_s", "Supply above ground", supply - z, "m", decimals=2)
    cool = rows.step("return_pressure_head", "h_r", "Return above ground", back - z, "m", decimals=2)
    still = rows.step("static_pressure_head", "h_st", "Static head above ground", plant.static - z, "m", decimals=2)
    boils = (hot <= plant.boiling) | (cool <= plant.return_boiling) | (still <= plant.stopped_boiling)
    boils = rows.step("below_saturation", "", "Below saturation", boils, hidden=True)
    rows.warn(boils, "The pressure is below saturation at {rows}: the water boils there, whatever the margin.")
    _name_cells(network, levels, [row for row, flag in zip(own, numbers_in(boils), strict=True) if flag == 1])

    lighter = abs(network["return_density"] - network["supply_density"]) * network["gravity"] / plant.weight
    rows.warn(
        lighter * abs(z - plant.level) > quantity(2, "m"),
        "At {rows} the buoyancy of the hot supply, which is neglected, changes the head available by more than 2 m: "
        "it adds head above the level of the plant, and reduces the head below that level.",
    )
    return Nodes(rows, {node: row for row, node in enumerate(known)})


def _name_cells(network: Calculation, levels: Rows, boiling: list[int]) -> None:
    """As a notice, not among the results: those must stay the same wherever on its sheet the table stands."""
    places = {row: levels["elevation"].place(row).cell for row in sorted(boiling)}
    if cells := [f"{cell} ({levels.table.row_name(row)})" for row, cell in places.items() if cell]:
        text = Message("Sheet “{tab}”: the pressure is below saturation at the levels in the cells {cells}.")
        network.notices.append(for_author(Message(text.text, tab=levels.table.place(0).tab, cells=listed(cells))))
