"""How much the wall of a conduit yields to pressure, after Halliwell. The factor ψ belongs with the wall's modulus."""

from __future__ import annotations

from calcbook.catalogues.materials import material_names, of_material
from calcbook.core import Expr, Rows, Sheet, Variable, select, sqrt, where

THIN_FROM = 25


def wall_material(
    scope: Sheet | Rows, *, optional: bool = False, default: Expr | None = None
) -> tuple[Variable, Variable, Variable]:
    """The material, and its modulus under surge and its Poisson's ratio, which the user may give instead."""
    material = scope.choice(
        "material", "Wall material", material_names(), default=default, optional=True,
        help="The material gives the modulus and Poisson's ratio, unless you fill them in.",
    )  # fmt: skip
    modulus = scope.input(
        "elastic_modulus", "E", "Elastic modulus of the wall", "GPa", default=of_material(material, "surge_modulus"),
        optional=optional, above=0, usual=(0.05, 250),
        help="For plastics the short-term modulus; for GRP the maker's hoop modulus.",
    )  # fmt: skip
    too_soft = material.equals("pe100") & (modulus < 0.9 * of_material(material, "surge_modulus"))
    scope.warn(
        too_soft, "A modulus of {modulus} is low for PE100 under a pressure wave, so the surge may be too low. Leave "
        "the modulus empty, or give the maker's short-term modulus.", modulus=modulus,
    )  # fmt: skip
    known = of_material(material, "poisson_ratio")
    poisson = scope.input(
        "poisson_ratio", "ν", "Poisson's ratio", default=known, optional=optional, at_least=0, at_most=0.5
    )
    return material, modulus, poisson


def restraint_choice(sheet: Sheet) -> Variable:
    return sheet.choice(
        "restraint", "Axial restraint",
        ("anchored", "upstream", "joints", "upstream-wylie-streeter", "joints-parmakian", "korteweg"),
        default="anchored", variants=True,
        help="anchored: no axial movement, as when buried and welded. upstream: held at that end only. joints: "
        "expansion or socket joints throughout. The other options are the variants of the authors that they name.",
    )  # fmt: skip


def restraint_factor(restraint: Variable, poisson: Expr) -> Expr:
    return select(
        restraint,
        {
            "anchored": 1 - poisson**2,
            "upstream": 1.25 - poisson,
            "joints": 1,
            "upstream-wylie-streeter": 1 - poisson / 2,
            "joints-parmakian": 1 - poisson / 2,
            "korteweg": 1,
        },
    )


def theory_choice(sheet: Sheet) -> Variable:
    return sheet.choice(
        "wall_theory", "Wall theory", ("automatic", "thin", "thick", "thick-jaeger"), default="automatic",
        variants=True, help="automatic: the wall is thin if D/e is 25 or more, and otherwise thick.",
    )  # fmt: skip


def thin_wall(restraint: Expr, diameter: Expr, wall: Expr) -> Expr:
    return restraint * diameter / wall


def thick_wall(restraint: Expr, diameter: Expr, wall: Expr, poisson: Expr) -> Expr:
    return 2 * (1 + poisson) + restraint * diameter**2 / (wall * (diameter + wall))


def pipe_wall_factor(theory: Variable, restraint: Expr, diameter: Expr, wall: Expr, poisson: Expr) -> Expr:
    thin, thick = thin_wall(restraint, diameter, wall), thick_wall(restraint, diameter, wall, poisson)
    outside = diameter + 2 * wall
    jaeger = 2 * (outside**2 + diameter**2) / (outside**2 - diameter**2)
    automatic = where(diameter / wall >= THIN_FROM, thin, thick)
    return select(theory, {"automatic": automatic, "thin": thin, "thick": thick, "thick-jaeger": jaeger})


def korteweg(free_speed: Expr, softening: Expr) -> Expr:
    """The wave speed, where `softening` is the yielding of the wall, and of any air, over that of the liquid."""
    return free_speed / sqrt(1 + softening)
