"""The summary of a solved network, its design checks and its warnings."""

from __future__ import annotations

import numpy as np

from calcbook.core import Rows, Sheet, Variable, given, largest, lookup, maximum, smallest, total_where
from calcbook.core.charts import numbers_in
from calcbook.messages import listed
from calcbook.methods.pipes._records import is_filled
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


def checks(sheet: Sheet, results: LinkResults) -> None:
    nodes, pipes = results.tables.nodes, results.tables.pipes
    sheet.section("Design checks")
    least = sheet.input("min_pressure", "p_req", "Least pressure head at a consumer", "m", default=0)
    most = sheet.input("max_pressure", "p_adm", "Greatest pressure head allowed", "m", optional=True, above=0)
    slowest = sheet.input("min_velocity", "v_req", "Least velocity allowed", "m/s", optional=True, at_least=0)
    fastest = sheet.input("max_velocity", "v_adm", "Greatest velocity allowed", "m/s", optional=True, above=0)
    pressure, is_junction = nodes["pressure_head"], nodes["type"].equals("junction")
    consumes = is_junction & (nodes["outflow"] > 0)
    if is_filled(sheet, nodes, "required_pressure"):
        own = nodes.input("required_pressure", "p_n", "Pressure head required here", "m", optional=True)
        nodes.check(
            "required_pressure", "Pressure where a node has its own requirement", pressure >= own, when=given(own),
            on_request=True,
            remedy="Enlarge the pipes that lead there, or raise the source.",
        )  # fmt: skip
        consumes &= ~given(own)
    nodes.check(
        "least_pressure", "Pressure at every consumer", pressure >= least, when=consumes,
        remedy="Enlarge the pipes that lead there, or raise the source.",
    )  # fmt: skip
    nodes.check(
        "greatest_pressure", "Pressure within the limit", pressure <= most, when=is_junction & given(most),
        on_request=True,
        remedy="Add a pressure-reducing valve or a break-pressure tank.",
    )  # fmt: skip
    if len(pipes):
        _pipe_checks(results, slowest, fastest)
    _warnings(sheet, results)


def _pipe_checks(results: LinkResults, slowest: Variable, fastest: Variable) -> None:
    pipes, velocity = results.tables.pipes, results.tables.pipes["velocity"]
    pipes.check(
        "greatest_velocity", "Velocity within the limit", velocity <= fastest, when=given(fastest), on_request=True,
        remedy="Choose a larger pipe.",
    )  # fmt: skip
    pipes.check(
        "least_velocity", "Velocity enough to keep the pipes clean", velocity >= slowest,
        when=given(slowest) & (pipes["passes"] > 0), on_request=True,
        remedy="Choose a smaller pipe, or provide for flushing.",
    )  # fmt: skip
    pipes.warn(
        velocity.in_unit("m/s") > 15, "The velocity is above 15 m/s in {rows}. Check the figures and their unit."
    )
    if "rating" in pipes.table.columns:
        rating, weight = pipes["rating"], results.settings.density * results.settings.gravity
        highest = weight * maximum(*results.at_ends(pipes, results.solved.network.pipes, "pressure_head"))
        pressure = pipes.step("pressure", "p_e", "Greatest pressure", highest, "bar(g)", when=given(rating))
        pipes.check(
            "pressure_rating", "Steady pressure within the rating", pressure <= rating, when=given(rating),
            remedy="Choose a higher pressure class.",
        )  # fmt: skip


def _warnings(sheet: Sheet, results: LinkResults) -> None:
    nodes, network, steady = results.tables.nodes, results.solved.network, results.solved.steady
    nodes.warn(
        nodes["pressure_head"].in_unit("m") < -0.005,
        "The pressure is below atmospheric at the node(s) {rows}. The solution holds only if the pipes stay full.",
    )
    if steady.cut_off:
        sheet.warn(None, "Closed links cut off {nodes}, so the heads there mean nothing.", nodes=listed(steady.cut_off))
    reservoirs = {reservoir.id for reservoir in network.reservoirs}
    if blind := [control.action.link for control in network.controls if control.enabled and control.node in reservoirs]:
        sheet.warn(
            None, "A control of {links} watches a reservoir, so EPANET applies it always, whatever the level. Use a "
            "rule instead.", links=listed(list(dict.fromkeys(blind))),
        )  # fmt: skip
    failing = [pump.id for pump in network.pumps if pump.id in steady.failing]
    if stalled := [name for name in failing if steady.statuses[name] == "closed"]:
        sheet.warn(None, "These pumps cannot overcome the head, and deliver nothing: {pumps}.", pumps=listed(stalled))
    if beyond := [name for name in failing if name not in stalled]:
        sheet.warn(None, "These pumps run beyond the end of their curve: {pumps}.", pumps=listed(beyond))
    if valves := [valve.id for valve in network.valves if valve.id in steady.failing]:
        sheet.warn(None, "These valves cannot hold their setting: {valves}.", valves=listed(valves))
    if unmet := [name for name, flow in steady.shortfalls.items() if flow > 1e-6]:
        sheet.warn(None, "The demand is not met in full at {nodes}, for lack of pressure.", nodes=listed(unmet))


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
