"""The pipeline against fluids, EPANET and a plain loop over the profile."""

import math
import random
import re
from itertools import pairwise

import fluids
import pytest

from calcbook.catalogues.pipes import pipes, steel_sizes
from calcbook.core.described import SPECIMEN_TAB, described_project, specimen_project
from calcbook.core.run import Run
from calcbook.messages import ENGLISH
from calcbook.methods._supply_specimens import LINKED_MAIN, STEEP_MAIN
from calcbook.methods.supply.pipeline.as_network import solved_network
from calcbook.report import render_html
from calcbook.solvers.network import solve
from tests.helpers import advice, calculated, refusal, verdicts

pytestmark = pytest.mark.usefixtures("without_cures")

WATER = {"density": 1000, "dynamic_viscosity": 0.0013, "roughness": "0.1 mm"}
ONLY_STATIC = {"surge_allowance": 0, "approach_length": 500}
BORES = {"steel 168.3x4": 0.1603, "PE100 160 PN16": 0.1308, "DI 200 C40": 0.2048}


def line(profile, **inputs):
    return {"flow": "20 l/s", "source_level": 500, **WATER, "profile": profile, **inputs}


def loss(flow, bore, length, fittings=0.0):
    velocity = flow / (math.pi * bore**2 / 4)
    factor = fluids.friction.Colebrook(velocity * bore / 1.3e-6, 1e-4 / bore)
    return (factor * length / bore + fittings) * velocity**2 / (2 * 9.81)


def random_profile(seed):
    generator, rows, chainage, level = random.Random(seed), [], 0, 498
    for number in range(14):
        row = {"chainage": chainage, "level": level, "pipe": generator.choice(list(BORES))}
        row["loss_coefficient"] = generator.choice((0, 0, 0.4, 3))
        if number in (4, 9):
            row |= generator.choice(({"tank_level": level + 1.5}, {"outlet_pressure": 2e5}))
        rows.append(row)
        chainage += generator.uniform(150, 600)
        level -= generator.uniform(-8, 12) if number in (2, 7, 12) else generator.uniform(20, 45)
    rows[-1]["pipe"] = rows[-2]["pipe"]
    return rows


def heads_by_hand(rows, flow):
    heads = [500.0]
    for here, there in pairwise(rows):
        held = here["level"] + here.get("outlet_pressure", math.inf) / 9810
        length = math.hypot(there["chainage"] - here["chainage"], there["level"] - here["level"])
        fittings = here["loss_coefficient"] + (there["loss_coefficient"] if there is rows[-1] else 0)
        heads.append(here.get("tank_level", min(heads[-1], held)) - loss(flow, BORES[here["pipe"]], length, fittings))
    return heads


@pytest.mark.parametrize("seed", range(5))
def test_grade_line_and_capacity(seed):
    rows = random_profile(seed)
    result = calculated("pipeline", **line(rows))
    assert [row["head"] for row in result["tables"]["profile"]] == pytest.approx(heads_by_hand(rows, 0.02), abs=1e-6)

    def needed(row):
        if row is rows[0] or row is rows[-1]:
            return row["level"]
        return row.get("tank_level", row["level"] + max(row.get("outlet_pressure", 0) / 9810, 5))

    heads = heads_by_hand(rows, result["values"]["capacity"])
    assert min(head - needed(row) for head, row in list(zip(heads, rows, strict=True))[1:]) == pytest.approx(
        0, abs=1e-4
    )


@pytest.mark.parametrize(("flow", "head", "fittings"), [(0.5, 2, 0), (0.02, 7, 400), (2e-5, 0.01, 0), (3e-5, 4.4, 0)])
def test_bore_for_the_head_in_every_regime(flow, head, fittings):
    """The last flow would turn laminar at that bore, where the loss jumps past the head."""
    profile = f"chainage,level,pipe,loss_coefficient\n0,400,steel 168.3x4,{fittings}\n1000,400"
    reach = calculated("pipeline", **line(profile, flow=flow, end_level=500 - head))["tables"]["reaches"][0]

    def lost(bore):
        velocity = flow / (math.pi * bore**2 / 4)
        is_laminar = velocity * bore / 1.3e-6 < 2000
        return 32 * 1.3e-6 * 1000 * velocity / (9.81 * bore**2) if is_laminar else loss(flow, bore, 1000, fittings)

    assert lost(reach["head_bore"] * (1 + 1e-6)) < head < lost(reach["head_bore"] * (1 - 1e-6))


@pytest.mark.parametrize("seed", range(3))
def test_epanet_finds_the_state_that_is_handed_over(seed):
    rows = random_profile(seed)
    rows.insert(5, {"chainage": rows[4]["chainage"], "level": rows[4]["level"], "outlet_pressure": 0.1e5})
    results = Run(specimen_project("pipeline", line(rows, local_loss_share="5 %"))).results()
    model = solved_network([results.calculations[SPECIMEN_TAB].model])
    steady = solve(model.network)
    assert steady.flows == pytest.approx(model.steady.flows, rel=1e-3)
    assert steady.heads == pytest.approx(model.steady.heads, abs=0.02)


def test_sudden_closure_gives_joukowsky_below_a_tank_and_nothing_above_it():
    closure = "id,closure_time [s]\noutlet,0.01"
    surge = calculated("transient", network=LINKED_MAIN, duration=0.3, valves=closure, grid_check="no")
    main = calculated("pipeline", **STEEP_MAIN)
    nodes, profile = {node["id"]: node for node in surge["tables"]["nodes"]}, main["tables"]["profile"]
    rise = main["tables"]["pipes"][0]["wave_speed"] * profile[-1]["velocity"] / 9.81
    assert nodes["End"]["head_max"] - profile[-1]["head"] == pytest.approx(rise, rel=0.03)
    assert [nodes["Tank"]["head_max"], nodes["Tank"]["head_min"]] == pytest.approx([profile[3]["head"]] * 2, abs=0.02)


def test_chosen_pipe_is_the_lightest_that_serves():
    profile = "chainage,level\n0,498\n900,485\n3000,380"
    result = calculated("pipeline", **line(profile, catalogue="pe100", chainage_along="pipe", **ONLY_STATIC))
    (reach,) = result["tables"]["reaches"]
    assert loss(0.02, reach["head_bore"], 900) == pytest.approx(10)
    assert reach["required_rating"] == pytest.approx(120 * 9810)
    assert reach["chosen_pipe"] == result["tables"]["pipes"][0]["name"] == "PE100 180 PN12.5"
    assert loss(0.02, 0.1364, 900) > 10 > loss(0.02, 0.1534, 900)  # the bores of 160 and 180 in this class
    assert all(verdicts(result).values())


def test_own_pipes_are_chosen_from_and_change_catalogue_pipes():
    own = "name,outside_diameter [mm],wall_thickness [mm],roughness [mm]\nSmall,100,4,\nLarge,170,5,\nDI 200 C40,,,2"
    profile = "chainage,level,pipe\n0,498,auto\n1000,470,di 200 c40\n2000,460,"
    result = calculated("pipeline", **line(profile, catalogue="own", own_pipes=own))
    laid = {row["name"].lower(): row for row in result["tables"]["pipes"] if row}
    assert {name: (row["bore"], row["roughness"]) for name, row in laid.items()} == {
        "large": pytest.approx((0.16, 1e-4)),
        "di 200 c40": pytest.approx((0.2048, 2e-3)),
    }


def test_pipe_above_its_grade_line_is_named():
    result = calculated("pipeline", **line("id,chainage,level,pipe\nA,0,498,steel 168.3x4\nHill,2000,495\nB,2500,400"))
    assert next(check for check in result["checks"] if check["key"] == "grade_line")["failing_rows"] == ["Hill"]
    assert result["values"]["capacity"] == 0


def test_static_pressure_with_valves_holding_and_leaking():
    profile = "chainage,level,pipe,outlet_pressure [bar]\n0,498,PE100 160 PN16,\n800,380,,5\n1500,290,,"
    result = calculated("pipeline", **line(profile, **ONLY_STATIC))
    lower = result["tables"]["profile"][1]
    assert (lower["static_pressure"], lower["failure_pressure"]) == pytest.approx((5e5 + 90 * 9810, 210 * 9810))
    assert verdicts(result)["pressure_rating"] and any("leak" in warning for warning in result["warnings"])


def test_summits_and_low_points_ignore_level_stretches():
    levels = (498, 480, 480, 470, 470, 475, 475, 478, 460, 450)
    rows = [{"chainage": 100 * number, "level": level} for number, level in enumerate(levels)]
    profile = calculated("pipeline", **line(rows))["tables"]["profile"]
    assert {row["chainage"]: row["fitting"] for row in profile if "fitting" in row} == {
        400: "low point: washout",
        700: "summit: air valve",
    }


def test_new_stations_keep_the_pressure():
    rows = [{"chainage": 100 * number, "level": 499 - 20 * number} for number in range(13)]
    profile = calculated("pipeline", **line(rows, station_pressure="10 bar"))["tables"]["profile"]
    assert [row["chainage"] for row in profile if row["new_station"]] == [500, 1000]


@pytest.mark.parametrize(
    ("profile", "words"),
    [
        ("id,chainage,level\nA,0,498\nB,500,480\nC,450,470", "runs backwards at point C"),
        ("chainage,level,pipe\n0,498,steel 273*8\n500,480,", "steel 273x8"),
        ("chainage,level,pipe\n0,498,\n500,480,steel 273x8\n900,470,", "the first point does not"),
        ("chainage,level,tank_level\n0,498,\n500,480,2\n900,470,", "not its depth"),
        ("chainage,level,outlet_pressure\n0,498,\n500,480,2", "a point of its own"),
        ("chainage,level\n0,498\n500,510", "at chainage 500 m. Even with no friction, 10 m of head is missing"),
        ("chainage,level\n0,498\n0,498", "no length"),
        ("chainage,level\n0,498\n500,", "level"),
    ],
)
def test_nonsense_is_refused(profile, words):
    assert words in refusal("pipeline", **line(profile))


def test_catalogue_agrees_with_itself_and_with_asme_diameters():
    columns = {key: column.stored for key, column in pipes().columns.items()}
    outside, wall, rating = columns["outside_diameter"], columns["wall_thickness"], columns["rating"]
    assert len(set(columns["name"])) == pipes().size
    assert columns["bore"] == pytest.approx(outside - 2 * wall - 2 * columns["lining"])
    plastic, iron = columns["material"] == "pe100", columns["material"] == "ductile-iron"
    least = wall - columns["wall_tolerance"]
    hoop = rating * (outside - least) / (2 * least)
    assert hoop[plastic].min() > 6.5e6 and hoop[plastic].max() < 8.05e6
    assert hoop[iron].max() < 420e6 / 3 * 1.015
    _, _, asme, _ = fluids.piping.schedule_lookup["STD"]
    off = [size for size in steel_sizes()["outside_diameter"].stored if min(abs(size * 1000 - d) for d in asme) > 0.5]
    assert off == pytest.approx([0.0761, 0.1397])


def test_grade_line_starts_from_the_lowest_level_and_the_static_line_from_the_highest():
    profile = "chainage,level,pipe\n0,496,steel 168.3x4\n1000,490"
    result = calculated("pipeline", **line(profile, lowest_source_level=497, chainage_along="pipe"))
    found = result["values"]
    assert found["residual_head"] == pytest.approx(7 - loss(0.02, 0.1603, 1000))
    assert loss(found["capacity"], 0.1603, 1000) == pytest.approx(7)
    assert loss(0.02, result["tables"]["reaches"][0]["head_bore"], 1000) == pytest.approx(7)
    assert found["static_pressure"] == pytest.approx(10 * 9810)
    assert "above source_level" in refusal("pipeline", **line(profile, lowest_source_level=501))


def test_air_valves_keep_their_spacing_but_never_stand_at_a_low_point():
    profile = "chainage,level\n0,498\n700,450\n1400,460\n3100,440\n3200,430"
    rows = calculated("pipeline", **line(profile, chainage_along="pipe"))["tables"]["profile"]
    assert [row["air_valves"] for row in rows] == [0, 1, 3, 0, 0]  # at 800; at the summit, 2200 and 3000
    gentle = calculated("pipeline", **line("chainage,level\n0,498\n700,450\n750,451\n900,440", chainage_along="pipe"))
    assert gentle["values"]["air_valves"] == 1


def test_own_pipe_that_is_named_as_plastic_is_not_silently_rated_as_steel():
    own = "name,outside_diameter [mm],wall_thickness [mm],material,rating [bar]\nHDPE160,160,9,,\nPE 2,160,9,pe100,10"
    (warning,) = calculated("pipeline", **line("chainage,level,pipe\n0,498,PE 2\n900,450", own_pipes=own))["warnings"]
    assert warning.startswith("HDPE160 is rated as steel")


@pytest.mark.parametrize("points", ["0,501,steel 273x8\n900,450", "0,498,steel 273x8\n900,494.9999999999999\n2000,450"])
def test_no_capacity_where_a_point_has_no_head_to_spare(points):
    assert calculated("pipeline", **line(f"chainage,level,pipe\n{points}"))["values"]["capacity"] == 0


def test_report_passes_over_spare_rows_bare_copies_and_a_repeated_origin():
    project = described_project({"Main": LINKED_MAIN, "Walls": {"calculation": "pipe-wall", "pipeline": "Main"}})
    page = render_html(Run(project).results(), ENGLISH)
    assert "rows are printed" not in page
    assert page.count("the usual diameters and walls of EN 10220") == 1
    steps = "".join(re.findall(r'<table class="steps">.*?</table>', page, re.DOTALL))
    assert steps and "Next catalogue wall" in page and "Next catalogue wall" not in steps


def test_a_failing_pipe_is_not_advised_another_material_unasked():
    def advised(pipe, **inputs):
        profile = [{"chainage": 0, "level": 498, "pipe": pipe}, {"chainage": 2000, "level": 420}]
        return advice(calculated("pipeline", **line(profile, **inputs)), "pressure_rating")

    assert "select its material" in advised("PE100 160 PN6")
    assert advised("PE100 160 PN6", catalogue="pe100").startswith("Lay PE100")
    assert advised("PE100 160 PN6", catalogue="steel").startswith("Lay steel")
