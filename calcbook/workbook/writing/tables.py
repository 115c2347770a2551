"""The tables of a filled sheet. Their units are fixed by the headers, and their workings stand in grouped columns."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from functools import partial

from calcbook.core.body import Body
from calcbook.core.figures import text_in
from calcbook.core.project import Entry, TypedColumn, TypedTable
from calcbook.core.units import Unit
from calcbook.core.variables import Table, Variable
from calcbook.workbook.reading.words import key_and_unit
from calcbook.workbook.writing.book import Book, Home
from calcbook.workbook.writing.formulas import Formula
from calcbook.workbook.writing.frame import LAST, input_look, retyped
from calcbook.workbook.writing.grid import Grid
from calcbook.workbook.writing.links import converted, link_in_si, linked_cell
from calcbook.workbook.writing.page import Page, Spot, relative
from calcbook.workbook.writing.readable import readable_formula
from calcbook.workbook.writing.reference import GENERATED, header_of, in_unit
from calcbook.workbook.writing.single_values import (
    DEVIATION_FORMAT,
    as_authored,
    authored_flag,
    flag_format,
    mark_deviations,
)
from calcbook.workbook.writing.styles import BAD, GOOD, number_format
from calcbook.workbook.writing.syntax import ATOM, SUM, Piece, from_si, to_si, within

DEFAULT_MARK = '+N("default")'
"""Adds nothing. It tells the reader that the cell counts as empty."""


def shown_defaults(column: Variable) -> set[int]:
    """The rows whose cell shows a calculated default. A constant one is told in the column's tip instead."""
    if column.sort != "number" or not column.has_calculated_default:
        return set()
    return {row for row in column.defaulted if not math.isnan(column.stored[row])}


def _inset(column: Variable) -> dict[str, int]:
    """Keeps a text clear of the number to its left, and any value whole in a narrow column."""
    return {"indent": int(column.sort == "text"), "shrink": True}


def write_calculated(
    book: Book, page: Page, spot: Spot, column: Variable, unit: Unit | None, style: object, *, lenient: bool = False
) -> None:
    """A column of formulas or solver values. If `lenient`, a row that comes to an error is blank."""
    values = column.stored
    if column.sort == "text":
        values = [text_in(book.language, value) for value in values]
    elif unit is not None:
        values = unit.from_si(values).tolist()
    if column.authored:
        values = as_authored(column)
    if column.role == "solved":
        for row, value in enumerate(values, spot.row):
            page.put(row, spot.column, value, style)
        return
    formula = Formula(book, page.name, strict=lenient)
    compiled = formula.of_step(column, lambda piece: from_si(piece, unit))
    in_row = formula.filler(f'IFERROR({compiled},"")' if lenient else compiled)
    for row, value in enumerate(values):
        page.formula(spot.row + row, spot.column, in_row(row), value, style)


def is_wide(table: Table) -> bool:
    return sum(not column.hidden for column in table.columns.values()) > LAST + 1


def _main_columns(table: Table, checks: Collection[Variable], body: Body | None) -> list[str]:
    """Those that name the rows, those in the body of the report, and the checks with what they compare."""
    named = body.tables.get(table.name) if body else ()
    if named is not None and not named:
        return list(table.columns)
    flags = [column for column in table.columns.values() if column in checks and not column.hidden]
    compared = [each for flag in flags for each in flag.sources()]
    main = {
        *(named or ()),
        *(each.key for each in (*flags, *compared, table.label) if each is not None and each.table is table),
    }
    return [key for key in table.columns if key in main] if named or flags else list(table.columns)


class TableBlock:
    def __init__(
        self,
        grid: Grid,
        table: Table,
        typed: TypedTable | None,
        checks: Collection[Variable],
        known: Table | None,
        body: Body | None,
    ) -> None:
        """`known` has every column that the table can have."""
        self.grid, self._frame, self._page, self._book = grid, grid.frame, grid.page, grid.book
        self.table, self._checks = table, checks
        self._deviations: list[tuple[Variable, Spot, Spot, Unit]] = []
        self.first_helper = self.next_helper = 0
        self.idle_columns: dict[str, int] = {}
        """Those of inputs that were in the workbook, and that the run did not ask for."""
        inputs = {key: each for key, each in known.columns.items() if each.role == "input"} if known else {}
        extras = [(key_and_unit(extra.header)[0], extra) for extra in table.extra_columns]
        idle = {key: extra for key, extra in extras if key in inputs and key not in table.columns}
        # What is typed comes first, in the order of the form, so that a survey is pasted in one piece.
        asked = [key for key, column in table.columns.items() if column.role == "input"]
        claims = (typed or TypedTable()).claims
        main = _main_columns(table, checks, body)
        first = [*(inputs if idle else ()), *asked, *(main if is_wide(table) else table.columns)]
        later = [key for key in table.columns if key not in first]
        for key in dict.fromkeys(first + later):
            column = table.columns.get(key)
            if key in later[:1]:
                first_working = len(grid.headers)
            if key in idle:
                spot = grid.add_foreign(idle[key], grid.book.language(inputs[key].description))
                grid.offer(inputs[key], spot)
                self.idle_columns[key] = spot.column
            elif (
                column is not None
                and not column.hidden
                and (table.size or column.role == "input" or not table.is_input)
            ):
                self._add(column, claims.get(key))
        for extra in (extra for key, extra in extras if key not in idle):
            grid.add_foreign(extra)
        is_annotated = len(extras) > len(idle) or bool(claims)
        grid.workings = range(first_working, len(grid.headers)) if later and not is_annotated else range(0)

    @property
    def is_series(self) -> bool:
        """Results of which the report too gives only some rows, with no verdict among them."""
        table, has_verdict = self.table, any(column in self._checks for column in self.table.columns.values())
        return table.printed_rows is not None and not (table.is_input or table.printed_whole or has_verdict)

    def house(self, first_helper: int) -> None:
        self.first_helper = self.next_helper = first_helper
        for column in self.table.columns.values():
            if column not in self._book.shown:
                self._book.shown[column] = Home(self._helper(column.key))
            needs_si = column.unit.offset or (column.role == "input" and column.formula is not None)
            needs_si = needs_si or (column.sort == "flag" and bool(column.authored))
            shown = self._book.shown[column]
            self._book.house(column, partial(self._in_si, column) if needs_si and not column.hidden else shown)

    def write(self, lenient: Collection[Variable]) -> None:
        if self.table.size:
            self._write_formulas()
        for column in self.table.columns.values():
            home = self._book.shown[column]
            if column.role == "input":
                self._write_input(column, home.spot)
            elif self.table.size:
                style = None if column.hidden else self._style(column)
                write_calculated(self._book, self._page, home.spot, column, home.unit, style, lenient=column in lenient)
            if column in self._checks and self.table.size:
                cell = relative(*self._book.home(column).spot[1:])
                self._page.tint(home.spot, self.table.size, f"{cell}=1", self._book.style(**GOOD))
                self._page.tint(home.spot, self.table.size, f"AND(ISNUMBER({cell}),{cell}=0)", self._book.style(**BAD))
        for deviation in self._deviations:
            self._write_deviation(*deviation)

    def _write_formulas(self) -> None:
        steps = (column for column in self.table.columns.values() if column.role == "step" and not column.hidden)
        texts = {self._book.shown[step].spot.column: readable_formula(step, self._book.language) for step in steps}
        if any(texts.values()):
            self.grid.write_formulas({column: text for column, text in texts.items() if text})

    def _add(self, column: Variable, claims: TypedColumn | None) -> None:
        language = self._book.language
        texts = (len(text_in(language, value)) + 1 for value in column.stored) if column.sort == "text" else ()
        spot = self.grid.add(
            header_of(column.key, column, language), language(column.description), content_width=max(texts, default=0)
        )
        self._book.shown[column] = Home(spot, column.unit)
        if column.role == "input":
            self.grid.columns[column.key] = spot.column
        if claims is None:
            return
        entries = [column.claims[row].entry if row in column.claims else None for row in range(self.table.size)]
        in_order = TypedColumn(claims.header, claims.place, claims.unit, [entry or Entry() for entry in entries])
        claimed = self.grid.add_typed(column, in_order, claimed=True)
        if column.sort == "number":
            unit = retyped(self._book, column, Entry(unit=claims.unit)).unit
            self._deviations.append((column, claimed, self.grid.add(f"{GENERATED} {language('deviation')}"), unit))

    def _helper(self, label: str) -> Spot:
        self._page.put(self.grid.first_row - 1, self.next_helper, f"{GENERATED} {label}", self._page.style("marker"))
        self.next_helper += 1
        return self._page.spot(self.grid.first_row, self.next_helper - 1)

    def _in_si(self, column: Variable) -> Home:
        """The column with its defaults filled in and no offset in its unit, so that whole ranges of it can be used."""
        shown, spot = self._book.shown[column].spot, self._helper(column.key)
        formula = Formula(self._book, self._page.name, strict=True)
        default: Callable[[int], str] = lambda row: '""'  # noqa: E731
        if column.role == "input" and column.formula is not None:
            text = formula.piece(column.formula).text
            lenient = f'IFERROR({text},"")' if column.sort == "text" else f'IFERROR(({text})+0,"")'
            default = formula.filler(lenient if column.may_be_blank else text)
        for row, value in enumerate(column.stored):
            cell = relative(shown.row + row, shown.column)
            typed = to_si(Piece(cell, ATOM), column.unit).text
            stored = text_in(self._book.language, value) if column.sort == "text" else value
            text = f'IF({cell}="",{default(row)},{typed})'
            if column.sort == "flag":
                text = authored_flag(self._book, self._page.name, column, cell)(row)
            self._page.formula(spot.row + row, spot.column, text, stored)
        return Home(spot)

    def _style(self, column: Variable) -> object:
        language = self._book.language
        if column.sort != "flag":
            return self._page.style(
                "solved" if column.role == "solved" else "formula", num_format=number_format(column), **_inset(column)
            )
        words = (language("PASS"), language("FAIL")) if column in self._checks else (language("yes"), language("no"))
        return self._page.style("formula", num_format=flag_format(*words), align="center")

    def _write_input(self, column: Variable, spot: Spot) -> None:
        page, defaulted = self._page, set(column.defaulted)
        style = page.style(input_look(column), **_inset(column))
        self.grid.offer(column, spot)
        page.put(spot.row, spot.column, None, style)
        following = self._write_defaults(column, spot)
        for row, value in enumerate(column.stored):
            if row in column.links:
                self._write_link(column, row, spot)
            if row in column.links or row in following:
                continue
            entry = column.entries[row]
            if column.sort == "number":
                is_as_typed = isinstance(entry.value, float) and entry.unit == column.unit.name
                value = entry.value if is_as_typed else in_unit(column.unit, value)
            elif isinstance(entry.value, float):
                value = entry.value
            page.put(spot.row + row, spot.column, None if row in defaulted else value, style)

    def _write_defaults(self, column: Variable, spot: Spot) -> set[int]:
        rows = shown_defaults(column)
        if rows:
            assert column.formula is not None
            self._book.home(column)  # The reader compares a default with its twin in that column.
            formula = Formula(self._book, self._page.name, strict=True)
            in_row = formula.filler(within(from_si(formula.piece(column.formula), column.unit), SUM) + DEFAULT_MARK)
            is_solved = any(source.role == "solved" for source in column.sources())
            style = self._page.style("solved" if is_solved else "default", num_format=number_format(column))
            for row in rows:
                self._page.formula(
                    spot.row + row, spot.column, in_row(row), column.unit.from_si(column.stored[row]), style
                )
        return rows

    def _write_link(self, column: Variable, row: int, spot: Spot) -> None:
        source, source_row = column.links[row]
        value = column.stored[row]
        if column.sort == "text" or (source.table is not None and source.unit == column.unit):
            text = linked_cell(self._book, source, source_row)
        else:
            text = converted(link_in_si(self._book, column, row), column.unit)
        stored = text_in(self._book.language, value) if column.sort == "text" else column.unit.from_si(value)
        style = self._page.style("link", num_format=number_format(column), **_inset(column))
        self._page.formula(spot.row + row, spot.column, text, stored, style)

    def _write_deviation(self, column: Variable, claimed: Spot, spot: Spot, unit: Unit) -> None:
        formula = Formula(self._book, self._page.name)
        value = formula.filler(from_si(formula.piece(column), unit).text)
        style = self._page.style("formula", num_format=DEVIATION_FORMAT)
        for row in range(self.table.size):
            claim, ours = relative(claimed.row + row, claimed.column), unit.from_si(column.stored[row])
            deviation = unit.from_si(column.claims[row].value) / ours - 1 if row in column.claims and ours else math.nan
            text = f'IF(ISNUMBER({claim}),IFERROR({claim}/({value(row)})-1,""),"")'
            self._page.formula(spot.row + row, spot.column, text, deviation, style)
        mark_deviations(self._frame, spot.row, spot.column, max(self.table.size, 1))
