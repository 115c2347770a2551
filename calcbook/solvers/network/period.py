"""A network over hours or days: one steady state after another, with the tanks filling and draining between."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable
from copy import deepcopy

import numpy as np
from numpy.typing import NDArray

from calcbook.solvers.network._audit import FLOW_TOLERANCE, Reading
from calcbook.solvers.network._repair import lacks_supply, rationed, repaired
from calcbook.solvers.network._session import UNBALANCED, Session, session
from calcbook.solvers.network._settling import DAY, LONGEST, Trends, cycle_of, running_on
from calcbook.solvers.network._toolkit import GPM, NodeValue, State
from calcbook.solvers.network.history import VACUUM, Extremes, Period
from calcbook.solvers.network.model import Fault, Network, NetworkError

_ACCURACY = 1e-5
_SAME_HEAD = 1e-6
_AT_LIMIT = 0.001  # m
_RUNNING = 1e-7  # m³/s
_LATER_STEP = 300  # s: after the period, steps need not be shorter
_HYDRAULIC_STEP, _REPORT_STEP = 1, 5  # EPANET's codes
# Running on is given so much work. A step costs as much as its links and this many more.
_WORK, _OVERHEAD = 3e6, 200


def simulate(
    network: Network,
    nodes: Iterable[str] = (),
    links: Iterable[str] = (),
    progress: Callable[[float], None] = lambda share: None,
    *,
    run_on: bool = False,
) -> Period:
    """Run the network for the duration of its options, keeping histories of these nodes and links too.

    Every step is audited. With `run_on` the run goes on, for its extremes alone, until the tanks have shown theirs.
    """
    duration, cycle = network.options.times.duration, cycle_of(network)
    with session(running_on(network) if run_on else network) as epanet:
        epanet.start(_ACCURACY)
        run = _Run(epanet, nodes, links)
        while run.advance(recording=True) and epanet.time < duration:
            progress(epanet.time / duration)
        within = deepcopy(run.extremes)
        if run_on:
            _run_on(run, cycle)
    drifts: tuple[tuple[str, float], ...] = ()
    is_short = False
    if run_on and not run.extremes.has_run_dry and run.unsolved is None:
        is_short = run.extremes.end < cycle
        span = cycle if run.extremes.end >= 3 * cycle else DAY
        changes = run.trends(span).drifts() * ~run.trends(cycle).calm() / min(span, run.extremes.end)
        drifts = tuple((tank.id, float(change)) for tank, change in zip(network.tanks, changes, strict=True) if change)

    times, consumption, worst_pressures, heads, outflows, flows, gains = map(np.array, zip(*run.rows, strict=True))
    return Period(
        duration,
        times,
        heads=dict(zip(run.node_ids, heads.T, strict=True)),
        outflows=dict(zip(run.node_ids, outflows.T, strict=True)),
        flows=dict(zip(run.link_ids, flows.T, strict=True)),
        gains=dict(zip(run.link_ids, gains.T, strict=True)),
        consumption=consumption,
        worst_pressures=worst_pressures,
        consumers=run.consumers,
        within=within,
        overall=run.extremes,
        drifts=drifts,
        is_short=is_short,
        unsolved=run.unsolved,
    )


def _run_on(run: _Run, cycle: float) -> None:
    epanet = run.epanet
    network, toolkit = epanet.audit.network, epanet.toolkit
    for code, step in (
        (_REPORT_STEP, network.options.times.report_step),
        (_HYDRAULIC_STEP, network.options.times.step),
    ):
        toolkit("settimeparam", code, round(max(step, _LATER_STEP)))
    steps = int(_WORK / (len(network.links) + _OVERHEAD))
    if len(run.rows) > steps // 2 and epanet.time >= 3 * cycle:
        return  # a large network that has run this long is judged as it stands
    while run.unsolved is None and not run.extremes.has_run_dry:
        if epanet.time >= cycle and (run.trends(cycle).calm().all() or epanet.time >= max(LONGEST, 3 * cycle)):
            return
        goal = (epanet.time // cycle + 1) * cycle
        while epanet.time < goal and not run.extremes.has_run_dry:
            if (steps := steps - 1) < 0 or not run.advance(recording=False):
                return


class _Run:
    def __init__(self, epanet: Session, nodes: Iterable[str], links: Iterable[str]) -> None:
        self.epanet = epanet
        audit, network = epanet.audit, epanet.audit.network
        self.node_ids = list(dict.fromkeys([*(tank.id for tank in network.tanks), *nodes]))
        self.link_ids = list(dict.fromkeys([*(pump.id for pump in network.pumps), *links]))
        self._nodes = [audit.places[name] for name in self.node_ids]
        self._links = [audit.link_places[name] for name in self.link_ids]
        self._starts = [audit.places[network.links[name].start] for name in self.link_ids]
        self._ends = [audit.places[network.links[name].end] for name in self.link_ids]
        self.consumers = np.zeros(len(network.nodes), dtype=bool)
        self.consumers[: len(network.junctions)] = [junction.consumes for junction in network.junctions]
        size = len(network.nodes)
        self.extremes = Extremes(
            np.full(size, np.inf),
            np.zeros(size),
            np.full(size, -np.inf),
            np.zeros(len(audit.links)),
            np.full(size, np.inf),
        )
        self.extremes.most_starts = {pump.id: 0 for pump in network.pumps}
        self._start_times: dict[str, list[float]] = {pump.id: [] for pump in network.pumps}
        self.rows: list[tuple[object, ...]] = []
        self.unsolved: tuple[float, Fault] | None = None
        self._times: list[float] = []
        self._levels: list[NDArray[np.float64]] = []
        self._running = np.ones(len(network.pumps), dtype=bool)

    def advance(self, *, recording: bool) -> bool:
        """Solve the next instant, if there is one and it has a solution."""
        if self._times and not self.epanet.toolkit("nextH"):
            return False
        now = self._solved()
        if now is None:
            return False
        self._note(now)
        if recording:
            audit = self.epanet.audit
            worst = (now.heads - audit.elevations)[self.consumers].min() if self.consumers.any() else np.nan
            drawn = now.outflows[: len(audit.network.junctions)].clip(min=0).sum()
            histories = now.heads[self._nodes], now.outflows[self._nodes], now.flows[self._links]
            self.rows.append(
                (self.epanet.time, drawn, worst, *histories, now.heads[self._ends] - now.heads[self._starts])
            )
        return True

    def trends(self, span: float) -> Trends:
        return Trends(np.array(self._times), np.array(self._levels), span)

    def _solved(self) -> Reading | None:
        epanet, audit = self.epanet, self.epanet.audit
        now = epanet.attempt()
        if (faults := audit.faults(now)) and not lacks_supply(epanet, now, faults):
            now = repaired(epanet, now, faults) or now
            faults = audit.faults(now)
        if not faults:
            return now
        if lacks_supply(epanet, now, faults):
            self._supply_fails()
            if (met := rationed(epanet)) is not None:
                starved = audit.starved(now)
                met.heads[starved] = audit.elevations[starved] + VACUUM
                return met
        self.unsolved = (epanet.time, faults[0])
        # The levels that the tanks have reached are true, though nothing else of this instant is.
        tanks, extremes = self._nodes[: len(audit.network.tanks)], self.extremes
        extremes.least_heads[tanks] = np.minimum(extremes.least_heads[tanks], now.heads[tanks])
        extremes.greatest_heads[tanks] = np.maximum(extremes.greatest_heads[tanks], now.heads[tanks])
        self._note_tanks(now)
        if not self._times:
            raise NetworkError(UNBALANCED, "System unbalanced", tuple(faults))
        return None

    def _supply_fails(self) -> None:
        if self.extremes.supply_fails is None:
            self.extremes.supply_fails = self.epanet.time

    def _note(self, now: Reading) -> None:
        epanet, extremes = self.epanet, self.extremes
        network, links = epanet.audit.network, epanet.audit.links
        extremes.end = epanet.time
        extremes.least_times[now.heads < extremes.least_heads - _SAME_HEAD] = epanet.time
        np.minimum(extremes.least_heads, now.heads, out=extremes.least_heads)
        passing = epanet.audit.throughflows(now) > FLOW_TOLERANCE
        np.minimum(extremes.least_flowing_heads, now.heads, out=extremes.least_flowing_heads, where=passing)
        np.maximum(extremes.greatest_heads, now.heads, out=extremes.greatest_heads)
        np.maximum(extremes.greatest_flows, np.abs(now.flows), out=extremes.greatest_flows)
        for place in np.flatnonzero(now.states > State.ACTIVE).tolist():
            if now.states[place] == State.TOO_MUCH_FLOW:
                extremes.off_curve.add(links[place].id)
            elif now.states[place] == State.PRESSURE_NOT_HELD and getattr(links[place], "type", "") == "sustaining":
                extremes.giving_way.add(links[place].id)
        running = now.flows[self._links[: len(network.pumps)]] > _RUNNING
        for place in np.flatnonzero(running & ~self._running).tolist():
            pump = network.pumps[place].id
            times = self._start_times[pump]
            times.append(epanet.time)
            in_last_day = len(times) - bisect_right(times, epanet.time - DAY)
            extremes.most_starts[pump] = max(extremes.most_starts[pump], in_last_day)
        self._running = running
        if (now.heads - epanet.audit.elevations)[self.consumers].min(initial=0.0) < VACUUM:
            self._supply_fails()
        if network.options.pressure_driven and epanet.nodes(NodeValue.SHORTFALL, GPM).max() > FLOW_TOLERANCE:
            self._supply_fails()
        self._note_tanks(now)
        self._times.append(epanet.time)
        self._levels.append(now.heads[self._nodes[: len(network.tanks)]])

    def _note_tanks(self, now: Reading) -> None:
        for tank, place in zip(self.epanet.audit.network.tanks, self._nodes, strict=False):
            depth = now.heads[place] - tank.elevation
            if depth <= tank.min_level + _AT_LIMIT:
                self.extremes.emptied.setdefault(tank.id, self.epanet.time)
            if depth >= tank.max_level - _AT_LIMIT:
                self.extremes.filled.setdefault(tank.id, self.epanet.time)
