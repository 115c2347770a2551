"""What is found in the untidy spreadsheets, as each of three programs saves them."""

import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import openpyxl

from calcbook.inspection import Finding, examine

from . import (
    choices,
    demands,
    energy,
    heating,
    hydraulics,
    hydrology,
    money,
    networks,
    pipes,
    quantities,
    sound,
    structures,
    water,
)
from .sketch import Fault, Sketch, save_with_xlsxwriter

_SUBJECTS = (
    water, energy, sound, choices, demands, heating, hydraulics, hydrology, money, networks, pipes, quantities,
    structures,
)  # fmt: skip
SKETCHES = [each for module in _SUBJECTS for each in vars(module).values() if isinstance(each, Sketch)]


def measure(folder: Path, resave: Callable[[list[Path], Path], None]) -> None:
    """`resave` has LibreOffice calculate the sound twins and save them in a folder."""
    cases = {
        f"{each.name}-{number or 'sound'}.xlsx": (each, fault)
        for each in SKETCHES
        for number, fault in enumerate((None, *each.faults))
    }
    plain, zeros, calculated = folders = [folder / name for name in ("openpyxl", "XlsxWriter", "LibreOffice")]
    stale = [name for name, (_, fault) in cases.items() if fault and fault.sort == "stored-value"]
    for each in folders:
        each.mkdir(exist_ok=True)
    for name in cases.keys() - stale:
        book = cases[name][0].workbook(cases[name][1])
        book.save(plain / name)
        save_with_xlsxwriter(book, zeros / name, {})
    resave(sorted(plain.glob("*-sound.xlsx")), calculated)
    for name in stale:
        sketch, fault = cases[name]
        assert fault is not None
        stored = _values_in(calculated / f"{sketch.name}-sound.xlsx") | {fault.cell: fault.content}
        save_with_xlsxwriter(sketch.workbook(), calculated / name, stored)
    for each in folders:
        _count(each, {path: cases[path.name][1] for path in sorted(each.iterdir())})


def _values_in(path: Path) -> dict[str, Any]:
    book = openpyxl.load_workbook(path, data_only=True)
    return {f"{sheet.title}!{cell.coordinate}": cell.value for sheet in book for row in sheet.rows for cell in row}


def _count(folder: Path, files: dict[Path, Fault | None]) -> None:
    counts = Counter[str]()
    for path, fault in files.items():
        examined = examine(path.read_bytes(), path.name)
        if fault is None:
            counts.update(formulas=len(examined.subject.model.formulas), false=len(examined.findings))
            counts.update(intended=len(examined.intended))
            for finding in examined.findings:
                print(f"{path.stem}: {finding.line}")
        elif any(_names(finding, fault) for finding in examined.findings):
            counts.update(planted=1, found=1)
        else:
            counts.update(planted=1, excused=any(_names(each, fault) for each in examined.intended))
            print(f"missed {path.stem}: {fault.sort} in {fault.cell}")
    text = (
        "Found: {found} of {planted}, and {excused} more taken as intended. "
        "On the sound twins: {false} findings and {intended} intended differences in {formulas} formulas."
    )
    print(f"Saved by {folder.name}.", text.format_map(counts))


def _names(finding: Finding, fault: Fault) -> bool:
    if "hidden-cells" in (finding.sort, fault.sort):
        return finding.sort == fault.sort
    if finding.sort == fault.sort and re.search(rf"{re.escape(fault.cell)}\b", finding.text):
        return True
    cells = {finding.cell, *finding.other_cells}
    return not cells.isdisjoint((fault.cell, *fault.shows_in.split(", ")))
