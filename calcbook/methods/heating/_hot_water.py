"""Inputs and guards for hot water that several kinds share."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.catalogues.water import COLDEST, HOTTEST, water_at
from calcbook.core import UNDEFINED, Expr, Sheet, Variable, given, quantity, where
from calcbook.messages import Message
from calcbook.methods import _surroundings as surroundings


def temperature(sheet: Sheet, key: str, symbol: str, description: str, *, help: str = "") -> Variable:
    return sheet.input(key, symbol, description, "°C", at_least=COLDEST, at_most=HOTTEST, help=help)


def density(sheet: Sheet, key: str, symbol: str, description: str, at: Expr) -> Variable:
    return sheet.input(key, symbol, description, "kg/m3", default=water_at(at, "density"), above=0, usual=(850, 1100))


def viscosity(sheet: Sheet, key: str, symbol: str, description: str, at: Expr) -> Variable:
    water = water_at(at, "dynamic_viscosity")
    return sheet.input(key, symbol, description, "mPa·s", default=water, above=0, usual=(0.1, 20))


def heat_capacity(sheet: Sheet, key: str, symbol: str, description: str, coldest: Expr, hottest: Expr) -> Variable:
    """That of water at the mean temperature, unless it is typed. Beyond the table of water it must be."""
    water = where(is_tabulated(coldest, hottest), water_at((hottest + coldest) / 2, "heat_capacity"), UNDEFINED)
    return sheet.input(
        key, symbol, description, "J/(kg·K)", default=water, above=0, usual=(800, 5000),
        help="If empty: the value for water at the mean temperature, between 0 and 180 °C.",
    )  # fmt: skip


def is_tabulated(coldest: Expr, hottest: Expr) -> Expr:
    return (coldest >= quantity(COLDEST, "°C")) & (hottest <= quantity(HOTTEST, "°C"))


def require_liquid(sheet: Sheet, pressure: Variable, boiling: Variable, hottest: Variable) -> None:
    """Refuse a gauge pressure, if one is given, at which the water would be steam."""
    sheet.require(
        ~given(pressure) | (pressure > boiling), pressure,
        "The pressure of {pressure} is below saturation: water at {temperature} boils at {boiling}.",
        "Raise the pressure, or check its unit and whether it is gauge or absolute.",
        pressure=pressure, temperature=hottest, boiling=boiling,
    )  # fmt: skip


def stream_pressure(sheet: Sheet, key: str, symbol: str, description: str) -> Variable:
    return sheet.input(
        key, symbol, description, "bar(g)", optional=True, above=-1, usual=(0, 40),
        help="The lowest pressure on this side. Only for water: the pressure is checked against boiling.",
    )  # fmt: skip


@dataclass(frozen=True)
class Heated:
    """One side of an exchanger."""

    pressure: Variable
    hottest: Variable
    capacity: Variable

    @property
    def is_water(self) -> Expr:
        """With or without glycol. Oils and gases hold about half as much heat."""
        return self.capacity > quantity(3000, "J/(kg·K)")


class Boiling:
    """The check that a stream of an exchanger stays liquid where it is hottest."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._margin = sheet.input("boiling_margin", "Δp_M", "Margin against boiling", "bar", default=0.5, at_least=0)
        self._atmosphere = surroundings.atmospheric_pressure(sheet)

    def check(self, side: str, stream: Heated, boils_at: str, stays_liquid: str) -> None:
        """The last two are the descriptions of the step and of the check."""
        sheet, pressure, hottest = self._sheet, stream.pressure, stream.hottest
        in_table = hottest <= quantity(HOTTEST, "°C")
        sheet.require(
            ~given(pressure) | in_table, pressure,
            "Boiling can be checked only up to 180 °C.", "Leave the pressure empty, and check it by steam tables.",
        )  # fmt: skip
        key, symbol, gauge = f"{side}_boiling", f"p_sat,{side[0]}", self._boiling_pressure(hottest)
        boiling = sheet.step(f"{side}_boiling_pressure", symbol, boils_at, gauge, "bar(g)", when=given(pressure))
        require_liquid(sheet, pressure, boiling, hottest)
        sheet.check(
            key, stays_liquid, pressure >= boiling + self._margin, when=given(pressure), on_request=True, ratio=False,
            cures=(pressure,), remedy="Raise the pressure on this side.",
        )  # fmt: skip
        could_boil = ~given(pressure) & stream.is_water & (gauge > 0)
        sheet.not_checked(key, stays_liquid, needs=(pressure,), when=could_boil & in_table)
        reason = Message("Boiling can be checked only up to 180 °C.")
        sheet.not_checked(key, stays_liquid, when=could_boil & ~in_table, reason=reason)

    def check_streams(self, hot: Heated, cold: Heated) -> None:
        self.check("hot", hot, "Boiling pressure of the hot stream", "No boiling in the hot stream")
        self.check("cold", cold, "Boiling pressure of the cold stream", "No boiling in the cold stream")
        self.mind_standstill(cold, hot)

    def mind_standstill(self, stream: Heated, other: Heated) -> None:
        """A stream that stops takes on the temperature of the other."""
        self._sheet.warn(
            where(given(stream.pressure), stream.pressure < self._boiling_pressure(other.hottest), False),
            "If the stream at {pressure} stops, it warms to {temperature} and boils. The hot stream must then shut "
            "off automatically.", pressure=stream.pressure, temperature=other.hottest,
        )  # fmt: skip

    def _boiling_pressure(self, temperature: Expr) -> Expr:
        return water_at(temperature, "vapour_pressure") - self._atmosphere


def fouling(sheet: Sheet, key: str, symbol: str, description: str, default: float = 0) -> Variable:
    return sheet.input(
        key, symbol, description, "m2·K/kW", default=default, at_least=0, usual=(0, 2),
        help="Treated water in tubes: 0.1 to 0.2 m2·K/kW, which is 0.0001 to 0.0002 m2·K/W. Plates have less fouling.",
    )  # fmt: skip
