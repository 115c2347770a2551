"""Whatever feeds the main after a trip: a vapour cavity, a one-way tank, an open tank or an air vessel."""

from __future__ import annotations

from calcbook.core import Expr, Sheet, Variable, given, maximum, minimum, quantity, sqrt, where
from calcbook.messages import Message
from calcbook.methods import _protection as estimates
from calcbook.methods import _surroundings as surroundings
from calcbook.methods._governing import checks_named
from calcbook.methods._swings import swing_amplitude, swing_period
from calcbook.methods.pumps.surge_protection._chart import draw_heads
from calcbook.methods.pumps.surge_protection._main import (
    Levels,
    Main,
    ask_levels,
    ask_main,
    ask_rating,
    ask_water,
    check_highest,
    check_lowest,
)

_PRESSURE_CHECKS = ("pressure_max", "no_vacuum", "summit_no_vacuum")


def unprotected(sheet: Sheet) -> None:
    main = ask_main(sheet)
    levels, water = ask_levels(sheet, main), ask_water(sheet)
    air, vapour = surroundings.atmospheric_pressure(sheet), surroundings.vapour_pressure(sheet, water.temperature)
    sheet.section("No protection")
    boiling = sheet.step(
        "vapour_level", "H_v", "Head at which the water boils", levels.pipe - (air - vapour) / (water.density * main.g),
        "m",
    )  # fmt: skip
    sheet.require(
        levels.delivery > boiling, levels.delivery, "The reservoir is too low to stop the column.", "Check the levels."
    )
    sheet.stop_if_refused()
    lowest = sheet.step(
        "first_wave_head", "H_1", "Head after a sudden stop, if the column did "
        "not separate", levels.steady - main.joukowsky, "m",
        headline=True,
    )  # fmt: skip
    protect = "Protect the main against the downsurge."
    sheet.check(
        "no_separation", "Head at the pumps above the vapour level", lowest > boiling, ratio=False, cures=(main.flow,),
        remedy=protect,
    )  # fmt: skip
    check_lowest(sheet, main, levels, lowest, (main.flow,), protect, fades=False)
    parts = lowest <= boiling
    friction, time, _ = _running_on(sheet, main, levels, boiling, parts)
    back = sheet.step(
        "return_velocity", "v_E", "Velocity when the column is back",
        estimates.return_velocity(main.velocity, friction), "m/s", when=parts,
    )  # fmt: skip
    rise = sheet.step(
        "collapse_rise", "ΔH_c", "Rise at the collapse, against a shut valve", main.wave_speed * back / main.g, "m",
        when=parts,
    )  # fmt: skip
    sheet.step(
        "collapse_rise_midline", "ΔH_m", "Rise at the collapse, against standing water", rise / 2, "m", when=parts
    )
    # The rise starts from the vapour level, but the line behind it packs up to the reservoir's level as well.
    peak = sheet.step(
        "head_max", "H_max", "Highest head",
        maximum(levels.delivery + where(parts, rise, main.joukowsky), levels.steady), "m", headline=True,
    )  # fmt: skip
    highest = sheet.step("pressure_head_max", "p_max", "Highest pressure head", peak - levels.pipe, "m")
    rating = check_highest(sheet, highest, ask_rating(sheet), (), protect)
    sheet.advise(
        rating, "Protect the main, or choose a pipe that withstands more than {head}.", when=~parts, head=highest
    )
    sheet.warn(parts, "The peaks after a cavity collapses can be twice this estimate. Make a transient calculation.")
    _warn_if_elastic(sheet, main, where(parts, time < 2 * main.phase, False))
    sheet.adopt(
        "Protection of the main", "None, with a maximum pressure head of {head}", head=highest,
        governing=checks_named(sheet, "no_separation", *_PRESSURE_CHECKS),
    )  # fmt: skip
    draw_heads(sheet, main, levels, maximum(lowest, boiling), peak)


def one_way_tank(sheet: Sheet) -> None:
    main = ask_main(sheet)
    levels = ask_levels(sheet, main)
    sheet.section("One-way tank")
    level = sheet.input("tank_level", "Z_0", "Water level in the one-way tank", "m")
    sheet.require(
        (level < levels.delivery) & (level > levels.pipe), level,
        "The level of a one-way tank must lie between the pipe and the delivery reservoir.", "Check the levels.",
    )  # fmt: skip
    sheet.stop_if_refused()
    _, time, drawn = _running_on(sheet, main, levels, level, None)
    _check_volume(sheet, drawn)
    check_lowest(sheet, main, levels, level, (level,), "Raise the tank, or add another at the high point.", fades=True)
    rebound = minimum(levels.delivery - level, main.joukowsky)
    peak = sheet.step(
        "head_max", "H_max", "Highest head", maximum(levels.delivery + rebound, levels.steady), "m", headline=True,
        method="When the tank shuts, the drop returns from the reservoir as an equal rise",
    )  # fmt: skip
    allowed = ask_rating(sheet)
    check_highest(sheet, peak - levels.pipe, allowed, (level, allowed), "Choose a stronger pipe.")
    sheet.warn(
        levels.steady - main.joukowsky >= level,
        "The first wave does not bring the head down to the tank, which stays shut.",
    )
    _warn_if_elastic(sheet, main, time < 2 * main.phase)
    _adopt_volume(
        sheet, Message("One-way tank"), Message("{volume} of water, at a level of {level}"),
        Message("At least {volume} of water, at a level of {level}"), level=level,
    )  # fmt: skip
    draw_heads(sheet, main, levels, level, peak)


def open_tank(sheet: Sheet) -> None:
    main = ask_main(sheet)
    levels = ask_levels(sheet, main)
    sheet.section("Open tank")
    plan = sheet.input("tank_area", "A_s", "Plan area of the tank", "m2", above=0)
    floor = sheet.input("floor_level", "Z_floor", "Level of its floor", "m", default=levels.pipe)
    rim = sheet.input("rim_level", "Z_rim", "Level of its rim", "m", optional=True)
    outward, inward, first_head = _resistances(sheet, main, levels)
    amplitude = _small_swing(sheet, main, plan)
    swing = estimates.Swing(_inertance(sheet, main), lambda volume: volume / plan - levels.loss, geometric=False)
    nothing, room = quantity(0, "m3"), 2 * plan * (amplitude + levels.loss)
    drawn = sheet.solve(
        "volume_drawn", "W", "Volume drawn", lambda end: swing.outward(main.flow, nothing, end, outward), "m3",
        between=(nothing, room), shown=False, method="Rigid column with its losses, at the moment when the flow stops",
    )  # fmt: skip
    left = sheet.solve(
        "volume_after_return", "W_2", "Volume still missing after the return",
        lambda end: swing.back(drawn, end, inward), "m3", between=(-room, (1 - 1e-9) * drawn), shown=False,
        method="Rigid column with its losses, at the end of the return",
    )  # fmt: skip
    lowest = sheet.step("level_min", "Z_min", "Lowest level", levels.steady - drawn / plan, "m", headline=True)
    highest = sheet.step(
        "level_max", "Z_max", "Highest level", levels.steady - minimum(left, 0) / plan, "m", headline=True
    )
    sheet.check(
        "does_not_empty", "Lowest level above the floor", lowest > floor, ratio=False, cures=(plan,),
        remedy="Widen the tank, and set its floor below the level of the reservoir.",
    )  # fmt: skip
    check_lowest(
        sheet, main, levels, minimum(lowest, first_head), (plan,), "Widen the tank and its connection.", fades=True
    )
    sheet.check(
        "does_not_overflow", "Highest level below the rim", highest <= rim, needs=(rim,), ratio=False, cures=(rim,),
        remedy="Raise the rim.",
    )  # fmt: skip
    at_start = sheet.step(
        "level_at_start", "Z_st", "Highest level when the pumps start",
        levels.delivery + estimates.rise_at_start(amplitude, levels.loss), "m",
        method="Rigid column, with the steady flow at once and no throttle",
    )  # fmt: skip
    sheet.check(
        "start_below_rim", "Level at a start below the rim", at_start <= rim, when=given(rim), on_request=True,
        ratio=False, cures=(rim, plan), remedy="Raise the rim.",
    )  # fmt: skip
    top = sheet.step("level_top", "Z_top", "Maximum level, after a stop or a start", maximum(highest, at_start), "m")
    limits = checks_named(sheet, "does_not_empty", "does_not_overflow", "start_below_rim", *_PRESSURE_CHECKS)
    for when, text, level in (
        (given(rim), Message("A plan area of {area}, with its floor at {floor} and its rim at {rim}"), rim),
        (~given(rim), Message("A plan area of {area}, with its floor at {floor} and its rim above {rim}"), top),
    ):
        sheet.adopt("Open tank", text.text, when=when, area=plan, floor=floor, rim=level, governing=limits)
    draw_heads(sheet, main, levels, minimum(lowest, first_head), top)


def air_vessel(sheet: Sheet) -> None:
    main = ask_main(sheet)
    levels, water = ask_levels(sheet, main), ask_water(sheet)
    atmosphere = surroundings.atmospheric_pressure(sheet) / (water.density * main.g)
    sheet.section("Air vessel")
    air = sheet.input("air_volume", "V_0", "Air volume in steady flow", "m3", above=0)
    exponent = sheet.input("exponent", "n", "Polytropic exponent", default=1.2, at_least=1, at_most=1.4)
    surface = sheet.input("water_level", "Z_0", "Water level in the vessel", "m", default=levels.pipe)
    plan = sheet.input(
        "vessel_area", "A_s", "Area of the water surface", "m2", optional=True, above=0,
        help="If empty, the level is taken as fixed.",
    )  # fmt: skip
    outward, inward, first_head = _resistances(sheet, main, levels)
    vacuum = sheet.step(
        "vacuum_level", "H_vac", "Head at which the air would have no pressure", surface - atmosphere, "m"
    )
    sheet.require(
        levels.delivery > vacuum, surface, "The vessel is too high above the reservoir to contain any air.",
        "Check the levels.",
    )  # fmt: skip
    sheet.stop_if_refused()
    absolute = sheet.step("air_head", "H_a", "Absolute head of the air in steady flow", levels.steady - vacuum, "m")
    sinking = sheet.step(
        "level_per_volume", "s", "Fall of the level for a unit of volume", where(given(plan), 1 / plan, 0), "m^-2"
    )
    storage = sheet.step(
        "storage", "C", "Area of an equivalent open tank", 1 / (sinking + exponent * absolute / air), "m2"
    )
    _small_swing(sheet, main, storage)

    def head(volume: Expr) -> Expr:
        return vacuum + estimates.air_head(absolute, air, volume, exponent) - sinking * (volume - air)

    swing = estimates.Swing(_inertance(sheet, main), lambda volume: levels.delivery - head(volume), geometric=True)
    largest = sheet.solve(
        "air_volume_max", "V_max", "Largest air volume", lambda end: swing.outward(main.flow, air, end, outward), "m3",
        between=(air, 1000 * air + main.area * main.length), shown=False, headline=True,
        method="Rigid column with its losses, at the moment when the flow stops",
    )  # fmt: skip
    returned = sheet.solve(
        "air_volume_after_return", "V_2", "Air volume after the return", lambda end: swing.back(largest, end, inward),
        "m3", between=(1e-6 * air, (1 - 1e-9) * largest), shown=False,
        method="Rigid column with its losses, at the end of the return",
    )  # fmt: skip
    smallest = sheet.step("air_volume_min", "V_min", "Smallest air volume", minimum(returned, air), "m3")
    lowest = sheet.step("head_min", "H_min", "Lowest head in the vessel", head(largest), "m", headline=True)
    highest = sheet.step("head_max", "H_max", "Highest head in the vessel", head(smallest), "m", headline=True)
    _check_volume(sheet, largest)
    allowed = ask_rating(sheet)
    check_highest(
        sheet,
        highest - levels.pipe,
        allowed,
        (air, allowed),
        "Choose a stronger pipe, or a larger vessel with more air.",
    )
    check_lowest(
        sheet, main, levels, minimum(lowest, first_head), (air,),
        "Choose a larger vessel with more air, and a connection that loses little on outflow.", fades=True,
    )  # fmt: skip
    sheet.warn(
        (surface > levels.pipe) & (surface - sinking * (largest - air) < levels.pipe),
        "The water in the vessel falls below the level of the pipe, so its air may enter the main.",
    )
    sheet.note(
        "These heads are at the vessel. High points of the main can fall lower than a straight line to the reservoir "
        "suggests, so check the profile by a transient calculation.", main=True,
    )  # fmt: skip
    _adopt_volume(
        sheet, Message("Air vessel"), Message("{volume}, with {air} of air in steady flow"),
        Message("At least {volume}, with {air} of air in steady flow"), air=air,
    )  # fmt: skip
    draw_heads(sheet, main, levels, minimum(lowest, first_head), highest)


def _adopt_volume(sheet: Sheet, item: Message, as_built: Message, as_needed: Message, **values: Variable) -> None:
    built, limits = sheet["device_volume"], checks_named(sheet, "volume", *_PRESSURE_CHECKS)
    for when, text, volume in ((given(built), as_built, built), (~given(built), as_needed, sheet["volume_needed"])):
        sheet.adopt(item.text, text.text, when=when, governing=limits, in_short=None, volume=volume, **values)


def _running_on(
    sheet: Sheet, main: Main, levels: Levels, held: Expr, when: Expr | None
) -> tuple[Variable, Variable, Variable]:
    """The column runs on from a point whose head is `held`. Gives the friction number, the time and the volume."""
    head = sheet.step("braking_head", "ΔH", "Head that stops the column", levels.delivery - held, "m", when=when)
    friction = sheet.step("friction_number", "e", "Friction loss over that head", levels.loss / head, when=when)
    column = (main.length, main.velocity, head, friction, main.g)
    travel = sheet.step(
        "travel", "X", "Travel of the column", estimates.column_travel(*column), "m", when=when, method="Rigid column"
    )
    time = sheet.step(
        "stop_time", "t_s", "Time until the column stops", estimates.column_stop_time(*column), "s", when=when
    )
    return (
        friction,
        time,
        sheet.step(
            "void_volume",
            "W",
            "Volume that the column leaves behind",
            main.area * travel,
            "m3",
            when=when,
            headline=True,
        ),
    )


def _resistances(sheet: Sheet, main: Main, levels: Levels) -> tuple[Variable, Variable, Variable]:
    """Those to outflow and to inflow, and the head in the main when the outflow begins."""
    advice = "r in h = r Q²: the total loss coefficient divided by 2 g A² of the throttle."
    out = sheet.input(
        "outflow_resistance", "r_out", "Resistance to outflow", "s2/m5", default=0, at_least=0, help=advice
    )
    back = sheet.input("inflow_resistance", "r_in", "Resistance to inflow", "s2/m5", default=0, at_least=0, help=advice)
    pipe = sheet.step("main_resistance", "K", "Resistance of the main", levels.loss / main.flow**2, "s2/m5")
    throttled = sheet.step(
        "throttle_loss", "h_out", "Loss in the connection at the steady flow", out * main.flow**2, "m"
    )
    # The main's own wave limits the drop: r q² = B (Q − q).
    share = 2 / (1 + sqrt(1 + 4 * throttled / main.joukowsky))
    first_head = sheet.step(
        "first_wave_head", "H_1", "Head in the main when the outflow begins", levels.steady - throttled * share**2, "m"
    )
    sheet.warn(
        throttled > 0.2 * (levels.steady - levels.pipe),
        "The connection loses {loss} at first. That drop passes straight into the main, and is not included in these "
        "heads.",
        loss=throttled,
    )
    return (
        sheet.step("resistance_out", "K_out", "Resistance while the device feeds the main", pipe + out, "s2/m5"),
        sheet.step("resistance_in", "K_in", "Resistance while the device fills again", pipe + back, "s2/m5"),
        first_head,
    )


def _inertance(sheet: Sheet, main: Main) -> Variable:
    return sheet.step(
        "inertance", "M", "Inertance of the column", main.length / (2 * main.g * main.area), "s^2/m^2", hidden=True
    )


def _small_swing(sheet: Sheet, main: Main, storage: Expr) -> Variable:
    column = (main.length, main.area, storage, main.g)
    period = sheet.step("period", "T", "Period of a small swing", swing_period(*column), "s")
    _warn_if_elastic(sheet, main, period < 4 * main.phase)
    return sheet.step(
        "amplitude", "ΔH_s", "Amplitude of that swing without friction", swing_amplitude(main.flow, *column), "m"
    )


def _check_volume(sheet: Sheet, used: Variable) -> None:
    reserve = sheet.input(
        "volume_reserve", "r_V", "Reserve of volume", "%", default=25, at_least=0, help="The default is an assumption."
    )
    built = sheet.input(
        "device_volume", "V_d", "Volume of the vessel, or of the water in the tank", "m3", optional=True, above=0
    )
    needed = sheet.step(
        "volume_needed", "V_req", "Volume needed with the reserve", (1 + reserve) * used, "m3", to_buy=True
    )
    sheet.check(
        "volume", "Volume at least the volume needed", needed <= built, needs=(built,), cures=(built,),
        remedy="Choose a larger one.",
    )  # fmt: skip


def _warn_if_elastic(sheet: Sheet, main: Main, too_quick: Expr) -> None:
    sheet.warn(
        too_quick,
        "The motion is not slow compared with the return time of a wave, {phase}, so a rigid column is only a rough "
        "guide.",
        phase=main.phase,
    )
