"""Pipes as runs of grid points, or as rigid columns where they are too short for one reach."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from calcbook.solvers.transient import records
from calcbook.solvers.transient.draft import Draft, DraftEnd, DraftNode, one_way_bounds
from calcbook.solvers.transient.friction import PipeFriction
from calcbook.solvers.transient.model import Fluid
from calcbook.solvers.transient.records import CAVITY_MARGIN, MEMORY_TERMS, NO_FLOOR, ORIFICE, Records
from calcbook.solvers.transient.results import Grid, PipeGrid
from calcbook.solvers.transient.schedules import Floats


@dataclass(frozen=True, eq=False)
class LaidPipe:
    friction: PipeFriction
    start: DraftNode
    end: DraftNode
    span: slice  # of the grid points; empty for a rigid column
    fine: bool = False
    impedance: float = 0.0
    loss: float = 0.0  # in the steady state; the node at its end takes up any difference from the network's

    @property
    def reaches(self) -> int:
        return max(self.span.stop - self.span.start - 1, 0)

    def along(self, at_start: float, at_end: float) -> Floats:
        shares = _shares(max(self.reaches, 1))
        return (
            at_start * shares[::-1] + at_end * shares if at_start != at_end else np.full(len(shares), at_start, float)
        )


@dataclass(frozen=True, eq=False)
class Piping:
    laid: list[LaidPipe]
    points: Floats
    joints: Records
    pipes: Records  # zone by zone
    resistances: Floats
    memory_law: Floats
    memory: Floats


@lru_cache(256)
def _shares(reaches: int) -> Floats:
    return np.arange(reaches + 1) / reaches


def vapour_floor(fluid: Fluid, elevations: Floats, heads: Floats) -> Floats:
    """The head at which cavities form; lowered where the steady state is already below it, so that it can hold."""
    floors = elevations + fluid.vapour_head
    return np.where(heads < floors + CAVITY_MARGIN, heads - 1.0, floors)


def add_pipes(draft: Draft, frictions: list[PipeFriction], grid: Grid) -> Piping:
    """The points of the main zone come first, then those of the fine zone, and then a spare one for each joint."""
    count = grid.points + (2 * len(frictions) if grid.fine_nodes else 0)
    # Rows that lie a whole number of memory pages apart would fight over the same lines of the cache.
    points = np.zeros((records.POINT_ROWS, count + 2 + (30 - count) % 512))
    points[records.FLOOR] = NO_FLOOR
    laid, firsts = [], [0, sum(each.reaches + 1 for each in grid.pipes.values() if each.reaches and not each.fine)]
    for friction in frictions:
        fitted = grid.pipes[friction.pipe.id]
        if fitted.reaches:
            span = slice(firsts[fitted.fine], firsts[fitted.fine] + fitted.reaches + 1)
            firsts[fitted.fine] = span.stop
            laid.append(_lay(draft, friction, fitted, span, points))
        else:
            laid.append(_lay_rigid(draft, friction, fitted.wave_speed))
    gridded = sorted((pipe for pipe in laid if pipe.reaches), key=lambda pipe: pipe.span.start)
    tabulated = gridded if draft.case.friction != "steady" else []
    return Piping(laid, points, _joints(gridded, points), *_friction_arrays(draft, tabulated, points.shape[1]))


def _lay_rigid(draft: Draft, friction: PipeFriction, wave_speed: float) -> LaidPipe:
    pipe, flow, resistance = friction.pipe, friction.flow, friction.steady_resistance()
    start, end = draft.named[pipe.start], draft.named[pipe.end]
    branch = draft.of_link[pipe.id] = draft.branch(ORIFICE, start, end, flow, resistance=resistance)
    branch.fields["inertia"] = pipe.length / (draft.gravity * pipe.area * draft.time_step(branch.fine))
    if way := draft.ways.get(pipe.id, int(pipe.check_valve)):
        branch.fields |= one_way_bounds(way)
    branch.hold_still(resistance * flow * abs(flow))
    for node in (start, end):
        node.volume += pipe.area * pipe.length / 2
        node.storage += draft.gravity * pipe.area * pipe.length / (2 * wave_speed**2 * draft.time_step(node.fine))
    if pipe.id in draft.case.watched_links:
        draft.watch("pipe", pipe.id, branch, flow="flow", inflow="flow")
    return LaidPipe(friction, start, end, slice(0, 0))


def _lay(draft: Draft, friction: PipeFriction, fitted: PipeGrid, span: slice, points: Floats) -> LaidPipe:
    pipe, flow, reaches = friction.pipe, friction.flow, fitted.reaches
    start, finish = _ends(draft, friction, fitted.fine)
    steady = draft.case.friction == "steady"
    resistance = (friction.steady_resistance() if steady else friction.tabulated_resistance()) / reaches
    loss, impedance = resistance * flow * abs(flow), fitted.joukowsky_speed / (draft.gravity * pipe.area)
    laid = LaidPipe(friction, start, finish, span, fitted.fine, impedance, loss * reaches)
    heads = start.head - loss * np.arange(reaches + 1)
    swept = resistance / impedance**2 if steady else 0.0
    points[records.PLUS, span] = heads + impedance * flow - loss
    points[records.MINUS, span] = heads - impedance * flow + loss
    points[records.RESISTANCE, span] = swept
    points[records.HIGHEST, span] = points[records.LOWEST, span] = heads
    _fill_gas(draft, laid, heads, points)
    for node, downstream, sign in ((start, 0, -1.0), (finish, 1, 1.0)):
        point, offset = (span.stop - 1, heads[-1] - node.head) if downstream else (span.start, 0.0)
        place = {"point": point, "downstream": downstream, "offset": offset}
        end = DraftEnd({"admittance": 1 / impedance, "resistance": swept, "flow": sign * flow, **place}, node.fine)
        node.ends.append(end)
        node.admittance += 1 / impedance
        node.volume += pipe.area * pipe.length / reaches / 2
        if pipe.id in draft.case.watched_links:
            draft.probes["pipe", pipe.id, "flow" if downstream else "inflow"] = (end, "flow", sign)
    return laid


def _ends(draft: Draft, friction: PipeFriction, fine: bool) -> tuple[DraftNode, DraftNode]:
    """A check valve stands at the start of its pipe, and a tank's stop at the tank, with a node of its own between."""
    pipe = friction.pipe
    start, end = draft.named[pipe.start], draft.named[pipe.end]
    way = draft.ways.get(pipe.id, 0)
    if way and end.fixed and not start.fixed:
        inner = DraftNode(pipe.id, end.elevation, start.head, fine=fine)
        stop, end = draft.branch(ORIFICE, inner, end), inner
    elif way or pipe.check_valve or any(valve.link == pipe.id for valve in draft.case.check_valves):
        inner = DraftNode(
            pipe.id, start.elevation, end.head + friction.loss, fine=fine or (start.fine and not start.fixed)
        )
        stop, start = draft.branch(ORIFICE, start, inner, friction.flow), inner
    else:
        return start, end
    draft.nodes.append(inner)
    draft.of_link[pipe.id] = stop
    stop.fields |= one_way_bounds(way or 1)
    stop.hold_still(0.0)
    return start, end


def _joints(gridded: list[LaidPipe], points: Floats) -> Records:
    """Moves the ends that pipes of the main zone have at fine nodes to spare points."""
    joints: list[tuple[float, ...]] = []
    for pipe in gridded:
        for node, downstream, point in ((pipe.start, 0, pipe.span.start), (pipe.end, 1, pipe.span.stop - 1)):
            if node.fine and not pipe.fine:
                stand_in = gridded[-1].span.stop + 1 + len(joints)
                end = next(end for end in node.ends if end.fields["point"] == point)
                end.fields |= {"point": stand_in, "downstream": 1}
                row, inward = (records.PLUS, -1) if downstream else (records.MINUS, 1)
                arriving, ahead = points[row, point + inward], points[row, point + 2 * inward]
                joints.append((point, downstream, pipe.reaches > 1, stand_in, arriving, ahead, 0.0, 0.0))
    return np.array(joints, records.JOINT)


def _fill_gas(draft: Draft, laid: LaidPipe, heads: Floats, points: Floats) -> None:
    fluid, pipe, inner = draft.case.fluid, laid.friction.pipe, slice(laid.span.start + 1, laid.span.stop - 1)
    floors = vapour_floor(fluid, laid.along(laid.start.elevation, laid.end.elevation), heads)[1:-1]
    volume = fluid.gas_fraction * pipe.area * pipe.length / laid.reaches
    gas = volume * fluid.atmospheric_head * laid.impedance / (4 * draft.time_step(laid.fine))
    points[records.FLOOR, inner], points[records.GAS, inner] = floors, gas
    points[records.CAVITY : records.CAVITY + 2, inner] = gas / (heads[1:-1] - floors)


def _friction_arrays(draft: Draft, laid: list[LaidPipe], count: int) -> tuple[Records, Floats, Floats, Floats]:
    unsteady = draft.case.friction == "unsteady"
    pipes = np.zeros(len(laid), records.PIPE)
    resistances = np.zeros((len(laid), records.FRICTION_KNOTS))
    law, memory = np.zeros((len(laid), 2 * MEMORY_TERMS)), np.zeros((MEMORY_TERMS + 2, count if unsteady else 0))
    for i, pipe in enumerate(laid):
        first_flow, table = pipe.friction.table
        pipes[i] = (pipe.span.start, pipe.span.stop, (first_flow * pipe.impedance) ** -0.5)
        resistances[i] = table / (pipe.reaches * pipe.impedance**2)
        if unsteady:
            law[i] = np.concatenate(pipe.friction.memory(draft.time_step(pipe.fine)))
            flow = pipe.friction.flow
            steady_loss = pipe.friction.tabulated_resistance() / pipe.reaches * flow * abs(flow)
            memory[MEMORY_TERMS, pipe.span] = pipe.impedance * flow - steady_loss
    return pipes, resistances, law, memory
