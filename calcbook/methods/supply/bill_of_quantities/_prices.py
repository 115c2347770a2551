"""The user's unit prices, and every item of every source with the price that fits it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from calcbook.core import Expr, Rows, Sheet, Variable, ceil, count_where, given, lookup, quantity, where
from calcbook.core.expressions import as_expr
from calcbook.methods.supply.bill_of_quantities._items import OTHER, PIPE, TYPES, Item

NO_PRICE = -1
_CLASSES = (10, 16, 25, 40, 63, 100, 160, 250, 400)  # bar


def or_no_price(price: Variable) -> Expr:
    return where(given(price), price, NO_PRICE)


@dataclass(frozen=True)
class Prices:
    single: dict[str, Variable]
    """By type, for any size."""
    listed: Rows

    def applied(self, sheet: Sheet, items: Sequence[Item]) -> Rows:
        rows = sheet.result_table("items", "Items from each sheet", len(items), hidden=True)
        rows.step("number", "", "Number", rows.number)
        rows.named_by(rows.step("item", "", "Item", rows.each([_first(each.name, each.type.name) for each in items])))
        rows.step("unit", "", "Unit", rows.each([_first(each.unit, each.type.unit) for each in items]))
        rows.step("group", "", "Group", rows.each([each.type.group for each in items]))
        rows.step("detail", "", "Name", rows.each([each.detail for each in items]))
        kind = rows.step("type", "", "Type", rows.each([each.type.key for each in items]))
        amount = rows.step("quantity", "n", "Quantity", rows.each([each.quantity for each in items]))
        size = rows.step("size", "DN", "Nominal size", rows.each([each.size for each in items]))
        pressure = rows.step("pressure", "p", "Pressure", rows.each([each.pressure for each in items]), "bar")
        stated = rows.step("stated", "", "Pressure rating", rows.each([each.rating for each in items]), "bar")
        rating = rows.step("rating", "PN", "Class", where(stated > 0, stated, _class_for(pressure)), "bar")

        # Items of the same rank share a line of the bill, and the lines are in order of rank.
        first = rows.step("type_rank", "", "Rank", rows.each([1 + TYPES.index(each.type) for each in items]))
        place = rows.step("place", "", "Rank", rows.each([each.place for each in items]))
        within = where(place > 0, place, 1e4 * ceil(size) + ceil(rating.in_unit("bar")))
        rows.step("rank", "", "Rank", where(amount > 0, 1e8 * first + within, 0))

        usual = rows.step("usual_price", "", "Unit price", rows.each([self._usual(each) for each in items]))
        price = rows.step("unit_price", "c", "Unit price", self._of(kind, size, rating, usual))
        rows.step("cost", "C", "Amount", where(price >= 0, amount * price, 0))
        self._warn_of_unused(rows)
        return rows

    def _usual(self, item: Item) -> Expr:
        single = self.single.get(item.type.key)
        return _first(item.price, as_expr(NO_PRICE) if single is None else or_no_price(single))

    def _of(self, kind: Variable, size: Expr, rating: Expr, usual: Expr) -> Expr:
        """A price for the size and class comes first, then one for the size, for the class, and for any."""
        rows, price = self.listed, usual
        for of_size, of_rating in ((0, 0), (0, rating), (size, 0), (size, rating)):
            fits = (rows["item"].equals(kind), rows["for_size"].equals(of_size), rows["for_rating"].equals(of_rating))
            price = lookup(rows["unit_price"], *fits, otherwise=price)
        return price

    def _warn_of_unused(self, items: Rows) -> None:
        rows = self.listed
        used = (items["type"].equals(rows["item"]), items["unit_price"].equals(rows["unit_price"]), items["rank"] > 0)
        rows.warn(count_where(*used).equals(0), "The price in {rows} of the list fits no item, and is not used.")


def _first(own: Expr | None, usual: Expr) -> Expr:
    return usual if own is None else own


def _class_for(pressure: Variable) -> Expr:
    found: Expr = pressure
    for rating in (quantity(bar, "bar") for bar in reversed(_CLASSES)):
        found = where(pressure <= rating, rating, found)
    return where(pressure > 0, found, 0)


def ask_prices(sheet: Sheet, of_tank: Expr | None) -> Prices:
    sheet.section("Unit prices")

    def price(key: str, description: str, usual: Expr | None = None) -> Variable:
        return sheet.input(key, "", description, default=usual, optional=True, at_least=0, printed_as="money")

    single = {
        "excavation": price("excavation_price", "Excavation, a cubic metre"),
        "bedding": price("bedding_price", "Bedding, a cubic metre"),
        "backfill": price("backfill_price", "Backfill, a cubic metre"),
        "concrete": price("concrete_price", "Anchor concrete, a cubic metre"),
        "reducing-valve": price("reducing_valve_price", "A pressure-reducing valve"),
        "air-valve": price("air_valve_price", "An air valve"),
        "washout": price("washout_price", "A washout"),
        "break-pressure-tank": price("tank_price", "A break-pressure tank", of_tank),
    }
    rows = sheet.table("item_prices", "Prices by size and class", least_rows=0)
    options = tuple(dict.fromkeys(each.key for each in TYPES if each not in (PIPE, OTHER)))
    item = rows.choice("item", "Item", options, help="A storage tank or an air vessel is priced by the cubic metre.")
    size = rows.input(
        "size",
        "DN",
        "Nominal size",
        optional=True,
        above=0,
        whole=True,
        help="If empty, the price applies to any size.",
    )
    rating = rows.input(
        "rating", "PN", "Class", "bar", optional=True, above=0, help="If empty, the price applies to any class."
    )
    rows.input("unit_price", "c", "Unit price", at_least=0, printed_as="money")
    size = rows.step("for_size", "", "Nominal size", where(given(size), size, 0), hidden=True)
    rating = rows.step("for_rating", "", "Class", where(given(rating), rating, 0), "bar", hidden=True)
    alike = count_where(item.equals(item), size.equals(size), rating.equals(rating))
    rows.require(alike <= 1, item, "The same item has two prices.", "Remove one of the rows.")
    sheet.stop_if_refused()
    return Prices(single, rows)
