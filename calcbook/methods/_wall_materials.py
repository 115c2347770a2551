"""What a pipe's wall is made of: as typed for the sheet's material, and the usual values for any other."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from operator import or_

from calcbook.catalogues.derating import Derating, ask_derating
from calcbook.catalogues.materials import of_material
from calcbook.catalogues.pipes import GALVANISED, MATERIALS
from calcbook.core import (
    Calculation,
    Check,
    Expr,
    Rows,
    Sheet,
    Table,
    Variable,
    given,
    maximum,
    quantity,
    select,
    where,
)
from calcbook.messages import Message
from calcbook.methods import _surroundings as surroundings
from calcbook.methods._layout import quote
from calcbook.methods._records import is_filled

# Unless others are typed: the strength in MPa, its safety factor, and the corrosion allowance in mm.
_STRENGTH: dict[str, float] = {"steel": 235, "pe100": 10, "ductile-iron": 420, "pvc": 25, GALVANISED: 195}
_SAFETY: dict[str, float] = {"steel": 2, "pe100": 1.25, "ductile-iron": 3, "pvc": 2.5, GALVANISED: 2}
_CORROSION: dict[str, float] = {"steel": 1, "pe100": 0, "ductile-iron": 0, "pvc": 0, GALVANISED: 1}
_STRONGEST_PE = 12.5  # MPa
USUAL_VACUUM, USUAL_COLLAPSE_FACTOR, USUAL_SLENDERNESS = 1, 2, 130
# Allowable stresses in MPa. These materials have one grade, and get a tenth more for rounded walls and classes.
_OF_ONE_GRADE = {"pe100": 1.1 * 10 / 1.25, "pvc": 1.1 * 25 / 2, "ductile-iron": 1.1 * 420 / 3}
# These have many grades, and a weak one is assumed. Only the figures for steel are those of `pipe-wall`; the others
# are not confirmed. The rating of GRP and of concrete depends on the reinforcement, so their wall tells nothing.
_OF_WEAK_GRADE = {name: _STRENGTH[name] / _SAFETY[name] for name in ("steel", GALVANISED)} | {
    "stainless-steel": 95, "copper": 41, "aluminium": 25, "grey-iron": 35, "asbestos-cement": 6,
}  # fmt: skip
_NO_LIMIT = quantity(100_000, "bar")  # where the wall tells nothing
THIN_WALL = Message(
    "In an ordinary grade of its material, the wall is too thin for this pressure. Check the wall thickness and the "
    "material. For a stronger grade, type the pipe's “Allowable stress”."
)
_THIN_FOR_RATING = Message(
    "The wall is too thin for the rating that is typed. Correct the wall thickness, the material or the rating."
)


@dataclass(frozen=True)
class Wall:
    material: Variable
    stress: Variable
    corrosion: Variable
    basis: Variable
    modulus: Variable
    poisson: Variable
    derating: Derating

    def thickness(self, pressure: Expr, outside: Expr) -> Expr:
        """Barlow's formula, solved for the wall where the diameter in it depends on the wall."""
        stress = self.stress
        divisors = {"outside": 2 * stress, "mean": 2 * stress + pressure, "inside": 2 * (stress + pressure)}
        return pressure * outside / select(self.basis, divisors)

    def of_rows(self, rows: Rows, material: Variable, applies: Variable) -> Wall:
        other = applies & ~material.equals(self.material)
        rows.warn(
            other,
            "The pipe at {rows} is of another material, and is checked with the usual values for its material. To "
            "change these values, give each material a sheet of its own that skips the other materials.",
        )
        rows.step("other_material", "", "Wall material", material, when=other)
        stress = _strength(material) / _safety(material)
        stress = rows.step("other_stress", "σ_al", "Allowable stress", stress, "MPa", when=other, decimals=1)

        def column(typed: Variable, usual: Expr, unit: str = "") -> Variable:
            value = where(other, usual, typed)
            return rows.step(typed.key, typed.symbol, typed.description, value, unit, hidden=True)

        basis = column(self.basis, _basis(material))
        cool = where(other, stress, self.stress)
        is_warm = applies & (self.derating.of(material) < 1)
        warm = self.derating.step(rows, material, when=is_warm) * cool
        warm = rows.step("warm_stress", "σ_T", "Allowable stress when warm", warm, "MPa", when=is_warm, decimals=1)
        quote(material, basis)
        return Wall(
            material,
            rows.step("allowable_stress", "σ_al", "Allowable stress", where(is_warm, warm, cool), "MPa", hidden=True),
            column(self.corrosion, _corrosion(material), "mm"),
            basis,
            column(self.modulus, of_material(material, "elastic_modulus"), "GPa"),
            column(self.poisson, of_material(material, "poisson_ratio")),
            self.derating,
        )


def is_known(material: Expr) -> Expr:
    return reduce(or_, map(material.equals, MATERIALS))


def usual_material(line: Calculation) -> Expr:
    first = Rows.item(line.tables["pipes"]["material"], 0)
    return where(is_known(first), first, "steel")


def ask_wall(sheet: Sheet, line: Calculation | None) -> Wall:
    sheet.section("Material")
    material = sheet.choice("material", "Wall material", MATERIALS, default=usual_material(line) if line else "steel")
    strength = sheet.input(
        "strength", "f_y", "Strength", "MPa", default=_strength(material), above=0, usual=(5, 700),
        help="The yield strength of steel, the long-term strength of PE and PVC, the tensile strength of ductile iron.",
    )  # fmt: skip
    safety = sheet.input("safety_factor", "K", "Safety factor", default=_safety(material), at_least=1)
    weld = sheet.input("weld_factor", "z_w", "Weld factor", default=1, above=0, at_most=1)
    corrosion = sheet.input(
        "corrosion_allowance", "c", "Corrosion allowance", "mm", default=_corrosion(material), at_least=0, usual=(0, 5)
    )
    basis = sheet.choice(
        "diameter_basis", "Diameter in Barlow's formula", ("outside", "mean", "inside"), variants=True,
        default=_basis(material), help="If empty: the outside diameter for steel, and the mean diameter for other "
        "materials.",
    )  # fmt: skip
    modulus = sheet.input(
        "elastic_modulus", "E", "Elastic modulus", "GPa", default=of_material(material, "elastic_modulus"), above=0
    )
    poisson = sheet.input(
        "poisson_ratio", "ν", "Poisson's ratio", default=of_material(material, "poisson_ratio"), at_least=0, at_most=0.5
    )
    stress = sheet.step("allowable_stress", "σ_al", "Allowable stress", weld * strength / safety, "MPa")
    is_pe, is_pvc = material.equals("pe100"), material.equals("pvc")
    strongest = where(is_pe, quantity(_STRONGEST_PE, "MPa"), quantity(_STRENGTH["pvc"], "MPa"))
    sheet.check(
        "plastic_strength", "Strength no higher than that plastic can have", strength <= strongest,
        when=(is_pe | is_pvc) & (strength > _strength(material)),
        remedy="PE100 has a long-term strength of 10 MPa, and PVC-U of 25 MPa. Check the strength and the material.",
    )  # fmt: skip
    temperature = surroundings.water_temperature(sheet, line["temperature"] if line else 10)
    derating = ask_derating(sheet, temperature, line["derating_factor"] if line else None)
    if line:
        sheet.warn(temperature < line["temperature"], "The water is taken to be cooler here than in the pipeline.")
    return Wall(material, stress, corrosion, basis, modulus, poisson, derating)


def collapse_pressure(modulus: Expr, poisson: Expr, outside: Expr, wall: Expr) -> Expr:
    """Elastic buckling of a long, free pipe."""
    return 2 * modulus / (1 - poisson**2) * (wall / (outside - wall)) ** 3


def usual_wall_pressure(material: str, outside: Expr, least_wall: Expr) -> Expr:
    """The pressure that `pipe-wall` allows with nothing typed, so that a pipe that is chosen passes there."""
    wall = least_wall - quantity(_CORROSION[material], "mm")
    stress = quantity(_STRENGTH[material] / _SAFETY[material], "MPa")
    return _barlow(stress, wall, outside if material == "steel" else outside - wall)


def typed_wall_pressure(sheet: Sheet, rows: Rows, outside: Expr) -> Variable:
    """What the typed wall of each pipe withstands, whatever rating is typed."""
    material, wall = rows["material"], rows["wall_thickness"]
    stresses = {name: quantity(stress, "MPa") for name, stress in (_OF_ONE_GRADE | _OF_WEAK_GRADE).items()}
    stress = select(material, stresses, otherwise=0)
    if is_filled(sheet, rows, "allowable_stress"):
        typed = rows.input(
            "allowable_stress", "σ_al", "Allowable stress", "MPa", optional=True, above=0, usual=(5, 400),
            help="Only to compare the rating with the wall. If empty, a weak grade is assumed: 117.5 MPa for steel.",
        )  # fmt: skip
        stress = where(given(typed), typed, stress)
    stress = rows.step("wall_stress", "", "Allowable stress", stress, "MPa", hidden=True)
    left = maximum(wall - usual_corrosion(material), 0)
    pressure = _barlow(stress, left, where(material.equals("steel"), outside, outside - left))
    pressure = where(given(wall) & (stress > 0), pressure, _NO_LIMIT)
    return rows.step("wall_pressure", "", "Pressure allowed", pressure, "bar", hidden=True)


def mind_thin_walls(rows: Rows, check: Check, pressure: Expr, when: Expr) -> None:
    """A typed rating is not relied on where the wall contradicts it. Call `typed_wall_pressure` first."""
    rating, of_wall = rows["rating"], rows["wall_pressure"]
    applies = when & given(rating)
    has_one_grade = reduce(or_, map(rows["material"].equals, _OF_ONE_GRADE))
    for reason, is_thin in (
        (_THIN_FOR_RATING, has_one_grade & (rating > of_wall)),
        (THIN_WALL, ~has_one_grade & (pressure > of_wall) & (pressure <= rating)),
    ):
        rows.not_checked(check.key, check.description, when=where(applies, is_thin, False), reason=reason)


def _barlow(stress: Expr, wall: Expr, diameter: Expr) -> Expr:
    return 2 * stress * wall / diameter


def usual_corrosion(material: Expr) -> Expr:
    """For any material: of those listed, only steel has an allowance."""
    return where(material.equals("steel") | material.equals(GALVANISED), quantity(_CORROSION["steel"], "mm"), 0)


def is_stiff_enough(stock: Table) -> Expr:
    """Whether `pipe-wall`, with nothing typed, finds each catalogue pipe safe from collapse."""
    material, outside, wall = stock["material"], stock["outside_diameter"], stock["wall_thickness"]
    left = wall - stock["wall_tolerance"] - _corrosion(material)
    modulus, poisson = of_material(material, "elastic_modulus"), of_material(material, "poisson_ratio")
    holds = collapse_pressure(modulus, poisson, outside, left) >= quantity(USUAL_COLLAPSE_FACTOR * USUAL_VACUUM, "bar")
    return holds & (outside / wall <= USUAL_SLENDERNESS)


def _by_material(material: Variable, values: dict[str, float], unit: str = "") -> Expr:
    return select(material, {name: quantity(value, unit) for name, value in values.items()})


def _strength(material: Variable) -> Expr:
    return _by_material(material, _STRENGTH, "MPa")


def _safety(material: Variable) -> Expr:
    return _by_material(material, _SAFETY)


def _corrosion(material: Variable) -> Expr:
    return _by_material(material, _CORROSION, "mm")


def _basis(material: Expr) -> Expr:
    return where(material.equals("steel") | material.equals(GALVANISED), "outside", "mean")
