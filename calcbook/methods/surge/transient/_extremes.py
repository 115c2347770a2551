"""The highest and lowest heads at the nodes and along the pipes, and the design checks on them."""

from __future__ import annotations

import numpy as np

from calcbook.core import Rows, Sheet, Variable, given, largest, lookup, quantity, smallest, where
from calcbook.core.charts import numbers_in
from calcbook.methods.pipes.network.handover import Route
from calcbook.methods.surge.transient._figures import draw_envelopes
from calcbook.methods.surge.transient._layout import Layout
from calcbook.methods.surge.transient._settings import Settings
from calcbook.solvers.network.model import Pipe
from calcbook.solvers.transient import TransientResult
from calcbook.solvers.transient.records import CAVITY_MARGIN

_PRINTED_ROWS = 60
_MOST_TABULATED_POINTS = 10_000
_DECIMALS = 6  # of a pressure head, lest rounding put a pipe that ends at a water level under vacuum


class Limits:
    def __init__(self, sheet: Sheet) -> None:
        sheet.section("Limits")
        self.rating = sheet.input(
            "rating", "PN_0", "Rating of pipes that have none of their own", "bar(g)", optional=True, above=0
        )
        self.allowance = sheet.input(
            "surge_allowance", "k_s", "Surge pressure allowed, over the rating", default=1, above=0,
            usual=(0.5, 1.5), help="Some pipe standards allow a short surge above the rating.",
        )  # fmt: skip
        self.least = sheet.input(
            "min_pressure", "p_req", "Least pressure head allowed", "m", default=0, at_least=-11,
            help="0 allows no vacuum. An air valve works only a little below it.",
        )  # fmt: skip


def report_extremes(sheet: Sheet, settings: Settings, limits: Limits, result: TransientResult, layout: Layout) -> None:
    sheet.section("Extremes")
    _nodes(sheet, settings, result)
    opened = [pipe for pipe in settings.case.network.pipes if pipe.id in result.envelopes]
    pipes = _pipes(sheet, opened, result)
    highest, lowest = pipes["pressure_max"], pipes["pressure_min"]
    sheet.step("head_max", "H_max", "Highest head", largest(pipes["head_max"]), "m", headline=True)
    sheet.step("head_min", "H_min", "Lowest head", smallest(pipes["head_min"]), "m", headline=True)
    sheet.step("pressure_max", "p_max", "Greatest pressure head", largest(highest), "m", headline=True)
    sheet.step("pressure_max_pipe", "", "Pipe of the greatest pressure", lookup(pipes["id"], most=highest))
    sheet.step("pressure_min", "p_min", "Least pressure head", smallest(lowest), "m", headline=True)
    sheet.step("pressure_min_pipe", "", "Pipe of the least pressure", lookup(pipes["id"], least=lowest))
    if settings.case.cavities:
        cavities = [_cavity(pipe, result) for pipe in opened]
        volume = pipes.solved("cavity_volume", "V_c", "Greatest cavity", cavities, "m3")
        sheet.step("cavity_volume", "V_c", "Greatest cavity at a grid point", largest(volume), "m3", headline=True)
    allowed = _checks(pipes, opened, settings, limits)
    worst = [opened[int(row)] for row in (numbers_in(highest).argmax(), numbers_in(lowest).argmin())]
    routes = layout.routes_with(list(settings.solved.routes.values()), worst)
    _envelope(sheet, settings, result, routes)
    weight = settings.case.network.options.density * settings.case.network.options.gravity
    ratings = dict(zip(result.envelopes, numbers_in(allowed) / weight, strict=True))
    draw_envelopes(sheet, settings.solved, routes, result, settings.case.fluid.vapour_head, ratings)


def _cavity(pipe: Pipe, result: TransientResult) -> float:
    return float(result.envelopes[pipe.id].cavities.max())


def _nodes(sheet: Sheet, settings: Settings, result: TransientResult) -> None:
    nodes, found = settings.case.network.nodes, list(result.nodes.values())
    rows = sheet.result_table("nodes", "Extremes at the nodes", len(found))
    rows.named_by(rows.solved("id", "", "Node", list(result.nodes)))
    elevation = rows.solved("elevation", "z", "Elevation", [nodes[name].elevation for name in result.nodes], "m")
    rows.solved("head_initial", "H_0", "Steady head", [each.initial for each in found], "m")
    highest = rows.solved("head_max", "H_max", "Highest head", [each.highest for each in found], "m")
    rows.solved("time_of_max", "t_max", "Reached at", [each.time_of_highest for each in found], "s")
    lowest = rows.solved("head_min", "H_min", "Lowest head", [each.lowest for each in found], "m")
    rows.solved("time_of_min", "t_min", "Reached at", [each.time_of_lowest for each in found], "s")
    most = rows.step("pressure_max", "p_max", "Greatest pressure head", highest - elevation, "m")
    least = rows.step("pressure_min", "p_min", "Least pressure head", lowest - elevation, "m")
    if settings.case.cavities:
        rows.solved("cavity_volume", "V_c", "Greatest cavity", [each.cavity for each in found], "m3")
    _print_worst(rows, most, least)


def _pipes(sheet: Sheet, pipes: list[Pipe], result: TransientResult) -> Rows:
    rows = sheet.result_table("pipes", "Extremes over the grid points of each pipe", len(pipes))
    rows.named_by(rows.solved("id", "", "Pipe", [pipe.id for pipe in pipes]))
    found = []
    for pipe in pipes:
        each = result.envelopes[pipe.id]
        high, low = (np.round(heads - each.elevations, _DECIMALS) for heads in (each.highest, each.lowest))
        places = each.distances[high.argmax()], each.distances[low.argmin()]
        found.append((each.highest.max(), each.lowest.min(), high.max(), low.min(), *places))
    highest, lowest, most, least, at_most, at_least = np.array(found).T
    rows.solved("head_max", "H_max", "Highest head", highest, "m")
    rows.solved("head_min", "H_min", "Lowest head", lowest, "m")
    greatest = rows.solved("pressure_max", "p_max", "Greatest pressure head", most, "m")
    rows.solved("distance_of_max", "x_max", "Distance from its start", at_most, "m", decimals=1)
    smallest_one = rows.solved("pressure_min", "p_min", "Least pressure head", least, "m")
    rows.solved("distance_of_min", "x_min", "Distance from its start", at_least, "m", decimals=1)
    _print_worst(rows, greatest, smallest_one)
    return rows


def _checks(rows: Rows, pipes: list[Pipe], settings: Settings, limits: Limits) -> Variable:
    """Gives the pressure allowed in each pipe."""
    options, lowest = settings.case.network.options, rows["pressure_min"]
    owns = [pipe.rating and pipe.rating * options.density * options.gravity for pipe in pipes]
    own = rows.solved("own_rating", "PN", "Rating of the pipe", owns, "bar(g)", hidden=True)
    is_rated = given(own) | given(limits.rating)
    rating = limits.allowance * where(given(own), own, limits.rating)
    allowed = rows.step("pressure_allowed", "p_adm", "Pressure allowed", rating, "bar(g)", when=is_rated)
    greatest = settings.density * settings.gravity * rows["pressure_max"]
    pressure = rows.step("pressure", "p", "Greatest pressure", greatest, "bar(g)")
    rows.check(
        "pressure_rating", "Greatest pressure within the rating", pressure <= allowed, when=is_rated,
        remedy="Slow the manoeuvre, add protection, or choose a higher pressure class.",
    )  # fmt: skip
    protect = "Slow the manoeuvre, or add an air vessel, a tank, a flywheel or air valves."
    rows.check("least_pressure", "Least pressure within the limit", lowest >= limits.least, ratio=False, remedy=protect)
    boiling = settings.vapour_head + quantity(CAVITY_MARGIN, "m")
    rows.check("vapour", "The water column does not separate", lowest >= boiling, ratio=False, remedy=protect)
    rows.not_checked("pressure_rating", "Greatest pressure within the rating", needs=(limits.rating,), when=~is_rated)
    return allowed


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
            "The grid has {count} points. The checks cover them all, but the table envelope holds only points along "
            "the routes.", count=result.grid.points,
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
        rows.solved("cavity_volume", "V_c", "Greatest cavity", columns["cavities"], "m3")
    worst = (columns["highest"] - columns["elevations"]).argmax(), (columns["lowest"] - columns["elevations"]).argmin()
    rows.table.printed_rows = sorted(
        {*map(int, worst), *np.linspace(0, len(names) - 1, 11).round().astype(int).tolist()}
    )


def _print_worst(rows: Rows, most: Variable, least: Variable) -> None:
    highest_first, lowest_first = (
        np.argsort(-numbers_in(most), kind="stable"),
        np.argsort(numbers_in(least), kind="stable"),
    )
    rows.table.worked_row = int(highest_first[0])
    if len(rows) > _PRINTED_ROWS:
        half = _PRINTED_ROWS // 2
        rows.table.printed_rows = sorted({*highest_first[:half].tolist(), *lowest_first[:half].tolist()})
