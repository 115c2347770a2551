"""The checks on an insulated pipe: its layers, its surface, and the water that arrives, with its chart."""

from __future__ import annotations

from calcbook.core import Chart, Expr, Limit, Mark, Rows, Series, Sheet, Variable, Zone, given, minimum, quantity, where
from calcbook.core.charts import holds, numbers_in
from calcbook.core.lookups import Item
from calcbook.methods._governing import any_fails

_FOAM_BELOW = quantity(0.035, "W/(m·K)")
_FOAM_IN_DOUBT = quantity(140, "°C")
_BURNS = quantity(60, "°C")
_COLD_WATER = quantity(25, "°C")
_FREEZING = quantity(0, "°C")
_VISIBLE_COOLING = quantity(0.5, "K")


def check_layers(rows: Rows, layers: Rows, inside: Expr) -> None:
    """`rows` are the temperatures of the `layers`."""
    same, key, about = range(len(rows)), "layer_temperature", "Each layer cool enough for its material"
    is_rated = rows.at(
        layers.step("is_rated", "", "Filled in", given(layers["max_temperature"]), hidden=True), same, "j"
    )
    hottest = rows.step("inner_temperature", "t_i,j", "Temperature inside the layer", inside, "°C")
    rows.check(
        key, about, hottest <= rows.at(layers["max_temperature"], same, "j"), when=is_rated, ratio=False,
        remedy="Choose a material that withstands this temperature, or put a layer of mineral wool inside it.",
    )  # fmt: skip
    hot_foam = (rows.at(layers["conductivity"], same, "j") < _FOAM_BELOW) & (hottest > _FOAM_IN_DOUBT)
    rows.not_checked(key, about, needs=("max_temperature",), when=hot_foam & ~is_rated)


def check_surface(sheet: Sheet, surface: Variable, layers: Rows, *, can_be_touched: bool) -> None:
    most = sheet.input("max_surface_temperature", "t_o,max", "Maximum surface temperature allowed", "°C", optional=True)
    cool = sheet.check(
        "surface_limit", "Surface cool enough", surface <= most, when=given(most), on_request=True, ratio=False,
        cures=_thicker(layers),
        remedy="Thicken the insulation. No thickness makes the surface colder than its surroundings.",
    )  # fmt: skip
    if can_be_touched:
        sheet.not_checked(cool.key, cool.description, needs=(most,), when=~given(most) & (surface > _BURNS))


def check_cooling(
    sheet: Sheet, flow: Variable, supply: Variable, back: Variable, ambient: Variable, end: Variable, home: Variable
) -> None:
    """`end` is the supply at the far end, and `home` the return at the start."""
    frost, pair, faster = ambient < _FREEZING, given(back), "Thicken the insulation, or keep more water flowing."
    liquid = sheet.check(
        "no_freezing", "The water does not freeze", where(pair, minimum(end, home), end) > _FREEZING,
        when=frost & given(flow), on_request=True, ratio=False, cures=(flow,), remedy=faster,
    )  # fmt: skip
    sheet.not_checked(liquid.key, liquid.description, needs=(flow,), when=frost & ~given(flow) & (supply < _COLD_WATER))
    sheet.check(
        "heat_arrives", "Supply at the far end warmer than the return", where(given(flow), end, supply) >= back,
        when=pair & (supply > ambient) & (supply >= _COLD_WATER), on_request=True, ratio=False, cures=(flow,),
        remedy="Check the two temperatures, thicken the insulation, or keep more water flowing.",
    )  # fmt: skip


def check_delivery(sheet: Sheet, flow: Variable, sent: Expr, end: Variable, loss: Variable, layers: Rows) -> None:
    load = sheet.input(
        "heat_sent", "Q_0", "Heat sent into the line", "kW", default=sent, optional=True, above=0,
        help="If empty: calculated from the flow and the two temperatures at the start.",
    )  # fmt: skip
    coolest = sheet.input("min_end_temperature", "t_min", "Minimum delivered temperature allowed", "°C", optional=True)
    most = sheet.input("max_loss_share", "s_max", "Maximum share of loss allowed", "%", optional=True, above=0)
    sheet.require(
        ~given(coolest) | given(flow),
        flow,
        "The delivered temperature cannot be calculated without the mass flow.",
        "Fill it in.",
    )
    sheet.require(
        ~given(most) | given(load),
        load,
        "The share of loss cannot be calculated without the heat sent into the line.",
        "Fill it in.",
    )
    share = sheet.step("loss_share", "s", "Share of the heat that is lost", loss / load, "%", when=given(load))
    sheet.check(
        "end_temperature_limit", "Delivered water hot enough", end >= coolest, when=given(coolest), on_request=True,
        ratio=False, cures=(*_thicker(layers), flow), remedy="Thicken the insulation, or raise the supply temperature.",
    )  # fmt: skip
    sheet.check(
        "loss_share_limit", "Share of loss within the limit", share <= most, when=given(most), on_request=True,
        cures=_thicker(layers), remedy="Thicken the insulation.",
    )  # fmt: skip


def draw_cooling(sheet: Sheet, line: Series, length: Variable, end: Variable) -> None:
    coolest = sheet["min_end_temperature"]
    mark = Mark(length, end, "At the far end", fails=any_fails(sheet, "end_temperature_limit", "heat_arrives"))
    chart = Chart(
        "Cooling of the supply", ("Distance", "m"), ("Temperature", "°C"), [line], marks=[mark],
        zones=[Zone("Too cold", line.x, line.y, coolest)], limits=[Limit("Minimum allowed", coolest)],
    )  # fmt: skip
    cools = abs(sheet["supply_temperature"] - end) >= _VISIBLE_COOLING
    sheet.draw(chart, main=holds(given(end) & (given(coolest) | cools)))


def _thicker(layers: Rows) -> tuple[Item, ...]:
    """The two ways of typing the size of the layer that insulates best."""
    conductivities = numbers_in(layers["conductivity"]).tolist()
    best = conductivities.index(min(conductivities)) if conductivities else 0
    return Item(layers["thickness"], best), Item(layers["outside_diameter"], best)
