"""The rows of the tables as the solver's nodes and links, with every fault named at its cell."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

from calcbook.messages import Message, Plural
from calcbook.methods._records import Record
from calcbook.solvers.network.laws import pattern_factor, power_law
from calcbook.solvers.network.model import Demand, Junction, Network, Options, Pipe, Point, Pump, Reservoir, Tank, Valve

Typed = Mapping[str, list[Record]]
"""The rows of each table, by its name."""

UNKNOWN_NODE = Message("There is no node “{name}”.")
_UNKNOWN_PATTERN = Message("There is no pattern “{name}”.")
_CURVE_AXES = {
    "curves": ("flow", "head"),
    "volume_curves": ("level", "volume"),
    "valve_curves": ("opening", "capacity"),
}
VALVE_SETTINGS = {
    "reducing": "set_pressure",
    "sustaining": "set_pressure",
    "breaker": "set_pressure",
    "flow-control": "set_flow",
    "positional": "opening",
}
_ROUNDING = 1e-6  # m
_NO_BRIM = 1e4  # m above the water, for a tank whose size is not given


class Elements:
    def __init__(self, typed: Typed, options: Options) -> None:
        self._typed = typed
        self._options = options
        self._types = {node["id"]: node["type"] for node in typed["nodes"]}
        self._curve_rows = {table: grouped(typed[table], "curve") for table in _CURVE_AXES}
        self._curves: dict[str, tuple[Point, ...]] = {}
        patterns = grouped(typed["patterns"], "pattern")
        self._patterns = {name: tuple(row["factor"] for row in rows) for name, rows in patterns.items()}

    def network(self) -> Network:
        typed = self._typed
        self._refuse_shared_ids()
        nodes = grouped(typed["nodes"], "type")
        demands, sizes = self._at_nodes("demands", "junction"), self._at_nodes("tanks", "tank")
        return Network(
            junctions=tuple(self._junction(row, demands[row["id"]]) for row in nodes["junction"]),
            reservoirs=tuple(self._reservoir(row) for row in nodes["reservoir"]),
            tanks=tuple(self._tank(row, sizes[row["id"]]) for row in nodes["tank"]),
            pipes=tuple(map(self._pipe, typed["pipes"])),
            pumps=tuple(map(self._pump, typed["pumps"])),
            valves=tuple(map(self._valve, typed["valves"])),
            curves=self._curves,
            patterns=self._patterns,
            options=self._options,
            coordinates={row["id"]: (row["x"], row["y"]) for row in typed["nodes"] if None not in (row["x"], row["y"])},
        )

    def _refuse_shared_ids(self) -> None:
        tables: dict[str, str] = {}
        for table in ("pipes", "pumps", "valves"):
            for row in self._typed[table]:
                if (first := tables.setdefault(row["id"], table)) != table:
                    fault = Message("The id “{name}” is also used in the table {table}.", name=row["id"], table=first)
                    row.refuse("id", fault, Message("Give each pipe, pump and valve an id of its own."))

    def _at_nodes(self, table: str, wanted: str) -> dict[str, list[Record]]:
        for row in self._typed[table]:
            if row.one_of("node", self._types, UNKNOWN_NODE) and self._types[row["node"]] != wanted:
                fault = Message("Node {node} is not of the type {type}.", node=row["node"], type=wanted)
                row.refuse("node", fault, Message("Change its type in the table nodes, or remove this row."))
        return grouped(self._typed[table], "node")

    def _junction(self, row: Record, further: list[Record]) -> Junction:
        demands = ((each["demand"], self._pattern(each)) for each in (row, *further))
        return Junction(row["id"], row["elevation"], tuple(Demand(*d) for d in demands if d[0]), row["emitter"] or 0.0)

    def _pattern(self, row: Record) -> Any:
        return row.one_of("pattern", self._patterns, _UNKNOWN_PATTERN)

    def _fixed_head(self, row: Record, *unused: str) -> float:
        for key in ("demand", "emitter", *unused):
            if row[key]:
                fault = Message(
                    "Node {node} is a {type}, which has no {key}.", node=row["id"], type=row["type"], key=key
                )
                row.refuse(key, fault, Message("Empty this cell, or put it at a junction beside this node."))
        head = row.needs(
            "head", Message("Node {node} is a {type} with no water level.", node=row["id"], type=row["type"])
        )
        return float(row["elevation"] if head is None else head)

    def _reservoir(self, row: Record) -> Reservoir:
        """The head that is typed is the one at the start, whatever the first factor of its pattern.

        Where both are 0, the factors are heads in metres.
        """
        pattern, head = self._pattern(row), self._fixed_head(row)
        first = pattern_factor(self._patterns, pattern, self._options.times)
        if first == 0 and head != 0:
            fault = Message("The pattern of reservoir {node} starts with a factor of 0.", node=row["id"])
            row.refuse("pattern", fault, Message("Its factors multiply the head. To stop a supply, close its pipe."))
        return Reservoir(row["id"], head / first if first else 1.0, row["elevation"], pattern)

    def _tank(self, row: Record, sizes: list[Record]) -> Tank:
        level = self._fixed_head(row, "pattern") - row["elevation"]
        tank = Tank(row["id"], row["elevation"], level, 0.0, level + _NO_BRIM, 0.0)
        for size in sizes:
            curve = self._curve(size, "volume_curve", "volume_curves", least_points=2)
            if size["volume_curve"] is None:
                size.needs("diameter", Message("Tank {tank} has neither a diameter nor a volume curve.", tank=tank.id))
            tank = replace(
                tank, min_level=size["min_level"], max_level=size["max_level"], diameter=size["diameter"] or 0.0,
                min_volume=size["min_volume"] or 0.0, volume_curve=curve, can_overflow=size["when_full"] == "spills",
            )  # fmt: skip
            if curve:
                self._check_volume_curve(size, tank, self._curves[curve])
        if row["head"] is not None and not tank.min_level - _ROUNDING <= level <= tank.max_level + _ROUNDING:
            fault = Message(
                "Tank {tank} starts {depth} m deep, which is outside its limits.", tank=tank.id, depth=level
            )
            row.refuse("head", fault, Message("Its head is the elevation of its floor plus the depth of water."))
        # EPANET shuts a tank only if it is exactly full or empty, which the subtraction above may miss.
        limits = (limit for limit in (tank.min_level, tank.max_level) if abs(level - limit) <= _ROUNDING)
        return replace(tank, level=next(limits, level))

    @staticmethod
    def _check_volume_curve(size: Record, tank: Tank, points: tuple[Point, ...]) -> None:
        covers = points[0][0] - 1e-7 <= tank.min_level and tank.max_level <= points[-1][0] + 1e-7
        if not covers or points[-1][1] <= points[0][1] or any(a[1] > b[1] for a, b in pairwise(points)):
            fault = Message("The volume curve of tank {tank} does not fit it.", tank=tank.id)
            size.refuse("volume_curve", fault, Message("Give rising volumes from its lowest to its maximum depth."))

    def _ends(self, row: Record) -> tuple[str, str, str]:
        start, end = (row.one_of(key, self._types, UNKNOWN_NODE) for key in ("from", "to"))
        if start is not None and start == end:
            fault = Message("{link} starts and ends at the same node.", link=row["id"])
            row.refuse("to", fault, Message("Correct one of its ends."))
        return row["id"], row["from"], row["to"]

    def _pipe(self, row: Record) -> Pipe:
        options = self._options
        key = ROUGHNESS_KEYS[options.friction_law]
        if row[key] is None and row["friction_factor"] is None:
            fault = Message(
                "Pipe {pipe} has no {key}, which the law {law} needs.",
                pipe=row["id"],
                key=key,
                law=options.friction_law,
            )
            row.refuse(key, fault, Message("Fill it in, or give a friction_factor, or choose another friction_law."))
        return Pipe(
            *self._ends(row), row["length"], row["diameter"], row[key] or 0.0, row["friction_factor"],
            minor_loss=row["loss_coefficient"] or 0.0,
            check_valve=row["status"] == "check-valve",
            closed=row["status"] == "closed",
            wave_speed=row["wave_speed"],
            rating=row["rating"] and row["rating"] / (options.density * options.gravity),
            leak_area=row["leak_area"] or 0.0,
            leak_expansion=row["leak_expansion"] or 0.0,
        )  # fmt: skip

    def _pump(self, row: Record) -> Pump:
        curve = self._curve(row, "curve", "curves")
        has_point = row["rated_flow"] is not None or row["rated_head"] is not None
        if (row["curve"] is not None) + has_point + (row["power"] is not None) != 1:
            fault = Message("Pump {pump} must be described in exactly one way.", pump=row["id"])
            row.refuse("curve", fault, Message("Give a curve, or a rated_flow and rated_head, or a power."))
        elif has_point:
            fault = Message("Pump {pump} has only one of the two values of a duty point.", pump=row["id"])
            curve = f"{row['id']} (rated)"
            self._curves[curve] = ((row.needs("rated_flow", fault), row.needs("rated_head", fault)),)
        elif curve and not _falls(self._curves[curve]):
            fault = Message(
                "The curve {curve} of pump {pump} does not have the shape of a pump curve.", curve=curve, pump=row["id"]
            )
            row.refuse("curve", fault, Message("Give heads that fall as the flow rises. Leave out any rising part."))
        return Pump(*self._ends(row), curve, row["power"], row["speed"], self._pattern(row), row["status"] == "closed")

    def _valve(self, row: Record) -> Valve:
        kind = row["type"]
        lacking = Message(
            "Valve {valve} is of the type {type}, but has no setting or curve.", valve=row["id"], type=kind
        )
        setting = row.needs(VALVE_SETTINGS[kind], lacking) if kind in VALVE_SETTINGS else 0.0
        if kind in ("throttle", "positional"):
            row.needs("loss_coefficient", Message("Valve {valve} has no loss coefficient.", valve=row["id"]))
        curve = None
        if kind == "general" and row.needs("curve", lacking):
            curve = self._curve(row, "curve", "curves", least_points=2)
        elif kind == "positional":
            curve = self._curve(row, "curve", "valve_curves")
        used = {VALVE_SETTINGS.get(kind), "curve" if kind in ("general", "positional") else None}
        for key in ("set_pressure", "set_flow", "opening", "curve"):
            if key not in used and row[key] is not None:
                fault = Message(
                    "Valve {valve} is of the type {type}, which has no {key}.", valve=row["id"], type=kind, key=key
                )
                row.refuse(key, fault, Message("Empty this cell, or change the type."))
        loss = row["loss_coefficient"] or 0.0
        status: Any = row["status"] or "active"
        return Valve(*self._ends(row), kind, row["diameter"], loss, setting, curve, status, row["open_loss"])

    def _curve(self, user: Record, key: str, table: str, least_points: int = 1) -> str | None:
        known = self._curve_rows[table]
        name = user.one_of(key, known, Message("The table {table} has no curve “{name}”.", table=table))
        if name is None:
            return None
        rows, (x, y) = known[name], _CURVE_AXES[table]
        disordered = [row for before, row in pairwise(rows) if row[x] <= before[x]]
        if disordered or len(rows) < least_points:
            fault = Message("The curve {curve} has too few points, or they are out of order.", curve=name)
            text = Plural(
                "Give at least {count} point, with a rising {key}.",
                "Give at least {count} points, with a rising {key}.",
            )
            remedy = Message(text, count=least_points, key=x)
            (disordered or rows)[0].refuse(x, fault, remedy)
            return None
        label = str(name) if table == "curves" else f"{name} ({y})"
        self._curves[label] = tuple((row[x], row[y]) for row in rows)
        return label


ROUGHNESS_KEYS = {
    "darcy-weisbach": "roughness",
    "hazen-williams": "hazen_williams_coefficient",
    "manning": "manning_coefficient",
}


def grouped(rows: list[Record], key: str) -> dict[str, list[Record]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append(row)
    return groups


def _falls(points: tuple[Point, ...]) -> bool:
    if len(points) == 1:
        return min(points[0]) > 0
    if points[0][1] <= 0 or any(after[1] >= before[1] for before, after in pairwise(points)):
        return False
    law = power_law(points)
    return law is None or law[2] <= 20  # EPANET's limit on the exponent
