"""What holds for any run: the grid, friction, recording, limits and interruption."""

import math
import tracemalloc
from dataclasses import replace

import numba
import numpy as np
import pytest
from pytest import approx

from calcbook.solvers.network.model import Demand, Junction, Network, Reservoir
from calcbook.solvers.transient import (
    Fluid,
    Oscillation,
    Schedule,
    Transient,
    TransientError,
    records,
    simulate,
    spectrum,
)
from calcbook.solvers.transient.kernel.pipes import level_spikes
from calcbook.solvers.transient.recording import peak_rows
from tests.solvers.transient.systems import STOP, area, drift, fed_line, head, pipe, ramp, run, valve_line

FRICTIONS = ["steady", "quasi-steady", "unsteady"]
LINE = valve_line(120, 1200, 0.5, 1200, 0.02, 0.3)


def in_pieces(line, *lengths):
    names = ["R", *(f"J{i}" for i in range(1, len(lengths))), "N"]
    pipes = tuple(
        replace(line.pipes[0], id=f"P{i}", start=names[i], end=names[i + 1], length=length)
        for i, length in enumerate(lengths)
    )
    return replace(line, junctions=tuple(map(Junction, names[1:])), pipes=pipes)


@pytest.mark.parametrize("cavities", [False, True])
@pytest.mark.parametrize("friction", FRICTIONS)
def test_a_pipe_split_in_two_gives_the_same_answer(friction, cavities):
    rough = replace(LINE, pipes=(replace(LINE.pipes[0], friction_factor=None, roughness=1e-4),))
    whole, split = (
        head(run(line, 10, 0.02, friction=friction, cavities=cavities, valves={"V": ramp(4)}), "N").values
        for line in (rough, in_pieces(rough, 480, 720))
    )
    assert split == approx(whole, abs=0.01)


def test_one_very_short_pipe_neither_forces_the_step_nor_changes_the_surge():
    whole, stubbed = (run(line, 10, valves={"V": ramp(6)}) for line in (LINE, in_pieces(LINE, 600, 0.1, 599.9)))
    assert stubbed.grid.time_step > 0.6 * whole.grid.time_step
    assert stubbed.grid.pipes["P1"].reaches == 0
    assert stubbed.nodes["N"].highest == approx(whole.nodes["N"].highest, abs=0.05)


@pytest.mark.parametrize("seed", range(6))
def test_unsteady_friction_never_adds_energy(seed):
    diameter, velocity, length = np.exp(
        np.random.default_rng(seed).uniform(np.log((0.01, 0.05, 20)), np.log((1, 2, 2e3)))
    )
    names = ["R", *(f"J{i}" for i in range(19)), "N"]
    pipes = tuple(
        replace(pipe(f"P{i}", names[i], names[i + 1], length / 20, diameter, 1000), friction_factor=None)
        for i in range(20)
    )
    junctions = (*map(Junction, names[1:-1]), Junction("N", demands=(Demand(velocity * area(diameter)),)))
    line, period = Network(junctions, (Reservoir("R", 500),), pipes=pipes), length / 250

    def energy(friction):
        """Kinetic and elastic, summed over the pipes' ends and averaged over each wave period."""
        found = run(line, 10 * period, period / 160, friction=friction, demands={"N": STOP}).histories
        heads = np.array([found["node", each.end, "head"].means - 500 for each in pipes])
        flows = np.array([found["pipe", each.id, "flow"].means for each in pipes]) * 1000 / (9.81 * area(diameter))
        return (heads**2 + flows**2).sum(axis=0).reshape(10, -1).mean(axis=1)

    unsteady = energy("unsteady")
    assert (np.diff(unsteady) < 0).all()
    assert (unsteady[1:] < energy("quasi-steady")[1:]).all()


@pytest.mark.parametrize("cavities", [False, True])
@pytest.mark.parametrize("elevation", [125, 160])
def test_a_negative_starting_pressure_holds_still_and_stays_finite(elevation, cavities):
    line = replace(in_pieces(LINE, 600, 600), junctions=(Junction("J1", elevation), Junction("N")))
    assert drift(run(line, 5, cavities=cavities)) < 1e-6
    moved = run(line, 10, cavities=cavities, valves={"V": ramp(1)})
    assert all(np.isfinite([each.highest, each.lowest, each.cavities]).all() for each in moved.envelopes.values())


def test_a_cavity_holds_the_water_that_has_left():
    result = run(fed_line(0), 8, 0.02, cavities=True, fluid=Fluid(10.33, -10, 0), demands={"N": STOP})
    outflow = result.histories["pipe", "P", "inflow"]
    assert result.histories["node", "N", "cavity"].at(3.5) == approx(outflow.values[1:176].sum() * 0.02, rel=0.01)
    assert result.vapour.node == "N" and result.vapour.time == approx(0.02)


def test_levelling_keeps_fronts_and_volume_and_spares_points_that_have_not_boiled():
    level, first = numba.njit(level_spikes), records.LANES + 5  # the values straddle two sets of lanes

    def levelled(values, lowest):
        points, pipe = np.zeros((records.POINT_ROWS, 9 * records.LANES)), slice(first, first + len(values))
        points[records.GREATEST_SHORTFALL] = records.NO_FLOOR
        points[records.GREATEST_SHORTFALL, pipe][1:-1], points[records.PLUS, pipe] = -lowest, values
        level(points, 0, records.LANES, pipe.stop)
        return points[records.PLUS, pipe].tolist()

    spike, pulse = [0, 0, 0, 8, 0, 0, 0], [0, 0, 8, 8, 0, 0, 0]
    assert levelled(spike, lowest=0) == [0, 0, 2, 4, 2, 0, 0]
    assert levelled(spike, lowest=5) == spike
    assert levelled(pulse, lowest=0) == pulse


def test_a_very_short_line_is_not_cut_finer_than_its_manoeuvre_needs():
    short = valve_line(120, 12, 0.5, 1200, 0.02, 0.3)
    slow, quick = (run(short, 20, valves={"V": ramp(time)}) for time in (2, 0.002))
    assert slow.grid.steps <= 80_000 < quick.grid.steps
    assert slow.nodes["N"].highest == approx(run(short, 4, 2.5e-5, valves={"V": ramp(2)}).nodes["N"].highest, abs=1e-3)


def test_hot_water_boils_above_atmospheric_pressure():
    result = run(fed_line(), 12, 0.02, cavities=True, fluid=Fluid(vapour_head=20), demands={"N": STOP})
    assert result.envelopes["P"].lowest.min() == approx(20, abs=0.01)


def test_a_thinned_history_keeps_its_peaks():
    full, thin = (head(run(LINE, 60, 0.01, valves={"V": ramp(3)}, history_points=most), "N") for most in (10_000, 100))
    assert len(thin.values) <= 104 < len(full.values)
    assert (thin.highest, thin.lowest, thin.final) == (full.highest, full.lowest, full.final)
    assert thin.time_of_highest == full.time_of_highest
    kept = full.values[peak_rows(full.values, 50)]
    assert len(kept) <= 52 and (kept.max(), kept.min()) == (full.highest, full.lowest)


def test_memory_does_not_grow_with_the_duration():
    def peak(duration):
        tracemalloc.start()
        run(LINE, duration, 0.1, valves={"V": ramp(6)})
        taken = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return taken

    run(LINE, 1, 0.1)
    assert peak(100_000) < 1.5 * peak(10_000)


def test_a_run_beyond_the_limit_is_refused_before_it_starts():
    with pytest.raises(TransientError, match=r"1e12 point-steps.*Shorten the duration"):
        simulate(Transient(LINE, 1e5, 1e-4), progress=pytest.fail)


def test_a_long_run_reports_often_and_can_be_interrupted_there():
    shares = []

    def interrupt(share):
        shares.append(share)
        if len(shares) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate(Transient(LINE, 1e5, 1e-3), progress=interrupt)
    assert 0 < shares[0] < shares[1] < shares[2] < 1e-3


@pytest.mark.parametrize("most", [100_000, 1000])
def test_the_spectrum_and_the_harmonic_recover_a_known_sine(most):
    wave = Oscillation(3, 7.3, start=1, phase=0.4)
    level = head(run(LINE, 300, 0.05, levels={"R": Schedule(((0, 0),), oscillation=wave)}, history_points=most), "R")
    frequencies, amplitudes = spectrum.amplitudes(level, 10)
    (peak,) = spectrum.peaks(amplitudes)
    assert (frequencies[peak], amplitudes[peak]) == approx((1 / 7.3, 3), rel=0.015)
    assert spectrum.harmonic(level, wave, 0.05) == approx(3 + 0j, abs=1e-6)
    assert math.isnan(spectrum.harmonic(level, replace(wave, period=400), 0.05).real)
