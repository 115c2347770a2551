"""The ejector, or water-jet pump, of a directly connected building."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import (
    PI,
    Body,
    Chart,
    Limit,
    Mark,
    Series,
    Sheet,
    Variable,
    calculation,
    filled,
    given,
    maximum,
    minimum,
    quantity,
    sqrt,
)
from calcbook.methods._governing import any_fails, checks_named
from calcbook.methods.heating import _hot_water as hot_water
from calcbook.methods.heating import _scheme
from calcbook.methods.heating._ejector_pressures import check_pressures
from calcbook.methods.heating._jet import CHAMBER, DIFFUSER, HIGHEST_MIXING, LOWEST_MIXING, NOZZLE, SUCTION, Jet, widest

_CURVE_ROWS = 21
_BUILDING = {
    "heat_load": "200 kW", "supply_temperature": "120 °C", "mixed_temperature": "90 °C", "return_temperature": "70 °C",
    "building_loss": "15 kPa",
}  # fmt: skip


@dataclass(frozen=True)
class _Duty:
    supply: Variable
    mixed: Variable
    back: Variable
    loss: Variable
    supply_density: Variable
    return_density: Variable
    mixing_ratio: Variable
    driving_flow: Variable
    resistance: Variable


@dataclass(frozen=True)
class _Point:
    """Where the ejector works when it passes the design flow of network water."""

    area_ratio: Variable
    nozzle_area: Variable
    mixing_ratio: Variable
    differential: Variable


@calculation(
    "ejector",
    "Ejector substation",
    sources=("meha", "sokolov", "iapws"),
    body=Body(
        steps=("mixing_ratio", "driving_flow", "pressure_ratio", "driving_differential", "nozzle_area",
               "nozzle_diameter", "chamber_diameter", "rated_mixing_ratio", "rated_mixed_temperature"),
    ),
    limits=(
        "Liquid water only, a cylindrical mixing chamber, and the nozzle's exit at the suction pressure.",
        "The default velocity coefficients are the values usually quoted from Sokolov. They are assumed, not "
        "measured: the maker's values have priority.",
        "The building's loss is proportional to the square of its flow, so the mixing ratio does not change with the "
        "network's pressure. Thermostatic valves make this untrue.",
        "The surplus of the network's pressure is lost in the nozzle, so the radiators must withstand the return "
        "pressure and the building's own loss. A shut return valve puts the whole supply pressure on them.",
        "In rating, the return temperature and the densities keep their design values.",
    ),
    specimens=(
        {**_BUILDING, "available_differential": "2 bar", "return_pressure": "3 bar", "static_pressure": "3.2 bar",
         "building_height": "15 m"},
        {**_BUILDING, "nozzle_diameter": "9.5 mm", "chamber_diameter": "22 mm", "available_differential": "1.8 bar",
         "return_pressure": "3 bar"},
    ),
)  # fmt: skip
def ejector(sheet: Sheet) -> None:
    """The nozzle and mixing chamber of an ejector that blends a building's return into the network's supply, and the
    pressure difference that it needs; or the mixing ratio that an ejector of known size gives."""
    sheet.depict(_scheme.substation)
    is_known = filled("nozzle_diameter", "chamber_diameter")
    task = sheet.infer(
        "task", "What to do", ("design", "rating"), {"rating": is_known},
        help="If empty: rating if the diameters are filled in, and otherwise design.",
    )  # fmt: skip
    duty, mixed_density = _duty(sheet)
    jet = _jet(sheet, duty, mixed_density)
    point = _design(sheet, duty, jet) if sheet.read_text(task) == "design" else _rating(sheet, duty, jet)
    sheet.step(
        "jet_velocity",
        "w_1",
        "Velocity of the jet",
        duty.driving_flow / (duty.supply_density * point.nozzle_area),
        "m/s",
    )
    sheet.check(
        "ejector_mixes", "Mixing ratio that an ejector can reach", point.mixing_ratio <= HIGHEST_MIXING,
        remedy="Use a mixing pump.",
    )  # fmt: skip
    sheet.warn(
        point.mixing_ratio < LOWEST_MIXING,
        "The mixing ratio of {ratio} is outside the 0.5 to 4 for which ejectors are built.", ratio=point.mixing_ratio,
    )  # fmt: skip
    _characteristic(sheet, duty, jet, point)
    _network(sheet, duty, jet, point)
    check_pressures(sheet, duty.supply, duty.mixed, duty.back, duty.return_density, duty.loss)
    limits = ("differential_available", "mixed_temperature_met", "no_flashing", "building_full", "radiator_pressure")
    sheet.adopt(
        "Ejector", "A nozzle of {nozzle} and a mixing chamber of {chamber}, for {load}",
        nozzle=sheet["nozzle_diameter"], chamber=sheet["chamber_diameter"], load=sheet["heat_load"],
        governing=(*checks_named(sheet, *limits, "ejector_mixes"), point.differential),
    )  # fmt: skip


def _duty(sheet: Sheet) -> tuple[_Duty, Variable]:
    sheet.section("Building")
    load = sheet.input("heat_load", "Q", "Heat load", "kW", above=0, usual=(5, 5000))
    supply = hot_water.temperature(sheet, "supply_temperature", "t_s", "Supply temperature of the network")
    mixed = hot_water.temperature(sheet, "mixed_temperature", "t_m", "Supply temperature of the building")
    back = hot_water.temperature(sheet, "return_temperature", "t_r", "Return temperature")
    sheet.require(
        (mixed > back) & (mixed < supply), mixed,
        "The temperatures cross: the mixture must be warmer than the return and cooler than the network's supply.",
        "Correct the three temperatures.",
    )  # fmt: skip
    loss = sheet.input("building_loss", "Δp_b", "Pressure loss in the building", "kPa", above=0, usual=(2, 40))
    capacity = hot_water.heat_capacity(sheet, "heat_capacity", "c", "Specific heat capacity", back, supply)
    hot = hot_water.density(sheet, "supply_density", "ρ_s", "Density of the supply", supply)
    warm = hot_water.density(sheet, "mixed_density", "ρ_m", "Density of the mixture", mixed)
    cool = hot_water.density(sheet, "return_density", "ρ_r", "Density of the return", back)

    sheet.section("Flows")
    u = sheet.step("mixing_ratio", "u", "Mixing ratio needed", (supply - mixed) / (mixed - back), headline=True)
    driving = sheet.step("driving_flow", "ṁ_s", "Flow from the network", load / (capacity * (supply - back)), "kg/s")
    sheet.step("suction_flow", "ṁ_r", "Flow drawn from the return", u * driving, "kg/s")
    total = sheet.step("mixed_flow", "ṁ_m", "Flow through the building", (1 + u) * driving, "kg/s")
    resistance = sheet.step("building_resistance", "S", "Resistance of the building", loss / total**2, "Pa·s2/kg2")
    return _Duty(supply, mixed, back, loss, hot, cool, u, driving, resistance), warm


def _jet(sheet: Sheet, duty: _Duty, mixed_density: Variable) -> Jet:
    sheet.section("Momentum balance")

    def coefficient(key: str, symbol: str, description: str, default: float) -> Variable:
        return sheet.input(key, symbol, description, default=default, at_least=0.75, at_most=1)

    nozzle = coefficient("nozzle_coefficient", "φ_1", "Velocity coefficient of the nozzle", NOZZLE)
    chamber = coefficient("chamber_coefficient", "φ_2", "Velocity coefficient of the chamber", CHAMBER)
    diffuser = coefficient("diffuser_coefficient", "φ_3", "Velocity coefficient of the diffuser", DIFFUSER)
    inlet = coefficient("suction_coefficient", "φ_4", "Velocity coefficient of the suction inlet", SUCTION)
    drawn = (2 * chamber - 1 / inlet**2) * duty.supply_density / duty.return_density
    return Jet(
        nozzle,
        sheet.step("jet_term", "a", "Term of the jet", 2 * chamber),
        sheet.step("suction_term", "b", "Term of the suction stream", drawn),
        sheet.step(
            "mixture_term", "c_m", "Term of the mixture", (2 - diffuser**2) * duty.supply_density / mixed_density
        ),
    )


def _design(sheet: Sheet, duty: _Duty, jet: Jet) -> _Point:
    sheet.section("Size")
    u = duty.mixing_ratio
    x = sheet.iterate(
        "area_ratio", "x", "Ratio of the nozzle area to the chamber area", lambda x: jet.better_area_ratio(x, u),
        start=minimum(jet.rough_area_ratio(u), widest(u)), passes=40, method="Where the pressure ratio is highest",
    )  # fmt: skip
    sheet.warn(
        x * (1 + 2 * u) > 0.999999,
        "The size is set by limiting the suction stream to half the speed of the jet. Check the velocity coefficients.",
    )
    ratio = sheet.step("pressure_ratio", "Π", "Pressure ratio", jet.pressure_ratio(x, u), method="Sokolov")
    sheet.require(ratio > 0, duty.mixed, "No ejector reaches so high a mixing ratio.", "Use a mixing pump.")
    differential = sheet.step(
        "driving_differential", "Δp_req", "Pressure difference needed", duty.loss / ratio, "kPa", headline=True
    )
    needed = duty.driving_flow / (jet.nozzle * sqrt(2 * duty.supply_density * differential))
    area = sheet.step("nozzle_area", "f_1", "Area of the nozzle", needed, "mm2")
    nozzle = sheet.step("nozzle_diameter", "d_1", "Diameter of the nozzle", sqrt(4 * area / PI), "mm", headline=True)
    sheet.step("chamber_diameter", "d_3", "Diameter of the mixing chamber", nozzle / sqrt(x), "mm", headline=True)
    sheet.warn(nozzle < quantity(3, "mm"), "A nozzle of only {bore} clogs easily. Consider a mixing pump.", bore=nozzle)
    return _Point(x, area, u, differential)


def _rating(sheet: Sheet, duty: _Duty, jet: Jet) -> _Point:
    sheet.section("Performance as built")
    nozzle = sheet.input(
        "nozzle_diameter",
        "d_1",
        "Diameter of the nozzle",
        "mm",
        above=0,
        usual=(2, 60),
        help="Leave this cell empty to have the value calculated.",
    )
    chamber = sheet.input("chamber_diameter", "d_3", "Diameter of the mixing chamber", "mm", above=0, usual=(8, 150))
    tolerance = sheet.input("temperature_tolerance", "δt", "Deviation of the mixture allowed", "K", default=2, above=0)
    sheet.require(nozzle < chamber, nozzle, "The nozzle is no narrower than the chamber.", "Check both diameters.")
    area = sheet.step("nozzle_area", "f_1", "Area of the nozzle", PI * nozzle**2 / 4, "mm2")
    x = sheet.step("area_ratio", "x", "Ratio of the nozzle area to the chamber area", (nozzle / chamber) ** 2)
    load = jet.mixture * x + 2 * duty.resistance * duty.supply_density * area**2 / x
    k = sheet.step("load_term", "K", "Term of the mixture and the building", load)
    b = sheet.step("drawn_term", "B", "Term of the suction stream at this size", jet.suction * x / (1 - x))
    sheet.require(
        k < jet.driving, nozzle, "This ejector draws nothing from the return against the building's resistance.",
        "Choose a narrower nozzle, or check the building's loss.",
    )  # fmt: skip
    u = sheet.step(
        "rated_mixing_ratio", "u_a", "Mixing ratio reached",
        (jet.driving - k) / (k + sqrt(k**2 + (k - b) * (jet.driving - k))), headline=True,
        method="Where Sokolov's characteristic meets the building's",
    )  # fmt: skip
    sheet.warn(
        u * x / (1 - x) * duty.supply_density >= duty.return_density,
        "The suction stream would be faster than the jet, so the characteristic is not valid. The nozzle is too wide.",
    )
    sheet.step("pressure_ratio", "Π", "Pressure ratio", jet.pressure_ratio(x, u), method="Sokolov")
    mixture = sheet.step(
        "rated_mixed_temperature", "t_m,a", "Temperature of the mixture", (duty.supply + u * duty.back) / (1 + u), "°C",
        headline=True,
    )  # fmt: skip
    differential = sheet.step(
        "driving_differential", "Δp_req", "Pressure difference needed",
        (duty.driving_flow / (jet.nozzle * area)) ** 2 / (2 * duty.supply_density), "kPa", headline=True,
    )  # fmt: skip
    sheet.check(
        "mixed_temperature_met", "Mixture at its design temperature", abs(mixture - duty.mixed) <= tolerance, unit="K",
        cures=(nozzle, chamber), remedy="A narrower nozzle cools the mixture, and a wider one warms it.",
    )  # fmt: skip
    return _Point(x, area, u, differential)


def _characteristic(sheet: Sheet, duty: _Duty, jet: Jet, point: _Point) -> None:
    rows = sheet.result_table("characteristic", "Characteristic of the ejector", _CURVE_ROWS, hidden=True)
    u = rows.step("mixing_ratio", "u", "Mixing ratio", 1.5 * point.mixing_ratio * (rows.number - 1) / (_CURVE_ROWS - 1))
    rise = rows.step(
        "rise", "Δp", "Rise of the ejector", point.differential * jet.pressure_ratio(point.area_ratio, u), "kPa"
    )
    loss = rows.step(
        "loss", "Δp_b", "Loss in the building", duty.resistance * ((1 + u) * duty.driving_flow) ** 2, "kPa"
    )
    working = duty.resistance * ((1 + point.mixing_ratio) * duty.driving_flow) ** 2
    series = [
        Series("Rise of the ejector", u, rise, "thick", "red"),
        Series("Loss in the building", u, loss, "line", "blue"),
        Series("Working point", [point.mixing_ratio], [working], "points", "black"),
    ]
    fails = any_fails(sheet, "mixed_temperature_met", "ejector_mixes")
    mark = Mark(point.mixing_ratio, working, "Working point", [(point.mixing_ratio, ""), (working, "kPa")], fails)
    needed = [] if point.mixing_ratio is duty.mixing_ratio else [Limit("Mixing ratio needed", duty.mixing_ratio, "x")]
    axes = ("Mixing ratio", ""), ("Pressure difference", "kPa")
    sheet.draw(Chart("Characteristic of the ejector", *axes, series, marks=[mark], limits=needed), main=True)


def _network(sheet: Sheet, duty: _Duty, jet: Jet, point: _Point) -> None:
    sheet.section("Pressure difference of the network")
    available = sheet.input(
        "available_differential",
        "Δp_av",
        "Pressure difference available",
        "kPa",
        optional=True,
        above=0,
        usual=(20, 1600),
    )
    least = sheet.input(
        "min_differential", "Δp_min", "Minimum difference for an ejector", "kPa", default=150, at_least=0, limit=True
    )
    known = given(available)
    sheet.step("available_ratio", "Π_av", "Pressure ratio that would be just enough", duty.loss / available, when=known)
    surplus = maximum(available - point.differential, 0)
    sheet.step("throttled_differential", "Δp_th", "Surplus to throttle", surplus, "kPa", when=known)
    free = jet.nozzle * sqrt(2 * available / duty.supply_density)
    velocity = sheet.step("open_jet_velocity", "w_o", "Velocity of the jet if not throttled", free, "m/s", when=known)
    flow = duty.supply_density * point.nozzle_area * velocity
    sheet.step("open_driving_flow", "ṁ_o", "Flow from the network if not throttled", flow, "kg/s", when=known)
    sheet.check(
        "differential_available", "Enough pressure difference", available >= maximum(point.differential, least),
        needs=(available,), cures=(available,), remedy="Use a mixing pump or an exchanger.",
    )  # fmt: skip
