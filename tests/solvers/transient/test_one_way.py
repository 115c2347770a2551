"""A link that a full or empty tank has shut acts as a check valve does in its place."""

from dataclasses import replace

import pytest
from pytest import approx

from calcbook.solvers.network.model import Junction, Pump, Tank, Valve
from calcbook.solvers.transient import CheckValve
from tests.solvers.transient.systems import drift, head, pipe, ramp, run, valve_line

LINE = valve_line(100, 1200, 0.5, 1200, 0.02, 0.1)
FULL, EMPTY = Tank("T", 80, 5, 0, 5, 10), Tank("T", 110, 0, 0, 5, 10)


def with_link(tank, sort, ends):
    line = replace(LINE, tanks=(tank,))
    if sort == "valve":
        return replace(line, valves=(*line.valves, Valve("L", *ends, "throttle", 0.3, 5)))
    return replace(line, pipes=(*line.pipes, pipe("L", *ends, {"pipe": 240, "rigid": 2}[sort], 0.3, 1200, 0.02)))


@pytest.mark.parametrize("ends", ["NT", "TN"])
@pytest.mark.parametrize("sort", ["pipe", "rigid", "valve"])
@pytest.mark.parametrize("tank", [FULL, EMPTY], ids=["full", "empty"])
def test_the_link_passes_water_the_way_that_the_tank_allows(tank, sort, ends):
    network = with_link(tank, sort, ends)
    assert drift(run(network, 5, 0.02)) < 1e-4
    result = run(network, 12, 0.02, valves={"V": ramp(0.5)})
    flow = result.histories[
        "valve" if sort == "valve" else "pipe", "L", "inflow" if ends == "TN" and sort != "valve" else "flow"
    ]
    allowed = flow.values * (1 if (ends == "TN") == (tank is FULL) else -1)
    assert allowed.min() > -1e-9 and allowed.max() > 0.01
    assert (result.one_way, result.left_out) == (("L",), ())


@pytest.mark.parametrize("ends", ["NT", "TN"])
def test_a_full_tank_gives_what_a_check_valve_at_the_tank_gives(ends):
    twin = with_link(replace(FULL, max_level=9), "pipe", "TN")
    twin = replace(twin, pipes=(twin.pipes[0], replace(twin.pipes[1], check_valve=True)))
    ours, theirs = (
        run(network, 20, 0.02, valves={"V": ramp(0.5)}) for network in (with_link(FULL, "pipe", ends), twin)
    )
    assert head(ours, "N").values == approx(head(theirs, "N").values, abs=1e-3)


def test_a_check_valve_or_a_pump_towards_a_full_tank_passes_nothing():
    checked = run(with_link(FULL, "valve", "NT"), 12, 0.02, valves={"V": ramp(0.5)}, check_valves=(CheckValve("L"),))
    pumped = replace(LINE, tanks=(FULL,), pumps=(Pump("U", "N", "T", "C"),), curves={"C": ((0.05, 20),)})
    slowed = run(pumped, 12, 0.02, pump_speeds={"U": ramp(5, 1, 0.9)})
    for flow in (checked.histories["valve", "L", "flow"], slowed.histories["pump", "U", "flow"]):
        assert (flow.lowest, flow.highest) == (0, 0)


def test_a_closed_pipe_is_named():
    spur = pipe("Spur", "N", "End", 100, 0.3, 1200, closed=True)
    result = run(replace(LINE, junctions=(*LINE.junctions, Junction("End")), pipes=(*LINE.pipes, spur)), 1)
    assert result.left_out == ("Spur",) and "Spur" not in result.envelopes
