"""The steady state from which a run starts: the network's, with the settings of time zero and the turbines."""

from __future__ import annotations

import math
import pickle
import threading
from copy import deepcopy
from dataclasses import replace
from functools import lru_cache

from calcbook.messages import Message
from calcbook.solvers.network import solve
from calcbook.solvers.network.model import Junction, Network, NetworkError, Pump, Reservoir, SteadyState, Valve
from calcbook.solvers.transient.balancing import balanced
from calcbook.solvers.transient.devices.machines import Turbine
from calcbook.solvers.transient.errors import TransientError
from calcbook.solvers.transient.model import Transient
from calcbook.solvers.transient.records import SHUT

_TURBINE_PASSES = 40
_ONE_AT_A_TIME = threading.Lock()  # EPANET's reader of input files is not safe on several threads


def starting_state(case: Transient) -> tuple[Network, SteadyState]:
    """In the network returned, each turbine is a throttle valve that passes the same flow."""
    network = _at_time_zero(case)
    gravity = network.options.gravity
    units = {unit.id for unit in case.turbines}
    others = tuple(valve for valve in network.valves if valve.id not in units)
    heads = [unit.rated_head for unit in case.turbines]
    for _ in range(_TURBINE_PASSES):
        throttles = [_as_throttle(unit, head, gravity) for unit, head in zip(case.turbines, heads, strict=True)]
        network = replace(network, valves=(*others, *throttles))
        steady = deepcopy(_with_turbines(pickle.dumps(network))) if units else _supplied_state(network)
        previous, heads = heads, [_net_head(unit, steady) for unit in case.turbines]
        if all(math.isclose(old, new, rel_tol=1e-7) for old, new in zip(previous, heads, strict=True)):
            return network, balanced(network, steady)
    raise _no_duty(case.turbines[0])


@lru_cache(maxsize=4 * _TURBINE_PASSES)
def _with_turbines(pickled_network: bytes) -> SteadyState:
    """A study of closing times starts every run from the same state, which takes several solutions to find."""
    return _supplied_state(pickle.loads(pickled_network))


def _supplied_state(network: Network) -> SteadyState:
    try:
        with _ONE_AT_A_TIME:
            steady = solve(network)
    except NetworkError as error:
        if error.cut_off:
            raise _no_supply(error.cut_off[0]) from None
        raise
    for node in steady.cut_off:
        if abs(steady.outflows[node] - steady.emitter_flows[node]) > 1e-7:
            raise _no_supply(node)
    return steady


def _no_supply(node: str) -> TransientError:
    return TransientError(
        Message("At time zero junction {node} has a demand, but no way to a reservoir or tank.", node=node),
        Message("Start with the valve open or the pump running, or give the junction events that start at 0."),
        "events",
    )


def open_loss(valve: Valve) -> float:
    """The loss coefficient at τ = 1."""
    return valve.open_loss if valve.status == "open" and valve.open_loss is not None else valve.loss_coefficient


def outlet_valves(case: Transient) -> dict[str, str]:
    """Junctions that only a scheduled valve reaches, and that valve: it lets their demand out to the air."""
    if not case.valves:
        return {}
    links: dict[str, list[str]] = {}
    for link in (*case.network.links.values(), *case.turbines):
        for node in (link.start, link.end):
            links.setdefault(node, []).append(link.id)
    return {
        junction.id: found[0]
        for junction in case.network.junctions
        if len(found := links.get(junction.id, [])) == 1
        and found[0] in case.valves
        and junction.id not in case.demands
        and sum(demand.flow for demand in junction.demands) > 0
    }


def _at_time_zero(case: Transient) -> Network:
    network = case.network
    scheduled = {*case.valves, *case.pump_speeds, *(unit.id for unit in case.turbines)}
    factors = {node: schedule.initial for node, schedule in case.demands.items()}
    factors |= {node: case.valves[valve].initial for node, valve in outlet_valves(case).items()}
    return replace(
        network,
        junctions=tuple(_with_demand(junction, factors.get(junction.id, 1.0)) for junction in network.junctions),
        reservoirs=tuple(_with_level(case, reservoir) for reservoir in network.reservoirs),
        valves=tuple(_with_opening(case, valve) for valve in network.valves),
        pumps=tuple(_with_speed(case, pump) for pump in network.pumps),
        controls=tuple(control for control in network.controls if control.action.link not in scheduled),
        rules=(),  # EPANET applies none at time zero
    )


def _with_demand(junction: Junction, factor: float) -> Junction:
    if factor == 1:
        return junction
    return replace(junction, demands=tuple(replace(demand, flow=demand.flow * factor) for demand in junction.demands))


def _with_level(case: Transient, reservoir: Reservoir) -> Reservoir:
    rise = case.levels[reservoir.id].initial if reservoir.id in case.levels else 0.0
    return replace(reservoir, head=reservoir.head + rise) if rise else reservoir


def _with_opening(case: Transient, valve: Valve) -> Valve:
    if valve.id not in case.valves:
        return valve
    opening = case.valves[valve.id].initial
    if opening == 1 and valve.status != "closed":
        return valve
    throttle = Valve(valve.id, valve.start, valve.end, "throttle", valve.diameter, open_loss(valve))
    if opening < SHUT:
        return replace(throttle, status="closed")
    return replace(throttle, loss_coefficient=throttle.loss_coefficient / opening**2)


def _with_speed(case: Transient, pump: Pump) -> Pump:
    if pump.id not in case.pump_speeds:
        return pump
    speed = case.pump_speeds[pump.id].initial
    return replace(pump, speed=speed if speed > 0 else 1.0, closed=speed <= 0, pattern=None)


def _as_throttle(unit: Turbine, head: float, gravity: float) -> Valve:
    # Sized for 1 m/s at the rated flow, which keeps the coefficient in the range of real valves.
    throttle = Valve(unit.id, unit.start, unit.end, "throttle", math.sqrt(4 * unit.rated_flow / math.pi))
    if unit.gate.initial < SHUT:
        return replace(throttle, status="closed")
    unit_flow, _ = unit.chart.at(unit.gate.initial, math.sqrt(unit.rated_head / head))
    if unit_flow <= 0:
        raise _no_duty(unit)
    return replace(throttle, loss_coefficient=2 * gravity * unit.rated_head / unit_flow**2)


def _net_head(unit: Turbine, steady: SteadyState) -> float:
    if unit.gate.initial < SHUT:
        return unit.rated_head
    head = steady.heads[unit.start] - steady.heads[unit.end]
    if head <= 1e-3 * unit.rated_head:
        raise _no_duty(unit)
    return head


def _no_duty(unit: Turbine) -> TransientError:
    return TransientError(
        Message("Turbine {turbine} has no steady operating point in this network.", turbine=unit.id),
        Message("Check its rated head and flow, and that the head before it is higher than the head after it."),
        "turbines",
        unit.id,
    )
