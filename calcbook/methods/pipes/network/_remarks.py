"""What is doubtful in a solved network, and what its one instant leaves unseen."""

from __future__ import annotations

from calcbook.core import Sheet
from calcbook.messages import Message, listed
from calcbook.methods.pipes.network._links import LinkResults
from calcbook.solvers.network.laws import pattern_factor
from calcbook.solvers.network.model import Network


def warn(sheet: Sheet, results: LinkResults) -> None:
    nodes, network, steady = results.tables.nodes, results.solved.network, results.solved.steady
    nodes.warn(
        nodes["pressure_head"].in_unit("m") < -0.005,
        "The pressure is below atmospheric at {rows}. The solution is valid only if the pipes stay full.",
    )
    if steady.cut_off:
        sheet.warn(None, "Closed links cut off {nodes}, so the heads there mean nothing.", nodes=listed(steady.cut_off))
    reservoirs = {reservoir.id for reservoir in network.reservoirs}
    if blind := [control.action.link for control in network.controls if control.enabled and control.node in reservoirs]:
        sheet.warn(
            None, "A control of {links} watches a reservoir, so EPANET applies it always, whatever the level. Use a "
            "rule instead.", links=listed(list(dict.fromkeys(blind))),
        )  # fmt: skip
    failing = [pump.id for pump in network.pumps if pump.id in steady.failing]
    stopped = [name for name in failing if steady.statuses[name] == "closed"]
    if stalled := [pump.id for pump in network.pumps if pump.curve and pump.id in stopped]:
        sheet.warn(None, "These pumps cannot overcome the head, and deliver nothing: {pumps}.", pumps=listed(stalled))
    if beyond := [name for name in failing if name not in stopped]:
        sheet.warn(None, "These pumps run beyond the end of their curve: {pumps}.", pumps=listed(beyond))
    if valves := [valve.id for valve in network.valves if valve.id in steady.failing]:
        sheet.warn(None, "These valves cannot hold their setting: {valves}.", valves=listed(valves))
    if unmet := [name for name, flow in steady.shortfalls.items() if flow > 1e-6]:
        sheet.warn(None, "The demand is not met in full at {nodes}, for lack of pressure.", nodes=listed(unmet))
    if powered := [pump.id for pump in network.pumps if pump.curve is None and pump.id in stopped]:
        sheet.warn(
            None, "These pumps of constant power have no outlet, and are taken as stopped: {pumps}. The pressure that "
            "they would build up is not known.", pumps=listed(powered),
        )  # fmt: skip


def warn_of_other_hours(sheet: Sheet, network: Network) -> None:
    """For a network that no tank-levels sheet follows."""
    demands = [demand for junction in network.junctions for demand in junction.demands]
    if varying := network.varying_patterns:
        drawn = {name: sum(abs(each.flow) for each in demands if each.pattern == name) for name in varying}
        name = max(varying, key=drawn.__getitem__)
        sheet.warn(
            None, "Only time zero is calculated. The pattern {pattern} then has the factor {factor}, and its maximum "
            "is {greatest}. The other hours need a run over time.", pattern=name,
            factor=pattern_factor(network.patterns, name, network.options.times), greatest=max(network.patterns[name]),
        )  # fmt: skip
    elif network.actions:
        sheet.warn(None, "Only time zero is calculated. The controls and rules need a run over time.")
    if varying or network.actions:
        reason = Message("Add a sheet “Tank levels over time” for this network.")
        sheet.not_checked("other_hours", "Pressures as the patterns, controls and rules act", reason=reason)
