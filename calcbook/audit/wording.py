"""A slip in words, as a possibility."""

from __future__ import annotations

import math

import numpy as np

from calcbook.audit.claimed import Claimed
from calcbook.audit.slips import Slip
from calcbook.core.figures import Figure
from calcbook.core.phrases import Option
from calcbook.core.units import Unit
from calcbook.core.variables import Variable
from calcbook.messages import Message

_COARSEST = 0.0051
"""The rounding of 100, which has three digits."""


def worded(variable: Variable, slip: Slip, right: np.ndarray, row: int, *, is_whole: bool, seen_from: str) -> Message:
    """With the figures of `row`. `is_whole` says that the slip is in every row of a column."""
    names: dict[str, object] = {"about": _about(variable, seen_from), "why": slip.why}
    if variable.sort == "text":
        names |= {"wrong": Option(slip.values[row]), "right": Option(right[row])}
    else:
        row = row if not np.isnan(slip.values[row]) else int(np.flatnonzero(~np.isnan(slip.values))[0])
        meant, taken = slip.units or (variable.unit, variable.unit)
        names |= {"wrong": _figure(slip.values[row], taken), "right": _figure(right[row], meant)}
    if variable.table is None:
        return Message("The figure follows if {about} were {wrong}, not {right}. {why}", **names)
    names["row"] = variable.table.row_name(row)
    if is_whole and variable.table.size > 1:
        return Message(
            "The figure follows if {about} were {wrong}, not {right}, in row {row} and likewise in the others. {why}",
            **names,
        )
    return Message("The figure follows if {about} were {wrong}, not {right}, in row {row}. {why}", **names)


def worded_formula(step: Variable, why: Message, *, seen_from: str) -> Message:
    about = _about(step, seen_from)
    return Message("The figure follows if {about} was calculated with another formula. {why}", about=about, why=why)


def exact_ratio(claimed: Claimed, row: int) -> Message | None:
    """Said only of a figure that has the digits to show it."""
    if claimed.blur[row] > _COARSEST * abs(claimed.figures[row]) or claimed.variable.unit.offset:
        return None
    ratios = {
        0.5: Message("The figure is exactly half of the right one."),
        2.0: Message("The figure is exactly twice the right one."),
        0.25: Message("The figure is exactly a quarter of the right one."),
        4.0: Message("The figure is exactly four times the right one."),
    }
    return next((said for ratio, said in ratios.items() if claimed.is_rounding_of(ratio * claimed.right)[row]), None)


def named(variable: Variable) -> Message:
    return Message("“{name}”", name=Message(variable.description))


def _about(variable: Variable, seen_from: str) -> Message:
    about = named(variable)
    return about if variable.tab == seen_from else Message("{about} ({tab})", about=about, tab=variable.tab)


def _figure(value: float, unit: Unit) -> Figure:
    """A number that someone could have typed is printed as they would have."""
    shown = unit.from_si(value)
    return Figure(float(value), unit, exact=math.isclose(shown, float(f"{shown:.6g}"), rel_tol=1e-10)).in_full()
