"""Nodes joined by branches, solved together for the flows of those branches.

Losses rise with flow and heads with inflow, so the solution is the lowest point of a convex function within the
bounds on the flows. Newton's method with a line search finds it, whatever devices meet.
"""

from __future__ import annotations

import math

from calcbook.solvers.transient.kernel.branches import find_slope, weigh
from calcbook.solvers.transient.kernel.compiling import compiled
from calcbook.solvers.transient.kernel.nodes import find_impedance, settle
from calcbook.solvers.transient.records import Record, Records
from calcbook.solvers.transient.schedules import Floats

TOLERANCE = 1e-8  # m
_ACCEPTABLE = 1e-4  # m, where rounding or a kink keeps the iteration from the tolerance
_MOST_TRIALS = 200


@compiled
def solve_group(
    group: Record, nodes: Records, branches: Records, cavities: int, time_step: float, tables: Floats, matrix: Floats
) -> bool:
    members = branches[group.first : group.last]
    descent, length, worst = 0.0, 0.0, 0.0
    for trial in range(_MOST_TRIALS + 1):
        worst, ascent = balance(group, nodes, members, cavities, time_step, tables)
        if worst < TOLERANCE or (trial > 20 and worst < _ACCEPTABLE) or trial == _MOST_TRIALS:
            break
        if ascent > 0.5 * descent > 0.0 and length > 1e-12:
            shorter = length * min(max(descent / (descent + ascent), 0.1), 0.5)
            move(members, shorter - length)
            length = shorter
        else:
            for i in range(len(members)):
                if not members[i].held:
                    find_slope(members[i], time_step, tables)
            descent, length = newton_step(nodes, members, group.band, matrix)
            move(members, length)
    return worst < _ACCEPTABLE


@compiled
def balance(
    group: Record, nodes: Records, members: Records, cavities: int, time_step: float, tables: Floats
) -> tuple[float, float]:
    """The largest residual at the trial flows, and the slope there along the last Newton step."""
    for i in range(group.first_node, group.last_node):
        nodes[i].inflow = 0.0
    for i in range(len(members)):
        branch = members[i]
        nodes[branch.start].inflow -= branch.flow
        nodes[branch.end].inflow += branch.flow
    for i in range(group.first_node, group.last_node):
        settle(nodes[i], cavities)
        find_impedance(nodes[i], cavities)
    worst, ascent = 0.0, 0.0
    for i in range(len(members)):
        branch = members[i]
        weigh(branch, nodes[branch.start].head - nodes[branch.end].head, time_step, tables)
        branch.held = is_blocked(branch, -branch.residual)
        ascent += branch.residual * branch.change
        if not branch.held:
            worst = max(worst, abs(branch.residual))
    return worst, ascent


@compiled
def is_blocked(branch: Record, direction: float) -> bool:
    return (direction <= 0.0 and branch.flow <= branch.low) or (direction >= 0.0 and branch.flow >= branch.high)


@compiled
def move(members: Records, length: float) -> None:
    for i in range(len(members)):
        branch = members[i]
        branch.flow = min(max(branch.flow + length * branch.change, branch.low), branch.high)


@compiled
def newton_step(nodes: Records, members: Records, band: int, matrix: Floats) -> tuple[float, float]:
    """Sets each `change`. Gives the rate of descent along it, and how much of it can be taken within the bounds."""
    again = True
    while again:
        solve_linear(nodes, members, band, matrix)
        again = False
        for i in range(len(members)):
            if members[i].change != 0.0 and not members[i].held and is_blocked(members[i], members[i].change):
                members[i].held, again = 1, True
    descent, length = 0.0, 1.0
    for i in range(len(members)):
        branch = members[i]
        descent -= branch.residual * branch.change
        if branch.change != 0.0:
            room = (branch.high if branch.change > 0.0 else branch.low) - branch.flow
            length = min(length, room / branch.change * (1.0 + 1e-12))
    return descent, length


@compiled
def coupling(one: Record, other: Record, nodes: Records) -> float:
    """How the residual of one branch answers the flow of another, through the nodes that they share."""
    if one.held or other.held:
        return 0.0
    at_start = int(one.start == other.start) - int(one.start == other.end)
    at_end = int(one.end == other.end) - int(one.end == other.start)
    return nodes[one.start].impedance * at_start + nodes[one.end].impedance * at_end


@compiled
def solve_linear(nodes: Records, members: Records, band: int, matrix: Floats) -> None:
    """Cholesky's method on a band; matrix[i, d] is the factor's entry d places left of the diagonal."""
    for i in range(len(members)):
        branch, first = members[i], max(0, i - band)
        right = 0.0 if branch.held else -branch.residual
        for j in range(first, i + 1):
            entry = whole = coupling(branch, members[j], nodes)
            for k in range(first, j):
                entry -= matrix[i, i - k] * matrix[j, j - k]
            if j < i:
                matrix[i, i - j] = entry / matrix[j, 0]
                right -= matrix[i, i - j] * members[j].change
            else:
                matrix[i, 0] = math.sqrt(max(entry + branch.slope, 1e-12 * whole + 1e-9))
        branch.change = right / matrix[i, 0]
    for i in range(len(members) - 1, -1, -1):
        members[i].change /= matrix[i, 0]
        for j in range(max(0, i - band), i):
            members[j].change -= matrix[i, i - j] * members[i].change
