"""Facts about one unit or one tank that stand on two sheets."""

from __future__ import annotations

from collections.abc import Mapping

from calcbook.core import Expr, Sheet, Variable
from calcbook.core.functions import all_of


def compare(
    sheet: Sheet, kind: str, same: Mapping[str, Variable], facts: Mapping[str, Variable], when: Expr | None = None
) -> None:
    """Warns where an earlier sheet of that `kind` agrees in all of `same`, but differs in one of the `facts`.

    Both go by the keys of the other sheet. The two sheets may be variants on purpose, so no check fails.
    """
    for other in sheet.others(kind, earlier_only=True):
        is_same = all_of(*(_agree(own, other[key]) for key, own in same.items()))
        for key, own in facts.items():
            sheet.warn(
                all_of(when, is_same, ~_agree(own, other[key])),
                "{key} is {own} here, but {other} on the sheet {tab}. If both describe one plant, link the two.",
                key=key, own=own, other=other[key], tab=other.tab,
            )  # fmt: skip


def _agree(one: Variable, other: Variable) -> Expr:
    return abs(one - other) <= 0.01 * abs(other)
