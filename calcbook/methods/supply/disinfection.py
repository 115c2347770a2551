"""Dosing of sodium hypochlorite."""

from __future__ import annotations

from functools import reduce
from operator import add

from calcbook.core import Body, Sheet, calculation, given, maximum, quantity, where
from calcbook.messages import Message
from calcbook.methods.supply import _scheme


@calculation(
    "disinfection",
    "Hypochlorite dosing",
    sources=("grama",),
    limits=(
        "The dose must come from a test of the water's chlorine demand.",
        "The solution is taken to keep its strength in store. It weakens with time, warmth and light.",
    ),
    body=Body(steps=("chlorine_flow", "solution_flow", "store_volume", "contact_time")),
    specimens=(
        {"flow": "52 l/s", "dose": "1 mg/l"},
        {
            "flow": "8 l/s",
            "dose": "0.8 mg/l",
            "trade_strength": "5 %",
            "pump_capacity": "1 l/h",
            "tank_volume": "90 m3",
        },
    ),
)
def disinfection(sheet: Sheet) -> None:
    """The dosing pump and the store for sodium hypochlorite solution, and the time for which the chlorine acts."""
    sheet.depict(_scheme.dosing)
    sheet.section("Dosing")
    flow = sheet.input("flow", "Q", "Water flow", "l/s", above=0)
    dose = sheet.input("dose", "C", "Chlorine dose", "mg/l", above=0, usual=(0.2, 5))
    used = sheet.input("chlorine_demand", "C_d", "Chlorine demand of the water", "mg/l", optional=True, at_least=0)
    residual = sheet.input(
        "min_residual", "C_min", "Minimum chlorine left in the water", "mg/l", default=0.2, at_least=0, limit=True
    )
    trade = sheet.input(
        "trade_strength", "s", "Trade strength of the solution", "%", default=13, above=0, at_most=25,
        help="Grams of active chlorine in 100 ml. Not used if strength is filled in.",
    )  # fmt: skip
    strength = sheet.input(
        "strength", "S", "Active chlorine in the solution", "g/l", default=trade * quantity(1000, "g/l"), above=0,
        usual=(5, 200),
    )  # fmt: skip
    period = sheet.input("storage_time", "t", "Time in store", "day", default=15, above=0)
    pump = sheet.input("pump_capacity", "q_p", "Capacity of the dosing pump", "l/h", optional=True, above=0)
    sheet.section("Contact")
    volume = sheet.input(
        "tank_volume", "V_t", "Minimum volume of water after the dosing point", "m3", optional=True, above=0
    )
    peak = sheet.input(
        "peak_flow", "Q_h", "Maximum flow out of the contact volume", "l/s", default=flow, above=0,
        help="For a town's tank, give the demand in the peak hour. If empty, the water flow is used.",
    )  # fmt: skip
    baffling = sheet.input(
        "baffling_factor", "β", "Ratio of the shortest to the mean time in the tank", default=0.1, above=0, at_most=1,
        help="0.1 for a plain tank, 0.5 with baffles, 1 for a pipe.",
    )  # fmt: skip
    shortest = sheet.input(
        "min_contact_time", "t_min", "Minimum contact time", "min", default=30, at_least=0, usual=(10, 600), limit=True
    )

    sheet.section("Pump and store")
    chlorine = sheet.step("chlorine_flow", "m", "Active chlorine needed", dose * flow, "g/h")
    feed = sheet.step("solution_flow", "q", "Solution flow", chlorine / strength, "l/h", headline=True)
    sheet.step("daily_solution", "q_d", "Solution used in a day", feed, "l/day")
    store = sheet.step("store_volume", "V", "Store volume", feed * period, "l", headline=True)
    contact = baffling * volume / maximum(flow, peak)
    contact = sheet.step("contact_time", "t_c", "Contact time", contact, "min", when=given(volume))
    dosed = sheet.check(
        "dose_enough", "Dose leaves the minimum chlorine", dose >= where(given(used), residual + used, residual),
        cures=(dose,), remedy="Raise the dose, and the capacity of the pump with it.",
    )  # fmt: skip
    reason = Message(
        "The water itself uses up some chlorine, and this dose has less than 0.3 mg/l to spare for that. Type the "
        "chlorine demand from a test of the water, or raise the dose."
    )
    is_tight = ~given(used) & (dose >= residual) & (dose < residual + quantity(0.299, "mg/l"))
    sheet.not_checked(dosed.key, dosed.description, needs=(used,), when=is_tight, reason=reason)
    sheet.check("freshness", "Solution used within 15 days", period <= quantity(15, "day"), cures=(period,))
    delivers = sheet.check(
        "pump_enough", "Pump delivers the solution flow", pump >= feed, when=given(pump), on_request=True, cures=(pump,)
    )
    acts = sheet.check(
        "contact_enough", "Contact time at least the minimum", contact >= shortest, needs=(volume,), cures=(volume,),
        remedy="Keep more water after the dosing point, or fit baffles.",
    )  # fmt: skip
    for size, when in ((pump, given(pump)), (feed, ~given(pump))):
        sheet.adopt(
            "Chlorination", "{dose} of chlorine, from a pump for {pump} and a store of {store}", dose=dose,
            pump=size, store=store, when=when, governing=(acts, delivers, dosed),
        )  # fmt: skip
    if tanks := sheet.others("storage-tank"):
        held = (where(given(tank["volume"]), tank["volume"], tank["required_volume"]) for tank in tanks)
        sheet.warn(
            given(volume) & (volume > 1.001 * reduce(add, held)),
            "The contact time relies on more water than the project's storage tanks hold.",
        )
