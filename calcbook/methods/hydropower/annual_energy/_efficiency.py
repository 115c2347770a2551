"""The efficiency of a turbine at part load: the maker's table, or RETScreen's formulas as HydroGenerate gives them.

The formulas take the net head in m and a unit's design flow in m³/s. The load is the flow over that design flow.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from calcbook.core import Expr, Rows, Sheet, Variable, given, interpolate, maximum, minimum, quantity, select, where
from calcbook.core.expressions import as_expr
from calcbook.methods._layout import warn_of_unused

TYPES = ("francis", "pelton", "kaplan", "propeller", "turgo", "cross-flow", "deriaz", "bulb")
_BEST_PELTON = 0.92  # the formula rises as the unit shrinks, and would pass 1
_TURGO_LOSS = 0.03
_LOWEST_FRANCIS = quantity(9, "m")  # the exponent of its part load turns negative at 8.8 m


@dataclass(frozen=True)
class Turbine:
    least_load: Variable
    peak: Callable[[Expr], Expr]
    """The peak efficiency of a unit with this design flow."""
    efficiency: Callable[[Expr, Expr], Expr]
    """From the load and that peak."""


@dataclass(frozen=True)
class _Formulas:
    kind: Variable
    head: Expr
    jets: Variable
    quality: Variable
    speed: Variable

    def peak(self, unit_flow: Expr) -> Expr:
        flow, k = unit_flow.in_unit("m3/s"), self.speed
        throat = where(0.46 * flow**0.473 < 1.8, 0.46, 0.41) * flow**0.473
        is_francis = self.kind.equals("francis")
        off_speed = where(is_francis, ((k - 56) / 256) ** 2, ((k - 170) / 700) ** 2)
        by_size = (where(is_francis, 0.081, 0.095) + off_speed) * (1 - 0.789 / throat**0.2)
        reaction = where(is_francis, 0.919, 0.905) - off_speed + by_size - 0.0305 + 0.005 * self.quality
        # RETScreen's wheel, 49.4 √h j^0.02 / (31 √(h Q/j)), is a statistic and no real size.
        wheel = 49.4 * self.jets**0.02 / (31 * (flow / self.jets) ** 0.5)
        pelton = minimum(0.864 * wheel**0.04, _BEST_PELTON)
        return select(self.kind, {"pelton": pelton, "turgo": pelton, "cross-flow": as_expr(0.79)}, reaction)

    def efficiency(self, load: Expr, peak: Expr) -> Expr:
        short, k, jets = maximum(1 - load, 0), self.speed, self.jets
        best = 0.65 * k**0.05
        below = 1 - 1.25 * maximum(1 - load / best, 0) ** (3.94 - 0.0195 * k)
        above = 1 - 0.0072 * k**0.4 * ((load - best) / (1 - best)) ** 2
        pelton = peak * (1 - (1.31 + 0.025 * jets) * abs(1 - load / (0.662 + 0.001 * jets)) ** (5.6 + 0.4 * jets))
        formulas = {
            "francis": peak * where(load < best, below, above),
            "pelton": pelton,
            "turgo": pelton - _TURGO_LOSS,
            "propeller": peak * (1 - 1.25 * short**1.13),
            "cross-flow": peak - 0.15 * short - 1.37 * short**14,
        }
        return maximum(select(self.kind, formulas, peak * (1 - 3.5 * (1 - load / 0.75) ** 6)), 0)


def ask_turbine(sheet: Sheet, kind: Variable, head: Variable, unit_flow: Variable) -> Turbine:
    jets = sheet.input("jets", "j", "Jets of a Pelton or Turgo unit", default=1, at_least=1, at_most=8, whole=True)
    table = sheet.table("efficiencies", "Maker's efficiencies, in place of the formula", least_rows=0)
    load = table.input("load", "x", "Flow over the design flow of a unit", "%", above=0, at_most=150)
    table.input("efficiency", "η_t", "Efficiency of the turbine", "%", at_least=0, at_most=97)
    impulse = where(jets > 1, 0.1, 0.3)
    by_type: dict[str, Expr | float] = {"francis": 0.4, "propeller": 0.6, "pelton": impulse, "turgo": impulse}
    least = sheet.input(
        "min_load", "x_min", "Minimum flow of a unit, over its design flow", "%", at_least=0, below=100,
        default=Rows.item(load, 0) if len(table) else select(kind, by_type, 0.2),
        help="If empty: the first row of the maker's table, or a usual figure for the type.",
    )  # fmt: skip
    if len(table):
        return _from_table(sheet, table, least)
    return _from_formulas(sheet, kind, head, unit_flow, jets, least)


def _from_table(sheet: Sheet, table: Rows, least: Variable) -> Turbine:
    load, efficiency = table["load"], table["efficiency"]
    table.require(
        load > table.above(load, 0),
        load,
        "The flow does not rise from the row above.",
        "List the flows in rising order.",
    )
    table.require(
        (table.number < len(table)) | ((load >= 1) & (table.number > 1)), load,
        "The maker's table needs two rows or more, and must reach the design flow.", "Add the row for 100 %.",
    )  # fmt: skip
    sheet.require(
        least >= Rows.item(load, 0), least, "The maker's table does not go down to this flow.",
        "Leave this cell empty, or add a row to the table.",
    )  # fmt: skip
    table.warn(
        (load >= 1) & (efficiency < 0.5),
        "The efficiency at the design flow is under 50 %. Check that it is in per cent.",
    )
    sheet.stop_if_refused()
    return Turbine(least, lambda _: as_expr(1), lambda share, _: interpolate(share, load, efficiency))


def _from_formulas(
    sheet: Sheet, kind: Variable, head: Variable, unit_flow: Variable, jets: Variable, least: Variable
) -> Turbine:
    quality = sheet.input(
        "manufacture_coefficient", "R_m", "RETScreen's coefficient of manufacture", default=4.5, at_least=2.8,
        at_most=6.1, help="Only for reaction turbines. Higher is better.",
    )  # fmt: skip
    typed = sheet["rated_efficiency"]
    is_francis = kind.equals("francis")
    sheet.require(
        ~is_francis | (head > _LOWEST_FRANCIS), kind, "The formula for a Francis unit is not valid under 9 m of head.",
        "Choose another type, or give the maker's table.",
    )  # fmt: skip
    sheet.stop_if_refused()
    speed = where(is_francis, 600, 800) / head.in_unit("m") ** 0.5
    speed = sheet.step("usual_speed", "k", "RETScreen's specific speed of a reaction unit", speed, hidden=True)
    formulas = _Formulas(kind, head, jets, quality, speed)
    peak = sheet.step(
        "peak_efficiency", "η_p", "Peak efficiency, by the formula", formulas.peak(unit_flow), "%", method="RETScreen"
    )
    full = sheet.step(
        "full_load_efficiency", "η_f", "Efficiency at the design flow, by the formula",
        formulas.efficiency(as_expr(1), peak), "%", method="RETScreen",
    )  # fmt: skip
    sheet.require(
        full > 0.3, kind, "The formula gives no usable efficiency for this type at this head and flow.",
        "Choose another type, or give the maker's table.",
    )  # fmt: skip
    sheet.stop_if_refused()
    scale = sheet.step("efficiency_scale", "k_η", "Factor on the formula", where(given(typed), typed / full, 1))
    sheet.require(
        ~given(typed) | (scale * peak <= 0.97), typed, "Scaled to this efficiency, the curve would peak above 97 %.",
        "Give the maker's table instead.",
    )  # fmt: skip
    sheet.note(
        "The efficiency at part load is RETScreen's statistic, which was not compared with the original source. The "
        "maker's table has priority.", main=True,
    )  # fmt: skip
    sheet.note("This type uses the curve of a Kaplan unit.", when=kind.equals("deriaz") | kind.equals("bulb"))
    warn_of_unused(sheet, jets, (jets > 1) & ~kind.equals("pelton") & ~kind.equals("turgo"))
    return Turbine(least, formulas.peak, lambda load, best: scale * formulas.efficiency(load, best))
