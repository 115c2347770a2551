"""The tables, checks and charts of an extended period."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calcbook.core import (
    Calculation,
    Chart,
    Expr,
    Rows,
    Series,
    Sheet,
    Variable,
    given,
    largest,
    lookup,
    quantity,
    smallest,
    where,
)
from calcbook.core.figures import Figure
from calcbook.core.units import unit_named
from calcbook.messages import Message, listed
from calcbook.solvers.network.model import Network
from calcbook.solvers.network.period import Period

_VACUUM = -10.0  # m: a pressure head below this only says that the supply has failed
_BRINK = quantity(1, "mm")
_AT_LIMIT = 0.001
_LINES = 8
_PRINTED_ROWS = 100


@dataclass(frozen=True)
class Outcome:
    sheet: Sheet
    source: Calculation
    network: Network
    period: Period
    watched_nodes: Sequence[str]

    def write(self) -> None:
        self._warnings()
        if self.network.tanks:
            self._tanks()
        if self.period.flows:
            self._pumps()
        if self.network.junctions:
            self._pressures()
        self._histories()

    def _rows_in(self, table: str, key: str, names: Sequence[str]) -> list[int]:
        rows = {name: row for row, name in enumerate(self.sheet.read_texts(self.source.tables[table][key]))}
        return [rows[name] for name in names]

    def _warnings(self) -> None:
        sheet, period = self.sheet, self.period

        def hours(seconds: float) -> Figure:
            return Figure(seconds, unit_named("h"), 2)

        if len(failed := period.times[period.worst_pressures < _VACUUM]):
            sheet.warn(
                None, "The supply fails after {time}: a consumer is cut off or under full vacuum. Its pressure head is "
                "shown as −10 m, and later figures are not real.", time=hours(failed[0]),
            )  # fmt: skip
        if period.unbalanced:
            sheet.warn(
                None, "EPANET reached no balance at {count} step(s), first after {time}. Later figures may be wrong.",
                count=len(period.unbalanced), time=hours(period.unbalanced[0]),
            )  # fmt: skip
        if period.off_curve:
            sheet.warn(None, "These pumps run beyond the end of their curve: {pumps}.", pumps=listed(period.off_curve))

    def _tanks(self) -> None:
        sheet, period, tanks = self.sheet, self.period, self.network.tanks
        sheet.section("Tanks")
        floats = sheet.choice(
            "float_valves", "Tanks that shut when full may fill", ("yes", "no"), default="no",
            help="yes: a float valve really stops their inflow, so that filling is no fault.",
        )  # fmt: skip
        rows = sheet.result_table("tanks", "Depths in the tanks", len(tanks))
        rows.named_by(rows.solved("id", "", "Tank", [tank.id for tank in tanks]))
        depths = [period.heads[tank.id] - tank.elevation for tank in tanks]
        first = rows.solved("level_start", "h_0", "At the start", [depth[0] for depth in depths], "m", decimals=2)
        least = rows.solved("level_min", "h_low", "Lowest", [depth.min() for depth in depths], "m", decimals=2)
        most = rows.solved("level_max", "h_high", "Highest", [depth.max() for depth in depths], "m", decimals=2)
        last = rows.solved("level_end", "h_T", "At the end", [depth[-1] for depth in depths], "m", decimals=2)
        rows.step("level_change", "Δh", "Change over the period", last - first, "m", decimals=2)
        empty = [depth <= tank.min_level + _AT_LIMIT for tank, depth in zip(tanks, depths, strict=True)]
        full = [depth >= tank.max_level - _AT_LIMIT for tank, depth in zip(tanks, depths, strict=True)]
        for key, symbol, title, states in (
            ("empty_time", "t_e", Message("First empty after"), empty),
            ("full_time", "t_f", Message("First full after"), full),
        ):
            rows.solved(
                key, symbol, title.text, [period.times[s][0] if s.any() else None for s in states], "h", decimals=2
            )
        spilled = [
            float((period.outflows[tank.id].clip(min=0) * period.durations)[is_full].sum())
            if tank.can_overflow
            else None
            for tank, is_full in zip(tanks, full, strict=True)
        ]
        rows.solved("spilled_volume", "V_s", "Volume spilled", spilled, "m3")
        sizes, places = self.source.tables["tanks"], self._rows_in("tanks", "node", [tank.id for tank in tanks])
        rows.check(
            "emptying", "No tank empties", least >= rows.at(sizes["min_level"], places, "T") + _BRINK, ratio=False,
            remedy="Enlarge the tank or its supply, or start the pumps sooner.",
        )  # fmt: skip
        rows.check(
            "overflow", "No tank fills to its overflow", most <= rows.at(sizes["max_level"], places, "T") - _BRINK,
            when=floats.equals("no") | rows.at(sizes["when_full"], places, "T").equals("spills"), ratio=False,
            remedy="Stop the pumps sooner, or enlarge the tank. If a float valve stops the inflow, set float_valves.",
        )  # fmt: skip
        series = [
            Series(Message("{name}", name=tank.id), period.times, depth)
            for tank, depth in zip(tanks, depths, strict=True)
        ]
        if len(tanks) == 1:
            ends = period.times[[0, -1]]
            series.append(Series("Greatest depth", ends, np.full(2, tanks[0].max_level), "dashed", "red"))
            series.append(Series("Lowest depth", ends, np.full(2, tanks[0].min_level), "dashed", "orange"))
        self._draw(Message("Depth of water in the tanks"), (Message("Depth"), "m"), series)

    def _pumps(self) -> None:
        sheet, period, pumps = self.sheet, self.period, self.network.pumps
        sheet.section("Pumps and flows")
        if pumps:
            limit = sheet.input("max_starts", "n_adm", "Most starts of a pump in a day", optional=True, above=0)
            rows = sheet.result_table("pumps", "Running of the pumps", len(pumps))
            rows.named_by(rows.solved("id", "", "Pump", [pump.id for pump in pumps]))
            flows = np.array([period.flows[pump.id] for pump in pumps])
            heads, runs = np.array([period.gains[pump.id] for pump in pumps]), flows > 1e-7
            time = rows.solved("running_time", "t_r", "Running time", runs @ period.durations, "h", decimals=2)
            starts = rows.solved("starts", "n", "Starts", (runs[:, 1:] & ~runs[:, :-1]).sum(axis=1))
            volume = rows.solved("volume", "V", "Volume pumped", flows @ period.durations, "m3")
            weight = self.network.options.density * self.network.options.gravity
            rows.solved("energy", "E", "Energy given to the water", weight * (flows * heads) @ period.durations, "kWh")
            rows.step("mean_flow", "Q_m", "Mean flow while running", volume / time, "l/s", when=time > 0)
            days = max(period.times[-1] / 86400, 1.0)
            daily = rows.solved("daily_starts", "n_d", "Starts in a day, on average", sheet.read_column(starts) / days)
            rows.check(
                "starts", "Pumps do not start too often", daily <= limit, when=given(limit), on_request=True,
                remedy="Set the levels for starting and stopping further apart.",
            )  # fmt: skip
        series = [self._stairs(Message("{name}", name=name), flow) for name, flow in period.flows.items() if flow.any()]
        self._draw(
            Message("Flows"),
            (Message("Flow"), "l/s"),
            [self._stairs(Message("Consumption"), period.consumption), *series],
        )

    def _pressures(self) -> None:
        sheet, period, junctions = self.sheet, self.period, self.network.junctions
        sheet.section("Pressures and velocities")
        source, count = self.source, len(junctions)
        least = sheet.input(
            "min_pressure", "p_req", "Least pressure head at a consumer", "m", default=source["min_pressure"]
        )
        most = self._limit("max_pressure", "p_adm", Message("Greatest pressure head allowed"), "m")
        rows = sheet.result_table("nodes", "Pressures at the junctions", count)
        names = rows.named_by(rows.solved("id", "", "Node", [junction.id for junction in junctions]))
        elevations = np.array([junction.elevation for junction in junctions])
        lows, highs = (
            (heads[:count] - elevations).clip(min=_VACUUM) for heads in (period.least_heads, period.greatest_heads)
        )
        low = rows.solved("pressure_min", "p_min", "Least pressure head", lows, "m", decimals=2)
        rows.solved("pressure_min_time", "t_min", "Time of the least", period.least_times[:count], "h", decimals=2)
        high = rows.solved("pressure_max", "p_max", "Greatest pressure head", highs, "m", decimals=2)
        consumes = rows.solved("consumes", "", "Has a demand", period.consumers[:count], hidden=True) > 0
        required: Expr = least
        applies = consumes
        if "required_pressure" in source.tables["nodes"].columns:
            column = source.tables["nodes"]["required_pressure"]
            places = self._rows_in("nodes", "id", [junction.id for junction in junctions])
            has_own = ~np.isnan(sheet.read_column(column)[places])
            own = rows.solved("has_own", "", "Has its own requirement", has_own, hidden=True) > 0
            required, applies = where(own, rows.at(column, places, "n"), least), consumes | own
        needed = rows.step("required_pressure", "p_n", "Required", required, "m", when=applies)
        rows.check(
            "least_pressure", "Pressure at every consumer", low >= needed, when=applies,
            remedy="Enlarge the pipes that lead there, or raise the source.",
        )  # fmt: skip
        rows.check(
            "greatest_pressure", "Pressure within the limit", high <= most, when=given(most), on_request=True,
            remedy="Add a pressure-reducing valve or a break-pressure tank.",
        )  # fmt: skip
        rows.warn(low.in_unit("m") < -0.005, "The pressure falls below atmospheric at the node(s) {rows}.")
        served = rows.step(
            "consumer_pressure", "p_min", "Least pressure head at a consumer", low, "m", when=consumes, hidden=True
        )
        if period.consumers.any():
            sheet.step(
                "pressure_min", "p_low", "Least pressure head at any consumer", smallest(served), "m", headline=True
            )
            sheet.step("pressure_min_node", "", "Node of the least pressure", lookup(names, least=served))
        sheet.step("pressure_max", "p_high", "Greatest pressure head at a junction", largest(high), "m", headline=True)
        _print_first(rows, np.argsort(np.where(period.consumers[:count], lows, np.inf), kind="stable"))
        self._ratings()
        self._velocities()
        self._pressure_chart(least)

    def _limit(self, key: str, symbol: str, description: Message, unit: str) -> Variable:
        return self.sheet.input(key, symbol, description.text, unit, default=self.source[key], optional=True, above=0)

    def _ratings(self) -> None:
        """The network checks them at the start only, and the night's pressures are higher."""
        network = self.network
        pipes = [pipe for pipe in network.pipes if pipe.rating is not None]
        if not pipes:
            return
        heads = zip(network.nodes.values(), self.period.greatest_heads, strict=True)
        pressures = {node.id: head - node.elevation for node, head in heads}
        highest = np.array([max(pressures[pipe.start], pressures[pipe.end]) for pipe in pipes])
        ratings = np.array([pipe.rating for pipe in pipes])
        rows = self.sheet.result_table("pipes", "Pipes", len(pipes))
        rows.named_by(rows.solved("id", "", "Pipe", [pipe.id for pipe in pipes]))
        high = rows.solved("pressure_max", "p_max", "Greatest pressure head", highest, "m", decimals=2)
        rating = rows.solved("rating", "p_PN", "Rating, as a head", ratings, "m", decimals=2)
        rows.check(
            "pressure_rating", "Pressure stays within the rating", high <= rating,
            remedy="Choose a higher pressure class.",
        )  # fmt: skip
        _print_first(rows, np.argsort(-highest / ratings, kind="stable"))

    def _velocities(self) -> None:
        pipes = self.network.pipes
        if not pipes:
            return
        limit = self._limit("max_velocity", "v_adm", Message("Greatest velocity allowed"), "m/s")
        velocities = self.period.greatest_flows[: len(pipes)] / [pipe.area for pipe in pipes]
        fastest = self.sheet.solved("velocity_max", "v_max", "Greatest velocity in a pipe", velocities.max(), "m/s")
        self.sheet.solved("velocity_max_pipe", "", "Pipe of the greatest velocity", pipes[int(velocities.argmax())].id)
        self.sheet.check(
            "greatest_velocity",
            "Velocity within the limit",
            fastest <= limit,
            when=given(limit),
            on_request=True,
            remedy="Choose a larger pipe.",
        )

    def _pressure_chart(self, least: Variable) -> None:
        period, series = self.period, []
        if period.consumers.any():
            series.append(self._stairs(Message("Least at any consumer"), period.worst_pressures.clip(min=_VACUUM)))
            series.append(Series("Required", [0.0, float(period.times[-1])], [least, least], "dashed", "red"))
        for name in self.watched_nodes:
            pressures = (period.heads[name] - self.network.nodes[name].elevation).clip(min=_VACUUM)
            series.append(self._stairs(Message("{name}", name=name), pressures))
        self._draw(Message("Pressure heads"), (Message("Pressure head"), "m"), series)

    def _histories(self) -> None:
        sheet, period = self.sheet, self.period
        sheet.section("Histories")
        kept = np.flatnonzero(
            (period.times % round(self.network.options.times.report_step) == 0) | (period.durations == 0)
        )

        def table(name: str, title: Message, ids: Sequence[str], heading: Message) -> Rows:
            rows = sheet.result_table(name, title.text, len(ids) * len(kept))
            rows.solved("id", "", heading.text, [each for each in ids for _ in kept])
            rows.solved("time", "t", "Time", np.tile(period.times[kept], len(ids)), "h")
            _print_first(rows, np.arange(len(rows)))
            return rows

        if nodes := list(period.heads):
            rows = table("levels", Message("Tanks and watched nodes"), nodes, Message("Node"))
            elevations = np.repeat([self.network.nodes[name].elevation for name in nodes], len(kept))
            levels = (np.concatenate([period.heads[name][kept] for name in nodes]) - elevations).clip(min=_VACUUM)
            rows.solved("head", "H", "Head", levels + elevations, "m", decimals=2)
            rows.solved("level", "h", "Depth or pressure head", levels, "m", decimals=2)
            outflows = np.concatenate([period.outflows[name][kept] for name in nodes])
            rows.solved("outflow", "Q_n", "Flow leaving the network", outflows, "l/s", decimals=2)
        if links := list(period.flows):
            rows = table("flows", Message("Pumps and watched links"), links, Message("Link"))
            rows.solved(
                "flow", "Q", "Flow", np.concatenate([period.flows[name][kept] for name in links]), "l/s", decimals=2
            )

    def _stairs(self, label: Message, values: np.ndarray) -> Series:
        """Each state holds until the next."""
        return Series(label, np.repeat(self.period.times, 2)[1:], np.repeat(values, 2)[:-1])

    def _draw(self, title: Message, axis: tuple[Message, str], series: list[Series]) -> None:
        for first in range(0, len(series), _LINES):
            self.sheet.draw(Chart(title, ("Time", "h"), axis, series[first : first + _LINES]))


def _print_first(rows: Rows, order: np.ndarray) -> None:
    rows.table.worked_row = int(order[0])
    if len(rows) > _PRINTED_ROWS:
        rows.table.printed_rows = sorted(order[:_PRINTED_ROWS].tolist())
