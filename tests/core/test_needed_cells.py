"""The cells that are marked as needed are enough for a run, and no run can do without them."""

from copy import deepcopy

import numpy as np
import pytest

from calcbook.core.conditions import Cell
from calcbook.core.project import Entry
from calcbook.core.registry import all_kinds
from calcbook.core.run import Run, outline_in
from calcbook.examples import template_names
from tests.needed_cells import beginnings, desks, first_that_runs, put, template_filled_in, typed_cells

pytestmark = pytest.mark.usefixtures("without_cures")
every_kind = pytest.mark.parametrize("kind", [each for each in all_kinds() if not each.is_open], ids=lambda k: k.name)


def results_of(calculation):
    shown = (each for each in calculation.variables() if each.role != "input" and not each.hidden)
    return {(each.table and each.table.name, each.key): each.stored for each in shown}


def with_unused_cells(desk, sheet):
    """Each single value that is marked as unused gets some specimen's figure."""
    needs, fuller = outline_in(desk.project, sheet).needs, deepcopy(sheet)
    for other in desks(desk.finished.kind):
        for table, key, row in typed_cells(other.finished.typed):
            if not table and key not in fuller.rows and needs.value(key).state(fuller) == "unused":
                put(fuller, table, key, row, other.finished.typed.entry(table, key))
    return fuller


@every_kind
def test_needed_cells_are_enough_under_every_option_and_unused_ones_change_nothing(kind):
    tried = set()
    for name, attempts in beginnings(kind):
        desk, sheet, calculation = first_that_runs(name, attempts)
        needs = outline_in(desk.project, sheet).needs
        for key in (key for check in calculation.unmade for key in check.needs):
            marked = [need for cell, need in needs.by_cell.items() if (cell.key or cell.table) == key]
            rows = range(max(map(len, sheet.tables.values()), default=1))
            states = {need.state(sheet, row) for need in marked for row in rows}
            assert not marked or states & {"wanted", "needed"}, (name, key)
        fuller = with_unused_cells(desk, sheet)
        if (unused := frozenset(fuller.rows.keys() - sheet.rows.keys())) and unused not in tried:
            tried.add(unused)
            np.testing.assert_equal(results_of(desk.calculated(fuller)), results_of(calculation), f"{name}: {unused}")


@every_kind
def test_emptied_cell_that_is_needed_is_refused_there_and_nowhere_else(kind):
    tried = set()
    for desk in desks(kind):
        needs = outline_in(desk.project, whole := desk.whole()).needs
        assert not needs.missing(whole, surely=True)
        for table, key, row in typed_cells(whole):
            need = needs.by_cell.get(Cell(table, key))
            if need and (table, key) not in tried and need.surely.holds(whole, row):
                tried.add((table, key))
                put(sheet := desk.whole(), table, key, row, Entry())
                marked = {f"{table}.{key}.{row}" for table, key, row in needs.missing(sheet)}
                problems = desk.problems(sheet)
                assert problems, key
                assert {each.place.cell for each in problems} <= marked | {""}, (key, [*map(str, problems)])
                assert len(problems) <= len(marked), [*map(str, problems)]


@pytest.mark.parametrize("name", template_names())
def test_needed_cells_of_a_template_are_enough(name):
    project = template_filled_in(name)
    assert len(Run(project, trusted=True, outlining=True).results().calculations) == len(project.sheets)
