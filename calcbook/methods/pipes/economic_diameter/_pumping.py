"""A pumping main: the present worth of its pipe, its pumps and their energy, in one stage or two."""

from __future__ import annotations

from calcbook.core import (
    Calculation,
    Expr,
    Rows,
    Sheet,
    Variable,
    filled,
    given,
    largest,
    lookup,
    maximum,
    quantity,
    smallest,
    sqrt,
    total_where,
    upstream_has,
    where,
)
from calcbook.methods.pipes.economic_diameter._conduit import (
    Conduit,
    annuity,
    ask_interest,
    ask_length,
    end_level,
    warn_if_differs,
)
from calcbook.methods.pipes.economic_diameter._offers import hold_pressure
from calcbook.methods.supply.pipeline.line import ASKED

_DAYS_A_YEAR, _SHUT_OFF_RATIO, _USUAL_DRIVE = 365.25, 4 / 3, 0.92


def ask_duty(sheet: Sheet, route: Calculation | None) -> Variable:
    """Gives the maximum flow."""
    has_station = route is not None and bool(sheet.read_text(route["pump_station"]))
    station = sheet.source_at(route["pump_station"], ("pump-station",), stage=ASKED) if route and has_station else None
    flow = _ask_flow(sheet, route, station)
    ask_length(sheet, route)
    _ask_levels(sheet, route, station)
    if route and station:
        _station_curve(sheet, route, station)
    sheet.input(
        "efficiency", "η", "Efficiency of the machines", "%", above=0, at_most=100, usual=(30, 92),
        default=_USUAL_DRIVE * station["rated_efficiency"] if station else None,
        help="The efficiency of pump and motor, or of turbine and generator. If empty: the efficiency of the "
        "station's pumps times 92 %.",
    )  # fmt: skip
    hours = sheet.input("running_time", "t_d", "Pumping time in a day", "h", above=0, at_most=24)
    life = sheet.input(
        "life", "n", "Years counted", "year", default=30, above=0, usual=(5, 60),
        help="With a second stage, give the years of the first stage: usually 15.",
    )  # fmt: skip
    sheet.section("Growth of the demand")
    about = "Fill in both where the demand grows. The pumps then run for a shorter time at first."
    start = sheet.input(
        "start_demand", "q_0", "Daily demand at the start", "m3/day", optional=True, above=0, help=about
    )
    end = sheet.input("end_demand", "q_1", "Daily demand at the end", "m3/day", optional=True, above=0, help=about)
    later = sheet.input(
        "later_flow", "Q_2", "Pumping rate in a second stage", "l/s", optional=True, above=0,
        help="Fill it in where the pumps are renewed for a second stage.",
    )  # fmt: skip
    sheet.input("later_running_time", "t_d,2", "Pumping time in a day of the second stage", "h", default=hours, above=0,
                at_most=24)  # fmt: skip
    sheet.input("later_life", "n_2", "Years of the second stage", "year", default=life, above=0)
    last = sheet.input(
        "later_demand", "q_2", "Daily demand at the end of the second stage", "m3/day", optional=True, above=0
    )
    for one, other in ((start, end), (end, start), (last, end), (last, later)):
        sheet.require(
            ~given(one) | given(other), other, "The growth of the demand needs this figure too.", "Fill it in."
        )
    return sheet.step("design_flow", "Q_d", "Maximum flow", where(given(later), maximum(flow, later), flow), "l/s")


def _ask_flow(sheet: Sheet, route: Calculation | None, station: Calculation | None) -> Variable:
    wanted: Expr | None = None
    if station:
        rated = station["branches"] * station["speed_ratio"] * station["rated_flow"]
        wanted = where(given(station["required_flow"]), station["required_flow"], rated)
    if route:
        wanted = route["flow"] if wanted is None else where(given(route["flow"]), route["flow"], wanted)
    flow = sheet.input(
        "flow", "Q", "Design flow", "l/s", default=wanted, above=0,
        help="If empty: the flow of the pipeline, or else the required or the rated flow of its pump station.",
    )  # fmt: skip
    is_pumped = sheet["purpose"].equals("pumping-main")
    sheet.mark_needed("flow", when=is_pumped, unless=filled("pipeline"))
    sheet.mark_needed("efficiency", when=is_pumped, unless=upstream_has("pump_station"))
    sheet.mark_needed("efficiency", when=sheet["purpose"].equals("penstock"), unless=filled("river"))
    sheet.mark_needed("suction_level", when=is_pumped, unless=~filled("pipeline") | upstream_has("pump_station"))
    if route and wanted is not None:
        warn_if_differs(sheet, flow, wanted, route.tab, None if station else given(route["flow"]))
    return flow


def _ask_levels(sheet: Sheet, route: Calculation | None, station: Calculation | None) -> None:
    """All heights count from the minimum level on the suction side."""
    lift = dip = summit = distance = shut = None
    if route:
        profile = route.tables["profile"]
        level, chainage = profile["level"], profile["chainage"]
        sump = sheet.input(
            "suction_level", "z_s", "Minimum level on the suction side", "m",
            default=station["suction_level"] if station else None, help="Used only together with a pipeline sheet.",
        )  # fmt: skip
        lift, dip = end_level(route) + route["end_margin"] - sump, sump - smallest(level)
        summit = largest(level) - sump
        distance = total_where(profile["length"], chainage < lookup(chainage, level >= largest(level), most=chainage))
        shut = station["crest_level"] - sump if station else None
    typed = sheet.input(
        "static_lift", "H_s", "Static lift and residual head", "m", default=lift, at_least=-500, usual=(0, 1500)
    )
    if route and station and lift is not None:
        on_route = end_level(route) + route["end_margin"] - station["suction_level"]
        warn_if_differs(sheet, typed, on_route, route.tab)
    sheet.input(
        "low_point_depth", "h_low", "Depth of the lowest point below the lower water level", "m",
        default=0 if dip is None else dip,
    )  # fmt: skip
    height = sheet.input("summit_height", "h_top", "Height of the highest point above the suction level", "m",
                         default=summit, optional=True)  # fmt: skip
    far = sheet.input("summit_distance", "L_top", "Length of pipe to the highest point", "m", default=distance,
                      optional=True, at_least=0)  # fmt: skip
    sheet.require(~given(height) | given(far), far, "The highest point needs its distance too.", "Fill it in.")
    sheet.input(
        "shut_off_head", "H_0", "Head of the pumps at no flow", "m", default=shut, optional=True, above=0,
        help="If empty: the value from the pump station, or else four thirds of the head that each size needs.",
    )  # fmt: skip


def _station_curve(sheet: Sheet, route: Calculation, station: Calculation) -> None:
    """The station's pumps as a parabola through their rated point, at the minimum lift."""
    ratio, side_by_side = station["speed_ratio"], station["branches"]
    fuller = station["suction_level_max"] - sheet["suction_level"]
    rated = fuller + station["pump_count"] / side_by_side * ratio**2 * station["rated_head"]
    fall = maximum(sheet["shut_off_head"] - rated, 0) / (side_by_side * ratio * station["rated_flow"]) ** 2
    sheet.step("curve_fall", "K_P", "Fall of the pumps' head with the square of the flow", fall, "s2/m5")
    emptier = where(given(route["end_level"]), route["end_level"] - route["lowest_end_level"], 0)
    sheet.step("min_lift", "H_s,min", "Lift to the minimum level at the end", sheet["static_lift"] - emptier, "m")


def _top_flow(sheet: Sheet, conduit: Conduit, rows: Rows, highest: Expr) -> Expr:
    """Pumps that are already chosen may give more than the design flow. Gives the maximum head in flow."""
    if "curve_fall" not in sheet.calculation.values:
        conduit.add_velocity(rows, conduit.flow)
        return highest
    resistance = rows["head_loss"] / sheet["flow"] ** 2
    pumped = sqrt(maximum(sheet["shut_off_head"] - sheet["min_lift"], 0) / (sheet["curve_fall"] + resistance))
    pumped = rows.step("top_flow", "Q_max", "Maximum flow of the station", maximum(conduit.flow, pumped), "l/s")
    conduit.add_velocity(rows, pumped)
    return maximum(highest, sheet["static_lift"] + resistance * pumped**2)


def ask_money(sheet: Sheet) -> None:
    ask_interest(sheet)
    sheet.input("pump_price", "c_P", "Price of the pumps for each kW", default=0, at_least=0)
    sheet.input("standby_share", "k_s", "Standby pumps as a share of the duty pumps", "%", default=50, at_least=0)


def price_offers(sheet: Sheet, conduit: Conduit, rows: Rows) -> Variable:
    """Gives the present worth of each."""
    rate, has_later, water = sheet["interest_rate"], given(sheet["later_flow"]), conduit.water
    sheet.section("Present worth")

    def mean_time(hours: str, start: str, end: str) -> Expr:
        growing = sheet[hours] * (sheet[start] + sheet[end]) / (2 * sheet[end])
        return where(given(sheet[end]), growing, sheet[hours])

    def per_metre(flow: str) -> Expr:
        return water.pressure(quantity(1, "m")) * sheet[flow] / sheet["efficiency"]

    def per_kilowatt(hours: Variable) -> Expr:
        return _DAYS_A_YEAR * hours.in_unit("h") * sheet["energy_price"]

    def head(loss: Variable) -> Expr:
        to_end, summit = maximum(sheet["static_lift"] + loss, 0), sheet["summit_height"]
        return where(given(summit), maximum(to_end, summit + loss * sheet["summit_distance"] / sheet["length"]), to_end)

    hours = mean_time("running_time", "start_demand", "end_demand")
    hours = sheet.step("mean_running_time", "t_m", "Mean pumping time in a day", hours, "h")
    unit = sheet.step("unit_power", "P_u", "Power for each metre of head", per_metre("flow"), "kW")
    yearly = sheet.step(
        "kilowatt_cost", "c_y", "Energy bill of a kW in a year", per_kilowatt(hours), printed_as="money"
    )
    factor = sheet.step("annuity", "A", "Present worth of a yearly payment of 1", annuity(rate, sheet["life"]))
    needed = rows.step("head", "H", "Head of the pumps", head(conduit.loss(rows, sheet["flow"])), "m")
    power = rows.step("power", "P", "Power", unit * needed / quantity(1, "m"), "kW")

    hours = mean_time("later_running_time", "end_demand", "later_demand")
    hours = sheet.step("later_mean_running_time", "t_m,2", "Mean pumping time in the second stage", hours, "h",
                       when=has_later)  # fmt: skip
    unit = sheet.step("later_unit_power", "P_u,2", "Power for each metre of head in the second stage",
                      per_metre("later_flow"), "kW", when=has_later)  # fmt: skip
    later_yearly = sheet.step("later_kilowatt_cost", "c_y,2", "Energy bill of a kW in a year of the second stage",
                              per_kilowatt(hours), when=has_later, printed_as="money")  # fmt: skip
    later_factor = sheet.step("later_annuity", "A_2", "Worth of a yearly payment of 1 at the start of the second stage",
                              annuity(rate, sheet["later_life"]), when=has_later)  # fmt: skip
    discount = sheet.step("discount", "v_2", "Present worth of 1 at the start of the second stage",
                          (1 + rate) ** -sheet["life"].in_unit("year"), when=has_later)  # fmt: skip
    later_head = head(conduit.loss(rows, sheet["later_flow"], later=True))
    later_head = rows.step("later_head", "H_2", "Head in the second stage", later_head, "m", when=has_later)
    later_power = rows.step(
        "later_power", "P_2", "Power in the second stage", unit * later_head / quantity(1, "m"), "kW", when=has_later
    )

    highest, dip = where(has_later, maximum(needed, later_head), needed), sheet["low_point_depth"]
    highest = rows.step("max_head", "H_max", "Maximum head of the pumps", highest, "m", hidden=True)
    shut = where(given(sheet["shut_off_head"]), sheet["shut_off_head"], _SHUT_OFF_RATIO * highest)
    pipe = hold_pressure(sheet, conduit, rows, _top_flow(sheet, conduit, rows, highest) + dip, shut + dip)

    first, second = power.in_unit("kW"), later_power.in_unit("kW")
    pumps = sheet["pump_price"] * (1 + sheet["standby_share"]) * where(has_later, first + discount * second, first)
    pumps = rows.step("pump_cost", "C_P", "Present worth of the pumps", pumps, printed_as="money")
    energy = factor * yearly * first
    energy = where(has_later, energy + discount * later_factor * later_yearly * second, energy)
    energy = rows.step("energy_cost", "C_E", "Present worth of the energy", energy, printed_as="money")
    return rows.step("present_worth", "W", "Present worth", pipe + pumps + energy, printed_as="money")
