"""A pump keeps its own curve, and a later event changes nothing before it."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from calcbook.solvers.network.model import Demand, Junction, Network, Pump, Reservoir, Valve
from calcbook.solvers.transient import CheckValve, PumpDrive, Schedule, simulate
from tests.solvers.transient.mains import gravity_main, rising_main
from tests.solvers.transient.systems import RADIAL, RPM, head, pipe, ramp, run

STEEP = ((0, 165), (0.02, 140), (0.04, 100), (0.05, 70))


def borehole(curve=STEEP):
    return Network(
        (Junction("N"), Junction("E")),
        (Reservoir("S", 0), Reservoir("R", 90)),
        pipes=(pipe("P", "N", "E", 600, 0.2, 1100, 0.02),),
        pumps=(Pump("U", "S", "N", "C"),),
        valves=(Valve("V", "E", "R", "throttle", 0.2, 60),),
        curves={"C": curve},
    )


def motor(trip_time, inertia=0.3):
    return (PumpDrive("U", RADIAL, 2900 * RPM, inertia, trip_time=trip_time),)


def assert_same_until(time, first, second):
    assert first.grid.pipes == second.grid.pipes
    for key in (key for key in first.histories if key[0] == "node"):
        one, other = first.histories[key], second.histories[key]
        assert other.values[other.times < time] == approx(one.values[one.times < time], abs=1e-4)


@pytest.mark.parametrize("trip_time", [None, 30])
@pytest.mark.parametrize(("curve", "shut_off"), [(STEEP, 165), (((0.04, 100),), 133.33)])
def test_a_listed_pump_reaches_its_own_shut_off_head(curve, shut_off, trip_time):
    plain, listed = (run(borehole(curve), 40, valves={"V": ramp(20)}, drives=d) for d in ((), motor(trip_time)))
    assert shut_off <= listed.nodes["N"].highest < shut_off + 15
    assert_same_until(30, plain, listed)


def test_a_pump_runs_down_on_its_own_curve():
    result = run(borehole(), 4, drives=motor(0, inertia=3))
    flow, speed = (result.histories["pump", "U", key].values for key in ("flow", "speed"))
    forward = flow > 0
    assert (flow / speed)[forward].min() < 0.005
    expected = speed**2 * np.interp(flow / speed, *np.array(STEEP).T)
    assert head(result, "N").values[forward] == approx(expected[forward], abs=1e-3)


@pytest.mark.parametrize("curve", [STEEP, ((0.04, 100),)])
@pytest.mark.parametrize("lift", [90, -20])
def test_the_head_has_no_jump_where_the_curve_gives_way_to_the_four_quadrant_set(curve, lift):
    """With lift the flow reverses, and without it the pump is driven past zero head."""
    network = replace(borehole(curve), reservoirs=(Reservoir("S", 0), Reservoir("R", lift)))
    network = replace(network, valves=(replace(network.valves[0], loss_coefficient=60 if lift > 0 else 1200),))
    valves = {"V": Schedule(((0, 1), (5, 0.7)))}
    result = run(
        network,
        60,
        0.002,
        valves=valves,
        drives=motor(6, 3),
        check_valves=(CheckValve("U", np.inf),),
        history_points=10**5,
    )
    assert min(result.histories["pump", "U", "flow"].lowest, head(result, "N").lowest) < 0
    assert np.abs(np.diff(head(result, "N").values)).max() < 0.2


def test_a_light_rotor_runs_down_rightly_on_a_long_step():
    coarse, fine = (run(borehole(), 2, step, drives=motor(1, 0.01)) for step in (600 / 1100 / 10, 600 / 1100 / 1000))
    assert coarse.histories["pump", "U", "speed"].lowest >= 0
    assert head(coarse, "N").at(1.5) == approx(head(fine, "N").at(1.5), abs=1)


@pytest.mark.parametrize("seed", range(6))
def test_a_later_quick_move_changes_neither_the_grid_nor_what_came_before(seed):
    case = replace(gravity_main(seed), duration=20, history_points=10**6)
    first = ((0, 1), (6, 0.5))
    plain, later = (
        simulate(replace(case, valves={"V": Schedule(law)})) for law in (first, (*first, (12, 0.5), (12.01, 0)))
    )
    assert_same_until(11.9, plain, later)
    assert later.nodes["End"].highest > plain.nodes["End"].highest


@pytest.mark.parametrize("seed", range(6))
def test_a_later_trip_changes_neither_the_grid_nor_what_came_before(seed):
    case = replace(rising_main(seed), duration=20, pump_speeds={"U": ramp(5, 1, 0.95)}, history_points=10**6)
    plain, later = (simulate(replace(case, drives=d)) for d in ((), (replace(case.drives[0], trip_time=12),)))
    assert_same_until(11.9, plain, later)
    assert later.nodes["Pump"].lowest < plain.nodes["Pump"].lowest


@pytest.mark.parametrize(("curve", "shut_off"), [(STEEP, 165), (((0.04, 100),), 100 * RADIAL.at(0, 1)[0])])
def test_a_pump_that_starts_from_rest_follows_a_whole_curve_but_not_a_single_point(curve, shut_off):
    drives = (replace(motor(None)[0], rated_flow=0.04, rated_head=100),)
    laws = {"pump_speeds": {"U": ramp(200, 0, 1)}, "valves": {"V": Schedule(((0, 1), (1, 0)))}}
    assert run(borehole(curve), 220, drives=drives, **laws).nodes["N"].highest == approx(shut_off, abs=1)


def test_a_later_change_of_a_demand_changes_neither_the_grid_nor_what_came_before():
    network = Network(
        (Junction("Tee"), Junction("Tap", demands=(Demand(0.01),)), Junction("End")),
        (Reservoir("R", 100), Reservoir("O", 0)),
        pipes=(
            pipe("Upper", "R", "Tee", 2000, 0.3, 1000, 0.02),
            pipe("Short", "Tee", "Tap", 7, 0.2, 1200, 0.02),
            pipe("Lower", "Tap", "End", 2000, 0.3, 1000, 0.02),
        ),
        valves=(Valve("V", "End", "O", "throttle", 0.3, 2000),),
    )
    plain, later = (
        run(network, 20, valves={"V": ramp(3, 1, 0.7)}, fixed_demands=True, demands=law)
        for law in ({}, {"Tap": Schedule(((0, 1), (12, 1), (12, 0)))})
    )
    assert_same_until(11.9, plain, later)
    assert later.grid.pipes["Short"].fine
