"""The cheapest class of each size, and the cheapest size that meets every limit."""

from __future__ import annotations

from calcbook.catalogues.pipes import warn_of_unconfirmed
from calcbook.core import (
    Chart,
    Check,
    Expr,
    Mark,
    Rows,
    Series,
    Sheet,
    Variable,
    count_where,
    given,
    largest,
    lookup,
    smallest,
    where,
    wording,
)
from calcbook.messages import Message
from calcbook.methods._layout import glance, quote
from calcbook.methods.pipes.economic_diameter._conduit import Conduit, velocity_in

_TIE = 0.01
_COMPARED = ("diameter", "wall_thickness", "velocity", "head_loss", "head", "design_pressure", "allowed_pressure",
             "pipe_cost", "pump_cost", "energy_cost", "present_worth", "yearly_cost")  # fmt: skip
_OF_THE_CHOSEN = ("diameter", "wall_thickness", "velocity", "head_loss", "head", "design_pressure", "pipe_cost",
                  "present_worth", "yearly_cost")  # fmt: skip


def choose(sheet: Sheet, conduit: Conduit, offers: Rows, cost: Variable) -> None:
    _judge(sheet, conduit, offers)
    sheet.stop_if_refused()
    sheet.section("Comparison")
    best = lookup(offers["number"], offers["serves"], least=cost, otherwise=0)
    best = sheet.step("chosen_offer", "", "Number of the pipe", best, hidden=True)
    sizes = _one_of_each_size(sheet, offers, cost, best)

    sheet.section("Choice")
    found, chosen = best > 0, offers["number"].equals(_passed_on(sheet, offers, best, cost) if conduit.route else best)
    name = lookup(offers["pipe"], chosen, otherwise="")
    pipe = sheet.step("pipe", "", "Economic pipe", name, when=~name.equals(""), headline=True)
    quote(pipe)
    for column in (offers[key] for key in _OF_THE_CHOSEN if key in offers.table.columns):
        step = _copied(sheet, column, chosen, column.symbol + (",ec" if "_" in column.symbol else "_ec"))
        step.headline = column.key in ("diameter", cost.key)
    serving = sheet.step(
        "serving_sizes", "N", "Sizes that meet every limit", count_where(sizes["serves"]), printed_as="count"
    )
    quote(serving)
    least = sheet.step("least_pressure", "", "Design pressure", smallest(offers["design_pressure"]), "bar", hidden=True)
    check = sheet.check("size_found", "A size meets every limit", serving >= 1, ratio=False)
    sheet.advise(
        check, "No class on offer withstands the pressure in this size, which is at least {pressure}. Offer a "
        "stronger or a wider pipe, or protect it from surge.", when=count_where(offers["holds"]).equals(0),
        pressure=least,
    )  # fmt: skip
    sheet.advise(check, "The comparison shows the limit that each size breaks. Offer other sizes or classes.")
    is_unrated = count_where(chosen, offers["is_unchecked"]) > 0
    sheet.not_checked(
        "pressure_rating", "Static pressure and surge within the rating", when=is_unrated,
        reason=Message("The chosen size has no rating. Type it in the table of sizes."),
    )  # fmt: skip
    _warn(sheet, sizes, sizes[cost.key], found)
    sheet.stop_if_refused()
    offers.table.printed_rows = sorted(int(number) - 1 for number in glance(sizes["offer"]))
    offers.table.worked_row = int(glance(best)) - 1 if glance(found) else offers.table.printed_rows[-1]
    _draw(sheet, conduit, sizes, cost)
    _adopt(sheet, check, sheet[cost.key], found)


def _passed_on(sheet: Sheet, offers: Rows, best: Variable, cost: Variable) -> Variable:
    """The route may link to the choice. Where no size serves, it gets the nearest, so that both sheets can fail."""
    number, pressure = offers["number"], offers["design_pressure"]
    over = where(offers["is_rated"], pressure - offers["allowed_pressure"], pressure)
    over = offers.step("overload", "", "Design pressure", over, "bar", hidden=True)
    holding = lookup(
        number, offers["holds"], least=offers["velocity"], otherwise=lookup(number, number > 0, least=over)
    )
    nearest = lookup(
        number, offers["holds"], offers["velocity"] <= sheet["max_velocity"], least=cost, otherwise=holding
    )
    sheet.warn(
        best.equals(0), "No size meets every limit. The nearest is given as the choice only so that the pipeline can "
        "be calculated. It is not to be built.",
    )  # fmt: skip
    return sheet.step("offer_passed_on", "", "Number of the pipe", where(best > 0, best, nearest), hidden=True)


def _judge(sheet: Sheet, conduit: Conduit, rows: Rows) -> None:
    rows.step("number", "", "Number", rows.number, hidden=True)
    pressure, slowest = rows["design_pressure"], sheet["min_velocity"]
    as_plate = ~rows["is_plate"] | (4 * pressure <= sheet["allowable_stress"])
    holds = where(rows["is_rated"], pressure <= rows["allowed_pressure"], as_plate)
    rows.step("holds", "", "Pressure rating", holds, hidden=True)
    rows.step("is_unchecked", "", "Pressure rating", ~rows["is_rated"] & ~rows["is_plate"], hidden=True)
    least = velocity_in(rows["diameter"], sheet["flow"])
    faults = [
        (rows["velocity"] > sheet["max_velocity"], wording("too fast")),
        (rows["diameter"] < sheet["min_bore"], wording("too narrow")),
        (where(given(slowest), least < slowest, False), wording("too slow")),
        (~rows["holds"], wording("too weak")),
    ]
    if conduit.is_penstock:
        faults.append((rows["head_loss"] > sheet["max_loss_share"] * sheet["gross_head"], wording("loses too much")))
    verdict, serves = wording("meets the limits"), ~faults[0][0]
    for breaks, words in reversed(faults):
        verdict = where(breaks, words, verdict)
    for breaks, _ in faults[1:]:
        serves = serves & ~breaks
    rows.step("serves", "", "Meets every limit", serves, hidden=True)
    quote(rows.step("verdict", "", "Verdict", verdict))


def _one_of_each_size(sheet: Sheet, offers: Rows, cost: Variable, best: Variable) -> Rows:
    """The cheapest class that serves. Where none does: the cheapest that holds, or else the strongest."""
    size, number = offers["size"], offers["number"]
    rows = sheet.result_table("comparison", "Each size in the class that it needs", len(set(sheet.read_column(size))))
    rows.table.printed_whole = True
    own = rows.step("size", "", "Outside diameter", lookup(size, size > rows.above(rows.ahead("size", "", "mm"), 0),
                                                           least=size), "mm", hidden=True)  # fmt: skip
    same = size.equals(own)
    holding = lookup(number, same, offers["holds"], least=cost, otherwise=lookup(number, same, most=offers["rating"]))
    offer = rows.step("offer", "", "Number", lookup(number, same, offers["serves"], least=cost, otherwise=holding),
                      hidden=True)  # fmt: skip
    here = number.equals(offer)
    quote(rows.named_by(rows.step("pipe", "", "Pipe", lookup(offers["pipe"], here))))
    for column in (offers[key] for key in _COMPARED if key in offers.table.columns):
        _copied(rows, column, here, column.symbol)
    rows.step("serves", "", "Meets every limit", lookup(offers["serves"], here), hidden=True)
    verdict = where(offer.equals(best), wording("chosen"), lookup(offers["verdict"], here))
    quote(rows.step("verdict", "", "Verdict", verdict))
    warn_of_unconfirmed(rows, where(offer.equals(best), rows["pipe"], ""))
    return rows


def _copied(scope: Sheet | Rows, column: Variable, here: Expr, symbol: str) -> Variable:
    is_known = count_where(here, column > 0) > 0 if column.when is not None else count_where(here) > 0
    step = scope.step(
        column.key, symbol, column.description, lookup(column, here), column.unit.name, when=is_known,
        decimals=column.decimals, printed_as=column.printed_as,
    )  # fmt: skip
    quote(step)
    return step


def _warn(sheet: Sheet, sizes: Rows, cost: Variable, found: Expr) -> None:
    bore, chosen = sheet["diameter"], sheet[cost.key]
    sheet.warn(
        where(found, bore <= smallest(sizes["diameter"]), False),
        "The best size is the smallest on offer, so a smaller one may cost less. Offer smaller sizes too.",
    )
    sheet.warn(
        where(found, bore >= largest(sizes["diameter"]), False),
        "The best size is the largest on offer, so a larger one may cost less. Offer larger sizes too.",
    )
    is_close = where(found, count_where(sizes["serves"], cost <= (1 + _TIE) * chosen) > 1, False)
    sheet.note(
        "Another size costs less than 1 % more. The prices are less certain than that, and the wider pipe has the "
        "lower surge and more reserve.", when=is_close, main=True,
    )  # fmt: skip
    sheet.note(
        "The surge is the typed allowance. A transient must show that the protection keeps the surge within this "
        "allowance.",
        when=given(sheet["surge_allowance"]), main=True,
    )  # fmt: skip


def _draw(sheet: Sheet, conduit: Conduit, sizes: Rows, cost: Variable) -> None:
    bore, capital = sizes["diameter"], sizes["pipe_cost"]
    if conduit.is_penstock:
        capital = sizes.step("pipe_charge", "", "Pipe", sheet["capital_charge"] * capital, hidden=True)
    failing = sizes.step("failing_cost", "", "Breaks a limit", sizes[cost.key], when=~sizes["serves"], hidden=True)
    series = [
        Series("Total", bore, sizes[cost.key], "thick", "blue"),
        Series("Pipe", bore, capital, "dashed", "brown"),
        Series("Energy", bore, sizes["energy_cost"], "dashed", "green"),
        Series("Breaks a limit", bore, failing, "points", "red"),
    ]
    mark = Mark(sheet["diameter"], sheet[cost.key], "Chosen", [(sheet["diameter"], "mm")])
    marks = [mark] if glance(sheet["chosen_offer"]) else []
    chart = Chart("Cost of each size", ("Bore", "mm"), (Message(cost.description), ""), series, marks=marks)
    sheet.draw(chart, main=True)


def _adopt(sheet: Sheet, check: Check, cost: Variable, found: Expr) -> None:
    pipe, bore, wall, pressure = (sheet[key] for key in ("pipe", "diameter", "wall_thickness", "design_pressure"))
    governing = (cost, check)
    sheet.adopt(
        "Economic size", "{pipe}, for {pressure}", pipe=pipe, pressure=pressure, when=found, governing=governing
    )
    sheet.adopt(
        "Economic size", "A bore of {bore}, with a steel wall of {wall} at the lowest point", bore=bore, wall=wall,
        when=found & ~given(pipe), governing=governing,
    )  # fmt: skip
    sheet.adopt(
        "Economic size", "A bore of {bore}, for {pressure}", bore=bore, pressure=pressure,
        when=found & ~given(pipe) & ~given(wall), governing=governing,
    )  # fmt: skip
