"""A formula of the user's, with each reference to one of our sheets led to the cell's new place."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

from calcbook.core.spreadsheet.cells import EMPTY, LAST_COLUMN, LAST_ROW, Address, Area, Position
from calcbook.core.spreadsheet.formula_text import Corner, Name, Range, TablePart, Token, tokens
from calcbook.core.spreadsheet.operands import plain
from calcbook.core.spreadsheet.source import Source
from calcbook.workbook.writing.book import Book
from calcbook.workbook.writing.carrying import ranges
from calcbook.workbook.writing.carrying.corrections import in_old_unit
from calcbook.workbook.writing.carrying.parts import Parts
from calcbook.workbook.writing.carrying.places import Places
from calcbook.workbook.writing.carrying.sorting import RowsRead
from calcbook.workbook.writing.carrying.stand_ins import StandIn

GONE = "#REF!"
_TAKE_A_LIST = {"SUM", "MIN", "MAX", "AVERAGE", "COUNT", "COUNTA", "PRODUCT", "MEDIAN", "SUMSQ", "STDEV"}
_SEARCHES = {"MATCH", "XMATCH", "XLOOKUP", "SUMIF", "SUMIFS", "COUNTIF", "COUNTIFS"}
_BY_POSITION = {"ROW", "COLUMN", "OFFSET"}
_NEED_A_REFERENCE = {"", "INDEX", "CELL", "COUNTBLANK", "ISBLANK", "SUBTOTAL", "RANK", *_SEARCHES}
_EXACTLY = ([",", "0"], [",", "FALSE"], [",", "FALSE("])
_LONGEST_LIST = 30


@dataclass
class _Mention:
    """A reference to one of our sheets, and the call in which it stands."""

    index: int
    range: Range
    parts: list[Places]
    """More than one if the range's cells have gone to several tabs."""
    function: str | None
    """`None` unless the reference is a whole argument; "" if it is the whole formula."""
    seen_from: str
    """The tab that the formula has in the output."""

    @property
    def places(self) -> Places:
        return self.parts[0]


class Mover:
    def __init__(self, book: Book, new: Source, places: dict[str, Parts], tabs: dict[str, str]) -> None:
        """`tabs` has the name in the output of each sheet of the input."""
        self._book, self._old, self._new, self._places, self._tabs = book, book.project.source, new, places, tabs
        self.stand_ins: dict[str, StandIn] = {}
        self.missed: list[Address] = []
        """Cells that a formula reads, and that the output does not have."""
        self.awaited: set[Address] = set()
        """In the output: results that a formula reads, and that these choices do not calculate."""
        self.reads_ours = self.has_moved = False
        self.rows_read = RowsRead(self._old, places)
        self._whole = cache(ranges.moved_whole)

    def moved(self, formula: str, at: Address, *, as_reference: bool = False) -> str:
        """`at` is the formula's cell in the input. If `as_reference`, the result must do without arithmetic.

        Raises `Malformed`.
        """
        parts = [token for each in tokens(formula) for token in self._spelt_out(each, at)]
        texts, by_tab = [token.text for token in parts], dict[str, list[_Mention]]()
        home = self._places.get(at.tab)
        seen_from = "" if home is None else (home.main if as_reference else home.at(at.row)).page.name
        for index, function in _calls(parts).items():
            reference = parts[index].reference
            sheet = self._old.sheet(getattr(reference, "tab", "") or at.tab)
            if isinstance(reference, Name) and sheet is not None:
                texts[index] = self._name(reference, sheet.tab, seen_from)
            elif isinstance(reference, Range) and sheet is not None and not reference.last_tab:
                if sheet.tab in self._places:
                    self._old.whole(sheet.tab)
                    mention = _Mention(
                        index, reference, self._places[sheet.tab].over(reference.area), function, seen_from
                    )
                    by_tab.setdefault(sheet.tab, []).append(mention)
                    if reference.area.top == reference.area.bottom:
                        self.rows_read.note(mention.places, *reference.area[:2], formula if as_reference else at)
                elif sheet.role in ("generated", "table"):
                    self.missed.append(Address(sheet.tab, *reference.area[:2]))
                    texts[index] = GONE
                elif reference.tab and self._tabs.get(sheet.tab, "").casefold() != reference.tab.casefold():
                    texts[index] = (
                        str(reference._replace(tab=self._tabs[sheet.tab])) if sheet.tab in self._tabs else GONE
                    )
        for mentions in by_tab.values():
            for index, text in self._moved_together(mentions, parts, as_reference).items():
                texts[index] = text
        self.reads_ours |= bool(by_tab or self.missed)
        self.has_moved |= "".join(texts) != formula
        return "".join(texts)

    def place_of(self, tab: str, position: Position) -> Position:
        """For what only has to be near: a comment, a picture, or the end of a hyperlink."""
        if tab not in self._places:
            return position
        places = self._places[tab].at(position[0])
        target = places.target(*position)
        is_same_row = target is None and places.old.is_laid_out and position[0] in places.rows
        return (
            (places.rows[position[0]], places.without_inserted(position[1]))
            if is_same_row
            else (target or places.beside(*position))[:2]
        )

    def _name(self, name: Name, tab: str, seen_from: str) -> str:
        if self._old.is_our_name(name.name, tab):
            self.reads_ours = True
            if not self._new.meaning(name.name, self._tabs[tab]):
                self.missed.append(Address(tab, 0, 0))
                return GONE
        is_local = (tab.casefold(), name.name.casefold()) in self._old.names
        has_left = is_local and seen_from not in ("", self._tabs.get(tab))
        return str(name._replace(tab=self._tabs.get(tab, tab))) if name.tab or has_left else name.name

    def _spelt_out(self, token: Token, at: Address) -> list[Token]:
        """As plain ranges: a part of an Excel table on one of our sheets, and a range across such sheets."""
        reference = token.reference
        if isinstance(reference, Range) and reference.last_tab:
            order = [tab.casefold() for tab in self._old.sheets]
            ends = [
                order.index(tab.casefold()) for tab in (reference.tab, reference.last_tab) if tab.casefold() in order
            ]
            across = list(self._old.sheets)[min(ends) : max(ends) + 1] if len(ends) == 2 else []
            if any(self._old.sheets[tab].role != "own" for tab in across):
                each = [reference._replace(tab=tab, last_tab="") for tab in across]
                return [part for one in each for part in (Token("separator", ","), Token("reference", str(one), one))][
                    1:
                ]
        is_table = isinstance(reference, Name) and reference.name.casefold() in self._old.tables
        if is_table or isinstance(reference, TablePart):
            for operand in (each for each in plain(token.text, at, self._old).reads if each.tab in self._places):
                cells = Range.of(operand.tab, operand.area)
                if operand.area.top == operand.area.bottom == at.row and operand.tab == at.tab:
                    # Without dollars, "this row" follows its formula through sorting.
                    first, last = (Corner(at.row, column) for column in (operand.area.left, operand.area.right))
                    cells = Range("", first, last if last != first else None)
                return [Token("reference", str(cells), cells)]
        return [token]

    def _moved_together(self, mentions: list[_Mention], parts: list[Token], as_reference: bool) -> dict[int, str]:
        """The ranges of one formula are often read side by side, so all of them go by the same way."""
        cells = [each for each in mentions if each.range.area[:2] == each.range.area[2:]]
        blocks = [each for each in mentions if each not in cells]
        changes = {each.index: self._cell(each, parts, as_reference) for each in cells}
        ways: tuple[Callable[[_Mention, list[Token]], dict[int, str] | None], ...] = (self._block, self._searched)
        for way in ways if all(len(each.parts) == 1 for each in blocks) else ():
            found = [way(each, parts) for each in blocks]
            if None not in found:
                return changes | {index: text for each in found for index, text in (each or {}).items()}
        return changes | {each.index: self._listed(each) or self._by_stand_in(each) for each in blocks}

    def _cell(self, mention: _Mention, parts: list[Token], as_reference: bool) -> str:
        places, (row, column) = mention.places, mention.range.area[:2]
        target = places.target(row, column)
        if target is None and places.old.cell(row, column) is EMPTY and places.held(row, column) is None:
            target = places.beside(row, column)
        if target is None and places.old.cell(row, column).formula is None and places.held(row, column) is None:
            return self._by_stand_in(mention)
        if target is None:
            self.missed.append(Address(places.old.tab, row, column))
            return GONE
        if places.is_awaited(row, column):
            self.awaited.add(Address(places.page.name, *target[:2]))
        is_joined = any(each.text == ":" for each in parts[max(mention.index - 1, 0) : mention.index + 2])
        needs_reference = as_reference or is_joined or mention.function in _NEED_A_REFERENCE - {""}
        if (target.is_rescaled and needs_reference) or self._counts_on_position(mention):
            return self._by_stand_in(mention)
        return in_old_unit(_spelt(mention, Area(*target[:2], *target[:2]), parts), target)

    def _counts_on_position(self, mention: _Mention) -> bool:
        if mention.function not in _BY_POSITION:
            return False
        area = Area(1, 1, LAST_ROW, LAST_COLUMN) if mention.function == "OFFSET" else mention.range.area
        if mention.function == "OFFSET" and len(self._places[mention.places.old.tab].all) > 1:
            return True
        targets = ranges.targets_in(mention.places, area)
        return any(target is not None and target != (*position, 1, 0) for position, target in targets.items())

    def _block(self, mention: _Mention, parts: list[Token]) -> dict[int, str] | None:
        if self._counts_on_position(mention):
            return None
        area = mention.range.area
        if moved := self._whole(mention.places, area):
            return {mention.index: _spelt(mention, moved, parts)}
        if (number := _column_looked_up(mention, parts)) is not None:
            columns = ranges.moved_in_table(mention.places, area, (area.left, area.left + number - 1))
            if columns and columns[0].left <= columns[1].left:
                return _lookup(mention, columns[0]._replace(right=columns[1].left), parts)
        listed = self._listed(mention)
        return {mention.index: listed} if listed else None

    def _searched(self, mention: _Mention, parts: list[Token]) -> dict[int, str] | None:
        """A search for a key, as in VLOOKUP("velocity",Pipe!A:B,2,FALSE)."""
        area, number = mention.range.area, _column_looked_up(mention, parts)
        if number is not None and [token.text.upper() for token in _following(mention, parts)[2:4]] in _EXACTLY:
            columns = (area.left, area.left + number - 1)
            found = ranges.moved_for_search(mention.places, area, columns)
            return _lookup(mention, found, parts) if found else None
        is_by_name = mention.function in _SEARCHES or (mention.function == "INDEX" and _is_matched(mention, parts))
        found = ranges.moved_for_search(mention.places, area, (area.left, area.right))
        if is_by_name and found and area.left == area.right and _searches_exactly(parts):
            return {mention.index: _spelt(mention, found, parts)}
        return None

    def _listed(self, mention: _Mention) -> str:
        """SUM(B3:B5) as SUM(G5,G9,G6)."""
        if mention.function not in _TAKE_A_LIST:
            return ""
        cells = []
        for places in mention.parts:
            targets, part = ranges.targets_in(places, mention.range.area), replace(mention, parts=[places])
            lost = [position for position, target in targets.items() if target is None]
            if any(not isinstance(places.old.cell(*each).value, str) for each in lost) or len(targets) > _LONGEST_LIST:
                return ""
            found = [target for target in targets.values() if target]
            cells += [in_old_unit(_spelt(part, Area(*each[:2], *each[:2]), []), each) for each in found]
        return ",".join(cells)

    def _by_stand_in(self, mention: _Mention) -> str:
        tab = mention.places.old.tab
        if tab not in self.stand_ins:
            self.stand_ins[tab] = StandIn(self._book, self._places[tab])
        whole = Area(1, 1, LAST_ROW, LAST_COLUMN)
        self.stand_ins[tab].show(whole if mention.function == "OFFSET" else mention.range.area)
        return str(mention.range._replace(tab=self.stand_ins[tab].page.name))


def _is_matched(mention: _Mention, parts: list[Token]) -> bool:
    """INDEX(range,MATCH(...)), with nothing added to the position."""
    after, depth = _following(mention, parts)[1:], 0
    for token, following in pairwise(after):
        depth += (token.sort in ("function", "open")) - (token.sort == "close")
        if depth <= 0:
            return after[0].function == "MATCH" and following.sort in ("close", "separator")
    return False


def _searches_exactly(parts: list[Token]) -> bool:
    """Each MATCH is exact, and only serves an INDEX: its position itself would change."""
    text = "".join(token.text.upper() for token in parts if token.sort not in ("space", "text"))
    return text.count("MATCH(") == text.count("INDEX(") <= text.count(",0))")


def _calls(parts: list[Token]) -> dict[int, str | None]:
    """For each reference, the function of which it is a whole argument."""
    found: dict[int, str | None] = {}
    functions, solid = [""], [index for index, token in enumerate(parts) if token.sort != "space"]
    for before, index, after in zip([None, *solid], solid, [*solid[1:], None], strict=False):
        token = parts[index]
        if token.sort in ("function", "open"):
            functions.append(token.function or "(")
        elif token.sort == "close" and len(functions) > 1:
            functions.pop()
        elif token.reference is not None:
            starts = before is None or parts[before].sort in ("function", "separator")
            ends = after is None or parts[after].sort in ("close", "separator")
            found[index] = functions[-1] if starts and ends else None
    return found


def _following(mention: _Mention, parts: list[Token]) -> list[Token]:
    return [token for token in parts[mention.index + 1 :] if token.sort != "space"]


def _column_looked_up(mention: _Mention, parts: list[Token]) -> int | None:
    """The 3 of VLOOKUP(x,A1:D9,3)."""
    after = _following(mention, parts)[:3]
    if mention.function != "VLOOKUP" or len(after) < 3 or not after[1].text.isdigit():
        return None
    area, number = mention.range.area, int(after[1].text)
    return number if after[2].sort in ("separator", "close") and 0 < number <= area.right - area.left + 1 else None


def _lookup(mention: _Mention, area: Area, parts: list[Token]) -> dict[int, str]:
    number = next(index for index in range(mention.index, len(parts)) if parts[index].sort == "number")
    return {mention.index: _spelt(mention, area, parts), number: str(area.right - area.left + 1)}


def _spelt(mention: _Mention, area: Area, parts: list[Token]) -> str:
    """With the dollar signs that it had."""
    old, tab = mention.range, mention.places.page.name
    is_named = bool(old.tab) or mention.seen_from not in ("", tab)
    if parts and area == old.area and tab == mention.places.old.tab and is_named == bool(old.tab):
        return parts[mention.index].text
    first, last = old.first, old.last or old.first
    corners = [
        Corner(row, column, corner.fixes_row or corner.row is None, corner.fixes_column or corner.column is None)
        for corner, row, column in ((first, area.top, area.left), (last, area.bottom, area.right))
    ]
    return str(Range(tab if is_named else "", corners[0], corners[1] if area[:2] != area[2:] else None))
