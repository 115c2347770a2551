"""A pump station, and the first sizing of surge protection on the line of the worked cases."""

import math

from tests.checks import Turn, Worsening
from tests.checks.heating import METRE, diagram, network

PUMP = {
    "rated_flow": 0.1, "rated_head": 40, "shut_off_head": 50, "rated_efficiency": 0.8, "density": 1000,
    "static_lift": 30, "resistance": 1000,
}  # fmt: skip
"""H = 50 − 1000 Q², which meets its system at the rated point."""
LEVELS = {"static_lift": None, "suction_level": 0, "delivery_level": 30}
NPSH = (101_325 - 2339) / METRE
SHAFT = METRE * 0.1 * 40 / 0.8
LOOP = {
    "rated_flow": 0.005, "rated_head": 30, "shut_off_head": 40, "static_lift": 0, "resistance": 1.2e6,
    "temperature": 70, "density": 1000,
}  # fmt: skip


def heated(source, **changes):
    return LOOP | {"network": source} | changes


def circulating(**changes):
    """Pumps on a network that needs 5 l/s, and 20 m besides the loss in its plant."""
    needs = {"return_density": 1000, "available_differential": 20 * METRE}
    return heated({"calculation": "heating-network"} | network(**needs | changes))


def with_diagram(pipe_rating=16e5, **changes):
    """Its return pressure is 30 m, and one node lies 20 m below the plant."""
    heads = diagram(other={"elevation": 80}, pipe_rating=pipe_rating) | {"calculation": "piezometric-diagram"}
    return heated(heads, **changes)


G, AREA = 9.81, math.pi * 0.4**2 / 4
B = 1000 / (G * AREA)
MAIN = {"flow": 0.2, "length": 2000, "diameter": 0.4, "wave_speed": 1000}
LINE = MAIN | {"pipe_level": 0, "delivery_level": 62, "friction_factor": 0.02}
SMOOTH = LINE | {"friction_factor": 0}
BARE = SMOOTH | {"device": "none", "density": 1000}
VESSEL = LINE | {"device": "air-vessel", "air_volume": 2, "water_level": 1, "vessel_area": 2, "density": 1000}
TANK = SMOOTH | {"device": "open-tank", "tank_area": 0.5}
SWING = 0.2 * math.sqrt(2000 / (G * AREA * 0.5))
ONE_WAY = LINE | {"device": "one-way-tank", "tank_level": 10}
WHEEL = MAIN | {"device": "flywheel", "density": 1000, "pump_head": 75, "speed": "1480 rpm", "efficiency": 0.8}
RAMP = MAIN | {"device": "soft-start", "allowable_change": 20}
VALVE = MAIN | {"device": "check-valve", "driving_head": 50, "allowable_change": 30}
MAKER = "deceleration [m/s2],reverse_velocity [m/s]\n0,0\n10,0.2"
BYPASS = MAIN | {"device": "bypass", "bypass_diameter": 0.25, "bypass_loss_coefficient": 3}
AIR = {"device": "air-valve", "flow": 0.2}
RELIEF = MAIN | {"device": "relief-valve", "working_head": 67, "allowable_head": 130}


def turn(kind, base, check, key, limit, safe, why, step=None, **fixed):
    return Turn(kind, check, lambda value: base | fixed | {key: value}, limit, safe, why, step)


def station(*arguments, **fixed):
    return turn("pump-station", PUMP, *arguments, **fixed)


def device(*arguments, **fixed):
    return turn("surge-protection", *arguments, **fixed)


TURNS = [
    station("overcomes_lift", "static_lift", 50, "below", "the shut-off head"),
    station("flow_not_too_low", "static_lift", 50 - 2000 * 0.05**2, "below", "the duty at half the rated flow"),
    station("flow_not_too_high", "static_lift", 50 - 2000 * 0.13**2, "above", "the duty at 130 %"),
    station("on_curve", "static_lift", 20, "above", "the last point",
            curve="flow [l/s],head [m]\n0,50\n100,30", shut_off_head=None, rated_head=None),
    station("flow_reached", "required_flow", 0.1, "below", "the rated point"),
    station("motor_rating", "motor_power", 1.1 * SHAFT, "above", "ρ g Q H / η and 10 %"),
    station("motor_rating", "motor_power", 1.1 * SHAFT * 0.8**2, "above", "the torque goes with the speed squared",
            speed_ratio=0.8, static_lift=30 * 0.8**2),
    station("npsh", "pump_level", NPSH - 3.5, "below", "atmosphere less vapour", npsh_required=3, **LEVELS),
    station("no_boiling", "pump_level", NPSH - 2, "below", "and less the suction loss", suction_resistance=200,
            resistance=800, **LEVELS),
    station("pressure_rating", "allowable_pressure", 52 * METRE, "above", "shut-off head and 2 m", pump_level=-2,
            **LEVELS),
    station("lift_covers_levels", "static_lift_max", 30, "above", "the levels", **LEVELS | {"static_lift": 25}),
    Turn("pump-station", "network_duty", lambda x: circulating(plant_loss=x * METRE), 10, "below", "the rated point"),
    Turn("pump-station", "network_temperature", lambda x: circulating() | {"temperature": x}, 68, "above", "2 K"),
    Turn("pump-station", "network_inlet", lambda x: with_diagram(suction_pressure=x), 30 * METRE + 2e4, "below",
         "the return pressure and 0.2 bar"),
    Turn("pump-station", "network_rating", with_diagram, 90 * METRE, "above", "30 m, 40 m of shut-off head, and 20 m"),
    device(BARE, "no_separation", "flow", (62 + NPSH) / B, "below", "Joukowsky"),
    device(BARE, "no_vacuum", "flow", 62 / B, "below", "Joukowsky"),
    device(BARE, "summit_no_vacuum", "summit_level", 62 - 0.05 * B, "below", "Joukowsky", flow=0.05,
           summit_distance=900),
    device(BARE, "pressure_max", "allowable_head", 62 + 0.05 * B, "above", "Joukowsky", flow=0.05),
    device(BARE, "pressure_max", "allowable_head", 122, "above", "the steady head governs a long main", flow=0.05,
           friction_factor=None, friction_loss=60),
    device(VESSEL, "volume", "device_volume", 1.25 * 3.561, "above", "vessel-01, computed here"),
    device(VESSEL, "pressure_max", "allowable_head", 103.8, "above", "vessel-01, computed here"),
    device(VESSEL, "no_vacuum", "pipe_level", 32.05, "below", "vessel-01, computed here"),
    device(VESSEL, "no_vacuum", "outflow_resistance", 74.91 / (0.2 - 74.91 / B) ** 2, "below", "r q² = B (Q − q)",
           air_volume=200),
    device(VESSEL, "summit_no_vacuum", "summit_level", (32.05 + 62) / 2, "below", "vessel-01", summit_distance=1000),
    device(TANK, "does_not_empty", "floor_level", 62 - SWING, "below", "the swing without friction"),
    device(TANK, "does_not_overflow", "rim_level", 62 + SWING, "above", "the swing without friction"),
    device(TANK, "start_below_rim", "rim_level", 62 + 1.057 * SWING, "above", "by time steps, computed here", 0.25,
           friction_factor=None, friction_loss=0.5 * SWING),
    device(ONE_WAY, "volume", "device_volume", 1.25 * 0.557, "above", "oneway-01, computed here"),
    device(ONE_WAY, "pressure_max", "allowable_head", 114, "above", "62 m and 52 m; by characteristics 109.4 m"),
    device(WHEEL, "inertia_helps", "inertia", 7.2 * 4 / 0.940, "above", "inertia-01, computed here"),
    device(RAMP, "ramp_slow_enough", "ramp_time", 2 * 2000 * 0.2 / (AREA * G * 20), "above", "Michaud"),
    device(VALVE, "slam_limit", "reverse_velocity", 30 * G / 1000, "below", "Joukowsky"),
    device(VALVE, "slam_limit", "allowable_change", 0.1 * 1000 / G, "above", "the characteristic, not the lower figure",
           valve_characteristic=MAKER, column_length=10 * G, reverse_velocity=0.01),
    device(VALVE, "on_characteristic", "column_length", 5 * G, "above", "g ΔH / L", valve_characteristic=MAKER),
    device(BYPASS, "bypass_opens", "pump_head", 0.2 * B, "below", "Joukowsky"),
    device(AIR, "intake_capacity", "orifice_diameter", 0.0675, "above", "airvalve-01, computed here"),
    device(AIR, "intake_drop", "pressure_drop", 1e4, "below", "0.1 bar"),
    device(RELIEF, "relief_capacity", "valve_area", (0.2 - 63 / B) / math.sqrt(2 * G * 130), "above", "an orifice"),
    device(RELIEF, "opens_in_time", "opening_delay", 4, "below", "2 L / a"),
    device(RELIEF, "closes_slowly", "closing_time", 20, "above", "five times 2 L / a"),
]  # fmt: skip


def more_flow(name, base, checks):
    def design(draw, worse):
        return base | {"flow": draw.uniform(0.01, 0.02) + 0.5 * worse}

    return Worsening("surge-protection", f"more flow, {name}", design, checks, designs=2)


WORSENINGS = [
    Worsening("pump-station", "a higher lift",
              lambda draw, worse: PUMP | {"static_lift": 25 + draw.uniform(26, 30) * worse, "required_flow": 0.09},
              ("overcomes_lift", "flow_reached"), designs=2),
    Worsening("pump-station", "a higher speed",
              lambda draw, worse: PUMP | LEVELS | {
                  "speed_ratio": 1 + draw.uniform(0.4, 0.6) * worse, "motor_power": 6e4, "pump_level": 5,
                  "npsh_required": 3, "allowable_pressure": 6e5},
              ("motor_rating", "npsh", "pressure_rating", "flow_not_too_high"), designs=2),
    Worsening("pump-station", "a network that needs more",
              lambda draw, worse: circulating(plant_loss=draw.uniform(15, 30) * METRE * worse),
              ("network_duty",), designs=1),
    more_flow("no device", BARE | {"allowable_head": 100}, ("no_separation", "no_vacuum", "pressure_max")),
    more_flow("a vessel", VESSEL | {"device_volume": 4, "allowable_head": 100, "summit_level": 50,
                                    "summit_distance": 1000}, ("volume", "pressure_max", "summit_no_vacuum")),
    more_flow("a tank", TANK | {"floor_level": 50, "rim_level": 75},
              ("does_not_empty", "does_not_overflow", "start_below_rim")),
    more_flow("a ramp", RAMP | {"ramp_time": 30}, ("ramp_slow_enough",)),
    more_flow("an air valve", AIR | {"orifice_diameter": 0.06}, ("intake_capacity",)),
    more_flow("a relief valve", RELIEF | {"valve_area": 0.003}, ("relief_capacity",)),
]  # fmt: skip
