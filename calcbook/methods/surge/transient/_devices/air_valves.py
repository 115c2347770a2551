"""Air valves, plain or with three stages."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from calcbook.core import PI, Rows, Variable, given, quantity
from calcbook.messages import Message
from calcbook.methods import _protection
from calcbook.methods._estimates import joukowsky
from calcbook.methods._governing import checks_named
from calcbook.methods._records import Record, is_filled, records
from calcbook.methods.surge.transient._adopted import Pressures, alike
from calcbook.methods.surge.transient._devices.route_air_valves import SWITCH_PRESSURE, route_air_valves
from calcbook.methods.surge.transient._devices.table import (
    AtNodes,
    Context,
    devices_at_nodes,
    orifice_area,
    steady_flow,
)
from calcbook.methods.surge.transient._figures import draw_history
from calcbook.methods.surge.transient._layout import Layout, device_names
from calcbook.methods.surge.transient._runs import Runs
from calcbook.solvers.transient import AirValve, Transient

_AIR_TEMPERATURE = quantity(293.15, "K", "T_a")
_ORIFICES = ("intake_diameter", "outlet_diameter", "small_diameter")
_IN_BODY = (*_ORIFICES, "air_volume_max", "closing_velocity", "drop", "max_drop")


class AirValves(AtNodes):
    field = "air_valves"
    fitting = "air-valve"
    body_columns = (("air_valves", _IN_BODY), ("route_air_valves", _IN_BODY))

    def __init__(self, context: Context) -> None:
        sheet, settings = context.sheet, context.settings
        self._sheet, self._settings = sheet, settings
        rows = self.rows = sheet.table("air_valves", "Air valves", least_rows=0)
        devices_at_nodes(sheet, settings, rows)
        intake = rows.input("intake_diameter", "d_in", "Orifice that lets air in", "mm", above=0)
        outlet = rows.input(
            "outlet_diameter", "d_out", "Orifice that lets air out", "mm", default=intake, at_least=0,
            help="A small orifice softens the shock when the last air leaves.",
        )  # fmt: skip
        if is_filled(sheet, rows, "small_diameter", "switch_pressure"):
            _ask_third_stage(rows, outlet)
        rows.input("discharge_coefficient", "C_d", "Discharge coefficient", default=0.6, above=0, at_most=1)
        rows.input("max_drop", "Δp_adm", "Drop of pressure allowed on intake", "kPa", default=10, above=0, at_most=45)
        self.typed = records(sheet, rows)
        self.devices = tuple(map(_valve, device_names(self.typed), self.typed))
        self._groups = [(rows, self.devices)] if self.devices else []
        if of_route := route_air_valves(sheet, settings, [row["node"] for row in self.typed]):
            self._groups.append((of_route[0].rows, tuple(_valve(row["node"], row) for row in of_route)))

    @property
    def _all(self) -> tuple[AirValve, ...]:
        return tuple(valve for _, valves in self._groups for valve in valves)

    @property
    def nodes(self) -> list[str]:
        return [valve.node for valve in self._all]

    def installed(self, case: Transient) -> Transient:
        return replace(case, air_valves=self._all)

    def report(self, runs: Runs, layout: Layout) -> None:
        for rows, valves in self._groups:
            self._report_intake(rows, valves, runs, layout)
            self._report_release(rows, valves, runs, layout)
            if "small_diameter" in rows.table.columns:
                self._report_third_stage(rows, valves, runs)
        if self._groups:
            self._check_intake()
        for valve in self._all:
            volume = runs.result.histories["air_valve", valve.id, "air_volume"]
            if volume.highest > 0:
                title = Message("Air valve at {node}", node=valve.id)
                head = runs.result.histories["node", valve.node, "head"]
                draw_history(self._sheet, title, ("Air volume", "m3", volume), ("Head", "m", head))

    def _report_intake(self, rows: Rows, valves: Sequence[AirValve], runs: Runs, layout: Layout) -> None:
        outside = self._settings.atmosphere
        volumes, ratios = (
            [runs.result.histories["air_valve", valve.id, key] for valve in valves]
            for key in ("air_volume", "pressure_ratio")
        )
        rows.solved("air_volume_max", "V_max", "Maximum air pocket", [each.highest for each in volumes], "m3")
        rows.solved("air_volume_final", "V_end", "Pocket at the end", [each.final for each in volumes], "m3")
        ratio = rows.solved("pressure_ratio_min", "s", "Minimum pressure over atmospheric", [r.lowest for r in ratios])
        drop = rows.step("drop", "Δp", "Maximum drop on intake", (1 - ratio) * outside, "kPa")
        least = [runs.lowest("air_valve", valve.id, "pressure_ratio") for valve in valves]
        rows.solved("pressure_ratio_checked", "s_c", "Minimum pressure over atmospheric, in any run", least)
        flow = rows.solved("flow", "Q_0", "Steady flow", [steady_flow(layout, valve.node) for valve in valves], "l/s")
        inside = rows.step("pressure_allowed", "p_i", "Minimum pressure allowed", outside - rows["max_drop"], "kPa(a)")
        flux = rows.step(
            "air_flux", "G", "Flow of air at the drop allowed",
            _protection.air_mass_flux(outside, inside, _AIR_TEMPERATURE), "kg/(m2·s)", when=inside > 0,
        )  # fmt: skip
        density = _protection.air_density(inside, _AIR_TEMPERATURE)
        estimate = rows.step(
            "intake_estimate", "d_e", "Estimate: orifice that replaces the steady flow",
            _protection.air_orifice(flow, density, flux, rows["discharge_coefficient"]), "mm", when=given(flux),
        )  # fmt: skip
        rows.note(
            "At {rows} the hand estimate is unsafe: it accepts this orifice, but the drop reaches {drop}.",
            when=(estimate <= rows["intake_diameter"]) & (drop > rows["max_drop"]), drop=drop,
        )  # fmt: skip

    def _check_intake(self) -> None:
        """One check covers both the valves that are typed and those of the route."""
        rows = self._groups[0][0]
        if len(self._groups) > 1:
            rows = self._sheet.result_table("all_air_valves", "Air valves", len(self._all), hidden=True)
            rows.named_by(rows.solved("node", "", "Node", [valve.id for valve in self._all]))
            for key in ("pressure_ratio_checked", "max_drop"):
                items = [Rows.item(each[key], row) for each, _ in self._groups for row in range(len(each))]
                first = self.rows[key]
                rows.step(key, first.symbol, first.description, rows.each(items), first.unit.name)
        worst, larger = rows["pressure_ratio_checked"], "Choose a larger intake orifice."
        rows.check("air_choked", "The intake does not choke", worst > _protection.CHOKED_BELOW, remedy=larger)
        drop = (1 - worst) * self._settings.atmosphere
        rows.check("air_intake", "Drop of pressure on intake", drop <= rows["max_drop"], unit="kPa", remedy=larger)

    def _report_release(self, rows: Rows, valves: Sequence[AirValve], runs: Runs, layout: Layout) -> None:
        """Water that fills the pocket is stopped at once, and the pipes on all sides share the shock."""
        flows = [runs.result.histories["air_valve", valve.id, "closing_flow"].final or None for valve in valves]
        flow = rows.solved("closing_flow", "Q_c", "Flow of water as the last air leaves", flows, "l/s")
        widest = [max((pipe.area for pipe in layout.pipes_at(each.node)), default=None) for each in valves]
        area = rows.solved("pipe_area", "A", "Area of the pipe", widest, "m2")
        closes = given(flow) & given(area)
        rows.step("closing_velocity", "v_c", "Velocity as the last air leaves", flow / area, "m/s", when=closes)
        speeds, areas = zip(*(layout.wave_at(valve.node) for valve in valves), strict=True)
        speed = rows.solved("wave_speed", "a", "Wave speed", list(speeds), "m/s")
        shared = rows.solved("shared_area", "ΣA", "Area of all the pipes at the node", list(areas), "m2")
        rows.step(
            "slam_estimate", "ΔH_s", "Step of head if that flow stops at once",
            joukowsky(speed, flow / shared, self._settings.gravity), "m", when=closes,
        )  # fmt: skip

    def _report_third_stage(self, rows: Rows, valves: Sequence[AirValve], runs: Runs) -> None:
        settings, has_stage = self._settings, given(rows["small_diameter"])
        histories = [runs.result.histories.get(("air_valve", valve.id, "switch_time")) for valve in valves]
        times = [each.final or None if each else None for each in histories]
        switched = rows.solved("switch_time", "t_s", "The valve first changes to the small orifice at", times, "s")
        inside = settings.atmosphere + settings.density * settings.gravity * rows["switch_pressure"]
        inside = rows.step(
            "switch_absolute", "p_s", "Pressure in the pocket at the switch", inside, "kPa(a)", when=has_stage
        )
        flux = _protection.air_mass_flux(inside, settings.atmosphere, _AIR_TEMPERATURE)
        flux = rows.step("switch_flux", "G_s", "Flow of air at that pressure", flux, "kg/(m2·s)", when=has_stage)
        area = rows["discharge_coefficient"] * PI * rows["outlet_diameter"] ** 2 / 4
        needed = rows.step(
            "switch_velocity", "v_s", "Estimate: velocity of the water that makes it switch",
            area * flux / (_protection.air_density(inside, _AIR_TEMPERATURE) * rows["pipe_area"]), "m/s",
            when=has_stage & given(rows["pipe_area"]),
        )  # fmt: skip
        rows.warn(
            has_stage & given(rows["closing_velocity"]) & ~given(switched),
            "The air valve at {rows} never changes to its small orifice, and slams like a plain air valve. The water "
            "arrives at {velocity}, but the switch needs about {needed}. If the slam is too high, choose a smaller "
            "outlet or a lower switching pressure.", velocity=rows["closing_velocity"], needed=needed,
        )  # fmt: skip
        rows.warn(
            has_stage & given(switched) & (rows["air_volume_final"] > 0),
            "The run ends with {air} of air still at {rows}, since the small orifice takes minutes to release it. "
            "Type a longer duration to see the last air leave.", air=rows["air_volume_final"],
        )  # fmt: skip

    def adopt(self, pressures: Pressures) -> None:
        sheet = self._sheet
        governing = checks_named(sheet, "air_intake", "air_choked")
        for rows, _ in self._groups:
            for names, sizes in alike(rows.table, *_ORIFICES, "switch_pressure"):
                if "small_diameter" in sizes:
                    text = Message(
                        "At {names}: three stages, with orifices of {intake_diameter} for intake and {outlet_diameter} "
                        "for release, and of {small_diameter} above a pressure head of {switch_pressure}"
                    )
                else:
                    text = Message(
                        "At {names}: orifices of {intake_diameter} for intake and {outlet_diameter} for release"
                    )
                sheet.adopt("Air valves", text.text, governing=governing, names=names, **sizes)


def _ask_third_stage(rows: Rows, outlet: Variable) -> None:
    small = rows.input(
        "small_diameter", "d_s", "Small orifice after the switch", "mm", optional=True, above=0,
        help="A value here makes a three-stage valve, which changes to this orifice when the air leaves too fast.",
    )  # fmt: skip
    rows.input(
        "switch_pressure", "h_s", "Pressure head at which the valve switches", "m", default=SWITCH_PRESSURE, above=0,
        usual=(0.05, 5), help="The gauge pressure in the air pocket. The default comes from one maker, A.R.I.",
    )  # fmt: skip
    rows.require(
        ~given(small) | (small < outlet), small, "At {rows} the small orifice is no smaller than the outlet.",
        "Give the large outlet and the small orifice that follows it, or empty this cell.",
    )  # fmt: skip


def _valve(name: str, row: Record) -> AirValve:
    valve = AirValve(name, row["node"], orifice_area(row, "intake_diameter"), orifice_area(row, "outlet_diameter"))
    if not row["small_diameter"]:
        return valve
    return replace(valve, small_area=orifice_area(row, "small_diameter"), switch_head=row["switch_pressure"])
