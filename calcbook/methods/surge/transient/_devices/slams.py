"""Typical check valves, and the slam that an ideal one leaves out.

The reverse velocities are recalled from Ballun (2007), and were not confirmed.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from calcbook.core import Sheet, given, largest, maximum, minimum, quantity, where
from calcbook.messages import Message, listed
from calcbook.methods._estimates import joukowsky
from calcbook.methods.surge.transient._coverage import tripped_pumps
from calcbook.methods.surge.transient._devices.table import pressure_allowed_after, pressures_allowed_after
from calcbook.methods.surge.transient._layout import Layout
from calcbook.methods.surge.transient._runs import Doubt, Runs
from calcbook.methods.surge.transient._settings import Settings
from calcbook.solvers.ties import first_highest
from calcbook.solvers.transient import CheckValve, Series, Transient, TransientResult
from calcbook.solvers.transient.devices.check_valves import check_valve_diameter

REVERSE_VELOCITIES = {
    "nozzle": 0.06, "spring-disc": 0.10, "dual-plate": 0.18, "tilting-disc": 0.24, "rubber-flap": 0.55,
    "swing": 0.6, "ball": 0.6,
}  # fmt: skip
"""In m/s, for a valve of `_BORE` at `_DECELERATION`. The last two are only known to be above that figure."""
NAMES = {
    "nozzle": Message("nozzle check valves"),
    "spring-disc": Message("check valves with a spring-loaded disc"),
    "dual-plate": Message("dual-plate check valves"),
    "tilting-disc": Message("tilting-disc check valves"),
    "rubber-flap": Message("check valves with a rubber flap"),
    "swing": Message("swing check valves"),
    "ball": Message("ball check valves"),
}
_ABOUT = Message("Slam of the check valve within the rating")
SEVERE = quantity(0.3, "m/s")
_BORE, _DECELERATION = 0.2, 9.0  # m, m/s²
_LONGEST_DELAY = 1.0  # s
_PERIODS_AFTER_SLAM = 1.5
_STATION_WAVE_SPEED = 1000.0  # m/s; the pipework of a station is metal, even on a plastic main


def typical(valve: CheckValve, sort: str, bore: float) -> CheckValve:
    """Its reverse velocity grows in proportion to the deceleration, and to a larger bore.

    A steep front would so give any velocity, even to a valve that a wave has barely opened. Hence the two limits.
    """
    velocity = REVERSE_VELOCITIES[sort] * max(bore / _BORE, 1.0)
    return replace(valve, characteristic=((0.0, 0.0), (_DECELERATION, velocity)), delay=_LONGEST_DELAY, is_capped=True)


def warn_of_types(sheet: Sheet, types: Mapping[str, str]) -> None:
    if types:
        sheet.warn(
            None, "The check valves of {links} have the typical reverse velocity of their type. That figure is quoted "
            "from Ballun from memory, and not confirmed. Ask the maker for the valve's own curve.",
            links=listed([*types]),
        )  # fmt: skip
    if slow := _slow(types):
        sheet.warn(
            None, "For the swing or ball valves of {links} that figure is only a lower limit. Sridharan assumes that a "
            "swing valve shuts 0.5 to 1 s after the flow reverses, which is far more severe. Try that delay too.",
            links=listed(slow),
        )  # fmt: skip


def shutting_late(case: Transient, nominal: TransientResult, types: Mapping[str, str]) -> list[Doubt]:
    """Swing and ball valves after the longest delay, since their typical velocity is only a lower limit."""
    slow = _slow(types)
    flows = [nominal.histories.get(("check_valve", link, "flow")) for link in slow]
    stops = [flow.times[each[0]] for flow in flows if flow and len(each := _stops(flow))]
    if not stops:
        return []
    # Only the first slam is followed: a valve that slammed so at every later wave would feed the swing without end.
    until = float(max(stops)) + _LONGEST_DELAY + _PERIODS_AFTER_SLAM * nominal.grid.wave_period
    # The velocity that builds up in that delay. The cap stays, for a valve that a later wave barely opens.
    curve = ((0.0, 0.0), (_DECELERATION, _DECELERATION * _LONGEST_DELAY))
    late = (replace(valve, characteristic=curve) if valve.link in slow else valve for valve in case.check_valves)
    reason = Message(
        "The swing or ball valves of {links} may shut up to 1 s after the flow reverses, and the pressures then "
        "exceed their limits. Give the maker's reverse velocity or curve, or choose a quicker type of check valve.",
        links=listed(slow),
    )
    return [Doubt("slam", _ABOUT, reason, replace(case, check_valves=tuple(late), until=until))]


def mind_station_pipework(sheet: Sheet, runs: Runs, layout: Layout) -> None:
    """With no pipe between a check valve and a vessel, the vessel takes up the slam that the real pipework gets."""
    case = runs.nominal.variant.case
    options, vessels = case.network.options, {vessel.node for vessel in case.air_vessels}
    valves = {valve.link: valve for valve in case.check_valves if not valve.closing_time}
    pumps = [p for p in case.network.pumps if p.id in valves and vessels & {p.end, layout.on_pipe(p.end, p.id)}]
    results = [each.result for each in runs.checked]
    results += [result for _, result in runs.doubts if not isinstance(result, Message)]
    peaks = {}
    for pump, allowed in zip(pumps, pressures_allowed_after(sheet, layout, pumps) if pumps else (), strict=True):
        flows = [each.histories.get(("check_valve", pump.id, "flow")) for each in results]
        # A valve that lets the water run back to the end of the run has not shut, and so gives no slam.
        back = max((-flow.lowest for flow in flows if flow and flow.final >= 0), default=0.0)
        area = math.pi * check_valve_diameter(case.network, valves[pump.id]) ** 2 / 4
        steady = runs.result.nodes[pump.end].initial - case.network.nodes[pump.end].elevation
        pressure = options.density * (options.gravity * steady + _STATION_WAVE_SPEED * back / area)
        if allowed and back > 0 and pressure > allowed:
            peaks[pump.id] = pressure
    if peaks:
        reason = Message(
            "The slam of the check valves of {pumps} can raise the pressure before the vessel to about {pressure} bar, "
            "which exceeds the rating of the main. Choose a quicker check valve, or simulate that pipework in a "
            "network, with its own rating.", pumps=listed([*peaks]), pressure=round(max(peaks.values()) / 1e5, 1),
        )  # fmt: skip
        sheet.not_checked("slam", _ABOUT.text, reason=reason)


def _slow(types: Mapping[str, str]) -> list[str]:
    return [link for link, sort in types.items() if sort in ("swing", "ball")]


def report_ideal(sheet: Sheet, settings: Settings, runs: Runs, layout: Layout, described: Collection[str]) -> None:
    """A vessel, or a pump that runs on, keeps up the head behind a check valve, and so turns the flow very quickly."""
    case, result = runs.nominal.variant.case, runs.result
    pumps = [pump for pump in case.network.pumps if ("pump", pump.id, "flow") in result.histories]
    flows = {pump.id: result.histories["pump", pump.id, "flow"] for pump in pumps}
    stopping = {name: fall for name, flow in flows.items() if (fall := _last_deceleration(flow))}
    for name in tripped_pumps(case, result):  # the run may end before the flow does
        stopping.setdefault(
            name, result.steady.flows[name] / max(result.rated_points[name].run_down_time, result.grid.time_step)
        )
    ideal = [name for name in stopping if name not in described]
    held_up = {vessel.node for vessel in case.air_vessels}
    held_up |= {p.end for p in case.network.pumps if result.steady.flows[p.id] > 0 and p.id not in stopping}
    exposed = [p for p in pumps if p.id in ideal and held_up & layout.zone_of([p.end])]
    if others := [name for name in ideal if all(pump.id != name for pump in exposed)]:
        sheet.note(
            "The check valves of {pumps} are taken as ideal. A real valve can slam, especially beside an air vessel. "
            "Give its reverse velocity under “Check valves”.", pumps=listed(others),
        )  # fmt: skip
    if not exposed:
        return
    rows = sheet.result_table("ideal_check_valves", "Slam that ideal check valves leave out", len(exposed))
    rows.named_by(rows.solved("id", "", "Pump", [pump.id for pump in exposed]))
    bores = np.array([check_valve_diameter(case.network, CheckValve(pump.id)) for pump in exposed])
    areas = math.pi * bores**2 / 4
    speeds = [np.fmax(layout.wave_at(layout.on_pipe(p.end, p.id))[0], _STATION_WAVE_SPEED) for p in exposed]
    bore = rows.solved("bore", "D_v", "Diameter used", bores, "mm")
    forward = rows.solved("velocity", "v_0", "Velocity", [flows[p.id].highest for p in exposed] / areas, "m/s")
    rate = rows.solved("deceleration", "a_d", "Deceleration", [stopping[p.id] for p in exposed] / areas, "m/s2")
    speed = rows.solved("wave_speed", "a", "Wave speed in the station's pipework", speeds, "m/s")
    scale = rate / quantity(_DECELERATION, "m/s2") * maximum(bore / quantity(_BORE, "m"), 1)
    scale = rows.step("scale", "k", "Factor on the typical reverse velocity", scale)
    rises = []
    for key, symbol, about in (
        ("nozzle", "ΔH_n", Message("Estimate: slam of a nozzle valve")),
        ("swing", "ΔH_sw", Message("Estimate: slam of a swing valve")),
    ):
        back = minimum(scale * quantity(REVERSE_VELOCITIES[key], "m/s"), forward)
        rises.append(rows.step(f"{key}_slam", symbol, about.text, joukowsky(speed, back, settings.gravity), "m"))
    rows.table.worked_row = first_highest(sheet.read_column(rises[1]))
    low, high = (sheet.step(each.key, each.symbol, each.description, largest(each), "m") for each in rises)
    sheet.warn(
        None, "The check valves of {pumps} are taken as ideal, though an air vessel or a running pump reverses their "
        "flow quickly. A real valve slams, and adds about {low} of head if it is a nozzle valve, or {high} and more "
        "if it is a swing valve (figures from memory). Give its type or its reverse velocity under “Check valves”.",
        pumps=listed([pump.id for pump in exposed]), low=low, high=high,
    )  # fmt: skip
    heads = [result.nodes[p.end].initial - case.network.nodes[p.end].elevation for p in exposed]
    steady = rows.solved("steady_pressure", "h_0", "Pressure head in steady flow", heads, "m")
    allowed = pressure_allowed_after(sheet, rows, layout, exposed)
    reason = Message(
        "The check valve is taken as ideal, but the slam of a swing valve would exceed the rating of the main in the "
        "station's pipework. Give its type or its reverse velocity under “Check valves”."
    )
    rows.not_checked(
        "slam", _ABOUT.text, reason=reason,
        when=where(given(allowed), settings.density * settings.gravity * (steady + rises[1]) > allowed, False),
    )  # fmt: skip


def _stops(flow: Series) -> NDArray[np.intp]:
    return np.flatnonzero((flow.values[1:] <= 0) & (flow.values[:-1] > 0)) + 1


def _last_deceleration(flow: Series) -> float:
    """The mean fall of the flow in a second, over the second half of its way to a stop; 0 if it never stops."""
    stops = _stops(flow)
    if not len(stops):
        return 0.0
    before = flow.values[: stops[0]]
    start = np.flatnonzero(before >= before.max() / 2)[-1]
    return float(before[start] / (flow.times[stops[0]] - flow.times[start]))
