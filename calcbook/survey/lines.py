"""A text file or a sheet as numbered lines of cells."""

from __future__ import annotations

import codecs
import csv
import re
from collections import Counter
from dataclasses import dataclass

from calcbook.core.spreadsheet.cells import Cell
from calcbook.core.typed_numbers import TypedNumber, number_or_none
from calcbook.messages import Message
from calcbook.survey.options import Options, refusal
from calcbook.workbook.reading.files import book_from
from calcbook.workbook.reading.grid import Grid, trimmed

METRES_IN = {"m": 1.0, "km": 1000.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048}
_WORKBOOKS = (b"PK\x03\x04", bytes.fromhex("d0cf11e0a1b11ae1"))
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_GAPS, _SPACES = r" {2,}|\s*\t\s*", r"[ \t]+"
_SEPARATORS = {
    "\t": Message("tabs"), ";": Message("semicolons"), "|": Message("upright bars"), _GAPS: Message("spaces"),
    _SPACES: Message("spaces"), ",": Message("commas"),
}  # fmt: skip
"""In order of trust: a comma may be a decimal mark, and a space a thousands mark."""
_NEARLY_AS_GOOD, _SAMPLE, _STRAY_SHARE = 0.6, 400, 0.015
UNREADABLE = "\ufffd"
_CONTROLS = re.compile(r"[\x00-\x1f]")
_KILOMETRE_SIGN = re.compile(r"(?i)^(km|k|ch|pk)[ .]*(?=\d+\s*\+)")

Value = str | float


@dataclass(frozen=True)
class Line:
    number: int
    cells: tuple[Value, ...]

    def __getitem__(self, column: int) -> Value:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def text(self) -> str:
        return " | ".join(text_of(cell) for cell in self.cells if cell != "")[:80]

    @property
    def numbers(self) -> list[int]:
        return [column for column, cell in enumerate(self.cells) if number_in(cell)]


@dataclass(frozen=True)
class Lines:
    lines: list[Line]
    """Without the empty ones."""
    how: Message
    separator: str = ""

    @property
    def is_spaced(self) -> bool:
        return self.separator in (_GAPS, _SPACES)


def text_of(cell: Value) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def number_in(cell: Value, decimal_mark: str = ".") -> TypedNumber | None:
    """Its unit is a length, or nothing."""
    if isinstance(cell, float):
        return TypedNumber(cell, "", 0, "")
    found = number_or_none(_KILOMETRE_SIGN.sub("", cell), decimal_mark) if any(map(str.isdigit, cell)) else None
    return found if found and found.unit in ("", *METRES_IN) and abs(found.value) < 1e12 else None


def lines_in(data: bytes, name: str, options: Options) -> Lines:
    return _sheet(data, name, options.sheet) if data.startswith(_WORKBOOKS) else _text(data, name, options.encoding)


def _table_size(lines: list[Line]) -> int:
    """How many lines have a number in each of the two fullest columns."""
    counts = sorted(Counter(column for line in lines[:_SAMPLE] for column in line.numbers).values())
    return counts[-2] if len(counts) > 1 else 0


def _line(number: int, cells: list[Value]) -> Line:
    tidy = [trimmed(_CONTROLS.sub(" ", cell)) if isinstance(cell, str) else cell for cell in cells]
    while tidy and tidy[-1] == "":
        tidy.pop()
    return Line(number, tuple(tidy))


def _sheet(data: bytes, name: str, wanted: str | None) -> Lines:
    def value(cell: Cell) -> Value:
        if cell.value is None:
            return f"={cell.formula}" if cell.formula else ""
        if isinstance(cell.value, float) and cell.unit in METRES_IN:
            return f"{cell.value:.9f} {cell.unit}"
        return cell.value if isinstance(cell.value, float | str) else str(getattr(cell.value, "text", cell.value))

    def lines_of(grid: Grid) -> list[Line]:
        grid.drop_covered_cells()
        used = sorted({column for cells in grid.rows.values() for column in cells})
        columns = range(used[0], used[-1] + 1) if used else ()
        found = (_line(row, [value(grid.cell(row, column)) for column in columns]) for row in sorted(grid.rows))
        return [line for line in found if line.cells]

    sheets = {grid.tab: lines_of(grid) for grid in book_from(data, name, whole=True).grids}
    if wanted is None:
        tabs = [tab for tab, lines in sheets.items() if _table_size(lines) > 1] or list(sheets)[:1]
        fault = Message("More than one sheet of “{name}” could be the survey.", name=name)
    else:
        tabs = [tab for tab in sheets if tab.strip().casefold() == wanted.strip().casefold()]
        fault = Message("“{name}” has no sheet “{tab}”.", name=name, tab=wanted)
    if len(tabs) != 1:
        raise refusal(
            fault, Message("Choose one of these sheets with --sheet: {tabs}.", tabs=", ".join(tabs or sheets))
        )
    return Lines(sheets[tabs[0]], Message("Read the sheet “{tab}” of {file}.", tab=tabs[0], file=name))


def _text(data: bytes, name: str, encoding: str | None) -> Lines:
    text, encoding = _decoded(data, name, encoding)
    rows = re.split(r"\r\r\n|\r\n|\r|\n", text.lstrip("\ufeff").rstrip("\x1a\x00"))
    sizes = {each: _table_size(_split(rows[:_SAMPLE], each)) for each in _SEPARATORS}
    separator = next(each for each, size in sizes.items() if size >= _NEARLY_AS_GOOD * max(sizes.values()))
    if separator == _GAPS and _split(rows, _GAPS)[-1].numbers != _split(rows, _SPACES)[-1].numbers:
        separator = _GAPS if sizes[_GAPS] >= sizes[_SPACES] and not _has_joined_numbers(rows) else _SPACES
    how = Message(
        "Read {file} as {encoding}, with {separator} between the columns.", file=name, encoding=encoding.upper(),
        separator=_SEPARATORS[separator],
    )  # fmt: skip
    return Lines(_split(rows, separator), how, separator)


def _has_joined_numbers(rows: list[str]) -> bool:
    """In columns of fixed width, a long number may stand only one space from its neighbour."""
    cells = (text_of(cell) for line in _split(rows[:_SAMPLE], _GAPS) if line.numbers for cell in line.cells)
    return any(not number_in(cell) and any(number_in(part) for part in cell.split()[:1]) for cell in cells)


def _split(rows: list[str], separator: str) -> list[Line]:
    def cells(row: str) -> list[Value]:
        if separator == _SPACES:
            return [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|([^ \t]+)', row)]
        if separator == _GAPS:
            return [cell.strip('"') for cell in re.split(_GAPS, row.strip())]
        try:
            return list(next(csv.reader([row], delimiter=separator, skipinitialspace=True), []))
        except csv.Error:
            return [row]

    return [line for number, row in enumerate(rows, 1) if (line := _line(number, cells(row))).cells]


def _decoded(data: bytes, name: str, wanted: str | None) -> tuple[str, str]:
    """The two Windows code pages agree in all Albanian letters. They can differ only in the names of points."""
    encodings = [wanted] if wanted else [encoding for mark, encoding in _BOMS if data.startswith(mark)][:1]
    if not encodings and data.count(0) > len(data) / 4:
        encodings = ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    mended = data.decode("utf-8", errors="replace")
    if not encodings and 2 * mended.count(UNREADABLE) < sum(not each.isascii() for each in mended):
        return mended, "utf-8"
    for encoding in encodings or ("utf-8", "windows-1252", "windows-1250"):
        try:
            return data.decode(encoding), encoding
        except (UnicodeError, LookupError):
            continue
    mended = data.decode("windows-1252", errors="replace")
    if not encodings and mended.count(UNREADABLE) < len(mended) * _STRAY_SHARE and "\x00" not in mended:
        return mended, "windows-1252"
    raise refusal(
        Message("“{name}” cannot be read as text.", name=name),
        Message("Save it as CSV in UTF-8, or name its encoding, as in --encoding windows-1250."),
    )
