"""The order in which causes that fit equally well are told."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from calcbook.audit.candidates import Candidate
from calcbook.audit.formulas import WrongFormula
from calcbook.audit.slips import REMOTE


def in_order(candidates: list[Candidate], row: int) -> list[Candidate]:
    """By rank. Then what is left out before what is added, typed inputs before derived ones, and the nearest."""

    def place(candidate: Candidate) -> tuple[float, ...]:
        slip = candidate.slip
        rank = REMOTE if _only_silences(candidate, candidates) else candidate.rank
        is_added = isinstance(slip, WrongFormula) and slip.change.is_added
        is_derived = bool(candidate.variable.sources()) and not candidate.is_formula
        return rank, is_added, is_derived, candidate.distance, candidate.miss[row]

    return sorted(candidates, key=place)


def _only_silences(candidate: Candidate, fitting: list[Candidate]) -> bool:
    """If several wrong units of one input fit, each only makes a term vanish. The term was more likely left out."""
    units = [each for each in fitting if each.slip.sort == "unit" and each.variable is candidate.variable]
    return candidate in units and len({each.slip.values.tobytes() for each in units}) > 1


def each_once(candidates: list[Candidate], row: int) -> list[Candidate]:
    """Without those that tell one mistake a second time."""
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

    return [each for each in distinct.values() if not is_echo(each)]
