"""A workbook that a page shows. Its verdict and its files are shown only while they belong to what was last saved."""

from __future__ import annotations

import asyncio
import hashlib
import time
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from calcbook.app.activity import Activity
from calcbook.app.calculating import Outputs, Verdict, calculate
from calcbook.app.changes import Revision
from calcbook.app.failures import Failure
from calcbook.app.folder import Folder
from calcbook.app.workers import Workers
from calcbook.files import WORKBOOKS
from calcbook.jobs import Job
from calcbook.marks import is_untouched
from calcbook.workbook.reading.limits import FILE_BYTES

_SECONDS_TO_SETTLE = 0.25
"""Excel saves in several steps, between which the file is missing."""


@dataclass
class Calculation:
    """What one saved state of the workbook has given so far."""

    source: Path
    time: str = field(default_factory=lambda: time.strftime("%H:%M:%S"))
    verdict: Verdict | None = None
    outputs: Outputs = field(default_factory=lambda: Outputs({}, {}))


class Checksums:
    """A file is read again only when its size or its times have changed."""

    def __init__(self) -> None:
        self._known: dict[Path, tuple[object, str]] = {}

    def of(self, path: Path) -> str | None:
        try:
            status = path.lstat()
            stamp = (status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino)
            if path.is_symlink() or not path.is_file():
                return None
            if path not in self._known or self._known[path][0] != stamp:
                with path.open("rb") as file:
                    self._known[path] = stamp, hashlib.file_digest(file, "sha256").hexdigest()
        except OSError:
            return None
        return self._known[path][1]


class Watched:
    """The user may work in the input or in a filled workbook. The one that was saved last is calculated."""

    def __init__(self, folder: Folder, workers: Workers, path: Path) -> None:
        self.path, self.name, self.reports = path, folder.name_of(path), folder.reports_of(path)
        self.is_brief = False
        self.ever_written: set[Path] = set()
        self._folder, self._workers, self._checksums = folder, workers, Checksums()
        self._seen: dict[Path, str | None] = {}
        self._edited: set[Path] = set()
        self._earlier: Revision | None = None
        self.now = Calculation(_newest(self._saved()) or path)
        self.activity = Activity(partial(self._calculate, self.now))

    def look(self) -> None:
        """Before anything of it is shown or used."""
        if saved := self._saved():
            self.start(_newest(saved) or self.now.source)

    def start(self, source: Path) -> None:
        if self.now.verdict is not None:
            self._earlier = self.now.verdict.revision
        self.now = Calculation(source)
        self.activity = Activity(partial(self._calculate, self.now), after=self.activity)

    @property
    def is_current(self) -> bool:
        """Unlike `look`, it starts nothing."""
        ours = self.files
        return all(path in ours or self._checksums.of(path) == self._seen.get(path) for path in self._workbooks())

    @property
    def others(self) -> list[Path]:
        """Workbooks with the user's work in them, which the calculation does not use."""
        return [path for path in (self.path, *sorted(self._edited)) if path != self.now.source and path.is_file()]

    @property
    def later_copies(self) -> list[Path]:
        """Of the same name in another format. LibreOffice offers to save each workbook as .ods."""
        namesakes = (self.path.with_suffix(suffix) for suffix in WORKBOOKS if suffix != self.path.suffix.lower())
        return [path for path in namesakes if _time_saved(path) > _time_saved(self.now.source)]

    @property
    def files(self) -> dict[Path, str]:
        """The outputs of the verdict that is shown, with their checksums, if nobody has changed them since."""
        written = self.now.outputs.checksums if self.now.verdict else {}
        return {path: checksum for path, checksum in written.items() if self._checksums.of(path) == checksum}

    def file(self, suffix: str) -> Path | None:
        return next((path for path in self.files if path.suffix == suffix), None)

    def accept_signed(self, pdf: Path, calculation: Calculation) -> None:
        """The page itself has added a signature to the PDF of that calculation."""
        if checksum := self._checksums.of(pdf):
            calculation.outputs.checksums[pdf] = checksum

    def _workbooks(self) -> list[Path]:
        return list(dict.fromkeys((self.path, *self._folder.files(WORKBOOKS, self.reports), *self._edited)))

    def _saved(self) -> list[Path]:
        """Those that the user has changed or removed since the last look."""
        saved = []
        for path in self._workbooks():
            checksum = self._checksums.of(path)
            if path in self._seen and checksum == self._seen[path]:
                continue
            self._seen[path] = checksum
            if path != self.path and checksum is not None and not _is_our_output(path):
                self._edited.add(path)
                saved.append(path)
            elif path == self.path or (path in self._edited and path == self.now.source):
                saved.append(path)
            else:
                self._edited.discard(path)
        return saved

    async def _calculate(self, calculation: Calculation, activity: Activity) -> Failure | None:
        def hear(news: object) -> None:
            activity.hear(news)
            if isinstance(news, Outputs):
                self.ever_written.update(news.checksums)
                # The PDF may have been signed since the worker wrote it.
                calculation.outputs = Outputs(news.checksums | calculation.outputs.checksums, news.notices)
            elif isinstance(news, Verdict):
                calculation.verdict = news
                # If the file was saved just as the worker read it, the next look finds the difference.
                self._seen[calculation.source] = news.checksum
                # A save while the PDF is printed kills this worker, and must not wait for a new one.
                self._workers.keep_one_ready(news.kinds)

        await asyncio.sleep(_SECONDS_TO_SETTLE)
        if not calculation.source.exists():
            calculation.source = self.path
        source = self._folder.file(self._folder.name_of(calculation.source), WORKBOOKS)
        job = Job(source, self._folder.reports_of(self.path), stem=self.path.stem, brief=self.is_brief)
        failure: Failure | None = await self._workers.do(partial(calculate, job, self._earlier), hear)
        if failure is not None and not calculation.outputs.checksums:
            calculation.verdict = None  # The command, too, gives no verdict where it cannot write the workbook.
        return failure


def _newest(paths: list[Path]) -> Path | None:
    return max(paths, key=_time_saved, default=None)


def _time_saved(path: Path) -> float:
    try:
        return path.lstat().st_mtime
    except OSError:
        return 0.0


def _is_our_output(path: Path) -> bool:
    try:
        return path.stat().st_size <= FILE_BYTES and is_untouched(".xlsx", path.read_bytes())
    except OSError:
        return False
