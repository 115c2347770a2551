"""An EPANET model as a project in metric units: a `network` sheet, and a `tank-levels` sheet if it has a duration."""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from calcbook.core.described import described_project
from calcbook.core.errors import InputError, Place, Problem
from calcbook.core.project import Chapter, Details, Project
from calcbook.core.units import unit_named
from calcbook.messages import ENGLISH, Language, Message
from calcbook.methods.pipes.network._control_tables import RELATIONS
from calcbook.methods.pipes.network._controls import premise_key, setting_key
from calcbook.methods.pipes.network._versions import version_notices
from calcbook.methods.pipes.network.elements import ROUGHNESS_KEYS, VALVE_SETTINGS
from calcbook.methods.pipes.network.unavailable import unavailable
from calcbook.solvers.network.inp import Imported, import_inp
from calcbook.solvers.network.laws import pattern_factor
from calcbook.solvers.network.model import Action, Network, NetworkError, Pipe, Rule, SolverUnavailable, Valve

TAB, PERIOD_TAB = "Network", "Levels"
Row = dict[str, Any]

_UNITS = {
    "m": "elevation head x y length set_pressure min_level max_level level no_flow_pressure full_flow_pressure",
    "mm": "diameter roughness",
    "l/s": "demand emitter flow set_flow",
    "mm2/m": "leak_area leak_expansion",
    "kW": "power",
    "%": "opening capacity",
    "m3": "min_volume volume",
    "h": "time duration pattern_start clock_start",
    "min": "pattern_step time_step report_step rule_step",
    "kg/m3": "density",
    "mPa·s": "dynamic_viscosity",
    "m/s2": "gravity",
}
_UNIT_OF = {key: unit for unit, keys in _UNITS.items() for key in keys.split()}
_SKIPPED = {
    "quality": Message("Water quality was skipped: calcbook calculates the hydraulics only."),
    "energy": Message("Pump efficiencies and energy prices were skipped."),
    "drawing": Message("Bends, labels and tags were skipped: the plan joins the nodes by straight lines."),
    "single-points": Message("A general valve's curve of one point was made a straight line."),
    "conditions": Message(
        "A rule tests something that cannot change, such as a pipe's setting. That condition was replaced by a "
        "condition on the time that is always true or always false, as in EPANET."
    ),
}
_SHORTEST_PERIOD = 60  # s
_READING = Message("How the EPANET file was read")
_PERIOD = Message("The file has a duration, so the sheet {tab} follows the network through that period.")
_FLOAT_VALVES = Message(
    "In this file a full tank shuts its inlet, so filling is not counted as a fault. If the tanks have no such "
    "valves, set float_valves to no on the sheet {tab}."
)
_RESCALED = Message("The map is not in metres. Its coordinates were multiplied by {factor} to fit the pipes.")
_KILOWATTS = Message(
    "The power of a pump is read as kW, as the format defines it. EPANET 2.3 itself runs such a pump 34 % too strong, "
    "so its results may differ."
)


def imported_project(data: bytes, name: str, language: Language = ENGLISH) -> Project:
    """The project for the bytes of an .inp file. Its notices say what was left out. Raises `InputError`."""
    try:
        imported = import_inp(data)
    except NetworkError as error:
        fault = Message("EPANET cannot read {file}: {details}.", file=name, details=error.details.rstrip("."))
        raise InputError([Problem(Place(), fault, Message("Correct the file, or export it again."))]) from None
    except SolverUnavailable as error:
        raise InputError([Problem(Place(), *unavailable(error))]) from None
    if len(imported.network.nodes) < 2 or not imported.network.links:
        fault = Message("{file} contains no network.", file=name)
        raise InputError([Problem(Place(), fault, Message("Export the model from EPANET as a network (.inp) file."))])
    scale = _map_scale(imported.network)
    places = {name: (x * scale, y * scale) for name, (x, y) in imported.network.coordinates.items()}
    imported = replace(imported, network=_with_head_patterns(replace(imported.network, coordinates=places)))
    sheet: Row = {"calculation": "network"}
    for key, value in _settings(imported.network).items():
        sheet[key] = {"value": _shown(value, _UNIT_OF.get(key, "")), "unit": _UNIT_OF.get(key, "")}
    for table, rows in _tables(imported).items():
        if filled := _with_units(table, list(rows)):
            sheet[table] = filled
    sheets, differences = {TAB: sheet}, version_notices(imported)
    if has_period := imported.network.options.times.duration >= _SHORTEST_PERIOD:
        sheets[PERIOD_TAB] = {"calculation": "tank-levels", "network": TAB}
        if not all(tank.can_overflow for tank in imported.network.tanks):
            sheets[PERIOD_TAB]["float_valves"] = "yes"
            differences.append(Message(_FLOAT_VALVES.text, tab=PERIOD_TAB))
    # These bear on the numbers, so they stand in the report too.
    chapters = (Chapter(language(_READING), "\n".join(map(language, differences))),) if differences else ()
    title = imported.title[0] if imported.title else ""
    project = described_project(sheets, Details(title=title, chapters=chapters))
    project.notices += differences
    if has_period:
        project.notices.append(Message(_PERIOD.text, tab=PERIOD_TAB))
    project.notices += [notice for subject, notice in _SKIPPED.items() if subject in imported.skipped]
    if imported.metric and any(pump.power for pump in imported.network.pumps):
        project.notices.append(_KILOWATTS)
    if scale != 1:
        project.notices.append(Message(_RESCALED.text, factor=scale))
    return project


def _with_head_patterns(network: Network) -> Network:
    """The sheet holds a reservoir's head at the start. No factor scales a head of 0, so its pattern gives heads."""
    patterns, reservoirs = dict(network.patterns), list(network.reservoirs)
    for place, reservoir in enumerate(reservoirs):
        if reservoir.pattern and pattern_factor(patterns, reservoir.pattern, network.options.times) == 0:
            name = f"{reservoir.pattern} ({reservoir.id})"
            patterns[name] = tuple(reservoir.head * factor for factor in patterns[reservoir.pattern])
            reservoirs[place] = replace(reservoir, head=1.0, pattern=name)
    return replace(network, patterns=patterns, reservoirs=tuple(reservoirs))


def _map_scale(network: Network) -> float:
    """Metres in a unit of the map, which EPANET leaves open, judged by the lengths of the pipes."""
    places = network.coordinates
    ratios = [
        pipe.length / drawn
        for pipe in network.pipes
        if pipe.start in places and pipe.end in places and (drawn := math.dist(places[pipe.start], places[pipe.end]))
    ]
    ratio = statistics.median(ratios or [1.0])
    return 1.0 if 0.8 < ratio < 1.5 else float(f"{ratio:.3g}")


def _shown(value: Any, unit: str) -> Any:
    """In the unit of its column, without the last digits that conversion leaves."""
    return float(f"{unit_named(unit).from_si(value):.12g}") if isinstance(value, float) else value


def _with_units(table: str, rows: list[Row]) -> list[Row]:
    units = _UNIT_OF | ({"diameter": "m"} if table == "tanks" else {})
    keys = dict.fromkeys(key for row in rows for key in row)
    headers = {key: f"{key} [{units[key]}]" if key in units else key for key in keys}
    used = [key for key in keys if any(row.get(key) is not None for row in rows)]
    return [{headers[key]: _shown(row.get(key), units.get(key, "")) for key in used} for row in rows]


def _settings(network: Network) -> Row:
    options, times = network.options, network.options.times
    settings: Row = {
        "friction_law": options.friction_law,
        "density": options.density,
        "dynamic_viscosity": options.viscosity * options.density,
        "gravity": options.gravity,
        "demand_multiplier": options.demand_multiplier,
        "pattern_step": times.pattern_step,
        "pattern_start": times.pattern_start,
        "clock_start": times.clock_start,
        "duration": times.duration or None,
        "time_step": times.step,
        "report_step": times.report_step,
        "rule_step": times.rule_step or None,
    }
    if any(junction.emitter for junction in network.junctions):
        settings["emitter_exponent"] = options.emitter_exponent
        settings["emitter_backflow"] = "yes" if options.emitter_backflow else "no"
    if options.pressure_driven:
        settings["demand_model"], settings["pressure_exponent"] = "pressure-driven", options.pressure_exponent
        settings["no_flow_pressure"], settings["full_flow_pressure"] = options.least_pressure, options.required_pressure
    return {key: value for key, value in settings.items() if value is not None}


def _tables(imported: Imported) -> dict[str, Iterable[Row]]:
    network = imported.network

    def curves(use: str, x_key: str, y_key: str) -> Iterator[Row]:
        for name, points in network.curves.items():
            if imported.curve_uses[name] == use:
                yield from ({"curve": name, x_key: x, y_key: y} for x, y in points)

    return {
        "nodes": _nodes(network),
        "pipes": (_pipe(network, pipe) for pipe in network.pipes),
        "pumps": _pumps(network),
        "valves": map(_valve, network.valves),
        "tanks": _tanks(network),
        "demands": (
            {"node": junction.id, "demand": demand.flow, "pattern": demand.pattern}
            for junction in network.junctions
            for demand in junction.demands[1:]
        ),
        "curves": curves("head", "flow", "head"),
        "volume_curves": curves("volume", "level", "volume"),
        "valve_curves": curves("capacity", "opening", "capacity"),
        "patterns": ({"pattern": name, "factor": f} for name, factors in network.patterns.items() for f in factors),
        "controls": _controls(network),
        "rules": _rules(network),
    }


def _nodes(network: Network) -> Iterator[Row]:
    def row(name: str, kind: str, elevation: float, **cells: object) -> Row:
        x, y = network.coordinates.get(name, (None, None))
        empty = dict.fromkeys(("head", "demand", "pattern", "emitter"))
        return {"id": name, "type": kind, "elevation": elevation, **empty, **cells, "x": x, "y": y}

    for junction in network.junctions:
        demand = (
            {"demand": junction.demands[0].flow, "pattern": junction.demands[0].pattern} if junction.demands else {}
        )
        yield row(junction.id, "junction", junction.elevation, emitter=junction.emitter or None, **demand)
    for reservoir in network.reservoirs:
        head = reservoir.head * pattern_factor(network.patterns, reservoir.pattern, network.options.times)
        yield row(reservoir.id, "reservoir", head, head=head, pattern=reservoir.pattern)
    for tank in network.tanks:
        yield row(tank.id, "tank", tank.elevation, head=tank.head)


def _pipe(network: Network, pipe: Pipe) -> Row:
    return {
        "id": pipe.id,
        "from": pipe.start,
        "to": pipe.end,
        "length": pipe.length,
        "diameter": pipe.diameter,
        ROUGHNESS_KEYS[network.options.friction_law]: pipe.roughness,
        "loss_coefficient": pipe.minor_loss or None,
        "status": "check-valve" if pipe.check_valve else "closed" if pipe.closed else None,
        "leak_area": pipe.leak_area or None,
        "leak_expansion": pipe.leak_expansion or None,
    }


def _pumps(network: Network) -> Iterator[Row]:
    for pump in network.pumps:
        row: Row = {"id": pump.id, "from": pump.start, "to": pump.end, "curve": pump.curve, "power": pump.power or None}
        yield row | {"speed": pump.speed, "pattern": pump.pattern, "status": "closed" if pump.closed else "open"}


def _valve(valve: Valve) -> Row:
    row: Row = {"id": valve.id, "from": valve.start, "to": valve.end, "type": valve.type, "diameter": valve.diameter}
    row |= {"loss_coefficient": valve.loss_coefficient, "curve": valve.curve, "open_loss": valve.open_loss}
    if valve.type in VALVE_SETTINGS:
        row[VALVE_SETTINGS[valve.type]] = min(valve.setting, 1.0) if valve.type == "positional" else valve.setting
    return row | {"status": None if valve.status == "active" else valve.status}


def _tanks(network: Network) -> Iterator[Row]:
    for tank in network.tanks:
        yield {
            "node": tank.id,
            "min_level": tank.min_level,
            "max_level": tank.max_level,
            "diameter": None if tank.volume_curve else tank.diameter,
            "min_volume": None if tank.volume_curve else tank.min_volume,
            "volume_curve": tank.volume_curve,
            "when_full": "spills" if tank.can_overflow else "shuts",
        }


def _action(network: Network, action: Action) -> Row:
    return {"status" if isinstance(action.value, str) else setting_key(network.links[action.link]): action.value}


def _controls(network: Network) -> Iterator[Row]:
    for control in network.controls:
        when = {"when": control.when, "node": control.node, "level" if control.node else "time": control.threshold}
        enabled = None if control.enabled else "no"
        yield {"link": control.action.link, **_action(network, control.action), **when, "enabled": enabled}


def _rules(network: Network) -> Iterator[Row]:
    names: set[str] = set()
    for number, rule in enumerate(network.rules, 1):
        name = f"{rule.id} ({number})" if rule.id in names else rule.id  # EPANET lets rules share an id
        names.add(name)
        first = {"priority": rule.priority or None, "enabled": None if rule.enabled else "no"}
        for place, clause in enumerate(_clauses(network, rule)):
            yield {"rule": name, **clause, **({} if place else first)}


def _clauses(network: Network, rule: Rule) -> Iterator[Row]:
    words = {sign: word for word, sign in RELATIONS.items()}
    for place, premise in enumerate(rule.premises):
        yield {
            "clause": premise.join if place else "if",
            "element": premise.element,
            "attribute": premise.attribute,
            "relation": words[premise.relation],
            premise_key(network, premise.attribute, premise.element): premise.value,
        }
    for opening, actions in (("then", rule.then), ("else", rule.otherwise)):
        for place, action in enumerate(actions):
            yield {"clause": "and" if place else opening, "element": action.link, **_action(network, action)}
