"""A pipeline's inputs, as its other modules use them."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.catalogues.derating import Derating
from calcbook.catalogues.pipes import PipeStock
from calcbook.core import (
    PI,
    UNDEFINED,
    Calculation,
    Expr,
    Rows,
    Variable,
    given,
    lookup,
    maximum,
    quantity,
    sqrt,
    where,
)
from calcbook.core.variables import Table
from calcbook.methods._friction import Friction, hazen_williams_factor
from calcbook.methods._walls import korteweg, pipe_wall_factor, restraint_factor

KIND, AUTOMATIC = "pipeline", "auto"
SURVEYED, ASKED, DRAWN = "surveyed", "asked", "drawn"
"""The stages: once all but the pipes is read; once they are too; and once a branch has its flow or a rising main
its system curve."""
USUAL_APPROACH, LONGEST_APPROACH, USUAL_PRESSURE = 100, 500, 5  # m
TRICKLE = quantity(1e-6, "l/s")
"""Stands for no flow, at which the friction laws have no value."""


def of_laid_pipe(pipes: Table | Rows, key: str, entry: Expr) -> Expr:
    """From a pipeline's table `pipes`. The column `entry` of its profile says which pipe is laid after each point."""
    return lookup(pipes[key], pipes["entry"].equals(entry))


@dataclass(frozen=True)
class Water:
    density: Variable
    viscosity: Variable
    bulk_modulus: Variable
    g: Variable
    derating: Derating

    def pressure(self, head: Expr) -> Expr:
        return self.density * self.g * head

    def head(self, pressure: Expr) -> Expr:
        return pressure / (self.density * self.g)

    def reynolds(self, flow: Expr, bore: Expr) -> Expr:
        return 4 * self.density * flow / (PI * bore * self.viscosity)

    def velocity_head(self, flow: Expr, bore: Expr) -> Expr:
        return 8 * flow**2 / (PI**2 * self.g * bore**4)


@dataclass(frozen=True)
class Walls:
    law: Variable
    roughness: Variable
    coefficient: Variable
    allowance: Variable
    restraint: Variable
    theory: Variable
    constants: tuple[Variable, ...]
    """Those of Hazen and Williams's formula."""


@dataclass(frozen=True)
class Limits:
    least_pressure: Variable
    offtake_pressure: Variable
    approach: Variable
    fastest: Variable
    slowest: Variable
    least_bore: Variable
    surge: Variable
    catalogue: Variable
    vent_spacing: Variable
    least_summit: Variable
    station_inlet: Variable
    station_outlet: Variable
    static_case: Variable

    def surge_or(self, rise: Expr) -> Expr:
        return where(given(self.surge), self.surge, rise)


@dataclass(frozen=True)
class Start:
    """The levels at the first point. Those of a branch or a rising main are known only after the sheet above."""

    flowing: Expr = UNDEFINED
    """Where the grade line starts."""
    static: Expr = UNDEFINED
    leaking: Expr = UNDEFINED
    """At rest, if the reducing valves of the lines above leak."""
    surge: Expr | None = None
    """That of the main, where a branch leaves it."""
    is_open: bool = True
    """The water has a free surface there."""


@dataclass(frozen=True)
class Line:
    flow: Variable
    """What enters at the first point: as it is typed, until the off-takes have been added up."""
    end_flow: Variable
    start: Start
    parent: Calculation | None
    is_pumped: bool
    feeds_turbine: bool
    end_level: Variable
    end_margin: Variable
    wanted_capacity: Variable
    depth: Variable
    walls: Walls
    limits: Limits
    water: Water
    stock: PipeStock
    profile: Rows

    def friction(self, flow: Expr, bore: Expr, roughness: Expr, coefficient: Expr) -> Friction:
        hazen_williams = hazen_williams_factor(flow, bore, coefficient, self.water.g, self.walls.constants)
        return Friction(self.walls.law, self.water.reynolds(flow, bore), roughness / bore, hazen_williams)

    def wall_factor(self, outside: Expr, wall: Expr, poisson: Expr) -> Expr:
        held = restraint_factor(self.walls.restraint, poisson)
        return pipe_wall_factor(self.walls.theory, held, outside - 2 * wall, wall, poisson)

    def wave_speed(self, wall_factor: Expr, modulus: Expr) -> Expr:
        water = self.water
        return korteweg(sqrt(water.bulk_modulus / water.density), wall_factor * water.bulk_modulus / modulus)

    @property
    def has_legs(self) -> bool:
        """The flow changes along the line, or with the pumps, so that one pipe has more than one gradient."""
        return self.is_pumped or "flow" in self.profile.table.columns

    @property
    def delivery_level(self) -> Expr:
        return self.delivered_to(self.end_level)

    def delivered_to(self, water_level: Variable) -> Expr:
        last = self.profile.item(self.profile["level"], -1)
        return where(given(water_level), maximum(water_level, last), last)

    @property
    def is_first(self) -> Expr:
        return self.profile.number.equals(1)

    @property
    def is_last(self) -> Expr:
        return self.profile.number.equals(len(self.profile))

    @property
    def is_valve(self) -> Expr:
        return given(self.profile["outlet_pressure"])

    @property
    def is_tank(self) -> Expr:
        return given(self.profile["tank_level"])
