"""Links between a head and a pressure: p = ρ·g·h."""

from __future__ import annotations

import re

from calcbook.core.arithmetic import has_value
from calcbook.core.expressions import Expr, quantity
from calcbook.core.results import Calculation
from calcbook.core.variables import Variable

COLD_WATER, GRAVITY = quantity(1000, "kg/m3", "ρ"), quantity(9.81, "m/s2", "g")
_GEOMETRY = re.compile(
    r"(^|_)(length|diameter|bore|radius|width|thickness|roughness|perimeter|spacing|distance|chainage|elevation|level"
    r"|cover|run|x|y)(_|$)"
)


def is_head(variable: Variable) -> bool:
    """Any length in metres but those that tell a size or a place."""
    return variable.usual_unit.name == "m" and not _GEOMETRY.search(variable.key)


def is_pressure(variable: Variable) -> bool:
    """A head says nothing of the atmosphere, so it is never an absolute pressure."""
    return variable.usual_unit.quantity in ("pressure", "gauge pressure")


def are_head_and_pressure(first: Variable, second: Variable) -> bool:
    return (is_head(first) and is_pressure(second)) or (is_pressure(first) and is_head(second))


def is_above_datum(head: Variable) -> bool:
    """Whether it is a level of the grade line, with the pressure head beside it."""
    return head.key.startswith("head") and any(key.startswith("pressure_head") for key in head.neighbours)


def unit_weight(calculation: Calculation) -> Expr:
    """ρ·g as the calculation has them, or else as for cold water."""
    values = calculation.values
    return _own(values, "density", COLD_WATER) * _own(values, "gravity", GRAVITY)


def _own(values: dict[str, Variable], key: str, otherwise: Expr) -> Expr:
    own = values.get(key)
    if own is None or own.dimension != otherwise.dimension or own.refused or own.stored is None:
        return otherwise
    return own if has_value(own.stored) else otherwise
