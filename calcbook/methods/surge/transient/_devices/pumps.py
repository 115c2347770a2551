"""Pumps that lose their power, on four-quadrant curves."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TypeVar

import numpy as np

from calcbook.catalogues.suter_curves import SPECIFIC_SPEEDS, nearest_set, suter_curves
from calcbook.core import Rows, Sheet, Term, Variable, given, maximum, upstream_has, where
from calcbook.messages import Message, listed
from calcbook.methods import _machine
from calcbook.methods._records import Record, is_filled, records
from calcbook.methods.surge.transient._adopted import Pressures, alike
from calcbook.methods.surge.transient._devices.table import (
    Context,
    DeviceTable,
)
from calcbook.methods.surge.transient._figures import draw_history
from calcbook.methods.surge.transient._layout import Layout, curves_in
from calcbook.methods.surge.transient._route import station_drives
from calcbook.methods.surge.transient._runs import Doubt, Runs
from calcbook.methods.surge.transient._settings import Settings
from calcbook.solvers.transient import CheckValve, PumpDrive, Schedule, Series, SuterCurves, Transient, TransientResult

_T = TypeVar("_T")
_NEAR_SET = 1.6  # ratio of specific speeds
_TURNS_BACK = 0.01  # of the rated speed
_HEAVY_ROTOR = 3  # times the estimate
_PUMPS_DRAWN = 8
_LEAST_DUTY = 1e-6  # m³/s


class Pumps(DeviceTable):
    field = "drives"
    body_columns = (
        ("station_pumps", ("rated_speed", "rated_flow", "rated_head", "inertia", "reversal_time")),
        ("pumps", ("power", "rated_speed", "inertia", "duty_flow", "duty_head", "reversal_time")),
    )

    def __init__(self, context: Context) -> None:
        sheet, settings = context.sheet, context.settings
        self._sheet = sheet
        rows = self.rows = sheet.table("pumps", "Pumps that lose their power", least_rows=0)
        names = sheet.read_texts(rows.ids(description="Pump"))
        duties = [_duty(settings, row) for row in records(sheet, rows)]
        sheet.stop_if_refused()
        _ask_drives(sheet, rows, settings, duties)
        own = curves_in(records(sheet, _ask_curves(sheet)), "angle", "wh", "wb")
        self.typed = records(sheet, rows)
        if settings.station and not self.typed:
            self.rows, self.typed = station_drives(sheet, settings.station, settings.solved.station_pumps)
            rows, names = self.rows, list(settings.solved.station_pumps)
        estimated = (self.typed[row] for row in _rows_of_estimates(rows["inertia"], settings))
        self._estimates = {row["id"]: row["inertia"] for row in estimated if row["power"] == "fails"}
        if self._estimates:
            sheet.warn(
                None, "The inertia of {pumps} is Thorley's estimate, and may be half or twice that. Try both, or ask "
                "the maker.", pumps=", ".join(self._estimates),
            )  # fmt: skip
        speeds = sheet.read_column(rows["specific_speed"])
        self._sets = [row["curves"] or nearest_set(speed) for row, speed in zip(self.typed, speeds, strict=True)]
        curves = [_curves(row, name, own) for row, name in zip(self.typed, self._sets, strict=True)]
        for row in self.typed:
            _refuse_idle_events(row, context.events.of("pump_speeds").get(row["id"], Schedule()))
        sheet.stop_if_refused()
        self.devices = tuple(map(_drive, self.typed, curves))
        self.open_to_backflow = tuple(
            CheckValve(row["id"], math.inf) for row in self.typed if row["check_valve"] == "no"
        )
        for name, chosen, speed in zip(names, self._sets, speeds, strict=True):
            if chosen not in own and not 1 / _NEAR_SET < speed / SPECIFIC_SPEEDS[chosen] < _NEAR_SET:
                sheet.warn(
                    None, "Pump {pump} has the specific speed {own}, but its four-quadrant curves were measured at "
                    "{measured}. Run the neighbouring set too, or ask the maker for curves.",
                    pump=name, own=round(speed), measured=SPECIFIC_SPEEDS[chosen],
                )  # fmt: skip

    @property
    def cells(self) -> dict[str, Record]:
        return {row["id"]: row for row in self.typed}

    def doubts(self, case: Transient, nominal: TransientResult) -> list[Doubt]:
        if not self._estimates:
            return []
        lighter = (replace(d, inertia=d.inertia - self._estimates.get(d.pump, 0.0) / 2) for d in case.drives)
        reason = Message(
            "The inertia of {pumps} is only estimated. With half of that estimate, the pressures exceed their limits. "
            "Type the maker's inertia of pump and motor, or protect the main better.", pumps=listed([*self._estimates]),
        )  # fmt: skip
        about = Message("Surge with a lighter pump and motor")
        return [Doubt("inertia", about, reason, replace(case, drives=tuple(lighter)))]

    def report(self, runs: Runs, layout: Layout) -> None:
        result = runs.result
        sheet, rows = self._sheet, self.rows
        if not self.devices:
            return
        flows, speeds = ([result.histories["pump", d.pump, key] for d in self.devices] for key in ("flow", "speed"))
        points = [result.rated_points.get(drive.pump) for drive in self.devices]
        rows.solved("curves_used", "", "Curves used", self._sets)
        scale = rows.solved("head_scale", "k_H", "Factor on the curves' head", [p and p.head_scale for p in points])
        rows.solved("reversal_time", "t_r", "Flow stops or reverses at", [_first_stop(flow) for flow in flows], "s")
        rows.solved("flow_min", "Q_min", "Minimum flow", [flow.lowest for flow in flows], "l/s")
        rows.solved("speed_ratio_min", "α_min", "Minimum speed over rated", [each.lowest for each in speeds])
        slowest = [runs.lowest("pump", drive.pump, "speed") for drive in self.devices]
        least = rows.solved("speed_ratio_checked", "α_c", "Minimum speed over rated, in any run", slowest)
        about = "Reverse speed within the maker's limit"
        if "max_reverse_speed" in rows.table.columns:
            limit = rows["max_reverse_speed"]
            rows.check(
                "reverse_speed", about, maximum(-least, 0) <= limit, when=given(limit), on_request=True,
                remedy="Fit a ratchet, or a check valve that shuts sooner.",
            )  # fmt: skip
            rows.not_checked("reverse_speed", about, needs=(limit,), when=~given(limit) & (least < -_TURNS_BACK))
        else:
            rows.not_checked("reverse_speed", about, needs=("max_reverse_speed",), when=least < -_TURNS_BACK)
        rows.warn(
            abs(scale - 1) > 0.1, "At {rows} the four-quadrant curves were scaled by {scale} in head to meet the duty "
            "point. Check the rated flow and head.", scale=scale,
        )  # fmt: skip
        rows.warn(~given(scale), "{rows} is not running, so the loss of its power changes nothing.")
        alike: dict[tuple[float, ...], list[int]] = {}
        for row, (flow, speed) in enumerate(zip(flows, speeds, strict=True)):
            marks = (flow.initial, flow.values.mean(), flow.lowest, speed.values.mean())
            alike.setdefault(tuple(np.round(marks, 6)), []).append(row)
        for group in list(alike.values())[:_PUMPS_DRAWN]:
            title = Message("Flow and speed of {pumps}", pumps=", ".join(self.devices[row].pump for row in group))
            flow, speed = flows[group[0]], speeds[group[0]]
            draw_history(sheet, title, ("Flow of one pump", "l/s", flow), ("Speed over rated speed", "%", speed))

    def adopt(self, pressures: Pressures) -> None:
        sheet = self._sheet
        for names, sizes in alike(sheet.calculation.tables["pumps"], "flywheel"):
            if sizes["flywheel"].value:
                sheet.adopt(
                    "Flywheels", "{flywheel} on each of {names}", governing=pressures.vacuum, names=names, **sizes
                )


def _rows_of_estimates(inertia: Variable, settings: Settings) -> list[int]:
    """Those whose inertia is Thorley's estimate, of this sheet or of the station's."""
    is_empty_there = settings.station is None or bool(settings.station.source["inertia"].defaulted)
    if inertia.role != "input":
        return list(range(len(inertia.stored))) if is_empty_there else []
    linked = [row for row, (source, at) in inertia.links.items() if source.key == "inertia" and at in source.defaulted]
    return sorted([*(inertia.defaulted if is_empty_there else ()), *linked])


def _duty(settings: Settings, row: Record) -> tuple[float, float]:
    """Flow and head at full speed, by the affinity laws."""
    steady, pumps = settings.solved.steady, {pump.id: pump for pump in settings.solved.network.pumps}
    pump = pumps.get(row.one_of("id", pumps, Message("The network has no pump “{name}”.")))
    if pump is None or steady.flows[pump.id] < _LEAST_DUTY or steady.heads[pump.end] <= steady.heads[pump.start]:
        return math.nan, math.nan
    speed = steady.settings[pump.id]
    return steady.flows[pump.id] / speed, (steady.heads[pump.end] - steady.heads[pump.start]) / speed**2


def _ask_drives(sheet: Sheet, rows: Rows, settings: Settings, duties: list[tuple[float, float]]) -> None:
    station = settings.station

    def usual(key: str, otherwise: _T) -> Variable | _T:
        """The pumps of a rising main are those of its station."""
        return station.source[key] if station else otherwise

    rows.choice(
        "power", "Power", ("fails", "stays"), default=station.power if station else "fails",
        help="stays: the pump keeps its power, and follows its events if it has any.",
    )  # fmt: skip
    rows.input("trip_time", "t_0", "Time of the failure", "s", default=0, at_least=0)
    speed = rows.input(
        "rated_speed", "N", "Rated speed", "rpm", default=usual("speed", None), above=0, usual=(100, 6000)
    )
    rows.mark_needed("rated_speed", unless=upstream_has("pump_station"))
    duty_flow = rows.solved("duty_flow", "Q_0", "Duty flow", [duty[0] for duty in duties], "l/s")
    duty_head = rows.solved("duty_head", "H_0", "Duty head", [duty[1] for duty in duties], "m")
    help = "The value at the best efficiency point. If empty, the duty point is used as the best efficiency point."
    flow = rows.input(
        "rated_flow", "Q_r", "Rated flow", "l/s", default=usual("rated_flow", duty_flow), above=0, help=help
    )
    head = rows.input(
        "rated_head", "H_r", "Rated head", "m", default=usual("rated_head", duty_head), above=0, help=help
    )
    efficiency = rows.input(
        "efficiency",
        "η",
        "Efficiency",
        "%",
        default=usual("rated_efficiency", 80),
        above=0,
        at_most=100,
        usual=(30, 95),
    )
    shaft = _machine.shaft_power(settings.density, settings.gravity, flow, head, efficiency)
    power = rows.step("shaft_power", "P", "Shaft power", shaft, "kW")
    inertia = _ask_inertia(rows, power, speed, usual("inertia", None))
    flywheel = rows.input(
        "flywheel", "I_f", "Inertia of a flywheel", "kg·m2", default=station.flywheel if station else 0, at_least=0
    )
    rows.choice(
        "check_valve",
        "Check valve",
        ("yes", "no"),
        default="yes",
        help="The check valve is ideal, unless it is listed in check_valves.",
    )
    if is_filled(sheet, rows, "ratchet"):
        rows.choice("ratchet", "Ratchet", ("yes", "no"), default="no", help="A ratchet blocks reverse rotation.")
    if is_filled(sheet, rows, "max_reverse_speed"):
        rows.input("max_reverse_speed", "α_adm", "Reverse speed allowed, over rated", optional=True, at_least=0)
    rows.text(
        "curves", "Four-quadrant curves", optional=True,
        help="radial, mixed, axial, or a curve of the table suter_curves. If empty, the set with the nearest specific "
        "speed is used.",
    )  # fmt: skip
    stages: Term = usual("stages", 1)
    if is_filled(sheet, rows, "stages"):
        stages = rows.input("stages", "n_s", "Stages", default=usual("stages", 1), at_least=1, whole=True)
    rows.step("specific_speed", "N_s", "Specific speed", _machine.specific_speed(speed, flow, head / stages))
    run_down = _machine.run_down_time(inertia + flywheel, speed, power / speed)
    rows.step("run_down_time", "T_m", "Time in which the speed halves", run_down, "s")


def _ask_inertia(rows: Rows, power: Variable, speed: Variable, of_station: Variable | None) -> Variable:
    estimate = _machine.pump_inertia(power, speed) + _machine.motor_inertia(power, speed)
    usual = estimate if of_station is None else of_station
    inertia = rows.input(
        "inertia", "I", "Inertia of pump and motor", "kg·m2", above=0, default=usual,
        help="Mass times radius squared: a quarter of GD². If empty, Thorley's estimate is used.",
    )  # fmt: skip
    rows.warn(
        rows["power"].equals("fails") & where(given(power), inertia > _HEAVY_ROTOR * estimate, False),
        "The inertia of {rows} is more than three times Thorley's estimate, which makes the surge milder. Check that "
        "the figure is not GD², which is four times the inertia.",
    )
    return inertia


def _ask_curves(sheet: Sheet) -> Rows:
    rows = sheet.table("suter_curves", "Four-quadrant curves of pumps", least_rows=0)
    rows.text("curve", "Curve")
    rows.input(
        "angle", "x", "Angle", "°", at_least=0, at_most=360.01,
        help="180° + atan2(Q/Qr, N/Nr), from 0° to 360°. Shut-off is at 180°, and the rated point at 225°.",
    )  # fmt: skip
    rows.input("wh", "WH", "Head function", help="H/Hr divided by (N/Nr)² + (Q/Qr)².")
    rows.input("wb", "WB", "Torque function", help="T/Tr divided by (N/Nr)² + (Q/Qr)².")
    return rows


def _curves(row: Record, name: str, own: dict[str, tuple[tuple[float, ...], ...]]) -> SuterCurves:
    row.one_of("curves", [*own, *SPECIFIC_SPEEDS], Message("There are no four-quadrant curves “{name}”."))
    if name not in own:
        return SuterCurves(*suter_curves(name if name in SPECIFIC_SPEEDS else "radial"))
    curves = SuterCurves(*zip(*own[name], strict=True))
    is_whole = curves.angles[0] < 0.01 and curves.angles[-1] > 2 * math.pi - 0.01
    if not is_whole or any(abs(value - 1) > 0.1 for value in curves.at(1, 1)):
        fault = Message("The curves {curve} do not follow the convention of the table suter_curves.", curve=name)
        row.refuse("curves", fault, Message("The curves must run from 0° to 360°, with wh and wb near 0.5 at 225°."))
    return curves


def _refuse_idle_events(row: Record, speed: Schedule) -> None:
    if row["power"] == "fails" and any(start >= row["trip_time"] for start, _ in speed.moves):
        fault = Message("Pump {pump} has events after its power has failed, which cannot act.", pump=row["id"])
        row.refuse("id", fault, Message("Write stays in its column power, or give it a later trip_time."))


def _drive(row: Record, curves: SuterCurves) -> PumpDrive:
    return PumpDrive(
        row["id"], curves, row["rated_speed"], row["inertia"] + row["flywheel"], row["efficiency"],
        row["trip_time"] if row["power"] == "fails" else None, row["rated_flow"], row["rated_head"],
        row["ratchet"] == "yes",
    )  # fmt: skip


def _first_stop(flow: Series) -> float | None:
    stops = np.flatnonzero((flow.values[:-1] > 0) & (flow.values[1:] <= 0))
    return float(flow.times[stops[0] + 1]) if len(stops) else None
