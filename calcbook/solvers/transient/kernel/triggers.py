"""Triggers, and the movements that they start."""

from __future__ import annotations

from calcbook.solvers.transient.kernel.compiling import inlined
from calcbook.solvers.transient.kernel.tables import look_up
from calcbook.solvers.transient.records import NEVER, RESTARTS, TRIPS, Record
from calcbook.solvers.transient.schedules import Floats


@inlined
def is_due(trigger: Record, reading: float, time: float, time_step: float) -> bool:
    """A reading is one step old. A clock is read now, and so gives the very instant at which it passed."""
    if trigger.is_clock:
        reading += time
    if trigger.armed and trigger.sign * (reading - trigger.threshold) > 0.0:
        age = reading - trigger.threshold if trigger.is_clock else time_step
        trigger.armed, trigger.due = 0, time - age + trigger.delay
    elif trigger.due == NEVER and trigger.sign * (trigger.reset - reading) > 0.0:
        trigger.armed = 1
    return time > trigger.due + 1e-9  # A delay of whole steps must not be decided by rounding.


@inlined
def fire(trigger: Record, actuator: Record, rotor: Record) -> None:
    """`rotor` is touched only if the trigger cuts or restores the power of a pump."""
    time, trigger.due = trigger.due, NEVER
    if trigger.action == TRIPS:
        rotor.trip_time = min(rotor.trip_time, time)
    else:
        if trigger.action == RESTARTS and rotor.trip_time <= time:
            actuator.stroke, rotor.trip_time = rotor.old_speed, NEVER
        actuator.start, actuator.since = actuator.stroke, time
        actuator.program, actuator.rate = trigger.program, trigger.rate
    if trigger.count == 0.0:
        trigger.first_time, trigger.found = time, actuator.stroke
    trigger.count += 1.0
    trigger.until = time + trigger.lasts


@inlined
def programmed(actuator: Record, time: float, tables: Floats) -> float:
    """It goes from where it stood to the first point: at its `rate` if it has one, or else by that point's time."""
    clock, program = time - actuator.since, actuator.program
    first_time, way = tables[program + 1], tables[program + 1 + int(tables[program])] - actuator.start
    if actuator.rate > 0.0:
        return actuator.start + min(max(way, -actuator.rate * clock), actuator.rate * clock)
    if clock < first_time:
        return actuator.start + way * clock / first_time
    return look_up(tables, program, clock)
