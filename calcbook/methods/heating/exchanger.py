"""Rating and sizing of a two-stream heat exchanger."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import Body, Expr, Sheet, Variable, calculation, filled, given, maximum, minimum, quantity, where
from calcbook.messages import Message
from calcbook.methods._governing import checks_named
from calcbook.methods.heating import _hot_water as hot_water
from calcbook.methods.heating import _scheme
from calcbook.methods.heating._effectiveness import (
    Stream,
    arrangement_choice,
    effectiveness,
    end_differences,
    greatest_effectiveness,
    log_mean,
    transfer_units,
    warn_of_poor_shell,
)
from calcbook.methods.heating._exchanger_charts import against_flow, against_inlets, temperature_chart

_ROUGH_CAPACITY = quantity(4200, "J/(kg·K)")
_LARGER = Message(
    "More area helps only as far as the streams allow. Beyond that, change the flows or the inlet temperatures."
).text
_UNREACHABLE = Message(
    "No area reaches a duty of {duty}: the temperatures would cross. These streams give less than {most}."
).text
_STREAMS = {"hot_flow": "4 kg/s", "hot_inlet": "120 °C", "cold_flow": "6 kg/s", "cold_inlet": "60 °C"}
_UNIT = {**_STREAMS, "area": "8 m2", "heat_transfer_coefficient": "4000 W/(m2·K)"}
_FILMS = {
    "hot_film_coefficient": "11000 W/(m2·K)", "cold_film_coefficient": "13000 W/(m2·K)", "wall_thickness": "0.5 mm",
    "hot_fouling": "0.03 m2·K/kW", "cold_fouling": "0.05 m2·K/kW", "film_exponent": 0.7,
}  # fmt: skip


@dataclass(frozen=True)
class _Films:
    hot: Variable
    cold: Variable
    between: Variable
    """The resistance of the wall and its fouling."""
    exponent: Variable

    def coefficient(self, hot_share: Expr | None = None, cold_share: Expr | None = None) -> Expr:
        hot = self.hot if hot_share is None else self.hot * hot_share**self.exponent
        cold = self.cold if cold_share is None else self.cold * cold_share**self.exponent
        return 1 / (1 / hot + self.between + 1 / cold)


@calculation(
    "exchanger",
    "Heat exchanger",
    sources=("meha", "shah-sekulic", "iapws"),
    body=Body(
        steps=("heat_transfer_coefficient", "area", "capacity_ratio", "ntu", "effectiveness", "duty", "hot_outlet",
               "cold_outlet"),
    ),
    limits=(
        "Both streams stay liquid, and no heat is lost to the surroundings.",
        "The heat transfer coefficient and the heat capacities are constant along the exchanger.",
        "The strength of the exchanger is not checked: compare its rated pressure and temperature with the values of "
        "the network.",
        "The films, the fouling and the wall are added up as for a plate or a thin tube.",
        "Unless a film exponent is given, the off-design charts keep the design coefficient, and so overstate the "
        "duty at low flow.",
    ),
    specimens=(
        {**_UNIT, "required_duty": "600 kW", "max_hot_outlet": "80 °C", "min_cold_outlet": "85 °C",
         "hot_pressure": "5 bar", "cold_pressure": "3 bar"},
        {**_UNIT, "arrangement": "parallel"},
        {**_UNIT, "arrangement": "one-shell"},
        {**_UNIT, "cold_flow": "4 kg/s"},
        {**_STREAMS, **_FILMS, "required_duty": "700 kW", "extra_area": "10 %"},
    ),
)  # fmt: skip
def exchanger(sheet: Sheet) -> None:
    """Duty and outlet temperatures of an exchanger of known size, or the area for a required duty, by effectiveness
    and transfer units, with the logarithmic mean temperature difference and the off-design behaviour beside them."""
    sheet.depict(_scheme.exchanger)
    sheet.section("Exchanger")
    sizing = _is_sizing(sheet)
    arrangement = arrangement_choice(sheet)
    if not sizing:
        area = sheet.input(
            "area", "A", "Heat transfer area", "m2", above=0, help="Leave this cell empty to have the value calculated."
        )
    coefficient, films = _coefficient(sheet)

    sheet.section("Streams")
    hot_flow = sheet.input("hot_flow", "ṁ_h", "Hot mass flow", "kg/s", above=0)
    hot_in = sheet.input("hot_inlet", "t_h1", "Hot inlet temperature", "°C", above=-273.15)
    cold_flow = sheet.input("cold_flow", "ṁ_c", "Cold mass flow", "kg/s", above=0)
    cold_in = sheet.input("cold_inlet", "t_c1", "Cold inlet temperature", "°C", above=-273.15)
    sheet.require(hot_in > cold_in, hot_in, "The hot inlet is no warmer than the cold inlet.", "Swap the two streams.")
    hot_pressure = hot_water.stream_pressure(sheet, "hot_pressure", "p_h", "Pressure of the hot stream")
    cold_pressure = hot_water.stream_pressure(sheet, "cold_pressure", "p_c", "Pressure of the cold stream")

    sheet.section("Requirements")
    required = sheet.input("required_duty", "Q_req", "Duty required", "kW", optional=True, above=0)
    sheet.mark_used("extra_area", when=sheet["solve_for"].equals("area"))
    if sizing:
        sheet.require(given(required), required, "The area cannot be found without the duty required.", "Fill it in.")
        extra = sheet.input("extra_area", "m_A", "Area to add as a margin", "%", default=0, at_least=0, usual=(0, 50))
    warmest = sheet.input("max_hot_outlet", "t_h2,max", "Maximum hot outlet temperature allowed", "°C", optional=True)
    coolest = sheet.input("min_cold_outlet", "t_c2,min", "Minimum cold outlet temperature allowed", "°C", optional=True)
    boiling = hot_water.Boiling(sheet)

    sheet.section("Heat capacities")
    lesser = minimum(hot_flow, cold_flow)
    if sizing:
        rough = minimum(required / _ROUGH_CAPACITY, lesser * (hot_in - cold_in))
    else:
        units = coefficient * area / (lesser * _ROUGH_CAPACITY)
        rough = effectiveness(arrangement, units, lesser / maximum(hot_flow, cold_flow)) * lesser * (hot_in - cold_in)
    c_hot, c_cold = _heat_capacities(sheet, rough, hot_flow, hot_in, cold_flow, cold_in)

    sheet.section("Effectiveness")
    hot_rate = sheet.step("hot_capacity_rate", "C_h", "Hot capacity rate", hot_flow * c_hot, "kW/K")
    cold_rate = sheet.step("cold_capacity_rate", "C_c", "Cold capacity rate", cold_flow * c_cold, "kW/K")
    least = sheet.step("least_capacity_rate", "C_min", "Minimum capacity rate", minimum(hot_rate, cold_rate), "kW/K")
    ratio = sheet.step("capacity_ratio", "C_r", "Ratio of capacity rates", least / maximum(hot_rate, cold_rate))
    span = sheet.step("inlet_difference", "Δt_max", "Difference of the inlet temperatures", hot_in - cold_in, "K")
    needed, endless = _required_area(sheet, arrangement, required, least, ratio, span, coefficient, sizing)
    if sizing:
        area = sheet.step("area", "A", "Heat transfer area", needed * (1 + extra), "m2", headline=True)
    else:
        sheet.step("area_margin", "m_A", "Area margin", area / needed - 1, "%", when=given(needed))
    conductance = sheet.step("conductance", "UA", "Conductance", coefficient * area, "kW/K")
    ntu = sheet.step("ntu", "NTU", "Number of transfer units", conductance / least)
    share = sheet.step("effectiveness", "ε", "Effectiveness", effectiveness(arrangement, ntu, ratio), compared=True)

    sheet.section("Duty and outlets")
    duty = sheet.step("duty", "Q", "Heat duty", share * least * span, "kW", headline=True)
    hot_out = sheet.step("hot_outlet", "t_h2", "Hot outlet temperature", hot_in - duty / hot_rate, "°C", headline=True)
    cold_out = sheet.step(
        "cold_outlet", "t_c2", "Cold outlet temperature", cold_in + duty / cold_rate, "°C", headline=True
    )
    sheet.step("hot_temperature_ratio", "P_h", "Hot temperature ratio", duty / (hot_rate * span))
    sheet.step("cold_temperature_ratio", "P_c", "Cold temperature ratio", duty / (cold_rate * span))
    size = extra if sizing else area
    if not sizing:
        _check_duty(sheet, duty, required, endless, cures=(size, hot_flow))
    sheet.check(
        "hot_outlet_limit", "Hot outlet cool enough", hot_out <= warmest, when=given(warmest), on_request=True,
        ratio=False, cures=(size, cold_flow), remedy=_LARGER,
    )  # fmt: skip
    sheet.check(
        "cold_outlet_limit", "Cold outlet warm enough", cold_out >= coolest, when=given(coolest), on_request=True,
        ratio=False, cures=(size, hot_flow), remedy=_LARGER,
    )  # fmt: skip
    boiling.check_streams(
        hot_water.Heated(hot_pressure, hot_in, c_hot), hot_water.Heated(cold_pressure, cold_out, c_cold)
    )

    hot, cold = Stream(hot_in, hot_out, hot_rate), Stream(cold_in, cold_out, cold_rate)
    correction = _mean_difference(sheet, arrangement, hot, cold, duty, conductance)
    temperature_chart(
        sheet, arrangement.equals("parallel"), arrangement.equals("one-shell"), hot, cold, correction * conductance
    )
    sheet.section("Off design")
    against_flow(sheet, arrangement, hot, cold, lambda *s: area * films.coefficient(*s) if films else conductance)
    against_inlets(sheet, hot, cold, duty)
    limits = checks_named(sheet, "duty_reached", "hot_outlet_limit", "cold_outlet_limit", "hot_boiling", "cold_boiling")
    sheet.adopt(
        "Heat exchanger", "An area of {area} at {coefficient}, for a duty of {duty}", area=area,
        coefficient=coefficient, duty=duty, governing=(*limits, hot_out),
    )  # fmt: skip


def _is_sizing(sheet: Sheet) -> bool:
    likely = {"area": filled("required_duty") & ~filled("area")}
    advice = "If empty: the area if the area is empty and required_duty is filled in, and otherwise the duty."
    return sheet.read_text(sheet.infer("solve_for", "What to find", ("duty", "area"), likely, help=advice)) == "area"


def _coefficient(sheet: Sheet) -> tuple[Variable, _Films | None]:
    key, about, unit = "heat_transfer_coefficient", "Overall heat transfer coefficient", "W/(m2·K)"
    has_films = filled("hot_film_coefficient", "cold_film_coefficient")
    basis = sheet.infer(
        "coefficient_from", "Source of the overall coefficient", ("given", "films"),
        {"films": has_films & ~filled(key)},
        help="If empty: given if heat_transfer_coefficient is filled in, and otherwise calculated from the film "
        "coefficients.",
    )  # fmt: skip
    if sheet.read_text(basis) == "given":
        advice = "Water to water: plates 3000 to 7000, shell and tube 800 to 2500."
        return sheet.input(key, "U", about, unit, above=0, usual=(100, 10000), help=advice), None
    hot = sheet.input("hot_film_coefficient", "α_h", "Hot film coefficient", unit, above=0, usual=(100, 40000))
    cold = sheet.input("cold_film_coefficient", "α_c", "Cold film coefficient", unit, above=0, usual=(100, 40000))
    hot_dirt = hot_water.fouling(sheet, "hot_fouling", "R_h", "Fouling resistance, hot side")
    cold_dirt = hot_water.fouling(sheet, "cold_fouling", "R_c", "Fouling resistance, cold side")
    sheet.warn(hot_dirt + cold_dirt <= 0, "No fouling is included, so the duty applies to a new, clean exchanger.")
    wall = sheet.input("wall_thickness", "e", "Wall thickness", "mm", at_least=0, usual=(0, 10))
    metal = sheet.input(
        "wall_conductivity", "λ_m", "Conductivity of the wall", "W/(m·K)", default=15, above=0, usual=(5, 420),
        help="Stainless steel 15, carbon steel 50.",
    )  # fmt: skip
    exponent = sheet.input(
        "film_exponent", "n", "Exponent of the flow in the film coefficients", default=0, at_least=0, at_most=1,
        help="Only for the off-design charts. 0 keeps the coefficient constant; turbulent flow has about 0.7 to 0.8.",
    )  # fmt: skip
    solid = hot_dirt + wall / metal + cold_dirt
    between = sheet.step("wall_resistance", "R_w", "Resistance of the wall and its fouling", solid, "m2·K/kW")
    films = _Films(hot, cold, between, exponent)
    sheet.step(
        "clean_coefficient", "U_0", "Overall coefficient when clean", 1 / (1 / hot + wall / metal + 1 / cold), unit
    )
    return sheet.step(key, "U", about, films.coefficient(), unit), films


def _heat_capacities(
    sheet: Sheet, rough: Expr, hot_flow: Variable, hot_in: Variable, cold_flow: Variable, cold_in: Variable
) -> tuple[Variable, Variable]:
    """Each at its stream's own mean temperature. `rough` is a first estimate of the duty over the heat capacity."""
    change = sheet.step("rough_change", "", "Duty over heat capacity, estimated", rough, "kg·K/s", hidden=True)
    hot = sheet.step(
        "rough_hot_outlet", "t_h2,e", "Hot outlet, estimated", hot_in - change / hot_flow, "°C", hidden=True
    )
    cold = sheet.step(
        "rough_cold_outlet", "t_c2,e", "Cold outlet, estimated", cold_in + change / cold_flow, "°C", hidden=True
    )
    return (
        hot_water.heat_capacity(sheet, "hot_heat_capacity", "c_h", "Hot specific heat capacity", hot, hot_in),
        hot_water.heat_capacity(sheet, "cold_heat_capacity", "c_c", "Cold specific heat capacity", cold_in, cold),
    )


def _required_area(
    sheet: Sheet, arrangement: Variable, required: Variable, least: Variable, ratio: Variable, span: Variable,
    coefficient: Variable, sizing: bool,
) -> tuple[Variable, Variable]:  # fmt: skip
    """The area needed, and the duty of an endless one."""
    asked, endless = given(required), greatest_effectiveness(arrangement, ratio) * least * span
    most = sheet.step("greatest_duty", "Q_∞", "Duty of an infinite area", endless, "kW", when=asked)
    if sizing:
        remedy = "Lower the duty, raise a flow or the hot inlet, or choose counterflow."
        sheet.require(required < most, required, _UNREACHABLE, remedy, duty=required, most=most)
    possible = asked & (required < most)
    share = sheet.step("required_effectiveness", "ε_req", "Effectiveness needed", required / (least * span), when=asked)
    ntu = sheet.step(
        "required_ntu", "NTU_req", "Transfer units needed", transfer_units(arrangement, share, ratio), when=possible
    )
    return sheet.step("required_area", "A_req", "Area needed", ntu * least / coefficient, "m2", when=possible), most


def _check_duty(
    sheet: Sheet, duty: Variable, required: Variable, endless: Variable, cures: tuple[Variable, ...]
) -> None:
    reached = sheet.check(
        "duty_reached", "Duty at least the required duty", duty >= required, when=given(required), on_request=True,
        cures=cures, remedy=_LARGER,
    )  # fmt: skip
    sheet.advise(reached, _UNREACHABLE, when=required >= endless, duty=required, most=endless)


def _mean_difference(
    sheet: Sheet, arrangement: Variable, hot: Stream, cold: Stream, duty: Variable, conductance: Variable
) -> Variable:
    sheet.section("Mean temperature difference")
    first, second = end_differences(sheet, arrangement, hot, cold)
    # In a grossly oversized unit one end difference is lost in rounding, and its logarithm with it.
    pinched = minimum(first, second) < quantity(0.0001, "K")
    mean = sheet.step(
        "lmtd", "Δt_lm", "Logarithmic mean difference", where(pinched, duty / conductance, log_mean(first, second)), "K"
    )
    sheet.warn(pinched, "The streams reach the same temperature at one end, so part of the area transfers no heat.")
    in_shell = arrangement.equals("one-shell")
    correction = sheet.step(
        "correction_factor", "F", "Correction factor", where(in_shell, duty / (conductance * mean), 1)
    )
    sheet.step(
        "lmtd_duty", "Q_lm", "Duty by the mean difference", conductance * correction * mean, "kW",
        when=~in_shell & ~pinched,
    )  # fmt: skip
    warn_of_poor_shell(sheet, correction)
    return correction
