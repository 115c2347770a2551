"""Defaults that may lie on the unsafe side, so that a check cannot rely on them."""

from __future__ import annotations

from calcbook.core import Expr, Sheet, Variable
from calcbook.core.expressions import as_expr
from calcbook.messages import Message

STEEPER_CURVE = 0.25
"""The share by which a steep pump's head at no flow, five thirds of its rated head, exceeds the assumed four thirds."""
UNKNOWN_SHUT_OFF = Message(
    "The head of the pumps at no flow is only assumed, and a pump with a steep curve would exceed the rating. Type "
    "the maker's “Head at no flow” on the sheet of the pumps."
)


def is_assumed(sheet: Sheet, value: Variable, *, when: Expr) -> Expr:
    """Whether an input is left to its default `when` that decides a check. The same figure, if typed, is a decision."""
    assert value.formula is not None
    decides = when & value.equals(value.formula)
    return decides if sheet.is_default(value, matters=decides) else as_expr(False)
