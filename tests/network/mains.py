"""Random pumping mains, and a judge of their solutions that uses nothing of the solver."""

import math
from random import Random

from calcbook.solvers.network.model import Demand, Junction, Network, Options, Pipe, Pump, Reservoir, Tank, Valve

WEIGHT = 1000 * 9.81
HEAD, FLOW = 0.02, 2e-5


def random_main(seed, **options):
    """A well, one or two pumps, and a line with check valves, control valves and draw-offs, to a tank or a town."""
    chance = Random(seed)
    parts = chance.choices(["pipe", "check", "reducing", "sustaining", "flow-control"], [3, 2, 2, 2, 1], k=3)
    parts = ["pipe", *(each for part in parts[: chance.randint(1, 3)] for each in (part, "pipe"))]
    lift, bore = chance.uniform(10, 90), chance.choice([0.1, 0.15, 0.2, 0.3])
    ends_in_town = chance.random() < 0.2
    names = [f"J{count}" for count in range(len(parts))] + ["End"]
    junctions = [
        Junction(name, lift * count / len(parts) * chance.random(), _draw_off(chance, 0.3 * bool(count)))
        for count, name in enumerate(names[:-1])
    ]
    pipes, valves = [], []
    for count, part in enumerate(parts):
        link = (f"L{count}", names[count], names[count + 1])
        if part in ("pipe", "check"):
            pipes.append(Pipe(*link, chance.uniform(20, 1500), bore, 120, check_valve=part == "check"))
        else:
            setting = chance.uniform(0.002, 0.04) if part == "flow-control" else chance.uniform(10, 110)
            valves.append(Valve(*link, part, bore, chance.choice([0, 5]), setting))
    pumps = [Pump("U1", "Well", "J0", power=chance.uniform(1e3, 4e4))]
    if chance.random() < 0.3:
        pumps.append(Pump("U2", "Well", "J0", *chance.choice([("K", None), (None, chance.uniform(1e3, 2e4))])))
    depth = chance.choice([2, 2, 2, 2, 0, 4])
    return Network(
        junctions=(*junctions, *[Junction("End", lift, (Demand(chance.uniform(0.004, 0.03), "Day"),))] * ends_in_town),
        reservoirs=(Reservoir("Well", 5),),
        tanks=() if ends_in_town else (Tank("End", lift, depth, 0, 4, 10),),
        pipes=tuple(pipes),
        pumps=tuple(pumps),
        valves=tuple(valves),
        curves={"K": ((0.02, chance.uniform(20, 90)),)},
        patterns={"Day": (1, 0.4, 1.6, 1.1)},
        options=Options("hazen-williams", **options),
    )


def _draw_off(chance, share):
    return (Demand(chance.uniform(0.0005, 0.006), "Day"),) * (chance.random() < share)


def has_solution(network):
    """Whether every flow-control valve passes the demands that no tank can serve."""
    line = _line(network)
    demands = {node.id: sum(demand.flow for demand in node.demands) for node in network.junctions}
    for place, link in enumerate(line):
        if getattr(link, "type", "") != "flow-control":
            continue
        beyond = line[place + 1 :]
        last_one_way = max((count + 1 for count, each in enumerate(beyond) if _is_one_way(each)), default=0)
        tank_gives = any(tank.level > 0 for tank in network.tanks)
        unserved = (
            [each.start for each in beyond[:last_one_way]] if tank_gives else [link.end, *(e.end for e in beyond)]
        )
        if sum(demands.get(name, 0) for name in unserved) > link.setting:
            return False
    return True


def inconsistencies(network, heads, flows, factor=1.0):
    """What is wrong with these heads and flows. The states are inferred from the flows, not taken from the solver."""
    found = []
    for node in network.junctions:
        net = sum(flows[link.id] * ((link.end == node.id) - (link.start == node.id)) for link in network.links.values())
        if abs(net - factor * sum(demand.flow for demand in node.demands)) > FLOW:
            found.append(f"continuity at {node.id}")
    depth = next((heads[tank.id] - tank.elevation for tank in network.tanks), None)
    is_full, is_empty = depth is not None and depth > 4 - 1e-7, depth is not None and depth < 1e-7
    for link in network.links.values():
        flow, drop = flows[link.id], heads[link.start] - heads[link.end]
        if link.end == "End" and ((is_full and drop > 0) or (is_empty and drop < 0)):
            is_right = abs(flow) < FLOW
        elif isinstance(link, Pump):
            is_right = _pump_is_right(network, link, flow, -drop, heads, depth is not None and depth > 4 - 1e-5)
        elif isinstance(link, Pipe):
            loss = 10.667 * link.length * (abs(flow) / 120) ** 1.852 / link.diameter**4.871
            obeys = abs(drop - math.copysign(loss, flow)) < HEAD + 1e-3 * loss
            is_right = (obeys and flow > -FLOW) or (flow == 0 and drop < HEAD) if link.check_valve else obeys
        else:
            is_right = _valve_is_right(network, link, flow, drop, heads, flows)
        found += [f"state of {link.id}"] * (not is_right)
    return found


def _line(network):
    return sorted([*network.pipes, *network.valves], key=lambda link: link.id)


def _is_one_way(link):
    return link.check_valve if isinstance(link, Pipe) else link.type != "flow-control"


def _pump_is_right(network, pump, flow, gain, heads, is_full):
    if pump.curve:
        ((rated_flow, rated_head),) = network.curves[pump.curve]
        due = rated_head * (4 - (flow / rated_flow) ** 2) / 3
        return flow > -FLOW and (abs(gain - due) < HEAD + 1e-4 * abs(due) or (flow < FLOW and gain > due))
    if flow > 0:
        return abs(WEIGHT * flow * gain / pump.power - 1) < 2e-3
    # It may stand only if no water is drawn before a bar: a full tank, or a head above that of a reducing valve.
    ceiling = math.inf
    for link in _line(network):
        if network.nodes[link.start].demands:
            return bool(network.tanks) and ceiling < heads[link.start] + HEAD
        if getattr(link, "type", "") == "sustaining" and network.nodes[link.start].elevation + link.setting > ceiling:
            return True
        if getattr(link, "type", "") == "reducing":
            ceiling = min(ceiling, network.nodes[link.end].elevation + link.setting)
    return is_full or (bool(network.tanks) and ceiling < heads["End"] + HEAD)


def _valve_is_right(network, valve, flow, drop, heads, flows):
    open_loss = valve.loss_coefficient * flow * abs(flow) / (2 * 9.81 * (math.pi * valve.diameter**2 / 4) ** 2)
    slack = HEAD + 1e-3 * abs(open_loss)
    is_open, can_throttle = abs(drop - open_loss) < slack, drop > open_loss - slack
    if valve.type == "flow-control":
        return (is_open and flow < valve.setting + FLOW) or (can_throttle and abs(flow - valve.setting) < FLOW)
    node = valve.end if valve.type == "reducing" else valve.start
    excess = (heads[node] - network.nodes[node].elevation - valve.setting) * (1 if valve.type == "reducing" else -1)
    if abs(flow) < FLOW and (drop < HEAD or excess > -HEAD):
        return True
    # A sustaining valve gives way where all that passes it goes to fixed demands.
    beyond = [link for link in _line(network) if link.id > valve.id]
    gives_way = valve.type == "sustaining" and (not network.tanks or any(abs(flows[e.id]) < FLOW for e in beyond))
    return flow > 0 and ((is_open and (excess < HEAD or gives_way)) or (can_throttle and abs(excess) < HEAD))
