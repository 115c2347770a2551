"""Charts of a rated exchanger: the temperatures along it, and what it does away from its design point."""

from __future__ import annotations

from collections.abc import Callable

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
    exp,
    maximum,
    minimum,
    quantity,
    where,
)
from calcbook.core.charts import Colour
from calcbook.messages import Message
from calcbook.methods._governing import any_fails
from calcbook.methods.heating._effectiveness import Stream, effectiveness

_PROFILE_ROWS = 21
_SWEEP_ROWS = 11
_OUTLET_LIMITS: tuple[tuple[str, Message, Colour], ...] = (
    ("max_hot_outlet", Message("Maximum hot outlet"), "red"),
    ("min_cold_outlet", Message("Minimum cold outlet"), "blue"),
)

Conductance = Callable[[Expr | None, Expr | None], Expr]
"""UA at shares of the hot and of the cold design flow. `None` is the design flow itself."""


def temperature_chart(
    sheet: Sheet, side_by_side: Expr, in_shell: Expr, hot: Stream, cold: Stream, conductance: Expr
) -> None:
    # The difference between the streams decays exponentially along the area; the clamp keeps that within floats.
    rate = clamp(conductance * (1 / hot.rate + where(side_by_side, 1, -1) / cold.rate), -500, 500)
    decay = sheet.step("decay", "m", "Decay of the temperature difference", rate, hidden=True)
    rows = sheet.result_table("temperatures", "Temperatures along the exchanger", _PROFILE_ROWS, hidden=True)
    x = rows.step("position", "x", "Share of the area", (rows.number - 1) / (_PROFILE_ROWS - 1), "%")
    done = rows.step(
        "duty_share", "s", "Share of the duty", where(abs(decay) > 1e-5, (1 - exp(-decay * x)) / (1 - exp(-decay)), x)
    )
    warmed = where(side_by_side, done, 1 - done)
    hot_line = rows.step("hot", "t_h", "Hot stream", hot.inlet - done * (hot.inlet - hot.outlet), "°C")
    cold_line = rows.step("cold", "t_c", "Cold stream", cold.inlet + warmed * (cold.outlet - cold.inlet), "°C")
    lines = [Series("Hot stream", x, hot_line, "thick", "red"), Series("Cold stream", x, cold_line, "thick", "blue")]
    along = ("Share of the area, from the hot inlet", "%")
    known = sheet.calculation.values
    limits = [Limit(name, known[key], colour=colour) for key, name, colour in _OUTLET_LIMITS if key in known]
    marks = _end_marks(sheet, side_by_side, hot, cold)
    chart = Chart("Temperatures along the exchanger", along, ("Temperature", "°C"), lines, marks=marks, limits=limits)
    sheet.draw(chart, main=True)
    sheet.note("The chart shows a counterflow exchanger with the same duty.", when=in_shell, main=True)


def _end_marks(sheet: Sheet, side_by_side: Expr, hot: Stream, cold: Stream) -> list[Mark]:
    """The four temperatures, and the pinch: the end at which the streams are nearest."""
    cold_entry = where(side_by_side, 0, 1)
    first = hot.inlet - where(side_by_side, cold.inlet, cold.outlet)
    second = hot.outlet - where(side_by_side, cold.outlet, cold.inlet)
    pinch, at_inlet = minimum(first, second), first < second
    return [
        Mark(0.0, hot.inlet, "Hot inlet"),
        Mark(1.0, hot.outlet, "Hot outlet", fails=any_fails(sheet, "hot_outlet_limit")),
        Mark(cold_entry, cold.inlet, "Cold inlet"),
        Mark(1 - cold_entry, cold.outlet, "Cold outlet", fails=any_fails(sheet, "cold_outlet_limit")),
        Mark(where(at_inlet, 0, 1), where(at_inlet, hot.inlet, hot.outlet) - pinch / 2, "Pinch", [(pinch, "K")]),
    ]


def against_flow(sheet: Sheet, arrangement: Variable, hot: Stream, cold: Stream, conductance: Conductance) -> None:
    rows = sheet.result_table("flow_sweep", "One flow varied at a time", _SWEEP_ROWS, hidden=True)
    share = rows.step("flow_share", "s", "Share of the design flow", 0.2 + 0.16 * (rows.number - 1), "%")
    span = hot.inlet - cold.inlet
    by_hot = _duty(rows, "hot_varied", arrangement, share * hot.rate, cold.rate, conductance(share, None), span)
    by_cold = _duty(rows, "cold_varied", arrangement, hot.rate, share * cold.rate, conductance(None, share), span)
    duties = [Series("Hot flow varied", share, by_hot, "thick", "red")]
    duties += [Series("Cold flow varied", share, by_cold, "dashed", "blue")]
    axis = ("Share of the design flow", "%")
    design, required = Mark(1.0, sheet["duty"], "Design point"), Limit("Duty required", sheet["required_duty"])
    sheet.draw(Chart("Duty against flow", axis, ("Heat duty", "kW"), duties, marks=[design], limits=[required]))

    def outlet(key: str, description: str, formula: Expr) -> Variable:
        return rows.step(key, "t", description, formula, "°C")

    lines = [
        outlet("hot_varied_hot_outlet", "Hot outlet, hot flow varied", hot.inlet - by_hot / (share * hot.rate)),
        outlet("hot_varied_cold_outlet", "Cold outlet, hot flow varied", cold.inlet + by_hot / cold.rate),
        outlet("cold_varied_hot_outlet", "Hot outlet, cold flow varied", hot.inlet - by_cold / hot.rate),
        outlet("cold_varied_cold_outlet", "Cold outlet, cold flow varied", cold.inlet + by_cold / (share * cold.rate)),
    ]
    series = [
        Series(line.description, share, line, "line" if index < 2 else "dashed", "blue" if index % 2 else "red")
        for index, line in enumerate(lines)
    ]
    marks = [Mark(1.0, hot.outlet, "Hot outlet"), Mark(1.0, cold.outlet, "Cold outlet")]
    sheet.draw(Chart("Outlet temperatures against flow", axis, ("Temperature", "°C"), series, marks=marks))


def against_inlets(sheet: Sheet, hot: Stream, cold: Stream, duty: Variable) -> None:
    """The effectiveness does not depend on the temperatures, so the duty goes with the difference of the inlets."""
    rows = sheet.result_table("inlet_sweep", "One inlet temperature varied at a time", _SWEEP_ROWS, hidden=True)
    span = hot.inlet - cold.inlet
    shift = rows.step("shift", "Δt", "Change of the inlet temperature", 0.08 * (rows.number - 6) * span, "K")
    hot_in = rows.step("hot_inlet", "t_h1", "Hot inlet temperature", hot.inlet + shift, "°C")
    unfrozen = maximum(cold.inlet + shift, minimum(cold.inlet, quantity(0, "°C")))
    cold_in = rows.step("cold_inlet", "t_c1", "Cold inlet temperature", unfrozen, "°C")
    by_hot = rows.step("hot_varied_duty", "Q", "Duty, hot inlet varied", duty * (hot_in - cold.inlet) / span, "kW")
    by_cold = rows.step("cold_varied_duty", "Q", "Duty, cold inlet varied", duty * (hot.inlet - cold_in) / span, "kW")
    series = [
        Series("Hot inlet varied", hot_in, by_hot, "thick", "red"),
        Series("Cold inlet varied", cold_in, by_cold, "dashed", "blue"),
        Series("Design point", [cold.inlet, hot.inlet], [duty, duty], "points", "black"),
    ]
    axes, limits = (("Inlet temperature", "°C"), ("Heat duty", "kW")), [Limit("Duty required", sheet["required_duty"])]
    marks = [Mark(stream.inlet, duty, "Design point", [(stream.inlet, "°C"), (duty, "kW")]) for stream in (hot, cold)]
    sheet.draw(Chart("Duty against inlet temperature", *axes, series, marks=marks, limits=limits))


def _duty(
    rows: Rows, key: str, arrangement: Variable, hot: Expr, cold: Expr, conductance: Expr, span: Expr
) -> Variable:
    least = rows.step(f"{key}_least", "C_min", "Minimum capacity rate", minimum(hot, cold), "kW/K")
    ratio = rows.step(f"{key}_ratio", "C_r", "Ratio of capacity rates", least / maximum(hot, cold))
    ntu = rows.step(f"{key}_ntu", "NTU", "Number of transfer units", conductance / least)
    return rows.step(f"{key}_duty", "Q", "Heat duty", effectiveness(arrangement, ntu, ratio) * least * span, "kW")
