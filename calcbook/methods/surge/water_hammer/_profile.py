"""The highest and lowest pressure at points along the pipe.

The surge does not fade linearly towards the reservoir: in mid-pipe a straight line misses a fifth of the swing after
some closures, and over half of the drop in a quick opening. So it is found from the waves of Allievi's series.
"""

from __future__ import annotations

import math

import numpy as np

from calcbook.core import Rows, Sheet, Variable, given, where
from calcbook.methods.surge.water_hammer._series import LONGEST_SERIES
from calcbook.methods.surge.water_hammer._system import Heads, Limits, Line, Manoeuvre

_INSTANTS = 100
"""In each phase."""
_PIECES = 100
"""Of the pipe, for the pressure between the points."""
_PART_LOADS = (0.5, 1, 1.5, 2)
"""The phases that the closures from part load take."""
_RISE, _DROP = ("surge_rise", "ΔH_x", "Maximum rise"), ("surge_drop", "ΔH′_x", "Maximum drop")
_TOP = ("design_pressure_max", "p_dmax", "Highest pressure head to design for")
_BOTTOM = ("design_pressure_min", "p_dmin", "Lowest pressure head to design for")


def profile(sheet: Sheet, line: Line, valve: Manoeuvre, limits: Limits, heads: Heads, governing: Heads) -> Rows:
    """`heads` are the highest and the lowest at the valve in this manoeuvre, and `governing` those from any load."""
    rows = sheet.table("profile", "Pressure heads along the pipe", least_rows=0)
    rows.ids(optional=True)
    distance = rows.input("distance", "x", "Distance from the valve", "m", at_least=0)
    level = rows.input("level", "z", "Level above the outlet", "m")
    rows.require(
        distance <= line.length, distance, "This point lies beyond the end of the pipe.", "Measure from the valve."
    )
    static, share = valve.static_head, 1 - distance / line.length
    # A very slow manoeuvre moves the water as a rigid column, so that the surge fades evenly.
    by_waves = len(rows) > 0 and not sheet.holds(valve.phases > LONGEST_SERIES)
    if by_waves:
        rise, drop = _at_the_points(sheet, rows, line, valve)
    else:
        rise = rows.step(*_RISE, share * (heads[0] - static), "m")
        drop = rows.step(*_DROP, share * (static - heads[1]), "m")
    rows.step("pressure_head_max", "p_max", "Highest pressure head", static + rise - level, "m")
    rows.step("pressure_head_min", "p_min", "Lowest pressure head", static - drop - level, "m")
    if by_waves:
        _in_the_stretches(sheet, rows, line, valve, limits)
    else:
        rows.step(*_TOP, static + share * (governing[0] - static) - level, "m")
        rows.step(*_BOTTOM, static - share * (static - governing[1]) - level, "m")
    return rows


def _changes(sheet: Sheet, line: Line, valve: Manoeuvre, distances: np.ndarray, share: float = 1) -> np.ndarray:
    """The greatest rise and drop in metres. A closure may start from a `share` of the sheet's own opening."""
    lags = 1 - distances / sheet.read(line.length)
    openings = (share * sheet.read(valve.start), 0.0 if sheet.holds(valve.closing) else 1.0)
    changes = _extreme_changes(lags, sheet.read(valve.characteristic), openings, share * sheet.read(valve.phases))
    return changes * sheet.read(valve.static_head)


def _at_the_points(sheet: Sheet, rows: Rows, line: Line, valve: Manoeuvre) -> tuple[Variable, Variable]:
    rise, drop = _changes(sheet, line, valve, sheet.read_column(rows["distance"]))
    method = "Allievi's series"
    return rows.solved(*_RISE, rise, "m", method=method), rows.solved(*_DROP, drop, "m", method=method)


def _in_the_stretches(sheet: Sheet, rows: Rows, line: Line, valve: Manoeuvre, limits: Limits) -> None:
    """The worst from any load, at each point and on the straight pipe from it back to the point before."""
    sheet.note(
        "The heads to design for cover the pipe between each point and the next point towards the valve, steady "
        "friction, and the closures from part load that are allowed."
    )
    distances, levels = sheet.read_column(rows["distance"]), sheet.read_column(rows["level"])
    length, phases = sheet.read(line.length), sheet.read(valve.phases)
    order = np.argsort(distances, kind="stable")
    corners = np.append(0, distances[order]), np.append(0, levels[order])
    # The whole surge of a quick manoeuvre reaches up to a kink, where the pressure is often the least.
    even = np.append(np.linspace(0, length, _PIECES + 1), length * max(1 - phases, 0))
    between = even[(even > 0) & (even < distances.max())]
    places = np.append(distances, between)
    heights = np.append(levels, np.interp(between, *corners))
    owners = np.append(np.arange(len(rows)), order[np.searchsorted(distances[order], between - 1e-9 * length)])

    part_loads = _PART_LOADS if sheet.holds(limits.from_part_load(valve)) else ()
    shares = [1.0, *(lasting / phases for lasting in part_loads if lasting < phases)]
    rise, drop = np.max([_changes(sheet, line, valve, places, share) for share in shares], axis=0)
    friction = sheet.read(where(given(line.friction), line.friction, 0)) * (1 - places / length)
    at_rest = sheet.read(valve.static_head) - heights
    top, bottom = at_rest + rise, at_rest - np.maximum(drop, friction)
    rows.solved(*_TOP, [top[owners == row].max() for row in range(len(rows))], "m")
    rows.solved(*_BOTTOM, [bottom[owners == row].min() for row in range(len(rows))], "m")


def _extreme_changes(lags: np.ndarray, al: float, openings: tuple[float, float], phases: float) -> np.ndarray:
    """The greatest rise and drop over the static head, at points that a wave's reflection passes `lags` after it.

    Times are in phases. The change of head is the wave that left the valve, less the one that left `lag` earlier.
    """
    lag = lags[:, None]
    kinks = np.concatenate([0 * lag, lag, phases + 0 * lag, phases + lag], axis=1)
    now = np.concatenate([kinks % 1, np.tile(np.arange(1, _INSTANTS) / _INSTANTS, (len(lags), 1))], axis=1)
    times = np.stack([now, now - lag])
    wave, flow, extremes = np.zeros_like(times), np.full_like(times, openings[0]), np.zeros((2, len(lags)))
    head = np.ones_like(times)
    for phase in range(math.ceil(phases) + 4):
        opening = np.interp(times + phase, (0, max(phases, 1e-12)), openings)
        arriving = 2 - head + 2 * al * flow
        flow = opening * (np.sqrt((al * opening) ** 2 + np.maximum(arriving, 0)) - al * opening)
        head = arriving - 2 * al * flow
        wave += head - 1
        change = wave[0] - wave[1]
        extremes = np.maximum(extremes, [change.max(axis=1), -change.min(axis=1)])
    return extremes
