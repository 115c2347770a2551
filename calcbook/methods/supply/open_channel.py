"""Uniform flow in an open channel or a part-full pipe."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from calcbook.core import (
    PI,
    UNDEFINED,
    Body,
    Expr,
    Sheet,
    Term,
    Variable,
    acos,
    calculation,
    filled,
    given,
    minimum,
    quantity,
    select,
    sin,
    sqrt,
    where,
    with_unit,
    wording,
)
from calcbook.core.verdicts import Check
from calcbook.methods import _surroundings as surroundings
from calcbook.methods._layout import warn_of_unused
from calcbook.methods.supply import _scheme
from calcbook.methods.supply._channel_drawing import draw_channel

_FULLEST = 0.938  # a circle carries most at this share of its diameter
_SHALLOWEST, _DEEPEST = quantity(0.001, "mm"), quantity(200, "m")


@dataclass(frozen=True)
class _Channel:
    shape: Variable
    width: Variable
    side_slope: Variable
    diameter: Variable
    slope: Variable
    roughness: Variable

    def by_shape(self, rectangle: Term, trapezoid: Term, circle: Term) -> Expr:
        return select(self.shape, {"rectangle": rectangle, "trapezoid": trapezoid, "circle": circle})

    def angle(self, depth: Expr) -> Expr:
        """Of the wetted arc of a circle."""
        return 2 * acos(1 - 2 * depth / self.diameter)

    def area(self, depth: Expr) -> Expr:
        segment = self.diameter**2 * (self.angle(depth) - sin(self.angle(depth))) / 8
        return self.by_shape(self.width * depth, (self.width + self.side_slope * depth) * depth, segment)

    def perimeter(self, depth: Expr) -> Expr:
        sloping = self.width + 2 * depth * sqrt(1 + self.side_slope**2)
        return self.by_shape(self.width + 2 * depth, sloping, self.diameter * self.angle(depth) / 2)

    def surface(self, depth: Expr) -> Expr:
        chord = 2 * sqrt(depth * (self.diameter - depth))
        return self.by_shape(self.width, self.width + 2 * self.side_slope * depth, chord)

    def manning(self, radius: Expr) -> Expr:
        return with_unit(radius.in_unit("m") ** (2 / 3) * sqrt(self.slope) / self.roughness, "m/s")

    def flow(self, depth: Expr) -> Expr:
        return self.area(depth) * self.manning(self.area(depth) / self.perimeter(depth))

    def deepest(self, share_of_circle: float) -> Expr:
        return where(self.shape.equals("circle"), share_of_circle * self.diameter, _DEEPEST)


@calculation(
    "open-channel",
    "Open channel",
    sources=("grama", "fluids"),
    limits=(
        "Steady, uniform, rough turbulent flow in a long channel of one section and slope. No backwater.",
        "Manning's n is the same at every depth. In a part-full pipe it is in fact up to a quarter greater.",
        "Where two depths of a nearly full pipe carry the flow, the lower depth is given.",
    ),
    body=Body(
        steps=("capacity_velocity", "capacity", "normal_depth", "velocity", "freeboard"),
    ),
    specimens=(
        {"width": "1 m", "slope": "2.8 %", "manning_n": 0.02, "depth": "0.6 m", "flow": "250 l/s", "height": "0.9 m"},
        {"shape": "trapezoid", "width": "0.8 m", "side_slope": 1.5, "manning_n": 0.025, "flow": "600 l/s",
         "upstream_level": 101, "downstream_level": 100.4, "length": "400 m", "max_velocity": "1 m/s"},
        {"shape": "circle", "diameter": "500 mm", "slope": "0.4 %", "manning_n": 0.013, "flow": "120 l/s"},
    ),
)  # fmt: skip
def open_channel(sheet: Sheet) -> None:
    """The capacity of a gallery, canal or part-full pipe by Manning's formula; and for a given flow its normal depth,
    Froude number and freeboard."""
    sheet.depict(_scheme.channel)
    channel = _channel(sheet)
    is_circle = channel.shape.equals("circle")
    height = sheet.input(
        "height", "H", "Height of the walls", "m", default=where(is_circle, channel.diameter, UNDEFINED), optional=True,
        above=0,
    )  # fmt: skip
    sheet.section("Duty")
    flow = sheet.input("flow", "Q", "Design flow", "l/s", optional=True, at_least=0.001)
    freeboard = sheet.input(
        "min_freeboard", "f_min", "Minimum freeboard", "m", at_least=0,
        default=where(is_circle, 0.2 * channel.diameter, quantity(0.2, "m")),
    )  # fmt: skip
    depth = sheet.input(
        "depth", "y_d", "Water depth for the capacity", "m", optional=True, above=0,
        default=where(given(height) & (height > freeboard), height - freeboard, UNDEFINED),
        help="If empty, the height less the minimum freeboard is used.",
    )  # fmt: skip
    fastest = sheet.input("max_velocity", "v_max", "Maximum velocity allowed", "m/s", optional=True, above=0)
    slowest = sheet.input("min_velocity", "v_min", "Minimum velocity allowed", "m/s", optional=True, at_least=0)
    g = surroundings.gravity(sheet)
    sheet.require(
        given(flow) | given(depth),
        flow,
        "There is neither a flow nor a depth.",
        "Fill in one of the two values, or both.",
    )
    overtops = given(depth) & ((given(height) & (depth > height)) | (is_circle & (depth > channel.diameter)))
    sheet.require(~overtops, depth, "The water is deeper than the channel.", "Check the depth and its unit.")
    sheet.stop_if_refused()

    capacity = _capacity(sheet, channel, depth)
    normal, velocity, froude = _uniform_flow(sheet, channel, flow, g)
    runs = given(normal)
    top = where(is_circle, minimum(height, channel.diameter), height)
    spare = sheet.step("freeboard", "f", "Freeboard", top - normal, "m", when=runs & given(height))
    sizes, larger = (channel.width, channel.diameter), "Make the channel larger."
    carries = sheet.check(
        "capacity_enough", "Capacity at least the flow", where(given(capacity), capacity, 0) >= flow,
        when=given(flow) & (given(depth) | given(height)), on_request=True, cures=sizes, remedy=larger,
    )  # fmt: skip
    sheet.check(
        "free_surface", "The pipe runs with a free surface", runs, when=given(flow) & is_circle, on_request=True,
        cures=(channel.diameter,), remedy=larger,
    )  # fmt: skip
    # With no flow, the freeboard is that over the depth for the capacity. A pipe that runs full has none.
    left = where(runs, spare, where(given(flow), 0, top - depth))
    description = "Freeboard at least the minimum"
    contains = sheet.check(
        "freeboard_enough", description, left >= freeboard, when=given(height), on_request=True,
        cures=(height, *sizes), remedy=larger,
    )  # fmt: skip
    sheet.not_checked("freeboard_enough", description, needs=(height,), when=given(flow) & ~given(height))
    speed = where(runs, velocity, 4 * flow / (PI * channel.diameter**2))
    sheet.check(
        "velocity_limit", "Velocity within the limit", speed <= fastest, when=given(flow) & given(fastest),
        on_request=True, cures=(channel.slope,), remedy="Lay the channel flatter, and make it larger.",
    )  # fmt: skip
    sheet.check(
        "velocity_least", "Velocity at least the minimum", speed >= slowest, when=given(flow) & given(slowest),
        on_request=True, cures=(channel.slope,), remedy="Lay the channel steeper.",
    )  # fmt: skip
    sheet.warn(
        given(spare) & (froude > 1) & (spare >= 0) & (velocity**2 / (2 * g) > spare),
        "The flow is supercritical, and would rise over the walls at a bend or an obstacle.",
    )
    _adopt(sheet, channel, height, (carries, contains, capacity, normal))
    draw_channel(sheet)


def _adopt(sheet: Sheet, channel: _Channel, height: Variable, governing: Sequence[Check | Variable]) -> None:
    is_rectangle, is_trapezoid = channel.shape.equals("rectangle"), channel.shape.equals("trapezoid")
    common: dict[str, Any] = {"slope": channel.slope, "governing": governing}
    bed, side = {"width": channel.width, **common}, channel.side_slope
    sheet.adopt(
        "Channel", "Rectangular, {width} wide and {height} high, at a slope of {slope}", height=height,
        when=is_rectangle, **bed,
    )  # fmt: skip
    sheet.adopt(
        "Channel", "Rectangular, {width} wide, at a slope of {slope}", when=is_rectangle & ~given(height), **bed
    )
    sheet.adopt(
        "Channel", "Bed {width} wide and {height} deep, side slopes of 1:{side}, bed slope {slope}", side=side,
        height=height, when=is_trapezoid, **bed,
    )  # fmt: skip
    sheet.adopt(
        "Channel", "Bed {width} wide, side slopes of 1:{side}, bed slope {slope}", side=side,
        when=is_trapezoid & ~given(height), **bed,
    )  # fmt: skip
    sheet.adopt(
        "Channel", "Pipe with a bore of {bore}, at a slope of {slope}", bore=channel.diameter,
        when=channel.shape.equals("circle"), **common,
    )  # fmt: skip


def _channel(sheet: Sheet) -> _Channel:
    sheet.section("Channel")
    likely = {"circle": filled("diameter"), "trapezoid": filled("side_slope")}
    shape = sheet.infer(
        "shape", "Shape", ("rectangle", "trapezoid", "circle"), likely, help="If empty, it follows from the sizes."
    )
    width = sheet.input("width", "b", "Width of the bed", "m", optional=True, at_least=0, usual=(0, 100))
    side = sheet.input(
        "side_slope", "m", "Side slope, horizontal over vertical", optional=True, at_least=0, usual=(0, 6)
    )
    diameter = sheet.input("diameter", "D", "Inside diameter", "mm", optional=True, above=0, usual=(50, 15000))
    is_circle, is_trapezoid = shape.equals("circle"), shape.equals("trapezoid")
    for needs, size in ((~is_circle, width), (is_trapezoid, side), (is_circle, diameter)):
        sheet.require(~needs | given(size), size, "The shape “{shape}” needs this value.", "Fill it in.", shape=shape)
        warn_of_unused(sheet, size, ~needs & given(size))
    has_room = is_circle | ~given(width) | (width > 0) | (is_trapezoid & (side > 0))
    sheet.require(
        has_room,
        width,
        "The channel has no width.",
        "Only a trapezoid with sloping sides may have a bed width of zero.",
    )
    top = sheet.input("upstream_level", "z_1", "Bed level at the start", "m", optional=True)
    bottom = sheet.input("downstream_level", "z_2", "Bed level at the end", "m", optional=True)
    length = sheet.input("length", "L", "Length", "m", optional=True, above=0)
    falls = ~(given(top) & given(bottom)) | (top > bottom)
    sheet.require(falls, bottom, "The bed does not fall.", "Uniform flow needs the end lower than the start.")
    slope = sheet.input(
        "slope", "S", "Slope of the bed", "%", default=(top - bottom) / length, above=0, usual=(0.005, 10),
        help="If empty, the slope is calculated from the two levels and the length.",
    )  # fmt: skip
    sheet.check(
        "slope_agrees", "Slope no steeper than the levels give", slope <= 1.02 * (top - bottom) / length,
        when=given(top) & given(bottom) & given(length) & ~slope.equals((top - bottom) / length), on_request=True,
        remedy="Leave the slope empty, or correct the levels.",
    )  # fmt: skip
    roughness = sheet.input(
        "manning_n", "n", "Manning's n", above=0, at_most=1, usual=(0.009, 0.15),
        help="In s/m^(1/3): the inverse of Strickler's coefficient.",
    )  # fmt: skip
    return _Channel(shape, width, side, diameter, slope, roughness)


def _capacity(sheet: Sheet, channel: _Channel, depth: Variable) -> Variable:
    sheet.section("Capacity")
    known = given(depth)
    area = sheet.step("area", "A", "Flow area", channel.area(depth), "m2", when=known)
    perimeter = sheet.step("wetted_perimeter", "P", "Wetted perimeter", channel.perimeter(depth), "m", when=known)
    radius = sheet.step("hydraulic_radius", "R", "Hydraulic radius", area / perimeter, "m", when=known)
    velocity = sheet.step(
        "capacity_velocity",
        "v_d",
        "Velocity at the capacity",
        channel.manning(radius),
        "m/s",
        when=known,
        method="Manning",
    )
    return sheet.step("capacity", "Q_cap", "Capacity", area * velocity, "m3/s", when=known, headline=True)


def _uniform_flow(sheet: Sheet, channel: _Channel, flow: Variable, g: Variable) -> tuple[Variable, Variable, Variable]:
    sheet.section("At the design flow")
    fits = given(flow) & (~channel.shape.equals("circle") | (flow <= channel.flow(channel.deepest(_FULLEST))))
    runs = sheet.step("runs_free", "", "Free surface", fits, hidden=True)
    depth = sheet.solve(
        "normal_depth", "y", "Normal depth", lambda y: (channel.flow(y), flow), "m", when=runs, headline=True,
        between=(_SHALLOWEST, channel.deepest(_FULLEST)), shown=False,
        method="Found by bisection, so that Manning's formula gives the flow",
    )  # fmt: skip
    area = sheet.step("normal_area", "A_n", "Flow area at the design flow", channel.area(depth), "m2", when=runs)
    velocity = sheet.step("velocity", "v", "Velocity at the design flow", flow / area, "m/s", when=runs, headline=True)
    surface = sheet.step("surface_width", "B", "Width of the surface", channel.surface(depth), "m", when=runs)
    froude = sheet.step("froude_number", "Fr", "Froude number", velocity / sqrt(g * area / surface), when=runs)
    regime = where(froude > 1, wording("supercritical"), wording("subcritical"))
    sheet.step("regime", "", "Flow regime", regime, when=runs)
    sheet.solve(
        "critical_depth", "y_c", "Critical depth", lambda y: (g * channel.area(y) ** 3, flow**2 * channel.surface(y)),
        "m", between=(_SHALLOWEST, channel.deepest(1 - 1e-12)), when=runs, shown=False,
        method="Found by bisection, so that the Froude number is 1",
    )  # fmt: skip
    sheet.warn(
        runs & (abs(froude - 1) < 0.15),
        "At a Froude number of {froude} the surface is unsteady. Change the slope, or allow more freeboard.",
        froude=froude,
    )
    return depth, velocity, froude
