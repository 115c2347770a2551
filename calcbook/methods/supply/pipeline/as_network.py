"""A route, with its pumps, off-takes and branches, as a solved network."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from calcbook.messages import Message
from calcbook.methods.pipes.network.handover import Route, SolvedNetwork
from calcbook.methods.supply.pipeline.route import Duty, Pumping, RouteLine, RoutePoint
from calcbook.solvers.network.model import (
    Demand,
    Junction,
    Link,
    Network,
    Options,
    Pipe,
    Pump,
    Reservoir,
    Status,
    SteadyState,
    Valve,
)

OUTLET = "outlet"
NAME_PARTS = rf"sump|Pump\d+|#?\d+|out|valve|tank|end|–|{OUTLET}"
"""A pattern. The name of each node and link is made of these, of the ids of points and of tabs, joined by spaces."""
_SHORTEST_PIPE = 0.1  # m; a network needs a pipe between two valves
_LEAST_FACTOR = 1e-6
_STILL_FACTOR = 0.02  # of a pipe with no steady flow
_OPEN_VALVE = 0.01  # the loss coefficient of a throttle that has no head to use up
_NO_FLOW = 1e-8  # m³/s
_SOME_HEAD = 0.1  # m
_CURVE = "maker"


def solved_network(lines: Sequence[RouteLine], running: int | None = None) -> SolvedNetwork:
    """`lines` are a whole tree, each after its parent.

    A gravity route is at its lowest source level, with the same flows from the highest beside it. A pumped one is at
    its minimum lift, with its maximum lift beside it.
    """
    root = lines[0]
    if root.pumping:
        low, high = root.pumping.duties[running or root.pumping.count]
        other = None if low == high else _Tree(lines).pumped(high).network
        tree = _Tree(lines)
        solved = tree.pumped(low)
        shut = _with_taps_shut(solved.network, tree.branch_valves) if root.outflow < root.inflow - _NO_FLOW else None
        return replace(solved, at_highest=other, with_taps_shut=shut)
    highest = root.points[0].static_head
    other = _Tree(lines).from_level(highest).network if highest > root.start_head else None
    return replace(_Tree(lines).from_level(root.start_head), at_highest=other)


def _with_taps_shut(network: Network, outlets: set[str]) -> Network:
    return replace(
        network,
        junctions=tuple(replace(each, demands=()) for each in network.junctions),
        valves=tuple(replace(each, status="closed") if each.id in outlets else each for each in network.valves),
    )


def _velocity_head(flow: float, bore: float, g: float) -> float:
    return 8 * flow**2 / (math.pi**2 * g * bore**4)


class _Tree:
    """The inlet valve of each tank, and the one at each end, is a throttle that uses up the head to spare."""

    def __init__(self, lines: Sequence[RouteLine]) -> None:
        self.lines, self.g = lines, lines[0].friction.gravity
        self.nodes: dict[str, Junction | Reservoir] = {}
        self.links: dict[str, Link] = {}
        self.heads: dict[str, float] = {}
        self.flows: dict[str, float] = {}
        self.taken = {point.name for point in lines[0].points}
        self.leaving: dict[tuple[str | None, int | None], str] = {}
        """For each tab and row, the node from which off-takes and branches leave."""
        self.segments: dict[str, tuple[str, int]] = {}
        self.routes: dict[str, Route] = {}
        self.float_valves: list[str] = []
        self.free_outlets: list[str] = []
        self.branch_valves: set[str] = set()

    def from_level(self, level: float) -> SolvedNetwork:
        first = self.lines[0].points[0]
        self._add(Reservoir(first.name, level, first.level), level)
        return self._solved(self.lines[0])

    def pumped(self, duty: Duty) -> SolvedNetwork:
        line, pumping = self.lines[0], self.lines[0].pumping
        assert pumping is not None
        more, pairs = duty.flow - line.inflow, zip(line.points, duty.friction_factors, strict=True)
        points = tuple(replace(point, flow=point.flow + more, friction_factor=factor) for point, factor in pairs)
        line = replace(line, points=points, outflow=line.outflow + more, delivery_level=duty.delivery_level)
        lost = [0.0, *accumulate(self._loss(point) for point in points[:-1])]
        needed = [*(point.level for point in points[:-1]), duty.delivery_level + line.end_margin]
        head = max(level + loss for level, loss in zip(needed, lost, strict=True))
        pumps = self._add_pumps(pumping, duty, points[0], head)
        return replace(self._solved(line), station_pumps=pumps)

    def _add_pumps(self, pumping: Pumping, duty: Duty, first: RoutePoint, head: float) -> tuple[str, ...]:
        """After the pumps, a throttle stands for all that the station's own pipes lose."""
        sump = Reservoir(self._free("sump"), duty.suction_level, min(first.level, duty.suction_level))
        self._add(sump, sump.head)
        self._add(Junction(first.name, first.level), head)
        abreast, in_line = (1, duty.running) if pumping.in_series else (duty.running, 1)
        flow, names = duty.flow / abreast, list[str]()
        for _ in range(abreast):
            before = sump.id
            for _ in range(in_line):
                names.append(self._free(f"Pump{len(names) + 1}"))
                after = Junction(self._free(f"{names[-1]} out"), first.level)
                pump = Pump(names[-1], before, after.id, _CURVE, speed=pumping.speed_ratio)
                self._add(after, self.heads[before] + duty.head / in_line, pump, flow)
                before = after.id
            name = self._free(f"{names[-1]} valve")
            self._throttle(
                name, before, first.name, first.bore / math.sqrt(1 if pumping.in_series else pumping.count), flow
            )
        return tuple(names)

    def _solved(self, root: RouteLine) -> SolvedNetwork:
        self._lay(root, root.points[0].name)
        for branch in self.lines[1:]:
            self._lay(branch, self.leaving[branch.parent, branch.branch_row])
        nodes, links, water = self.nodes.values(), self.links.values(), root.friction
        network = Network(
            junctions=tuple(node for node in nodes if isinstance(node, Junction)),
            reservoirs=tuple(node for node in nodes if isinstance(node, Reservoir)),
            pipes=tuple(link for link in links if isinstance(link, Pipe)),
            pumps=tuple(link for link in links if isinstance(link, Pump)),
            valves=tuple(link for link in links if isinstance(link, Valve)),
            curves={_CURVE: root.pumping.curve} if root.pumping else {},
            options=Options(viscosity=water.viscosity, density=water.density, gravity=self.g),
        )
        return SolvedNetwork(
            network,
            self._steady(network),
            self.routes,
            float_valves=tuple(self.float_valves),
            free_outlets=tuple(self.free_outlets),
            segments=self.segments,
        )

    def _steady(self, network: Network) -> SteadyState:
        outflows = dict.fromkeys(self.heads, 0.0)
        statuses: dict[str, Status] = {}
        for name, link in self.links.items():
            outflows[link.start] -= self.flows[name]
            outflows[link.end] += self.flows[name]
            is_active = isinstance(link, Valve) and self.heads[link.start] > self.heads[link.end]
            is_shut = isinstance(link, Valve) and link.status == "closed"
            statuses[name] = "closed" if is_shut else "active" if is_active else "open"
        settings = {v.id: v.loss_coefficient if v.type == "throttle" else v.setting for v in network.valves}
        settings |= {pump.id: pump.speed for pump in network.pumps}
        return SteadyState(self.heads, self.flows, outflows, dict.fromkeys(self.heads, 0.0), statuses, settings)

    def _lay(self, line: RouteLine, start: str) -> None:
        """The points of a branch keep their names, unless a line before it has them."""
        earlier, last = len(self.links), self._draw(line, 0, start)
        prefix = f"{line.tab} " if line.parent else ""
        for row, (before, point) in enumerate(zip(line.points, line.points[1:], strict=False), 1):
            is_plain = point.name not in self.taken and not point.name.lstrip("#").isdecimal()
            name = self._free(point.name if is_plain else prefix + point.name) if line.parent else point.name
            pipe = self._pipe(self._free(f"{start} – {name}"), last, name, before)
            self.segments[pipe.id] = line.tab, row - 1
            head = self.heads[last] - self._loss(before)
            self._add(Junction(name, point.level), head, pipe, before.flow)
            start = last = name
            if point.tank_level is not None:
                last = self._discharge(name, name, f"{name} tank", point.tank_level, before)
                self.float_valves += [name] if before.flow > _NO_FLOW else []
            elif point.outlet_head is not None:
                last = self._free(f"{name} out")
                valve = Valve(name, name, last, "reducing", point.bore, setting=point.outlet_head)
                self._add(Junction(last, point.level), min(head, point.static_head), valve, before.flow)
            self._draw(line, row, last)
        self._end(line, last, prefix)
        links = list(self.links.values())[earlier:]
        self._add_route(line, links)
        if line.parent:
            self.branch_valves |= {link.id for link in links if isinstance(link, Valve) and link.type == "throttle"}

    def _end(self, line: RouteLine, last: str, prefix: str) -> None:
        point, node = line.points[-1], self.nodes[last]
        is_free = max(self.heads[last], line.delivery_level) < point.level + _SOME_HEAD
        has_company = point.flow > line.outflow + _NO_FLOW or (line.tab, len(line.points) - 1) in self._junctions
        if line.pumping and is_free and not has_company:
            # A valve here would show a vacuum as soon as the flow turns.
            self.free_outlets += [last] if line.delivery_level <= point.level else []
            self.nodes[last], self.heads[last] = (
                Reservoir(last, line.delivery_level, node.elevation),
                line.delivery_level,
            )
        elif line.outflow > _NO_FLOW:
            arriving = replace(point, flow=line.outflow)
            self._discharge(self._free(prefix + OUTLET), last, f"{prefix}end", line.delivery_level, arriving)

    @property
    def _junctions(self) -> set[tuple[str | None, int | None]]:
        return {(line.parent, line.branch_row) for line in self.lines}

    def _draw(self, line: RouteLine, row: int, name: str) -> str:
        self.leaving[line.tab, row] = name
        node, flow = self.nodes[name], line.points[row].offtake
        if flow and isinstance(node, Junction):
            self.nodes[name] = replace(node, demands=(*node.demands, Demand(flow)))
        return name

    def _loss(self, point: RoutePoint) -> float:
        resistance = point.friction_factor * point.length / point.bore + point.fittings
        return math.copysign(resistance * _velocity_head(point.flow, point.bore, self.g), point.flow)

    def _pipe(self, name: str, start: str, end: str, point: RoutePoint) -> Pipe:
        span = max(point.length, _SHORTEST_PIPE)
        factor = point.friction_factor if point.flow > _NO_FLOW else _STILL_FACTOR
        return Pipe(
            name, start, end, span, point.bore, minor_loss=point.fittings, wave_speed=point.wave_speed,
            friction_factor=max(factor * point.length / span, _LEAST_FACTOR), rating=point.rating,
        )  # fmt: skip

    def _discharge(self, valve: str, start: str, tank: str, level: float, arriving: RoutePoint) -> str:
        tank = self._free(tank)
        self._add(Reservoir(tank, level, self.nodes[start].elevation), level)
        self._throttle(valve, start, tank, arriving.bore, arriving.flow)
        return tank

    def _throttle(self, name: str, start: str, end: str, bore: float, flow: float) -> None:
        valve = Valve(name, start, end, "throttle", bore, _OPEN_VALVE, status="closed")
        if flow > _NO_FLOW:
            coefficient = (self.heads[start] - self.heads[end]) / _velocity_head(flow, bore, self.g)
            valve = replace(valve, loss_coefficient=max(coefficient, _OPEN_VALVE), status="active")
        self.links[name], self.flows[name] = valve, flow if flow > _NO_FLOW else 0.0

    def _add_route(self, line: RouteLine, links: list[Link]) -> None:
        nodes = (links[0].start, *(link.end for link in links))
        chainages = accumulate((link.length if isinstance(link, Pipe) else 0.0 for link in links), initial=0.0)
        title = Message("the whole line") if len(self.lines) == 1 else Message("{name}", name=line.tab)
        self.routes[f"{nodes[0]} – {nodes[-1]}"] = Route(title, nodes, tuple(link.id for link in links), (*chainages,))

    def _add(self, node: Junction | Reservoir, head: float, link: Link | None = None, flow: float = 0.0) -> None:
        self.nodes[node.id], self.heads[node.id] = node, head
        if link:
            self.links[link.id], self.flows[link.id] = link, flow

    def _free(self, name: str) -> str:
        while name in self.taken:
            name += "'"
        self.taken.add(name)
        return name
