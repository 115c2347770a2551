"""The pipe, the limit on time, and the theory that a case needs."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import (
    PI,
    Check,
    Expr,
    Sheet,
    Variable,
    given,
    sqrt,
    where,
    wording,
)
from calcbook.core.expressions import as_expr
from calcbook.methods import _surroundings


@dataclass(frozen=True)
class Column:
    length: Variable
    diameter: Variable
    head: Variable
    gravity: Variable
    area: Variable
    loss: Variable
    steady_flow: Variable
    time_constant: Variable
    friction: Variable
    local: Variable


def ask(sheet: Sheet) -> Column:
    sheet.section("Pipe")
    length = sheet.input("length", "L", "Length of the water column", "m", above=0)
    diameter = sheet.input("diameter", "D", "Inside diameter", "mm", above=0, usual=(5, 15000))
    friction = sheet.input("friction_factor", "λ", "Friction factor", at_least=0, usual=(0, 0.2))
    local = sheet.input(
        "loss_coefficient", "Σξ", "Local loss coefficients", default=0, at_least=0,
        help="Include the entrance, valve, bends and exit.",
    )  # fmt: skip
    head = sheet.input("head_difference", "ΔH", "Difference between the two levels at the start", "m", above=0)
    g = _surroundings.gravity(sheet)
    area = sheet.step("area", "A", "Area of the pipe", PI * diameter**2 / 4, "m2")
    loss = sheet.step("total_loss", "ξ", "Loss coefficient of the whole pipe", friction * length / diameter + local)
    flow = sheet.step(
        "steady_flow", "Q_∞", "Steady flow under that difference", area * sqrt(2 * g * head / loss), "l/s",
        when=loss > 0,
    )  # fmt: skip
    constant = sheet.step(
        "time_constant", "T_0", "Time constant of the column", length * flow / (g * area * head), "s", when=loss > 0
    )
    return Column(length, diameter, head, g, area, loss, flow, constant, friction, local)


def check_time(sheet: Sheet, column: Column, time: Variable, remedy: str) -> Check:
    limit = sheet.input(
        "max_time", "t_adm", "Longest time allowed", "s", optional=True, above=0,
        help="The time to establish the flow, or to drain.",
    )  # fmt: skip
    sheet.require(
        ~given(limit) | given(time), limit, "With no loss the levels never settle.",
        "Give a friction factor or a local loss.",
    )  # fmt: skip
    return sheet.check(
        "time_limit", "Time within the limit", time <= limit, when=given(limit) & given(time),
        on_request=True, remedy=remedy, cures=(column.diameter,),
    )  # fmt: skip


def name_the_theory(sheet: Sheet, column: Column, flow: Variable, tanks: tuple[Variable, Variable] | None) -> Expr:
    """Gives the condition under which inertia may be left out."""
    sheet.section("Which theory applies")
    speed = sheet.input("wave_speed", "a", "Wave speed", "m/s", default=1000, above=0, usual=(100, 1500))
    allowed = sheet.input("tolerance", "ε", "Error that is acceptable", "%", default=5, above=0, below=100)
    tread = column.gravity * column.area * column.head / (speed * flow)
    elastic = sheet.step("elastic_error", "ε_e", "Steps of flow that waves cause, over the maximum flow", tread, "%")
    theory = where(elastic <= allowed, wording("rigid column"), wording("elastic"))
    suffices, slow = elastic <= allowed, as_expr(False)
    if tanks is not None:
        number, meeting = tanks
        inertia = sheet.step(
            "inertia_error", "ε_i", "Bound of the overshoot, over the start", 1 / number, "%", when=number > 0
        )
        slow = given(inertia) & (inertia <= allowed) & (column.length / speed <= allowed * meeting)
        theory, suffices = where(slow, wording("quasi-steady"), theory), slow | suffices
        sheet.note("Inertia hardly matters here: one steady flow after another gives the levels.", when=slow)
    sheet.step("theory", "", "Simplest theory that is enough", theory, headline=True)
    sheet.warn(
        ~suffices,
        "The flow changes in steps, with pressure waves that a rigid column leaves out. Use a transient calculation.",
    )
    return slow
