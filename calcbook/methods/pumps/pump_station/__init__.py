"""A station of equal pumps on its system."""

from __future__ import annotations

from collections.abc import Iterator

from calcbook.core import (
    Body,
    Expr,
    Rows,
    Sheet,
    Variable,
    calculation,
    given,
    largest,
    quantity,
    where,
)
from calcbook.messages import Message
from calcbook.methods import _machine as machine
from calcbook.methods import _pump_scheme as _scheme
from calcbook.methods import _surroundings as surroundings
from calcbook.methods._governing import checks_named
from calcbook.methods._heating_specimens import DIAGRAM
from calcbook.methods._supply_specimens import RISING_MAIN, STATION
from calcbook.methods.pumps.pump_station import _route
from calcbook.methods.pumps.pump_station._chart import draw_curves
from calcbook.methods.pumps.pump_station._curve import Pump, ask_pump
from calcbook.methods.pumps.pump_station._duties import Station, duty_points, list_cases
from calcbook.methods.pumps.pump_station._heating import ask_heating, compare_with_heating
from calcbook.methods.pumps.pump_station._motor import check_power
from calcbook.methods.pumps.pump_station._pressures import check_pressures
from calcbook.methods.pumps.pump_station._system import Liquid, ask_lift, ask_suction, ask_system
from calcbook.methods.supply.pipeline.line import ASKED, DRAWN

_POWER_PEAKS_AT_NO_FLOW = 120
"""The specific speed from which an impeller is axial."""
_CURVE = "flow [l/s],head [m],efficiency [%],npsh_required [m]\n0,52,0,2\n30,49,62,2.2\n60,42,79,3\n90,29,70,5.5"
_PIPES = """id,part,length [m],diameter [mm],roughness [mm],roughness_rough [mm],friction_factor,loss_coefficient
Suction,suction,6,250,,,0.02,1.2
Branch,branch,8,200,0.1,,,2.5
Main,main,1500,300,0.05,0.5,,3"""


@calculation(
    "pump-station",
    "Pump station",
    sources=("ivetic", "maho", "thorley", "colebrook"),
    body=Body(
        steps=("resistance_rough", "duties.losses", "duties.pump_head", "duties.shaft_power", "motor_power_needed",
               "duties.npsh_available", "pressure_max"),
        tables={"duties": ("running", "static_lift", "flow", "head", "flow_ratio", "efficiency", "shaft_power",
                           "npsh_available", "npsh_required")},
    ),
    limits=(
        "Equal pumps at one speed on one main. A pipeline that refers to this station is used as that main, with its "
        "off-takes and branches. Unequal pumps, or loops, need a pipe network.",
        "Speed is changed by the affinity laws, with the efficiency kept along each parabola. Below about two thirds "
        "of the rated speed the true efficiency is lower.",
        "The maker's curves are for water, and are not corrected for viscosity.",
        "The pressure is checked at the level of the pumps, in steady flow. Lower parts of the main, and its surge, "
        "need a pipeline or a pipe network, and a transient calculation.",
        "Thorley's estimates of inertia may be from half to double the true value. Use the maker's figure as soon as "
        "you have it.",
    ),
    specimens=(
        {"curve": _CURVE, "pipes": _PIPES, "pump_count": 2, "speed": "1475 rpm", "suction_level": "100 m",
         "suction_level_max": "102 m", "delivery_level": "130 m", "pump_level": "101.5 m", "motor_power": "45 kW",
         "required_flow": "90 l/s", "running_time": "3000 h"},
        {"curve": _CURVE, "curve_shape": "parabola", "static_lift": "60 m", "resistance": 5000, "pump_count": 2,
         "arrangement": "series", "speed_ratio": 0.95},
        {"rated_flow": "835 m3/h", "rated_head": "80 m", "shut_off_head": "100 m", "rated_efficiency": "80 %",
         "static_lift": 0, "system_flow": "800 m3/h", "system_head": "75 m", "temperature": "75 °C",
         "suction_pressure": "2 bar(g)", "npsh_required": "6 m", "allowable_pressure": "16 bar(g)"},
        {"network": {"calculation": "piezometric-diagram", **DIAGRAM}, "rated_flow": "45 m3/h", "rated_head": "50 m",
         "static_lift": 0, "system_flow": "44 m3/h", "system_head": "42 m", "temperature": "70 °C",
         "suction_pressure": "3 bar"},
        {**STATION, "sheets": {"Main": {"calculation": "pipeline", **RISING_MAIN, "pump_station": "Specimen"}}},
    ),
)  # fmt: skip
def pump_station(sheet: Sheet) -> Iterator[str]:
    """Duty points of pumps in parallel or in series, for the lowest and highest lift in smooth and rough pipes, with
    their power, suction margin, specific speed and inertia, and the speed or throttling for a required flow."""
    sheet.depict(_scheme.station, chapter=_scheme.station_with_main)
    sheet.section("Pumps")
    count = sheet.input(
        "pump_count", "n", "Duty pumps", default=1, at_least=1, at_most=12, whole=True,
        help="Do not count the standby pumps.",
    )  # fmt: skip
    arrangement = sheet.choice("arrangement", "Arrangement", ("parallel", "series"), default="parallel")
    speed = sheet.input("speed", "N_r", "Rated speed", "rpm", optional=True, above=0, usual=(100, 6000))
    ratio = sheet.input("speed_ratio", "α", "Running speed over rated speed", default=1, above=0, usual=(0.3, 1.2))
    pump = ask_pump(sheet)

    sheet.section("Liquid")
    route = _route.find_route(sheet)
    temperature = surroundings.water_temperature(sheet, route["temperature"] if route else 20)
    density, viscosity = surroundings.density(sheet, temperature), surroundings.dynamic_viscosity(sheet, temperature)
    liquid = Liquid(density, viscosity, surroundings.gravity(sheet))

    sheet.section("System")
    sheet.input("required_flow", "Q_req", "Flow that the station must deliver", "l/s", optional=True, above=0)
    ask_suction(sheet, route)
    branches = sheet.step(
        "branches", "n_p", "Pumps side by side", where(arrangement.equals("parallel"), count, 1), decimals=0
    )
    if route:
        crest = count / branches * pump.curve.at(ratio * pump.curve.crest_flow, ratio)
        sheet.step("crest_level", "", "Level at no flow", sheet["suction_level_max"] + crest, "m", hidden=True)
    # A comparison of pipes may rest on all above, and the main on the pipe that it chooses.
    yield ASKED
    route = route and sheet.neighbour(route.tab, stage=DRAWN)
    lift = ask_lift(sheet, route)
    top_flow = 2 * branches * ratio * pump.curve.last_flow
    system = ask_system(sheet, lift, liquid, branches, ratio * pump.rated_flow, top_flow, has_route=route is not None)
    if route:
        _route.insist_on_route_levels(sheet, lift, route)
        system = _route.with_route(sheet, system, route)
    heating = ask_heating(sheet)
    station = Station(pump, count, arrangement, ratio, lift, system, liquid)

    sheet.section("Duty")
    cases, names = list_cases(sheet, station)
    duties = duty_points(sheet, station, cases, names)
    _summarise(sheet, duties, liquid)
    _check_range(sheet, station, duties)
    check_power(sheet, station, duties)
    casing = check_pressures(sheet, station, duties, cases, temperature)
    _required_flow(sheet, station, duties, speed)
    _rotor(sheet, pump, liquid, speed)
    compare_with_heating(sheet, heating, station, temperature, casing)
    sheet.section("Drawings")
    draw_curves(sheet, station, cases, duties)
    _adopt(sheet, station)
    if route:
        _route.refuse_closed_tank(sheet)
        sheet.hand_over(_route.falling_curve(pump))


def _adopt(sheet: Sheet, station: Station) -> None:
    pump, count, is_parallel = station.pump, station.count, station.arrangement.equals("parallel")
    duty = checks_named(
        sheet, "flow_reached", "network_duty", "npsh", "flow_not_too_high", "flow_not_too_low", "overcomes_lift"
    )
    for when, text in (
        (count.equals(1), Message("One duty pump, rated {flow} at {head}")),
        ((count > 1) & is_parallel, Message("{count} duty pumps in parallel, each rated {flow} at {head}")),
        ((count > 1) & ~is_parallel, Message("{count} duty pumps in series, each rated {flow} at {head}")),
    ):
        sheet.adopt(
            "Pumps", text.text, when=when, count=count, flow=pump.rated_flow, head=pump.rated_head, governing=duty
        )
    sheet.adopt(
        "Speed of the pumps", "{ratio} times the rated speed", ratio=station.speed_ratio,
        when=~station.speed_ratio.equals(1), governing=(sheet["flow"],),
    )  # fmt: skip
    motor, needed = sheet["motor_power"], sheet["motor_power_needed"]
    sheet.adopt("Motors", "{power} for each pump", power=motor, governing=checks_named(sheet, "motor_rating"))
    sheet.adopt(
        "Motors",
        "At least {power} for each pump",
        power=needed,
        when=~given(motor),
        governing=(sheet["shaft_power_max"],),
    )


def _summarise(sheet: Sheet, duties: Rows, liquid: Liquid) -> None:
    delivers = duties.item(duties["delivers"], -1)
    sheet.note(
        "The design duty is the duty of all duty pumps together at the highest lift, with rough pipes.", main=True
    )
    sheet.step("flow", "Q_d", "Design flow", duties.item(duties["flow"], -1), "l/s", headline=True)
    head = sheet.step("head", "H_d", "Design head", duties.item(duties["head"], -1), "m", when=delivers, headline=True)
    sheet.step(
        "pressure_rise", "Δp_d", "Design head as a pressure", liquid.density * liquid.g * head, "bar", when=delivers
    )
    sheet.step("flow_max", "Q_max", "Maximum flow of the station", largest(duties["flow"]), "l/s", compared=True)
    sheet.step(
        "single_flow_max", "Q_1,max", "Maximum flow with one pump running", duties.item(duties["flow"], 0), "l/s"
    )


def _check_range(sheet: Sheet, station: Station, duties: Rows) -> None:
    advice = "The default is an assumption. The maker's range governs."
    least = sheet.input(
        "min_flow_ratio", "q_min", "Minimum share of the rated flow", "%", default=50, at_least=0, usual=(10, 100),
        help=advice,
    )  # fmt: skip
    most = sheet.input(
        "max_flow_ratio", "q_max", "Maximum share of the rated flow", "%", default=130, above=0, usual=(100, 250),
        help=advice,
    )  # fmt: skip
    delivers, curve, speed = duties["delivers"], station.pump.curve, (station.speed_ratio,)
    # In series, fewer pumps than all need not overcome the lift.
    matters = station.arrangement.equals("parallel") | duties["running"].equals(station.count)
    duties.check(
        "overcomes_lift", "Head at no flow above the static lift", duties["shut_off"] > duties["static_lift"],
        when=matters, cures=speed, remedy="Choose a pump with a higher head.",
    )  # fmt: skip
    duties.check(
        "flow_not_too_low", "Each pump above its minimum flow", duties["flow_ratio"] >= least, when=delivers & matters,
        cures=speed, remedy="Choose a smaller pump or one with a higher head.",
    )  # fmt: skip
    duties.check(
        "flow_not_too_high", "Each pump below its maximum flow", duties["flow_ratio"] <= most, when=delivers,
        cures=speed, remedy="Throttle the delivery in these cases, or choose a pump for a larger flow at a lower head.",
    )  # fmt: skip
    at_rated_speed = duties["pump_flow"] / station.speed_ratio
    duties.check(
        "on_curve", "Duty within the given pump curve",
        (at_rated_speed >= curve.first_flow) & (at_rated_speed <= curve.last_flow), when=delivers,
        remedy="The figures of these cases are extrapolated. Extend the curve, or choose another pump.",
    )  # fmt: skip


def _required_flow(sheet: Sheet, station: Station, duties: Rows, speed: Variable) -> None:
    sheet.section("Required flow")
    required = sheet["required_flow"]
    asked, curve, liquid = given(required), station.pump.curve, station.liquid
    design = duties.item(duties["flow"], -1)
    reached = sheet.check(
        "flow_reached", "Design flow at least the required flow", design >= required, when=asked,
        on_request=True, cures=(station.speed_ratio, station.count),
    )  # fmt: skip
    branches, stages = station.abreast(station.count), station.in_line(station.count)
    flow = sheet.step(
        "required_pump_flow", "q_req", "Required flow of one pump", required / branches, "l/s", when=asked
    )
    losses = station.losses(flow, branches, rough=True)
    needed = station.lift.highest + sheet.step(
        "required_losses", "h_req", "Losses at the required flow", losses, "m", when=asked
    )
    head = sheet.step(
        "required_head", "H_req", "Head for that flow at the highest lift, with rough pipes", needed, "m", when=asked
    )
    sheet.advise(reached, "Choose pumps that together give {head} at {flow}.", head=head, flow=required)

    def sides(ratio: Expr) -> tuple[Expr, Expr]:
        return stages * curve.at(flow, ratio), head

    slowest, fastest = flow / (20 * curve.last_flow), quantity(3, "")
    possible = where(asked, (sides(slowest)[0] < head) & (sides(fastest)[0] > head), False)
    ratio = sheet.solve(
        "required_speed_ratio", "α_req", "Speed ratio that just delivers the "
        "required flow", sides, between=(slowest, fastest),
        when=possible, shown=False, method="Affinity laws",
    )  # fmt: skip
    sheet.step(
        "required_speed",
        "N_req",
        "Speed that just delivers the required flow",
        ratio * speed,
        "rpm",
        when=given(ratio) & given(speed),
    )
    spare = where(asked, design > required, False)
    loss = sheet.step(
        "throttling_loss", "h_v", "Head to throttle, in place of a lower speed",
        stages * curve.at(flow, station.speed_ratio) - head, "m", when=spare,
    )  # fmt: skip
    wasted = machine.shaft_power(liquid.density, liquid.g, required, loss, station.efficiency(flow))
    sheet.step(
        "throttling_power", "P_v", "Shaft power wasted by throttling", wasted, "kW",
        when=spare & given(station.pump.rated_efficiency),
    )  # fmt: skip


def _rotor(sheet: Sheet, pump: Pump, liquid: Liquid, speed: Variable) -> None:
    sheet.section("Specific speed and inertia")
    stages = sheet.input("stages", "i", "Stages of one pump", default=1, at_least=1, whole=True)
    eyes = sheet.input(
        "impeller_eyes", "j", "Eyes of the impeller", default=1, at_least=1, at_most=2, whole=True,
        help="Type 2 for double suction.",
    )  # fmt: skip
    flow, head, efficiency = pump.rated_flow, pump.rated_head, pump.rated_efficiency
    sheet.step(
        "hydraulic_power", "P_h", "Power given to the water at the rated point",
        liquid.density * liquid.g * flow * head, "kW",
    )  # fmt: skip
    power = sheet.step(
        "rated_power", "P_r", "Shaft power at the rated point",
        machine.shaft_power(liquid.density, liquid.g, flow, head, efficiency), "kW", when=given(efficiency),
    )  # fmt: skip
    specific = sheet.step(
        "specific_speed", "n_q", "Specific speed", machine.specific_speed(speed, flow / eyes, head / stages),
        when=given(speed), method="In rpm, m³/s and m",
    )  # fmt: skip
    sheet.step("impeller_type", "", "Type of impeller", machine.impeller_type(specific), when=given(speed))
    sheet.warn(
        where(given(speed), specific > _POWER_PEAKS_AT_NO_FLOW, False),
        "At this specific speed, head and power rise steeply towards no flow, to twice their rated values or more. "
        "Give the maker's curve down to no flow, and do not start against a shut valve.",
    )
    known = given(speed) & given(efficiency)
    torque = sheet.step("rated_torque", "T_r", "Rated torque", power / speed, "N·m", when=known)
    impeller = sheet.step(
        "pump_inertia", "I_p", "Estimated inertia of the pump", machine.pump_inertia(power, speed), "kg·m2", when=known,
        method="Thorley",
    )  # fmt: skip
    rotor = sheet.step(
        "motor_inertia", "I_m", "Estimated inertia of the motor", machine.motor_inertia(power, speed), "kg·m2",
        when=known, method="Thorley",
    )  # fmt: skip
    inertia = sheet.input(
        "inertia", "I", "Inertia of pump and motor", "kg·m2", default=impeller + rotor, optional=True, above=0,
        help="The maker's figure, WR² or GD²/4. If empty, Thorley's estimate is used.",
    )  # fmt: skip
    sheet.step(
        "run_down_time", "T_m", "Time constant of the run-down", machine.run_down_time(inertia, speed, torque), "s",
        when=known,
    )  # fmt: skip
