"""Pump control valves: they close when their pump stops, and open once it is up to speed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from calcbook.core import given, maximum, where
from calcbook.messages import Message
from calcbook.methods import _estimates
from calcbook.methods._governing import checks_named
from calcbook.methods._records import Record, records
from calcbook.methods.surge.transient._adopted import Pressures, alike
from calcbook.methods.surge.transient._devices.closing import DRAWN, valve_of
from calcbook.methods.surge.transient._devices.firing import WithTriggers, first_firing, insist_on_drive, running_speed
from calcbook.methods.surge.transient._devices.regulators import Regulators
from calcbook.methods.surge.transient._devices.table import Context, pressure_allowed_after
from calcbook.methods.surge.transient._figures import draw_history
from calcbook.methods.surge.transient._layout import Layout
from calcbook.methods.surge.transient._runs import Runs
from calcbook.solvers.transient import (
    Schedule,
    Sensor,
    Transient,
    TransientResult,
    Trigger,
)
from calcbook.solvers.transient.devices.triggers import part_id
from calcbook.solvers.transient.machinery import is_idle

_UP_TO_SPEED, _SLOWED, _STOPPING = 0.95, 0.94, 0.5  # of the running speed
_OTHER_TIMES = {"faster": 0.5, "slower": 2.0}
_CLOSING = ("failure", "slowed", "stop")


class PumpValves(WithTriggers):
    body_columns = (
        (
            "pump_valves",
            (
                "pump",
                "closing_time",
                "closes_at",
                "reverse_flow",
                "pressure_max",
                "pressure_if_faster",
                "pressure_if_slower",
            ),
        ),
    )

    def __init__(self, context: Context) -> None:
        sheet = self._sheet = context.sheet
        self._settings, network = context.settings, context.settings.case.network
        rows = self.rows = sheet.table("pump_valves", "Pump control valves", least_rows=0)
        rows.ids(description="Valve")
        rows.text("pump", "Pump", help="Say in the table pumps whether it has a check valve as well.")
        closing = rows.input("closing_time", "T_c", "Time of a full stroke, closing", "s", above=0)
        rows.input("opening_time", "T_o", "Time of a full stroke, opening", "s", default=closing, above=0)
        rows.input(
            "stop_time", "t_s", "Time of a normal stop", "s", optional=True, at_least=0,
            help="The valve starts to close then, and the power is cut when the valve is nearly shut. State that the "
            "pump's power stays.",
        )  # fmt: skip
        rows.input(
            "cut_off", "τ_c", "Opening at which the power is cut", "%", default=5, above=0, below=100,
            help="This applies to a normal stop. The default is a typical figure, and not validated.",
        )  # fmt: skip
        rows.input(
            "max_pressure", "p_adm", "Pressure head allowed at the valve", "m", optional=True, above=0,
            help="The limit for the valve, and for the pipework between the valve and the pump. If empty, the rating "
            "of the pipe after the valve is used.",
        )  # fmt: skip
        self.typed, self._speeds = records(sheet, rows), context.events.of("pump_speeds")
        for row in self.typed:
            valve_of(row, network)
            insist_on_drive(context, row, "pump")
            law = context.events.of("valves").get(row["id"])
            if (law and law.moves) or any(each.valve == row["id"] for each in context.table(Regulators).devices):
                fault = Message("Valve {valve} is moved in two ways.", valve=row["id"])
                row.refuse("id", fault, Message("Keep one of the two."))
            elif (
                row["pump"] not in self._speeds
                and row["pump"] in network.links
                and is_idle(context.settings.solved.steady, row["pump"])
            ):
                fault = Message(
                    "Pump {pump} is not running, so it can neither lose nor regain its power.", pump=row["pump"]
                )
                row.refuse("pump", fault, Message("Start the pump with an event, or choose another pump."))
        sheet.stop_if_refused()
        self.devices = tuple(
            trigger
            for row in self.typed
            for trigger in _triggers(row, running_speed(context, row["pump"]), row["pump"] in self._speeds)
        )

    def installed(self, case: Transient) -> Transient:
        """A pump that starts from rest does so against its shut valve."""
        starting = [row["id"] for row in self.typed if self._speeds.get(row["pump"], Schedule()).initial <= 0]
        shut = {name: replace(case.valves.get(name, Schedule()), points=((0.0, 0.0),)) for name in starting}
        return super().installed(replace(case, valves={**case.valves, **shut}))

    @property
    def nodes(self) -> list[str]:
        return [self._settings.case.network.links[row["id"]].end for row in self.typed]

    def comparisons(self, case: Transient) -> dict[str, Transient]:
        """A middling time is the worst, since it cuts the greatest reverse flow."""
        closing = {part_id(row["id"], name) for row in self.typed for name in _CLOSING}

        def timed(factor: float) -> Transient:
            triggers = (replace(t, stroke_time=factor * t.stroke_time) if t.id in closing else t for t in case.triggers)
            return replace(case, triggers=tuple(triggers), duration=None)

        return {f"pump_valves.{name}": timed(factor) for name, factor in _OTHER_TIMES.items() if closing}

    def report(self, runs: Runs, layout: Layout) -> None:
        result, rows, names = runs.result, self.rows, [row["id"] for row in self.typed]
        if not names:
            return

        def pressures(run: TransientResult | None) -> list[float | None]:
            return [run.nodes[n].highest - layout.network.nodes[n].elevation if run else None for n in self.nodes]

        closes = rows.solved(
            "closes_at",
            "t_1",
            "The valve starts to close at",
            [self._start(result, name, _CLOSING) for name in names],
            "s",
        )
        opens = rows.solved(
            "opens_at",
            "t_2",
            "The valve starts to open at",
            [self._start(result, name, ["running"]) for name in names],
            "s",
        )
        rows.warn(~given(closes) & ~given(opens), "The pump control valve {rows} never moves in this run.")
        flows = [result.histories["valve", name, "flow"] for name in names]
        back = rows.solved(
            "reverse_flow", "Q_R", "Maximum reverse flow", [round(max(-f.lowest, 0.0), 6) for f in flows], "l/s"
        )
        peak = rows.solved("pressure_max", "p_max", "Maximum pressure head after the valve", pressures(result), "m")
        faster, slower = (pressures(runs.compared.get(f"pump_valves.{name}")) for name in _OTHER_TIMES)
        quick = rows.solved("pressure_if_faster", "p_f", "The same, with half the closing time", faster, "m")
        slow = rows.solved("pressure_if_slower", "p_s", "The same, with twice the closing time", slower, "m")
        rows.warn(
            where(given(quick) & given(slow), maximum(quick, slow) > 1.1 * peak, False),
            "The surge at {rows} depends much on the closing time: the pressure head is {peak}, but {quick} with half "
            "the time and {slow} with twice the time. Make sure that the valve keeps its closing time without power.",
            peak=peak, quick=quick, slow=slow,
        )  # fmt: skip
        self._check_pressure(runs, layout)
        waves = [layout.wave_at(layout.on_pipe(node, name)) for node, name in zip(self.nodes, names, strict=True)]
        speed = rows.solved("wave_speed", "a", "Wave speed after the valve", [wave[0] for wave in waves], "m/s")
        area = rows.solved("pipe_area", "A", "Area of the pipe", [wave[1] for wave in waves], "m2")
        rows.step(
            "slam_estimate", "ΔH_s", "Step of head if that flow stops at once",
            _estimates.joukowsky(speed, back / area, self._settings.gravity), "m", when=given(speed),
        )  # fmt: skip
        for name, flow in list(zip(names, flows, strict=True))[:DRAWN]:
            opening = ("Opening", "%", result.histories["valve", name, "opening"])
            draw_history(self._sheet, Message("Pump control valve {valve}", valve=name), ("Flow", "l/s", flow), opening)

    def _check_pressure(self, runs: Runs, layout: Layout) -> None:
        """The pump works against the shut valve, and no pipe's check sees that head unless a pipe lies between them."""
        rows, nodes, links = self.rows, layout.network.nodes, layout.network.links
        sides = [(links[row["id"]].start, links[row["id"]].end) for row in self.typed]
        peaks = [
            max(each.result.nodes[node].highest - nodes[node].elevation for each in runs.checked for node in pair)
            for pair in sides
        ]
        peak = rows.solved("pressure_checked", "p_c", "Maximum pressure head on either side, in any run", peaks, "m")
        of_pipe = pressure_allowed_after(self._sheet, rows, layout, [links[row["id"]] for row in self.typed])
        weight = self._settings.density * self._settings.gravity
        own, about = rows["max_pressure"], "Pressure at the pump control valve within its limit"
        is_known = given(own) | given(of_pipe)
        limit = where(given(own), own, of_pipe / weight)
        limit = rows.step("pressure_limit", "p_lim", "Pressure head allowed", limit, "m", when=is_known)
        check = rows.check("pump_valve_pressure", about, peak <= limit, when=is_known, finished=runs.finished_flag)
        rows.not_checked("pump_valve_pressure", about, needs=(own,), when=~is_known)
        rows.advise(
            check, "The valve, and the pipework between it and the pump, must withstand a pressure head of {head}. "
            "Type their limit under “Pressure head allowed at the valve”.", head=peak,
        )  # fmt: skip

    def _start(self, result: TransientResult, valve: str, causes: Sequence[str]) -> float | None:
        wanted = {part_id(valve, cause) for cause in causes}
        times = (first_firing(result, each.id) for each in self.devices if each.id in wanted)
        return min((time for time in times if time is not None), default=None)

    def adopt(self, pressures: Pressures) -> None:
        for names, sizes in alike(self.rows.table, "closing_time", "opening_time"):
            self._sheet.adopt(
                "Pump control valves", "{names}: a full stroke in {closing_time} to close, and {opening_time} to open",
                governing=(*pressures.peak, *checks_named(self._sheet, "reverse_speed", "pump_valve_pressure")),
                names=names, **sizes,
            )  # fmt: skip


def _triggers(row: Record, speed: float, has_events: bool) -> list[Trigger]:
    valve, pump = row["id"], row["pump"]
    turning, high, low = Sensor("speed", pump), _UP_TO_SPEED * speed, _SLOWED * speed
    closes = Trigger("", Sensor("outage", pump), True, 0.0, valve, stroke_time=row["closing_time"], reset=-1.0)
    found = {
        "failure": closes,
        "running": replace(
            closes, sensor=turning, threshold=high, reset=low, may_start_past=True, program=((0.0, 1.0),),
            stroke_time=row["opening_time"],
        ),
    }  # fmt: skip
    if has_events:
        found["slowed"] = replace(
            closes, sensor=turning, above=False, threshold=_STOPPING * speed, reset=high, may_start_past=True
        )
    if row["stop_time"] is not None:
        found["stop"] = replace(closes, sensor=Sensor("time"), threshold=row["stop_time"], reset=None)
        near_seat = row["cut_off"]
        found["cut"] = Trigger(
            "", Sensor("opening", valve), False, near_seat, pump, "trip", reset=near_seat, may_start_past=True
        )
    return [replace(trigger, id=part_id(valve, name)) for name, trigger in found.items()]
