"""What `calcbook inspect` finds, what it finds falsely, and how long it takes.

    python benchmarks/inspection.py [planted] [untidy] [examples] [speed] [--seed N] [--keep FOLDER]

`planted` and `untidy` need LibreOffice, which calculates the workbooks. With --keep, the files stay in that folder.
"""

from __future__ import annotations

import argparse
import copy
import os
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from random import Random

import openpyxl
from spreadsheets import energy, planting, water
from spreadsheets.draft import Draft
from spreadsheets.untidy import measuring

from calcbook import examples, jobs
from calcbook.inspection import examine
from calcbook.messages import ENGLISH
from calcbook.workbook.writing import filled_workbook

_OF_EACH_SORT, _DRAWS = 3, 40
_FORMULAS = 50_000
_LONG = (
    '=IF(AND(ISNUMBER(A3),$J$1<>"off"),IF(4*Q/(PI()*$J$2*$J$3)<2000,64/(4*Q/(PI()*$J$2*$J$3)),'
    "0.25/LOG10($J$4/(3.7*$J$2)+5.74/(4*Q/(PI()*$J$2*$J$3))^0.9)^2)*$J$5/$J$2*(4*Q/1000000/(PI()*$J$2^2))^2/(2*9.81)"
    '*INDEX($J$6:$J$8,IF(A3<100,1,IF(A3<5000,2,3))),"")'
)
"""A head loss. With about 300 characters, it is longer than the mean formula of the example `grama`."""


def resave(files: list[Path], folder: Path) -> None:
    profile = f"-env:UserInstallation={(folder.parent / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", str(folder), *map(str, files)]
    subprocess.run(command, check=True, capture_output=True)


def sound_books(seed: int, folder: Path) -> dict[str, Draft]:
    books = {}
    for build in (*water.BOOKS, *energy.BOOKS):
        build(books.setdefault(build.__name__, Draft()), Random(f"{seed} {build.__name__}"))
        (folder / f"{build.__name__}.xlsx").write_bytes(books[build.__name__].saved())
    if not (folder / f"saved-{seed}").exists():
        resave([folder / f"{name}.xlsx" for name in books], folder / f"saved-{seed}")
    return books


def planted(seed: int, folder: Path) -> None:
    total, found, restored, extra = Counter[str](), Counter[str](), Counter[str](), Counter[str]()
    formulas = false = 0
    for name, book in sound_books(seed, folder).items():
        saved, random = (folder / f"saved-{seed}" / f"{name}.xlsx").read_bytes(), Random(f"{seed} {name}")
        sheets = openpyxl.load_workbook(folder / f"saved-{seed}" / f"{name}.xlsx", data_only=True)
        values = {tab: {cell: sheets[tab][cell].value for cell in cells} for tab, cells in book.sheets.items()}
        clean = examine(saved, name)
        formulas, false = formulas + len(clean.subject.model.formulas), false + len(clean.findings)
        for line in (*(each.line for each in clean.findings), *clean.not_examined):
            print(f"sound {name}: {line}")
        for planter in (*planting.PLANTERS, planting.stored_value):
            sort, wanted = planter.__name__, _OF_EACH_SORT
            for _ in range(_DRAWS):
                faulty = copy.deepcopy(book) if planter is not planting.stored_value else book
                if planter is planting.stored_value:
                    data, cells = planting.stored_value(saved, book, values, random)
                else:
                    cells = planter(faulty, values, random)
                    data = faulty.saved() if cells else b""
                if not cells:
                    continue
                examined = examine(data, name)
                findings = examined.findings
                hits = [
                    each
                    for each in findings
                    if {each.cell, *each.other_cells} & set(cells) or (each.sort == "circle" and cells[0] in each.text)
                ]
                total[sort] += 1
                found[sort] += bool(hits)
                extra[sort] += len(findings) - len(hits[:1])
                tab, cell = (hits[0].cell if hits else cells[0]).split("!")
                restored[sort] += bool(hits) and hits[0].likely.replace("$", "") == str(book.sheets[tab][cell]).replace(
                    "$", ""
                )
                if not hits:
                    print(
                        f"missed {sort} in {name}: {tab}!{cell}",
                        book.sheets[tab][cell],
                        "→",
                        faulty.sheets[tab][cell],
                        *(each.text for each in examined.intended if each.cell in cells),
                    )
                if not (wanted := wanted - 1):
                    break
    print(f"{'':26}planted  found  original given  other findings")
    for sort in (*total, "all"):
        counts = [each.total() if sort == "all" else each[sort] for each in (total, found, restored, extra)]
        print(f"{sort:26}{counts[0]:7}{counts[1]:7}{counts[2]:16}{counts[3]:16}")
    print(f"Found: {found.total() / total.total():.1%}. On the sound twins: {false} findings in {formulas} formulas.")


def own_examples(folder: Path) -> None:
    """Without the translated one, and without the one that has faults on purpose."""
    names = [name for name in examples.example_names() if not name.endswith(("-sq", "consultant-sheet"))]
    formulas = false = 0
    for name in names:
        path = folder / f"example-{name}.xlsx"
        if not path.exists():
            jobs.write_new(folder / f"input-{name}.xlsx", (), name, None, force=True)
            work = jobs.calculated(jobs.read(folder / f"input-{name}.xlsx"))
            path.write_bytes(filled_workbook(work.results, ENGLISH, work.review))
        examined = examine(path.read_bytes(), path.name)
        formulas, false = formulas + len(examined.subject.model.formulas), false + len(examined.findings)
        print(
            f"{name}: {' '.join(examined.summary[:2])}",
            *(each.line for each in examined.findings),
            sep="\n",
            flush=True,
        )
    print(f"On {len(names)} filled examples: {false} findings in {formulas} formulas.")


def large_books() -> dict[str, Draft]:
    """Each has ten typed numbers among its formulas, so that ten effects are calculated."""
    columns = {
        "one chain": ["=B2*0.99999+A3/1000"],
        "a table with running totals": ["=A3*9.81/2", "=SQRT(B3)+PI()", "=SUM(C$3:C3)", "=IF(C3>5,B3,0)", "=F2+E3"],
        "look-ups and texts": [
            "=VLOOKUP(A3,$A$3:$A$40,1)",
            "=CEILING(B3/7,0.5)",
            '=IFERROR(C3/A3,"")',
            '="P"&TEXT(D3,"0.0")',
            "=F2+MOD(C3,3)",
        ],
        "long formulas": [_LONG.replace("Q", f"({flow})") for flow in ("A3", "A3+B3", "A3+C3", "A3+D3", "A3+E3")],
    }
    books = {}
    for name, formulas in columns.items():
        book, last = books.setdefault(name, Draft()), 2 + _FORMULAS // len(formulas)
        book.sheet("Long")
        book.rows("A1", ["x", *"abcde"[: len(formulas)]], [0] * (1 + len(formulas)))
        book.column("A3", range(3, last + 1))
        book.fill(**{f"{column}3_{column}{last}": formula for column, formula in zip("BCDEF", formulas, strict=False)})
        book.rows("H1", ["Result", f"=SUM({'BCDEF'[len(formulas) - 1]}2:{'BCDEF'[len(formulas) - 1]}{last})"])
        book.column("J1", ["on", 0.3, 0.001, 0.0001, 250, 1.2, 1.1, 1])
        book.sheets["Long"] |= {f"B{row}": 12.5 for row in range(100, last, last // 10)}
    return books


def speed(folder: Path) -> None:
    for name, book in large_books().items():
        (path := folder / f"{name}.xlsx").write_bytes(book.saved())
        before = os.times()
        done = subprocess.run(
            [sys.executable, "-m", "calcbook", "inspect", str(path), "-o", str(folder)], capture_output=True, text=True
        )
        after = os.times()
        seconds = after.children_user + after.children_system - before.children_user - before.children_system
        print(
            f"{name:30}{seconds:6.1f} s; typed numbers found: {done.stdout.count('Typed number')}",
            done.stderr,
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["planted", "untidy", "examples", "speed"])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path)
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = (asked.keep or Path(temporary)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        if "planted" in asked.parts:
            planted(asked.seed, folder)
        if "untidy" in asked.parts:
            measuring.measure(folder, resave)
        if "examples" in asked.parts:
            own_examples(folder)
        if "speed" in asked.parts:
            speed(folder)


if __name__ == "__main__":
    main()
