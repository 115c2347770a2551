"""Sizing a network, and typing the design into its tables."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from calcbook.core import Calculation, Sheet
from calcbook.core.project import Project
from calcbook.messages import Message
from calcbook.methods._layout import glance
from calcbook.methods._records import Record
from calcbook.methods.supply.pipe_sizing._drafts import BESIDE, MARK, TANK, Draft, Row, with_drafts, with_values
from calcbook.methods.supply.pipe_sizing._inputs import Brief
from calcbook.methods.supply.pipe_sizing._network_model import (
    KEPT,
    Stock,
    column,
    fastest,
    limit_of,
    pressures,
    states,
)
from calcbook.methods.supply.pipe_sizing._network_solving import (
    Chosen,
    Task,
    by_programme,
    by_search,
    has_known_flows,
)
from calcbook.methods.supply.pipe_sizing._offers import Offer
from calcbook.methods.supply.pipe_sizing._outcome import Design, Piece, Proof, Served, Tank, calculated
from calcbook.solvers.network.model import Network, Pipe
from calcbook.solvers.network.topology import Ways
from calcbook.solvers.sizing.tree import Site

_SECOND = f"{MARK}2"
_OF_THE_WALL = ("material", "wall_thickness", "elastic_modulus", "poisson_ratio", "wave_speed", "rating")


class NetworkSizing:
    def __init__(self, sheet: Sheet, brief: Brief, tab: str, sources: Sequence[Calculation]) -> None:
        """Raises `InputError` for a fault of the network itself."""
        self._sheet, self._brief, self._tab = sheet, brief, tab
        self._project = _without_earlier_design(sheet.project, tab)
        (as_typed,) = sources if sources and self._project is sheet.project else calculated(sheet, self._project, [tab])
        self._source, network = as_typed, as_typed.model.network
        self._is_tree = has_known_flows(network, as_typed.model.steady)
        junctions = [junction.id for junction in network.junctions]
        no_junction, no_pipe = (
            Message("The network has no junction “{name}”."),
            Message("The network has no pipe “{name}”."),
        )
        for case in brief.cases:
            case.one_of("node", junctions, no_junction)
        pipes = [pipe.id for pipe in network.pipes]
        existing = {row["id"]: row["parallel"] == "yes" for row in brief.existing if row.one_of("id", pipes, no_pipe)}
        sites = {row["id"]: self._site(row) for row in brief.sites if row.one_of("id", junctions, no_junction)}
        if not pipes:
            sheet.refuse(sheet["network"], Message("The network has no pipes."), Message("Name another tab."))
        if not self._is_tree and math.isfinite(brief.steepest):
            fault = Message("A maximum gradient can be kept only in a tree.")
            sheet.refuse(sheet["max_gradient"], fault, Message("Empty this cell, and give a maximum velocity."))
        highest = limit_of(as_typed, "max_pressure", math.inf)
        self._task = Task(as_typed.model, brief, Stock(sheet, as_typed, brief), existing, sites, highest)
        self.warnings: list[Message] = []

    def _site(self, row: Record) -> Site:
        ground = self._source.model.network.nodes[row["id"]].elevation
        level = ground if row["water_level"] is None else row["water_level"]
        if not self._is_tree:
            fault = Message("Tanks can be placed only in a tree with one source and fixed demands.")
            row.refuse("id", fault, Message("Remove this row, and type the tank in the network."))
        elif level < ground:
            fault = Message("The water level of the tank at {rows} is below its pipe.", rows=row["id"])
            row.refuse("water_level", fault, Message("Type the level of the water, not its depth."))
        return Site(level, level + self._brief.inlet_pressure, row["price"])

    def choose(self, margin: float) -> Design | Message:
        task, cases = self._task, states(self._sheet, self._source, self._brief, margin)
        chosen = by_programme(task, cases, margin) if self._is_tree else by_search(task, cases, self._sheet.progress)
        if isinstance(chosen, Message):
            return chosen
        drafts = nodes, pipes, pumps, valves = [
            Draft(self._project, self._tab, n) for n in ("nodes", "pipes", "pumps", "valves")
        ]
        network, rows = task.solved.network, list(pipes.rows)
        pieces = [p for n, row in enumerate(rows) for p in self._lay(network.pipes[n], n, row, chosen, pipes, nodes)]
        for name in chosen.tanks:
            ground = network.nodes[name].elevation
            x, y = network.coordinates.get(name, (None, None))
            nodes.add(id=name + TANK, elevation=ground, x=x, y=y)
            for row in (*pipes.rows, *pumps.rows, *valves.rows):
                if chosen.upstream.get(row.text("id").removesuffix(BESIDE)) == name:
                    row.set(**{end: name + TANK for end in ("from", "to") if row.text(end) == name})
            bore = max((piece.bore for piece in pieces if name in (piece.start, piece.end)), default=0.1)
            ends = {"from": name, "to": name + TANK}
            valves.add(
                id=name + TANK, **ends, type="reducing", diameter=bore, set_pressure=task.sites[name].level - ground
            )
        if chosen.tanks:
            self.warnings = [Message(
                "In the network, a break-pressure tank is modelled as a reducing valve that keeps the tank's water "
                "level. A transient treats it as a valve."
            )]  # fmt: skip
        tanks = [Tank(name, task.sites[name].level, task.sites[name].price) for name in chosen.tanks]
        return Design(with_drafts(self._project, drafts), pieces, tanks, chosen.optimum, chosen.steps)

    def _lay(self, pipe: Pipe, number: int, row: Row, chosen: Chosen, pipes: Draft, nodes: Draft) -> Iterator[Piece]:
        sizes, ends = chosen.sizes[pipe.id], [pipe.start, pipe.end]
        is_existing, second = (
            pipe.id in self._task.existing,
            Row({k: replace(v, formula=None) for k, v in row.cells.items()}),
        )
        if is_existing:
            yield Piece(pipe.id, pipe.start, pipe.end, row.text("pipe"), pipe.diameter, pipe.length, 0.0, "existing")
            if sizes[0][0] == KEPT:
                return
            laid = [(second.set(id=pipe.id + BESIDE, length=pipe.length, **dict.fromkeys(_OF_THE_WALL)), ends)]
        elif len(sizes) == 1:
            laid = [(row, ends)]
        else:
            is_forward = chosen.upstream[pipe.id] == pipe.start
            joint = self._joint(nodes, pipe, (sizes[0] if is_forward else sizes[1])[1] / pipe.length)
            halves = [[pipe.start, joint], [joint, pipe.end]][:: 1 if is_forward else -1]
            second.set(id=pipe.id + _SECOND, loss_coefficient=None, status=None)
            laid = list(zip((row, second), halves, strict=True))
            for (each, (start, end)), (_, length) in zip(laid, sizes, strict=True):
                each.set(**{"from": start, "to": end}, length=length)
        if laid[-1][0] is second:
            pipes.rows.insert(pipes.rows.index(row) + 1, second)
        allowed = {each.key: each for each in self._task.stock.candidates(pipe, beside=is_existing)}
        for (each, (start, end)), (key, length) in zip(laid, sizes, strict=True):
            offer, candidate = self._brief.offers[key], allowed[key]
            self._name_pipe(each, number, pipe, offer, is_beside=is_existing)
            self._set_roughness(each, pipe, offer, candidate.pipe.roughness)
            name = pipe.id if each is row else each.text("id")
            sort, has_class = "parallel" if is_existing else "new", math.isfinite(candidate.allowed)
            yield Piece(name, start, end, offer.name, candidate.pipe.diameter, length, offer.price, sort, has_class)  # type: ignore[arg-type]

    def _set_roughness(self, row: Row, trial: Pipe, offer: Offer, roughness: float) -> None:
        """What is typed for the link stays, unless the offer has its own. A catalogue pipe needs none."""
        stock = self._task.stock
        is_kept = stock.follows_material(trial, offer) or (roughness == trial.roughness and row.has(stock.key))
        if trial.friction_factor is None and (stock.typed_roughness(offer) is not None or not is_kept):
            row.set(**{stock.key: roughness})

    def _name_pipe(self, row: Row, number: int, trial: Pipe, offer: Offer, *, is_beside: bool) -> None:
        """Nothing that belongs to the trial size stays: a wall that the offer does not give grows with the bore."""
        if offer.is_listed:
            row.set(pipe=offer.name, diameter=None, **dict.fromkeys(_OF_THE_WALL))
            return
        assert offer.bore is not None
        table, wall, material = self._source.tables["pipes"], offer.wall, offer.material
        if "wall_thickness" in table.columns and not is_beside:
            typed = table["wall_thickness"].at_row(number)
            wall = wall or (None if math.isnan(typed) else round(typed * offer.bore / trial.diameter, 5))
            material = material or table["material"].at_row(number) or None
        if offer.material:
            row.set(elastic_modulus=None, poisson_ratio=None)
        row.set(pipe=None, diameter=offer.bore, material=material)
        row.set(wall_thickness=wall if material or row.has("elastic_modulus") else None)
        if offer.rating:
            row.set(rating=offer.rating)

    def _joint(self, nodes: Draft, pipe: Pipe, share: float) -> str:
        network = self._task.solved.network
        start, end = ((network.nodes[n].elevation, *network.coordinates.get(n, ())) for n in (pipe.start, pipe.end))
        between = (round(a + share * (b - a), 4) for a, b in zip(start, end, strict=False))
        nodes.add(None, id=pipe.id + MARK, **dict(zip(("elevation", "x", "y"), between, strict=False)))
        return pipe.id + MARK

    def learn(self, proof: Proof) -> bool:
        """A network has no check whose failure would change the next choice."""
        return False

    def prove(self, design: Design) -> Proof:
        sheets, nodes = [], []
        speeds: dict[object, tuple[float, float, float]] = {}
        for case in (None, *self._brief.cases):
            (solved,) = calculated(self._sheet, self._in_case(design.project, case), [self._tab])
            name, table, limit = (
                case["id"] if case else "",
                solved.tables["nodes"],
                fastest(self._source, self._brief, case),
            )
            sheets.append((name, solved))
            low = table["pressure_min" if "pressure_min" in table.columns else "pressure_head"]
            heads, distances = (
                dict(zip(glance(table["id"]), glance(low), strict=True)),
                _distances(solved.model.network),
            )
            for node, needed in pressures(self._source, self._brief, case).items():
                if node in self._task.sites and any(tank.name == node for tank in design.tanks):
                    needed = max(needed, self._task.sites[node].inlet_head - solved.model.network.nodes[node].elevation)
                nodes.append(Served(node, name, distances.get(node, 0.0), float(heads[node]), needed))
            columns = (column(solved, "pipes", key) for key in ("id", "velocity", "velocity_max"))
            for pipe, velocity, highest in zip(*columns, strict=True):
                velocity = max(velocity, highest)
                speeds[pipe] = max(speeds.get(pipe, (0.0, 0.0, limit)), (velocity / limit, velocity, limit))
        governing = (speeds[piece.id] for piece in design.pieces)
        return Proof(sheets, nodes, [(speed, limit if limit < math.inf else None) for _, speed, limit in governing])

    def _in_case(self, project: Project, case: Record | None) -> Project:
        tab, limit = self._tab, fastest(self._source, self._brief, case)
        if limit < math.inf and (case or len(self._task.solved.level_ranges) > 1):
            project = with_values(project, tab, max_velocity=limit)
        if case is None:
            return project
        factor = self._task.solved.network.options.demand_multiplier * case["demand_factor"]
        project = with_values(project, tab, demand_multiplier=factor, min_velocity=None)
        demands, nodes = Draft(project, tab, "demands"), Draft(project, tab, "nodes")
        if case["node"]:
            demands.add(node=case["node"], demand=case["fire_flow"] / (factor or 1))
        if case["min_pressure"] is not None:
            project = with_values(project, tab, min_pressure=case["min_pressure"])
            for row in nodes.rows:
                row.set(required_pressure=None)
        return with_drafts(project, (demands, nodes))


def _distances(network: Network) -> dict[str, float]:
    """From a source, by the way of the fewest links."""
    ways, found = Ways(network), dict.fromkeys(network.fixed_heads, 0.0)
    for name in ways.reached(network.fixed_heads):
        for node, link in ways.at[name]:
            found.setdefault(node, found[name] + (link.length if isinstance(link, Pipe) else 0.0))
    return found


def _without_earlier_design(project: Project, tab: str) -> Project:
    drafts = nodes, pipes, _, valves = [Draft(project, tab, name) for name in ("nodes", "pipes", "pumps", "valves")]
    by_id, junctions, gone = pipes.by("id"), nodes.by("id"), set()
    for name, row in by_id.items():
        first, joint = by_id.get(name.removesuffix(_SECOND)), name.removesuffix(_SECOND) + MARK
        if name.endswith(BESIDE):
            gone.add(row)
        is_second = name.endswith(_SECOND) and joint in junctions and not junctions[joint].has("demand")
        if is_second and first and first.take_length_of(row):
            first.set(**{end: row.text(end) for end in ("from", "to") if first.text(end) == joint})
            gone |= {row, junctions[joint]}
    gone |= {row for row in (*valves.rows, *nodes.rows) if row.text("id").endswith(TANK)}
    for draft in drafts:
        draft.rows = [row for row in draft.rows if row not in gone]
        for row in draft.rows:
            row.set(**{end: row.text(end).removesuffix(TANK) for end in ("from", "to") if row.text(end).endswith(TANK)})
    return with_drafts(project, drafts)
