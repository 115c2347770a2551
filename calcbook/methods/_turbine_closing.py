"""The closing law of a turbine's gates or needles: a dead time and up to three slopes."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from calcbook.core import Expr, Rows, Sheet, Variable, given, minimum, where
from calcbook.solvers.transient import Schedule

Point = tuple[float, float]


@dataclass(frozen=True)
class Stroke:
    """`corners` are points of time and gate, from the rated gate at time 0 until shut. Without any, the gate stays."""

    corners: tuple[Point, ...]
    dead_time: float

    def lasting(self, time: float) -> Stroke:
        """The same shape in another closing time. A sudden closure becomes a linear one."""
        if not self.corners[-1][0]:
            return Stroke(((0.0, 1.0), (time, 0.0)), self.dead_time)
        scale = time / self.corners[-1][0]
        return Stroke(tuple((at * scale, gate) for at, gate in self.corners), self.dead_time)

    def from_gate(self, start: float) -> Schedule:
        """The servomotor's rate depends on its position, so from part load it shuts sooner."""
        if not self.corners or start <= 0:
            return Schedule(((0.0, start),))
        times, gates = np.array(self.corners).T
        beyond_rated = max(start - 1, 0) * times[1] / (1 - gates[1])
        shift = self.dead_time + beyond_rated - float(np.interp(start, gates[::-1], times[::-1]))
        ahead = ((at + shift, gate) for at, gate in self.corners[1:] if gate < start)
        return Schedule(((self.dead_time, start), *ahead))

    def critical_gates(self, return_time: float) -> list[float]:
        """The openings from which a slope ends just as the wave returns. Part load is worst near one of them."""
        times, gates = np.array(self.corners).T
        return [float(np.interp(end - return_time, times, gates)) for end in times[1:]]


@dataclass(frozen=True)
class ClosingLaw:
    initial_gate: Variable
    dead_time: Variable
    time: Variable
    breaks: tuple[tuple[Variable, Variable], ...]
    deflector_time: Variable

    @property
    def fastest_stroke(self) -> Expr:
        """The time that the whole stroke would take at the steepest slope."""
        (t1, y1), (t2, y2) = self.breaks
        two = minimum(t1 / (1 - y1), (self.time - t1) / y1)
        three = minimum(t1 / (1 - y1), (t2 - t1) / (y1 - y2), (self.time - t2) / y2)
        return where(given(t2), three, where(given(t1), two, self.time))

    def strokes(self, sheet: Sheet) -> list[Stroke]:
        columns = (self.dead_time, self.time, *(part for point in self.breaks for part in point))
        found = []
        for dead_time, time, t1, y1, t2, y2 in zip(*(numbers(sheet, column) for column in columns), strict=True):
            corners = [point for point in ((0.0, 1.0), (t1, y1), (t2, y2), (time, 0.0)) if not math.isnan(point[0])]
            found.append(Stroke(() if math.isnan(time) else tuple(corners), dead_time))
        return found


def numbers(sheet: Sheet, value: Variable) -> list[float]:
    """One for each unit, whether a sheet describes one or a table several."""
    return [sheet.read(value)] if value.table is None else sheet.read_column(value).tolist()


def texts(sheet: Sheet, value: Variable) -> list[str]:
    return [sheet.read_text(value)] if value.table is None else sheet.read_texts(value)


def ask(scope: Sheet | Rows, pelton: Expr) -> ClosingLaw:
    start = scope.input(
        "initial_gate", "y_0", "Gate at the start", default=1, at_least=0, at_most=1.5,
        help="1 means the gate opening at the rated point. From part load the gates move at the same rate, and shut "
        "sooner.",
    )  # fmt: skip
    dead_time = scope.input("dead_time", "T_d", "Dead time", "s", default=0, at_least=0, usual=(0, 5))
    time = scope.input(
        "closure_time", "T_c", "Closing time", "s", optional=True, at_least=0, at_most=3600, usual=(1, 300),
        help="The time that the gates or needles take to close from the rated opening, without the dead time.",
    )  # fmt: skip
    t1 = scope.input(
        "break_time", "t_1", "Time at which the slope changes", "s", optional=True, above=0,
        help="For a closing law with two slopes. Counted, like the closing time, from the start of the movement.",
    )  # fmt: skip
    y1 = scope.input("break_gate", "y_1", "Gate opening at the change of slope", optional=True, above=0, below=1)
    t2 = scope.input("second_break_time", "t_2", "Time at which the slope changes again", "s", optional=True, above=0)
    y2 = scope.input(
        "second_break_gate", "y_2", "Gate opening at the second change of slope", optional=True, above=0, below=1
    )
    for one, other in ((t1, y1), (y1, t1), (t2, y2), (y2, t2), (t2, t1), (t1, time)):
        scope.require(
            ~given(one) | given(other), other, "The closing law lacks {key}.",
            "Give the closing time, and for each change of slope both its time and its gate.", key=other.key,
        )  # fmt: skip
    for earlier, later in (*pairwise((t1, t2, time)), (t1, time), (y2, y1)):
        scope.require(
            where(given(earlier) & given(later), earlier < later, True),
            earlier, "{key} is not below {other}.", "The times of a closing law must rise, and its gate openings must "
            "fall.",
            key=earlier.key, other=later.key,
        )  # fmt: skip
    deflector = scope.input(
        "deflector_time", "T_df", "Time of the deflector", "s", optional=True, above=0, usual=(0.3, 10),
        help="Only for a Pelton unit. The time from the end of the dead time until the jet misses the runner.",
    )  # fmt: skip
    scope.require(
        pelton | ~given(deflector), deflector, "Only a Pelton unit has a deflector.",
        "Empty this cell, or set turbine_type to pelton.",
    )  # fmt: skip
    return ClosingLaw(start, dead_time, time, ((t1, y1), (t2, y2)), deflector)
