"""The table of a pipeline's points."""

from __future__ import annotations

from calcbook.core import Rows, Sheet, Variable, filled, given, has_rows, serves, sqrt, where
from calcbook.methods.supply.pipeline.line import Line


def ask_profile(sheet: Sheet, depth: Variable) -> Rows:
    measured = sheet.choice(
        "chainage_along", "Chainage is measured along", ("plan", "pipe"), default="plan", variants=True,
        help="plan: lengths are found from the chainages and the levels.",
    )  # fmt: skip
    sheet.note(
        "A row's pipe, length, losses and static pressure belong to the segment from that row's point to the next "
        "point."
    )
    rows = sheet.table("profile", "Profile, from the start to the end", least_rows=2, own_tab="Profile")
    rows.ids("id", "Point", optional=True)
    chainage = rows.input("chainage", "x", "Chainage", "m")
    ground = rows.input("ground_level", "z_g", "Ground level", "m", optional=True)
    level = rows.input("level", "z", "Level of the pipe axis", "m", default=ground - depth)
    rows.input(
        "offtake", "q", "Off-take", "l/s", optional=True, at_least=0,
        help="A flow that leaves at this point. Do not repeat the flow of a branch: calcbook adds that flow "
        "automatically.",
    )  # fmt: skip
    rows.input(
        "required_pressure", "h_n", "Pressure head required here", "m", optional=True, at_least=0,
        help="At this point, this value replaces offtake_pressure.",
    )  # fmt: skip
    rows.mark_needed("ground_level", unless=filled("level", table="profile"), surely=False)
    rows.mark_needed("id", when=serves("pipeline"), unless=has_rows("profile", "id"), surely=False)
    rows.input("loss_coefficient", "ζ", "Local loss coefficient", optional=True, at_least=0, usual=(0, 100))
    rows.input(
        "outlet_pressure", "p_2", "Reducing valve: outlet pressure", "bar(g)", optional=True, above=0, usual=(0.3, 100),
        help="A value here makes this point a pressure-reducing valve. For two valves in series, repeat the point.",
    )  # fmt: skip
    rows.input(
        "tank_level", "H_t", "Break-pressure tank: water level", "m", optional=True,
        help="A value here makes this point a break-pressure tank. Type a level, not a depth.",
    )  # fmt: skip
    rows.require(
        chainage >= rows.above(chainage, chainage), chainage, "The chainage runs backwards at point {rows}.",
        "List the points from the source downward. The chainage must not decrease from one row to the next.",
    )  # fmt: skip
    run, fall = rows.below(chainage, chainage) - chainage, level - rows.below(level, level)
    rows.input(
        "length", "l", "Length to the next point", "m", at_least=0,
        default=where(measured.equals("plan"), sqrt(run**2 + fall**2), run), help="Fill this in only where the length "
        "was measured.",
    )  # fmt: skip
    return rows


def ask_pipes(rows: Rows) -> None:
    """They are asked last, since one may be a link to a sheet that rests on the survey. They stand after the levels."""
    rows.text(
        "pipe", "Pipe from here on", optional=True,
        help="Such as steel 273x8, PE100 110 PN16, DI 200 C40, DI 200 K9, PVC-U 110 PN10, GS 50 medium, or a name "
        "from own_pipes. auto: the pipe chosen for the reach. Empty: as in the row above.",
    )  # fmt: skip
    rows.mark_needed("pipe", when=filled("pump_station") & ~has_rows("profile", "pipe"), surely=False)
    columns = rows.table.columns
    keys = list(columns)
    for key in keys[keys.index("level") + 1 : keys.index("pipe")]:
        columns[key] = columns.pop(key)


def refuse_misplaced(line: Line) -> None:
    rows = line.profile
    valve, tank, pipe = rows["outlet_pressure"], rows["tank_level"], rows["pipe"]
    inner = ~line.is_first & ~line.is_last
    rows.require(
        ~line.is_tank | inner, tank, "Point {rows} is an end of the line, and cannot be a break-pressure tank.",
        "Give its water level as source_level or end_level.",
    )  # fmt: skip
    rows.require(
        ~line.is_valve | (inner & ~line.is_tank), valve, "The valve at point {rows} needs a point of its own.",
        "Repeat the point, so that the valve is neither at an end of the line nor in the row of a tank.",
    )  # fmt: skip
    rows.require(
        ~line.is_tank | (tank >= rows["level"]), tank, "The water level of the tank at {rows} is below its pipe.",
        "Type the level of the water, not its depth.",
    )  # fmt: skip
    rows.require(
        ~line.is_last | rows["length"].equals(0), rows["length"], "The last point has no segment after it.",
        "Type each length in the row where its segment starts.",
    )  # fmt: skip
    rows.require(
        line.is_first | ~given(pipe) | rows.item(rows.step("is_named", "", "Named", given(pipe), hidden=True), 0),
        pipe, "Point {rows} has a pipe name, but the first point does not.",
        "Name each pipe in the row where it starts. Type auto in the first row to have that pipe chosen.",
    )  # fmt: skip
