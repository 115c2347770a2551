"""Concrete blocks that hold a pressure pipe at its bends and fittings, and on steep ground."""

from __future__ import annotations

import numpy as np

from calcbook.core import (
    PI,
    Body,
    Check,
    Expr,
    Rows,
    Sheet,
    calculation,
    cos,
    given,
    largest,
    maximum,
    quantity,
    select,
    sin,
    tan,
    total,
    where,
)
from calcbook.methods._layout import glance
from calcbook.methods._supply_specimens import BLOCKS, CLOSURE, EVERY_BLOCK, LINKED_MAIN
from calcbook.methods.supply._envelope import ask_envelope
from calcbook.methods.supply._ratings import ask_surge, mind_low_surge
from calcbook.methods.supply.anchor_block._drawing import section
from calcbook.methods.supply.anchor_block._inputs import ACROSS, Limits, Site, ask_blocks, ask_limits, ask_site
from calcbook.methods.supply.anchor_block._shapes import is_any
from calcbook.methods.supply.anchor_block._stability import earth_and_water, stability
from calcbook.solvers.ties import first_lowest


@calculation(
    "anchor-block",
    "Anchor blocks",
    sources=("grama", "rankine", "meyerhof"),
    limits=(
        "A rigid rectangular block on a level base, in level cohesionless soil. It takes the "
        "whole thrust: the strength of welded or restrained joints is not relied on.",
        "The earth resists with Rankine's passive force less the active force behind the block, and never less than "
        "zero. This force is counted at horizontal bends, tees, reducers and dead ends, but not at vertical bends or "
        "on steep runs. The soil on top is not counted as weight.",
        "Below a water table, soil and block weigh less by the water that they displace. If no water table is given, "
        "the ground is dry.",
        "Thrust from temperature and earthquake is left out. A bend in both planes needs a calculation of its own.",
        "On a steep run, friction (divided by its safety factor) carries part of the full pipe's weight. The block "
        "carries the rest.",
        "An unbalanced force is added to the thrust in full, in the direction in which it lifts the block.",
    ),
    body=Body(
        steps=("blocks.thrust", "blocks.passive_force", "blocks.sliding_factor"),
        tables={
            "blocks": ("type", "count", "length", "width", "height", "thrust", "sliding_factor", "bearing_pressure"),
        },
    ),
    specimens=(
        {"soil_weight": "18 kN/m3", "friction_angle": "30 °", "flow": "52 l/s", "blocks": EVERY_BLOCK},
        {**BLOCKS, "pipeline": LINKED_MAIN, "water_table": "1 m"},
        {**BLOCKS, "pipeline": LINKED_MAIN, "simulation": {**CLOSURE, "route_forces": "yes"}},
    ),
)  # fmt: skip
def anchor_block(sheet: Sheet) -> None:
    """The thrust at bends, tees, reducers and dead ends, and the pull of a pipe on steep ground; and for the block
    that holds each, its safety against sliding, overturning and uplift, and the pressure on soil and concrete."""
    sheet.section("Loads")
    line = sheet.optional_source(
        "pipeline", "Pipeline", ("pipeline",),
        help="The tab name of the pipeline. That sheet gives the pipe, the static head and the surge at the chainage "
        "of each block.",
    )  # fmt: skip
    surge = ask_surge(sheet, line, "Δp", optional=True)
    envelope = ask_envelope(sheet, line, surge)
    mind_low_surge(sheet, line, surge, is_simulated=envelope is not None)
    site, limits = ask_site(sheet, line), ask_limits(sheet)
    sheet.section("Forces and stability")
    passive = tan(quantity(45, "°") + site.soil_angle / 2) ** 2
    passive = sheet.step("passive_coefficient", "K_p", "Passive earth pressure coefficient", passive, method="Rankine")
    active = sheet.step("active_coefficient", "K_a", "Active earth pressure coefficient", 1 / passive, method="Rankine")
    rows = ask_blocks(sheet, line, site, surge, envelope)
    sheet.stop_if_refused()

    full = site.g * (rows["pipe_mass"] + site.density * PI * rows["diameter"] ** 2 / 4)
    full = rows.step("pipe_weight", "w", "Weight of the full pipe", full, "kN/m")
    _thrust(rows, site, limits)
    volume = rows["length"] * (rows["width"] * rows["height"] - PI * rows["outside_diameter"] ** 2 / 4)
    volume = rows.step("volume", "V", "Concrete in one block", volume, "m3", decimals=2)
    rows.step("weight", "G", "Weight with pipe and water", site.concrete_weight * volume + full * rows["length"], "kN")
    earth_and_water(rows, site, passive, active)
    checks = stability(rows, site, limits)

    concrete = rows.step("all_concrete", "V_n", "Concrete in all", rows["count"] * volume, "m3", hidden=True)
    sheet.step("greatest_thrust", "S_max", "Maximum thrust", largest(rows["thrust"]), "kN", headline=True)
    count = sheet.step("block_count", "N_b", "Number of blocks", total(rows["count"]), printed_as="count")
    concrete = sheet.step("concrete_volume", "V_c", "Concrete in all blocks", total(concrete), "m3", headline=True)
    sheet.stop_if_refused()
    sheet.adopt(
        "Anchor blocks", "{count} in all, with {volume} of concrete", count=count, volume=concrete,
        governing=sorted(checks, key=_utilisation, reverse=True),
    )  # fmt: skip
    margins = np.fmin.reduce([glance(check.rank) for check in checks if check.rank is not None])
    rows.table.worked_row = first_lowest(margins)
    sheet.draw(section(rows, rows.table.worked_row), main=True)


def _thrust(rows: Rows, site: Site, limits: Limits) -> None:
    pressure, angle, second, bore = rows["design_pressure"], rows["angle"], rows["second_diameter"], rows["diameter"]
    loaded = rows["loaded_diameter"]
    area = rows.step("area", "A", "Area under pressure", PI * loaded**2 / 4, "m2")
    slope = where(given(rows["slope"]), rows["slope"], 0)
    steep = is_any(rows, "steep-run")
    grip = site.pipe_friction * cos(slope) / abs(sin(slope))
    rows.step(
        "pipe_sliding_factor",
        "F_r",
        "Factor on the bare pipe's sliding",
        grip,
        when=steep & (abs(slope) > 0),
        decimals=2,
    )
    pull = maximum(abs(sin(slope)) - site.pipe_friction * cos(slope) / limits.pipe_sliding, 0)
    bend = 2 * (pressure * area + 4 * site.density * site.flow**2 / (PI * bore**2)) * sin(angle / 2)
    thrusts = {
        "tee": pressure * where(given(second), PI * second**2 / 4, area),
        "reducer": pressure * abs(area - PI * second**2 / 4),
        "dead-end": pressure * area,
        "steep-run": rows["pipe_weight"] * rows["held_length"] * pull,
        "straight-run": quantity(0, "kN"),
    }
    axial = rows["held_force" if "held_force" in rows.table.columns else "unbalanced_force"]
    is_shaken = given(axial)

    def with_axial(steady: Expr, added: Expr) -> Expr:
        return steady + where(is_shaken, added, 0)

    whole = rows.step("thrust", "S", "Thrust", with_axial(select(rows["type"], thrusts, bend), axial), "kN")
    rows.note("The pipe at {rows} is held by friction alone, and needs no block.", when=steep & whole.equals(0))
    thrust = where(is_shaken, whole - axial, whole)

    # A vertical bend thrusts at right angles to the mean of its two slopes; a reducer, towards its narrow end.
    convex, concave = slope + angle / 2, slope - angle / 2
    narrowing = where(second < loaded, thrust, -thrust)
    level = {"convex-bend": thrust * abs(sin(convex)), "concave-bend": thrust * abs(sin(concave))}
    level |= dict.fromkeys(ACROSS, thrust)
    push = with_axial(select(rows["type"], level, thrust * cos(slope)), axial * cos(slope))
    rows.step("horizontal_force", "T", "Horizontal part of the thrust", push, "kN")
    down: dict[str, Expr | float] = {
        "convex-bend": -thrust * cos(convex),
        "concave-bend": thrust * cos(concave),
        "reducer": narrowing * sin(slope),
        "dead-end": thrust * sin(slope),
        "steep-run": thrust * abs(sin(slope)),
    }
    # The unbalanced force acts either way, and is worst where it lifts.
    downward = with_axial(select(rows["type"], down, 0), -axial * abs(sin(slope)))
    rows.step("vertical_force", "S_v", "Downward part of the thrust", downward, "kN")


def _utilisation(check: Check) -> float:
    return 0.0 if check.utilisation is None else float(np.nan_to_num(check.utilisation.stored))
