"""Regulating valves that hunt: their own moves feed a swing of the pressure."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from calcbook.core import Rows
from calcbook.messages import Message
from calcbook.methods.surge.transient._route_events import has_failed_valve
from calcbook.methods.surge.transient._runs import Runs
from calcbook.solvers.transient import TransientResult
from calcbook.solvers.transient.schedules import Floats

_HUNTS, _LEAST_SWING = 0.1, 0.001  # of the usual stroke, and of the full stroke
_COUNTS = 0.1  # of the greatest swing
_SWINGS_BEFORE, _GROWTH = 3, 2.0
_WIDE = 0.5  # of the stroke in steady flow


def warn_of_hunting(rows: Rows, runs: Runs, valves: Sequence[str], has_assumed_band: Sequence[bool]) -> None:
    """What the other valves do after one has failed is no fault of theirs, unless it keeps that run from its end."""
    trials = [each for each in runs.whole if not (has_failed_valve(each.variant.case) and each.result.ending.finished)]
    results = {v: [t.result for t in trials if ("regulator", v, "stroke") in t.result.histories] for v in valves}
    lasts = [max(_last_swing(each, valve) for each in results[valve]) for valve in valves]
    last = rows.solved("stroke_swing", "Δx", "Swing of the stroke at the end", lasts, "%")
    growths = [max(grown_swing(run.histories["regulator", v, "stroke"].values) for run in results[v]) for v in valves]
    grown = rows.solved("grown_swing", "Δx_g", "Swing to which the stroke builds up", growths, "%")
    rows.warn(
        (last > 0) & grown.equals(0),
        "Valve {rows} may oscillate (hunt): at the end of the run its stroke still swings by {swing}. Type a longer "
        "duration to see whether the swing dies away. A wider band, a slower stroke or a smaller valve reduces the "
        "swing.",
        swing=last,
    )  # fmt: skip
    rows.warn(
        grown > 0, "Valve {rows} oscillates (hunts): the swing of its stroke builds up to {swing}, and the pressures "
        "include that swing. A much wider band, a slower stroke or a smaller valve reduces the swing.", swing=grown,
    )  # fmt: skip
    if not runs.reaches_vapour:
        reason = Message(
            "The valve does not settle, and a real valve can swing more than the simulated one. Type a longer "
            "duration if the swing is still dying away. Otherwise give it a wider band or a slower stroke, or choose "
            "a smaller valve."
        )
        rows.not_checked("hunting", "The regulating valves settle", when=last + grown > 0, reason=reason)
    assumed = rows.solved("has_assumed_band", "", "The band is assumed", [*map(float, has_assumed_band)], hidden=True)
    rows.note(
        "Whether {rows} oscillates (hunts) depends on the band of its pilot, which is only assumed. Ask the maker for "
        "the band and for the loss of the open valve.", when=(assumed > 0) & (last + grown > 0), main=True,
    )  # fmt: skip


def grown_swing(stroke: Floats) -> float:
    """The widest opening move, if several smaller ones lead up to it. A swing that an event sets off only dies away."""
    values = stroke[np.r_[True, np.diff(stroke) != 0]]
    turns = np.flatnonzero(np.diff(np.sign(np.diff(values)))) + 1
    moves = np.diff(values[np.r_[0, turns, -1]])
    widest = float(moves.max())
    if widest < max(_WIDE * stroke[0], _LEAST_SWING):
        return 0.0
    moves = moves[moves > _COUNTS * widest]
    return widest if moves.argmax() >= _SWINGS_BEFORE and widest > _GROWTH * moves[:_SWINGS_BEFORE].max() else 0.0


def _last_swing(result: TransientResult, valve: str) -> float:
    """Zero unless the stroke still goes to and fro, by a fair share of what is left of it."""
    stroke = result.histories["regulator", valve, "stroke"]
    end = stroke.times[-1]
    last = stroke.values[stroke.times >= end - min(max(2 * result.grid.wave_period, end / 4), end / 2)]
    swing, path = float(np.ptp(last)), float(np.abs(np.diff(last)).sum())
    return swing if path > 2 * swing and swing > max(_HUNTS * max(last.max(), stroke.initial), _LEAST_SWING) else 0.0
