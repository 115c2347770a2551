"""Valves that hold a pressure, a flow or a level, and take time to move."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from calcbook.core import Rows, Sheet, chosen, filled, given
from calcbook.messages import Message, listed
from calcbook.methods._governing import checks_named
from calcbook.methods._records import Record, records
from calcbook.methods.surge.transient._adopted import Pressures, alike
from calcbook.methods.surge.transient._devices.closing import (
    DRAWN,
    estimate_closure,
    loss_when_open,
    note_assumed_loss,
    valve_of,
)
from calcbook.methods.surge.transient._devices.hunting import warn_of_hunting
from calcbook.methods.surge.transient._devices.sensors import sensor_of, sensor_trace
from calcbook.methods.surge.transient._devices.table import (
    Context,
    DeviceTable,
)
from calcbook.methods.surge.transient._devices.turbines import Turbines
from calcbook.methods.surge.transient._figures import draw_history
from calcbook.methods.surge.transient._layout import Layout, curve_of
from calcbook.methods.surge.transient._rest import locked_heads
from calcbook.methods.surge.transient._runs import Runs
from calcbook.methods.surge.transient._settings import state_regulator_laws
from calcbook.methods.surge.transient._variants import regulators_of
from calcbook.solvers.network.model import Valve
from calcbook.solvers.transient import (
    Regulator,
    Series,
    Transient,
    TransientResult,
)

# For each duty: what its sensor reads, and whether the valve opens when that is too low.
_DUTIES: dict[str, tuple[Any, bool]] = {
    "reducing": ("head", True),
    "sustaining": ("head", False),
    "flow-control": ("flow", True),
    "tank-inlet": ("level", True),
    "tank-outlet": ("level", False),
}
_SETTINGS = {"head": "set_pressure", "flow": "set_flow", "level": "set_level"}
_PILOT_BANDS = {"head": 5.0, "level": 0.5}  # m
_PILOT_FLOW_BAND = 0.1  # of the steady flow
_SAME_SETTING = {"head": 0.01, "level": 0.001, "flow": 1e-5}


class Regulators(DeviceTable):
    field = "regulators"
    body_columns = (
        (
            "regulated",
            ("closing_time", "stroke_initial", "acting_time", "pressure_before", "pressure_after", "locked_pressure"),
        ),
    )

    def __init__(self, context: Context) -> None:
        sheet, settings = self._sheet, self._settings = context.sheet, context.settings
        network, moved = settings.case.network, context.events.of("valves")
        usual = [name for name in regulators_of(settings.case) if name not in moved]
        stroke_time = math.nan
        if regulators_of(settings.case):
            asked = sheet.input(
                "stroke_time", "T_v", "Stroke time of the regulating valves", "s", optional=True, above=0,
                usual=(1, 600), help="The time from fully open to shut, for all regulating valves that are not in the "
                "table regulators. Typical figures, not validated: 10 to 60 s with a pilot, and 60 to 300 s with a "
                "motor.",
            )  # fmt: skip
            stroke_time = sheet.read(asked)
        rows = self.rows = _ask(sheet)
        self.typed = records(sheet, rows)
        valves = [valve_of(row, network) for row in self.typed]
        sheet.stop_if_refused()
        listed_ids = {row["id"] for row in self.typed}
        others = [] if math.isnan(stroke_time) else [name for name in usual if name not in listed_ids]
        every = [*self.typed, *(Record(rows, 0, {"id": name, "closing_time": stroke_time}) for name in others)]
        idle = {*moved, *settings.solved.steady.switched_off, *(unit.id for unit in context.table(Turbines).devices)}
        if overruled := [valve.id for valve in valves if valve and valve.id in idle]:
            sheet.note("{valves} is shut or follows its events, and so does not regulate.", valves=listed(overruled))
        self._used = [row for row in every if row["id"] not in idle]
        named = {valve.id: valve for valve in network.valves}
        losses = {row["id"]: row["open_loss"] or loss_when_open(settings, named[row["id"]]) for row in self._used}
        assumed = note_assumed_loss(sheet, [name for name, loss in losses.items() if not loss])
        self.devices = tuple(
            _regulator(context, row, named[row["id"]], losses[row["id"]] or assumed) for row in self._used
        )
        frozen = [name for name in usual if name not in losses]
        state_regulator_laws(sheet, settings, frozen)

    def installed(self, case: Transient) -> Transient:
        """A regulator takes the place of a float."""
        floats = tuple(each for each in case.float_valves if all(each.valve != own.valve for own in self.devices))
        return replace(case, regulators=self.devices, float_valves=floats)

    @property
    def nodes(self) -> list[str]:
        links = self._settings.case.network.links
        return [node for each in self.devices for node in (links[each.valve].start, links[each.valve].end)]

    def report(self, runs: Runs, layout: Layout) -> None:
        if not self.devices:
            return
        result, nodes = runs.result, layout.network.nodes
        valves = [next(valve for valve in layout.network.valves if valve.id == each.valve) for each in self.devices]
        strokes = [result.histories["regulator", valve.id, "stroke"] for valve in valves]
        rows = self._results = self._sheet.result_table("regulated", "Regulating valves that move", len(valves))
        rows.named_by(rows.solved("id", "", "Valve", [valve.id for valve in valves]))
        time = rows.solved("closing_time", "T_c", "Full stroke, closing", [d.closing_time for d in self.devices], "s")
        rows.solved("opening_time", "T_o", "Full stroke, opening", [d.opening_time for d in self.devices], "s")
        rows.solved("open_loss", "ξ_0", "Loss coefficient when wide open", [d.open_loss for d in self.devices])
        first = rows.solved("stroke_initial", "x_0", "Stroke in steady flow", [s.initial for s in strokes], "%")
        rows.solved("stroke_min", "x_min", "Minimum stroke", [each.lowest for each in strokes], "%")
        rows.solved("stroke_final", "x_end", "Stroke at the end", [each.final for each in strokes], "%")
        acting = rows.step("acting_time", "t_c", "Time in which the valve can shut", first * time, "s")
        before = [runs.highest("node", valve.start, "head") - nodes[valve.start].elevation for valve in valves]
        after = [runs.highest("node", valve.end, "head") - nodes[valve.end].elevation for valve in valves]
        rows.solved("pressure_before", "p_1", "Maximum pressure head before the valve", before, "m")
        peak = rows.solved("pressure_after", "p_2", "Maximum pressure head after the valve", after, "m")
        limit = rows.solved(
            "max_pressure",
            "p_adm",
            "Pressure head allowed after the valve",
            [r["max_pressure"] for r in self._used],
            "m",
        )
        rows.check(
            "regulated_pressure", "Pressure after the regulating valve within its limit", peak <= limit,
            when=given(limit), on_request=True, finished=runs.finished_flag,
            remedy="Let the valve close faster, or add a relief valve after it.",
        )  # fmt: skip
        self._report_end(rows, runs, valves)
        estimate_closure(rows, self._settings, runs, valves, acting, regulators_of(self._settings.case))
        self._draw(result, strokes)

    def _report_end(self, rows: Rows, runs: Runs, valves: list[Valve]) -> None:
        nodes, heads = self._settings.case.network.nodes, locked_heads(self._settings.solved, runs)
        pressures = [heads.get(valve.end, math.nan) - nodes[valve.end].elevation for valve in valves]
        locked = rows.solved("locked_pressure", "p_L", "Pressure head locked in after the valve", pressures, "m")
        rows.note(
            "After {rows} has shut, a pressure head of {pressure} stays locked in below it, until water is drawn. "
            "It counts as pressure at rest.", when=given(locked), pressure=locked,
        )  # fmt: skip
        assumed = [row["band"] is None and row["flow_band"] is None for row in self._used]
        warn_of_hunting(rows, runs, [valve.id for valve in valves], assumed)

    def _draw(self, result: TransientResult, strokes: list[Series]) -> None:
        moving = [
            (each, stroke) for each, stroke in zip(self.devices, strokes, strict=True) if np.ptp(stroke.values) > 1e-6
        ]
        for valve, stroke in sorted(moving, key=lambda pair: -np.ptp(pair[1].values))[:DRAWN]:
            reading = sensor_trace(self._settings, valve.sensor, result.histories["regulator", valve.valve, "reading"])
            title = Message("Regulating valve {valve}", valve=valve.valve)
            draw_history(self._sheet, title, reading, ("Stroke", "%", stroke))

    def adopt(self, pressures: Pressures) -> None:
        for names, sizes in alike(self._results.table, "closing_time", "opening_time") if self.devices else ():
            self._sheet.adopt(
                "Regulating valves", "{names}: a full stroke in {closing_time} to close, and {opening_time} to open",
                governing=(*checks_named(self._sheet, "regulated_pressure"), *pressures.peak), names=names, **sizes,
            )  # fmt: skip


def _ask(sheet: Sheet) -> Rows:
    rows = sheet.table("regulators", "Regulating valves with a stroke time", least_rows=0)
    rows.ids(description="Valve")
    closing = rows.input("closing_time", "T_c", "Time of a full stroke, closing", "s", above=0, usual=(1, 600))
    rows.input("opening_time", "T_o", "Time of a full stroke, opening", "s", default=closing, above=0)
    rows.choice("duty", "Duty", tuple(_DUTIES), optional=True, help="If empty, the type of the valve in the network.")
    rows.text(
        "sensor", "Sensor", optional=True,
        help="A node for a pressure, a link for a flow, a tank for a level. If empty, the sensor is at the valve.",
    )  # fmt: skip
    help = "If empty, the valve holds what its sensor reads in steady flow. Another value acts from time zero."
    rows.input("set_pressure", "p_s", "Pressure head to hold", "m", optional=True, help=help)
    rows.input("set_flow", "Q_s", "Flow to hold", "l/s", optional=True, help=help)
    rows.input("set_level", "z_s", "Level to hold", "m", optional=True, help=help)
    rows.choice("controller", "Controller", ("pilot", "pid"), default="pilot")
    help = (
        "pilot: the error that gives full speed; if empty, 5 m of pressure, 0.5 m of level or 10 % of the flow are "
        "assumed. pid: the error that gives a full stroke, which is the inverse of the gain."
    )
    rows.input("band", "e_b", "Band of pressure or level", "m", optional=True, above=0, help=help)
    rows.input("flow_band", "Q_b", "Band of flow", "l/s", optional=True, above=0, help=help)
    rows.input("integral_time", "T_i", "Integral time", "s", optional=True, above=0, help="Only for pid.")
    is_pid = chosen("controller", "pid", table="regulators")
    rows.mark_needed("integral_time", when=is_pid)
    rows.mark_needed("band", when=is_pid & ~filled("flow_band", table="regulators"))
    rows.input("derivative_time", "T_d", "Derivative time", "s", optional=True, at_least=0, help="Only for pid.")
    rows.input(
        "open_loss", "ξ_0", "Loss coefficient when wide open", optional=True, above=0,
        help="If empty, the value in the network is used. If the network has no value, 5 is assumed.",
    )  # fmt: skip
    rows.text(
        "curve",
        "Curve",
        optional=True,
        help="The name of a curve in the table valve_curves. If empty, the valve is linear.",
    )
    rows.input("max_pressure", "p_adm", "Pressure head allowed after the valve", "m", optional=True, above=0)
    return rows


def _regulator(context: Context, row: Record, valve: Valve, loss: float) -> Regulator:
    duty = row["duty"] or valve.type
    if duty not in _DUTIES:
        row.needs("duty", Message("Valve {valve} has no setting in the network.", valve=valve.id))
        context.sheet.stop_if_refused()
    measure, opens_when_low = _DUTIES[duty]
    at_valve = valve.id if measure == "flow" else valve.end if opens_when_low else valve.start
    sensor = sensor_of(context, row, measure, row["sensor"] or at_valve)
    band_key = "flow_band" if measure == "flow" else "band"
    is_pid = row["controller"] == "pid"
    unused = {*_SETTINGS.values(), "band", "flow_band", *(() if is_pid else ("integral_time", "derivative_time"))}
    for key in sorted(unused - {_SETTINGS[measure], band_key}):
        if row[key] is not None:
            fault = Message("This cell does not suit the duty or the controller of valve {valve}.", valve=valve.id)
            row.refuse(key, fault, Message("Empty this cell, or change the duty or the controller."))
    for key in (band_key, "integral_time") if is_pid else ():
        row.needs(key, Message("The PID controller of valve {valve} is only half described.", valve=valve.id))
    curve = curve_of(row, "curve", context.events.characteristics, "valve_curves")
    if curve and (
        curve[-1] != (1, 1) or curve[0][0] == 0 < curve[0][1] or any(b[1] <= a[1] for a, b in pairwise(curve))
    ):
        fault = Message("The curve {curve} does not rise all the way from shut to wide open.", curve=row["curve"])
        row.refuse("curve", fault, Message("Let the capacity rise from 0 to 100 % over the whole stroke."))
    context.sheet.stop_if_refused()
    steady, network = context.settings.solved.steady, context.settings.case.network
    set_point = row[_SETTINGS[measure]]
    if set_point is not None and measure == "head":
        set_point += network.nodes[sensor.element].elevation
    reading = (steady.flows if measure == "flow" else steady.heads)[sensor.element]
    if set_point is not None and abs(set_point - reading) < _SAME_SETTING[measure]:
        set_point = None
    return Regulator(
        valve.id,
        sensor,
        opens_when_low != (measure == "flow" and reading < 0),
        closing_time=row["closing_time"],
        opening_time=row["opening_time"] or row["closing_time"],
        band=row[band_key] or _PILOT_BANDS.get(measure) or _PILOT_FLOW_BAND * (abs(reading) or valve.area),
        open_loss=loss,
        set_point=set_point,
        integral_time=row["integral_time"],
        derivative_time=row["derivative_time"] or 0.0,
        curve=((0.0, 0.0), *curve) if curve and curve[0][0] > 0 else curve,
    )
