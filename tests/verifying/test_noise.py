"""Another computer differs in the last digits. Inputs that are changed by one part in 10¹³ stand in for it."""

import copy
import re
from dataclasses import replace

import numpy as np
import pytest

from calcbook import jobs
from calcbook.comparison import changes, unconfirmed
from calcbook.core.accuracy import adopt
from calcbook.core.described import SPECIMEN_TAB, specimen_project
from calcbook.core.document import results_document
from calcbook.core.registry import find_kind
from calcbook.messages import ENGLISH
from calcbook.solvers.ties import first_highest, first_lowest, lowest_first
from calcbook.solvers.transient.recording import Recorder, peak_rows
from calcbook.verifying.pages import Pages
from calcbook.verifying.passages import Passage, fresh_printing
from tests.verifying.workbooks import as_seen


def nudged(project):
    def changed(entry):
        typed = re.fullmatch(r"(\d+\.\d*[1-9]\d*|\d{3,}(?:\.0)?)( \S+)?", str(entry.value))
        return replace(entry, value=f"{float(typed[1]) * (1 + 1e-13)!r}{typed[2] or ''}") if typed else entry

    project = copy.deepcopy(project)
    for sheet in project.sheets:
        for row in sheet.rows.values():
            row.entry = changed(row.entry)
        for column in (column for table in sheet.tables.values() for column in table.columns.values()):
            column.entries = list(map(changed, column.entries))
    return project


def specimen(kind, number):
    return specimen_project(kind, find_kind(kind).specimens[number])


@pytest.mark.parametrize(
    ("kind", "number"),
    [("transient", 0), ("transient", 3), ("transient", 5), ("transient", 6), ("surge-tank", 8), ("water-hammer", 0)],
)
def test_rounding_is_no_difference(kind, number):
    here, there = (jobs.calculated(each) for each in (specimen(kind, number), nudged(specimen(kind, number))))
    assert there.document != here.document
    assert unconfirmed(there.document, here) == [] == changes(there.document, here.document)


@pytest.fixture(scope="module")
def with_cavities():
    projects = (specimen_project("transient", each) for each in find_kind("transient").specimens)
    runs = ((each, jobs.calculated(each)) for each in projects)
    return next(run for run in runs if "tolerances" in run[1].document["calculations"][SPECIMEN_TAB])


def test_heads_that_differ_by_millimetres_print_the_same_pages(with_cavities):
    here, there = (jobs.calculated(with_cavities[0]) for _ in range(2))
    sheet, rough = there.results.calculations[SPECIMEN_TAB], there.document["calculations"][SPECIMEN_TAB]["tolerances"]
    for each in sheet.variables():
        name = f"{each.table.name}.{each.key}" if each.table is not None else each.key
        if name in rough and each.unit.quantity == "length":
            each.stored = each.stored + 0.004
    attached = results_document(there.results)
    assert unconfirmed(attached, here) == []

    def printed(work):
        return [each.text for each in fresh_printing(work, ENGLISH, ()).passages if each.is_required]

    theirs = printed(there)
    assert printed(here) != theirs
    adopt(here.results, attached["calculations"])
    assert printed(here) == theirs


def test_a_solver_s_tolerance_covers_its_results_only_and_lets_no_forgery_through(with_cavities):
    work = with_cavities[1]

    def forged(key, factor):
        document = copy.deepcopy(work.document)
        values = document["calculations"][SPECIMEN_TAB]["values"]
        values[key] = (values[key] or 1.0) * factor
        return [each.key for each in unconfirmed(document, work)]

    assert forged("head_max", 1.0003) == []
    assert forged("head_max", 0.997) == ["head_max"] and forged("min_pressure", 1.00001) == ["min_pressure"]


def test_the_residual_of_a_solver_and_its_row_may_differ():
    here = jobs.calculated(specimen("network", 0))
    attached = copy.deepcopy(here.document)
    sheet = attached["calculations"][SPECIMEN_TAB]
    stated = next(each for each in sheet["checks"] if each.get("numerical") and "row" in each)
    row = next(each["id"] for each in sheet["tables"]["nodes"] if each["id"] != stated["row"])
    stated |= {"value": stated["limit"] / 1000, "utilisation": 0.001, "row": row}
    assert unconfirmed(attached, here) == []
    adopt(here.results, attached["calculations"])
    check = next(each for each in here.results.calculations[SPECIMEN_TAB].checks if each.key == stated["key"])
    assert (check.value.stored, check.worst_row.stored) == (stated["value"], row)
    stated["value"] = stated["limit"] / 2
    assert unconfirmed(attached, here)


def test_of_values_that_tie_the_first_is_taken():
    values = [3.0, 7.0, np.nan, 7.0 + 1e-13, 3.0 - 1e-13, 5.0]
    assert (first_highest(values), first_lowest(values)) == (1, 0)
    assert lowest_first(values).tolist() == [0, 4, 5, 1, 3, 2]
    assert first_highest([7.0, 7.00001]) == 1


def test_a_flat_history_is_thinned_alike_whatever_its_rounding():
    def kept(seed):
        heads = np.r_[np.full(500, 80.0), 95.0, np.full(499, 60.0)] + np.random.default_rng(seed).normal(0, 1e-12, 1000)
        recorder = Recorder(heads[:1], None, 0.1, 20)
        for block in np.array_split(heads[1:, None], 9):
            recorder.add(block)
        return peak_rows(heads, 50).tolist(), recorder.series()[0].times.tolist()

    assert kept(1) == kept(2) and 500 in kept(1)[0] and 50.0 in kept(1)[1]


@pytest.mark.parametrize(
    ("printed", "is_rough", "passes"),
    [("−5.61", True, True), ("−5.61", False, False), ("−5.12", True, False), ("5.62", True, False)],
)
def test_a_printed_last_digit_may_differ_only_after_a_rough_simulation(printed, is_rough, passes):
    pages = Pages(as_seen(f"Lowest head {printed} m"), ENGLISH, is_rough)
    found = pages.compared_with([Passage("Lowest head −5.62 m", is_required=True)])
    assert (not found.flaws) == passes
