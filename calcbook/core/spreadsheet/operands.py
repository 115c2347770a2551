"""The cells that a formula reads: its names, Excel tables and ranges across sheets all become plain ranges."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from calcbook.core.spreadsheet.cells import LAST_COLUMN, LAST_ROW, UNREADABLE, Address, Area
from calcbook.core.spreadsheet.formula_text import Malformed, Name, Range, TablePart, Token, tokens
from calcbook.core.spreadsheet.source import ExcelTable, Source
from calcbook.messages import Message

MOST_TOKENS = 20_000
_DEEPEST_NAME = 30
_ANYWHERE = ("INDIRECT", "EVALUATE", "ANCHORARRAY", "GETPIVOTDATA", "MULTIPLE.OPERATIONS")
"""What these read cannot be told from the formula."""
_BEYOND_VALUES = (
    "NOW", "TODAY", "RAND", "RANDBETWEEN", "RANDARRAY", "CELL", "INFO", "FORMULATEXT", "ISFORMULA", "SHEET", "SHEETS",
    "WEBSERVICE", "RTD", "DDE", "CALL", "REGISTER.ID", "IMAGE", "STOCKHISTORY", "PY",
)  # fmt: skip
"""These need more than the values of cells."""
_OF_POSITION = ("ROW", "ROWS", "COLUMN", "COLUMNS")
_BANDS = ("#ALL", "#DATA", "#HEADERS", "#TOTALS", "#THIS ROW")
_TABLE_ITEM = re.compile(r"\[((?:'.|[^\[\]'])*)\]|([^\[\],:\s][^\[\],:]*)")


class Operand(NamedTuple):
    tab: str
    area: Area


@dataclass
class Plain:
    """A formula that names nothing but ranges."""

    parts: list[str | Operand] = field(default_factory=list)
    reads: list[Operand] = field(default_factory=list)
    functions: set[str] = field(default_factory=set)
    obstacle: Message | None = None
    """What in it cannot be calculated."""
    reads_anywhere: bool = False
    names_cells: bool = False
    """A text in it names a calculation's sheet or a defined name, which a macro may then read."""
    roams: list[str] = field(default_factory=list)
    """The sheets on which it may read any cell."""


def plain(formula: str, at: Address, source: Source) -> Plain:
    found = Plain()
    try:
        items = list(_expanded(formula, at, source, found, 0, [MOST_TOKENS]))
    except Malformed:
        found.obstacle, found.reads_anywhere = Message("a part that could not be read"), True
        return found
    words = [item for item in items if isinstance(item, Operand) or item.sort != "space"]
    for index, word in enumerate(words):
        if isinstance(word, Operand):
            if not _is_position_only(words, index):
                found.reads.append(word)
        elif word.sort == "function":
            _mind_function(words, index, at, source, found)
        elif word.text == ":":
            found.reads += _boxes([*_term(words, index, -1), *_term(words, index, 1)])
        elif word.sort == "text":
            found.names_cells |= _names_cells(word.text[1:-1], at, source)
    found.parts = [item if isinstance(item, Operand) else item.text for item in items]
    found.reads = list(dict.fromkeys(found.reads))
    return found


def _expanded(
    formula: str, at: Address, source: Source, found: Plain, depth: int, left: list[int]
) -> Iterator[Token | Operand]:
    """`left` counts down the tokens, since names that each use another twice would never end."""
    if depth > _DEEPEST_NAME or formula == UNREADABLE or not formula:
        raise Malformed(formula)
    for token in tokens(formula):
        left[0] -= 1
        if left[0] < 0:
            raise Malformed(formula)
        reference, meaning = token.reference, _meaning(token, at, source)
        if meaning is not None:
            yield Token("open", "(")
            yield from _expanded(meaning, at, source, found, depth + 1, left)
            yield Token("close", ")")
            if token.sort == "function":
                yield Token("open", "(")
        elif isinstance(reference, Range):
            # A name without dollars is stored as it reads in A1.
            yield from _on_sheets(reference.shifted(at.row - 1, at.column - 1) if depth else reference, at, source)
        elif isinstance(reference, TablePart):
            yield _table_part(reference, at, source)
        elif isinstance(reference, Name):
            is_table = reference.name.casefold() in source.tables
            yield _table_part(TablePart(reference.name, ""), at, source) if is_table else token
        else:
            # The readers of older formats write #REF! for a cell of another workbook.
            if reference is not None or (token.text.endswith("#REF!") and source.format in ("xls", "ods")):
                found.obstacle = found.obstacle or Message("another workbook")
            yield token


def _meaning(token: Token, at: Address, source: Source) -> str | None:
    if isinstance(token.reference, Name):
        return source.meaning(token.reference.name, token.reference.tab or at.tab)
    meaning = source.meaning(token.text[:-1], at.tab) if token.sort == "function" else None
    return meaning if meaning and "LAMBDA(" in meaning else None


def _on_sheets(cells: Range, at: Address, source: Source) -> Iterator[Token | Operand]:
    first = source.sheet(cells.tab or at.tab)
    last = source.sheet(cells.last_tab) if cells.last_tab else first
    if first is None or last is None:
        yield Token("error", "#REF!")
        return
    yield Operand(first.tab, cells.area)
    if last is not first:
        tabs = list(source.sheets)
        start, end = sorted((tabs.index(first.tab), tabs.index(last.tab)))
        for tab in tabs[start : end + 1]:
            if tab != first.tab:
                yield from (Token("separator", ","), Operand(tab, cells.area))


def _table_part(part: TablePart, at: Address, source: Source) -> Token | Operand:
    around = (each for each in source.tables.values() if each.tab == at.tab and each.area.holds(at.row, at.column))
    table = source.tables.get(part.table.casefold()) if part.table else next(around, None)
    if table is None:
        raise Malformed(str(part))
    text = part.part.strip()
    items = [re.sub(r"'(.)", r"\1", item) if not item.startswith("#") else item.upper() for item in _items(text)]
    bands = [item for item in items if item in _BANDS] + ["#THIS ROW"] * text.startswith("@")
    headers = [column.casefold().strip() for column in table.columns]
    named = [item.casefold().strip() for item in items if item not in _BANDS]
    rows = [row for band in bands or ["#DATA"] for row in _rows_of(band, table, at.row)]
    if not rows or not set(named) <= set(headers):
        return Token("error", "#REF!")
    columns = [table.area.left + headers.index(name) for name in named] or [table.area.left, table.area.right]
    return Operand(table.tab, Area(min(rows), min(columns), max(rows), max(columns)))


def _items(text: str) -> list[str]:
    text = text.removeprefix("@")
    if not text.startswith("["):
        return [text] if text else []
    return [bracketed or bare for bracketed, bare in _TABLE_ITEM.findall(text)]


def _rows_of(band: str, table: ExcelTable, own: int) -> list[int]:
    top, bottom = table.area.top, table.area.bottom
    first, last = top + table.header_rows, bottom - table.total_rows
    return {
        "#ALL": [top, bottom],
        "#DATA": [first, last],
        "#HEADERS": [top] * table.header_rows,
        "#TOTALS": [bottom] * table.total_rows,
        "#THIS ROW": [own] * (first <= own <= last),
    }[band]


def _is_position_only(words: list[Token | Operand], index: int) -> bool:
    """ROW(A7) does not rest on the value of A7."""
    before, after = words[index - 1], words[(index + 1) % len(words)]
    is_alone = isinstance(after, Token) and after.sort == "close"
    return is_alone and isinstance(before, Token) and before.function in _OF_POSITION


def _mind_function(words: list[Token | Operand], index: int, at: Address, source: Source, found: Plain) -> None:
    word = words[index]
    assert isinstance(word, Token)
    name = word.function
    if not word.text.lower().startswith("_xlpm."):
        found.functions.add(name)
    if name not in ("OFFSET", "SUMIF", "AVERAGEIF", "LOOKUP", "SUBTOTAL", "AGGREGATE", *_ANYWHERE, *_BEYOND_VALUES):
        return
    arguments = _arguments(words, index)
    ranges = [[each for each in argument if isinstance(each, Operand)] for argument in arguments]
    if name in ("SUMIF", "AVERAGEIF"):
        # The cells to add may be given by their first alone.
        if len(ranges) == 3 and len(ranges[0]) == len(ranges[2]) == 1:
            found.reads.append(_sized_like(ranges[2][0], ranges[0][0].area))
        return
    if name == "LOOKUP":
        # So may the cells that it gives.
        if (
            len(ranges) == 3
            and len(ranges[1]) == len(ranges[2]) == 1
            and ranges[2][0].area[:2] == ranges[2][0].area[2:]
        ):
            found.obstacle = found.obstacle or Message("the function {name}", name=name)
            found.reads.append(_sized_like(ranges[2][0], ranges[1][0].area))
        return
    if name in ("SUBTOTAL", "AGGREGATE") and not any(_skips_cells(each, source) for part in ranges for each in part):
        return
    found.obstacle = found.obstacle or Message("the function {name}", name=name)
    if name == "OFFSET":
        found.roams += [each.tab for each in ranges[0]]
    elif name == "INDIRECT" and len(arguments) == 1 and (literal := _literal(arguments[0])):
        named = plain(literal, at, source)
        found.reads += named.reads
        found.reads_anywhere |= named.reads_anywhere or not named.reads
    else:
        found.reads_anywhere |= name in _ANYWHERE


def _names_cells(text: str, at: Address, source: Source) -> bool:
    sheet = source.sheet(text.partition("!")[0].strip("'"))
    return (sheet is not None and sheet.role != "own") or source.meaning(text, at.tab) is not None


def _literal(argument: list[Token | Operand]) -> str:
    text = argument[0].text if len(argument) == 1 and isinstance(argument[0], Token) else ""
    return text[1:-1] if text.startswith('"') and "(" not in text else ""


def _sized_like(first: Operand, like: Area) -> Operand:
    top, left = first.area[:2]
    bottom, right = top + like.bottom - like.top, left + like.right - like.left
    return Operand(first.tab, Area(top, left, min(bottom, LAST_ROW), min(right, LAST_COLUMN)))


def _skips_cells(operand: Operand, source: Source) -> bool:
    """A subtotal leaves out hidden rows and other subtotals, which their values alone do not show."""
    sheet = source.whole(operand.tab)
    return any(
        row in sheet.hidden_rows or re.search("SUBTOTAL|AGGREGATE", sheet.cell(row, column).formula or "")
        for row, column in sheet.used(operand.area)
    )


def _depth_change(word: Token | Operand) -> int:
    return {"function": 1, "open": 1, "close": -1}.get(word.sort, 0) if isinstance(word, Token) else 0


def _arguments(words: list[Token | Operand], function: int) -> list[list[Token | Operand]]:
    arguments: list[list[Token | Operand]] = [[]]
    depth = 0
    for word in words[function + 1 :]:
        depth += _depth_change(word)
        if depth < 0:
            break
        if depth == 0 and isinstance(word, Token) and word.sort == "separator":
            arguments.append([])
        else:
            arguments[-1].append(word)
    return arguments


def _term(words: list[Token | Operand], colon: int, side: int) -> list[Operand]:
    """The range that stands on one side of a colon, or the first in the call that stands there."""
    found, depth = [], 0
    for word in words[colon + side :: side]:
        depth += side * _depth_change(word)
        if isinstance(word, Operand):
            found.append(word)
        if depth <= 0:
            break
    return found[:1] if side > 0 else found[-1:]


def _boxes(operands: list[Operand]) -> Iterator[Operand]:
    """`A1:INDEX(C1:C9,2)` also reads what lies between its two sides."""
    for tab in dict.fromkeys(operand.tab for operand in operands):
        tops, lefts, bottoms, rights = zip(*(each.area for each in operands if each.tab == tab), strict=True)
        yield Operand(tab, Area(min(tops), min(lefts), max(bottoms), max(rights)))
