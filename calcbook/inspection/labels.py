"""What a cell is called: the description, the symbol and the unit that are written beside it or above it."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from calcbook.core.spreadsheet.cells import Address, letters
from calcbook.core.spreadsheet.operands import Operand, plain
from calcbook.core.units import units_typed_as
from calcbook.inspection.formulas import ACROSS, DOWN, moved
from calcbook.inspection.model import Model
from calcbook.inspection.runs import Runs

_LONGEST, _UNITS_COMPARED = 90, 12
_OUR_DESCRIPTIONS = 2
"""The column."""
_PLAIN_TOTAL = re.compile(r"(?:SUM|MIN|MAX|AVERAGE)\(_r0\)", re.IGNORECASE)
_BRACKETED = re.compile(r"(.*?)\s*(?:\[([^\[\]]{1,16})\]|\(((?:[^()]|\([^()]*\)){1,16})\))", re.DOTALL)
_SYMBOL = re.compile(
    r"[Δ∆Σ]?[^\W\d_](?:_\w{1,10}|[a-z]?\d{0,3}|[a-z]?(?:max|min|tot|net|req|avg))'?"
    r"|NPSH\w?|DN|PN|SF|LMTD|HGL|(?:rho|eta|lambda|alpha|beta|gamma|sigma|zeta|phi|theta|d[A-Z])(?:_\w+)?"
)
_OTHER_UNITS = re.compile(r"[-–/%‰°]|(?:[€$]|EUR|USD|ALL|[Ll]ek[eë]?|pcs|cop[eë]|nr|banor[eë]|m[²³23]?|l|k[gJWN])"
                          r"(?:/[\w²³·/.]{1,10})?|vite?|dit[eë]|or[eë]")  # fmt: skip
_SURE_UNITS = {"m", "mm", "cm", "km", "m2", "m3", "m²", "m³", "kg", "ha", "kW", "kN", "Pa", "s", "W", "N", "J"}
_SHORT_WORDS = {"no", "nr", "id", "to", "ne", "në", "in", "of", "at", "ok", "po", "jo"}
_HEADS_OF_VALUES = {"value", "values", "vlera", "vlerë", "vlere", "result", "rezultati", "input", "data"}


class Label(NamedTuple):
    description: str = ""
    symbol: str = ""
    unit: str = ""
    entry: str = ""
    """In a table, the name of its row or column."""

    @property
    def name(self) -> str:
        name = self.description or self.symbol
        return f"{name}, {self.entry}" if name and self.entry else name


class Labels:
    def __init__(self, model: Model, runs: Runs) -> None:
        self._model, self._runs = model, runs
        self._known: dict[Address, Label] = {}
        self._text_rows: dict[tuple[str, int], list[int]] = defaultdict(list)
        self._text_columns: dict[tuple[str, int], list[int]] = defaultdict(list)
        self._texts: dict[Address, str] = {}
        for at, value in model.stored.items():
            if type(value) is str and isinstance(at, Address) and at not in model.formulas and not model.is_number(at):
                self._texts[at] = " ".join(value.split())
                self._text_rows[at.tab, at.column].append(at.row)
                self._text_columns[at.tab, at.row].append(at.column)
        self._merged = {
            Address(tab, area.top, area.left)
            for tab, sheet in model.source.sheets.items()
            for area in sheet.merged
            if area.left < area.right
        }
        self._filled_rows = {tab: sorted(sheet.rows) for tab, sheet in model.source.sheets.items()}
        self.names = _named_cells(model)

    def of(self, at: Address) -> Label:
        if at not in self._known:
            label = self._ours(at) or self._with_its_column(at, self._found(at))
            name = self.names.get(at, "")
            if name and not label.symbol and _SYMBOL.fullmatch(name):
                label = label._replace(symbol=name)
            elif name and not label.description:
                label = label._replace(description=name.replace("_", " "))
            cell = self._model.cell(at)
            self._known[at] = label._replace(unit="" if cell.percent else label.unit or cell.unit)
        return self._known[at]

    def is_single(self, at: Address) -> bool:
        """Whether it is a value with its own label, and no entry of a table."""
        return not self.of(at).entry and not self._neighbours(at, ACROSS) and self.of(at)[:2] != self.above(at)[:2]

    def above(self, at: Address) -> Label:
        stack = [at._replace(row=row) for row in self._header_rows(at)]
        # A text that is alone in its row is a title, and one that is merged across columns names a group of them.
        kept = [cell for cell in stack if len(self._text_columns[cell[:2]]) > 1 and cell not in self._merged]
        texts = [self._texts[cell] for cell in kept or stack[:1]]
        if len(kept) > 1 and _is_unit(texts[0]) and self._is_row_of_units(kept[0]):
            texts[0] = f"[{texts[0]}]"
        return _label_in(tuple(reversed(texts)), "")

    def _header_rows(self, at: Address) -> list[int]:
        """From the lowest upwards."""
        rows = self._text_rows.get((at.tab, at.column), [])
        index = bisect_left(rows, at.row)
        # A dash or a remark among the numbers is no header.
        while index > 1 and self._model.is_number(Address(at.tab, rows[index - 1] - 1, at.column)):
            index -= 1
        nearest = rows[max(index - 3, 0) : index][::-1]
        return [row for count, row in enumerate(nearest) if row == nearest[0] - count]

    def _is_row_of_units(self, at: Address) -> bool:
        """There, t is the tonne and no symbol."""
        texts = [self._texts[at._replace(column=column)] for column in self._text_columns[at[:2]][:_UNITS_COMPARED]]
        return 2 * sum(text in _SURE_UNITS for text in texts) >= len(texts)

    def _is_in_later_table(self, at: Address) -> bool:
        """Whether the number on its left has a lower header, so that the text above it is of another table."""
        left = moved(at, ACROSS, -1)
        own, other = self._header_rows(at), self._header_rows(left)
        return bool(own and other) and other[0] > own[0] + 2 and self._model.is_number(left)

    def _with_its_column(self, at: Address, label: Label) -> Label:
        """A total that is only called "Total" has the unit and the name of the column that it adds up."""
        formula = self._model.formulas.get(at)
        if label.unit or label.entry or formula is None or not _PLAIN_TOTAL.fullmatch(formula.general):
            return label
        cells, above = formula.reads[0], self.above(at)
        is_below = isinstance(cells, Operand) and (cells.tab, cells.area.left) == (at.tab, at.column)
        is_in_table = above.unit or self._runs.length(at, ACROSS) > 1
        if not (is_below and is_in_table and label.name) or label[:2] == above[:2]:
            return label
        return label._replace(unit=above.unit, entry=above.name)

    def beside(self, at: Address) -> Label:
        columns = self._text_columns.get((at.tab, at.row), [])
        index = bisect_left(columns, at.column)
        left = columns[max(index - 4, 0) : index]
        while len(left) > 1 and any(
            self._model.is_number(at._replace(column=each)) for each in range(left[0], left[-1])
        ):
            left = left[1:]
        if len(left) > 1 and self._model.is_number(at._replace(column=left[0] - 1)):
            # The unit of a value further left says nothing about this one.
            left = left[_is_unit(self._texts[at._replace(column=left[0])]) :]
        is_next = 0 < index < len(columns) and (columns[index] <= at.column + 2 or self._neighbours(at, ACROSS))
        right = self._texts[at._replace(column=columns[index])] if is_next else ""
        return _label_in(tuple(self._texts[at._replace(column=each)] for each in left), right)

    def _ours(self, at: Address) -> Label | None:
        """On calcbook's own sheets, a help text or a word of the panel may be nearer than the description."""
        sheet = self._model.source.sheets[at.tab]
        held = sheet.singles.get((at.row, at.column)) if sheet.is_laid_out else None
        description = self._texts.get(at._replace(column=_OUR_DESCRIPTIONS))
        if held is None or not description:
            return None
        return Label(description, unit=held.unit if held.part in ("value", "claimed") and held.unit != "-" else "")

    def _found(self, at: Address) -> Label:
        above, beside = self.above(at), self.beside(at)
        down, across = self._runs.length(at, DOWN), self._runs.length(at, ACROSS)
        if above.name and down > 2 and across < 2 and self._is_made_from_its_row(at):
            # In a bill of quantities, the row's unit is that of the quantity and not of the amount.
            return above._replace(entry=beside.name or self._first_in_row(at))
        if not above.name or above.description.casefold() in _HEADS_OF_VALUES or self._is_in_later_table(at):
            is_series = self._neighbours(at, ACROSS) and beside.name
            return beside._replace(entry=self._head_of_series(at)) if is_series else beside
        if beside.name and not self._neighbours(at, ACROSS) and self._is_below_a_gap(at):
            return beside
        if not beside.name:
            is_in_column = True
        elif bool(above.unit) != bool(beside.unit):
            is_in_column = bool(above.unit)
        elif max(down, across) > 2:
            is_in_column = down >= across
        else:
            is_in_column = self._neighbours(at, ACROSS) and len(beside.description) <= len(above.name)
        if is_in_column:
            return above._replace(entry=beside.name or self._first_in_row(at))
        return beside._replace(entry=above.name) if self._neighbours(at, ACROSS) else beside

    def _is_made_from_its_row(self, at: Address) -> bool:
        cells = self._model.formulas[at].cells_read()
        return self._neighbours(at, ACROSS) and sum(cell[:2] == at[:2] for cell in cells) > 1

    def _is_below_a_gap(self, at: Address) -> bool:
        """Whether an empty row parts the cell from the text above it. One may follow the header of a table."""
        texts, rows = self._text_rows[at.tab, at.column], self._filled_rows[at.tab]
        header = texts[bisect_left(texts, at.row) - 1]
        empty_rows = at.row - header - (bisect_left(rows, at.row) - bisect_left(rows, header))
        is_spaced_table = rows[bisect_left(rows, header) + 1] > header + 1 and self._runs.length(at, DOWN) > 2
        return empty_rows > is_spaced_table

    def _neighbours(self, at: Address, axis: int) -> bool:
        """Whether there are numbers next to it. A row's running number, left of its label, is not next to it."""
        return any(self._model.is_number(moved(at, axis, step)) for step in (-1, 1))

    def _first_in_row(self, at: Address) -> str:
        first = at._replace(column=min(self._model.source.sheets[at.tab].rows.get(at.row) or [at.column]))
        return self._numbered(first, self.above(first)) if first != at else ""

    def _head_of_series(self, at: Address) -> str:
        top = at
        while self._model.is_number(moved(top, DOWN, -1)) and at.row - top.row < _LONGEST:
            top = moved(top, DOWN, -1)
        return (self._numbered(top, self.beside(top)) if top != at else "") or letters(at.column)

    def _numbered(self, at: Address, label: Label) -> str:
        value = self._model.values.get(at)
        is_whole = type(value) is float and value.is_integer() and type(self._model.cell(at).value) is not str
        return f"{label.name} {value:.0f}".strip() if is_whole else ""


def _named_cells(model: Model) -> dict[Address, str]:
    found = {}
    for (tab, name), meaning in model.source.names.items():
        if "$" in meaning and not name.startswith("_") and model.source.sheets:
            sheet = model.source.sheet(tab) or next(iter(model.source.sheets.values()))
            reads = plain(meaning, Address(sheet.tab, 1, 1), model.source)
            if len(reads.parts) == len(reads.reads) == 1 and (area := reads.reads[0].area)[:2] == area[2:]:
                found[Address(reads.reads[0].tab, area.top, area.left)] = model.source.spellings.get(name, name)
    return found


@lru_cache(maxsize=4096)
def _is_unit(text: str) -> bool:
    return 0 < len(text) <= 16 and bool(_OTHER_UNITS.fullmatch(text) or units_typed_as(text))


def _is_symbol(text: str) -> bool:
    return bool(_SYMBOL.fullmatch(text)) and text.casefold() not in _SHORT_WORDS


@lru_cache(maxsize=4096)
def _label_in(texts: tuple[str, ...], after: str) -> Label:
    """`texts` come before the value, in the order of reading, and `after` follows it."""
    pieces, unit = _without_unit([piece for text in texts if (piece := text.strip(" =:"))], after)
    symbol = next((symbol for piece in reversed(pieces) if (symbol := _symbol_in(piece))), "")
    words = [piece for piece in pieces if piece != symbol]
    description = max(words, key=lambda piece: (piece[0].isupper(), len(piece)), default="")
    if symbol and _symbol_in(description) == symbol:
        description = re.sub(rf"[\s,]*\(?{re.escape(symbol)}\)?$", "", description)
    if len(description) > _LONGEST:
        description = description[: _LONGEST - 1] + "…"
    unit = re.sub(r"(?<=[ms])\^?([23])(?!\d)", lambda power: "²³"[int(power[1]) - 2], unit)
    return Label(description, symbol, "" if unit in ("-", "–", "/") else unit)


def _without_unit(pieces: list[str], after: str) -> tuple[list[str], str]:
    """A letter such as h or L may be a symbol or a unit. It is the unit where a symbol comes before it."""
    unit = after.strip("[]()") if after[:1] in "[(" else after
    unit = unit if _is_unit(unit) and (unit in (*_SURE_UNITS, "K") or not (_is_symbol(unit) and unit.isupper())) else ""
    kept: list[str] = []
    for index, piece in reversed(list(enumerate(pieces))):
        found = _BRACKETED.fullmatch(piece)
        is_doubtful = _is_symbol(piece) and piece not in _SURE_UNITS and not any(map(_symbol_in, pieces[:index]))
        if found and (found[2] or _is_unit(found[3]) or "/" in found[3]):
            piece, unit = found[1], found[2] or found[3]
        elif not unit and index and _is_unit(piece) and not is_doubtful:
            piece, unit = "", piece
        kept[:0] = [piece] if piece else []
    return kept, unit


def _symbol_in(text: str) -> str:
    """The text itself, or its end as in "Flow, Q" and "Flow (Q)". In "Pump A" and "Pipe P2" the end is no symbol."""
    if _is_symbol(text):
        return text
    before, _, last = text.rpartition(" ")
    is_set_off = before.endswith(",") or (last[:1], last[-1:]) == ("(", ")")
    last = last.strip("()")
    is_name = re.fullmatch(r"[ABC]|[A-Z]\d+|[a-z]{2}", last) and last not in ("hf", "hv", "ks", "cp", "dp", "nu")
    return last if before and _is_symbol(last) and (is_set_off or not is_name) else ""
