"""The extremes so far, of every pipe, node and device, and which of them have grown."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from calcbook.solvers.transient import records
from calcbook.solvers.transient.draft import Draft
from calcbook.solvers.transient.piping import Piping
from calcbook.solvers.transient.records import Arrays
from calcbook.solvers.transient.results import Key, Thing
from calcbook.solvers.transient.schedules import Floats

_LEAST_HEAD_RANGE = 2.0  # m
# The least range that counts, in the unit of each history.
_LEAST_RANGES = {
    ("surge_tank", "level"): 0.2,
    ("air_vessel", "air_volume"): 1e-3,
    ("turbine", "speed"): 0.05,
    ("pump", "speed"): 0.5,
}


class Snapshot(NamedTuple):
    values: Floats  # each thing's highest value, and in a second row the negative of its lowest
    ranges: Floats  # the greatest range of head anywhere, or a device's own range


class Growth:
    def __init__(self, draft: Draft, piping: Piping, arrays: Arrays) -> None:
        self._points, self._cavities = arrays.points, draft.case.cavities
        self._highest, self._lowest = arrays.nodes["highest"], arrays.nodes["lowest"]
        pipes = sorted((laid for laid in piping.laid if laid.reaches > 1), key=lambda laid: laid.span.start)
        self._pipe_starts = np.array([laid.span.start for laid in pipes], dtype=np.intp)
        self._only_inner = np.where(arrays.points[records.FLOOR] > records.NO_FLOOR, 0.0, np.nan)
        self._places = np.array([node.place for node in draft.named.values()])
        self.histories = {key: row for row, key in enumerate(k for k in draft.probes if (k[0], k[2]) in _LEAST_RANGES)}
        self._least_ranges = np.array([_LEAST_RANGES[sort, quantity] for sort, _, quantity in self.histories])
        self._of_devices = np.full((2, len(self.histories)), -np.inf)
        self._things: list[Thing] = [("pipe", laid.friction.pipe.id) for laid in pipes]
        self._things += [*(("node", name) for name in draft.named), *(key[:2] for key in self.histories)]

    @property
    def greatest_air_volumes(self) -> dict[str, float]:
        return {
            name: self._of_devices[0, row] for (sort, name, _), row in self.histories.items() if sort == "air_vessel"
        }

    def note(self, key: Key, values: Floats) -> None:
        """Takes the latest values of one of `histories`."""
        # A pump's speed dies away for ever, and only a reverse speed matters.
        found = (0.0, max(-values.min(), 0.0)) if key[0] == "pump" else (values.max(), -values.min())
        extremes = self._of_devices[:, self.histories[key]]
        np.maximum(extremes, found, out=extremes)

    def snapshot(self) -> Snapshot:
        pipes, nodes = len(self._pipe_starts), len(self._pipe_starts) + len(self._places)
        values, ranges = np.empty((2, len(self._things))), np.empty(len(self._things))
        high = self._only_inner - self._points[records.LEAST_SHORTFALL]
        low = self._only_inner + self._points[records.GREATEST_SHORTFALL]
        if self._cavities:
            np.minimum(low, 0.0, out=low)
        values[0, :pipes], values[1, :pipes] = (np.fmax.reduceat(each, self._pipe_starts) for each in (high, low))
        values[0, pipes:nodes], values[1, pipes:nodes] = self._highest[self._places], -self._lowest[self._places]
        values[:, nodes:] = self._of_devices
        own = values[0] + values[1]
        ranges[:nodes] = max(np.fmax.reduce(high + low, initial=_LEAST_HEAD_RANGE), own[pipes:nodes].max())
        ranges[nodes:] = np.maximum(own[nodes:], self._least_ranges)
        return Snapshot(values, ranges)

    def between(self, earlier: Snapshot, later: Snapshot, share: float) -> list[Thing]:
        """What has grown by more than this share of its range, the worst first."""
        growth = (np.maximum(*(later.values - earlier.values)) / later.ranges).tolist()
        grown = sorted((-each, i) for i, each in enumerate(growth) if each > share)
        return [self._things[i] for _, i in grown]
