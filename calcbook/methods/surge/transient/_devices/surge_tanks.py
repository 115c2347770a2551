"""Open and one-way surge tanks."""

from __future__ import annotations

import math

import numpy as np

from calcbook.core import Variable, chosen, filled, given, has_rows, maximum
from calcbook.messages import Message
from calcbook.methods._governing import checks_named
from calcbook.methods._records import Record, is_filled, records
from calcbook.methods.surge.transient._adopted import Pressures, alike
from calcbook.methods.surge.transient._devices.storage import ask_throttle, small_swing, warn_of_emptying
from calcbook.methods.surge.transient._devices.table import (
    AtNodes,
    Context,
    devices_at_nodes,
)
from calcbook.methods.surge.transient._estimates import column_travel, line_columns, note_if_unsafe
from calcbook.methods.surge.transient._figures import draw_history, limit_at, rounded
from calcbook.methods.surge.transient._layout import Layout, curve_of, curves_in, device_names
from calcbook.methods.surge.transient._runs import Runs
from calcbook.solvers.transient import SurgeTank


class SurgeTanks(AtNodes):
    field = "surge_tanks"
    fitting = "tank"
    body_columns = (("surge_tanks", ("area", "floor_level", "level_min_checked", "level_max_checked", "top_level")),)

    def __init__(self, context: Context) -> None:
        sheet, settings = context.sheet, context.settings
        self._sheet, self._settings = sheet, settings
        rows = self.rows = sheet.table("surge_tanks", "Surge tanks", least_rows=0)
        elevation = devices_at_nodes(sheet, settings, rows)
        rows.choice(
            "type", "Type", ("open", "one-way"), default="open",
            help="one-way: filled to water_level, it feeds the pipe through a check valve and is not refilled.",
        )  # fmt: skip
        rows.input("area", "A_s", "Water surface", "m2", optional=True, above=0, help="Or give a shape.")
        rows.mark_needed("area", when=~filled("shape", table="surge_tanks"))
        rows.mark_needed("water_level", when=chosen("type", "one-way", table="surge_tanks"))
        rows.mark_needed("crest_level", when=filled("crest_length", table="surge_tanks"))
        rows.mark_needed("crest_length", when=filled("crest_level", table="surge_tanks"))
        sheet.mark_needed("tank_shapes", when=has_rows("surge_tanks", "shape"))
        if is_filled(sheet, rows, "shape"):
            rows.text("shape", "Shape", optional=True, help="The name of a shape in the table tank_shapes.")
        if is_filled(sheet, rows, "water_level"):
            rows.input("water_level", "z_w", "Water level of a one-way tank", "m", optional=True)
        ask_throttle(rows)
        rows.input("floor_level", "z_f", "Lowest level allowed", "m", default=elevation)
        rows.input("top_level", "z_t", "Highest level allowed", "m", optional=True)
        if is_filled(sheet, rows, "crest_level", "crest_length", "weir_coefficient"):
            rows.input("crest_level", "z_c", "Level of an overflow weir", "m", optional=True)
            rows.input("crest_length", "b", "Its length", "m", optional=True, above=0)
            rows.input(
                "weir_coefficient", "C_w", "C in Q = C b h^1.5", "m^0.5/s", default=1.8, above=0, usual=(1.3, 2.3)
            )
        table = sheet.table("tank_shapes", "Shapes of surge tanks", least_rows=0)
        table.text(
            "curve",
            "Shape",
            help="The area is linear between levels, and constant beyond the first and the last level.",
        )
        table.input("level", "z", "Level", "m")
        table.input("area", "A_s", "Water surface", "m2", above=0)
        self.typed, shapes = records(sheet, rows), curves_in(records(sheet, table), "level", "area")
        self.devices = tuple(
            _tank(name, row, shapes) for name, row in zip(device_names(self.typed), self.typed, strict=True)
        )

    @property
    def levels(self) -> list[str]:
        return [tank.id for tank in self.devices if tank.id == tank.node]

    def report(self, runs: Runs, layout: Layout) -> None:
        result = runs.result
        sheet, rows = self._sheet, self.rows
        if not self.devices:
            return
        levels, flows, volumes, spills = (
            [result.histories["surge_tank", tank.id, key] for tank in self.devices]
            for key in ("level", "flow", "volume", "spilled")
        )
        first = rows.solved("level_initial", "Z_0", "Level at the start", [each.initial for each in levels], "m")
        highest = rows.solved("level_max", "Z_max", "Highest level", [each.highest for each in levels], "m")
        lowest = rows.solved("level_min", "Z_min", "Lowest level", [each.lowest for each in levels], "m")
        drawn = rows.solved("volume_drawn", "W", "Maximum volume drawn", [0.0 - each.lowest for each in volumes], "m3")
        spilled = rows.solved("volume_spilled", "W_s", "Volume spilled", [each.final for each in spills], "m3")
        tops = [runs.highest("surge_tank", tank.id, "level") for tank in self.devices]
        bottoms = [runs.lowest("surge_tank", tank.id, "level") for tank in self.devices]
        peak = rows.solved("level_max_checked", "Z_c,max", "Highest level in any run", tops, "m")
        trough = rows.solved("level_min_checked", "Z_c,min", "Lowest level in any run", bottoms, "m")
        top = rows["top_level"]
        holds = rows.check(
            "tank_floor", "The tank does not empty", trough >= rows["floor_level"], ratio=False,
            finished=runs.finished_flag,
        )  # fmt: skip
        rows.advise(holds, "The level falls to {level}. Enlarge the tank, or throttle the outflow.", level=trough)
        is_open = rows["type"].equals("open")
        about = "The tank does not overflow"
        holds = rows.check(
            "tank_top", about, peak <= top, when=given(top), on_request=True, ratio=False, finished=runs.finished_flag
        )
        rows.not_checked("tank_top", about, needs=(top,), when=is_open & ~given(top))
        rows.advise(holds, "Raise its top above {level}, enlarge the tank, or throttle the inflow.", level=peak)
        rows.warn(spilled > 0, "The tank at {rows} spills {volume} over its weir.", volume=spilled)
        self._estimate(layout, first, (highest, lowest), drawn)
        for tank, row, level, flow in zip(self.devices, self.typed, levels, flows, strict=True):
            if level.lowest < row["floor_level"]:
                warn_of_emptying(sheet, tank.id, level.times[np.argmax(level.values < row["floor_level"])])
            if row["top_level"] is not None and level.highest > row["top_level"]:
                sheet.warn(
                    None, "The tank at {node} passes its top at {time} s. The run goes on as if its wall were higher.",
                    node=tank.id, time=rounded(level.times[np.argmax(level.values > row["top_level"])]),
                )  # fmt: skip
            title = Message("Surge tank at {node}", node=tank.id)
            limits = limit_at(Message("Top of the tank"), row["top_level"])
            limits += limit_at(Message("Floor of the tank"), row["floor_level"])
            draw_history(sheet, title, ("Level", "m", level), ("Flow into the tank", "l/s", flow), limits)

    def _estimate(self, layout: Layout, first: Variable, extremes: tuple[Variable, Variable], drawn: Variable) -> None:
        rows, g, heads = self.rows, self._settings.gravity, layout.steady.heads
        line = line_columns(rows, [layout.line_from(tank.node) for tank in self.devices])
        length, area, _, level = line
        is_open = rows["type"].equals("open")
        if any(tank.one_way_level is None for tank in self.devices):
            areas = [float(np.interp(heads[tank.node], *np.array(tank.areas).T)) for tank in self.devices]
            surface = rows.solved("area_initial", "A_0", "Water surface at the start", areas, "m2")
            swing = small_swing(rows, line, surface, g, is_open & given(length))
            farthest = maximum(extremes[0] - level, level - extremes[1])
            found = rows.step("swing", "Z", "Swing from that level", farthest, "m", when=given(swing))
            note_if_unsafe(rows, swing, found)
        if any(tank.one_way_level is not None for tank in self.devices):
            travel = column_travel(rows, line, first, g, ~is_open)
            estimate = rows.step(
                "volume_estimate", "W_e", "Estimate: volume drawn by a rigid column", area * travel, "m3",
                when=given(travel),
            )  # fmt: skip
            note_if_unsafe(rows, estimate, drawn)

    def adopt(self, pressures: Pressures) -> None:
        sheet = self._sheet
        governing = checks_named(sheet, "tank_top", "tank_floor")
        for names, sizes in alike(
            self.rows.table, "area", "floor_level", "top_level", "level_min_checked", "level_max_checked"
        ):
            if "top_level" in sizes:
                levels = Message("floor at {floor_level} and top at {top_level}", **sizes)
            else:
                levels = Message("floor at {floor_level}, and water up to {level_max_checked}", **sizes)
            if "area" in sizes:
                text = Message("At {names}: {area} in plan, {levels}")
            else:
                text = Message("At {names}: of the shape given, {levels}")
            sheet.adopt("Surge tank", text.text, governing=governing, names=names, levels=levels, **sizes)


def _tank(name: str, row: Record, shapes: dict[str, tuple[tuple[float, ...], ...]]) -> SurgeTank:
    if (row["area"] is None) == (row["shape"] is None):
        fault = Message("The tank at {node} needs exactly one of area and shape.", node=name)
        row.refuse("area", fault, Message("Keep one of the two."))
    if row["type"] == "one-way":
        row.needs("water_level", Message("The one-way tank at {node} has no water level.", node=name))
    elif row["water_level"] is not None:
        fault = Message(
            "The open tank at {node} starts at the steady head, so no water level may be typed for it.", node=name
        )
        row.refuse("water_level", fault, Message("Empty this cell, or change the type."))
    crest, weir = math.inf, 0.0
    if row["crest_level"] is not None or row["crest_length"] is not None:
        fault = Message("The weir of the tank at {node} is only half described.", node=name)
        crest, weir = row.needs("crest_level", fault), (row.needs("crest_length", fault) or 0) * row["weir_coefficient"]
    areas = curve_of(row, "shape", shapes, "tank_shapes") or ((0.0, row["area"]),)
    throttle = row["inflow_resistance"], row["outflow_resistance"]
    return SurgeTank(name, row["node"], areas, *throttle, crest, weir, row["water_level"])
