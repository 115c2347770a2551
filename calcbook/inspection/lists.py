"""Whether a cell next to the range of a sum is one more item of the same list."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice

from calcbook.core.spreadsheet.cells import Address
from calcbook.core.spreadsheet.operands import Operand
from calcbook.inspection.breaks import reads_own_entry
from calcbook.inspection.formulas import DOWN, Formula, moved, place
from calcbook.inspection.subject import Subject

SAMPLE = 12
"""So many cells of a list are looked at."""
_USUAL_SPREAD = 5


@dataclass(frozen=True)
class Stretch:
    """The cells of one column or row that a formula takes together."""

    first: Address
    last: Address
    axis: int

    def __len__(self) -> int:
        return place(self.last, self.axis) - place(self.first, self.axis) + 1

    def has(self, at: Address) -> bool:
        return self.is_in_line(at) and self.first <= at <= self.last

    def is_in_line(self, at: Address) -> bool:
        return at.tab == self.first.tab and place(at, 1 - self.axis) == place(self.first, 1 - self.axis)

    def sample(self, side: int) -> list[Address]:
        """Its cells from one end inwards."""
        end = self.last if side > 0 else self.first
        return [moved(end, self.axis, -side * step) for step in range(min(len(self), SAMPLE))]


def belongs(subject: Subject, at: Address, inside: list[Address], stretch: Stretch, total: Formula) -> bool:
    """`inside` are the nearest cells that `total` reads."""
    model, labels, runs, axis = subject.model, subject.labels, subject.runs, stretch.axis
    if subject.totals.is_among_totals(at, axis) and not subject.totals.is_among_totals(inside[0], axis):
        return False
    is_used_alike = _uses(subject, at) <= {use for cell in inside for use in _uses(subject, cell)}
    if at < stretch.first and not is_used_alike and runs.length(total.at, 1 - axis) > 2:
        # All totals start below the quantity that is sold, which other formulas use in their own way.
        return False
    run = runs.through(at, axis)
    if run is not None and any(runs.through(cell, axis) is run for cell in inside):
        return True
    items = filter(None, map(model.formulas.get, inside))
    if at < stretch.first and at in model.formulas and any(at in item.reads for item in items):
        # The energy, above the revenue that is calculated from it, is no item of the sum of money.
        return False
    if axis == DOWN and _is_row_of_same_table(subject, at, inside[0]):
        return True
    label = labels.beside if axis == DOWN else labels.above
    if label(at).unit not in {label(cell).unit for cell in inside[:3]} or _builds_on(subject, at, inside[0], total):
        return False
    if axis == DOWN and at not in model.graph.readers and labels.is_single(at) and labels.of(at).unit:
        # It has the unit of the list, and nothing else uses it.
        return stretch.is_in_line(total.at)
    is_before_total = stretch.is_in_line(total.at) and stretch.last < at < total.at
    if not is_before_total and not _is_made_alike(subject, at, inside, axis):
        return False
    # An input that other formulas use in their own way is no item of this list.
    return is_used_alike


def _is_row_of_same_table(subject: Subject, at: Address, inside: Address) -> bool:
    for column in subject.model.source.sheets[at.tab].rows[at.row]:
        run = subject.runs.through(at._replace(column=column), DOWN)
        if run is not None and len(run) > 3 and run is subject.runs.through(inside._replace(column=column), DOWN):
            return reads_own_entry(run.members[0], DOWN) and not subject.labels.is_single(at)
    return False


def _builds_on(subject: Subject, at: Address, inside: Address, total: Formula) -> bool:
    """Whether it is calculated from the total, or from the whole list."""
    reads = subject.model.formulas[at].reads if at in subject.model.formulas else []
    return total.at in reads or any(isinstance(node, Operand) and node.area.holds(*inside[1:]) for node in reads)


def _is_made_alike(subject: Subject, at: Address, inside: list[Address], axis: int) -> bool:
    """A typed number among typed numbers, or a formula among formulas that are all different."""
    formulas = subject.model.formulas
    if at not in formulas:
        return any(cell not in formulas for cell in inside)
    return any(cell in formulas for cell in inside) and all(subject.runs.length(cell, axis) < 3 for cell in inside)


def _uses(subject: Subject, at: Address) -> set[tuple[str, ...]]:
    readers = islice(subject.model.graph.readers.get(at, ()), SAMPLE)
    return {subject.model.formulas[reader].words for reader in readers if isinstance(reader, Address)}


def is_heading(subject: Subject, at: Address, inside: list[Address], axis: int) -> bool:
    """A year over a column, or a row's number or area to the left of its monthly values."""
    model, before = subject.model, moved(at, axis, -1)
    if at in model.formulas:
        return False
    if axis == DOWN and model.is_column_number(at):
        return True
    is_below_text = axis == DOWN and isinstance(model.values.get(before), str)
    if is_below_text and len(model.source.sheets[at.tab].rows[before.row]) > 1:
        return False
    previous, own, following = (model.values.get(moved(at, 1 - axis, side)) for side in (-1, 0, 1))
    sizes = [abs(value) for cell in inside if type(value := model.values[cell]) is float]
    if type(own) is not float or not sizes or own + 1 == following or own - 1 == previous:
        return True
    return not min(sizes) / _USUAL_SPREAD <= abs(own) <= max(sizes) * _USUAL_SPREAD
