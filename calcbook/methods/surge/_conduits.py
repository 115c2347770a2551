"""The kinds of conduit whose wave speed can be found. Each asks for its own inputs and says how much it yields."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from calcbook.core import PI, Expr, Sheet, Variable, maximum, quantity, select, where
from calcbook.methods._walls import (
    THIN_FROM,
    pipe_wall_factor,
    restraint_choice,
    restraint_factor,
    theory_choice,
    thin_wall,
    wall_material,
)


@dataclass(frozen=True)
class Conduit:
    distensibility: Expr
    """The relative growth of the section for each unit of pressure."""
    area: Expr
    needs: Variable | None = None
    """An optional input without which there is no area."""
    cracked: Expr | None = None
    """The distensibility once concrete has cracked."""
    material: Variable | None = None
    diameter: Variable | None = None


def _diameter(sheet: Sheet, *, optional: bool = False) -> Variable:
    return sheet.input("diameter", "D", "Inside diameter", "mm", optional=optional, above=0, usual=(10, 15000))


def _wall(sheet: Sheet) -> Variable:
    return sheet.input(
        "wall_thickness", "e", "Wall thickness", "mm", above=0, usual=(0.5, 2000),
        help="In a steel-lined tunnel, give the value for the steel.",
    )  # fmt: skip


def _rock(sheet: Sheet) -> tuple[Variable, Variable]:
    modulus = sheet.input("rock_modulus", "E_r", "Elastic modulus of the rock", "GPa", above=0, usual=(0.5, 100))
    poisson = sheet.input("poisson_ratio", "ν", "Poisson's ratio", default=0.25, at_least=0, below=0.5)
    return modulus, poisson


def _concrete(sheet: Sheet) -> Variable:
    return sheet.input(
        "concrete_modulus", "E_c", "Elastic modulus of the concrete", "GPa", default=30, above=0, usual=(15, 50)
    )


def _steel(sheet: Sheet) -> Variable:
    return sheet.input(
        "elastic_modulus", "E", "Elastic modulus of the steel", "GPa", default=210, above=0, usual=(180, 220)
    )


def _lining(sheet: Sheet) -> Variable:
    return sheet.input("lining_thickness", "t_c", "Thickness of the concrete lining", "mm", above=0, usual=(50, 3000))


def _tunnel_theory(sheet: Sheet) -> Variable:
    options = ("halliwell", "jaeger", "wylie-streeter")
    return sheet.choice("tunnel_theory", "Tunnel theory", options, default="halliwell", variants=True)


def _wall_factor(sheet: Sheet, formula: Expr) -> Variable:
    return sheet.step("wall_factor", "ψ", "Wall factor", formula)


def _circle(diameter: Expr) -> Expr:
    return PI * diameter**2 / 4


def pipe(sheet: Sheet) -> Conduit:
    diameter, wall = _diameter(sheet), _wall(sheet)
    material, modulus, poisson = wall_material(sheet)
    restraint, theory = restraint_choice(sheet), theory_choice(sheet)
    sheet.section("Yielding of the wall")
    ratio = sheet.step("diameter_ratio", "s", "Diameter over wall thickness", diameter / wall)
    held = sheet.step("restraint_factor", "c", "Restraint factor", restraint_factor(restraint, poisson))
    factor = _wall_factor(sheet, pipe_wall_factor(theory, held, diameter, wall, poisson))
    sheet.warn(
        theory.equals("thin") & (ratio < THIN_FROM),
        "With D/e = {ratio}, below 25, the thin form overstates the wave speed. The thick form is valid for any wall.",
        ratio=ratio,
    )
    sheet.warn(
        (ratio < 4) | (ratio > 200), "D/e = {ratio} is outside the usual 4 to 200. Check both units.", ratio=ratio
    )
    return Conduit(factor / modulus, _circle(diameter), material=material, diameter=diameter)


def rigid(sheet: Sheet) -> Conduit:
    diameter = _diameter(sheet, optional=True)
    return Conduit(quantity(0, "1/Pa"), _circle(diameter), needs=diameter)


def unlined_tunnel(sheet: Sheet) -> Conduit:
    diameter = _diameter(sheet, optional=True)
    rock, poisson = _rock(sheet)
    theory = _tunnel_theory(sheet)
    sheet.section("Yielding of the wall")
    factor = _wall_factor(sheet, select(theory, {"jaeger": 2}, otherwise=2 * (1 + poisson)))
    return Conduit(factor / rock, _circle(diameter), needs=diameter)


def _ring(
    sheet: Sheet, diameter: Expr, lining: Expr, concrete: Expr, rock: Expr, poisson: Expr
) -> tuple[Variable, Variable, Variable]:
    """The radii of an uncracked concrete ring in rock, and how much more it yields than solid concrete would."""
    sheet.section("Yielding of the wall")
    r = sheet.step("inner_radius", "r", "Inner radius of the concrete", diameter / 2, "m")
    big_r = sheet.step("outer_radius", "R", "Outer radius of the concrete", r + lining, "m")
    k = 1 - 2 * poisson
    above = concrete * (big_r**2 + k * r**2) + rock * k * (big_r**2 - r**2)
    below = concrete * (big_r**2 - r**2) + rock * (r**2 + k * big_r**2)
    return r, big_r, sheet.step("ring_factor", "G", "Yielding of concrete and rock", above / below, method="Halliwell")


def concrete_lined_tunnel(sheet: Sheet) -> Conduit:
    diameter, lining, concrete = _diameter(sheet), _lining(sheet), _concrete(sheet)
    rock, poisson = _rock(sheet)
    _, _, ring = _ring(sheet, diameter, lining, concrete, rock, poisson)
    return Conduit(_wall_factor(sheet, 2 * (1 + poisson) * ring) / concrete, _circle(diameter))


def steel_lined_tunnel(sheet: Sheet) -> Conduit:
    diameter, wall, steel, lining, concrete = (
        _diameter(sheet),
        _wall(sheet),
        _steel(sheet),
        _lining(sheet),
        _concrete(sheet),
    )
    rock, poisson = _rock(sheet)
    theory = _tunnel_theory(sheet)
    r, big_r, ring = _ring(sheet, diameter, lining, concrete, rock, poisson)
    liner = r**2 / (steel * wall)
    shares = {
        "halliwell": (1 - poisson) * r / ((1 - poisson) * r + ring * wall * steel / concrete),
        "jaeger": liner / (liner + (big_r**2 - r**2) / (2 * big_r * concrete) + (1 + poisson) * r / rock),
        "wylie-streeter": rock * diameter / (rock * diameter + 2 * steel * wall),
    }
    share = sheet.step("rock_share", "λ", "Share of the pressure passed on by the steel", select(theory, shares))
    hoop = diameter / wall * (1 - share)
    factor = _wall_factor(sheet, select(theory, {"halliwell": hoop * (1 - poisson**2)}, otherwise=hoop))
    return Conduit(factor / steel, _circle(diameter))


def reinforced_concrete(sheet: Sheet) -> Conduit:
    diameter, wall, steel, concrete = _diameter(sheet), _wall(sheet), _steel(sheet), _concrete(sheet)
    hoops = sheet.input("hoop_steel", "A_s", "Hoop steel for each metre of pipe", "mm2/m", above=0, usual=(100, 50000))
    poisson = sheet.input("poisson_ratio", "ν", "Poisson's ratio", default=0.2, at_least=0, at_most=0.5)
    restraint = restraint_choice(sheet)
    sheet.section("Yielding of the wall")
    held = sheet.step("restraint_factor", "c", "Restraint factor", restraint_factor(restraint, poisson))
    equivalent = sheet.step("equivalent_wall", "e_eq", "Equivalent steel wall", hoops + wall * concrete / steel, "mm")
    factor = _wall_factor(sheet, thin_wall(held, diameter, equivalent))
    cracked = sheet.step("cracked_wall_factor", "ψ_cr", "Wall factor once cracked", thin_wall(held, diameter, hoops))
    return Conduit(factor / steel, _circle(diameter), cracked=cracked / steel)


def box(sheet: Sheet) -> Conduit:
    b = sheet.input("width", "B", "Inside width", "m", above=0, usual=(0.1, 15))
    h = sheet.input("height", "H", "Inside height", "m", default=b, above=0, usual=(0.1, 15))
    wall = _wall(sheet)
    modulus = sheet.input("elastic_modulus", "E", "Elastic modulus of the wall", "GPa", above=0, usual=(0.05, 250))
    sheet.section("Yielding of the wall")
    k = sheet.step("corner_factor", "k", "Corner moment factor", (1 + (h / b) ** 3) / (1 + h / b))
    sides = (6 - 5 * k) / 2 + 0.5 * (h / b) ** 5 * (6 - 5 * k * (b / h) ** 2)
    shape = sheet.step("shape_factor", "R_f", "Rectangle factor", sides, method="Jenkner")
    factor = _wall_factor(
        sheet, where(h.equals(b), b / wall + b**3 / (15 * wall**3), b**4 * shape / (15 * wall**3 * h))
    )
    sheet.warn(
        maximum(b, h) / wall < 15,
        "These walls are thick for Jenkner's theory: shear and tension, which it leaves out, lower the wave speed.",
    )
    return Conduit(factor / modulus, b * h)


CONDUITS: dict[str, Callable[[Sheet], Conduit]] = {
    "pipe": pipe,
    "rigid": rigid,
    "unlined-tunnel": unlined_tunnel,
    "concrete-lined-tunnel": concrete_lined_tunnel,
    "steel-lined-tunnel": steel_lined_tunnel,
    "reinforced-concrete": reinforced_concrete,
    "box": box,
}
