"""One constant with two values: 9.81 and 9.8, 3.14 and PI(), or an input that is typed again with another value."""

from __future__ import annotations

from collections.abc import Iterator

from calcbook.inspection.faults.constants import in_formulas, typed_twice, well_known
from calcbook.inspection.faults.constants.numbers import SORT, Numbers
from calcbook.inspection.subject import Fault, Subject
from calcbook.messages import Message

__all__ = ["SORT", "TITLE", "find"]

TITLE = Message("One constant with two values")


def find(subject: Subject) -> Iterator[Fault]:
    numbers = Numbers(subject)
    for module in (well_known, in_formulas, typed_twice):
        yield from module.find(subject, numbers)
