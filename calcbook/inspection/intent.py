"""Signs that a cell differs from its run on purpose. Such a cell is listed apart, with the sign, and is no finding."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice

from calcbook.core.spreadsheet.cells import Address
from calcbook.inspection.breaks import Break, corners_of, reads_own_entry
from calcbook.inspection.differences import spelt
from calcbook.inspection.formulas import ACROSS, DOWN, REFERENCE, Formula, moved, place
from calcbook.inspection.remarks import remark_on, text_with_number, texts_in_entry, words_in
from calcbook.inspection.subject import Shown, Subject
from calcbook.messages import Message, listed

_OF_TYPICAL_VALUES = frozenset({"AVERAGE", "MIN", "MAX", "MEDIAN"})
_READERS_COMPARED, _LONGEST_LIST = 200, 8
_OF_A_PART = re.compile(
    r"\b(without|excl\w*|except|only|first|last|summer|winter|season|full|(?-i:[Pp]a) \w+|p[eë]rve[cç]|"
    r"vet[eë]m|ver[eëa]|dim[eë]ri?|sezon\w*|e par[aë]|e fundit)\b|\b\d+ ?(-|–|to|deri) ?\d+\b",
    re.IGNORECASE,
)
_OF_THE_WHOLE = re.compile(r"\b(VAT|TVSH|tax\w*)\b", re.IGNORECASE)
"""A "total without VAT" has all items."""
_LOAD_FACTORS = {1.35, 1.5}
_OF_A_SERIES = Message("A series often starts with several typed values, or ends with another step.")
_OF_ANOTHER_SORT = Message("The next cell differs from its neighbours too, so this entry may be a special case.")


def sign_of_intent(subject: Subject, found: Break) -> Message | None:
    at, model = found.at, subject.model
    if comment := model.source.sheets[at.tab].comments.get((at.row, at.column)):
        return _written(comment.text)
    if model.source.sheets[at.tab].is_laid_out:
        return None
    if (formula := model.formulas.get(at)) is None:
        return _of_typed_number(subject, found)
    signs = (
        _is_explained, _has_own_input, _adds_a_quantity, _is_like_its_namesakes, _is_part_of_period, _skips_blanks,
        _has_own_factor, _has_another_step, _is_of_another_sort,
    )  # fmt: skip
    return next(filter(None, (sign(subject, found, formula) for sign in signs)), None)


def sign_of_a_part(subject: Subject, formula: Formula, left_out: list[Address]) -> Message | None:
    """A label such as "Without the roof" or "Years 1-12", which says that a sum is of a part of its list."""
    total = formula.at
    if comment := subject.model.source.sheets[total.tab].comments.get((total.row, total.column)):
        return _written(comment.text)
    label = subject.labels.beside(total).description
    if _OF_A_PART.search(label) and not _OF_THE_WHOLE.search(label):
        return _written(label)
    starts = [corners_of(cells)[0] for cells, _ in formula.ranges_in(_OF_TYPICAL_VALUES)]
    is_at_foot = any(subject.totals.is_total(total, axis) for axis in (DOWN, ACROSS))
    if len(left_out) > 1 and starts and max(left_out) < min(starts) and not is_at_foot:
        return Message("A mean, a minimum or a maximum often leaves out the start of a series.")
    return None


def _written(text: str) -> Message | None:
    return Message("The author wrote {text}.", text=Shown(text)) if text else None


def _of_typed_number(subject: Subject, found: Break) -> Message | None:
    """A number that the formula gives too was pasted, and not chosen."""
    typed, value = subject.model.values[found.at], subject.model.tried(found.expected)
    if type(typed) is not float or (type(value) is float and _is_rounding_of(value, typed)):
        return None
    remark = "" if found.is_copy else remark_on(subject, found.at, found.run)
    if text := remark or text_with_number(subject, found.at, found.run.axis, typed, anywhere=False):
        return _written(text)
    if typed == 0 and _has_odd_neighbour(subject, found):
        return _OF_ANOTHER_SORT
    if typed == 0 and moved(found.at, found.run.axis, 1) in found.expected.reads:
        return Message("The last pipe of a branch has nothing to add up, and often has a typed 0.")
    before = moved(found.at, found.run.axis, -1)
    previous = subject.model.values.get(before)
    if not _only_goes_on(found) or type(previous) is not float or type(value) is not float:
        return None
    is_seed = found.where == "before" and subject.model.is_typed_number(before)
    is_short_step = found.where == "after" and _is_step(found.expected) and (typed - previous) * (value - typed) > 0
    return _OF_A_SERIES if is_seed or is_short_step else None


def _is_rounding_of(value: float, typed: float) -> bool:
    last_digit = 10.0 ** int(Decimal(repr(typed)).normalize().as_tuple().exponent)
    return abs(typed - value) < min(last_digit / 2, abs(value) / 100) or math.isclose(typed, value)


def _only_goes_on(found: Break) -> bool:
    """Whether the usual formula takes the value before it further, with no data of its own entry."""
    expected, axis = found.expected, found.run.axis
    return moved(found.at, axis, -1) in expected.reads and not reads_own_entry(expected, axis)


def _is_step(formula: Formula) -> bool:
    return [*_sorts(formula)] in (["cell", "+", "number"], ["cell", "-", "number"])


def _has_another_step(subject: Subject, found: Break, formula: Formula) -> Message | None:
    expected = found.expected
    is_alike = formula.reads == expected.reads and [*_sorts(formula)] == [*_sorts(expected)]
    is_counter = "1.0" in expected.words
    is_scale = is_alike and _is_step(expected) and _only_goes_on(found) and not is_counter
    return _OF_A_SERIES if is_scale and found.where != "within" else None


def _has_odd_neighbour(subject: Subject, found: Break) -> bool:
    """Whether the cell beside it is 0 or has a formula of its own, in the middle of another run."""
    model, axis, member = subject.model, found.run.axis, found.run.nearest(found.at).at
    for side in (-1, 1):
        cell, run = moved(found.at, 1 - axis, side), subject.runs.through(moved(member, 1 - axis, side), axis)
        if run and len(run) > 2 and subject.runs.through(cell, axis) is not run:
            own = model.formulas.get(cell)
            if own.words != run.members[0].words if own else model.values.get(cell) == 0:
                return True
    return False


def _is_of_another_sort(subject: Subject, found: Break, formula: Formula) -> Message | None:
    is_unlike = formula.words != found.expected.words and _own_cells(formula, found.expected)
    return _OF_ANOTHER_SORT if is_unlike and not found.is_copy and _has_odd_neighbour(subject, found) else None


def _additions(formula: Formula, expected: Formula) -> list[str]:
    """The words that it has beyond the whole expected formula. Empty if a part of that one is changed or left out."""
    wanted, extra = spelt(expected)[::-1], []
    for word in spelt(formula):
        if wanted and word == wanted[-1]:
            wanted.pop()
        else:
            extra.append(word)
    return [] if wanted else extra


def _own_numbers(formula: Formula, other: Formula) -> set[float]:
    return {float(word) for word in {*formula.words} - {*other.words} if word[:1].isdigit() and ":" not in word}


def _own_cells(formula: Formula, other: Formula) -> list[Address]:
    return [cell for cell in formula.cells_read() if cell not in other.reads]


def _is_explained(subject: Subject, found: Break, formula: Formula) -> Message | None:
    """No remark explains a reference that has slid to the next row."""
    expected, is_adjusted = found.expected, bool(_additions(formula, found.expected))
    for number in sorted(_own_numbers(formula, expected)):
        if text := text_with_number(subject, found.at, found.run.axis, number, anywhere=is_adjusted):
            return _written(text)
    has_slid = formula.words == expected.words and not all(map(subject.labels.is_single, _own_cells(formula, expected)))
    return None if has_slid or found.is_copy else _written(remark_on(subject, found.at, found.run))


def _has_own_input(subject: Subject, found: Break, formula: Formula) -> Message | None:
    """The floor reads the ground temperature where the walls read the air temperature.

    The sign is that nothing else needs that input, or that the last row differs in a second way too.
    """
    model, labels, expected = subject.model, subject.labels, found.expected
    own, replaced = _own_cells(formula, expected), _own_cells(expected, formula)
    if len(own) != 1 or len(replaced) != 1 or not model.is_number(own[0]) or not labels.beside(own[0]).name:
        return None
    if labels.of(own[0]).unit != labels.of(replaced[0]).unit:
        return None
    if formula.words != expected.words:
        is_meant = found.where != "within" and model.is_typed_number(own[0]) and labels.is_single(own[0])
    else:
        is_meant = formula.fixed == expected.fixed and _is_read_only_so(subject, found, own[0])
    if is_meant and _is_off_the_table(found, own[0]) and _is_off_the_table(found, replaced[0]):
        return Message("This cell has an input of its own: {input}.", input=subject.named(own[0]))
    return None


def _adds_a_quantity(subject: Subject, found: Break, formula: Formula) -> Message | None:
    """A branch joins, or one floor has a further load. A slip adds no cell, except one that a neighbour has too."""
    own, axis = _own_cells(formula, found.expected), found.run.axis
    if not own or not _additions(formula, found.expected) or _own_cells(found.expected, formula):
        return None
    is_next = any(cell.tab == found.at.tab and abs(place(cell, axis) - place(found.at, axis)) == 1 for cell in own)
    if is_next or found.at in subject.model.circular or not all(map(subject.model.is_number, own)):
        return None
    names = listed([subject.named(cell) for cell in own])
    return Message("The formula is the usual formula with a further quantity: {cells}.", cells=names)


def _is_off_the_table(found: Break, cell: Address) -> bool:
    axis, places = found.run.axis, (*found.run.places, place(found.at, found.run.axis))
    is_beside = place(cell, 1 - axis) > place(found.at, 1 - axis) + 1 and axis == DOWN
    return cell.tab != found.at.tab or is_beside or not min(places) - 1 <= place(cell, axis) <= max(places) + 1


def _is_read_only_so(subject: Subject, found: Break, cell: Address) -> bool:
    """Whether all formulas that read the cell are like the odd one, in its own column or row."""
    formulas, across = subject.model.formulas, 1 - found.run.axis
    return all(
        place(reader, across) == place(found.at, across) and formulas[reader].general == formulas[found.at].general
        for reader in islice(subject.model.graph.formulas_reading(cell), _READERS_COMPARED)
    )


def _is_like_its_namesakes(subject: Subject, found: Break, formula: Formula) -> Message | None:
    """Each row that is called "Window" has this formula, and no row of the run is called so."""
    at, texts = found.at, subject.labels.texts
    if found.run.axis != DOWN or found.is_copy:
        return None
    for cell, name in texts_in_entry(subject, at, DOWN).items():
        others = [at._replace(row=row) for row in subject.labels.rows_with(cell) if row != at.row]
        if others and words_in(name) and all(_differ_alike(subject, found, formula, each) for each in others):
            return Message("The other rows with the text {text} differ in the same way.", text=Shown(texts[cell]))
    return None


def _differ_alike(subject: Subject, found: Break, formula: Formula, at: Address) -> bool:
    other = subject.model.formulas.get(at)
    if other is None or other.words != formula.words or other in found.run.members:
        return False
    return formula.words != found.expected.words or set(_own_cells(formula, found.expected)) <= set(other.reads)


def _is_part_of_period(subject: Subject, found: Break, formula: Formula) -> Message | None:
    extra = _additions(formula, found.expected)
    value, usual = subject.model.values[found.at], subject.model.tried(found.expected)
    is_factor = bool(extra) and all(word in "*/%" or word[:1].isdigit() for word in extra)
    if found.where == "within" or not is_factor or type(value) is not float or type(usual) is not float or not usual:
        return None
    if not 0.1 < value / usual < 1:
        return None
    return Message("The first or last value of a series is often a part of the usual value, such as half a year.")


def _skips_blanks(subject: Subject, found: Break, formula: Formula) -> Message | None:
    """A box section has no side slope, and its formula has none."""
    model, lacking = subject.model, _own_cells(found.expected, formula)
    if not lacking or _own_cells(formula, found.expected) or any(model.values.get(cell) for cell in lacking):
        return None
    value, usual = model.values[found.at], model.tried(found.expected)
    is_same = type(value) is float and type(usual) is float and math.isclose(value, usual)
    return (
        Message("The formula leaves out only cells that are empty or 0, and gives the same value.") if is_same else None
    )


def _has_own_factor(subject: Subject, found: Break, formula: Formula) -> Message | None:
    """In a short list of loads or costs, each item has its factor. A factor that is ten times off is a slip."""
    run, expected = found.run, found.expected
    own, usual = _own_numbers(formula, expected), _own_numbers(expected, formula)
    if len(own) != 1 or len(usual) != 1 or formula.reads != expected.reads or len(formula.words) != len(expected.words):
        return None
    if own | usual == _LOAD_FACTORS:
        return Message("The items of a short list often have different factors.")
    ratio = min(own) / min(usual) if min(own) and min(usual) else 1
    is_scaled = sorted(_sorts(formula)) == ["*", "cell", "number"] and abs(math.log10(ratio) % 1 - 0.5) < 0.499
    names = {frozenset(words_in(subject.labels.beside(each.at).name)) for each in run.members[:_LONGEST_LIST]}
    if run.axis == DOWN and is_scaled and len(run) == len(names) < _LONGEST_LIST:
        return Message("The items of a short list often have different factors.")
    return None


def _sorts(formula: Formula) -> Iterator[str]:
    for word in formula.words:
        if word != "%":
            yield "cell" if word.startswith(REFERENCE) else "number" if word[:1].isdigit() else word
