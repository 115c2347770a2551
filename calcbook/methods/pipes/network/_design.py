"""The summary of a solved network, and the rows that its report prints."""

from __future__ import annotations

import numpy as np

from calcbook.core import Rows, Sheet, largest, lookup, smallest, total_where
from calcbook.core.charts import numbers_in
from calcbook.methods.pipes.network._links import LinkResults
from calcbook.methods.pipes.network._tables import Tables

_PRINTED_ROWS = 200


def summary(sheet: Sheet, results: LinkResults) -> None:
    nodes, pipes, network = results.tables.nodes, results.tables.pipes, results.solved.network
    supplied = -total_where(nodes["outflow"], nodes["outflow"] < 0)
    sheet.step("total_inflow", "Q_tot", "Flow entering the network", supplied, "l/s", headline=True)
    if network.junctions:
        pressure = nodes.step(
            "junction_pressure", "p", "Pressure head at a junction", nodes["pressure_head"], "m", hidden=True,
            when=nodes["type"].equals("junction"),
        )  # fmt: skip
        sheet.step("pressure_min", "p_min", "Least pressure head at a junction", smallest(pressure), "m", headline=True)
        sheet.step("pressure_min_node", "", "Node of the least pressure", lookup(nodes["id"], least=pressure))
        sheet.step(
            "pressure_max", "p_max", "Greatest pressure head at a junction", largest(pressure), "m", headline=True
        )
    if network.pipes:
        sheet.step(
            "velocity_max", "v_max", "Greatest velocity in a pipe", largest(pipes["velocity"]), "m/s", headline=True
        )


def shorten(sheet: Sheet, tables: Tables) -> None:
    """Work a telling row of each table, and keep the report of a large network to a length that can be read."""
    pressures, velocities = numbers_in(tables.nodes["pressure_head"]), numbers_in(tables.pipes["velocity"])
    junctions = np.flatnonzero(~np.isnan(numbers_in(tables.nodes["solved_head"])))
    tables.nodes.table.worked_row = int(junctions[np.argmin(pressures[junctions])]) if len(junctions) else 0
    for rows in (tables.pipes, tables.pumps, tables.valves):
        rows.table.worked_row = int(np.argmax(np.abs(numbers_in(rows["flow"])))) if len(rows) else 0
    if max(map(len, tables)) <= _PRINTED_ROWS and not sheet.is_filled("report_rows"):
        return
    limit = sheet.input(
        "report_rows", "n_r", "Most rows of a table in the report", default=_PRINTED_ROWS, at_least=1, whole=True,
        help="The report then lists the least and greatest pressures and the highest velocities. The workbook has all.",
    )  # fmt: skip
    most = int(sheet.read(limit))
    ranks = np.argsort(np.argsort(pressures, kind="stable"), kind="stable")
    _print_first(tables.nodes, np.argsort(np.minimum(ranks, len(ranks) - ranks), kind="stable"), most)
    _print_first(tables.pipes, np.argsort(-velocities, kind="stable"), most)
    for rows in tables:
        if rows.table.printed_rows is None:
            _print_first(rows, np.arange(len(rows)), most)


def _print_first(rows: Rows, order: np.ndarray, most: int) -> None:
    if len(rows) > most:
        rows.table.printed_rows = sorted(order[:most].tolist())
