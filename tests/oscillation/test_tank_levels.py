"""The kind tank-levels, against volumes that are worked out here."""

import math

import pytest

from tests.helpers import calculated, refusal, verdicts

AREA = math.pi * 10**2 / 4


def tower(demand, when_full="shuts", **more):
    """A tank 10 m wide with 2 m of water, between 0.5 and 4 m."""
    return {
        "calculation": "network",
        "nodes": f"id,type,elevation [m],head [m],demand [l/s]\nT,tank,40,42,\nA,junction,10,,{demand}",
        "pipes": "id,from,to,length [m],diameter [mm],friction_factor\nP,T,A,100,300,0",
        "tanks": f"node,min_level [m],max_level [m],diameter [m],when_full\nT,0.5,4,10,{when_full}",
        **more,
    }


def test_a_steady_draw_lowers_the_level_evenly():
    day = calculated("tank-levels", network=tower(1, min_pressure="31 m"), after_period="ends")
    fall = 86.4 / AREA
    assert day["tables"]["tanks"][0]["level_end"] == pytest.approx(2 - fall, abs=1e-4)
    assert day["values"]["pressure_min"] == pytest.approx(32 - fall, abs=1e-4)
    assert [key for key, passed in verdicts(day).items() if not passed] == ["least_pressure"]


def test_a_tank_that_empties_fails_and_says_when():
    day = calculated("tank-levels", network=tower(5))
    assert day["tables"]["tanks"][0]["empty_time"] == pytest.approx(1.5 * AREA / 0.005, abs=1)
    assert not verdicts(day)["emptying"]
    assert "supply fails" in day["warnings"][0]


def test_a_tank_that_spills_fails_and_says_how_much():
    day = calculated("tank-levels", network=tower(-5, "spills"))
    assert day["tables"]["tanks"][0]["spilled_volume"] == pytest.approx(432 - 2 * AREA, abs=0.02)
    assert not verdicts(day)["overflow"]


def test_a_pump_between_two_levels_cycles_as_the_volumes_say():
    network = tower(
        "5\nWell,reservoir,0,0,",
        pumps="id,from,to,curve\nU,Well,A,K",
        curves="curve,flow [l/s],head [m]\nK,19.999,1000\nK,20,40",  # so steep that it gives 20 l/s
        controls="link,status,when,node,level [m]\nU,closed,above,T,3\nU,open,below,T,2",
    )
    cycle = AREA / 0.015 + AREA / 0.005
    week = calculated("tank-levels", network=network, duration=20.5 * cycle, max_starts=4)
    (pump,) = week["tables"]["pumps"]
    assert pump["starts"] == 20
    assert pump["running_time"] == pytest.approx(21 * AREA / 0.015, rel=0.001)
    assert pump["volume"] == pytest.approx(0.02 * pump["running_time"], rel=0.001)
    assert pump["energy"] == pytest.approx(998.2 * 9.81 * 42.5 * pump["volume"], rel=0.005)
    assert not verdicts(week)["starts"]


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"network": {key: value for key, value in tower(1).items() if key != "tanks"}}, "Tank T"),
        ({"network": tower(1), "watch": "node\nQ"}, "no node “Q”"),
        ({"network": tower(1), "duration": "400 day", "time_step": "1 min"}, "more than"),
    ],
)
def test_refusals(inputs, words):
    assert words in refusal("tank-levels", **inputs)


def test_a_rating_that_holds_at_the_start_fails_when_the_level_has_risen():
    pipes = "id,from,to,length [m],diameter [mm],friction_factor,rating [bar]\nP,T,A,100,300,0,3.2"
    network = tower(-10, pipes=pipes, density=1000)
    assert verdicts(calculated("tank-levels", network=network, duration="1 h", after_period="ends"))["pressure_rating"]
    later = calculated("tank-levels", network=network, duration="3 h", after_period="ends")
    assert later["tables"]["pipes"][0]["pressure_max"] == pytest.approx(32 + 108 / AREA, abs=0.001)
    assert not verdicts(later)["pressure_rating"]
