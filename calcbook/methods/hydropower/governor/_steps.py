"""Steps of load on an isolated grid, with the gates held to their rates."""

from __future__ import annotations

import math

import numpy as np

from calcbook.core import Chart, Check, Limit, Mark, Rows, Series, Sheet, Variable, given, largest, maximum
from calcbook.messages import Message
from calcbook.methods.hydropower._histories import thinned
from calcbook.methods.hydropower.governor._plant import Plant
from calcbook.methods.hydropower.governor._tuning import Demands, bearable_step
from calcbook.solvers import governor as solver
from calcbook.solvers.ties import first_highest


def ask(sheet: Sheet) -> Rows:
    rows = sheet.table("steps", "Steps of load", least_rows=0)
    first = rows.input(
        "initial_load", "P_1", "Load before", "%", at_least=0, at_most=100, help="As a share of the rated power."
    )
    last = rows.input(
        "final_load", "P_2", "Load after", "%", at_least=2, at_most=100,
        help="For the loss of the whole load, use a load rejection.",
    )  # fmt: skip
    rows.require(abs(last - first) > 0, last, "The load does not change.", "Give another load after the step.")
    if len(rows):
        return rows
    # Not default rows: those would come back from the filled workbook as if they were the user's.
    assumed = sheet.result_table("assumed_steps", "Assumed steps of load", 2)
    assumed.solved("initial_load", "P_1", "Load before", [0.8, 1.0], "%")
    assumed.solved("final_load", "P_2", "Load after", [0.9, 0.9], "%")
    return assumed


def respond(
    sheet: Sheet,
    rows: Rows,
    plant: Plant,
    band: Variable,
    demands: Demands,
    settings: solver.Settings,
    *,
    is_tuned: bool,
) -> list[Check]:
    """A smaller step is advised only if the loop `is_tuned`, since no step is safe while the speed hunts."""
    responses = [solver.respond(demands.plant, settings, *step) for step in demands.steps]
    peaks = [first_highest(np.abs(each.speeds - 1)) for each in responses]
    low = rows.solved("speed_min", "n_min", "Minimum speed", [r.speeds.min() for r in responses], "%", decimals=2)
    high = rows.solved("speed_max", "n_max", "Maximum speed", [r.speeds.max() for r in responses], "%", decimals=2)
    times = [each.times[peak] for each, peak in zip(responses, peaks, strict=True)]
    rows.solved("peak_time", "t_p", "Time of the peak", times, "s", decimals=1)
    rows.solved("head_min", "h_min", "Minimum head", [r.heads.min() for r in responses], "%", decimals=1)
    rows.solved("head_max", "h_max", "Maximum head", [r.heads.max() for r in responses], "%", decimals=1)
    load, droop = rows["final_load"], plant.droop
    lasting = 1 - droop * (load - rows["initial_load"]) / (1 + droop * load * plant.self_regulation)
    rows.step("final_speed", "n_∞", "Lasting speed", lasting, "%", decimals=2)
    times = [math.nan if each.settling_time is None else each.settling_time for each in responses]
    settling = rows.solved("settling_time", "t_s", "Time to settle", times, "s", decimals=0)
    deviation = rows.step("deviation", "δn", "Deviation of frequency", maximum(high - 1, 1 - low), "%", decimals=2)

    within = rows.check(
        "frequency_band", "Frequency within its band", deviation <= band, when=plant.alone, needs=(band,),
        remedy="Switch the load in smaller steps, add a flywheel, or try a PID governor.",
    )  # fmt: skip
    settles = rows.check(
        "settles", "The speed settles after the step", given(settling), when=plant.alone,
        remedy="Switch the load in smaller steps, and keep some power in reserve. Check the gains too.",
    )  # fmt: skip
    _advise(sheet, rows, (within, settles), demands, settings, responses, is_tuned=is_tuned)

    sheet.section("Response to the steps")
    sheet.step(
        "frequency_deviation", "δn_max", "Maximum deviation of frequency", largest(deviation), "%", decimals=2,
        headline=True,
    )  # fmt: skip
    sheet.note("The speed has settled when it stays within 0.2 % of its final value.")
    if not rows.table.is_input:
        sheet.note("No steps of load are given, so steps of 10 % are assumed.", main=True)
        sheet.not_checked("largest_step", "Frequency after the maximum step of load", needs=("steps",),
                          when=plant.alone & given(band))  # fmt: skip
    sheet.warn(
        ~plant.alone & given(band), "On a large grid the unit does not set the frequency, so its band is not checked."
    )
    _draw(sheet, band, demands, responses, peaks)
    return [within, settles]


def _advise(
    sheet: Sheet,
    rows: Rows,
    checks: tuple[Check, Check],
    demands: Demands,
    settings: solver.Settings,
    responses: list[solver.Response],
    *,
    is_tuned: bool,
) -> None:
    is_wanted = is_tuned and sheet.wants_advice and not all(check.passed for check in checks)
    found = [
        bearable_step(demands, settings, *step)
        if is_wanted and (response.settling_time is None or response.deviation > demands.band)
        else None
        for step, response in zip(demands.steps, responses, strict=True)
    ]
    sizes = [math.nan if size is None else size for size in found]
    size = rows.solved("bearable_step", "", "Maximum step of load", sizes, "%", hidden=True, decimals=1)
    for check in checks:
        rows.advise(
            check, "From a load of {load}, switch at most {step} at a time. For larger steps, add a flywheel.",
            load=rows["initial_load"], step=size,
        )  # fmt: skip


def _draw(sheet: Sheet, band: Variable, demands: Demands, responses: list[solver.Response], peaks: list[int]) -> None:
    end = max(1.3 * (each.settling_time or each.times[-1]) for each in responses)
    names = [
        Message("Load from {first} % to {last} %", first=round(100 * first), last=round(100 * last))
        for first, last in demands.steps
    ]

    def lines(histories: list[np.ndarray]) -> list[Series]:
        return [
            Series(name, *thinned(each.times[each.times <= end], values[each.times <= end]))
            for name, each, values in zip(names, responses, histories, strict=True)
        ]

    marks = [
        Mark(each.times[peak], each.speeds[peak], "Peak", fails=each.deviation > demands.band)
        for each, peak in zip(responses, peaks, strict=True)
    ]
    limits = [Limit("Maximum", 1 + band), Limit("Minimum", 1 - band)] if math.isfinite(demands.band) else []
    time, speeds = ("Time", "s"), lines([each.speeds for each in responses])
    sheet.draw(Chart("Speed after a step of load", time, ("Speed", "%"), speeds, marks=marks, limits=limits), main=True)
    sheet.draw(Chart("Gate after a step of load", time, ("Gate", "%"), lines([each.gates for each in responses])))
    sheet.draw(Chart("Head after a step of load", time, ("Head", "%"), lines([each.heads for each in responses])))
