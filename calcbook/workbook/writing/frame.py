"""What every calculation's sheet has, filled or not: its columns, its head, and the rows of keys and values."""

from __future__ import annotations

import math
import textwrap
from dataclasses import dataclass, replace

from calcbook.core.entries import last_digit_in, number_in, text_of, unit_for
from calcbook.core.errors import Unreadable
from calcbook.core.project import SI, Entry, Link, TypedRow, TypedSheet
from calcbook.core.registry import Kind
from calcbook.core.units import Unit
from calcbook.core.variables import Variable
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.hints import hint, tip
from calcbook.workbook.writing.page import Page, Spot
from calcbook.workbook.writing.reference import GENERATED, in_unit, unit_text
from calcbook.workbook.writing.styles import INK, fixed

KEY, DESCRIPTION, SYMBOL, VALUE, UNIT, CLAIMED, DEVIATION, NOTE = 0, 1, 5, 6, 7, 8, 9, 13
HELP = DEVIATION
"""An input has its help where a result has its deviation and its formula."""
LAST = NOTE
STATUS_ROW, HEADER_ROW = 2, 3
HELPERS = ("SI", "factor", "offset", "default")
WIDTH = 9.5
_WIDTHS = (14, 8, 8, 8, 8, 7, 12, 8, 7.5, 7.5, 11.5, 11.5, 11.5, 7, 1, 9.5, 8)
"""From the first column on. With these, the main results and the verdicts are in view on a screen of 1366 pixels."""
_SPARE_WIDTH, _WIDEST, _WIDEST_NOTE = 8, 10, 20
_LINES_OF_A_NOTE, _LONG_VERDICT = 3, 13
_PANEL = range(LAST + 2, LAST + 12)
_SCREEN_PIXELS, _FEWEST_PANEL_COLUMNS = 1820, 8
"""What Excel's row numbers, folds and scroll bar leave of a screen of 1920 pixels."""
_SMALL_LETTERS = 1.3
"""So many letters of a hint fit the width of one digit."""
_HEADERS = {
    KEY: "key",
    DESCRIPTION: "description",
    SYMBOL: "symbol",
    VALUE: "value",
    UNIT: "unit",
    CLAIMED: "claimed",
    HELP: "help",
    NOTE: "note",
}
OURS = "\xa0"
"""It ends a help or a formula in symbols. By it the reader tells these texts from one that is typed over them."""
_SPANS = {DESCRIPTION: SYMBOL - DESCRIPTION, HELP: NOTE - HELP}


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


def input_look(variable: Variable) -> str:
    return "optional" if variable.formula is not None or variable.may_be_blank else "required"


class Frame:
    def __init__(self, book: Book, page: Page, kind: Kind) -> None:
        self.book, self.page, self.kind = book, page, kind
        self.widths = dict.fromkeys(range(_PANEL.stop), WIDTH) | dict(enumerate(_WIDTHS))
        page.state_heights()
        self.panel = _PANEL
        """Its columns."""
        self.value_cells: dict[str, Spot] = {}
        """Of the inputs that have been written, by key."""
        self.first_helper = 0
        """The first of the grouped columns that are named in `HELPERS`."""

    def width(self, first: int, last: int) -> float:
        return sum(self.widths.get(column, WIDTH) for column in range(first, last + 1))

    def pixels(self, first: int, last: int) -> int:
        return int(7 * self.width(first, last)) + 5 * (last - first + 1)

    def helper(self, name: str) -> int:
        return self.first_helper + HELPERS.index(name)

    def widen(self, column: int, width: float) -> None:
        self.widths[column] = max(self.widths.get(column, WIDTH), width)

    def settle_widths(self, typed: TypedSheet) -> None:
        """Tables and notes widen the columns beside the panel only so far that the panel stays on the screen."""
        added = {column: min(self.widths[column], _WIDEST_NOTE) - _WIDTHS[column] for column in range(LAST + 1)}
        # A column that has little to spare gets all that it asks for, before the widest ones are cut.
        most = next(
            each / 2
            for each in range(40, -1, -1)
            if sum(min(more, each / 2) for more in added.values()) <= _SPARE_WIDTH
        )
        self.widths |= {column: _WIDTHS[column] + min(more, most) for column, more in added.items()}
        longest = max((len(row.note) for row in typed.rows.values()), default=0)
        self.widen(NOTE, min(longest, longest // _LINES_OF_A_NOTE + 4, _WIDEST_NOTE))
        self.widths |= {column: min(self.widths[column], _WIDEST) for column in range(LAST + 1, _PANEL.stop)}
        # The narrow column before the panel becomes a part of it if a table has widened that column.
        first = _PANEL.start - (self.widths[LAST + 1] > _WIDTHS[LAST + 1])
        self.widen(first, WIDTH if self.book.language.code == "en" else _LONG_VERDICT)
        count = sum(self.pixels(0, column) <= _SCREEN_PIXELS for column in range(first, _PANEL.stop))
        self.panel = range(first, first + max(count, _FEWEST_PANEL_COLUMNS))

    def head(self) -> None:
        page, language = self.page, self.book.language
        page.put(0, 0, "calculation", self.book.headed("calculation", "marker", shrink=True))
        page.put(0, 1, self.kind.name, page.style("marker", font_size=8, text_wrap=True))
        page.put(0, 2, language(self.kind.title), page.style("title", shrink=True), across=CLAIMED - 1)
        page.heighten(0, 24)
        page.put(1, 1, language(self.kind.purpose), page.style("purpose"), across=LAST)
        page.fit(1, (language(self.kind.purpose), 1.15 * self.width(1, LAST)))
        page.band(HEADER_ROW, 0, LAST, page.style("header"))
        page.fit(HEADER_ROW, ("", 1), spare_lines=language.code != "en")
        for column, name in _HEADERS.items():
            aligned = "left" if column in (KEY, DESCRIPTION, HELP, NOTE) else "center"
            style = self.book.headed(name, align=aligned, font_size=10 if language.code == "en" else 9)
            page.put(HEADER_ROW, column, name, style, across=_SPANS.get(column, 1))

    def section(self, row: int, title: str, look: str = "section") -> None:
        self.page.band(row, 0, LAST, self.page.style(look))
        self.page.put(row, DESCRIPTION, title, self.page.style(look))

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
        page.put(row, UNIT, None if is_plain else unit_text(unit, language), page.style("unit", shrink=True))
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
        page.put(row, NOTE, note, page.style("hint"))
        page.fit(row, (description, 1.15 * self.width(DESCRIPTION, SYMBOL - 1)))
        page.fit(row, (note, 1.1 * self.width(NOTE, NOTE)), is_small=True)
        if variable.role == "input":
            self.value_cells[variable.key] = page.spot(row, VALUE)
            options = list(variable.rules.options) if variable.rules else None
            page.offer(page.spot(row, VALUE), 1, options, tip(language, variable))

    def help(self, row: int, variable: Variable, look: str, first: int = HELP, advice: str = "") -> None:
        text = hint(self.book.language, variable, is_needed=look == "required")
        text = f"{advice}. {text}".strip() if advice else text
        self.page.put(row, first, text and text + OURS, self.page.style("hint"), across=NOTE - first)
        self.page.fit(row, (text, _SMALL_LETTERS * self.width(first, NOTE - 1)), is_small=True)

    def formula_aside(self, row: int, text: str) -> None:
        """A result's formula, in which an underscore starts a subscript."""
        page, first, text = self.page, DEVIATION + 1, text and text + OURS
        if self.kind.is_open:
            page.put(row, first, text, page.style("text", font_color=INK), across=NOTE - first)
        else:
            text = page.put_formula_text(row, first, text, "text", NOTE - first, font_color=INK)
        width = 1.05 * self.width(first, NOTE - 1)
        # A formula has long runs without a space, and each starts a new line.
        page.fit(row, ("\n".join(textwrap.wrap(text, int(width), break_long_words=False)), width))

    def is_link(self, entry: Entry) -> bool:
        value = entry.value
        return isinstance(value, Link) or (isinstance(value, str) and self.book.project.link_in(value) is not None)

    def typed_line(self, row: int, variable: Variable, typed: TypedRow | None, look: str) -> None:
        """A row that holds only what was typed."""
        entry = typed.entry if typed else Entry()
        value = retyped(self.book, variable, entry)
        self.line(row, variable, value.unit, typed)
        if variable.role != "input":
            self.page.put(row, VALUE, None, self.page.style("awaited"))
            self.page.band(row, HELP, NOTE - 1, self.page.style("text"))
            return
        style = self.page.style("link" if self.is_link(entry) else look, align="right", shrink=True)
        self.page.put(row, VALUE, value.value, style)
        self.help(row, variable, look, advice=typed.hint if typed else "")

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
