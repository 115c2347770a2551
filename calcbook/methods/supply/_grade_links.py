"""Inputs for the state at rest that are linked to a grade line, which is lower by the losses of the flow."""

from __future__ import annotations

from calcbook.core import Rows, Sheet, Variable, quantity
from calcbook.messages import Message

_FLOWING = {
    "profile": ("head", "head_out", "low_head", "pressure_head"),
    "nodes": ("head", "pressure_head", "pressure"),
}
_FLOW = quantity(1, "l/s")
_FREE_SURFACES = ("reservoir", "tank")


def linked_source(variable: Variable, row: int = 0) -> tuple[Variable, int]:
    """Where a chain of plain links ends."""
    while row in variable.links:
        variable, row = variable.links[row]
    return variable, row


def rests_on_grade_line(scope: Sheet | Rows, variable: Variable, row: int = 0) -> bool:
    """Whether what is typed in a row is a head at the design flow, or is worked out from one."""
    scope.watch_link(variable)
    source, row = linked_source(variable, row)
    if _is_flowing(source):
        columns = source.neighbours
        return "type" not in columns or columns["type"].at_row(row) not in _FREE_SURFACES
    if source.role == "input" and row not in source.authored:
        return False
    found = [source]
    for each in found:
        behind = dict.fromkeys([*each.sources(), *scope.formula_sources(each)])
        found += [other for other in behind if other not in found and not _ends_the_search(other)]
    return any(map(_is_flowing, found))


def mind_grade_links(rows: Rows, static: Variable, *, default: Variable | None = None) -> None:
    """`default` is the column that stands in where `static` is empty."""
    rows.watch_link(static)
    empty = set(static.defaulted)
    in_force = [default if row in empty else static for row in range(len(rows))]
    linked = [int(each is not None and rests_on_grade_line(rows, each, row)) for row, each in enumerate(in_force)]
    if any(linked):
        when = rows.each(linked).equals(1)
        rows.not_checked("static_level", "Pressure at rest", when=when, reason=static_from_grade_line(static))


def static_from_grade_line(variable: Variable) -> Message:
    return Message(
        "“{about}” is taken from a grade line. At rest the head is higher, so the static pressure is not known.",
        about=Message(variable.description),
    )


def _is_flowing(variable: Variable) -> bool:
    if variable.table is None:
        return variable.key in ("residual_head", "start_head") and variable.role == "step"
    return variable.key in _FLOWING.get(variable.table.name, ())


def _ends_the_search(variable: Variable) -> bool:
    """A static line has been judged on its own sheet, and a flow is no head."""
    return variable.key in ("static_head", "failure_head") or variable.dimension == _FLOW.dimension
