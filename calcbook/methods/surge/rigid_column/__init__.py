"""Slow transients in which the water in a pipe moves as one body."""

from __future__ import annotations

from calcbook.core import Body, Chart, Limit, Mark, Series, Sheet, calculation, filled, ln, tanh
from calcbook.methods.surge import _scheme
from calcbook.methods.surge.rigid_column._column import Column, ask, check_time, name_the_theory
from calcbook.methods.surge.rigid_column._tanks import between_tanks

_PIPE = {"length": "30 m", "diameter": "100 mm", "friction_factor": 0.04, "head_difference": "4 m"}


@calculation(
    "rigid-column",
    "Rigid water column",
    sources=("ivetic",),
    limits=(
        "One full pipe of constant bore with a constant loss coefficient, released from rest at once.",
        "Tanks have upright walls, and the water in them has no inertia of its own.",
        "This calculation gives flows and levels. Pressures along the pipe, and fast manoeuvres, need a transient "
        "calculation.",
    ),
    specimens=(
        {
            "length": "2000 m",
            "diameter": "500 mm",
            "friction_factor": 0.021,
            "head_difference": "5 m",
            "max_time": "3 min",
        },
        {**_PIPE, "problem": "u-tube"},
        {**_PIPE, "tank_diameter": "0.35 m", "second_tank_area": "0.2 m2", "max_overshoot": "0.5 m"},
        {**_PIPE, "tank_area": "50 m2", "final_difference": "0.5 m", "max_time": "3 h"},
    ),
    body=Body(
        steps=(
            "total_loss",
            "steady_flow",
            "time_constant",
            "establishment_time",
            "draining_time",
            "period",
            "friction_number",
            "first_extreme",
        )
    ),
)
def rigid_column(sheet: Sheet) -> None:
    """How a flow builds up in a pipe, how water swings in a U-tube or between two tanks, how long a tank takes to
    drain, and which theory the case needs: quasi-steady, rigid column or elastic."""
    sheet.depict(_scheme.water_column)
    has_tank, has_second = filled("tank_area", "tank_diameter"), filled("second_tank_area", "second_tank_diameter")
    problem = sheet.infer(
        "problem", "Problem", ("establishment", "u-tube", "two-tanks", "draining"),
        {"two-tanks": has_second, "draining": has_tank},
        help="establishment: between two fixed levels. draining: a tank and a fixed level. If empty, the case is "
        "chosen from the tanks that are given.",
    )  # fmt: skip
    column = ask(sheet)
    chosen = sheet.read_text(problem)
    if chosen != "u-tube":
        sheet.warn(
            (column.loss > 0) & (1 - column.local > 0.1 * column.loss),
            "The local losses are less than the exit loss alone, which is 1. In so short a pipe this overstates the "
            "flow.",
        )
    if chosen == "establishment":
        _establishment(sheet, column)
    else:
        between_tanks(sheet, column, chosen)


def _establishment(sheet: Sheet, column: Column) -> None:
    sheet.require(
        column.loss > 0, column.friction, "With no loss the flow never settles.",
        "Give a friction factor or a local loss.",
    )  # fmt: skip
    sheet.stop_if_refused()
    sheet.section("Establishment of the flow")
    constant = column.time_constant
    column.steady_flow.headline = constant.headline = True
    settled = sheet.step(
        "establishment_time", "t_99", "Time to 99 % of the steady flow", constant * ln(199) / 2, "s", headline=True
    )
    rows = sheet.result_table("history", "Flow after the opening", 21)
    rows.table.worked_row = 5
    time = rows.step("time", "t", "Time", constant * (rows.number - 1) / 5, "s")
    flow = rows.step("flow", "Q", "Flow", column.steady_flow * tanh(time / constant), "l/s")
    chart = Chart(
        "Establishment of the flow", ("Time", "s"), ("Flow", "l/s"), [Series("Rigid column", time, flow, "thick")],
        marks=[Mark(settled, 0.99 * column.steady_flow, "99 % of the steady flow", [(settled, "s")])],
        limits=[Limit("Steady flow", column.steady_flow, colour="grey")],
    )  # fmt: skip
    sheet.draw(chart, main=True)
    in_time = check_time(sheet, column, settled, "Shorten the pipe, or raise the head.")
    sheet.adopt(
        "Pipe", "A bore of {diameter}, in which a flow of {flow} is established in {time}", governing=(in_time,),
        diameter=column.diameter, flow=column.steady_flow, time=settled,
    )  # fmt: skip
    name_the_theory(sheet, column, column.steady_flow, None)
