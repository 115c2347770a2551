"""The rows of the tables `controls` and `rules` as the solver's own."""

from __future__ import annotations

from typing import Any

from calcbook.messages import Message
from calcbook.methods._records import Record
from calcbook.methods.pipes.network._control_tables import LINK_ATTRIBUTES, RELATIONS
from calcbook.methods.pipes.network.elements import UNKNOWN_NODE, grouped
from calcbook.solvers.network.model import Action, Control, Link, Network, Pipe, Premise, Rule, Tank, Valve

_UNKNOWN_LINK = Message("There is no pipe, pump or valve “{name}”.")
_VALUE_KEYS = {
    "level": "head",
    "pressure": "head",
    "head": "head",
    "demand": "flow",
    "flow": "flow",
    "status": "status",
}
_SETTING_KEYS = {
    "reducing": "head",
    "sustaining": "head",
    "breaker": "head",
    "flow-control": "flow",
    "general": "status",
}


def setting_key(link: Link) -> str:
    """The column that holds a setting of this link, since each has its own unit."""
    if isinstance(link, Pipe):
        return "status"
    return _SETTING_KEYS.get(link.type, "setting") if isinstance(link, Valve) else "setting"


def premise_key(network: Network, attribute: str, element: str | None) -> str:
    """The column that holds the value which a premise compares with."""
    return setting_key(network.links[element or ""]) if attribute == "setting" else _VALUE_KEYS.get(attribute, "time")


def read_controls(rows: list[Record], network: Network) -> tuple[Control, ...]:
    controls = []
    for row in rows:
        lacking = Message("The control of {link} does not say when it acts.", link=row["link"])
        node = None
        if row["when"] in ("above", "below"):
            row.needs("node", lacking)
            node = row.one_of("node", network.nodes, UNKNOWN_NODE)
        threshold = row.needs("level" if row["when"] in ("above", "below") else "time", lacking)
        if row["status"] == "active":
            fault = Message("A control cannot make {link} active without a setting.", link=row["link"])
            row.refuse("status", fault, Message("Empty the status, and give the setting."))
        controls.append(Control(_action(row, "link", network), row["when"], threshold, node, row["enabled"] != "no"))
    return tuple(controls)


def _action(row: Record, key: str, network: Network) -> Action:
    row.needs(key, Message("This action does not say which pipe, pump or valve it acts on."))
    name = row.one_of(key, network.links, _UNKNOWN_LINK)
    if name is None:
        return Action("", "open")
    link = network.links[name]
    if isinstance(link, Pipe) and link.check_valve:
        fault = Message("Pipe {pipe} has a check valve, which cannot be controlled.", pipe=name)
        row.refuse(key, fault, Message("Control a valve or pipe beside it."))
    filled = [column for column in ("status", "setting", "head", "flow") if row[column] is not None]
    fitting = dict.fromkeys(("status", setting_key(link)))
    if len(filled) != 1 or filled[0] not in fitting:
        fault = Message("It is not clear what is to be done with {link}.", link=name)
        row.refuse("status", fault, Message("Fill in just one of: {names}.", names=", ".join(fitting)))
        return Action(name, "open")
    return Action(name, row[filled[0]])


def read_rules(rows: list[Record], network: Network) -> tuple[Rule, ...]:
    return tuple(_rule(name, clauses, network) for name, clauses in grouped(rows, "rule").items())


def _rule(name: str, clauses: list[Record], network: Network) -> Rule:
    parts: dict[str, list[Any]] = {"if": [], "then": [], "else": []}
    may_follow = {"": ("if",), "if": ("and", "or", "then"), "then": ("and", "else"), "else": ("and",)}
    disorder = Message("The clauses of rule {rule} are out of order.", rule=name)
    order = Message("Write the clauses in this order: if; any number of and or or; then; and last any number of else.")
    part = ""
    for row in clauses:
        if row["clause"] not in may_follow[part]:
            row.refuse("clause", disorder, order)
            return Rule(name, (), ())
        part = row["clause"] if row["clause"] in parts else part
        parts[part].append(_premise(row, network) if part == "if" else _action(row, "element", network))
    if not parts["then"]:
        clauses[-1].refuse("clause", disorder, order)
    first = clauses[0]
    premises, then, otherwise = map(tuple, parts.values())
    return Rule(name, premises, then, otherwise, first["priority"] or 0.0, first["enabled"] != "no")


def _premise(row: Record, network: Network) -> Premise | None:
    lacking = Message("A condition of rule {rule} is not complete.", rule=row["rule"])
    attribute = row.needs("attribute", lacking)
    if attribute is None or row.needs("relation", lacking) is None:
        return None
    subject: Any = "link" if attribute in LINK_ATTRIBUTES else "node"
    element = None
    if attribute in ("time", "clock") or (attribute == "demand" and row["element"] is None):
        subject = "system"
    else:
        row.needs("element", lacking)
        known, unknown = (network.links, _UNKNOWN_LINK) if subject == "link" else (network.nodes, UNKNOWN_NODE)
        if (element := row.one_of("element", known, unknown)) is None:
            return None
        if attribute in ("fill-time", "drain-time") and not isinstance(network.nodes[element], Tank):
            row.refuse("element", Message("Node {node} is not a tank.", node=element), Message("Name a tank."))
    value = row.needs(premise_key(network, attribute, element), lacking)
    relation: Any = RELATIONS[row["relation"]]
    return Premise("or" if row["clause"] == "or" else "and", subject, element, attribute, relation, value)
