"""The hand estimates of head and speed for a closure from the rated point."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from calcbook.core import (
    Expr,
    Sheet,
    Variable,
    clamp,
    exp,
    given,
    interpolate,
    ln,
    maximum,
    minimum,
    quantity,
    sqrt,
    where,
    wording,
)
from calcbook.methods import _estimates as classical
from calcbook.methods import _turbine_unit as unit
from calcbook.methods._turbines import Units
from calcbook.methods.hydropower._tables import hadley_factors
from calcbook.methods.hydropower.load_rejection._plant import Limits
from calcbook.methods.hydropower.load_rejection._waterway import Waterway

Named = list[tuple[Expr | str, Variable]]


@dataclass(frozen=True)
class Constants:
    inertia: Variable
    static: Variable
    specific: Variable
    water: Variable
    mechanical: Variable
    phase: Variable
    characteristic: Variable


@dataclass(frozen=True)
class Readings:
    lein_factor: Variable
    rise: Variable
    drop: Variable
    ramos: Variable
    speed: Variable


@dataclass(frozen=True)
class Estimates:
    """Each with the name of its method. Rises and drops are shares of the rated head or speed."""

    rises: Named
    drops: Named
    speeds: Named
    inertias: Named


def readings(sheet: Sheet) -> Readings:
    sheet.section("Values read from the original charts")
    chart: dict[str, Any] = {"optional": True, "above": 0, "usual": (2, 300)}
    return Readings(
        sheet.input(
            "lein_factor", "K_c0", "Lein's factor on the head rise", optional=True, above=0, usual=(1.2, 1.6),
            help="Lein gives 1.5 for slow runners and 1.3 for fast ones. If empty, a straight line between the two "
            "values is assumed.",
        ),
        sheet.input("hadley_chart_rise", "Δh_Hc", "Head rise from Hadley's chart", "%", **chart),
        sheet.input("hadley_chart_drop", "δh_Hc", "Head drop from Hadley's chart", "%", **chart),
        sheet.input("ramos_chart_rise", "Δh_RA", "Head rise from Ramos and Almeida's chart", "%", **chart),
        sheet.input(
            "bureau_chart_rise", "S_Rc", "Speed rise from the Bureau of Reclamation's chart", "%", **chart,
            help="The value in the chart without water hammer.",
        ),
    )  # fmt: skip


def constants(sheet: Sheet, units: Units, way: Waterway, draft_momentum: Variable | None) -> Constants:
    sheet.section("Constants of the plant")
    static = sheet.step("static_head", "H_s", "Static head", way.upper - way.tailwater, "m")
    specific = sheet.step("specific_speed", "N_s", "Specific speed, in rpm, kW and m", units.specific_speed)
    velocity = sheet.step("velocity", "v_0", "Velocity at the rated flow", way.velocity(units.flow), "m/s")
    sheet.warn(
        velocity > quantity(12, "m/s"), "The velocity of {velocity} is unusual. Check flow and bore.", velocity=velocity
    )
    momentum = way.length * velocity if draft_momentum is None else way.length * velocity + draft_momentum
    water = sheet.step("water_time", "T_w", "Water starting time", momentum / (way.g * units.head), "s")
    phase = sheet.step("return_time", "T_E", "Return time of the wave", 2 * way.length / way.wave_speed, "s")
    characteristic = sheet.step("allievi_number", "r", "Pipeline characteristic", water / phase, method="Allievi")
    inertia = sheet.step("moment_of_inertia", "I", "Moment of inertia", units.inertia, "kg·m2")
    mechanical = unit.mechanical_time(sheet, inertia, units.speed, units.power)
    return Constants(inertia, static, specific, water, mechanical, phase, characteristic)


def estimates(sheet: Sheet, units: Units, plant: Constants, read: Readings, limits: Limits) -> Estimates:
    sheet.section("Estimates of the head")
    law = units.law
    sheet.note(
        "The estimates assume a linear closure from the rated point, without friction or the runner's throttling."
    )
    stroke = sheet.step("effective_time", "T_f", "Closing time at the steepest slope", law.fastest_stroke, "s")
    k = sheet.step("time_ratio", "K", "Water starting time over closing time", plant.water / stroke, decimals=4)
    rises, drops, (lein, hadley) = _heads(sheet, plant, read, stroke, k)

    sheet.section("Estimates of the speed")
    cut = where(given(law.deflector_time), minimum(law.deflector_time, law.time), law.time)
    time = sheet.step("driving_time", "T_s", "Time for which the water drives the runner", cut, "s")
    by_lein = sqrt(1 + where(units.is_pelton, 0.9, 0.8) * time * (1 + lein) / plant.mechanical) - 1
    speeds: Named = [("Lein", sheet.step("lein_speed_rise", "Δn_L", "Speed rise, by Lein", by_lein, "%"))]
    sheet.note("Lein's formula is meant for rises of up to about 50 %.", when=speeds[0][1] > 0.5)
    works = {"hadley": _hadley_work(sheet, plant, time, hadley)}
    by_hadley = sqrt(1 + works["hadley"] / plant.mechanical) - 1
    speeds.append(("Hadley", sheet.step("hadley_speed_rise", "Δn_H", "Speed rise, by Hadley", by_hadley, "%")))
    delayed, by_bureau = _bureau(sheet, units, plant, read, time, k)
    speeds.append((wording("Bureau of Reclamation"), by_bureau))
    works["energy"] = 2 * _mean_power(sheet, plant, stroke, k) * time
    by_energy = sheet.step(
        "energy_speed_rise",
        "Δn_E",
        "Speed rise, by the energy method",
        sqrt(1 + works["energy"] / plant.mechanical) - 1,
        "%",
        when=works["energy"] > 0,
        method="After Jaeger",
    )
    speeds.append((wording("Energy method"), by_energy))
    sheet.note(
        "The square-root formulas ignore runaway, and Hadley's formula here gives more than the runaway speed.",
        when=1 + speeds[1][1] > units.runaway_speed * sqrt(1 + hadley),
    )
    return Estimates(rises, drops, speeds, _inertias(sheet, units, limits.speed_rise, works, delayed, k))


def joukowsky(sheet: Sheet, plant: Constants) -> Variable:
    rise = 2 * plant.characteristic
    return sheet.step(
        "joukowsky_rise",
        "Δh_J",
        "Rise of a sudden closure, the upper limit of the other estimates",
        rise,
        "%",
        method="Joukowsky",
    )


def _heads(
    sheet: Sheet, plant: Constants, read: Readings, stroke: Variable, k: Variable
) -> tuple[Named, Named, tuple[Variable, Variable]]:
    r, most = plant.characteristic, joukowsky(sheet, plant)
    assumed = clamp(1.5 - 0.2 * (plant.specific - 68) / 232, 1.3, 1.5)
    factor = sheet.step(
        "lein_factor_used", "K_c", "Lein's factor", where(given(read.lein_factor), read.lein_factor, assumed),
        method="Unless entered, an assumed line between his two values",
    )  # fmt: skip
    lein = sheet.step("lein_rise", "Δh_L", "Head rise, by Lein", minimum(factor * k, most), "%")
    michaud = sheet.step("michaud_rise", "Δh_M", "Head rise, by Michaud", minimum(2 * k, most), "%")
    late = minimum(classical.allievi_limit_closing(k), most)
    limit = sheet.step("allievi_limit_rise", "Δh_lim", "Rise late in the closure", late, "%", method="Allievi")
    opening = sheet.step(
        "first_opening", "τ_1", "Gate when the wave first returns", maximum(1 - plant.phase / stroke, 0)
    )
    early = classical.allievi_first_phase(r, 1, opening) ** 2 - 1
    first = sheet.step("allievi_first_rise", "Δh_1", "Rise at the first return", early, "%", method="Allievi")
    allievi = sheet.step("allievi_rise", "Δh_A", "Head rise, by Allievi", maximum(limit, first), "%")
    falling = minimum(classical.allievi_limit_opening(k), most)
    drop = sheet.step("allievi_drop", "δh_A", "Head drop, by Allievi", falling, "%")
    hadley = sheet.step(
        "hadley_rise", "Δh_H", "Head rise for Hadley's formula", where(given(read.rise), read.rise, allievi), "%"
    )
    sheet.note(
        "Hadley's chart of the head is replaced by Allievi's formulas, wherever no value read from it is entered.",
        when=~given(read.rise) | ~given(read.drop),
    )
    sheet.note("Ramos and Almeida's chart of the head is replaced by the simulation.", when=~given(read.ramos))
    sheet.note(
        "The drop is calculated for an opening. After a closure the drop can be deeper, so only the simulation can "
        "show that it is safe."
    )
    rises: Named = [("Lein", lein), ("Michaud", michaud), ("Allievi", allievi)]
    charted: Named = [(wording("Hadley's chart"), read.rise), (wording("Ramos and Almeida's chart"), read.ramos)]
    rises += [(name, value) for name, value in charted if sheet.holds(given(value))]
    drops: Named = [("Allievi", drop)]
    drops += [(wording("Hadley's chart"), read.drop)] if sheet.holds(given(read.drop)) else []
    return rises, drops, (lein, hadley)


def _hadley_work(sheet: Sheet, plant: Constants, time: Variable, rise: Variable) -> Expr:
    """Twice the energy that the runner takes up, over the rated power."""
    table, specific = hadley_factors(), plant.specific
    listed = interpolate(specific, table["specific_speed"], table["factor"])
    factor = sheet.step("hadley_factor", "K_H", "Hadley's factor", listed, decimals=4)
    sheet.warn(
        (specific < 76.3) | (specific > 763.4),
        "The specific speed is outside Hadley's table, so his estimate uses the factor at the end of the table.",
    )
    return factor * time * (1 + rise) ** 1.5


def _bureau(
    sheet: Sheet, units: Units, plant: Constants, read: Readings, time: Variable, k: Variable
) -> tuple[Variable, Variable]:
    dead_time = maximum(units.law.dead_time, quantity(0.25, "s"))
    delayed = sheet.step("bureau_time", "T_k", "Driving time with the dead time", time + dead_time, "s")
    room = units.runaway_speed - 1
    substitute = room * (1 - exp(-delayed / (2 * plant.mechanical * room)))
    plain = sheet.step(
        "bureau_plain_rise",
        "S_R",
        "Speed rise without water hammer",
        where(given(read.speed), read.speed, substitute),
        "%",
    )
    sheet.note(
        "The Bureau of Reclamation's chart is replaced by the exact solution for a torque that falls linearly with "
        "gate and speed. Unlike the chart, this solution may give too low a value.",
        when=~given(read.speed),
    )
    rise = sheet.step("bureau_speed_rise", "Δn_B", "Speed rise, by the Bureau of Reclamation", plain * (1 + k), "%")
    return delayed, rise


def _mean_power(sheet: Sheet, plant: Constants, stroke: Variable, k: Variable) -> Variable:
    r, gradual = plant.characteristic, stroke > plant.phase
    mean = where(gradual, 0.5 + 0.75 * k - 0.125 * k**2, 0.5 + 0.5 * r - 0.1 * r**2)
    sheet.warn(where(gradual, k, r) > 1.5, "The closure is too fast for the energy method, whose estimate is too low.")
    return sheet.step("mean_power", "k", "Mean power in the closure over the rated power", mean, decimals=4)


def _inertias(
    sheet: Sheet, units: Units, target: Variable, works: dict[str, Expr], delayed: Variable, k: Variable
) -> Named:
    sheet.section("Estimates of the inertia for the speed rise allowed")
    per_second, gain, room = units.power / units.speed**2, (1 + target) ** 2 - 1, units.runaway_speed - 1
    hadley = sheet.step(
        "hadley_inertia", "I_H", "Inertia needed, by Hadley", per_second * works["hadley"] / gain, "kg·m2"
    )
    share = target / ((1 + k) * room)
    bureau = sheet.step(
        "bureau_inertia",
        "I_B",
        "Inertia needed, by the Bureau of Reclamation",
        -per_second * delayed / (2 * room * ln(1 - share)),
        "kg·m2",
        when=share < 1,
        method="With the substitute for its chart",
    )
    energy = sheet.step(
        "energy_inertia",
        "I_E",
        "Inertia needed, by the energy method",
        per_second * works["energy"] / gain,
        "kg·m2",
        when=works["energy"] > 0,
        method="After Jaeger",
    )
    return [("Hadley", hadley), (wording("Bureau of Reclamation"), bureau), (wording("Energy method"), energy)]
