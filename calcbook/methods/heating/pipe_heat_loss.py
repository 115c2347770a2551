"""Heat loss of an insulated pipe or pair of pipes, and the cooling of the water along them."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.catalogues.water import COLDEST, HOTTEST, water_at
from calcbook.core import (
    PI,
    UNDEFINED,
    Body,
    Expr,
    Rows,
    Series,
    Sheet,
    Variable,
    calculation,
    exp,
    given,
    ln,
    quantity,
    sqrt,
    total,
    where,
    with_unit,
)
from calcbook.core.charts import numbers_in
from calcbook.methods._governing import checks_named
from calcbook.methods.heating import _heat_loss_limits as limits
from calcbook.methods.heating import _hot_water as hot_water
from calcbook.methods.heating import _scheme

_R, _ALPHA = "m·K/W", "W/(m2·K)"
_PROFILE_ROWS = 21
_CALM_FILM = 11.6
_LINE = {
    "diameter": "210.1 mm", "length": "1000 m", "supply_temperature": "130 °C",
    "layers": "name,thickness [mm],outside_diameter [mm],conductivity [W/(m·K)]\nSteel,4.5,,50\nFoam,,315,0.027",
}  # fmt: skip


@dataclass(frozen=True)
class _Water:
    supply: Variable
    back: Variable
    ambient: Variable


@dataclass(frozen=True)
class _Wall:
    layers: Rows
    diameter: Variable
    film: Expr
    resistance: Variable
    """From the water to the outer surface."""


@calculation(
    "pipe-heat-loss",
    "Heat loss of a pipe",
    sources=("meha", "ht"),
    body=Body(
        steps=("layers.resistance", "outer_resistance", "mutual_resistance", "resistance", "supply_loss", "return_loss",
               "end_temperature", "heat_loss"),
        tables={"layers": ("inner_diameter", "outer_diameter", "conductivity", "resistance")},
    ),
    limits=(
        "Steady state, and dry insulation whose conductivity does not change with temperature.",
        "Supports, valves and wet insulation add to the loss: give an allowance for them.",
        "The surface is hottest on the warmest day, and the loss is highest on the coldest: calculate both. Water "
        "that stands still in frost will freeze in the end, with any insulation.",
        "The two pipes of a pair are alike and carry the same flow. Buried, they lie side by side in uniform soil.",
    ),
    specimens=(
        {**_LINE, "installation": "buried", "ambient_temperature": "5 °C", "return_temperature": "75 °C",
         "depth": "1 m", "spacing": "0.55 m", "mass_flow": "20 kg/s", "min_end_temperature": "125 °C",
         "max_loss_share": "3 %"},
        {**_LINE, "installation": "above-ground", "ambient_temperature": "-18 °C", "wind_speed": "4 m/s",
         "inner_film_coefficient": "3000 W/(m2·K)", "mass_flow": "20 kg/s", "max_surface_temperature": "50 °C"},
        {**_LINE, "installation": "indoors", "ambient_temperature": "15 °C",
         "layers": "thickness [mm],conductivity [W/(m·K)],max_temperature [°C]\n4.5,50,\n50,0.027,140"},
    ),
)  # fmt: skip
def pipe_heat_loss(sheet: Sheet) -> None:
    """Heat lost by an insulated pipe, or by a supply and return pair, above ground, indoors or buried, through any
    number of layers; and how far the water cools along the line."""
    sheet.depict(_scheme.insulated_pipe)
    sheet.section("Line")
    installation = sheet.choice("installation", "Where the pipe lies", ("above-ground", "indoors", "buried"))
    length = sheet.input("length", "L", "Length of the route", "m", above=0)
    water = _Water(
        hot_water.temperature(sheet, "supply_temperature", "t_s", "Supply temperature, at the start"),
        sheet.input(
            "return_temperature", "t_r", "Return temperature, at the far end", "°C", optional=True, at_least=COLDEST,
            at_most=HOTTEST, help="Leave it empty for a single pipe.",
        ),
        sheet.input("ambient_temperature", "t_a", "Temperature of the air or soil", "°C", above=-90, usual=(-45, 50)),
    )  # fmt: skip
    extra = sheet.input(
        "extra_loss", "β", "Allowance for supports and fittings", "%", default=0, at_least=0, usual=(0, 50),
        help="The allowance is counted as extra length of pipe.",
    )  # fmt: skip
    wall = _wall(sheet)
    sheet.section("Surroundings")
    place = sheet.read_text(installation)
    outer, mutual = _soil(sheet, wall, water) if place == "buried" else (_air(sheet, wall, water, place), None)
    own = sheet.step("resistance", "R", "Resistance of one pipe", wall.resistance + outer, _R)
    supply_loss, both = _losses_per_metre(sheet, water, own, mutual)
    surface = _layer_temperatures(sheet, wall, water, supply_loss)
    if place == "above-ground":
        surface = _surface_in_calm(sheet, wall, water)
    limits.check_surface(sheet, surface, wall.layers, can_be_touched=place != "buried")
    _cooling(sheet, water, length, extra, own, mutual, both, wall.layers)
    wall.layers.table.worked_row = int(numbers_in(wall.layers["resistance"]).argmax())
    keys = ("loss_share_limit", "end_temperature_limit", "surface_limit", "layer_temperature", "no_freezing")
    sheet.adopt(
        "Insulated pipe", "A bore of {bore} and {casing} over all layers, which loses {loss} over {length}",
        bore=sheet["diameter"], casing=wall.diameter, loss=sheet["heat_loss"], length=length,
        governing=(*checks_named(sheet, *keys), both),
    )  # fmt: skip


def _wall(sheet: Sheet) -> _Wall:
    bore = sheet.input("diameter", "d_i", "Inside diameter", "mm", above=0, usual=(10, 2000))
    alpha = sheet.input(
        "inner_film_coefficient", "α_i", "Film coefficient of the water", _ALPHA, optional=True, above=0,
        usual=(100, 40000), help="If empty, this film is neglected. That matters only for a bare pipe.",
    )  # fmt: skip
    rows = sheet.table("layers", "Layers, from the inside out")
    rows.named_by(rows.text("name", "Layer", optional=True))
    thickness = rows.input("thickness", "e", "Thickness", "mm", optional=True, above=0, usual=(0.2, 500))
    typed = rows.input(
        "outside_diameter",
        "d_o",
        "Outside diameter",
        "mm",
        optional=True,
        above=0,
        help="Give this instead of the thickness.",
    )
    conductivity = rows.input(
        "conductivity", "λ", "Conductivity", "W/(m·K)", above=0, usual=(0.01, 420),
        help="Steel 50, mineral wool 0.04 to 0.05, polyurethane foam 0.027.",
    )  # fmt: skip
    rows.input(
        "max_temperature", "t_max", "Highest temperature that the layer withstands", "°C", optional=True,
        help="The maker's limit for continuous service. It is required for foams above 140 °C.",
    )  # fmt: skip
    rows.require(
        (given(thickness) | given(typed)) & ~(given(thickness) & given(typed)), thickness,
        "A layer needs its thickness or its outside diameter, and not both.", "Fill in one of the two cells.",
    )  # fmt: skip
    outer = rows.ahead("outer_diameter", "d_2", "mm")
    inner = rows.step("inner_diameter", "d_1", "Inner diameter", rows.above(outer, bore), "mm")
    rows.step("outer_diameter", "d_2", "Outer diameter", where(given(typed), typed, inner + 2 * thickness), "mm")
    rows.require(
        outer > inner, typed, "This layer ends inside the previous layer.", "List the layers from the inside out."
    )
    each = rows.step("resistance", "R_j", "Resistance of the layer", ln(outer / inner) / (2 * PI * conductivity), _R)
    diameter = sheet.step("casing_diameter", "D", "Outermost diameter", rows.item(outer, -1), "mm")
    film = sheet.step(
        "film_resistance", "R_i", "Resistance of the water's film", where(given(alpha), 1 / (alpha * PI * bore), 0), _R
    )
    resistance = sheet.step("wall_resistance", "R_w", "Resistance up to the surface", film + total(each), _R)
    return _Wall(rows, diameter, film, resistance)


def _air(sheet: Sheet, wall: _Wall, water: _Water, place: str) -> Variable:
    key, about = "outer_film_coefficient", "Film coefficient of the air, with radiation"
    if place == "above-ground":
        wind = sheet.input("wind_speed", "v", "Wind speed", "m/s", at_least=0, usual=(0, 30))
        alpha = sheet.step(key, "α_o", about, with_unit(_CALM_FILM + 7 * sqrt(wind.in_unit("m/s")), _ALPHA), _ALPHA)
    else:

        def still_air(alpha: Expr) -> Expr:
            surface_excess = abs(water.supply - water.ambient) / (1 + alpha * PI * wall.diameter * wall.resistance)
            return with_unit(9.4 + 0.052 * surface_excess.in_unit("K"), _ALPHA)

        alpha = sheet.iterate(key, "α_o", about, still_air, _ALPHA, start=quantity(10, _ALPHA), passes=14)
    return sheet.step("outer_resistance", "R_o", "Resistance of the air's film", 1 / (alpha * PI * wall.diameter), _R)


def _soil(sheet: Sheet, wall: _Wall, water: _Water) -> tuple[Variable, Variable]:
    depth = sheet.input("depth", "Z", "Depth of the pipe's axis", "m", above=0, usual=(0.3, 6))
    spacing = sheet.input("spacing", "C", "Distance between the axes", "m", optional=True, above=0, usual=(0.08, 5))
    soil = sheet.input(
        "soil_conductivity", "λ_s", "Conductivity of the soil", "W/(m·K)", default=1.5, above=0, usual=(0.3, 3.5),
        help="Dry soil about 1, wet soil about 2.",
    )  # fmt: skip
    pair, units = given(water.back), "Check the figure and its unit."
    sheet.require(~pair | given(spacing), spacing, "A buried pair needs the distance between its axes.", "Fill it in.")
    sheet.require(pair | ~given(spacing), water.back, "A buried pair needs its return temperature.", "Fill it in.")
    sheet.require(~pair | (spacing >= wall.diameter), spacing, "The two casings overlap.", units)
    sheet.require(depth > wall.diameter / 2, depth, "The casing sticks out of the ground.", units)
    sheet.warn(depth < wall.diameter, "The axis is less than one casing diameter deep, so the loss is understated.")
    deep = sheet.step(
        "corrected_depth", "Z_c", "Depth, with the surface film counted as extra soil",
        depth + quantity(0.0685, "m2·K/W") * soil, "m",
    )  # fmt: skip
    own = sheet.step(
        "outer_resistance", "R_o", "Resistance of the soil", ln(4 * deep / wall.diameter) / (2 * PI * soil), _R
    )
    between = where(pair, ln(1 + (2 * deep / spacing) ** 2) / (4 * PI * soil), 0)
    return own, sheet.step("mutual_resistance", "R_h", "Mutual resistance of the pair", between, _R)


def _losses_per_metre(sheet: Sheet, water: _Water, own: Variable, mutual: Variable | None) -> tuple[Variable, Variable]:
    sheet.section("Loss per metre")
    pair, hot, cool = given(water.back), water.supply - water.ambient, water.back - water.ambient
    from_supply, from_return = hot / own, cool / own
    if mutual is not None:
        from_supply = where(pair, (own * hot - mutual * cool) / (own**2 - mutual**2), from_supply)
        from_return = (own * cool - mutual * hot) / (own**2 - mutual**2)
    supply = sheet.step("supply_loss", "q_s", "Loss of the supply pipe", from_supply, "W/m", headline=True)
    back = sheet.step("return_loss", "q_r", "Loss of the return pipe", from_return, "W/m", when=pair, headline=True)
    return supply, sheet.step("loss_per_metre", "q", "Loss of the route", where(pair, supply + back, supply), "W/m")


def _layer_temperatures(sheet: Sheet, wall: _Wall, water: _Water, loss: Variable) -> Variable:
    """Gives that of the surface."""
    rows = sheet.result_table("layer_temperatures", "Temperatures in the supply pipe, at the start", len(wall.layers))
    same = range(len(rows))
    rows.named_by(rows.step("name", "", "Layer", rows.at(wall.layers["name"], same, "j")))
    inside = rows.above(rows.ahead("temperature", "t_j", "°C"), water.supply - loss * wall.film)
    drop = loss * rows.at(wall.layers["resistance"], same, "j")
    outside = rows.step("temperature", "t_j", "Temperature outside the layer", inside - drop, "°C")
    limits.check_layers(rows, wall.layers, inside)
    return sheet.step("surface_temperature", "t_o", "Temperature of the surface", rows.item(outside, -1), "°C")


def _surface_in_calm(sheet: Sheet, wall: _Wall, water: _Water) -> Variable:
    """The wind governs the loss, but the surface is hottest without it."""
    film = quantity(_CALM_FILM, _ALPHA) * PI * wall.diameter
    calm = water.ambient + (water.supply - water.ambient) / (1 + film * wall.resistance)
    return sheet.step("calm_surface_temperature", "t_o,0", "Temperature of the surface with no wind", calm, "°C")


def _cooling(
    sheet: Sheet, water: _Water, length: Variable, extra: Variable, own: Variable, mutual: Variable | None, q: Variable,
    layers: Rows,
) -> None:  # fmt: skip
    """The two pipes run against each other and warm each other. Each excess over the surroundings is the sum of two
    exponentials, one decaying from either end; without mutual heating just its own remains."""
    sheet.section("Cooling along the line")
    flow = sheet.input(
        "mass_flow", "ṁ", "Mass flow", "kg/s", optional=True, above=0, help="If empty, the water is taken not to cool."
    )
    capacity = sheet.input(
        "heat_capacity", "c", "Specific heat capacity", "J/(kg·K)", default=water_at(water.supply, "heat_capacity"),
        above=0, usual=(800, 5000),
    )  # fmt: skip
    flows, pair = given(flow), given(water.back)
    hot, cool = water.supply - water.ambient, where(pair, water.back - water.ambient, 0)
    resistance = own if mutual is None else sqrt(own**2 - mutual**2)
    exponent = (1 + extra) * length / (resistance * flow * capacity)
    n = sheet.step("cooling_exponent", "N", "Exponent of the cooling", exponent, when=flows)
    if mutual is not None:
        r = sheet.step("coupling", "r", "Coupling of the two pipes", mutual / (own + resistance), when=flows)
        echo = r * exp(-n)
        hot, cool = (hot - echo * cool) / (1 - echo**2), (cool - echo * hot) / (1 - echo**2)
        hot = sheet.step("supply_mode", "θ_s", "Excess that decays from the start", hot, "K", when=flows)
        cool = sheet.step("return_mode", "θ_r", "Excess that decays from the far end", cool, "K", when=flows)

    def along(own_mode: Expr, other_mode: Expr) -> Expr:
        return water.ambient + own_mode if mutual is None else water.ambient + own_mode + r * other_mode

    end = sheet.step(
        "end_temperature", "t_s2", "Supply temperature at the far end", along(hot * exp(-n), cool), "°C", when=flows,
        headline=True, decimals=3,
    )  # fmt: skip
    home = sheet.step(
        "return_end_temperature", "t_r2", "Return temperature at the start", along(cool * exp(-n), hot), "°C",
        when=flows & pair, decimals=3,
    )  # fmt: skip
    sheet.warn(flows & (end < quantity(0, "°C")), "The water would freeze on the way, so these figures are not valid.")
    sheet.warn(
        pair & (water.supply > water.ambient) & (water.back > where(flows, end, water.supply)),
        "The temperatures cross: at the far end the return is warmer than the supply that arrives there.",
    )
    drop = where(pair, water.supply - end + (water.back - home), water.supply - end)
    lost = where(flows, flow * capacity * drop, q * (1 + extra) * length)
    loss = sheet.step("heat_loss", "Q", "Heat lost", lost, "kW", headline=True)

    rows = sheet.result_table("profile", "Temperatures along the line", _PROFILE_ROWS, hidden=True)
    x = rows.step("distance", "x", "Distance", length * (rows.number - 1) / (_PROFILE_ROWS - 1), "m")
    supply = where(flows, along(hot * exp(-n * x / length), cool * exp(-n * (1 - x / length))), water.supply)
    line = Series("Supply", x, rows.step("supply", "t_s", "Supply", supply, "°C"), "thick", "red")
    sent = where(flows & pair & (water.supply > home), flow * capacity * (water.supply - home), UNDEFINED)
    limits.check_cooling(sheet, flow, water.supply, water.back, water.ambient, end, home)
    limits.check_delivery(sheet, flow, sent, end, loss, layers)
    limits.draw_cooling(sheet, line, length, end)
