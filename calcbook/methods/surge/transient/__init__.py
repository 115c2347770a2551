"""Water hammer in a network, by the method of characteristics."""

from __future__ import annotations

from dataclasses import replace

from calcbook.core import Body, Sheet, calculation
from calcbook.methods.surge.transient import _estimates, _histories, _scheme
from calcbook.methods.surge.transient._adopted import adopt
from calcbook.methods.surge.transient._assurance import report_assurance
from calcbook.methods.surge.transient._coverage import report_coverage
from calcbook.methods.surge.transient._cures import find_cures
from calcbook.methods.surge.transient._equipment import DEVICE_TABLES, Equipment
from calcbook.methods.surge.transient._events import Events
from calcbook.methods.surge.transient._extremes import report_extremes
from calcbook.methods.surge.transient._layout import Layout
from calcbook.methods.surge.transient._limits import Limits
from calcbook.methods.surge.transient._names import NAMES
from calcbook.methods.surge.transient._playback import offer_playback
from calcbook.methods.surge.transient._route import surge_loads
from calcbook.methods.surge.transient._runner import Runner
from calcbook.methods.surge.transient._self_checks import checked_runs
from calcbook.methods.surge.transient._settings import ask_settings
from calcbook.methods.surge.transient._specimens import SPECIMENS
from calcbook.methods.surge.transient._station import Station
from calcbook.methods.surge.transient._validity import report_validity

_POINTS_FOR_READINGS = 400_000
_AFTER_COLLAPSE = 1e-3  # Each collapse of a cavity magnifies the rounding of the arithmetic.
_BODY = Body(
    steps=(
        "vapour_head",
        "pumps.run_down_time",
        "station_pumps.run_down_time",
        "closures.joukowsky_rise",
        "stops.joukowsky_rise",
        "pipes.pressure_allowed",
        "pipes.pressure_checked",
        "air_vessels.volume_needed",
        "forces.design_force",
    ),
    tables={
        "pipes": (
            "static_pressure", "pressure_min_checked", "pressure_max_checked", "pressure_checked", "pressure_allowed"
        ),
        **dict(pair for table in DEVICE_TABLES for pair in table.body_columns),
    },
    most_rows={"pipes": 8, "regulated": 8},
)  # fmt: skip


@calculation(
    "transient",
    "Water hammer by characteristics",
    sources=(
        "ivetic", "maho", "wylie-streeter", "thorley", "vardy-brown", "bergant-simpson", "sridharan", "ballun", "covas",
        "soares",
    ),
    levels=(
        "head_m??",
        "fine_head_*",
        "nodes.head_m??",
        "pipes.head_m??",
        "envelope.head_m??",
        "relief_valves.head_m??",
        "*.head_initial",
        "nodes.static_head",
        "readings.head",
        "histories.head",
    ),
    limits=(
        "Full pipes with straight profiles between the nodes, and no velocity heads. The creep of plastic walls, which "
        "damps the later peaks, is left out unless it is switched on. It is not validated.",
        "Cavities and air pockets stay at their grid point. Peaks that follow their collapse are only approximate, so "
        "the checks take the worst of several runs.",
        "Outside a pump's normal zone, its curves are taken from other pumps of a similar specific speed, unless the "
        "maker's four-quadrant curves are given.",
        "A regulating valve with no stroke time is either frozen or instant. A valve with a stroke time follows a "
        "simple law, with no friction or play in its actuator.",
        "A turbine has no governor and no reverse flow: its gate follows the law that is given.",
    ),
    names=NAMES,
    specimens=SPECIMENS,
    body=_BODY,
)  # fmt: skip
def transient(sheet: Sheet) -> None:
    """Surge in a network or pipeline after valves move, pumps stop or turbines lose their load, with column separation
    and protective devices: envelopes of head, histories, design checks, and a test of the hand estimates."""
    sheet.depict(chapter=_scheme.equipped_system)
    settings = ask_settings(sheet)
    network, steady = settings.solved.network, settings.solved.steady
    events = Events(sheet, network, steady)
    equipment = Equipment(sheet, settings, events)
    station = None if settings.station else Station(sheet, settings, equipment.pumps.rows)
    histories = _histories.Histories(sheet, network, settings.case.duration)
    limits = Limits(sheet, settings)
    sheet.stop_if_refused()

    moved = [*events.schedules, *(("pump_speeds", drive.pump) for drive in equipment.pumps.devices)]
    moved += [("valves", unit.id) for unit in equipment.turbines.devices]
    moved_valves = {name for field, name in moved if field == "valves"}
    layout = Layout(network, steady, moved_valves)
    beside = {target: _histories.node_beside(layout, *target) for target in moved}
    usual_nodes = list(dict.fromkeys([*beside.values(), *equipment.nodes]))
    case = replace(
        equipment.installed(settings.case),
        least_duration=histories.least_duration,
        watched_nodes=tuple(dict.fromkeys([*usual_nodes, *histories.wanted("node")])),
        watched_links=tuple(histories.wanted("link")),
        history_points=_POINTS_FOR_READINGS if histories.has_readings else settings.case.history_points,
    )
    runs = checked_runs(Runner(sheet, settings, equipment.cells), settings, equipment, case)
    result = runs.result
    if any(trial.separates for trial in runs.checked):
        sheet.repeats_within(_AFTER_COLLAPSE)

    layout = Layout(network, result.steady, moved_valves | case.actuated)
    report_assurance(sheet, settings, runs)
    report_extremes(sheet, settings, limits, runs, layout)
    report_validity(sheet, settings, case, result)
    report_coverage(sheet, settings, case, runs, layout)
    sheet.section("Histories")
    histories.report(case, result, usual_nodes)
    _histories.report_swings(events, result, beside)
    sheet.section("Devices")
    equipment.report(runs, layout)
    if station:
        station.compare(Layout(network, steady))
    _estimates.verify(sheet, settings, case, result, layout)
    find_cures(sheet, runs, layout)
    adopt(sheet, case, equipment.adopt)
    offer_playback(sheet, list(settings.solved.routes.values()), runs, layout)
    sheet.progress(1)
    loads = surge_loads(sheet, settings.solved, is_finished=runs.is_finished)
    sheet.hand_over(replace(runs, loads=loads and replace(loads, forces=equipment.straight_runs.on_segments)))
