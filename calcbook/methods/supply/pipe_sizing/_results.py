"""The design on the sheet: its pipes, tanks and cost, and its checks."""

from __future__ import annotations

import numpy as np

from calcbook.core import Chart, Check, Mark, Rows, Series, Sheet, given, smallest, total
from calcbook.core.expressions import Wording
from calcbook.core.phrases import Listing, Phrase
from calcbook.messages import Message
from calcbook.methods._layout import shorten
from calcbook.methods.supply.pipe_sizing._outcome import Design, Outcome, Proof, Served, in_case

_SORTS = {"new": Message("new"), "existing": Message("existing"), "parallel": Message("beside the existing pipe")}
_FAILURES_SAID = 4


def write(sheet: Sheet, outcome: Outcome, *, is_adopted: bool) -> list[Check]:
    """Gives the checks that govern."""
    sheet.section("Design")
    for warning in outcome.warnings:
        sheet.warn(None, warning.text, **warning.values)
    count = sheet.solved("designs", "n_d", "Designs found", int(outcome.design is not None), hidden=True)
    found = sheet.check("design_found", "A design meets the rules", count.equals(1))
    if outcome.design is None or outcome.proof is None:
        sheet.advise(found, "{reason}", reason=outcome.failure)
        return [found]
    pipes = _pipes(sheet, outcome.design, outcome.proof)
    _cost(sheet, outcome.design, pipes)
    sheet.section("Design checks")
    sheet.note("The design is calculated again by the sheet that is sized, in every load case.")
    pressure = _pressures(sheet, outcome.proof)
    velocity = pipes.check(
        "greatest_velocity", "Velocity within the limit", pipes["velocity"] <= pipes["velocity_limit"],
        when=given(pipes["velocity_limit"]), on_request=True, remedy="Allow a new pipe beside the existing one.",
    )  # fmt: skip
    if not all(piece.has_class for piece in outcome.design.pieces):
        reason = Message("The class of some sizes is not known. Give their rating, or name them from the catalogue.")
        sheet.not_checked("pressure_class", "Pressure class of the chosen pipes", reason=reason)
    return [pressure, velocity, _own_checks(sheet, outcome.proof, is_adopted)]


def _pipes(sheet: Sheet, design: Design, proof: Proof) -> Rows:
    pieces = design.pieces
    rows = sheet.result_table("pipes", "Pipes chosen", len(pieces))
    rows.named_by(rows.solved("id", "", "Link", [each.id for each in pieces]))
    rows.solved("from", "", "From", [each.start for each in pieces])
    rows.solved("to", "", "To", [each.end for each in pieces])
    if any(each.name for each in pieces):
        rows.solved("pipe", "", "Pipe", [each.name for each in pieces])
    if any(each.sort != "new" for each in pieces):
        rows.solved("state", "", "State", [Phrase.of(_SORTS[each.sort], each.sort) for each in pieces])
    rows.solved("diameter", "D", "Inside diameter", [each.bore for each in pieces], "mm", decimals=1)
    length = rows.solved("length", "L", "Length", [each.length for each in pieces], "m", decimals=1)
    price = rows.solved("price", "c", "Price of a metre, laid", [each.price for each in pieces], printed_as="money")
    rows.step("cost", "C_i", "Cost", price * length.in_unit("m"), printed_as="money")
    rows.solved("velocity", "v", "Velocity", [speed for speed, _ in proof.velocities], "m/s")
    rows.solved("velocity_limit", "v_al", "Maximum velocity", [limit for _, limit in proof.velocities], "m/s")
    rows.table.worked_row = int(np.argmax([each.price * each.length for each in pieces]))
    shorten(rows, np.argsort([-each.price * each.length for each in pieces]).tolist()[:40])
    return rows


def _cost(sheet: Sheet, design: Design, pipes: Rows) -> None:
    whole = cost = sheet.step("pipe_cost", "C_p", "Cost of the pipes", total(pipes["cost"]), printed_as="money")
    if design.tanks:
        rows = sheet.result_table("tanks", "Break-pressure tanks chosen", len(design.tanks))
        rows.named_by(rows.solved("id", "", "Point", [each.name for each in design.tanks]))
        rows.solved("water_level", "H_t", "Water level", [each.level for each in design.tanks], "m", decimals=2)
        price = rows.solved("price", "c_b", "Price", [each.price for each in design.tanks], printed_as="money")
        whole = cost + total(price)  # type: ignore[assignment]
    sheet.step("cost", "C", "Cost of the design", whole, headline=True, printed_as="money")
    is_proven = design.optimum is not None
    standing = Message("the proven optimum") if is_proven else Message("the cheapest found")
    sheet.solved("standing", "", "The design is", Wording(standing.text), headline=True)
    if is_proven:
        sheet.solved(
            "optimum_cost", "C_0", "Minimum cost before rounding to whole pipes", design.optimum, printed_as="money",
            method="Mixed-integer linear programme",
        )  # fmt: skip
    if design.steps:
        sheet.solved("steps_made", "n", "Steps made", design.steps, printed_as="count", method="Simulated annealing")
        sheet.note(
            "A search by cost makes the pipes that close a loop narrow, so the network may not supply enough water "
            "with one pipe shut.",
            main=True,
        )


def _pressures(sheet: Sheet, proof: Proof) -> Check:
    spare: dict[str, tuple[float, Served]] = {}
    for node in proof.nodes:
        if node.name not in spare or node.pressure - node.required < spare[node.name][0]:
            spare[node.name] = (node.pressure - node.required, node)
    nodes = [node for _, node in spare.values()]
    rows = sheet.result_table("nodes", "Pressures in the load case that governs", len(nodes))
    rows.named_by(rows.solved("id", "", "Node", [each.name for each in nodes]))
    if any(each.case for each in nodes):
        rows.solved("load_case", "", "Load case", [each.case for each in nodes])
    distance = rows.solved("distance", "x", "Distance from the source", [n.distance for n in nodes], "m", decimals=0)
    head = rows.solved("pressure_head", "h_p", "Pressure head", [each.pressure for each in nodes], "m", decimals=2)
    needed = rows.solved(
        "required_pressure", "h_n", "Pressure head required here", [n.required for n in nodes], "m", decimals=2
    )
    left = rows.step("spare_head", "Δh", "Head to spare", head - needed, "m", decimals=2)
    check = rows.check("least_pressure", "Pressure head at least the minimum", head >= needed, ratio=False)
    if nodes:
        sheet.step("spare_head", "Δh_min", "Minimum head to spare", smallest(left), "m", decimals=2)
        order = np.argsort([each.pressure - each.required for each in nodes], kind="stable").tolist()
        rows.table.worked_row, weakest = order[0], nodes[order[0]]
        shorten(rows, order[:40])
        series = [
            Series("Pressure head", distance, head, "points", "blue"),
            Series("Minimum allowed", distance, needed, "points", "grey"),
        ]
        mark = Mark(
            weakest.distance, weakest.pressure, Message("Node {name}", name=weakest.name), fails=not check.passed
        )
        axes = ("Distance from the source", "m"), ("Pressure head", "m")
        sheet.draw(Chart("Pressures with the chosen pipes", *axes, series, marks=[mark]), main=True)
    return check


def _own_checks(sheet: Sheet, proof: Proof, is_adopted: bool) -> Check:
    """Once the design is adopted, its sheets give their own warnings and list what they have not checked."""
    made = [(case, each, c) for case, each in proof.sheets for c in each.checks if not c.is_passed_test]
    rows = sheet.result_table("verdicts", "Checks of the sheets that are sized", len(made))
    rows.named_by(rows.solved("check", "", "Check", [Phrase.of(Message(check.description)) for _, _, check in made]))
    rows.solved("sheet", "", "Sheet", [each.tab for _, each, _ in made])
    if any(case for case, _, _ in made):
        rows.solved("load_case", "", "Load case", [case for case, _, _ in made])
    failures = rows.solved(
        "failures", "n_f", "Failures", [int(not check.passed) for _, _, check in made], printed_as="count"
    )
    check = rows.check("own_checks", "The design passes the checks of its own sheets", failures.equals(0))
    said = [
        in_case(Message("“{tab}”: {text}. {advice}", tab=each.tab, text=c.statement(), advice=c.advice()), case)
        for case, each, c in made
        if not c.passed
    ]
    sheet.advise(check, "{reason}", reason=Listing(said[:_FAILURES_SAID], " "))
    seen = set()
    for case, each in proof.sheets:
        for unmade in (c for c in each.unmade if (each.tab, c.key) not in seen):
            seen.add((each.tab, unmade.key))
            if case or not is_adopted:
                reason = Message(
                    "“{tab}”: {text}. {advice}",
                    tab=each.tab,
                    text=Message(unmade.description),
                    advice=unmade.why_unmade(),
                )
                sheet.not_checked(check.key, check.description, reason=reason)
        for warning in () if case or is_adopted else each.warnings:
            sheet.warn(None, "With the chosen pipes, on “{tab}”: {warning}", tab=each.tab, warning=warning)
    return check
