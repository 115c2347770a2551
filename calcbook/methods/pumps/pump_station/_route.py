"""A station at the foot of a pipeline, which gives it the delivery levels and the losses of the main."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from calcbook.core import (
    Calculation,
    Expr,
    Sheet,
    given,
    has_rows,
    interpolate,
    ln,
    maximum,
    quantity,
    serves,
    total_where,
    where,
)
from calcbook.messages import Message
from calcbook.methods._layout import glance
from calcbook.methods.pumps.pump_station._curve import Pump
from calcbook.methods.pumps.pump_station._system import Lift, System
from calcbook.methods.supply.pipeline.line import KIND, SURVEYED

_SAME_LEVEL, _LONG_HEADER = quantity(1, "mm"), quantity(50, "m")
_CURVE_POINTS = 41


def find_route(sheet: Sheet) -> Calculation | None:
    """The pipeline that names this station. It is calculated only as far as its survey."""
    is_fed = serves("pipeline")
    sheet.mark_needed("speed", when=is_fed & serves("transient"), surely=False)
    is_read = is_fed & serves("transient", "economic-diameter") & ~has_rows("curve", "efficiency")
    sheet.mark_needed("rated_efficiency", when=is_read, surely=False)
    tabs = sheet.tabs_naming(sheet.calculation.tab, KIND, "pump_station")
    if len(tabs) > 1:
        fault = Message("More than one pipeline starts at this station: {tabs}.", tabs=", ".join(tabs))
        sheet.refuse(None, fault, Message("Let one pipeline start here, and make the other pipelines its branches."))
        sheet.stop_if_refused()
    return sheet.neighbour(tabs[0], stage=SURVEYED) if tabs else None


def insist_on_route_levels(sheet: Sheet, lift: Lift, route: Calculation) -> None:
    for key, value in (
        ("delivery_level", route["lowest_top_level"]),
        ("delivery_level_max", route["top_level"]),
        ("static_lift", route["lowest_top_level"] - lift.full_level),
        ("static_lift_max", route["top_level"] - lift.sump_level),
    ):
        sheet.require(
            abs(sheet[key] - value) <= _SAME_LEVEL, sheet[key], "This differs from the rising main “{tab}”.",
            "Leave this cell empty, and type the levels at the end of that pipeline.", tab=route.tab,
        )  # fmt: skip
    sheet.stop_if_refused()


def with_route(sheet: Sheet, own: System, route: Calculation) -> System:
    """`own` is the station's pipework. A smooth main goes with the lowest level, and a rough one with the highest."""
    curve, top = route.tables["system"], route["top_flow"]
    sheet.note(
        "The delivery levels and the losses of the main are taken from the pipeline “{tab}”.", tab=route.tab, main=True
    )
    if "pipes" in sheet.calculation.tables:
        pipes = sheet.calculation.tables["pipes"]
        is_repeated = total_where(pipes["length"], pipes["part"].equals("main")) > _LONG_HEADER
        # They hold only the station's own share, which a reader would take for the whole.
        sheet["resistance"].hidden = sheet["resistance_rough"].hidden = True
    else:
        is_repeated = sheet["resistance"] > 0
        sheet.warn(
            (sheet["suction_resistance"] + sheet["branch_resistance"]).equals(0),
            "No loss is given for the station's own pipes and valves, so the flow is a little overstated.",
        )
    sheet.not_checked(
        "main_once", "Flow in the rising main", when=is_repeated,
        reason=Message("A main is typed here too, and its loss is added to the loss of the pipeline. Delete the main "
        "on this sheet."),
    )  # fmt: skip

    def resistance(part: str, is_rough: bool, flow: Expr) -> Expr:
        if part != "main":
            return own.resistance(part, is_rough, flow)
        column = curve["resistance_aged" if is_rough else "resistance_new"]
        return own.resistance(part, is_rough, flow) + interpolate(
            ln(maximum(flow / top, 1e-9)), curve["position"], column
        )

    empirical = route["friction_law"].equals("hazen-williams")
    is_worn = route["hazen_williams_coefficient_new"] > route["hazen_williams_coefficient"]
    ages = where(empirical, is_worn, route["roughness_new"] < route["roughness"])
    varies = ages | own.ages | (route["delivery_level"] > route["lowest_delivery_level"])
    return replace(own, resistance=resistance, ages=varies, pairs_with_lift=True)


def refuse_closed_tank(sheet: Sheet) -> None:
    pressure = sheet["suction_pressure"]
    sheet.require(
        where(given(pressure), pressure.equals(0), True), pressure,
        "With a rising main, the levels must include any pressure on the suction side.",
        "Empty this cell, and add the head of this pressure to both levels on the suction side.",
    )  # fmt: skip


def falling_curve(pump: Pump) -> tuple[tuple[float, float], ...]:
    """Points of the head curve for a network, which needs the head to fall all the way."""
    curve = pump.curve
    flows = np.linspace(float(glance(curve.crest_flow)), float(glance(curve.last_flow)), _CURVE_POINTS).tolist()
    if pump.points is not None:
        typed = [flow for flow in glance(pump.points["flow"]).tolist() if flow > flows[0]]
        flows = sorted({round(flow, 9) for flow in (*flows, *typed)})
    points = [(flow, float(glance(curve.at(quantity(flow, "m3/s"), None)))) for flow in flows]
    kept = [points[-1]]
    for point in reversed(points[:-1]):
        kept += [point] if point[1] > kept[-1][1] + 1e-6 else []
    return tuple(reversed(kept))
