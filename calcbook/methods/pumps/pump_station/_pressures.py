"""The pressures on both sides of the pumps: cavitation at the inlet, and the rating of the casing."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.catalogues.water import water_at
from calcbook.core import Expr, Rows, Sheet, Variable, count_where, given, maximum, quantity, smallest, where
from calcbook.core.verdicts import Check
from calcbook.messages import Message
from calcbook.methods import _surroundings as surroundings
from calcbook.methods._assumed import STEEPER_CURVE, UNKNOWN_SHUT_OFF, is_assumed
from calcbook.methods.pumps.pump_station._curve import NO_FLOW
from calcbook.methods.pumps.pump_station._duties import Case, Station

_NO_HEAD, _HIGH_GROUND = quantity(0, "m"), quantity(200, "m")


@dataclass(frozen=True)
class Casing:
    suction_pressure: Variable
    highest_head: Variable


def check_pressures(sheet: Sheet, station: Station, duties: Rows, cases: list[Case], temperature: Variable) -> Casing:
    sheet.section("Suction")
    level = sheet.input("pump_level", "z_p", "Level of the pump inlet", "m", optional=True)
    pressure = sheet.input(
        "suction_pressure", "p_s", "Pressure on the suction side", "bar(g)", optional=True, usual=(-1, 40),
        help="The pressure above the water in a closed tank. If no levels are given, as in a closed loop, give the "
        "pressure at the level of the pump inlet.",
    )  # fmt: skip
    sheet.mark_wanted("suction_pressure", when=~given(station.lift.sump_level))
    _suction(sheet, station, duties, cases, temperature, level, pressure)
    _typed_lift(sheet, station, pressure)
    return Casing(pressure, _casing(sheet, station, level, pressure))


def _lacking_inlet(sheet: Sheet, station: Station, check: Check, level: Variable, pressure: Variable) -> None:
    """A station with a sump is asked for its level, and one without for its pressure."""
    has_sump = given(station.lift.sump_level)
    sheet.not_checked(check.key, check.description, needs=(level,), when=has_sump & ~given(level))
    sheet.not_checked(check.key, check.description, needs=(pressure,), when=~has_sump & ~given(pressure))


def _suction(
    sheet: Sheet, station: Station, duties: Rows, cases: list[Case], temperature: Variable, level: Variable,
    pressure: Variable,
) -> None:  # fmt: skip
    margin = sheet.input("npsh_margin", "ΔNPSH", "Minimum margin of NPSH", "m", default=0.5, at_least=0)
    air, vapour = surroundings.atmospheric_pressure(sheet), surroundings.vapour_pressure(sheet, temperature)
    pump, liquid, sump, flow = station.pump, station.liquid, station.lift.sump_level, duties["pump_flow"]
    sheet.require(
        ~given(level) | given(sump), level, "The level of the pump needs the level on the suction side.",
        "Fill in suction_level.",
    )  # fmt: skip
    known = given(level) | given(pressure)
    absolute = where(given(pressure), air + pressure, air)
    at_rest = sheet.step(
        "npsh_static", "NPSH_0", "NPSH with no flow, at the lowest level",
        (absolute - vapour) / (liquid.density * liquid.g) + where(given(level), sump - level, 0), "m", when=known,
    )  # fmt: skip
    resistance = duties.step(
        "suction_resistance", "K_s", "Resistance of one pump's suction pipe",
        duties.each([station.system.resistance("suction", case.rough, flow) for case in cases]), "s2/m5",
        when=given(flow), hidden=True,
    )  # fmt: skip
    available = duties.step(
        "npsh_available", "NPSH_a", "Available NPSH", at_rest - resistance * flow**2, "m", when=known & given(flow)
    )
    tabulated = pump.is_tabulated("npsh_required")
    stated = given(pump.rated_npsh) if tabulated is None else given(pump.rated_npsh) | tabulated
    read = pump.read_off("npsh_required", flow / station.speed_ratio, pump.rated_npsh)
    greater = read if tabulated is None else where(given(pump.rated_npsh), maximum(read, pump.rated_npsh), read)
    needed = station.speed_ratio**2 * greater
    required = duties.step("npsh_required", "NPSH_r", "Required NPSH", needed, "m", when=stated & given(flow))
    any_flow = count_where(duties["delivers"]) > 0
    least = sheet.step(
        "npsh_available", "NPSH_min", "Minimum available NPSH", smallest(available), "m", when=known & any_flow
    )
    lower = "Set the pump lower, or raise the pressure at its inlet."
    npsh = duties.check(
        "npsh", "Available NPSH at least the required NPSH plus the margin", available >= required + margin,
        when=given(available) & given(required), on_request=True, cures=(level, pressure), remedy=lower,
    )  # fmt: skip
    sheet.not_checked(npsh.key, npsh.description, needs=(pump.rated_npsh,), when=~stated)
    _lacking_inlet(sheet, station, npsh, level, pressure)
    made = given(available) & given(required)
    spare = duties.step(
        "npsh_spare", "ΔNPSH_s", "NPSH to spare", available - required - margin, "m", when=made, hidden=True
    )

    def passes_by_less_than(head: Expr) -> Expr:
        return where(count_where(spare < _NO_HEAD) > 0, False, count_where(spare < head) > 0)

    # The levels may be counted from a local datum, so thin air is only suspected.
    thin = surroundings.air_at(sump)
    is_suspect = (sump > _HIGH_GROUND) & (abs(air - surroundings.SEA_LEVEL_AIR) < quantity(0.01, "kPa"))
    sheet.not_checked(
        npsh.key, npsh.description, needs=(air.key,),
        when=where(given(sump), is_suspect & passes_by_less_than((air - thin) / (liquid.density * liquid.g)), False),
        reason=Message("The check passes with the air pressure at sea level, but not at the altitude of the suction "
        "side."),
    )  # fmt: skip
    sheet.warn(
        given(level) & count_where(resistance > 0).equals(0) & passes_by_less_than(quantity(1, "m")),
        "No loss in the suction pipe is given, and the NPSH has less than 1 m to spare. Give that loss.",
    )
    sheet.warn(
        (temperature > quantity(40, "°C")) & (vapour < water_at(temperature, "vapour_pressure") / 2),
        "The vapour pressure is less than half the vapour pressure of water at this temperature, so the NPSH may be "
        "overstated.",
    )
    sheet.check(
        "no_boiling", "No boiling at the pump inlet", where(any_flow, least, at_rest) > quantity(0, "m"),
        when=known & ~stated, ratio=False, cures=(level, pressure), remedy=lower,
    )  # fmt: skip


def _typed_lift(sheet: Sheet, station: Station, pressure: Variable) -> None:
    lift, liquid = station.lift, station.liquid
    sheet.warn(
        where(given(pressure), abs(pressure) > 0, False) & lift.from_levels,
        "The static lift is calculated from the levels alone, as if the suction pressure acted on the delivery side "
        "too. If it does not, give the lowest and the highest static lift.",
    )
    helps = where(given(pressure), maximum(pressure, 0), 0) / (liquid.density * liquid.g)
    by_levels = sheet.step(
        "lift_by_levels", "H_s,lev", "Highest static lift by the levels", lift.top_level - lift.sump_level - helps, "m",
        when=lift.typed_over,
    )  # fmt: skip
    covers = sheet.check(
        "lift_covers_levels", "Typed lift at least the lift from the levels",
        lift.highest + quantity(0.011, "m") >= by_levels, when=lift.typed_over, ratio=False,
    )  # fmt: skip
    sheet.advise(covers, "Give {lift} as the highest static lift, or leave that cell empty.", lift=by_levels)


def _casing(sheet: Sheet, station: Station, level: Variable, suction: Variable) -> Variable:
    """Pumps in series add their heads, so the last casing may need a higher rating than one pump alone."""
    sheet.section("Delivery pressure")
    known = given(level) | given(suction)
    allowed = sheet.input(
        "allowable_pressure", "p_all", "Pressure rating of the casing and valves", "bar(g)", optional=True, above=0
    )
    sheet.require(
        ~given(allowed) | known, allowed, "The delivery pressure needs the pressure at the pump inlet.",
        "Fill in suction_level and pump_level, or suction_pressure.",
    )  # fmt: skip
    curve, ratio, liquid = station.pump.curve, station.speed_ratio, station.liquid
    shut_off = sheet.step(
        "no_flow_head", "H_so", "Head of one pump at no flow", curve.at(NO_FLOW, None), "m", hidden=True
    )
    crest = sheet.step(
        "crest_head",
        "H_c",
        "Head of one pump at the crest of its curve",
        curve.at(curve.crest_flow, None),
        "m",
        hidden=True,
    )
    highest = ratio**2 * maximum(shut_off, crest)
    head = sheet.step(
        "head_max",
        "H_max",
        "Highest head of the station",
        station.in_line(station.count) * highest,
        "m",
        method="At no flow, or at the crest of the curve",
    )
    weight = liquid.density * liquid.g
    inlet = where(given(suction), suction, 0) + weight * where(given(level), station.lift.full_level - level, 0)
    pressure = sheet.step(
        "pressure_max", "p_max", "Highest delivery pressure, against a closing valve", inlet + weight * head, "bar(g)",
        when=known, headline=True,
    )  # fmt: skip
    rating = sheet.check(
        "pressure_rating", "Highest delivery pressure within the rating", pressure <= allowed,
        when=known & given(allowed), on_request=True, cures=(allowed,), remedy="Choose a higher rating.",
    )  # fmt: skip
    sheet.not_checked(rating.key, rating.description, needs=(allowed,), when=~given(allowed))
    _lacking_inlet(sheet, station, rating, level, suction)
    if "shut_off_head" in sheet.calculation.values:
        could_fail = (pressure <= allowed) & (pressure + STEEPER_CURVE * weight * head > allowed)
        when = is_assumed(sheet, sheet["shut_off_head"], when=where(given(allowed), could_fail, False))
        sheet.not_checked(rating.key, rating.description, when=when, reason=UNKNOWN_SHUT_OFF)
    sheet.warn(
        where(given(allowed), (pressure <= allowed) & (inlet + weight * head / ratio**2 > allowed), False),
        "At their rated speed the pumps would exceed the rating against a shut valve. The drive must limit the speed.",
    )
    return head
