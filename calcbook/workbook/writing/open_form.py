"""The form of a sheet whose keys and formulas are the user's, and the own sheets of an example."""

from __future__ import annotations

from contextlib import suppress

from calcbook.core.errors import Unreadable
from calcbook.core.project import Entry, Link, TypedRow, TypedSheet, TypedTable
from calcbook.core.registry import Kind
from calcbook.core.spreadsheet.cells import Address, Cell, UserFormula
from calcbook.core.spreadsheet.formula_text import Corner, Name, Range, Reference, references, rewritten
from calcbook.core.spreadsheet.source import Source, SourceSheet
from calcbook.core.spreadsheet.spelling import held_by
from calcbook.core.spreadsheet.submitted import Submitted
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.frame import (
    CLAIMED,
    DESCRIPTION,
    HEADER_ROW,
    KEY,
    LAST,
    NOTE,
    STATUS_ROW,
    SYMBOL,
    UNIT,
    VALUE,
    Frame,
)
from calcbook.workbook.writing.grid import Grid
from calcbook.workbook.writing.page import Page, Spot
from calcbook.workbook.writing.shown import fixed_text, show
from calcbook.workbook.writing.styles import fixed

_LEAST_ROWS, _SPARE_ROWS = 20, 3


class OpenForms:
    """Formulas are written last, when every key has its cell."""

    def __init__(self, book: Book, source: Source) -> None:
        self._book, self._source = book, source
        self.cells: dict[Link, Spot] = {}
        """Of a column, the first."""
        self._formulas: list[tuple[Page, Spot, str, Address, object]] = []

    def write(self, typed: TypedSheet, kind: Kind) -> None:
        book, language = self._book, self._book.language
        frame = Frame(book, book.calculation_page(typed.tab), kind)
        page, row = frame.page, HEADER_ROW + 1
        frame.settle_widths(typed)
        for key, each in typed.rows.items():
            if each.heading:
                frame.section(row, each.heading)
                row += 1
            self._line(frame, row, key, each)
            row += 1
        top = max(row + _SPARE_ROWS, HEADER_ROW + max(_LEAST_ROWS * (not typed.rows), len(kind.guide)))
        for spare in range(row, top):
            self._line(frame, spare, "", TypedRow(Entry()))
        grids = []
        for name, table in typed.tables.items():
            grids.append(self._table(frame, top + 1, typed.tab, name, table))
            top = grids[-1].end
        frame.head()
        page.put(STATUS_ROW, 1, language("Fill in a row for each input, step and check."), page.style("marker"))
        frame.settle_widths(typed)
        for row, line in enumerate(map(language, kind.guide), HEADER_ROW + 1):
            show(page, row, frame.panel[0], fixed_text(line), page.style("hint"), across=len(frame.panel))
            page.fit(row, (line, 1.2 * frame.width(frame.panel[0], frame.panel[-1])), is_small=True)
        for grid in grids:
            grid.write_head()
        frame.finish()
        frame.page.print_on_a4((top, max([LAST, *(grid.last_column for grid in grids)])), book.footer)

    def write_own_sheet(self, sheet: SourceSheet) -> None:
        """The first row is its title, and a row of texts below an empty one heads a table."""
        page, widths = self._book.own_page(sheet.tab), dict[int, int]()
        for row, cells in sheet.rows.items():
            is_words = all(isinstance(cell.value, str) for cell in cells.values())
            look = "title" if row == 1 else "header" if is_words and row - 1 not in sheet.rows else "formula"
            look = "purpose" if len(cells) == 1 and look != "title" else look
            for column, cell in cells.items():
                self._own_cell(page, Address(sheet.tab, row, column), cell, look)
                if len(cells) > 1:
                    widths[column] = max(widths.get(column, 14), len(str(cell.value or "")) + 2)
        for column, width in widths.items():
            page.worksheet.set_column(column - 1, column - 1, width)
        page.print_on_a4((max(sheet.rows) - 1, max(widths) - 1), self._book.footer)

    def finish(self) -> None:
        for page, spot, formula, at, style in self._formulas:
            moved = rewritten(formula, lambda reference: self._moved(reference, at))  # noqa: B023
            page.formula(spot.row, spot.column, moved, self._stored(formula, at), style)
        self._turn_texts_into_formulas()

    def _stored(self, formula: str, at: Address) -> float | str:
        """The value of a formula that reads own sheets only, so that a preview shows it."""
        if self._source.sheets[at.tab].singles or any(isinstance(each, Name) for each in references(formula)):
            return ""
        with suppress(Unreadable):
            value = Submitted(self._source).result(UserFormula(formula, at), {})
            return value if isinstance(value, float | str) else ""
        return ""

    def _turn_texts_into_formulas(self) -> None:
        """Those of `give_formulas`, wherever the form has put them."""
        formulas = {
            f"={cell.formula}": Address(tab, row, column)
            for tab, sheet in self._source.sheets.items()
            if sheet.role == "calculation" and not sheet.singles and not self._source.format
            for row, cells in sheet.rows.items()
            for column, cell in cells.items()
            if cell.formula
        }
        strings = self._book.workbook.str_table.string_table
        texts = {strings[text]: text for text in formulas if text in strings}
        for page in self._book.pages.values() if texts else ():
            for row, cells in page.worksheet.table.items():
                for column, cell in list(cells.items()):
                    if text := texts.get(getattr(cell, "string", None)):
                        page.formula(row, column, text[1:], self._stored(text[1:], formulas[text]), cell.format)

    def _own_cell(self, page: Page, at: Address, cell: Cell, look: str) -> None:
        digits = "General" if cell.decimals is None else fixed(cell.decimals)
        style = page.style(look, num_format=digits, text_wrap=False)
        if cell.formula is None:
            page.put(at.row - 1, at.column - 1, cell.value, style)
        else:
            self._formulas.append((page, page.spot(at.row - 1, at.column - 1), cell.formula, at, style))

    def _line(self, frame: Frame, row: int, key: str, typed: TypedRow) -> None:
        page, style = frame.page, frame.page.style("optional")
        page.put(row, KEY, key, style)
        page.put(row, DESCRIPTION, typed.description, style, across=SYMBOL - DESCRIPTION)
        page.put(row, SYMBOL, typed.symbol, page.style("optional", align="center"))
        self._entry(page, page.spot(row, VALUE), typed.entry)
        page.put(row, UNIT, typed.unit, page.style("optional", indent=1))
        page.put(row, CLAIMED, typed.claim and typed.claim.value, page.style("claim"))
        page.put(row, NOTE, typed.note, page.style("hint"), across=LAST - NOTE + 1)
        page.fit(row, (typed.note, 1.1 * frame.width(NOTE, LAST)))
        self.cells[Link(page.name, key)] = page.spot(row, VALUE)

    def _table(self, frame: Frame, top: int, tab: str, name: str, table: TypedTable) -> Grid:
        grid = Grid(frame, top, name, "", len(table))
        for is_claim, columns in enumerate((table.columns, table.claims)):
            for key, column in columns.items():
                first = grid.add(column.header)
                if not is_claim:
                    self.cells[Link(tab, key, name)] = first
                for row, entry in enumerate(column.entries, first.row):
                    self._entry(frame.page, first._replace(row=row), entry)
        return grid

    def _entry(self, page: Page, spot: Spot, entry: Entry) -> None:
        if entry.formula is not None:
            self._formulas.append((page, spot, entry.formula.text, entry.formula.at, page.style("formula")))
        else:
            value = str(entry.value) if isinstance(entry.value, Link) else entry.value
            page.put(
                spot.row, spot.column, value, page.style("optional" if value is None else "required", align="right")
            )

    def _moved(self, reference: Reference, at: Address) -> Range | None:
        """A described formula names a cell of its own sheet, or a value as a link does."""
        if isinstance(reference, Name) and (link := self._book.project.link_in(reference.name)) in self.cells:
            spot = self.cells[link]
            return Range(spot.sheet, Corner(spot.row + 1, spot.column + 1))
        if not isinstance(reference, Range):
            return None
        corners = [self._corner(reference.tab, corner, at) for corner in (reference.first, reference.last) if corner]
        return reference._replace(first=corners[0], last=corners[1] if reference.last else None)

    def _corner(self, tab: str, corner: Corner, at: Address) -> Corner:
        held = held_by(Range(tab, corner), at, self._source)
        if held is None:
            return corner
        spot = self.cells[Link(held.tab, held.key, held.table)]
        return corner._replace(row=spot.row + held.row + 1, column=spot.column + 1)
