"""What the run's checks of itself have found: its grid, its length, and the other runs that the verdict rests on."""

from __future__ import annotations

import math

import numpy as np

from calcbook.core import Sheet, given, largest, quantity
from calcbook.core.charts import numbers_in
from calcbook.core.expressions import Wording
from calcbook.messages import Message, listed
from calcbook.methods.surge.transient._figures import rounded
from calcbook.methods.surge.transient._runs import GridTest, Runs
from calcbook.methods.surge.transient._self_checks import BUDGET, FINEST, MOST_ADJUSTMENT
from calcbook.methods.surge.transient._settings import Settings
from calcbook.methods.surge.transient._variants import AS_TYPED, FLOW_SCATTER, TYPED_LEVELS, WAVE_SCATTER, regulators_of
from calcbook.solvers.ties import lowest_first
from calcbook.solvers.transient import TransientResult
from calcbook.solvers.transient.devices.triggers import owner_of
from calcbook.solvers.transient.results import Ending

_PRINTED_ROWS = 40
_MOST_FRICTION = 0.05
_MOST_RIGID = 0.2  # of the time that a wave takes through all the pipes
_SAME_HEAD = 0.01  # m


def report_assurance(sheet: Sheet, settings: Settings, runs: Runs) -> None:
    sheet.section("Grid")
    _grid(sheet, settings, runs.result)
    sheet.section("Checks of the run itself")
    _duration(sheet, settings, runs)
    _grid_test(sheet, settings, runs)
    _other_runs(sheet, settings, runs)


def _grid(sheet: Sheet, settings: Settings, result: TransientResult) -> None:
    grid, pipes = result.grid, settings.case.network.pipes
    sheet.solved("time_step_used", "Δt", "Time step", grid.time_step, "s")
    sheet.solved("short_step", "Δt_s", "Time step in short pipes", grid.fine_step if grid.substeps > 1 else None, "s")
    sheet.solved("steps", "n_t", "Time steps", grid.steps, decimals=0)
    sheet.solved("grid_points", "n_x", "Grid points", grid.points, decimals=0)
    rows, fitted = sheet.result_table("grid", "Reaches and wave speeds", len(grid.pipes)), list(grid.pipes.values())
    speeds = {pipe.id: pipe.wave_speed for pipe in pipes}
    rows.named_by(rows.solved("id", "", "Pipe", list(grid.pipes)))
    reaches = rows.solved("reaches", "N", "Reaches of the grid", [each.reaches for each in fitted], decimals=0)
    own = rows.solved("wave_speed", "a", "Wave speed", [speeds[name] for name in grid.pipes], "m/s")
    used = rows.solved("wave_speed_used", "a′", "Wave speed used", [each.wave_speed for each in fitted], "m/s")
    change = rows.step("adjustment", "δ", "Adjustment", used / own - 1, "%", decimals=2)
    size = rows.step("adjustment_size", "|δ|", "Size of the adjustment", abs(change), "%", hidden=True)
    friction = rows.solved(
        "friction_ratio", "R", "Loss in a reach over a v/g", [f.friction_ratio for f in fitted], decimals=4
    )
    sheet.step("adjustment_max", "δ_max", "Maximum adjustment of a wave speed", largest(size), "%", decimals=2)
    rows.note(
        "A wave crosses {rows} in less than a step, so the water there is taken as a rigid column.", when=reaches < 1
    )
    travel = {pipe.id: pipe.length / (pipe.wave_speed or 1) for pipe in pipes if pipe.id in grid.pipes}
    if sum(travel[name] for name, each in grid.pipes.items() if not each.reaches) > _MOST_RIGID * sum(travel.values()):
        sheet.warn(
            None, "The time step is too long for waves in much of the network, so the surge can be far too small. "
            "Shorten it, or leave it empty.",
        )  # fmt: skip
    rows.warn(
        size > MOST_ADJUSTMENT, "The wave speed of {rows} was changed by more than 15 % to fit the grid. If the surge "
        "there matters, give a shorter time step.",
    )  # fmt: skip
    rows.warn(friction > _MOST_FRICTION, "The reaches of {rows} are too long for its friction. Shorten the time step.")
    worst = lowest_first(-numbers_in(size))
    rows.table.worked_row = int(worst[0])
    if len(rows) > _PRINTED_ROWS:
        rows.table.printed_rows = sorted(worst[:_PRINTED_ROWS].tolist())


def _duration(sheet: Sheet, settings: Settings, runs: Runs) -> None:
    ending = runs.ending
    simulated = sheet.solved("duration_used", "T_s", "Time simulated", runs.result.ending.duration, "s")
    enough = ending.needed and _rounded_up(ending.needed)
    needed = sheet.solved("duration_needed", "T_req", "Time needed to pass the extremes", enough, "s")
    finished = sheet.solved("is_finished", "", "The run goes on past its extremes", ending.finished, hidden=True)
    check = sheet.check("duration", "The run goes on past its extremes", finished.equals(1), numerical=True)
    sheet.advise(
        check, "At {time} {cause}. Give a duration of at least {needed}, or leave the "
        "duration empty.", when=given(needed),
        time=simulated, cause=_unsettled(ending), needed=needed,
    )  # fmt: skip
    sheet.advise(
        check, "The run was followed for up to {cap} s, and did not settle: {cause}. Type a longer duration.",
        cap=rounded(max(ending.cap, ending.duration)), cause=_unsettled(ending),
    )  # fmt: skip
    if settings.case.duration is None and ending.finished:
        sheet.note(
            "No duration is given. The run went on until the extremes had stopped growing and every device had "
            "settled. It would have been stopped at {cap} s.", cap=rounded(ending.cap),
        )  # fmt: skip
    if ending.draining:
        sheet.warn(
            None, "The cavity or air pocket at {nodes} goes on growing: the line drains. The shock when the line is "
            "filled again is not in these results.", nodes=listed([name for _, name in ending.draining]),
        )  # fmt: skip


def _rounded_up(time: float) -> float:
    """To two digits, with a tenth to spare, since another duration may bring another grid."""
    digit = 10.0 ** (math.floor(math.log10(time)) - 1)
    return round(math.ceil(1.1 * time / digit) * digit, 9)


def _unsettled(ending: Ending) -> Message:
    sorts = [sort for sort, _ in ending.unsettled] or ["event"]
    sort = min(sorts, key=lambda each: each in ("pipe", "node"))  # a device says more than the pipes that it moves
    if sort == "event":
        return Message("the waves of the last event are still under way")
    names = listed(list(dict.fromkeys(owner_of(name) for each, name in ending.unsettled if each == sort)))
    if sort in ("cavity", "air_valve"):
        return Message("the cavity or air pocket at {names} is still open", names=names)
    if sort in ("air_vessel", "surge_tank"):
        return Message("the vessel or tank at {names} has not swung out and back", names=names)
    if sort in ("pump", "check_valve", "bypass"):
        return Message("the flow of {names} is still running down", names=names)
    if sort == "tank":
        return Message("the level of {names} is still moving", names=names)
    if sort in ("regulator", "trigger", "anticipator"):
        return Message("the manoeuvre of {names} is not over", names=names)
    return Message("the extremes at {names} are still growing", names=names)


def _grid_test(sheet: Sheet, settings: Settings, runs: Runs) -> None:
    about, test, tolerance = (
        "The extremes stay the same at half the time step",
        runs.grid_test,
        settings.inputs["grid_tolerance"],
    )
    if test is None:
        if settings.grid_tolerance is None:
            sheet.not_checked("grid", about, reason=Message("The check of the grid is switched off."))
        elif runs.is_finished:
            reason = Message("A run at half the time step would exceed the limit of {work} point-steps.", work=BUDGET)
            sheet.not_checked("grid", about, reason=reason)
        else:
            sheet.not_checked("grid", about, reason=Message("The run is not finished."))
    else:
        _nominal_change(sheet, test)
        change = sheet.solved("checked_change", "ε_c", "Maximum change of an extreme that is checked", test.change, "%")
        holds = change <= tolerance
        sheet.check(
            "grid", about, holds, when=None if settings.insists_on_grid else holds, numerical=True,
            remedy="Shorten the time step. Peaks that follow the collapse of cavities may never settle.",
        )  # fmt: skip
        if not settings.insists_on_grid:
            sheet.not_checked("grid", about, when=~holds, reason=_why_unsure(settings, test))
    if unresolved := runs.unresolved:
        reason = Message(
            "The grid is too coarse for the short pipes {pipes}, where a quick event can give a far higher surge. "
            "Type a time step in which a wave crosses half of the shortest pipe.",
            pipes=listed(unresolved),
        )
        sheet.warn(None, reason.text, **reason.values)
        sheet.not_checked("short_pipes", "Surge in the short pipes", reason=reason)


def _nominal_change(sheet: Sheet, test: GridTest) -> None:
    coarse, fine = (
        np.array([(each.highest.max(), each.lowest.min()) for each in one.envelopes.values()])
        for one in (test.coarser, test.finer)
    )
    swing = max(float((each.highest - each.lowest).max()) for each in test.finer.envelopes.values())
    sheet.solved("fine_head_max", "H′_max", "Highest head at half the step", fine[:, 0].max(), "m")
    sheet.solved("fine_head_min", "H′_min", "Lowest head at half the step", fine[:, 1].min(), "m")
    change = sheet.solved("grid_change", "ΔH_g", "Maximum change in a pipe's extreme", np.abs(fine - coarse).max(), "m")
    whole = sheet.solved("head_range", "ΔH_r", "Maximum range of head at a point", max(swing, _SAME_HEAD), "m")
    sheet.step("grid_change_share", "ε", "Change over that range", change / whole, "%")


def _why_unsure(settings: Settings, test: GridTest) -> Message:
    change = round(100 * test.change, 1)
    if settings.case.time_step:
        return Message(
            "The results are uncertain: on a finer grid an extreme moves by {change} %. Shorten the time step, or "
            "leave it empty.", change=change,
        )  # fmt: skip
    return Message(
        "The results are uncertain: an extreme still moved by {change} % when refining had to stop, at 1/{finest} of "
        "the automatic step or {work} point-steps. Leave a margin, or type a shorter time step.",
        change=change, finest=FINEST, work=BUDGET,
    )  # fmt: skip


def _other_runs(sheet: Sheet, settings: Settings, runs: Runs) -> None:
    trials = runs.checked
    variants, results = [each.variant for each in trials], [each.result for each in trials]
    has_regulators = bool(regulators_of(variants[0].case))
    has_levels = any(each.levels is not TYPED_LEVELS for each in variants)
    rows = sheet.result_table("runs", "Runs whose worst is checked; the first is the nominal run", len(trials))
    has_purposes = any(each.purpose is not AS_TYPED for each in variants)
    rows.solved("events", "", "Events", [each.purpose for each in variants], hidden=not has_purposes)
    rows.solved("levels", "", "Water levels", [each.levels for each in variants], hidden=not has_levels)
    laws = [Wording("instant") if each.case.regulating else Wording("frozen") for each in variants]
    rows.solved("regulators", "", "Regulating valves", laws, hidden=not has_regulators)
    rows.solved("flow_factor", "k_Q", "Factor on the flow", [each.flow for each in variants], decimals=2)
    rows.solved("wave_speed_factor", "k_a", "Factor on the wave speed", [v.wave_speed for v in variants], decimals=2)
    rows.solved("time_step", "Δt", "Time step", [each.grid.time_step for each in results], "s")
    rows.solved("duration", "T_s", "Time simulated", [each.ending.duration for each in results], "s")
    rows.solved("pressure_max", "p_max", "Maximum pressure head", [each.greatest for each in trials], "m")
    rows.solved("pressure_min", "p_min", "Minimum pressure head", [each.least for each in trials], "m")
    if runs.at_highest and variants[0].case.network.pumps:
        sheet.note(
            "The main is run at its minimum lift in the new pipe, and at its maximum lift in the aged pipe. The "
            "extremes cover both. The steady heads and the histories are shown for the minimum lift."
        )
    elif runs.at_highest:
        sheet.note(
            "The line is run from its lowest and from its highest source level, with the same flow. The extremes "
            "cover both. The steady heads and the histories are shown for the lowest level."
        )
    elif has_levels:
        sheet.note(
            "The checks also cover runs with the water levels at their highest, and the sources at their lowest."
        )
    _spread(sheet, runs)
    for variant, why in runs.not_run[:1]:
        reason = Message(
            "One of the further runs, with the levels {levels}, failed. {why}", levels=Message(variant.levels), why=why
        )
        sheet.not_checked("further_runs", "Surge in every run that the checks need", reason=reason)


def _spread(sheet: Sheet, runs: Runs) -> None:
    peaks = [each.greatest for each in runs.scattered]
    low = sheet.solved("scatter_min", "p_1", "Minimum peak after separation", min(peaks, default=None), "m")
    high = sheet.solved("scatter_max", "p_2", "Maximum peak after separation", max(peaks, default=None), "m")
    spread = sheet.step("pressure_spread", "Δp_s", "Spread of the peaks", high - low, "m", when=given(high))
    sheet.note(
        "The water column separates, so the run was repeated with {flow} % more and less flow and {speed} % faster "
        "and slower waves. The checks take the worst of all runs.", when=given(spread),
        flow=100 * FLOW_SCATTER, speed=100 * WAVE_SCATTER,
    )  # fmt: skip
    if peaks:
        sheet.warn(
            spread > quantity(_SAME_HEAD, "m"), "After the water column separates, the maximum pressure head has a "
            "spread from {low} to {high} over {count} runs that differ slightly. The highest value is checked.",
            low=low, high=high, count=len(peaks),
        )  # fmt: skip
