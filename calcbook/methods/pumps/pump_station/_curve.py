"""The curves of one pump: head, efficiency and required NPSH against flow."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from calcbook.core import (
    UNDEFINED,
    Expr,
    Rows,
    Sheet,
    Variable,
    count_where,
    given,
    has_rows,
    interpolate,
    largest,
    lookup,
    maximum,
    quantity,
    smallest,
    sqrt,
    total,
    where,
)

NO_FLOW = quantity(0, "l/s")


@dataclass(frozen=True)
class HeadCurve:
    at: Callable[[Expr, Expr | None], Expr]
    """The head for a flow and a speed ratio (`None` for the rated speed), by the affinity laws."""
    first_flow: Expr
    last_flow: Expr
    crest_flow: Expr
    """Where the head is highest. Like the two ends, it is for the rated speed."""


@dataclass(frozen=True)
class Pump:
    curve: HeadCurve
    rated_flow: Variable
    rated_head: Variable
    rated_efficiency: Variable
    rated_npsh: Variable
    points: Rows | None = None

    def is_tabulated(self, key: str) -> Expr | None:
        return None if self.points is None else count_where(self.points[key] >= 0) > 0

    def read_off(self, key: str, flow: Expr, otherwise: Expr) -> Expr:
        """A column of the maker's table at a flow for the rated speed, if that column is filled in."""
        tabulated = self.is_tabulated(key)
        if self.points is None or tabulated is None:
            return otherwise
        return where(tabulated, interpolate(flow, self.points["flow"], self.points[key]), otherwise)


def ask_pump(sheet: Sheet) -> Pump:
    shape = sheet.infer(
        "curve_shape", "Shape of the head curve", ("table", "parabola", "rated-point"),
        {"rated-point": ~has_rows("curve")},
        help="table: straight lines between the points of the table curve. parabola: least squares through them. "
        "rated-point: a parabola from the shut-off head through the rated point, with no table.",
    )  # fmt: skip
    chosen = sheet.read_text(shape)
    if chosen == "rated-point":
        flow, head = _rated_flow(sheet, None), _rated_head(sheet, None)
        return Pump(_through_rated_point(sheet, flow, head), flow, head, _efficiency(sheet, None), _npsh(sheet))
    sheet.mark_needed("rated_flow", when=shape.equals("rated-point"))
    sheet.mark_needed("rated_flow", when=~has_rows("curve", "efficiency"))
    points = _points(sheet, 2 if chosen == "table" else 3)
    curve = _straight_lines(sheet, points) if chosen == "table" else _parabola(sheet, points)
    flow = _rated_flow(sheet, lookup(points["flow"], most=points["efficiency"]))
    head = _rated_head(sheet, curve.at(flow, None))
    best = where(
        count_where(points["efficiency"] >= 0) > 0, interpolate(flow, points["flow"], points["efficiency"]), UNDEFINED
    )
    return Pump(curve, flow, head, _efficiency(sheet, best), _npsh(sheet), points)


def _rated_flow(sheet: Sheet, default: Expr | None) -> Variable:
    return sheet.input(
        "rated_flow", "Q_r", "Rated flow of one pump", "l/s", default=default, above=0,
        help="The value at the best efficiency point. If empty, it is taken from the efficiencies in the table curve.",
    )  # fmt: skip


def _rated_head(sheet: Sheet, default: Expr | None) -> Variable:
    return sheet.input("rated_head", "H_r", "Rated head", "m", default=default, above=0, usual=(0.5, 1500))


def _efficiency(sheet: Sheet, default: Expr | None) -> Variable:
    return sheet.input(
        "rated_efficiency", "η_r", "Efficiency at the rated point", "%", default=default, optional=True, above=0,
        at_most=100, usual=(20, 94), help="Needed to calculate the power, unless the table curve gives efficiencies.",
    )  # fmt: skip


def _npsh(sheet: Sheet) -> Variable:
    return sheet.input(
        "npsh_required", "NPSH_r", "Required NPSH", "m", optional=True, at_least=0, usual=(0.3, 30),
        help="The value at the rated speed and the largest flow. If the table curve gives it too, the greater figure "
        "is used.",
    )  # fmt: skip


def _points(sheet: Sheet, least: int) -> Rows:
    rows = sheet.table("curve", "Curves of one pump at its rated speed", least_rows=least)
    flow = rows.input("flow", "q", "Flow", "l/s", at_least=0)
    rows.input("head", "H", "Head", "m", at_least=0)
    efficiency = rows.input("efficiency", "η", "Efficiency", "%", optional=True, at_least=0, at_most=100)
    npsh = rows.input("npsh_required", "NPSH_r", "Required NPSH", "m", optional=True, at_least=0)
    sheet.stop_if_refused()
    rows.require(
        (rows.number <= 1) | (flow > rows.above(flow, 0)), flow,
        "The flows of the pump curve must rise from row to row.", "Sort the rows by flow, and give each flow once.",
    )  # fmt: skip
    for column in (efficiency, npsh):
        rows.require(
            given(column) | count_where(column >= 0).equals(0), column, "{key} is given for only some of the flows.",
            "Fill in every row of this column, or none.", key=column.key,
        )  # fmt: skip
    rows.require(
        ~given(efficiency) | (efficiency > 0) | (flow <= 0), efficiency,
        "A pump that delivers has an efficiency above zero.", "Correct the efficiency, or delete the row.",
    )  # fmt: skip
    sheet.stop_if_refused()
    return rows


def _straight_lines(sheet: Sheet, points: Rows) -> HeadCurve:
    flows, heads = points["flow"], points["head"]
    first = sheet.step("curve_start", "q_1", "Minimum flow of the curve", smallest(flows), "l/s")
    last = sheet.step("curve_end", "q_n", "Maximum flow of the curve", largest(flows), "l/s")

    def slope(row: int) -> Expr:
        rise = points.item(heads, row + 1) - points.item(heads, row)
        return rise / (points.item(flows, row + 1) - points.item(flows, row))

    before = sheet.step("start_slope", "m_1", "Slope before the first point", slope(0), "s/m2", hidden=True)
    beyond = sheet.step("end_slope", "m_n", "Slope beyond the last point", slope(-2), "s/m2", hidden=True)
    sheet.require(
        beyond < 0, heads, "The head does not fall at the end of the pump curve.", "Add a point at a larger flow."
    )
    points.warn(
        heads > points.above(heads, heads),
        "The head of the pump rises with the flow at {rows}. Near there it can have several duty points, and the flow "
        "can oscillate between them.",
    )
    crest = sheet.step("crest_flow", "q_c", "Flow at the highest head", lookup(flows, most=heads), "l/s", hidden=True)

    def rated(flow: Expr) -> Expr:
        within = where(flow < first, points.item(heads, 0) + before * (flow - first), interpolate(flow, flows, heads))
        return where(flow > last, points.item(heads, -1) + beyond * (flow - last), within)

    def head(flow: Expr, ratio: Expr | None) -> Expr:
        return ratio**2 * rated(flow / ratio) if ratio is not None else rated(flow)

    return HeadCurve(head, first, last, crest)


def _parabola(sheet: Sheet, points: Rows) -> HeadCurve:
    shut_off, linear, square = _least_squares(sheet, points)
    sheet.require(
        square < 0, points["head"], "The parabola through the pump curve bends upward.", "Choose the curve_shape table."
    )

    def head(flow: Expr, ratio: Expr | None) -> Expr:
        if ratio is not None:
            return shut_off * ratio**2 + linear * ratio * flow + square * flow**2
        return shut_off + linear * flow + square * flow**2

    misfit = points.step(
        "misfit", "ΔH", "Distance from the parabola", abs(head(points["flow"], None) - points["head"]), "m", decimals=2
    )
    worst = sheet.step("worst_misfit", "ΔH_max", "Worst distance from the parabola", largest(misfit), "m", decimals=2)
    sheet.warn(
        worst > 0.03 * largest(points["head"]),
        "The parabola misses a point of the pump curve by {worst}. Straight lines between the points follow every "
        "point.",
        worst=worst,
    )
    return HeadCurve(head, smallest(points["flow"]), largest(points["flow"]), maximum(-linear / (2 * square), 0))


def _least_squares(sheet: Sheet, points: Rows) -> tuple[Variable, Variable, Variable]:
    """The coefficients of H = H_0 + B q + A q². Sums are about the means, which keeps the digits."""
    flow, head, count = points["flow"], points["head"], len(points)
    squared = points.step("flow_squared", "q_sq", "Square of the flow", flow**2, "m^6/s^2", hidden=True)
    mean = sheet.step("mean_flow", "u_m", "Mean of the flows", total(flow) / count, "m3/s")
    mean_square = sheet.step("mean_square", "w_m", "Mean of their squares", total(squared) / count, "m^6/s^2")
    u, w = flow - mean, squared - mean_square

    def summed(name: str, description: str, product: Expr, unit: str) -> Variable:
        column = points.step(f"product_{name}", f"p_{name}", description, product, unit, hidden=True)
        return sheet.step(f"sum_{name}", f"S_{name}", description, total(column), unit)

    uu = summed("uu", "Sum of the squared deviations of the flow", u * u, "m^6/s^2")
    uw = summed("uw", "Sum of the products of both deviations", u * w, "m^9/s^3")
    ww = summed("ww", "Sum of the squared deviations of the flow's square", w * w, "m^12/s^4")
    uh = summed("uh", "Sum of head times deviation of the flow", u * head, "m^4/s")
    wh = summed("wh", "Sum of head times deviation of the flow's square", w * head, "m^7/s^2")
    square = sheet.step(
        "curve_square", "A", "Coefficient of q²", (uu * wh - uw * uh) / (uu * ww - uw**2), "s2/m5",
        method="Least squares",
    )  # fmt: skip
    linear = sheet.step("curve_linear", "B", "Coefficient of q", (uh - square * uw) / uu, "s/m2")
    constant = total(head) / count - linear * mean - square * mean_square
    return sheet.step("curve_constant", "H_0", "Head of the parabola at no flow", constant, "m"), linear, square


def _through_rated_point(sheet: Sheet, flow: Variable, head: Variable) -> HeadCurve:
    shut_off = sheet.input(
        "shut_off_head", "H_0", "Head at no flow", "m", default=4 * head / 3, above=0,
        help="If empty, four thirds of the rated head is assumed, as EPANET does.",
    )  # fmt: skip
    sheet.require(
        shut_off > head, shut_off, "The head at no flow must exceed the rated head.", "Correct one of the two values."
    )
    sheet.stop_if_refused()
    square = sheet.step("curve_square", "A", "Coefficient of q²", (head - shut_off) / flow**2, "s2/m5")
    last = sheet.step("curve_end", "q_n", "Maximum flow of the curve", sqrt(-shut_off / square), "l/s")
    return HeadCurve(
        lambda q, ratio: (shut_off * ratio**2 if ratio is not None else shut_off) + square * q**2, NO_FLOW, last,
        NO_FLOW,
    )  # fmt: skip
