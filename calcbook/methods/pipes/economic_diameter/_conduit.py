"""What is asked of any size: the length, the friction, the limits and the water. A route gives the defaults."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.catalogues.derating import ask_derating
from calcbook.core import PI, Calculation, Expr, Rows, Sheet, Variable, count_where, given, smallest, total, where
from calcbook.messages import Message
from calcbook.methods import _surroundings as surroundings
from calcbook.methods._friction import HAZEN_WILLIAMS, Friction, friction_law, hazen_williams_factor
from calcbook.methods.supply.pipeline.line import KIND, SURVEYED, Water

_LAWS = ("colebrook", "hazen-williams", "swamee-jain", "altshul", "fixed")


@dataclass(frozen=True)
class Conduit:
    sheet: Sheet
    route: Calculation | None
    flow: Variable
    """The maximum, which sets the velocity and the surge."""
    water: Water
    is_penstock: bool

    def loss(self, rows: Rows, flow: Expr, *, later: bool = False) -> Variable:
        """The steps from a flow to the head that each offer loses; `later` marks those of a second stage."""
        sheet, bore, water = self.sheet, rows["diameter"], self.water
        prefix, when = ("later_", given(sheet["later_flow"])) if later else ("", None)
        keys = ("hazen_williams_constant", "hazen_williams_flow_exponent", "hazen_williams_bore_exponent")
        constants = [self.route[key] for key in keys] if self.route else HAZEN_WILLIAMS
        empirical = hazen_williams_factor(flow, bore, sheet["hazen_williams_coefficient"], water.g, constants)
        law = Friction(
            sheet["friction_law"], water.reynolds(flow, bore), sheet["roughness"] / bore, empirical,
            sheet["friction_factor"],
        )  # fmt: skip
        factor = law.step(rows, f"{prefix}friction_factor", when)
        resistance = (1 + sheet["local_loss_share"]) * factor * sheet["length"] / bore + sheet["loss_coefficient"]
        lost = resistance * water.velocity_head(flow, bore)
        if not later:
            return rows.step("head_loss", "h_L", "Head loss", lost, "m")
        factor.symbol, factor.description = "λ_2", Message("Friction factor in the second stage").text
        return rows.step("later_head_loss", "h_L,2", "Head loss in the second stage", lost, "m", when=when)

    def add_velocity(self, rows: Rows, flow: Expr) -> None:
        rows.step("velocity", "v", "Maximum velocity", velocity_in(rows["diameter"], flow), "m/s")


def velocity_in(bore: Expr, flow: Expr) -> Expr:
    return 4 * flow / (PI * bore**2)


def ask_route(sheet: Sheet) -> Calculation | None:
    """The pipeline is calculated only as far as its survey, so that its pipe may be a link to this sheet."""
    name = sheet.text(
        "pipeline", "Pipeline", optional=True,
        help="The tab name of the pipeline. That sheet gives the length, the levels, the flow, the friction and the "
        "limits.",
    )  # fmt: skip
    return sheet.source_at(name, (KIND,), stage=SURVEYED) if sheet.read_text(name) else None


def ask_interest(sheet: Sheet, *, optional: bool = False) -> Variable:
    sheet.section("Prices")
    sheet.input("energy_price", "c_e", "Price of a kWh", above=0)
    return sheet.input(
        "interest_rate", "r", "Real interest rate", "%", optional=optional, at_least=0, at_most=50, usual=(1, 15),
        help="The rate per year, less inflation.",
    )  # fmt: skip


def annuity(rate: Expr, life: Expr) -> Expr:
    """The present worth of 1 a year, paid at the end of each year."""
    years = life.in_unit("year")
    return where(rate > 0, (1 - (1 + rate) ** -years) / rate, years)


def warn_if_differs(
    sheet: Sheet, typed: Variable, on_route: Expr, tab: str, when: Expr | None = None, *, key: str = ""
) -> None:
    value = sheet.step(
        key or f"route_{typed.key}", "", typed.description, on_route, typed.unit.name, when=when, hidden=True
    )
    sheet.warn(
        where(given(value), abs(typed - value) > 0.01 * abs(value), False),
        "This sheet has {own} where “{tab}” gives {other}. Empty the cell to take the figure from there.",
        own=typed, other=value, tab=tab,
    )  # fmt: skip


def ask_conduit(sheet: Sheet, route: Calculation | None, flow: Variable, *, is_penstock: bool) -> Conduit:
    def usual(key: str, otherwise: float | None) -> Variable | float | None:
        return route[key] if route else otherwise

    sheet.section("Friction")
    law = friction_law(sheet, _LAWS, route["friction_law"] if route else "colebrook")
    roughness = sheet.input(
        "roughness", "k", "Equivalent sand roughness", "mm", default=usual("roughness", None), optional=True,
        at_least=0, at_most=100, usual=(0, 10), help="The value for the aged pipe.",
    )  # fmt: skip
    coefficient = sheet.input(
        "hazen_williams_coefficient", "C_HW", "Hazen–Williams coefficient", optional=True, above=0, usual=(60, 155),
        default=usual("hazen_williams_coefficient", None), help="Used only if the friction law is hazen-williams.",
    )  # fmt: skip
    fixed = sheet.input(
        "friction_factor", "λ_0", "Fixed friction factor", optional=True, above=0, usual=(0.007, 0.08),
        help="Used only if the friction law is fixed.",
    )  # fmt: skip
    empirical, is_fixed = law.equals("hazen-williams"), law.equals("fixed")
    for unneeded, needed in ((empirical | is_fixed, roughness), (~empirical, coefficient), (~is_fixed, fixed)):
        sheet.require(
            unneeded | given(needed), needed, "The friction law “{law}” needs this value.", "Fill it in.", law=law
        )
    sheet.input(
        "local_loss_share", "α", "Allowance for unlisted local losses", "%", default=usual("local_loss_share", 10),
        at_least=0, usual=(0, 30), help="As a share of the friction loss.",
    )  # fmt: skip
    listed = total(route.tables["profile"]["loss_coefficient"]) if route else 0
    sheet.input("loss_coefficient", "ζ", "Sum of the local loss coefficients", default=listed, at_least=0)

    sheet.section("Design rules")
    sheet.input(
        "max_velocity", "v_max", "Maximum velocity allowed", "m/s", above=0,
        default=usual("max_velocity", 5 if is_penstock else 2),
    )  # fmt: skip
    sheet.input(
        "min_velocity", "v_min", "Minimum velocity", "m/s", default=usual("min_velocity", None), optional=True,
        at_least=0,
    )  # fmt: skip
    sheet.input("min_bore", "D_min", "Minimum bore", "mm", default=usual("min_bore", 0), at_least=0)
    sheet.input(
        "surge_allowance", "Δp_s", "Surge to be held within the rating", "bar", default=usual("surge_allowance", None),
        optional=True, at_least=0, help="Fill this in if the pipe is protected against surge. If empty, each size "
        "must withstand its own surge.",
    )  # fmt: skip

    sheet.section("Water")
    temperature = surroundings.water_temperature(sheet, route["temperature"] if route else 10)
    derating = ask_derating(sheet, temperature, route["derating_factor"] if route else None)
    water = Water(
        surroundings.density(sheet, temperature), surroundings.dynamic_viscosity(sheet, temperature),
        surroundings.bulk_modulus(sheet, temperature), surroundings.gravity(sheet), derating,
    )  # fmt: skip
    if route:
        _mind_route(sheet, route)
    return Conduit(sheet, route, flow, water, is_penstock)


def ask_length(sheet: Sheet, route: Calculation | None) -> Variable:
    surveyed = total(route.tables["profile"]["length"]) if route else None
    length = sheet.input("length", "L", "Length of the pipe", "m", default=surveyed, above=0)
    if route and surveyed is not None:
        warn_if_differs(sheet, length, surveyed, route.tab)
    return length


def end_level(route: Calculation) -> Expr:
    last, water = Rows.item(route.tables["profile"]["level"], -1), route["end_level"]
    return where(where(given(water), water > last, False), water, last)


def _mind_route(sheet: Sheet, route: Calculation) -> None:
    profile, has_branches = route.tables["profile"], bool(sheet.tabs_naming(route.tab, KIND, "branch_of"))
    draws, lowest = count_where(profile["offtake"] > 0) > 0, smallest(profile["level"])
    sheet.warn(
        None if has_branches else draws,
        "The route has off-takes or branches. The whole flow is taken to reach its end, so the losses are overstated.",
    )
    sheet.warn(
        count_where(profile["outlet_pressure"] > 0) + count_where(profile["tank_level"] >= lowest) > 0,
        "The route has a reducing valve or a break-pressure tank, which this comparison leaves out.",
    )  # fmt: skip
