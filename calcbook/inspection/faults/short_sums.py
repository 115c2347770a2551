"""A sum that stops short of its list, at either end. So may a maximum, a mean or the table of a look-up."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, product

from calcbook.core.spreadsheet.cells import LAST_COLUMN, LAST_ROW, Address, Area
from calcbook.core.spreadsheet.formula_text import Malformed
from calcbook.core.spreadsheet.operands import Operand
from calcbook.inspection.formulas import ACROSS, DOWN, TOTALLING, Formula, moved, place, reference_to, with_area
from calcbook.inspection.intent import sign_of_a_part
from calcbook.inspection.lists import SAMPLE, Stretch, belongs, is_heading
from calcbook.inspection.subject import Fault, Subject, cells_listed
from calcbook.inspection.totals import added_cells
from calcbook.messages import Message

SORT, TITLE = "short-sum", Message("Sum that leaves out cells")
_LOOKING_UP = frozenset({"VLOOKUP", "HLOOKUP", "LOOKUP", "XLOOKUP", "MATCH", "INDEX"})
_WIDEST_WINDOW = 5
_MOST_READERS = 20
"""A range that more formulas read is a fixed table."""
_MOST_LEFT_OUT = 3
"""Or a third of the cells that are read, if that is more. A sum of a smaller part is meant as such."""


def find(subject: Subject) -> Iterator[Fault]:
    search = _Search(subject)
    groups: dict[object, Fault] = {}
    for formula in subject.model.formulas.values():
        # calcbook's own formulas add up just those rows that belong together, such as the pipes at one node.
        if subject.model.source.sheets[formula.at.tab].is_laid_out or formula.origin not in (None, formula.at):
            continue
        if found := search.in_ranges(formula) or search.in_added_cells(formula):
            left_out, likely = _as_beside(subject, formula, found[0]) or found
            text = Message(
                "This formula leaves out {cells}, next to the cells that it reads.", cells=cells_listed(left_out)
            )
            key = subject.runs.longest(formula.at) or formula
            fault = groups.setdefault(
                key, Fault(SORT, formula.at, text, intent=sign_of_a_part(subject, formula, left_out))
            )
            fault.mend[formula.at] = likely
            fault.others += [formula.at] if formula.at != fault.at else []
    yield from groups.values()


def _as_beside(subject: Subject, formula: Formula, left_out: list[Address]) -> tuple[list[Address], str] | None:
    """Those of the cells that the formula of the totals beside it would read, with that formula."""
    for axis, side in product((ACROSS, DOWN), (-1, 1)):
        run = subject.runs.through(moved(formula.at, axis, side), axis)
        if run and run.members[0].words == formula.words and (text := run.text_at(formula.at)):
            usual = subject.model.formula(text, formula.at)
            if (lacking := [cell for cell in left_out if _reads(usual, cell)]) and not _reads(usual, formula.at):
                return lacking, text
    return None


def _reads(formula: Formula, cell: Address) -> bool:
    return any(
        cell == node or (isinstance(node, Operand) and node.tab == cell.tab and node.area.holds(*cell[1:]))
        for node in formula.reads
    )


def _stretches(cells: Operand) -> list[Stretch]:
    """Of a block, its last column and its last row."""
    tab, (top, left, bottom, right) = cells
    last = Address(tab, bottom, right)
    down = [Stretch(Address(tab, top, right), last, DOWN)] if top < bottom < LAST_ROW else []
    return down + ([Stretch(Address(tab, bottom, left), last, ACROSS)] if left < right < LAST_COLUMN else [])


class _Search:
    def __init__(self, subject: Subject) -> None:
        self._subject, self._model = subject, subject.model
        self._in_line: dict[tuple[str, int, int], set[tuple[Stretch, str]]] = defaultdict(set)
        self._known: dict[tuple[object, ...], list[Address]] = {}
        for formula in self._model.formulas.values():
            for cells, function in formula.ranges_in(TOTALLING | _LOOKING_UP):
                for each in _stretches(cells):
                    if not self._slides(formula, cells, each.axis):
                        self._in_line[cells.tab, each.axis, place(each.first, 1 - each.axis)].add((each, function))
            for axis in (DOWN, ACROSS):
                added = added_cells(formula, axis)
                if added and len(each := Stretch(added[0], added[-1], axis)) == len(added):
                    self._in_line[each.first.tab, axis, place(each.first, 1 - axis)].add((each, "+"))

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
            stretch = Stretch(cells[0], cells[-1], axis)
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
        if len(self._model.graph.readers[cells]) > _MOST_READERS:
            return False
        for along in (DOWN, ACROSS):
            for side in (-1, 1):
                other = self._model.formulas.get(moved(formula.at, along, side))
                if other is not None and other.words == formula.words and len(other.reads) == len(formula.reads):
                    theirs = other.reads[formula.reads.index(cells)]
                    if isinstance(theirs, Operand) and theirs.area[1 - axis] == cells.area[1 - axis]:
                        steps = [side * (theirs.area[end] - cells.area[end]) for end in (axis, axis + 2)]
                        is_filled = self._subject.runs.length(formula.at, along) > 2
                        if any(steps) and (is_filled or min(steps) >= 0):
                            return True
        start, end = cells.area[axis], cells.area[axis + 2]
        is_window = end - start < _WIDEST_WINDOW or self._subject.runs.length(formula.at, axis) > 1
        return is_window and cells.tab == formula.at.tab and place(formula.at, axis) in (start, end)

    def _left_out(self, formula: Formula, stretch: Stretch, function: str) -> list[Address]:
        key = (stretch, function, formula.at if stretch.is_in_line(formula.at) else None)
        if key not in self._known:
            before, after = (self._beyond(formula, stretch, function, side) for side in (-1, 1))
            # A part from the middle of a list, such as the summer months, is meant as such.
            is_at_foot = stretch.is_in_line(formula.at) and stretch.last < formula.at
            most = max(_MOST_LEFT_OUT if is_at_foot else 1 + (len(stretch) > 2), len(stretch) / 3)
            is_part = len(before) + len(after) > (2 if before and after else most)
            self._known[key] = [] if is_part else after if function in _LOOKING_UP else [*before, *after]
        left_out = self._known[key]
        return [] if left_out and self._is_added_later(formula, left_out) else left_out

    def _is_added_later(self, formula: Formula, left_out: list[Address]) -> bool:
        """By the formula itself, or by one that adds just these cells to it."""
        readers = islice(self._model.graph.formulas_reading(formula.at), SAMPLE)
        later = ({*added_cells(self._model.formulas[each], axis)} for each in readers for axis in (DOWN, ACROSS))
        return any(_reads(formula, cell) for cell in left_out) or {formula.at, *left_out} in later

    def _beyond(self, formula: Formula, stretch: Stretch, function: str, side: int) -> list[Address]:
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
            side > 0 and stretch.is_in_line(formula.at) and 0 < place(formula.at, axis) - place(at, axis) < SAMPLE
        )
        while len(found) <= max(_MOST_LEFT_OUT, len(stretch)):
            at = moved(at, axis, side)
            if is_towards_total and model.values.get(at) is None and at < formula.at:
                continue
            if at == formula.at or not model.is_number(at) or self._subject.totals.is_total(at, axis):
                break
            if self._is_taken_elsewhere(at, stretch, function) or self._is_left_to_the_total(
                at, stretch, function, formula
            ):
                break
            if not belongs(self._subject, at, inside, stretch, formula):
                break
            found.append(at)
        if found and side < 0 and (model.values[found[-1]] == 0 or self._is_heading(found[-1], inside, stretch)):
            found.pop()
        return found

    def _is_taken_elsewhere(self, at: Address, stretch: Stretch, function: str) -> bool:
        """By the next subtotal, the other season, or the second half of an interpolation."""
        others = self._in_line[at.tab, stretch.axis, place(at, 1 - stretch.axis)]
        return any(
            other.has(at) and (function in _LOOKING_UP or other.last < stretch.first or other.first > stretch.last)
            for other, _ in others
        )

    def _is_left_to_the_total(self, at: Address, stretch: Stretch, function: str, total: Formula) -> bool:
        """The whole list has its own sum, and this item has another formula: the uplift below a list of weights.

        Or that sum is next to this one, and nobody writes one sum twice.
        """
        axis, runs = stretch.axis, self._subject.runs
        for other in filter(None, (self._model.formulas.get(moved(total.at, axis, step)) for step in (-2, -1, 1, 2))):
            if other.words == total.words and all(_reads(other, each) for each in (at, stretch.first, stretch.last)):
                return True
        run = runs.through(stretch.last, axis)
        if run is None or at not in self._model.formulas or runs.through(at, axis) is run:
            return False
        others = self._in_line[at.tab, axis, place(at, 1 - axis)]
        return any(other.has(at) and other.has(stretch.first) and taker == function for other, taker in others)

    def _is_heading(self, at: Address, inside: list[Address], stretch: Stretch) -> bool:
        if stretch.axis == ACROSS and at not in self._model.formulas:
            # If the rows above and below are summed from the same column, the column before it is something else.
            rows = (stretch.first.row - 1, stretch.first.row + 1)
            starts = {each.first.column for row in rows for each, _ in self._in_line[at.tab, ACROSS, row]}
            if starts == {stretch.first.column}:
                return True
        return is_heading(self._subject, at, inside, stretch.axis)
