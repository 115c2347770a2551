"""Turbines, each in the place of a valve of the network."""

from __future__ import annotations

from dataclasses import replace

from calcbook.core import has_rows
from calcbook.core.arithmetic import has_value
from calcbook.core.figures import Figure, figure
from calcbook.messages import Message, listed
from calcbook.methods import _turbines
from calcbook.methods._governing import checks_named
from calcbook.methods._records import Record, is_filled, records
from calcbook.methods.surge.transient._adopted import Pressures
from calcbook.methods.surge.transient._devices.table import (
    Context,
    DeviceTable,
)
from calcbook.methods.surge.transient._figures import draw_history, limit_at, rounded
from calcbook.methods.surge.transient._layout import Layout
from calcbook.methods.surge.transient._runs import Runs
from calcbook.solvers.transient import Transient, Turbine


class Turbines(DeviceTable):
    """A turbine with no closing law follows the events of the valve that it replaces."""

    field = "turbines"
    body_columns = (
        ("turbines", ("closure_time", "inertia", "head_max", "head_min", "speed_ratio_checked", "max_speed_ratio")),
    )

    def __init__(self, context: Context) -> None:
        sheet, settings = context.sheet, context.settings
        self._sheet, self._solved, self._gates = sheet, settings.solved, context.events.of("valves")
        rows = self.rows = sheet.table("turbines", "Turbines", least_rows=0)
        rows.ids(description="Valve of the network that it replaces")
        self.typed: list[Record] = []
        self.devices: tuple[Turbine, ...] = ()
        if not len(rows):
            return
        rows.choice(
            "load", "Load", ("rejected", "kept"), default="rejected",
            help="kept: the grid keeps the speed constant, and the gate moves only by rows in the table events.",
        )  # fmt: skip
        rows.input("trip_time", "t_0", "Time of the rejection", "s", default=0, at_least=0)
        if is_filled(sheet, rows, "remaining_load"):
            rows.input(
                "remaining_load", "P_1", "Load that remains, over rated", "%", default=0, at_least=0, at_most=100
            )
        rows.input("max_speed_ratio", "n_adm", "Speed allowed, over rated", optional=True, at_least=1)
        units = _turbines.ask(sheet, rows)
        rows.mark_needed("chart", when=has_rows("hill_chart"), unless=has_rows("turbines", "chart"), surely=False)
        self.typed = records(sheet, rows)
        self.devices = tuple(map(self._placed, self.typed, units.built(sheet)))

    def _placed(self, row: Record, unit: Turbine) -> Turbine:
        valves = {valve.id: valve for valve in self._solved.network.valves}
        valve = valves.get(row.one_of("id", valves, Message("The network has no valve “{name}”.")))
        if valve is None:
            return unit
        if self._solved.steady.flows[valve.id] < 0:
            fault = Message("The steady flow runs backwards through {valve}.", valve=valve.id)
            row.refuse("id", fault, Message("Swap its ends “from” and “to” in the network."))
        trip = row["trip_time"] if row["load"] == "rejected" else None
        unit = _turbines.placed(unit, valve.id, valve.start, valve.end, trip)
        if valve.id in self._gates and unit.gate.moves:
            fault = Message("Turbine {turbine} has both a closing law and events.", turbine=valve.id)
            row.refuse("closure_time", fault, Message("Keep one of the two."))
        gate = self._gates.get(valve.id, unit.gate)
        return replace(unit, gate=gate, remaining_load=row["remaining_load"] or 0.0)

    def installed(self, case: Transient) -> Transient:
        units = {unit.id for unit in self.devices}
        valves = {name: law for name, law in case.valves.items() if name not in units}
        return replace(case, turbines=self.devices, valves=valves)

    @property
    def cells(self) -> dict[str, Record]:
        return {row["id"]: row for row in self.typed}

    def report(self, runs: Runs, layout: Layout) -> None:
        result = runs.result
        sheet, rows, names = self._sheet, self.rows, [unit.id for unit in self.devices]
        if not names:
            return
        heads, speeds, flows, gates = (
            [result.histories["turbine", name, key] for name in names] for key in ("head", "speed", "flow", "gate")
        )
        highest = rows.solved("head_max", "H_max", "Maximum net head", [each.highest for each in heads], "m")
        lowest = rows.solved("head_min", "H_min", "Minimum net head", [each.lowest for each in heads], "m")
        rows.step("head_ratio_max", "h_max", "Maximum head over rated", highest / rows["rated_head"])
        rows.step("head_ratio_min", "h_min", "Minimum head over rated", lowest / rows["rated_head"])
        rows.solved("speed_ratio_max", "n_max", "Maximum speed over rated", [s.highest for s in speeds])
        worst = [runs.highest("turbine", name, "speed") for name in names]
        fastest = rows.solved("speed_ratio_checked", "n_c", "Maximum speed over rated, in any run", worst)
        limit = rows["max_speed_ratio"]
        rows.check(
            "overspeed", "Speed within the limit", fastest <= limit, when=rows["load"].equals("rejected"),
            needs=(limit,), finished=runs.finished_flag,
            remedy="Add inertia. A faster closure lowers the speed too, but raises the pressure.",
        )  # fmt: skip
        for name, time in result.off_chart.items():
            sheet.warn(
                None, "Turbine {turbine} leaves its hill chart at {time} s. From then on its curves are extrapolated.",
                turbine=name, time=rounded(time),
            )  # fmt: skip
        for name, time in result.stalled.items():
            sheet.warn(
                None, "The flow through turbine {turbine} stops at {time} s with the gate open. Reverse flow is not "
                "modelled, so later results are unreliable.", turbine=name, time=rounded(time),
            )  # fmt: skip
        for row, head, speed, flow, gate in zip(self.typed, heads, speeds, flows, gates, strict=True):
            name, allowed = row["id"], limit_at(Message("Speed allowed"), row["max_speed_ratio"])
            if speed.lowest < 0.5:
                sheet.warn(None, "Turbine {turbine} cannot carry its remaining load, and stalls.", turbine=name)
            title = Message("Turbine {turbine}: head and flow", turbine=name)
            draw_history(sheet, title, ("Net head", "m", head), ("Flow", "m3/s", flow))
            title = Message("Turbine {turbine}: speed and gate", turbine=name)
            draw_history(sheet, title, ("Speed over rated speed", "%", speed), ("Gate", "%", gate), allowed)

    def adopt(self, pressures: Pressures) -> None:
        sheet = self._sheet
        # The inertia is the solver's, since the one that is typed may be GD².
        inertias = {unit.id: unit.inertia for unit in self.devices}
        table, groups = sheet.calculation.tables["turbines"], dict[tuple[Figure, float], list[str]]()
        for row in range(table.size):
            if has_value(table["closure_time"].stored[row]):
                name = table.row_name(row)
                groups.setdefault((figure(table["closure_time"], row), inertias[name]), []).append(name)
        for (time, inertia), names in groups.items():
            sheet.adopt(
                "Turbines", "{names}: a closing time of {time}, and a moment of inertia of {inertia} for each unit",
                governing=(*checks_named(sheet, "overspeed"), *pressures.peak), names=listed(names), time=time,
                inertia=Figure(inertia, table["inertia"].unit, exact=True),
            )  # fmt: skip
