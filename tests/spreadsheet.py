"""Having LibreOffice calculate workbooks, as an independent judge of our formulas."""

import io
import tempfile
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import openpyxl
import pytest

from tests.office import SOFFICE, converted
from tests.xlsx_parts import stored_values, with_numbers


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


def resaved(workbooks, suffix="xlsx"):
    """Each of `workbooks` (bytes) as LibreOffice opens and saves it."""
    if SOFFICE is None:
        pytest.skip("LibreOffice is not installed")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        paths = [folder / f"{number}.xlsx" for number in range(len(workbooks))]
        for path, data in zip(paths, workbooks, strict=True):
            path.write_bytes(data)
        return [each.read_bytes() for each in converted(paths, suffix, folder / "out")]


@lru_cache(maxsize=64)
def cells(data, *, formulas=False):
    """Every cell that holds something, by (tab, cell)."""
    if not formulas:
        return stored_values(data)
    return {
        (sheet.title, cell.coordinate): cell.value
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
