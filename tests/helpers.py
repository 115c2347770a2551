"""Running kinds and examples in tests."""

from contextlib import contextmanager
from functools import cache
from unittest.mock import patch

import pytest

from calcbook.core.described import SPECIMEN_TAB, described_project, specimen_project
from calcbook.core.document import calculation_document, results_document
from calcbook.core.errors import InputError
from calcbook.core.run import Run
from calcbook.examples import example


@contextmanager
def no_advice():
    """Neither the general search for cures, nor that of a solver's own kind."""
    with patch("calcbook.core.run.add_cures"), patch("calcbook.core.sheet.Sheet.wants_advice", False):
        yield


def calculated(kind, **inputs):
    """One kind's part of the JSON file. Bare numbers are SI; texts may carry a unit."""
    return calculation_document(Run(specimen_project(kind, inputs)).results().calculations[SPECIMEN_TAB])


def values(kind, **inputs):
    return calculated(kind, **inputs)["values"]


def project_calculated(sheets):
    return results_document(Run(described_project(sheets)).results())["calculations"]


@cache
def example_results(name):
    """Shared between tests, so leave them as they are."""
    return Run(example(name)).results()


def example_calculated(name):
    return results_document(example_results(name))["calculations"]


def without_transients(project):
    """For a test that has no use for them, and so need not wait for them."""
    project.sheets = [sheet for sheet in project.sheets if sheet.kind != "transient"]
    return project


def verdicts(calculation):
    return {check["key"]: check["passed"] for check in calculation["checks"]}


def unmade(calculation):
    """The checks that are "not checked", each with the keys that it needs."""
    return {check["key"]: check["needs"] for check in calculation["not_checked"]}


def advice(calculation, key):
    return next(check.get("advice", "") for check in calculation["checks"] if check["key"] == key)


def refusal(kind, **inputs):
    """The text of the error with which the inputs are refused."""
    with pytest.raises(InputError) as raised:
        calculated(kind, **inputs)
    return str(raised.value)
