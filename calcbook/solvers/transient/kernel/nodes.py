"""Nodes: where the pipe ends, the demands and the cavities meet."""

from __future__ import annotations

from calcbook.solvers.transient.kernel.compiling import inlined
from calcbook.solvers.transient.kernel.pipes import cavity, reach_loss
from calcbook.solvers.transient.records import MINUS, NO_FLOOR, PLUS, Record, Records
from calcbook.solvers.transient.schedules import Floats


@inlined
def gather(nodes: Records, first: int, last: int, ends: Records, points: Floats, new: int, settings: Floats) -> None:
    """Finds the head that each node would take from its pipes alone."""
    own = nodes[first:last]
    for i in range(len(own)):
        node = own[i]
        node.supply = node.storage * node.head - node.outflow - node.demand * settings[node.column]
    for i in range(len(ends)):
        end = ends[i]
        end.arriving = points[end.row + 1 - new, end.inner]
        nodes[end.node].supply += end.admittance * (end.arriving - end.offset)
    for i in range(len(own)):
        node = own[i]
        node.free_head = node.supply * node.compliance if node.compliance > 0.0 else node.level + settings[node.column]


@inlined
def settle(node: Record, cavities: int) -> None:
    """Finds the head for the branches' trial inflow."""
    head = node.free_head + node.compliance * node.inflow
    if cavities and node.floor > NO_FLOOR:
        shortfall, both = cavity(head, node.floor, node.gas, node.cavity_before)
        node.margin, node.cavity = 0.5 * (both - shortfall), 0.5 * (both + shortfall)
        head = node.floor + node.margin
    node.head = head


@inlined
def find_impedance(node: Record, cavities: int) -> None:
    """How the head just found answers a change of the inflow."""
    node.impedance = node.compliance
    if cavities and node.floor > NO_FLOOR:
        node.impedance *= node.margin / max(node.margin + node.cavity, 1e-300)


@inlined
def scatter(end: Record, node: Record, points: Floats, new: int) -> None:
    """Sends the characteristic back into the pipe."""
    head, arriving, row, point = node.head + end.offset, end.arriving, end.row, end.point
    wave = arriving - head
    end.flow = wave * end.admittance
    points[(row ^ PLUS ^ MINUS) + new, point] = head - wave + reach_loss(wave, end.resistance)
    points[row + new, point] = arriving


@inlined
def finish(node: Record, time: float) -> None:
    """Moves the cavity on a step, and notes the extremes."""
    node.cavity_before, node.cavity_last = node.cavity_last, node.cavity
    node.largest_cavity = max(node.largest_cavity, node.cavity)
    # A peak that merely repeats an earlier one, up to rounding, keeps the earlier time.
    if node.head > node.highest:
        if node.head > node.highest + 1e-9:
            node.time_of_highest = time
        node.highest = node.head
    if node.head < node.lowest:
        if node.head < node.lowest - 1e-9:
            node.time_of_lowest = time
        node.lowest = node.head
