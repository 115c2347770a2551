"""Whether a network that has run for some time has shown its extremes, and how it is run on until it has."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from calcbook.solvers.network.model import Network

DAY = 86400.0
LONGEST = 90 * DAY
_SAME_LEVEL = 0.001  # m
_HARMLESS = 0.01  # m: a drift that has no more than this to go is over


def cycle_of(network: Network) -> float:
    """The time in which every pattern, control and rule has acted, and after which they are taken to repeat."""
    lengths = [len(network.patterns[name]) for name in network.varying_patterns]
    return max(_schedule(network), network.options.times.pattern_step * max(lengths, default=0))


def _schedule(network: Network) -> float:
    """The whole days over which the timed controls and rules are spread."""
    times = [control.threshold for control in network.controls if control.enabled and control.when == "time"]
    premises = (premise for rule in network.rules if rule.enabled for premise in rule.premises)
    times += [float(premise.value) for premise in premises if premise.attribute == "time"]
    return DAY * max(1, math.ceil(max(times, default=0.0) / DAY))


def running_on(network: Network) -> Network:
    """With a duration of no practical end. After the period the timed controls act again, as the patterns do."""
    times = network.options.times
    schedule = max(_schedule(network), DAY * math.ceil(times.duration / DAY))
    end = max(times.duration, 3 * cycle_of(network), LONGEST) + cycle_of(network)
    again = (
        replace(control, threshold=later)
        for count in range(1, math.ceil(end / schedule))
        for control in network.controls
        if control.when == "time" and (later := control.threshold + count * schedule) > times.duration
    )
    options = replace(network.options, times=replace(times, duration=end))
    return replace(network, controls=(*network.controls, *again), options=options)


class Trends:
    """The levels of the tanks, one row for each time, judged over the last spans of equal length."""

    def __init__(self, times: NDArray[np.float64], levels: NDArray[np.float64], span: float) -> None:
        self._times, self._levels = times, levels
        self._marks = np.arange(times[-1], -0.5, -span)[::-1]
        self._at_marks = np.array([np.interp(self._marks, times, level) for level in levels.T]).reshape(
            -1, len(self._marks)
        )

    def calm(self) -> NDArray[np.bool_]:
        """For each tank, whether its level repeats, has nearly come to rest, or has swung up and down."""
        changes = np.diff(self._at_marks)
        if not changes.shape[1]:
            return np.zeros(len(changes), dtype=bool)
        return np.array([_has_ended(row) or _turns(row) >= 2 for row in changes], dtype=bool)

    def drifts(self) -> NDArray[np.float64]:
        """For each tank that is not calm and is still setting records, its change in the last span; otherwise 0."""
        changes = np.diff(self._at_marks)
        if changes.shape[1] < 3:
            last = changes[:, -1] if changes.shape[1] else self._levels[-1] - self._levels[0]
            return np.where(self.calm(), 0.0, last)
        is_last = self._times > self._marks[-2]
        latest, earlier = self._levels[is_last], self._levels[~is_last]
        falls = (latest.min(axis=0) < earlier.min(axis=0)) & (changes[:, -3:] < 0).all(axis=1)
        rises = (latest.max(axis=0) > earlier.max(axis=0)) & (changes[:, -3:] > 0).all(axis=1)
        return np.where((falls | rises) & ~self.calm(), changes[:, -1], 0.0)


def _has_ended(changes: NDArray[np.float64]) -> bool:
    last = abs(changes[-1])
    if last < _SAME_LEVEL / 100:
        return True
    if len(changes) < 2 or last >= abs(changes[-2]):
        return False
    ratio = last / abs(changes[-2])
    return bool(last < _HARMLESS and last * ratio / (1 - ratio) < _HARMLESS)  # the sum of a geometric series


def _turns(changes: NDArray[np.float64]) -> int:
    signs = np.sign(changes[np.abs(changes) > _SAME_LEVEL])
    return int((signs[1:] != signs[:-1]).sum())
