"""The checks of the demand, the intake, the basin, the tank and the dosing."""

import math

import fluids

from tests.checks import Turn, Worsening


def varying(base, key):
    return lambda value: {**base, key: value}


def worse(base, key, start, end):
    """`key` goes from `start` to about `end`."""
    return lambda generator, severity: {**base, key: start + severity * (end - start) * generator.uniform(0.9, 1)}


TOWN = {"population": 5000, "growth_rate": 0.01, "design_period": "20 year", "unit_demand": "150 l/head/day"}
TANK = {"daily_demand": "1000 m3/day", "fire_flow": 0.01}
DOSING = {"flow": 0.05, "dose": "1 mg/l", "tank_volume": 1000, "pump_capacity": "2 l/h"}
CANAL = {"width": 1, "height": 0.8, "slope": 0.002, "manning_n": 0.015, "flow": 0.3}
CULVERT = {"diameter": 0.5, "slope": 0.004, "manning_n": 0.013}
LEVELS = {**CANAL, "upstream_level": 101, "downstream_level": 100, "length": 500}
BOX = {"flow": 0.025, "outlet_diameter": 0.2, "weir_width": 1}
SPRING = {**BOX, "floor_level": 100, "overflow_height": 1.2, "greatest_flow": 0.075}
STOKES = {**BOX, "settling_law": "stokes", "grain_size": 5e-5, "density": 1000, "dynamic_viscosity": 0.001}
BASIN = {"flow": 0.15, "diameter": 0.4, "length": 7, "width": 3.5, "working_volume": 38.41, "submergence_ratio": 2}
SWING = {**BASIN, "flows": "duration [s],inflow [l/s],outflow [l/s]\n300,50,150\n600,50,0"}

SPEED = fluids.V_Manning(0.6 / 2.2, 0.002, 0.015)  # in the canal, 0.6 m deep
AT_DEPTH = {**CANAL, "flow": 0.6 * SPEED}
FULL_BORE = math.pi * 0.25**2 * fluids.V_Manning(0.125, 0.004, 0.013)
BOX_DEPTH = 1.1 + (0.025 / 1.705) ** (2 / 3)
DAY = 86400

TURNS = [
    Turn("demand", "spring_yield", varying(TOWN, "least_yield"), 5000 * 1.01**20 * 0.15 / DAY, "above", "N·n"),
    Turn("storage-tank", "volume_enough", varying(TANK, "volume"), 150 + 330 + 72, "above", "15 %, 33 % and a fire"),
    Turn("disinfection", "freshness", varying(DOSING, "storage_time"), 15 * DAY, "below", "15 days"),
    Turn("disinfection", "pump_enough", varying(DOSING, "pump_capacity"), 0.05 / 130_000, "above", "C·Q/S"),
    Turn("disinfection", "contact_enough", varying(DOSING, "tank_volume"), 1800 * 0.05 / 0.1, "above", "t·Q/β"),
    Turn("disinfection", "dose_enough", varying({**DOSING, "chlorine_demand": "0.5 mg/l"}, "dose"), 0.7e-3, "above",
         "0.5 + 0.2 mg/l"),
    Turn("open-channel", "capacity_enough", varying(CANAL, "flow"), 0.6 * SPEED, "below", "Manning by fluids"),
    Turn("open-channel", "freeboard_enough", varying(AT_DEPTH, "height"), 0.8, "above", "Manning by fluids"),
    Turn("open-channel", "free_surface", varying(CULVERT, "flow"), 1.0757 * FULL_BORE, "below",
         "a circle carries at most 1.0757 times its full flow"),
    Turn("open-channel", "velocity_limit", varying(AT_DEPTH, "max_velocity"), SPEED, "above", "Manning by fluids"),
    Turn("open-channel", "velocity_least", varying(AT_DEPTH, "min_velocity"), SPEED, "below", "Manning by fluids"),
    Turn("open-channel", "slope_agrees", varying(LEVELS, "slope"), 1.02 / 500, "below", "1 m in 500 m, within 2 %"),
    Turn("collecting-box", "outlet_submerged", varying(BOX, "outlet_cover"),
         0.7245 * 0.025 / (math.pi * 0.01) * math.sqrt(0.2) + 0.1, "above", "Gordon, lateral"),
    Turn("collecting-box", "weir_free", varying(BOX, "weir_height"), 1, "above", "0.3 m and 0.7 m"),
    Turn("collecting-box", "weir_fits", varying(BOX, "chamber_width"), 1, "above", "the width of the crest"),
    Turn("collecting-box", "chamber_slow", varying(BOX, "max_velocity"), 0.025 / BOX_DEPTH, "above", "Q/(B·h)"),
    Turn("collecting-box", "chamber_long", varying(STOKES, "chamber_length"),
         1.5 * 0.025 / (1650 * 9.81 * 5e-5**2 / 0.018), "above", "Hazen's surface load with Stokes's law"),
    Turn("collecting-box", "overflow_dry", varying(BOX, "overflow_height"), BOX_DEPTH, "above", "Q = 1.705·b·H^1.5"),
    Turn("collecting-box", "spring_free", varying(SPRING, "spring_level"), 101.2 + (0.075 / 1.705) ** (2 / 3), "above",
         "Q = 1.705·b·H^1.5", 0.002),
    Turn("pressure-basin", "outlet_submerged", varying(BASIN, "submergence_ratio"),
         0.5434 * 0.15 / (math.pi * 0.04) / math.sqrt(0.4) + 0.5, "above", "Gordon, symmetric"),
    Turn("pressure-basin", "width_least", varying(BASIN, "width"), 0.68, "above", "1.7 diameters"),
    Turn("pressure-basin", "height_enough", varying(BASIN, "height"), 0.4 + 0.8 + 38.41 / 24.5 + 0.5, "above",
         "axis, submergence, working depth and freeboard"),
    Turn("pressure-basin", "volume_enough", varying(SWING, "working_volume"), 30, "above", "100 l/s for 300 s"),
]  # fmt: skip

WORSENINGS = [
    Worsening("demand", "more people", worse({**TOWN, "least_yield": 0.015}, "population", 4000, 12000),
              ("spring_yield",)),
    Worsening("storage-tank", "a smaller tank", worse(TANK, "volume", 900, 200), ("volume_enough",)),
    Worsening("disinfection", "more flow", worse(DOSING, "flow", 0.02, 0.15), ("pump_enough", "contact_enough")),
    Worsening("disinfection", "less chlorine", worse(DOSING, "dose", 1e-3, 0), ("dose_enough",), 2),
    Worsening("disinfection", "longer in store", worse(DOSING, "storage_time", DAY, 40 * DAY), ("freshness",), 2),
    Worsening("open-channel", "more flow", worse({**CULVERT, "max_velocity": 1}, "flow", 0.01, 0.5),
              ("capacity_enough", "free_surface", "freeboard_enough", "velocity_limit"), 2),
    Worsening("open-channel", "lower walls", worse(CANAL, "height", 1, 0.02),
              ("capacity_enough", "freeboard_enough"), 2),
    Worsening("open-channel", "less flow", worse({**CANAL, "min_velocity": 0.6}, "flow", 0.3, 0.001),
              ("velocity_least",), 2),
    Worsening("collecting-box", "more flow",
              worse({**BOX, "chamber_length": 3, "overflow_height": 1.25}, "flow", 0.01, 0.4),
              ("outlet_submerged", "chamber_slow", "chamber_long", "overflow_dry"), 2),
    Worsening("collecting-box", "a greater flood", worse({**SPRING, "spring_level": 101.4}, "greatest_flow", 0.03, 0.5),
              ("spring_free",), 2),
    Worsening("pressure-basin", "more flow", worse(BASIN, "flow", 0.05, 0.5), ("outlet_submerged",), 2),
    Worsening("pressure-basin", "a narrower basin", worse({**BASIN, "height": 4}, "width", 4, 0.1),
              ("width_least", "height_enough"), 2),
    Worsening("pressure-basin", "less volume", worse(SWING, "working_volume", 50, 5), ("volume_enough",), 2),
]  # fmt: skip
