"""The pumping main that a device protects."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.core import PI, Expr, Sheet, Variable, given
from calcbook.core.verdicts import Check
from calcbook.messages import Message
from calcbook.methods import _surroundings as surroundings
from calcbook.methods._estimates import joukowsky


@dataclass(frozen=True)
class Main:
    length: Variable
    diameter: Variable
    flow: Variable
    wave_speed: Variable
    g: Variable
    area: Variable
    velocity: Variable
    phase: Variable
    joukowsky: Variable


@dataclass(frozen=True)
class Levels:
    pipe: Variable
    delivery: Variable
    loss: Variable
    steady: Variable


@dataclass(frozen=True)
class Water:
    temperature: Variable
    density: Variable


def ask_flow(sheet: Sheet) -> Variable:
    return sheet.input("flow", "Q_0", "Steady flow", "l/s", above=0)


def ask_main(sheet: Sheet) -> Main:
    sheet.section("Main")
    flow = ask_flow(sheet)
    length = sheet.input("length", "L", "Length from the device to the reservoir", "m", above=0)
    diameter = sheet.input("diameter", "D", "Inside diameter", "mm", above=0, usual=(25, 6000))
    wave_speed = sheet.input("wave_speed", "a", "Wave speed", "m/s", above=0, usual=(100, 1500))
    g = surroundings.gravity(sheet)
    area = sheet.step("area", "A", "Flow area", PI * diameter**2 / 4, "m2")
    velocity = sheet.step("velocity", "v_0", "Steady velocity", flow / area, "m/s")
    phase = sheet.step("phase", "T_r", "Return time of a wave", 2 * length / wave_speed, "s")
    surge = sheet.step(
        "joukowsky_head", "ΔH_J", "Change of head for a sudden stop", joukowsky(wave_speed, velocity, g), "m",
        method="Joukowsky", compared=True,
    )  # fmt: skip
    return Main(length, diameter, flow, wave_speed, g, area, velocity, phase, surge)


def ask_levels(sheet: Sheet, main: Main) -> Levels:
    pipe = sheet.input("pipe_level", "z", "Level of the pipe at the device", "m")
    delivery = sheet.input("delivery_level", "H_d", "Water level of the delivery reservoir", "m")
    factor = sheet.input(
        "friction_factor", "λ", "Friction factor", optional=True, at_least=0, usual=(0, 0.1),
        help="Give this instead of friction_loss.",
    )  # fmt: skip
    by_factor = factor * (main.length / main.diameter) * main.velocity**2 / (2 * main.g)
    loss = sheet.input("friction_loss", "h_f", "Steady loss in the main", "m", default=by_factor, at_least=0)
    agree = ~given(factor) | (abs(loss - by_factor) <= 0.01 * loss)
    sheet.require(
        agree, factor, "The friction factor contradicts the friction loss.", "Fill in only one of the two cells."
    )
    return Levels(
        pipe, delivery, loss, sheet.step("steady_head", "H_0", "Steady head at the device", delivery + loss, "m")
    )


def ask_water(sheet: Sheet) -> Water:
    temperature = surroundings.water_temperature(sheet)
    return Water(temperature, surroundings.density(sheet, temperature))


def ask_pump_head(sheet: Sheet) -> Variable:
    return sheet.input("pump_head", "H_p", "Head of the pumps", "m", above=0)


def ask_rating(sheet: Sheet) -> Variable:
    return sheet.input("allowable_head", "p_all", "Maximum pressure head allowed", "m", optional=True, above=0)


def check_highest(
    sheet: Sheet, pressure_head: Expr, allowed: Variable, cures: tuple[Variable, ...], remedy: str
) -> Check:
    return sheet.check(
        "pressure_max", "Highest pressure head at the device within the rating", pressure_head <= allowed,
        needs=(allowed,), cures=cures, remedy=remedy,
    )  # fmt: skip


def check_lowest(
    sheet: Sheet, main: Main, levels: Levels, lowest: Expr, cures: tuple[Variable, ...], remedy: str, *, fades: bool
) -> None:
    """At the device, and at a summit. A slow swing `fades` evenly towards the reservoir, and a sudden stop does not."""
    sheet.check(
        "no_vacuum", "Lowest head at the device above the pipe", lowest >= levels.pipe, ratio=False, cures=cures,
        remedy=remedy,
    )  # fmt: skip
    summit = sheet.input("summit_level", "z_h", "Level of a high point of the main", "m", optional=True)
    distance = sheet.input(
        "summit_distance", "x_h", "Distance of the high point from the device", "m", optional=True, at_least=0
    )
    sheet.require(
        ~given(distance) | (distance <= main.length), distance, "The high point lies beyond the end of the main.",
        "Check the figure and its unit.",
    )  # fmt: skip
    regained = levels.delivery - lowest if fades else -levels.loss
    there = sheet.step(
        "summit_head_min", "H_h", "Lowest head at the high point", lowest + regained * distance / main.length, "m",
        when=given(distance),
    )  # fmt: skip
    above = sheet.check(
        "summit_no_vacuum", "Lowest head at the high point above the pipe", there >= summit,
        when=given(summit) & given(distance), on_request=True, ratio=False, cures=cures, remedy=remedy,
    )  # fmt: skip
    half_given = (given(summit) | given(distance)) & ~(given(summit) & given(distance))
    sheet.not_checked(above.key, above.description, needs=(summit, distance), when=half_given)


def leave_to_transient(sheet: Sheet, when: Expr | None = None) -> None:
    """For a device whose estimate gives no pressure after a power failure."""
    if not sheet.tabs_of("transient"):
        reason = Message("This estimate does not give these pressures. Add a transient calculation.")
        sheet.not_checked("power_failure", "Pressures in the main after a power failure", when=when, reason=reason)
