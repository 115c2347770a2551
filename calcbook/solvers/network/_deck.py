"""A network as an EPANET input file.

It is written in US units, which EPANET works in: its metric factors are rounded, and version 2.3
converts a pump's kilowatts twice. Users' ids are replaced by numbered ones, which EPANET always takes.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict

from calcbook.solvers.network._toolkit import FOOT, GPM, GRAVITY, HORSEPOWER, INCH, LEAK, PSI, VISCOSITY
from calcbook.solvers.network.model import Action, Link, Network, Pipe, Premise, Pump, Tank, Valve

VALVE_CODES = {
    "reducing": "PRV",
    "sustaining": "PSV",
    "breaker": "PBV",
    "flow-control": "FCV",
    "throttle": "TCV",
    "general": "GPV",
    "positional": "PCV",
}
REGULATING = ("reducing", "sustaining", "flow-control")
_LAWS = {"hazen-williams": "H-W", "darcy-weisbach": "D-W", "manning": "C-M"}
_PREMISE_UNITS = {"demand": GPM, "flow": GPM, "head": FOOT, "level": FOOT, "pressure": FOOT}
_PREMISE_WORDS = {"clock": "CLOCKTIME", "fill-time": "FILLTIME", "drain-time": "DRAINTIME"}
_SECTIONS = "OPTIONS TIMES PATTERNS CURVES JUNCTIONS RESERVOIRS TANKS PIPES PUMPS VALVES DEMANDS EMITTERS LEAKAGE"
_STUB = 1e-5  # m: a pipe this short has no friction to speak of
_SMOOTH = {"hazen-williams": 150.0, "darcy-weisbach": 1e-9, "manning": 0.005}


class Deck:
    """`text` is the file; `nodes` and `links` give the name in it of each of the user's ids."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.nodes = {name: f"n{number}" for number, name in enumerate(network.nodes)}
        self.links = {name: f"l{number}" for number, name in enumerate(network.links)}
        self._patterns = {name: f"p{number}" for number, name in enumerate(network.patterns)}
        self._lines: dict[str, list[str]] = defaultdict(list)
        gravity = network.options.gravity
        # EPANET's 8/(π² g) is rounded to 0.02517. A model that came from EPANET keeps that rounding.
        imported = math.isclose(gravity, GRAVITY, rel_tol=1e-6)
        self._loss_scale = 1.0 if imported else 8 * FOOT / (math.pi**2 * gravity) / 0.02517
        self._taken = _taken_nodes(network)
        self.spurs: list[tuple[str, str]] = []  # a valve's id, and the name of a link of ours that joins it to a tank
        self._write_options()
        self._write_nodes()
        for pipe in network.pipes:
            self._write_pipe(pipe)
        for pump in network.pumps:
            self._write_pump(pump)
        for valve in network.valves:
            self._write_valve(valve)
        self._write_controls()
        self._write_rules()

    @property
    def text(self) -> str:
        sections = [*_SECTIONS.split(), "STATUS", "CONTROLS", "RULES"]
        return "".join(f"[{name}]\n" + "".join(self._lines[name]) for name in sections) + "[END]\n"

    def setting_unit(self, link: Link) -> float:
        """What one unit of this link's setting in the file is in SI."""
        if not isinstance(link, Valve):
            return 1.0
        return {"throttle": 1 / self._loss_scale, "flow-control": GPM, "positional": 0.01}.get(link.type, FOOT)

    def _add(self, section: str, *words: object) -> None:
        shown = (f"{word:.17g}" if isinstance(word, float) else str(word) for word in words if word is not None)
        self._lines[section].append(" ".join(shown) + "\n")

    def _pattern(self, name: str | None) -> str | None:
        return None if name is None else self._patterns[name]

    def _curve(self, name: str, x_unit: float, y_unit: float) -> str:
        label = f"c{len(self._lines['CURVES'])}"
        for x, y in self.network.curves[name]:
            self._add("CURVES", label, x / x_unit, y / y_unit)
        return label

    def _write_options(self) -> None:
        options, times = self.network.options, self.network.options.times
        for line in (
            ("UNITS", "GPM"),
            ("PRESSURE", "FEET"),
            ("TRIALS", 500),
            ("UNBALANCED", "CONTINUE"),
            ("HEADLOSS", _LAWS[options.friction_law]),
            ("VISCOSITY", options.viscosity / VISCOSITY),
            ("DEMAND MULTIPLIER", options.demand_multiplier or 1e-30),  # zero is refused
            ("EMITTER EXPONENT", options.emitter_exponent),
            ("BACKFLOW ALLOWED", "YES" if options.emitter_backflow else "NO"),
        ):
            self._add("OPTIONS", *line)
        if options.pressure_driven:
            self._add("OPTIONS", "DEMAND MODEL PDA\nPRESSURE EXPONENT", options.pressure_exponent)
            self._add("OPTIONS", "MINIMUM PRESSURE", options.least_pressure / FOOT)
            self._add("OPTIONS", "REQUIRED PRESSURE", options.required_pressure / FOOT)
        for words, seconds in (
            ("DURATION", times.duration),
            ("HYDRAULIC TIMESTEP", times.step),
            ("PATTERN TIMESTEP", times.pattern_step),
            ("PATTERN START", times.pattern_start),
            ("REPORT TIMESTEP", times.report_step),
            ("RULE TIMESTEP", times.rule_step or max(1, min(times.step, times.pattern_step, times.report_step) // 10)),
            ("START CLOCKTIME", times.clock_start),
        ):
            self._add("TIMES", words, round(seconds) / 3600)
        for name, factors in self.network.patterns.items():
            for first in range(0, len(factors), 12):
                self._add("PATTERNS", self._patterns[name], *factors[first : first + 12])

    def _write_nodes(self) -> None:
        network = self.network
        for junction in network.junctions:
            name = self.nodes[junction.id]
            self._add("JUNCTIONS", name, junction.elevation / FOOT)
            for demand in junction.demands:
                self._add("DEMANDS", name, demand.flow / GPM, self._pattern(demand.pattern))
            if junction.emitter:
                self._add("EMITTERS", name, junction.emitter * PSI**network.options.emitter_exponent / GPM)
        for reservoir in network.reservoirs:
            self._add("RESERVOIRS", self.nodes[reservoir.id], reservoir.head / FOOT, self._pattern(reservoir.pattern))
        for tank in network.tanks:
            # A diameter of zero would make it a reservoir, even where a curve gives its volume.
            sizes = (tank.elevation, tank.level, tank.min_level, tank.max_level, tank.diameter or 1.0)
            curve = self._curve(tank.volume_curve, FOOT, FOOT**3) if tank.volume_curve else "*"
            rest = (tank.min_volume / FOOT**3, curve, "YES" if tank.can_overflow else "NO")
            self._add("TANKS", self.nodes[tank.id], *(size / FOOT for size in sizes), *rest)
        if not network.junctions:
            self._spur("spur", next(iter(network.nodes)))  # EPANET needs one unknown head

    def _spur(self, name: str, node: str) -> str:
        """A junction of our own, joined to a node without loss."""
        self._add("JUNCTIONS", name, self.network.nodes[node].elevation / FOOT)
        self._add("VALVES", name, self.nodes[node], name, 12, "TCV", 0)
        return name

    def _write_pipe(self, pipe: Pipe) -> None:
        options = self.network.options
        name = self.links[pipe.id]
        ends = (name, self.nodes[pipe.start], self.nodes[pipe.end])
        loss, length, roughness = pipe.minor_loss, pipe.length, pipe.roughness
        leaks = pipe.leak_area or pipe.leak_expansion
        if pipe.friction_factor is not None:
            # EPANET has no fixed friction factor, but f L/D is the loss coefficient of an open valve.
            loss += pipe.friction_factor * pipe.length / pipe.diameter
            if not pipe.check_valve and not leaks:
                self._add("VALVES", *ends, pipe.diameter / INCH, "TCV", 0, loss * self._loss_scale)
                self._add("STATUS", name, "CLOSED" if pipe.closed else "OPEN")
                return
            length, roughness = _STUB, _SMOOTH[options.friction_law]
        if options.friction_law == "darcy-weisbach":
            length *= GRAVITY / options.gravity
            roughness = max(roughness, 1e-12) * 1000 / FOOT
        status = "CLOSED" if pipe.closed else "CV" if pipe.check_valve else "OPEN"
        self._add("PIPES", *ends, length / FOOT, pipe.diameter / INCH, roughness, loss * self._loss_scale, status)
        if leaks:
            scale = pipe.length / length / LEAK
            self._add("LEAKAGE", name, pipe.leak_area * scale, pipe.leak_expansion * scale)

    def _write_pump(self, pump: Pump) -> None:
        options = self.network.options
        words: list[object] = [self.links[pump.id], self.nodes[pump.start], self.nodes[pump.end], "SPEED", pump.speed]
        if pump.curve is not None:
            words += ["HEAD", self._curve(pump.curve, GPM, FOOT)]
        elif pump.power:
            words += ["POWER", pump.power / (options.density * options.gravity) / HORSEPOWER]
        if pump.pattern is not None:
            words += ["PATTERN", self._pattern(pump.pattern)]
        self._add("PUMPS", *words)
        if pump.closed or pump.speed == 0:
            self._add("STATUS", self.links[pump.id], "CLOSED")

    def _valve_end(self, valve: Valve, spur: str, node: str) -> str:
        # EPANET goes on passing water through a breaker or a general valve that a tank has shut.
        if isinstance(self.network.nodes[node], Tank) and valve.type in (*REGULATING, "breaker", "general"):
            self.spurs.append((valve.id, spur))
        elif valve.type not in REGULATING or node not in self._taken:
            return self.nodes[node]
        return self._spur(spur, node)

    def _write_valve(self, valve: Valve) -> None:
        name = self.links[valve.id]
        ends = [self._valve_end(valve, f"{name}a", valve.start), self._valve_end(valve, f"{name}b", valve.end)]
        setting: object = valve.setting / self.setting_unit(valve)
        loss, curve = valve.loss_coefficient, None
        if valve.type == "throttle":
            setting = loss * self._loss_scale
            loss = loss if valve.open_loss is None else valve.open_loss
        elif valve.type == "general" and valve.curve:
            setting = self._curve(valve.curve, GPM, FOOT)
        elif valve.type == "positional" and valve.curve:
            curve = self._curve(valve.curve, 0.01, 0.01)
            if self.network.curves[valve.curve][-1][0] < 1:  # EPANET's own line to the open valve falls short of it
                self._add("CURVES", curve, 100, 100)
        code = VALVE_CODES[valve.type]
        self._add("VALVES", name, *ends, valve.diameter / INCH, code, setting, loss * self._loss_scale, curve)
        if valve.status != "active":
            self._add("STATUS", name, valve.status.upper())
        elif _shuts(valve, valve.setting):
            self._add("STATUS", name, "CLOSED")

    def _action_value(self, action: Action) -> str | float:
        link = self.network.links[action.link]
        if isinstance(action.value, str):
            return action.value.upper()
        if _shuts(link, action.value):
            return "CLOSED"
        if isinstance(link, Pipe):
            return "OPEN" if action.value else "CLOSED"
        return action.value / self.setting_unit(link)

    def _write_controls(self) -> None:
        for control in self.network.controls:
            if not control.enabled:
                continue
            if control.node is None:
                when = ("AT TIME" if control.when == "time" else "AT CLOCKTIME", _hours(control.threshold))
            else:
                when = (f"IF NODE {self.nodes[control.node]} {control.when.upper()}", control.threshold / FOOT)
            self._add("CONTROLS", "LINK", self.links[control.action.link], self._action_value(control.action), *when)

    def _write_rules(self) -> None:
        for number, rule in enumerate(self.network.rules):
            if not rule.enabled:
                continue
            self._add("RULES", "RULE", number)
            for place, premise in enumerate(rule.premises):
                self._add("RULES", premise.join.upper() if place else "IF", *self._premise(premise))
            for opening, actions in (("THEN", rule.then), ("ELSE", rule.otherwise)):
                for place, action in enumerate(actions):
                    value = self._action_value(action)
                    what = "STATUS IS" if isinstance(value, str) else "SETTING IS"
                    self._add("RULES", "AND" if place else opening, "LINK", self.links[action.link], what, value)
            self._add("RULES", "PRIORITY", rule.priority)

    def _premise(self, premise: Premise) -> tuple[object, ...]:
        element = (self.nodes if premise.subject == "node" else self.links).get(premise.element or "")
        value: object
        if isinstance(premise.value, str):
            value = premise.value.upper()
        elif premise.attribute in ("time", "clock"):
            value = _hours(premise.value)
        elif premise.attribute == "setting":
            value = premise.value / self.setting_unit(self.network.links[premise.element or ""])
        else:
            value = premise.value / _PREMISE_UNITS.get(premise.attribute, 3600.0)
        attribute = _PREMISE_WORDS.get(premise.attribute, premise.attribute.upper())
        return premise.subject.upper(), element, attribute, premise.relation, value


def _taken_nodes(network: Network) -> set[str]:
    """Those that a regulating valve must not touch, as their head is fixed or is held by one of several such valves.

    EPANET refuses the first sort, and for the second gives flows that do not balance.
    """
    regulating = [valve for valve in network.valves if valve.type in REGULATING]
    touching = Counter(node for valve in regulating for node in (valve.start, valve.end))
    held = (v.end if v.type == "reducing" else v.start for v in regulating if v.type != "flow-control")
    return {*(node for node in held if touching[node] > 1), *network.fixed_heads}


def _shuts(link: Link, setting: float) -> bool:
    """EPANET lets a positional valve leak at no opening."""
    return isinstance(link, Valve) and link.type == "positional" and setting == 0


def _hours(seconds: float) -> float:
    """EPANET cuts the time of a control down to whole seconds, so aim at the middle of one."""
    return (round(seconds) + 0.5) / 3600
