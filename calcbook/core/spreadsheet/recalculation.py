"""The fresh values of cells, each calculated after those that it rests on."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, Protocol, TypeAlias

from calcbook.core.errors import Unreadable
from calcbook.core.spreadsheet import evaluator
from calcbook.core.spreadsheet.cells import LAST_COLUMN, LAST_ROW, Address, Area, Content, Failure, UserFormula
from calcbook.core.spreadsheet.evaluator import Block, Obstacle
from calcbook.core.spreadsheet.operands import Operand, Plain, plain
from calcbook.core.spreadsheet.source import Held, Source, SourceSheet
from calcbook.messages import Message

MOST_CELLS = 20_000_000
"""That all the ranges of a workbook's formulas may hold together."""
_SHOWN_CELLS = 12
_WHOLE_SHEET = Area(1, 1, LAST_ROW, LAST_COLUMN)

Key: TypeAlias = tuple[str, str | None, str]
"""The tab, table and key of a variable."""


class Fresh(NamedTuple):
    value: Content | Block
    has_moved: bool = False
    """It rests on a result, or on an input that is not what its cell holds: a stored value proves nothing."""
    keys: frozenset[Key] = frozenset()
    """The inputs and results under it."""
    doubts: tuple[Message, ...] = ()


class PresentRow(NamedTuple):
    """A cell of a table as the table is now, which may have other rows than the sheet. `held.row` counts these."""

    held: Held
    was: Address | None


Node: TypeAlias = Address | Operand | UserFormula | PresentRow


class Calculations(Protocol):
    """Knows what the cells of the calculations hold now."""

    def value(self, at: Address) -> Fresh | None:
        """`None` for a cell that is like any other. One with a formula may give only its `keys`, with no value."""

    def present_value(self, cell: PresentRow) -> Fresh | None: ...

    def present_rows(self, tab: str, table: str) -> list[int | None] | None:
        """For each row of a table now, its position as typed. `None` if they are the rows as typed."""


class Recalculation:
    def __init__(self, source: Source, calculations: Calculations) -> None:
        self._source, self._calculations = source, calculations
        self._known: dict[Node, Fresh] = {}
        self._refused: dict[Node, Unreadable] = {}
        self._parts: dict[Node, list[Node]] = {}
        self._longest: dict[tuple[str, int, int, int], Operand] = {}
        self._cells_read = 0

    def of(self, start: Node) -> Fresh:
        """Raises `Unreadable`. There is no recursion in Python, as a column may be a chain of thousands of cells."""
        path: dict[Node, tuple[_Task, Iterator[Node]]] = {}
        try:
            self._enter(start, path)
            while path:
                node = next(reversed(path))
                task, parts = path[node]
                part = next((part for part in parts if part not in self._known), None)
                if part is None:
                    self._known[node] = self._finished(node, task)
                    del path[node]
                elif part in path:
                    self._close_circle(list(path)[list(path).index(part) :], path)
                else:
                    self._enter(part, path)
        except Unreadable as error:
            self._refused.update(dict.fromkeys(path, error))
            raise
        return self._known[start]

    def parts_of(self, node: Node) -> list[Node]:
        """What a node that has been calculated reads directly."""
        return self._parts.get(node, [])

    def _enter(self, node: Node, path: dict[Node, tuple[_Task, Iterator[Node]]]) -> None:
        if node in self._refused:
            raise self._refused[node].with_traceback(None)
        if node in self._known:
            return
        task = self._task(node)
        if isinstance(task, Fresh):
            self._known[node] = task
        else:
            self._parts[node] = task.parts
            path[node] = task, iter(task.parts)

    def _task(self, node: Node) -> Fresh | _Task:
        if isinstance(node, Operand):
            return self._range_task(node)
        if isinstance(node, UserFormula):
            cell = self._source.cell(node.at)
            return self._formula_task(node, cell.value if cell.formula == node.text else None)
        if isinstance(node, PresentRow):
            fresh = self._calculations.present_value(node)
            return fresh if fresh is not None else _Task([node.was]) if node.was else Fresh(None, True)
        held, cell = self._calculations.value(node), self._source.cell(node)
        if held is not None and (cell.formula is None or held.value is not None or held.has_moved):
            return held
        if cell.formula is None:
            return Fresh(cell.value)
        formula = UserFormula(cell.formula, node)
        return self._formula_task(formula, cell.value) if held is None else _Task([formula], keys=held.keys)

    def _formula_task(self, formula: UserFormula, stored: Content) -> _Task:
        sheet = self._source.sheets[formula.at.tab]
        array = next((area for area in sheet.arrays if area.holds(*formula.at[1:])), None)
        origin = Address(sheet.tab, array.top, array.left) if array else formula.at
        found = plain(formula.text, origin, self._source)
        parts = [_node(operand) for operand in found.reads]
        return _Task(parts, _Formula(found, formula.at, origin, array is not None, stored))

    def _range_task(self, operand: Operand) -> _Task:
        sheet = self._source.whole(operand.tab)
        area, shorter = operand.area, self._shorter(operand, sheet)
        cells = list(sheet.used(area if shorter is None else area._replace(top=shorter.area.bottom + 1)))
        self._cells_read += len(cells)
        if self._cells_read > MOST_CELLS:
            fault = Message("The ranges of the formulas contain more than {limit} cells in all.", limit=MOST_CELLS)
            raise Unreadable(fault, Message("Use smaller ranges, or type values in place of some formulas."))
        parts: list[Node] = [Address(sheet.tab, *cell) for cell in cells]
        return _Task([shorter, *parts]) if shorter else self._whole_table(sheet, area, cells) or _Task(parts)

    def _shorter(self, operand: Operand, sheet: SourceSheet) -> Operand | None:
        """A known range that this one only lengthens. Else a running total, SUM(B$2:B9), takes quadratic time."""
        top, left, bottom, right = operand.area
        shorter = self._longest.get((operand.tab, top, left, right))
        may_be_whole = any(table.rows and top <= table.rows[-1] <= bottom for table in sheet.tables.values())
        return shorter if shorter and shorter.area.bottom < bottom and not may_be_whole else None

    def _whole_table(self, sheet: SourceSheet, area: Area, cells: list[tuple[int, int]]) -> _Task | None:
        """A range over all rows of a table means all the rows that it has now."""
        for name, table in sheet.tables.items():
            if not (cells and table.rows and table.header_row <= area.top <= table.rows[0]):
                continue
            covers_it = cells[-1][0] <= table.rows[-1] <= area.bottom
            columns = sorted({column for _, column in cells})
            if covers_it and not table.columns.keys().isdisjoint(columns):
                rows = self._calculations.present_rows(sheet.calculation_tab, name)
                if rows is None:
                    return None
                positions = [cell for cell in cells if cell[0] < table.rows[0]]
                parts: list[Node] = [Address(sheet.tab, *cell) for cell in positions]
                for now, typed in enumerate(rows):
                    for column in columns:
                        held = table.columns.get(column, Held(sheet.calculation_tab, "", name))._replace(row=now)
                        was = None if typed is None else Address(sheet.tab, table.rows[typed], column)
                        parts.append(PresentRow(held, was))
                        positions.append((table.rows[0] + now, column))
                bottom = min(max(area.bottom + len(rows) - len(table.rows), area.top), LAST_ROW)
                return _Task(parts, moved=(area._replace(bottom=bottom), positions))
        return None

    def _finished(self, node: Node, task: _Task) -> Fresh:
        under = [self._known[part] for part in task.parts]
        has_moved = any(each.has_moved for each in under)
        distinct = {each.keys for each in under}
        keys = distinct.pop() if len(distinct) == 1 else frozenset().union(*distinct)
        doubts = tuple({str(doubt): doubt for each in under for doubt in each.doubts}.values())
        if task.formula is not None:
            return self._calculated(task.formula, under, Fresh(None, has_moved, keys, doubts))
        if not isinstance(node, Operand):
            return under[0]._replace(keys=keys | task.keys)
        values = [None if each.value is LEFT_OUT else each.value for each in under]
        start = values.pop(0) if values and isinstance(values[0], Block) else None
        area, positions = task.moved or (node.area, [part[1:] for part in task.parts if isinstance(part, Address)])
        if task.moved is None:
            self._longest[node.tab, area.top, area.left, area.right] = node
        block = Block(area, positions, values, task.moved is not None, start)  # type: ignore[arg-type]
        return Fresh(block, has_moved or task.moved is not None, keys, doubts)

    def _calculated(self, formula: _Formula, under: list[Fresh], basis: Fresh) -> Fresh:
        found, stored = formula.plain, formula.stored
        # Programs that write formulas without calculating them store 0.
        is_sound = stored not in (None, 0) and not isinstance(stored, Failure) and not basis.has_moved
        try:
            evaluator.insist_on_known(found)
            if is_sound and not basis.keys and not self._source.is_calculated_by_hand:
                return basis._replace(value=stored)
            operands = {operand: each.value for operand, each in zip(found.reads, under, strict=True)}
            value = evaluator.calculated(self._source, found, operands, formula.at, formula.origin, formula.is_array)
        except Obstacle as obstacle:
            if stored is None or basis.has_moved or found.names_cells or self._may_read_results(found):
                raise obstacle.refusal(formula.at) from None
            return basis._replace(value=stored, doubts=(*basis.doubts, obstacle.doubt(formula.at)))
        return basis._replace(value=value)

    def _may_read_results(self, found: Plain) -> bool:
        """OFFSET stays on its sheet, and is harmless if nothing there leads to a calculation."""
        tabs = list(found.roams)
        for tab in tabs:
            sheet = self._source.whole(tab)
            if sheet.role != "own":
                return True
            for row, column in sheet.used(_WHOLE_SHEET):
                if formula := sheet.cell(row, column).formula:
                    other = plain(formula, Address(tab, row, column), self._source)
                    if other.reads_anywhere:
                        return True
                    tabs += {each.tab for each in other.reads}.difference(tabs)
        return found.reads_anywhere

    def _close_circle(self, circle: list[Node], path: dict[Node, tuple[_Task, Iterator[Node]]]) -> None:
        """A workbook that is set to iterate keeps the values that it has found, if no calculation takes part."""
        formulas = [formula for node in circle if (formula := path[node][0].formula) is not None]
        cells = [formula.at for formula in formulas]
        roaming = Plain(roams=list({cell.tab for cell in cells}))
        is_stored = all(formula.stored is not None for formula in formulas)
        if not (self._source.iterates and is_stored) or self._may_read_results(roaming):
            raise circle_of([str(cell) for cell in cells])
        doubt = Message("{place}: this formula refers to itself, so its stored value was used.", place=cells[0].place)
        for node in circle:
            del path[node]
        self._known.update((cell, Fresh(self._source.cell(cell).value, doubts=(doubt,))) for cell in cells)
        if path:
            # A range in the circle is still to be read, now that its cells are known.
            last = next(reversed(path))
            path[last] = path[last][0], iter(path[last][0].parts)


LEFT_OUT = Failure("#REF!")
"""The value of a cell in a row that a case leaves out. A range passes over it."""


class _Formula(NamedTuple):
    plain: Plain
    at: Address
    origin: Address
    """The first cell of its array, or else its own."""
    is_array: bool
    stored: Content


class _Task(NamedTuple):
    parts: list[Node]
    formula: _Formula | None = None
    moved: tuple[Area, list[tuple[int, int]]] | None = None
    """Where the cells of a table stand now."""
    keys: frozenset[Key] = frozenset()
    """Of the input or step that the cell holds."""


def circle_of(cells: list[str]) -> Unreadable:
    shown = cells if len(cells) <= _SHOWN_CELLS else [*cells[: _SHOWN_CELLS - 1], "…", cells[-1]]
    fault = Message("The formulas form a circular reference: {circle}.", circle=" → ".join([*shown, cells[0]]))
    return Unreadable(fault, Message("Type a number in place of one of these formulas."))


def _node(operand: Operand) -> Node:
    top, left, bottom, right = operand.area
    return Address(operand.tab, top, left) if (top, left) == (bottom, right) else operand
