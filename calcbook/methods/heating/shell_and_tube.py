"""Rating of a baffled shell-and-tube exchanger by Kern's method."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import (
    PI,
    Body,
    Expr,
    Sheet,
    Variable,
    calculation,
    exp,
    floor,
    given,
    ln,
    maximum,
    minimum,
    quantity,
    select,
    sqrt,
    where,
)
from calcbook.core.expressions import as_expr
from calcbook.messages import Message
from calcbook.methods._governing import checks_named
from calcbook.methods.heating import _hot_water as hot_water
from calcbook.methods.heating import _scheme, _tube_side
from calcbook.methods.heating._effectiveness import Stream, counterflow_units
from calcbook.methods.heating._exchanger_charts import temperature_chart
from calcbook.methods.heating._kern import Bundle, Rating, Side, rate

_PASSES = 6
_GOVERNING = (
    "duty_reached", "shell_loss_limit", "tube_loss_limit", "tube_velocity_limit", "tube_velocity_least",
    "shell_velocity_limit", "shell_velocity_least",
)  # fmt: skip
_UNIT = {
    "shell_diameter": "387 mm", "baffle_spacing": "250 mm", "pitch": "25.4 mm", "tube_outside_diameter": "19 mm",
    "tube_diameter": "15.7 mm", "length": "4 m", "tube_count": 124, "tube_passes": 2, "layout": "square",
    "shell_flow": "16 kg/s", "shell_inlet": "70 °C", "tube_flow": "12 kg/s", "tube_inlet": "130 °C",
}  # fmt: skip
_PROPERTIES = (
    ("density", "ρ", "kg/m3", (600, 1400)),
    ("dynamic_viscosity", "μ", "mPa·s", (0.1, 1000)),
    ("heat_capacity", "c", "J/(kg·K)", (800, 5000)),
    ("conductivity", "λ", "W/(m·K)", (0.05, 1)),
)


@dataclass(frozen=True)
class _Shell:
    diameter: Variable
    length: Variable
    baffles: Variable
    spacing: Variable
    tubes: Variable


@calculation(
    "shell-and-tube",
    "Shell-and-tube exchanger",
    sources=("meha", "kern", "gnielinski", "eagle-ferguson", "sieder-tate", "colebrook", "iapws"),
    body=Body(
        steps=("shell_film_coefficient", "tube_nusselt_number", "tube_film_coefficient", "heat_transfer_coefficient",
               "effectiveness", "duty", "shell_pressure_loss", "tube_pressure_loss"),
    ),
    limits=(
        "Both streams stay liquid. One shell pass with segmental baffles, and plain tubes.",
        "Kern's charts for the tubes are replaced by formulas, which were not compared with the original sources. In "
        "one of his examples they give a film coefficient 4 % above his value, and a loss 5 % below. Roughness adds "
        "to the loss, but not to the film coefficient.",
        "Kern's method ignores leakage and bypass: expect ±25 % on the film coefficient in the shell, and more on its "
        "pressure loss. The maker's rating has priority.",
        "The strength of the exchanger is not checked: compare its rated pressure and temperature with the values of "
        "the network.",
        "A single tube pass is taken as counterflow. Losses in the nozzles are not included.",
    ),
    specimens=(
        {**_UNIT, "required_duty": "1400 kW", "max_shell_pressure_loss": "30 kPa", "max_tube_pressure_loss": "30 kPa",
         "shell_pressure": "3 bar", "tube_pressure": "6 bar"},
        {**_UNIT, "layout": "triangular", "tube_passes": 1, "shell_inlet": "120 °C", "tube_inlet": "60 °C",
         "shell_density": "953 kg/m3", "tube_method": "kern", "tube_roughness": "0.05 mm"},
    ),
)  # fmt: skip
def shell_and_tube(sheet: Sheet) -> None:
    """Duty, outlet temperatures and both pressure losses of a baffled shell-and-tube exchanger of known geometry, by
    Kern's method, with the properties of each stream at its mean temperature."""
    sheet.depict(_scheme.exchanger)
    bundle, casing = _geometry(sheet)
    shell, tube = _streams(sheet)
    shell_mean, tube_mean = _mean_temperatures(sheet, bundle, shell, tube)
    rating = rate(sheet, bundle, shell, tube, shell_mean, tube_mean)
    moved = abs((shell.inlet + rating.shell_outlet) / 2 - shell_mean) + abs(
        (tube.inlet + rating.tube_outlet) / 2 - tube_mean
    )
    sheet.warn(
        moved > quantity(0.1, "K"),
        "The mean temperatures have not settled, as happens between laminar and turbulent flow. The duty is uncertain.",
    )
    required = sheet.input("required_duty", "Q_req", "Duty required", "kW", optional=True, above=0)
    reached = sheet.check(
        "duty_reached", "Duty at least the "
        "required duty", rating.duty >= required, when=given(required), on_request=True,
        cures=(casing.length,),
        remedy="More area helps only as far as the streams allow. Beyond that, change the flows or the inlet "
        "temperatures.",
    )  # fmt: skip
    overstated = Message(
        "The baffles cover only part of the tubes, but the film coefficient between the baffles is used everywhere, "
        "so the duty is overstated."
    )
    few_baffles = (casing.baffles + 1) * casing.spacing < 0.7 * casing.length
    sheet.warn(few_baffles, overstated.text)
    sheet.not_checked(reached.key, reached.description, when=few_baffles & given(required), reason=overstated)
    _pressure_losses(sheet, bundle, casing, rating)
    _tube_side.mind_range(sheet, bundle, rating)
    _tube_side.mind_kern(sheet, bundle, rating, casing.length)
    _velocities(sheet, casing, rating)
    _boiling(sheet, shell, tube, rating)
    _draw(sheet, bundle, shell, tube, rating)
    sheet.adopt(
        "Heat exchanger", "A shell of {shell} with {count} tubes of {tube}, {length} long: {area} for a duty of {duty}",
        shell=casing.diameter, count=casing.tubes, tube=bundle.outside, length=casing.length, area=bundle.surface,
        duty=rating.duty, governing=checks_named(sheet, *_GOVERNING),
    )  # fmt: skip


def _draw(sheet: Sheet, bundle: Bundle, shell: Side, tube: Side, rating: Rating) -> None:
    outer = Stream(shell.inlet, rating.shell_outlet, rating.shell.rate)
    inner = Stream(tube.inlet, rating.tube_outlet, rating.tube.rate)

    def either(condition: Expr) -> Stream:
        return Stream(
            where(condition, inner.inlet, outer.inlet), where(condition, inner.outlet, outer.outlet),
            where(condition, inner.rate, outer.rate),
        )  # fmt: skip

    in_shell = bundle.passes > 1
    units = where(in_shell, counterflow_units(sheet["effectiveness"], sheet["capacity_ratio"]), sheet["ntu"])
    hot, cold = either(tube.inlet > shell.inlet), either(tube.inlet < shell.inlet)
    temperature_chart(sheet, as_expr(False), in_shell, hot, cold, units * sheet["least_capacity_rate"])


def _geometry(sheet: Sheet) -> tuple[Bundle, _Shell]:
    sheet.section("Geometry")
    shell = sheet.input("shell_diameter", "D_s", "Inside diameter of the shell", "mm", above=0, usual=(100, 3000))
    length = sheet.input("length", "L", "Length of a tube", "m", above=0, usual=(0.3, 15))
    spacing = sheet.input("baffle_spacing", "B", "Baffle spacing", "mm", above=0, usual=(25, 3000))
    baffles = sheet.input("baffle_count", "N_b", "Number of baffles", default=length / spacing - 1, at_least=0)
    layout = sheet.choice("layout", "Tube layout", ("square", "triangular"))
    pitch = sheet.input("pitch", "S_t", "Tube pitch", "mm", above=0)
    outside = sheet.input("tube_outside_diameter", "d_o", "Outside diameter of a tube", "mm", above=0, usual=(6, 60))
    bore = sheet.input("tube_diameter", "d_i", "Inside diameter of a tube", "mm", above=0)
    count = sheet.input("tube_count", "N_t", "Number of tubes, in all passes", at_least=1, whole=True)
    passes = sheet.input("tube_passes", "N_p", "Number of tube passes", at_least=1, at_most=16, whole=True)
    metal = sheet.input(
        "wall_conductivity", "λ_m", "Conductivity of the wall", "W/(m·K)", default=50, above=0, usual=(5, 420),
        help="Stainless steel 15, carbon steel 50.",
    )  # fmt: skip
    correction = sheet.input(
        "viscosity_correction", "φ", "Viscosity correction in the shell", default=1, above=0, usual=(0.7, 1.4),
        help="The viscosity of the stream divided by the viscosity at the wall, to the power 0.14. About 1 for water.",
    )  # fmt: skip
    units = "Check both figures and their units."
    sheet.require(bore < outside, bore, "The bore of a tube is no smaller than its outside diameter.", units)
    sheet.require(pitch > outside, pitch, "The pitch leaves no gap between the tubes.", units)
    sheet.require(spacing <= length, spacing, "The baffles are further apart than the tubes are long.", units)
    sheet.require(
        passes.equals(1) | passes.equals(2 * floor(passes / 2)), passes,
        "The method covers one tube pass or an even number.", "Enter 1, 2, 4, 6 or 8.",
    )  # fmt: skip
    sheet.require(count >= passes, count, "There are fewer tubes than passes.", "Count the tubes of all passes.")
    sheet.require(
        (baffles - 1) * spacing < length, baffles, "So many baffles do not fit along the tubes at this spacing.",
        "Check their number and spacing.",
    )  # fmt: skip
    cell = sheet.step(
        "tube_cell", "A_c", "Section of the shell for each tube",
        select(layout, {"square": pitch**2, "triangular": sqrt(3) / 2 * pitch**2}), "mm2",
    )  # fmt: skip
    sheet.require(
        count * cell <= PI * shell**2 / 4, count, "So many tubes do not fit into the shell at this pitch.",
        "Check the number of tubes, the pitch and the diameter of the shell.",
    )  # fmt: skip
    sheet.warn(
        (spacing < 0.2 * shell) | (spacing > shell) | (pitch < 1.249 * outside) | (pitch > 1.501 * outside),
        "Kern's method is meant for baffles 0.2 to 1 shell diameter apart, and a pitch of 1.25 to 1.5 tube diameters.",
    )
    wetted = 4 * (cell - PI * outside**2 / 4) / (PI * outside)
    equivalent = sheet.step("equivalent_diameter", "D_e", "Equivalent diameter in the shell", wetted, "mm")
    across = sheet.step(
        "shell_flow_area", "A_s", "Flow area across the tubes", shell * (pitch - outside) * spacing / pitch, "m2"
    )
    through = sheet.step("tube_flow_area", "A_t", "Flow area of one pass", count / passes * PI * bore**2 / 4, "m2")
    surface = sheet.step("area", "A", "Heat transfer area", PI * outside * length * count, "m2")
    method = _tube_side.ask_method(sheet)
    bundle = Bundle(outside, bore, passes, metal, correction, equivalent, across, through, surface, method)
    return bundle, _Shell(shell, length, baffles, spacing, count)


def _streams(sheet: Sheet) -> tuple[Side, Side]:
    sheet.section("Stream in the shell")
    shell = Side(
        sheet.input("shell_flow", "ṁ_s", "Mass flow in the shell", "kg/s", above=0),
        sheet.input("shell_inlet", "t_s1", "Shell inlet temperature", "°C", above=-273.15),
        hot_water.fouling(sheet, "shell_fouling", "R_s", "Fouling resistance in the shell", 0.1),
        _typed_properties(sheet, "shell", "Density in the shell", "Dynamic viscosity in the shell",
                          "Specific heat capacity in the shell", "Conductivity in the shell"),
    )  # fmt: skip
    sheet.section("Stream in the tubes")
    tube = Side(
        sheet.input("tube_flow", "ṁ_t", "Mass flow in the tubes", "kg/s", above=0),
        sheet.input("tube_inlet", "t_t1", "Tube inlet temperature", "°C", above=-273.15),
        hot_water.fouling(sheet, "tube_fouling", "R_t", "Fouling resistance in the tubes", 0.1),
        _typed_properties(sheet, "tube", "Density in the tubes", "Dynamic viscosity in the tubes",
                          "Specific heat capacity in the tubes", "Conductivity in the tubes"),
    )  # fmt: skip
    sheet.require(
        abs(tube.inlet - shell.inlet) > 0, tube.inlet, "Both streams enter at the same temperature.", "Correct one."
    )
    return shell, tube


def _typed_properties(sheet: Sheet, side: str, *descriptions: str) -> dict[str, Variable]:
    return {
        name: sheet.input(
            f"{side}_{name}", f"{symbol}_{side[0]},0", description, unit, optional=True, above=0, usual=usual,
            help="If empty: the value for water at the mean temperature of the stream.",
        )
        for (name, symbol, unit, usual), description in zip(_PROPERTIES, descriptions, strict=True)
    }  # fmt: skip


def _mean_temperatures(sheet: Sheet, bundle: Bundle, shell: Side, tube: Side) -> tuple[Variable, Variable]:
    """Each row rates the exchanger at the mean temperatures that the row above has found."""
    sheet.section("Mean temperatures")
    rows = sheet.result_table("passes", "Passes towards the mean temperatures", _PASSES, hidden=True)
    shell_next, tube_next = rows.ahead("shell_next", "t_s", "°C"), rows.ahead("tube_next", "t_t", "°C")
    in_shell = rows.step(
        "shell_mean", "t_s", "Mean temperature in the shell", rows.above(shell_next, shell.inlet), "°C"
    )
    in_tubes = rows.step("tube_mean", "t_t", "Mean temperature in the tubes", rows.above(tube_next, tube.inlet), "°C")
    rating = rate(rows, bundle, shell, tube, in_shell, in_tubes)
    rows.step("shell_next", "t_s", "Mean temperature in the shell", (shell.inlet + rating.shell_outlet) / 2, "°C")
    rows.step("tube_next", "t_t", "Mean temperature in the tubes", (tube.inlet + rating.tube_outlet) / 2, "°C")
    how = "Midway between inlet and outlet, found by repeating the rating below"
    means = (
        sheet.step("shell_mean", "t_s,m", "Mean temperature in the shell", rows.item(shell_next, -1), "°C", method=how),
        sheet.step("tube_mean", "t_t,m", "Mean temperature in the tubes", rows.item(tube_next, -1), "°C", method=how),
    )
    for side, mean in zip((shell, tube), means, strict=True):
        first, second, third, fourth = map(given, side.properties.values())
        sheet.require(
            (first & second & third & fourth)
            | hot_water.is_tabulated(minimum(side.inlet, mean), maximum(side.inlet, mean)),
            side.inlet,
            "The properties of water are known here only from 0 to 180 °C.",
            "Fill in the density, viscosity, heat capacity and conductivity of this stream.",
        )
    return means


def _pressure_losses(sheet: Sheet, bundle: Bundle, casing: _Shell, rating: Rating) -> None:
    sheet.section("Pressure losses")
    turns = sheet.input("pass_loss_coefficient", "ζ", "Local loss coefficient of a pass", default=4, at_least=0)
    shell_most = sheet.input(
        "max_shell_pressure_loss", "Δp_s,max", "Loss allowed in the shell", "kPa", optional=True, above=0
    )
    tube_most = sheet.input(
        "max_tube_pressure_loss", "Δp_t,max", "Loss allowed in the tubes", "kPa", optional=True, above=0
    )
    shell, tube = rating.shell, rating.tube
    factor = sheet.step(
        "shell_friction_factor", "f_s", "Friction factor in the shell", exp(0.576 - 0.19 * ln(shell.reynolds)),
        method="Fit to Kern's chart",
    )  # fmt: skip
    crossings = (casing.baffles + 1) * casing.diameter / (bundle.equivalent_diameter * bundle.viscosity_correction)
    shell_loss = sheet.step(
        "shell_pressure_loss", "Δp_s", "Pressure loss in the shell",
        factor * crossings * shell.density * shell.velocity**2 / 2, "kPa", method="Kern", headline=True,
    )  # fmt: skip
    friction = _tube_side.friction_factor(sheet, bundle, rating)
    resistance = bundle.passes * (friction * casing.length / bundle.bore + turns)
    tube_loss = sheet.step(
        "tube_pressure_loss", "Δp_t", "Pressure loss in the tubes", resistance * tube.density * tube.velocity**2 / 2,
        "kPa", headline=True,
    )  # fmt: skip
    sheet.check(
        "shell_loss_limit", "Loss in the shell within the limit", shell_loss <= shell_most, when=given(shell_most),
        on_request=True, cures=(casing.spacing,), remedy="Choose a wider or shorter shell, or less flow in it.",
    )  # fmt: skip
    sheet.check(
        "tube_loss_limit", "Loss in the tubes within the limit", tube_loss <= tube_most, when=given(tube_most),
        on_request=True, cures=(casing.tubes,), remedy="Choose more or shorter tubes in a pass, or less flow in them.",
    )  # fmt: skip
    is_outside = (shell.reynolds < 2000) | (shell.reynolds > 1e6)
    sheet.warn(
        is_outside, "The Reynolds number in the shell, {reynolds}, is outside the 2000 to 1000000 of Kern's method.",
        reynolds=shell.reynolds,
    )  # fmt: skip
    reason = Message(
        "The flow in the shell is outside the range of Kern's method. Change the baffle spacing to give a Reynolds "
        "number of 2000 to 1000000, or use the maker's rating."
    )
    for key, limit in (("duty_reached", sheet["required_duty"]), ("shell_loss_limit", shell_most)):
        sheet.not_checked(key, "", when=is_outside & given(limit), reason=reason)
    sheet.warn(
        (tube.reynolds < 3000) | (tube.reynolds > 5e6),
        "The Reynolds number in the tubes, {reynolds}, is outside the 3000 to 5000000 of Gnielinski's formula. Below "
        "2300 the flow is taken as laminar and fully developed, which understates the duty.",
        reynolds=tube.reynolds,
    )


def _velocities(sheet: Sheet, casing: _Shell, rating: Rating) -> None:
    sheet.section("Velocities")

    def limit(key: str, symbol: str, description: str, default: float) -> Variable:
        return sheet.input(key, symbol, description, "m/s", default=default, at_least=0)

    shell, tube = rating.shell.velocity, rating.tube.velocity
    tube_least = limit("min_tube_velocity", "w_t,min", "Minimum velocity in the tubes", 0.9)
    tube_most = limit("max_tube_velocity", "w_t,max", "Maximum velocity in the tubes", 2.4)
    shell_least = limit("min_shell_velocity", "w_s,min", "Minimum velocity in the shell", 0.6)
    shell_most = limit("max_shell_velocity", "w_s,max", "Maximum velocity in the shell", 1.5)
    for key, description, condition, cure, remedy in (
        ("tube_velocity_least", "Flow in the tubes fast enough against fouling", tube >= tube_least, casing.tubes,
         "Use fewer tubes in a pass, or more flow in them."),
        ("tube_velocity_limit", "Flow in the tubes slow enough against erosion", tube <= tube_most, casing.tubes,
         "Use more tubes in a pass, or less flow in them."),
        ("shell_velocity_least", "Flow in the shell fast enough against fouling", shell >= shell_least, casing.spacing,
         "Choose a narrower shell, or more flow in it."),
        ("shell_velocity_limit", "Flow in the shell slow enough against erosion", shell <= shell_most, casing.spacing,
         "Choose a wider shell, or less flow in it."),
    ):  # fmt: skip
        sheet.check(key, description, condition, cures=(cure,), remedy=remedy)


def _boiling(sheet: Sheet, shell: Side, tube: Side, rating: Rating) -> None:
    sheet.section("Boiling")
    in_shell = hot_water.stream_pressure(sheet, "shell_pressure", "p_s", "Pressure in the shell")
    in_tubes = hot_water.stream_pressure(sheet, "tube_pressure", "p_t", "Pressure in the tubes")
    boiling = hot_water.Boiling(sheet)
    shell_top = sheet.step(
        "shell_hottest", "t_s,max", "Highest temperature in the shell", maximum(shell.inlet, rating.shell_outlet), "°C"
    )
    tube_top = sheet.step(
        "tube_hottest", "t_t,max", "Highest temperature in the tubes", maximum(tube.inlet, rating.tube_outlet), "°C"
    )
    outer = hot_water.Heated(in_shell, shell_top, rating.shell.capacity)
    inner = hot_water.Heated(in_tubes, tube_top, rating.tube.capacity)
    boiling.check("shell", outer, "Boiling pressure in the shell", "No boiling in the shell")
    boiling.check("tube", inner, "Boiling pressure in the tubes", "No boiling in the tubes")
    boiling.mind_standstill(outer, inner)
    boiling.mind_standstill(inner, outer)
