"""The kinds network, tank-levels, pipe-flow and control-valve. Every limit is worked out here by hand."""

import math

from tests.checks import Turn, Worsening

G, WEIGHT = 9.81, 9810
BAR = 1e5
AREA = math.pi * 0.1**2 / 4
RESISTANCE = 0.02 * 1000 / 0.1 / (2 * G * AREA**2)  # of the pipe that most designs here have: loss = this · Q²
FLOW = 0.01
LOSS = RESISTANCE * FLOW**2
TANK = math.pi * 10**2 / 4
DARCY = "Darcy and Weisbach with a fixed factor"


def pipe(name, start, end, **more):
    return {"id": name, "from": start, "to": end, "length": 1000, "diameter": 0.1, "friction_factor": 0.02, **more}


def reservoir(name, head, **more):
    return {"id": name, "type": "reservoir", "elevation": head - 1, "head": head, **more}


def village(flow=FLOW, node=None, source=None, main=None, **more):
    """A reservoir at 60 m feeds a tap at 0 m."""
    nodes = [reservoir("R", 60, **source or {}), {"id": "A", "elevation": 0, "demand": flow, **(node or {})}]
    return {"density": 1000, "nodes": nodes, "pipes": [pipe("P", "R", "A", **main or {})], **more}


def summit(level, **more):
    nodes = [reservoir("R", 60), {"id": "S", "elevation": level}, {"id": "A", "elevation": 0, "demand": FLOW}]
    return {"nodes": nodes, "pipes": [pipe("P", "R", "S"), pipe("Q", "S", "A")], **more}


def lift(level):
    """A pump whose shut-off head is 4/3 of 45 m."""
    return {
        "nodes": [reservoir("W", 1), {"id": "A", "elevation": 0}, reservoir("R", level + 1)],
        "pipes": [pipe("P", "A", "R")],
        "pumps": [{"id": "U", "from": "W", "to": "A", "rated_flow": FLOW, "rated_head": 45}],
    }


def sucking(height, **pump):
    """A pump stands this high above its well, and draws 10 l/s through the usual pipe, a tenth as long."""
    return {
        "density": 1000,
        "nodes": [reservoir("W", 0), {"id": "S", "elevation": height}, {"id": "A", "elevation": 0, "demand": FLOW}],
        "pipes": [pipe("P", "W", "S", length=100)],
        "pumps": [{"id": "U", "from": "S", "to": "A", "rated_flow": FLOW, "rated_head": 45, **pump}],
        "max_pressure": 100,
    }


def rising_outlet(highest):
    design = lift(30)
    design["nodes"][0]["min_head"], design["nodes"][2]["max_head"] = 0.5, highest
    return design


def falling_main(highest):
    """Between two reservoirs, of which the lower can fall to 49.5 m."""
    nodes = [reservoir("R", 60, max_head=highest), reservoir("S", 50, min_head=49.5)]
    return {"nodes": nodes, "pipes": [pipe("P", "R", "S")], "max_velocity": 2}


def sustained(setting):
    return {
        "nodes": [reservoir("R", 60), {"id": "S", "elevation": 0}, {"id": "A", "elevation": 0, "demand": FLOW}],
        "pipes": [pipe("P", "R", "S")],
        "valves": [{"id": "V", "from": "S", "to": "A", "type": "sustaining", "diameter": 0.1, "set_pressure": setting}],
    }


def _network_turns():
    velocity = FLOW / AREA
    driven = {"demand_model": "pressure-driven"}
    for check, design, limit, safe, why in (
        ("least_pressure", lambda x: village(min_pressure=x), 60 - LOSS, "below", DARCY),
        ("least_pressure", lambda x: village(source={"min_head": x}, min_pressure=30), 30 + LOSS, "above", DARCY),
        ("required_pressure", lambda x: village(node={"required_pressure": x}), 60 - LOSS, "below", DARCY),
        ("greatest_pressure", lambda x: village(max_pressure=x), 60, "above", "the static head"),
        ("pressure_rating", lambda x: village(main={"rating": x}), 60 * WEIGHT, "above", "the static head"),
        ("pressure_rating", lambda x: village(source={"max_head": x}, default_rating=7 * BAR), 7 * BAR / WEIGHT,
         "below", "the static head"),
        ("pressure_rating", lambda x: village(main={"rating": x, "material": "pe100"}, temperature=40),
         60 * WEIGHT / 0.74, "above", "PE keeps 0.74 of its rating at 40 °C"),
        ("greatest_velocity", lambda x: village(max_velocity=x), velocity, "above", "Q/A"),
        ("least_velocity", lambda x: village(min_velocity=x), velocity, "below", "Q/A"),
        ("vacuum", summit, 60 - LOSS + 1, "below", "the grade line, and 1 m of vacuum"),
        ("vacuum", lambda x: summit(x, temperature=90, max_vacuum=8), 60 - LOSS + 31140 / (965.3 * G), "below",
         "water boils at 70.18 kPa at 90 °C"),
        ("demand_met", lambda x: village(full_flow_pressure=x, **driven), 60 - LOSS, "below", DARCY),
        ("pumps_deliver", lift, 60, "below", "the shut-off head"),
        ("pumps_deliver", rising_outlet, 60.5, "below", "the shut-off head above the lowest level"),
        ("greatest_velocity", falling_main, 49.5 + RESISTANCE * (2 * AREA) ** 2, "below", DARCY),
        ("vacuum", lambda x: village(source={"min_head": x}), 58, "above", "1 m below the outlet"),
        ("npsh", lambda x: sucking(x, npsh_required=4), (101325 - 2339) / WEIGHT - LOSS / 10 - 4.5, "below",
         "the atmosphere, less vapour pressure, lift and loss"),
        ("valves_hold", sustained, 60 - LOSS, "below", DARCY),
    ):  # fmt: skip
        yield Turn("network", check, design, limit, safe, why)


def _residual_turns():
    """A figure is changed in the solved workbook, by just what the residual allows: 0.01 l/s, or 5 mm."""
    throttled = sustained(0) | {"valves": "id,from,to,diameter [mm],loss_coefficient\nV,S,A,100,10"}
    velocity_head = (FLOW / AREA) ** 2 / (2 * G)
    pumped = {
        "nodes": [reservoir("W", 1), {"id": "A", "elevation": 0, "demand": FLOW}],
        "pumps": [{"id": "U", "from": "W", "to": "A", "rated_flow": FLOW, "rated_head": 15}],
    }
    for check, design, edited, limit, step in (
        ("continuity", village(), ("nodes", "demand"), FLOW + 1e-5, 2e-6),
        ("pipe_balance", village(), ("pipes", "length"), 1000 * (1 + 0.005 / LOSS), 0.1),
        ("valve_balance", throttled, ("valves", "loss_coefficient"), 10 + 0.005 / velocity_head, 0.02),
        ("pump_balance", pumped, ("pumps", "rated_head"), 15.005, 0.001),
    ):
        yield Turn("network", check, lambda _, design=design: design, limit, "below", "the tolerance", step, edited)


def tower(demand, depth=2, main=None, **more):
    """A tank 10 m wide, between 0.5 and 4 m deep, 30 m above its only junction."""
    return {
        "calculation": "network",
        "density": 1000,
        "nodes": [
            {"id": "T", "type": "tank", "elevation": 40, "head": 40 + depth},
            {"id": "A", "elevation": 10, "demand": demand},
        ],
        "pipes": [pipe("P", "T", "A", **{"friction_factor": 0, **(main or {})})],
        "tanks": [{"node": "T", "min_level": 0.5, "max_level": 4, "diameter": 10, "when_full": "spills"}],
        **more,
    }


def event(network, **more):
    return {"network": network, "duration": 36000, "time_step": 1800, "after_period": "ends", **more}


def day(design, **more):
    return {"network": {"calculation": "network", **design}, "duration": 3600, **more}


def cycling(band):
    """A pump of 20 l/s against a draw of 5 l/s."""
    network = tower(0.005)
    network["nodes"].append(reservoir("W", 1))
    return network | {
        "pumps": [{"id": "U", "from": "W", "to": "A", "curve": "K"}],
        "curves": "curve,flow [l/s],head [m]\nK,19.999,1000\nK,20,40",
        "controls": f"link,status,when,node,level [m]\nU,closed,above,T,{2 + band}\nU,open,below,T,2",
    }


def _period_turns():
    balance, rise = "a balance of volumes", 0.002 * 36000 / TANK
    for check, design, limit, safe in (
        ("emptying", lambda x: event(tower(x)), 1.5 * TANK / 36000, "below"),
        ("demand_met", lambda x: event(tower(x)), 1.5 * TANK / 36000, "below"),
        ("overflow", lambda x: event(tower(-x)), 2 * TANK / 36000, "below"),
        ("least_pressure", lambda x: event(tower(0.002), min_pressure=x), 32 - rise, "below"),
        ("greatest_pressure", lambda x: event(tower(-0.002), max_pressure=x), 32 + rise, "above"),
        ("pressure_rating", lambda x: event(tower(-0.002, main={"rating": x})), (32 + rise) * WEIGHT, "above"),
        ("greatest_velocity", lambda x: event(tower(0.002), max_velocity=x), 0.002 / AREA, "above"),
        ("starts", lambda x: {"network": cycling(x), "max_starts": 4}, 21600 / (TANK / 0.015 + TANK / 0.005), "above"),
    ):  # fmt: skip
        yield Turn("tank-levels", check, design, limit, safe, balance)
    yield Turn("tank-levels", "vacuum", lambda x: day(summit(x)), 60 - LOSS + 1, "below", "the grade line")
    yield Turn("tank-levels", "valves_hold", lambda x: day(sustained(x)), 60 - LOSS, "below", DARCY)
    yield Turn(
        "tank-levels", "least_pressure", lambda x: day(village(source={"min_head": x}, min_pressure=30)), 30 + LOSS,
        "above", DARCY,
    )  # fmt: skip
    yield Turn(
        "tank-levels", "greatest_pressure", lambda x: day(village(source={"max_head": x}, max_pressure=70)), 70 + LOSS,
        "below", DARCY,
    )  # fmt: skip
    shutting = {"tanks": [{"node": "T", "max_level": 4, "diameter": 10}]}
    yield Turn(
        "tank-levels", "solution", lambda x: event(tower(-x, **shutting)), 2 * TANK / 36000, "below",
        "an imposed inflow has no way once the tank is full",
    )  # fmt: skip


def one_pipe(**more):
    return {
        "length": 1000,
        "diameter": 0.1,
        "flow": FLOW,
        "friction_law": "fixed",
        "fixed_friction_factor": 0.02,
        **more,
    }


def main_with_valve(flow=None, duty=None, **more):
    """A linear valve whose open loss equals that of its line, so that Q/Q_free = τ/√(τ² + 1)."""
    design = {"available_head": 40, "length": 1000, "diameter": 0.1, "friction_factor": 0.02, "density": 1000}
    duties = {"duties": [{"flow": flow, **(duty or {})}]} if flow else {}
    return {**design, "characteristic": "linear", "loss_coefficient": 200, **duties, **more}


FREE = math.sqrt(40 / RESISTANCE)
HALF_OPEN = FREE * 0.5 / math.sqrt(1.25)
EFFECTIVE = 1 / math.sqrt(2)  # of the closing time, as the gain is 1 at the seat


def _valve_turns():
    law, closing = "the installed characteristic of a linear valve", {"closing_time": 20, "wave_speed": 1000}
    vapour = (101325 - 2339) / WEIGHT
    michaud = 2 * 1000 * (FREE / math.sqrt(2) / AREA) / (G * 20 * EFFECTIVE)
    for check, design, limit, safe, why in (
        ("capacity", main_with_valve, FREE / math.sqrt(2), "below", law),
        ("capacity", lambda x: main_with_valve(FREE / 2, {"available_head": x}), 20, "above", law),
        ("least_stroke", main_with_valve, FREE * 0.1 / math.sqrt(1.01), "above", law),
        ("least_gain", lambda x: main_with_valve(HALF_OPEN, min_gain=x), 1.25**-1.5, "below", law),
        ("greatest_gain", lambda x: main_with_valve(HALF_OPEN, max_gain=x), 1.25**-1.5, "above", law),
        ("cavitation", lambda x: main_with_valve(HALF_OPEN, cavitation_limit=x), vapour / 32, "below", "σ by hand"),
        ("flashing", lambda x: main_with_valve(HALF_OPEN, temperature=120, back_pressure=x),
         (198670 - 101325) / WEIGHT, "above", "water boils at 198.67 kPa at 120 °C"),
        ("slow_closure", lambda x: main_with_valve(closing_time=x, wave_speed=1000), 2 / EFFECTIVE, "above", "2L/a"),
        ("closure_surge", lambda x: main_with_valve(allowable_rise=x, **closing), michaud, "above", "Michaud"),
        ("closure_surge", lambda x: main_with_valve(HALF_OPEN, {"available_head": 160}, allowable_rise=x, **closing),
         2 * michaud, "above", "four times the head gives twice the flow"),
    ):  # fmt: skip
        yield Turn("control-valve", check, design, limit, safe, why)


TURNS = [
    *_network_turns(),
    *_residual_turns(),
    *_period_turns(),
    Turn("pipe-flow", "velocity_limit", lambda x: one_pipe(flow=x), 2 * AREA, "below", "Q/A against 2 m/s"),
    Turn("pipe-flow", "velocity_least", lambda x: one_pipe(min_velocity=x), FLOW / AREA, "below", "Q/A"),
    Turn("pipe-flow", "head_available", lambda x: one_pipe(available_head=x), LOSS, "above", DARCY),
    *_valve_turns(),
]


def _more_demand(chance, severity):
    design = summit(chance.uniform(35, 45), min_pressure=chance.uniform(10, 20), max_velocity=chance.uniform(1, 1.5))
    design["nodes"][2]["demand"] = 0.002 + 0.015 * severity
    design["nodes"][1]["required_pressure"] = 5
    return design


def _higher_source(chance, severity):
    limits = {"max_pressure": chance.uniform(65, 90), "default_rating": chance.uniform(6.5, 9) * BAR}
    return village(chance.uniform(0.001, 0.015), source={"max_head": 60 + 40 * severity}, **limits)


def _smaller_tank(chance, severity):
    peak = chance.uniform(1.3, 1.8)
    network = tower(0.01, patterns=f"pattern,factor\nDay,{peak}\nDay,{2 - peak}\nDay,{2 - peak}\nDay,{peak}")
    network["nodes"][1]["pattern"] = "Day"
    network["nodes"].append({"id": "Spring", "elevation": 40, "demand": -0.01})
    network["pipes"].append(pipe("Q", "Spring", "T"))
    network["tanks"][0]["diameter"] = 16 - 12 * severity
    return {"network": network | {"pattern_step": 21600}, "time_step": 1800, "min_pressure": 31}


WORSENINGS = [
    Worsening(
        "network", "more demand", _more_demand, ("least_pressure", "required_pressure", "vacuum", "greatest_velocity")
    ),
    Worsening("network", "a higher source", _higher_source, ("greatest_pressure", "pressure_rating")),
    Worsening(
        "network",
        "less flow",
        lambda c, s: village(0.012 * (1.01 - s), min_velocity=c.uniform(0.3, 1)),
        ("least_velocity",),
    ),
    Worsening("network", "a greater lift", lambda c, s: lift(c.uniform(30, 50) + 50 * s), ("pumps_deliver",)),
    Worsening("network", "a higher pump", lambda c, s: sucking(8 * s, npsh_required=c.uniform(2, 5)), ("npsh",)),
    Worsening("network", "a higher setting", lambda c, s: sustained(c.uniform(10, 30) + 50 * s), ("valves_hold",)),
    Worsening(
        "network",
        "more demand under pressure-driven demands",
        lambda c, s: village(0.002 + 0.03 * s, demand_model="pressure-driven", full_flow_pressure=c.uniform(5, 30)),
        ("demand_met",),
    ),
    Worsening("tank-levels", "a smaller tank", _smaller_tank, ("emptying", "least_pressure", "demand_met"), designs=2),
    Worsening(
        "tank-levels",
        "more inflow",
        lambda c, s: event(
            tower(-0.0005 - 0.006 * s, main={"rating": 33 * WEIGHT}),
            max_pressure=c.uniform(32.5, 33.5),
            max_velocity=0.5,
        ),
        ("overflow", "greatest_pressure", "pressure_rating", "greatest_velocity"),
        designs=2,
    ),
    Worsening(
        "tank-levels",
        "a narrower band of levels",
        lambda c, s: {"network": cycling(1.8 - 1.4 * s), "max_starts": c.choice([3, 4])},
        ("starts",),
        designs=2,
        severities=4,
    ),
    Worsening(
        "pipe-flow",
        "more flow",
        lambda c, s: one_pipe(flow=0.002 + 0.03 * s, available_head=c.uniform(5, 50)),
        ("velocity_limit", "head_available"),
    ),
    Worsening(
        "pipe-flow",
        "a larger bore",
        lambda c, s: one_pipe(diameter=0.08 + 0.2 * s, min_velocity=c.uniform(0.3, 1)),
        ("velocity_least",),
    ),
    Worsening(
        "control-valve", "more flow", lambda c, s: main_with_valve(FREE * (c.uniform(0.1, 0.3) + s)), ("capacity",)
    ),
    Worsening(
        "control-valve",
        "less flow",
        lambda c, s: main_with_valve(FREE * 0.68 * (1.01 - s), cavitation_limit=c.uniform(0.28, 0.4)),
        ("least_stroke", "cavitation"),
    ),
    Worsening(
        "control-valve",
        "a quicker closure",
        lambda c, s: main_with_valve(closing_time=60 * 0.02**s, wave_speed=c.uniform(900, 1200), allowable_rise=40),
        ("slow_closure", "closure_surge"),
    ),
]
