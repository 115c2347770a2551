"""What was typed on a sheet but not asked for by its calculation. None of it is passed over in silence."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from calcbook.core.arithmetic import has_value
from calcbook.core.claims import attach_claims
from calcbook.core.errors import Problem, nearest, suggest
from calcbook.core.inputs import adopt_unit, fill
from calcbook.core.ledger import Ledger
from calcbook.core.project import Entry, TypedColumn, TypedRow, TypedTable
from calcbook.core.remarks import Remark
from calcbook.core.results import Calculation
from calcbook.core.unmade import declare, unused_limit
from calcbook.core.variables import Rules, Table, Variable
from calcbook.messages import Message

if TYPE_CHECKING:
    from calcbook.core.run import Run

_LIKELY_TYPO = 0.75
_MOST_SUGGESTED = 3


def settle(calculation: Calculation, run: Run) -> None:
    if not run.trusted:
        for key, row in calculation.typed.rows.items():
            if key in calculation.values:
                _mind_typed_result(calculation, calculation.values[key], [row.entry])
            else:
                _settle_row(calculation, key, row, run)
        for name, table in calculation.typed.tables.items():
            _settle_table(calculation, name, table, run)
    if calculation.tab not in run.failed:
        attach_claims(calculation, run)


def _warn(calculation: Calculation, message: Message) -> None:
    calculation.parts.append(Remark("warning", message.text, message.values))


def _mind_unused(calculation: Calculation, known: Variable, run: Run) -> None:
    _warn(calculation, Message("{key} is filled in, but these choices do not use it.", key=known.key))
    if known.key in run.outline_of(calculation.kind).limit_keys and calculation.tab not in run.failed:
        declare(Ledger(calculation, run), known.key, known.description, (), None, unused_limit(known))


def _mind_typed_result(calculation: Calculation, variable: Variable, entries: Sequence[Entry]) -> None:
    if variable.role != "step" or variable.refused or variable.sort != "number":
        return
    typed = (
        (variable.unit.to_si(entry.value), ours)
        for entry, ours in zip(entries, np.atleast_1d(variable.stored), strict=False)
        if isinstance(entry.value, float) and not entry.calculated
    )
    if any(not math.isclose(theirs, ours, rel_tol=1e-6) for theirs, ours in typed):
        text = Message(
            "Sheet “{tab}”: {key} is a result, so the value typed for it was ignored. To check a figure, type it "
            "under “claimed”.",
            tab=calculation.tab,
            key=variable.key,
        )
        calculation.notices.append(text)


def _settle_row(calculation: Calculation, key: str, row: TypedRow, run: Run) -> None:
    outline = run.outline_of(calculation.kind)
    known = outline.values.get(key)
    if known is None:
        fault = Message("“{key}” is not a key of {kind}.", key=key, kind=calculation.kind.name)
        keys = [name for name, variable in outline.values.items() if not variable.hidden]
        run.record(
            calculation.tab, Problem(row.key_place, fault, suggest(key, keys), misspelt=nearest(key, keys) or "")
        )
    elif known.role == "input" and not row.entry.is_empty and not (key in outline.result_keys and row.entry.calculated):
        if calculation.tab in run.failed:
            _try_reading(calculation, known, TypedColumn(key, row.entry.place, row.entry.unit, [row.entry]), run)
        _mind_unused(calculation, known, run)
    if known is not None and row.claim is not None and not row.claim.is_empty:
        _mind_claim(calculation, key, _likely_meant(known, calculation))


def _mind_claim(calculation: Calculation, key: str, meant: list[str]) -> None:
    text = Message("The claim for {key} is not checked: these choices do not calculate it.", key=key)
    remedy = Message("Claim it under {names}.", names=" / ".join(meant)) if meant else Message("Change the choices.")
    message = Message("{fault} {remedy}", fault=text, remedy=remedy)
    calculation.unchecked_claims.append((key, message))
    _warn(calculation, message)


def _likely_meant(known: Variable, calculation: Calculation) -> list[str]:
    """The results of the same sort of quantity, those that are described most alike first."""
    words = set(known.description.casefold().split())
    alike = [
        each
        for each in calculation.values.values()
        if each.role != "input" and not each.hidden and has_value(each.stored)
        and each.sort == known.sort and known.usual_unit.can_take(each.unit)
        and (each.usual_unit == known.usual_unit or words & set(each.description.casefold().split()))
    ]  # fmt: skip
    alike.sort(key=lambda each: (-len(words & set(each.description.casefold().split())), not each.headline))
    return [each.key for each in alike[:_MOST_SUGGESTED]]


def _settle_table(calculation: Calculation, name: str, typed: TypedTable, run: Run) -> None:
    table = calculation.tables.get(name)
    for key, claims in typed.claims.items() if table is None else ():
        if any(not entry.is_empty for entry in claims.entries):
            _mind_claim(calculation, f"{name}.{key}", [])
    for key, column in typed.columns.items():
        if table is not None and key in table.columns:
            _mind_typed_result(calculation, table.columns[key], column.entries)
    if table is not None and (not table.is_input or set(typed.columns) <= set(table.columns)):
        return
    tables = run.outline_of(calculation.kind).tables
    known = tables.get(name, table)
    if known is None:
        fault = Message("“{table}” is not a table of {kind}.", table=name, kind=calculation.kind.name)
        remedy = suggest(name, tables) if tables else Message("Move the table to a sheet of your own.")
        run.record(calculation.tab, Problem(typed.place, fault, remedy))
    elif known.is_input:
        for key, column in typed.columns.items():
            if table is None or key not in table.columns:
                _settle_column(calculation, known, key, column, run)
        if table is None and len(typed):
            _warn(calculation, Message("The table {table} is filled in, but these choices do not use it.", table=name))


def _settle_column(calculation: Calculation, known: Table, key: str, column: TypedColumn, run: Run) -> None:
    table = calculation.tables.get(known.name)
    is_filled = any(not entry.is_empty for entry in column.entries)
    if key not in known.columns:
        typed = calculation.typed.tables[known.name].columns
        unfilled = (
            name
            for name, variable in known.columns.items()
            if variable.role == "input" and (name not in typed or all(e.is_empty for e in typed[name].entries))
        )
        if is_filled and (meant := nearest(key, unfilled, _LIKELY_TYPO)):
            fault = Message("The table {table} has no column “{key}”.", table=known.name, key=key)
            remedy = Message("Did you mean “{name}”? If the column is your own, rename it.", name=meant)
            run.record(calculation.tab, Problem(column.place, fault, remedy, misspelt=meant))
        notice = Message(
            "Sheet “{tab}”: the column “{key}” of the table {table} is your own, and is not used in the calculation.",
            tab=calculation.tab,
            key=column.header,
            table=known.name,
        )
        calculation.notices.append(notice)
    elif known.columns[key].role != "input":
        return
    elif calculation.tab in run.failed:
        _try_reading(calculation, known.columns[key], column, run)
    elif is_filled and table is not None:
        _mind_unused(calculation, known.columns[key], run)
    if table is not None:
        table.extra_columns.append(column)


def _try_reading(calculation: Calculation, known: Variable, column: TypedColumn, run: Run) -> None:
    """The calculation stopped before it came to these cells, but their faults belong in the same report."""
    rules = replace(known.rules or Rules(), optional=True)
    probe = Variable(
        known.key, "", known.description, known.usual_unit, "input", known.sort, calculation.tab, rules=rules
    )
    unit_place = column.entries[0].unit_place if column.entries else None
    if column.entries and adopt_unit(probe, column.unit, unit_place or column.place, run):
        fill(probe, column.entries, run)
