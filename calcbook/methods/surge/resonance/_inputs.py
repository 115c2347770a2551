"""What a resonance study asks for, and the linear system that it makes of it."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass

from calcbook.core import PI, Calculation, Rows, Sheet, Variable, filled, given, has_rows, one_given, where
from calcbook.core.errors import suggest
from calcbook.messages import Message
from calcbook.methods._records import Record, records
from calcbook.methods._surroundings import atmospheric_pressure
from calcbook.methods.pipes.network.handover import SolvedNetwork, insist_on_wave_speeds
from calcbook.solvers.impedance.response import Forcing
from calcbook.solvers.impedance.system import System, linearised
from calcbook.solvers.network.model import Junction, Pump, Reservoir, Valve

UNKNOWN_NODE = Message("There is no node “{name}”.")


@dataclass(frozen=True)
class Disturbance:
    name: str
    frequency: float  # rad/s
    forcing: Forcing | None  # None if only its frequency is given


@dataclass(frozen=True)
class Study:
    source: Calculation
    solved: SolvedNetwork
    system: System
    mode_count: int
    forcing: Rows
    frequency: Variable  # of each row of `forcing`, in Hz
    disturbances: list[Disturbance]
    response_node: str


def ask(sheet: Sheet) -> Study:
    sheet.section("System")
    source = sheet.source("network", "Network", ("network",), help="The tab name of the calculation.")
    count = sheet.input(
        "modes", "n", "Number of natural frequencies to list", default=6, at_least=1, at_most=200, whole=True
    )
    node = sheet.text(
        "response_node", "Node for the chart of the response", optional=True,
        help="If empty, the chart shows only the maximum swing anywhere.",
    )  # fmt: skip
    solved: SolvedNetwork = sheet.model_of(source)
    storage = _storage(sheet, source, solved)
    forcing, frequency = _forcing_table(sheet)
    rows, frequencies = records(sheet, forcing), sheet.read_column(frequency)
    mode_count, response_node = int(sheet.read(count)), sheet.read_text(node)
    disturbances = [
        Disturbance(row["id"], 2 * math.pi * hertz, _forcing(row, solved))
        for row, hertz in zip(rows, frequencies, strict=True)
    ]
    if response_node and response_node not in solved.network.nodes:
        sheet.refuse(node, Message(UNKNOWN_NODE.text, name=response_node), suggest(response_node, solved.network.nodes))
    if all(solved.steady.statuses[pipe.id] == "closed" for pipe in solved.network.pipes):
        sheet.refuse(None, Message("The network has no open pipe."), Message("Add a pipe, or open a pipe."))
    insist_on_wave_speeds(sheet, source)
    system = linearised(solved.network, solved.steady, storage)
    return Study(source, solved, system, mode_count, forcing, frequency, disturbances, response_node)


def _storage(sheet: Sheet, source: Calculation, solved: SolvedNetwork) -> dict[str, float]:
    """The surface of each surge tank, and for each air vessel that of the open tank which would act the same."""
    atmosphere = atmospheric_pressure(sheet)
    vessels, tanks = (
        sheet.table("air_vessels", "Air vessels", least_rows=0),
        sheet.table("surge_tanks", "Surge tanks", least_rows=0),
    )
    for rows in (vessels, tanks):
        rows.named_by(rows.text("node", "Node"))
    volume = vessels.input("air_volume", "V_a", "Volume of air in steady flow", "m3", above=0)
    exponent = vessels.input("exponent", "κ", "Polytropic exponent", default=1.2, at_least=1, at_most=1.4)
    area = tanks.input("area", "A_s", "Water surface", "m2", above=0)
    nodes = source.tables["nodes"]
    places = {name: row for row, name in enumerate(sheet.read_texts(nodes["id"]))}
    typed = [records(sheet, rows) for rows in (vessels, tanks)]
    junctions = [junction.id for junction in solved.network.junctions]
    for row in (*typed[0], *typed[1]):
        row.one_of("node", junctions, Message("There is no junction “{name}”."))
    sheet.stop_if_refused()
    at = [places[row["node"]] for row in typed[0]]
    level = vessels.input(
        "water_level", "z_w", "Water level in the vessel", "m", default=vessels.at(nodes["elevation"], at, "n")
    )
    absolute = vessels.at(nodes["head"], at, "n") - level + atmosphere / (source["density"] * source["gravity"])
    head = vessels.step("air_head", "H_a", "Absolute pressure head of the air", absolute, "m")
    vessels.require(head > 0, level, "The air in this vessel would be below full vacuum.", "Lower its water level.")
    like = vessels.step(
        "equivalent_area", "A_e", "Surface of an equivalent open tank", volume / (exponent * head), "m2"
    )
    storage: dict[str, float] = defaultdict(float)
    for rows_typed, column in zip(typed, (like, area), strict=True):
        for row, surface in zip(rows_typed, sheet.read_column(column), strict=True):
            storage[row["node"]] += surface
    return storage


def _forcing_table(sheet: Sheet) -> tuple[Rows, Variable]:
    sheet.mark_used("margin", "min_pressure", "simultaneous", when=has_rows("forcing"))
    sheet.section("Disturbances")
    rows = sheet.table("forcing", "Periodic disturbances", least_rows=0)
    rows.ids(description="Disturbance")
    rows.text(
        "element", "Acts at", optional=True, help="A reservoir, junction, pump or valve. Needed with an amplitude."
    )
    one = "Give one of frequency, period and angular_frequency."
    hertz = rows.input("frequency", "f_0", "Frequency", "Hz", optional=True, above=0, at_most=1e4, help=one)
    period = rows.input("period", "T", "Period", "s", optional=True, at_least=1e-4, help=one)
    angular = rows.input(
        "angular_frequency", "ω", "Angular frequency", "rad/s", optional=True, above=0, at_most=6e4, help=one
    )
    rows.input(
        "head",
        "h",
        "Amplitude of head",
        "m",
        optional=True,
        above=0,
        help="The amplitude of a reservoir's level or a pump's head.",
    )
    rows.input(
        "flow",
        "q",
        "Amplitude of flow",
        "l/s",
        optional=True,
        above=0,
        help="The amplitude of a junction's demand, or a pump's flow.",
    )
    rows.input(
        "opening", "τ′", "Amplitude of opening", "%", optional=True, above=0, at_most=100,
        help="The amplitude of a valve's effective area, divided by its mean area.",
    )  # fmt: skip
    rows.require(
        one_given(hertz, period, angular), hertz, "The frequency of {rows} must be given in exactly one way.",
        "Give one of frequency, period and angular_frequency.",
    )  # fmt: skip
    rows.mark_needed("element", when=filled("head", "flow", "opening", table="forcing"))
    formula = where(given(hertz), hertz, where(given(period), 1 / period, angular / (2 * PI)))
    return rows, rows.step("forcing_frequency", "f", "Forcing frequency", formula, "Hz")


def _forcing(row: Record, solved: SolvedNetwork) -> Forcing | None:
    network, heads = solved.network, solved.steady.heads
    name = row.one_of("element", [*network.nodes, *network.links], Message("There is no node or link “{name}”."))
    amplitudes = [key for key in ("head", "flow", "opening") if row[key] is not None]
    if (
        not amplitudes
        or row.needs("element", Message("An amplitude needs a place where it acts.")) is None
        or name is None
    ):
        return None
    node, link = network.nodes.get(name), network.links.get(name)
    is_open = link is not None and solved.steady.statuses[name] != "closed"
    match amplitudes:
        case ["head"] if isinstance(node, Reservoir):
            return Forcing(heads={name: row["head"]})
        case ["head"] if isinstance(link, Pump) and is_open:
            return Forcing(gains={name: row["head"]})
        case ["flow"] if isinstance(node, Junction):
            return Forcing(outflows={name: row["flow"]})
        case ["flow"] if isinstance(link, Pump) and is_open:
            return Forcing(outflows={link.start: row["flow"], link.end: -row["flow"]})
        case ["opening"] if isinstance(link, Valve) and is_open:
            return Forcing(gains={name: 2 * (heads[link.start] - heads[link.end]) * row["opening"]})
    remedy = Message(
        "Give one amplitude: head for a reservoir or running pump, flow for a junction or running pump, or opening for "
        "an open valve."
    )
    row.refuse(amplitudes[-1], Message("This amplitude does not fit {element}.", element=name), remedy)
    return None
