"""Water hammer at a valve or gate at the end of one pipe from a reservoir."""

from __future__ import annotations

from calcbook.core import Body, Check, Expr, Sheet, Variable, calculation, given, minimum, select, smallest, where
from calcbook.messages import Message
from calcbook.methods import _surroundings as surroundings
from calcbook.methods import _twice
from calcbook.methods.surge import _scheme
from calcbook.methods.surge.water_hammer import _checks
from calcbook.methods.surge.water_hammer._by_hand import hand_estimates
from calcbook.methods.surge.water_hammer._profile import profile
from calcbook.methods.surge.water_hammer._series import extremes
from calcbook.methods.surge.water_hammer._system import Heads, Limits, Line, Manoeuvre

_LINE = {"static_head": "120 m", "wave_speed": "1000 m/s", "length": "500 m", "velocity": "2.8 m/s"}


@calculation(
    "water-hammer",
    "Water hammer at a valve",
    sources=("maho", "allievi"),
    limits=(
        "One uniform pipe from a reservoir to a valve that discharges to a fixed level, without friction.",
        "Heads are measured from the level of the outlet, and the valve is taken to lie at that level.",
        "The effective opening changes linearly. Real valves throttle mainly at the end of their travel, so the time "
        "is the effective time, not the time of the actuator.",
        "A sheet covers a closure or an opening. The pipe is checked only as far as the points of its profile reach.",
        "With branches, pumps, another closure law, or a friction loss above a tenth of the static head, use a "
        "transient calculation.",
    ),
    specimens=(
        {**_LINE, "closure_time": "3.3 s", "allowable_head": "250 m", "least_head": "5 m", "allowable_rise": "60 %",
         "friction_loss": "4 m", "profile": "id,distance [m],level [m]\nKnee,200,45\nIntake,480,105"},
        {**_LINE, "closure_time": "0.7 s"},
        {**_LINE, "closure_time": "4.6 s", "manoeuvre": "opening"},
        {**_LINE, "closure_time": "1 h"},
    ),
    body=Body(
        steps=(
            "phase", "allievi_number", "joukowsky_rise", "michaud_rise", "allievi_first_drop", "head_max",
            "design_head_max", "design_head_min",
        ),
        tables={"profile": ("distance", "level", "design_pressure_max", "design_pressure_min")},
    ),
)  # fmt: skip
def water_hammer(sheet: Sheet) -> None:
    """The rise and fall of head when a valve closes or opens: the classical estimates, which of them governs, and
    the exact answer by Allievi's interlocked series."""
    sheet.depict(_scheme.line_with_valve)
    sheet.section("Pipe and manoeuvre")
    head = sheet.input("static_head", "H_0", "Static head across the valve", "m", above=0, usual=(2, 2000))
    length = sheet.input("length", "L", "Length", "m", above=0)
    speed = sheet.input("wave_speed", "a", "Wave speed", "m/s", above=0, usual=(150, 1550))
    velocity = sheet.input("velocity", "v_0", "Velocity with the valve fully open", "m/s", above=0, usual=(0.05, 10))
    manoeuvre = sheet.choice("manoeuvre", "Manoeuvre", ("closing", "opening"), default="closing")
    stroke = sheet.input("closure_time", "T_c", "Effective time of a full stroke", "s", at_least=0)
    shut_or_open = select(manoeuvre, {"closing": 1, "opening": 0})
    start = sheet.input("initial_opening", "η_0", "Opening at the start", default=shut_or_open, at_least=0, at_most=1)
    friction = sheet.input(
        "friction_loss", "h_f", "Steady friction loss", "m", optional=True, at_least=0,
        help="Used for the minimum pressure in steady flow, and to judge whether the surge may leave friction out.",
    )  # fmt: skip
    limits = _limits(sheet)
    line = Line(length, speed, velocity, friction, *_liquid(sheet))

    sheet.section("Characteristics of the line")
    closing = manoeuvre.equals("closing")
    phase = sheet.step("phase", "μ", "Return time of the wave", 2 * length / speed, "s")
    characteristic = sheet.step(
        "allievi_number", "Al", "Pipeline characteristic", speed * velocity / (2 * line.g * head), method="Allievi"
    )
    sheet.step("relative_time", "θ", "Stroke time in phases", stroke / phase)
    duration = sheet.step(
        "manoeuvre_time", "T", "Duration of the manoeuvre", where(closing, start, 1 - start) * stroke, "s"
    )
    sheet.require(
        where(closing, start > 0, start < 1),
        start,
        "The valve starts where it is to end.",
        "Change the opening at the start, or the manoeuvre.",
    )
    valve = Manoeuvre(head, stroke, start, closing, phase, characteristic, duration)
    sheet.warn(
        given(friction) & (friction > 0.1 * head),
        "The friction loss of {loss} is over a tenth of the static head. Use a transient calculation.",
        loss=friction,
    )

    estimate, envelope = hand_estimates(sheet, line, valve)
    heads = extremes(sheet, line, valve, limits, estimate)
    governing = _checks.governing(sheet, line, valve, limits, heads, envelope)
    points = profile(sheet, line, valve, limits, heads, governing)
    least = minimum(governing[1], smallest(points["design_pressure_min"])) if len(points) else governing[1]
    separates = sheet.step("column_parts", "", "The water column separates", least < line.vapour_head, hidden=True)
    checks = _checks.at_the_valve(sheet, line, valve, limits, heads, separates)
    checks += _checks.from_part_load(sheet, line, valve, limits, envelope, separates)
    checks += _checks.along_the_pipe(line, limits, points, separates)
    _checks.what_is_missing(sheet, line, valve, limits, points, governing[1], least)
    _checks.advise(sheet, line, valve, limits, points, checks)
    _twice.wave_speed(sheet, speed, {"length": length})
    _adopt(sheet, valve, governing, checks)


def _adopt(sheet: Sheet, valve: Manoeuvre, heads: Heads, checks: list[Check]) -> None:
    highest, lowest = heads
    figures = {"time": valve.stroke_time, "highest": highest, "lowest": lowest}
    # Of the checks that pass, the rating from any load says most.
    ranks = {"part_load_rating": 0, "pressure_rating": 1}
    governing = sorted(checks, key=lambda check: ranks.get(check.key, 2))
    for text, when in (
        (Message("An effective closing time of {time}; the head at the valve lies from {lowest} to {highest}"),
         valve.closing),
        (Message("An effective opening time of {time}; the head at the valve lies from {lowest} to {highest}"),
         ~valve.closing),
    ):  # fmt: skip
        sheet.adopt("Valve", text.text, governing=governing, when=when, in_short=None, **figures)


def _limits(sheet: Sheet) -> Limits:
    sheet.section("Limits")
    return Limits(
        sheet.input("allowable_head", "H_adm", "Maximum pressure head allowed", "m", optional=True, above=0),
        sheet.input("least_head", "H_req", "Minimum pressure head allowed", "m", optional=True),
        sheet.input(
            "allowable_rise", "ξ_adm", "Rise allowed, over the static head", "%", optional=True, above=0, usual=(5, 500)
        ),
        sheet.choice("part_load", "The valve may also close from part load", ("yes", "no"), default="yes"),
    )


def _liquid(sheet: Sheet) -> tuple[Variable, Expr]:
    sheet.section("Liquid")
    temperature = surroundings.water_temperature(sheet)
    density, vapour = surroundings.density(sheet, temperature), surroundings.vapour_pressure(sheet, temperature)
    atmosphere, g = surroundings.atmospheric_pressure(sheet), surroundings.gravity(sheet)
    return g, sheet.step(
        "vapour_head", "H_v", "Pressure head at which the liquid boils", (vapour - atmosphere) / (density * g), "m"
    )
