"""First sizing by hand of the protection of a pumping main."""

from __future__ import annotations

from calcbook.core import Body, Sheet, calculation
from calcbook.methods import _pump_scheme as _scheme
from calcbook.methods.pumps.surge_protection import _at_pump, _storage, _valves

_DEVICES = {
    "none": _storage.unprotected,
    "air-vessel": _storage.air_vessel,
    "open-tank": _storage.open_tank,
    "one-way-tank": _storage.one_way_tank,
    "flywheel": _at_pump.flywheel,
    "soft-start": _at_pump.soft_start,
    "check-valve": _at_pump.check_valve,
    "bypass": _at_pump.bypass,
    "air-valve": _valves.air_valve,
    "relief-valve": _valves.relief_valve,
}
_MAIN = {"flow": "150 l/s", "length": "1800 m", "diameter": "350 mm", "wave_speed": "1050 m/s"}
_LEVELS = {**_MAIN, "pipe_level": "10 m", "delivery_level": "65 m", "friction_factor": 0.018}


@calculation(
    "surge-protection",
    "Surge protection: first sizing",
    sources=("ivetic", "thorley", "stephenson"),
    levels=("steady_head", "head_m??", "summit_head_min", "first_wave_head"),
    body=Body(
        steps=(
            "joukowsky_head", "first_wave_head", "void_volume", "air_volume_max", "volume_drawn", "volume_needed",
            "head_min", "head_max", "level_min", "level_max", "level_at_start", "summit_head_min",
            "torque", "run_down_time", "run_down_ratio", "flow_time", "ramp_change", "deceleration", "slam",
            "impedance", "bypass_flow", "delivery_drop", "air_density", "mass_flux", "orifice_needed", "air_flow",
            "relief_flow", "area_needed",
        ),
    ),
    limits=(
        "One device on a main of one bore that ends in a reservoir. The pumps stop at once, unless the device is a "
        "flywheel or a soft start.",
        "Tanks, vessels and cavities are estimated with a rigid column, which needs a motion that is slow compared "
        "with the return time of a wave. The estimates are not upper bounds.",
        "Only the heads at the device and at one high point are found, and the true head at the high point is often "
        "lower. Confirm the design along the whole main by a transient calculation.",
    ),
    specimens=(
        {**_LEVELS, "device": "air-vessel", "air_volume": "2 m3", "inflow_resistance": 1500, "device_volume": "5 m3",
         "allowable_head": "100 m", "summit_level": "40 m", "summit_distance": "1200 m"},
        {**_LEVELS, "device": "none"},
        {**_LEVELS, "device": "open-tank", "tank_area": "0.5 m2", "rim_level": "78 m"},
        {**_LEVELS, "device": "one-way-tank", "tank_level": "45 m"},
        {**_MAIN, "device": "flywheel", "pump_head": "66 m", "speed": "1480 rpm", "efficiency": "80 %",
         "flywheel_inertia": "20 kg·m2"},
        {**_MAIN, "device": "soft-start", "ramp_time": "90 s", "static_lift": "55 m", "shut_off_head": "85 m",
         "allowable_change": "25 m"},
        {**_MAIN, "device": "check-valve", "driving_head": "55 m", "column_length": "60 m", "allowable_change": "40 m",
         "valve_characteristic": "deceleration [m/s2],reverse_velocity [m/s]\n0,0\n10,0.2\n20,0.35"},
        {**_MAIN, "device": "bypass", "pump_head": "30 m", "bypass_diameter": "250 mm", "bypass_loss_coefficient": 3,
         "suction_diameter": "400 mm"},
        {"device": "air-valve", "flow": "150 l/s", "orifice_diameter": "80 mm"},
        {**_MAIN, "device": "relief-valve", "working_head": "60 m", "allowable_head": "100 m", "valve_area": "0.003 m2",
         "opening_delay": "0.5 s", "closing_time": "20 s"},
    ),
)  # fmt: skip
def surge_protection(sheet: Sheet) -> None:
    """Hand estimates for a pumping main after a power failure: the cavity with no protection, or the first size of
    an air vessel, a tank, a flywheel, a soft start, a check valve, a bypass, an air valve or a relief valve."""
    sheet.depict(_scheme.protected_main, chapter=_scheme.protected_main)
    device = sheet.choice("device", "Device", tuple(_DEVICES), help="Fill in the main, and the section of this device.")
    _DEVICES[sheet.read_text(device)](sheet)
