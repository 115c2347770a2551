"""Schemes say what the workbook says, and can be read."""

import random
import xml.etree.ElementTree as ET
from itertools import combinations

import pytest

from calcbook.core.described import SPECIMEN_TAB, described_project
from calcbook.core.results import Results
from calcbook.core.run import Run
from calcbook.core.scheme import Pipe, Scheme, Thing
from calcbook.core.system import system_scheme
from calcbook.examples import example, template
from calcbook.messages import ENGLISH, Message
from calcbook.methods._supply_specimens import RISING_MAIN, STATION
from calcbook.report.drawing import drawn
from calcbook.report.drawing.canvas import WIDTH
from calcbook.report.drawing.scheme import draw_scheme
from calcbook.report.drawing.scheme_symbols import GLYPHS
from tests.helpers import no_advice
from tests.specimens import every_specimen, specimens

MILLIMETRE = 72 / 25.4
LINE = {"calculation": "pipeline", "flow": "10 l/s", "roughness": "0.1 mm", "source_level": 500}
BASIN = {"calculation": "pressure-basin", "flow": "10 l/s", "diameter": 0.15, "length": 2, "width": 2,
         "working_volume": 4, "water_level": 450}  # fmt: skip
MAIN = {"length": "1800 m", "diameter": "350 mm"}


def profile(*points):
    return "id,chainage [m],level [m],pipe\n" + "\n".join(f"{n},{x},{z},steel 168.3x4.5" for n, x, z in points)


def system_of(project):
    project = described_project(project) if isinstance(project, dict) else project
    project.sheets = [each for each in project.sheets if each.kind not in ("sizing", "scenarios")]
    with no_advice():
        return system_scheme(Run(project, trusted=True).results())


def filled(name, typed):
    project = template(name)
    for sheet in described_project({tab: {"calculation": "", **inputs} for tab, inputs in typed.items()}).sheets:
        project.sheet(sheet.tab).rows.update(sheet.rows)
        project.sheet(sheet.tab).tables.update(sheet.tables)
    project.sheets = [each for each in project.sheets if each.tab in typed]
    return project


def ways(scheme):
    """Each way that the water can take, as its symbols."""

    def onward(thing):
        further = [pipe.end for pipe in scheme.pipes if pipe.start is thing]
        return [f"{thing.symbol} {rest}" for each in further for rest in onward(each)] or [thing.symbol]

    starts = [thing for thing in scheme.things if all(pipe.end is not thing for pipe in scheme.pipes)]
    return sorted(way for thing in starts for way in onward(thing))


def lengths(scheme):
    return sorted(round(pipe.length) for pipe in scheme.pipes if pipe.length)


def red(scheme):
    return {str(each.name) for each in (*scheme.things, *scheme.pipes) if each.failed}


def assert_legible(scheme, most_height=None):
    canvas = draw_scheme(scheme, ENGLISH)
    for a, b in combinations(canvas.taken, 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
    assert all(each[0] >= 0 and each[2] <= WIDTH and each[1] >= 0 and each[3] <= canvas.height for each in canvas.taken)
    assert most_height is None or canvas.height <= most_height * MILLIMETRE


def test_grama_runs_from_its_springs_to_the_town():
    scheme = system_of(example("grama"))
    below = "basin reducing-valve tank consumers"
    assert ways(scheme) == [f"spring box {below}", f"spring channel box {below}"]
    assert sum(lengths(scheme)) == pytest.approx(1270 + 812 + 13625, abs=5)
    assert {"Feeder 1", "Basin", "Main", "15 reducing valves", "Tank"} <= red(scheme)
    assert not {"Feeder 2", "Box"} & red(scheme)
    assert_legible(scheme, 55)


@pytest.mark.parametrize(
    ("name", "expected", "pipes"),
    [
        ("first", ["exchanger", "reservoir valve"], [1400]),
        ("own-work", ["outlet outlet"], [1150]),
        ("francis", ["reservoir turbine reservoir"], [1030]),
        ("ksamil", ["reservoir pump check-valve valve air-vessel reservoir"], [369]),
        ("surge-tank", ["reservoir surge-shaft turbine reservoir"], [50, 250, 4000]),
    ],
)
def test_a_pipe_that_several_sheets_calculate_is_drawn_once(name, expected, pipes):
    scheme = system_of(example(name))
    assert (ways(scheme), lengths(scheme)) == (expected, pipes)
    assert_legible(scheme, 55)


def test_a_surveyed_penstock_ends_at_its_turbine():
    assert ways(system_of(example("small-hydro"))) == ["reservoir turbine reservoir"]


def test_the_template_with_a_surge_tank_is_one_waterway():
    typed = {
        "Turbine": {"rated_head": 161.71, "rated_flow": 19.47, "efficiency": 0.93, "closure_time": 8},
        "Wave": {"length": 300, "diameter": 3, "wall_thickness": 0.025, "material": "steel"},
        "Rejection": {"upper_level": 201, "tailwater_level": 38, "friction_factor": 0.012, "sweep_count": 0},
        "Upsurge": {"tunnel_length": 4000, "tunnel_area": 10, "flow": 30, "head_loss": 9, "tank_area": 50},
        "Downsurge": {"head_loss": 12, "initial_flow": 15, "manoeuvre_time": 20},
        "Stability": {"gross_head": 150},
    }
    scheme = system_of(filled("hydropower-surge-tank", typed))
    assert (ways(scheme), lengths(scheme)) == (["reservoir surge-shaft turbine reservoir"], [300, 4000])


def test_the_supply_template_is_one_line_whose_uncalculated_parts_are_dashed():
    typed = {
        "Demand": {"population": 3000, "growth_rate": 0.01, "design_period": "20 year", "unit_demand": "150 l/day"},
        "Gallery": {"width": 0.6, "height": 0.5, "slope": 0.01, "manning_n": 0.015},
        "Box": {"outlet_diameter": 0.15, "weir_width": 0.5},
        "Basin": {"diameter": 0.15, "length": 2, "width": 2, "working_volume": 4, "water_level": 500},
        "Main": {"roughness": 1e-4, "profile": "chainage,ground_level\n0,498\n2000,440"},
        "Tank": {},
    }
    scheme = system_of(filled("water-supply", typed))
    assert ways(scheme) == ["spring channel box basin tank consumers"]
    assert [pipe.start.symbol for pipe in scheme.pipes if pipe.style == "unsized"] in (["box", "tank"], ["tank", "box"])


def test_sheets_that_the_workbook_does_not_join_stay_apart():
    line = LINE | {"end_level": 450, "profile": profile(("A", 0, 498), ("B", 900, 448))}
    assert ways(system_of({"Main": line, "Basin": BASIN})) == ["basin", "reservoir tank"]
    assert ways(system_of({"Main": line | {"end_level": "Basin.water_level"}, "Basin": BASIN})) == ["reservoir basin"]


def test_two_mains_of_one_size_are_two_pipes():
    line = LINE | {"profile": profile(("A", 0, 498), ("B", 900, 498))}
    assert lengths(system_of({"East": line, "West": line})) == [900, 900]


def test_a_branch_leaves_its_main_at_the_point_that_it_is_linked_to():
    main = LINE | {"profile": profile(("A", 0, 490), ("B", 400, 490), ("C", 1000, 490))}
    branch = LINE | {"source_level": "Main.profile.B.head", "profile": profile(("B", 0, 490), ("D", 250, 490))}
    scheme = system_of({"Main": main, "Branch": branch})
    assert (ways(scheme), lengths(scheme)) == (["reservoir junction outlet"] * 2, [250, 400, 600])


def test_each_stretch_has_its_own_flow_and_a_branch_fails_alone():
    points = "id,chainage [m],level [m],pipe,offtake [l/s]\n"
    points += "A,0,480,steel 168.3x4.5,\nB,300,480,,2\nC,500,480,,\nD,1400,480,,"
    branch = {"calculation": "pipeline", "branch_of": "Main", "branch_point": "C", "flow": "3 l/s"}
    branch["profile"] = profile(("C", 0, 480), ("E", 250, 499))
    walls = {"calculation": "pipe-wall", "pipeline": "Branch", "corrosion_allowance": "5 mm"}
    scheme = system_of({"Main": LINE | {"profile": points}, "Branch": branch, "Walls": walls})
    flows = {round(pipe.length): float(str(pipe.notes[-1]).split()[0]) for pipe in scheme.pipes}
    assert flows == {300: 10, 200: 8, 900: 5, 251: 3}
    assert [round(pipe.length) for pipe in scheme.pipes if pipe.failed] == [251]


def test_a_transient_of_a_tree_marks_the_branch_that_fails_and_shows_its_vessel():
    main = LINE | {"end_level": 470, "profile": profile(("A", 0, 480), ("B", 500, 470), ("C", 1400, 460))}
    branch = {"calculation": "pipeline", "branch_of": "Main", "branch_point": "B", "flow": "3 l/s"}
    branch["profile"] = profile(("B", 0, 470), ("C", 100, 470), ("E", 400, 490))
    surge = {"calculation": "transient", "network": "Main", "min_pressure": 15, "duration": 1, "grid_check": "no"}
    surge |= {"load_cases": "typed", "air_vessels": "node,air_volume [m3]\nBranch C,1"}
    results = Run(described_project({"Main": main, "Branch": branch, "Surge": surge}), trusted=True).results()
    scheme = system_scheme(results)
    assert results.calculations["Main"].passed and results.calculations["Branch"].passed
    assert ways(scheme) == ["reservoir junction air-vessel outlet", "reservoir junction tank"]
    assert [round(pipe.length) for pipe in scheme.pipes if pipe.failed] == [301]


def test_the_chapter_of_a_station_shows_its_rising_main():
    main = {"calculation": "pipeline", **RISING_MAIN, "pump_station": "Pumps"}
    results = Run(described_project({"Pumps": {"calculation": "pump-station", **STATION}, "Main": main})).results()
    (scheme,) = results.calculations["Pumps"].all_of(Scheme)
    assert ways(scheme) == ["sump pump check-valve building tank"]
    assert sum(lengths(scheme)) == pytest.approx(results.calculations["Main"]["length"].stored, abs=1)


def test_a_station_and_the_protection_of_its_main_are_one_system():
    station = {
        "calculation": "pump-station", "rated_flow": "150 l/s", "rated_head": 65, "suction_level": 10,
        "delivery_level": 65,
        "pipes": "id,part,length [m],diameter [mm],friction_factor\nIn,suction,6,400,0.02\nMain,main,1800,350,0.018",
    }  # fmt: skip
    vessel = MAIN | {
        "calculation": "surge-protection", "device": "air-vessel", "flow": "150 l/s", "wave_speed": 1050,
        "pipe_level": 10, "delivery_level": 65, "friction_factor": 0.018, "air_volume": 2, "device_volume": 2.1,
    }  # fmt: skip
    scheme = system_of({"Pumps": station, "Vessel": vessel})
    assert (ways(scheme), lengths(scheme)) == (["sump pump check-valve air-vessel tank"], [6, 1800])
    assert red(scheme) == {"Air vessel"}


def test_a_large_looped_network_is_condensed_and_its_separate_parts_stay_apart():
    cells = [(x, y) for x in range(8) for y in range(8)]
    nodes = [f"N{x}_{y},junction,0,,1" for x, y in cells] + [
        "R,reservoir,0,60,",
        "S,reservoir,0,30,",
        "J,junction,0,,1",
    ]
    pairs = [(f"N{x}_{y}", f"N{a}_{b}") for x, y in cells for a, b in ((x + 1, y), (x, y + 1)) if (a, b) in cells]
    pipes = [f"P{number},{a},{b},100,200,0.1" for number, (a, b) in enumerate([*pairs, ("R", "N0_0"), ("S", "J")])]
    network = {
        "calculation": "network",
        "nodes": "\n".join(["id,type,elevation [m],head [m],demand [l/s]", *nodes]),
        "pipes": "\n".join(["id,from,to,length [m],diameter [mm],roughness [mm]", *pipes]),
    }
    scheme = system_of({"Town": network})
    assert ways(scheme) == ["reservoir building", "reservoir network"]
    assert "112 pipes" in drawn(scheme, ENGLISH)
    assert_legible(scheme, 55)


def heating_network(count, seed):
    chance = random.Random(seed)
    parents = [chance.randrange(max(node - 12, 0), node) for node in range(1, count + 1)]
    segments = [f"S{node},N{parent},N{node},40,300" for node, parent in enumerate(parents, 1)]
    ends = sorted(set(range(1, count + 1)) - set(parents))
    return {
        "calculation": "heating-network", "plant": "N0", "supply_temperature": 110, "return_temperature": 60,
        "plant_loss": "50 kPa", "roughness": "0.1 mm",
        "segments": "\n".join(["id,from,to,length [m],diameter [mm]", *segments]),
        "consumers": "\n".join(["id,mass_flow [kg/s]", *(f"N{node},0.2" for node in ends)]),
    }, len(ends)  # fmt: skip


@pytest.mark.parametrize("count", [1, 6, 400])
def test_the_heating_tree_shows_the_governing_route_and_counts_every_consumer(count):
    network, consumers = heating_network(count, seed=count)
    calculation = Run(described_project({"Network": network})).results().calculations["Network"]
    (scheme,) = calculation.all_of(Scheme)
    route = [pipe for pipe in scheme.pipes if pipe.style == "governing"]
    assert sum(pipe.length for pipe in route) == pytest.approx(calculation["critical_distance"].stored)
    assert str(route[-1].end.name) == calculation["critical_consumer"].stored
    counted = sum(int(str(note).split()[1]) for pipe in scheme.pipes for note in pipe.notes if str(note)[0] == "+")
    assert counted + sum(thing.symbol == "building" for thing in scheme.things) == consumers
    assert scheme in calculation.main_parts
    assert_legible(scheme, 110)


@every_specimen
def test_every_specimen_can_be_drawn_and_is_red_only_if_it_fails(name):
    for specimen in (each.calculations[SPECIMEN_TAB] for each in specimens(name)):
        sheets = {each.tab: each for each in (*specimen.sources, specimen)}
        if scheme := system_scheme(Results(None, sheets)):
            assert_legible(scheme, 60)
            assert not red(scheme) or not all(each.passed for each in sheets.values())
            assert red(scheme) or specimen.depiction is None or not specimen.tally.failed


@pytest.mark.parametrize("seed", range(25))
def test_no_label_covers_another_or_leaves_the_page(seed):
    chance = random.Random(seed)

    def words():
        return Message("{name}", name=" ".join("W" * chance.randint(1, 14) for _ in range(chance.randint(1, 3))))

    things = [Thing(chance.choice(list(GLYPHS)), words(), [words()], [1234.5]) for _ in range(chance.randint(2, 14))]
    pairs = [(things[max(n - chance.choice((1, 1, 1, 3)), 0)], things[n]) for n in range(1, len(things))]
    pairs += [chance.sample(things, 2) for _ in range(seed % 2)]
    assert_legible(Scheme("", things, [Pipe(*pair, words()) for pair in pairs]))


def test_a_name_stays_text():
    name = '<b a="1">&{x}'
    svg = ET.fromstring(drawn(Scheme("", [Thing("tank", Message("{name}", name=name))]), ENGLISH))
    assert [each.text for each in svg.iter("text")] == [name]
