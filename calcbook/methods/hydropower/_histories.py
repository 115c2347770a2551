"""A solver's history, read for its peak and made short enough for a chart in a workbook."""

from __future__ import annotations

import numpy as np

from calcbook.solvers.ties import first_highest, first_lowest

_INTERVALS = 150


def thinned(times: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Keeps both ends, and the highest and the lowest value of each interval, so that no peak is lost."""
    if len(times) <= 2 * _INTERVALS:
        return times, values
    starts = np.searchsorted(times, np.linspace(times[0], times[-1], _INTERVALS, endpoint=False))
    kept = {0, len(times) - 1}
    for rows in np.split(np.arange(len(times)), np.unique(starts)[1:]):
        kept |= {int(rows[first_lowest(values[rows])]), int(rows[first_highest(values[rows])])}
    return times[sorted(kept)], values[sorted(kept)]


def time_of_highest(times: np.ndarray, values: np.ndarray) -> float:
    """Without friction the peaks are equal, and the first is meant."""
    near_top = values >= values.max() - 1e-6 * np.ptp(values)
    return float(times[np.flatnonzero(near_top & (values >= np.append(values[1:], -np.inf)))[0]])
