"""One job as the page sees it: working, and then done, failed or stopped."""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any, Literal

from calcbook.app.failures import Failure, failure_of
from calcbook.app.workers import Step


class Activity:
    def __init__(self, work: Callable[[Activity], Awaitable[Any]], *, after: Activity | None = None) -> None:
        """`after` is stopped, and has ended before this one begins, so that it cannot write over newer files."""
        self.state: Literal["working", "done", "failed", "stopped"] = "working"
        self.step = Step("")
        self.result: Any = None
        if after is not None:
            after.stop()
        self._before = after
        self._task = asyncio.create_task(self._run(work))

    def hear(self, news: object) -> None:
        if isinstance(news, Step):
            self.step = news

    def stop(self) -> None:
        if self.state == "working":
            self.state = "stopped"
            self._task.cancel()

    async def ended(self) -> None:
        await asyncio.wait([self._task])
        if self._before is not None:
            await self._before.ended()

    async def _run(self, work: Callable[[Activity], Awaitable[Any]]) -> None:
        if self._before is not None:
            await self._before.ended()
            self._before = None
        try:
            self.result = await work(self)
        except Exception as error:
            self.result = failure_of(error)
        self.state = "failed" if isinstance(self.result, Failure) else "done"
