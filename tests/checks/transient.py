"""The checks of `transient`."""

import math

from scipy.optimize import brentq

from calcbook.core.registry import find_kind
from tests.checks import Turn, Worsening
from tests.transient.designs import AREA, IMPEDANCE, JOUKOWSKY, G, lost_supply, slam, smooth_line

KIND = "transient"
POWER_FAILURE = find_kind(KIND).specimens[1]
ATMOSPHERE = 101325
VAPOUR_HEAD = (2339 - ATMOSPHERE) / (1000 * G)


def rigid_swing(flow, storage):
    """The volume that a rigid column draws from a store of this area."""
    return flow * math.sqrt(1000 * storage / (G * AREA))


VESSEL_SWING = rigid_swing(0.01, 20 / (1.2 * (60 + ATMOSPHERE / (1000 * G))))
TANK_SWING = rigid_swing(0.1, 0.5) / 0.5


def tank(**levels):
    return lost_supply(0.1, time_step=0.5, duration=130, surge_tanks=[{"node": "N", "area": 0.5, **levels}])


def air_valve(**sizes):
    """With the flow 3 % higher, which is the worst of the runs that are checked."""
    return lost_supply(
        0.2 / 1.03,
        head=10,
        friction=0.002,
        time_step=0.25,
        air_valves=[{"node": "N", "outlet_diameter": 0.02, **sizes}],
    )


def leaving(drop):
    """The flow with which the column leaves the air valve, by Joukowsky."""
    return 0.2 - (10 + drop / (1000 * G)) / IMPEDANCE


AIR_DROP = 1.204 / 2 * (leaving(1000) / (0.6 * math.pi * 0.1**2 / 4)) ** 2
CHOKING_AREA = leaving(0.472 * ATMOSPHERE) * 0.528 / (0.6 * 0.6847 * math.sqrt(287 * 293.15))
RELIEVED = brentq(lambda h: 120 + IMPEDANCE * (AREA - 0.6 * math.pi * 0.04**2 / 4 * math.sqrt(2 * G * h)) - h, 120, 300)
NO_TORQUE = 0.68 / (0.68 + 0.87)  # of the way from 0° to 90° on the curves of the specimen
RUNAWAY = math.cos(NO_TORQUE * math.pi / 2) / math.sqrt(0.63 + 0.06 * NO_TORQUE)


def relief_on_rough_line(setting):
    """Friction puts the steady head at the valve 1 m below the 120 m at rest."""
    line = smooth_line()
    line["pipes"] = line["pipes"].replace("0.4,0,", "0.4,0.008,")
    return slam(relief_valves=[{"node": "N", "set_pressure": setting, "diameter": 0.1}]) | {"network": line}


def backflow(limit):
    network = {
        "calculation": "network",
        "nodes": "id,type,elevation,head\nSump,reservoir,-2,0\nN,junction,0,\nTank,reservoir,0,50",
        "pipes": "id,from,to,length,diameter [m],friction_factor,wave_speed\nP,N,Tank,100,1,0,1000",
        "pumps": "id,from,to,rated_flow [m3/s],rated_head\nPump,Sump,N,0.1,50",
    }
    pump = {"id": "Pump", "rated_speed": 150, "inertia": 5, "check_valve": "no", "curves": "Maker"}
    return {
        "network": network, "time_step": 0.05, "duration": 40, "pumps": [pump | {"max_reverse_speed": limit}],
        "suter_curves": POWER_FAILURE["suter_curves"],
    }  # fmt: skip


def rejection(limit, inertia=49000):
    plant = {
        "calculation": "network",
        "nodes": "id,type,elevation,head\nR,reservoir,0,205\nN,junction,0,\nO,reservoir,0,38",
        "pipes": "id,from,to,length,diameter [mm],friction_factor,wave_speed\nP,R,N,1029.72,3000,0.039856,1329",
        "valves": "id,from,to,diameter [mm],loss_coefficient\nUnit,N,O,2000,80",
    }
    unit = {
        "id": "Unit", "rated_head": 161.71, "rated_flow": 19.47, "rated_speed": "500 rpm", "rated_power": "28628 kW",
        "inertia": inertia, "runaway_flow_ratio": 0.875, "runaway_speed_ratio": 1.903, "max_speed_ratio": limit,
    }  # fmt: skip
    return {"network": plant, "time_step": 0.05, "turbines": [unit], "valves": "id,closure_time\nUnit,6.4"}


def with_station(length=2000, diameter=0.4, **station):
    pipes = [{"length": length, "diameter": diameter, "friction_factor": 0.02}]
    pumps = "id,rated_speed [rpm],power\nFirst,1480,stays\nSecond,1480,stays"
    changed = POWER_FAILURE["pump_station"] | {"pipes": pipes} | station
    return {"network": POWER_FAILURE["network"], "time_step": 0.2, "pumps": pumps, "pump_station": changed}


def unseen_dip(tolerance):
    """The valve moves and returns within one step, so that only the finer grid has any surge."""
    events = "element,time,setting\nV,0,1\nV,0.5,0.7\nV,1,1"
    return {
        "network": smooth_line(), "time_step": 1, "duration": 12, "events": events, "grid_check": "yes",
        "grid_tolerance": tolerance,
    }  # fmt: skip


TURNS = [
    Turn(KIND, "pressure_rating", lambda head: slam(rating=1000 * G * head), 120 + JOUKOWSKY, "above", "Joukowsky"),
    Turn(
        KIND, "steady_rating", lambda head: slam(rating=1000 * G * head, surge_allowance=1.5, velocity=0.2), 120,
        "above", "the static head",
    ),
    Turn(KIND, "least_pressure", lambda head: slam(min_pressure=head), 120 - JOUKOWSKY, "below", "Joukowsky"),
    Turn(KIND, "vapour", slam, JOUKOWSKY + VAPOUR_HEAD, "above", "Joukowsky, and the vapour pressure at 20 °C"),
    Turn(
        KIND, "vessel_volume",
        lambda shell: lost_supply(0.01, time_step=0.2, air_vessels=[{"node": "N", "air_volume": 20, "volume": shell}]),
        20 + VESSEL_SWING, "above", "the small swing of a rigid column", step=0.03 * VESSEL_SWING,
    ),
    Turn(KIND, "tank_floor", lambda level: tank(floor_level=level), 60 - TANK_SWING, "below", "rigid column", 0.1),
    Turn(KIND, "tank_top", lambda level: tank(top_level=level), 60 + TANK_SWING, "above", "rigid column", 0.1),
    Turn(
        KIND, "air_intake", lambda drop: air_valve(intake_diameter=0.1, max_drop=drop), AIR_DROP, "above",
        "Bernoulli for the air that replaces the column", step=0.05 * AIR_DROP,
    ),
    Turn(
        KIND, "air_choked", lambda area: air_valve(intake_diameter=math.sqrt(4 * area / math.pi)), CHOKING_AREA,
        "above", "the critical flow of an orifice", step=0.05 * CHOKING_AREA,
    ),
    Turn(
        KIND, "relief_pressure",
        lambda head: slam(relief_valves=[{"node": "N", "set_pressure": 125, "diameter": 0.04, "max_pressure": head}]),
        RELIEVED, "above", "Joukowsky, less the flow of the orifice",
    ),
    Turn(KIND, "relief_at_rest", relief_on_rough_line, 120, "above", "the level of the reservoir", step=0.3),
    Turn(KIND, "reverse_speed", backflow, RUNAWAY, "above", "the point of no torque on the curves", step=0.02),
    Turn(KIND, "overspeed", rejection, 1.6633, "above", "the worked case turb-11"),
    Turn(KIND, "duration", lambda time: slam(duration=time), 2, "above", "the downsurge comes after 2L/a", step=0.2),
    Turn(KIND, "grid", unseen_dip, 1, "above", "the whole downsurge is missed"),
    Turn(KIND, "station_pumps", lambda count: with_station(pump_count=count), 2.5, "below", "two pumps", step=0.5),
    Turn(
        KIND, "station_flow", lambda lift: with_station(static_lift=lift), 100 - (100 - 62) / 0.9**2, "above",
        "on two parabolas the flow goes with the root of the shut-off head less the lift",
    ),
    Turn(KIND, "station_length", with_station, 2000 / 0.9, "below", "10 % of the station's length"),
    Turn(KIND, "station_bore", lambda d: with_station(diameter=d), 0.4 / math.sqrt(0.9), "below", "10 % of its area"),
]  # fmt: skip

WORSENINGS = [
    Worsening(
        KIND, "more flow",
        lambda random, severity: slam(
            random.uniform(60, 120), 0.2 + 1.6 * severity, rating=random.uniform(16e5, 20e5), duration=20,
        ),
        ("pressure_rating", "least_pressure", "vapour"), designs=2, severities=5,
    ),
    Worsening(
        KIND, "a smaller shell",
        lambda random, severity: lost_supply(
            random.uniform(0.05, 0.1), friction=0.02,
            air_vessels=[{"node": "N", "air_volume": 2, "volume": 4 - 2 * severity}],
        ),
        ("vessel_volume",), designs=2, severities=4,
    ),
    Worsening(
        KIND, "a smaller tank",
        lambda random, severity: lost_supply(
            random.uniform(0.08, 0.12), time_step=0.5,
            surge_tanks=[{"node": "N", "area": 2 - 1.9 * severity, "floor_level": 56, "top_level": 64}],
        ),
        ("tank_floor", "tank_top"), designs=2, severities=4,
    ),
    Worsening(
        KIND, "a lighter rotor", lambda random, severity: rejection(random.uniform(1.5, 1.6), 1e5 - 6e4 * severity),
        ("overspeed",), designs=2, severities=4,
    ),
]  # fmt: skip
