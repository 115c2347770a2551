"""The tables, checks and charts of an extended period."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calcbook.core import (
    Calculation,
    Chart,
    Limit,
    Mark,
    Rows,
    Series,
    Sheet,
    Variable,
    Zone,
    given,
    quantity,
)
from calcbook.core.figures import figure
from calcbook.messages import Message
from calcbook.methods._governing import checks_named, failing_rows
from calcbook.methods.pipes.tank_levels._ending import Ending, hours
from calcbook.methods.pipes.tank_levels._pressures import Pressures, print_first, rows_in
from calcbook.solvers.network.history import VACUUM, Period
from calcbook.solvers.network.model import Network
from calcbook.solvers.ties import first_highest, first_lowest

_BRINK = quantity(1, "mm")
_AT_LIMIT = 0.001
_LINES = 5
_TANKS_ADOPTED = 4
_FEW_STARTS = 96  # in a day: an ordinary pump is taken to bear four an hour
_FILLED = Message(
    "Tank {tank} is full after {time}. Stop the inflow sooner. If a float valve stops it, state that the tank shuts "
    "when full, and that such tanks may fill."
)
_OVERFILLED = Message(
    "An imposed inflow fills tank {tank} after {time}, and no float valve can stop it. Reduce that inflow. If the "
    "operation ends before then, state that it ends after the period."
)


@dataclass(frozen=True)
class Outcome:
    sheet: Sheet
    source: Calculation
    network: Network
    period: Period
    watched_nodes: Sequence[str]
    ending: Ending

    def write(self) -> None:
        self._warn_of_supply()
        if self.network.tanks:
            self._tanks()
        if self.period.flows:
            self._pumps()
        if self.network.junctions:
            pressures = Pressures(self.sheet, self.source, self.network, self.period, self.ending)
            self._pressure_chart(pressures.write())
        self._histories()
        self.sheet.adopt(
            "Operation of the network", "As given, checked over {time}", time=self.sheet["checked_duration"],
            governing=checks_named(self.sheet, "least_pressure", "demand_met", "vacuum", "pressure_rating", "starts"),
        )  # fmt: skip

    def _warn_of_supply(self) -> None:
        period = self.period
        if len(failed := period.times[period.worst_pressures <= VACUUM + _AT_LIMIT]):
            self.sheet.warn(
                None, "The supply fails after {time}: a consumer is cut off or under full vacuum. Its pressure head is "
                "shown as −10 m.", time=hours(failed[0]),
            )  # fmt: skip

    def _tanks(self) -> None:
        sheet, period, tanks = self.sheet, self.period, self.network.tanks
        sheet.section("Tanks")
        floats = sheet.choice(
            "float_valves", "Tanks that shut when full may fill", ("yes", "no"), default="no",
            help="yes: a float valve really stops the inflow of these tanks, so a full tank is not a fault.",
        )  # fmt: skip
        rows = sheet.result_table("tanks", "Depths in the tanks", len(tanks))
        rows.named_by(rows.solved("id", "", "Tank", [tank.id for tank in tanks]))
        depths = [period.heads[tank.id] - tank.elevation for tank in tanks]
        first = rows.solved("level_start", "h_0", "At the start", [depth[0] for depth in depths], "m", decimals=2)
        rows.solved("level_min", "h_low", "Lowest", [depth.min() for depth in depths], "m", decimals=2)
        rows.solved("level_max", "h_high", "Highest", [depth.max() for depth in depths], "m", decimals=2)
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
        self._tank_checks(rows, floats)
        series = [
            Series(Message("{name}", name=tank.id), period.times, depth)
            for tank, depth in zip(tanks, depths, strict=True)
        ]
        self._tank_charts(series, depths)
        for row in range(len(tanks) if len(tanks) <= _TANKS_ADOPTED else 0):
            sheet.adopt(
                "Tank", "{name}: a depth of water between {lowest} and {highest}", name=tanks[row].id,
                lowest=figure(rows["checked_min"], row), highest=figure(rows["checked_max"], row),
                governing=checks_named(sheet, "emptying", "overflow") if len(tanks) == 1 else (),
            )  # fmt: skip

    def _tank_charts(self, series: list[Series], depths: list[np.ndarray]) -> None:
        """The tanks that fail come first, and so are in the body."""
        times, tanks = self.period.times, self.network.tanks
        empties, fills = failing_rows(self.sheet, "emptying"), failing_rows(self.sheet, "overflow")
        order = sorted(range(len(tanks)), key=lambda row: row not in empties | fills)
        for first in range(0, len(order), _LINES):
            drawn, marks, limits = order[first : first + _LINES], [], []
            for row in drawn:
                depth, tank = depths[row], tanks[row]
                is_empty = row in empties and depth.min() <= tank.min_level + _AT_LIMIT
                is_full = row in fills and depth.max() >= tank.max_level - _AT_LIMIT
                lowest = Message("{name}, minimum", name=tank.id)
                marks.append(Mark(times[first_lowest(depth)], depth.min(), lowest, fails=bool(is_empty)))
                if is_full or len(drawn) == 1:
                    highest = Message("{name}, maximum", name=tank.id)
                    marks.append(Mark(times[first_highest(depth)], depth.max(), highest, fails=bool(is_full)))
                if len(drawn) == 1:
                    limits = [Limit("Full", tank.max_level), Limit("Empty", tank.min_level)]
            lines = [series[row] for row in drawn]
            chart = Chart(
                "Depth of water in the tanks", ("Time", "h"), ("Depth", "m"), lines, marks=marks, limits=limits
            )
            self.sheet.draw(chart, main=first == 0)

    def _tank_checks(self, rows: Rows, floats: Variable) -> None:
        tanks, overall, ending = self.network.tanks, self.period.overall, self.ending
        floors = np.array([tank.elevation for tank in tanks])
        lows, highs = (heads[-len(tanks) :] - floors for heads in (overall.least_heads, overall.greatest_heads))
        least = rows.solved("checked_min", "h_c,low", "Lowest of the whole run", lows, "m", decimals=2)
        emptied = [overall.emptied.get(tank.id) for tank in tanks]
        when = rows.solved("checked_empty_time", "t_c,e", "First empty after", emptied, "h", decimals=2, hidden=True)
        most = rows.solved("checked_max", "h_c,high", "Highest of the whole run", highs, "m", decimals=2)
        sizes = self.source.tables["tanks"]
        places = rows_in(self.sheet, sizes["node"], [tank.id for tank in tanks])
        check = rows.check(
            "emptying", "No tank empties", least >= rows.at(sizes["min_level"], places, "T") + _BRINK, ratio=False,
            finished=ending.lows_seen,
        )  # fmt: skip
        ending.explain(rows, check)
        rows.advise(
            check, "Tank {tank} is empty after {time}. It needs more supply before then, or more water in store.",
            tank=rows["id"], time=when,
        )  # fmt: skip
        # A float valve cannot stop an imposed inflow.
        applies = floats.equals("no") | rows.at(sizes["when_full"], places, "T").equals("spills")
        check = rows.check(
            "overflow", "No tank fills to its overflow", most <= rows.at(sizes["max_level"], places, "T") - _BRINK,
            when=None if ending.overfills else applies, ratio=False, finished=ending.highs_seen,
        )  # fmt: skip
        ending.explain(rows, check)
        filled = [overall.filled.get(tank.id) for tank in tanks]
        time = rows.solved("checked_full_time", "t_c,f", "First full after", filled, "h", decimals=2, hidden=True)
        advice = _OVERFILLED if ending.overfills else _FILLED
        rows.advise(check, advice.text, tank=rows["id"], time=time)

    def _pumps(self) -> None:
        sheet, period, pumps = self.sheet, self.period, self.network.pumps
        sheet.section("Pumps and flows")
        if pumps:
            limit = sheet.input(
                "max_starts", "n_adm", "Maximum number of starts of a pump in a day", optional=True, above=0
            )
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
            rows.solved("daily_starts", "n_d", "Starts in a day, on average", sheet.read_column(starts) / days)
            busiest = [period.overall.most_starts[pump.id] for pump in pumps]
            most = rows.solved("most_starts", "n_max", "Maximum number of starts in 24 hours", busiest)
            check = rows.check(
                "starts", "Pumps do not start too often", most <= limit, when=given(limit), on_request=True,
                remedy="Set the levels for starting and stopping further apart.",
            )  # fmt: skip
            rows.not_checked(check.key, check.description, needs=(limit,), when=~given(limit) & (most > _FEW_STARTS))
        series = [self._stairs(Message("{name}", name=name), flow) for name, flow in period.flows.items() if flow.any()]
        self._draw(
            Message("Flows"),
            (Message("Flow"), "l/s"),
            [self._stairs(Message("Consumption"), period.consumption), *series],
        )

    def _pressure_chart(self, least: Variable) -> None:
        period, series = self.period, []
        if period.consumers.any():
            worst = period.worst_pressures.clip(min=VACUUM)
            line, at = self._stairs(Message("Minimum pressure head at any consumer"), worst), first_lowest(worst)
            node = Message("{name}, minimum", name=self.sheet["pressure_min_node"].stored)
            chart = Chart(
                "Minimum pressure head at the consumers", ("Time", "h"), ("Pressure head", "m"), [line],
                marks=[Mark(period.times[at], worst[at], node, fails=least > quantity(float(worst[at]), "m"))],
                zones=[Zone("Too little pressure", line.x, line.y, least)], limits=[Limit("Required", least)],
            )  # fmt: skip
            self.sheet.draw(chart, main=True)
        for name in self.watched_nodes:
            pressures = (period.heads[name] - self.network.nodes[name].elevation).clip(min=VACUUM)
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
            print_first(rows, np.arange(len(rows)))
            return rows

        if nodes := list(period.heads):
            rows = table("levels", Message("Tanks and watched nodes"), nodes, Message("Node"))
            elevations = np.repeat([self.network.nodes[name].elevation for name in nodes], len(kept))
            levels = (np.concatenate([period.heads[name][kept] for name in nodes]) - elevations).clip(min=VACUUM)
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
