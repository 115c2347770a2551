"""What moves, and when: the tables of events, valve laws and oscillations, as the solver's schedules."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

from calcbook.core import Rows, Sheet, chosen, filled, has_rows, upstream_has
from calcbook.core.errors import suggest
from calcbook.messages import Message
from calcbook.methods._records import Record, is_filled, records
from calcbook.methods._valve_curves import ValveCharacteristic
from calcbook.methods.surge.transient._layout import curve_of, curves_in
from calcbook.solvers.network.model import Junction, Network, Pipe, Point, Pump, SteadyState, Valve
from calcbook.solvers.transient import Oscillation, Schedule
from calcbook.solvers.transient.start import open_loss

Target = tuple[str, str]
"""The field of `Transient` that holds the schedule, and the id in it."""

_SAME_LOSS = 0.05


def ask_element(sheet: Sheet, rows: Rows, help: str) -> None:
    rows.text("element", "Element", help=help)
    if is_filled(sheet, rows, "type"):
        rows.choice(
            "type",
            "Node or link",
            ("node", "link"),
            optional=True,
            help="Needed only if both a node and a link have this id.",
        )


def refuse_ambiguous(row: Record) -> None:
    fault = Message("Both a node and a link have the id “{name}”.", name=row["element"])
    row.refuse("element", fault, Message("Add a column type, and write node or link in it."))


def refuse_unknown(row: Record, network: Network) -> None:
    fault = Message("The network has no node or link “{name}”.", name=row["element"])
    row.refuse("element", fault, suggest(row["element"], [*network.nodes, *network.links]))


class Events:
    def __init__(self, sheet: Sheet, network: Network, steady: SteadyState) -> None:
        self._sheet, self._network, self._steady = sheet, network, steady
        self.schedules: dict[Target, Schedule] = {}
        sheet.section("Events")
        has_other = has_rows("valves") | has_rows("oscillations") | has_rows("pumps") | has_rows("turbines")
        power_fails = upstream_has("pump_station") & ~chosen("station_power", "stays")
        sheet.mark_wanted("events", when=~has_other & ~power_fails)
        events, valves, curves = _ask_events(sheet), _ask_valves(sheet), _ask_curves(sheet)
        self.oscillations = _ask_oscillations(sheet)
        typed = [records(sheet, rows) for rows in (events, valves, curves, self.oscillations)]
        self._read_events(typed[0])
        self.characteristics = curves_in(typed[2], "stroke", "capacity")
        for row in typed[1]:
            self._read_valve(row, self.characteristics)
        self.oscillating = [self._read_oscillation(row) for row in typed[3]]
        sheet.stop_if_refused()

    def of(self, field: str) -> dict[str, Schedule]:
        return {name: schedule for (where, name), schedule in self.schedules.items() if where == field}

    def _target(self, row: Record, key: str) -> Target | None:
        """`key` is the column that holds a setting; a water level has a column of its own."""
        name, network = row["element"], self._network
        link = network.links.get(name) if row["type"] != "node" else None
        node = network.nodes.get(name) if row["type"] != "link" else None
        is_level = row["rise"] is not None
        found: list[Target] = []
        if isinstance(link, Valve | Pump) and not is_level:
            found.append(("valves" if isinstance(link, Valve) else "pump_speeds", name))
        if isinstance(node, Junction) and not is_level and any(demand.flow for demand in node.demands):
            found.append(("demands", name))
        if node is not None and not isinstance(node, Junction) and is_level:
            found.append(("levels", name))
        if link is None and node is None:
            refuse_unknown(row, network)
        elif is_level == (row[key] is not None):
            fault = Message("This row needs exactly one of {key} and rise.", key=key)
            row.refuse(
                key, fault, Message("Give a rise for a reservoir or tank, and {key} for everything else.", key=key)
            )
        elif len(found) > 1:
            refuse_ambiguous(row)
        elif found:
            return found[0]
        elif isinstance(link, Pipe) and node is None:
            fault = Message("{name} is a pipe, which has nothing to set.", name=name)
            row.refuse("element", fault, Message("Put a valve in the network, and type the id of that valve."))
        elif isinstance(node, Junction) and not is_level:
            fault = Message("Junction {name} has no demand for a factor to act on.", name=name)
            row.refuse(
                "element", fault, Message("Give the junction a demand in the network, or choose a valve or a pump.")
            )
        else:
            fault = Message("{name} cannot be moved in this way.", name=name)
            row.refuse(
                "element",
                fault,
                Message("Give a rise for a reservoir or tank, and {key} for everything else.", key=key),
            )
        return None

    def _read_events(self, typed: list[Record]) -> None:
        by_target: dict[Target, list[Record]] = {}
        for row in typed:
            if target := self._target(row, "setting"):
                by_target.setdefault(target, []).append(row)
        for target, rows in by_target.items():
            for before, row in pairwise(rows):
                if row["time"] < before["time"]:
                    fault = Message("The times of {name} are out of order.", name=target[1])
                    row.refuse("time", fault, Message("Sort its rows by time. Two rows at one time make a jump."))
            for row in rows:
                if target[0] in ("valves", "pump_speeds") and row["setting"] < 0:
                    fault = Message("The setting of {name} is negative.", name=target[1])
                    row.refuse("setting", fault, Message("Give 0 for shut or stopped, and 1 for open or rated speed."))
            key = "rise" if target[0] == "levels" else "setting"
            self.schedules[target] = Schedule(tuple((row["time"], row[key]) for row in rows))

    def _read_valve(self, row: Record, curves: dict[str, tuple[tuple[float, ...], ...]]) -> None:
        valves = {valve.id: valve for valve in self._network.valves}
        if not row.one_of("id", valves, Message("The network has no valve “{name}”.")):
            return
        target, time = ("valves", row["id"]), row["closure_time"]
        if time is not None and target in self.schedules:
            fault = Message("Valve {valve} has both a closure_time and rows in the table events.", valve=row["id"])
            row.refuse("closure_time", fault, Message("Keep one of the two."))
        elif time is not None:
            points = ((row["start"], row["initial_setting"]), (row["start"] + time, row["final_setting"]))
            self.schedules[target] = Schedule(points)
        schedule = self.schedules.get(target, Schedule(((0.0, row["initial_setting"]),)))
        curve = curve_of(row, "curve", curves, "valve_curves")
        if row["control_valve"] and curve:
            fault = Message("Valve {valve} has both a curve and a control_valve.", valve=row["id"])
            row.refuse("curve", fault, Message("Keep one of the two."))
        elif row["control_valve"]:
            curve = self._from_control_valve(row, valves[row["id"]])
        if curve and curve[0][0] > 0:
            curve = ((0.0, 0.0), *curve)
        if curve and max(setting for _, setting in schedule.points) > curve[-1][0] + 1e-9:
            fault = Message("Valve {valve} opens beyond the end of its curve.", valve=row["id"])
            row.refuse("id", fault, Message("With a curve, a setting is the stroke from 0 to 1. Extend the curve."))
        self.schedules[target] = replace(schedule, exponent=row["exponent"], characteristic=curve)

    def _from_control_valve(self, row: Record, valve: Valve) -> tuple[Point, ...]:
        source = self._sheet.source_at(row.rows["control_valve"], ("control-valve",), row.row)
        known: ValveCharacteristic = self._sheet.model_of(source)
        referred = known.loss_coefficient * (valve.diameter / known.diameter) ** 4
        if abs(open_loss(valve) - referred) > _SAME_LOSS * referred:
            self._sheet.warn(
                None, "Valve {valve} has the loss coefficient {ours} in the network, but {theirs} when open on the tab "
                "“{tab}”. Only the shape of that curve is used, with the network's loss at the full stroke.",
                valve=valve.id, ours=open_loss(valve), theirs=float(f"{referred:.4g}"), tab=source.tab,
            )  # fmt: skip
        return tuple(zip(known.strokes, known.openings, strict=True))

    def _read_oscillation(self, row: Record) -> Target:
        target = self._target(row, "amplitude")
        if target is None:
            return "", ""
        mean = {"levels": 0.0, "pump_speeds": self._steady.settings.get(target[1], 1.0)}.get(target[0], 1.0)
        schedule = self.schedules.get(target, Schedule(((0.0, mean),)))
        if schedule.oscillation:
            fault = Message("{name} has two oscillations.", name=target[1])
            row.refuse("element", fault, Message("Keep one of the two."))
        size = row["rise"] if target[0] == "levels" else row["amplitude"]
        wave = Oscillation(size, row["period"], row["start"], row["phase"])
        self.schedules[target] = replace(schedule, oscillation=wave)
        return target


def _ask_events(sheet: Sheet) -> Rows:
    rows = sheet.table("events", "Settings against time", least_rows=0)
    ask_element(sheet, rows, "A valve, turbine, pump, junction or reservoir. Give it a row for each corner of its law.")
    rows.input(
        "time", "t", "Time", "s", at_least=0,
        help="The setting is linear between rows, and constant before the first row and after the last row.",
    )  # fmt: skip
    rows.input(
        "setting", "s", "Setting", optional=True, usual=(-5, 5),
        help="Valve: its effective opening τ, with loss = loss_coefficient/τ², or its stroke if it has a curve. "
        "Turbine: its gate. Pump: its speed divided by the rated speed. Junction: a factor on its demand. 1 is 100 %.",
    )  # fmt: skip
    rows.mark_needed("setting", when=~filled("rise", table="events"))
    if is_filled(sheet, rows, "rise"):
        rows.input("rise", "Δz", "Rise of a water level", "m", optional=True)
    return rows


def _ask_valves(sheet: Sheet) -> Rows:
    rows = sheet.table("valves", "Laws and characteristics of valves and gates", least_rows=0)
    rows.ids(description="Valve")
    rows.input(
        "closure_time", "t_c", "Time of the manoeuvre", "s", optional=True, at_least=0,
        help="Leave this cell empty if the valve has rows in the table events.",
    )  # fmt: skip
    rows.input("start", "t_0", "Start", "s", default=0, at_least=0)
    rows.input("initial_setting", "s_0", "Setting before", default=1, at_least=0, usual=(0, 5))
    rows.input("final_setting", "s_1", "Setting after", default=0, at_least=0, usual=(0, 5))
    rows.input(
        "exponent",
        "m",
        "Exponent",
        default=1,
        above=0,
        usual=(0.2, 5),
        help="The exponent of the law τ = (1 − t/tc)^m.",
    )
    sheet.mark_needed("valve_curves", when=has_rows("valves", "curve"))
    if is_filled(sheet, rows, "curve", "control_valve"):
        rows.text(
            "curve",
            "Curve",
            optional=True,
            help="The name of a curve in the table valve_curves. Settings are then strokes.",
        )
        rows.text(
            "control_valve",
            "Control valve",
            optional=True,
            help="The tab name of a control-valve sheet, which gives the curve.",
        )
    return rows


def _ask_curves(sheet: Sheet) -> Rows:
    rows = sheet.table("valve_curves", "Characteristics of valves", least_rows=0)
    rows.text("curve", "Curve")
    rows.input("stroke", "s", "Stroke", "%", at_least=0, at_most=100)
    rows.input("capacity", "τ", "Share of the full flow coefficient", "%", at_least=0, at_most=100)
    return rows


def _ask_oscillations(sheet: Sheet) -> Rows:
    rows = sheet.table("oscillations", "Periodic disturbances", least_rows=0)
    ask_element(sheet, rows, "A valve, turbine, pump, junction or reservoir. A sine is added to its setting or level.")
    rows.named_by(rows["element"])
    rows.input("period", "T_f", "Period", "s", above=0)
    rows.input("amplitude", "Δs", "Amplitude of the setting", optional=True, at_least=0, usual=(0, 1))
    rows.input("rise", "Δz", "Amplitude of a water level", "m", optional=True, at_least=0)
    rows.input("start", "t_0", "Start", "s", default=0, at_least=0)
    rows.mark_needed("amplitude", when=~filled("rise", table="oscillations"))
    rows.input("phase", "φ_0", "Phase at the start", "°", default=0)
    return rows
