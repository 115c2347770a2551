"""The highest and lowest heads at the nodes and along the pipes, and the design checks on them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from calcbook.core import Rows, Sheet, Variable, largest, lookup, maximum, quantity, smallest
from calcbook.core.charts import numbers_in
from calcbook.messages import listed
from calcbook.methods.pipes.network.handover import Route
from calcbook.methods.surge.transient._envelopes import Pressures, draw_envelopes
from calcbook.methods.surge.transient._layout import Layout
from calcbook.methods.surge.transient._limits import Limits
from calcbook.methods.surge.transient._rest import heads_at_rest, locked_heads, shutting_tanks
from calcbook.methods.surge.transient._runs import (
    Runs,
    envelopes_of,
    highest_pressures,
    joined_envelopes,
    lowest_pressures,
)
from calcbook.methods.surge.transient._settings import Settings
from calcbook.solvers.network.model import Pipe
from calcbook.solvers.ties import first_highest, first_lowest, lowest_first
from calcbook.solvers.transient import Envelope, TransientResult
from calcbook.solvers.transient.schedules import Floats

_PRINTED_ROWS = 60
_MOST_TABULATED_POINTS = 10_000
_SAME_HEAD = quantity(0.01, "m")


def report_extremes(sheet: Sheet, settings: Settings, limits: Limits, runs: Runs, layout: Layout) -> None:
    sheet.section("Extremes")
    result = replace(runs.result, nodes=runs.nodes, envelopes=runs.envelopes)
    at_rest = heads_at_rest(settings.solved, runs.nominal.variant.case)
    at_rest |= {name: max(head, at_rest.get(name, head)) for name, head in locked_heads(settings.solved, runs).items()}
    # Where no water stands at rest, the lowest head of the run takes its place, and so changes nothing.
    static = {name: at_rest.get(name, each.lowest) for name, each in result.nodes.items()}
    _nodes(sheet, settings, result, static)
    opened = [pipe for pipe in settings.case.network.pipes if pipe.id in result.envelopes]
    shutting = shutting_tanks(settings.case.network)
    along = {pipe.id: _static_pressures(pipe, result.envelopes[pipe.id], static, shutting) for pipe in opened}
    pipes = _pipes(sheet, opened, result, list(along.values()))
    _worst_of_all_runs(pipes, opened, runs)
    highest, lowest = pipes["pressure_max"], pipes["pressure_min"]
    sheet.step("head_max", "H_max", "Highest head", largest(pipes["head_max"]), "m", compared=True)
    sheet.step("head_min", "H_min", "Lowest head", smallest(pipes["head_min"]), "m", compared=True)
    sheet.step("pressure_max", "p_max", "Maximum pressure head", largest(highest), "m", compared=True)
    sheet.step("pressure_max_pipe", "", "Pipe of the maximum pressure", lookup(pipes["id"], most=highest))
    sheet.step("pressure_min", "p_min", "Minimum pressure head", smallest(lowest), "m", compared=True)
    sheet.step("pressure_min_pipe", "", "Pipe of the minimum pressure", lookup(pipes["id"], least=lowest))
    most, least = largest(pipes["pressure_max_checked"]), smallest(pipes["pressure_min_checked"])
    sheet.step("pressure_max_checked", "p_c,max", "Maximum pressure head in any run", most, "m", headline=True)
    sheet.step("pressure_min_checked", "p_c,min", "Minimum pressure head in any run", least, "m", headline=True)
    if settings.case.cavities:
        cavities = [float(result.envelopes[pipe.id].cavities.max()) for pipe in opened]
        volume = pipes.solved("cavity_volume", "V_c", "Maximum cavity", cavities, "m3")
        sheet.step("cavity_volume", "V_c", "Maximum cavity at a grid point", largest(volume), "m3", compared=True)
    allowed = limits.check(pipes, opened, runs)
    worst = [opened[int(row)] for row in (first_highest(numbers_in(highest)), first_lowest(numbers_in(lowest)))]
    routes = layout.routes_with(list(settings.solved.routes.values()), worst)
    _envelope(sheet, settings, result, routes)
    weight = settings.case.network.options.density * settings.case.network.options.gravity
    ratings = dict(zip((pipe.id for pipe in opened), numbers_in(allowed) / weight, strict=True))
    pressures = Pressures(
        checked=joined_envelopes(runs.checked),
        at_rest=along,
        ratings=ratings,
        least=float(sheet["min_pressure"].stored),
        vapour=settings.case.fluid.vapour_head,
        governing=[pipe.id for pipe in worst],
    )
    draw_envelopes(sheet, settings.solved, routes, runs.nominal.variant.case, result, pressures)


def _nodes(sheet: Sheet, settings: Settings, result: TransientResult, static: dict[str, float]) -> None:
    nodes, found = settings.case.network.nodes, list(result.nodes.values())
    rows = sheet.result_table("nodes", "Extremes at the nodes", len(found))
    rows.named_by(rows.solved("id", "", "Node", list(result.nodes)))
    elevation = rows.solved("elevation", "z", "Elevation", [nodes[name].elevation for name in result.nodes], "m")
    rows.solved("head_initial", "H_0", "Steady head", [each.initial for each in found], "m")
    at_rest = rows.solved("static_head", "H_st", "Head at rest", list(static.values()), "m")
    highest = rows.solved("head_max", "H_max", "Highest head", [each.highest for each in found], "m")
    rows.solved("time_of_max", "t_max", "Reached at", [each.time_of_highest for each in found], "s")
    lowest = rows.solved("head_min", "H_min", "Lowest head", [each.lowest for each in found], "m")
    rows.solved("time_of_min", "t_min", "Reached at", [each.time_of_lowest for each in found], "s")
    most = rows.step("pressure_max", "p_max", "Maximum pressure head", maximum(highest, at_rest) - elevation, "m")
    least = rows.step("pressure_min", "p_min", "Minimum pressure head", lowest - elevation, "m")
    if settings.case.cavities:
        rows.solved("cavity_volume", "V_c", "Maximum cavity", [each.cavity for each in found], "m3")
    _print_worst(rows, most, least)


def _pipes(sheet: Sheet, pipes: list[Pipe], result: TransientResult, at_rest: list[Floats]) -> Rows:
    rows = sheet.result_table("pipes", "Extremes over the grid points of each pipe", len(pipes))
    rows.named_by(rows.solved("id", "", "Pipe", [pipe.id for pipe in pipes]))
    found = [result.envelopes[pipe.id] for pipe in pipes]
    highs = [np.maximum(highest_pressures(each), rest) for each, rest in zip(found, at_rest, strict=True)]
    lows = [lowest_pressures(each) for each in found]

    def places(pressures: list[Floats], sign: int) -> list[float]:
        return [each.distances[np.argmax(sign * along)] for each, along in zip(found, pressures, strict=True)]

    rows.solved("head_max", "H_max", "Highest head", [each.highest.max() for each in found], "m")
    rows.solved("head_min", "H_min", "Lowest head", [each.lowest.min() for each in found], "m")
    rest = rows.solved("static_pressure", "p_st", "Maximum pressure head at rest", [*map(np.max, at_rest)], "m")
    greatest = rows.solved("pressure_max", "p_max", "Maximum pressure head", [*map(np.max, highs)], "m")
    rows.solved("distance_of_max", "x_max", "Distance from its start", places(highs, 1), "m", decimals=1)
    least = rows.solved("pressure_min", "p_min", "Minimum pressure head", [*map(np.min, lows)], "m")
    rows.solved("distance_of_min", "x_min", "Distance from its start", places(lows, -1), "m", decimals=1)
    simulated = [highest_pressures(each).max() for each in found]
    surge = rows.solved("simulated_pressure", "p_s", "Maximum pressure head in the run", simulated, "m", hidden=True)
    rows.note("The pressure at rest governs in {rows}: the run stays below it.", when=rest > surge + _SAME_HEAD)
    _print_worst(rows, greatest, least)
    return rows


def _static_pressures(pipe: Pipe, envelope: Envelope, static: dict[str, float], shutting: set[str]) -> Floats:
    """A check valve stands at the start of its pipe, which thus has the head of its end.

    A pipe that fills one of the `shutting` tanks has the higher head all along, up to the float valve.
    """
    ends = static[pipe.end if pipe.check_valve else pipe.start], static[pipe.end]
    if (pipe.start if ends[0] < ends[1] else pipe.end) in shutting:
        ends = max(ends), max(ends)
    return np.round(np.interp(envelope.distances, (0, pipe.length), ends) - envelope.elevations, 6)


def _worst_of_all_runs(rows: Rows, pipes: list[Pipe], runs: Runs) -> None:
    every = [envelopes_of(runs.checked, pipe.id) for pipe in pipes]
    slams = runs.unresolved_slams
    peaks = [
        max(highest_pressures(each).max() for each in envelopes) + slams.get(pipe.id, 0.0)
        for pipe, envelopes in zip(pipes, every, strict=True)
    ]
    most = np.maximum(peaks, numbers_in(rows["pressure_max"]))
    rows.solved("pressure_max_checked", "p_c,max", "Maximum pressure head in any run", most, "m")
    lowest = [min(envelopes, key=lambda each: lowest_pressures(each).min()) for envelopes in every]
    least = [lowest_pressures(each).min() for each in lowest]
    rows.solved("pressure_min_checked", "p_c,min", "Minimum pressure head in any run", least, "m")
    places = [each.distances[lowest_pressures(each).argmin()] for each in lowest]
    rows.solved("distance_checked", "x_c", "Distance from its start", places, "m", decimals=0, hidden=True)
    steady = [np.concatenate([each.initial - each.elevations for each in envelopes]).round(6) for envelopes in every]
    rows.solved("steady_pressure_max", "p_0,max", "Steady pressure head", [*map(np.max, steady)], "m", hidden=True)
    rows.solved("steady_pressure_min", "p_0,min", "Steady pressure head", [*map(np.min, steady)], "m", hidden=True)
    if slams:
        rows.warn(
            None, "The grid does not show the slam of the check valve beside {pipes}. Joukowsky's rise for its "
            "reverse flow is added to the maximum pressure that is checked there.", pipes=listed(list(slams)),
        )  # fmt: skip


def _envelope(sheet: Sheet, settings: Settings, result: TransientResult, routes: list[Route]) -> None:
    """For the workbook and the JSON file; the report draws it, and lists only its worst points."""
    envelopes = dict(result.envelopes)
    if result.grid.points > _MOST_TABULATED_POINTS:
        routed = {name for route in routes for name in route.links}
        envelopes = {name: each for name, each in envelopes.items() if name in routed}
    count = sum(len(each.distances) for each in envelopes.values())
    every = -(-count // _MOST_TABULATED_POINTS)
    if result.grid.points > _MOST_TABULATED_POINTS:
        sheet.note(
            "The grid has {count} points. The checks cover them all, but the envelopes are listed only along the "
            "routes.", count=result.grid.points,
        )  # fmt: skip
    if not count:
        return
    names = [name for name, each in envelopes.items() for _ in each.distances][::every]
    rows = sheet.result_table("envelope", "Envelopes at the grid points", len(names))
    columns = {
        key: np.concatenate([getattr(each, key) for each in envelopes.values()])[::every]
        for key in ("distances", "elevations", "initial", "highest", "lowest", "cavities")
    }
    rows.solved("pipe", "", "Pipe", names)
    rows.solved("distance", "x", "Distance from its start", columns["distances"], "m", decimals=1)
    rows.solved("elevation", "z", "Elevation", columns["elevations"], "m")
    rows.solved("head_initial", "H_0", "Steady head", columns["initial"], "m")
    rows.solved("head_max", "H_max", "Highest head", columns["highest"], "m")
    rows.solved("head_min", "H_min", "Lowest head", columns["lowest"], "m")
    if settings.case.cavities:
        rows.solved("cavity_volume", "V_c", "Maximum cavity", columns["cavities"], "m3")
    worst = (
        first_highest(columns["highest"] - columns["elevations"]),
        first_lowest(columns["lowest"] - columns["elevations"]),
    )
    rows.table.printed_rows = sorted(
        {*map(int, worst), *np.linspace(0, len(names) - 1, 11).round().astype(int).tolist()}
    )


def _print_worst(rows: Rows, most: Variable, least: Variable) -> None:
    falling, rising = lowest_first(-numbers_in(most)), lowest_first(numbers_in(least))
    rows.table.worked_row = int(falling[0])
    if len(rows) > _PRINTED_ROWS:
        half = _PRINTED_ROWS // 2
        rows.table.printed_rows = sorted({*falling[:half].tolist(), *rising[:half].tolist()})
