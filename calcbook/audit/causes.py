"""Finding the slips that reproduce a wrong claim, and keeping those that are unlikely to do so by luck.

Try enough slips and one will fit any figure. So a fit counts only if the chance of one as close is small: that
chance is the miss, over the distance between the outcomes of all slips of its rank or a likelier one.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from calcbook.audit import slips
from calcbook.audit.backwards import round_numbers
from calcbook.audit.claimed import Claimed
from calcbook.audit.slips import LIKELY, POSSIBLE, Slip
from calcbook.audit.trials import Context, Trial
from calcbook.audit.variants import Reruns, variants_of
from calcbook.audit.verdicts import Consultant, Record
from calcbook.audit.wording import worded
from calcbook.core.evaluation import Evaluation
from calcbook.core.variables import Value, Variable
from calcbook.messages import Message

MOST_CAUSES = 3
_ROUND = POSSIBLE + 1
# For each rank, the accepted chance that a figure drawn at random is given such a cause.
_CHANCES = {0: 0.02, LIKELY: 0.015, POSSIBLE: 0.008, _ROUND: 0.025}
_CHANCES_WITHIN_ROUNDING = {0: 0.5, LIKELY: 0.25, POSSIBLE: 0.04, _ROUND: 0.05}
_NEIGHBOURHOOD = 0.35
_WIDEST_MISS = 0.01
_MANY_ROWS = 3
_CELLS = 12
_RANKED = 12


@dataclass(frozen=True)
class Cause:
    variable: Variable
    sort: str
    text: Message
    identity: Hashable
    """The same for every claim that this one slip explains."""
    row: int | None = None
    """Set where the slip is in one row of a column."""


@dataclass(eq=False)
class _Candidate:
    context: Context
    trial: Trial | None
    """`None` for a slip in writing the result down."""
    slip: Slip
    outcomes: np.ndarray
    distance: int = 0
    spacing: np.ndarray | None = None
    is_shared: bool = False

    @property
    def variable(self) -> Variable:
        return self.context.claimed.variable if self.trial is None else self.trial.suspect

    @property
    def rank(self) -> int:
        return self.slip.rank if self.spacing is None else _ROUND

    @cached_property
    def miss(self) -> np.ndarray:
        return np.abs(self.outcomes - self.context.claimed.figures)

    @cached_property
    def is_near(self) -> np.ndarray:
        """Within the rounding; or, as other small differences add up, much nearer than without the slip."""
        claimed = self.context.claimed
        gap = np.abs(self.context.unslipped - claimed.figures)
        allowed = self.context.blur + np.minimum(_WIDEST_MISS * claimed.size_of(claimed.figures), gap / 5)
        return (self.miss <= allowed) & (self.miss < gap / 2)


def find_causes(
    reruns: Reruns, consultant: Consultant, claimed: Claimed, rows: np.ndarray, effort: float
) -> dict[int, list[Cause]]:
    """For each of `rows` that is true. `effort` limits the steps calculated, the same on any machine."""
    with np.errstate(all="ignore"):
        return _Search(reruns, consultant, claimed, rows, effort).causes()


class _Search:
    def __init__(self, reruns: Reruns, consultant: Consultant, claimed: Claimed, rows: np.ndarray, effort: float):
        self._reruns, self._consultant, self._claimed, self._effort = reruns, consultant, claimed, effort
        self._rows, self._open = rows, rows.copy()
        self._contexts = [Context(claimed, consultant.pins, consultant.spread(claimed))]
        if any(variable in consultant.pins for variable, _ in self._contexts[0].suspects()):
            self._contexts.append(Context(claimed, {}))
        self._named: list[_Candidate] = []
        self._round: list[_Candidate] = []
        self._records: dict[tuple[_Candidate, int | None], Record] = {}

    def causes(self) -> dict[int, list[Cause]]:
        self._add(self._named, self._of_result())
        self._add(self._named, self._by_running_again())
        for stage in (self._named_slips, self._round_numbers):
            for context in self._contexts:
                for trial, distance in self._trials(context):
                    found = stage(trial, distance)
                    self._add(self._round if stage == self._round_numbers else self._named, found)
        return {int(row): self._causes_in(int(row)) for row in np.flatnonzero(self._rows)}

    def _add(self, pool: list[_Candidate], candidates: list[_Candidate]) -> None:
        """A slip that fits many different rows is no luck, and leaves less to search for."""
        for candidate in candidates:
            fits = candidate.is_near & self._rows
            close = fits & (candidate.miss <= candidate.context.blur + 0.002 * np.abs(self._claimed.figures))
            is_own_number = candidate.spacing is not None and len(np.unique(candidate.slip.values)) > 1
            count = len(np.unique(self._claimed.figures[close]))
            if not is_own_number and count >= max(_MANY_ROWS, np.count_nonzero(self._rows) / 10):
                candidate.is_shared = True
                self._open &= ~fits
        pool += candidates

    def _of_result(self) -> list[_Candidate]:
        variable, found = self._claimed.variable, []
        unit = variable.claims[int(np.flatnonzero(self._rows)[0])].unit
        for context in self._contexts:
            ways = _distinct(slips.slips_of_result(variable, unit, context.unslipped), context.unslipped)
            found += [_Candidate(context, None, slip, slip.values) for slip in ways]
        why = Message("Earlier figures may have been carried on as they were rounded or claimed.")
        carried = Slip("rounding", self._claimed.recalculated(self._consultant.rounded), why, LIKELY)
        return [*found, _Candidate(self._contexts[-1], None, carried, carried.values)]

    def _by_running_again(self) -> list[_Candidate]:
        context = self._contexts[-1]
        return [
            _Candidate(context, Trial(context, choice), slip, self._claimed.by_row(outcome))
            for choice, slip, outcome in self._reruns.outcomes(self._claimed.variable)
        ]

    def _trials(self, context: Context) -> Iterator[tuple[Trial, int]]:
        """Whole values and columns first, then the single cells of those columns that reach across rows."""
        allowed, columns = context.work + self._effort / (2 * len(self._contexts)), []
        for suspect, distance in context.suspects():
            if suspect.role == "input" or (suspect.role != "data" and suspect.sort == "number"):
                if not self._open.any() or context.work > allowed:
                    return
                trial = Trial(context, suspect)
                yield trial, distance
                if suspect.table and suspect.role == "input" and suspect.sort == "number" and not trial.is_row_by_row:
                    columns.append((suspect, suspect.table, distance))
        for suspect, table, distance in columns:
            own_rows = np.flatnonzero(self._open).tolist() if table is self._claimed.variable.table else []
            for cell in range(table.size) if 1 < table.size <= _CELLS else own_rows[:_CELLS]:
                if not self._open.any() or context.work > allowed:
                    return
                yield Trial(context, suspect, cell), distance

    def _named_slips(self, trial: Trial, distance: int) -> list[_Candidate]:
        suspect = trial.suspect
        if suspect.sort == "text":
            ways = list(variants_of(suspect))
        else:
            of = slips.slips_of_input if suspect.role == "input" else slips.conventions
            confined = (replace(slip, values=trial.confined(slip.values)) for slip in of(suspect, trial.right))
            ways = _distinct(confined, trial.right)
        if not ways:
            return []
        outcomes = trial.outcomes([slip.values for slip in ways])
        return [_Candidate(trial.context, trial, *pair, distance) for pair in zip(ways, outcomes, strict=True)]

    def _round_numbers(self, trial: Trial, distance: int) -> list[_Candidate]:
        if trial.suspect.role != "input" or trial.suspect.sort != "number":
            return []
        return [
            _Candidate(trial.context, trial, found.slip, found.outcomes, distance, found.spacing)
            for found in round_numbers(trial, self._open)
        ]

    def _causes_in(self, row: int) -> list[Cause]:
        near = [each for each in (*self._named, *self._round) if each.is_near[row]]
        kept = [each for each in near if each.is_shared]
        kept = kept or [each for each in near if self._is_beyond_luck(each, row)]
        kept = sorted(kept, key=lambda each: (each.rank, bool(each.variable.sources()), each.distance, each.miss[row]))[
            :_RANKED
        ]
        if len(kept) > 1:
            kept = [each for each in kept if not self._record(each, row).spoilt] or kept
            kept.sort(key=lambda each: -self._record(each, row).accounted_for)
        # An input that only passes another on, by a link or a default, would tell the same slip twice.
        distinct: dict[Hashable, _Candidate] = {}
        for each in kept:
            distinct.setdefault((each.variable.key, str(each.slip.why)), each)
        # So would swapped digits that happen to make a round number.
        named = {(each.variable, f"{each.outcomes[row]:.9g}") for each in distinct.values() if each.spacing is None}
        told = [
            each
            for each in distinct.values()
            if each.spacing is None or (each.variable, f"{each.outcomes[row]:.9g}") not in named
        ]
        return [self._cause(each, row) for each in told[:MOST_CAUSES]]

    def _is_beyond_luck(self, candidate: _Candidate, row: int) -> bool:
        miss, blur = candidate.miss[row], candidate.context.blur[row]
        density = self._density_of_named(candidate, row) if candidate.spacing is None else self._density(candidate, row)
        if miss <= blur and 2 * blur * density <= _CHANCES_WITHIN_ROUNDING[candidate.rank]:
            return True
        chance = 2 * max(miss, blur / 4) * density
        return bool(chance <= _CHANCES[candidate.rank]) or (chance < 0.5 and self._record(candidate, row).is_borne_out)

    def _density_of_named(self, candidate: _Candidate, row: int) -> float:
        """Of the outcomes of slips at least as likely, near the claim."""
        claim = self._claimed.figures[row]
        window = _NEIGHBOURHOOD * max(abs(claim), abs(candidate.context.unslipped[row]) / 100)
        rivals = {
            f"{each.outcomes[row]:.4g}"
            for each in self._named
            if each.rank <= candidate.rank
            and each.miss[row] <= window
            and abs(each.outcomes[row] - each.context.unslipped[row]) > self._claimed.tolerance * abs(claim)
        }
        return float(max(len(rivals), 1) / (2 * window))

    def _density(self, candidate: _Candidate, row: int) -> float:
        """Of the outcomes of round numbers. The nearer an input is to the claim, the larger its share of the chance."""
        assert candidate.spacing is not None
        solvable = (each for each in self._round if each.spacing is not None and each.spacing[row] > 0)
        nearness = {each.variable: 1 / each.distance for each in solvable}
        return float(sum(nearness.values()) * candidate.distance / candidate.spacing[row])

    def _record(self, candidate: _Candidate, row: int) -> Record:
        key = (candidate, row if self._is_for_one_row(candidate) else None)
        if key not in self._records:
            self._records[key] = self._consultant.record_of(self._with_slip(candidate, row))
        return self._records[key]

    def _with_slip(self, candidate: _Candidate, row: int) -> Evaluation:
        values: Value = candidate.slip.values
        if self._is_for_one_row(candidate):
            values = np.where(np.arange(len(values)) == row, values, np.nan)
        return Evaluation({candidate.variable: values[0] if candidate.variable.table is None else values})

    @staticmethod
    def _is_for_one_row(candidate: _Candidate) -> bool:
        is_row_by_row = candidate.trial is None or candidate.trial.is_row_by_row
        return is_row_by_row and not candidate.is_shared and candidate.variable.sort == "number"

    def _cause(self, candidate: _Candidate, row: int) -> Cause:
        trial, slip, variable = candidate.trial, candidate.slip, candidate.variable
        if trial is None:
            at, text = row, slip.why
        else:
            own_row = row if variable.table is self._claimed.variable.table else 0
            at = own_row if trial.cell is None else trial.cell
            is_whole = trial.cell is None and not self._is_for_one_row(candidate)
            text = worded(variable, slip, trial.right, at, is_whole=is_whole, seen_from=self._claimed.variable.tab)
        only_row = row if self._is_for_one_row(candidate) else trial and trial.cell
        number = float(f"{slip.values[at]:.6g}") if slip.sort == "round" else None
        return Cause(variable, slip.sort, text, (variable, str(slip.why), only_row, number), row=only_row)


def _distinct(ways: Iterator[Slip], right: np.ndarray) -> list[Slip]:
    """Of slips that come to the same, the first."""
    found: dict[bytes, Slip] = {}
    for slip in ways:
        if np.any(np.abs(slip.values - right) > 1e-9 * np.abs(right)):
            found.setdefault(slip.values.astype(np.float32).tobytes(), slip)
    return list(found.values())
