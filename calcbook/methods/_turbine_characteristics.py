"""A turbine's unit flow and unit torque by gate and unit speed: from its runaway point, or from its hill chart."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from calcbook.core import Rows, Sheet, Variable, filled, given, has_rows
from calcbook.messages import Message
from calcbook.solvers.transient import HillChart

MODELS = ("dynamic-orifice", "constant-efficiency", "straight-suter", "nielsen")
UNIT_WEIGHT = 9800.0  # of fresh water, N/m³
_VANE_ANGLE = math.radians(20)
_FAR_FROM_RATED = 0.2

Point = tuple[float, float]
ChartPoint = tuple[float, float, float, float]  # gate, unit speed, unit flow and unit torque, relative to rated


class Rated(NamedTuple):
    head: float
    flow: float
    speed: float
    power: float
    gate: float
    diameter: float


def from_runaway(model: str, flow: float, speed: float, gate_factors: Sequence[Point]) -> HillChart:
    """`flow` and `speed` are the ratios at runaway. `gate_factors` are points of gate and relative flow."""
    factors = tuple(gate_factors) or ((1.0, 1.0),)
    if model in ("dynamic-orifice", "constant-efficiency"):
        return HillChart.dynamic_orifice(flow, speed, float(model == "constant-efficiency"), factors)
    gates = sorted({*(gate for gate, _ in factors), *np.linspace(0.1, 1, 10).round(1).tolist()} - {0.0})
    shares = np.interp(gates, [0, *(gate for gate, _ in factors)], [0, *(factor for _, factor in factors)])
    points = []
    for gate, share in zip(gates, shares.tolist(), strict=True):
        curve = _straight_suter(flow, speed) if model == "straight-suter" else _nielsen(flow, speed, gate)
        points += [(gate, x, share * unit_flow, share * torque) for x, unit_flow, torque in curve]
    chart = HillChart.from_points(points)
    return HillChart(chart.gates, chart.unit_speeds, chart.flows, chart.torques)


def _from_suter(angle: float, head: float, torque: float) -> tuple[float, float, float]:
    return math.sin(angle) / math.sqrt(head), math.cos(angle) / math.sqrt(head), torque / head


def _straight_suter(flow: float, speed: float) -> list[tuple[float, float, float]]:
    """WH and WB are straight from the rated point to runaway."""
    angle, head = math.atan2(speed, flow) - math.pi / 4, 1 / (flow**2 + speed**2) - 0.5
    shares = np.linspace(-0.5, 1, 61).tolist()
    curve = [_from_suter(math.pi / 4 + u * angle, 0.5 + u * head, 0.5 * (1 - u)) for u in shares]
    return curve[int(np.argmin([x for x, _, _ in curve])) :]


def _nielsen(flow: float, speed: float, gate: float) -> list[tuple[float, float, float]]:
    """Euler's equation, with its two constants fitted to the runaway point."""
    throttling, machine = (1 - flow**2) / (speed**2 - 1), flow / (speed - flow)
    turning = math.cos(math.asin(min(gate * math.sin(_VANE_ANGLE), 1)) - _VANE_ANGLE)
    speeds = (1 + (speed - 1) * np.arange(-40, 41) / 40).tolist()
    roots = [(x, math.sqrt(square)) for x in speeds if x > 0.3 and (square := 1 - throttling * (x**2 - 1)) > 0]
    return [(x, u, u * ((1 + machine) * u * turning - machine * x)) for x, u in roots]


@dataclass(frozen=True)
class Tables:
    """Where there are several units, each row names the chart that it belongs to."""

    points: Rows
    factors: Rows
    convention: Variable | None

    def rows_of(self, sheet: Sheet, rows: Rows, name: str | None) -> list[int]:
        if name is None:
            return list(range(len(rows)))
        return [row for row, own in enumerate(sheet.read_texts(rows["chart"])) if own == name]

    def gate_factors(self, sheet: Sheet, name: str | None) -> list[Point]:
        rows = self.rows_of(sheet, self.factors, name)
        gates, factors = (sheet.read_column(self.factors[key])[rows].tolist() for key in ("gate", "flow_factor"))
        points = list(zip(gates, factors, strict=True))
        rises = all(a[0] < b[0] and a[1] < b[1] for a, b in pairwise([(0.0, 0.0), *(p for p in points if any(p))]))
        if points and not (rises and gates[-1] >= 1 and abs(np.interp(1, [0, *gates], [0, *factors]) - 1) < 1e-3):
            fault = Message("The flow factors must rise with the gate, from 0 at 0 to 1 at the rated gate, which is 1.")
            sheet.refuse(
                self.factors["gate"],
                fault,
                Message("List the rows in rising order, as shares of the rated point."),
                row=rows[0],
            )
        return points

    def hill_chart(
        self, sheet: Sheet, name: str | None, rated: Rated, diameter: tuple[Variable, int]
    ) -> HillChart | None:
        """`diameter` is the cell of the runner's diameter."""
        rows = self.rows_of(sheet, self.points, name)
        if not rows or self.convention is None:
            return None
        keys = ("gate", "n11", "q11", "m11", "efficiency", "angle", "wh", "wb")
        typed = np.column_stack([sheet.read_column(self.points[key]) for key in keys])
        if math.isnan(rated.diameter) and not np.isnan(typed[rows, 1]).all():
            fault = Message("A hill chart in n11 and Q11 needs the diameter of the runner.")
            sheet.refuse(diameter[0], fault, Message("Fill it in."), row=diameter[1])
            sheet.stop_if_refused()
        mirrored = sheet.read_text(self.convention) == "flow-over-speed"
        points = {row: _relative(typed[row].tolist(), rated, mirrored) for row in rows if typed[row, 0] > 0}
        self._refuse_folds(sheet, points, rows[0])
        chart = HillChart.from_points(points.values())
        self._compare_with_rated(sheet, chart, rows[0])
        return chart

    def _refuse_folds(self, sheet: Sheet, points: dict[int, ChartPoint], first: int) -> None:
        gates = [point[0] for point in points.values()]
        for row in [row for row, point in points.items() if gates.count(point[0]) < 2] if points else [first]:
            fault = Message("Each open gate of the hill chart needs two points or more.")
            sheet.refuse(self.points["gate"], fault, Message("Add points at this gate."), row=row)
        for (_, before), (row, after) in pairwise(sorted(points.items(), key=lambda item: item[1])):
            # The head must follow uniquely from flow and speed, which an S-shaped curve does not allow.
            if before[0] == after[0] and (after[1] <= before[1] or after[2] * before[1] >= before[2] * after[1]):
                fault = Message("The curve of this gate turns back on itself, or repeats a speed.")
                remedy = Message(
                    "Along a curve the unit speed must rise, and the ratio of flow to speed must fall. Check this "
                    "point, and the convention of a Suter angle. The S-shaped curves of pump-turbines are not "
                    "covered."
                )
                sheet.refuse(self.points["gate"], fault, remedy, row=row)
        sheet.stop_if_refused()

    def _compare_with_rated(self, sheet: Sheet, chart: HillChart, first: int) -> None:
        flow, torque = (round(100 * share) for share in chart.at(1, 1))
        if chart.at(1, 1.02)[1] > chart.at(1, 0.98)[1]:
            fault = Message(
                "At the rated point the torque of the hill chart rises with speed, which is not true of any real "
                "turbine."
            )
            remedy = Message("Check the torques, and the convention of a Suter angle.")
            sheet.refuse(self.points["gate"], fault, remedy, row=first)
        worst = max(abs(flow - 100), abs(torque - 100)) / 100
        if worst > _FAR_FROM_RATED:
            fault = Message(
                "At the rated point the hill chart gives {flow} % of the rated flow and {torque} % of the torque.",
                flow=flow, torque=torque,
            )  # fmt: skip
            remedy = Message("Check rated_gate, runner_diameter, and the units of the chart.")
            sheet.refuse(self.points["gate"], fault, remedy, row=first)
        elif worst > 0.02:
            sheet.warn(
                None,
                "At the rated point the hill chart gives {flow} % of the rated flow and {torque} % of the torque.",
                flow=flow,
                torque=torque,
            )


def _relative(typed: list[float], rated: Rated, mirrored: bool) -> ChartPoint:
    gate, n11, q11, m11, efficiency, angle, wh, wb = typed
    if not math.isnan(angle):
        return gate / rated.gate, *_from_suter(math.pi / 2 - angle if mirrored else angle, wh, wb)
    speed = n11 * math.sqrt(rated.head) / (rated.speed * rated.diameter)
    flow = q11 * rated.diameter**2 * math.sqrt(rated.head) / rated.flow
    unit_torque = UNIT_WEIGHT * q11 * efficiency / n11 if math.isnan(m11) else m11
    return gate / rated.gate, speed, flow, unit_torque * rated.diameter**3 * rated.head * rated.speed / rated.power


def ask(sheet: Sheet, *, named: bool) -> Tables:
    points = _points(sheet, named)
    convention = None
    if len(points):
        convention = sheet.choice(
            "suter_angle", "Tangent of a Suter angle", ("speed-over-flow", "flow-over-speed"), default="speed-over-flow"
        )
    factors = sheet.table(
        "gate_factors", "Flow at each gate opening, if the flow is not proportional to the opening", least_rows=0
    )
    if named:
        factors.text("chart", "Name of the chart")
    factors.input("gate", "y", "Gate over the rated gate", at_least=0, at_most=1.5)
    factors.input(
        "flow_factor",
        "C_g",
        "Flow over the rated flow",
        at_least=0,
        help="The value at the rated head and the rated speed.",
    )
    return Tables(points, factors, convention)


def _points(sheet: Sheet, named: bool) -> Rows:
    rows = sheet.table("hill_chart", "Hill chart, in unit quantities or in Suter's form", least_rows=0)
    if named:
        rows.text("chart", "Name of the chart")
    gate = rows.input("gate", "a", "Gate", at_least=0, help="In degrees, millimetres or any measure: see rated_gate.")
    n11 = rows.input("n11", "n_11", "Unit speed", "rpm", optional=True, above=0, help="N D/√H, with D and H in metres.")
    q11 = rows.input("q11", "Q_11", "Unit flow", "m3/s", optional=True, at_least=0, help="Q/(D² √H).")
    m11 = rows.input("m11", "M_11", "Unit torque", "N·m", optional=True, help="M/(D³ H). Give this or the efficiency.")
    efficiency = rows.input("efficiency", "η", "Efficiency", optional=True, at_most=1)
    angle = rows.input("angle", "θ", "Suter angle", "°", optional=True, at_least=0, at_most=90, help="45° when rated.")
    wh = rows.input(
        "wh", "WH", "Suter head", optional=True, above=0, help="h/(n² + q²), which is 0.5 at the rated point."
    )
    wb = rows.input("wb", "WB", "Suter torque", optional=True, help="b/(n² + q²).")
    in_suter_form = filled("angle", "wh", "wb", table="hill_chart")
    rows.mark_needed("n11", "q11", unless=in_suter_form)
    rows.mark_needed("efficiency", unless=in_suter_form | filled("m11", table="hill_chart"))
    rows.mark_needed("angle", "wh", "wb", when=in_suter_form, unless=filled("n11", table="hill_chart"))
    if not named:
        sheet.mark_needed("runner_diameter", when=has_rows("hill_chart", "n11"))
    in_units = given(n11) & given(q11) & (given(m11) | given(efficiency)) & ~given(angle)
    rows.require(
        in_units | (given(angle) & given(wh) & given(wb) & ~given(n11)), gate,
        "This point of the hill chart is not complete, or mixes two forms.",
        "Give n11, q11 and either m11 or efficiency; or else angle, wh and wb.",
    )  # fmt: skip
    return rows
