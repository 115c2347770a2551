"""The table of pipes: size, roughness, wall and rating."""

from __future__ import annotations

from calcbook.catalogues.derating import ask_derating
from calcbook.core import (
    EMPTY,
    UNDEFINED,
    Expr,
    Rows,
    Sheet,
    Variable,
    chosen,
    filled,
    given,
    has_rows,
    quantity,
    sqrt,
    where,
)
from calcbook.methods import _walls
from calcbook.methods._records import is_filled
from calcbook.methods._surroundings import bulk_modulus
from calcbook.methods._wall_materials import typed_wall_pressure
from calcbook.methods.pipes.network._named_pipes import NamedPipes
from calcbook.methods.pipes.network._settings import Settings
from calcbook.methods.pipes.network.elements import ROUGHNESS_KEYS

_USUAL_RATINGS = (1, 250)
_WALL = ("material", "wall_thickness", "elastic_modulus", "poisson_ratio")


def ask_links(sheet: Sheet, name: str, title: str, description: str, own_tab: str = "") -> Rows:
    rows = sheet.table(name, title, least_rows=0, own_tab=own_tab)
    rows.ids(description=description)
    rows.text("from", "From")
    rows.text("to", "To")
    return rows


def ask_pipes(sheet: Sheet, settings: Settings) -> Rows:
    usual_speed = None
    if sheet.is_filled("default_wave_speed"):
        usual_speed = sheet.input(
            "default_wave_speed", "a_0", "Wave speed of pipes that have no wave speed of "
            "their own", "m/s", optional=True,
            above=0, usual=(100, 1500),
        )  # fmt: skip
    usual_rating = None
    if sheet.is_filled("default_rating"):
        usual_rating = sheet.input(
            "default_rating", "PN_0", "Pressure rating of pipes that have no rating of "
            "their own", "bar(g)", optional=True,
            above=0, usual=_USUAL_RATINGS,
        )  # fmt: skip
    rows = ask_links(sheet, "pipes", "Pipes", "Pipe", own_tab="Pipes")
    sheet.mark_needed("pipes", when=~has_rows("pumps") & ~has_rows("valves"))
    rows.input("length", "L", "Length", "m", above=0)
    named = NamedPipes(sheet, rows)
    rows.input("diameter", "D", "Inside diameter", "mm", default=named.default("bore"), above=0, usual=(10, 15000))
    law = sheet.read_text(settings.law)
    usual = named.roughness(ROUGHNESS_KEYS[law])
    if law == "darcy-weisbach":
        roughness = rows.input(
            "roughness", "k", "Roughness", "mm", default=usual, optional=True, at_least=0, usual=(0, 30)
        )
        rows.require(
            ~given(roughness) | (roughness < rows["diameter"]), roughness,
            "The roughness of pipe {rows} is not less than its diameter.", "Check the units of both values.",
        )  # fmt: skip
    elif law == "hazen-williams":
        rows.input(
            "hazen_williams_coefficient",
            "C",
            "Hazen–Williams coefficient",
            default=usual,
            optional=True,
            above=0,
            usual=(30, 200),
        )
    else:
        rows.input(
            "manning_coefficient",
            "n",
            "Manning's coefficient",
            default=usual,
            optional=True,
            above=0,
            usual=(0.008, 0.05),
        )
    rows.input(
        "friction_factor", "λ_0", "Fixed friction factor", optional=True, at_least=0, usual=(0, 0.2),
        help="Darcy's friction factor. It is used instead of the friction law.",
    )  # fmt: skip
    for name, key in ROUGHNESS_KEYS.items():
        is_law = chosen("friction_law", name, EMPTY if name == "darcy-weisbach" else name)
        rows.mark_needed(key, when=is_law & ~filled("friction_factor", "pipe", table="pipes"))
    if is_filled(sheet, rows, "loss_coefficient"):
        rows.input("loss_coefficient", "ξ", "Local loss coefficient", default=0, at_least=0)
    if is_filled(sheet, rows, "status"):
        rows.choice("status", "Status", ("open", "closed", "check-valve"), default="open")
    if is_filled(sheet, rows, "leak_area", "leak_expansion"):
        rows.input("leak_area", "A_l", "Area of leaks", "mm2/m", optional=True, at_least=0)
        rows.input(
            "leak_expansion", "m_l", "Growth of the leaks for each metre of head", "mm2/m", optional=True, at_least=0
        )
    speed: Expr | None = usual_speed
    if is_filled(sheet, rows, "pipe", *_WALL):
        speed = _speed_from_wall(sheet, rows, named, settings, UNDEFINED if usual_speed is None else usual_speed)
    rows.input(
        "wave_speed", "a", "Wave speed", "m/s", default=speed, optional=True, above=0, usual=(100, 1500),
        help="For transient and resonance. If empty, it comes from the material and the wall thickness.",
    )  # fmt: skip
    rows.mark_wanted("rating", when=~filled("default_rating", "max_pressure") & ~filled("pipe", table="pipes"))
    rows.mark_used("rating")
    if usual_rating is not None or is_filled(sheet, rows, "pipe", "rating"):
        rating = rows.input(
            "rating", "PN", "Pressure rating", "bar(g)", default=named.rating(usual_rating), optional=True, above=0,
            usual=_USUAL_RATINGS,
        )  # fmt: skip
        _derate(sheet, rows, settings, rating)
    if is_filled(sheet, rows, "wall_thickness"):
        typed_wall_pressure(sheet, rows, rows["diameter"] + 2 * rows["wall_thickness"])
    named.compare_with_typed(ROUGHNESS_KEYS[law])
    return rows


def _derate(sheet: Sheet, rows: Rows, settings: Settings, rating: Variable) -> None:
    if "material" in rows.table.columns:
        ask_derating(sheet, settings.temperature).step(rows, rows["material"], when=given(rating))
    known = given(rows["material"]) if "material" in rows.table.columns else None
    is_warm = given(rating) & (settings.temperature > quantity(20, "°C"))
    rows.warn(
        is_warm if known is None else is_warm & ~known,
        "The water is warmer than 20 °C, and {rows} has no material. The whole rating is used, although plastic pipe "
        "has a lower rating in warm water.",
    )


def _speed_from_wall(sheet: Sheet, rows: Rows, named: NamedPipes, settings: Settings, otherwise: Expr) -> Expr:
    bulk = bulk_modulus(sheet, settings.temperature)
    restraint, theory = _walls.restraint_choice(sheet), _walls.theory_choice(sheet)
    listed = named.default("wall_thickness")
    wall = rows.input(
        "wall_thickness", "e", "Wall thickness", "mm", default=listed, optional=True, above=0, usual=(0.5, 2000)
    )
    _, modulus, poisson = _walls.wall_material(rows, optional=True, default=named.default("material", ""))
    rows.require(
        ~given(wall) | (given(modulus) & given(poisson)), wall, "The wall of pipe {rows} has no elastic modulus.",
        "Give its material, or its elastic_modulus and poisson_ratio.",
    )  # fmt: skip
    factor = _walls.pipe_wall_factor(
        theory, _walls.restraint_factor(restraint, poisson), rows["diameter"], wall, poisson
    )
    psi = rows.step("wall_factor", "ψ", "Wall factor", factor, when=given(wall))
    return where(given(wall), _walls.korteweg(sqrt(bulk / settings.density), psi * bulk / modulus), otherwise)
