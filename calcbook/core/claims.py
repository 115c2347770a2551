"""Attaching the `claimed` cells to the values that they are claims about."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from calcbook.core.entries import last_digit_in, number_in, text_of
from calcbook.core.errors import Abandoned, NotYet, Problem, Unreadable, suggest
from calcbook.core.origins import NoFigure, Origins
from calcbook.core.project import Entry, Link, TypedTable
from calcbook.core.remarks import Remark
from calcbook.core.results import Calculation
from calcbook.core.variables import Claim, Table, Variable
from calcbook.messages import Message

if TYPE_CHECKING:
    from calcbook.core.run import Run

_MOST_WARNINGS = 5


def attach_claims(calculation: Calculation, run: Run) -> None:
    """It also notes which inputs and claims come from the cells of an own sheet."""
    origins = Origins(calculation, run)
    without_figure: dict[Variable, list[Message]] = {}
    for variable, row, entry in _claims(calculation, run):
        try:
            is_theirs = not isinstance(entry.value, Link) and bool(origins.cells_of(entry))
            if is_theirs:
                entry = origins.as_submitted(entry, variable)
            elif entry.formula is not None and not isinstance(entry.value, Link):
                entry = run.authored.fresh(entry, variable)
            if entry.problem is not None:
                run.record(calculation.tab, entry.problem)
            elif entry.value is not None:
                claim = _claim(entry, variable, run.project.decimal_mark)
                variable.claims[row] = origins.traced(claim, variable) if is_theirs and not run.trusted else claim
        except NoFigure as lack:
            without_figure.setdefault(variable, []).append(lack.reason)
        except Unreadable as error:
            run.record(calculation.tab, error.at(entry.place))
        except NotYet as waiting:
            run.record(calculation.tab, waiting.circle.at(entry.place))
        except Abandoned:
            run.record(calculation.tab)
    for variable, lacks in without_figure.items():
        _leave_unchecked(calculation, variable, lacks)
    if not run.trusted:
        origins.trace_inputs()
        origins.tell_doubts()


def _claim(entry: Entry, variable: Variable, decimal_mark: str | None) -> Claim:
    if isinstance(entry.value, Link):
        raise Unreadable(Message("A claim cannot be a link."), Message("Type the figure that was claimed."))
    if variable.sort != "number":
        return Claim(text_of(entry.value), text_of(entry.value), variable.unit, entry)
    number, unit, _ = number_in(entry, variable, decimal_mark)
    return Claim(unit.to_si(number), number, unit, entry, last_digit_in(entry, decimal_mark))


def _leave_unchecked(calculation: Calculation, variable: Variable, lacks: list[Message]) -> None:
    """Every claim counts as not checked. Only the first few of a column get a warning."""
    for number, reason in enumerate(lacks):
        about = Message(variable.description)
        message = Message("The claim for “{about}” is not checked. {reason}", about=about, reason=reason)
        calculation.unchecked_claims.append((variable.key, message))
        if number < _MOST_WARNINGS:
            calculation.parts.append(Remark("warning", message.text, message.values))


def _claims(calculation: Calculation, run: Run) -> Iterator[tuple[Variable, int, Entry]]:
    for key, typed_row in calculation.typed.rows.items():
        if key in calculation.values and typed_row.claim is not None and not typed_row.claim.is_empty:
            yield calculation.values[key], 0, typed_row.claim
    for name, typed in calculation.typed.tables.items():
        table = calculation.tables.get(name)
        if table is None or not typed.claims:
            continue
        rows = rows_as_calculated(table, typed)
        for key, column in typed.claims.items():
            filled = [(row, entry) for row, entry in zip(rows, column.entries, strict=True) if not entry.is_empty]
            if filled and key not in table.columns:
                fault = Message("The table {table} has no column {key} to claim.", table=name, key=key)
                known = (known for known, variable in table.columns.items() if not variable.hidden)
                run.record(calculation.tab, Problem(column.place, fault, suggest(key, known)))
                continue
            for row, entry in filled:
                if row is None:
                    fault = Message("This claim does not belong to any row of the table {table}.", table=name)
                    run.record(calculation.tab, Problem(entry.place, fault, Message("Correct the id of its row.")))
                else:
                    yield table.columns[key], row, entry


def rows_as_calculated(table: Table, typed: TypedTable) -> list[int | None]:
    """For each typed row, the row of the table. In a table of results, rows are told by their ids where they can be."""
    if table.is_input or table.label is None or table.label.key not in typed.columns:
        return [row if row < table.size else None for row in range(len(typed))]
    positions = {str(name).casefold(): row for row, name in enumerate(table.label.stored)}
    names = [text_of(entry.value).casefold() for entry in typed.columns[table.label.key].entries]
    # Rows named in our own wording, which may have been translated, or by formulas keep their position.
    by_position = table.label.role == "step" and len(names) == table.size
    return [positions.get(name, row if by_position else None) for row, name in enumerate(names)]
