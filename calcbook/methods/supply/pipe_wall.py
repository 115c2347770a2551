"""The wall of a pipe under internal pressure and under vacuum."""

from __future__ import annotations

from collections.abc import Iterator

from calcbook.catalogues.pipes import GALVANISED, THREADS_UNRATED, ask_pipe, ask_thread_rating, of_pipe, pipes
from calcbook.core import (
    Body,
    Calculation,
    Expr,
    Rows,
    Sheet,
    Variable,
    calculation,
    ceil,
    count_where,
    given,
    largest,
    lookup,
    maximum,
    quantity,
    select,
    smallest,
    where,
)
from calcbook.messages import Message
from calcbook.methods._layout import glance, quote, rows_where, shorten, warn_of_unused
from calcbook.methods._supply_specimens import CLOSURE, LINKED_MAIN
from calcbook.methods._wall_materials import (
    USUAL_COLLAPSE_FACTOR,
    USUAL_SLENDERNESS,
    USUAL_VACUUM,
    Wall,
    ask_wall,
    collapse_pressure,
    is_known,
    usual_material,
)
from calcbook.methods.supply import _scheme
from calcbook.methods.supply._envelope import Envelope, ask_envelope
from calcbook.methods.supply._grade_links import mind_grade_links
from calcbook.methods.supply._ratings import STATIC_CASES, ask_surge, mind_low_surge, surge_along
from calcbook.methods.supply._wall_chart import draw_walls
from calcbook.methods.supply.pipeline.line import of_laid_pipe
from calcbook.solvers.ties import first_highest

_TENTH = quantity(0.1, "mm")
_TABLES = ("segments", "line_segments")
_DECIDING = ("pressure_wall", "required_wall", "collapse_pressure")
_COLUMNS = ("outside_diameter", "static_pressure", "surge_pressure", "required_wall", "wall_thickness", "next_wall",
            "collapse_pressure")  # fmt: skip
_SEGMENTS = """id,pipe,outside_diameter [mm],wall_thickness [mm],static_pressure [bar]
    Upper,steel 406.4x6.3,,,6
    Lower,,273,,80
    Town,DI 200 C40,,,9"""


@calculation(
    "pipe-wall",
    "Pipe wall",
    sources=("grama", "pipe-standards"),
    limits=(
        "Hoop stress alone. Axial stress, bending, earth and traffic loads, fatigue and the test pressure are not "
        "checked.",
        "Collapse is the elastic buckling of a long, round, free pipe, with no support from soil. For plastics the "
        "modulus is the short-term modulus at 20 °C, which is not valid for a lasting vacuum or for warm water.",
        "Unless you fill in other values: steel yields at 235 MPa with a factor of 2; PE100 has a long-term strength "
        "of 10 MPa at 20 °C with 1.25; ductile iron breaks at 420 MPa with 3; PVC-U has a long-term strength of 25 "
        "MPa with 2.5; galvanised tube yields at 195 MPa with 2. Confirm these for the pipe that is ordered.",
    ),
    body=Body(
        steps=("allowable_stress", *(f"{table}.{key}" for table in _TABLES for key in _DECIDING)),
        tables=dict.fromkeys(_TABLES, _COLUMNS),
    ),
    specimens=(
        {"segments": _SEGMENTS, "surge_pressure": "12 bar"},
        {"pipeline": LINKED_MAIN},
        {"pipeline": LINKED_MAIN, "simulation": CLOSURE},
        {"segments": "pipe,static_pressure [bar]\nPE100 160 PN16,11", "material": "pe100", "surge_pressure": "2 bar",
         "temperature": "30 °C"},
    ),
)  # fmt: skip
def pipe_wall(sheet: Sheet) -> None:
    """The wall that each segment of a main needs for its static pressure and surge, with an allowance for corrosion;
    the next wall in the catalogue; and the safety against collapse under vacuum."""
    sheet.depict(_scheme.loose_walls)
    sheet.section("Loads")
    line = sheet.optional_source(
        "pipeline", "Pipeline", ("pipeline",), help="The tab name of the pipeline. Its segments replace the table."
    )
    surge = ask_surge(sheet, line, "Δp_0")
    envelope = ask_envelope(sheet, line, surge)
    mind_low_surge(sheet, line, surge, is_simulated=envelope is not None)
    vacuum = sheet.input("vacuum", "p_e", "Outside pressure under vacuum", "bar", default=USUAL_VACUUM, above=0)
    typed = ask_wall(sheet, line)
    others = sheet.choice("other_materials", "Pipes of other materials", ("check", "skip"), default="check")
    collapse_safety = sheet.input(
        "collapse_factor", "K_c", "Safety factor on collapse", default=USUAL_COLLAPSE_FACTOR, at_least=1
    )
    slenderest = sheet.input(
        "max_slenderness", "λ_max", "Maximum diameter over wall", default=USUAL_SLENDERNESS, above=2
    )

    threads = ask_thread_rating(sheet, line["thread_rating"] if line else None)

    sheet.section("Walls")
    rows = _of_pipeline(sheet, line, surge, envelope) if line else _typed(sheet, typed.material, surge)
    sheet.stop_if_refused()
    material = rows["material"]
    skipped = others.equals("skip") & ~material.equals(typed.material)
    applies = rows.step("applies", "", "Checked here", is_known(material) & ~skipped, hidden=True)
    _mind_rows_left_out(sheet, rows, line, skipped)
    wall = typed.of_rows(rows, material, applies)
    _tolerance(rows, wall)
    needed = _internal_pressure(rows, wall, applies)
    outside, laid = rows["outside_diameter"], rows["wall_thickness"]
    known = applies & given(laid)
    enough = rows.check(
        "wall_enough", "Wall at least the thickness needed", laid >= needed, when=known, on_request=True
    )
    rows.advise(enough, "Lay a wall of {wall}, the next in the catalogue.", wall=rows["next_wall"])
    found = rows.check(
        "wall_available", "The catalogue has a wall thick enough", given(rows["next_wall"]), when=applies & ~known
    )
    for check in (enough, found):
        rows.advise(check, "The wall must be {wall}, which the catalogue does not have at this diameter.", wall=needed)

    _threads(rows, threads, applies & material.equals(GALVANISED))

    adopted = where(known, laid, where(given(rows["next_wall"]), rows["next_wall"], needed))
    adopted = rows.step("adopted_wall", "e_b", "Wall adopted", adopted, "mm", when=applies, hidden=True)
    left = maximum(adopted - wall.corrosion - rows["wall_tolerance"], 0)
    left = rows.step("corroded_wall", "e_c", "Wall left after corrosion", left, "mm", when=applies, decimals=1)
    slenderness = rows.step("slenderness", "λ", "Diameter over wall", outside / adopted, when=applies & (adopted > 0))
    buckling = collapse_pressure(wall.modulus, wall.poisson, outside, left)
    buckling = rows.step("collapse_pressure", "p_cr", "Collapse pressure", buckling, "bar", when=applies, decimals=1)
    stout = rows.check(
        "slenderness_limit", "Diameter over wall within the limit", slenderness <= slenderest, when=given(slenderness)
    )
    least = rows.step("stout_wall", "", "Wall", _rounded_up(outside / slenderest), "mm", hidden=True, decimals=1)
    rows.advise(stout, "Lay a wall of at least {wall}.", wall=least)
    if envelope:
        simulated = rows.at(envelope.rows["vacuum"], range(len(rows)), "i")
        quote(simulated := rows.step("simulated_vacuum", "p_vac", "Simulated vacuum", simulated, "bar"))
        vacuum = rows.step(
            "design_vacuum", "p_e,d", "Vacuum that the wall must withstand", maximum(vacuum, simulated), "bar"
        )
    stands = rows.check("collapse", "Safe against collapse", buckling >= collapse_safety * vacuum, when=applies)
    share = (collapse_safety * vacuum * (1 - wall.poisson**2) / (2 * wall.modulus)) ** (1 / 3)
    stiff = _rounded_up(outside * share / (1 + share) + wall.corrosion + rows["wall_tolerance"])
    least = rows.step("stiff_wall", "", "Wall", stiff, "mm", when=applies, hidden=True, decimals=1)
    rows.advise(stands, "Lay a wall of at least {wall}, or limit the vacuum with air valves.", wall=least)
    checked, pressure = count_where(applies) > 0, largest(rows["design_pressure"])
    sheet.step("greatest_pressure", "p_max", "Maximum design pressure", pressure, "bar", when=checked, headline=True)
    sheet.step("greatest_wall", "e_max", "Thickest wall needed", largest(needed), "mm", when=checked, headline=True)
    thinnest = sheet.step("thinnest_wall", "", "Wall", smallest(adopted), "mm", when=checked, hidden=True, decimals=1)
    thickest = sheet.step("thickest_wall", "", "Wall", largest(adopted), "mm", when=checked, hidden=True, decimals=1)
    for text, when in (("{most} thick", thinnest.equals(thickest)), ("{least} to {most} thick", thinnest < thickest)):
        sheet.adopt("Pipe walls", text, least=thinnest, most=thickest, when=when, governing=(enough, stands, stout))
    sheet.stop_if_refused()
    rows.table.worked_row = _most_loaded(needed, adopted)
    shorten(rows, rows_where(known & (laid < needed)), [rows.table.worked_row])
    if line:
        draw_walls(sheet, rows, line.tables["profile"]["chainage"], needed)


def _most_loaded(needed: Variable, adopted: Variable) -> int:
    """The row whose wall has the least in reserve."""
    return first_highest(glance(needed / adopted)) if len(glance(needed)) else 0


def _rounded_up(wall: Expr) -> Expr:
    return ceil(wall / _TENTH) * _TENTH


def _threads(rows: Rows, rating: Variable, is_threaded: Expr) -> None:
    description = "Pressure within the rating of the threads"
    rows.check(
        "thread_pressure", description, rows["design_pressure"] <= rating, when=is_threaded & given(rating),
        on_request=True, cures=(rating,), remedy="Choose welded or flanged steel pipe.",
    )  # fmt: skip
    rows.not_checked(
        "thread_pressure", description, needs=(rating,), when=is_threaded & ~given(rating), reason=THREADS_UNRATED
    )


def _mind_rows_left_out(sheet: Sheet, rows: Rows, line: Calculation | None, skipped: Expr) -> None:
    material = rows["material"]
    for elsewhere in _materials_of_other_sheets(sheet, line, material.tab) if line else ():
        skipped &= ~material.equals(elsewhere)
    rows.not_checked(
        "unknown_material", "Wall of every pipe", when=~is_known(material),
        reason=Message("The pipe is of neither steel, ductile iron, PE100 nor PVC-U."),
    )  # fmt: skip
    rows.not_checked(
        "other_materials", "Wall of every pipe", when=is_known(material) & skipped,
        reason=Message("The pipe is of another material. Add a sheet for that material."),
    )  # fmt: skip


def _materials_of_other_sheets(sheet: Sheet, line: Calculation, tab: str) -> Iterator[Expr | str]:
    for other in sheet.project.sheets:
        typed = {key: str(row.entry.value or "").strip().casefold() for key, row in other.rows.items()}
        if other.kind == "pipe-wall" and other.tab != tab and typed.get("pipeline") == line.tab.casefold():
            yield typed.get("material") or usual_material(line)


def _typed(sheet: Sheet, material: Variable, surge: Variable) -> Rows:
    rows = sheet.table("segments", "Segments")
    rows.ids("id", "Segment", optional=True)
    pipe = ask_pipe(rows, "Such as steel 273x8. Or give the two sizes.")
    rows.step("material", "", "Wall material", where(given(pipe), of_pipe(pipe, "material"), material), hidden=True)
    outside = rows.input(
        "outside_diameter", "D", "Outside diameter", "mm", default=of_pipe(pipe, "outside_diameter"), above=0
    )
    laid = rows.input(
        "wall_thickness", "e", "Wall laid", "mm", default=of_pipe(pipe, "wall_thickness"), optional=True, above=0
    )
    rows.require(
        ~given(laid) | (2 * laid < outside),
        laid,
        "The wall of {rows} is so thick that no bore is left.",
        "Check both sizes.",
    )
    mind_grade_links(rows, rows.input("static_pressure", "p_st", "Static pressure", "bar(g)", at_least=0))
    rows.input("surge_pressure", "Δp", "Surge", "bar", default=surge, at_least=0)
    return rows


def _of_pipeline(sheet: Sheet, line: Calculation, surge: Variable, envelope: Envelope | None) -> Rows:
    static_case = sheet.choice(
        "static_case", "Reducing valves at rest", STATIC_CASES,
        default=where(given(line["static_case"]), line["static_case"], "valves-leak"),
        help="Used only with a pipeline. valves-leak: the static pressure comes from the last free surface.",
    )  # fmt: skip
    surge_case = sheet.choice(
        "surge_case", "Surge along the line", ("uniform", "own-pipe"), default="uniform",
        help="Used only with a pipeline. uniform: surge_pressure. own-pipe: instead, each pipe's own Joukowsky rise.",
    )  # fmt: skip
    profile, laid = line.tables["profile"], line.tables["pipes"]
    rows = sheet.result_table("line_segments", "Segments of the pipeline", profile.size - 1)

    def at_start(key: str) -> Expr:
        return rows.at(profile[key], range(len(rows)), "i")

    entry = rows.step("entry", "", "Number of the pipe", at_start("entry"), hidden=True)

    def of_its_pipe(key: str) -> Expr:
        return of_laid_pipe(laid, key, entry)

    rows.named_by(rows.step("id", "", "From point", at_start("id")))
    rows.step("chainage", "x", "Chainage", at_start("chainage"), "m", decimals=0)
    rows.step("material", "", "Wall material", of_its_pipe("material"), hidden=True)
    rows.step("outside_diameter", "D", "Outside diameter", of_its_pipe("outside_diameter"), "mm", decimals=1)
    rows.step("wall_thickness", "e", "Wall laid", of_its_pipe("wall_thickness"), "mm", decimals=1)
    static = select(
        static_case, {"valves-leak": at_start("failure_pressure"), "valves-hold": at_start("static_pressure")}
    )
    rows.step("static_pressure", "p_st", "Static pressure", maximum(static, 0), "bar(g)", decimals=1)
    rise = select(
        surge_case, {"uniform": surge_along(line, surge, at_start("surge")), "own-pipe": of_its_pipe("surge_pressure")}
    )
    if envelope:
        highest = rows.at(envelope.rows["highest"], range(len(rows)), "i")
        quote(highest := rows.step("simulated_pressure", "p_sim", "Maximum simulated pressure", highest, "bar(g)"))
        rise = envelope.surge(rise, highest, rows["static_pressure"])
    rows.step("surge_pressure", "Δp", "Surge", rise, "bar", decimals=1)
    quote(*(rows[key] for key in ("chainage", "outside_diameter", "wall_thickness", "surge_pressure")))
    if not envelope:
        sheet.warn(
            surge_case.equals("own-pipe"),
            "A wave from a narrower pipe can raise the pressure in a wider one by more than its own Joukowsky rise. "
            "Confirm the surge with a transient.",
        )
    warn_of_unused(sheet, surge, surge_case.equals("own-pipe") & (abs(surge - line["design_surge"]) > 0.001 * surge))
    return rows


def _tolerance(rows: Rows, wall: Wall) -> None:
    """Ductile iron is rated on its least wall, which is the nominal one less the casting tolerance."""
    stock = pipes()
    is_iron, larger = stock["material"].equals("ductile-iron"), stock["outside_diameter"] >= rows["outside_diameter"]
    casting = lookup(stock["wall_tolerance"], is_iron, larger, otherwise=quantity(3.3, "mm"))
    tolerance = where(wall.material.equals("ductile-iron"), casting, 0)
    rows.step("wall_tolerance", "t", "Casting tolerance", tolerance, "mm", hidden=True)


def _internal_pressure(rows: Rows, wall: Wall, applies: Variable) -> Variable:
    outside, stock = rows["outside_diameter"], pipes()
    pressure = rows["static_pressure"] + rows["surge_pressure"]
    pressure = rows.step("design_pressure", "p", "Design pressure", pressure, "bar(g)", when=applies, decimals=1)
    barlow = wall.thickness(pressure, outside)
    barlow = rows.step(
        "pressure_wall", "e_p", "Wall for the pressure", barlow, "mm", when=applies, method="Barlow", decimals=2
    )
    needed = barlow + wall.corrosion + rows["wall_tolerance"]
    needed = rows.step("required_wall", "e_req", "Wall needed", needed, "mm", when=applies, decimals=2)
    rows.warn(applies & (2 * needed >= outside), "At {rows} no wall can withstand the pressure. Check the units.")

    # Steel is rolled in the same walls at every size, so a diameter outside the catalogue takes the next one's.
    same = stock["material"].equals(wall.material)
    size = lookup(stock["outside_diameter"], same, stock["outside_diameter"] >= 0.995 * outside, otherwise=0)
    size = where(wall.material.equals("steel") | (size <= 1.005 * outside), size, 0)
    size = rows.step("catalogue_size", "", "Catalogue size", size, "mm", hidden=True)
    thick_enough = (same, stock["outside_diameter"].equals(size), stock["wall_thickness"] >= needed)
    found = lookup(stock["wall_thickness"], *thick_enough, otherwise=0)
    found = rows.step("catalogue_wall", "", "Catalogue wall", found, "mm", when=applies, hidden=True)
    quote(rows.step("next_wall", "e_cat", "Next catalogue wall", found, "mm", when=applies & (found > 0), decimals=1))
    return needed
