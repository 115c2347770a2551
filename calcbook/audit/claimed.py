"""The figures claimed for one value or column, and how exactly each was meant."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from calcbook.core.evaluation import Evaluation
from calcbook.core.variables import Claim, Value, Variable

_NOISE = 1e-9
_LEAST_DIGITS = 3


@dataclass(frozen=True, eq=False)
class Claimed:
    """Arrays over the rows, in SI, with NaN where nothing is claimed. A single value has one row."""

    variable: Variable
    figures: np.ndarray
    rounding: np.ndarray
    """Half of the last digit that was typed."""
    blur: np.ndarray
    """The same, if the zeros that end a whole number only fill up its places."""
    tolerance: float
    shown: np.ndarray
    """The figures as they are printed. A cell of the consultant's holds more digits than it shows."""

    @property
    def right(self) -> np.ndarray:
        return self.by_row(self.variable.stored)

    @property
    def wrong(self) -> np.ndarray:
        return ~np.isnan(self.figures) & ~self.agrees_with(self.right)

    def by_row(self, value: Value) -> np.ndarray:
        return np.broadcast_to(np.asarray(value, dtype=float), self.figures.shape)

    def agrees_with(self, values: np.ndarray, spread: np.ndarray | float = 0.0) -> np.ndarray:
        is_close = np.abs(self.figures - values) <= self.tolerance * self.size_of(values) * (1 + _NOISE)
        return is_close | (np.abs(self.shown - values) <= (self.rounding + spread) * (1 + _NOISE))

    def is_rounding_of(self, values: np.ndarray) -> np.ndarray:
        return np.abs(self.figures - values) <= self.blur * (1 + _NOISE)

    def size_of(self, values: np.ndarray) -> np.ndarray:
        """On the scale that the value is shown on, as the workbook's deviations are."""
        return np.abs(values - self.variable.unit.offset)

    def recalculated(self, evaluation: Evaluation) -> np.ndarray:
        return self.by_row(evaluation.from_formula(self.variable))

    def replacement(self, rows: np.ndarray, values: np.ndarray | None = None) -> dict[Variable, Value]:
        """For an `Evaluation`: the claims, or other `values`, in the `rows` that are true."""
        chosen = np.where(rows, self.figures if values is None else values, np.nan)
        if np.isnan(chosen).all():
            return {}
        return {self.variable: chosen[0] if self.variable.table is None else chosen}


def claimed_for(variable: Variable, tolerance: float) -> Claimed:
    figures, shown, rounding, blur = np.full((4, np.size(variable.stored)), np.nan)
    for row, claim in variable.claims.items():
        last, last_meant = _last_places(claim)
        figures[row] = shown[row] = claim.value
        rounding[row], blur[row] = (10.0**place / 2 * claim.unit.factor for place in (last, last_meant))
        if claim.origin is not None and claim.origin.shown is not None:
            shown[row] = claim.origin.shown
            rounding[row] = blur[row] = claim.origin.rounding
    return Claimed(variable, figures, rounding, blur, tolerance, shown)


def typed_decimals(claim: Claim) -> int:
    return max(-_last_places(claim)[0], 0)


def _last_places(claim: Claim) -> tuple[int, int]:
    """The power of ten of the last digit typed, and of the last that is surely significant."""
    number = Decimal(f"{float(claim.typed):.15g}").normalize()
    last_not_zero = int(number.as_tuple().exponent)
    last = round(math.log10(claim.last_digit))
    return last, last if last < 0 else max(last, min(last_not_zero, number.adjusted() + 1 - _LEAST_DIGITS))
