"""The single values of a network: its water, its laws and its clock."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from calcbook.core import Sheet, Variable, filled, has_rows, quantity
from calcbook.methods import _surroundings
from calcbook.solvers.network.model import Options, Times

_PRESSURE_DRIVEN = ("demand_model", "no_flow_pressure", "full_flow_pressure", "pressure_exponent")
_CLOCK = ("pattern_step", "pattern_start", "clock_start", "duration", "time_step", "report_step", "rule_step")


@dataclass(frozen=True)
class Settings:
    temperature: Variable
    density: Variable
    viscosity: Variable
    gravity: Variable
    law: Variable
    multiplier: Variable
    extras: dict[str, Variable]
    """Those that are asked for only where the network has a use for them."""


def ask_settings(sheet: Sheet) -> Settings:
    sheet.section("Water and laws")
    temperature = _surroundings.water_temperature(sheet)
    density = _surroundings.density(sheet, temperature)
    dynamic = _surroundings.dynamic_viscosity(sheet, temperature)
    gravity = _surroundings.gravity(sheet)
    law = sheet.choice(
        "friction_law", "Friction law", ("darcy-weisbach", "hazen-williams", "manning"), default="darcy-weisbach",
        help="A pipe with a friction_factor keeps that factor whatever the law.",
    )  # fmt: skip
    multiplier = sheet.input("demand_multiplier", "m", "Factor on every demand", default=1, at_least=0)
    viscosity = sheet.step("kinematic_viscosity", "ν_w", "Kinematic viscosity", dynamic / density, "mm2/s")
    extras = []
    if sheet.is_filled(*_PRESSURE_DRIVEN):
        extras += _ask_demand_model(sheet)
    if sheet.is_typed(has_rows("patterns") | has_rows("controls") | has_rows("rules") | filled(*_CLOCK)):
        extras += _ask_clock(sheet)
    return Settings(temperature, density, viscosity, gravity, law, multiplier, {each.key: each for each in extras})


def ask_emitter_law(sheet: Sheet, settings: Settings) -> None:
    exponent = sheet.input("emitter_exponent", "n_e", "Exponent of the emitters", default=0.5, above=0, at_most=3)
    backflow = sheet.choice("emitter_backflow", "Emitters take water in under vacuum", ("yes", "no"), default="no")
    settings.extras.update({exponent.key: exponent, backflow.key: backflow})


def _ask_demand_model(sheet: Sheet) -> list[Variable]:
    model = sheet.choice(
        "demand_model", "Demands", ("fixed", "pressure-driven"), default="fixed",
        help="pressure-driven: a demand is met only in part where the pressure is too low.",
    )  # fmt: skip
    least = sheet.input("no_flow_pressure", "p_a", "Pressure head at which a demand stops", "m", default=0, at_least=0)
    full = sheet.input("full_flow_pressure", "p_b", "Pressure head for the full demand", "m", default=10, above=0)
    exponent = sheet.input("pressure_exponent", "n_d", "Exponent between these two pressures", default=0.5, above=0)
    sheet.require(
        full - least >= quantity(0.031, "m"), full, "The pressure for the full demand is not above the pressure at "
        "which the demand stops.",
        "Raise it.",
    )  # fmt: skip
    return [model, least, full, exponent]


def _ask_clock(sheet: Sheet) -> list[Variable]:
    later = "Only for a tank-levels calculation on this network."
    second = 1 / 60
    step = sheet.input(
        "pattern_step", "Δt_p", "Time between the factors of a pattern", "min", default=60, at_least=second
    )
    return [
        step,
        sheet.input("pattern_start", "t_p", "Time into the patterns at the start", "h", default=0, at_least=0),
        sheet.input("clock_start", "t_c", "Time of day at the start", "h", default=0, at_least=0, below=24),
        sheet.input("duration", "T", "Period to simulate", "h", optional=True, above=0, help=later),
        sheet.input("time_step", "Δt", "Longest time step", "min", optional=True, at_least=second, help=later),
        sheet.input("report_step", "Δt_r", "Time between results", "min", optional=True, at_least=second, help=later),
        sheet.input(
            "rule_step", "Δt_u", "Time between tests of rules", "min", optional=True, at_least=second, help=later
        ),
    ]


def read_options(sheet: Sheet, settings: Settings) -> Options:
    def number(key: str, otherwise: Any) -> Any:
        value = sheet.read(settings.extras[key]) if key in settings.extras else math.nan
        return otherwise if math.isnan(value) else value

    def is_chosen(key: str, option: str) -> bool:
        return key in settings.extras and sheet.read_text(settings.extras[key]) == option

    usual = Times()
    law: Any = sheet.read_text(settings.law)
    return Options(
        friction_law=law,
        viscosity=sheet.read(settings.viscosity),
        density=sheet.read(settings.density),
        gravity=sheet.read(settings.gravity),
        demand_multiplier=sheet.read(settings.multiplier),
        emitter_exponent=number("emitter_exponent", 0.5),
        emitter_backflow=is_chosen("emitter_backflow", "yes"),
        pressure_driven=is_chosen("demand_model", "pressure-driven"),
        least_pressure=number("no_flow_pressure", 0.0),
        required_pressure=number("full_flow_pressure", 10.0),
        pressure_exponent=number("pressure_exponent", 0.5),
        times=Times(
            duration=number("duration", usual.duration),
            step=number("time_step", usual.step),
            pattern_step=number("pattern_step", usual.pattern_step),
            pattern_start=number("pattern_start", 0.0),
            report_step=number("report_step", usual.report_step),
            rule_step=number("rule_step", None),
            clock_start=number("clock_start", 0.0),
        ),
    )
