"""The basin at the head of a pressure main."""

from __future__ import annotations

from calcbook.core import (
    PI,
    Body,
    Expr,
    Sheet,
    Variable,
    calculation,
    given,
    has_rows,
    largest,
    maximum,
    select,
    sqrt,
    where,
)
from calcbook.methods import _surroundings as surroundings
from calcbook.methods._submergence import LATERAL, SYMMETRIC, gordon, hydraulic_institute
from calcbook.methods.supply import _scheme
from calcbook.methods.supply._chamber_drawings import draw_basin
from calcbook.methods.supply._mass_curve import mass_curve

_BASIN = {"flow": "120 l/s", "diameter": "390 mm", "length": "7 m", "width": "3.5 m"}
_FLOWS = "duration [min],inflow [l/s],outflow [l/s]\n10,60,0\n20,60,90\n30,60,60"


@calculation(
    "pressure-basin",
    "Pressure basin",
    sources=("grama", "gordon", "ansi-hi"),
    limits=(
        "A rectangular basin with upright walls and a horizontal outlet. The structure is not designed here.",
        "The rules for submergence are empirical, and assume an even approach to the outlet. The minimum that passes "
        "is Gordon's value for a symmetric approach.",
    ),
    body=Body(steps=("velocity", "gordon_symmetric", "submergence", "working_depth", "required_height")),
    specimens=(
        {**_BASIN, "flows": _FLOWS, "height": "3.6 m", "water_level": "1803.56 m"},
        {**_BASIN, "working_volume": "38 m3", "submergence_ratio": 1.4},
    ),
)
def pressure_basin(sheet: Sheet) -> None:
    """The basin from which a main draws: its working volume by the mass curve, the depth of water that keeps air out
    of the outlet, and from these its height."""
    sheet.depict(_scheme.basin)
    sheet.section("Outlet")
    flow = sheet.input("flow", "Q", "Maximum flow through the outlet", "l/s", above=0)
    diameter = sheet.input("diameter", "D", "Inside diameter of the outlet", "mm", above=0, usual=(40, 5000))
    axis = sheet.input("axis_height", "h_a", "Outlet axis above the floor", "m", default=diameter, above=0)
    sheet.require(
        axis >= diameter / 2, axis, "The outlet would cut into the floor.", "Raise the outlet by half its diameter."
    )
    ratio = sheet.input("submergence_ratio", "k_S", "Given submergence over diameter", optional=True, at_least=0.5)
    method = sheet.choice(
        "submergence_method", "Rule for the submergence", ("ratio", "gordon-symmetric", "gordon-lateral", "ansi-hi"),
        default=where(given(ratio), "ratio", "gordon-lateral"), variants=True,
        help="If empty: ratio if submergence_ratio is filled in, and otherwise gordon-lateral.",
    )  # fmt: skip
    sheet.require(
        ~method.equals("ratio") | given(ratio),
        ratio,
        "The rule “ratio” needs a value for the submergence ratio.",
        "Fill it in.",
    )
    g = surroundings.gravity(sheet)
    sheet.section("Basin")
    length = sheet.input("length", "L", "Inside length", "m", above=0)
    width = sheet.input("width", "B", "Inside width", "m", above=0)
    freeboard = sheet.input("freeboard", "f", "Freeboard", "m", default=0.5, at_least=0, usual=(0.2, 2))
    built = sheet.input("height", "H_b", "Inside height adopted", "m", optional=True, above=0)
    top = sheet.input("water_level", "z_max", "Highest water level", "m", optional=True)
    working, drawn = _working_volume(sheet, flow)

    sheet.section("Submergence")
    velocity = sheet.step("velocity", "v", "Velocity in the outlet", 4 * flow / (PI * diameter**2), "m/s")
    froude = sheet.step("froude_number", "Fr", "Froude number of the outlet", velocity / sqrt(g * diameter))
    rules = {
        "ratio": ratio * diameter,
        "gordon-symmetric": gordon(velocity, diameter, SYMMETRIC),
        "gordon-lateral": gordon(velocity, diameter, LATERAL),
        "ansi-hi": hydraulic_institute(froude, diameter),
    }
    even = rules["gordon-symmetric"]
    even = sheet.step("gordon_symmetric", "S_sym", "Submergence for a symmetric approach", even, "m", method="Gordon")
    aside, pumps = rules["gordon-lateral"], rules["ansi-hi"]
    sheet.step("gordon_lateral", "S_lat", "Submergence for a lateral approach", aside, "m", method="Gordon")
    sheet.step("ansi_hi", "S_HI", "Submergence as for a pump intake", pumps, "m", method="ANSI/HI 9.8")
    cover = sheet.step("submergence", "S", "Submergence of the axis adopted", select(method, rules), "m")
    least = even if drawn is flow else gordon(4 * drawn / (PI * diameter**2), diameter, SYMMETRIC)
    least = sheet.step("least_submergence", "", "Minimum submergence", least, "m", hidden=True)
    covered = sheet.check("outlet_submerged", "Outlet covered deeply enough", cover >= least, cures=(ratio,))
    sheet.advise(covered, "Gordon's rule asks for {least} over the axis, or the outlet draws air.", least=least)

    sheet.section("Size")
    area = sheet.step("plan_area", "A", "Plan area", length * width, "m2")
    depth = sheet.step("working_depth", "h_w", "Depth of the working volume", working / area, "m")
    needed = sheet.step(
        "required_height", "H", "Inside height needed", axis + cover + depth + freeboard, "m", headline=True
    )
    height = sheet.step("adopted_height", "H_a", "Inside height", where(given(built), built, needed), "m", hidden=True)
    sheet.step("total_volume", "V", "Inside volume", area * height, "m3", compared=True)
    low = sheet.step("lowest_level", "z_min", "Lowest water level", top - depth, "m", when=given(top), decimals=2)
    level = sheet.step("outlet_level", "z_a", "Level of the outlet axis", low - cover, "m", when=given(top), decimals=2)
    sheet.step("floor_level", "z_f", "Level of the floor", level - axis, "m", when=given(top), decimals=2)
    sheet.check("width_least", "Width at least 1.7 outlet diameters", width >= 1.7 * diameter, cures=(width,))
    high_enough = sheet.check(
        "height_enough", "Height adopted at least the "
        "height needed", built >= needed, when=given(built), on_request=True,
        cures=(built, length),
    )  # fmt: skip
    sheet.adopt(
        "Pressure basin", "{length} by {width} and {height} high inside, with a working volume of {volume}",
        length=length, width=width, height=height, volume=working, governing=(covered, high_enough),
    )  # fmt: skip
    sheet.stop_if_refused()
    draw_basin(sheet)


def _working_volume(sheet: Sheet, flow: Variable) -> tuple[Variable, Expr]:
    """The volume, and the greatest flow that is drawn from it."""
    sheet.section("Working volume")
    rows = sheet.table("flows", "Inflow and outflow", least_rows=0)
    duration = rows.input("duration", "Δt", "Length of the period", "min", above=0)
    inflow = rows.input("inflow", "Q_in", "Inflow", "l/s", at_least=0)
    outflow = rows.input("outflow", "Q_out", "Outflow", "l/s", at_least=0)
    rows.warn(outflow > 1.001 * flow, "At {rows} the outflow is more than the flow that the submergence is found for.")
    swing = None
    if len(rows):
        swing = mass_curve(sheet, rows, duration, inflow, outflow)
        swing = sheet.step("mass_curve_volume", "V_m", "Range of the mass curve", swing, "m3")
        sheet.warn(
            abs(rows.item(rows["stored"], -1)) > 0.05 * swing,
            "Inflow and outflow do not balance over the table, so the volume is enough for one such period, but not "
            "if the period repeats.",
        )
    working = sheet.input(
        "working_volume", "V_w", "Working volume", "m3", default=swing, at_least=0,
        help="If empty, the range of the mass curve of the table flows.",
    )  # fmt: skip
    sheet.mark_needed("working_volume", when=~has_rows("flows"))
    if swing is not None:
        sheet.check(
            "volume_enough", "Working volume covers the mass curve", working >= swing, cures=(working,),
            remedy="Take the range of the mass curve as the working volume, and raise the basin for it.",
        )  # fmt: skip
    return working, maximum(flow, largest(outflow)) if len(rows) else flow
