"""Whether a device is on its way to something sudden: a pocket to its collapse, or a check valve to shutting."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal

import numpy as np

from calcbook.solvers.transient import records
from calcbook.solvers.transient.draft import Draft, DraftBranch
from calcbook.solvers.transient.outcome import cavity_unit
from calcbook.solvers.transient.records import CAVITY_MARGIN, NEVER, Arrays
from calcbook.solvers.transient.results import Thing

_STEADY = 0.02  # change of a flow from one span of time to the next
_STILL = 0.002  # change of a volume in such a span
_LEAST_VOLUME = 1e-5  # m³

State = Literal["at rest", "steady", "draining", "busy"]


class Volume:
    """That of a pocket, or what has passed through a branch, at each look."""

    def __init__(self) -> None:
        self.times, self.volumes = [0.0], [0.0]

    def add(self, time: float, volume: float) -> Volume:
        self.times.append(time)
        self.volumes.append(volume)
        return self

    def ago(self, span: float) -> float:
        time = self.times[-1] - span
        after = bisect_left(self.times, time)
        if not after:
            return self.volumes[0]
        share = (self.times[after] - time) / (self.times[after] - self.times[after - 1])
        return self.volumes[after] + share * (self.volumes[after - 1] - self.volumes[after])

    def last_changes(self, span: float) -> tuple[float, float]:
        middle = self.ago(span)
        return middle - self.ago(2 * span), self.volumes[-1] - middle


def of_pocket(pocket: Volume, span: float, harmless_flow: float) -> State:
    """A pocket that grows at a steady rate will never collapse: the line drains. A slow one ends softly."""
    before, last = pocket.last_changes(span)
    if not pocket.volumes[-1]:
        return "at rest"
    if not pocket.ago(2 * span):
        return "busy"
    if before > _STILL * pocket.volumes[-1] and last > (1 - _STEADY) * before:
        return "draining"
    return "steady" if max(abs(before), abs(last)) < harmless_flow * span else "busy"


def of_one_way_flow(passed: Volume, flow: float, span: float) -> State:
    """A flow that is dying away will shut its check valve."""
    before, last = map(abs, passed.last_changes(span))
    if not flow:
        return "at rest"
    return "busy" if _STILL * abs(passed.volumes[-1]) < last < (1 - _STEADY) * before else "steady"


def of_storage(stored: Volume, span: float) -> State:
    """A throttle can make a swing far longer than its natural period."""
    recent = stored.volumes[bisect_left(stored.times, stored.times[-1] - 2 * span) :]
    one_way = len({later > earlier for earlier, later in pairwise(recent)}) == 1
    least = max(_STEADY * (max(stored.volumes) - min(stored.volumes)), _LEAST_VOLUME)
    return "busy" if one_way and abs(recent[-1] - recent[0]) > least else "steady"


class Devices:
    def __init__(self, draft: Draft, arrays: Arrays) -> None:
        self._draft, self._arrays = draft, arrays
        self._branches = {
            (sort, name): arrays.branches[branch.place]
            for (sort, name, _), (branch, _, _) in draft.probes.items()
            if isinstance(branch, DraftBranch) and sort not in ("pipe", "valve", "turbine")
        }
        self._volumes = {thing: Volume() for thing in self._branches}
        self._names = {node.place: name for name, node in draft.named.items()}
        self._heads, self._boiling_heads = arrays.nodes["head"], arrays.nodes["floor"] + CAVITY_MARGIN
        self._impedances = np.maximum(arrays.nodes["compliance"], 1e-9)
        self._cavities: dict[int, Volume] = {}

    def states(self, time: float, span: float, harmless_head: float) -> Iterator[tuple[Thing, State]]:
        """`span` is long enough to even out the waves, and a surge of `harmless_head` does not matter."""
        if self._draft.case.cavities:
            yield from self._of_cavities(time, span, harmless_head)
        for thing, branch in self._branches.items():
            kind, volume = branch["kind"], self._volumes[thing]
            if kind == records.AIR_VALVE:
                flow = harmless_head / self._impedances[branch["start"]]
                yield thing, of_pocket(volume.add(time, branch["air"]["volume"]), span, flow)
            elif kind == records.TIMED_RELIEF:
                yield thing, "busy" if branch["relief"]["triggered"] < NEVER else "at rest"
            elif kind in (records.TANK, records.VESSEL) and branch["most"] > 0:
                yield thing, of_storage(volume.add(time, branch["passed"]), span)
            elif kind != records.SPRING_RELIEF:
                yield thing, of_one_way_flow(volume.add(time, branch["passed"]), branch["flow"], span)

    def _of_cavities(self, time: float, span: float, harmless_head: float) -> Iterator[tuple[Thing, State]]:
        open_now = self._names.keys() & (self._heads < self._boiling_heads).nonzero()[0].tolist()
        for place in sorted(open_now | self._cavities.keys()):
            name, volume = self._names[place], 0.0
            if place in open_now:
                volume = self._arrays.nodes["cavity"][place] * cavity_unit(
                    self._draft, self._arrays, self._draft.named[name]
                )
            pocket = self._cavities.setdefault(place, Volume()).add(time, volume)
            yield ("cavity", name), of_pocket(pocket, span, harmless_head / self._impedances[place])
