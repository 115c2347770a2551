"""The summary of a solved network, what it adopts, and the rows that its report prints."""

from __future__ import annotations

import numpy as np

from calcbook.core import (
    Check,
    Rows,
    Sheet,
    Variable,
    count_where,
    given,
    largest,
    lookup,
    maximum,
    quantity,
    smallest,
    total,
    total_where,
)
from calcbook.core.charts import numbers_in
from calcbook.core.figures import figure
from calcbook.methods._governing import checks_named
from calcbook.methods.pipes.network._links import LinkResults
from calcbook.methods.pipes.network._tables import Tables
from calcbook.solvers.ties import first_highest, first_lowest, lowest_first

_PRINTED_ROWS = 200
_PUMPS_ADOPTED = 4
_NO_HEAD = quantity(0, "m")


def summary(sheet: Sheet, results: LinkResults) -> None:
    nodes, pipes, network = results.tables.nodes, results.tables.pipes, results.solved.network
    supplied = -total_where(nodes["outflow"], nodes["outflow"] < 0)
    sheet.step("total_inflow", "Q_tot", "Flow entering the network", supplied, "l/s", headline=True)
    if network.junctions:
        pressure = nodes.step(
            "junction_pressure", "p", "Pressure head at a junction", nodes["pressure_head"], "m", hidden=True,
            when=nodes["type"].equals("junction"),
        )  # fmt: skip
        sheet.step(
            "pressure_min", "p_min", "Minimum pressure head at a junction", smallest(pressure), "m", compared=True
        )
        sheet.step("pressure_min_node", "", "Node of the minimum pressure", lookup(nodes["id"], least=pressure))
        sheet.step(
            "pressure_max", "p_max", "Maximum pressure head at a junction", largest(pressure), "m", compared=True
        )
    if network.pipes:
        sheet.step(
            "velocity_max", "v_max", "Maximum velocity in a pipe", largest(pipes["velocity"]), "m/s", headline=True
        )


def governing_pressures(sheet: Sheet, results: LinkResults) -> None:
    """Over all load cases, where the figures of `summary` are those of the typed state."""
    nodes = results.tables.nodes
    if not results.solved.network.junctions:
        return
    served = checks_named(sheet, "least_pressure")[0]
    if served.value is not None:
        sheet.step(
            "consumer_pressure_min", "p_c,min", "Minimum pressure head at a consumer", served.value, "m",
            when=given(served.value), headline=True,
        )  # fmt: skip
    at_junction = nodes["type"].equals("junction")
    rest = nodes.step(
        "junction_rest_pressure", "p_0", "Pressure head at rest", nodes["rest_pressure"], "m", hidden=True,
        when=at_junction & given(nodes["rest_pressure"]),
    )  # fmt: skip
    sheet.step(
        "rest_pressure_max", "p_0,max", "Maximum pressure head at a junction, flowing or at rest",
        maximum(largest(rest), sheet["pressure_max"]), "m", when=count_where(rest > _NO_HEAD) > 0, headline=True,
    )  # fmt: skip


def adopt(sheet: Sheet, results: LinkResults) -> None:
    pipes, pumps, flow = results.tables.pipes, results.tables.pumps, sheet["total_inflow"]
    pressures = checks_named(sheet, "least_pressure", "required_pressure", "vacuum", "greatest_pressure")
    sheet.adopt("Flow of the network", "{flow}", flow=flow, governing=pressures)
    if len(pipes):
        length = sheet.step("total_length", "L_tot", "Length of all pipes", total(pipes["length"]), "m", decimals=0)
        least = sheet.step("diameter_min", "D_min", "Minimum bore", smallest(pipes["diameter"]), "mm", hidden=True)
        most = sheet.step("diameter_max", "D_max", "Maximum bore", largest(pipes["diameter"]), "mm", hidden=True)
        checks = checks_named(sheet, "pressure_rating", "greatest_velocity", "least_velocity")
        limits: list[Check | Variable] = [*checks, sheet["velocity_max"]]
        sheet.adopt(
            "Pipes", "{length} with a bore of {bore}", length=length, bore=most, when=least >= most, governing=limits
        )
        sheet.adopt(
            "Pipes", "{length} in all, with bores from {least} to {most}", length=length, least=least, most=most,
            when=least < most, governing=limits,
        )  # fmt: skip
    running = np.flatnonzero(numbers_in(pumps["flow"]) > 0).tolist() if len(pumps) else []
    for row in running if len(running) <= _PUMPS_ADOPTED else []:
        sheet.adopt(
            "Pump", "{name}: {flow} at a head of {head}", name=pumps["id"].stored[row], flow=figure(pumps["flow"], row),
            head=figure(pumps["head"], row), governing=checks_named(sheet, "npsh"),
        )  # fmt: skip


def shorten(sheet: Sheet, tables: Tables) -> None:
    """Work a telling row of each table, and keep the report of a large network to a length that can be read."""
    pressures, velocities = numbers_in(tables.nodes["pressure_head"]), numbers_in(tables.pipes["velocity"])
    junctions = np.flatnonzero(~np.isnan(numbers_in(tables.nodes["solved_head"])))
    tables.nodes.table.worked_row = int(junctions[first_lowest(pressures[junctions])]) if len(junctions) else 0
    for rows in (tables.pipes, tables.pumps, tables.valves):
        rows.table.worked_row = first_highest(np.abs(numbers_in(rows["flow"]))) if len(rows) else 0
    if max(map(len, tables)) <= _PRINTED_ROWS and not sheet.is_filled("report_rows"):
        return
    limit = sheet.input(
        "report_rows", "n_r", "Maximum number of rows of a table in the report", default=_PRINTED_ROWS,
        at_least=1, whole=True,
        help="The report then lists only the extreme pressures and the highest velocities. The workbook lists all "
        "rows.",
    )  # fmt: skip
    most = int(sheet.read(limit))
    ranks = np.argsort(lowest_first(pressures), kind="stable")
    _print_first(tables.nodes, np.argsort(np.minimum(ranks, len(ranks) - ranks), kind="stable"), most)
    _print_first(tables.pipes, lowest_first(-velocities), most)
    for rows in tables:
        if rows.table.printed_rows is None:
            _print_first(rows, np.arange(len(rows)), most)


def _print_first(rows: Rows, order: np.ndarray, most: int) -> None:
    if len(rows) > most:
        rows.table.printed_rows = sorted(order[:most].tolist())
