"""Drives the kernel: a block of steps at a time, until a given time or until the run has settled."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from calcbook.messages import Message
from calcbook.solvers.transient.draft import Draft
from calcbook.solvers.transient.errors import TransientError
from calcbook.solvers.transient.grid import Grid
from calcbook.solvers.transient.packing import probe_records
from calcbook.solvers.transient.recording import Recorder
from calcbook.solvers.transient.records import FINE, MAIN, Arrays
from calcbook.solvers.transient.results import Ending, Key, Series
from calcbook.solvers.transient.schedules import Floats
from calcbook.solvers.transient.settling import Settling

_WORK_A_CALL = 5e7  # point-steps; Python, and so Ctrl-C, gets its turn several times a second
_BLOCK_ROWS, _BLOCK_NUMBERS = 8192, 1_000_000
_MOST_OPEN_WORK = 1e10  # point-steps of a run whose end is not given
_ABSURD_RANGE = 1e5  # m


class March:
    def __init__(self, draft: Draft, arrays: Arrays, grid: Grid, settling: Settling) -> None:
        self._draft, self._arrays, self._grid, self._settling = draft, arrays, grid, settling
        case = draft.case
        self._keys = [[key for key, probe in draft.probes.items() if probe[0].fine == zone] for zone in (MAIN, FINE)]
        self._probes = tuple(probe_records(arrays, [draft.probes[key] for key in keys]) for keys in self._keys)
        initial = [arrays.numbers[probes["place"]] * probes["factor"] for probes in self._probes]
        self._rows_a_step = (1, grid.substeps if grid.fine_nodes else 0)
        self._recorders = [
            Recorder(first, grid.steps * rows if case.duration else None, draft.time_step(fine), case.history_points)
            for first, rows, fine in zip(initial, self._rows_a_step, (False, True), strict=True)
        ]
        numbers = sum(rows * len(keys) for rows, keys in zip(self._rows_a_step, self._keys, strict=True))
        most_steps = (_BLOCK_ROWS / grid.substeps, _BLOCK_NUMBERS / max(numbers, 1), _WORK_A_CALL / grid.work_a_step)
        self._block = max(1, int(min(most_steps)))
        self._affordable = _MOST_OPEN_WORK * case.refinement**2 / grid.work_a_step * grid.time_step
        self._cap = min(settling.cap, self._affordable, case.patience or math.inf)
        if case.duration is None:
            self._cap = max(self._cap, settling.earliest_end + 2 * settling.window, case.least_duration)
        self.steps, self.seconds, self._share = 0, 0.0, 0.0
        self._records = True
        self._advance: Callable[..., Any] | None = None
        self._progress: Callable[[float], None] | None = None
        self._noted = [
            (zone, column, key)
            for zone, keys in enumerate(self._keys)
            for column, key in enumerate(keys)
            if key in settling.growth.histories
        ]
        self._note(tuple(first[None, :] for first in initial))
        settling.look(0.0)

    @property
    def time(self) -> float:
        return self.steps * self._grid.time_step

    def start(self, progress: Callable[[float], None] | None, compiling: Callable[[], None] | None) -> None:
        from calcbook.solvers.transient.kernel.compiling import load
        from calcbook.solvers.transient.kernel.stepping import advance

        nothing = (np.zeros((0, 2)), np.zeros((0, 2)))
        self._advance = load(advance, (self._arrays, nothing, self._probes, nothing), compiling)
        self._progress = progress

    def run(self) -> Ending:
        """To the case's duration or, if it has none, until it has settled."""
        case, settling = self._draft.case, self._settling
        if case.until is not None:
            last = int(min(self._steps_to(case.until), self._grid.steps if case.duration else math.inf))
            while self.steps < last:
                self._take(min(self._block, last - self.steps))
                self._report_progress()
            return Ending(self.time, False, self._cap)
        last = self._grid.steps if case.duration else self._steps_to(case.least_duration)
        while self.steps < last:
            self._go_on(last)
        if not case.duration:
            self._settle()
        finished = not settling.unsettled
        return Ending(self.time, finished, self._cap, None, settling.unsettled, settling.draining, settling.quiet_since)

    def look_ahead(self, ending: Ending) -> Ending:
        """Goes on, unrecorded, to see whether the run had passed its extremes after all."""
        settling = self._settling
        at_end, busy = settling.growth.snapshot(), settling.busy
        soonest = max(settling.earliest_end, self.time + settling.window)
        if soonest > self.time + self._affordable:
            return ending
        self._cap = max(self._cap, soonest)
        self._records = False
        try:
            self._settle()
        except TransientError:
            return ending
        grown = settling.grown_since(at_end)
        unsettled = tuple(dict.fromkeys([*busy, *grown])) if grown else settling.busy
        needed = settling.last_growth if grown and not settling.unsettled else None
        return Ending(
            ending.duration, not unsettled, ending.cap, needed, unsettled, settling.draining, ending.quiet_since
        )

    def skip_to(self, step: int) -> None:
        """Goes on with no record, and with no look at the extremes."""
        assert self._advance
        while (steps := min(self._block, step - self.steps)) > 0:
            settings = tuple(self._settings(steps, rows) for rows in self._rows_a_step)
            samples = tuple(np.empty((len(rows), len(keys))) for rows, keys in zip(settings, self._keys, strict=True))
            self._advance(self._arrays, settings, self._probes, samples)
            self.steps += steps

    def histories(self) -> dict[Key, Series]:
        probes, found = self._draft.probes, dict[Key, Series]()
        for keys, recorder in zip(self._keys, self._recorders, strict=True):
            found.update(zip(keys, recorder.series(), strict=True))
        return {key: found[key] for key in probes}

    def _steps_to(self, time: float) -> int:
        return math.ceil(time / self._grid.time_step - 1e-6)

    def _settle(self) -> None:
        last = self._steps_to(self._cap)
        while self._settling.unsettled and self.steps < last:
            self._go_on(last)

    def _go_on(self, last_step: int) -> None:
        """To the next look at the extremes."""
        goal = min(max(self._steps_to(self._settling.next_look(self.time)), self.steps + 1), last_step)
        while self.steps < goal:
            self._take(min(self._block, goal - self.steps))
            self._report_progress()
        self._settling.look(self.time)

    def _take(self, steps: int) -> None:
        assert self._advance
        started = time.thread_time()
        settings = tuple(self._settings(steps, rows) for rows in self._rows_a_step)
        samples = tuple(recorder.block(len(rows)) for rows, recorder in zip(settings, self._recorders, strict=True))
        self._advance(self._arrays, settings, self._probes, samples)
        self.steps += steps
        self._insist_on_bounds(samples)
        self._note(samples)
        for recorder, block in zip(self._recorders, samples, strict=True):
            if len(block) and self._records:
                recorder.add(block)
        self.seconds += time.thread_time() - started

    def _settings(self, steps: int, rows_a_step: int) -> Floats:
        settings = np.empty((steps * rows_a_step, len(self._draft.schedules)))
        if rows_a_step:
            times = (self.steps * rows_a_step + 1 + np.arange(len(settings))) * (self._grid.time_step / rows_a_step)
            for column, schedule in enumerate(self._draft.schedules):
                settings[:, column] = schedule.final if times[0] > schedule.still_from else schedule.at(times)
        return settings

    def _note(self, samples: tuple[Floats, ...]) -> None:
        for zone, column, key in self._noted:
            self._settling.growth.note(key, samples[zone][:, column])

    def _report_progress(self) -> None:
        if self._progress:
            end = self._draft.case.duration or 1.1 * max(
                self._settling.earliest_end, self.time, self._draft.case.least_duration
            )
            self._share = max(self._share, min(self.time / end, 1.0))
            self._progress(self._share)

    def _insist_on_bounds(self, samples: tuple[Floats, ...]) -> None:
        nodes = self._arrays.nodes
        if not math.isfinite(nodes["head"].sum() + sum(block[-1].sum() for block in samples if block.size)):
            raise TransientError(
                Message("The calculation broke down before {time} s.", time=self.time),
                Message("Check the sizes and units of the devices, and try a shorter time step."),
                "time_step",
            )
        ranges = nodes["highest"] - nodes["lowest"]
        if ranges.max() > _ABSURD_RANGE:
            node = next(node for node in self._draft.nodes if node.place == ranges.argmax())
            raise TransientError(
                Message("The head at {node} grows without limit.", node=node.id),
                Message("Look for an imposed flow that has no way out there, and stop it with events of its own."),
                "events",
            )
