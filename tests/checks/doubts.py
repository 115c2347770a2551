"""Checks that pass only on an assumption, and so turn into "not checked" where that assumption decides."""

import math
from functools import partial

import fluids

from tests.checks import Turn
from tests.transient.designs import JOUKOWSKY, slam, smooth_line

Doubt = partial(Turn, is_doubt=True)
WEIGHT = 1000 * 9.81
MILD_STEEL = 2 * 117.5e6 * 0.002 / 0.406 / WEIGHT
"""The head that a wall of 3 mm on a bore of 400 mm withstands, with 1 mm lost to corrosion."""


def walled(head, material="steel", wall=0.003, rating=40e5, **more):
    pipe = {"id": "P", "from": "R", "to": "N", "length": 1000, "diameter": 0.4, "friction_factor": 0.001}
    pipe |= {"wave_speed": 1000, "material": material, "wall_thickness": wall, "rating": rating, **more}
    return {key: value for key, value in smooth_line(head).items() if key != "calculation"} | {"pipes": [pipe]}


def own_pipe(head):
    return {
        "flow": 0.05, "source_level": head, "roughness": 1e-4, "density": 1000, "surge_allowance": 0,
        "profile": "chainage,level,pipe\n0,100,Thin\n1000,0",
        "own_pipes": "name,outside_diameter [mm],wall_thickness [mm],rating [bar]\nThin,406,3,40",
    }  # fmt: skip


def station(rating):
    return {
        "rated_flow": 0.03, "rated_head": 60, "static_lift": 50, "system_flow": 0.03, "system_head": 60,
        "suction_pressure": 0, "density": 1000, "allowable_pressure": rating * WEIGHT,
    }  # fmt: skip


def rising_main(rating):
    pumps = {"calculation": "pump-station", "rated_flow": 0.03, "rated_head": 60, "suction_level": 0, "density": 1000}
    return {
        "pump_station": pumps, "end_level": 50, "roughness": 1e-4, "surge_allowance": 0,
        "profile": "chainage,level,pipe\n0,0,Own\n1000,45",
        "own_pipes": [{"name": "Own", "outside_diameter": 0.22, "wall_thickness": 0.01, "rating": rating * WEIGHT}],
    }  # fmt: skip


def by_blasius(head):
    return {
        "length": 1000, "diameter": 0.2, "flow": 0.01 * math.pi, "roughness": 0.001, "friction_law": "blasius",
        "density": 1000, "dynamic_viscosity": 0.001, "available_head": head,
    }  # fmt: skip


def exchanger(**inputs):
    return {
        "shell_diameter": 0.387, "baffle_spacing": 0.25, "pitch": 0.0254, "tube_outside_diameter": 0.019,
        "tube_diameter": 0.0157, "length": 4, "tube_count": 124, "tube_passes": 2, "layout": "square",
        "shell_flow": 16, "shell_inlet": 70, "tube_flow": 12, "tube_inlet": 130, "tube_method": "cautious", **inputs,
    }  # fmt: skip


def viscous_tubes(reynolds):
    """Laminar flow gives about 230 kW here, and Gnielinski's formula over 800 kW."""
    viscosity = 4 * 12 / 62 / (math.pi * 0.0157 * reynolds)
    return exchanger(tube_dynamic_viscosity=viscosity, required_duty=5e5)


def viscous_shell(reynolds):
    """The mass flux and the equivalent diameter are those of the worked case dh-12."""
    return exchanger(shell_dynamic_viscosity=656.33 * 0.024234 / reynolds, required_duty=1e5)


def town_without_tank(hour):
    town = {"population": 2000, "growth_rate": 0, "design_period": "25 year", "unit_demand": "150 l/head/day"}
    return {
        "flow": "Town.design_flow", "source_level": 200, "roughness": 1e-4,
        "profile": "chainage,level,pipe\n0,197,PE100 110 PN16\n900,150",
        "sheets": {"Town": {"calculation": "demand", **town, "peak_hour_factor": hour}},
    }  # fmt: skip


def rejection_only(floor):
    return {
        "tunnel_length": 2000, "tunnel_area": 6, "flow": 10, "head_loss": 4, "tank_area": 30, "final_flow": 0,
        "floor_level": floor, "submergence": 0, "manoeuvre_time": 0,
    }  # fmt: skip


TURNS = [
    Doubt("network", "pressure_rating", walled, MILD_STEEL, "below", "Barlow at 235/2 MPa"),
    Doubt("network", "pressure_rating", partial(walled, allowable_stress=177e6), MILD_STEEL * 177 / 117.5, "below",
          "Barlow at the stress that is typed"),
    Doubt("network", "pressure_rating", partial(walled, material="copper"), 2 * 41e6 * 0.003 / 0.403 / WEIGHT,
          "below", "Barlow at 41 MPa"),
    Doubt("pipeline", "pressure_rating", own_pipe, MILD_STEEL, "below", "Barlow at 235/2 MPa"),
    Doubt("transient", "pressure_rating",
          lambda head: slam(network={"calculation": "network", **walled(head, wall=0.006)}, duration=1.5),
          2 * 117.5e6 * 0.005 / 0.412 / WEIGHT - JOUKOWSKY, "below", "Barlow, less Joukowsky's rise"),
    Doubt("pump-station", "pressure_rating", station, 100, "above", "five thirds of the rated head"),
    Doubt("pipeline", "pressure_rating", rising_main, 100, "above", "five thirds of the rated head"),
    Doubt("pipe-flow", "head_available", by_blasius, fluids.friction_factor(2e5, 0.005) * 5000 / (2 * 9.81), "above",
          "Colebrook, by fluids"),
    Doubt("shell-and-tube", "duty_reached", viscous_tubes, 3000, "above", "the range of Gnielinski's formula"),
    Doubt("shell-and-tube", "duty_reached", viscous_shell, 2000, "above", "the range of Kern's method"),
    Doubt("disinfection", "dose_enough", lambda dose: {"flow": 0.05, "dose": dose}, 5e-4, "above", "0.2 + 0.3 mg/l"),
    Doubt("pipeline", "peak_hour", town_without_tank, 1.01, "below", "any peak above the mean hour", step=0.01),
    Doubt("surge-tank", "acceptance", rejection_only, -10 / 6 * math.sqrt(2000 * 6 / (9.81 * 30)), "below",
          "v √(L A_t / g A_s)"),
]  # fmt: skip
