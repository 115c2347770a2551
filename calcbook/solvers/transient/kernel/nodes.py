"""Nodes: where the pipe ends, the demands and the cavities meet."""

from __future__ import annotations

from calcbook.solvers.transient.kernel.compiling import inlined
from calcbook.solvers.transient.kernel.pipes import cavity, reach_loss
from calcbook.solvers.transient.records import MINUS, NO_FLOOR, PLUS, Record, Records
from calcbook.solvers.transient.schedules import Floats


@inlined
def gather(node: Record, ends: Records, points: Floats, new: int, setting: float) -> None:
    """Finds the head that the node would take from its pipes alone."""
    supply = node.storage * node.head - node.outflow - node.demand * setting
    for i in range(node.first_end, node.last_end):
        end = ends[i]
        end.arriving = points[end.row + 1 - new, end.inner]
        supply += end.admittance * (end.arriving - end.offset)
    node.free_head = supply * node.compliance if node.compliance > 0.0 else node.level + setting


@inlined
def settle(node: Record, cavities: int) -> None:
    """Finds the head for the branches' trial inflow."""
    head = node.free_head + node.compliance * node.inflow
    if cavities and node.floor > NO_FLOOR:
        node.margin, node.cavity = cavity(head, node.floor, node.gas, node.cavity_before)
        head = node.floor + node.margin
    node.head = head


@inlined
def find_impedance(node: Record, cavities: int) -> None:
    """How the head just found answers a change of the inflow."""
    node.impedance = node.compliance
    if cavities and node.floor > NO_FLOOR:
        node.impedance *= node.margin / max(node.margin + node.cavity, 1e-300)


@inlined
def scatter(node: Record, ends: Records, points: Floats, new: int, time: float) -> None:
    """Sends the characteristics back into the pipes, and notes the extremes."""
    for i in range(node.first_end, node.last_end):
        end = ends[i]
        head = node.head + end.offset
        wave = end.arriving - head
        end.flow = wave * end.admittance
        leaving = head - wave + reach_loss(wave, end.resistance)
        points[end.row + new, end.point] = end.arriving
        points[(end.row ^ PLUS ^ MINUS) + new, end.point] = leaving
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
