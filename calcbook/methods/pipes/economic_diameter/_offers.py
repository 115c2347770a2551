"""The pipes on offer, typed or from a catalogue: the surge of each, its rating or its wall, and its price."""

from __future__ import annotations

import math

from calcbook.catalogues.materials import material_names, of_material
from calcbook.catalogues.pipes import CATALOGUES, GALVANISED, of_pipe, pipes
from calcbook.core import (
    PI,
    Expr,
    Rows,
    Sheet,
    Variable,
    ceil,
    floor,
    given,
    has_rows,
    log10,
    maximum,
    minimum,
    quantity,
    sqrt,
    where,
)
from calcbook.methods._layout import glance, quote
from calcbook.methods._wall_materials import USUAL_SLENDERNESS, is_stiff_enough, usual_wall_pressure
from calcbook.methods._walls import korteweg, thick_wall, thin_wall
from calcbook.methods.pipes.economic_diameter._conduit import Conduit

PLATE, STEEL_DENSITY = "steel-plate", quantity(7850, "kg/m3")
_SERIES = (*(each for each in CATALOGUES if each != GALVANISED), PLATE)
_PLATE_BORES = (*range(100, 800, 50), *range(800, 2000, 100), *range(2000, 4000, 200), *range(4000, 12001, 500))  # mm
_MAIN_VELOCITIES, _PENSTOCK_VELOCITIES = (0.4, 2.6), (1.2, 6)  # m/s
_BANDS = 6
"""To a tenfold flow. The same sizes are on offer throughout a band, so that the workbook stays live within it."""
_FEWEST_SIZES = 3
_MILLIMETRE = quantity(1, "mm")


def list_offers(sheet: Sheet, conduit: Conduit) -> Rows:
    """A size, a price or a rating that is not known is 0."""
    sheet.input(
        "price_per_kg", "c_m", "Price of a kg of pipe", optional=True, above=0,
        help="The price includes laying or erection. It is used for every pipe that has no price of its own in the "
        "table sizes.",
    )  # fmt: skip
    sheet.input("laying_price", "c_l", "Further price of a metre, for each 100 mm of bore", default=0, at_least=0)
    sheet.section("Pipes on offer")
    typed = _ask_sizes(sheet)
    usual = PLATE if conduit.is_penstock else None
    catalogue = sheet.choice(
        "catalogue", "Pipes to choose from", _SERIES, default=usual, optional=True,
        help="Only if the table sizes is empty. steel-plate: a pipe rolled to the wall that it needs.",
    )  # fmt: skip
    sheet.mark_needed("catalogue", when=sheet["purpose"].equals("pumping-main"), unless=has_rows("sizes"))
    sheet.mark_needed("price_per_kg", when=~has_rows("sizes"))
    _ask_plate(sheet)
    sheet.stop_if_refused()
    if len(typed):
        rows = _typed_offers(sheet, typed)
    else:
        sheet.require(given(catalogue), catalogue, "No pipe is on offer.", "Choose a catalogue, or type the sizes.")
        price = sheet["price_per_kg"]
        sheet.require(given(price), price, "The pipes of a catalogue have no price.", "Type the price of a kg.")
        sheet.stop_if_refused()
        rows = _catalogue_offers(sheet, conduit, sheet.read_text(catalogue))
    return rows


def _ask_sizes(sheet: Sheet) -> Rows:
    rows = sheet.table("sizes", "Sizes on offer", least_rows=0)
    pipe = rows.ids("pipe", "Pipe", optional=True)
    bore = rows.input(
        "diameter", "D", "Bore", "mm", default=of_pipe(pipe, "bore"), optional=True, above=0, usual=(15, 12000),
        help="If empty, the value of the catalogue pipe is used. List a size once for each of its classes.",
    )  # fmt: skip
    rows.require(
        given(bore),
        bore,
        "The catalogue has no pipe “{pipe}”.",
        "Check the name, or give the sizes instead.",
        pipe=pipe,
    )
    price = rows.input(
        "price", "c", "Price of a metre, laid", optional=True, above=0, printed_as="money",
        help="If empty, the price is calculated from the mass. A bore with no name, price or rating is rolled from "
        "steel plate.",
    )  # fmt: skip
    rating = rows.input(
        "rating",
        "PN",
        "Pressure rating",
        "bar",
        optional=True,
        above=0,
        help="If empty, the catalogue's value is used.",
    )
    rows.choice("material", "Wall material", material_names(), default=of_pipe(pipe, "material", "steel"))
    rows.input("wave_speed", "a", "Wave speed", "m/s", optional=True, above=0, usual=(150, 1500))
    has_mass = (of_pipe(pipe, "mass", 0) > 0) | ~(given(rating) | given(pipe))
    rows.require(
        given(price) | (has_mass & given(sheet["price_per_kg"])), price, "The size in row {rows} has no price.",
        "Type the price of a metre. A catalogue pipe, or one of steel plate, can also be priced by the kg.",
    )  # fmt: skip
    return rows


def _ask_plate(sheet: Sheet) -> None:
    about = "Only for steel plate."
    sheet.input(
        "allowable_stress", "σ_al", "Allowable stress", "MPa", default=117.5, above=0, usual=(60, 400), help=about
    )
    sheet.input("corrosion_allowance", "e_c", "Corrosion allowance", "mm", default=1, at_least=0, help=about)
    sheet.input(
        "max_slenderness", "s_max", "Maximum diameter over wall", default=USUAL_SLENDERNESS, above=2, help=about
    )
    sheet.input("mass_factor", "k_m", "Factor for stiffeners and joints", default=1.2, at_least=1, help=about)
    sheet.input(
        "mean_pressure_share", "k_p", "Mean pressure along the pipe over its maximum", "%", default=100, above=0,
        at_most=100, help="Only for steel plate whose wall thins towards the top: 50 % on an even slope.",
    )  # fmt: skip


def _typed_offers(sheet: Sheet, typed: Rows) -> Rows:
    rows = sheet.result_table("offers", "Every pipe on offer", len(typed))

    def or_else(key: str, otherwise: Expr | float) -> Expr:
        known = typed.step(f"known_{key}", "", typed[key].description, where(given(typed[key]), typed[key], otherwise),
                           typed[key].unit.name, hidden=True)  # fmt: skip
        return rows.at(known, range(len(rows)), "j")

    columns = {key: rows.at(typed[key], range(len(rows)), "j") for key in ("pipe", "diameter", "material")}
    columns |= {key: or_else(key, 0) for key in ("price", "wave_speed")}
    _describe(rows, columns, or_else("rating", 0))
    return rows


def _catalogue_offers(sheet: Sheet, conduit: Conduit, series: str) -> Rows:
    band = sheet.read(floor(_BANDS * log10(conduit.flow.in_unit("m3/s"))))
    slowest, fastest = _PENSTOCK_VELOCITIES if conduit.is_penstock else _MAIN_VELOCITIES
    narrowest = math.sqrt(4 * 10 ** (band / _BANDS) / (math.pi * fastest))
    widest = max(math.sqrt(4 * 10 ** ((band + 1) / _BANDS) / (math.pi * slowest)), 1.5 * sheet.read(sheet["min_bore"]))

    def within(sizes: list[float], bores: list[float]) -> set[float]:
        beyond = {size: max(narrowest / bore, bore / widest) for size, bore in zip(sizes, bores, strict=True)}
        return {size for size in beyond if beyond[size] <= 1} | set(
            sorted(beyond, key=beyond.__getitem__)[:_FEWEST_SIZES]
        )

    if series == PLATE:
        every = [bore / 1000 for bore in _PLATE_BORES]
        bores = sorted(within(every, every))
        rows = sheet.result_table("offers", "Every pipe on offer", len(bores))
        diameter = rows.each([quantity(round(1000 * bore), "mm") for bore in bores])
        columns: dict[str, Expr | str | float] = {"pipe": "", "diameter": diameter, "material": "steel"}
    else:
        stock = pipes()
        is_offered = (glance(stock["series"]) == series) & (glance(is_stiff_enough(stock)) == 1)
        sizes = glance(stock["outside_diameter"])
        kept = within(sizes[is_offered].tolist(), glance(stock["bore"])[is_offered].tolist())
        found = [row for row in range(stock.size) if is_offered[row] and sizes[row] in kept]
        rows = sheet.result_table("offers", "Every pipe on offer", len(found))
        keys = {"pipe": "name", "diameter": "bore", "material": "material"}
        columns = {key: rows.at(stock[listed], found, "j") for key, listed in keys.items()}
    _describe(rows, {**columns, "price": 0, "wave_speed": quantity(0, "m/s")}, quantity(0, "bar"), series)
    return rows


def _describe(
    rows: Rows, columns: dict[str, Expr] | dict[str, Expr | str | float], rated: Expr, series: str = ""
) -> None:
    pipe = rows.named_by(rows.step("pipe", "", "Pipe", columns["pipe"]))
    bore = rows.step("diameter", "D", "Bore", columns["diameter"], "mm")
    rows.step("material", "", "Wall material", columns["material"], hidden=True)
    price = rows.step("own_price", "", "Price of a metre, laid", columns["price"], hidden=True)
    rows.step("own_wave_speed", "", "Wave speed", columns["wave_speed"], "m/s", hidden=True)
    outside = rows.step("size", "", "Outside diameter", of_pipe(pipe, "outside_diameter", bore), "mm", hidden=True)
    wall = rows.step(
        "listed_wall", "e_l", "Wall of the catalogue", of_pipe(pipe, "wall_thickness", 0), "mm", hidden=True
    )
    rows.step("listed_mass", "m_l", "Mass of the catalogue", of_pipe(pipe, "mass", 0), "kg/m", hidden=True)
    listed = of_pipe(pipe, "rating", 0)
    if series in CATALOGUES:
        # So that the chosen pipe also passes the check of its wall.
        least = wall - of_pipe(pipe, "wall_tolerance")
        listed = minimum(listed, usual_wall_pressure(CATALOGUES[series], outside, least))
    rating = rows.step("rating", "PN", "Pressure rating", where(rated > 0, rated, listed), "bar", hidden=True)
    rows.step(
        "is_plate", "", "Rolled from steel plate", pipe.equals("") & price.equals(0) & rating.equals(0), hidden=True
    )
    quote(pipe, bore)


def hold_pressure(sheet: Sheet, conduit: Conduit, rows: Rows, flowing: Expr, shut: Expr) -> Variable:
    """The class or the wall for the heads at the lowest point, in flow and when shut. Gives the pipe's cost."""
    water, bore, is_plate, allowance = conduit.water, rows["diameter"], rows["is_plate"], sheet["surge_allowance"]
    free = sheet.step("sound_speed", "a_0", "Speed of sound in water", sqrt(water.bulk_modulus / water.density), "m/s")

    def rise(speed: Expr) -> Expr:
        sudden = water.density * speed * rows["velocity"]
        if conduit.is_penstock:
            time = sheet["closing_time"]
            michaud = 2 * water.density * sheet["length"] * rows["velocity"] / time
            sudden = where(given(time), minimum(sudden, michaud), sudden)
        return where(given(allowance), allowance, sudden)

    def plate_for(pressure: Expr) -> Expr:
        corrosion, stress = sheet["corrosion_allowance"], sheet["allowable_stress"]
        barlow = pressure * (bore + 2 * corrosion) / (2 * maximum(stress - pressure, stress / 100))
        return maximum(barlow, (bore + 2 * corrosion) / (sheet["max_slenderness"] - 2)) + corrosion

    # A plate's wall sets its wave speed. That of the wall for a rigid pipe's surge errs a little on the safe side.
    stiffest = plate_for(water.pressure(flowing) + rise(free))
    wall = rows.step(
        "wave_wall", "e_a", "Wall for the wave speed", where(is_plate, stiffest, rows["listed_wall"]), "mm", hidden=True
    )
    modulus = where(wall > 0, of_material(rows["material"], "surge_modulus"), 0)
    modulus = rows.step("modulus", "E", "Elastic modulus", modulus, "GPa", hidden=True)
    poisson = rows.step("poisson", "ν", "Poisson's ratio", of_material(rows["material"], "poisson_ratio"), hidden=True)
    psi = where(
        bore < 25 * wall, thick_wall(1 - poisson**2, bore, wall, poisson), thin_wall(1 - poisson**2, bore, wall)
    )
    speed = where(wall > 0, korteweg(free, psi * water.bulk_modulus / modulus), free)
    speed = where(rows["own_wave_speed"] > 0, rows["own_wave_speed"], speed)
    speed = rows.step("wave_speed", "a", "Wave speed", speed, "m/s", method="Korteweg")
    surge = rows.step("surge_pressure", "Δp", "Surge", rise(speed), "bar")
    pressure = maximum(water.pressure(flowing) + surge, water.pressure(shut))
    pressure = rows.step("design_pressure", "p", "Design pressure", pressure, "bar")
    is_rated = rows.step("is_rated", "", "Pressure rating", rows["rating"] > 0, hidden=True)
    kept = water.derating.step(rows, rows["material"], when=is_rated)
    rows.step("allowed_pressure", "p_al", "Pressure allowed", kept * rows["rating"], "bar", when=is_rated, decimals=1)

    def whole(plate: Expr) -> Expr:
        return ceil(plate / _MILLIMETRE) * _MILLIMETRE

    laid = where(is_plate, whole(plate_for(pressure)), rows["listed_wall"])
    rows.step("wall_thickness", "e", "Wall", laid, "mm", when=is_plate | (rows["listed_wall"] > 0), decimals=1)
    mean = whole(plate_for(sheet["mean_pressure_share"] * pressure))
    mean = rows.step("mean_wall", "e_m", "Mean wall", mean, "mm", when=is_plate, decimals=1)
    mass = where(is_plate, sheet["mass_factor"] * STEEL_DENSITY * PI * (bore + mean) * mean, rows["listed_mass"])
    mass = rows.step("mass", "m", "Mass per metre", mass, "kg/m", when=rows["own_price"].equals(0))
    by_mass = sheet["price_per_kg"] * mass.in_unit("kg/m")
    laying = sheet["laying_price"] * bore / quantity(100, "mm")
    price = where(rows["own_price"] > 0, rows["own_price"], by_mass) + laying
    price = rows.step("price", "c", "Price of a metre, laid", price, printed_as="money")
    return rows.step("pipe_cost", "C_p", "Cost of the pipe", price * sheet["length"].in_unit("m"), printed_as="money")
