"""What all the other claims say for and against a cause."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from calcbook.audit.candidates import SLACK, Candidate
from calcbook.audit.claimed import Claimed
from calcbook.audit.variants import same_in
from calcbook.audit.verdicts import Consultant
from calcbook.core.evaluation import Evaluation
from calcbook.core.variables import Value, Variable, ancestry


@dataclass
class Record:
    """How one mistake fares against the claims that it bears on."""

    explained: int = 0
    """Claims that are wrong on their own account, and that it gives."""
    to_the_digit: int = 0
    """Those of them that it gives within their rounding."""
    gained: int = 0
    """How many more claims agree, and how many more to the digit, if it is the only mistake."""
    is_refuted: bool = False
    exact: int = 0
    inexact: int = 0

    @property
    def is_borne_out(self) -> bool:
        """It gives every claim that it moves, digit for digit, and those are several."""
        return self.exact > 1 and not self.inexact


class Evidence:
    def __init__(self, consultant: Consultant) -> None:
        self._consultant = consultant
        self._behind: dict[Claimed, set[Variable]] = {}
        self._theirs: dict[Claimed, tuple[np.ndarray, np.ndarray]] = {}

    def record_of(self, candidate: Candidate, row: int) -> Record:
        """Each claim is worked out twice: with this mistake alone, and from the consultant's own earlier figures."""
        variable, pins, record = candidate.variable, self._consultant.pins, Record()
        values: Value = candidate.slip.values
        if candidate.is_for_one_row:
            values = np.where(np.arange(len(values)) == row, values, np.nan)
        mistake = {variable: values[0] if variable.table is None else values}
        alone, among_theirs = Evaluation(mistake), Evaluation(pins | mistake)
        for claimed in self._consultant.claims:
            if candidate.rerun is not None:
                if (again := same_in(candidate.rerun, claimed.variable)) is not None:
                    self._weigh(record, claimed, claimed.by_row(again), None)
            elif variable in self._resting_on(claimed):
                is_itself = claimed.variable is variable
                if is_itself or candidate.trial is not None:
                    theirs = None if is_itself else claimed.recalculated(among_theirs)
                else:
                    theirs = self._without_mistake(claimed)[0]
                self._weigh(record, claimed, claimed.by_row(alone.of(claimed.variable)), theirs)
        # A figure that was written down wrongly need not have been carried on.
        record.is_refuted &= not candidate.is_in_writing
        return record

    def _weigh(self, record: Record, claimed: Claimed, alone: np.ndarray, theirs: np.ndarray | None) -> None:
        right, figures = claimed.right, claimed.figures
        agrees, is_exact, was_exact = claimed.agrees_with(alone), *map(claimed.is_rounding_of, (alone, right))
        record.gained += int(agrees.sum() + is_exact.sum() - claimed.agrees_with(right).sum() - was_exact.sum())
        record.exact += len(np.unique(figures[is_exact & ~was_exact]))
        record.inexact += int((~np.isnan(figures) & (alone != right) & ~is_exact).sum())
        # A figure that is ours to the last digit refutes even a mistake that would leave it within the tolerance.
        is_missed = np.abs(alone - figures) > claimed.blur + 2 * SLACK * np.abs(figures)
        record.is_refuted |= bool(((claimed.agrees_with(right) & ~agrees) | (was_exact & is_missed)).any())
        if not claimed.wrong.any():
            return
        before, spread = self._without_mistake(claimed)
        if theirs is not None:
            fits, miss = claimed.agrees_with(theirs, spread), np.abs(theirs - figures)
            # A wrong figure may have a mistake of its own. It refutes one that would take it twice as far off.
            record.is_refuted |= bool((~fits & ~agrees & (miss > 2 * np.abs(before - figures))).any())
            agrees, is_exact = agrees | fits, is_exact | (miss <= claimed.blur + spread)
        is_open = claimed.wrong & ~claimed.agrees_with(before, spread)
        record.explained += int((is_open & agrees).sum())
        record.to_the_digit += int((is_open & is_exact).sum())

    def _resting_on(self, claimed: Claimed) -> set[Variable]:
        if claimed not in self._behind:
            self._behind[claimed] = set(ancestry(claimed.variable))
        return self._behind[claimed]

    def _without_mistake(self, claimed: Claimed) -> tuple[np.ndarray, np.ndarray]:
        """The value from the consultant's earlier figures, and how far their rounding can move it."""
        if claimed not in self._theirs:
            self._theirs[claimed] = claimed.recalculated(self._consultant.unrounded), self._consultant.spread(claimed)
        return self._theirs[claimed]
