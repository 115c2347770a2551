"""EPANET's answer, tested: continuity at every junction, and the state of every link against the heads beside it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from calcbook.solvers.network._deck import REGULATING
from calcbook.solvers.network._toolkit import State
from calcbook.solvers.network.laws import pipe_loss, power_law, pump_head
from calcbook.solvers.network.model import Fault, Junction, Link, Network, Pipe, Pump, Valve
from calcbook.solvers.network.topology import Ways

HEAD_TOLERANCE = 0.005  # m
FLOW_TOLERANCE = 1e-5  # m³/s
STARVED = -1000.0  # m of pressure head: EPANET is sucking a demand through a closed link
_SHARE = 2e-4  # of a head, for EPANET's rounded constants
_AT_LIMIT, _NEAR_LIMIT = 1e-9, 1e-6  # m


@dataclass
class Reading:
    """One answer of EPANET, in SI and in the order of the network's nodes and links."""

    heads: NDArray[np.float64]
    outflows: NDArray[np.float64]
    flows: NDArray[np.float64]
    states: NDArray[np.float64]
    settings: dict[int, float]  # of the pumps and valves; 0 for a valve that is held open or closed
    converged: bool


class Audit:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.links = list(network.links.values())
        self.places = {name: place for place, name in enumerate(network.nodes)}
        self.link_places = {name: place for place, name in enumerate(network.links)}
        self.ways = Ways(network)
        self.elevations = np.array([node.elevation for node in network.nodes.values()])
        self._starts = np.array([self.places[link.start] for link in self.links], dtype=int)
        self._ends = np.array([self.places[link.end] for link in self.links], dtype=int)
        self._brims, self._floors = np.full(len(self.places), np.inf), np.full(len(self.places), -np.inf)
        for tank in network.tanks:
            self._floors[self.places[tank.id]] = tank.elevation + tank.min_level
            self._brims[self.places[tank.id]] = np.inf if tank.can_overflow else tank.elevation + tank.max_level
        self._devices = [
            place for place, link in enumerate(self.links) if not isinstance(link, Pipe) or link.check_valve
        ]
        self._limiters = [self.link_places[each.id] for each in network.valves if each.type == "flow-control"]
        self._controlled = {action.link for action in network.actions}

    def faults(self, now: Reading) -> list[Fault]:
        """Empty for a true solution. It also marks, in `now`, each sustaining valve that has had to give way."""
        if not (np.isfinite(now.heads).all() and np.isfinite(now.flows).all()):
            return [Fault("convergence", "")]
        ahead, back = self.blocked(now.heads, _AT_LIMIT)
        wrong = (ahead & (now.flows > FLOW_TOLERANCE)) | (back & (now.flows < -FLOW_TOLERANCE))
        ahead, back = self.blocked(now.heads, _NEAR_LIMIT)
        for place in {*self._devices, *np.flatnonzero(now.states == State.SHUT_BY_TANK).tolist()}:
            wrong[place] |= not self._is_consistent(now, place, ahead, back)
        drops, sizes = np.abs(now.heads[self._starts] - now.heads[self._ends]), np.abs(now.flows)
        is_strained = (sizes < FLOW_TOLERANCE) & (drops > HEAD_TOLERANCE)
        for place in np.flatnonzero((now.states == State.OPEN) & is_strained).tolist():
            wrong[place] |= self._is_idle(self.links[place], sizes[place], drops[place])
        faults = [Fault("state", self.links[place].id) for place in np.flatnonzero(wrong)]
        faults += [Fault("overrun", self.links[place].id) for place in self._limiters if self._is_overrun(now, place)]
        faults += self._unbalanced(now)
        return faults if now.converged else [*faults, Fault("convergence", "")]

    def blocked(self, heads: NDArray[np.float64], within: float = _NEAR_LIMIT) -> tuple[np.ndarray, np.ndarray]:
        """For each link, whether a full or empty tank stops its forward flow, and whether one stops its backflow."""
        full, empty = heads >= self._brims - within, heads <= self._floors + within
        return full[self._ends] | empty[self._starts], full[self._starts] | empty[self._ends]

    def starved(self, now: Reading) -> NDArray[np.bool_]:
        return now.heads - self.elevations < STARVED

    def throughflows(self, now: Reading) -> NDArray[np.float64]:
        sizes, count = np.abs(now.flows), len(self.places)
        return np.asarray(np.bincount(self._starts, sizes, count) + np.bincount(self._ends, sizes, count), dtype=float)

    def regulates(self, now: Reading, place: int) -> bool:
        """Whether this is a valve that follows its setting. EPANET reports 0 for one that is held open or closed."""
        valve = self.links[place]
        if not isinstance(valve, Valve) or valve.type not in REGULATING:
            return False
        is_set_to_zero = valve.status == "active" and valve.setting == 0 and valve.id not in self._controlled
        return bool(now.settings[place]) or now.states[place] == State.ACTIVE or is_set_to_zero

    def _unbalanced(self, now: Reading) -> list[Fault]:
        size, junctions = len(self.places), self.network.junctions
        arriving, leaving = np.bincount(self._ends, now.flows, size), np.bincount(self._starts, now.flows, size)
        excess = np.abs(arriving - leaving - now.outflows) / np.maximum(FLOW_TOLERANCE, 1e-5 * np.abs(arriving))
        places = np.flatnonzero(excess[: len(junctions)] > 1)
        worst_first = places[np.argsort(-np.abs(now.heads - self.elevations)[places], kind="stable")]
        if not len(places):
            return []
        trapped = np.flatnonzero((now.heads - self.elevations > -STARVED) & (now.outflows < 0))
        faults = [Fault("surplus", junctions[place].id) for place in trapped if place < len(junctions)]
        return faults + [Fault("continuity", junctions[place].id) for place in worst_first]

    def _is_idle(self, link: Link, flow: float, drop: float) -> bool:
        """Open, and yet nearly without flow under a head. EPANET's last trial may have opened it."""
        if isinstance(link, Pipe):
            return drop > 2 * pipe_loss(link, flow, self.network.options) + HEAD_TOLERANCE
        if isinstance(link, Pump) or link.type in ("breaker", "general", "positional", "throttle"):
            return False
        return drop > self._open_loss(link, flow) + HEAD_TOLERANCE

    def _is_overrun(self, now: Reading, place: int) -> bool:
        return bool(now.states[place] == State.ACTIVE and now.flows[place] > now.settings[place] + FLOW_TOLERANCE / 5)

    def _is_consistent(self, now: Reading, place: int, ahead: np.ndarray, back: np.ndarray) -> bool:
        link, is_shut = self.links[place], float(now.states[place]) <= State.CLOSED
        drop = now.heads[self._starts[place]] - now.heads[self._ends[place]]
        if isinstance(link, Pump):
            return (is_shut and ahead[place]) or self._pump_is_consistent(now, place, link, -drop)
        if isinstance(link, Pipe) and link.check_valve:
            return bool(ahead[place] or drop <= HEAD_TOLERANCE if is_shut else now.flows[place] >= -FLOW_TOLERANCE)
        regulates = self.regulates(now, place)
        if isinstance(link, Valve) and regulates and link.type != "flow-control":
            return (is_shut and ahead[place]) or self._holds_pressure(now, place, link, drop)
        if now.states[place] == State.SHUT_BY_TANK:
            if isinstance(link, Valve) and link.type == "breaker":
                drop -= now.settings[place]
            return bool((ahead[place] or drop <= HEAD_TOLERANCE) and (back[place] or drop >= -HEAD_TOLERANCE))
        if isinstance(link, Valve) and regulates:
            if now.states[place] == State.ACTIVE:
                return self._can_throttle(link, now.flows[place], drop)
            return bool(now.flows[place] <= now.settings[place] + FLOW_TOLERANCE)
        return True

    def _can_throttle(self, valve: Valve, flow: float, drop: float) -> bool:
        """A valve cannot lose less than it does when fully open."""
        return bool(drop >= self._open_loss(valve, flow) * (1 - _SHARE) - HEAD_TOLERANCE and flow >= -FLOW_TOLERANCE)

    def _open_loss(self, valve: Valve, flow: float) -> float:
        return valve.loss_coefficient * (flow / valve.area) ** 2 / (2 * self.network.options.gravity)

    def _holds_pressure(self, now: Reading, place: int, valve: Valve, drop: float) -> bool:
        start, end, flow = self._starts[place], self._ends[place], now.flows[place]
        held, sign = (end, 1) if valve.type == "reducing" else (start, -1)
        # By how much the pressure is on the side of the setting that makes the valve close.
        beyond = sign * (now.heads[held] - self.elevations[held] - now.settings[place])
        is_open = now.states[place] > State.CLOSED and now.states[place] != State.ACTIVE
        if is_open:
            if beyond > HEAD_TOLERANCE:
                if valve.type == "reducing" or not self._must_give_way(now, valve):
                    return False
                now.states[place] = State.PRESSURE_NOT_HELD
            return bool(flow >= -FLOW_TOLERANCE)
        if valve.type == "sustaining" and now.heads[end] < STARVED < now.heads[start]:
            return False
        if now.states[place] == State.ACTIVE:
            return bool(abs(beyond) <= HEAD_TOLERANCE) and self._can_throttle(valve, flow, drop)
        return bool(drop <= HEAD_TOLERANCE or beyond >= -HEAD_TOLERANCE)

    def _must_give_way(self, now: Reading, valve: Valve) -> bool:
        """Whether only fixed demands lie beyond a sustaining valve, so that closing would not lessen its flow."""

        def joins(link: Link, forward: bool) -> bool:
            place = self.link_places[link.id]
            if now.states[place] <= State.CLOSED or link is valve:
                return False
            if not isinstance(link, Valve) or not self.regulates(now, place):
                return True
            return forward or (link.type != "sustaining" and now.states[place] != State.ACTIVE)

        beyond = [self.places[name] for name in self.ways.reached([valve.end], joins)]
        has_fixed_head = max(beyond) >= len(self.network.junctions)
        return not has_fixed_head and not self.network.options.pressure_driven and now.outflows[beyond].sum() > 0

    def _pump_is_consistent(self, now: Reading, place: int, pump: Pump, gain: float) -> bool:
        speed, flow, state = now.settings[place], float(now.flows[place]), float(now.states[place])
        if speed == 0 or state == State.CLOSED:
            return True
        if flow < -FLOW_TOLERANCE:
            return False
        if state < State.CLOSED:
            if pump.curve is None:
                return not self._has_a_way(now, pump)
            points = self.network.curves[pump.curve]
            most = speed**2 * (law[0] if (law := power_law(points)) else points[0][1])
            return bool(gain >= most - HEAD_TOLERANCE)
        if pump.curve is None and flow <= FLOW_TOLERANCE:
            return False
        due = pump_head(self.network, pump, max(flow, 0.0), speed)
        if abs(gain - due) <= max(HEAD_TOLERANCE, _SHARE * abs(due)):
            return True
        # On a very steep curve, the rounding of the flow is worth more than that.
        nearby = pump_head(self.network, pump, max(flow, 0.0) + FLOW_TOLERANCE / 100, speed)
        return bool(abs(gain - due) <= abs(nearby - due))

    def _has_a_way(self, now: Reading, pump: Pump) -> bool:
        """A pump of constant power overcomes any head, so it runs if water can come to it and can leave."""
        ahead, back = self.blocked(now.heads)

        def passes(link: Link, forward: bool) -> bool:
            place = self.link_places[link.id]
            if link is pump or (ahead if forward else back)[place]:
                return False
            if isinstance(link, Pump):
                return forward and now.settings[place] > 0 and now.states[place] != State.CLOSED
            if isinstance(link, Pipe):
                return forward if link.check_valve else bool(now.states[place] != State.CLOSED)
            if not self.regulates(now, place):
                return bool(now.states[place] != State.CLOSED)
            if link.type == "flow-control":
                return not forward or now.settings[place] > 0
            return forward and not self._is_held_shut(now, place, link, pump)

        def leads_on(link: Link, forward: bool) -> bool:
            """Water gets past a reducing valve only if there is an outlet below its setting."""
            place = self.link_places[link.id]
            if not passes(link, forward):
                return False
            if not (isinstance(link, Valve) and link.type == "reducing" and self.regulates(now, place)):
                return True
            ceiling = self.elevations[self._ends[place]] + now.settings[place]
            beyond = self.ways.reached([link.end], passes)
            return any(is_outlet(name, ceiling) or name in suctions for name in beyond)

        def is_outlet(name: str, ceiling: float = np.inf) -> bool:
            node, place = self.network.nodes[name], self.places[name]
            if isinstance(node, Junction):
                return node.emitter > 0 or now.outflows[place] > FLOW_TOLERANCE
            return bool(now.heads[place] < ceiling)

        def is_inlet(name: str) -> bool:
            return not isinstance(self.network.nodes[name], Junction) or now.outflows[self.places[name]] < 0

        suctions = {each.start for each in self.network.pumps if each is not pump}
        after = self.ways.reached([pump.end], leads_on)
        before = self.ways.reached([pump.start], lambda link, forward: passes(link, not forward))
        return pump.start in after or (any(map(is_outlet, after)) and any(map(is_inlet, before)))

    def _is_held_shut(self, now: Reading, place: int, valve: Valve, pump: Pump) -> bool:
        """A closed valve stays so if another source rules the pressure that it watches, whatever the pump does."""
        watched, sign = (valve.end, 1) if valve.type == "reducing" else (valve.start, -1)
        node = self.places[watched]
        beyond = sign * (now.heads[node] - self.elevations[node] - now.settings[place])
        if now.states[place] > State.CLOSED or beyond < -HEAD_TOLERANCE:
            return False
        zone = self.ways.reached([watched], lambda link, _: now.states[self.link_places[link.id]] > State.CLOSED)
        is_fed = any(self.places[name] >= len(self.network.junctions) for name in zone)
        return is_fed and (pump.end if valve.type == "sustaining" else pump.start) not in zone
