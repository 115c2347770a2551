"""Straight runs, as weights on the flows of the grid. Their law is in `kernel/forces.py`."""

from __future__ import annotations

import math

import numpy as np

from calcbook.solvers.transient.draft import Draft, DraftStretch, part
from calcbook.solvers.transient.model import Stretch
from calcbook.solvers.transient.piping import LaidPipe, Piping
from calcbook.solvers.transient.records import MINUS, PLUS
from calcbook.solvers.transient.schedules import Floats


def add_straight_runs(draft: Draft, piping: Piping) -> None:
    """A run takes the fine step if all its pipes do. A closed pipe has no force."""
    laid = {pipe.friction.pipe.id: pipe for pipe in piping.laid} if draft.case.straight_runs else {}
    for name, run in draft.case.straight_runs.items():
        stretches = [_drafted(draft, piping, laid[each.pipe], each) for each in run if each.pipe in laid]
        if not stretches:
            continue
        last = stretches[-1]
        last.fine = all(each.fields["zone"] for each in stretches)
        momentum = sum(each.fields["momentum"] for each in stretches)
        last.fields |= {"ends_run": 1, "run_zone": last.fine, "run_momentum": momentum}
        draft.stretches += stretches
        draft.probes |= {("straight_run", name, key): (last, key, 1.0) for key in ("force", "front_force")}


def _drafted(draft: Draft, piping: Piping, laid: LaidPipe, stretch: Stretch) -> DraftStretch:
    pipe, flow, density = laid.friction.pipe, laid.friction.flow, draft.network.options.density
    mass = density * (stretch.end - stretch.start)  # over the area, and negative against the pipe's direction
    speed = draft.grid.pipes[pipe.id].joukowsky_speed
    if not laid.reaches:
        branch = draft.of_link[pipe.id]
        fields = {"zone": branch.fine, "is_rigid": 1, "start_weight": mass, "force_of_jump": density * speed}
        fields |= {"momentum": mass * flow, **part("forward", value=flow)}
        return DraftStretch(fields, ((branch, "flow", 1.0), (branch, "flow", 1.0)))
    low, high = (round(laid.reaches * each / pipe.length, 9) for each in sorted((stretch.start, stretch.end)))
    before = min(math.floor(low), laid.reaches - 1)
    after = min(max(math.ceil(high), before + 1), laid.reaches)
    weights = mass * _shares(laid.reaches, low, high)
    first, last, origin = max(before, 1), min(after + 1, laid.reaches), laid.span.start
    fields = {
        "zone": laid.fine,
        "start_weight": -weights[0],  # the flow of an end is that into its node
        "end_weight": weights[-1],
        "first": origin + first,
        "last": origin + last,
        "weights": draft.packed(weights[first:last] / (2 * laid.impedance)),
        "before": origin + before,
        "after": origin + after,
        "force_of_jump": density * speed / (2 * laid.impedance),
        "momentum": mass * flow,
        **part("forward", value=piping.points[PLUS, origin + before]),
        **part("backward", value=piping.points[MINUS, origin + after]),
    }
    return DraftStretch(fields, tuple((end, "flow", 1.0) for end in laid.ends))


def _shares(reaches: int, low: float, high: float) -> Floats:
    """Of each grid point in the mean flow between two places, where the flow is linear from point to point."""

    def area_up_to(place: float) -> Floats:
        offsets = np.clip(place - np.arange(reaches + 1), -1, 1)
        return offsets - offsets * np.abs(offsets) / 2

    return (area_up_to(high) - area_up_to(low)) / (high - low)
