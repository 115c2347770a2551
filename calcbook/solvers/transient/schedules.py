"""How a setting changes with time."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calcbook.solvers.network.model import Point

Floats = NDArray[np.floating[Any]]

# Step times are multiples of the time step, and so miss a round instant by a rounding error.
_SAME_INSTANT = 1e-10


@dataclass(frozen=True)
class Oscillation:
    """Adds amplitude · sin(2π (t − start)/period + phase) to a setting, from `start` on."""

    amplitude: float
    period: float
    start: float = 0.0
    phase: float = 0.0


@dataclass(frozen=True)
class Schedule:
    """Points of time and setting, joined by lines; the first and the last setting are held.

    Two points at one time make a jump just after it. With an `exponent` m, the way left to go between two
    points is (1 − s)^m at the share s of their interval: (0, 1), (tc, 0) is then the law τ = (1 − t/tc)^m.
    With a `characteristic` of travel and effective opening, the points and the oscillation give the travel.
    """

    points: tuple[Point, ...] = ((0.0, 1.0),)
    exponent: float = 1.0
    characteristic: tuple[Point, ...] = ()
    oscillation: Oscillation | None = None

    def at(self, times: Floats) -> Floats:
        if len(self.points) == 1 and not self.oscillation and not self.characteristic:
            return np.full(len(times), float(self.points[0][1]))
        knots, values = np.array(self.points, dtype=float).T
        after = np.searchsorted(knots, times - _SAME_INSTANT)
        before, after = np.maximum(after - 1, 0), np.minimum(after, len(knots) - 1)
        left = np.maximum(knots[after] - times, _SAME_INSTANT)
        share_left = np.where(left > _SAME_INSTANT, left / np.maximum(knots[after] - knots[before], left), 0.0)
        settings = values[after] + (values[before] - values[after]) * share_left**self.exponent
        if wave := self.oscillation:
            swing = wave.amplitude * np.sin(2 * math.pi * (times - wave.start) / wave.period + wave.phase)
            settings = settings + np.where(times > wave.start, swing, 0.0)
        if self.characteristic:
            travels, openings = np.array(self.characteristic, dtype=float).T
            settings = np.interp(settings, travels, openings)
        return settings

    @cached_property
    def initial(self) -> float:
        """The setting of the steady state from which the run starts."""
        return float(self.at(np.zeros(1))[0])

    @cached_property
    def still_from(self) -> float:
        return math.inf if self.oscillation else self.points[-1][0] + 2 * _SAME_INSTANT

    @cached_property
    def final(self) -> float:
        """The setting from `still_from` on."""
        return float(self.at(np.array([self.points[-1][0] + 1.0]))[0])

    @property
    def quickest(self) -> float:
        """The duration of the shortest change."""
        return min((end - start for start, end in self.moves), default=math.inf)

    @property
    def moves(self) -> list[Point]:
        """Start and end time of every change."""
        return [(start, end) for (start, old), (end, new) in pairwise(self.points) if new != old]
