"""Telling the formula that calcbook wrote to show a default from one that the user has made of it."""

from __future__ import annotations

import re

from calcbook.core.spreadsheet.cells import letters
from calcbook.core.units import units_typed_as
from calcbook.workbook.reading.formulas import only_convert, shifted
from calcbook.workbook.reading.grid import Grid

MARK = '+N("default")'
_NUMBER = r"[0-9]+(?:\.[0-9]+)?(?:E[-+]?[0-9]+)?"
_CONVERSION = re.compile(rf"(?:[-+]({_NUMBER}))?\)?(?:/({_NUMBER}))?")
_HELPER = re.compile(r'IF\(([A-Z]+[0-9]+)="",(?:IFERROR\(\((.+)\)\+0,""\)|(.+)),\1[^,]*\)')


def is_single_default(grid: Grid, row: int, columns: dict[str, int]) -> bool:
    """`columns` are those of the block of keys and values, by their headers."""
    formula = grid.cell(row, columns["value"]).formula
    if formula is None or "default" not in columns:
        return False
    default, factor, offset = (f"{letters(columns.get(word, 1))}{row}" for word in ("default", "factor", "offset"))
    if grid.cell(row, columns.get("factor", 0)).formula is None:
        forms = [default]
    else:
        forms = [f"{default}/{factor}", f"({default}-{offset})/{factor}"]
    return _bare(formula) in (*forms, *(f'IF({default}="","",{form})' for form in forms))


def is_column_default(grid: Grid, row: int, column: int, unit: str, helper: int | None, rows: list[int]) -> bool:
    """The grouped column `helper` holds the same default in SI, and so tells whether the formula is unchanged."""
    formula = _bare(grid.cell(row, column).formula or "")
    if not formula.endswith(MARK):
        return False
    # A row that was inserted has no helper cell of its own.
    witness = next((each for each in (row, *reversed(rows)) if helper and grid.cell(each, helper).formula), None)
    if helper is None or witness is None:
        return True
    in_helper = _bare(shifted(grid.cell(witness, helper).formula or "", row - witness, 0))
    default = _default_in(in_helper, f"{letters(column)}{row}")
    return default is None or _only_converts(formula.removesuffix(MARK), default, unit)


def _default_in(helper: str, cell: str) -> str | None:
    found = _HELPER.fullmatch(helper)
    return (found[2] or found[3]) if found and found[1] == cell else None


def _only_converts(formula: str, default: str, unit: str) -> bool:
    for start in (default, f"({default}"):
        if formula.startswith(start) and (found := _CONVERSION.fullmatch(formula, len(start))):
            offset, factor = ([float(number)] if number else [] for number in found.groups())
            return only_convert(factor, offset, units_typed_as(unit))
    return False


def _bare(formula: str) -> str:
    """Without what a spreadsheet may add when it saves a formula."""
    return formula.replace(" ", "").replace("$", "")
