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


@cache
def specimens(name):
    """Shared between tests, so leave them as they are."""
    return [Run(specimen_project(name, inputs)).results() for inputs in find_kind(name).specimens]
