"""The examples of Gramë, and that their workbook stays live."""

from functools import cache

import pytest

from calcbook import jobs
from calcbook.core.described import described_project, described_table
from calcbook.core.project import SI, Entry, Link
from calcbook.core.registry import all_kinds
from calcbook.core.run import Run, calculate_tab
from calcbook.examples import example, template
from calcbook.messages import ENGLISH
from calcbook.methods._supply_specimens import BLOCKS
from calcbook.workbook.writing import filled_workbook
from tests import spreadsheet
from tests.helpers import advice, example_calculated, unmade, without_transients

KINDS = {kind.name for kind in all_kinds() if kind.subject == "supply"}


@cache
def grama():
    return example_calculated("grama")


def test_example_and_template_use_every_kind():
    kinds = KINDS - {"air-valve", "pipe-sizing"}  # The examples rising-main and village show these.
    assert {each["kind"] for each in grama().values()} == kinds | {"transient"}
    assert {sheet.kind for sheet in template("water-supply").sheets} == kinds


@pytest.mark.parametrize("catalogue", ["steel", "pe100", "ductile-iron"])
def test_template_passes_its_own_checks_once_filled_in_even_without_valves(catalogue):
    typed = {
        "Demand": {"population": 3000, "growth_rate": 0.01, "design_period": "20 year", "unit_demand": "150 l/day"}
        | {"least_yield": 0.01, "peak_day_factor": 1, "peak_hour_factor": 1.2},
        "Gallery": {"width": 0.6, "height": 0.5, "slope": 0.01, "manning_n": 0.015},
        "Box": {"outlet_diameter": 0.15, "weir_width": 0.5},
        "Basin": {"diameter": 0.15, "length": 2, "width": 2, "working_volume": 4, "water_level": 500},
        "Main": {"roughness": 1e-4, "catalogue": catalogue, "profile": "chainage,ground_level\n0,498\n2000,440"},
        "Valves": {"diameter": 0.08},
        "Anchors": BLOCKS,
        "Dosing": {"dose": "1 mg/l", "tank_volume": 150},
    }
    project = template("water-supply")
    for filled in described_project({tab: {"calculation": "", **inputs} for tab, inputs in typed.items()}).sheets:
        project.sheet(filled.tab).rows.update(filled.rows)
        project.sheet(filled.tab).tables.update(filled.tables)
    results = Run(project).results()
    calculations = results.calculations
    assert (results.tally.failed, results.tally.unmade) == (0, 0)
    assert calculations["Dosing"]["flow"].stored == pytest.approx(3000 * 1.01**20 * 0.15 / 86400)
    assert calculations["Quantities"]["pipe_length"].stored == pytest.approx(2000.84, abs=0.01)


def _failed_and_unmade(calculations):
    failed = {
        (tab, check["key"]): check.get("failing_rows")
        for tab, each in calculations.items()
        for check in each["checks"]
        if not check["passed"]
    }
    return failed, {(tab, key) for tab, each in calculations.items() for key in unmade(each)}


def test_fails_and_leaves_unchecked_what_is_known():
    failed, left = _failed_and_unmade(grama())
    assert failed.pop(("Surge", "least_pressure")) and failed.pop(("Surge", "vapour"))
    assert failed == {
        ("Demand", "spring_yield"): None,
        ("Feeder 1", "least_pressure"): ["Box 1"],
        ("Basin", "outlet_submerged"): None,
        ("Valves", "ratio_limit"): ["V1", "V14", "V15"],
        ("Valves", "low_flow"): ["V1", "V14", "V15"],
        ("Tank", "volume_enough"): None,
    }
    assert left == {
        ("Gallery", "freeboard_enough"), ("Valves", "pressure_rating"), ("Surge", "grid"), ("Dosing", "contact_enough")
    }  # fmt: skip
    assert "to 2200" in advice(grama()["Tank"], "volume_enough")


def test_review_fails_and_leaves_unchecked_what_is_known():
    failed, left = _failed_and_unmade(example_calculated("grama-review"))
    assert set(failed) == {
        ("Demand", "spring_yield"),
        ("Feeder", "capacity_enough"),
        ("Upper main", "velocity_least"),
        ("Upper main", "delivery"),
        ("Basin", "outlet_submerged"),
        ("Basin", "height_enough"),
        ("Valves", "ratio_limit"),
        ("Tank", "volume_enough"),
    }
    assert left == {("Valves", "pressure_rating"), ("Dosing", "contact_enough")}


def test_assumed_levels_give_the_published_pressures_and_lengths():
    published = [16, 6, 12.7, 17.2, 14.9, 14.9, 14.9, 16.7, 7.5, 12.4, 6, 18.8, 8, 8.86, 3.5]
    valves = grama()["Valves"]["tables"]["line_valves"]
    assert [valve["inlet_pressure"] / 98066.5 for valve in valves] == pytest.approx(published, abs=0.005)
    lengths = {row["pipe"]: row["length"] for row in grama()["Quantities"]["tables"]["pipes"]}
    walls = {"406.4x5": 7330, "406.4x5.9": 856, "406.4x8": 748, "273x8": 1080, "273x11": 750, "273x16": 1361}
    walls |= {"273x14.2": 1336, "273x17.5": 164}
    assert {wall: lengths[f"steel {wall}"] for wall in walls} == pytest.approx(walls, abs=1)


def test_review_finds_the_share_and_the_units():
    project = example("grama-review")
    project.sheets = [project.sheet(tab) for tab in ("Surge", "Wall", "Tank")]
    document = jobs.calculated(project).document["calculations"]
    claims = {(tab, claim["key"]): claim for tab, each in document.items() for claim in each["claims"]}
    assert claims["Tank", "emergency_volume"]["causes"][0]["input"] == "emergency_share"
    assert claims["Tank", "required_volume"]["verdict"] == "follows"
    for slip in (("Surge", "pressure_rise"), ("Wall", "design_pressure")):
        assert "kgf/cm²" in claims[slip]["causes"][0]["text"]


def test_all_fifteen_valves_shut_by_themselves_and_the_walls_hold_their_surge():
    surge = grama()["Surge"]
    valves = surge["tables"]["regulated"]
    assert [valve["id"] for valve in valves] == [f"V{number}" for number in range(1, 16)]
    assert all(valve["stroke_min"] < 0.01 * valve["stroke_initial"] for valve in valves)
    held = max(row.get("design_pressure") or 0 for rows in grama()["Walls"]["tables"].values() for row in rows)
    assert held > 9800 * surge["values"]["pressure_max_checked"]


def test_transient_runs_on_the_main():
    project = without_transients(example("grama"))
    closure = {
        "calculation": "transient",
        "network": "Main",
        "duration": 12,
        "load_cases": "typed",
        "cavitation": "off",
        "grid_check": "no",
        "time_step": 0.01,
    }
    project.sheets += described_project({"Still": closure, "Shut": closure}).sheets
    project.sheet("Shut").tables["valves"] = described_table("Shut", "id,closure_time [s]\nV1,0.05")
    steady = {row["id"]: row for row in grama()["Main"]["tables"]["profile"]}

    def rises(tab):
        nodes = calculate_tab(project, tab).tables["nodes"]
        highest = dict(zip(nodes["id"].stored, nodes["head_max"].stored, strict=True))
        return {name: highest[name] - row["head"] for name, row in steady.items()}

    assert max(map(abs, rises("Still").values())) < 0.05
    speed = next(row["wave_speed"] for row in grama()["Main"]["tables"]["pipes"] if row["name"] == "steel 406.4x8")
    joukowsky = speed * steady["P12"]["velocity"] / 9.81
    assert joukowsky < rises("Shut")["V1"] < joukowsky + 7.5


def test_population_and_a_new_pipe_carry_through_the_workbook():
    project = without_transients(example("grama"))
    project.sheets = [sheet for sheet in project.sheets if sheet.tab not in ("Gallery", "Box", "Feeder 1", "Feeder 2")]
    del project.sheet("Quantities").tables["more_sheets"]
    written = filled_workbook(Run(project).results(), ENGLISH)
    held = spreadsheet.cells(written)
    named = (place for place, text in held.items() if (place[0], text) == ("Main - Profile", "steel 273x11"))
    pipe = next(place for place in named if held.get((place[0], "A" + place[1][1:])) == "P13")
    changes = {spreadsheet.value_cells(held, "Demand")["population"]: 15000, pipe: "steel 273x8"}
    project = project.replacing(Link("Demand", "population"), Entry(15000.0, unit=SI))
    fresh = Run(project.replacing(Link("Main", "pipe", "profile", 16), Entry("steel 273x8"))).results()
    (changed,) = spreadsheet.recalculated([spreadsheet.edited(written, changes)])
    for tab, calculation in fresh.calculations.items():
        places = spreadsheet.value_cells(changed, tab)
        assert "run again" not in changed[tab, "B3"]
        assert (changed[tab, "B3"] == "A design check fails") == (not calculation.passed)
        for key, value in calculation.values.items():
            if value.headline and value.stored == value.stored:
                assert changed[places[key]] == pytest.approx(value.unit.from_si(value.stored)), (tab, key)
