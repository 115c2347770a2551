"""The orifices for the three duties of an air valve, the size that has them, and the checks."""

from __future__ import annotations

from calcbook.core import PI, Expr, Rows, Sheet, ceil, given, maximum, quantity, where, with_unit
from calcbook.messages import Message
from calcbook.methods import _surroundings as surroundings
from calcbook.methods._layout import quote
from calcbook.methods._protection import air_density, air_mass_flux, air_orifice
from calcbook.methods._wall_materials import USUAL_COLLAPSE_FACTOR

SIZES = (25, 50, 80, 100, 150, 200)
_MILLIMETRE, _SEALING = quantity(1, "mm"), quantity(0.2, "bar")


def ask_rules(sheet: Sheet) -> None:
    sheet.section("Draining")
    intake = sheet.input(
        "intake_drop", "Δp_in", "Pressure drop allowed on intake", "kPa", default=5, above=0, usual=(1, 10),
        help="5 kPa is usual, and 10 kPa the limit according to Ivetić. American practice allows 34.5 kPa.",
    )  # fmt: skip
    sheet.input(
        "hazen_williams_coefficient", "C", "Hazen–Williams coefficient when new", default=150, above=0,
        usual=(100, 160), help="A smooth pipe drains fastest.",
    )  # fmt: skip
    sheet.input(
        "drain_flow",
        "Q_w",
        "Flow when draining",
        "l/s",
        optional=True,
        above=0,
        help="If empty, the flow of a burst is used.",
    )
    sheet.input("collapse_factor", "K_c", "Safety factor on collapse", default=USUAL_COLLAPSE_FACTOR, at_least=1)
    sheet.section("Filling and release")
    sheet.input("filling_velocity", "v_f", "Velocity of filling", "m/s", default=0.2, above=0, usual=(0.05, 0.3))
    sheet.input(
        "filling_drop", "Δp_f", "Pressure allowed across the valve when filling", "kPa", default=1, above=0,
        help="1 kPa according to Ivetić. American practice allows 13.8 kPa.",
    )  # fmt: skip
    sheet.input("air_share", "k_a", "Free air as a share of the water flow", "%", default=2, above=0, usual=(1, 5))
    sheet.section("Valves")
    for key, symbol, description in (
        ("discharge_coefficient", "C_d", Message("Discharge coefficient of the large orifice")),
        ("release_coefficient", "C_d,r", Message("Discharge coefficient of the small orifice")),
    ):
        sheet.input(key, symbol, description.text, default=0.6, above=0, at_most=1)
    sheet.input(
        "orifice_share", "k_o", "Large orifice over the nominal size", "%", default=100, above=0, at_most=120,
        help="Many valves have an orifice that is smaller than their flange. Ask the maker.",
    )  # fmt: skip
    about = "If empty, the size that is needed is used."
    sheet.input("size", "DN_a", "Nominal size adopted", optional=True, above=0, whole=True, help=about)
    sheet.input("large_orifice", "d_a", "Large orifice adopted", "mm", optional=True, above=0, help=about)
    sheet.input("release_orifice", "d_s", "Small orifice adopted", "mm", optional=True, above=0, help=about)
    sheet.input("rating", "PN", "Pressure rating", "bar", optional=True, above=0)
    sheet.section("Air")
    air = surroundings.atmospheric_pressure(sheet)
    sheet.input("air_temperature", "t_a", "Air temperature", "°C", default=20, at_least=-50, at_most=60)
    sheet.require(
        intake < air, intake, "The drop cannot reach the atmospheric pressure.", "Check the figure and its unit."
    )
    sheet.stop_if_refused()


def size_orifices(sheet: Sheet, rows: Rows) -> None:
    """Air that fills or drains the pipe is measured at the pressure in the pipe, and released air in the open."""
    air, bore, coefficient = sheet["atmospheric_pressure"], rows["diameter"], sheet["discharge_coefficient"]
    kelvin = with_unit(sheet["air_temperature"].in_unit("°C") + 273.15, "K")
    kelvin = sheet.step("absolute_temperature", "T_a", "Absolute temperature", kelvin, "K")
    low = sheet.step(
        "draining_pressure", "p_in", "Pressure in the pipe when draining", air - sheet["intake_drop"], "kPa(a)"
    )
    high = sheet.step(
        "filling_pressure", "p_f", "Pressure in the pipe when filling", air + sheet["filling_drop"], "kPa(a)"
    )
    thin = sheet.step("draining_density", "ρ_in", "Density of the air when draining", air_density(low, kelvin), "kg/m3")
    dense = sheet.step("filling_density", "ρ_f", "Density of the air when filling", air_density(high, kelvin), "kg/m3")
    free = sheet.step("free_density", "ρ_a", "Density of free air", air_density(air, kelvin), "kg/m3")
    inward = sheet.step("intake_flux", "G_in", "Air drawn in through a unit of area", air_mass_flux(air, low, kelvin),
                        "kg/(m2·s)", method="Isentropic flow")  # fmt: skip
    outward = sheet.step(
        "filling_flux",
        "G_f",
        "Air driven out through a unit of area",
        air_mass_flux(high, air, kelvin),
        "kg/(m2·s)",
        method="Isentropic flow",
    )

    burst = 0.2785 * sheet["hazen_williams_coefficient"] * bore.in_unit("m") ** 2.63 * rows["slope"] ** 0.54
    burst = rows.step(
        "gravity_flow", "Q_g", "Flow down the slope", with_unit(burst, "m3/s"), "l/s", method="Hazen–Williams"
    )
    draining = where(given(rows["drain_flow"]), rows["drain_flow"], burst)
    demand = rows.step("air_demand", "Q_in", "Air to let in", maximum(draining, rows["pumped_flow"]), "l/s")
    intake = rows.step(
        "intake_needed", "d_in", "Orifice for draining", air_orifice(demand, thin, inward, coefficient), "mm"
    )
    filling = rows.step("filling_flow", "Q_f", "Air to let out", sheet["filling_velocity"] * PI * bore**2 / 4, "l/s")
    filling = rows.step(
        "filling_needed", "d_f", "Orifice for filling", air_orifice(filling, dense, outward, coefficient), "mm"
    )
    rows.step("orifice_needed", "d_req", "Large orifice needed", maximum(intake, filling), "mm")

    has_pressure, small = rows["pressure"] > quantity(0.01, "bar"), sheet["release_coefficient"]
    released = rows.step("release_flow", "Q_r", "Free air to release", sheet["air_share"] * rows["flow"], "l/s")
    flux = rows.step("release_flux", "G_r", "Air released through a unit of area",
                     air_mass_flux(air + rows["pressure"], air, kelvin), "kg/(m2·s)", when=has_pressure)  # fmt: skip
    rows.step("release_needed", "d_r", "Orifice for release", air_orifice(released, free, flux, small), "mm",
              when=has_pressure, decimals=2)  # fmt: skip
    capacity = small * PI * rows["release_orifice"] ** 2 / 4 * flux / free
    rows.step("release_capacity", "Q_r,a", "Free air that the adopted orifice releases", capacity, "l/s",
              when=has_pressure & given(rows["release_orifice"]))  # fmt: skip


def choose_and_check(sheet: Sheet, rows: Rows) -> None:
    needed, size, typed, share = rows["orifice_needed"], rows["size"], rows["large_orifice"], sheet["orifice_share"]
    is_typed = given(size) | given(typed)
    several = ceil((needed / (share * SIZES[-1] * _MILLIMETRE)) ** 2)
    abreast = rows.step(
        "abreast", "n", "Valves side by side", where(is_typed, 1, maximum(several, 1)), printed_as="count"
    )
    least = where(given(typed), typed, needed / abreast**0.5) / share
    least = rows.step("least_size", "", "Nominal size", least.in_unit("mm"), hidden=True)
    smallest_enough = ceil(least / 50) * 50
    for each in reversed(SIZES):
        smallest_enough = where(least <= each, each, smallest_enough)
    bought = rows.step(
        "size_to_buy", "DN", "Nominal size", where(given(size), size, smallest_enough), printed_as="count"
    )
    quote(bought)
    rows.step("count", "N", "Number of valves", abreast * rows["sites"], printed_as="count")
    orifice = where(given(typed), typed, share * bought * _MILLIMETRE) * abreast**0.5
    orifice = rows.step("orifice", "d", "Large orifice, of all valves together", orifice, "mm")
    for check in (
        rows.check("draining", "Orifice large enough for draining", orifice >= rows["intake_needed"]),
        rows.check("filling", "Orifice large enough for filling", orifice >= rows["filling_needed"]),
    ):
        rows.advise(check, "Choose a valve with a large orifice of {orifice} or more, or fit several.", orifice=needed)
    check = rows.check(
        "release", "Small orifice at least the size needed", rows["release_orifice"] >= rows["release_needed"],
        when=given(rows["release_capacity"]), on_request=True,
    )  # fmt: skip
    rows.advise(check, "Choose a small orifice of {orifice} or more.", orifice=rows["release_needed"])
    _check_pressures(sheet, rows)
    rows.warn(
        bought * _MILLIMETRE > maximum(rows["diameter"], SIZES[0] * _MILLIMETRE),
        "The valve at {rows} is wider than its pipe, which then limits the air. Fit more valves along the slope.",
    )
    rows.warn(given(rows["drain_flow"]), "The valve at {rows} is sized for the typed flow, and not for a burst.")
    sheet.note(
        "The large orifice is taken to be as wide as the nominal size. Confirm it with the maker.",
        when=(share >= 1) & ~given(sheet["large_orifice"]), main=True,
    )  # fmt: skip


def _check_pressures(sheet: Sheet, rows: Rows) -> None:
    drop, pressure, collapse = sheet["intake_drop"], rows["pressure"], rows["collapse_pressure"]
    safe: Expr = collapse / sheet["collapse_factor"]
    safe = rows.step("safe_vacuum", "p_e", "Vacuum that the pipe withstands safely", safe, "kPa", when=given(collapse))
    check = rows.check("collapse", "Safe against collapse", drop <= safe, needs=(collapse,))
    rows.advise(check, "Allow a drop of at most {drop} on intake, or lay a stiffer pipe.", drop=safe)
    sheet.check(
        "intake_drop", "Pressure drop on intake within its limit", drop <= quantity(34.5, "kPa"),
        remedy="Size the valve for a drop of 10 kPa or less.",
    )  # fmt: skip
    sheet.check(
        "filling_drop", "Pressure across the valve when filling within its limit",
        sheet["filling_drop"] <= quantity(13.8, "kPa"), remedy="Faster air can blow the float shut. Allow a lower "
        "pressure.",
    )  # fmt: skip
    rows.check(
        "under_pressure", "The valve is under pressure", pressure > quantity(0.01, "bar"), ratio=False,
        remedy="The valve draws air while the water flows. Lay the pipe lower, or raise the grade line.",
    )  # fmt: skip
    rows.warn(
        (pressure > quantity(0.01, "bar")) & (pressure < _SEALING),
        "The valve at {rows} has a pressure of less than 0.2 bar, and may not seal. Ask the maker for a low-pressure "
        "seat.",
    )
    highest = where(given(rows["max_pressure"]), rows["max_pressure"], pressure)
    highest = rows.step("held_pressure", "p_d", "Design pressure", highest, "bar", hidden=True)
    check = rows.check(
        "rating", "Pressure within the rating", highest <= sheet["rating"], when=given(sheet["rating"]), on_request=True
    )
    rows.advise(check, "Choose a valve that is rated for {pressure} or more.", pressure=highest)
    rows.not_checked(
        check.key,
        check.description,
        needs=(rows["max_pressure"],),
        when=given(sheet["rating"]) & ~given(rows["max_pressure"]),
    )
