"""Faults as people make them, planted by editing the text of a cell.

Each planter changes the draft, and gives the cells of which a finding must name one. It gives none if the place that
it drew does not allow its fault.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Callable
from random import Random
from typing import Any, TypeAlias

from openpyxl.utils import column_index_from_string, get_column_letter

from .draft import Draft, cells_of

Values: TypeAlias = dict[str, dict[str, Any]]
"""Those of the sound workbook, as LibreOffice calculates them."""
Planter: TypeAlias = Callable[[Draft, Values, Random], list[str]]
_CELL = r"(?<![A-Z:$])(\$?)([A-Z]{1,2})(\$?)(\d+)(?![\d(:])"
_SUMMED = r"(?:SUM\(|MAX\(|MIN\(|AVERAGE\(|SUBTOTAL\(9,)(([A-Z]+)(\d+):([A-Z]+)(\d+))\)"


def _in_fill(book: Draft, random: Random) -> tuple[str, str] | None:
    """The first and the last cell are drawn as often as all the others together."""
    if not book.fills:
        return None
    tab, cells = random.choice(book.fills)
    return tab, random.choice([cells[0], cells[-1], random.choice(cells), random.choice(cells)])


def _anywhere(book: Draft, random: Random, pattern: str) -> tuple[str, str] | None:
    found = [
        (tab, cell)
        for tab, cells in book.sheets.items()
        for cell, text in cells.items()
        if str(text).startswith("=") and re.search(pattern, text)
    ]
    return random.choice(found) if found else None


def _edited(
    book: Draft, where: tuple[str, str] | None, random: Random, pattern: str, change: Callable[[re.Match[str]], str]
) -> list[str]:
    if where is None:
        return []
    tab, cell = where
    text = book.sheets[tab][cell]
    if not (matches := list(re.finditer(pattern, text))):
        return []
    match = random.choice(matches)
    book.sheets[tab][cell] = text[: match.start()] + change(match) + text[match.end() :]
    return [f"{tab}!{cell}"] if book.sheets[tab][cell] != text else []


def _shifted(column: str, steps: int) -> str:
    return get_column_letter(max(column_index_from_string(column) + steps, 1))


def typed_number(book: Draft, values: Values, random: Random) -> list[str]:
    tab, cell = _in_fill(book, random) or ("", "")
    if not tab or not isinstance(value := values[tab][cell], int | float) or not value:
        return []
    book.sheets[tab][cell] = float(f"{value * random.choice([1, 0.8, 1.1]):.3g}")
    return [f"{tab}!{cell}"]


def wrong_reference(book: Draft, values: Values, random: Random) -> list[str]:
    rows, columns = random.choice([(-1, 0), (1, 0), (0, -1), (0, 1)])
    return _edited(
        book,
        _in_fill(book, random),
        random,
        _CELL,
        lambda at: f"{at[1]}{_shifted(at[2], columns)}{at[3]}{max(int(at[4]) + rows, 1)}",
    )


def lost_dollar(book: Draft, values: Values, random: Random) -> list[str]:
    return _edited(
        book,
        _in_fill(book, random),
        random,
        r"(?<!:)\$([A-Z])\$(\d+)(?![:\d])",
        lambda at: f"{at[1]}{int(at[2]) + random.randint(1, 4)}",
    )


def wrong_operator(book: Draft, values: Values, random: Random) -> list[str]:
    other = {"+": "-", "-": "+", "*": "/", "/": "*"}
    return _edited(book, _in_fill(book, random), random, r"[-+*/]", lambda sign: other[sign[0]])


def wrong_constant(book: Draft, values: Values, random: Random) -> list[str]:
    number = r"(?<=[-+*/^=])\d+(\.\d+)?"
    return _edited(
        book,
        _in_fill(book, random),
        random,
        number,
        lambda found: f"{float(found[0]) * random.choice([0.1, 1.5, 2]):g}",
    )


def dropped_or_added_factor(book: Draft, values: Values, random: Random) -> list[str]:
    if random.random() < 0.5:
        return _edited(book, _in_fill(book, random), random, r'(?<!"\))$', lambda end: "*1.1")
    return _edited(book, _in_fill(book, random), random, r"[*/](\$?[A-Z]\$?\d+|[\d.]+)(?![\d^(.])", lambda factor: "")


def _sum(book: Draft, random: Random) -> tuple[str, str, list[str]]:
    tab, cell = _anywhere(book, random, _SUMMED) or ("", "")
    return tab, cell, cells_of(random.choice(re.findall(_SUMMED, book.sheets[tab][cell]))[0]) if tab else []


def short_sum(book: Draft, values: Values, random: Random) -> list[str]:
    tab, cell, cells = _sum(book, random)
    kept = random.choice([cells[1:], cells[:-1], cells[:-2]])
    if len(kept) < 2 or not any(isinstance(values[tab].get(each), int | float) for each in set(cells) - set(kept)):
        return []
    book.sheets[tab][cell] = book.sheets[tab][cell].replace(f"{cells[0]}:{cells[-1]}", f"{kept[0]}:{kept[-1]}")
    return [f"{tab}!{cell}"]


def text_number(book: Draft, values: Values, random: Random) -> list[str]:
    tab, _, cells = _sum(book, random)
    typed = [cell for cell in cells if isinstance(book.sheets[tab].get(cell), int | float)]
    if not typed:
        return []
    cell = random.choice(typed)
    book.sheets[tab][cell] = f"{book.sheets[tab][cell]:.2f}".replace(".", random.choice(".,"))
    return [f"{tab}!{cell}"]


def empty_reference(book: Draft, values: Values, random: Random) -> list[str]:
    where = _anywhere(book, random, _CELL)
    if where is None or "!" in book.sheets[where[0]][where[1]]:
        return []

    def to_empty(at: re.Match[str]) -> str:
        near = [f"{_shifted(at[2], columns)}{int(at[4]) + rows}" for rows, columns in ((1, 0), (0, 1), (0, 2), (0, 12))]
        return next((cell for cell in near if cell not in book.sheets[where[0]]), at[0])

    return _edited(book, where, random, _CELL, to_empty)


def error(book: Draft, values: Values, random: Random) -> list[str]:
    return _edited(
        book,
        _anywhere(book, random, _CELL),
        random,
        rf"(?<!!){_CELL}",
        lambda at: random.choice(["#REF!", "flwo", f"({at[0]}/0)"]),
    )


def circle(book: Draft, values: Values, random: Random) -> list[str]:
    where = _anywhere(book, random, _CELL)
    if where is None:
        return []
    cells = book.sheets[where[0]]
    readers = [
        cell
        for cell, text in cells.items()
        if str(text).startswith("=") and re.search(rf"(?<![A-Z!]){where[1]}(?!\d)", text)
    ]
    return _edited(book, where, random, "$", lambda end: f"+0.01*{random.choice(readers)}") if readers else []


def hidden_cells(book: Draft, values: Values, random: Random) -> list[str]:
    tab, total, cells = _sum(book, random)
    cells = [cell for cell in cells if isinstance(values[tab].get(cell), int | float)]
    if len(cells) < 3:
        return []
    column, row = re.findall(r"[A-Z]+|\d+", random.choice(cells))
    is_row = cells[0].rstrip("0123456789") == cells[1].rstrip("0123456789")
    book.hidden.append((tab, int(row) if is_row else column))
    line = [cell for cell in book.sheets[tab] if re.fullmatch(f"[A-Z]+{row}" if is_row else rf"{column}\d+", cell)]
    return [f"{tab}!{cell}" for cell in line] if total not in line else []


def second_value(book: Draft, values: Values, random: Random) -> list[str]:
    """Gravity or π with another value in a whole run, or an input typed into a formula with another value."""
    texts = [
        (tab, cell, text)
        for tab, cells in book.sheets.items()
        for cell, text in cells.items()
        if str(text).startswith("=")
    ]
    tab, cell, text = random.choice(texts)
    group = next((cells for each, cells in book.fills if each == tab and cell in cells), [cell])
    old = random.choice(
        [
            *re.findall(r"PI\(\)|9\.81|(?:\w+!)?\$[A-Z]\$\d+(?![:\d])", text),
            *re.findall(r"(?<![!:$A-Z])[A-Z]\d+(?![:\d(])", text) * (len(group) == 1),
            "",
        ]
    )
    pattern = r"(?<![!:\w])" + re.escape(old) + r"(?![:\d])"
    elsewhere = [
        f"{t}!{c}"
        for t, c, other in texts
        if (t != tab or c not in group)
        and (t == tab or old in ("PI()", "9.81") or "!" in old)
        and re.search(pattern, other)
    ]
    if old in ("PI()", "9.81"):
        new = "3.14" if old == "PI()" else random.choice(["9.8", "10"])
        if not elsewhere:
            return []
    else:
        home, _, address = old.replace("$", "").rpartition("!")
        value = book.sheets[home or tab].get(address)
        if not isinstance(value, int | float):
            return []
        new = f"{value * random.choice([0.9, 0.95, 1.06]):.3g}"
    if not re.search(pattern, text):
        # It is the corner of a range.
        return []
    for each in group:
        book.sheets[tab][each] = re.sub(pattern, new, book.sheets[tab][each])
    return [f"{tab}!{each}" for each in group]


def input_typed_twice(book: Draft, values: Values, random: Random) -> list[str]:
    labels = [
        (text, tab, cell)
        for tab, cells in book.sheets.items()
        for cell, text in cells.items()
        if text in ("Gross head", "Specific heat")
    ]
    if len(labels) < 2:
        return []
    cells = [(tab, _shifted(cell[0], 1) + cell[1:]) for _, tab, cell in labels]
    tab, cell = random.choice(cells)
    book.sheets[tab][cell] = round(book.sheets[tab][cell] * 0.97, 2)
    return [f"{tab}!{cell}" for tab, cell in cells]


PLANTERS: tuple[Planter, ...] = (
    typed_number, wrong_reference, lost_dollar, wrong_operator, wrong_constant, dropped_or_added_factor, short_sum,
    text_number, empty_reference, error, circle, hidden_cells, second_value, input_typed_twice,
)  # fmt: skip


def stored_value(saved: bytes, book: Draft, values: Values, random: Random) -> tuple[bytes, list[str]]:
    """Another stored value for one formula, in the file that LibreOffice saved."""
    tab, cell = _anywhere(book, random, "") or ("", "")
    if not isinstance(value := values[tab][cell], int | float) or not value:
        return saved, []
    file, part = io.BytesIO(), f"xl/worksheets/sheet{list(book.sheets).index(tab) + 1}.xml"
    with zipfile.ZipFile(io.BytesIO(saved)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            data = old.read(name)
            pattern, other = rf'(<c r="{cell}".*?<v>)[^<]*', rf"\g<1>{value * random.choice([0.9, 1.02])}"
            new.writestr(name, re.sub(pattern, other, data.decode(), count=1) if name == part else data)
    return file.getvalue(), [f"{tab}!{cell}"]
