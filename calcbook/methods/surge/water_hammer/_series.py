"""Allievi's interlocked series: the exact head at the valve of a frictionless pipe, as live rows."""

from __future__ import annotations

from calcbook.core import (
    Chart,
    Expr,
    Limit,
    Mark,
    Rows,
    Series,
    Sheet,
    Variable,
    clamp,
    count_where,
    floor,
    given,
    largest,
    lookup,
    maximum,
    minimum,
    quantity,
    smallest,
    sqrt,
    where,
)
from calcbook.core.charts import holds
from calcbook.methods._layout import rows_where
from calcbook.methods.surge.water_hammer._system import Heads, Limits, Line, Manoeuvre

LONGEST_SERIES = 1000
_CHAINS = 20
_MOST_ROWS = 2500


def extremes(sheet: Sheet, line: Line, valve: Manoeuvre, limits: Limits, estimate: Variable) -> Heads:
    sheet.section("Highest and lowest head")
    static, series = valve.static_head, None
    if sheet.holds(valve.phases > LONGEST_SERIES):
        sheet.note("The manoeuvre lasts over 1000 phases, so the governing estimate replaces the series.")
        top, bottom = where(valve.closing, static + estimate, static), static - estimate
    else:
        series = _interlocked_series(sheet, valve)
        top, bottom = maximum(largest(series["head"]), static), minimum(smallest(series["head"]), static)
    highest = sheet.step("head_max", "H_max", "Highest head at the valve", top, "m", compared=True)
    lowest = sheet.step("head_min", "H_min", "Lowest head at the valve", bottom, "m", compared=True)
    rise = sheet.step("head_rise", "ΔH", "Maximum rise", highest - static, "m")
    sheet.step("relative_rise", "ξ", "Rise over the static head", rise / static, "%")
    if series is None:
        return highest, lowest

    time, head = series["time"], series["head"]
    at_peak = lookup(time, head >= highest - quantity(0.001, "mm"), otherwise=0)
    peak_time = sheet.step("peak_time", "t_max", "Time of the highest head", at_peak, "s")
    sheet.note(
        "The true peak lies inside a phase, and its rise of {rise} exceeds the estimate of {estimate}. "
        "Design for the series.",
        when=valve.closing & (rise > 1.005 * estimate),
        rise=rise,
        estimate=estimate,
    )
    sheet.warn(
        count_where(series["arriving_wave"] < 0, series["opening"] > 0) > 0,
        "The head falls below the outlet of the open valve, so air is drawn in. The series is invalid from then on.",
    )
    ends: list[Expr | float] = [0, series.item(time, -1)]
    lines = [
        Series("Allievi's series", time, head, "thick", "blue"),
        Series("Static head", ends, [static, static], "dotted", "grey"),
        Series(
            "Governing estimate",
            ends,
            [where(valve.closing, static + estimate, static - estimate)] * 2,
            "dashed",
            "orange",
        ),
    ]
    trough_time = lookup(time, head <= lowest + quantity(0.001, "mm"), otherwise=0)
    too_low = (lowest < line.vapour_head) | where(given(limits.lowest), lowest < limits.lowest, False)
    marks = [
        Mark(peak_time, highest, "Maximum", fails=highest > limits.highest),
        Mark(trough_time, lowest, "Minimum", fails=too_low),
    ]
    bounds = [
        Limit("Pressure allowed", limits.highest),
        Limit("Minimum allowed", limits.lowest, colour="black"),
        Limit("Vapour pressure", line.vapour_head, colour="purple"),
    ]
    part_load = sheet["part_load_rise"]
    if holds(limits.from_part_load(valve) & (part_load > 1.005 * rise)):
        bounds.append(Limit("Maximum from part load", static + part_load, colour="teal"))
        bounds.append(Limit("Minimum from part load", static - part_load, colour="teal"))
    sheet.draw(Chart("Head at the valve", ("Time", "s"), ("Head", "m"), lines, marks=marks, limits=bounds), main=True)
    return highest, lowest


def _interlocked_series(sheet: Sheet, valve: Manoeuvre) -> Rows:
    """Each instant depends only on the one a phase before, so the rows form independent chains.

    The chains are evenly spread over the phase, with one more that lands on the end of the stroke, since the peaks
    lie at those kinks or between the ends of phases.
    """
    phases = sheet.room_for(valve.phases + 4, spare=0.3)
    even = max(2, min(_CHAINS, _MOST_ROWS // phases))
    chains = even + 1
    kink = sheet.step("stroke_end", "", "End of the stroke", valve.phases - floor(valve.phases), hidden=True)

    rows = sheet.result_table("series", "Allievi's interlocked series", phases * chains)
    rows.table.worked_row = 2 * chains - 1
    done = rows.step("phases_done", "", "Whole phases", floor((rows.number - 1) / chains), hidden=True)
    chain = rows.number - done * chains
    offset = minimum(clamp(kink, (chain - 1) / even, chain / even), 1)
    count = rows.step("phase_count", "i", "Phases since the start", done + offset, hidden=True)
    time = rows.step("time", "t", "Time", count * valve.phase, "s", decimals=3)
    opening = rows.step("opening", "η", "Relative opening", valve.opening_at(time), decimals=4)

    al = valve.characteristic
    head_before = rows.above(rows.ahead("head_ratio", "h"), 1, by=chains, label="i−1")
    flow_before = rows.above(rows.ahead("flow_ratio", "q"), valve.start, by=chains, label="i−1")
    wave = rows.step("arriving_wave", "C", "Arriving wave", 2 - head_before + 2 * al * flow_before, decimals=4)
    # An open valve under suction passes nothing here; the caller warns of it.
    passed = opening * (sqrt((al * opening) ** 2 + maximum(wave, 0)) - al * opening)
    flow = rows.step("flow_ratio", "q", "Flow over full flow", passed, decimals=4)
    ratio = rows.step("head_ratio", "h", "Head over static head", wave - 2 * al * flow, decimals=4)
    head = rows.step("head", "H", "Head at the valve", ratio * valve.static_head, "m")
    # The report prints the ends of the phases, and the instants of the highest and the lowest head.
    peaks = (*rows_where(head >= largest(head))[:1], *rows_where(head <= smallest(head))[:1])
    rows.table.printed_rows = sorted({*range(even, len(rows), chains)[:40], *peaks})
    return rows
