"""Choosing the pipes of a network: by the programme where its flows are known, and otherwise by the search."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from calcbook.core.figures import Figure
from calcbook.core.units import unit_named
from calcbook.messages import Message
from calcbook.methods.pipes.network.handover import SolvedNetwork
from calcbook.methods.supply.pipe_sizing._drafts import BESIDE
from calcbook.methods.supply.pipe_sizing._inputs import Brief
from calcbook.methods.supply.pipe_sizing._network_model import KEPT, Candidate, Stock
from calcbook.methods.supply.pipe_sizing._outcome import in_case, lacking, why_none
from calcbook.solvers.network import solve
from calcbook.solvers.network.laws import pipe_loss
from calcbook.solvers.network.model import Link, Network, Options, Pipe, SteadyState, Valve
from calcbook.solvers.network.topology import Ways
from calcbook.solvers.sizing.search import cheapest_found, usual_steps
from calcbook.solvers.sizing.tree import Need, Node, NoDesign, Option, Site, in_whole_pipes
from calcbook.solvers.sizing.trials import ABSENT, Choice, Size, State


@dataclass(frozen=True)
class Task:
    solved: SolvedNetwork
    brief: Brief
    stock: Stock
    existing: Mapping[str, bool]
    """Whether a pipe may be laid beside each."""
    sites: Mapping[str, Site]
    highest: float
    """The pressure head that the network allows at a node."""

    @property
    def surge(self) -> float:
        options = self.solved.network.options
        return self.brief.surge / (options.density * options.gravity)

    def static(self, link: Link) -> tuple[float, float]:
        """The static level over a link, and its lowest point."""
        ends, solved = (link.start, link.end), self.solved
        heads = [*(solved.steady.heads[name] for name in ends), *(solved.static_heads[name] for name in ends)]
        return max(h for h in heads if not math.isnan(h)), min(solved.network.nodes[name].elevation for name in ends)


@dataclass(frozen=True)
class Chosen:
    sizes: Mapping[str, Sequence[tuple[int, float]]]
    """For each pipe, its offers with their lengths, from upstream. For an existing one, that which lies beside it."""
    upstream: Mapping[str, str] = field(default_factory=dict)
    """In a tree, the node that feeds each link."""
    tanks: Sequence[str] = ()
    optimum: float | None = None
    steps: int | None = None


def has_known_flows(network: Network, steady: SteadyState) -> bool:
    """It has no loop, one source in each part, and demands that do not depend on the pressure."""
    return (
        len(network.links) == len(network.junctions)
        and not (steady.cut_off or "closed" in steady.statuses.values() or network.options.pressure_driven)
        and not any(junction.emitter for junction in network.junctions)
        and not any(pipe.leak_area or pipe.leak_expansion for pipe in network.pipes)
        and all(valve.type in ("throttle", "reducing") for valve in network.valves)
    )


def by_programme(task: Task, cases: Sequence[tuple[str, State]], margin: float) -> Chosen | Message:
    from calcbook.solvers.sizing.programme import cheapest_tree

    states = [state for _, state in cases]
    network, steadies = states[0].network, [solve(state.network) for state in states]
    ways = Ways(network)
    numbers = {name: number for number, name in enumerate(ways.reached(network.fixed_heads))}
    names, nodes, links = list(numbers), [], {}
    for name, number in numbers.items():
        if name in network.fixed_heads:
            nodes.append(Node(ceiling=tuple(steady.heads[name] for steady in steadies)))
            continue
        parent, link = next(way for way in ways.at[name] if numbers[way[0]] < number)
        links[number], level, site = link, network.nodes[name].elevation, task.sites.get(name)
        flows = [steady.flows[link.id] * (1 if link.start == parent else -1) for steady in steadies]
        static, lowest = task.static(link)
        node = Node(
            numbers[parent], needs=[Need(tuple(level + state.pressures[name] for state in states))],
            static_level=static, lowest=lowest, surge=task.surge,
            site=site and replace(site, inlet_head=site.inlet_head + margin),
        )  # fmt: skip
        if isinstance(link, Pipe):
            options = _options(task, link, flows, states)
            nodes.append(replace(node, length=link.length, options=options, is_whole=link.id in task.existing))
        elif isinstance(link, Valve) and link.type == "reducing" and link.status == "active":
            losses = tuple(link.loss_coefficient * (q / link.area) ** 2 / (2 * network.options.gravity) for q in flows)
            nodes.append(
                replace(node, options=[Option(KEPT, 0, losses)], ceiling=(level + link.setting,) * len(states))
            )
        else:
            nodes.append(
                replace(node, options=[Option(KEPT, 0, tuple(s.heads[parent] - s.heads[name] for s in steadies))])
            )
    found = cheapest_tree(nodes, split=task.brief.split)
    if isinstance(found, NoDesign):
        link_id = links[found.node].id if found.node in links else ""
        return in_case(why_none(found, names[found.node], link_id), cases[found.case][0])
    laid = in_whole_pipes(nodes, found, task.brief.pipe_length)
    return Chosen(
        {link.id: [(option.key, length) for option, length in laid.pieces[n]] for n, link in links.items()},
        {link.id: names[nodes[n].parent or 0] for n, link in links.items()},
        [names[number] for number in found.tanks],
        found.cost if found.is_proven else None,
    )


def _options(task: Task, pipe: Pipe, flows: Sequence[float], states: Sequence[State]) -> list[Option]:
    water = states[0].network.options
    ceiling = task.highest + task.surge if task.sites else math.inf

    def option(candidate: Candidate, carried: Sequence[float]) -> Option | None:
        laid = candidate.pipe
        if not all(s.slowest <= abs(q) / laid.area <= s.fastest for s, q in zip(states, carried, strict=True)):
            return None
        losses = tuple(pipe_loss(laid, flow, water) for flow in carried)
        if abs(losses[0]) > task.brief.steepest * pipe.length:
            return None
        return Option(candidate.key, candidate.price * pipe.length, losses, min(candidate.allowed, ceiling))

    if pipe.id not in task.existing:
        return [each for candidate in task.stock.candidates(pipe) if (each := option(candidate, flows))]
    held = min(pipe.rating or math.inf, ceiling)
    alone = Option(KEPT, 0, tuple(pipe_loss(pipe, flow, water) for flow in flows), held)
    if not task.existing[pipe.id]:
        return [alone]
    options = [option(Candidate(KEPT, pipe, 0, held), flows)]
    for candidate in task.stock.candidates(pipe, beside=True):
        shares = [_share(candidate.pipe, pipe, flow, water) for flow in flows]
        if all(abs(q - new) / pipe.area <= s.fastest for q, new, s in zip(flows, shares, states, strict=True)):
            options.append(option(replace(candidate, allowed=min(candidate.allowed, held)), shares))
    return [each for each in options if each]


def _share(new: Pipe, old: Pipe, flow: float, water: Options) -> float:
    """The part of a flow that takes the new pipe, so that both lose the same head."""
    low, high = 0.0, abs(flow)
    for _ in range(50):
        middle = (low + high) / 2
        is_too_little = pipe_loss(new, middle, water) < pipe_loss(old, abs(flow) - middle, water)
        low, high = (middle, high) if is_too_little else (low, middle)
    return math.copysign(high, flow)


def by_search(task: Task, cases: Sequence[tuple[str, State]], progress: Callable[[float], None]) -> Chosen | Message:
    choices, beside = [], []
    for pipe in task.solved.network.pipes:
        is_beside, (static, lowest) = pipe.id in task.existing, task.static(pipe)
        if is_beside and task.surge and (pipe.rating or math.inf) < static - lowest + task.surge:
            return why_none(NoDesign("class", amount=static - lowest + task.surge), "", pipe.id)
        if task.existing.get(pipe.id) is False:
            continue
        if not (candidates := task.stock.candidates(pipe, beside=is_beside)):
            return why_none(NoDesign("size"), "", pipe.id)
        strong = [each for each in candidates if each.allowed >= static - lowest + task.surge]
        sizes = [Size(KEPT, ABSENT, pipe.roughness, 0.0)] * is_beside
        for each in sorted(strong, key=lambda each: (each.pipe.diameter, each.price)):
            if not sizes or each.pipe.diameter > sizes[-1].bore:
                sizes.append(Size(each.key, each.pipe.diameter, each.pipe.roughness, each.price * pipe.length))
        if not sizes:
            return why_none(NoDesign("class", amount=static - lowest + task.surge), "", pipe.id)
        choices.append(Choice(pipe.id + BESIDE * is_beside, sizes))
        beside += [replace(pipe, id=choices[-1].pipe)] * is_beside
    states = [replace(s, network=replace(s.network, pipes=(*s.network.pipes, *beside))) for _, s in cases]
    steps = task.brief.steps or usual_steps(len(choices), len(states[0].network.links), len(states))
    found = cheapest_found(choices, states, steps, task.brief.seed, progress)
    if (breach := found.breach) is None:
        keys = {c.pipe.removesuffix(BESIDE): c.sizes[size].key for c, size in zip(choices, found.sizes, strict=True)}
        return Chosen({p.id: [(keys.get(p.id, KEPT), p.length)] for p in task.solved.network.pipes}, steps=steps)
    reason = Message("EPANET finds no solution.")
    if breach.cause == "head":
        reason = lacking(breach.element, breach.amount)
    elif breach.cause == "velocity":
        speed = Figure(breach.amount, unit_named("m/s"))
        reason = Message(
            "The velocity in pipe {pipe} is {velocity}, outside its limits.", pipe=breach.element, velocity=speed
        )
    text = Message(
        "The search found no design, which does not prove that there is none. In the design that came nearest: "
        "{reason}",
        reason=reason,
    )
    return in_case(text, cases[breach.state][0])
