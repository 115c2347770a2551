"""A number that is stored as text, so that a sum skips it or a formula fails on it."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from itertools import islice

from calcbook.core.spreadsheet.cells import Address, Failure
from calcbook.core.spreadsheet.operands import Operand
from calcbook.inspection.formulas import ACROSS, DOWN, TOTALLING, Formula, moved
from calcbook.inspection.plain_values import Span
from calcbook.inspection.subject import Fault, Subject
from calcbook.messages import Message

SORT, TITLE = "text-number", Message("Number stored as text")
_READERS_TRIED = 50
_BY_CRITERIA = ("SUMIF", "SUMIFS", "SUMPRODUCT", "COUNT")
_MAY_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_ORDERINGS = {"<", "<=", ">", ">="}


def find(subject: Subject) -> Iterator[Fault]:
    model = subject.model
    groups: dict[tuple[Address, str], Fault] = {}
    for at, value in model.values.items():
        if type(value) is not str or at not in model.graph.readers or not isinstance(at, Address):
            continue
        number, own = model.number_in_text(at), model.formulas.get(at)
        if number is None or (
            own is not None and any(model.number_in_text(cell) is not None for cell in own.cells_read())
        ):
            continue
        for reader in islice(model.graph.formulas_reading(at), _READERS_TRIED):
            if wording := _harm(subject, at, model.formulas[reader]):
                text = Message(wording.text, text=value, formula=str(reader))
                fault = groups.setdefault((reader, wording.text), Fault(SORT, at, text))
                fault.mend[at] = _meant(subject, at, value, number) if own is None else f"VALUE({own.text})"
                fault.others += [at] if at != fault.at else []
                break
    yield from groups.values()


def _meant(subject: Subject, at: Address, text: str, number: float) -> float:
    """The text 18,500 may be 18.5 or 18500. The nearest in size to a number next to it is taken."""
    near = (subject.model.values.get(moved(at, axis, side)) for axis in (DOWN, ACROSS) for side in (-1, 1))
    sizes = [abs(value) for value in near if type(value) is float and value]
    if not sizes or not _MAY_BE_THOUSANDS.fullmatch(text.strip()):
        return number
    thousands = float(re.sub(r"\D", "", text))
    return min(thousands / 1000, thousands, key=lambda each: min(abs(math.log(each / size)) for size in sizes))


def _harm(subject: Subject, at: Address, formula: Formula) -> Message | None:
    model, takers = subject.model, formula.takers_of(at)
    holding = [each for each in formula.ranges_in(TOTALLING) if each[0].tab == at.tab and each[0].area.holds(*at[1:])]
    if takers & TOTALLING or any(_is_skipped(subject, at, *each) for each in holding):
        return Message("“{text}” is a text and not a number, so the formula in {formula} skips it.")
    if takers & _ORDERINGS:
        return Message(
            "“{text}” is a text and not a number, so the comparison in {formula} takes it as larger than any number."
        )
    if at in formula.reads and isinstance(model.values[formula.at], Failure):
        number = model.number_in_text(at)
        if not isinstance(model.tried(formula, lambda node: number if node == at else model.values.get(node)), Failure):
            return Message("“{text}” is a text and not a number, so the formula in {formula} gives an error.")
    return None


def _is_skipped(subject: Subject, at: Address, cells: Operand, function: str) -> bool:
    """The header of a whole column is meant as text, and so are the ids that SUMIF compares."""
    model, span = subject.model, subject.model.values[cells]
    if cells.area.top == 1 and cells.area.bottom > 10_000 and not model.is_number(moved(at, DOWN, -1)):
        return isinstance(model.values.get(moved(at, DOWN, -1)), str)
    return function not in _BY_CRITERIA or (isinstance(span, Span) and span.count > 0)
