"""Steady flow in a branched or looped network."""

from __future__ import annotations

from dataclasses import replace

from calcbook.core import Body, Sheet, calculation
from calcbook.methods._records import records
from calcbook.methods.pipes.network import _design, _figures, _nodes, _remarks, _scheme
from calcbook.methods.pipes.network._checks import Checks
from calcbook.methods.pipes.network._links import LinkResults
from calcbook.methods.pipes.network._settings import ask_settings, read_options
from calcbook.methods.pipes.network._solution import name_solver, solved_network
from calcbook.methods.pipes.network._tables import ask_tables
from calcbook.methods.pipes.network.load_cases import load_cases
from calcbook.methods.pipes.network.names import OWN_NAMES
from calcbook.methods.pipes.network.specimens import SPECIMENS


@calculation(
    "network",
    "Pipe network",
    sources=("epanet", "todini-pilati", "wagner", "ivetic"),
    levels=("nodes.head", "nodes.m??_head"),
    body=Body(
        steps=("pipes.velocity", "pipes.gradient", "pipes.head_loss", "nodes.pressure_head", "pumps.head"),
        tables={
            "nodes": ("elevation", "demand", "head", "pressure_head", "pressure_min", "rest_pressure"),
            "pipes": ("pipe", "length", "diameter", "flow", "velocity", "head_loss", "pressure_max"),
            "pumps": ("flow", "head", "hydraulic_power", "npsh_available"),
            "valves": ("type", "diameter", "state", "flow", "head_loss"),
        },
    ),
    limits=(
        "Full pipes in steady flow, at time zero of any patterns and controls. Rules act only in a run over time.",
        "Velocity heads are left out. Count the entrance and exit in the loss coefficients where they matter.",
        "The Darcy–Weisbach factor follows Swamee and Jain, as in EPANET, and not Colebrook and White.",
        "Pressures are known at the nodes only, so put a node at every high and low point.",
        "A pipe that ends in a reservoir is never shut. If it has a valve there, add that valve.",
        "Ratings are checked in steady flow and at rest. Surges need a transient calculation.",
        "Without its required NPSH, a pump with less than 1 m of vacuum at its inlet is assumed not to cavitate.",
    ),
    names=OWN_NAMES,
    specimens=SPECIMENS,
)
def network(sheet: Sheet) -> None:
    """Heads and flows in a branched or looped network of pipes, pumps, valves, reservoirs and tanks, solved by EPANET.
    Live residual columns let a reviewer confirm the solution. It is the start of every transient in the network."""
    sheet.depict(_scheme.whole_network)
    settings = ask_settings(sheet)
    tables = ask_tables(sheet, settings)
    options = read_options(sheet, settings)
    typed = {rows.table.name: records(sheet, rows) for rows in tables}
    if "derating" in tables.pipes.table.columns:
        for row, kept in zip(typed["pipes"], sheet.read_column(tables.pipes["derating"]), strict=True):
            row.cells["rating"] = row["rating"] and row["rating"] * float(kept)
    solved = solved_network(sheet, typed, options)
    cases = load_cases(sheet, typed["nodes"], solved.network, solved.steady)
    sheet.hand_over(replace(solved, static_heads=cases.rest_heads, level_ranges=cases.level_ranges))

    sheet.section("Results")
    name_solver(sheet)
    if options.friction_law == "darcy-weisbach" and any(pipe.friction_factor is None for pipe in solved.network.pipes):
        sheet.note(
            "The friction factor follows Swamee and Jain's formula, an explicit approximation to Colebrook and White."
        )
    if options.friction_law == "manning":
        sheet.note(
            "EPANET's form of Manning's law has rounded constants, and gives 0.6 % less loss than the exact form."
        )
    results = LinkResults(tables, typed, settings, solved, {row["id"]: row.row for row in typed["nodes"]})
    _nodes.heads_and_pressures(sheet, results)
    results.pipes()
    results.pumps()
    results.valves()
    _nodes.continuity(results)

    _design.summary(sheet, results)
    Checks(sheet, results, cases).write()
    _design.governing_pressures(sheet, results)
    _design.adopt(sheet, results)
    _remarks.warn(sheet, results)
    if not cases.is_followed:
        _remarks.warn_of_other_hours(sheet, solved.network)
    _design.shorten(sheet, tables)
    _figures.draw(sheet, results)
