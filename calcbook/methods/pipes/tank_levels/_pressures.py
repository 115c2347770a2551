"""The pressures and velocities of an extended period, and their checks over the whole run."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calcbook.core import Calculation, Expr, Rows, Sheet, Variable, given, largest, lookup, smallest, sqrt, where
from calcbook.messages import Message
from calcbook.methods.pipes.network import _advice
from calcbook.methods.pipes.network.load_cases import pipe_pressures
from calcbook.methods.pipes.tank_levels._ending import Ending
from calcbook.solvers.network.history import VACUUM, Extremes, Period
from calcbook.solvers.network.model import Network
from calcbook.solvers.ties import first_highest, first_lowest, lowest_first

_PRINTED_ROWS = 100
_AT_LIMIT = 0.001  # m


@dataclass(frozen=True)
class Pressures:
    sheet: Sheet
    source: Calculation
    network: Network
    period: Period
    ending: Ending

    def write(self) -> Variable:
        """Gives the pressure head that a consumer requires."""
        sheet, period, junctions = self.sheet, self.period, self.network.junctions
        sheet.section("Pressures and velocities")
        count = len(junctions)
        least = sheet.input(
            "min_pressure", "p_req", "Minimum pressure head at a consumer", "m", default=self.source["min_pressure"]
        )
        most = self._limit("max_pressure", "p_adm", Message("Maximum pressure head allowed"), "m")
        rows = sheet.result_table("nodes", "Pressures at the junctions", count)
        names = rows.named_by(rows.solved("id", "", "Node", [junction.id for junction in junctions]))
        lows, highs = self._at_junctions(period.within)
        low = rows.solved("pressure_min", "p_min", "Minimum pressure head", lows, "m", decimals=2)
        times = period.within.least_times[:count]
        rows.solved("pressure_min_time", "t_min", "Time of the minimum pressure", times, "h", decimals=2)
        high = rows.solved("pressure_max", "p_max", "Maximum pressure head", highs, "m", decimals=2)
        consumes = rows.solved("consumes", "", "Has a demand", period.consumers[:count], hidden=True) > 0
        lows, highs = self._at_junctions(period.overall)
        lowest = rows.solved("checked_min", "p_c,min", "Lowest of the whole run", lows, "m", decimals=2)
        highest = rows.solved("checked_max", "p_c,max", "Highest of the whole run", highs, "m", decimals=2)
        self._least(rows, lowest, least, consumes)
        check = rows.check(
            "greatest_pressure", "Pressure within the limit", highest <= most, when=given(most), on_request=True,
            finished=self.ending.highs_seen,
        )  # fmt: skip
        self.ending.explain(rows, check)
        _advice.advise_on_head(self.sheet, check, _advice.EXCESS)
        rows.warn(low.in_unit("m") < -0.005, "The pressure falls below atmospheric at {rows}.")
        served = rows.step(
            "consumer_pressure", "p_min", "Minimum pressure head at a consumer", low, "m", when=consumes, hidden=True
        )
        if period.consumers.any():
            sheet.step(
                "pressure_min", "p_low", "Minimum pressure head at any consumer", smallest(served), "m", compared=True
            )
            sheet.step("pressure_min_node", "", "Node of the minimum pressure", lookup(names, least=served))
            checked = rows.step(
                "consumer_min", "p_c,min", "Lowest of the whole run", lowest, "m", when=consumes, hidden=True
            )
            sheet.step(
                "consumer_pressure_min", "p_c,low", "Minimum pressure head at a consumer, over the whole run",
                smallest(checked), "m", headline=True,
            )  # fmt: skip
        sheet.step("pressure_max", "p_high", "Maximum pressure head at a junction", largest(high), "m", compared=True)
        sheet.step(
            "checked_pressure_max", "p_c,high", "Maximum pressure head at a junction, over the whole run",
            largest(highest), "m", headline=True,
        )  # fmt: skip
        print_first(rows, lowest_first(np.where(period.consumers[:count], lows, np.inf)))
        self._ratings()
        self._velocities()
        return least

    def _at_junctions(self, extremes: Extremes) -> tuple[np.ndarray, np.ndarray]:
        lows, highs = self._uncut(extremes.least_heads), self._uncut(extremes.greatest_heads)
        return lows.clip(min=VACUUM), highs.clip(min=VACUUM)

    def _least(self, rows: Rows, low: Variable, least: Variable, consumes: Expr) -> None:
        sheet, nodes, seen = self.sheet, self.source.tables["nodes"], self.ending.lows_seen
        places = rows_in(sheet, nodes["id"], [junction.id for junction in self.network.junctions])
        required: Expr = least
        applies = consumes
        if "required_pressure" in nodes.columns:
            has_own = ~np.isnan(sheet.read_column(nodes["required_pressure"])[places])
            own = rows.solved("has_own", "", "Has its own requirement", has_own, hidden=True) > 0
            required, applies = where(own, rows.at(nodes["required_pressure"], places, "n"), least), consumes | own
        needed = rows.step("required_pressure", "p_n", "Required", required, "m", when=applies)
        check = rows.check("least_pressure", "Pressure at every consumer", low >= needed, when=applies, finished=seen)
        self.ending.explain(rows, check)
        row = check.worst_position
        is_cut_off = abs(self._uncut(self.period.overall.least_heads)[row] - VACUUM) < _AT_LIMIT
        is_shown_short = low.in_unit("m") <= VACUUM + _AT_LIMIT
        if is_cut_off:
            rows.advise(check, "No water reaches node {node} for a time.", when=is_shown_short, node=rows["id"])
        rows.advise(check, "The pipes cannot carry the demand to node {node}.", when=is_shown_short, node=rows["id"])
        _advice.advise_on_head(sheet, check, _advice.SHORTAGE)
        self._vacuum(sheet.read_column(nodes["pressure_floor"])[places])

    def _vacuum(self, floors: np.ndarray) -> None:
        sheet, lows = self.sheet, self._uncut(self.period.overall.least_flowing_heads)
        worst = first_lowest(lows - floors)
        if not np.isfinite(lows[worst]):
            return
        node = sheet.solved("vacuum_node", "", "Junction nearest to a vacuum", self.network.junctions[worst].id)
        low = sheet.solved("vacuum_pressure", "p_w", "Minimum pressure head while water flows", lows[worst], "m")
        floor = sheet.solved("pressure_floor", "p_f", "Minimum pressure head allowed", floors[worst], "m")
        check = sheet.check("vacuum", "The pipes stay full", low >= floor, ratio=False, finished=self.ending.lows_seen)
        self.ending.explain(sheet, check)
        _advice.advise_on_head(sheet, check, _advice.VACUUM, node)

    def _uncut(self, heads: np.ndarray) -> np.ndarray:
        """Pressure heads at the junctions, not cut off at full vacuum as those of the table are."""
        junctions = self.network.junctions
        return np.asarray(heads[: len(junctions)] - [junction.elevation for junction in junctions])

    def _limit(self, key: str, symbol: str, description: Message, unit: str) -> Variable:
        return self.sheet.input(key, symbol, description.text, unit, default=self.source[key], optional=True, above=0)

    def _ratings(self) -> None:
        network, period = self.network, self.period
        rated = [place for place, pipe in enumerate(network.pipes) if pipe.rating is not None]
        if not rated:
            return
        pipes = [network.pipes[place] for place in rated]

        def greatest(extremes: Extremes) -> np.ndarray:
            heads = dict(zip(network.nodes, extremes.greatest_heads.tolist(), strict=True))
            full = {tank.id for tank in network.tanks if not tank.can_overflow and tank.id in extremes.filled}
            return np.array(pipe_pressures(network, heads, full))[rated]

        ratings, highest = np.array([pipe.rating for pipe in pipes]), greatest(period.overall)
        rows = self.sheet.result_table("pipes", "Pipes", len(pipes))
        rows.named_by(rows.solved("id", "", "Pipe", [pipe.id for pipe in pipes]))
        rows.solved("pressure_max", "p_max", "Maximum pressure head", greatest(period.within), "m", decimals=2)
        high = rows.solved("checked_max", "p_c,max", "Highest of the whole run", highest, "m", decimals=2)
        rating = rows.solved("rating", "p_PN", "Rating, as a head", ratings, "m", decimals=2)
        check = rows.check(
            "pressure_rating", "Pressure stays within the rating", high <= rating, finished=self.ending.highs_seen
        )
        self.ending.explain(rows, check)
        typed = self.sheet.read_column(self.source.tables["pipes"]["rating"])[rated]
        needed = rows.solved("rating_needed", "PN_r", "Rating needed", typed * highest / ratings, "bar(g)", hidden=True)
        _advice.advise_on_rating(rows, check, needed)
        print_first(rows, lowest_first(-highest / ratings))

    def _velocities(self) -> None:
        sheet, pipes = self.sheet, self.network.pipes
        if not pipes:
            return
        limit = self._limit("max_velocity", "v_adm", Message("Maximum velocity allowed"), "m/s")
        within, overall = (
            extremes.greatest_flows[: len(pipes)] / [pipe.area for pipe in pipes]
            for extremes in (self.period.within, self.period.overall)
        )
        sheet.solved("velocity_max", "v_max", "Maximum velocity in a pipe", within.max(), "m/s")
        sheet.solved("velocity_max_pipe", "", "Pipe of the maximum velocity", pipes[first_highest(within)].id)
        fastest = sheet.solved("checked_velocity", "v_c", "Maximum velocity of the whole run", overall.max(), "m/s")
        check = sheet.check(
            "greatest_velocity", "Velocity within the limit", fastest <= limit, when=given(limit), on_request=True,
            finished=self.ending.lows_seen,
        )  # fmt: skip
        self.ending.explain(sheet, check)
        pipe = pipes[first_highest(overall)]
        bore = sheet.solved("fastest_bore", "D", "Inside diameter", pipe.diameter, "mm", hidden=True)
        needed = sheet.step(
            "bore_needed", "D_v", "Bore at the limit of velocity", bore * sqrt(fastest / limit), "mm",
            when=given(limit), hidden=True,
        )  # fmt: skip
        sheet.advise(
            check, "At its present flow, pipe {pipe} needs a bore of at least {bore}.", pipe=pipe.id, bore=needed
        )


def rows_in(sheet: Sheet, ids: Variable, names: Sequence[str]) -> list[int]:
    rows = {name: row for row, name in enumerate(sheet.read_texts(ids))}
    return [rows[name] for name in names]


def print_first(rows: Rows, order: np.ndarray) -> None:
    rows.table.worked_row = int(order[0])
    if len(rows) > _PRINTED_ROWS:
        rows.table.printed_rows = sorted(order[:_PRINTED_ROWS].tolist())
