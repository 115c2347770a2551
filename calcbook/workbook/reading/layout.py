"""Finding the blocks of a sheet: its `calculation` row, its keys and values, and its tables."""

from __future__ import annotations

import re

from calcbook.core.errors import Problem, nearest
from calcbook.core.registry import find_kind
from calcbook.core.run import outline_of
from calcbook.core.spreadsheet.cells import Cell
from calcbook.messages import Message
from calcbook.workbook.reading import words
from calcbook.workbook.reading.blocks import Layout, TableBlock, ValueBlock
from calcbook.workbook.reading.grid import Grid, trimmed
from calcbook.workbook.reading.overruns import overruns
from calcbook.workbook.reading.table_rows import keep_data_rows

_LIKELY_TYPO = 0.7
_LIKE_A_KEY = re.compile(r"[a-z][a-z0-9_]+")
_FOR_CALCULATION = ("calc", "llogaritja", "llogaritje", "llogaria", "kalkulimi")
_ROWS_TO_TELL = 40
_ROWS_OF_TITLES = 8


def holds_no_input(grid: Grid) -> bool:
    """Whether the rows read so far show a sheet of our own making, whose long remainder may be skipped."""
    if len(grid.rows) != _ROWS_TO_TELL or words.title_of_generated(grid) in ("", "Summary", "Review"):
        return False
    return not any(
        words.word_in(cell.value) == "calculation" for cells in grid.rows.values() for cell in cells.values()
    )


def layout_of(grid: Grid, owner: Layout | None = None) -> Layout:
    """`owner` is the calculation whose table the sheet holds."""
    scanner = _Scanner(grid, owner)
    for row in () if grid.is_own else sorted(grid.rows):
        scanner.take(row, sorted(grid.rows[row].items()))
    if scanner.layout.kind is not None:
        scanner.layout.owner = None
    scanner.layout.problems += overruns(scanner.layout)
    for table in scanner.layout.tables:
        keep_data_rows(table, scanner.layout)
    return scanner.layout


class _Scanner:
    def __init__(self, grid: Grid, owner: Layout | None) -> None:
        self.layout = Layout(grid, owner=owner)
        self._grid = grid
        self._block: ValueBlock | TableBlock | None = None
        self._is_project = words.is_project_tab(grid.tab)

    def take(self, row: int, cells: list[tuple[int, Cell]]) -> None:
        block = self._block
        left, first = cells[0]
        name = cells[1][1].value if len(cells) > 1 else None
        is_at_edge = block is None or left <= block.left
        # A chapter may be titled "Calculation", "Table" or "§ 2".
        is_prose = self._is_project and self.layout.kind is None and isinstance(block, TableBlock)
        word = words.word_in(first.value)
        starts_block = isinstance(name, str) or (is_at_edge and name is None)
        if word in ("table", "calculation") and isinstance(block, TableBlock):
            # With a number under one of the headers, it is a row that has this word for its id.
            starts_block &= not any(isinstance(cell.value, float) and at in block.columns for at, cell in cells)
        if words.is_generated(first.value) and is_at_edge and (not is_prose or words.starts_notes(first)):
            self._block = None
            self.layout.notes_row = self.layout.notes_row or (row if words.starts_notes(first) else 0)
        elif word == "table" and starts_block and (not is_prose or len(str(name or "").split()) == 1):
            self._start_table(row, cells)
        elif isinstance(block, TableBlock) and not block.header_row:
            self._take_header(block, row, cells)
        elif word == "calculation" and starts_block and is_at_edge and not is_prose:
            self._name_kind(row, cells)
        elif word == words.BELONGS_TO and block is None and not (self.layout.owner_row or self.layout.tables):
            self.layout.owner_row = row
        elif _is_value_header(cells):
            self._start_values(row, cells)
        elif block is not None:
            block.rows.append(row)
        elif self.layout.values or self.layout.tables:
            self._mind_row_among_results(row)
        else:
            self._mind_stray_row(row, cells)

    def _name_kind(self, row: int, cells: list[tuple[int, Cell]]) -> None:
        """The word may also be a title or a heading. Of such rows, the one that names a kind is meant."""
        layout = self.layout
        kind = words.kind_of(str(cells[1][1].value)) if len(cells) > 1 else ""
        if layout.kind and find_kind(layout.kind):
            if find_kind(kind) or (kind and self._block is not None):
                fault = Message("This sheet already contains a calculation.")
                self._refuse(row, cells[0][0], fault, Message("Give each calculation a sheet of its own."))
                self._block = None
        elif kind or not layout.kind:
            layout.kind_row = row
            layout.kind, layout.kind_place = kind, self._grid.place(row, cells[1][0] if kind else cells[0][0] + 1)

    def _take_header(self, table: TableBlock, row: int, cells: list[tuple[int, Cell]]) -> None:
        if self._stands_above_header(table, row):
            if any(isinstance(cell.value, float) for _, cell in cells):
                notice = Message(
                    "Sheet “{tab}”: row {row} was read as a heading, not as a row of the table {table}.",
                    tab=self._grid.tab,
                    row=row,
                    table=table.name,
                )
                self.layout.notices.append(notice)
            return
        table.header_row, table.left = row, min(cells[0][0], table.left)
        table.columns = [column for column, cell in cells if not words.is_generated(cell.value)]

    def _stands_above_header(self, table: TableBlock, row: int) -> bool:
        """A title, or names of groups of columns: no key of the table, while a wider row of texts below has one."""
        own = self._grid.rows[row]
        for below in range(row + 1, row + _ROWS_OF_TITLES):
            cells = self._grid.rows.get(below, {})
            if any(words.word_in(cell.value) == "table" for cell in cells.values()):
                break
            is_wider = len(cells) > len(own) or (_has_brackets(cells) and not _has_brackets(own))
            if is_wider and all(isinstance(cell.value, str) for cell in cells.values()):
                known = self.layout.known_tables.get(table.name)
                if known is None or _keys_in(own) & known.columns.keys():
                    break
                if _keys_in(cells) & known.columns.keys():
                    return True
        return False

    def _start_table(self, row: int, cells: list[tuple[int, Cell]]) -> None:
        left, cells = cells[0][0], [each for each in cells if not words.marked(each[1])]
        if len(cells) == 1:
            remedy = Message("Type its name in the cell after “table”.")
            self._refuse(row, left + 1, Message("This table has no name."), remedy)
            self._block = None
            return
        self._block = TableBlock(words.key_of(str(cells[1][1].value)), self._grid.place(row, cells[1][0]), row, left)
        self.layout.tables.append(self._block)
        for column, cell in cells[2:-1]:
            if words.word_in(cell.value) == "table":
                self._refuse_side_by_side(row, column)

    def _start_values(self, row: int, cells: list[tuple[int, Cell]]) -> None:
        block = self._block = ValueBlock({}, row, cells[0][0])
        self.layout.values.append(block)
        for column, cell in cells:
            word = words.word_in(cell.value)
            if word == "table":
                self._refuse_side_by_side(row, column)
            elif word in ("factor", "offset") and "si" not in block.columns:
                continue
            elif word in block.columns:
                fault = Message("The column “{key}” appears twice.", key=word)
                self._refuse(row, column, fault, Message("Remove or rename one of the two."))
            elif word is not None:
                block.columns[word] = column
        # A misspelt header would lose every unit or claim beneath it.
        absent = [word for word in ("unit", "claimed") if word not in block.columns]
        for column, cell in cells:
            is_unknown = isinstance(cell.value, str) and column not in block.columns.values()
            if is_unknown and (meant := nearest(trimmed(str(cell.value))[:40], absent, _LIKELY_TYPO)):
                fault = Message("The header “{header}” is not known.", header=cell.value)
                remedy = Message("Did you mean “{name}”? If the column is your own, rename it.", name=meant)
                self._refuse(row, column, fault, remedy)

    def _mind_stray_row(self, row: int, cells: list[tuple[int, Cell]]) -> None:
        key = cells[0][1].value
        if self.layout.kind is None and isinstance(key, str) and len(cells) > 1:
            self._mind_misspelt_start(row, cells)
        elif isinstance(key, str) and _LIKE_A_KEY.fullmatch(trimmed(key)) and len(cells) > 1 and self.layout.kind:
            fault = Message("“{key}” is not under a header, so it would not be read.", key=trimmed(key))
            remedy = Message("Move it below a row with the headers “key” and “value”, or above the “calculation” row.")
            self._refuse(row, cells[0][0], fault, remedy)

    def _mind_misspelt_start(self, row: int, cells: list[tuple[int, Cell]]) -> None:
        """Else a whole calculation would pass for a sheet of the user's own."""
        (column, first), name = cells[0], cells[1][1].value
        word = words.folded(str(first.value)[:40]).rstrip(": ")
        is_near = word in _FOR_CALCULATION or nearest(word, ["calculation"], _LIKELY_TYPO)
        if is_near and isinstance(name, str) and find_kind(words.kind_of(name)):
            fault = Message("The header “{header}” is not known.", header=first.value)
            remedy = Message("Did you mean “{name}”?", name="calculation")
            self.layout.misspelt = Problem(self._grid.place(row, column), fault, remedy)

    def _mind_row_among_results(self, row: int) -> None:
        """An input that was added below the checks of a filled sheet."""
        if self._is_project and self.layout.notes_row:
            return
        for columns in (block.columns for block in self.layout.values[-1:]):
            key, value = (self._grid.cell(row, columns[word]) for word in ("key", "value"))
            is_key = isinstance(key.value, str) and _LIKE_A_KEY.fullmatch(words.key_of(key.value))
            if is_key and key.formula is None and value.value is not None and self._may_be_input(str(key.value)):
                fault = Message("“{key}” is not under a header, so it would not be read.", key=key.value)
                self._refuse(row, columns["key"], fault, Message("Move it up among the other keys."))

    def _may_be_input(self, text: str) -> bool:
        """Anything else is a remark, and is carried into the output."""
        kind = find_kind(self.layout.kind or "")
        keys = outline_of(kind).values if kind else {}
        return not keys or "_" in text or bool(nearest(words.key_and_unit(text)[0], keys, _LIKELY_TYPO))

    def _refuse_side_by_side(self, row: int, column: int) -> None:
        fault = Message("A table cannot be beside another block.")
        self._refuse(row, column, fault, Message("Move the table below the other block."))

    def _refuse(self, row: int, column: int, fault: Message, remedy: Message) -> None:
        self.layout.problems.append(Problem(self._grid.place(row, column), fault, remedy))


def _has_brackets(cells: dict[int, Cell]) -> bool:
    return any(isinstance(cell.value, str) and "[" in cell.value for cell in cells.values())


def _keys_in(cells: dict[int, Cell]) -> set[str]:
    return {words.key_and_unit(cell.value)[0] for cell in cells.values() if isinstance(cell.value, str)}


def _is_value_header(cells: list[tuple[int, Cell]]) -> bool:
    found = {words.word_in(cell.value) for _, cell in cells if cell.formula is None and isinstance(cell.value, str)}
    return "key" in found and "value" in found
