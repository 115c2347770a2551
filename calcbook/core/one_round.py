"""The faults of a refused sheet that its calculation did not come to, so that one round of corrections is enough."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from calcbook.core.conditions import Cell, Condition
from calcbook.core.errors import Place, Problem
from calcbook.core.inputs import lacking_column, lacking_rows, missing
from calcbook.core.names import NameTest, TabOf, plain_name
from calcbook.core.needs import Need, Needs
from calcbook.core.outline import Outline
from calcbook.core.project import Entry, TypedSheet
from calcbook.core.results import Calculation
from calcbook.core.trail import Demand
from calcbook.core.variables import Variable, ancestry, variables_in
from calcbook.messages import Message

if TYPE_CHECKING:
    from calcbook.core.run import Run

_REPORTED_CELLS = 200
USUALLY_NEEDED = Message("The calculation stopped early, but these options usually need this input.")


def report_missing(calculation: Calculation, run: Run) -> None:
    """Every needed cell that is empty is named, unless that rests on an option which is itself at fault."""
    typed = calculation.typed
    outline = run.outline_in(typed)
    _prefer_usual_cells(outline, typed, run)
    for table, key, row in outline.needs.missing(typed, surely=True)[:_REPORTED_CELLS]:
        need = outline.needs.by_cell[Cell(table, key, whole=not key)]
        if not key:
            problem = lacking_rows(outline.tables[table], typed, need.least_rows)
            is_named = any(str(each.fault) == str(problem.fault) for each in _problems_of(typed, run))
            if not is_named and not _is_in_doubt(need.surely, typed, outline, run):
                run.record(typed.tab, problem)
            continue
        asked = _asked(calculation, table, key)
        if asked is not None and (
            str(asked.named) in _at_fault(typed, run) or _take_over_refusal(asked, row, calculation, run)
        ):
            continue
        places = (typed.entry(table, each, row).place for each in (key, *need.instead))
        is_named = any(place.cell and place == each.place for place in places for each in run.problems)
        if not is_named and not _is_in_doubt(need.surely, typed, outline, run):
            run.record(typed.tab, _emptiness(outline, typed, table, key, row))


def report_unknown_names(calculation: Calculation, run: Run) -> None:
    """The kind tests a name only when it uses that name, which a fault in any other cell can prevent."""
    typed, outline = calculation.typed, run.outline_in(calculation.typed)
    sources = ((key, each.rules) for key, each in outline.values.items() if each.rules)
    tests: dict[str, NameTest] = {
        key: TabOf(rules.source_kinds, rules.is_extra) for key, rules in sources if rules.source_kinds is not None
    }
    refused, at_fault = {each.place for each in run.problems}, _at_fault(typed, run)
    for cell, test in {**tests, **calculation.kind.names}.items():
        table, _, key = cell.rpartition(".")
        known, need = outline.variable(table, key), outline.needs.by_cell.get(Cell(table, key), Need())
        assert known is not None, cell
        places = defaultdict(list)
        for row in range(len(typed.tables.get(table, ())) if table else 1):
            entry = typed.entry(table, key, row)
            is_refused = entry.place in refused if entry.place.cell else str(known.named) in at_fault
            if (name := plain_name(entry)) and not is_refused and need.used.holds(typed, row):
                places[name].append(entry.place)
        texts = [name for name in places if not run.links.to_text_result(name)]
        for text, error in islice(test(texts, typed, run.project), _REPORTED_CELLS) if texts else ():
            run.problems += [replace(error.at(place), about=known.named) for place in places[text]]


def likely_missing(stopped: Collection[str], run: Run) -> Iterator[Problem]:
    """The other yellow cells that are empty. The figures may excuse them, but the run stopped too soon to tell."""
    for typed in run.project.sheets if stopped else ():
        if (calculation := run.calculated(typed.tab)) is None or typed.skipped:
            continue
        outline, alone = run.outline_in(typed), run.outline_of(calculation.kind).needs.by_cell
        doubtful = Needs({cell: need for cell, need in outline.needs.by_cell.items() if need.needed != need.surely})
        sure = set(doubtful.missing(typed, surely=True))
        cells = [cell for cell in doubtful.missing(typed) if cell not in sure]
        if typed.tab not in stopped:
            cells = [each for each in cells if alone[Cell(*each[:2], whole=not each[1])].looks_elsewhere]
        yield from _likely(cells, outline, typed, run) if cells else ()


def without_echoes(problems: list[Problem]) -> list[Problem]:
    """An input whose key is misspelt is not also missing, and a cell is named once, however many sheets read it."""
    meant = {(each.place.tab, each.misspelt) for each in problems if each.misspelt}
    explained = {(each.place, str(each.about)) for each in problems if each.place.cell and not each.absent}
    named = {(each.place, str(each.fault)) for each in problems if each.about}

    def is_echo(problem: Problem) -> bool:
        if problem.absent:
            return (problem.place.tab, problem.absent) in meant or (problem.place, str(problem.about)) in explained
        return not problem.about and (problem.place, str(problem.fault)) in named

    return [each for each in problems if not is_echo(each)]


def _likely(cells: list[tuple[str, str, int]], outline: Outline, typed: TypedSheet, run: Run) -> Iterator[Problem]:
    at_fault, said = _at_fault(typed, run), {str(each.fault) for each in _problems_of(typed, run)}
    misspelt = {each.misspelt for each in _problems_of(typed, run)}
    for table, key, row in cells[:_REPORTED_CELLS]:
        need = outline.needs.by_cell[Cell(table, key, whole=not key)]
        group = (outline.variable(table, each) for each in (key, *need.instead))
        is_named = any(each is not None and (str(each.named) in at_fault or each.key in misspelt) for each in group)
        if is_named or _is_in_doubt(need.needed, typed, outline, run):
            continue
        if key:
            problem = _emptiness(outline, typed, table, key, row)
        else:
            problem = lacking_rows(outline.tables[table], typed, need.least_rows)
        if str(problem.fault) not in said:
            yield replace(problem, remedy=Message("{fault} {remedy}", fault=problem.remedy, remedy=USUALLY_NEEDED))


def _prefer_usual_cells(outline: Outline, typed: TypedSheet, run: Run) -> None:
    """Where one of several cells must be filled in, the refusal names the one that the form marks."""
    marked = outline.needs.missing(typed)[:_REPORTED_CELLS]
    for table, key, row in (cell for cell in marked if cell[1]):
        others = [each for each in outline.needs.by_cell[Cell(table, key)].instead if (table, each, row) not in marked]
        said = [
            str(_emptiness(outline, typed, table, each, row))
            for each in others
            if outline.variable(table, each) is not None
        ]
        if typed.entry(table, key, row).place.cell:
            run.problems[:] = [
                _emptiness(outline, typed, table, key, row) if str(each) in said else each for each in run.problems
            ]


def _asked(calculation: Calculation, table: str, key: str) -> Variable | None:
    if not table:
        return calculation.values.get(key)
    return calculation.tables[table].columns.get(key) if table in calculation.tables else None


def _take_over_refusal(empty: Variable, row: int, calculation: Calculation, run: Run) -> bool:
    """A refusal that this empty cell has caused belongs at this cell."""
    for demand in (each for each in calculation.trail if isinstance(each, Demand)):
        problem = demand.problems.get(row if demand.at.table else 0)
        if problem is not None and empty in ancestry(*variables_in(demand.broken)):
            is_at_filled_cell = not calculation.typed.entry(demand.at.table, demand.at.key, row).is_empty
            if is_at_filled_cell and problem in run.problems and empty.place(row).cell:
                run.problems[run.problems.index(problem)] = replace(problem, place=empty.place(row), about=empty.named)
            return True
    return False


def _problems_of(typed: TypedSheet, run: Run) -> list[Problem]:
    return [each for each in run.problems if run.project.calculation_tab(each.place.tab) == typed.tab]


def _at_fault(typed: TypedSheet, run: Run) -> set[str]:
    return {str(each.about) for each in _problems_of(typed, run)}


def _is_in_doubt(condition: Condition, typed: TypedSheet, outline: Outline, run: Run) -> bool:
    deciding = (outline.variable(cell.table, cell.key) for cell in condition.cells)
    choices = (each for each in deciding if each is not None and each.rules and each.rules.options)
    return any(str(each.named) in _at_fault(typed, run) for each in choices)


def _emptiness(outline: Outline, typed: TypedSheet, table: str, key: str, row: int) -> Problem:
    known = outline.variable(table, key)
    assert known is not None
    if table and key not in typed.tables[table].columns:
        return lacking_column(known, outline.tables[table], typed.tables[table].place)
    absent = Entry(place=Place(typed.tab), unit_place=typed.kind_place)
    entry = typed.entry(table, key, row) if table or key in typed.rows else absent
    return missing(known, entry, entry.place)
