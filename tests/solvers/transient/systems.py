"""Small networks that several tests share."""

import math
from dataclasses import replace

from calcbook.catalogues.suter_curves import suter_curves
from calcbook.solvers.network.model import Demand, Junction, Network, Options, Pipe, Pump, Reservoir, Valve
from calcbook.solvers.transient import PumpDrive, Schedule, SuterCurves, Transient, simulate

RADIAL = SuterCurves(*suter_curves("radial"))
RPM = math.pi / 30
STOP = Schedule(((0, 1), (0, 0)))


def ramp(duration, start=1.0, end=0.0):
    return Schedule(((0, start), (duration, end)))


def area(diameter):
    return math.pi * diameter**2 / 4


def pipe(name, start, end, length, diameter, wave_speed, friction=0.0, **more):
    return Pipe(name, start, end, length, diameter, friction_factor=friction, wave_speed=wave_speed, **more)


def run(network, duration, time_step=None, **case):
    """Watches everything, with cavities off unless asked for."""
    case = {"cavities": False, "watched_nodes": tuple(network.nodes), "watched_links": tuple(network.links), **case}
    result = simulate(Transient(network, duration, time_step, **case))
    assert result.unbalanced_steps == 0
    return result


def head(result, node):
    return result.histories["node", node, "head"]


def drift(result):
    return max(max((e.highest - e.initial).max(), (e.initial - e.lowest).max()) for e in result.envelopes.values())


def valve_line(level, length, diameter, wave_speed, friction, flow=None, loss=None, outlet=0.0, gravity=9.81):
    """Reservoir R, pipe P, node N, valve V, reservoir O."""
    if loss is None:
        loss = (level - outlet) * 2 * gravity * (area(diameter) / flow) ** 2 - friction * length / diameter
    return Network(
        junctions=(Junction("N"),),
        reservoirs=(Reservoir("R", level), Reservoir("O", outlet)),
        pipes=(pipe("P", "R", "N", length, diameter, wave_speed, friction),),
        valves=(Valve("V", "N", "O", "throttle", diameter, loss),),
        options=Options(gravity=gravity),
    )


def fed_line(friction=0.02):
    """0.2 m³/s enters at N and runs through 2000 m of 400 mm pipe to a reservoir at 62 m."""
    return Network(
        junctions=(Junction("N", demands=(Demand(-0.2),)),),
        reservoirs=(Reservoir("R", 62),),
        pipes=(pipe("P", "N", "R", 2000, 0.4, 1000, friction),),
    )


def pumped_line(pumps=("U",)):
    """The same line, fed from a sump by pumps of 0.2 m³/s and 75 m together, whose curve is the radial set's."""
    share = 0.2 / len(pumps)
    curve = tuple((v / 20 * share, 75 * RADIAL.at(v / 20, 1)[0]) for v in (0, *range(4, 35)))
    return replace(
        fed_line(),
        junctions=(Junction("N"),),
        reservoirs=(Reservoir("R", 62), Reservoir("S", 0)),
        pumps=tuple(Pump(name, "S", "N", "C") for name in pumps),
        curves={"C": curve},
    )


def drive(pump="U", inertia=7.2, rated_flow=0.2, **more):
    return PumpDrive(pump, RADIAL, 1480 * RPM, inertia, 0.8, rated_flow=rated_flow, rated_head=75, **more)


def with_wave_speed(network, wave_speed):
    return replace(network, pipes=tuple(replace(each, wave_speed=wave_speed) for each in network.pipes))


def adelaide_rig(velocity):
    """Bergant and Simpson's copper pipe, with the assumed factors of a smooth pipe. The valve shuts in 0.009 s."""
    line = valve_line(22, 37.23, 0.0221, 1319, {0.3: 0.035, 1.4: 0.024}[velocity], velocity * area(0.0221), outlet=2.03)
    return replace(line, junctions=(Junction("N", 2.03),))
