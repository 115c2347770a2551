"""A solved network in other conditions, ready to be solved again."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from calcbook.solvers.network.laws import friction_factor
from calcbook.solvers.network.model import Network, Pipe, Status, SteadyState, Tank, Valve

_INSIDE = 1e-4  # m from its limit, so that a tank still gives and takes water
_STILL = 1e-9  # m³/s


def level_ranges(network: Network) -> dict[str, tuple[float, float]]:
    """The lowest and highest level of each reservoir and tank, by its pattern or its limits."""
    ranges = {}
    for reservoir in network.reservoirs:
        levels = [reservoir.head * factor for factor in network.patterns.get(reservoir.pattern or "", (1.0,))]
        ranges[reservoir.id] = (min(levels), max(levels))
    for tank in network.tanks:
        limits = (tank.elevation + tank.min_level, tank.elevation + tank.max_level)
        ranges[tank.id] = limits if tank.has_size else (tank.head, tank.head)
    return ranges


def frozen(network: Network, steady: SteadyState) -> Network:
    """With no controls or rules, and with every link and reservoir as they have set it at time zero."""
    controlled = {action.link for action in network.actions}

    def is_off(name: str) -> bool:
        """A link that only a tank has shut is not."""
        return name in steady.switched_off

    def valve(typed: Valve) -> Valve:
        if typed.id not in controlled:
            return typed
        status: Status = "closed" if is_off(typed.id) else "open" if typed.id in steady.held_open else "active"
        if typed.type == "throttle":
            return replace(typed, status=status, loss_coefficient=steady.settings[typed.id])
        return replace(typed, status=status, setting=steady.settings[typed.id])

    return replace(
        network,
        reservoirs=tuple(replace(node, head=steady.heads[node.id], pattern=None) for node in network.reservoirs),
        pipes=tuple(replace(p, closed=is_off(p.id)) if p.id in controlled else p for p in network.pipes),
        pumps=tuple(
            replace(pump, speed=steady.settings[pump.id] or pump.speed, pattern=None, closed=is_off(pump.id))
            for pump in network.pumps
        ),
        valves=tuple(map(valve, network.valves)),
        controls=(),
        rules=(),
    )


def at_levels(network: Network, steady: SteadyState, levels: Mapping[str, float]) -> Network:
    """With these reservoirs and tanks at other levels, and the same pumps running. A tank that moves stays open."""
    network = frozen(network, steady)

    def moved(tank: Tank) -> Tank:
        if abs(levels.get(tank.id, tank.head) - tank.head) < _INSIDE:
            return tank
        depth = levels[tank.id] - tank.elevation
        return replace(tank, level=min(max(depth, tank.min_level + _INSIDE), tank.max_level - _INSIDE))

    reservoirs = tuple(replace(node, head=levels.get(node.id, node.head)) for node in network.reservoirs)
    return replace(network, reservoirs=reservoirs, tanks=tuple(map(moved, network.tanks)))


def with_flows(network: Network, steady: SteadyState, factor: float) -> Network:
    """A network with the same heads in which every flow is `factor` times as great."""
    network = frozen(network, steady)
    options, square = network.options, factor**2

    def pipe(typed: Pipe) -> Pipe:
        flow = steady.flows[typed.id]
        darcy = friction_factor(typed, flow, options) if abs(flow) > _STILL else typed.friction_factor
        return replace(
            typed,
            friction_factor=None if darcy is None else darcy / square,
            minor_loss=typed.minor_loss / square,
            leak_area=typed.leak_area * factor,
            leak_expansion=typed.leak_expansion * factor,
        )

    def valve(typed: Valve) -> Valve:
        return replace(
            typed,
            loss_coefficient=typed.loss_coefficient / square,
            open_loss=typed.open_loss and typed.open_loss / square,
            setting=typed.setting * (factor if typed.type == "flow-control" else 1),
        )

    of_flow = {pump.curve for pump in network.pumps} | {each.curve for each in network.valves if each.type == "general"}
    return replace(
        network,
        junctions=tuple(replace(node, emitter=node.emitter * factor) for node in network.junctions),
        pipes=tuple(map(pipe, network.pipes)),
        pumps=tuple(replace(pump, power=pump.power and pump.power * factor) for pump in network.pumps),
        valves=tuple(map(valve, network.valves)),
        curves={
            name: tuple((x * factor, y) for x, y in points) if name in of_flow else points
            for name, points in network.curves.items()
        },
        options=replace(options, demand_multiplier=options.demand_multiplier * factor),
    )
