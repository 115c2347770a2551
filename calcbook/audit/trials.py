"""Recalculating a claimed value with something else in the place of one earlier value."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from calcbook.audit.claimed import Claimed
from calcbook.core.evaluation import Evaluation
from calcbook.core.variables import Value, Variable, ancestry

_PARTS_OF_A_STEP = 20
_ROWS_FOR_A_STEP = 500
"""So many rows of a column cost as much again as a single step."""


class Trial:
    """What one suspect does to one claimed value, while the `pins` keep their values."""

    def __init__(self, context: Context, suspect: Variable, cell: int | None = None) -> None:
        """Of a column either the whole is changed, or one `cell`."""
        self.context, self.suspect, self.cell = context, suspect, cell
        self._target = context.claimed.variable
        self._affected = context.affected_by(suspect)
        sources = (source for each in (*self._affected, self._target) for source in each.sources())
        self._unaffected = set(sources) - self._affected

    @cached_property
    def right(self) -> np.ndarray:
        return np.atleast_1d(self.context.evaluation.of(self.suspect))

    @cached_property
    def is_row_by_row(self) -> bool:
        """Whether each row of the claim rests on no other row of the suspect than its own."""
        steps = (self._affected | {self._target}) - {self.suspect}
        parts = (part for step in steps if step.formula is not None for part in step.formula.walk())
        is_same_table = self.suspect.table is not None and all(step.table is self.suspect.table for step in steps)
        return is_same_table and not any(column in self._affected for part in parts for column in part.columns)

    @cached_property
    def takes_all_at_once(self) -> bool:
        """Whether any number of values costs no more than one."""
        return self.suspect.sort == "number" and all(each.table is None for each in self._affected | {self._target})

    @cached_property
    def cost(self) -> float:
        return sum(map(_cost, self._affected | {self._target}))

    def confined(self, values: np.ndarray) -> np.ndarray:
        return values if self.cell is None else np.where(np.arange(len(values)) == self.cell, values, np.nan)

    def replacement(self, values: np.ndarray) -> Value:
        if self.suspect.table is None:
            return values[0]
        return values if self.suspect.sort == "text" else np.where(np.isnan(values), self.right, values)

    def outcomes(self, tried: Sequence[np.ndarray]) -> np.ndarray:
        """The claimed value for each of `tried`: one line for each, with a column for each row."""
        claimed = self.context.claimed
        if self.takes_all_at_once:
            self.context.work += self.cost
            outcomes = self._changed(np.array([values[0] for values in tried])).from_formula(self._target)
            return np.broadcast_to(outcomes, (len(tried),))[:, None]
        self.context.work += len(tried) * self.cost
        lines = [claimed.recalculated(self._changed(self.replacement(values))) for values in tried]
        return np.array(lines).reshape(len(tried), len(claimed.figures))

    def _changed(self, value: Value) -> Evaluation:
        return self.context.evaluation.changing(self.suspect, value, self._unaffected)


class Context:
    """A claimed value, and the earlier values that are held at what their author had."""

    def __init__(self, claimed: Claimed, pins: Mapping[Variable, Value], spread: np.ndarray | float = 0.0) -> None:
        self.claimed = claimed
        self.evaluation = Evaluation(pins)
        self.unslipped = claimed.recalculated(self.evaluation)
        self.blur = claimed.blur + spread
        self.work = 0.0
        """What the trials have cost so far, in steps calculated."""
        self._held = {variable for variable, value in pins.items() if not np.isnan(value).any()}
        self._behind = ancestry(*claimed.variable.sources())

    def suspects(self) -> Iterator[tuple[Variable, int]]:
        """The values that the claim rests on, the nearest first, each with its distance in printed steps."""
        seen, front, distance = {self.claimed.variable}, self.claimed.variable.sources(), 1
        while front:
            further = []
            for variable in front:
                if variable in seen:
                    continue
                seen.add(variable)
                if variable.hidden:
                    front += variable.sources()
                    continue
                yield variable, distance
                further += [] if variable in self._held else variable.sources()
            front, distance = further, distance + 1

    def affected_by(self, suspect: Variable) -> set[Variable]:
        affected = {suspect}
        for variable in self._behind:
            group = variable.recursion or (variable,)
            is_free = variable not in self._held and variable not in affected
            if is_free and any(source in affected for member in group for source in member.sources()):
                affected.update(group)
        return affected


def _cost(step: Variable) -> float:
    parts = 0 if step.formula is None else sum(1 for _ in step.formula.walk())
    rows = 0 if step.table is None else step.table.size / (4 if step.recursion else _ROWS_FOR_A_STEP)
    return (1 + parts / _PARTS_OF_A_STEP) * (1 + rows)
