"""A typed number in a run of formulas."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

from calcbook.core.spreadsheet.cells import Address, Failure
from calcbook.inspection.breaks import LONG_RUN, Break, best_of, breaks_in, has_parallel_run, reads_own_entry
from calcbook.inspection.formulas import DOWN, moved, place
from calcbook.inspection.intent import sign_of_intent
from calcbook.inspection.subject import Fault, Subject
from calcbook.messages import Message
from calcbook.workbook.reading.defaults import MARK

SORT, TITLE = "typed-number", Message("Typed number among formulas")
_ALIKE = 0.01


def find(subject: Subject) -> Iterator[Fault]:
    found: list[Break] = []
    for run, breaks in breaks_in(subject, typed=True).items():
        # A default of calcbook's is there to be typed over.
        if len(breaks) < len(run) and MARK not in run.members[0].text:
            found += [each for each in breaks if _is_out_of_place(subject, each)]
    for sign, (first, *others) in best_of(found, partial(sign_of_intent, subject)):
        text = Message(
            "{pattern} Here the number {value} is typed, which does not follow its inputs.",
            value=subject.shown(first.at, subject.model.values[first.at]),
            pattern=first.pattern,
        )
        mend = {each.at: each.expected.text for each in (first, *others)}
        yield Fault(SORT, first.at, text, dict(mend), [each.at for each in others], sign)
    yield from _in_our_tables(subject)


def _in_our_tables(subject: Subject) -> Iterator[Fault]:
    """The formulas of a network differ from row to row, so they make no run. They still fill their whole column."""
    model = subject.model
    for cells in _our_columns(subject):
        texts = [model.formulas[at].text for at in cells if at in model.formulas]
        typed = [at for at in cells if model.is_typed_number(at)]
        # A formula with a mark is a default or a link, which may be typed over.
        if len(typed) < len(texts) == len(cells) - len(typed) and not any('N("' in text for text in texts):
            for at in typed:
                text = Message(
                    "The other cells of this column have formulas. "
                    "Here the number {value} is typed, which does not follow its inputs.",
                    value=subject.shown(at, model.values[at]),
                )
                yield Fault(SORT, at, text)


def _our_columns(subject: Subject) -> Iterator[list[Address]]:
    for sheet in subject.model.source.sheets.values():
        for table in sheet.tables.values() if sheet.is_output else ():
            columns = (column for column, held in table.columns.items() if held.part != "claimed")
            yield from ([Address(sheet.tab, row, column) for row in table.rows] for column in columns)


def _is_out_of_place(subject: Subject, found: Break) -> bool:
    model, run, at = subject.model, found.run, found.at
    typed, value = model.values[at], model.tried(found.expected)
    if not found.expected.reads or (typed == 0 and isinstance(value, Failure)):
        return False
    own = [cell for cell in found.expected.cells_read() if place(cell, run.axis) == place(at, run.axis)]
    if own and value == 0 and not any(cell in model.stored for cell in own):
        # A lump sum has neither a quantity nor a rate.
        return False
    is_in_table = reads_own_entry(found.expected, run.axis) or has_parallel_run(subject, at, run)
    is_alike = type(typed) is float and type(value) is float and math.isclose(typed, value, rel_tol=_ALIKE)
    if found.where == "within":
        return is_in_table or is_alike or found.is_copy or len(run) >= LONG_RUN
    if typed == value and found.where == "before" and found.expected.words[1:] == ("+", "1.0"):
        # 0 and 1 are typed, and a formula counts on.
        return False
    # At the end of a run, a list of inputs or a column of them may begin.
    beyond, header = moved(at, run.axis, -1 if found.where == "before" else 1), subject.labels.above
    has_other_unit = run.axis != DOWN and header(at).unit != header(run.nearest(at).at).unit
    if typed == 0 or (has_other_unit and not is_alike):
        return False
    if model.is_typed_number(beyond) and beyond not in found.expected.reads:
        return is_alike
    return is_in_table or is_alike or (found.where == "after" and len(run) >= LONG_RUN)
