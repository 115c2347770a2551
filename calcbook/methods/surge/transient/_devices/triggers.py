"""Triggers: a valve, a pump or a demand answers a pressure, a level, a flow or a speed."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from calcbook.core import EMPTY, Rows, Sheet, Variable, chosen, filled, given, has_rows
from calcbook.core.figures import figure
from calcbook.messages import Message
from calcbook.methods._estimates import joukowsky
from calcbook.methods._governing import checks_named
from calcbook.methods._records import Record, records
from calcbook.methods.surge.transient._adopted import Pressures
from calcbook.methods.surge.transient._devices.closing import DRAWN
from calcbook.methods.surge.transient._devices.firing import WithTriggers, first_firing, insist_on_drive, running_speed
from calcbook.methods.surge.transient._devices.restarts import warn_of_restart
from calcbook.methods.surge.transient._devices.sensors import sensor_of, sensor_trace
from calcbook.methods.surge.transient._devices.table import (
    Context,
)
from calcbook.methods.surge.transient._events import refuse_unknown
from calcbook.methods.surge.transient._figures import draw_history, limit_at
from calcbook.methods.surge.transient._layout import Layout
from calcbook.methods.surge.transient._runs import Runs
from calcbook.solvers.network.model import Junction, Point, Pump, Valve
from calcbook.solvers.transient import (
    Trigger,
)
from calcbook.solvers.transient.devices.controls import Quantity

# The column of each threshold, and what its sensor reads.
_MEASURES: dict[str, Quantity] = {
    "pressure": "head",
    "level": "level",
    "flow": "flow",
    "speed": "speed",
    "opening": "opening",
}
_ACTIONS: dict[str, Any] = {"move": "move", "power-fails": "trip", "restart": "restart"}


class Triggers(WithTriggers):
    body_columns = (("triggers", ("sensor", "when", "element", "action", "fired_at", "slam_estimate")),)

    def __init__(self, context: Context) -> None:
        sheet = self._sheet = context.sheet
        self._settings = context.settings
        rows = self.rows = _ask(sheet)
        laws = sheet.table("trigger_laws", "Settings against the time since a trigger fired", least_rows=0)
        laws.text("trigger", "Trigger", help="Give the trigger a row for each corner of its law.")
        laws.input("time", "t", "Time", "s", at_least=0)
        laws.input("setting", "s", "Setting", at_least=0, usual=(0, 5))
        self.typed, corners = records(sheet, rows), records(sheet, laws)
        for corner in corners:
            corner.one_of("trigger", [row["id"] for row in self.typed], Message("There is no trigger “{name}”."))
        self.devices = tuple(
            _trigger(context, row, [corner for corner in corners if corner["trigger"] == row["id"]])
            for row in self.typed
        )

    @property
    def cells(self) -> dict[str, Record]:
        return {row["id"]: row for row in self.typed}

    @property
    def nodes(self) -> list[str]:
        return [each.sensor.element for each in self.devices if each.sensor.quantity == "head"]

    def report(self, runs: Runs, layout: Layout) -> None:
        result, rows = runs.result, self.rows
        if not self.devices:
            return
        time = rows.solved(
            "fired_at", "t_f", "The trigger first fires at", [first_firing(result, t.id) for t in self.devices], "s"
        )
        counts = [result.histories["trigger", each.id, "count"].final for each in self.devices]
        count = rows.solved("firings", "n_f", "Times that the trigger fires", counts, decimals=0)
        fewest = [
            min(run.histories["trigger", t.id, "count"].final for run in runs.whole_with("trigger", t.id))
            for t in self.devices
        ]
        least = rows.solved("firings_min", "n_min", "Minimum in any run", fewest, decimals=0, hidden=True)
        most = [runs.highest("trigger", each.id, "count") for each in self.devices]
        greatest = rows.solved("firings_max", "n_max", "Maximum in any run", most, decimals=0, hidden=True)
        self._check_firing(count, greatest)
        rows.warn((least < 1) & (greatest > 0), "Trigger {rows} fires in some of the runs, and never in others.")
        rows.note("Trigger {rows} first fires at {time}.", when=count > 0, time=time)
        rows.warn(count > 2, "Trigger {rows} fires {count} times. Move its reset away from its threshold.", count=count)
        self._estimate(layout)
        for trigger, row in list(zip(self.devices, self.typed, strict=True))[:DRAWN]:
            reading = sensor_trace(self._settings, trigger.sensor, result.histories["trigger", trigger.id, "reading"])
            limits = limit_at(Message("Threshold"), next(row[key] for key in _MEASURES if row[key] is not None))
            draw_history(self._sheet, Message("Sensor of trigger {name}", name=trigger.id), reading, None, limits)
            if trigger.action == "restart":
                warn_of_restart(self._sheet, result, trigger, first_firing(result, trigger.id))

    def _check_firing(self, nominal: Variable, most: Variable) -> None:
        """The pressures hold whether a trigger fires or not. But one that never fires has a surge that no run shows."""
        rows, must = self.rows, self.rows["must_fire"]
        rows.check(
            "trigger_fires", "The trigger fires in the events that it is meant for", nominal >= 1,
            when=must.equals("yes"), on_request=True, ratio=False,
            remedy="The reading never passes the threshold, so the trigger protects nothing. Move the threshold "
            "towards the steady value, or move the sensor.",
        )  # fmt: skip
        rows.check(
            "trigger_quiet", "The trigger stays quiet in the other events", most < 1, when=must.equals("no"),
            on_request=True, ratio=False,
            remedy="The surge fires the trigger. Move the threshold away from the steady value, or move the sensor.",
        )  # fmt: skip
        is_untried = (most < 1) & ~must.equals("yes") & ~must.equals("no")
        rows.warn(is_untried, "Trigger {rows} never fires.")
        reason = Message(
            "The trigger never fires, so no run shows the surge of its action. Add the event that it is meant for, or "
            "say under “Must fire” that it is to stay quiet here."
        )
        rows.not_checked("trigger_action", "Surge of the trigger's own action", when=is_untried, reason=reason)
        rows.note(
            "Trigger {rows} is to stay quiet here, so this calculation does not show the surge of its action.",
            when=must.equals("no") & (most < 1), main=True,
        )  # fmt: skip

    def _estimate(self, layout: Layout) -> None:
        rows, stopped = self.rows, [_flow_stopped(each, layout) for each in self.devices]
        waves = [layout.wave_at(node) for node, _ in stopped]
        flow = rows.solved("stopped_flow", "Q_s", "Flow that it stops", [flow or None for _, flow in stopped], "l/s")
        speed = rows.solved("wave_speed", "a", "Wave speed", [wave[0] for wave in waves], "m/s")
        area = rows.solved("pipe_area", "A", "Area of the pipe", [wave[1] for wave in waves], "m2")
        rows.step(
            "slam_estimate", "ΔH_s", "Step of head if that flow stops at once",
            joukowsky(speed, flow / area, self._settings.gravity), "m", when=given(flow) & given(speed),
        )  # fmt: skip

    def adopt(self, pressures: Pressures) -> None:
        table = self.rows.table
        governing = (*pressures.peak, *checks_named(self._sheet, "trigger_fires", "trigger_quiet"))
        for place, (trigger, row) in enumerate(zip(self.devices, self.typed, strict=True)):
            key = next(key for key in _MEASURES if row[key] is not None)
            if trigger.above:
                text = Message(
                    "{name}: acts on {element} {delay} after the reading at {sensor} rises above {threshold}"
                )
            else:
                text = Message(
                    "{name}: acts on {element} {delay} after the reading at {sensor} falls below {threshold}"
                )
            self._sheet.adopt(
                "Trigger", text.text, governing=governing, name=trigger.id, element=trigger.element,
                sensor=trigger.sensor.element, delay=figure(table["delay"], place), threshold=figure(table[key], place),
            )  # fmt: skip


def _flow_stopped(trigger: Trigger, layout: Layout) -> tuple[str, float]:
    """Where the wave starts, and the flow that the action takes away. A burst is stopped at its threshold at least."""
    share = 0.0 if trigger.action == "restart" else max(1 - min(setting for _, setting in trigger.program), 0.0)
    if trigger.on_demand:
        node, flow = trigger.element, layout.steady.outflows[trigger.element]
    else:
        link = layout.network.links[trigger.element]
        node = layout.on_pipe(link.end if isinstance(link, Pump) else layout.upstream_of(link), link.id)
        flow = layout.steady.flows[link.id]
    burst = trigger.threshold if trigger.sensor.quantity == "flow" and trigger.above and flow else 0.0
    return node, share * max(abs(flow), burst)


def _ask(sheet: Sheet) -> Rows:
    rows = sheet.table("triggers", "Triggers", least_rows=0)
    rows.ids()
    rows.text(
        "sensor", "Sensor", help="A node for a pressure, a tank for a level, a link for a flow, a pump or a valve."
    )
    rows.choice("when", "Fires when the reading is", ("above", "below"))
    help = "Fill in one of the five thresholds."
    rows.input("pressure", "p_t", "Threshold of pressure head", "m", optional=True, help=help)
    rows.input("level", "z_t", "Threshold of level", "m", optional=True, help=help)
    rows.input("flow", "Q_t", "Threshold of flow", "l/s", optional=True, help=help)
    rows.input("speed", "α_t", "Threshold of speed, over rated", "%", optional=True, help=help)
    rows.input("opening", "τ_t", "Threshold of opening", "%", optional=True, help=help)
    rows.input(
        "delay", "t_d", "Delay", "s", default=0, at_least=0, help="The trigger fires even if the reading has gone back."
    )
    rows.text("element", "Element", help="The valve, turbine, pump or junction on which the trigger acts.")
    rows.choice(
        "action", "Action", tuple(_ACTIONS), default="move",
        help="move: the setting goes from its present value to the given value, or follows the table trigger_laws. "
        "restart: the speed rises from its present value, at a rate of the rated speed per given time.",
    )  # fmt: skip
    rows.choice(
        "must_fire", "Must fire", ("yes", "no"), optional=True,
        help="yes: a check fails unless these events fire the trigger. no: a check fails if they do.",
    )  # fmt: skip
    rows.input(
        "setting", "s", "Setting to reach", optional=True, at_least=0, usual=(0, 5), help="As in the table events."
    )
    rows.input("time", "t_m", "Time of the manoeuvre", "s", optional=True, at_least=0)
    help = "Once the reading is back beyond this value, the trigger can fire again. If empty, it fires only once."
    rows.input("reset_pressure", "p_r", "Reset: pressure head", "m", optional=True, help=help)
    rows.input("reset_level", "z_r", "Reset: level", "m", optional=True, help=help)
    rows.input("reset_flow", "Q_r", "Reset: flow", "l/s", optional=True, help=help)
    rows.input("reset_speed", "α_r", "Reset: speed, over rated", "%", optional=True, help=help)
    rows.input("reset_opening", "τ_r", "Reset: opening", "%", optional=True, help=help)
    rows.mark_needed("pressure", when=~filled(*_MEASURES.keys() - {"pressure"}, table="triggers"))
    is_plain_move = chosen("action", EMPTY, "move", table="triggers") & ~has_rows("trigger_laws")
    rows.mark_needed("setting", when=is_plain_move)
    rows.mark_needed("time", when=is_plain_move | chosen("action", "restart", table="triggers"))
    return rows


def _trigger(context: Context, row: Record, corners: list[Record]) -> Trigger:
    network, name, above = context.settings.case.network, row["id"], row["when"] == "above"
    typed = [key for key in _MEASURES if row[key] is not None]
    if len(typed) != 1:
        fault = Message("Trigger {name} needs exactly one threshold.", name=name)
        row.refuse("pressure", fault, Message("Give a pressure, a level, a flow, a speed or an opening."))
        context.sheet.stop_if_refused()
    (key,) = typed
    sensor, reset = sensor_of(context, row, _MEASURES[key], row["sensor"]), row[f"reset_{key}"]
    for other in (other for other in _MEASURES if row[f"reset_{other}"] is not None):
        if other != key or (reset > row[key] if above else reset < row[key]):
            fault = Message("The reset of trigger {name} does not suit its threshold.", name=name)
            row.refuse(
                f"reset_{other}", fault, Message("Give the same quantity, on the side where the reading starts.")
            )
    link, node = network.links.get(row["element"]), network.nodes.get(row["element"])
    on_demand = not isinstance(link, Valve | Pump)
    if row["action"] != "move":
        insist_on_drive(context, row, "element")
    elif link is None and node is None:
        refuse_unknown(row, network)
    elif on_demand and not (isinstance(node, Junction) and any(demand.flow for demand in node.demands)):
        fault = Message("{name} cannot be moved in this way.", name=row["element"])
        row.refuse("element", fault, Message("Name a valve, a pump, or a junction with a demand."))
    program = _program(context, row, corners)
    context.sheet.stop_if_refused()
    datum = network.nodes[sensor.element].elevation if key == "pressure" else 0.0
    return Trigger(
        name,
        sensor,
        above,
        datum + row[key],
        row["element"],
        _ACTIONS[row["action"]],
        program,
        stroke_time=row["time"] if row["action"] == "restart" else 0.0,
        delay=row["delay"],
        reset=None if reset is None else datum + reset,
        on_demand=on_demand,
    )


def _program(context: Context, row: Record, corners: list[Record]) -> tuple[Point, ...]:
    name, action, has_own = row["id"], row["action"], row["setting"] is not None or row["time"] is not None
    if (corners and (has_own or action != "move")) or (has_own and action == "power-fails"):
        fault = Message("Trigger {name} has settings that its action does not use.", name=name)
        row.refuse(
            "action", fault, Message("Give a move either a setting and a time, or rows in the table trigger_laws.")
        )
    for before, corner in pairwise(corners):
        if corner["time"] < before["time"]:
            fault = Message("The times of {name} are out of order.", name=name)
            corner.refuse("time", fault, Message("Sort its rows by time. Two rows at one time make a jump."))
    if corners or action == "power-fails":
        return tuple((corner["time"], corner["setting"]) for corner in corners) or ((0.0, 0.0),)
    fault = Message("The action of trigger {name} is only half described.", name=name)
    time = row.needs("time", fault)
    if action == "restart":
        return ((0.0, row["setting"] or running_speed(context, row["element"])),)
    return ((time, row.needs("setting", fault)),)
