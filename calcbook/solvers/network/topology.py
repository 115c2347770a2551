"""What is joined to what."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Callable, Container, Iterable

from calcbook.solvers.network.model import Link, Network, Pipe


class Ways:
    """The links at each node, with the node at their other end."""

    def __init__(self, network: Network) -> None:
        self.at: dict[str, list[tuple[str, Link]]] = defaultdict(list)
        for link in network.links.values():
            self.at[link.start].append((link.end, link))
            self.at[link.end].append((link.start, link))

    def reached(self, starts: Iterable[str], passes: Callable[[Link, bool], object] | None = None) -> dict[str, None]:
        """The nodes that can be reached, the nearest first. `passes` is told whether a link is taken forward."""
        reached = dict.fromkeys(starts)
        waiting = list(reached)
        for here in waiting:
            for node, link in self.at[here]:
                if node not in reached and (passes is None or passes(link, link.start == here)):
                    reached[node] = None
                    waiting.append(node)
        return reached


def unsupplied(network: Network, closed: Container[str] = ()) -> tuple[str, ...]:
    """The junctions with no way to a reservoir or tank, once these links are closed."""
    reached = Ways(network).reached(network.fixed_heads, lambda link, _: link.id not in closed)
    return tuple(junction.id for junction in network.junctions if junction.id not in reached)


def shortest_path(network: Network, start: str, end: str) -> list[tuple[Link, str]] | None:
    """The links from one node to another, each with the node it leads to; None if they are not joined."""
    neighbours = Ways(network).at
    arrivals: dict[str, tuple[Link, str]] = {}
    distances = {start: 0.0}
    queue = [(0.0, start)]
    while queue and queue[0][1] != end:
        distance, here = heapq.heappop(queue)
        for node, link in neighbours[here]:
            further = distance + (link.length if isinstance(link, Pipe) else 0.0)
            if further < distances.get(node, float("inf")):
                distances[node], arrivals[node] = further, (link, here)
                heapq.heappush(queue, (further, node))
    if end not in distances:
        return None
    path = []
    while end != start:
        link, before = arrivals[end]
        path.append((link, end))
        end = before
    return path[::-1]
