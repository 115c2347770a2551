"""Cavitation and staging of pressure-reducing valves."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from calcbook.core import (
    PI,
    Body,
    Calculation,
    Chart,
    Expr,
    Mark,
    Rows,
    Series,
    Sheet,
    Variable,
    calculation,
    ceil,
    count_where,
    given,
    largest,
    ln,
    maximum,
    minimum,
    smallest,
    total,
    where,
    wording,
)
from calcbook.core.figures import figure
from calcbook.core.verdicts import Check
from calcbook.messages import Message
from calcbook.methods._governing import failing_rows
from calcbook.methods._layout import glance
from calcbook.methods._supply_specimens import LINKED_MAIN
from calcbook.methods._surroundings import air_at
from calcbook.methods.supply import _scheme
from calcbook.methods.supply._ratings import ask_surge, check_leaking, mind_low_surge, mind_missing_surge
from calcbook.methods.supply.pressure_reducing_valves._inputs import Rules, ask_rules, typed_valves, valves_of_pipeline

_VALVES = """id,chainage [m],inlet_pressure [bar],outlet_pressure [bar],diameter [mm]
    V1,800,12,6,
    V2,1500,18,4,150
    V3,2100,60,0.8,"""
_TABLES = ("valves", "line_valves")
_DECIDING = ("pressure_ratio", "cavitation_index", "velocity")
_COLUMNS = ("chainage", "inlet_pressure", "outlet_pressure", "pressure_ratio", "cavitation_index", "stages",
            "design_pressure")  # fmt: skip
_MOST_MARKED = 8
_LEEWAY = 1.01  # on rules of thumb, so that a stage which just meets them at the design flow is not failed at rest
_INTERMEDIATE = (
    ("After stage 1", "p_s1"),
    ("After stage 2", "p_s2"),
    ("After stage 3", "p_s3"),
    ("After stage 4", "p_s4"),
)


@calculation(
    "pressure-reducing-valves",
    "Pressure-reducing valves",
    sources=("grama",),
    limits=(
        "The bands of the cavitation index and the limits of ratio and velocity are general rules for globe-type "
        "valves. The maker's chart for the chosen valve has priority.",
        "Pressures are gauge pressures. The index is calculated from absolute pressures.",
        "Stages in series are separate valves, each within both rules. Four pressures between them are given.",
    ),
    body=Body(
        steps=tuple(f"{table}.{key}" for table in _TABLES for key in _DECIDING), tables=dict.fromkeys(_TABLES, _COLUMNS)
    ),
    specimens=(
        {"flow": "52 l/s", "diameter": "200 mm", "valves": _VALVES, "rating": "64 bar", "surge_pressure": "3 bar"},
        {"pipeline": LINKED_MAIN, "diameter": "125 mm", "inlet_case": "low-flow", "rating": "40 bar"},
    ),
)
def pressure_reducing_valves(sheet: Sheet) -> None:
    """Whether each pressure-reducing valve is safe from cavitation and within the rules for its pressure ratio and
    velocity, and if not, how many stages it needs."""
    sheet.depict(_scheme.loose_valves)
    sheet.section("Valves")
    line = sheet.optional_source(
        "pipeline", "Pipeline", ("pipeline",), help="The tab name of the pipeline. Its valves replace the table."
    )
    flow = sheet.input("flow", "Q_0", "Flow", "l/s", default=line["inflow"] if line else None, optional=True, above=0)
    is_needed = line is not None and sheet.holds(line["reducing_valves"] > 0)
    diameter = sheet.input(
        "diameter", "DN_0", "Size of the valves", "mm", optional=not is_needed, above=0, usual=(15, 1200)
    )
    rating = sheet.input("rating", "PN", "Pressure rating of the valves", "bar", optional=True, above=0)
    surge = ask_surge(sheet, line, "Δp_0", optional=True)
    mind_low_surge(sheet, line, surge)
    rules = ask_rules(sheet)
    slowest = sheet.input(
        "min_velocity", "v_min", "Minimum velocity allowed", "m/s", default=1.5, at_least=0,
        help="Use the maker's value. Usual design values are 0.7 to 1.5 m/s in housing, and 1 to 3.5 m/s in industry.",
    )  # fmt: skip
    fastest = sheet.input("max_velocity", "v_max", "Maximum velocity allowed", "m/s", default=5, above=0)

    sheet.section("Cavitation and stages")
    rows = (
        valves_of_pipeline(sheet, line, flow, diameter, surge) if line else typed_valves(sheet, flow, diameter, surge)
    )
    sheet.stop_if_refused()
    inlet, outlet = rows["inlet_pressure"], rows["outlet_pressure"]
    velocity = rows.step("velocity", "v", "Velocity", 4 * rows["flow"] / (PI * rows["diameter"] ** 2), "m/s")
    reduces = inlet > outlet
    ratio = rows.step("pressure_ratio", "r", "Pressure ratio", inlet / outlet, when=reduces, decimals=2)
    index = (inlet + rules.atmosphere - rules.vapour) / (inlet - outlet)
    index = rows.step("cavitation_index", "σ", "Cavitation index", index, when=reduces, decimals=2)
    band = where(index >= 1.7, wording("protective trim"), where(index >= 1.5, wording("incipient"), wording("severe")))
    rows.step("cavitation", "", "Cavitation", where(index > 2, wording("none"), band), when=reduces)
    stages = _stages(rows, rules, reduces)

    cavitation = rows.check(
        "cavitation_limit", "Cavitation index at least the minimum", index >= rules.least_index, when=reduces
    )
    steep = rows.check("ratio_limit", "Pressure ratio within the limit", ratio <= rules.greatest_ratio, when=reduces)
    first = rows["after_stage_1"]
    for check in (cavitation, steep):
        rows.advise(check, "Reduce in {stages} stages, with {first} after the first stage.", stages=stages, first=first)
    _at_rest(rows, rules, line)
    size = (diameter if line else rows["diameter"],)
    rows.check(
        "velocity_limit", "Velocity within the limit", velocity <= fastest, cures=size, remedy="Choose a larger valve."
    )
    rows.check(
        "velocity_least", "Velocity at least the minimum", velocity >= slowest, cures=size,
        remedy="Choose a smaller valve.",
    )  # fmt: skip
    _rating(sheet, rows, rating, surge, line)
    rows.warn(reduces & (index <= 2), "The cavitation index is 2 or less at {rows}: specify a protective trim.")
    rows.warn(~reduces, "The valve at {rows} is fully open, because the pressure before it is lower than its setting.")
    _summary(sheet, rows, rules, stages)
    _adopt(sheet, rows, rating, (steep, cavitation))


def _adopt(sheet: Sheet, rows: Rows, rating: Variable, governing: Sequence[Check]) -> None:
    sizes, any_valve = rows["diameter"], count_where(rows["diameter"] > 0) > 0
    count = sheet.step("valve_count", "", "Valves", count_where(sizes > 0), hidden=True, decimals=0)
    least, most = (
        sheet.step(key, "", "Size", size.in_unit("mm"), when=any_valve, hidden=True, decimals=0)
        for key, size in (("smallest_size", smallest(sizes)), ("largest_size", largest(sizes)))
    )
    item, alike = "Pressure-reducing valves", least.equals(most)
    common: dict[str, Any] = {"count": count, "least": least, "most": most, "governing": governing}
    sheet.adopt(item, "{count} of DN {most}, rated {rating}", rating=rating, when=alike, **common)
    sheet.adopt(item, "{count} of DN {least} to DN {most}, rated {rating}", rating=rating, when=~alike, **common)
    sheet.adopt(item, "{count} of DN {most}", when=alike & ~given(rating), **common)
    sheet.adopt(item, "{count} of DN {least} to DN {most}", when=~alike & ~given(rating), **common)


def _at_rest(rows: Rows, rules: Rules, line: Calculation | None) -> None:
    """At low flow the whole static pressure arrives. A pipeline also knows the altitude, and so how thin the air is."""
    outlet, static = rows["outlet_pressure"], rows["static_pressure"]
    headroom: Expr = rules.headroom
    is_harder = static > rows["inlet_pressure"]
    if line:
        air = rows.step(
            "air_pressure", "p_z", "Air pressure at that level", air_at(rows["level"]), "kPa(a)", decimals=1
        )
        is_thin = rules.atmosphere > 1.1 * air
        headroom, is_harder = where(is_thin, headroom - (rules.atmosphere - air), headroom), is_harder | is_thin
        rows.warn(
            is_thin,
            "At the altitude of {rows} the air is thinner than the atmospheric pressure that is given, so the true "
            "cavitation index is lower.",
        )
    by_cavitation = (rules.least_index * outlet + headroom) / (rules.least_index - 1)
    allowed = rows.step(
        "stage_limit", "p_1,max", "Inlet pressure that one stage may take",
        _LEEWAY * minimum(rules.greatest_ratio * outlet, by_cavitation), "bar(g)", when=is_harder, decimals=2,
    )  # fmt: skip
    check = rows.check("low_flow", "One stage takes the pressure at low flow", static <= allowed, when=is_harder)
    least = maximum(static / rules.greatest_ratio, static - (static + headroom) / rules.least_index)
    least = rows.step("least_outlet", "", "Outlet pressure", least, "bar(g)", hidden=True, decimals=2)
    rows.advise(check, "At low flow one stage can reduce to {least} and no lower. Add a stage.", least=least)


def _rating(sheet: Sheet, rows: Rows, rating: Variable, surge: Variable, line: Calculation | None) -> None:
    greatest = rows["static_pressure"] + rows["surge"]
    greatest = rows.step("design_pressure", "p", "Static pressure and surge", greatest, "bar(g)", decimals=2)
    rows.check(
        "pressure_rating", "Static pressure and surge within the rating", greatest <= rating, needs=(rating,),
        cures=(rating,), remedy="Choose valves of a higher rating.",
    )  # fmt: skip
    if line:
        leaking = rows["leak_pressure"]
        check_leaking(rows, line["static_case"], leaking, rating, when=given(rating) & (leaking > 1.001 * greatest))
    else:
        mind_missing_surge(sheet, surge, given(rating))


def _stages(rows: Rows, rules: Rules, reduces: Expr) -> Variable:
    """Cavitation limits a stage at high pressures, and the ratio at low ones: each is used as far as it governs."""
    inlet, outlet, ratio = rows["inlet_pressure"], rows["outlet_pressure"], rules.greatest_ratio
    lead = 1 - 1 / rules.least_index - 1 / ratio
    change = where(lead > 0, minimum(rules.headroom / (rules.least_index * lead), inlet), inlet)
    high = rules.cavitation_steps(inlet, maximum(change, outlet))
    high = rows.step("cavitation_stages", "n_σ", "Stages that cavitation limits", high, when=reduces, hidden=True)
    left = rules.after_cavitation_step(inlet, high)
    left = rows.step(
        "pressure_left",
        "p_σ",
        "Pressure after the stages that cavitation limits",
        left,
        "bar(g)",
        when=reduces,
        hidden=True,
    )
    low = where(left > outlet, ceil(ln(left / outlet) / ln(ratio)), 0)
    stages = rows.step("stages", "n", "Stages needed", where(reduces, maximum(high + low, 1), 1), decimals=0)
    before: Expr = inlet
    for done, (description, symbol) in enumerate(_INTERMEDIATE):
        even = before * (outlet / before) ** (1 / (stages - done if done else stages))
        after = maximum(even, rules.after_cavitation_step(before))
        before = rows.step(
            f"after_stage_{done + 1}", symbol, description, after, "bar(g)", when=stages > done + 1, decimals=2
        )
    return stages


def _mark(rows: Rows, row: int, *, fails: bool) -> Mark:
    inlet, outlet = rows["inlet_pressure"], rows["outlet_pressure"]
    text = Message(
        "{name}: {inlet} to {outlet}",
        name=rows.table.row_name(row),
        inlet=figure(inlet, row),
        outlet=figure(outlet, row),
    )
    return Mark(rows.item(inlet, row), rows.item(outlet, row), text, values=(), fails=fails)


def _summary(sheet: Sheet, rows: Rows, rules: Rules, stages: Variable) -> None:
    index, ratio = rows["cavitation_index"], rows["pressure_ratio"]
    works = largest(ratio) > 0
    sheet.step("least_index", "σ_least", "Minimum cavitation index", smallest(index), when=works, headline=True)
    sheet.step("greatest_ratio", "r_most", "Maximum pressure ratio", largest(ratio), when=works, headline=True)
    sheet.step("valves_needed", "N", "Valves needed, with all stages", total(stages), decimals=0, headline=True)
    inlet, outlet = rows["inlet_pressure"], rows["outlet_pressure"]
    top = 1.1 * largest(inlet)
    start = minimum(rules.headroom / (rules.least_index - 1), top)
    series = [
        Series("Valves", inlet, outlet, "points", "blue"),
        Series("Minimum outlet pressure by the ratio", [0.0, top], [0.0, top / rules.greatest_ratio], "dashed", "red"),
        Series(
            "Minimum outlet pressure by cavitation", [start, top], [0.0, maximum(rules.after_cavitation_step(top), 0)],
            "dotted", "orange",
        ),
    ]  # fmt: skip
    if len(rows):
        failing = sorted(failing_rows(sheet, "ratio_limit", "cavitation_limit", "low_flow"))
        steepest = sorted(failing or range(len(rows)), key=lambda row: -np.nan_to_num(glance(ratio)[row]))
        rows.table.worked_row = steepest[0]
        marks = [_mark(rows, row, fails=bool(failing)) for row in steepest[: _MOST_MARKED if failing else 1]]
        sheet.draw(
            Chart(
                "Valves against the rules", ("Inlet pressure", "bar"), ("Outlet pressure", "bar"), series, marks=marks
            ),
            main=True,
        )
