"""The pipe, the valve's movement and the limits, as the parts of the calculation share them."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import Expr, Variable, where

Heads = tuple[Variable, Variable]
"""The highest and the lowest."""


@dataclass(frozen=True)
class Line:
    length: Variable
    wave_speed: Variable
    velocity: Variable
    friction: Variable
    g: Variable
    vapour_head: Expr


@dataclass(frozen=True)
class Limits:
    highest: Variable
    lowest: Variable
    rise: Variable
    part_load: Variable

    def from_part_load(self, valve: Manoeuvre) -> Expr:
        return valve.closing & self.part_load.equals("yes")


@dataclass(frozen=True)
class Manoeuvre:
    static_head: Variable
    stroke_time: Variable
    start: Variable
    closing: Expr
    phase: Variable
    characteristic: Variable
    duration: Variable
    """Of the part of the stroke that is made."""

    @property
    def phases(self) -> Expr:
        return self.duration / self.phase

    def opening_at(self, time: Expr) -> Expr:
        travel = time / self.stroke_time
        moving = where(self.closing, self.start - travel, self.start + travel)
        return where(time < self.duration, moving, where(self.closing, 0, 1))
