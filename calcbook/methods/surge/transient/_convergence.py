"""How far the extremes that the checks use move from one grid to the next."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from calcbook.methods.surge.transient._runs import Trial, highest_pressures, lowest_pressures

_LEAST_HEAD = 10.0  # m; the change of a smaller head counts as a share of this
_LEAST_SWING = 1.0  # m, of the level in a tank

# The sort and quantity of a history, and +1 if its highest value is checked or −1 if its lowest is.
_OF_DEVICES = (
    ("air_vessel", "air_volume", 1), ("surge_tank", "level", 1), ("surge_tank", "level", -1),
    ("turbine", "speed", 1), ("pump", "speed", -1), ("air_valve", "pressure_ratio", -1),
)  # fmt: skip


@dataclass(frozen=True)
class Extreme:
    size: float
    """The greater, the worse."""
    scale: float
    """What a change is a share of."""
    trial: Trial


def checked_extremes(trials: Sequence[Trial]) -> dict[object, Extreme]:
    """The worst of each over some runs."""
    worst: dict[object, Extreme] = {}
    for trial in trials:
        for name, size, scale in (*_of_pipes(trial), *_of_devices(trial)):
            if name not in worst or size > worst[name].size:
                worst[name] = Extreme(size, scale, trial)
    return worst


def change_between(coarse: Sequence[Trial], fine: Sequence[Trial], *, growth_only: bool) -> float:
    before, after = checked_extremes(coarse), checked_extremes(fine)
    changes = [(after[name].size - each.size) / after[name].scale for name, each in before.items() if name in after]
    return max(0.0, *(changes if growth_only else map(abs, changes)))


def _of_pipes(trial: Trial) -> Iterator[tuple[object, float, float]]:
    """The greatest pressure among the pipes of each rating, and the least pressure against the drop that led to it."""
    for pipe in trial.variant.case.network.pipes:
        if envelope := trial.result.envelopes.get(pipe.id):
            greatest, least = float(highest_pressures(envelope).max()), lowest_pressures(envelope)
            yield ("greatest", pipe.rating), greatest, max(greatest, _LEAST_HEAD)
            point = int(np.argmin(least))
            drop = float(envelope.initial[point] - envelope.lowest[point])
            yield "least", -float(least[point]), max(drop, _LEAST_HEAD)


def _of_devices(trial: Trial) -> Iterator[tuple[object, float, float]]:
    for (sort, name, quantity), history in trial.result.histories.items():
        for sign in (sign for *key, sign in _OF_DEVICES if key == [sort, quantity]):
            size = history.highest if sign > 0 else -history.lowest
            if sort == "pump":
                size = max(size, 0.0)  # a forward speed dies away for ever, and only a reverse one is checked
            swing = max(history.highest - history.lowest, _LEAST_SWING)
            yield (sort, name, sign), size, swing if sort == "surge_tank" else size if sort == "air_vessel" else 1.0
