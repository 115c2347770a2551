"""The rows of keys and values of a filled sheet.

Beside each row, in grouped columns, stand its value in SI and the factor of the unit that its drop-down shows.
Formulas read the SI cell by the row's key, so they read like the method and follow a change of unit.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable

from calcbook.core.evaluation import value_of
from calcbook.core.figures import text_in
from calcbook.core.project import Entry, TypedRow
from calcbook.core.spreadsheet.cells import TRUE, Truth
from calcbook.core.variables import Variable
from calcbook.workbook.writing.book import Book, Home
from calcbook.workbook.writing.formulas import Formula
from calcbook.workbook.writing.frame import CLAIMED, DESCRIPTION, DEVIATION, HEADER_ROW, HELPERS, UNIT, VALUE, Frame
from calcbook.workbook.writing.links import MARK, link_in_si, linked_cell
from calcbook.workbook.writing.page import relative
from calcbook.workbook.writing.readable import readable_formula
from calcbook.workbook.writing.reference import GENERATED, in_unit, unit_text
from calcbook.workbook.writing.styles import BAD, FILLS, number_format
from calcbook.workbook.writing.syntax import ATOM, PRODUCT, SUM, Piece, number, within

# Excel silently drops a name that could be a cell, such as q1 or dn100.
_USABLE_NAME = re.compile(r"(?!(true|false|[a-z]{1,3}\d+)$)[a-z][a-z_]{2}[a-z0-9_]*")
_LONGEST_ON_ONE_LINE = 17
"""A longer text would be shrunk in its cell until nobody could read it."""


def flag_format(yes: str, no: str) -> str:
    return f'"{yes}";;"{no}"'


def as_authored(step: Variable) -> list[object]:
    """What the user's own formulas show in the cells of a step: TRUE and FALSE, not 1 and 0."""
    values = ("" if entry.value is None else entry.value for entry in step.entries)
    return [value == TRUE if isinstance(value, Truth) else value for value in values]


def authored_flag(book: Book, sheet: str, flag: Variable, cell: str) -> Callable[[int], str]:
    """The user's TRUE or FALSE in `cell` as 1 or 0, and as empty text while the check cannot be made."""
    formula, truth = Formula(book, sheet), f'IF({cell}="","",IF({cell},1,0))'
    return formula.filler(truth if flag.when is None else f'IF({formula.piece(flag.when).text},{truth},"")')


class SingleValues:
    def __init__(self, frame: Frame) -> None:
        self._frame, self._page, self._book = frame, frame.page, frame.book
        self._si, self._factor, self._offset, self._default = map(frame.helper, HELPERS)

    def house(self, row: int, variable: Variable) -> None:
        page = self._page
        if variable.hidden:
            self._book.shown[variable] = Home(page.spot(row, VALUE))
            self._book.house(variable, self._book.shown[variable])
            return
        can_name = _USABLE_NAME.fullmatch(variable.key) and not re.search(r"['!]", page.name)
        can_name = can_name and not self._book.project.source.has_own_name(variable.key, variable.tab)
        can_name = can_name and not self._frame.kind.is_open
        home = Home(page.spot(row, self._si), name=variable.key if can_name else "")
        self._book.house(variable, home)
        self._book.shown[variable] = Home(page.spot(row, VALUE), variable.unit)
        if can_name:
            self._book.workbook.define_name(f"'{page.name}'!{variable.key}", "=" + home.spot.cell())

    def write_header(self) -> None:
        for column, name in enumerate(HELPERS, self._si):
            self._page.put(HEADER_ROW, column, name, self._book.headed(name))

    def write_working(self, row: int, variable: Variable) -> None:
        page = self._page
        page.put(row, 0, GENERATED, page.style("marker"))
        page.put(row, DESCRIPTION, variable.key, page.style("marker"))
        if variable.role != "step":
            page.put(row, VALUE, self._stored(variable), page.style("solved"))
        else:
            text = Formula(self._book, page.name).of_step(variable, lambda piece: piece)
            page.formula(row, VALUE, text, self._stored(variable), page.style("formula"))
        page.put(row, UNIT, variable.unit.si.label, page.style("marker"))

    def write(self, row: int, variable: Variable, typed: TypedRow | None, look: str) -> None:
        """`look` is that of an input that was typed, or that is empty and has no default."""
        self._frame.line(row, variable, variable.unit, typed)
        if variable.sort == "number":
            self._write_unit(row, variable)
        elif variable.sort == "text" and variable.role != "input":
            self._page.fit(row, (str(self._stored(variable)), _LONGEST_ON_ONE_LINE), is_small=True)
        if variable.role == "input":
            self._write_input(row, variable, look)
        elif variable.role == "solved":
            self._page.put(row, VALUE, self._shown(variable), self._style("solved", variable))
        else:
            text = Formula(self._book, self._page.name).of_step(
                variable, lambda si: self._in_row_unit(row, variable, si)
            )
            shown = as_authored(variable)[0] if variable.authored else self._shown(variable)
            self._page.formula(row, VALUE, text, shown, self._style("formula", variable))
        self._page.formula(row, self._si, self._si_formula(row, variable), self._stored(variable))
        has_deviation = variable.sort == "number" and (variable.role != "input" or bool(variable.claims))
        if has_deviation:
            self._write_deviation(row, variable)
        elif variable.role != "input":
            self._page.put(row, DEVIATION, None, self._page.style("text"))
        language = self._book.language
        if variable.role == "input":
            self._frame.help(row, variable, look, DEVIATION + has_deviation)
        else:
            said = language("From the solver") if variable.role == "solved" else readable_formula(variable, language)
            self._frame.formula_aside(row, said or variable.formula_text or language(variable.method))

    def _stored(self, variable: Variable) -> float | str:
        return text_in(self._book.language, variable.stored) if variable.sort == "text" else float(variable.stored)

    def _shown(self, variable: Variable) -> float | str:
        return variable.unit.from_si(float(variable.stored)) if variable.sort == "number" else self._stored(variable)

    def _style(self, look: str, variable: Variable) -> object:
        digits = number_format(variable)
        if variable.sort == "flag":
            digits = flag_format(self._book.language("yes"), self._book.language("no"))
        is_text = variable.sort == "text"
        if is_text and len(str(self._stored(variable))) > _LONGEST_ON_ONE_LINE:
            return self._page.style(look, align="right", bold=variable.headline, font_size=8, text_wrap=True)
        return self._page.style(look, num_format=digits, align="right", bold=variable.headline, shrink=is_text)

    @staticmethod
    def _has_offset(variable: Variable) -> bool:
        return any(unit.offset for unit in variable.unit.alternatives)

    def _write_unit(self, row: int, variable: Variable) -> None:
        unit, usual, cell = variable.unit, variable.usual_unit, relative(row, UNIT)
        parts = [(self._factor, 2, unit.factor, usual.factor), (self._offset, 3, unit.offset, usual.offset)]
        for column, position, value, if_empty in parts[: 1 + self._has_offset(variable)]:
            looked_up = f"VLOOKUP({cell},{self._book.data.units(unit)},{position},FALSE)"
            self._page.formula(row, column, f'IF({cell}="",{number(if_empty).text},{looked_up})', value)

    def _in_row_unit(self, row: int, variable: Variable, si: Piece) -> Piece:
        if self._has_offset(variable):
            si = Piece(f"{within(si, SUM)}-{relative(row, self._offset)}", SUM)
        return Piece(f"{within(si, PRODUCT)}/{relative(row, self._factor)}", PRODUCT)

    def _write_input(self, row: int, variable: Variable, look: str) -> None:
        page, shown = self._page, self._shown(variable)
        if variable.formula is not None:
            self._write_default(row, variable)
        if variable.links:
            page.formula(row, VALUE, self._link(row, variable), shown, self._style("link", variable))
        elif variable.defaulted:
            default = relative(row, self._default)
            text = default if variable.sort == "text" else self._in_row_unit(row, variable, Piece(default, ATOM)).text
            can_lack = variable.sources() or variable.may_be_blank
            fill = {"bg_color": FILLS[look]}
            style = self._style("default", variable) if variable.sources() else page.style("default", align="right")
            style = self._book.restyled(style, **fill, shrink=True)
            page.formula(row, VALUE, f'IF({default}="","",{text})' if can_lack else text, shown, style)
        else:
            entry = variable.entries[0] if variable.entries else Entry()
            typed = entry.value if isinstance(entry.value, float) and entry.unit == variable.unit.name else None
            if variable.sort == "number":
                shown = in_unit(variable.unit, variable.stored) if typed is None else typed
            page.put(row, VALUE, shown, page.style(look, align="right", shrink=variable.sort == "text"))

    def _write_default(self, row: int, variable: Variable) -> None:
        assert variable.formula is not None
        text = Formula(self._book, self._page.name, strict=True).single(variable.formula)
        value = value_of(variable.formula)
        if variable.sort == "text":
            self._page.formula(row, self._default, f'IFERROR({text},"")', text_in(self._book.language, value))
        else:
            self._page.formula(row, self._default, f'IFERROR(({text})+0,"")', float(value))

    def _link(self, row: int, variable: Variable) -> str:
        source, source_row = variable.links[0]
        if variable.sort == "text":
            return linked_cell(self._book, source, source_row)
        if source.table is None and source.unit == variable.unit and not source.hidden:
            if source.unit.name or source.usual_unit.name:
                unit_cell = self._book.shown[source].spot._replace(column=UNIT).cell()
                self._page.formula(
                    row, UNIT, unit_cell, unit_text(variable.unit, self._book.language), self._page.style("unit")
                )
            return linked_cell(self._book, source, 0)
        return self._in_row_unit(row, variable, link_in_si(self._book, variable, 0)).text + MARK

    def _si_formula(self, row: int, variable: Variable) -> str:
        """A required input that is emptied, or text where a number belongs, gives an error and never a silent 0."""
        value, default = relative(row, VALUE), relative(row, self._default)
        if_empty = '""' if variable.may_be_blank else "NA()"
        if variable.role == "input" and variable.formula is not None:
            if_empty = f'IF({default}="",{if_empty},{default})'
        if variable.sort == "text":
            return f'IF({value}="",{if_empty},TRIM({value}))' if variable.role == "input" else f'{value}&""'
        if variable.sort == "flag":
            return authored_flag(self._book, self._page.name, variable, value)(0) if variable.authored else value
        offset = f"+{relative(row, self._offset)}" if self._has_offset(variable) else ""
        return f'IF(ISNUMBER({value}),{value}*{relative(row, self._factor)}{offset},IF({value}="",{if_empty},NA()))'

    def _write_deviation(self, row: int, variable: Variable) -> None:
        page, claim, value = self._page, variable.claims.get(0), relative(row, VALUE)
        claimed, deviation = relative(row, CLAIMED), math.nan
        if claim is not None:
            shown = variable.unit.from_si(variable.stored)
            deviation = variable.unit.from_si(claim.value) / shown - 1 if shown else math.nan
            if isinstance(claim.entry.value, str) and claim.unit != variable.unit:
                claimed = self._in_row_unit(row, variable, number(float(claim.value))).text
        text = f'IF(ISNUMBER({claimed}),IFERROR({claimed}/{value}-1,""),"")'
        page.formula(row, DEVIATION, text, deviation, page.style("text", num_format=DEVIATION_FORMAT))
        mark_deviations(self._frame, row, DEVIATION, 1)


DEVIATION_FORMAT = "+0.0%;-0.0%;0.0%"


def mark_deviations(frame: Frame, row: int, column: int, rows: int) -> None:
    tolerance, cell = frame.book.project.details.tolerance, relative(row, column)
    condition = f"IF(ISNUMBER({cell}),ABS({cell})>{number(0.01 if tolerance is None else tolerance).text},FALSE)"
    frame.page.tint(frame.page.spot(row, column), rows, condition, frame.book.style(**BAD))
