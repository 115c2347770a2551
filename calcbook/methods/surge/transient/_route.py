"""A transient on a pipeline: its branches, the pumps of its station, and the loads for its walls and anchors."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import Calculation, Rows, Sheet, Variable, given, where
from calcbook.core.charts import numbers_in
from calcbook.messages import Message
from calcbook.methods import _machine
from calcbook.methods._records import Record
from calcbook.methods.pipes.network.handover import SolvedNetwork
from calcbook.methods.supply.pipeline.as_network import solved_network
from calcbook.methods.supply.pipeline.route import RouteLine, SurgeLoads, lines_of, simulations_of
from calcbook.solvers.transient import CheckValve

_INCOMPLETE = ("event", "all_pumps", "power_failure", "part_full", "float_valves", "pressure_rating")


@dataclass(frozen=True)
class RouteStation:
    """The pump station of a rising main, and what is asked here about all its pumps."""

    source: Calculation
    power: Variable
    flywheel: Variable
    reverse_velocity: Variable


def ask_route(sheet: Sheet, named: Calculation) -> tuple[SolvedNetwork, RouteStation | None]:
    """The whole tree is simulated, whichever of its lines is named."""
    lines: list[RouteLine] = [sheet.model_of(line) for line in lines_of(sheet, named, whole=True)]
    if len(lines) > 1:
        sheet.note("The model contains these pipelines: {tabs}.", tabs=", ".join(line.tab for line in lines), main=True)
    if (pumping := lines[0].pumping) is None:
        return solved_network(lines), None
    source = sheet.neighbour(pumping.station)
    running = sheet.input(
        "running_pumps", "n_run", "Pumps of the station that run", default=source["pump_count"], at_least=1, whole=True,
        help="Only for a rising main. If empty, all its duty pumps run. They are named Pump1, Pump2 and so on.",
    )  # fmt: skip
    count = round(sheet.read(running))
    if count > pumping.count:
        fault = Message("“{tab}” has only {count} duty pumps.", tab=source.tab, count=pumping.count)
        sheet.refuse(running, fault, Message("Leave this cell empty, or type a smaller number."))
    elif not all(duty.flow > max(lines[0].inflow - lines[0].outflow, 0) for duty in pumping.duties[count]):
        fault = Message("The pumps of “{tab}” deliver no flow to the end of the main.", tab=source.tab)
        sheet.refuse(sheet["network"], fault, Message("Choose pumps with a higher head."))
    sheet.stop_if_refused()
    power = sheet.choice(
        "station_power", "Power of the station", ("fails", "stays"), default="fails",
        help="Only for a rising main, with the table pumps empty. stays: the pumps follow their events, if any.",
    )  # fmt: skip
    flywheel = sheet.input(
        "flywheel", "I_f,st", "Inertia of a flywheel on each pump", "kg·m2", default=0, at_least=0,
        help="Only for a rising main.",
    )  # fmt: skip
    reverse = sheet.input(
        "reverse_velocity", "v_R,st", "Reverse velocity at which the pumps' check valves shut", "m/s", optional=True,
        at_least=0, help="Only for a rising main, and pumps that are not in check_valves. If empty, the check valves "
        "are ideal.",
    )  # fmt: skip
    sheet.note("The pumps, their curve and their levels are taken from “{tab}”.", tab=source.tab, main=True)
    if count < pumping.count:
        _mind_idle_pumps(sheet, running, lines[0].tab)
    if pumping.runs_part_full:
        reason = Message("The main runs part full after a summit, but is simulated as full, with a valve at its end.")
        sheet.not_checked("part_full", "Surge after the summit", reason=reason)
    return solved_network(lines, count), RouteStation(source, power, flywheel, reverse)


def _mind_idle_pumps(sheet: Sheet, running: Variable, root: str) -> None:
    """No gap is left if a load case has set the number, or another transient of the route runs them all."""
    reason = Message("Only some of the duty pumps run here. The surge with all of them needs a case of its own.")
    sheet.note(reason.text)
    others = (typed for tab in simulations_of(sheet, root) if (typed := sheet.project.sheet(tab)))
    is_covered = any(running.key not in each.rows or each.rows[running.key].entry.is_empty for each in others)
    if not is_covered and running.entries[0].place.tab == running.tab:
        sheet.not_checked("all_pumps", "Power failure of every running pump", reason=reason)


def station_drives(sheet: Sheet, station: RouteStation, names: tuple[str, ...]) -> tuple[Rows, list[Record]]:
    """In place of the table pumps, with the columns that its report reads."""
    source = station.source
    for key in ("speed", "rated_efficiency"):
        sheet.require(
            given(source[key]), sheet["network"], "A power failure needs {key} on the sheet “{tab}”.",
            "Fill in the value on that sheet.", key=key, tab=source.tab,
        )  # fmt: skip
    sheet.stop_if_refused()
    rows = sheet.result_table("station_pumps", "Pumps of the station", len(names))
    rows.named_by(rows.solved("id", "", "Pump", list(names)))
    speed = rows.step("rated_speed", "N", "Rated speed", source["speed"], "rpm")
    rows.step("rated_flow", "Q_r", "Rated flow", source["rated_flow"], "l/s")
    rows.step("rated_head", "H_r", "Rated head", source["rated_head"], "m")
    rows.step("efficiency", "η", "Efficiency", source["rated_efficiency"], "%")
    inertia = rows.step("inertia", "I", "Inertia of pump and motor", source["inertia"], "kg·m2")
    rows.step("specific_speed", "N_s", "Specific speed", source["specific_speed"])
    run_down = _machine.run_down_time(inertia + station.flywheel, speed, source["rated_torque"])
    rows.step("run_down_time", "T_m", "Time in which the speed halves", run_down, "s")
    sheet.adopt(
        "Flywheels", "{inertia} on each pump", inertia=station.flywheel,
        when=where(station.power.equals("fails"), station.flywheel > 0, False),
    )  # fmt: skip
    alike = {key: sheet.read_column(rows[key])[0] for key in rows.table.columns if key != "id"}
    alike |= {"power": sheet.read_text(station.power), "flywheel": sheet.read(station.flywheel), "trip_time": 0.0}
    if alike["power"] == "fails":
        _warn_of_inertia(sheet, station, ", ".join(names))
    return rows, [Record(rows, row, {"id": name, **alike}) for row, name in enumerate(names)]


def _warn_of_inertia(sheet: Sheet, station: RouteStation, pumps: str) -> None:
    source = station.source
    sheet.warn(
        source["inertia"] > 3 * (source["pump_inertia"] + source["motor_inertia"]),
        "The inertia of {pumps} is more than three times Thorley's estimate, which makes the surge milder. Check that "
        "the figure is not GD², which is four times the inertia.", pumps=pumps,
    )  # fmt: skip


def station_check_valves(
    sheet: Sheet, solved: SolvedNetwork, station: RouteStation | None, listed: tuple[CheckValve, ...]
) -> tuple[CheckValve, ...]:
    if station is None or not sheet.holds(given(station.reverse_velocity)):
        return ()
    bore = solved.network.valves[0].diameter
    others = (name for name in solved.station_pumps if all(valve.link != name for valve in listed))
    return tuple(CheckValve(name, sheet.read(station.reverse_velocity), diameter=bore) for name in others)


def surge_loads(sheet: Sheet, solved: SolvedNetwork, *, is_finished: bool) -> SurgeLoads | None:
    """Call it when all checks are written."""
    if not solved.segments:
        return None
    calculation, options = sheet.calculation, solved.network.options
    pipes, weight = calculation.tables["pipes"], options.density * options.gravity
    most, least = (weight * numbers_in(pipes[f"pressure_{key}_checked"]) for key in ("max", "min"))
    segments = [solved.segments[pipes.row_name(row)] for row in range(pipes.size)]
    is_invalid = any(not each.passed and (each.numerical or each.key == "vessel_volume") for each in calculation.checks)
    is_whole = is_finished and not is_invalid and all(check.key not in _INCOMPLETE for check in calculation.unmade)
    return SurgeLoads(
        dict(zip(segments, most.tolist(), strict=True)), dict(zip(segments, least.tolist(), strict=True)), is_whole
    )
