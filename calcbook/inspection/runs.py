"""Runs: the formulas of a row or a column that are one formula, filled along it."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from operator import sub
from typing import TypeAlias

from calcbook.core.spreadsheet.cells import Address
from calcbook.inspection.formulas import ACROSS, DOWN, Formula, moved, place, with_corners
from calcbook.inspection.model import Model

_Rule: TypeAlias = tuple[tuple[str, ...], tuple[int, ...], tuple[int, ...]]
"""The words of a formula, how far each corner moves from cell to cell, and where the corners are at place 0."""

_WIDEST_GAP, _WIDEST_TYPED_GAP = 4, 13
_FEWEST_BY_HAND = 3


@dataclass(eq=False)
class Run:
    axis: int
    members: list[Formula]
    steps: tuple[int, ...]
    """How far each corner moves from one cell to the next."""

    def __post_init__(self) -> None:
        self.places = [place(member.at, self.axis) for member in self.members]

    def __len__(self) -> int:
        return len(self.members)

    @property
    def stride(self) -> int:
        """2 for a formula in every second row."""
        return min(later - earlier for earlier, later in pairwise(self.places[:4]))

    def nearest(self, at: Address) -> Formula:
        after = bisect_left(self.places, place(at, self.axis))
        return self.members[max(after - 1, 0)]

    def text_at(self, at: Address) -> str | None:
        """The formula filled to that cell. `None` if it would name a cell beyond the edge of the sheet."""
        like = self.nearest(at)
        distance = place(at, self.axis) - place(like.at, self.axis)
        corners = [corner + step * distance for corner, step in zip(like.corners, self.steps, strict=True)]
        if any(new < 1 <= old for new, old in zip(corners, like.corners, strict=True)):
            return None
        return with_corners(like.text, corners, like.fixed) if corners else like.text


class Runs:
    def __init__(self, model: Model) -> None:
        self._model = model
        self.all: list[Run] = []
        self._longest: tuple[dict[Address, Run], dict[Address, Run]] = {}, {}
        for axis in (DOWN, ACROSS):
            lines: dict[tuple[str, int], list[Formula]] = defaultdict(list)
            for at, formula in model.formulas.items():
                if formula.origin is None:
                    lines[at.tab, place(at, 1 - axis)].append(formula)
            found = [run for line in lines.values() if len(line) > 1 for run in self._runs_in(line, axis)]
            for run in sorted(found, key=len, reverse=True):
                fresh = [member.at for member in run.members if member.at not in self._longest[axis]]
                if len(fresh) > 1:
                    self._longest[axis].update(dict.fromkeys(fresh, run))
                    self.all.append(run)

    def through(self, at: Address, axis: int) -> Run | None:
        return self._longest[axis].get(at)

    def length(self, at: Address, axis: int) -> int:
        return len(self._longest[axis].get(at) or ())

    def longest(self, at: Address) -> Run | None:
        return self.through(at, DOWN if self.length(at, DOWN) >= self.length(at, ACROSS) else ACROSS)

    def _runs_in(self, line: list[Formula], axis: int) -> list[Run]:
        """A formula is filled as its dollars say. One that was pointed by hand in each cell may move otherwise."""
        filled = [filling_rule(each, axis) for each in line]
        members: dict[_Rule, set[int]] = defaultdict(set)
        for index, formula in enumerate(line):
            members[filled[index]].add(index)
            for before in range(max(index - 2, 0), index):
                if filled[before] != filled[index] and (steps := _steps_between(line[before], formula, axis)):
                    members[_rule(formula, steps, axis)].update((before, index))
        by_dollars, runs = set(filled), []
        for rule, indices in members.items():
            fewest = 2 if rule in by_dollars else _FEWEST_BY_HAND
            if len(indices) >= fewest:
                stretches = self._stretches([line[index] for index in sorted(indices)], axis)
                runs += [Run(axis, each, rule[1]) for each in stretches if len(each) >= fewest]
        return runs

    def _stretches(self, formulas: list[Formula], axis: int) -> list[list[Formula]]:
        stretches = [formulas[:1]]
        for before, formula in pairwise(formulas):
            gap = place(formula.at, axis) - place(before.at, axis)
            between = (moved(before.at, axis, step) for step in range(1, gap))
            if gap > _WIDEST_GAP and (gap > _WIDEST_TYPED_GAP or not all(map(self._model.is_typed_number, between))):
                stretches.append([])
            stretches[-1].append(formula)
        return stretches


def filling_rule(formula: Formula, axis: int) -> _Rule:
    """It is the same for all copies of a formula along its column or row."""
    return _rule(formula, _steps_when_filled(formula.fixed, axis), axis)


@lru_cache(maxsize=4096)
def _steps_when_filled(fixed: tuple[bool, ...], axis: int) -> tuple[int, ...]:
    return tuple(int(index % 2 == axis and not is_fixed) for index, is_fixed in enumerate(fixed))


def _steps_between(first: Formula, second: Formula, axis: int) -> tuple[int, ...]:
    if first.words != second.words:
        return ()
    distance = place(second.at, axis) - place(first.at, axis)
    moves = tuple(map(sub, second.corners, first.corners))
    if distance == 1:
        return moves
    return () if any(move % distance for move in moves) else tuple(move // distance for move in moves)


def _rule(formula: Formula, steps: tuple[int, ...], axis: int) -> _Rule:
    here = place(formula.at, axis)
    return formula.words, steps, tuple([at - step * here for at, step in zip(formula.corners, steps, strict=True)])
