"""Spreading the runs of a study over the cores."""

from __future__ import annotations

import multiprocessing
import signal
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Self

from calcbook.core import Calculation, Sheet
from calcbook.core.project import Project
from calcbook.methods._cores import as_worker, free_cores
from calcbook.methods.studies._changes import Change, without_claims
from calcbook.methods.studies._reuse import Memory
from calcbook.methods.studies._trials import Outcome, run_case

Job = Sequence[Change]

_WORTH_PROCESSES = 6.0
"""Seconds of work left. A new process takes about two to load the solvers."""
_SHARED_WELL = 1.3


class Runner:
    """Runs jobs on the caller's executor, or else on its own.

    The solver of transients lets go of the interpreter, so threads share the cores at no cost. Where they turn out
    not to, and much work is left, processes take over.
    """

    def __init__(self, sheet: Sheet, subjects: Sequence[Calculation], as_typed: Mapping[str, Calculation]) -> None:
        self._sheet = sheet
        tabs = tuple(subject.tab for subject in subjects)
        self._work = partial(_as_worker, without_claims(sheet.project), tabs, Memory(as_typed))
        self._executor: Executor | None = sheet.executor
        self._workers = free_cores()
        self._pools = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pools.close()

    def outcomes(self, jobs: Sequence[Job], share: tuple[float, float] = (0, 1)) -> list[Outcome]:
        """In the order of the jobs. `share` is the part of the sheet's progress that they make."""
        found = []
        for outcome in self._run(jobs):
            found.append(outcome)
            self._sheet.progress(share[0] + (share[1] - share[0]) * len(found) / len(jobs))
        return found

    def _run(self, jobs: Sequence[Job]) -> Iterator[Outcome]:
        if self._executor is None and self._workers > 1 and len(jobs) > 1:
            self._executor = self._kept(ThreadPoolExecutor(self._workers))
            if len(jobs) >= 2 * self._workers and _may_spawn():
                first, jobs = jobs[: self._workers], jobs[self._workers :]
                yield from self._timed(self._executor, first, len(jobs))
        if self._executor is None:
            yield from map(self._work, jobs)
        else:
            yield from _in_order(self._executor, self._work, jobs)

    def _timed(self, threads: Executor, jobs: Sequence[Job], left: int) -> Iterator[Outcome]:
        clock, processor = time.perf_counter(), time.process_time()
        yield from _in_order(threads, self._work, jobs)
        waited, worked = time.perf_counter() - clock, time.process_time() - processor
        if worked < _SHARED_WELL * waited and worked / len(jobs) * left >= _WORTH_PROCESSES:
            context = multiprocessing.get_context("spawn")
            self._executor = self._kept(ProcessPoolExecutor(self._workers, context, initializer=_ignore_ctrl_c))

    def _kept(self, pool: Executor) -> Executor:
        self._pools.callback(pool.shutdown, cancel_futures=True)
        return pool


def _in_order(executor: Executor, work: Callable[[Job], Outcome], jobs: Sequence[Job]) -> Iterator[Outcome]:
    futures = [executor.submit(work, tuple(job)) for job in jobs]
    try:
        yield from (future.result() for future in futures)
    finally:
        for future in futures:
            future.cancel()


def _as_worker(project: Project, tabs: Sequence[str], memory: Memory, job: Job) -> Outcome:
    """A study within this one finds the cores taken, and runs its jobs one by one."""
    with as_worker():
        return run_case(project, tabs, memory, job)


def _may_spawn() -> bool:
    """A new process imports the main script again, which is safe only for our own command, or with no script."""
    script = getattr(sys.modules["__main__"], "__file__", None)
    is_ours = script is None or Path(script).name == "calcbook" or Path(script).match("calcbook*/__main__.py")
    return is_ours and not multiprocessing.current_process().daemon


def _ignore_ctrl_c() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
