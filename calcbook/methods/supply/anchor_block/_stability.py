"""What the earth and the ground water do to a block, and whether it stands."""

from __future__ import annotations

from calcbook.core import PI, Expr, Rows, Variable, given, maximum, quantity, where
from calcbook.core.verdicts import Check
from calcbook.methods.supply.anchor_block._inputs import ACROSS, ALONG, Limits, Site
from calcbook.methods.supply.anchor_block._shapes import BENDS, is_any

_LEAST_FORCE = quantity(1, "N")
_GROUND_WATER = quantity(1000, "kg/m3")
_EDGE = 0.01  # the share of its base on which a block that tips is taken to stand


def earth_and_water(rows: Rows, site: Site, passive: Variable, active: Variable) -> None:
    buried, table, water = is_any(rows, *ACROSS, *ALONG), rows["water_table"], _GROUND_WATER * site.g
    rows.require(
        ~given(table) | (site.soil_weight > water), site.soil_weight, "The soil is lighter than water.",
        "Type its whole weight. The uplift below the water table is subtracted by calcbook.",
    )  # fmt: skip
    top = rows.step("top_depth", "H_t", "Depth of the top", maximum(rows["cover"], 0), "m", hidden=True)
    base = rows.step(
        "base_depth", "H_2", "Depth of the base", maximum(rows["cover"] + rows["height"], 0), "m", decimals=2
    )
    is_wet = given(table) & (base > table)
    wet_top = rows.step("wet_top", "w_1", "Top below the water table", maximum(top - table, 0), "m", when=is_wet)
    wet_base = rows.step("wet_base", "w_2", "Base below the water table", base - table, "m", when=is_wet)
    lift = water * rows["length"] * rows["width"] * (wet_base - wet_top)
    rows.step("buoyancy", "U", "Uplift of the ground water", lift, "kN", when=is_wet)

    def effective(of_dry: Expr, of_wet: Expr) -> Expr:
        return where(is_wet, site.soil_weight * of_dry - water * of_wet, site.soil_weight * of_dry)

    stress = effective(_area(top, base), _area(wet_top, wet_base))
    stress = rows.step("soil_load", "E_v", "Effective stress in the soil, summed over the height", stress, "kN/m")
    face = where(is_any(rows, *ACROSS), rows["length"], rows["width"])
    holds = where(buried, site.passive_share * passive * stress * face, 0)
    holds = rows.step("passive_force", "S_p", "Passive earth force", holds, "kN")
    pushes = rows.step("active_force", "S_a", "Active earth force", where(buried, active * stress * face, 0), "kN")
    rows.step("earth_force", "S_e", "Net earth force", maximum(holds - pushes, 0), "kN")
    arm = where(holds > 0, effective(_moment(top, base), _moment(wet_top, wet_base)) / stress, 0)
    rows.step("passive_arm", "z_p", "Height of the earth force above the base", arm, "m", decimals=2)


def _area(top: Expr, base: Expr) -> Expr:
    """Of the trapezium of depths between the top and the base."""
    return (base**2 - top**2) / 2


def _moment(top: Expr, base: Expr) -> Expr:
    """Of that trapezium, about the base."""
    return (base - top) ** 2 * (base + 2 * top) / 6


def stability(rows: Rows, site: Site, limits: Limits) -> list[Check]:
    push, down, dry, passive = (rows[key] for key in ("horizontal_force", "vertical_force", "weight", "earth_force"))
    is_wet = given(rows["buoyancy"])
    weight = where(is_wet, maximum(dry - rows["buoyancy"], 0), dry)
    is_across, pushed, lifted = is_any(rows, *ACROSS), push > _LEAST_FORCE, down < -_LEAST_FORCE
    span, side = where(is_across, rows["width"], rows["length"]), where(is_across, rows["length"], rows["width"])
    normal = rows.step("normal_force", "N", "Force on the base", maximum(weight + down, 0), "kN")
    friction = rows.step("friction_force", "S_f", "Friction that the base can give", site.base_friction * normal, "kN")
    sliding = (passive + friction) / push
    sliding = rows.step("sliding_factor", "F_s", "Factor on sliding", sliding, when=pushed, decimals=2)
    earth, tilt = passive * rows["passive_arm"], push * rows["axis_height"]
    about_toe = ((weight + maximum(down, 0)) * span / 2 + earth) / (tilt + maximum(-down, 0) * span / 2)
    overturning = rows.step("overturning_factor", "F_o", "Factor on overturning", about_toe, when=pushed, decimals=2)
    uplift = rows.step("uplift_factor", "F_u", "Factor on uplift", weight / -down, when=lifted, decimals=2)

    offset = where(normal > 0, maximum(tilt - earth, 0) / normal, span / 2)
    offset = rows.step("eccentricity", "e", "Eccentricity on the base", offset, "m", decimals=2)
    stands = 2 * offset < span
    # The water table may fall, so the soil carries the block without its uplift.
    bearing = where(is_wet, dry + down, normal) / (side * (span - 2 * offset))
    bearing = rows.step("bearing_pressure", "q", "Pressure on the soil", bearing, "kPa", when=stands, method="Meyerhof")
    collar = PI * (rows["outside_diameter"] + site.collar) * site.collar
    contact = where(is_any(rows, *BENDS, "tee"), rows["length"] * rows["outside_diameter"], collar)
    stress = rows.step("concrete_stress", "σ_c", "Stress on the concrete", rows["thrust"] / contact, "MPa", decimals=2)

    least = where(is_any(rows, *ACROSS, *ALONG), limits.sliding, limits.vertical_sliding)
    least = rows.step("least_sliding", "K", "Minimum factor on sliding", least, hidden=True)
    sizes = (rows["length"], rows["width"], rows["height"])
    larger = "Make the block longer and wider."
    slides = rows.check("sliding", "Safe against sliding", sliding >= least, when=pushed, cures=sizes, remedy=larger)
    tips = rows.check(
        "overturning", "Safe against overturning", overturning >= limits.overturning, when=pushed, cures=sizes,
        remedy=larger,
    )  # fmt: skip
    lifts = rows.check(
        "uplift", "Safe against uplift", uplift >= limits.uplift, when=lifted, cures=sizes, remedy=larger
    )
    on_soil = where(stands, bearing, (dry + maximum(down, 0)) / (_EDGE * side * span))
    on_soil = rows.step("soil_pressure", "", "Pressure on the soil", on_soil, "kPa", hidden=True)
    rows.note("Block {rows} tips or lifts, and is taken to stand on a hundredth of its base.", when=~stands)
    sinks = rows.check("bearing", "Soil pressure allowable", on_soil <= limits.bearing, cures=sizes[:2], remedy=larger)
    rows.check(
        "concrete", "Concrete stress allowable", stress <= limits.concrete, cures=(rows["length"], site.collar),
        remedy="Spread the thrust over more concrete, with a longer block or a wider collar.",
    )  # fmt: skip
    rows.check(
        "cover_limit", "Cover within the maximum that is counted", rows["cover"] <= limits.cover, ratio=False,
        remedy="Check the cover and its unit. Too deep a cover overstates the earth force.",
    )  # fmt: skip
    return [slides, tips, lifts, sinks]
