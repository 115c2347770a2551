"""The shape of a branched network, from segments in any order and either direction."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

from calcbook.core import Rows, Sheet, Variable
from calcbook.core.errors import nearest
from calcbook.core.names import Among, naming
from calcbook.messages import Message, Plural, listed

_Neighbours = dict[str, list[tuple[str, int]]]
"""For each node, those next to it and the rows that lead there. Names are folded: a spreadsheet ignores case."""

NODE = Among(["segments.from", "segments.to"], Message("The network has no node “{name}”."), any_case=True)


@dataclass
class Tree:
    """Nodes are numbered from the plant, which is 0, each branch to its end before the next."""

    names: list[str] = field(default_factory=list)
    parents: list[int] = field(default_factory=list)
    feeds: list[int] = field(default_factory=list)
    """The row of the segment that feeds each node; -1 for the plant, as its parent is."""
    children: list[list[int]] = field(default_factory=list)
    numbers: dict[str, int] = field(default_factory=dict)

    def add(self, name: str, parent: int, feed: int) -> int:
        node = self.numbers[name.casefold()] = len(self.names)
        self.names.append(name)
        self.parents.append(parent)
        self.feeds.append(feed)
        self.children.append([])
        if parent >= 0:
            self.children[parent].append(node)
        return node

    def ends(self) -> list[int]:
        """The node that each row of the segments feeds."""
        return sorted(range(1, len(self.names)), key=self.feeds.__getitem__)

    def onward(self, node: int) -> list[int]:
        """The rows of the segments that leave a node."""
        return [self.feeds[child] for child in self.children[node]]

    def route(self, node: int) -> list[int]:
        nodes = [node]
        while nodes[-1]:
            nodes.append(self.parents[nodes[-1]])
        return nodes[::-1]

    def find(self, sheet: Sheet, name: str, at: Variable, row: int = 0) -> int:
        """The node of that name. If there is none the input is refused."""
        if name.casefold() not in self.numbers:
            _refuse_unknown(sheet, name, self.names, at, row)
        return self.numbers.get(name.casefold(), -1)

    def rows_in(self, sheet: Sheet, ids: Variable) -> list[int]:
        """For each node, its row in a table whose ids are nodes, or -1."""
        rows = [-1] * len(self.names)
        for row, name in enumerate(sheet.read_texts(ids)):
            node = self.find(sheet, name, ids, row)
            if node >= 0 and rows[node] >= 0:
                fault = Message("The node “{name}” is listed twice.", name=name)
                sheet.refuse(ids, fault, Message("Give each node one row."), row=row)
            elif node >= 0:
                rows[node] = row
        sheet.stop_if_refused()
        return rows


@dataclass(frozen=True)
class Layout:
    """What a network hands over. The numbers of the nodes are also their rows in its table of nodes."""

    tree: Tree
    consumer_rows: list[int]
    """For each node, its row in the table of consumers, or -1."""

    def is_consumer(self, node: int) -> bool:
        """The end of a branch counts as one, since a given flow is drawn there."""
        return self.consumer_rows[node] >= 0 or not self.tree.children[node]


def grown_from(sheet: Sheet, plant: Variable, segments: Rows) -> Tree:
    """Refuses a loop, and segments that do not reach the plant."""
    pairs = list(zip(sheet.read_texts(segments["from"]), sheet.read_texts(segments["to"]), strict=True))
    spelling = {name.casefold(): name for pair in reversed(pairs) for name in pair}
    root = sheet.read_text(plant)
    neighbours, groups = _joined(sheet, segments, pairs, spelling)
    if root.casefold() not in spelling:
        _refuse_unknown(sheet, root, list(spelling.values()), plant, 0)
        sheet.stop_if_refused()
    tree = _walk(root.casefold(), neighbours, spelling)
    for rows in groups:
        if pairs[rows[0]][0].casefold() not in tree.numbers:
            _refuse_orphans(sheet, segments, pairs, rows)
    sheet.stop_if_refused()
    return tree


def _joined(
    sheet: Sheet, segments: Rows, pairs: list[tuple[str, str]], spelling: dict[str, str]
) -> tuple[_Neighbours, list[list[int]]]:
    """What is next to what, leaving out each segment that closes a loop; and the rows that hang together."""
    leaders = {name: name for name in spelling}

    def leader(name: str) -> str:
        while leaders[name] != name:
            leaders[name] = leaders[leaders[name]]
            name = leaders[name]
        return name

    neighbours: _Neighbours = defaultdict(list)
    for row, pair in enumerate(pairs):
        start, end = (name.casefold() for name in pair)
        if leader(start) == leader(end):
            so_far = _walk(end, neighbours, spelling)
            loop = [so_far.names[node] for node in so_far.route(so_far.numbers[start])]
            fault = Message("This segment closes a loop through {nodes}.", nodes=listed(loop))
            remedy = Message("Correct its nodes, or leave out the segment at which the loop is kept closed by a valve.")
            sheet.refuse(segments["to"], fault, remedy, row=row)
            continue
        leaders[leader(end)] = leader(start)
        neighbours[start].append((end, row))
        neighbours[end].append((start, row))
    groups = defaultdict(list)
    for row, (start, _) in enumerate(pairs):
        groups[leader(start.casefold())].append(row)
    return neighbours, list(groups.values())


def _walk(root: str, neighbours: _Neighbours, spelling: dict[str, str]) -> Tree:
    tree, waiting = Tree(), [(root, -1, -1)]
    while waiting:
        name, parent, feed = waiting.pop()
        node = tree.add(spelling[name], parent, feed)
        waiting += [(other, node, row) for other, row in reversed(neighbours[name]) if row != feed]
    return tree


def _refuse_orphans(sheet: Sheet, segments: Rows, pairs: list[tuple[str, str]], rows: list[int]) -> None:
    """One slip cuts off a whole branch, so only the segment at its head is named."""
    fed = {pairs[row][1].casefold() for row in rows}
    head = next((row for row in rows if pairs[row][0].casefold() not in fed), rows[0])
    fault = Message(
        Plural(
            "No segment leads from the plant to “{node}”, so {count} segment is cut off.",
            "No segment leads from the plant to “{node}”, so {count} segments are cut off.",
        ),
        node=pairs[head][0],
        count=len(rows),
    )
    sheet.refuse(segments["from"], fault, Message("Correct the name, or add the missing segment."), row=head)


def _refuse_unknown(sheet: Sheet, name: str, known: list[str], at: Variable, row: int) -> None:
    meant = nearest(name, known)
    remedy = (
        Message("Did you mean “{name}”?", name=meant)
        if meant
        else Message("Type the name of a node from the table of segments.")
    )
    sheet.refuse(at, naming(NODE.fault, name), remedy, row=row)
