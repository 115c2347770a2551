"""A surge that passes only with an estimated figure is not checked."""

import pytest

from tests.helpers import unmade, verdicts
from tests.transient.designs import judged
from tests.transient.moving_designs import station


@pytest.mark.parametrize(
    ("valve", "is_doubtful"),
    [({"type": "swing"}, True), ({"type": "nozzle"}, False), ({"reverse_velocity": 1}, True)],
)
def test_a_vessel_at_the_pump_does_not_hide_the_slam_in_the_pipework(valve, is_doubtful):
    """The steady pressure is 7.5 bar, and each m/s that is stopped adds 10 bar."""
    found = judged(
        **station(air_vessels="node,air_volume\nA,4", check_valves=[{"link": "U", **valve}], rating="16 bar")
    )
    assert all(verdicts(found).values()) and ("slam" in unmade(found)) == is_doubtful


def test_a_swing_valve_must_also_pass_when_it_shuts_a_second_late():
    """In a second the flow turns by about 0.15 m/s here, where the typical valve lets through a tenth of that."""

    def with_valve(sort, rating):
        design = station(check_valves=[{"link": "U", "type": sort}], min_pressure=-10, rating=rating)
        design["pumps"][0]["inertia"] = 20
        return judged(**design)

    clear = with_valve("swing", "16 bar")
    tight = 1.02 * clear["tables"]["pipes"][0]["pressure_checked"]
    swing, flap = with_valve("swing", tight), with_valve("rubber-flap", tight)
    assert verdicts(swing)["pressure_rating"] and "slam" in unmade(swing)
    assert "slam" not in unmade(clear) and "slam" not in unmade(flap)


def test_an_estimated_inertia_must_also_pass_when_it_is_halved():
    def with_pump(least=-10, **pump):
        pumps = [{"id": "U", "rated_speed": "1480 rpm", "flywheel": 8, **pump}]
        return judged(**station(min_pressure=least) | {"pumps": pumps})

    estimate = with_pump()["tables"]["pumps"][0]["inertia"]
    lowest = with_pump(inertia=estimate / 2)["values"]["pressure_min_checked"]
    tight, clear = with_pump(lowest + 0.1), with_pump(lowest - 0.1)
    assert verdicts(tight)["least_pressure"] and "inertia" in unmade(tight)
    assert "inertia" not in unmade(clear) and "inertia" not in unmade(with_pump(lowest + 0.1, inertia=estimate))


@pytest.mark.parametrize(("rating", "delay", "is_doubtful"), [(20, 4, True), (60, 4, False), (20, 30, False)])
def test_a_restart_into_air_needs_room_for_joukowskys_rise(rating, delay, is_doubtful):
    """The pressure reaches 14 bar, and the pump's 1.6 m/s or more would add 16 bar. After 30 s the air has left."""
    restart = {"air_valves": "node,intake_diameter\nA,100", "restarts": f"pump,delay,ramp_time\nU,{delay},5"}
    found = judged(**station(**restart, rating=f"{rating} bar", min_pressure=-10))
    assert all(verdicts(found).values()) and ("restart_with_air" in unmade(found)) == is_doubtful
