"""A stored value that its formula does not give. What only follows from such a value is not told."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from calcbook.core.spreadsheet.cells import Address
from calcbook.core.spreadsheet.operands import Operand
from calcbook.inspection.formulas import Node
from calcbook.inspection.model import Model, Value
from calcbook.inspection.subject import Fault, Subject, cells_listed
from calcbook.messages import Message, Plural

SORT, TITLE = "stored-value", Message("Stored value that the formula does not give")


def find(subject: Subject) -> Iterator[Fault]:
    model = subject.model
    roots = _roots(model)
    suspects = {at: _suspects(model, at) for at in roots}
    counts = Counter(cell for cells in suspects.values() for cell in cells)
    groups: dict[object, list[Address]] = {}
    for at in roots:
        shared = max(suspects[at], key=counts.__getitem__, default=None)
        groups.setdefault(shared if shared and counts[shared] > 1 else subject.runs.longest(at) or at, []).append(at)
    for at, *others in groups.values():
        stored, value = subject.shown(at, model.stored[at], 7), subject.shown(at, model.values[at], 7)
        text = Message("The file shows {stored} here, but the formula gives {value}.", stored=stored, value=value)
        if inputs := [cell for cell in suspects[at] if counts[cell] > len(others)]:
            hint = Plural(
                "{fault} Perhaps {cells} was changed, and the workbook was not calculated again.",
                "{fault} Perhaps one of {cells} was changed, and the workbook was not calculated again.",
            )
            text = Message(hint, fault=text, cells=cells_listed(inputs), count=len(inputs))
        yield Fault(SORT, at, text, others=others)


def _roots(model: Model) -> list[Address]:
    """The stale formulas that do not give their stored values from the stored values of what they read either."""
    as_stored: dict[Node, Value] = {}

    def stored(node: Node) -> Value:
        return as_stored[node] if node in as_stored else model.values.get(node)

    roots = []
    for node in model.graph.order if model.stale else ():
        is_behind = any(part in as_stored for part in model.graph.parts[node])
        if isinstance(node, Operand):
            if is_behind:
                as_stored[node] = model.span(node, stored)
        elif node in model.stale:
            as_stored[node] = model.stored[node]
            formula = model.formulas[node]
            if not (
                is_behind
                and model.agrees(
                    node, model.stored[node], model.tried(formula, stored), model.operands(formula, stored)
                )
            ):
                roots.append(node)
    return sorted(roots)


def _suspects(model: Model, at: Address) -> list[Address]:
    """The inputs of a formula that only stale formulas read."""
    typed = (cell for cell in model.formulas[at].cells_read() if model.is_typed_number(cell))
    return [
        cell
        for cell in typed
        if all(each in model.stale for _, each in zip(range(20), model.graph.formulas_reading(cell), strict=False))
    ]
