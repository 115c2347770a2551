"""The table of segments: flows, losses in both pipes, limits, and the size that an overloaded pipe needs."""

from __future__ import annotations

from dataclasses import dataclass

from calcbook.catalogues.pipes import steel_sizes
from calcbook.core import (
    PI,
    Expr,
    Rows,
    Sheet,
    Variable,
    count_where,
    given,
    largest,
    lookup,
    maximum,
    sqrt,
    where,
    wording,
)
from calcbook.messages import Message
from calcbook.methods._friction import LAMINAR_BELOW, OUTSIDE_ITS_RANGE, TURBULENT_ABOVE, Friction, friction_law
from calcbook.methods.heating._tree import Layout, grown_from

_SIZING_PASSES = 3
"""The bore goes with the fifth root of the friction factor, so each pass gains more than a digit."""


@dataclass(frozen=True)
class Water:
    supply: Variable
    back: Variable
    supply_density: Variable
    supply_viscosity: Variable
    return_density: Variable
    return_viscosity: Variable


@dataclass(frozen=True)
class Rules:
    """What holds for every segment that does not say otherwise."""

    law: Variable
    roughness: Variable
    bend: Variable
    allowance: Variable
    branch_velocity: Variable
    main_velocity: Variable
    branch_gradient: Variable
    main_gradient: Variable


def ask_rules(sheet: Sheet) -> Rules:
    sheet.section("Pipes")
    law = friction_law(sheet, ("colebrook", "altshul", "swamee-jain", "blasius"))
    roughness = sheet.input(
        "roughness", "k_0", "Equivalent sand roughness", "mm", at_least=0, usual=(0.001, 3),
        help="New steel 0.05 mm, and 0.2 to 0.5 mm in service.",
    )  # fmt: skip
    bend = sheet.input(
        "bend_coefficient", "ζ_b0", "Loss coefficient of a bend", default=0.5, at_least=0, usual=(0, 3),
        help="Usually 0.2 to 0.5.",
    )  # fmt: skip
    allowance = sheet.input(
        "local_allowance", "α", "Allowance for fittings that are not listed", "%", default=0, at_least=0,
        usual=(0, 100), help="As a share of the friction loss.",
    )  # fmt: skip
    velocity = sheet.input("max_velocity", "w_b", "Maximum velocity allowed", "m/s", default=2, above=0)
    return Rules(
        law, roughness, bend, allowance, velocity,
        sheet.input(
            "max_main_velocity", "w_m", "Maximum velocity allowed in a main", "m/s", default=velocity, above=0,
            help="Large mains are run at up to 3 m/s.",
        ),
        sheet.input("max_branch_gradient", "R_b", "Maximum gradient in a branch", "Pa/m", default=300, above=0),
        sheet.input("max_main_gradient", "R_m", "Maximum gradient in a main", "Pa/m", default=100, above=0),
    )  # fmt: skip


def calculate(sheet: Sheet, plant: Variable, consumers: Rows, water: Water, rules: Rules) -> tuple[Rows, Layout]:
    rows = _ask(sheet, rules)
    tree = grown_from(sheet, plant, rows)
    layout = Layout(tree, tree.rows_in(sheet, consumers["id"]))
    _flows(rows, consumers, layout)
    _supply_losses(rows, water, rules)
    _return_losses(rows, water, rules)
    _warn_outside_ranges(rows, rules)
    _sizes(sheet, rows, layout, water, rules)
    return rows, layout


def _ask(sheet: Sheet, rules: Rules) -> Rows:
    rows = sheet.table("segments", "Segments", own_tab="Segments")
    rows.ids("id", "Segment", optional=True)
    rows.text("from", "From")
    rows.text("to", "To")
    rows.input(
        "length",
        "L",
        "Length",
        "m",
        at_least=0,
        usual=(0, 20000),
        help="The length of the route: count one pipe, not both pipes.",
    )
    bore = rows.input("diameter", "d", "Inside diameter", "mm", above=0, usual=(10, 1600))
    rows.input(
        "mass_flow", "ṁ_0", "Given flow", "kg/s", optional=True, at_least=0,
        help="The flow away from the plant. If empty: the sum of the flows drawn beyond this segment.",
    )  # fmt: skip
    rows.input("bend_count", "n_b", "Bends", default=0, at_least=0, whole=True)
    rows.input("bend_coefficient", "ζ_b", "Loss coefficient of a bend", default=rules.bend, at_least=0)
    rows.input("loss_coefficient", "ζ", "Other loss coefficients", default=0, at_least=0, help="Of one pipe.")
    roughness = rows.input("roughness", "k", "Roughness", "mm", default=rules.roughness, at_least=0)
    rows.choice(
        "part", "Part", ("main", "branch"), optional=True,
        help="This choice sets the limits. If empty, a segment is a main if it feeds more than one consumer.",
    )  # fmt: skip
    # Up to here the friction laws can still be evaluated, so a roughness in the wrong unit is shown for what it is.
    rows.require(
        roughness < 3 * bore, bore, "The bore is far smaller than the roughness.", "Check the units of both values."
    )
    return rows


def _flows(rows: Rows, consumers: Rows, layout: Layout) -> None:
    ends, typed = layout.tree.ends(), rows["mass_flow"]
    drawn = rows.at(consumers["flow"], [layout.consumer_rows[node] for node in ends], "end", 0)
    onward = rows.over(rows.ahead("flow", "ṁ", "kg/s"), [layout.tree.onward(node) for node in ends], "next")
    flow = rows.step("flow", "ṁ", "Flow", where(given(typed), typed, drawn + onward), "kg/s", decimals=2)
    rows.warn(flow.equals(0), "No water flows in {rows}. Is a consumer missing?")


def _supply_losses(rows: Rows, water: Water, rules: Rules) -> None:
    flow, bore, density = rows["flow"], rows["diameter"], water.supply_density
    flows = flow > 0
    velocity = rows.step("velocity", "w", "Velocity", 4 * flow / (PI * bore**2 * density), "m/s")
    reynolds = rows.step("reynolds_number", "Re", "Reynolds number", density * velocity * bore / water.supply_viscosity)
    factor = Friction(rules.law, reynolds, rows["roughness"] / bore).step(rows, when=flows)
    dynamic = density * velocity**2 / 2
    gradient = rows.step("gradient", "R", "Friction gradient", where(flows, factor / bore * dynamic, 0), "Pa/m")
    friction = rows.step("friction_loss", "Δp_f", "Friction loss", gradient * rows["length"], "kPa", decimals=2)
    fittings = _fittings(rows) * dynamic + rules.allowance * friction
    local = rows.step("local_loss", "Δp_ζ", "Local losses", fittings, "kPa", decimals=2)
    rows.step("supply_loss", "Δp_s", "Loss in the supply", friction + local, "kPa", decimals=2)


def _return_losses(rows: Rows, water: Water, rules: Rules) -> None:
    flow, bore = rows["flow"], rows["diameter"]
    reynolds = rows.step(
        "return_reynolds_number", "Re_r", "Reynolds number in the return",
        _reynolds(flow, bore, water.return_viscosity), hidden=True,
    )  # fmt: skip
    factor = Friction(rules.law, reynolds, rows["roughness"] / bore).step(rows, "return_friction_factor", flow > 0)
    factor.symbol, factor.description = "λ_r", Message("Friction factor in the return").text
    resistance = (1 + rules.allowance) * factor * rows["length"] / bore + _fittings(rows)
    loss = resistance * 8 * flow**2 / (PI**2 * bore**4 * water.return_density)
    rows.step("return_loss", "Δp_r", "Loss in the return", where(flow > 0, loss, 0), "kPa", decimals=2)


def _fittings(rows: Rows) -> Expr:
    return rows["bend_count"] * rows["bend_coefficient"] + rows["loss_coefficient"]


def _reynolds(flow: Expr, bore: Expr, viscosity: Expr) -> Expr:
    return 4 * flow / (PI * bore * viscosity)


def _warn_outside_ranges(rows: Rows, rules: Rules) -> None:
    reynolds, relative = rows["reynolds_number"], rows["roughness"] / rows["diameter"]
    turbulent = reynolds >= TURBULENT_ABOVE
    rows.warn(
        (relative > 0.05) | (turbulent & (rows["friction_factor"] > 0.07)),
        "The roughness is implausible at {rows}: over 5 % of the bore, or giving a friction factor over 0.07. Was it "
        "typed in metres instead of millimetres?",
    )
    rows.warn(
        (reynolds >= LAMINAR_BELOW) & ~turbulent,
        "The flow is transitional at {rows}. The turbulent law is used, which gives the greater loss.",
    )
    is_understated = rules.law.equals("blasius") & turbulent & ((reynolds > 1e5) | (reynolds * relative > 23))
    rows.warn(
        is_understated,
        "Blasius's law is for smooth pipes up to a Reynolds number of 100000, and understates the loss at {rows}.",
    )
    rows.not_checked("friction_law", "Losses of the network", when=is_understated, reason=OUTSIDE_ITS_RANGE)


def _consumers_fed(layout: Layout) -> list[int]:
    """By segment."""
    tree = layout.tree
    fed = [int(layout.is_consumer(node)) for node in range(len(tree.names))]
    for node in range(len(fed) - 1, 0, -1):
        fed[tree.parents[node]] += fed[node]
    return [fed[node] for node in tree.ends()]


def _sizes(sheet: Sheet, rows: Rows, layout: Layout, water: Water, rules: Rules) -> None:
    fed = rows.solved("consumer_count", "n_c", "Consumers fed", _consumers_fed(layout), decimals=0)
    is_main = where(given(rows["part"]), rows["part"].equals("main"), fed > 1)
    fastest = rows.step(
        "velocity_allowed", "w_max", "Velocity allowed", where(is_main, rules.main_velocity, rules.branch_velocity),
        "m/s", hidden=True,
    )  # fmt: skip
    steepest = rows.step(
        "gradient_allowed", "R_max", "Gradient allowed", where(is_main, rules.main_gradient, rules.branch_gradient),
        "Pa/m", decimals=0,
    )  # fmt: skip
    slow, gentle = rows["velocity"] <= fastest, rows["gradient"] <= steepest
    checks = (
        rows.check("velocity_limit", "Velocity within the limit", slow),
        rows.check("gradient_limit", "Gradient within the limit", gentle),
    )

    rows.table.worked_row = checks[1].worst_position
    overloaded = rows.step("overloaded", "", "Overloaded", ~(slow & gentle), hidden=True)
    by_velocity = sqrt(4 * rows["flow"] / (PI * water.supply_density * fastest))
    by_gradient = _bore_at_gradient(rows, water, rules.law, steepest, overloaded)
    needed = rows.step(
        "required_diameter", "d_req", "Bore needed", maximum(by_velocity, by_gradient), "mm", when=overloaded,
        method="With the friction factor at that bore", decimals=1,
    )  # fmt: skip
    sizes = steel_sizes()
    size = lookup(sizes["name"], sizes["bore"] >= needed, otherwise=wording("beyond the catalogue"))
    proposed = rows.step("proposed_size", "", "Size proposed", size, when=overloaded)
    bore = lookup(sizes["bore"], sizes["bore"] >= needed)
    in_catalogue = overloaded & (needed <= largest(sizes["bore"]))
    rows.step("proposed_diameter", "d_new", "Bore of the size proposed", bore, "mm", when=in_catalogue, decimals=1)
    for check in checks:
        rows.advise(
            check, "From {start} to {end}, lay {size} with a bore of {bore}. The table of segments proposes a size for "
            "each overloaded pipe.", start=rows["from"], end=rows["to"], size=proposed, bore=rows["proposed_diameter"],
        )  # fmt: skip
        rows.advise(
            check, "From {start} to {end}, the bore must be at least {bore}.", start=rows["from"], end=rows["to"],
            bore=needed,
        )  # fmt: skip
    count = sheet.step("overloaded_count", "n_o", "Overloaded segments", count_where(overloaded), decimals=0)
    sheet.note(
        "The bore needed is the minimum that keeps both the velocity and the gradient within their limits. The size "
        "proposed is the next steel pipe. The losses are calculated for the pipes as they are given.",
        when=count > 0,
        main=True,
    )


def _bore_at_gradient(rows: Rows, water: Water, law: Variable, gradient: Variable, overloaded: Variable) -> Expr:
    flow, factor = rows["flow"], rows["friction_factor"]

    def bore_at(factor: Variable) -> Expr:
        return (8 * factor * flow**2 / (PI**2 * water.supply_density * gradient)) ** 0.2

    for number in range(1, _SIZING_PASSES + 1):
        bore = rows.step(f"trial_bore_{number}", "d", "Bore needed", bore_at(factor), "m", when=overloaded, hidden=True)
        friction = Friction(law, _reynolds(flow, bore, water.supply_viscosity), rows["roughness"] / bore)
        factor = rows.step(
            f"trial_factor_{number}", "λ_req", "Friction factor", friction.factor(factor), when=overloaded, hidden=True
        )
    return bore_at(factor)
