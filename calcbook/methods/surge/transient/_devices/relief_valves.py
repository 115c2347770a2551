"""Relief valves."""

from __future__ import annotations

from itertools import pairwise

from calcbook.core import given, where
from calcbook.messages import Message
from calcbook.methods import _protection
from calcbook.methods._governing import checks_named
from calcbook.methods._records import Record, is_filled, records
from calcbook.methods.surge.transient._adopted import Pressures, alike
from calcbook.methods.surge.transient._devices.table import (
    AtNodes,
    Context,
    devices_at_nodes,
    orifice_area,
    steady_flow,
)
from calcbook.methods.surge.transient._estimates import note_if_unsafe
from calcbook.methods.surge.transient._figures import draw_history
from calcbook.methods.surge.transient._layout import Layout, device_names
from calcbook.methods.surge.transient._rest import heads_at_rest
from calcbook.methods.surge.transient._runs import Runs
from calcbook.solvers.transient import ReliefCycle, ReliefValve

_CYCLE = ("starts_opening", "fully_open", "starts_closing", "shut")


class ReliefValves(AtNodes):
    field = "relief_valves"
    fitting = "valve"
    body_columns = (("relief_valves", ("set_pressure", "diameter", "flow_max", "volume_spilled", "pressure_checked")),)

    def __init__(self, context: Context) -> None:
        sheet, settings = context.sheet, context.settings
        self._sheet, self._settings = sheet, settings
        rows = self.rows = sheet.table("relief_valves", "Relief valves", least_rows=0)
        elevation = devices_at_nodes(sheet, settings, rows)
        setting = rows.input("set_pressure", "p_s", "Pressure head at which the valve opens", "m", above=0)
        rows.input("diameter", "d", "Orifice", "mm", above=0)
        rows.input("discharge_coefficient", "C_d", "Discharge coefficient", default=0.6, above=0, at_most=1)
        outlet = rows.input("outlet_level", "z_o", "Level to which the valve spills", "m", default=elevation)
        rows.require(
            outlet < elevation + setting,
            outlet,
            "The valve at {rows} cannot spill to such a high level.",
            "Lower the outlet.",
        )
        rows.input("max_pressure", "p_adm", "Pressure head that the valve must hold", "m", optional=True, above=0)
        if is_filled(sheet, rows, *_CYCLE):
            help = (
                "Counted from the moment when the set pressure is exceeded. Without these four times, the valve opens "
                "at once, as far as needed."
            )
            rows.input("starts_opening", "T_0", "Starts to open", "s", optional=True, at_least=0, help=help)
            rows.input("fully_open", "T_1", "Is fully open", "s", optional=True, at_least=0, help=help)
            rows.input("starts_closing", "T_2", "Starts to close", "s", optional=True, at_least=0, help=help)
            rows.input("shut", "T_3", "Is shut", "s", optional=True, above=0, help=help)
        self.typed, nodes = records(sheet, rows), settings.case.network.nodes
        self.devices = tuple(
            ReliefValve(
                name, row["node"], nodes[row["node"]].elevation + row["set_pressure"], orifice_area(row, "diameter"),
                row["outlet_level"], _cycle(row),
            )
            for name, row in zip(device_names(self.typed), self.typed, strict=True)
        )  # fmt: skip

    def report(self, runs: Runs, layout: Layout) -> None:
        result = runs.result
        rows, g, nodes = self.rows, self._settings.gravity, [valve.node for valve in self.devices]
        if not nodes:
            return
        flows, spills = (
            [result.histories["relief_valve", v.id, key] for v in self.devices] for key in ("flow", "spilled")
        )
        peak = rows.solved("flow_max", "Q_d", "Maximum flow", [each.highest for each in flows], "l/s")
        rows.solved("volume_spilled", "W_s", "Volume spilled", [each.final for each in spills], "m3")
        first = rows.solved("head_initial", "H_0", "Steady head", [result.nodes[node].initial for node in nodes], "m")
        highest = rows.solved("head_max", "H_max", "Highest head", [result.nodes[node].highest for node in nodes], "m")
        elevation, limit = rows["elevation"], rows["max_pressure"]
        rows.step("pressure_max", "p_max", "Maximum pressure head", highest - elevation, "m")
        worst = [runs.highest("node", node, "head") - layout.network.nodes[node].elevation for node in nodes]
        pressure = rows.solved("pressure_checked", "p_c", "Maximum pressure head in any run", worst, "m")
        rows.check(
            "relief_pressure", "The relief valve limits the pressure", pressure <= limit, when=given(limit),
            on_request=True,
            remedy="Choose a larger or a faster valve, or set it lower.",
        )  # fmt: skip
        self._check_at_rest(runs)
        flow = rows.solved("flow", "Q_0", "Steady flow", [steady_flow(layout, node) for node in nodes], "l/s")
        waves = [layout.wave_at(node) for node in nodes]
        speed = rows.solved("wave_speed", "a", "Wave speed", [wave[0] for wave in waves], "m/s")
        area = rows.solved("pipe_area", "A", "Area of the pipes", [wave[1] for wave in waves], "m2")
        allowed = elevation + where(given(limit), limit, rows["set_pressure"])
        estimate = rows.step(
            "flow_estimate", "Q_e", "Estimate: flow to spill after a sudden stop",
            _protection.relief_flow(flow, allowed - first, _protection.impedance(speed, area, g)), "l/s",
            when=given(speed),
        )  # fmt: skip
        note_if_unsafe(rows, estimate, peak)
        rows.note("The relief valve at {rows} never opens.", when=peak <= 0)
        for valve, history in zip(self.devices, flows, strict=True):
            if history.highest > 0:
                title = Message("Relief valve at {node}", node=valve.id)
                head = result.histories["node", valve.node, "head"]
                draw_history(self._sheet, title, ("Flow", "l/s", history), ("Head", "m", head))

    def _check_at_rest(self, runs: Runs) -> None:
        rows, heads = self.rows, heads_at_rest(self._settings.solved, runs.nominal.variant.case)
        head = rows.solved("static_head", "H_s", "Head at rest", [heads.get(each.node) for each in self.devices], "m")
        static = rows.step(
            "static_pressure", "p_st", "Pressure head at rest", head - rows["elevation"], "m", when=given(head)
        )
        check = rows.check(
            "relief_at_rest", "The relief valve is shut at rest", static <= rows["set_pressure"], when=given(static),
            on_request=True,
        )  # fmt: skip
        rows.advise(check, "The valve would spill whenever the flow has stopped. Set it above {static}.", static=static)

    def adopt(self, pressures: Pressures) -> None:
        sheet = self._sheet
        for names, sizes in alike(self.rows.table, "diameter", "set_pressure"):
            sheet.adopt(
                "Relief valves", "At {names}: an orifice of {diameter}, set to open at a pressure head of "
                "{set_pressure}",
                governing=(*checks_named(sheet, "relief_pressure"), *pressures.peak), names=names, **sizes,
            )  # fmt: skip


def _cycle(row: Record) -> ReliefCycle | None:
    times = [row[key] for key in _CYCLE]
    if all(time is None for time in times):
        return None
    if None in times or any(later < earlier for earlier, later in pairwise(times)) or times[0] == times[-1]:
        fault = Message("The times of the relief valve at {node} are incomplete or out of order.", node=row["node"])
        row.refuse(
            _CYCLE[0], fault, Message("Give starts_opening, fully_open, starts_closing and shut, in rising order.")
        )
    return ReliefCycle(*times)
