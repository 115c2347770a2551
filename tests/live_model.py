"""What a filled workbook shows after an edit, worked out from the expression trees without a spreadsheet."""

import random
from dataclasses import astuple

import numpy as np

from calcbook.core.arithmetic import has_value
from calcbook.core.errors import InputError
from calcbook.core.evaluation import Evaluation
from calcbook.core.project import SI, Entry, Link
from calcbook.core.remarks import Remark
from calcbook.core.results import with_all_behind
from calcbook.core.run import Run
from calcbook.core.verdicts import Check
from calcbook.workbook.writing.edits import must_stay
from calcbook.workbook.writing.staleness import Staleness

AGAIN, INVALID, ERROR = "run again", "not valid", "a formula gives an error"


class Edited(Evaluation):
    """`edits` has the new content of each (input, row); None empties the cell."""

    def __init__(self, edits):
        self.edits = edits
        super().__init__({each: each.stored for each, _ in edits})

    def _settle(self, variable):
        if variable.table is None and variable in self._replaced:
            self._replaced[variable] = self._content(variable, 0)
        super()._settle(variable)

    def _overlaid(self, variable, value, rows):
        if variable not in self._replaced:
            return value
        value = value.copy()
        for row in (row for each, row in self.edits if each is variable):
            value[row] = self._content(variable, row)
        return value

    def _content(self, variable, row):
        new = self.edits[variable, row]
        if new is not None:
            return new if variable.sort == "text" else np.float64(new)
        if variable.formula is not None:
            return self.of(variable.formula, row)
        return "" if variable.sort == "text" else np.float64(np.nan)

    def is_typed_otherwise(self, variable):
        return any(
            row in each.links or (new is None) != (row in each.defaulted or not has_value(each.at_row(row)))
            for (each, row), new in self.edits.items()
            if each is variable
        )

    def has_changed(self, expression):
        now, then = self.of(expression), Evaluation().of(expression)
        if expression.sort == "text":
            return not np.array_equal(now, then)
        return not np.allclose(now, then, rtol=1e-9, atol=1e-12, equal_nan=True)


def inputs_of(results):
    """The cells that a user can type in, each as (input, row)."""
    return [
        (each, row)
        for calculation in results.calculations.values()
        for each in calculation.variables()
        if each.role == "input" and not each.hidden and each.rules and not each.authored
        and (each.sort == "number" or each.rules.options)
        and (each.table is None or len(calculation.typed.tables.get(each.table.name, ())))
        for row in range(each.table.size if each.table else 1)
    ]  # fmt: skip


def contents_for(variable, row, generator):
    """A small change, large ones, zero, the other sign, nothing; for an empty cell, figures of any size."""
    now, rules = variable.at_row(row), variable.rules
    if variable.sort == "text":
        return [option for option in (*rules.options, None) if option != (now or None)]
    if not has_value(now) or now == 0:
        sizes = [variable.unit.to_si(size * generator.uniform(1, 3)) for size in (0.1, 1, 10, 100, 1000)]
        return [*sizes, variable.unit.to_si(2.0), *([None] if has_value(now) else [0.0])]
    factors = (generator.uniform(0.96, 1.04), generator.uniform(0.3, 0.8), generator.uniform(1.2, 3), 0.02, 40, 0, -1)
    return [*(float(now * factor) for factor in factors), float(now) if row in variable.defaulted else None]


def random_edits(results, seed, count):
    generator, cells = random.Random(seed), inputs_of(results)
    for _ in range(count if cells else 0):
        chosen = generator.sample(cells, min(len(cells), generator.choice((1, 1, 2, 3))))
        yield {cell: generator.choice(contents_for(*cell, generator)) for cell in chosen}


def retyped(results, edits):
    """The filled workbook shows the options that the run has inferred."""
    project = results.project
    inferred = {(each, row): each.stored for each, row in inputs_of(results) if each.rules.likely}
    for (variable, row), new in (inferred | edits).items():
        target = Link(variable.tab, variable.key, variable.table and variable.table.name, row)
        project = project.replacing(target, Entry(new, unit=SI if isinstance(new, float) else ""))
    return project


def new_run(results, edits):
    """By tab, the counts of passed, failed and unmade checks; or the refusal."""
    try:
        fresh = Run(retyped(results, edits)).results()
    except InputError as refusal:
        return refusal
    return {tab: _counts(*astuple(each.tally)) for tab, each in fresh.calculations.items()}


def live(results, edits):
    """By tab, the same counts as the sheet shows them, or what it says in their place."""
    edited = Edited(edits)
    own = {tab: _objection(each, edited) for tab, each in results.calculations.items()}
    shown = {}
    for tab, calculation in results.calculations.items():
        behind = with_all_behind([tab], results.calculations.__getitem__)
        shown[tab] = own[tab] or (AGAIN if any(own[each] for each in behind) else _live_counts(calculation, edited))
    return shown


def _objection(calculation, edited):
    if any(map(edited.has_changed, [*Staleness._watched(calculation), *must_stay(calculation)])):
        return AGAIN
    for each, matters in calculation.watched_typing:
        if edited.is_typed_otherwise(each) and (matters is None or edited.of(matters) != 0):
            return AGAIN
    inputs = [each for each in calculation.variables() if each.role == "input" and not each.hidden]
    if calculation.kind.is_open and any(map(edited.is_typed_otherwise, inputs)):
        return AGAIN
    if any(not each.may_be_blank and not np.all(has_value(edited.of(each))) for each in inputs):
        return INVALID
    refusals = (each for each in calculation.all_of(Remark) if each.level == "refusal")
    if any(edited.of(each.condition) == 1 for each in refusals):
        return INVALID
    steps = (each for each in calculation.variables() if each.role == "step" and each.key.isidentifier())
    if any(_is_error(each, edited) for each in steps if each.sort != "text"):
        return ERROR
    if any(_is_error(check.outcome, edited) for check in calculation.all_of(Check)):
        return ERROR
    return None


def _is_error(step, edited):
    return np.any(~has_value(edited.of(step)) & (step.when is None or edited.of(step.when) != 0))


def _live_counts(calculation, edited):
    passed = failed = unmade = 0
    for check in calculation.all_of(Check):
        outcome, is_unmade = edited.of(check.outcome), any(edited.of(gap.flag) != 0 for gap in check.gaps)
        failed += outcome == 0
        unmade += outcome != 0 and is_unmade
        passed += outcome == 1 and not is_unmade and not check.numerical
    return _counts(passed, failed, unmade)


def _counts(passed, failed, unmade, solver_failed=0):
    return {"passed": int(passed), "failed": int(failed + solver_failed), "unmade": int(unmade)}
