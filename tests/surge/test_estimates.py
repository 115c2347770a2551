"""`water-hammer` and `wave-speed` against Allievi's chart and their analytical limits."""

import math
import random
import re

import numpy as np
import pytest

from tests.helpers import advice, calculated, unmade, values, verdicts

G = 9.81
CHARACTERISTICS = (0.25, 0.5, 1, 1.5, 2, 4, 8)
# The rise over the static head for a linear closure in so many phases; computed here, independently of calcbook.
CHART = {
    2: (0.223, 0.407, 0.752, 1.210, 1.799, 4.844, 11.913),
    3: (0.144, 0.254, 0.433, 0.660, 0.952, 2.650, 7.718),
    5: (0.084, 0.144, 0.233, 0.350, 0.489, 1.190, 3.441),
    10: (0.041, 0.069, 0.108, 0.162, 0.221, 0.488, 1.183),
    20: (0.020, 0.034, 0.052, 0.078, 0.105, 0.221, 0.488),
}


@pytest.mark.parametrize("phases", CHART)
def test_series_gives_allievis_chart(phases):
    for characteristic, rise in zip(CHARACTERISTICS, CHART[phases], strict=True):
        head = 1000 * 2 / (2 * G * characteristic)
        ours = values("water-hammer", static_head=head, length=500, wave_speed=1000, velocity=2, closure_time=phases)
        assert ours["relative_rise"] == pytest.approx(rise, abs=0.003)


@pytest.mark.parametrize("seed", range(12))
def test_no_closure_exceeds_joukowsky_and_a_quick_one_reaches_it(seed):
    generator = random.Random(seed)
    speed, velocity, length = generator.uniform(300, 1400), generator.uniform(0.3, 4), generator.uniform(50, 5000)
    line = {"static_head": generator.uniform(20, 600), "length": length, "wave_speed": speed, "velocity": velocity}
    phase, joukowsky = 2 * length / speed, speed * velocity / G
    quick = values("water-hammer", closure_time=generator.uniform(0, 1) * phase, **line)
    slow = values("water-hammer", closure_time=generator.uniform(1.2, 30) * phase, **line)
    assert quick["head_rise"] == pytest.approx(joukowsky)
    assert 0 < slow["head_rise"] < joukowsky


def test_vapour_pressure_is_flagged():
    line = {"length": 1000, "wave_speed": 1000, "velocity": 1, "closure_time": 1}
    assert all(verdicts(calculated("water-hammer", static_head=150, **line)).values())
    assert not all(verdicts(calculated("water-hammer", static_head=50, **line)).values())


def test_rigid_pipe_carries_the_speed_of_sound():
    pipe = {"diameter": 0.3, "wall_thickness": 0.01, "bulk_modulus": 2.2e9, "density": 1000, "poisson_ratio": 0.3}
    assert values("wave-speed", elastic_modulus=1e20, **pipe)["wave_speed"] == pytest.approx(math.sqrt(2.2e6))


def by_characteristics(head, velocity, opening, seconds, reaches=40):
    """The highest and lowest head from the valve to the reservoir, in 500 m of frictionless pipe at 1000 m/s."""
    impedance, step = 1000 / G, 0.5 / reaches
    h, v = np.full(reaches + 1, float(head)), np.full(reaches + 1, velocity * opening(0))
    top, bottom = h.copy(), h.copy()
    for time in np.arange(step, seconds, step):
        down, up = h[:-1] + impedance * v[:-1], h[1:] - impedance * v[1:]
        h[1:-1], v[1:-1] = (down[:-1] + up[1:]) / 2, (down[:-1] - up[1:]) / (2 * impedance)
        v[0], valve = (head - up[0]) / impedance, (velocity * opening(time)) ** 2 / (2 * head)
        v[-1] = math.sqrt((impedance * valve) ** 2 + 2 * valve * down[-1]) - impedance * valve
        h[-1] = down[-1] - impedance * v[-1]
        top, bottom = np.maximum(top, h), np.minimum(bottom, h)
    return top[::-1], bottom[::-1]


@pytest.mark.parametrize(
    ("manoeuvre", "start", "stroke", "head"),
    [("closing", 1, 1.5, 400), ("closing", 1, 0.5, 250), ("closing", 0.4, 3, 150), ("opening", 0, 2, 40),
     ("opening", 0.4, 2.5, 400), ("closing", 1, 0, 300)],
)  # fmt: skip
def test_profile_is_that_of_the_method_of_characteristics(manoeuvre, start, stroke, head):
    def opening(time):
        travel = time / max(stroke, 1e-9)
        return min(max(start + (travel if manoeuvre == "opening" else -travel), 0), 1)

    line = {"static_head": head, "length": 500, "wave_speed": 1000, "velocity": 2, "closure_time": stroke}
    points = "distance,level\n" + "\n".join(f"{62.5 * eighth},{eighth}" for eighth in range(9))
    ours = calculated("water-hammer", manoeuvre=manoeuvre, initial_opening=start, profile=points, **line)
    top, bottom = (heads[::5] - np.arange(9) for heads in by_characteristics(head, 2, opening, stroke + 4))
    assert [row["pressure_head_max"] for row in ours["tables"]["profile"]] == pytest.approx(top, abs=0.05)
    assert [row["pressure_head_min"] for row in ours["tables"]["profile"]] == pytest.approx(bottom, abs=0.05)


def test_closure_from_part_load_is_held_to_every_limit():
    """Michaud's rise is 95 m, where the closure from full load gives 62 m up and 57 m down."""
    line = {"length": 500, "wave_speed": 1000, "velocity": 2.8, "closure_time": 3}
    limited = line | {"static_head": 120, "least_head": 40, "allowable_rise": "60 %"}
    failed = [key for key, passed in verdicts(calculated("water-hammer", **limited)).items() if not passed]
    assert failed == ["part_load_least_pressure", "part_load_rise_limit"]
    assert all(verdicts(calculated("water-hammer", part_load="no", **limited)).values())
    governing = values("water-hammer", **limited)
    assert (governing["design_head_max"], governing["design_head_min"]) == pytest.approx((215.14, 24.86), abs=0.01)


def test_the_pipe_is_checked_between_the_points_of_its_profile():
    """Both ends keep their pressure, but the whole drop of 102 m runs up most of the slope."""
    line = {"static_head": 150, "length": 500, "wave_speed": 1000, "velocity": 1, "closure_time": 0.2}
    result = calculated("water-hammer", **line, profile="distance,level\n500,140")
    (point,) = result["tables"]["profile"]
    lowest = by_characteristics(150, 1, lambda time: max(1 - time / 0.2, 0), 5)[1] - np.linspace(0, 140, 41)
    assert (point["pressure_head_min"], point["design_pressure_min"]) == pytest.approx((10, lowest.min()), abs=0.05)
    assert not verdicts(result)["profile_vapour"]
    assert unmade(calculated("water-hammer", **line, allowable_head=260)) == {"profile_vapour": ["profile"]}


def test_a_gentle_closure_needs_only_the_rating():
    line = {"static_head": 95, "length": 500, "wave_speed": 1000, "velocity": 1}
    assert unmade(calculated("water-hammer", **line, closure_time=5)) == {"pressure_rating": ["allowable_head"]}
    assert "least_pressure" in unmade(calculated("water-hammer", **line, closure_time=1))


@pytest.mark.parametrize("seed", range(25))
def test_the_stroke_that_is_advised_holds_every_limit(seed):
    chance = random.Random(seed)
    head, length = chance.uniform(20, 200), chance.uniform(200, 3000)
    line = {
        "static_head": head, "length": length, "wave_speed": 1000, "velocity": chance.uniform(2, 4),
        "allowable_head": head * chance.uniform(1.2, 2.5), "least_head": 1,
        "manoeuvre": chance.choice(("closing", "closing", "opening")),
        "profile": [{"distance": share * length, "level": chance.uniform(0, 0.9) * head} for share in (0.4, 0.9)],
    }  # fmt: skip
    sudden = calculated("water-hammer", **line, closure_time=0)
    failed = next(key for key, passed in verdicts(sudden).items() if not passed)
    stroke = float(re.search(r"stroke to ([\d.]+)", advice(sudden, failed))[1])
    assert all(verdicts(calculated("water-hammer", **line, closure_time=stroke)).values())


def test_no_stroke_is_advised_for_a_pipe_that_fails_at_rest():
    line = {"static_head": 150, "length": 500, "wave_speed": 1000, "velocity": 1, "closure_time": 5}
    assert "even without surge" in advice(calculated("water-hammer", **line, allowable_head=140), "pressure_rating")


def test_each_piece_in_series_has_its_own_sudden_rise():
    pieces = "length,diameter [m],known_wave_speed\n1000,0.4,1100\n200,0.2,1250"
    ours = calculated("wave-speed", segments=pieces, flow=0.05, density=1000)
    assert ours["tables"]["segments"][1]["pressure_rise"] == pytest.approx(1000 * 1250 * 0.05 / (math.pi * 0.01))


def test_no_air_needs_no_pressure():
    pipe = {"diameter": 0.5, "wall_thickness": 0.008, "material": "steel"}
    assert values("wave-speed", air_fraction=0, **pipe)["wave_speed"] == values("wave-speed", **pipe)["wave_speed"]


def test_pe_is_stiffer_under_surge_than_under_vacuum():
    """Korteweg with 1.5 GPa and a wall factor of 13.92. Buckling keeps 1.1 GPa."""
    speed = values("wave-speed", diameter="220.4 mm", wall_thickness="14.8 mm", material="pe100")["wave_speed"]
    assert speed == pytest.approx(math.sqrt(2.19e9 / 998.2 / (1 + 13.92 * 2.19 / 1.5)), rel=0.003)
    segments = "outside_diameter [mm],wall_thickness [mm],static_pressure [bar]\n250,14.8,5"
    wall = calculated("pipe-wall", segments=segments, material="pe100", surge_pressure="2 bar")
    assert wall["values"]["elastic_modulus"] == pytest.approx(1.1e9)


def test_a_long_term_modulus_for_pe_is_a_warning():
    pipe = {"diameter": 0.22, "wall_thickness": 0.015, "material": "pe100"}
    assert "is low for PE100" in str(calculated("wave-speed", **pipe, elastic_modulus="0.8 GPa")["warnings"])
    assert calculated("wave-speed", **pipe)["warnings"] == []
