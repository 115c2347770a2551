"""How closely another computer repeats a result. Some simulations magnify the last digits of the arithmetic."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from calcbook.core.results import Calculation, Results, with_all_behind
from calcbook.core.variables import Variable

SAME_RESULT, NIL = 1e-6, 1e-9
RESIDUAL = 0.01
"""The share of its limit by which a passing test of the calculation itself may differ. Its value is mostly rounding."""
_LEAST_SIZES = {"length": 10.0, "pressure": 1e5, "gauge pressure": 1e5, "absolute pressure": 1e5}
"""A head that happens to lie near zero is no more accurate than one of this size."""


def tolerances(results: Results) -> dict[str, dict[str, float]]:
    """By tab and then by key, in SI. Only values that follow from a solver with a declared accuracy are listed."""
    calculations = results.calculations
    if not any(each.accuracy for each in calculations.values()):
        return {}
    of_solvers = {
        tab: max(each.accuracy for each in with_all_behind([tab], calculations.__getitem__).values())
        for tab in calculations
    }
    shares = _shares(results, of_solvers)
    found = {
        tab: {key: _tolerance(variable, shares[variable]) for key, variable in _named(each) if shares.get(variable)}
        for tab, each in calculations.items()
    }
    return {tab: of_tab for tab, of_tab in found.items() if of_tab}


def adopt(results: Results, other: Mapping[str, Any]) -> None:
    """Puts in the figures of the same results from another computer, so that both print the same digits.

    `other` has the calculations of its JSON file, which must agree. A figure beyond its tolerance is not taken.
    """
    of_solvers = tolerances(results)
    for tab, calculation in results.calculations.items():
        within = dict(of_solvers.get(tab, {}))
        rows = {table.row_name(row) for table in calculation.tables.values() for row in range(table.size)}
        for check in calculation.checks:
            if check.numerical and check.passed and check.limit is not None:
                within[f"{check.key}.value"] = RESIDUAL * abs(check.limit.stored)
                within[f"{check.key}.utilisation"] = RESIDUAL
            if (
                check.worst_row is not None
                and (row := _stated(other[tab], f"{check.key}.row", check.worst_row)) in rows
            ):
                check.worst_row.stored = row
        for key, variable in _named(calculation):
            if variable.role != "input" and (theirs := _stated(other[tab], key, variable)) is not None:
                near = np.maximum(within.get(key, 0.0), SAME_RESULT * np.abs(variable.stored) + NIL)
                taken = np.where(np.abs(theirs - variable.stored) <= near, theirs, variable.stored)
                variable.stored = float(taken) if variable.table is None else taken


def _stated(calculation: Mapping[str, Any], key: str, variable: Variable) -> Any:
    holder, _, part = key.partition(".")
    if variable.table is None:
        check: Mapping[str, Any] = next((each for each in calculation["checks"] if each["key"] == holder), {})
        return check.get(part) if part else calculation["values"].get(key)
    rows, size = calculation["tables"].get(holder, []), len(variable.stored)
    return np.array([row.get(part) for row in rows[:size]] + [None] * (size - len(rows)), dtype=float)


def _shares(results: Results, of_solvers: dict[str, float]) -> dict[Variable, float]:
    """A step is as rough as the roughest value that it is calculated from."""
    variables = [variable for each in results.calculations.values() for variable in each.variables()]
    users: dict[Variable, list[Variable]] = {}
    for variable in variables:
        for source in variable.sources():
            users.setdefault(source, []).append(variable)
    shares = {each: of_solvers.get(each.tab, 0.0) for each in variables if each.role == "solved"}
    pending = list(shares)
    while pending:
        source = pending.pop()
        for user in users.get(source, ()):
            if shares[source] > shares.get(user, 0.0):
                shares[user] = shares[source]
                pending.append(user)
    return shares


def _named(calculation: Calculation) -> Iterator[tuple[str, Variable]]:
    named: dict[str, Any] = {key: each for key, each in calculation.values.items() if not each.hidden}
    for table in calculation.tables.values():
        named |= {
            f"{table.name}.{key}": each for key, each in table.columns.items() if not (each.hidden or table.hidden)
        }
    for check in calculation.checks:
        named |= {f"{check.key}.{part}": getattr(check, part) for part in ("value", "limit", "utilisation")}
    return ((key, each) for key, each in named.items() if each is not None and each.sort == "number")


def _tolerance(variable: Variable, share: float) -> float:
    size = np.nanmax(np.abs(np.append(variable.stored, _LEAST_SIZES.get(variable.unit.quantity, 0.0))))
    return float(f"{share * size:.2g}")
