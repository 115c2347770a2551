"""The pipes on offer, at the user's prices. A pipe that has no price is not on offer."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cache

from calcbook.catalogues.pipes import CATALOGUES, GALVANISED, MATERIALS, pipes
from calcbook.core import Sheet, filled, given, has_rows
from calcbook.core.errors import suggest
from calcbook.messages import Message
from calcbook.methods._layout import glance
from calcbook.methods._records import Record, records
from calcbook.methods._wall_materials import is_stiff_enough, usual_wall_pressure

SAME_BORE = 0.005  # as a share


@dataclass(frozen=True)
class Offer:
    """Whatever is None is not known."""

    name: str
    bore: float | None
    price: float
    rating: float | None = None
    material: str | None = None
    wall: float | None = None
    outside: float | None = None
    roughness: float | None = None
    coefficient: float | None = None
    is_listed: bool = False
    """In the catalogue, which then gives its sizes."""
    typed: Record | None = None


@cache
def listed() -> dict[str, tuple[Offer, float]]:
    """Each pipe of the catalogue and its mass, by its name in small letters."""
    keys = ("name", "bore", "rating", "material", "wall_thickness", "outside_diameter", "mass")
    return {
        name.lower(): (Offer(name, bore, math.nan, rating or None, material, wall, outside, is_listed=True), mass)
        for name, bore, rating, material, wall, outside, mass in zip(*(glance(pipes()[k]) for k in keys), strict=True)
    }


def _series(catalogue: str, per_kg: float) -> list[Offer]:
    """Those that `pipe-wall` would pass, as in a pipeline's own choice."""
    stock, offers = pipes(), []
    least_wall = stock["wall_thickness"] - stock["wall_tolerance"]
    held = stock["rating"]
    if catalogue != GALVANISED:
        held = usual_wall_pressure(CATALOGUES[catalogue], stock["outside_diameter"], least_wall)  # type: ignore[assignment]
    columns = (glance(each) for each in (stock["series"], is_stiff_enough(stock), held))
    for (offer, mass), series, is_stiff, pressure in zip(listed().values(), *columns, strict=True):
        if series == catalogue and is_stiff == 1:
            offers.append(replace(offer, price=mass * per_kg, rating=offer.rating and min(offer.rating, pressure)))
    return offers


def ask_offers(sheet: Sheet) -> list[Offer]:
    sheet.section("Pipes on offer")
    catalogue = sheet.choice(
        "catalogue", "Pipes to choose from", tuple(CATALOGUES), optional=True,
        help="Every pipe of this series, at the price per kilogram. Or list the sizes, or do both.",
    )  # fmt: skip
    per_kg = sheet.input(
        "price_per_kg", "c_kg", "Price of a kilogram of pipe", optional=True, above=0, printed_as="money",
        help="For each pipe of the catalogue that has no price of its own.",
    )  # fmt: skip
    rows = sheet.table("sizes", "Sizes and their prices", least_rows=0)
    name = rows.text(
        "pipe", "Pipe", optional=True,
        help="A name of the catalogue, such as PE100 110 PN16, or of the pipeline's own_pipes. Or give the bore.",
    )  # fmt: skip
    bore = rows.input("diameter", "D", "Inside diameter", "mm", optional=True, above=0, usual=(10, 15000))
    rows.input("price", "c", "Price of a metre, laid", optional=True, above=0, printed_as="money")
    rows.input("rating", "PN", "Pressure rating", "bar", optional=True, above=0, usual=(1, 250))
    about = "If empty, the value is taken from the pipe that is typed on the sheet being sized."
    rows.choice("material", "Wall material", MATERIALS, optional=True, help=about)
    rows.input("wall_thickness", "e", "Wall thickness", "mm", optional=True, above=0, help=about)
    rows.input("roughness", "k", "Roughness", "mm", optional=True, at_least=0, at_most=100, usual=(0, 10), help=about)
    rows.input(
        "hazen_williams_coefficient", "C", "Hazen–Williams coefficient", optional=True, above=0, usual=(60, 155),
        help=about,
    )  # fmt: skip
    rows.require(given(name) | given(bore), bore, "A size needs a bore or the name of a pipe.", "Fill it in.")

    sheet.mark_needed("sizes", when=~(filled("catalogue") & filled(per_kg.key)))
    rows.mark_needed("price", when=~filled(per_kg.key) & ~has_rows("sizes", "price"), surely=False)
    typed, rate, series = records(sheet, rows), sheet.read(per_kg), sheet.read_text(catalogue)
    own = [_typed(row, rate) for row in typed]
    sheet.stop_if_refused()
    if unpriced := [int(math.isnan(offer.price)) for offer in own]:
        rows.warn(rows.each(unpriced).equals(1), "The size in {rows} has no price, and is left out of the choice.")
    if series and math.isnan(rate) and own:
        sheet.warn(None, "The catalogue is left out of the choice, since no price per kilogram is given.")
    named = {offer.name for offer in own}
    offers = [*own, *(offer for offer in (_series(series, rate) if series else ()) if offer.name not in named)]
    if not (offers := [offer for offer in offers if not math.isnan(offer.price)]):
        remedy = Message("List the sizes with their prices, or choose a catalogue and give a price per kilogram.")
        sheet.refuse(per_kg, Message("No pipe has a price."), remedy)
    sheet.stop_if_refused()
    return offers


def _typed(row: Record, per_kg: float) -> Offer:
    offer, mass = listed().get((row["pipe"] or "").lower(), (None, math.nan))
    if offer is None:
        offer = Offer(row["pipe"] or "", row["diameter"], 0, row["rating"], row["material"], row["wall_thickness"])
    else:
        offer = as_typed(offer, row)
    price = row["price"] or mass * per_kg
    return replace(
        offer, price=price, roughness=row["roughness"], coefficient=row["hazen_williams_coefficient"], typed=row
    )


def as_typed(known: Offer, row: Record) -> Offer:
    """A pipe that is known by its name. A rating that is typed beside it can only lower its own."""
    if row["diameter"] and known.bore and abs(row["diameter"] / known.bore - 1) > SAME_BORE:
        fault = Message("The pipe “{name}” has another bore.", name=known.name)
        row.refuse("diameter", fault, Message("Empty this cell, or the name of the pipe."))
    ratings = [each for each in (known.rating, row["rating"]) if each]
    return replace(known, rating=min(ratings, default=None))


def refuse_unknown(offer: Offer, own_names: list[str]) -> None:
    assert offer.typed is not None
    names = [*own_names, *(each.name for each, _ in listed().values())]
    offer.typed.refuse(
        "pipe", Message("The catalogue has no pipe “{pipe}”.", pipe=offer.name), suggest(offer.name, names)
    )
