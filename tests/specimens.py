"""The results of each kind's specimens, for the tests that every kind gets."""

from functools import cache

import pytest

from calcbook.core.described import specimen_project
from calcbook.core.registry import find_kind
from calcbook.core.run import Run
from tests.kind_sources import KINDS

every_kind = pytest.mark.parametrize(
    "name", [pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in KINDS]
)
"""One process runs all such tests of a kind, and so calculates its specimens once."""

every_specimen = pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.xdist_group(name), pytest.mark.thorough]) for name in KINDS]
)
"""For the tests that need more than the first specimen, which only the thorough run calculates."""


@cache
def specimen(name, number):
    """Shared between tests, so leave it as it is."""
    return Run(specimen_project(name, find_kind(name).specimens[number])).results()


def specimens(name, start=0):
    return [specimen(name, number) for number in range(start, len(find_kind(name).specimens))]
