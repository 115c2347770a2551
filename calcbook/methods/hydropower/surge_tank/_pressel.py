"""Pressel's midpoint scheme as live rows, for those who check a simple tank by hand."""

from __future__ import annotations

from calcbook.core import Expr, Sheet, Variable, given, largest, minimum, smallest, sqrt, where
from calcbook.methods.hydropower.surge_tank._inputs import Manoeuvre, Tank, Waterway

_STEPS = 60


def time_step(sheet: Sheet) -> Variable:
    sheet.section("Check by hand")
    return sheet.input(
        "time_step", "Δt", "Time step of a live table", "s", optional=True, above=0,
        help="For a simple tank: 60 steps of Pressel's scheme. Use about a fiftieth of the period.",
    )  # fmt: skip


def step_by_step(
    sheet: Sheet, waterway: Waterway, tank: Tank, manoeuvre: Manoeuvre, dt: Variable, *, alone: bool
) -> None:
    if not sheet.holds(given(dt)):
        return
    plain = alone and tank.is_prismatic and not (tank.throttle or manoeuvre.second or len(manoeuvre.schedule))
    if not plain or not sheet.holds(
        manoeuvre.law.equals("prescribed-flow") & waterway.is_headrace & ~given(tank.side_inflow)
    ):
        sheet.warn(None, "The live table is left out: it is for one simple headrace tank and one change of flow.")
        return
    sheet.section("Step by step")
    length, bore, area, g = waterway.length, waterway.area, tank.area, waterway.g
    friction = sheet.step(
        "loss_factor", "F", "Loss over the square of the velocity", waterway.resistance * bore**2, "s2/m"
    )
    start = manoeuvre.initial / bore

    def drawn_until(time: Expr) -> Expr:
        changing = minimum(time, manoeuvre.time)
        still_to_change = where(changing > 0, changing - changing**2 / (2 * manoeuvre.time), 0)
        return manoeuvre.final * time + (manoeuvre.initial - manoeuvre.final) * still_to_change

    rows = sheet.result_table("steps", "Pressel's scheme", _STEPS)
    time = rows.step("time", "t", "Time", rows.number * dt, "s")
    drawn = rows.step("drawn", "V", "Water drawn so far", drawn_until(time), "m3", hidden=True)
    mean = rows.step("mean_flow", "Q_m", "Mean flow of the turbines", (drawn - rows.above(drawn, 0)) / dt, "m3/s")
    v = rows.above(rows.ahead("velocity", "v", "m/s"), start)
    z = rows.above(rows.ahead("level", "z", "m"), -friction * start**2)
    b = rows.step(
        "linear_term", "b", "Linear term", length / (g * dt) + bore * dt / (4 * area) + friction * abs(v), "s"
    )
    c = rows.step(
        "constant_term", "c", "Constant term", z + (bore * v - mean) * dt / (2 * area) + friction * v * abs(v), "m"
    )
    change = -2 * c / (b + sqrt(abs(b**2 - where(v < 0, -friction, friction) * c)))
    dv = rows.step("velocity_change", "Δv", "Change of velocity", change, "m/s", decimals=4)
    rows.step("velocity", "v", "Velocity", v + dv, "m/s", decimals=4)
    level = rows.step("level", "z", "Level", z + (bore * (v + dv / 2) - mean) * dt / area, "m", decimals=3)
    sheet.step("stepped_max", "z_Pmax", "Highest level of the table", largest(level), "m")
    sheet.step("stepped_min", "z_Pmin", "Lowest level of the table", smallest(level), "m")
    sheet.warn(dt**2 * g * bore > 0.1 * length * area, "The time step is over a twentieth of the period: shorten it.")
