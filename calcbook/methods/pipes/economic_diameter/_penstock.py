"""A penstock: the yearly charge on its pipe, and the worth of the energy that its friction loses."""

from __future__ import annotations

from calcbook.core import (
    PI,
    Calculation,
    Expr,
    Rows,
    Sheet,
    Variable,
    filled,
    given,
    has_rows,
    largest,
    lookup,
    quantity,
    smallest,
    total,
    where,
    with_unit,
)
from calcbook.methods._layout import quote
from calcbook.methods.hydropower.annual_energy import FLOWS_KNOWN
from calcbook.methods.pipes.economic_diameter._conduit import (
    Conduit,
    annuity,
    ask_interest,
    ask_length,
    end_level,
    velocity_in,
    warn_if_differs,
)
from calcbook.methods.pipes.economic_diameter._offers import STEEL_DENSITY, hold_pressure

_LEAP_YEAR = 8784  # h


def ask_duty(sheet: Sheet, route: Calculation | None) -> Variable:
    """Gives the maximum flow."""
    ask_length(sheet, route)
    fall = dip = None
    if route and "source_level" in route.values:
        fall = route["source_level"] - end_level(route)
        dip = end_level(route) - smallest(route.tables["profile"]["level"])
    head = sheet.input("gross_head", "H_g", "Gross head", "m", default=fall, above=0)
    if route and fall is not None:
        warn_if_differs(sheet, head, fall, route.tab)
    sheet.input(
        "low_point_depth", "h_low", "Depth of the lowest point below the lower water level", "m",
        default=0 if dip is None else dip,
    )  # fmt: skip
    river = _ask_river(sheet)
    sheet.input(
        "efficiency", "η", "Efficiency of the machines", "%", default=river["plant_efficiency"] if river else None,
        above=0, at_most=100, usual=(30, 95),
    )  # fmt: skip
    sheet.input(
        "closing_time", "T_c", "Effective closing time", "s", optional=True, above=0,
        help="For Michaud's surge. If empty, the flow stops at once.",
    )  # fmt: skip
    sheet.input(
        "max_loss_share", "k_L", "Maximum loss as a share of the gross head", "%", default=33, above=0, at_most=34,
        help="If the loss is more than a third of the gross head, more flow gives less power.",
    )  # fmt: skip
    periods = sheet.table("flows", "Flows through the year", least_rows=0)
    part = periods.input("flow", "Q_i", "Flow", "m3/s", at_least=0)
    time = periods.input("duration", "T_i", "Time in a year", "h", above=0, at_most=_LEAP_YEAR)
    usual: Expr | None = largest(part) if len(periods) else None
    if route:
        usual = route["flow"] if usual is None else where(given(route["flow"]), route["flow"], usual)
    flow = sheet.input("flow", "Q", "Design flow", "l/s", default=usual, above=0)
    is_penstock = sheet["purpose"].equals("penstock")
    sheet.mark_needed("flow", when=is_penstock, unless=filled("pipeline") | has_rows("flows"))
    sheet.mark_used("yearly_time", when=is_penstock)
    sheet.mark_needed("yearly_time", when=is_penstock, unless=filled("river") | has_rows("flows"))
    if route:
        warn_if_differs(sheet, flow, route["flow"], route.tab, given(route["flow"]))
    if river:
        warn_if_differs(sheet, flow, river["design_flow"], river.tab, key="river_flow")
    if len(periods):
        periods.require(
            part <= 1.001 * flow, part, "This flow is above the design flow.", "Type the flow that the turbines take."
        )
        sheet.require(
            total(time) <= quantity(_LEAP_YEAR, "h"), time, "The times add up to more than a year.",
            "Type the time of each flow, and not the time for which it is exceeded.",
        )  # fmt: skip
        cubes = total(periods.step("weighted_time", "T_w", "Time weighted by the cube of the flow",
                                   (part / flow) ** 3 * time, "h"))  # fmt: skip
    else:
        cubes = sheet.input(
            "yearly_time", "T_y", "Time at the design flow in a year", "h", above=0,
            default=river["loss_time"] if river else None, at_most=_LEAP_YEAR,
            help="For a penstock. Where the flow varies, fill in the table flows instead.",
        )  # fmt: skip
    sheet.step("flow_cubes", "T_e", "Time at the design flow that loses as much energy", cubes, "h")
    sheet.input("life", "n", "Years counted", "year", default=30, above=0, usual=(5, 60))
    return flow


def _ask_river(sheet: Sheet) -> Calculation | None:
    name = sheet.text(
        "river", "Flows of the river", optional=True,
        help="For a penstock. The tab name of an annual energy sheet, which gives the efficiency and the time at the "
        "design flow.",
    )  # fmt: skip
    return sheet.source_at(name, ("annual-energy",), stage=FLOWS_KNOWN) if sheet.read_text(name) else None


def ask_money(sheet: Sheet) -> None:
    rate = ask_interest(sheet, optional=sheet.is_filled("capital_charge"))
    sheet.input(
        "capital_charge", "a_c", "Yearly charge on the capital", "%", default=1 / annuity(rate, sheet["life"]), above=0,
        usual=(2, 25), help="For a penstock. If empty, interest and repayment over the years counted. Add any upkeep.",
    )  # fmt: skip


def price_offers(sheet: Sheet, conduit: Conduit, rows: Rows) -> Variable:
    """Gives the yearly cost of each."""
    loss, static = conduit.loss(rows, conduit.flow), sheet["gross_head"] + sheet["low_point_depth"]
    conduit.add_velocity(rows, conduit.flow)
    pipe = hold_pressure(sheet, conduit, rows, static, static)
    lost = conduit.water.pressure(loss) * conduit.flow * sheet["efficiency"] * sheet["flow_cubes"]
    lost = rows.step("energy_lost", "E_L", "Energy lost in a year", lost, "MWh")
    energy = rows.step(
        "energy_cost", "C_E", "Worth of the energy lost in a year", sheet["energy_price"] * lost.in_unit("kWh"),
        printed_as="money",
    )  # fmt: skip
    return rows.step("yearly_cost", "C_y", "Yearly cost", sheet["capital_charge"] * pipe + energy, printed_as="money")


def closed_form(sheet: Sheet, conduit: Conduit, offers: Rows) -> None:
    """Steel costs m·D² and friction B/D⁵ in a year, so their sum is least at D⁷ = 5B/2m."""
    chosen = offers["number"].equals(sheet["chosen_offer"])
    applies = sheet.step("is_plate", "", "Rolled from steel plate", lookup(offers["is_plate"], chosen, otherwise=False),
                         hidden=True)  # fmt: skip
    sheet.section("Closed form for steel plate")
    sheet.note(
        "For comparison, with the pressure and the friction factor of the chosen size, and a wall that the pressure "
        "alone sets.", when=applies,
    )  # fmt: skip
    metre, pressure = quantity(1, "m"), sheet["mean_pressure_share"] * sheet["design_pressure"]
    factor = sheet.step("chosen_factor", "λ_c", "Friction factor of the chosen size",
                        lookup(offers["friction_factor"], chosen), when=applies, decimals=5)  # fmt: skip
    quote(factor)
    mass = sheet["mass_factor"] * STEEL_DENSITY * PI * pressure / (2 * sheet["allowable_stress"])
    steel = sheet["capital_charge"] * sheet["price_per_kg"] * mass.in_unit("kg/m3")
    steel = sheet.step(
        "steel_term", "M", "Yearly cost of a metre of steel pipe with a bore of 1 m", steel, when=applies
    )
    lost = 8 * (1 + sheet["local_loss_share"]) * factor * conduit.water.density * conduit.flow**3 / (PI**2 * metre**4)
    lost = (lost * sheet["efficiency"] * sheet["flow_cubes"]).in_unit("kWh") * sheet["energy_price"]
    energy = sheet.step("energy_term", "B", "Yearly worth of the energy that this metre loses", lost, when=applies)
    best = with_unit((5 * energy / (2 * steel)) ** (1 / 7), "m")
    best = sheet.step("optimum_diameter", "D_opt", "Economic bore by the closed form", best, "mm", when=applies)
    sheet.step(
        "optimum_velocity", "v_opt", "Velocity in that bore", velocity_in(best, conduit.flow), "m/s", when=applies
    )
    wall = sheet["design_pressure"] * best / (2 * sheet["allowable_stress"])
    sheet.step("optimum_wall", "e_opt", "Its wall for the pressure alone", wall, "mm", when=applies, decimals=2)
    size = best.in_unit("m")
    sheet.step("optimum_steel_cost", "c_s,opt", "Yearly cost of a metre of it", steel * size**2, when=applies)
    sheet.step("optimum_energy_cost", "c_E,opt", "Yearly loss in a metre of it", energy / size**5, when=applies)
