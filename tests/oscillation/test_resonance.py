"""Transfer matrices against a lumped model, closed forms and the method of characteristics."""

import math
import random
from itertools import pairwise

import numpy as np
import pytest
from scipy.linalg import eigvalsh

from tests.checks.surge_estimates import DRAW_OFF, SWING, WAVES, dead_end
from tests.helpers import advice, calculated, example_calculated, refusal, unmade, verdicts

PIPES = "id,from,to,length [m],diameter [mm],friction_factor,wave_speed [m/s]\n"
DEAD_END = {
    "calculation": "network",
    "nodes": "id,type,elevation [m],head [m]\nR,reservoir,0,50\nMiddle,junction,0,\nEnd,junction,0,",
    "pipes": PIPES + "P1,R,Middle,500,300,0,1000\nP2,End,Middle,500,300,0,1000",
}


def frequencies(resonance):
    return [row["angular_frequency"] for row in resonance["tables"]["modes"]]


def lumped_frequencies(pipes, count, tank_area, pieces=40):
    """Each pipe as a chain of rigid slugs and small stores. Node 0 is a reservoir, and node 1 has a tank."""
    size = count + len(pipes) * (pieces - 1)
    stiffness, storage = np.zeros((size, size)), np.zeros(size)
    storage[1] = tank_area
    for number, pipe in enumerate(pipes):
        inner = range(count + number * (pieces - 1), count + (number + 1) * (pieces - 1))
        chain = [int(pipe["from"][1:]), *inner, int(pipe["to"][1:])]
        weight, step = 9.81 * math.pi * pipe["diameter"] ** 2 / 4, pipe["length"] / pieces
        for pair in pairwise(chain):
            stiffness[np.ix_(pair, pair)] += weight / step * np.array([[1, -1], [-1, 1]])
            storage[list(pair)] += weight * step / pipe["wave_speed"] ** 2 / 2
    return np.sqrt(eigvalsh(stiffness[1:, 1:], np.diag(storage[1:])))


@pytest.mark.parametrize("seed", range(5))
def test_no_natural_frequency_of_a_looped_network_is_missed(seed):
    chance = random.Random(seed)
    ends = [(chance.randrange(n), n) for n in range(1, 6)] + [chance.sample(range(6), 2) for _ in range(2)]
    pipes = [
        {"id": f"P{n}", "from": f"N{start}", "to": f"N{end}", "length": chance.uniform(200, 600),
         "friction_factor": 0.02, "diameter": chance.uniform(0.1, 0.6), "wave_speed": chance.uniform(700, 1200)}
        for n, (start, end) in enumerate(ends)
    ]  # fmt: skip
    nodes = [{"id": "N0", "type": "reservoir", "elevation": 0, "head": 50}]
    nodes += [{"id": f"N{n}", "elevation": 0} for n in range(1, 6)]
    network = {"calculation": "network", "nodes": nodes, "pipes": pipes}
    ours = calculated("resonance", network=network, modes=8, surge_tanks="node,area [m2]\nN1,0.5")
    assert frequencies(ours) == pytest.approx(lumped_frequencies(pipes, 6, 0.5)[:8], rel=0.005)
    assert [row["storage_share"] > 0.5 for row in ours["tables"]["modes"]] == [True] + 7 * [False]


def test_equal_branches_give_a_double_frequency():
    nodes = DEAD_END["nodes"] + "\nSecond,junction,0,\nThird,junction,0,"
    pipes = DEAD_END["pipes"] + "\nP3,Middle,Second,500,300,0,1000\nP4,Middle,Third,500,300,0,1000"
    ours = calculated("resonance", network=DEAD_END | {"nodes": nodes, "pipes": pipes}, modes=4)
    assert frequencies(ours) == pytest.approx(np.array([1 / 3, 1, 1, 5 / 3]) * math.pi, rel=1e-6)


def test_the_modes_of_a_closed_pipe_are_odd_quarter_sines():
    ours = calculated("resonance", network=DEAD_END, modes=3)
    middle, end, _ = ours["tables"]["shapes"]
    for number, quarters in enumerate((1, 3, 5), 1):
        assert frequencies(ours)[number - 1] == pytest.approx(quarters * math.pi / 2)
        due = math.sin(quarters * math.pi / 4) / math.sin(quarters * math.pi / 2)
        assert middle[f"mode_{number}"] / end[f"mode_{number}"] == pytest.approx(due, abs=1e-5)


@pytest.mark.parametrize(("loss", "period"), [(5, 2), (50000, 4)], ids=["open", "shut"])
def test_an_end_valve_reflects_by_its_resistance(loss, period):
    network = DEAD_END | {
        "nodes": DEAD_END["nodes"] + "\nOut,reservoir,0,0",
        "valves": f"id,from,to,diameter [mm],loss_coefficient\nV,End,Out,300,{loss}",
    }
    assert calculated("resonance", network=network)["values"]["fundamental_period"] == pytest.approx(period)


@pytest.mark.parametrize(("hertz", "clear"), [(0.5, True), (0.72, False), (24.8, False)])
def test_screening_reaches_beyond_the_listed_modes(hertz, clear):
    ours = calculated("resonance", network=DEAD_END, modes=1, forcing=f"id,frequency [Hz]\nShaft,{hertz}")
    assert verdicts(ours)["separation"] == clear


def test_resonance_without_any_loss_fails_its_checks():
    ours = calculated("resonance", network=DEAD_END, forcing="id,element,period [s],head [m]\nWaves,R,4,0.1")
    assert verdicts(ours) == {"separation": False, "least_pressure": False}
    assert any("no limit" in warning for warning in ours["warnings"])


def test_a_loop_with_a_pump_a_vessel_and_friction_answers_as_by_characteristics():
    network = {
        "calculation": "network",
        "nodes": "id,type,elevation [m],head [m],demand [l/s]\nSump,reservoir,0,0,\nA,junction,0,,\n"
        "B,junction,0,,20\nC,junction,0,,\nTop,reservoir,0,40,",
        "pipes": PIPES + "P1,A,B,600,250,0.02,1000\nP2,A,C,400,200,0.02,1000\nP3,C,B,300,200,0.02,1000\n"
        "P4,B,Top,900,250,0.02,1000",
        "pumps": "id,from,to,rated_flow [l/s],rated_head [m]\nU,Sump,A,90,55",
    }
    shared = {"network": network, "air_vessels": "node,air_volume [m3],exponent\nC,0.05,1.2"}
    linear = calculated("resonance", **shared, forcing="id,element,period [s],flow [l/s]\nDraw,B,3,1")
    stepped = calculated(
        "transient", **shared, duration=240, time_step=0.02, demand_law="fixed",
        oscillations="element,period [s],amplitude\nB,3,0.05",
    )  # fmt: skip
    (ours,) = (row for row in linear["tables"]["nodes"] if row["id"] == "B")
    (theirs,) = stepped["tables"]["oscillations"]
    assert ours["head_amplitude"] == pytest.approx(theirs["head_amplitude"], rel=0.005)
    assert ours["head_phase"] == pytest.approx(theirs["head_phase"], abs=0.01)


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"network": DEAD_END | {"pipes": DEAD_END["pipes"].replace(",1000", ",")}}, "Pipe P1 has no wave speed"),
        ({"forcing": "id,element,period [s],opening [%]\nF,End,2,5"}, "does not fit End"),
        ({"forcing": "id,period [s],frequency [Hz]\nF,2,0.5"}, "exactly one way"),
        ({"forcing": "id,period [s],head [m]\nF,2,0.5"}, "needs a place"),
        ({"air_vessels": "node,air_volume [m3]\nR,1"}, "no junction “R”"),
        ({"response_node": "Midle"}, "Middle"),
    ],
)
def test_refusals(inputs, words):
    assert words in refusal("resonance", **{"network": DEAD_END} | inputs)


def test_the_example_uses_all_four_kinds_and_passes():
    calculations = example_calculated("oscillation").values()
    assert {each["kind"] for each in calculations} >= {"rigid-column", "tank-levels", "resonance", "control-valve"}
    assert all(all(verdicts(each).values()) and not each["warnings"] and not unmade(each) for each in calculations)


def test_a_pipe_without_a_rating_is_not_checked():
    assert unmade(calculated("resonance", **dead_end(WAVES, DRAW_OFF, rating=None))) == {"pressure_rating": ["rating"]}
    assert unmade(calculated("resonance", **dead_end(WAVES, DRAW_OFF))) == {}


def test_the_advice_names_the_clear_band_and_the_bearable_amplitude():
    near = calculated("resonance", **dead_end(WAVES | {"frequency": 0.26}))
    assert "between 0.2753\xa0Hz and 0.6743\xa0Hz" in advice(near, "separation")
    weak = calculated("resonance", **dead_end(WAVES, rating=52))
    assert f"{200 / SWING:.1f}" in advice(weak, "pressure_rating")
