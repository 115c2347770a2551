"""The levels of a wet well, and the checks that rest on them."""

from __future__ import annotations

from calcbook.core import PI, UNDEFINED, Calculation, Rows, Sheet, ceil, given, maximum, quantity, sqrt, total, where
from calcbook.methods import _surroundings as surroundings
from calcbook.methods._submergence import hydraulic_institute

_CENTIMETRE, _HOUR = quantity(0.01, "m"), quantity(1, "h")


def ask_well(sheet: Sheet, station: Calculation | None) -> None:
    sheet.section("Well")
    diameter = sheet.input("diameter", "D_w", "Diameter of a round well", "m", optional=True, above=0, usual=(0.6, 30))
    sheet.input("area", "A", "Plan area of the well", "m2", default=PI * diameter**2 / 4, optional=True, above=0)
    stop = sheet.input(
        "stop_level", "z_0", "Level at which the last pump stops", "m", optional=True,
        default=station["suction_level"] if station else None,
    )  # fmt: skip
    start = sheet.input(
        "start_level", "z_1,0", "Level at which the first pump starts", "m", optional=True,
        help="If empty, the level that is needed is used.",
    )  # fmt: skip
    sheet.require(
        ~given(start) | where(given(stop) & given(sheet["area"]), start > stop, False), start,
        "The start level needs a plan area, and a stop level below it.", "Fill in these cells, or correct the levels.",
    )  # fmt: skip
    sheet.input(
        "level_step", "Δz_min", "Minimum distance between two switching levels", "m", default=0.15, above=0,
        help="This distance prevents waves from tripping the switches. The default is an assumption.",
    )  # fmt: skip
    sheet.input("inlet_level", "z_in", "Level of the inlet's invert, or of the overflow", "m", optional=True)
    intake = sheet.input("intake_level", "z_b", "Level of the mouth of the intake", "m", optional=True)
    bell = sheet.input(
        "intake_diameter", "D_b", "Diameter of that mouth", "mm", optional=True, above=0, usual=(30, 3000)
    )
    floor = sheet.input(
        "floor_level", "z_f", "Floor level", "m", default=intake - bell / 2, optional=True,
        help="If empty, half the diameter of the mouth below the intake.",
    )  # fmt: skip
    for above in (stop, intake):
        sheet.require(
            where(given(floor) & given(above), floor < above, True), floor,
            "The floor must lie below the intake and the stop level.", "Correct the levels.",
        )  # fmt: skip
    sheet.section("Inflow")
    sheet.choice("liquid", "Liquid", ("water", "sewage"), default="water")
    sheet.input("mean_inflow", "Q_m", "Mean inflow", "l/s", optional=True, above=0)
    sheet.input("peak_inflow", "Q_max", "Maximum inflow", "l/s", optional=True, above=0)
    surroundings.gravity(sheet)


def set_levels(sheet: Sheet, rows: Rows) -> None:
    area, stop, start, least = (sheet[key] for key in ("area", "stop_level", "start_level", "level_step"))
    is_sized = given(area)
    is_set = is_sized & given(stop)
    needed = ceil(maximum(rows["volume_needed"] / area, least) / _CENTIMETRE) * _CENTIMETRE
    needed = rows.step("depth_needed", "Δz_req", "Depth needed between its start and stop", needed, "m", when=is_sized)
    depth = where(rows["number"].equals(1) & given(start), start - stop, needed)
    depth = rows.step("depth", "Δz", "Depth between its start and stop", depth, "m", when=is_sized)
    volume = rows.step(
        "volume", "V_i", "Volume between its start and stop", area * depth, "m3", when=is_sized, decimals=2
    )
    low = rows.above(rows.ahead("start_level", "z_on", "m"), stop)
    low = rows.step("stop_level", "z_off", "Stop level", low, "m", when=is_set)
    high = rows.step("start_level", "z_on", "Start level", low + depth, "m", when=is_set)
    starts = rows["added_flow"] * _HOUR / (4 * rows["turns"] * volume)
    starts = rows.step("starts", "z", "Starts of a pump in an hour", starts, when=is_sized, decimals=1)
    check = rows.check("starts", "Number of starts within the limit", starts <= sheet["max_starts"], needs=(area,))
    lowest = rows.step("start_needed", "", "Start level", low + needed, "m", when=is_set, hidden=True)
    rows.advise(check, "Start the pump at {level} or higher, or build a wider well.", level=lowest)
    rows.warn(
        where(is_sized, depth < least - _CENTIMETRE / 10, False),
        "The start and the stop of pump {rows} are so close that waves may trip the switches.",
    )
    sheet.section("Levels")
    sheet.step(
        "active_volume", "V_a", "Volume between stop and the last start", total(volume), "m3", when=is_sized, decimals=2
    )
    sheet.step("first_start_level", "z_1", "Level of the first start", rows.item(high, 0), "m", when=is_set)
    top = sheet.step("last_start_level", "z_n", "Level of the last start", rows.item(high, -1), "m", when=is_set)
    sheet.step("alarm_level", "z_a", "Alarm level", top + least, "m", when=is_set, headline=True)


def check_levels(sheet: Sheet, station: Calculation | None, rows: Rows) -> None:
    area, stop, inlet, alarm = (sheet[key] for key in ("area", "stop_level", "inlet_level", "alarm_level"))
    sheet.check(
        "inlet_free", "Alarm level below the inlet or the overflow", alarm <= inlet, needs=(inlet, area, stop),
        ratio=False, cures=(area,), remedy="Build a wider or a deeper well.",
    )  # fmt: skip
    if station:
        low, high = station["suction_level"], station["suction_level_max"]
        check = sheet.check(
            "station_level", "Stop level at least the station's minimum level", stop >= low, when=given(low),
            on_request=True, ratio=False,
        )  # fmt: skip
        sheet.advise(
            check,
            "The lift and the NPSH of the pumps are valid only down to {level}. Type the stop level on the pump "
            "station's sheet.",
            level=low,
        )
        sheet.warn(
            where(given(alarm) & given(high), sheet["last_start_level"] > high + _CENTIMETRE, False),
            "The water rises to {level}, above the station's maximum level on the suction side. Type this level on "
            "the station's sheet too, since the pumps then deliver more.", level=sheet["last_start_level"],
        )  # fmt: skip
    _check_submergence(sheet)
    _check_inflow(sheet, station, rows)


def _check_submergence(sheet: Sheet) -> None:
    sheet.section("Submergence")
    bell, intake, stop = sheet["intake_diameter"], sheet["intake_level"], sheet["stop_level"]
    speed = 4 * sheet["pump_flow"] / (PI * bell**2)
    speed = sheet.step("intake_velocity", "v_b", "Velocity in the mouth", speed, "m/s", when=given(bell))
    froude = sheet.step("froude", "Fr", "Froude number", speed / sqrt(sheet["gravity"] * bell), when=given(bell))
    needed = sheet.step(
        "submergence_needed", "S_req", "Submergence needed", hydraulic_institute(froude, bell), "m", when=given(bell),
        method="ANSI/HI 9.8",
    )  # fmt: skip
    cover = sheet.step(
        "submergence", "S", "Water over the mouth at the stop", stop - intake, "m", when=given(stop) & given(intake)
    )
    check = sheet.check(
        "submergence", "Submergence at least the submergence needed", cover >= needed, needs=(bell, intake, stop)
    )
    lowest = sheet.step(
        "lowest_stop", "", "Stop level", intake + needed, "m", when=given(bell) & given(intake), hidden=True
    )
    sheet.advise(check, "Stop the pumps at {level} or higher, or lower the intake.", level=lowest)


def _check_inflow(sheet: Sheet, station: Calculation | None, rows: Rows) -> None:
    sheet.section("Capacity and retention")
    peak, mean, area, stop, floor = (
        sheet[key] for key in ("peak_inflow", "mean_inflow", "area", "stop_level", "floor_level")
    )
    is_sewage = sheet["liquid"].equals("sewage")
    most = station["flow"] if station else total(rows["added_flow"])
    most = sheet.step("capacity", "Q_d", "Flow of all duty pumps", most, "l/s")
    inflow = where(given(peak), where(given(mean), maximum(peak, mean), peak), mean)
    inflow = sheet.step("design_inflow", "Q_in", "Inflow to be pumped", inflow, "l/s", when=given(peak) | given(mean))
    check = sheet.check(
        "capacity", "The pumps keep up with the inflow", most >= inflow, when=given(inflow), on_request=True,
        remedy="The well overflows. Choose larger pumps, or more of them.",
    )  # fmt: skip
    sheet.not_checked(check.key, check.description, needs=(peak,), when=is_sewage & ~given(peak))
    if not station:
        sheet.warn(
            (sheet["pump_count"] > 1) & given(inflow) & (sheet["further_flow"] >= sheet["pump_flow"]),
            "Each further pump is taken to add a whole pump's flow. On a shared main it adds less, so type that flow.",
        )
    held = area * (sheet["first_start_level"] - floor) / mean
    is_known = given(area) & given(stop) & given(floor) & given(mean)
    held = sheet.step("retention_time", "t_r", "Retention time at the mean inflow", held, "min", when=is_known)
    longest = sheet.input(
        "max_retention", "t_max", "Maximum retention time", "min", optional=True, above=0,
        default=where(is_sewage, quantity(30, "min"), UNDEFINED), help="If empty, 30 minutes for sewage.",
    )  # fmt: skip
    sheet.check(
        "retention", "Retention time within the limit", held <= longest, when=given(longest), on_request=True,
        needs=(mean, area, stop, floor),
        remedy="Reduce the volume: raise the floor, let the pumps take turns, or allow more starts.",
    )  # fmt: skip
