"""What users' formulas add to a run without its PDF, in CPU seconds: `python benchmarks/formulas.py`.

Each figure is the least of three runs of the command, in a new process. Given the folder of another version of
calcbook, the workbook without formulas is run with that too.
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import xlsxwriter

_COUNT, _FIRST_ROW, _REPEATS = 2000, 10, 3
_HEAD = [
    ["calculation", "pipe-flow"],
    ["key", "value", "unit"],
    ["length", 1400, "m"],
    ["diameter", 219.1, "mm"],
    ["flow", 40, "l/s"],
    ["roughness", 0.05, "mm"],
    ["velocity", None, "m/s"],
]
_CASES: dict[str, Callable[[int], object]] = {
    "no formulas": lambda row: 0.001,
    "each on a result": lambda row: f"=Main!$B$7*{row}/1E6",
    "each on the one above": lambda row: "=Main!$B$7/1E3" if row == _FIRST_ROW else f"=C{row - 1}*0.999",
    "each a running total": lambda row: f"=SUM(B${_FIRST_ROW}:B{row})*Main!$B$7/1E6",
    "each a look-up in 2,000 rows": lambda row: f"=VLOOKUP({row},Survey!$A$1:$B${_COUNT},2)*Main!$B$7",
}


def write(path: Path, cell: Callable[[int], object]) -> None:
    fittings = [[f"F{row}", 1, cell(row)] for row in range(_FIRST_ROW, _FIRST_ROW + _COUNT)]
    sheets = {"Main": _HEAD, "Pipe": [*_HEAD, ["table", "fittings"], ["name", "count", "loss_coefficient"], *fittings]}
    if "Survey" in str(cell(_FIRST_ROW)):
        sheets["Survey"] = [[row, 0.001] for row in range(_COUNT)]
    with xlsxwriter.Workbook(path) as book:
        for tab, rows in sheets.items():
            sheet = book.add_worksheet(tab)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)


def seconds(path: Path, version: Path) -> float:
    def once() -> float:
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-m", "calcbook", "run", str(path), "-o", folder, "--no-pdf"]
            before = os.times()
            subprocess.run(command, cwd=version, check=True, capture_output=True)
            after = os.times()
        return after.children_user + after.children_system - before.children_user - before.children_system

    return min(once() for _ in range(_REPEATS))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, cell in _CASES.items():
            path = Path(folder) / "formulas.xlsx"
            write(path, cell)
            print(f"{name:32}{seconds(path, Path(__file__).parent.parent):6.2f}")
            for other in sys.argv[1:] if name == "no formulas" else ():
                print(f"{'  with ' + Path(other).name:32}{seconds(path, Path(other)):6.2f}")


if __name__ == "__main__":
    main()
