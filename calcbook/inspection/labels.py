"""What a cell is called: the description, the symbol and the unit that are written beside it or above it."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import defaultdict
from itertools import product, takewhile

from calcbook.core.spreadsheet.cells import Address, letters
from calcbook.core.spreadsheet.operands import Operand, plain
from calcbook.inspection.formulas import ACROSS, DOWN, moved
from calcbook.inspection.label_texts import SURE_UNITS, SYMBOL, Label, is_unit, label_in
from calcbook.inspection.model import Model
from calcbook.inspection.runs import Runs

_LONGEST_SERIES, _UNITS_COMPARED = 90, 12
_OUR_DESCRIPTIONS = 2
"""The column."""
_PLAIN_TOTAL = re.compile(r"(?:SUM|MIN|MAX|AVERAGE)\(_r0\)", re.IGNORECASE)
_COMPARISONS = {"<", ">", "<=", ">=", "≤", "≥"}
_WIDEST_GAP, _LINE_COMPARED = 3, 30
_HEADS_OF_VALUES = {"value", "values", "vlera", "vlerë", "vlere", "result", "rezultati", "input", "data"}


class Labels:
    def __init__(self, model: Model, runs: Runs) -> None:
        self._model, self._runs = model, runs
        self._known: dict[Address, Label] = {}
        self._notes: dict[str, list[str]] = {}
        self._text_rows: dict[tuple[str, int], list[int]] = defaultdict(list)
        self._text_columns: dict[tuple[str, int], list[int]] = defaultdict(list)
        self.texts: dict[Address, str] = {}
        """Those that are typed, and are no numbers."""
        for at, value in model.stored.items():
            if type(value) is str and isinstance(at, Address) and at not in model.formulas and not model.is_number(at):
                if value.strip() in _COMPARISONS:
                    continue
                self.texts[at] = " ".join(value.split())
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
            if name and not label.symbol and SYMBOL.fullmatch(name):
                label = label._replace(symbol=name)
            elif name and not label.description:
                label = label._replace(description=name.replace("_", " "))
            cell = self._model.cell(at)
            self._known[at] = label._replace(unit="" if cell.percent else label.unit or cell.unit)
        return self._known[at]

    def is_single(self, at: Address) -> bool:
        """Whether it is a value with its own label, and no entry of a table."""
        return not self.of(at).entry and not self._neighbours(at, ACROSS) and self.of(at)[:2] != self.above(at)[:2]

    def rows_with(self, at: Address) -> list[int]:
        """The rows that have the text of this cell in its column."""
        return [row for row in self._text_rows[at.tab, at.column] if self.texts[at._replace(row=row)] == self.texts[at]]

    def notes(self, tab: str) -> list[str]:
        """The sentences that are no label of a number."""
        if tab not in self._notes:
            sentences = (at for at, text in self.texts.items() if at.tab == tab and text.count(" ") > 2)
            self._notes[tab] = [self.texts[at] for at in sentences if not self._model.is_number(moved(at, ACROSS, 1))]
        return self._notes[tab]

    def above(self, at: Address) -> Label:
        stack = [at._replace(row=row) for row in self._header_rows(at)]
        # A text that is alone in its row is a title, and one that is merged across columns names a group of them.
        kept = [cell for cell in stack if len(self._text_columns[cell[:2]]) > 1 and cell not in self._merged]
        texts = [self.texts[cell] for cell in kept or stack[:1]]
        if len(kept) > 1 and is_unit(texts[0]) and self._is_row_of_units(kept[0]):
            texts[0] = f"[{texts[0]}]"
        return label_in(tuple(reversed(texts)), "")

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
        texts = [self.texts[at._replace(column=column)] for column in self._text_columns[at[:2]][:_UNITS_COMPARED]]
        return 2 * sum(text in SURE_UNITS for text in texts) >= len(texts)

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
        is_in_table = above.unit or self._runs.length(at, ACROSS) > 1 or self._neighbours(moved(at, DOWN, -1), ACROSS)
        if not (is_below and is_in_table and label.name) or label[:2] == above[:2]:
            return label
        return label._replace(unit=above.unit, entry=above.name)

    def beside(self, at: Address) -> Label:
        columns = self._text_columns.get((at.tab, at.row), [])
        index = bisect_left(columns, at.column)
        left = columns[max(index - 4, 0) : index]
        # Several empty columns part a side calculation from the table on its left.
        left = left[max((n for n in range(1, len(left)) if left[n] - left[n - 1] > _WIDEST_GAP + 1), default=0) :]
        while len(left) > 1 and any(
            self._model.is_number(at._replace(column=each)) for each in range(left[0], left[-1])
        ):
            left = left[1:]
        if len(left) > 1 and self._model.is_number(at._replace(column=left[0] - 1)):
            # The unit of a value further left says nothing about this one.
            left = left[is_unit(self.texts[at._replace(column=left[0])]) :]
        is_next = 0 < index < len(columns) and (columns[index] <= at.column + 2 or self._neighbours(at, ACROSS))
        right = self.texts[at._replace(column=columns[index])] if is_next else ""
        return label_in(tuple(self.texts[at._replace(column=each)] for each in left), right)

    def _ours(self, at: Address) -> Label | None:
        """On calcbook's own sheets, a help text or a word of the panel may be nearer than the description."""
        sheet = self._model.source.sheets[at.tab]
        held = sheet.singles.get((at.row, at.column)) if sheet.is_laid_out else None
        description = self.texts.get(at._replace(column=_OUR_DESCRIPTIONS))
        if held is None or not description:
            return None
        return Label(description, unit=held.unit if held.part in ("value", "claimed") and held.unit != "-" else "")

    def _found(self, at: Address) -> Label:
        above, beside = self.above(at), self.beside(at)
        down, across = self._runs.length(at, DOWN), self._runs.length(at, ACROSS)
        if above.name and beside.name and self._is_label_of_another(at):
            above = Label()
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
        elif self._neighbours(at, ACROSS) and (in_rows := self._is_crossed(at, DOWN)) != self._is_crossed(at, ACROSS):
            is_in_column = in_rows
        else:
            is_in_column = self._neighbours(at, ACROSS) and len(beside.description) <= len(above.name)
        if is_in_column:
            return above._replace(entry=beside.name or self._first_in_row(at))
        return beside._replace(entry=above.name) if self._neighbours(at, ACROSS) else beside

    def _is_crossed(self, at: Address, axis: int) -> bool:
        """Whether a formula is filled through the cell's row (down) or column (across), within its block of cells."""
        # A row of starting values has no formula, but the next row has.
        starts = [cell for cell in (at, moved(at, axis, 1)) if cell in self._model.values]
        for start, side in product(starts, (-1, 1)):
            line = (moved(start, 1 - axis, side * step) for step in range(1, _LINE_COMPARED))
            for cell in takewhile(self._model.values.__contains__, line):
                if self._runs.length(cell, axis) > max(2, self._runs.length(cell, 1 - axis)):
                    return True
        return False

    def _is_label_of_another(self, at: Address) -> bool:
        """Whether the text above the cell names a value of an earlier list, and is no header."""
        header = at._replace(row=self._header_rows(at)[0])
        after = [moved(header, ACROSS, step) for step in (1, 2)]
        has_value = any(self._model.is_number(cell) and not self._model.is_column_number(cell) for cell in after)
        return has_value and self._is_below_a_gap(at)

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
        while self._model.is_number(moved(top, DOWN, -1)) and at.row - top.row < _LONGEST_SERIES:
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
