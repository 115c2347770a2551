"""What every kind gets for free: these tests run on the specimens of each one."""

import math
import random
from dataclasses import dataclass
from functools import cache

import pytest

from calcbook.core.arithmetic import has_value
from calcbook.core.described import SPECIMEN_TAB, specimen_project
from calcbook.core.document import as_json, results_document
from calcbook.core.errors import InputError
from calcbook.core.evaluation import Evaluation
from calcbook.core.project import SI, Entry, Link, Project, TypedSheet
from calcbook.core.registry import find_kind
from calcbook.core.run import Run, definition_of, outline_of
from calcbook.explanation import as_text, explain
from calcbook.messages import ENGLISH, Language, languages
from calcbook.workbook.reading import project_from_bytes
from calcbook.workbook.writing import filled_workbook, form_workbook
from tests import excel_rules, spreadsheet
from tests.comparing import differences
from tests.kind_sources import KINDS as NAMES
from tests.kind_sources import keys_declared, keys_in, own_files
from tests.shared_data import ROOT
from tools.messages.finding import say_everything

STALE, UNMADE = "Inputs changed: run again", "Not checked in full: data are missing"

every_kind = pytest.mark.parametrize(
    "name", [pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in NAMES]
)

FIRST, LATER = "first", "later"
first_and_later = pytest.mark.parametrize(
    ("name", "part"),
    [
        pytest.param(name, part, marks=[pytest.mark.xdist_group(name), *marks])
        for name in NAMES
        for part, marks in ((FIRST, ()), (LATER, (pytest.mark.thorough,)))
        if part == FIRST or len(find_kind(name).specimens) > 1
    ],
)
"""For the tests that write workbooks: the first specimen of each kind, and the others in the thorough run."""


@cache
def specimens(name, part=None):
    if part is None:
        return specimens(name, FIRST) + specimens(name, LATER)
    first, *later = find_kind(name).specimens
    return [Run(specimen_project(name, inputs)).results() for inputs in ([first] if part == FIRST else later)]


@dataclass
class Trial:
    results: object
    written: bytes
    changes: dict | None = None
    changed_results: object = None
    recalculated: bytes = b""
    changed: bytes = b""


def nudged(results, seed):
    """Some inputs moved by a few per cent, as far as the kind accepts that: the new values and their results."""
    generator, calculation = random.Random(seed), results.calculations[SPECIMEN_TAB]
    inputs = [
        value
        for value in calculation.values.values()
        if value.role == "input" and value.sort == "number" and has_value(value.stored) and value.stored != 0
        and not value.links and not value.rules.whole and not value.hidden
    ]  # fmt: skip
    for count in (6, 3, 1, 1, 1):
        changes = {
            value: value.stored * generator.uniform(0.96, 1.04)
            for value in generator.sample(inputs, min(count, len(inputs)))
        }
        project = results.project
        for value, new in changes.items():
            project = project.replacing(Link(SPECIMEN_TAB, value.key), Entry(new, unit=SI))
        try:
            return changes, Run(project).results()
        except InputError:
            continue
    return {}, results


@cache
def trials(name, part):
    """Every specimen is calculated again as it is, and every second one also with other inputs."""
    made = [Trial(results, filled_workbook(results, ENGLISH)) for results in specimens(name, part)]
    copies = [spreadsheet.edited(trial.written) for trial in made]
    for seed, trial in list(enumerate(made))[::2]:
        trial.changes, trial.changed_results = nudged(trial.results, seed)
        places = spreadsheet.value_cells(spreadsheet.cells(trial.written), SPECIMEN_TAB)
        typed = {places[value.key]: value.unit.from_si(new) for value, new in trial.changes.items()}
        copies.append(spreadsheet.edited(trial.written, typed))
    back = iter(spreadsheet.resaved(copies))
    for trial in made:
        trial.recalculated = next(back)
    for trial in made[::2]:
        trial.changed = next(back)
    return made


@first_and_later
def test_libreoffice_recalculates_the_stored_values(name, part):
    for trial in trials(name, part):
        wrong = spreadsheet.disagreements(spreadsheet.cells(trial.written), spreadsheet.cells(trial.recalculated))
        assert dict(sorted(wrong.items())[:12]) == {}


@every_kind
def test_excel_would_find_nothing_to_repair(name):
    blank = form_workbook(Project([TypedSheet("Blank", name)]), ENGLISH)
    assert [fault for data in (blank, trials(name, FIRST)[0].written) for fault in excel_rules.faults(data)] == []


@first_and_later
def test_changed_inputs_give_a_new_run_or_say_run_again(name, part):
    for trial in trials(name, part)[::2]:
        held = spreadsheet.cells(trial.changed)
        places, is_stale = spreadsheet.value_cells(held, SPECIMEN_TAB), held[SPECIMEN_TAB, "B3"] == STALE
        fresh, as_spreadsheet = trial.changed_results.calculations[SPECIMEN_TAB], Evaluation(trial.changes)
        for key, value in trial.results.calculations[SPECIMEN_TAB].values.items():
            if value.hidden or value.sort != "number":
                continue
            expected = value.unit.from_si(as_spreadsheet.of(value) if is_stale else fresh[key].stored)
            got = held.get(places[key])
            if math.isnan(expected):
                assert got is None or (is_stale and str(got).startswith("#")), (key, trial.changes)
            else:
                assert spreadsheet.is_close(expected, got, 0.01 * (abs(expected) < 1e-9)), (
                    key,
                    expected,
                    got,
                    trial.changes,
                )
        if not is_stale:
            assert (held[SPECIMEN_TAB, "B3"] == "A design check fails") == (not fresh.passed)
            assert (held[SPECIMEN_TAB, "B3"] == UNMADE) == (fresh.passed and bool(fresh.unmade))


@first_and_later
def test_output_runs_as_input_however_it_was_saved(name, part):
    """The first specimen is saved in every way, and the others take turns: saving does not depend on the inputs."""
    for number, trial in enumerate(trials(name, part)):
        expected, ways = results_document(trial.results), (trial.written, trial.recalculated)
        for data in [ways[number % 2]] if part == LATER else [*ways, spreadsheet.saved_by_openpyxl(trial.written)]:
            again = Run(project_from_bytes(data, "again.xlsx")).results()
            assert differences(expected, results_document(again)) == []
            assert [str(notice) for notice in again.notices] == []
            # Only in own-formulas is any wording the user's.
            remarks = [sheet.remarks for sheet in again.project.source.sheets.values() if sheet.remarks]
            assert remarks == [] or name == "own-formulas"


@first_and_later
def test_filled_in_form_gives_the_same_results(name, part):
    for results in specimens(name, part):
        typed = project_from_bytes(form_workbook(results.project, ENGLISH), "form.xlsx")
        assert differences(results_document(results), results_document(Run(typed).results())) == []


@every_kind
def test_blank_form_holds_no_number_or_error_and_is_refused_by_cell(name):
    data = form_workbook(Project([TypedSheet("Blank", name)]), ENGLISH)
    held = {cell: value for (tab, cell), value in spreadsheet.cells(data).items() if tab == "Blank"}
    assert [value for value in held.values() if str(value).startswith("#")] == []
    # The one number is the count of missing inputs, in the first row of a grouped column.
    assert [cell for cell, value in held.items() if not isinstance(value, str) and cell[2:] != "1"] == []
    with pytest.raises(InputError) as raised:
        Run(project_from_bytes(data, "blank.xlsx")).results()
    assert [str(problem) for problem in raised.value.problems if not problem.place.cell] == []


@every_kind
def test_definition_is_complete(name):
    kind = find_kind(name)
    assert kind.purpose and kind.limits
    for results in specimens(name):
        as_json(results_document(results))
        for value in results.calculations[SPECIMEN_TAB].variables():
            if not value.hidden and (value.table is None or value.table.is_input):
                assert value.key.isidentifier() and value.key == value.key.lower(), value.key
            if value.formula is not None and value.sort == "number" and not getattr(value.formula, "fits_anything", 0):
                assert value.formula.dimension == value.unit.dimension, value.key
    text = as_text(explain(kind, ENGLISH))
    assert [key for key, value in outline_of(kind).values.items() if not value.hidden and f"  {key} " not in text] == []


@first_and_later
@pytest.mark.parametrize("code", languages()[1:])
def test_no_output_lacks_a_translation(name, part, code):
    language = Language(code)
    explain(find_kind(name), language)
    for results in specimens(name, part):
        say_everything(results, language)
    assert language.missing == set()


_DECLARING = {
    "input", "choice", "text", "table", "source", "optional_source", "infer", "step", "solved", "result_table", "check",
}  # fmt: skip


def reached(name):
    outline = definition_of(find_kind(name)).outline
    columns = (key for table in outline.tables.values() for key in table.columns)
    return {*outline.values, *outline.tables, *columns, *outline.check_keys}


@every_kind
def test_specimens_reach_every_key_of_their_kind(name):
    """An input that no specimen reaches would be missing from the template."""
    assert sorted(keys_declared(name, _DECLARING) - reached(name)) == []


def test_specimens_reach_every_key_that_kinds_share():
    shared = set((ROOT / "calcbook" / "methods").rglob("*.py")) - {path for name in NAMES for path in own_files(name)}
    assert sorted(keys_in(shared, _DECLARING).difference(*map(reached, NAMES))) == []


def test_a_wrong_stored_value_is_caught():
    """The canary: were LibreOffice not made to recalculate, every comparison above would pass for nothing."""
    results = Run(specimen_project("exchanger", find_kind("exchanger").specimens[0])).results()
    results.calculations[SPECIMEN_TAB]["duty"].stored *= 1.000001
    written = filled_workbook(results, ENGLISH)
    (recalculated,) = spreadsheet.resaved([spreadsheet.edited(written)])
    held = spreadsheet.cells(written)
    wrong = spreadsheet.disagreements(held, spreadsheet.cells(recalculated))
    assert spreadsheet.value_cells(held, SPECIMEN_TAB)["duty"] in wrong
