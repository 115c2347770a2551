"""Handing a file or a folder to the program that the user's system has for it."""

from __future__ import annotations

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from calcbook.messages import Message
from calcbook.workbook.reading.limits import refusal

_SECONDS_TO_FAIL = 1.5


def open_in_program(path: Path) -> None:
    try:
        if sys.platform == "win32":
            os.startfile(path)
        else:
            _start(["open" if sys.platform == "darwin" else "xdg-open", str(path)])
    except (OSError, subprocess.CalledProcessError):
        fault = Message("No program on this computer could open {file}.", file=path.name)
        raise refusal(fault, Message("Open it yourself from here: {path}", path=str(path))) from None


def _start(command: list[str]) -> None:
    """The program may run for hours, and must outlive the page."""
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True)
    with suppress(subprocess.TimeoutExpired):
        if status := process.wait(_SECONDS_TO_FAIL):
            raise subprocess.CalledProcessError(status, command)
