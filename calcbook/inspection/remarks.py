"""What the author has written about one row of a table, or about one column of a series."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator

from calcbook.core.spreadsheet.cells import Address
from calcbook.inspection.formulas import ACROSS, moved, place
from calcbook.inspection.runs import Run
from calcbook.inspection.subject import Subject

_WIDEST_GAP, _WIDEST_TABLE, _ENTRIES_COMPARED = 2, 40, 12
_WORD = re.compile(r"[^\W\d_]{3,}")
_NUMBER = re.compile(r"(?<![\w.,-])(\d+(?:[.,]\d+)?)(\s*%)?")
_SMALL_COUNTS = (0, 1, 2, 3, 4, 5)


def texts_in_entry(subject: Subject, at: Address, axis: int) -> dict[Address, str]:
    """The typed texts in the cell's row (down) or column (across), as far as its table goes."""
    values, found = subject.model.values, {}
    for side in (-1, 1):
        gap = 0
        for step in range(1, _WIDEST_TABLE):
            cell = moved(at, 1 - axis, side * step)
            gap = 0 if cell in values else gap + 1
            if gap > _WIDEST_GAP * (1 if side > 0 else 3):
                break
            if text := subject.labels.texts.get(cell):
                found[cell] = text
    return found


def words_in(text: str) -> set[str]:
    return set(_WORD.findall(text.casefold()))


def remark_on(subject: Subject, at: Address, run: Run) -> str:
    """A text that only this entry has, where the others have nothing or all have one other text."""
    model, texts, axis = subject.model, subject.labels.texts, run.axis
    near = sorted(run.places, key=lambda each: abs(each - place(at, axis)))[:_ENTRIES_COMPARED]
    for cell, text in texts_in_entry(subject, at, axis).items():
        is_label = model.is_number(moved(cell, ACROSS, 1)) and moved(cell, ACROSS, -1) not in model.values
        if axis == ACROSS and any(model.is_number(moved(cell, ACROSS, side)) for side in (-1, 1)):
            # It is the label or the unit of an input above the series.
            continue
        others = (moved(cell, axis, each - place(at, axis)) for each in near)
        ((usual, count),) = Counter(texts.get(each, model.values.get(each)) for each in others).most_common(1)
        is_alone = count >= max(2, 0.75 * len(near)) and usual != text and type(usual) is not float
        if is_alone and words_in(text) and not (is_label and usual is None):
            return text
    return ""


def text_with_number(subject: Subject, at: Address, axis: int, number: float, *, anywhere: bool) -> str:
    """A text of the entry, or else a note on the sheet, that gives the number. "30 % less" gives 0.7 too."""
    texts = [*texts_in_entry(subject, at, axis).values(), *(subject.labels.notes(at.tab) if anywhere else ())]
    for text in texts:
        if any(math.isclose(each, number) for each in _numbers_in(text, is_count_meant=len(words_in(text)) > 1)):
            return text
    return ""


def _numbers_in(text: str, *, is_count_meant: bool) -> Iterator[float]:
    """The 7 of "Pipe 7" is a name."""
    for digits, percent in _NUMBER.findall(text):
        number = float(digits.replace(",", "."))
        if percent:
            yield from (number, number / 100, 1 + number / 100, 1 - number / 100)
        elif not number.is_integer() or (is_count_meant and number not in _SMALL_COUNTS):
            yield number
