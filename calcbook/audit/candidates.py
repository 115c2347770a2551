"""A slip or a wrong formula, with the figures that it would give for one claimed value."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calcbook.audit.formulas import WrongFormula
from calcbook.audit.slips import REMOTE, Slip
from calcbook.audit.trials import Context, Trial
from calcbook.core.results import Calculation
from calcbook.core.variables import Variable, ancestry, variables_in

ROUND = REMOTE + 2
"""The rank of a round number: below every wrong formula."""
SLACK = 0.002
"""What π = 3.14, g = 9.8 or an earlier figure of three digits does to a result, as a share of it."""
_WIDEST_MISS = 0.01


@dataclass(eq=False)
class Candidate:
    context: Context
    trial: Trial | None
    """`None` where only the claimed value itself is changed: in its formula, or in writing it down."""
    slip: Slip
    outcomes: np.ndarray
    distance: int = 0
    spacing: np.ndarray | None = None
    rerun: Calculation | None = None
    """The sheet as it comes out with a variant that no formula shows."""
    is_shared: bool = False
    """It fits many different rows."""

    @property
    def variable(self) -> Variable:
        return self.context.claimed.variable if self.trial is None else self.trial.suspect

    @property
    def is_formula(self) -> bool:
        return isinstance(self.slip, WrongFormula)

    @property
    def is_in_writing(self) -> bool:
        return self.trial is None and not self.is_formula

    @property
    def is_for_one_row(self) -> bool:
        is_row_by_row = self.trial is None or self.trial.is_row_by_row
        return is_row_by_row and not self.is_shared and not self.is_formula and self.variable.sort == "number"

    @property
    def is_added(self) -> bool:
        return isinstance(self.slip, WrongFormula) and self.slip.change.is_added

    @cached_property
    def unused(self) -> set[Variable]:
        """The values that the mistaken calculation does without."""
        if not isinstance(self.slip, WrongFormula):
            return {self.variable}
        right, used = (ancestry(*variables_in(tree)) for tree in (self.slip.right, self.slip.change.tree))
        return set(right) - set(used)

    @cached_property
    def rank(self) -> int:
        """A wrong formula in an earlier step is told as if it were one rank less likely."""
        return ROUND if self.spacing is not None else self.slip.rank + (self.is_formula and self.trial is not None)

    @cached_property
    def miss(self) -> np.ndarray:
        return np.abs(self.outcomes - self.context.claimed.figures)

    @cached_property
    def is_close(self) -> np.ndarray:
        return self.miss <= self.context.blur + SLACK * np.abs(self.context.claimed.figures)

    @cached_property
    def is_near(self) -> np.ndarray:
        """Within the rounding; or, as other small differences add up, much nearer than without the slip.

        There are so many wrong formulas that one must be close.
        """
        claimed = self.context.claimed
        gap = np.abs(self.context.unslipped - claimed.figures)
        allowed = self.context.blur + np.minimum(_WIDEST_MISS * claimed.size_of(claimed.figures), gap / 5)
        is_near = (self.miss <= allowed) & (self.miss < gap / 2)
        return is_near & self.is_close if self.is_formula else is_near
