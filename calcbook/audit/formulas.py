"""What a step would give with each single mistake in its formula."""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calcbook.audit.changes import changes_of
from calcbook.audit.mix_ups import mix_ups_in, other_cases
from calcbook.audit.slips import LIKELY, Slip
from calcbook.audit.trees import Calculator, Change, leaves_of, printed_formula
from calcbook.core.boxes import Box, Sign, one_line, symbol_box
from calcbook.core.evaluation import Evaluation
from calcbook.core.expressions import Expr
from calcbook.core.notation import joined
from calcbook.core.symbols import StepNotation
from calcbook.core.variables import Value, Variable
from calcbook.messages import Language

_MOST_BRANCHES = 3
_MOST_SYMBOLS = 60
"""A longer formula is a fitted series or a solver's expression, which nobody types by hand."""
_PASSES = 25


@dataclass(frozen=True)
class Formula:
    """`symbol = box`, for a writer to typeset, or as plain text in a message."""

    symbol: str
    box: Box

    def in_language(self, language: Language) -> str:
        return one_line(joined(symbol_box(self.symbol), Sign("="), self.box) if self.symbol else self.box, language)


@dataclass(frozen=True, eq=False, kw_only=True)
class WrongFormula(Slip):
    step: Variable
    row: int
    right: Expr
    change: Change

    @cached_property
    def formulas(self) -> tuple[Formula, Formula]:
        """The one that was used, and the right one. One notation gives each symbol the same meaning in both."""
        notation = StepNotation(self.row, self.step)
        right = Formula(self.step.symbol, notation.laid_out(self.right))
        return Formula(self.step.symbol, notation.laid_out(self.change.tree)), right


class WrongFormulas:
    """From the consultant's own earlier figures. Each step is worked out once, for all the claims that rest on it."""

    def __init__(self, theirs: Evaluation) -> None:
        self._theirs = theirs
        self._done: dict[Variable, list[WrongFormula]] = {}

    def of(self, step: Variable) -> list[WrongFormula]:
        """The likeliest first."""
        if step not in self._done:
            self._done[step] = sorted(self._of_each_branch(step), key=lambda each: each.rank)
        return self._done[step]

    def _of_each_branch(self, step: Variable) -> Iterator[WrongFormula]:
        if step.formula is None or step.sort != "number":
            return
        unchanged = np.atleast_1d(self._theirs.from_formula(step))
        left = ~np.isnan(unchanged) & ~np.isnan(step.stored)
        for _ in range(_MOST_BRANCHES):
            if not left.any():
                return
            # The first row of a column often has zeros, which the printed formula leaves out.
            row = int(np.flatnonzero(left)[-1])
            found = printed_formula(step, row)
            if found is not None and len(leaves_of(found[0])) <= _MOST_SYMBOLS:
                branch = _Branch(*found, self._theirs, unchanged)
                rows = left & np.isclose(branch.values(found[0]), unchanged, rtol=1e-6, atol=0)
                for change, values in branch.changed(rows, other_cases(step, row)) if rows.any() else ():
                    yield WrongFormula(
                        "formula", values, change.why, change.rank, step=step, row=row, right=found[0], change=change
                    )
                left &= ~rows
            left[row] = False


class _Branch:
    """One printed formula of a step."""

    def __init__(self, tree: Expr, own: Variable, theirs: Evaluation, unchanged: np.ndarray) -> None:
        self._tree, self._own, self._unchanged = tree, own, unchanged
        self._is_iterated = own in leaves_of(tree)
        self._calculator = Calculator(theirs.of)
        shift = random.Random(0)
        self._elsewhere = Calculator(lambda leaf: self._calculator(leaf) * shift.uniform(1, 1.05))

    def changed(self, rows: np.ndarray, cases: Iterator[Change]) -> Iterator[tuple[Change, np.ndarray]]:
        """Of changes that are the same by algebra, the likeliest. Those that agree only with these inputs all stay."""
        seen: dict[bytes, list[Change]] = {}
        changes = (*cases, *changes_of(self._tree), *mix_ups_in(self._tree, self._own))
        for change in sorted(changes, key=lambda each: each.rank):
            if self._is_iterated and change.rank > LIKELY:
                return  # Each costs many passes.
            values = np.where(rows, self.values(change.tree), np.nan)
            if (np.abs(values - self._unchanged) > 1e-4 * np.abs(self._unchanged)).any():
                alike = seen.setdefault(values.astype(np.float32).tobytes(), [])
                if not any(self._are_one(change, other) for other in alike):
                    alike.append(change)
                    yield change, values

    def values(self, tree: Expr) -> Value:
        if not self._is_iterated:
            return self._calculator(tree)
        latest = self._unchanged
        for _ in range(_PASSES):
            previous, latest = latest, self._next_pass(tree, latest)
            is_moving = np.abs(latest - previous) > 1e-9 * np.abs(latest)
            if not is_moving.any():
                break
        return np.where(is_moving, np.nan, latest)

    def _next_pass(self, tree: Expr, latest: Value) -> Value:
        return Calculator(lambda leaf: latest if leaf is self._own else self._calculator(leaf))(tree)

    def _are_one(self, change: Change, other: Change) -> bool:
        one, two = self._elsewhere(change.tree), self._elsewhere(other.tree)
        return not np.any(np.abs(one - two) > 1e-9 * np.abs(one))
