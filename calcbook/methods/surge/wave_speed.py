"""The speed of a pressure wave in a pipe or tunnel."""

from __future__ import annotations

from calcbook.catalogues.materials import of_material
from calcbook.core import (
    NEVER,
    PI,
    Body,
    Expr,
    Sheet,
    Variable,
    calculation,
    filled,
    given,
    has_rows,
    quantity,
    sqrt,
    total,
    where,
    with_unit,
)
from calcbook.methods._walls import (
    THIN_FROM,
    pipe_wall_factor,
    restraint_choice,
    restraint_factor,
    theory_choice,
    wall_material,
)
from calcbook.methods.surge import _scheme
from calcbook.methods.surge._conduits import CONDUITS, Conduit
from calcbook.methods.surge._mixtures import Liquid, liquid

_STEEL = {"diameter": "500 mm", "wall_thickness": "8 mm", "material": "steel"}
_TUNNEL = {"diameter": "3 m", "lining_thickness": "0.5 m", "rock_modulus": "10 GPa"}
_SEGMENTS = """id,length [m],diameter [mm],wall_thickness [mm],material,known_wave_speed [m/s]
    Upper,8934,390.4,8,steel,
    Lower,4659,257,8,steel,
    Tail,300,220,,,320"""


@calculation(
    "wave-speed",
    "Pressure wave speed",
    sources=("maho", "halliwell", "jenkner"),
    limits=(
        "A full conduit with a linearly elastic wall, and a flow far slower than the wave.",
        "Linings are taken as uncracked and in full contact, with one Poisson's ratio for steel, concrete and rock.",
        "Pipes in series may be treated as one pipe only for manoeuvres much longer than 2L/a. For a fast closure use "
        "the piece at the valve.",
    ),
    specimens=(
        {**_STEEL, "length": "1200 m", "flow": "300 l/s"},
        {"diameter": "90 mm", "wall_thickness": "10 mm", "material": "pe100", "restraint": "joints"},
        {**_STEEL, "air_fraction": "0.5 %", "air_pressure": "6 bar", "solids_fraction": "3 %"},
        {"conduit": "rigid"},
        {"conduit": "unlined-tunnel", "rock_modulus": "8 GPa"},
        {"conduit": "concrete-lined-tunnel", **_TUNNEL},
        {"conduit": "steel-lined-tunnel", **_TUNNEL, "wall_thickness": "20 mm"},
        {"conduit": "reinforced-concrete", "diameter": "1.2 m", "wall_thickness": "120 mm", "hoop_steel": "3000 mm2/m"},
        {"conduit": "box", "width": "2 m", "height": "1.5 m", "wall_thickness": "300 mm", "elastic_modulus": "30 GPa"},
        {"segments": _SEGMENTS, "flow": "52 l/s"},
        {"conduit": "penstock-first-guess", "static_head": "100 m"},
    ),
    body=Body(
        steps=("wall_factor", "distensibility", "wave_speed", "cracked_wave_speed", "phase", "pressure_rise"),
        tables={"segments": ("length", "diameter", "wall_thickness", "wave_speed", "travel_time", "pressure_rise")},
    ),
)
def wave_speed(sheet: Sheet) -> None:
    """The speed at which a pressure wave runs along a full pipe, tunnel or culvert, from the compressibility of the
    liquid and the yielding of the wall. It sets the size and the period of water hammer."""
    sheet.depict(_scheme.conduit)
    conduit = sheet.infer(
        "conduit", "Kind of conduit", (*CONDUITS, "series", "penstock-first-guess"),
        {"series": has_rows("segments"), "pipe": ~has_rows("segments")},
        help="If empty: pipe, or series if the table of segments is filled in.",
    )  # fmt: skip
    chosen = sheet.read_text(conduit)
    if chosen == "penstock-first-guess":
        _first_guess(sheet)
        return
    contents = liquid(sheet)
    sheet.section("Conduit")
    flow = sheet.input(
        "flow", "Q", "Flow", "l/s", optional=True, above=0, help="Used for the rise of head if the flow stops at once."
    )
    if chosen == "series":
        _in_series(sheet, contents, flow)
    else:
        length = sheet.input(
            "length", "L", "Length", "m", optional=True, above=0, help="Used for the wave's return time."
        )
        _uniform(sheet, contents, CONDUITS[chosen](sheet), length, flow)


def _uniform(sheet: Sheet, contents: Liquid, conduit: Conduit, length: Variable, flow: Variable) -> None:
    yielding = sheet.step("distensibility", "w", "Growth of the section with pressure", conduit.distensibility, "1/GPa")
    sheet.section("Wave speed")
    speed = _speed(sheet, contents.wave_speed(yielding), "Korteweg")
    if conduit.cracked is not None:
        cracked = contents.wave_speed(conduit.cracked)
        sheet.step(
            "cracked_wave_speed", "a_cr", "Wave speed once the concrete has cracked", cracked, "m/s", headline=True
        )
        sheet.note("The uncracked wall gives the higher speed, and so governs the overpressure.", main=True)
    sheet.step("phase", "μ", "Return time of the wave", 2 * length / speed, "s", when=given(length), headline=True)
    if conduit.needs is not None:
        sheet.require(~given(flow) | given(conduit.needs), conduit.needs, "A flow needs a diameter.", "Fill it in.")
    velocity = sheet.step("velocity", "v", "Mean velocity", flow / conduit.area, "m/s", when=given(flow))
    _sudden_stop(sheet, contents, speed, velocity)
    if conduit.material is not None and conduit.diameter is not None and contents.is_clean:
        _warn_if_implausible(sheet, speed, conduit.material, conduit.diameter)


def _speed(sheet: Sheet, formula: Expr, method: str = "") -> Variable:
    speed = sheet.step("wave_speed", "a", "Wave speed", formula, "m/s", method=method, headline=True)
    sheet.warn(speed < quantity(150, "m/s"), "A wave speed of {speed} is unusually low. Check the units.", speed=speed)
    sheet.adopt("Wave speed", "{speed}, for the calculation of surge", speed=speed)
    return speed


def _sudden_stop(sheet: Sheet, contents: Liquid, speed: Variable, velocity: Variable) -> None:
    rise = contents.density * speed * velocity
    sheet.step(
        "pressure_rise", "Δp", "Rise if the flow stops at once", rise, "bar", when=given(velocity), method="Joukowsky"
    )


def _warn_if_implausible(sheet: Sheet, speed: Variable, material: Variable, diameter: Variable) -> None:
    common_size = (diameter >= quantity(200, "mm")) & (diameter <= quantity(1000, "mm"))
    # The bands were drawn up with an older bulk modulus, which gives speeds up to 4 % lower.
    outside = (speed < of_material(material, "slowest")) | (speed > 1.04 * of_material(material, "fastest"))
    sheet.warn(
        given(material) & common_size & outside,
        "A wave speed of {speed} is unusual for a {material} pipe of this size. Check the wall and its modulus.",
        speed=speed,
        material=material,
    )


def _in_series(sheet: Sheet, contents: Liquid, flow: Variable) -> None:
    restraint, theory = restraint_choice(sheet), theory_choice(sheet)
    rows = sheet.table("segments", "Pipes in series")
    rows.ids(optional=True)
    length = rows.input("length", "l", "Length", "m", above=0)
    diameter = rows.input("diameter", "D", "Inside diameter", "mm", above=0, usual=(10, 15000))
    wall = rows.input("wall_thickness", "e", "Wall thickness", "mm", optional=True, above=0, usual=(0.5, 2000))
    _, modulus, poisson = wall_material(rows, optional=True)
    known = rows.input(
        "known_wave_speed", "a_k", "Wave speed, if known", "m/s", optional=True, above=0, usual=(100, 1500)
    )
    is_known = filled("known_wave_speed", table="segments")
    rows.mark_needed("known_wave_speed", when=NEVER)
    rows.mark_needed("wall_thickness", unless=is_known)
    rows.mark_needed("elastic_modulus", "poisson_ratio", unless=is_known | filled("material", table="segments"))
    rows.mark_needed("elastic_modulus", when=rows["material"].equals("grp"), unless=is_known)
    rows.require(
        given(known) | (given(wall) & given(modulus) & given(poisson)), wall, "This segment's wall is not described.",
        "Give its thickness and material (or modulus and Poisson's ratio), or its wave speed.",
    )  # fmt: skip
    held = rows.step(
        "restraint_factor", "c", "Restraint factor", restraint_factor(restraint, poisson), when=~given(known)
    )
    factor = pipe_wall_factor(theory, held, diameter, wall, poisson)
    psi = rows.step("wall_factor", "ψ", "Wall factor", factor, when=~given(known))
    own = rows.step(
        "wave_speed", "a_j", "Wave speed", where(given(known), known, contents.wave_speed(psi / modulus)), "m/s"
    )
    travel = rows.step("travel_time", "τ", "Travel time", length / own, "s")
    inertia = rows.step("length_over_area", "l/A", "Length over area", 4 * length / (PI * diameter**2), "1/m")
    local_rise = contents.density * own * 4 * flow / (PI * diameter**2)
    rows.step(
        "pressure_rise", "Δp_j", "Rise if the flow stops at once here", local_rise, "bar", when=given(flow),
        method="Joukowsky",
    )  # fmt: skip
    ratio = diameter / wall
    rows.warn(
        ~given(known) & ((ratio < 4) | (ratio > 200)), "D/e is outside the usual 4 to 200 in {rows}. Check both units."
    )
    rows.warn(
        ~given(known) & theory.equals("thin") & (ratio < THIN_FROM),
        "With D/e below 25, the thin form overstates the wave speed in {rows}. The thick form is valid for any wall.",
    )

    sheet.section("Wave speed")
    whole = sheet.step("total_length", "L", "Total length", total(length), "m")
    speed = _speed(sheet, whole / total(travel))
    sheet.step("phase", "μ", "Return time of the wave", 2 * total(travel), "s", headline=True)
    area = sheet.step("equivalent_area", "A_eq", "Equivalent area", whole / total(inertia), "m2")
    sheet.step("equivalent_diameter", "D_eq", "Equivalent diameter", sqrt(4 * area / PI), "mm")
    velocity = sheet.step("velocity", "v", "Mean velocity", flow / area, "m/s", when=given(flow))
    _sudden_stop(sheet, contents, speed, velocity)
    sheet.note(
        "This rise applies to the equivalent pipe. A fast closure gives the rise of the piece at the valve, which the "
        "table shows.",
        when=given(flow),
        main=True,
    )


def _first_guess(sheet: Sheet) -> None:
    sheet.section("Conduit")
    head = sheet.input("static_head", "y", "Static head", "m", above=0, help="Only for penstock-first-guess.").in_unit(
        "m"
    )
    sheet.section("Wave speed")
    _speed(sheet, with_unit(1425 * sqrt((head + 35) / (head + 180)), "m/s"), "Allievi")
    sheet.note(
        "A first guess for a steel penstock sized for this head at 69 MPa. Replace it once the wall is chosen.",
        main=True,
    )
