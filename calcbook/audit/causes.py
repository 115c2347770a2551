"""Finding the slips and wrong formulas that reproduce a wrong claim, and keeping those that can be believed."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from calcbook.audit import slips
from calcbook.audit.backwards import round_numbers
from calcbook.audit.candidates import Candidate
from calcbook.audit.claimed import Claimed
from calcbook.audit.evidence import Evidence, Record
from calcbook.audit.formulas import Formula, WrongFormula, WrongFormulas
from calcbook.audit.luck import is_beyond_luck
from calcbook.audit.ranking import are_rivals, by_their_cells, each_once, in_order, most_told
from calcbook.audit.slips import LIKELY, POSSIBLE, REMOTE, Slip
from calcbook.audit.trials import Context, Trial
from calcbook.audit.variants import Reruns, same_in, variants_of
from calcbook.audit.verdicts import Consultant
from calcbook.audit.wording import worded, worded_formula
from calcbook.core.results import Results
from calcbook.core.variables import Variable
from calcbook.messages import Message

_MANY_ROWS = 3
_CELLS = 12
_WEIGHED, _RANKED = 60, 12
_SHARE_OF_FORMULAS = 0.25
"""The effort for the formulas of earlier steps, beside that for slips."""
_SHARE_OF_ROUND_NUMBERS = 0.5


@dataclass(frozen=True)
class Cause:
    variable: Variable
    sort: str
    words: Message
    identity: Hashable
    """The same for every claim that this one slip explains."""
    figure: float
    """What the claim would be with it, in SI."""
    formulas: tuple[Formula, ...] = ()
    """Of a wrong formula: the one that seems to have been used, and the right one."""
    row: int | None = None
    """Set where the slip is in one row of a column."""

    @property
    def text(self) -> Message:
        """With the formulas as plain text."""
        if not self.formulas:
            return self.words
        used, right = self.formulas
        text = Message("{words} Formula that gives the figure: {used}. Right formula: {right}.")
        return Message(text.text, words=self.words, used=used, right=right)


class Diagnosis(NamedTuple):
    """As `Judged` holds it."""

    causes: list[Cause]
    is_undecided: bool
    untold: int


class Detective:
    """Holds what the searches for the several claims share."""

    def __init__(self, results: Results, consultant: Consultant) -> None:
        self.consultant, self.evidence = consultant, Evidence(consultant)
        self.reruns, self.formulas = Reruns(results), WrongFormulas(consultant.unrounded)

    def causes(self, claimed: Claimed, rows: np.ndarray, effort: float) -> dict[int, Diagnosis]:
        """For each of `rows` that is true. `effort` limits the steps calculated, the same on any machine."""
        with np.errstate(all="ignore"):
            return _Search(self, claimed, rows, effort).causes()


class _Search:
    def __init__(self, detective: Detective, claimed: Claimed, rows: np.ndarray, effort: float) -> None:
        consultant = detective.consultant
        self._detective, self._consultant, self._claimed, self._effort = detective, consultant, claimed, effort
        self._rows, self._open = rows, rows.copy()
        self._contexts = [Context(claimed, consultant.pins, consultant.spread(claimed))]
        if any(variable in consultant.pins for variable, _ in self._contexts[0].suspects()):
            self._contexts.append(Context(claimed, {}))
        self._tried: list[Candidate] = []
        self._records: dict[tuple[Candidate, int | None], Record] = {}

    def causes(self) -> dict[int, Diagnosis]:
        self._add(self._of_result())
        self._add(self._by_running_again())
        # Slips are searched in full even if a formula fits: otherwise that formula could be blamed alone, by luck.
        self._add(self._own_formulas())
        for stage, share in ((self._named_slips, 1.0), (self._round_numbers, _SHARE_OF_ROUND_NUMBERS)):
            for context in self._contexts:
                for trial, distance in self._trials(context, share):
                    self._add(stage(trial, distance))
        self._add(self._earlier_formulas(self._contexts[0], lambda step: step not in self._consultant.pins))
        # A mistake that leaves its own step within the tolerance may grow in a later one.
        slightly_off = {each.variable for each in self._consultant.claims if _is_slightly_off(each)}
        self._add(self._earlier_formulas(self._contexts[-1], lambda step: step in slightly_off))
        near = np.array([each.is_near for each in self._tried]).reshape(-1, len(self._rows))
        return {
            row: self._causes_in(row, [self._tried[each] for each in np.flatnonzero(near[:, row])])
            for row in np.flatnonzero(self._rows).tolist()
        }

    def _add(self, candidates: list[Candidate]) -> None:
        """A mistake that fits many different rows is no luck, and leaves less to search for."""
        self._tried += candidates
        for candidate in candidates if np.count_nonzero(self._rows) >= _MANY_ROWS else ():
            fits = candidate.is_near & self._rows
            is_own_number = candidate.spacing is not None and len(np.unique(candidate.slip.values)) > 1
            count = len(np.unique(self._claimed.figures[fits & candidate.is_close])) if fits.any() else 0
            if not is_own_number and count >= max(_MANY_ROWS, np.count_nonzero(self._rows) / 10):
                candidate.is_shared = True
                if candidate.is_formula:
                    continue  # A slip in an input may give the same figures.
                if self._record(candidate, 0).is_refuted:
                    candidate.is_shared = False  # It may still have been made in some rows only.
                else:
                    self._open &= ~fits

    def _of_result(self) -> list[Candidate]:
        variable, found = self._claimed.variable, []
        unit = variable.claims[int(np.flatnonzero(self._rows)[0])].unit
        for context in self._contexts:
            ways = _distinct(slips.slips_of_result(variable, unit, context.unslipped), context.unslipped)
            found += [Candidate(context, None, slip, slip.values) for slip in ways]
        why = Message("Earlier figures may have been carried on as they were rounded or claimed.")
        carried = Slip("rounding", self._claimed.recalculated(self._consultant.rounded), why, LIKELY)
        return [*found, Candidate(self._contexts[-1], None, carried, carried.values)]

    def _by_running_again(self) -> list[Candidate]:
        context = self._contexts[-1]
        target = self._claimed.variable
        return [
            Candidate(context, Trial(context, choice), slip, self._claimed.by_row(same_in(again, target)), rerun=again)
            for choice, slip, again in self._detective.reruns.bearing_on(target)
        ]

    def _own_formulas(self) -> list[Candidate]:
        context, wrong = self._contexts[0], self._detective.formulas.of(self._claimed.variable)
        return [Candidate(context, None, each, each.values) for each in wrong]

    def _earlier_formulas(self, context: Context, is_suspect: Callable[[Variable], bool]) -> list[Candidate]:
        """The likeliest changes first, and of those the nearest."""
        trials: dict[Variable, Trial] = {}
        found: list[Candidate] = []
        allowed = context.work + _SHARE_OF_FORMULAS * self._effort
        steps = [each for each in context.suspects() if each[0].sources() and is_suspect(each[0])]
        for rank in (LIKELY, POSSIBLE, REMOTE):
            for step, distance in steps:
                if context.work > allowed:
                    return found
                wrong = self._detective.formulas.of(step)
                if wrong and step not in trials:
                    trials[step] = Trial(context, step)
                    context.work += len(wrong)
                ways = [each for each in wrong if each.rank == rank]
                if ways and (trials[step].takes_all_at_once or context.work + len(ways) * trials[step].cost <= allowed):
                    outcomes = trials[step].outcomes([each.values for each in ways])
                    found += [
                        Candidate(context, trials[step], *pair, distance) for pair in zip(ways, outcomes, strict=True)
                    ]
        return found

    def _trials(self, context: Context, share: float) -> Iterator[tuple[Trial, int]]:
        """Whole values and columns first, then the single cells of those columns that reach across rows."""
        allowed, columns = context.work + share * self._effort / (2 * len(self._contexts)), []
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

    def _named_slips(self, trial: Trial, distance: int) -> list[Candidate]:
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
        return [Candidate(trial.context, trial, *pair, distance) for pair in zip(ways, outcomes, strict=True)]

    def _round_numbers(self, trial: Trial, distance: int) -> list[Candidate]:
        if trial.suspect.role != "input" or trial.suspect.sort != "number":
            return []
        return [
            Candidate(trial.context, trial, found.slip, found.outcomes, distance, found.spacing)
            for found in round_numbers(trial, self._open)
        ]

    def _causes_in(self, row: int, near: list[Candidate]) -> Diagnosis:
        near = in_order([each for each in near if self._holds_for_its_rows(each)], row)
        shared = self._unrefuted([each for each in near if each.is_shared], row)
        kept = shared or self._believed(near, row)
        if len(kept) > 1:
            scores = {each: (self._record(each, row).explained, self._record(each, row).to_the_digit) for each in kept}
            kept = [each for each in kept if scores[each] == max(scores.values())]
            kept.sort(key=lambda each: -self._record(each, row).gained)
        kept = by_their_cells(each_once(kept, row), row)
        told = most_told(kept)
        return Diagnosis([self._cause(each, row) for each in told], are_rivals(kept, row), len(kept) - len(told))

    def _believed(self, near: list[Candidate], row: int) -> list[Candidate]:
        """A common wrong formula that gives every digit may be luck. But then no other cause is told without it."""
        kept = self._unrefuted([each for each in near if self._is_beyond_luck(each, row)], row)
        exact = [each for each in near if each.is_formula and each.miss[row] <= each.context.blur[row]]
        rivals = [each for each in exact if kept and each.rank <= POSSIBLE]
        return self._unrefuted([each for each in near if each in kept or each in rivals], row)

    def _holds_for_its_rows(self, candidate: Candidate) -> bool:
        """A formula is copied down its column, so it must fit most of the wrong rows that it changes."""
        if not candidate.is_formula:
            return True
        changed = self._rows & (np.abs(candidate.outcomes - candidate.context.unslipped) > candidate.context.blur)
        return bool(2 * np.count_nonzero(changed & candidate.is_near) > np.count_nonzero(changed))

    def _unrefuted(self, candidates: list[Candidate], row: int) -> list[Candidate]:
        """The first of the formulas, and the first of the slips. Weighing each of many would take too long."""
        kept: set[Candidate] = set()
        for is_formula in (True, False):
            weighed = islice((each for each in candidates if each.is_formula == is_formula), _WEIGHED)
            standing = (each for each in weighed if each.is_in_writing or not self._record(each, row).is_refuted)
            kept.update(islice(standing, _RANKED))
        return [each for each in candidates if each in kept]

    def _is_beyond_luck(self, candidate: Candidate, row: int) -> bool:
        verdict = is_beyond_luck(candidate, self._tried, row)
        return self._record(candidate, row).is_borne_out if verdict is None else verdict

    def _record(self, candidate: Candidate, row: int) -> Record:
        key = (candidate, row if candidate.is_for_one_row else None)
        if key not in self._records:
            self._records[key] = self._detective.evidence.record_of(candidate, row)
        return self._records[key]

    def _cause(self, candidate: Candidate, row: int) -> Cause:
        trial, slip, variable, tab = candidate.trial, candidate.slip, candidate.variable, self._claimed.variable.tab
        figure = float(candidate.outcomes[row])
        if isinstance(slip, WrongFormula):
            return Cause(
                variable, slip.sort, worded_formula(variable, slip.why, seen_from=tab), slip, figure, slip.formulas
            )
        if trial is None:
            at, text = row, slip.why
        else:
            own_row = row if variable.table is self._claimed.variable.table else 0
            at = own_row if trial.cell is None else trial.cell
            is_whole = trial.cell is None and not candidate.is_for_one_row
            text = worded(variable, slip, trial.right, at, is_whole=is_whole, seen_from=tab)
        only_row = row if candidate.is_for_one_row else None if trial is None else trial.cell
        number = float(f"{slip.values[at]:.6g}") if slip.sort == "round" else None
        return Cause(variable, slip.sort, text, (variable, str(slip.why), only_row, number), figure, row=only_row)


def _is_slightly_off(claimed: Claimed) -> bool:
    return not claimed.wrong.any() and bool((np.abs(claimed.figures - claimed.right) > claimed.blur).any())


def _distinct(ways: Iterator[Slip], right: np.ndarray) -> list[Slip]:
    """Of slips that come to the same, the first."""
    found: dict[bytes, Slip] = {}
    for slip in ways:
        if np.any(np.abs(slip.values - right) > 1e-9 * np.abs(right)):
            found.setdefault(slip.values.astype(np.float32).tobytes(), slip)
    return list(found.values())
