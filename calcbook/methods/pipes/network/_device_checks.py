"""The design checks of a network's pumps and valves, over all its states with flow."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from calcbook.core import Expr, Rows, Sheet, Variable, given, quantity
from calcbook.messages import Message
from calcbook.methods._records import is_filled
from calcbook.methods.pipes.network import _advice
from calcbook.methods.pipes.network._links import LinkResults
from calcbook.solvers.network.model import SteadyState

_SLIGHT_SUCTION = quantity(-1, "m")  # with more pressure head than this, an ordinary pump is taken to have its NPSH


def flags(rows: Rows, key: str, title: Message, values: Iterable[object]) -> Expr:
    return rows.solved(key, "", title.text, [float(bool(each)) for each in values], hidden=True) > 0


def check_pumps(
    sheet: Sheet, results: LinkResults, states: Sequence[SteadyState], low: Variable, boiling: Variable
) -> None:
    """`low` is the least pressure head at each node, and `boiling` that at which the water boils."""
    rows, pumps = results.tables.pumps, results.solved.network.pumps
    if not pumps:
        return
    stalled = (
        any(p.id in s.failing and s.statuses[p.id] == "closed" and p.end not in s.cut_off for s in states)
        for p in pumps
    )
    rows.check(
        "pumps_deliver", "Every pump that runs overcomes its head",
        ~flags(rows, "stalls", Message("Cannot overcome the head"), stalled),
        remedy="Choose a pump with more head. If the pump is meant to be stopped, set its status to closed.",
    )  # fmt: skip
    _advice.list_off_curve(
        sheet, [p.id for p in pumps if any(p.id in s.failing and s.statuses[p.id] != "closed" for s in states)]
    )

    runs = flags(rows, "runs", Message("Delivers water"), (any(s.flows[p.id] > 0 for s in states) for p in pumps))
    inlet, _ = results.at_ends(rows, pumps, low.key)
    title, sucks = (
        Message("Available NPSH at least the required NPSH plus the margin"),
        runs & (inlet < _SLIGHT_SUCTION),
    )
    if not is_filled(sheet, rows, "npsh_required"):
        rows.not_checked("npsh", title.text, needs=("npsh_required",), when=sucks)
        return
    required = rows.input(
        "npsh_required", "NPSH_r", "Required NPSH", "m", optional=True, above=0,
        help="The value at the maximum flow. The pump's axis is taken at the elevation of the node before it.",
    )  # fmt: skip
    margin = sheet.input("npsh_margin", "ΔNPSH", "Minimum margin of NPSH", "m", default=0.5, at_least=0)
    available = rows.step("npsh_available", "NPSH_a", "Available NPSH", inlet - boiling, "m", decimals=2)
    check = rows.check("npsh", title.text, available >= required + margin, when=given(required), on_request=True)
    lack = rows.step(
        "npsh_lack", "Δh", "Head beyond the limit", required + margin - available, "m", when=given(required),
        hidden=True, decimals=2,
    )  # fmt: skip
    rows.advise(check, "Set pump {pump} {head} lower.", pump=rows["id"], head=lack)
    rows.not_checked(check.key, title.text, needs=(required,), when=sucks & ~given(required))


def check_valves(results: LinkResults, states: Sequence[SteadyState]) -> None:
    rows, valves = results.tables.valves, results.solved.network.valves
    if any(valve.type == "sustaining" for valve in valves):
        yielding = (valve.type == "sustaining" and any(valve.id in s.failing for s in states) for valve in valves)
        rows.check(
            "valves_hold", "Every sustaining valve can hold its setting",
            ~flags(rows, "gives_way", Message("Cannot hold its setting"), yielding),
            when=rows["type"].equals("sustaining"), remedy=_advice.GIVING_WAY.text,
        )  # fmt: skip
