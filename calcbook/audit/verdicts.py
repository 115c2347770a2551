"""Whether a claim agrees, follows from an earlier wrong claim, or differs."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np

from calcbook.audit.claimed import Claimed, claimed_for, typed_decimals
from calcbook.core.evaluation import Evaluation
from calcbook.core.figures import Figure, figure, printed
from calcbook.core.results import Results
from calcbook.core.variables import Origin, Value, Variable, ancestry
from calcbook.messages import Language, Message, languages

if TYPE_CHECKING:
    from calcbook.audit.causes import Cause

DEFAULT_TOLERANCE = 0.01
_FLAG_WORDS = {1.0: ("yes", "PASS", "passes"), 0.0: ("no", "FAIL", "fails")}
_FLAG_VALUES = {1.0: ("true", "1", "ok"), 0.0: ("false", "0")}


@dataclass(eq=False)
class Judged:
    """One claim."""

    variable: Variable
    row: int
    verdict: Literal["agrees", "follows", "differs"]
    earlier: list[Judged] = field(default_factory=list)
    """The wrong claims that it is calculated from, the weightiest first. One that differs has more wrong."""
    causes: list[Cause] = field(default_factory=list)
    is_undecided: bool = False
    """A wrong formula and other mistakes give the figure, so that none may be taken for the cause."""
    untold: int = 0
    """How many more causes fit as well."""
    ratio: Message | None = None
    """That it is exactly half of ours, or the like."""

    @property
    def deviation(self) -> float | None:
        """Of the claim from our value, as a share of ours."""
        if self.variable.sort != "number":
            return None
        values = (self.variable.claims[self.row].value, self.variable.at_row(self.row))
        claimed, ours = map(self.variable.unit.from_si, values)
        return float(claimed / ours - 1) if abs(ours) > 1e-100 else None

    @property
    def root(self) -> Judged:
        """The claim with which the error begins."""
        seen = [self]
        while seen[-1].verdict == "follows" and seen[-1].earlier[0] not in seen:
            seen.append(seen[-1].earlier[0])
        return seen[-1]

    @property
    def row_name(self) -> str:
        return "" if self.variable.table is None else self.variable.table.row_name(self.row)

    @property
    def origin(self) -> Origin | None:
        return self.variable.claims[self.row].origin

    @property
    def name(self) -> Message:
        name = Message("{tab}.{key}", tab=self.variable.tab, key=self.variable.key)
        if self.variable.table is not None:
            name = Message("{tab}.{key} in row {row}", tab=self.variable.tab, key=self.variable.key, row=self.row_name)
        return name if self.origin is None else Message("{name} ({cell})", name=name, cell=self.origin.cell)

    @property
    def description(self) -> Message:
        about = Message(self.variable.description)
        about = Message("{about} in row {row}", about=about, row=self.row_name) if self.row_name else about
        return about if self.origin is None else Message("{name} ({cell})", name=about, cell=self.origin.cell)

    def described(self, language: Language) -> str:
        return language(self.description)

    def claimed_in(self, language: Language) -> str:
        claim = self.variable.claims[self.row]
        if isinstance(claim.value, str):
            return claim.value
        decimals = typed_decimals(claim)
        shown = claim.value if claim.origin is None or claim.origin.shown is None else claim.origin.shown
        return Figure(shown, claim.unit, decimals, exact=decimals > 9).in_language(language)

    def ours_in(self, language: Language) -> str:
        """In the unit of the claim, so that the two can be compared."""
        if self.variable.sort != "number":
            return printed(self.variable, language, self.row)
        ours, unit = figure(self.variable, self.row), self.variable.claims[self.row].unit
        return (ours if unit == ours.unit else Figure(ours.value, unit)).in_full().in_language(language)

    def deviation_in(self, language: Language) -> str:
        if self.deviation is None:
            return "–"
        if self.deviation > 9:
            return language.number(f"× {self.deviation + 1:.4g}")
        decimals = 1 if abs(self.deviation) < 1 else 0
        share = round(100 * self.deviation, decimals)
        return language.number(f"{share:+.{decimals}f}\xa0%" if share else "0.0\xa0%").replace("-", "−")


class Consultant:
    """The calculation as its author must have had it: with their figures wherever they claim one."""

    def __init__(self, results: Results) -> None:
        given = results.project.details.tolerance
        self.tolerance = DEFAULT_TOLERANCE if given is None else given
        self._variables = [each for sheet in results.calculations.values() for each in sheet.variables() if each.claims]
        self.claims = [claimed_for(each, self.tolerance) for each in self._variables if each.sort == "number"]
        self.pins: dict[Variable, Value] = {}
        as_typed: dict[Variable, Value] = {}
        for claimed in self.claims:
            # A figure that is ours, rounded, was most likely carried on with all its digits.
            best = np.where(claimed.is_rounding_of(claimed.right) & ~claimed.wrong, claimed.right, claimed.figures)
            self.pins |= claimed.replacement(~np.isnan(claimed.figures), best)
            as_typed |= claimed.replacement(~np.isnan(claimed.figures))
        self.unrounded, self.rounded = Evaluation(self.pins), Evaluation(as_typed)
        self._variations: dict[tuple[Claimed, bool], Evaluation] = {}

    def judge(self) -> list[Judged]:
        judged = {
            (variable, row): Judged(variable, row, "agrees" if _text_agrees(variable, row) else "differs")
            for variable in self._variables
            for row in sorted(variable.claims)
        }
        for claimed in self.claims:
            for row in np.flatnonzero(claimed.wrong).tolist():
                judged[claimed.variable, row].verdict = "differs"
        for claimed in self.claims:
            for row, follows, earlier in self._resting_on_wrong_claims(claimed):
                judged[claimed.variable, row].verdict = "follows" if follows else "differs"
                judged[claimed.variable, row].earlier = [judged[each] for each in earlier]
        return list(judged.values())

    def spread(self, claimed: Claimed) -> np.ndarray:
        """How far the rounding of the earlier figures can move this one."""
        value, spread = claimed.recalculated(self.unrounded), np.zeros(len(claimed.figures))
        for earlier in self._before(claimed):
            if not earlier.is_rounding_of(earlier.right)[~np.isnan(earlier.figures)].all():
                spread += np.nan_to_num(np.abs(claimed.recalculated(self._varied(earlier, put_right=False)) - value))
        return spread

    def _before(self, claimed: Claimed) -> list[Claimed]:
        behind = set(ancestry(*claimed.variable.sources()))
        return [other for other in self.claims if other.variable in behind]

    def _varied(self, claimed: Claimed, *, put_right: bool) -> Evaluation:
        """With one claim put right, or else moved by its rounding."""
        if (claimed, put_right) not in self._variations:
            pinned = claimed.by_row(self.pins[claimed.variable])
            moved = np.where(pinned == claimed.right, pinned, pinned + claimed.blur)
            values = np.where(claimed.wrong, claimed.right, pinned) if put_right else moved
            changed = self.pins | claimed.replacement(~np.isnan(pinned), values)
            self._variations[claimed, put_right] = Evaluation(changed)
        return self._variations[claimed, put_right]

    def _resting_on_wrong_claims(self, claimed: Claimed) -> Iterator[tuple[int, bool, list[tuple[Variable, int]]]]:
        """Each such row, whether it follows from them, and which they are."""
        suspects = [other for other in self._before(claimed) if other.wrong.any()] if claimed.wrong.any() else []
        if not suspects:
            return
        value = claimed.recalculated(self.unrounded)
        # Coarse earlier figures must not make anything at all follow from them.
        spread = np.minimum(self.spread(claimed), np.abs(claimed.figures - claimed.right) / 4)
        follows = claimed.agrees_with(value, spread) | claimed.agrees_with(claimed.recalculated(self.rounded))
        weights = np.array([np.abs(claimed.recalculated(self._varied(s, put_right=True)) - value) for s in suspects])
        weights = np.nan_to_num(weights, nan=math.inf)
        without = self._without_wrong_claims(claimed, suspects)
        follows &= ~claimed.agrees_with(without)
        is_moved = np.abs(value - without) > claimed.tolerance * claimed.size_of(without)
        for row in np.flatnonzero(claimed.wrong & (follows | is_moved)):
            order = np.argsort(-weights[:, row], kind="stable")
            weighty = [suspects[each] for each in order if weights[each, row] >= weights[order[0], row] / 100]
            if earlier := [found for other in weighty if (found := _wrong_row(other, claimed.variable, int(row)))]:
                yield int(row), bool(follows[row]), earlier

    def _without_wrong_claims(self, claimed: Claimed, wrong: list[Claimed]) -> np.ndarray:
        pins = dict(self.pins)
        for other in wrong:
            del pins[other.variable]
            pins |= other.replacement(~other.wrong, other.by_row(self.pins[other.variable]))
        return claimed.recalculated(Evaluation(pins))


def _wrong_row(earlier: Claimed, variable: Variable, row: int) -> tuple[Variable, int] | None:
    """The wrong claim of an earlier column that a row most likely rests on: its own, or else the first."""
    rows = np.flatnonzero(earlier.wrong).tolist()
    if earlier.variable is variable:
        rows.remove(row)
    elif earlier.variable.table is variable.table and row in rows:
        return earlier.variable, row
    return (earlier.variable, rows[0]) if rows else None


def _text_agrees(variable: Variable, row: int) -> bool:
    """In any of our languages. Numbers are judged apart."""
    if variable.sort == "number":
        return True
    ours, spoken = variable.at_row(row), [Language(code) for code in languages()]
    if variable.sort == "flag":
        right = [*_FLAG_VALUES.get(ours, ()), *(say(word) for say in spoken for word in _FLAG_WORDS.get(ours, ()))]
    else:
        right = [printed(variable, language, row) for language in spoken]
    return str(variable.claims[row].value).casefold() in map(str.casefold, right)
