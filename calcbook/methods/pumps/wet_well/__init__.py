"""The sump of pumps that start and stop with its level."""

from __future__ import annotations

from calcbook.core import (
    Body,
    Calculation,
    Expr,
    Rows,
    Sheet,
    calculation,
    given,
    lookup,
    maximum,
    quantity,
    total,
    where,
)
from calcbook.messages import Message
from calcbook.methods._governing import checks_named
from calcbook.methods._layout import quote
from calcbook.methods._supply_specimens import STATION
from calcbook.methods.pumps.wet_well._drawing import draw_well
from calcbook.methods.pumps.wet_well._levels import ask_well, check_levels, set_levels

_STATION = {
    "calculation": "pump-station",
    **STATION,
    "delivery_level": "140 m",
    "resistance": 3000,
    "motor_power": "22 kW",
}


@calculation(
    "wet-well",
    "Wet well",
    sources=("army-pumping", "ansi-hi"),
    body=Body(
        steps=("pumps.volume_needed", "required_volume", "pumps.starts", "submergence_needed", "retention_time"),
        tables={"pumps": ("added_flow", "volume_needed", "volume", "stop_level", "start_level", "starts")},
    ),
    limits=(
        "Equal pumps of fixed speed, in a well with upright walls. The inflow is steady through a cycle, at the value "
        "that starts the pumps most often.",
        "Each further pump stops at the level at which the previous pump starts. With one stop level for all, the "
        "starts are fewer.",
        "The submergence prevents vortices at the surface. It does not replace the pump's NPSH, or the maker's "
        "minimum level for cooling.",
    ),
    specimens=(
        {"pump_flow": "30 l/s", "pump_count": 2, "rotating_pumps": 2, "max_starts": 10, "diameter": "2.5 m",
         "stop_level": "96 m", "intake_level": "95.3 m", "intake_diameter": "200 mm", "inlet_level": "97.6 m",
         "liquid": "sewage", "mean_inflow": "15 l/s", "peak_inflow": "45 l/s"},
        {"pump_station": _STATION, "area": "12 m2", "start_level": "101.2 m"},
    ),
)  # fmt: skip
def wet_well(sheet: Sheet) -> None:
    """The volume between start and stop that keeps pumps from starting too often, for one pump or several that may
    take turns; the levels, the retention time and the submergence of the intakes."""
    sheet.section("Pumps")
    station = sheet.optional_source(
        "pump_station",
        "Pump station",
        ("pump-station",),
        help="The tab name of the pump station. That sheet gives the pumps, their flows and the levels.",
    )
    _ask_pumps(sheet, station)
    ask_well(sheet, station)
    sheet.stop_if_refused()
    rows = _volumes(sheet, station)
    set_levels(sheet, rows)
    check_levels(sheet, station, rows)
    sheet.stop_if_refused()
    draw_well(sheet, rows)
    starts = checks_named(sheet, "starts")
    volume, needed = sheet["active_volume"], sheet["required_volume"]
    sheet.adopt("Wet well", "{volume} between stop and the last start", volume=volume, governing=(*starts, needed))
    sheet.adopt(
        "Wet well", "At least {volume} between stop and the last start", volume=needed, when=~given(volume),
        governing=(sheet["max_starts"],),
    )  # fmt: skip
    sheet.adopt(
        "Switching levels", "Stop at {stop}, first start at {start}, alarm at {alarm}", stop=sheet["stop_level"],
        start=sheet["first_start_level"], alarm=sheet["alarm_level"],
        governing=checks_named(sheet, "submergence", "inlet_free", "station_level"),
    )  # fmt: skip


def _ask_pumps(sheet: Sheet, station: Calculation | None) -> None:
    first = _most_flow(station, station["pump_count"] / station["branches"]) if station else None
    flow = sheet.input(
        "pump_flow", "Q_p", "Flow of one pump running alone", "l/s", default=first, above=0,
        help="The value at the minimum lift. Pumps in series count as one.",
    )  # fmt: skip
    count = sheet.input(
        "pump_count", "n", "Duty pumps", default=station["branches"] if station else 1, at_least=1, at_most=12,
        whole=True, help="Do not count the standby pumps.",
    )  # fmt: skip
    sheet.input(
        "rotating_pumps", "n_r", "Pumps that take turns to start", default=1, at_least=1, at_most=14, whole=True,
        help="Include the standby pumps if the control rotates them. Type 1 if the same pump always starts first.",
    )  # fmt: skip
    rated = (
        where(given(station["motor_power"]), station["motor_power"], station["motor_power_needed"]) if station else None
    )
    power = sheet.input("motor_power", "P_m", "Rated power of one motor", "kW", default=rated, optional=True, above=0)
    by_power = where(power < quantity(15, "kW"), 4, where(power <= quantity(75, "kW"), 3, 2))
    sheet.input(
        "max_starts", "z_max", "Maximum starts of a pump in an hour", default=where(given(power), by_power, 2), above=0,
        usual=(1, 30), help="The maker's figure. If empty: 4 below 15 kW, 3 up to 75 kW, and otherwise 2.",
    )  # fmt: skip
    if station and first is not None:
        sheet.not_checked(
            "station_pumps", "The sheets describe the same plant",
            when=(flow < 0.99 * first) | (count < station["branches"]),
            reason=Message("The pump station has more pumps, or a higher flow. Empty those cells here."),
        )  # fmt: skip


def _most_flow(station: Calculation, running: Expr) -> Expr:
    duties = station.tables["duties"]
    return lookup(duties["flow"], duties["running"].equals(running), most=duties["flow"], otherwise=0)


def _volumes(sheet: Sheet, station: Calculation | None) -> Rows:
    """A cycle lasts V/Q_in + V/(Q − Q_in). That is shortest, 4V/Q, at an inflow of half the flow that the pump adds."""
    sheet.section("Volume")
    flow, count = sheet["pump_flow"], sheet["pump_count"]
    further = None
    if not station:
        further = sheet.input(
            "further_flow", "Q_f", "Flow that each further pump adds", "l/s", default=flow, above=0,
            help="This is less than the flow of the first pump, because the losses grow.",
        )  # fmt: skip
    rows = sheet.result_table("pumps", "Pumps in their order of starting", round(sheet.read(count)))
    number = rows.step("number", "i", "Pump", rows.number, hidden=True)
    if station:
        adds = _most_flow(station, number) - _most_flow(station, number - 1)
        further_flow = where(number <= station["branches"], maximum(adds, 0), flow)
    elif further is not None:
        further_flow = further
    added = rows.step(
        "added_flow", "ΔQ", "Flow that this pump adds", where(number.equals(1), flow, further_flow), "l/s"
    )
    quote(added)
    turns = maximum(sheet["rotating_pumps"] - number + 1, 1)
    turns = rows.step("turns", "m", "Pumps that share its starts", turns, printed_as="count")
    needed = added * quantity(1, "h") / (4 * turns * sheet["max_starts"])
    needed = rows.step("volume_needed", "V_req", "Volume needed between its start and stop", needed, "m3", decimals=2)
    sheet.step("required_volume", "V", "Volume needed", total(needed), "m3", headline=True, decimals=2)
    sheet.note(
        "The volume assumes that the pumps take turns. With one pump out of service, the other pumps start more often.",
        when=sheet["rotating_pumps"] > 1, main=True,
    )  # fmt: skip
    return rows
