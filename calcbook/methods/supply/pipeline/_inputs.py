"""What is asked for a pipeline."""

from __future__ import annotations

from typing import TypeVar

from calcbook.catalogues.derating import ask_derating
from calcbook.catalogues.pipes import CATALOGUES, pipe_stock
from calcbook.core import (
    NEVER,
    Calculation,
    Sheet,
    Variable,
    chosen,
    filled,
    given,
    has_option,
    has_rows,
    maximum,
    serves,
    where,
)
from calcbook.methods import _surroundings as surroundings
from calcbook.methods._friction import HAZEN_WILLIAMS, friction_law
from calcbook.methods._walls import restraint_choice, theory_choice
from calcbook.methods.supply._ratings import STATIC_CASES
from calcbook.methods.supply.pipeline._branches import ask_parent
from calcbook.methods.supply.pipeline._profile import ask_profile
from calcbook.methods.supply.pipeline._source import ask_source
from calcbook.methods.supply.pipeline.line import (
    LONGEST_APPROACH,
    USUAL_APPROACH,
    USUAL_PRESSURE,
    Limits,
    Line,
    Start,
    Walls,
    Water,
)

_T = TypeVar("_T")


def ask(sheet: Sheet) -> Line:
    sheet.section("Duty")
    flow = sheet.input(
        "flow", "Q", "Design flow", "l/s", optional=True, at_least=0.01,
        help="The flow that enters at the first point. If empty: the off-takes, the branches and the flow at the end "
        "together, or the flow of the pump station.",
    )  # fmt: skip
    end_flow = sheet.input(
        "end_flow", "Q_end", "Flow needed at the end", "l/s", optional=True, at_least=0,
        help="The flow in addition to the off-takes and the branches. If empty, the rest of the design flow is used.",
    )  # fmt: skip
    station = sheet.text(
        "pump_station", "Pump station at the first point", optional=True,
        help="The tab name of the pump station. The line is then a rising main, and gives the station its system "
        "curve.",
    )  # fmt: skip
    is_pumped, parent = bool(sheet.read_text(station)), ask_parent(sheet)
    sheet.mark_needed(
        "flow", unless=filled("pump_station", "branch_of", "end_flow") | has_rows("profile", "offtake"), surely=False
    )
    sheet.mark_needed(
        "end_flow", when=filled("branch_of"), unless=filled("flow") | has_rows("profile", "offtake"), surely=False
    )
    start = Start(is_open=False) if is_pumped or parent else ask_source(sheet)
    end = sheet.input(
        "end_level", "H_end", "Water level at the end", "m", optional=True,
        help="The water level of the receiving tank, or the level of its inlet if the inlet is higher. If empty, the "
        "pipe ends in the open.",
    )  # fmt: skip
    sheet.mark_needed("end_level", when=serves("economic-diameter", "turbine-sizing", "load-rejection"), surely=False)
    if is_pumped:
        _lowest_end_level(sheet, end)
    margin = sheet.input("end_margin", "h_end", "Head to be left at the end", "m", default=0, at_least=0)
    wanted = sheet.input(
        "required_capacity", "Q_req", "Flow that the line must be able to carry", "l/s", optional=True, above=0
    )
    walls, limits, water = _walls(sheet, parent, is_pumped), _limits(sheet, parent), _water(sheet, parent)

    stock = pipe_stock(sheet, _as_on(parent, "thread_rating", None))
    stock.own.mark_needed("outside_diameter", "wall_thickness", surely=False)
    is_threaded = chosen("catalogue", "galvanised-steel") | has_option("own_pipes", "material", "galvanised-steel")
    sheet.mark_wanted("thread_rating", when=is_threaded & ~filled("branch_of"))
    sheet.mark_wanted("static_case", when=NEVER)
    stock.own.input("roughness", "k", "Roughness", "mm", default=walls.roughness, optional=True, at_least=0)
    stock.own.input(
        "hazen_williams_coefficient", "C", "Hazen–Williams coefficient", default=walls.coefficient, optional=True,
        above=0,
    )  # fmt: skip
    sheet.section("Profile")
    depth = sheet.input(
        "depth", "d", "Depth of the pipe axis below ground", "m", default=_as_on(parent, "depth", 1.2), usual=(0, 6),
        help="For points that have only one of ground_level and level.",
    )  # fmt: skip
    profile = ask_profile(sheet, depth)
    feeds_turbine = any(sheet.tabs_naming(flow.tab, kind, "penstock") for kind in ("turbine-sizing", "load-rejection"))
    line = Line(
        flow=flow, end_flow=end_flow, start=start, parent=parent, is_pumped=is_pumped, end_level=end,
        end_margin=margin, wanted_capacity=wanted, depth=depth, walls=walls, limits=limits, water=water, stock=stock,
        profile=profile, feeds_turbine=feeds_turbine,
    )  # fmt: skip
    profile.step("is_tank", "", "Break-pressure tank", line.is_tank, hidden=True)
    sheet.stop_if_refused()
    return line


def _as_on(parent: Calculation | None, key: str, usual: _T) -> Variable | _T:
    """A branch follows the rules of its main, unless others are typed."""
    return parent[key] if parent else usual


def _lowest_end_level(sheet: Sheet, end: Variable) -> None:
    lowest = sheet.input(
        "lowest_end_level", "H_end,min", "Minimum water level at the end", "m", default=end, optional=True,
        help="Only for a rising main that enters its tank under water. The pumps give most flow at this level.",
    )  # fmt: skip
    sheet.require(
        where(given(end), lowest <= end, ~given(lowest)), lowest,
        "The minimum level at the end needs a water level at the end that is no lower.", "Correct the levels.",
    )  # fmt: skip


def _walls(sheet: Sheet, parent: Calculation | None, is_pumped: bool) -> Walls:
    sheet.section("Pipes")
    laws = ("colebrook", "hazen-williams", "swamee-jain", "altshul")
    law = friction_law(sheet, laws, _as_on(parent, "friction_law", "colebrook"))
    roughness = sheet.input(
        "roughness", "k_0", "Equivalent sand roughness", "mm", optional=True, at_least=0, at_most=100, usual=(0, 10),
        default=_as_on(parent, "roughness", None),
        help="Used for every law except hazen-williams. Put a pipe with another roughness in the table own_pipes.",
    )  # fmt: skip
    coefficient = sheet.input(
        "hazen_williams_coefficient", "C_0", "Hazen–Williams coefficient", optional=True, above=0, usual=(60, 155),
        default=_as_on(parent, "hazen_williams_coefficient", None), help="Used only if the friction law is "
        "hazen-williams.",
    )  # fmt: skip
    if is_pumped:
        _when_new(sheet, roughness, coefficient)
    constants = _constants(sheet, parent)
    empirical = law.equals("hazen-williams")
    for unneeded, needed in ((empirical, roughness), (~empirical, coefficient)):
        sheet.require(
            unneeded | given(needed), needed, "The friction law “{law}” needs this value.", "Fill it in.", law=law
        )
    allowance = sheet.input(
        "local_loss_share", "α", "Allowance for unlisted local losses", "%", at_least=0, usual=(0, 30),
        default=_as_on(parent, "local_loss_share", 0), help="As a share of the friction loss.",
    )  # fmt: skip
    return Walls(law, roughness, coefficient, allowance, restraint_choice(sheet), theory_choice(sheet), constants)


def _when_new(sheet: Sheet, roughness: Variable, coefficient: Variable) -> None:
    about = "Only for a rising main. The pumps give most flow, and most surge, while the pipe is new."
    smooth = sheet.input(
        "roughness_new", "k_n", "Roughness when new", "mm", default=roughness, optional=True, at_least=0, help=about
    )
    best = sheet.input(
        "hazen_williams_coefficient_new", "C_n", "Hazen–Williams coefficient when new", default=coefficient,
        optional=True, above=0, usual=(60, 155), help=about,
    )  # fmt: skip
    for aged, new, in_order in ((roughness, smooth, smooth <= roughness), (coefficient, best, best >= coefficient)):
        sheet.require(
            where(given(aged), in_order, True), new, "The pipe is rougher when new than in the design.",
            "Correct one of the two values.",
        )  # fmt: skip


def _constants(sheet: Sheet, parent: Calculation | None) -> tuple[Variable, ...]:
    constant, of_flow, of_bore = HAZEN_WILLIAMS
    about = "Only for the law hazen-williams, with the flow in m³/s and the bore in m. EPANET has 10.667, 1.852, 4.871."
    return (
        sheet.input(
            "hazen_williams_constant", "ω", "Constant of Hazen–Williams", at_least=8, at_most=13, usual=(10.4, 11),
            default=_as_on(parent, "hazen_williams_constant", constant), help=about,
        ),
        sheet.input(
            "hazen_williams_flow_exponent", "n_Q", "Its exponent of the flow", at_least=1.75, at_most=2,
            usual=(1.84, 1.86), default=_as_on(parent, "hazen_williams_flow_exponent", of_flow),
        ),
        sheet.input(
            "hazen_williams_bore_exponent", "n_D", "Its exponent of the bore", at_least=4.7, at_most=5.1,
            usual=(4.86, 4.88), default=_as_on(parent, "hazen_williams_bore_exponent", of_bore),
        ),
    )  # fmt: skip


def _limits(sheet: Sheet, parent: Calculation | None) -> Limits:
    sheet.section("Design rules")
    least = sheet.input(
        "min_pressure", "h_min", "Minimum pressure head along the route", "m", at_least=0,
        default=_as_on(parent, "min_pressure", USUAL_PRESSURE),
    )  # fmt: skip
    at_offtakes = sheet.input(
        "offtake_pressure", "h_off", "Minimum pressure head at an off-take", "m", at_least=0,
        default=maximum(parent["offtake_pressure"], least) if parent else least,
        help="For each off-take that has no required_pressure of its own. If empty, the minimum pressure head along "
        "the route is used.",
    )  # fmt: skip
    approach = sheet.input(
        "approach_length", "L_a", "Length beside a free surface that is exempt from the minimum pressure", "m",
        default=_as_on(parent, "approach_length", USUAL_APPROACH), at_least=0, usual=(0, LONGEST_APPROACH),
        help="Beside the source, a tank or the end, the pipe need only stay below its grade line.",
    )  # fmt: skip
    fastest = sheet.input(
        "max_velocity", "v_max", "Maximum velocity allowed", "m/s", default=_as_on(parent, "max_velocity", 2), above=0,
        limit=True,
    )  # fmt: skip
    slowest = sheet.input(
        "min_velocity", "v_min", "Minimum velocity allowed", "m/s", default=_as_on(parent, "min_velocity", None),
        optional=True, at_least=0,
    )  # fmt: skip
    bore = sheet.input(
        "min_bore",
        "D_min",
        "Minimum bore allowed",
        "mm",
        default=_as_on(parent, "min_bore", 80),
        at_least=0,
        limit=True,
    )
    surge = sheet.input(
        "surge_allowance", "Δp_s", "Surge to be held within the rating", "bar", optional=True, at_least=0,
        help="If empty, calcbook uses the maximum rise between two free surfaces when the flow stops at once.",
    )  # fmt: skip
    static_case = sheet.choice(
        "static_case", "Reducing valves at rest", STATIC_CASES, optional=True,
        default=where(parent["static_case"].equals("valves-leak"), "valves-leak", "") if parent else None,
        help="valves-hold: relief valves keep a leak from raising the pressure. Otherwise the design is for a leak.",
    )  # fmt: skip
    catalogue = sheet.choice(
        "catalogue", "Pipes to choose from", (*CATALOGUES, "own"), default=_as_on(parent, "catalogue", "steel"),
        help="own: the pipes in the table own_pipes.",
    )  # fmt: skip
    spacing = sheet.input("air_valve_spacing", "L_air", "Longest run without an air valve", "m", default=800, above=0)
    bump = sheet.input(
        "min_summit_height", "h_air", "Minimum height of a summit or depth of a low point", "m", optional=True,
        at_least=0, usual=(0, 1),
        help="For a rough survey: a smaller bump gets no air valve or washout. If empty, every summit and low point "
        "gets one.",
    )  # fmt: skip
    inlet = sheet.input(
        "station_pressure", "p_st", "Static pressure that new stations should not exceed", "bar(g)", optional=True,
        above=0, help="Fill this in, and calcbook shows where reducing valves or break-pressure tanks are needed.",
    )  # fmt: skip
    outlet = sheet.input(
        "station_outlet_pressure", "p_st,2", "Pressure after a new station", "bar(g)", optional=True, at_least=0,
        help="If empty, the stations are break-pressure tanks.",
    )  # fmt: skip
    sheet.require(
        ~(given(inlet) & given(outlet)) | (outlet < inlet), outlet, "A station must lower the pressure.",
        "Type less than station_pressure.",
    )  # fmt: skip
    return Limits(
        least_pressure=least, offtake_pressure=at_offtakes, approach=approach, fastest=fastest, slowest=slowest,
        least_bore=bore, surge=surge, catalogue=catalogue, vent_spacing=spacing, station_inlet=inlet,
        station_outlet=outlet, static_case=static_case, least_summit=bump,
    )  # fmt: skip


def _water(sheet: Sheet, parent: Calculation | None) -> Water:
    sheet.section("Water")
    temperature = surroundings.water_temperature(sheet, _as_on(parent, "temperature", 10))
    return Water(
        surroundings.density(sheet, temperature),
        surroundings.dynamic_viscosity(sheet, temperature),
        surroundings.bulk_modulus(sheet, temperature),
        surroundings.gravity(sheet),
        ask_derating(sheet, temperature, _as_on(parent, "derating_factor", None)),
    )
