"""The power that the pumps take, and the motor that must give it."""

from __future__ import annotations

from calcbook.core import Rows, Sheet, count_where, given, largest, minimum, where
from calcbook.messages import Message
from calcbook.methods.pumps.pump_station._duties import Station, add_powers


def check_power(sheet: Sheet, station: Station, duties: Rows) -> None:
    sheet.section("Power")
    drive = sheet.input(
        "drive_efficiency", "η_m", "Efficiency of motor and drive", "%", default=92, above=0, at_most=100,
        usual=(60, 100),
    )  # fmt: skip
    motor = sheet.input("motor_power", "P_m", "Rated power of one motor", "kW", optional=True, above=0)
    reserve = sheet.input("power_reserve", "r_P", "Reserve of the motor", "%", default=10, at_least=0, usual=(0, 50))
    time = sheet.input("running_time", "T", "Running time in a year", "h", optional=True, above=0, at_most=8784)
    add_powers(duties, station, drive)
    shaft, pump = duties["shaft_power"], station.pump
    known = count_where(shaft > 0) > 0
    most = sheet.step(
        "shaft_power_max", "P_max", "Maximum shaft power of one pump", largest(shaft), "kW", when=known, compared=True
    )
    at_design = duties.item(duties.step("has_power", "", "The power is known", given(shaft), hidden=True), -1)
    drawn = sheet.step(
        "input_power", "P_el", "Power drawn at the design duty", station.count * duties.item(shaft, -1) / drive, "kW",
        when=at_design,
    )  # fmt: skip
    sheet.step("yearly_energy", "E", "Energy in a year", drawn * time, "MWh", when=at_design & given(time))
    sheet.require(
        ~given(motor) | given(pump.rated_efficiency), motor,
        "The motor cannot be checked without an efficiency of the pump.", "Fill in rated_efficiency.",
    )  # fmt: skip
    needed = sheet.step(
        "motor_power_needed", "P_m,req", "Rated power that the motor needs",
        (1 + reserve) * most / minimum(station.speed_ratio, 1), "kW", when=known,
        method="Below its rated speed a motor gives its rated torque, and so less power", headline=True,
    )  # fmt: skip
    rating = sheet.check(
        "motor_rating", "Shaft power and reserve within the motor's rating", needed <= motor,
        when=known & given(motor), on_request=True,
    )  # fmt: skip
    sheet.advise(rating, "Choose a motor of more than {power}.", power=needed)
    sheet.not_checked(rating.key, rating.description, needs=(motor, pump.rated_efficiency), when=~given(motor))
    off_rated = where(given(shaft), abs(duties["flow_ratio"] - 1) > 0.2, False)
    tabulated = pump.is_tabulated("efficiency")
    understated = duties.step(
        "power_understated", "", "The power is understated", off_rated if tabulated is None else off_rated & ~tabulated,
        hidden=True,
    )  # fmt: skip
    duties.warn(
        understated,
        "The rated efficiency is used far from the rated flow in the cases {rows}, so their power is understated. "
        "Give the efficiencies along the pump curve.",
    )
    # Power is greatest at the largest flow, so only a run-out puts the motor in doubt.
    runs_out = count_where(understated, duties["flow_ratio"] > 1) > 0
    reason = Message("The efficiency at the largest flow is not known.")
    seems_enough = where(known & given(motor), needed <= motor, False)
    sheet.not_checked(rating.key, rating.description, needs=("curve",), when=seems_enough & runs_out, reason=reason)
