"""Reads the results out of the kernel's arrays."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from calcbook.solvers.transient import records
from calcbook.solvers.transient.draft import Draft, DraftNode
from calcbook.solvers.transient.piping import LaidPipe, Piping
from calcbook.solvers.transient.records import CAVITY_MARGIN, NEVER, Arrays
from calcbook.solvers.transient.results import Envelope, Extremes, Vapour


def cavity_unit(draft: Draft, arrays: Arrays, node: DraftNode) -> float:
    """The volume of a cavity that the kernel holds as one metre."""
    return 0.0 if node.fixed else float(2 * draft.time_step(node.fine) / arrays.nodes["compliance"][node.place])


def extremes(draft: Draft, arrays: Arrays) -> dict[DraftNode, Extremes]:
    names = ["highest", "time_of_highest", "lowest", "time_of_lowest", "floor", "largest_cavity"]
    rows, found = arrays.nodes[names].tolist(), {}
    for node in draft.nodes:
        highest, high_time, lowest, low_time, floor, largest = rows[node.place]
        cavity = largest * cavity_unit(draft, arrays, node) if lowest < floor + CAVITY_MARGIN else 0.0
        found[node] = Extremes(node.head, highest, high_time, lowest, low_time, cavity)
    return found


def envelope(laid: LaidPipe, arrays: Arrays, at_nodes: Mapping[DraftNode, Extremes]) -> Envelope:
    start, end = at_nodes[laid.start], at_nodes[laid.end]
    inner = arrays.points[:, laid.span][:, 1:-1]
    opened = inner[records.LOWEST] < inner[records.FLOOR] + CAVITY_MARGIN
    unit = 4 * arrays.zones["time_step"][int(laid.fine)] / laid.impedance if laid.reaches else 0.0
    return Envelope(
        distances=laid.along(0.0, laid.friction.pipe.length),
        elevations=laid.along(laid.start.elevation, laid.end.elevation),
        initial=np.append(laid.along(start.initial, start.initial - laid.loss)[:-1], end.initial),
        highest=np.concatenate([[start.highest], inner[records.HIGHEST], [end.highest]]),
        lowest=np.concatenate([[start.lowest], inner[records.LOWEST], [end.lowest]]),
        cavities=np.concatenate([[start.cavity], inner[records.LARGEST_CAVITY] * opened * unit, [end.cavity]]),
    )


def has_cavity(arrays: Arrays) -> bool:
    """A cavity's size times its head above the vapour level is its gas."""
    pairs = [(arrays.nodes["cavity"], arrays.nodes["gas"])]
    for zone in arrays.zones:
        points = arrays.points[:, zone["first_point"] : zone["last_point"]]
        pairs.append((points[records.CAVITY + zone["step"] % 2], points[records.GAS]))
    return any((size * CAVITY_MARGIN > gas + 1e-9).any() for size, gas in pairs)


def first_vapour(draft: Draft, piping: Piping, arrays: Arrays) -> Vapour | None:
    lasts = has_cavity(arrays)

    def at(time: float, node: DraftNode) -> Vapour:
        is_named = draft.named.get(node.id or "") is node
        return Vapour(time, node.id, None, lasts) if is_named else Vapour(time, None, node.id, lasts)

    for node in draft.nodes[1:]:
        if node.head < node.elevation + draft.case.fluid.vapour_head + CAVITY_MARGIN and node.volume:
            return at(0.0, node)
    run = arrays.run[0]
    time = float(run["vapour_time"])
    if time == NEVER:
        return None
    if run["vapour_node"] >= 0:
        return at(time, next(node for node in draft.nodes if node.place == run["vapour_node"]))
    laid = next(laid for laid in piping.laid if laid.span.start <= run["vapour_point"] < laid.span.stop)
    return Vapour(time, None, laid.friction.pipe.id, lasts)


def turbine_times(draft: Draft, arrays: Arrays, field: str) -> dict[str, float]:
    times = {unit.id: arrays.branches["turbine"][field][draft.of_link[unit.id].place] for unit in draft.case.turbines}
    return {name: float(time) for name, time in times.items() if time < NEVER}
