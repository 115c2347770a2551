"""Many workbooks at once, over the cores. A bad one does not stop the rest."""

from __future__ import annotations

import multiprocessing
import os
import signal
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, replace
from pathlib import Path

from calcbook.cli import collect_garbage_seldom
from calcbook.commands._terminal import fault_text
from calcbook.core.errors import InputError, Place, Problem
from calcbook.core.run import Progress
from calcbook.files import WORKBOOKS, OutputError
from calcbook.jobs import Done, Job, language_named, perform
from calcbook.messages import Language, Message, Plural

_MOST_WORKERS = 8
_STANDINGS = (
    Message("{count} passed"),
    Message("{count} not checked in full"),
    Message("{count} with a failed check or claim"),
    Message("{count} refused"),
    Message("{count} not finished"),
)


@dataclass(frozen=True)
class Attempt:
    job: Job
    done: Done | None = None
    problems: tuple[str, ...] = ()
    fault: str = ""
    is_unwritten: bool = False
    """The problems lie with the folder of the outputs, and not with the input."""
    language: str = "en"

    def status(self, *, strict: bool) -> int:
        if self.done is None:
            return 2 if self.problems else 3
        return int(not self.done.document["passed"] or (strict and self.is_incomplete))

    @property
    def is_incomplete(self) -> bool:
        return self.done is not None and self.done.tally.unmade > 0

    @property
    def standing(self) -> Message:
        status = self.status(strict=False)
        return _STANDINGS[-1] if self.is_unwritten else _STANDINGS[status + 1 if status else self.is_incomplete]

    @property
    def summary(self) -> str:
        assert self.done is not None
        language = Language(self.language)
        calculations, tally = list(self.done.document["calculations"].values()), self.done.tally
        claims = [claim["verdict"] == "agrees" for each in calculations for claim in each["claims"]]
        parts = (
            Message(Plural("{count} calculation", "{count} calculations"), count=len(calculations)),
            Message("{passed} of {count} checks pass", passed=tally.passed, count=tally.count),
            Message(Plural("{count} fails", "{count} fail"), count=tally.failed),
            Message("{count} not checked", count=tally.unmade),
            Message("the calculation fails {count} of its own tests", count=tally.solver_failed),
            Message("{agree} of {count} claims agree", agree=sum(claims), count=len(claims)),
        )
        return ", ".join(language(part) for part in parts if part.values["count"] or part is parts[0])


def summary_of(finished: Sequence[Attempt], language: Language) -> str:
    standings = [attempt.standing for attempt in finished]
    counts = ", ".join(language(each.text, count=standings.count(each)) for each in _STANDINGS if each in standings)
    return language("{count} workbooks: {counts}.", count=len(finished), counts=counts)


def plan(paths: Sequence[Path], like: Job) -> list[Job]:
    """A job for each workbook named or in a folder named. No two write to the same outputs."""
    language_named(like.language)
    sources = list({source.resolve(): source for path in paths for source in _workbooks_in(path)}.values())
    jobs, taken = [], set()
    for source in sources:
        stem, number = source.stem, 1
        while stem.casefold() in taken:
            number += 1
            stem = f"{source.stem}-{number}"
        taken.add(stem.casefold())
        jobs.append(replace(like, source=source, stem=stem, other_inputs=tuple(sources)))

    def starts_another(job: Job) -> bool:
        """The tab B-C of the workbook A, and the tab C of the workbook A-B, would both give A-B-C.dxf."""
        return any(other.startswith(f"{job.stem}-".casefold()) for other in taken)

    return [replace(job, hyphen="_") if starts_another(job) else job for job in jobs]


def attempts(jobs: Sequence[Job], progress: Progress) -> list[Attempt]:
    if len(jobs) == 1:
        return [attempt(jobs[0], progress)]
    workers = min(len(jobs), os.cpu_count() or 1, _MOST_WORKERS)
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), initializer=_start_worker)
    try:
        futures = [pool.submit(_attempt_on_one_core, job) for job in jobs]
        language = Language(jobs[0].terminal_language or "en")
        progress(language("Workbooks"), 0)
        for count, _ in enumerate(as_completed(futures), 1):
            progress(language("Workbooks"), count / len(jobs))
    except KeyboardInterrupt:
        for child in multiprocessing.active_children():
            child.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
    # A worker that is killed takes the whole pool with it, so those that were waiting get a pool each.
    return [
        _attempt_apart(job) if isinstance(future.exception(), BrokenProcessPool) else future.result()
        for job, future in zip(jobs, futures, strict=True)
    ]


def attempt(job: Job, progress: Progress | None = None, executor: ThreadPoolExecutor | None = None) -> Attempt:
    try:
        done = perform(job, progress=progress, executor=executor)
        return Attempt(job, done, language=done.language)
    except InputError as error:
        language = language_named(job.language or error.language or job.terminal_language)
        problems = tuple(problem.in_language(language) for problem in error.problems)
        return Attempt(job, problems=problems, is_unwritten=isinstance(error, OutputError), language=language.code)
    except Exception as error:
        if os.environ.get("CALCBOOK_DEBUG"):
            raise
        return Attempt(job, fault=fault_text(error, language_named(job.terminal_language)))


def _attempt_on_one_core(job: Job) -> Attempt:
    with ThreadPoolExecutor(1) as executor:
        return attempt(job, executor=executor)


def _attempt_apart(job: Job) -> Attempt:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        try:
            return pool.submit(_attempt_on_one_core, job).result()
        except BrokenProcessPool as error:
            return Attempt(job, fault=fault_text(error, language_named(job.terminal_language)))


def _start_worker() -> None:
    """Ctrl-C is left to the parent."""
    collect_garbage_seldom()
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _workbooks_in(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    # Excel keeps a lock file, named ~$…, beside a workbook that is open.
    found = sorted(
        each for each in path.iterdir() if each.suffix.lower() in WORKBOOKS and not each.name.startswith(("~$", "."))
    )
    if not found:
        fault = Message("The folder {folder} contains no workbook.", folder=str(path))
        raise InputError([Problem(Place(), fault, Message("Give a workbook, or a folder of workbooks."))])
    return found
