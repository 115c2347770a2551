"""A formula that breaks the pattern of its row or column."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import partial

from calcbook.core.spreadsheet.cells import Address
from calcbook.core.spreadsheet.operands import Operand
from calcbook.inspection.breaks import LONG_RUN, Break, best_of, breaks_in, corners_of, reads_own_entry
from calcbook.inspection.differences import difference, spelt
from calcbook.inspection.formulas import DOWN, Formula, Node, moved, place
from calcbook.inspection.intent import sign_of_intent
from calcbook.inspection.model import Value
from calcbook.inspection.remarks import texts_in_entry, words_in
from calcbook.inspection.runs import Run
from calcbook.inspection.subject import Fault, Subject
from calcbook.messages import Message
from calcbook.workbook.reading.defaults import MARK

SORT, TITLE = "broken-pattern", Message("Formula unlike its neighbours")
_MOST_CHANGED, _MOST_DROPPED = 2, 6
"""The words by which a slip changes a formula, brackets aside."""
_LONGEST_COMPARED, _MOST_VARIED = 400, 100
_MEMBERS_FOR_EACH_BREAK = 4
_COLUMNS_OF_NAMES = 4
_ORDERINGS = ("<", "<=", ">", ">=")
_CONVERSIONS = {"100.0", "1000.0", "1000000.0", "60.0", "3600.0"}


def find(subject: Subject) -> Iterator[Fault]:
    found: list[Break] = []
    for run, breaks in breaks_in(subject, typed=False).items():
        breaks = [each for each in breaks if _is_slip(subject, each) and not _has_reason(subject, each)]
        found += _rare(subject, run, breaks)
    for sign, (first, *others) in best_of(found, partial(sign_of_intent, subject)):
        text = Message(
            "{pattern} {difference}",
            pattern=first.pattern,
            difference=difference(subject.model.formulas[first.at], first.expected),
        )
        mend = {each.at: each.expected.text for each in (first, *others)}
        yield Fault(SORT, first.at, text, dict(mend), [each.at for each in others], sign)


def _rare(subject: Subject, run: Run, breaks: list[Break]) -> list[Break]:
    """Where many cells differ in one way, each has its own factor or is pointed by hand. Both ends may differ alike."""
    formulas = subject.model.formulas
    breaks = [each for each in breaks if each.where == "within" or not _has_twin_at_other_end(subject, each)]
    ways = {each: _way(formulas[each.at], each.expected) for each in breaks}
    counts = Counter(ways.values())
    for at in (moved(run.members[0].at, run.axis, -2), moved(run.members[-1].at, run.axis, 2)):
        if at in formulas and subject.runs.through(at, run.axis) is None and (text := run.text_at(at)):
            counts[_way(formulas[at], subject.model.formula(text, at))] += 1
    return [each for each in breaks if counts[ways[each]] <= max(1, len(run) / _MEMBERS_FOR_EACH_BREAK)]


def _has_twin_at_other_end(subject: Subject, found: Break) -> bool:
    """As in the trapezoidal rule, which halves the first value and the last."""
    formulas, axis, side = subject.model.formulas, found.run.axis, 1 if found.where == "before" else -1
    words, at = formulas[found.at].words, found.run.members[-1 if side > 0 else 0].at
    while (at := moved(at, axis, side)) in formulas and abs(place(at, axis) - place(found.at, axis)) < len(
        found.run
    ) + 4:
        if formulas[at].words == words != found.expected.words:
            return True
    return False


def _way(formula: Formula, expected: Formula) -> tuple[object, ...]:
    """Which of its words and addresses differ."""
    if len(formula.words) != len(expected.words):
        return formula.words
    pairs = zip((*formula.words, *formula.corners), (*expected.words, *expected.corners), strict=False)
    return tuple(index for index, (one, other) in enumerate(pairs) if one != other)


def _is_slip(subject: Subject, found: Break) -> bool:
    """Inside a long run any other formula is suspect. Elsewhere it must be nearly the same formula."""
    formula, expected = subject.model.formulas[found.at], found.expected
    if formula.plain.parts == expected.plain.parts or MARK in formula.text or MARK in expected.text:
        return False
    # Typed arithmetic such as =2*3.6 is an input.
    if not (formula.reads or expected.reads) or _is_same_in_other_words(subject, formula, expected):
        return False
    if _is_near(formula, expected):
        return True
    is_alone = subject.runs.length(found.at, 1 - found.run.axis) < 2 or not found.is_wide
    is_total = subject.totals.is_among_totals(found.at, 1 - found.run.axis)
    return found.where == "within" and len(found.run) >= LONG_RUN - 1 and is_alone and not is_total


def _is_same_in_other_words(subject: Subject, formula: Formula, expected: Formula) -> bool:
    """Such as B5*A5 for A5*B5. The two must agree for other values too, since a zero hides most slips."""
    model, cells = subject.model, _filled_cells(subject, formula)
    if cells != _filled_cells(subject, expected) or _numbers(formula) != _numbers(expected):
        return False
    if {word for word in formula.words if word in _ORDERINGS} != {
        word for word in expected.words if word in _ORDERINGS
    }:
        return False
    numbers = {cell: value for cell in cells if type(value := model.values.get(cell, 0.0)) is float}
    others = {cell: 1.01 * value + 0.001 * count for count, (cell, value) in enumerate(numbers.items(), 1)}

    def other_value(node: Node) -> Value:
        return (
            model.span(node, other_value)
            if isinstance(node, Operand) and len(cells) < _MOST_VARIED
            else others.get(node, model.values.get(node))
        )

    value, wanted = model.tried(formula, other_value), model.tried(expected, other_value)
    is_plain = formula.plain.functions ^ expected.plain.functions <= {"SUM", "POWER", "SQRT"}
    return is_plain and type(value) is float and type(wanted) is float and math.isclose(value, wanted)


def _filled_cells(subject: Subject, formula: Formula) -> set[Node]:
    graph = subject.model.graph
    return {cell for node in formula.reads for cell in (graph.cells_in(node) if isinstance(node, Operand) else [node])}


def _numbers(formula: Formula) -> set[str]:
    return {word for word in formula.words if word[:1].isdigit()} - {"2.0", "0.5"}


def _is_near(formula: Formula, expected: Formula) -> bool:
    if formula.words == expected.words and formula.fixed != expected.fixed:
        return True
    words, wanted = spelt(formula), spelt(expected)
    if max(len(words), len(wanted)) > _LONGEST_COMPARED:
        return False
    same = sum(block.size for block in SequenceMatcher(None, words, wanted, autojunk=False).get_matching_blocks())
    added, dropped = len(words) - same, len(wanted) - same
    if formula.words == expected.words:
        # One wrong cell may be named several times.
        return len(set(words) - set(wanted)) <= _MOST_CHANGED
    return same > 0 and added <= _MOST_CHANGED and dropped <= (_MOST_CHANGED if added else _MOST_DROPPED)


def _has_reason(subject: Subject, found: Break) -> bool:
    formula = subject.model.formulas[found.at]
    return (
        _starts_or_ends(subject, found, formula)
        or _starts_from_an_input(subject, found, formula)
        or _picks_results(subject, found, formula)
        or _reads_its_namesake(subject, found, formula)
        or _follows_a_name(subject, found, formula)
        or _is_pointed_by_us(subject, found, formula)
        or _totals_another_quantity(subject, found, formula)
    )


def _reaches(formula: Formula, run: Run, side: int) -> bool:
    """Whether it reads the entry before its own (-1) or after it (1)."""
    cells = (cell for node in formula.reads for cell in corners_of(node) if cell.tab == formula.at.tab)
    return any(place(cell, run.axis) == place(formula.at, run.axis) + side for cell in cells)


def _starts_or_ends(subject: Subject, found: Break, formula: Formula) -> bool:
    """A formula that builds on the row above needs another to start from, also where it starts again."""
    run = found.run
    if found.where == "after":
        return _reaches(found.expected, run, 1) and not _reaches(formula, run, 1)
    if not _reaches(found.expected, run, -1) or _reaches(formula, run, -1):
        return False
    start = subject.model.formulas.get(moved(run.members[0].at, run.axis, -1))
    if found.where == "before":
        before = moved(found.at, run.axis, -1)
        return not (
            subject.model.is_number(before) and before in found.expected.reads and formula.words == found.expected.words
        )
    return start is not None and start.words == formula.words and start.fixed == formula.fixed != found.expected.fixed


def _starts_from_an_input(subject: Subject, found: Break, formula: Formula) -> bool:
    """The first row may read the input itself, in place of the cell that repeats it."""
    model, own = subject.model, [cell for cell in formula.cells_read() if cell not in found.expected.reads]
    replaced = [cell for cell in found.expected.cells_read() if cell not in formula.reads]
    if found.where != "before" or len(own) != 1 or len(replaced) != 1 or not subject.labels.is_single(own[0]):
        return False
    return model.is_number(own[0]) and model.values.get(own[0]) == model.values.get(replaced[0])


def _picks_results(subject: Subject, found: Break, formula: Formula) -> bool:
    """A summary repeats a few cells that follow each other, and then skips some."""
    if len(formula.words) != 1 or formula.words != found.expected.words or found.where == "within":
        return False
    if _reaches(found.expected, found.run, -1) or reads_own_entry(found.expected, found.run.axis):
        return False
    is_repeat = any(member.reads == formula.reads for member in found.run.members)
    return not is_repeat and (len(found.run) < LONG_RUN or not subject.model.is_number(found.at))


def _reads_its_namesake(subject: Subject, found: Break, formula: Formula) -> bool:
    """The row "Door" reads the U-value that is called "Door"."""

    def names(one: Formula, other: Formula) -> set[str]:
        cells = (cell for cell in one.cells_read() if cell not in other.reads and cell[:2] != found.at[:2])
        return words_in(" ".join(subject.labels.beside(cell).name for cell in cells))

    if formula.words != found.expected.words or found.run.axis != DOWN:
        return False
    entry = words_in(" ".join(texts_in_entry(subject, found.at, DOWN).values()))
    wanted = names(found.expected, formula)
    return not entry.isdisjoint(names(formula, found.expected) - wanted) and entry.isdisjoint(wanted)


def _follows_a_name(subject: Subject, found: Break, formula: Formula) -> bool:
    """In a branched network a pipe reads the row of its upstream node, and both rows name that node."""
    pointed = [cell for cell in formula.cells_read() if cell not in found.expected.reads]
    if found.run.axis != DOWN or formula.words != found.expected.words or not pointed:
        return False
    if any(cell.row == found.at.row and cell not in formula.reads for cell in found.expected.cells_read()):
        return False
    own = _names_in_row(subject, found.at)

    def is_joined(cell: Address) -> bool:
        others = _names_in_row(subject, cell) if cell.tab == found.at.tab and cell.row != found.at.row else []
        return any(name == other and where != there for where, name in own for there, other in others)

    return all(map(is_joined, pointed))


def _is_pointed_by_us(subject: Subject, found: Break, formula: Formula) -> bool:
    """calcbook points each formula of a network at the rows that the ids name, and writes workings row by row."""
    sheet = subject.model.source.sheets[found.at.tab]
    if sheet.is_laid_out and found.at.column in sheet.hidden_columns:
        return True
    differing = (cell for node in set(formula.reads) ^ set(found.expected.reads) for cell in corners_of(node))
    return sheet.is_laid_out and any(cell[:2] != found.at[:2] for cell in differing)


def _names_in_row(subject: Subject, at: Address) -> list[tuple[object, object]]:
    """The names at the start of a row, each with its place there. A pipe called "B-C" names two nodes."""
    model, names = subject.model, list[tuple[object, object]]()
    for column in sorted(model.source.sheets[at.tab].rows.get(at.row, ()))[:_COLUMNS_OF_NAMES]:
        cell = at._replace(column=column)
        value = None if cell in model.formulas else model.values[cell]
        if isinstance(value, str):
            names += [((column, part), name.strip()) for part, name in enumerate(re.split("[-–]", value))]
        elif isinstance(value, float) and value.is_integer():
            names.append((column, value))
    return names


def _totals_another_quantity(subject: Subject, found: Break, formula: Formula) -> bool:
    """A row of totals may sum the lengths and take the maximum of the velocities."""
    axis, like = found.run.axis, found.run.nearest(found.at)
    if formula.words == found.expected.words or not subject.totals.is_total(like.at, 1 - axis):
        return False
    if formula.plain.functions == like.plain.functions and formula.reads == found.expected.reads:
        return bool((_numbers(formula) ^ _numbers(like)) & _CONVERSIONS)
    own, other = (moved(at, 1 - axis, -1) for at in (found.at, like.at))
    run = subject.runs.through(own, axis)
    return run is None or len(run) < 3 or run is not subject.runs.through(other, axis)
