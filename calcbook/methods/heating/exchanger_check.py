"""Checking the data sheet of an exchanger."""

from __future__ import annotations

from calcbook.core import Body, Sheet, Variable, calculation, given, maximum, minimum, quantity, where
from calcbook.methods._governing import checks_named
from calcbook.methods.heating import _hot_water as hot_water
from calcbook.methods.heating import _scheme
from calcbook.methods.heating._effectiveness import (
    Stream,
    arrangement_choice,
    counterflow_units,
    effectiveness,
    end_differences,
    greatest_effectiveness,
    log_mean,
    one_shell_units,
    warn_of_poor_shell,
)
from calcbook.methods.heating._exchanger_charts import temperature_chart

_U = "W/(m2·K)"
_SHEET = {
    "hot_flow": "4 kg/s", "hot_inlet": "120 °C", "hot_outlet": "85 °C", "cold_flow": "7.07 kg/s",
    "cold_inlet": "60 °C", "cold_outlet": "80 °C",
}  # fmt: skip


@calculation(
    "exchanger-check",
    "Check of an exchanger's data sheet",
    sources=("meha", "shah-sekulic", "iapws"),
    body=Body(steps=("hot_duty", "cold_duty", "imbalance", "lmtd", "conductance", "heat_transfer_coefficient",
                     "area_margin")),
    limits=(
        "Both streams stay liquid, and no heat is lost to the surroundings.",
        "The heat transfer coefficient and the heat capacities are constant along the exchanger.",
        "The strength of the exchanger is not checked: compare its rated pressure and temperature with the values of "
        "the network.",
        "The temperature ratios compare temperatures. They are not shares of the heat, because all of the heat is "
        "transferred.",
    ),
    specimens=(
        {**_SHEET, "stated_duty": "592 kW", "area": "5 m2", "stated_coefficient": "4100 W/(m2·K)",
         "min_area_margin": "5 %", "hot_fouling": "0.03 m2·K/kW", "hot_pressure": "5 bar", "cold_pressure": "3 bar",
         "hot_pressure_loss": "18 kPa", "cold_pressure_loss": "35 kPa", "max_pressure_loss": "40 kPa"},
        {**_SHEET, "arrangement": "one-shell"},
        {**_SHEET, "arrangement": "parallel", "area": "9 m2"},
    ),
)  # fmt: skip
def exchanger_check(sheet: Sheet) -> None:
    """Whether the figures of a data sheet agree with one another. Both flows and all four temperatures give the two
    duties, the mean temperature difference, the coefficient and area that they need, and the effectiveness."""
    sheet.depict(_scheme.exchanger)
    sheet.section("Streams")
    arrangement = arrangement_choice(sheet)
    hot_flow = sheet.input("hot_flow", "ṁ_h", "Hot mass flow", "kg/s", above=0)
    hot_in = sheet.input("hot_inlet", "t_h1", "Hot inlet temperature", "°C", above=-273.15)
    hot_out = sheet.input("hot_outlet", "t_h2", "Hot outlet temperature", "°C", above=-273.15)
    cold_flow = sheet.input("cold_flow", "ṁ_c", "Cold mass flow", "kg/s", above=0)
    cold_in = sheet.input("cold_inlet", "t_c1", "Cold inlet temperature", "°C", above=-273.15)
    cold_out = sheet.input("cold_outlet", "t_c2", "Cold outlet temperature", "°C", above=-273.15)
    _require_no_cross(sheet, arrangement, hot_in, hot_out, cold_in, cold_out)
    c_hot = hot_water.heat_capacity(sheet, "hot_heat_capacity", "c_h", "Hot specific heat capacity", hot_out, hot_in)
    c_cold = hot_water.heat_capacity(
        sheet, "cold_heat_capacity", "c_c", "Cold specific heat capacity", cold_in, cold_out
    )

    sheet.section("Heat duties")
    stated = sheet.input("stated_duty", "Q_0", "Duty on the data sheet", "kW", optional=True, above=0)
    tolerance = sheet.input("duty_tolerance", "δ_max", "Mismatch of duties allowed", "%", default=2, above=0)
    hot_rate = sheet.step("hot_capacity_rate", "C_h", "Hot capacity rate", hot_flow * c_hot, "kW/K")
    cold_rate = sheet.step("cold_capacity_rate", "C_c", "Cold capacity rate", cold_flow * c_cold, "kW/K")
    given_off = sheet.step("hot_duty", "Q_h", "Heat given off", hot_rate * (hot_in - hot_out), "kW")
    taken_up = sheet.step("cold_duty", "Q_c", "Heat taken up", cold_rate * (cold_out - cold_in), "kW")
    duty = sheet.step("duty", "Q", "Heat duty", (given_off + taken_up) / 2, "kW", headline=True)
    imbalance = sheet.step(
        "imbalance", "δ", "Mismatch of the two duties", (given_off - taken_up) / duty, "%", headline=True, decimals=2
    )
    balance = sheet.check("heat_balance", "The two duties match", abs(imbalance) <= tolerance)
    sheet.advise(
        balance, "The hot stream gives off {hot}, and the cold stream takes up {cold}. Check the flows, the "
        "temperatures and their units.", hot=given_off, cold=taken_up,
    )  # fmt: skip
    as_stated = sheet.check(
        "stated_duty_met", "Duty matches the data sheet", abs(duty / stated - 1) <= tolerance, when=given(stated),
        on_request=True, unit="%",
    )  # fmt: skip
    sheet.advise(
        as_stated, "The flows and temperatures give {duty}, not {stated}. Check them and their units.", duty=duty,
        stated=stated,
    )  # fmt: skip

    hot, cold = Stream(hot_in, hot_out, hot_rate), Stream(cold_in, cold_out, cold_rate)
    least, ratio, correction, conductance = _performance(sheet, arrangement, hot, cold, duty)
    temperature_chart(
        sheet, arrangement.equals("parallel"), arrangement.equals("one-shell"), hot, cold, correction * conductance
    )
    installed = _surface(sheet, conductance)
    _rated_outlets(sheet, arrangement, hot, cold, least, ratio, installed)
    _pressures(sheet, hot_in, c_hot, cold_out, c_cold)
    limits = checks_named(sheet, "area_sufficient", "heat_balance", "stated_duty_met", "coefficient_credible")
    area = sheet["area"]
    sheet.adopt("Heat exchanger", "An area of {area}, for a duty of {duty}", area=area, duty=duty, governing=limits)
    sheet.adopt("Heat exchanger", "A duty of {duty}", duty=duty, when=~given(area), governing=limits)


def _require_no_cross(
    sheet: Sheet, arrangement: Variable, hot_in: Variable, hot_out: Variable, cold_in: Variable, cold_out: Variable
) -> None:
    swap, correct = "Check which end is the inlet.", "Correct the temperatures, or the flow arrangement."
    sheet.require(hot_out < hot_in, hot_out, "The hot stream leaves no colder than it enters.", swap)
    sheet.require(cold_out > cold_in, cold_out, "The cold stream leaves no warmer than it enters.", swap)
    sheet.require(
        cold_out < hot_in,
        cold_out,
        "The temperatures cross: the cold outlet, {cold}, is not below the hot inlet, {hot}.",
        correct,
        cold=cold_out,
        hot=hot_in,
    )
    sheet.require(
        hot_out > cold_in,
        hot_out,
        "The temperatures cross: the hot outlet, {hot}, is not above the cold inlet, {cold}.",
        correct,
        cold=cold_in,
        hot=hot_out,
    )
    sheet.require(
        ~arrangement.equals("parallel") | (cold_out < hot_out), cold_out,
        "The temperatures cross: in parallel flow the cold outlet, {cold}, must stay below the hot outlet, {hot}.",
        correct, cold=cold_out, hot=hot_out,
    )  # fmt: skip


def _performance(
    sheet: Sheet, arrangement: Variable, hot: Stream, cold: Stream, duty: Variable
) -> tuple[Variable, Variable, Variable, Variable]:
    sheet.section("Effectiveness")
    span = sheet.step("inlet_difference", "Δt_max", "Difference of the inlet temperatures", hot.inlet - cold.inlet, "K")
    p_hot = sheet.step("hot_temperature_ratio", "P_h", "Hot temperature ratio", (hot.inlet - hot.outlet) / span)
    p_cold = sheet.step("cold_temperature_ratio", "P_c", "Cold temperature ratio", (cold.outlet - cold.inlet) / span)
    least = sheet.step("least_capacity_rate", "C_min", "Minimum capacity rate", minimum(hot.rate, cold.rate), "kW/K")
    ratio = sheet.step("capacity_ratio", "C_r", "Ratio of capacity rates", least / maximum(hot.rate, cold.rate))
    sheet.step("greatest_duty", "Q_max", "Maximum duty of these streams", least * span, "kW")
    share = sheet.step("effectiveness", "ε", "Effectiveness", maximum(p_hot, p_cold), compared=True)

    sheet.section("Mean temperature difference")
    ends = end_differences(sheet, arrangement, hot, cold)
    mean = sheet.step("lmtd", "Δt_lm", "Logarithmic mean difference", log_mean(*ends), "K", headline=True)
    # From the temperatures alone, so that the factor stands even where the flows are wrong.
    in_shell = arrangement.equals("one-shell")
    changes = sheet.step(
        "change_ratio", "R", "Ratio of the temperature changes", minimum(p_hot, p_cold) / share, when=in_shell
    )
    sheet.require(
        ~in_shell | (share < greatest_effectiveness(arrangement, changes)), sheet["cold_outlet"],
        "The temperatures cross further than one shell can reach, whatever its area.",
        "Correct the temperatures, or choose counterflow or shells in series.",
    )  # fmt: skip
    factor = where(in_shell, counterflow_units(share, changes) / one_shell_units(share, changes), 1)
    correction = sheet.step("correction_factor", "F", "Correction factor", factor)
    warn_of_poor_shell(sheet, correction)
    conductance = sheet.step("conductance", "UA", "Conductance needed", duty / (correction * mean), "kW/K")
    sheet.step("ntu", "NTU", "Number of transfer units", conductance / least)
    return least, ratio, correction, conductance


def _surface(sheet: Sheet, conductance: Variable) -> Variable:
    """The conductance that the data sheet offers, its margin set aside."""
    sheet.section("Surface")
    area = sheet.input("area", "A", "Heat transfer area", "m2", optional=True, above=0)
    stated = sheet.input(
        "stated_coefficient", "U_0", "Coefficient on the data sheet", _U, optional=True, above=0, usual=(100, 10000),
        help="The coefficient that the exchanger reaches when fouled. It is needed to calculate the area margin.",
    )  # fmt: skip
    wanted = sheet.input("min_area_margin", "m_min", "Area margin promised", "%", default=0, at_least=0, usual=(0, 100))
    hot_dirt = hot_water.fouling(sheet, "hot_fouling", "R_h", "Fouling resistance, hot side")
    cold_dirt = hot_water.fouling(sheet, "cold_fouling", "R_c", "Fouling resistance, cold side")
    needed = sheet.step(
        "heat_transfer_coefficient", "U", "Overall coefficient needed", conductance / area, _U, when=given(area),
        headline=True,
    )  # fmt: skip
    sheet.warn(
        given(area) & (needed < quantity(100, _U)),
        "These figures imply a coefficient of {coefficient}, where water to water has 800 to 7000 W/(m2·K). Check the "
        "units of the flows and of the area.",
        coefficient=needed,
    )
    best = sheet.input(
        "max_coefficient", "U_max", "Maximum coefficient that is realistic", _U, default=10000, above=0,
        help="Water to water: plates 3000 to 7000, shell and tube 800 to 2500.",
    )  # fmt: skip
    sheet.check(
        "coefficient_credible", "Required coefficient is realistic", needed <= best, when=given(area), on_request=True,
        cures=(area,), remedy="Check the units of the flows and of the area.",
    )  # fmt: skip
    dirt = hot_dirt + cold_dirt
    cap = sheet.step("fouled_limit", "U_f", "Coefficient that the fouling alone allows", 1 / dirt, _U, when=dirt > 0)
    sheet.check(
        "fouling_allowance", "Coefficient possible with this fouling",
        where(given(stated), maximum(needed, stated), needed) < cap, when=dirt > 0, needs=(area,), cures=(area,),
        remedy="The coefficient, the area or the fouling resistances are wrong: ask the maker.",
    )  # fmt: skip
    both = given(area) & given(stated)
    least_area = sheet.step("required_area", "A_req", "Area needed", conductance / stated, "m2", when=given(stated))
    margin = sheet.step("area_margin", "m_A", "Area margin", area / least_area - 1, "%", when=both, decimals=1)
    sheet.check(
        "area_sufficient", "Area margin at least the promised margin", margin >= wanted, when=both, on_request=True,
        ratio=False, cures=(area,), remedy="Ask for more area, or check the stated coefficient.",
    )  # fmt: skip
    offered = stated * area / (1 + wanted)
    return sheet.step("rated_conductance", "UA_0", "Stated conductance, less its margin", offered, "kW/K", when=both)


def _rated_outlets(
    sheet: Sheet, arrangement: Variable, hot: Stream, cold: Stream, least: Variable, ratio: Variable, offered: Variable
) -> None:
    rated = given(offered)
    tolerance = sheet.input("outlet_tolerance", "δt_max", "Mismatch of outlets allowed", "K", default=2, above=0)
    ntu = sheet.step("rated_ntu", "NTU_0", "Transfer units as stated", offered / least, when=rated)
    heat = effectiveness(arrangement, ntu, ratio) * least * (hot.inlet - cold.inlet)
    duty = sheet.step("rated_duty", "Q_r", "Duty with the stated conductance", heat, "kW", when=rated)
    hot_out = sheet.step(
        "rated_hot_outlet", "t_h2,r", "Rated hot outlet", hot.inlet - duty / hot.rate, "°C", when=rated
    )
    cold_out = sheet.step(
        "rated_cold_outlet", "t_c2,r", "Rated cold outlet", cold.inlet + duty / cold.rate, "°C", when=rated
    )
    match = sheet.check(
        "outlets_match", "Rated outlets match the stated outlets",
        maximum(abs(hot_out - hot.outlet), abs(cold_out - cold.outlet)) <= tolerance, when=rated, on_request=True,
        unit="K",
    )  # fmt: skip
    sheet.advise(
        match, "The coefficient, area and margin give outlets of {hot} and {cold}: ask the maker.", hot=hot_out,
        cold=cold_out,
    )  # fmt: skip


def _pressures(sheet: Sheet, hot_in: Variable, c_hot: Variable, cold_out: Variable, c_cold: Variable) -> None:
    sheet.section("Pressures")
    hot = hot_water.stream_pressure(sheet, "hot_pressure", "p_h", "Pressure of the hot stream")
    cold = hot_water.stream_pressure(sheet, "cold_pressure", "p_c", "Pressure of the cold stream")
    hot_loss = sheet.input("hot_pressure_loss", "Δp_h", "Pressure loss, hot side", "kPa", optional=True, at_least=0)
    cold_loss = sheet.input("cold_pressure_loss", "Δp_c", "Pressure loss, cold side", "kPa", optional=True, at_least=0)
    allowed = sheet.input(
        "max_pressure_loss", "Δp_max", "Pressure loss allowed on a side", "kPa", optional=True, above=0
    )
    hot_water.Boiling(sheet).check_streams(
        hot_water.Heated(hot, hot_in, c_hot), hot_water.Heated(cold, cold_out, c_cold)
    )
    for key, about, loss in (
        ("hot_loss_limit", "Hot pressure loss within the limit", hot_loss),
        ("cold_loss_limit", "Cold pressure loss within the limit", cold_loss),
    ):
        sheet.check(
            key, about, loss <= allowed, when=given(allowed), on_request=True, needs=(loss,),
            remedy="Ask for more channels.",
        )  # fmt: skip
