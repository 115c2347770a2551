"""All refusals come in one round, and none only follows from another."""

import random
import re
from collections import Counter
from dataclasses import replace

import pytest

from calcbook.core.described import SPECIMEN_TAB, described_project, specimen_project
from calcbook.core.errors import InputError
from calcbook.core.one_round import USUALLY_NEEDED
from calcbook.core.project import SI, Entry
from calcbook.core.registry import all_kinds, find_kind
from calcbook.core.remarks import Remark
from calcbook.core.run import Run, outline_in
from calcbook.core.untouched import skipping_untouched
from calcbook.examples import template, template_names
from calcbook.messages import ENGLISH, Language
from calcbook.workbook.reading import project_from_bytes
from calcbook.workbook.writing import form_workbook
from tests.helpers import calculated, refusal
from tests.needed_cells import outlined, put, template_filled_in, typed_cells
from tests.xlsx_parts import stored_values

pytestmark = pytest.mark.usefixtures("without_cures")
SKIPPED = {
    "water-supply": {"Gallery", "Box", "Valves", "Anchors", "Dosing"},
    "pumping-main": {"Sizing", "Anchors"},
    "hydropower": {"Anchors"},
    "hydropower-surge-tank": {"Downsurge"},
    "district-heating": {"Pumps", "Exchanger", "Heat loss"},
}
OPTIONAL_FIGURES = {
    "pumping-main": [("Sizing", "", "resolution", 0, 0.01)],
    "water-supply": [("Main", "profile", "outlet_pressure", 1, 2e5)],
}
"""In SI: a valve, so that the sheet Valves needs a figure; and a short search, to save time."""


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


@pytest.mark.parametrize("name", template_names())
def test_blank_template_is_refused_for_as_many_inputs_as_its_sheets_count(name):
    data = form_workbook(template(name), ENGLISH)
    project = project_from_bytes(data, "blank.xlsx")
    said = {tab: str(text) for (tab, cell), text in stored_values(data).items() if cell == "B3"}
    counted = {tab: int(found[1]) for tab, text in said.items() if (found := re.match(r"Still missing \((\d+)", text))}
    problems = problems_of(project)
    skipped = str(problems[-1]).partition("are not listed:")[2]
    listed = Counter(project.calculation_tab(each.place.tab) for each in problems)
    assert listed == {tab: count for tab, count in counted.items() if tab not in skipped}
    assert bool(skipped) == (name == "hydropower")  # Its penstock comes with a figure.


def test_input_that_a_later_sheet_needs_comes_with_that_sheets_own_fault():
    project = template_filled_in("pumping-main")
    put(project.sheet("Pumps"), "", "speed", 0, Entry())
    put(project.sheet("Surge"), "", "duration", 0, Entry("about ten"))
    assert [each.place.cell for each in problems_of(project)] == [".speed.0", ".duration.0"]


def naming_cells(kind, typed):
    values = outline_in(specimen_project(kind.name, {}), typed).values
    keys = {*kind.names, *(key for key, each in values.items() if each.rules and each.rules.source_kinds is not None)}
    return [cell for cell in typed_cells(typed) if ".".join(cell[:2]).lstrip(".") in keys]


@pytest.mark.parametrize("kind", [each for each in all_kinds() if each.names], ids=lambda kind: kind.name)
def test_wrong_name_comes_with_a_wrong_number_on_any_sheet_and_a_right_name_does_not(kind):
    tried = set()
    for inputs in kind.specimens:
        project = specimen_project(kind.name, inputs)
        own, wrong = project.sheet(SPECIMEN_TAB), set()
        for sheet in project.sheets:
            known = outline_in(project, sheet).variable
            for cell in [cell for cell in typed_cells(sheet) if known(*cell[:2]).sort == "number"][-1:]:
                put(sheet, *cell, Entry("about ten"))
                wrong.add(sheet.entry(*cell).place)
        sure = [each for each in problems_of(project) if USUALLY_NEEDED.text not in str(each)]
        assert {each.place for each in sure} == wrong, [*map(str, sure)]
        for cell in (cell for cell in naming_cells(kind, own) if cell[:2] not in tried):
            tried.add(cell[:2])
            right = own.entry(*cell)
            put(own, *cell, Entry(f"{right.value}x" if cell[1] == "input" else "Nonsuch"))
            assert own.entry(*cell).place in {each.place for each in problems_of(project)}, cell
            put(own, *cell, right)
    assert tried


@pytest.mark.parametrize("link", ["Pipe.velocty", "Pipe.fittings.Bnd.count", "Pipe.fitings.Bend.count"])
def test_misspelt_link_comes_with_the_fault_of_the_sheet_that_it_leads_to(link):
    pipe = {"calculation": "pipe-flow", "length": -1, "diameter": 0.1, "flow": 0.01, "roughness": 0.0001}
    pipe["fittings"] = "name,count,loss_coefficient\nBend,2,0.2"
    dosing = {"calculation": "disinfection", "flow": link, "dose": 0.001}
    first, second = problems_of(described_project({"Pipe": pipe, "Dosing": dosing}))
    assert (first.place.tab, second.place.tab) == ("Pipe", "Dosing") and "Did you mean" in str(second)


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


def with_untouched(name, tabs):
    project, blank = template_filled_in(name), template(name)
    for tab, *cell, value in OPTIONAL_FIGURES.get(name, ()):
        put(project.sheet(tab), *cell, Entry(value, unit=SI))
    return replace(project, sheets=[blank.sheet(each.tab) if each.tab in tabs else each for each in project.sheets])


@pytest.mark.parametrize("name", template_names())
def test_untouched_sheets_of_a_template_that_no_other_needs_are_skipped(name):
    project = with_untouched(name, SKIPPED[name])
    results = skipping_untouched(project, outlined)
    assert {each.tab for each in results.project.sheets if each.skipped} >= SKIPPED[name]


@pytest.mark.parametrize("name", template_names())
def test_any_other_untouched_sheet_of_a_template_is_skipped_or_may_be_deleted(name):
    blank = template(name)
    for untouched in (each for each in blank.sheets if each.tab not in SKIPPED[name]):
        if not outline_in(blank, untouched).needs.missing(untouched):
            continue
        try:
            results = skipping_untouched(with_untouched(name, {untouched.tab}), outlined)
            assert results.project.sheet(untouched.tab).skipped
        except InputError as error:
            assert {each.place.tab for each in error.problems} == {untouched.tab}, str(error)
            has_figure = untouched.tab == "Penstock"
            assert has_figure or "delete it, and replace the links" in str(error)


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
    monkeypatch.setattr("calcbook.core.run.report_missing", lambda calculation, run: None)
    monkeypatch.setattr("calcbook.core.run.settle", lambda calculation, run: None)
    with pytest.raises(ZeroDivisionError):
        Run(described_project({"Main": {"calculation": "pipe-flow"}})).results()


def test_deleted_sheet_that_a_bill_still_names_says_to_empty_the_cell():
    project = template_filled_in("water-supply")
    project.sheets.remove(project.sheet("Anchors"))
    (problem,) = problems_of(project)
    assert "empty this cell" in str(problem.remedy)
