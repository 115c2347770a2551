"""The design checks of a solved network, each in its governing state."""

from __future__ import annotations

import math
from collections.abc import Iterable

from calcbook.core import PI, Expr, Rows, Sheet, Variable, given, maximum, minimum, quantity, sqrt, where
from calcbook.core.verdicts import Check
from calcbook.messages import Message
from calcbook.methods import _surroundings
from calcbook.methods._records import is_filled
from calcbook.methods._wall_materials import mind_thin_walls
from calcbook.methods.pipes.network import _advice
from calcbook.methods.pipes.network._device_checks import check_pumps, check_valves, flags
from calcbook.methods.pipes.network._links import LinkResults
from calcbook.methods.pipes.network.handover import suction_nodes
from calcbook.methods.pipes.network.load_cases import LoadCases, pipe_pressures, with_inlets
from calcbook.solvers.network.rest import pumped_outlets

_LONG_TABLE = 200  # rows
_NO_REST = Message(
    "The pressure with the taps shut cannot be found. If a pump is given by its power, give its curve: a constant "
    "power has no shut-off head."
)
_NO_STATE = Message("The network has no solution with its reservoirs and tanks at their lowest or highest level.")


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
        least = sheet.input("min_pressure", "p_req", "Minimum pressure head at a consumer", "m", default=0)
        most = sheet.input("max_pressure", "p_adm", "Maximum pressure head allowed", "m", optional=True, above=0)
        slowest = sheet.input("min_velocity", "v_req", "Minimum velocity allowed", "m/s", optional=True, at_least=0)
        fastest = sheet.input("max_velocity", "v_adm", "Maximum velocity allowed", "m/s", optional=True, above=0)
        low, is_supplied = self._least_pressures()
        self._consumers(low, least)
        boiling = self._vacuum(low, is_supplied)
        self._greatest_pressures(most)
        if len(self.pipes):
            self._greatest_velocity(fastest)
            self._least_velocity(slowest)
            self._ratings(most)
        check_pumps(sheet, self.results, self.cases.flowing, low, boiling)
        check_valves(self.results, self.cases.flowing)

    def _least_pressures(self) -> tuple[Variable, Expr]:
        nodes, lowest = self.nodes, self.cases.lowest
        pressure, is_supplied = nodes["pressure_head"], self.is_junction
        cut_off = set(self.steady.cut_off)
        if cut_off:
            is_supplied &= flags(
                nodes, "supplied", Message("Joined to a source"), (n not in cut_off for n in self.names)
            )
        if lowest is None:
            return pressure, is_supplied
        self.sheet.note(
            "The minimum pressures are calculated for the same demand, with every source at its lowest level."
        )
        lost = set(lowest.cut_off)
        heads = [(self.steady if name in lost else lowest).heads[name] for name in self.names]
        head = nodes.solved("low_head", "H_low", "Head with the sources at their lowest", heads, "m", hidden=True)
        formula = minimum(pressure, head - nodes["elevation"])
        return nodes.step("pressure_min", "p_low", "Minimum pressure head", formula, "m", decimals=2), is_supplied

    def _consumers(self, low: Variable, least: Variable) -> None:
        sheet, nodes = self.sheet, self.nodes
        drawing = {junction.id for junction in self.network.junctions if junction.consumes} - set(self.steady.cut_off)
        consumes = flags(nodes, "consumes", Message("Has a demand"), (name in drawing for name in self.names))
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
            "because no minimum pressure is given.",
        )
        if drawing and not self.network.options.demand_multiplier:
            sheet.warn(None, "The factor on every demand is 0, so the minimum pressures are calculated with no demand.")
        if not self.cases.is_complete:
            sheet.not_checked("other_levels", "Pressures and flows at the other water levels", reason=_NO_STATE)
        if self.network.options.pressure_driven:
            lacking = [round(max(state.shortfalls[name] for state in self.cases.flowing), 6) for name in self.names]
            unmet = nodes.solved("shortfall", "q_u", "Demand not met", lacking, "l/s", decimals=2)
            nodes.check(
                "demand_met", "Every demand is met in full", unmet <= quantity(0.01, "l/s"), when=self.is_junction,
                ratio=False,
                remedy="Raise the pressure there to the pressure needed for the full demand, or open the way to a "
                "source.",
            )  # fmt: skip

    def _vacuum(self, low: Variable, is_supplied: Expr) -> Variable:
        """Gives the pressure head at which the water boils."""
        sheet, nodes, settings = self.sheet, self.nodes, self.results.settings
        vacuum = sheet.input(
            "max_vacuum", "p_vac", "Maximum vacuum allowed at a junction", "m", default=1, at_least=0, at_most=10,
            help="Allow more only for a siphon or a draft tube. Before a pump, only vapour pressure is the limit.",
        )  # fmt: skip
        atmosphere = _surroundings.atmospheric_pressure(sheet)
        vapour = _surroundings.vapour_pressure(sheet, settings.temperature)
        formula = (vapour - atmosphere) / (settings.density * settings.gravity)
        boiling = sheet.step("vapour_head", "h_v", "Pressure head at which the water boils", formula, "m", decimals=2)
        allowed = maximum(-vacuum, boiling)
        if suctions := suction_nodes(self.network):
            is_suction = flags(nodes, "suction", Message("Before a pump"), (n in suctions for n in self.names))
            allowed = where(is_suction, boiling, allowed)
        limit = nodes.step("pressure_floor", "p_f", "Minimum pressure head allowed", allowed, "m", hidden=True)
        if "min_head" in nodes.table.columns:
            is_supplied |= given(nodes["min_head"])  # the outlet of such a reservoir must stay under water
        check = nodes.check("vacuum", "The pipes stay full", low >= limit, when=is_supplied, ratio=False)
        _advice.advise_on_head(self.sheet, check, _advice.VACUUM)
        return boiling

    def _greatest_pressures(self, most: Variable) -> None:
        sheet, nodes = self.sheet, self.nodes
        sheet.note(
            "At rest the taps, the outlet valves and the float valves are shut, and every source is at its highest "
            "level. Reducing valves keep their setting. A pump runs on, up to its shut-off head, unless a control "
            "stops it when a tank is full. The figure for a tank is the pressure before its float valve."
        )
        if pumped_outlets(self.network):
            sheet.note(
                "A main that is pumped into an open reservoir is checked with that inlet shut, as any main can be."
            )
        heads = with_inlets(self.network, self.cases.rest_heads, self.floating)
        values = _known(heads[name] - self.network.nodes[name].elevation for name in self.names)
        rest = nodes.solved("rest_pressure", "p_0", "Pressure head at rest", values, "m", decimals=2)
        title = Message("Pressure within the limit")
        if _is_put_off(sheet, nodes, most, "greatest_pressure", title):
            return
        flowing: Expr = nodes["pressure_head"]
        if self.steady.cut_off:
            flowing = where(nodes["supplied"] > 0, flowing, 0)
        formula = where(given(rest), maximum(rest, flowing), flowing)
        high = nodes.step("pressure_max", "p_high", "Maximum pressure head", formula, "m", hidden=True)
        applies = ~nodes["type"].equals("reservoir") & given(most)
        check = nodes.check("greatest_pressure", title.text, high <= most, when=applies, on_request=True)
        _advice.advise_on_head(self.sheet, check, _advice.EXCESS)
        if None in values:
            nodes.not_checked(check.key, check.description, when=applies & ~given(rest), reason=_NO_REST)

    def _greatest_velocity(self, limit: Variable) -> None:
        pipes = self.pipes
        velocity, flow = pipes["velocity"], abs(pipes["flow"])
        pipes.warn(
            velocity.in_unit("m/s") > 15, "The velocity is above 15 m/s in {rows}. Check the figures and their unit."
        )
        title = Message("Velocity within the limit")
        if _is_put_off(self.sheet, pipes, limit, "greatest_velocity", title):
            return
        if len(states := self.cases.flowing) > 1:
            flows = [max(abs(state.flows[pipe.id]) for state in states) for pipe in self.network.pipes]
            flow = pipes.solved("flow_max", "Q_max", "Maximum flow at any water level", flows, "l/s", hidden=True)
            formula = 4 * flow / (PI * pipes["diameter"] ** 2)
            velocity = pipes.step(
                "velocity_max", "v_high", "Maximum velocity at any water level", formula, "m/s", when=given(limit)
            )
        check = pipes.check("greatest_velocity", title.text, velocity <= limit, when=given(limit), on_request=True)
        advice = Message("At its present flow, pipe {pipe} needs a bore of at least {bore}.")
        self._advise_on_bore(check, flow, limit, advice)

    def _least_velocity(self, limit: Variable) -> None:
        pipes, title = self.pipes, Message("Velocity enough to keep the pipes clean")
        if _is_put_off(self.sheet, pipes, limit, "least_velocity", title):
            return
        check = pipes.check(
            "least_velocity", title.text, pipes["velocity"] >= limit,
            when=given(limit) & (pipes["passes"] > 0), on_request=True, remedy="Provide for flushing.",
        )  # fmt: skip
        advice = Message("At its present flow, pipe {pipe} needs a bore of at most {bore}. Or provide for flushing.")
        self._advise_on_bore(check, abs(pipes["flow"]), limit, advice)

    def _advise_on_bore(self, check: Check, flow: Expr, limit: Variable, advice: Message) -> None:
        if self.sheet.is_filled(limit.key):
            bore = self.pipes.step(
                f"{check.key}_bore", "D_v", "Bore at the limit of velocity", sqrt(4 * flow / (PI * limit)), "mm",
                when=given(limit) & (limit > 0) & (flow > quantity(0.001, "l/s")), hidden=True,
            )  # fmt: skip
            self.pipes.advise(check, advice.text, pipe=self.pipes["id"], bore=bore)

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
            flowing = where(flags(pipes, "supplied", Message("Joined to a source"), joined), flowing, 0)
        shut = self.floating | pumped_outlets(self.network)
        heads = _known(pipe_pressures(self.network, self.cases.rest_heads, shut))
        rest = pipes.solved("rest_pressure", "p_0", "Pressure head at rest", heads, "m", decimals=2)
        formula = where(given(rest), maximum(weight * rest, flowing), flowing)
        high = pipes.step("pressure_max", "p_e,max", "Maximum pressure", formula, "bar(g)", when=given(rating))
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
        if "wall_pressure" in pipes.table.columns:
            mind_thin_walls(pipes, check, high, given(high))


def _is_put_off(sheet: Sheet, rows: Rows, limit: Variable, key: str, title: Message) -> bool:
    """A long table gets the formulas of an optional check only in the run after its limit is typed."""
    if len(rows) <= _LONG_TABLE or sheet.is_filled(limit.key):
        return False
    sheet.not_checked(key, title.text, when=given(limit), reason=Message("Run again to check this limit."))
    return True


def _known(values: Iterable[float]) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values]
