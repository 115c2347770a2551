"""Triggers: something starts to move, or a pump loses or regains its power, when a reading passes a threshold."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from calcbook.messages import Message
from calcbook.solvers.network.model import Point
from calcbook.solvers.transient.device_states import Look, State, Volume
from calcbook.solvers.transient.devices.controls import Sensor, actuator, steady_reading
from calcbook.solvers.transient.devices.device import Device
from calcbook.solvers.transient.draft import Draft, DraftBranch, DraftNode, part
from calcbook.solvers.transient.errors import TransientError
from calcbook.solvers.transient.records import MOVES, NEVER, RESTARTS, ROTOR, TRIGGER, TRIPS, Record

_ACTIONS = {"move": MOVES, "trip": TRIPS, "restart": RESTARTS}
_FOR_EVER = 1e12  # s


@dataclass(frozen=True)
class Trigger(Device):
    """It fires `delay` after the reading has passed `threshold`, and again only after the reading has passed `reset`.

    It acts on a link, or on the scheduled demand of a junction. The setting goes from where it stands through the
    `program` of times and settings, whose clock starts at the firing. With a `stroke_time` it goes to the one setting
    of the program at the speed of 1 in that time. If it `may_start_past` its threshold, it then waits for its reset.
    """

    id: str
    sensor: Sensor
    above: bool
    threshold: float
    element: str
    action: Literal["move", "trip", "restart"] = "move"
    program: tuple[Point, ...] = ((0.0, 0.0),)
    stroke_time: float = 0.0
    delay: float = 0.0
    reset: float | None = None
    may_start_past: bool = False
    on_demand: bool = False

    @property
    def lasts(self) -> float:
        return self.stroke_time or self.program[-1][0]

    def install(self, draft: Draft) -> None:
        moved = draft.named[self.element] if self.on_demand else draft.of_link[self.element]
        if self.action != "move" and not (isinstance(moved, DraftBranch) and moved.fields["kind"] == ROTOR):
            raise TransientError(
                Message("Pump {pump} is not running, so it can neither lose nor regain its power.", pump=self.element),
                Message("Start the pump with an event, or choose another pump."),
                "triggers",
                self.id,
            )
        self.attach(draft, moved)

    def attach(self, draft: Draft, moved: DraftBranch | DraftNode) -> None:
        target, control = actuator(draft, moved), draft.control(TRIGGER, moved, self.sensor.probes(draft))
        reading, sign = steady_reading(control.sensors), 1.0 if self.above else -1.0
        is_past = sign * (reading - self.threshold) > 0
        if is_past and not self.may_start_past:
            raise TransientError(
                Message("Trigger {trigger} is already past its threshold in the steady state.", trigger=self.id),
                Message("Move the threshold beyond the steady value, or give the manoeuvre as an event."),
                "triggers",
                self.id,
            )
        control.target = target
        control.fields |= {"reading": reading} | part(
            "trigger",
            is_clock=self.sensor.is_clock,
            sign=sign,
            threshold=self.threshold,
            reset=-2 * sign * NEVER if self.reset is None else self.reset,
            delay=self.delay,
            armed=not is_past,
            due=NEVER,
            action=_ACTIONS[self.action],
            program=draft.curve((*self.program, (_FOR_EVER, self.program[-1][1]))),
            rate=1 / self.stroke_time if self.stroke_time else 0.0,
            lasts=self.lasts,
        )
        firings = {"count": "trigger.count", "time": "trigger.first_time", "setting": "trigger.found"}
        draft.watch("trigger", self.id, control, **firings, **({} if self.sensor.is_clock else {"reading": "reading"}))
        draft.wait_for("trigger", self.id, control, _state)
        draft.slow_times.append(self.delay + self.lasts)

    def events(self) -> list[Point]:
        start = self.threshold + self.delay
        return [(start, start + self.lasts)] if self.sensor.quantity == "time" else []

    def sensed_links(self) -> list[str]:
        return self.sensor.links


def _state(control: Record, _: Volume, look: Look) -> State:
    trigger = control["trigger"]
    return "busy" if trigger["due"] < NEVER or look.time < trigger["until"] else "at rest"


def part_id(owner: str, part_name: str) -> str:
    """Of a trigger that is part of another device. No cell can hold the character between the two."""
    return f"{owner}\0{part_name}"


def owner_of(trigger: str) -> str:
    return trigger.partition("\0")[0]
