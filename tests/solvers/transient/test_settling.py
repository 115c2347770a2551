"""When a run with no duration ends, and when a given duration is enough."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from calcbook.solvers.network.model import Demand, Junction, Network, Reservoir
from calcbook.solvers.transient import AirValve, AirVessel, CheckValve, Oscillation, Schedule, SurgeTank, simulate
from calcbook.solvers.transient.recording import Recorder
from tests.solvers.transient.mains import any_main, greatest_pressures
from tests.solvers.transient.systems import STOP, area, drive, fed_line, pipe, pumped_line, ramp, run, valve_line

SMOOTH = valve_line(200, 1200, 0.5, 1200, 0, 0.2)  # its period is 4 s
JOUKOWSKY = 1200 * 0.2 / area(0.5) / 9.81


def summit(level, outlet, **more):
    """An air valve 500 m from a pump that stops; the reservoir is at 62 m."""
    pipes = (pipe("A", "N", "S", 500, 0.4, 1000, 0.02), pipe("B", "S", "R", 1500, 0.4, 1000, 0.02))
    inflow = Demand(-0.08 if level < 62 else -0.2)
    network = Network((Junction("N", 0, (inflow,)), Junction("S", level)), (Reservoir("R", 62),), pipes=pipes)
    valve = AirValve("V", "S", 0.6 * area(0.05), 0.6 * area(outlet))
    return run(network, more.pop("duration", None), cavities=True, demands={"N": ramp(2)}, air_valves=(valve,), **more)


@pytest.mark.parametrize("cavities", [False, True])
def test_a_line_without_friction_ends_though_it_swings_for_ever(cavities):
    result = run(SMOOTH, None, cavities=cavities, valves={"V": STOP})
    assert result.ending.finished and result.ending.duration < 20
    assert (result.nodes["N"].lowest, result.nodes["N"].highest) == approx((200 - JOUKOWSKY, 200 + JOUKOWSKY), abs=0.5)


@pytest.mark.parametrize(("duration", "finished"), [(1.5, False), (3.1, True), (30, True)])
def test_a_given_duration_is_enough_once_it_is_past_both_extremes(duration, finished):
    result = run(SMOOTH, duration, valves={"V": STOP}, look_ahead=True)
    assert result.ending.finished == finished
    assert result.histories["node", "N", "head"].times[-1] == result.ending.duration == approx(duration, abs=0.01)
    if not finished:
        assert result.nodes["N"].lowest == approx(200) and ("node", "N") in result.ending.unsettled
        assert run(SMOOTH, result.ending.needed, valves={"V": STOP}, look_ahead=True).ending.finished


def test_without_a_look_ahead_the_extremes_must_have_stood():
    assert [run(SMOOTH, duration, valves={"V": STOP}).ending.finished for duration in (3.1, 30)] == [False, True]


def test_the_run_waits_for_a_late_event():
    late = {"V": Schedule(((0, 1), (100, 1), (100, 0)))}
    assert run(SMOOTH, None, valves=late).nodes["N"].lowest == approx(200 - JOUKOWSKY, abs=0.01)
    assert run(SMOOTH, 50, valves=late).ending.unsettled == (("event", ""),)
    assert not run(SMOOTH, 50, valves=late, look_ahead=True).ending.finished


@pytest.mark.parametrize("least", [0.07, 33.3, 402.09])
def test_a_least_duration_is_kept(least):
    assert run(SMOOTH, None, 0.03, valves={"V": STOP}, least_duration=least).ending.duration > least - 1e-9


def test_the_run_waits_for_both_swings_of_a_tank():
    tank = {"demands": {"N": STOP}, "surge_tanks": (SurgeTank("T", "N", ((0, 3.0),)),)}
    result = run(fed_line(0), None, 0.05, **tank)
    level, swing = result.histories["surge_tank", "T", "level"], 0.2 * math.sqrt(2000 / (9.81 * area(0.4) * 3))
    assert result.ending.finished and (level.lowest, level.highest) == approx((62 - swing, 62 + swing), abs=0.02)
    assert ("surge_tank", "T") in run(fed_line(0), 200, 0.05, look_ahead=True, **tank).ending.unsettled


def test_the_run_waits_for_a_throttled_vessel_to_fill():
    vessel = AirVessel("A", "N", 2, 1, inflow_resistance=1e6)
    result = run(fed_line(), None, 0.05, demands={"N": STOP}, air_vessels=(vessel,))
    at_rest = 2 * ((74.91 - 1 + 10.33) / (62 - 1 + 10.33)) ** (1 / 1.2)
    assert result.histories["air_vessel", "A", "air_volume"].final == approx(at_rest, rel=0.02)


def test_the_run_waits_for_the_slam_after_a_long_run_down():
    result = run(pumped_line(), None, 0.02, drives=(drive(inertia=3000),), check_valves=(CheckValve("U", 0.5),))
    flow = result.histories["pump", "U", "flow"]
    assert flow.lowest == approx(-0.5 * area(0.4)) and flow.time_of_lowest > 40
    assert result.ending.finished


def test_the_run_waits_for_the_last_air_to_leave():
    result = summit(55, 0.005)
    assert result.ending.finished and result.histories["air_valve", "V", "air_volume"].final == 0
    assert ("air_valve", "V") in summit(55, 0.05, duration=20, look_ahead=True).ending.unsettled


def test_air_that_cannot_leave_and_a_line_that_drains_both_settle():
    assert summit(55, 0, time_step=0.02).ending.finished
    drained = summit(68, 0.005, time_step=0.02).ending
    assert drained.finished and drained.draining == (("air_valve", "V"),)


def test_a_resonance_without_friction_stops_unfinished_at_the_cap():
    closed = replace(SMOOTH, valves=(), reservoirs=SMOOTH.reservoirs[:1])
    waves = {"R": Schedule(((0, 0),), oscillation=Oscillation(0.1, 4))}
    ending = run(closed, None, 0.05, levels=waves).ending
    assert not ending.finished and ending.duration == approx(ending.cap) == 600
    assert not run(closed, 700, 0.05, levels=waves, look_ahead=True).ending.finished


@pytest.mark.parametrize("seed", range(16))
def test_three_times_as_long_finds_no_greater_pressure(seed):
    result = simulate(any_main(seed))
    longer = simulate(any_main(seed, least_duration=3 * result.ending.duration))
    assert result.ending.finished
    assert greatest_pressures(result) == approx(greatest_pressures(longer), rel=0.02)


@pytest.mark.parametrize("seed", range(5))
def test_a_history_of_unknown_length_is_thinned_with_its_peaks_and_means(seed):
    draw = np.random.default_rng(seed)
    values = draw.normal(size=(5001, 2))
    recorder = Recorder(values[0], None, 0.1, 100)
    for block in np.split(values[1:], np.unique(draw.integers(1, 5000, 150))):
        recorder.add(block)
    for series, whole in zip(recorder.series(), values.T, strict=True):
        assert 100 <= len(series.values) < 260
        assert series.values == approx(whole[np.rint(series.times / 0.1).astype(int)])
        assert (series.highest, series.lowest, series.final) == (whole.max(), whole.min(), whole[-1])
        width = round(series.interval / 0.1)
        assert series.means == approx(whole[1 : 1 + 5000 // width * width].reshape(-1, width).mean(axis=1))
