"""Telling totals from the cells that they add up."""

from __future__ import annotations

import re

from calcbook.core.spreadsheet.cells import Address
from calcbook.inspection.formulas import DOWN, TOTALLING, Formula, moved, place
from calcbook.inspection.model import Model
from calcbook.inspection.runs import Runs

_ADDED_CELLS = re.compile(r"\+?_c\d+(?: ?\+ ?_c\d+)+|SUM\(_c\d+(?:[,+] ?_c\d+)+\)", re.IGNORECASE)
_NEAREST_SHARE = 4


def added_cells(formula: Formula, axis: int) -> list[Address]:
    """Those of a formula such as C9+C15+C22, if they are all in one column (down) or one row (across)."""
    cells = sorted(formula.cells_read()) if _ADDED_CELLS.fullmatch(formula.general) else []
    return cells if len({(cell.tab, place(cell, 1 - axis)) for cell in cells}) == 1 else []


class Totals:
    def __init__(self, model: Model, runs: Runs) -> None:
        self._model, self._runs = model, runs
        self._lines: dict[tuple[str, int, int], bool] = {}

    def is_total(self, at: Address, axis: int) -> bool:
        """Whether it sums up cells of its own column (down) or row (across)."""
        formula = self._model.formulas.get(at)
        if formula is None:
            return False
        run, line = self._runs.through(at, axis), place(at, 1 - axis)
        if run is not None and len(run) > 2 and run.places[2] - run.places[0] == 2:
            return False
        for (tab, area), _ in formula.ranges_in(TOTALLING):
            if tab == at.tab and area[1 - axis] == area[3 - axis] == line:
                return True
        cells = added_cells(formula, axis)
        return bool(cells) and (cells[0].tab, place(cells[0], 1 - axis)) == (at.tab, line)

    def is_among_totals(self, at: Address, axis: int) -> bool:
        """Whether it is in a row of totals (down) or a column of totals (across)."""
        key = (at.tab, axis, place(at, axis))
        if key not in self._lines:
            rows = self._model.source.sheets[at.tab].rows
            others = rows.get(at.row, ()) if axis == DOWN else rows
            cells = (moved(at, 1 - axis, other - place(at, 1 - axis)) for other in others)
            self._lines[key] = any(self.is_total(cell, axis) and not self._is_share(cell, axis) for cell in cells)
        return self._lines[key]

    def _is_share(self, at: Address, axis: int) -> bool:
        """A part of the sum of an earlier list, such as 0.1*SUM(E8:E11), is an item of a later list."""
        formula = self._model.formulas[at]
        ends = [cells.area[axis + 2] for cells, _ in formula.ranges_in(TOTALLING)]
        return "*" in formula.words and bool(ends) and place(at, axis) - max(ends) > _NEAREST_SHARE
