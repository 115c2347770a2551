"""The limits are exact solutions for system B of Maho (2021), recomputed independently of calcbook."""

from math import exp

from scipy.optimize import brentq

from tests.checks import Turn, Worsening
from tests.hydropower.plants import REJECTION_B, TUNNEL_B

PEAK, TROUGH, THOMA = 21.454, -15.845, 14.459
THROTTLE_LOSS = 30**2 / (2 * 9.81 * (0.7 * 2) ** 2)
ACCEPTANCE = {"initial_flow": 0, "final_flow": 30}
GOVERNED = {"initial_flow": 29.9, "final_flow": 30, "gross_head": 150, "turbine_law": "constant-power"}
BURST = {"orifice_area": 1, "burst_flow": 60, "emergency_head": 15}


def tank(key, **fixed):
    return lambda value: REJECTION_B | fixed | {key: value}


def with_tail(**columns):
    """The same tunnel and tank again beyond the turbines, where the swing is mirrored about −150 m."""
    tunnels = "id,from,to,length,area,head_loss\nTailrace,Tail,tailwater,4000,10,9"
    tanks = [{"id": "Tail", "area": 50} | columns]
    return REJECTION_B | {"gross_head": 150, "opposite_tank": "Tail", "tanks": tanks, "tunnels": tunnels}


def level_after_the_burst():
    """The valve is shut at 63.7 s. From there on the velocity follows the exact solution for a throttled tank."""
    capacity = 0.7 * (2 * 9.81) ** 0.5
    root = 51**0.5 - capacity * 63.7 / 100
    start, velocity, friction = 15 - root**2, capacity * root / 10, 1 + (10 / capacity) ** 2
    reach = 4000 * 10 / (2 * 9.81 * friction * 50)
    return brentq(lambda z: reach - z + (friction * velocity**2 + start - reach) * exp((start - z) / reach), 0, 15)


def stability(key, **fixed):
    return lambda value: TUNNEL_B | {"gross_head": 150, "tank_area": 50} | fixed | {key: value}


TURNS = [
    Turn("surge-tank", "freeboard", tank("top_level"), PEAK + 1, "above", "exact first swing", 0.02),
    Turn("surge-tank", "freeboard", tank("top_level", duration=15), PEAK + 1, "above", "the run goes on", 0.02),
    Turn("surge-tank", "freeboard", tank("top_level", initial_flow=28, final_flow=30), 1, "above", "at rest", 0.02),
    Turn("surge-tank", "submergence", tank("floor_level", duration=100), TROUGH - 2, "below", "exact trough", 0.02),
    Turn("surge-tank", "submergence", tank("floor_level", initial_flow=28, final_flow=30, position="tailrace"), -2,
         "below", "a tailrace tank is lowest at rest", 0.02),
    Turn("surge-tank", "tunnel_submerged", tank("crown_level"), TROUGH - 2, "below", "exact trough", 0.02),
    Turn("surge-tank", "tunnel_submerged", tank("floor_level", **ACCEPTANCE, orifice_area=2), -THROTTLE_LOSS - 2,
         "below", "the throttle first passes the whole flow", 0.02),
    Turn("surge-tank", "tunnel_pressure", tank("allowable_head", orifice_area=2), THROTTLE_LOSS - 9, "above",
         "the throttle's loss over the level at the start"),
    Turn("surge-tank", "crest_dry", tank("crest_level", crest_length=10), 0, "above", "the level at rest", 0.1),
    Turn("surge-tank", "full_rejection", tank("top_level", **ACCEPTANCE, rejection_time=60), 20.274 + 1, "above",
         "linear closure in 60 s, integrated independently", 0.05),
    Turn("surge-tank", "further_freeboard", lambda top: with_tail(top_level=top), -150 - TROUGH + 1, "above",
         "mirrored trough", 0.02),
    Turn("surge-tank", "further_submergence", lambda floor: with_tail(floor_level=floor), -150 - PEAK - 2, "below",
         "mirrored first swing", 0.02),
    Turn("surge-tank", "further_tunnel_submerged", lambda floor: with_tail(floor_level=floor, orifice_area=2),
         -150 + 9 - THROTTLE_LOSS - 2, "below", "the throttle first passes the whole flow", 0.02),
    Turn("surge-tank", "head_remains", tank("gross_head"), -TROUGH, "above", "exact trough"),
    Turn("surge-tank", "thoma", tank("tank_area", gross_head=150), THOMA, "above", "Thoma"),
    Turn("surge-tank", "thoma", tank("tank_area", gross_head=150, upper_chamber_level=8, upper_chamber_area=200), THOMA,
         "above", "Thoma, in the shaft"),
    Turn("surge-tank", "stable_at_full_load", lambda area: with_tail(area=area) | {"tank_area": area}, 30.89, "above",
         "Jaeger's condition for a tank on each side"),
    Turn("surge-tank", "stable", tank("tank_area", **GOVERNED), THOMA, "above", "Thoma"),
    Turn("surge-tank", "swings_decay", tank("tank_area", **GOVERNED), THOMA, "above", "Thoma", 0.5),
    Turn("surge-tank", "emergency_head_held", tank("emergency_head", burst_flow=30, orifice_area=200), PEAK / 1.02,
         "above", "so wide a throttle leaves the swing of a simple tank"),
    Turn("surge-tank", "emergency_top", tank("top_level", **BURST), level_after_the_burst(), "above", "exact", 0.1),
    Turn("surge-tank", "emergency_floor", tank("floor_level", **BURST), -36, "below", "the loss at the burst flow"),
    Turn("surge-tank", "emergency_crown", tank("crown_level", **BURST), -36, "below", "the loss at the burst flow"),
    Turn("surge-tank", "emergency_tunnel_pressure", tank("allowable_head", **BURST), 15, "above", "the head held", 0.3),
    Turn("surge-tank-stability", "stable", stability("tank_area"), 1.5 * THOMA, "above", "Thoma"),
    Turn("surge-tank-stability", "gardel_stable", stability("tank_area", penstock_loss=3, gate_slope=-0.05),
         1.5 * 15.913, "above", "Gardel"),
    Turn("surge-tank-stability", "loss_limit", stability("head_loss"), 50, "below", "a third of the gross head"),
    Turn("surge-tank-stability", "large_swings", stability("tank_area"), 16.771, "above", "Jaeger's factor"),
    Turn("surge-tank-stability", "no_draining", stability("gross_head", tank_area=45.305), 9 / 0.1045, "above",
         "Frank's limit at a Vogt number of 10"),
]  # fmt: skip


def smaller_tank(chance, severity):
    limits = {"top_level": 22, "floor_level": -20, "crown_level": -22, "allowable_head": 24, "gross_head": 100}
    area = chance.uniform(120, 200) * 0.1**severity
    return REJECTION_B | limits | {"tank_area": area, "duration": chance.uniform(10, 100)}


def tighter_throttle(chance, severity):
    area = chance.uniform(2.5, 3) * 0.4**severity
    return REJECTION_B | ACCEPTANCE | {"orifice_area": area, "floor_level": -30}


def lower_top(chance, severity):
    top = chance.uniform(25, 30) - 30 * severity
    return REJECTION_B | {"initial_flow": 25, "final_flow": 30, "rejection_time": 8, "top_level": top}


def smaller_tail(chance, severity):
    area = chance.uniform(100, 150) * 0.1**severity
    return with_tail(area=area, orifice_area=4, top_level=-137, floor_level=-172)


def lower_head(chance, severity):
    governed = {"tank_area": chance.uniform(25, 35), "gross_head": 300 * 0.12**severity}
    return REJECTION_B | GOVERNED | governed | {"initial_flow": 20}


def greater_burst(chance, severity):
    limits = {"floor_level": -30, "crown_level": -35}
    return REJECTION_B | BURST | limits | {"burst_flow": chance.uniform(35, 45) + 30 * severity}


def smaller_stable_tank(chance, severity):
    plant = {"gross_head": chance.uniform(130, 250), "penstock_loss": chance.uniform(2, 10), "gate_slope": -0.05}
    return TUNNEL_B | plant | {"tank_area": 80 * 0.06**severity}


WORSENINGS = [
    Worsening("surge-tank", "a smaller tank", smaller_tank,
              ("freeboard", "submergence", "tunnel_submerged", "tunnel_pressure", "thoma"), 2, 4),
    Worsening("surge-tank", "a tighter throttle", tighter_throttle, ("tunnel_submerged",), 1, 4),
    Worsening("surge-tank", "a lower top", lower_top, ("freeboard", "full_rejection"), 1, 4),
    Worsening("surge-tank", "a smaller further tank", smaller_tail,
              ("further_freeboard", "further_submergence", "further_tunnel_submerged", "stable_at_full_load"), 1, 4),
    Worsening("surge-tank", "a lower head", lower_head, ("head_remains", "stable", "swings_decay"), 1, 4),
    Worsening("surge-tank", "a greater burst", greater_burst, ("emergency_floor", "emergency_crown"), 1, 3),
    Worsening("surge-tank-stability", "a smaller tank", smaller_stable_tank,
              ("stable", "gardel_stable", "large_swings", "no_draining"), 4, 10),
]  # fmt: skip
