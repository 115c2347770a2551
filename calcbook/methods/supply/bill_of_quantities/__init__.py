"""Quantities and costs, gathered from the other sheets."""

from __future__ import annotations

from calcbook.core import Body, Expr, Rows, Sheet, Variable, calculation, count_where, given, lookup, total
from calcbook.core.names import TabOf
from calcbook.methods._layout import glance
from calcbook.methods._supply_specimens import BLOCKS, BRANCH, LINKED_MAIN, VILLAGE_MAIN
from calcbook.methods.pipes.network.specimens import VILLAGE
from calcbook.methods.supply.bill_of_quantities import _fittings, _items, _pipes
from calcbook.methods.supply.bill_of_quantities._bill import numbered_bill, sum_by_type
from calcbook.methods.supply.bill_of_quantities._items import Item
from calcbook.methods.supply.bill_of_quantities._prices import NO_PRICE, ask_prices, or_no_price
from calcbook.methods.supply.bill_of_quantities._sources import ask_sources

_PRICES = {
    "pipe_prices": "pipe,unit_price\nSpiral 200,70", "price_per_kg": 1.9, "excavation_price": 9, "bedding_price": 25,
    "backfill_price": 4, "concrete_price": 140, "reducing_valve_price": 4000, "air_valve_price": 600,
    "washout_price": 500, "tank_price": 7000, "contingency": "10 %", "tax": "20 %", "currency": "EUR",
    "item_prices": "item,size,rating [bar],unit_price\nbend,200,,260",
    "other_items": "item,unit,quantity,unit_price\nValve chamber,piece,4,1500",
}  # fmt: skip
_RENEWED = {
    "calculation": "pipeline", "flow": "8 l/s", "source_level": 100, "roughness": "0.1 mm",
    "profile": "id,chainage [m],level [m],pipe\nSpring,0,98,DI 100 C40\nRoad,400,70,PE100 110 PN16\nEnd,900,60",
}  # fmt: skip
_SIZING = {
    "calculation": "pipe-sizing", "network": "pipeline", "existing": "id\nSpring",
    "sizes": "pipe,price\nPE100 110 PN16,19",
}  # fmt: skip


@calculation(
    "bill-of-quantities",
    "Bill of quantities",
    sources=("grama", "pipe-standards"),
    limits=(
        "Net quantities: no waste, coatings, bulking of soil or rock. Bends, tees and reducers are counted only where "
        "they have an anchor block.",
        "The trench has upright sides and is measured along the pipe. Segments above ground have no trench.",
        "Prices are typed by the user, as plain numbers in one currency. Amounts are calculated from unrounded "
        "quantities.",
        "A fitting on a pipeline takes the next usual class above its static pressure and surge. A valve of a network "
        "takes the rating of the pipes beside it.",
    ),
    body=Body(tables={"bill": ("item", "detail", "size", "rating", "unit", "quantity", "unit_price", "cost")}),
    names={"more_sheets.tab": TabOf()},
    specimens=(
        {"pipeline": LINKED_MAIN, "anchors": {"calculation": "anchor-block", **BLOCKS, "pipeline": "pipeline"},
         **_PRICES},
        {"pipeline": {"calculation": "pipeline", **VILLAGE_MAIN},
         "sheets": {"Hamlet": {"calculation": "pipeline", **BRANCH, "branch_of": "pipeline"}}},
        {"network": {"calculation": "network", **VILLAGE}, "pipe_prices": "pipe,unit_price\nPE100 110 PN10,14"},
        {"pipeline": _RENEWED, "sheets": {"Sizing": _SIZING}},
    ),
)  # fmt: skip
def bill_of_quantities(sheet: Sheet) -> None:
    """One numbered bill of the pipes, earthworks, valves, fittings, tanks and pumps of the other sheets, each with its
    size and class. With the user's unit prices, the bill also gives the cost."""
    sources = ask_sources(sheet)
    pipes, schedules = _pipes.pipes(sheet, sources)
    earthworks = _pipes.earthworks(sheet, pipes, schedules)
    prices = ask_prices(sheet, sources.chosen.tank_price)
    items = [
        *_pipes.as_items(pipes, schedules), *earthworks, *_fittings.gathered(sheet, sources), *_other_items(sheet)
    ]  # fmt: skip
    priced = prices.applied(sheet, items)
    sum_by_type(sheet, priced, prices)
    bill = numbered_bill(sheet, priced)
    _costs(sheet, priced, bill)


def _other_items(sheet: Sheet) -> list[Item]:
    rows = sheet.table("other_items", "Other items", least_rows=0)
    name = rows.named_by(rows.text("item", "Item"))
    unit = rows.text("unit", "Unit", optional=True)
    amount = rows.input("quantity", "n", "Quantity", at_least=0, printed_as="count")
    price = rows.input("unit_price", "c", "Unit price", optional=True, at_least=0, printed_as="money")
    rows.step("cost", "C", "Amount", amount * price, when=given(price), decimals=2, printed_as="money")
    price = rows.step("price", "", "Unit price", or_no_price(price), hidden=True)
    sheet.stop_if_refused()
    return [
        Item(_items.OTHER, rows.item(amount, row), name=rows.item(name, row), unit=rows.item(unit, row),
             price=rows.item(price, row), place=row + 1)
        for row in range(len(rows))
    ]  # fmt: skip


def _costs(sheet: Sheet, items: Rows, bill: Rows) -> None:
    sheet.section("Cost")
    currency = sheet.text("currency", "Currency", optional=True)
    contingency = sheet.input("contingency", "k_c", "Contingency", "%", default=0, at_least=0, usual=(0, 30))
    tax = sheet.input("tax", "k_t", "Tax", "%", default=0, at_least=0, usual=(0, 30))
    is_priced = total(items["cost"]) > 0
    net = sheet.step(
        "net_cost",
        "C_n",
        "Sum of the priced items",
        total(items["cost"]),
        when=is_priced,
        decimals=2,
        printed_as="money",
    )
    spare = sheet.step(
        "contingency_cost", "C_c", "Contingency", contingency * net, when=is_priced & (contingency > 0),
        decimals=2, printed_as="money",
    )  # fmt: skip
    taxed = net * (1 + contingency)
    levied = sheet.step(
        "tax_cost", "C_t", "Tax", tax * taxed, when=is_priced & (tax > 0), decimals=2, printed_as="money"
    )
    gross = sheet.step(
        "total_cost", "C_tot", "Total of the priced items", taxed * (1 + tax),
        when=is_priced, headline=True, decimals=2, printed_as="money",
    )  # fmt: skip
    lacking = sheet.step(
        "unpriced_items", "N_u", "Items that have no price, and are not in the total",
        count_where(bill["is_unpriced"]), when=is_priced & (count_where(bill["is_unpriced"]) > 0), headline=True,
        printed_as="count",
    )  # fmt: skip
    has_extras = glance(given(spare) | given(levied))
    bill.table.totals = (net, spare, levied, gross, lacking) if has_extras else (gross, lacking)
    _warn_of_unpriced(items, is_priced)
    _adopt(sheet, gross, currency, lacking)


def _warn_of_unpriced(items: Rows, is_priced: Expr) -> None:
    """Each name once, though an item may come in several sizes."""
    lacks = (items["quantity"] > 0) & items["unit_price"].equals(NO_PRICE)
    lacks = items.step("lacks_price", "", "Unit price", lacks, hidden=True)
    first = lookup(items["number"], lacks, items["item"].equals(items["item"]), otherwise=0)
    items.warn(is_priced & first.equals(items.number), "The total leaves out {rows}, because no price is given.")


def _adopt(sheet: Sheet, cost: Variable, currency: Variable, lacking: Variable) -> None:
    sheet.adopt(
        "Quantities", "{length} of pipe and {excavation} of excavation", length=sheet["pipe_length"],
        excavation=sheet["excavation"], governing=(sheet["pipe_mass"],),
    )  # fmt: skip
    for text, when in (
        ("{cost} {currency} in all", given(currency) & ~given(lacking)),
        ("{cost} {currency} for the priced items only", given(currency) & given(lacking)),
    ):
        sheet.adopt("Cost", text, cost=cost, currency=currency, when=when, governing=(lacking,))
    for text, when in (
        ("{cost} in all", ~given(currency) & ~given(lacking)),
        ("{cost} for the priced items only", ~given(currency) & given(lacking)),
    ):
        sheet.adopt("Cost", text, cost=cost, when=when, governing=(lacking,))
