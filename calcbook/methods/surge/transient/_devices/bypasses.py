"""The bypasses of pumps."""

from __future__ import annotations

import math

from calcbook.core import PI, given
from calcbook.messages import Message
from calcbook.methods import _protection
from calcbook.methods._records import records
from calcbook.methods.surge.transient._devices.table import (
    Context,
    DeviceTable,
)
from calcbook.methods.surge.transient._estimates import note_if_unsafe
from calcbook.methods.surge.transient._figures import draw_history
from calcbook.methods.surge.transient._layout import Layout
from calcbook.methods.surge.transient._runs import Runs
from calcbook.solvers.network.model import Junction
from calcbook.solvers.transient import Bypass


class Bypasses(DeviceTable):
    field = "bypasses"

    def __init__(self, context: Context) -> None:
        sheet, settings = context.sheet, context.settings
        self._sheet, self._settings = sheet, settings
        rows = self.rows = sheet.table("bypasses", "Bypasses of pumps", least_rows=0)
        rows.ids("pump", "Pump")
        diameter = rows.input("diameter", "D_b", "Diameter", "mm", above=0)
        loss = rows.input("loss_coefficient", "ξ", "Loss coefficient, with its check valve", default=3, above=0)
        resistance = loss / (2 * settings.gravity * (PI * diameter**2 / 4) ** 2)
        resistances = sheet.read_column(rows.step("resistance", "r", "Resistance", resistance, "s2/m5"))
        self.typed = records(sheet, rows)
        pumps, heads = {pump.id: pump for pump in settings.solved.network.pumps}, settings.solved.steady.heads
        for row in self.typed:
            pump = pumps.get(row.one_of("pump", pumps, Message("The network has no pump “{name}”.")))
            if pump and heads[pump.start] > heads[pump.end] + 1e-6:
                fault = Message("The bypass of {pump} would be open in steady flow.", pump=pump.id)
                row.refuse("pump", fault, Message("Put the bypass in the network, as a pipe with a check valve."))
        self.devices = tuple(Bypass(row["pump"], float(r)) for row, r in zip(self.typed, resistances, strict=True))

    def report(self, runs: Runs, layout: Layout) -> None:
        result = runs.result
        rows, steady = self.rows, result.steady
        if not self.devices:
            return
        pumps = [layout.network.links[bypass.pump] for bypass in self.devices]

        def impedance(node: str, pump: str) -> float:
            node = layout.on_pipe(node, pump)
            speed, area = layout.wave_at(node)
            return (
                speed / (layout.network.options.gravity * area)
                if isinstance(layout.network.nodes[node], Junction)
                else 0.0
            )

        histories = [result.histories["bypass", pump.id, "flow"] for pump in pumps]
        peak = rows.solved("flow_max", "Q_b", "Maximum flow", [each.highest for each in histories], "l/s")
        flow = rows.solved("pump_flow", "Q_0", "Flow of the pump", [steady.flows[pump.id] for pump in pumps], "l/s")
        lifts = [steady.heads[pump.end] - steady.heads[pump.start] for pump in pumps]
        lift = rows.solved("pump_head", "H_0", "Head of the pump", lifts, "m")
        sums = [impedance(pump.start, pump.id) + impedance(pump.end, pump.id) for pump in pumps]
        both = rows.solved("impedance", "ΣB", "a/(g A) of both pipes", [each or math.nan for each in sums], "s/m2")
        estimate = rows.step(
            "flow_estimate", "Q_e", "Estimate: first wave after a sudden stop",
            _protection.bypass_flow(flow, lift, both, rows["resistance"]), "l/s", when=given(both),
        )  # fmt: skip
        note_if_unsafe(rows, estimate, peak)
        rows.warn(peak <= 0, "The bypass of {rows} never opens, so it gives no protection.")
        for pump, history in zip(pumps, histories, strict=True):
            if history.highest > 0:
                draw_history(self._sheet, Message("Bypass of {pump}", pump=pump.id), ("Flow", "l/s", history))
