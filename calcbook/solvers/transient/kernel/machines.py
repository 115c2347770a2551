"""Pumps and turbines. Each law gives the head lost at a trial flow, and notes the state that goes with it."""

from __future__ import annotations

import math

from calcbook.solvers.transient.kernel.compiling import compiled
from calcbook.solvers.transient.kernel.tables import look_up, segment
from calcbook.solvers.transient.records import Record
from calcbook.solvers.transient.schedules import Floats

_LONGEST_SHARE, _MOST_PARTS = 0.05, 200


@compiled
def pump_on_curve(pump: Record, flow: float, speed: float, tables: Floats) -> float:
    """By the affinity laws. Beyond either end of its curve the pump is a quadratic loss."""
    if flow <= 0.0:
        return -speed * speed * look_up(tables, pump.curve, 0.0) - pump.steepness * flow * flow
    if flow < speed * pump.runout:
        return -speed * speed * look_up(tables, pump.curve, flow / speed)
    last_head = look_up(tables, pump.curve, pump.runout)
    return pump.steepness * flow * flow - speed * speed * (last_head + pump.steepness * pump.runout * pump.runout)


@compiled
def suter(tables: Floats, curve: int, flow: float, speed: float) -> float:
    return (flow * flow + speed * speed) * look_up(tables, curve, math.pi + math.atan2(flow, speed))


@compiled
def pump_in_four_quadrants(branch: Record, flow: float, tables: Floats) -> float:
    """The network's curve holds from no flow to no head. Beyond, the four-quadrant set is shifted to join it.

    A curve that is only a guess through one point gives way to the set when the power fails, with no jump in head.
    """
    rotor, relative_flow = branch.rotor, flow / branch.rotor.rated_flow
    speed = branch.setting
    if rotor.share > 0.0:
        speed = run_down(rotor, branch.old_flow / rotor.rated_flow, relative_flow, tables)
    rotor.speed = speed
    rotor.torque = suter(tables, rotor.torques, relative_flow, speed)
    set_head, square = rotor.rated_head * suter(tables, rotor.heads, relative_flow, speed), max(speed, 0.0) ** 2
    if rotor.share > 0.0 and rotor.curve_is_guessed:
        return -set_head - rotor.last_gap * square
    if 0.0 <= flow < speed * branch.pump.headless_flow:
        head = -pump_on_curve(branch.pump, flow, speed, tables)
    else:
        head = set_head + square * (rotor.shut_off_gap if flow < 0.0 else rotor.runout_gap)
    rotor.last_gap = (head - set_head) / max(square, 1e-300)
    return -head


@compiled
def run_down(rotor: Record, old_flow: float, new_flow: float, tables: Floats) -> float:
    """The speed by the trapezoidal rule, solved by secants; in several parts, if the step is long for the rotor."""
    parts = min(int(rotor.share / _LONGEST_SHARE) + 1, _MOST_PARTS)
    share, speed, torque = rotor.share / parts, rotor.old_speed, rotor.old_torque
    for parts_left in range(parts - 1, -1, -1):
        flow = new_flow + (old_flow - new_flow) * parts_left / parts
        old_speed, old_torque, last_speed, last_error = speed, torque, 0.0, 0.0
        for attempt in range(30):
            torque = suter(tables, rotor.torques, flow, speed)
            error = speed - old_speed + share * (old_torque + torque)
            if abs(error) < 1e-14:
                break
            slope = (error - last_error) / (speed - last_speed) if attempt else 1.0
            last_speed, last_error = speed, error
            speed -= error / (slope if slope > 0.2 else 0.2)
        if rotor.ratchet and speed < 0.0:
            speed = 0.0
    return speed


@compiled
def free_share(time: float, time_step: float, trip_time: float, time_constant: float) -> float:
    """Half the part of this step that comes after the trip, in time constants."""
    return 0.5 * max(0.0, min(time_step, time - trip_time)) / time_constant


# A hill chart is packed as: the counts of gates and unit speeds, the gates, the unit speeds, and then for each
# gate its least and greatest unit speed, its unit flows and its unit torques.


@compiled
def find_gate(unit: Record, gate: float, tables: Floats) -> None:
    gates, speeds = int(tables[unit.chart]), int(tables[unit.chart + 1])
    first = unit.chart + 2
    row = segment(tables, first, gates, gate)
    unit.weight = (gate - tables[first + row]) / (tables[first + row + 1] - tables[first + row])
    unit.row = first + gates + speeds + row * (2 + 2 * speeds)


@compiled
def at_gate(unit: Record, column: int, tables: Floats) -> float:
    below = tables[unit.row + column]
    return below + unit.weight * (tables[unit.row + column + 2 + 2 * int(tables[unit.chart + 1])] - below)


@compiled
def on_hill_chart(unit: Record, flow: float, speed: float, tables: Floats) -> tuple[float, float]:
    """√h and the torque. On one segment Fq = f0 + f1 x, and so q = f0 √h + f1 n."""
    speeds = int(tables[unit.chart + 1])
    first = unit.chart + 2 + int(tables[unit.chart])
    i = 0
    while i < speeds - 2 and flow * tables[first + i + 1] < speed * at_gate(unit, 3 + i, tables):
        i += 1
    x, width = tables[first + i], tables[first + i + 1] - tables[first + i]
    unit_flow, unit_torque = at_gate(unit, 2 + i, tables), at_gate(unit, 2 + speeds + i, tables)
    flow_slope = (at_gate(unit, 3 + i, tables) - unit_flow) / width
    torque_slope = (at_gate(unit, 3 + speeds + i, tables) - unit_torque) / width
    root_head = (flow - flow_slope * speed) / max(unit_flow - flow_slope * x, 1e-15)
    if root_head <= 0.0:
        return root_head, 0.0
    torque = root_head * ((unit_torque - torque_slope * x) * root_head + torque_slope * speed)
    if unit.exponent != 0.0:
        torque *= (root_head / speed) ** unit.exponent
    return root_head, torque * unit.deflector


@compiled
def turbine(unit: Record, flow: float, shut: bool, tables: Floats) -> float:
    speed, root_head, torque = unit.old_speed, 0.0, 0.0
    for _ in range(30):
        if not shut:
            root_head, torque = on_hill_chart(unit, flow / unit.rated_flow, speed, tables)
        surplus = unit.old_torque + torque - unit.load / unit.old_speed - unit.load / speed
        last_speed, speed = speed, max(unit.old_speed + unit.share * surplus, 1e-3)
        if abs(speed - last_speed) < 1e-13:
            break
    unit.speed, unit.torque, unit.root_head = speed, torque, root_head
    return unit.rated_head * root_head * abs(root_head)


@compiled
def watch_turbine(unit: Record, flow: float, time: float, tables: Floats) -> None:
    """Notes when an open turbine first leaves what its characteristic covers."""
    if flow <= 0.0 or unit.root_head <= 0.0:
        unit.stalled = min(unit.stalled, time)
        return
    unit_speed = unit.speed / unit.root_head
    least, greatest = at_gate(unit, 0, tables), at_gate(unit, 1, tables)
    if greatest > 0.0 and (unit.weight > 1.000001 or not least - 1e-6 <= unit_speed <= greatest + 1e-6):
        unit.off_chart = min(unit.off_chart, time)
