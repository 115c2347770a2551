"""Whether the turbines keep their head, and whether a governor that holds the power lets the swing die away."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from calcbook.core import Expr, Sheet, Variable, ceil, given, maximum, quantity
from calcbook.messages import Message
from calcbook.methods.hydropower.surge_tank._inputs import Manoeuvre, Tank, Waterway
from calcbook.methods.hydropower.surge_tank._system import TANK
from calcbook.solvers import oscillation
from calcbook.solvers.oscillation import Swing, System
from calcbook.solvers.oscillation.equations import Equations
from calcbook.solvers.oscillation.storage import Storage

_HIGH_HEAD = quantity(100, "m")
_LARGER = "Enlarge the tank."
_LARGER_OR_WIDER = "Enlarge the tank. If the losses exceed a third of the gross head, enlarge the waterway instead."


def turbines(sheet: Sheet, waterway: Waterway, tank: Tank, manoeuvre: Manoeuvre, system: System, swing: Swing) -> None:
    if not sheet.holds(given(waterway.gross_head)):
        _without_the_head(sheet, waterway, tank, system)
        return
    sheet.section("Head and stability")
    head = sheet.solved("net_head_min", "H_min", "Minimum head at the turbines", swing.net_head.min(), "m")
    flows = [flow for _, flow in system.plant.flows]
    if system.plant.law != "constant-power":
        sheet.check("head_remains", "The turbines keep a head", head > 0, ratio=False, remedy=_LARGER)
    else:
        _under_constant_power(sheet, system, swing)
    if max(flows) > 0 and (system.plant.law != "constant-power" or flows[-1] < max(flows)):
        _at_full_load(sheet, waterway, tank, manoeuvre, system, max(flows))


def _without_the_head(sheet: Sheet, waterway: Waterway, tank: Tank, system: System) -> None:
    """Thoma's formula, solved for the gross head."""
    if (
        len(system.tunnels) > 1
        or not tank.is_prismatic
        or not sheet.holds((waterway.flow > 0) & (waterway.resistance > 0))
    ):
        return
    sheet.section("Head and stability")
    loss = waterway.resistance * waterway.flow**2
    formula = loss + waterway.length / (2 * waterway.g * waterway.area * waterway.resistance * tank.area)
    least = sheet.step(
        "least_stable_head", "H_Th", "Minimum gross head at which the tank is stable", maximum(formula, 3 * loss), "m",
        method="Thoma",
    )  # fmt: skip
    governed = _governed(sheet)
    if not any(other.kind == "surge-tank-stability" for other in sheet.project.sheets):
        sheet.not_checked(
            "thoma", "Area at least Thoma's area", needs=(waterway.gross_head,), when=governed & (least > _HIGH_HEAD),
            reason=Message("Under a governor, this tank is stable only at a gross head of over 100 m."),
        )  # fmt: skip


def _governed(sheet: Sheet) -> Expr:
    return sheet.choice(
        "governed", "May a governor keep the power constant?", ("yes", "no"), default="yes",
        help="If yes, the tank must be stable. Choose no for a plant that only follows the water level on a large "
        "grid.",
    ).equals("yes")  # fmt: skip


def _under_constant_power(sheet: Sheet, system: System, swing: Swing) -> None:
    collapse = sheet.solved("collapse_time", "t_c", "Time at which the head collapses", swing.collapse_time, "s")
    sheet.check("head_remains", "The turbines keep a head", ~given(collapse), remedy=_LARGER_OR_WIDER)
    sheet.warn(
        given(collapse),
        "The governor drains the tank: the head collapses after {time}, where the run ends.",
        time=collapse,
    )
    growth = oscillation.growth_rate(system) if system.plant.flows[-1][1] > 0 else None
    rate = sheet.solved("growth_rate", "σ", "Growth rate of small swings at the final load", growth, "1/h")
    sheet.check("stable", "Small swings die away", rate < 0, when=given(rate), ratio=False, remedy=_LARGER_OR_WIDER)
    ratio = sheet.solved("swing_ratio", "Δ", "Late swing over early swing", _swing_ratio(system, swing))
    if swing.collapse_time is None:
        sheet.check("swings_decay", "This swing dies away", ratio < 1, when=given(ratio), remedy=_LARGER_OR_WIDER)
    else:
        sheet.check("swings_decay", "This swing dies away", ~given(collapse), remedy=_LARGER_OR_WIDER)


def _swing_ratio(system: System, swing: Swing) -> float | None:
    """The range of the level in the second half of the free swing, over that in the first. Only under load."""
    ended, end, level = system.plant.flows[-1][0], swing.times[-1], swing.tanks[TANK].level
    if system.plant.flows[-1][1] == 0:
        return None
    if end - ended < 2 * oscillation.natural_periods(system)[0] or np.ptp(level) < 1e-3:
        return None
    late = swing.times >= (ended + end) / 2
    return float(np.ptp(level[late]) / np.ptp(level[(swing.times >= ended) & ~late]))


def _at_full_load(
    sheet: Sheet, waterway: Waterway, tank: Tank, manoeuvre: Manoeuvre, system: System, flow: float
) -> None:
    """Whatever the manoeuvre, the plant must be able to run at its greatest flow."""
    governed = _governed(sheet)
    loaded = replace(system, plant=replace(system.plant, flows=((0.0, flow),), law="constant-power"))
    equations, tunnel = Equations(loaded), loaded.tunnels[0]
    head_left = equations.steady_net_head(flow) - 2 * loaded.plant.resistance * flow**2
    loss = tunnel.resistance * flow**2
    # Thoma's formula is for one tank on one tunnel, whose loss is less than half the head that is left.
    if len(loaded.tunnels) == 1 and not loaded.tanks[0].side_inflow and 0 < 2 * loss < head_left:
        _thoma(sheet, waterway, manoeuvre, _narrowest(sheet, tank, loaded), flow, governed)
        return
    growth = oscillation.growth_rate(loaded)
    rate = sheet.solved("full_load_growth_rate", "σ_0", "Growth rate of small swings at full load", growth, "1/h")
    sheet.check(
        "stable_at_full_load", "Small swings die away at full load", rate < 0, when=governed, ratio=False,
        remedy=_LARGER_OR_WIDER if loss else "Give the lowest loss that is realistic.",
    )  # fmt: skip


def _narrowest(sheet: Sheet, tank: Tank, loaded: System) -> Expr:
    """The least plan area between the level at rest and that at full load."""
    if tank.upper or tank.lower or len(tank.areas):
        drawn = Equations(loaded).steady(loaded.plant.flows[0][1])[1][0]
        storage = Storage(loaded.tanks[0].areas)
        least = min(storage.area(level) for level in np.linspace(0, drawn, 101))
        shaft = sheet.solved("narrowest_area", "A_n", "Minimum plan area at the steady levels", least, "m2")
    else:
        shaft = tank.area
    return shaft + tank.outer.area if tank.outer else shaft


def _thoma(sheet: Sheet, waterway: Waterway, manoeuvre: Manoeuvre, area: Expr, greatest: float, governed: Expr) -> None:
    flow = sheet.solved("full_flow", "Q_max", "Maximum flow", greatest, "m3/s")
    loss = sheet.step("full_loss", "h_max", "Loss in the tunnel at that flow", waterway.resistance * flow**2, "m")
    head = waterway.gross_head - loss
    if manoeuvre.penstock_loss is not None and sheet.holds(manoeuvre.penstock_loss > 0):
        head = head - 3 * manoeuvre.penstock_loss * (flow / waterway.flow) ** 2
    formula = flow**2 * waterway.length / (2 * waterway.g * waterway.area * loss * head)
    thoma = sheet.step("thoma_area", "A_Th", "Thoma's area", formula, "m2", method="Thoma")
    sheet.note(
        "Thoma's area is the limit of stability, with no margin. A surge-tank-stability sheet adds the safety factor "
        "and the large swings.",
        when=governed,
    )
    check = sheet.check("thoma", "Area at least Thoma's area", area >= thoma, when=governed)
    sheet.advise(check, "Enlarge the tank to at least {area}, and add a safety factor.", area=_rounded_up(sheet, thoma))


def _rounded_up(sheet: Sheet, area: Variable) -> Variable:
    tenth = quantity(0.1, "m2")
    return sheet.step(
        "thoma_area_rounded", "", "Thoma's area", ceil(area / tenth) * tenth, "m2", hidden=True, decimals=1
    )
