"""What every calculation's sheet has, filled or not: its columns, its head, and the rows of keys and values."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from calcbook.core.entries import last_digit_in, number_in, text_of, unit_for
from calcbook.core.errors import Unreadable
from calcbook.core.expressions import Constant
from calcbook.core.figures import Figure
from calcbook.core.project import SI, Entry, Link, TypedRow
from calcbook.core.registry import Kind
from calcbook.core.units import Unit
from calcbook.core.variables import Variable
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.page import Page
from calcbook.workbook.writing.reference import GENERATED, in_unit, unit_text
from calcbook.workbook.writing.styles import fixed

KEY, DESCRIPTION, SYMBOL, VALUE, UNIT, CLAIMED, DEVIATION, NOTE = 0, 1, 5, 6, 7, 8, 9, 10
LAST = 12
STATUS_ROW, HEADER_ROW = 2, 3
WIDTH = 12.0
_HEADERS = {
    KEY: "key",
    DESCRIPTION: "description",
    SYMBOL: "symbol",
    VALUE: "value",
    UNIT: "unit",
    CLAIMED: "claimed",
    NOTE: "note",
}


@dataclass(frozen=True)
class Typed:
    """An entry as it is written back."""

    value: float | str | None
    unit: Unit
    decimals: int | None = None

    @property
    def number_format(self) -> str:
        return "General" if self.decimals is None else fixed(self.decimals)


def retyped(book: Book, variable: Variable, entry: Entry, unit: Unit | None = None) -> Typed:
    """An entry with its number and unit apart: in `unit` where that is fixed, else in its own."""
    try:
        own = variable.usual_unit if entry.unit == SI else unit_for(variable, entry.unit)
    except Unreadable:
        own = variable.usual_unit
    if isinstance(entry.value, Link):
        return Typed(str(_by_id(book, entry.value)), unit or own)
    if entry.value is None or variable.sort != "number":
        return Typed(None if entry.value is None else text_of(entry.value), unit or own)
    try:
        number, typed_in, _ = number_in(entry, variable, book.project.decimal_mark)
    except Unreadable:
        return Typed(entry.value, unit or own)
    wanted = unit or (own if entry.unit == SI and not isinstance(entry.value, str) else typed_in)
    if (wanted.factor, wanted.offset) != (typed_in.factor, typed_in.offset):
        return Typed(in_unit(wanted, typed_in.to_si(number)), wanted)
    # Trailing zeros say how exactly a claim was meant.
    decimals = -round(math.log10(last_digit_in(entry, book.project.decimal_mark)))
    has_zeros = 0 < decimals < 15 and round(number, decimals - 1) == number
    return Typed(number, wanted, decimals if has_zeros else entry.decimals)


def _by_id(book: Book, link: Link) -> Link:
    """Written as text, a link names its row by the id, if the row has one."""
    sheet = book.project.sheet(link.tab)
    table = sheet.tables.get(link.table or "") if sheet else None
    if table is None or "id" not in table.columns or not isinstance(link.row, int) or link.row >= len(table):
        return link
    name = table.columns["id"].entries[link.row].value
    return link if name is None else replace(link, row=text_of(name))


def hint(book: Book, variable: Variable) -> str:
    """What to know before typing an input."""
    language, default = book.language, variable.formula
    if isinstance(default, Constant):
        is_number = isinstance(default.value, float)
        shown = Figure(float(default.value), variable.usual_unit, exact=True) if is_number else default.value
        lead = language("If empty: {value}.", value=shown)
    elif default is not None:
        lead = language("If empty, it follows from other inputs.")
    else:
        lead = language("May be left empty.") if variable.may_be_blank and not variable.help else ""
    return f"{lead} {language(variable.help)}".strip()


def tip(book: Book, variable: Variable) -> str:
    """What shows when the cell is selected. An option is typed as its key, so another language says what it means."""
    options = variable.rules.options if variable.rules and book.language.code != "en" else ()
    meanings = {key: book.language.option(key) for key in options}
    listed = "; ".join(f"{key} = {said}" for key, said in meanings.items() if said.casefold() != key)
    return f"{listed}\n{hint(book, variable)}".strip()


def input_look(variable: Variable) -> str:
    return "optional" if variable.formula is not None or variable.may_be_blank else "required"


class Frame:
    def __init__(self, book: Book, page: Page, kind: Kind) -> None:
        self.book, self.page, self.kind = book, page, kind
        self.widths = dict.fromkeys(range(LAST + 1), WIDTH) | {KEY: 22.0, VALUE: 15.0}

    def width(self, first: int, last: int) -> float:
        return sum(self.widths.get(column, WIDTH) for column in range(first, last + 1))

    def widen(self, column: int, width: float) -> None:
        self.widths[column] = max(self.widths.get(column, WIDTH), width)

    def head(self) -> None:
        page, language = self.page, self.book.language
        page.put(0, 0, "calculation", self.book.headed("calculation", "marker"))
        page.put(0, 1, self.kind.name, page.style("marker", shrink=True))
        page.put(0, 2, language(self.kind.title), page.style("title"))
        page.worksheet.set_row(0, 24)
        page.put(1, 1, language(self.kind.purpose), page.style("purpose"), across=LAST)
        page.fit(1, (language(self.kind.purpose), self.width(1, LAST)))
        page.band(HEADER_ROW, 0, LAST, page.style("header"))
        page.fit(HEADER_ROW, ("", 1), spare_lines=language.code != "en")
        for column, name in _HEADERS.items():
            aligned = "left" if column in (KEY, DESCRIPTION, NOTE) else "center"
            page.put(HEADER_ROW, column, name, self.book.headed(name, align=aligned))

    def section(self, row: int, title: str) -> None:
        self.page.band(row, 0, LAST, self.page.style("section"))
        self.page.put(row, DESCRIPTION, title, self.page.style("section"))

    def heading(self, row: int, title: str) -> None:
        """The start of a block that holds no input."""
        self.page.band(row, 0, LAST, self.page.style("header"))
        self.page.put(row, 0, f"{GENERATED} {title}", self.page.style("header", text_wrap=False))

    def line(self, row: int, variable: Variable, unit: Unit, typed: TypedRow | None) -> None:
        """All of a keyed row but its value."""
        page, language = self.page, self.book.language
        description, note = language(variable.description), typed.note if typed else ""
        page.put(row, KEY, variable.key, page.style("key", shrink=True))
        page.put(row, DESCRIPTION, description, page.style("text", bold=variable.headline), across=SYMBOL - DESCRIPTION)
        if self.kind.is_open:
            page.put(row, SYMBOL, typed and typed.symbol, page.style("symbol"))
        else:
            self._symbol(row, variable.symbol)
        is_plain = variable.sort != "number" or not (unit.name or variable.usual_unit.name)
        page.put(row, UNIT, None if is_plain else unit_text(unit, language), page.style("unit"))
        if not is_plain:
            units = [unit_text(each, language) for each in unit.alternatives]
            page.offer(page.spot(row, UNIT), 1, units, strict=False)
        claim = self._claim(variable, unit, typed)
        takes_claim = claim.value is not None or (variable.role != "input" and variable.sort == "number")
        page.put(
            row,
            CLAIMED,
            claim.value,
            page.style("claim", num_format=claim.number_format) if takes_claim else page.style("text"),
        )
        page.put(row, DEVIATION, None, page.style("text"))
        page.put(row, NOTE, note, page.style("hint"), across=LAST - NOTE + 1)
        page.fit(row, (description, self.width(DESCRIPTION, SYMBOL - 1)), (note, 1.1 * self.width(NOTE, LAST)))
        if variable.role == "input":
            options = list(variable.rules.options) if variable.rules else None
            page.offer(page.spot(row, VALUE), 1, options, tip(self.book, variable))

    def typed_line(self, row: int, variable: Variable, typed: TypedRow | None, look: str) -> None:
        """A row that holds only what was typed."""
        value = retyped(self.book, variable, typed.entry if typed else Entry())
        self.line(row, variable, value.unit, typed)
        if variable.role != "input":
            self.page.put(row, VALUE, None, self.page.style("awaited"))
            return
        is_link = isinstance(value.value, str) and self.book.project.link_in(value.value) is not None
        self.page.put(row, VALUE, value.value, self.page.style("link" if is_link else look, align="right", shrink=True))

    def finish(self) -> None:
        for column, width in self.widths.items():
            self.page.worksheet.set_column(column, column, width)
        self.page.worksheet.freeze_panes(HEADER_ROW + 1, 0)

    def _claim(self, variable: Variable, unit: Unit, typed: TypedRow | None) -> Typed:
        if typed is None or typed.claim is None:
            return Typed(None, unit)
        claim = retyped(self.book, variable, typed.claim)
        # A claim in a unit of its own stays as it was typed: that unit may be the very slip.
        is_own_unit = isinstance(typed.claim.value, str) and claim.unit != unit
        return Typed(typed.claim.value, unit) if is_own_unit else retyped(self.book, variable, typed.claim, unit)  # type: ignore[arg-type]

    def _symbol(self, row: int, symbol: str) -> None:
        base, _, subscript = symbol.partition("_")
        style = self.page.style("symbol")
        if base and subscript:
            pieces = (self.page.style(italic=True), base, self.page.style(font_script=2), subscript)
            self.page.worksheet.write_rich_string(row, SYMBOL, *pieces, style)
        else:
            self.page.put(row, SYMBOL, base, style)
