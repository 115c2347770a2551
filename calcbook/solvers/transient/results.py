"""What a simulation gives back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from calcbook.solvers.network.model import SteadyState
from calcbook.solvers.ties import first_highest, first_lowest
from calcbook.solvers.transient.schedules import Floats

Key = tuple[str, str, str]
Thing = tuple[str, str]
"""A sort and an id. The sorts are those of the histories, cavity (at a node), and event (with no id)."""


@dataclass(frozen=True)
class PipeGrid:
    reaches: int  # none in a pipe so short that it is taken as a rigid column
    wave_speed: float  # as adjusted to fit the reaches
    adjustment: float  # relative to the pipe's own wave speed
    friction_ratio: float  # steady loss in one reach over the Joukowsky head
    joukowsky_speed: float  # in a v/g; beside equipment it is the pipe's own, so that a slam has its true height
    fine: bool = False  # on the fine step


@dataclass(frozen=True)
class Grid:
    time_step: float
    steps: int
    pipes: Mapping[str, PipeGrid]
    wave_period: float  # 4L/a of the longest way through the network
    work_a_step: float  # in point-steps, with what the nodes and devices cost
    substeps: int = 1  # fine steps in a step
    fine_nodes: frozenset[str] = frozenset()
    unresolved: tuple[str, ...] = ()  # short pipes beside a pump, check valve or quick valve that may hide a surge

    @property
    def fine_step(self) -> float:
        return self.time_step / self.substeps

    @property
    def points(self) -> int:
        return sum(pipe.reaches + 1 for pipe in self.pipes.values() if pipe.reaches)

    @property
    def work(self) -> float:
        return self.steps * self.work_a_step


@dataclass(frozen=True)
class Ending:
    """How far the run went, and whether that was past all its extremes."""

    duration: float
    finished: bool
    cap: float  # at which a run with no duration stops, and so does a look ahead
    needed: float | None = None  # a duration that would do, where a look ahead found one
    unsettled: tuple[Thing, ...] = ()  # why it is not finished
    draining: tuple[Thing, ...] = ()  # cavities and air pockets that grow steadily, and so will never collapse
    quiet_since: float = 0.0  # when the events were over, and the extremes had stopped growing


@dataclass(frozen=True, eq=False)
class Series:
    """A history. If thinned, it keeps the highest and the lowest value of every `interval`.

    `means` are the averages over those intervals: evenly spaced, as a spectrum needs them.
    """

    times: Floats
    values: Floats
    means: Floats
    interval: float

    @property
    def highest(self) -> float:
        return float(self.values.max())

    @property
    def lowest(self) -> float:
        return float(self.values.min())

    @property
    def time_of_highest(self) -> float:
        return float(self.times[first_highest(self.values)])

    @property
    def time_of_lowest(self) -> float:
        return float(self.times[first_lowest(self.values)])

    @property
    def initial(self) -> float:
        return float(self.values[0])

    @property
    def final(self) -> float:
        return float(self.values[-1])

    def at(self, time: float) -> float:
        return float(np.interp(time, self.times, self.values))


@dataclass(frozen=True)
class Extremes:
    """Heads at a node, and its largest cavity."""

    initial: float
    highest: float
    time_of_highest: float
    lowest: float
    time_of_lowest: float
    cavity: float


@dataclass(frozen=True, eq=False)
class Envelope:
    """Heads, and the largest cavity, at each grid point of a pipe from its start to its end."""

    distances: Floats
    elevations: Floats
    initial: Floats
    highest: Floats
    lowest: Floats
    cavities: Floats


@dataclass(frozen=True)
class RatedPoint:
    flow: float
    head: float
    head_scale: float  # by which the given head was multiplied, so that the curves meet the duty point
    run_down_time: float  # I ω/T


@dataclass(frozen=True)
class Vapour:
    """When vapour pressure was first reached, and the node or else the pipe where."""

    time: float
    node: str | None
    pipe: str | None


@dataclass(frozen=True, eq=False)
class TransientResult:
    """`histories` are found by sort, id and quantity:

    node: head, and with cavities on, cavity (the watched ones)
    pipe: flow (at its end), inflow (at its start) (the watched ones)
    valve: flow, opening (the watched and the scheduled ones)
    pump: flow, speed; check_valve, bypass: flow
    turbine: flow, head (net), speed, torque, gate; the last three relative to the rated point
    surge_tank: flow (into it), level, volume (gained), spilled
    air_vessel: flow (into it), air_volume, level, air_head (absolute)
    air_valve: air_volume, pressure_ratio (to the atmosphere), closing_flow (the greatest so far with which the last air
        left), switch_time (of a three-stage valve; 0 before its first switch)
    straight_run: force (along it), front_force (the greatest so far of a front that the grid cannot resolve)
    relief_valve: flow, spilled
    tank, free_outlet: level, volume (gained)
    regulator: stroke, flow, reading; float_valve: stroke, flow
    anticipator: opening, flow, spilled
    trigger: reading, count (of its firings), and of the first firing its time and the setting that it found
    """

    grid: Grid
    steady: SteadyState  # from which the run started; a turbine is a valve in it
    nodes: Mapping[str, Extremes]
    envelopes: Mapping[str, Envelope]  # of every open pipe
    histories: Mapping[Key, Series]
    vapour: Vapour | None
    off_chart: Mapping[str, float]  # turbines that left their hill chart, and when first
    stalled: Mapping[str, float]  # turbines whose flow stopped though the gate was open, and when first
    rated_points: Mapping[str, RatedPoint]  # of each drive whose pump runs
    unbalanced_steps: int  # in which the devices at some node were not solved to the tolerance
    seconds: float  # of processor time spent stepping
    ending: Ending
    left_out: tuple[str, ...]  # closed pipes, which have no envelope
    one_way: tuple[str, ...]  # links that a full or empty tank has shut, and that open for a flow the other way
