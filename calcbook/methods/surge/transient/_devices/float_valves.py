"""Float valves, and the break-pressure tanks that they fill."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

from calcbook.core import Rows, Sheet, filled, given, quantity, upstream_has, where
from calcbook.core.expressions import Wording
from calcbook.messages import Message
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
from calcbook.methods.surge.transient._devices.table import (
    Context,
    DeviceTable,
)
from calcbook.methods.surge.transient._figures import draw_history, pressure_history
from calcbook.methods.surge.transient._layout import Layout, other_end
from calcbook.methods.surge.transient._runs import Runs
from calcbook.methods.surge.transient._variants import Variant, load_cases, regulators_of, undisturbed
from calcbook.solvers.network.model import Junction, Tank, Valve
from calcbook.solvers.transient import (
    FloatValve,
    MovingTank,
    Transient,
    TransientResult,
)
from calcbook.solvers.transient.devices.controls import steady_opening

TANKS_FILL = Wording("Tanks fill")
_USUAL_BAND = 0.2  # m
_FOLLOWED_ABOVE, _FOLLOWED_BELOW = 1.0, 0.01  # m, beyond the overflow and the floor
_UNKNOWN_DEPTH = 1.0  # m
_SAME_LEVEL = 0.01  # m


@dataclass(frozen=True)
class _Inlet:
    valve: Valve
    floater: FloatValve
    tank: MovingTank
    stroke: float
    """In steady flow."""
    overflow: float | None
    floor: float | None


class FloatValves(DeviceTable):
    field = "float_valves"
    body_columns = (
        (
            "break_tanks",
            ("area", "shut_level", "level_max_checked", "overflow_level", "acting_time", "pressure_before"),
        ),
    )

    def __init__(self, context: Context) -> None:
        sheet, settings = self._sheet, self._settings = context.sheet, context.settings
        usual = _ask_for_pipeline(sheet) if settings.solved.float_valves else {}
        rows = self.rows = _ask(sheet)
        self.typed, network = records(sheet, rows), settings.case.network
        for row in self.typed:
            valve_of(row, network)
        sheet.stop_if_refused()
        cells = {name: {"id": name, **usual} for name in settings.solved.float_valves}
        every = {name: Record(rows, 0, each) for name, each in cells.items() if each["area"]}
        for row in self.typed:
            filled = {key: value for key, value in row.cells.items() if value is not None}
            every[row["id"]] = replace(row, cells=cells.get(row["id"], {}) | filled)
        valves, moved = {valve.id: valve for valve in network.valves}, context.events.of("valves")
        losses = {name: row["open_loss"] or loss_when_open(settings, valves[name]) for name, row in every.items()}
        assumed = note_assumed_loss(sheet, [name for name, loss in losses.items() if not loss and name not in moved])
        self._inlets = [_inlet(context, row, valves[name], losses[name] or assumed) for name, row in every.items()]
        self._tanks: dict[str, MovingTank] = {}
        for row, tank in zip(every.values(), (each.tank for each in self._inlets), strict=True):
            other = self._tanks.setdefault(tank.node, tank)
            if (other.area, other.fills) != (tank.area, tank.fills):
                fault = Message("Two rows describe tank {tank} differently.", tank=tank.node)
                row.refuse("area", fault, Message("Give the same water surface and outflow in both rows."))
            lowest, highest = min(other.lowest, tank.lowest), max(other.highest, tank.highest)
            self._tanks[tank.node] = replace(tank, lowest=lowest, highest=highest)
        self.devices = tuple(each.floater for each in self._inlets if each.valve.id not in moved)

    def installed(self, case: Transient) -> Transient:
        return replace(case, float_valves=self.devices, moving_tanks=tuple(self._tanks.values()))

    @property
    def cells(self) -> dict[str, Record]:
        return {row["id"]: row for row in self.typed}

    @property
    def nodes(self) -> list[str]:
        return [other_end(each.valve, each.tank.node) for each in self._inlets]

    @property
    def levels(self) -> list[str]:
        return list(self._tanks)

    def further_runs(self, case: Transient, nominal: TransientResult) -> list[Variant]:
        """The design case of every float valve: its full inflow, with the outflow stopped and no other event."""
        starts: dict[str, float] = {}
        for each in (each for each in self._inlets if each.floater in case.float_valves):
            floater, steady = each.floater, nominal.steady.heads[each.tank.node]
            closes_from = floater.shut_level - (0.0 if floater.closing_time else floater.band * each.stroke)
            starts[floater.tank] = min(max(closes_from, steady), starts.get(floater.tank, math.inf))
        if not starts:
            return []
        tanks = (replace(t, fills=t.node in starts, start_level=starts.get(t.node)) for t in case.moving_tanks)
        filling = replace(undisturbed(case), moving_tanks=tuple(tanks))
        variants = load_cases(filling, self._settings.solved, both_regulators=self._settings.both_regulators)
        return [replace(each, purpose=TANKS_FILL) for each in variants]

    def report(self, runs: Runs, layout: Layout) -> None:
        inlets, case = self._inlets, runs.nominal.variant.case
        if not inlets:
            return
        rows = self._results = self._sheet.result_table("break_tanks", "Float valves and their tanks", len(inlets))
        floats = [each.floater if each.floater in case.float_valves else None for each in inlets]
        rows.named_by(rows.solved("id", "", "Valve", [each.valve.id for each in inlets]))
        area = rows.solved("area", "A_s", "Water surface", [each.tank.area for each in inlets], "m2")
        rows.solved(
            "shut_level", "z_s", "Level at which the valve shuts", [each and each.shut_level for each in floats], "m"
        )
        band = rows.solved("band", "Δz", "Band of the float", [each and each.band for each in floats], "m")
        time = rows.solved("closing_time", "T_c", "Full stroke, closing", [f and f.closing_time for f in floats], "s")
        stroke = rows.solved("stroke_initial", "x_0", "Stroke in steady flow", [each.stroke for each in inlets], "%")
        flow = rows.solved("flow", "Q_0", "Steady flow", [abs(layout.steady.flows[e.valve.id]) for e in inlets], "l/s")
        acting = rows.step(
            "acting_time", "t_c", "Time in which the valve "
            "can shut", stroke * where(given(time), time, area * band / flow),
            "s", when=given(band) & (flow > 0),
        )  # fmt: skip
        before = [runs.highest("node", node, "head") - layout.network.nodes[node].elevation for node in self.nodes]
        rows.solved("pressure_before", "p_1", "Maximum pressure head before the valve", before, "m")
        self._check_levels(rows, runs, floats)
        estimate_closure(
            rows, self._settings, runs, [each.valve for each in inlets], acting, regulators_of(self._settings.case)
        )
        if case.float_valves:
            self._sheet.note(
                "The checks also cover a run with no other event, in which each tank fills as if its outflow had "
                "stopped, until its float valve has shut.", main=True,
            )  # fmt: skip
        self._draw(runs)

    def _check_levels(self, rows: Rows, runs: Runs, floats: list[FloatValve | None]) -> None:
        inlets = self._inlets
        levels = [runs.result.histories["tank", each.tank.node, "level"] for each in inlets]
        first = rows.solved("level_initial", "Z_0", "Level at the start", [each.initial for each in levels], "m")
        rows.solved("level_max", "Z_max", "Highest level", [each.highest for each in levels], "m")
        # A modulating valve nears its seat ever more slowly, so no run quite reaches that level.
        tops = [
            max(runs.highest("tank", each.tank.node, "level"), floater.shut_level if floater else -math.inf)
            for each, floater in zip(inlets, floats, strict=True)
        ]
        peak = rows.solved("level_max_checked", "Z_c,max", "Highest level in any run", tops, "m")
        bottoms = [runs.lowest("tank", each.tank.node, "level") for each in inlets]
        trough = rows.solved("level_min_checked", "Z_c,min", "Lowest level in any run", bottoms, "m")
        overflow = rows.solved("overflow_level", "z_o", "Level of the overflow", [e.overflow for e in inlets], "m")
        floor = rows.solved("floor_level", "z_f", "Lowest level allowed", [each.floor for each in inlets], "m")
        about, finished = "The break-pressure tank does not overflow", runs.finished_flag
        holds = rows.check(
            "float_overflow", about, peak <= overflow, when=given(overflow), on_request=True, ratio=False,
            finished=finished,
        )  # fmt: skip
        rows.advise(holds, "The level reaches {level}. Raise the overflow, or let the valve shut lower.", level=peak)
        needs = "tank_freeboard" if self._settings.solved.float_valves else "float_valves.overflow_level"
        rows.not_checked("float_overflow", about, needs=(needs,), when=~given(overflow))
        about = "The break-pressure tank does not empty"
        rows.check(
            "float_floor", about, trough >= floor, when=given(floor), on_request=True, ratio=False, finished=finished,
            remedy="The tank runs dry, so air enters the pipe below it, and the later results are invalid. Enlarge "
            "the tank, or stop its outflow sooner.",
        )  # fmt: skip
        falls = trough < first - quantity(_SAME_LEVEL, "m")
        rows.not_checked("float_floor", about, needs=("float_valves.floor_level",), when=~given(floor) & falls)

    def _draw(self, runs: Runs) -> None:
        """Each valve in the run that gives the highest head before it."""
        for inlet, node in list(zip(self._inlets, self.nodes, strict=True))[:DRAWN]:
            worst = max(runs.whole, key=lambda each: each.result.nodes[node].highest)
            histories, elevation = worst.result.histories, self._settings.case.network.nodes[node].elevation
            title = Message("Float valve {valve}", valve=inlet.valve.id)
            if worst.variant.purpose is TANKS_FILL:
                title = Message("Float valve {valve}, with the outflow stopped", valve=inlet.valve.id)
            level = ("Level", "m", histories["tank", inlet.tank.node, "level"])
            draw_history(self._sheet, title, pressure_history(histories["node", node, "head"], elevation), level)

    def adopt(self, pressures: Pressures) -> None:
        sheet = self._sheet
        governing = (*checks_named(sheet, "float_overflow"), *pressures.peak)
        for names, sizes in alike(self._results.table, "area", "band", "closing_time") if self._inlets else ():
            if "closing_time" in sizes:
                text = Message("{names}: on-off, with a full stroke in {closing_time}, on a tank of {area} in plan")
            else:
                text = Message("{names}: modulating over {band} of level, on a tank of {area} in plan")
            if "band" in sizes:
                sheet.adopt("Float valves", text.text, governing=governing, names=names, **sizes)


def _ask_for_pipeline(sheet: Sheet) -> dict[str, Any]:
    help = (
        "This value applies to all the tanks of a pipeline. The table float_valves can give other figures for a "
        "single tank."
    )
    asked = {
        "area": sheet.input(
            "tank_area", "A_t", "Water surface of a break-pressure tank", "m2", optional=True, above=0, help=help
        ),
        "band": sheet.input("float_band", "Δz_f", "Band of its float", "m", optional=True, above=0, help=help),
        "closing_time": sheet.input(
            "float_closing_time",
            "T_fl",
            "Full stroke of its valve, if that is on-off",
            "s",
            optional=True,
            above=0,
            help=help,
        ),
        "freeboard": sheet.input(
            "tank_freeboard",
            "h_o",
            "Height of its overflow above the water level",
            "m",
            optional=True,
            above=0,
            help=help,
        ),
    }
    sheet.mark_wanted("tank_freeboard", when=filled("tank_area"))
    read = {key: sheet.read(each) for key, each in asked.items()}
    return {key: None if math.isnan(value) else value for key, value in read.items()}


def _ask(sheet: Sheet) -> Rows:
    rows = sheet.table("float_valves", "Float valves", least_rows=0)
    rows.ids(description="Valve at the inlet of a tank")
    rows.input(
        "area",
        "A_s",
        "Water surface",
        "m2",
        optional=True,
        above=0,
        help="If empty, the value of the network's tank is used.",
    )
    rows.input(
        "band", "Δz", "Band of the float", "m", optional=True, above=0,
        help="A modulating valve makes its full stroke over this band. An on-off valve opens again this far below the "
        "level at which it shuts. If empty, 0.2 m is assumed.",
    )  # fmt: skip
    rows.input(
        "closing_time", "T_c", "Time of a full stroke, closing", "s", optional=True, above=0,
        help="A value here makes the valve an on-off valve. If empty, the valve modulates.",
    )  # fmt: skip
    rows.input(
        "shut_level", "z_s", "Level at which the valve shuts", "m", optional=True,
        help="If empty, a modulating valve starts to close at the steady level, and an on-off valve a band higher.",
    )  # fmt: skip
    rows.mark_needed("area", unless=upstream_has("tanks") | filled("tank_area"), surely=False)
    rows.input("overflow_level", "z_o", "Level of the overflow", "m", optional=True)
    rows.input(
        "floor_level",
        "z_f",
        "Lowest level allowed",
        "m",
        optional=True,
        help="If empty, the value of the pipe is used.",
    )
    rows.input(
        "open_loss", "ξ_0", "Loss coefficient when wide open", optional=True, above=0,
        help="If empty, the value in the network is used. If the network has no value, 5 is assumed.",
    )  # fmt: skip
    rows.choice(
        "outflow", "Outflow", ("follows", "stops"), default="follows",
        help="stops: from time zero the tank fills as if no water flowed out of it. The checks always cover that case.",
    )  # fmt: skip
    return rows


def _inlet(context: Context, row: Record, valve: Valve, loss: float) -> _Inlet:
    steady, network = context.settings.solved.steady, context.settings.case.network
    flow, drop = steady.flows[valve.id], steady.heads[valve.start] - steady.heads[valve.end]
    node = network.nodes[valve.end if (flow or drop) >= 0 else valve.start]
    area, level = row["area"], steady.heads[node.id]
    if isinstance(node, Junction):
        fault = Message("Valve {valve} does not discharge into a reservoir or tank.", valve=valve.id)
        row.refuse(
            "id", fault, Message("Type the id of the valve that ends at the tank, or add a valve there in the network.")
        )
    elif node.id in context.events.of("levels"):
        fault = Message("The level of {name} moves by itself, and so can have no events.", name=node.id)
        row.refuse("id", fault, Message("Keep one of the two."))
    elif area is None and isinstance(node, Tank) and node.diameter:
        area = math.pi * node.diameter**2 / 4
    elif area is None:
        row.needs("area", Message("The tank of valve {valve} has no water surface.", valve=valve.id))
    if row["floor_level"] is not None and row["floor_level"] >= level:
        fault = Message("The floor of tank {tank} is not below its water.", tank=node.id)
        row.refuse("floor_level", fault, Message("Give a level above the datum, not a depth."))
    context.sheet.stop_if_refused()
    band = row["band"] or _USUAL_BAND
    stroke = min(steady_opening(valve, loss, flow, drop, network.options.gravity), 1.0) or 1.0
    shut = level + band * (1.0 if row["closing_time"] else stroke) if row["shut_level"] is None else row["shut_level"]
    overflow = level + row["freeboard"] if row["overflow_level"] is None and row["freeboard"] else row["overflow_level"]
    bottom = node.elevation + (node.min_level if isinstance(node, Tank) else 0.0)
    floor = bottom if row["floor_level"] is None and bottom < level - _SAME_LEVEL else row["floor_level"]
    tank = MovingTank(
        node.id,
        area,
        lowest=level - band - _UNKNOWN_DEPTH if floor is None else floor - _FOLLOWED_BELOW,
        highest=max(shut, level if overflow is None else overflow) + _FOLLOWED_ABOVE,
        fills=row["outflow"] == "stops",
    )
    floater = FloatValve(valve.id, node.id, shut, band, row["closing_time"], loss)
    return _Inlet(
        valve, floater, tank, stroke if row["closing_time"] else min(stroke, (shut - level) / band), overflow, floor
    )
