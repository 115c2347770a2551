"""Notices on what EPANET 2.2 and 2.3 read differently. A file does not say for which of them it was written."""

from __future__ import annotations

import math
from collections.abc import Iterator

from calcbook.core.figures import Figure
from calcbook.core.units import unit_named
from calcbook.messages import Message, listed
from calcbook.solvers.network.inp import Imported
from calcbook.solvers.network.model import Action, Junction, Network, Valve

_BY_PRESSURE = ("reducing", "sustaining", "breaker")


def version_notices(imported: Imported) -> list[Message]:
    network, notices = imported.network, []
    found = next(((name, head) for name, head in _pressures(network) if head), None)
    if found and not math.isclose(imported.older_pressure, 1, rel_tol=1e-4):
        name, head = found
        notices.append(
            Message(
                "EPANET 2.2 and 2.3 read the pressures of this file differently. The pressure of {element} is taken "
                "as {newer}, as in 2.3; in 2.2 it is {older}. If the model was made with 2.2 or earlier, multiply the "
                "pressures of all valves, controls, rules and pressure-driven demands by {factor}.",
                element=name, newer=_metres(head), older=_metres(head * imported.older_pressure),
                factor=float(f"{imported.older_pressure:.4g}"),
            )
        )  # fmt: skip
    emitting = next((junction for junction in network.junctions if junction.emitter), None)
    if emitting and not math.isclose(imported.older_emitter, 1, rel_tol=1e-4):
        notices.append(
            Message(
                "EPANET 2.2 and 2.3 read the emitters of this file differently. Under a head of 1 m, the emitter of "
                "{element} is taken to give {newer}, as in 2.3; in 2.2 it gives {older}. If the model was made with "
                "2.2 or earlier, multiply all emitters by {factor}.",
                element=emitting.id, newer=_flow(emitting.emitter),
                older=_flow(emitting.emitter * imported.older_emitter), factor=float(f"{imported.older_emitter:.4g}"),
            )
        )  # fmt: skip
    if imported.overlong_pipes:
        notices.append(
            Message(
                "The lines of the pipes {pipes} have more than eight words. Their loss coefficient and status are "
                "used, as in EPANET 2.3; 2.2 takes such a pipe as open and without local loss.",
                pipes=listed(imported.overlong_pipes),
            )
        )
    if imported.overlong_controls:
        notices.append(
            Message(
                "Timed controls of {links} have further words after the time. The time is used, as in EPANET 2.3; "
                "2.2 takes it as 0.",
                links=listed(imported.overlong_controls),
            )
        )
    if imported.twofold_pumps:
        notices.append(
            Message(
                "The pumps {pumps} have both a curve and a power. The curve is used, as in EPANET 2.3; 2.2 uses the "
                "power.",
                pumps=listed(imported.twofold_pumps),
            )
        )
    return notices


def _pressures(network: Network) -> Iterator[tuple[str, float]]:
    """Every figure that the file gives in its unit of pressure, with the element to which it belongs."""

    def is_set_by_pressure(name: str | None) -> bool:
        link = network.links.get(name or "")
        return isinstance(link, Valve) and link.type in _BY_PRESSURE

    def of_action(action: Action) -> tuple[str, float]:
        is_pressure = is_set_by_pressure(action.link)
        return action.link, action.value if is_pressure and not isinstance(action.value, str) else 0.0

    yield from ((valve.id, valve.setting) for valve in network.valves if valve.type in _BY_PRESSURE)
    yield from map(of_action, network.actions)
    for control in network.controls:
        if control.node and isinstance(network.nodes[control.node], Junction):
            yield control.node, control.threshold
    for premise in (premise for rule in network.rules for premise in rule.premises):
        is_setting = premise.attribute == "setting" and is_set_by_pressure(premise.element)
        if (is_setting or premise.attribute == "pressure") and not isinstance(premise.value, str):
            yield premise.element or "", premise.value
    if network.options.pressure_driven:
        yield "full_flow_pressure", network.options.required_pressure


def _metres(head: float) -> Figure:
    return Figure(head, unit_named("m"), 2)


def _flow(flow: float) -> Figure:
    return Figure(flow, unit_named("l/s"))
