"""The steady state of a network."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from calcbook.solvers.network._audit import Reading
from calcbook.solvers.network._deck import REGULATING
from calcbook.solvers.network._repair import lacks_supply, repaired
from calcbook.solvers.network._session import UNBALANCED, Session, session
from calcbook.solvers.network._toolkit import GPM, NodeValue, Option, State
from calcbook.solvers.network.model import Link, Network, NetworkError, Pipe, Pump, Status, SteadyState, Valve
from calcbook.solvers.network.topology import unsupplied

# Accuracy, damping and trials. Rounding keeps some networks from the finest accuracy, however long they try, and
# damping calms hunting valves.
_ATTEMPTS = ((1e-8, 0.0, 50), (1e-6, 0.0, 500), (1e-5, 0.0, 500), (1e-5, 0.01, 500))
_REPAIR_ACCURACY = 1e-6
_FAILING = (State.TOO_MUCH_FLOW, State.FLOW_NOT_HELD, State.PRESSURE_NOT_HELD)


def solve(network: Network) -> SteadyState:
    """Heads and flows at time zero, audited. Raises NetworkError if no solution is found."""
    with session(network) as epanet:
        for accuracy, damping, trials in _ATTEMPTS:
            epanet.start(accuracy, damping)
            with epanet.options({Option.TRIALS: trials}):
                now = epanet.attempt()
            if not epanet.audit.faults(now):
                return _state(network, epanet, now)
        epanet.start(_REPAIR_ACCURACY)
        now = epanet.attempt()
        if not lacks_supply(epanet, now, faults := epanet.audit.faults(now)):
            now = repaired(epanet, now, faults) or now
        if not (faults := epanet.audit.faults(now)):
            return _state(network, epanet, now)
    closed = {name for name, state in zip(network.links, now.states, strict=True) if state <= State.CLOSED}
    drawing = {name for name, outflow in zip(network.nodes, now.outflows, strict=True) if abs(outflow) > 1e-9}
    cut_off = [name for name in unsupplied(network, closed) if name in drawing] if now.converged else []
    if any(fault.sort == "state" for fault in faults):
        cut_off = []  # what cuts them off may be the fault itself
    raise NetworkError(UNBALANCED, "System unbalanced", tuple(faults), tuple(cut_off))


def _state(network: Network, epanet: Session, now: Reading) -> SteadyState:
    states = dict(zip(network.links, now.states.tolist(), strict=True))
    ahead, back = epanet.audit.blocked(now.heads)
    statuses: dict[str, Status] = {}
    settings: dict[str, float] = {}
    failing: list[str] = []
    held_open: list[str] = []
    held_shut: list[str] = []
    switched_off: list[str] = []
    one_way = {}
    for place, link in enumerate(network.links.values()):
        state, setting = states[link.id], now.settings.get(place, 0.0)
        statuses[link.id] = _status(link, state, setting)
        if not isinstance(link, Pipe):
            settings[link.id] = _setting(link, state, setting)
        regulates = epanet.audit.regulates(now, place)
        if statuses[link.id] != "closed":
            held_open += [link.id] * (isinstance(link, Valve) and statuses[link.id] == "open" and not regulates)
            failing += [link.id] * (state in _FAILING)
        elif _is_directed(link, regulates):
            is_off = isinstance(link, Pump) and (state == State.CLOSED or setting == 0)
            switched_off += [link.id] * is_off
            held_shut += [link.id] * bool(is_off or ahead[place])
            failing += [link.id] * (isinstance(link, Pump) and not is_off and not ahead[place])
        elif state == State.SHUT_BY_TANK and ahead[place] != back[place]:
            one_way[link.id] = -1 if ahead[place] else 1
        else:
            switched_off += [link.id] * (state == State.CLOSED)
            held_shut.append(link.id)

    def at_nodes(values: NDArray[np.float64]) -> dict[str, float]:
        return dict(zip(network.nodes, values.tolist(), strict=True))

    return SteadyState(
        heads=at_nodes(now.heads),
        flows=dict(zip(network.links, now.flows.tolist(), strict=True)),
        outflows=at_nodes(now.outflows),
        emitter_flows=at_nodes(epanet.nodes(NodeValue.EMITTER_FLOW, GPM)),
        shortfalls=at_nodes(epanet.nodes(NodeValue.SHORTFALL, GPM)),
        statuses=statuses,
        settings=settings,
        failing=tuple(failing),
        cut_off=unsupplied(network, {name for name, status in statuses.items() if status == "closed"}),
        one_way=one_way,
        held_shut=tuple(held_shut),
        switched_off=frozenset(switched_off),
        held_open=frozenset(held_open),
    )


def _is_directed(link: Link, regulates: bool) -> bool:
    """Whether it passes forward flow only."""
    if isinstance(link, Valve):
        return regulates and link.type != "flow-control"
    return isinstance(link, Pump) or link.check_valve


def _status(link: Link, state: float, setting: float) -> Status:
    if state <= State.CLOSED or (isinstance(link, Pump) and setting == 0):
        return "closed"
    if not isinstance(link, Valve):
        return "open"
    if link.type in REGULATING:
        return "active" if state == State.ACTIVE else "open"
    return "active" if state == State.ACTIVE or setting else "open"


def _setting(link: Pump | Valve, state: float, setting: float) -> float:
    """EPANET reports no setting for a valve that is held open or closed."""
    if isinstance(link, Pump):
        return setting
    if link.type == "general":
        return 0.0
    if setting or state == State.ACTIVE:
        return setting
    if link.type == "throttle":
        return link.open_loss if state == State.OPEN and link.open_loss is not None else link.loss_coefficient
    return 1.0 if link.type == "positional" and state == State.OPEN else link.setting
