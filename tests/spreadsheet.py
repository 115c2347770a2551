"""Having LibreOffice calculate workbooks, as an independent judge of our formulas."""

import io
import re
import tempfile
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils import get_column_letter

from tests.office import SOFFICE, converted
from tests.xlsx_parts import stored_values, tabs_of, with_numbers

# Commas, texts always in quotes, UTF-8, numbers in full and not as they are shown, a file for each sheet.
_EVERY_SHEET_AS_CSV = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,true,true,false,false,false,-1"
_CSV_FIELD = re.compile(r'(,*+)(?:"((?:[^"]++|"")*+)"|([^,"\n]++)|(\n))')


def edited(data, changes=None):
    """Without any stored value, which forces a recalculation. `changes` maps (tab, cell) to a value."""
    changes = changes or {}
    if all(isinstance(value, int | float) and not isinstance(value, bool) for value in changes.values()):
        with suppress(KeyError):
            return with_numbers(data, changes)
    return saved_by_openpyxl(data, changes)


def saved_by_openpyxl(data, changes=None):
    book = openpyxl.load_workbook(io.BytesIO(data))
    for (tab, cell), value in (changes or {}).items():
        book[tab][cell] = value
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


@contextmanager
def _in_a_folder(workbooks):
    if SOFFICE is None:
        pytest.skip("LibreOffice is not installed")
    with tempfile.TemporaryDirectory() as name:
        paths = [Path(name, f"{number}.xlsx") for number in range(len(workbooks))]
        for path, data in zip(paths, workbooks, strict=True):
            path.write_bytes(data)
        yield paths, Path(name, "out")


def resaved(workbooks, suffix="xlsx"):
    """Each of `workbooks` (bytes) as LibreOffice opens and saves it."""
    with _in_a_folder(workbooks) as (paths, folder):
        written = [folder / f"{path.stem}.{suffix}" for path in paths]
        converted(paths, suffix, folder, written)
        return [each.read_bytes() for each in written]


def recalculated(workbooks):
    """The `cells` of each workbook in LibreOffice. They come as CSV, which it writes in a third of the time."""
    with _in_a_folder(workbooks) as (paths, folder):
        books = [
            {tab: folder / f"{path.stem}-{tab}.csv" for tab in tabs_of(data)}
            for path, data in zip(paths, workbooks, strict=True)
        ]
        converted(paths, _EVERY_SHEET_AS_CSV, folder, [file for book in books for file in book.values()])
        return [
            {(tab, cell): value for tab, file in book.items() for cell, value in _csv_cells(file.read_text("utf-8"))}
            for book in books
        ]


def _csv_cells(text):
    """Python's csv module does not tell a text from a number, which differ only in the quotes."""
    row = column = 1
    for commas, quoted, bare, line_end in _CSV_FIELD.findall(text):
        column += len(commas)
        if line_end:
            row, column = row + 1, 1
        elif quoted or bare:
            yield f"{get_column_letter(column)}{row}", _bare_value(bare) if bare else quoted.replace('""', '"')


def _bare_value(text):
    with suppress(ValueError):
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    return {"TRUE": True, "FALSE": False}.get(text, text)


@lru_cache(maxsize=64)
def cells(data, *, formulas=False):
    """Every cell that holds something, by (tab, cell)."""
    if not formulas:
        return stored_values(data)
    return {
        (sheet.title, cell.coordinate): getattr(cell.value, "text", cell.value)
        for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True)
        for row in sheet.iter_rows()
        for cell in row
        if cell.value not in (None, "")
    }


def value_cells(held, tab):
    """The value cell of each key, in `held` as `cells` gives it."""
    rows = {
        cell[1:]: key for (sheet, cell), key in held.items() if sheet == tab and cell[0] == "A" and cell[1].isdigit()
    }
    header = next(row for row, key in rows.items() if key == "key")
    column = next(cell[0] for (sheet, cell), name in held.items() if (sheet, cell[1:], name) == (tab, header, "value"))
    return {key: (tab, column + row) for row, key in reversed(rows.items())}


def is_close(ours, theirs, scale=0.0):
    if isinstance(ours, int | float) and isinstance(theirs, int | float):
        return abs(ours - theirs) <= 1e-9 * max(abs(ours), scale) + 1e-12
    if isinstance(ours, str) and isinstance(theirs, str) and ours.startswith("•"):
        # Live warnings round their figures in their own way.
        return ours.count("•") == theirs.count("•")
    return ours == theirs


def disagreements(stored, recalculated):
    """Cells whose recalculated value is not the stored one. A difference of near-equal numbers has their noise."""
    return {
        place: (stored.get(place), recalculated.get(place))
        for place in stored.keys() | recalculated.keys()
        if not is_close(stored.get(place), recalculated.get(place), scale=0.01 if _is_nil(stored.get(place)) else 0)
    }


def _is_nil(value):
    return isinstance(value, int | float) and abs(value) < 1e-9
