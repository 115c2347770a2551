"""The worked cases of tests/cases. Their form is described in tests/worked_cases.py."""

import pytest

from tests.worked_cases import all_cases

SLOW_KINDS = ("transient", "surge-tank", "load-rejection", "pipe-sizing", "scenarios", "sizing")


def marks(case):
    return () if case.example or case.kind in SLOW_KINDS else pytest.mark.quick


@pytest.mark.xdist_group("cases")
@pytest.mark.parametrize("case", [pytest.param(case, id=case.id, marks=marks(case)) for case in all_cases()])
def test_worked_case(case):
    outcomes = case.outcomes()
    assert outcomes
    assert [outcome for outcome in outcomes if not outcome.holds] == []
