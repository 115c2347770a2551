"""Using the local page as a user does, for its tests, its benchmark and the pictures of the manual."""

from __future__ import annotations

import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import openpyxl

_THRIFTY = (
    "--disable-gpu",
    "--in-process-gpu",
    "--disable-software-rasterizer",
    "--disable-site-isolation-trials",
    "--process-per-site",
    "--renderer-process-limit=1",
    "--disable-features=RenderDocument,ProactivelySwapBrowsingInstance,BackForwardCache,SpareRendererForSitePerProcess,"
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup,PaintHolding",
)
"""Otherwise Chromium spends half of its time on starting processes."""


@dataclass(frozen=True)
class Running:
    address: str
    folder: Path
    process: subprocess.Popen[str]


@contextmanager
def running_app(folder: Path, environment: Mapping[str, str] | None = None, errors: Any = None) -> Iterator[Running]:
    command = [sys.executable, "-m", "calcbook", "app", str(folder), "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, text=True, env=environment) as process:
        try:
            assert process.stdout is not None
            yield Running(process.stdout.readline().strip(), folder, process)
        finally:
            process.terminate()


def chromium_program() -> str | None:
    return shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def chromium() -> Iterator[Any]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium_program(), args=_THRIFTY)


def save_as_excel_does(path: Path, tab: str, **typed: object) -> str:
    """Types values by their keys, and saves by a temporary file and two renames. Gives the last cell that was typed."""
    book, place = openpyxl.load_workbook(path), ""
    sheet = book[tab]
    column = next(cell.column for row in sheet.iter_rows() for cell in row if cell.value == "value")
    for key, value in typed.items():
        cell = sheet.cell(next(row[0].row for row in sheet.iter_rows() if row[0].value == key), column)
        cell.value, place = value, cell.coordinate
    draft, earlier = path.with_name("5A1B3C00"), path.with_name("7D2E4F11.tmp")
    path.with_name(f"~${path.name}").write_bytes(b"locked")
    book.save(draft)
    path.rename(earlier)
    draft.rename(path)
    earlier.unlink()
    return place
