"""What is asked for anchor blocks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from calcbook.catalogues.pipes import ask_pipe, of_pipe
from calcbook.core import (
    UNDEFINED,
    Calculation,
    Expr,
    Rows,
    Sheet,
    Variable,
    count_where,
    filled,
    given,
    largest,
    lookup,
    maximum,
    quantity,
    smallest,
    tan,
    where,
)
from calcbook.messages import Message
from calcbook.methods import _surroundings as surroundings
from calcbook.methods._layout import quote
from calcbook.methods.supply._envelope import Envelope
from calcbook.methods.supply._grade_links import mind_grade_links
from calcbook.methods.supply._ratings import mind_missing_surge, surge_along
from calcbook.methods.supply.anchor_block._shapes import BENDS, ask_shapes, is_any
from calcbook.methods.supply.pipeline.line import of_laid_pipe

ACROSS = ("horizontal-bend", "tee")
ALONG = ("reducer", "dead-end")
RUNS = ("steep-run", "straight-run")
TYPES = (*BENDS, "tee", "reducer", "dead-end", *RUNS)


@dataclass(frozen=True)
class Site:
    soil_weight: Variable
    soil_angle: Variable
    base_friction: Variable
    passive_share: Variable
    pipe_friction: Variable
    concrete_weight: Variable
    collar: Variable
    density: Variable
    g: Variable
    flow: Variable
    area_basis: Variable
    water_table: Variable


@dataclass(frozen=True)
class Limits:
    sliding: Variable
    vertical_sliding: Variable
    overturning: Variable
    uplift: Variable
    pipe_sliding: Variable
    bearing: Variable
    concrete: Variable
    cover: Variable


@dataclass(frozen=True)
class _OnLine:
    """What the pipeline knows at a block's chainage."""

    head: Expr
    surge: Expr
    depth: Expr


def ask_site(sheet: Sheet, line: Calculation | None) -> Site:
    most = line.values.get("flow_max", line["inflow"]) if line else 0
    flow = sheet.input("flow", "Q", "Flow, for its momentum at bends", "l/s", default=most, at_least=0)
    basis = sheet.choice(
        "thrust_area", "Diameter that the pressure acts on", ("automatic", "bore", "outside"), default="automatic",
        variants=True,
        help="bore for welded and flanged pipes; outside for socket joints, whose seal is on the outside. "
        "automatic: outside for ductile iron and PVC.",
    )  # fmt: skip
    density = sheet.input("density", "ρ", "Density of the water", "kg/m3", default=1000, above=0, usual=(900, 1100))
    g = surroundings.gravity(sheet)
    sheet.section("Soil and concrete")
    soil = sheet.input("soil_weight", "γ_s", "Unit weight of the soil", "kN/m3", above=0, usual=(8, 24))
    angle = sheet.input("friction_angle", "φ", "Friction angle of the soil", "°", above=0, at_most=50, usual=(15, 42))
    water_table = sheet.input(
        "water_table", "H_w0", "Depth of the highest water table", "m", optional=True, at_least=0, usual=(0, 30),
        help="The depth below the ground. If empty, the blocks are taken to stay above the water table.",
    )  # fmt: skip
    sheet.note("No water table is given, so the ground is taken to be dry.", when=~given(water_table), main=True)
    friction = sheet.input(
        "base_friction", "f", "Friction coefficient under the block", default=tan(0.9 * angle), above=0, at_most=1.2
    )
    share = sheet.input(
        "passive_share", "η_p", "Share of the passive force relied on", "%", default=100, at_least=0, at_most=100,
        help="The full passive force needs some centimetres of movement. Type 0 where the soil around the block may "
        "be dug away.",
    )  # fmt: skip
    on_pipe = sheet.input("pipe_friction", "f_p", "Friction of the pipe on its bed", default=0.3, at_least=0, at_most=1)
    concrete = sheet.input(
        "concrete_weight", "γ_c", "Unit weight of concrete", "kN/m3", default=24, above=0, usual=(12, 26)
    )
    collar = sheet.input(
        "collar_width", "c", "Width of the collar that passes on an axial thrust", "mm", default=100, above=0
    )
    return Site(soil, angle, friction, share, on_pipe, concrete, collar, density, g, flow, basis, water_table)


def ask_limits(sheet: Sheet) -> Limits:
    sheet.section("Design rules")
    return Limits(
        sheet.input("min_sliding", "K_s", "Minimum factor on sliding", default=1.1, at_least=1),
        sheet.input(
            "min_friction_sliding", "K_f", "Minimum factor on sliding by friction alone", default=1, at_least=1
        ),
        sheet.input("min_overturning", "K_o", "Minimum factor on overturning", default=1.5, at_least=1),
        sheet.input("min_uplift", "K_u", "Minimum factor on uplift", default=1.1, at_least=1),
        sheet.input("min_pipe_sliding", "K_r", "Minimum factor on a steep pipe's sliding", default=1.5, at_least=1),
        sheet.input(
            "max_bearing", "q_al", "Allowable pressure on the soil", "kPa", default=147, above=0, usual=(30, 1500)
        ),
        sheet.input(
            "max_concrete_stress",
            "σ_al",
            "Allowable stress on the concrete",
            "MPa",
            default=2,
            above=0,
            usual=(0.5, 15),
        ),
        sheet.input("max_cover", "H_1,max", "Maximum cover that is counted", "m", default=6, above=0),
    )


def ask_blocks(sheet: Sheet, line: Calculation | None, site: Site, surge: Variable, envelope: Envelope | None) -> Rows:
    rows = sheet.table("blocks", "Blocks")
    rows.ids("id", "Block", optional=True)
    rows.choice(
        "type",
        "Type",
        TYPES,
        help="convex-bend: the pipe turns downward, and the thrust lifts the block. concave-bend: the pipe turns "
        "upward.",
    )
    rows.input("count", "n", "Number of such blocks", default=1, at_least=0, whole=True)
    chainage = rows.input(
        "chainage",
        "x",
        "Chainage",
        "m",
        optional=True,
        help="If a pipeline is given, the chainage gives the pipe and the head.",
    )
    pipe = ask_pipe(rows, "Such as steel 273x8. Or give the sizes.")
    of_line, on_line = _on_pipeline(rows, line, chainage, surge) if line else (lambda key: UNDEFINED, None)
    if on_line and envelope:
        on_line = _with_envelope(rows, on_line, envelope, site)
    material_on_line = where(given(chainage), of_line("material"), "") if line else ""

    def usual(key: str) -> Expr:
        return where(given(pipe), of_pipe(pipe, key), of_line(key))

    bore = rows.input("diameter", "D", "Bore", "mm", default=usual("bore"), above=0, usual=(20, 4000))
    outside = rows.input(
        "outside_diameter", "D_o", "Outside diameter", "mm", default=usual("outside_diameter"), above=0
    )
    rows.require(outside >= bore, outside, "At {rows} the bore is more than the outside diameter.", "Check both.")
    rows.input("pipe_mass", "m", "Mass of the pipe", "kg/m", default=usual("mass"), at_least=0)
    known = maximum(of_pipe(pipe, "bore", 0), where(given(chainage), of_line("bore"), 0) if line else 0)
    rows.warn(
        bore < 0.98 * known,
        "The bore at {rows} is less than in the catalogue or the pipeline, so the thrust may be greater.",
    )
    _design_pressure(sheet, rows, site, surge, on_line)
    if line and (envelope or "shut_off_level" in line.values):
        rows.not_checked(
            "line_pressure", "Thrust at the pipeline's maximum pressure",
            when=~given(chainage) & ~is_any(rows, *RUNS) & (rows["design_pressure"] < _greatest(line, envelope)),
            reason=Message("The block has no chainage, and its pressure is below the maximum of the pipeline."),
        )  # fmt: skip
    _loaded_diameter(rows, site, where(given(pipe), of_pipe(pipe, "material", ""), material_on_line))
    ask_shapes(sheet, rows, line, bore)
    _unbalanced_force(rows, line, envelope)
    _size_of_block(rows, site, outside)
    if on_line:
        depth = rows["cover"] + rows["height"] - rows["axis_height"]
        rows.warn(
            given(chainage) & (depth > on_line.depth + quantity(0.5, "m")),
            "Block {rows} lies deeper than the pipe does in the profile, so the earth may give less resistance.",
        )
    return rows


def _with_envelope(rows: Rows, on_line: _OnLine, envelope: Envelope, site: Site) -> _OnLine:
    """A block holds the maximum of the segment that it stands on."""
    placed, along = given(rows["chainage"]), envelope.rows
    highest = lookup(along["highest"], along["point"].equals(rows["point"]))
    highest = rows.step("simulated_pressure", "p_sim", "Maximum simulated pressure", highest, "bar(g)", when=placed)
    quote(highest)
    rise = envelope.surge(on_line.surge, highest, site.density * site.g * on_line.head)
    return replace(on_line, surge=rows.step("simulated_surge", "Δp_s", "Surge", rise, "bar", when=placed, hidden=True))


def _greatest(line: Calculation, envelope: Envelope | None) -> Expr:
    return maximum(line["static_pressure"], largest(envelope.rows["highest"])) if envelope else line["design_pressure"]


def _design_pressure(sheet: Sheet, rows: Rows, site: Site, surge: Variable, on_line: _OnLine | None) -> None:
    """The greatest of what is typed and what is known, since the block must hold each."""
    placed, is_steep, weight = given(rows["chainage"]), is_any(rows, *RUNS), site.density * site.g
    usual = where(placed, on_line.head, UNDEFINED) if on_line else UNDEFINED
    head = rows.input("head", "H", "Static head", "m", default=usual, optional=True, at_least=0)
    mind_grade_links(rows, head)
    rise = where(placed, on_line.surge, surge) if on_line else where(given(surge), surge, 0)
    pressure = rows.input(
        "pressure", "p", "Design pressure", "bar(g)", default=weight * head + rise, optional=True, at_least=0,
        help="If empty, the static head plus the surge is used. Type the test pressure if that is greater.",
    )  # fmt: skip
    is_described = filled("pipe", "diameter", table="blocks")
    rows.mark_needed("chainage", when=filled("pipeline"), unless=is_described, surely=False)
    rows.require(is_steep | given(pressure), head, "Block {rows} has no pressure.", "Give its head or its pressure.")
    static = where(placed, maximum(head, on_line.head), head) if on_line else head
    held = where(given(head), maximum(pressure, weight * static + rise), pressure)
    held = rows.step("design_pressure", "p_d", "Pressure that the block holds", held, "bar(g)", when=given(pressure))
    rows.warn(
        ~is_steep & given(pressure) & (held > 1.001 * pressure),
        "At {rows} the static head and the surge add up to more than the typed pressure, so the greater pressure is "
        "taken.",
    )
    at_rest = ~is_steep & given(head) & (held <= 1.001 * weight * head)
    mind_missing_surge(sheet, surge, count_where(rows.step("at_rest", "", "Static head", at_rest, hidden=True)) > 0)


def _loaded_diameter(rows: Rows, site: Site, material: Expr) -> None:
    sockets = material.equals("ductile-iron") | material.equals("pvc")
    sockets = rows.step("has_sockets", "", "Socket joints", sockets & ~is_any(rows, *RUNS), hidden=True)
    by_material = sockets & site.area_basis.equals("automatic")
    loaded = where(by_material | site.area_basis.equals("outside"), rows["outside_diameter"], rows["diameter"])
    rows.step("loaded_diameter", "D_p", "Diameter that the pressure acts on", loaded, "mm", decimals=1)
    rows.warn(
        by_material, "The pipe at {rows} is taken to have socket joints, so the pressure acts on its outside diameter."
    )
    rows.warn(
        sockets & site.area_basis.equals("bore"),
        "With socket joints at {rows} the thrust is greater, since the pressure acts on the outside diameter.",
    )


def _on_pipeline(
    rows: Rows, line: Calculation, chainage: Variable, surge: Variable
) -> tuple[Callable[[str], Expr], _OnLine]:
    """The pipe that arrives at the chainage, and its loads there. Valves leak, unless the pipeline says they hold."""
    profile, laid, placed = line.tables["profile"], line.tables["pipes"], given(chainage)
    along = profile["chainage"]
    rows.require(
        ~placed | ((chainage >= smallest(along)) & (chainage <= largest(along))), chainage,
        "Block {rows} is beyond the ends of the pipeline.", "Check its chainage.",
    )  # fmt: skip
    start = lookup(profile["point"], along < chainage, most=profile["point"], otherwise=1)
    start = rows.step("point", "", "Point before", start, when=placed, hidden=True)

    def there(key: str) -> Expr:
        return lookup(profile[key], profile["point"].equals(start))

    entry = rows.step("entry", "", "Number of the pipe", there("entry"), when=placed, hidden=True)
    level = there("level") - there("slope") * (chainage - there("chainage"))
    # A shaft has two levels at one chainage.
    level = lookup(profile["level"], along.equals(chainage), least=profile["level"], otherwise=level)
    surface = where(line["static_case"].equals("valves-hold"), there("static_head"), there("failure_head"))
    static = rows.step("line_head", "", "Static head", maximum(surface - level, 0), "m", when=placed, hidden=True)
    rise = surge_along(line, surge, there("surge"))
    rise = rows.step("line_surge", "Δp_x", "Surge", rise, "bar", when=placed, hidden=True)
    after = lookup(profile["axis_depth"], profile["point"].equals(start + 1))

    def of_line(key: str) -> Expr:
        return where(placed, of_laid_pipe(laid, key, entry), UNDEFINED)

    return of_line, _OnLine(static, rise, maximum(there("axis_depth"), after))


def _unbalanced_force(rows: Rows, line: Calculation | None, envelope: Envelope | None) -> None:
    """A block at a point of the profile may hold the run on either side of it."""
    usual: Expr = UNDEFINED
    if line and envelope and "force" in envelope.rows.table.columns:
        profile, along, point = line.tables["profile"], envelope.rows, rows["point"]
        is_at_end = rows["chainage"] >= lookup(profile["chainage"], profile["point"].equals(point + 1))
        last = rows.step("last_point", "", "Point", where(is_at_end, point + 1, point), when=given(point), hidden=True)
        beside = lookup(
            along["force"], along["point"] >= point, along["point"] <= last, along["force"] >= 0, most=along["force"]
        )
        has_force = count_where(along["point"] >= point, along["point"] <= last, along["force"] >= 0) > 0
        is_simulated = where(given(point) & is_any(rows, *RUNS), has_force, False)
        usual = rows.step("simulated_force", "F_sim", "Simulated design force", beside, "kN", when=is_simulated)
    force = rows.input(
        "unbalanced_force", "F_d", "Unbalanced force along the pipe", "kN", default=usual, optional=True, at_least=0,
        help="The design force of a straight run, such as Surge.forces.R1.design_force. A steep or straight run with "
        "a chainage takes this force from the simulations of its pipeline.",
    )  # fmt: skip
    if "simulated_force" in rows.table.columns:
        simulated = rows["simulated_force"]
        held = where(given(simulated), maximum(force, simulated), force)
        rows.step("held_force", "F_h", "Unbalanced force that the block holds", held, "kN", when=given(force))
        rows.warn(
            given(simulated) & (force < 0.999 * simulated),
            "The force typed at {rows} is less than the {force} that is simulated on its segment, so the simulated "
            "force is taken.", force=simulated,
        )  # fmt: skip
    rows.require(
        ~is_any(rows, "straight-run") | given(force), force, "Block {rows} has no force to hold.",
        "Link this cell to the design force of a straight run on a surge sheet, or type the force.",
    )  # fmt: skip


def _size_of_block(rows: Rows, site: Site, outside: Variable) -> None:
    rows.input("length", "l", "Length along the pipe", "m", above=0, usual=(0.3, 12))
    width = rows.input("width", "b", "Width", "m", above=0, usual=(0.3, 12))
    height = rows.input("height", "h", "Height", "m", above=0, usual=(0.3, 8))
    rows.input(
        "cover", "H_1", "Soil over the block", "m", default=0, help="Negative if the block rises above the ground."
    )
    rows.input(
        "water_table", "H_w", "Depth of the highest water table", "m", default=site.water_table, optional=True,
        at_least=0,
    )  # fmt: skip
    axis = rows.input("axis_height", "z", "Pipe axis above the base", "m", default=height / 2, above=0)
    fits = (width > outside) & (axis >= outside / 2) & (axis + outside / 2 <= height)
    rows.require(fits, height, "The pipe does not fit inside block {rows}.", "Check the sizes and their units.")
