"""The closing time and the inertia that cure a failed rejection. Each cure is run against every limit."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from calcbook.core import Check, Sheet, Variable, given, maximum
from calcbook.methods._turbines import Units
from calcbook.methods.hydropower.load_rejection._plant import Limits, Plant

LOWER_THE_PIPE = "Lower the pipe where the pressure is lowest."
_SLOWER, _FASTER = (1.2, 1.5, 2.0, 3.0, 5.0, 10.0), (0.85, 0.7, 0.5, 0.3)  # shares of the closing time
_HEAVIER = (1.3, 2.0, 4.0, 10.0, 30.0)  # shares of the inertia
_HALVINGS = 12
_ROUNDS = 3  # more inertia changes the pressures a little, and so the closing time


@dataclass(frozen=True)
class Verdicts:
    speed: Check
    highest: list[Check]
    lowest: list[Check]
    ratings: list[Check] = field(default_factory=list)
    vacuum: list[Check] = field(default_factory=list)


@dataclass(frozen=True)
class _Search:
    plant: Plant
    inertia: float  # of one unit
    part_load: bool
    opens_alike: bool  # in the closing time
    most_head: float
    least_head: float
    speed_rise: float

    @property
    def closing_time(self) -> float:
        return self.plant.stroke.corners[-1][0]

    def _changed(self, time: float, added: float) -> Plant:
        return self.plant.closing_in(time).with_inertia(1 + added / self.inertia)

    def holds_pressures(self, time: float, added: float) -> bool:
        plant = self._changed(time, added)
        if self.opens_alike and plant.accept(time).over_crown.min() < self.least_head:
            return False
        gates = plant.part_load_gates() if self.part_load else [None]
        runs = (plant.reject(gate) for gate in gates)
        return all(
            run.highest_pressure <= self.most_head and run.lowest_pressure > self.least_head and run.spare >= 0
            for run in runs
        )

    def holds_speed(self, time: float, added: float) -> bool:
        return self._changed(time, added).reject().speed_rise <= self.speed_rise

    def slower_and_heavier(self) -> tuple[float, float] | None:
        """The closing time that holds the pressures, and the inertia to add that then holds the speed."""
        time, added = self.closing_time, 0.0
        for _ in range(_ROUNDS):
            slower = self._time_for_pressures(time, added)
            heavier = None if slower is None else self._inertia_for_speed(slower, added)
            if slower is None or heavier is None:
                return None
            time, added = slower, heavier
            if self.holds_pressures(time, added):
                return time, added
        return None

    def _time_for_pressures(self, time: float, added: float) -> float | None:
        trials = [share * max(time, self.plant.return_time) for share in _SLOWER]
        return first_that_holds(lambda trial: self.holds_pressures(trial, added), time, trials)

    def _inertia_for_speed(self, time: float, added: float) -> float | None:
        trials = [share * (self.inertia + added) - self.inertia for share in _HEAVIER]
        return first_that_holds(lambda trial: self.holds_speed(time, trial), added, trials)

    def faster(self) -> float | None:
        trials = [share * self.closing_time for share in _FASTER]
        time = first_that_holds(lambda trial: self.holds_speed(trial, 0), self.closing_time, trials)
        return time if time is not None and self.holds_pressures(time, 0) else None


def first_that_holds(holds: Callable[[float], bool], start: float, trials: list[float]) -> float | None:
    """The value nearest to `start` that holds, rounded away from it to three digits."""
    if holds(start):
        return start
    failing, passing = start, None
    for trial in trials:
        if holds(trial):
            passing = trial
            break
        failing = trial
    if passing is None:
        return None
    found = passing
    for _ in range(_HALVINGS):
        middle = (failing + passing) / 2
        failing, passing = (failing, middle) if holds(middle) else (middle, passing)
    return next((value for value in (_rounded(passing, start), _rounded(found, start)) if holds(value)), None)


def _rounded(value: float, start: float) -> float:
    digit = 10.0 ** (math.floor(math.log10(value)) - 2)
    return (math.ceil if value > start else math.floor)(value / digit) * digit


def advise(
    sheet: Sheet,
    units: Units,
    limits: Limits,
    plant: Plant,
    verdicts: Verdicts,
    *,
    pressures: tuple[Variable, Variable],
    speed: Variable,
    part_load: bool,
) -> None:
    """The highest and lowest pressure heads and the `speed` are those that govern."""
    highest, lowest = pressures
    time = added = faster = None
    heads = [*verdicts.highest, *verdicts.lowest, *verdicts.ratings, *verdicts.vacuum]
    if plant.stroke.corners and sheet.wants_advice and not all(each.passed for each in (verdicts.speed, *heads)):
        search = _search(sheet, units, limits, plant, part_load)
        time, added = search.slower_and_heavier() or (None, None)
        if all(each.passed for each in heads) and (math.isfinite(search.most_head) or plant.has_ratings):
            faster = search.faster()
        time = None if time == search.closing_time else time
    slower = sheet.solved("slower_closure", "", "Closing time", time, "s", hidden=True, decimals=_decimals(time))
    sooner = sheet.solved("faster_closure", "", "Closing time", faster, "s", hidden=True, decimals=_decimals(faster))
    more = sheet.solved(
        "more_inertia",
        "",
        "Inertia to add to each unit",
        added or None,
        "kg·m2",
        hidden=True,
        decimals=_decimals(added),
    )
    sheet.note(
        "A closing time that is advised keeps the shape of the law: its breaks move in proportion.",
        when=given(units.law.breaks[0][0]) & (given(slower) | given(sooner)),
    )
    for check in (verdicts.speed, *heads):
        both = "Close in {time}, and give each unit {inertia} more inertia (I, not GD²). Every limit is then met."
        sheet.advise(check, both, time=slower, inertia=more)
        sheet.advise(check, "Close in {time}. Every limit is then met.", time=slower)
    sheet.advise(
        verdicts.speed, "Type the time of the deflector. Without a deflector, only the needle takes the jet off the "
        "wheel.",
        when=units.is_pelton & ~given(units.law.deflector_time),
    )  # fmt: skip
    either = (
        "Give each unit {inertia} more inertia (I, not GD²), or close in {time}. Each of the two changes meets every "
        "limit."
    )
    sheet.advise(verdicts.speed, either, inertia=more, time=sooner)
    sheet.advise(verdicts.speed, "Give each unit {inertia} more inertia (I, not GD²).", inertia=more)
    sheet.advise(verdicts.speed, "Close in {time}. Every limit is then met.", time=sooner)
    sheet.advise(verdicts.speed, "Order the unit for more than {speed}.", speed=speed)
    for check in verdicts.vacuum:
        sheet.advise(
            check, "Set the runner {depth} lower, or shorten or widen the draft tube.", depth=sheet["vacuum_excess"]
        )
    for check in verdicts.highest:
        text = "Order the pipe for a pressure head of more than {head}."
        sheet.advise(check, text, when=lowest > limits.vapour_head, head=highest)
        sheet.advise(
            check, "First prevent the separation of the water column. Until then, the highest head is not known."
        )


def _decimals(value: float | None) -> int:
    return max(2 - math.floor(math.log10(value)), 0) if value else 0


def _search(sheet: Sheet, units: Units, limits: Limits, plant: Plant, part_load: bool) -> _Search:
    most = sheet.read(limits.head) if sheet.holds(given(limits.head)) else math.inf
    least = sheet.read(maximum(limits.least_head, limits.vapour_head))
    return _Search(
        plant,
        sheet.read(units.inertia),
        part_load,
        bool(sheet["opening_time"].defaulted),
        most,
        least,
        sheet.read(limits.speed_rise),
    )
