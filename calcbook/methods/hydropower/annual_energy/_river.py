"""The flows of a river: a flow-duration curve, or a series of days."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from calcbook.core import (
    Expr,
    Rows,
    Sheet,
    Variable,
    count_where,
    floor,
    given,
    has_rows,
    largest,
    lookup,
    quantity,
    smallest,
    total,
    total_where,
    where,
)
from calcbook.messages import Message
from calcbook.methods._layout import glance, quote, shorten

_YEAR = 365.25  # days
_SOME_DAYS = 15
_SHARE = Message("Share of the time with this flow or more")
_VOLUME = Message("Flow in that time, as a mean over all time")


@dataclass(frozen=True)
class Curve:
    """Straight between its points. Before the first the flow stays level, and after the last there is none."""

    points: Rows
    mean: Variable
    peak: Variable

    def at_least(self, rows: Rows, flow: Variable) -> tuple[Variable, Variable]:
        """The share of the time in which the river has this flow or more, and ∫ Q dt over that share."""
        points = self.points
        last = rows.step("point", "", "Points with this flow or more", count_where(points["flow"] >= flow), hidden=True)

        def there(key: str) -> Expr:
            return lookup(points[key], points["number"].equals(last))

        fall = rows.step("fall", "", "Flow", where(last > 0, there("flow") - flow, 0), "m3/s", hidden=True)
        further = rows.step("further", "", "Time", where(last > 0, there("slope") * fall, 0), hidden=True)
        share = where(last > 0, there("exceedance") + further, 0)
        volume = where(last > 0, there("volume") + (flow + fall / 2) * further, 0)
        share = rows.step("exceedance", "p", _SHARE.text, share, "%")
        quote(share)
        return share, rows.step("volume", "G", _VOLUME.text, volume, "m3/s", hidden=True)


@dataclass(frozen=True)
class Days:
    flows: Variable
    count: Variable
    mean: Variable
    peak: Variable

    def at_least(self, rows: Rows, flow: Variable) -> tuple[Variable, Variable]:
        share, volume = count_where(self.flows >= flow), total_where(self.flows, self.flows >= flow)
        return (
            rows.step("exceedance", "p", _SHARE.text, share / self.count, "%"),
            rows.step("volume", "G", _VOLUME.text, volume / self.count, "m3/s", hidden=True),
        )


River = Curve | Days


def ask_river(sheet: Sheet) -> River:
    sheet.section("River")
    points = sheet.table(
        "duration", "Flow-duration curve", least_rows=0 if sheet.is_typed(has_rows("daily_flows")) else 2
    )
    share = points.input(
        "exceedance",
        "p",
        "Share of the time exceeded",
        "%",
        at_least=0,
        at_most=100,
        help="From 0 in the first row to 100 % in the last.",
    )
    flow = points.input("flow", "Q", "Flow of the river", "m3/s", at_least=0)
    days = sheet.table("daily_flows", "Or a series of daily flows", least_rows=0, own_tab="Daily flows")
    days.text("date", "Date", optional=True, help="For your own reference. Each row counts as one day.")
    daily = days.input(
        "flow",
        "Q",
        "Flow of the river",
        "m3/s",
        optional=True,
        at_least=0,
        help="Leave the cell empty for a day with a gap in the record.",
    )
    days.mark_needed("flow", when=~has_rows("daily_flows", "flow"), surely=False)
    if len(points) and len(days):
        fault = Message("The sheet has both a flow-duration curve and daily flows.")
        sheet.refuse(daily, fault, Message("Empty one of the two tables."))
    points.require(
        (points.number < 2) | (share > points.above(share, share)), share,
        "The share of time does not rise from the row above.", "List the points from 0 to 100 %, each share once.",
    )  # fmt: skip
    points.require(
        flow <= points.above(flow, flow), flow, "The flow-duration curve rises here.",
        "A flow that is exceeded more often cannot be greater. Check this flow and the flow in the row above.",
    )  # fmt: skip
    sheet.stop_if_refused()
    return _days(sheet, days) if len(days) else _curve(sheet, points)


def _curve(sheet: Sheet, points: Rows) -> Curve:
    share, flow = points["exceedance"], points["flow"]
    points.step("number", "", "Number", points.number, hidden=True)
    fall = flow - points.below(flow, flow)
    slope = where(fall > 0, (points.below(share, share) - share) / fall, 0)
    points.step("slope", "s", "Time for each unit of flow", slope, "s/m3", hidden=True)
    strip = (flow + points.above(flow, flow)) / 2 * (share - points.above(share, 0))
    volume = points.above(points.ahead("volume", "G", "m3/s"), 0) + strip
    volume = points.step("volume", "G", _VOLUME.text, volume, "m3/s", hidden=True)
    end = sheet.step("curve_end", "", "Share of the time exceeded", largest(share), "%", hidden=True)
    sheet.warn(
        end < quantity(99.5, "%"), "The curve ends at {share} of the time. For the rest, the river is taken as dry.",
        share=end,
    )  # fmt: skip
    start = sheet.step("curve_start", "", "Share of the time exceeded", smallest(share), "%", hidden=True)
    sheet.warn(
        start > quantity(10.5, "%"),
        "The curve begins at {share} of the time. The higher flows are missing, so the mean flow is too low.",
        share=start,
    )
    mean = sheet.step("mean_flow", "Q_m", "Mean flow of the river", largest(volume), "m3/s")
    shorten(points)
    return Curve(points, mean, sheet.step("peak_flow", "Q_max", "Maximum flow of the river", largest(flow), "m3/s"))


def _days(sheet: Sheet, days: Rows) -> Days:
    flow = days["flow"]
    count = sheet.step("day_count", "n_d", "Days with a flow", count_where(flow >= 0), printed_as="count")
    sheet.require(count > 0, flow, "No day has a flow value.", "Fill in the column of flows.")
    sheet.stop_if_refused()
    mean = sheet.step("mean_flow", "Q_m", "Mean flow of the river", total(flow) / count, "m3/s")
    peak = sheet.step("peak_flow", "Q_max", "Maximum flow of the river", largest(flow), "m3/s")
    years = floor(count / _YEAR + 0.5)
    sheet.warn(
        (years < 1) | (abs(count - years * _YEAR) > _SOME_DAYS * years),
        "The {count} days with a flow are not whole years, so one season may weigh too much.", count=count,
    )  # fmt: skip
    sheet.warn(count < 0.9 * len(days), "Over a tenth of the days have no flow value, so a dry season may be left out.")
    sheet.note("Days without a flow value are left out.", when=count < len(days), main=True)
    sheet.note(
        "A record of under ten years may be wetter or drier than the long-term average.", when=years < 10, main=True
    )
    known = np.nan_to_num(glance(where(given(flow), flow, mean)))
    shorten(days, [int(np.argmax(known)), int(np.argmin(known))])
    return Days(flow, count, mean, peak)
