"""Sizing a gravity pipeline with its branches, and typing the design into their profiles."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate

from calcbook.catalogues.pipes import PAIRED
from calcbook.core import Calculation, Sheet
from calcbook.core.errors import InputError, suggest
from calcbook.core.project import Project
from calcbook.messages import Message
from calcbook.methods._layout import glance
from calcbook.methods._records import Record
from calcbook.methods.supply.pipe_sizing._drafts import BESIDE, MARK, Draft, Row, is_typed, with_values
from calcbook.methods.supply.pipe_sizing._inputs import Brief
from calcbook.methods.supply.pipe_sizing._outcome import Design, Proof, Served, Tank, calculated, why_none
from calcbook.methods.supply.pipe_sizing._route_laying import typed_in
from calcbook.methods.supply.pipe_sizing._route_pairs import pairs_for
from calcbook.methods.supply.pipe_sizing._route_pipes import RoutePipe, has_pipes_of, pipes_for
from calcbook.methods.supply.pipe_sizing._route_tree import LineTask, RouteTree, own_pressures
from calcbook.methods.supply.pipeline.line import AUTOMATIC, USUAL_PRESSURE
from calcbook.methods.supply.pipeline.route import tabs_of_route
from calcbook.solvers.sizing.tree import NoDesign, Site, in_whole_pipes

_STAND_IN = "steel 273x8"  # where the pipeline's own choice finds no pipe
_WAVE_MARGIN = 1.02
_OWN_CELLS = ("offtake", "required_pressure", "loss_coefficient", "outlet_pressure", "tank_level")


_OF_A_PAIR = Message(
    "On a pipeline, two pipes side by side are modelled as one pipe with the same loss, the lower class and the "
    "faster wave. The walls, the anchors and a transient use that one pipe. Join the two pipes at each off-take."
)


def on_line(rows: list[Record], tab: str, root: str) -> list[Record]:
    return [row for row in rows if (row["line"] or root).casefold() == tab.casefold()]


def length_from(named: Sequence[str], row: int) -> range:
    """An existing pipe runs from the point where it is named to the next point that names one."""
    return range(row, next((n for n in range(row + 1, len(named)) if named[n]), len(named) - 1))


class Route:
    def __init__(self, sheet: Sheet, brief: Brief, tab: str, as_typed: Sequence[Calculation]) -> None:
        """Raises `InputError` for a fault of the pipeline itself."""
        self._sheet, self._brief, self._tabs = sheet, brief, tabs_of_route(sheet, tab)
        self._project = self._without_earlier_design(self._with_rules(sheet.project))
        try:
            is_as_typed = as_typed and self._project is sheet.project
            lines = as_typed if is_as_typed else calculated(sheet, self._project, self._tabs)
        except InputError:
            lines = calculated(sheet, self._with_stand_ins(), self._tabs)
        self._refuse_misfits(lines[0])
        root, offered = lines[0], pipes_for(brief.offers, lines[0], lines[0])
        self._tasks = [
            self._task(line, offered if has_pipes_of(line, root) else pipes_for(brief.offers, line, root))
            for line in lines
        ]
        sheet.stop_if_refused()
        self.warnings: list[Message] = []
        least = max(line.model.limits.least_bore for line in lines)
        if not is_typed(self._project, tab, "min_bore") and any(p.bore < least for p in self._tasks[0].pipes):
            self.warnings.append(Message(
                "Pipes narrower than the usual minimum bore of a pipeline are left out. To allow them, give a "
                "minimum bore."
            ))  # fmt: skip

    def _with_rules(self, project: Project) -> Project:
        """A rule that is typed here takes the place of the pipeline's usual one, if that is stricter."""
        brief, tab = self._brief, self._tabs[0]
        rules = {"max_velocity": brief.fastest, "min_bore": brief.least_bore}
        rules["min_pressure"] = brief.least_pressure if (brief.least_pressure or 0) < USUAL_PRESSURE else None
        rules = {key: value for key, value in rules.items() if value is not None and not is_typed(project, tab, key)}
        return with_values(project, tab, **rules)

    def _on_line(self, rows: list[Record], tab: str) -> list[Record]:
        return on_line(rows, tab, self._tabs[0])

    def _without_earlier_design(self, project: Project) -> Project:
        for tab in self._tabs:
            profile, sites = (
                Draft(project, tab, "profile"),
                {row["id"] for row in self._on_line(self._brief.sites, tab)},
            )
            rows: list[Row] = []
            for number, row in enumerate(profile.rows, 1):
                if (row.text("id") or str(number)) in sites and row.has("tank_level"):
                    row.set(tank_level=None)
                is_added = rows and row.text("id").startswith(MARK) and not any(map(row.has, _OWN_CELLS))
                if not (is_added and row is not profile.rows[-1] and rows[-1].take_length_of(row)):
                    rows.append(row)
            profile.rows = rows
            project = self._without_pairs(profile.into(project), tab)
        return project

    def _without_pairs(self, project: Project, tab: str) -> Project:
        profile, own = Draft(project, tab, "profile"), Draft(project, tab, "own_pipes")
        existing = {row["id"] for row in self._on_line(self._brief.existing, tab)}
        for number, row in enumerate(profile.rows, 1):
            if (row.text("id") or str(number)) in existing and PAIRED in (name := row.text("pipe")):
                row.set(pipe=name.partition(PAIRED)[0])
                own.rows = [each for each in own.rows if each.text("name") != name]
        return own.into(profile.into(project))

    def _with_stand_ins(self) -> Project:
        project = self._project
        for tab in self._tabs:
            profile = Draft(project, tab, "profile")
            for number, row in enumerate(profile.rows):
                if row.text("pipe").lower() == AUTOMATIC or not (number or row.has("pipe")):
                    row.set(pipe=_STAND_IN)
            project = profile.into(project)
        return project

    def _refuse_misfits(self, root: Calculation) -> None:
        brief, network = self._brief, Message("Type the scheme as a network, or remove this row.")
        if root.model.pumping:
            fault = Message("“{tab}” is a rising main, whose cost includes its energy.", tab=root.tab)
            self._sheet.refuse(self._sheet["network"], fault, Message("Size it with the kind economic-diameter."))
        for row in brief.cases:
            row.refuse("id", Message("A pipeline has only one load case."), network)
        for row in (*brief.existing, *brief.sites):
            if row["line"] and row["line"].casefold() not in map(str.casefold, self._tabs):
                fault = Message("“{tab}” is not part of the route that is sized.", tab=row["line"])
                row.refuse("line", fault, suggest(row["line"], self._tabs))
        self._sheet.stop_if_refused()

    def _points(self, rows: list[Record], line: Calculation) -> Iterator[tuple[Record, int]]:
        names = [point.name for point in line.model.points]
        fault = Message("The profile of “{tab}” has no point with the id “{name}”.", tab=line.tab)
        return (
            (row, names.index(row["id"])) for row in self._on_line(rows, line.tab) if row.one_of("id", names, fault)
        )

    def _task(self, line: Calculation, pipes: list[RoutePipe]) -> LineTask:
        named = [row.text("pipe") for row in Draft(self._project, line.tab, "profile").rows]
        kept: set[int] = set()
        doubled: list[range] = []
        for record, row in self._points(self._brief.existing, line):
            if named[row].lower() in ("", AUTOMATIC):
                fault = Message("No pipe is named at the point {point}.", point=record["id"])
                record.refuse("id", fault, Message("Name the existing pipe in the row of the profile where it starts."))
            kept.update(rows := length_from(named, row))
            doubled += [rows] * (record["parallel"] == "yes" and bool(rows) and rows not in doubled)
        pairs = [pair for rows in doubled for pair in pairs_for(line, rows, pipes)]
        return LineTask(line, [*pipes, *pairs], kept, doubled, self._sites(line))

    def _sites(self, line: Calculation) -> dict[int, Site]:
        profile = line.tables["profile"]
        sites: dict[int, Site] = {}
        for record, row in self._points(self._brief.sites, line):
            point, level = line.model.points[row], record["water_level"]
            if level is None:
                level = float(max(point.level, glance(profile["ground_level"])[row]))
            has_pressure = not math.isnan(glance(profile["required_pressure"])[row])
            if row in (0, profile.size - 1, *sites) or point.outlet_head is not None or has_pressure:
                fault = Message("No tank can be added at the point {point}.", point=point.name)
                remedy = Message("List each site once: an inner point with no valve and no pressure of its own.")
                record.refuse("id", fault, remedy)
            elif level < point.level:
                fault = Message("The water level of the tank at {rows} is below its pipe.", rows=point.name)
                record.refuse("water_level", fault, Message("Type the level of the water, not its depth."))
            sites[row] = Site(level, level + self._brief.inlet_pressure, record["price"])
        return sites

    def _name(self, line: Calculation, row: int) -> str:
        name = str(line.model.points[row].name)
        return name if line.tab == self._tabs[0] else f"{line.tab}.{name}"

    def choose(self, margin: float) -> Design | Message:
        from calcbook.solvers.sizing.programme import cheapest_tree

        tree = RouteTree(self._tasks, self._brief, margin)
        found = cheapest_tree(tree.nodes, split=self._brief.split)
        if isinstance(found, NoDesign):
            tab, row = tree.places[found.node]
            line = self._tasks[self._tabs.index(tab)].calculation
            link = f"{self._name(line, row)} – {self._name(line, row + 1)}"
            return why_none(
                found, self._name(line, row + 1) if tree.at_points[tab, row + 1] == found.node else link, link
            )
        laid = in_whole_pipes(tree.nodes, found, self._brief.pipe_length)
        project, pieces, tanks = self._project, [], []
        for task in self._tasks:
            project, more = typed_in(project, task, tree, laid)
            pieces += more
            tab = task.calculation.tab
            built = ((row, site) for row, site in sorted(task.sites.items()) if tree.at_points[tab, row] in laid.tanks)
            tanks += [Tank(self._name(task.calculation, row), site.level, site.price) for row, site in built]
        if any(piece.sort == "parallel" for piece in pieces) and _OF_A_PAIR not in self.warnings:
            self.warnings.append(_OF_A_PAIR)
        return Design(project, pieces, tanks, found.cost if found.is_proven else None)

    def learn(self, proof: Proof) -> bool:
        """Whether a main fails under the wave from a branch, which the next choice then allows for."""
        failing = [
            line for _, line in proof.sheets if any(c.key == "main_rating" and not c.passed for c in line.checks)
        ]
        failing = [line for line in failing if line.model.parent in self._tabs]
        for line in failing:
            main = self._tasks[self._tabs.index(line.model.parent)]
            junction = self._tasks[self._tabs.index(line.tab)].calculation.model.branch_row
            row, water = min(junction, len(main.calculation.model.points) - 2), line.model.friction
            rise = _WAVE_MARGIN * glance(line["surge_into_main"]) / (water.density * water.gravity)
            main.waves[row] = max(main.waves.get(row, 0.0), rise)
        return bool(failing)

    def prove(self, design: Design) -> Proof:
        lines, brief = calculated(self._sheet, design.project, self._tabs), self._brief
        nodes, velocities = [], {}
        starts: dict[tuple[str, int], float] = {}
        for line in lines:
            model, profile = line.model, line.tables["profile"]
            start = starts.get((model.parent, model.branch_row), 0.0)
            runs = [start + run for run in accumulate((point.length for point in model.points[:-1]), initial=0.0)]
            starts |= {(line.tab, row): run for row, run in enumerate(runs)}
            columns = (glance(profile[key]) for key in ("least_pressure_head", "is_exempt", "velocity"))
            for row, (point, own, pressure, is_exempt, velocity) in enumerate(
                zip(model.points, own_pressures(line, brief), *columns, strict=True)
            ):
                velocities[f"{line.tab}.{point.name}"] = (
                    velocity,
                    min(model.limits.fastest, brief.fastest or math.inf),
                )
                is_added = point.name.startswith(MARK)
                everywhere = (brief.least_pressure or 0.0) * (brief.at_every_node and not is_exempt and not is_added)
                required = max(point.least_head, own, everywhere)
                if row == len(model.points) - 1:
                    required = max(required, model.delivery_level + model.end_margin - point.level)
                if point.tank_level is not None:
                    pressure, required = point.head - point.level, point.tank_level - point.level
                    required += brief.inlet_pressure * any(t.name == self._name(line, row) for t in design.tanks)
                if row:
                    nodes.append(Served(self._name(line, row), "", runs[row], float(pressure), required))
        found = ((piece, *velocities[piece.id.removesuffix(BESIDE)]) for piece in design.pieces)
        speeds = [(piece.velocity_ratio * velocity, limit) for piece, velocity, limit in found]
        return Proof([("", line) for line in lines], nodes, speeds)
