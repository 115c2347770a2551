"""The time step, and the division of each pipe into reaches."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from calcbook.messages import Message
from calcbook.solvers.network.model import Network, Pipe
from calcbook.solvers.ties import first_lowest
from calcbook.solvers.transient import short_pipes
from calcbook.solvers.transient.errors import TransientError
from calcbook.solvers.transient.friction import PipeFriction
from calcbook.solvers.transient.model import Transient
from calcbook.solvers.transient.results import Grid, PipeGrid, RatedPoint
from calcbook.solvers.transient.schedules import Floats
from calcbook.solvers.transient.waterways import wave_period

MOST_POINT_STEPS = 1e12
MOST_POINTS = 5e6
_RIGID_BELOW = 0.75  # time steps of travel time
_USUAL_REACHES, _MOST_REACHES, _FEWEST_REACHES = 400, 2000, 40  # in the whole model
_MINOR_SHARE = 0.01  # the shortest pipes that make up this much of the travel time have no say in the main step
_USUAL_POINT_STEPS, _USUAL_STEPS = 2e9, 50_000
_FINE_POINT_STEPS = 6e9  # at most, for the short pipes
_USUAL_PERIODS = 10  # what a run with no duration is expected to take after its first event
_STEP_OVERHEAD = 500  # the boundaries of a small model cost as much as this many points
_POINTS_A_NODE = 30  # that cost as much
_MOST_FRICTION = 0.5  # loss in a reach over the Joukowsky head


def make_grid(
    case: Transient, network: Network, frictions: list[PipeFriction], rated: Mapping[str, RatedPoint]
) -> Grid:
    """Only the first events have a say, so that a later one leaves the grid, and the results before it, alone."""
    pipes, damping = [each.pipe for each in frictions], np.array([each.damping() for each in frictions])
    names, speeds = [pipe.id for pipe in pipes], np.array([_wave_speed(pipe) for pipe in pipes])
    travel = np.array([pipe.length for pipe in pipes]) / speeds
    travel_of = dict(zip(names, travel.tolist(), strict=True))
    period = wave_period(network, travel_of)
    first_over, quickest_move, run_down = _first_events(case, rated)
    duration = case.duration or first_over + _USUAL_PERIODS * period
    unrefined = case.time_step or _best_fit(
        travel, _longest_step(case, duration, travel, damping, quickest_move, run_down)
    )
    step = unrefined / case.refinement
    latest = case.duration or max(duration, case.least_duration, last_event(case, rated))
    _refuse_too_long(latest / step, float(travel.sum()) / step + len(pipes))

    beside = np.isin(names, [] if case.time_step else short_pipes.beside_equipment(case, travel_of, unrefined))
    fine = beside & short_pipes.needs_finer_step(travel, step, case.refinement)
    substeps = 1
    if fine.any():
        affordable = _affordable_substeps(travel[fine] / step, duration / step / case.refinement**2)
        substeps = short_pipes.substeps(travel[fine], damping[fine], step, case.refinement, affordable)
        fine &= (_reaches(travel, step / substeps) > 0) & (damping * step / substeps <= _MOST_FRICTION)
    substeps = substeps if fine.any() else 1
    steps = np.where(fine, step / substeps, step)
    reaches = _reaches(travel, steps)
    ratios = np.where(reaches > 0, travel / (np.maximum(reaches, 1) * steps), 1.0)
    friction = np.where(reaches > 0, damping * steps, 0.0)
    if friction.max() > _MOST_FRICTION:
        raise TransientError(
            Message("The time step is too long for the friction in pipe {pipe}.", pipe=names[int(friction.argmax())]),
            Message("Use {step} s or less, or leave the time step empty.", step=float(f"{0.05 / damping.max():.1g}")),
            "time_step",
        )
    used = speeds * ratios
    columns = (reaches.astype(int), used, ratios - 1, friction, np.where(beside, speeds, used), fine)
    fitted = {name: PipeGrid(*row) for name, *row in zip(names, *(each.tolist() for each in columns), strict=True)}
    fine_nodes = short_pipes.fine_nodes(network, fitted)
    work = _work(reaches[~fine].sum(), len(network.nodes) - len(fine_nodes))
    work += substeps * _work(reaches[fine].sum(), len(fine_nodes)) if fine_nodes else 0
    unresolved = short_pipes.unresolved(case, fitted, travel_of, step)
    count = max(1, math.ceil(duration / step - 1e-6))
    return Grid(step, count, fitted, period, work, substeps, fine_nodes, unresolved)


def _work(points: float, nodes: int) -> float:
    return float(points + _POINTS_A_NODE * nodes + _STEP_OVERHEAD)


def _affordable_substeps(reaches: Floats, steps: float) -> float:
    """Solves steps · k (k · reaches + overhead) = the effort allowed."""
    overhead, total = _work(0, 2 * len(reaches)), float(reaches.sum())
    return (math.sqrt(overhead**2 + 4 * total * _FINE_POINT_STEPS / steps) - overhead) / (2 * total)


def last_event(case: Transient, rated: Mapping[str, RatedPoint]) -> float:
    """When it is over. A machine that loses its power or its load takes its time constant over that."""
    times = [end for law in case.schedules for _, end in law.moves]
    times += [law.oscillation.start for law in case.schedules if law.oscillation]
    times += [unit.trip_time + unit.starting_time for unit in case.turbines if unit.trip_time is not None]
    times += [start + constant for start, constant in _trips(case, rated)]
    times += [end for device in case.devices for _, end in device.events()]
    return max([0.0, *times])


def _trips(case: Transient, rated: Mapping[str, RatedPoint]) -> list[tuple[float, float]]:
    return [
        (drive.trip_time, rated[drive.pump].run_down_time)
        for drive in case.drives
        if drive.trip_time is not None and drive.pump in rated
    ]


def _first_events(case: Transient, rated: Mapping[str, RatedPoint]) -> tuple[float, float, float]:
    """Of the events that begin first: when they are over, the shortest move, and a machine's least time constant."""
    moves = [move for law in case.schedules for move in law.moves]
    trips = _trips(case, rated)
    starts = [start for start, _ in (*moves, *trips)]
    starts += [unit.trip_time for unit in case.turbines if unit.trip_time is not None]
    first = min(starts, default=0.0)
    durations = [end - start for start, end in moves if start == first < end]
    constants = [*(constant for start, constant in trips if start == first), *(u.starting_time for u in case.turbines)]
    return (
        max(first, 0.0) + max(durations, default=0.0),
        min(durations, default=math.inf),
        min(constants, default=math.inf),
    )


def _wave_speed(pipe: Pipe) -> float:
    if not pipe.wave_speed:
        raise TransientError(
            Message("Pipe {pipe} has no wave speed.", pipe=pipe.id),
            Message("Give its wave speed, or its material and wall thickness."),
            "network",
            pipe.id,
        )
    return pipe.wave_speed


def _reaches(travel: Floats, step: float | Floats) -> Floats:
    return np.where(travel < _RIGID_BELOW * step, 0, np.rint(np.round(travel / step, 9)))


def _longest_step(
    case: Transient, duration: float, travel: Floats, damping: Floats, quickest_move: float, run_down: float
) -> float:
    """`damping` is each pipe's f |V|/2D in 1/s."""
    total = float(travel.sum())
    ordered = np.sort(travel)
    short_pipe = float(ordered[np.searchsorted(ordered.cumsum(), _MINOR_SHARE * total)])
    periods = [schedule.oscillation.period for schedule in case.schedules if schedule.oscillation]
    for_moves = max(quickest_move / 20, min(total / _MOST_REACHES, 0.01))
    # A run of very many wave periods makes do with fewer reaches, unless a manoeuvre is quick.
    for_reaches = min(max(total / _USUAL_REACHES, duration / _USUAL_STEPS), total / _FEWEST_REACHES)
    wanted = min(for_reaches, short_pipe / 2, for_moves, duration / 200)
    # Solves (duration/step) (total/step + overhead) = the usual effort, so that a long run stays quick.
    linear = duration * _STEP_OVERHEAD / _USUAL_POINT_STEPS
    affordable = (linear + math.sqrt(linear**2 + 4 * duration * total / _USUAL_POINT_STEPS)) / 2
    step = max(wanted, min(affordable, total / _FEWEST_REACHES, short_pipe))
    gridded = damping[travel >= _RIGID_BELOW * step]
    for_friction = 0.01 / max(float(gridded.max(initial=0)), 1e-12)
    return min(step, for_friction, min(periods, default=math.inf) / 50, max(run_down / 20, step / 20))


def _best_fit(travel: Floats, longest: float) -> float:
    """The step, not far below `longest`, that fits the longest pipe exactly and bends the others' speeds least."""
    fewest = math.ceil(travel.max() / longest - 1e-9)
    steps = travel.max() / np.unique(np.rint(np.linspace(fewest, 1.5 * fewest, 120)))
    reaches = _reaches(travel, steps[:, None])
    bent = np.where(reaches > 0, travel / (np.maximum(reaches, 1) * steps[:, None]) - 1, 0.0)
    misfits = np.sqrt(np.average(bent**2, axis=1, weights=travel)) + 0.003 * longest / steps
    return float(steps[first_lowest(misfits)])


def _refuse_too_long(steps: float, points: float) -> None:
    if steps * max(points, _STEP_OVERHEAD) > MOST_POINT_STEPS or points > MOST_POINTS:
        raise TransientError(
            Message(
                "The run would take {steps} steps on {points} grid points; the limits are 1e12 point-steps and "
                "5 million points.",
                steps=float(f"{steps:.3g}"),
                points=float(f"{points:.3g}"),
            ),
            Message("Shorten the duration or lengthen the time step: twice the step is a quarter of the work."),
            "duration",
        )
