"""The penstock of a load rejection: one uniform pipe with its bends, or a surveyed route."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import accumulate, groupby

from calcbook.core import PI, Calculation, Expr, Rows, Sheet, Variable, maximum, quantity, sqrt, total
from calcbook.messages import Message
from calcbook.methods import _surroundings as surroundings
from calcbook.methods import _twice
from calcbook.methods._layout import quote
from calcbook.methods.hydropower._penstock import ask_penstock
from calcbook.methods.supply.pipeline.line import of_laid_pipe
from calcbook.methods.supply.pipeline.route import RouteLine


@dataclass(frozen=True)
class Waterway:
    """On a route, the length, bore, wave speed and friction are those of an equivalent uniform pipe."""

    line: Calculation | None
    count: Variable
    upper: Variable
    lowest_upper: Variable
    tailwater: Variable
    length: Variable
    diameter: Variable
    wave_speed: Variable
    friction: Variable
    local: Variable
    inlet: Variable
    intake: Variable
    profile: Rows
    g: Variable

    def velocity(self, flow: Variable) -> Expr:
        return self.count * flow / (PI * self.diameter**2 / 4)


@dataclass(frozen=True)
class Stretch:
    """A length of one pipe, as the solver takes it."""

    length: float
    bore: float
    wave_speed: float
    friction: float
    local: float


@dataclass(frozen=True)
class Knee:
    """A point of the profile, and the pipe from it to the next."""

    name: str
    distance: float
    chainage: float
    level: float
    bore: float
    rating: float = math.inf  # as a pressure head


def waterway(sheet: Sheet, unit_flow: Variable) -> Waterway:
    sheet.section("Waterway")
    line = ask_penstock(
        sheet, "The tab name of a pipeline. That sheet gives the pipes, their profile and ratings, and the levels. "
        "Its walls, anchors and bill of quantities then use the pressures found here.",
    )  # fmt: skip
    usual = _of_route(sheet, line) if line else {}
    upper = sheet.input(
        "upper_level", "Z_u", "Upper water level", "m", default=line["source_level"] if line else None,
        help="The level of the nearest free surface: reservoir, forebay or tank. The highest level governs the head "
        "and the speed.",
    )  # fmt: skip
    lowest = sheet.input(
        "lowest_upper_level", "Z_u,min", "Minimum upper water level", "m",
        default=line["lowest_source_level"] if line else upper, help="This level governs the minimum pressures.",
    )  # fmt: skip
    tailwater = sheet.input(
        "tailwater_level", "Z_d", "Tailwater level", "m", default=line["end_level"] if line else None,
        help="For a Pelton unit, give the level of its jets.",
    )  # fmt: skip
    sheet.require(upper > tailwater, upper, "The upper level is not above the tailwater.", "Check both levels.")
    sheet.require(
        (upper <= tailwater) | ((lowest <= upper) & (lowest > tailwater)), lowest,
        "The minimum upper level is not between the tailwater and the upper level.", "Check the three levels.",
    )  # fmt: skip
    length = sheet.input(
        "length", "L", "Length of the penstock", "m", default=usual.get("length"), above=0, usual=(5, 20000),
        help="For several sections, type the tab name of a surveyed penstock, or link the equivalent pipe of a "
        "wave-speed sheet.",
    )  # fmt: skip
    diameter = sheet.input("diameter", "D", "Bore", "m", default=usual.get("diameter"), above=0, usual=(0.1, 15))
    wave_speed = sheet.input(
        "wave_speed", "a", "Wave speed", "m/s", default=usual.get("wave_speed"), above=0, usual=(150, 1550)
    )
    friction = sheet.input(
        "friction_factor", "λ", "Friction factor", default=usual.get("friction_factor"), at_least=0, usual=(0, 0.1),
        help="Darcy's.",
    )  # fmt: skip
    local = sheet.input("loss_coefficient", "Σξ", "Sum of the local loss coefficients", default=0, at_least=0)
    count = sheet.input(
        "unit_count",
        "z",
        "Equal units that trip together on this penstock",
        default=1,
        at_least=1,
        at_most=20,
        whole=True,
    )
    inlet = sheet.input(
        "turbine_elevation", "Z_t", "Axis of the pipe at the turbine", "m",
        default=usual.get("turbine_elevation", tailwater),
    )  # fmt: skip
    intake = sheet.input(
        "intake_elevation", "Z_i", "Axis of the pipe at the intake", "m",
        default=usual.get("intake_elevation", maximum(lowest - 2 * diameter, inlet)),
        help="If empty, the axis is assumed to be two bores below the upper level.",
    )  # fmt: skip
    for end in (inlet, intake):
        sheet.require(end < upper, end, "The pipe is not under the upper water level.", "Use one datum for all levels.")
    profile = _bends(sheet, length, is_surveyed=line is not None)
    g = surroundings.gravity(sheet)
    way = Waterway(
        line, count, upper, lowest, tailwater, length, diameter, wave_speed, friction, local, inlet, intake, profile, g
    )
    if line:
        _agree_with_route(sheet, line, way, usual, count * unit_flow)
    return way


def _bends(sheet: Sheet, length: Variable, *, is_surveyed: bool) -> Rows:
    profile = sheet.table("profile", "Bends of the profile", least_rows=0, own_tab="Profile")
    distance = profile.input("distance", "x", "Distance along the pipe from the intake", "m", at_least=0)
    profile.input("elevation", "Z", "Axis of the pipe", "m")
    profile.require(
        (distance >= profile.above(distance, 0)) & (distance <= length), distance,
        "This point is before the point in the row above, or beyond the end of "
        "the pipe.", "List the bends in order, "
        "starting at the intake.",
    )  # fmt: skip
    if not len(profile) and not is_surveyed:
        sheet.note(
            "No bends are given, so the pipe is taken as straight. A high knee would have less pressure.", main=True
        )
    return profile


def _of_route(sheet: Sheet, line: Calculation) -> dict[str, Expr]:
    """The uniform pipe that has the same inertia, travel time and loss."""
    profile, laid = line.tables["profile"], line.tables["pipes"]
    rows = sheet.result_table("segments", "Segments of the pipeline", profile.size - 1, hidden=True)
    run, entry = (rows.at(profile[key], range(len(rows)), "i") for key in ("length", "entry"))
    bore, speed = (of_laid_pipe(laid, key, entry) for key in ("bore", "wave_speed"))
    slender = rows.step("inertance", "", "Length over the square of the bore", run / bore**2, "1/m")
    travel = rows.step("travel_time", "", "Travel time", run / speed, "s")
    length = line["length"]
    diameter = sheet.step("equivalent_bore", "D_e", "Bore of equal inertia", sqrt(length / total(slender)), "m")
    wave_speed = sheet.step("mean_wave_speed", "a_e", "Wave speed of equal travel time", length / total(travel), "m/s")
    factor = line["head_loss"] * PI**2 * line["gravity"] * diameter**5 / (8 * length * line["inflow"] ** 2)
    friction = sheet.step("equivalent_friction", "λ_e", "Friction factor of equal loss", factor)
    quote(diameter, wave_speed, friction)
    return {
        "length": length, "diameter": diameter, "wave_speed": wave_speed, "friction_factor": friction,
        "intake_elevation": Rows.item(profile["level"], 0), "turbine_elevation": Rows.item(profile["level"], -1),
    }  # fmt: skip


def _agree_with_route(sheet: Sheet, line: Calculation, way: Waterway, usual: dict[str, Expr], flow: Expr) -> None:
    fault = Message("The surveyed penstock on “{tab}” gives this already.", tab=line.tab)
    remedy = Message("Leave it empty, and make any change on that sheet.")
    for key, value in usual.items():
        slack = quantity(1, "cm") if key.endswith("elevation") else 0.001 * value
        sheet.require(abs(sheet[key] - value) <= slack, sheet[key], fault.text, remedy.text, tab=line.tab)
    sheet.require(way.local.equals(0), way.local, fault.text, remedy.text, tab=line.tab)
    if len(way.profile):
        sheet.refuse(way.profile["distance"], fault, remedy)
    sheet.stop_if_refused()
    centimetre = quantity(1, "cm")
    _twice.unsettled(sheet, way.upper < line["source_level"] - centimetre, way.upper, line)
    _twice.unsettled(sheet, way.lowest_upper > line["lowest_source_level"] + centimetre, way.lowest_upper, line)
    _twice.unsettled(sheet, flow < 0.99 * line["inflow"], sheet["rated_flow"], line)
    sheet.note("The pipes, their profile and their ratings are taken from “{tab}”.", tab=line.tab, main=True)


def laid_out(sheet: Sheet, way: Waterway) -> tuple[list[Stretch], list[Knee]]:
    if way.line:
        return _along(sheet.model_of(way.line))
    pipe = Stretch(*map(sheet.read, (way.length, way.diameter, way.wave_speed, way.friction, way.local)))
    bends = {0.0: sheet.read(way.intake), pipe.length: sheet.read(way.inlet)}
    bends |= zip(*(sheet.read_column(way.profile[key]).tolist() for key in ("distance", "elevation")), strict=True)
    return [pipe], [Knee(str(number), x, x, bends[x], pipe.bore) for number, x in enumerate(sorted(bends), 1)]


def _along(route: RouteLine) -> tuple[list[Stretch], list[Knee]]:
    """Segments of one pipe are joined, so that a dense survey does not set the solver's time step."""
    distances = accumulate((point.length for point in route.points[:-1]), initial=0.0)
    knees = [
        Knee(point.name, x, point.chainage, point.level, point.bore, math.inf if point.rating is None else point.rating)
        for point, x in zip(route.points, distances, strict=True)
    ]
    stretches, fittings = [], 0.0
    for (bore, wave_speed), alike in groupby(route.points[:-1], lambda point: (point.bore, point.wave_speed)):
        points = list(alike)
        length, fittings = (
            sum(point.length for point in points),
            fittings + sum(point.fittings / bore**4 for point in points),
        )
        if length > 0:
            friction = sum(point.friction_factor * point.length for point in points) / length
            stretches.append(Stretch(length, bore, wave_speed, friction, fittings * bore**4))
            fittings = 0.0
    return stretches, knees
