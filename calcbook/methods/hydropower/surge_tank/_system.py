"""Further tanks and tunnels, and the solver's model of the whole. Its levels are heights above the reservoir."""

from __future__ import annotations

import math
from dataclasses import dataclass

from calcbook.core import Rows, Sheet, Variable, given, where
from calcbook.messages import Message
from calcbook.methods.hydropower import _tunnel as tunnel
from calcbook.methods.hydropower.surge_tank._inputs import Manoeuvre, Tank, Waterway
from calcbook.solvers import oscillation
from calcbook.solvers.oscillation.equations import COLLAPSED, Equations
from calcbook.solvers.oscillation.model import Point

TANK, TUNNEL, RESERVOIR, TAILWATER = "tank", "tunnel", "reservoir", "tailwater"


@dataclass(frozen=True)
class Layout:
    system: oscillation.System
    tanks: Rows
    tunnels: Rows

    @property
    def is_single(self) -> bool:
        return not len(self.tunnels)


def layout(sheet: Sheet, waterway: Waterway, tank: Tank, manoeuvre: Manoeuvre) -> Layout:
    sheet.section("Further tanks and tunnels")
    far_end = sheet.text(
        "tunnel_end", "Far end of the tunnel", optional=True,
        help="A further tank, or a junction of further tunnels. If empty, the tunnel ends at its reservoir.",
    )  # fmt: skip
    opposite = sheet.text(
        "opposite_tank", "Tank on the other side of the turbines", optional=True, help="The id of a further tank."
    )
    tanks, tunnels = _further_tanks(sheet), _further_tunnels(sheet, waterway)

    gross = sheet.read(where(given(waterway.gross_head), waterway.gross_head, 0))
    headrace = sheet.read_text(waterway.position) == "headrace"
    reservoirs = {RESERVOIR: 0.0, TAILWATER: -gross} if headrace else {RESERVOIR: gross, TAILWATER: 0.0}
    own, other = (RESERVOIR, TAILWATER) if headrace else (TAILWATER, RESERVOIR)
    far, beyond = sheet.read_text(far_end) or own, sheet.read_text(opposite) or other
    size = (sheet.read(waterway.length), sheet.read(waterway.area), sheet.read(waterway.resistance))
    main = oscillation.Tunnel(TUNNEL, *((far, TANK) if headrace else (TANK, far)), *size)
    system = oscillation.System(
        reservoirs,
        (main, *_tunnels_in(sheet, tunnels)),
        (_main_tank(sheet, tank, waterway), *_tanks_in(sheet, tanks, waterway)),
        _plant(sheet, waterway, manoeuvre, (TANK, beyond) if headrace else (beyond, TANK)),
        sheet.read(waterway.g),
    )
    found = Layout(system, tanks, tunnels)
    _refuse_loose_ends(sheet, found, far_end, opposite)
    if beyond != other:
        sheet.require(
            given(waterway.gross_head), waterway.gross_head, "Tanks on both sides of the turbines need the gross head.",
            "Fill it in.",
        )  # fmt: skip
    sheet.stop_if_refused()
    _refuse_impossible_states(sheet, system, waterway, tank, manoeuvre)
    return found


def _further_tanks(sheet: Sheet) -> Rows:
    rows = sheet.table("tanks", "Further tanks", least_rows=0)
    rows.ids()
    rows.input("area", "A_s", "Plan area", "m2", above=0)
    rows.input("orifice_area", "A_d", "Area of the throttle", "m2", optional=True, above=0)
    tunnel.discharge_coefficient(rows, "discharge_coefficient", "C_d", "Discharge coefficient", 0.7)
    rows.input("top_level", "Z_top", "Top", "m", optional=True)
    rows.input("floor_level", "Z_fl", "Floor", "m", optional=True)
    rows.input(
        "crown_level", "Z_cr", "Crown of the tunnel at the tank", "m", optional=True,
        help="If empty, the crown under a throttle is taken at the floor.",
    )  # fmt: skip
    return rows


def _further_tunnels(sheet: Sheet, waterway: Waterway) -> Rows:
    rows = sheet.table("tunnels", "Further tunnels", least_rows=0)
    rows.ids()
    ends = (
        "reservoir, tailwater, tank (the main tank described above), a further tank, or any name for a junction of "
        "tunnels."
    )
    rows.text("from", "From", help=ends)
    rows.text("to", "To", help=ends)
    rows.input("length", "L", "Length", "m", above=0)
    rows.input("area", "A_t", "Area", "m2", above=0)
    loss = rows.input("head_loss", "h_f", "Loss", "m", at_least=0)
    flow = rows.input("flow", "Q", "Flow for which the loss is given", "m3/s", default=waterway.flow, at_least=0)
    rows.require((flow > 0) | (loss <= 0), flow, "A loss cannot be given for a flow of zero.", "Give the flow.")
    return rows


def _tunnels_in(sheet: Sheet, rows: Rows) -> list[oscillation.Tunnel]:
    texts = zip(*(sheet.read_texts(rows[key]) for key in ("id", "from", "to")), strict=True)
    numbers = zip(*(sheet.read_column(rows[key]) for key in ("length", "area", "head_loss", "flow")), strict=True)
    return [
        oscillation.Tunnel(name, start, end, length, area, loss / flow**2 if loss else 0.0)
        for (name, start, end), (length, area, loss, flow) in zip(texts, numbers, strict=True)
    ]


def _tanks_in(sheet: Sheet, rows: Rows, waterway: Waterway) -> list[oscillation.Tank]:
    columns = (sheet.read_column(rows[key]) for key in ("area", "orifice_area", "discharge_coefficient"))
    g, tanks = sheet.read(waterway.g), []
    for name, area, orifice, coefficient in zip(sheet.read_texts(rows["id"]), *columns, strict=True):
        resistance = 0.0 if math.isnan(orifice) else 1 / (2 * g * (coefficient * orifice) ** 2)
        tanks.append(oscillation.Tank(name, ((0.0, area),), resistance, resistance))
    return tanks


def _main_tank(sheet: Sheet, tank: Tank, waterway: Waterway) -> oscillation.Tank:
    inward = outward = weir = 0.0
    crest, outer = math.inf, None
    if throttle := tank.throttle:
        inward = sheet.read(tunnel.orifice_resistance(throttle.area, throttle.inflow, waterway.g))
        outward = sheet.read(tunnel.orifice_resistance(throttle.area, throttle.outflow, waterway.g))
    if tank.crest:
        crest = sheet.read(tank.crest.level - waterway.datum)
        weir = sheet.read(tank.crest.coefficient * tank.crest.length)
    if tank.outer:
        ports = sheet.read(tank.outer.coefficient * tank.outer.ports)
        outer = oscillation.OuterChamber(sheet.read(tank.outer.area), ports)
    side = sheet.read(where(given(tank.side_inflow), tank.side_inflow, 0))
    return oscillation.Tank(TANK, _areas(sheet, tank, waterway), inward, outward, crest, weir, outer, side)


def _areas(sheet: Sheet, tank: Tank, waterway: Waterway) -> tuple[Point, ...]:
    shaft, points = sheet.read(tank.area), []
    if tank.lower:
        roof = sheet.read(tank.lower.level - waterway.datum)
        points += [(roof, sheet.read(tank.lower.area)), (roof, shaft)]
    if tank.upper:
        floor = sheet.read(tank.upper.level - waterway.datum)
        points += [(floor, shaft), (floor, sheet.read(tank.upper.area))]
    if not len(tank.areas):
        return tuple(points) or ((0.0, shaft),)
    if points or len(tank.areas) < 2:
        fault = Message("The table of areas needs two rows or more, and cannot be combined with the chambers.")
        sheet.refuse(tank.areas["level"], fault, Message("Describe the whole shape in the table, or empty it."))
    levels = sheet.read_column(tank.areas["level"]) - sheet.read(waterway.datum)
    listed = list(zip(levels.tolist(), sheet.read_column(tank.areas["area"]).tolist(), strict=True))
    sheet.stop_if_refused()
    # A table that ends in a step means the area after that step to go on.
    below = [] if levels[0] == levels[1] else [(listed[0][0], shaft)]
    above = [] if levels[-1] == levels[-2] else [(listed[-1][0], shaft)]
    return (*below, *listed, *above)


def _plant(sheet: Sheet, waterway: Waterway, manoeuvre: Manoeuvre, ends: tuple[str, str]) -> oscillation.Plant:
    flows = [(0.0, sheet.read(manoeuvre.initial)), (sheet.read(manoeuvre.time), sheet.read(manoeuvre.final))]
    flows += zip(*(sheet.read_column(manoeuvre.schedule[key]).tolist() for key in ("time", "flow")), strict=True)
    resistance, full_gate = 0.0, None
    if manoeuvre.penstock_loss is not None:
        resistance = sheet.read(where(waterway.flow > 0, manoeuvre.penstock_loss / waterway.flow**2, 0))
    if manoeuvre.full_gate is not None and sheet.holds(given(manoeuvre.full_gate)):
        full_gate = sheet.read(manoeuvre.full_gate)
    law = sheet.read_text(manoeuvre.law)
    return oscillation.Plant(*ends, tuple(flows), law, resistance, full_gate)  # type: ignore[arg-type]


def _refuse_loose_ends(sheet: Sheet, found: Layout, far_end: Variable, opposite: Variable) -> None:
    system, taken = found.system, (TANK, TUNNEL, RESERVOIR, TAILWATER)
    tanks = [tank.id for tank in system.tanks]
    for rows in (found.tanks, found.tunnels):
        for row, name in enumerate(sheet.read_texts(rows["id"])):
            if name in taken:
                fault = Message("The name “{name}” is reserved: it has a special meaning here.", name=name)
                sheet.refuse(rows["id"], fault, Message("Choose another id."), row=row)
    if (name := sheet.read_text(opposite)) and name not in tanks[1:]:
        sheet.refuse(opposite, Message("“{name}” is not a further tank.", name=name), Message("Add it to the table."))
    ends = [node for each in system.tunnels for node in (each.start, each.end)]
    for row, each in enumerate(system.tunnels, start=-1):
        for key, node in (("from", each.start), ("to", each.end)):
            is_known = node in (*tanks, *system.reservoirs) or ends.count(node) > 1
            if not is_known or (each.start == each.end and key == "to"):
                fault = Message("The tunnel leads nowhere at “{name}”.", name=node)
                remedy = Message("Type reservoir, tailwater, another tank, or a junction that a second tunnel reaches.")
                sheet.refuse(far_end if row < 0 else found.tunnels[key], fault, remedy, row=max(row, 0))
    sheet.stop_if_refused()
    upper, lower = _reached(system, RESERVOIR), _reached(system, TAILWATER)
    if (
        upper & lower
        or system.plant.start not in upper
        or system.plant.end not in lower
        or {*tanks, *ends} - upper - lower
    ):
        fault = Message("The tanks and tunnels do not form a headrace and a tailrace with the turbines between them.")
        remedy = Message("Join each tank by tunnels to either the reservoir or the tailwater, on its own side.")
        sheet.refuse(found.tunnels["from"] if len(found.tunnels) else far_end, fault, remedy)


def _reached(system: oscillation.System, start: str) -> set[str]:
    reached = {start}
    for _ in system.tunnels:
        reached |= {
            node for each in system.tunnels if {each.start, each.end} & reached for node in (each.start, each.end)
        }
    return reached


def _refuse_impossible_states(
    sheet: Sheet, system: oscillation.System, waterway: Waterway, tank: Tank, manoeuvre: Manoeuvre
) -> None:
    plant = system.plant
    flows = [flow for _, flow in plant.flows]
    flows += [sheet.read(manoeuvre.second_flow)] if manoeuvre.second else []
    if plant.full_gate_flow is not None and plant.full_gate_flow < max(flows):
        fault = Message("The manoeuvre asks for more than the flow at full gate.")
        sheet.refuse(manoeuvre.full_gate, fault, Message("Raise this flow, or lower the flows of the manoeuvre."))
    equations = Equations(system)
    head_left = equations.steady_net_head(max(*flows, plant.full_gate_flow or 0))
    if sheet.holds(given(waterway.gross_head)) and head_left <= 2 * COLLAPSED * equations.gross_head:
        fault = Message("At the maximum flow the losses take nearly all of the gross head.")
        sheet.refuse(waterway.gross_head, fault, Message("Check the head, the losses and the flows."))
    own = system.tanks[0]
    braking = (own.inflow_resistance if plant.start == TANK else own.outflow_resistance) * max(flows) ** 2
    # From three times the head on, several flows give the same power.
    if tank.throttle and plant.law == "constant-power" and braking > 2.5 * head_left > 0:
        fault = Message(
            "The throttle would lose several times the head of the plant, so no governor can keep the power constant."
        )
        sheet.refuse(tank.throttle.area, fault, Message("Check its area, or prescribe the flow."))
    start = equations.instant(equations.steady_state(flows[0]), 0.0)
    if tank.crest and start.levels[0] > system.tanks[0].crest:
        fault = Message("The crest is under water before the manoeuvre starts.")
        sheet.refuse(tank.crest.level, fault, Message("Give its level on the same datum as reservoir_level."))
    sheet.stop_if_refused()
