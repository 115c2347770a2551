"""Whether a run has passed its extremes.

It has when every event is over, no extreme has grown for two wave periods and a swing of the tanks and vessels, and no
device is on its way to something sudden: a cavity or air pocket to its collapse, or a check valve to shutting.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

import numpy as np

from calcbook.solvers.transient import records
from calcbook.solvers.transient.draft import Draft, DraftBranch
from calcbook.solvers.transient.outcome import cavity_unit, has_cavity
from calcbook.solvers.transient.piping import Piping
from calcbook.solvers.transient.records import CAVITY_MARGIN, NEVER, Arrays
from calcbook.solvers.transient.results import Key, Thing
from calcbook.solvers.transient.schedules import Floats
from calcbook.solvers.transient.waterways import swing_period

_GROWTH, _TELLING_GROWTH = 0.005, 0.02  # of the greatest range of head, or of a device's own range
_LEAST_HEAD_RANGE = 2.0  # m
_STEADY = 0.02  # change of a flow from one span of time to the next
_STILL = 0.002  # change of a pocket's volume in such a span
_LEAST_CAP, _CAP_PERIODS, _CAP_SWINGS = 600.0, 100, 20
# The least range that counts, in the unit of each history.
_DEVICE_EXTREMES = {
    ("surge_tank", "level"): 0.2,
    ("air_vessel", "air_volume"): 1e-3,
    ("turbine", "speed"): 0.05,
    ("pump", "speed"): 0.5,
}

State = Literal["at rest", "steady", "draining", "busy"]


class Extremes(NamedTuple):
    """For each watched thing, its highest value and the negative of its lowest, and the range that they count in."""

    values: Floats
    ranges: Floats


class Settling:
    def __init__(self, draft: Draft, piping: Piping, arrays: Arrays, period: float, last_event: float) -> None:
        self._draft, self._arrays, self._period, self._last_event = draft, arrays, period, last_event
        case = draft.case
        self._oscillation = max((law.oscillation.period for law in case.schedules if law.oscillation), default=0.0)
        pipes = sorted((laid for laid in piping.laid if laid.reaches > 1), key=lambda laid: laid.span.start)
        self._pipe_starts = np.array([laid.span.start for laid in pipes], dtype=np.intp)
        self._inner = arrays.points[records.FLOOR] > records.NO_FLOOR
        self._places = np.array([node.place for node in draft.named.values()])
        self.histories = [key for key in draft.probes if (key[0], key[2]) in _DEVICE_EXTREMES]
        self._device_extremes = np.full((len(self.histories), 2), -np.inf)
        self._things: list[Thing] = [("pipe", laid.friction.pipe.id) for laid in pipes]
        self._things += [*(("node", name) for name in draft.named), *(key[:2] for key in self.histories)]
        self._swing = self._swing_period()
        self.cap = last_event + max(
            _LEAST_CAP, _CAP_PERIODS * max(period, self._oscillation), _CAP_SWINGS * self._swing
        )
        self._marks: Extremes | None = None
        self._volumes: dict[Thing, list[tuple[float, float]]] = {}
        self._states: dict[Thing, State] = {}
        self._rested: dict[Thing, float] = {}  # when a device first came to rest, since an extreme last grew
        self._growing: list[Thing] = []
        self._were_busy: list[Thing] = []
        self._last_busy = self.last_growth = 0.0
        self.unsettled: tuple[Thing, ...] = ()

    @property
    def window(self) -> float:
        """For how long the extremes must stand."""
        return max(2 * self._period, self._period + self._swing, 2 * self._oscillation)

    @property
    def earliest_end(self) -> float:
        """The longer the extremes went on growing after the last event, the longer they must stand."""
        since = max(self.last_growth, self._last_event)
        return since + max(self.window, (since - self._last_event) / 2)

    @property
    def draining(self) -> tuple[Thing, ...]:
        return tuple(thing for thing, state in self._states.items() if state == "draining")

    @property
    def busy(self) -> list[Thing]:
        return [thing for thing, state in self._states.items() if state == "busy" and thing not in self._rested]

    def next_look(self, time: float) -> float:
        to_or_from_event = self._last_event - time if time < self._last_event else (time - self._last_event) / 16
        return time + max(self._period / 2, self.window / 8, to_or_from_event)

    def note(self, histories: Mapping[Key, Floats]) -> None:
        """Takes the latest values of some of `histories`."""
        for row, key in enumerate(self.histories):
            if (values := histories.get(key)) is not None:
                # A pump's speed dies away for ever, and only a reverse speed matters.
                found = (0.0, max(-values.min(), 0.0)) if key[0] == "pump" else (values.max(), -values.min())
                self._device_extremes[row] = np.maximum(self._device_extremes[row], found)

    def extremes(self) -> Extremes:
        points, nodes = self._arrays.points, self._arrays.nodes
        highest, lowest = nodes["highest"][self._places], nodes["lowest"][self._places]
        along = np.where(self._inner, points[[records.HIGHEST, records.LOWEST]] - points[records.FLOOR], np.nan)
        in_pipes = np.column_stack(
            [np.fmax.reduceat(along[0], self._pipe_starts), -np.fmin.reduceat(along[1], self._pipe_starts)]
        )
        head_range = np.fmax.reduce(along[0] - along[1], initial=max((highest - lowest).max(), _LEAST_HEAD_RANGE))
        least = [_DEVICE_EXTREMES[key[0], key[2]] for key in self.histories]
        ranges = np.r_[
            np.full(len(in_pipes) + len(highest), head_range), np.maximum(self._device_extremes.sum(axis=1), least)
        ]
        return Extremes(np.vstack([in_pipes, np.column_stack([highest, -lowest]), self._device_extremes]), ranges)

    def grown_since(self, earlier: Extremes) -> list[Thing]:
        """What has since grown by enough to matter, the worst first."""
        return self._grown(earlier, self.extremes(), _TELLING_GROWTH)

    def _grown(self, earlier: Extremes, now: Extremes, share: float) -> list[Thing]:
        growth = (now.values - earlier.values).max(axis=1) / now.ranges
        grown = np.flatnonzero(growth > share)
        return [self._things[i] for i in grown[np.argsort(-growth[grown], kind="stable")].tolist()]

    def look(self, time: float) -> bool:
        """Whether the run could end now. If not, `unsettled` says why."""
        now = self.extremes()
        if self._marks is None:
            self._marks = now
        elif grown := self._grown(self._marks, now, _GROWTH):
            self._marks, self._growing, self.last_growth = now, grown, time
            self._rested.clear()
            if any(sort == "air_vessel" for sort, _ in grown):
                self._swing = self._swing_period()
        was_busy = self.busy
        for thing, state in self._device_states(time):
            if state == "at rest" and self._states.get(thing, state) != state and time > self.last_growth:
                self._rested.setdefault(thing, time)
            self._states[thing] = state
        if busy := self.busy or was_busy:
            self._last_busy, self._were_busy = time, busy
        if time < self._last_event:
            self.unsettled = (("event", ""),)
        elif self._last_busy and time < self._last_busy + self._period:
            self.unsettled = tuple(self._were_busy)
        elif time < self.earliest_end or (time < self.earliest_end + self.window and self._has_unseen_cavity()):
            self.unsettled = tuple(self._growing) or (("event", ""),)
        else:
            self.unsettled = ()
        return not self.unsettled

    def _has_unseen_cavity(self) -> bool:
        """One between the nodes, which is not followed on its own."""
        return self._draft.case.cavities and has_cavity(self._arrays)

    def _swing_period(self) -> float:
        draft = self._draft
        volumes = {
            key[1]: row[0]
            for key, row in zip(self.histories, self._device_extremes, strict=True)
            if key[0] == "air_vessel"
        }
        return swing_period(draft.case, draft.network, draft.steady, volumes)

    def _device_states(self, time: float) -> Iterator[tuple[Thing, State]]:
        draft, arrays = self._draft, self._arrays
        if draft.case.cavities:
            nodes = arrays.nodes
            is_open = nodes["head"] < nodes["floor"] + CAVITY_MARGIN
            names = {name for sort, name in self._states if sort == "cavity"}
            names.update(np.array(list(draft.named))[is_open[self._places]].tolist() if is_open.any() else ())
            for name in sorted(names):
                node = draft.named[name]
                volume = nodes["cavity"][node.place] * cavity_unit(draft, arrays, node) * is_open[node.place]
                yield ("cavity", name), self._pocket(("cavity", name), time, float(volume))
        for (sort, name, quantity), (branch, _, _) in draft.probes.items():
            if not isinstance(branch, DraftBranch):
                continue
            thing, record = (sort, name), arrays.branches[branch.place]
            if (sort, quantity) == ("air_valve", "air_volume"):
                yield thing, self._pocket(thing, time, float(record["air"]["volume"]))
            elif quantity != "flow":
                continue
            elif record["kind"] == records.TIMED_RELIEF:
                yield thing, "busy" if record["relief"]["triggered"] < NEVER else "at rest"
            elif sort in ("pump", "check_valve", "bypass") or (sort == "surge_tank" and record["most"] == 0):
                yield thing, self._flowing(thing, time, float(record["flow"]), abs(float(record["passed"])))
            elif sort in ("surge_tank", "air_vessel"):
                yield thing, self._storing(thing, time, float(record["passed"]))

    def _changes(self, thing: Thing, time: float, volume: float) -> Floats:
        """Notes a volume, and gives what it was two spans of time ago, one span ago, and now."""
        history = self._volumes.setdefault(thing, [(0.0, 0.0)])
        history.append((time, volume))
        span = max(self.window, (time - self._last_event) / 2) / 2
        times, volumes = np.array(history).T
        return np.interp([time - 2 * span, time - span, time], times, volumes)

    def _pocket(self, thing: Thing, time: float, volume: float) -> State:
        """A pocket that grows at a steady rate will never collapse: the line drains."""
        volumes = self._changes(thing, time, volume)
        before, last = np.diff(volumes)
        if not volume:
            return "at rest"
        if max(abs(before), abs(last)) < _STILL * volume:
            return "steady"
        return "draining" if volumes[0] > 0 and before > 0 and last > (1 - _STEADY) * before else "busy"

    def _flowing(self, thing: Thing, time: float, flow: float, passed: float) -> State:
        """A flow that is dying away will shut its check valve."""
        before, last = np.diff(self._changes(thing, time, passed))
        if not flow:
            return "at rest"
        return "busy" if abs(last) < (1 - _STEADY) * abs(before) and abs(last) > _STILL * passed else "steady"

    def _storing(self, thing: Thing, time: float, stored: float) -> State:
        """A throttle can make a swing far longer than its natural period."""
        self._changes(thing, time, stored)
        times, volumes = np.array(self._volumes[thing]).T
        changes = np.diff(volumes[times >= time - self.window])
        one_way = (changes > 0).all() or (changes < 0).all()
        return "busy" if one_way and abs(changes.sum()) > max(_STEADY * np.ptp(volumes), 1e-5) else "steady"
