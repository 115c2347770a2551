"""An error such as #DIV/0!, at the cell where it starts."""

from __future__ import annotations

from collections.abc import Iterator

from calcbook.core.spreadsheet.cells import Address, Failure
from calcbook.inspection.model import UNKNOWN, Value
from calcbook.inspection.plain_values import Span
from calcbook.inspection.subject import Fault, Subject
from calcbook.messages import Message

SORT, TITLE = "error", Message("Error")
_CAUSES = {
    "#DIV/0!": Message("It divides by zero."),
    "#REF!": Message("It names a cell or a sheet that is not there."),
    "#NAME?": Message("It uses a name or a function that is not defined."),
    "#VALUE!": Message("It calculates with a text, or with ranges that do not fit together."),
    "#NUM!": Message("It has no result for these numbers, such as the root of a negative number."),
    "#N/A": Message("It does not find the value that it looks for."),
}


def find(subject: Subject) -> Iterator[Fault]:
    model = subject.model
    groups: dict[object, Fault] = {}
    for at, value in model.values.items():
        if not isinstance(value, Failure) or value is UNKNOWN or not isinstance(at, Address) or at in model.circular:
            continue
        formula = model.formulas.get(at)
        if formula is None:
            text = Message("This cell contains the error {error} as a typed value.", error=value.text)
        elif any(_has_failed(model.values.get(node)) for node in formula.reads):
            continue
        elif "NA" in formula.plain.functions and value.text == "#N/A" and not _spreads(subject, at):
            # It keeps a point out of a chart.
            continue
        else:
            cause = _CAUSES.get(value.text, Message("Its cause is not known."))
            text = Message("The error {error} starts at this formula. {cause}", error=value.text, cause=cause)
        key = (subject.runs.longest(at) or at) if formula else (at.tab, at.column)
        fault = groups.setdefault((key, value), Fault(SORT, at, text))
        fault.others += [at] if at != fault.at else []
    for at, what in model.obstacles.items():
        # With no stored value and no macro, a function that is not known is most likely misspelt.
        is_unknown = model.formulas[at].plain.obstacle is None and "name" in what.values
        if is_unknown and model.values[at] is UNKNOWN and not model.source.has_macros:
            text = Message("The function {name} is not known, and the workbook has no macros.", **what.values)
            fault = groups.setdefault(str(what), Fault(SORT, at, text))
            fault.others += [at] if at != fault.at else []
    yield from groups.values()


def _has_failed(value: Value) -> bool:
    return isinstance(value, Failure) or (isinstance(value, Span) and value.failure is not None)


def _spreads(subject: Subject, at: Address) -> bool:
    return any(_has_failed(subject.model.values[reader]) for reader in subject.model.graph.formulas_reading(at))
