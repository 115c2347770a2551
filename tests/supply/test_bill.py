"""The numbered bill of quantities."""

import math
from collections import Counter

import pytest

from calcbook.methods._supply_specimens import BRANCH, LINKED_MAIN, RISING_MAIN, STATION, VILLAGE_MAIN
from calcbook.methods.pipes.network.specimens import TOWN
from tests.helpers import calculated, project_calculated, refusal

# Falls 100 m over two summits and two low points, with a reducing valve near the end.
HILLY = {
    "calculation": "pipeline", "flow": "10 l/s", "source_level": 500, "roughness": "0.1 mm", "chainage_along": "pipe",
    "surge_allowance": "3 bar",
    "profile": """id,chainage,level,pipe,outlet_pressure [bar]
        A,0,497,PE100 160 PN10
        B,200,470
        C,400,480,PE100 125 PN16
        D,600,420
        E,800,430
        V,900,410,,2
        F,1000,400""",
}  # fmt: skip


def bill(sheets=None, **inputs):
    sheets = {"Main": HILLY, **(sheets or {})}
    own = {"calculation": "bill-of-quantities", "pipeline": "Main", **inputs}
    return project_calculated({"Bill": own, **sheets})["Bill"]


def lines(result, *keys):
    return [tuple(row.get(key) for key in keys) for row in result["tables"]["bill"]]


def pieces(result):
    rows = (row for row in result["tables"]["bill"] if row["unit"] == "piece")
    return [(row["item"], row.get("size"), round(row.get("rating", 0) / 1e5), row["quantity"]) for row in rows]


def test_lines_are_numbered_sorted_sized_and_never_nil():
    result = bill(other_items="item,unit,quantity\nFence,m,0\nGate,piece,1")
    assert lines(result, "number") == [(str(number),) for number in range(1, 11)]
    assert lines(result, "item", "size", "quantity")[:2] == [("PE100 125 PN16", 125, 600), ("PE100 160 PN10", 160, 400)]
    # With 3 bar of surge: 5.9 bar at B, and over 10 bar wherever the pipe lies more than 71 m below the source.
    assert pieces(result) == [
        ("Pressure-reducing valve (DN of the main)", 125, 16, 1),
        ("Air valve (DN of the main)", 125, 16, 3),
        ("Washout (DN of the main)", 125, 16, 1),
        ("Washout (DN of the main)", 160, 10, 1),
        ("Gate", None, 0, 1),
    ]


def test_valves_take_their_size_from_their_own_sheet_and_are_counted_once():
    valves = {"Valves": {"calculation": "pressure-reducing-valves", "pipeline": "Main", "diameter": "80 mm"}}
    for listed in ({}, {"more_sheets": "tab\nValves"}):
        found = pieces(bill(valves, air_valve_size=50, **listed))
        assert found[:2] == [("Pressure-reducing valve", 80, 16, 1), ("Air valve", 50, 16, 3)]
    valves["Valves"]["rating"] = "25 bar"
    assert pieces(bill(valves))[0] == ("Pressure-reducing valve", 80, 25, 1)


def test_the_most_exact_price_is_used_and_the_amounts_add_up():
    prices = "item,size,rating [bar],unit_price\nwashout,160,,70\nwashout,160,10,80\nair-valve,,16,30\npump,,,900"
    result = bill(item_prices=prices, washout_price=50, air_valve_price=1, contingency="10 %", tax="20 %")
    priced = [line for line in lines(result, "size", "unit_price", "cost") if line[1]]
    assert priced == [(125, 30, 90), (125, 50, 50), (160, 80, 80)]
    costs = [result["values"][key] for key in ("net_cost", "contingency_cost", "tax_cost", "total_cost")]
    assert costs == pytest.approx([220, 22, 48.4, 290.4])
    assert any("row 1, row 4 of the list fits no item" in warning for warning in result["warnings"])
    assert "two prices" in refusal(
        "bill-of-quantities", pipeline=LINKED_MAIN, item_prices="item,unit_price\ntee,1\ntee,2"
    )


def test_an_item_with_no_price_is_named_and_counted_beside_the_total():
    prices = {f"{key}_price": 1 for key in ("excavation", "bedding", "backfill", "reducing_valve", "air_valve")}
    result = bill(price_per_kg=4, **prices)
    assert result["values"]["unpriced_items"] == 2
    assert result["warnings"] == ["The total leaves out Washout (DN of the main), because no price is given."]
    free = bill(price_per_kg=4, washout_price=0, **prices)
    assert "unpriced_items" not in free["values"] and not free["warnings"]


def test_a_network_is_measured_with_its_devices():
    result = calculated(
        "bill-of-quantities", network={"calculation": "network", **TOWN}, pipe_prices="pipe,unit_price\nD100,20",
        price_per_kg=2,
    )  # fmt: skip
    found = dict(lines(result, "item", "quantity"))
    lengths = {"D100": 720, "D150": 610, "pe100 D150x14 PN10": 410, "steel D200x6 PN16": 560}
    assert {name: found[name] for name in lengths} == lengths
    assert (found["Check valve"], found["Pump"]) == (1, 1)
    assert found["Storage tank, by useful volume"] == pytest.approx(math.pi * 6**2 * 4.7)
    trenches = zip(lengths.values(), (0.1, 0.15, 0.178, 0.212), strict=True)
    assert found["Excavation"] == pytest.approx(sum(length * (d + 0.6) * (1.3 + d / 2) for length, d in trenches))
    # A pipe of unknown mass is not free by the kilogram.
    assert result["values"]["net_cost"] == 720 * 20


def test_tanks_pumps_and_anchored_fittings_are_listed():
    blocks = """type,count,chainage [m],angle [°],length [m],width [m],height [m]
        horizontal-bend,2,100,45,1,1,1
        convex-bend,3,300,10,1,1,1
        dead-end,1,1000,,1,1,1"""
    sheets = {
        "Blocks": {"calculation": "anchor-block", "pipeline": "Main", "soil_weight": "18 kN/m3",
                   "friction_angle": "30 °", "blocks": blocks},
        "Tank": {"calculation": "storage-tank", "daily_demand": "100 m3/day", "volume": "60 m3"},
        "Pumps": {"calculation": "pump-station", "pump_count": 2, "rated_flow": "5 l/s", "rated_head": "60 m",
                  "static_lift": "50 m", "resistance": 1e5},
    }  # fmt: skip
    result = bill(sheets, anchors="Blocks", more_sheets="tab\nTank\nPumps")
    assert Counter(pieces(result)) >= Counter([("Bend", 160, 10, 5), ("End cap", 125, 16, 1), ("Pump", None, 0, 3)])
    assert lines(result, "detail", "quantity")[-2:] == [("Tank", 60), ("Pumps: 5 l/s × 60 m", 3)]


def test_a_route_brings_its_branches_offtakes_and_pumps_once():
    village = {
        "Main": {"calculation": "pipeline", **VILLAGE_MAIN, "chainage_along": "pipe"},
        "Hamlet": {"calculation": "pipeline", **BRANCH, "branch_of": "Main", "chainage_along": "pipe"},
    }
    for listed in ({}, {"more_sheets": "tab\nHamlet"}):
        result = bill(village, **listed)
        counts = Counter(item.split(" (")[0] for item, _, _, count in pieces(result) for _ in range(int(count)))
        assert (result["values"]["pipe_length"], counts["Off-take"], counts["Connection of a branch"]) == (2200, 2, 1)
    pumped = {
        "Main": {"calculation": "pipeline", **RISING_MAIN, "pump_station": "Pumps"},
        "Pumps": {"calculation": "pump-station", **STATION},
    }
    assert pieces(bill(pumped, standby_pumps=2))[-1] == ("Pump", None, 0, 4)


def test_a_bill_needs_pipes():
    assert "no pipes to measure" in refusal("bill-of-quantities", excavation_price=1)
