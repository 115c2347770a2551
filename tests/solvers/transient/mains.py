"""Seeded rising and gravity mains with short pipes in their stations and valve chambers."""

from dataclasses import replace

import numpy as np

from calcbook.solvers.network.model import Junction, Network, Pump, Reservoir, Valve
from calcbook.solvers.transient import AirValve, AirVessel, CheckValve, PumpDrive, Schedule, Transient
from tests.solvers.transient.systems import RADIAL, RPM, area, pipe


def rising_main(seed):
    """A pump that trips, with or without a slam, a vessel and an air valve at the knee."""
    draw = np.random.default_rng(seed)
    length, bore, lift = draw.uniform((600, 0.15, 25), (6000, 0.5, 120))
    flow, speed = draw.uniform(0.7, 1.6) * area(bore), draw.choice([320, 1100])
    head = lift + 0.018 * length / bore * (flow / area(bore)) ** 2 / 19.62
    network = Network(
        junctions=(Junction("Pump"), Junction("Foot"), Junction("Knee", lift * draw.uniform(0.2, 0.9))),
        reservoirs=(Reservoir("Sump", 0), Reservoir("Top", lift, lift - 3)),
        pipes=(
            pipe("Station", "Pump", "Foot", draw.uniform(3, 25), bore, 1200, 0.018),
            pipe("Lower", "Foot", "Knee", 0.4 * length, bore, speed, 0.018),
            pipe("Upper", "Knee", "Top", 0.6 * length, bore, speed, 0.018),
        ),
        pumps=(Pump("U", "Sump", "Pump", "C"),),
        curves={"C": ((0, draw.uniform(1.15, 1.6) * head), (flow, head), (1.4 * flow, 0.4 * head))},
    )
    inertia = draw.uniform(0.2, 3) * 9810 * flow * head / 0.8 / (1480 * RPM) ** 2
    slams, has_vessel, has_air_valve = draw.random(3) < 0.5
    return Transient(
        network,
        drives=(PumpDrive("U", RADIAL, 1480 * RPM, inertia),),
        check_valves=(CheckValve("U", draw.uniform(0.1, 0.6)),) if slams else (),
        air_vessels=(AirVessel("A", "Foot", draw.uniform(3, 20) * flow, 1, inflow_resistance=5 / flow**2),)
        * int(has_vessel),
        air_valves=(AirValve("B", "Knee", 0.6 * area(bore / 5), 0.6 * area(bore / 40)),) * int(has_air_valve),
        watched_nodes=tuple(network.nodes),
    )


def gravity_main(seed):
    """A valve that shuts, at once or slowly, at the end of a steel tail."""
    draw = np.random.default_rng(seed)
    length, bore, fall = draw.uniform((600, 0.15, 60), (6000, 0.5, 200))
    velocity, speed = draw.uniform(0.5, 1.2), draw.choice([320, 1100])
    loss = max(fall * 19.62 / velocity**2 - 0.018 * length / bore, 5)
    network = Network(
        junctions=(Junction("Knee", fall * draw.uniform(0.1, 0.5)), Junction("Foot"), Junction("End")),
        reservoirs=(Reservoir("Top", fall, fall - 3), Reservoir("Out", 0)),
        pipes=(
            pipe("Upper", "Top", "Knee", 0.6 * length, bore, speed, 0.018),
            pipe("Lower", "Knee", "Foot", 0.4 * length, bore, speed, 0.018),
            pipe("Tail", "Foot", "End", draw.uniform(3, 30), bore * draw.uniform(0.7, 1), 1200, 0.018),
        ),
        valves=(Valve("V", "End", "Out", "throttle", bore, loss),),
    )
    closure = Schedule(((0, 1), (draw.choice([0, 0.2, 5, 30]), 0)))
    return Transient(network, valves={"V": closure}, watched_nodes=tuple(network.nodes))


def any_main(seed, **changes):
    return replace((gravity_main if seed % 3 == 0 else rising_main)(seed), **changes)


def greatest_pressures(result):
    return np.array([(each.highest - each.elevations).max() for each in result.envelopes.values()])
