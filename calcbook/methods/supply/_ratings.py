"""What the kinds that hold a pressure to a rating share: leaking valves, and a surge that is typed."""

from __future__ import annotations

from calcbook.core import Calculation, Expr, Rows, Sheet, Variable, given, where
from calcbook.messages import Message

STATIC_CASES = ("valves-leak", "valves-hold")


def check_leaking(rows: Rows, case: Variable, pressure: Variable, rating: Variable, *, when: Expr) -> None:
    """Relief valves may guard the rating, so a pressure beyond it fails only once the user says that there are none."""
    exposed = when & ~case.equals("valves-hold")
    is_known = given(case) | (pressure <= rating)
    description = "Pressure within the rating if the reducing valves leak"
    check = rows.check("leak_rating", description, pressure <= rating, when=exposed & is_known, on_request=True)
    rows.advise(
        check, "Choose a rating of {pressure}. Or fit relief valves, and state for the pipeline that its reducing "
        "valves hold at rest.", pressure=pressure,
    )  # fmt: skip
    reason = Message(
        "A leak would raise the pressure above the rating. If relief valves prevent that, state for the pipeline that "
        "its reducing valves hold at rest."
    )
    rows.not_checked("leak_rating", description, needs=(case,), when=exposed & ~is_known, reason=reason)


def ask_surge(sheet: Sheet, line: Calculation | None, symbol: str, *, optional: bool = False) -> Variable:
    return sheet.input(
        "surge_pressure", symbol, "Rise in pressure by surge", "bar", at_least=0, optional=optional and not line,
        default=line["design_surge"] if line else None,
        help="If this is empty and a pipeline is given, the design surge of the pipeline is used.",
    )  # fmt: skip


def mind_low_surge(sheet: Sheet, line: Calculation | None, surge: Variable, *, is_simulated: bool = False) -> None:
    """The surge of a rising main is only the part above its pressure at shut-off."""
    if line and not is_simulated:
        warn_of_low_surge(sheet, surge, line["design_surge" if "shut_off_level" in line.values else "surge_pressure"])


def surge_along(line: Calculation, surge: Variable, of_line: Expr) -> Expr:
    """The pipeline's own surge at a place, which differs from one stretch to the next, unless another is typed."""
    return where(surge.equals(line["design_surge"]), of_line, surge)


def mind_missing_surge(sheet: Sheet, surge: Variable, when: Expr) -> None:
    sheet.not_checked(
        "surge", "Pressure with surge", needs=(surge,), when=when & ~given(surge),
        reason=Message("Only the static pressure is counted."),
    )  # fmt: skip


def warn_of_low_surge(sheet: Sheet, surge: Variable, rise: Variable) -> None:
    sheet.warn(
        surge < 0.999 * rise,
        "The design is for a surge of {surge}, but the pressure rises by {rise} if the flow stops at once. "
        "Confirm with a transient that the valves close slowly enough.",
        surge=surge, rise=rise,
    )  # fmt: skip
