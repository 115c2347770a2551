"""Running the solver, and saying how far its grid and its results can be trusted."""

from __future__ import annotations

import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from calcbook.core import Sheet, largest
from calcbook.core.charts import numbers_in
from calcbook.messages import Message, listed
from calcbook.methods.pipes._records import Record
from calcbook.methods.surge.transient._coverage import laws_of
from calcbook.methods.surge.transient._figures import rounded
from calcbook.methods.surge.transient._layout import Layout
from calcbook.methods.surge.transient._settings import Settings
from calcbook.solvers.network.model import NetworkError
from calcbook.solvers.transient import Transient, TransientError, TransientResult, simulate
from calcbook.solvers.transient.results import Vapour
from calcbook.solvers.transient.run import unstepped

Cells = Mapping[str, Mapping[str, Record]]
"""The row of each device, by the field of `Transient` that holds it and by its id."""

_PRINTED_ROWS = 40
_MOST_ADJUSTMENT = 0.15
_MOST_FRICTION = 0.05
_MOST_RIGID = 0.2  # of the time that a wave takes through all the pipes
_SAME_HEAD = 0.01  # m


def run(sheet: Sheet, settings: Settings, case: Transient, cells: Cells, share: Sequence[float]) -> TransientResult:
    """`share` is the part of the sheet's progress that this run makes."""

    def progress(done: float) -> None:
        sheet.progress(share[0] + (share[1] - share[0]) * done)

    def compiling() -> None:
        logging.getLogger("calcbook").warning("Compiling the transient solver. This happens only once.")

    try:
        return unstepped(case) if sheet.outlining else simulate(case, progress, compiling)
    except TransientError as error:
        if row := cells.get(error.subject, {}).get(error.element or ""):
            row.refuse("", error.problem, error.remedy)
        else:
            sheet.refuse(settings.inputs.get(error.subject), error.problem, error.remedy)
        sheet.stop_if_refused()
        raise
    except NetworkError as error:
        fault = Message("With the settings of time zero there is no steady state: {details}.", details=error.details)
        sheet.refuse(None, fault, Message("Start each event from the setting that the network has."))
        sheet.stop_if_refused()
        raise


def report_grid(sheet: Sheet, case: Transient, result: TransientResult) -> None:
    grid = result.grid
    sheet.section("Grid")
    sheet.solved("time_step_used", "Δt", "Time step", grid.time_step, "s")
    sheet.solved("steps", "n_t", "Time steps", grid.steps, decimals=0)
    sheet.solved("grid_points", "n_x", "Grid points", grid.points, decimals=0)
    rows, fitted = sheet.result_table("grid", "Reaches and wave speeds", len(grid.pipes)), list(grid.pipes.values())
    speeds = {pipe.id: pipe.wave_speed for pipe in case.network.pipes}
    rows.named_by(rows.solved("id", "", "Pipe", list(grid.pipes)))
    reaches = rows.solved("reaches", "N", "Reaches of the grid", [each.reaches for each in fitted], decimals=0)
    own = rows.solved("wave_speed", "a", "Wave speed", [speeds[name] for name in grid.pipes], "m/s")
    used = rows.solved("wave_speed_used", "a′", "Wave speed used", [each.wave_speed for each in fitted], "m/s")
    change = rows.step("adjustment", "δ", "Adjustment", used / own - 1, "%", decimals=2)
    size = rows.step("adjustment_size", "|δ|", "Size of the adjustment", abs(change), "%", hidden=True)
    friction = rows.solved(
        "friction_ratio", "R", "Loss in a reach over a v/g", [f.friction_ratio for f in fitted], decimals=4
    )
    sheet.step("adjustment_max", "δ_max", "Greatest adjustment of a wave speed", largest(size), "%", decimals=2)
    rows.note(
        "A wave crosses {rows} in less than a step, so the water there is taken as a rigid column.", when=reaches < 1
    )
    travel = {pipe.id: pipe.length / (pipe.wave_speed or 1) for pipe in case.network.pipes if pipe.id in grid.pipes}
    if sum(travel[name] for name, each in grid.pipes.items() if not each.reaches) > _MOST_RIGID * sum(travel.values()):
        sheet.warn(
            None, "The time step is too long for waves in much of the network, so the surge can be far too small. "
            "Shorten it, or leave it empty.",
        )  # fmt: skip
    rows.warn(
        size > _MOST_ADJUSTMENT, "The wave speed of {rows} was changed by more than 15 % to fit the grid. If the surge "
        "there matters, give a shorter time step.",
    )  # fmt: skip
    rows.warn(friction > _MOST_FRICTION, "The reaches of {rows} are too long for its friction. Shorten the time step.")
    worst = np.argsort(-numbers_in(size), kind="stable")
    rows.table.worked_row = int(worst[0])
    if len(rows) > _PRINTED_ROWS:
        rows.table.printed_rows = sorted(worst[:_PRINTED_ROWS].tolist())


def check_grid(sheet: Sheet, settings: Settings, case: Transient, cells: Cells, result: TransientResult) -> None:
    limit = sheet.input("grid_tolerance", "ε_adm", "Change allowed at half the step", "%", default=1, above=0)
    finer = run(sheet, settings, replace(case, time_step=result.grid.time_step / 2), cells, (0.2, 1))
    coarse, fine = (
        np.array([(each.highest.max(), each.lowest.min()) for each in one.envelopes.values()])
        for one in (result, finer)
    )
    swing = max(float((each.highest - each.lowest).max()) for each in finer.envelopes.values())
    sheet.solved("fine_head_max", "H′_max", "Highest head at half the step", fine[:, 0].max(), "m")
    sheet.solved("fine_head_min", "H′_min", "Lowest head at half the step", fine[:, 1].min(), "m")
    change = sheet.solved(
        "grid_change", "ΔH_g", "Greatest change in a pipe's extreme", np.abs(fine - coarse).max(), "m"
    )
    whole = sheet.solved("head_range", "ΔH_r", "Greatest range of head at a point", max(swing, _SAME_HEAD), "m")
    share = sheet.step("grid_change_share", "ε", "Change over that range", change / whole, "%")
    sheet.check(
        "grid", "The extremes hold at half the time step", share <= limit, numerical=True,
        remedy="Shorten the time step. Peaks that follow the collapse of cavities may never settle.",
    )  # fmt: skip


def report_validity(sheet: Sheet, settings: Settings, case: Transient, result: TransientResult, layout: Layout) -> None:
    vapour = result.vapour
    sheet.solved("vapour_time", "t_v", "Vapour pressure is first reached at", vapour and vapour.time, "s")
    if vapour:
        place = Message("node {name}", name=vapour.node) if vapour.node else Message("pipe {name}", name=vapour.pipe)
        if case.cavities:
            sheet.warn(
                None, "The water column separates at {time} s, first at {place}. Peaks that follow the collapse of a "
                "cavity are only indicative.", time=rounded(vapour.time), place=place,
            )  # fmt: skip
            _qualify_cavities(sheet, case, vapour)
        else:
            sheet.warn(
                None, "Vapour pressure is reached at {time} s, at {place}. With cavitation off, all later results are "
                "invalid.", time=rounded(vapour.time), place=place,
            )  # fmt: skip
    if result.unbalanced_steps:
        sheet.warn(
            None, "In {count} time steps the devices at some node were not fully balanced. Try a shorter step.",
            count=result.unbalanced_steps,
        )  # fmt: skip
    _warn_of_start(sheet, settings, case, result)
    _warn_of_events(sheet, case, layout)


def _qualify_cavities(sheet: Sheet, case: Transient, vapour: Vapour) -> None:
    if vapour.lasts:
        sheet.warn(
            None, "A cavity is still open when the run ends, so the shock of its collapse is not in these results. "
            "Lengthen the duration, unless the line drains.",
        )  # fmt: skip
    if case.fluid.gas_fraction:
        sheet.note(
            "Where cavities have formed, peaks only one grid point wide are levelled, which can lower the highest head "
            "by several per cent. A gas_fraction of 0 leaves them in."
        )


def _warn_of_start(sheet: Sheet, settings: Settings, case: Transient, result: TransientResult) -> None:
    heads, before = result.steady.heads, settings.solved.steady.heads
    sucked = [name for name, node in case.network.nodes.items() if heads[name] < node.elevation - 0.005]
    if sucked:
        sheet.warn(None, "The pressure is negative at the start, at {nodes}.", nodes=listed(sucked))
    piped = {end for pipe in case.network.pipes if pipe.id in result.envelopes for end in (pipe.start, pipe.end)}
    if shut_in := [name for name in result.steady.cut_off if name in piped]:
        sheet.warn(
            None, "Closed links cut off {nodes} at the start, so the starting heads there are arbitrary.",
            nodes=listed(shut_in),
        )  # fmt: skip
    if any(abs(heads[name] - before[name]) > _SAME_HEAD for name in before):
        sheet.note(
            "The settings at time zero differ from those of “{tab}”, so the run starts from their own steady state.",
            tab=settings.source.tab,
        )  # fmt: skip


def _warn_of_events(sheet: Sheet, case: Transient, layout: Layout) -> None:
    laws = laws_of(case)
    times = [drive.trip_time for drive in case.drives] + [unit.trip_time for unit in case.turbines]
    trips = [time for time in times if time is not None]
    ends = [*trips, *(end for _, law in laws for _, end in law.moves)]
    if not ends:
        return
    needed = max(ends) + 4 * layout.longest_travel()
    if case.duration < needed * (1 - 1e-9):
        sheet.warn(
            None, "The run ends less than one wave period after the last manoeuvre, so it may miss the extremes. "
            "Simulate at least {time} s.", time=math.ceil(needed * 10 - 1e-6) / 10,
        )  # fmt: skip
