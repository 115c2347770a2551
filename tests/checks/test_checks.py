"""Every check of every kind is seen to pass and to fail, and a worse design never hides a failure."""

from random import Random

import numpy as np
import pytest

from calcbook.core.described import SPECIMEN_TAB, described_project, specimen_project
from calcbook.core.evaluation import Evaluation
from calcbook.core.registry import find_kind
from calcbook.core.run import Run, definition_of
from tests.checks import gathered
from tests.helpers import no_advice
from tests.kind_sources import KINDS, keys_declared

TURNS, WORSENINGS = gathered("TURNS"), gathered("WORSENINGS")

pytestmark = pytest.mark.usefixtures("without_cures")
_LAST_OTHERS = {}
"""The other sheets of the last design. The next design mostly has the same, and need not calculate them again."""


def calculation_of(kind, design):
    inputs = {key: value for key, value in design.items() if key != "sheets"}
    sheets = design.get("sheets", {}) | {SPECIMEN_TAB: {"calculation": kind, **inputs}}
    others = repr((kind, design.get("sheets"), [each for each in inputs.items() if isinstance(each[1], dict)]))
    with no_advice():
        calculations = Run(described_project(sheets), known=_LAST_OTHERS.get(others)).results().calculations
    rest = {tab: each for tab, each in calculations.items() if tab != SPECIMEN_TAB}
    _LAST_OTHERS.clear()
    if not find_kind(kind).revises and all(SPECIMEN_TAB not in each.tabs_used for each in rest.values()):
        _LAST_OTHERS[others] = rest
    return calculations[SPECIMEN_TAB]


def judged(kind, design):
    return {check.key: check.passed for check in calculation_of(kind, design).checks}


def judged_at(turn, value):
    if turn.edited is None:
        return judged(turn.kind, turn.design(value))
    calculation = Run(specimen_project(turn.kind, turn.design(value))).results().calculations[SPECIMEN_TAB]
    column = calculation.tables[turn.edited[0]][turn.edited[1]]
    changed = Evaluation({column: np.append(column.stored[:-1], value)})
    return {check.key: changed.of(check.outcome) == 1 for check in calculation.checks}


@pytest.mark.parametrize("turn", TURNS, ids=lambda turn: f"{turn.kind}.{turn.check}")
def test_check_turns_at_its_limit(turn):
    step = (abs(turn.limit) / 100 if turn.step is None else turn.step) * {"above": 1, "below": -1}[turn.safe]
    assert step and turn.why
    if turn.is_doubt:
        sides = (calculation_of(turn.kind, turn.design(turn.limit + side * step)) for side in (1, -1))
        assert [turn.check in {check.key for check in each.unmade} for each in sides] == [False, True], turn.why
        return
    safe, unsafe = (judged_at(turn, turn.limit + side * step) for side in (1, -1))
    assert (safe.get(turn.check), unsafe.get(turn.check)) == (True, False), turn.why


@pytest.mark.parametrize("kind", KINDS)
def test_every_check_has_its_turn(kind):
    written = {*definition_of(find_kind(kind)).checks, *keys_declared(kind, {"check"})}
    assert sorted(written - {turn.check for turn in TURNS if turn.kind == kind and not turn.is_doubt}) == []


@pytest.mark.parametrize("worsening", WORSENINGS, ids=lambda each: f"{each.kind}: {each.how}")
@pytest.mark.thorough
def test_worse_design_never_hides_a_failure(worsening):
    seen = {key: set() for key in worsening.checks}
    for seed in range(worsening.designs):
        severities = [count / (worsening.severities - 1) for count in range(worsening.severities)]
        runs = [judged(worsening.kind, worsening.design(Random(seed), each)) for each in severities]
        for key in worsening.checks:
            states = [run.get(key) for run in runs]
            first_failure = states.index(False) if False in states else len(states)
            assert set(states[first_failure:]) <= {False}, (key, seed, states)
            seen[key].update(states)
        if 2 * (seed + 1) >= worsening.designs and all({True, False} <= each for each in seen.values()):
            break
    assert [key for key, states in seen.items() if not {True, False} <= states] == []


def test_every_kind_with_a_check_is_made_worse():
    checked = {
        kind for kind in KINDS if any(not each.numerical for each in definition_of(find_kind(kind)).checks.values())
    }
    assert sorted(checked - {worsening.kind for worsening in WORSENINGS}) == []
