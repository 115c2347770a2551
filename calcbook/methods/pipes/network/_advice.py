"""Advice with figures on the checks that `network` and `tank-levels` share. Each is about the check's worst row."""

from __future__ import annotations

from collections.abc import Sequence

from calcbook.core import Rows, Sheet, Variable, given
from calcbook.core.verdicts import Check
from calcbook.messages import Message, listed

GIVING_WAY = Message(
    "The valve is taken as fully open, since the demands beyond it are fixed. A real valve would throttle, and those "
    "consumers would get too little water. Lower its set pressure, or let the demands depend on the pressure."
)
SHORTAGE = Message("Node {node} needs {head} more head, from larger pipes, a higher source or a pump.")
VACUUM = Message(
    "Lay node {node} {head} lower, or raise the head there by the same amount. For a siphon, allow more vacuum."
)
EXCESS = Message("Lower the maximum head at node {node} by {head}, with a reducing valve or a break-pressure tank.")


def advise_on_head(sheet: Sheet, check: Check, advice: Message, node: Variable | None = None) -> None:
    """`advice` names the node, and the head by which it misses its limit."""
    assert check.value is not None
    assert check.limit is not None
    miss = sheet.step(
        f"{check.key}_miss", "Δh", "Head beyond the limit", abs(check.value - check.limit), "m",
        when=None if check.value.when is None else given(check.value), hidden=True, decimals=2,
    )  # fmt: skip
    sheet.advise(check, advice.text, node=check.worst_row if node is None else node, head=miss)


def list_off_curve(sheet: Sheet, pumps: Sequence[str]) -> None:
    """Beyond the end of its curve, nothing shows that a pump can run at all."""
    if pumps:
        reason = Message("Extend the curve of {pumps} to the flow found, or throttle that flow.", pumps=listed(pumps))
        sheet.not_checked("on_curve", "Duty within the given pump curve", reason=reason)


def advise_on_rating(pipes: Rows, check: Check, needed: Variable) -> None:
    pipes.advise(check, "Pipe {pipe} needs a rating of at least {rating}.", pipe=pipes["id"], rating=needed)
