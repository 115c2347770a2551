"""All that one running page knows: its folder, the workbooks that it watches, and the jobs of its forms."""

from __future__ import annotations

import asyncio
import itertools
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from calcbook.app.activity import Activity
from calcbook.app.calculating import checksum_of
from calcbook.app.folder import REPORTS, UPLOADS, Folder
from calcbook.app.tasks import Answer
from calcbook.app.watching import Checksums, Watched
from calcbook.app.workers import Workers
from calcbook.files import WORKBOOKS, read_input
from calcbook.lines import Line
from calcbook.messages import Message
from calcbook.workbook.reading.limits import refusal

_REMEMBERED_JOBS = 50
OUTPUTS = (*UPLOADS, ".html", ".docx", ".dxf")


class Desk:
    def __init__(self, folder: Folder, token: str, language: str) -> None:
        self.folder, self.token, self.language = folder, token, language
        self.workers = Workers()
        self.watched: dict[Path, Watched] = {}
        self.jobs: dict[str, Activity] = {}
        self.accounts: dict[Path, list[Line]] = {}
        """How each new workbook was made, such as how its survey was read."""
        self.copies: set[Path] = set()
        """Uploads. The user may go on working in the original, which the page cannot see."""
        self.is_closing = False
        self._made: dict[Path, str | None] = {}
        self._numbers = itertools.count(1)

    def workbook(self, name: str) -> Watched:
        """To ask for a workbook is to have it calculated, and again after each save."""
        path = self.folder.path(name.replace("/", "\\"))
        if path not in self.watched:
            self.watched[path] = Watched(self.folder, self.workers, self.folder.file(name, WORKBOOKS))
        self.watched[path].look()
        return self.watched[path]

    def start(self, work: Callable[[Activity], Awaitable[Any]]) -> str:
        async def noting_files(activity: Activity) -> Any:
            if isinstance(answer := await work(activity), Answer):
                self._made |= {path: Checksums().of(path) for path in answer.files}
                self.accounts |= {answer.workbook: answer.lines} if answer.workbook else {}
            return answer

        ended = [number for number, job in self.jobs.items() if job.state != "working"]
        for number in ended[:-_REMEMBERED_JOBS]:
            del self.jobs[number]
        number = str(next(self._numbers))
        self.jobs[number] = Activity(noting_files)
        return number

    def owner_of(self, path: Path) -> Watched | None:
        """The workbook of whose present verdict this is an output."""
        return next((each for each in self.watched.values() if path in each.files and each.is_current), None)

    def states_of(self, workbook: Path) -> list[Path]:
        """The files that may be the present state of a workbook: itself, or a filled workbook that the user edits."""
        if (watched := self.watched.get(workbook)) and watched.is_current:
            return [watched.now.source]
        return [workbook, *self.folder.files(WORKBOOKS, self.folder.root / REPORTS / workbook.stem)]

    def current_reports(self) -> list[Path]:
        return [pdf for each in self.watched.values() if (pdf := each.file(".pdf")) and each.is_current]

    def offered(self, name: str) -> tuple[Path, bytes]:
        """Only what a job of this page has written, unchanged and not outdated. So never a key, or a foreign page."""
        path = self.folder.file(name, OUTPUTS)
        if owner := self.owner_of(path):
            checksum = owner.files.get(path)
        else:
            is_of_a_run = any(path in each.ever_written for each in self.watched.values())
            checksum = None if is_of_a_run else self._made.get(path)
        if checksum is None or checksum != checksum_of(
            data := read_input(path, Message("Check the name of the file."))
        ):
            raise outdated(path)
        return path, data

    def is_among_outputs(self, path: Path) -> bool:
        return path.relative_to(self.folder.root).parts[0].casefold() == REPORTS

    async def close(self) -> None:
        activities = [*self.jobs.values(), *(each.activity for each in self.watched.values())]
        for activity in activities:
            activity.stop()
        with suppress(asyncio.CancelledError):
            await asyncio.gather(*(activity.ended() for activity in activities))
        self.workers.close()


def outdated(path: Path) -> Exception:
    fault = Message("{file} is not an output of the workbook as it is now.", file=path.name)
    return refusal(fault, Message("Go to the page of the workbook, and wait for the new file."))
