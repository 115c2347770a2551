"""Channels, weirs, tanks, valves, walls and blocks against fluids and closed forms."""

import math
import random
from itertools import accumulate, pairwise

import fluids
import pytest

from calcbook.methods._supply_specimens import LINKED_MAIN
from tests.helpers import calculated, project_calculated, refusal, values, verdicts

pytestmark = pytest.mark.usefixtures("without_cures")

SOIL = {"soil_weight": 18000, "friction_angle": "30 °"}
BLOCK = {"diameter": 0.3, "outside_diameter": 0.32, "pipe_mass": 70, "length": 2, "width": 1.5, "height": 1.2}


@pytest.mark.parametrize("seed", range(4))
def test_normal_depth_carries_the_flow(seed):
    generator = random.Random(seed)
    width, side, flow, slope = (generator.uniform(*span) for span in ((0, 3), (0.5, 2), (0.01, 20), (1e-4, 0.02)))
    found = values("open-channel", width=width, side_slope=side, flow=flow, slope=slope, manning_n=0.018)
    depth, critical = found["normal_depth"], found["critical_depth"]
    area = (width + side * depth) * depth
    assert area * fluids.V_Manning(area / (width + 2 * depth * math.hypot(1, side)), slope, 0.018) == pytest.approx(
        flow
    )
    assert flow**2 * (width + 2 * side * critical) == pytest.approx(9.81 * ((width + side * critical) * critical) ** 3)


def test_part_full_pipe():
    pipe = {"diameter": 0.5, "slope": 0.004, "manning_n": 0.013}
    full = math.pi * 0.5**2 / 4 * fluids.V_Manning(0.125, 0.004, 0.013)
    assert values("open-channel", **pipe, depth=0.5)["capacity"] == pytest.approx(full)
    assert values("open-channel", **pipe, flow=full / 2)["normal_depth"] == pytest.approx(0.25)
    assert values("open-channel", **pipe, flow=full)["normal_depth"] == pytest.approx(0.82 * 0.5, rel=1e-3)
    flooded = calculated("open-channel", **pipe, flow=1.08 * full)
    assert "normal_depth" not in flooded["values"] and not verdicts(flooded)["free_surface"]


@pytest.mark.parametrize(
    ("weir", "reference", "tolerance"),
    [
        ("rehbock", lambda head: fluids.Q_weir_rectangular_full_Rehbock(head, 1.1, 0.6), 1e-3),
        ("sharp-crested", lambda head: fluids.Q_weir_rectangular_full_Kindsvater_Carter(head, 1.1, 0.6), 0.015),
        ("v-notch", lambda head: 1.343 * head**2.48, 0.015),  # Cone's formula for 90°
    ],
)
def test_weirs(weir, reference, tolerance):
    found = values("collecting-box", flow=0.04, weir=weir, weir_width=0.6, outlet_diameter=0.25, gauged_head=0.2)
    assert reference(found["weir_head"]) == pytest.approx(0.04, rel=tolerance)
    assert found["gauged_flow"] == pytest.approx(reference(0.2), rel=tolerance)


def test_fine_grains_settle_as_spheres_do():
    box = {"flow": 0.02, "weir_width": 1, "outlet_diameter": 0.2, "density": 1000, "dynamic_viscosity": 0.001}
    sphere = fluids.v_terminal(2e-5, 2650, 1000, 0.001)
    for law, tolerance in (("stokes", 0.002), ("ferguson-church", 0.02)):
        found = values("collecting-box", **box, grain_size=2e-5, settling_law=law)
        assert found["settling_velocity"] == pytest.approx(sphere, rel=tolerance)
        assert found["required_length"] == pytest.approx(1.5 * 0.02 / sphere, rel=tolerance)


def test_mass_curves():
    demand = [random.Random(hour).uniform(1, 8) for hour in range(24)]
    stored = list(accumulate((1000 / 24 - 1000 * share / sum(demand) for share in demand), initial=0))
    tank = values("storage-tank", daily_demand="1000 m3/day", hours=[{"demand": share} for share in demand])
    assert tank["balancing_volume"] == pytest.approx(max(stored) - min(stored))
    half_day = values("storage-tank", daily_demand="1000 m3/day", hours="duration [h],demand,supply\n12,1,1\n12,1,0")
    assert half_day["balancing_volume"] == pytest.approx(500)
    only_drawn = "duration [s],inflow [l/s],outflow [l/s]\n100,0,100\n100,0,200"
    basin = values("pressure-basin", flow=0.2, diameter=0.4, length=5, width=3, flows=only_drawn)
    assert basin["working_volume"] == pytest.approx(30)


@pytest.mark.parametrize(("index", "ratio"), [(1.5, 2.5), (2, 2.5), (2, 3), (3, 1.7)])
def test_least_number_of_stages(index, ratio):
    generator, margin = random.Random(1), 100_000
    inlets = [generator.uniform(2e5, 60e5) for _ in range(60)]
    valves = [{"inlet_pressure": p, "outlet_pressure": p * generator.uniform(0.2, 0.95) ** 2} for p in inlets]
    rules = {"min_cavitation_index": index, "max_pressure_ratio": ratio, "vapour_pressure": 1325}
    for row in calculated("pressure-reducing-valves", flow=0.05, diameter=0.2, valves=valves, **rules)["tables"][
        "valves"
    ]:
        pressure, stages = row["inlet_pressure"], 0
        while pressure > row["outlet_pressure"]:
            pressure, stages = max(pressure / ratio, pressure - (pressure + margin) / index), stages + 1
        assert row["stages"] == stages
        between = [row[f"after_stage_{number}"] for number in range(1, min(stages, 5))]
        for high, low in pairwise([row["inlet_pressure"], *between, *[row["outlet_pressure"]] * (stages <= 5)]):
            assert high / low <= ratio + 1e-9 and (high + margin) / (high - low) >= index - 1e-9


@pytest.mark.parametrize(
    ("material", "pipe", "rating"), [("pe100", "PE100 250 PN16", 16e5), ("ductile-iron", "DI 400 C40", 40e5)]
)
def test_wall_holds_just_the_class_of_the_pipe(material, pipe, rating):
    rows = [{"pipe": pipe, "static_pressure": rating * share} for share in (0.98, 1.02)]
    segments = calculated("pipe-wall", material=material, surge_pressure=0, segments=rows)["tables"]["segments"]
    assert [row["wall_enough_ok"] for row in segments] == [True, False]


def test_collapse_and_a_wall_beyond_the_catalogue():
    rows = "outside_diameter [mm],wall_thickness [mm],static_pressure [bar]\n1000,7,0\n273,,300"
    result = calculated("pipe-wall", surge_pressure=0, corrosion_allowance=0.002, poisson_ratio=0.3, segments=rows)
    assert result["tables"]["segments"][0]["collapse_pressure"] == pytest.approx(2 * 210e9 / 0.91 * (5 / 995) ** 3)
    assert [key for key, passed in verdicts(result).items() if not passed] == [
        "wall_available",
        "slenderness_limit",
        "collapse",
    ]


@pytest.mark.parametrize(("kind", "slope", "angle"), [("convex", 10, 25), ("concave", 30, 45), ("convex", -20, 30)])
def test_vertical_bend_is_the_sum_of_its_two_legs(kind, slope, angle):
    row = {**BLOCK, "type": f"{kind}-bend", "pressure": 8e5, "slope [°]": slope, "angle [°]": angle}
    (block,) = calculated("anchor-block", **SOIL, flow=0.1, blocks=[row])["tables"]["blocks"]
    area = math.pi * 0.3**2 / 4
    leg = 8e5 * area + 1000 * 0.1**2 / area
    before, after = math.radians(slope), math.radians(slope + (angle if kind == "convex" else -angle))
    level, down = leg * abs(math.cos(before) - math.cos(after)), leg * (math.sin(before) - math.sin(after))
    assert (block["horizontal_force"], block["vertical_force"]) == pytest.approx((level, down))
    assert block["sliding_factor"] == pytest.approx(math.tan(math.radians(27)) * (block["weight"] + down) / level)


def test_thrust_of_fittings_and_steep_runs():
    rows = [
        {"type": "dead-end"},
        {"type": "tee", "second_diameter": 0.1},
        {"type": "reducer", "second_diameter": 0.2},
        {"type": "steep-run", "slope": math.atan(0.199), "held_length": 100},
        {"type": "steep-run", "slope": math.atan(0.201), "held_length": 100},
    ]
    blocks = calculated("anchor-block", **SOIL, blocks=[{**BLOCK, "pressure": 1e6, **row} for row in rows])
    *fittings, gentle, steep = (block["thrust"] for block in blocks["tables"]["blocks"])
    assert fittings == pytest.approx([1e6 * math.pi / 4 * square for square in (0.09, 0.01, 0.05)])
    assert gentle == 0 < steep


def test_block_that_lifts_off_fails():
    row = {**BLOCK, "type": "convex-bend", "pressure": 60e5, "angle [°]": 40}
    found = verdicts(calculated("anchor-block", **SOIL, blocks=[row]))
    assert (found["uplift"], found["sliding"], found["overturning"]) == (False, False, False)


def test_block_takes_pipe_and_head_from_the_pipeline():
    size = {"type": "dead-end", "length": 2, "width": 2, "height": 2}
    rows = [{**size, "chainage": chainage} for chainage in (200, 1200, 2200)]
    blocks = calculated("anchor-block", **SOIL, pipeline=LINKED_MAIN, blocks=rows)["tables"]["blocks"]
    assert [block["head"] for block in blocks] == pytest.approx([902 - 879.3, 902 - 798.8, 800.5 - 643.8])
    assert [block["diameter"] for block in blocks] == pytest.approx([0.2073, 0.2073, 0.1603])


def test_bill_merges_pipelines_and_owns_up_to_missing_prices():
    line = {"calculation": "pipeline", "flow": 0.02, "source_level": 100, "roughness": 1e-4, "chainage_along": "pipe"}
    line["profile"] = "chainage,ground_level,level,pipe\n0,100,99,steel 273x8\n1000,92,90"
    prices = {"pipe_prices": "pipe,unit_price\nSTEEL 273x8,100", "excavation_price": 10, "tax": 0.2}
    bill = {"calculation": "bill-of-quantities", "pipeline": "A", "more_sheets": "tab\nB", **prices}
    result = project_calculated({"A": line, "B": line, "Bill": bill})["Bill"]
    dug = 2000 * (0.273 + 0.6) * (1.5 + 0.273 / 2 + 0.1)
    found = result["values"]
    assert (found["pipe_length"], found["pipe_mass"], found["excavation"]) == pytest.approx((2000, 104_560, dug))
    assert found["bedding"] + found["backfill"] == pytest.approx(dug - 2000 * math.pi * 0.273**2 / 4)
    assert found["total_cost"] == pytest.approx(1.2 * (200_000 + 10 * dug))
    assert "Backfill" in result["warnings"][0]


@pytest.mark.parametrize(
    ("kind", "inputs", "words"),
    [
        ("open-channel", {"width": 1, "slope": 0.01, "manning_n": 0.02}, "neither a flow nor a depth"),
        ("open-channel", {"width": 0, "slope": 0.01, "manning_n": 0.02, "flow": 1}, "no width"),
        ("open-channel", {"diameter": 0.5, "depth": 0.6, "slope": 0.01, "manning_n": 0.02}, "deeper than"),
        ("open-channel", {"width": 1, "slope": 0.01, "manning_n": 70, "flow": 1}, "manning_n"),
        ("collecting-box", {"flow": 0.02, "outlet_diameter": 0.2}, "needs a width"),
        ("collecting-box", {"flow": 0.02, "outlet_diameter": 0.2, "weir": "v-notch"}, "chamber_width"),
        ("pressure-basin", {"flow": 0.1, "diameter": 0.3, "length": 4, "width": 2}, "working_volume"),
        ("storage-tank", {"daily_demand": 0.01, "hours": "demand\n1\n2"}, "24 hours"),
        ("pressure-reducing-valves", {"valves": "inlet_pressure,outlet_pressure\n3,5"}, "does not lower"),
        ("pipe-wall", {"surge_pressure": 0, "segments": "pipe,static_pressure\nDI 200 C41,1"}, "no pipe"),
        (
            "anchor-block",
            {**SOIL, "blocks": [{**BLOCK, "type": "horizontal-bend", "head": 50}]},
            "(angle)",
        ),
        ("anchor-block", {**SOIL, "blocks": [{**BLOCK, "type": "tee"}]}, "no pressure"),
        ("bill-of-quantities", {"pipeline": LINKED_MAIN, "more_sheets": "tab\npipeline"}, "listed twice"),
    ],
)
def test_nonsense_is_refused(kind, inputs, words):
    assert words in refusal(kind, **inputs)
