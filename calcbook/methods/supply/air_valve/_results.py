"""What sums up the air valves: the largest needs, the chart and the sizes to buy."""

from __future__ import annotations

from calcbook.core import Chart, Mark, Rows, Series, Sheet, count_where, given, largest, smallest, total
from calcbook.messages import Message
from calcbook.methods._governing import any_fails, checks_named
from calcbook.methods._layout import glance, shorten
from calcbook.solvers.ties import first_highest


def summarise(sheet: Sheet, rows: Rows) -> None:
    sheet.section("Valves to buy")
    needed, sizes = rows["orifice_needed"], rows["size_to_buy"]
    count = sheet.step("valve_count", "N_a", "Air valves", total(rows["count"]), printed_as="count")
    widest = sheet.step("orifice_needed", "d_max", "Largest orifice needed", largest(needed), "mm", headline=True)
    small = sheet.step(
        "release_needed", "d_r,max", "Largest orifice for release", largest(rows["release_needed"]), "mm",
        when=count_where(rows["release_needed"] > 0) > 0, decimals=2,
    )  # fmt: skip
    low = sheet.step("smallest_size", "DN_min", "Smallest size", smallest(sizes), printed_as="count")
    high = sheet.step("largest_size", "DN_max", "Largest size", largest(sizes), printed_as="count", headline=True)
    governing = checks_named(sheet, "draining", "filling", "release", "collapse", "under_pressure", "rating")
    sheet.adopt(
        "Air valves", "{count} of DN {size}", count=count, size=high, when=low.equals(high), governing=governing
    )
    sheet.adopt(
        "Air valves", "{count} of DN {smallest} to DN {largest}", count=count, smallest=low, largest=high,
        when=low < high, governing=governing,
    )  # fmt: skip
    sheet.adopt(
        "Air release", "Small orifices of at least {orifice}", orifice=small, when=~given(sheet["release_orifice"]),
        governing=checks_named(sheet, "under_pressure"),
    )  # fmt: skip

    worst = rows.table.worked_row = first_highest(glance(needed))
    shorten(rows, [worst])
    number = rows.step("number", "", "Number", rows.number, hidden=True)
    has_chainages = bool(glance(given(rows["chainage"])).all())
    place, axis = (
        (rows["chainage"], ("Chainage", "m")) if has_chainages else (number, (Message("Row of the table"), ""))
    )
    series = [
        Series("Orifice adopted", place, rows["orifice"], "points", "black"),
        Series("Orifice for draining", place, rows["intake_needed"], "points", "blue"),
        Series("Orifice for filling", place, rows["filling_needed"], "points", "green"),
    ]
    mark = Mark(
        rows.item(place, worst), widest, "Largest orifice needed", fails=any_fails(sheet, "draining", "filling")
    )
    chart = Chart("Large orifice of each valve", axis, ("Orifice", "mm"), series, marks=[mark])
    sheet.draw(chart, main=True)
