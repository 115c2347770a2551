"""Pipes of steel, PE100 and ductile iron, and the table in which users add their own."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from calcbook.catalogues.materials import material_names, of_material
from calcbook.core import PI, UNDEFINED, Expr, Rows, Sheet, Table, lookup, maximum, quantity, select, where
from calcbook.core.catalogue import load_catalogue

MATERIALS = ("steel", "pe100", "ductile-iron")
_DENSITIES = {"steel": 7850, "stainless-steel": 7900, "ductile-iron": 7050, "pe100": 955, "pvc": 1400}
_NOT_STEEL = re.compile(r"\b(HDPE|PEHD|PE|U?PVC|PP|GRP|DI|SDR)(?![a-z])", re.IGNORECASE)
_MORTAR = quantity(2200, "kg/m3")
_SIZE = {
    "name": ("", "Pipe"),
    "nominal_size": ("DN", "Nominal size"),
    "outside_diameter": ("D_o,cat", "Outside diameter"),
    "wall_thickness": ("e_cat", "Wall thickness"),
    "bore": ("D_cat", "Bore"),
}


@cache
def pipes() -> Table:
    """Named as “steel 273x8”, “PE100 110 PN16” and “DI 200 C40”; in order of material, size and wall."""
    return load_catalogue(
        Path(__file__).parent / "pipes.csv",
        "Pipe catalogue",
        "Steel: the usual diameters and walls of EN 10220, rated here by Barlow at 117.5 MPa on the wall less 1 mm, "
        "without flanges or fittings. PE100: the least walls of ISO 4427 as makers list them, rated at 20 °C. Ductile "
        "iron: the classes of EN 545 as Duktus lists them, with the casting tolerance and mortar lining of "
        "Saint-Gobain PAM, without sockets. Masses are calculated. Not compared with the standards themselves: "
        "confirm sizes and ratings with the supplier.",
        _SIZE
        | {
            "number": ("n_cat", "Number in the catalogue"),
            "material": ("", "Wall material"),
            "wall_tolerance": ("t_cat", "Tolerance on the wall"),
            "lining": ("s_cat", "Mortar lining"),
            "mass": ("m_cat", "Mass per metre"),
            "rating": ("PN_cat", "Pressure rating"),
        },
    )


@cache
def steel_sizes() -> Table:
    """One steel pipe of each nominal size, in rising order, named as “DN 200”."""
    return load_catalogue(
        Path(__file__).parent / "steel-sizes.csv",
        "Steel pipe sizes",
        "The usual outside diameters of EN 10220, each with a wall that is common for welded pipe. Not compared with "
        "the standard itself: confirm the wall with the supplier.",
        _SIZE,
    )


def of_pipe(name: Expr, key: str, otherwise: Expr | float | str = UNDEFINED) -> Expr:
    return lookup(pipes()[key], pipes()["name"].equals(name), otherwise=otherwise)


def wall_mass(outside: Expr, wall: Expr, density: Expr) -> Expr:
    return PI * (outside - wall) * wall * density


@dataclass(frozen=True)
class PipeStock:
    """The catalogue together with the user's own pipes, which come first."""

    own: Rows

    def of(self, name: Expr, key: str, otherwise: Expr | float | str = UNDEFINED) -> Expr:
        """Any column that the catalogue and the user's table share."""
        return self.own_or(name, key, of_pipe(name, key, otherwise))

    def own_or(self, name: Expr, key: str, otherwise: Expr) -> Expr:
        if not len(self.own):
            return otherwise
        return lookup(self.own[key], self.own["name"].equals(name), otherwise=otherwise)

    @property
    def names(self) -> list[str]:
        return [*(self.own.table.row_name(row) for row in range(len(self.own))), *pipe_names()]


def pipe_names() -> list[str]:
    return list(pipes()["name"].stored)


def pipe_stock(sheet: Sheet) -> PipeStock:
    """Ask for the table `own_pipes`. A row that bears a catalogue name changes only what is filled in."""
    rows = sheet.table("own_pipes", "Own pipes, and changes to catalogue pipes", least_rows=0)
    name = rows.ids("name", "Pipe")
    material = rows.choice("material", "Wall material", material_names(), default=of_pipe(name, "material", "steel"))
    if any(misleading := [bool(_NOT_STEEL.search(each)) for each in sheet.read_texts(name)]):
        rows.warn(
            rows.each([int(each) for each in misleading]).equals(1) & material.equals("steel"),
            "{rows} is rated as steel, though its name suggests otherwise. Check its material.",
        )
    outside = rows.input(
        "outside_diameter", "D_o", "Outside diameter", "mm", default=of_pipe(name, "outside_diameter"), above=0,
        usual=(15, 4000),
    )  # fmt: skip
    wall = rows.input("wall_thickness", "e", "Wall thickness", "mm", default=of_pipe(name, "wall_thickness"), above=0)
    lining = rows.input("lining", "s", "Mortar lining", "mm", default=of_pipe(name, "lining", 0), at_least=0)
    bore = rows.step("bore", "D", "Bore", outside - 2 * (wall + lining), "mm")
    rows.require(bore > 0, wall, "The wall of {rows} leaves no bore.", "Check its diameter, its wall and their units.")
    densities = {key: quantity(value, "kg/m3") for key, value in _DENSITIES.items()}
    barrel = wall_mass(outside, wall, select(material, densities, UNDEFINED)) + PI * (bore + lining) * lining * _MORTAR
    rows.input("mass", "m", "Mass per metre", "kg/m", default=barrel, above=0)
    barlow = 2 * quantity(117.5, "MPa") * maximum(wall - quantity(1, "mm"), 0) / outside
    rows.input(
        "rating", "PN", "Pressure rating", "bar", above=0,
        default=where(material.equals("steel"), barlow, of_pipe(name, "rating")),
        help="For steel, if empty: Barlow at 117.5 MPa on the wall less 1 mm.",
    )  # fmt: skip
    rows.input(
        "elastic_modulus", "E", "Elastic modulus", "GPa", default=of_material(material, "surge_modulus"), above=0,
        usual=(0.05, 250),
    )  # fmt: skip
    rows.step("number", "n", "Number after the catalogue", pipes().size + rows.number, hidden=True)
    return PipeStock(rows)
