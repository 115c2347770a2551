"""All the levels that a tank must hold: those of the whole swing, of the final steady state, and at rest."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from calcbook.solvers.oscillation.equations import Equations, growth_rate
from calcbook.solvers.oscillation.integration import integrate, settling_time
from calcbook.solvers.oscillation.model import OscillationError, Swing, System

_STILL = 0.01  # m
_TRICKLE = 0.05  # of the greatest spill
_DOUBLINGS = 3


@dataclass(frozen=True)
class Extremes:
    level_max: float
    level_min: float
    head_max: float  # under the throttle
    head_min: float
    rest_level: float


@dataclass(frozen=True, eq=False)
class Envelope:
    swing: Swing
    tanks: Mapping[str, Extremes]
    is_finished: bool  # no later swing goes further


def envelope(system: System, swing: Swing) -> Envelope:
    """Of `swing` as far as it goes."""
    equations = Equations(system)
    rest = equations.instant(equations.steady_state(0.0), 0.0)
    tanks = {}
    for place, (name, history) in enumerate(swing.tanks.items()):
        steady = (history.steady_level, rest.levels[place])
        # Water that keeps spilling stands near the crest, and the history shows how high.
        ceiling = system.tanks[place].crest if system.tanks[place].outer is None else max(steady)
        top, bottom = min(max(steady), ceiling), min(steady)
        tanks[name] = Extremes(
            level_max=max(history.level.max(), top),
            level_min=min(history.level.min(), bottom),
            head_max=max(history.head.max(), top),
            head_min=min(history.head.min(), bottom),
            rest_level=rest.levels[place],
        )
    is_long_enough = swing.times[-1] >= _whole_duration(system)
    return Envelope(swing, tanks, bool(is_long_enough and not _is_growing(system, swing)))


def run_on(system: System, swing: Swing) -> Envelope:
    """Of `swing`, followed beyond its end for as long as its extremes may still come."""
    try:
        if swing.collapse_time is None and swing.times[-1] < _whole_duration(system):
            swing = integrate(system)
        # Several tanks beat, and a long spill delays the trough. An unstable swing would grow for ever.
        for _ in range(0 if _is_unstable(system) else _DOUBLINGS):
            if swing.collapse_time is None and _is_growing(system, swing):
                swing = integrate(system, 2 * swing.times[-1])
    except OscillationError:
        pass  # the envelope then says that it is not finished
    return envelope(system, swing)


def _whole_duration(system: System) -> float:
    return (system.plant.flows[-1][0] + settling_time(system)) * (1 - 1e-9)


def _is_unstable(system: System) -> bool:
    return system.plant.law == "constant-power" and system.plant.flows[-1][1] > 0 and growth_rate(system) > 0


def _is_growing(system: System, swing: Swing) -> bool:
    """Whether the last third of the free swing still spills, or goes beyond the earlier and the final levels."""
    if swing.collapse_time is not None:
        return True
    late = swing.times > (system.plant.flows[-1][0] + 2 * swing.times[-1]) / 3
    for tank in system.tanks:
        history = swing.tanks[tank.id]
        # While the first spill lasts, its trough is still to come.
        if history.steady_level < tank.crest and history.spill[late].max() > _TRICKLE * history.spill.max():
            return True
    return any(
        tank.level.max() > max(tank.level[~late].max(), tank.steady_level) + _STILL
        or tank.level.min() < min(tank.level[~late].min(), tank.steady_level) - _STILL
        for tank in swing.tanks.values()
    )
