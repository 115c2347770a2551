"""Solving a claim backwards for one input, to see whether that comes out as a round number."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from calcbook.audit.slips import Slip
from calcbook.audit.trials import Trial
from calcbook.messages import Message

_STEPS = np.array([0.03, 0.08, 0.16, 0.28, 0.45, 0.7, 1.0, 1.4, 1.85, 2.35])
_LOG_RATIOS = np.concatenate([-_STEPS[::-1], [0], _STEPS])
_FIRST_SCANNED = [0, 6, 14, 20]
_MOST_ROWS_APART = 6


@dataclass(frozen=True)
class RoundNumber:
    slip: Slip
    outcomes: np.ndarray
    spacing: np.ndarray
    """How far apart the outcomes of numbers as round as this one lie. NaN in the rows that it is not meant for."""


def round_numbers(trial: Trial, rows: np.ndarray) -> Iterator[RoundNumber]:
    """The round numbers next to the input that would give the claim, for each of `rows` that is true."""
    unit, claims = trial.suspect.unit, trial.context.claimed.figures
    typed = trial.confined(unit.from_si(trial.right))
    scanned = _scanned(trial, [unit.to_si(typed * np.exp(ratio)) for ratio in _LOG_RATIOS], rows)
    ratios, slopes = np.full((2, len(claims)), np.nan)
    for row in np.flatnonzero(rows):
        ratios[row], slopes[row] = _crossing(scanned[:, row], claims[row])
    if trial.is_row_by_row:
        solved = typed * ratios
    elif np.count_nonzero(~np.isnan(typed)) == 1:
        solved = typed[~np.isnan(typed)] * ratios
    elif len(np.unique(typed)) == 1:
        solved = typed[0] * ratios
    else:
        return
    for digits in (1, 2):
        step = 10 ** (np.floor(np.log10(np.abs(solved))) + 1 - digits)
        spacing = slopes * step / np.abs(solved)
        for nearest in (np.floor(solved / step), np.ceil(solved / step)):
            # A number of one digit was tried as such.
            rounded = np.where((digits == 1) | (nearest % 10 != 0), nearest * step, np.nan)
            # Half or twice an input tells of a lost 2 in some formula, and not of another number typed.
            times = rounded / (solved / ratios)
            rounded[np.isclose(times, 2) | np.isclose(times, 0.5)] = np.nan
            yield from _tried(trial, typed, rounded, spacing)


def _scanned(trial: Trial, values: list[np.ndarray], rows: np.ndarray) -> np.ndarray:
    """The outcomes of rising values. Where each costs much, those far from a claim are left as NaN."""
    if trial.takes_all_at_once:
        return trial.outcomes(values)
    claims = trial.context.claimed.figures
    scanned = np.full((len(values), len(claims)), np.nan)
    scanned[_FIRST_SCANNED] = trial.outcomes([values[each] for each in _FIRST_SCANNED])
    spans = list(pairwise(_FIRST_SCANNED))
    for low, high in spans:
        sides = np.sign(scanned[[low, high]] - claims)[:, rows]
        if high - low > 1 and not np.array_equal(sides[0], sides[1], equal_nan=True):
            middle = (low + high) // 2
            scanned[middle] = trial.outcomes([values[middle]])[0]
            spans += [(low, middle), (middle, high)]
    return scanned


def _tried(trial: Trial, typed: np.ndarray, rounded: np.ndarray, spacing: np.ndarray) -> Iterator[RoundNumber]:
    if trial.is_row_by_row:
        groups = [(rounded, spacing)] if not np.isnan(rounded).all() else []
    else:
        numbers, counts = np.unique(rounded[~np.isnan(rounded)], return_counts=True)
        commonest = numbers[np.argsort(-counts, kind="stable")[:_MOST_ROWS_APART]]
        groups = [(typed * 0 + number, np.where(rounded == number, spacing, np.nan)) for number in commonest]
    for numbers, spaced in groups:
        slip = Slip("round", trial.suspect.unit.to_si(numbers), Message("That round number may have been used."))
        yield RoundNumber(slip, trial.outcomes([slip.values])[0], spaced)


def _crossing(outcomes: np.ndarray, claim: float) -> tuple[float, float]:
    """The factor on the input nearest to 1 that gives the claim, and the outcome's change with its logarithm there."""
    above = outcomes - claim
    crossings = np.flatnonzero((above[:-1] * above[1:] <= 0) & (above[:-1] != above[1:]))
    if not len(crossings):
        return np.nan, np.nan
    first = crossings[np.argmin(np.abs(_LOG_RATIOS[crossings] + _LOG_RATIOS[crossings + 1]))]
    (low, high), width = outcomes[first : first + 2], _LOG_RATIOS[first + 1] - _LOG_RATIOS[first]
    # Most formulas are near a power law, which is straight in logarithms.
    share = np.log(claim / low) / np.log(high / low) if low * high > 0 else (claim - low) / (high - low)
    return float(np.exp(_LOG_RATIOS[first] + share * width)), float(abs(high - low) / width)
