"""Advice with figures on the checks that `network` and `tank-levels` share."""

from __future__ import annotations

from calcbook.core import Expr, Rows, Variable
from calcbook.core.verdicts import Check
from calcbook.messages import Message

GIVING_WAY = Message(
    "The valve is taken as fully open, since the demands beyond it are fixed. A real valve would throttle, and "
    "those consumers would go short. Lower its set_pressure, or make the demand_model pressure-driven."
)


def advise_on_shortage(nodes: Rows, check: Check, lack: Expr, when: Expr) -> None:
    nodes.advise(
        check, "Node {node} needs {head} more head, from larger pipes, a higher source or a pump.", node=nodes["id"],
        head=_working(nodes, check, lack, when),
    )  # fmt: skip


def advise_on_vacuum(nodes: Rows, check: Check, lack: Expr, when: Expr) -> None:
    nodes.advise(
        check, "Lay node {node} {head} lower, or raise the head there by as much. For a siphon, type max_vacuum.",
        node=nodes["id"], head=_working(nodes, check, lack, when),
    )  # fmt: skip


def advise_on_excess(nodes: Rows, check: Check, excess: Expr, when: Expr) -> None:
    nodes.advise(
        check, "Lower the greatest head at node {node} by {head}, with a reducing valve or a break-pressure tank.",
        node=nodes["id"], head=_working(nodes, check, excess, when),
    )  # fmt: skip


def advise_on_rating(pipes: Rows, check: Check, needed: Variable) -> None:
    pipes.advise(check, "Pipe {pipe} needs a rating of at least {rating}.", pipe=pipes["id"], rating=needed)


def _working(nodes: Rows, check: Check, head: Expr, when: Expr) -> Variable:
    return nodes.step(f"{check.key}_miss", "Δh", "Head beyond the limit", head, "m", when=when, hidden=True, decimals=2)
