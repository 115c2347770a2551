"""The plant that the governor works on: typed, or taken from the sheets of the turbine and its load rejection."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from calcbook.core import Calculation, Expr, Sheet, Variable, given, maximum, minimum, where
from calcbook.methods import _twice
from calcbook.methods._twice import Fact
from calcbook.solvers import governor as solver

_BREAKS = (("break_time", "break_gate"), ("second_break_time", "second_break_gate"))


@dataclass(frozen=True)
class Plant:
    turbine: Calculation | None
    rejection: Calculation | None
    alone: Expr
    water: Variable
    mechanical: Variable
    return_time: Variable
    closing: Variable
    opening: Variable
    dead_time: Variable
    servo: Variable
    droop: Variable
    self_regulation: Variable

    def for_solver(self, sheet: Sheet) -> solver.Plant:
        read, closing = sheet.read, sheet.read(self.closing)
        breaks = []
        if self.rejection:
            law = self.rejection
            points = ((read(law[time] / law["closure_time"]) * closing, read(law[gate])) for time, gate in _BREAKS)
            breaks = [point for point in points if not math.isnan(point[0])]
        return_time = read(self.return_time)
        return solver.Plant(
            water_time=read(self.water),
            mechanical_time=read(self.mechanical),
            return_time=0.0 if math.isnan(return_time) else return_time,
            self_regulation=read(self.self_regulation),
            droop=read(self.droop),
            servo_time=read(self.servo),
            opening_time=read(self.opening),
            closing_law=((0.0, 1.0), *breaks, (closing, 0.0)),
            dead_time=read(self.dead_time),
        )


def ask(sheet: Sheet) -> Plant:
    sheet.section("Plant")
    turbine = sheet.optional_source(
        "turbine",
        "Sheet of the turbine",
        ("turbine-sizing",),
        help="That sheet gives the starting times and the return time.",
    )
    rejection = sheet.optional_source(
        "rejection", "Sheet of the load rejection", ("load-rejection",),
        help="That sheet gives the starting times, the return time and the times of the gates.",
    )  # fmt: skip

    def taken(key: str, of_both: Callable[[Variable, Variable], Expr] = _first_given) -> Expr | None:
        found = [source[key] for source in (rejection, turbine) if source and key in source.values]
        return of_both(*found) if len(found) == 2 else next(iter(found), None)

    def lighter(of_rejection: Variable, of_turbine: Variable) -> Expr:
        """Without the maker's inertia, the turbine's sheet has only an estimate, which gives way."""
        assert turbine is not None
        return where(given(turbine["inertia"]), minimum(of_rejection, of_turbine), of_rejection)

    isolated = sheet.choice(
        "isolated", "May the unit run isolated?", ("yes", "no"), default=turbine["isolated"] if turbine else "yes",
        help="If the answer is no, a large grid keeps the speed constant. Settings that would make the speed "
        "oscillate then give a warning instead of a failed check.",
    )  # fmt: skip
    water = sheet.input(
        "water_time", "T_w", "Water starting time", "s", default=taken("water_time", maximum), at_least=0.01,
        at_most=100, usual=(0.2, 5), help="Counted from the nearest free surface, with all units at full load.",
    )  # fmt: skip
    mechanical = sheet.input(
        "mechanical_time", "T_m", "Mechanical starting time", "s", default=taken("mechanical_time", lighter),
        at_least=0.01, at_most=1000, usual=(2, 16), help="Twice the inertia constant H of electrical engineers.",
    )  # fmt: skip
    return_time = sheet.input(
        "return_time", "T_E", "Return time of the wave", "s", default=taken("return_time"), optional=True,
        at_least=0.001, at_most=100, help="Twice the length of the penstock over its wave speed.",
    )  # fmt: skip
    closing = sheet.input(
        "closure_time", "T_c", "Closing time of the gates", "s", default=taken("closure_time"), above=0, at_most=3600,
        usual=(1, 300), help="The time of the fastest full stroke that water hammer allows.",
    )  # fmt: skip
    their_opening = taken("opening_time")
    opening = sheet.input(
        "opening_time", "T_o", "Opening time", "s", above=0, at_most=3600, usual=(1, 600),
        default=_first_given(their_opening, closing) if isinstance(their_opening, Variable) else closing,
        help="If empty: the opening time on the load rejection sheet, or else the closing time.",
    )  # fmt: skip
    dead_time = sheet.input(
        "dead_time", "T_d", "Dead time", "s", default=rejection["dead_time"] if rejection else 0, at_least=0,
        at_most=60, usual=(0, 5), help="The time from a step of load until the gates first move.",
    )  # fmt: skip
    servo = sheet.input(
        "servo_time", "T_y", "Time constant of the servomotor", "s", default=0.3, at_least=0.001, at_most=60,
        usual=(0.05, 1),
    )  # fmt: skip
    droop = sheet.input("droop", "b_p", "Permanent droop", "%", default=4, at_least=0, at_most=50, usual=(0, 10))
    self_regulation = sheet.input(
        "self_regulation", "D", "Self-regulation of the load", default=0, at_least=0, at_most=5, usual=(0, 2),
        help="The rise of the load, in per cent, when the speed rises by one per cent. 0 is on the safe side.",
    )  # fmt: skip
    return Plant(
        turbine, rejection, isolated.equals("yes"), water, mechanical, return_time, closing, opening, dead_time, servo,
        droop, self_regulation,
    )  # fmt: skip


def _first_given(first: Variable, second: Variable) -> Expr:
    return where(given(first), first, second)


def compare_with_other_sheets(sheet: Sheet, plant: Plant) -> None:
    """With the sheet that is named, or else with the earlier sheets of its kind."""
    facts = {
        "water_time": Fact(plant.water, "lower", one_sided=True),
        "mechanical_time": Fact(plant.mechanical, "higher", when=lambda other: given(other["inertia"]), one_sided=True),
        "return_time": Fact(plant.return_time, "lower", 0.05 * plant.return_time, one_sided=True),
        # Faster gates raise the water hammer, and slower ones the overspeed.
        "closure_time": Fact(plant.closing, "different", when=lambda other: given(other["closure_time"])),
        "opening_time": Fact(plant.opening, "lower", one_sided=True),
        "dead_time": Fact(plant.dead_time, "different"),
    }
    for kind, named in (("turbine-sizing", plant.turbine), ("load-rejection", plant.rejection)):
        _twice.compare(sheet, kind, {}, facts, _twice.only(named) if named else None, variants=named is None)
    if plant.turbine:
        theirs = plant.turbine["isolated"]
        _twice.unsettled(sheet, ~plant.alone & theirs.equals("yes"), theirs, plant.turbine)
    if not plant.rejection:
        sheet.note("The water hammer of these gate times is not checked here. A load rejection checks it.", main=True)
