"""One formula's value, from the values of the cells that it reads."""

from __future__ import annotations

import weakref
from collections.abc import Mapping
from dataclasses import dataclass

from calcbook.core.errors import Unreadable
from calcbook.core.spreadsheet.cells import Address, Area, Content, Failure
from calcbook.core.spreadsheet.engine import LOCK, MOST_MEGABYTES, MOST_OPERATIONS, Engine, Runaway, engine, sheet_name
from calcbook.core.spreadsheet.formula_text import Range
from calcbook.core.spreadsheet.operands import Operand, Plain
from calcbook.core.spreadsheet.source import Source
from calcbook.messages import Message

MOST_RUNAWAYS = 3
"""After so many in a workbook, no other formula of it is tried."""
_runaways: weakref.WeakKeyDictionary[Source, set[Address]] = weakref.WeakKeyDictionary()


@dataclass(eq=False)
class Block:
    """The values of a range."""

    area: Area
    positions: list[tuple[int, int]]
    values: list[Content]
    has_moved: bool
    """Its table has other rows now, so it cannot stand among the cells of its sheet."""
    start: Block | None = None
    """A shorter range that holds its first rows."""


class Obstacle(Exception):
    """A formula cannot be calculated here."""

    def __init__(self, what: Message) -> None:
        super().__init__(what)
        self.what = what

    def refusal(self, at: Address) -> Unreadable:
        fault = Message(
            "The formula in {cell} cannot be calculated again, because it uses {what}, and its stored value cannot be "
            "trusted.",
            cell=str(at),
            what=self.what,
        )
        return Unreadable(
            fault, Message("Write the formula with plain references to this workbook's cells, or type a value.")
        )

    def doubt(self, at: Address) -> Message:
        return Message(
            "{place}: this formula cannot be calculated again, because it uses {what}, so its stored value was used.",
            place=at.place,
            what=self.what,
        )


def insist_on_known(formula: Plain) -> None:
    """Raises `Obstacle`. The engine is asked only about functions that Excel 2007 does not have."""
    from openpyxl.utils.formulas import FORMULAE

    if formula.obstacle is not None:
        raise Obstacle(formula.obstacle)
    for name in sorted(formula.functions - FORMULAE - {"LET", "LAMBDA", "SINGLE"}):
        with LOCK:
            if not engine().knows(name):
                raise Obstacle(Message("the macro or unknown function {name}", name=name))


def calculated(
    source: Source,
    formula: Plain,
    operands: Mapping[Operand, Content | Block],
    at: Address,
    origin: Address,
    is_array: bool,
) -> Content:
    with LOCK:
        stopped = _runaways.setdefault(source, set())
        if origin in stopped or len(stopped) >= MOST_RUNAWAYS:
            raise _runaway(origin if origin in stopped else min(stopped))
        try:
            shape = _calculate(engine(), source, formula, operands, origin)
            index = _array_item(shape, at, origin) if is_array else _own_item(shape, formula, at)
            return index if isinstance(index, Failure) else engine().item(index)
        except Runaway:
            stopped.add(origin)
            raise _runaway(origin) from None


def _runaway(at: Address) -> Unreadable:
    fault = Message(
        "The formula in {cell} was stopped: one formula may take {operations} million operations and {memory} MB.",
        cell=str(at),
        operations=MOST_OPERATIONS // 1_000_000,
        memory=MOST_MEGABYTES,
    )
    return Unreadable(fault, Message("Make the formula simpler, or type a value."))


def _calculate(
    machine: Engine, source: Source, formula: Plain, operands: Mapping[Operand, Content | Block], at: Address
) -> tuple[int, int]:
    if machine.owner != weakref.ref(source):
        machine.clear(weakref.ref(source))
    numbers, last_sheet = source.numbers, len(source.sheets) - 1
    elsewhere: dict[Operand, str] = {}
    for operand, value in operands.items():
        if not isinstance(value, Block):
            machine.put((numbers[operand.tab], *operand.area[:2]), value)
        elif value.has_moved:
            last_sheet += 1
            machine.empty(last_sheet)
            _put(machine, last_sheet, value)
            elsewhere[operand] = str(Range.of(sheet_name(last_sheet), value.area))
        else:
            _put_once(machine, numbers[operand.tab], value)
    text = "".join(
        part
        if isinstance(part, str)
        else elsewhere.get(part) or str(Range.of(sheet_name(numbers[part.tab]), part.area))
        for part in formula.parts
    )
    position = (numbers[at.tab], at.row, at.column)
    shape = machine.calculate(text, position, last_sheet)
    if shape == (1, 1) and machine.item(0) == 0:
        # Where an array does not fit its memory, formulon gives up on the whole formula and answers 0.
        machine.calculate(f"1+COUNT({text})", position, last_sheet)
        if machine.item(0) == 0:
            raise Runaway
        machine.calculate(text, position, last_sheet)
    if shape == (0, 0):
        raise Obstacle(Message("a part that could not be read"))
    return shape


def _put_once(machine: Engine, sheet: int, block: Block) -> None:
    lacking: list[Block] = []
    part: Block | None = block
    while part is not None and part not in machine.whole_ranges:
        lacking.append(part)
        part = part.start
    for part in lacking:
        _put(machine, sheet, part)
    machine.whole_ranges.update(lacking)


def _put(machine: Engine, sheet: int, block: Block) -> None:
    for (row, column), value in zip(block.positions, block.values, strict=True):
        machine.put((sheet, row, column), value)


def _array_item(shape: tuple[int, int], at: Address, origin: Address) -> int | Failure:
    rows, columns = shape
    row, column = (at.row - origin.row) * (rows > 1), (at.column - origin.column) * (columns > 1)
    return row * columns + column if row < rows and column < columns else Failure("#N/A")


def _own_item(shape: tuple[int, int], formula: Plain, at: Address) -> int | Failure:
    """Of a range where one value is wanted, an ordinary formula takes the cell in its own row or column."""
    rows, columns = shape
    for _, area in formula.reads if shape != (1, 1) else ():
        if (area.bottom - area.top + 1, area.right - area.left + 1) == shape:
            row, column = (at.row - area.top) * (rows > 1), (at.column - area.left) * (columns > 1)
            return row * columns + column if 0 <= row < rows and 0 <= column < columns else Failure("#VALUE!")
    return 0
