"""The cells that are marked as needed are enough for a run, and no run can do without them."""

import itertools
import random
import re
from copy import deepcopy

import numpy as np
import pytest
from openpyxl.utils.cell import coordinate_from_string

from calcbook.core.conditions import EMPTY, Cell, chosen, filled, has, has_rows
from calcbook.core.described import specimen_project
from calcbook.core.one_round import USUALLY_NEEDED
from calcbook.core.project import SI, Entry
from calcbook.core.registry import all_kinds
from calcbook.core.run import outline_in
from calcbook.examples import template, template_names
from calcbook.jobs import new_project
from calcbook.messages import ENGLISH
from calcbook.workbook.reading import project_from_bytes
from calcbook.workbook.writing import form_workbook
from calcbook.workbook.writing.frame import VALUE
from calcbook.workbook.writing.page import column_letters
from calcbook.workbook.writing.styles import FILLS
from tests.needed_cells import add_rows, beginnings, desks, figures_for, first_that_runs, outlined, put, typed_cells
from tests.xlsx_parts import cells_filled_with, formulas, stored_values, with_numbers

pytestmark = pytest.mark.usefixtures("without_cures")
every_kind = pytest.mark.parametrize("kind", [each for each in all_kinds() if not each.is_open], ids=lambda k: k.name)
LONGEST_FORMULA = 4096
"""Half of what Excel takes, since a renamed tab or a translation makes a formula longer."""
FUNCTIONS = {
    "AND": lambda *parts: all(parts),
    "OR": lambda *parts: any(parts),
    "IF": lambda test, then, otherwise: then if test else otherwise,
    "TRIM": lambda cell: "" if cell is None else str(cell),
    "COUNTA": lambda cell: int(cell is not None),
    "TRUE": True,
    "FALSE": False,
}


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


def why_unused(need, sheet):
    """The branch of its condition that the sheet takes. An empty cell may take one that no way names."""
    ways = (~need.used).ways()
    return next((number for number, way in enumerate(ways) if is_taken(way, sheet)), None)


def is_taken(way, sheet):
    """`FILLED` is any content that no earlier way names."""
    return all(has(cell, content).holds(sheet) for cell, content in way.items())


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
        unused = fuller.rows.keys() - sheet.rows.keys()
        if (reasons := {(key, why_unused(needs.value(key), fuller)) for key in unused}) - tried:
            tried |= reasons
            np.testing.assert_equal(results_of(desk.calculated(fuller)), results_of(calculation), f"{name}: {unused}")


def is_yellow_elsewhere(problem, sheet):
    """A specimen's source may do without a cell that its form marks as needed."""
    return problem.place.tab != sheet.tab and USUALLY_NEEDED.text in str(problem)


@every_kind
def test_emptied_cell_that_is_needed_is_refused_there_and_nowhere_else(kind):
    tried = set()
    for desk in desks(kind):
        needs = outline_in(desk.project, whole := desk.whole()).needs
        assert not needs.missing(whole, surely=True)
        for name in (name for name in whole.tables if name not in tried and needs.table(name).surely.holds(whole)):
            tried.add(name)
            del (sheet := desk.whole()).tables[name]
            assert desk.problems(sheet), name
        for table, key, row in typed_cells(whole):
            need = needs.by_cell.get(Cell(table, key))
            if need and (table, key) not in tried and need.surely.holds(whole, row):
                tried.add((table, key))
                put(sheet := desk.whole(), table, key, row, Entry())
                marked = {f"{table}.{key}.{row}" for table, key, row in needs.missing(sheet)}
                problems = [each for each in desk.problems(sheet) if not is_yellow_elsewhere(each, sheet)]
                assert problems, key
                assert {each.place.cell for each in problems} <= marked | {""}, (key, [*map(str, problems)])
                assert len(problems) <= len(marked), [*map(str, problems)]


def yellow_cells(data):
    """The empty ones of the calculations, by tab and cell, each with its table, key and row."""
    held, found = stored_values(data), {}
    heads = [(tab, int(cell[1:])) for (tab, cell), value in held.items() if value == "table" and cell[1:].isdigit()]
    for tab, cell in (each for each in cells_filled_with(data, FILLS["required"]) if each not in held):
        letters, row = coordinate_from_string(cell)
        if head := max((top for page, top in heads if page == tab and top < row), default=0):
            key = held[tab, f"{letters}{head + 1}"].split(" [")[0]
            found[tab, cell] = held[tab, f"B{head}"], key, row - head - 2
        elif letters == column_letters(VALUE) and (tab, f"A{row}") in held and tab != "Project":
            found[tab, cell] = "", held[tab, f"A{row}"], 0
    return found


@every_kind
def test_yellow_cells_of_a_blank_kind_are_enough(kind):
    """More cells turn yellow only if an option is chosen. A further row needs the same columns as the first."""
    project = new_project([kind.name], None)
    data, outline = form_workbook(project, ENGLISH), outline_in(project, blank := project.sheets[0])
    yellow, first_rows = set(yellow_cells(data).values()), deepcopy(blank)
    for name in (table for table, key, _ in outline.needs.missing(blank) if not key):
        add_rows(first_rows, name, outline.needs.table(name).least_rows)
    assert yellow == set(outline.needs.missing(first_rows))

    columns = sorted({(table, key) for table, key, _ in yellow})
    rules = [outline.variable(*each).rules for each in columns]
    attempts = ((desk, sheet) for desk in desks(kind) if (sheet := desk.with_only(columns)))
    _, sheet, _ = first_that_runs("yellow", attempts)
    assert any(each.options for each in rules) or {cell[:2] for cell in typed_cells(sheet)} == set(columns)

    notes = [text for text in stored_values(data).values() if "needs another calculation" in str(text)]
    sources = [each.source_kinds for each in rules if each.source_kinds is not None]
    assert len(notes) == len(sources) and all(name in "".join(notes) for kinds in sources for name in kinds)
    assert max(map(len, formulas(data))) < LONGEST_FORMULA


def typed_into_yellow_cells(name, project):
    """The project that is read back, or nothing if no yellow cell is empty."""
    data, typed = form_workbook(project, ENGLISH), {}
    for (tab, cell), address in yellow_cells(data).items():
        entry = figures_for(name, project.sheet(tab.split(" - ")[0])).entry(*address)
        assert not entry.is_empty, (tab, address)
        typed[tab, cell] = entry.value if entry.unit in ("", SI) else f"{entry.value} {entry.unit}"
    return project_from_bytes(with_numbers(data, typed), "job.xlsx") if typed else None


@pytest.mark.parametrize("name", template_names())
def test_yellow_cells_of_a_blank_template_are_enough(name):
    """The form is written again after each round, as a spreadsheet would colour it again."""
    project = template(name)
    while fuller := typed_into_yellow_cells(name, project):
        project = fuller
    if sizing := project.sheet("Sizing"):  # A short search, to save time.
        put(sizing, "", "resolution", 0, Entry(0.01, unit=SI))
    assert len(outlined(project, trusted=True).calculations) == len(project.sheets)


def test_conditions_give_the_same_in_python_and_as_formulas():
    rng = random.Random(21)
    leaves = [filled("a"), filled("b"), chosen("law", "x"), chosen("law", "y", EMPTY), has_rows("t", "c")]
    references = {Cell("", "a"): "A1", Cell("", "b"): "A2", Cell("", "law"): "A3", Cell("t", "c", True): "B1:B2"}
    for _ in range(30):
        first, second, third, fourth = (rng.choice((leaf, ~leaf)) for leaf in rng.sample(leaves, 4))
        condition = (first & second) | (third & fourth)
        for a, b, law, c in itertools.product((None, 0), (None, 1), (None, "x", "y", "z"), (None, 2)):
            typed = specimen_project("demand", {"a": a, "b": b, "law": law, "t": [{"c": c}]}).sheets[0]
            expected = (first.holds(typed) and second.holds(typed)) or (third.holds(typed) and fourth.holds(typed))
            assert condition.holds(typed) == expected
            cells = {"A1": a, "A2": b, "A3": law, "B1_B2": c}
            python = re.sub(r"(?<![!])=", "==", condition.formula(references.get).replace("<>", "!=")).replace(":", "_")
            assert eval(python, {**FUNCTIONS, **cells}) == expected
