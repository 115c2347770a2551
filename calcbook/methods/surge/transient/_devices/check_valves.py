"""Check valves that slam."""

from __future__ import annotations

import math
from dataclasses import replace

from calcbook.core import PI, given, where
from calcbook.messages import Message, listed
from calcbook.methods._estimates import joukowsky
from calcbook.methods._governing import checks_named
from calcbook.methods._records import Record, is_filled, records
from calcbook.methods.surge.transient._adopted import Pressures, alike
from calcbook.methods.surge.transient._devices import slams
from calcbook.methods.surge.transient._devices.pumps import Pumps
from calcbook.methods.surge.transient._devices.table import Context, DeviceTable
from calcbook.methods.surge.transient._figures import draw_history
from calcbook.methods.surge.transient._layout import Layout, curve_of, curves_in
from calcbook.methods.surge.transient._route import station_check_valves
from calcbook.methods.surge.transient._runs import Doubt, Runs
from calcbook.solvers.network.model import Pipe, Point
from calcbook.solvers.transient import CheckValve, Transient, TransientResult
from calcbook.solvers.transient.devices.check_valves import check_valve_diameter

_BEYOND_CURVE = 1.1
_TYPE_HELP = (
    "The type gives a typical reverse velocity for the deceleration. The figures are written from memory, and not "
    "confirmed."
)


class CheckValves(DeviceTable):
    field = "check_valves"

    def __init__(self, context: Context) -> None:
        sheet, settings = context.sheet, context.settings
        self._sheet, self._settings = sheet, settings
        absent = context.table(Pumps).open_to_backflow
        rows = self.rows = sheet.table("check_valves", "Check valves", least_rows=0)
        rows.ids("link", "Pump, pipe or valve")
        velocity = rows.input(
            "reverse_velocity", "v_R", "Reverse velocity at which the valve starts "
            "to shut", "m/s", default=0, at_least=0,
            help="0 means an ideal valve. In a pipe, the valve is at the start of the pipe, and lets water pass "
            "towards the end.",
        )  # fmt: skip
        rows.input("closing_time", "t_c", "Time that the valve then takes to shut", "s", default=0, at_least=0)
        if is_filled(sheet, rows, "delay"):
            rows.input(
                "delay", "t_d", "Delay after the flow reverses", "s", optional=True, at_least=0, usual=(0, 5),
                help="After this delay the valve starts to shut, unless a reverse velocity has already shut it. "
                "Sridharan assumes 0.5 to 1 s for a swing valve.",
            )  # fmt: skip
        if is_filled(sheet, rows, "type"):
            rows.choice("type", "Type of check valve", tuple(slams.REVERSE_VELOCITIES), optional=True, help=_TYPE_HELP)
        if is_filled(sheet, rows, "curve"):
            rows.text(
                "curve",
                "Curve",
                optional=True,
                help="The name of a curve in check_valve_curves. It is used instead of reverse_velocity.",
            )
        rows.input(
            "diameter",
            "D",
            "Diameter",
            "mm",
            optional=True,
            above=0,
            help="If empty, the value of the valve's pipe is used.",
        )
        table = sheet.table("check_valve_curves", "Dynamic characteristics of check valves", least_rows=0)
        table.text("curve", "Curve")
        table.input("deceleration", "a_d", "Deceleration", "m/s2", at_least=0)
        table.input("reverse_velocity", "v_R", "Reverse velocity", "m/s", at_least=0)
        self.typed, curves = records(sheet, rows), curves_in(records(sheet, table), "deceleration", "reverse_velocity")
        flows = settings.solved.steady.flows
        for row in self.typed:
            name = row.one_of("link", flows, Message("The network has no pump, pipe or valve “{name}”."))
            if any(valve.link == name for valve in absent):
                fault = Message("The table pumps says that {pump} has no check valve.", pump=name)
                row.refuse("link", fault, Message("Remove this row, or give the pump a check valve in that table."))
            elif name and flows[name] < -1e-9:
                fault = Message("The steady flow in {link} runs against this check valve.", link=name)
                row.refuse("link", fault, Message("Swap its ends “from” and “to” in the network."))
        self._types: dict[str, str] = {}
        """Of the valves that are known by nothing but their type."""
        self._curves = [curve_of(row, "curve", curves, "check_valve_curves") for row in self.typed]
        self.devices = tuple(map(self._valve, self.typed, self._curves))
        known = (*self.devices, *absent)
        self._all = (*known, *(station_check_valves(sheet, settings.solved, settings.station, known)))
        self._all += self._of_station_type()
        # A reverse velocity of 0 that is typed says that an ideal valve is meant.
        blank = {each.link for row, each in enumerate(self.devices) if row in velocity.defaulted and _is_ideal(each)}
        self._described = {each.link for each in self._all} - blank

    def _valve(self, row: Record, curve: tuple[Point, ...]) -> CheckValve:
        valve = CheckValve(row["link"], row["reverse_velocity"], row["closing_time"], curve, row["diameter"])
        if row["delay"]:
            return replace(valve, reverse_velocity=valve.reverse_velocity or math.inf, delay=row["delay"])
        is_known = valve.link in self._settings.solved.network.links
        if row["type"] and is_known and not (curve or valve.reverse_velocity):
            return self._typical(valve, row["type"])
        return valve

    def _of_station_type(self) -> tuple[CheckValve, ...]:
        if self._settings.station is None:
            return ()
        choice = self._sheet.choice(
            "check_valve_type", "Type of the pumps' check valves", tuple(slams.REVERSE_VELOCITIES), optional=True,
            help="Only for a rising main, where no reverse velocity is given. The typical figures are written from "
            "memory, and not confirmed.",
        )  # fmt: skip
        chosen, taken = self._sheet.read_text(choice), {valve.link for valve in self._all}
        pumps = [name for name in self._settings.solved.station_pumps if chosen and name not in taken]
        return tuple(self._typical(CheckValve(name), chosen) for name in pumps)

    def _typical(self, valve: CheckValve, sort: str) -> CheckValve:
        self._types[valve.link] = sort
        return slams.typical(valve, sort, check_valve_diameter(self._settings.solved.network, valve))

    def installed(self, case: Transient) -> Transient:
        return replace(case, check_valves=self._all)

    def doubts(self, case: Transient, nominal: TransientResult) -> list[Doubt]:
        return slams.shutting_late(case, nominal, self._types)

    def report(self, runs: Runs, layout: Layout) -> None:
        if self.devices:
            self._report_rows(runs, layout)
        for valve in self._all:
            history = runs.result.histories.get(("check_valve", valve.link, "flow"))
            if history is not None and (valve in self.devices or valve.link in self._types):
                draw_history(self._sheet, Message("Check valve of {link}", link=valve.link), ("Flow", "l/s", history))
        slams.warn_of_types(self._sheet, self._types)
        slams.mind_station_pipework(self._sheet, runs, layout)
        slams.report_ideal(self._sheet, self._settings, runs, layout, self._described)

    def _report_rows(self, runs: Runs, layout: Layout) -> None:
        rows, network = self.rows, layout.network
        flows = [runs.result.histories.get(("check_valve", valve.link, "flow")) for valve in self.devices]
        links = [network.links[valve.link] for valve in self.devices]
        waves = [
            (link.wave_speed, link.area)
            if isinstance(link, Pipe)
            else layout.wave_at(layout.on_pipe(link.end, link.id))
            for link in links
        ]
        bores = [check_valve_diameter(network, valve) for valve in self.devices]
        back = [flow and max(-flow.lowest, 0.0) for flow in flows]
        flow = rows.solved("reverse_flow", "Q_R", "Maximum reverse flow", back, "l/s")
        bore = rows.solved("bore", "D_v", "Diameter used", bores, "mm")
        reached = rows.step("velocity_reached", "v", "Its velocity", 4 * flow / (PI * bore**2), "m/s", when=given(flow))
        speed = rows.solved("wave_speed", "a", "Wave speed after the valve", [wave[0] for wave in waves], "m/s")
        area = rows.solved("pipe_area", "A", "Area of the pipe", [wave[1] for wave in waves], "m2")
        rows.step(
            "slam_estimate", "ΔH_s", "Step of head if that flow stops at once",
            joukowsky(speed, flow / area, self._settings.gravity), "m", when=given(flow) & given(speed),
        )  # fmt: skip
        ends = [curve[-1][1] if curve else None for curve in self._curves]
        if any(ends):
            last = rows.solved("curve_end", "v_e", "Last velocity of its curve", ends, "m/s", hidden=True)
            rows.warn(
                where(given(last) & given(reached), reached > _BEYOND_CURVE * last, False),
                "The water runs back through {rows} at {velocity}, beyond the end of the maker's curve at {last}. The "
                "curve is extended in a straight line, so the slam is uncertain.", velocity=reached, last=last,
            )  # fmt: skip
        rows.note(
            "The water runs back through {rows} at {velocity}. A slam counts as severe above 0.3 m/s (from memory, "
            "not confirmed).", when=given(reached) & (reached > slams.SEVERE) & rows["closing_time"].equals(0),
            velocity=reached,
        )  # fmt: skip

    def adopt(self, pressures: Pressures) -> None:
        """The pressures hold only for valves that are as quick as those simulated."""
        sheet = self._sheet
        governing = checks_named(sheet, "pressure_rating") or pressures.peak
        for sort in dict.fromkeys(self._types.values()):
            names = listed([link for link, each in self._types.items() if each == sort])
            sheet.adopt("Check valves", "{names}: {type}", governing=governing, names=names, type=slams.NAMES[sort])
        for names, sizes in alike(self.rows.table, "delay"):
            if sizes and sizes["delay"].value > 0:
                sheet.adopt(
                    "Check valves", "{names}: starting to shut within {delay} after the flow reverses",
                    governing=governing, names=names, **sizes,
                )  # fmt: skip


def _is_ideal(valve: CheckValve) -> bool:
    return not (valve.reverse_velocity or valve.closing_time or valve.characteristic)
