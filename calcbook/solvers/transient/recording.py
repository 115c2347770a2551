"""Histories, thinned as they come so that memory does not grow with the duration."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from calcbook.solvers.ties import highest_along
from calcbook.solvers.transient.results import Series
from calcbook.solvers.transient.schedules import Floats

_FIRST_INTERVAL, _LONGEST_INTERVAL = 2, 100_000  # steps


def peak_rows(values: Floats, most: int) -> NDArray[np.intp]:
    """About `most` positions: both ends, and the highest and the lowest value of each interval."""
    if len(values) <= most:
        return np.arange(len(values))
    width = math.ceil(2 * len(values) / most)
    intervals = np.pad(values, (0, -len(values) % width), mode="edge").reshape(-1, width)
    starts = width * np.arange(len(intervals))
    lowest, highest = (starts + highest_along(each, 1, np.abs(values).max()) for each in (-intervals, intervals))
    return np.unique([0, len(values) - 1, *lowest, *highest])


class Recorder:
    """Takes blocks of steps, with a column for each history. With no number of steps, it thins more as it grows."""

    def __init__(self, initial: Floats, steps: int | None, time_step: float, most_points: int) -> None:
        self._time_step, self._most, self._initial, self._last = time_step, most_points, initial, initial
        known = steps is not None and steps > most_points
        self._interval = min(math.ceil(2 * (steps or 0) / most_points), _LONGEST_INTERVAL) if known else 1
        self._may_thin = steps is None
        self._waiting: list[Floats] = [np.zeros((0, len(initial)))]
        self._thinned: list[_Intervals] = []
        self._done = self._count = 0  # steps, and intervals
        # A history that will be kept whole is written in place.
        self._whole = np.empty((1 + (0 if known else steps or 0), len(initial)))
        self._whole[0] = initial

    def block(self, rows: int) -> Floats:
        """Room for the next steps, to be filled and then added."""
        room = self._whole[1 + self._done : 1 + self._done + rows]
        return room if len(room) == rows else np.empty((rows, len(self._initial)))

    def add(self, block: Floats) -> None:
        self._waiting.append(block)
        self._done, self._last = self._done + len(block), block[-1].copy()
        if self._interval == 1 and self._may_thin and self._done > self._most:
            self._interval = _FIRST_INTERVAL
        if self._interval > 1 and self._done - self._count * self._interval >= 2 * self._interval:
            self._thin()

    def _thin(self) -> None:
        """Leaves an even number of intervals, so that they can be joined in pairs."""
        waiting = np.concatenate(self._waiting)
        count = len(waiting) // self._interval
        count -= (self._count + count) % 2
        self._thinned.append(self._intervals(waiting[: count * self._interval]))
        self._waiting, self._count = [waiting[count * self._interval :].copy()], self._count + count
        if self._may_thin and self._count > self._most:
            self._thinned = [_in_pairs(_joined(self._thinned))]
            self._interval, self._count = 2 * self._interval, self._count // 2

    def _intervals(self, block: Floats) -> _Intervals:
        """The last may be short, and then has no mean."""
        width, count = self._interval, math.ceil(len(block) / self._interval)
        filled = np.pad(block, ((0, count * width - len(block)), (0, 0)), mode="edge") if len(block) % width else block
        intervals = filled.reshape(count, width, block.shape[1])
        rows = np.stack([highest_along(each, 1, np.abs(self._initial)) for each in (-intervals, intervals)], axis=1)
        steps = 1 + rows + width * (self._count + np.arange(count))[:, None, None]
        return _Intervals(
            steps, np.take_along_axis(intervals, rows, axis=1), intervals[: len(block) // width].mean(axis=1)
        )

    def series(self) -> list[Series]:
        if self._interval == 1:
            times = np.arange(self._done + 1) * self._time_step
            whole = np.vstack([self._initial, *self._waiting]) if self._may_thin else self._whole[: len(times)]
            return [Series(times, column, column[1:], self._time_step) for column in whole.T]
        steps, values, means = _joined([*self._thinned, self._intervals(np.concatenate(self._waiting))])
        found = []
        for column in range(len(self._initial)):
            kept, rows = np.unique(np.r_[0, steps[:, :, column].ravel(), self._done], return_index=True)
            peaks = np.r_[self._initial[column], values[:, :, column].ravel(), self._last[column]][rows]
            interval = self._interval * self._time_step
            found.append(Series(kept * self._time_step, peaks, means[:, column], interval))
        return found


class _Intervals(NamedTuple):
    steps: NDArray[np.intp]  # by interval, lowest or highest, and history
    values: Floats
    means: Floats  # by interval and history


def _joined(pieces: list[_Intervals]) -> _Intervals:
    return _Intervals(*(np.concatenate(parts) for parts in zip(*pieces, strict=True)))


def _in_pairs(whole: _Intervals) -> _Intervals:
    first, second = (_Intervals(whole.steps[i::2], whole.values[i::2], whole.means[i::2]) for i in (0, 1))
    signs = np.array([-1.0, 1.0])[:, None]
    later = highest_along(signs * np.stack([first.values, second.values]), 0) == 1
    steps, values = np.where(later, second.steps, first.steps), np.where(later, second.values, first.values)
    return _Intervals(steps, values, (first.means + second.means) / 2)
