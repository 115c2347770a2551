"""The tables that the user fills in."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from calcbook.catalogues.derating import ask_derating
from calcbook.core import (
    EMPTY,
    UNDEFINED,
    Expr,
    Rows,
    Sheet,
    Variable,
    chosen,
    filled,
    given,
    has_option,
    has_rows,
    quantity,
    sqrt,
    where,
)
from calcbook.methods import _walls
from calcbook.methods._records import is_filled
from calcbook.methods._surroundings import bulk_modulus
from calcbook.methods.pipes.network._named_pipes import NamedPipes
from calcbook.methods.pipes.network._settings import Settings, ask_emitter_law
from calcbook.methods.pipes.network.elements import ROUGHNESS_KEYS, VALVE_SETTINGS

VALVE_TYPES = ("throttle", "reducing", "sustaining", "flow-control", "breaker", "general", "positional")
RELATIONS = {"equals": "=", "not": "<>", "at-most": "<=", "at-least": ">=", "below": "<", "above": ">"}
NODE_ATTRIBUTES = ("level", "pressure", "head", "demand", "fill-time", "drain-time")
LINK_ATTRIBUTES = ("flow", "status", "setting")
_USUAL_RATINGS = (1, 250)
_WALL = ("material", "wall_thickness", "elastic_modulus", "poisson_ratio")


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
        _nodes(sheet, settings), _pipes(sheet, settings), _pumps(sheet), _valves(sheet), _tanks(sheet),
        _demands(sheet), *_curves(sheet), _patterns(sheet), _controls(sheet), _rules(sheet), _routes(sheet),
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


def _links(sheet: Sheet, name: str, title: str, description: str, own_tab: str = "") -> Rows:
    rows = sheet.table(name, title, least_rows=0, own_tab=own_tab)
    rows.ids(description=description)
    rows.text("from", "From")
    rows.text("to", "To")
    return rows


def _pipes(sheet: Sheet, settings: Settings) -> Rows:
    usual_speed = None
    if sheet.is_filled("default_wave_speed"):
        usual_speed = sheet.input(
            "default_wave_speed", "a_0", "Wave speed of pipes that have no wave speed of "
            "their own", "m/s", optional=True,
            above=0, usual=(100, 1500),
        )  # fmt: skip
    usual_rating = None
    if sheet.is_filled("default_rating"):
        usual_rating = sheet.input(
            "default_rating", "PN_0", "Pressure rating of pipes that have no rating of "
            "their own", "bar(g)", optional=True,
            above=0, usual=_USUAL_RATINGS,
        )  # fmt: skip
    rows = _links(sheet, "pipes", "Pipes", "Pipe", own_tab="Pipes")
    sheet.mark_needed("pipes", when=~has_rows("pumps") & ~has_rows("valves"))
    rows.input("length", "L", "Length", "m", above=0)
    named = NamedPipes(sheet, rows)
    rows.input("diameter", "D", "Inside diameter", "mm", default=named.default("bore"), above=0, usual=(10, 15000))
    law = sheet.read_text(settings.law)
    usual = named.roughness(ROUGHNESS_KEYS[law])
    if law == "darcy-weisbach":
        roughness = rows.input(
            "roughness", "k", "Roughness", "mm", default=usual, optional=True, at_least=0, usual=(0, 30)
        )
        rows.require(
            ~given(roughness) | (roughness < rows["diameter"]), roughness,
            "The roughness of pipe {rows} is not less than its diameter.", "Check the units of both values.",
        )  # fmt: skip
    elif law == "hazen-williams":
        rows.input(
            "hazen_williams_coefficient",
            "C",
            "Hazen–Williams coefficient",
            default=usual,
            optional=True,
            above=0,
            usual=(30, 200),
        )
    else:
        rows.input(
            "manning_coefficient",
            "n",
            "Manning's coefficient",
            default=usual,
            optional=True,
            above=0,
            usual=(0.008, 0.05),
        )
    rows.input(
        "friction_factor", "λ_0", "Fixed friction factor", optional=True, at_least=0, usual=(0, 0.2),
        help="Darcy's friction factor. It is used instead of the friction law.",
    )  # fmt: skip
    for name, key in ROUGHNESS_KEYS.items():
        is_law = chosen("friction_law", name, EMPTY if name == "darcy-weisbach" else name)
        rows.mark_needed(key, when=is_law & ~filled("friction_factor", "pipe", table="pipes"))
    if is_filled(sheet, rows, "loss_coefficient"):
        rows.input("loss_coefficient", "ξ", "Local loss coefficient", default=0, at_least=0)
    if is_filled(sheet, rows, "status"):
        rows.choice("status", "Status", ("open", "closed", "check-valve"), default="open")
    if is_filled(sheet, rows, "leak_area", "leak_expansion"):
        rows.input("leak_area", "A_l", "Area of leaks", "mm2/m", optional=True, at_least=0)
        rows.input(
            "leak_expansion", "m_l", "Growth of the leaks for each metre of head", "mm2/m", optional=True, at_least=0
        )
    speed: Expr | None = usual_speed
    if is_filled(sheet, rows, "pipe", *_WALL):
        speed = _speed_from_wall(sheet, rows, named, settings, UNDEFINED if usual_speed is None else usual_speed)
    rows.input(
        "wave_speed", "a", "Wave speed", "m/s", default=speed, optional=True, above=0, usual=(100, 1500),
        help="For transient and resonance. If empty, it comes from the material and the wall thickness.",
    )  # fmt: skip
    rows.mark_wanted("rating", when=~filled("default_rating", "max_pressure") & ~filled("pipe", table="pipes"))
    rows.mark_used("rating")
    if usual_rating is not None or is_filled(sheet, rows, "pipe", "rating"):
        rating = rows.input(
            "rating", "PN", "Pressure rating", "bar(g)", default=named.rating(usual_rating), optional=True, above=0,
            usual=_USUAL_RATINGS,
        )  # fmt: skip
        _derate(sheet, rows, settings, rating)
    named.compare_with_typed(ROUGHNESS_KEYS[law])
    return rows


def _derate(sheet: Sheet, rows: Rows, settings: Settings, rating: Variable) -> None:
    if "material" in rows.table.columns:
        ask_derating(sheet, settings.temperature).step(rows, rows["material"], when=given(rating))
    known = given(rows["material"]) if "material" in rows.table.columns else None
    is_warm = given(rating) & (settings.temperature > quantity(20, "°C"))
    rows.warn(
        is_warm if known is None else is_warm & ~known,
        "The water is warmer than 20 °C, and {rows} has no material. The whole rating is used, although plastic pipe "
        "has a lower rating in warm water.",
    )


def _speed_from_wall(sheet: Sheet, rows: Rows, named: NamedPipes, settings: Settings, otherwise: Expr) -> Expr:
    bulk = bulk_modulus(sheet, settings.temperature)
    restraint, theory = _walls.restraint_choice(sheet), _walls.theory_choice(sheet)
    listed = named.default("wall_thickness")
    wall = rows.input(
        "wall_thickness", "e", "Wall thickness", "mm", default=listed, optional=True, above=0, usual=(0.5, 2000)
    )
    _, modulus, poisson = _walls.wall_material(rows, optional=True, default=named.default("material", ""))
    rows.require(
        ~given(wall) | (given(modulus) & given(poisson)), wall, "The wall of pipe {rows} has no elastic modulus.",
        "Give its material, or its elastic_modulus and poisson_ratio.",
    )  # fmt: skip
    factor = _walls.pipe_wall_factor(
        theory, _walls.restraint_factor(restraint, poisson), rows["diameter"], wall, poisson
    )
    psi = rows.step("wall_factor", "ψ", "Wall factor", factor, when=given(wall))
    return where(given(wall), _walls.korteweg(sqrt(bulk / settings.density), psi * bulk / modulus), otherwise)


def _pumps(sheet: Sheet) -> Rows:
    rows = _links(sheet, "pumps", "Pumps", "Pump")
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
    rows = _links(sheet, "valves", "Valves", "Valve")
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


def _values(rows: Rows) -> None:
    """What a control or rule sets or compares: one of these, whichever fits."""
    rows.choice("status", "Status", ("open", "closed", "active"), optional=True)
    help = "A pump's speed ratio, a throttle's loss coefficient, or a positional valve's opening from 0 to 1."
    rows.input("setting", "s", "Setting", optional=True, at_least=0, help=help)
    rows.input("head", "h", "Level, head or pressure head", "m", optional=True)
    rows.input("flow", "Q", "Flow", "l/s", optional=True)


def _controls(sheet: Sheet) -> Rows:
    rows = sheet.table("controls", "Controls", least_rows=0)
    rows.text("link", "Link")
    _values(rows)
    rows.choice(
        "when", "When", ("above", "below", "time", "clock"),
        help="above, below: the node's depth or pressure head passes the level. time: since the start. clock: of day.",
    )  # fmt: skip
    rows.mark_needed("status", when=~filled("setting", "head", "flow", table="controls"))
    rows.mark_needed("node", "level", when=chosen("when", "above", "below", table="controls"))
    rows.mark_needed("time", when=chosen("when", "time", "clock", table="controls"))
    rows.text("node", "Node", optional=True)
    rows.input("level", "h_c", "Depth or pressure head", "m", optional=True)
    rows.input("time", "t", "Time", "h", optional=True, at_least=0)
    if is_filled(sheet, rows, "enabled"):
        rows.choice("enabled", "Enabled", ("yes", "no"), default="yes")
    return rows


def _mark_needs_of_rules(rows: Rows) -> None:
    of_system, is_test = (
        chosen("attribute", "time", "clock", table="rules"),
        chosen("clause", "if", "or", table="rules"),
    )
    rows.mark_needed("attribute", "relation", when=is_test)
    rows.mark_needed("element", when=~of_system & ~chosen("attribute", "demand", table="rules"))
    rows.mark_needed("time", when=chosen("attribute", "time", "clock", "fill-time", "drain-time", table="rules"))
    rows.mark_needed("head", when=chosen("attribute", "level", "head", "pressure", table="rules"))
    rows.mark_needed("flow", when=chosen("attribute", "flow", "demand", table="rules"))
    has_value = filled("setting", "head", "flow", "time", table="rules")
    rows.mark_needed("status", when=chosen("attribute", EMPTY, "status", "setting", table="rules") & ~has_value)


def _rules(sheet: Sheet) -> Rows:
    rows = sheet.table("rules", "Rules", least_rows=0)
    rows.text("rule", "Rule")
    rows.choice("clause", "Clause", ("if", "and", "or", "then", "else"))
    rows.text(
        "element", "Node or link", optional=True, help="Leave this empty for the time, the clock and the total demand."
    )
    rows.choice(
        "attribute", "What is tested or set", (*NODE_ATTRIBUTES, *LINK_ATTRIBUTES, "time", "clock"), optional=True
    )
    rows.choice("relation", "Relation", tuple(RELATIONS), optional=True)
    _values(rows)
    rows.input("time", "t", "Time", "h", optional=True, at_least=0)
    _mark_needs_of_rules(rows)
    rows.input(
        "priority",
        "r",
        "Priority",
        optional=True,
        help="Fill this in only in the rule's first row. The rule with the highest priority wins.",
    )
    if is_filled(sheet, rows, "enabled"):
        rows.choice(
            "enabled", "Enabled", ("yes", "no"), optional=True, help="Fill this in only in the rule's first row."
        )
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
