"""The columns of a table that are worth printing, as text."""

from __future__ import annotations

import math
from collections.abc import Container, Sequence
from dataclasses import dataclass, field

import numpy as np

from calcbook import fonts
from calcbook.core.arithmetic import has_value
from calcbook.core.evaluation import value_of
from calcbook.core.expressions import Expr, Operation
from calcbook.core.figures import NO_VALUE, Figure, column_decimals, printed_as, text_in, told_apart
from calcbook.core.in_force import Branch
from calcbook.core.option_words import option_words
from calcbook.core.variables import Table, Variable, variables_in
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
    variable: Variable | None = None
    failing: set[int] = field(default_factory=set)
    """The positions of the cells that fail a check."""
    holds_symbols: bool = False
    """Its cells are symbols such as `H_max`, as in a turned table."""


@dataclass
class _Failures:
    """The cells that failed checks are about, each by its column and row."""

    failing: set[tuple[Variable, int]] = field(default_factory=set)
    compared_with: dict[tuple[Variable, int], float] = field(default_factory=dict)


def columns_of(
    table: Table,
    rows: list[int],
    verdicts: Sequence[Variable],
    language: Language,
    keys: Sequence[str] | None,
    omitted: Container[Variable],
) -> list[Column]:
    """The first names the rows. Checks that no row fails share one column.

    With `keys` there are only those columns, and one for the other checks if a row fails one of them.
    """
    failures = _failures(rows, verdicts)
    available = [column for column in _with_values(table) if column not in omitted]
    if keys is None:
        common = common_defaults(table)
        shown = [column for column in available if column not in common]
        merged = [column for column in shown if column in verdicts and not np.any(column.stored == 0)]
        merged = merged if len(merged) > 1 else []
    else:
        shown = [table.columns[key] for key in keys if table.columns.get(key) in available]
        others = [each for each in verdicts if each not in shown]
        merged = others if any(np.any(each.stored[rows] == 0) for each in others) else []
    columns = [_column(each, rows, each in verdicts, failures, language) for each in shown if each not in merged]
    if merged:
        is_all = all(column in merged for column in shown if column in verdicts)
        columns.append(_merged(language("Checks") if is_all else language("Other checks"), merged, rows))
    for extra in table.extra_columns if keys is None else ():
        cells = [_typed(extra.entries[row].value, language) if row < len(extra.entries) else "" for row in rows]
        heading = language("{heading} (not used in the calculation)", heading=extra.header)
        columns += [Column(heading, "", "", "left", cells)] if any(cells) else []
    is_named = table.label is not None and np.any(has_value(table.label.stored))
    heading = language(table.label.description) if table.label is not None and is_named else language("No.")
    names = [row_name(table, row, language) for row in rows]
    return [Column(heading, "", "", "left", names, is_first=True, variable=table.label), *columns]


def _merged(heading: str, verdicts: list[Variable], rows: list[int]) -> Column:
    outcomes = [{each.stored[row] for each in verdicts} for row in rows]
    cells = [FAILS if 0 in found else PASSES if 1 in found else NO_VALUE for found in outcomes]
    return Column(heading, "", "", "centre", cells, failing={at for at, cell in enumerate(cells) if cell == FAILS})


def _failures(rows: list[int], verdicts: Sequence[Variable]) -> _Failures:
    found = _Failures()
    for verdict, row in ((verdict, row) for verdict in verdicts for row in rows if verdict.stored[row] == 0):
        found.failing.add((verdict, row))
        for value, limit in _broken(verdict.formula, row):
            # A check is written with its value on the left; but of "typed ≥ needed" only one may be a column.
            sides = [[each for each in variables_in(side) if each.table is verdict.table] for side in (value, limit)]
            found.failing.update((column, row) for column in sides[0] or sides[1])
            for one, other in ((value, limit), (limit, value)):
                if isinstance(one, Variable):
                    found.compared_with[one, row] = float(value_of(other, row))
    return found


def _broken(condition: Expr | None, row: int) -> list[tuple[Expr, ...]]:
    """The two sides of each comparison that fails."""
    parts = () if condition is None else Branch(row).taken(condition).walk()
    compared = (part for part in parts if isinstance(part, Operation) and part.name in ("<", "<=", ">", ">="))
    return [each.operands for each in compared if value_of(each, row) == 0]


def common_defaults(table: Table) -> list[Variable]:
    """Columns of a wide table that hold one default from top to bottom: a sentence says that better."""
    columns = _with_values(table)
    if len(columns) <= _FEW_COLUMNS:
        return []
    columns = [column for column in columns if not _is_solved(column)]
    return [each for each in columns if len(set(each.defaulted)) == table.size and len(set(each.stored)) == 1]


def row_name(table: Table, row: int, language: Language) -> str:
    name = text_in(language, table.label.stored[row]) if table.label is not None else ""
    return language.pipe(name) or str(row + 1)


def _is_solved(column: Variable) -> bool:
    """Where it is left empty, a solver finds it: that is a result, not a default."""
    return isinstance(column.formula, Variable) and column.formula.role == "solved"


def _with_values(table: Table) -> list[Variable]:
    columns = (
        column for column in table.columns.values() if not (column.hidden or column.idle) and column is not table.label
    )
    return [column for column in columns if column is not table.grouped_by and np.any(has_value(column.stored))]


def _column(variable: Variable, rows: list[int], is_verdict: bool, failures: _Failures, language: Language) -> Column:
    values = [variable.stored[row] for row in rows]
    if variable.sort == "text":
        cells, align = [language.pipe(text_in(language, value)) for value in values], "left"
        if variable.rules and variable.rules.options:
            cells = [option_words(cell, language) for cell in cells]
    elif variable.sort == "flag":
        yes, no = (PASSES, FAILS) if is_verdict else (language("yes"), language("no"))
        cells, align = [NO_VALUE if math.isnan(value) else yes if value else no for value in values], "centre"
    else:
        cells, align = _numbers(variable, rows, failures, language), "right"
    defaulted = {row for row in variable.defaulted if has_value(variable.stored[row]) and not _is_solved(variable)}
    description, has_defaults = language(variable.description), not defaulted.isdisjoint(rows)
    if has_defaults:
        # Unmarked figures get a blank as wide as the mark, so that the digits still line up.
        blank = fonts.blank(fonts.text_width(_DEFAULT)) if align == "right" else ""
        cells = [cell + (_DEFAULT if row in defaulted else blank) for row, cell in zip(rows, cells, strict=True)]
    failing = {position for position, row in enumerate(rows) if (variable, row) in failures.failing}
    unit = _unit(variable, language)
    return Column(description, variable.symbol, unit, align, cells, has_defaults, variable=variable, failing=failing)


def _unit(variable: Variable, language: Language) -> str:
    if variable.sort != "number" or not variable.unit.name:
        return ""
    is_chainage = Figure(0, variable.unit, printed_as=printed_as(variable)).is_chainage
    return "[km+m]" if is_chainage else f"[{language.unit(variable.unit)}]"


def _numbers(variable: Variable, rows: list[int], failures: _Failures, language: Language) -> list[str]:
    form = printed_as(variable)
    decimals = variable.decimals if form == "quantity" else column_decimals(variable)
    if decimals is not None and decimals > 3 and variable.decimals is None and variable.role == "input":
        # Feet turned into metres come out exact to six decimals, which nobody typed.
        largest = np.nanmax(np.abs(variable.unit.from_si(variable.stored)))
        decimals = min(decimals, 3) if largest >= 100 else decimals

    def figure_of(value: float) -> Figure:
        figure = Figure(float(value), variable.unit, decimals, printed_as=form)
        # A typed figure is never rounded away: a roughness of 0.002 among ones of 5 is not zero.
        is_lost = variable.role == "input" and value and not float(figure.digits)
        return Figure(float(value), variable.unit) if is_lost else figure

    values = variable.stored[rows].tolist()
    printed = {value: figure_of(value).number(language) for value in set(values) if not math.isnan(value)}
    cells = [printed.get(value, NO_VALUE) for value in values]
    for position, row in enumerate(rows):
        if (other := failures.compared_with.get((variable, row))) is not None:
            cells[position] = told_apart(figure_of(values[position]), figure_of(other))[0].number(language)
    return cells


def _typed(value: object, language: Language) -> str:
    return language.number(f"{value:.10g}") if isinstance(value, float) else "" if value is None else str(value)
