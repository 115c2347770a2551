"""A pipe network and its steady state, as plain numbers in SI.

Heads, levels and pressures are metres of the liquid; times are seconds. Nodes share one set of
ids and links another, so a node and a link may carry the same id. A link's flow is positive from
its `start` to its `end`. Curves and patterns are named by id.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

Point = tuple[float, float]
Status = Literal["open", "closed", "active"]
"""`active` is a valve that follows its setting; an `open` one has only its minor loss."""
FrictionLaw = Literal["darcy-weisbach", "hazen-williams", "manning"]
ValveType = Literal["throttle", "reducing", "sustaining", "flow-control", "breaker", "general", "positional"]


@dataclass(frozen=True)
class Demand:
    flow: float  # negative for an imposed inflow
    pattern: str | None = None


@dataclass(frozen=True)
class Junction:
    id: str
    elevation: float = 0.0
    demands: tuple[Demand, ...] = ()
    emitter: float = 0.0  # outflow = emitter · pressure^Options.emitter_exponent

    @property
    def consumes(self) -> bool:
        return self.emitter > 0 or any(demand.flow > 0 for demand in self.demands)


@dataclass(frozen=True)
class Reservoir:
    id: str
    head: float
    elevation: float = 0.0  # of the pipe where it joins
    pattern: str | None = None  # multiplies the head


@dataclass(frozen=True)
class Tank:
    id: str
    elevation: float  # of the floor, from which levels are measured
    level: float
    min_level: float
    max_level: float
    diameter: float
    min_volume: float = 0.0
    volume_curve: str | None = None  # level, volume
    can_overflow: bool = False

    @property
    def head(self) -> float:
        return self.elevation + self.level

    @property
    def has_size(self) -> bool:
        return bool(self.diameter or self.volume_curve)


@dataclass(frozen=True)
class Pipe:
    id: str
    start: str
    end: str
    length: float
    diameter: float
    roughness: float = 0.0  # by Options.friction_law: k in metres, Hazen-Williams C or Manning n
    friction_factor: float | None = None  # a fixed Darcy factor, which overrides the law
    minor_loss: float = 0.0
    check_valve: bool = False
    closed: bool = False
    wave_speed: float | None = None
    rating: float | None = None  # the greatest pressure allowed, as a head
    leak_area: float = 0.0  # m² of cracks per metre of pipe
    leak_expansion: float = 0.0  # its growth per metre of pressure

    @property
    def area(self) -> float:
        return math.pi * self.diameter**2 / 4


@dataclass(frozen=True)
class Pump:
    """Has either a `curve` of flow and head at full speed, or a constant hydraulic `power`."""

    id: str
    start: str
    end: str
    curve: str | None = None
    power: float | None = None
    speed: float = 1.0
    pattern: str | None = None  # of the speed
    closed: bool = False


@dataclass(frozen=True)
class Valve:
    """A valve, whose `setting` depends on its type.

    throttle: none, it loses `loss_coefficient` · v²/2g; reducing: pressure held at its end;
    sustaining: pressure held at its start; flow-control: greatest flow; breaker: head lost;
    general: none, its `curve` gives flow and head loss; positional: share of its travel, and its
    `curve` gives that share and the share of the full flow coefficient.
    For all but a throttle, `loss_coefficient` is the loss when fully open.
    """

    id: str
    start: str
    end: str
    type: ValveType
    diameter: float
    loss_coefficient: float = 0.0
    setting: float = 0.0
    curve: str | None = None
    status: Status = "active"
    open_loss: float | None = None  # of a throttle with status `open`, if not loss_coefficient

    @property
    def area(self) -> float:
        return math.pi * self.diameter**2 / 4


Node = Junction | Reservoir | Tank
Link = Pipe | Pump | Valve


@dataclass(frozen=True)
class Action:
    """Gives a link a status, or a setting: a pump's speed, a throttle's loss coefficient..."""

    link: str
    value: Status | float


@dataclass(frozen=True)
class Control:
    """Acts when a node's head over its elevation passes `threshold`, or at that time."""

    action: Action
    when: Literal["above", "below", "time", "clock"]
    threshold: float
    node: str | None = None
    enabled: bool = True


@dataclass(frozen=True)
class Premise:
    """One clause of a rule; `or` binds tighter than `and`, as in EPANET."""

    join: Literal["and", "or"]
    subject: Literal["node", "link", "system"]
    element: str | None
    attribute: str  # demand, head, level, pressure, flow, status, setting, time, clock...
    relation: Literal["=", "<>", "<=", ">=", "<", ">"]
    value: Status | float


@dataclass(frozen=True)
class Rule:
    id: str
    premises: tuple[Premise, ...]
    then: tuple[Action, ...]
    otherwise: tuple[Action, ...] = ()
    priority: float = 0.0
    enabled: bool = True


@dataclass(frozen=True)
class Times:
    duration: float = 86400.0
    step: float = 900.0
    pattern_step: float = 3600.0
    pattern_start: float = 0.0
    report_step: float = 3600.0
    rule_step: float | None = None  # a tenth of `step` unless given
    clock_start: float = 0.0


@dataclass(frozen=True)
class Options:
    friction_law: FrictionLaw = "darcy-weisbach"
    viscosity: float = 1.0e-6  # kinematic
    density: float = 1000.0
    gravity: float = 9.81
    demand_multiplier: float = 1.0
    emitter_exponent: float = 0.5
    emitter_backflow: bool = True
    pressure_driven: bool = False  # demands fall from full at required_ to none at least_pressure
    least_pressure: float = 0.0
    required_pressure: float = 10.0
    pressure_exponent: float = 0.5
    times: Times = Times()


@dataclass(frozen=True)
class Network:
    junctions: tuple[Junction, ...] = ()
    reservoirs: tuple[Reservoir, ...] = ()
    tanks: tuple[Tank, ...] = ()
    pipes: tuple[Pipe, ...] = ()
    pumps: tuple[Pump, ...] = ()
    valves: tuple[Valve, ...] = ()
    curves: Mapping[str, tuple[Point, ...]] = field(default_factory=dict)
    patterns: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    controls: tuple[Control, ...] = ()
    rules: tuple[Rule, ...] = ()
    options: Options = Options()
    coordinates: Mapping[str, Point] = field(default_factory=dict)

    @cached_property
    def nodes(self) -> Mapping[str, Node]:
        """Junctions, reservoirs and tanks by id, in that order."""
        nodes: tuple[Node, ...] = (*self.junctions, *self.reservoirs, *self.tanks)
        return {node.id: node for node in nodes}

    @property
    def fixed_heads(self) -> list[str]:
        """The ids of the reservoirs and tanks."""
        return [node.id for node in self.reservoirs] + [node.id for node in self.tanks]

    @cached_property
    def links(self) -> Mapping[str, Link]:
        """Pipes, pumps and valves by id, in that order."""
        links: tuple[Link, ...] = (*self.pipes, *self.pumps, *self.valves)
        return {link.id: link for link in links}

    @property
    def varying_patterns(self) -> list[str]:
        """Those that are in use, and whose factors are not all the same."""
        used = {demand.pattern for junction in self.junctions for demand in junction.demands}
        used |= {each.pattern for each in self.reservoirs} | {each.pattern for each in self.pumps}
        return [name for name, factors in self.patterns.items() if name in used and len(set(factors)) > 1]

    @property
    def actions(self) -> list[Action]:
        """All that the enabled controls and rules may do."""
        by_rules = (action for rule in self.rules if rule.enabled for action in (*rule.then, *rule.otherwise))
        return [*(control.action for control in self.controls if control.enabled), *by_rules]


@dataclass(frozen=True)
class SteadyState:
    """The solution at time zero, with patterns and controls in force; every mapping is by id."""

    heads: Mapping[str, float]
    flows: Mapping[str, float]  # exactly zero in a closed link
    outflows: Mapping[str, float]  # all that leaves at a node: demand, emitter, leaks, storage
    emitter_flows: Mapping[str, float]  # the emitter's part of a junction's outflow
    statuses: Mapping[str, Status]  # of every link; a shut check valve or idle pump is closed
    settings: Mapping[str, float]  # a pump's speed, a throttle's loss coefficient, or its setting
    failing: tuple[str, ...] = ()  # pumps off their curve, valves that cannot hold their setting
    cut_off: tuple[str, ...] = ()  # junctions that closed links part from every fixed head
    shortfalls: Mapping[str, float] = field(default_factory=dict)  # of pressure-driven demands
    one_way: Mapping[str, int] = field(default_factory=dict)
    """The links that only a full or empty tank has shut: 1 if one still passes forward flow, -1 if backflow."""
    held_shut: tuple[str, ...] = ()
    """The links that pass nothing whatever the heads: by status or control, or as a tank blocks their only way."""
    switched_off: frozenset[str] = frozenset()  # those of them that a status or a control has closed
    held_open: frozenset[str] = frozenset()  # the valves that a status or a control holds fully open


@dataclass(frozen=True)
class Fault:
    """Why an answer is no solution.

    state: a link's state contradicts the heads beside it; overrun: a flow-control valve passes more than its setting;
    surplus: an imposed inflow has no way out; continuity: the flows do not balance at a junction for another reason;
    convergence: the iterations do not settle, at no one element.
    """

    sort: Literal["state", "overrun", "surplus", "continuity", "convergence"]
    element: str


class NetworkError(Exception):
    """EPANET refuses the network or finds no solution. `details` are its own words, and `code` its number."""

    def __init__(self, code: int, details: str, faults: tuple[Fault, ...] = (), cut_off: tuple[str, ...] = ()) -> None:
        super().__init__(code, details, faults, cut_off)
        self.code = code
        self.details = details
        self.faults = faults
        self.cut_off = cut_off  # the junctions with a demand that closed links part from every fixed head


class SolverUnavailable(Exception):
    """EPANET cannot be run on this computer, whatever the network.

    missing: it is not installed; foreign: another package has its name; files: it cannot use the temporary folder.
    """

    def __init__(self, cause: Literal["missing", "foreign", "files"], details: str) -> None:
        super().__init__(cause, details)
        self.cause = cause
        self.details = details
