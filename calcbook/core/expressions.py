"""Expression trees. One tree gives the number, the Excel formula and the typeset formula."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Literal, NoReturn, TypeAlias

from calcbook.core.dimensions import NUMBER, DefinitionError, Dimension
from calcbook.core.units import Unit, unit_named

Sort = Literal["number", "text", "flag"]
COMPARISONS = ("<", "<=", ">", ">=", "=")


class Wording(str):
    """A text value in our own words, translated where it is shown. Plain text is a key or an id, and never is."""

    __slots__ = ()


class Expr:
    sort: Sort = "number"
    dimension: Dimension = NUMBER
    operands: tuple[Expr, ...] = ()
    """Parts that are evaluated in the same row as the whole."""
    columns: tuple[Expr, ...] = ()
    """Columns that are read at other rows, or whole."""

    # Without this, numpy would take `numpy.float64(2) * expression` for its own business.
    __array_ufunc__ = None

    def __add__(self, other: Term) -> Expr:
        return alike("+", self, other)

    def __radd__(self, other: Term) -> Expr:
        return alike("+", other, self)

    def __sub__(self, other: Term) -> Expr:
        return alike("-", self, other)

    def __rsub__(self, other: Term) -> Expr:
        return alike("-", other, self)

    def __mul__(self, other: Term) -> Expr:
        factor = as_expr(other)
        return Operation("*", (self, factor), self.dimension * factor.dimension)

    def __rmul__(self, other: Term) -> Expr:
        return as_expr(other) * self

    def __truediv__(self, other: Term) -> Expr:
        divisor = as_expr(other)
        return Operation("/", (self, divisor), self.dimension / divisor.dimension)

    def __rtruediv__(self, other: Term) -> Expr:
        return as_expr(other) / self

    def __pow__(self, other: Term) -> Expr:
        exponent = as_expr(other)
        if isinstance(exponent, Constant) and exponent.dimension == NUMBER:
            return Operation("^", (self, exponent), self.dimension ** float(exponent.value))
        return of_numbers("^", self, exponent)

    def __rpow__(self, other: Term) -> Expr:
        return as_expr(other) ** self

    def __neg__(self) -> Expr:
        return alike("negative", self)

    def __abs__(self) -> Expr:
        return alike("abs", self)

    def __lt__(self, other: Term) -> Expr:
        return alike("<", self, other)

    def __le__(self, other: Term) -> Expr:
        return alike("<=", self, other)

    def __gt__(self, other: Term) -> Expr:
        return alike(">", self, other)

    def __ge__(self, other: Term) -> Expr:
        return alike(">=", self, other)

    def __and__(self, other: Expr) -> Expr:
        return _logical("and", self, other)

    def __or__(self, other: Expr) -> Expr:
        return _logical("or", self, other)

    def __invert__(self) -> Expr:
        return _logical("not", self)

    def __bool__(self) -> NoReturn:
        raise DefinitionError("An expression has no truth in Python: use where(), or sheet.holds()")

    def equals(self, other: Term) -> Expr:
        """Equality. Texts are compared without regard to case, as a spreadsheet does."""
        return alike("=", self, other)

    def in_unit(self, unit: str) -> Expr:
        """The bare number in `unit`, for an empirical formula."""
        named = unit_named(unit)
        if named.dimension != self.dimension:
            raise DefinitionError(f"{self.dimension} cannot be expressed in {unit!r}")
        return Conversion(self, named, to_si=False)

    def walk(self) -> Iterator[Expr]:
        """This expression and all its parts. A variable is a leaf."""
        pending: list[Expr] = [self]
        seen: set[Expr] = set()
        while pending:
            part = pending.pop()
            if part not in seen:
                seen.add(part)
                yield part
                if part.columns:
                    pending += part.columns[::-1]
                pending += part.operands[::-1]


Term: TypeAlias = "Expr | float | str"


class Constant(Expr):
    def __init__(self, value: float | str, unit: Unit | None = None, symbol: str = "") -> None:
        self.sort = "text" if isinstance(value, str) else "flag" if isinstance(value, bool) else "number"
        self.value = value if isinstance(value, str) else float(value)
        self.unit = unit
        self.symbol = symbol
        self.dimension = unit.dimension if unit else NUMBER

    @property
    def fits_anything(self) -> bool:
        return self.unit is None and isinstance(self.value, float) and (self.value == 0 or math.isnan(self.value))


class Operation(Expr):
    def __init__(self, name: str, operands: tuple[Expr, ...], dimension: Dimension, sort: Sort = "number") -> None:
        self.name = name
        self.operands = operands
        self.dimension = dimension
        self.sort = sort


class Conversion(Expr):
    """Between an SI quantity and the bare number that an empirical formula is written in."""

    def __init__(self, operand: Expr, unit: Unit, *, to_si: bool) -> None:
        self.operands = (operand,)
        self.unit = unit
        self.to_si = to_si
        self.dimension = unit.dimension if to_si else NUMBER


PI = Constant(math.pi, symbol="π")
UNDEFINED = Constant(math.nan)


def quantity(value: float, unit: str, symbol: str = "") -> Expr:
    """A constant with a unit. With a symbol, formulas show that in place of the figure."""
    named = unit_named(unit)
    return Constant(named.to_si(value), named, symbol)


def wording(text: str) -> Expr:
    """A text result in our own words, such as a flow regime."""
    return Constant(Wording(text))


def as_expr(term: Term) -> Expr:
    return term if isinstance(term, Expr) else Constant(term)


def common(name: str, operands: tuple[Expr, ...]) -> tuple[Dimension, Sort]:
    """The dimension and sort that all of `operands` must share."""
    first = operands[0]
    for part in operands:
        if part.dimension is not first.dimension or part.sort != first.sort:
            break
    else:
        return first.dimension, first.sort
    binding = [part for part in operands if not (isinstance(part, Constant) and part.fits_anything)]
    found = {(part.dimension, part.sort) for part in binding or operands}
    if len(found) > 1:
        raise DefinitionError(f"{name!r} of unlike things: " + ", ".join(f"{sort} in {dim}" for dim, sort in found))
    return found.pop()


def alike(name: str, *terms: Term) -> Expr:
    operands = tuple(map(as_expr, terms))
    dimension, sort = common(name, operands)
    if sort != "number" and name != "=":
        raise DefinitionError(f"{name!r} needs numbers")
    return Operation(name, operands, NUMBER, "flag") if name in COMPARISONS else Operation(name, operands, dimension)


def of_numbers(name: str, *terms: Term) -> Expr:
    operands = tuple(map(as_expr, terms))
    if any(part.dimension != NUMBER for part in operands):
        raise DefinitionError(f"{name!r} needs bare numbers: use .in_unit() in an empirical formula")
    return Operation(name, operands, NUMBER)


def _logical(name: str, *operands: Expr) -> Expr:
    if any(part.sort != "flag" for part in operands):
        raise DefinitionError(f"{name!r} needs conditions: put brackets round each comparison")
    return Operation(name, operands, NUMBER, "flag")
