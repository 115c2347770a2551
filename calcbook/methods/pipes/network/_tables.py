"""The tables that the user fills in."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from calcbook.core import (
    EMPTY,
    Rows,
    Sheet,
    chosen,
    filled,
    has_option,
    has_rows,
)
from calcbook.methods._records import is_filled
from calcbook.methods.pipes.network._control_tables import ask_controls, ask_rules
from calcbook.methods.pipes.network._pipe_table import ask_links, ask_pipes
from calcbook.methods.pipes.network._settings import Settings, ask_emitter_law
from calcbook.methods.pipes.network.elements import VALVE_SETTINGS

VALVE_TYPES = ("throttle", "reducing", "sustaining", "flow-control", "breaker", "general", "positional")


@dataclass(frozen=True)
class Tables:
    nodes: Rows
    pipes: Rows
    pumps: Rows
    valves: Rows
    tanks: Rows
    demands: Rows
    curves: Rows
    volume_curves: Rows
    valve_curves: Rows
    patterns: Rows
    controls: Rows
    rules: Rows
    routes: Rows

    def __iter__(self) -> Iterator[Rows]:
        return iter(vars(self).values())


def ask_tables(sheet: Sheet, settings: Settings) -> Tables:
    sheet.section("Network")
    sheet.note(
        "EPANET finds the heads of the junctions and the flows of the links. The residuals test them against "
        "continuity at every junction and against the law of every link. A flow is positive from “from” to “to”."
    )
    return Tables(
        _nodes(sheet, settings), ask_pipes(sheet, settings), _pumps(sheet), _valves(sheet), _tanks(sheet),
        _demands(sheet), *_curves(sheet), _patterns(sheet), ask_controls(sheet), ask_rules(sheet), _routes(sheet),
    )  # fmt: skip


def _nodes(sheet: Sheet, settings: Settings) -> Rows:
    rows = sheet.table("nodes", "Nodes", least_rows=2, own_tab="Nodes")
    rows.ids(description="Node")
    rows.choice("type", "Type", ("junction", "reservoir", "tank"), default="junction")
    rows.input(
        "elevation", "z", "Elevation", "m", help="The level of the pipe axis. For a tank, the level of its floor."
    )
    rows.input(
        "head", "H", "Head", "m", optional=True,
        help="The water level of a reservoir or tank, above the datum. At a junction it is calculated.",
    )  # fmt: skip
    rows.mark_needed("type", when=~has_option("nodes", "type", "reservoir", "tank"), surely=False)
    rows.mark_needed("head", when=chosen("type", "reservoir", "tank", table="nodes"))
    if is_filled(sheet, rows, "min_head", "max_head"):
        help = "For a reservoir whose level varies. The minimum and the maximum pressures are checked at these levels."
        rows.input("min_head", "H_min", "Lowest water level", "m", optional=True, help=help)
        rows.input("max_head", "H_max", "Highest water level", "m", optional=True, help=help)
    rows.input("demand", "q", "Demand", "l/s", optional=True, help="Negative for an imposed inflow.")
    if is_filled(sheet, rows, "pattern"):
        rows.text(
            "pattern", "Pattern", optional=True, help="The pattern of a junction's demand, or of a reservoir's head."
        )
    has_emitters = is_filled(sheet, rows, "emitter")
    if has_emitters:
        rows.input(
            "emitter", "q_e", "Emitter", "l/s", optional=True, at_least=0,
            help="The flow that a nozzle, hydrant or leak at this junction gives under a pressure head of 1 m.",
        )  # fmt: skip
    if has_emitters or sheet.is_filled("emitter_exponent", "emitter_backflow"):
        ask_emitter_law(sheet, settings)
    if is_filled(sheet, rows, "x", "y"):
        rows.input("x", "x", "Easting", "m", optional=True, help="For the plan.")
        rows.input("y", "y", "Northing", "m", optional=True, help="For the plan.")
    return rows


def _pumps(sheet: Sheet) -> Rows:
    rows = ask_links(sheet, "pumps", "Pumps", "Pump")
    rows.text(
        "curve",
        "Curve",
        optional=True,
        help="The name of a curve in the table curves. Or give a duty point, or a power.",
    )
    rows.mark_needed("curve", when=~filled("rated_flow", "rated_head", "power", table="pumps"))
    rows.mark_needed("rated_flow", when=filled("rated_head", table="pumps"))
    rows.mark_needed("rated_head", when=filled("rated_flow", table="pumps"))
    sheet.mark_needed("curves", when=has_rows("pumps", "curve") | has_option("valves", "type", "general"))
    if is_filled(sheet, rows, "rated_flow", "rated_head"):
        help = "One point, through which a parabola is drawn with a third more head at no flow."
        rows.input("rated_flow", "Q_r", "Rated flow", "l/s", optional=True, above=0, help=help)
        rows.input("rated_head", "H_r", "Rated head", "m", optional=True, above=0, help=help)
    if is_filled(sheet, rows, "power"):
        rows.input("power", "P_0", "Constant power given to the water", "kW", optional=True, above=0)
    rows.input("speed", "s_0", "Speed over rated speed", default=1, at_least=0, usual=(0, 2))
    if is_filled(sheet, rows, "pattern"):
        rows.text(
            "pattern", "Pattern", optional=True, help="A pattern of the pump's speed. It replaces the typed speed."
        )
    rows.choice("status", "Status", ("open", "closed"), default="open")
    return rows


def _valves(sheet: Sheet) -> Rows:
    rows = ask_links(sheet, "valves", "Valves", "Valve")
    rows.choice(
        "type", "Type", VALVE_TYPES, default="throttle",
        help="throttle: a fixed loss coefficient. reducing, sustaining: holds set_pressure after or before it. "
        "flow-control: limits the flow to set_flow. breaker: loses set_pressure. general: follows a curve of flow and "
        "head loss. positional: an opening and a curve from valve_curves.",
    )  # fmt: skip
    rows.input("diameter", "D", "Diameter", "mm", above=0)
    rows.input(
        "loss_coefficient", "ξ", "Loss coefficient", optional=True, at_least=0,
        help="For a throttle, the value at its present opening. For any other valve, the value when fully open.",
    )  # fmt: skip
    rows.mark_needed("loss_coefficient", when=chosen("type", EMPTY, "throttle", "positional", table="valves"))
    rows.mark_needed("curve", when=chosen("type", "general", table="valves"))
    for name, key in VALVE_SETTINGS.items():
        rows.mark_needed(key, when=chosen("type", name, table="valves"))
    if is_filled(sheet, rows, "set_pressure"):
        rows.input("set_pressure", "p_s", "Set pressure head", "m", optional=True)
    if is_filled(sheet, rows, "set_flow"):
        rows.input("set_flow", "Q_s", "Set flow", "l/s", optional=True, at_least=0)
    if is_filled(sheet, rows, "opening"):
        rows.input("opening", "τ", "Opening", "%", optional=True, at_least=0, at_most=100)
    if is_filled(sheet, rows, "curve"):
        rows.text("curve", "Curve", optional=True)
    if is_filled(sheet, rows, "status"):
        rows.choice("status", "Status", ("active", "open", "closed"), default="active", help="open: held fully open.")
    if is_filled(sheet, rows, "open_loss"):
        rows.input("open_loss", "ξ_0", "Loss coefficient of a throttle held open", optional=True, at_least=0)
    return rows


def _tanks(sheet: Sheet) -> Rows:
    rows = sheet.table("tanks", "Tanks", least_rows=0)
    rows.ids("node", "Tank")
    rows.input("min_level", "h_min", "Lowest depth", "m", default=0, at_least=0)
    rows.input("max_level", "h_max", "Maximum depth", "m", at_least=0)
    rows.input("diameter", "D", "Diameter", "m", optional=True, above=0, help="Or give a volume curve.")
    rows.mark_needed("diameter", when=~filled("volume_curve", table="tanks"))
    sheet.mark_needed("volume_curves", when=has_rows("tanks", "volume_curve"))
    if is_filled(sheet, rows, "min_volume"):
        rows.input("min_volume", "V_min", "Volume at the lowest depth", "m3", optional=True, at_least=0)
    if is_filled(sheet, rows, "volume_curve"):
        rows.text("volume_curve", "Volume curve", optional=True)
    rows.choice(
        "when_full", "When full", ("shuts", "spills"), default="shuts", help="shuts: a float valve stops the inflow."
    )
    return rows


def _demands(sheet: Sheet) -> Rows:
    rows = sheet.table("demands", "Further demands", least_rows=0)
    rows.text("node", "Node")
    rows.input("demand", "q", "Demand", "l/s", help="This demand is added to the junction's own demand.")
    rows.text("pattern", "Pattern", optional=True)
    return rows


def _curves(sheet: Sheet) -> tuple[Rows, Rows, Rows]:
    heads = sheet.table("curves", "Curves of pumps and general valves", least_rows=0)
    heads.text(
        "curve", "Curve",
        help="One point, or three from zero flow, give a smooth pump curve. Other points are joined by straight lines.",
    )  # fmt: skip
    heads.input("flow", "Q_c", "Flow", "l/s")
    heads.input("head", "H_c", "Head", "m")
    volumes = sheet.table("volume_curves", "Volume curves of tanks", least_rows=0)
    volumes.text("curve", "Curve")
    volumes.input("level", "h", "Depth", "m")
    volumes.input("volume", "V", "Volume", "m3")
    valves = sheet.table("valve_curves", "Curves of positional valves", least_rows=0)
    valves.text("curve", "Curve")
    valves.input("opening", "τ", "Opening", "%", at_least=0, at_most=100)
    valves.input("capacity", "φ", "Share of the full flow coefficient", "%", at_least=0, at_most=100)
    return heads, volumes, valves


def _patterns(sheet: Sheet) -> Rows:
    rows = sheet.table("patterns", "Patterns", least_rows=0)
    sheet.mark_needed(
        "patterns", when=has_rows("nodes", "pattern") | has_rows("pumps", "pattern") | has_rows("demands", "pattern")
    )
    rows.text("pattern", "Pattern")
    rows.input("factor", "f", "Factor", help="One row for each pattern_step. A pattern repeats when it ends.")
    return rows


def _routes(sheet: Sheet) -> Rows:
    rows = sheet.table("routes", "Routes of the profiles", least_rows=0)
    rows.ids(description="Route")
    rows.text("from", "From")
    rows.text("to", "To")
    rows.text(
        "via",
        "Via",
        optional=True,
        help="The nodes that the route passes, separated by semicolons. Between these nodes, the route takes the "
        "shortest way.",
    )
    return rows
