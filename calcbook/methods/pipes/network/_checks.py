"""The design checks of a solved network, each in its governing state."""

from __future__ import annotations

import math
from collections.abc import Iterable

from calcbook.core import PI, Expr, Rows, Sheet, Variable, given, maximum, minimum, quantity, sqrt, where
from calcbook.messages import Message
from calcbook.methods import _surroundings
from calcbook.methods.pipes._records import is_filled
from calcbook.methods.pipes.network import _advice
from calcbook.methods.pipes.network._links import LinkResults
from calcbook.methods.pipes.network._load_cases import LoadCases, pipe_pressures, with_inlets
from calcbook.solvers.network.model import Link, Network, Pipe, Pump
from calcbook.solvers.network.topology import Ways

_STATION_PIPE = 50.0  # m: a pipe up to this long before a pump belongs to its suction
_NO_REST = Message(
    "The pressure with the taps shut cannot be found. If a pump is given by its power, give its curve: a constant "
    "power has no shut-off head."
)
_NO_LOWEST = Message("The network has no solution with its reservoirs and tanks at their lowest level.")


class Checks:
    def __init__(self, sheet: Sheet, results: LinkResults, cases: LoadCases) -> None:
        self.sheet, self.results, self.cases = sheet, results, cases
        self.nodes, self.pipes = results.tables.nodes, results.tables.pipes
        self.network, self.steady = results.solved.network, results.solved.steady
        self.names = list(results.node_rows)
        self.floating = {tank.id for tank in self.network.tanks if not tank.can_overflow}
        self.is_junction = self.nodes["type"].equals("junction")

    def write(self) -> None:
        sheet = self.sheet
        sheet.section("Design checks")
        least = sheet.input("min_pressure", "p_req", "Least pressure head at a consumer", "m", default=0)
        most = sheet.input("max_pressure", "p_adm", "Greatest pressure head allowed", "m", optional=True, above=0)
        slowest = sheet.input("min_velocity", "v_req", "Least velocity allowed", "m/s", optional=True, at_least=0)
        fastest = sheet.input("max_velocity", "v_adm", "Greatest velocity allowed", "m/s", optional=True, above=0)
        low, is_supplied = self._least_pressures()
        self._consumers(low, least)
        self._vacuum(low, is_supplied)
        self._greatest_pressures(most)
        if len(self.pipes):
            self._velocities(slowest, fastest)
            self._ratings(most)
        self._devices()

    def _flags(self, rows: Rows, key: str, title: Message, values: Iterable[object]) -> Expr:
        return rows.solved(key, "", title.text, [float(bool(each)) for each in values], hidden=True) > 0

    def _least_pressures(self) -> tuple[Variable, Expr]:
        nodes, lowest = self.nodes, self.cases.lowest
        pressure, is_supplied = nodes["pressure_head"], self.is_junction
        cut_off = set(self.steady.cut_off)
        if cut_off:
            is_supplied &= self._flags(
                nodes, "supplied", Message("Joined to a source"), (n not in cut_off for n in self.names)
            )
        if lowest is None:
            return pressure, is_supplied
        self.sheet.note("The least pressures are those of the same demand with every source at its lowest level.")
        lost = set(lowest.cut_off)
        heads = [(self.steady if name in lost else lowest).heads[name] for name in self.names]
        head = nodes.solved("low_head", "H_low", "Head with the sources at their lowest", heads, "m", hidden=True)
        formula = minimum(pressure, head - nodes["elevation"])
        return nodes.step("pressure_min", "p_low", "Least pressure head", formula, "m", decimals=2), is_supplied

    def _consumers(self, low: Variable, least: Variable) -> None:
        sheet, nodes = self.sheet, self.nodes
        drawing = {junction.id for junction in self.network.junctions if junction.consumes} - set(self.steady.cut_off)
        consumes = self._flags(nodes, "consumes", Message("Has a demand"), (name in drawing for name in self.names))
        if is_filled(sheet, nodes, "required_pressure"):
            own = nodes.input("required_pressure", "p_n", "Pressure head required here", "m", optional=True)
            check = nodes.check(
                "required_pressure", "Pressure where a node has its own requirement", low >= own, when=given(own),
                on_request=True,
            )  # fmt: skip
            _advice.advise_on_head(self.sheet, check, _advice.SHORTAGE)
            consumes &= ~given(own)
        check = nodes.check("least_pressure", "Pressure at every consumer", low >= least, when=consumes)
        _advice.advise_on_head(self.sheet, check, _advice.SHORTAGE)
        nodes.warn(
            consumes & least.equals(0) & (low >= 0) & (low < quantity(10, "m")),
            "The pressure head at {rows} is under 10 m, which is too little for most buildings. It passes only "
            "because min_pressure is 0.",
        )
        if self.cases.is_lowered and self.cases.lowest is None:
            sheet.not_checked("least_pressure", "Pressure at every consumer", reason=_NO_LOWEST)
        if self.network.options.pressure_driven:
            states = [self.steady, self.cases.lowest or self.steady]
            lacking = [round(max(state.shortfalls[name] for state in states), 6) for name in self.names]
            unmet = nodes.solved("shortfall", "q_u", "Demand not met", lacking, "l/s", decimals=2)
            nodes.check(
                "demand_met", "Every demand is met in full", unmet <= quantity(0.01, "l/s"), when=self.is_junction,
                ratio=False, remedy="Raise the pressure there to full_flow_pressure, or open the way to a source.",
            )  # fmt: skip

    def _vacuum(self, low: Variable, is_supplied: Expr) -> None:
        sheet, nodes, settings = self.sheet, self.nodes, self.results.settings
        vacuum = sheet.input(
            "max_vacuum", "p_vac", "Greatest vacuum allowed at a junction", "m", default=1, at_least=0, at_most=10,
            help="More only for a siphon or a draft tube. Before a pump, only vapour pressure is the limit.",
        )  # fmt: skip
        atmosphere = _surroundings.atmospheric_pressure(sheet)
        vapour = _surroundings.vapour_pressure(sheet, settings.temperature)
        formula = (vapour - atmosphere) / (settings.density * settings.gravity)
        boiling = sheet.step("vapour_head", "h_v", "Pressure head at which the water boils", formula, "m", decimals=2)
        allowed = maximum(-vacuum, boiling)
        if suctions := _suctions(self.network):
            is_suction = self._flags(nodes, "suction", Message("Before a pump"), (n in suctions for n in self.names))
            allowed = where(is_suction, boiling, allowed)
        limit = nodes.step("pressure_floor", "p_f", "Least pressure head allowed", allowed, "m", hidden=True)
        check = nodes.check("vacuum", "The pipes stay full", low >= limit, when=is_supplied, ratio=False)
        _advice.advise_on_head(self.sheet, check, _advice.VACUUM)

    def _greatest_pressures(self, most: Variable) -> None:
        sheet, nodes = self.sheet, self.nodes
        sheet.note(
            "At rest the taps, the outlet valves and the float valves are shut, and every source is at its highest "
            "level. Reducing valves hold their setting. A pump runs on, up to its shut-off head, unless a control "
            "stops it when a tank is full. A tank's figure is that before its float valve."
        )
        heads = with_inlets(self.network, self.cases.rest_heads, self.floating)
        values = _known(heads[name] - self.network.nodes[name].elevation for name in self.names)
        rest = nodes.solved("rest_pressure", "p_0", "Pressure head at rest", values, "m", decimals=2)
        flowing: Expr = nodes["pressure_head"]
        if self.steady.cut_off:
            flowing = where(nodes["supplied"] > 0, flowing, 0)
        formula = where(given(rest), maximum(rest, flowing), flowing)
        high = nodes.step("pressure_max", "p_high", "Greatest pressure head", formula, "m", hidden=True)
        applies = ~nodes["type"].equals("reservoir") & given(most)
        check = nodes.check(
            "greatest_pressure", "Pressure within the limit", high <= most, when=applies, on_request=True
        )
        _advice.advise_on_head(self.sheet, check, _advice.EXCESS)
        if None in values:
            nodes.not_checked(check.key, check.description, when=applies & ~given(rest), reason=_NO_REST)

    def _velocities(self, slowest: Variable, fastest: Variable) -> None:
        pipes, velocity = self.pipes, self.pipes["velocity"]
        for key, title, condition, limit, applies, advice in (
            ("greatest_velocity", Message("Velocity within the limit"), velocity <= fastest, fastest, given(fastest),
             Message("At its present flow, pipe {pipe} needs a bore of at least {bore}.")),
            ("least_velocity", Message("Velocity enough to keep the pipes clean"), velocity >= slowest, slowest,
             given(slowest) & (pipes["passes"] > 0),
             Message("At its present flow, pipe {pipe} needs a bore of at most {bore}. Or provide for flushing.")),
        ):  # fmt: skip
            check = pipes.check(
                key, title.text, condition, when=applies, on_request=True, remedy="Provide for flushing."
            )
            if self.sheet.is_filled(limit.key):
                bore = pipes.step(
                    f"{key}_bore", "D_v", "Bore at the limit of velocity", sqrt(4 * abs(pipes["flow"]) / (PI * limit)),
                    "mm", when=given(limit) & (limit > 0) & (velocity > quantity(0.001, "m/s")), hidden=True,
                )  # fmt: skip
                pipes.advise(check, advice.text, pipe=pipes["id"], bore=bore)
        pipes.warn(
            velocity.in_unit("m/s") > 15, "The velocity is above 15 m/s in {rows}. Check the figures and their unit."
        )

    def _ratings(self, most: Variable) -> None:
        pipes, settings, title = self.pipes, self.results.settings, Message("Steady pressure within the rating")
        if "rating" not in pipes.table.columns:
            self.sheet.not_checked("pressure_rating", title.text, needs=("rating",), when=~given(most))
            return
        rating, weight = pipes["rating"], settings.density * settings.gravity
        formula = weight * maximum(*self.results.at_ends(pipes, self.network.pipes, "pressure_head"))
        flowing: Expr = pipes.step(
            "pressure", "p_e", "Pressure with this demand", formula, "bar(g)", when=given(rating)
        )
        if cut_off := set(self.steady.cut_off):
            joined = (pipe.start not in cut_off and pipe.end not in cut_off for pipe in self.network.pipes)
            flowing = where(self._flags(pipes, "supplied", Message("Joined to a source"), joined), flowing, 0)
        heads = _known(pipe_pressures(self.network, self.cases.rest_heads, self.floating))
        rest = pipes.solved("rest_pressure", "p_0", "Pressure head at rest", heads, "m", decimals=2)
        formula = where(given(rest), maximum(weight * rest, flowing), flowing)
        high = pipes.step("pressure_max", "p_max", "Greatest pressure", formula, "bar(g)", when=given(rating))
        kept = pipes["derating"] if "derating" in pipes.table.columns else None
        check = pipes.check(
            "pressure_rating", title.text, high <= (rating if kept is None else kept * rating), when=given(rating),
            on_request=True,
        )  # fmt: skip
        needed = high
        if kept is not None:
            needed = pipes.step(
                "rating_needed", "PN_r", "Rating needed", high / kept, "bar(g)", when=given(rating), hidden=True
            )
        _advice.advise_on_rating(pipes, check, needed)
        pipes.not_checked(check.key, title.text, needs=(rating,), when=~given(rating) & ~given(most))
        if None in heads:
            pipes.not_checked(check.key, title.text, when=given(rating) & ~given(rest), reason=_NO_REST)

    def _devices(self) -> None:
        tables, network = self.results.tables, self.network
        states = [self.steady, *([self.cases.lowest] if self.cases.lowest else [])]
        if network.pumps:
            stalled = (
                any(p.id in s.failing and s.statuses[p.id] == "closed" and p.end not in s.cut_off for s in states)
                for p in network.pumps
            )
            tables.pumps.check(
                "pumps_deliver", "Every pump that runs overcomes its head",
                ~self._flags(tables.pumps, "stalls", Message("Cannot overcome the head"), stalled),
                remedy="Choose a pump with more head. If the pump is meant to stand, set its status to closed.",
            )  # fmt: skip
        if any(valve.type == "sustaining" for valve in network.valves):
            yielding = (v.type == "sustaining" and any(v.id in s.failing for s in states) for v in network.valves)
            tables.valves.check(
                "valves_hold", "Every sustaining valve can hold its setting",
                ~self._flags(tables.valves, "gives_way", Message("Cannot hold its setting"), yielding),
                when=tables.valves["type"].equals("sustaining"), remedy=_advice.GIVING_WAY.text,
            )  # fmt: skip


def _known(values: Iterable[float]) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values]


def _suctions(network: Network) -> set[str]:
    def is_short(link: Link, _: bool) -> bool:
        is_between_junctions = not {link.start, link.end} & sources
        return is_between_junctions and (
            link.length <= _STATION_PIPE if isinstance(link, Pipe) else not isinstance(link, Pump)
        )

    sources = set(network.fixed_heads)
    return set(Ways(network).reached((pump.start for pump in network.pumps), is_short)) - sources
