"""What air vessels and tanks share."""

from __future__ import annotations

from calcbook.core import Expr, Rows, Sheet, Variable
from calcbook.methods._swings import swing_amplitude, swing_period
from calcbook.methods.surge.transient._figures import rounded


def ask_throttle(rows: Rows) -> None:
    help = "The head lost is this times Q². It is ξ/(2 g A²), with the total loss coefficient ξ on the area A."
    rows.input("inflow_resistance", "r_in", "Resistance to inflow", "s2/m5", default=0, at_least=0, help=help)
    rows.input("outflow_resistance", "r_out", "Resistance to outflow", "s2/m5", default=0, at_least=0, help=help)


def small_swing(rows: Rows, line: tuple[Variable, ...], storage: Expr, g: Expr, when: Expr) -> Variable:
    """The period and the amplitude of a rigid column without friction, after its flow is cut off at once."""
    length, area, flow, _ = line
    rows.step("period_estimate", "T_e", "Estimate: period", swing_period(length, area, storage, g), "s", when=when)
    amplitude = swing_amplitude(flow, length, area, storage, g)
    return rows.step("swing_estimate", "Z_e", "Estimate: swing of head, without friction", amplitude, "m", when=when)


def warn_of_emptying(sheet: Sheet, node: str, time: float) -> None:
    sheet.warn(
        None, "The vessel or tank at {node} is empty at {time} s. The run goes on as if it contained more water, so "
        "all later results are invalid.", node=node, time=rounded(time),
    )  # fmt: skip
