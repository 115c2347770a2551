"""A formula that takes an empty cell for zero."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator

from calcbook.core.spreadsheet.cells import Address, Area, Failure
from calcbook.inspection.breaks import corners_of
from calcbook.inspection.formulas import ACROSS, DOWN, TOTALLING, Formula, moved, place, with_area, with_corners
from calcbook.inspection.runs import Run
from calcbook.inspection.subject import Fault, Subject
from calcbook.messages import Message

SORT, TITLE = "empty-cell", Message("Reference to an empty cell")
_ASKING = re.compile(
    r"IS[A-Z]+|COUNT[A-Z]*|N|IF|TYPE|CELL|=|<>|&|CONCAT[A-Z]*|TEXTJOIN|T|LEN|TRIM|EXACT|LEFT|RIGHT|MID|UPPER|LOWER"
)
"""With these, the author has provided for an empty cell, or takes it as a text."""
_PROBE = Failure("#NULL!")
_MOST_TRIED, _AROUND = 200, range(-12, 13)
_FEWEST_OPTIONAL = 0.15
"""The share of empty cells from which a column is one that is filled in only where it applies."""


def find(subject: Subject) -> Iterator[Fault]:
    model, sheets = subject.model, subject.model.source.sheets
    in_runs: dict[tuple[Run, int], list[tuple[Formula, Address]]] = defaultdict(list)
    by_cell: dict[Address, list[Formula]] = defaultdict(list)
    for formula in model.formulas.values():
        for index, cell in enumerate(formula.reads):
            if isinstance(cell, Address) and cell not in model.stored:
                if sheets[formula.at.tab].is_laid_out and sheets[cell.tab].is_laid_out:
                    # calcbook's own formulas provide for an input that is left empty.
                    continue
                run = subject.runs.longest(formula.at)
                if len(run or ()) < 3 and _is_optional_for_neighbours(subject, formula.at, cell):
                    continue
                if run is not None and not all(each.reads[index : index + 1] == [cell] for each in run.members[:2]):
                    in_runs[run, index].append((formula, cell))
                elif _takes_for_zero(subject, formula, cell):
                    by_cell[cell].append(formula)
    for (run, index), found in in_runs.items():
        if fault := _lost_dollar(subject, run, index, found):
            yield fault
            continue
        if len(found) <= _MOST_TRIED:
            found = [each for each in found if not _has_no_entry(subject, *each, run.axis)]
        if found and not _is_optional(subject, run, index, found):
            taken = [(each, cell) for each, cell in found if _takes_for_zero(subject, each, cell)]
            if len(taken) > 2:
                yield _fault(subject, taken[0][1], [each for each, _ in taken])
            for formula, cell in taken if len(taken) <= 2 else ():
                by_cell[cell].append(formula)
    yield from (_fault(subject, cell, formulas) for cell, formulas in by_cell.items())


def _takes_for_zero(subject: Subject, formula: Formula, cell: Address) -> bool:
    model, takers = subject.model, formula.takers_of(cell)
    if any(_ASKING.fullmatch(taker) for taker in takers) or (takers and takers <= TOTALLING):
        return False
    if len(formula.words) == 1 and formula.at not in model.graph.readers:
        # It may only repeat a heading or a remark.
        return _meant(subject, cell, formula.at) is not None or bool(subject.labels.of(formula.at).unit)
    if takers == {"+"} and cell in (moved(formula.at, 0, -1), moved(formula.at, 1, -1)):
        # A running total may start from the empty cell before it.
        axis = int(cell.row == formula.at.row)
        run = subject.runs.through(formula.at, axis)
        if run is not None and run.members[0] is formula:
            return False
    if "IF(" not in formula.text.upper():
        return True
    return model.tried(formula, lambda node: _PROBE if node == cell else model.values.get(node)) == _PROBE


def _has_no_entry(subject: Subject, formula: Formula, cell: Address, axis: int) -> bool:
    """A pipe with neither an area nor a coefficient has no inflow, and the year of building has no revenue."""
    model = subject.model

    def inputs(one: Formula) -> list[Address]:
        cells = (each for node in one.reads for each in corners_of(node))
        return [each for each in cells if each.tab == cell.tab and place(each, axis) == place(cell, axis)]

    if cell not in inputs(formula) or place(cell, axis) != place(formula.at, axis):
        return False
    if len(inputs(formula)) > 1 and not any(each in model.stored for each in inputs(formula)):
        return True
    # The empty cell may lack the formula of its neighbours because there is nothing to calculate.
    runs = filter(None, (subject.runs.through(moved(cell, axis, side), axis) for side in (-1, 1)))
    wanted = (inputs(model.formula(text, cell)) for run in runs if (text := run.text_at(cell)))
    return any(cells and not any(map(model.is_number, cells)) for cells in wanted)


def _is_optional(subject: Subject, run: Run, index: int, found: list[tuple[Formula, Address]]) -> bool:
    """Offtakes or fittings are typed only in some rows, and formulas may be filled beyond the last row of data."""
    formula, cell = found[0]
    if cell.tab == formula.at.tab and place(cell, run.axis) < run.places[0] - 1:
        # The cell is above the table.
        return False
    if len(found) == len(run):
        header = subject.labels.above(cell) if run.axis == DOWN else subject.labels.beside(cell)
        return bool(header.name) and formula.takers_of(cell) <= {"+", "-"}
    is_spare = [each for each, _ in found] == run.members[-len(found) :] and not _has_typed_entry(
        subject, cell, run.axis
    )
    return is_spare or len(found) >= max(2, _FEWEST_OPTIONAL * len(run))


def _is_optional_for_neighbours(subject: Subject, at: Address, cell: Address) -> bool:
    """A row with a formula of its own reads a column that the rows around it find empty too."""
    model, axis = subject.model, DOWN if cell.row == at.row else ACROSS
    if cell.tab != at.tab or place(cell, axis) != place(at, axis):
        return False
    around = ((model.formulas.get(moved(at, axis, step)), moved(cell, axis, step)) for step in _AROUND)
    filled = [each in model.stored for formula, each in around if formula and each in formula.reads]
    return len(filled) > 3 and any(filled) and filled.count(False) >= max(2, _FEWEST_OPTIONAL * len(filled))


def _has_typed_entry(subject: Subject, cell: Address, axis: int) -> bool:
    return any(subject.model.is_typed_number(moved(cell, 1 - axis, side)) for side in (-2, -1, 1, 2))


def _lost_dollar(subject: Subject, run: Run, index: int, found: list[tuple[Formula, Address]]) -> Fault | None:
    """The first formula of the run reads an input, and its copies wander off from that input."""
    model, first = subject.model, run.members[0]
    start = first.reads[index] if index < len(first.reads) else None
    if not isinstance(start, Address) or not model.is_number(start) or not subject.labels.is_single(start):
        return None
    offset = place(first.at, run.axis) - place(start, run.axis)
    if start.tab == first.at.tab and abs(offset) <= 1:
        return None
    slots = [at for at in range(0, len(first.corners), 2) if first.corners[at : at + 2] == start[1:]]
    if not slots or not _takes_for_zero(subject, *found[0]):
        return None
    mend: dict[Address, str | float | None] = {}
    for member in run.members[1:]:
        corners, fixed = list(member.corners), list(member.fixed)
        for at in slots:
            corners[at : at + 2], fixed[at : at + 2] = start[1:], (True, True)
        mend[member.at] = with_corners(member.text, corners, fixed)
    text = Message(
        "The formula in {first} reads {input} without $ signs. "
        "Its copies read other cells, such as the empty cell {cell}.",
        first=str(first.at),
        input=subject.named(start),
        cell=str(found[0][1]),
    )
    return Fault(SORT, run.members[1].at, text, mend, list(mend)[1:])


def _meant(subject: Subject, cell: Address, reader: Address) -> Address | None:
    """The number next to the empty cell: the one that nothing reads, or else the only one."""
    near = [moved(cell, axis, side) for axis in (0, 1) for side in (-1, 1)]
    near = [each for each in near if subject.model.is_number(each) and each != reader]
    unread = [each for each in near if each not in subject.model.graph.readers]
    return (unread or near)[0] if len(unread or near) == 1 else None


def _fault(subject: Subject, cell: Address, formulas: list[Formula]) -> Fault:
    # A cell with a label of its own, or in a table, lacks its input. The formula is then right.
    is_input = subject.labels.beside(cell).name and not subject.model.is_number(moved(cell, 1, -1))
    name = subject.named(cell) if is_input else str(cell)
    text = Message("This formula reads the empty cell {cell}, and takes it as 0.", cell=name)
    fault = Fault(SORT, formulas[0].at, text, others=[each.at for each in formulas[1:]])
    is_spacer = cell.row not in subject.model.source.sheets[cell.tab].rows
    is_in_table = not is_spacer and all(subject.model.is_number(moved(cell, DOWN, side)) for side in (-1, 1))
    meant = None if is_in_table else _meant(subject, cell, fault.at)
    if meant is not None and (not is_input or meant.row == cell.row) and all(each.at != meant for each in formulas):
        area, source = Area(*meant[1:], *meant[1:]), subject.model.source
        fault.mend = {each.at: with_area(each, cell, area, source) for each in formulas if cell in each.reads}
    return fault
