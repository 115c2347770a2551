"""The air valves that a route has at its points, with their sizes from its `air-valve` sheet."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from calcbook.core import Calculation, Sheet, given, quantity, where
from calcbook.core.project import Entry, Link
from calcbook.messages import Message, listed
from calcbook.methods._records import Record
from calcbook.methods.supply.air_valve.sites import Site, sites_of
from calcbook.methods.supply.pipeline.route import lines_of
from calcbook.methods.surge.transient._settings import Settings

SWITCH_PRESSURE = 1.0  # m
_COEFFICIENT, _DROP = 0.6, 10e3  # the drop is in Pa
_REST_ON_SURGE = ("transient", "load-rejection", "scenarios", "sizing", "pipe-wall")


class _Size(NamedTuple):
    orifice: float
    coefficient: float
    drop: float


def route_air_valves(sheet: Sheet, settings: Settings, taken: Collection[str]) -> list[Record]:
    """Rows like those of the table air_valves. The nodes that are `taken` have a row there already."""
    if settings.source.kind.name != "pipeline":
        return []
    wanted = sheet.choice(
        "with_air_valves", "Simulate the air valves of the route", ("yes", "no"), default="yes",
        help="Only for a pipeline. The air valves need sizes: from a sheet of air valves for this route, or typed "
        "here.",
    )  # fmt: skip
    orifice = sheet.input(
        "air_valve_orifice", "d_av", "Large orifice of those valves", "mm", optional=True, above=0,
        help="If empty, each valve has the size that the sheet of air valves has chosen.",
    )  # fmt: skip
    if sheet.read_text(wanted) == "no":
        return []
    lines = lines_of(sheet, settings.source, whole=True)
    is_typed = sheet.holds(given(orifice))
    sizes = {} if is_typed else _sizes_on_sheets(sheet, lines)
    if not is_typed and not sizes:
        return []
    starts = {at: settings.solved.network.links[pipe].start for pipe, at in settings.solved.segments.items()}
    sites = sites_of(sheet, lines)
    at_nodes = {starts[_place(site)]: site for site in sites if not site.is_along}
    chosen = {
        node: _Size(sheet.read(orifice), _COEFFICIENT, _DROP) if is_typed else sizes[_place(site)]
        for node, site in at_nodes.items()
        if node not in taken and (is_typed or _place(site) in sizes)
    }
    if any(site.is_along for site in sites):
        sheet.note(
            "Air valves between two points of the profile are not simulated. Add a point for each air valve that "
            "matters."
        )
    nodes, heads = settings.solved.network.nodes, settings.solved.steady.heads
    if sucking := [node for node in chosen if heads[node] < nodes[node].elevation]:
        sheet.warn(
            None, "The air valves at {nodes} would draw air in steady flow, and are left out.", nodes=listed(sucking)
        )
    chosen = {node: size for node, size in chosen.items() if node not in sucking}
    return _tabulated(sheet, chosen) if chosen else []


def _place(site: Site) -> tuple[str, int]:
    return site.line.tab, site.point


def _sizes_on_sheets(sheet: Sheet, lines: list[Calculation]) -> dict[tuple[str, int], _Size]:
    """A branch's own sheet comes before that of its main."""
    sizes = {}
    for line in lines:
        for tab in sheet.tabs_naming(line.tab, "air-valve", "pipeline")[:1]:
            source = _without_surge(sheet, tab)
            if source is None:
                reason = Message("The sizes on “{tab}” cannot be found before the surge is known.", tab=tab)
                sheet.not_checked("route_air_valves", "Surge with the air valves of the route", reason=reason)
                continue
            for row, site in enumerate(sites_of(sheet, lines_of(sheet, line))):
                if not site.is_along:
                    orifice = float(source.tables["line_valves"]["orifice"].at_row(row))
                    coefficient, drop = (float(source[key].stored) for key in ("discharge_coefficient", "intake_drop"))
                    sizes[_place(site)] = _Size(orifice, coefficient, max(drop, _DROP))
            sheet.note("The air valves of the route have the sizes of “{tab}”.", tab=tab, main=True)
    return sizes


def _without_surge(sheet: Sheet, tab: str) -> Calculation | None:
    """A sheet of air valves takes its maximum pressures from this one. Its sizes do not need them."""
    project = sheet.project.replacing(Link(tab, "walls"), Entry())
    before_surge = [each for each in project.sheets if each.kind not in _REST_ON_SURGE]
    return sheet.calculated_again(replace(project, sheets=before_surge), tab)


def _tabulated(sheet: Sheet, sizes: dict[str, _Size]) -> list[Record]:
    outlet = sheet.input(
        "air_valve_outlet", "d_av,out", "Orifice through which the valves let air out", "mm", optional=True, at_least=0,
        help="For the air valves of the route. If empty, the large orifice is used, which gives the hardest slam.",
    )  # fmt: skip
    small = sheet.input(
        "air_valve_small_orifice", "d_av,s", "Their small orifice after the switch", "mm", optional=True, above=0,
        help="A value here makes the air valves of the route three-stage valves, which switch at a pressure head of 1 "
        "m.",
    )  # fmt: skip
    rows = sheet.result_table("route_air_valves", "Air valves of the route", len(sizes))
    rows.named_by(rows.solved("node", "", "Node", list(sizes)))
    orifices, coefficients, drops = map(list, zip(*sizes.values(), strict=True))
    intake = rows.solved("intake_diameter", "d_in", "Orifice that lets air in", orifices, "mm")
    release = where(given(outlet), outlet, intake)
    release = rows.step("outlet_diameter", "d_out", "Orifice that lets air out", release, "mm")
    if sheet.holds(given(small)):
        if sheet.read(small) >= sheet.read_column(release).min():
            fault = Message("The small orifice is no smaller than the outlet of every valve.")
            sheet.refuse(small, fault, Message("Type a smaller orifice, or empty this cell."))
        rows.step("small_diameter", "d_s", "Small orifice after the switch", small, "mm")
        rows.step(
            "switch_pressure", "h_s", "Pressure head at which the valve switches", quantity(SWITCH_PRESSURE, "m"), "m"
        )
    rows.solved("discharge_coefficient", "C_d", "Discharge coefficient", coefficients)
    rows.solved("max_drop", "Δp_adm", "Drop of pressure allowed on intake", drops, "kPa")
    cells = {key: sheet.read_column(rows[key]).tolist() for key in rows.table.columns if key != "node"}
    return [
        Record(rows, row, {"node": node, **{key: column[row] for key, column in cells.items()}})
        for row, node in enumerate(sizes)
    ]
