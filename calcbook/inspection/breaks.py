"""The cells at which a run of formulas is broken, without those that have a good reason to differ.

First rows, last rows, totals and the rows after a subtotal differ in sound spreadsheets too. What tells them from
faults is that the run's formula would make no sense there: it would read a header, an empty cell or a total.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from calcbook.core.spreadsheet.cells import Address
from calcbook.inspection.copies import odd_copies
from calcbook.inspection.formulas import DOWN, Formula, Node, is_on_sheet, moved, place
from calcbook.inspection.runs import Run
from calcbook.inspection.subject import Subject, cells_listed
from calcbook.messages import Message

LONG_RUN = 5
Where = Literal["before", "within", "after"]
_Nature = Literal["empty", "text", "total", "number"]
_MEMBERS_COMPARED = 40
_NEAREST_PARALLEL = 6


@dataclass(eq=False)
class Break:
    at: Address
    run: Run
    where: Where
    expected: Formula
    """The run's formula, filled to this cell."""
    is_wide: bool
    """The cell beside it breaks a run too, so its whole row (or column) may be of another sort."""

    is_copy: bool = False
    """The run is made of the cell's copies in other blocks or on other sheets."""

    @property
    def pattern(self) -> Message:
        if self.is_copy:
            return Message(
                "The copies of this cell in {cells} have the same formula.",
                cells=cells_listed([member.at for member in self.run.members]),
            )
        # The run may go on beyond a subtotal, of which the sentence would not be true.
        members, axis, ends = {member.at for member in self.run.members}, self.run.axis, [self.at, self.at]
        for index, step in enumerate((-self.run.stride, self.run.stride)):
            while moved(ends[index], axis, step) in members:
                ends[index] = moved(ends[index], axis, step)
        first, last = ends if ends[0] != ends[1] else (min(*members, self.at), max(*members, self.at))
        cells = f"{first.place.cell}:{last.place.cell}"
        return Message("The other cells of {cells} have the same formula.", cells=cells)


def breaks_in(subject: Subject, *, typed: bool) -> dict[Run, list[Break]]:
    """Those at typed numbers, or else those at formulas."""
    model = subject.model

    def is_wanted(at: Address) -> bool:
        if at in model.formulas:
            return not typed
        return typed and model.is_number(at) and not model.is_column_number(at)

    places = [(at, run, where) for run in subject.runs.all for at, where in _places_around(run) if is_wanted(at)]
    broken = {(at, run.axis) for at, run, _ in places}
    found: dict[Run, list[Break]] = defaultdict(list)
    for at, run, where in places:
        is_wide = any((moved(at, 1 - run.axis, side), run.axis) in broken for side in (-1, 1))
        if not _is_of_another_sort(subject, at, run, where, is_wide=is_wide) and (
            expected := _filled(subject, at, run)
        ):
            found[run].append(Break(at, run, where, expected, is_wide))
    for at, run in odd_copies(subject):
        if is_wanted(at) and not subject.totals.is_among_totals(at, DOWN) and (expected := _filled(subject, at, run)):
            found[run].append(Break(at, run, "within", expected, is_wide=False, is_copy=True))
    return found


def _is_of_another_sort(subject: Subject, at: Address, run: Run, where: Where, *, is_wide: bool) -> bool:
    """Whether the cell belongs to a run of its own, to a row of inputs, or to the totals."""
    formula, axis = subject.model.formulas.get(at), run.axis
    across, along = subject.runs.length(at, 1 - axis), subject.runs.length(at, axis)
    is_in_long_run = where == "within" and len(run) >= LONG_RUN and run.stride == 1
    if not is_in_long_run and (across > 2 or (is_wide and (formula is None or across))):
        return True
    if along > (max(2, len(run) / 4) if where == "within" else 1) or (formula and formula.origin):
        return True
    if where != "within" and _lists_results(subject, run):
        return True
    if len(run) == 2 and not _is_row_of_table(subject, at, run):
        return True
    return subject.totals.is_total(at, axis) or _is_beside_totals(subject, at, run) or _is_in_list(subject, at, run)


def _lists_results(subject: Subject, run: Run) -> bool:
    """A summary fetches a few results that follow each other, and then one from elsewhere."""
    member = run.members[-1]
    cells = (cell for node in member.reads for cell in corners_of(node) if cell.tab == member.at.tab)
    is_fetching = all(abs(place(cell, run.axis) - place(member.at, run.axis)) > 1 for cell in cells)
    return run.axis == DOWN and is_fetching and subject.labels.is_single(member.at)


def _is_in_list(subject: Subject, at: Address, run: Run) -> bool:
    """Where each row is another quantity with its own unit, like formulas are no pattern."""
    sheet = subject.model.source.sheets[at.tab]
    if sheet.is_laid_out:
        return run.axis != DOWN or not any(at.row in table.rows for table in sheet.tables.values())
    if subject.totals.is_total(run.members[0].at, 1 - run.axis):
        return False
    beside, above = subject.labels.beside, subject.labels.above
    label, header = (beside, above) if run.axis == DOWN else (above, beside)
    if header(at).unit and not subject.labels.is_single(at):
        return False
    units = {label(cell).unit for cell in (at, *(member.at for member in run.members[:LONG_RUN]))} - {""}
    # In a bill of quantities each row has its unit too, but one formula takes several cells of each row.
    return len(units) > 1 and (
        run.axis != DOWN or not reads_own_entry(run.members[0], DOWN) or len(run.members[0].reads) < 2
    )


def _filled(subject: Subject, at: Address, run: Run) -> Formula | None:
    text = run.text_at(at)
    expected = subject.model.formula(text, at) if text else None
    return expected if expected and _makes_sense(subject, expected, run) else None


def _places_around(run: Run) -> Iterator[tuple[Address, Where]]:
    stride = run.stride if len(run) > 3 else 1
    if is_on_sheet(before := moved(run.members[0].at, run.axis, -stride)):
        yield before, "before"
    for member, (here, following) in zip(run.members, pairwise(run.places), strict=False):
        for step in range(stride, following - here, stride):
            yield moved(member.at, run.axis, step), "within"
    yield moved(run.members[-1].at, run.axis, stride), "after"


def _is_beside_totals(subject: Subject, at: Address, run: Run) -> bool:
    """The formula of a table ends at its row of totals. A run of totals goes on into the corner, the grand total."""
    totals, member = subject.totals, run.nearest(at).at
    if at not in subject.model.formulas and totals.is_total(member, 1 - run.axis):
        return False
    return totals.is_among_totals(at, run.axis) and not totals.is_among_totals(member, run.axis)


def has_parallel_run(subject: Subject, at: Address, run: Run) -> bool:
    """Whether another run beside this one goes on through the place of this cell."""
    member = run.nearest(at).at
    for side in range(-_NEAREST_PARALLEL, _NEAREST_PARALLEL + 1):
        other = subject.runs.through(moved(at, 1 - run.axis, side), run.axis)
        if (
            other is not None
            and len(other) > 2
            and other is subject.runs.through(moved(member, 1 - run.axis, side), run.axis)
        ):
            return True
    return False


def reads_own_entry(formula: Formula, axis: int) -> bool:
    """Whether it reads its own row of a table (down), or its own column of a series (across)."""
    corners = (cell for node in formula.reads for cell in corners_of(node))
    return any(cell.tab == formula.at.tab and place(cell, axis) == place(formula.at, axis) for cell in corners)


def _is_row_of_table(subject: Subject, at: Address, run: Run) -> bool:
    """In a list of single values, two formulas are often alike by chance."""
    places = [*run.places, place(at, run.axis)]
    if max(places) - min(places) != 2:
        return False
    if run.axis == DOWN:
        return reads_own_entry(run.members[0], DOWN) or has_parallel_run(subject, at, run)
    is_between_totals = place(at, run.axis) == min(places) + 1 and subject.totals.is_total(run.members[0].at, DOWN)
    return is_between_totals or has_parallel_run(subject, at, run)


def corners_of(node: Node) -> tuple[Address, ...]:
    if isinstance(node, Address):
        return (node,)
    return Address(node.tab, node.area.top, node.area.left), Address(node.tab, node.area.bottom, node.area.right)


def _makes_sense(subject: Subject, expected: Formula, run: Run) -> bool:
    """Whether each cell that the formula reads is of a nature that the run's own formulas read there."""

    def natures(formula: Formula) -> list[_Nature]:
        return [_nature(subject, cell, run.axis) for cell in _cells_named(formula)]

    if expected.at in expected.reads:
        return False
    unmatched = dict(enumerate(natures(expected)))
    for member in (run.nearest(expected.at), *run.members[:_MEMBERS_COMPARED]):
        for index, nature in enumerate(natures(member)):
            if unmatched.get(index) == nature:
                del unmatched[index]
        if not unmatched:
            return True
    return False


def _cells_named(formula: Formula) -> Iterator[Address]:
    for part in formula.plain.parts:
        if not isinstance(part, str):
            yield from corners_of(part)


def _nature(subject: Subject, at: Address, axis: int) -> _Nature:
    value = subject.model.values.get(at)
    if value is None:
        is_between_parts = axis == DOWN and subject.totals.is_among_totals(at, axis)
        return "total" if is_between_parts else "empty"
    if at in subject.model.formulas:
        return "total" if subject.totals.is_total(at, axis) else "number"
    is_header = axis == DOWN and subject.model.is_column_number(at)
    return "number" if subject.model.is_number(at) and not is_header else "text"


def best_of(
    breaks: list[Break], sign_of: Callable[[Break], Message | None]
) -> list[tuple[Message | None, list[Break]]]:
    """Each cell once, for the longest run that it breaks, with its sign of intent. Cells that touch are a group."""
    by_cell = {
        each.at: each
        for each in sorted(breaks, key=lambda each: (not each.is_copy, each.where == "within", len(each.run)))
    }
    signs = {at: sign_of(each) for at, each in by_cell.items()}
    groups: dict[Address, list[Break]] = {}
    for at in sorted(by_cell):
        before = (moved(at, axis, -1) for axis in (0, 1))
        touching = next((groups[near] for near in before if near in groups and signs[near] == signs[at]), [])
        touching.append(by_cell[at])
        groups[at] = touching
    return [(signs[at], group) for at, group in groups.items() if group[0].at == at]
