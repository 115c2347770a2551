"""Numbers as they are printed: sensible digits, and the unit."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from calcbook.core.expressions import Wording
from calcbook.core.phrases import Phrase
from calcbook.core.units import Unit
from calcbook.core.variables import PrintedAs, Value, Variable
from calcbook.messages import ENGLISH, Language

NO_VALUE = "–"
_DIGITS = 4
_TYPED_DIGITS = 10
_MOST_DECIMALS = 12
_HEAD_UNITS = ("m", "ft", "mwc")
"""Levels and heads count from an arbitrary zero, so they keep their decimals however large they are."""
_USUAL_DECIMALS = {
    **dict.fromkeys((*_HEAD_UNITS, "m/s", "bar", "bar(g)", "bar(a)", "s", "h", "l/s", "K"), 2),
    **dict.fromkeys(("mm", "%", "°", "°C", "°F", "rpm", "min", "day", "year"), 1),
}
_SIZE = re.compile(r"diameter|bore|radius|thickness")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Figure:
    """An SI value to be printed in `unit`."""

    value: float
    unit: Unit
    decimals: int | None = None
    exact: bool = False
    """Typed or catalogued, and so printed with the digits that it has."""
    printed_as: PrintedAs = ""

    @cached_property
    def digits(self) -> str:
        """The number alone, as Python would read it: `1198.9` or `2.738e-07`."""
        shown = float(self.unit.from_si(self.value))
        if self.exact:
            return significant(shown, _TYPED_DIGITS)
        decimals = self._decimals(shown)
        if decimals is None:
            return re.sub(r"\.0+e", "e", f"{shown:.{_DIGITS - 1}e}")
        # A half goes up, as on a pocket calculator, whatever the noise in its last bit.
        return f"{round(shown * (1 + 1e-13), decimals) + 0.0:.{decimals}f}"

    def _decimals(self, shown: float) -> int | None:
        if self.printed_as in ("count", "quantity") and _ends_within(shown, 0):
            return 0
        if self.decimals is not None:
            return self.decimals
        if self.is_chainage:
            return 0
        if self.printed_as == "rough" and 10_000 <= abs(shown) < math.inf:
            return None
        if self.printed_as in ("money", "quantity"):
            return 2 if abs(shown) < 10_000 else 0
        decimals = decimals_for(shown, self.unit)
        if decimals is not None and shown and math.isfinite(shown):
            # A size that was rounded up to 2.55 mm must not be rounded down again.
            most = _decimals_to_give(shown, _DIGITS) or 0
            decimals = max(decimals, _without_idle_zeros(shown, most)) if _ends_within(shown, most) else decimals
        if decimals is None or (self.unit.name in _HEAD_UNITS and not (abs(shown) >= 1000 and _ends_within(shown, 0))):
            return decimals
        return _without_idle_zeros(shown, decimals)

    @property
    def is_chainage(self) -> bool:
        return self.printed_as == "chainage" and self.unit.name == "m"

    def in_full(self) -> Figure:
        """With four digits at least, to be compared with another figure."""
        shown = float(self.unit.from_si(self.value))
        four = None if self.exact or not shown or not math.isfinite(shown) else _decimals_to_give(shown, _DIGITS)
        if four is None or _ends_within(shown, self._decimals(shown) or 0):
            return self
        return replace(self, decimals=max(four, self._decimals(shown) or 0))

    def number(self, language: Language) -> str:
        if math.isnan(self.value):
            return NO_VALUE
        return _as_chainage(self.digits, language) if self.is_chainage else typeset(self.digits, language)

    def in_language(self, language: Language) -> str:
        if math.isnan(self.value) or self.is_chainage:
            return self.number(language)
        return with_label(self.number(language), self.unit.label, language)

    def __str__(self) -> str:
        return self.in_language(ENGLISH)


def with_label(number: str, label: str, language: Language) -> str:
    return number + ("" if label in ("", "°") else "\xa0") + language.unit(label)


def _as_chainage(digits: str, language: Language) -> str:
    """8720 m as 8+720."""
    if not re.fullmatch(r"-?\d+(\.\d+)?", digits):
        return typeset(digits, language)
    whole, point, fraction = digits.lstrip("-").partition(".")
    sign = "−" if digits.startswith("-") else ""
    return f"{sign}{int(whole) // 1000}+{int(whole) % 1000:03}{language.number(point + fraction)}"


def _ends_within(shown: float, decimals: int) -> bool:
    return math.isfinite(shown) and abs(shown - round(shown, decimals)) <= 1e-11 * abs(shown)


def _without_idle_zeros(shown: float, decimals: int) -> int:
    """15 rather than 15.00, if it is exactly that."""
    return next((fewer for fewer in range(decimals) if _ends_within(shown, fewer)), decimals)


def _decimals_to_give(shown: float, digits: int) -> int | None:
    magnitude = math.floor(math.log10(abs(float(f"{shown:.{digits - 1}e}"))))
    return max(digits - 1 - magnitude, 0) if -4 <= magnitude < 9 else None


def decimals_for(shown: float, unit: Unit) -> int | None:
    """Those usual for the unit, but two to four digits in all; `None` where a power of ten reads better."""
    if shown == 0 or not math.isfinite(shown):
        return 2 if unit.name in _HEAD_UNITS else 0
    most = _decimals_to_give(shown, _DIGITS)
    if most is None or unit.name not in _USUAL_DECIMALS:
        return most
    usual = _USUAL_DECIMALS[unit.name]
    if unit.name == "m/s" and abs(shown) >= 1000:
        return 1
    return max(usual if unit.name in _HEAD_UNITS else min(usual, most), most - 2)


def printed_as(variable: Variable) -> PrintedAs:
    if variable.printed_as:
        return variable.printed_as
    if variable.key == "chainage" or variable.key.endswith("_chainage"):
        return "chainage"
    if "reynolds" in variable.key:
        return "rough"
    return "count" if variable.rules is not None and variable.rules.whole else ""


def _own_decimals(variable: Variable, shown: float) -> int | None:
    """Those that the method asks for, which hold for its own unit. A bore in metres keeps its millimetres."""
    if printed_as(variable) == "rough":
        return None
    if variable.decimals is not None and variable.unit.factor == variable.usual_unit.factor:
        return variable.decimals
    is_size = variable.unit.name == "m" and 0.01 <= shown < 10 and _SIZE.search(variable.key)
    return 3 if is_size and not _ends_within(shown, 2) else None


def told_apart(value: Figure, limit: Figure) -> tuple[Figure, Figure]:
    """With enough digits that the printed numbers compare as the true ones do. A round limit keeps its own digits."""
    shown = float(limit.unit.from_si(limit.value))
    if math.isfinite(shown) and math.isclose(float(significant(shown, 4)), shown, rel_tol=1e-12):
        limit = replace(limit, exact=True)
    if math.isnan(value.value - limit.value) or math.isclose(value.value, limit.value, rel_tol=1e-12):
        return value, limit
    sign = 1 if value.value > limit.value else -1
    for decimals in range(len(value.digits.partition(".")[2]), _MOST_DECIMALS):
        if sign * (float(value.digits) - float(limit.digits)) > 0:
            break
        value, limit = replace(value, decimals=decimals), replace(limit, decimals=decimals)
    return value, limit


def column_decimals(column: Variable) -> int | None:
    """One number of decimals for a whole column, so that its figures line up."""
    if (own := _own_decimals(column, 0)) is not None:
        return own
    if printed_as(column) == "rough":
        return None
    shown = np.abs(column.unit.from_si(column.stored))
    calculated = [*column.links, *column.authored, *(column.defaulted if column.has_calculated_default else ())]
    most_decimals = 3 if calculated else 6
    shown = shown[shown > 0]
    if not len(shown):
        return 0
    if np.all(np.abs(shown - np.round(shown)) < 1e-9 * shown) and shown.max() < 1e9:
        return 0
    if column.role in ("input", "data"):
        for decimals in range(1, most_decimals + 1):
            if np.all(np.abs(shown - np.round(shown, decimals)) < 1e-12 * shown):
                return decimals
    typical = float(max(np.median(shown), shown.max() / 100))
    if (form := printed_as(column)) in ("chainage", "money") and column.unit.name in ("m", ""):
        return 2 if form == "money" and typical < 10_000 else 0
    if column.unit.name in _HEAD_UNITS:
        return _own_decimals(column, typical) or decimals_for(max(typical, shown.max() / 10), column.unit)
    most = decimals_for(typical, column.unit)
    ending = (fewer for fewer in range(most or 0) if np.all(np.abs(shown - np.round(shown, fewer)) < 1e-11 * shown))
    return next(ending, most)


def figure(variable: Variable, row: int = 0) -> Figure:
    """A number of this run, with the digits that it deserves."""
    row = 0 if variable.table is None else row  # A formula in any row of a table may use a single value.
    calculated = variable.role in ("step", "solved") or row in variable.links or row in variable.authored
    if variable.defaulted and variable.sources() and row in variable.defaulted:
        calculated = True
    return figure_like(variable, float(variable.at_row(row)), exact=not calculated)


def figure_like(variable: Variable, value: float, *, exact: bool) -> Figure:
    """A value in the unit and with the digits of `variable`."""
    decimals, form = _own_decimals(variable, value), printed_as(variable)
    if decimals and variable.unit.name not in _HEAD_UNITS and form != "money":
        decimals = _without_idle_zeros(float(variable.unit.from_si(value)), decimals)
    return Figure(value, variable.unit, decimals, exact, form)


def printed(variable: Variable, language: Language, row: int = 0) -> str:
    """Any value of this run with its unit: a number, a text or a flag."""
    value = variable.at_row(row)
    if variable.sort == "text":
        text = text_in(language, value)
        return language.option(text) if variable.rules and variable.rules.options else language.pipe(text)
    if variable.sort == "flag":
        return NO_VALUE if math.isnan(value) else language("yes") if value else language("no")
    return figure(variable, row).in_language(language)


def text_in(language: Language, value: Value) -> str:
    if isinstance(value, Phrase):
        return language(value.message)
    return language(str(value)) if isinstance(value, Wording) else value if isinstance(value, str) else ""


def significant(value: float, digits: int) -> str:
    """To so many digits without trailing zeros. Digits before the point are never given up."""
    if value and not 1e-4 <= abs(value) < 1e9:
        return re.sub(r"\.?0*e", "e", f"{value:.{digits - 1}e}")
    whole_digits = len(str(int(abs(value))))
    return np.format_float_positional(value + 0.0, max(digits, whole_digits), False, False, "-")


def typeset(digits: str, language: Language) -> str:
    """`-12345.6` as −12 345.6, and `2.7e-07` as 2.7×10⁻⁷."""
    mantissa, _, exponent = digits.partition("e")
    whole, point, fraction = mantissa.lstrip("-").partition(".")
    if len(whole) > 4 and whole.isdigit():
        whole = f"{int(whole):,}".replace(",", "\u202f")
    text = ("−" if mantissa.startswith("-") else "") + language.number(whole + point + fraction)
    if not exponent:
        return text
    power = "10" + str(int(exponent)).translate(_RAISED)
    return power if mantissa == "1" else f"{text}×{power}"
