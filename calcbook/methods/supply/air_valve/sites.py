"""Where the air valves stand: the bore, the slope and the pressures at each, typed or taken from a route."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from calcbook.catalogues.materials import of_material
from calcbook.catalogues.pipes import of_pipe
from calcbook.core import (
    Calculation,
    Expr,
    Rows,
    Sheet,
    Term,
    count_where,
    given,
    lookup,
    maximum,
    minimum,
    quantity,
    smallest,
    where,
)
from calcbook.messages import Message
from calcbook.methods._layout import quote
from calcbook.methods._wall_materials import collapse_pressure, usual_corrosion
from calcbook.methods.supply._envelope import greatest_simulated
from calcbook.methods.supply.pipeline.line import of_laid_pipe

_SHORTEST = quantity(1, "mm")


@dataclass(frozen=True)
class Site:
    """A valve at a point, or those that stand along the segment after it."""

    line: Calculation
    point: int
    is_along: bool
    first: int
    last: int
    """The points of the valves or the free surfaces on either side."""

    def at(self, key: str, point: int | None = None) -> Expr:
        return Rows.item(self.line.tables["profile"][key], self.point if point is None else point)

    @property
    def segments(self) -> list[int]:
        return [self.point] if self.is_along else [self.point - 1, self.point]

    def falls(self) -> Iterator[tuple[int, int]]:
        """From the valve, or from the ends of its segment, to each point that a burst could drain it to."""
        onward = self.point + self.is_along
        yield from ((self.point, end) for end in range(self.first, self.point))
        yield from ((onward, end) for end in range(onward + 1, self.last + 1))
        for segment in self.segments:
            yield from ((segment, segment + 1), (segment + 1, segment))


def typed(sheet: Sheet) -> Rows:
    rows = sheet.table("valves", "Air valves")
    rows.ids("id", "Name", optional=True)
    rows.input("chainage", "x", "Chainage", "m", optional=True, printed_as="chainage")
    rows.input("diameter", "D", "Bore", "mm", above=0, usual=(20, 4000))
    rows.input(
        "slope",
        "S",
        "Slope that drains the pipe",
        "%",
        at_least=0,
        at_most=100,
        help="Give the steeper of the slopes on the two sides.",
    )
    working = rows.input("pressure", "p", "Minimum working pressure", "bar(g)", at_least=-1)
    rows.input("max_pressure", "p_max", "Maximum pressure with surge", "bar(g)", optional=True, at_least=0)
    rows.input("flow", "Q", "Water flow", "l/s", above=0)
    rows.input("collapse_pressure", "p_cr", "Collapse pressure", "bar", optional=True, above=0)
    rows.input(
        "drain_flow", "Q_w", "Flow when draining", "l/s", default=sheet["drain_flow"], optional=True, above=0,
        help="If empty, the flow of a burst is used.",
    )  # fmt: skip
    for key in ("size", "large_orifice", "release_orifice"):
        usual = sheet[key]
        rows.input(key, f"{usual.symbol},i", usual.description, usual.unit.name, default=usual, optional=True, above=0)
    rows.step("sites", "", "Air valves", 1, hidden=True)
    rows.step("pumped_flow", "", "Water flow", 0 * rows["flow"], "l/s", hidden=True)
    rows.require(
        where(given(rows["max_pressure"]), rows["max_pressure"] >= working, True), rows["max_pressure"],
        "The maximum pressure is below the working pressure.", "Correct one of the two values.",
    )  # fmt: skip
    return rows


def sites_of(sheet: Sheet, lines: list[Calculation]) -> list[Site]:
    sites = []
    for line in lines:
        profile = line.tables["profile"]
        vents, tanks = (sheet.read_column(profile[key]) > 0 for key in ("vent", "is_tank"))
        along = sheet.read_column(profile["vents_between"]) > 0
        bounds = [point for point in range(profile.size) if vents[point] or tanks[point]]
        for point in range(profile.size - 1):
            last = min((each for each in bounds if each > point), default=profile.size - 1)
            for is_along in [each for each, stands in ((False, vents[point]), (True, along[point])) if stands]:
                first = max((each for each in bounds if each < point + is_along), default=0)
                sites.append(Site(line, point, is_along, first, last))
    return sites


def on_route(sheet: Sheet, main: Calculation, sites: list[Site]) -> Rows:
    lines = list({site.line.tab: site.line for site in sites}.values())
    weakest = _collapse_pressures(sheet, main, lines)
    simulated = {line.tab: quantity(greatest_simulated(sheet, line), "Pa") for line in lines}
    slopes, slope_rows = _slopes(sheet, sites)
    rows = sheet.result_table("line_valves", "Air valves of the route", len(sites))

    def column(key: str, symbol: str, description: Message, unit: str, of: Callable[[Site], Term]) -> None:
        step = rows.step(key, symbol, description.text, rows.each([of(site) for site in sites]), unit)
        step.printed_as = "chainage" if key == "chainage" else ""
        quote(step)

    def most(values: list[Expr]) -> Expr:
        return maximum(*values) if len(values) > 1 else values[0]

    def name(site: Site) -> str:
        point = site.line.model.points[site.point].name + "+" * site.is_along
        return point if site.line is main else f"{site.line.tab}: {point}"

    def bore(site: Site, segment: int) -> Expr:
        laid = site.line.tables["pipes"]
        return of_laid_pipe(laid, "bore", site.at("entry", segment))

    def working(site: Site) -> Expr:
        head = site.at("least_pressure_head")
        head = minimum(head, site.at("least_pressure_head", site.point + 1)) if site.is_along else head
        return site.line["density"] * site.line["gravity"] * head

    def highest(site: Site) -> Expr:
        held, leaking = (
            most([site.at(key, each) for each in site.segments]) for key in ("design_pressure", "leak_pressure")
        )
        held = where(site.line["static_case"].equals("valves-hold"), held, maximum(held, leaking))
        return maximum(held, simulated[site.line.tab])

    def flow(site: Site) -> Expr:
        known = [key for key in ("top_flow", "flow") if key in site.line.tables["profile"].columns]
        return site.at(known[0], site.segments[0]) if known else site.line["inflow"]

    column("id", "", Message("Name"), "", name)
    rows.named_by(rows["id"])
    column("chainage", "x", Message("Chainage"), "m", lambda site: site.at("chainage"))
    column("diameter", "D", Message("Bore"), "mm", lambda site: most([bore(site, each) for each in site.segments]))
    quote(
        rows.step("slope", "S", "Slope that drains the pipe", rows.over(slopes["slope"], slope_rows, "j", "max"), "%")
    )
    column("pressure", "p", Message("Minimum working pressure"), "bar(g)", working)
    column("max_pressure", "p_max", Message("Maximum pressure with surge"), "bar(g)", highest)
    column("flow", "Q", Message("Water flow"), "l/s", flow)
    column("collapse_pressure", "p_cr", Message("Collapse pressure"), "bar", lambda site: weakest[site.line.tab])
    counts = [site.at("vents_between") if site.is_along else 1 for site in sites]
    rows.step("sites", "n_s", "Places", rows.each(counts), hidden=True)
    is_pumped = rows.each([int(site.line.model.pumping is not None) for site in sites])
    rows.step(
        "pumped_flow", "Q_p", "Flow that goes on after a power failure", is_pumped * rows["flow"], "l/s", hidden=True
    )
    for key in ("drain_flow", "size", "large_orifice", "release_orifice"):
        usual = sheet[key]
        rows.step(key, f"{usual.symbol},i", usual.description, usual, usual.unit.name, when=given(usual), hidden=True)
    if any(site.is_along for site in sites):
        sheet.note("A name that ends in + means the valves along the segment after that point.", main=True)
    return rows


def _slopes(sheet: Sheet, sites: list[Site]) -> tuple[Rows, list[list[int]]]:
    """The fall over the straight distance, which is never longer than the pipe."""
    falls = [(row, site, *pair) for row, site in enumerate(sites) for pair in dict.fromkeys(site.falls())]
    rows = sheet.result_table("falls", "Falls from the air valves", len(falls), hidden=True)

    def difference(key: str) -> Expr:
        return rows.each([site.at(key, start) - site.at(key, end) for _, site, start, end in falls])

    fall, run = (
        rows.step("fall", "", "Fall", difference("level"), "m"),
        rows.step("run", "", "Length", difference("chainage"), "m"),
    )
    rows.step(
        "slope", "", "Slope that drains the pipe", maximum(fall, 0) / maximum((run**2 + fall**2) ** 0.5, _SHORTEST), "%"
    )
    of_site: list[list[int]] = [[] for _ in sites]
    for number, (row, *_) in enumerate(falls):
        of_site[row].append(number)
    return rows, of_site


def _collapse_pressures(sheet: Sheet, main: Calculation, lines: list[Calculation]) -> dict[str, Expr]:
    """That of the weakest pipe of each line, since a vacuum spreads: from its sheet of walls, or else as it is laid."""
    named = sheet.optional_source(
        "walls",
        "Pipe walls",
        ("pipe-wall",),
        help="The tab name of the sheet of walls. If empty, the sheet of walls that refers to the pipeline is used, "
        "if there is one.",
    )
    if named and main not in named.sources:
        fault = Message("“{tab}” checks the walls of another line.", tab=named.tab)
        sheet.refuse(
            sheet["walls"],
            fault,
            Message("Type the tab name of the sheet of this pipeline's walls, or empty the cell."),
        )
        sheet.stop_if_refused()
    laid = [(line, row) for line in lines for row in range(line.tables["pipes"].size)]
    rows = sheet.result_table("walls_laid", "Pipes laid", len(laid), hidden=True)

    def of(key: str) -> Expr:
        return rows.each([Rows.item(line.tables["pipes"][key], row) for line, row in laid])

    is_used = rows.step("is_used", "", "Pipe", of("points") > 0)
    rows.step("line", "", "Number", rows.each([lines.index(line) for line, _ in laid]))
    material = rows.step("material", "", "Wall material", of("material"), when=is_used)
    left = of("wall_thickness") - of_pipe(of("name"), "wall_tolerance", 0) - usual_corrosion(material)
    modulus = where(material.equals("pe100"), of_material(material, "elastic_modulus"), of("elastic_modulus"))
    holds = collapse_pressure(modulus, of("poisson"), of("outside_diameter"), maximum(left, 0))
    holds = rows.step("collapse_pressure", "", "Collapse pressure", where(is_used, holds, 0), "bar")
    found = {}
    for number, line in enumerate(lines):
        found[line.tab] = lookup(holds, is_used, rows["line"].equals(number), least=holds)
        tabs = [named.tab] if named and line is main else sheet.tabs_naming(line.tab, "pipe-wall", "pipeline")
        for segments in (sheet.neighbour(tab).tables["line_segments"] for tab in tabs[:1]):
            checked, weakest = count_where(segments["applies"]), smallest(segments["collapse_pressure"])
            partly = where(checked > 0, minimum(weakest, found[line.tab]), found[line.tab])
            found[line.tab] = where(checked.equals(segments.size), weakest, partly)
    return found
