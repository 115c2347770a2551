"""From a case to its results."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from calcbook.messages import Message
from calcbook.solvers.network.model import Network, SteadyState
from calcbook.solvers.transient import fittings, machinery, outcome
from calcbook.solvers.transient.draft import Draft
from calcbook.solvers.transient.errors import TransientError
from calcbook.solvers.transient.forces import add_straight_runs
from calcbook.solvers.transient.friction import PipeFriction
from calcbook.solvers.transient.grid import last_event, make_grid
from calcbook.solvers.transient.marching import March
from calcbook.solvers.transient.model import Transient
from calcbook.solvers.transient.packing import pack
from calcbook.solvers.transient.piping import add_pipes
from calcbook.solvers.transient.results import Ending, TransientResult
from calcbook.solvers.transient.settling import Settling
from calcbook.solvers.transient.start import starting_state


def simulate(
    case: Transient, progress: Callable[[float], None] | None = None, compiling: Callable[[], None] | None = None
) -> TransientResult:
    """Runs the case. `progress` hears the share done, and `compiling` is called if the kernel is not yet cached.

    Raises TransientError, or NetworkError if there is no steady state. Several threads may run cases at once, and the
    kernel releases the interpreter's lock.
    """
    prepared = Prepared(case)
    march = prepared.march
    march.start(progress, compiling)
    result = prepared.result(march.run())
    if case.look_ahead and case.duration is not None and not result.ending.finished:
        return replace(result, ending=march.look_ahead(result.ending))
    return result


def unstepped(case: Transient) -> TransientResult:
    """A result of the right shape that holds only time zero. It needs no kernel, and so no numba."""
    prepared = Prepared(case)
    duration = prepared.grid.steps * prepared.grid.time_step
    return prepared.result(Ending(duration, True, max(prepared.settling.cap, duration)))


class Prepared:
    def __init__(self, case: Transient) -> None:
        if sensed := [link for device in case.devices for link in device.sensed_links()]:
            case = replace(case, watched_links=(*case.watched_links, *sensed))
        network, steady = starting_state(case)
        frictions = _open_pipes(network, steady)
        self.rated = {
            drive.pump: machinery.rated_point(drive, network, steady)
            for drive in case.drives
            if _runs(case, steady, drive.pump)
        }
        self.grid = grid = make_grid(case, network, frictions, self.rated)

        self.draft = draft = Draft(case, network, steady, grid)
        fittings.add_fixed_heads(draft)
        self.piping = add_pipes(draft, frictions, grid)
        fittings.add_valves(draft)
        fittings.add_demands(draft)
        machinery.add_pumps(draft, self.rated)
        machinery.add_turbines(draft)
        for device in case.devices:
            device.install(draft)
        add_straight_runs(draft, self.piping)
        for name in case.watched_nodes:
            draft.probes["node", name, "head"] = (draft.named[name], "head", 1.0)
        self.arrays = arrays = pack(draft, self.piping)
        for name in case.watched_nodes if case.cavities else ():
            node = draft.named[name]
            draft.probes["node", name, "cavity"] = (node, "cavity", outcome.cavity_unit(draft, arrays, node))
        self.settling = Settling(draft, self.piping, arrays, last_event(case, self.rated))
        self.march = March(draft, arrays, grid, self.settling)

    def result(self, ending: Ending) -> TransientResult:
        draft, arrays, piping = self.draft, self.arrays, self.piping
        extremes = outcome.extremes(draft, arrays)
        result = TransientResult(
            grid=replace(self.grid, steps=self.march.steps or self.grid.steps),
            steady=draft.steady,
            nodes={name: extremes[node] for name, node in draft.named.items()},
            envelopes=outcome.envelopes(draft, piping, arrays, extremes),
            histories=self.march.histories(),
            vapour=outcome.first_vapour(draft, piping, arrays),
            off_chart=outcome.turbine_times(draft, arrays, "off_chart"),
            stalled=outcome.turbine_times(draft, arrays, "stalled"),
            rated_points=self.rated,
            unbalanced_steps=int(arrays.run["unbalanced"][0]),
            seconds=self.march.seconds,
            ending=ending,
            left_out=tuple(pipe.id for pipe in draft.network.pipes if pipe.id not in self.grid.pipes),
            one_way=tuple(draft.steady.one_way),
        )
        for device in draft.case.devices:
            result = device.amended(result)
        return result


def _runs(case: Transient, steady: SteadyState, pump: str) -> bool:
    return pump in case.pump_speeds or not machinery.is_idle(steady, pump)


def _open_pipes(network: Network, steady: SteadyState) -> list[PipeFriction]:
    found = []
    for pipe in network.pipes:
        closed = steady.statuses[pipe.id] == "closed"
        if not closed or pipe.id not in steady.held_shut:
            loss = 0.0 if closed else steady.heads[pipe.start] - steady.heads[pipe.end]
            found.append(PipeFriction(pipe, network.options, steady.flows[pipe.id], loss))
    if not found:
        raise TransientError(
            Message("The network has no open pipe."), Message("A transient needs at least one open pipe."), "network"
        )
    return found
