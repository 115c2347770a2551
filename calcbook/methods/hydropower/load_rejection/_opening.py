"""Taking up load on the grid: the gates open from shut, and the pressure drops along the penstock."""

from __future__ import annotations

import math
from dataclasses import dataclass

from calcbook.core import Expr, Rows, Sheet, Variable, given, maximum, minimum, quantity, sqrt, where
from calcbook.messages import Message
from calcbook.methods import _estimates as classical
from calcbook.methods._turbines import Units
from calcbook.methods.hydropower.load_rejection._cures import LOWER_THE_PIPE, first_that_holds
from calcbook.methods.hydropower.load_rejection._plant import Limits, Outcome, Plant
from calcbook.methods.hydropower.load_rejection._waterway import Waterway
from calcbook.solvers.ties import first_lowest

_DESCRIPTION = Message("Minimum pressure over the crown, on taking up load")
_SLOWER = (1.3, 2.0, 4.0, 10.0, 30.0)  # shares of the opening time
_USUAL_COVER = quantity(2, "m")


@dataclass(frozen=True)
class Opening:
    time: Variable
    run: Outcome


def ask(sheet: Sheet, units: Units, *, closes: bool) -> Variable:
    sheet.section("Taking up load")
    sheet.mark_wanted("opening_time", when=sheet["manoeuvre"].equals("runaway"))
    return sheet.input(
        "opening_time", "T_o", "Opening time", "s", optional=True, above=0, at_most=3600, usual=(1, 600),
        default=units.law.time if closes else None,
        help="The time from closed to the rated opening, with all units opening together. If empty: the closing time.",
    )  # fmt: skip


def take_up_load(sheet: Sheet, limits: Limits, plant: Plant, time: Variable) -> Opening | None:
    if not sheet.holds(given(time)):
        sheet.not_checked("opening_pressure", _DESCRIPTION.text, needs=(time,))
        return None
    sheet.section("Pressure on taking up load")
    sheet.note("The units run on the grid at the minimum upper level, and their gates open together from shut.")
    run = plant.accept(sheet.read(time))
    cover = run.over_crown
    drop = run.history("head").initial - run.history("head").lowest
    sheet.solved("opening_drop", "δH_o", "Drop of head at the turbine on taking up load", drop, "m", decimals=2)
    lowest = sheet.solved(
        "opening_pressure_min", "p_o", "Minimum pressure head over the crown, on taking up load", cover.min(), "m",
        decimals=2, headline=True, method="Method of characteristics",
    )  # fmt: skip
    place = sheet.solved(
        "opening_chainage", "x_o", "Chainage of that pressure", plant.chainages(run.distances)[first_lowest(cover)], "m"
    )
    least = maximum(limits.least_head, limits.vapour_head)
    _judge(sheet, time, lowest >= least, place, _slower(sheet, plant, time, lowest, least))
    at_knees = min(
        (run.at(knee.distance, "lowest") - knee.level - knee.bore / 2 for knee in plant.knees[1:-1]), default=None
    )
    cover_at_knees = sheet.solved(
        "knee_pressure_min",
        "p_k",
        "Minimum pressure head over the crown, at the knees alone",
        at_knees,
        "m",
        decimals=2,
    )
    sheet.warn(
        given(cover_at_knees) & (lowest >= least) & (cover_at_knees < _USUAL_COVER),
        "On taking up load, a knee keeps only {head} of pressure over its crown, where 2 m is usual.",
        head=cover_at_knees,
    )  # fmt: skip
    if run.off_chart is not None:
        sheet.warn(None, "On taking up load the unit leaves its hill chart, so that drop is extrapolated.")
    return Opening(time, run)


def _slower(sheet: Sheet, plant: Plant, time: Variable, lowest: Variable, least: Expr) -> Variable:
    found = None
    if sheet.wants_advice and sheet.holds(lowest < least):
        now, needed = sheet.read(time), sheet.read(least)

        def holds(trial: float) -> bool:
            return bool(plant.accept(trial).over_crown.min() >= needed)

        found = first_that_holds(holds, now, [share * max(now, plant.return_time) for share in _SLOWER])
    decimals = max(2 - math.floor(math.log10(found)), 0) if found else 0
    return sheet.solved("slower_opening", "", "Opening time", found, "s", hidden=True, decimals=decimals)


def _judge(sheet: Sheet, time: Variable, holds: Expr, place: Variable, slower: Variable) -> None:
    check = sheet.check("opening_pressure", _DESCRIPTION.text, holds, ratio=False, remedy=LOWER_THE_PIPE)
    sheet.advise(
        check, "Open in {time} or more, or lower the pipe at chainage {chainage}.", time=slower, chainage=place
    )
    sheet.advise(check, "No slower opening is enough. Lower the pipe at chainage {chainage}.", chainage=place)
    if time.defaulted:
        sheet.note("No opening time is given, so the gates are taken to open in their closing time.", main=True)


def estimate_drops(sheet: Sheet, rows: Rows, units: Units, way: Waterway, time: Variable) -> None:
    """Allievi's first phase, which reaches each knee for as long as a wave needs to the intake and back."""
    head = sheet.step(
        "lowest_static_head", "H_s,min", "Static head at the minimum level", way.lowest_upper - way.tailwater, "m"
    )
    velocity = sheet["velocity"] * sqrt(head / units.head)
    r = sheet.step(
        "opening_number", "r_o", "Pipeline characteristic at that head", way.wave_speed * velocity / (2 * way.g * head)
    )
    gate = minimum(2 * rows["distance"] / (way.wave_speed * time), 1)
    gate = rows.step("gate", "y_k", "Gate when the relief arrives", gate, hidden=True)
    early = 1 - classical.allievi_first_phase(r, 0, gate) ** 2
    late = classical.allievi_limit_opening(2 * r * way.length / (way.wave_speed * time))
    is_turbine = rows.number.equals(len(rows))
    drop = head * where(is_turbine & (gate < 1), maximum(early, late), early)
    rows.step("estimated_drop", "δH_A", "Drop on taking up load, by Allievi", drop, "m")
