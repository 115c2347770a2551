"""The formulas of an .xls file, from its BIFF8 records. Without them a link would pass for a typed number."""

from __future__ import annotations

from collections.abc import Iterator
from struct import error as StructError
from struct import unpack_from

from xlrd import error_text_from_code
from xlrd.formula import func_defs

from calcbook.core.spreadsheet.cells import UNREADABLE, Area, letters
from calcbook.core.spreadsheet.formula_text import tab_prefix
from calcbook.workbook.reading.grid import Damaged, Foreign, Locked

_BOF, _EOF, _PASSWORD, _SHEET, _SOURCE, _SPANS, _NAME, _DRAWINGS = 0x809, 0x0A, 0x2F, 0x85, 0x1AE, 0x17, 0x18, 0xEB
_CONTINUED, _FORMULA, _SHARED, _ARRAY, _OUTSIDE_NAME, _ITERATION = 0x3C, 0x06, 0x4BC, 0x221, 0x23, 0x11
_BIFF8 = 0x600

_OPERATORS = dict(enumerate(("+", "-", "*", "/", "^", "&", "<", "<=", "=", ">=", ">", "<>", " ", ",", ":"), 0x03))
_AROUND = {0x12: "+{}", 0x13: "-{}", 0x14: "{}%", 0x15: "({})"}
_COPY, _MISSING, _STRING, _ATTRIBUTE, _WHOLE, _NUMBER = 0x01, 0x16, 0x17, 0x19, 0x1E, 0x1F
_ERROR, _LOGICAL, _CONSTANTS, _FIXED_CALL, _CALL, _NAMED, _NAMED_OUTSIDE = 0x1C, 0x1D, 0x20, 0x21, 0x22, 0x23, 0x39
_BY_NAME = 255
"""The function whose first argument is the name of a macro, or of a function newer than the format."""
_OF_EXCEL_2007 = {f"_xlfn.{name}" for name in ("IFERROR", "SUMIFS", "COUNTIFS", "AVERAGEIF", "AVERAGEIFS")}
"""An .xls file marks these as newer than itself, and an .xlsx file does not."""
_CHOICES, _SUM = 0x04, 0x10
# Tokens by their length: operands that cannot be followed, and hints that leave nothing on the stack.
_OPAQUE = {0x2A: 4, 0x2B: 8, 0x3C: 6, 0x3D: 10}
_HINTS = {0x26: 6, 0x27: 6, 0x28: 6, 0x29: 2, 0x2E: 2, 0x2F: 2}
# For each token of a reference: whether it names a sheet, and whether it is an area.
_REFERENCES = {0x24: (0, 0), 0x25: (0, 1), 0x2C: (0, 0), 0x2D: (0, 1), 0x3A: (1, 0), 0x3B: (1, 1)}
_FROM_HERE = (0x2C, 0x2D)
_UNKNOWN = "#REF!"

_Position = tuple[int, int]


class Records:
    """Rows and columns count from 0."""

    def __init__(self, stream: bytes) -> None:
        self._stream = stream
        self.tabs: dict[str, int] = {}
        """Where the records of each sheet start."""
        self.has_pictures = self.iterates = False
        self.arrays: dict[str, list[Area]] = {}
        """By tab, once its formulas are read. These count from 1."""
        self._constants: Iterator[str] = iter(())
        outside_names: list[list[str]] = []
        self._names: list[tuple[str, int, bytes]] = []
        if unpack_from("<HxxH", stream) != (_BOF, _BIFF8):
            raise Foreign
        is_own, is_add_in, spans, last = [], [], b"", 0
        for code, body in self._records(0):
            last = last if code == _CONTINUED else code
            if code == _PASSWORD:
                raise Locked
            if code == _SHEET:
                self.tabs[_text(body, 7, body[6])[0]] = unpack_from("<I", body)[0]
            elif code == _SOURCE:
                is_add_in.append(body[2:4] == b"\x01\x3a")
                is_own.append(body[2:4] == b"\x01\x04")
                outside_names.append([])
            elif code == _OUTSIDE_NAME and outside_names:
                outside_names[-1].append(_text(body, 7, body[6])[0])
            elif code == _NAME:
                length, size, scope = unpack_from("<3xBH2xH", body)
                name, end = _text(body, 14, length)
                self._names.append((name, scope, body[end : end + size]))
            elif last == _SPANS:
                spans += body
            elif last == _DRAWINGS:
                self.has_pictures |= b"\x89PNG" in body or b"\xff\xd8\xff" in body
        books = [unpack_from("<3H", spans, at) for at in range(2, len(spans) - 5, 6)]
        self._prefixes = [self._prefix(is_own, *book) for book in books]
        self._add_ins = {
            index: outside_names[book]
            for index, (book, _, _) in enumerate(books)
            if is_add_in[book : book + 1] == [True]
        }
        self._own_books = {index for index, (book, _, _) in enumerate(books) if is_own[book : book + 1] == [True]}

    def names(self) -> dict[tuple[str, str], str]:
        scopes = ["", *self.tabs]
        return {
            (scopes[scope].casefold(), name.casefold()): self._spelt(tokens, (0, 0), is_shared=False)
            for name, scope, tokens in self._names
            if scope < len(scopes)
        }

    def formulas(self, tab: str) -> dict[_Position, str]:
        own: dict[_Position, bytes] = {}
        shared: dict[_Position, bytes] = {}
        constants: dict[_Position, bytes] = {}
        position, self.arrays[tab] = (0, 0), []
        for code, body in self._records(self.tabs[tab]):
            if code == _FORMULA:
                position = unpack_from("<HH", body)
                own[position] = body[22 : 22 + unpack_from("<H", body, 20)[0]]
                constants[position] = body[22 + len(own[position]) :]
            elif code == _ARRAY:
                top, bottom, left, right, size = unpack_from("<HHBB6xH", body)
                own[position], constants[position] = body[14 : 14 + size], body[14 + size :]
                self.arrays[tab].append(Area(top + 1, left + 1, bottom + 1, right + 1))
            elif code == _ITERATION:
                self.iterates |= body[:1] == b"\x01"
            elif code == _SHARED:
                shared[unpack_from("<xHH", own[position])] = body[10 : 10 + unpack_from("<H", body, 8)[0]]
        spelt = {}
        for position, tokens in own.items():
            is_copy = tokens[:1] == bytes([_COPY])
            source = shared.get(unpack_from("<xHH", tokens), b"") if is_copy else tokens
            self._constants = _arrays_of_constants(constants[position])
            spelt[position] = self._spelt(source, position, is_shared=is_copy)
        return spelt

    def _records(self, offset: int) -> Iterator[tuple[int, bytes]]:
        """Those of the workbook or of one sheet, without the charts within it."""
        depth = 0
        while True:
            code, size = unpack_from("<HH", self._stream, offset)
            depth += (code == _BOF) - (code == _EOF)
            if depth == 1:
                yield code, self._stream[offset + 4 : offset + 4 + size]
            elif depth < 1:
                if code != _EOF:
                    raise Damaged
                return
            offset += 4 + size

    def _prefix(self, is_own: list[bool], source: int, first: int, last: int) -> str | None:
        if source < len(is_own) and is_own[source] and first <= last < len(self.tabs):
            return tab_prefix(":".join(dict.fromkeys(list(self.tabs)[each] for each in (first, last))))
        return None

    def _spelt(self, tokens: bytes, position: _Position, *, is_shared: bool) -> str:
        """The text of a formula. One with a token that is not known is still a formula."""
        stack: list[str] = []
        at = 0
        try:
            while at < len(tokens):
                token = tokens[at] if tokens[at] < 0x20 else tokens[at] & 0x1F | 0x20
                if token in _REFERENCES:
                    is_relative = token in _FROM_HERE or (is_shared and _REFERENCES[token][0])
                    at = self._reference(token, tokens, at + 1, position if is_relative else None, stack)
                else:
                    at = self._apply(token, tokens, at + 1, stack)
        except (LookupError, StopIteration, StructError):
            return UNREADABLE
        return stack[0] if len(stack) == 1 else UNREADABLE

    def _apply(self, token: int, tokens: bytes, at: int, stack: list[str]) -> int:
        """Returns where the next token starts."""
        if token in _OPERATORS:
            stack[-2:] = [stack[-2] + _OPERATORS[token] + stack[-1]]
        elif token in _AROUND:
            stack[-1] = _AROUND[token].format(stack[-1])
        elif token == _MISSING:
            stack.append("")
        elif token == _STRING:
            text, at = _text(tokens, at + 1, tokens[at])
            stack.append('"' + text.replace('"', '""') + '"')
        elif token in (_WHOLE, _NUMBER):
            stack.append(repr(unpack_from("<H" if token == _WHOLE else "<d", tokens, at)[0]).upper())
            at += 2 if token == _WHOLE else 8
        elif token == _ATTRIBUTE:
            flags, count = unpack_from("<BH", tokens, at)
            if flags & _SUM:
                stack[-1] = f"SUM({stack[-1]})"
            at += 3 + (2 * count + 2 if flags & _CHOICES else 0)
        elif token in (_FIXED_CALL, _CALL):
            number = unpack_from("<H", tokens, at + (token == _CALL))[0] & 0x7FFF
            count = tokens[at] & 0x7F if token == _CALL else func_defs[number][1]
            first = len(stack) - count
            name = stack.pop(first) if number == _BY_NAME else func_defs.get(number, ("CALL",))[0]
            name = name.removeprefix("_xlfn.") if name in _OF_EXCEL_2007 else name
            stack[first:] = [f"{name}({','.join(stack[first:])})"]
            at += 2 + (token == _CALL)
        elif token == _NAMED:
            stack.append(self._names[unpack_from("<H", tokens, at)[0] - 1][0])
            at += 4
        elif token == _NAMED_OUTSIDE:
            book, index = unpack_from("<HH", tokens, at)
            own = self._names[index - 1][0] if book in self._own_books else _UNKNOWN
            stack.append(self._add_ins[book][index - 1] if book in self._add_ins else own)
            at += 6
        elif token in (_ERROR, _LOGICAL):
            stack.append(error_text_from_code[tokens[at]] if token == _ERROR else str(bool(tokens[at])).upper())
            at += 1
        elif token == _CONSTANTS:
            stack.append(next(self._constants))
            at += 7
        elif token in _HINTS:
            at += _HINTS[token]
        else:
            at += _OPAQUE[token]
            stack.append(_UNKNOWN)
        return at

    def _reference(self, token: int, tokens: bytes, at: int, origin: _Position | None, stack: list[str]) -> int:
        has_tab, is_area = _REFERENCES[token]
        prefix = self._prefixes[unpack_from("<H", tokens, at)[0]] if has_tab else ""
        at += 2 * has_tab
        numbers = unpack_from("<4H" if is_area else "<2H", tokens, at)
        corners = zip(numbers[: 1 + is_area], numbers[1 + is_area :], strict=True)
        address = ":".join(_address(row, column, origin) for row, column in corners)
        stack.append(_UNKNOWN if prefix is None else prefix + address)
        return at + 2 * len(numbers)


def _arrays_of_constants(data: bytes) -> Iterator[str]:
    """Such as {1,2;3,4}, which follow the tokens of their formula."""
    at = 0
    while at < len(data):
        last_column, last_row = unpack_from("<BH", data, at)
        at += 3
        rows: list[list[str]] = [[] for _ in range(last_row + 1)]
        for row in rows:
            for _ in range(last_column + 1):
                item, at = _constant(data, at)
                row.append(item)
        yield "{" + ";".join(",".join(row) for row in rows) + "}"


def _constant(data: bytes, at: int) -> tuple[str, int]:
    if data[at] == 2:
        text, end = _text(data, at + 3, unpack_from("<H", data, at + 1)[0])
        return '"' + text.replace('"', '""') + '"', end
    by_sort = {1: repr(unpack_from("<d", data, at + 1)[0]), 4: str(bool(data[at + 1])).upper()}
    return by_sort[data[at]], at + 9


def _address(row: int, column: int, origin: _Position | None) -> str:
    row_moves, column_moves = column & 0x8000, column & 0x4000
    if origin is not None:
        row = (row + origin[0]) & 0xFFFF if row_moves else row
        column += origin[1] if column_moves else 0
    return f"{'' if column_moves else '$'}{letters((column & 0xFF) + 1)}{'' if row_moves else '$'}{row + 1}"


def _text(body: bytes, at: int, length: int) -> tuple[str, int]:
    """A string whose first byte tells its width, and where it ends."""
    width = 1 + (body[at] & 1)
    end = at + 1 + length * width
    return body[at + 1 : end].decode("utf-16-le" if width == 2 else "latin-1", "replace"), end
