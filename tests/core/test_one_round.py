"""All refusals come in one round, and none only follows from another."""

import random
from dataclasses import replace

import pytest

from calcbook.core.described import described_project
from calcbook.core.errors import InputError
from calcbook.core.project import SI, Entry
from calcbook.core.registry import find_kind
from calcbook.core.remarks import Remark
from calcbook.core.run import Run, outline_in
from calcbook.core.untouched import skipping_untouched
from calcbook.examples import template, template_names
from calcbook.messages import Language
from tests.helpers import calculated, refusal
from tests.needed_cells import put, template_filled_in, typed_cells

pytestmark = pytest.mark.usefixtures("without_cures")
SKIPPED = {
    "water-supply": {"Gallery", "Box", "Valves", "Anchors", "Dosing"},
    "pumping-main": {"Sizing", "Anchors"},
    "hydropower": {"Anchors"},
    "hydropower-surge-tank": {"Downsurge"},
    "district-heating": {"Pumps", "Exchanger", "Heat loss"},
}
OPTIONAL_FIGURES = {
    "water-supply": [("Main", "profile", "outlet_pressure", 1, 2e5)],
    "pumping-main": [
        ("Surge", "", "duration", 0, 5.0),
        ("Surge", "", "time_step", 0, 0.02),
        ("Surge", "", "restart_delay", 0, 2.0),
        ("Surge", "", "grid_check", 0, "no"),
        ("Sizing", "", "resolution", 0, 0.01),
    ],
}
"""In SI: a valve, so that the sheet Valves needs a figure; and a short simulation and search, to save time."""


def outlined(project):
    return Run(project, outlining=True).results()


def problems_of(project):
    with pytest.raises(InputError) as raised:
        skipping_untouched(project, outlined)
    return raised.value.problems


def possible_faults(project):
    """Each is a sheet, a cell and what to type there. A link or the name of a source is left alone."""
    for sheet in project.sheets:
        outline = outline_in(project, sheet)
        for table, key, row in typed_cells(sheet):
            known, cell = outline.variable(table, key), (table, key, row)
            need = outline.needs.column(table, key) if table else outline.needs.value(key)
            if known.rules.options:
                yield sheet, cell, Entry("nonsense")
            elif known.sort == "number" and not project.link_in(str(sheet.entry(*cell).value)):
                yield sheet, cell, Entry("about ten")
                if known.rules.above == 0:
                    yield sheet, cell, Entry(-1.0, unit=SI)
                if need.surely.holds(sheet, row) and len(typed_cells(sheet)) > 3:
                    yield sheet, cell, Entry()


def with_faults(name, seed, count=8):
    project = template_filled_in(name)
    faults = random.Random(seed).sample(list(possible_faults(project)), count)
    for sheet, cell, entry in faults:
        put(sheet, *cell, replace(entry, unit=entry.unit or sheet.entry(*cell).unit))
    return project, {sheet.entry(*cell).place for sheet, cell, _ in faults}


@pytest.mark.parametrize("name", template_names())
def test_faults_on_all_sheets_of_a_template_come_in_the_first_round(name):
    for seed in range(2):
        project, places = with_faults(name, seed)
        problems = problems_of(project)
        assert {each.place for each in problems} == places, [*map(str, problems)]
        assert len(problems) == len(places), "\n".join(map(str, problems))


def test_requirement_after_an_early_stop_comes_with_the_empty_cell():
    curve = "flow, head, efficiency\n0, 50, 0\n0.02, 45, 0.7\n0.01, 30, good"
    said = refusal("pump-station", curve=curve, static_lift=20, resistance=1000)
    assert "“good” is not a number" in said and "must rise from row to row" in said


def test_unknown_node_comes_with_an_empty_length():
    nodes, pipes = "id,type,elevation,head\nR,reservoir,0,9\nA,,0,", "id,from,to,length,diameter\nP,R,B,,0.1"
    said = refusal("network", nodes=nodes, pipes=pipes)
    assert "no node “B”" in said and "Length (length) is empty" in said and "Roughness (roughness)" in said


def test_misspelt_key_is_one_fault():
    said = refusal("pipe-flow", lenght=100, diameter=0.1, flow=0.01, roughness=0.0001)
    assert said.endswith("Did you mean “length”?") and "\n" not in said


def test_problem_is_told_in_the_readers_language():
    (problem,) = problems_of(described_project({"Dosing": {"calculation": "disinfection", "flow": 0.01, "dose": -1}}))
    english = problem.fault_in(Language("en"))
    assert problem.place.tab == "Dosing" and "(dose) cannot be" in english
    assert problem.fault_in(Language("sq")) != english


def test_check_that_is_not_made_names_its_input_by_description_and_key():
    (unmade,) = calculated("disinfection", flow="10 l/s", dose="0.5 mg/l")["not_checked"]
    assert unmade["reason"].startswith("Give ") and unmade["reason"].endswith(" (tank_volume).")


@pytest.mark.parametrize("name", template_names())
def test_each_sheet_of_a_template_that_is_left_untouched_is_skipped_or_may_be_deleted(name):
    blank, skipped = template(name), []
    for number, untouched in enumerate(blank.sheets):
        if not outline_in(blank, untouched).needs.missing(untouched):
            continue
        project = template_filled_in(name)
        for tab, *cell, value in OPTIONAL_FIGURES.get(name, ()):
            put(project.sheet(tab), *cell, Entry(value, unit=SI))
        project.sheets[number] = untouched
        try:
            assert skipping_untouched(project, outlined).project.sheets[number].skipped
            skipped.append(untouched.tab)
        except InputError as error:
            assert {each.place.tab for each in error.problems} == {untouched.tab}, str(error)
            has_figure = untouched.tab == "Penstock"
            assert has_figure or "delete it, and replace the links" in str(error)
    assert set(skipped) >= SKIPPED[name]


def test_untouched_valves_of_a_main_without_valves_say_so_and_leave_no_check_open():
    project = template_filled_in("water-supply")
    project.sheet("Valves").rows.pop("diameter")
    valves = Run(project, outlining=True).results(only="Valves").calculations["Valves"]
    assert "has no reducing valve" in "".join(each.text for each in valves.all_of(Remark)) and not valves.unmade


def test_range_of_a_sizing_is_refused_together_with_its_subject():
    project = template_filled_in("pumping-main")
    for tab, key in (("Main", "end_level"), ("Sizing", "highest")):
        put(project.sheet(tab), "", key, 0, Entry("about ten"))
    assert [each.place.cell for each in problems_of(project)] == [".end_level.0", ".highest.0"]


def test_exception_that_no_refusal_explains_is_never_swallowed(monkeypatch):
    kind = find_kind("pipe-flow")

    def faulty(sheet):
        sheet._run.record("Main")  # It counts on a fault of another sheet, which has none.
        sheet.stop_if_refused()
        raise ZeroDivisionError

    monkeypatch.setattr("calcbook.core.run.find_kind", lambda name: replace(kind, define=faulty))
    monkeypatch.setattr("calcbook.core.run.report_missing", lambda calculation, run, has_stopped: None)
    monkeypatch.setattr("calcbook.core.run.settle", lambda calculation, run: None)
    with pytest.raises(ZeroDivisionError):
        Run(described_project({"Main": {"calculation": "pipe-flow"}})).results()


def test_deleted_sheet_that_a_bill_still_names_says_to_empty_the_cell():
    project = template_filled_in("water-supply")
    project.sheets.remove(project.sheet("Anchors"))
    (problem,) = problems_of(project)
    assert "empty this cell" in str(problem.remedy)
