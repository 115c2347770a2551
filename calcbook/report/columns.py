"""The columns of a table that are worth printing, as text."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calcbook import fonts
from calcbook.core.arithmetic import has_value
from calcbook.core.figures import NO_VALUE, Figure, column_decimals, text_in
from calcbook.core.variables import Table, Variable
from calcbook.messages import Language

PASSES, FAILS, _DEFAULT = "✓", "✗", "*"
_FEW_COLUMNS = 8


@dataclass
class Column:
    description: str
    symbol: str
    unit: str
    align: str
    cells: list[str]
    has_defaults: bool = False
    is_first: bool = False
    width: float = 0.0


def columns_of(table: Table, rows: list[int], verdicts: Sequence[Variable], language: Language) -> list[Column]:
    """The first names the rows. Checks that no row fails share one column."""
    common = common_defaults(table)
    shown = [column for column in _with_values(table) if column not in common]
    passing = [column for column in shown if column in verdicts and not np.any(column.stored == 0)]
    passing = passing if len(passing) > 1 else []
    columns = [_column(each, rows, each in verdicts, language) for each in shown if each not in passing]
    if passing:
        is_all = all(column in passing for column in shown if column in verdicts)
        cells = [PASSES if any(each.stored[row] == 1 for each in passing) else NO_VALUE for row in rows]
        columns.append(Column(language("Checks") if is_all else language("Other checks"), "", "", "centre", cells))
    for extra in table.extra_columns:
        cells = [_typed(extra.entries[row].value, language) if row < len(extra.entries) else "" for row in rows]
        heading = language("{heading} (takes no part)", heading=extra.header)
        columns += [Column(heading, "", "", "left", cells)] if any(cells) else []
    is_named = table.label is not None and np.any(has_value(table.label.stored))
    heading = language(table.label.description) if table.label is not None and is_named else language("No.")
    return [Column(heading, "", "", "left", [row_name(table, row, language) for row in rows], is_first=True), *columns]


def common_defaults(table: Table) -> list[Variable]:
    """Columns of a wide table that hold one default from top to bottom: a sentence says that better."""
    columns = _with_values(table)
    if len(columns) <= _FEW_COLUMNS:
        return []
    columns = [column for column in columns if not _is_solved(column)]
    return [each for each in columns if len(set(each.defaulted)) == table.size and len(set(each.stored)) == 1]


def row_name(table: Table, row: int, language: Language) -> str:
    return (text_in(language, table.label.stored[row]) if table.label is not None else "") or str(row + 1)


def _is_solved(column: Variable) -> bool:
    """Where it is left empty, a solver finds it: that is a result, not a default."""
    return isinstance(column.formula, Variable) and column.formula.role == "solved"


def _with_values(table: Table) -> list[Variable]:
    columns = (
        column for column in table.columns.values() if not (column.hidden or column.idle) and column is not table.label
    )
    return [column for column in columns if np.any(has_value(column.stored))]


def _column(variable: Variable, rows: list[int], is_verdict: bool, language: Language) -> Column:
    values = [variable.stored[row] for row in rows]
    if variable.sort == "text":
        cells, align = [text_in(language, value) for value in values], "left"
        if variable.rules and variable.rules.options:
            cells = [language.option(cell) for cell in cells]
    elif variable.sort == "flag":
        yes, no = (PASSES, FAILS) if is_verdict else (language("yes"), language("no"))
        cells, align = [NO_VALUE if math.isnan(value) else yes if value else no for value in values], "centre"
    else:
        cells, align = _numbers(variable, values, language), "right"
    defaulted = {row for row in variable.defaulted if has_value(variable.stored[row]) and not _is_solved(variable)}
    description, has_defaults = language(variable.description), not defaulted.isdisjoint(rows)
    if has_defaults:
        # Unmarked figures get a blank as wide as the mark, so that the digits still line up.
        blank = fonts.blank(fonts.text_width(_DEFAULT)) if align == "right" else ""
        cells = [cell + (_DEFAULT if row in defaulted else blank) for row, cell in zip(rows, cells, strict=True)]
    unit = f"[{variable.unit.label}]" if variable.sort == "number" and variable.unit.name else ""
    return Column(description, variable.symbol, unit, align, cells, has_defaults)


def _numbers(variable: Variable, values: list[float], language: Language) -> list[str]:
    decimals = column_decimals(variable)
    if decimals is not None and decimals > 3 and variable.decimals is None and variable.role == "input":
        # Feet turned into metres come out exact to six decimals, which nobody typed.
        largest = np.nanmax(np.abs(variable.unit.from_si(variable.stored)))
        decimals = min(decimals, 3) if largest >= 100 else decimals

    def shown(value: float) -> str:
        figure = Figure(float(value), variable.unit, decimals)
        # A typed figure is never rounded away: a roughness of 0.002 among ones of 5 is not zero.
        is_lost = variable.role == "input" and value and not math.isnan(value) and not float(figure.digits)
        return (Figure(float(value), variable.unit) if is_lost else figure).number(language)

    printed = {value: shown(value) for value in set(values) if not math.isnan(value)}
    return [printed.get(value, NO_VALUE) for value in values]


def _typed(value: object, language: Language) -> str:
    return language.number(f"{value:.10g}") if isinstance(value, float) else "" if value is None else str(value)
