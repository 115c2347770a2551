"""Air valves and relief valves."""

from __future__ import annotations

from calcbook.core import PI, Sheet, given, quantity, sqrt, with_unit
from calcbook.methods import _protection as estimates
from calcbook.methods import _surroundings as surroundings
from calcbook.methods._governing import checks_named
from calcbook.methods.pumps.surge_protection._main import ask_flow, ask_main, leave_to_transient


def air_valve(sheet: Sheet) -> None:
    sheet.section("Main")
    flow = ask_flow(sheet)
    air = surroundings.atmospheric_pressure(sheet)
    sheet.section("Air valve")
    demand = sheet.input("air_demand", "Q_a", "Rate at which the columns separate", "l/s", default=flow, above=0)
    orifice = sheet.input(
        "orifice_diameter", "d", "Diameter of the intake orifice", "mm", optional=True, above=0, usual=(10, 600)
    )
    coefficient = sheet.input(
        "discharge_coefficient", "C_d", "Discharge coefficient of the orifice", default=0.6, above=0, at_most=1
    )
    drop = sheet.input(
        "pressure_drop", "Δp", "Pressure drop allowed on intake", "kPa", default=5, above=0,
        help="5 kPa is usual, and 10 kPa the limit.",
    )  # fmt: skip
    celsius = sheet.input("air_temperature", "t_a", "Air temperature", "°C", default=20, at_least=-50, at_most=60)
    sheet.require(drop < air, drop, "The drop cannot reach the atmospheric pressure.", "Check the figure and its unit.")
    sheet.stop_if_refused()
    kelvin = sheet.step(
        "absolute_temperature", "T_a", "Absolute temperature", with_unit(celsius.in_unit("°C") + 273.15, "K"), "K"
    )
    inside = sheet.step("pipe_pressure", "p", "Pressure in the pipe", air - drop, "kPa(a)")
    density = sheet.step(
        "air_density", "ρ_a", "Density of the air in the pipe", estimates.air_density(inside, kelvin), "kg/m3"
    )
    flux = sheet.step(
        "mass_flux", "G", "Air through a unit of effective area", estimates.air_mass_flux(air, inside, kelvin),
        "kg/(m2·s)", method="Isentropic flow",
    )  # fmt: skip
    sheet.step(
        "orifice_needed", "d_req", "Orifice needed", estimates.air_orifice(demand, density, flux, coefficient), "mm",
        headline=True,
    )  # fmt: skip
    chosen = given(orifice)
    mass = sheet.step(
        "air_mass_flow", "ṁ", "Air through the chosen orifice", coefficient * PI * orifice**2 / 4 * flux, "kg/s",
        when=chosen,
    )  # fmt: skip
    capacity = sheet.step(
        "air_flow",
        "Q_v",
        "Flow of that air at the pressure in the pipe",
        mass / density,
        "l/s",
        when=chosen,
        headline=True,
    )
    sheet.check(
        "intake_capacity", "Intake at least the demand", capacity >= demand, when=chosen, on_request=True,
        cures=(orifice,), remedy="Choose a larger valve, or several.",
    )  # fmt: skip
    sheet.check(
        "intake_drop", "Pressure drop on intake within its limit", drop <= quantity(10, "kPa"),
        remedy="Size the valve for a drop of 10 kPa or less.",
    )  # fmt: skip
    sheet.warn(inside / air <= estimates.CHOKED_BELOW, "At this drop the intake is choked.")
    sheet.note("An air valve removes the vacuum, but not the surge when the columns meet again.", main=True)
    sheet.adopt(
        "Air valve", "An intake orifice of {diameter}", diameter=orifice,
        governing=checks_named(sheet, "intake_capacity", "intake_drop"),
    )  # fmt: skip
    sheet.adopt(
        "Air valve", "An intake orifice of at least {diameter}", diameter=sheet["orifice_needed"], when=~chosen,
        governing=(demand,),
    )  # fmt: skip


def relief_valve(sheet: Sheet) -> None:
    main = ask_main(sheet)
    sheet.section("Relief valve")
    steady = sheet.input("working_head", "p_0", "Steady pressure head at the valve", "m", at_least=0)
    allowed = sheet.input("allowable_head", "p_all", "Maximum pressure head allowed", "m", above=0)
    chosen = sheet.input(
        "valve_area", "A_v", "Effective area of the valve, C_d A", "m2", optional=True, above=0, usual=(1e-5, 1)
    )
    opening = sheet.input("opening_delay", "t_1", "Time until the valve is fully open", "s", optional=True, at_least=0)
    closing = sheet.input("closing_time", "t_c", "Time in which the valve closes", "s", optional=True, above=0)
    sheet.require(
        allowed > steady, allowed, "The head allowed is no higher than the steady head.", "Check both figures."
    )
    sheet.stop_if_refused()
    impedance = sheet.step(
        "impedance", "B_2", "Impedance of the main", estimates.impedance(main.wave_speed, main.area, main.g), "s/m2"
    )
    spill = sheet.step(
        "relief_flow", "Q_r", "Flow to be spilled after a sudden stop",
        estimates.relief_flow(main.flow, allowed - steady, impedance), "l/s", headline=True,
    )  # fmt: skip
    needed = sheet.step(
        "area_needed", "A_req", "Effective area needed", estimates.relief_area(spill, allowed, main.g), "m2",
        headline=True,
    )  # fmt: skip
    sheet.step("equivalent_diameter", "d_req", "Diameter of that area", sqrt(4 * needed / PI), "mm")
    sheet.check(
        "relief_capacity", "Valve at least as large as needed", chosen >= needed, when=given(chosen), on_request=True,
        cures=(chosen,), remedy="Choose a larger valve.",
    )  # fmt: skip
    opens = sheet.check(
        "opens_in_time", "Open within the return time of a wave", opening < main.phase, when=given(opening),
        on_request=True, cures=(opening,), remedy="Choose a quicker valve.",
    )  # fmt: skip
    closes = sheet.check(
        "closes_slowly", "Closure over at least five return times", closing >= 5 * main.phase, when=given(closing),
        on_request=True, cures=(closing,), remedy="Let the valve close more slowly.",
    )  # fmt: skip
    for check, time in ((opens, opening), (closes, closing)):
        sheet.not_checked(check.key, check.description, needs=(time,), when=given(chosen) & ~given(time))
    leave_to_transient(sheet, when=given(chosen) & (main.joukowsky > steady))
    sheet.note(
        "A relief valve does nothing against a downsurge, or against a wave front that rises faster than the valve "
        "opens.",
        main=True,
    )
    sheet.adopt(
        "Relief valve", "An effective area of {area}, fully open at a pressure head of {head}", area=chosen,
        head=allowed, governing=checks_named(sheet, "relief_capacity", "opens_in_time", "closes_slowly"),
    )  # fmt: skip
    sheet.adopt(
        "Relief valve", "An effective area of at least {area}, fully open at a pressure head of {head}", area=needed,
        head=allowed, when=~given(chosen), governing=(spill,),
    )  # fmt: skip
