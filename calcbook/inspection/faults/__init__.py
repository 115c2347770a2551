"""One module for each sort of fault. Each has its `SORT`, its `TITLE` and `find`."""

from __future__ import annotations

from collections.abc import Iterator

from calcbook.core.spreadsheet.cells import Address
from calcbook.inspection.faults import (
    broken_patterns,
    circles,
    constants,
    empty_cells,
    errors,
    hidden_cells,
    short_sums,
    stored_values,
    text_numbers,
    typed_numbers,
)
from calcbook.inspection.subject import Fault, Subject

_EXPLAINING = (short_sums, text_numbers, typed_numbers, broken_patterns, constants, empty_cells, errors)
"""A cell that several of these find is told once, by the first, which says most about the cause."""
_OTHERS = (circles, stored_values, hidden_cells)
TITLES = {module.SORT: module.TITLE for module in (*_EXPLAINING, *_OTHERS)}


def faults_in(subject: Subject) -> Iterator[Fault]:
    told: dict[Address, Fault] = {}
    intended: dict[Address, Fault] = {}
    for module in _EXPLAINING:
        for fault in module.find(subject):
            if fault.intent:
                intended.setdefault(fault.at, fault)
            elif fault.at not in told:
                fault.others = [cell for cell in fault.others if cell not in told]
                told |= dict.fromkeys((fault.at, *fault.others), fault)
            elif module is errors and (rest := [cell for cell in fault.others if cell not in told]):
                told[rest[0]] = Fault(fault.sort, rest[0], fault.text, others=rest[1:])
    for circle in circles.find(subject):
        cause = next((told[cell] for cell in (circle.at, *circle.others) if cell in told and told[cell].mend), None)
        if cause is not None:
            circle.at, circle.mend = cause.at, cause.mend
            told = {cell: fault for cell, fault in told.items() if fault is not cause}
        circle.others = []
        yield circle
    yield from {id(fault): fault for fault in told.values()}.values()
    yield from (fault for fault in stored_values.find(subject) if fault.others or fault.at not in told)
    yield from hidden_cells.find(subject)
    yield from (fault for at, fault in intended.items() if at not in told)
