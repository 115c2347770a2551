"""The share of its rating that a plastic pipe keeps in warm water.

The factors are those quoted from ISO 4427-1 for PE (1 at 20 °C, 0.87 at 30 °C, 0.74 at 40 °C) and from ISO 1452-2 for
PVC-U (1 at 25 °C, 0.8 at 35 °C, 0.6 at 45 °C), at second hand. Each set lies on one straight line.
"""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import Expr, Rows, Sheet, Variable, given, maximum, quantity, where

# For each plastic, in °C: the temperature up to which the whole rating holds, and the last of its table; and the
# factor at that last one.
_PE, _PVC = (20, 40, 0.74), (25, 45, 0.6)


@dataclass(frozen=True)
class Derating:
    temperature: Variable
    typed: Variable

    def of(self, material: Expr) -> Expr:
        """The factor on the rating of a wall material: 1 for all but PE and PVC."""
        pe, pvc = (where(given(self.typed), self.typed, self._interpolated(*table)) for table in (_PE, _PVC))
        return where(material.equals("pe100"), pe, where(material.equals("pvc"), pvc, 1))

    def step(self, scope: Sheet | Rows, material: Expr, *, when: Expr | None = None) -> Variable:
        """The factor as the step `derating`. A temperature beyond the table is refused, unless a factor is typed."""
        t, usual = self.temperature, ~given(self.typed) if when is None else when & ~given(self.typed)
        is_pe, is_pvc = material.equals("pe100"), material.equals("pvc")
        too_warm = (is_pe & (t > quantity(_PE[1], "°C"))) | (is_pvc & (t > quantity(_PVC[1], "°C")))
        scope.require(
            ~(usual & too_warm), t, "The ratings of PE are known here up to 40 °C, and the ratings of PVC up to 45 °C.",
            "Type the maker's factor for this temperature as derating_factor, or choose another material.",
        )  # fmt: skip
        factor = scope.step("derating", "f_T", "Share of the rating kept", self.of(material), when=when, decimals=2)
        scope.note(
            "Plastic pipe is derated for warm water by the factors of ISO 4427-1 (PE) and ISO 1452-2 (PVC), taken "
            "from a secondary source. Confirm the factors with the maker.",
            when=usual & (self.of(material) < 1),
        )
        return factor

    def _interpolated(self, cool: float, warmest: float, factor: float) -> Expr:
        excess = maximum(self.temperature - quantity(cool, "°C"), 0)
        return maximum(1 - (1 - factor) * excess / quantity(warmest - cool, "K"), 0)


def ask_derating(sheet: Sheet, temperature: Variable, default: Expr | None = None) -> Derating:
    typed = sheet.input(
        "derating_factor", "f_T,0", "Share of the rating that plastic pipe keeps at "
        "this temperature", default=default, optional=True,
        above=0, at_most=1, help="The maker's factor for the water temperature. If empty, the usual factor for PE or "
        "PVC is used.",
    )  # fmt: skip
    return Derating(temperature, typed)
