"""From the filled tables to a solved network and its routes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from calcbook.core import Sheet
from calcbook.core.errors import suggest
from calcbook.messages import Message
from calcbook.methods._records import Record
from calcbook.methods.pipes.network._controls import read_controls, read_rules
from calcbook.methods.pipes.network.elements import UNKNOWN_NODE, Elements, Typed
from calcbook.methods.pipes.network.handover import Route, SolvedNetwork
from calcbook.methods.pipes.network.unavailable import unavailable
from calcbook.solvers.network import solve, solver_version
from calcbook.solvers.network.model import (
    Fault,
    Link,
    Network,
    NetworkError,
    Options,
    Pipe,
    SolverUnavailable,
    SteadyState,
    Valve,
)
from calcbook.solvers.network.topology import shortest_path, unsupplied

_NAMED_NODES = 20
_SOUND = 1500.0  # m/s


def solved_network(sheet: Sheet, typed: Typed, options: Options) -> SolvedNetwork:
    network = Elements(typed, options).network()
    controls, rules = read_controls(typed["controls"], network), read_rules(typed["rules"], network)
    sheet.stop_if_refused()
    network = replace(network, controls=controls, rules=rules)
    nodes = {row["id"]: row for row in typed["nodes"]}
    _insist_on_supply(network, nodes)
    routes = {row["id"]: route for row in typed["routes"] if (route := _named_route(row, network))}
    sheet.stop_if_refused()
    try:
        steady = solve(network)
    except NetworkError as error:
        _refuse_unsolved(sheet, typed, error)
        sheet.stop_if_refused()
        raise
    except SolverUnavailable as error:
        sheet.refuse(None, *unavailable(error))
        sheet.stop_if_refused()
        raise
    _insist_on_sense(typed, nodes, network, steady)
    sheet.stop_if_refused()
    return SolvedNetwork(network, steady, routes or _chosen_route(network, steady))


def name_solver(sheet: Sheet) -> None:
    sheet.solved("solver", "", "Solver", solver_version())


def described(fault: Fault) -> Message:
    """Why there is no solution, as a sentence."""
    if fault.sort == "state":
        return Message("No state of {link} agrees with the heads beside it.", link=fault.element)
    if fault.sort == "overrun":
        return Message("The demands beyond valve {valve} are more than it lets through.", valve=fault.element)
    if fault.sort == "surplus":
        return Message("The inflow at junction {node} has nowhere to go.", node=fault.element)
    if fault.sort == "continuity":
        return Message("The flows do not balance at junction {node}.", node=fault.element)
    return Message("The flows do not settle.")


def _refuse_unsolved(sheet: Sheet, typed: Typed, error: NetworkError) -> None:
    nodes = {row["id"]: row for row in typed["nodes"]}
    links = {row["id"]: row for table in ("pipes", "pumps", "valves") for row in typed[table]}
    general = Message("Check the units, and look for valves, pumps or controls that work against each other.")
    of_links = [fault for fault in error.faults if fault.sort in ("state", "overrun")][:_NAMED_NODES]
    _refuse_cut_off(nodes, error.cut_off)
    for fault in of_links:
        row = links[fault.element]
        if fault.sort == "overrun":
            row.refuse(
                "set_flow", described(fault), Message("Raise its set_flow, or make the demand_model pressure-driven.")
            )
        elif row["type"] == "sustaining":
            short = Message("Valve {valve} cannot hold its setting and pass the demands beyond it.", valve=row["id"])
            is_short = any(each.sort == "continuity" for each in error.faults)
            remedy = Message("Lower its set_pressure, or make the demand_model pressure-driven.")
            row.refuse("set_pressure", short if is_short else described(fault), remedy)
        else:
            row.refuse("id", described(fault), general)
    if of_links or error.cut_off:
        return
    if error.faults and all(fault.element for fault in error.faults):
        nodes[error.faults[0].element].refuse("id", described(error.faults[0]), general)
    else:
        words = Message("EPANET finds no steady state for this network: {details}.", details=error.details)
        sheet.refuse(None, words, general)


def _refuse_cut_off(nodes: dict[str, Record], names: Sequence[str]) -> None:
    for name in names[:_NAMED_NODES]:
        fault = Message(
            "Junction {node} has a demand, but closed links cut it off from every reservoir and tank.", node=name
        )
        remedy = Message("Open a way to it. Look for check valves and pumps the wrong way round, and for empty tanks.")
        nodes[name].refuse("id", fault, remedy)


def _insist_on_sense(typed: Typed, nodes: dict[str, Record], network: Network, steady: SteadyState) -> None:
    """A cut-off demand may be too small for the audit to see, and a solution may be true and still absurd."""
    _refuse_cut_off(nodes, [name for name in steady.cut_off if _has_fixed_demand(network, steady, name)])
    bores: list[Pipe | Valve] = [*network.pipes, *network.valves]
    links = zip((*typed["pipes"], *typed["valves"]), bores, strict=True)
    for row in [row for row, link in links if abs(steady.flows[link.id]) > _SOUND * link.area][:_NAMED_NODES]:
        fault = Message("The water in {link} would be faster than sound.", link=row["id"])
        remedy = Message("Check the units of diameters and demands. Between two levels there must be some loss.")
        row.refuse("diameter", fault, remedy)


def _has_fixed_demand(network: Network, steady: SteadyState, node: str) -> bool:
    return not network.options.pressure_driven and abs(steady.outflows[node] - steady.emitter_flows[node]) > 1e-9


def _insist_on_supply(network: Network, nodes: dict[str, Record]) -> None:
    if not network.reservoirs and not network.tanks:
        remedy = Message("Make at least one node a reservoir or a tank, and give its head.")
        next(iter(nodes.values())).refuse("type", Message("No node has a fixed head."), remedy)
        return
    if not network.links:
        next(iter(nodes.values())).refuse(
            "id", Message("Nothing joins the nodes."), Message("Fill in the table pipes.")
        )
        return
    for name in unsupplied(network)[:_NAMED_NODES]:
        fault = Message("Node {node} is not connected to any reservoir or tank.", node=name)
        nodes[name].refuse("id", fault, Message("Add the missing pipe, or remove the node."))


def _named_route(row: Record, network: Network) -> Route | None:
    via = row["via"] or ""
    passed = [via] if via in network.nodes else [name.strip() for name in re.split("[;,]", via) if name.strip()]
    for name in passed:
        if name not in network.nodes:
            row.refuse("via", Message(UNKNOWN_NODE.text, name=name), suggest(name, network.nodes))
    stops = [row.one_of("from", network.nodes, UNKNOWN_NODE), *passed, row.one_of("to", network.nodes, UNKNOWN_NODE)]
    if any(name not in network.nodes for name in stops):
        return None
    legs = [shortest_path(network, start, end) for start, end in pairwise(stops)]
    if None in legs or not any(legs):
        fault = Message("No way through the network follows the route {route}.", route=row["id"])
        row.refuse("to", fault, Message("Name two different nodes that are connected."))
        return None
    route = _route(Message("{name}", name=row["id"]), stops[0], [step for leg in legs for step in leg or ()])
    return replace(route, is_named=True)


def _chosen_route(network: Network, steady: SteadyState) -> dict[str, Route]:
    """A single line from end to end; any other network from its main source to its worst-served junction."""
    degrees = Counter(node for link in network.links.values() for node in (link.start, link.end))
    ends = [node for node, degree in degrees.items() if degree == 1]
    if len(ends) == 2 and max(degrees.values()) <= 2:
        ends.sort(key=lambda node: steady.outflows[node])
        title, pairs = Message("the whole line"), [(ends[0], ends[1])]
    else:
        supplied = [junction for junction in network.junctions if junction.id not in steady.cut_off]
        served = [junction for junction in supplied if steady.outflows[junction.id] > 0] or supplied
        worst = min(served, key=lambda junction: steady.heads[junction.id] - junction.elevation, default=None)
        sources = sorted(network.fixed_heads, key=steady.outflows.__getitem__)
        title = Message("the way from the main source to the minimum pressure")
        pairs = [(source, worst.id) for source in sources] if worst else []
    for start, end in pairs:
        if path := shortest_path(network, start, end):
            return {f"{start} – {end}": _route(title, start, path)}
    return {}


def _route(title: Message, start: str, path: list[tuple[Link, str]]) -> Route:
    lengths = (link.length if isinstance(link, Pipe) else 0.0 for link, _ in path)
    nodes = (start, *(node for _, node in path))
    return Route(title, nodes, tuple(link.id for link, _ in path), tuple(accumulate(lengths, initial=0.0)))
