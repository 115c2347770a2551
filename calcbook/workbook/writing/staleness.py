"""The live flag that says "inputs changed: run again" after an edit that the formulas cannot follow."""

from __future__ import annotations

from functools import partial

from calcbook.core.evaluation import value_of
from calcbook.core.expressions import Expr
from calcbook.core.figures import text_in
from calcbook.core.lookups import row_tables, table_of
from calcbook.core.results import Calculation, Results, with_all_behind
from calcbook.core.spreadsheet.cells import Area
from calcbook.core.variables import Variable, ancestry, variables_in
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.edits import (
    changed_inputs,
    misread_edits,
    must_stay,
    sources_renamed,
    typing_changed,
)
from calcbook.workbook.writing.filled import FilledSheet
from calcbook.workbook.writing.formulas import Formula
from calcbook.workbook.writing.layout_edits import formulas_typed_over, moved_in_table, moved_inputs, rows_added_below
from calcbook.workbook.writing.overtyping import formulas_over_workings
from calcbook.workbook.writing.page import Spot, relative
from calcbook.workbook.writing.reference import in_unit
from calcbook.workbook.writing.syntax import in_batches, literal, reduced
from calcbook.workbook.writing.tables import TableBlock, shown_defaults

_NOW, _THEN, _CHANGED = 1, 2, 3


class Staleness:
    def __init__(self, book: Book, results: Results, sheets: list[FilledSheet]) -> None:
        self._book, self._results, self._page = book, results, book.workings.page
        self._compared: dict[Variable, str] = {}
        self._inputs: dict[Calculation, str] = {}
        self._lacks = {sheet.calculation: f"1*({sheet.lacks_an_input})" for sheet in sheets}
        self._pages = {sheet.calculation: sheet.page for sheet in sheets}
        self._invalid = {sheet.calculation: sheet.invalid for sheet in sheets}
        self._own = {sheet.calculation: self._watch(sheet) for sheet in sheets}

    def flags(self, calculation: Calculation) -> tuple[Spot, Spot]:
        """A cell that is 1 if the calculation, or any that it draws on, is out of date or lacks an input, or if one
        that it draws on has an input that is not valid. The second cell is 1 only for the first reason.
        """
        behind = with_all_behind([calculation.tab], self._results.calculations.__getitem__).values()
        ranges = [cells for each in behind if (cells := self._own.get(each))]
        ranges += self._cured_by_no_input(calculation, list(behind))
        row = self._book.workings.line(calculation.tab)
        self._page.formula(row, _THEN, f"IF(OR({reduced('SUM', ranges)}>0,{self._book.data.is_edited}),1,0)", 0)
        reasons = [relative(row, _THEN), *(self._lacks[each] for each in behind if each in self._lacks)]
        reasons += (self._invalid[each].cell() for each in behind if each is not calculation and each in self._invalid)
        self._page.formula(row, _CHANGED, f"IFERROR(IF({reduced('SUM', reasons)}>0,1,0),1)", 0)
        return self._page.spot(row, _CHANGED), self._page.spot(row, _THEN)

    def _cured_by_no_input(self, calculation: Calculation, behind: list[Calculation]) -> list[str]:
        """A check that failed can pass only after an input has changed. Else a formula was typed over, somewhere."""
        failed = [self._book.home(check.outcome).spot.cell() for check in calculation.checks if not check.passed]
        if not failed or any(each.kind.is_open for each in behind):
            return []
        cured = reduced("SUM", [f'1*({outcome}&""<>"0")' for outcome in failed])
        changed, row = reduced("SUM", [*map(self._inputs_changed, behind)]), self._book.workings.line(calculation.tab)
        self._page.formula(row, _CHANGED, f"IFERROR(IF(AND({cured}>0,{changed}=0),1,0),0)", 0)
        return [relative(row, _CHANGED)]

    def _inputs_changed(self, calculation: Calculation) -> str:
        if calculation not in self._inputs:
            texts = (each for each in calculation.variables() if each.role == "input" and each.sort == "text")
            columns = (each for each in texts if each.table is not None and each.table.size and not each.hidden)
            tests = [*changed_inputs(self._book, calculation)]
            tests += (f"({self._text_changed(each)})" for each in columns)
            rows = []
            for batch in in_batches(tests):
                rows.append(self._book.workings.line(calculation.tab))
                self._write_test(rows[-1], batch)
            self._inputs[calculation] = reduced("SUM", [relative(row, _CHANGED) for row in rows])
        return self._inputs[calculation]

    def _text_changed(self, text: Variable) -> str:
        if text.table is None:
            return f"{self._book.home(text).spot.cell()}<>{literal(text_in(self._book.language, text.stored)).text}"
        if text not in self._compared:
            self._compared[text] = self._column_changed(text)
        return self._compared[text]

    def _watch(self, sheet: FilledSheet) -> str:
        """The range of this calculation's own comparisons."""
        calculation, first = sheet.calculation, self._book.workings.next_row
        for watched in dict.fromkeys([*self._watched(calculation), *must_stay(calculation)]):
            label = f"{watched.tab}.{watched.key}" if isinstance(watched, Variable) else calculation.tab
            row = self._book.workings.line(label)
            if isinstance(watched, Variable) and watched in self._compared:
                changed = self._compared[watched]
            elif isinstance(watched, Variable) and watched.table is not None:
                changed = self._column_changed(watched)
            else:
                changed = self._value_changed(watched, row)
            self._page.formula(row, _CHANGED, f"IFERROR(IF({changed},1,0),1)", 0)
            if isinstance(watched, Variable):
                self._compared.setdefault(watched, f"{relative(row, _CHANGED)}=1")
        for block in sheet.blocks:
            row = self._book.workings.line(f"{calculation.tab}.{block.table.name}")
            self._write_test(row, self._shape_changed(block))
        tests = [*misread_edits(self._book, calculation), *sheet.unused_inputs_changed(), *sheet.own_formulas_changed()]
        tests += typing_changed(self._book, calculation)
        tests += sources_renamed(self._book, calculation, self._pages)
        tests += formulas_over_workings(self._book, calculation, self._text_changed)
        tests += moved_inputs(self._book, sheet.page, calculation)
        tests += (test for block in sheet.blocks for test in moved_in_table(self._book, block))
        for batch in in_batches(tests):
            self._write_test(self._book.workings.line(calculation.tab), batch)
        self._book.final_counts.append(partial(self._watch_layout, sheet, self._book.workings.line(calculation.tab)))
        count = self._book.workings.next_row - first
        return self._page.spot(first, _CHANGED).span(self._page.name, count) if count else ""

    def _watch_layout(self, sheet: FilledSheet, row: int) -> None:
        tests = [formulas_typed_over(sheet.page, area) for area in sheet.areas_of_formulas()]
        for block in sheet.blocks:
            grid, count = block.grid, block.next_helper - block.first_helper
            if block.table.size and count:
                workings = Area(grid.first_row, block.first_helper, grid.end - 1, block.next_helper - 1)
                tests.append(formulas_typed_over(grid.page, workings))
        tests += (rows_added_below(block) for block in sheet.blocks if block.table.is_input)
        self._write_test(row, "+".join(tests))

    def _write_test(self, row: int, tests: str) -> None:
        self._page.formula(row, _CHANGED, f"IFERROR(IF({tests}>0,1,0),1)", 0)

    @staticmethod
    def _watched(calculation: Calculation) -> list[Expr]:
        """A column is watched through the inputs that it rests on, which can be compared exactly."""
        found: list[Expr] = []
        for read in dict.fromkeys(calculation.watched):
            if not row_tables(read):
                found.append(read)
                continue
            inputs = (source for source in ancestry(*variables_in(read)) if source.role == "input")
            found += [source for source in inputs if source.table is None or source.table.size]
        return list(dict.fromkeys(found))

    def _value_changed(self, watched: Expr, row: int) -> str:
        text, value = Formula(self._book, self._page.name, strict=True).single(watched), value_of(watched)
        stored = text_in(self._book.language, value) if watched.sort == "text" else float(value)
        self._page.formula(row, _NOW, f'IFERROR({f"IF({text},1,0)" if watched.sort == "flag" else text},"")', stored)
        self._page.put(row, _THEN, stored)
        now, then = relative(row, _NOW), relative(row, _THEN)
        return f'IF(COUNT({now}:{then})=2,ABS({now}-{then})>1E-9*ABS({then})+1E-12,{now}&""<>{then}&"")'

    def _column_changed(self, column: Variable) -> str:
        size, then, defaulted = table_of(column).size, self._book.workings.column(column.key), set(column.defaulted)
        now, calculated = self._book.shown[column].spot, {*column.links, *column.authored, *shown_defaults(column)}
        for row, value in enumerate(column.stored):
            if row in calculated:
                self._page.formula(then.row + row, then.column, *self._nearly(column, row, now))
            elif row not in defaulted:
                self._page.put(
                    then.row + row, then.column, value if column.sort == "text" else in_unit(column.unit, value)
                )
        return f'SUMPRODUCT(1*({now.span("", size)}&""<>{then.span(self._page.name, size)}&""))>0'

    def _nearly(self, column: Variable, row: int, now: Spot) -> tuple[str, float | str]:
        """The copy of a calculated cell follows it through the last digits but no further."""
        cell, value = now.cell("", row), column.stored[row]
        if column.sort == "text":
            return literal(text_in(self._book.language, value)).text, text_in(self._book.language, value)
        then = float(column.unit.from_si(value))
        return f"IF(ABS({cell}-({then!r}))<={abs(then) * 1e-9 + 1e-12:.3E},{cell},{then!r})", then

    def _shape_changed(self, block: TableBlock) -> str:
        """Rows added or removed, a header edited, or a number emptied or typed as text."""
        grid, table = block.grid, block.table
        header = grid.page.spot(grid.first_row - 1, 0)
        rows = grid.end - grid.first_row
        after = header._replace(row=grid.first_row + table.size).span("", 1 + rows - table.size, len(grid.headers))
        tests = [f"(ROWS({header.span('', rows + 2)})<>{rows + 2})", f"COUNTA({after})"]
        for column in table.columns.values():
            spot = self._book.shown[column].spot
            if spot.column >= len(grid.headers) or (column.sort != "number" and column.role != "input"):
                continue
            tests.append(f"({spot.cell('', -1)}<>{literal(grid.headers[spot.column]).text})")
            if column.role == "input" and column.sort == "number" and table.size:
                cells = spot.span("", table.size)
                wanted = f"COUNTA({cells})" if column.may_be_blank or column.formula is not None else table.size
                tests.append(f"(COUNT({cells})<>{wanted})")
        return "+".join(tests[:90])
