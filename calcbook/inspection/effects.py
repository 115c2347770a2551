"""How far the results would move if a fault were mended."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from calcbook.core.spreadsheet.cells import Address, Failure
from calcbook.core.spreadsheet.operands import Operand
from calcbook.inspection.faults import circles, stored_values
from calcbook.inspection.formulas import Node
from calcbook.inspection.model import UNKNOWN, Value
from calcbook.inspection.subject import Fault, Subject

_RESULTS_TOLD = 4
_WORK = 600_000
"""For all faults together, in formulas of plain arithmetic."""
_SMALL_WORK = 2000
"""That each further fault may still take, until as much again is used."""
_SLOW_FORMULA = 50
_PASSES = 4
_UNMOVED = 1e-9
_VERDICT_CHANGES, _ERROR_GOES, _NOT_KNOWN = 3.0, 2.0, 0.05
"""The ranks of effects that are no share of a number. A share is at most 1."""


class Move(NamedTuple):
    at: Address
    before: Value
    after: Value

    @property
    def weight(self) -> float:
        if type(self.before) is float and type(self.after) is float:
            return min(abs(self.after - self.before) / max(abs(self.before), abs(self.after)), 1)
        return _ERROR_GOES if isinstance(self.before, Failure) or isinstance(self.after, Failure) else _VERDICT_CHANGES


@dataclass
class Effect:
    moves: list[Move] = field(default_factory=list)
    """Of the results that move most."""
    dependents: list[Address] = field(default_factory=list)
    """The results that depend on the fault, where it is not known how far they move."""
    stops_at: list[Address] = field(default_factory=list)
    """Formulas on the way that cannot be calculated."""
    changed: Mapping[Node, Value] = field(default_factory=dict)
    reached: list[Address] = field(default_factory=list)
    """All cells that depend on the fault, where there is no mend to calculate."""
    is_calculated: bool = True

    @property
    def weight(self) -> float:
        return max((move.weight for move in self.moves), default=0 if self.is_calculated else _NOT_KNOWN)


class Effects:
    def __init__(self, subject: Subject) -> None:
        self._subject, self._model = subject, subject.model
        self._work_left = _WORK

    def of(self, fault: Fault) -> Effect:
        model, cells = self._model, [fault.at, *fault.others]
        if not fault.mend and fault.at in model.stale and fault.sort == stored_values.SORT:
            behind = self._behind(cells, model.stale)
            return Effect(self._main([Move(at, model.stored[at], model.values[at]) for at in behind]))
        if fault.mend and (effect := self._mended(fault)) is not None:
            return effect
        reached = self._behind(cells)[len(cells) :]
        results = (at for at in reached if at not in model.graph.readers)
        return Effect(dependents=self._one_of_each(results), reached=reached, is_calculated=False)

    def _behind(self, cells: Iterable[Address], within: set[Node] | None = None) -> list[Address]:
        found: dict[Node, None] = dict.fromkeys(cells)
        pending = list(found)
        while pending and (self._work_left > -_WORK or len(found) < _SLOW_FORMULA):
            for reader in self._model.graph.readers.get(pending.pop(), ()):
                if reader not in found and (within is None or reader in within or isinstance(reader, Operand)):
                    found[reader] = None
                    pending.append(reader)
        self._work_left -= len(found) // 4
        return [node for node in found if isinstance(node, Address)]

    def _mended(self, fault: Fault) -> Effect | None:
        """Only what reads a changed cell is calculated again. `None` if there is no time left for that."""
        model, graph = self._model, self._model.graph
        changed: dict[Node, Value] = {}
        effect, limit = Effect(changed=changed), max(min(self._work_left - _SMALL_WORK, 0), -_WORK)
        mended = {at: model.formula(new, at) for at, new in fault.mend.items() if isinstance(new, str)}

        is_iterating = model.source.iterates and fault.sort != circles.SORT
        fixed = model.obstacles.keys() | (model.circular if is_iterating else ())

        def value_of(node: Node) -> Value:
            return changed[node] if node in changed else model.values.get(node)

        waiting: list[tuple[int, Node]] = []
        queued: set[Node] = set()
        times: Counter[Address] = Counter()

        def settle(node: Node, value: Value) -> None:
            if value == value_of(node) and isinstance(node, Address):
                return
            changed[node] = value
            for reader in graph.readers.get(node, ()):
                if reader not in queued and (reader in mended or reader not in fault.mend):
                    queued.add(reader)
                    heapq.heappush(waiting, (graph.rank[reader], reader))

        for at, new in fault.mend.items():
            settle(at, model.tried(mended[at], value_of) if isinstance(new, str) else new)
        while waiting:
            node, slow = heapq.heappop(waiting)[1], model.slow_calculations
            queued.remove(node)
            if isinstance(node, Operand):
                self._work_left -= 1 + len(graph.parts[node]) // 10
                settle(node, model.span(node, value_of))
                continue
            times[node] += 1
            # The cells of a circle have no order, so each may be needed several times.
            if node not in fixed and times[node] <= _PASSES + len(mended):
                settle(node, model.tried(mended.get(node) or model.formulas[node], value_of))
            self._work_left -= 1 + _SLOW_FORMULA * (model.slow_calculations - slow)
            if self._work_left < limit:
                return None
        moves = [Move(at, model.values.get(at), value) for at, value in changed.items() if isinstance(at, Address)]
        if any(value_of(at) is UNKNOWN for at in mended):
            return None
        effect.stops_at = [at for at in times if at in fixed or self._is_unsettled(at, value_of(at))]
        effect.moves = self._main([move for move in moves if move.after not in (None, UNKNOWN)])
        return effect

    def _is_unsettled(self, at: Address, value: Value) -> bool:
        """Whether it cannot be calculated, or keeps an error that has another cause."""
        model = self._model
        has_failed = isinstance(value, Failure) and isinstance(model.values[at], Failure)
        return value is UNKNOWN or has_failed

    def _main(self, moves: list[Move]) -> list[Move]:
        """The ends of the calculation, and totals; not the steps on the way. Single results come before columns."""
        model, runs = self._model, self._subject.runs
        moves = [move for move in moves if move.before != move.after and move.weight > _UNMOVED]
        moves = [move for move in moves if not self._is_our_working(move.at)] or moves
        moving = {move.at for move in moves}

        def is_end(at: Address) -> bool:
            readers = zip(range(_SLOW_FORMULA), model.graph.formulas_reading(at), strict=False)
            return not any(reader in moving and type(model.values[reader]) is not str for _, reader in readers)

        def is_summary(at: Address) -> bool:
            formula = model.formulas.get(at)
            is_filled = formula is not None and any(isinstance(node, Operand) for node in formula.reads)
            run = runs.longest(at)
            return run is None or len(run) < 3 or (is_filled and self._subject.totals.is_total(at, 1 - run.axis))

        ends = sorted((move for move in moves if is_end(move.at)), key=lambda move: -move.weight)
        ends.sort(key=lambda move: (move.weight < _VERDICT_CHANGES, not is_summary(move.at)))
        by_cell = {move.at: move for move in ends or moves}
        return [by_cell[at] for at in self._one_of_each(by_cell)]

    def _is_our_working(self, at: Address) -> bool:
        """Such as a value in SI, a deviation, or the panel's copy of a result."""
        sheet = self._model.source.sheets[at.tab]
        if not sheet.is_laid_out:
            return False
        held = sheet.held(at.row, at.column)
        return held is None or held.part not in ("value", "claimed")

    def _one_of_each(self, cells: Iterable[Address]) -> list[Address]:
        """The first few, with one cell of each run."""
        chosen: dict[object, Address] = {}
        for at in cells:
            chosen.setdefault(self._subject.runs.longest(at) or at, at)
            if len(chosen) == _RESULTS_TOLD:
                break
        return list(chosen.values())
