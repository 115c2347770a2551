"""`water-hammer`, `rigid-column` and `resonance`. The limits are classical closed forms."""

from math import cos, log, pi, sqrt, tan

from tests.checks import Turn, Worsening

G = 9.81
VAPOUR = (2339 - 101325) / (998.2 * G)
LINE = {"static_head": 150, "length": 500, "wave_speed": 1000, "velocity": 1}
SUDDEN, SLOW = LINE | {"closure_time": 0}, LINE | {"closure_time": 2}
JOUKOWSKY = 1000 / G
MICHAUD = JOUKOWSKY / 2

U_TUBE = {"length": 80, "diameter": 0.3, "friction_factor": 0, "head_difference": 2}
TWO_TANKS = U_TUBE | {"tank_area": 9, "second_tank_area": 1}
PIPE = {"length": 2000, "diameter": 0.5, "friction_factor": 0.02, "head_difference": 5}

# One frictionless pipe to a dead end has its first natural frequency at a/4L = 0.25 Hz.
ANGLE = 2 * pi * 0.2
SWING = 1 / cos(ANGLE)
SECOND_SWING = 0.002 * 1000 / (G * pi * 0.15**2) * tan(2 * pi * 0.1)
WAVES = {"id": "Waves", "element": "R", "frequency": 0.2, "head": 1, "flow": None}
DRAW_OFF = {"id": "Draw-off", "element": "End", "frequency": 0.1, "head": None, "flow": 0.002}


def changing(design, key):
    return lambda value: design | {key: value}


def with_point(design, distance):
    return lambda level: design | {"profile": [{"distance": distance, "level": level}]}


def dead_end(*forcing, rating=100, **inputs):
    pipe = {"id": "P", "from": "R", "to": "End", "length": 1000, "diameter": 0.3, "friction_factor": 0}
    network = {
        "calculation": "network",
        "density": 1000,
        "nodes": "id,type,elevation [m],head [m]\nR,reservoir,0,50\nEnd,junction,0,",
        "pipes": [pipe | {"wave_speed": 1000, "rating": rating and f"{rating * G / 100} bar"}],
    }
    return {"network": network, "modes": 1, "forcing": list(forcing), **inputs}


TURNS = [
    Turn("water-hammer", "vapour", changing(SUDDEN, "static_head"), JOUKOWSKY + VAPOUR, "above", "Joukowsky", 0.1),
    Turn("water-hammer", "least_pressure", changing(SUDDEN, "least_head"), 150 - JOUKOWSKY, "below", "Joukowsky"),
    Turn("water-hammer", "pressure_rating", changing(SUDDEN, "allowable_head"), 150 + JOUKOWSKY, "above", "Joukowsky"),
    Turn("water-hammer", "rise_limit", changing(SUDDEN, "allowable_rise"), JOUKOWSKY / 150, "above", "Joukowsky"),
    Turn("water-hammer", "part_load_vapour", changing(SLOW, "static_head"), MICHAUD + VAPOUR, "above", "Michaud", 0.1),
    Turn("water-hammer", "part_load_rating", changing(SLOW, "allowable_head"), 150 + MICHAUD, "above", "Michaud"),
    Turn("water-hammer", "part_load_least_pressure", changing(SLOW, "least_head"), 150 - MICHAUD, "below", "Michaud"),
    Turn("water-hammer", "part_load_rise_limit", changing(SLOW, "allowable_rise"), MICHAUD / 150, "above", "Michaud"),
    Turn("water-hammer", "profile_vapour", with_point(SUDDEN, 250), 150 - JOUKOWSKY - VAPOUR, "below", "Joukowsky"),
    Turn("water-hammer", "profile_least_pressure", with_point(SLOW | {"least_head": 5}, 0), 150 - MICHAUD - 5, "below",
         "Michaud, from part load"),
    Turn("water-hammer", "profile_least_pressure",
         with_point(LINE | {"closure_time": 100, "least_head": 5, "friction_loss": 12}, 250), 150 - 6 - 5, "below",
         "the steady grade line", 0.1),
    Turn("water-hammer", "profile_rating", with_point(SUDDEN | {"allowable_head": 280}, 250), 150 + JOUKOWSKY - 280,
         "above", "Joukowsky"),
    Turn("rigid-column", "time_limit", changing(PIPE, "max_time"),
         2000 * sqrt(2 * G * 5 / 80) / (2 * G * 5) * log(1.99 / 0.01), "above", "v = v∞ tanh(t/T)"),
    Turn("rigid-column", "time_limit", changing(U_TUBE | {"tank_area": 1, "loss_coefficient": 1e-4}, "max_time"),
         pi / 2 * sqrt(80 / (G * pi * 0.15**2)), "above", "without friction the levels meet in a quarter period"),
    Turn("rigid-column", "overshoot", changing(U_TUBE | {"problem": "u-tube"}, "max_overshoot"), 1, "above",
         "without friction the swing keeps its size"),
    Turn("rigid-column", "overshoot", changing(TWO_TANKS, "max_overshoot"), 1.8, "above",
         "the small tank takes nine tenths of the difference"),
    Turn("resonance", "separation", lambda hertz: dead_end(WAVES | {"frequency": hertz}), 0.9 * 0.25, "below", "a/4L"),
    Turn("resonance", "least_pressure", lambda least: dead_end(WAVES, min_pressure=least), 50 - SWING, "below",
         "h/cos(ωL/a)", 0.02),
    Turn("resonance", "pressure_rating", lambda rating: dead_end(WAVES, rating=rating), 50 + SWING, "above",
         "h/cos(ωL/a)", 0.02),
    Turn("resonance", "together_least_pressure", lambda least: dead_end(WAVES, DRAW_OFF, min_pressure=least),
         50 - SWING - SECOND_SWING, "below", "h/cos(ωL/a) + Z q tan(ωL/a)", 0.02),
    Turn("resonance", "together_rating", lambda rating: dead_end(WAVES, DRAW_OFF, rating=rating),
         50 + SWING + SECOND_SWING, "above", "h/cos(ωL/a) + Z q tan(ωL/a)", 0.02),
]  # fmt: skip


def faster_flow(chance, severity):
    limits = {"allowable_head": 230, "least_head": 40, "allowable_rise": 0.4}
    line = {"velocity": 0.2 * 25**severity, "closure_time": chance.uniform(0.3, 1.8)}
    return LINE | limits | line | {"profile": "distance,level\n100,-10\n300,60"}


def narrower_pipe(chance, severity):
    return PIPE | {"tank_area": chance.uniform(5, 20), "diameter": 0.6 * 0.3**severity, "max_time": 2500}


def wider_pipe(chance, severity):
    return TWO_TANKS | {
        "friction_factor": chance.uniform(0.01, 0.03),
        "diameter": 0.1 * 8**severity,
        "max_overshoot": 0.5,
    }


def stronger_waves(chance, severity):
    waves = WAVES | {"head": chance.uniform(0.5, 1) * 40**severity}
    return dead_end(waves, DRAW_OFF, rating=80, min_pressure=10)


def nearer_resonance(chance, severity):
    return dead_end(WAVES | {"frequency": 0.249 - chance.uniform(0.05, 0.1) * (1 - severity)})


AT_THE_VALVE = ("vapour", "least_pressure", "pressure_rating", "rise_limit")
ELSEWHERE = ("part_load_vapour", "part_load_rating", "part_load_least_pressure", "part_load_rise_limit",
             "profile_vapour", "profile_least_pressure", "profile_rating")  # fmt: skip
WORSENINGS = [
    Worsening("water-hammer", "a faster flow", faster_flow, AT_THE_VALVE + ELSEWHERE, 3),
    Worsening("rigid-column", "a narrower pipe", narrower_pipe, ("time_limit",), 2),
    Worsening("rigid-column", "less throttling", wider_pipe, ("overshoot",), 2),
    Worsening("resonance", "a stronger disturbance", stronger_waves,
              ("least_pressure", "pressure_rating", "together_least_pressure", "together_rating"), 1, 4),
    Worsening("resonance", "nearer to resonance", nearer_resonance, ("separation",), 1, 4),
]  # fmt: skip
