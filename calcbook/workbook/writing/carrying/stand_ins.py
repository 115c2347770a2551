"""Hidden sheets that show cells of ours in their former places, for a reference that cannot simply be moved."""

from __future__ import annotations

from calcbook.core.spreadsheet.cells import EMPTY, Area, Cell, Position
from calcbook.core.spreadsheet.formula_text import Range
from calcbook.messages import Message
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.carrying.corrections import in_old_unit
from calcbook.workbook.writing.carrying.parts import Parts

_LONGEST_STEM = 21


class StandIn:
    """From the next run on, it is a sheet of the user's like any other, whose single references are easily moved."""

    def __init__(self, book: Book, parts: Parts) -> None:
        self._parts = parts
        self.page = book.own_page(book.language("{tab} (old)", tab=parts.main.page.name[:_LONGEST_STEM]))
        self.page.worksheet.hide()
        self.cells: dict[Position, Cell] = {}

    def show(self, area: Area) -> None:
        # With the words of the layout, the sheet would be read as a calculation.
        for position in set(self._parts.old.used(area)) - self.cells.keys() - self._first_words():
            places = self._parts.at(position[0])
            cell, target = places.old.cell(*position), places.target(*position)
            if target is not None:
                new = str(Range.of(places.page.name, Area(*target[:2], *target[:2])))
                self.cells[position] = Cell(None, f'IF({new}="","",{in_old_unit(new, target)})')
            elif cell is not EMPTY:
                self.cells[position] = cell if cell.formula is None else Cell(None, "NA()")

    def notice(self) -> Message:
        return Message(
            "Some cells of sheet “{tab}” that your formulas read are no longer next to each other. The formulas now "
            "read the hidden sheet “{stand_in}”, which shows those cells in their former places. Rows that you add "
            "later will not appear there.",
            tab=self._parts.old.tab,
            stand_in=self.page.name,
        )

    def _first_words(self) -> set[Position]:
        old = self._parts.old
        return {
            position for position in old.frame if str(old.cell(*position).value).lower().startswith(("calc", "belongs"))
        }
