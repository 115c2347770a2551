"""The limits of a load rejection, and the runs of the solver."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import accumulate, pairwise

import numpy as np

from calcbook.core import Sheet, Variable
from calcbook.methods import _turbines as turbines
from calcbook.methods._compiling import announce_compiling
from calcbook.methods._turbine_closing import Stroke
from calcbook.methods.hydropower.load_rejection._draft_tube import Column
from calcbook.methods.hydropower.load_rejection._waterway import Knee, Stretch, Waterway, laid_out
from calcbook.solvers import transient
from calcbook.solvers.network.model import Junction, Network, Options, Pipe, Reservoir
from calcbook.solvers.transient.run import unstepped
from calcbook.solvers.transient.schedules import Floats

_UNIT = "1"
_RIGID = 1e7  # m/s; a wave speed at which the solver takes a pipe as a rigid column
_PART_GATES = (0.8, 0.6, 0.4, 0.2, 0.1)
_MOST_STEPS = 10_000  # of a run, unless the user asks for reaches: a short pipe is nearly rigid, and needs few


@dataclass(frozen=True)
class Limits:
    head: Variable
    least_head: Variable
    vapour_head: Variable
    speed_rise: Variable


def limits(sheet: Sheet) -> Limits:
    sheet.section("Limits")
    return Limits(
        sheet.input("allowable_head", "h_adm", "Maximum pressure head allowed", "m", optional=True, above=0),
        sheet.input("least_head", "h_req", "Minimum pressure head allowed", "m", default=0, at_least=-10),
        sheet.input(
            "vapour_head", "h_v", "Pressure head at which water boils", "m", default=-10, at_least=-10.4, at_most=0,
            help="About −9 m at 1000 m above sea level.",
        ),
        sheet.input(
            "allowable_speed_rise", "Δn_adm", "Speed rise allowed", "%", default=60, above=0, usual=(5, 250),
            help="Hadley and the Bureau of Reclamation allow 60 %; the Bureau considers 35 to 45 % satisfactory.",
        ),
    )  # fmt: skip


@dataclass(frozen=True, eq=False)
class Outcome:
    result: transient.TransientResult
    plant: Plant
    drawdown: float = 0.0
    """By which the lowest heads are lowered, to stand for the same run from the minimum upper level."""

    def history(self, quantity: str) -> transient.Series:
        return self.result.histories["turbine", _UNIT, quantity]

    @cached_property
    def _grid(self) -> Floats:
        starts = accumulate((stretch.length for stretch in self.plant.stretches), initial=0.0)
        pipes = zip(starts, self.plant.pipe_names, strict=False)
        return np.concatenate([start + self.result.envelopes[name].distances for start, name in pipes])

    @cached_property
    def distances(self) -> Floats:
        """The points of the grid, and the knees."""
        return np.union1d(self._grid.clip(max=self.plant.knees[-1].distance), self.plant.profile[0])

    @property
    def elevations(self) -> Floats:
        return np.interp(self.distances, *self.plant.profile)

    @property
    def over_crown(self) -> Floats:
        """The minimum pressure heads at the top of the pipe."""
        bores = self._of_pipe([knee.bore for knee in self.plant.knees], np.maximum)
        return self.heads("lowest") - self.elevations - bores / 2

    def _of_pipe(self, values: list[float], worse: np.ufunc) -> Floats:
        """At a knee, the worse of the two pipes that meet."""
        knees, last = self.plant.profile[0], len(values) - 2
        before, after = (np.searchsorted(knees, self.distances + beside) - 1 for beside in (-1e-6, 1e-6))
        return np.asarray(worse(np.take(values, before.clip(0, last)), np.take(values, after.clip(0, last))))

    def at(self, distances: Floats | float, which: str) -> Floats:
        """The `initial`, `highest` or `lowest` piezometric levels."""
        heads = np.concatenate([getattr(self.result.envelopes[name], which) for name in self.plant.pipe_names])
        return np.interp(np.asarray(distances), self._grid, heads - (self.drawdown if which == "lowest" else 0))

    def heads(self, which: str) -> Floats:
        return self.at(self.distances, which)

    @property
    def vacuum(self) -> float:
        """Under the runner."""
        tube = self.plant.draft_tube
        return float(tube.vacuum(self.history("flow"))[1].max()) if tube else math.nan

    @property
    def spare(self) -> float:
        """The head that is left under the ratings of the pipes and the vacuum allowed; infinite without either."""
        ratings = self._of_pipe([knee.rating for knee in self.plant.knees], np.minimum)
        in_pipes, tube = float((ratings + self.elevations - self.heads("highest")).min()), self.plant.draft_tube
        return min(in_pipes, tube.limit - self.vacuum) if tube else in_pipes

    @property
    def highest_pressure(self) -> float:
        return float((self.heads("highest") - self.elevations).max())

    @property
    def lowest_pressure(self) -> float:
        return float((self.heads("lowest") - self.elevations).min())

    @property
    def speed_rise(self) -> float:
        return self.history("speed").highest - 1

    @property
    def off_chart(self) -> float | None:
        return self.result.off_chart.get(_UNIT)

    @property
    def stalled(self) -> float | None:
        return self.result.stalled.get(_UNIT)

    @property
    def reaches(self) -> int:
        return sum(self.result.grid.pipes[name].reaches for name in self.plant.pipe_names)


@dataclass(frozen=True)
class Plant:
    """All the units are one turbine here."""

    stretches: list[Stretch]
    knees: list[Knee]
    draft_tube: Column | None
    upper: float
    lowest_upper: float
    tailwater: float
    g: float
    turbine: transient.Turbine
    stroke: Stroke
    reaches: int | None
    settling_time: float  # of a runaway
    solve: Callable[[transient.Transient], transient.TransientResult]

    @property
    def profile(self) -> tuple[list[float], list[float]]:
        return [knee.distance for knee in self.knees], [knee.level for knee in self.knees]

    @property
    def pipe_names(self) -> list[str]:
        return [f"penstock {number}" for number in range(len(self.stretches))]

    @property
    def return_time(self) -> float:
        return 2 * sum(stretch.length / stretch.wave_speed for stretch in self.stretches)

    @property
    def has_ratings(self) -> bool:
        return all(math.isfinite(knee.rating) for knee in self.knees)

    def chainages(self, distances: Floats) -> Floats:
        return np.interp(distances, self.profile[0], [knee.chainage for knee in self.knees])

    def critical_gates(self) -> set[float]:
        gates = self.stroke.critical_gates(self.return_time)
        return {gate for gate in gates if 1e-3 < gate < self.turbine.gate.initial}

    def part_load_gates(self) -> list[float]:
        """From the sheet's own gate downward."""
        start = self.turbine.gate.initial
        return sorted({start, *(start * share for share in _PART_GATES), *self.critical_gates()}, reverse=True)

    def closing_in(self, time: float) -> Plant:
        return replace(self, stroke=self.stroke.lasting(time))

    def with_inertia(self, share: float) -> Plant:
        return replace(self, turbine=replace(self.turbine, inertia=share * self.turbine.inertia))

    def reject(self, gate: float | None = None, least_duration: float = 0) -> Outcome:
        """From the sheet's own gate, unless another is given. The run always goes on past the extremes."""
        schedule = self.stroke.from_gate(gate or self.turbine.gate.initial)
        shut = schedule.points[-1][0]
        needed = shut + max(6 * self.return_time, shut / 4) if self.stroke.corners else self.settling_time
        duration = max(needed, least_duration)
        turbine = replace(self.turbine, gate=schedule)
        return Outcome(self._run(self.upper, turbine, duration), self, self.upper - self.lowest_upper)

    def accept(self, time: float) -> Outcome:
        """On the grid, from shut gates and the minimum upper level. `time` is that of the rated opening."""
        widest = max(self.turbine.gate.initial, 1)
        gate = transient.Schedule(((0.0, 0.0), (widest * time, widest)))
        turbine = replace(self.turbine, gate=gate, trip_time=None, deflector=transient.Schedule())
        return Outcome(self._run(self.lowest_upper, turbine, widest * time + 4 * self.return_time), self)

    def _run(self, upper: float, turbine: transient.Turbine, duration: float) -> transient.TransientResult:
        case = transient.Transient(
            self._network(upper), duration, self._time_step(duration), cavities=False, turbines=(turbine,)
        )
        return self.solve(case)

    def _network(self, upper: float) -> Network:
        ends = list(accumulate(stretch.length for stretch in self.stretches))
        names = ["reservoir", *(f"joint {number}" for number in range(1, len(ends))), "inlet"]
        nodes = [Junction(name, float(np.interp(x, *self.profile))) for name, x in zip(names[1:], ends, strict=True)]
        pipes = [
            Pipe(name, start, end, each.length, each.bore, friction_factor=each.friction, minor_loss=each.local,
                 wave_speed=each.wave_speed)
            for name, (start, end), each in zip(self.pipe_names, pairwise(names), self.stretches, strict=True)
        ]  # fmt: skip
        if tube := self.draft_tube:
            bore = math.sqrt(4 * tube.flow / (math.pi * tube.velocity))
            nodes.append(Junction("outlet", self.tailwater))
            length = tube.momentum / tube.velocity
            pipes.append(Pipe("draft tube", "outlet", "tailwater", length, bore, friction_factor=0, wave_speed=_RIGID))
        levels = Reservoir("reservoir", upper, self.knees[0].level), Reservoir("tailwater", self.tailwater)
        return Network(tuple(nodes), levels, pipes=tuple(pipes), options=Options(gravity=self.g))

    def _time_step(self, duration: float) -> float:
        travel = self.return_time / 2
        if self.reaches:
            return travel / self.reaches
        quickest = min([self.turbine.starting_time, *(end - start for start, end in self.turbine.deflector.moves)])
        reaches = min(
            max(80, math.ceil(20 * travel / quickest - 1e-9)), 1000, math.ceil(_MOST_STEPS * travel / duration)
        )
        # Below one reach the solver takes the pipe as a rigid column.
        return max(travel / reaches, duration / (10 * _MOST_STEPS))


def plant(
    sheet: Sheet, units: turbines.Units, way: Waterway, tube: Column | None, reaches: Variable, *, runaway: bool
) -> Plant:
    (one,), count, (stroke,) = units.built(sheet), sheet.read(way.count), units.law.strokes(sheet)
    whole = replace(
        one, rated_flow=count * one.rated_flow, rated_power=count * one.rated_power, inertia=count * one.inertia
    )
    stretches, knees = laid_out(sheet, way)
    water_time, return_time = sheet.read(sheet["water_time"]), sheet.read(sheet["return_time"])
    speeding = whole.starting_time * (sheet.read(units.runaway_speed) - 1) / min(whole.gate.initial, 1)
    if runaway:
        whole = replace(whole, deflector=transient.Schedule())
    asked = sheet.read(reaches)
    return Plant(
        stretches=stretches,
        knees=knees,
        draft_tube=tube,
        upper=sheet.read(way.upper),
        lowest_upper=sheet.read(way.lowest_upper),
        tailwater=sheet.read(way.tailwater),
        g=sheet.read(way.g),
        turbine=turbines.placed(whole, _UNIT, "inlet", "outlet" if tube else "tailwater", 0.0),
        stroke=Stroke((), 0.0) if runaway else stroke,
        reaches=None if math.isnan(asked) else int(asked),
        settling_time=20 * speeding + 10 * water_time + 6 * return_time,
        solve=unstepped if sheet.outlining else partial(transient.simulate, compiling=announce_compiling),
    )
