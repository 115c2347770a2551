"""Finding and rewriting the references in a formula, token by token. Formulas have no equals sign here."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from calcbook.core.spreadsheet.cells import LAST_COLUMN, LAST_ROW, Area, column_number, letters

_CORNER = re.compile(r"(?:(\$?)([A-Za-z]{1,3}))?(?:(\$?)([0-9]{1,7}))?")
_ON_TAB = re.compile(r"(?:'((?:[^']|'')+)'|([^'!\"]+))!(.+)", re.DOTALL)
_NAME = re.compile(r"(?:[^\W\d]|\\)[\w.\\?]*")
_TABLE_PART = re.compile(r"((?:[^\W\d]|\\)[\w.\\]*)?\[(.*)\]", re.DOTALL)
_SIDE = re.compile(r"(?:'(?:[^']|'')*'|\[(?:'.|\[(?:'.|[^\]])*\]|[^\]])*\]|[^:])+")
_PLAIN_TAB = re.compile(r"(?![A-Za-z]{1,3}\d+$|[RrCc]\d*$|[Rr]\d*[Cc]\d*$)[A-Za-z_][A-Za-z0-9_]*")
_SAME_DIGITS = str.maketrans("23456789", "1" * 8)


class Malformed(Exception):
    """The text is no formula."""


class Corner(NamedTuple):
    row: int | None
    """`None` in a reference to whole columns."""
    column: int | None
    fixes_row: bool = False
    fixes_column: bool = False

    def __str__(self) -> str:
        column = "" if self.column is None else "$" * self.fixes_column + letters(self.column)
        return column + ("" if self.row is None else f"{'$' * self.fixes_row}{self.row}")


class Range(NamedTuple):
    """One cell, or several. Its `str` is the reference as a formula spells it."""

    tab: str
    """Empty for the formula's own sheet."""
    first: Corner
    last: Corner | None = None
    last_tab: str = ""
    """Where it runs across sheets, as in `Jan:Dec!B7`."""

    @property
    def area(self) -> Area:
        last = self.last or self.first
        top, bottom = sorted((self.first.row or 1, last.row or LAST_ROW))
        left, right = sorted((self.first.column or 1, last.column or LAST_COLUMN))
        return Area(top, left, bottom, right)

    @classmethod
    def of(cls, tab: str, area: Area) -> Range:
        first, last = Corner(area.top, area.left, True, True), Corner(area.bottom, area.right, True, True)
        return cls(tab, first, None if first == last else last)

    def shifted(self, rows: int, columns: int) -> Range:
        """As it reads when its formula is copied that far. It wraps round the sheet's edge, as in a defined name."""

        def moved(corner: Corner) -> Corner:
            row, column = corner.row, corner.column
            if row is not None and not corner.fixes_row:
                row = (row + rows - 1) % LAST_ROW + 1
            if column is not None and not corner.fixes_column:
                column = (column + columns - 1) % LAST_COLUMN + 1
            return Corner(row, column, corner.fixes_row, corner.fixes_column)

        return Range(self.tab, moved(self.first), self.last and moved(self.last), self.last_tab)

    def __str__(self) -> str:
        tabs = f"{self.tab}:{self.last_tab}" if self.last_tab else self.tab
        return f"{tab_prefix(tabs)}{self.first}{f':{self.last}' if self.last else ''}"


class Name(NamedTuple):
    """A defined name, or an Excel table as a whole."""

    tab: str
    name: str

    def __str__(self) -> str:
        return tab_prefix(self.tab) + self.name


class TablePart(NamedTuple):
    """`Sizes[cost]`. `table` is "" for the one that the formula stands in."""

    table: str
    part: str

    def __str__(self) -> str:
        return f"{self.table}[{self.part}]"


class Elsewhere(NamedTuple):
    """Something in another workbook, or a reference that is not understood."""

    text: str

    def __str__(self) -> str:
        return self.text


Reference: TypeAlias = Range | Name | TablePart | Elsewhere
TokenSort = Literal[
    "reference", "number", "text", "logical", "error", "function", "open", "close", "separator", "infix", "prefix",
    "postfix", "space",
]  # fmt: skip


class Token(NamedTuple):
    sort: TokenSort
    text: str
    """That of a function ends with its opening bracket."""
    reference: Reference | None = None

    @property
    def function(self) -> str:
        """Its name in capitals, without the prefix that files give to newer functions."""
        return _function_name(self.text) if self.sort == "function" else ""


@lru_cache(maxsize=1024)
def _function_name(text: str) -> str:
    return re.sub(r"^@?(?:_XL[A-Z]+\.)*", "", text[:-1].upper())


def minds_blanks(formula: str) -> bool:
    """Whether its author has provided for empty cells, by asking for them or by a function that passes over them."""
    return bool(re.search(r'""|\b(IS[A-Z]+|COUNT[A-Z]*|AVERAGE|SUM|MEDIAN|N)\(', formula, re.IGNORECASE))


def tab_prefix(tab: str) -> str:
    if not tab:
        return ""
    return f"{tab}!" if _PLAIN_TAB.fullmatch(tab) else "'" + tab.replace("'", "''") + "'!"


def references(formula: str) -> list[Reference]:
    """Raises `Malformed`, as all of this module does."""
    return [token.reference for token in tokens(formula) if token.reference is not None]


def rewritten(formula: str, change: Callable[[Reference], Reference | str | None]) -> str:
    """The formula with each reference replaced by what `change` gives for it. `None` keeps it."""
    changes = ((token, None if token.reference is None else change(token.reference)) for token in tokens(formula))
    return "".join(token.text if new is None else str(new) for token, new in changes)


@lru_cache(maxsize=16384)
def tokens(formula: str) -> tuple[Token, ...]:
    # Formulas that are filled down differ only in their digits, and so they part at the same places.
    alike = formula.translate(_SAME_DIGITS)
    if "".join([item[0] for item in _items(alike)]) != alike:
        return tuple(token for item in _items(formula) for token in _known_tokens(*item))
    found: list[Token] = []
    start = 0
    for text, sort, subsort in _items(alike):
        found += _known_tokens(formula[start : start + len(text)], sort, subsort)
        start += len(text)
    return tuple(found)


@lru_cache(maxsize=4096)
def _items(formula: str) -> list[tuple[str, str, str]]:
    from openpyxl.formula.tokenizer import Tokenizer, TokenizerError

    try:
        return [(item.value, item.type, item.subtype) for item in Tokenizer("=" + formula).items]
    except (TokenizerError, IndexError) as error:
        raise Malformed(formula) from error


@lru_cache(maxsize=16384)
def _known_tokens(text: str, sort: str, subsort: str) -> tuple[Token, ...]:
    return tuple(_tokens_of(text, sort, subsort))


def _tokens_of(text: str, sort: str, subsort: str) -> Iterator[Token]:
    if sort == "OPERAND" and subsort == "RANGE":
        yield from _operands(text)
    elif sort == "OPERAND":
        yield Token(subsort.lower(), text)  # type: ignore[arg-type]
    elif sort == "FUNC" and subsort == "OPEN":
        # The tokenizer takes all of `B2:INDEX(` for a function's name.
        before, colon, name = text.rpartition(":")
        yield from _operands(before + colon)
        yield Token("function", name)
    elif sort in ("FUNC", "PAREN", "ARRAY"):
        yield Token("open" if subsort == "OPEN" else "close", text)
    elif sort.startswith("OPERATOR"):
        yield Token(sort.partition("-")[2].lower(), text)  # type: ignore[arg-type]
    else:
        yield Token("separator" if sort == "SEP" else "space", text)


def _operands(text: str) -> Iterator[Token]:
    """One reference, or several that colons join."""
    if text.startswith(("@", ":")):
        yield Token("prefix" if text[0] == "@" else "infix", text[0])
        yield from _operands(text[1:])
    elif text.endswith(":"):
        yield from _operands(text[:-1])
        yield Token("infix", ":")
    elif text.upper().endswith("#REF!"):
        yield Token("error", text)
    elif text.upper() in ("TRUE", "FALSE"):
        yield Token("logical", text)
    elif text:
        whole, side = _reference(text), _SIDE.match(text)
        if whole is None and side and side.end() < len(text) and _reference(side[0]):
            yield from _operands(side[0])
            yield from _operands(text[side.end() :])
        else:
            yield Token("reference", text, whole or Elsewhere(text))


@lru_cache(maxsize=4096)
def _reference(text: str) -> Reference | None:
    tab, target = "", text
    if found := _ON_TAB.fullmatch(text):
        tab, target = found[2] or found[1].replace("''", "'"), found[3]
        if "[" in tab or "/" in tab or "\\" in tab:
            return Elsewhere(text)
        # `Main!A1:Main!B2` is one range.
        target = target.replace(":" + text[: found.start(3)], ":")
    first_tab, _, last_tab = tab.partition(":")
    if corners := _corners(target):
        return Range(first_tab, corners[0], corners[1] if len(corners) > 1 else None, last_tab)
    if _NAME.fullmatch(target) and not last_tab:
        return Name(tab, target)
    part, side = _TABLE_PART.fullmatch(target), _SIDE.match(target)
    return TablePart(part[1] or "", part[2]) if part and side and side[0] == target else None


def _corners(text: str) -> list[Corner]:
    corners = []
    for side in text.split(":"):
        found = _CORNER.fullmatch(side)
        if not side or not found:
            return []
        row, column = int(found[4]) if found[4] else None, column_number(found[2]) if found[2] else None
        if (column or 1) > LAST_COLUMN or not (row is None or 0 < row <= LAST_ROW):
            return []
        corners.append(Corner(row, column, bool(found[3]), bool(found[1])))
    shapes = {(corner.row is None, corner.column is None) for corner in corners}
    is_range = len(corners) == 2 and len(shapes) == 1
    return corners if is_range or (len(corners) == 1 and shapes == {(False, False)}) else []
