"""The cells that name a part of a network, for the network and for the sheets that work on it."""

from __future__ import annotations

from dataclasses import replace

from calcbook.core.names import Among
from calcbook.messages import Message

_LINKS = ("pipes.id", "pumps.id", "valves.id")
NODE = Among(["nodes.id"], Message("There is no node “{name}”."), on="network")
LINK = Among(_LINKS, Message("There is no pipe, pump or valve “{name}”."), on="network")
ELEMENT = Among(["nodes.id", *_LINKS], Message("The network has no node or link “{name}”."), on="network")
PIPE = Among(["pipes.id"], Message("The network has no pipe “{name}”."), on="network")
PUMP = Among(["pumps.id"], Message("The network has no pump “{name}”."), on="network")
VALVE = Among(["valves.id"], Message("The network has no valve “{name}”."), on="network")


def curve_in(table: str) -> Among:
    return Among([f"{table}.curve"], Message("The table {table} has no curve “{name}”."))


_ENDS = [f"{table}.{end}" for table in ("pipes", "pumps", "valves", "routes") for end in ("from", "to")]
_PATTERN = Among(["patterns.pattern"], Message("There is no pattern “{name}”."))
OWN_NAMES = {
    **dict.fromkeys([*_ENDS, "tanks.node", "demands.node", "controls.node"], replace(NODE, on="")),
    **dict.fromkeys(["nodes.pattern", "demands.pattern", "pumps.pattern"], _PATTERN),
    "routes.via": replace(NODE, on="", separators=";,"),
    "controls.link": replace(LINK, on=""),
    "pumps.curve": curve_in("curves"),
    "valves.curve": curve_in("valve_curves"),
    "tanks.volume_curve": curve_in("volume_curves"),
}
