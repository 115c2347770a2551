"""Turning the parts of one calculation into blocks, for its chapter and for its section of the appendix."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from calcbook.core.arithmetic import has_value
from calcbook.core.evaluation import value_of
from calcbook.core.figures import printed
from calcbook.core.remarks import Remark
from calcbook.core.results import Calculation, Drawing, Part, Section
from calcbook.core.variables import Table, Variable
from calcbook.core.verdicts import Check
from calcbook.messages import MOST_LISTED, Language, Message, listed
from calcbook.report.blocks import Block, ChapterSection, Repeated, Tabulation
from calcbook.report.columns import common_defaults, row_name
from calcbook.report.steps import InputLine, StepLine, SymbolLine, is_shown, result_line
from calcbook.report.tables import table_parts
from calcbook.report.typesetter import Typesetter

_FEW_INPUTS = 10


class Methods:
    """The formulas that are printed so far. Sheets of one kind share them."""

    def __init__(self) -> None:
        self._places: dict[tuple[object, ...], str] = {}

    def earlier_place(self, kind: str, step: StepLine, place: str) -> str:
        """Where the formula of this step is printed, if that is not `place`, which then prints it."""
        table = step.variable.table
        first = self._places.setdefault((kind, table and table.name, step.variable.key, step.formula), place)
        return "" if first == place else first


class ChapterWriter:
    def __init__(
        self,
        calculation: Calculation,
        number: str,
        typesetter: Typesetter,
        methods: Methods,
        defined: Iterable[Variable],
        *,
        on_paper: bool,
    ) -> None:
        """The symbols of the `defined` variables need no further explaining."""
        self._calculation, self._number, self._typesetter, self._methods = calculation, number, typesetter, methods
        self._language, self._on_paper = typesetter.language, on_paper
        self.defined = set(defined)
        self.figures, self._tables = itertools.count(1), itertools.count(1)

    def sections(self, parts: Iterable[Part], worked: Iterable[Variable] = ()) -> list[ChapterSection]:
        """The parts in full, under the kind's own headings. The `worked` columns are worked elsewhere."""
        sections, worked = [ChapterSection(self._language("Calculation"))], set(worked)
        for is_step, run in itertools.groupby(filter(self._is_printed, parts), lambda each: isinstance(each, Variable)):
            if is_step:
                sections[-1].blocks += self.steps([self._typesetter.step_line(each) for each in run])
                continue
            for part in run:
                if isinstance(part, Section):
                    sections.append(ChapterSection(self._language(part.title)))
                elif isinstance(part, Table):
                    columns = [each for each in part.columns.values() if each not in worked]
                    sections[-1].blocks += self.table(part, worked=columns)
                elif isinstance(part, Remark):
                    sections[-1].blocks.append(self.note(part))
                elif isinstance(part, Drawing):
                    sections[-1].blocks += self.figure(part)
        return [section for section in sections if section.blocks]

    def steps(self, lines: Sequence[StepLine], *, numbered: bool = False) -> list[Block]:
        fresh: list[StepLine] = []
        repeated: dict[str, list[SymbolLine]] = {}
        for line in lines:
            if place := self._earlier_place(line):
                table = line.variable.table
                row = "" if table is None else row_name(table, line.row, self._language)
                repeated.setdefault(place, []).append(result_line(line, row))
            else:
                fresh.append(replace(line, number=f"{self._number}.{len(fresh) + 1}") if numbered else line)
        self.defined.update(line.variable for line in lines)
        blocks = [
            Block("repeated", Repeated(self._language("By the formulas of section {number}", number=place), results))
            for place, results in repeated.items()
        ]
        blocks += [Block("steps", fresh)] * bool(fresh)
        return blocks + self.symbols(each for line in fresh for each in line.symbols)

    def symbols(self, used: Iterable[SymbolLine]) -> list[Block]:
        """Those that the chapter has not yet defined."""
        undefined = {(each.symbol, each.description): each for each in used if each.variable not in self.defined}
        self.defined.update(each.variable for each in undefined.values() if each.variable is not None)
        return [Block("symbols", list(undefined.values()))] * bool(undefined)

    def inputs(self, chosen: Collection[Variable]) -> list[Block]:
        """Under the kind's own headings, which say what a bare "Length" is the length of."""
        groups: list[tuple[str, list[InputLine]]] = [("", [])]
        for part in self._calculation.parts:
            if isinstance(part, Section):
                groups.append((self._language(part.title), []))
            elif isinstance(part, Variable) and part in chosen:
                groups[-1][1].append(self._typesetter.input_line(part))
        self.defined.update(chosen)
        lines = [line for _, group in groups for line in group]
        if len(lines) <= _FEW_INPUTS and len({line.description for line in lines}) == len(lines):
            groups = [("", lines)]
        return [Block("inputs", [group for group in groups if group[1]])] * bool(chosen)

    def worked_step(self, column: Variable, *, named: bool = False) -> StepLine | None:
        """No formula goes unprinted: one that does not apply to the worked row is shown where it first does."""
        table = column.table
        assert table is not None
        usual = min(table.worked_row, table.size - 1)
        row = next((each for each in (usual, *range(table.size)) if table.size and is_shown(column, each)), None)
        if row is None:
            return None
        aside = self._language("In row {row}", row=row_name(table, row, self._language))
        return self._typesetter.step_line(column, row, aside if named or row != usual else "")

    def table(
        self,
        table: Table,
        *,
        worked: Iterable[Variable] = (),
        keys: Sequence[str] | None = None,
        rows: list[int] | None = None,
    ) -> list[Block]:
        """The `worked` columns are first worked in one row. `keys` and `rows` choose what is printed."""
        language, columns = self._language, self.printed_columns(table)
        if keys is not None:
            columns = [table[key] for key in keys if table.columns.get(key) in columns]
        if not columns:
            return []
        found = (self.worked_step(each) for each in worked if each.role == "step" and each.sort == "number")
        steps = [step for step in found if step and not (step.is_copy or step.is_idle or self._earlier_place(step))]
        steps = [] if all(step.is_renaming for step in steps) else steps
        self.defined.update(columns)
        blocks = []
        if steps:
            row = row_name(table, min(table.worked_row, table.size - 1), language)
            heading = language("{table}: all steps for row {row}", table=language(table.title), row=row)
            blocks = [Block("subheading", heading), Block("steps", steps)]
            blocks += self.symbols(each for step in steps for each in step.symbols)
        verdicts = [check.rows for check in self.checks_on(table) if check.rows is not None]
        omitted = set(table.columns.values()).difference(columns)
        parts = table_parts(table, verdicts, language, on_paper=self._on_paper, keys=keys, rows=rows, omitted=omitted)
        number = language("Table {number}", number=f"{self._number}.{next(self._tables)}")
        tabulation = Tabulation(number, language(table.title), parts, self._remarks_on(table, columns, rows))
        return [*blocks, Block("table", tabulation)]

    def printed_columns(self, table: Table) -> list[Variable]:
        """A default that takes no part is left out."""
        return [
            column
            for column in table.columns.values()
            if not (column.hidden or column.idle or column is table.label)
            and np.any(has_value(column.stored))
            and (column in self._typesetter.taking_part or not _holds_only_defaults(column))
        ]

    def checks_on(self, table: Table) -> list[Check]:
        return [each for each in self._calculation.all_of(Check) if each.rows is not None and each.rows.table is table]

    def figure(self, figure: Drawing) -> list[Block]:
        picture = self._typesetter.picture(figure)
        if picture is None:
            return []
        number = self._language("Figure {number}", number=f"{self._number}.{next(self.figures)}")
        return [Block("figure", (picture, number, self._language(figure.title)))]

    def note(self, remark: Remark) -> Block:
        return Block("note", self._language(remark.message()))

    def _is_printed(self, part: Part) -> bool:
        if isinstance(part, Variable):
            # A comparison of the author's is printed among the checks.
            is_check = part.sort == "flag" and bool(part.authored)
            is_step = part.role != "input" and is_shown(part) and not is_check
            return is_step and not self._typesetter.step_line(part).is_idle
        if isinstance(part, Table):
            return bool(part.size) and not part.hidden
        if isinstance(part, Remark):
            return part.level == "note" and part.is_active
        return not isinstance(part, Check)

    def _earlier_place(self, step: StepLine) -> str:
        kind = self._calculation.kind
        is_shared = not kind.is_open and step.formula is not None
        return self._methods.earlier_place(kind.name, step, self._number) if is_shared else ""

    def _remarks_on(self, table: Table, columns: list[Variable], rows: list[int] | None) -> list[str]:
        language, remarks = self._language, []
        if rows is not None:
            text = "Of {count} rows, only the {shown} governing rows are printed here."
            text = "Of {count} rows, only the governing row is printed here." if len(rows) == 1 else text
            remarks.append(language(text, shown=len(rows), count=table.size))
        elif table.printed_rows is not None and _leaves_out_values(table, table.printed_rows):
            text = "{shown} of {count} rows are printed. The workbook and the JSON file contain all rows."
            remarks.append(language(text, shown=len(table.printed_rows), count=table.size))
        if common := [each for each in common_defaults(table) if each in columns]:
            values = "; ".join(f"{language(each.description)}: {printed(each, language)}" for each in common)
            remarks.append(language("By default, in every row: {values}.", values=values))
        remarks += [language(each) for column in columns for each in _origins(column, language)]
        if assumed := [each for each in columns if each.unit_assumed and each.unit.name]:
            units = "; ".join(f"{language(each.description)} [{language.unit(each.unit)}]" for each in assumed)
            remarks.append(language("No unit was typed for these columns, so it is assumed: {units}.", units=units))
        return remarks


def _holds_only_defaults(column: Variable) -> bool:
    typed = set(np.flatnonzero(has_value(column.stored)).tolist()).difference(column.defaulted)
    return column.role == "input" and not typed


def _origins(column: Variable, language: Language) -> Iterator[Message]:
    """The author's formulas in a column of inputs, and its links between a head and a pressure."""
    assert column.table is not None
    about = Message(column.description)
    rows = [row for row in column.authored if row not in column.links and column.role == "input" and not column.hidden]
    if rows:
        yield Message(
            "{about} comes from the author's formulas in these rows: {rows}. The first is {formula}.",
            about=about,
            rows=listed([row_name(column.table, row, language) for row in rows[:MOST_LISTED]], len(rows)),
            formula="=" + column.formula_text,
        )
    for weight in dict.fromkeys(float(value_of(each)) for each in column.weights.values()):
        yield Message("{about} is linked by p = ρ·g·h, with ρ·g = {weight} N/m³.", about=about, weight=weight)


def _leaves_out_values(table: Table, printed_rows: list[int]) -> bool:
    """Spare rows, which wait blank in the workbook, are no loss to a reader."""
    omitted = set(range(table.size)).difference(printed_rows)
    return any(is_shown(column, row) for row in omitted for column in table.columns.values())
