"""The slips that people make with a number. They are known by its quantity and key, never by the kind."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from calcbook.core.figures import significant
from calcbook.core.units import Unit
from calcbook.core.variables import Variable
from calcbook.messages import Message

LIKELY, POSSIBLE, REMOTE = 1, 2, 3
_ATMOSPHERE = 101325.0
_CONFUSED_UNITS = (
    {"mm", "m"}, {"l/s", "m3/h", "m3/s"}, {"bar", "atm", "kgf/cm2"}, {"bar", "MPa"}, {"bar", "kPa"}, {"kPa", "Pa"},
    {"MPa", "GPa"}, {"kg/s", "t/h"}, {"kW", "W"}, {"%", ""}, {"°", "rad"}, {"rpm", "rad/s"}, {"t·m2", "kg·m2"},
)  # fmt: skip
_US_UNITS = re.compile(r"\b(in|ft|mi|lb|lbf|psi|ksi|gal|gpm|mgd|Btu|hp)\d?\b|°F")
# In mm: steel tube, plastics, and ductile iron.
_OUTSIDE_DIAMETERS = (
    (21.3, 26.9, 33.7, 42.4, 48.3, 60.3, 76.1, 88.9, 114.3, 139.7, 168.3, 219.1, 273, 323.9, 355.6, 406.4, 457, 508,
     610, 711, 813, 914, 1016, 1219, 1422, 1626, 1829, 2032),
    (20, 25, 32, 40, 50, 63, 75, 90, 110, 125, 140, 160, 180, 200, 225, 250, 280, 315, 355, 400, 450, 500, 560, 630,
     710, 800, 900, 1000, 1200),
    (98, 118, 144, 170, 222, 274, 326, 378, 429, 480, 532, 635, 738, 842, 945, 1048, 1255),
)  # fmt: skip
_SWAPPED_PLACES = 5
_ONLY_TAKEN_FOR = {"": ("%",), "%": ("", "‰")}


@dataclass(frozen=True, eq=False)
class Slip:
    """What a value would have been, row by row; NaN where the slip cannot happen."""

    sort: str
    values: np.ndarray
    why: Message
    rank: int = POSSIBLE
    units: tuple[Unit, Unit] | None = None
    """Those in which the right and the wrong value are the same number."""


def slips_of_input(variable: Variable, right: np.ndarray) -> Iterator[Slip]:
    yield from conventions(variable, right)
    yield from _separators(variable.unit, right)
    yield from _wrong_units(variable.unit, right)
    yield from _thousands(variable.unit, right)
    yield from swapped_digits(variable.unit, right)
    yield Slip("sign", np.where(right < 0, -right, np.nan), Message("The minus sign may have been lost."), LIKELY)
    # Nobody leaves out a count or a temperature by taking it as zero.
    can_vanish = variable.key != "count" and variable.unit.quantity != "temperature"
    if can_vanish and variable.rules is not None and variable.rules.at_least == 0:
        yield Slip("omitted", right * 0, Message("It may have been left out."), LIKELY)


def slips_of_result(variable: Variable, unit: Unit, right: np.ndarray) -> Iterator[Slip]:
    """In writing a right result down, in `unit`."""
    yield from conventions(variable, right)
    for other in other_units(unit):
        why = Message("The figure may be in {meant}, not in {stated}.", meant=_name(other), stated=_name(unit))
        yield Slip("unit", unit.to_si(other.from_si(right)), why, _rank(unit, other) - 1, (other, unit))
    yield from _separators(unit, right)
    yield from _thousands(unit, right)
    yield from swapped_digits(unit, right)
    yield Slip("sign", unit.to_si(-unit.from_si(right)), Message("The sign may be reversed."))
    for factor in (10, 0.1):
        yield Slip("decimal", unit.to_si(unit.from_si(right) * factor), Message("The decimal point may have slipped."))


def conventions(variable: Variable, right: np.ndarray) -> Iterator[Slip]:
    """One thing taken for another of a like name."""
    words, quantity = set(variable.key.split("_")), variable.unit.quantity

    def slip(values: np.ndarray, why: Message, rank: int = LIKELY) -> Slip:
        return Slip("convention", values, why, rank)

    if quantity == "length" and words & {"diameter", "bore"}:
        yield slip(right / 2, Message("The radius may have been taken for the diameter."))
        yield slip(right * 2, Message("The diameter may have been taken for the radius."))
        yield slip(right * 2 / np.sqrt(np.pi), Message("The area may have been taken as the square of the diameter."))
        if words & {"outside", "outer"}:
            why = Message("The bore may have been taken for the outside diameter.")
            yield from (slip(right - 2 * wall, why) for wall in _beside(variable, {"wall", "thickness"}))
        else:
            why = Message("The outside diameter may have been taken for the bore.")
            yield from (slip(right + 2 * wall, why) for wall in _beside(variable, {"wall", "thickness"}))
            yield from (slip(right * 0 + outside, why) for outside in _beside(variable, {"outside", "outer"}))
            yield from (slip(standard, why, POSSIBLE) for standard in _standard_outside(right))
    if quantity == "length" and "radius" in words:
        yield slip(right * 2, Message("The diameter may have been taken for the radius."))
    if "atmospheric" in words:
        yield slip(right * 0, Message("Gauge pressure may have been taken for absolute."))
    elif quantity in ("gauge pressure", "absolute pressure") or (quantity == "pressure" and "pressure" in words):
        yield slip(right - _ATMOSPHERE, Message("Gauge pressure may have been taken for absolute."))
        yield slip(right + _ATMOSPHERE, Message("Absolute pressure may have been taken for gauge."))
    if {"friction", "factor"} <= words:
        yield slip(right / 4, Message("Fanning's friction factor may have been taken for Darcy's."))
        yield slip(right * 4, Message("Darcy's friction factor may have been taken for Fanning's."))
    if quantity == "moment of inertia":
        yield slip(right * 4, Message("GD² may have been taken for the moment of inertia I, which is a quarter of it."))
        yield slip(right / 4, Message("The moment of inertia I may have been taken for GD², which is four times it."))


def swapped_digits(unit: Unit, right: np.ndarray) -> Iterator[Slip]:
    written = [significant(float(number), _SWAPPED_PLACES + 1) for number in unit.from_si(right)]
    for place in range(_SWAPPED_PLACES):
        swapped = np.array([_swapped(text, place) for text in written])
        if not np.isnan(swapped).all():
            yield Slip("swapped", unit.to_si(swapped), Message("Two digits may have been swapped."))


def _swapped(text: str, place: int) -> float:
    """With the digits at `place` and after it exchanged, counted from the zero before a small number's first digit."""
    mantissa, mark, exponent = text.partition("e")
    positions = [index for index, letter in enumerate(mantissa) if letter.isdigit()]
    first = next((count for count, index in enumerate(positions) if mantissa[index] != "0"), 0)
    pair = positions[max(first - 1, 0) :][place : place + 2]
    if len(pair) < 2 or mantissa[pair[0]] == mantissa[pair[1]]:
        return np.nan
    letters = list(mantissa)
    letters[pair[0]], letters[pair[1]] = letters[pair[1]], letters[pair[0]]
    return float("".join(letters) + mark + exponent)


def _separators(unit: Unit, right: np.ndarray) -> Iterator[Slip]:
    typed = unit.from_si(right)
    why = Message("A thousands separator may have been read as a decimal point, or the unit mistaken.")
    yield Slip("separator", unit.to_si(np.where(np.abs(typed) >= 1000, typed / 1000, np.nan)), why, LIKELY)
    has_three_decimals = (np.abs(typed) >= 1) & (np.abs(typed * 100 - np.round(typed * 100)) > 1e-6)
    why = Message("A decimal point may have been read as a thousands separator, or the unit mistaken.")
    yield Slip("separator", unit.to_si(np.where(has_three_decimals, typed * 1000, np.nan)), why)


def _thousands(unit: Unit, right: np.ndarray) -> Iterator[Slip]:
    for factor in (1000, 0.001):
        why = Message("The prefix of a unit may have been mistaken, by a factor of a thousand.")
        yield Slip("unit", unit.to_si(unit.from_si(right) * factor), why, LIKELY if unit.name else POSSIBLE)


def _wrong_units(typed: Unit, right: np.ndarray) -> Iterator[Slip]:
    others = other_units(typed)
    pairs = [pair for other in others for pair in ((typed, other), (other, typed))]
    pairs += [(one, other) for one in others for other in others if _rank(one, other) == LIKELY]
    for meant, taken in sorted(pairs, key=lambda pair: _rank(*pair)):
        why = Message("A figure in {meant} may have been taken as {taken}.", meant=_name(meant), taken=_name(taken))
        yield Slip("unit", taken.to_si(meant.from_si(right)), why, _rank(meant, taken), (meant, taken))


def confused_units(unit: Unit) -> list[Unit]:
    """Those that are often taken for it."""
    return [other for other in other_units(unit) if _rank(unit, other) == LIKELY]


def other_units(unit: Unit) -> list[Unit]:
    """Gauge for absolute is a convention, and US units are far-fetched among metric ones, as ppm is for a factor."""
    others = {
        (other.factor, other.offset): other
        for other in sorted(unit.alternatives, key=lambda other: -_rank(unit, other))
        if (other.factor, other.offset) != (unit.factor, unit.offset)
        and (other.offset == unit.offset or unit.quantity == "temperature")
        and (_US_UNITS.search(unit.name) or not _US_UNITS.search(other.name))
        and other.name in _ONLY_TAKEN_FOR.get(unit.name, (other.name,))
    }
    return list(others.values())


def _rank(one: Unit, other: Unit) -> int:
    names = {"kgf/cm2" if unit.name == "at" else re.sub(r"\([ag]\)", "", unit.name) for unit in (one, other)}
    return LIKELY if len(names) == 2 and any(names <= confused for confused in _CONFUSED_UNITS) else POSSIBLE


def _name(unit: Unit) -> Message | str:
    return Message("{name}", name=unit) if unit.name else Message("a plain number")


def _beside(variable: Variable, words: set[str]) -> Iterator[np.ndarray]:
    """The lengths of the same sheet or table whose keys hold one of `words`."""
    for other in variable.neighbours.values():
        if other is not variable and other.unit.quantity == "length" and words & set(other.key.split("_")):
            yield np.asarray(other.stored, dtype=float)


def _standard_outside(bores: np.ndarray) -> Iterator[np.ndarray]:
    """The standard sizes that could have these bores: in each series, the next two."""
    for series in _OUTSIDE_DIAMETERS:
        sizes = np.array([*series, np.nan, np.nan]) / 1000
        above = np.minimum(np.searchsorted(sizes[:-2], bores * 1.005), len(series))
        for candidate in (sizes[above], sizes[above + 1]):
            yield np.where(candidate < 1.3 * bores, candidate, np.nan)
