"""Whether a fit may be luck.

Try enough mistakes and one will fit any figure. So a fit counts only if the chance of one as close is small: that
chance is the miss, over the distance between the outcomes of all mistakes of its rank or a likelier one.
"""

from __future__ import annotations

from collections.abc import Sequence

from calcbook.audit.candidates import ROUND, Candidate
from calcbook.audit.slips import LIKELY, POSSIBLE, REMOTE

# For each rank, the accepted chance that a figure drawn at random is given such a cause. They share out the 10 % that
# benchmarks/diagnosis.py allows, by how often each rank is the true cause.
_CHANCES = {0: 0.02, LIKELY: 0.015, POSSIBLE: 0.008, ROUND: 0.025}
# A figure of two or three digits cannot be fitted more closely than its rounding, so the likeliest slips may take more.
_CHANCES_WITHIN_ROUNDING = {0: 0.5, LIKELY: 0.25, POSSIBLE: 0.04, ROUND: 0.05}
# About one wrong formula in five is not among those tried, so a chance of 15 % gives 3 % of all a false cause, of the
# 5 % that benchmarks/diagnosis_formulas.py allows. Each rank is taken to be half as common, and gets half the chance.
_CHANCES_OF_FORMULAS = {LIKELY: 0.15, POSSIBLE: 0.075, REMOTE: 0.0375}
# Most random fits miss the last digit, and few true ones do. Such a fit gets only this share of the chance.
_INEXACT_SLIP, _INEXACT_FORMULA = 0.5, 0.05
_WITH_OTHER_CLAIMS = 0.5
"""Where the same mistake gives other claims too, their digits make up for a poor chance."""
_NEIGHBOURHOOD = 0.35
_CLOSE_BY = 0.05
"""Small terms left out, and neighbours of like size, crowd within so much of the right figure."""


def is_beyond_luck(candidate: Candidate, rivals: Sequence[Candidate], row: int) -> bool | None:
    """`None` where this figure alone cannot tell, and other claims may."""
    miss, blur = candidate.miss[row], candidate.context.blur[row]
    rivals = [each for each in rivals if _competes(each, candidate)]
    if candidate.is_formula:
        crowded = (_outcomes_within(_CLOSE_BY, candidate, rivals, row) - 1) / _width(_CLOSE_BY, candidate, row)
        # A cell of the consultant's holds more digits than it shows, and they tell more.
        claimed = candidate.context.claimed
        closeness = max(miss, blur) if claimed.figures[row] == claimed.shown[row] else miss
        chance = 2 * closeness * max(_density(candidate, rivals, row), crowded)
        accepted = _CHANCES_OF_FORMULAS[candidate.slip.rank] * (1 if miss <= blur else _INEXACT_FORMULA)
    else:
        density = (_density if candidate.spacing is None else _density_of_round_numbers)(candidate, rivals, row)
        if miss <= blur and 2 * blur * density <= _CHANCES_WITHIN_ROUNDING[candidate.rank]:
            return True
        chance = 2 * max(miss, blur / 4) * density
        accepted = _CHANCES[candidate.rank] * (1 if miss <= blur else _INEXACT_SLIP)
    return True if chance <= accepted else None if chance < _WITH_OTHER_CLAIMS else False


def _competes(rival: Candidate, candidate: Candidate) -> bool:
    """Slips and wrong formulas each have their own share of the chance. So has the claimed step's own formula."""
    if not candidate.is_formula:
        return not rival.is_formula and rival.rank <= candidate.rank
    is_as_near = rival.trial is None or candidate.trial is not None
    return rival.is_formula and is_as_near and rival.slip.rank <= candidate.slip.rank


def _density(candidate: Candidate, rivals: Sequence[Candidate], row: int) -> float:
    """Of the outcomes of mistakes at least as likely, near the claim."""
    return max(_outcomes_within(_NEIGHBOURHOOD, candidate, rivals, row), 1) / _width(_NEIGHBOURHOOD, candidate, row)


def _width(share: float, candidate: Candidate, row: int) -> float:
    context = candidate.context
    return float(2 * share * max(abs(context.claimed.figures[row]), abs(context.unslipped[row]) / 100))


def _outcomes_within(share: float, candidate: Candidate, rivals: Sequence[Candidate], row: int) -> int:
    claimed, reach = candidate.context.claimed, _width(share, candidate, row) / 2
    unnoticed = claimed.tolerance * abs(claimed.figures[row])
    return len(
        {
            f"{each.outcomes[row]:.4g}"
            for each in rivals
            if each.miss[row] <= reach and abs(each.outcomes[row] - each.context.unslipped[row]) > unnoticed
        }
    )


def _density_of_round_numbers(candidate: Candidate, rivals: Sequence[Candidate], row: int) -> float:
    """The nearer an input is to the claim, the larger its share of the chance."""
    assert candidate.spacing is not None
    solvable = (each for each in rivals if each.spacing is not None and each.spacing[row] > 0)
    nearness = {each.variable: 1 / each.distance for each in solvable}
    return float(sum(nearness.values()) * candidate.distance / candidate.spacing[row])
