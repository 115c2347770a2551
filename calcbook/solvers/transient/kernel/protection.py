"""Protective devices. Each law gives the head at the node for a trial flow into the device.

Volumes follow the trapezoidal rule: `committed` already holds the last step's half of this step's change.
"""

from __future__ import annotations

import math

from calcbook.solvers.transient.kernel.compiling import compiled
from calcbook.solvers.transient.kernel.tables import look_up
from calcbook.solvers.transient.records import NEVER, SHUT, Record
from calcbook.solvers.transient.schedules import Floats


@compiled
def throttle(resistances: Record, flow: float) -> float:
    return (resistances.inflow if flow > 0.0 else resistances.outflow) * flow * abs(flow)


@compiled
def surge_tank(tank: Record, flow: float, time_step: float, tables: Floats) -> float:
    unspilled = tank.committed + 0.5 * time_step * flow
    level = look_up(tables, tank.levels, unspilled)
    least, most = 0.0, 0.0
    if level > tank.crest:
        most = time_step * tank.weir * (level - tank.crest) ** 1.5
        for _ in range(40):
            spill = 0.5 * (least + most)
            level = look_up(tables, tank.levels, unspilled - spill)
            depth = max(level - tank.crest, 0.0)
            if time_step * tank.weir * depth * math.sqrt(depth) > spill:
                least = spill
            else:
                most = spill
    tank.spill, tank.volume, tank.level = most, unspilled - most, level
    return level


@compiled
def air_vessel(vessel: Record, flow: float, time_step: float) -> float:
    vessel.air_volume = vessel.committed - 0.5 * time_step * flow
    vessel.air_head = vessel.first_head * (vessel.first_volume / vessel.air_volume) ** vessel.exponent
    vessel.level = vessel.first_level + (vessel.first_volume - vessel.air_volume) / vessel.area
    return vessel.level + vessel.air_head - vessel.atmosphere


@compiled
def nozzle(pressure_ratio: float) -> float:
    """Isentropic mass flow of air over Cd A p₁/√(R T); it chokes below the critical ratio."""
    ratio = max(pressure_ratio, 0.52828)
    root = ratio ** (1.0 / 7.0)
    return root**5 * math.sqrt(7.0 * max(1.0 - root * root, 0.0))


@compiled
def air_valve(valve: Record, flow: float, time_step: float) -> float:
    """The gauge head of an isothermal pocket. `free_air` is its mass, as a volume at atmospheric pressure."""
    volume = max(valve.old_volume - time_step * flow, 0.0)
    ratio = 1.0
    if volume != valve.old_free_air:
        ratio = pocket_pressure(valve, volume, time_step)
    valve.volume, valve.free_air, valve.pressure_ratio = volume, ratio * volume, ratio
    return valve.atmosphere * (ratio - 1.0)


@compiled
def pocket_pressure(valve: Record, volume: float, time_step: float) -> float:
    """Over the atmosphere's. It lies between 1 and that of a sealed pocket.

    The Illinois method finds the root of its distance from 1, to which the flow of air is nearly proportional.
    """
    ratio = min(valve.old_free_air / max(volume, 1e-300), 1e3)
    side, trial = math.copysign(1.0, ratio - 1.0), math.sqrt(abs(ratio - 1.0))
    last = other = 0.0
    last_excess = other_excess = volume - valve.old_free_air
    for attempt in range(200):
        admitted = valve.intake * nozzle(ratio) if ratio < 1.0 else -valve.outlet * ratio * nozzle(1.0 / ratio)
        excess = ratio * volume - valve.old_free_air - time_step * admitted
        if (excess > 0.0) != (last_excess > 0.0):
            other, other_excess = last, last_excess
        elif attempt:
            other_excess *= 0.5
        else:
            break  # the valve lets nothing through, or the pocket is at the greatest pressure allowed for
        last, last_excess, last_ratio = trial, excess, ratio
        trial -= excess * (trial - other) / (excess - other_excess)
        ratio = 1.0 + side * trial * trial
        if abs(ratio - last_ratio) <= 1e-15 * ratio:
            break
    return ratio


@compiled
def relief_opening(valve: Record, head: float, time: float, time_step: float) -> float:
    """The valve goes through its cycle whenever the head of the last step passed the set head."""
    if valve.triggered == NEVER and head > valve.set_head:
        valve.triggered = time - time_step
    clock = time - valve.triggered
    if clock >= valve.shut:
        valve.triggered = NEVER
    if clock <= valve.starts_opening or clock >= valve.shut:
        return 0.0
    if clock < valve.fully_open:
        return (clock - valve.starts_opening) / (valve.fully_open - valve.starts_opening)
    if clock > valve.starts_closing:
        return (valve.shut - clock) / (valve.shut - valve.starts_closing)
    return 1.0


@compiled
def move_check_valve(valve: Record, flow: float, time: float) -> float:
    """Gives the least flow. While it closes to the opening τ, reverse flow loses (1/τ − 1)² v²/2g, after Borda."""
    valve.loss_factor = 0.0
    if valve.closing_since == NEVER:
        return -NEVER if valve.characteristic >= 0 and flow > 0.0 else -valve.reverse_limit
    left = valve.closing_since + valve.closing_time - time
    if left <= SHUT * valve.closing_time:
        return 0.0
    narrowing = valve.closing_time / left - 1.0
    valve.loss_factor = valve.resistance * narrowing * narrowing
    return -NEVER


@compiled
def watch_check_valve(
    valve: Record, old_flow: float, flow: float, time: float, time_step: float, tables: Floats
) -> None:
    if flow > 0.0:
        valve.closing_since = NEVER
    elif valve.closing_since == NEVER:
        if old_flow > 0.0 and valve.characteristic >= 0:
            valve.reverse_limit = look_up(tables, valve.characteristic, (old_flow - flow) / time_step)
        if flow <= -valve.reverse_limit:
            valve.closing_since = time
