"""Processes that do the jobs. They stay loaded between jobs, and only killing one is sure to stop a solver."""

from __future__ import annotations

import asyncio
import logging
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from typing import Any, TypeAlias

from calcbook import files
from calcbook.app.failures import Failure, failure_of
from calcbook.core.registry import find_kind
from calcbook.core.run import outline_of
from calcbook.garbage import spare_what_is_loaded
from calcbook.messages import Message

_KEPT_IDLE = 2
_MOST_BUSY = 4
_SECONDS_BETWEEN_STEPS = 0.15
_START = "forkserver" if sys.platform == "linux" else "spawn"
"""A copy of a loaded process is ready at once. Windows cannot copy a process, and on macOS that is not safe."""
_LOADED_AHEAD = ("calcbook.app.calculating", "calcbook.workbook.reading", "calcbook.report")


@dataclass(frozen=True)
class Step:
    """What a job is doing. A plain text is the name of a tab."""

    about: Message | str
    share: float | None = None


@dataclass(frozen=True)
class _Finished:
    value: Any


class Teller:
    """How a job speaks to the page while it works, from any of its threads."""

    def __init__(self, pipe: Any) -> None:
        self._pipe, self._lock, self._last_step = pipe, threading.Lock(), 0.0

    def __call__(self, news: object) -> None:
        with self._lock:
            self._pipe.send(news)

    def progress(self, task: str, share: float) -> None:
        if time.monotonic() - self._last_step >= _SECONDS_BETWEEN_STEPS:
            self._last_step = time.monotonic()
            self(Step(task, share))


Task: TypeAlias = Callable[[Teller], Any]
"""A function of a module, with plain arguments, since it is sent to another process."""


class Workers:
    def __init__(self) -> None:
        self._idle: list[_Worker] = []
        self._room = asyncio.Semaphore(_MOST_BUSY)

    def load_ahead(self) -> None:
        """It does not wait for the loading."""
        if _START == "spawn":
            self.keep_one_ready()
        else:
            multiprocessing.set_forkserver_preload(["calcbook.app.loaded"])
            import_module("multiprocessing.forkserver").ensure_running()

    def keep_one_ready(self, kinds: tuple[str, ...] = ()) -> None:
        """While it waits, a new worker loads those kinds of calculation."""
        if not self._idle:
            self._idle.append(_Worker(kinds))

    async def do(self, task: Task, hear: Callable[[Any], None]) -> Any:
        """What the task returns, or a `Failure`. To cancel this kills the task's process."""
        async with self._room:
            self._idle = [worker for worker in self._idle if worker.is_alive]
            self.keep_one_ready()
            worker = self._idle.pop()
            try:
                value = await worker.do(task, hear)
            except (EOFError, OSError) as error:
                await _uninterrupted(worker.kill)
                return failure_of(error)
            except BaseException:
                await _uninterrupted(worker.kill)
                raise
            self._idle.append(worker)
            if len(self._idle) > _KEPT_IDLE:
                await _uninterrupted(self._idle.pop(0).kill)
            return value

    def close(self) -> None:
        while self._idle:
            self._idle.pop().kill()


async def _uninterrupted(work: Callable[[], None]) -> None:
    running = asyncio.ensure_future(asyncio.to_thread(work))
    try:
        await asyncio.shield(running)
    except asyncio.CancelledError:
        await running
        raise


class _Worker:
    def __init__(self, kinds: tuple[str, ...]) -> None:
        context: Any = multiprocessing.get_context(_START)
        self._pipe, theirs = context.Pipe()
        self._writing = context.RLock()
        self._scratch = tempfile.TemporaryDirectory(prefix="calcbook-", ignore_cleanup_errors=True)
        # It is no daemon, since a study starts processes of its own.
        self._process = context.Process(target=_serve, args=(theirs, self._writing, self._scratch.name, kinds))
        self._process.start()
        theirs.close()

    @property
    def is_alive(self) -> bool:
        return self._process.is_alive()

    async def do(self, task: Task, hear: Callable[[Any], None]) -> Any | Failure:
        await asyncio.to_thread(self._pipe.send, task)
        while not isinstance(news := await asyncio.to_thread(self._pipe.recv), _Finished):
            hear(news)
        return news.value

    def kill(self) -> None:
        """It waits only for files that are being written."""
        while self.is_alive and not self._writing.acquire(timeout=0.2):
            pass
        if self.is_alive and self._process.pid:
            _kill_with_children(self._process.pid)
            self._process.kill()
        self._process.join()
        self._scratch.cleanup()
        del self._writing  # Python warns of a lock that still exists when a signal ends the server.


def _kill_with_children(process: int) -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            taskkill = os.path.expandvars(r"%SystemRoot%\System32\taskkill.exe")
            command = [taskkill, "/F", "/T", "/PID", str(process)]
            subprocess.run(command, capture_output=True, check=False, creationflags=subprocess.CREATE_NO_WINDOW)
        else:
            os.killpg(process, signal.SIGKILL)


def _serve(pipe: Any, writing: Any, scratch: str, kinds: tuple[str, ...]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.setsid()
    tempfile.tempdir = scratch
    files.hold_while_writing(writing)
    threading.Thread(target=_end_with_server, args=(writing, scratch), daemon=True).start()
    tell = Teller(pipe)
    logging.getLogger("calcbook").addHandler(_AsSteps(tell))
    spare_what_is_loaded()
    for module in _LOADED_AHEAD:
        import_module(module)
    for kind in filter(None, map(find_kind, kinds)):
        if not pipe.poll():
            outline_of(kind)
    with suppress(EOFError, OSError):
        while True:
            # No name keeps the task, which may contain a password.
            tell(_Finished(_outcome(pipe.recv(), tell)))
    _end_with_server(writing, scratch)


def _outcome(task: Task, tell: Teller) -> Any:
    try:
        return task(tell)
    except Exception as error:
        return failure_of(error)


def _end_with_server(writing: Any, scratch: str) -> None:
    """The user may simply close the server's window."""
    if (server := multiprocessing.parent_process()) is not None:
        server.join()
        writing.acquire(timeout=30)
        shutil.rmtree(scratch, ignore_errors=True)
        _kill_with_children(os.getpid())
        os._exit(1)


class _AsSteps(logging.Handler):
    """Such as that a solver is being compiled."""

    def __init__(self, tell: Teller) -> None:
        super().__init__()
        self._tell = tell

    def emit(self, record: logging.LogRecord) -> None:
        self._tell(Step(Message(record.getMessage())))
