"""A lone valve, demand or rigid pipe, in closed form.

Each stage is run over all of them before the next, so that the processor can work on several at once.
"""

from __future__ import annotations

import math

from calcbook.solvers.transient.kernel.compiling import inlined
from calcbook.solvers.transient.kernel.groups import TOLERANCE
from calcbook.solvers.transient.kernel.nodes import find_impedance, settle
from calcbook.solvers.transient.records import NEVER, Record


@inlined
def try_last_flow(branch: Record, start: Record, end: Record, cavities: int) -> None:
    if branch.low < branch.high:
        settle_with(start, -branch.flow, cavities)
        settle_with(end, branch.flow, cavities)
        find_impedance(start, cavities)
        find_impedance(end, cavities)


@inlined
def find_flow(branch: Record, start: Record, end: Record) -> None:
    """Takes the heads to be linear in the flow, and notes the drop in head that then follows."""
    if branch.low >= branch.high:
        return
    flow, impedance = branch.flow, start.impedance + end.impedance
    linear = impedance + branch.inertia
    if linear <= 0.5 * (start.compliance + end.compliance):
        branch.expected_drop = NEVER
        return
    drive = start.head - end.head + impedance * flow - branch.offset + branch.inertia * branch.old_flow
    free = 2.0 * drive / max(linear + math.sqrt(linear * linear + 4.0 * branch.loss_factor * abs(drive)), 1e-12)
    branch.flow = min(max(free, branch.low), branch.high)
    branch.expected_drop = start.head - end.head - impedance * (branch.flow - flow)


@inlined
def confirm(branch: Record, start: Record, end: Record, cavities: int) -> bool:
    """False if a cavity beside it has made the closed form inexact."""
    settle_with(start, -branch.flow, cavities)
    settle_with(end, branch.flow, cavities)
    return branch.low >= branch.high or abs(start.head - end.head - branch.expected_drop) < TOLERANCE


@inlined
def settle_with(node: Record, inflow: float, cavities: int) -> None:
    if node.compliance > 0.0:
        node.inflow = inflow
        settle(node, cavities)
