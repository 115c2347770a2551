"""Which of the causes that fit equally well are told, in what order, and whether they are one mistake."""

from __future__ import annotations

import math
from collections.abc import Hashable

from calcbook.audit.candidates import Candidate
from calcbook.audit.formulas import WrongFormula
from calcbook.audit.slips import LIKELY, REMOTE
from calcbook.core.variables import Variable

MOST_CAUSES = 3
_MISTYPED = ("round", "swapped", "separator")


def in_order(candidates: list[Candidate], row: int) -> list[Candidate]:
    """By rank. Then what is left out before what is added, typed inputs before derived ones, and the nearest."""

    def place(candidate: Candidate) -> tuple[float, ...]:
        slip = candidate.slip
        rank = REMOTE if _only_silences(candidate, candidates) else candidate.rank
        is_derived = bool(candidate.variable.sources()) and not candidate.is_formula
        # An input that was left out is plainer to read than the formula without its term.
        return rank, slip.sort != "omitted", candidate.is_added, is_derived, candidate.distance, candidate.miss[row]

    return sorted(candidates, key=place)


def most_told(candidates: list[Candidate]) -> list[Candidate]:
    """The first few, but two slips and a wrong formula keep their places: that of the claimed step, if it has one."""
    formulas, slips = ([each for each in candidates if each.is_formula == wanted] for wanted in (True, False))
    formulas.sort(key=lambda each: each.trial is not None)
    chosen = list(dict.fromkeys((*formulas[:1], *slips[:2], *candidates)))[:MOST_CAUSES]
    return [each for each in candidates if each in chosen]


def by_their_cells(candidates: list[Candidate], row: int) -> list[Candidate]:
    """Their formula shows which inputs it reads. First come the causes that do without an input that it does not read.

    An input that it does read has the right digits, unless it is typed a second time. So another cause is preferred.
    """
    if not candidates:
        return []
    target = candidates[0].context.claimed.variable
    origin = target.claims[row].origin
    if origin is None or not origin.reads:
        return candidates

    def is_read(variable: Variable) -> bool | None:
        origins = [each for at, each in variable.origins.items() if variable.table is not target.table or at == row]
        cells = {cell for each in origins for cell in (each.cell, each.formula_cell)}
        return not cells.isdisjoint(origin.reads) if cells else None

    kept = [each for each in candidates if each.slip.sort not in _MISTYPED or not is_read(each.variable)]
    return sorted(kept or candidates, key=lambda each: False not in map(is_read, each.unused))


def are_rivals(candidates: list[Candidate], row: int) -> bool:
    """Whether a wrong formula is among them, and the others are more than that mistake told as a slip."""

    def are_one(one: Candidate, other: Candidate) -> bool:
        return one is other or _tells(one, other, row) or _tells(other, one, row)

    has_formula = any(each.is_formula for each in candidates)
    return has_formula and not any(all(are_one(one, other) for other in candidates) for one in candidates)


def _tells(slip: Candidate, formula: Candidate, row: int) -> bool:
    """As the radius for the diameter tells A = π·D², and a surge of zero tells the sum without the surge."""
    if not formula.is_formula:
        return False
    if slip.slip.sort == "omitted":
        is_there = slip.variable in formula.unused
    else:
        places = (formula.variable, *formula.variable.sources())
        is_there = slip.slip.sort in ("convention", "sign", "variant") and slip.variable in places
    return is_there and _give_the_same(slip, formula, row)


def _give_the_same(one: Candidate, other: Candidate, row: int) -> bool:
    return math.isclose(one.outcomes[row], other.outcomes[row], rel_tol=1e-9)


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
        alike = [each for each in named if _give_the_same(each, one, row)]
        if one.is_added:
            return any(each.slip.sort == "convention" for each in alike)
        if isinstance(one.slip, WrongFormula):
            return one.slip.change.echoes_slip and bool(alike or omitted)
        # Swapped digits may happen to make a round number.
        return one.spacing is not None and any(each.variable is one.variable for each in alike)

    # Some round number is near any figure, so none is blamed beside a common mistake that gives every digit.
    is_settled = any(
        each.is_formula and each.slip.rank == LIKELY and each.miss[row] <= each.context.blur[row] for each in candidates
    )
    # A factor that was left out is a factor of 1, though.
    needless = [each for each in candidates if is_settled and each.spacing is not None and 1 not in each.slip.values]
    # A wrong unit may make a term so small that it seems left out.
    omitted = {each.variable for each in candidates if each.slip.sort == "omitted"}
    needless += [each for each in candidates if each.slip.sort == "unit" and each.variable in omitted]
    return [each for each in distinct.values() if not is_echo(each) and each not in needless]
