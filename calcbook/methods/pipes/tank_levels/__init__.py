"""A network over a day or a week."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from calcbook.core import Body, Calculation, Expr, Sheet, calculation, given, quantity, where
from calcbook.messages import Message, listed
from calcbook.methods._records import records
from calcbook.methods.pipes.network._solution import name_solver
from calcbook.methods.pipes.network.handover import SolvedNetwork
from calcbook.methods.pipes.network.load_cases import followers
from calcbook.methods.pipes.network.names import LINK, NODE
from calcbook.methods.pipes.network.specimens import DEVICES, TOWN
from calcbook.methods.pipes.network.unavailable import unavailable
from calcbook.methods.pipes.tank_levels._ending import Ending
from calcbook.methods.pipes.tank_levels._outcome import Outcome
from calcbook.solvers.network.load_cases import level_ranges
from calcbook.solvers.network.model import Network, NetworkError, SolverUnavailable
from calcbook.solvers.network.period import simulate

_MOST_STEPS = 200_000
_OTHER_LEVELS = (
    Message("The checks also cover a run with {nodes} at the minimum level. The charts are for the given level."),
    Message("The checks also cover a run with {nodes} at the maximum level. The charts are for the given level."),
)


@calculation(
    "tank-levels",
    "Tank levels over time",
    sources=("epanet",),
    levels=("levels.head", "tanks.checked_*"),
    body=Body(
        steps=("checked_duration", "tanks.level_change", "pumps.mean_flow", "consumer_pressure_min"),
        tables={
            "tanks": ("level_start", "level_end", "checked_min", "checked_max", "empty_time", "full_time"),
            "pumps": ("running_time", "most_starts", "volume", "mean_flow", "energy"),
            "nodes": ("required_pressure", "checked_min", "checked_max"),
        },
    ),
    limits=(
        "One steady state follows another, so the water has no inertia. Surges need a transient calculation.",
        "Levels advance by Euler's rule, as in EPANET. Halve the time step to see its error.",
        "Fixed demands are drawn whatever the pressure, as long as any water can reach them.",
        "After the period the patterns and timed controls repeat, for up to 90 days; a large network is followed for "
        "a shorter time.",
        "Without a limit, up to 96 starts of a pump in a day are assumed to be safe. That figure is unconfirmed.",
    ),
    names={"watch.node": NODE, "watch.link": LINK},
    specimens=(
        {"network": {"calculation": "network", **TOWN}, "duration": "12 h", "report_step": "3 h", "max_starts": 6,
         "max_pressure": "90 m", "max_velocity": "2 m/s", "watch": "node,link\nB,P3"},
        {"network": {"calculation": "network", **DEVICES}, "duration": "30 min", "after_period": "ends"},
    ),
)  # fmt: skip
def tank_levels(sheet: Sheet) -> None:
    """The levels of the tanks, the running of the pumps and the pressure at every consumer while a network follows
    its patterns, controls and rules, by EPANET's extended-period simulation."""
    sheet.section("Period simulated")
    source = sheet.source("network", "Network", ("network",), help="The tab name of the calculation.")
    duration = sheet.input(
        "duration", "T", "Period to simulate", "h", default=_of(source, "duration", 24, "h"), at_least=1 / 60
    )
    step = sheet.input(
        "time_step", "Δt", "Longest time step", "min", default=_of(source, "time_step", 15, "min"), at_least=1 / 60
    )
    report = sheet.input(
        "report_step",
        "Δt_r",
        "Time between results",
        "min",
        default=_of(source, "report_step", 60, "min"),
        at_least=1 / 60,
    )
    for each in (step, report):
        sheet.require(
            duration / each <= _MOST_STEPS, each, "The period has more than {count} steps.",
            "Shorten the period, or lengthen the step.", count=_MOST_STEPS,
        )  # fmt: skip
    operation = sheet.choice(
        "after_period", "Operation after the period", ("goes-on", "ends"), default="goes-on",
        help="goes-on: the run goes on until the tanks have reached their highest and lowest levels, and these levels "
        "are checked. ends: for an event of known length, such as a fire or a repair.",
    )  # fmt: skip
    watch = sheet.table("watch", "Further nodes and links to follow", least_rows=0)
    watch.text("node", "Node", optional=True)
    watch.text("link", "Pipe or valve", optional=True)

    solved: SolvedNetwork = sheet.model_of(source)
    network = solved.network
    times = replace(
        network.options.times, duration=sheet.read(duration), step=sheet.read(step), report_step=sheet.read(report)
    )
    network = replace(network, options=replace(network.options, times=times))
    watched = records(sheet, watch)
    nodes = [
        name for row in watched if (name := row.one_of("node", network.nodes, Message("There is no node “{name}”.")))
    ]
    unknown = Message("There is no pipe, pump or valve “{name}”.")
    links = [name for row in watched if (name := row.one_of("link", network.links, unknown))]
    _insist_on_sizes(sheet, source, network)
    if network.tanks and min(times.step, times.report_step, times.pattern_step) > 1800:
        sheet.warn(None, "A time step of {step} is coarse for the levels of tanks. Use 30 min or less.", step=step)
    run_on = sheet.read_text(operation) == "goes-on" and not sheet.outlining
    try:
        period = simulate(network, nodes, links, sheet.progress, run_on=run_on)
        for varied in _at_other_levels(sheet, network, solved.level_ranges):
            period = period.checked_with(simulate(varied, run_on=run_on))
    except NetworkError as error:
        fault = Message("EPANET cannot finish the period: {details}.", details=error.details)
        sheet.refuse(duration, fault, Message("Shorten it, and look at the tanks and controls near its end."))
        sheet.stop_if_refused()
        raise
    except SolverUnavailable as error:
        sheet.refuse(None, *unavailable(error))
        sheet.stop_if_refused()
        raise
    name_solver(sheet)
    _list_other_hours(sheet, source, network)
    ending = Ending(sheet, network, period, operation)
    Outcome(sheet, source, network, period, nodes, ending).write()


def _at_other_levels(sheet: Sheet, network: Network, ranges: Mapping[str, tuple[float, float]]) -> list[Network]:
    """With the reservoirs held at their min_head, and at their max_head, where their own head does not reach it."""
    own, varied = level_ranges(network), []
    for side, note in enumerate(_OTHER_LEVELS):
        levels = {name: ranges[name][side] for name in own if ranges[name][side] != own[name][side]}
        if levels:
            sheet.note(note.text, nodes=listed(list(levels)), main=True)
            reservoirs = (
                replace(each, head=levels[each.id], pattern=None) if each.id in levels else each
                for each in network.reservoirs
            )
            varied.append(replace(network, reservoirs=tuple(reservoirs)))
    return varied


def _list_other_hours(sheet: Sheet, source: Calculation, network: Network) -> None:
    """An event that is shorter than a pattern may miss the peak hour, unless another sheet covers that."""
    times = network.options.times
    is_short = any(
        times.duration < times.pattern_step * len(network.patterns[each]) for each in network.varying_patterns
    )
    if is_short and all(
        "after_period" in each.rows and str(each.rows["after_period"].entry.value).strip().casefold() == "ends"
        for each in followers(sheet, source.tab)
    ):
        reason = Message("The period is shorter than a pattern. Add a run over time whose operation goes on.")
        sheet.not_checked("other_hours", "Pressures as the patterns, controls and rules act", reason=reason)


def _of(source: Calculation, key: str, usual: float, unit: str) -> Expr:
    """The network's own value, as an imported model has, or else the usual one."""
    if key not in source.values:
        return quantity(usual, unit)
    return where(given(source[key]), source[key], quantity(usual, unit))


def _insist_on_sizes(sheet: Sheet, source: Calculation, network: Network) -> None:
    nodes = source.tables["nodes"]
    rows = {name: row for row, name in enumerate(sheet.read_texts(nodes["id"]))}
    for tank in network.tanks:
        if not tank.has_size:
            fault = Message("Tank {tank} has no size, so its level cannot be followed.", tank=tank.id)
            sheet.refuse(nodes["id"], fault, Message("Add a row for it to the table tanks."), row=rows[tank.id])
    sheet.stop_if_refused()
