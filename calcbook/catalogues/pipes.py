"""Pipes of steel, galvanised steel, ductile iron, PE100 and PVC-U, and the table in which users add their own."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from calcbook.catalogues.materials import material_names, of_material
from calcbook.core import (
    PI,
    UNDEFINED,
    Expr,
    Rows,
    Sheet,
    Table,
    Variable,
    floor,
    given,
    lookup,
    maximum,
    minimum,
    quantity,
    select,
    where,
)
from calcbook.core.catalogue import load_catalogue
from calcbook.messages import Message

GALVANISED = "galvanised-steel"
MATERIALS = ("steel", "pe100", "ductile-iron", "pvc", GALVANISED)
CATALOGUES = {**{material: material for material in MATERIALS}, "ductile-iron-k9": "ductile-iron"}
"""Each series that pipes may be chosen from, and its material."""
THREADS_UNRATED = Message(
    "The threads set the rating of galvanised pipe. Only the pipe wall is checked, not the threads."
)
_DENSITIES = {"steel": 7850, GALVANISED: 7850, "stainless-steel": 7900, "ductile-iron": 7050, "pe100": 955, "pvc": 1400}
PAIRED = " + "
"""Joins the names of two pipes side by side, in that of the own pipe which stands for both."""
_NOT_STEEL = re.compile(r"\b(HDPE|PEHD|PE|U?PVC|PP|GRP|DI|SDR)(?![a-z])", re.IGNORECASE)
_MORTAR = quantity(2200, "kg/m3")
_SIZE = {
    "name": ("", "Pipe"),
    "nominal_size": ("DN", "Nominal size"),
    "outside_diameter": ("D_o,cat", "Outside diameter"),
    "wall_thickness": ("e_cat", "Wall thickness"),
    "bore": ("D_cat", "Bore"),
}
_ORIGINS = {
    "steel": Message(
        "Steel: the usual diameters and walls of EN 10220, rated here by Barlow at 117.5 MPa on the wall less 1 mm, "
        "without flanges or fittings."
    ),
    "pe100": Message("PE100: the minimum walls of ISO 4427 as makers list them, rated at 20 °C."),
    "ductile-iron": Message(
        "Ductile iron: the classes of EN 545 as Duktus lists them, with the casting tolerance and mortar lining of "
        "Saint-Gobain PAM, without sockets."
    ),
    "ductile-iron-k9": Message("Ductile iron of class K9: walls by the K rule; tolerances and ratings unconfirmed."),
    "pvc": Message(
        "PVC-U: walls by the rule of DIN 8062 for 10 MPa, which agrees with Oniplast's list at 110 and 160 mm; other "
        "sizes unconfirmed."
    ),
    GALVANISED: Message(
        "Galvanised steel (GS): the medium and heavy walls of BS 1387 as the fluids library lists them; diameters "
        "unconfirmed; no rating, since the threads set it."
    ),
}


@cache
def pipes() -> Table:
    """Named as “steel 273x8”, “PE100 110 PN16”, “DI 200 C40”, “DI 200 K9”, “PVC-U 110 PN10” and “GS 50 medium”.

    They are in order of series, size and wall. Galvanised pipe has the rating 0: see `threaded_rating`.
    """
    table = load_catalogue(
        Path(__file__).parent / "pipes.csv",
        "Pipe catalogue",
        "Masses are calculated. Not compared with the standards themselves: confirm sizes and ratings with the "
        "supplier.",
        _SIZE
        | {
            "number": ("n_cat", "Number in the catalogue"),
            "material": ("", "Wall material"),
            "wall_tolerance": ("t_cat", "Tolerance on the wall"),
            "lining": ("s_cat", "Mortar lining"),
            "mass": ("m_cat", "Mass per metre"),
            "rating": ("PN_cat", "Pressure rating"),
            "series": ("", "Series"),
        },
    )
    table.series_origins = _ORIGINS
    return table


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


def nominal_size(outside: Expr, bore: Expr) -> Expr:
    """That of the catalogue's pipes with this outside diameter, or else the usual size nearest to the bore."""
    listed, near = pipes()["outside_diameter"], quantity(0.05, "mm")
    size = bore.in_unit("mm")
    step = where(size < 95, 1, where(size < 250, 25, where(size < 500, 50, 100)))
    rounded = step * floor(size / step + 0.5)
    return lookup(pipes()["nominal_size"], listed >= outside - near, listed <= outside + near, otherwise=rounded)


def ask_pipe(rows: Rows, help: str) -> Variable:
    """The optional column `pipe`, which must hold names of the catalogue."""
    pipe = rows.text("pipe", "Catalogue pipe", optional=True, help=help)
    rows.require(
        ~given(pipe) | (of_pipe(pipe, "number", 0) > 0), pipe, "The catalogue has no pipe “{pipe}”.",
        "Check the name, or give the sizes instead.", pipe=pipe,
    )  # fmt: skip
    warn_of_unconfirmed(rows, pipe)
    return pipe


def warn_of_unconfirmed(rows: Rows, name: Expr) -> None:
    series = rows.step("series", "", "Series", of_pipe(name, "series", ""), hidden=True)
    rows.warn(
        series.equals("pvc"),
        "The PVC-U walls of {rows} follow the rule of DIN 8062 and are unconfirmed. Above 90 mm, pipe to ISO 1452 has "
        "a thinner wall for the same rating. Confirm the wall with the supplier.",
    )
    rows.warn(
        series.equals("ductile-iron-k9"),
        "The K9 rating and casting tolerance of {rows} are unconfirmed, and joints and flanges may have a lower "
        "rating. Confirm them with the supplier.",
    )
    rows.warn(
        series.equals(GALVANISED),
        "The outside diameter of the galvanised pipe {rows} is unconfirmed. Confirm its bore with the supplier.",
    )


def ask_thread_rating(sheet: Sheet, default: Expr | None = None) -> Variable:
    return sheet.input(
        "thread_rating", "PN_t", "Pressure rating of threaded joints", "bar", default=default, optional=True, above=0,
        usual=(6, 50), help="Only for galvanised pipe, whose threads set its rating. Ask the supplier.",
    )  # fmt: skip


def threaded_rating(threads: Variable, outside: Expr, wall: Expr) -> Expr:
    """The lesser of the threads' rating and the barrel's. Without the first, list the check as not made."""
    barrel = _barlow(97.5, outside, wall)
    return where(given(threads), minimum(threads, barrel), barrel)


def _barlow(stress: float, outside: Expr, wall: Expr) -> Expr:
    """The pressure at a stress in MPa, with 1 mm of the wall lost to corrosion."""
    return 2 * quantity(stress, "MPa") * maximum(wall - quantity(1, "mm"), 0) / outside


def wall_mass(outside: Expr, wall: Expr, density: Expr) -> Expr:
    return PI * (outside - wall) * wall * density


@dataclass(frozen=True)
class PipeStock:
    """The catalogue together with the user's own pipes, which come first."""

    own: Rows
    threads: Variable

    def of(self, name: Expr, key: str, otherwise: Expr | float | str = UNDEFINED) -> Expr:
        """Any column that the catalogue and the user's table share."""
        return self.own_or(name, key, of_pipe(name, key, otherwise))

    def rating(self, name: Expr, outside: Expr, wall: Expr) -> Expr:
        return where(self.of(name, "rating") > 0, self.of(name, "rating"), threaded_rating(self.threads, outside, wall))

    def is_unrated(self, name: Expr) -> Expr:
        """Whether `rating` is only that of the barrel."""
        return self.of(name, "rating").equals(0) & ~given(self.threads)

    def own_or(self, name: Expr, key: str, otherwise: Expr) -> Expr:
        if not len(self.own):
            return otherwise
        return lookup(self.own[key], self.own["name"].equals(name), otherwise=otherwise)

    @property
    def names(self) -> list[str]:
        return [*(self.own.table.row_name(row) for row in range(len(self.own))), *pipe_names()]


def pipe_names() -> list[str]:
    return list(pipes()["name"].stored)


def pipe_stock(sheet: Sheet, usual_threads: Expr | None = None) -> PipeStock:
    """Ask for the table `own_pipes`. A row that bears a catalogue name changes only what is filled in."""
    threads = ask_thread_rating(sheet, usual_threads)
    rows = sheet.table("own_pipes", "Own pipes, and changes to catalogue pipes", least_rows=0)
    name = rows.ids("name", "Pipe")
    material = rows.choice("material", "Wall material", material_names(), default=of_pipe(name, "material", "steel"))
    if any(misleading := [bool(_NOT_STEEL.search(each)) and PAIRED not in each for each in sheet.read_texts(name)]):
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
    rows.require(
        bore > 0,
        wall,
        "The wall of {rows} is so thick that no bore is left.",
        "Check its diameter, its wall and their units.",
    )
    densities = {key: quantity(value, "kg/m3") for key, value in _DENSITIES.items()}
    barrel = wall_mass(outside, wall, select(material, densities, UNDEFINED)) + PI * (bore + lining) * lining * _MORTAR
    rows.input("mass", "m", "Mass per metre", "kg/m", default=barrel, above=0)
    threaded = where(given(threads), threaded_rating(threads, outside, wall), UNDEFINED)
    listed = where(material.equals(GALVANISED), threaded, of_pipe(name, "rating"))
    rows.input(
        "rating", "PN", "Pressure rating", "bar", above=0,
        default=where(material.equals("steel"), _barlow(117.5, outside, wall), listed),
        help="If empty, steel is rated by Barlow's formula at 117.5 MPa, with the wall thickness less 1 mm.",
    )  # fmt: skip
    rows.input(
        "elastic_modulus", "E", "Elastic modulus", "GPa", default=of_material(material, "surge_modulus"), above=0,
        usual=(0.05, 250),
    )  # fmt: skip
    rows.step("number", "n", "Number after the catalogue", pipes().size + rows.number, hidden=True)
    return PipeStock(rows, threads)
