"""The results as plain data: the JSON file. All numbers are SI, temperatures in °C, and finite."""

from __future__ import annotations

import json
from typing import Any

from calcbook._version import VERSION
from calcbook.core.accuracy import tolerances
from calcbook.core.arithmetic import has_value
from calcbook.core.project import FORMAT
from calcbook.core.remarks import Remark
from calcbook.core.results import Calculation, Results
from calcbook.core.variables import Table, Value, Variable
from calcbook.core.verdicts import Check, Cure


def results_document(results: Results) -> dict[str, Any]:
    """Its texts are in English whatever the language of the report, so that the same input gives the same file."""
    calculations = {tab: calculation_document(each) for tab, each in results.calculations.items()}
    for tab, of_tab in tolerances(results).items():
        calculations[tab]["tolerances"] = of_tab
    return {
        "format": FORMAT,
        "calcbook": VERSION,
        "passed": results.passed and not results.unchecked_claims,
        "notices": [str(notice) for notice in results.notices],
        "calculations": calculations,
    }


def calculation_document(calculation: Calculation) -> dict[str, Any]:
    shown = (value for value in calculation.values.values() if not value.hidden)
    values = [value for value in shown if has_value(value.or_in_effect.stored)]
    tables = [table for table in calculation.tables.values() if not table.hidden]
    notes = (remark for remark in calculation.all_of(Remark) if remark.level == "note" and remark.is_active)
    return {
        "kind": calculation.kind.name,
        "values": {value.key: plain(value, value.or_in_effect.stored) for value in values},
        "units": _units(values),
        "tables": {table.name: _rows(table) for table in tables},
        "table_units": {table.name: _units(_shown(table)) for table in tables},
        "row_names": {table.name: table.label.key for table in tables if table.label is not None},
        "inputs": [
            *(value.key for value in values if _is_given(value)),
            *(f"{table.name}.{column.key}" for table in tables for column in _shown(table) if _is_given(column)),
        ],
        "defaults": [value.key for value in values if value.defaulted or value.or_in_effect is not value],
        "checks": [_check(check) for check in calculation.checks],
        "not_checked": [_unmade(check) for check in calculation.unmade],
        "claims": [_unchecked_claim(key) for key, _ in calculation.unchecked_claims],
        "warnings": [str(warning) for warning in calculation.warnings],
        "notes": [str(note.message()) for note in notes],
    }


def as_json(document: dict[str, Any]) -> bytes:
    return (json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False) + "\n").encode()


def plain(variable: Variable, value: Value) -> float | str | bool:
    if variable.sort == "text":
        return str(value)
    return bool(value) if variable.sort == "flag" else float(value) + 0.0


def _is_given(variable: Variable) -> bool:
    """Typed or a constant default in some row, rather than following from other values in all."""
    following = len(variable.links) + len(variable.defaulted) * variable.has_calculated_default
    return variable.or_in_effect.role == "input" and following < len(variable.entries)


def _units(variables: list[Variable]) -> dict[str, str]:
    return {variable.key: variable.unit.si.name for variable in variables if variable.sort == "number"}


def _shown(table: Table) -> list[Variable]:
    return [column for column in table.columns.values() if not column.hidden]


def _rows(table: Table) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [{} for _ in range(table.size)]
    for column in _shown(table):
        for row, value, present in zip(rows, column.stored, has_value(column.stored), strict=True):
            if present:
                row[column.key] = plain(column, value)
    # Spare rows only keep the workbook live.
    while rows and not rows[-1] and not table.is_input:
        rows.pop()
    return rows


def _check(check: Check) -> dict[str, Any]:
    entry: dict[str, Any] = {"key": check.key, "passed": check.passed, "description": check.description}
    figures = {"value": check.value, "limit": check.limit, "utilisation": check.utilisation, "row": check.worst_row}
    for name, variable in figures.items():
        if variable is not None and has_value(variable.stored):
            entry[name] = plain(variable, variable.stored)
    if check.value is not None:
        entry |= {"comparison": check.comparison, "unit": check.value.unit.si.name}
    if (failing := check.failing_rows) is not None:
        entry["failing_rows"] = [failing.table.row_name(row) for row in failing.rows]
    if check.numerical:
        entry["numerical"] = True
    if not check.is_finished:
        entry["unfinished"] = True
    if advice := str(check.advice()):
        entry["advice"] = advice
    if check.cures:
        entry["cures"] = [_cure(cure) for cure in check.cures]
    return entry


def _unchecked_claim(key: str) -> dict[str, Any]:
    figures = dict.fromkeys(("claimed", "value", "deviation"))
    return {"key": key, **figures, "verdict": "not checked", "follows": [], "causes": []}


def _cure(cure: Cure) -> dict[str, Any]:
    entry: dict[str, Any] = {"input": cure.variable.key, "value": cure.value}
    if cure.variable.table is not None and cure.row is not None:
        entry |= {"table": cure.variable.table.name, "row": cure.variable.table.row_name(cure.row)}
    return entry


def _unmade(check: Check) -> dict[str, Any]:
    entry: dict[str, Any] = {"key": check.key, "description": check.description, "needs": check.needs}
    if (rows := check.unmade_rows) is not None:
        entry["rows"] = [rows.table.row_name(row) for row in rows.rows]
    return entry | {"reason": str(check.why_unmade())}
