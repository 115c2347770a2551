"""The lengths and masses of pipe by name, and their trenches."""

from __future__ import annotations

from collections.abc import Sequence

from calcbook.catalogues.pipes import nominal_size
from calcbook.core import (
    PI,
    Expr,
    Rows,
    Sheet,
    Table,
    count_where,
    given,
    lookup,
    maximum,
    minimum,
    total,
    total_where,
    where,
)
from calcbook.core.expressions import as_expr
from calcbook.methods._layout import glance, quote
from calcbook.methods.supply.bill_of_quantities import _chosen, _items, _networks
from calcbook.methods.supply.bill_of_quantities._items import Item, added
from calcbook.methods.supply.bill_of_quantities._prices import or_no_price
from calcbook.methods.supply.bill_of_quantities._sources import Sources

_SAME_PRICE = 0.005  # as a share


def _summed(schedules: Sequence[Table], name: Expr, key: str) -> Expr:
    return added(total_where(laid[key], laid["name"].equals(name)) for laid in schedules)


def _first(schedules: Sequence[Table], name: Expr, key: str, otherwise: float | bool = 0) -> Expr:
    found = as_expr(otherwise)
    for laid in reversed(schedules):
        found = lookup(laid[key], laid["name"].equals(name), otherwise=found)
    return found


def pipes(sheet: Sheet, sources: Sources) -> tuple[Rows, list[Table]]:
    """Each pipe once, and the schedules of pipelines and networks that it is gathered from."""
    sheet.section("Pipes")
    chosen = sources.chosen
    of_networks, of_links = _networks.schedule(sheet, sources.of("network"), chosen)
    schedules = _chosen.schedules(sheet, sources.of("pipeline"), chosen) + [of_networks.table] * bool(len(of_networks))
    if any(each.model.existing_links or each.model.new_pipes for each in chosen.sizings.values()):
        sheet.note(
            "Pipes that already exist are left out, with their trenches. Their valves and fittings are counted.",
            main=True,
        )
    found = (name for laid in schedules for name in glance(laid["name"]) if name)
    names = list({name.lower(): name for name in found}.values())
    per_kg = sheet.input("price_per_kg", "c_kg", "Price of a kilogram of pipe, laid", optional=True, at_least=0)
    prices = sheet.table("pipe_prices", "Prices of pipes, laid", least_rows=0)
    priced = prices.ids("pipe", "Pipe")
    per_metre = prices.input(
        "unit_price", "c_m", "Price of a metre", at_least=0, printed_as="money",
        help="These prices have priority over price_per_kg. Use the same pipe names as in the bill.",
    )  # fmt: skip

    rows = sheet.result_table("pipes", "Pipes", len(names))
    name = rows.named_by(rows.solved("pipe", "", "Pipe", names))
    length = rows.step("length", "L", "Length", _summed(schedules, name, "length"), "m", decimals=0)
    # A pipe that is newly named in a profile has no row here yet.
    whole = added(total(laid["length"]) for laid in schedules)
    sheet.holds(abs(total(length) - whole) <= 1e-9 * whole)
    mass = rows.step("mass", "M", "Mass", _summed(schedules, name, "total_mass"), "t", decimals=2)
    each = rows.step("unit_mass", "m", "Mass per metre", where(length > 0, mass / length, 0), "kg/m", decimals=1)
    quote(length, mass)
    rows.note("The mass of {rows} is not known, and is left out.", when=(length > 0) & mass.equals(0), main=True)
    listed = count_where(priced.equals(name)) > 0
    price = where(listed, lookup(per_metre, priced.equals(name)), per_kg * each.in_unit("kg/m"))
    has_price = listed | (given(per_kg) & (mass > 0))
    known = chosen.prices(rows, names, of_links)
    known = rows.step("chosen_price", "c_0", "Price in the choice by cost", known, when=known > 0, printed_as="money")
    quote(known)
    if chosen.tabs:
        price, has_price = where(has_price, price, known), has_price | given(known)
    price = rows.step("unit_price", "c", "Price of a metre", price, when=has_price, printed_as="money")
    rows.warn(
        where(given(known), abs(price - known) > _SAME_PRICE * known, False),
        "The price of {rows} differs from the price with which “{tab}” has chosen the pipes. Empty the cell to use "
        "the price from that sheet.",
        tab=chosen.tabs,
    )
    rows.step("cost", "C", "Amount", price * length.in_unit("m"), when=given(price), printed_as="money")
    prices.warn(count_where(name.equals(priced)).equals(0), "No sheet has the pipe {rows}, so its price is not used.")
    sheet.step("pipe_length", "L_tot", "Length of all pipes", total(length), "m", decimals=0, headline=True)
    sheet.step("pipe_mass", "M_tot", "Mass of all pipes", total(mass), "t", when=total(mass) > 0, decimals=1)
    return rows, schedules


def as_items(rows: Rows, schedules: Sequence[Table]) -> list[Item]:
    """In order of material, diameter and wall."""
    name = rows["pipe"]
    size = nominal_size(_first(schedules, name, "outside_diameter"), _first(schedules, name, "bore"))
    size = rows.step("size", "", "Nominal size", size, hidden=True)
    rating = where(_first(schedules, name, "is_unrated", False), 0, _first(schedules, name, "rating"))
    rating = rows.step("rating", "", "Pressure rating", rating, "bar", hidden=True)
    price = rows.step("price", "", "Unit price", or_no_price(rows["unit_price"]), hidden=True)
    order = {}
    for laid in schedules:
        columns = (glance(laid[key]) for key in ("name", "material", "outside_diameter", "wall_thickness"))
        for pipe, material, outside, wall in zip(*columns, strict=True):
            order[pipe.lower()] = (material if isinstance(material, str) else "", outside, wall)
    names = glance(name)
    return [
        Item(_items.PIPE, rows.item(rows["length"], row).in_unit("m"), rows.item(size, row), rows.item(rating, row),
             place=place, name=rows.item(name, row), price=rows.item(price, row))
        for place, row in enumerate(sorted(range(len(rows)), key=lambda row: order[names[row].lower()]), 1)
    ]  # fmt: skip


def earthworks(sheet: Sheet, pipes: Rows, schedules: Sequence[Table]) -> list[Item]:
    sheet.section("Trench")
    side = sheet.input(
        "working_space", "s", "Space on each side of the pipe", "m", default=0.3, at_least=0, usual=(0, 1)
    )
    narrowest = sheet.input(
        "min_trench_width", "B_min", "Minimum width of the trench", "m", default=0.6, at_least=0, usual=(0, 3)
    )
    bed = sheet.input("bed_thickness", "t_b", "Bed under the pipe", "m", default=0.1, at_least=0, usual=(0, 0.5))
    over = sheet.input("surround_cover", "t_s", "Surround over the pipe", "m", default=0.3, at_least=0, usual=(0, 1))
    rows = sheet.result_table("trenches", "Trenches", len(pipes))
    name = rows.named_by(rows.step("pipe", "", "Pipe", rows.at(pipes["pipe"], range(len(rows)), "i")))
    outside = _first(schedules, name, "outside_diameter")
    outside = rows.step("outside_diameter", "D_o", "Outside diameter", outside, "mm", decimals=1)
    length = rows.step("length", "L_t", "Length", _summed(schedules, name, "buried_length"), "m", decimals=0)
    axis = where(length > 0, _summed(schedules, name, "depth_area") / length, 0)
    axis = rows.step("axis_depth", "d", "Mean depth of the axis", axis, "m", decimals=2)
    quote(outside, length, axis)
    depth = rows.step("depth", "H", "Mean depth", axis + outside / 2 + bed, "m", decimals=2)
    width = rows.step("width", "B", "Width", maximum(outside + 2 * side, narrowest), "m", decimals=2)
    dug = rows.step("excavation", "V_e", "Excavation", width * depth * length, "m3", decimals=0)
    zone = minimum(bed + outside + over, depth)
    sand = maximum(width * zone - PI * outside**2 / 4, 0) * length
    sand = rows.step("bedding", "V_s", "Bed and surround", sand, "m3", decimals=0)
    fill = rows.step("backfill", "V_f", "Backfill", width * (depth - zone) * length, "m3", decimals=0)
    dug = sheet.step("excavation", "V_e,tot", "Excavation of all trenches", total(dug), "m3", decimals=0, headline=True)
    sand = sheet.step("bedding", "V_s,tot", "Bed and surround of all pipes", total(sand), "m3", decimals=0)
    fill = sheet.step("backfill", "V_f,tot", "Backfill of all trenches", total(fill), "m3", decimals=0)
    volumes = ((_items.EXCAVATION, dug), (_items.BEDDING, sand), (_items.BACKFILL, fill))
    return [Item(kind, volume.in_unit("m3")) for kind, volume in volumes]
