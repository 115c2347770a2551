"""Measures at the pumps: flywheel, soft start and stop, check valve and bypass."""

from __future__ import annotations

from calcbook.core import PI, Expr, Sheet, given, interpolate, largest, maximum, minimum, where
from calcbook.messages import Message
from calcbook.methods import _machine as machine
from calcbook.methods import _protection as estimates
from calcbook.methods._estimates import joukowsky, michaud
from calcbook.methods._governing import checks_named
from calcbook.methods.pumps.surge_protection._main import ask_main, ask_pump_head, ask_water, leave_to_transient


def flywheel(sheet: Sheet) -> None:
    main = ask_main(sheet)
    water = ask_water(sheet)
    sheet.section("Flywheel")
    head = ask_pump_head(sheet)
    count = sheet.input("pump_count", "n", "Pumps running in parallel", default=1, at_least=1, whole=True)
    speed = sheet.input("speed", "N", "Speed", "rpm", above=0, usual=(100, 6000))
    efficiency = sheet.input("efficiency", "η", "Efficiency of a pump", "%", above=0, at_most=100, usual=(20, 94))
    power = sheet.step(
        "shaft_power", "P", "Shaft power of one pump",
        machine.shaft_power(water.density, main.g, main.flow / count, head, efficiency), "kW",
    )  # fmt: skip
    own = sheet.input(
        "inertia", "I", "Inertia of one pump and its motor", "kg·m2", above=0,
        default=machine.pump_inertia(power, speed) + machine.motor_inertia(power, speed),
        help="The maker's figure, WR² or GD²/4. If empty, Thorley's estimate is used, which may be from half to "
        "double the true value.",
    )  # fmt: skip
    wheel = sheet.input("flywheel_inertia", "I_f", "Inertia of its flywheel", "kg·m2", default=0, at_least=0)
    torque = sheet.step("torque", "T", "Torque", power / speed, "N·m")
    time = sheet.step(
        "run_down_time", "T_m", "Time constant of the run-down", machine.run_down_time(own + wheel, speed, torque), "s",
        headline=True,
    )  # fmt: skip
    ratio = sheet.step(
        "run_down_ratio", "τ", "Run-down time over the return time of a wave", time / main.phase, headline=True
    )
    number = estimates.flywheel_number(
        count * (own + wheel), speed, water.density, main.g, main.area, main.length, head
    )
    sheet.step(
        "flywheel_number", "J", "Screening number", number,
        method="Attributed to Stephenson, and not confirmed: above 0.01, inertia may be enough",
    )  # fmt: skip
    sheet.step(
        "inertia_needed", "I_1", "Total inertia for a run-down as long as the return time", main.phase * torque / speed,
        "kg·m2",
    )  # fmt: skip
    sheet.check(
        "inertia_helps", "Run-down at least as long as the return time", ratio >= 1,
        cures=(wheel,), remedy="Add inertia, or choose another protection.",
    )  # fmt: skip
    helps = checks_named(sheet, "inertia_helps")
    sheet.adopt("Flywheel", "{inertia} on each pump", inertia=wheel, when=wheel > 0, governing=helps)
    sheet.adopt("Flywheel", "None; pump and motor have {inertia}", inertia=own, when=wheel <= 0, governing=helps)
    leave_to_transient(sheet)


def soft_start(sheet: Sheet) -> None:
    main = ask_main(sheet)
    sheet.section("Soft start and stop")
    time = sheet.input("ramp_time", "t_r", "Time of the ramp", "s", above=0)
    lift = sheet.input("static_lift", "H_s", "Static lift", "m", optional=True, at_least=0)
    shut_off = sheet.input("shut_off_head", "H_so", "Head of the pump at no flow", "m", optional=True, above=0)
    allowed = sheet.input("allowable_change", "ΔH_all", "Maximum change of head allowed", "m", optional=True, above=0)
    known = given(lift) & given(shut_off)
    sheet.require(
        where(known, lift < shut_off, True), shut_off, "The pump cannot overcome the static lift.",
        "Check both figures.",
    )  # fmt: skip
    sheet.stop_if_refused()
    opens = sheet.step(
        "opening_speed_ratio", "α_o", "Speed ratio at which the check valve opens",
        estimates.opening_speed_ratio(lift, shut_off), when=known,
    )  # fmt: skip
    opening = sheet.step("opening_time", "t_o", "Time at which the check valve opens", opens * time, "s", when=known)
    flowing = sheet.step("flow_time", "t_q", "Time in which the flow changes", where(known, time - opening, time), "s")
    change = minimum(michaud(main.length, main.velocity, flowing, main.g), main.joukowsky)
    even = sheet.step("ramp_change", "ΔH_r", "Change of head", change, "m", method="Michaud", headline=True)
    sheet.check(
        "ramp_slow_enough", "Change of head within the limit", even <= allowed, needs=(allowed,), cures=(time,),
        remedy="Lengthen the ramp.",
    )  # fmt: skip
    sheet.warn(
        ~known,
        "The flow is taken to follow the ramp. If the speed follows the ramp instead, the flow changes faster: give "
        "the static lift and the head of the pump at no flow.",
    )
    sheet.note("A ramp does not work in a power failure.", main=True)
    sheet.adopt(
        "Soft start and stop", "A ramp of {time}", time=time, governing=(*checks_named(sheet, "ramp_slow_enough"), even)
    )
    leave_to_transient(sheet)


def check_valve(sheet: Sheet) -> None:
    main = ask_main(sheet)
    sheet.section("Check valve")
    head = sheet.input("driving_head", "ΔH", "Head that reverses the flow", "m", above=0)
    column = sheet.input(
        "column_length", "L_c", "Length of the column that reverses", "m", default=main.length, above=0,
        help="The length to the nearest air vessel, running pump or reservoir.",
    )  # fmt: skip
    rate = sheet.step(
        "deceleration", "b", "Deceleration", estimates.deceleration(head, column, main.g), "m/s2", method="Rigid column"
    )
    sheet.step("deceleration_number", "b_rel", "Deceleration as a number", rate * main.diameter / main.velocity**2)
    rows = sheet.table("valve_characteristic", "Dynamic characteristic of the check valve", least_rows=0)
    rates = rows.input("deceleration", "b", "Deceleration", "m/s2", at_least=0)
    velocities = rows.input("reverse_velocity", "v_R", "Reverse velocity at closure", "m/s", at_least=0)
    from_maker = None
    if len(rows):
        rows.require(
            (rows.number <= 1) | (rates > rows.above(rates, 0)), rates, "The decelerations must rise from row to row.",
            "Sort the rows.",
        )  # fmt: skip
        if len(rows) < 2:
            sheet.refuse(
                rates, Message("A characteristic needs more than one point."), Message("Add a row, such as 0 and 0.")
            )
        sheet.stop_if_refused()
        known = sheet.check(
            "on_characteristic", "Deceleration within the valve's characteristic", rate <= largest(rates)
        )
        sheet.advise(known, "The slam is understated. Ask the maker for the reverse velocity at {rate}.", rate=rate)
        from_maker = interpolate(rate, rates, velocities)
    reverse = sheet.input(
        "reverse_velocity", "v_R", "Reverse velocity at closure", "m/s", default=from_maker, at_least=0, usual=(0, 3),
        help="The maker's value. If empty, it is read from the table valve_characteristic.",
    )  # fmt: skip
    governing: Expr = reverse
    if from_maker is not None:
        governing = maximum(reverse, from_maker)
        sheet.warn(
            reverse < from_maker,
            "The characteristic gives a greater reverse velocity than is typed, and the greater velocity is used.",
        )
    slam = sheet.step(
        "slam", "ΔH_R", "Rise beyond the valve, and drop before it", joukowsky(main.wave_speed, governing, main.g), "m",
        method="Joukowsky", headline=True,
    )  # fmt: skip
    allowed = sheet.input("allowable_change", "ΔH_all", "Maximum change of head allowed", "m", optional=True, above=0)
    gentle = sheet.check(
        "slam_limit", "Slam within the limit", slam <= allowed, needs=(allowed,),
    )  # fmt: skip
    quickest = sheet.step(
        "reverse_velocity_allowed", "v_R,max", "Reverse velocity that gives the change allowed",
        allowed * main.g / main.wave_speed, "m/s", when=given(allowed),
    )  # fmt: skip
    sheet.advise(
        gentle,
        "Choose a valve that shuts before the reverse velocity reaches {velocity}, at a deceleration of {rate}.",
        velocity=quickest, rate=rate,
    )  # fmt: skip
    sheet.note(
        "The whole main is taken to reverse. Beside an air vessel or a running pump the column is much shorter and "
        "the slam harder: give the length of that column.",
        when=column >= main.length,
        main=True,
    )
    closes = sheet.step("closing_velocity", "v_c", "Reverse velocity that is checked", governing, "m/s", hidden=True)
    sheet.adopt(
        "Check valve", "A valve that shuts at a reverse velocity of at most {velocity}, at a deceleration of {rate}",
        velocity=closes, rate=rate, governing=(gentle, slam),
    )  # fmt: skip


def bypass(sheet: Sheet) -> None:
    main = ask_main(sheet)
    sheet.section("Bypass")
    head = ask_pump_head(sheet)
    bore = sheet.input("bypass_diameter", "D_b", "Inside diameter of the bypass", "mm", above=0, usual=(25, 6000))
    coefficient = sheet.input("bypass_loss_coefficient", "ζ_b", "Total loss coefficient of the bypass", at_least=0)
    suction = sheet.input(
        "suction_diameter", "D_s", "Inside diameter of a long suction main", "mm", optional=True, above=0,
        usual=(25, 6000), help="Leave this cell empty for a sump.",
    )  # fmt: skip
    speed = sheet.input(
        "suction_wave_speed", "a_s", "Wave speed in the suction main", "m/s", default=main.wave_speed, above=0,
        usual=(100, 1500),
    )  # fmt: skip
    of_suction = where(given(suction), estimates.impedance(speed, PI * suction**2 / 4, main.g), 0)
    before = sheet.step("suction_impedance", "B_1", "Impedance of the suction side", of_suction, "s/m2")
    after = sheet.step(
        "impedance", "B_2", "Impedance of the main", estimates.impedance(main.wave_speed, main.area, main.g), "s/m2"
    )
    resistance = sheet.step(
        "bypass_resistance", "r_b", "Resistance of the bypass", 8 * coefficient / (main.g * PI**2 * bore**4), "s2/m5"
    )
    through = sheet.step(
        "bypass_flow", "Q_b", "Flow in the bypass on the first wave",
        estimates.bypass_flow(main.flow, head, before + after, resistance), "l/s", headline=True,
    )  # fmt: skip
    sheet.step("suction_rise", "ΔH_1", "Rise on the suction side", before * (main.flow - through), "m")
    sheet.step("delivery_drop", "ΔH_2", "Drop on the delivery side", after * (main.flow - through), "m", headline=True)
    sheet.check(
        "bypass_opens", "First wave greater than the head of the pumps", (before + after) * main.flow > head, unit="m",
        remedy="A bypass does nothing here. Choose another protection.",
    )  # fmt: skip
    sheet.adopt(
        "Bypass", "A bore of {bore}, which passes {flow}", bore=bore, flow=through,
        governing=checks_named(sheet, "bypass_opens"),
    )  # fmt: skip
    leave_to_transient(sheet)
