"""The collecting box of a spring intake: settling chamber, weir, overflow and draw-off."""

from __future__ import annotations

from calcbook.core import (
    PI,
    Body,
    Sheet,
    Variable,
    calculation,
    ceil,
    given,
    maximum,
    quantity,
    select,
    sqrt,
    tan,
    where,
)
from calcbook.core.verdicts import Check
from calcbook.messages import Message
from calcbook.methods import _surroundings as surroundings
from calcbook.methods._submergence import LATERAL, gordon
from calcbook.methods.supply import _scheme
from calcbook.methods.supply._chamber_drawings import draw_box
from calcbook.methods.supply._weirs import BROAD_CREST, Weir, ask_weir, rectangular_head

_BOX = {"flow": "25 l/s", "outlet_diameter": "250 mm"}
_STEP = quantity(5, "cm")


@calculation(
    "collecting-box",
    "Collecting box of a spring",
    sources=("grama", "ferguson-church", "rehbock", "gordon"),
    limits=(
        "Weirs flow freely, with air under a sharp-crested nappe. The velocity of approach is left out, except in "
        "Rehbock's formula.",
        "A broad crest is 2 to 12 heads long in the direction of flow. Its coefficient of 0.385 applies to an ideal "
        "rounded crest; a square edge passes about 15 % less.",
        "Grains settle one by one in an even flow. The chamber is sized for the design flow, not for a flood.",
        "The overflow is a broad-crested weir that takes the maximum yield with the outlet shut.",
    ),
    body=Body(
        steps=("weir_head", "chamber_velocity", "settling_velocity", "required_length")
    ),
    specimens=(
        {**_BOX, "weir_width": "1 m", "greatest_flow": "75 l/s", "chamber_length": "2.5 m", "floor_level": "1803.9 m",
         "spring_level": "1805.6 m"},
        {**_BOX, "weir": "v-notch", "chamber_width": "1.2 m", "gauged_head": "15 cm", "settling_law": "stokes",
         "grain_size": "0.08 mm"},
        {**_BOX, "weir": "rehbock", "weir_width": "0.6 m"},
    ),
)  # fmt: skip
def collecting_box(sheet: Sheet) -> None:
    """The two chambers of a spring intake. Sand settles in the first chamber, a weir measures the flow into the second
    chamber, and the pipe takes the water from there. An overflow keeps the water from backing up into the spring."""
    sheet.depict(_scheme.box)
    sheet.section("Flows")
    flow = sheet.input("flow", "Q", "Design flow", "l/s", above=0)
    g = surroundings.gravity(sheet)
    sheet.section("Draw-off")
    diameter = sheet.input("outlet_diameter", "D", "Inside diameter of the outlet", "mm", above=0, usual=(20, 1500))
    axis = sheet.input("outlet_height", "h_a", "Outlet axis above the floor", "m", default=0.3, above=0)
    sheet.require(
        axis >= diameter / 2, axis, "The outlet would cut into the floor.", "Raise the outlet by half its diameter."
    )
    cover = sheet.input("outlet_cover", "S", "Water above the outlet axis", "m", default=0.7, above=0)
    entrance = sheet.input("entrance_loss", "ζ", "Loss coefficient of the strainer and entrance", default=2, at_least=0)
    floor = sheet.input("floor_level", "z_f", "Level of the floor", "m", optional=True)
    sheet.section("Weir")
    weir = ask_weir(sheet, axis + cover + quantity(0.1, "m"), g)
    gauged = sheet.input("gauged_head", "H_g", "Head read on the gauge", "m", optional=True, above=0)
    sheet.stop_if_refused()

    head = sheet.step("weir_head", "H", "Head on the weir", weir.head(sheet, flow), "m", headline=True)
    sheet.step("crest_depth", "y_c", "Depth on the crest", 2 * head / 3, "m", when=weir.kind.equals("broad-crested"))
    sheet.step("gauged_flow", "Q_g", "Flow at the gauged head", weir.flow(gauged), "l/s", when=given(gauged))
    for each in (head, gauged):
        sheet.warn(
            given(each) & ((each < quantity(3, "cm")) | (each > weir.height)),
            "A head of {head} is outside the range of the weir's formula: from 3 cm to the height of the crest.",
            head=each,
        )
    depth = sheet.step("water_depth", "h", "Depth in the settling chamber", weir.height + head, "m")
    length, long_enough = _settling(sheet, flow, weir, depth)
    _overflow(sheet, flow, weir, depth, floor)

    sheet.section("Outlet chamber")
    velocity = sheet.step("outlet_velocity", "v_o", "Velocity in the outlet", 4 * flow / (PI * diameter**2), "m/s")
    vortex = gordon(velocity, diameter, LATERAL)
    vortex = sheet.step("vortex_cover", "S_v", "Cover against vortices", vortex, "m", method="Gordon, lateral approach")
    inflow = (1 + entrance) * velocity**2 / (2 * g) + diameter / 2
    inflow = sheet.step("entrance_cover", "S_e", "Cover that fills the outlet", inflow, "m")
    outlet = sheet.step(
        "outlet_level", "z_a", "Level of the outlet axis", floor + axis, "m", when=given(floor), decimals=2
    )
    sheet.step("water_level", "z_w", "Water level over the outlet", outlet + cover, "m", when=given(floor), decimals=2)
    covered = sheet.check(
        "outlet_submerged", "Outlet covered deeply enough", cover >= maximum(vortex, inflow), cures=(cover, diameter),
        remedy="Deepen the water over the outlet, and raise the crest with it.",
    )  # fmt: skip
    sheet.check(
        "weir_free", "Water over the outlet stays below the crest", axis + cover <= weir.height,
        cures=(weir.height, cover), remedy="Raise the crest: a drowned weir passes less than is calculated.",
    )  # fmt: skip
    sheet.adopt(
        "Collecting box", "Settling chamber {length} by {width}, weir {crest} high, outlet bore {bore}",
        length=length, width=sheet["chamber_width"], crest=weir.height, bore=diameter,
        governing=(long_enough, covered),
    )  # fmt: skip
    sheet.stop_if_refused()
    draw_box(sheet)


def _settling(sheet: Sheet, flow: Variable, weir: Weir, depth: Variable) -> tuple[Variable, Check]:
    sheet.section("Settling chamber")
    width = sheet.input("chamber_width", "B", "Width of the chamber", "m", default=weir.width, above=0)
    opening = where(weir.kind.equals("v-notch"), 2 * (depth - weir.height) * tan(weir.angle / 2), weir.width)
    sheet.check("weir_fits", "Weir no wider than the chamber", opening <= width, cures=(width,))
    sheet.warn(
        weir.kind.equals("rehbock") & (opening < 0.99 * width),
        "Rehbock's formula is for a crest as wide as the chamber, and overstates the flow over a narrower one.",
    )
    built = sheet.input("chamber_length", "L_b", "Length of the chamber adopted", "m", optional=True, above=0)
    fastest = sheet.input("max_velocity", "v_max", "Maximum velocity allowed", "m/s", default=0.2, above=0)
    grain = sheet.input("grain_size", "d", "Smallest grain to be removed", "mm", default=0.2, above=0, usual=(0.02, 2))
    solid = sheet.input("grain_density", "ρ_s", "Density of the grains", "kg/m3", default=2650, above=1100)
    law = sheet.choice(
        "settling_law", "Law of settling", ("ferguson-church", "stokes"), default="ferguson-church", variants=True,
        help="ferguson-church: for natural sand of any size. stokes: for spheres up to about 0.1 mm.",
    )  # fmt: skip
    margin = sheet.input("length_factor", "k", "Allowance for turbulence", default=1.5, at_least=1, usual=(1, 3))
    temperature = surroundings.water_temperature(sheet, 10)
    density, viscosity = surroundings.density(sheet, temperature), surroundings.dynamic_viscosity(sheet, temperature)

    velocity = sheet.step("chamber_velocity", "v", "Velocity through the chamber", flow / (width * depth), "m/s")
    buoyant = sheet.step("buoyant_ratio", "R", "Submerged relative density", solid / density - 1)
    weight, viscous = buoyant * weir.g * grain**2, 18 * viscosity / density
    laws = {
        "ferguson-church": weight / (viscous + sqrt(0.75 * buoyant * weir.g * grain**3)),
        "stokes": weight / viscous,
    }
    sinking = sheet.step("settling_velocity", "w_s", "Settling velocity", select(law, laws), "mm/s")
    sheet.not_checked(
        "settling", "Settling of the smallest grain",
        when=law.equals("stokes") & (density * sinking * grain / viscosity > 1),
        reason=Message("This grain is too large for Stokes's law, which overstates its settling. "
                       "Use the law of Ferguson and Church."),
    )  # fmt: skip
    needed = margin * depth * velocity / sinking
    needed = sheet.step("required_length", "L", "Length needed for settling", needed, "m", headline=True)
    sheet.check("chamber_slow", "Velocity through the chamber within the limit", velocity <= fastest, cures=(width,))
    long_enough = sheet.check(
        "chamber_long", "Length adopted at least the "
        "length needed", built >= needed, when=given(built), on_request=True,
        cures=(built,),
    )  # fmt: skip
    length = where(given(built), built, ceil(needed / _STEP) * _STEP)
    return sheet.step("adopted_length", "", "Length of the chamber", length, "m", hidden=True, decimals=2), long_enough


def _overflow(sheet: Sheet, flow: Variable, weir: Weir, depth: Variable, floor: Variable) -> None:
    sheet.section("Overflow")
    greatest = sheet.input("greatest_flow", "Q_max", "Maximum yield of the spring", "l/s", optional=True, above=0)
    floods = given(greatest)
    sheet.require(~floods | (greatest >= flow), greatest, "The maximum yield is below the design flow.", "Check both.")
    usual = where(given(weir.width), weir.width, quantity(1, "m"))
    width = sheet.input("overflow_width", "b_o", "Width of the overflow", "m", default=usual, above=0)
    crest = sheet.input(
        "overflow_height", "P_o", "Overflow crest above the floor", "m", default=ceil(depth / _STEP) * _STEP, above=0,
        help="If empty, the next 5 cm above the water at the design flow.",
    )  # fmt: skip
    spring = sheet.input("spring_level", "z_s", "Level at which the spring emerges", "m", optional=True)
    sheet.require(
        ~given(spring) | (given(floor) & floods), spring, "The spring's level needs floor_level and greatest_flow.",
        "Fill them in.",
    )  # fmt: skip
    head = rectangular_head(greatest, BROAD_CREST, width, weir.g)
    head = sheet.step("overflow_head", "H_o", "Head on the overflow", head, "m", when=floods)
    highest = sheet.step("greatest_depth", "h_max", "Maximum depth of water", crest + head, "m", when=floods)
    level = sheet.step(
        "highest_level", "z_max", "Highest water level", floor + highest, "m", when=floods & given(floor), decimals=2
    )
    sheet.check(
        "overflow_dry", "Nothing spills at the design flow", depth <= crest, cures=(crest,),
        remedy="Raise the overflow, and lower the floor if the water would then reach the spring.",
    )  # fmt: skip
    # Until the box has a level it is only being sized.
    sheet.check(
        "spring_free", "Water stays below the spring", level <= spring, when=given(floor), on_request=True,
        needs=(spring, greatest), ratio=False, cures=(floor, width),
        remedy="Lower the box: a spring that is dammed may find another way out.",
    )  # fmt: skip
