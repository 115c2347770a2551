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
from tests.specimens import every_kind, every_specimen, specimen, specimens
from tools.messages.finding import say_everything

STALE, FAILED, UNMADE = "Inputs changed: run again", "A design check fails", "Not checked in full: data are missing"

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


@dataclass
class Written:
    results: object
    language: Language
    form: bytes
    filled: bytes


@cache
def translated(name, part, code):
    language, chosen = Language(code), [specimen(name, 0)] if part == FIRST else specimens(name, start=1)
    return [Written(results, language, *say_everything(results, language)) for results in chosen]


@cache
def workbooks(name, part):
    """The first specimen is in English. The others are in Albanian, in which they have to be written anyway."""
    if part == LATER:
        return translated(name, LATER, "sq")
    first = specimen(name, 0)
    return [Written(first, ENGLISH, form_workbook(first.project, ENGLISH), filled_workbook(first, ENGLISH))]


@cache
def blank_form(name):
    return form_workbook(Project([TypedSheet("Blank", name)]), ENGLISH)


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
def saved_by_libreoffice(name):
    return spreadsheet.resaved([spreadsheet.edited(workbooks(name, FIRST)[0].filled)])[0]


@first_and_later
def test_libreoffice_recalculates_the_stored_values(name, part):
    if part == FIRST:
        recalculated = [spreadsheet.cells(saved_by_libreoffice(name))]
    else:
        recalculated = spreadsheet.recalculated([spreadsheet.edited(each.filled) for each in workbooks(name, part)])
    for written, held in zip(workbooks(name, part), recalculated, strict=True):
        wrong = spreadsheet.disagreements(spreadsheet.cells(written.filled), held)
        assert dict(sorted(wrong.items())[:12]) == {}


@every_kind
def test_excel_would_find_nothing_to_repair(name):
    assert [
        fault for data in (blank_form(name), workbooks(name, FIRST)[0].filled) for fault in excel_rules.faults(data)
    ] == []


@first_and_later
def test_changed_inputs_give_a_new_run_or_say_run_again(name, part, request):
    workbooks(name, part)  # Other tests share these, and need their cures.
    request.getfixturevalue("without_cures")
    trials, copies = [], []
    for seed, written in enumerate(workbooks(name, part), start=int(part == LATER)):
        changes, changed = nudged(written.results, seed)
        places = spreadsheet.value_cells(spreadsheet.cells(written.filled), SPECIMEN_TAB)
        typed = {places[value.key]: value.unit.from_si(new) for value, new in changes.items()}
        copies.append(spreadsheet.edited(written.filled, typed))
        trials.append((written, places, changes, changed.calculations[SPECIMEN_TAB]))
    for (written, places, changes, fresh), held in zip(trials, spreadsheet.recalculated(copies), strict=True):
        headline, say = held[SPECIMEN_TAB, "B3"], written.language
        is_stale, as_spreadsheet = headline == say(STALE), Evaluation(changes)
        for key, value in written.results.calculations[SPECIMEN_TAB].values.items():
            if value.hidden or value.sort != "number":
                continue
            expected = value.unit.from_si(as_spreadsheet.of(value) if is_stale else fresh[key].stored)
            got = held.get(places[key])
            if math.isnan(expected):
                assert got is None or (is_stale and str(got).startswith(("#", "Err:"))), (key, changes)
            else:
                is_right = spreadsheet.is_close(expected, got, 0.01 * (abs(expected) < 1e-9))
                assert is_right, (key, expected, got, changes)
        if not is_stale:
            assert (headline == say(FAILED)) == (not fresh.passed), changes
            assert (headline == say(UNMADE)) == (fresh.passed and bool(fresh.unmade)), changes


@first_and_later
def test_output_runs_as_input_however_it_was_saved(name, part):
    """Only the first specimen is saved by other programs: saving does not depend on the inputs."""
    saved = [(written.results, written.filled) for written in workbooks(name, part)]
    if part == FIRST:
        ((first, data),) = saved
        saved += [(first, saved_by_libreoffice(name)), (first, spreadsheet.saved_by_openpyxl(data))]
    for results, data in saved:
        again = Run(project_from_bytes(data, "again.xlsx")).results()
        assert differences(results_document(results), results_document(again)) == []
        assert [str(notice) for notice in again.notices] == []
        # Only in own-formulas is any wording the user's.
        remarks = [sheet.remarks for sheet in again.project.source.sheets.values() if sheet.remarks]
        assert remarks == [] or name == "own-formulas"


@first_and_later
def test_filled_in_form_gives_the_same_results(name, part):
    for written in workbooks(name, part):
        typed = project_from_bytes(written.form, "form.xlsx")
        assert differences(results_document(written.results), results_document(Run(typed).results())) == []


@every_kind
def test_blank_form_holds_no_number_or_error_and_is_refused_by_cell(name):
    data = blank_form(name)
    held = {cell: value for (tab, cell), value in spreadsheet.cells(data).items() if tab == "Blank"}
    assert [value for value in held.values() if str(value).startswith("#")] == []
    # The one number is the count of missing inputs, in the first row of a grouped column.
    assert [cell for cell, value in held.items() if not isinstance(value, str) and cell[2:] != "1"] == []
    with pytest.raises(InputError) as raised:
        Run(project_from_bytes(data, "blank.xlsx")).results()
    assert [str(problem) for problem in raised.value.problems if not problem.place.cell] == []


@every_specimen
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
    language = translated(name, part, code)[0].language
    explain(find_kind(name), language)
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
    held, copies = spreadsheet.cells(written), [spreadsheet.edited(written)]
    for recalculated in (*spreadsheet.recalculated(copies), *map(spreadsheet.cells, spreadsheet.resaved(copies))):
        assert spreadsheet.value_cells(held, SPECIMEN_TAB)["duty"] in spreadsheet.disagreements(held, recalculated)
