"""The frequencies in a history."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from calcbook.solvers.transient.results import Series
from calcbook.solvers.transient.schedules import Floats, Oscillation

_PADDING = 16  # so that a peak falls close to a line of the spectrum
_LEAST_SHARE = 0.03  # of the strongest peak; the window's own side lobes stay below it
_LEAST_AMPLITUDE = 1e-6


def amplitudes(history: Series, start: float = 0.0) -> tuple[Floats, Floats]:
    """Frequencies in Hz, and the amplitude of a steady sine at each, under Hann's window."""
    values = history.means[int(start / history.interval + 1e-6) :]
    if len(values) < 4:
        return np.zeros(1), np.zeros(1)
    window, size = np.hanning(len(values)), 2 ** math.ceil(math.log2(_PADDING * len(values)))
    swings = (values - np.average(values, weights=window)) * window
    return np.fft.rfftfreq(size, history.interval), 2 * np.abs(np.fft.rfft(swings, size)) / window.sum()


def peaks(spectrum: Floats) -> NDArray[np.intp]:
    """Where the peaks are, the strongest first."""
    inner = spectrum[1:-1]
    least = max(_LEAST_SHARE * spectrum.max(), _LEAST_AMPLITUDE)
    found = 1 + np.flatnonzero((inner > spectrum[:-2]) & (inner >= spectrum[2:]) & (inner > least))
    return found[np.argsort(-spectrum[found], kind="stable")]


def harmonic(history: Series, wave: Oscillation, time_step: float, until: float = 1.0) -> complex:
    """Amplitude and phase against `wave`, over whole periods in the fifth of its run up to the share `until`.

    It is NaN if there is not one such period.
    """
    times = np.arange(len(history.means)) * history.interval + (history.interval + time_step) / 2 - wave.start
    span = history.times[-1] - wave.start
    first = until * span - wave.period * max(1, math.floor(span / 5 / wave.period))
    chosen = (times > first) & (times <= until * span)
    if first < 0 or chosen.sum() < 4:
        return complex(math.nan, math.nan)
    angles = 2 * math.pi * times[chosen] / wave.period + wave.phase
    shapes = np.column_stack([np.sin(angles), np.cos(angles), np.ones(len(angles))])
    sine, cosine, _ = np.linalg.lstsq(shapes, history.means[chosen], rcond=None)[0]
    # Averaging over an interval flattens a sine by this much.
    return complex(sine, cosine) * float(np.sinc(time_step / wave.period) / np.sinc(history.interval / wave.period))
