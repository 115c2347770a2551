"""How each consumer can be connected, and the checks that concern its building."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import (
    Calculation,
    Expr,
    Rows,
    Sheet,
    Term,
    count_where,
    given,
    largest,
    select,
    smallest,
    where,
    wording,
)
from calcbook.methods.heating._jet import HIGHEST_MIXING, LOWEST_MIXING
from calcbook.methods.heating.piezometric_diagram._buildings import Rules, ask_rules, tabulate
from calcbook.methods.heating.piezometric_diagram._heads import Nodes, Plant

CONNECTIONS = ("direct", "ejector", "exchanger")
_MOST_LISTED = 40
"""Up to so many consumers, the body of the report gives the connection of each."""
BUILDING_CHECKS = (
    "head_available", "head_not_excessive", "full_running", "full_stopped", "full_no_flow", "radiators_running",
    "radiators_stopped", "no_flashing", "ejector_mixes",
)  # fmt: skip


def choose(sheet: Sheet, network: Calculation, plant: Plant, nodes: Nodes, levels: Rows, rows_of: list[int]) -> Nodes:
    sheet.section("Connection of the consumers")
    rules = ask_rules(sheet, network, plant)
    buildings = tabulate(sheet, network, rules, plant, nodes, levels, rows_of)
    buildings.rows.table.printed_whole = len(buildings.rows) <= _MOST_LISTED
    tests = _tests(buildings.rows, rules, plant)
    _recommend(buildings.rows, rules, plant, tests)
    _check(sheet, buildings.rows, rules, plant, tests)
    return buildings


@dataclass(frozen=True)
class _Tests:
    """What a building must meet to share the network's water."""

    full_running: Expr
    full_stopped: Expr
    full_no_flow: Expr
    radiators_running: Expr
    radiators_stopped: Expr
    jet_stays_liquid: Expr
    direct_head: Expr


def _tests(rows: Rows, rules: Rules, plant: Plant) -> _Tests:
    running, stopped, full = rows["return_pressure_head"], rows["static_pressure_head"], rows["filling_head"]
    most = rules.radiators - plant.margin
    return _Tests(
        running >= full, stopped >= full, plant.back - rows["elevation"] >= full - plant.margin,
        rows["inlet_pressure_head"] <= most, stopped <= most, running > plant.boiling,
        rows["loss_head"] + rules.reserve,
    )  # fmt: skip


def _recommend(rows: Rows, rules: Rules, plant: Plant, tests: _Tests) -> None:
    """The first of these that applies decides. Where none does, an ejector serves."""
    head = rows["available_head"]
    cases = (
        (~tests.radiators_stopped, "exchanger", wording("The static head would overload the radiators")),
        (~tests.radiators_running, "exchanger", wording("The return head would overload the radiators")),
        (~tests.full_stopped, "exchanger", wording("The static head would not keep it full")),
        (~tests.full_running, "exchanger", wording("The return head would not keep it full")),
        (plant.flow_varies & ~tests.full_no_flow, "exchanger", wording("It would not stay full with no flow")),
        (head < tests.direct_head, "exchanger", wording("Too little head for the building's circuit")),
        (~rules.must_mix, "direct", wording("The supply needs no mixing")),
        (~given(rules.ejector_ratio), "direct", wording("Mixing pump: too much mixing for an ejector")),
        (rules.mixing_ratio < LOWEST_MIXING, "direct", wording("Mixing pump: too little mixing for an ejector")),
        (head < rows["ejector_head"], "direct", wording("Mixing pump: too little head for an ejector")),
        (~tests.jet_stays_liquid, "direct", wording("Mixing pump: an ejector's jet would flash")),
    )
    connection: Term = "ejector"
    reason = wording("The supply needs mixing, and the head suffices")
    for applies, then, why in reversed(cases):
        connection, reason = where(applies, then, connection), where(applies, why, reason)
    best = rows.step("recommended", "", "Recommended", connection)
    rows.step("reason", "", "Reason", reason)
    rows.step("connection", "", "Connection checked", where(given(rows["stated"]), rows["stated"], best))


def _check(sheet: Sheet, rows: Rows, rules: Rules, plant: Plant, tests: _Tests) -> None:
    connection, head = rows["connection"], rows["available_head"]
    needs = {"direct": tests.direct_head, "ejector": rows["ejector_head"], "exchanger": rules.exchanger_head}
    needed = rows.step(
        "required_head", "ΔH_req", "Head that the connection needs", select(connection, needs), "m", decimals=2
    )
    rows.check(
        "head_available", "Enough head for the connection", head >= needed, cures=(plant.supply,),
        remedy="Raise the pressure difference at the plant, or enlarge the pipes on the way.",
    )  # fmt: skip
    rows.check(
        "head_not_excessive", "Head within what a substation can throttle", head <= rules.highest_head,
        cures=(plant.supply,),
        remedy="Lower the pressure difference at the plant, or reduce it ahead of these consumers.",
    )  # fmt: skip
    shares, separate = ~connection.equals("exchanger"), "Connect the building through a heat exchanger."
    running, stopped = plant.running_inputs, plant.stopped_inputs
    for key, description, condition, when, cures in (
        ("full_running", "Building stays full, pumps running", tests.full_running, shares, running),
        ("full_stopped", "Building stays full, pumps stopped", tests.full_stopped, shares, stopped),
        ("full_no_flow", "Building stays full, no flow", tests.full_no_flow, shares & plant.flow_varies, running),
        ("radiators_running", "Radiators within their rating, pumps running", tests.radiators_running, shares,
         (rules.radiators, *running)),
        ("radiators_stopped", "Radiators within their rating, pumps stopped", tests.radiators_stopped, shares,
         (rules.radiators, *stopped)),
    ):  # fmt: skip
        rows.check(key, description, condition, when=when, cures=cures, remedy=separate)
    has_ejector = connection.equals("ejector")
    rows.check(
        "no_flashing", "The ejector's jet does not flash", tests.jet_stays_liquid, when=has_ejector, ratio=False,
        cures=running, remedy="Use a mixing pump.",
    )  # fmt: skip
    rows.check(
        "ejector_mixes", "Mixing ratio that an ejector can reach", rules.mixing_ratio <= HIGHEST_MIXING,
        when=has_ejector & rules.must_mix, remedy="Use a mixing pump.",
    )  # fmt: skip
    rows.warn(has_ejector & ~rules.must_mix, "The supply needs no mixing, so the ejector at {rows} only cools it.")
    _static_range(sheet, rows, rules, plant, shares)
    direct, ejector, exchanger = (count_where(connection.equals(key)) for key in CONNECTIONS)
    sheet.step("direct_count", "n_d", "Consumers connected directly", direct, decimals=0)
    sheet.step("ejector_count", "n_e", "Consumers with an ejector", ejector, decimals=0)
    sheet.step("exchanger_count", "n_x", "Consumers with an exchanger", exchanger, headline=True, decimals=0)


def _static_range(sheet: Sheet, rows: Rows, rules: Rules, plant: Plant, shares: Expr) -> None:
    """Buildings that share the network's water share one static head: the highest must not overload the lowest."""
    z = rows["elevation"]
    full = rows.step(
        "filling_level", "H_f", "Level that fills the building", z + rows["filling_head"], "m", when=shares, decimals=2
    )
    most = rows.step(
        "overloading_level", "H_o", "Level that overloads the radiators", z + rules.radiators - plant.margin, "m",
        when=shares, decimals=2,
    )  # fmt: skip
    any_shares = count_where(rows["connection"].equals("exchanger")) < len(rows)
    lowest = sheet.step(
        "static_head_least", "H_st,min", "Static head that fills the buildings with no exchanger", largest(full), "m",
        when=any_shares, decimals=2,
    )  # fmt: skip
    highest = sheet.step(
        "static_head_most", "H_st,max", "Static head that the radiators of those buildings withstand", smallest(most),
        "m", when=any_shares, decimals=2,
    )  # fmt: skip
    sheet.check(
        "common_static_head", "No building's static head overloads another", lowest <= highest, when=any_shares,
        ratio=False, cures=(rules.radiators,), remedy="Connect the highest or the lowest buildings through exchangers.",
    )  # fmt: skip
