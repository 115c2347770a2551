"""The order in which causes that fit equally well are told."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from calcbook.audit.candidates import Candidate
from calcbook.audit.formulas import WrongFormula
from calcbook.audit.slips import LIKELY, REMOTE

MOST_CAUSES = 3


def in_order(candidates: list[Candidate], row: int) -> list[Candidate]:
    """By rank. Then what is left out before what is added, typed inputs before derived ones, and the nearest."""

    def place(candidate: Candidate) -> tuple[float, ...]:
        slip = candidate.slip
        rank = REMOTE if _only_silences(candidate, candidates) else candidate.rank
        is_added = isinstance(slip, WrongFormula) and slip.change.is_added
        is_derived = bool(candidate.variable.sources()) and not candidate.is_formula
        # An input that was left out is plainer to read than the formula without its term.
        return rank, slip.sort != "omitted", is_added, is_derived, candidate.distance, candidate.miss[row]

    return sorted(candidates, key=place)


def most_told(candidates: list[Candidate]) -> list[Candidate]:
    """The first few, but a wrong formula and two slips keep their places."""
    formulas, slips = ([each for each in candidates if each.is_formula == wanted] for wanted in (True, False))
    chosen = list(dict.fromkeys((*formulas[:1], *slips[:2], *candidates)))[:MOST_CAUSES]
    return [each for each in candidates if each in chosen]


def _only_silences(candidate: Candidate, fitting: list[Candidate]) -> bool:
    """If several wrong units of one input fit, each only makes a term vanish. The term was more likely left out."""
    alike = [each for each in fitting if each.slip.sort in ("unit", "omitted") and each.variable is candidate.variable]
    return candidate.slip.sort == "unit" and len({str(each.slip.why) for each in alike}) > 1


def each_once(candidates: list[Candidate], row: int) -> list[Candidate]:
    """Without those that tell one mistake a second time, or that a better one makes needless."""
    # An input may only pass another on, by a link or a default.
    distinct: dict[Hashable, Candidate] = {}
    for each in candidates:
        distinct.setdefault(each.slip if each.is_formula else (each.variable.key, str(each.slip.why)), each)
    named = [each for each in distinct.values() if each.spacing is None and not each.is_formula]

    def is_echo(one: Candidate) -> bool:
        alike = [each for each in named if np.isclose(each.outcomes[row], one.outcomes[row], rtol=1e-9, atol=0)]
        if isinstance(one.slip, WrongFormula):
            return one.slip.change.echoes_slip and bool(alike)
        # Swapped digits may happen to make a round number.
        return one.spacing is not None and any(each.variable is one.variable for each in alike)

    # Some round number is near any figure, so none is blamed beside a common mistake that gives every digit.
    is_settled = any(
        each.is_formula and each.slip.rank == LIKELY and each.miss[row] <= each.context.blur[row] for each in candidates
    )
    # A factor that was left out is a factor of 1, though.
    needless = [each for each in candidates if is_settled and each.spacing is not None and 1 not in each.slip.values]
    return [each for each in distinct.values() if not is_echo(each) and each not in needless]
