"""The rules for a reducing valve, and the valves as typed or as a pipeline has them."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import (
    Calculation,
    Expr,
    Rows,
    Sheet,
    Variable,
    ceil,
    given,
    ln,
    lookup,
    select,
    where,
)
from calcbook.methods import _surroundings as surroundings
from calcbook.methods._layout import quote
from calcbook.methods.supply._grade_links import mind_grade_links
from calcbook.methods.supply._ratings import surge_along


@dataclass(frozen=True)
class Rules:
    least_index: Variable
    greatest_ratio: Variable
    atmosphere: Variable
    vapour: Variable
    headroom: Variable
    """From the vapour pressure up to the atmosphere's: a gauge pressure plus this is its margin against boiling."""

    def after_cavitation_step(self, pressure: Expr, steps: Expr | int = 1) -> Expr:
        share = 1 - 1 / self.least_index
        return (pressure + self.headroom) * (share**steps if isinstance(steps, Expr) else share) - self.headroom

    def cavitation_steps(self, inlet: Expr, outlet: Expr) -> Expr:
        each = self.least_index / (self.least_index - 1)
        return ceil(ln((inlet + self.headroom) / (outlet + self.headroom)) / ln(each))


def ask_rules(sheet: Sheet) -> Rules:
    sheet.section("Design rules")
    temperature = surroundings.water_temperature(sheet, 10)
    air, vapour = surroundings.atmospheric_pressure(sheet), surroundings.vapour_pressure(sheet, temperature)
    sheet.require(vapour < air, temperature, "The water would boil in the open.", "This method is for cold water.")
    index = sheet.input(
        "min_cavitation_index", "σ_min", "Minimum cavitation index", default=1.5, above=1, usual=(1.1, 4),
        help="Above 2 no cavitation; down to 1.7 with a protective trim; down to 1.5 incipient; below that severe.",
    )  # fmt: skip
    ratio = sheet.input("max_pressure_ratio", "r_max", "Maximum ratio of gauge pressures", default=2.5, above=1)
    headroom = sheet.step("vapour_margin", "Δp_v", "Atmospheric less vapour pressure", air - vapour, "bar")
    return Rules(index, ratio, air, vapour, headroom)


def typed_valves(sheet: Sheet, flow: Variable, diameter: Variable, surge: Variable) -> Rows:
    rows = sheet.table("valves", "Valves")
    rows.ids("id", "Valve", optional=True)
    rows.input("chainage", "x", "Chainage", "m", optional=True)
    inlet = rows.input("inlet_pressure", "p_1", "Inlet pressure", "bar(g)", above=0, usual=(0.5, 100))
    outlet = rows.input("outlet_pressure", "p_2", "Outlet pressure", "bar(g)", above=0)
    rows.require(outlet < inlet, outlet, "Valve {rows} does not lower the pressure.", "Check its two pressures.")
    static = rows.input(
        "static_pressure", "p_st", "Inlet pressure at rest", "bar(g)", default=inlet, above=0,
        help="If empty, the inlet pressure is used. That must then be the pressure at rest.",
    )  # fmt: skip
    rows.require(static >= inlet, static, "At {rows} the pressure at rest is below the inlet pressure.", "Check both.")
    mind_grade_links(rows, static, default=inlet)
    rows.step("surge", "Δp", "Surge", where(given(surge), surge, 0), "bar", hidden=True)
    rows.input("flow", "Q", "Flow", "l/s", default=flow, above=0)
    rows.input("diameter", "DN", "Size", "mm", default=diameter, above=0)
    return rows


def valves_of_pipeline(sheet: Sheet, line: Calculation, flow: Variable, diameter: Variable, surge: Variable) -> Rows:
    case = sheet.choice(
        "inlet_case", "Inlet pressures", ("design-flow", "low-flow"), default="design-flow",
        help="Used only with a pipeline. low-flow: the static pressure, which is harder on the valves.",
    )  # fmt: skip
    profile, weight = line.tables["profile"], line["density"] * line["gravity"]
    rows = sheet.result_table("line_valves", "Valves of the pipeline", round(sheet.read(line["reducing_valves"])))
    sheet.warn(line["reducing_valves"].equals(0), "The pipeline has no reducing valve.")
    sheet.warn(abs(flow - line["inflow"]) > 0.01 * flow, "The flow here differs from the flow of the pipeline.")
    later = profile["point"] > rows.above(rows.ahead("point", ""), 0)
    point = rows.step(
        "point", "", "Point", lookup(profile["point"], profile["outlet_pressure"] > 0, later), hidden=True
    )

    def there(key: str, back: int = 0) -> Expr:
        return lookup(profile[key], profile["point"].equals(point - back if back else point))

    rows.named_by(rows.step("id", "", "Valve", there("id")))
    rows.step("chainage", "x", "Chainage", there("chainage"), "m", decimals=0)
    level = rows.step("level", "z", "Level", there("level"), "m", hidden=True)
    static = rows.step("static_level", "H_st", "Static level", there("static_head", 1), "m", hidden=True)
    head = rows.step("head", "H", "Head arriving", there("head"), "m", hidden=True)
    at_rest = rows.step(
        "static_pressure", "p_st", "Inlet pressure at rest", weight * (static - level), "bar(g)", decimals=2
    )
    rise = rows.step("surge", "Δp", "Surge", surge_along(line, surge, there("surge", 1)), "bar", decimals=2)
    leaking = weight * (there("failure_head", 1) - level) + rise
    rows.step("leak_pressure", "", "Static pressure and surge", leaking, "bar(g)", hidden=True)
    inlet = select(case, {"design-flow": weight * (head - level), "low-flow": at_rest})
    rows.step("inlet_pressure", "p_1", "Inlet pressure", inlet, "bar(g)", decimals=2)
    rows.step("outlet_pressure", "p_2", "Outlet pressure", there("outlet_pressure"), "bar(g)", decimals=2)
    passing = flow * there("flow", 1) / line["inflow"] if "flow" in profile.columns else flow
    rows.step("flow", "Q", "Flow", passing, "l/s", hidden="flow" not in profile.columns)
    rows.step("diameter", "DN", "Size", diameter, "mm", hidden=True)
    quote(rise, rows["chainage"], rows["outlet_pressure"])
    return rows
