"""Other published variants of a method, which a consultant may rightly have used."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from calcbook.audit.slips import LIKELY, Slip
from calcbook.core.errors import InputError
from calcbook.core.project import Entry, Link
from calcbook.core.results import Calculation, Results
from calcbook.core.run import calculate_tab
from calcbook.core.variables import Value, Variable, ancestry, variables_in
from calcbook.messages import Message


def variants_of(choice: Variable) -> Iterator[Slip]:
    if choice.rules is not None and choice.rules.variants:
        for option in choice.rules.options:
            if np.any(choice.stored != option):
                why = Message("The published variant {option} may have been used.", option=option)
                yield Slip("variant", np.full(np.size(choice.stored), option, dtype=object), why, LIKELY)


def same_in(again: Calculation, variable: Variable) -> Value | None:
    """A variable's value in another run of its sheet."""
    table = None if variable.table is None else again.tables.get(variable.table.name)
    found = (again.values if table is None else table.columns).get(variable.key)
    is_same = found is not None and found.tab == variable.tab and np.shape(found.stored) == np.shape(variable.stored)
    return found.stored if found is not None and is_same else None


class Reruns:
    """The variants that formulas do not show, because a solver or the layout rests on them. Each is run once."""

    def __init__(self, results: Results) -> None:
        self._results = results
        self._done: dict[tuple[Variable, str], Calculation | None] = {}

    def bearing_on(self, target: Variable) -> Iterator[tuple[Variable, Slip, Calculation]]:
        calculation, behind = self._results.calculations[target.tab], set(ancestry(target))
        read = set(ancestry(*variables_in(*calculation.watched)))
        rests_on_solver = any(each.role == "solved" for each in behind)
        for choice in calculation.values.values():
            for slip in variants_of(choice) if choice in read and (rests_on_solver or choice not in behind) else ():
                again = self._with(choice, slip.values[0])
                if again is not None and same_in(again, target) is not None:
                    yield choice, slip, again

    def _with(self, choice: Variable, option: str) -> Calculation | None:
        if (choice, option) not in self._done:
            project = self._results.project.replacing(Link(choice.tab, choice.key), Entry(option))
            try:
                self._done[choice, option] = calculate_tab(project, choice.tab)
            except InputError:
                self._done[choice, option] = None
        return self._done[choice, option]
