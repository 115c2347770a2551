"""Circulation pumps against the heating network that they drive, and against its piezometric diagram."""

from __future__ import annotations

from calcbook.core import Calculation, Sheet, Variable, given, minimum, quantity, smallest
from calcbook.messages import Message
from calcbook.methods.pumps.pump_station._duties import Station
from calcbook.methods.pumps.pump_station._pressures import Casing

_NO_LIFT = quantity(0, "m")
_DUTY = "Pumps meet the heating network's need"
_RATING = "Heating network within its rating at the pumps' highest head"


def ask_heating(sheet: Sheet) -> Calculation | None:
    return sheet.optional_source(
        "network", "Heating network, or its piezometric diagram", ("heating-network", "piezometric-diagram"),
        help="Only for the circulation pumps of a heating network. If empty, and the static lift is 0: the project's "
        "only heating network.",
    )  # fmt: skip


def compare_with_heating(
    sheet: Sheet, named: Calculation | None, station: Station, temperature: Variable, casing: Casing
) -> None:
    """Call this last, since a network that is not named may link to the station's results."""
    networks = sheet.tabs_of("heating-network")
    if named is None and not (networks and sheet.holds(abs(station.lift.highest) <= _NO_LIFT)):
        return
    sheet.section("Heating network")
    circuit = sheet.choice(
        "circuit", "Circuit that the pumps drive", ("network", "other"), default="network",
        help="other: the pumps do not drive the heating network of this project, so they are not compared with that "
        "network.",
    )  # fmt: skip
    if sheet.read_text(circuit) == "other":
        return
    if named is None and len(networks) > 1:
        several = Message("The project has several heating networks. If the pumps drive another circuit, state that.")
        sheet.not_checked("network_duty", _DUTY, needs=("network",), reason=several)
        return
    diagram = named if named is not None and named.kind.name == "piezometric-diagram" else None
    network = diagram.sources[0] if diagram else named or next(iter(sheet.others("heating-network")), None)
    if network is None:
        sheet.not_checked("network_duty", _DUTY, reason=_waiting(networks))
        return
    _duty(sheet, station, network, temperature)
    diagrams = [diagram] if diagram else sheet.others("piezometric-diagram")
    drawn = next((each for each in diagrams if network in each.sources), None)
    left_out = [tab for tab in sheet.tabs_of("piezometric-diagram") if tab not in (each.tab for each in diagrams)]
    if drawn is not None:
        _pressures(sheet, station, casing, drawn)
    elif left_out:
        sheet.not_checked("network_rating", _RATING, reason=_waiting(left_out))


def _waiting(tabs: list[str]) -> Message:
    return Message(
        "“{tab}” waits for results of this sheet, so the two cannot be compared. Type a number instead of the link on "
        "that sheet.",
        tab=tabs[0],
    )


def _duty(sheet: Sheet, station: Station, network: Calculation, temperature: Variable) -> None:
    branches = station.abreast(station.count)
    flow = sheet.step("network_flow", "Q_n", "Flow that the network needs", network["pump_flow"], "m3/h")
    needed = sheet.step("network_head", "H_n", "Head that the network needs", network["pump_head"], "m")
    offered = sheet.step(
        "head_at_network_flow", "H_p,n", "Head of the pumps at that flow",
        station.in_line(station.count) * station.pump.curve.at(flow / branches, station.speed_ratio), "m",
    )  # fmt: skip
    sheet.check(
        "network_duty", _DUTY, offered >= needed,
        cures=(station.speed_ratio, station.count),
        remedy="Choose larger pumps. If these pumps drive another circuit, state that.",
    )  # fmt: skip
    system = sheet.step(
        "system_at_network_flow", "H_s,n", "Head of the system curve at that flow",
        station.lift.highest + station.losses(flow / branches, branches, rough=True), "m",
    )  # fmt: skip
    sheet.warn(
        abs(system - needed) > 0.1 * needed,
        "At the network's flow the system curve here needs {system}, and the network's sheet {needed}. The duty "
        "points do not apply to the network: take the point of the system curve from the network's sheet.",
        system=system, needed=needed,
    )  # fmt: skip
    hot = sheet.check(
        "network_temperature", "Water as hot as on the network's sheet",
        network["pump_temperature"] - temperature <= quantity(2, "K"), ratio=False, unit="K",
    )  # fmt: skip
    sheet.advise(
        hot, "The water at the pumps is at {hot}. Give that as the water temperature.", hot=network["pump_temperature"]
    )


def _pressures(sheet: Sheet, station: Station, casing: Casing, diagram: Calculation) -> None:
    inlet, weight = diagram["pump_inlet_pressure"], diagram["unit_weight"]
    agrees = sheet.check(
        "network_inlet", "Suction pressure no higher than in the diagram",
        casing.suction_pressure <= inlet + quantity(0.2, "bar"), when=given(casing.suction_pressure), on_request=True,
        ratio=False,
    )  # fmt: skip
    sheet.advise(
        agrees, "The diagram has {inlet} at the inlet. Give that as the pressure on the suction side.", inlet=inlet
    )
    # With no flow nothing is lost, so the whole rise stands on the return pressure, down to the lowest node.
    level, liquid = diagram["plant_elevation"], station.liquid
    shut_off = sheet.step(
        "network_pressure_max", "p_so", "Pressure at the plant when all consumers shut",
        weight * (diagram["return_head"] - level) + liquid.density * liquid.g * casing.highest_head, "bar(g)",
    )  # fmt: skip
    lowest = smallest(diagram.tables["nodes"]["elevation"])
    borne = sheet.step(
        "network_pressure_allowed", "p_so,max", "Pressure at the plant that the plant and the lowest pipe withstand",
        minimum(diagram["plant_rating"], diagram["pipe_rating"] - weight * (level - lowest)), "bar(g)",
    )  # fmt: skip
    sheet.check(
        "network_rating", _RATING, shut_off <= borne,
        cures=(station.speed_ratio,),
        remedy="Choose pumps with a lower head at no flow, a lower return pressure, or a higher rating.",
    )  # fmt: skip
