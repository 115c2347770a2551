"""Surge anticipation valves."""

from __future__ import annotations

import math
from dataclasses import replace

from calcbook.core import PI, Variable, given, quantity, sqrt, where
from calcbook.messages import Message
from calcbook.methods._governing import checks_named
from calcbook.methods._records import Record, records
from calcbook.methods.surge.transient._adopted import Pressures, alike
from calcbook.methods.surge.transient._devices.firing import first_firing
from calcbook.methods.surge.transient._devices.table import (
    AtNodes,
    Context,
    devices_at_nodes,
    orifice_area,
)
from calcbook.methods.surge.transient._estimates import note_if_unsafe
from calcbook.methods.surge.transient._figures import draw_history, limit_at, pressure_history
from calcbook.methods.surge.transient._layout import Layout, device_names
from calcbook.methods.surge.transient._rest import heads_at_rest
from calcbook.methods.surge.transient._runs import Runs
from calcbook.solvers.transient import (
    Anticipator,
    Transient,
    TransientResult,
)
from calcbook.solvers.transient.devices.triggers import part_id


class Anticipators(AtNodes):
    field = "anticipators"
    fitting = "valve"
    body_columns = (
        (
            "anticipators",
            (
                "diameter",
                "low_pressure",
                "high_pressure",
                "opens_at",
                "volume_spilled",
                "pressure_min",
                "pressure_min_without",
            ),
        ),
    )

    def __init__(self, context: Context) -> None:
        sheet, settings = self._sheet, self._settings = context.sheet, context.settings
        rows = self.rows = sheet.table("anticipators", "Surge anticipation valves", least_rows=0)
        elevation = devices_at_nodes(sheet, settings, rows)
        rows.input("diameter", "d", "Orifice", "mm", above=0)
        rows.input("discharge_coefficient", "C_d", "Discharge coefficient", default=0.6, above=0, at_most=1)
        low = rows.input("low_pressure", "p_1", "Pressure head below which the valve opens", "m", above=0)
        rows.input("high_pressure", "p_2", "Pressure head above which the valve opens", "m", optional=True, above=0)
        rows.input("opening_time", "T_o", "Time to open", "s", at_least=0)
        rows.input("open_time", "T_s", "Time for which the valve stays open", "s", default=0, at_least=0)
        rows.input("closing_time", "T_c", "Time to close", "s", above=0)
        closing = rows.input(
            "closing_pressure", "p_3", "Pressure head at which the valve starts to close", "m", optional=True,
            help="After a downsurge the valve then stays open until the pressure has recovered. If empty, the valve "
            "closes after a set time.",
        )  # fmt: skip
        rows.require(
            where(given(closing), closing > low, True), closing, "The valve at {rows} would close before it opens.",
            "Give a pressure above its low setting.",
        )  # fmt: skip
        rows.input("outlet_level", "z_o", "Level to which the valve spills", "m", default=elevation)
        self.typed, nodes = records(sheet, rows), settings.case.network.nodes
        self.devices = tuple(
            _valve(name, row, nodes[row["node"]].elevation)
            for name, row in zip(device_names(self.typed), self.typed, strict=True)
        )

    def comparisons(self, case: Transient) -> dict[str, Transient]:
        return {self.field: replace(case, anticipators=())} if self.devices else {}

    def report(self, runs: Runs, layout: Layout) -> None:
        result, rows = runs.result, self.rows
        if not self.devices:
            return
        flows, spills = (
            [result.histories["anticipator", v.id, key] for v in self.devices] for key in ("flow", "spilled")
        )
        times = [first_firing(result, part_id(valve.id, "low")) for valve in self.devices]
        opens = rows.solved("opens_at", "t_1", "The downsurge opens the valve at", times, "s")
        peak = rows.solved("flow_max", "Q_d", "Maximum flow", [each.highest for each in flows], "l/s")
        rows.solved("volume_spilled", "W_s", "Volume spilled", [each.final for each in spills], "m3")
        without = runs.compared.get(self.field)
        highs, lows = self._pressures(result)
        high = rows.solved("pressure_max", "p_max", "Maximum pressure head", highs, "m")
        low = rows.solved("pressure_min", "p_min", "Minimum pressure head", lows, "m")
        highs, lows = self._pressures(without)
        bare_high = rows.solved("pressure_max_without", "p_max,0", "Maximum without these valves", highs, "m")
        bare_low = rows.solved("pressure_min_without", "p_min,0", "Minimum without these valves", lows, "m")
        rows.warn(
            ~given(opens), "The pressure never falls to the low setting at {rows}, so the valve anticipates nothing."
        )
        margin = quantity(0.5, "m")
        rows.warn(
            where(given(bare_low), low < bare_low - margin, False), "The valve at {rows} deepens the downsurge: the "
            "pressure head falls to {low}, and without the valve only to {bare}.", low=low, bare=bare_low,
        )  # fmt: skip
        rows.warn(
            where(given(bare_high), high > bare_high + margin, False), "The valve at {rows} makes the upsurge worse: "
            "the pressure head rises to {high}, and without the valve only to {bare}. Let the valve close more "
            "slowly.",
            high=high, bare=bare_high,
        )  # fmt: skip
        self._check_settings(runs, layout)
        self._check_closing(runs)
        self._estimate(layout, peak)
        for valve, row, flow in zip(self.devices, self.typed, flows, strict=True):
            if flow.highest > 0:
                head, elevation = (
                    result.histories["node", valve.node, "head"],
                    layout.network.nodes[valve.node].elevation,
                )
                title = Message("Surge anticipation valve at {node}", node=valve.id)
                limits = limit_at(Message("Low setting"), row["low_pressure"])
                limits += limit_at(Message("High setting"), row["high_pressure"])
                draw_history(self._sheet, title, pressure_history(head, elevation), ("Flow", "l/s", flow), limits)

    def _pressures(self, result: TransientResult | None) -> tuple[list[float | None], list[float | None]]:
        nodes = self._settings.case.network.nodes
        found = [(result and result.nodes[each.node], nodes[each.node].elevation) for each in self.devices]
        return [at.highest - z if at else None for at, z in found], [at.lowest - z if at else None for at, z in found]

    def _check_settings(self, runs: Runs, layout: Layout) -> None:
        """After Sridharan."""
        rows, at_rest = self.rows, heads_at_rest(self._settings.solved, runs.nominal.variant.case)
        statics, tops = [], []
        for node in self.nodes:
            elevation, rest = layout.network.nodes[node].elevation, at_rest.get(node)
            lines = [Layout(each.variant.case.network, each.result.steady).line_from(node) for each in runs.checked]
            statics.append(None if rest is None else min([rest, *(line.level for line in lines if line)]) - elevation)
            tops.append(max(rest or -math.inf, *(each.result.nodes[node].initial for each in runs.checked)) - elevation)
        static = rows.solved("static_pressure", "p_st", "Minimum pressure head at rest", statics, "m")
        working = rows.solved("working_pressure", "p_w", "Maximum pressure head at rest or in steady flow", tops, "m")
        check = rows.check(
            "anticipator_low", "The low setting is below the pressure at rest", rows["low_pressure"] < static,
            when=given(static), on_request=True,
        )  # fmt: skip
        rows.advise(check, "The valve would drain the main after every stop. Set it below {static}.", static=static)
        high = rows["high_pressure"]
        check = rows.check(
            "anticipator_high", "The high setting is above the working pressure", working <= high, when=given(high),
            on_request=True,
        )  # fmt: skip
        rows.advise(check, "The valve would spill in normal service. Set it above {working}.", working=working)

    def _check_closing(self, runs: Runs) -> None:
        rows, whole = self.rows, [each.result for each in runs.whole]
        left_open = [sum(_is_left_open(result, valve) for result in whole) for valve in self.devices]
        stuck = rows.solved("stays_open", "n_o", "Runs in which the valve stays open", left_open, decimals=0)
        rows.check(
            "anticipator_closes", "The pressure recovers, so that the valve closes", stuck.equals(0),
            when=given(rows["closing_pressure"]), on_request=True,
            remedy="The valve keeps the pressure down, and drains the main. Choose a smaller orifice, or let it "
            "close at a lower pressure.",
        )  # fmt: skip
        again = rows.solved(
            "reopens",
            "n_r",
            "The valve would open again",
            [_reopens(runs.result, v) for v in self.devices],
            hidden=True,
        )
        rows.warn(
            again > 0, "After the valve at {rows} has started to close, the pressure passes one of its settings "
            "again, so the valve may chatter. Let the valve close more slowly.",
        )  # fmt: skip

    def _estimate(self, layout: Layout, peak: Variable) -> None:
        rows, lines = self.rows, [layout.line_from(node) for node in self.nodes]
        phases = [line and 2 * line.length / line.wave_speed for line in lines]
        phase = rows.solved("phase", "μ", "Return time of the wave", phases, "s")
        rows.warn(
            where(given(phase), rows["opening_time"] > phase, False),
            "The valve at {rows} is not yet wide open when the upsurge returns, after {phase}.", phase=phase,
        )  # fmt: skip
        head = rows["working_pressure"] + rows["elevation"] - rows["outlet_level"]
        area = rows["discharge_coefficient"] * PI * rows["diameter"] ** 2 / 4
        estimate = rows.step(
            "flow_estimate", "Q_e", "Estimate: flow of the open valve at the working pressure",
            area * sqrt(2 * self._settings.gravity * head), "l/s", when=head > 0,
        )  # fmt: skip
        note_if_unsafe(rows, estimate, peak)

    def adopt(self, pressures: Pressures) -> None:
        governing = (
            *checks_named(self._sheet, "anticipator_low", "anticipator_high", "anticipator_closes"),
            *pressures.peak,
        )
        keys = (
            "diameter",
            "low_pressure",
            "high_pressure",
            "opening_time",
            "open_time",
            "closing_time",
            "closing_pressure",
        )
        for names, sizes in alike(self.rows.table, *keys):
            opens = Message("below a pressure head of {low_pressure}", **sizes)
            if "high_pressure" in sizes:
                opens = Message("below a pressure head of {low_pressure} or above {high_pressure}", **sizes)
            if "closing_pressure" in sizes:
                closes = Message("it closes in {closing_time}, from a pressure head of {closing_pressure}", **sizes)
            else:
                closes = Message("it stays open for {open_time}, and closes in {closing_time}", **sizes)
            self._sheet.adopt(
                "Surge anticipation valves",
                "At {names}: an orifice of {diameter}, which opens in {opening_time} {opens}; {closes}",
                governing=governing, names=names, opens=opens, closes=closes, **sizes,
            )  # fmt: skip


def _valve(name: str, row: Record, elevation: float) -> Anticipator:
    def head(key: str) -> float | None:
        return None if row[key] is None else elevation + row[key]

    return Anticipator(
        name,
        row["node"],
        orifice_area(row, "diameter"),
        row["outlet_level"],
        low_head=elevation + row["low_pressure"],
        opening_time=row["opening_time"],
        open_time=row["open_time"],
        closing_time=row["closing_time"],
        high_head=head("high_pressure"),
        closing_head=head("closing_pressure"),
    )


def _is_left_open(result: TransientResult, valve: Anticipator) -> bool:
    opened, closed = (
        result.histories.get(("trigger", part_id(valve.id, key), "count")) for key in ("low", "recovered")
    )
    return opened is not None and closed is not None and opened.final > closed.final


def _reopens(result: TransientResult, valve: Anticipator) -> bool:
    if any(result.histories["trigger", each.id, "count"].final > 1 for each in valve.triggers().values()):
        return True
    opened, head = first_firing(result, part_id(valve.id, "low")), result.histories["node", valve.node, "head"]
    if opened is None or valve.closing_head is not None:
        return False
    shut = opened + valve.opening_time + valve.open_time + valve.closing_time
    return bool((head.values[head.times > shut] < valve.low_head).any())
