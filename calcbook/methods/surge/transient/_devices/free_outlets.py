"""Outlets above the water, whose last leg drains when the flow turns."""

from __future__ import annotations

from collections.abc import Iterator

from calcbook.core import quantity
from calcbook.messages import Message
from calcbook.methods._governing import checks_named
from calcbook.methods._records import Record, records
from calcbook.methods.surge.transient._adopted import Pressures, alike
from calcbook.methods.surge.transient._devices.float_valves import FloatValves
from calcbook.methods.surge.transient._devices.table import (
    Context,
    DeviceTable,
)
from calcbook.methods.surge.transient._estimates import note_if_unsafe
from calcbook.methods.surge.transient._figures import draw_history
from calcbook.methods.surge.transient._layout import Layout, other_end
from calcbook.methods.surge.transient._runs import Runs
from calcbook.solvers.network.model import Junction, Pipe, Pump
from calcbook.solvers.transient import (
    FreeOutlet,
)

_FLAT = 0.001  # the rise over the length, as which a level pipe counts
_AT_THE_LIP = 0.1  # m
_SOME_AIR = 1e-4  # m³


class FreeOutlets(DeviceTable):
    field = "free_outlets"

    def __init__(self, context: Context) -> None:
        sheet, settings = self._sheet, self._settings = context.sheet, context.settings
        rows = self.rows = sheet.table("free_outlets", "Outlets above the water", least_rows=0)
        rows.ids("node", "Reservoir whose level is the lip")
        help = "If both are empty, the leg is the rising end of the line, or a riser from the node's elevation."
        rows.input("foot_level", "z_f", "Level of the foot of the last leg", "m", optional=True, help=help)
        rows.input("slope", "s", "Rise of the leg divided by its length", optional=True, above=0, at_most=1, help=help)
        self.typed, network = records(sheet, rows), settings.case.network
        layout, moving = (
            Layout(network, settings.solved.steady),
            [*context.events.of("levels"), *context.table(FloatValves).levels],
        )
        own = {name: Record(rows, 0, {"node": name}) for name in settings.solved.free_outlets if name not in moving}
        for row in self.typed:
            name = row.one_of("node", network.fixed_heads, Message("The network has no reservoir or tank “{name}”."))
            if name in moving:
                fault = Message("The level of {name} is moved in two ways.", name=name)
                row.refuse("node", fault, Message("Keep one of the two."))
            elif name and (
                len(layout.links_at(name)) != 1
                or isinstance(layout.links_at(name)[0], Pump)
                or layout.steady.outflows[name] < -1e-9
            ):
                fault = Message("{name} is not the outlet of a single line.", name=name)
                row.refuse("node", fault, Message("Give each outlet a reservoir of its own, at the level of its lip."))
            elif name and row["foot_level"] is not None and row["foot_level"] >= layout.steady.heads[name]:
                fault = Message("The foot of the leg at {name} is not below its lip.", name=name)
                row.refuse("foot_level", fault, Message("Give a level above the datum, not a depth."))
        sheet.stop_if_refused()
        self.devices = tuple(_outlet(layout, row) for row in (own | {row["node"]: row for row in self.typed}).values())

    @property
    def levels(self) -> list[str]:
        return [each.node for each in self.devices]

    def report(self, runs: Runs, layout: Layout) -> None:
        if not self.devices:
            return
        result, names = runs.result, self.levels
        levels = [result.histories["free_outlet", name, "level"] for name in names]
        rows = self._results = self._sheet.result_table("outlet_legs", "Last legs of the free outlets", len(names))
        rows.named_by(rows.solved("id", "", "Outlet", names))
        rows.solved("lip_level", "z_l", "Level of the lip", [each.initial for each in levels], "m")
        feet = [level.initial - each.leg[-1][1] for each, level in zip(self.devices, levels, strict=True)]
        foot = rows.solved("foot_level", "z_f", "Level of the foot of the last leg", feet, "m")
        rows.solved("level_min", "Z_min", "Lowest level", [each.lowest for each in levels], "m")
        bottoms = [runs.lowest("free_outlet", name, "level") for name in names]
        trough = rows.solved("level_min_checked", "Z_c,min", "Lowest level in any run", bottoms, "m")
        volumes = [0.0 - runs.lowest("free_outlet", name, "volume") for name in names]
        air = rows.solved("air_volume", "V_a", "Maximum volume of air that enters", volumes, "m3")
        rows.check(
            "outlet_leg", "Air stays in the last leg", trough >= foot, ratio=False, finished=runs.finished_flag,
            remedy="Air passes the foot of the last leg and is trapped in the main, so the later results are invalid. "
            "Lead the outlet under water, or let less water run back.",
        )  # fmt: skip
        rows.warn(
            air > quantity(_SOME_AIR, "m3"), "The flow turns at the outlet {rows}, and {volume} of air enters the "
            "pipe. The air must be able to leave when the flow starts again.", volume=air,
        )  # fmt: skip
        flow = rows.solved("flow", "Q_0", "Steady flow", [result.steady.outflows[name] for name in names], "l/s")
        phase = rows.solved("phase", "μ", "Return time of the wave", [result.grid.wave_period / 2] * len(names), "s")
        estimate = rows.step("air_estimate", "V_e", "Estimate: what runs back after a sudden stop", flow * phase, "m3")
        note_if_unsafe(rows, estimate, air)
        for name, level, volume in zip(names, levels, volumes, strict=True):
            if volume > _SOME_AIR:
                draw_history(self._sheet, Message("Water in the last leg at {node}", node=name), ("Level", "m", level))

    def adopt(self, pressures: Pressures) -> None:
        for names, sizes in alike(self._results.table, "lip_level", "foot_level") if self.devices else ():
            self._sheet.adopt(
                "Free outlet", "At {names}: a lip at {lip_level}, on a leg that rises from {foot_level}",
                governing=checks_named(self._sheet, "outlet_leg"), names=names, **sizes,
            )  # fmt: skip


def _outlet(layout: Layout, row: Record) -> FreeOutlet:
    name, nodes = row["node"], layout.network.nodes
    lip, link = layout.steady.heads[name], layout.links_at(name)[0]
    assert not isinstance(link, Pump)
    # The riser from the node to the lip, and then the pipes for as long as they go down.
    depth = lip - nodes[name].elevation
    leg = [(link.area * depth, depth)] if depth > _AT_THE_LIP else []
    pipes, passed = list[str](), [name]
    for pipe, upper, lower in _way_back(layout, name):
        fall = nodes[upper].elevation - nodes[lower].elevation
        if leg and fall < 0:
            break
        volume, depth = leg[-1] if leg else (0.0, 0.0)
        leg.append((volume + pipe.area * pipe.length, depth + max(fall, _FLAT * pipe.length)))
        pipes.append(pipe.id)
        passed += [upper, lower] if fall > 0 else []
    if not leg or row["slope"] or row["foot_level"] is not None:
        depth = (leg[0][1] if leg else _AT_THE_LIP) if row["foot_level"] is None else lip - row["foot_level"]
        slope = row["slope"] or (link.area * leg[0][1] / leg[0][0] if leg else 1.0)
        leg = [(link.area * depth / slope, depth)]
    return FreeOutlet(name, tuple(leg), tuple(pipes), tuple((node, nodes[node].elevation) for node in passed))


def _way_back(layout: Layout, node: str) -> Iterator[tuple[Pipe, str, str]]:
    """Each pipe with its nearer and its farther end, until the line branches or meets a pump or a free surface."""
    onward = layout.links_at(node)
    while len(onward) == 1 and not isinstance(link := onward[0], Pump):
        nearer, node = node, other_end(link, node)
        if isinstance(link, Pipe):
            yield link, nearer, node
        is_junction = isinstance(layout.network.nodes[node], Junction)
        onward = [other for other in layout.links_at(node) if other is not link and is_junction]
