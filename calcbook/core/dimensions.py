"""Physical dimensions, as powers of the metre, kilogram, second and kelvin."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import cache
from typing import ClassVar, TypeAlias

_BASES = ("m", "kg", "s", "K")


class DefinitionError(Exception):
    """A method is written wrongly. This is our fault, never the user's."""


Powers: TypeAlias = tuple[Fraction | int, ...]


class Dimension:
    """There is one object for each, so that the many products and comparisons of a long formula cost little."""

    powers: Powers
    _known: ClassVar[dict[Powers, Dimension]] = {}

    def __new__(cls, powers: Powers = (0, 0, 0, 0)) -> Dimension:
        made = super().__new__(cls)
        made.powers = powers
        return cls._known.setdefault(powers, made)

    def __reduce__(self) -> tuple[type[Dimension], tuple[Powers]]:
        return Dimension, (self.powers,)

    def __mul__(self, other: Dimension) -> Dimension:
        return _product(self, other)

    def __truediv__(self, other: Dimension) -> Dimension:
        return _product(self, _power(other, -1))

    def __pow__(self, exponent: float) -> Dimension:
        return _power(self, exponent)

    def __str__(self) -> str:
        parts = [f"{base}^{power}" for base, power in zip(_BASES, self.powers, strict=True) if power]
        return "·".join(parts) or "1"


@cache
def _product(first: Dimension, second: Dimension) -> Dimension:
    return Dimension(tuple(a + b for a, b in zip(first.powers, second.powers, strict=True)))


@cache
def _power(base: Dimension, exponent: float) -> Dimension:
    exact = int(exponent) if exponent == int(exponent) else Fraction(exponent).limit_denominator(100_000)
    return Dimension(tuple(power * exact if power else 0 for power in base.powers))


NUMBER = Dimension()

_SYMBOLS = {
    "1": NUMBER,
    "rad": NUMBER,
    "m": Dimension((1, 0, 0, 0)),
    "kg": Dimension((0, 1, 0, 0)),
    "s": Dimension((0, 0, 1, 0)),
    "K": Dimension((0, 0, 0, 1)),
    "°C": Dimension((0, 0, 0, 1)),
    "Hz": Dimension((0, 0, -1, 0)),
    "N": Dimension((1, 1, -2, 0)),
    "Pa": Dimension((-1, 1, -2, 0)),
    "J": Dimension((2, 1, -2, 0)),
    "W": Dimension((2, 1, -3, 0)),
}
_FACTOR = re.compile(r"(1|[A-Za-z°]+)\^?(-?\d+(?:\.\d+)?)?")


@cache
def dimension_of(si_unit: str) -> Dimension:
    """The dimension of a product of SI symbols, such as `W/(m2·K)` or `m^0.5/s`."""
    result = NUMBER
    above, _, below = si_unit.replace("(", "").replace(")", "").partition("/")
    for side, sign in ((above, 1), (below, -1)):
        for factor in filter(None, side.split("·")):
            found = _FACTOR.fullmatch(factor)
            if not found or found[1] not in _SYMBOLS:
                raise DefinitionError(f"{si_unit!r} is neither in units.toml nor a product of SI symbols")
            result *= _SYMBOLS[found[1]] ** (sign * float(found[2] or 1))
    return result
