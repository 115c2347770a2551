"""A sum that stops short of its list, at either end. So may a maximum, a mean or the table of a look-up."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from calcbook.core.spreadsheet.cells import LAST_COLUMN, LAST_ROW, Address, Area
from calcbook.core.spreadsheet.formula_text import Malformed
from calcbook.core.spreadsheet.operands import Operand
from calcbook.inspection.breaks import reads_own_entry
from calcbook.inspection.formulas import ACROSS, DOWN, TOTALLING, Formula, moved, place, reference_to, with_area
from calcbook.inspection.subject import Fault, Subject, cells_listed
from calcbook.inspection.totals import added_cells
from calcbook.messages import Message

SORT, TITLE = "short-sum", Message("Sum that stops short")
_LOOKING_UP = frozenset({"VLOOKUP", "HLOOKUP", "LOOKUP", "XLOOKUP", "MATCH", "INDEX"})
_MOST_LEFT_OUT = 3
"""Or a third of the cells that are read, if that is more. A sum of a smaller part is meant as such."""
_SAMPLE = 12
_USUAL_SPREAD = 5


@dataclass(frozen=True)
class _Stretch:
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
        return [moved(end, self.axis, -side * step) for step in range(min(len(self), _SAMPLE))]


def find(subject: Subject) -> Iterator[Fault]:
    search = _Search(subject)
    groups: dict[object, Fault] = {}
    for formula in subject.model.formulas.values():
        if formula.origin not in (None, formula.at):
            continue
        if found := search.in_ranges(formula) or search.in_added_cells(formula):
            left_out, likely = found
            text = Message(
                "This formula leaves out {cells}, next to the cells that it reads.", cells=cells_listed(left_out)
            )
            key = subject.runs.longest(formula.at) or formula
            fault = groups.setdefault(key, Fault(SORT, formula.at, text))
            fault.mend[formula.at] = likely
            fault.others += [formula.at] if formula.at != fault.at else []
    yield from groups.values()


def _stretches(cells: Operand) -> list[_Stretch]:
    """Of a block, its last column and its last row."""
    tab, (top, left, bottom, right) = cells
    last = Address(tab, bottom, right)
    down = [_Stretch(Address(tab, top, right), last, DOWN)] if top < bottom < LAST_ROW else []
    return down + ([_Stretch(Address(tab, bottom, left), last, ACROSS)] if left < right < LAST_COLUMN else [])


class _Search:
    def __init__(self, subject: Subject) -> None:
        self._subject, self._model = subject, subject.model
        self._in_line: dict[tuple[str, int, int], set[tuple[_Stretch, str]]] = defaultdict(set)
        self._known: dict[tuple[object, ...], list[Address]] = {}
        for formula in self._model.formulas.values():
            for cells, function in formula.ranges_in(TOTALLING | _LOOKING_UP):
                for each in _stretches(cells):
                    if not self._slides(formula, cells, each.axis):
                        self._in_line[cells.tab, each.axis, place(each.first, 1 - each.axis)].add((each, function))

    def in_ranges(self, formula: Formula) -> tuple[list[Address], str] | None:
        left_out: list[Address] = []
        likely = formula
        for cells, function in dict.fromkeys(formula.ranges_in(TOTALLING | _LOOKING_UP)):
            stretches = _stretches(cells)
            if function in _LOOKING_UP and len(stretches) > 1:
                stretches = [stretches[function == "HLOOKUP"]]
            for stretch in stretches:
                if not self._slides(formula, cells, stretch.axis) and (
                    more := self._left_out(formula, stretch, function)
                ):
                    ends = [*more, Address(cells.tab, *cells.area[:2]), stretch.last]
                    rows, columns = [each.row for each in ends], [each.column for each in ends]
                    area = Area(min(rows), min(columns), max(rows), max(columns))
                    try:
                        likely = self._model.formula(with_area(likely, cells, area, self._model.source), formula.at)
                    except Malformed:
                        return None
                    left_out += more
                    break
        return (sorted(set(left_out)), likely.text) if left_out else None

    def in_added_cells(self, formula: Formula) -> tuple[list[Address], str] | None:
        """C5+C6+C7 that lacks a row, or a grand total that lacks a subtotal."""
        totals = self._subject.totals
        for axis in (DOWN, ACROSS):
            cells = added_cells(formula, axis)
            if len(cells) < 2 or not totals.is_total(formula.at, axis) or cells[-1] > formula.at:
                continue
            stretch = _Stretch(cells[0], cells[-1], axis)
            if all(totals.is_total(cell, axis) for cell in cells):
                left_out = self._subtotals_left_out(formula, cells, axis)
            elif len(cells) > 2 and len(stretch) == len(cells):
                left_out = self._left_out(formula, stretch, "SUM")
            else:
                continue
            if left_out:
                terms = [reference_to(cell, formula.at.tab, is_fixed=False) for cell in sorted([*cells, *left_out])]
                return left_out, "+".join(terms)
        return None

    def _subtotals_left_out(self, formula: Formula, cells: list[Address], axis: int) -> list[Address]:
        model, like = self._model, self._model.formulas[cells[0]]
        above = (moved(formula.at, axis, -step) for step in range(1, place(formula.at, axis)))
        left_out = []
        for cell in (cell for cell in above if cell not in cells and self._subject.totals.is_total(cell, axis)):
            readers = model.graph.formulas_reading(cell)
            if model.formulas[cell].words != like.words or any(
                self._subject.totals.is_total(each, axis) for each in readers
            ):
                break
            if self._subject.labels.above(cell).unit == self._subject.labels.above(cells[0]).unit:
                left_out.append(cell)
        return sorted(left_out)

    def _slides(self, formula: Formula, cells: Operand, axis: int) -> bool:
        """A running total or a moving mean ends elsewhere in each row, as it should."""
        for along in (DOWN, ACROSS):
            for side in (-1, 1):
                other = self._model.formulas.get(moved(formula.at, along, side))
                if other is not None and other.words == formula.words and len(other.reads) == len(formula.reads):
                    theirs = other.reads[formula.reads.index(cells)]
                    if (
                        isinstance(theirs, Operand)
                        and theirs != cells
                        and theirs.area[1 - axis] == cells.area[1 - axis]
                    ):
                        return True
        return cells.tab == formula.at.tab and place(formula.at, axis) in (cells.area[axis], cells.area[axis + 2])

    def _left_out(self, formula: Formula, stretch: _Stretch, function: str) -> list[Address]:
        key = (stretch, function, formula.at if stretch.is_in_line(formula.at) else None)
        if key not in self._known:
            before, after = (self._beyond(formula, stretch, function, side) for side in (-1, 1))
            # A part from the middle of a list, such as the summer months, is meant as such.
            is_part = len(before) + len(after) > (2 if before and after else max(_MOST_LEFT_OUT, len(stretch) / 3))
            self._known[key] = [] if is_part else after if function in _LOOKING_UP else [*before, *after]
        left_out = self._known[key]
        is_read = any(
            cell == node or (isinstance(node, Operand) and node.tab == cell.tab and node.area.holds(*cell[1:]))
            for cell in left_out
            for node in formula.reads
        )
        return [] if is_read else left_out

    def _beyond(self, formula: Formula, stretch: _Stretch, function: str, side: int) -> list[Address]:
        """The cells with which the list goes on at one end."""
        model, axis = self._model, stretch.axis
        inside = [cell for cell in stretch.sample(side) if model.is_number(cell)]
        at, found = stretch.sample(side)[0], list[Address]()
        if not inside or (side < 0 and function == "NPV"):
            return []
        if not model.is_number(at):
            # In a table with values in every second row, a range may end between two of them.
            run = self._subject.runs.through(moved(at, axis, side), axis)
            return [moved(at, axis, side)] if run and run is self._subject.runs.through(inside[0], axis) else []
        is_towards_total = (
            side > 0 and stretch.is_in_line(formula.at) and 0 < place(formula.at, axis) - place(at, axis) < _SAMPLE
        )
        while len(found) <= max(_MOST_LEFT_OUT, len(stretch)):
            at = moved(at, axis, side)
            if is_towards_total and model.values.get(at) is None and at < formula.at:
                continue
            if at == formula.at or not model.is_number(at) or self._subject.totals.is_total(at, axis):
                break
            if self._is_taken_elsewhere(at, stretch, function) or not self._belongs(at, inside, stretch, formula):
                break
            found.append(at)
        if found and side < 0 and (model.values[found[-1]] == 0 or self._is_heading(found[-1], inside, stretch)):
            found.pop()
        return found

    def _is_taken_elsewhere(self, at: Address, stretch: _Stretch, function: str) -> bool:
        """By the next subtotal, the other season, or the second half of an interpolation."""
        others = self._in_line[at.tab, stretch.axis, place(at, 1 - stretch.axis)]
        return any(
            other.has(at) and (function in _LOOKING_UP or other.last < stretch.first or other.first > stretch.last)
            for other, _ in others
        )

    def _belongs(self, at: Address, inside: list[Address], stretch: _Stretch, total: Formula) -> bool:
        model, labels = self._model, self._subject.labels
        own, formulas = model.formulas.get(at), [model.formulas[cell] for cell in inside if cell in model.formulas]
        if self._subject.totals.is_among_totals(at, stretch.axis) and not self._subject.totals.is_among_totals(
            inside[0], stretch.axis
        ):
            return False
        run = self._subject.runs.through(at, stretch.axis)
        if run is not None and any(self._subject.runs.through(cell, stretch.axis) is run for cell in inside):
            return True
        if stretch.axis == DOWN and self._is_row_of_same_table(at, inside[0]):
            return True
        units = {(labels.beside if stretch.axis == DOWN else labels.above)(cell).unit for cell in inside[:3]}
        if (labels.beside if stretch.axis == DOWN else labels.above)(at).unit not in units:
            return False
        if own is not None and (
            total.at in own.reads
            or any(isinstance(node, Operand) and node.area.holds(*inside[0][1:]) for node in own.reads)
        ):
            return False
        is_between = stretch.is_in_line(total.at) and stretch.last < at < total.at
        if stretch.axis == DOWN and at not in model.graph.readers and labels.is_single(at) and labels.of(at).unit:
            return stretch.is_in_line(total.at)
        is_filled = any(self._subject.runs.length(cell, stretch.axis) > 2 for cell in inside)
        if not is_between and (len(formulas) == len(inside) if own is None else not formulas or is_filled):
            return False
        # An input that other formulas use in their own way is no item of this list.
        return self._uses(at) <= set().union(*map(self._uses, inside))

    def _is_row_of_same_table(self, at: Address, inside: Address) -> bool:
        runs, columns = self._subject.runs, self._model.source.sheets[at.tab].rows[at.row]
        for column in columns:
            run = runs.through(at._replace(column=column), DOWN)
            if run is not None and len(run) > 3 and run is runs.through(inside._replace(column=column), DOWN):
                return reads_own_entry(run.members[0], DOWN) and not self._subject.labels.is_single(at)
        return False

    def _uses(self, at: Address) -> set[tuple[str, ...]]:
        readers = islice(self._model.graph.readers.get(at, ()), _SAMPLE)
        return {self._model.formulas[reader].words for reader in readers if isinstance(reader, Address)}

    def _is_heading(self, at: Address, inside: list[Address], stretch: _Stretch) -> bool:
        """A year over a column, or a row's number or area to the left of its monthly values."""
        model, axis = self._model, stretch.axis
        if at in model.formulas:
            return False
        if axis == DOWN and model.is_column_number(at):
            return True
        before = moved(at, axis, -1)
        if (
            axis == DOWN
            and isinstance(model.values.get(before), str)
            and len(model.source.sheets[at.tab].rows[before.row]) > 1
        ):
            return False
        beside = [model.values.get(moved(at, 1 - axis, side)) for side in (-1, 0, 1)]
        numbers = [abs(value) for cell in inside if type(value := model.values[cell]) is float]
        if type(own := beside[1]) is not float or not numbers or own + 1 == beside[2] or own - 1 == beside[0]:
            return True
        if axis == ACROSS:
            others = (moved(stretch.first, DOWN, side) for side in (-1, 1))
            starts = [each.first for first in others for each, _ in self._in_line[at.tab, axis, first.row]]
            if starts and all(first.column == stretch.first.column for first in starts):
                return True
        return not min(numbers) / _USUAL_SPREAD <= abs(own) <= max(numbers) * _USUAL_SPREAD
