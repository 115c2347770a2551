"""Mass oscillation in a surge tank: closed forms beside an integration of the rigid column."""

from __future__ import annotations

from calcbook.core import Body, Sheet, calculation
from calcbook.methods.hydropower import _one_tank, _scheme
from calcbook.methods.hydropower.surge_tank import _closed_forms, _emergency, _inputs, _pressel, _results, _system

_B = {"tunnel_length": "4000 m", "tunnel_area": "10 m2", "flow": "30 m3/s", "head_loss": "9 m", "duration": "150 s"}
_REJECTION = {**_B, "final_flow": 0, "manoeuvre_time": "8 s"}
_ACCEPTANCE = {**_B, "initial_flow": "15 m3/s", "final_flow": "30 m3/s", "manoeuvre_time": "10 s"}


@calculation(
    "surge-tank",
    "Surge tank",
    sources=("maho", "ivetic", "pressel", "thoma"),
    levels=("allowable_head", "*head_m??", "*junction_*", "emergency_head", "*envelope_*", "stepped_*", "*_bound"),
    limits=(
        "The water in each tunnel moves as a rigid column, which is valid while the period is over ten times 4L/a. "
        "Water hammer in the penstock, and the water hammer that a narrow throttle passes into the tunnel, need a "
        "transient calculation.",
        "Losses are proportional to the square of the flow, and the inertia of the water in the tank is left out.",
        "A sheet covers one load case. Use the highest reservoir and the minimum loss for the top level, and the "
        "lowest reservoir and the maximum loss for acceptance of load. Only the first extreme of a full rejection is "
        "checked on every sheet.",
        "Stability is checked only where the gross head is given, and with no safety factor.",
    ),
    specimens=(
        {**_REJECTION, "tank_area": "50 m2", "reservoir_level": "400 m", "top_level": "425 m", "floor_level": "375 m",
         "gross_head": "150 m", "time_step": "5 s"},
        {**_REJECTION, "tank_area": "50 m2", "orifice_area": "1 m2", "burst_flow": "60 m3/s", "emergency_head": "15 m",
         "gross_head": "150 m", "allowable_head": "70 m", "crown_level": "-45 m"},
        {**_REJECTION, "tank_area": "15 m2", "upper_chamber_level": "8 m", "upper_chamber_area": "200 m2",
         "gross_head": "150 m",
         "second_flow": "15 m3/s", "second_start": "120 s"},
        {**_ACCEPTANCE, "tank_area": "15 m2", "lower_chamber_level": "-12 m", "lower_chamber_area": "150 m2",
         "target_level": "-15 m", "turbine_law": "constant-power", "gross_head": "150 m", "full_gate_flow": "33 m3/s"},
        {**_ACCEPTANCE, "tank_area": "50 m2", "side_inflow": "1 m3/s", "schedule": "time [s],flow [m3/s]\n60,30\n70,20",
         "areas": "level [m],area [m2]\n-20,80\n-10,50"},
        {**_ACCEPTANCE, "tank_area": "50 m2"},
        {**_REJECTION, "tank_area": "50 m2", "crest_level": "10 m", "crest_length": "10 m"},
        {**_REJECTION, "tank_area": "8 m2", "crest_level": "14 m", "crest_length": "10 m", "outer_area": "60 m2",
         "port_area": "1.1 m2"},
        {**_REJECTION, "tank_area": "20 m2", "tunnel_end": "Shaft", "gross_head": "150 m",
         "tanks": "id,area [m2],orifice_area [m2],top_level [m],floor_level [m]\nShaft,30,4,40,-40",
         "tunnels": "id,from,to,length [m],area [m2],head_loss [m]\nUpper,reservoir,Shaft,500,10,1.1"},
    ),
    body=Body(
        steps=(
            "greater_loss", "period", "free_swing", "throttle_loss", "design_level_max", "design_level_min",
            "design_head_max", "full_rejection_level",
        ),
        tables={"tanks": ("area", "envelope_max", "envelope_min", "top_level", "floor_level")},
    ),
)  # fmt: skip
def surge_tank(sheet: Sheet) -> None:
    """The highest and the lowest level in a surge tank when the turbines change their load: simple, throttled,
    chambered, overflow and differential tanks, alone or with further tanks and tunnels."""
    sheet.repeats_within(1e-4)  # Rounding can change the steps that the integration chooses.
    sheet.depict(_scheme.tunnel_and_tank, chapter=_scheme.tank_alone)
    waterway = _inputs.waterway(sheet)
    tank = _inputs.tank(sheet)
    manoeuvre = _inputs.manoeuvre(sheet, waterway)
    limits = _inputs.limits(sheet)
    burst = _emergency.burst(sheet)
    time_step = _pressel.time_step(sheet)
    layout = _system.layout(sheet, waterway, tank, manoeuvre)

    exact = _closed_forms.closed_forms(sheet, waterway, tank, manoeuvre, alone=layout.is_single)
    _results.integration(sheet, waterway, tank, manoeuvre, limits, layout, exact)
    _pressel.step_by_step(sheet, waterway, tank, manoeuvre, time_step, alone=layout.is_single)
    _emergency.closure_law(sheet, waterway, tank, limits, layout, burst)
    _one_tank.compare_load_case(sheet)
