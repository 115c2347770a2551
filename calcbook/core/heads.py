"""Links between a head and a pressure: p = ρ·g·h."""

from __future__ import annotations

import re
from fnmatch import fnmatchcase

from calcbook.core.arithmetic import has_value
from calcbook.core.expressions import Expr, quantity
from calcbook.core.project import TypedSheet
from calcbook.core.registry import find_kind
from calcbook.core.results import Calculation
from calcbook.core.variables import Variable

COLD_WATER, GRAVITY = quantity(1000, "kg/m3", "ρ"), quantity(9.81, "m/s2", "g")
_SIZES = (
    "length|diameter|bore|radius|width|thickness|roughness|perimeter|spacing|space|distance|chainage|cover|run|height"
    "|freeboard|eccentricity|travel|gjatësi|diamet|gjerësi"
)
_LEVELS = "elevation|level|altitude|datum|kuot[aë]|nivel"
_HEADS = "head|pressure|loss|rise|drop|lift|presion|humbj"
_KEY_OF_SIZE = re.compile(rf"(^|_)({_SIZES}|x|y)(_|$)")
_KEY_OF_LEVEL = re.compile(rf"(^|_)({_LEVELS}|z)i?(_|$)")
_ABOVE_SEA = re.compile(r"m(asl|a?msl|aod|nm|m?nd|mbnd)")


def is_head(variable: Variable) -> bool:
    """Any length in metres but those whose key or description tells a size."""
    is_size = _KEY_OF_SIZE.search(variable.key) or _is_described_as(variable, _SIZES)
    return variable.usual_unit.name == "m" and not is_size


def is_level(variable: Variable, sheet: TypedSheet) -> bool:
    """It is measured from a datum if its kind says so, or its key, its description or a unit like m a.s.l."""
    kind, table = find_kind(sheet.kind), variable.table
    name = f"{table.name}.{variable.key}" if table else variable.key
    typed = (sheet.tables[table.name].columns if table.name in sheet.tables else {}) if table else sheet.rows
    unit = typed[variable.key].unit if variable.key in typed else ""
    return bool(
        (kind and any(fnmatchcase(name, pattern) for pattern in kind.levels))
        or _KEY_OF_LEVEL.search(variable.key)
        or _is_described_as(variable, _LEVELS)
        or _ABOVE_SEA.fullmatch(re.sub(r"[\s.]", "", unit.casefold()))
    )


def _is_described_as(variable: Variable, words: str) -> bool:
    """“Water level” is a level, but “Head above the floor level” is not."""
    about = f"{variable.key.replace('_', ' ')} {variable.description}".casefold()
    return bool(re.search(rf"\b({words})(|a|i|ri)\b", about)) and not re.search(rf"\b({_HEADS})", about)


def is_pressure(variable: Variable) -> bool:
    """A head says nothing of the atmosphere, so it is never an absolute pressure."""
    return variable.usual_unit.quantity in ("pressure", "gauge pressure")


def are_head_and_pressure(first: Variable, second: Variable) -> bool:
    return (is_head(first) and is_pressure(second)) or (is_pressure(first) and is_head(second))


def unit_weight(calculation: Calculation) -> Expr:
    """ρ·g as the calculation has them, or else as for cold water."""
    values = calculation.values
    return _own(values, "density", COLD_WATER) * _own(values, "gravity", GRAVITY)


def _own(values: dict[str, Variable], key: str, otherwise: Expr) -> Expr:
    own = values.get(key)
    if own is None or own.dimension != otherwise.dimension or own.refused or own.stored is None:
        return otherwise
    return own if has_value(own.stored) else otherwise
