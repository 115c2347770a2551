"""Exchangers, the ejector, and the heat loss of a pipe."""

import math

import ht

from tests.checks import Turn, Worsening

AT_110, AT_120, AT_130 = (absolute - 101_325 for absolute in (143_380, 198_670, 270_260))
"""Gauge pressures at which water boils, by steam tables."""

UNIT = {
    "hot_flow": 1, "hot_heat_capacity": 4000, "hot_inlet": 120, "cold_flow": 2, "cold_heat_capacity": 4000,
    "cold_inlet": 60, "area": 2, "heat_transfer_coefficient": 4000,
}  # fmt: skip
DUTY = ht.effectiveness_from_NTU(2, 0.5, "counterflow") * 4000 * 60
SHEET = {
    "hot_flow": 1, "hot_heat_capacity": 4000, "hot_inlet": 130, "hot_outlet": 90, "cold_flow": 1,
    "cold_heat_capacity": 4000, "cold_inlet": 70, "cold_outlet": 110,
}  # fmt: skip
"""160 kW across 20 K at both ends, so it needs 8000 W/K."""
BUNDLE = {
    "shell_diameter": 0.387, "baffle_spacing": 0.25, "pitch": 0.0254, "tube_outside_diameter": 0.019,
    "tube_diameter": 0.0157, "length": 4, "tube_count": 124, "tube_passes": 2, "layout": "square", "shell_flow": 16,
    "shell_inlet": 70, "tube_flow": 12, "tube_inlet": 130, "shell_density": 972, "shell_dynamic_viscosity": 3.54e-4,
    "shell_heat_capacity": 4196, "shell_conductivity": 0.667, "tube_density": 953, "tube_dynamic_viscosity": 2.61e-4,
    "tube_heat_capacity": 4225, "tube_conductivity": 0.68,
}  # fmt: skip
IN_TUBES, IN_SHELL = 953 * 62 * math.pi * 0.0157**2 / 4, 972 * 0.387 * 0.0064 * 0.25 / 0.0254
"""The mass flow at 1 m/s."""
BUILDING = {
    "heat_load": 2e5, "supply_temperature": 120, "mixed_temperature": 90, "return_temperature": 70,
    "building_loss": 15e3, "heat_capacity": 4200, "return_pressure": 3e5, "static_pressure": 3e5, "building_height": 15,
}  # fmt: skip
METRE = 977.7 * 9.81
PIPE = {
    "installation": "above-ground", "wind_speed": 4, "diameter": 0.1, "length": 1000, "supply_temperature": 130,
    "ambient_temperature": -10, "heat_capacity": 4200, "layers": [{"thickness": 0.05, "conductivity": 0.04}],
}  # fmt: skip
WINDY, CALM = (ht.cylindrical_heat_transfer(130, -10, 1e12, film, 0.1, [0.05], [0.04])["Q"] for film in (25.6, 11.6))
DECAY = 1000 * WINDY / 140 / 4200
"""The mass flow at which the excess temperature falls to 1/e."""


def varying(kind, base):
    def turn(check, key, limit, safe, why, step=None, **fixed):
        return Turn(kind, check, lambda value: base | fixed | {key: value}, limit, safe, why, step)

    return turn


unit, sheet = varying("exchanger", UNIT), varying("exchanger-check", SHEET)
bundle, ejector, pipe = varying("shell-and-tube", BUNDLE), varying("ejector", BUILDING), varying("pipe-heat-loss", PIPE)


def foam(limit):
    return PIPE | {"layers": [{"thickness": 0.05, "conductivity": 0.027, "max_temperature": limit}]}


TURNS = [
    unit("duty_reached", "required_duty", DUTY, "below", "ht"),
    unit("hot_outlet_limit", "max_hot_outlet", 120 - DUTY / 4000, "above", "ht", 0.05),
    unit("cold_outlet_limit", "min_cold_outlet", 60 + DUTY / 8000, "below", "ht", 0.05),
    unit("hot_boiling", "hot_pressure", AT_120 + 5e4, "above", "steam tables and 0.5 bar"),
    unit("cold_boiling", "cold_pressure", AT_120 + 5e4, "above", "an endless area", cold_flow=0.1, area=20),
    sheet("heat_balance", "cold_flow", 1.01 / 0.99, "below", "2 % of the mean", 0.001),
    sheet("stated_duty_met", "stated_duty", 160e3 / 0.98, "below", "2 %"),
    sheet("coefficient_credible", "area", 0.8, "above", "8000 W/K at 10000 W/(m2·K)"),
    sheet("fouling_allowance", "hot_fouling", 1 / 4000, "below", "1/U", area=2),
    sheet("fouling_allowance", "hot_fouling", 1 / 5000, "below", "1/U as stated", area=2, stated_coefficient=5000),
    sheet("area_sufficient", "area", 2.2, "above", "2 m2 and 10 %", stated_coefficient=4000, min_area_margin=0.1),
    sheet("outlets_match", "area", 38 / 22, "above", "NTU = ε/(1 − ε) at 38 K of 60", stated_coefficient=4000),
    sheet("hot_boiling", "hot_pressure", AT_130 + 5e4, "above", "steam tables and 0.5 bar"),
    sheet("cold_boiling", "cold_pressure", AT_110 + 5e4, "above", "steam tables and 0.5 bar"),
    sheet("hot_loss_limit", "hot_pressure_loss", 4e4, "below", "as typed", max_pressure_loss=4e4),
    sheet("cold_loss_limit", "cold_pressure_loss", 4e4, "below", "as typed", max_pressure_loss=4e4),
    bundle("duty_reached", "required_duty", 1482.7e3, "below", "dh-12, computed here"),
    bundle("shell_loss_limit", "max_shell_pressure_loss", 13156, "above", "dh-12, computed here"),
    bundle("tube_loss_limit", "max_tube_pressure_loss", 9566, "above", "dh-12, computed here"),
    bundle("tube_velocity_least", "tube_flow", 0.9 * IN_TUBES, "above", "ρ w A"),
    bundle("tube_velocity_limit", "tube_flow", 2.4 * IN_TUBES, "below", "ρ w A"),
    bundle("shell_velocity_least", "shell_flow", 0.6 * IN_SHELL, "above", "ρ w A"),
    bundle("shell_velocity_limit", "shell_flow", 1.5 * IN_SHELL, "below", "ρ w A"),
    bundle("tube_boiling", "tube_pressure", AT_130 + 5e4, "above", "steam tables and 0.5 bar"),
    bundle("shell_boiling", "shell_pressure", AT_120 + 5e4, "above", "steam tables", shell_inlet=120, tube_inlet=60),
    ejector("differential_available", "available_differential", 150e3, "above", "the minimum difference"),
    ejector("differential_available", "available_differential", 90.27e3, "above", "dh-14", min_differential=0),
    ejector("ejector_mixes", "mixed_temperature", 80, "above", "40 K / 10 K = 4", 0.1),
    ejector("no_flashing", "return_pressure", AT_120, "above", "steam tables"),
    ejector("building_full", "static_pressure", 20 * METRE, "above", "15 m and the margin"),
    ejector("radiator_pressure", "static_pressure", 6e5 - 5 * METRE, "below", "6 bar less the margin"),
    ejector("radiator_pressure", "return_pressure", 6e5 - 5 * METRE - 15e3, "below", "and less the building's loss"),
    ejector("mixed_temperature_met", "mixed_temperature", 92, "below", "the ejector of dh-14 gives 90 °C", 0.3,
            nozzle_diameter=9.89e-3, chamber_diameter=22.14e-3, building_loss=15e3 * (20 / 22) ** 2),
    pipe("surface_limit", "max_surface_temperature", -10 + CALM / (11.6 * math.pi * 0.2), "above", "ht, no wind", 0.05),
    pipe("end_temperature_limit", "mass_flow", DECAY / math.log(140 / 130), "above", "ht", min_end_temperature=120),
    pipe("no_freezing", "mass_flow", DECAY / math.log(140 / 10), "above", "ht, and an exponential decay"),
    pipe("heat_arrives", "mass_flow", DECAY / math.log(140 / 80), "above", "ht", return_temperature=70),
    pipe("loss_share_limit", "max_loss_share", WINDY / 1000, "above", "ht", heat_sent=1e6),
    Turn("pipe-heat-loss", "layer_temperature", foam, 130, "above", "the water's temperature"),
]  # fmt: skip

WORSENINGS = [
    Worsening("exchanger", "less area",
              lambda draw, worse: UNIT | {"area": draw.uniform(3, 5) * (1.1 - worse), "required_duty": 1.8e5,
                                          "max_hot_outlet": 75, "min_cold_outlet": 80},
              ("duty_reached", "hot_outlet_limit", "cold_outlet_limit"), designs=2),
    Worsening("exchanger", "hotter water",
              lambda draw, worse: UNIT | {"hot_inlet": draw.uniform(95, 100) + 30 * worse, "hot_pressure": 1.7e5},
              ("hot_boiling",), designs=2),
    Worsening("exchanger-check", "less area",
              lambda draw, worse: SHEET | {"area": draw.uniform(3, 5) * (1.1 - worse), "stated_coefficient": 4000,
                                           "hot_fouling": 1e-4},
              ("area_sufficient", "fouling_allowance", "coefficient_credible"), designs=2),
    Worsening("shell-and-tube", "more flow",
              lambda draw, worse: BUNDLE | {"tube_flow": 12 + draw.uniform(20, 30) * worse,
                                            "shell_flow": 16 + 30 * worse,
                                            "max_shell_pressure_loss": 3e4, "max_tube_pressure_loss": 3e4},
              ("tube_velocity_limit", "shell_velocity_limit", "shell_loss_limit", "tube_loss_limit"), designs=2),
    Worsening("ejector", "more loss in the building",
              lambda draw, worse: BUILDING | {"building_loss": 1e4 + draw.uniform(4e4, 6e4) * worse,
                                              "return_pressure": 5.2e5, "available_differential": 2e5},
              ("differential_available", "radiator_pressure"), designs=2),
    Worsening("ejector", "less pressure",
              lambda draw, worse: BUILDING | {"return_pressure": draw.uniform(3e5, 4e5) * (1.1 - worse)},
              ("no_flashing", "building_full"), designs=2),
    Worsening("pipe-heat-loss", "thinner insulation",
              lambda draw, worse: PIPE | {
                  "layers": [{"thickness": draw.uniform(0.08, 0.1) * 0.01**worse, "conductivity": 0.04}],
                  "mass_flow": 0.4, "max_surface_temperature": 40, "min_end_temperature": 90, "heat_sent": 1e6,
                  "max_loss_share": 0.1, "return_temperature": 40},
              ("surface_limit", "end_temperature_limit", "loss_share_limit", "no_freezing", "heat_arrives"), designs=2),
]  # fmt: skip
