"""Formulas that depend on their own results, in a workbook that is not set to iterate."""

from __future__ import annotations

from collections.abc import Iterator

from calcbook.core.spreadsheet.cells import Address
from calcbook.inspection.formulas import TOTALLING, with_area
from calcbook.inspection.subject import Fault, Subject, cells_listed
from calcbook.messages import Message

SORT, TITLE = "circle", Message("Circular reference")


def find(subject: Subject) -> Iterator[Fault]:
    model = subject.model
    for circle in model.graph.circles:
        cells = sorted(node for node in circle if isinstance(node, Address))
        text = Message("These formulas depend on their own results: {cells}.", cells=cells_listed(cells))
        # Most sheets are calculated from the top, so a formula that reads a later cell is the likely cause.
        members = set(cells)
        at = next(
            (
                each
                for each in cells
                if any(cell in members and cell >= each for cell in model.formulas[each].cells_read())
            ),
            cells[0],
        )
        fault = Fault(SORT, at, text, others=cells)
        for cell in cells:
            if likely := _without_itself(subject, cell):
                fault.at, fault.mend = cell, {cell: likely}
        if fault.mend or not model.source.iterates:
            yield fault


def _without_itself(subject: Subject, at: Address) -> str | None:
    """A total whose range takes in the total itself."""
    formula = subject.model.formulas[at]
    for cells, _ in formula.ranges_in(TOTALLING):
        area = cells.area
        if cells.tab == at.tab and area.holds(at.row, at.column) and (area.top < at.row or area.left < at.column):
            shorter = area._replace(bottom=at.row - 1) if area.top < at.row else area._replace(right=at.column - 1)
            return with_area(formula, cells, shorter, subject.model.source)
    return None
