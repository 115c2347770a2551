"""The water demand of a town, and whether its springs meet it."""

from __future__ import annotations

from calcbook.core import (
    Body,
    Chart,
    Expr,
    Mark,
    Series,
    Sheet,
    Variable,
    calculation,
    exp,
    floor,
    given,
    has_rows,
    maximum,
    minimum,
    select,
    total,
    where,
)
from calcbook.core.project import Link
from calcbook.messages import Message
from calcbook.methods._assumed import is_assumed
from calcbook.methods._layout import glance
from calcbook.methods.supply import _scheme

_TOWN = {"population": 5200, "growth_rate": "1.5 %", "design_period": "25 year", "unit_demand": "150 l/head/day"}
_CHART_POINTS = 10
_SUPPLY_WORKS = ("collecting-box", "open-channel", "pressure-basin", "pipeline", "pump-station", "network")


@calculation(
    "demand",
    "Water demand",
    sources=("grama",),
    limits=(
        "One rate of growth and one unit demand over the whole design period.",
        "The minimum yield should be gauged in the dry season, over several years.",
        "The source is compared with the peak day: a storage tank is taken to cover the peak hour and fires.",
    ),
    body=Body(
        steps=("final_population", "gross_unit_demand", "mean_flow", "daily_demand", "design_flow", "usable_yield"),
        tables={"springs": ("least_yield",)},
    ),
    specimens=(
        {**_TOWN, "other_share": "15 %", "loss_share": "20 %", "peak_day_factor": 1.4, "peak_hour_factor": 1.8,
         "springs": "name,least_yield [l/s]\nUpper spring,18\nLower spring,12", "reserved_flow": "3 l/s"},
        {**_TOWN, "allowances": "compounded", "growth_law": "linear", "extra_flow": "2 l/s"},
    ),
)  # fmt: skip
def demand(sheet: Sheet) -> None:
    """The maximum population of the design period, the water that it needs on a mean day, on the peak day and in
    the peak hour, and whether the springs yield that much."""
    sheet.depict(_scheme.town)
    sheet.section("Population")
    present = sheet.input("population", "N_0", "Present population", above=0)
    rate = sheet.input("growth_rate", "r", "Growth in a year", "%", above=-100, at_most=25, usual=(-2, 4))
    period = sheet.input("design_period", "t", "Design period", "year", at_least=0, at_most=200, usual=(5, 50))
    law = sheet.choice(
        "growth_law", "Law of growth", ("geometric", "linear", "exponential"), default="geometric", variants=True
    )

    def population(years: Expr) -> Expr:
        growth = {"geometric": (1 + rate) ** years, "linear": 1 + rate * years, "exponential": exp(rate * years)}
        return present * select(law, growth)

    unit_demand = _unit_demand(sheet)
    extra = sheet.input("extra_flow", "Q_x", "Large users, with their losses", "l/s", default=0, at_least=0)
    day = sheet.input("peak_day_factor", "k_d", "Peak day over mean day", default=1, at_least=1, usual=(1, 2.5))
    hour = sheet.input("peak_hour_factor", "k_h", "Peak hour over peak day", default=1, at_least=1, usual=(1, 5))
    least, relied_on, reserved = _springs(sheet)

    sheet.mark_wanted("peak_day_factor", "peak_hour_factor")
    sheet.mark_wanted("least_yield", when=~has_rows("springs"))

    sheet.section("Demand")
    people = population(period.in_unit("year"))
    final = sheet.step("final_population", "N_t", "Population in the last year", people, decimals=0)
    sheet.require(
        final > 0, rate, "At this rate the population falls to zero.", "Check the rate, or use geometric growth."
    )
    future = sheet.step("design_population", "N", "Design population", maximum(present, final), decimals=0)
    sheet.note("The population shrinks, so the design is for the first year.", when=final < present)
    sheet.note("With a peak day factor of 1, the design is for the mean day.", when=day.equals(1), main=True)
    gross = sheet.step("gross_unit_demand", "n", "Unit demand with other users and losses", unit_demand, "l/head/day")
    mean = sheet.step("mean_flow", "Q_m", "Demand on a mean day", future * gross + extra, "m3/day")
    daily = sheet.step("daily_demand", "Q_d", "Demand on the peak day", day * mean, "m3/day", headline=True)
    sheet.step("hourly_demand", "Q_d,h", "Mean hourly demand on the peak day", daily, "m3/h")
    flow = sheet.step("design_flow", "Q", "Design flow of the source and the main", daily, "l/s", headline=True)
    sheet.step("peak_hour_flow", "Q_h", "Demand in the peak hour", hour * flow, "l/s")

    sheet.section("Yield against demand")
    gauged = given(least)
    usable = sheet.step("usable_yield", "Q_u", "Yield that may be taken", relied_on - reserved, "l/s", when=gauged)
    sheet.step("yield_surplus", "ΔQ", "Yield less demand", usable - flow, "l/s", when=gauged)
    served = floor(maximum(usable / day - extra, 0) / gross)
    sheet.step("population_served", "N_s", "Population that the minimum yield serves", served, when=gauged, decimals=0)
    description = "Minimum yield at least the design flow"
    check = sheet.check("spring_yield", description, usable >= flow, when=gauged, on_request=True)
    has_supply = any(map(sheet.tabs_of, _SUPPLY_WORKS))
    sheet.not_checked(
        "spring_yield", description, needs=(least,), when=~gauged if has_supply else ~gauged & (reserved > 0)
    )
    if has_supply or sheet.tabs_of("storage-tank"):
        _mind_peaks(sheet, day, hour, when=where(gauged, usable >= flow, True))
    lack = sheet.step("yield_lacking", "", "Yield less demand", flow - usable, "l/s", when=gauged, hidden=True)
    sheet.advise(check, "Find {flow} more in the dry season, or lower the demand by the same amount.", flow=lack)
    sheet.adopt(
        "Design flow", "{flow}, or {daily}, for a population of {people}", flow=flow, daily=daily, people=future,
        governing=(check, gross),
    )  # fmt: skip

    years = sheet.result_table("years", "Demand over the years", _CHART_POINTS + 1, hidden=True)
    time = years.step("time", "t_i", "Time", period * (years.number - 1) / _CHART_POINTS, "year")
    need = years.step("flow", "Q_i", "Demand", day * (population(time.in_unit("year")) * gross + extra), "l/s")
    series = [Series("Demand on the peak day", time, need, "thick", "blue")]
    if glance(gauged):
        series.append(Series("Minimum yield that may be taken", [0.0, period], [usable, usable], "dashed", "red"))
    peak = Mark(where(final < present, 0, period), flow, "Design flow", fails=gauged & (usable < flow))
    sheet.draw(Chart("Demand over the design period", ("Time", "year"), ("Flow", "l/s"), series, marks=[peak]))


def _mind_peaks(sheet: Sheet, day: Variable, hour: Variable, when: Expr) -> None:
    """A source that is too small even for the mean day fails already. The peaks matter `when` it is not."""
    reason = Message(
        "The peak day factor is empty, so the works are designed for the mean day. Type the factor of your design "
        "rules. Type 1 if the demand per head is already that of the peak day."
    )
    sheet.not_checked(
        "peak_day", "Design for the peak day", needs=(day.key,), when=is_assumed(sheet, day, when=when), reason=reason
    )
    if not sheet.tabs_of("storage-tank") or _is_peak_hour_used(sheet):
        reason = Message(
            "The peak hour factor is empty, so the demand is taken as steady through the day. Type the factor of "
            "your design rules. Type 1 if a tank covers the peak hour and no sheet needs that flow."
        )
        sheet.not_checked(
            "peak_hour", "Design for the peak hour", needs=(hour.key,), when=is_assumed(sheet, hour, when=when),
            reason=reason,
        )  # fmt: skip


def _is_peak_hour_used(sheet: Sheet) -> bool:
    """Read as typed, since the sheets that link to this one are not yet calculated."""
    entries = [row.entry for typed in sheet.project.sheets for row in typed.rows.values()]
    columns = (column for typed in sheet.project.sheets for t in typed.tables.values() for column in t.columns.values())
    entries += [entry for column in columns for entry in column.entries]
    links = (sheet.project.link_in(each.value) if isinstance(each.value, str) else each.value for each in entries)
    return any(isinstance(link, Link) and link.key == "peak_hour_flow" for link in links)


def _unit_demand(sheet: Sheet) -> Expr:
    sheet.section("Consumption")
    homes = sheet.input("unit_demand", "n_0", "Domestic demand per head", "l/head/day", above=0, usual=(20, 500))
    other = sheet.input(
        "other_share", "s_o", "Schools, trades and other users", "%", default=0, at_least=0, usual=(0, 100)
    )
    losses = sheet.input("loss_share", "s_l", "Losses", "%", default=0, at_least=0, below=100, usual=(0, 60))
    allowances = sheet.choice(
        "allowances", "How the two shares count", ("added", "compounded", "of-production"), default="added",
        variants=True,
        help="added: both are shares of the domestic demand. compounded: the losses are a share of all that is used. "
        "of-production: the losses are a share of all that is supplied.",
    )  # fmt: skip
    factors = {
        "added": 1 + other + losses,
        "compounded": (1 + other) * (1 + losses),
        "of-production": (1 + other) / (1 - losses),
    }
    return homes * select(allowances, factors)


def _springs(sheet: Sheet) -> tuple[Variable, Expr, Variable]:
    sheet.section("Sources")
    rows = sheet.table("springs", "Springs", least_rows=0)
    rows.ids("name", "Spring", optional=True)
    each = rows.input("least_yield", "q_min", "Minimum yield", "l/s", at_least=0)
    least = sheet.input(
        "least_yield", "Q_min", "Minimum yield of all sources", "l/s", default=total(each) if len(rows) else None,
        optional=True, at_least=0, help="If empty, the sum of the table of springs.",
    )  # fmt: skip
    reserved = sheet.input(
        "reserved_flow", "Q_r", "Flow left for the stream and other users", "l/s", default=0, at_least=0
    )
    if not len(rows):
        return least, least, reserved
    sheet.warn(
        abs(least - total(each)) > 0.001 * least,
        "The minimum yield is not the sum of the table of springs, so the smaller of the two values is used.",
    )
    return least, minimum(least, total(each)), reserved
