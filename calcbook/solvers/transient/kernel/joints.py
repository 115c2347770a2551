"""Where a pipe on the main step ends at a node on the fine step.

The characteristic that arrives in one main step is spread over the fine steps along a line, whose slope is limited so
that a front stays steep and makes no new peak. The pipe gets back the mean of what left. Both keep the volume.
"""

from __future__ import annotations

from calcbook.solvers.transient.kernel.compiling import inlined
from calcbook.solvers.transient.records import MINUS, PLUS, Record
from calcbook.solvers.transient.schedules import Floats


@inlined
def look_ahead(joint: Record, points: Floats, old: int) -> None:
    row, inward = (PLUS + old, -1) if joint.downstream else (MINUS + old, 1)
    arriving = points[row, joint.point + inward]
    if joint.has_slope:
        ahead = points[row, joint.point + 2 * inward]
        last_rise, next_rise = arriving - joint.arriving, ahead - joint.ahead
        joint.slope = max(min(last_rise, next_rise), 0.0) + min(max(last_rise, next_rise), 0.0)
        joint.ahead = ahead
    joint.arriving, joint.leaving = arriving, 0.0


@inlined
def deliver(joint: Record, points: Floats, new: int, share_of_step: float) -> None:
    points[PLUS + 1 - new, joint.stand_in] = joint.arriving + joint.slope * (share_of_step - 0.5)


@inlined
def collect(joint: Record, points: Floats, new: int, substeps: int) -> None:
    joint.leaving += points[MINUS + new, joint.stand_in] / substeps


@inlined
def send_back(joint: Record, points: Floats, new: int) -> None:
    points[PLUS + new, joint.point] = joint.arriving if joint.downstream else joint.leaving
    points[MINUS + new, joint.point] = joint.leaving if joint.downstream else joint.arriving
