"""The finer step of short pipes, against Joukowsky's law and against one fine step everywhere."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from calcbook.solvers.network.model import Junction, Network, Pump, Reservoir, Valve
from calcbook.solvers.transient import AirVessel, CheckValve, PumpDrive, simulate
from tests.solvers.transient.mains import any_main, greatest_pressures
from tests.solvers.transient.systems import RADIAL, RPM, STOP, area, drift, head, pipe, ramp, run


def tailed_main(*tail, friction=0.0):
    """6 km of PE, and then steel pipes of these lengths up to a valve. The water runs at 2 m/s."""
    names = ["R", *(f"J{i}" for i in range(len(tail))), "N"]
    sizes = [(6000, 0.2, 320), *((length, 0.2, 1200) for length in tail)]
    pipes = tuple(pipe(f"P{i}", names[i], names[i + 1], *size, friction) for i, size in enumerate(sizes))
    valve = Valve("V", "N", "O", "throttle", 0.2, 260 * 19.62 / 4 - friction * (6000 + sum(tail)) / 0.2)
    return Network(
        tuple(map(Junction, names[1:])), (Reservoir("R", 260), Reservoir("O", 0)), pipes=pipes, valves=(valve,)
    )


def station(length, duration, time_step=None, **more):
    """A check valve that slams at 0.6 m/s, a short pipe, an air vessel and 8 km of main."""
    network = Network(
        (Junction("Pump"), Junction("Vessel")),
        (Reservoir("Sump", 0), Reservoir("Top", 90)),
        pipes=(
            pipe("Station", "Pump", "Vessel", length, 0.3, 1200, 0.02),
            pipe("Main", "Vessel", "Top", 8000, 0.4, 1100, 0.015),
        ),
        pumps=(Pump("U", "Sump", "Pump", "C"),),
        curves={"C": ((0.12, 105),)},
    )
    devices = {
        "drives": (PumpDrive("U", RADIAL, 1480 * RPM, 3),),
        "check_valves": (CheckValve("U", 0.6),),
        "air_vessels": (AirVessel("A", "Vessel", 5, 1),),
    }
    return run(network, duration, time_step, **devices, **more)


@pytest.mark.parametrize("tail", [(30,), (7.3,), (0.8,), (11, 4.5, 2)])
def test_a_valve_shut_at_once_raises_the_head_of_its_own_short_pipe(tail):
    result = run(tailed_main(*tail), 20, valves={"V": STOP})
    assert result.nodes["N"].highest == approx(260 + 1200 * 2 / 9.81, rel=0.002)
    assert head(result, "N").highest == result.nodes["N"].highest
    assert head(result, "J0").final == approx(260 + 320 * 2 / 9.81, rel=0.01)
    assert result.grid.pipes["P0"].reaches < 700 and not result.grid.unresolved


@pytest.mark.parametrize("length", [2, 10, 37])
def test_a_slam_beside_a_vessel_has_joukowskys_height(length):
    result = station(length, 2)
    flow = result.histories["pump", "U", "flow"]
    at_vessel = head(result, "Vessel").at(flow.time_of_lowest)
    assert flow.lowest == approx(-0.6 * area(0.3))
    assert result.nodes["Pump"].highest == approx(station(length, 2, length / 1200 / 4).nodes["Pump"].highest, rel=0.02)
    assert result.nodes["Pump"].highest > at_vessel + 0.9 * 1200 * 0.6 / 9.81


def test_a_typed_step_is_kept_and_what_it_hides_is_named():
    coarse, fine = (station(10, 2, step).grid for step in (0.02, 10 / 2400))
    assert (coarse.time_step, coarse.substeps, coarse.unresolved) == (0.02, 1, ("Station",))
    assert fine.unresolved == ()
    quick, slow = (run(tailed_main(10), 1, 0.05, valves={"V": law}).grid for law in (STOP, ramp(30)))
    assert (quick.unresolved, slow.unresolved) == (("P1",), ())


def test_refinement_divides_both_steps():
    usual, refined = (station(10, 2, refinement=times).grid for times in (1, 4))
    assert refined.time_step == usual.time_step / 4
    assert refined.pipes["Station"].reaches >= 8
    assert station(10, 2, 0.02, refinement=2).grid.time_step == 0.01


@pytest.mark.parametrize("cavities", [False, True])
@pytest.mark.parametrize("friction", ["steady", "quasi-steady", "unsteady"])
def test_two_steps_hold_still_and_follow_a_slow_closure_as_one_does(friction, cavities):
    main, models = tailed_main(9, friction=0.015), {"friction": friction, "cavities": cavities}
    assert drift(run(main, 20, **models)) < 1e-6
    two, one = (run(main, 60, step, valves={"V": ramp(20)}, **models) for step in (None, 0.0075))
    assert two.grid.substeps > 1
    times = np.arange(60)
    assert [head(two, "N").at(t) for t in times] == approx([head(one, "N").at(t) for t in times], abs=0.4)


def test_the_joint_between_the_steps_keeps_the_volume_and_adds_no_energy():

    result = run(tailed_main(13), 1500, valves={"V": STOP}, history_points=10**6)
    swing = head(result, "J0").means[: 20 * round(75 / result.grid.fine_step)].reshape(10, -1) - 260
    assert swing.mean() == approx(0, abs=0.2)
    assert (np.diff((swing**2).mean(axis=1)) < 1).all()


@pytest.mark.parametrize("seed", range(8))
def test_the_first_wave_agrees_with_one_fine_step_everywhere(seed):
    case = any_main(seed, cavities=False, duration=3)
    result = simulate(case)
    uniform = simulate(replace(case, time_step=result.grid.fine_step))
    assert greatest_pressures(result) == approx(greatest_pressures(uniform), rel=0.03)
