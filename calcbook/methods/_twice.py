"""Facts about one unit, one pipe or one tank that stand on two sheets."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

from calcbook.core import Expr, Sheet, Variable, given, quantity, where
from calcbook.core.expressions import as_expr
from calcbook.core.functions import all_of, any_of
from calcbook.core.results import Calculation
from calcbook.messages import Message

Side = Literal["higher", "lower", "different", "never"]
_ROUNDING = 0.01


@dataclass(frozen=True)
class Fact:
    own: Variable
    unsafe_if: Side
    """How this sheet's figure must stand to the other for a check to pass too easily."""
    slack: Expr | None = None
    """Left out, one per cent."""
    when: Callable[[Calculation], Expr] | None = None
    one_sided: bool = False
    """A difference on the safe side is to be expected, and gives no warning."""


def compare(
    sheet: Sheet,
    kind: str,
    same: Mapping[str, Variable],
    facts: Mapping[str, Fact],
    when: Callable[[Calculation], Expr] | None = None,
    *,
    variants: bool = True,
) -> None:
    """Compares the `facts` with each earlier sheet of that `kind` that agrees in all of `same`, by that sheet's keys.

    A difference on the unsafe side is "not checked", since either figure may be the true one; any other is a warning.
    Where one of several sheets agrees in every fact, the rest are taken as `variants`, and nothing is said.
    """
    found = []
    for other in sheet.others(kind, earlier_only=True):
        theirs = other.values
        if same.keys() <= theirs.keys():
            agreed = (given(theirs[key]) & ~_differs(Fact(own, "different"), theirs[key]) for key, own in same.items())
            shared = [(fact, theirs[key]) for key, fact in facts.items() if key in theirs]
            found.append((other, all_of(*agreed, when(other) if when else None), shared))
    twins = (all_of(is_same, *(~_counts(*pair, other) for pair in shared)) for other, is_same, shared in found)
    twin = any_of(*twins) if variants else None
    for other, is_same, shared in found:
        for fact, value in shared:
            differs = all_of(is_same, None if twin is None else ~twin, _counts(fact, value, other))
            assert differs is not None
            sheet.warn(
                differs & given(fact.own) & given(value),
                "{key} is {own} here, but {other} on the sheet {tab}. If both sheets describe the same plant, link "
                "the two values.",
                key=_named(value), own=fact.own, other=value, tab=other.tab,
            )  # fmt: skip
            if fact.unsafe_if != "never":
                unsettled(sheet, differs & _is_unsafe(fact, value), value, other)


def unsettled(sheet: Sheet, when: Expr, fact: Variable, other: Calculation) -> None:
    reason = Message(
        "{key} does not agree with the sheet {tab}, so a check may pass too easily. Make the two values agree.",
        key=_named(fact), tab=other.tab,
    )  # fmt: skip
    sheet.not_checked("same_plant", "The sheets describe the same plant", when=when, reason=reason)


def wave_speed(sheet: Sheet, speed: Variable, pipe: Mapping[str, Variable]) -> None:
    """A wave speed is often rounded, so five per cent pass."""
    compare(sheet, "wave-speed", pipe, {"wave_speed": Fact(speed, "lower", 0.05 * speed, one_sided=True)})


def level(own: Variable, unsafe_if: Side, datum: Variable) -> Fact:
    """Heights above the reservoir differ from one load case to the next, so only levels on a datum are compared."""

    def on_a_datum(other: Calculation) -> Expr:
        return given(own) & given(other[own.key]) & ~datum.equals(0) & ~other[datum.key].equals(0)

    return Fact(own, unsafe_if, quantity(0.01, "m"), on_a_datum)


def only(named: Calculation) -> Callable[[Calculation], Expr]:
    """To compare with that sheet alone."""
    return lambda other: as_expr(other.tab == named.tab)


def _named(fact: Variable) -> Message:
    return Message("“{name}”", name=Message(fact.description))


def _counts(fact: Fact, other: Variable, sheet: Calculation) -> Expr:
    differs = _differs(fact, other) & _is_unsafe(fact, other) if fact.one_sided else _differs(fact, other)
    return differs & fact.when(sheet) if fact.when else differs


def _differs(fact: Fact, other: Variable) -> Expr:
    if other.sort != "number":
        return ~fact.own.equals(other)
    slack = _ROUNDING * abs(other) if fact.slack is None else fact.slack
    return where(given(fact.own) & given(other), abs(fact.own - other) > slack, given(fact.own) | given(other))


def _is_unsafe(fact: Fact, other: Variable) -> Expr:
    if fact.unsafe_if == "different":
        return _differs(fact, other)
    beyond = fact.own > other if fact.unsafe_if == "higher" else fact.own < other
    return where(given(fact.own) & given(other), beyond, False)
