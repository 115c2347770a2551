"""An EPANET input file as a network. EPANET itself parses it, so that whatever it takes is taken here."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from calcbook.solvers.network._inp_controls import controls, rules
from calcbook.solvers.network._inp_source import CurveUse, Source
from calcbook.solvers.network._inp_text import InpText
from calcbook.solvers.network._toolkit import (
    FOOT,
    GRAVITY,
    HORSEPOWER,
    LEAK,
    VISCOSITY,
    LinkValue,
    NodeValue,
    Option,
    opened,
)
from calcbook.solvers.network.model import (
    Demand,
    FrictionLaw,
    Junction,
    Network,
    NetworkError,
    Options,
    Pipe,
    Point,
    Pump,
    Reservoir,
    Status,
    Tank,
    Times,
    Valve,
)

_LAWS: tuple[FrictionLaw, ...] = ("hazen-williams", "darcy-weisbach", "manning")
_STATUSES: tuple[Status, ...] = ("closed", "open", "active")


@dataclass(frozen=True)
class Imported:
    network: Network
    title: tuple[str, ...]
    curve_uses: Mapping[str, CurveUse]
    skipped: frozenset[str]  # what is left out or replaced: quality, energy, drawing, single-points, conditions
    metric: bool
    older_pressure: float  # a pressure as EPANET 2.2 reads it, over the same as it is read here
    older_emitter: float  # likewise an emitter's coefficient
    overlong_pipes: tuple[str, ...]  # whose loss coefficient and status 2.2 does not read
    overlong_controls: tuple[str, ...]  # the links of timed controls whose time 2.2 does not read
    twofold_pumps: tuple[str, ...]  # with a curve and a power


def read_inp(path: Path | str) -> Network:
    """The network in a file. Raises NetworkError, in EPANET's words, if EPANET refuses it."""
    return import_inp(Path(path).read_bytes()).network


def import_inp(data: bytes) -> Imported:
    file = InpText(data)
    try:
        with opened(file.text) as toolkit:
            source = Source(toolkit, file)
            network = _network(source)
    except NetworkError as error:
        raise NetworkError(error.code, file.restored(error.details)) from None
    older, exponent = source.older_pressure, network.options.emitter_exponent
    return Imported(
        network,
        tuple(file.title),
        source.curve_uses,
        frozenset(file.skipped),
        metric=source.length == 1,
        older_pressure=older / source.pressure if older else 1.0,
        older_emitter=(source.emitter_pressure / older) ** exponent if older else 1.0,
        overlong_pipes=tuple(map(file.restored, file.older.overlong_pipes)),
        overlong_controls=tuple(map(file.restored, dict.fromkeys(file.older.overlong_controls))),
        twofold_pumps=tuple(map(file.restored, file.older.twofold_pumps)),
    )


def _network(source: Source) -> Network:
    options = _options(source)
    nodes = [_node(source, index, options) for index in source.node_ids]
    links = [_link(source, index, options) for index in source.link_ids]
    return Network(
        junctions=tuple(node for node in nodes if isinstance(node, Junction)),
        reservoirs=tuple(node for node in nodes if isinstance(node, Reservoir)),
        tanks=tuple(node for node in nodes if isinstance(node, Tank)),
        pipes=tuple(link for link in links if isinstance(link, Pipe)),
        pumps=tuple(link for link in links if isinstance(link, Pump)),
        valves=tuple(link for link in links if isinstance(link, Valve)),
        curves=source.all_curves(),
        patterns={name: source.factors(index) for index, name in source.pattern_ids.items()},
        controls=controls(source),
        rules=rules(source),
        options=options,
        coordinates=_coordinates(source),
    )


def _options(source: Source) -> Options:
    toolkit = source.toolkit
    pressure_driven, least, required, exponent = toolkit("getdemandmodel")
    return Options(
        friction_law=_LAWS[int(toolkit("getoption", Option.FRICTION_LAW))],
        viscosity=toolkit("getoption", Option.VISCOSITY) * VISCOSITY,
        density=toolkit("getoption", Option.SPECIFIC_GRAVITY) * 1000,
        gravity=GRAVITY,
        demand_multiplier=toolkit("getoption", Option.DEMAND_MULTIPLIER),
        emitter_exponent=toolkit("getoption", Option.EMITTER_EXPONENT),
        emitter_backflow=bool(toolkit("getoption", Option.EMITTER_BACKFLOW)),
        pressure_driven=bool(pressure_driven),
        least_pressure=least * source.pressure,
        required_pressure=required * source.pressure,
        pressure_exponent=exponent,
        times=Times(*(float(toolkit("gettimeparam", number)) for number in (0, 1, 3, 4, 5, 7, 10))),
    )


def _node(source: Source, index: int, options: Options) -> Junction | Reservoir | Tank:
    def value(which: NodeValue) -> float:
        return float(source.toolkit("getnodevalue", index, which))

    name, elevation = source.node_ids[index], value(NodeValue.ELEVATION) * source.length
    if source.is_junction(index):
        emitter = value(NodeValue.EMITTER) * source.flow / source.emitter_pressure**options.emitter_exponent
        return Junction(name, elevation, _demands(source, index), emitter)
    levels = (NodeValue.LEVEL, NodeValue.MIN_LEVEL, NodeValue.MAX_LEVEL, NodeValue.DIAMETER)
    level, least, most, diameter = (value(which) * source.length for which in levels)
    if diameter == 0:
        return Reservoir(name, elevation + level, elevation, source.pattern_ids.get(int(value(NodeValue.PATTERN))))
    volume, curve = value(NodeValue.MIN_VOLUME) * source.length**3, value(NodeValue.VOLUME_CURVE)
    overflows = bool(value(NodeValue.CAN_OVERFLOW))
    return Tank(name, elevation, level, least, most, diameter, volume, source.curve(curve, "volume"), overflows)


def _demands(source: Source, node: int) -> tuple[Demand, ...]:
    toolkit = source.toolkit
    demands = []
    for number in range(1, toolkit("getnumdemands", node) + 1):
        if flow := toolkit("getbasedemand", node, number):
            pattern = toolkit("getdemandpattern", node, number) or int(toolkit("getoption", Option.DEMAND_PATTERN))
            demands.append(Demand(flow * source.flow, source.pattern_ids.get(pattern)))
    return tuple(demands)


def _link(source: Source, index: int, options: Options) -> Pipe | Pump | Valve:
    def value(which: LinkValue) -> float:
        return float(source.toolkit("getlinkvalue", index, which))

    name = source.link_ids[index]
    start, end = (source.node_ids[node] for node in source.toolkit("getlinknodes", index))
    status = _STATUSES[int(value(LinkValue.FIRST_STATUS))]
    diameter, loss = value(LinkValue.DIAMETER) * source.bore, source.losses.get(name, value(LinkValue.MINOR_LOSS))
    setting = value(LinkValue.FIRST_SETTING) * source.setting_unit(index)
    match source.link_type(index):
        case "pipe" | "check-valve" as kind:
            roughness_unit = source.length / 1000 if options.friction_law == "darcy-weisbach" else 1.0
            leak_unit = LEAK * FOOT / source.length
            return Pipe(
                name,
                start,
                end,
                value(LinkValue.LENGTH) * source.length,
                diameter,
                roughness=source.roughnesses.get(name, value(LinkValue.ROUGHNESS)) * roughness_unit,
                minor_loss=loss,
                check_valve=kind == "check-valve",
                closed=status == "closed",
                leak_area=value(LinkValue.LEAK_AREA) * leak_unit,
                leak_expansion=value(LinkValue.LEAK_EXPANSION) * leak_unit,
            )
        case "pump":
            curve = source.curve(value(LinkValue.HEAD_CURVE), "head")
            # The toolkit gives horsepower even for a metric file, as epanet-plus 0.3 builds it.
            power = None if curve else value(LinkValue.POWER) * HORSEPOWER * options.density * options.gravity
            pattern = source.pattern_ids.get(int(value(LinkValue.PATTERN)))
            return Pump(name, start, end, curve, power, setting or 1.0, pattern, status == "closed" or setting == 0)
        case "throttle":
            return Valve(name, start, end, "throttle", diameter, setting, status=status, open_loss=loss)
        case "general":
            curve = source.loss_curve(value(LinkValue.LOSS_CURVE))
            status = "closed" if status == "closed" else "active"
            return Valve(name, start, end, "general", diameter, loss, curve=curve, status=status)
        case other:
            curve = source.curve(value(LinkValue.VALVE_CURVE), "capacity")
            return Valve(name, start, end, other, diameter, loss, setting, curve, status)


def _coordinates(source: Source) -> dict[str, Point]:
    coordinates = {}
    for index, name in source.node_ids.items():
        try:
            coordinates[name] = source.toolkit("getcoord", index)
        except NetworkError:  # it has none
            continue
    return coordinates
