"""Each of the user's formulas as it is to be written, with a note of whatever that loses."""

from __future__ import annotations

import re

from calcbook.core.spreadsheet.cells import UNREADABLE, Address, Area, Failure, Position
from calcbook.core.spreadsheet.formula_text import Malformed, Range, references
from calcbook.core.spreadsheet.source import Source, SourceSheet
from calcbook.messages import Message
from calcbook.workbook.writing.carrying import losses
from calcbook.workbook.writing.carrying.losses import Losses
from calcbook.workbook.writing.carrying.moving import Mover
from calcbook.workbook.writing.carrying.parts import Parts
from calcbook.workbook.writing.carrying.places import Places
from calcbook.workbook.writing.page import LONGEST_FORMULA

_INDIRECT = re.compile(r'(?<=INDIRECT\(")[^"(]+(?="\))')


class Renewer:
    def __init__(self, source: Source, mover: Mover, places: dict[str, Parts], lost: Losses) -> None:
        self._source, self._mover, self._places, self._lost = source, mover, places, lost
        self._rows_kept = set(lost.rows)
        tables = [re.escape(name) for name, table in source.tables.items() if table.tab in places]
        self._leaves_its_sheet = re.compile("|".join(["!", *tables]), re.IGNORECASE)

    def formula(self, text: str, at: Address, *, is_input: bool = False) -> str | None:
        """`None` if only the value can be kept. An input never becomes #REF!."""
        is_unread = text == UNREADABLE or ("#REF!" in text and self._source.format != "xlsx")
        try:
            if is_unread and not isinstance(self._source.cell(at).value, Failure):
                raise Malformed(text)
            moved, is_broken = self._moved(text, at)
        except Malformed:
            if not is_unread and at.tab not in self._places and not any(tab in text for tab in self._places):
                return text
            self._lost.formulas[at] = losses.NOT_READ
            return None
        if len(moved) >= LONGEST_FORMULA or (is_broken and is_input):
            self._lost.formulas[at] = losses.READS_NOTHING if is_broken else losses.TOO_LONG
            return None
        if is_broken:
            self._lost.broken.setdefault(at.tab, []).append(at.place.cell)
        self._mind_indirect(text, at)
        return moved

    def formulas_of(self, sheet: SourceSheet) -> dict[Position, str | None]:
        """A what-if table of an .xlsx file has no text, and is left as it is."""
        cells = ((row, column, cell.formula) for row, cells in sheet.rows.items() for column, cell in cells.items())
        return {
            (row, column): self.formula(text, Address(sheet.tab, row, column))
            for row, column, text in cells
            if text and (text != UNREADABLE or self._source.format != "xlsx")
        }

    def name(self, key: tuple[str, str], meaning: str) -> str:
        scope = self._source.sheet(key[0])
        tab = scope.tab if scope else next(iter(self._source.sheets))
        return self._outside_cells(meaning, tab, self._source.spellings.get(key[1], key[1])) or "#REF!"

    def rule(self, tab: str, text: str) -> str:
        """Of a chart, a conditional format, a validation or the like."""
        return self._outside_cells(text, tab, text)

    def jump(self, tab: str, location: str) -> str:
        """The end of a hyperlink."""
        try:
            (reference,) = references(location)
        except (Malformed, ValueError):
            return location
        sheet = self._source.sheet(reference.tab) if isinstance(reference, Range) and reference.tab else None
        if sheet is None or sheet.tab not in self._places or not isinstance(reference, Range):
            return location
        position = self._mover.place_of(sheet.tab, reference.area[:2])
        return str(Range.of(self._places[sheet.tab].at(reference.area.top).page.name, Area(*position, *position)))

    def keep_row_of(self, places: Places, row: int) -> bool:
        """Ask for the row of a result that these choices do not calculate. False if that cannot help."""
        held = next((held for (at, _), held in places.old.singles.items() if at == row), None)
        variable = places.variable(held) if held and row not in places.rows else None
        if held is None or variable is None or variable.hidden:
            return False
        self._lost.rows.add((held.tab, held.key))
        return (held.tab, held.key) not in self._rows_kept

    def _outside_cells(self, text: str, tab: str, called: str) -> str:
        try:
            moved, is_broken = self._moved(text, Address(tab, 1, 1), as_reference=True)
        except Malformed:
            return text
        if is_broken:
            self._lost.broken.setdefault(tab, []).append(called)
        return moved

    def _moved(self, text: str, at: Address, *, as_reference: bool = False) -> tuple[str, bool]:
        if at.tab not in self._places and not self._leaves_its_sheet.search(text):
            return text, False
        moved = self._mover.moved(text, at, as_reference=as_reference)
        moved = _INDIRECT.sub(lambda found: self._mover.moved(found[0], at, as_reference=True), moved)
        missed, self._mover.missed = self._mover.missed, []
        mended = [
            each.tab in self._places and self.keep_row_of(self._places[each.tab].main, each.row) for each in missed
        ]
        return moved, not all(mended)

    def _mind_indirect(self, text: str, at: Address) -> None:
        """A reference that is put together from texts cannot be moved."""
        if "INDIRECT(" not in text.upper():
            return
        texts = "".join(re.findall(r'"[^"]*"', _INDIRECT.sub("", text))).casefold()
        named = (places for tab, parts in self._places.items() if tab.casefold() in texts for places in parts.all)
        if any(
            row != new_row or not places.old.is_laid_out for places in named for row, new_row in places.rows.items()
        ):
            notice = Message(
                "{place}: INDIRECT refers to its cells in a text, which is not moved with them. Check that it still "
                "reads the right cells.",
                place=at.place,
            )
            self._lost.others.append(notice)
