"""The speed governor of a turbine."""

from __future__ import annotations

import math
from typing import Any

from calcbook.core import Body, Check, Sheet, Variable, calculation
from calcbook.messages import Message
from calcbook.methods.hydropower.governor import _plant, _stability, _steps, _tuning

_PLANT = {"water_time": "1.5 s", "mechanical_time": "8 s", "closure_time": "8 s"}
_COLUMNS = (
    "initial_load", "final_load", "speed_min", "speed_max", "head_min", "head_max", "final_speed", "settling_time",
)  # fmt: skip
_TURBINE = {
    "calculation": "turbine-sizing", "rated_head": "161.71 m", "rated_flow": "19.47 m3/s", "efficiency": 0.93,
    "closure_time": "6.4 s", "conduits": "id,length [m],diameter [m],wave_speed [m/s]\nPenstock,600,3,1329",
}  # fmt: skip


@calculation(
    "governor",
    "Speed governor",
    sources=("bartzokis", "paynter", "hovey", "kundur", "hagihara"),
    limits=(
        "An ideal turbine, whose flow and efficiency do not change with its speed, on one penstock without friction. "
        "The maker's study comes first, and the settings must be proved when the unit is commissioned.",
        "Stability is tested for small changes at full load. A surge tank needs its own check of stability.",
        "Backlash, a deflector, a relief valve and the blades of a Kaplan unit are not covered. The dead time delays "
        "only the first movement of the gates.",
        "The tuning rules of Paynter, Hovey, Kundur and Hagihara were not compared with the original sources. The "
        "minimum damping ratio of 0.3 is an assumption.",
    ),
    specimens=(
        {**_PLANT, "return_time": "1 s", "max_frequency_deviation": "6 %",
         "steps": "initial_load [%],final_load [%]\n80,85\n90,80"},
        {"turbine": _TURBINE, "tuning": "hagihara", "self_regulation": 1},
    ),
    body=Body(
        steps=("rule_gain", "rule_reset_time", "temporary_droop", "reset_time", "hurwitz_2", "hurwitz_4",
               "damping_ratio", "elastic_damping_ratio"),
        tables={"steps": _COLUMNS, "assumed_steps": _COLUMNS},
    ),
)  # fmt: skip
def governor(sheet: Sheet) -> None:
    """The settings of a PI or PID governor with droop; its stability and damping on an isolated load; and the speed
    after a step of load, with the gates limited to their rates of movement."""
    plant = _plant.ask(sheet)
    sheet.section("Limits")
    least = sheet.input(
        "min_damping_ratio", "ζ_min", "Damping ratio required", default=0.3, above=0, at_most=0.9, usual=(0.2, 0.7)
    )
    band = sheet.input(
        "max_frequency_deviation", "δn_adm", "Deviation of frequency allowed", "%", optional=True, above=0, below=80,
        usual=(0.5, 30), help="Above and below the rated frequency, after a step of load. 2 % of 50 Hz is 1 Hz.",
    )  # fmt: skip
    rows = _steps.ask(sheet)
    loads = (sheet.read_column(rows[key]).tolist() for key in ("initial_load", "final_load"))
    allowed = sheet.read(band)
    demands = _tuning.Demands(
        plant.for_solver(sheet), sheet.read(least), math.inf if math.isnan(allowed) else allowed,
        tuple(zip(*loads, strict=True)),
    )  # fmt: skip

    gains = _tuning.tune(sheet, plant, demands)
    settings = gains.for_solver(sheet)
    _stability.ideal_cubic(sheet, plant, gains)
    stable = _stability.hurwitz(sheet, plant, gains)
    of_loop = _stability.judge(sheet, plant, stable, least, demands.plant, settings)
    _advise_settings(sheet, of_loop, demands, with_derivative=settings.derivative > 0)
    of_steps = _steps.respond(
        sheet, rows, plant, band, demands, settings, is_tuned=all(each.passed for each in of_loop)
    )
    _plant.compare_with_other_sheets(sheet, plant)
    _adopt(sheet, plant, gains, of_loop, of_steps)


def _advise_settings(sheet: Sheet, checks: list[Check], demands: _tuning.Demands, *, with_derivative: bool) -> None:
    found = None
    if sheet.wants_advice and not all(check.passed for check in checks):
        found = _tuning.passing_settings(demands, with_derivative=with_derivative)
    kp, ki, kd = (found.proportional, found.integral, found.derivative) if found else (None, None, None)
    advised = {
        "proportional": sheet.solved("advised_proportional", "", "Proportional gain", kp, hidden=True),
        "integral": sheet.solved("advised_integral", "", "Integral gain", ki, "1/s", hidden=True),
        "derivative": sheet.solved("advised_derivative", "", "Derivative gain", kd, "s", hidden=True),
    }
    text = Message(
        "Set the proportional gain to {proportional}, the integral gain to {integral} and the derivative gain to "
        "{derivative}."
    )
    for check in checks:
        sheet.advise(check, text.text, **advised)


def _adopt(
    sheet: Sheet, plant: _plant.Plant, gains: _tuning.Gains, of_loop: list[Check], of_steps: list[Check]
) -> None:
    figures: dict[str, Any] = {"gain": gains.proportional, "integral": gains.integral, "droop": plant.droop}
    governing: list[Check | Variable] = [*of_loop, sheet["damping_ratio"]]
    sheet.adopt(
        "Governor", "PI, with a proportional gain of {gain}, an integral gain of {integral} and a droop of {droop}",
        when=gains.derivative <= 0, governing=governing, in_short=None, **figures,
    )  # fmt: skip
    sheet.adopt(
        "Governor",
        "PID, with gains of {gain} (proportional), {integral} (integral) and {derivative} (derivative), and a droop "
        "of {droop}",
        when=gains.derivative > 0, governing=governing, derivative=gains.derivative, in_short=None, **figures,
    )  # fmt: skip
    sheet.adopt(
        "Isolated operation", "The frequency moves by up to {deviation} after the steps of load that were checked",
        when=plant.alone, governing=of_steps, deviation=sheet["frequency_deviation"],
    )  # fmt: skip
