"""What the events of a transient leave out, and so what its verdict cannot cover."""

from __future__ import annotations

from calcbook.core import Sheet
from calcbook.messages import Message, listed
from calcbook.methods.surge.transient._layout import Layout
from calcbook.methods.surge.transient._runs import Runs
from calcbook.methods.surge.transient._settings import Settings
from calcbook.solvers.network.model import Link, Pump
from calcbook.solvers.transient import Schedule, Transient, TransientResult
from calcbook.solvers.transient.start import open_loss, outlet_valves

_SLOW = 0.05  # m/s, whose sudden stop gives about 5 m of head


def report_coverage(sheet: Sheet, settings: Settings, case: Transient, runs: Runs, layout: Layout) -> None:
    result, is_typed = runs.result, not runs.has_standard_cases
    if is_typed or has_event(case, result) or len(runs.whole) == 1:
        _events(sheet, case, result)
    _lossless_valves(sheet, case, layout)
    if tripped_pumps(case, result):
        _pumps_left_running(sheet, case, result)
    elif is_typed and has_event(case, result):
        _power_failure_elsewhere(sheet, case, result)
    if is_typed:
        _float_valves(sheet, settings, case)
    _tank_inlets(sheet, case, layout)
    _pipes_left_out(sheet, result)


def laws_of(case: Transient) -> list[tuple[str, Schedule]]:
    return [
        *(pair for table in (case.valves, case.pump_speeds, case.demands, case.levels) for pair in table.items()),
        *((unit.id, unit.gate) for unit in case.turbines if unit.gate.moves or unit.gate.oscillation),
    ]


def tripped_pumps(case: Transient, result: TransientResult) -> list[str]:
    """Those that run, and lose their power."""
    return [drive.pump for drive in case.drives if drive.trip_time is not None and drive.pump in result.rated_points]


def has_event(case: Transient, result: TransientResult) -> bool:
    is_moved = any(law.moves or law.oscillation for _, law in laws_of(case))
    is_moved |= any(device.events() for device in case.devices)
    return is_moved or bool(tripped_pumps(case, result)) or any(unit.trip_time is not None for unit in case.turbines)


def _events(sheet: Sheet, case: Transient, result: TransientResult) -> None:
    triggered = {trigger.element for trigger in case.triggers}
    if still := [name for name, law in laws_of(case) if not (law.moves or law.oscillation or name in triggered)]:
        sheet.warn(
            None, "The setting of {names} is the same from before the start to the end. A manoeuvre needs two "
            "rows: the setting before it, and the setting after.", names=listed(still),
        )  # fmt: skip
    if not has_event(case, result):
        reason = Message("There is no event, so the run only shows that the steady state does not change.")
        sheet.warn(None, reason.text)
        sheet.not_checked("event", "Surge after an event", needs=("events",), reason=reason)


def _lossless_valves(sheet: Sheet, case: Transient, layout: Layout) -> None:
    outlets = outlet_valves(case).values()
    lossless = [valve.id for valve in case.network.valves if valve.id in case.valves and not open_loss(valve)]
    heads, links = layout.steady.heads, case.network.links
    lossless = [n for n in lossless if n not in outlets and abs(heads[links[n].start] - heads[links[n].end]) < 1e-3]
    if lossless:
        sheet.warn(
            None, "{valves} has no loss when open, so it throttles nothing until the instant it shuts. Give it a "
            "loss coefficient in the network.", valves=listed(lossless),
        )  # fmt: skip


def _pumps_left_running(sheet: Sheet, case: Transient, result: TransientResult) -> None:
    described = {*(drive.pump for drive in case.drives), *case.pump_speeds}
    running = [pump.id for pump in case.network.pumps if result.steady.flows[pump.id] > 0]
    if omitted := [name for name in running if name not in described]:
        reason = Message(
            "The power failure leaves {pumps} running, which can make the surge far smaller. List each pump under "
            "“Pumps that lose their power”. If a pump has its own power supply, state there that its power stays.",
            pumps=listed(omitted),
        )
        sheet.warn(None, reason.text, **reason.values)
        sheet.not_checked("all_pumps", "Power failure of every running pump", reason=reason)


def _power_failure_elsewhere(sheet: Sheet, case: Transient, result: TransientResult) -> None:
    """A start, a slow stop or a closure says nothing of a power failure, which mostly governs a pumped main."""
    # The pumps of a station have their drives here even if nobody has typed a row for them.
    drives = () if "station_pumps" in sheet.calculation.tables else case.drives
    # A pump that a trigger stops needs its row too, which thus says nothing of its supply.
    drives = tuple(d for d in drives if all(t.action != "trip" or t.element != d.pump for t in case.triggers))
    covered = {*(drive.pump for drive in drives), *_pumps_on_other_sheets(sheet, case)}
    covered |= {name for name, law in case.pump_speeds.items() if _stops_within(law, result.grid.wave_period / 2)}
    running = [p.id for p in case.network.pumps if result.steady.flows[p.id] > 0 or p.id in case.pump_speeds]
    if (never_tripped := [name for name in running if name not in covered]) and not _case_omits_pumps(sheet):
        reason = Message(
            "No sheet simulates a power failure of {pumps}, which often gives the worst surge. List each pump under "
            "“Pumps that lose their power”, here or in another surge calculation.",
            pumps=listed(never_tripped),
        )
        sheet.not_checked("power_failure", "Surge after a power failure", reason=reason)


def _stops_within(speed: Schedule, time: float) -> bool:
    full = max(setting for _, setting in speed.points)
    running = [when for when, setting in speed.points if setting == full > 0]
    return any(0 <= when - last <= time for when, setting in speed.points if setting <= 0 for last in running)


def _pumps_on_other_sheets(sheet: Sheet, case: Transient) -> set[str]:
    """Read as typed, since running every other transient for this would be slow."""
    ours = sheet.calculation
    others = [each for each in sheet.project.sheets if each.kind == ours.kind.name and each.tab != ours.tab]
    if "station_power" in ours.values:
        alike = sheet.tabs_naming(sheet.read_text(ours["network"]), ours.kind.name, "network")
        powers = [each.rows.get("station_power") for each in others if each.tab in alike]
        is_tripped = any(row is None or row.entry.is_empty or row.entry.value == "fails" for row in powers)
        return {pump.id for pump in case.network.pumps} if is_tripped else set()
    tables = [each.tables["pumps"].columns for each in others if "pumps" in each.tables]
    ids = [entry.value for columns in tables if "id" in columns for entry in columns["id"].entries]
    return {f"{each:.15g}" if isinstance(each, float) else str(each).strip() for each in ids}


def _case_omits_pumps(sheet: Sheet) -> bool:
    """A load case has taken the rows out, so the sheet as typed has the power failure."""
    table = sheet.calculation.typed.tables.get("pumps")
    return table is not None and table.positions is not None and not len(table)


def _shutting_valves(case: Transient) -> set[str]:
    shut = {name for name, law in case.valves.items() if law.moves and any(each <= 0 for _, each in law.points)}
    return shut | {each.valve for each in case.float_valves}


def _tank_inlets(sheet: Sheet, case: Transient, layout: Layout) -> None:
    """The tanks of a network that shut when they are full, and that are filling through an inlet which no run shuts."""
    shut = _shutting_valves(case) | {each.valve for each in case.regulators if each.sensor.quantity == "level"}

    def is_left_open(tank: str, link: Link) -> bool:
        before = layout.upstream_of(link)
        if before == tank or isinstance(link, Pump) or abs(layout.steady.flows[link.id]) < _SLOW * link.area:
            return False
        feeding = [each.id for each in layout.links_at(before) if layout.upstream_of(each) != before]
        return link.id not in shut and not (feeding and shut.issuperset(feeding))

    tanks = [each.id for each in case.network.tanks if not each.can_overflow]
    if filling := [tank for tank in tanks if any(is_left_open(tank, link) for link in layout.links_at(tank))]:
        reason = Message(
            "The inlet of {tanks} shuts when the tank is full, but no run shuts it, so the pipe above it is checked "
            "for its static pressure only. End that pipe with a valve in the network, and list the valve under “Float "
            "valves”. If nothing shuts the inlet, say in the network that the tank spills.", tanks=listed(filling),
        )  # fmt: skip
        sheet.not_checked("tank_inlets", "Surge when the inlet of a full tank shuts", reason=reason)


def _float_valves(sheet: Sheet, settings: Settings, case: Transient) -> None:
    shut = _shutting_valves(case)
    if left_open := [name for name in settings.solved.float_valves if name not in shut]:
        reason = Message(
            "The float valve of the tank at {tanks} stays open in this run, so the pipe above it is checked for its "
            "static pressure only. Give the water surface of the tank, so that the valve shuts as the tank fills.",
            tanks=listed(left_open),
        )
        sheet.not_checked("float_valves", "Surge above each break-pressure tank", needs=("tank_area",), reason=reason)


def _pipes_left_out(sheet: Sheet, result: TransientResult) -> None:
    if closed := result.left_out:
        reason = Message(
            "The run leaves out the closed pipes {pipes}, so their pressures are not checked. To check such a pipe, "
            "open it and put a closed valve at its end.",
            pipes=listed(closed),
        )
        sheet.warn(None, reason.text, **reason.values)
        sheet.not_checked("closed_pipes", "Pressure in the closed pipes", reason=reason)
