"""One LibreOffice that runs until the tests' process ends: its start takes longer than most workbooks do."""

import atexit
import os
import shutil
import subprocess
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import openpyxl

SOFFICE = shutil.which("soffice") or shutil.which("libreoffice")
_UTF8 = os.environ | {"LC_ALL": "C.UTF-8"}  # Without it, a file named after a tab loses its ë.


class _Office:
    """A second command with the same profile hands its files to this one, and waits for them."""

    def __init__(self):
        self._profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        folder = Path(self._profile.name)
        self.command = _command(folder)
        # Without an open document, LibreOffice would end after its first conversion.
        openpyxl.Workbook().save(folder / "empty.xlsx")
        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        self._process = subprocess.Popen([*self.command, "--norestore", folder / "empty.xlsx"], env=_UTF8, **quiet)
        latest = time.monotonic() + 120
        while self._process.poll() is None and time.monotonic() < latest and not any(folder.glob(".~lock.*")):
            time.sleep(0.1)
        time.sleep(1)  # The lock comes before the document has loaded.

    def stop(self):
        self._process.terminate()
        self._process.wait()
        self._profile.cleanup()


_running = cache(_Office)


def stop():
    if _running.cache_info().currsize:
        _running().stop()
        _running.cache_clear()


atexit.register(stop)


def _command(profile):
    return [SOFFICE, f"-env:UserInstallation={profile.as_uri()}", "--headless"]


def converted(paths, target, folder, written):
    """Has LibreOffice write the files `written` into `folder`. If the running one sticks, a new one works alone."""
    arguments = ["--convert-to", target, "--outdir", folder, *paths]
    with suppress(subprocess.SubprocessError):
        subprocess.run([*_running().command, *arguments], check=True, capture_output=True, timeout=60 + 3 * len(paths))
        if all(each.exists() for each in written):
            return
    stop()
    with tempfile.TemporaryDirectory() as profile:
        subprocess.run([*_command(Path(profile)), *arguments], check=True, capture_output=True, env=_UTF8, timeout=900)
