"""The size of a pumping main or a penstock that costs least over its life."""

from __future__ import annotations

from calcbook.core import Body, Sheet, calculation, filled, has_rows
from calcbook.core.names import TabOf
from calcbook.methods._supply_specimens import RISING_MAIN, STATION
from calcbook.methods.pipes.economic_diameter import _choice, _penstock, _pumping
from calcbook.methods.pipes.economic_diameter._conduit import ask_conduit, ask_route
from calcbook.methods.pipes.economic_diameter._offers import list_offers

_PRICES = {"energy_price": 0.12, "interest_rate": "6 %"}
_PENSTOCK = {
    "flow": "60 l/s",
    "source_level": "500 m",
    "roughness": "0.1 mm",
    "profile": "chainage [m],level [m],pipe\n0,498,DI 250 C40\n600,380",
}
_RIVER = {
    "calculation": "annual-energy", "turbine_type": "francis", "gross_head": "210 m", "head_loss": "8 m",
    "design_flow": "3 m3/s", "residual_flow": "0.3 m3/s", "duration": "exceedance [%],flow [m3/s]\n0,9\n30,3\n100,0.5",
}  # fmt: skip
_SIZES = """pipe,diameter [mm],price,rating [bar]
    PE100 160 PN10,,24
    PE100 200 PN10,,36
    PE100 200 PN16,,52
    DI 250 C40,,85
    GRP 300,300,110,16"""


@calculation(
    "economic-diameter",
    "Economic diameter",
    sources=("cpheeo", "penstock-diameter", "colebrook", "pipe-standards"),
    body=Body(
        steps=("annuity", "flow_cubes", "offers.head_loss", "offers.head", "offers.design_pressure", "offers.pipe_cost",
               "offers.energy_cost", "offers.present_worth", "offers.yearly_cost"),
        tables={"comparison": ("diameter", "wall_thickness", "velocity", "design_pressure", "pipe_cost", "energy_cost",
                               "present_worth", "yearly_cost", "verdict")},
    ),
    limits=(
        "One size and one class over the whole length, at the flow that enters. For off-takes, or for sizes that "
        "change along the line, use pipe sizing.",
        "Prices are typed by the user, as plain numbers in one currency. They are constant, so the interest is a real "
        "rate.",
        "The class withstands the rise in pressure at the lowest point. The fall in pressure, and the cost of surge "
        "protection, are not counted. Confirm the chosen pipe with a pipeline and a transient.",
        "Each size is given pumps that suit it, of one efficiency. The losses of a penstock vary with the square of "
        "its flow.",
    ),
    names={"pipeline": TabOf(["pipeline"]), "river": TabOf(["annual-energy"])},
    specimens=(
        {"flow": "30 l/s", "length": "2500 m", "static_lift": "45 m", "roughness": "0.1 mm", "running_time": "16 h",
         "efficiency": "68 %", "pump_price": 400, "start_demand": "1200 m3/day", "end_demand": "1700 m3/day",
         "life": "15 year", "later_flow": "38 l/s", "later_demand": "2200 m3/day", "sizes": _SIZES, **_PRICES},
        {"pipeline": {"calculation": "pipeline", **RISING_MAIN, "pump_station": "Pumps"}, "catalogue": "ductile-iron",
         "price_per_kg": 1.8, "running_time": "12 h", **_PRICES,
         "sheets": {"Pumps": {"calculation": "pump-station", **STATION}}},
        {"purpose": "penstock", "length": "900 m", "gross_head": "210 m", "roughness": "0.1 mm", "closing_time": "12 s",
         "flows": "flow [m3/s],duration [h]\n3,2000\n1.8,2500\n0.8,3000", "efficiency": "85 %", "price_per_kg": 4,
         **_PRICES},
        {"purpose": "penstock", "pipeline": {"calculation": "pipeline", **_PENSTOCK}, "yearly_time": "4000 h",
         "efficiency": "85 %", "sizes": "pipe,price\nDI 200 C40,70\nDI 250 C40,85\nDI 300 C40,140", **_PRICES},
        {"purpose": "penstock", "length": "900 m", "gross_head": "210 m", "roughness": "0.1 mm", "flow": "3 m3/s",
         "river": _RIVER, "efficiency": "85 %", "price_per_kg": 4, **_PRICES},
    ),
)  # fmt: skip
def economic_diameter(sheet: Sheet) -> None:
    """The size of a pumping main with the minimum present worth, or of a penstock with the minimum yearly cost. Every
    size on offer is priced with the class or the wall that its own head and surge need."""
    sheet.section("Duty")
    likely = {"penstock": filled("gross_head") | has_rows("flows")}
    purpose = sheet.infer("purpose", "Purpose of the pipe", ("pumping-main", "penstock"), likely)
    is_penstock, route = sheet.read_text(purpose) == "penstock", ask_route(sheet)
    duty = _penstock if is_penstock else _pumping
    flow = duty.ask_duty(sheet, route)
    conduit = ask_conduit(sheet, route, flow, is_penstock=is_penstock)
    duty.ask_money(sheet)
    offers = list_offers(sheet, conduit)
    cost = duty.price_offers(sheet, conduit, offers)
    _choice.choose(sheet, conduit, offers, cost)
    if is_penstock:
        _penstock.closed_form(sheet, conduit, offers)
