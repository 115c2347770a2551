"""The cells that name a part of the network or of the route, a curve, or another sheet."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from calcbook.catalogues.suter_curves import SPECIFIC_SPEEDS
from calcbook.core.errors import Unreadable, suggest
from calcbook.core.names import Among, Faults, NameTest, TabOf, naming, parts_of, sheet_named, typed_names
from calcbook.core.project import Project, TypedSheet
from calcbook.messages import Message
from calcbook.methods.pipes.network.names import ELEMENT, LINK, NODE, PIPE, PUMP, VALVE, curve_in
from calcbook.methods.supply.pipeline.as_network import NAME_PARTS


def _in_model(in_network: Among) -> NameTest:
    """Which elements a route has is known only once it is calculated. But their names are all made of its points."""

    def test(texts: Sequence[str], typed: TypedSheet, project: Project) -> Faults:
        source = sheet_named(typed, "network", project)
        if source is None or source.kind != "pipeline":
            yield from in_network(texts, typed, project)
            return
        lines = [sheet for sheet in project.sheets if sheet.kind == source.kind]
        ids = [typed_names(line, ["profile.id"], project, has_gaps=True) for line in lines]
        if None in ids or not len(source.tables.get("profile", ())):
            return
        points = [name for names in ids for name in names or ()]
        part = "|".join([*map(re.escape, [*points, *(line.tab for line in lines)]), NAME_PARTS])
        possible = re.compile(f"(?:{part})'*(?: (?:{part})'*)*")
        for text in (text for text in texts if not possible.fullmatch(text)):
            for name in (name for name in parts_of(text, in_network.separators) if not possible.fullmatch(name)):
                usual = Message("Type the id of a point in the profile of “{tab}”.", tab=source.tab)
                yield text, Unreadable(naming(in_network.fault, name), suggest(name, points) if points else usual)

    return test


_AT_NODES = ("air_vessels", "surge_tanks", "air_valves", "relief_valves", "free_outlets", "anticipators")
_ON_VALVES = ("valves", "turbines", "float_valves", "regulators", "pump_valves")
_OF_ELEMENTS = ("events", "oscillations", "triggers", "watch", "readings")
NAMES: dict[str, NameTest] = {
    **dict.fromkeys(["spectrum_node", *(f"{table}.node" for table in _AT_NODES)], _in_model(NODE)),
    **dict.fromkeys([f"{table}.id" for table in _ON_VALVES], _in_model(VALVE)),
    **dict.fromkeys([f"{table}.element" for table in _OF_ELEMENTS], _in_model(ELEMENT)),
    **dict.fromkeys(["triggers.sensor", "regulators.sensor"], _in_model(ELEMENT)),
    **dict.fromkeys(["pumps.id", "bypasses.pump", "pump_valves.pump", "restarts.pump"], _in_model(PUMP)),
    "check_valves.link": _in_model(LINK),
    "straight_runs.pipe": _in_model(replace(PIPE, separators=";")),
    "valves.control_valve": TabOf(["control-valve"]),
    "valves.curve": curve_in("valve_curves"),
    "regulators.curve": curve_in("valve_curves"),
    "check_valves.curve": curve_in("check_valve_curves"),
    "surge_tanks.shape": curve_in("tank_shapes"),
    "pumps.curves": Among(
        ["suter_curves.curve"], Message("There are no four-quadrant curves “{name}”."), also=SPECIFIC_SPEEDS.keys
    ),
    "trigger_laws.trigger": Among(["triggers.id"], Message("There is no trigger “{name}”.")),
}
