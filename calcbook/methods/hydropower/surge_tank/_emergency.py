"""After a burst of the penstock: the closure of the emergency valve that just holds the tunnel at a chosen head."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from calcbook.core import Chart, Expr, Series, Sheet, Variable, atan, clamp, given, maximum, quantity, sqrt, tan, where
from calcbook.messages import Message
from calcbook.methods.hydropower.surge_tank._inputs import Limits, Tank, Throttle, Waterway
from calcbook.methods.hydropower.surge_tank._system import TANK, Layout
from calcbook.solvers import oscillation

_INTERVALS = 25


@dataclass(frozen=True)
class Burst:
    flow: Variable
    head: Variable


@dataclass(frozen=True)
class _Law:
    """With the head under the throttle constant, the tunnel and the tank each have a solution of their own."""

    waterway: Waterway
    area: Variable
    head: Variable
    friction: Variable
    capacity: Variable
    angle: Variable
    rate: Variable
    root: Variable

    def velocity(self, time: Expr) -> Expr:
        return sqrt(self.head / self.friction) * tan(self.angle - self.rate * time)

    def root_of_loss(self, time: Expr) -> Expr:
        return maximum(self.root - self.capacity * time / (2 * self.area), 0)

    def flow(self, time: Expr) -> Expr:
        return self.waterway.area * self.velocity(time) - self.capacity * self.root_of_loss(time)


def burst(sheet: Sheet) -> Burst | None:
    sheet.section("Emergency closure")
    flow = sheet.input(
        "burst_flow", "Q_b", "Steady flow after a burst of the penstock", "m3/s", optional=True, above=0,
        help="For a throttled tank: this value gives the closure law of the emergency valve.",
    )  # fmt: skip
    if not sheet.holds(given(flow)):
        return None
    head = sheet.input(
        "emergency_head", "h_e", "Head to be held under the throttle, above the reservoir", "m", above=0,
        limit=True, help="Normally the height of the normal top level.",
    )  # fmt: skip
    return Burst(flow, head)


def closure_law(
    sheet: Sheet, waterway: Waterway, tank: Tank, limits: Limits, layout: Layout, burst: Burst | None
) -> None:
    if burst is None:
        return
    suits = layout.is_single and tank.is_prismatic
    plain = waterway.is_headrace & (waterway.resistance > 0) & ~given(tank.side_inflow)
    if not (tank.throttle and suits and sheet.holds(plain)):
        reason = Message(
            "The emergency law is left out: it is for one plain throttled tank on a headrace with friction."
        )
        sheet.not_checked("emergency_head_held", "The law keeps the chosen head, within 2 %", reason=reason)
        return
    sheet.section("Closure law of the emergency valve")
    law = _law(sheet, waterway, tank.area, tank.throttle, burst)
    shut = _shut_time(sheet, law)
    rows = sheet.result_table("emergency_law", "Closure law of the emergency valve", _INTERVALS + 1)
    rows.table.worked_row = _INTERVALS // 2
    time = rows.step("time", "t", "Time", (rows.number - 1) / _INTERVALS * shut, "s", decimals=1)
    passed = where(rows.number > _INTERVALS, 0, maximum(law.flow(time), 0))
    flow = rows.step("flow", "Q", "Flow through the valve", passed, "m3/s", decimals=2)
    rows.step("level", "z", "Level above the reservoir", burst.head - law.root_of_loss(time) ** 2, "m", decimals=2)
    opening = flow / sqrt(2 * waterway.g * (waterway.gross_head + burst.head))
    rows.step(
        "valve_area", "A_v", "Effective area of the valve", opening, "m2", when=given(waterway.gross_head), decimals=3
    )
    sheet.note("The law starts with a sudden cut in the flow, so check the water hammer between tank and valve.")
    sheet.draw(
        Chart("Emergency closure", ("Time", "s"), ("Flow", "m3/s"), [Series("Valve", time, flow, "thick", "blue")])
    )
    history, peak = _confirm(sheet, layout.system, burst, sheet.read_column(time), sheet.read_column(flow))
    _check_limits(sheet, waterway.datum, limits, history, peak)


def _law(sheet: Sheet, waterway: Waterway, area: Variable, throttle: Throttle, burst: Burst) -> _Law:
    g, head = waterway.g, burst.head
    friction = sheet.step(
        "burst_loss_factor", "F", "Loss over the square of the velocity", waterway.resistance * waterway.area**2, "s2/m"
    )
    loss = sheet.step("burst_loss", "h_b", "Drawdown after the burst", waterway.resistance * burst.flow**2, "m")
    sheet.require(
        where(given(waterway.gross_head), loss < waterway.gross_head, True), burst.flow,
        "At the maximum flow the losses take nearly all of the gross head.",
        "Check the head, the losses and the flows.",
    )  # fmt: skip
    capacity = throttle.inflow * throttle.area * sqrt(2 * g)
    return _Law(
        waterway, area, head, friction,
        sheet.step("throttle_capacity", "δ", "Capacity of the throttle", capacity, "m^2.5/s"),
        sheet.step("burst_angle", "φ", "Starting phase of the tunnel", atan(sqrt(loss / head))),
        sheet.step("braking_rate", "κ", "Rate of braking", g * sqrt(head * friction) / waterway.length, "1/s"),
        sheet.step("burst_root", "w_0", "Root of the throttle's loss at the start", sqrt(head + loss), "m^0.5"),
    )  # fmt: skip


def _shut_time(sheet: Sheet, law: _Law) -> Variable:
    """The first zero of the flow. The flow is convex in time, so it may dip below zero and come back."""
    stop = sheet.step("standstill_time", "t_v", "Time at which the tunnel would stand still", law.angle / law.rate, "s")
    braking = law.capacity**2 * law.waterway.length / (2 * law.waterway.g * law.area * law.waterway.area)
    turning = (law.angle - atan(sqrt(maximum(braking / law.head - 1, 0)))) / law.rate
    dip = sheet.step("dip_time", "t_d", "Time of the minimum flow", clamp(turning, 0, stop), "s", hidden=True)
    start = quantity(0, "s")
    gradual = law.flow(start) > 0
    root = sheet.solve(
        "shut_root", "t_0", "Time at which the flow of the law ends", lambda time: (-law.flow(time), 0), "s",
        between=(start, where(law.flow(dip) <= 0, dip, 1.000001 * stop)), when=gradual, shown=False, hidden=True,
    )  # fmt: skip
    sheet.note(
        "The throttle takes the whole flow within the chosen head, so the valve may shut at once.", when=~gradual
    )
    return sheet.step("shut_time", "t_s", "Closing time of the valve", where(gradual, root, 0), "s")


def _confirm(
    sheet: Sheet, system: oscillation.System, burst: Burst, times: np.ndarray, flows: np.ndarray
) -> tuple[oscillation.TankHistory, Variable]:
    points = ((0.0, sheet.read(burst.flow)), *zip(times.tolist(), flows.tolist(), strict=True))
    plant = oscillation.Plant(system.plant.start, system.plant.end, points)
    solve = oscillation.unstepped if sheet.outlining else oscillation.integrate
    history = solve(replace(system, plant=plant)).tanks[TANK]
    peak = sheet.solved(
        "emergency_head_max", "y_e", "Highest head under the throttle with this law", history.head.max(), "m",
        method="Rigid column, adaptive steps",
    )  # fmt: skip
    sheet.check(
        "emergency_head_held", "The law keeps the chosen head, within 2 %", peak <= 1.02 * burst.head,
        remedy="The tank goes on rising after the valve has shut. Choose a higher head, or a narrower throttle.",
    )  # fmt: skip
    return history, peak


def _check_limits(
    sheet: Sheet, datum: Variable, limits: Limits, history: oscillation.TankHistory, peak: Variable
) -> None:
    """A burst is an accident, so freeboard and cover may be used up."""
    top, floor, crown, allowed = limits.top, limits.floor, limits.crown, limits.tunnel_head
    highest = sheet.solved("emergency_level_max", "z_bmax", "Highest level after the burst", history.level.max(), "m")
    lowest = sheet.solved("emergency_level_min", "z_bmin", "Lowest level after the burst", history.level.min(), "m")
    under = sheet.solved(
        "emergency_head_min", "y_bmin", "Lowest head under the throttle after the burst", history.head.min(), "m"
    )
    sheet.check(
        "emergency_top", "No overflow after the burst", datum + highest <= top, when=given(top), on_request=True,
        ratio=False, cures=(top,),
    )  # fmt: skip
    sheet.check(
        "emergency_floor", "The tank keeps water after the burst", datum + lowest >= floor, when=given(floor),
        on_request=True, ratio=False, cures=(floor,),
    )  # fmt: skip
    sheet.check(
        "emergency_crown", "The tunnel stays full after the burst", datum + under >= crown, when=given(crown),
        on_request=True, ratio=False, cures=(crown,),
    )  # fmt: skip
    sheet.check(
        "emergency_tunnel_pressure", "Head in the tunnel after the burst", datum + peak <= allowed,
        when=given(allowed), on_request=True, ratio=False, cures=(allowed,),
    )  # fmt: skip
