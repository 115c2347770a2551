"""Where the curves of the pumps meet those of the system."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

from calcbook.core import Expr, Rows, Sheet, Term, Variable, given, where
from calcbook.messages import Message
from calcbook.methods import _machine as machine
from calcbook.methods.pumps.pump_station._curve import NO_FLOW, Pump
from calcbook.methods.pumps.pump_station._system import Lift, Liquid, System


@dataclass(frozen=True)
class Station:
    pump: Pump
    count: Variable
    arrangement: Variable
    speed_ratio: Variable
    lift: Lift
    system: System
    liquid: Liquid

    def abreast(self, running: Term) -> Expr:
        return where(self.arrangement.equals("parallel"), running, 1)

    def in_line(self, running: Term) -> Expr:
        return where(self.arrangement.equals("series"), running, 1)

    def resistances(self, flow: Expr, branches: Expr, rough: bool) -> tuple[Expr, Expr]:
        """Of one pump's own pipes and of the main, for the `flow` of one branch."""
        resistance = self.system.resistance
        own = resistance("suction", rough, flow) + resistance("branch", rough, flow)
        return own, resistance("main", rough, branches * flow)

    def losses(self, flow: Expr, branches: Expr, rough: bool) -> Expr:
        own, main = self.resistances(flow, branches, rough)
        return own * flow**2 + main * (branches * flow) ** 2

    def efficiency(self, flow: Expr) -> Expr:
        return self.pump.read_off("efficiency", flow / self.speed_ratio, self.pump.rated_efficiency)


@dataclass(frozen=True)
class Case:
    running: int
    high: bool
    rough: bool


def list_cases(sheet: Sheet, station: Station) -> tuple[list[Case], list[str]]:
    """Every number of running pumps on every system curve that differs, the hardest last; and their ids."""
    lifts = (False, True) if sheet.holds(station.lift.highest > station.lift.lowest) else (False,)
    states = (False, True) if sheet.holds(station.system.ages) else (False,)
    cases = [Case(*case) for case in product(range(1, round(sheet.read(station.count)) + 1), lifts, states)]
    if station.system.pairs_with_lift:
        pairs = (False, True) if len(lifts) + len(states) > 2 else (False,)
        cases = [Case(running, hard, hard) for running in range(1, cases[-1].running + 1) for hard in pairs]

    def name(case: Case) -> str:
        lift = [("low", "high")[case.high]] if len(lifts) > 1 else []
        state = [("smooth", "rough")[case.rough]] if len(states) > 1 else []
        return "-".join([str(case.running), *lift, *state])

    return cases, [name(case) for case in cases]


def duty_points(sheet: Sheet, station: Station, cases: list[Case], names: list[str]) -> Rows:
    rows = sheet.result_table("duties", "Duty points", len(cases))
    rows.table.worked_row = len(cases) - 1
    rows.named_by(rows.step("id", "", "Case", rows.each(names)))
    running = rows.step("running", "n_r", "Pumps running", rows.each([case.running for case in cases]), decimals=0)
    lifts = [station.lift.highest if case.high else station.lift.lowest for case in cases]
    lift = rows.step("static_lift", "H_g", "Static lift", rows.each(lifts), "m")
    branches = rows.step("branches", "n_p", "Pumps side by side", station.abreast(running), hidden=True)
    stages = rows.step("in_line", "n_s", "Pumps one after another", station.in_line(running), hidden=True)
    rough = rows.step("rough", "", "Pipes are rough", rows.each([case.rough for case in cases]), hidden=True)
    curve, ratio = station.pump.curve, station.speed_ratio

    def losses(flow: Expr) -> Expr:
        smooth = station.losses(flow, branches, rough=False)
        return where(rough, station.losses(flow, branches, rough=True), smooth) if cases[-1].rough else smooth

    def sides(flow: Expr) -> tuple[Expr, Expr]:
        return lift + losses(flow), stages * curve.at(flow, ratio)

    def surplus(flow: Expr) -> Expr:
        needed, offered = sides(flow)
        return offered - needed

    # Of two crossings the one beyond the crest is stable, so look there first.
    crest = rows.step("crest", "q_c", "Flow at the highest head", ratio * curve.crest_flow, "l/s", hidden=True)
    start = rows.step(
        "search_start", "q_0", "Start of the search", where(surplus(crest) > 0, crest, 0), "l/s", hidden=True
    )
    delivers = rows.step("delivers", "", "The pumps overcome the lift", surplus(start) > 0, hidden=True)
    found = rows.solve(
        "pump_flow", "q", "Flow of one pump", sides, "l/s", between=(start, 20 * ratio * curve.last_flow),
        when=delivers, shown=False,
        method="Where the curve of the pumps meets the system curve",
    )  # fmt: skip
    flow = rows.step("flow", "Q", "Flow of the station", where(given(found), branches * found, 0), "l/s")
    own, main = (
        rows.step(key, symbol, about.text, where(rough, aged, smooth), "s2/m5", when=delivers, hidden=True)
        for key, symbol, about, smooth, aged in zip(
            ("station_resistance", "resistance"), ("K_1", "K_m"),
            (Message("Resistance of one pump's pipes at this duty"), Message("Resistance of the main at this duty")),
            station.resistances(found, branches, rough=False), station.resistances(found, branches, rough=True),
            strict=True,
        )
    )  # fmt: skip
    rows.step("losses", "h", "Losses", own * found**2 + main * flow**2, "m", when=delivers)
    pump_head = rows.step("pump_head", "H_1", "Head of one pump", curve.at(found, ratio), "m", when=delivers)
    rows.step("head", "H", "Head of the station", stages * pump_head, "m", when=delivers)
    rows.step(
        "flow_ratio", "q_rel", "Share of the rated flow", found / (ratio * station.pump.rated_flow), "%", when=delivers,
        decimals=0,
    )  # fmt: skip
    rows.step(
        "shut_off", "H_0,st", "Head of the station at no flow", stages * curve.at(NO_FLOW, ratio), "m", hidden=True
    )
    return rows


def add_powers(rows: Rows, station: Station, drive_efficiency: Variable) -> None:
    flow, head, liquid = rows["pump_flow"], rows["pump_head"], station.liquid
    known = where(given(head), head > 0, False) & given(station.pump.rated_efficiency)
    efficiency = rows.step("efficiency", "η", "Efficiency", station.efficiency(flow), "%", when=known, decimals=1)
    power = machine.shaft_power(liquid.density, liquid.g, flow, head, efficiency)
    shaft = rows.step("shaft_power", "P", "Shaft power of one pump", power, "kW", when=known)
    energy = rows["running"] * shaft / (drive_efficiency * rows["flow"])
    rows.step("specific_energy", "E_V", "Energy for a unit of volume", energy, "kWh/m3", when=known)
