"""A valve by itself: its size, its flow coefficient, and how that falls with the stroke."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import (
    ALWAYS,
    PI,
    Expr,
    Rows,
    Sheet,
    Term,
    Variable,
    filled,
    given,
    has_rows,
    interpolate,
    one_given,
    quantity,
    sqrt,
    where,
)
from calcbook.core.charts import numbers_in

# Degrees from open and loss coefficient of a disc in a round pipe: usual handbook values, not checked at their source.
_BUTTERFLY = ((70, 751), (60, 118), (50, 32.6), (40, 10.8), (30, 3.91), (20, 1.54), (10, 0.52), (0, 0.20))
_CAPACITIES = ("loss_coefficient", "kv", "cv")
_STEPS = 20
_WATER = quantity(1000, "kg/m3")
_BAR, _PSI = quantity(1, "bar"), quantity(1, "psi")


@dataclass(frozen=True)
class ValveCharacteristic:
    """What a `control-valve` hands over. Openings are shares of the full flow coefficient, linear between strokes."""

    strokes: tuple[float, ...]
    openings: tuple[float, ...]
    loss_coefficient: float  # fully open
    diameter: float


@dataclass(frozen=True)
class Inherent:
    diameter: Variable
    open_loss: Variable
    kv: Variable
    points: Rows
    strokes: Variable
    capacities: Variable
    sizes: tuple[Variable, ...]
    """The inputs that size the whole valve. A maker's curve has none."""

    def at(self, stroke: Term) -> Expr:
        return interpolate(stroke, self.strokes, self.capacities)

    def characteristic(self, sheet: Sheet) -> ValveCharacteristic:
        sheet.stop_if_refused()
        # Taken without `read`: nothing on this sheet rests on it, and whoever takes the model watches every input.
        strokes, openings = (tuple(numbers_in(column).tolist()) for column in (self.strokes, self.capacities))
        loss, diameter = numbers_in([self.open_loss, self.diameter]).tolist()
        return ValveCharacteristic(strokes, openings, loss, diameter)


def inherent(sheet: Sheet, pipe_diameter: Variable) -> Inherent:
    sheet.section("Valve")
    diameter = sheet.input("valve_diameter", "D_v", "Diameter of the valve", "mm", default=pipe_diameter, above=0)
    choice = sheet.infer(
        "characteristic", "Inherent characteristic", ("curve", "butterfly", "linear", "equal-percentage"),
        {"curve": has_rows("curve"), "linear": filled(*_CAPACITIES), "butterfly": ALWAYS},
        help="curve: the maker's figures, in the table curve. The other options are typical shapes, for a first "
        "design.",
    )  # fmt: skip
    area = sheet.step("valve_area", "A_v", "Area of the valve", PI * diameter**2 / 4, "m2")
    shape = sheet.read_text(choice)
    sizes: tuple[Variable, ...] = (diameter,) if shape == "butterfly" else ()
    if shape in ("curve", "butterfly"):
        strokes, losses = _makers_points(sheet, area) if shape == "curve" else _butterfly_points(sheet)
        open_loss, kv = _fully_open(sheet, losses[-1], area)
        points = sheet.result_table("inherent", "Inherent characteristic", len(strokes) + 1)
        stroke = points.step("stroke", "τ", "Stroke", points.each([0, *strokes]), "%")
        formula = points.each([0, *(sqrt(open_loss / loss) for loss in losses)])
    else:
        typed, sizes = _typed_loss(sheet, area)
        open_loss, kv = _fully_open(sheet, typed, area)
        rangeability = None
        if shape == "equal-percentage":
            rangeability = sheet.input("rangeability", "R", "Rangeability", default=50, above=1, usual=(10, 200))
        points = sheet.result_table("inherent", "Inherent characteristic", 2 if rangeability is None else _STEPS + 1)
        stroke = points.step("stroke", "τ", "Stroke", (points.number - 1) / (len(points) - 1), "%")
        formula = stroke if rangeability is None else where(stroke > 0, rangeability ** (stroke - 1), 0)
    points.table.worked_row = len(points) // 2
    capacity = points.step("capacity", "φ", "Flow coefficient as a share of the fully open value", formula, decimals=4)
    points.step("loss_coefficient", "ξ_v", "Loss coefficient", open_loss / capacity**2, when=capacity > 0)
    points.step("kv", "K_v", "Flow coefficient", capacity * kv, "m3/h")
    return Inherent(diameter, open_loss, kv, points, stroke, capacity, sizes)


def _fully_open(sheet: Sheet, loss: Term, area: Variable) -> tuple[Variable, Variable]:
    open_loss = sheet.step("open_loss", "ξ_1", "Loss coefficient of the open valve", loss)
    kv = sheet.step(
        "kv_open", "K_vs", "Kv: flow of the open valve under 1 bar",
        area * sqrt(2 * _BAR / (_WATER * open_loss)), "m3/h", headline=True,
    )  # fmt: skip
    sheet.step("cv_open", "C_v", "Cv: flow of the open valve under 1 psi", kv * sqrt(_PSI / _BAR), "gpm")
    return open_loss, kv


def _typed_loss(scope: Sheet | Rows, area: Variable) -> tuple[Expr, tuple[Variable, ...]]:
    """The loss coefficient, from whichever of it, Kv and Cv is given; and those three inputs."""
    help = "Give one of loss_coefficient, kv and cv. On the sheet, these values are for the open valve."
    loss = scope.input("loss_coefficient", "ξ", "Loss coefficient, if known", optional=True, above=0, help=help)
    kv = scope.input("kv", "K_v0", "Kv, if known", "m3/h", optional=True, above=0, help=help)
    cv = scope.input("cv", "C_v0", "Cv, if known", "gpm", optional=True, above=0, help=help)
    scope.require(
        one_given(loss, kv, cv), loss, "The valve's capacity must be given in exactly one way.",
        "Fill in one of loss_coefficient, kv and cv.",
    )  # fmt: skip
    formula = where(
        given(loss), loss, where(given(kv), 2 * _BAR * (area / kv) ** 2 / _WATER, 2 * _PSI * (area / cv) ** 2 / _WATER)
    )
    return formula, (loss, kv, cv)


def _makers_points(sheet: Sheet, area: Variable) -> tuple[list[Term], list[Term]]:
    rows = sheet.table("curve", "The maker's curve")
    stroke = rows.input(
        "stroke",
        "τ",
        "Stroke",
        "%",
        above=0,
        at_most=100,
        help="List the strokes in rising order, up to 100 %. Leave out the closed position.",
    )
    loss = rows.step("loss", "ξ_v", "Loss coefficient", _typed_loss(rows, area)[0])
    rows.require(stroke > rows.above(stroke, 0), stroke, "The strokes do not rise.", "Sort the rows by their stroke.")
    rows.require(
        loss < rows.above(loss, 2 * loss), stroke, "The valve passes no more flow here than at a smaller stroke.",
        "Check its loss coefficient or flow coefficient.",
    )  # fmt: skip
    sheet.stop_if_refused()
    rows.require(
        (rows.number < len(rows)) | stroke.equals(1), stroke, "The curve does not end with the open valve.",
        "Add a row for a stroke of 100 %.",
    )  # fmt: skip
    return [rows.item(stroke, row) for row in range(len(rows))], [rows.item(loss, row) for row in range(len(rows))]


def _butterfly_points(sheet: Sheet) -> tuple[list[Term], list[Term]]:
    sheet.warn(
        None, "The butterfly curve uses unconfirmed handbook values, and its last 20° before closure are assumed. "
        "These values govern the surge: replace them with the maker's curve.",
    )  # fmt: skip
    return [1 - angle / 90 for angle, _ in _BUTTERFLY], [loss for _, loss in _BUTTERFLY]
