"""Pipes and break-pressure tanks chosen by cost, for a network or for a pipeline with its branches."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from calcbook.core import Body, Calculation, Sheet, calculation
from calcbook.core.errors import InputError
from calcbook.core.names import TabOf
from calcbook.messages import Message
from calcbook.methods.pipes.network.names import NODE, PIPE
from calcbook.methods.supply.pipe_sizing import _adopted, _results
from calcbook.methods.supply.pipe_sizing._inputs import Brief, ask
from calcbook.methods.supply.pipe_sizing._network import NetworkSizing
from calcbook.methods.supply.pipe_sizing._outcome import FIRST_MARGIN, Outcome, Proof
from calcbook.methods.supply.pipe_sizing._route import Route
from calcbook.methods.supply.pipe_sizing._specimens import SPECIMENS
from calcbook.methods.supply.pipe_sizing.purchase import purchase
from calcbook.methods.supply.pipeline.route import tabs_of_route

_SOURCES = ("network", "pipeline")
_HEAD_CHECKS = ("grade_line", "least_pressure", "offtake_pressure", "tank_filled", "delivery", "required_pressure")
_ATTEMPTS = 4
_NEGLIGIBLE = 0.005  # m of head


@calculation(
    "pipe-sizing",
    "Pipes chosen by cost",
    sources=("hooda-damani", "epanet"),
    body=Body(
        steps=("pipes.cost", "pipe_cost", "cost", "nodes.spare_head", "spare_head"),
        tables={"pipes": ("to", "pipe", "state", "diameter", "length", "velocity", "price", "cost"), "tanks": ()},
    ),
    limits=(
        "The cost is that of new pipes and tanks, at the prices that are typed. The energy of pumps is left out.",
        "For a tree, the design is the optimum among the sizes and sites on offer. The lowest point of a link sets "
        "its class, so put points along a long slope.",
        "With loops, several sources, or demands that depend on the pressure, the design is the cheapest that a "
        "seeded search has found. A cheaper one may exist.",
        "A design by cost leaves no spare head. Allow for growth and ageing in the demands and the roughness.",
        "A network is sized at time zero and in the load cases. Its tanks are not followed over a day.",
    ),
    names={"existing.id": PIPE, "load_cases.node": NODE, "existing.line": TabOf(), "tank_sites.line": TabOf()},
    specimens=SPECIMENS,
    revises=True,
)
def pipe_sizing(sheet: Sheet) -> None:
    """The cheapest pipes and break-pressure tanks that keep the pressures, velocities and pressure classes of a
    network, or of a gravity pipeline with its branches. The design is calculated again and checked."""
    name = sheet.source_name(
        "network", "Network or pipeline to size", _SOURCES, help="The tab name of the calculation."
    )
    choice = sheet.choice(
        "adopt", "Adopt the design", ("no", "yes"), default="no",
        help="yes: each run puts the chosen pipes and tanks on that sheet, instead of the pipes and tanks that are "
        "typed there.",
    )  # fmt: skip
    typed, adopts = sheet.project.sheet(sheet.read_text(name)), sheet.read_text(choice) == "yes"
    if sheet.is_rehearsal and not adopts:
        return
    if typed is None or typed.kind not in _SOURCES:
        sheet.source_at(name, _SOURCES)
        return
    tabs, brief = tabs_of_route(sheet, typed.tab), ask(sheet, is_network=typed.kind == "network")
    if adopts and any(_adopted.rivals(sheet, tabs).values()):
        fault = Message("Another sizing of “{tab}” is to be adopted too.", tab=typed.tab)
        sheet.refuse(choice, fault, Message("Adopt only one of the sizings."))
        sheet.stop_if_refused()
    if sheet.is_rehearsal:
        outcome = _size(sheet, brief, typed.tab, ())
        sheet.revise(outcome.design.project if outcome.design else sheet.project, outcome)
        return
    sources = [sheet.source_at(name, _SOURCES), *map(sheet.neighbour, tabs[1:])]
    for source in sources:
        sheet.model_of(source)
    outcome = sheet.rehearsed or _size(sheet, brief, typed.tab, sources)
    is_adopted = _adopted.is_laid(outcome, sources)
    governing = _results.write(sheet, outcome, is_adopted=is_adopted)
    sheet.hand_over(purchase(brief, outcome, sources, is_adopted=is_adopted))
    _adopted.adopt(sheet, outcome, sources, governing)


def _size(sheet: Sheet, brief: Brief, tab: str, as_typed: Sequence[Calculation]) -> Outcome:
    """Where the fresh calculation lacks head, as beside a fitting, the choice is made again with that much to spare."""
    try:
        is_network = tab in sheet.tabs_of("network")
        scheme = (NetworkSizing if is_network else Route)(sheet, brief, tab, as_typed)
        margin, outcome, is_exact = FIRST_MARGIN, None, True
        for _ in range(_ATTEMPTS):
            design = scheme.choose(margin)
            if isinstance(design, Message):
                return outcome or Outcome(failure=design, warnings=scheme.warnings)
            proof = scheme.prove(design)
            outcome = Outcome(design if is_exact else replace(design, optimum=None), proof, warnings=scheme.warnings)
            lack, has_learnt = _head_lacking(proof), scheme.learn(proof)
            if not lack and not has_learnt:
                break
            margin += 1.2 * lack + FIRST_MARGIN
            is_exact &= margin < _NEGLIGIBLE and not has_learnt
    except InputError as error:
        for problem in error.problems:
            fault = Message("The sizing cannot calculate {place}: {fault}", place=problem.place, fault=problem.fault)
            sheet.refuse(sheet["network"], fault, problem.remedy)
        sheet.stop_if_refused()
    assert outcome is not None
    return outcome


def _head_lacking(proof: Proof) -> float:
    margins = [check.margin or 0.0 for _, each in proof.sheets for check in each.checks if check.key in _HEAD_CHECKS]
    return -min([0.0, *margins, *(node.pressure - node.required for node in proof.nodes)])
