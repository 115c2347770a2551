"""The single values of a transient: its network, its clock and its models."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from calcbook.catalogues.water import water_at
from calcbook.core import Calculation, Sheet, Variable, quantity
from calcbook.methods import _surroundings
from calcbook.methods.pipes.network.handover import SolvedNetwork, insist_on_wave_speeds
from calcbook.methods.surge.transient._creep import Creep, ask_creep
from calcbook.methods.surge.transient._route import RouteStation, ask_route
from calcbook.solvers.transient import Fluid, Transient


@dataclass(frozen=True)
class Settings:
    source: Calculation
    solved: SolvedNetwork
    station: RouteStation | None
    case: Transient
    """With no event or device yet."""
    grid_tolerance: float | None
    """None if the grid is not to be checked."""
    insists_on_grid: bool
    """A grid that does not hold fails the run."""
    both_regulators: bool
    inputs: dict[str, Variable]
    gravity: Variable
    density: Variable
    atmosphere: Variable
    atmospheric_head: Variable
    vapour_head: Variable
    creep: Creep | None


def ask_settings(sheet: Sheet) -> Settings:
    sheet.section("Model")
    source = sheet.source(
        "network", "Network or pipeline", ("network", "pipeline"), help="The tab name of the calculation."
    )
    duration = sheet.input(
        "duration", "T", "Time to simulate", "s", optional=True, above=0,
        help="If empty, the run goes on until the extremes have stopped growing and every device has settled.",
    )  # fmt: skip
    step = sheet.input("time_step", "Δt_0", "Time step, if not automatic", "s", optional=True, above=0)
    friction = sheet.choice(
        "friction_model", "Friction", ("steady", "quasi-steady", "unsteady"), default="steady",
        help="steady: each pipe keeps its friction factor. quasi-steady: the factor follows the flow. unsteady: "
        "Vardy and Brown's losses in accelerating flow are added, which damp the later peaks.",
    )  # fmt: skip
    cavitation = sheet.choice(
        "cavitation", "Column separation", ("on", "off"), default="on",
        help="off: the pipes stay full at any pressure, and results after vapour pressure is reached are invalid.",
    )  # fmt: skip
    gas = sheet.input(
        "gas_fraction", "α_0", "Free gas at atmospheric pressure, by volume", default=1e-7, at_least=0, at_most=0.02,
        usual=(0, 1e-4), help="For the discrete gas cavity model. 0 gives plain vapour cavities.",
    )  # fmt: skip
    demands = sheet.choice(
        "demand_law", "Demands with no event", ("orifice", "fixed"), default="orifice",
        help="orifice: the demands follow the square root of the pressure. fixed: they keep their steady flow.",
    )  # fmt: skip
    regulators = sheet.choice(
        "regulating_valves", "Regulating valves", ("both", "frozen", "instant"), default="both",
        help="This applies to regulating valves with no stroke time. frozen: the valves keep their steady opening. "
        "instant: they hold their setting with no delay. both: the results are shown for frozen valves, and the "
        "checks take the worse of the two.",
    )  # fmt: skip
    grid_check = sheet.choice(
        "grid_check", "Run again at half the time step", ("auto", "yes", "no"), default="auto",
        help="auto: an automatic step is halved until the extremes stop changing. If they never stop changing, the "
        "verdict says so. yes: the same, but the run then fails.",
    )  # fmt: skip
    tolerance = sheet.input(
        "grid_tolerance", "ε_adm", "Change allowed at half the step", "%", default=2, above=0, usual=(0.1, 10)
    )
    solved, station = ask_route(sheet, source) if source.kind.name == "pipeline" else (sheet.model_of(source), None)
    values = source.values | (station.source.values if station else {})
    typed = {key: value for key, value in values.items() if value.role == "input" and not value.defaulted}
    atmosphere = _surroundings.atmospheric_pressure(sheet, typed.get("atmospheric_pressure", _surroundings.USUAL_AIR))
    temperature = source.values.get("temperature", quantity(20, "°C"))
    vapour = sheet.input(
        "vapour_pressure", "p_v", "Vapour pressure", "kPa(a)", at_least=0,
        default=typed.get("vapour_pressure", water_at(temperature, "vapour_pressure")),
    )  # fmt: skip
    sheet.require(
        step <= duration, step, "The time step is longer than the run.", "Shorten the time step, or leave it empty."
    )
    if source.kind.name == "network":
        insist_on_wave_speeds(sheet, source)
    options = solved.network.options
    gravity = sheet.solved("gravity", "g", "Gravity, as in the steady state", options.gravity, "m/s2", decimals=3)
    density = sheet.solved("density", "ρ", "Density, as in the steady state", options.density, "kg/m3")
    air = sheet.step("atmospheric_head", "h_atm", "Atmospheric head", atmosphere / (density * gravity), "m")
    boiling = sheet.step(
        "vapour_head", "h_v", "Vapour pressure, as a pressure head", vapour / (density * gravity) - air, "m"
    )
    solved, creep = ask_creep(sheet, source, solved, density)

    model: Any = sheet.read_text(friction)
    given_step, given_duration = sheet.read(step), sheet.read(duration)
    case = Transient(
        solved.network,
        None if math.isnan(given_duration) else given_duration,
        None if math.isnan(given_step) else given_step,
        model,
        cavities=sheet.read_text(cavitation) == "on",
        fluid=Fluid(sheet.read(air), sheet.read(boiling), sheet.read(gas)),
        fixed_demands=sheet.read_text(demands) == "fixed",
        regulating=sheet.read_text(regulators) == "instant",
    )
    both_regulators, grid = sheet.read_text(regulators) == "both", sheet.read_text(grid_check)
    _state_laws(sheet, case)
    return Settings(
        source=source, solved=solved, station=station, case=case,
        grid_tolerance=None if grid == "no" else sheet.read(tolerance),
        insists_on_grid=grid == "yes", both_regulators=both_regulators,
        inputs={"duration": duration, "time_step": step, "grid_tolerance": tolerance},
        gravity=gravity, density=density, atmosphere=atmosphere, atmospheric_head=air, vapour_head=boiling,
        creep=creep,
    )  # fmt: skip


def _state_laws(sheet: Sheet, case: Transient) -> None:
    network = case.network
    sheet.note(
        "Reservoirs and storage tanks keep their level, unless a float valve or a free outlet moves it. Patterns and "
        "controls stay as they are at time zero."
    )
    if any(demand.flow > 0 for junction in network.junctions for demand in junction.demands):
        if case.fixed_demands:
            sheet.note("A demand with no event keeps its steady flow, whatever the pressure.")
        else:
            sheet.note("A demand with no event follows the square root of the pressure, and stops at zero pressure.")


def state_regulator_laws(sheet: Sheet, settings: Settings, valves: list[str]) -> None:
    """Of the regulating valves that have neither an event nor a stroke time."""
    if valves:
        if settings.both_regulators:
            sheet.note(
                "Regulating valves with no event keep their steady opening in the nominal run. The checks also cover "
                "a run in which they hold their setting with no delay."
            )
        elif settings.case.regulating:
            sheet.warn(
                None, "Regulating valves with no event hold their setting with no delay, which no real valve can. "
                "The surge after them may be higher. Leave “Regulating valves” empty to check both.",
            )  # fmt: skip
        else:
            sheet.warn(
                None, "Regulating valves with no event keep their steady opening, though a real valve would shut. "
                "The surge before them may be higher. Leave “Regulating valves” empty to check both.",
            )  # fmt: skip
