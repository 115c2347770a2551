"""The machines and protective devices that a transient adds to a network. SI; speeds of rotation in rad/s.

A resistance r loses the head r · Q². Any number of devices may stand at one node.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from calcbook.solvers.network.model import Point
from calcbook.solvers.transient.characteristics import HillChart, SuterCurves
from calcbook.solvers.transient.schedules import Schedule


@dataclass(frozen=True)
class PumpDrive:
    """Lets a pump of the network run down from `trip_time` on.

    Four-quadrant curves give its torque, and its head wherever the network's curve does not reach: with reverse flow,
    reverse rotation or a negative head; and throughout the run-down, if the network has only one point of that curve.
    The rated point is the duty point unless given. The curves are scaled in head to pass through the duty point.
    """

    pump: str
    curves: SuterCurves
    rated_speed: float
    inertia: float  # of pump, motor and flywheel
    efficiency: float = 0.8
    trip_time: float | None = 0.0
    rated_flow: float | None = None
    rated_head: float | None = None
    ratchet: bool = False


@dataclass(frozen=True)
class CheckValve:
    """How the check valve of a pump, pipe or valve shuts; without this, a pump's or a pipe's is ideal.

    It starts to shut at `reverse_velocity` (never, if that is infinite), or at the velocity that its
    `characteristic` gives for the deceleration, and then closes evenly in `closing_time`.
    """

    link: str
    reverse_velocity: float = 0.0
    closing_time: float = 0.0
    characteristic: tuple[Point, ...] = ()
    diameter: float | None = None  # that of the link, or of the widest pipe after a pump, unless given


@dataclass(frozen=True)
class Bypass:
    """A check valve in parallel with a pump."""

    pump: str
    resistance: float


@dataclass(frozen=True)
class SurgeTank:
    """An open tank. `areas` are points of level and plan area, held beyond the first and the last.

    With a `one_way_level` it is a one-way tank filled to that level. Above `crest` it spills
    `weir` · depth^1.5. It has no floor or top of its own: compare its levels with them afterwards.
    """

    id: str
    node: str
    areas: tuple[Point, ...]
    inflow_resistance: float = 0.0
    outflow_resistance: float = 0.0
    crest: float = math.inf
    weir: float = 0.0
    one_way_level: float | None = None


@dataclass(frozen=True)
class AirVessel:
    """`air_volume` and `water_level` are those of the steady state. The shell sets no limit to the air volume."""

    id: str
    node: str
    air_volume: float
    water_level: float
    exponent: float = 1.2
    area: float = math.inf  # of the water surface
    inflow_resistance: float = 0.0
    outflow_resistance: float = 0.0


@dataclass(frozen=True)
class AirValve:
    """The areas are effective: discharge coefficient times orifice area."""

    id: str
    node: str
    intake_area: float
    outlet_area: float
    air_temperature: float = 20.0


@dataclass(frozen=True)
class ReliefCycle:
    """Times, from the moment the set head is passed, at which a valve starts and ends opening and closing."""

    starts_opening: float
    fully_open: float
    starts_closing: float
    shut: float


@dataclass(frozen=True)
class ReliefValve:
    """Without a `cycle` it opens at once, and just as far as holds `set_head`."""

    id: str
    node: str
    set_head: float
    area: float  # effective, when fully open
    outlet_level: float
    cycle: ReliefCycle | None = None


@dataclass(frozen=True)
class Turbine:
    """A unit between two nodes; it takes the place of the network's valve of the same id, if there is one.

    It turns at rated speed until `trip_time`, and then carries `remaining_load`, a share of the rated power.
    `gate` is 1 at the rated point. `deflector` is the share of a Pelton jet that reaches the runner.
    """

    id: str
    start: str
    end: str
    rated_head: float
    rated_flow: float
    rated_speed: float
    rated_power: float
    inertia: float
    chart: HillChart
    gate: Schedule = field(default_factory=Schedule)
    trip_time: float | None = 0.0
    remaining_load: float = 0.0
    deflector: Schedule = field(default_factory=Schedule)

    @property
    def starting_time(self) -> float:
        return self.inertia * self.rated_speed**2 / self.rated_power
