"""What the user says about the tunnel, the tank, the manoeuvre and the limits."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import PI, Expr, Rows, Sheet, Variable, chosen, given, where
from calcbook.methods import _surroundings as surroundings
from calcbook.methods.hydropower import _tunnel as tunnel


@dataclass(frozen=True)
class Waterway:
    position: Variable
    length: Variable
    area: Variable
    flow: Variable
    resistance: Expr
    datum: Variable
    gross_head: Variable
    g: Variable

    @property
    def is_headrace(self) -> Expr:
        return self.position.equals("headrace")

    def signed(self, level: Expr) -> Expr:
        """A level of a headrace tank, mirrored for a tailrace tank."""
        return where(self.is_headrace, level, -level)


@dataclass(frozen=True)
class Throttle:
    area: Variable
    inflow: Variable
    outflow: Variable


@dataclass(frozen=True)
class Chamber:
    level: Variable
    area: Variable


@dataclass(frozen=True)
class Crest:
    level: Variable
    length: Variable
    coefficient: Variable


@dataclass(frozen=True)
class Outer:
    area: Variable
    ports: Variable
    coefficient: Variable


@dataclass(frozen=True)
class Tank:
    area: Variable
    side_inflow: Variable
    throttle: Throttle | None
    upper: Chamber | None
    lower: Chamber | None
    target: Variable | None
    areas: Rows
    crest: Crest | None
    outer: Outer | None

    @property
    def is_prismatic(self) -> bool:
        return not (self.upper or self.lower or len(self.areas) or self.crest or self.outer)


@dataclass(frozen=True)
class Manoeuvre:
    initial: Variable
    final: Variable
    time: Variable
    law: Variable
    penstock_loss: Variable | None
    full_gate: Variable | None
    second_flow: Variable
    second: tuple[Variable, Variable] | None
    """The length and the start of a second manoeuvre."""
    schedule: Rows
    duration: Variable


@dataclass(frozen=True)
class Limits:
    top: Variable
    freeboard: Variable
    floor: Variable
    crown: Variable
    cover: Variable
    tunnel_head: Variable


def waterway(sheet: Sheet) -> Waterway:
    sheet.section("Tunnel")
    position = sheet.choice(
        "position", "Side of the turbines", ("headrace", "tailrace"), default="headrace",
        help="For a tailrace tank, the reservoir is the tailwater.",
    )  # fmt: skip
    length, _, area = tunnel.tunnel_size(sheet)
    flow = sheet.input("flow", "Q_0", "Flow for which the loss is given", "m3/s", at_least=0, usual=(0, 1500))
    g = surroundings.gravity(sheet)
    loss, coefficient = tunnel.tunnel_loss(sheet, length, area, flow, g)
    _require_flow(sheet, flow, loss)
    sheet.warn(
        where(flow > 0, loss <= 0, coefficient <= 0),
        "The tunnel has no loss, so nothing but a throttle damps the swing.",
    )
    kinetic = sheet.choice(
        "velocity_head",
        "Velocity head under a headrace tank",
        ("ignored", "counted"),
        default="ignored",
        variants=True,
        help="If counted, the velocity head is added to the loss. That lowers the top level, so ignoring it is safer.",
    )
    counted = kinetic.equals("counted") & position.equals("headrace")
    datum = sheet.input(
        "reservoir_level", "Z_r", "Level of the reservoir", "m", default=0,
        help="Every level typed on this sheet is on the same datum. If this level is 0, the levels are heights above "
        "the reservoir.",
    )  # fmt: skip
    gross = sheet.input(
        "gross_head", "H", "Gross head of the plant", "m", optional=True, above=0, usual=(3, 2000),
        help="Needed for a fixed gate or constant power, and to check the stability.",
    )  # fmt: skip
    fall = where(counted, loss + (flow / area) ** 2 / (2 * g), loss)
    from_roughness = where(counted, coefficient + 1, coefficient) / (2 * g * area**2)
    return Waterway(position, length, area, flow, where(flow > 0, fall / flow**2, from_roughness), datum, gross, g)


def _require_flow(sheet: Sheet, flow: Variable, loss: Variable) -> None:
    sheet.require(
        (flow > 0) | (loss <= 0), flow, "A loss cannot be given for a flow of zero.",
        "Give the full flow here with its loss, and 0 as initial_flow.",
    )  # fmt: skip


def tank(sheet: Sheet) -> Tank:
    sheet.section("Surge tank")
    area = tunnel.tank_area(
        sheet,
        "Give this or the bore. For a chambered tank, give the area of the shaft; for a differential tank, the area "
        "of the riser.",
    )
    side = sheet.input("side_inflow", "Q_ext", "Inflow from a side intake", "m3/s", optional=True, at_least=0)
    throttle = _throttle(sheet)
    upper, lower, target = _chambers(sheet, area)
    crest = _crest(sheet)
    outer = _outer(sheet)
    areas = sheet.table("areas", "Plan area by level, where it is not the area of the tank", least_rows=0)
    level = areas.input(
        "level",
        "Z",
        "Level",
        "m",
        help="List the levels in rising order. The area is linear between rows; repeat a level for a step.",
    )
    areas.input("area", "A", "Whole plan area", "m2", above=0)
    areas.require(
        level >= areas.above(level, level),
        level,
        "This level is below the level in the row above.",
        "List the levels in rising order.",
    )
    return Tank(area, side, throttle, upper, lower, target, areas, crest, outer)


def _throttle(sheet: Sheet) -> Throttle | None:
    bore = sheet.input("orifice_diameter", "D_d", "Bore of the throttle", "m", optional=True, above=0, usual=(0.05, 15))
    area = sheet.input(
        "orifice_area", "A_d", "Area of the throttle", "m2", default=PI * bore**2 / 4, optional=True, above=0,
        help="Fill in this area, or the bore of the throttle, for a throttled tank.",
    )  # fmt: skip
    if not sheet.holds(given(area)):
        return None
    sheet.warn(
        given(bore) & (abs(area - PI * bore**2 / 4) > 0.01 * area),
        "The area of the throttle does not match its bore. The area is used.",
    )
    inflow = tunnel.discharge_coefficient(sheet, "inflow_coefficient", "C_in", "Discharge coefficient, inward", 0.7)
    outflow = tunnel.discharge_coefficient(
        sheet, "outflow_coefficient", "C_out", "Discharge coefficient, outward", inflow
    )
    return Throttle(area, inflow, outflow)


def _chambers(sheet: Sheet, shaft: Variable) -> tuple[Chamber | None, Chamber | None, Variable | None]:
    upper = lower = target = None
    floor = sheet.input("upper_chamber_level", "Z_u", "Floor of the upper chamber", "m", optional=True)
    if sheet.holds(given(floor)):
        upper = Chamber(floor, sheet.input("upper_chamber_area", "A_u", "Whole area above that floor", "m2", above=0))
    roof = sheet.input("lower_chamber_level", "Z_l", "Roof of the lower chamber", "m", optional=True)
    if sheet.holds(given(roof)):
        lower = Chamber(roof, sheet.input("lower_chamber_area", "A_l", "Whole area below that roof", "m2", above=0))
        target = sheet.input(
            "target_level", "Z_t", "Target for the lowest level", "m", optional=True,
            help="Used to estimate the lower chamber that an acceptance of load needs.",
        )  # fmt: skip
    for chamber in filter(None, (upper, lower)):
        sheet.require(
            chamber.area >= shaft, chamber.area, "The chamber is smaller than the shaft.",
            "Give the whole area at that level, with the shaft.",
        )  # fmt: skip
    if upper and lower:
        sheet.require(
            roof <= floor,
            roof,
            "The two chambers overlap.",
            "Put the roof of the lower chamber below the floor of the upper chamber.",
        )
    return upper, lower, target


def _crest(sheet: Sheet) -> Crest | None:
    level = sheet.input("crest_level", "Z_c", "Level of the overflow crest", "m", optional=True)
    if not sheet.holds(given(level)):
        return None
    length = sheet.input("crest_length", "b", "Length of the crest", "m", above=0)
    coefficient = sheet.input(
        "weir_coefficient", "C_w", "Weir coefficient", "m^0.5/s", default=1.85, above=0, usual=(1.3, 2.3),
        help="In Q = Cw b h^1.5. The usual 1.85 is an assumption.",
    )  # fmt: skip
    return Crest(level, length, coefficient)


def _outer(sheet: Sheet) -> Outer | None:
    area = sheet.input(
        "outer_area", "A_o", "Net area of the outer chamber", "m2", optional=True, above=0,
        help="Fill this in for a differential tank. The tank is then the riser, and it spills over the crest into "
        "this chamber.",
    )  # fmt: skip
    if not sheet.holds(given(area)):
        return None
    ports = sheet.input("port_area", "A_p", "Area of the ports", "m2", above=0)
    coefficient = tunnel.discharge_coefficient(
        sheet, "port_coefficient", "C_p", "Discharge coefficient of the ports", 0.7
    )
    return Outer(area, ports, coefficient)


def manoeuvre(sheet: Sheet, waterway: Waterway) -> Manoeuvre:
    sheet.section("Manoeuvre")
    initial = sheet.input("initial_flow", "Q_1", "Flow before", "m3/s", default=waterway.flow, at_least=0)
    final = sheet.input("final_flow", "Q_2", "Flow after", "m3/s", at_least=0, usual=(0, 1500))
    time = sheet.input("manoeuvre_time", "τ", "Time of the change", "s", at_least=0, usual=(0, 3600))
    law = sheet.choice(
        "turbine_law", "What the turbines keep constant", ("prescribed-flow", "fixed-gate", "constant-power"),
        default="prescribed-flow",
        help="With the last two options, each flow means the gate opening or the power that gives this flow in a "
        "steady state.",
    )  # fmt: skip
    sheet.mark_wanted("gross_head", when=~chosen("governed", "no"))
    sheet.mark_needed("gross_head", when=~law.equals("prescribed-flow"))
    sheet.mark_used("penstock_loss", "full_gate_flow", when=~law.equals("prescribed-flow"))
    penstock = full_gate = None
    if (option := sheet.read_text(law)) != "prescribed-flow":
        sheet.require(
            given(waterway.gross_head), waterway.gross_head, "This law of the turbines needs the gross head.",
            "Fill it in.",
        )  # fmt: skip
        penstock = sheet.input("penstock_loss", "h_p", "Loss in the penstock at Q₀", "m", default=0, at_least=0)
        _require_flow(sheet, waterway.flow, penstock)
    if option == "constant-power":
        full_gate = sheet.input(
            "full_gate_flow", "Q_full", "Steady flow at full gate", "m3/s", optional=True, above=0,
            help="If empty, the governor can open without limit, which is on the safe side.",
        )  # fmt: skip
    second_flow = sheet.input(
        "second_flow", "Q_3", "Flow after a second manoeuvre", "m3/s", optional=True, at_least=0,
        help="For a combined manoeuvre, such as a restart after a rejection.",
    )  # fmt: skip
    second = _second(sheet, time) if sheet.holds(given(second_flow)) else None
    duration = sheet.input(
        "duration", "t_end", "Time to simulate", "s", optional=True, above=0, at_most=1e6,
        help="If empty: three periods after the last change, or more if the level changes slowly. The checks always "
        "cover the whole swing.",
    )  # fmt: skip
    schedule = _schedule(sheet, time)
    return Manoeuvre(initial, final, time, law, penstock, full_gate, second_flow, second, schedule, duration)


def _second(sheet: Sheet, first: Variable) -> tuple[Variable, Variable]:
    lasting = sheet.input("second_time", "τ_2", "Time of the second change", "s", default=first, at_least=0)
    start = sheet.input(
        "second_start", "t_2", "Start of the second change", "s", optional=True, at_least=0,
        help="If empty, calcbook searches for the worst moment.",
    )  # fmt: skip
    return lasting, start


def _schedule(sheet: Sheet, first: Variable) -> Rows:
    rows = sheet.table("schedule", "Further points of the manoeuvre", least_rows=0)
    time = rows.input("time", "t", "Time from the start", "s", at_least=0)
    rows.input("flow", "Q", "Flow", "m3/s", at_least=0, help="The value changes linearly from the previous point.")
    rows.require(
        time >= rows.above(time, first), time, "This time is before the end of the change that precedes it.",
        "List the times in order, from the end of the first change on.",
    )  # fmt: skip
    return rows


def limits(sheet: Sheet) -> Limits:
    sheet.section("Limits")
    return Limits(
        sheet.input("top_level", "Z_top", "Top of the tank", "m", optional=True),
        sheet.input("freeboard", "f", "Freeboard required", "m", default=1, at_least=0),
        sheet.input("floor_level", "Z_fl", "Floor of the tank", "m", optional=True),
        sheet.input(
            "crown_level", "Z_cr", "Crown of the tunnel at the tank", "m", optional=True,
            help="If empty, the crown under a throttle is taken at the floor.",
        ),
        sheet.input("submergence", "s", "Cover required over floor and crown", "m", default=2, at_least=0),
        sheet.input("allowable_head", "Y_adm", "Highest piezometric level allowed in the tunnel", "m", optional=True),
    )  # fmt: skip
