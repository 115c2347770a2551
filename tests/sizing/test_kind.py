"""Sizing as a user meets it: the rules, the failures, and adopting the design."""

import io
import math
from random import Random

import openpyxl
import pytest
from pytest import approx

from calcbook.core.described import described_project
from calcbook.core.document import results_document
from calcbook.core.errors import InputError
from calcbook.core.run import Run
from calcbook.core.system import system_scheme
from calcbook.messages import ENGLISH
from calcbook.methods.pipes.network.imported import imported_project
from calcbook.report.adopted import adopted_lines
from calcbook.workbook.reading import project_from_bytes
from calcbook.workbook.writing import filled_workbook, form_workbook
from tests.helpers import advice, example_results, project_calculated, unmade, verdicts
from tests.network.models import town
from tests.sizing.schemes import CLASSES, HILL, hill_route, sized, sizing, tree

pytestmark = pytest.mark.usefixtures("without_cures")
SITES = {"min_pressure": 10, "sizes": CLASSES, "tank_price": 800, "tank_sites": "id\nA\nB\nC"}
BORES = "diameter [mm],price\n50,5\n80,9\n100,13\n150,24"


def ring(**inputs):
    links = [("A", "S", 500, 60, 4), ("B", "A", 400, 62, 3), ("C", "A", 400, 58, 3)]
    network = tree("S", 100, links, **inputs)
    network["pipes"].append({**network["pipes"][-1], "id": "BC", "from": "B"})
    return network


@pytest.mark.parametrize("scheme", [tree("S", 500, HILL), hill_route()], ids=("network", "pipeline"))
def test_link_that_no_class_holds_is_named(scheme):
    found = sized(scheme, min_pressure=10, sizes=CLASSES)
    assert "cost" not in found["values"]
    assert "D, which has 175" in advice(found, "design_found")


@pytest.mark.parametrize("closes_loop", [False, True])
def test_node_that_lacks_head_is_named_with_its_shortfall(closes_loop):
    network = ring() if closes_loop else tree("S", 100, [("A", "S", 500, 60, 10), ("B", "A", 400, 62, 0)])
    lost = 10.667 * 500 * (0.01 / 140) ** 1.852 / 0.15**4.871
    said = advice(sized(network, min_pressure=45, sizes=BORES, search_steps=200), "design_found")
    assert "Node B lacks" in said
    assert float(said.split("lacks ")[1].split()[0]) == approx(7 + lost, abs=0.15)


def test_size_without_a_price_is_never_free():
    found = sized(ring(), min_pressure=20, sizes=BORES + "\n300,", search_steps=200)
    assert max(row["diameter"] for row in found["tables"]["pipes"]) < 0.3
    assert any("has no price" in warning for warning in found["warnings"])
    assert "pressure_class" in unmade(found)
    with pytest.raises(InputError, match="No pipe has a price"):
        sized(ring(), catalogue="pe100")


def test_search_repeats_and_keeps_the_fire_case_and_the_minimum_bore():
    inputs = {"min_pressure": 20, "sizes": BORES, "search_steps": 500, "min_bore": 0.06}
    fire = "id,demand_factor,node,fire_flow [l/s],min_pressure [m]\nFire,1,C,20,10\nPeak,1.5"
    plain, first, second = sized(ring(), **inputs), *(sized(ring(), load_cases=fire, **inputs) for _ in range(2))
    assert first == second and first["values"]["cost"] > plain["values"]["cost"]
    assert min(row["diameter"] for row in plain["tables"]["pipes"]) == approx(0.08)
    network = ring()
    network["nodes"][3]["demand [l/s]"] += 20
    for pipe, row in zip(network["pipes"], first["tables"]["pipes"], strict=True):
        pipe["diameter"] = row["diameter"]
    assert project_calculated({"Main": network})["Main"]["values"]["pressure_min"] >= 10


def test_existing_pipe_in_a_loop_must_hold_the_surge():
    network = ring(default_rating="6 bar")
    found = sized(network, sizes=CLASSES, existing="id\nBC", surge_allowance="3 bar", search_steps=10)
    assert "the link BC, which has 72" in advice(found, "design_found")


def test_pipeline_needs_only_bores_and_prices():
    main = {"calculation": "pipeline", "flow": 0.01, "source_level": 100, "roughness": 1e-4,
            "profile": "chainage,level\n0,98\n400,70\n900,85\n2000,50"}  # fmt: skip
    found = sized(main, min_pressure=10, max_velocity=2.5, sizes=BORES)
    assert all(verdicts(found).values()) and "pressure_class" in unmade(found)
    assert {row["id"]: row["pressure_head"] for row in found["tables"]["nodes"]}["3"] == approx(10, abs=0.15)


def test_existing_length_of_a_pipeline_is_kept_and_free():
    main = {"calculation": "pipeline", "flow": 0.01, "source_level": 100, "roughness": 1e-4,
            "profile": "id,chainage,level,pipe\nS,0,98,DI 150 C40\nJ,400,70,auto\nE,2000,50"}  # fmt: skip
    rows = sized(main, catalogue="pe100", price_per_kg=4, existing="id\nS")["tables"]["pipes"]
    assert (rows[0]["pipe"], rows[0]["to"], rows[0]["cost"]) == ("DI 150 C40", "J", 0)
    assert all(row["pipe"].startswith("PE100") for row in rows[1:])


@pytest.mark.parametrize("seed", range(2))
def test_choice_passes_the_checks_of_the_pipeline(seed):
    random, rows = Random(seed), [{"id": "P0", "chainage": 0, "ground_level": 599}]
    for number in range(1, 8):
        level = 600 - 24 * number + 12 * math.sin(number * random.random() * 3)
        rows.append({"id": f"P{number}", "chainage": 330 * number, "ground_level": level,
                     "offtake [l/s]": random.choice((0, 1, 2)),
                     "loss_coefficient": random.choice((0, 0, 2))})  # fmt: skip
    rows[5] |= {"outlet_pressure [bar]": 4} if seed % 2 else {}
    main = {"calculation": "pipeline", "source_level": 600, "end_flow": 0.002, "roughness": 5e-5, "min_bore": 0.02,
            "temperature": 30, "profile": rows}  # fmt: skip
    inputs = {"catalogue": "pe100", "price_per_kg": 4, "tank_price": 1500, "tank_sites": "id\nP2\nP3\nP4"}
    found = project_calculated({"Main": main} | sizing(adopt="yes", min_pressure=12, **inputs))
    assert [key for each in found.values() for key, passed in verdicts(each).items() if not passed] == []
    assert unmade(found["Main"]) == {}


def test_main_is_given_a_class_that_holds_the_wave_from_its_branch():
    main = {"calculation": "pipeline", "source_level": 500, "roughness": 5e-5, "min_bore": 0.02, "surge_allowance": 0,
            "profile": "id,chainage,level\nS,0,498\nJ,600,445"}  # fmt: skip
    spur = {"calculation": "pipeline", "branch_of": "Main", "branch_point": "J",
            "profile": "chainage,level,offtake [l/s],length\n0,445,,330\n300,440,4"}  # fmt: skip
    found = project_calculated({"Main": main, "Spur": spur} | sizing(adopt="yes", catalogue="pe100", price_per_kg=4))
    assert verdicts(found["Spur"])["main_rating"] and all(verdicts(found["Sizing"]).values())
    assert found["Sizing"]["values"]["standing"] == "the cheapest found"
    assert sum(row["length"] for row in found["Spur"]["tables"]["profile"]) == approx(330)


@pytest.mark.parametrize("sizes", [{"catalogue": "ductile-iron", "price_per_kg": 2}, {"sizes": BORES + "\n300,70"}])
def test_imported_network_with_pumps_and_tanks(sizes):
    project = imported_project(town().encode(), "town.inp")
    sheets = sizing(network=project.sheets[0].tab, adopt="yes", min_pressure=5, search_steps=300, **sizes)
    project.sheets += described_project(sheets).sheets
    found = results_document(Run(project).results())["calculations"]
    assert all(verdicts(found["Sizing"]).values()), found["Sizing"]["checks"]
    chosen, typed = (found[tab]["tables"]["pipes"] for tab in ("Sizing", project.sheets[0].tab))
    assert [row["diameter"] for row in typed] == approx([row["diameter"] for row in chosen])


def first_page(results):
    return {tab: [line.text for line in adopted_lines(each, ENGLISH)] for tab, each in results.calculations.items()}


def test_trial_sizes_are_not_taken_for_the_design():
    results = Run(described_project(hill_route() | sizing(**SITES))).results()
    page = first_page(results)
    assert page["Main"] == page["Spur"] == ["Trial sizes, which are not to be built. See “Sizing”"]
    assert page["Sizing"][0].startswith("To be built in place of the trial sizes of “Main”")
    assert any("not yet adopted" in str(warning) for warning in results.calculations["Sizing"].warnings)


def test_only_one_of_two_sizings_is_adopted():
    both = {"Main": tree("S", 500, HILL)} | sizing(adopt="yes", **SITES)
    other = both["Sizing"] | {"min_pressure": 20}
    with pytest.raises(InputError, match="Adopt only one"):
        project_calculated(both | {"Other": other})
    page = first_page(Run(described_project(both | {"Other": other | {"adopt": "no"}})).results())
    assert page["Other"][0].startswith("Only for comparison")


@pytest.mark.parametrize("scheme", [{"Main": tree("S", 500, HILL)}, hill_route()], ids=("network", "pipeline"))
def test_adopted_workbook_runs_again_to_the_same_design(scheme):
    bill = {"Bill": {"calculation": "bill-of-quantities", "pipeline": "Main"}} if "Spur" in scheme else {}
    first = Run(described_project(scheme | sizing(adopt="yes", **SITES) | bill)).results()
    again = Run(project_from_bytes(filled_workbook(first, ENGLISH), "out.xlsx")).results()
    before, after = (results_document(each)["calculations"] for each in (first, again))
    assert first.passed and again.passed and not any("not yet" in text for text in after["Sizing"]["warnings"])
    assert after["Sizing"]["values"]["cost"] == approx(before["Sizing"]["values"]["cost"])
    assert [len(rows) for rows in after["Main"]["tables"].values()] == [*map(len, before["Main"]["tables"].values())]
    if bill:
        assert after["Bill"]["values"]["pipe_length"] == approx(5100)


def test_formulas_and_links_follow_their_rows_when_points_are_added():
    book = openpyxl.load_workbook(
        io.BytesIO(form_workbook(described_project(hill_route() | sizing(adopt="yes", **SITES)), ENGLISH))
    )

    def cell(book, tab, holding):
        return next(each for row in book[tab].iter_rows() for each in row if each.value == holding)

    level = cell(book, "Main - Profile", 360)
    cell(book, "Spur - Profile", 360).value = f"='Main - Profile'!{level.coordinate}"
    cell(book, "Main - Profile", 325).value = f"={level.coordinate}-35"
    book.save(data := io.BytesIO())
    results = Run(project_from_bytes(data.getvalue(), "in.xlsx")).results()
    written = filled_workbook(results, ENGLISH)
    for each in (results, Run(project_from_bytes(written, "out.xlsx")).results()):
        found = results_document(each)["calculations"]
        assert len(found["Main"]["tables"]["profile"]) == 8
        assert (found["Spur"]["tables"]["profile"][0]["level"], found["Main"]["tables"]["profile"][-1]["level"]) == (
            360,
            325,
        )
    book = openpyxl.load_workbook(io.BytesIO(written))
    assert cell(book, "Main - Profile", f"={cell(book, 'Main - Profile', 360).coordinate}-35")


def test_village_passes_and_its_bill_has_the_cost_of_the_sizing():
    results = example_results("village")
    assert (results.tally.failed, results.tally.unmade, results.passed) == (0, 0, True)
    found = results_document(results)["calculations"]
    assert len(found["Sizing"]["tables"]["tanks"]) == len(found["Main"]["tables"]["tanks"]) == 1
    assert not any("with a transient" in text for each in found.values() for text in each["warnings"])
    assert any(pipe.end.symbol == "consumers" for pipe in system_scheme(results).pipes)
    billed = sum(row["cost"] for row in found["Quantities"]["tables"]["pipes"])
    assert billed == approx(found["Sizing"]["values"]["pipe_cost"], rel=0.002)


OLD_MAIN = {
    "calculation": "pipeline", "flow": 0.012, "source_level": 100, "friction_law": "hazen-williams",
    "hazen_williams_coefficient": 130, "chainage_along": "pipe", "min_pressure": 0, "min_bore": 0, "end_margin": 5,
    "surge_allowance": 0, "own_pipes": "name,outside_diameter [mm],wall_thickness [mm]\nOld,88,4",
    "profile": "id,chainage,level,pipe\nS,0,98,Old\nA,500,80\nJ,1000,70,auto\nE,1100,68",
}  # fmt: skip
BILL = {"Bill": {"calculation": "bill-of-quantities", "pipeline": "Main"}}


def test_pipe_beside_an_existing_one_on_a_pipeline_shares_the_flow_and_is_billed_alone():
    """Pipes side by side carry flows in proportion to D^2.63, so that 50 mm leaves too little head and 80 mm serves."""
    sizes = "diameter [mm],price,rating [bar]\n50,5,10\n80,9,10\n100,13,10"
    sheets = {"Main": OLD_MAIN} | sizing(adopt="yes", sizes=sizes, existing="id,parallel\nS,yes") | BILL
    first = Run(described_project(sheets)).results()
    again = Run(project_from_bytes(filled_workbook(first, ENGLISH), "out.xlsx")).results()
    for results in (first, again):
        found = results_document(results)["calculations"]
        old, new, last = found["Sizing"]["tables"]["pipes"][:3]
        assert results.passed and (old["pipe"], new["id"], new["diameter"]) == ("Old", "Main.S~new", approx(0.08))
        assert [old["velocity"], new["velocity"]] == approx([0.006 / (math.pi * 0.04**2)] * 2)
        lost = 10.675 * 1000 * (0.006 / 130) ** 1.852 / 0.08**4.8704
        assert found["Main"]["tables"]["profile"][2]["head"] == approx(100 - lost, abs=1e-3)
        assert found["Main"]["tables"]["profile"][0]["rating"] == approx(10e5)
        assert found["Bill"]["values"]["pipe_length"] == approx(1100)
        assert found["Bill"]["values"]["total_cost"] == approx(found["Sizing"]["values"]["cost"])
        assert found["Sizing"]["values"]["cost"] == approx(1000 * 9 + 100 * last["price"])


@pytest.mark.parametrize("parallel", ["no", "yes"])
def test_existing_pipe_that_serves_alone_is_not_billed(parallel):
    existing = f"id,parallel\nS,{parallel}"
    found = project_calculated(
        {"Main": OLD_MAIN | {"flow": 0.003}} | sizing(adopt="yes", sizes=BORES, existing=existing) | BILL
    )
    assert (found["Bill"]["values"]["pipe_length"], found["Bill"]["values"]["total_cost"]) == approx((100, 500))
    assert sum(row["length"] for row in found["Bill"]["tables"]["trenches"]) == approx(100)


def test_bill_of_a_network_has_the_new_pipes_and_tanks_at_the_prices_of_the_sizing():
    sheets = {"Main": tree("S", 500, HILL)} | sizing(adopt="yes", existing="id\nA", **SITES)
    found = project_calculated(
        sheets | BILL | {"Dearer": BILL["Bill"] | {"pipe_prices": "pipe,unit_price\nD44 PN10,9"}}
    )
    assert found["Bill"]["values"]["pipe_length"] == approx(4200)
    assert found["Bill"]["values"]["total_cost"] == approx(found["Sizing"]["values"]["cost"])
    assert [any("differs from the price" in text for text in found[tab]["warnings"]) for tab in ("Bill", "Dearer")] == [
        False, True,
    ]  # fmt: skip


def test_segment_has_at_most_two_pipes():
    """The pressure 100 m from the source asks for a wide pipe there, and the rest would take two narrower ones."""
    main = {"calculation": "pipeline", "flow": 0.005, "source_level": 100, "roughness": 1e-4, "min_bore": 0,
            "max_velocity": 3, "surge_allowance": 0, "profile": "chainage,level\n0,99\n1000,57"}  # fmt: skip
    rows = sized(main, sizes=BORES + "\n65,7")["tables"]["pipes"]
    assert len(rows) == 2 and rows[0]["diameter"] > rows[1]["diameter"]
