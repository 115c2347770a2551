"""Which cell reads which, and an order in which to calculate them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping

from calcbook.core.errors import InputError, Place, Problem
from calcbook.core.spreadsheet.cells import Address, Area
from calcbook.core.spreadsheet.operands import Operand
from calcbook.core.spreadsheet.recalculation import MOST_CELLS
from calcbook.core.spreadsheet.source import Source
from calcbook.inspection.formulas import Formula, Node
from calcbook.messages import Message


class Graph:
    def __init__(self, source: Source, formulas: Mapping[Address, Formula]) -> None:
        self._source = source
        self.parts: dict[Node, list[Node]] = {at: formula.reads for at, formula in formulas.items()}
        """What a formula reads. Of a range its filled cells, or first a shorter range that has most of them."""
        self._add_ranges({node for each in formulas.values() for node in each.reads if isinstance(node, Operand)})
        self.readers: dict[Node, list[Node]] = defaultdict(list)
        for node, parts in self.parts.items():
            for part in parts:
                self.readers[part].append(node)
        self.readers = dict(self.readers)
        self.order: list[Node] = []
        self.circles: list[list[Node]] = []
        for group in self._groups():
            self.order += group
            if len(group) > 1 or group[0] in self.parts[group[0]]:
                self.circles.append(group)
        self.rank = {node: rank for rank, node in enumerate(self.order)}

    def cells_in(self, cells: Operand) -> list[Node]:
        return [Address(cells.tab, *cell) for cell in self._source.sheets[cells.tab].used(cells.area)]

    def formulas_reading(self, node: Node) -> Iterator[Address]:
        """Those that name the cell, and then those that have it in a range."""
        pending = [node]
        while pending:
            for reader in self.readers.get(pending.pop(), ()):
                if isinstance(reader, Address):
                    yield reader
                else:
                    pending.append(reader)

    def _add_ranges(self, ranges: set[Operand]) -> None:
        """A range builds on a shorter one with three sides in common. Else running totals take quadratic time."""
        longest: dict[tuple[object, ...], Operand] = {}
        count = 0
        for cells in sorted(ranges, key=lambda each: (_size(each.area), each)):
            keys = [(cells.tab, side, *cells.area[:side], *cells.area[side + 1 :]) for side in range(4)]
            side = next((side for side in (2, 3, 0, 1) if keys[side] in longest), None)
            if side is None:
                self.parts[cells] = self.cells_in(cells)
            else:
                shorter, rest = longest[keys[side]], list(cells.area)
                rest[(side + 2) % 4] = shorter.area[side] + (1 if side > 1 else -1)
                self.parts[cells] = [shorter, *self.cells_in(Operand(cells.tab, Area(*rest)))]
            longest.update(dict.fromkeys(keys, cells))
            count += len(self.parts[cells])
            if count > MOST_CELLS:
                fault = Message("The ranges of the formulas contain more than {limit} cells in all.", limit=MOST_CELLS)
                remedy = Message("Use smaller ranges, or type values in place of some formulas.")
                raise InputError([Problem(Place(), fault, remedy)])

    def _groups(self) -> Iterator[list[Node]]:
        """Tarjan's strongly connected components, without recursion, as a column may be a very long chain."""
        number: dict[Node, int] = {}
        lowest: dict[Node, int] = {}
        """Only of the nodes that are in no group yet."""
        waiting: list[Node] = []
        for start in self.parts:
            path = [] if start in number else [(start, iter(self.parts[start]))]
            while path:
                node, parts = path[-1]
                if node not in number:
                    number[node] = lowest[node] = len(number)
                    waiting.append(node)
                for part in parts:
                    if part in lowest:
                        lowest[node] = min(lowest[node], lowest[part])
                    elif part not in number and part in self.parts:
                        path.append((part, iter(self.parts[part])))
                        break
                else:
                    path.pop()
                    if lowest[node] < number[node]:
                        lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[node])
                        continue
                    group: list[Node] = []
                    while node in lowest:
                        group.append(waiting.pop())
                        del lowest[group[-1]]
                    yield group


def _size(area: Area) -> int:
    return (area.bottom - area.top + 1) * (area.right - area.left + 1)
