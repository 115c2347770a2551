"""The check of a peak head by a method that does not simulate column separation."""

from __future__ import annotations

from calcbook.core import Check, Expr, Rows, Sheet, Variable, given, where
from calcbook.core.functions import all_of
from calcbook.messages import Message


def peak_check(
    scope: Sheet | Rows,
    key: str,
    description: str,
    peak: Expr,
    limit: Variable,
    *,
    separates: Expr,
    when: Expr | None = None,
    on_request: bool = False,
    unit: str | None = None,
) -> Check:
    """A peak that leaves out the collapse of a cavity can still fail, but it cannot pass."""
    void = where(given(limit), separates & (peak <= limit), False)
    check = scope.check(
        key, description, peak <= limit, when=all_of(given(limit), when, ~void), on_request=on_request, unit=unit
    )
    reason = Message("The water column separates, and the collapse of the cavity may give a higher head than is shown.")
    scope.not_checked(key, "", when=all_of(when, void), reason=reason)
    return check
